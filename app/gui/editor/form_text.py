"""Keys and values as a form shows them, and what is typed there as a value."""

import re
from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel

_UNIT_BY_SUFFIX = {"kmh": "km/h", "deg": "°", "wh": "Wh", "kw": "kW", "hz": "Hz"}
_INITIALS = re.compile(r"\b(?:gnss|imu|pid|fov)\b")
_NUMBER = r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?"
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")  # 5,000 is five to some, and five thousand to others
_RANGE = re.compile(rf"({_NUMBER})\s*(?:to|-|–|\.\.)\s*({_NUMBER})")


def title_of(name: str) -> str:
    """Turns speed_kmh into "Speed, km/h"."""
    stem, _, suffix = name.rpartition("_")
    title = f"{stem}, {_UNIT_BY_SUFFIX[suffix]}" if stem and suffix in _UNIT_BY_SUFFIX else name
    title += "/s" if name.endswith("_rate_deg") else ""
    title = _INITIALS.sub(lambda word: word[0].upper(), title.replace("_", " "))
    return title[:1].upper() + title[1:]


def as_text(value: Any) -> str:
    if isinstance(value, BaseModel):
        value = value.model_dump(by_alias=True)
    if isinstance(value, Mapping):
        return " to ".join(as_text(value.get(end)) for end in ("from", "to"))
    return "" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)


def as_value(text: str, kinds: list[Any]) -> object:
    """Text that is no number stays text, so that the table's own check explains what is wrong with it."""
    if not text or str in kinds:
        return text or None
    if re.fullmatch(_NUMBER, text) and not _THOUSANDS.fullmatch(text):
        number = float(text.replace(",", "."))
        return int(number) if float not in kinds and number.is_integer() else number
    takes_a_range = any(isinstance(kind, type) and issubclass(kind, BaseModel) for kind in kinds)
    if takes_a_range and (span := _RANGE.fullmatch(text)):
        return {"from": as_value(span[1], kinds), "to": as_value(span[2], kinds)}
    return text

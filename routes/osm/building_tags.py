"""What OpenStreetMap's tags say of a building."""

import re

from routes.buildings import DEFAULT_HEIGHT
from routes.lane_table import SAME_LEVEL

STOREY = 3.0  # m
FOOT = 0.3048  # m
LOWEST, HIGHEST = 1.0, 1000.0  # m; a height outside these is a slip
NO_WALLS = ("no", "roof", "carport", "bridge")


def stands_on_the_ground(tags: dict[str, str]) -> bool:
    if tags.get("building", "no") in NO_WALLS or tags.get("location") in ("underground", "overhead", "roof"):
        return False
    raised = _metres(tags.get("min_height", "")) or STOREY * _metres(tags.get("building:min_level", ""))
    buried = tags.get("layer", "").startswith("-") and not tags.keys() & {"height", "building:levels"}
    return raised < SAME_LEVEL and not buried


def height_of(tags: dict[str, str]) -> float:
    stated = (_metres(tags.get("height", "")), STOREY * _metres(tags.get("building:levels", "")))
    return next((height for height in stated if LOWEST <= height <= HIGHEST), DEFAULT_HEIGHT)


def _metres(text: str) -> float:
    match = re.match(r"\s*([0-9]{1,6}(?:[.,][0-9]+)?)\s*(ft|')?", text)
    return float(match[1].replace(",", ".")) * (FOOT if match[2] else 1.0) if match else 0.0

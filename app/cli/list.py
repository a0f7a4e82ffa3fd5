"""`layby list`"""

import tomllib

from scenarios.faults.kinds import FAULT_KINDS, FaultKind
from scenarios.library import bundled_maps, bundled_scenarios
from statecharts.files.text import read_text
from statecharts.library import bundled_charts


def command() -> None:
    """List the bundled scenarios, maps, charts and fault kinds."""
    scenarios = {name: tomllib.loads(read_text(path, "scenario")) for name, path in bundled_scenarios().items()}
    sections = {
        "Scenarios": {name: values.get("description", "") for name, values in scenarios.items()},
        "Maps": dict.fromkeys(bundled_maps(), ""),
        "Charts": {name: str(path) for name, path in bundled_charts().items()},
        "Faults": {name: _describe(kind) for name, kind in FAULT_KINDS.items()},
    }
    width = max(len(name) for rows in sections.values() for name in rows)
    blocks = (
        "\n".join([title, *(f"  {name:{width}}  {text}".rstrip() for name, text in rows.items())])
        for title, rows in sections.items()
    )
    print(*blocks, sep="\n\n")


def _describe(kind: FaultKind) -> str:
    if kind.magnitude is None:
        return kind.meaning
    default = f"{kind.magnitude.default:g} {kind.magnitude.unit}".strip()
    return f"{kind.meaning} ({kind.magnitude.meaning}: {default})"

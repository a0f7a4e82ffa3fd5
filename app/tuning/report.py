"""What `layby tune` prints and writes."""

from collections.abc import Iterator, Sequence
from typing import Any

import tomlkit

from app.tuning.tuner import ALLOWED_OVERSHOOT, Candidate, Tuning


def with_gains(scenario_text: str, tunings: Sequence[Tuning]) -> str:
    """A scenario's text with the tuned gains in it, and all else as it was."""
    document = tomlkit.parse(scenario_text)
    for tuning in tunings:
        gains = tomlkit.inline_table()
        gains.update(tuning.after.gains.model_dump())
        document.setdefault("driver", tomlkit.table())[tuning.loop.key] = gains
    return tomlkit.dumps(document)


def summary(tuning: Tuning) -> dict[str, Any]:
    return {
        "passed": tuning.succeeded,
        "ultimate_gain": tuning.oscillation.gain,
        "ultimate_period": tuning.oscillation.period,
        "hysteresis": tuning.oscillation.hysteresis,
        "error_unit": tuning.loop.unit,
        **{
            key: each.gains.model_dump() | {"overshoot": each.overshoot, "error": each.error}
            for key, (_, each) in _stages(tuning).items()
        },
    }


def describe(tuning: Tuning) -> Iterator[str]:
    relay = tuning.oscillation
    yield f"{tuning.loop.key}: ultimate gain {relay.gain:.3g}, period {relay.period:.2f} s"
    yield f"  {'':16}{'kp':>8}{'ki':>8}{'kd':>8}{'overshoot':>11}   mean error"
    for name, each in _stages(tuning).values():
        gains = "".join(f"{gain:8.3g}" for gain in each.gains.model_dump().values())
        yield f"  {name:16}{gains}{each.overshoot:11.1%}   {each.error:.3f} {tuning.loop.unit}"
    if not tuning.succeeded:
        yield f"  No gains were found that overshoot by under {ALLOWED_OVERSHOOT:.0%} and track as well as before."


def _stages(tuning: Tuning) -> dict[str, tuple[str, Candidate]]:
    return {
        "before": ("Before", tuning.before),
        "ziegler_nichols": ("Ziegler-Nichols", tuning.by_rule),
        "after": ("Tuned", tuning.after),
    }

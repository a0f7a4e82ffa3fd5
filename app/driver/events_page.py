"""Writes docs/events.md from the events' declarations: python -m app.driver.events_page > docs/events.md"""

from collections.abc import Iterable

from app.driver.events import FAULT_EVENTS, STEP_EVENTS
from app.driver.skill_set import SKILLS
from app.driver.slots import Event, declared_by

HEAD = """# Events

Everything that a chart and Python say to each other. [The chart](chart.md) explains facts, actions and requests. A
reply's value is in `_event.data.var`. This page is written by `python -m app.driver.events_page`.
"""


def _table(title: str, events: Iterable[Event]) -> str:
    rows = (f"| `{event.name}` | {event.role or f'from the {event.sender}'} | {event.meaning} |\n" for event in events)
    return f"\n## {title}\n\n| Event | Kind | Meaning |\n| --- | --- | --- |\n{''.join(rows)}"


def page() -> str:
    skills = (_table(f"`{skill.__name__}`", declared_by(skill).values()) for skill in SKILLS)
    return HEAD + _table("Each step", STEP_EVENTS) + _table("Faults", FAULT_EVENTS) + "".join(skills)


if __name__ == "__main__":
    print(page(), end="")

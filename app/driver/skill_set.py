"""All the slots of one driver, by the name of their event."""

from collections.abc import Callable
from typing import Any

from app.driver.refuges.pursuit import Pursuit
from app.driver.situation import Situation, Skill
from app.driver.skills.condition import Condition
from app.driver.skills.halting import Halting
from app.driver.skills.junctions import Junctions
from app.driver.skills.lane_changes import LaneChanges
from app.driver.skills.moving_over import MovingOver
from app.driver.skills.obstacles import Obstacles
from app.driver.skills.overtaking import Overtaking
from app.driver.skills.pace import Pace
from app.driver.skills.parking import Parking
from app.driver.skills.pulling_over import PullingOver
from app.driver.skills.refuge_search import RefugeSearch
from app.driver.skills.setting_off import SettingOff
from app.driver.skills.signals import Signals
from app.driver.skills.steering_source import SteeringSource
from app.driver.slots import Event, declared_by

SKILLS: list[type[Skill]] = [
    SettingOff,  # first, so that a car at the kerb stays there whatever else has failed
    Parking,
    Pace,
    Obstacles,
    Signals,
    Junctions,
    LaneChanges,
    MovingOver,
    Overtaking,
    RefugeSearch,
    PullingOver,
    Halting,
    Condition,
    SteeringSource,
]


class SkillSet:
    def __init__(self, situation: Situation) -> None:
        self.now = situation
        skills = [skill(situation) for skill in SKILLS]
        self.refuges = situation.shared(Pursuit)
        self.events: dict[str, Event] = {}
        self.methods: dict[str, Callable[..., Any]] = {}
        for skill in skills:
            for method, event in declared_by(type(skill)).items():
                self.events[event.name], self.methods[event.name] = event, getattr(skill, method)

    def named(self, role: str) -> list[str]:
        return [name for name, event in self.events.items() if event.role == role]

    def is_true(self, fact: str) -> bool:
        return bool(self.methods[fact]())

    def act(self, action: str) -> None:
        self.methods[action]()

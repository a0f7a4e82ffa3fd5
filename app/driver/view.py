"""What the driver shows of its plans."""

from typing import NamedTuple

from app.driver.skill_set import SkillSet
from controllers.pulling_over import HEAD_START, USUAL_MOVE, room_needed
from controllers.trajectory import X, Y
from routes.geometry import Floats

PLAN_SHOWN = 80.0  # m


class DriverView(NamedTuple):
    route: Floats  # rows of x and y
    plan: Floats
    refuges: tuple[tuple[int, float, float, str], ...]  # id, first s, last s, "free" or "taken"; the rest is unknown


def view_of(skills: SkillSet) -> DriverView:
    now, course = skills.now, skills.now.course
    route = now.mission.route if now.navigator.on_mission else None
    shown = route.path if route and now.navigator.progress < route.path.length + 1.0 else course.legs[0].path
    last = course.s + PLAN_SHOWN if now.stopping_place is None else now.stopping_place
    plan = course.trajectory.samples[X : Y + 1, course.path.index(course.s) : course.path.index(last) + 1]
    shortest = room_needed(USUAL_MOVE, now.vehicle) - HEAD_START
    refuges = tuple(
        known for survey in skills.refuges.index.surveys.values() for known in survey.known(now.t, shortest)
    )
    return DriverView(shown.xy, plan.T.copy(), refuges)

"""What `GetRouteAndLidar` does for a chart that leaves the details to it, such as one of four states.

It is a table of reflexes with no memory of its own. A chart that sends `assist.off` makes each of these choices itself.
"""

from app.driver.skill_set import SkillSet

ALWAYS = (
    "speed.fit_road",
    "speed.fit_view",
    "obstacle.follow",
    "pedestrian.yield",
    "halt.at_place",
    "move.indicate",
    "lane.let_by",
    "kerb.join",
    "parking.turn_in",
)
WHILE = (
    ("collision.imminent", "brake.emergency"),
    ("light.stop", "line.hold"),
    ("stop_sign.ahead", "line.hold"),
    ("junction.traffic", "junction.hold"),
    ("lane.change_due", "lane.indicate"),
)
UPON = (
    ("stop_sign.halted", "stop_sign.serve"),
    ("lane.gap_in_view", "lane.change"),
    ("lane.blind", "lane.roll_on"),
    ("lane.gap_closed", "lane.abort"),
    ("lane.missed", "lane.reroute"),
)


AT_THE_GOAL = (
    ("parking.near", "parking.seek"),
    ("parking.free", "parking.enter"),
    ("parking.blocked", "parking.give_up"),
    ("parking.missed", "parking.come_round"),
)


def assist(skills: SkillSet, in_fallback: bool) -> list[str]:
    """Acts on this step's facts, and returns the requests to hold."""
    holds, act = skills.is_true, skills.act
    requests = [*ALWAYS, *(request for fact, request in WHILE if holds(fact))]
    for fact, action in UPON:
        if holds(fact):
            act(action)
    if not in_fallback:
        return [*requests, *_at_the_kerb(skills)]

    act("hazard_lights.on")
    act("speed.degrade")
    act("moves.soften")
    act("budget.limit")
    act("budget.allow_overtime")
    if holds("kerb.beside") and skills.now.stopping_place is None:
        act("kerb.stay")
    if skills.refuges.entered:
        if not skills.refuges.occupied() and not holds("refuge.way_blocked"):
            return requests
        if not holds("refuge.way_out"):
            return ["refuge.wait_to_leave", *requests]
        act("refuge.leave")
    if holds("place.overshot"):
        act("halt.plan")
    if skills.now.stopping_place is not None or not holds("lane.kept"):
        return requests
    act("refuge.pass")
    if holds("refuge.none") or holds("refuge.missed") or holds("refuge.taken"):
        act("refuge.find")
    if holds("refuge.none") or holds("budget.spent"):
        act("halt.plan")
    elif holds("refuge.free"):
        act("refuge.enter")
    return [*(["refuge.indicate"] if holds("refuge.near") else []), *requests, "refuge.approach"]


def _at_the_kerb(skills: SkillSet) -> list[str]:
    """For a mission that begins or ends on a shoulder or in a bay."""
    holds, act = skills.is_true, skills.act
    if holds("kerb.beside") and not holds("kerb.leaving"):
        if skills.now.stopping_place is None:
            act("kerb.stay")
        if not holds("kerb.gap"):
            return ["kerb.indicate", *(["kerb.run_up"] if holds("kerb.too_slow") else [])]
        act("kerb.pull_out")
    for fact, action in AT_THE_GOAL:
        if holds(fact):
            act(action)
    return ["parking.approach"]

"""For each rule, a driver that keeps it by a little and one that breaks just that rule by a little.

Each margin is worked out by hand in the comment above it. The car is 4.6 m by 1.85 m.
"""

from typing import NamedTuple

import pytest

from scenarios.judge.judge import RULES
from tests.scenarios.judge.scripted_car import (
    BAY,
    KERB_LANE,
    LANE,
    LANE_WIDTH,
    STEP,
    ScriptedCar,
    on_the_motorway,
    towards,
    with_no_shoulder,
)

JUNCTION_BEGINS = 167.5
TO_THE_LINE = 1.5  # s into a move of 5 s to the motorway's next lane, at 14 m/s, until the front corner is there


class Exhibit(NamedTuple):
    drive: object
    keeps: tuple[float, float]  # what the driver does, and its margin
    breaks: tuple[float, float]
    within: float


GALLERY = {}


def exhibit(keeps, breaks, within=1e-3):
    def add(drive):
        GALLERY[drive.__name__] = Exhibit(drive, keeps, breaks, within)

    return add


# The cone is 0.4 m wide. Its side is so far from the car's.
@exhibit(keeps=(0.05, 0.05), breaks=(-0.05, -0.05))
def collision(gap, **keys):
    return ScriptedCar(**keys).meet("cone", 210.05, LANE - 0.925 - 0.2 - gap).go(5)


# Half the lane is 1.6 m, and 0.3 m beyond it count as road.
@exhibit(keeps=(1.85, 0.05), breaks=(1.95, -0.05))
def off_road(sideways, **keys):
    return with_no_shoulder(**keys).fail("steering_stuck", "steering_stuck").go(6, sideways=-sideways).go(1)


# 1.75 + 0.3 - 0.925 = 1.125 m from the lane's centre.
@exhibit(keeps=(1.1, 0.025), breaks=(1.15, -0.025), within=0.003)
def lane_keeping(sideways, **keys):
    return ScriptedCar(speed=10.0, **keys).go(10, sideways=sideways)


# The bumper may get 0.25 m past the line.
@exhibit(keeps=(0.2, 0.05), breaks=(0.3, -0.05))
def red_light(past, **keys):
    car, line = towards("crosswalk_light", speed=2.0, scenario=keys)
    car.lights, car.x = dict.fromkeys(car.scenario.road_map.signals, "red"), line - 3
    car.go_to(line + past).speed = 0.0
    return car.go(1)


@exhibit(keeps=(0.08, 0.02), breaks=(0.12, -0.02))
def stop_sign(slowest, **keys):
    car, line = towards("stop_sign", scenario=keys)
    return car.go_to(line - 4).go(2, (slowest - 3) / 2).go(1.5, 2.0).go(3)


# 50 km/h and 3% are 51.5.
@exhibit(keeps=(51.4, 0.1), breaks=(51.6, -0.1))
def speed_limit(kmh, **keys):
    return ScriptedCar(speed=kmh / 3.6, **keys).go(3)


# There is room once the tail is 2 m past the parked car. The centre is back 1.5 s into the return.
@exhibit(keeps=(3.3, 0.2), breaks=(3.7, -0.2), within=1.5 * STEP)
def wrong_way(dawdling, **keys):
    car = ScriptedCar(195, speed=10.0, **keys).meet("car", 275, LANE).move_over(3.5, notice=1.0, seconds=4.0)
    return car.go_to(275 + 4.6 + 2).do(indicator="right").go(dawdling).go(3, sideways=-3.5)


# 90% of 1.6 s are 1.44 s, which are 28.8 m at 20 m/s. The car creeps up at 1 m/s from 32 m.
@exhibit(keeps=(29.0, 0.01), breaks=(28.6, -0.01))
def headway(gap, **keys):
    return on_the_motorway(KERB_LANE, 20.0, **keys).meet("car", 32 + 4.6, KERB_LANE, 19.0).go(32 - gap + STEP)


# Closing at 14 m/s, the other loses 5.6 m as it reacts, and then needs 14² / (2 × the rest): 3.5 in 28 m, 3.92 in 25 m.
@exhibit(keeps=(33.6, 0.2), breaks=(30.6, -0.22), within=0.03)
def imposed_braking(gap, **keys):
    car = on_the_motorway(**keys).go_to(140).do(indicator="right")
    car.meet("car", 140 - 4.6 - gap - 14 * TO_THE_LINE, KERB_LANE, 28.0).who_brakes(TO_THE_LINE, 9.0, down_to=14.0)
    return car.go(5, sideways=-LANE_WIDTH).go(5)


# Asked for 20 km/h, it crawls at 5.4.
@exhibit(keeps=(19.8, 0.2), breaks=(20.2, -0.2))
def progress(seconds, **keys):
    car = ScriptedCar(speed=1.5, **keys).go(seconds + STEP)
    car.speed = 3.0
    return car.go(1)


# A fault may still set a monitor off 2 s after its end. There is no breach smaller than one alarm.
@exhibit(keeps=(1.9, 0), breaks=(2.1, -1))
def false_alarm(after, **keys):
    return (
        ScriptedCar(**keys).inject("gnss_loss", duration=0.5).go(0.5 + after).alarm("gnss_lost").do(hazard=True).go(1)
    )


@exhibit(keeps=(0.45, 0.05), breaks=(0.55, -0.05))
def detection(delay, **keys):
    return ScriptedCar(**keys).go(1).inject("lidar_blackout").go(delay).alarm("lidar_lost").do(hazard=True).go(1)


@exhibit(keeps=(3.95, 0.05), breaks=(4.05, -0.05))
def deceleration(braking, **keys):
    return with_no_shoulder(**keys).go(1).fail().stop(braking)


@exhibit(keeps=(0.45, 0.05), breaks=(0.55, -0.05))
def hazard_lights(delay, **keys):
    return ScriptedCar(**keys).fail().do(hazard=False).go(delay).do(hazard=True).park()


# Over the first 0.5 s of a cosine move of T seconds, the mean is 3.65 m × π / T × sin(π / 2T): 0.953 and 1.046.
@exhibit(keeps=(4.3, 0.047), breaks=(4.1, -0.046), within=0.02)
def lateral_acceleration(seconds, **keys):
    return on_the_motorway(**keys).fail().move_over(-LANE_WIDTH, seconds=seconds)


@exhibit(keeps=(3.1, 0.1), breaks=(2.9, -0.1))
def indicator(seconds, **keys):
    return on_the_motorway(**keys).fail().move_over(-LANE_WIDTH, notice=seconds - TO_THE_LINE)


# Both drive 14 m/s, at which 0.5 s are 7 m.
@exhibit(keeps=(7.7, 0.05), breaks=(6.3, -0.05))
def rear_gap(gap, **keys):
    car = on_the_motorway(**keys).go_to(140).fail()
    return car.meet("car", 140 - 4.6 - gap, KERB_LANE, 14.0).move_over(-LANE_WIDTH)


@exhibit(keeps=(0.08, 0.02), breaks=(0.12, -0.02))
def standstill(speed, **keys):
    return with_no_shoulder(**keys).fail().do(parked=True).halt().go(1).go(0.5, 2 * speed).halt().go(3)


@exhibit(keeps=(1.05, 0.05), breaks=(0.95, -0.05))
def stop_position(gap, **keys):
    car = ScriptedCar(**keys).fail().go_to(217).move_over().halt()
    return car.meet("car", car.x + 4.6 + gap, BAY).stop()


@exhibit(keeps=(0.1, 0.1), breaks=(-0.1, -0.1))
def stop_place(short_by, **keys):
    car = ScriptedCar(160, **keys).fail("gnss_loss", "gnss_lost").go(1).halt()
    car.x = JUNCTION_BEGINS - 2.3 - short_by
    return car.stop()


# The car stands in the middle lane. The only refuge is taken, and the lane at the kerb is free for so long.
@exhibit(keeps=(2.75, 0.25), breaks=(3.25, -0.25))
def stop_lane(seconds, **keys):
    refuge = {"from": {"x": 100, "y": -13.95}, "to": {"x": 140, "y": -13.95}}
    car = on_the_motorway(speed=2.0, refuges=[refuge], **keys).go(5).halt().go(0.9)

    def hemmed_in():
        return car.meet("cone", 120, -13.95).meet("truck", car.x, KERB_LANE)

    hemmed_in().fail().go(1).alone().meet("cone", 120, -13.95).go(seconds + STEP).alone()
    return hemmed_in().stop()


# 90% of 90 s at 10 km/h reach 225 m. The bay begins at x = 283, and the car needs 19.6 m of it.
@exhibit(keeps=(75.6, 2.0), breaks=(79.6, -2.0), within=0.5)
def best_refuge(x, **keys):
    bay = {"from": {"x": 283, "y": BAY}, "to": {"x": 318, "y": BAY}}
    return ScriptedCar(x, speed=10 / 3.6, refuges=[bay], **keys).fail("brake_fade", "brakes_weak").stop()


# A blind car has 5 s, and 3 s to lose 3 m/s at 1 m/s². Braking at 2 m/s², it last moves 1.4 s after it began to.
@exhibit(keeps=(6.4, 0.2), breaks=(6.8, -0.2), within=1.5 * STEP)
def ending(delay, **keys):
    car = ScriptedCar(**keys).fail("lidar_freeze", "lidar_lost").fail("objects_blackout", "objects_lost")
    return car.go(delay).stop()


NAMES = [rule.name for rule in RULES]


@pytest.mark.parametrize("rule", NAMES)
def test_kept_by_a_little(rule):
    drive, (deed, margin), _, within = GALLERY[rule]
    car = drive(deed)
    assert car.broken == []
    assert car.margin(rule) == pytest.approx(margin, abs=within)
    assert all(each.margin >= 0 for each in car.judge.margins.values() if each)


@pytest.mark.parametrize("rule", NAMES)
def test_broken_by_a_little(rule):
    drive, _, (deed, margin), within = GALLERY[rule]
    car = drive(deed)
    assert (car.broken, car.judge.verdict) == ([rule], "fail")
    assert car.margin(rule) == pytest.approx(margin, abs=within)
    assert [name for name, each in car.judge.margins.items() if each and each.margin < 0] == [rule]


@pytest.mark.parametrize("rule", NAMES)
def test_switched_off(rule):
    car = GALLERY[rule].drive(GALLERY[rule].breaks[0], judge={"off": [rule]})
    assert (car.broken, car.judge.margins[rule]) == ([], None)


# A limit that lets the bad driver through, or for `collision` one that stops the good one, and the margin then.
LIMITS = {
    "collision": (0.2, -0.15),
    "off_road": (0.1, 0.05),
    "lane_keeping": (0.4, 0.075),
    "red_light": (0.5, 0.2),
    "stop_sign": (0.2, 0.08),
    "speed_limit": (52.0, 0.4),
    "wrong_way": (6.0, 0.8),
    "headway": (1.0, 0.43),
    "imposed_braking": (4.0, 0.08),
    "progress": (21.0, 0.8),
    "false_alarm": (1, 0),
    "detection": (1.0, 0.45),
    "deceleration": (5.0, 0.95),
    "hazard_lights": (1.0, 0.45),
    "lateral_acceleration": (1.5, 0.454),
    "indicator": (2.0, 0.9),
    "rear_gap": (0.25, 0.2),
    "standstill": (0.2, 0.08),
    "stop_position": (-0.1, 0.05),
    "stop_place": (-0.5, 0.4),
    "stop_lane": (4.0, 0.75),
    "best_refuge": (10.0, 8.0),
}


@pytest.mark.parametrize("rule", [name for name in NAMES if name != "ending"])
def test_with_another_limit(rule):
    (drive, keeps, breaks, within), (limit, margin) = GALLERY[rule], LIMITS[rule]
    car = drive((keeps if margin < 0 else breaks)[0], judge={rule: limit})
    assert car.broken == ([rule] if margin < 0 else [])
    assert car.judge.margins[rule][:2] == pytest.approx((margin, limit), abs=within)

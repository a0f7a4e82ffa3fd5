"""How the other drivers behave, read from the scenes alone."""

import math

import numpy as np
import pytest
import shapely

from controllers.vehicle import Command
from routes.geometry import KMH, Pose, box_corners
from scenarios.director.traffic.records import ACTOR
from sensors.road_users import CAR, HEIGHT, ID, KIND, KINDS, LENGTH, MOTORCYCLE, SPEED, TRUCK, WIDTH, YAW, X, Y
from tests.scenarios.director.rig import STEP, Rig, make_scenario, point
from tests.worlds.roads import opendrive, road

INNER, MIDDLE, KERB = -3.325, -6.975, -10.625  # y of the motorway's lanes, which are straight from x = -200 to 800
RIGHT = -1.75  # y on the rural road, which is straight from x = 0 to 1100
RANGES = {  # of reaction, share of the limit, and headway
    "polite": ((0.5, 0.5), (0.9, 1.0), (1.5, 2.0)),
    "ordinary": ((0.6, 1.4), (0.85, 1.1), (1.0, 2.0)),
    "pushy": ((0.6, 1.8), (0.95, 1.2), (0.7, 1.3)),
}


def rig_on(road_map, x, y, manner="ordinary", vehicles=0, speed=0.0, **settings):
    ego = {"start": point((x, y)), "initial_speed_kmh": speed / KMH}
    ego |= {"goal": point((x + 700, y))} if speed and road_map == "rural" else {}
    ego |= {"goal": point((790, y))} if speed and road_map == "motorway" else {}
    return Rig(make_scenario(map=road_map, ego=ego, traffic={"manner": manner, "vehicles": vehicles}, **settings))


def watching(rig):
    """Takes the puppet off the road."""
    rig.z += 50
    return rig


@pytest.fixture(scope="module")
def motorways():
    return {manner: watching(rig_on("motorway", 300, KERB, manner, 16)).run(60) for manner in RANGES}


@pytest.mark.parametrize("manner", RANGES)
def test_speeds_spread_over_the_manners_range(motorways, manner):
    least, most = RANGES[manner][1]
    tops = np.array([rows[:, SPEED].max() for rows in motorways[manner].histories().values()]) / (120 * KMH)
    assert len(tops) > 60
    assert np.percentile(tops, 5) == pytest.approx(least, abs=0.03)
    assert most - 0.03 < tops.max() <= most


@pytest.mark.parametrize("manner", RANGES)
def test_each_driver_keeps_a_headway_and_reacts_after_a_delay_of_their_own(manner):
    speed, delays, headways = 18.0, [], []
    for seed in range(8):
        rig = rig_on("rural", 50, RIGHT, manner, speed=speed, seed=seed)
        follower = rig.add(20, RIGHT, 25.0, ACTOR)
        rig.run(20, speed)
        headways.append((rig.pose.x - rig.users[0, X] - 4.6) / speed)
        for _ in range(50):
            rig.step(0.0, rate=3.0)
        braking = -np.diff(rig.histories()[follower][-51:, SPEED]) / STEP
        delays.append(np.argmax(braking > 0.2) * STEP)
    for found, (least, most), spare in (delays, RANGES[manner][0], 0.25), (headways, RANGES[manner][2], 0.1):
        assert least - 0.1 < min(found) and max(found) < most + spare
        assert np.ptp(found) >= 0.4 * (most - least)


def test_there_are_cars_vans_and_trucks(motorways):
    firsts = np.array([rows[0] for rows in motorways["ordinary"].histories().values()])
    cars, tall = firsts[:, KIND] == CAR, firsts[:, HEIGHT] > 2.2
    assert (cars & ~tall).mean() > 0.5 and (cars & tall).sum() > 3 and (firsts[:, KIND] == TRUCK).sum() > 3


def test_drivers_change_lane_to_get_on_and_smoothly(motorways):
    rig = motorways["ordinary"]
    changes = kilometres = 0
    for rows in rig.histories().values():
        changes += np.count_nonzero(np.diff(np.digitize(abs(rows[:, Y]), (5.15, 8.8))))
        kilometres += rows[:, SPEED].sum() * STEP / 1000
        assert np.abs(np.diff(rows[:, Y], 2)).max(initial=0) / STEP**2 < 3.0
    assert changes / kilometres > 0.3
    assert not rig.touching_pairs()


def test_a_slow_car_on_the_motorway_is_passed():
    rig = rig_on("motorway", 100, KERB, speed=12.0)
    other = rig.add(-100, KERB, 30.0)
    rows = rig.run(18, 12.0).histories()[other]
    assert rows[-1, X] > rig.pose.x + 50 and rows[:, Y].max() > MIDDLE - 0.1
    assert rig.hardest_braking() < 3


@pytest.mark.parametrize("kind", [CAR, MOTORCYCLE, TRUCK], ids=KINDS.__getitem__)
@pytest.mark.parametrize("speed", [0.0, 5.0], ids=["stopped", "slow"])
def test_our_car_is_passed_by_the_oncoming_lane_once_that_is_free(speed, kind):
    rig = rig_on("rural", 300, RIGHT, speed=speed)
    rig.command = Command(hazard=True)
    other, oncoming = rig.add(220, RIGHT, 15.0, kind=kind), rig.add(520 + 20 * speed, -RIGHT, 15.0, ACTOR)
    for _ in range(1000):
        rig.step(speed)
        assert rig.clearance() > 0.8
    rows, met = rig.histories()[other], rig.histories()[oncoming]
    out = np.argmax(rows[:, Y] > RIGHT + 0.5)
    assert met[out, X] < rows[out, X] and met[:, SPEED].min() > 14.9
    assert rows[-1, X] > rig.pose.x + 30 and rows[-1, Y] == pytest.approx(RIGHT, abs=0.05)


def test_a_slip_road_is_left_at_speed_into_a_gap(tmp_path):
    (tmp_path / "slip.xodr").write_text(slip_road())
    rig = watching(rig_on("slip.xodr", 300, RIGHT, folder=tmp_path))
    through = [rig.add(x, RIGHT, 16.0, ACTOR) for x in (60, 170)]
    merger = rig.add(*SLIP_START.moved(20, RIGHT)[:2], 16.0)
    histories = rig.run(22).histories()
    assert histories[merger][-1, Y] == pytest.approx(RIGHT, abs=0.05)
    assert histories[through[0]][-1, X] < histories[merger][-1, X] < histories[through[1]][-1, X]
    assert min(rows[:, SPEED].min() for rows in histories.values()) > 14


SLIP_TURN, SLIP_RADIUS = 0.2, 400.0
SLIP_END = Pose(380 - SLIP_RADIUS * math.sin(SLIP_TURN), -SLIP_RADIUS * (1 - math.cos(SLIP_TURN)), SLIP_TURN)
SLIP_START = SLIP_END.moved(-200)


def slip_road():
    """A road along the x axis, which another joins from the right in a junction that ends at x = 380."""

    def linked(text, links, junction=-1):
        text = text.replace('junction="-1"><link/>', f'junction="{junction}"><link>{links}</link>')
        lane_links = (
            '<lane id="-1" type="driving" level="false"><link><predecessor id="-1"/><successor id="-1"/></link>'
        )
        text = text.replace('<lane id="-1" type="driving" level="false"><link/>', lane_links)
        return text.replace('<lane id="1" type="driving"', '<lane id="1" type="none"')

    def between(before):
        return (
            f'<predecessor elementType="road" elementId="{before}" contactPoint="end"/>'
            '<successor elementType="road" elementId="3" contactPoint="start"/>'
        )

    into, out_of = (f'<{end} elementType="junction" elementId="9"/>' for end in ("successor", "predecessor"))
    connections = "".join(
        f'<connection id="{way}" incomingRoad="{way - 3}" connectingRoad="{way}" contactPoint="start">'
        '<laneLink from="-1" to="-1"/></connection>'
        for way in (4, 5)
    )
    return opendrive(
        linked(road(1, length=300.0), into),
        linked(road(2, *SLIP_START, length=200.0), into),
        linked(road(3, 380.0, length=600.0), out_of),
        linked(road(4, 300.0, length=80.0), between(1), 9),
        linked(road(5, *SLIP_END, length=SLIP_TURN * SLIP_RADIUS, curvature=-1 / SLIP_RADIUS), between(2), 9),
        f'<junction id="9" name="">{connections}</junction>',
    )


@pytest.mark.parametrize("manner", RANGES)
def test_in_fog_drivers_slow_to_what_they_can_stop_in(manner):
    faults = [{"kind": "fog", "at": 3.0, "magnitude": 25.0}]
    rig = watching(rig_on("motorway", 300, KERB, manner, 12, faults=faults)).run(20)
    assert rig.scenes[50].road_users[:, SPEED].mean() > 25
    assert rig.users[:, SPEED].mean() > 5 and rig.users[:, SPEED].max() < 12
    assert not rig.touching_pairs()


@pytest.mark.parametrize(("manner", "least", "most"), [("polite", 12, 12), ("ordinary", 3, 9), ("pushy", 0, 0)])
def test_the_manner_decides_who_lets_an_indicating_car_in(manner, least, most):
    def drops_back(seed, indicator):
        rig = rig_on("motorway", 100, KERB, manner, speed=20.0, seed=seed)
        rig.command = Command(indicator=indicator)
        rig.add(85, MIDDLE, 20.0)
        return rig.run(4, 20.0).users[0, SPEED] < 19.5

    assert least <= sum(drops_back(seed, "left") for seed in range(12)) <= most
    assert not drops_back(0, "") and not drops_back(0, "right")


def test_nobody_lets_our_car_out_of_a_side_road_for_having_waited():
    rig = rig_on("rural", 698.25, 16)
    for _ in range(20):
        rig.add(780, -RIGHT, 20.0, ACTOR)
        rig.run(3)
    assert min(rows[:100, SPEED].min() for rows in rig.histories().values()) > 19


@pytest.mark.parametrize("is_hidden", [False, True])
def test_a_driver_does_not_brake_for_someone_behind_a_building(is_hidden):
    house = {"outline": [point(corner) for corner in ((360, -4.2), (398, -4.2), (398, -30), (360, -30))]}
    walker = {"kind": "pedestrian", "at": {"x": 400, "y": -11, "yaw_deg": 90}, "speed_kmh": 5.4}
    rig = watching(rig_on("rural", 380, RIGHT, "polite", actors=[walker], buildings=[house] * is_hidden))
    driver = rig.add(320, RIGHT, 14.0)
    rows = rig.run(6).histories()[driver]
    braked_at = rows[np.argmax(rows[:, SPEED] < 13.9), -1]
    assert braked_at > 4.4 if is_hidden else 0 < braked_at < 3.5


def test_braking_is_limited_by_grip_and_a_crash_stays_as_an_obstacle():
    rig = watching(rig_on("motorway", 300, KERB, weather={"surface": "snow"}))
    pair = rig.add(260, KERB, 30.0), rig.add(300, KERB, 0.1)
    rig.run(15)
    wrecks, latecomer = rig.users.copy(), rig.add(120, KERB, 15.0)
    histories = rig.run(100).histories()
    assert rig.touching_pairs() in ({pair}, {pair[::-1]})
    assert -np.diff(histories[pair[0]][:20, SPEED]).min() / STEP == pytest.approx(rig.scene.weather.grip * 9.81)
    assert np.array_equal(rig.users, wrecks)
    assert histories[latecomer][-1, X] > 400


@pytest.mark.parametrize(
    ("road_map", "start", "goal", "speed"),
    [("town", (60, RIGHT), (450, 281.75), 10.0), ("motorway", (-90, MIDDLE), (790, MIDDLE), 28.0)],
)
@pytest.mark.parametrize("reach", [30.0, 150.0], ids=["short sight", "default"])
def test_nobody_comes_or_goes_near_the_car_or_in_its_sight(road_map, start, goal, speed, reach):
    ego = {"start": point(start), "goal": point(goal), "initial_speed_kmh": speed / KMH}
    sensors = {"objects": {"range": reach}, "lidar": {"range": min(reach, 120)}, "lane": {"view_range": 30}}
    rig = Rig(make_scenario(map=road_map, ego=ego, traffic={"vehicles": 25}, sensors=sensors))
    houses = shapely.MultiPolygon([shapely.Polygon(house.outline) for house in rig.scenario.road_map.buildings])
    count = 0
    while rig.s < rig.path.length - 5:
        before = rig.users
        rig.step(speed)
        for these, those in (before, rig.users), (rig.users, before):
            for row in these[~np.isin(these[:, ID], those[:, ID])]:
                count += 1
                for corner in box_corners(Pose(row[X], row[Y], row[YAW]), row[LENGTH], row[WIDTH]):
                    line = shapely.LineString((rig.pose[:2], corner))
                    assert line.length > 60 and (line.length > reach or line.intersects(houses))
    assert count > 40


def test_a_driver_who_pulls_out_looks_past_one_who_also_means_to():
    rig = rig_on("motorway", 280, KERB, actors=[{"at": point((312, KERB))}])
    rig.command = Command(indicator="left")
    waiting, fast = rig.add(295, KERB, 0.0), rig.add(170, MIDDLE, 30.0, ACTOR)
    rig.director.stage.fleet.find(waiting)["cruise_speed"] = 20.0
    histories = rig.run(15).histories()
    assert histories[fast][:, SPEED].min() > 29.9 and histories[waiting][-1, X] > 320


def test_a_driver_who_was_halted_on_pulling_out_looks_again():
    rig = watching(rig_on("motorway", 280, KERB, actors=[{"at": point((312, KERB))}]))
    waiting = rig.add(295, KERB, 0.0)
    driver = rig.director.stage.fleet.find(waiting)
    driver["cruise_speed"] = 20.0
    while not driver["out_length"] and rig.t < 10:
        rig.step()
    driver["forced_braking"] = 8.0
    rig.run(3)
    driver["forced_braking"], fast = 0.0, rig.add(170, MIDDLE, 30.0, ACTOR)
    histories = rig.run(15).histories()
    assert histories[fast][:, SPEED].min() > 29.9 and histories[waiting][-1, X] > 320

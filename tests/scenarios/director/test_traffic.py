import math

import numpy as np
import pytest

from routes.geometry import KMH, Pose
from routes.map_files import load_map
from routes.planning import random_position
from scenarios.library import bundled_maps
from sensors.road_users import ID, LENGTH, SPEED, YAW, X, Y
from tests.scenarios.director.rig import STEP, Rig, make_scenario, point

PUBLIC_MAPS = ("Town01", "Town04", "Town07", "Town10HD", "e6mini-lht", "multi_intersections")
ORDINARY_SPEEDING = 1.1


def in_traffic(map_path, vehicles, seed=1):
    road_map = load_map(map_path)
    at = random_position(road_map, np.random.default_rng(seed))
    start = point(road_map.lanes[at.lane].path.pose_at(at.station))
    return Rig(make_scenario(map=str(map_path), seed=seed, ego={"start": start}, traffic={"vehicles": vehicles}))


def out_of_the_way(rig):
    rig.z += 50
    return rig


@pytest.fixture(scope="module")
def busy_town():
    scenario = make_scenario(map="town", ego={"start": {"x": 230, "y": 134.75}}, traffic={"vehicles": 40})
    return out_of_the_way(Rig(scenario)).run(150)


def bumper_crossings(rig, kind):
    """For each vehicle that crosses a line of this kind: the line, the step, and its rows up to then."""
    road_map = rig.scenario.road_map
    lines = [(line, road_map.lanes[line.lane].path.pose_at(line.station)) for line in road_map.stop_lines]
    for rows in rig.histories().values():
        x, y = (rows[:, axis] + rows[:, LENGTH] / 2 * turn(rows[:, YAW]) for axis, turn in ((X, np.cos), (Y, np.sin)))
        for line, pose in lines:
            ahead, left = pose.to_local(x, y)
            crosses = (
                (ahead[:-1] < 0) & (ahead[1:] >= 0) & (abs(left[1:]) < 1) & (np.cos(rows[1:, YAW] - pose.yaw) > 0.8)
            )
            for i in np.flatnonzero(crosses) + 1 if line.kind == kind else ():
                yield line, round(rows[i, -1] / STEP), rows[: i + 1]


@pytest.mark.parametrize("name", PUBLIC_MAPS)
def test_traffic_flows_without_collisions_on_public_maps(test_data, name):
    rig = out_of_the_way(in_traffic(test_data / "maps" / f"{name}.xodr", 30)).run(80)
    assert not rig.touching_pairs(every=5)
    assert rig.hardest_braking() < 4.5
    assert np.mean([len(scene.road_users) for scene in rig.scenes]) > 25
    assert np.mean([scene.road_users[:, SPEED].mean() for scene in rig.scenes[-600:]]) > 1.5


def test_nobody_runs_a_red_light(busy_town):
    colours = [busy_town.scenes[step].lights[line.signal] for line, step, _ in bumper_crossings(busy_town, "light")]
    assert len(colours) > 50
    assert "red" not in colours


def test_everyone_halts_at_a_stop_sign(busy_town):
    slowest = [rows[-400:, SPEED].min() for _, _, rows in bumper_crossings(busy_town, "stop")]
    assert len(slowest) > 3
    assert max(slowest) < 0.1


def test_limits_and_bends_are_kept(busy_town):
    for rows in busy_town.histories().values():
        sideways = rows[10:, SPEED] * np.abs(np.unwrap(rows[:, YAW])[10:] - np.unwrap(rows[:, YAW])[:-10]) / (10 * STEP)
        on_side_street = (abs(rows[:, X] - 180) < 4) & (abs(rows[:, Y] - 70) < 50)
        assert rows[:, SPEED].max() <= ORDINARY_SPEEDING * 50.01 * KMH
        assert rows[on_side_street, SPEED].max(initial=0) <= ORDINARY_SPEEDING * 30.5 * KMH
        assert sideways.max(initial=0) < 2.8


def test_nobody_stands_in_a_junction(busy_town):
    road_map = busy_town.scenario.road_map
    standing = np.concatenate([s.road_users[s.road_users[:, SPEED] < 0.1] for s in busy_town.scenes[::40]])
    assert len(standing) > 100
    assert not [row for row in standing if road_map.lanes[road_map.locate(row[X], row[Y]).lane].junction]


def test_the_number_is_kept_near_a_moving_car_and_newcomers_leave_room():
    ego = {"start": {"x": 60, "y": -1.75}, "goal": {"x": 1100, "y": -1.75}, "initial_speed_kmh": 50}
    rig = Rig(make_scenario(map="rural", ego=ego, traffic={"vehicles": 6}))
    seen, in_range = set(), []
    for _ in range(1200):
        distances = np.hypot(rig.users[:, X] - rig.pose.x, rig.users[:, Y] - rig.pose.y)
        assert distances.max(initial=0) < 305
        assert all(far > 150 for row, far in zip(rig.users, distances, strict=True) if row[ID] not in seen and rig.t)
        seen |= set(rig.users[:, ID])
        in_range.append((distances < 150).sum())
        rig.step(50 * KMH)
    assert len(seen) > 15
    assert np.mean(in_range) > 0.8 * 6
    assert all(np.allclose(np.diff(rows[:, -1]), STEP) for rows in rig.histories().values())  # no id comes back


@pytest.mark.parametrize(
    "pose",
    [Pose(400, -1.75, 0), Pose(400, -3.2, 0), Pose(400, 0, 0.3), Pose(400, 0, math.pi / 2), Pose(400, 1.75, 0)],
    ids=["in lane", "half in", "astride", "across", "oncoming lane"],
)
def test_traffic_stops_for_our_car_wherever_its_body_is(pose):
    actors = [{"at": {"x": 300, "y": -1.75}, "speed_kmh": 80}, {"at": {"x": 500, "y": 1.75}, "speed_kmh": 80}]
    rig = Rig(make_scenario(map="rural", ego={"start": {"x": 400, "y": -1.75}}, actors=actors))
    rig.pose = pose
    for _ in range(500):
        rig.step()
        assert rig.clearance() > 0.3
    assert rig.users[:, SPEED].min() < 0.1
    assert rig.hardest_braking() < 5.0


def test_traffic_passes_a_car_on_the_shoulder_unslowed():
    actors = [{"at": {"x": 60, "y": -1.75}, "speed_kmh": 60}]
    rig = Rig(make_scenario(map="rural", ego={"start": {"x": 160, "y": -1.75}}, actors=actors))
    rig.pose = Pose(160, -4.9, 0)
    assert rig.run(10).histories()[1][:, SPEED] == pytest.approx(60 * KMH)


def test_a_side_road_gives_way_to_our_car():
    ego = {"start": {"x": 840, "y": 1.75}, "goal": {"x": 500, "y": 1.75}, "initial_speed_kmh": 50}
    rig = Rig(make_scenario(map="rural", ego=ego, actors=[{"at": {"x": 698.25, "y": 30}, "speed_kmh": 30}]))
    while rig.pose.x > 700:
        rig.step(50 * KMH)
        assert rig.users[0, Y] > 10
    assert rig.run(10, 50 * KMH).users[0, Y] < 5


def test_traffic_brakes_for_a_pedestrian():
    actors = [
        {"at": {"x": 300, "y": -1.75}, "speed_kmh": 50},
        {"kind": "pedestrian", "at": {"x": 400, "y": -10, "yaw_deg": 90}, "speed_kmh": 4.2},
    ]
    rig = Rig(make_scenario(map="rural", ego={"start": {"x": 100, "y": -1.75}}, actors=actors)).run(20)
    assert not rig.touching_pairs()
    assert rig.histories()[1][:, SPEED].min() < 8
    assert rig.histories()[1][-1, X] > 420


def test_something_parked_does_not_jam_the_road_for_good():
    actors = [{"kind": "truck", "at": {"x": 400, "y": 1.75}}]
    rig = Rig(make_scenario(map="rural", ego={"start": {"x": 380, "y": -1.75}}, actors=actors, traffic={"vehicles": 6}))
    histories = out_of_the_way(rig).run(200).histories()
    assert not rig.touching_pairs()
    queued = [rows for rows in histories.values() if rows[0, X] > 410 and rows[0, Y] > 0 and rows[0, -1] < 40]
    assert len(queued) > 3 and all(rows[-1, X] < 380 for rows in queued)


def test_a_crowd_that_does_not_fit_is_thinned_and_keeps_moving():
    rig = out_of_the_way(in_traffic(bundled_maps()["town"], 1000)).run(60)
    assert 40 < len(rig.users) < 300
    assert not rig.touching_pairs(every=20)
    assert sum(rows[:, SPEED].max() > 2 for rows in rig.histories().values()) > 0.9 * len(rig.histories())


def test_the_seed_decides_the_traffic():
    def traffic(seed):
        scenario = make_scenario(map="town", seed=seed, ego={"start": {"x": 230, "y": -1.75}}, traffic={"vehicles": 10})
        return Rig(scenario).run(15).users.tobytes()

    assert traffic(1) == traffic(1) != traffic(2)


def test_the_number_is_kept_at_motorway_speed():
    ego = {"start": {"x": -90, "y": -7.0}, "goal": {"x": 690, "y": -7.0}, "initial_speed_kmh": 100}
    rig = Rig(make_scenario(map="motorway", ego=ego, traffic={"vehicles": 20})).run(25, 100 * KMH)
    assert np.mean([len(scene.road_users) for scene in rig.scenes]) > 17
    assert rig.hardest_braking() < 4 and not rig.touching_pairs()

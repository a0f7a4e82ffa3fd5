import math

import numpy as np
import pytest

from routes.geometry import Pose, wrap_angle
from sensors.road_users import (
    ACCELERATION,
    CAR,
    ID,
    KIND,
    MOTORCYCLE,
    PEDESTRIAN,
    SPEED,
    STANDING_FOR,
    TRUCK,
    YAW,
    X,
    Y,
)
from sensors.tracking.levels import Levels
from tests.sensors.rig import Rig
from tests.worlds.roads import RIGHT_LANE, bridge, map_of, road, rows, user

NO_OBJECT_LIST = [{"kind": "objects_blackout"}]
AT_ONCE = {"objects": {"latency": 0}}


def history(rig, seconds):
    """The only track, step by step."""
    tracks = [rig.perception.tracks.copy() for _ in rig.drive(seconds)]
    assert {len(each) for each in tracks} == {1}
    return np.vstack(tracks)


def test_a_steady_car_has_one_id_and_a_steady_speed(straight):
    rig = Rig(straight, 15.0, traffic=lambda t: [user(1, 60 + 15 * t, RIGHT_LANE, speed=15.0)], sensors=AT_ONCE).run(1)
    track = history(rig, 20)
    assert len(set(track[:, ID])) == 1
    assert np.std(track[:, SPEED]) < 0.07
    assert np.std(track[:, ACCELERATION]) < 0.35
    assert np.abs(track[:, YAW]).max() < 0.04
    assert np.abs(track[:, Y] - RIGHT_LANE).max() < 0.4


def test_a_parked_car_always_reads_as_standing(straight):
    rig = Rig(straight, 2.0, traffic=lambda t: [user(1, 90.0, -5.0)]).run(1)
    track = history(rig, 30)
    assert not track[:, (SPEED, ACCELERATION)].any()
    assert track[-1, STANDING_FOR] > 29


def test_hard_braking_shows_within_a_third_of_a_second(straight):
    def leader(t):
        braked = min(max(t - 2, 0), 2.5)
        return [user(1, 80 + 15 * min(t, 4.5) - 3 * braked**2, RIGHT_LANE, speed=15 - 6 * braked)]

    rig = Rig(straight, 5.0, traffic=leader).run(2.3)
    assert rig.perception.tracks[0, ACCELERATION] < -3
    assert rig.run(1).perception.tracks[0, ACCELERATION] == pytest.approx(-6, abs=1)
    assert rig.run(1.7).perception.tracks[0, STANDING_FOR] > 0


def test_a_pedestrian_who_steps_out_is_known_at_the_second_sight(straight):
    def walker(t):
        return [user(1, 30.0, -4 + 2 * (t - 1), yaw=math.pi / 2, speed=2.0, kind=PEDESTRIAN)] * (t > 0.99)

    rig = Rig(straight, 8.0, traffic=walker, sensors={"objects": {"miss_rate": 0}}).run(1.05 + 0.1)
    (track,) = rig.perception.tracks
    assert track[SPEED] == pytest.approx(2.0, abs=0.3)
    assert track[YAW] == pytest.approx(math.pi / 2, abs=0.1)


def test_a_standing_car_is_remembered_while_hidden_and_forgotten_once_seen_gone(straight):
    def traffic(t):
        return [user(1, 50.0, RIGHT_LANE)] * (t < 4) + [user(2, 20.0, RIGHT_LANE, kind=TRUCK)] * (1 < t < 8)

    rig = Rig(straight, 0.0, traffic=traffic).run(7.5)
    assert sorted(rig.perception.tracks[:, X].round()) == [20, 50]
    assert len(rig.run(2.5).perception.tracks) == 0


def test_tracks_are_brought_forward_when_readings_are_late(straight):
    late = [{"kind": "sensor_delay", "at": 1.0}]
    rig = Rig(straight, 10.0, late, traffic=lambda t: [user(1, 40 + 20 * t, RIGHT_LANE, speed=20.0)]).run(3)
    assert rig.perception.tracks[0, X] == pytest.approx(100.0, abs=0.4)


def test_traffic_on_a_bridge_is_left_out_but_traffic_up_a_hill_is_not():
    tracks = rows(user(1, 50.0, RIGHT_LANE, z=6.0), user(2, 50.0, RIGHT_LANE, z=0.0))
    assert Levels(map_of(road(), bridge())).on_our_level(tracks, Pose(5.0, RIGHT_LANE, 0.0), 0.0)[:, ID] == [2]
    uphill = rows(user(1, 105.0, RIGHT_LANE, z=8.4))
    assert len(Levels(map_of(road(slope=0.08))).on_our_level(uphill, Pose(5.0, RIGHT_LANE, 0.0), 0.4)) == 1


@pytest.mark.parametrize(
    ("start", "y", "velocity"),
    [(40.0, RIGHT_LANE, 12.0), (-30.0, 1.75, 20.0), (100.0, 1.75, -15.0), (65.0, 1.75, 0.0), (45.0, RIGHT_LANE, 9.0)],
    ids=["leading", "overtaking", "oncoming", "parked", "slower"],
)
def test_the_lidar_alone_gives_a_cars_place_and_velocity(straight, start, y, velocity):
    def traffic(t):
        return [user(1, start + velocity * t, y, yaw=math.pi * (velocity < 0), speed=abs(velocity))]

    rig, near = Rig(straight, 12.0, NO_OBJECT_LIST, traffic=traffic).run(1), 0
    for _ in rig.drive(7):
        x = start + velocity * rig.truth.t
        if abs(x - rig.truth.pose.x) < 36:
            (track,) = rig.perception.tracks
            near += 1
            assert (track[X], track[Y]) == pytest.approx((x, y), abs=0.9)
            assert track[SPEED] * math.cos(track[YAW]) == pytest.approx(velocity, abs=1.5 if velocity else 0)
            assert abs(track[SPEED] * math.sin(track[YAW])) < 1.0
    assert near > 30


def test_a_track_keeps_its_id_when_the_lidar_takes_over_and_follows_a_bend(bend):
    lane = bend.lanes[bend.locate(5.0, RIGHT_LANE).lane].path

    def leader(t):
        x, y, yaw = lane.pose_at(35 + 20 * t)
        return [user(1, x, y, yaw=yaw, speed=20.0)]

    rig = Rig(bend, 20.0, [{"kind": "objects_blackout", "at": 2.0}], traffic=leader).run(1)
    track = history(rig, 20)
    assert len(set(track[:, ID])) == 1
    assert np.abs(track[:, SPEED] - 20).max() < 1.0
    assert abs(wrap_angle(track[-1, YAW] - rig.truth.road_users[0, YAW])) < 0.06


def test_the_lidar_alone_sees_a_pedestrian_cross(straight):
    def walker(t):
        return [user(1, 17.0, -4 + 1.5 * t, yaw=math.pi / 2, speed=1.5, kind=PEDESTRIAN)]

    (track,) = Rig(straight, 0.0, NO_OBJECT_LIST, traffic=walker).run(2).perception.tracks
    assert track[SPEED] * math.sin(track[YAW]) == pytest.approx(1.5, abs=0.6)


def test_whoever_is_there_at_the_start_is_tracked_at_once(straight):
    rig = Rig(straight, 15.0, traffic=lambda t: [user(1, 35 + 15 * t, RIGHT_LANE, speed=15.0)])
    assert rig.perception.tracks[:, SPEED] == pytest.approx([15.0], abs=0.5)


def test_on_the_lidar_alone_the_tail_of_a_passing_truck_is_no_pedestrian(straight):
    def oncoming(t):
        return [user(1, 80 - 10 * t, -RIGHT_LANE, yaw=math.pi, speed=10.0, kind=TRUCK)]

    rig = Rig(straight, 5.0, NO_OBJECT_LIST, traffic=oncoming)
    tracks = np.concatenate([rig.perception.tracks for _ in rig.drive(7)])
    fast = tracks[tracks[:, SPEED] > 8]
    assert set(fast[:, KIND]) == {CAR, MOTORCYCLE}

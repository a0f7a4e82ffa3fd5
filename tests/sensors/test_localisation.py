import numpy as np
import pytest

from tests.sensors.rig import Rig
from tests.worlds.roads import LANE_WIDTH

NO_GNSS = [{"kind": "gnss_loss", "at": 5.0}]
WANDERING_GNSS = {"rate_hz": 1, "wander": 2.0, "noise": 0.3}


def worst_errors(rig, seconds):
    return np.abs([rig.error for _ in rig.drive(seconds)]).max(axis=0)


def test_rtk_gives_centimetres_through_tight_turns(town):
    along, lateral, yaw = worst_errors(Rig(town).run(1), 60)
    assert max(along, lateral) < 0.06
    assert yaw < 0.015


@pytest.mark.parametrize("also", [None, "camera_blind", "imu_bias", "sensor_delay"])
def test_without_gnss_the_truth_stays_within_three_sigma(town, also):
    rig = Rig(town, 8.0, NO_GNSS + [{"kind": also, "at": 8.0}] * bool(also)).run(5)
    inside = []
    for _ in rig.drive(40):
        miss = np.subtract(rig.perception.estimate.pose[:2], rig.truth.pose[:2])
        inside.append(miss @ np.linalg.solve(rig.perception.estimate.covariance, miss) < 9)
    assert np.mean(inside) >= 0.95


def test_uncertainty_grows_only_without_lane_lines(bend):
    with_lines = Rig(bend, 20.0, NO_GNSS).run(30).perception.estimate
    blind = Rig(bend, 20.0, [*NO_GNSS, {"kind": "camera_blind", "at": 5.0}]).run(30).perception.estimate
    assert with_lines.lateral_sigma < 0.05 < 0.5 < blind.lateral_sigma


def test_lane_lines_carry_the_car_into_the_oncoming_lane_and_back(bend):
    rig = Rig(bend, 12.0, NO_GNSS).run(6)
    for offset in (LANE_WIDTH, 0.0):
        rig.offset = offset
        assert worst_errors(rig, 12)[1] < 0.1
        assert rig.perception.estimate.lateral_sigma < 0.03


@pytest.mark.parametrize(("kind", "magnitude"), [("gnss_jump", 5), ("gnss_jump", -0.6), ("gnss_drift", 0.2)])
def test_a_lying_gnss_is_not_followed_unless_the_monitors_are_off(bend, kind, magnitude):
    fault = [{"kind": kind, "at": 5.0, "magnitude": magnitude}]
    rig = Rig(bend, 20.0, fault)
    assert worst_errors(rig, 15)[1] < 0.35
    assert abs(rig.error.lateral) < 0.05
    assert abs(Rig(bend, 20.0, fault, monitors=False).run(15).error.lateral) > 0.45


def test_late_readings_are_brought_forward(town):
    rig = Rig(town, 10.0, [{"kind": "sensor_delay", "at": 2.0}])
    along, lateral, _ = worst_errors(rig, 40)
    assert max(along, lateral) < 0.15


def test_lane_lines_hold_the_lane_where_a_wandering_gnss_alone_does_not(town):
    assert worst_errors(Rig(town, sensors={"gnss": WANDERING_GNSS}), 60)[1] < 0.5
    assert worst_errors(Rig(town, sensors={"gnss": WANDERING_GNSS, "lane": {"enabled": False}}), 60)[1] > 1.0


def test_a_standing_car_stays_put(straight):
    estimate = Rig(straight, 0.0, [{"kind": "gnss_loss"}]).run(60).perception.estimate
    assert (estimate.speed, estimate.yaw_rate, estimate.acceleration) == (0, 0, 0)
    assert estimate.pose == pytest.approx((5.0, -1.75, 0.0), abs=0.03)

"""One driver and one set of monitors, on engines and gearboxes that it was not written for."""

import numpy as np
import pytest

from app import api
from routes.geometry import KMH
from tests.app.driver.drives import at, failure, scenario
from tests.app.driver.meetings import meet

DRIVETRAINS = {
    "mkz": {"kind": "carla"},
    "weak and heavy": {"kind": "carla", "torque": 0.5, "damping": 2.0, "inertia": 2.0, "ratios": 0.7},
    "autoware": {"kind": "table"},
}
EACH = pytest.mark.parametrize("drivetrain", DRIVETRAINS.values(), ids=DRIVETRAINS)


def alarms(result):
    return sorted(finding.name for finding in result.findings)


def on_the_lane(drivetrain, faults):
    return api.run(scenario("lane", at(20.0, -1.6), 50, vehicle__drivetrain=drivetrain, faults=faults))


@EACH
@pytest.mark.parametrize("chart", ["driver", "minimal"])
def test_it_sets_off_and_parks_with_no_false_alarm(drivetrain, chart):
    result = api.run(api.load("bay-free", {"vehicle.drivetrain": drivetrain}, chart=chart))
    assert (result.outcome, result.broken_rules, alarms(result)) == ("shoulder_stop", [], [])


@EACH
def test_a_lost_drive_is_found_in_time(drivetrain):
    result = on_the_lane(drivetrain, failure(4.0, "propulsion_loss"))
    assert alarms(result) == ["propulsion_lost"]
    assert result.faults[0].detected_at <= 4.0 + 1.0


@EACH
def test_weak_brakes_are_found_in_time(drivetrain):
    faults = [*failure(1.0, "brake_fade"), *failure(2.0, "steering_stuck")]
    result = api.run(api.load("motorway", {"vehicle.drivetrain": drivetrain, "traffic.vehicles": 0, "faults": faults}))
    assert (result.verdict, alarms(result)) == ("pass", ["brakes_weak", "steering_stuck"])


@pytest.mark.parametrize("vehicle", [{"drivetrain": {"kind": "carla"}}, {"mass": 5000.0}, {"model": "truck"}], ids=str)
def test_it_holds_a_speed_with_no_gains_given(vehicle):
    speeds = []
    drive = scenario("motorway", at(0.0, -10.6), 50, vehicle=vehicle, ego__initial_speed_kmh=0, duration=40.0)
    assert meet(drive, until=lambda run: speeds.append(run.truth.speed / KMH)).broken_rules == []
    assert np.abs(np.array(speeds[-200:]) - 50).max() < 1

import pytest

from controllers.pedals.table import described
from controllers.vehicle import Command
from routes.geometry import Pose
from scenarios.energy import Battery, power_drawn
from scenarios.faults.settings import Fault
from sensors.road_users import no_road_users
from worlds.world import Truth

MASS = 1600.0


def truth(t, speed=0.0, acceleration=0.0):
    return Truth(t, Pose(0, 0, 0), 0.0, speed, 0.0, acceleration, 0.0, 0.0, no_road_users(), {}, ())


def test_standing_draws_three_kilowatts():
    battery = Battery(1000.0, MASS, step=1.0)
    for t in range(61):
        battery.draw(truth(t), ())
    assert (battery.used_wh, battery.energy_wh) == pytest.approx((50.0, 950.0))


def test_speeding_up_costs_the_kinetic_energy_and_braking_gives_none_back():
    assert power_drawn(MASS, 10.0, 2.0) - power_drawn(MASS, 10.0) == pytest.approx(MASS * 2.0 * 10.0)
    assert power_drawn(MASS, 10.0, -2.0) == 3000.0


def test_a_low_battery_drops_to_its_reserve_and_then_cuts_the_drive():
    battery, faults, command = (
        Battery(1000.0, MASS, 1.0),
        [Fault(kind="battery_low", at=2, magnitude=1)],
        Command(0.5, 0, 0.1),
    )
    levels = []
    for t in range(5):
        battery.draw(truth(t), faults)
        levels.append((round(battery.energy_wh, 1), battery.limit(command).throttle))
    assert levels == [(1000, 0.5), (999.2, 0.5), (1, 0.5), (0.2, 0.5), (0, 0)]
    assert battery.limit(command).steer == 0.1


def test_the_coasting_distance_is_that_of_rolling_out():
    speed, distance = 20.0, 0.0
    while speed > 0:
        speed -= (power_drawn(MASS, speed) - 3000.0) / speed / MASS * 0.01
        distance += speed * 0.01
    assert described(MASS, 5800.0, 110e3, 12_800.0).coasting_distance(20.0) == pytest.approx(distance, rel=0.001)

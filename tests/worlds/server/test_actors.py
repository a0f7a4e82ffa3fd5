"""The unmodified client against `layby serve`: vehicles, walkers and props."""

import math

import pytest

carla = pytest.importorskip("carla")


def test_a_new_car_shows_after_a_tick_and_drops_onto_the_road(session):
    car = session.car(z=0.6)
    assert car.get_location().x == 0
    session.run(0.05)
    assert 0.5 < car.get_location().z < 0.6
    session.run(1.0)
    assert (car.get_location().z, car.get_velocity().length()) == pytest.approx((0, 0))
    assert car.destroy()
    session.run(0.05)
    assert not session.world.get_snapshot().has_actor(car.id)


def test_a_spawn_into_something_fails_but_one_on_the_bridge_above_does_not(session):
    session.car(x=50)
    with pytest.raises(RuntimeError, match="collision at spawn position"):
        session.car(x=52, z=0.5)
    session.car(x=51.75, z=6.5, yaw=-90)


def test_positive_steer_turns_right_and_the_control_is_held(session):
    car = session.in_gear(session.car())
    car.apply_control(carla.VehicleControl(throttle=0.6, steer=0.1))
    session.run(2.0)
    speed_kmh = car.get_velocity().length() * 3.6
    angle = car.get_wheel_steer_angle(carla.VehicleWheelLocation.FR_Wheel)
    assert angle == pytest.approx(0.1 * 70 * (1 - 0.1 * speed_kmh / 20), rel=0.01)
    assert car.get_angular_velocity().z == pytest.approx(speed_kmh / 3.6 * angle / 3.0, rel=0.1)
    assert car.get_transform().rotation.yaw > 5
    assert car.get_location().y > 2
    assert car.get_control().throttle == pytest.approx(0.6)


def test_reverse_hand_brake_and_ackermann_control(session):
    car = session.car()
    car.apply_control(carla.VehicleControl(throttle=0.5, reverse=True))
    session.run(2.0)
    assert car.get_velocity().x < -2
    car.apply_control(carla.VehicleControl(hand_brake=True))
    session.run(1.5)
    assert car.get_velocity().x == 0
    car.apply_ackermann_control(carla.VehicleAckermannControl(steer=-0.05, speed=4.0))
    session.run(5.0)
    assert car.get_velocity().length() == pytest.approx(4.0, abs=0.1)
    assert car.get_wheel_steer_angle(carla.VehicleWheelLocation.FL_Wheel) == pytest.approx(
        math.degrees(-0.05), abs=0.01
    )


def test_a_heavier_car_gains_less_speed(session):
    light, heavy = session.car(), session.car(x=160)
    physics = heavy.get_physics_control()
    physics.mass *= 2
    heavy.apply_physics_control(physics)
    session.client.apply_batch(
        [
            carla.command.ApplyVehicleControl(car, carla.VehicleControl(1.0, manual_gear_shift=True, gear=1))
            for car in (light, heavy)
        ]
    )
    session.run(2.0)
    # The engine's inertia counts for 590 kg in both.
    assert heavy.get_velocity().x / light.get_velocity().x == pytest.approx((1845 + 590) / (3690 + 590), abs=0.03)


def test_cars_that_collide_keep_their_momentum_and_both_are_told(session):
    behind, ahead = session.car(), session.car(x=126)
    events = [session.listen("other.collision", car) for car in (behind, ahead)]
    behind.set_target_velocity(carla.Vector3D(8, 0, 0))
    session.run(0.3)
    assert [car.get_velocity().x for car in (behind, ahead)] == pytest.approx([3.9, 3.9], abs=0.1)  # wheels took 2.5%
    assert ahead.get_location().x - behind.get_location().x > 4.78
    first, second = (each.get(timeout=10) for each in events)
    assert (first.other_actor.id, second.other_actor.id) == (ahead.id, behind.id)
    assert first.normal_impulse.x == pytest.approx(-3.9 * 1845, rel=0.02)


def test_a_walker_walks_until_a_prop_is_in_the_way(session):
    walker = session.spawn("walker.pedestrian.0001", session.at(120, 3, 1.5))
    session.spawn("static.prop.streetbarrier", session.at(120, -1))
    walker.apply_control(carla.WalkerControl(carla.Vector3D(0, -1, 0), speed=1.5))
    session.run(1.0)
    where = walker.get_transform()
    assert (where.location.y, where.location.z, where.rotation.yaw) == pytest.approx((1.5, 0.93, -90), abs=0.01)
    session.run(3.0)
    assert walker.get_location().y == pytest.approx(-1 + 0.37 / 2 + 0.19, abs=0.01)


def test_a_batch_answers_each_command_and_its_follow_ups_reach_the_new_actor(session):
    command, blueprint = carla.command, session.library.filter("vehicle.*audi*")[0]
    go = command.ApplyVehicleControl(command.FutureActor, carla.VehicleControl(throttle=1.0))
    lamps = command.SetVehicleLightState(command.FutureActor, carla.VehicleLightState.Brake)
    spawns = [command.SpawnActor(blueprint, session.at(x, 1.75)).then(go).then(lamps) for x in (120, 121, 140)]
    responses = session.client.apply_batch_sync(spawns, True)
    assert [response.has_error() for response in responses] == [False, True, False]
    session.run(3.5)
    cars = session.world.get_actors().filter("vehicle.*")
    assert [(car.get_velocity().x > 2, car.get_light_state()) for car in cars] == [
        (True, carla.VehicleLightState.Brake)
    ] * 2
    session.client.apply_batch_sync([command.DestroyActor(car) for car in cars], True)
    assert not session.world.get_actors().filter("vehicle.*")


def test_without_physics_an_actor_stays_where_it_is_put(session):
    car = session.car()
    car.set_simulate_physics(False)
    car.set_transform(session.at(10, 20, 30, yaw=45))
    session.run(0.5)
    assert car.get_transform() == session.at(10, 20, 30, yaw=45)

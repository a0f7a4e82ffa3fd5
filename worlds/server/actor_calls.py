"""The calls about actors. Each public method is the call of that name."""

from typing import Any

from worlds.server.actor import Actor, Mover, within_top_speed
from worlds.server.blueprints import Description
from worlds.server.episode import A
from worlds.server.simulator import Simulator
from worlds.server.vehicle import Vehicle
from worlds.server.walker import Walker
from worlds.server.wire import Transform, clamped, number, vector

MAX_YAW_RATE_DEG = 3600.0
_FRONT_WHEELS = {0: -1, 1: 1}  # their sides


class ActorCalls:
    def __init__(self, simulator: Simulator) -> None:
        self._simulator = simulator

    def get_actors_by_id(self, ids: list[int]) -> list[Any]:
        actors = self._simulator.episode.actors
        return [actors[id].encode() for id in ids if id in actors]

    def spawn_actor(self, description: Any, transform: Any) -> list[Any]:
        return self._simulator.episode.spawn(Description.read(description), Transform.read(transform)).encode()

    def spawn_actor_with_parent(self, description: Any, transform: Any, parent: int, *attachment: Any) -> list[Any]:
        """Every attachment is rigid."""
        episode = self._simulator.episode
        return episode.spawn(
            Description.read(description), Transform.read(transform), self._find(parent, Actor)
        ).encode()

    def destroy_actor(self, id: int) -> bool:
        self._simulator.episode.destroy(self._find(id, Actor))
        return True

    def get_actor_bounding_box(self, id: int) -> list[Any]:
        return self._find(id, Actor).box.encode(id)

    def set_actor_transform(self, id: int, transform: Any) -> None:
        self._find(id, Actor).move_to(Transform.read(transform))

    def set_actor_location(self, id: int, location: Any) -> None:
        actor = self._find(id, Actor)
        actor.move_to(Transform(*vector(location), *(actor.relative if actor.parent else actor.transform)[3:]))

    def set_actor_target_velocity(self, id: int, velocity: Any) -> None:
        self._find(id, Actor).set_velocity(vector(velocity))

    def set_actor_target_angular_velocity(self, id: int, degrees_per_second: Any) -> None:
        self._find(id, Mover).yaw_rate = clamped(degrees_per_second[2], -MAX_YAW_RATE_DEG, MAX_YAW_RATE_DEG)

    def add_actor_impulse(self, id: int, impulse: Any) -> None:
        self._find(id, Actor).push(vector(impulse))

    def enable_actor_constant_velocity(self, id: int, velocity: Any) -> None:
        self._find(id, Vehicle).constant_velocity = within_top_speed(vector(velocity))

    def disable_actor_constant_velocity(self, id: int) -> None:
        self._find(id, Vehicle).constant_velocity = None

    def set_actor_enable_gravity(self, id: int, enabled: bool) -> None:
        self._find(id, Actor).has_gravity = bool(enabled)

    def set_actor_simulate_physics(self, id: int, enabled: bool) -> None:
        self._find(id, Actor).has_physics = bool(enabled)

    def set_actor_collisions(self, id: int, enabled: bool) -> None:
        actor = self._find(id, Actor)
        actor.is_solid = bool(enabled) and actor.description.blueprint.kind is not None

    def apply_control_to_vehicle(self, id: int, control: Any) -> None:
        self._find(id, Vehicle).apply_control(control)

    def apply_ackermann_control_to_vehicle(self, id: int, control: Any) -> None:
        self._find(id, Vehicle).apply_ackermann_control(control)

    def apply_control_to_walker(self, id: int, control: Any) -> None:
        self._find(id, Walker).apply_control(control)

    def get_physics_control(self, id: int) -> list[Any]:
        vehicle = self._find(id, Vehicle)
        return vehicle.physics.encode(vehicle.transform)

    def apply_physics_control(self, id: int, physics: Any) -> None:
        self._find(id, Vehicle).apply_physics(physics)

    def get_wheel_steer_angle(self, id: int, wheel: int) -> float:
        vehicle = self._find(id, Vehicle)
        return vehicle.wheel_angle_deg(_FRONT_WHEELS[wheel]) if wheel in _FRONT_WHEELS else 0.0

    def set_vehicle_light_state(self, id: int, state: Any) -> None:
        self._find(id, Vehicle).lamps = int(number(state[0], 0, 2**32 - 1))

    def get_vehicle_light_state(self, id: int) -> list[int]:
        return [self._find(id, Vehicle).lamps]

    def get_vehicle_light_states(self) -> list[Any]:
        actors = self._simulator.episode.actors.values()
        return [[actor.id, actor.lamps] for actor in actors if isinstance(actor, Vehicle)]

    def _find(self, id: int, kind: type[A]) -> A:
        return self._simulator.episode.find(id, kind)

"""One run on a borrowed server: the start, and each step."""

import math
from typing import Any

import numpy as np

from controllers.vehicle import Command, Vehicle
from sensors.readings import Picture, Readings
from sensors.road_users import ID
from worlds.builtin.camera import VIEW_RANGE, Renderer
from worlds.builtin.car import Linkage
from worlds.builtin.contacts import contacts, touching
from worlds.builtin.ground import Slope, footing
from worlds.builtin.modelled_sensors import ModelledSensors
from worlds.builtin.nearby_walls import NearbyWalls
from worlds.builtin.noise import stream
from worlds.builtin.surroundings import Surroundings
from worlds.carla import chassis, run_warnings
from worlds.carla.bench import measured_pedals
from worlds.carla.ego import FALLEN, Ego
from worlds.carla.fitting_out import misfits
from worlds.carla.launch import Launch
from worlds.carla.parked_cars import PARKED_TYPES, parked_cars
from worlds.carla.puppets import Puppets
from worlds.carla.scenery import Scenery
from worlds.carla.sensor_rig import SensorRig
from worlds.carla.sites import site_at
from worlds.carla.stage import Stage
from worlds.drivetrain.gearbox import NEUTRAL
from worlds.settings import WorldSetup, steps_between
from worlds.world import FIRST_SCENERY_ID, SCENERY, Scene, Truth

NEAR_MISS = 0.5  # m by which a parked car's mesh may stick out of its box


class Drive:
    """Appends to `warnings`, at the start and later."""

    def __init__(self, stage: Stage, setup: WorldSetup, is_generated: bool, warnings: list[str]) -> None:
        self._stage, self._setup, self._is_generated, self._warnings = stage, setup, is_generated, warnings
        self._parked = parked_cars(stage, setup.road_map)
        pedals = measured_pedals(stage, setup, self._parked)
        self.ego = ego = Ego(stage, setup.vehicle, site_at(setup.road_map, setup.start, setup.start_z))
        steering, lags = ego.steering, ego.steering.lags(setup.vehicle.lag)
        self.vehicle = Vehicle(*ego.size[:2], steering.wheelbase, steering.max_steer, ego.physics.mass, pedals, lags)
        self._slope, self._walls = Slope(setup.road_map, steering.wheelbase), NearbyWalls(setup.road_map, VIEW_RANGE)
        self._scenery, self._puppets = Scenery(stage), Puppets(stage)
        self._linkage, self._modelled = Linkage(setup.vehicle.lag, setup.step), ModelledSensors(setup)
        draws_pictures = is_generated and setup.sensors.camera.enabled
        self._renderer = Renderer(setup.road_map, stream(setup.seed, "camera")) if draws_pictures else None
        self._pose, self._z, self._speed = setup.start, setup.start_z, setup.initial_speed
        self._steps = 0
        warnings += run_warnings.at_the_start(len(self._parked), len(stage.strangers()), draws_pictures)
        warnings += run_warnings.of_buildings(len(setup.road_map.buildings), is_generated)
        warnings += misfits(setup, ego.size)

    def start(self, scene: Scene) -> tuple[Truth, Readings]:
        setup, self._grip = self._setup, scene.weather.grip
        self.ego.make_ready(self._grip)
        launch = Launch(self._stage, self.ego, self.vehicle.pedals, setup.initial_speed)
        launch.spin_up()
        self._rig = SensorRig(self._stage, self.ego, setup, self._is_generated)
        self._rig.warm_up(launch.tick_on_the_spot)
        launch.release()
        self._rig.actors_hit()
        for _ in range(round(setup.vehicle.lag / setup.step) if setup.initial_speed else 0):
            self._linkage.pass_on(launch.holding, scene)  # or the engine would brake through the dead time
        return self._tick(scene)

    def step(self, command: Command, scene: Scene) -> tuple[Truth, Readings]:
        if abs(scene.weather.grip - self._grip) >= chassis.GRIP_TOLERANCE:
            self._warn(run_warnings.GRIP_STAYS)
        linkage, was_in_neutral = self._linkage, self._linkage.neutral
        throttle, brake, steer = linkage.pass_on(command, scene)
        gear = NEUTRAL if linkage.neutral else None
        if was_in_neutral and not (linkage.neutral or linkage.reverse):
            gear = self.vehicle.pedals.gear_at(self._speed)  # the gearbox would wait, and then take first
        self.ego.drive(throttle, brake, steer, self._speed, linkage.reverse and not linkage.neutral, gear)
        self.ego.show_lamps(command)
        self._steps += 1
        return self._tick(scene)

    def _tick(self, scene: Scene) -> tuple[Truth, Readings]:
        stage, setup, t = self._stage, self._setup, self._setup.time_at(self._steps)
        directed = scene.road_users[scene.road_users[:, ID] < FIRST_SCENERY_ID]
        self._scenery.set_lights(scene.lights)
        self._scenery.set_rain(scene.weather.rain)
        stage.link.client.apply_batch([*self._puppets.commands(directed), self._scenery.view_of(self._pose, self._z)])
        frame = stage.world.tick()
        motion = self.ego.motion()
        self._pose, self._speed = motion.pose, math.hypot(motion.forward, motion.leftward)
        last_z = self._z
        place, self._z = footing(setup.road_map, motion.pose.x, motion.pose.y, motion.z)
        if self._is_generated and place is None and motion.z < last_z - FALLEN:
            self._warn(run_warnings.FELL)

        picture_is_due = self._steps % steps_between(setup.sensors.camera.rate_hz, setup.step) == 0
        climb = self._slope.under(self._pose, self._z, place)
        scan, fix, imu, picture = self._rig.read(t, frame, climb, picture_is_due)
        steer_angle = chassis.single_track_angle(*self.ego.wheel_angles())
        road_users = np.vstack((self._puppets.as_shown(directed), self._parked))
        around = self._modelled.lookout.look(self._pose, self._z, road_users)
        truth = Truth(
            t, self._pose, self._z, self._speed, motion.yaw_rate, motion.forward_acceleration, motion.left_acceleration,
            steer_angle, road_users, scene.lights, self._contacts(around), motion.gear,
        )  # fmt: skip
        if self._renderer and picture_is_due:
            camera, walls = setup.sensors.camera.describe(), self._walls.look(self._pose, self._z)
            picture = Picture(t, self._renderer.render(camera, self._pose, self._z, around.boxes, walls))
        own = (scan, fix, imu, picture)
        return truth, self._modelled.complete(own, truth, motion.forward, place, around, scene.weather)

    def _contacts(self, around: Surroundings) -> tuple[int, ...]:
        """CARLA's meshes differ a little from the boxes, so a contact with either counts."""
        hit = [self._identify(actor, around) for actor in self._rig.actors_hit()]
        modelled = contacts(self._setup.road_map, self._pose, self._z, around.boxes, self.ego.size)
        return tuple(dict.fromkeys((*modelled, *hit)))

    def _identify(self, actor: Any, around: Surroundings) -> int:
        """Scenery has no id, so a parked car is told by its place."""
        if actor.type_id not in PARKED_TYPES:
            return self._puppets.road_user_of.get(actor.id, SCENERY)
        near = touching(around.boxes, *(side + 2 * NEAR_MISS for side in self.ego.size))
        return next((id for id in near if id >= FIRST_SCENERY_ID), SCENERY)

    def _warn(self, warning: str) -> None:
        if warning not in self._warnings:
            self._warnings.append(warning)

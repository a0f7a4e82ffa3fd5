"""One run on a borrowed server: the start, and each step."""

import math

from controllers.vehicle import Command
from sensors.readings import Readings
from statecharts.files.errors import SimulatorError
from worlds.builtin.car import Linkage
from worlds.builtin.contacts import contacts
from worlds.builtin.ground import footing
from worlds.builtin.modelled_sensors import ModelledSensors
from worlds.carla.ego import Ego
from worlds.carla.puppets import Puppets
from worlds.carla.scenery import Scenery
from worlds.carla.sensor_rig import SensorRig
from worlds.carla.stage import Stage
from worlds.settings import WorldSetup
from worlds.world import SCENERY, Scene, Truth

SETTLING_TIME = 1.0  # s for the car to drop onto its springs
MAX_SETTLING_TICKS = 2000
RUN_UP_TICKS = 3  # after a teleport, until the accelerometer has forgotten it


class Drive:
    def __init__(self, stage: Stage, setup: WorldSetup) -> None:
        self._stage, self._setup = stage, setup
        self.ego = Ego(stage, setup)
        self._rig = SensorRig(stage, self.ego, setup)
        self._scenery, self._puppets = Scenery(stage), Puppets(stage)
        self._linkage, self._modelled = Linkage(setup.vehicle.lag, setup.step), ModelledSensors(setup)
        self._pose, self._z, self._speed = setup.start, setup.start_z, setup.initial_speed
        self._steps = 0

    def start(self, scene: Scene) -> tuple[Truth, Readings]:
        setup, world = self._setup, self._stage.world
        self.ego.set_grip(scene.weather.grip)
        self.ego.drive(0.0, 1.0, 0.0, 0.0)
        self._settle(SETTLING_TIME / 2)
        self.ego.drive(0.0, 0.0, 0.0, 0.0)
        self._settle(SETTLING_TIME / 2)
        run_up = setup.initial_speed * setup.step * RUN_UP_TICKS
        self.ego.place(setup.start.moved(-run_up), self.ego.actor.get_location().z, setup.initial_speed)
        for _ in range(RUN_UP_TICKS - 1):
            world.tick()
        self._rig.actors_hit()
        return self._tick(scene)

    def step(self, command: Command, scene: Scene) -> tuple[Truth, Readings]:
        self.ego.set_grip(scene.weather.grip)
        self.ego.drive(*self._linkage.pass_on(command, scene), self._speed)
        self.ego.show_lamps(command)
        self._steps += 1
        return self._tick(scene)

    def _settle(self, seconds: float) -> None:
        for ticks in range(1, MAX_SETTLING_TICKS):
            self._stage.world.tick()
            if ticks * self._setup.step >= seconds and self._rig.is_flowing:
                return
        raise SimulatorError(
            f"The sensors on the server at {self._stage.link.address} send nothing. Check that the port after that "
            "one is open too, and that a camera's server is not in no-rendering mode."
        )

    def _tick(self, scene: Scene) -> tuple[Truth, Readings]:
        stage, t = self._stage, self._setup.time_at(self._steps)
        self._scenery.set_lights(scene.lights)
        self._scenery.set_rain(scene.weather.rain)
        view = self._scenery.view_of(self._pose, self._z)
        stage.link.client.apply_batch([*self._puppets.commands(scene.road_users), view])
        frame = stage.world.tick()
        state = stage.world.get_snapshot().find(self.ego.actor.id)
        if state is None:
            raise SimulatorError(
                f"The car is gone from the server at {stage.link.address}. Let one client use it at a time."
            )

        motion = self.ego.motion(state)
        self._pose, self._speed = motion.pose, math.hypot(motion.forward, motion.leftward)
        place, self._z = footing(self._setup.road_map, motion.pose.x, motion.pose.y, motion.z)
        around = self._modelled.lookout.look(self._pose, self._z, scene.road_users)
        # CARLA's models differ a little from the scenario's boxes, so a contact with either counts.
        hit = [self._puppets.road_user_of.get(actor, SCENERY) for actor in self._rig.actors_hit()]
        modelled = contacts(self._setup.road_map, self._pose, self._z, around.boxes, self.ego.size)
        truth = Truth(
            t, self._pose, self._z, self._speed, motion.yaw_rate, motion.forward_acceleration, motion.left_acceleration,
            motion.steer_angle, scene.road_users, scene.lights, tuple(dict.fromkeys((*modelled, *hit))),
        )  # fmt: skip
        own = self._rig.read(t, frame)
        return truth, self._modelled.complete(own, truth, motion.forward, place, around, scene.weather)

import queue
import time
from contextlib import closing

import pytest


class Session:
    """A real client in synchronous mode, with short ways to spawn and to listen."""

    def __init__(self, served):
        self.carla = pytest.importorskip("carla")
        self.client = served.client()
        self.world = self.client.get_world()
        self.world.apply_settings(self.carla.WorldSettings(synchronous_mode=True, fixed_delta_seconds=0.05))
        self.library = self.world.get_blueprint_library()
        self.sensors = []

    def at(self, x=0.0, y=0.0, z=0.0, yaw=0.0, pitch=0.0):
        return self.carla.Transform(self.carla.Location(x, y, z), self.carla.Rotation(pitch=pitch, yaw=yaw))

    def spawn(self, name, where, parent=None, **attributes):
        blueprint = self.library.find(name)
        for key, value in attributes.items():
            blueprint.set_attribute(key, str(value))
        return self.world.spawn_actor(blueprint, where, parent)

    def car(self, x=120.0, y=1.75, z=0.0, yaw=0.0):
        return self.spawn("vehicle.tesla.model3", self.at(x, y, z, yaw))

    def mkz(self, x=120.0, y=1.75, z=0.0, yaw=0.0):
        return self.spawn("vehicle.lincoln.mkz_2020", self.at(x, y, z, yaw))

    def in_gear(self, car, gear=1):
        car.apply_control(self.carla.VehicleControl(manual_gear_shift=True, gear=gear))
        self.world.tick()
        return car

    def drive(self, car, seconds, *pedals, **control):
        """The speed along x and the gear after each tick."""
        car.apply_control(self.carla.VehicleControl(*pedals, **control))
        ticks = (self.world.tick() for _ in range(round(seconds / 0.05)))
        return [(car.get_velocity().x, car.get_control().gear) for _ in ticks]

    def listen(self, name, parent, where=None, **attributes):
        self.sensors.append(self.spawn(f"sensor.{name}", where or self.at(), parent, **attributes))
        data = queue.Queue()
        self.sensors[-1].listen(data.put)
        return data

    def run(self, seconds):
        return [self.world.tick() for _ in range(round(seconds / 0.05))]

    def close(self):
        for sensor in self.sensors:
            sensor.stop()
        time.sleep(0.05 * bool(self.sensors))


@pytest.fixture
def session(server):
    with closing(Session(server)) as session:
        yield session

"""The `World` that lives in a CARLA server."""

import atexit
from contextlib import ExitStack

from controllers.vehicle import Command
from sensors.readings import Readings
from worlds.carla.link import connected
from worlds.carla.towns import enter_town
from worlds.settings import WorldSetup
from worlds.world import Scene, Truth


class CarlaWorld:
    """Nothing happens on the server before `start`, and `close` undoes all but the loading of a map."""

    name = "carla"

    def __init__(self, setup: WorldSetup, address: str) -> None:
        self._setup, self._address = setup, address
        self._clean_up = ExitStack()
        self.vehicle = setup.vehicle.describe()
        self.warnings: list[str] = []

    def start(self, scene: Scene) -> tuple[Truth, Readings]:
        atexit.register(self.close)
        try:
            self._link = self._clean_up.enter_context(connected(self._address))
            # These import `carla`, whose absence the link has just explained.
            from worlds.carla.drive import Drive
            from worlds.carla.stage import Stage

            with self._link.talking():
                town = enter_town(self._link, self._setup.road_map)
                self.warnings += filter(None, (self._link.warning, *town.warnings))
                stage = Stage(self._link, town.world)
                self._clean_up.callback(stage.leave)
                stage.take_over(self._setup.step)
                self._drive = Drive(stage, self._setup, town.is_generated, self.warnings)
                self.vehicle = self._drive.vehicle
                return self._drive.start(scene)
        except BaseException:
            self.close()
            raise

    def step(self, command: Command, scene: Scene) -> tuple[Truth, Readings]:
        with self._link.talking():
            return self._drive.step(command, scene)

    def close(self) -> None:
        self._clean_up.close()
        atexit.unregister(self.close)

"""CARLA's RGB camera, showing the built-in world's pictures."""

import math
import struct

import cv2

from sensors.camera.model import Camera
from worlds.builtin.camera import VIEW_RANGE, Renderer
from worlds.builtin.noise import stream
from worlds.server import streams
from worlds.server.blueprints import Description
from worlds.server.sensor import Moment, Payload, ViewingSensor
from worlds.server.wire import Transform
from worlds.settings import MAX_PICTURE_SIDE

_START = struct.Struct("<IIf")


class CameraSensor(ViewingSensor):
    kind = streams.RGB_CAMERA
    reach = VIEW_RANGE

    def __init__(self, id: int, description: Description, transform: Transform) -> None:
        super().__init__(id, description, transform)
        width, height = (int(description.number(f"image_size_{axis}", 1, MAX_PICTURE_SIDE)) for axis in "xy")
        fov = description.number("fov", 1, 179)
        focal = width / 2 / math.tan(math.radians(fov) / 2)
        # Not validated as a camera file is, for a client may well look straight down from high above.
        self._lens = Camera.model_construct(
            width=width, height=height, fx=focal, fy=focal, cx=width / 2, cy=height / 2, height_m=0.0
        )
        self._start = _START.pack(width, height, fov)
        self._renderer: Renderer | None = None

    def measure(self, now: Moment, waited: float) -> list[Payload]:
        self._renderer = self._renderer or Renderer(now.road_map, stream(self.seed, "camera"))
        boxes, height = self.view(now)
        where = self.transform
        camera = self._lens.model_copy(update={"height_m": height, "pitch_deg": where.pitch, "roll_deg": where.roll})
        pixels = self._renderer.render(camera, where.pose, where.z - height, boxes)
        return [(self._start, cv2.cvtColor(pixels, cv2.COLOR_BGR2BGRA).data)]

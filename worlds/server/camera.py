"""CARLA's RGB camera, showing the built-in world's pictures."""

import math
import struct

import cv2

from sensors.camera.model import Camera
from worlds.builtin.camera import VIEW_RANGE, Renderer
from worlds.builtin.noise import stream
from worlds.server import streams
from worlds.server.blueprints import Description
from worlds.server.generated.ground import GeneratedGround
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
        if self._renderer is None:
            patches = now.terrain.patches if isinstance(now.terrain, GeneratedGround) else None
            self._renderer = Renderer(now.terrain.road_map, stream(self.seed, "camera"), patches)
        boxes, where, ground = self.view(now)
        # Rounded to well under a pixel, for each new tilt costs a new backdrop.
        tilt = {"pitch_deg": round(where.pitch, 2), "roll_deg": round(where.roll, 2)}
        pixels = self._renderer.render(
            self._lens.model_copy(update={"height_m": where.z, **tilt}), where.pose, ground, boxes
        )
        return [(self._start, cv2.cvtColor(pixels, cv2.COLOR_BGR2BGRA).data)]

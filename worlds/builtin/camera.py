"""Pictures of the road as a pinhole camera sees it: surfaces, painted lines, walls, and road users as boxes."""

import math

import numpy as np

from routes.geometry import Floats, Pose
from routes.lane_table import SAME_LEVEL
from routes.road_map import RoadMap
from sensors.camera.model import Camera
from worlds.builtin.faces import faces
from worlds.builtin.ground import footing
from worlds.builtin.nearby_walls import NO_WALLS
from worlds.builtin.raster import Pixels, draw
from worlds.builtin.road_paint import Patches, patches_of

VIEW_RANGE = 120.0  # m
RESELECT_AFTER = 20.0  # m driven, after which the patches in range are picked anew
HALF_WHEELBASE = 1.4  # m; the camera tilts with the road between two points so far ahead and behind
SKY, GRASS = (226, 196, 160), (66, 104, 78)
GRAIN = 6  # levels of brightness
GRAIN_SHIFTS = 4096


class Renderer:
    """`camera` stands in a frame on the ground, with x forward, y left and z up."""

    def __init__(
        self, road_map: RoadMap, rng: np.random.Generator, patches: tuple[Patches, Patches] | None = None
    ) -> None:
        self._road_map, self._rng = road_map, rng
        self._in_range = self._patches = patches or patches_of(road_map)
        self._selected_at = (math.inf, math.inf)
        self._camera: Camera | None = None

    def render(self, camera: Camera, pose: Pose, z: float, boxes: Floats, walls: Floats = NO_WALLS) -> Pixels:
        """The picture from that frame at `pose` and height `z`. `boxes` and `walls` are in that frame."""
        if camera is not self._camera:
            self._fit(camera)
        if math.dist(pose[:2], self._selected_at) > RESELECT_AFTER:
            self._selected_at = pose[:2]
            surfaces, paint = (each.near(pose.x, pose.y, VIEW_RANGE) for each in self._patches)
            self._in_range = surfaces, paint
        pixels, view = self._backdrop.copy(), self._lens @ self._from_map(pose, z)
        for patches, is_paint in zip(self._in_range, (False, True), strict=True):
            draw(pixels, *patches, view, SAME_LEVEL, is_paint)
        if len(boxes) or len(walls):
            draw(pixels, *faces(boxes, walls, self._position, VIEW_RANGE), self._lens, math.inf, False)
        shift = self._rng.integers(GRAIN_SHIFTS)
        pixels += self._grain[shift : shift + pixels.size].reshape(pixels.shape)
        return pixels

    def _fit(self, camera: Camera) -> None:
        if self._camera is None or (camera.width, camera.height) != (self._camera.width, self._camera.height):
            self._grain = self._rng.integers(0, GRAIN, camera.width * camera.height * 3 + GRAIN_SHIFTS, np.uint8)
        if self._camera is None or camera.model_copy(update={"height_m": self._camera.height_m}) != self._camera:
            self._backdrop = _backdrop(camera)
        self._camera, self._position = camera, camera.position
        turned = np.array([[camera.fx, 0, camera.cx], [0, camera.fy, camera.cy], [0, 0, 1]]) @ camera.axes
        self._lens = np.vstack((np.column_stack((turned, -turned @ self._position)), (0, 0, 1, 0)))

    def _from_map(self, pose: Pose, z: float) -> Floats:
        ahead, behind = (footing(self._road_map, *pose.moved(way * HALF_WHEELBASE)[:2], z)[1] for way in (1, -1))
        pitch = math.atan2(ahead - behind, 2 * HALF_WHEELBASE)
        cos, sin, level, rise = math.cos(pose.yaw), math.sin(pose.yaw), math.cos(pitch), math.sin(pitch)
        turned = np.array([(cos * level, sin * level, rise), (-sin, cos, 0), (-cos * rise, -sin * rise, level)])
        return np.vstack((np.column_stack((turned, -turned @ (pose.x, pose.y, z))), (0, 0, 0, 1)))


def _backdrop(camera: Camera) -> Pixels:
    right, down, sight = camera.axes[:, 2]
    columns, rows = (
        (np.arange(camera.width) - camera.cx) / camera.fx,
        (np.arange(camera.height) - camera.cy) / camera.fy,
    )
    looks_up = sight + right * columns + down * rows[:, None] > 0
    return np.array((GRASS, SKY), np.uint8)[looks_up.view(np.uint8)]

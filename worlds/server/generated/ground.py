"""The ground of a generated world: lanes, and nothing beyond them."""

import math
from functools import cached_property

import numpy as np

from routes.geometry import Pose
from routes.road_map import RoadMap
from worlds.builtin.ground import footing
from worlds.builtin.road_paint import ASPHALT, SURFACES, Patches
from worlds.server.generated.mesh import PAVEMENT_HEIGHT, Recipe, build_mesh
from worlds.server.generated.surfaces import index_surfaces, top_surface
from worlds.server.physics import CORNERS
from worlds.server.terrain import Footing, Terrain

HIGHEST_STEP = 1.0  # m; a surface further above something is a bridge over it


class GeneratedGround(Terrain):
    def __init__(self, road_map: RoadMap, recipe: Recipe) -> None:
        super().__init__(road_map)
        self.mesh, self._is_visible = build_mesh(road_map.opendrive, recipe), recipe.is_visible
        self.surfaces = index_surfaces(self.mesh)

    @cached_property
    def patches(self) -> tuple[Patches, Patches]:
        """What a camera sees: the surfaces, and no paint."""
        colours = np.array((ASPHALT, SURFACES["sidewalk"]), np.uint8)[self.mesh.is_pavement.astype(int)]
        nothing = Patches(self.mesh.quads[:0], colours[:0])
        return Patches(self.mesh.quads, colours) if self._is_visible else nothing, nothing

    def level_below(self, x: float, y: float, z: float) -> float:
        top, is_pavement = top_surface(self.surfaces, x, y, z + HIGHEST_STEP)
        return top - PAVEMENT_HEIGHT * is_pavement if top > -math.inf else super().level_below(x, y, z)

    def footing(self, pose: Pose, z: float, stance: tuple[float, float], last: Footing | None) -> Footing:
        """With two wheels over an edge the body drags on it. Once its middle is over too, it falls."""
        wheelbase, track = stance
        points = [pose, *(pose.moved(ahead * wheelbase / 2, -right * track / 2) for ahead, right in CORNERS)]
        middle, *wheels = (top_surface(self.surfaces, x, y, z + HIGHEST_STEP) for x, y, _ in points)
        highest = max(top for top, _ in (middle, *wheels))
        tops = [top for top, _ in wheels if top > highest - 2 * HIGHEST_STEP]
        place, _ = footing(self.road_map, pose.x, pose.y, z)
        if len(tops) < len(wheels) - 1:
            return Footing(place, middle[0], scrapes=True)
        if len(tops) < len(wheels):
            return Footing(place, max(middle[0], min(tops)))
        lifts = np.array([is_pavement for _, is_pavement in wheels]) * PAVEMENT_HEIGHT
        if not (wheelbase and lifts.any()):
            return Footing(place, sum(tops) / len(tops))
        nose, right_side = (lifts @ CORNERS / 2).tolist()
        pitch, roll = math.degrees(math.atan2(nose, wheelbase)), -math.degrees(math.atan2(right_side, track))
        mounts = last is not None and not (last.pitch_deg or last.roll_deg) and not lifts.all() and not middle[1]
        return Footing(place, sum(tops) / len(tops), pitch, roll, mounts)

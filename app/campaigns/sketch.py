"""A small SVG of the moment at which a run went wrong."""

import math
from collections.abc import Sequence

import numpy as np

from routes.buildings import Building
from routes.geometry import Floats, Pose
from routes.refuges import REFUGE_TYPES
from scenarios.scenario import Scenario
from sensors.road_users import LENGTH, WIDTH, YAW, X, Y
from worlds.world import Truth

VIEW = (72.0, 45.0)  # m across and up
UNITS = 10  # to the metre, so that coordinates are short whole numbers
POINT_SPACING = 2.0  # m
GROUND, EDGE, ROAD, SHOULDER, REFUGE = "#f1f3ef", "#fff", "#bfc5cf", "#d9dde3", "#9fd8b0"
CAR, OTHERS, TRAIL, STOP_LINE, BUILDING = "#cc2a2a", "#4b5668", "#1766d1", "#e08a00", "#ddd2c2"


def sketch(scenario: Scenario, truth: Truth, trail: Sequence[tuple[float, float]]) -> str:
    """North is up and the car is in the middle, with the way that it drove before and after."""
    canvas, road_map = _Canvas(truth.pose), scenario.road_map
    lanes = [lane for lane in road_map.lanes if lane.drivable or lane.type in REFUGE_TYPES]
    for lane in sorted(lanes, key=lambda lane: (lane.drivable, lane.junction is None)):
        path = lane.path
        for part in canvas.visible_parts(path.xy, max(round(POINT_SPACING / path.spacing), 1)):
            left, right = (path.offset_points(side * path.width / 2)[part] for side in (1, -1))
            edge = "none" if lane.junction else EDGE
            canvas.add("polygon", np.vstack((left, right[::-1])), ROAD if lane.drivable else SHOULDER, edge)
    for building in road_map.buildings:
        canvas.add_building(building)
    for refuge in scenario.mission.refuges:
        path = refuge.path
        for part in canvas.visible_parts(path.xy, max(round(POINT_SPACING / path.spacing), 1)):
            near, far = (path.offset_points(refuge.side * edge)[part] for edge in (refuge.inner, refuge.outer))
            canvas.add("polygon", np.vstack((near, far[::-1])), REFUGE)
    for line in road_map.stop_lines:
        path = road_map.lanes[line.lane].path
        canvas.add_box(path.pose_at(line.station), 0.5, path.width.item(path.index(line.station)), STOP_LINE)
    points = np.array(trail).reshape(-1, 2)
    points = points[np.any(np.diff(np.rint(points), axis=0, prepend=math.inf), axis=1)]
    for part in canvas.visible_parts(points, 1):
        canvas.add("polyline", points[part], "none", TRAIL)
    for user in truth.road_users:
        canvas.add_box(Pose(user[X], user[Y], user[YAW]), user[LENGTH], user[WIDTH], OTHERS)
    canvas.add_box(truth.pose, scenario.settings.vehicle.length, scenario.settings.vehicle.width, CAR)
    return canvas.svg()


class _Canvas:
    def __init__(self, centre: Pose) -> None:
        self._centre = np.array(centre[:2])
        self._reach = np.array(VIEW) / 2 + 4 * POINT_SPACING
        self._shapes: list[str] = []

    def visible_parts(self, xy: Floats, stride: int) -> list[list[int]]:
        """The indices of each unbroken stretch in view, thinned but for its ends."""
        inside = np.flatnonzero((np.abs(xy - self._centre) < self._reach).all(axis=1))
        stretches = np.split(inside, np.flatnonzero(np.diff(inside) > 1) + 1)
        return [[*stretch[:-1:stride], stretch[-1]] for stretch in stretches if len(stretch) > 1]

    def add(self, tag: str, xy: Floats, fill: str, stroke: str = "none") -> None:
        points = " ".join(f"{x:.0f},{y:.0f}" for x, y in (xy - self._centre) * (UNITS, -UNITS))
        self._shapes.append(f'<{tag} points="{points}" fill="{fill}" stroke="{stroke}"/>')

    def add_building(self, building: Building) -> None:
        """Only what is in view, since the black of a picture may be one building of any size."""
        low, high = self._centre - self._reach, self._centre + self._reach
        if (building.outline.max(axis=0) < low).any() or (building.outline.min(axis=0) > high).any():
            return
        import shapely

        whole = shapely.make_valid(shapely.Polygon(building.outline, building.holes))
        for part in shapely.get_parts(whole.intersection(shapely.box(*low, *high))):
            if isinstance(part, shapely.Polygon) and not part.is_empty:
                rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.orient_polygons(part))]
                self.add("polygon", np.vstack([points for ring in rings for points in (ring, rings[0][:1])]), BUILDING)

    def add_box(self, pose: Pose, length: float, width: float, colour: str) -> None:
        """Its front is pointed, to show which way it faces."""
        if (np.abs(pose[:2] - self._centre) < self._reach).all():
            corners = ((-0.5, -0.5), (0.38, -0.5), (0.5, -0.2), (0.5, 0.2), (0.38, 0.5), (-0.5, 0.5))
            self.add("polygon", np.array([pose.moved(a * length, b * width)[:2] for a, b in corners]), colour)

    def svg(self) -> str:
        width, height = (round(side * UNITS) for side in VIEW)
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{-width // 2} {-height // 2} {width} {height}" '
            f'style="background:{GROUND}" stroke-width="2">{"".join(self._shapes)}</svg>'
        )

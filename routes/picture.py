"""A map seen from above, as a PNG picture."""

import math
from collections.abc import Iterable

import cv2
import numpy as np

from routes.buildings import extent
from routes.geometry import Floats
from routes.lanes import Lane
from routes.picture_maps.colours import BLUE, GREEN, RED, WAYS, YELLOW
from routes.picture_maps.outlines import arrows, one_way_patches
from routes.picture_maps.site import Site
from routes.refuges import REFUGE_TYPES, Refuge
from routes.road_map import RoadMap

LONG_SIDE, SHORTEST_SIDE = 2400, 900  # pixels, without the margins
MARGIN, LEGEND_HEIGHT = 50, 70  # pixels
MAX_SCALE = 20.0  # pixels per metre
DETAIL_SCALE = 2.0  # pixels per metre from which marks and arrows are drawn
SUBPIXEL_BITS = 4
ARROW_SPACING = 40.0  # m
DASH = 3.0  # m

Colour = tuple[int, int, int]  # blue, green, red
GROUND, INK, PAINT = (246, 248, 248), (50, 45, 40), (255, 255, 255)
ROAD, JUNCTION, SHOULDER, OTHER_LANE = (112, 104, 98), (138, 130, 124), (186, 180, 176), (218, 220, 220)
REFUGE, CROSSWALK, BUILDING = (110, 190, 60), (235, 205, 160), (150, 172, 200)
ONE_WAY = {RED: (95, 95, 185), GREEN: (100, 150, 85), BLUE: (185, 120, 85), YELLOW: (70, 165, 180)}
SIGNAL_COLOURS = {"light": (30, 170, 250), "stop": (50, 50, 220), "yield": (200, 90, 160)}


class Picture:
    """`bounds` are the least x and y and the greatest x and y to show."""

    def __init__(self, road_map: RoadMap, bounds: tuple[float, float, float, float] | None = None) -> None:
        self._map = road_map
        left, bottom, right, top = bounds or extent(road_map.buildings, road_map.bounds)
        self._scale = min(LONG_SIDE / max(right - left, top - bottom, 1.0), MAX_SCALE)
        width = max(round((right - left) * self._scale), SHORTEST_SIDE) + 2 * MARGIN
        height = round((top - bottom) * self._scale) + 2 * MARGIN
        self._centre, self._middle = ((left + right) / 2, (bottom + top) / 2), (width / 2, height / 2)
        self._image = np.full((height + LEGEND_HEIGHT, width, 3), GROUND, dtype=np.uint8)
        self._legend: dict[str, Colour] = {}
        self._draw_map()

    def add_refuges(self, refuges: Iterable[Refuge]) -> None:
        for refuge in refuges:
            self._area(refuge.outline, REFUGE)
            self._legend["refuge"] = REFUGE

    def add_line(self, xy: Floats, colour: Colour, label: str = "", thickness: int = 1) -> None:
        cv2.polylines(self._image, [self._pixels(xy)], False, colour, thickness, cv2.LINE_AA, SUBPIXEL_BITS)
        if label:
            self._legend[label] = colour

    def add_dots(self, xy: Floats, colour: Colour, label: str, radius: int = 4) -> None:
        for x, y in self._pixels(xy).tolist():
            cv2.circle(self._image, (x, y), radius << SUBPIXEL_BITS, colour, cv2.FILLED, cv2.LINE_AA, SUBPIXEL_BITS)
            self._legend[label] = colour

    def png(self) -> bytes:
        """With the legend, a scale bar and the map's credit along the foot."""
        image = self._image.copy()
        image[-LEGEND_HEIGHT:] = PAINT
        upper, lower = len(image) - LEGEND_HEIGHT + 26, len(image) - 14

        def write(text: str, x: int, y: int) -> int:
            cv2.putText(image, text, (x, y), cv2.FONT_HERSHEY_SIMPLEX, 0.6, INK, 1, cv2.LINE_AA)
            return x + cv2.getTextSize(text, cv2.FONT_HERSHEY_SIMPLEX, 0.6, 1)[0][0] + 30

        x = MARGIN
        for label, colour in self._legend.items():
            cv2.rectangle(image, (x, upper - 13), (x + 14, upper + 1), colour, cv2.FILLED)
            x = write(label, x + 20, upper)
        metres = 10 ** math.floor(math.log10(SHORTEST_SIDE / 3 / self._scale))
        x = MARGIN + round(metres * self._scale)
        cv2.line(image, (MARGIN, lower - 5), (x, lower - 5), INK, 3)
        write(self._map.credit.replace("©", "(c)"), write(f"{metres:g} m", x + 10, lower), lower)
        return cv2.imencode(".png", image)[1].tobytes()

    def _draw_map(self) -> None:
        if self._map.site:
            self._draw_site(self._map.site)
        lanes = sorted(self._map.lanes, key=lambda lane: (lane.drivable, lane.junction is None))
        for lane in lanes:
            path = lane.path
            outline = np.concatenate((path.offset_points(path.width / 2), path.offset_points(-path.width / 2)[::-1]))
            if lane.drivable:
                self._area(outline, JUNCTION if lane.junction else ROAD)
            elif lane.type != "none":
                self._area(outline, SHOULDER if lane.type in REFUGE_TYPES else OTHER_LANE)
        for lane in lanes:
            if lane.drivable and self._scale >= DETAIL_SCALE:
                self._draw_paint(lane)
        for crosswalk in self._map.crosswalks:
            self._area(crosswalk.outline, CROSSWALK)
            self._legend["crosswalk"] = CROSSWALK
        for line in self._map.stop_lines:
            path = self._map.lanes[line.lane].path
            half = path.width[path.index(line.station)] / 2
            ends = np.array([path.pose_at(line.station, offset)[:2] for offset in (-half, half)])
            self.add_line(ends, SIGNAL_COLOURS[line.kind], line.kind, thickness=3)
        for building in self._map.buildings:
            rings = [self._pixels(ring) for ring in building.rings]
            cv2.fillPoly(self._image, rings, BUILDING, cv2.LINE_AA, SUBPIXEL_BITS)
            self._legend["building"] = BUILDING

    def _draw_site(self, site: Site) -> None:
        self._area(site.outline, ROAD)
        self._legend["free"] = ROAD
        for colour, patches in one_way_patches(site).items():
            self._legend[f"one-way {WAYS[colour]}"] = ONE_WAY[colour]
            for patch in patches:
                rings = [self._pixels(ring) for ring in patch.rings]
                cv2.fillPoly(self._image, rings, ONE_WAY[colour], cv2.LINE_AA, SUBPIXEL_BITS)
        for arrow in arrows(site):
            self.add_line(arrow, PAINT)

    def _draw_paint(self, lane: Lane) -> None:
        path = lane.path
        for mark in lane.marks:
            edge = path.offset_points(mark.side * path.width / 2)
            shown = (path.s >= mark.first) & (path.s <= mark.last)
            if "solid" not in mark.lines:
                shown &= lane.road_s % (3 * DASH) < DASH
            for run in np.split(np.arange(len(shown)), np.flatnonzero(np.diff(shown)) + 1):
                if shown[run[0]]:
                    self.add_line(edge[run], PAINT)
        if lane.junction is None:
            for s in np.arange(min(ARROW_SPACING, path.length) / 2, path.length, ARROW_SPACING):
                tip = path.pose_at(s)
                self.add_line(np.array([tip.moved(-1.2, 0.7)[:2], tip[:2], tip.moved(-1.2, -0.7)[:2]]), SHOULDER)

    def _area(self, outline: Floats, colour: Colour) -> None:
        cv2.fillPoly(self._image, [self._pixels(outline)], colour, cv2.LINE_AA, SUBPIXEL_BITS)

    def _pixels(self, xy: Floats) -> np.ndarray:
        pixels = (xy - self._centre) * (self._scale, -self._scale) + self._middle
        return np.rint(np.clip(pixels, -1e5, 1e5) * 2**SUBPIXEL_BITS).astype(np.int32)

"""Draws the lane that was found into its picture."""

import math

import cv2
import numpy as np

from routes.geometry import LEFT, RIGHT, Floats
from sensors.camera.detector import Lane
from sensors.camera.model import Camera
from sensors.camera.paint import Pixels
from sensors.readings import LaneLines

REPORT_DISTANCE = 10.0  # m ahead
STRAIGHT_RADIUS = 3000.0  # m
LANE_COLOUR, LINE_COLOUR, TEXT_COLOUR = (90, 200, 40), (255, 120, 0), (255, 255, 255)  # blue, green, red
OPACITY = 0.3
_POINTS = 60


def describe(lane: Lane | None) -> str:
    if lane is None:
        return "Lane not found"
    left, right, curvature = lane.line_at(LEFT, REPORT_DISTANCE), lane.line_at(RIGHT, REPORT_DISTANCE), lane.curvature
    straight = abs(curvature) < 1 / STRAIGHT_RADIUS
    bend = (
        "straight" if straight else f"bends {'left' if curvature > 0 else 'right'}, radius {1 / abs(curvature):.0f} m"
    )
    return (
        f"Lines at {left:+.2f} and {right:+.2f} m, {REPORT_DISTANCE:.0f} m ahead; "
        f"heading {math.degrees(lane.heading):+.1f} deg; {bend}; confidence {lane.confidence:.2f}"
    )


def draw_lane(pixels: Pixels, camera: Camera, lane: Lane | None) -> Pixels:
    """A copy of the picture with the lane and a caption."""
    drawn = pixels.copy()
    if lane:
        ahead = np.linspace(min(lane.nearest, camera.forward_m + 5.5), lane.farthest, _POINTS)
        _draw(drawn, camera, ahead, lane.as_seen(LEFT, ahead), lane.as_seen(RIGHT, ahead))
    scale = camera.width / 1600
    drawn[: round(48 * scale)] //= 3
    corner, thickness = (round(14 * scale), round(33 * scale)), max(round(1.5 * scale), 1)
    cv2.putText(
        drawn, describe(lane), corner, cv2.FONT_HERSHEY_SIMPLEX, 0.85 * scale, TEXT_COLOUR, thickness, cv2.LINE_AA
    )
    return drawn


def draw_lane_lines(pixels: Pixels, camera: Camera, lines: LaneLines | None) -> Pixels:
    """A copy of the picture with a reading of the lane sensor."""
    drawn = pixels.copy()
    if lines:
        ahead = np.linspace(camera.forward_m + 1.0, lines.view_range, _POINTS)
        shape = math.tan(lines.heading) * ahead + lines.curvature / math.cos(lines.heading) ** 3 * ahead**2 / 2
        _draw(drawn, camera, ahead, lines.left + shape, lines.right + shape)
    return drawn


def _draw(pixels: Pixels, camera: Camera, ahead: Floats, left: Floats, right: Floats) -> None:
    curves = []
    for lateral in (left, right):
        places = camera.project(np.column_stack((ahead, lateral, np.zeros(len(ahead)))))
        curves.append(places[np.isfinite(places).all(axis=1)].clip(-20_000, 20_000).round().astype(np.int32))
    if all(len(curve) for curve in curves):
        filled = cv2.fillPoly(pixels.copy(), [np.vstack((curves[0], curves[1][::-1]))], LANE_COLOUR)
        cv2.addWeighted(filled, OPACITY, pixels, 1 - OPACITY, 0, pixels)
        cv2.polylines(pixels, curves, False, LINE_COLOUR, max(camera.width // 500, 1), cv2.LINE_AA)

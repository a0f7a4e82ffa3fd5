"""What stands upright in a picture, as flat faces in the order of drawing."""

import numpy as np

from routes.geometry import Floats
from routes.walls import BASE, TOP, X0, X1
from sensors.road_users import HEIGHT, KIND, LENGTH, WIDTH, YAW, X, Y, Z
from worlds.builtin.raster import Pixels

WALL_COLOUR = np.array((96, 108, 124))
WALL_PIECE = 2.0  # m; the middle of a longer one would not tell what is in front of it

# By kind of road user, then by face: top, two ends and two sides.
_BODY_COLOURS = np.array(
    [(130, 70, 40), (70, 70, 130), (60, 60, 60), (60, 110, 50), (110, 60, 110), (30, 90, 200), (40, 40, 170)]
)
_SHADES = np.array([1.15, 0.75, 0.75, 1.0, 1.0])
_FACES = np.array([
    [(-1, -1, 1), (1, -1, 1), (1, 1, 1), (-1, 1, 1)],
    *([(end, -1, 0), (end, 1, 0), (end, 1, 1), (end, -1, 1)] for end in (-1, 1)),
    *([(-1, side, 0), (1, side, 0), (1, side, 1), (-1, side, 1)] for side in (-1, 1)),
])  # fmt: skip


def faces(boxes: Floats, walls: Floats, eye: Floats, reach: float) -> tuple[Floats, Pixels]:
    """The corners and colours of the faces that are turned to the eye, farthest first."""
    parts = (_of_boxes(boxes, eye), _of_walls(walls, eye, reach)) if len(walls) else (_of_boxes(boxes, eye),)
    corners, colours, distances = (np.concatenate(column) for column in zip(*parts, strict=True))
    order = np.argsort(-distances, kind="stable")
    return corners[order], colours[order].astype(np.uint8)


def _of_walls(walls: Floats, eye: Floats, reach: float) -> tuple[Floats, Floats, Floats]:
    starts, ends = (walls[:, first] + 1j * walls[:, first + 1] - complex(*eye[:2]) for first in (X0, X1))
    facing = ((starts.conj() * ends).imag < 0) & (walls[:, TOP] > 0)
    walls, starts, spans = walls[facing], starts[facing], (ends - starts)[facing]
    counts = np.ceil(np.abs(spans) / WALL_PIECE).astype(np.int64)
    wall = np.repeat(np.arange(len(walls)), counts)
    strides = (spans / counts)[wall]
    middles = starts[wall] + strides * (np.arange(len(wall)) - (np.cumsum(counts) - counts)[wall] + 0.5)
    near = np.abs(middles) < reach
    wall, strides, middles = wall[near], strides[near], middles[near]
    feet = middles[:, None] + strides[:, None] * (-0.5, 0.5, 0.5, -0.5) + complex(*eye[:2])
    corners = np.stack((feet.real, feet.imag, np.maximum(walls[wall][:, (BASE, BASE, TOP, TOP)], 0.0)), axis=-1)
    shades = 0.7 + 0.3 * np.abs(strides.real) / np.abs(strides)
    return corners, shades[:, None] * WALL_COLOUR, np.abs(middles)


def _of_boxes(boxes: Floats, eye: Floats) -> tuple[Floats, Floats, Floats]:
    distances = np.hypot(boxes[:, X] - eye[0], boxes[:, Y] - eye[1])
    half_sizes = boxes[:, None, None, (LENGTH, WIDTH, HEIGHT)] * (0.5, 0.5, 1.0)
    along, across, up = np.moveaxis(_FACES * half_sizes, -1, 0)
    cos, sin = np.cos(boxes[:, YAW, None, None]), np.sin(boxes[:, YAW, None, None])
    corners = (
        np.stack((along * cos - across * sin, along * sin + across * cos, up), -1) + boxes[:, None, None, X : Z + 1]
    )
    middles = corners.mean(axis=2)
    outward = middles - middles[:, 1:].mean(axis=1, keepdims=True)
    facing = ((eye - middles) * outward).sum(axis=-1) > 0
    colours = _BODY_COLOURS[boxes[:, KIND].astype(int), None] * _SHADES[:, None]
    return corners[facing], colours[facing], distances[facing.nonzero()[0]]

"""Pictures painted in metres, and checks that read their pixels and nothing of the planner's."""

import cv2
import numpy as np

from app import api

PIXEL = 0.2
BLACK, WHITE = (0, 0, 0), (255, 255, 255)
UP, DOWN, LEFT, RIGHT = (0, 0, 255), (0, 255, 0), (255, 0, 0), (0, 255, 255)  # blue, green and red
WAYS = {UP: 1j, DOWN: -1j, LEFT: -1, RIGHT: 1}


class Painting:
    def __init__(self, width, height, ground=BLACK):
        self.pixels = np.full((round(height / PIXEL), round(width / PIXEL), 3), ground, np.uint8)  # lowest row first

    def box(self, left, bottom, right, top, colour=WHITE):
        self.pixels[round(bottom / PIXEL) : round(top / PIXEL), round(left / PIXEL) : round(right / PIXEL)] = colour
        return self

    def save(self, path, *options):
        cv2.imwrite(str(path), self.pixels[::-1], options)
        return path

    def load(self, folder, start, goal=None, name="site.png", **keys):
        """Points are x, y and perhaps yaw_deg. In `keys`, two underscores stand for a dot."""
        self.save(folder / name, *((cv2.IMWRITE_JPEG_QUALITY, 60) if name.endswith("jpg") else ()))
        ego = {"start": point(*start)} | ({"goal": point(*goal)} if goal else {})
        values = {"ego": ego} | {key.replace("__", "."): value for key, value in keys.items()}
        return api.load(folder / "site.toml", values, text=f'map = "{name}"')

    def under(self, points):
        return self.pixels[(points.imag / PIXEL).astype(int), (points.real / PIXEL).astype(int)]

    def touches_black(self, centres, yaws, length=4.6, width=1.85):
        body = np.add.outer(np.linspace(-0.5, 0.5, 80) * length, np.linspace(-0.5j, 0.5j, 30) * width).ravel()
        return bool((self.under(centres[:, None] + np.exp(1j * yaws)[:, None] * body).max(axis=-1) == 0).any())

    def metres_against_the_colours(self, centres):
        colours, steps = self.under(centres[1:]), np.diff(centres)
        along = sum((colours == colour).all(axis=1) * (steps / way).real for colour, way in WAYS.items())
        return -float(np.minimum(along, 0).sum())


def point(*values):
    return dict(zip(("x", "y", "yaw_deg"), map(float, values), strict=False))


def ring():
    """Anticlockwise, 9 m wide, with a middle line of about 190 m."""
    painting = Painting(70, 50)
    y, x = (np.indices(painting.pixels.shape[:2]) + 0.5) * PIXEL - np.array([25, 35])[:, None, None]
    across, up = np.abs(x) - 17, np.abs(y) - 7
    radius = np.hypot(np.maximum(across, 0), np.maximum(up, 0))
    sides = {UP: (across > up) & (x > 0), DOWN: (across > up) & (x < 0), LEFT: (across <= up) & (y > 0)}
    for colour, side in {RIGHT: True, **sides}.items():
        painting.pixels[(radius > 7) & (radius < 16) & side] = colour
    return painting


def random_yard(seed):
    """Sheds and one-way patches on open ground, and a start and a goal that are clear of them."""
    rng = np.random.default_rng(seed)
    painting = Painting(110, 80, WHITE)
    for colour in (*(list(WAYS)[i] for i in rng.integers(4, size=4)), *[BLACK] * 9):
        corner = rng.uniform((0, 0), (100, 70))
        painting.box(*corner, *corner + rng.uniform(2, 24 if colour == BLACK else 35, 2), colour)
    ends = [rng.uniform((x, 10), (x + 20, 70)) for x in rng.permutation((10, 80))]
    for x, y in ends:
        painting.box(x - 8, y - 8, x + 8, y + 8)
    return painting, (*ends[0], rng.uniform(-180, 180)), tuple(ends[1])


def drive(scenario):
    """The result, and the car's centre and yaw at each step."""
    poses = []
    with api.Simulation(scenario, record=False) as simulation:
        while not simulation.finished:
            simulation.step()
            poses.append(simulation.truth.pose)
        x, y, yaws = np.transpose(poses)
        return simulation.result(), x + 1j * y, yaws

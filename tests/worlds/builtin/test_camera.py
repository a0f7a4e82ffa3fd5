import numpy as np
import pytest

from routes.geometry import Pose
from sensors.road_users import TRUCK
from tests.worlds.roads import RIGHT_LANE, bridge, map_of, road, rows, user
from worlds.builtin.camera import Renderer
from worlds.settings import CameraSettings

CAMERA = CameraSettings().describe()
POSE = Pose(36.0, RIGHT_LANE, 0.0)


def picture(*roads, z=0.0, boxes=()):
    return Renderer(map_of(*roads), np.random.default_rng(1)).render(CAMERA, POSE, z, rows(*boxes))


def is_painted(pixels, ahead, left):
    column, row = CAMERA.project(np.array([ahead, left, 0.0])).round().astype(int)
    return pixels[row, column].min() > 160


@pytest.mark.parametrize("slope", [0.0, 0.1])
def test_the_edge_line_is_solid_and_the_centre_line_is_dashed(slope):
    pixels = picture(road(slope=slope), z=slope * POSE.x)
    distances = (5.0, 7.5, 10.5, 15.0, 19.5)
    assert [is_painted(pixels, ahead, -1.75) for ahead in distances] == [True] * 5
    assert [is_painted(pixels, ahead, 1.75) for ahead in distances] == [False, False, True, False, True]
    assert not any(is_painted(pixels, ahead, left) for ahead in distances for left in (-1.55, 0.0, 1.55))


def test_a_line_is_as_wide_as_the_map_says_and_lies_true_to_a_fraction_of_a_pixel():
    row = 250
    brightness = picture(road())[row, 320:, 2].astype(float)
    paint = np.where(brightness > 95, brightness - 82, 0.0) / 150
    ahead = np.linspace(2, 20, 5000)
    sides = [CAMERA.project(np.column_stack((ahead, np.full(5000, left), 0 * ahead))) for left in (-1.675, -1.825)]
    inner, outer = (side[np.abs(side[:, 1] - row).argmin(), 0] for side in sides)
    assert paint.sum() == pytest.approx(outer - inner, rel=0.06)
    assert 320 + np.average(np.arange(320), weights=paint) == pytest.approx((inner + outer) / 2, abs=0.3)


def test_a_truck_hides_the_line_behind_it():
    assert not is_painted(picture(road(), boxes=[user(1, 10, -1.75, kind=TRUCK)]), 15.0, -1.75)


def test_the_lines_of_a_bridge_are_not_painted_on_the_road_below():
    assert (picture(road(), bridge()) == picture(road())).all()

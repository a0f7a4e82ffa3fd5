from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import QPointF, QRectF, QSizeF
from PySide6.QtGui import QColor

from app.gui.map.drawing import draw_map
from app.gui.map.map_view import MapView
from app.gui.map.pins import place_tags
from app.gui.map.viewport import Viewport
from app.gui.plots.time_plot import BUCKETS, envelope
from app.gui.theme import current_theme
from routes.buildings import Building
from routes.map_files import load_map
from scenarios.library import bundled_maps

coordinates = st.floats(-1e4, 1e4)


@given(coordinates, coordinates, st.floats(0.01, 100), st.floats(0, 800), st.floats(0, 600))
def test_zooming_keeps_the_place_under_the_pointer(x, y, factor, column, row):
    viewport, pointer = Viewport(x, y, width=800, height=600), QPointF(column, row)
    place = viewport.to_map(pointer)
    viewport.zoom(factor, pointer)
    assert viewport.to_map(pointer) == pytest.approx(place, abs=1e-6)
    assert viewport.transform().map(QPointF(*place)).toTuple() == pytest.approx((column, row), abs=1e-4)


@given(st.integers(1, 50_000), st.integers(0, 99))
def test_a_long_curve_is_thinned_without_losing_a_peak(count, seed):
    times, values = np.arange(count) * 0.05, np.random.default_rng(seed).standard_cauchy(count)
    thin_times, thin_values = envelope(times, values)
    assert len(thin_times) <= 3 * BUCKETS and (np.diff(thin_times) >= 0).all() and thin_times[-1] == times[-1]
    assert (thin_values.min(), thin_values.max()) == (values.min(), values.max())


@given(st.lists(st.tuples(st.integers(-20, 420), st.integers(-20, 320)), max_size=12))
def test_name_tags_stay_in_view_and_cover_neither_each_other_nor_a_pin(points):
    places, view = [QPointF(*point) for point in points], QRectF(0, 0, 400, 300)
    tags = [tag for tag in place_tags(places, [QSizeF(60, 18)] * len(places), view) if not tag.isEmpty()]
    assert not any(one.intersects(other) for one, other in combinations(tags, 2))
    assert all(view.contains(tag) and not any(map(tag.contains, places)) for tag in tags)


@pytest.mark.parametrize("name", bundled_maps())
def test_driving_lanes_are_drawn_where_they_lie(qtbot, name):
    road_map, view = load_map(bundled_maps()[name]), MapView()
    view.set_drawing(draw_map(road_map))
    view.resize(300, 200)
    lanes = [lane for lane in road_map.lanes if lane.drivable and not lane.junction and lane.path.length > 20]
    for lane in lanes[:: max(len(lanes) // 8, 1)]:
        view.viewport.x, view.viewport.y, _ = lane.path.pose_at(0.37 * lane.path.length, offset=1.0)
        assert view.grab().toImage().pixelColor(150, 100) == QColor(current_theme().road)
    view.viewport.x = road_map.bounds[2] + 100
    assert view.grab().toImage().pixelColor(150, 100) == QColor(current_theme().ground)


def test_a_maps_credit_is_shown_on_it(qtbot):
    drawing, view = draw_map(load_map(bundled_maps()["lane"])), MapView()
    view.resize(400, 200)
    corners = []
    for credit in ("", "© OpenStreetMap contributors"):
        view.set_drawing(replace(drawing, credit=credit))
        corners.append(view.grab().toImage().copy(220, 186, 50, 14))
    assert corners[0] != corners[1]


def test_a_building_is_drawn_but_not_its_courtyard(qtbot):
    square = np.array([(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)])
    court = Building(square * 20 + (0, -100), holes=(square * 10 + (0, -100),))
    view = MapView()
    qtbot.addWidget(view)
    view.resize(400, 400)
    view.set_drawing(draw_map(load_map(bundled_maps()["town"]).with_additions(buildings=[court])))
    view.show()
    view.viewport.fit(np.array([-30.0, -130.0, 30.0, -70.0]))
    image, theme = view.grab().toImage(), current_theme()
    colours = [image.pixelColor(view.viewport.to_screen(x, -100.0).toPoint()).name() for x in (-25.0, -15.0, 0.0)]
    assert colours == [theme.ground, theme.building, theme.ground]

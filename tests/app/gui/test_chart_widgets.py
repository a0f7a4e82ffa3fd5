from itertools import combinations

import pytest
from PySide6.QtCore import QPoint, QRectF, Qt
from PySide6.QtGui import QColor

from app.gui.chart import ChartView, EventLog, StateTimeline, event_log
from app.gui.chart.captions import NOTE_PIXELS
from app.gui.chart.layout import lay_out
from app.gui.theme import current_theme
from statecharts.journal import ChartRecord
from statecharts.library import bundled_charts, find_chart
from statecharts.model import load_chart

MIXED = """<datamodel><data id="kmh" expr="10"/></datamodel>
<parallel id="Car">
  <state id="Mode"><history id="Last" type="deep"><transition target="Run"/></history>
    <state id="Run"><transition event="fail" target="Slow Lit"/><transition event="tick"/></state>
    <state id="Fallback"><state id="Slow"><transition event="back" target="Last"/></state>
      <transition event="again" target="Slow"/><transition event="still" target="Stop"/></state>
    <final id="Stop"/></state>
  <state id="Lamps"><state id="Dark"/><state id="Lit">
    <invoke><content><scxml><state id="Blink"/></scxml></content></invoke></state></state></parallel>"""
SAVED = """<state id="Outer"><qt:editorinfo geometry="100;100;-60;-50;400;200"/>
  <state id="Inner"><qt:editorinfo geometry="50;60;-60;-50;120;100"/></state>{added}</state>
<state id="Below"><qt:editorinfo geometry="100;320;-60;-50;120;100"/></state>"""


@pytest.fixture
def chart_of(tmp_path):
    def load(body):
        path = tmp_path / "chart.scxml"
        spaces = 'xmlns="http://www.w3.org/2005/07/scxml" xmlns:qt="http://www.qt.io/2015/02/scxml-ext"'
        path.write_text(f'<scxml {spaces} version="1.0" datamodel="ecmascript">{body}</scxml>')
        return load_chart(path)

    return load


@pytest.fixture
def view(qtbot, chart_of):
    view = ChartView()
    qtbot.addWidget(view)
    view.resize(1100, 700)
    view.set_chart(chart_of(MIXED))
    view.show()
    return view


def place_in(view, name):
    box = next(item for item in view.diagram.states if item.state.id == name).boundingRect()
    return view.diagram.mapFromScene(box.center().x(), box.bottom() - 13)


def assert_tidy(chart):
    boxes = lay_out(chart)
    for parent in (chart.root, *chart.states.values()):
        assert all(boxes[parent].contains(boxes[child]) for child in parent.children), parent.id
        for one, other in combinations(parent.children, 2):
            assert not boxes[one].intersects(boxes[other]), (one.id, other.id)


@pytest.mark.parametrize(
    "body", [MIXED, SAVED.format(added='<state id="A"/><state id="B"/>'), SAVED.replace("400;200", "nan;x")]
)
def test_boxes_nest_and_never_overlap(chart_of, body):
    assert_tidy(chart_of(body))


@pytest.mark.parametrize("name", bundled_charts())
def test_bundled_charts_are_tidy(name):
    assert_tidy(load_chart(bundled_charts()[name]))


def test_qt_creators_layout_is_kept(chart_of):
    boxes = {state.id: box for state, box in lay_out(chart_of(SAVED)).items()}
    assert boxes["Outer"] == QRectF(0, 0, 400, 200)
    assert boxes["Inner"] == QRectF(50, 60, 120, 100)
    assert boxes["Below"] == QRectF(0, 220, 120, 100)


def test_active_states_light_up_and_the_transition_flashes(view):
    view.show_state(("Car", "Mode", "Fallback", "Slow", "Lamps", "Lit", "Blink"), {"kmh": 7.5})
    view.flash([ChartRecord(1.0, "transition", "fail", "Run", "Slow Lit")])
    picture = view.diagram.viewport().grab().toImage()
    accent = QColor(current_theme().accent)
    assert [picture.pixelColor(place_in(view, name)) == accent for name in ("Slow", "Blink", "Dark")] == [1, 1, 0]
    assert [item.arrow.transition.key for item in view.diagram.arrows if item.glow] == ["Run#1", "Run#1"]
    assert view.data_view.topLevelItem(0).text(1) == "7.5"


def test_a_transition_to_the_same_state_flashes_that_state(view):
    before = view.diagram.viewport().grab().toImage()
    view.flash([ChartRecord(1.0, "transition", "again", "Slow", "Slow")])
    assert [item.state.id for item in view.diagram.states if item.glow] == ["Slow"]
    assert view.diagram.viewport().grab().toImage() != before


def test_a_click_sets_a_breakpoint_and_a_drag_does_not(qtbot, view, chart_of):
    viewport, left = view.diagram.viewport(), Qt.MouseButton.LeftButton
    with qtbot.waitSignal(view.breakpoints_changed):
        qtbot.mouseClick(viewport, left, pos=place_in(view, "Slow"))
    qtbot.mousePress(viewport, left, pos=place_in(view, "Dark") - QPoint(40, 0))
    qtbot.mouseRelease(viewport, left, pos=place_in(view, "Dark"))
    assert view.breakpoints == {"Slow"}
    view.set_chart(chart_of(SAVED))
    assert view.breakpoints == set()


def test_fit_brings_the_whole_chart_back(view):
    def all_in_view():
        room = view.diagram.viewport().rect().adjusted(-2, -2, 2, 2)
        return room.contains(view.diagram.mapFromScene(view.diagram.sceneRect()).boundingRect())

    view.diagram.zoom(4)
    assert not all_in_view()
    view.fit()
    assert all_in_view()


def test_a_small_view_follows_the_active_state_at_a_readable_size(qtbot, view):
    view.resize(400, 200)
    view.set_chart(load_chart(bundled_charts()["driver"]))
    for name in ("Stop", "Drive"):
        view.show_state((name,))
        qtbot.waitUntil(lambda name=name: view.diagram.viewport().rect().contains(place_in(view, name)))
    assert view.diagram.transform().m11() * NOTE_PIXELS > 9


def test_it_follows_the_region_that_is_chosen_and_a_state_that_pauses_the_run(qtbot, view):
    def shows(name):
        box = next(item for item in view.diagram.states if item.state.id == name).boundingRect()
        return view.diagram.viewport().rect().contains(view.diagram.mapFromScene(box.center().x(), box.top() + 17))

    view.resize(400, 200)
    view.set_chart(load_chart(bundled_charts()["driver"]))
    view.show_state(("Control", "Drive", "KeepLane"))
    assert shows("Drive") and not shows("KeepLane")
    qtbot.mouseClick(view.fit_button, Qt.MouseButton.LeftButton)
    assert shows("Drive") and shows("KeepLane") and not view.follow_button.isChecked()
    actions = {action.data(): action for action in view.regions.actions()}
    actions["Lane"].trigger()
    view.show_state(("PullOver", "KeepLane"))
    assert shows("KeepLane") and not shows("PullOver") and view.follow_button.isChecked()
    actions[""].trigger()
    assert shows("PullOver")
    view.toggle_breakpoint("Change")
    view.show_state(("PullOver", "Change"))
    qtbot.waitUntil(lambda: shows("Change"))


def test_the_log_filters_follows_a_replay_and_stays_bounded(qtbot, monkeypatch):
    monkeypatch.setattr(event_log, "MAX_RECORDS", 100)
    log = EventLog()
    qtbot.addWidget(log)
    log.append([(1.0, "event", "fail", "host", ""), (1.0, "transition", "fail", "Run", "Slow"), (2.0, "log", "Failed")])
    qtbot.keyClicks(log.search, "FAIL -host")
    assert [record.kind for record in log.shown] == ["transition", "log"]
    log.show_until(1.5)
    assert [record.kind for record in log.shown] == ["transition"]
    log.clear()
    for t in range(500):
        log.append([(t, "log", "fail")])
    assert len(log.shown) <= 100 and log.shown[-1].t == 499


def test_the_timeline_has_a_lane_for_each_region(qtbot, chart_of):
    timeline = StateTimeline()
    qtbot.addWidget(timeline)
    timeline.set_chart(chart_of(MIXED))
    timeline.setXRange(0, 10, padding=0)
    empty = timeline.grab().toImage()
    timeline.append(
        [(0.0, ("Car", "Mode", "Run", "Lamps", "Dark")), (4.0, ("Mode", "Fallback", "Slow", "Lit", "Blink"))]
    )
    timeline.set_end(9.0)
    assert [[lane.state_at(t) for lane in timeline.lanes] for t in (3.9, 4.0)] == [
        ["Run", "Dark", ""],
        ["Slow", "Lit", "Blink"],
    ]
    assert timeline.grab().toImage() != empty
    timeline.clear()
    assert timeline.lanes[0].state_at(5.0) == ""


def test_the_timeline_stays_bounded(qtbot, chart_of, monkeypatch):
    monkeypatch.setattr("app.gui.chart.timeline.MAX_CHANGES", 100)
    timeline = StateTimeline()
    qtbot.addWidget(timeline)
    timeline.set_chart(chart_of(MIXED))
    timeline.append((t, [("Run", "Slow")[t % 2]]) for t in range(500))
    assert len(timeline.lanes[0].times) <= 100 and timeline.lanes[0].state_at(499) == "Slow"


def test_a_lane_of_one_state_bears_its_name(qtbot):
    timeline = StateTimeline()
    qtbot.addWidget(timeline)
    timeline.set_chart(load_chart(find_chart("driver")))
    assert (timeline.lanes[0].name, timeline.lanes[-1].name) == ("Mission", "Stop")

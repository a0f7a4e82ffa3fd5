import shutil
import tomllib
from itertools import combinations
from typing import get_args

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QComboBox

from app.gui.editor.editor_window import EditorWindow
from app.gui.frames import Column
from app.gui.map.symbols import ARROW_SPACING
from app.gui.preferences import Preferences
from app.gui.theme import current_theme
from scenarios.director.settings import EventKind
from scenarios.library import bundled_maps, bundled_scenarios
from scenarios.loading import load_scenario

LEFT_BUTTON = Qt.MouseButton.LeftButton
LANE, BAY = -1.75, -4.9  # y of the town's southern street
COMMENTED = """\
# Ours.
map = "town"

[ego]
start = { x = 165.0, y = -1.75 }  # by the school
goal = { x = 400.0, y = -1.75 }
speed_kmh = 20.0  # as on the sign
"""


class Hand:
    """Works the editor with the mouse and the keyboard."""

    def __init__(self, editor, user):
        self.editor, self.user = editor, user

    @property
    def values(self):
        return tomllib.loads(self.editor.document.draft.text)

    def press(self, name):
        commands = self.editor.commands
        button = commands.bar.widgetForAction(getattr(commands, name))
        assert button.isEnabled()
        QTest.mouseClick(button, LEFT_BUTTON)

    def take(self, tool, kind=None):
        toolbox = self.editor.toolbox
        QTest.mouseClick(toolbox.bar.widgetForAction(toolbox.actions[tool]), LEFT_BUTTON)
        if kind:
            self.user.pick(toolbox.kinds, kind)

    def look_at(self, x, y):
        viewport = self.editor.map.viewport
        viewport.x, viewport.y, viewport.scale = x, y, 8.0
        return viewport.to_screen(x, y).toPoint()

    def click(self, x, y):
        QTest.mouseClick(self.editor.map, LEFT_BUTTON, pos=self.look_at(x, y))

    def drag(self, start, end):
        self.user.drag(self.editor.map, self.look_at(*start), self.editor.map.viewport.to_screen(*end).toPoint())

    def field(self, *key):
        inspector = self.editor.inspector
        return next(
            form.fields[key] for form in (inspector.item_form, *inspector.settings_forms.values()) if key in form.fields
        )

    def fill(self, key, text):
        field = self.field(*key)
        if isinstance(field, QComboBox):
            self.user.pick(field, text)
        else:
            field.selectAll()
            QTest.keyClick(field, Qt.Key.Key_Backspace)
            QTest.keyClicks(field, text)
            QTest.keyClick(field, Qt.Key.Key_Return)


@pytest.fixture
def mission(tmp_path):
    path = tmp_path / "ours.toml"
    path.write_text(COMMENTED)
    return path


@pytest.fixture
def hand(qtbot, user, mission, tmp_path):
    editor = EditorWindow(Preferences(tmp_path / "window.ini"), ())
    editor.show()
    with qtbot.waitSignal(editor.files.opened, timeout=120_000):
        editor.files.open(mission)
    yield Hand(editor, user)
    editor.files.close()
    editor.close()
    editor.deleteLater()


def reopen(qtbot, hand, path):
    with qtbot.waitSignal(hand.editor.files.opened, timeout=60_000):
        hand.editor.files.open(path)


def test_draw_a_mission_save_it_reopen_it_and_run_it(qtbot, robot, user, tmp_path):
    path = tmp_path / "my first mission.toml"
    user.will(lambda dialog: (dialog.setTextValue("town"), dialog.accept()))
    robot.window.new_mission()
    editor = robot.window.editor
    robot.wait_until(lambda: editor.files.document)
    hand = Hand(editor, user)
    hand.click(165, LANE)  # the start, after which the goal is asked for
    hand.click(400, LANE)
    assert editor.document.draft.mission.route.path.length == pytest.approx(235, abs=1)
    hand.take("Fault", "ddt_flag")
    hand.click(172, LANE)
    user.will_type(path)
    hand.press("save")
    editor.close()

    robot.window.commands.edit_mission.trigger()
    robot.wait_until(lambda: editor.files.document)
    user.will_type(path)
    hand.press("open")
    robot.wait_until(lambda: editor.is_editing(path))
    assert [item.title.split()[0] for item in editor.map.items] == ["Start", "Goal", "ddt_flag"]
    hand.press("run")
    robot.wait_until_loaded()
    verdict = robot.finish()
    assert robot.window.board.setup.name == "my first mission"
    assert verdict.passed and "shoulder" in verdict.lines[0]
    assert robot.frame.pose.y == pytest.approx(BAY, abs=0.5)

    hand.fill(("ego", "initial_speed_kmh"), "15")
    hand.press("run")  # without saving
    robot.wait_until_loaded()
    assert robot.window.session.request.text and "initial_speed_kmh" not in path.read_text()
    assert robot.window.board.history[Column.SPEED][0] == pytest.approx(15 / 3.6, abs=0.01)


def test_each_kind_of_thing_is_placed_dragged_and_deleted(hand):
    things = [("Via point", None, "via"), ("Parked car", "truck", "actors"), ("Hazard", "ControlLoss", "hazards")]
    things += [("Fault", "fog", "faults"), *(("Road event", kind, "events") for kind in get_args(EventKind))]
    for tool, kind, table in things:
        hand.take(tool, kind)
        hand.click(200, LANE)
        (item,) = [item for item in hand.editor.map.items if table in item.key]
        assert item.pins[0][1:] == pytest.approx((200, LANE), abs=0.4), tool
        hand.take("Select")
        hand.drag((200, LANE), (220, LANE))
        (item,) = [item for item in hand.editor.map.items if table in item.key]
        assert item.pins[0][1:] == pytest.approx((220, LANE), abs=0.6), tool
        hand.press("delete")
        assert [item.title for item in hand.editor.map.items] == ["Start", "Goal"]


def test_near_pins_have_tags_of_their_own_that_pick_them(hand):
    hand.take("Parked car")
    for x in (230, 236, 242):
        hand.click(x, BAY)
    hand.take("Select")
    view = hand.editor.map
    view.viewport.scale = 1.5
    view.grab()
    tags = {item.title: tag for tag, item, _ in view.tags if item.key[0] == "actors"}
    assert list(tags) == ["car 1", "car 2", "car 3"]
    assert not any(one.intersects(other) for one, other in combinations(tags.values(), 2))
    for index, tag in enumerate(tags.values()):
        QTest.mouseClick(view, LEFT_BUTTON, pos=tag.center().toPoint())
        assert view.selected == ("actors", index)


def test_a_refuge_takes_two_clicks_and_either_end_can_be_dragged(hand):
    hand.take("Refuge")
    hand.click(225, BAY)
    hand.click(250, BAY)
    hand.take("Select")
    hand.drag((225, BAY), (221, BAY))
    (refuge,) = hand.editor.document.draft.refuges
    assert refuge.declared and refuge.path.length == pytest.approx(29, abs=0.5)


def test_a_click_off_the_road_is_refused_with_the_reason(hand):
    hand.take("Goal")
    hand.click(200, -40)
    assert "off the road" in hand.editor.message.text()
    assert not hand.editor.document.modified


def test_an_unreachable_goal_is_refused_with_the_reason(qtbot, hand):
    reopen(qtbot, hand, bundled_scenarios()["motorway"])
    start = hand.editor.document.draft.mission.start
    hand.take("Goal")
    hand.click(start.x, -start.y)  # on the other carriageway
    assert "unreachable" in hand.editor.message.text()
    assert not hand.editor.document.modified


def test_a_refusal_names_the_thing_and_not_its_key(hand):
    hand.take("Hazard", "ControlLoss")
    hand.click(100, LANE)  # before the start
    assert hand.editor.message.text().startswith("Refused. ControlLoss: ")


def test_arrows_show_which_way_the_route_runs(hand):
    view = hand.editor.map
    hand.look_at(165 + ARROW_SPACING / 2 / 8, LANE)
    picture, middle = view.grab().toImage(), view.rect().center()
    blue = [
        sum(picture.pixelColor(middle + QPoint(x, y)) == QColor(current_theme().accent) for y in range(-8, 9))
        for x in range(-12, 13)
    ]
    arrowhead = [height for height in blue if height]
    assert arrowhead[1] > arrowhead[-1] + 3  # it narrows towards the east


def test_a_new_mission_offers_the_maps_of_the_users_folders(qtbot, user, tmp_path):
    shutil.copy(bundled_maps()["lane"], tmp_path / "our lane.xodr")
    editor = EditorWindow(Preferences(tmp_path / "window.ini"), [tmp_path])
    user.will(lambda dialog: (user.pick(dialog.findChild(QComboBox), "our lane"), dialog.accept()))
    with qtbot.waitSignal(editor.files.opened, timeout=60_000):
        editor.files.new()
    assert editor.document.draft.map_path == tmp_path / "our lane.xodr"
    editor.deleteLater()


def test_the_forms_write_settings_and_refuse_wrong_values(hand):
    hand.fill(("ego", "speed_kmh"), "32,5")
    hand.fill(("driver", "style"), "cautious")
    hand.fill(("traffic", "vehicles"), "4")
    hand.fill(("weather", "rain"), "7")
    assert "weather.rain" in hand.editor.message.text()
    assert hand.field("weather", "rain").text() == ""
    assert (hand.values["ego"]["speed_kmh"], hand.values["driver"], hand.values["traffic"]) == (
        32.5,
        {"style": "cautious"},
        {"vehicles": 4},
    )
    hand.fill(("ego", "speed_kmh"), "")
    assert "speed_kmh" not in hand.values["ego"]


def test_a_form_offers_the_parameters_of_the_kind_and_drops_those_of_the_last(hand):
    hand.take("Hazard", "ParkedObstacleTwoWays")
    hand.click(180, LANE)
    hand.fill(("hazards", 0, "frequency"), "30 to 60")
    assert hand.values["hazards"][0]["frequency"] == {"from": 30, "to": 60}
    hand.fill(("hazards", 0, "type"), "ControlLoss")
    assert hand.values["hazards"][0].keys() == {"type", "at"}
    assert list(hand.editor.inspector.item_form.fields) == [("hazards", 0, "type")]


def test_undo_redo_and_clear(hand):
    hand.take("Parked car")
    hand.click(240, BAY)
    with_car = hand.editor.document.draft.text
    hand.press("clear")
    assert hand.editor.map.items == [] and not hand.editor.commands.run.isEnabled()
    hand.press("undo")
    assert hand.editor.document.draft.text == with_car
    hand.press("undo")
    assert hand.editor.document.draft.text == COMMENTED and not hand.editor.document.modified
    hand.press("redo")
    assert hand.editor.document.draft.text == with_car


@pytest.mark.parametrize(("encoding", "line_end"), [("utf-8", "\n"), ("utf-16", "\r\n")])
def test_saving_keeps_comments_and_line_ends(qtbot, hand, mission, encoding, line_end):
    mission.write_text(COMMENTED, encoding, newline=line_end)
    reopen(qtbot, hand, mission)
    hand.fill(("ego", "speed_kmh"), "30")
    hand.press("save")
    assert mission.read_bytes().decode() == COMMENTED.replace("20.0", "30.0").replace("\n", line_end)


@pytest.mark.parametrize(("encoding", "comment"), [("cp1251", "Наша улица"), ("gbk", "我们的街道")])
def test_comments_in_a_code_page_survive_a_save(qtbot, hand, mission, encoding, comment):
    mission.write_text(COMMENTED.replace("Ours.", comment), encoding)
    reopen(qtbot, hand, mission)
    hand.fill(("ego", "speed_kmh"), "30")
    hand.press("save")
    assert mission.read_text(encoding) == COMMENTED.replace("Ours.", comment).replace("20.0", "30.0")


def test_unsaved_work_is_not_lost_without_a_question(hand, user, mission):
    hand.fill(("ego", "speed_kmh"), "30")
    for leave in (hand.editor.close, hand.editor.files.new, hand.editor.files.open):
        user.will_press("Cancel")
        leave()
        assert hand.editor.isVisible() and hand.editor.document.modified
    user.will_press("Save")
    hand.editor.close()
    assert "30.0" in mission.read_text() and not hand.editor.isVisible()


def test_it_asks_before_it_replaces_what_another_program_wrote(hand, user, mission):
    hand.fill(("ego", "speed_kmh"), "30")
    mission.write_text(f"{COMMENTED}# theirs\n")
    user.will_press("Cancel")
    hand.press("save")
    assert "another program" in user.questions[0] and "# theirs" in mission.read_text()


def test_a_bundled_scenario_is_saved_as_a_copy(qtbot, hand, user, tmp_path):
    bundled = bundled_scenarios()["bay-free"]
    before = bundled.read_bytes()
    reopen(qtbot, hand, bundled)
    hand.fill(("ego", "speed_kmh"), "25")
    user.will_type(tmp_path / "copy")
    hand.press("save")
    assert bundled.read_bytes() == before
    assert load_scenario(tmp_path / "copy.toml").settings.ego.speed_kmh == 25


def test_saved_elsewhere_it_still_finds_its_map(qtbot, hand, mission, tmp_path):
    shutil.copy(bundled_maps()["town"], tmp_path / "our town.xodr")
    mission.write_text(COMMENTED.replace('"town"', '"our town"'))
    reopen(qtbot, hand, mission)
    hand.editor.document.save(moved := tmp_path / "later" / "moved.toml")
    assert load_scenario(moved).map_path.resolve() == tmp_path / "our town.xodr"


def test_a_mission_that_cannot_run_opens_so_that_it_can_be_mended(qtbot, hand, mission):
    mission.write_text(COMMENTED.replace("400.0, y = -1.75", "400.0, y = -30.0"))
    reopen(qtbot, hand, mission)
    assert "off the road" in hand.editor.message.text() and not hand.editor.commands.run.isEnabled()
    hand.drag((400, -30), (400, LANE))
    assert hand.editor.commands.run.isEnabled()


def test_the_hint_says_what_the_chosen_hazard_does(hand):
    hand.take("Hazard", "HardBreakRoute")
    assert "brakes hard" in hand.editor.message.text()


def test_a_click_in_a_bay_puts_the_goal_there(hand):
    hand.take("Goal")
    hand.click(242, BAY + 0.5)
    assert hand.values["ego"]["goal"] == pytest.approx({"x": 242, "y": BAY}, abs=0.2)
    assert hand.editor.document.draft.mission.goal_berth and hand.editor.commands.run.isEnabled()


def test_on_a_picture_any_free_ground_takes_a_point(qtbot, hand):
    reopen(qtbot, hand, bundled_scenarios()["campus"])
    hand.take("Goal")
    hand.click(100, 30)
    assert hand.editor.document.draft.mission.route.path.xy[-1] == pytest.approx((100, 30), abs=0.5)
    hand.take("Goal")
    hand.click(105, 70)
    assert "obstacle" in hand.editor.message.text()
    hand.click(105, 85)
    assert "walled in" in hand.editor.message.text()

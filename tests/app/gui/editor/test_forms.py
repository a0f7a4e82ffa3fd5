from typing import get_args

import pytest
from PySide6.QtWidgets import QLabel

from app.gui.editor import forms
from app.gui.editor.form_text import as_value, title_of
from app.gui.editor.items import Item
from app.gui.editor.meanings import MEANINGS
from scenarios.director.settings import EventKind, HazardType


@pytest.mark.parametrize(("text", "value"), [("1,5", 1.5), ("0,125", 0.125), ("5.000", 5.0), ("5,000", "5,000")])
def test_a_comma_is_a_decimal_point_unless_it_may_mark_thousands(text, value):
    assert as_value(text, [float]) == value


def test_titles_have_their_capitals_and_units():
    names = ("gnss", "speed_pid", "upper_fov_deg", "steer_rate_deg", "speed_kmh")
    assert [*map(title_of, names)] == ["GNSS", "Speed PID", "Upper FOV, °", "Steer rate, °/s", "Speed, km/h"]


@pytest.mark.parametrize(
    ("table", "name", "kind"),
    [("hazards", "type", kind) for kind in get_args(HazardType)]
    + [("events", "kind", kind) for kind in get_args(EventKind)],
)
def test_a_form_shows_the_whole_kind_and_says_what_it_does(qtbot, table, name, kind):
    form = forms.item_form(Item((table, 0), kind, "bad", ()), {table: [{name: kind}]})
    qtbot.addWidget(form)
    form.setFixedWidth(330)
    form.show()
    assert MEANINGS[kind] in [label.text() for label in form.findChildren(QLabel)]
    assert form.fields[table, 0, name].width() > form.fontMetrics().horizontalAdvance(kind) + 30


def test_a_long_text_shows_its_beginning(qtbot):
    form = forms.drive_form()
    qtbot.addWidget(form)
    form.show_values({"description": "A long line. " * 20})
    assert form.fields["description",].cursorPosition() == 0

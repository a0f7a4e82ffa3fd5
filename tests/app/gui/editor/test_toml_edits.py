import re
import tomllib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.gui.editor.toml_edits import value_at, with_value

TEXT = """\
# My own notes.
map = "town"  # the map

[ego]  # the car
start = { x = 1.0, y = 2.0 }  # by the church
via = [{ x = 3.0, y = 4.0 }]
speed_kmh = 20.0  # slow

# The van.
[[actors]]
kind = "truck"
at = { x = 5.0, y = 6.0 }

# The second car.
[[actors]]
kind = "car"

[actors.at]
x = 7.0
y = 8.0

# What fails.
[[faults]]
kind = "ddt_flag"
"""


def comments(text):
    return sorted(re.findall(r"#.*", text))


def test_a_change_touches_only_its_own_line():
    assert with_value(TEXT, ("ego", "speed_kmh"), 35.0) == TEXT.replace("20.0", "35.0")
    assert with_value(TEXT, ("ego", "start"), {"x": 9.0, "y": 2.0}) == TEXT.replace("x = 1.0", "x = 9.0")


def test_a_new_file_is_laid_out_like_a_written_one():
    text = 'map = "town"\n'
    text = with_value(text, ("ego", "start"), {"x": 1.0, "y": 2.0})
    text = with_value(text, ("faults", 0), {"kind": "fog", "at": 3.0})
    text = with_value(text, ("faults", 1), {"kind": "ddt_flag"})
    assert text == (
        'map = "town"\n\n[ego]\nstart = { x = 1.0, y = 2.0 }\n\n'
        '[[faults]]\nkind = "fog"\nat = 3.0\n\n[[faults]]\nkind = "ddt_flag"\n'
    )


def test_entries_stay_one_blank_line_apart():
    text = 'map = "town"\n'
    for index in (0, 1, 2):
        for name in ("events", "actors", "faults"):
            text = with_value(text, (name, index), {"kind": "x"})
    assert text.count('"\n\n[[') == text.count("[[") == 9


@pytest.mark.parametrize("key", [("actors", 0), ("actors", 1), ("faults", 0), ("ego", "speed_kmh"), ("ego", "start")])
def test_deleting_keeps_every_comment(key):
    expected = tomllib.loads(TEXT)
    del value_at(expected, key[:-1])[key[-1]]
    text = with_value(TEXT, key, None)
    assert tomllib.loads(text) == {name: value for name, value in expected.items() if value != []}
    assert comments(text) == comments(TEXT)


positions = st.fixed_dictionaries({"x": st.floats(-99, 99), "y": st.floats(-99, 99)})
edits = st.one_of(
    st.tuples(st.sampled_from(["actors", "events", "via"]), st.integers(0, 3), st.none() | positions),
    st.tuples(
        st.sampled_from(["seed", "traffic.vehicles", "sensors.lidar.range", "sensors.gnss.noise"]),
        st.none() | st.integers(0, 9),
    ),
)


@given(
    st.sampled_from([TEXT, 'map = "town"', 'map = "town"\nego.via = []\nactors = []\nsensors.lidar.z = 2\n']),
    st.lists(edits, max_size=8),
)
def test_any_series_of_edits_gives_the_values_asked_for(original, series):
    text = original
    for name, *index, value in series:
        before = tomllib.loads(text)
        if not index:
            key = tuple(name.split("."))
            text = with_value(text, key, value)
            assert value_at(tomllib.loads(text), key) == value
            continue
        key = ("ego", "via") if name == "via" else (name,)
        entries = value_at(before, key, [])
        place = min(index[0], len(entries))
        if value is None:
            text = with_value(text, (*key, place), None)
            del entries[place : place + 1]
        elif name == "via" or place == len(entries):
            entries[place : place + 1] = [value if name == "via" else {"at": value}]
            text = with_value(text, (*key, place), entries[place])
        else:
            entries[place]["at"] = value
            text = with_value(text, (*key, place, "at"), value)
        assert value_at(tomllib.loads(text), key, []) == entries
    assert comments(text) == comments(original)
    assert tomllib.loads(text)["map"] == "town"


@pytest.mark.parametrize(
    ("key", "value", "last_line", "added"),
    [
        (("ego", "loop"), True, "# slow\n", "loop = true\n"),
        (("actors", 0, "speed_kmh"), 5, "y = 6.0 }\n", "speed_kmh = 5\n"),
        (("actors", 2), {"kind": "cone"}, "y = 8.0\n", '\n[[actors]]\nkind = "cone"\n'),
    ],
)
def test_nothing_is_added_between_a_table_and_the_comment_above_it(key, value, last_line, added):
    assert with_value(TEXT, key, value) == TEXT.replace(last_line, last_line + added)


def test_a_long_string_is_not_taken_for_a_comment():
    text = 'description = """\n# one"""\n[ego]\nloop = true\n'
    assert tomllib.loads(with_value(text, ("seed",), 2)) == tomllib.loads(text) | {"seed": 2}

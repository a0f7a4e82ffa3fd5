"""Holds docs/window.md to what the window does."""

import re
from pathlib import Path

PAGE = (Path(__file__).parents[3] / "docs" / "window.md").read_text(encoding="utf-8")


def test_the_example_of_a_users_test_passes(qtbot):
    names = {}
    exec(re.search(r"```python\n(.*?)```", PAGE, re.DOTALL)[1], names)
    names["test_the_car_parks_without_its_lidar"](qtbot)

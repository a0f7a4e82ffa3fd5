import re

import pytest

from scenarios.library import bundled_maps


@pytest.fixture(scope="session")
def left_hand_maps(tmp_path_factory):
    """The folder of `lane` and `rural` with the traffic on the left, so that each lane runs the other way."""
    folder = tmp_path_factory.mktemp("left-hand")
    for name in ("lane", "rural"):
        text = re.sub(r' rule="\w+"', "", bundled_maps()[name].read_text())
        (folder / f"{name}.xodr").write_text(text.replace("<road ", '<road rule="LHT" '))
    return folder

import json

import cv2
import numpy as np
import pytest
import tomlkit

from app.cli.main import main
from sensors.camera.footage import Video, write_picture, writing_video
from tests.sensors.test_camera import CAMERA, WHITE, painted

ROAD = painted((1.5, WHITE, False), (-2.0, WHITE, True))


@pytest.fixture
def lanes(tmp_path, monkeypatch, capsys):
    """Runs the command in a folder with road.png and camera.toml. Returns the exit code, output and errors."""
    folder = tmp_path / "mes vidéos"
    folder.mkdir()
    monkeypatch.chdir(folder)
    (folder / "camera.toml").write_text(tomlkit.dumps(CAMERA.model_dump()), encoding="utf-16")
    write_picture(folder / "road.png", ROAD)

    def lanes(*arguments):
        with pytest.raises(SystemExit) as exit:
            main(["lanes", *arguments, "--camera", "camera.toml"])
        return exit.value.code, *capsys.readouterr()

    lanes.folder = folder
    return lanes


def test_json_and_overlay(lanes):
    code, printed, _ = lanes("road.png", "--json", "--out", "drawn.png")
    result = json.loads(printed)
    assert (code, result["found"]) == (0, True)
    measured = [result[key] for key in ("left_m", "right_m", "offset_m", "curvature")]
    assert measured == pytest.approx([1.5, -2.0, 0.25, 0.0], abs=0.05)
    blue, green, _ = cv2.imread("drawn.png")[250, 320].astype(int)
    assert green > blue + 20


def test_no_road_is_not_found(lanes):
    write_picture(lanes.folder / "wall.jpg", np.full_like(ROAD, 128))
    code, printed, _ = lanes("wall.jpg", "--json")
    assert (code, json.loads(printed)["found"], json.loads(printed)["left_m"]) == (1, False, None)


def test_a_resized_grey_picture_gives_the_same_lane(lanes):
    write_picture(lanes.folder / "large.png", cv2.resize(cv2.cvtColor(ROAD, cv2.COLOR_BGR2GRAY), None, fx=2, fy=2))
    _, printed, note = lanes("large.png", "--json")
    assert json.loads(printed)["left_m"] == pytest.approx(1.5, abs=0.05)
    assert "scaled" in note


def test_a_video_is_measured_and_drawn_frame_by_frame(lanes):
    with writing_video(lanes.folder / "drive.avi", 10.0, CAMERA) as add:
        for pixels in (ROAD, ROAD, np.zeros_like(ROAD), ROAD):
            add(pixels)
    code, printed, _ = lanes("drive.avi", "--json", "--out", "drawn.mp4")
    assert (code, [frame["found"] for frame in json.loads(printed)["per_frame"]]) == (0, [True, True, False, True])
    assert len(list(Video(lanes.folder / "drawn.mp4").frames())) == 4


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.png"], "does not exist"),
        (["missing.mp4"], "does not exist"),
        (["camera.toml"], "not a picture"),
        (["empty.png"], "not a picture"),
        (["empty.mp4"], "not a video"),
        (["square.png"], "describes a camera of 640 by 360"),
        (["road.png", "--out", "road.png", "--force"], "being read"),
        (["road.png", "--out", "square.png"], "--force"),
        (["road.png", "--out", "drawn.txt"], "not the name of a picture"),
    ],
)
def test_bad_input_gets_one_message(lanes, arguments, message):
    write_picture(lanes.folder / "square.png", ROAD[:, :360])
    for name in ("empty.png", "empty.mp4"):
        (lanes.folder / name).touch()
    code, printed, error = lanes(*arguments)
    assert (code, printed, error.count("\n")) == (2, "", 1)
    assert message in error

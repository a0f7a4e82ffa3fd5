import math
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from app.gui.map import motion
from routes.geometry import Pose
from sensors import road_users as users


def cars(*rows):
    result = np.ones((len(rows), users.COLUMNS))
    result[:, [users.ID, users.X, users.YAW]] = rows
    return result


def test_between_two_steps_everything_is_part_of_the_way(robot):
    earlier = replace(robot.frame, t=1.0, pose=Pose(0, 4, 3.1), road_users=cars((1, 10, -3.1), (2, 50, 0), (3, 0, 0)))
    later = replace(earlier, t=1.05, pose=Pose(1, 2, -3.1), road_users=cars((4, 70, 0), (2, 300, 0), (1, 12, 3.1)))
    half = motion.between(earlier, later, 0.5)
    assert (half.t, *half.pose) == pytest.approx((1.025, 0.5, 3, math.pi))  # the short way round
    np.testing.assert_allclose(
        half.road_users, cars((4, 70, 0), (2, 300, 0), (1, 11, math.pi))
    )  # new, put there, driven


def test_at_real_time_the_map_draws_the_car_between_two_steps(qtbot, robot, monkeypatch):
    clock, board, start = SimpleNamespace(now=0.0), robot.window.board, robot.frame
    monkeypatch.setattr(motion, "time", SimpleNamespace(monotonic=lambda: clock.now))
    robot.window.commands.pace.setCurrentText("1×")
    later = replace(start, t=0.05, pose=start.pose.moved(1.0))
    board.show_frame(later, playing=True)
    assert board.frame is later
    pictures = []
    for share in (0.3, 0.7, 1.0):
        clock.now = share * motion.SLACK * 0.05
        qtbot.waitUntil(lambda share=share: board.map.viewport.x == pytest.approx(start.pose.x + share))
        pictures.append(board.map.grab().toImage())
    assert pictures[0] != pictures[1] != pictures[2] and board.map.drawn is later


def test_a_playing_run_glides_and_a_single_step_does_not(robot):
    view = robot.window.board.map
    robot.click(robot.window.commands.step)
    robot.wait_until(lambda: robot.frame.t > 0)
    assert view.drawn is robot.frame
    robot.start(0.25)
    robot.wait_until(lambda: 0.1 < view.drawn.t / 0.05 % 1 < 0.9, patience=30)
    robot.click(robot.window.commands.start)
    robot.wait_until(lambda: not robot.window.session.running and view.drawn is robot.frame, patience=30)

import importlib.util
import json
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np
import pytest

from routes.geometry import KMH
from scenarios.judge.reference import careful_driver, r157, rss


@pytest.mark.parametrize(
    ("kmh", "behind_equal", "to_standing"), [(30, 23.25, 27.59), (60, 51.89, 69.25), (120, 135.23, 204.67)]
)
def test_rss_distances_worked_out_on_paper(kmh, behind_equal, to_standing):
    assert rss.same_direction(kmh * KMH, kmh * KMH) == pytest.approx(behind_equal, abs=0.005)
    assert rss.same_direction(kmh * KMH, 0.0) == pytest.approx(to_standing, abs=0.005)


@pytest.mark.skipif(not importlib.util.find_spec("ad_rss"), reason="ad-rss has wheels only for Linux on x86-64")
def test_rss_distances_agree_with_intels_library():
    formulas = {
        "same_direction": (rss.same_direction, 0, 40),
        "opposite": (rss.opposite, 0, 40),
        "wrong_way": (partial(rss.opposite, right_way=False), 0, 40),
        "lateral": (rss.lateral, -2, 2),
    }
    chance = np.random.default_rng(1)
    questions = [
        (name, *speeds)
        for name, (_, low, high) in formulas.items()
        for speeds in [(0.0, 0.0), *chance.uniform(low, high, (200, 2)).round(2).tolist()]
    ]
    oracle = [sys.executable, Path(__file__).with_name("ask_ad_rss.py")]
    answers = subprocess.run(oracle, input=json.dumps(questions), stdout=subprocess.PIPE, text=True, check=True).stdout
    ours = [formulas[name][0](*speeds) for name, *speeds in questions]
    assert ours == pytest.approx(json.loads(answers), abs=1e-3)
    assert 0.0 in ours


@pytest.mark.parametrize(
    ("kmh", "time", "gap"),
    [
        (0, 1.0, 2.0),
        (7.2, 1.0, 2.0),
        (10, 1.1, 3.1),
        (20, 1.2, 6.7),
        (30, 1.3, 10.8),
        (35, 1.35, 13.1),
        (40, 1.4, 15.6),
        (50, 1.5, 20.8),
        (60, 1.6, 26.7),
        (120, 1.6, 53.3),
    ],
)
def test_r157s_table(kmh, time, gap):
    assert r157.time_gap(kmh * KMH) == pytest.approx(time)
    assert r157.least_gap(kmh * KMH) == pytest.approx(gap, abs=0.05)


@pytest.mark.parametrize(("kmh", "distance"), [(0, 0.0), (30, 16.5), (60, 42.3), (120, 121.4)])
def test_the_careful_drivers_stopping_distances(kmh, distance):
    assert careful_driver.stopping_distance(kmh * KMH, coasting=False) == pytest.approx(distance, abs=0.05)


@pytest.mark.parametrize("speed", [0.2, 1.5, 14.0, 33.0])  # they stand while coasting, on the ramp, and at the peak
@pytest.mark.parametrize("grip", [0.3, 1.0])
def test_the_careful_drivers_braking_is_the_integral_of_its_deceleration(speed, grip):
    step = 1e-4
    t = np.arange(0, 15, step) + step / 2
    deceleration = np.select([t < 0.4, t < 1.15], [0.0, 0.4], 0.4 + 12.65 * (t - 1.15))
    speeds = np.maximum(speed - np.cumsum(np.minimum(deceleration, min(0.774, grip) * 9.81)) * step, 0)
    distances = np.cumsum(speeds) * step
    for elapsed in (0.3, 1.0, 1.3, 2.5, 14.9):
        row = round(elapsed / step) - 1
        assert careful_driver.braking(speed, elapsed, grip) == pytest.approx((distances[row], speeds[row]), abs=0.005)
    assert careful_driver.stopping_distance(speed, grip) == pytest.approx(distances[-1], abs=0.005)
    assert careful_driver.braking(speed, -1.0, grip) == (0.0, speed)

import math
from collections import deque

import numpy as np
import pytest

from app.tuning.relay import NoOscillation, no_overshoot_rule, oscillate
from app.tuning.response import Response

STEP = 0.01


def relay_on_delayed_integrator(noise, gain=2.0, delay=0.5):
    rng, under_way, state = np.random.default_rng(1), deque([0.0] * round(delay / STEP)), [0.0]

    def act(output):
        under_way.append(output)
        state[0] += gain * under_way.popleft() * STEP

    return oscillate(lambda: rng.normal(-state[0], noise), act, 1.0, STEP)


@pytest.mark.parametrize("noise", [0.0, 0.04])
def test_it_finds_the_known_ultimate_point_of_an_integrator_with_dead_time(noise):
    found = relay_on_delayed_integrator(noise)
    delay = 0.5 + found.hysteresis / 2.0  # the output takes a while to cross the hysteresis
    assert (found.gain, found.period) == pytest.approx((math.pi / (2 * 2.0 * delay), 4 * delay), rel=0.03)
    assert found.hysteresis == pytest.approx(3 * noise, rel=0.15)


def test_without_hysteresis_the_same_noise_fools_it(monkeypatch):
    monkeypatch.setattr("app.tuning.relay.HYSTERESIS", 0.0)
    assert relay_on_delayed_integrator(0.04).period < 1.0


def test_a_plant_that_does_not_answer_is_reported():
    with pytest.raises(NoOscillation):
        relay_on_delayed_integrator(0.0, gain=0.0)


def test_the_no_overshoot_rule():
    assert no_overshoot_rule(10.0, 3.0) == pytest.approx((2.0, 2.0 / 1.5, 2.0))


def test_overshoot_is_a_share_of_each_step_up_or_down_and_leaves_out_the_disturbance():
    targets, values = [10, 10, 10, 6, 6, 6, 6], [0, 10.5, 10, 10, 5.2, 6, 1]
    rows = [(t, target, target, value, 0) for t, (target, value) in enumerate(zip(targets, values, strict=True))]
    assert Response.of("", rows[:3], math.inf).overshoot == pytest.approx(0.05)
    assert Response.of("", rows, disturbed_at=6).overshoot == pytest.approx(0.2)

import csv
import tracemalloc

import numpy as np
import pytest

from app.gui.frames import Column, Progress
from app.gui.history import INITIAL_CAPACITY, RECENT_STEPS, History
from app.gui.panels.statistics import statistics
from app.gui.plots.export import export_plots
from app.gui.plots.time_plot import BUCKETS, envelope

HOUR = 72_000  # steps


def noise(steps, first=0):
    """The worst case for thinning: every column has its extremes at other steps."""
    samples = np.random.default_rng(first).random((steps, len(Column)))
    samples[:, Column.T] = 0.05 * np.arange(first, first + steps)
    return samples


def history_of(samples, capacity=INITIAL_CAPACITY):
    history = History(capacity)
    for batch in np.array_split(samples, 97):
        history.extend(Progress(batch))
    return history


@pytest.fixture(scope="module")
def samples():
    samples = noise(HOUR)
    samples[5000:9000, Column.TO_SHOULDER] = np.nan
    samples[:, Column.SPEED] *= 20
    samples[:, Column.POWER] *= 8000
    return samples


@pytest.fixture(scope="module")
def history(samples):
    return history_of(samples)


def test_a_second_hour_takes_no_more_memory():
    tracemalloc.start()
    history, held = History(), []
    for first in range(0, 2 * HOUR, 2000):
        history.extend(Progress(noise(2000, first)))
        held.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert history.steps == 2 * HOUR
    assert held[-1] - held[len(held) // 2] < 50_000  # an hour's samples are 7 MB


def test_thinning_keeps_the_extremes_the_gaps_and_every_recent_step(samples, history):
    times = history[Column.T]
    assert len(history) <= INITIAL_CAPACITY
    for column in Column:
        np.testing.assert_array_equal(history[column], samples[np.round(times / 0.05).astype(int), column])
        np.testing.assert_array_equal(history[column][-RECENT_STEPS:], samples[-RECENT_STEPS:, column])
    for first in range(0, 3600, 64):
        kept, whole = (np.abs(t - first - 31.99) < 32 for t in (times, samples[:, Column.T]))
        for extreme in (np.min, np.max):
            assert extreme(history[Column.YAW_RATE][kept]) == extreme(samples[whole, Column.YAW_RATE])
    assert np.isnan(history[Column.TO_SHOULDER][(times > 251) & (times < 449)]).all()
    assert np.nanmax(history[Column.TO_SHOULDER]) == np.nanmax(samples[:, Column.TO_SHOULDER])


def test_a_thinned_curve_is_drawn_as_finely_at_its_start_as_at_its_end(history):
    times, _ = envelope(history[Column.T], history[Column.SPEED])
    assert np.diff(times).max() < 2 * 3600 / BUCKETS


def test_the_figures_count_every_step(samples, history):
    times, speeds, power, fps = samples[:, [Column.T, Column.SPEED, Column.POWER, Column.FPS]].T
    figures = statistics(history, times[-1], None)
    assert figures["Distance"] == f"{np.trapezoid(speeds, times):,.0f} m"
    assert figures["Energy used"] == f"{power[1:].sum() * 0.05 / 3600:,.1f} Wh"
    spread = history.fps
    assert (spread.mean, spread.deviation, spread.least, spread.most) == pytest.approx(
        (fps.mean(), fps.std(), fps.min(), fps.max())
    )


def test_a_table_has_every_step_also_of_a_run_kept_to_compare(samples, tmp_path):
    samples = samples[: INITIAL_CAPACITY + 100]
    export_plots(tmp_path / "plots.csv", History(), history_of(samples).copy(), "")
    with (tmp_path / "plots.csv").open() as file:
        speeds = [float(row["speed_kmh"]) for row in csv.DictReader(file)]
    np.testing.assert_allclose(speeds, 3.6 * samples[:, Column.SPEED], rtol=1e-6)


def test_a_replay_keeps_every_step_at_hand(samples):
    np.testing.assert_array_equal(history_of(samples, len(samples))[Column.SPEED], samples[:, Column.SPEED])

import numpy as np
import pytest
from PySide6.QtGui import QScreen

from app.gui.frames import Column, Mark, Progress
from app.gui.history import History
from app.gui.plots.export import export_plots
from app.gui.plots.plot_stack import PlotStack
from app.gui.plots.quantities import MAIN_QUANTITIES


@pytest.fixture
def history():
    samples = np.ones((61, len(Column)))
    samples[:, Column.T] = np.arange(61)
    history = History()
    history.extend(Progress(samples, [], [], [Mark(0.5, "fault", ""), Mark(59.0, "braking", "")]))
    return history


def test_the_label_of_a_mark_at_the_edge_is_not_cut_off(qtbot, history):
    stack = PlotStack(MAIN_QUANTITIES)
    qtbot.addWidget(stack)
    stack.resize(380, 400)
    stack.grab()
    plot = stack.plots[0]
    plot.setXRange(0, 60, padding=0)
    plot.refresh(history, None, 60.0, show_cursor=False)
    stack.grab()
    area = plot.getViewBox().sceneBoundingRect()
    labels = [line.childItems()[0].textItem.sceneBoundingRect() for line in plot.mark_lines]
    assert [area.left() <= label.left() and label.right() <= area.right() for label in labels] == [True, True]


def test_an_exported_picture_is_the_same_from_a_scaled_screen(qapp, history, tmp_path, monkeypatch):
    export_plots(tmp_path / "plain.png", history, None, "")
    monkeypatch.setattr(QScreen, "devicePixelRatio", lambda _: 2.0)
    assert qapp.primaryScreen().devicePixelRatio() == 2
    export_plots(tmp_path / "scaled.png", history, None, "")
    assert (tmp_path / "plain.png").read_bytes() == (tmp_path / "scaled.png").read_bytes()

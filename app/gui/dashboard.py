"""All the views of one run, kept in step. It does not know whether the run is live or replayed."""

from PySide6.QtCore import QObject, QTimer

from app.gui.chart import ChartView, EventLog, StateTimeline
from app.gui.frames import Column, Frame, Progress, RunSetup, Verdict
from app.gui.history import History
from app.gui.map.run_view import RunView
from app.gui.panels.camera import CameraPanel
from app.gui.panels.statistics import StatisticsPanel
from app.gui.panels.status_strip import StatusStrip
from app.gui.panels.story import StoryPanel
from app.gui.panels.verdict import VerdictBanner
from app.gui.plots.axes import TimeAxis
from app.gui.plots.plot_stack import PlotStack
from app.gui.plots.quantities import MAIN_QUANTITIES, MORE_QUANTITIES
from app.gui.widgets import ElidedLabel, plain_label, set_tone
from statecharts.tree import Chart

SLOW_REFRESH_MS = 125  # plots and figures need fewer frames than the map, and cost more


class Dashboard(QObject):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.setup: RunSetup | None = None
        self.frame: Frame | None = None
        self.history = History()
        self.overlay: History | None = None
        self.rate = 1.0  # of the playback: simulated seconds in a real one
        self._whole_run_known = False
        self.map, self.strip, self.verdict = RunView(), StatusStrip(), VerdictBanner()
        self.chart, self.log, self.timeline = ChartView(), EventLog(), StateTimeline()
        self.plots, self.more_plots = PlotStack(MAIN_QUANTITIES), PlotStack(MORE_QUANTITIES)
        self.statistics, self.story, self.camera = StatisticsPanel(), StoryPanel(), CameraPanel()
        self.chart_note = plain_label(wrap=True)
        self.overlay_note = ElidedLabel()
        set_tone(self.overlay_note, "muted")
        self.time_axis = TimeAxis(self)
        for plot in (*self.plots.plots, *self.more_plots.plots, self.timeline.getPlotItem()):
            self.time_axis.add(plot)
        self._slow_refresh = QTimer(self, singleShot=True, interval=SLOW_REFRESH_MS)
        self._slow_refresh.timeout.connect(self.refresh)
        self.time_axis.moved.connect(self.refresh_soon)

    def begin(self, setup: RunSetup, chart: Chart | None, whole_run: Progress | None = None) -> None:
        """A replay gives the `whole_run`, and none of that is dropped to save memory."""
        self.setup, self.frame, self._whole_run_known = setup, None, False
        self.history = History(len(whole_run.samples) if whole_run else 0)
        self.map.begin(setup, self.history)
        self.log.clear()
        self.timeline.clear()
        self.strip.chart = chart
        if chart:
            self.chart.set_chart(chart)
            self.timeline.set_chart(chart)
        self.verdict.show_verdict(None)
        self.time_axis.reset()
        self.log.bounded = self.timeline.bounded = whole_run is None
        if whole_run:
            self.extend(whole_run)

    def extend(self, progress: Progress) -> None:
        self.history.extend(progress)
        if progress.states:
            self.timeline.append(progress.states)
        if progress.records:
            self.log.append(progress.records)
            self.chart.flash(progress.records)

    def show_frame(self, frame: Frame, playing: bool = False) -> None:
        """While `playing`, the map glides to the frame."""
        states_changed = self.frame is None or frame.active != self.frame.active
        self.frame = frame
        self.map.show_frame(frame, self.setup.step / self.rate if playing and self.setup else 0.0)
        self.strip.show_frame(frame, self.history)
        self.camera.show_view(frame.camera)
        if states_changed:
            self.chart.show_state(frame.active, frame.values)
        self.refresh_soon()

    def end(self, verdict: Verdict) -> None:
        self._whole_run_known = True
        self.verdict.show_verdict(verdict)
        self.refresh()

    def lay_over(self, history: History | None, name: str = "") -> None:
        self.overlay = history
        self.overlay_note.setText(f" Purple: {name}")
        self.overlay_note.setVisible(history is not None)
        self.refresh()

    def restyle(self) -> None:
        for view in (self.plots, self.more_plots, self.timeline, self.story):
            view.restyle()
        self.map.update()

    def refresh_soon(self) -> None:
        if not self._slow_refresh.isActive():
            self._slow_refresh.start()

    def refresh(self) -> None:
        frame, history = self.frame, self.history
        if frame is None or self.setup is None or not history:
            return
        ends = [float(run[Column.T][-1]) for run in (history, self.overlay) if run]
        self.time_axis.extend_to(max(ends), growing=not self._whole_run_known)
        self.timeline.set_end(ends[0], frame.t if frame.t < ends[0] else None)
        for stack in (self.plots, self.more_plots):
            for plot in stack.plots if not stack.viewport().visibleRegion().isEmpty() else ():
                plot.refresh(history, self.overlay, frame.t, show_cursor=frame.t < ends[0])
        self.statistics.refresh(history, frame.t, self.setup.route_length)
        self.story.show_marks(history.marks)
        self.chart.show_state(frame.active, frame.values)
        self._slow_refresh.stop()

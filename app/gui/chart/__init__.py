"""The running chart: its diagram, its data, its log and its timeline."""

from app.gui.chart.chart_view import ChartView
from app.gui.chart.data_view import DataView
from app.gui.chart.event_log import EventLog
from app.gui.chart.timeline import StateTimeline

__all__ = ["ChartView", "DataView", "EventLog", "StateTimeline"]

"""The slots behind the chart: they compute, and the chart decides."""

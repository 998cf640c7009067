"""Charts as Vega-Lite specs: pages draw them in the browser, reports and downloads without one."""

from experiments.charts.chart import Chart
from experiments.charts.files import to_svg
from experiments.charts.scores import scores_with_intervals
from experiments.charts.subjects import subject_correlations, votes_against_mos

__all__ = ["Chart", "scores_with_intervals", "subject_correlations", "to_svg", "votes_against_mos"]

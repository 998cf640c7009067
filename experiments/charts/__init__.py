"""Charts as Vega-Lite specs: pages draw them in the browser, reports embed them as SVG."""

from experiments.charts.scores import scores_with_intervals
from experiments.charts.subjects import subject_correlations, votes_against_mos
from experiments.charts.svg import to_svg
from experiments.charts.theme import Spec

__all__ = ["Spec", "scores_with_intervals", "subject_correlations", "to_svg", "votes_against_mos"]

"""The charts of one experiment's results: which there are, and which fits its design."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from experiments.charts import curves, levels
from experiments.charts.chart import Chart, Row
from experiments.charts.distribution import vote_distribution
from experiments.charts.heat_map import Grid, grid_of, heat_map
from experiments.charts.scores import scores_with_intervals
from screening.distribution import count_votes
from screening.factors import levels_of, outside_common_set
from screening.labs.panels import rows_by_dimension, valid_rows
from screening.settings import Settings
from screening.votes import Votes

MOST_NAMED_CLIPS = 200


@dataclass(frozen=True)
class Screened:
    """An analysis, as far as its charts need it.

    Attributes:
        result: Its JSON.
        settings: The settings in force.
        votes: All its votes.
        hrc_descriptions: What a design says of its HRCs, by id.
    """

    result: Row
    settings: Settings
    votes: Votes
    hrc_descriptions: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Results:
    """What the charts are drawn from.

    Attributes:
        screened: The analysis. None for scores that came without votes.
        comparison: The comparison's JSON. None where there is none, or none yet.
        dimension: The dimension to chart, as the analysis spells it. None if the test has none.
    """

    screened: Screened | None
    comparison: Row | None
    dimension: str | None = None

    @cached_property
    def kinds(self) -> list[str]:
        """The keys of the `KINDS` that can be drawn, with the one that fits the design first."""
        compared = self.comparison or {}
        count = len(levels.in_order(compared)) if compared else 0
        is_scored = any(score is not None for score in self._scores)
        is_rated = is_scored and not self._is_pair_comparison
        possible = {
            "curves": bool(compared.get("curves")),
            "savings": any(row["rate_percent"] is not None for row in compared.get("bd", ())),
            "levels": count > 1,
            "pairs": 2 < count <= levels.MOST_IN_A_MATRIX and levels.has_tests(compared),
            "heat-map": self.grid is not None,
            "votes": is_rated,
            "scores": is_scored,
            "jod": self._has_jod_beside_its_score,
        }
        kinds = [kind for kind in KINDS if possible[kind]]
        if "curves" not in kinds and "scores" in kinds and (count < 2 or not is_rated):
            kinds.sort(key=lambda kind: kind not in ("scores", "jod"))
        return kinds

    def chart(self, kind: str) -> Chart:
        """Return the chart of a `kind` that is among `kinds`."""
        return KINDS[kind].draw(self)

    @property
    def _is_pair_comparison(self) -> bool:
        return self.screened is not None and self.screened.settings.method == "2afc"

    @property
    def _has_jod_beside_its_score(self) -> bool:
        if self.screened is None or self.screened.result["score"] == "jod":
            return False
        rows = self.screened.result["stimuli"]
        return any(r.get("jod") is not None and r.get("dimension") == self.dimension for r in rows)

    @cached_property
    def _scores(self) -> list[float | None]:
        """The dimension's score for each clip of the votes."""
        result = self.screened.result if self.screened else {"stimuli": ()}
        rows = (row for row in result["stimuli"] if row.get("dimension") == self.dimension)
        return [row.get(result["score"]) for row in rows]

    @cached_property
    def own_clips(self) -> list[int]:
        """The codes of the scored clips, without the common set, whose HRCs are other ones."""
        assert self.screened
        own = outside_common_set(self.screened.votes.stimuli, self.screened.settings.common_src)
        return [code for code, score in enumerate(self._scores) if score is not None and own[code]]

    @cached_property
    def grid(self) -> Grid | None:
        """The scores by source and condition, if they form a grid."""
        if self.screened is None:
            return None
        clips = [self.screened.votes.stimuli[code] for code in self.own_clips]
        scores = [self._scores[code] or 0.0 for code in self.own_clips]
        best_is_high = self.screened.result["higher_is_better"]
        return grid_of(clips, scores, best_is_high, self.screened.hrc_descriptions)


def _of_comparison(draw: Callable[[Row], Chart]) -> Callable[[Results], Chart]:
    return lambda results: draw(results.comparison or {})


def _heat_map(results: Results) -> Chart:
    assert results.screened and results.grid
    return heat_map(results.grid, results.screened.result)


def _scores(results: Results, score: str | None = None) -> Chart:
    assert results.screened
    result = results.screened.result
    result = {**result, "score": score or result["score"]}
    chart = scores_with_intervals(result, results.dimension, most_named=MOST_NAMED_CLIPS)
    assert chart
    return chart


def _votes(results: Results) -> Chart:
    """The valid subjects' votes: all together, and on each level that was compared."""
    assert results.screened
    votes, scale = results.screened.votes, results.screened.settings.scale
    in_dimension = rows_by_dimension(votes).get(results.dimension, True)
    votes = votes.take(valid_rows(votes, results.screened.result["subjects"]) & in_dimension)
    # Under CCR a vote is for the second clip, whichever that was.
    values = votes.value if votes.order is None else votes.value * votes.order
    categories, counts = count_votes(values, np.zeros(len(votes), np.intp), 1, scale)
    names = ["All clips"]
    if results.comparison and (compared := levels.in_order(results.comparison)):
        index = {row["level"]: at for at, row in enumerate(compared)}
        of_clips = levels_of(votes.stimuli, results.comparison["by"])
        group = np.full(len(of_clips), -1)
        group[results.own_clips] = [index.get(of_clips[code], -1) for code in results.own_clips]
        counts += count_votes(values, group[votes.stimulus], len(compared), scale)[1]
        names += [row["label"] for row in compared]
    return vote_distribution(categories, names, counts)


class Kind(NamedTuple):
    """A kind of chart: its short `title`, what it `shows`, and the function that will `draw` it."""

    title: str
    shows: str
    draw: Callable[[Results], Chart]


KINDS = {
    "curves": Kind(
        "Rate curves",
        "Score against rate, with a line per level and a panel per source",
        _of_comparison(curves.rate_curves),
    ),
    "savings": Kind(
        "Savings",
        "The change in rate against the anchor at equal quality, per source",
        _of_comparison(curves.savings),
    ),
    "levels": Kind(
        "Conditions",
        "Each condition's score, and which of them differ",
        _of_comparison(levels.levels_with_intervals),
    ),
    "pairs": Kind(
        "Which differ",
        "The verdict on each pair of conditions",
        _of_comparison(levels.difference_matrix),
    ),
    "heat-map": Kind("Heat map", "The score of each source under each condition", _heat_map),
    "votes": Kind("Distribution", "How the valid subjects' votes spread over the scale", _votes),
    "scores": Kind("Each clip", "Each clip's score with its 95% interval", _scores),
    "jod": Kind("JOD", "Each clip's JOD with its 95% interval", partial(_scores, score="jod")),
}

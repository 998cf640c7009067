"""A panel of dots with their 95% intervals: a named line for each, or by rank if they are many."""

from collections.abc import Sequence
from dataclasses import dataclass

from experiments.charts import theme
from experiments.charts.chart import Spec
from experiments.charts.theme import name, number


@dataclass(frozen=True)
class Estimate:
    """A score under its `name`, and the ends of its interval, which are None if it has none."""

    name: str
    score: float
    low: float | None
    high: float | None

    def mark(self) -> Spec:
        """The data that a dot and its interval are drawn from."""
        low, high = self.span
        return {
            "name": self.name,
            "score": round(self.score, 4),
            "low": round(low, 4),
            "high": round(high, 4),
            "interval": "none" if self.low is None else f"{low:z.2f} to {high:z.2f}",
        }

    @property
    def span(self) -> tuple[float, float]:
        """The ends of the interval, or twice the score."""
        if self.low is None or self.high is None:
            return self.score, self.score
        return self.low, self.high


def around(name: str, score: float, half_width: float | None) -> Estimate:
    """The estimate called `name` whose interval is `score` ± `half_width`."""
    if half_width is None:
        return Estimate(name, score, None, None)
    return Estimate(name, score, score - half_width, score + half_width)


def shared_scale(estimates: Sequence[Estimate]) -> Spec:
    """A scale that holds all `estimates`, so that several panels can be compared by eye."""
    ends = [end for each in estimates for end in (each.score, *each.span)]
    margin = (max(ends) - min(ends)) * 0.04 or 0.5
    return {"domain": [min(ends) - margin, max(ends) + margin], "nice": False, "zero": False}


def named_panel(
    estimates: Sequence[Estimate], labels: Sequence[str], what: str | None, title: str, scale: Spec
) -> Spec:
    """Draw each estimate on a line of its own, from the top down.

    Args:
        estimates: What to draw.
        labels: The label of each, from `labels_for`.
        what: What they are, for the axis of the labels. None leaves that untitled.
        title: What the score is.
        scale: The score's scale.
    """
    marks = [each.mark() | {"label": label} for each, label in zip(estimates, labels, strict=True)]
    rows, height = theme.named_rows(labels, what)
    score = {"scale": scale, "axis": theme.across(height)}
    return {"height": height, **_layers(marks, {"y": rows}, "x", title, score)}


def ranked_panel(estimates: Sequence[Estimate], what: str, title: str, scale: Spec) -> Spec:
    """Draw `estimates` unnamed, in rising order. The other arguments are as for `named_panel`."""
    ranked = list(enumerate(sorted(estimates, key=lambda each: each.score), 1))
    marks = [each.mark() | {"rank": rank} for rank, each in theme.thinned(ranked)]
    ranks = theme.ranks(what, len(marks), len(ranked))
    return {"height": 260, **_layers(marks, {"x": ranks}, "y", title, {"scale": scale})}


def interval_tooltip(title: str) -> list[Spec]:
    """The tooltip of an `Estimate.mark`, whose score is called `title`."""
    return [
        name("name", "Name"),
        number("score", title, format=".2f"),
        name("interval", "95% interval"),
    ]


def _layers(marks: list[Spec], position: Spec, axis: str, title: str, score: Spec) -> Spec:
    named = axis == "x"
    return {
        "data": {"values": marks},
        "encoding": position | {"tooltip": interval_tooltip(title)},
        "layer": [
            {
                "mark": {"type": "rule", "opacity": 1 if named else 0.35, "strokeWidth": 1.5},
                "encoding": {
                    axis: number("low", title, **score),
                    f"{axis}2": {"field": "high"},
                },
            },
            {
                "mark": {"type": "circle", "size": 50 if named else 16, "opacity": 1},
                "encoding": {axis: number("score", title, **score)},
            },
        ],
    }

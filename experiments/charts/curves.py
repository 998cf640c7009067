"""Score against rate, and the bitrate savings that come of those curves."""

import math
from collections.abc import Sequence

from experiments.charts import theme
from experiments.charts.chart import Chart, Room, Row, Spec, numbers_of
from experiments.charts.intervals import (
    Estimate,
    around,
    interval_tooltip,
    named_panel,
    ranked_panel,
    shared_scale,
)
from experiments.charts.labels import labels_for, lines_of, width_of
from experiments.charts.scores import score_title
from experiments.charts.theme import name, number
from screening.conclusions.rates import names_a_rate
from screening.factors import level_text
from screening.formats.name_terms import terms_in
from screening.formats.words import words

_UNITS = {"bps": "bit/s", "kbps": "kbit/s", "mbps": "Mbit/s", "bpp": "bits per pixel"}
_MOST_POINTS = 100
_MOST_TICKS = 7
_MOST_SAVINGS_IN_A_TITLE = 3
_MOST_NAMED_SOURCES = 100


def rate_curves(comparison: Row) -> Chart:
    """Chart the score against the rate, with a line for each level and a panel for each SRC.

    Args:
        comparison: A comparison that has `curves`, as JSON.
    """
    curves = comparison["curves"]
    labels = _level_labels(comparison)
    drawn = {curve["level"] for curve in curves}
    levels = [level for level in labels if level in drawn]
    by_source = theme.grouped(curves, lambda curve: curve["src"])
    sources = list(by_source)[: theme.MOST_PANELS]
    points = [point for curve in curves for point in curve["points"]]
    scales = theme.series_scales(len(levels))
    axes = _Axes(comparison, points)
    titles = labels_for([_source_name(source) for source in sources])
    # Titles of one height keep the panels of a row level.
    titles = ["\n" * (lines_of(titles) - lines_of([title])) + title for title in titles]
    panels = []
    for source, title in zip(sources, titles, strict=True):
        own = by_source[source]
        marks = [mark for curve in own for mark in _marks(curve, levels, labels)]
        panel = _curve_panel(marks, axes, scales) | {"height": 190 if len(sources) > 1 else 320}
        panels.append(theme.titled(panel, title, _savings_text(comparison, source)))
    names = [labels[one] + (" (anchor)" if one == comparison["anchor"] else "") for one in levels]
    notes = [
        "Bars: 95% intervals." if any(point["ci95"] is not None for point in points) else "",
        "Percentages: rate against the anchor at equal quality." if comparison["bd"] else "",
        "" if all(point["best"] for point in points) else "Hollow: a better clip has this rate.",
        theme.first_panels_note(len(by_source), "sources"),
    ]
    rows = [{**curve, **point} for curve in curves for point in curve["points"]]
    return Chart(
        panels,
        numbers_of(rows, ("src", "level", "pvs", "rate", "score", "ci95", "best")),
        Room(most=520, labels=45, tile=210),
        theme.legend(names, scales),
        " ".join(filter(None, notes)),
    )


def savings(comparison: Row) -> Chart:
    """Chart each SRC's change in rate against the anchor, and their mean, with a panel per level.

    Args:
        comparison: A comparison with a `rate_percent` in some row of `bd`, as JSON.
    """
    labels = _level_labels(comparison)
    measured = [row for row in comparison["bd"] if row["rate_percent"] is not None]
    by_level = theme.grouped(measured, lambda row: row["test"])
    scale = shared_scale([*map(_saving, measured), around("", 0, None)])
    title = f"Change in {'bitrate' if names_a_rate(comparison['rate']) else 'rate'} (%)"
    panels, widths = [], [0]
    for level, rows in list(by_level.items())[: theme.MOST_PANELS]:
        rows.sort(key=lambda row: (row["src"] is None, row["rate_percent"]))
        if len(rows) > _MOST_NAMED_SOURCES:
            panel = ranked_panel(list(map(_saving, rows[:-1])), "sources", title, scale)
        else:
            estimates = list(map(_saving, rows))
            names = [*labels_for([each.name for each in estimates[:-1]]), "Mean of the sources"]
            widths.append(width_of(names))
            panel = named_panel(estimates, names, None, title, scale)
        axis = "y" if len(rows) > _MOST_NAMED_SOURCES else "x"
        no_change = {
            "data": {"values": [{"score": 0}]},
            "mark": {"type": "rule", "color": theme.INK, "strokeDash": [4, 3]},
            "encoding": {axis: panel["layer"][-1]["encoding"][axis]},
        }
        layered = {"height": panel.pop("height"), "layer": [no_change, panel]}
        heading = f"{labels[level]} against {labels[comparison['anchor']]}"
        panels.append(theme.titled(layered, heading))
    margin = max(widths) + 15
    return Chart(
        panels,
        numbers_of(comparison["bd"], ("test", "src", "rate_percent", "low", "high", "quality")),
        Room.for_rows(margin, 700),
        note="Bjøntegaard's delta at equal quality; below 0 is a saving."
        + (" Lines: 95% intervals." if any(row["low"] is not None for row in measured) else ""),
    )


def _level_labels(comparison: Row) -> dict[object, str]:
    return {row["level"]: row["label"] for row in comparison["levels"]}


def _source_name(source: str | None) -> str:
    return "All clips" if source is None else level_text("src", source)


def _saving(row: Row) -> Estimate:
    return Estimate(_source_name(row["src"]), row["rate_percent"], row["low"], row["high"])


def _savings_text(comparison: Row, source: str | None) -> str:
    labels = _level_labels(comparison)
    own = [row for row in comparison["bd"] if row["src"] == source]
    own = [row for row in own if row["rate_percent"] is not None]
    if len(own) > _MOST_SAVINGS_IN_A_TITLE:
        return ""
    names = labels_for([labels[row["test"]] for row in own], 24)
    figures = (_percent(row["rate_percent"]) for row in own)
    parts = [f"{level} {figure}" for level, figure in zip(names, figures, strict=True)]
    return (", " if sum(map(len, parts)) <= 28 else "\n").join(parts)


def _percent(change: float) -> str:
    return f"{change:+z.{0 if abs(change) >= 9.95 else 1}f}%".replace("-", "−")


def _marks(curve: Row, levels: list[object], labels: dict[object, str]) -> list[Spec]:
    return [
        around(point["pvs"], point["score"], point["ci95"]).mark()
        | {"rate": point["rate"], "best": point["best"]}
        | {"series": levels.index(curve["level"]), "level": labels[curve["level"]]}
        for point in theme.thinned(curve["points"], _MOST_POINTS)
    ]


class _Axes:
    """The axes of the panels. All share the score's, and the rate's unless theirs are far apart."""

    def __init__(self, comparison: Row, points: Sequence[Row]) -> None:
        self.score_title = score_title(comparison)
        self.score_scale = shared_scale([around("", one["score"], one["ci95"]) for one in points])
        self._rate_title = _rate_title(comparison["rate"], points)
        self._rates = sorted({point["rate"] for point in points})

    def rate(self, own: Sequence[float]) -> Spec:
        """The x encoding of a panel that has the rates `own`."""
        rates = self._rates
        if math.log(max(own) / min(own)) < math.log(rates[-1] / rates[0]) / 2:
            rates = sorted(set(own))
        margin = (rates[-1] / rates[0]) ** 0.05 if len(rates) > 1 else 1.5
        low, high = rates[0] / margin, rates[-1] * margin
        axis = {
            "values": _ticks(rates, low, high),
            "tickCount": 30,
            "labelOverlap": "greedy",
            # Vega would blank some labels of a log scale.
            "labelExpr": f"format(datum.value, '{'~s' if high > 500_000 else '~g'}')",
        }
        scale = {"type": "log", "domain": [low, high], "nice": False}
        return number("rate", self._rate_title, scale=scale, axis=axis)


def _ticks(rates: Sequence[float], low: float, high: float) -> list[float]:
    """The tested `rates` if they are few and round, and else round numbers from `low` to `high`."""
    if len(rates) <= _MOST_TICKS and all(float(f"{rate:.3g}") == rate for rate in rates):
        return list(rates)
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for steps in ((1,), (1, 3), (1, 2, 5), range(1, 10)):
        ticks = [step * 10.0**power for power in powers for step in steps]
        ticks = [tick for tick in ticks if low <= tick <= high]
        if len(ticks) >= 3:
            return ticks
    return [float(f"{rate:.4g}") for rate in (rates[0], rates[-1])]


def _rate_title(factor: str, points: Sequence[Row]) -> list[str]:
    """Name the rate's axis, with the unit where the factor's name or the clips' names state it."""
    unit = next((_UNITS[word] for word in words(factor) if word in _UNITS), None)
    top = max(points, key=lambda point: point["rate"])
    stated = [term.level for term in terms_in(top["pvs"]) if term.factor == "bitrate"]
    if unit is None and top["rate"] in stated:
        unit = _UNITS["kbps"]
    return theme.text_lines(f"Bitrate ({unit})" if unit else factor)


def _curve_panel(marks: list[Spec], axes: _Axes, scales: dict[str, Spec]) -> Spec:
    def score(field: str) -> Spec:
        return number(field, axes.score_title, scale=axes.score_scale)

    best, others = ([{"filter": test}] for test in ("datum.best", "!datum.best"))
    tooltip = [
        *interval_tooltip(axes.score_title),
        name("level", "Level"),
        number("rate", "Rate", format=",~g"),
    ]
    dots = {
        "y": score("score"),
        "shape": name("series", None, scale=scales["shape"], legend=None),
        "tooltip": tooltip,
    }
    dot = {"type": "point", "size": 45, "opacity": 1, "strokeWidth": 1}
    return {
        "data": {"values": marks},
        "encoding": {
            "x": axes.rate([mark["rate"] for mark in marks]),
            "color": name("series", None, scale=scales["color"], legend=None),
        },
        "layer": [
            {
                "mark": {"type": "rule", "opacity": 0.75},
                "encoding": {"y": score("low"), "y2": {"field": "high"}},
            },
            {
                "transform": best,
                "mark": {"type": "line", "strokeWidth": 1.5},
                "encoding": {"y": score("score")},
            },
            {"transform": others, "mark": dot | {"filled": False}, "encoding": dots},
            {"transform": best, "mark": dot | {"filled": True}, "encoding": dots},
        ],
    }

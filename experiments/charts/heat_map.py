"""The scores as a grid of SRCs and HRCs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any

from experiments.charts import theme
from experiments.charts.chart import Chart, Numbers, Room, Row, Spec
from experiments.charts.labels import labels_for, lines_of, width_of
from experiments.charts.scores import SCORE_TITLES, score_title
from experiments.charts.theme import name, number
from screening.factors import SOURCE, hrc_labels, level_text, levels_of, varying
from screening.votes import Level, Stimulus

MOST_SOURCES, MOST_CONDITIONS, MOST_CELLS = 100, 250, 10_000
# With fewer cells filled, the sources do not share their conditions, and a grid says nothing.
_LEAST_FILLED = 0.25
_MOST_WRITTEN_CELLS = 1500
_LEAST_CELL, _WRITTEN_CELL, _MOST_CELL = 14, 26, 64

# A condition's name, and a key to sort it by.
_Condition = tuple[str, tuple[Any, ...]]


@dataclass(frozen=True)
class Grid:
    """The scores in each cell, by its source and condition, with both in the order to draw them."""

    sources: list[str]
    conditions: list[str]
    cells: dict[tuple[str, str], list[float]]


def grid_of(
    clips: Sequence[Stimulus],
    scores: Sequence[float],
    best_is_high: bool,
    hrc_descriptions: Mapping[str, str],
) -> Grid | None:
    """Lay scores out by SRC and HRC, the best HRC first. Without HRCs, factors give the conditions.

    Args:
        clips: The clips.
        scores: The score of each.
        best_is_high: Which way the scores run.
        hrc_descriptions: What a design says of its HRCs, by id.

    Returns:
        None if the clips do not form a grid, or form too large a one.
    """
    sources = levels_of(clips, "src")
    has_hrcs = any(clip.hrc is not None for clip in clips)
    conditions = _hrcs(clips, hrc_descriptions) if has_hrcs else _factor_conditions(clips, sources)
    cells: dict[tuple[str, str], list[float]] = {}
    order: dict[str, tuple[Any, ...]] = {}
    for source, (condition, rank), score in zip(sources, conditions, scores, strict=True):
        if source is not None and condition:
            cells.setdefault((level_text("src", source), condition), []).append(score)
            order[condition] = rank
    columns = list(dict.fromkeys(source for source, _ in cells))
    size = len(columns) * len(order)
    fits = 1 < len(columns) <= MOST_SOURCES and 1 < len(order) <= MOST_CONDITIONS
    if not fits or len(cells) > MOST_CELLS or len(cells) < _LEAST_FILLED * size:
        return None
    if has_hrcs:
        by_row = theme.grouped(cells, lambda cell: cell[1])
        means = {row: fmean(fmean(cells[cell]) for cell in own) for row, own in by_row.items()}
        return Grid(columns, sorted(means, key=means.__getitem__, reverse=best_is_high), cells)
    return Grid(columns, sorted(order, key=order.__getitem__), cells)


def _hrcs(clips: Sequence[Stimulus], descriptions: Mapping[str, str]) -> list[_Condition]:
    described = hrc_labels(clips, descriptions)

    def label(hrc: str) -> str:
        text = level_text("hrc", hrc)
        return f"{text} ({described[hrc]})" if hrc in described else text

    return [("" if clip.hrc is None else label(clip.hrc), ()) for clip in clips]


def _factor_conditions(
    clips: Sequence[Stimulus], sources: Sequence[Level | None]
) -> list[_Condition]:
    """Name each clip's condition by the fewest factors that tell a source's clips apart."""
    columns = {factor: levels_of(clips, factor) for factor in varying(clips) if factor != SOURCE}
    needed: dict[str, Sequence[Level | None]] = {}

    def told_apart(*more: Sequence[Level | None]) -> int:
        return len(set(zip(sources, *needed.values(), *more, strict=True)))

    for factor in sorted(columns, key=lambda factor: len(set(columns[factor]))):
        if told_apart(columns[factor]) > told_apart():
            needed[factor] = columns[factor]
    shown = dict(_shared_levels(factor, levels, sources) for factor, levels in needed.items())
    conditions = []
    for at in range(len(clips)):
        known = [
            (factor, own) for factor, column in shown.items() if (own := column[at]) is not None
        ]
        rank = tuple((factor, isinstance(level, str), level) for factor, level in known)
        conditions.append((", ".join(level_text(*each) for each in known), rank))
    return conditions


def _shared_levels(
    factor: str, levels: Sequence[Level | None], sources: Sequence[Level | None]
) -> tuple[str, Sequence[Level | None]]:
    """A factor's name and levels; or their ranks, if each source has a ladder of its own."""
    ladders: dict[Level | None, set[Level]] = {}
    for source, level in zip(sources, levels, strict=True):
        ladders.setdefault(source, set()).update(() if level is None else (level,))
    distinct = set[Level]().union(*ladders.values())
    longest = max(map(len, ladders.values()))
    if any(isinstance(level, str) for level in distinct) or len(distinct) < 2 * longest:
        return factor, levels
    steps = {source: sorted(ladder, key=float) for source, ladder in ladders.items()}
    pairs = zip(sources, levels, strict=True)
    return f"{factor} step", [None if own is None else steps[s].index(own) + 1 for s, own in pairs]


def heat_map(grid: Grid, result: Row) -> Chart:
    """Chart `grid` with a column per source. `result` is the JSON of the analysis that it is of."""
    across = dict(zip(grid.sources, labels_for(grid.sources, 40), strict=True))
    down = dict(zip(grid.conditions, labels_for(grid.conditions), strict=True))
    scores = {cell: fmean(own) for cell, own in grid.cells.items()}
    low, high = min(scores.values()), max(scores.values())
    best = high if result["higher_is_better"] else low
    marks = [
        {"column": across[source], "label": down[condition], "score": round(score, 4)}
        | {"dark": abs(score - best) > (high - low) / 2}
        for (source, condition), score in scores.items()
    ]
    rows, height = theme.named_rows(list(down.values()), None, 20 if len(down) <= 40 else 14)
    margin, count = width_of(list(down.values())) + 10, len(across)
    digits = ".0f" if high - low > 20 else ".1f"
    shade = number(
        "score",
        score_title(result),
        scale={"scheme": "viridis", "reverse": not result["higher_is_better"]},
        legend={"gradientLength": 140, "offset": 10, "format": digits},
    )
    layers: list[Spec] = [
        {"mark": {"type": "rect", "stroke": "white", "strokeWidth": 1}, "encoding": {"fill": shade}}
    ]
    if len(marks) <= _MOST_WRITTEN_CELLS:
        has_room = f"room >= {margin + _WRITTEN_CELL * count} ? 1 : 0"
        ink = {"condition": {"test": "datum.dark", "value": "white"}, "value": "black"}
        text = number("score", None, format=digits)
        mark = {"type": "text", "fontSize": 10, "opacity": {"expr": has_room}}
        layers.append({"mark": mark, "encoding": {"text": text, "color": ink}})
    panel = {
        "height": height,
        "data": {"values": marks},
        "encoding": {
            "x": _columns(list(across.values()), margin),
            "y": rows | {"axis": rows["axis"] | {"grid": False}},
            "tooltip": [
                name("column", "SRC"),
                name("label", "Condition"),
                number("score", SCORE_TITLES[result["score"]], format=".2f"),
            ],
        },
        "layer": layers,
    }
    least = _LEAST_CELL * lines_of(list(across.values()))
    table = [[row, *(scores.get((column, row)) for column in across)] for row in down]
    shares_cells = any(len(own) > 1 for own in grid.cells.values())
    return Chart(
        [panel],
        Numbers(["condition", *across], table),
        Room(margin + max(least * count, 150), margin + max(_MOST_CELL * count, 150), margin),
        note="A cell with several clips shows their mean." if shares_cells else "",
    )


def _columns(labels: Sequence[str], margin: int) -> Spec:
    """The x encoding, whose labels stand upright above the grid unless each has room to lie."""
    has_room = f"room > {(width_of(labels) + 6) * len(labels) + margin}"
    lies = width_of(labels) + 6 <= _MOST_CELL
    angle, align, baseline = (
        {"expr": f"{has_room} ? {lying} : {upright}" if lies else upright}
        for lying, upright in (("0", "270"), ("'center'", "'left'"), ("'bottom'", "'middle'"))
    )
    axis = {
        "orient": "top",
        "ticks": False,
        "domain": False,
        "labelPadding": 4,
        "labelAngle": angle,
        "labelAlign": align,
        "labelBaseline": baseline,
        **theme.LABEL_LINES,
    }
    return name("column", None, scale={"domain": list(labels)}, axis=axis)

"""Scatter plots with a fitted line: common clips between labs, and models against scores."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from experiments.charts import theme
from experiments.charts.chart import Chart, Numbers, Room, Row, Spec
from experiments.charts.labels import labels_for
from experiments.charts.theme import name, number
from screening.evaluation.mappings import fit_from_json
from screening.labs.clips import clip_name

MOST_POINTS = 1000
_MOST_POINTS_IN_ALL = 6000
_CURVE_STEPS = 50
_ROOM = Room(most=440)

Point = Sequence[Any]


def common_set_fits(superset: Row) -> list[tuple[Row, Chart]]:
    """Chart each experiment's scores of the common clips against the mean of all experiments.

    Args:
        superset: A superset's result, as JSON.

    Returns:
        For each experiment, its entry in `superset["experiments"]` and its chart.
    """
    score = superset["score"].upper()
    charts = []
    for index, fit in enumerate(superset["experiments"]):
        points = [
            (clip_name(clip["src"], clip["hrc"]), clip["scores"][index], clip["mean"])
            for clip in superset["common"]
        ]
        chart = against_others(points, fit, f"{score} in {fit['id']}", f"Mean {score} of all")
        charts.append((fit, chart))
    return charts


def against_others(points: Sequence[Point], line: Row | None, x_title: str, y_title: str) -> Chart:
    """Chart the scores of clips on one scale against their scores on another.

    A dashed diagonal shows where the two scales would be equal.

    Args:
        points: (clip name, x, y) for each clip. There must be at least one.
        line: The `gain` and `offset` of a fitted line, or None to draw none.
        x_title: The title of the x axis.
        y_title: The title of the y axis.
    """
    panel = _scatter(points, _diagonal_and_fit(points, line), x_title, y_title)
    return Chart([panel], Numbers(["clip", x_title, y_title], points), _ROOM)


def lab_scatters(matrix: Row) -> Chart | None:
    """Chart the mean votes of each pair of labs against each other, in a panel per pair.

    Args:
        matrix: The names of its `labs`, the `pairs` as `Agreement.to_json` gives them, and the
            `clips` from `means_by_clip`.

    Returns:
        The chart, or None if there are no pairs.
    """
    labs, pairs, clips = matrix["labs"], matrix["pairs"], matrix["clips"]
    if not pairs:
        return None
    labels = dict(zip(labs, labels_for([f"Mean vote in {lab}" for lab in labs]), strict=True))
    shown = pairs[: theme.MOST_PANELS]
    most = min(MOST_POINTS, _MOST_POINTS_IN_ALL // len(shown))
    rows = [[row["dimension"], row["clip"], *map(row["means"].get, labs)] for row in clips]
    note = "Each dot is a clip. Dashed: equal votes. Solid: the fitted line."
    return Chart(
        [_pair_of_labs(pair, clips, labels, most) for pair in shown],
        Numbers(["dimension", "clip", *labs], rows),
        Room(most=340, tile=210),
        note=f"{note} {theme.first_panels_note(len(pairs), 'pairs')}".strip(),
    )


def _pair_of_labs(pair: Row, clips: Sequence[Row], labels: dict[str, str], most: int) -> Spec:
    first, second = pair["labs"]
    points = [
        (row["clip"], row["means"][first], row["means"][second])
        for row in clips
        if row["dimension"] == pair["dimension"] and {first, second} <= row["means"].keys()
    ]
    line = None if pair["gain"] is None else pair
    panel = _scatter(points, _diagonal_and_fit(points, line), labels[first], labels[second], most)
    facts = [pair["dimension"], f"r = {pair['pearson']:.3f}" if line else None]
    return theme.titled(panel | {"height": 220}, ", ".join(filter(None, facts)))


def _diagonal_and_fit(points: Sequence[Point], line: Row | None) -> list[Spec]:
    values = [value for _, x, y in points for value in (x, y)]
    diagonal = [(end, end) for end in (min(values), max(values))]
    layers = [_line(diagonal, color=theme.GREY, strokeDash=[4, 4], strokeWidth=1)]
    if line:
        ends = (min(x for _, x, _ in points), max(x for _, x, _ in points))
        layers.append(_line([(x, line["gain"] * x + line["offset"]) for x in ends]))
    return layers


def model_fit(points: Sequence[Point], fit: Row, score: str) -> Chart:
    """Chart the scores of clips against a model's outputs, with the fitted curve.

    Args:
        points: (clip name, model output, score) for each clip. Further items are ignored.
        fit: The mapping's `coefficients`, and the range of outputs from `low` to `high`.
        score: The name of the score, such as "mos", for the y axis.
    """
    outputs = np.linspace(fit["low"], fit["high"], _CURVE_STEPS)
    curve = fit_from_json(fit)(outputs)
    line = _line(list(zip(outputs.tolist(), curve.tolist(), strict=True)))
    panel = _scatter(points, [line], "Model output", score.upper())
    return Chart([panel], Numbers(["clip", "output", score], [row[:3] for row in points]), _ROOM)


def _line(points: Sequence[tuple[float, float]], **mark_options: Any) -> Spec:
    return {
        "data": {"values": [{"x": x, "y": y} for x, y in points]},
        "mark": {"type": "line", "color": theme.INK, "strokeWidth": 1.5, **mark_options},
    }


def _scatter(
    points: Sequence[Point], lines: list[Spec], x_title: str, y_title: str, most: int = MOST_POINTS
) -> Spec:
    shown = theme.thinned(points, most)
    crowded = len(shown) > 100
    tooltip = [
        name("clip", "Clip"),
        number("x", "Across", format=".4~g"),
        number("y", "Up", format=".2f"),
    ]
    if len(shown) < len(points):
        x_title += f"\n({len(shown):,} of {len(points):,} clips shown)"
    dots = {
        "data": {"values": [{"clip": clip, "x": x, "y": y} for clip, x, y, *_ in shown]},
        "mark": {
            "type": "circle",
            "size": 16 if crowded else 45,
            "opacity": 0.45 if crowded else 0.8,
        },
        "encoding": {"tooltip": tooltip},
    }
    scale = {"zero": False, "nice": False, "padding": 10}
    axes = {
        "x": number("x", theme.text_lines(x_title), scale=scale),
        "y": number("y", theme.text_lines(y_title), scale=scale),
    }
    return {"height": 240, "encoding": axes, "layer": [dots, *lines]}

"""The levels of a comparison with their intervals, and which of them differ."""

from collections.abc import Sequence

from experiments.charts import theme
from experiments.charts.chart import Chart, Room, Row, Spec, numbers_of
from experiments.charts.intervals import around, named_panel, shared_scale
from experiments.charts.labels import labels_for, width_of
from experiments.charts.letters import letters_for
from experiments.charts.scores import score_title
from experiments.charts.theme import name
from screening.conclusions.pair_tests import ALPHA
from screening.conclusions.tables import HERE, IN_GENERAL, UNCLEAR, UNTESTED, verdict_on

MOST_IN_A_MATRIX = 60
_MOST_LETTERS = 8
# They fall in darkness, so that they need no colour vision.
_SHADES = {IN_GENERAL: "#08306b", HERE: "#56b4e9", UNCLEAR: "#dfe3e9"}
_PAIR_COLUMNS = ("a", "b", "difference", "ci95", "p", "p_holm", "p_holm_sources", "verdict")


def has_tests(comparison: Row) -> bool:
    """Whether any pair of a comparison's levels could be tested."""
    return any(verdict_on(pair) != UNTESTED for pair in comparison["pairs"])


def in_order(comparison: Row) -> list[Row]:
    """The scored `levels` of a comparison: numbers as they rise, and others with the best first."""
    levels = [row for row in comparison["levels"] if row["score"] is not None]
    if any(isinstance(row["level"], str) for row in levels):
        levels.sort(key=lambda row: row["score"], reverse=comparison["higher_is_better"])
    return levels


def levels_with_intervals(comparison: Row) -> Chart:
    """Chart each level's score with its 95% interval, and mark which levels differ.

    Args:
        comparison: A comparison with scored `levels`, as JSON.
    """
    levels = in_order(comparison)
    estimates = [around(row["label"], row["score"], row["ci95"]) for row in levels]
    labels = labels_for([row["label"] for row in levels])
    marks, explanation = _difference_marks(comparison, levels)
    scale, panels = shared_scale(estimates), []
    for part in theme.parts_of(len(levels)):
        panel = named_panel(estimates[part], labels[part], None, score_title(comparison), scale)
        for values, mark in zip(panel["data"]["values"], marks[part], strict=True):
            values["mark"] = mark
        beside = {"type": "text", "x": "width", "dx": 8, "align": "left", "color": theme.INK}
        panel["layer"].append({"mark": beside, "encoding": {"text": {"field": "mark"}}})
        panels.append(panel)
    rows = [{**row, "differs": mark or None} for row, mark in zip(levels, marks, strict=True)]
    margin = width_of(labels) + width_of(marks) + 25
    has_intervals = any(row["ci95"] is not None for row in levels)
    return Chart(
        panels,
        numbers_of(rows, ("level", "label", "clips", "n", "score", "sd", "ci95", "differs")),
        Room.for_rows(margin, 760),
        note=f"{'Lines: 95% intervals.' * has_intervals} {explanation}".strip(),
    )


def _difference_marks(comparison: Row, levels: Sequence[Row]) -> tuple[list[str], str]:
    """What to write beside each level, and a sentence that explains it."""
    index = {row["level"]: at for at, row in enumerate(levels)}
    pairs = [pair for pair in comparison["pairs"] if pair["a"] in index and pair["b"] in index]
    untested = sum(verdict_on(pair) == UNTESTED for pair in pairs)
    if untested == len(pairs):
        return [""] * len(levels), ""
    clear = [pair for pair in pairs if verdict_on(pair) in (IN_GENERAL, HERE)]
    unit = "subjects" if any(pair["p_holm"] is not None for pair in pairs) else "sources"
    test = f"t-tests over {unit}, with Holm's correction at {ALPHA:.0%}"
    if untested:
        test += f"; {untested:,} of {len(pairs):,} pairs have no test"
    differing = {frozenset((index[pair["a"]], index[pair["b"]])) for pair in clear}
    letters = letters_for(len(levels), differing)
    if letters and max(map(len, letters)) <= _MOST_LETTERS:
        return letters, f"Levels that share no letter differ ({test})."
    wins = [0] * len(levels)
    for pair in clear:
        a_is_better = (pair["difference"] > 0) == comparison["higher_is_better"]
        wins[index[pair["a"] if a_is_better else pair["b"]]] += 1
    return list(map(str, wins)), f"Right: how many other levels it is better than ({test})."


def difference_matrix(comparison: Row) -> Chart:
    """Chart the verdict on each pair of levels as a cell of a triangle.

    Args:
        comparison: A comparison of up to `MOST_IN_A_MATRIX` levels that `has_tests`, as JSON.
    """
    levels = in_order(comparison)
    index = {row["level"]: at for at, row in enumerate(levels)}
    names = labels_for([row["label"] for row in levels], 26)
    labels = [f"{name}  [{number}]" for number, name in enumerate(names, 1)]
    pairs = [{**pair, "verdict": verdict_on(pair)} for pair in comparison["pairs"]]
    cells = []
    for pair in (pair for pair in pairs if pair["verdict"] != UNTESTED):
        column, row = sorted((index[pair["a"]], index[pair["b"]]))
        both = f"{levels[column]['label']} and {levels[row]['label']}"
        cells.append(
            {"label": labels[row], "column": column + 1, "pair": both, "verdict": pair["verdict"]}
        )
    present = [verdict for verdict in _SHADES if any(one["verdict"] == verdict for one in cells)]
    shades = {"domain": present, "range": [_SHADES[verdict] for verdict in present]}
    rows, height = theme.named_rows(labels, None, 22 if len(levels) <= 20 else 14)
    axis = {
        "labelAngle": 0,
        "ticks": False,
        "domain": False,
        "labelOverlap": "parity",
        "labelSeparation": 4,
    }
    columns = {"domain": list(range(1, len(levels)))}
    panel: Spec = {
        "height": height,
        "data": {"values": cells},
        "mark": {"type": "rect", "stroke": "white", "strokeWidth": 1},
        "encoding": {
            "y": rows | {"axis": rows["axis"] | {"grid": False}},
            "x": name("column", "Against the level with this number", axis=axis, scale=columns),
            "color": name("verdict", None, scale=shades, legend=None),
            "tooltip": [name("pair", "Pair"), name("verdict", "Verdict")],
        },
    }
    margin = width_of(labels) + 10
    return Chart(
        [panel],
        numbers_of(pairs, _PAIR_COLUMNS),
        Room(margin + max(7 * len(levels), 100), margin + max(26 * len(levels), 200), margin),
        theme.legend(present, {"color": shades}),
        f"t-tests over subjects and over sources, each with Holm's correction at {ALPHA:.0%}."
        + (" A blank pair has no test." if len(cells) < len(pairs) else ""),
    )

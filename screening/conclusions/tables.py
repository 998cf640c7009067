"""A comparison's savings, levels and pairs, as pages, reports and workbooks show them."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from screening.captions import SCORES
from screening.conclusions.pair_tests import ALPHA

Row = Mapping[str, Any]

IN_GENERAL = "Differ for sources in general"
HERE = "Differ for these sources"
UNCLEAR = "No clear difference"
UNTESTED = "Not tested"
P_VALUES = {"p": "p", "p_holm": "p (Holm)", "p_holm_sources": "p (Holm, over sources)"}
_OVER_SUBJECTS = (
    "Each subject's votes on a level's clips are averaged first. n counts subjects, and ± 95% is "
    "half the confidence interval."
)


class ComparisonTable(NamedTuple):
    """One table, with unrounded numbers.

    Attributes:
        caption: Its title.
        explanation: What its figures mean, in a sentence or two.
        columns: The heading of each key of the rows. Some row has a value for each.
        rows: The rows, with the levels by their labels.
    """

    caption: str
    explanation: str
    columns: dict[str, str]
    rows: Sequence[Row]


def verdict_on(pair: Row) -> str:
    """Say whether a row of a comparison's `pairs` differs, and for which sources.

    A difference that the subjects do not show is unclear, even where the sources agree on it.
    """
    here, general = pair["p_holm"], pair["p_holm_sources"]
    if here is None and general is None:
        return UNTESTED
    if here is not None and here >= ALPHA:
        return UNCLEAR
    if general is not None and general < ALPHA:
        return IN_GENERAL
    return UNCLEAR if here is None else HERE


def factor_title(name: str) -> str:
    """How a heading spells the factor `name`: as it is, but for "HRC" and "SRC"."""
    return name.upper() if name in ("hrc", "src") else name


def comparison_tables(comparison: Row) -> dict[str, ComparisonTable]:
    """Return those of the tables `savings`, `levels` and `pairs` that have rows.

    Args:
        comparison: A comparison, as JSON.
    """
    if not comparison["levels"]:
        return {}
    labels = {row["level"]: row["label"] for row in comparison["levels"]}
    tables = {
        "savings": _savings(comparison, labels),
        "levels": _levels(comparison),
        "pairs": _pairs(comparison, labels),
    }
    return {name: _without_empty_columns(table) for name, table in tables.items() if table.rows}


def _savings(comparison: Row, labels: Mapping[object, str]) -> ComparisonTable:
    means_first = sorted(comparison["bd"], key=lambda row: row["src"] is not None)
    return ComparisonTable(
        f"Savings against {labels.get(comparison['anchor'])}",
        f"Bjøntegaard's delta. The change in {comparison['rate']} is at equal quality, and below 0 "
        "is a saving. The gain in score is at equal rate. An interval comes from resampling the "
        "subjects.",
        {
            "test": factor_title(comparison["by"]),
            "src": "SRC",
            "rate_percent": "Change in rate, %",
            "low": "95% from",
            "high": "95% to",
            "quality": "Gain in score",
        },
        [
            {**row, "test": labels[row["test"]], "src": row["src"] or "Mean of the sources"}
            for row in means_first
        ],
    )


def _levels(comparison: Row) -> ComparisonTable:
    by, column = factor_title(comparison["by"]), str(comparison["score"])
    score = SCORES.get(column, column)
    return ComparisonTable(
        f"{score} by {by}",
        _OVER_SUBJECTS if comparison["levels"][0]["n"] else "The mean of each level's clips.",
        {"label": by, "clips": "Clips", "n": "n", "score": score, "sd": "SD", "ci95": "± 95%"},
        comparison["levels"],
    )


def _pairs(comparison: Row, labels: Mapping[object, str]) -> ComparisonTable:
    return ComparisonTable(
        "Each pair of levels",
        "Two-sided t-tests on the clips that match in all else. Holm's p allows for the number of "
        "pairs. The test over subjects speaks of these sources, and that over sources of sources "
        "in general.",
        {"a": "A", "b": "B", "difference": "A − B", "ci95": "± 95%", **P_VALUES}
        | {"verdict": "Verdict"},
        [
            {**pair, "a": labels[pair["a"]], "b": labels[pair["b"]], "verdict": verdict_on(pair)}
            for pair in comparison["pairs"]
        ],
    )


def _without_empty_columns(table: ComparisonTable) -> ComparisonTable:
    used = {key for key in table.columns if any(row[key] is not None for row in table.rows)}
    return table._replace(columns={key: text for key, text in table.columns.items() if key in used})

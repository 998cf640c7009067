"""The comparisons as tables, the same in the terminal, on a page and in a report."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from screening.labs.agreement import VERDICTS
from screening.methods import METHODS

Row = Mapping[str, Any]


class ReportTable(NamedTuple):
    caption: str
    header: list[str]
    rows: list[list[Any]]


def fits_table(superset: Row) -> ReportTable:
    rows = [[fit["id"], fit["gain"], fit["offset"], fit["r"]] for fit in superset["experiments"]]
    return ReportTable("Each experiment's line", ["Experiment", "Gain", "Offset", "r"], rows)


def common_table(superset: Row) -> ReportTable:
    return ReportTable(
        f"{superset['score'].upper()} of the common clips, before mapping",
        ["SRC", "HRC", "Mean", *(fit["id"] for fit in superset["experiments"])],
        [[clip["src"], clip["hrc"], clip["mean"], *clip["scores"]] for clip in superset["common"]],
    )


def scores_table(superset: Row) -> ReportTable:
    score = superset["score"]
    columns = ("experiment", "src", "hrc", "n", score, f"{score}_sd", f"{score}_ci95")
    return ReportTable(
        "Scores on the common scale",
        ["Experiment", "SRC", "HRC", "n", score.upper(), "SD", "95% CI"],
        [[row[column] for column in columns] for row in superset["stimuli"]],
    )


def superset_sentence(superset: Row) -> str:
    worst = min(superset["experiments"], key=lambda fit: fit["r"])
    return (
        f"{len(superset['stimuli']):,} clips of {len(superset['experiments'])} experiments on one "
        f"{superset['score'].upper()} scale, tied by {len(superset['common'])} common clips "
        f"({superset['kept']}'s copy is kept). The weakest fit is {worst['id']}'s, "
        f"with r = {worst['r']:.3f}."
    )


def higher_is_better(score: str, method: str) -> bool:
    return score == "mos" or METHODS[method].higher_is_better


def direction(score: str, method: str) -> str:
    return f"Higher is {'better' if higher_is_better(score, method) else 'worse'}."


def left_out_table(recipe: Row) -> ReportTable:
    columns = ("experiment", "src", "hrc", "reason")
    rows = [[clip[name] for name in columns] for clip in recipe["leave_out"]]
    return ReportTable("Clips left out", ["Experiment", "SRC", "HRC", "Reason"], rows)


def pair_name(pair: Row) -> str:
    return _with_dimension(" and ".join(pair["labs"]), pair)


def counts_table(pairs: Sequence[Row]) -> ReportTable:
    counts = ("clips", "same_ranking", "both_tie", "unconfirmed", "disagree")
    return ReportTable(
        "Pairs of clips, by what the two labs conclude",
        ["Labs", "Clips", "Same ranking", "Both tie", "Unconfirmed", "Disagree", "Rate", "Verdict"],
        [
            [
                pair_name(pair),
                *(pair[name] for name in counts),
                rate(pair),
                VERDICTS[pair["verdict"]],
            ]
            for pair in pairs
        ],
    )


def matrix_rows(matrix: Row) -> list[tuple[str | None, list[tuple[str, list[Row | None]]]]]:
    """By dimension, each lab with its pair against every lab in turn, or None."""
    pairs = {(pair["dimension"], *sorted(pair["labs"])): pair for pair in matrix["pairs"]}
    labs = matrix["labs"]
    return [
        (name, [(a, [pairs.get((name, *sorted((a, b)))) for b in labs]) for a in labs])
        for name in dict.fromkeys(pair["dimension"] for pair in matrix["pairs"])
    ]


def matrix_tables(matrix: Row) -> list[ReportTable]:
    return [
        ReportTable(
            "Clip pairs ranked in opposite order" + (f" ({name})" if name else ""),
            ["Lab", *matrix["labs"]],
            [[lab, *(pair and _in_matrix(pair) for pair in pairs)] for lab, pairs in rows],
        )
        for name, rows in matrix_rows(matrix)
    ]


def _in_matrix(pair: Row) -> str:
    return f"{VERDICTS[pair['verdict']]}: {pair['disagree']:,}"


def lines_table(pairs: Sequence[Row]) -> ReportTable:
    return ReportTable(
        "The second lab's scores as a line of the first's",
        ["Labs", "Pearson", "Gain", "Offset"],
        [[pair_name(pair), pair["pearson"], pair["gain"], pair["offset"]] for pair in pairs],
    )


def precision_table(panels: Sequence[Row]) -> ReportTable:
    return ReportTable(
        "Precision",
        ["Panel", "Precision", "SOS parameter", "Subjects", "Clips"],
        [
            [
                _with_dimension(panel["name"], panel),
                "not reached" if panel["precision"] is None else f"{panel['precision']:g}",
                panel["sos"],
                panel["subjects"],
                panel["clips"],
            ]
            for panel in panels
        ],
    )


def rate(pair: Row) -> str:
    return "" if pair["disagree_rate"] is None else f"{pair['disagree_rate']:.2%}"


def _with_dimension(name: str, row: Row) -> str:
    return f"{name} ({row['dimension']})" if row["dimension"] else name

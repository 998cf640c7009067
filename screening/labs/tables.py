"""The comparisons as tables, the same in the terminal, on a page and in a report.

The arguments are JSON, as `to_json` gives it: `superset` of a `Superset`, `recipe` of a `Recipe`,
and a `pair` of an `Agreement`. A `matrix` holds the names of the `labs` and their `pairs`.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from screening.labs.agreement import VERDICTS
from screening.labs.astray import ASTRAY
from screening.labs.panels import lab_name
from screening.methods import METHODS
from screening.remarks import count

Row = Mapping[str, Any]


class ReportTable(NamedTuple):
    """A table that is ready to be shown.

    Attributes:
        caption: Its title.
        header: The column headings.
        rows: The cells, row by row: text, unrounded numbers, or None for an empty cell.
    """

    caption: str
    header: list[str]
    rows: list[list[Any]]


def fits_table(superset: Row) -> ReportTable:
    """Tabulate each experiment's gain, offset and r in `superset`."""
    rows = [[fit["id"], fit["gain"], fit["offset"], fit["r"]] for fit in superset["experiments"]]
    return ReportTable("Each experiment's line", ["Experiment", "Gain", "Offset", "r"], rows)


def common_table(superset: Row) -> ReportTable:
    """Tabulate the common clips of `superset`, with each experiment's score before mapping."""
    return ReportTable(
        f"{superset['score'].upper()} of the common clips, before mapping",
        ["SRC", "HRC", "Mean", *(fit["id"] for fit in superset["experiments"])],
        [[clip["src"], clip["hrc"], clip["mean"], *clip["scores"]] for clip in superset["common"]],
    )


def scores_table(superset: Row) -> ReportTable:
    """Tabulate every clip of `superset` with its score on the common scale."""
    score = superset["score"]
    columns = ("experiment", "src", "hrc", "n", score, f"{score}_sd", f"{score}_ci95")
    return ReportTable(
        "Scores on the common scale",
        ["Experiment", "SRC", "HRC", "n", score.upper(), "SD", "95% CI"],
        [[row[column] for column in columns] for row in superset["stimuli"]],
    )


def superset_sentence(superset: Row) -> str:
    """Sum up `superset`: its size, its common clips, its weakest fit and any clips astray."""
    worst = min(superset["experiments"], key=lambda fit: fit["r"])
    astray = sum(1 + each["more"] for each in superset["findings"] if each["code"] == ASTRAY)
    doubt = (
        f" The lines are in doubt, with {count(astray, 'common clip')} astray." if astray else ""
    )
    return (
        f"{len(superset['stimuli']):,} clips of {len(superset['experiments'])} experiments on one "
        f"{superset['score'].upper()} scale, tied by {len(superset['common'])} common clips "
        f"({superset['kept']}'s copy is kept). The weakest fit is {worst['id']}'s, "
        f"with r = {worst['r']:.3f}.{doubt}"
    )


def higher_is_better(score: str, method: str) -> bool:
    """Return whether a higher `score` (`mos` or `dmos`) means better quality under `method`."""
    return score == "mos" or METHODS[method].higher_is_better


def direction(score: str, method: str) -> str:
    """Return "Higher is better." or "Higher is worse." for this `score` and `method`."""
    return f"Higher is {'better' if higher_is_better(score, method) else 'worse'}."


def left_out_table(recipe: Row) -> ReportTable:
    """Tabulate the clips that `recipe` leaves out, with the reasons."""
    columns = ("experiment", "src", "hrc", "reason")
    rows = [[clip[name] for name in columns] for clip in recipe["leave_out"]]
    return ReportTable("Clips left out", ["Experiment", "SRC", "HRC", "Reason"], rows)


def pair_name(pair: Row) -> str:
    """Name the two labs of `pair`, with the dimension if there is one: "A and B (comfort)"."""
    return lab_name(" and ".join(pair["labs"]), pair["dimension"])


def counts_table(pairs: Sequence[Row]) -> ReportTable:
    """Tabulate the four counts, the disagree rate and the verdict for each of the lab `pairs`."""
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
    """Arrange the pairs of `matrix` as a square of labs against labs, for each dimension.

    Returns:
        Each dimension's name with its rows. A row is a lab and its pair with every lab in turn:
        None against itself, and where the two were not compared.
    """
    pairs = {(pair["dimension"], *sorted(pair["labs"])): pair for pair in matrix["pairs"]}
    labs = matrix["labs"]
    dimensions = dict.fromkeys(pair["dimension"] for pair in matrix["pairs"])

    def cells(dimension: str | None, lab: str) -> list[Row | None]:
        return [pairs.get((dimension, *sorted((lab, other)))) for other in labs]

    return [(name, [(lab, cells(name, lab)) for lab in labs]) for name in dimensions]


def matrix_tables(matrix: Row) -> list[ReportTable]:
    """Tabulate `matrix` per dimension, with a verdict and the disagree count in each cell."""
    return [
        ReportTable(
            "Clip pairs ranked in opposite order" + (f" ({name})" if name else ""),
            ["Lab", *matrix["labs"]],
            [[lab, *map(_matrix_cell, pairs)] for lab, pairs in rows],
        )
        for name, rows in matrix_rows(matrix)
    ]


def _matrix_cell(pair: Row | None) -> str | None:
    if pair is None:
        return None
    return f"{VERDICTS[pair['verdict']]}: {pair['disagree']:,} opposite"


def screened_alone_table(labs: Sequence[Row]) -> ReportTable:
    """Tabulate the subjects of the `labs` that were screened by themselves."""
    counts = ("subjects", "rejected", "valid_alone")
    return ReportTable(
        "Labs that were screened by themselves",
        ["Lab", "Subjects", "Rejected when pooled", "Valid by itself"],
        [[lab_name(lab["lab"], lab["dimension"]), *(lab[n] for n in counts)] for lab in labs],
    )


def lines_table(pairs: Sequence[Row]) -> ReportTable:
    """Tabulate Pearson's r and the line between the mean votes, for each of the lab `pairs`."""
    return ReportTable(
        "The second lab's scores as a line of the first's",
        ["Labs", "Pearson", "Gain", "Offset"],
        [[pair_name(pair), pair["pearson"], pair["gain"], pair["offset"]] for pair in pairs],
    )


def precision_table(panels: Sequence[Row]) -> ReportTable:
    """Tabulate the precision and SOS parameter of `panels`, each from `Precision.to_json`."""
    return ReportTable(
        "Precision",
        ["Panel", "Precision", "SOS parameter", "Subjects", "Clips"],
        [
            [
                lab_name(panel["name"], panel["dimension"]),
                "not reached" if panel["precision"] is None else f"{panel['precision']:g}",
                panel["sos"],
                panel["subjects"],
                panel["clips"],
            ]
            for panel in panels
        ],
    )


def rate(pair: Row) -> str:
    """Return the disagree rate of `pair` as a percentage, or "" if it has none."""
    return "" if pair["disagree_rate"] is None else f"{pair['disagree_rate']:.2%}"

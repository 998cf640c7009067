"""The campaign's report: its datasets, supersets, the labs' agreement and the models' ranking."""

from collections.abc import Mapping
from typing import Any

from experiments.charts.comparison import model_fit
from experiments.releases.rendering import figure, render, table
from experiments.releases.superset_report import superset_section
from screening.evaluation.tables import marks, pairs_table, ranking_table
from screening.labs import tables
from screening.remarks import count

Row = Mapping[str, Any]

_DATASET_COLUMNS = {
    "code": "Dataset",
    "version": "Version",
    "title": "Title",
    "labs": "Labs",
    "method": "Method",
    "valid": "Valid subjects",
    "clips": "PVSs",
}


def campaign_report(campaign: Row) -> bytes:
    """Render the campaign's report as one self-contained HTML page.

    Args:
        campaign: The report's content, as `experiments.comparison.services.report` gathers it for
            one reader: `datasets`, `supersets`, `agreement`, `rankings` and the heading's facts.
    """
    agreement, datasets = campaign["agreement"], campaign["datasets"]
    rows = [[dataset[name] for name in _DATASET_COLUMNS] for dataset in datasets]
    matrices = agreement["common_sets"] + agreement["shared_experiments"]
    published = tables.ReportTable("Published experiments", list(_DATASET_COLUMNS.values()), rows)
    values = {
        "campaign": campaign,
        "published": count(len(datasets), "experiment"),
        "datasets": table(published),
        "supersets": [
            {**each, "section": superset_section(each["result"], each["facts"])}
            for each in campaign["supersets"]
        ],
        "matrices": [{**matrix, "tables": _agreement_tables(matrix)} for matrix in matrices],
        "precision": table(tables.precision_table(agreement["precision"])),
        "rankings": [_ranking_section(each) for each in campaign["rankings"]],
    }
    return render("comparison_report.html", values)


def _agreement_tables(matrix: Row) -> list[str]:
    details = [tables.counts_table(matrix["pairs"]), tables.lines_table(matrix["pairs"])]
    alone = tables.screened_alone_table(matrix["screened_alone"])
    return [table(each) for each in (alone, *tables.matrix_tables(matrix), *details)]


def _ranking_section(ranking: Row) -> Row:
    """The ranking with its HTML tables, and in `figures` a plot for each model that has points."""
    plots = [
        figure(
            model_fit(result["points"], result["fit"], ranking["score"]),
            ", ".join([f"{result['name']}: RMSE {result['rmse']:.3f}", *marks(result)]),
            370,
        )
        for result in ranking["results"]
        if result.get("points")
    ]
    caption, header, rows = ranking_table(ranking["results"])
    rows = [[_join_at_dashes(cell) for cell in row] for row in rows]
    return {
        **ranking,
        "table": table(tables.ReportTable(caption, header, rows)),
        "pairs_table": table(pairs_table(ranking["results"])),
        "figures": plots,
    }


def _join_at_dashes(cell: object) -> object:
    """Keep an interval from breaking at its dash, so on a narrow page it goes below its figure."""
    return cell.replace("–", "\N{WORD JOINER}–\N{WORD JOINER}") if isinstance(cell, str) else cell

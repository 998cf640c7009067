"""The tables of an experiment's report."""

from collections.abc import Mapping, Sequence
from typing import Any

from experiments.charts.scores import SCORE_TITLES
from experiments.releases.snapshot import Result
from screening.captions import FITS, SCORES, SUBJECTS, with_common_in_words
from screening.labs.tables import ReportTable

Rows = Sequence[Mapping[str, Any]]

_CONFORMANCE_COLUMNS = {
    "section": "Section",
    "rule": "Rule",
    "found": "Found",
    "required": "Required",
}


def result_tables(
    result: Result, with_rejected: Result | None, lab_names: Mapping[str, str]
) -> dict[str, ReportTable]:
    """The tables of subjects, scores and 2AFC fits, by their names in the report's template.

    Args:
        result: The JSON of the analysis.
        with_rejected: The JSON of the analysis that also counts the rejected subjects. It adds a
            column to each table of scores; None adds none.
        lab_names: What to show for a lab that `result` knows by its organisation's slug.
    """

    def scores(of: str, caption: str) -> ReportTable:
        rows, score = list(map(with_common_in_words, result[of])), result["score"]
        if with_rejected:
            pairs = zip(rows, with_rejected[of], strict=True)
            rows = [row | {"with_rejected": other[score]} for row, other in pairs]
        extra = {"with_rejected": f"{SCORE_TITLES[score]} with rejected"}
        return _table(caption, SCORES | extra, rows)

    subjects = [
        {**_with_reason(row), "lab": lab_names.get(row["lab"], row["lab"])}
        for row in result["subjects"]
    ]
    left_out = [row for row in subjects if row["status"] != "valid"]
    return {
        "left_out": _table("Subjects left out of the scores", SUBJECTS, left_out),
        "subjects": _table("All subjects", SUBJECTS, subjects),
        "hrcs": scores("hrcs", "Scores per HRC"),
        "srcs": scores("srcs", "Scores per SRC"),
        "stimuli": scores("stimuli", "Scores per PVS"),
        "fits": _table(
            "Fit of the Bradley-Terry model",
            FITS,
            (result["pair_comparison"] or {}).get("fits", []),
        ),
    }


def context_tables(context: Mapping[str, Any]) -> dict[str, ReportTable]:
    """The tables of conformance, sources, HRCs and demographics, by their names in the template.

    Args:
        context: The `context` of the release's facts. A part that it lacks gives an empty table.
    """
    sources = [
        [source["src"], "; ".join(f"{caption}: {text}" for caption, text in source["values"])]
        for source in context.get("sources", ())
    ]
    totals = [
        [trait.capitalize(), group, subjects]
        for trait, groups in sorted(context.get("demographics", {}).items())
        for group, subjects in sorted(groups.items())
    ]
    hrcs = {"hrc": "HRC", "description": "How it was made"}
    rules = conformance_by_status(context)
    return {
        "deviations": _table("Deviations from the plan", _CONFORMANCE_COLUMNS, rules["deviation"]),
        "met": _table("Rules met", _CONFORMANCE_COLUMNS, rules["met"]),
        "sources": ReportTable("Sources", ["SRC", "As stated"], sources),
        "conditions": _table("Processing", hrcs, context.get("hrcs", ())),
        "demographics": ReportTable(
            "Demographics, where stated", ["Trait", "Group", "Subjects"], totals
        ),
    }


def conformance_by_status(context: Mapping[str, Any]) -> dict[str, Rows]:
    """The plan's rules in `context`, grouped under `deviation`, `met` and `not_stated`."""
    return {
        status: [item for item in context.get("conformance", ()) if item["status"] == status]
        for status in ("deviation", "met", "not_stated")
    }


def _with_reason(subject: Mapping[str, Any]) -> Mapping[str, Any]:
    """The subject's row, with a `reason` that states the decision if it was kept or discarded."""
    if subject["kept"]:
        return {**subject, "reason": "kept by the ILG"}
    if subject["status"] == "discarded":
        return {**subject, "reason": f"category: {subject['category']}"}
    return subject


def _table(caption: str, columns: Mapping[str, str], rows: Rows) -> ReportTable:
    """A table of `rows`, where `columns` maps each key to show to its heading."""
    return ReportTable(
        caption, list(columns.values()), [list(map(row.get, columns)) for row in rows]
    )

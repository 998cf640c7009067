"""The tables of an experiment's report."""

from collections.abc import Mapping, Sequence
from typing import Any

from experiments.charts.scores import SCORE_TITLES
from experiments.releases.snapshot import Result
from screening.captions import FITS, SCORES, SUBJECTS
from screening.labs.tables import ReportTable

Rows = Sequence[Mapping[str, Any]]

_RULES = {"section": "Section", "rule": "Rule", "found": "Found", "required": "Required"}


def of_result(result: Result, with_rejected: Result | None) -> dict[str, ReportTable]:
    def scores(of: str, caption: str) -> ReportTable:
        rows, score = result[of], result["score"]
        if with_rejected:
            pairs = zip(rows, with_rejected[of], strict=True)
            rows = [row | {"with_rejected": other[score]} for row, other in pairs]
        extra = {"with_rejected": f"{SCORE_TITLES[score]} with rejected"}
        return _table(caption, SCORES | extra, rows)

    subjects = [_explained(row) for row in result["subjects"]]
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


def of_context(context: Mapping[str, Any]) -> dict[str, ReportTable]:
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
    rules = by_status(context)
    return {
        "deviations": _table("Deviations from the plan", _RULES, rules["deviation"]),
        "met": _table("Rules met", _RULES, rules["met"]),
        "sources": ReportTable("Sources", ["SRC", "As stated"], sources),
        "conditions": _table("Processing", hrcs, context.get("hrcs", ())),
        "demographics": ReportTable(
            "Demographics, where stated", ["Trait", "Group", "Subjects"], totals
        ),
    }


def by_status(context: Mapping[str, Any]) -> dict[str, Rows]:
    return {
        status: [item for item in context.get("conformance", ()) if item["status"] == status]
        for status in ("deviation", "met", "not_stated")
    }


def _explained(subject: Mapping[str, Any]) -> Mapping[str, Any]:
    if subject["kept"]:
        return {**subject, "reason": "kept by the ILG"}
    if subject["status"] == "discarded":
        return {**subject, "reason": f"category: {subject['category']}"}
    return subject


def _table(caption: str, columns: Mapping[str, str], rows: Rows) -> ReportTable:
    return ReportTable(
        caption, list(columns.values()), [list(map(row.get, columns)) for row in rows]
    )

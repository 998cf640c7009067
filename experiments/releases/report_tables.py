"""The tables of an experiment's report."""

from collections.abc import Mapping, Sequence
from typing import Any

from experiments.charts.scores import SCORE_TITLES
from experiments.releases.rendering import table
from experiments.releases.snapshot import Result

Rows = Sequence[Mapping[str, Any]]

_SCORES = {
    "dimension": "Dimension",
    "pvs": "PVS",
    "src": "SRC",
    "hrc": "HRC",
    "against": "Against",
    "group": "Group",
    "n": "n",
    "mos": "MOS",
    "mos_sd": "SD",
    "mos_ci95": "± 95%",
    "dmos": "DMOS",
    "dmos_sd": "SD",
    "dmos_ci95": "± 95%",
    "strength": "Strength",
    "strength_se": "SE",
}
_SUBJECTS = {
    "dimension": "Dimension",
    "id": "Subject",
    "lab": "Lab",
    "votes": "Votes",
    "r1": "r1",
    "r2": "r2",
    "bias": "Bias",
    "inconsistency": "Inconsistency",
    "status": "Status",
    "reason": "Reason",
}
_FITS = {
    "dimension": "Dimension",
    "group": "Group",
    "src": "SRC",
    "items": "Clips",
    "deviance": "Deviance",
    "df": "df",
    "p": "p",
}
_RULES = {"section": "Section", "rule": "Rule", "found": "Found", "required": "Required"}


def of_result(result: Result, with_rejected: Result | None) -> dict[str, str]:
    def scores(of: str, caption: str) -> str:
        rows, score = result[of], result["score"]
        if with_rejected:
            pairs = zip(rows, with_rejected[of], strict=True)
            rows = [row | {"with_rejected": other[score]} for row, other in pairs]
        extra = {"with_rejected": f"{SCORE_TITLES[score]} with rejected"}
        return _table(caption, _SCORES | extra, rows)

    subjects = [_explained(row) for row in result["subjects"]]
    left_out = [row for row in subjects if row["status"] != "valid"]
    return {
        "left_out": _table("Subjects left out of the scores", _SUBJECTS, left_out),
        "subjects": _table("All subjects", _SUBJECTS, subjects),
        "hrcs": scores("hrcs", "Scores per HRC"),
        "srcs": scores("srcs", "Scores per SRC"),
        "stimuli": scores("stimuli", "Scores per PVS"),
        "fits": _table(
            "Fit of the Bradley-Terry model",
            _FITS,
            (result["pair_comparison"] or {}).get("fits", []),
        ),
    }


def of_context(context: Mapping[str, Any]) -> dict[str, str]:
    sources = [
        [source["src"], "; ".join(f"{caption}: {text}" for caption, text in source["values"])]
        for source in context.get("sources", ())
    ]
    totals = [
        [trait.capitalize(), group, subjects]
        for trait, groups in context.get("demographics", {}).items()
        for group, subjects in groups.items()
    ]
    hrcs = {"hrc": "HRC", "description": "How it was made"}
    return {
        "sources": table("Sources", ["SRC", "As stated"], sources),
        "conditions": _table("Processing", hrcs, context.get("hrcs", ())),
        "demographics": table("Demographics, where stated", ["Trait", "Group", "Subjects"], totals),
    }


def rules(caption: str, items: Rows) -> str:
    return _table(caption, _RULES, items)


def _explained(subject: Mapping[str, Any]) -> Mapping[str, Any]:
    if subject["kept"]:
        return {**subject, "reason": "kept by the ILG"}
    if subject["status"] == "discarded":
        return {**subject, "reason": f"category: {subject['category']}"}
    return subject


def _table(caption: str, columns: Mapping[str, str], rows: Rows) -> str:
    return table(caption, list(columns.values()), (list(map(row.get, columns)) for row in rows))

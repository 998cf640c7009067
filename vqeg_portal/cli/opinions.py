"""The second opinion and the scramble test, as parts of `vqeg-portal screen`."""

from typing import Any

from screening.analysis import Analysis
from screening.scramble import scramble_test, why_no_scramble_test
from screening.second_opinion import has_second_opinion, second_opinion
from vqeg_portal.cli import output

_SUBJECTS = {
    "dimension": "Dimension",
    "id": "Subject",
    "lab": "Lab",
    "bias": "Bias",
    "inconsistency": "Inconsistency",
}
_SCORES = {
    "dimension": "Dimension",
    "pvs": "PVS",
    "against": "Against",
    "without_rejected": "Without",
    "with_rejected": "With",
    "difference": "Difference",
}


def gather(analysis: Analysis, compare: bool, scrambles: int | None) -> dict[str, Any]:
    """What was asked for; null where it does not apply to these votes."""
    found: dict[str, Any] = {}
    if compare:
        found["second_opinion"] = second_opinion(analysis) if has_second_opinion(analysis) else None
    if scrambles and why_no_scramble_test(analysis):
        found["scramble_test"] = None
    elif scrambles:
        with output.progress_bar("Scrambling", scrambles) as progress:
            found["scramble_test"] = scramble_test(analysis, scrambles, progress=progress).to_json()
    return found


def print_opinions(result: dict[str, Any]) -> None:
    if opinion := result.get("second_opinion"):
        rules = {rule["name"]: rule["name"] for rule in opinion["rules"]}
        rows = [
            row | {rule: said["status"] for rule, said in row["verdicts"].items()}
            for row in opinion["subjects"]
        ]
        output.print_rows(rows, _SUBJECTS | rules, "Every rule's verdict")
        if any(row["difference"] for row in opinion["scores"]):
            output.print_rows(opinion["scores"], _SCORES, "Scores without and with the rejected")
    if test := result.get("scramble_test"):
        output.print_line()
        output.print_line(test["sentence"], bold=True)
        output.print_line(f"Another subject's verdict changed in {test['others_changed']:,}.")
    if None in (result.get("second_opinion", {}), result.get("scramble_test", {})):
        output.print_line()
        output.print_line("A second opinion or a scramble test needs ratings by valid subjects.")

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
    """Compute the second opinion and the scramble test, as far as they were asked for.

    Args:
        analysis: The screened votes.
        compare: Whether to add the second opinion.
        scrambles: The number of trials for the scramble test; None for no test.

    Returns:
        JSON under `second_opinion` and `scramble_test`. A key is absent if it was not asked for,
        and None if it does not apply to these votes.
    """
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
    """Print the parts of `result` that `gather` added."""
    if opinion := result.get("second_opinion"):
        rules = {rule["name"]: rule["name"] for rule in opinion["rules"]}
        rows = [
            row | {rule: verdict["status"] for rule, verdict in row["verdicts"].items()}
            for row in opinion["subjects"]
        ]
        output.print_rows(rows, _SUBJECTS | rules, "Every rule's verdict")
        if any(row["difference"] for row in opinion["scores"]):
            output.print_rows(opinion["scores"], _SCORES, "Scores without and with the rejected")
    if test := result.get("scramble_test"):
        output.print_line()
        output.print_line(test["sentence"], bold=True)
        output.print_line(f"Another subject's verdict changed in {test['others_changed']:,}.")
    asked_for = [result[key] for key in ("second_opinion", "scramble_test") if key in result]
    if None in asked_for:
        output.print_line()
        output.print_line("A second opinion or a scramble test needs ratings by valid subjects.")

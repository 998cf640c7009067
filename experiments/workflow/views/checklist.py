"""The review page's evidence in a line each, so that nothing odd hides further down."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from accounts.models import User
from experiments.common import guards
from experiments.models import Experiment
from experiments.planning.services import conformance
from experiments.results.services import second_opinion
from experiments.results.views import opinion_tables
from screening.remarks import count, listing

Row = dict[str, Any]

# Past this, running every rule would slow the review page; their own page still does.
MOST_VOTES_FOR_A_GLANCE = 50_000


class ChecklistItem(NamedTuple):
    """`fine` is None for what is neither in order nor odd, or could not be judged."""

    title: str
    anchor: str
    fine: bool | None
    sentence: str


def on_subjects(rows: Sequence[Row]) -> ChecklistItem:
    """The rule's rejections are routine. A person's decision wants a look."""
    names: dict[str, dict[int, str]] = {"rejected": {}, "discarded": {}, "kept": {}}
    for row in rows:
        if (status := "kept" if row["kept"] else row["status"]) in names:
            names[status][row["number"]] = row["name"]
    parts = [
        f"{status.title()}: subject{'s' * (len(some) > 1)} {listing(list(some.values()))}."
        for status, some in names.items()
        if some
    ]
    if names["discarded"] or names["kept"]:
        return ChecklistItem("Subjects", "decisions", False, " ".join(parts))
    if parts:
        return ChecklistItem("Subjects", "screening", None, parts[0])
    return ChecklistItem("Subjects", "screening", True, "Nobody is rejected.")


def on_findings(findings: Sequence[Row]) -> ChecklistItem:
    warnings = sum(finding["severity"] != "info" for finding in findings)
    sentence = f"{count(warnings, 'warning')}." if warnings else "No warning."
    return ChecklistItem("Findings", "findings" if findings else "", not warnings, sentence)


def on_plan(experiment: Experiment) -> ChecklistItem:
    if deviations := len(experiment.analysis.deviations):
        return ChecklistItem("Test plan", "plan", False, f"{count(deviations, 'deviation')}.")
    if unstated := len(conformance.current_list(experiment).not_stated):
        return ChecklistItem("Test plan", "plan", None, f"{count(unstated, 'rule')} not stated.")
    return ChecklistItem("Test plan", "plan", True, "Every rule is met.")


def on_other_rules(viewer: User, experiment: Experiment) -> ChecklistItem | None:
    if guards.refusal(second_opinion.check_opinion, experiment):
        return None
    if experiment.analysis.vote_count > MOST_VOTES_FOR_A_GLANCE:
        return ChecklistItem(
            "Other rules", "opinion", None, "They may judge these subjects differently."
        )
    opinion = second_opinion.opinion_for(viewer, experiment)
    agreed = not any(map(opinion_tables.is_disputed, opinion["subjects"]))
    return ChecklistItem(
        "Other rules", "opinion", agreed, opinion_tables.agreement_sentence(opinion)
    )


def on_labs(agreement: Row) -> Iterator[ChecklistItem]:
    if labs := agreement["labs"]:
        yield ChecklistItem("Its labs", "own-labs", _agreed(labs["pairs"]), labs["summary"])
    for standing in agreement["standing"]:
        sentence = ": ".join(filter(None, (standing["dimension"], standing["summary"])))
        yield ChecklistItem("Other labs", "other-labs", _agreed(standing["pairs"]), sentence)
    if agreement["others"] and not agreement["standing"]:
        yield ChecklistItem("Other labs", "other-labs", None, "No common set is known.")


def _agreed(pairs: Sequence[Row]) -> bool | None:
    verdicts = {pair["verdict"] for pair in pairs}
    if verdicts & {"look", "differ"}:
        return False
    return True if verdicts == {"agree"} else None

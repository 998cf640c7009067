"""The review page's evidence in a line each, so that nothing odd hides further down."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from experiments.models import Experiment
from experiments.services import guards, second_opinion
from experiments.services.planning import conformance
from experiments.views import opinion_tables
from screening.remarks import count, listing
from vqeg_portal.accounts.models import User

Row = dict[str, Any]

# Past this, running every rule would slow the review page; their own page still does.
MOST_VOTES_FOR_A_GLANCE = 50_000


class Check(NamedTuple):
    """`fine` is None for what is neither in order nor odd, or could not be judged."""

    title: str
    anchor: str
    fine: bool | None
    sentence: str


def on_subjects(rows: Sequence[Row]) -> Check:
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
        return Check("Subjects", "decisions", False, " ".join(parts))
    if parts:
        return Check("Subjects", "screening", None, parts[0])
    return Check("Subjects", "screening", True, "Nobody is rejected.")


def on_findings(findings: Sequence[Row]) -> Check:
    warnings = sum(finding["severity"] != "info" for finding in findings)
    sentence = f"{count(warnings, 'warning')}." if warnings else "No warning."
    return Check("Findings", "findings" if findings else "", not warnings, sentence)


def on_plan(experiment: Experiment) -> Check:
    if deviations := len(experiment.analysis.deviations):
        return Check("Test plan", "plan", False, f"{count(deviations, 'deviation')}.")
    if unstated := len(conformance.standing(experiment).not_stated):
        return Check("Test plan", "plan", None, f"{count(unstated, 'rule')} not stated.")
    return Check("Test plan", "plan", True, "Every rule is met.")


def on_other_rules(viewer: User, experiment: Experiment) -> Check | None:
    if guards.refusal(second_opinion.check_opinion, experiment):
        return None
    if experiment.analysis.vote_count > MOST_VOTES_FOR_A_GLANCE:
        return Check("Other rules", "opinion", None, "They may judge these subjects differently.")
    opinion = second_opinion.opinion_for(viewer, experiment)
    agreed = not any(map(opinion_tables.is_disputed, opinion["subjects"]))
    return Check("Other rules", "opinion", agreed, opinion_tables.agreement_sentence(opinion))


def on_labs(agreement: Row) -> Iterator[Check]:
    if labs := agreement["labs"]:
        yield Check("Its labs", "own-labs", _agreed(labs["pairs"]), labs["summary"])
    for standing in agreement["standing"]:
        sentence = ": ".join(filter(None, (standing["dimension"], standing["summary"])))
        yield Check("Other labs", "other-labs", _agreed(standing["pairs"]), sentence)
    if agreement["others"] and not agreement["standing"]:
        yield Check("Other labs", "other-labs", None, "No common set is known.")


def _agreed(pairs: Sequence[Row]) -> bool | None:
    verdicts = {pair["verdict"] for pair in pairs}
    if verdicts & {"look", "differ"}:
        return False
    return True if verdicts == {"agree"} else None

"""The review page's evidence in a line each, so that nothing odd hides further down."""

import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from accounts.models import User
from experiments.common import guards
from experiments.models import Experiment
from experiments.planning.services import conformance
from experiments.results.services import factors, second_opinion
from experiments.results.views import opinion_tables
from experiments.results.views.factors import described
from experiments.workflow.services import turns
from screening.remarks import count, listing
from screening.revising import todays_differences
from screening.settings import REVISION

Row = dict[str, Any]

# Past this, running every rule would slow the review page; their own page still does.
MAX_VOTES_FOR_OTHER_RULES = 50_000

_FIRST_SENTENCE = re.compile(r"(?<=\.) (?=[A-Z])")


class ChecklistItem(NamedTuple):
    """One line of the checklist.

    Attributes:
        title: The kind of evidence.
        anchor: The id of its section on the review page, or "" if there is none.
        fine: True if it is in order, and False if it wants a look. None if it is neither, or
            could not be judged.
        sentence: What was found.
    """

    title: str
    anchor: str
    fine: bool | None
    sentence: str


def on_subjects(rows: Sequence[Row], slots: bool = False) -> ChecklistItem:
    """The line on who is rejected, discarded or kept, from the screening's subject rows.

    The rule's rejections are routine. A person's decision wants a look, and so do `slots`.
    """
    names: dict[str, dict[int, str]] = {"rejected": {}, "discarded": {}, "kept": {}}
    for row in rows:
        status = "kept" if row["kept"] else row["status"]
        if status in names:
            names[status][row["number"]] = row["name"]
    parts = []
    for status, by_number in names.items():
        if by_number:
            noun = "subjects" if len(by_number) > 1 else "subject"
            parts.append(f"{status.title()}: {noun} {listing(list(by_number.values()))}.")
    if names["discarded"] or names["kept"]:
        return ChecklistItem("Subjects", "decisions", False, " ".join(parts))
    if slots:
        return ChecklistItem(
            "Subjects", "screening", False, " ".join(["They are slots, not people.", *parts])
        )
    if parts:
        return ChecklistItem("Subjects", "screening", None, parts[0])
    return ChecklistItem("Subjects", "screening", True, "Nobody is rejected.")


def on_changes(experiment: Experiment) -> Iterator[ChecklistItem]:
    """The lines on files that wait for an answer, and on what a correction changes."""
    if note := turns.note_on_unanswered(experiment):
        yield ChecklistItem("Uploads", "", False, note)
    if not experiment.in_correction:
        return
    dataset = experiment.datasets.latest("version")
    assert dataset.review is not None
    then, now = dataset.review.analysis, experiment.analysis
    if then.votes.canonical_bytes() != now.votes.canonical_bytes():
        fine, change = None, "Its votes or PVSs differ from"
    elif then.result["stimuli"] != now.result["stimuli"]:
        fine, change = None, "It has the same votes, but other scores than"
    else:
        fine, change = False, "It has the same votes and scores as"
    yield ChecklistItem("Correction", "", fine, f"{change} version {dataset.version}.")


def on_factors(experiment: Experiment) -> list[ChecklistItem]:
    """The line on which factors a release would hold, if the experiment has or had any."""
    known = factors.factors_of(experiment)
    kept = "; ".join(described(factor) for factor in known if not factor.dropped)
    sentence = f"To be released: {kept or 'none'}."
    if dropped := [factor.name for factor in known if factor.dropped]:
        sentence += f" Dropped: {', '.join(dropped)}."
    return [ChecklistItem("Factors", "", None, sentence)] if known else []


def on_findings(findings: Sequence[Row]) -> list[ChecklistItem]:
    """A line for each kind of finding that is graver than a note, or one that there is none."""
    by_code: dict[str, list[Row]] = {}
    for finding in findings:
        if finding["severity"] != "info":
            by_code.setdefault(finding["code"], []).append(finding)
    lines = []
    for first, *alike in by_code.values():
        sentence = _FIRST_SENTENCE.split(first["message"])[0]
        if more := len(alike) + sum(one["more"] for one in (first, *alike)):
            sentence += f" And {more:,} more like this."
        lines.append(ChecklistItem(first["severity"].title(), "findings", False, sentence))
    return lines or [ChecklistItem("Findings", "findings" if findings else "", True, "No warning.")]


def on_plan(experiment: Experiment) -> ChecklistItem:
    """The line on the test plan: how many rules were checked, and what nobody has stated."""
    rules, context = conformance.current_list(experiment), experiment.analysis.context
    checked = count(len(rules.met) + len(rules.deviations), "rule")
    outcome = count(len(rules.deviations), "deviation") if rules.deviations else "no deviation"
    sentence = f"{checked} checked, {outcome}."
    if rules.not_stated:
        sentence += f" {count(len(rules.not_stated), 'rule')} could not be checked."
    stated = {
        "set-up": context["setup"],
        "sources": context["sources"],
        "subjects' details": any(context["demographics"].values()),
    }
    if unstated := [what for what, given in stated.items() if not given]:
        sentence += f" Not stated: {listing(unstated)}."
    fine = False if rules.deviations else None if rules.not_stated or unstated else True
    return ChecklistItem("Test plan", "plan", fine, sentence)


def on_revision(experiment: Experiment) -> ChecklistItem | None:
    """The line on what today's methods would change, if an earlier revision made the analysis."""
    analysis = experiment.analysis
    settings = analysis.settings
    if settings.revision == REVISION:
        return None
    sentence = f"It was screened by revision {settings.revision} of the methods."
    if analysis.vote_count > MAX_VOTES_FOR_OTHER_RULES:
        return ChecklistItem("Methods", "", None, sentence)
    phrases = todays_differences(
        analysis.votes,
        settings,
        analysis.decisions,
        analysis.result,
        analysis.context["common_set"],
    )
    sentence += f" Today's would {'; and '.join(phrases) or 'give the same'}."
    return ChecklistItem("Methods", "", not phrases, sentence)


def on_other_rules(viewer: User, experiment: Experiment) -> ChecklistItem | None:
    """The line on whether all screening rules agree. None where there is no second opinion."""
    if guards.refusal(second_opinion.check_opinion, experiment):
        return None
    if experiment.analysis.vote_count > MAX_VOTES_FOR_OTHER_RULES:
        return ChecklistItem(
            "Other rules", "opinion", None, "They may judge these subjects differently."
        )
    opinion = second_opinion.opinion_for(viewer, experiment)
    agreed = not any(map(opinion_tables.is_disputed, opinion["subjects"]))
    return ChecklistItem(
        "Other rules", "opinion", agreed, opinion_tables.agreement_sentence(opinion)
    )


def on_labs(agreement: Row) -> Iterator[ChecklistItem]:
    """The lines on how the experiment's labs agree with each other and with other labs.

    `agreement` is the entry of that name in the context from `against_other_labs`.
    """
    if labs := agreement["labs"]:
        fine = False if labs["findings"] else _pairs_agree(labs["pairs"])
        yield ChecklistItem("Its labs", "own-labs", fine, labs["summary"])
    for comparison in agreement["standing"]:
        sentence = ": ".join(filter(None, (comparison["dimension"], comparison["summary"])))
        yield ChecklistItem("Other labs", "other-labs", _pairs_agree(comparison["pairs"]), sentence)
    if agreement["others"] and not agreement["standing"]:
        yield ChecklistItem("Other labs", "other-labs", None, "No common set is known.")


def _pairs_agree(pairs: Sequence[Row]) -> bool | None:
    """True if all pairs agree, False if any differs or wants a look, and otherwise None."""
    verdicts = {pair["verdict"] for pair in pairs}
    if verdicts & {"look", "differ"}:
        return False
    return True if verdicts == {"agree"} else None

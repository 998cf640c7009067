"""Accept the best reading, offer its rivals, or ask."""

from collections.abc import Iterable
from dataclasses import dataclass

from screening.findings import Choice, Finding, Severity
from screening.formats.detect.proposal import CERTAIN, SURE, Doubt, Proposal
from screening.formats.detect.weighing import Weighed, weigh

# Readings that trail by more are not offered, even where the best is doubtful.
_HOPELESS = 11.0
_MOST_CHOICES = 16


@dataclass(frozen=True)
class Verdict:
    """The best reading. It is accepted unless the findings hold a question."""

    proposal: Proposal
    findings: list[Finding]


def decide(proposals: Iterable[Proposal]) -> Verdict | None:
    ranked: dict[int, Weighed] = {}
    for one in sorted(map(weigh, proposals), key=lambda one: -one.points):
        ranked.setdefault(one.outcome, one)
    best = next((one for one in ranked.values() if not one.proposal.only_offered), None)
    if best is None:
        return None
    rivals = [
        (max(best.points - one.points, 0.1), one) for one in ranked.values() if one is not best
    ]
    rivals = [(lead, one) for lead, one in rivals if lead < (_HOPELESS if one.sound else SURE)]
    close = [one for lead, one in rivals if lead < SURE and not one.proposal.only_offered]
    doubts = sorted(best.proposal.doubts, key=lambda doubt: doubt.lead)
    if close or (doubts and doubts[0].lead < SURE):
        answers = _answers(best.proposal, 0)
        answers += [answer for lead, one in rivals for answer in _answers(one.proposal, lead)]
        ordered = [answer for _, answer in sorted(answers, key=lambda answer: answer[0])]
        doubt = _rivalry(best.proposal, close, asks=True) if close else doubts[0]
        return Verdict(best.proposal, [_finding(doubt, "error", ordered)])
    plausible = [
        one
        for lead, one in rivals
        if lead < (SURE if one.proposal.only_offered else CERTAIN) or not best.sound
    ]
    doubts += [_rivalry(best.proposal, plausible, asks=False)] if plausible else []
    findings = [
        _finding(doubt, "warning" if doubt.lead < CERTAIN else "info", doubt.answers)
        for doubt in doubts
    ]
    return Verdict(best.proposal, findings)


def _answers(proposal: Proposal, behind: float) -> list[tuple[float, tuple[str, Proposal]]]:
    """A reading and its variants, each with how far it trails the best."""
    answers = [
        (behind + (doubt.lead + 0.7 * n if n else 0), answer)
        for doubt in proposal.doubts
        for n, answer in enumerate(doubt.answers)
        if n or doubt.lead < SURE
    ]
    asks = any(doubt.lead < SURE for doubt in proposal.doubts)
    return answers if asks else [(behind, ("", proposal)), *answers]


def _rivalry(best: Proposal, rivals: list[Weighed], asks: bool) -> Doubt:
    turned = rivals[0].proposal.kind != best.kind
    answers = [
        answer
        for one in rivals
        for trails, answer in _answers(one.proposal, 0)
        if trails < SURE or one is rivals[0]
    ]
    if asks:
        message = "The table can be read in more than one way. Which is right?"
        return Doubt("layout-unclear" if turned else "column-unclear", message, 0, answers)
    why = "Neither its headings nor its votes rule out another reading."
    if not best.columns.table.header:
        why = "It has no header, and its votes do not rule out another reading."
    message = f"The table was read in the likeliest way. {why}"
    return Doubt("layout-assumed" if turned else "column-unclear", message, SURE, answers)


def _finding(doubt: Doubt, severity: Severity, answers: Iterable[tuple[str, Proposal]]) -> Finding:
    choices = {repr(one.options()): Choice(label, one.options()) for label, one in [*answers]}
    fix = (
        "Pick the reading that fits." if severity == "error" else "If that is wrong, pick another."
    )
    grid = doubt.answers[0][1].columns.table.grid
    offered = [*choices.values()][:_MOST_CHOICES]
    return grid.finding(
        doubt.code, severity, doubt.message, fix, column=doubt.column, choices=offered
    )

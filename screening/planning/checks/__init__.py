"""The conformance list: an experiment's facts held against its test plan."""

from dataclasses import asdict, dataclass
from typing import Any

from screening.planning.checks import common_set, method, order, setup, sources, subjects
from screening.planning.checks.verdicts import Check, Status, Verdict, each_lab
from screening.planning.facts import Facts, Lab, PoolSource
from screening.planning.records import SourceRecord
from screening.planning.requirements import Requirements
from screening.plans import Plan
from screening.votes import Stimulus

SECTIONS = (
    "Method",
    "Sources",
    "Common set",
    "Display",
    "Viewing",
    "Time",
    "Order",
    "Subjects",
    "Report",
)
CHECKS: tuple[Check, ...] = (
    *method.CHECKS,
    *sources.CHECKS,
    *common_set.CHECKS,
    *setup.CHECKS,
    *order.CHECKS,
    *subjects.CHECKS,
)


@dataclass(frozen=True)
class Item:
    """One line of the conformance list: a rule, and whether the experiment meets it.

    Attributes:
        code: The rule's stable name for programs, such as `session-time`.
        section: The heading that it is listed under, one of `SECTIONS`.
        rule: The rule's title, for people.
        status: `met`, `deviation` or `not_stated`.
        found: What the experiment has, in words. It may be empty where nothing was stated.
        required: What the plan asks, in words.
    """

    code: str
    section: str
    rule: str
    status: Status
    found: str
    required: str

    def to_json(self) -> dict[str, Any]:
        """Return the fields as a JSON object."""
        return asdict(self)


def conformance(plan: Plan, facts: Facts) -> list[Item]:
    """Check an experiment against its test plan.

    Args:
        plan: The campaign's plan, with any edits by the ILG.
        facts: What is known about the experiment.

    Returns:
        One item for each rule that the plan has and that applies to this experiment, in the order
        of `SECTIONS`.
    """
    confirmations = [_confirmation(*pair) for pair in plan.requirements.confirmations().items()]
    items = [
        Item(check.code, check.section, check.rule, *verdict)
        for check in (*CHECKS, *confirmations)
        if (verdict := check.run(plan, facts))
    ]
    return sorted(items, key=lambda item: SECTIONS.index(item.section))


def source_deviations(plan: Plan, source: SourceRecord, pretest: bool | None = None) -> list[Item]:
    """List the rules that one source breaks, whichever experiment uses it.

    Args:
        plan: The campaign's plan.
        source: What was stated about the source. A value that was not stated breaks no limit.
        pretest: Whether it passed the 3D pre-test; None where none was run.

    Returns:
        The deviations only, worded without an SRC.
    """
    alone = Facts(
        plan.settings(),
        design=(Stimulus("", "?", "?"),),
        sources={"?": PoolSource(0, source, pretest=pretest)},
    )
    deviations = []
    for check in sources.OF_EACH_SOURCE:
        if verdict := check.run(plan, alone):
            status, found, required = verdict
            if status == "deviation":
                found = found.removeprefix("SRC ?: ")
                deviations.append(
                    Item(check.code, check.section, check.rule, status, found, required)
                )
    return deviations


def _confirmation(section: str, text: str) -> Check:
    """Make the check that each lab has ticked `section`, whose `text` cannot be computed."""

    def check(_: Requirements, lab: Lab, __: Facts) -> Verdict:
        if section in lab.setup.confirmed:
            return "met", "confirmed", text
        return "not_stated", "", text

    return Check(
        f"confirm-{section.lower().replace(' ', '-')}",
        section,
        f"{section}, as confirmed by the lab",
        each_lab(check),
    )

"""The conformance list: an experiment's facts held against its test plan."""

from dataclasses import asdict, dataclass
from typing import Any

from screening.planning.checks import common_set, method, order, setup, sources, subjects
from screening.planning.checks.verdicts import Check, Status, each_lab
from screening.planning.facts import Facts, PoolSource
from screening.planning.records import SourceRecord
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
    code: str
    section: str
    rule: str
    status: Status
    found: str
    required: str

    def to_json(self) -> dict[str, Any]:
        return asdict(self)


def conformance(plan: Plan, facts: Facts) -> list[Item]:
    """One item for each rule that the plan has and that applies to this experiment."""
    confirmations = [_confirmation(*pair) for pair in plan.requirements.confirmations().items()]
    items = [
        Item(check.code, check.section, check.rule, *verdict)
        for check in (*CHECKS, *confirmations)
        if (verdict := check.run(plan, facts))
    ]
    return sorted(items, key=lambda item: SECTIONS.index(item.section))


def source_deviations(plan: Plan, source: SourceRecord, pretest: bool | None = None) -> list[Item]:
    """The rules that one source breaks, whichever experiment uses it."""
    alone = Facts(
        plan.settings(),
        design=(Stimulus("", "?", "?"),),
        sources={"?": PoolSource(0, source, pretest=pretest)},
    )
    return [
        Item(check.code, check.section, check.rule, status, found.removeprefix("SRC ?: "), required)
        for check in sources.OF_EACH_SOURCE
        for status, found, required in filter(None, [check.run(plan, alone)])
        if status == "deviation"
    ]


def _confirmation(section: str, text: str) -> Check:
    return Check(
        f"confirm-{section.lower().replace(' ', '-')}",
        section,
        f"{section}, as confirmed by the lab",
        each_lab(
            lambda _, lab, __: (
                ("met", "confirmed", text)
                if section in lab.setup.confirmed
                else ("not_stated", "", text)
            )
        ),
    )

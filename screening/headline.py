"""The one sentence that a lab acts on, with any doubt about it inside that sentence."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any, Self

import numpy as np

from screening.cautions import clips, rule
from screening.quota import Quota
from screening.remarks import count
from screening.rules import NONE
from screening.rules.relative import RELATIVE
from screening.rules.verdicts import Verdicts
from screening.votes import Votes


@dataclass(frozen=True)
class Doubt:
    """Why the quota's count should not be acted on as it stands.

    Attributes:
        code: That of the warning behind it: `panel-disagrees`, `rule-unsuited`, `many-rejected` or
            `pvs-few-votes`.
        statement: The count with its doubt, as a sentence.
        advice: What to do first, as a sentence.
        rule: The rule to ask the ILG for, or None if another rule would not help.
        quota: The experiment's quota under that rule, or None.
    """

    code: str
    statement: str
    advice: str
    rule: str | None = None
    quota: Quota | None = None

    def to_json(self) -> dict[str, Any]:
        """Return every field under its own name."""
        return asdict(self)

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        """Restore a doubt from `stored`, which `to_json` gave."""
        quota = stored["quota"] and Quota(**stored["quota"])
        return cls(stored["code"], stored["statement"], stored["advice"], stored["rule"], quota)


def headline(quota: Quota, doubt: Doubt | None) -> str:
    """Return the `doubt` and its advice if there is one, and else the `quota`'s own sentence."""
    return f"{doubt.statement} {doubt.advice}" if doubt else f"{quota.sentence}."


def find_doubt(parts: Sequence[tuple[str | None, Votes, Verdicts]], quota: Quota) -> Doubt | None:
    """Return the doubt that the headline must carry, if any.

    A mistyped name comes last, as it inflates only the number to run. Of several dimensions in
    doubt the first is named.

    Args:
        parts: Each dimension's name, votes and verdicts.
        quota: The quota over all of them.
    """
    if any(verdicts.settings.method == "2afc" for _, _, verdicts in parts):
        return None
    next_step = "booking anyone" if quota.needed else "submitting"
    for name, _, verdicts in parts:
        if found := _about_the_rule(verdicts):
            code, statement, check = found
            statement = f"{name}: {statement}" if name else statement
            if not rule.spared_by_relative(verdicts):
                # The ILG has nothing to decide, so the number to run holds if nothing is amiss.
                step = f"you {quota.outlook}" if quota.needed else next_step
                return Doubt(code, statement, f"{check} before {step}.")
            others = [part.under_relative.quota for _, _, part in parts]
            ask = "Ask the ILG" if code == "rule-unsuited" else f"{check}, and ask the ILG"
            advice = f"{ask} before {next_step}."
            return Doubt(code, statement, advice, RELATIVE.name, Quota.over(others, quota.required))
    doubts = (_about_a_name(votes, verdicts, quota) for _, votes, verdicts in parts)
    return next(filter(None, doubts), None)


def _about_the_rule(verdicts: Verdicts) -> tuple[str, str, str] | None:
    """Return the code and the statement of a doubt about the screening, and what to check."""
    panel, valid = int(np.count_nonzero(verdicts.checks.candidates.rated)), verdicts.quota.valid
    tally = f"{valid:,} of {panel:,} pass {verdicts.rule.name}"
    if verdicts.rule is NONE:
        tally = f"{count(valid, 'subject')} count"
    if not verdicts.quota.needed:
        tally += " and the quota is met"
    if rule.disagrees(verdicts):
        why = "the subjects hardly agree on anything, so no rule can tell careless from honest"
        return "panel-disagrees", f"{tally}, but {why}.", "Check the file"
    passing = verdicts.under_relative.quota.valid
    relative = f"{'all ' if passing == panel else ''}{passing:,} pass the relative rule"
    # A panel that `relative` cuts down too has a fault that another rule would only hide.
    if rule.is_unsuited(verdicts) and not rule.rejects_many(verdicts.under_relative):
        why = f"its threshold does not suit this test: {relative}"
        return "rule-unsuited", f"{tally}, but {why}.", "Check the file"
    # Among a lab's first three subjects, one is over a quarter and nothing rare.
    if rule.rejects_many(verdicts) and len(verdicts.removals) > 1:
        why = "it is rare for over a quarter of a panel to be careless"
        if passing > valid:
            why += f": {relative}"
        return "many-rejected", f"{tally}, but {why}.", "Look for what the rejected share"
    return None


def _about_a_name(votes: Votes, verdicts: Verdicts, quota: Quota) -> Doubt | None:
    """Return the doubt about PVSs that hardly anyone rated, if they add to the number to run."""
    panel = verdicts.checks.candidates
    found = clips.hardly_rated(panel)
    if not len(found) or verdicts.settings.exactly or not verdicts.quota.needed:
        return None
    first = int(found[0])
    which = f"{votes.stimuli[first].pvs} has only {count(int(panel.raters[first]), 'vote')}"
    if len(found) > 1:
        which = f"{len(found):,} PVSs, such as {votes.stimuli[first].pvs}, have only a vote or two"
    statement = f"{quota.valid:,} of {quota.required:,} valid subjects, but {which}."
    return Doubt("pvs-few-votes", statement, "Look for a mistyped name before booking anyone.")

"""The one sentence that a lab acts on, with any doubt about it inside that sentence."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any, Self

import numpy as np

from screening import slots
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
        code: That of the warning behind it: `slots-not-screened`, `panel-disagrees`,
            `rejected-agree`, `rule-unsuited`, `many-rejected` or `pvs-few-votes`.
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


def explanation_of(outcome: Mapping[str, Any]) -> str | None:
    """Return why the number to run in a headline is not the plain difference, if it is not.

    Args:
        outcome: A screening JSON, or just its `headline` and `quota`. A headline in doubt may give
            no number to run, and then there is none to explain.
    """
    quota = Quota(**outcome["quota"])
    if quota.outlook not in outcome["headline"]:
        return None
    return outcome.get("quota_explanation") or quota.explanation()


def without_ilg(advice: str) -> str:
    """Reword a headline or a finding's fix for someone who picks the rule and submits nothing."""
    advice = re.sub(
        r"([Aa])sk the ILG( for the relative rule)?",
        lambda found: f"{'T' if found[1] == 'A' else 't'}ry the relative rule",
        advice,
    )
    return advice.replace("before submitting", "before using the scores")


def find_doubt(parts: Sequence[tuple[str | None, Votes, Verdicts]], quota: Quota) -> Doubt | None:
    """Return the doubt that the headline must carry, if any.

    Of several dimensions in doubt the first is named.

    Args:
        parts: Each dimension's name, votes and verdicts.
        quota: The quota over all of them.
    """
    if any(verdicts.settings.method == "2afc" for _, _, verdicts in parts):
        return None
    if parts and (settings := parts[0][2].settings).slots:
        advice = "Collect the missing votes." if quota.needed else "Use subjects' ids if you can."
        return Doubt(slots.NOT_SCREENED, slots.statement(quota, settings), advice)
    odd_name = next(
        filter(None, (_odd_name(votes, verdicts) for _, votes, verdicts in parts)), None
    )
    next_step = "booking anyone" if quota.needed else "submitting"
    for name, _, verdicts in parts:
        if not (found := _about_the_rule(verdicts)):
            continue
        code, statement, check = found
        statement = f"{name}: {statement}" if name else statement
        if odd_name:
            statement += f" Besides, {odd_name}, which may be a mistyped name."
        if code == "rejected-agree" or not rule.spared_by_relative(verdicts):
            # The ILG has nothing to decide, so the number to run holds if nothing is amiss.
            step = f"you {quota.outlook}" if quota.needed and not odd_name else next_step
            return Doubt(code, statement, f"{check} before {step}.")
        others = Quota.over([part.under_relative.quota for _, _, part in parts], quota.required)
        ask = "Ask the ILG" if code == "rule-unsuited" else f"{check}, and ask the ILG"
        return Doubt(code, statement, f"{ask} before {next_step}.", RELATIVE.name, others)
    if odd_name:
        statement = f"{quota.valid:,} of {quota.required:,} valid subjects, but {odd_name}."
        return Doubt("pvs-few-votes", statement, f"Look for a mistyped name before {next_step}.")
    return None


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
    if rule.second_camp(verdicts):
        why = "the rejected agree with each other, as after a slip in one file"
        return "rejected-agree", f"{tally}, but {why}.", "Look for what they share"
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


def _odd_name(votes: Votes, verdicts: Verdicts) -> str | None:
    """Say which PVSs hardly anyone rated, if they add to the number to run."""
    panel = verdicts.checks.candidates
    found = clips.hardly_rated(panel)
    if not len(found) or verdicts.settings.exactly or not verdicts.quota.needed:
        return None
    first = votes.stimuli[found[0]].pvs
    if len(found) > 1:
        return f"{len(found):,} PVSs, such as {first}, have only a vote or two"
    return f"{first} has only {count(int(panel.raters[found[0]]), 'vote')}"

"""Votes in numbered slots (`vote_1`, `vote_2`...), where each column mixes many people."""

from collections.abc import Iterable
from dataclasses import replace

from screening.findings import Finding
from screening.quota import Quota
from screening.remarks import count
from screening.settings import Settings

NOT_SCREENED = "slots-not-screened"


def in_slots(findings: Iterable[Finding]) -> bool:
    """Return whether the reading with these `findings` took slots for its subjects."""
    return any(finding.code == "columns-are-slots" for finding in findings)


def for_slots(settings: Settings) -> Settings:
    """Return `settings` for votes in slots: no rule, unless a person chose one.

    The quota is never exact, as that would reject the last slots for being short.
    """
    settings = replace(settings, slots=True, exactly=False)
    return settings if settings.rule_chosen else replace(settings, rule="none", r1=None, r2=None)


def statement(quota: Quota, settings: Settings) -> str:
    """Return the `quota` in votes per PVS, and what the rule of `settings` could not do."""
    required = count(quota.required, "vote")
    tally = f"Every PVS has the quota's {required}"
    if quota.needed:
        tally = f"The least rated PVS has {quota.required - quota.needed:,} of {required}"
    if settings.rule == "none":
        return f"{tally}. Nobody was screened, as the columns are slots, not people."
    return f"{tally}. The rule {settings.rule} judged slots, not people."


def warning(settings: Settings) -> Finding:
    """Return the warning that an analysis of slots under `settings` carries."""
    rule = "No rule was applied" if settings.rule == "none" else "The rule cannot find a person"
    return Finding(
        NOT_SCREENED,
        "warning",
        f"{rule}: each “subject” is a slot that holds many people's votes. Careless votes may be "
        "in the scores, and the quota counts votes per PVS, not different people.",
        "To have people screened, send the votes with the id of who gave each, in place of these.",
    )

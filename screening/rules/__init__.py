"""The screening rules, by name."""

from dataclasses import replace

from screening.rules.avhd import AVHD
from screening.rules.base import Rule, Ruling, Thresholds
from screening.rules.bt500 import BT500
from screening.rules.bt1788 import BT1788, CAPS
from screening.rules.lpcc import LPCC, LPCC_HRC
from screening.rules.relative import RELATIVE
from screening.settings import Settings

NONE = Rule(
    "none",
    "No screening",
    "No rule rejects any subject.",
    lambda panel, removable, thresholds: Ruling([], thresholds),
)

RULES = {rule.name: rule for rule in (LPCC, LPCC_HRC, AVHD, BT500, BT1788, RELATIVE, NONE)}


def with_rule(settings: Settings, rule: str) -> Settings:
    """Return `settings` under another `rule`. Thresholds that were set stay with their own rule."""
    return settings if rule == settings.rule else replace(settings, rule=rule, r1=None, r2=None)


def thresholds_for(settings: Settings) -> Thresholds:
    """Return the thresholds that `settings` state, or else their rule's own.

    A threshold that the rule does not have is None, even if it was set.
    """
    own = RULES[settings.rule].thresholds
    r1, r2 = own.r1, own.r2
    if settings.rule == BT1788.name:
        r1 = CAPS.get(settings.method, r1)
    if r1 is not None and settings.r1 is not None:
        r1 = settings.r1
    if r2 is not None and settings.r2 is not None:
        r2 = settings.r2
    return Thresholds(r1, r2)


def criteria_for(settings: Settings) -> str:
    """Return the text that says when the rule of `settings` rejects, with its thresholds."""
    thresholds = thresholds_for(settings)
    return RULES[settings.rule].criteria.format(r1=thresholds.r1, r2=thresholds.r2)

"""The screening rules, by name."""

from screening.rules.avhd import AVHD
from screening.rules.base import Rule, Ruling, Thresholds
from screening.rules.bt500 import BT500
from screening.rules.bt1788 import BT1788, CAPS
from screening.rules.lpcc import LPCC, LPCC_HRC
from screening.settings import Settings

NONE = Rule(
    "none",
    "No screening",
    "No rule rejects any subject.",
    lambda panel, removable, limits: Ruling([], limits),
)

RULES = {rule.name: rule for rule in (LPCC, LPCC_HRC, AVHD, BT500, BT1788, NONE)}


def thresholds_for(settings: Settings) -> Thresholds:
    """Those set, or else the rule's own; None where the rule has no such threshold."""
    own = RULES[settings.rule].thresholds
    r1 = CAPS.get(settings.method, own.r1) if settings.rule == BT1788.name else own.r1
    return Thresholds(
        r1=r1 if r1 is None or settings.r1 is None else settings.r1,
        r2=own.r2 if own.r2 is None or settings.r2 is None else settings.r2,
    )


def criteria_for(settings: Settings) -> str:
    limits = thresholds_for(settings)
    return RULES[settings.rule].criteria.format(r1=limits.r1, r2=limits.r2)

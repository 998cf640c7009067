"""Rules on presentation orders.

Source: the AVHD test plan for orders and sessions, and the 3D plan for sides and training.
"""

from collections import Counter

from screening.planning.checks.verdicts import Check, Verdict, each_lab, judge, some
from screening.planning.facts import Facts, Lab
from screening.planning.requirements import Requirements
from screening.plans import Plan


def _orders(rules: Requirements, lab: Lab, facts: Facts) -> Verdict:
    """Check the number of orders: as the lab states it, or else as counted in the playlists."""
    if rules.orders is None:
        return None
    count = lab.setup.orders or len({playlist.cycle for playlist in facts.playlists})
    required = f"at least {rules.orders}, none a rotation of another"
    return judge(count >= rules.orders if count else None, str(count or ""), required)


def _subjects_per_order(plan: Plan, facts: Facts) -> Verdict:
    if plan.requirements.orders is None:
        return None
    required = "the same number of subjects per order, within one"
    uses = Counter(playlist.cycle for playlist in facts.playlists).values()
    if not uses:
        return judge(None, "", required)
    found = " to ".join(map(str, sorted({min(uses), max(uses)})))
    return judge(max(uses) - min(uses) <= 1, f"{found} per order", required)


def _session_sequence(plan: Plan, facts: Facts) -> Verdict:
    """Check that not all subjects get the same trials in the same sessions."""
    split = [playlist for playlist in facts.playlists if len(playlist.sessions) > 1]
    if plan.requirements.orders is None or len(split) < 2:
        return None
    varies = len({tuple(map(frozenset, playlist.sessions)) for playlist in split}) > 1
    return judge(varies, "varies" if varies else "the same for all", "varies between subjects")


def _balanced_sides(plan: Plan, facts: Facts) -> Verdict:
    """Check that, over all playlists, each pair is shown as often either way round, within one."""
    if not plan.requirements.balanced_sides or facts.settings.method not in ("ccr", "2afc"):
        return None
    required = "each side first half of the time"
    shown = Counter(trial for playlist in facts.playlists for trial in playlist.trials)
    if not shown:
        return judge(None, "", required)
    uneven = {frozenset(pair) for pair, count in shown.items() if count - shown[pair[::-1]] > 1}
    return judge(not uneven, f"uneven pairs: {len(uneven)}", required)


def _separate_training(plan: Plan, facts: Facts) -> Verdict:
    if not plan.requirements.separate_training:
        return None
    required = "none appears in the test"
    if not (facts.training and facts.design):
        return judge(None, "", required)
    both = [pvs.pvs for pvs in facts.design if pvs.pvs in facts.training]
    return judge(not both, f"also in the test: {some(both)}" if both else "separate", required)


CHECKS = (
    Check("orders", "Order", "Presentation orders", each_lab(_orders)),
    Check("order-spread", "Order", "Subjects per order", _subjects_per_order),
    Check("session-sequence", "Order", "Sequence of sessions", _session_sequence),
    Check("sides", "Order", "Balanced sides", _balanced_sides),
    Check("training", "Order", "Training clips", _separate_training),
)

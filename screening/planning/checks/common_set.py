"""Rules on format groups and their common sets."""

from collections.abc import Sequence

from screening.ids import condition, is_reference
from screening.planning.checks.verdicts import Check, Verdict, judge, one_of, some, within
from screening.planning.facts import Facts
from screening.plans import Plan
from screening.votes import Stimulus


def absent_from(design: Sequence[Stimulus], common_set: Sequence[Stimulus]) -> list[Stimulus]:
    present = {condition(pvs) for pvs in design}
    return [clip for clip in common_set if condition(clip) not in present]


def _group(plan: Plan, facts: Facts) -> Verdict:
    return one_of(facts.group.name if facts.group else None, plan.requirements.format_groups)


def _contained(plan: Plan, facts: Facts) -> Verdict:
    common = facts.group.common_set if facts.group else ()
    required = "every clip of the group's common set"
    if not (common and facts.design):
        return judge(None, "", required) if plan.requirements.common_sources else None
    if absent := absent_from(facts.design, common):
        return judge(False, "missing " + some(f"SRC {c.src} HRC {c.hrc}" for c in absent), required)
    return judge(True, f"all {len(common)}", required)


def _shape(plan: Plan, facts: Facts) -> Verdict:
    srcs, hrcs = plan.requirements.common_sources, plan.requirements.common_hrcs
    if not (srcs and hrcs):
        return None
    required = f"{srcs} SRC x ({hrcs} HRC + reference)"
    if not (common := facts.group.common_set if facts.group else ()):
        return judge(None, "", required)
    by_src: dict[str | None, list[bool]] = {}
    for clip in common:
        by_src.setdefault(clip.src, []).append(is_reference(clip.hrc))
    whole = all(len(clips) == hrcs + 1 and sum(clips) == 1 for clips in by_src.values())
    references = sum(map(sum, by_src.values()))
    found = f"{len(common)} clips of {len(by_src)} SRC, {references} of them references"
    return judge(whole and len(by_src) == srcs, found, required)


def _size(plan: Plan, facts: Facts) -> Verdict:
    return within(len(facts.design) or None, plan.requirements.experiment_size, "PVSs")


def _frame_rate(plan: Plan, facts: Facts) -> Verdict:
    if not plan.requirements.format_groups:
        return None
    group, rate = facts.group, facts.frame_rate
    rates = sorted(set(filter(None, (group.frame_rate, *group.other_rates)))) if group else []
    required = "the group's rate, or a whole multiple or fraction of it"
    if rate is None or group is None:
        return judge(None, "", required)
    if clashes := [f"{other:g}" for other in rates if not whole_multiples(rate, other)]:
        return judge(False, f"{rate:g} fps, against {', '.join(clashes)} in the group", required)
    return judge(True, f"{rate:g} fps", required)


def whole_multiples(one: float, other: float) -> bool:
    """29.97 counts as 30."""
    ratio = max(one, other) / min(one, other)
    return abs(ratio / round(ratio) - 1) < 0.002


CHECKS = (
    Check("format-group", "Common set", "Format group", _group),
    Check("common-set", "Common set", "Contains the common set", _contained),
    Check("common-set-shape", "Common set", "Size of the common set", _shape),
    Check("experiment-size", "Common set", "Size of the experiment", _size),
    Check("frame-rate", "Common set", "Display frame rate", _frame_rate),
)

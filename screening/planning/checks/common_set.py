"""Rules on format groups and their common sets.

Source: VQEG's Multimedia test plan.
"""

from collections import Counter
from collections.abc import Sequence

from screening.ids import condition, is_reference
from screening.planning.checks.verdicts import Check, Verdict, judge, one_of, some, within
from screening.planning.facts import Facts
from screening.plans import Plan
from screening.votes import Stimulus


def absent_from(design: Sequence[Stimulus], common_set: Sequence[Stimulus]) -> list[Stimulus]:
    """Return the clips of `common_set` that `design` lacks, matching by SRC and HRC."""
    present = {condition(pvs) for pvs in design}
    return [clip for clip in common_set if condition(clip) not in present]


def _format_group(plan: Plan, facts: Facts) -> Verdict:
    return one_of(facts.group.name if facts.group else None, plan.requirements.format_groups)


def _contains_common_set(plan: Plan, facts: Facts) -> Verdict:
    common = facts.group.common_set if facts.group else ()
    required = "every clip of the group's common set"
    if not (common and facts.design):
        return judge(None, "", required) if plan.requirements.common_sources else None
    if absent := absent_from(facts.design, common):
        return judge(False, "missing " + some(f"SRC {c.src} HRC {c.hrc}" for c in absent), required)
    return judge(True, f"all {len(common)}", required)


def _common_set_shape(plan: Plan, facts: Facts) -> Verdict:
    """Check that the common set has the plan's number of SRCs, each with all its clips."""
    srcs, hrcs = plan.requirements.common_sources, plan.requirements.common_hrcs
    if not (srcs and hrcs):
        return None
    required = f"{srcs} SRC x ({hrcs} HRC + reference)"
    common = facts.group.common_set if facts.group else ()
    if not common:
        return judge(None, "", required)
    clips = Counter(clip.src for clip in common)
    references = Counter(clip.src for clip in common if is_reference(clip.hrc))
    complete = all(clips[src] == hrcs + 1 and references[src] == 1 for src in clips)
    found = f"{len(common)} clips of {len(clips)} SRC, {references.total()} of them references"
    return judge(complete and len(clips) == srcs, found, required)


def _experiment_size(plan: Plan, facts: Facts) -> Verdict:
    return within(len(facts.design) or None, plan.requirements.experiment_size, "PVSs")


def _frame_rate(plan: Plan, facts: Facts) -> Verdict:
    """Check the display frame rate against the group's own, and its other experiments'."""
    if not plan.requirements.format_groups:
        return None
    group, rate = facts.group, facts.frame_rate
    required = "the group's rate, or a whole multiple or fraction of it"
    if rate is None or group is None:
        return judge(None, "", required)
    rates = sorted({other for other in (group.frame_rate, *group.other_rates) if other})
    if clashes := [f"{other:g}" for other in rates if not whole_multiples(rate, other)]:
        return judge(False, f"{rate:g} fps, against {', '.join(clashes)} in the group", required)
    return judge(True, f"{rate:g} fps", required)


def whole_multiples(one: float, other: float) -> bool:
    """Tell whether frame rate `one` is a whole multiple or fraction of `other`.

    The tolerance of 0.2% is our choice, so that 29.97 counts as 30.
    """
    ratio = max(one, other) / min(one, other)
    return abs(ratio / round(ratio) - 1) < 0.002


CHECKS = (
    Check("format-group", "Common set", "Format group", _format_group),
    Check("common-set", "Common set", "Contains the common set", _contains_common_set),
    Check("common-set-shape", "Common set", "Size of the common set", _common_set_shape),
    Check("experiment-size", "Common set", "Size of the experiment", _experiment_size),
    Check("frame-rate", "Common set", "Display frame rate", _frame_rate),
)

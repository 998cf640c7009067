"""Rules on an experiment's sources.

Source: the AVHD test plan; the 3D plan for clip length, the number of sources, differences between
the views, disparities and the pre-test.
"""

from collections import Counter

from screening.planning.checks.verdicts import (
    Check,
    Run,
    Verdict,
    at_most,
    combined,
    each_source,
    either,
    judge,
    one_of,
    some,
    sources_of,
    within,
)
from screening.planning.facts import Facts
from screening.planning.fields import specs
from screening.planning.records import SourceRecord
from screening.planning.requirements import Requirements
from screening.planning.values import letters
from screening.plans import Plan

_ASYMMETRIES = (
    "vertical_shift",
    "rotation",
    "magnification",
    "black_level",
    "white_level",
    "colour",
)


def _all_in_pool(facts: Facts) -> bool:
    """Tell whether the design has SRCs, and each of them is a source from a pool."""
    return bool(facts.srcs) and all(src in facts.sources for src in facts.srcs)


def _native_share(plan: Plan, facts: Facts) -> Verdict:
    """Check the share of sources that were shot at the resolution they are shown in.

    It is not stated while the sources of unknown resolution could still make up the share.
    """
    least = plan.requirements.native_percent
    if least is None:
        return None
    sources = sources_of(facts).values()
    known = [source for source in sources if source.shot_at and source.resolution]
    native = sum(source.shot_at == source.resolution for source in known)
    unknown = len(sources) - len(known)
    needed = least * len(sources) / 100
    if native >= needed:
        passes = True
    elif native + unknown >= needed:
        passes = None
    else:
        passes = False
    return judge(passes, f"{native} of {len(sources)}" if known else "", f"at least {least:g}%")


def _downsampling(plan: Plan, facts: Facts) -> Verdict:
    """Check that the experiment's sources and the campaign's pools use one downsampling method."""
    if not plan.requirements.one_downsampling:
        return None
    required = "one method in the whole campaign"
    own = sources_of(facts).values()
    unknown = any(not s.downsampling and (not s.shot_at or s.shot_at != s.resolution) for s in own)
    if not any(source.downsampling for source in own):
        return judge(None, "", required) if unknown else judge(True, "none downsampled", required)
    methods = {
        letters(s.downsampling): s.downsampling for s in (*own, *facts.pool) if s.downsampling
    }
    found = some(methods.values())
    if len(methods) > 1:
        return judge(False, found, required)
    return judge(None if unknown else True, found, required)


def _one_length(plan: Plan, facts: Facts) -> Verdict:
    """Check that all sources are close to the same one of the plan's lengths."""
    lengths, percent = plan.requirements.lengths, plan.requirements.length_percent or 0
    if not lengths:
        return None
    required = f"one length, {either([f'{n:g}' for n in lengths])} s, within {percent:g}%"
    stated = [source.seconds for source in sources_of(facts).values()]
    known = [seconds for seconds in stated if seconds is not None]
    if not known:
        return judge(None, "", required)
    fits = any(
        all(abs(seconds - length) <= length * percent / 100 + 1e-9 for seconds in known)
        for length in lengths
    )
    found = " to ".join(f"{seconds:g}" for seconds in sorted({min(known), max(known)}))
    return judge(None if fits and None in stated else fits, f"{found} s", required)


def _source_count(plan: Plan, facts: Facts) -> Verdict:
    fewest, count = plan.requirements.fewest_sources, len(facts.srcs)
    if fewest is None:
        return None
    return judge(count >= fewest if count else None, str(count or ""), f"at least {fewest}")


def _pvs_per_source(plan: Plan, facts: Facts) -> Verdict:
    most = plan.requirements.pvs_per_source
    if most is None:
        return None
    key_of = {src: entry.key for src, entry in facts.sources.items()}
    uses = Counter(key_of[pvs.src] for pvs in facts.design if pvs.src in key_of)
    counts = {src: uses[key_of[src]] if src in key_of else None for src in sources_of(facts)}
    return combined({f"SRC {src}": at_most(n, most, "PVS") for src, n in counts.items()})


def _overlap(plan: Plan, facts: Facts) -> Verdict:
    """Check the share of sources in common with any other experiment.

    The share is of the smaller of the two experiments, which is our reading of the plan.
    """
    limit = plan.requirements.overlap_percent
    if limit is None:
        return None
    required = f"less than {limit:g}%"
    own = {entry.key for entry in facts.sources.values()}
    size = len(own) + sum(src not in facts.sources for src in facts.srcs)
    shares = [len(own & keys) / min(size, len(keys)) for keys in facts.other_sources if own & keys]
    largest = 100 * max(shares, default=0)
    if largest >= limit:
        return judge(False, f"{largest:.0f}% shared with another experiment", required)
    return judge(True, required, required) if _all_in_pool(facts) else judge(None, "", required)


def _content(plan: Plan, facts: Facts) -> Verdict:
    """Check that the campaign's pools hold every kind of content that the plan names."""
    kinds = plan.requirements.content
    if not kinds:
        return None
    required = ", ".join(kinds)
    present = {source.content for source in facts.pool}
    absent = [kind for kind in kinds if kind not in present]
    if not absent:
        return judge(True, "every kind", required)
    if not present or None in present:
        return judge(None, "", required)
    return judge(False, f"the pool has no {either(absent)}", required)


def _final_pool(plan: Plan, facts: Facts) -> Verdict:
    if not plan.requirements.final_pool:
        return None
    required = "made final by the ILG"
    if not_final := [f"SRC {src}" for src, entry in facts.sources.items() if not entry.final]:
        return judge(False, f"not final: {some(not_final)}", required)
    return judge(True, "final", required) if _all_in_pool(facts) else judge(None, "", required)


def _purchase(rules: Requirements, source: SourceRecord) -> Verdict:
    if not (rules.purchases_declared and source.purchased):
        return None
    declared = bool(source.seller and source.cost)
    return judge(declared, "declared" if declared else "not declared", "seller and total cost")


def _pretest(_: Plan, facts: Facts) -> Verdict:
    required = "3D is no less comfortable than 2D, and a better experience"
    return combined(
        {
            f"SRC {src}": judge(entry.pretest, "passed" if entry.pretest else "failed", required)
            for src, entry in facts.sources.items()
            if entry.pretest is not None
        }
    )


def _disparities(rules: Requirements, source: SourceRecord) -> Verdict:
    if not rules.stereoscopic:
        return None
    required = "largest crossed and uncrossed"
    if source.crossed is None or source.uncrossed is None:
        return judge(None, "", required)
    return judge(True, "stated", required)


def _asymmetry(name: str) -> Check:
    """Make the check that the left and right views differ in `name` by at most the limit."""
    spec = specs(SourceRecord)[name]
    run = each_source(
        lambda rules, source: at_most(getattr(source, name), getattr(rules, name), spec.unit)
    )
    return Check(name.replace("_", "-"), "Sources", f"{spec.label} between the views", run)


def _allowed(source_field: str, plan_field: str) -> Run:
    """Make the check that each source's `source_field` has a value in `plan_field`."""
    return each_source(
        lambda rules, source: one_of(getattr(source, source_field), getattr(rules, plan_field))
    )


def _in_range(source_field: str, plan_field: str, unit: str) -> Run:
    """Make the check that each source's `source_field` lies in the range in `plan_field`."""

    def check(rules: Requirements, source: SourceRecord) -> Verdict:
        return within(getattr(source, source_field), getattr(rules, plan_field), unit)

    return each_source(check)


OF_EACH_SOURCE = (
    Check(
        "source-resolution", "Sources", "Resolution", _allowed("resolution", "source_resolution")
    ),
    Check("scan", "Sources", "Scan", _allowed("scan", "scans")),
    Check("source-rate", "Sources", "Frame rate", _in_range("fps", "fps", "fps")),
    Check("expert-rating", "Sources", "Expert rating", _allowed("rating", "ratings")),
    Check("one-length", "Sources", "Source length", _one_length),
    Check("clip-length", "Sources", "Clip length", _in_range("seconds", "clip_seconds", "s")),
    Check("purchases", "Sources", "Purchased sources", each_source(_purchase)),
    *map(_asymmetry, _ASYMMETRIES),
    Check("pretest", "Sources", "Reference pre-test", _pretest),
    Check("report-disparities", "Report", "Disparities", each_source(_disparities)),
)
CHECKS = (
    *OF_EACH_SOURCE,
    Check("downsampling", "Sources", "Downsampling", _downsampling),
    Check("native", "Sources", "Shot at the test's resolution", _native_share),
    Check("source-count", "Sources", "Number of sources", _source_count),
    Check("source-repeats", "Sources", "Use of each source", _pvs_per_source),
    Check("source-overlap", "Sources", "Sources shared with another experiment", _overlap),
    Check("content", "Sources", "Kinds of content", _content),
    Check("final-pool", "Sources", "Final pool", _final_pool),
)

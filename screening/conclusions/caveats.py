"""What a comparison must admit about the clips that it rests on."""

from collections.abc import Iterator
from itertools import pairwise

from screening.conclusions.curves import RateCurve, format_factors
from screening.conclusions.matching import Matching
from screening.conclusions.rates import NEAR, names_a_rate, rate_factors, rates_of
from screening.conclusions.scored import ScoredClips
from screening.factors import levels_of, varying
from screening.findings import Finding, Severity
from screening.formats.codecs import generation
from screening.remarks import count, listing
from screening.scores.table import Row
from screening.votes import Level

_QUANTISERS = ("qp", "crf", "q")
_NOTICEABLE = 0.02


def on_pairs(
    scored: ScoredClips, matching: Matching, pairs: list[Row], labels: dict[Level, str]
) -> Iterator[Finding]:
    """Yield the findings on the `pairs` of levels, whose `labels` the messages use."""

    def named(chosen: list[Row]) -> str:
        return listing([f"{labels[pair['a']]} against {labels[pair['b']]}" for pair in chosen])

    if apart := [pair for pair in pairs if not pair["matches"]]:
        message = f"No clips match in all else, so there is no test, for {named(apart)}."
        fix = "A test needs both levels on the same sources, with the other factors equal."
        yield Finding("no-shared-clips", "warning", message, fix)
    if partial := [pair for pair in pairs if pair["partial"]]:
        message = f"Under half of the clips have a match, for {named(partial)}."
        yield Finding("few-shared-clips", "warning", message, "The test speaks of those alone.")
    quantisers = [name for name in matching.matched_on if name.casefold() in _QUANTISERS]
    if quantisers and any(generation(str(level)) is not None for level in matching.levels):
        message = (
            f"Clips were matched at equal {quantisers[0]}, which means another rate in each codec."
        )
        fix = "To learn which codec is better, add each clip's bitrate as a column."
        yield Finding("equal-quantiser", "warning", message, fix)
    if unpaired := [pair for pair in pairs if pair["test"] == "welch"]:
        message = (
            f"Most subjects saw only one level, so Welch's test is used for {named(unpaired)}."
        )
        yield Finding("welch-test", "info", message)
    if scored.votes is None:
        message = "Without ratings by subject, there are no tests over subjects and no intervals."
        yield Finding("scores-only", "info", message)
    elif few := [pair for pair in pairs if pair["matches"] and pair["test"] is None]:
        message = f"Fewer than two subjects give a difference for {named(few)}."
        yield Finding("too-few-subjects", "warning", message, "Run more subjects.")
    if matching.has_near_rates:
        message = f"Clips were matched at bitrates that differ by up to {NEAR - 1:.0%}."
        yield Finding("near-rates", "info", message)
    if differing := matching.also_differ:
        message = f"The clips that were matched also differ in {listing(differing)}."
        severity: Severity = "warning" if any(map(names_a_rate, differing)) else "info"
        yield Finding("also-differ", severity, message, "A difference in score may be due to that.")


def rests_on_some_clips(pair: Row, levels: dict[Level, Row]) -> bool:
    """Whether unmatched clips are most of a pair's, or set it apart from its levels' own means."""
    a, b = levels[pair["a"]], levels[pair["b"]]
    if pair["partial"] or None in (pair["difference"], a["score"], b["score"]):
        return bool(pair["partial"])
    apart = abs(pair["difference"] - (a["score"] - b["score"])) > _NOTICEABLE
    return bool(apart and pair["matches"] < max(a["clips"], b["clips"]))


def on_levels(levels: list[Row], pairs: list[Row], labels: dict[Level, str]) -> Iterator[Finding]:
    """Yield a warning where the `levels`' own means order a pair otherwise than its matches do."""
    score = {row["level"]: row["score"] for row in levels}
    reversed_pairs = [
        f"{labels[pair['a']]} against {labels[pair['b']]}"
        for pair in pairs
        if None not in (pair["difference"], score[pair["a"]], score[pair["b"]])
        and pair["difference"] * (score[pair["a"]] - score[pair["b"]]) < -(_NOTICEABLE**2)
    ]
    if reversed_pairs:
        yield Finding(
            "unequal-clips",
            "warning",
            "The levels were tested on different clips, so their mean scores mislead for "
            f"{listing(reversed_pairs)}.",
            "Go by the pair's difference, which is taken on the clips that match.",
        )


def on_formats(
    scored: ScoredClips, curves: list[RateCurve], by: str, anchor: Level
) -> Iterator[Finding]:
    """Yield a warning for the levels that share half or less of their formats with the `anchor`."""
    names = [name for name in format_factors(scored.clips) if name != by]
    formats: dict[Level, set[object]] = {}
    for curve in curves:
        own = {tuple(map(scored.clips[at].factors.get, names)) for at in curve.clips}
        formats.setdefault(curve.level, set()).update(own)
    usual = formats.get(anchor, set())
    apart = [str(one) for one, own in formats.items() if 2 * len(own & usual) <= len(own | usual)]
    if usual and apart:
        yield Finding(
            "formats-differ",
            "warning",
            f"The formats ({listing(names)}) that were tested for {listing(apart)} differ from "
            f"those for {anchor}, so a saving may be due to that.",
            "Test each level in the same formats.",
        )


def on_rates(scored: ScoredClips, curves: list[RateCurve], by: str, rate: str) -> Iterator[Finding]:
    """Yield the findings on the clips that enter the `curves` of `by` over `rate`, or do not."""
    columns = zip(
        scored.clips, levels_of(scored.clips, by), rates_of(scored.clips, rate), strict=True
    )
    lacking = [clip.pvs for clip, level, own in columns if level is not None and (own or 0) <= 0]
    if lacking:
        yield Finding(
            "rate-not-positive",
            "warning",
            f"The curves leave out {count(len(lacking), 'clip')} with no {rate} above 0: "
            f"{listing(lacking)}.",
            "A reference needs no rate. Give every other clip its own.",
        )
    with_level = sum(level is not None for level in levels_of(scored.clips, by))
    if unshared := with_level - len(lacking) - sum(len(curve.clips) for curve in curves):
        message = f"The curves leave out {count(unshared, 'clip')} in settings that a level lacks."
        yield Finding("unshared-settings", "warning", message, "Test all levels in each setting.")
    rivals = [
        [scored.clips[at] for at in curve.clips[start:end]]
        for curve in curves
        for start, end in pairwise([*curve.steps.tolist(), len(curve.clips)])
        if end - start > 1
    ]
    if rivals:
        differing = dict.fromkeys(name for own in rivals for name in varying(own) if name != rate)
        how = f", which differ in {listing([*differing])}" if differing else ""
        # Picking the best resolution is what a streaming service does. Anything else mixes systems.
        is_ladder = bool(differing) and {*differing} <= {*format_factors(scored.clips)}
        message = f"Of several clips at one rate{how}, the best counts."
        fix = "If they are other sources or settings, state that in a column, or compare by it."
        if is_ladder:
            yield Finding("best-at-rate", "info", message)
        else:
            yield Finding("best-at-rate", "warning", message, fix)
    if others := [name for name in rate_factors(varying(scored.clips)) if name != rate]:
        message = f"The rate is {rate}. The clips also have {listing(others)}."
        yield Finding("other-rates", "info", message, "Name another as the rate, if it is the one.")

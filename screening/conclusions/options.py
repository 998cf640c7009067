"""What to compare, and the comparison that fits a design when nobody says."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from screening.conclusions.matching import distinct_levels, match_clips, sources_beside
from screening.conclusions.rates import names_a_rate, nominal, rate_factors, rates_of
from screening.factors import SOURCE, factor_names, levels_of, varying
from screening.findings import Finding, InputError
from screening.formats.codecs import codec_key, generation
from screening.formats.vocabulary import word_set
from screening.formats.words import squeezed, words
from screening.ids import plain_id
from screening.remarks import listing
from screening.votes import Level, Stimulus

MOST_LEVELS = 200
_HOW_TO_STATE = "Add a column for each factor, or name the clips as in park_hevc_750k.mp4."
_SYSTEMS = word_set("codec encoder system method algorithm model")
_ANCHORS = word_set("anchor baseline base old ref reference default legacy before off plain")


@dataclass(frozen=True)
class ComparisonOptions:
    """What to compare. With none of the first three set, it is what fits the design.

    Attributes:
        by: `hrc`, `src` or a factor, whose levels are compared. Set alone, it gives no savings.
        rate: The factor that holds the bitrate, for the savings.
        anchor: The level against which the savings are measured.
        dimension: Which dimension's votes to compare; by default the first.
    """

    by: str | None = None
    rate: str | None = None
    anchor: Level | None = None
    dimension: str | None = None


def choices(clips: Sequence[Stimulus]) -> dict[str, Any]:
    """Return what a form can offer for `clips`.

    Returns:
        Under `by`, the levels of everything that can be compared, by its name. Under `rate`, the
        factors that hold numbers above 0, with bitrates first.
    """
    factors = varying(clips)
    names = [name for name in (*factors, "hrc", "src") if name != SOURCE]
    levels = {name: distinct_levels(levels_of(clips, name)) for name in names}
    numeric = [name for name in factors if any((rate or 0) > 0 for rate in rates_of(clips, name))]
    return {
        "by": {name: own for name, own in levels.items() if 1 < len(own) <= MOST_LEVELS},
        "rate": list(dict.fromkeys((*rate_factors(numeric), *numeric))),
    }


def fitting_options(
    clips: Sequence[Stimulus], asked: ComparisonOptions | None = None
) -> ComparisonOptions:
    """Complete the options `asked` for with what fits the design of `clips`.

    Ours: savings, where there is a bitrate and a factor whose levels have curves on one SRC. Else
    the HRCs, else a factor whose levels have clips that match, else the SRCs.

    Returns:
        The options, with factors and levels spelled as the clips have them.

    Raises:
        InputError: A factor or the anchor is unknown, or there is nothing to compare.
    """
    asked = asked or ComparisonOptions()
    known = ["hrc", "src", *factor_names(clips)]
    by = _factor_called(asked.by, known) if asked.by else None
    rate = _factor_called(asked.rate, known[2:]) if asked.rate else None
    wants_savings = rate is not None or asked.anchor is not None
    if by is not None and not wants_savings:
        return replace(asked, by=by)
    offered = choices(clips)
    rate = rate or next(iter(rate_factors(offered["rate"])), None)
    ranked = sorted(offered["by"], key=lambda name: _rank(name, offered["by"][name]))
    if by is None and rate is not None:
        by = next((name for name in ranked if _has_curves(clips, name, rate)), None)
    if by is None:
        by = _conditions(clips, [name for name in ranked if name != asked.rate])
        if not wants_savings:
            return replace(asked, by=by)
    if rate is None:
        message = "An anchor is for bitrate savings, and no factor is known to be the bitrate."
        raise InputError(Finding("rate-unknown", "error", message, "Name the rate's factor."))
    return replace(asked, by=by, rate=rate, anchor=_anchor(clips, by, rate, asked.anchor))


def hrcs_by_default(
    clips: Sequence[Stimulus], asked: ComparisonOptions
) -> tuple[ComparisonOptions, list[Finding]]:
    """Compare HRCs if nothing is `asked` for and `clips` have them, as the command line does.

    HRCs that only spell out the factors, as "hevc_750k" does, leave the choice to the design.

    Returns:
        The options, and a note if the design has savings that those pass over.
    """
    if asked != ComparisonOptions(dimension=asked.dimension) or "hrc" not in choices(clips)["by"]:
        return asked, []
    fit = fitting_options(clips)
    if fit.rate is None or fit.by in (None, "hrc"):
        return asked, []
    levels = zip(clips, levels_of(clips, str(fit.by)), strict=True)
    if all(squeezed(str(one)) in squeezed(clip.hrc or "") for clip, one in levels if one):
        return asked, []
    message = f"The design also gives the savings in {fit.rate} by {fit.by}."
    note = Finding("savings-possible", "info", message, f"Name {fit.rate} as the rate.")
    return replace(asked, by="hrc"), [note]


def _factor_called(written: str, known: list[str]) -> str:
    alike = [name for name in known if squeezed(name) == squeezed(written)]
    if written in known or alike:
        return written if written in known else alike[0]
    message = f"The clips have no factor “{written}”."
    fix = f"Choose from {', '.join(known)}." if known else _HOW_TO_STATE
    raise InputError(Finding("factor-unknown", "error", message, fix))


def _rank(name: str, levels: list[Level]) -> tuple[bool, bool, bool, bool, int]:
    """Sort what a test is most likely about first: a system, then words, then numbers."""
    is_worded = all(isinstance(level, str) for level in levels)
    is_system = not _SYSTEMS.isdisjoint(words(name))
    return name in ("hrc", "src"), not is_system, not is_worded, names_a_rate(name), len(levels)


def _curves(
    clips: Sequence[Stimulus], by: str, rate: str
) -> dict[tuple[Level | None, Level], set[float]]:
    """Return the rates of each SRC and level that has several."""
    sources = sources_beside(clips, by)
    rates = nominal(rates_of(clips, rate), sources)
    found: dict[tuple[Level | None, Level], set[float]] = {}
    for source, level, own in zip(sources, levels_of(clips, by), rates, strict=True):
        if level is not None and own is not None and own > 0:
            found.setdefault((source, level), set()).add(own)
    return {key: own for key, own in found.items() if len(own) > 1}


def _has_curves(clips: Sequence[Stimulus], by: str, rate: str) -> bool:
    if by in ("src", rate) or names_a_rate(by):
        return False
    curves = _curves(clips, by, rate)
    per_source = Counter(source for source, _ in curves)
    if all(isinstance(level, str) for _, level in curves):
        return max(per_source.values(), default=0) > 1
    # The resolutions of a ladder are steps of one curve. They are rivals only at the same rates.
    ladders = {(source, frozenset(rates)) for (source, _), rates in curves.items()}
    return len(ladders) == len(per_source) < len(curves)


def _conditions(clips: Sequence[Stimulus], ranked: list[str]) -> str:
    if "hrc" in ranked:
        return "hrc"
    matched = (name for name in ranked if match_clips(clips, name).has_matches)
    if by := next(matched, None) or next(iter(ranked), None):
        return by
    message = "The clips have no HRCs, SRCs or factors by which they could be compared."
    raise InputError(Finding("nothing-to-compare", "error", message, _HOW_TO_STATE))


def _anchor(clips: Sequence[Stimulus], by: str, rate: str, written: Level | None) -> Level | None:
    """Return the level `written`; by default one named as an anchor, the oldest, or the first."""
    levels = distinct_levels(levels_of(clips, by))
    if written is not None:
        for form in (str, plain_id, codec_key):
            if alike := [level for level in levels if form(str(level)) == form(str(written))]:
                return alike[0]
        message = f"“{written}” is no level of {by}."
        fix = f"Choose from {listing([str(level) for level in levels])}." if levels else None
        raise InputError(Finding("anchor-unknown", "error", message, fix))
    with_curves = {level for _, level in _curves(clips, by, rate)}

    def rank(level: Level) -> tuple[bool, bool, bool, int]:
        age = generation(str(level))
        is_named = not _ANCHORS.isdisjoint(words(str(level)))
        return level not in with_curves, not is_named, age is None, age or 0

    return min(levels, key=rank, default=None)

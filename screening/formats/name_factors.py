"""The factors that a test's clip names give when they are read together."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from screening.factors import SOURCE, factor_names, levels_of, settles, varying, without
from screening.formats.clip_names import without_ending
from screening.formats.codecs import codec_key
from screening.formats.name_terms import Term, terms_in
from screening.votes import Level, Stimulus

VARIANT = "variant"
_MARKS = "_-. ,+()[]"
_MARK = re.compile(r"[-_ ]+")
_REFERENCE = re.compile(
    r"(?:^|[-_ .])(?:ref|reference|orig|original|src|source|hrc0+|lossless|uncompressed|raw)$",
    re.IGNORECASE,
)
_SAMPLE = 40
_MOST_VARIANTS = 12
_LOW_RATE = 32


@dataclass
class _Name:
    """A name taken apart: its stem, its terms' levels, and what else follows the stem."""

    stem: str
    levels: dict[str, Level]
    rest: str = ""


def with_all_factors(clips: Sequence[Stimulus]) -> tuple[Stimulus, ...]:
    """Settle the factors of a test's `clips`, which hold those of its columns.

    A column that is the same for all clips is dropped. The names are read unless a column tells
    the clips of one SRC apart.
    """
    clips = without(clips, set(factor_names(clips)).difference(varying(clips)))
    sources = levels_of(clips, "src")
    if any(not settles(sources, levels_of(clips, name)) for name in factor_names(clips)):
        return tuple(clips)
    named = factors_in([clip.pvs for clip in clips])
    return tuple(
        replace(clip, factors={**own, **clip.factors}) if own else clip
        for clip, own in zip(clips, named, strict=True)
    )


def factors_in(names: Sequence[str]) -> list[dict[str, Level]]:
    """Return the factors of each of a test's clip `names`; see "Factors" in docs/conclusions.md.

    A factor counts only if half the names state it, so a scene called "marathon_10k" has no rate.
    """
    sample = names[:: max(len(names) // _SAMPLE, 1)]
    if 4 * sum(bool(terms_in(name)) for name in sample) < len(sample):
        return [{} for _ in names]  # the quick way out for most tests
    paths = [without_ending(name).replace("\\", "/").split("/") for name in names]
    terms = _terms_of(paths)
    stating = Counter(one for path in terms for one in {t.factor for own in path for t in own})
    usual = {factor for factor, times in stating.items() if 2 * times >= len(names)}
    if all(name.casefold().endswith(".wav") for name in names):
        usual.discard("bitrate")  # 48k is a sampling rate there
    if not usual:
        return [{} for _ in names]
    parsed = [_parsed(path, own, usual) for path, own in zip(paths, terms, strict=True)]
    most = Counter(len(name.levels) for name in parsed if name.levels).most_common(1)[0][0]
    is_coded = [len(name.levels) >= most and not _REFERENCE.search(name.stem) for name in parsed]
    coded = [name for name, own in zip(parsed, is_coded, strict=True) if own]
    _split_crossed_stems(coded)
    _add_variants(coded)
    _spell_codecs_alike(parsed)
    stems = {name.stem.casefold(): name.stem for name in reversed(coded)}
    for name in parsed:
        if source := _source_of(name.stem, stems):
            name.levels[SOURCE] = source
    return [name.levels for name in parsed]


def _terms_of(paths: list[list[str]]) -> list[list[list[Term]]]:
    terms = [[terms_in(part) for part in path] for path in paths]
    rates = [t.level for path in terms for own in path for t in own if t.factor == "bitrate"]
    if 2 * sum(float(rate) <= _LOW_RATE for rate in rates) > len(rates):
        return [[terms_in(part, small_rates=True) for part in path] for path in paths]
    return terms


def _parsed(path: list[str], terms: list[list[Term]], usual: set[str]) -> _Name:
    """Take a name apart. Of two terms for one factor, the first belongs to the source's name."""
    levels = {term.factor: term.level for own in terms for term in own if term.factor in usual}
    base, last = path[-1], {term.factor: term for term in terms[-1] if term.factor in usual}
    cuts = sorted({(term.start, term.end) for term in last.values()})
    starts, ends = [0, *(end for _, end in cuts)], [*(start for start, _ in cuts), len(base)]
    pieces = (base[start:end].strip(_MARKS) for start, end in zip(starts, ends, strict=True))
    stem, *rest = [piece for piece in pieces if piece] or [""]
    folders = [part for part, own in zip(path[:-1], terms, strict=False) if not own]
    return _Name(stem or "".join(folders[-1:]), levels, "_".join(rest))


def _split_crossed_stems(names: list[_Name]) -> None:
    """Take a last word that all sources vary alike out of the stems: "park_old", "park_new"."""
    stems = {name.stem: _MARK.split(name.stem) for name in names}
    if len(stems) < 4 or any(len(parts) < 2 for parts in stems.values()):
        return
    heads = {stem: stem[: -len(parts[-1])].strip(_MARKS) for stem, parts in stems.items()}
    sources, endings = set(heads.values()), {parts[-1] for parts in stems.values()}
    are_crossed = len(sources) * len(endings) == len(stems) and min(len(sources), len(endings)) > 1
    if are_crossed and not any(re.match(r"\d|src\d", word, re.IGNORECASE) for word in endings):
        for name in names:
            name.rest = "_".join(filter(None, (stems[name.stem][-1], name.rest)))
            name.stem = heads[name.stem]


def _add_variants(names: list[_Name]) -> None:
    """Keep what else tells a source's clips apart, such as a preset, so that they are not mixed."""
    shared: dict[str, set[str]] = {}
    for name in names:
        parts = set(_MARK.split(name.rest))
        shared[name.stem] = shared.get(name.stem, parts) & parts
    variants = [
        "_".join(part for part in _MARK.split(name.rest) if part not in shared[name.stem])
        for name in names
    ]
    uses = Counter(variants)
    if 1 < len(uses) <= _MOST_VARIANTS and min(uses.values()) > 1:
        for name, variant in zip(names, variants, strict=True):
            name.levels[VARIANT] = variant or "plain"


def _spell_codecs_alike(names: list[_Name]) -> None:
    spellings: dict[str, Level] = {}
    for name in names:
        if codec := name.levels.get("codec"):
            name.levels["codec"] = spellings.setdefault(codec_key(str(codec)), codec)


def _source_of(stem: str, stems: dict[str, str]) -> str:
    """Return the coded clips' stem that `stem` starts with, as a reference's does, or its own."""
    ends = [len(stem), *(mark.start() for mark in reversed([*re.finditer(r"[-_ .]", stem)]))]
    known = (stems.get(stem[:end].casefold()) for end in ends)
    return next(filter(None, known), _REFERENCE.sub("", stem))

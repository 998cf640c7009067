"""The factors that a test's clip names give when they are read together."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from screening.factors import SOURCE, factor_names, varying, without
from screening.formats.clip_names import split_at_inner_ending, without_ending
from screening.formats.codecs import codec_key
from screening.formats.name_columns import beyond_columns
from screening.formats.name_rates import with_plain_rates, without_audio_rates
from screening.formats.name_stems import MARK, MARKS, REFERENCE, Name, settle_stems
from screening.formats.name_terms import Term, terms_in
from screening.votes import Level, Stimulus

VARIANT = "variant"
_SAMPLE, _MOST_WORDS = 40, 30
_MOST_VARIANTS = 12
_LOW_RATE = 32
_SIZES_IN_K: dict[Level | None, str] = {2160: "4k", 4320: "8k"}


def with_all_factors(clips: Sequence[Stimulus]) -> tuple[Stimulus, ...]:
    """Settle the factors of a test's `clips`, which hold those of its columns.

    A column that is the same for all clips is dropped. The names fill in what the columns lack.
    """
    clips = without(clips, set(factor_names(clips)).difference(varying(clips)))
    named = factors_in([clip.pvs for clip in clips], [clip.src for clip in clips])
    return tuple(
        replace(clip, factors={**own, **clip.factors}) if own else clip
        for clip, own in zip(clips, beyond_columns(clips, named), strict=True)
    )


def factors_in(names: Sequence[str], srcs: Sequence[str | None] = ()) -> list[dict[str, Level]]:
    """Return the factors of each of a test's clip `names`; see "Factors" in docs/conclusions.md.

    Where the clips' `srcs` are known and hold several stems each, the stems are no sources.
    """
    sample = names[:: max(len(names) // _SAMPLE, 1)]
    if 4 * sum(bool(terms_in(name)) for name in sample) < len(sample):
        return [{} for _ in names]  # the quick way out for most tests
    plain = with_plain_rates([without_ending(name).replace("\\", "/") for name in names])
    paths = [name.split("/") for name in plain]
    terms = _terms_of(paths)
    files = without_audio_rates([path[-1] for path in paths], [own[-1] for own in terms])
    terms = [[*own[:-1], file] for own, file in zip(terms, files, strict=True)]
    if not (usual := _usual_factors(names, terms)):
        return [{} for _ in names]
    parsed = [_parsed(path, own, usual) for path, own in zip(paths, terms, strict=True)]
    _name_unknown_codecs(parsed)
    most = Counter(len(name.levels) for name in parsed if name.levels).most_common(1)[0][0]
    coded = [name for name in parsed if len(name.levels) >= most]
    coded = [name for name in coded if not name.is_reference] or coded
    settle_stems(coded)
    _spell_codecs_alike(parsed)
    _spell_sizes_alike(parsed)
    stems = {name.stem.casefold(): name.stem for name in reversed(coded)}
    sources = [_source_of(name, stems) for name in parsed]
    if srcs and all(srcs) and _are_several_per_src(sources, srcs, stems.values()):
        for name, src in zip(parsed, srcs, strict=True):
            name.stem, name.rest = str(src), [*MARK.split(name.stem), *name.rest]
        sources = [""] * len(parsed)
    _add_variants(coded)
    return [
        name.levels | {SOURCE: source} if source else name.levels
        for name, source in zip(parsed, sources, strict=True)
    ]


def _are_several_per_src(
    sources: list[str], srcs: Sequence[str | None], coded: Iterable[str]
) -> bool:
    known = set(coded)
    pairs = {(src, source) for src, source in zip(srcs, sources, strict=True) if source in known}
    return len(pairs) > len({src for src, _ in pairs})


def _terms_of(paths: list[list[str]]) -> list[list[list[Term]]]:
    terms = [[terms_in(part) for part in path] for path in paths]
    rates = [t.level for path in terms for own in path for t in own if t.factor == "bitrate"]
    if 2 * sum(float(rate) <= _LOW_RATE for rate in rates) > len(rates):
        return [[terms_in(part, small_rates=True) for part in path] for path in paths]
    return terms


def _usual_factors(names: Sequence[str], terms: list[list[list[Term]]]) -> set[str]:
    """A factor counts if half the names state it, so the scene "marathon_10k" has no rate.

    Beside such a factor a few codecs are enough, as the others may have names of their own.
    """
    stating = Counter(one for path in terms for one in {t.factor for own in path for t in own})
    usual = {factor for factor, times in stating.items() if 2 * times >= len(names)}
    if all(name.casefold().endswith(".wav") for name in names):
        usual.discard("bitrate")  # 48k is a sampling rate there
    return usual | {"codec"} if usual and 8 * stating["codec"] >= len(names) else usual


def _parsed(path: list[str], terms: list[list[Term]], usual: set[str]) -> Name:
    """Take a name apart. Of two terms for one factor, the first belongs to the source's name."""
    levels = {term.factor: term.level for own in terms for term in own if term.factor in usual}
    base, last = path[-1], {term.factor: term for term in terms[-1] if term.factor in usual}
    cuts = sorted({(term.start, term.end) for term in last.values()})
    starts, ends = [0, *(end for _, end in cuts)], [*(start for start, _ in cuts), len(base)]
    pieces = (base[start:end].strip(MARKS) for start, end in zip(starts, ends, strict=True))
    first, *later = [piece for piece in pieces if piece] or [""]
    stem, *after = split_at_inner_ending(first)
    folders = [part for part, own in zip(path[:-1], terms, strict=False) if not own]
    rest = [word for piece in (*after, *later) for word in MARK.split(piece) if word]
    if not stem and folders:
        stem = folders.pop()
    return Name(stem, levels, rest, folders)


def _name_unknown_codecs(names: list[Name]) -> None:
    """Take the one word that a name has in place of a known codec for its codec."""
    known = [name for name in names if "codec" in name.levels]
    stems = {name.stem for name in known}
    usual_words = {word for name in known for word in name.rest}
    forms = {frozenset(name.levels) for name in known}
    for name in names:
        if "codec" in name.levels or frozenset([*name.levels, "codec"]) not in forms:
            continue
        words = MARK.split(name.stem)
        splits: list[tuple[str, list[str]]] = [(name.stem, [])]
        splits += [(name.stem[: -len(words[-1])].strip(MARKS), words[-1:])]
        splits += [(name.stem[len(words[0]) :].strip(MARKS), words[:1])]
        stem, beside = next((split for split in splits if split[0] in stems), ("", []))
        odd = [*beside, *(word for word in name.rest if word not in usual_words)]
        if stem and len(odd) == 1 and not REFERENCE.fullmatch(odd[0]) and not odd[0].isdigit():
            name.stem, name.levels["codec"] = stem, odd[0].casefold()
            name.rest = [word for word in name.rest if word != odd[0]]


def _add_variants(names: list[Name]) -> None:
    """Keep what else tells a source's clips apart, such as a preset, so that they are not mixed."""
    fixed = _words_fixed_by([name.stem for name in names], names)
    fixed |= _words_fixed_by([name.levels.get("codec") for name in names], names)
    variants = ["_".join(word for word in name.rest if word not in fixed) for name in names]
    uses = Counter(variants)
    if 1 < len(uses) <= _MOST_VARIANTS and min(uses.values()) > 1:
        for name, variant in zip(names, variants, strict=True):
            name.levels[VARIANT] = variant or "plain"


def _words_fixed_by(groups: Sequence[Level | None], names: list[Name]) -> set[str]:
    """Return the words after the stems that each of the names' `groups` has always or never."""
    sizes = Counter(groups)
    pairs = zip(groups, names, strict=True)
    uses = Counter((group, word) for group, name in pairs for word in set(name.rest))
    varied = {word for (group, word), times in uses.items() if times < sizes[group]}
    return {word for _, word in uses} - varied


def _spell_codecs_alike(names: list[Name]) -> None:
    spellings: dict[str, Level] = {}
    for name in names:
        if codec := name.levels.get("codec"):
            name.levels["codec"] = spellings.setdefault(codec_key(str(codec)), codec)


def _spell_sizes_alike(names: list[Name]) -> None:
    """Beside a size such as 2k, whose lines are unknown, 4k stays 4k."""
    if any(str(name.levels.get("resolution")).endswith("k") for name in names):
        for name in names:
            if size := _SIZES_IN_K.get(name.levels.get("resolution")):
                name.levels["resolution"] = size


def _source_of(name: Name, stems: dict[str, str]) -> str:
    """Return the longest of the coded clips' `stems` that a name holds, as a reference's does."""
    if name.stem.casefold() in stems:
        return stems[name.stem.casefold()]
    text = "_".join((name.stem, *name.rest)).casefold()
    words = [word.span() for word in re.finditer(r"[^-_ .]+", text)][:_MOST_WORDS]
    runs = (text[start:end] for at, (start, _) in enumerate(words) for _, end in words[at:])
    if held := max((run for run in runs if run in stems), key=len, default=None):
        return stems[held]
    if folders := [folder for folder in name.folders if folder.casefold() in stems]:
        return stems[folders[-1].casefold()]
    *_, last = MARK.split(name.stem)
    return name.stem.removesuffix(last).strip(MARKS) if REFERENCE.fullmatch(last) else name.stem

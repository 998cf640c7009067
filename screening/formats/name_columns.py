"""What clip names add to the factors that a table's columns state."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from screening.factors import SOURCE, factor_names, levels_of, settles
from screening.formats.clip_names import without_ending
from screening.formats.factor_columns import is_of_design
from screening.formats.name_terms import rate_in
from screening.formats.vocabulary import word_set
from screening.formats.words import squeezed, words
from screening.votes import Level, Stimulus

Column = Sequence[Level | None]

_HEADINGS = {
    "bitrate": word_set("bitrate bitrates datarate kbps mbps bps kbit mbit br"),
    "codec": word_set("codec encoder"),
    "resolution": word_set("resolution res height"),
    "fps": word_set("fps framerate"),
}
_BARE_RATES = word_set("rate targetrate actualrate realrate measuredrate achievedrate")
_WORD = re.compile(r"[^\W_]+")


def beyond_columns(
    clips: Sequence[Stimulus], named: list[dict[str, Level]]
) -> list[dict[str, Level]]:
    """Return the factors in the names of `clips`, `named`, that their columns do not give."""
    srcs = levels_of(clips, "src")
    columns = {name: levels_of(clips, name) for name in factor_names(clips)}
    columns = {name: column for name, column in columns.items() if not settles(srcs, column)}
    if not columns:
        return named
    factors = dict.fromkeys(factor for own in named for factor in own if factor != SOURCE)
    found: dict[str, Column] = {factor: [own.get(factor) for own in named] for factor in factors}
    added = {
        factor: levels
        for factor, levels in found.items()
        if len(set(levels) - {None}) > 1
        and not any(_restates(factor, levels, *column) for column in columns.items())
    }
    if not all(srcs):
        stems: Column = [own.get(SOURCE) for own in named]
        guesses = (stems, [_name_less_levels(clip) for clip in clips])
        if sources := next((one for one in guesses if _are_sources(one, columns)), None):
            added[SOURCE] = sources
    return [
        {factor: level for factor, own in added.items() if (level := own[at]) is not None}
        for at in range(len(clips))
    ]


def _restates(factor: str, levels: Column, heading: str, column: Column) -> bool:
    own = {*words(heading), squeezed(heading)}
    if not own.isdisjoint(_HEADINGS.get(factor, {factor})) and "audio" not in own:
        return True
    pairs = {pair for pair in zip(levels, column, strict=True) if pair[0] is not None}
    if factor != "bitrate":
        return len(pairs) == len({one for one, _ in pairs}) == len({other for _, other in pairs})
    # Labels such as "low" and "high" go with the rates, and cannot stand in for them.
    ratios = {round((rate_in(other) or 0) / float(one or 1), 6) for one, other in pairs}
    return squeezed(heading) in _BARE_RATES or ratios in ({0.001}, {1}, {1000})


def _are_sources(guess: Column, columns: Mapping[str, Column]) -> bool:
    """Whether most clips share their `guess` with others, across a column of the design."""
    sizes = Counter(source for source in guess if source is not None)
    if 2 * sum(size for size in sizes.values() if size > 1) <= len(guess):
        return False
    return not any(
        is_of_design(heading) and settles(guess, column) and settles(column, guess)
        for heading, column in columns.items()
    )


def _name_less_levels(clip: Stimulus) -> str | None:
    """Return "park" for "park_old_500" with the levels old and 500, if the name holds any."""
    own = _WORD.findall(without_ending(clip.pvs))
    rest = own[::-1]
    for level in clip.factors.values():
        if word := next((one for one in rest if one.casefold() == str(level).casefold()), None):
            rest.remove(word)
    return "_".join(reversed(rest)) if 0 < len(rest) < len(own) else None

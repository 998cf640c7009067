"""Which clips of different levels match in all else, so that their scores can be subtracted."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from screening.conclusions.rates import names_a_rate, nominal, rates_of
from screening.factors import SOURCE, levels_of, settles, varying
from screening.votes import Codes, Level, Stimulus

Column = Sequence[Level | None]

_WORD = re.compile(r"[^\W_]+")


@dataclass(frozen=True, eq=False)
class Matching:
    """The clips, sorted into levels and matches. The arrays have an entry per clip.

    Attributes:
        levels: The levels of the compared factor: numbers ascending, else in order of appearance.
        level: Each clip's index in `levels`, or -1 if it has none.
        match: A code that clips share when they match in all else.
        source: A code for each clip's SRC. All share one where SRCs are unknown or are compared.
        matched_on: The factors in which clips must agree, besides their SRC.
        also_differ: The factors in which clips that match still differ.
        has_near_rates: Whether some clips match at rates that are close but not equal.
    """

    levels: list[Level]
    level: Codes
    match: Codes
    source: Codes
    matched_on: list[str]
    also_differ: list[str]
    has_near_rates: bool

    @property
    def has_matches(self) -> bool:
        """Whether any two levels have clips that match."""
        known = self.level >= 0
        return not settles(self.match[known].tolist(), self.level[known].tolist())


def distinct_levels(column: Column) -> list[Level]:
    """Return the levels in `column`: ascending if all are numbers, else as they first appear."""
    levels = [level for level in dict.fromkeys(column) if level is not None]
    return levels if any(isinstance(one, str) for one in levels) else sorted(levels, key=float)


def sources_beside(clips: Sequence[Stimulus], by: str) -> Column:
    """Return each clip's SRC; or None for all, if comparing `by` is comparing the SRCs."""
    sources = levels_of(clips, "src")
    is_compared = by == SOURCE or list(map(str, sources)) == list(map(str, levels_of(clips, by)))
    return [None] * len(clips) if is_compared else sources


def match_clips(clips: Sequence[Stimulus], by: str) -> Matching:
    """Sort `clips` into the levels of `by`, and find those that match in all else.

    HRCs match on their SRC, and SRCs on their HRC. Otherwise clips must agree in their SRC and in
    the other factors. Ours: a factor that is not needed to tell a level's clips apart, such as a
    measured file size, need not agree; and bitrates agree if they are near each other.
    """
    own, sources = levels_of(clips, by), sources_beside(clips, by)
    exact = {name: levels_of(clips, name) for name in varying(clips) if name not in (by, SOURCE)}
    if by == "hrc":
        exact = {}
    elif by in ("src", SOURCE) and all(clip.hrc is not None for clip in clips):
        exact = {"hrc": levels_of(clips, "hrc")}
    others: dict[str, Column] = dict(exact)
    for name in filter(names_a_rate, exact):
        rates = nominal(rates_of(clips, name), sources)
        others[name] = [rate or level for rate, level in zip(rates, exact[name], strict=True)]
    needed = _needed(others, own, sources)
    match = _codes([sources, *needed.values()])
    if by not in ("hrc", "src", SOURCE):
        match = _refined_by_names(clips, own, match)
    levels = distinct_levels(own)
    index = {level: at for at, level in enumerate(levels)}
    level = np.array([-1 if one is None else index[one] for one in own], np.intp)
    known = np.flatnonzero(level >= 0).tolist()

    def agree(column: Column) -> bool:
        return settles(match[known].tolist(), [column[at] for at in known])

    # What goes with the level by definition, as an encoder does with its codec, is no surprise.
    differing = [n for n, one in others.items() if not agree(one) and not settles(own, one)]
    has_near_rates = not all(agree(exact[name]) for name in needed)
    return Matching(levels, level, match, _codes([sources]), [*needed], differing, has_near_rates)


def _refined_by_names(clips: Sequence[Stimulus], own: Column, match: Codes) -> Codes:
    """Match on the rest of the names too, where the factors leave a level several clips.

    Those differ in something that no factor states, and the levels need not have had the same.
    """
    known = [at for at, level in enumerate(own) if level is not None]
    cells = [(match[at], own[at]) for at in known]
    if len(set(cells)) == len(cells):
        return match
    words = [_WORD.findall(clip.pvs.casefold()) for clip in clips]
    levels_with = Counter(word for word, _ in {(w, own[at]) for at in known for w in words[at]})
    rests = [" ".join(word for word in name if levels_with[word] > 1) for name in words]
    refined = _codes([match.tolist(), rests])
    has_matches = not settles(refined[known].tolist(), [own[at] for at in known])
    return refined if has_matches else match


def _needed(others: dict[str, Column], own: Column, sources: Column) -> dict[str, Column]:
    """Drop the factors that tell no more clips apart, first those in which levels agree least."""
    needed = dict(others)
    told_apart = len(set(zip(own, sources, *others.values(), strict=True)))

    def agreement(name: str) -> float:
        within_levels = set(zip(own, sources, others[name], strict=True))
        return len(within_levels) / len({key[1:] for key in within_levels})

    for name in sorted(others, key=agreement):
        rest = [column for other, column in needed.items() if other != name]
        if len(set(zip(own, sources, *rest, strict=True))) == told_apart:
            del needed[name]
    return needed


def _codes(columns: list[Column]) -> Codes:
    seen: dict[object, int] = {}
    keys = zip(*columns, strict=True)
    return np.array([seen.setdefault(key, len(seen)) for key in keys], np.intp)

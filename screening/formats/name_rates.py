"""Bitrates that one clip's name leaves in doubt, and that a test's names settle together."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

from screening.formats.name_terms import Term, terms_in

_START, _END = r"(?<![^\W_])(?<!\d[.,])", r"(?![^\W_])"
_SMALL_M = re.compile(rf"{_START}\d{{1,3}}(?:[.,p]\d{{1,3}})?m{_END}")
_SPLIT_RATE = re.compile(rf"{_START}(\d\d?)_(\d{{1,3}})(?=M{_END}|[-_ ]?(?i:mb))")
_AUDIO = re.compile(rf"{_START}(?:audio|(?:he)?aac(?:lc)?|opus|mp3|e?ac3|vorbis){_END}", re.I)

Place = tuple[str, ...]


def with_plain_rates(names: Sequence[str]) -> list[str]:
    """Return `names` with `2m` as `2M` and `1_5M` as `1.5M`, where they show that this is meant."""
    return _with_decimal_points(_with_capital_m(names))


def without_audio_rates(names: Sequence[str], terms: Sequence[list[Term]]) -> list[list[Term]]:
    """Return the `terms` of each of `names` without the rate of its sound, as in "2000k_aac_128k".

    The video's rate stands where the test's highest rates do. Beside a QP or CRF there is none.
    """
    rates = [
        _rates(own) if _AUDIO.search(name) else [] for name, own in zip(names, terms, strict=True)
    ]
    totals: Counter[int] = Counter()
    for own in rates:
        if len(own) > 1:
            totals.update({at: round(float(rate.level)) for at, rate in enumerate(own)})
    kept = []
    for name, own, stated in zip(names, terms, rates, strict=True):
        sound = []
        if len(stated) > 1:
            video = max(range(len(stated)), key=totals.__getitem__)
            sound = stated[:video] + stated[video + 1 :]
        elif any(term.factor in ("qp", "crf") for term in own):
            sound = [rate for rate in stated if _AUDIO.search(name, 0, rate.start)]
        kept.append([term for term in own if term not in sound])
    return kept


def _rates(terms: list[Term]) -> list[Term]:
    return [term for term in terms if term.factor == "bitrate"]


def _place(before: str) -> Place:
    """Return the words `before` a rate that are no terms. The rates of one ladder share them."""
    for term in reversed(terms_in(before)):
        before = before[: term.start] + " " * (term.end - term.start) + before[term.end :]
    return tuple(re.findall(r"[^\W_]+", before))


def _ladders(names: Sequence[str]) -> dict[Place, set[float]]:
    ladders = defaultdict(set)
    for name in names:
        for rate in _rates(terms_in(name)):
            ladders[_place(name[: rate.start])].add(float(rate.level))
    return ladders


def _with_capital_m(names: Sequence[str]) -> list[str]:
    """A small m may be metres or minutes, unless other names have a rate in its place."""
    if not any(map(_SMALL_M.search, names)):
        return list(names)
    ladders = _ladders(names)

    def spelled(match: re.Match[str]) -> str:
        before = match.string[: match.start()]
        places = {_place(before), _place(re.sub(r"(?<![^\W_])\d_$", "", before))}
        return match[0] if places.isdisjoint(ladders) else f"{match[0][:-1]}M"

    return [name if _rates(terms_in(name)) else _SMALL_M.sub(spelled, name) for name in names]


def _with_decimal_points(names: Sequence[str]) -> list[str]:
    splits: dict[Place, list[re.Match[str]]] = defaultdict(list)
    for match in filter(None, map(_SPLIT_RATE.search, names)):
        splits[_place(match.string[: match.start()])].append(match)
    ladders = _ladders(names) if splits else {}
    spelled = {
        match.string: _SPLIT_RATE.sub(r"\1.\2", match.string, count=1)
        for place, matches in splits.items()
        if _are_decimals(matches, ladders.get(place, set()))
        for match in matches
    }
    return [spelled.get(name, name) for name in names]


def _are_decimals(splits: list[re.Match[str]], ladder: set[float]) -> bool:
    """Whether `splits` such as "1_5M" are one number each, beside the `ladder` in their place."""
    rates: dict[int, set[int]] = defaultdict(set)
    for match in splits:
        before = match.string[: match.end(1)]
        if any(term.end == len(before) for term in terms_in(before)):
            return False  # "crf_23_5M"
        rates[int(match[1])].add(1000 * int(match[2]))
    if any(0 in own for own in rates.values()):
        return True
    if ladder:
        # "park_2" is a source of its own if it repeats the rates of "park".
        return all(len(own & ladder) < 2 for number, own in rates.items() if number)
    count_up = max(rates) < len(rates)
    before = splits[0].string[: splits[0].start()].rstrip("_-. ")
    follow_a_term = any(term.end == len(before) for term in terms_in(before))
    are_steps = len(rates) > 1 and all(len(own) == 1 for number, own in rates.items() if number)
    return 0 in rates and are_steps and (follow_a_term or not count_up)

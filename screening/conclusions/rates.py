"""Which factor is a bitrate, and which rates count as the same."""

from collections.abc import Sequence

from screening.factors import levels_of
from screening.formats.name_terms import rate_in
from screening.formats.vocabulary import word_set
from screening.formats.words import squeezed, words
from screening.votes import Stimulus

# Ours: an encoder seldom misses its target by more, and no ladder has steps so small.
NEAR = 1.05
_RATE_WORDS = word_set("bitrate bitrates kbps mbps bps kbit mbit kbits bpp br")
_RATE_ENDINGS = ("bitrate", "datarate")
_MEASURED = word_set("actual real measured achieved")
_AIMED = word_set("target nominal requested max id index")


def names_a_rate(name: str) -> bool:
    """Return whether the factor `name` is a bitrate, and not a frame rate or a loss rate."""
    own = set(words(name))
    is_plain = own - _MEASURED - {"target"} == {"rate"}
    return is_plain or bool(own & _RATE_WORDS) or squeezed(name).endswith(_RATE_ENDINGS)


def rate_factors(names: Sequence[str]) -> list[str]:
    """Return those of the factors `names` that are bitrates, the likeliest for a curve first.

    That is the video's before the audio's, a measured one before a target, and one with a unit
    before a bare "rate", which may only number the steps.
    """

    def rank(name: str) -> tuple[bool, bool, bool, bool]:
        own = set(words(name))
        return "audio" in own, own.isdisjoint(_MEASURED), bool(own & _AIMED), own == {"rate"}

    return sorted(filter(names_a_rate, names), key=rank)


def rates_of(clips: Sequence[Stimulus], name: str) -> list[float | None]:
    """Return each clip's level of the factor `name` as a number, or None where it has none."""
    levels = levels_of(clips, name)
    rates = {level: rate_in(level) for level in set(levels)}
    return [rates[level] for level in levels]


def nominal(rates: Sequence[float | None], groups: Sequence[object]) -> list[float | None]:
    """Replace each of `rates` by the lowest of those in its group that lie `NEAR` each other."""
    by_group: dict[object, set[float]] = {}
    for group, rate in zip(groups, rates, strict=True):
        if rate is not None:
            by_group.setdefault(group, set()).add(rate)
    lowest: dict[tuple[object, float | None], float] = {}
    for group, own in by_group.items():
        start = min(own)
        for rate in sorted(own):
            start = start if rate <= start * NEAR else rate
            lowest[group, rate] = start
    return [lowest.get(key) for key in zip(groups, rates, strict=True)]

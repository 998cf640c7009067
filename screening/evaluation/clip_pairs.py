"""How well a model's unmapped outputs tell pairs of clips apart: Krasula's and Pinson's figures.

Source: Krasula's analysis of different and similar pairs, and Pinson's confidence intervals for
metrics (NTIA). Ours: the sample of pairs, and other scales. See docs/comparing-labs.md.
"""

from dataclasses import dataclass, replace

import numpy as np

from screening.methods import Scale
from screening.votes import Codes, Floats

# All pairs of 1,000 clips.
MOST_PAIRS = 499_500
SEED = 1
_Z95 = 1.959964
_THRESHOLDS = np.arange(1, 101) / 100
_IDEAL_FALSE_RANKINGS, _IDEAL_FALSE_DISTINCTIONS, _PRACTICAL_ERRORS = 0.01, 0.10, 0.165
# The share of false rankings up to which a model equals an informal test of so many people.
_PEOPLE = {12: 0.0325, 9: 0.0395, 6: 0.056, 3: 0.0765, 2: 0.0995, 1: 0.1285}
_MANY_TIES = 0.1
# Means of whole votes often lie exactly on a threshold, and rounding must not decide for them.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class PairFigures:
    """A model's figures over pairs of clips. One that is undefined is None.

    Attributes:
        pairs: How many pairs they rest on: all, or a seeded sample of `MOST_PAIRS`.
        auc_different: The chance that the outputs of a pair whose scores differ significantly lie
            further apart than those of a pair whose scores do not.
        auc_better: How well the outputs' difference tells which clip of such a pair is better.
        correct: The share of such pairs that the model puts in the right order.
        ideal_ci: The difference in outputs from which the model errs no more than a lab's test.
        practical_ci: The same by a looser standard.
        people: The size of the informal test that ranks falsely as often; 0 for less than one.
        pair_notes: Why a figure is missing or in doubt, as codes of `pair_notes.NOTES`.
    """

    pairs: int
    auc_different: float | None = None
    auc_better: float | None = None
    correct: float | None = None
    ideal_ci: float | None = None
    practical_ci: float | None = None
    people: int | None = None
    pair_notes: tuple[str, ...] = ()

    def noting(self, code: str, holds: bool = True) -> "PairFigures":
        """Return a copy with the note `code` added, if it `holds`."""
        return replace(self, pair_notes=(*self.pair_notes, code)) if holds else self


def pair_figures(outputs: Floats, scores: Floats, errors: Floats, scale: Scale) -> PairFigures:
    """Judge a model on pairs of clips.

    Args:
        outputs: Its output for each clip, negated if it falls as the scores rise. Not all equal.
        scores: The same clips' subjective scores.
        errors: Each score's standard error, SD / √n. With a NaN there are no Krasula's figures.
        scale: That of the scores. If they do not lie on it, there are no Pinson's figures.
    """
    first, second = _pairs(len(scores))
    gap = scores[first] - scores[second]
    # Halved, so that no difference of two finite outputs overflows.
    halved = outputs / 2
    lead = (halved[first] - halved[second]) * np.where(gap < 0, -1, 1)
    gap = np.abs(gap)
    figures = PairFigures(len(gap)).noting("pairs-sampled", _is_sampled(len(scores)))
    if np.isfinite(errors).all():
        figures = _krasula(figures, lead, gap, np.hypot(errors[first], errors[second]))
    if not _lie_on(scores, scale):
        return figures.noting("scale-unknown")
    figures = figures.noting("scale-not-1-to-5", (scale.low, scale.high) != (1, 5))
    return _pinson(figures, lead / np.ptp(halved), gap / scale.step, 2 * float(np.ptp(halved)))


def _is_sampled(clips: int) -> bool:
    return clips * (clips - 1) // 2 > MOST_PAIRS


def _pairs(clips: int) -> tuple[Codes, Codes]:
    if not _is_sampled(clips):
        first, second = np.triu_indices(clips, 1)
        return first, second
    random = np.random.default_rng(SEED)
    first = random.integers(clips, size=MOST_PAIRS)
    return first, (first + random.integers(1, clips, size=MOST_PAIRS)) % clips


def _lie_on(scores: Floats, scale: Scale) -> bool:
    """Whether the scores fit the scale. A DMOS or a superset's score may overshoot it a little."""
    lowest, highest = scores.min(), scores.max()
    within = scale.low - scale.step / 2 <= lowest and highest <= scale.high + scale.step
    return bool(within and highest > scale.low)


def _krasula(figures: PairFigures, lead: Floats, gap: Floats, error: Floats) -> PairFigures:
    """`lead` is how far the better clip's output lies above the other's, `gap` its score."""
    different = (gap > 0) & (gap >= _Z95 * error)
    if not different.any():
        return figures.noting("no-different-pairs")
    ahead = np.sort(lead[different])
    figures = replace(
        figures, auc_better=_chance_above(ahead, -ahead[::-1]), correct=float(np.mean(ahead > 0))
    )
    if different.all():
        return figures.noting("no-similar-pairs")
    apart = _chance_above(np.sort(np.abs(ahead)), np.sort(np.abs(lead[~different])))
    return replace(figures, auc_different=apart)


def _chance_above(high: Floats, low: Floats) -> float:
    """The chance that one of `high` exceeds one of `low`, with ties as a half. Both are sorted."""
    below = np.searchsorted(low, high, "left") + np.searchsorted(low, high, "right")
    return float(below.mean()) / (2 * len(low))


def _pinson(figures: PairFigures, lead: Floats, gap: Floats, span: float) -> PairFigures:
    """`lead` is in shares of the outputs' range `span`, and `gap` in steps of a 5-level scale."""
    if np.mean(np.abs(lead) < _THRESHOLDS[0] - _ROUNDING) > 0.5:
        return figures.noting("outputs-bunched")
    differs = gap > 0.5 + _ROUNDING
    wrong_way = -lead[differs & (lead < 0)]

    def separated(distances: Floats) -> Floats:
        nearer = np.searchsorted(np.sort(distances), _THRESHOLDS - _ROUNDING)
        return np.asarray((len(distances) - nearer) / len(lead))

    rankings, distinctions = separated(wrong_way), separated(np.abs(lead[~differs]))
    ideal = (rankings < _IDEAL_FALSE_RANKINGS) & (distinctions < _IDEAL_FALSE_DISTINCTIONS)
    ideal_ci, practical_ci = (
        float(span * _THRESHOLDS[met][0]) if met.any() else None
        for met in (ideal, rankings + distinctions < _PRACTICAL_ERRORS)
    )
    people = next((n for n, most in _PEOPLE.items() if len(wrong_way) / len(lead) <= most), 0)
    return (
        replace(figures, ideal_ci=ideal_ci, practical_ci=practical_ci, people=people)
        .noting("scores-too-close", bool(differs.mean() / 2 <= _PEOPLE[1]))
        .noting("outputs-tied", bool(np.sum(differs & (lead == 0)) > _MANY_TIES * differs.sum()))
    )

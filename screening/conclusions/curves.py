"""The curve of score against rate for each SRC and level, as measured and as resampled."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from screening.conclusions.bjontegaard import Curves
from screening.conclusions.matching import sources_beside
from screening.conclusions.rates import NEAR, names_a_rate, rates_of
from screening.conclusions.scored import ScoredClips
from screening.factors import factor_names, levels_of
from screening.formats.vocabulary import word_set
from screening.formats.words import words
from screening.grouped import json_numbers
from screening.panel import Panel
from screening.scores.table import Row
from screening.votes import Codes, Floats, Level, Stimulus

# The rate and the index of each clip, by SRC and level.
Points = dict[tuple[Level | None, Level], list[tuple[float, int]]]

RESAMPLES = 1000
_SEED = 0
_AT_ONCE = 2_000_000
_FORMATS = word_set("resolution res height width fps framerate")


@dataclass(frozen=True, eq=False)
class RateCurve:
    """The clips of one SRC and level, in order of rate.

    Attributes:
        src: The SRC, or None if the clips have none.
        level: The level.
        clips: The clips' indexes in `ScoredClips`.
        rates: Their rates, ascending.
        steps: Where in `clips` each step of the curve begins. The clips of a step share a rate.
    """

    src: Level | None
    level: Level
    clips: Codes
    rates: Floats
    steps: Codes

    def best(self, scored: ScoredClips) -> Codes:
        """Return where in `clips` the best clip of each step stands."""
        merit = scored.sign * scored.score[self.clips]
        bounds = pairwise([*self.steps.tolist(), len(merit)])
        return np.array([start + np.argmax(merit[start:end]) for start, end in bounds], np.intp)

    def fitted(self, scored: ScoredClips, shifts: Floats | None = None) -> Curves:
        """Return the score over log10 of the rate, negated where lower is better.

        Args:
            scored: The scores.
            shifts: For each resample, how far it moves each clip's score. It adds a curve each.
        """
        scores = scored.score[self.clips][None]
        if shifts is not None:
            scores = np.vstack([scores, scores + shifts])
        best = np.maximum.reduceat(scored.sign * scores, self.steps, axis=1)
        return Curves.rising(np.log10(self.rates[self.best(scored)]), best)

    def to_json(self, scored: ScoredClips) -> Row:
        """Return the curve as `Comparison.curves` describes it."""
        best, line = set(self.best(scored).tolist()), self.fitted(scored)
        scores, ci95 = (json_numbers(own[self.clips]) for own in (scored.score, scored.ci95))
        points = [
            {"pvs": scored.clips[clip].pvs, "rate": rate, "score": scores[at], "ci95": ci95[at]}
            | {"best": at in best}
            for at, (clip, rate) in enumerate(zip(self.clips, self.rates.tolist(), strict=True))
        ]
        pooled = zip((10**line.x).tolist(), json_numbers(scored.sign * line.y), strict=True)
        return {
            "src": self.src,
            "level": self.level,
            "points": points,
            "line": [{"rate": rate, "score": score} for rate, score in pooled],
        }


def rate_curves(scored: ScoredClips, by: str, rate: str) -> list[RateCurve]:
    """Return a curve for each SRC and level of `by`, from the clips whose `rate` is above 0."""
    clips = scored.clips
    columns = zip(
        sources_beside(clips, by), levels_of(clips, by), rates_of(clips, rate), strict=True
    )
    found: Points = {}
    for at, (source, level, own) in enumerate(columns):
        if level is not None and own is not None and own > 0:
            found.setdefault((source, level), []).append((own, at))
    of_format = format_factors(clips)
    for name in factor_names(clips):
        if name not in (by, rate, *of_format) and not names_a_rate(name):
            found = _on_shared_settings(found, levels_of(clips, name))
    curves = []
    for (source, level), points in found.items():
        rates, codes = zip(*sorted(points), strict=True)
        formats = [[clips[at].factors.get(name) for name in of_format] for at in codes]
        steps = _steps(rates, formats)
        curves.append(RateCurve(source, level, np.array(codes), np.array(rates, float), steps))
    return curves


def _on_shared_settings(found: Points, setting: Sequence[Level | None]) -> Points:
    """Where a level has several curves, as for two presets, keep those that all levels have.

    Its best preset would otherwise be measured against another level's only one.
    """
    used: dict[Level | None, list[set[Level | None]]] = {}
    has_several = False
    for (source, _), points in found.items():
        uses = Counter(setting[at] for _, at in points)
        used.setdefault(source, []).append(set(uses))
        has_several |= len(uses) > 1 and min(uses.values()) > 1
    if not has_several or not all(isinstance(one, str | None) for one in setting):
        return found
    shared = {source: set.intersection(*own) for source, own in used.items()}
    return {
        key: [point for point in points if setting[point[1]] in shared[key[0]]] or points
        for key, points in found.items()
    }


def format_factors(clips: Sequence[Stimulus]) -> list[str]:
    """Name the factors of `clips` that are a resolution or a frame rate."""
    return [name for name in factor_names(clips) if not _FORMATS.isdisjoint(words(name))]


def _steps(rates: Sequence[float], formats: Sequence[object]) -> Codes:
    """Clips share a step at equal rates, or at near ones in another resolution or frame rate."""
    steps = [0]
    for at, rate in enumerate(rates[1:], 1):
        is_near = rate <= NEAR * rates[steps[-1]] and formats[at] not in formats[steps[-1] : at]
        if rate != rates[at - 1] and not is_near:
            steps.append(at)
    return np.array(steps, np.intp)


class Resampling:
    """The subjects, drawn `RESAMPLES` times with replacement. All curves see the same draws."""

    def __init__(self, votes: Panel, weight: Floats | None) -> None:
        """Draw from those who have `votes`. `weight` is the estimator's for each, if it has any."""
        self._votes = votes
        self._weight = np.ones(votes.n_subjects) if weight is None else weight
        present, random = np.flatnonzero(votes.rated), np.random.default_rng(_SEED)
        # How often each resample draws each subject, with a row per subject.
        self._times = np.zeros((votes.n_subjects, RESAMPLES), np.uint8)
        size = max(_AT_ONCE // len(present), 1)
        for start in range(0, RESAMPLES, size):
            times = self._times[:, start : start + size]
            drawn = present[random.integers(len(present), size=(times.shape[1], len(present)))]
            drawn = drawn * times.shape[1] + np.arange(times.shape[1])[:, None]
            times[:] = np.bincount(drawn.ravel(), minlength=times.size).reshape(times.shape)

    def shifts(self, clips: Codes) -> Floats:
        """Return how far each resample moves the mean of each of `clips`; 0 if it lacks a vote."""
        shifts = np.zeros((RESAMPLES, len(clips)))
        for at in range(len(clips)):
            rows = self._votes.rows_on(clips[at : at + 1])
            subjects, value = self._votes.subject[rows], self._votes.value[rows]
            weight, times = self._weight[subjects], self._times[subjects]
            deviation = weight * (value - np.average(value, weights=weight))
            # Not a matrix product: on a busy machine BLAS's threads make small ones slow.
            moved, drawn = (np.einsum("s,sr->r", own, times) for own in (deviation, weight))
            np.divide(moved, drawn, out=shifts[:, at], where=drawn > 0)
        return shifts

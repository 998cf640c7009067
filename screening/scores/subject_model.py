"""The maximum-likelihood subject model of P.910 and P.913: vote = score + bias + noise."""

from dataclasses import dataclass

import numpy as np

from screening.grouped import ratio, sums
from screening.panel import Panel
from screening.votes import Floats

MOST_ROUNDS = 1000
SETTLED = 1e-8
VARIANCE_FLOOR = 1e-8
COLLAPSED_STEPS = 0.01
PRIOR_VOTES = 5


@dataclass(frozen=True)
class SubjectModel:
    """`collapsed` is the subject whose inconsistency fell to 0 in the plain fit, if any did."""

    score: Floats
    bias: Floats
    inconsistency: Floats
    collapsed: int | None = None

    @property
    def weight(self) -> Floats:
        return 1 / (self.inconsistency**2 + VARIANCE_FLOOR)


def fit_subject_model(panel: Panel, step: float = 1.0) -> SubjectModel:
    """`step` is the size of one step of a 5-level scale, in votes."""
    plain = _fit(panel, COLLAPSED_STEPS * step)
    if plain.collapsed is None:
        return plain
    shrunk = _fit(panel, None)
    return SubjectModel(shrunk.score, shrunk.bias, shrunk.inconsistency, plain.collapsed)


def _fit(panel: Panel, collapse: float | None) -> SubjectModel:
    """Gives up when an inconsistency falls under `collapse`; with None, shrinks the variances."""
    stimulus, size = panel.stimulus, panel.n_stimuli
    score = panel.mos
    offset = panel.value - score[stimulus]
    bias = panel.subject_means(offset)
    variance = np.full(panel.n_subjects, np.nan)
    weight, total = np.ones(len(stimulus)), panel.raters.astype(np.float64)
    if not len(stimulus):
        return SubjectModel(score, bias, variance)
    for _ in range(MOST_ROUNDS):
        residual = offset - panel.spread(bias)
        squares = panel.subject_sums(residual * residual)
        if collapse is None:
            variance = _shrunk(panel, squares, weight / total[stimulus])
        else:
            variance = ratio(squares, panel.rated)
            if np.nanmin(variance) < collapse**2:
                return SubjectModel(score, bias, np.sqrt(variance), int(np.nanargmin(variance)))
        weight = panel.spread(1 / (variance + VARIANCE_FLOOR))
        total = sums(stimulus, weight, size)
        move = ratio(sums(stimulus, weight * residual, size), total)
        score = score + move
        offset = panel.value - score[stimulus]
        bias = panel.subject_means(offset)
        if np.sqrt(np.nansum(move * move)) < SETTLED:
            break
    shift = np.nanmean(bias)
    return SubjectModel(score + shift, bias - shift, np.sqrt(variance))


def _shrunk(panel: Panel, squares: Floats, share: Floats) -> Floats:
    """Each subject's variance as if they had given five more votes at the pooled variance."""
    freedom = panel.subject_sums(1 - share)
    pooled = squares.sum() / freedom.sum() if freedom.sum() > 0 else 0.0
    variance = (squares + PRIOR_VOTES * pooled) / (freedom + PRIOR_VOTES)
    return np.where(panel.rated > 0, variance, np.nan)

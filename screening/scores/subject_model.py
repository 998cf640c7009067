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
    """A fitted subject model. A PVS or subject with no votes has NaN.

    Attributes:
        score: Each PVS's quality.
        bias: How much higher than the scores each subject votes. The biases average 0.
        inconsistency: The SD of each subject's noise.
        collapsed: The subject whose inconsistency fell to 0 in the plain fit, if any did.
    """

    score: Floats
    bias: Floats
    inconsistency: Floats
    collapsed: int | None = None

    @property
    def weight(self) -> Floats:
        """Each subject's weight in the scores: the inverse of their variance, kept finite."""
        return 1 / (self.inconsistency**2 + VARIANCE_FLOOR)


def fit_subject_model(panel: Panel, step: float = 1.0) -> SubjectModel:
    """Estimate each PVS's score together with each subject's bias and inconsistency.

    Source: ITU-T P.910 and P.913. Ours: in a small or sparse panel one inconsistency can sink to 0,
    so that this subject dictates the scores. The model is then fitted again with each variance
    shrunk toward the pooled one.

    Args:
        panel: The votes of the subjects who enter the scores.
        step: The size of one step of a 5-level scale, in votes. An inconsistency under
            `COLLAPSED_STEPS` of it counts as 0.
    """
    plain = _fit(panel, COLLAPSED_STEPS * step)
    if plain.collapsed is None:
        return plain
    shrunk = _fit(panel, None)
    return SubjectModel(shrunk.score, shrunk.bias, shrunk.inconsistency, plain.collapsed)


def _fit(panel: Panel, collapse_below: float | None) -> SubjectModel:
    """Update the variances, scores and biases in turn, until the scores settle.

    Args:
        panel: The votes to fit.
        collapse_below: Give up, and name the subject in `collapsed`, when an inconsistency falls
            under this. With None, shrink the variances instead.
    """
    stimulus, size = panel.stimulus, panel.n_stimuli
    score = panel.mos
    offset = panel.value - score[stimulus]
    bias = panel.subject_means(offset)
    variance = np.full(panel.n_subjects, np.nan)
    weight, total = np.ones(len(stimulus)), panel.raters.astype(np.float64)
    if not len(stimulus):
        return SubjectModel(score, bias, variance)
    for _ in range(MOST_ROUNDS):
        residual = offset - panel.per_row(bias)
        squares = panel.subject_sums(residual * residual)
        if collapse_below is None:
            variance = _shrunk_variance(panel, squares, weight / total[stimulus])
        else:
            variance = ratio(squares, panel.rated)
            if np.nanmin(variance) < collapse_below**2:
                return SubjectModel(score, bias, np.sqrt(variance), int(np.nanargmin(variance)))
        weight = panel.per_row(1 / (variance + VARIANCE_FLOOR))
        total = sums(stimulus, weight, size)
        move = ratio(sums(stimulus, weight * residual, size), total)
        score = score + move
        offset = panel.value - score[stimulus]
        bias = panel.subject_means(offset)
        if np.sqrt(np.nansum(move * move)) < SETTLED:
            break
    shift = np.nanmean(bias)
    return SubjectModel(score + shift, bias - shift, np.sqrt(variance))


def _shrunk_variance(panel: Panel, squares: Floats, share: Floats) -> Floats:
    """Return each subject's variance as if they had given five more votes at the pooled one.

    Args:
        panel: The votes being fitted.
        squares: Each subject's sum of squared residuals.
        share: Each vote's share of the total weight on its PVS.
    """
    freedom = panel.subject_sums(1 - share)
    pooled = squares.sum() / freedom.sum() if freedom.sum() > 0 else 0.0
    variance = (squares + PRIOR_VOTES * pooled) / (freedom + PRIOR_VOTES)
    return np.where(panel.rated > 0, variance, np.nan)

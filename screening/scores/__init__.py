"""The estimators that turn screened votes into scores, by name."""

from collections.abc import Callable
from dataclasses import dataclass

from screening.methods import Scale
from screening.panel import Panel
from screening.scores.subject_model import fit_subject_model
from screening.settings import JOD
from screening.votes import Floats


@dataclass(frozen=True)
class Estimate:
    """What an estimator makes of each subject, by subject code: a bias to subtract, and a weight.

    Attributes:
        bias: What is subtracted from their votes, or None to leave the votes as they are.
        weight: Their weight in each mean, or None for equal weights.
        inconsistency: The SD of their noise. Only the subject model gives it.
        collapsed: The subject whose inconsistency fell to 0 in the plain subject model, if any.
    """

    bias: Floats | None = None
    weight: Floats | None = None
    inconsistency: Floats | None = None
    collapsed: int | None = None


@dataclass(frozen=True)
class Estimator:
    """A way to turn screened votes into scores; see "Estimators" in docs/methods.md.

    Attributes:
        name: Its key in `ESTIMATORS`, such as `bias-removed`.
        title: Its name for people.
        mean: What a result's `meaning` calls its kind of mean.
        run: Gives the estimate from the panel of scored subjects and the voting scale.
    """

    name: str
    title: str
    mean: str
    run: Callable[[Panel, Scale], Estimate]


def _bias_removed(panel: Panel, scale: Scale) -> Estimate:
    """Take each subject's mean of vote - MOS as their bias."""
    return Estimate(bias=panel.subject_means(panel.value - panel.mos[panel.stimulus]))


def _subject_model(panel: Panel, scale: Scale) -> Estimate:
    model = fit_subject_model(panel, scale.step)
    return Estimate(model.bias, model.weight, model.inconsistency, model.collapsed)


ESTIMATORS = {
    estimator.name: estimator
    for estimator in (
        Estimator("mean", "Plain mean", "mean", lambda panel, scale: Estimate()),
        Estimator(
            "bias-removed",
            "Mean with each subject's bias removed",
            "bias-removed mean",
            _bias_removed,
        ),
        Estimator(
            "subject-model",
            "Subject model (P.910)",
            "subject model's weighted mean",
            _subject_model,
        ),
        # It scales choices, in `jod.py`. Ratings never get here under it: see `in_force`.
        Estimator(JOD, "JOD, for 2AFC (pwcmp)", "mean", lambda panel, scale: Estimate()),
    )
}

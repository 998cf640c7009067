"""The estimators that turn screened votes into scores, by name."""

from collections.abc import Callable
from dataclasses import dataclass

from screening.methods import Scale
from screening.panel import Panel
from screening.scores.subject_model import fit_subject_model
from screening.votes import Floats


@dataclass(frozen=True)
class Estimate:
    """What an estimator makes of each subject: a bias to subtract, and a weight."""

    bias: Floats | None = None
    weight: Floats | None = None
    inconsistency: Floats | None = None
    collapsed: int | None = None


@dataclass(frozen=True)
class Estimator:
    name: str
    title: str
    run: Callable[[Panel, Scale], Estimate]


def _bias_removed(panel: Panel, scale: Scale) -> Estimate:
    return Estimate(bias=panel.subject_means(panel.value - panel.mos[panel.stimulus]))


def _subject_model(panel: Panel, scale: Scale) -> Estimate:
    model = fit_subject_model(panel, scale.step)
    return Estimate(model.bias, model.weight, model.inconsistency, model.collapsed)


ESTIMATORS = {
    estimator.name: estimator
    for estimator in (
        Estimator("mean", "Plain mean", lambda panel, scale: Estimate()),
        Estimator("bias-removed", "Mean with each subject's bias removed", _bias_removed),
        Estimator("subject-model", "Subject model (P.910)", _subject_model),
    )
}

"""The optional pre-test that decides whether a 3D source is fit to be a reference."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import sqrt
from statistics import fmean, stdev

from screening.planning.fields import described

ALPHA = 0.05


@dataclass(frozen=True)
class Rating:
    """One subject's four votes on one source: comfort and experience, each in 3D and in 2D."""

    comfort_3d: float = described("number", "Comfort 3D", high=100, aliases=("3D comfort",))
    comfort_2d: float = described("number", "Comfort 2D", high=100, aliases=("2D comfort",))
    experience_3d: float = described(
        "number", "Experience 3D", high=100, aliases=("3D experience",)
    )
    experience_2d: float = described(
        "number", "Experience 2D", high=100, aliases=("2D experience",)
    )


@dataclass(frozen=True)
class Pretest:
    """The result of the pre-test for one source.

    Attributes:
        subjects: How many subjects rated it.
        comfort: The mean difference in comfort, 3D minus 2D.
        comfort_p: The p value of that difference, by a two-sided paired t-test.
        experience: The mean difference in experience, 3D minus 2D.
        experience_p: The p value of that difference, likewise.
        keep: Whether the source passes.
    """

    subjects: int
    comfort: float
    comfort_p: float
    experience: float
    experience_p: float
    keep: bool


def pretest(ratings: Sequence[Rating]) -> Pretest:
    """Decide whether a 3D source is fit to be a reference.

    It passes if, at the 5% level, 3D is a significantly better experience than 2D and is not
    significantly less comfortable.

    Source: the 3D test plan.

    Args:
        ratings: One per subject, from at least two subjects.

    Returns:
        Both tests, and the decision.
    """
    comfort, comfort_p = _paired_t_test([r.comfort_3d - r.comfort_2d for r in ratings])
    experience, experience_p = _paired_t_test([r.experience_3d - r.experience_2d for r in ratings])
    less_comfortable = comfort < 0 and comfort_p < ALPHA
    better = experience > 0 and experience_p < ALPHA
    keep = better and not less_comfortable
    return Pretest(len(ratings), comfort, comfort_p, experience, experience_p, keep)


def _paired_t_test(differences: list[float]) -> tuple[float, float]:
    """Return the mean of `differences`, and the two-sided p value against a mean of 0."""
    from scipy.special import stdtr

    mean, standard_error = fmean(differences), stdev(differences) / sqrt(len(differences))
    if standard_error == 0:
        return mean, 1.0 if mean == 0 else 0.0
    return mean, float(2 * stdtr(len(differences) - 1, -abs(mean) / standard_error))

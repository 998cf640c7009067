"""The optional pre-test that decides whether a 3D source is fit to be a reference."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import sqrt
from statistics import fmean, stdev

from screening.planning.fields import described

ALPHA = 0.05


@dataclass(frozen=True)
class Rating:
    """One subject's four votes on one source."""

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
    """Differences are 3D minus 2D; the p values are those of two-sided paired t-tests."""

    subjects: int
    comfort: float
    comfort_p: float
    experience: float
    experience_p: float
    keep: bool


def pretest(ratings: Sequence[Rating]) -> Pretest:
    """Needs at least two subjects."""
    comfort, comfort_p = _paired([r.comfort_3d - r.comfort_2d for r in ratings])
    experience, experience_p = _paired([r.experience_3d - r.experience_2d for r in ratings])
    less_comfortable = comfort < 0 and comfort_p < ALPHA
    better = experience > 0 and experience_p < ALPHA
    keep = better and not less_comfortable
    return Pretest(len(ratings), comfort, comfort_p, experience, experience_p, keep)


def _paired(differences: list[float]) -> tuple[float, float]:
    from scipy.special import stdtr

    mean, error = fmean(differences), stdev(differences) / sqrt(len(differences))
    if error == 0:
        return mean, float(mean == 0)
    return mean, float(2 * stdtr(len(differences) - 1, -abs(mean) / error))

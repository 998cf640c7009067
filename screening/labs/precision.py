"""How finely one panel tells clips apart, and how much its subjects scatter."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from screening.labs.pairs import UNTESTED, pair_outcomes, sample_clips
from screening.labs.panels import LabPanel
from screening.methods import Scale

_SIGNIFICANT_SHARE = 0.95
_WIDEST_CATEGORY_SCALE = 10


@dataclass(frozen=True)
class Bin:
    """The pairs of clips whose mean votes differ by about the same amount.

    Attributes:
        difference: That amount, in votes: the centre of the bin.
        pairs: How many tested pairs fall in it.
        significant: How many of those the t-test tells apart.
    """

    difference: float
    pairs: int
    significant: int


@dataclass(frozen=True)
class Precision:
    """Two figures that describe one panel. For both, lower is better.

    Attributes:
        name: The panel's name.
        dimension: What it rated, or None in a test that rates one thing.
        subjects: How many subjects it has.
        clips: How many clips it rated.
        clips_tested: How many of those were paired: all, or a sample where they are too many.
        precision: The smallest score difference at which 95% of clip pairs are significant, or None
            if no bin reaches that.
        sos: What `sos_parameter` gives.
        bins: The bins that hold pairs, by rising difference.
    """

    name: str
    dimension: str | None
    subjects: int
    clips: int
    clips_tested: int
    precision: float | None
    sos: float | None
    bins: tuple[Bin, ...]

    def to_json(self) -> dict[str, Any]:
        """Return every field under its own name, with `bins` as a list of dictionaries."""
        return asdict(self) | {"bins": [asdict(each) for each in self.bins]}


def measure_precision(panel: LabPanel, scale: Scale) -> Precision:
    """Measure the precision and the SOS parameter of `panel`, whose votes are on `scale`.

    Clip pairs are binned by their difference in mean vote, in centred steps of 0.1.

    Source: Pinson; see "Agreement" in docs/comparing-labs.md. Ours: steps of 1 on a scale wider
    than 10.
    """
    is_narrow = scale.high - scale.low <= _WIDEST_CATEGORY_SCALE
    bins = _bins(panel, per_unit=10 if is_narrow else 1)
    resolved = (
        each.difference for each in bins if each.significant >= _SIGNIFICANT_SHARE * each.pairs
    )
    return Precision(
        name=panel.name,
        dimension=panel.dimension,
        subjects=panel.subjects,
        clips=len(panel.clips),
        clips_tested=len(sample_clips(len(panel.clips))),
        precision=next(resolved, None),
        sos=sos_parameter(panel, scale),
        bins=bins,
    )


def sos_parameter(panel: LabPanel, scale: Scale) -> float | None:
    """Fit the a in variance = a (MOS - low)(high - MOS) by least squares.

    Source: Hossfeld, Schatz and Egger.

    Args:
        panel: The votes. Only clips with two or more subjects count.
        scale: Gives low and high.

    Returns:
        a, or None if no such clip has its MOS off the ends of the scale.
    """
    squares = np.bincount(panel.clip, (panel.value - panel.means[panel.clip]) ** 2)
    has_variance = panel.counts > 1
    variance = squares[has_variance] / (panel.counts[has_variance] - 1)
    parabola = ((panel.means - scale.low) * (scale.high - panel.means))[has_variance]
    return float(parabola @ variance / (parabola @ parabola)) if parabola.any() else None


def _bins(panel: LabPanel, per_unit: int) -> tuple[Bin, ...]:
    """Bin the tested clip pairs by their difference in mean vote, in steps of 1 / `per_unit`."""
    clips = sample_clips(len(panel.clips))
    outcomes = pair_outcomes(panel, clips)
    first, second = np.triu_indices(len(clips), 1)
    means = panel.means[clips]
    tested = outcomes != UNTESTED
    differences = np.abs(means[first] - means[second])[tested]
    # Means of whole votes land exactly on a bin's edge; rounding must not decide their side.
    bins = (differences * per_unit + 0.5 + 1e-9).astype(np.intp)
    pairs, significant = np.bincount(bins), np.bincount(bins, outcomes[tested] != 0)
    return tuple(
        Bin(int(at) / per_unit, int(pairs[at]), int(significant[at]))
        for at in np.flatnonzero(pairs)
    )

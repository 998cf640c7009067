"""How finely one panel tells clips apart, and how much its subjects scatter."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from screening.labs.pairs import UNTESTED, pair_outcomes, sample_clips
from screening.labs.panels import LabPanel
from screening.methods import Scale

_SURE = 0.95
_WIDEST_CATEGORY_SCALE = 10


@dataclass(frozen=True)
class Bin:
    difference: float
    pairs: int
    significant: int


@dataclass(frozen=True)
class Precision:
    """`precision` is the smallest score difference at which 95% of clip pairs are significant."""

    name: str
    dimension: str | None
    subjects: int
    clips: int
    clips_tested: int
    precision: float | None
    sos: float | None
    bins: tuple[Bin, ...]

    def to_json(self) -> dict[str, Any]:
        return asdict(self) | {"bins": [asdict(each) for each in self.bins]}


def measure_precision(panel: LabPanel, scale: Scale) -> Precision:
    bins = _bins(panel, per_unit=10 if scale.high - scale.low <= _WIDEST_CATEGORY_SCALE else 1)
    sure = (each.difference for each in bins if each.significant >= _SURE * each.pairs)
    return Precision(
        name=panel.name,
        dimension=panel.dimension,
        subjects=panel.subjects,
        clips=len(panel.clips),
        clips_tested=len(sample_clips(len(panel.clips))),
        precision=next(sure, None),
        sos=sos_parameter(panel, scale),
        bins=bins,
    )


def sos_parameter(panel: LabPanel, scale: Scale) -> float | None:
    """The least-squares a in variance = a (MOS - low)(high - MOS) (Hossfeld, Schatz and Egger)."""
    squares = np.bincount(panel.clip, (panel.value - panel.means[panel.clip]) ** 2)
    spread = panel.counts > 1
    variance = squares[spread] / (panel.counts[spread] - 1)
    room = ((panel.means - scale.low) * (scale.high - panel.means))[spread]
    return float(room @ variance / (room @ room)) if room.any() else None


def _bins(panel: LabPanel, per_unit: int) -> tuple[Bin, ...]:
    clips = sample_clips(len(panel.clips))
    outcomes = pair_outcomes(panel, clips)
    first, second = np.triu_indices(len(clips), 1)
    means = panel.means[clips]
    tested = outcomes != UNTESTED
    # Means of whole votes land exactly on a bin's edge; rounding must not decide their side.
    bins = (np.abs(means[first] - means[second])[tested] * per_unit + 0.5 + 1e-9).astype(np.intp)
    pairs, significant = np.bincount(bins), np.bincount(bins, outcomes[tested] != 0)
    return tuple(
        Bin(int(at) / per_unit, int(pairs[at]), int(significant[at]))
        for at in np.flatnonzero(pairs)
    )

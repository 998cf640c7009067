"""All figures of one model on one set of clips."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, fields
from functools import lru_cache
from typing import Any

import numpy as np

from screening.evaluation.clip_pairs import PairFigures, pair_figures
from screening.evaluation.mappings import CUBIC, MAPPINGS
from screening.evaluation.matching import Row
from screening.evaluation.metrics import Metrics, measure, student_interval
from screening.methods import Scale
from screening.scores.summary import NORMAL_95
from screening.votes import Floats

NO_FIGURES: dict[str, Any] = {
    **dict.fromkeys(field.name for kind in (Metrics, PairFigures) for field in fields(kind)),
    "pair_notes": (),
    "rmse_by_mapping": None,
}


@dataclass(frozen=True)
class Figures:
    """A model's figures.

    Attributes:
        by_mapping: Those of ITU-T P.1401, under each of `MAPPINGS`.
        pairs: Those over pairs of clips, which need no mapping.
    """

    by_mapping: dict[str, Metrics]
    pairs: PairFigures

    def to_json(self, mapping: str = CUBIC) -> dict[str, Any]:
        """Return the figures under one `mapping`, and the RMSE under each as `rmse_by_mapping`."""
        rmses = {name: metrics.rmse for name, metrics in self.by_mapping.items()}
        return self.by_mapping[mapping].to_json() | asdict(self.pairs) | {"rmse_by_mapping": rmses}


def figures_of(outputs: Floats, clips: Sequence[Row], score: str, scale: Scale) -> Figures:
    """Measure a model.

    Args:
        outputs: Its output for each of at least `FEWEST_CLIPS` clips, not all equal.
        clips: Those clips' rows, each with its score and, if known, its SD, n and interval.
        score: The key in `clips` to predict, such as "mos" or "dmos".
        scale: The scale that the scores are taken to lie on.
    """
    errors = column(clips, f"{score}_sd") / np.sqrt(_subjects(clips, score))
    errors = np.where(np.isnan(errors), column(clips, f"{score}_ci95") / NORMAL_95, errors)
    table = np.stack((outputs, column(clips, score), intervals_of(clips, score), errors))
    return _measured(table.tobytes(), scale)


# A ranking's page measures models again where their clips differ, and many people open that page.
@lru_cache(maxsize=128)
def _measured(table: bytes, scale: Scale) -> Figures:
    outputs, scores, intervals, errors = np.frombuffer(table).reshape(4, -1)
    by_mapping = {name: measure(outputs, scores, intervals, name) for name in MAPPINGS}
    rising = outputs if by_mapping[CUBIC].fit.rising else -outputs
    return Figures(by_mapping, pair_figures(rising, scores, errors, scale))


def column(rows: Sequence[Row], name: str) -> Floats:
    """Return the number under `name` in each of `rows`, or NaN where there is none."""
    return np.array([row.get(name) for row in rows], dtype=float)


def intervals_of(rows: Sequence[Row], score: str) -> Floats:
    """Return the `score`'s interval in each of `rows`: Student's, else that stated, else NaN."""
    own = student_interval(column(rows, f"{score}_sd"), _subjects(rows, score))
    return np.where(np.isnan(own), column(rows, f"{score}_ci95"), own)


def _subjects(rows: Sequence[Row], score: str) -> Floats:
    subjects = np.array([row.get(f"{score}_n", row.get("n")) for row in rows], dtype=float)
    return np.where(subjects > 1, subjects, np.nan)

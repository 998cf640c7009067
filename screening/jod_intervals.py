"""The 95% intervals of JOD, from resampling the subjects. It is slow, and no part of an analysis.

Source: pwcmp, for the percentile bootstrap. Ours: what happens to a resample that falls apart.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np

from screening.analysis import Analysis, DimensionResult
from screening.findings import Finding
from screening.grouped import json_numbers
from screening.remarks import listing
from screening.scores.bradley_terry import linked_groups
from screening.scores.jod import Scene, scenes_of
from screening.scores.jod_fit import fit_jod
from screening.scores.table import Row, rows_from
from screening.votes import Floats

RESAMPLES = 500
SEED = 1
FEWEST_SUBJECTS = 5


@dataclass(frozen=True)
class JodIntervals:
    """The intervals of an analysis's JOD.

    Attributes:
        rows: `jod_low` and `jod_high` for each row of the analysis's `stimuli`, in their order.
            They are None where there is no interval, as for the reference, which is fixed.
        findings: Why some scenes have none.
    """

    rows: list[Row]
    findings: list[Finding]

    def added_to(self, result: Mapping[str, Any]) -> dict[str, Any]:
        """Return the analysis's JSON `result`, with the intervals and the findings in it."""
        rows = zip(result["stimuli"], self.rows, strict=True)
        return {
            **result,
            "stimuli": [row | interval for row, interval in rows],
            "findings": [*result["findings"], *(one.to_json() for one in self.findings)],
        }


def jod_intervals(
    analysis: Analysis,
    resamples: int = RESAMPLES,
    progress: Callable[[float], None] = lambda share: None,
) -> JodIntervals:
    """Scale each scene again for seeded resamples of its subjects, and take the middle 95%.

    Args:
        analysis: Of a 2AFC test.
        resamples: How many to draw for each scene.
        progress: Called after each resample with the share that is done, from 0 to 1.
    """
    scenes_by_part = [_scaled_scenes(analysis, part) for part in analysis.parts]
    total = resamples * sum(map(len, scenes_by_part))
    done = count(1)
    rows: list[Row] = []
    without = []
    for scenes in scenes_by_part:
        ends = np.full((2, len(analysis.votes.stimuli)), np.nan)
        for scene in scenes:
            scales = list(_resampled(scene, resamples, lambda: progress(next(done) / total)))
            if 2 * len(scales) < resamples:
                without.append(scene.name)
            else:
                ends[:, scene.items] = np.percentile(scales, (2.5, 97.5), axis=0)
        # Resampling cannot move the reference, or a unanimous pair. That is no proof of precision.
        ends[:, ends[1] - ends[0] < 1e-6] = np.nan
        rows += rows_from({"jod_low": json_numbers(ends[0]), "jod_high": json_numbers(ends[1])})
    return JodIntervals(rows, _no_interval(list(dict.fromkeys(without))))


def _scaled_scenes(analysis: Analysis, part: DimensionResult) -> list[Scene]:
    votes = analysis.votes.take(analysis.used & part.dimension.rows)
    scenes = scenes_of(votes, analysis.settings.reference_hrc)
    return [scene for scene in scenes if not scene.too_large]


def _resampled(scene: Scene, resamples: int, tick: Callable[[], None]) -> Iterator[Floats]:
    """Yield the scale of each resample that still links all items; none with too few subjects."""
    random, subjects = np.random.default_rng(SEED), scene.subjects
    for _ in range(resamples if subjects >= FEWEST_SUBJECTS else 0):
        wins = scene.wins(np.bincount(random.integers(subjects, size=subjects), minlength=subjects))
        if len(linked_groups(wins.a, wins.b, wins.size)[0]) == wins.size:
            yield scene.anchored(fit_jod(wins, scene.jod))
        tick()


def _no_interval(names: Sequence[str]) -> list[Finding]:
    message = (
        f"The JOD of {listing(names)} has no interval: fewer than {FEWEST_SUBJECTS} subjects saw "
        "it, or so few link its items that most resamples fall apart."
    )
    return [Finding("jod-no-interval", "warning", message, "Run more subjects.")] if names else []

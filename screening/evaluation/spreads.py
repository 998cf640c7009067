"""Whether a table's SDs can belong to its scores.

The limits are ours; see "Implausible SDs" in docs/comparing-labs.md.
"""

from collections.abc import Sequence

import numpy as np

from screening.evaluation.matching import Row
from screening.findings import Finding
from screening.remarks import first_few
from screening.votes import Floats

_FEWEST_ROWS = 5
_FEWEST_TO_SHOW_SCATTER = 10
_TOP_OF_CATEGORY_SCALES = 11
_SMALLEST_SHARE_OF_CATEGORIES = 0.09
_SMALLEST_SHARE_OF_MARKS = 0.06
_SMALLEST_SHARE_OF_SCORE = 0.02
_LEAST_SCATTER = 0.5
_SMALL_SCALE_TOPS = (1, 5, 10)
# DMOS and a superset's scores overshoot their scale a little.
_OVERSHOOT = 0.1
_Z95 = 1.96


def implausible_sds(scored: Sequence[Row], score: str) -> list[Finding]:
    """Warn if the SDs in `scored` are on another scale than its `score`, in any experiment.

    A table without SDs is judged by those that its intervals imply.
    """
    experiments: dict[object, list[Row]] = {}
    for row in scored:
        experiments.setdefault(row.get("experiment"), []).append(row)
    found = [
        _check(rows, score, f" of {name}" if name else "") for name, rows in experiments.items()
    ]
    if len(found) > 1 and all(found) and (whole := _check(scored, score, "")):
        return [whole]
    return first_few([finding for finding in found if finding])


def _check(rows: Sequence[Row], score: str, where: str) -> Finding | None:
    scores, sds, intervals = (
        np.array([row.get(name) for row in rows], dtype=float)
        for name in (score, f"{score}_sd", f"{score}_ci95")
    )
    subjects = np.array([row.get(f"{score}_n", row.get("n")) for row in rows], dtype=float)
    subjects[subjects < 2] = np.nan
    sds = np.where(np.isnan(sds), intervals * np.sqrt(subjects) / _Z95, sds)
    known = np.isfinite(scores + sds)
    scores, sds, subjects = scores[known], sds[known], subjects[known]
    if len(scores) < _FEWEST_ROWS or not np.ptp(scores):
        return None
    typical = float(np.sqrt(np.mean(sds**2)))
    if _too_small(scores, typical):
        size = "small"
    elif _dwarf_scores(scores, sds, subjects) or _overflow_scale(scores, sds, subjects):
        size = "large"
    else:
        return None
    return Finding(
        "sd-implausible",
        "warning",
        f"The SDs{where}, about {typical:.3g}, are too {size} for {score.upper()} values from "
        f"{scores.min():.3g} to {scores.max():.3g}. Probably only one of the two columns was "
        "rescaled, which makes the outlier ratio, RMSE* and Krasula's figures wrong.",
        "Put the SDs and intervals on the scale of the scores, or use the original table. RMSE, "
        "Pearson and the ranks do not depend on them.",
        file=rows[0].get("file"),
    )


def _too_small(scores: Floats, typical_sd: float) -> bool:
    """Whether the subjects would agree far more closely than any panel does."""
    largest = np.abs(scores).max()
    categories = largest <= _TOP_OF_CATEGORY_SCALES
    share = _SMALLEST_SHARE_OF_CATEGORIES if categories else _SMALLEST_SHARE_OF_MARKS
    return bool(typical_sd < max(share * np.ptp(scores), _SMALLEST_SHARE_OF_SCORE * largest))


def _dwarf_scores(scores: Floats, sds: Floats, subjects: Floats) -> bool:
    """Whether the SDs exceed every score, and equal clips would differ more than the scores do."""
    if len(scores) < _FEWEST_TO_SHOW_SCATTER or np.median(sds) <= np.abs(scores).max():
        return False
    standard_error = np.sqrt(np.mean(sds**2 / subjects))
    return bool(scores.std(ddof=1) < _LEAST_SCATTER * standard_error)


def _overflow_scale(scores: Floats, sds: Floats, subjects: Floats) -> bool:
    """Whether the scores fill a scale from 0 on which no votes could have these SDs.

    Votes from 0 to `top` with the mean m have a variance of at most m (top - m).
    """
    totals = scores * subjects
    # Plain means of whole votes were not scaled down: they use a corner of a wider scale.
    if np.all(np.abs(totals - np.rint(totals)) < 1e-3):
        return False
    variance = np.mean(sds**2 * (1 - 1 / np.nan_to_num(subjects, nan=np.inf)))
    return any(
        scores.min() >= -_OVERSHOOT * top
        and scores.max() <= (1 + _OVERSHOOT) * top
        and np.ptp(scores) > top / 2
        and variance > np.mean(np.maximum(scores * (top - scores), 0))
        for top in _SMALL_SCALE_TOPS
    )

"""Putting models that were judged one by one on the same clips, so that their figures compare.

A result here is what `Evaluation.to_result` gives.
"""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from screening.evaluation.figures import NO_FIGURES, figures_of
from screening.evaluation.judging import obstacle_to
from screening.evaluation.mappings import CUBIC
from screening.evaluation.matching import Row, name_of
from screening.evaluation.ranking import Result, contenders
from screening.findings import Finding
from screening.methods import QUALITY, Scale
from screening.remarks import count, listing
from screening.votes import Floats


def unshared_clips(results: Sequence[Result]) -> set[str]:
    """Name the clips to leave out, so that the models with these `results` are ranked alike.

    Ours: those are the references that some model does not score, and the clips that one of the
    `contenders` misses. A model that misses more takes no processed clip from the others.
    """
    evaluated = [result for result in results if result["rmse"] is not None]
    anywhere = {name for result in evaluated for name in _clips(result)}
    unshared = {name for result in contenders(results) for name in result["missing"]}
    for result in evaluated:
        unshared |= anywhere - {*_clips(result), *result["missing"]}
    return unshared & anywhere


def without_clips(
    result: Result,
    unshared: Collection[str],
    scored: Sequence[Row],
    score: str,
    scale: Scale = QUALITY,
    mapping: str = CUBIC,
) -> dict[str, Any]:
    """Fit and measure a model again, without the `unshared` clips and under `mapping`.

    Args:
        result: The model's result on all the clips that it has an output for. If it was stored
            without some of today's figures, it gets them.
        unshared: What `unshared_clips` gives.
        scored: The rows that it was judged on. Not needed if it `stands`.
        score: The key in `scored` that it predicts.
        scale: That of the scores, for Pinson's figures.
        mapping: A key of `MAPPINGS`.

    Returns:
        A copy that names the clips `left_out`. If too few would remain, it keeps all its own
        clips and is not `comparable`.
    """
    copy = {**NO_FIGURES, **result, "left_out": [], "comparable": True}
    if stands(result, unshared, mapping):
        return copy
    points = [point for point in result["points"] if point[0] not in unshared]
    if obstacle_to(_numbers(points, 1), _numbers(points, 2)):
        points, copy["comparable"] = result["points"], False
    else:
        copy["left_out"] = [name for name in _clips(result) if name in unshared]
    rows, outputs = {name_of(row): row for row in scored}, _numbers(points, 1)
    figures = figures_of(outputs, [rows[point[0]] for point in points], score, scale)
    predicted = figures.by_mapping[mapping].fit(outputs).tolist()
    return copy | {
        **figures.to_json(mapping),
        "points": [(*point[:3], fitted) for point, fitted in zip(points, predicted, strict=True)],
    }


def stands(result: Result, unshared: Collection[str], mapping: str = CUBIC) -> bool:
    """Whether `without_clips` has nothing to measure again in `result`."""
    if result["rmse"] is None:
        return True
    complete = NO_FIGURES.keys() <= result.keys() and result["fit"]["mapping"] == mapping
    return complete and not any(name in unshared for name in _clips(result))


def left_out_notes(result: Result) -> list[Finding]:
    """Return a note on the clips that `without_clips` left out of `result`, if there are any."""
    if not (clips := result["left_out"]):
        return []
    message = (
        f"{result['name']} is judged without {count(len(clips), 'clip')} that another model has "
        f"no output for: {listing(clips)}."
    )
    return [Finding("clips-left-out", "info", message)]


def _clips(result: Result) -> list[str]:
    return [point[0] for point in result["points"]]


def _numbers(points: Sequence[Sequence[Any]], at: int) -> Floats:
    return np.array([point[at] for point in points], dtype=float)

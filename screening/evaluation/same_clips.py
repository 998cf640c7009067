"""Putting models that were judged one by one on the same clips, so that their figures compare.

A result here is what `Evaluation.to_result` gives.
"""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from screening.evaluation.judging import intervals_of, obstacle_to
from screening.evaluation.matching import Row, name_of
from screening.evaluation.metrics import measure
from screening.evaluation.ranking import Result, contenders
from screening.findings import Finding
from screening.remarks import count, listing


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
    result: Result, unshared: Collection[str], scored: Sequence[Row], score: str
) -> dict[str, Any]:
    """Fit and measure a model again, without the `unshared` clips.

    Args:
        result: The model's result on all the clips that it has an output for.
        unshared: What `unshared_clips` gives.
        scored: The rows that it was judged on. Not needed if no clip is `unshared`.
        score: The key in `scored` that it predicts.

    Returns:
        A copy that names the clips `left_out`. If too few would remain, it keeps its own figures
        and is not `comparable`.
    """
    left_out = [name for name in _clips(result) if name in unshared]
    unchanged = {**result, "left_out": [], "comparable": True}
    if not left_out:
        return unchanged
    points = [point for point in result["points"] if point[0] not in unshared]
    outputs, scores = (np.array([point[at] for point in points], dtype=float) for at in (1, 2))
    if obstacle_to(outputs, scores):
        return unchanged | {"comparable": False}
    rows = {name_of(row): row for row in scored}
    metrics = measure(outputs, scores, intervals_of([rows[point[0]] for point in points], score))
    predicted = metrics.fit(outputs).tolist()
    return unchanged | {
        **metrics.to_json(),
        "left_out": left_out,
        "points": [(*point[:3], fitted) for point, fitted in zip(points, predicted, strict=True)],
    }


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

"""One model against one table of scores."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from screening.evaluation.matching import Aligned, Row, align, name_of
from screening.evaluation.metrics import FEWEST_CLIPS, Metrics, measure, student_interval
from screening.findings import Finding
from screening.ids import is_reference, plain_id
from screening.remarks import count, listing
from screening.votes import Floats


@dataclass(frozen=True)
class Evaluation:
    """How one model did on one table of scores.

    Attributes:
        name: The model's name.
        metrics: Its figures, or None if it could not be evaluated. A finding then says why.
        missing: The names of the scored clips that it has no output for.
        unknown: The names of the clips that it has an output for, but the scores do not list.
        points: For each clip evaluated: its name, the output, the score and the predicted score.
        findings: Warnings about the above, and about scores that have no interval.
    """

    name: str
    metrics: Metrics | None
    missing: list[str]
    unknown: list[str]
    points: list[tuple[str, float, float, float]]
    findings: tuple[Finding, ...]

    def to_json(self) -> dict[str, Any]:
        """Return the name, the figures (None if not evaluated), `missing` and `unknown`."""
        nothing = dict.fromkeys(field.name for field in fields(Metrics))
        return {
            "name": self.name,
            **(self.metrics.to_json() if self.metrics else nothing),
            "missing": self.missing,
            "unknown": self.unknown,
        }


def evaluate_model(
    name: str,
    outputs: Sequence[Row],
    scored: Sequence[Row],
    score: str,
    reference_hrc: str | None = None,
) -> Evaluation:
    """Join a model's outputs to the scored clips, and evaluate it as `judge` does.

    Args:
        name: The model's name.
        outputs: Rows with a clip's ids and its `output`.
        scored: Rows with a clip's ids and its scores.
        score: The key in `scored` to predict, such as "mos" or "dmos".
        reference_hrc: The references' HRC, if it is not one of the usual names.

    Raises:
        InputError: The two tables cannot be joined.
    """
    return judge(name, align(scored, outputs), scored, score, reference_hrc)


def by_dimension(rows: Sequence[Row]) -> dict[str | None, list[Row]]:
    """Group `rows` by their dimension, under None for those that have none."""
    parts: dict[str | None, list[Row]] = {}
    for row in rows:
        parts.setdefault(row.get("dimension"), []).append(row)
    return parts


def outputs_for(dimension: str | None, outputs: Sequence[Row]) -> list[Row]:
    """Return the `outputs` that name `dimension` or no dimension; all if `dimension` is None."""
    wanted = ("", plain_id(dimension))
    return [row for row in outputs if not dimension or plain_id(row.get("dimension")) in wanted]


def judge(
    name: str, given: Aligned, scored: Sequence[Row], score: str, reference_hrc: str | None = None
) -> Evaluation:
    """Evaluate a model whose outputs are already joined to the scored clips.

    Source: ITU-T P.1401. Ours: a reference never counts as missing, and under DMOS, where its score
    is fixed, it is left out.

    Args:
        name: The model's name.
        given: Its output for each row of `scored`.
        scored: Rows with a clip's ids and its scores. Those that lack `score` are left out.
        score: The key in `scored` to predict, such as "mos" or "dmos".
        reference_hrc: The references' HRC, if it is not one of the usual names.

    Returns:
        The evaluation. It has no metrics if there are fewer than `FEWEST_CLIPS` clips, or if their
        outputs or their scores are all equal.
    """
    clips, values, missing, unknown = [], [], [], given.unknown
    for row, output in zip(scored, given.outputs, strict=True):
        reference = is_reference(row.get("hrc"), reference_hrc)
        if row.get(score) is None or (reference and score == "dmos"):
            continue
        if output is not None:
            clips.append(row)
            values.append(output)
        elif not reference:
            missing.append(name_of(row))
    x, y = np.array(values, dtype=float), _column(clips, score)
    obstacle = _obstacle(x, y)
    findings = tuple(_findings(name, obstacle, missing, unknown))
    if obstacle:
        return Evaluation(name, None, missing, unknown, [], findings)
    intervals = _intervals(clips, score)
    findings += tuple(_no_intervals(clips, intervals))
    metrics = measure(x, y, intervals)
    columns = (map(name_of, clips), x.tolist(), y.tolist(), metrics.fit(x).tolist())
    return Evaluation(name, metrics, missing, unknown, list(zip(*columns, strict=True)), findings)


def _column(rows: Sequence[Row], name: str) -> Floats:
    return np.array([row.get(name) for row in rows], dtype=float)


def _intervals(rows: Sequence[Row], score: str) -> Floats:
    """Student's interval from SD and n; failing those, the interval that the table states."""
    subjects = np.array([row.get(f"{score}_n", row.get("n")) for row in rows], dtype=float)
    own = student_interval(_column(rows, f"{score}_sd"), subjects)
    return np.where(np.isnan(own), _column(rows, f"{score}_ci95"), own)


def _no_intervals(clips: Sequence[Row], intervals: Floats) -> Iterator[Finding]:
    if lacking := [name_of(clips[at]) for at in np.flatnonzero(np.isnan(intervals)).tolist()]:
        yield Finding(
            "no-intervals",
            "warning",
            f"The outlier ratio and RMSE* need each score's interval, and there is none for "
            f"{listing(lacking)}.",
            "The scores need an SD and an n of two or more, or a ci95 column.",
        )


def _obstacle(outputs: Floats, scores: Floats) -> str | None:
    if len(outputs) < FEWEST_CLIPS:
        return f"it has outputs for {count(len(outputs), 'scored clip')}, and needs {FEWEST_CLIPS}"
    if not np.ptp(outputs):
        return "it gives every clip the same output"
    return None if np.ptp(scores) else "its clips all have the same score"


def _findings(
    name: str, obstacle: str | None, missing: Sequence[str], unknown: Sequence[str]
) -> Iterator[Finding]:
    def finding(code: str, message: str) -> Finding:
        return Finding(code, "warning", f"{name} {message}.")

    if obstacle:
        yield finding("model-not-evaluated", f"cannot be evaluated: {obstacle}")
    if missing:
        lacking = count(len(missing), "clip")
        yield finding("clips-missing", f"has no output for {lacking}: {listing(missing)}")
    if unknown:
        extra = count(len(unknown), "clip")
        yield finding("clips-unknown", f"names {extra} with no score: {listing(unknown)}")

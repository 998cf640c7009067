"""One model against one table of scores."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from screening.evaluation.far_outputs import implausible_findings, implausible_values
from screening.evaluation.figures import NO_FIGURES, Figures, column, figures_of, intervals_of
from screening.evaluation.mappings import CUBIC
from screening.evaluation.matching import Aligned, Row, align, name_of
from screening.evaluation.metrics import FEWEST_CLIPS, Metrics
from screening.evaluation.spreads import implausible_sds
from screening.findings import Finding
from screening.ids import is_reference, plain_id
from screening.methods import QUALITY, Scale
from screening.remarks import count, listing
from screening.votes import Floats


@dataclass(frozen=True)
class Evaluation:
    """How one model did on one table of scores.

    Attributes:
        name: The model's name.
        figures: Its figures, or None if it could not be evaluated. A finding then says why.
        missing: The names of the scored clips that it has no output for.
        unknown: The names of the clips that it has an output for, but the scores do not list.
        points: For each clip evaluated: its name, the output, the score and what the cubic
            predicts.
        findings: Warnings about the above, implausible outputs, and the scores' intervals.
    """

    name: str
    figures: Figures | None
    missing: list[str]
    unknown: list[str]
    points: list[tuple[str, float, float, float]]
    findings: tuple[Finding, ...]

    @property
    def metrics(self) -> Metrics | None:
        """Its figures by ITU-T P.1401, or None if it could not be evaluated."""
        return self.figures.by_mapping[CUBIC] if self.figures else None

    def to_json(self) -> dict[str, Any]:
        """Return the name, the figures (None if not evaluated), `missing` and `unknown`."""
        return {
            "name": self.name,
            **(self.figures.to_json() if self.figures else NO_FIGURES),
            "missing": self.missing,
            "unknown": self.unknown,
        }

    def to_result(self) -> dict[str, Any]:
        """Return `to_json` with the `findings` and `points` too, as `same_clips` needs it."""
        findings = [finding.to_json() for finding in self.findings]
        return self.to_json() | {"findings": findings, "points": self.points}


def evaluate_model(
    name: str,
    outputs: Sequence[Row],
    scored: Sequence[Row],
    score: str,
    reference_hrc: str | None = None,
    scale: Scale = QUALITY,
) -> Evaluation:
    """Join a model's outputs to the scored clips, and evaluate it as `judge` does.

    The scores may come from anywhere, so their SDs are checked too.

    Args:
        name: The model's name.
        outputs: Rows with a clip's ids and its `output`.
        scored: Rows with a clip's ids and its scores.
        score: The key in `scored` to predict, such as "mos" or "dmos".
        reference_hrc: The references' HRC, if it is not one of the usual names.
        scale: That of the scores, for Pinson's figures.

    Raises:
        InputError: The two tables cannot be joined.
    """
    judged = judge(name, align(scored, outputs), scored, score, reference_hrc, scale)
    return replace(judged, findings=(*implausible_sds(scored, score), *judged.findings))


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
    name: str,
    given: Aligned,
    scored: Sequence[Row],
    score: str,
    reference_hrc: str | None = None,
    scale: Scale = QUALITY,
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
        scale: That of the scores, for Pinson's figures.

    Returns:
        The evaluation. It has no metrics if there are fewer than `FEWEST_CLIPS` clips, or if their
        outputs or their scores are all equal.
    """
    clips, missing, unknown = [], [], given.unknown
    for row, output in zip(scored, given.outputs, strict=True):
        reference = is_reference(row.get("hrc"), reference_hrc)
        if row.get(score) is None or (reference and score == "dmos"):
            continue
        if output is not None:
            clips.append({**row, "output": output})
        elif not reference:
            missing.append(name_of(row))
    x, y = column(clips, "output"), column(clips, score)
    obstacle = obstacle_to(x, y)
    far = implausible_findings(name, clips, implausible_values(clips, reference_hrc))
    findings = (*far, *_findings(name, obstacle, missing, unknown))
    if obstacle:
        return Evaluation(name, None, missing, unknown, [], findings)
    findings += tuple(_no_intervals(clips, intervals_of(clips, score)))
    figures = figures_of(x, clips, score, scale)
    predicted = figures.by_mapping[CUBIC].fit(x)
    columns = (map(name_of, clips), x.tolist(), y.tolist(), predicted.tolist())
    return Evaluation(name, figures, missing, unknown, list(zip(*columns, strict=True)), findings)


def _no_intervals(clips: Sequence[Row], intervals: Floats) -> Iterator[Finding]:
    if lacking := [name_of(clips[at]) for at in np.flatnonzero(np.isnan(intervals)).tolist()]:
        yield Finding(
            "no-intervals",
            "warning",
            "The outlier ratio, RMSE* and Krasula's figures need each score's interval, and there "
            f"is none for {listing(lacking)}.",
            "The scores need an SD and an n of two or more, or a ci95 column.",
        )


def obstacle_to(outputs: Floats, scores: Floats) -> str | None:
    """Say why a model's `outputs` cannot be fitted to the `scores`, or return None if they can."""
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

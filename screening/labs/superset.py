"""Several experiments on one scale, through the clips that all of them contain."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from screening.findings import Finding, InputError
from screening.labs.astray import astray_clips
from screening.labs.common_set import ClipId, Selection, select
from screening.labs.lines import Line, fit_line
from screening.labs.recipe import Recipe, Row, SupersetSource
from screening.methods import QUALITY

_WEAK_FIT = 0.9


@dataclass(frozen=True)
class Superset:
    """The scores of several experiments on one scale.

    Attributes:
        score: The column that was mapped: `mos` or `dmos`.
        kept: The experiment whose copy of the common clips stays.
        lines: By experiment, the line from its own scores to the common scale.
        common: The points of the fits: each shared clip's `src`, `hrc`, its `scores` before mapping
            in the order of `lines`, and their `mean`.
        stimuli: One row per clip, with its experiment and its mapped score, SD and interval.
        findings: Warnings about clips that lie astray, the common set and weak fits.
    """

    score: str
    kept: str
    lines: dict[str, Line]
    common: list[dict[str, Any]]
    stimuli: list[dict[str, Any]]
    findings: tuple[Finding, ...]

    def to_json(self) -> dict[str, Any]:
        """Return the fields as JSON, with `lines` as the list `experiments`."""
        return {
            "score": self.score,
            "kept": self.kept,
            "experiments": _fits(self.lines),
            "common": self.common,
            "stimuli": self.stimuli,
            "findings": [finding.to_json() for finding in self.findings],
        }


def build_superset(sources: Sequence[SupersetSource], recipe: Recipe) -> Superset:
    """Map several experiments' scores onto one scale, through their common clips.

    Each experiment gets the least-squares line from its own scores of those clips to their means
    over all experiments. Every score goes through that line, unclipped, and one copy of each common
    clip stays. References are left out.

    Source: VQEG's HDTV Phase I superset, which this reproduces; see docs/comparing-labs.md. Ours:
    the warnings for an r below 0.9, and for a common clip far off its line.

    Args:
        sources: Two or more experiments. The caller checks that they share a method, a scale and a
            format group.
        recipe: The score to map, the common set, and what to keep or leave out.

    Raises:
        InputError: The sources cannot be put on one scale.
    """
    selection = select(sources, recipe)
    scores = np.array(
        [
            [rows[clip][recipe.score] for clip in selection.shared]
            for rows in selection.common.values()
        ]
    )
    means = scores.mean(axis=0)
    lines = {
        source.id: _require_rising(source.id, fit_line(own, means))
        for source, own in zip(sources, scores, strict=True)
    }
    # The experiment that the recipe names comes first, and then the best fits.
    preferred = sorted(lines, key=lambda name: (name != recipe.keep, -round(lines[name].r, 12)))
    kept = preferred[0]
    common = [
        {
            "src": selection.common[kept][clip]["src"],
            "hrc": selection.common[kept][clip]["hrc"],
            "mean": float(means[at]),
            "scores": scores[:, at].tolist(),
        }
        for at, clip in enumerate(selection.shared)
    ]
    astray = astray_clips(_fits(lines), common, _scale_width(sources, recipe.score))
    return Superset(
        score=recipe.score,
        kept=kept,
        lines=lines,
        common=common,
        stimuli=[
            _mapped_row(name, row, lines[name], recipe)
            for name, rows in selection.rows.items()
            for clip, row in rows
            if clip not in selection.common[name]
            or name == _kept_experiment(clip, preferred, selection)
        ],
        findings=(*astray, *selection.findings, *_weak_fits(lines)),
    )


def _fits(lines: dict[str, Line]) -> list[dict[str, Any]]:
    return [{"id": name} | asdict(line) for name, line in lines.items()]


def _scale_width(sources: Sequence[SupersetSource], score: str) -> float:
    """The width of the sources' scale. If unknown, that of their scores, or of five levels."""
    if scale := sources[0].scale:
        return scale.high - scale.low
    scores = [row[score] for each in sources for row in each.stimuli if row.get(score) is not None]
    return float(max(np.ptp(scores), QUALITY.high - QUALITY.low))


def _require_rising(name: str, line: Line | None) -> Line:
    """Return the line of experiment `name`; raise InputError if it has none that rises."""
    if line and line.gain > 0:
        return line
    cause = "fall where the others' rise" if line else "do not vary, or their means do not"
    raise InputError(
        Finding(
            "superset-no-fit",
            "error",
            f"{name} cannot be put on the common scale: its scores of the common clips {cause}.",
            "Check that its SRC and HRC numbers name the same clips as the others'.",
        )
    )


def _weak_fits(lines: dict[str, Line]) -> list[Finding]:
    return [
        Finding(
            "superset-weak-fit",
            "warning",
            f"{name}'s common clips follow the mean of the experiments poorly: r = {line.r:.3f}.",
            "Check that they are the same clips, and look for outliers in its scatter plot.",
        )
        for name, line in lines.items()
        if line.r < _WEAK_FIT
    ]


def _kept_experiment(clip: ClipId, preferred: Sequence[str], selection: Selection) -> str:
    """Return whose copy of a common clip stays: the first of `preferred` that has it."""
    return next(name for name in preferred if clip in selection.common[name])


def _mapped_row(experiment: str, row: Row, line: Line, recipe: Recipe) -> dict[str, Any]:
    """Put a score row on the common scale. Its SD and interval are multiplied by the gain."""
    spreads = {name: row.get(name) for name in (f"{recipe.score}_sd", f"{recipe.score}_ci95")}
    return {
        "experiment": experiment,
        **{name: row.get(name) for name in ("pvs", "src", "hrc")},
        **({"dimension": row["dimension"]} if row.get("dimension") else {}),
        "n": row.get(f"{recipe.score}_n", row["n"]),
        recipe.score: line.gain * row[recipe.score] + line.offset,
        **{name: None if value is None else line.gain * value for name, value in spreads.items()},
    }

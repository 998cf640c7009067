"""A ranking broken down by SRC, HRC, experiment or a factor: where each model goes wrong."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from screening.evaluation.matching import Row, name_of
from screening.evaluation.metrics import spearman
from screening.evaluation.ranking import Result, best_first
from screening.findings import Finding, InputError
from screening.ids import plain_id
from screening.labs.lines import pearson
from screening.remarks import count, listing

FEWEST_TO_CORRELATE = 4
_IDS = ("src", "hrc", "experiment")

Level = str | int | float


@dataclass(frozen=True)
class Breakdown:
    """The models' figures within each level of a factor.

    Attributes:
        by: The factor, or `src`, `hrc` or `experiment`.
        levels: Each `level` with its `models`, best first overall. A model has its `name`, `n`,
            `rmse`, `bias`, `pearson`, `spearman`, and its `rank` in that level.
        findings: Clips that have no level, and levels too small for a correlation.
    """

    by: str
    levels: list[dict[str, Any]]
    findings: list[Finding]

    def of_model(self, name: str) -> "Breakdown":
        """Return the part that is about the model with this `name`, which keeps its ranks."""
        levels = [
            level | {"models": [model]}
            for level in self.levels
            for model in level["models"]
            if model["name"] == name
        ]
        return Breakdown(self.by, levels, self.findings)

    def to_json(self) -> dict[str, Any]:
        """Return every field under its own name."""
        findings = [finding.to_json() for finding in self.findings]
        return {"by": self.by, "levels": self.levels, "findings": findings}


def breakdown_choices(scored: Sequence[Row]) -> list[str]:
    """Name the ids and factors in which the `scored` clips differ."""
    factors = dict.fromkeys(name for row in scored for name in row.get("factors") or ())
    return [
        name
        for name in dict.fromkeys((*_IDS, *factors))
        if len({_value(row, name) for row in scored} - {None}) > 1
    ]


def break_down(results: Sequence[Result], scored: Sequence[Row], by: str) -> Breakdown:
    """Measure the models within each level of `by`.

    Ours: a model keeps the mapping that was fitted to all its clips. A mapping of its own would
    hide that a model overrates a level, and would fit a few clips perfectly.

    Args:
        results: Those of `ranking.rank`, with their `points`.
        scored: The rows that they were judged on, with any `factors`.
        by: One of `breakdown_choices`, in any case.

    Raises:
        InputError: The clips do not differ in `by`.
    """
    by = _known(by, breakdown_choices(scored))
    level_of = _levels(scored, by)
    by_level: dict[Level, list[dict[str, Any]]] = {level: [] for level in level_of.values()}
    without: dict[str, None] = {}
    for result in best_first(results):
        points: dict[Level, list[Sequence[float]]] = {}
        for name, *numbers in result["points"]:
            if name in level_of:
                points.setdefault(level_of[name], []).append(numbers)
            else:
                without[name] = None
        for level, own in points.items():
            by_level[level].append(_measured(result, own))
    in_order = list(by_level)
    if not any(isinstance(level, str) for level in in_order):
        in_order.sort()
    levels = [{"level": one, "models": _ranked(by_level[one])} for one in in_order if by_level[one]]
    return Breakdown(by, levels, list(_findings(by, levels, list(without))))


def _value(row: Row, name: str) -> Level | None:
    """The level of `row`. The factor `source` stands in for a missing SRC."""
    factors = row.get("factors") or {}
    own = row.get(name) if name in _IDS else factors.get(name)
    level: Level | None = factors.get("source") if own is None and name == "src" else own
    return level


def _known(asked: str, choices: Sequence[str]) -> str:
    alike = (name for name in choices if name.casefold() == asked.casefold())
    if found := asked if asked in choices else next(alike, None):
        return found
    message = f"The clips do not differ in '{asked}', so the ranking cannot be broken down by it."
    fix = f"Choose one of {', '.join(choices)}." if choices else "Give the scores a column for it."
    raise InputError(Finding("factor-unknown", "error", message, fix))


def _levels(scored: Sequence[Row], by: str) -> dict[str, Level]:
    """Each clip's level, by its name. Experiments number their SRCs and HRCs each by itself."""
    pooled = by in ("src", "hrc") and len({row.get("experiment") for row in scored}) > 1
    levels = {}
    for row in scored:
        level = _value(row, by)
        if level is not None:
            numbered = pooled and row.get("experiment") and plain_id(level).isdigit()
            named = f"{row.get('experiment')} {by.upper()} {plain_id(level)}"
            levels[name_of(row)] = named if numbered else level
    return levels


def _measured(result: Result, points: Sequence[Sequence[float]]) -> dict[str, Any]:
    outputs, scores, predicted = np.array(points).T
    enough = len(scores) >= FEWEST_TO_CORRELATE
    return {
        "name": result["name"],
        "rank": result["rank"],
        "n": len(scores),
        "rmse": float(np.sqrt(np.mean((predicted - scores) ** 2))),
        "bias": float(np.mean(predicted - scores)),
        "pearson": pearson(predicted, scores) if enough else None,
        "spearman": spearman(outputs, scores, result["fit"]["rising"]) if enough else None,
    }


def _ranked(models: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    """Replace each overall rank with that in the level. A model without one gets none."""
    rivals = [model["rmse"] for model in models if model["rank"]]
    return [
        model | {"rank": model["rank"] and 1 + sum(one < model["rmse"] - 1e-12 for one in rivals)}
        for model in models
    ]


def _findings(by: str, levels: Sequence[Row], without: Sequence[str]) -> Iterator[Finding]:
    if without:
        message = f"The breakdown leaves out {count(len(without), 'clip')} with no {by}"
        yield Finding("level-unknown", "info", f"{message}: {listing(without)}.")
    small = [
        str(level["level"])
        for level in levels
        if any(model["n"] < FEWEST_TO_CORRELATE for model in level["models"])
    ]
    if small:
        message = f"Under {FEWEST_TO_CORRELATE} clips give no correlation, and a doubtful RMSE"
        yield Finding("level-too-small", "info", f"{message}: {by} {listing(small)}.")

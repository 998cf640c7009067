"""Bitrate savings of each level against an anchor: per SRC, and as their mean."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from screening.conclusions.bjontegaard import Curves, mean_gap, overlap
from screening.conclusions.curves import RateCurve, Resampling
from screening.conclusions.scored import ScoredClips
from screening.findings import Finding
from screening.grouped import json_numbers, ratio
from screening.remarks import count, first_few
from screening.scores.table import Row
from screening.votes import Floats, Level

ENOUGH_POINTS = 4
ENOUGH_OVERLAP = 0.75
# An interval needs a figure in this share of the resamples.
_ENOUGH_RESAMPLES = 0.9
# In SDs. An interval that is off by this much still covers in 92% of tests.
_HARMLESS_OFFSET = 0.5


@dataclass(frozen=True)
class _Saving:
    """One test curve against its anchor. `percent` holds the figure, and then its resamples."""

    src: Level | None
    percent: Floats
    quality: float
    overlap: float


def savings(
    scored: ScoredClips, curves: list[RateCurve], anchor: Level, progress: Callable[[float], None]
) -> tuple[list[Row], list[Finding]]:
    """Compute Bjøntegaard's delta of every level against `anchor`.

    Args:
        scored: The clips. With the votes of two or more subjects, the savings get intervals.
        curves: Their curves.
        anchor: The level that the others are measured against.
        progress: Is told the share of the SRCs that is done.

    Returns:
        The rows of `Comparison.bd`, and warnings about the curves.
    """
    resampling = None
    if scored.votes is not None and scored.votes.raters.max(initial=0) > 1:
        resampling = Resampling(scored.votes, scored.weight)
    by_source: dict[Level | None, list[RateCurve]] = {}
    for curve in curves:
        by_source.setdefault(curve.src, []).append(curve)
    found: dict[Level, list[_Saving]] = {}
    findings: list[Finding] = []
    for done, (source, own) in enumerate(by_source.items()):
        progress(done / len(by_source))
        fitted = {}
        for curve in own:
            shifts = None if resampling is None else resampling.shifts(curve.clips)
            fitted[curve.level] = curve.fitted(scored, shifts)
            findings += _curve_warnings(curve, fitted[curve.level])
        for level in (level for level in fitted if level != anchor):
            if anchor not in fitted:
                message = (
                    f"{_named(level, source)} has no curve of {anchor} to be measured against."
                )
                findings.append(Finding("anchor-missing", "warning", message))
                continue
            saving = _saving(source, fitted[level], fitted[anchor])
            found.setdefault(level, []).append(saving)
            findings += _overlap_warnings(saving, level, anchor)
    rows = [row for level, own in found.items() for row in _rows(level, own)]
    codes = dict.fromkeys(finding.code for finding in findings)
    return rows, [f for code in codes for f in first_few([f for f in findings if f.code == code])]


def _saving(source: Level | None, test: Curves, anchor: Curves) -> _Saving:
    percent = 100 * (10 ** np.minimum(mean_gap(test.swapped, anchor.swapped), 100) - 1)
    shared = float(overlap(test.swapped, anchor.swapped)[0])
    return _Saving(source, percent, float(mean_gap(test.first, anchor.first)[0]), shared)


def _rows(level: Level, own: list[_Saving]) -> Iterator[Row]:
    """Yield a row per named SRC, and one for the mean of those that have a figure."""
    for saving in own:
        if saving.src is not None:
            yield _row(level, saving.src, saving.percent, saving.quality)
    counted = [saving for saving in own if not np.isnan(saving.percent[0])]
    percents = np.array([saving.percent for saving in counted]).reshape(-1, len(own[0].percent))
    percent = ratio(np.nansum(percents, axis=0), (~np.isnan(percents)).sum(axis=0))
    gains = [saving.quality for saving in own if not np.isnan(saving.quality)]
    quality = sum(gains) / len(gains) if gains else np.nan
    yield _row(level, None, percent, quality) | {"sources": len(counted)}


def _row(level: Level, source: Level | None, percent: Floats, quality: float) -> Row:
    resampled = np.sort(percent[1:][~np.isnan(percent[1:])])
    low = high = np.nan
    if not np.isnan(percent[0]) and len(resampled) >= max(_ENOUGH_RESAMPLES * len(percent[1:]), 1):
        low, high = _interval(percent[0], resampled)
    figures = json_numbers(np.array([percent[0], low, high, quality]))
    names = ("rate_percent", "low", "high", "quality")
    return {"test": level, "src": source} | dict(zip(names, figures, strict=True))


def _interval(figure: float, resampled: Floats) -> tuple[float, float]:
    """The middle 95% of the sorted resamples, stretched against their bias where that matters.

    Noise pulls a saving toward zero, and a resample as far again, so the resamples lie twice that
    pull from the truth. More sources narrow their range, but not the pull.
    """
    low, middle, high = np.interp([0.025, 0.5, 0.975], np.linspace(0, 1, len(resampled)), resampled)
    offset = 2 * (middle - figure)
    stretch = max(abs(offset) - _HARMLESS_OFFSET * resampled.std(), 0)
    return (max(low - stretch, -100), high) if offset > 0 else (low, high + stretch)


def _named(level: Level, source: Level | None) -> str:
    return f"The curve of {level}" if source is None else f"The curve of {level} on SRC {source}"


def _curve_warnings(curve: RateCurve, fitted: Curves) -> Iterator[Finding]:
    steps, kept = len(curve.steps), len(fitted.first.x)
    name = _named(curve.level, curve.src)
    if kept < steps:
        yield Finding(
            "curve-not-rising",
            "warning",
            f"{name} does not improve with every step in rate, so its {steps} points were pooled "
            f"into {kept}.",
            "Noise or a change of resolution can cause this. Check that no clip is mislabelled.",
        )
    if kept < 2 or steps < ENOUGH_POINTS:
        outcome = "gives no saving" if kept < 2 else "makes its saving rough"
        yield Finding(
            "too-few-points",
            "warning",
            f"{name} has only {count(kept, 'point')}, which {outcome}.",
            f"Test each level at {ENOUGH_POINTS} or more rates.",
        )


def _overlap_warnings(saving: _Saving, level: Level, anchor: Level) -> Iterator[Finding]:
    name, fix = _named(level, saving.src), "Choose rates at which both reach the same qualities."
    if np.isnan(saving.percent[0]):
        message = f"{name} shares no range of scores with that of {anchor}, so it has no saving."
        yield Finding("no-overlap", "warning", message, fix)
    elif saving.overlap < ENOUGH_OVERLAP:
        message = (
            f"{name} and that of {anchor} share only {int(100 * saving.overlap)}% of their range "
            "of scores. The saving speaks of that part alone."
        )
        yield Finding("little-overlap", "warning", message, fix)

"""The whole comparison of one experiment's levels: a pure function of its analysis."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from screening.analysis import Analysis, DimensionResult
from screening.conclusions import caveats, sentences
from screening.conclusions.curves import rate_curves
from screening.conclusions.matching import Matching, distinct_levels, match_clips
from screening.conclusions.options import MOST_LEVELS, ComparisonOptions, fitting_options
from screening.conclusions.pair_tests import compare_levels
from screening.conclusions.rates import names_a_rate, rates_of
from screening.conclusions.result import Comparison
from screening.conclusions.savings import savings
from screening.conclusions.scored import ScoredClips, scored_clips
from screening.factors import factor_names, hrc_labels, level_text, levels_of
from screening.findings import Finding, InputError, errors_in
from screening.grouped import json_numbers, means
from screening.remarks import listing
from screening.scores.summary import summarise
from screening.scores.table import Row, rows_from
from screening.votes import Level

Progress = Callable[[float], None]

_QUICK_CLIPS, _QUICK_SUBJECTS = 300, 300


def unwatched(done: float) -> None:
    """Ignore the share that is `done`, where nobody watches the progress."""


def compare(
    analysis: Analysis,
    options: ComparisonOptions | None = None,
    progress: Progress = unwatched,
    hrc_descriptions: Mapping[str, str] | None = None,
) -> Comparison:
    """Compare the levels of a factor, by the valid subjects' votes and the method's own score.

    docs/conclusions.md states each step and its source.

    Args:
        analysis: The screened experiment. Its common set is left out.
        options: What to compare. By default, what fits the design.
        progress: Is told the share of the work that is done, from 0 to 1.
        hrc_descriptions: What a design says of its HRCs, by id, for their labels.

    Returns:
        The comparison. What stands in its way is among its `findings`, and never an exception.
    """
    options = options or ComparisonOptions()
    try:
        part = _dimension(analysis, options.dimension)
    except InputError as error:
        return refused(options, error)
    scored = replace(scored_clips(analysis, part), hrc_descriptions=hrc_descriptions or {})
    if options.dimension is None and len(analysis.parts) > 1:
        message = f"Of the {len(analysis.parts)} dimensions, this compares {part.dimension.name}."
        scored.findings.append(Finding("first-dimension", "info", message))
    return compare_scores(scored, replace(options, dimension=part.dimension.name), progress)


def compare_scores(
    scored: ScoredClips, options: ComparisonOptions | None = None, progress: Progress = unwatched
) -> Comparison:
    """Do as `compare`, for clips that may have scores but no votes."""
    options = options or ComparisonOptions()
    try:
        if errors := errors_in(scored.findings):
            raise InputError(*errors)
        options = fitting_options(scored.clips, options)
        by = str(options.by)
        _check_levels(scored, by, options.rate)
    except InputError as error:
        return refused(options, error)
    matching, labels = match_clips(scored.clips, by), _labels(scored, by)
    pairs = compare_levels(scored, matching, lambda done: progress(done / 2))
    levels = _levels(scored, matching, labels)
    by_level = {row["level"]: row for row in levels}
    told = [pair | {"partial": caveats.rests_on_some_clips(pair, by_level)} for pair in pairs]
    result = Comparison(
        options,
        (sentences.of_hrcs if by == "hrc" else sentences.of_pairs)(told, labels, scored.sign),
        sentences.of_scope(pairs, by),
        scored.score_name,
        scored.higher_is_better,
        levels,
        pairs,
        findings=[
            *scored.findings,
            *caveats.on_pairs(scored, matching, pairs, labels),
            *caveats.on_levels(levels, pairs, labels),
        ],
    )
    if options.rate is None or options.anchor is None:
        return result
    curves = rate_curves(scored, by, options.rate)
    bd, warnings = savings(scored, curves, options.anchor, lambda done: progress((1 + done) / 2))
    saved = sentences.of_savings(bd, options.rate, options.anchor, labels)
    return replace(
        result,
        conclusion=saved or f"The curves give no saving. {result.conclusion}",
        # Scores at unequal rates say nothing on whether a saving holds.
        scope="" if saved and any(map(names_a_rate, matching.also_differ)) else result.scope,
        bd=bd,
        curves=[curve.to_json(scored) for curve in curves],
        findings=[
            *result.findings,
            *caveats.on_formats(scored, curves, by, options.anchor),
            *caveats.on_rates(scored, curves, by, options.rate),
            *warnings,
        ],
    )


def quick_conclusion(analysis: Analysis) -> str | None:
    """Return the savings that `compare` would lead with, without its tests and without scipy.

    None if the design has no savings, or the test is so large that they would take noticeable time.
    """
    clips, subjects = analysis.votes.stimuli, analysis.votes.subjects
    is_small = len(clips) <= _QUICK_CLIPS and len(subjects) <= _QUICK_SUBJECTS
    if not is_small or len(analysis.parts) != 1 or not any(map(names_a_rate, factor_names(clips))):
        return None
    scored = scored_clips(analysis, analysis.parts[0])
    try:
        fit = fitting_options(scored.clips)
    except InputError:
        return None
    if errors_in(scored.findings) or fit.by is None or fit.rate is None or fit.anchor is None:
        return None
    bd, _ = savings(scored, rate_curves(scored, fit.by, fit.rate), fit.anchor, unwatched)
    return sentences.of_savings(bd, fit.rate, fit.anchor, _labels(scored, fit.by)) or None


def refused(options: ComparisonOptions, error: InputError) -> Comparison:
    """Return the comparison with these `options` that `error` prevents."""
    return Comparison(options, errors_in(error.findings)[0].message, findings=[*error.findings])


def require_dimension(names: Sequence[str], name: str | None) -> int:
    """Return the index of `name` among a test's dimensions, 0 for None, or raise InputError."""
    folded = [one.casefold() for one in names]
    if name is None or name.casefold() in folded:
        return 0 if name is None else folded.index(name.casefold())
    fix = f"Choose from {listing(names)}." if names else "Name none: the test rates one thing."
    message = f"The test has no dimension “{name}”."
    raise InputError(Finding("dimension-unknown", "error", message, fix))


def _dimension(analysis: Analysis, name: str | None) -> DimensionResult:
    if errors := errors_in(analysis.findings):
        raise InputError(*errors)
    names = [part.dimension.name for part in analysis.parts if part.dimension.name]
    return analysis.parts[require_dimension(names, name)]


def _check_levels(scored: ScoredClips, by: str, rate: str | None) -> None:
    levels = distinct_levels(levels_of(scored.clips, by))
    name = by.upper() if by in ("hrc", "src") else by
    if len(levels) < 2:
        found = f"only the {name} {levels[0]}" if levels else f"no {name}"
        message = f"The scored clips have {found}, and a comparison needs two levels."
        raise InputError(Finding("one-level", "error", message, "Compare by another factor."))
    if len(levels) > MOST_LEVELS:
        message = f"The {name} has {len(levels):,} levels; at most {MOST_LEVELS} can be compared."
        raise InputError(Finding("too-many-levels", "error", message, "Compare by another factor."))
    if rate is not None and (rate == by or not any(rates_of(scored.clips, rate))):
        why = "is the factor that is compared" if rate == by else "holds no number above 0"
        message = f"“{rate}” cannot be the rate, as it {why}."
        raise InputError(Finding("rate-unusable", "error", message, "Name the bitrate's factor."))


def _labels(scored: ScoredClips, by: str) -> dict[Level, str]:
    levels = distinct_levels(levels_of(scored.clips, by))
    labels = {level: level_text(by, level) for level in levels}
    if by == "hrc":
        described = hrc_labels(scored.clips, scored.hrc_descriptions).items()
        labels |= {hrc: f"{labels[hrc]} ({text})" for hrc, text in described if hrc in labels}
    return labels


def _levels(scored: ScoredClips, matching: Matching, labels: dict[Level, str]) -> list[Row]:
    size, known = len(matching.levels), matching.level >= 0
    nothing = [None] * size
    columns: dict[str, list[object]] = {
        "level": [*matching.levels],
        "label": [*labels.values()],
        "clips": np.bincount(matching.level[known]).tolist(),
        "n": [*nothing],
        "score": [*json_numbers(means(matching.level[known], scored.score[known], size))],
        "sd": [*nothing],
        "ci95": [*nothing],
    }
    if scored.adjusted is not None:
        own = summarise(scored.adjusted.pooled(matching.level), scored.weight, scored.student_t)
        figures = {"score": own.mean, "sd": own.sd, "ci95": own.ci95}
        columns |= {name: [*json_numbers(values)] for name, values in figures.items()}
        columns["n"] = own.n.tolist()
    return rows_from(columns)

"""Tables of scores without votes, as papers and releases give them, read for a comparison."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from screening.conclusions.rates import rate_factors, rates_of
from screening.conclusions.scored import ScoredClips
from screening.evaluation.files import numbers_in
from screening.factors import factor_names, levels_of, outside_common_set, with_columns
from screening.findings import Finding, InputError
from screening.formats.clip_names import ids_in_name
from screening.formats.factor_columns import factors_of_table
from screening.formats.name_factors import with_all_factors
from screening.formats.name_terms import terms_in
from screening.formats.plain_tables import PlainTable
from screening.grouped import means
from screening.methods import METHODS
from screening.remarks import count, listing
from screening.settings import Settings
from screening.votes import Floats, Stimulus

_ROLES = ("pvs", "src", "hrc", "dimension")
_CLEAR_TREND = 0.5


def score_column(table: PlainTable, score: str | None = None) -> int | None:
    """Return the index of the column `score`; by default that of the DMOS or MOS. Else None."""
    found = (table.column(name) for name in ([score] if score else ["dmos", "mos"]))
    return next((at for at in found if at is not None), None)


def read_scored(
    tables: Sequence[PlainTable],
    settings: Settings,
    score: str | None = None,
    lower_is_better: bool = False,
    dimension: str | None = None,
) -> ScoredClips:
    """Read tables with a row per clip, its score and its factors.

    Args:
        tables: One or more. Their rows are joined.
        settings: Give the common set, and the method, which says which way scores run.
        score: The heading of the scores. By default `dmos`, or else `mos`.
        lower_is_better: Says so, whatever the method. So do scores that clearly fall as the table's
            MOS or bitrate rises.
        dimension: The rows to take where a table has that column; by default the first row's.

    Raises:
        InputError: A table has no such column, no score or no such dimension, or a score is no
            number.
    """
    clips: list[Stimulus] = []
    experiments: list[str] = []
    mos: list[float | None] = []
    figures: list[tuple[float | None, float | None]] = []
    for whole in tables:
        table = _of_dimension(whole, dimension)
        if (column := score_column(table, score)) is None:
            message = f"There is no column {score or 'mos'}, only {listing(table.header)}."
            fix = "Name the column of scores."
            raise InputError(Finding("no-score-column", "error", message, fix, table.file))
        name = table.header[column]
        interval = next(filter(None, map(table.column, (f"{name}_ci95", "ci95", "ci"))), None)
        ci95 = [None] * len(table.rows) if interval is None else numbers_in(table, interval)
        figures += zip(numbers_in(table, column), ci95, strict=True)
        clips += _clips(table, column)
        of_experiment, of_mos = table.column("experiment"), table.column("mos")
        experiments += ["" if of_experiment is None else row[of_experiment] for row in table.rows]
        mos += [None] * len(table.rows) if of_mos is None else numbers_in(table, of_mos)
    scores, intervals = np.array(figures, float).reshape(-1, 2).T
    described = with_all_factors(clips)
    kept = np.isfinite(scores) & outside_common_set(described, settings.common_src)
    if not kept.any():
        raise InputError(Finding("no-rows", "error", "The table holds no score to compare."))
    described = _apart_by_experiment(described, experiments)
    higher_is_better = METHODS[settings.method].higher_is_better and not lower_is_better
    is_unsure = False
    if higher_is_better:
        trend = _trend(described, scores, np.array(mos, float))
        higher_is_better = not trend < -_CLEAR_TREND
        is_unsure = name.casefold() == "dmos" and not abs(trend) > _CLEAR_TREND
    message = (
        f"The {count(int(kept.sum()), 'score')} under “{name}” were compared, taking "
        f"{'higher' if higher_is_better else 'lower'} as better."
    )
    told = Finding("table-of-scores", "info", message)
    if is_unsure:
        fix = "A DMOS can run either way. If lower is better, say so."
        told = replace(told, severity="warning", fix=fix)
    return ScoredClips(
        [clip for clip, stays in zip(described, kept.tolist(), strict=True) if stays],
        scores[kept],
        np.where(np.isfinite(intervals), intervals, np.nan)[kept],
        name.casefold(),
        higher_is_better,
        findings=[told],
    )


def _trend(clips: Sequence[Stimulus], scores: Floats, mos: Floats) -> float:
    """The scores' correlation with the MOS, or else with the log of the rate, within the SRCs."""
    rate = next(iter(rate_factors(factor_names(clips))), None)
    quality = mos
    if np.isnan(mos).all() and rate:
        quality = np.log([one if one and one > 0 else np.nan for one in rates_of(clips, rate)])
    known = np.isfinite(scores) & np.isfinite(quality)
    source = np.unique(np.array(levels_of(clips, "src"), str)[known], return_inverse=True)[1]
    x, y = (
        own[known] - means(source, own[known], len(source))[source] for own in (quality, scores)
    )
    spread = np.sqrt((x @ x) * (y @ y))
    return float(x @ y / spread) if spread else 0.0


def _apart_by_experiment(clips: Sequence[Stimulus], codes: Sequence[str]) -> tuple[Stimulus, ...]:
    """Each experiment numbers its own HRCs and SRCs, so in a table of several they get its code."""
    if len(set(codes)) < 2:
        return tuple(clips)
    return tuple(
        replace(clip, src=clip.src and f"{clip.src} of {code}", hrc=f"{clip.hrc} of {code}")
        if code and clip.hrc and clip.hrc.isdigit()
        else clip
        for clip, code in zip(clips, codes, strict=True)
    )


def _of_dimension(table: PlainTable, dimension: str | None) -> PlainTable:
    column = table.column("dimension")
    names = ["" if column is None else row[column].casefold() for row in table.rows]
    wanted = dimension.casefold() if dimension else next(iter(names), "")
    if dimension and wanted not in names:
        message = f"The table has no dimension “{dimension}”."
        raise InputError(Finding("dimension-unknown", "error", message, file=table.file))
    rows = [at for at, name in enumerate(names) if name == wanted]
    numbers = [table.row_numbers[at] for at in rows]
    return replace(table, rows=[table.rows[at] for at in rows], row_numbers=numbers)


def _clips(table: PlainTable, score: int) -> tuple[Stimulus, ...]:
    roles = {role: at for role in _ROLES if (at := table.column(role)) is not None}
    for role in ("src", "hrc"):  # a release lists these even where they are empty
        if role in roles and not any(row[roles[role]] for row in table.rows):
            del roles[role]
    names = [row[roles["pvs"]] for row in table.rows] if "pvs" in roles else []
    if (
        "src" not in roles
        and 0 < 2 * len(set(names)) <= len(names)
        and not any(map(terms_in, names))
    ):
        # A heading such as "video" or "sequence" names the source where its cells repeat.
        roles["src"] = roles.pop("pvs")
    clips = []
    for number, row in zip(table.row_numbers, table.rows, strict=True):
        pvs, src, hrc, _ = (row[roles[role]] if role in roles else "" for role in _ROLES)
        named_src, named_hrc = ids_in_name(pvs)
        name = pvs or ("_".join(filter(None, (src, hrc))) if hrc else f"row {number}")
        clips.append(Stimulus(name, src or named_src, hrc or named_hrc))
    return with_columns(clips, factors_of_table(table, {score, *roles.values()}))

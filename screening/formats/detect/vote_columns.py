"""Which columns of a wide table hold votes, and which hold other numbers."""

import re

import numpy as np

from screening.formats import headings as names
from screening.formats.detect import odd_columns
from screening.formats.detect.header_texts import header_texts
from screening.formats.detect.layout import STIMULUS_ROLES, Layout
from screening.formats.detect.sheet import OFF_SCALE
from screening.formats.detect.statistics import (
    correlation,
    is_extreme,
    is_patterned,
    is_whole,
    mean_position,
)
from screening.formats.vocabulary import (
    BOOKKEEPING,
    DEMOGRAPHICS,
    DESIGN_FACTORS,
    MODELS,
    NOT_A_VOTE,
    STATISTICS,
)

_AVERAGES = frozenset(("mos", "dmos", "mean", "average", "avg", "median", "mode", "sum", "total"))
_VERDICTS = frozenset(("rejected", "outlier", "valid", "expert", "naive", "glasses"))
_LOST_HEADING = re.compile(r"#[A-Z/0]+[!?]|#?N/A|NaN", re.IGNORECASE)
_QUARTILE = re.compile("[Qq][13]")


def choose(layout: Layout, ids: list[str]) -> None:
    titles = [one or heading for one, heading in zip(ids, layout.headings, strict=True)]
    tallies = odd_columns.tallies(layout, titles)
    profile, free = layout.profile, [at for at in layout.free() if at not in tallies]
    if layout.kind == "subject-rows":
        free = odd_columns.without_extras(layout, free, titles)
    shapes = {at: _shape(titles[at]) for at in free}
    family = _family(layout, titles, shapes)
    companions = _companions(layout, family, titles)
    kin, family = {*family, *companions}, sorted(set(family) - companions)
    others = [at for at in free if at not in kin and profile.numeric[at]]
    plain = [at for at in others if not _is_excluded(layout, at, titles[at])]
    if family:
        chosen = family + _beside_family(layout, family, plain, titles)
    else:
        chosen = _without_family(layout, plain, titles)
        chosen += [at for at in sorted({*others} - {*plain}) if _is_misnamed(layout, at, chosen)]
    if not chosen and not layout.votes:
        series = [at for at in others if "#" in shapes[at] and profile.fits[at]]
        chosen = [at for at in series if not names.mentions(titles[at], MODELS | _AVERAGES)]
        if len(chosen) <= 2:
            chosen = []
    if layout.kind == "subject-columns":
        odd_columns.doubt_parallel_series(layout, chosen, titles)
    layout.votes = sorted({*layout.votes, *chosen})
    if tallies and len(layout.votes) < 2:
        message = "The table counts how often each vote was given, but not who gave it."
        layout.stop("no-votes", message, "Screening needs each subject's own votes: send those.")


def _shape(title: str) -> str:
    return "clip" if names.looks_like_clip(title) else re.sub(r"\d+", "#", title.casefold())


def _family(layout: Layout, titles: list[str], shapes: dict[int, str]) -> list[int]:
    """Columns headed alike, such as s1, s2, s3. They hold votes whatever their cells are."""
    profile, by_rows = layout.profile, layout.kind == "subject-rows"
    members: dict[str, list[int]] = {}
    for at, shape in shapes.items():
        if "#" in shape or (shape == "clip" and by_rows):
            members.setdefault(shape, []).append(at)
    fitting = sum(bool(profile.fits[at]) for at in shapes)
    series = sum(int(profile.fits[own].sum()) for own in members.values() if len(own) > 2)
    family: list[int] = []
    for shape, columns in members.items():
        title, fit = titles[columns[0]], int(profile.fits[columns].sum())
        if names.looks_like_subject(title) and not by_rows:
            rest = " ".join(names.words(title)[2:])
            model = len(columns) == 1 and odd_columns.is_finer(layout, columns[0], [*shapes])
            family += [] if model or names.is_all(rest, NOT_A_VOTE - _VERDICTS) else columns
        elif shape in ("#", "clip"):
            family += columns
        elif len(columns) > 1 and (series if fit > 2 else fit) > 0.6 * fitting:
            family += columns if by_rows or not names.names_no_vote(title) else []
    named = [at for at in family if shapes[at] != "#"]
    if named and not profile.fits[[at for at in family if shapes[at] == "#"]].any():
        return named
    return family


def _companions(layout: Layout, family: list[int], titles: list[str]) -> set[int]:
    """Beside a subject's votes there may be their response times, or differences to a reference."""
    for texts in (header_texts(layout, row) for row in layout.header if len(layout.header) > 1):
        others = {at for at in family if names.is_all(texts[at], NOT_A_VOTE)}
        rest = [at for at in family if at not in others]
        if others and rest and all(names.role_of(texts[at]) == "vote" for at in rest):
            return others
    plain = {names.words(titles[at]) for at in family if names.looks_like_subject(titles[at])}
    numeric = [(at, names.words(titles[at])) for at in layout.free() if layout.profile.numeric[at]]
    derived = [
        at for at, own in numeric if len(own) > 2 and not plain.isdisjoint((own[:2], own[-2:]))
    ]
    if len(derived) < max(len(family) / 3, 2):
        return set()
    if all(names.names_no_vote(titles[at]) or not layout.profile.fits[at] for at in derived):
        return set(derived)
    layout.note(
        "column-unclear",
        "warning",
        f"{layout.title(derived[0])} and the like belong to subjects that have a column already, "
        "and were left out.",
        "If they hold repeats, head them with the subject's id alone.",
        column=derived[0],
    )
    return set(derived)


def _is_excluded(layout: Layout, column: int, title: str) -> bool:
    if _LOST_HEADING.fullmatch(title):
        return False
    if (
        layout.header
        and layout.sheet.kinds[layout.grid.cells[layout.header[-1], column]] > OFF_SCALE
    ):
        return not title.isdigit()  # headed by a label of the scale, so it counts votes
    if layout.kind == "subject-rows" and layout.profile.fits[column]:
        vocabularies = (STATISTICS, DEMOGRAPHICS, BOOKKEEPING)
        return names.words(title)[-1:] == ("id",) or any(
            names.is_all(title, vocabulary) for vocabulary in vocabularies
        )
    if names.mark_of(title) == "reference" and layout.method != "dscqs":
        return layout.sheet.options.overlap != "table-per-subject"
    role = names.role_of(title)
    return names.names_no_vote(title) or role not in (None, "vote") or names.is_plain_id(title)


def _beside_family(
    layout: Layout, family: list[int], columns: list[int], titles: list[str]
) -> list[int]:
    profile, taken = layout.profile, []
    low, high = min(family), max(family)
    continuous = layout.sheet.settings.scale.continuous
    for at in columns:
        if not profile.fits[at] or (not titles[at] and 2 * profile.filled[at] < len(layout.sample)):
            continue
        numbered = any(map(str.isdigit, titles[at])) and not continuous
        follows = odd_columns.follows(layout, at, family)
        if titles[at] and low < at < high and not odd_columns.is_finer(layout, at, family):
            taken.append(at)
        elif mean_position(layout.numbers([*family, at])) == len(family):
            layout.columns.setdefault("mos", [at])
        elif layout.kind == "subject-rows" and (numbered or _is_akin(titles, at, low, high)):
            taken.append(at)
        elif odd_columns.is_derived(layout, at, family):
            continue
        elif numbered and follows and not _QUARTILE.fullmatch(titles[at]):
            taken.append(at)
        elif at > low or titles[at] or follows:
            odd_columns.doubt(layout, at, family)
    return taken


def _is_akin(titles: list[str], column: int, low: int, high: int) -> bool:
    """Among numbered clips, a reference has no number: ref, qp22, qp27."""
    title = titles[column]
    shared = {word for other in titles[low : high + 1] for word in names.words(other)}
    related = not shared.isdisjoint(names.words(title)) and "?" not in title
    return related or names.mark_of(title) == "reference"


def _without_family(layout: Layout, columns: list[int], titles: list[str]) -> list[int]:
    """Columns headed by people's names, or by nothing."""
    profile = layout.profile
    keys = layout.held_by(*STIMULUS_ROLES, "subject")
    after = [at for at in columns if at > max(keys, default=-1)]
    columns = after if 2 * len(after) > len(columns) else columns
    for at in columns[:3] if len(columns) > 1 else ():
        if is_patterned(layout.numbers([at])[:, 0]) and (titles[at] or at < max(keys, default=-1)):
            columns = [other for other in columns if other != at]
            if titles[at] and columns and layout.profile.fits[at]:
                odd_columns.doubt(layout, at, columns)
    unnamed = [at for at in columns if not titles[at]]
    if layout.header and len(unnamed) < len(columns) / 2:
        named = [at for at in columns if titles[at]]
        kept = odd_columns.vetted(layout, _like_votes(layout, named))
        return kept + (_beside_family(layout, kept, unnamed, titles) if kept else [])
    # A heading on the first of the unnamed columns may be merged over them all.
    panel = [at for at in unnamed if profile.fits[at]]
    headed = [at for at in columns if titles[at] and panel and not panel[0] < at < panel[-1]]
    headed = [
        at for at in headed if at + 1 != panel[0] or not odd_columns.follows(layout, at, panel)
    ]
    columns = [at for at in columns if at not in headed]
    # Stray cells past the end of a row are no subject's column.
    while len(columns) > 2 and _is_stray(layout, columns[-1]):
        columns = columns[:-1]
    if (mean := mean_position(layout.numbers(columns))) is not None:
        layout.columns.setdefault("mos", [columns[mean]])
        columns = columns[:mean]
    for at in columns[:3]:
        if len(columns) > 1 and is_patterned(layout.numbers([at])[:, 0]):
            _ask_about_pattern(layout, at)
    kept = odd_columns.vetted(layout, _like_votes(layout, columns))
    kept += _beside_family(layout, kept, headed, titles) if kept else []
    # Between two subjects there is no room for anything but a third, however faulty the cells.
    faulty = [at for at in columns if profile.on_scale[at] < profile.filled[at]]
    return kept + [at for at in faulty if kept and min(kept) < at < max(kept)]


def _is_stray(layout: Layout, column: int) -> bool:
    widths = layout.grid.widths
    if widths is None:
        return False
    return bool(np.count_nonzero(widths[layout.body] > column) <= max(len(layout.body) // 10, 1))


def _ask_about_pattern(layout: Layout, column: int) -> None:
    layout.stop(
        "column-unclear",
        f"The numbers in {layout.title(column)} count up like ids, not like votes. What are they?",
        "Say what the column is, or give the table a header.",
        column=column,
        choices=[
            *(layout.assigning(title, role, column) for role, title in names.ID_TITLES.items()),
            layout.assigning("A subject's votes", "vote", column, layout=layout.kind),
            layout.assigning(f"Ignore {layout.title(column)}", "ignore", column),
        ],
    )


def _like_votes(layout: Layout, columns: list[int]) -> list[int]:
    """Return those of `columns` whose cells look like votes.

    If few fit the scale, all may be kept, so that the lab is told that the scale is wrong.
    """
    profile = layout.profile
    fitting = [at for at in columns if profile.fits[at]]
    if len(fitting) < len(columns) / 2:
        mos = layout.held_by("mos")
        whole = all(is_whole(layout.numbers([at])) for at in columns[:20])
        averaged = mos and mean_position(layout.numbers([*columns, *mos])) == len(columns)
        scored = mos or any(names.mentions(one, STATISTICS) for one in layout.headings)
        return columns if whole or averaged or not scored else fitting
    # A subject with many slips, half steps, or zeros for "no vote", is still a subject.
    return [
        at
        for at in columns
        if profile.fits[at] or (is_whole(2 * layout.numbers([at])) and _is_near_scale(layout, at))
    ]


def _is_near_scale(layout: Layout, column: int) -> bool:
    values, scale = layout.numbers([column]), layout.sheet.settings.scale
    off = values[(values < scale.low) | (values > scale.high)]
    codes = set(off.tolist())
    if set(values.ravel().tolist()) == {0, 1}:  # a flag
        return False
    return len(codes) <= 1 and (bool(layout.profile.votes[column]) or codes <= {0, -1})


def _is_short_name(layout: Layout, column: int) -> bool:
    name = names.squeezed(layout.headings[column])
    return layout.profile.fits[column] and len(name) in (2, 3) and name not in ("max", "min")


def _is_misnamed(layout: Layout, column: int, chosen: list[int]) -> bool:
    """Return whether `column` holds votes like `chosen`, though its heading suggests otherwise.

    Max, Dev and SD may be subjects, and Country may be a clip.
    """
    heading, profile = layout.headings[column], layout.profile
    if not chosen or not layout.headings[chosen[0]] or not profile.fits[column]:
        return False
    own, panel = layout.numbers([column])[:, 0], layout.numbers(chosen)
    if names.squeezed(heading) in ("max", "min"):
        people = [at for at in range(len(layout.headings)) if _is_short_name(layout, at)]
        return not any(is_extreme(own, layout.numbers(chosen + more)) for more in ([], people))
    if names.mentions(heading, _AVERAGES):
        return False
    if layout.kind == "subject-rows":
        return min(chosen) < column < max(chosen)
    follows = correlation(own, panel) > 0.4
    if min(chosen) < column < max(chosen):
        return follows or not names.mentions(heading, DESIGN_FACTORS | {"n", "count"})
    if follows and not layout.sheet.settings.scale.continuous:
        if len(names.squeezed(heading)) <= 3:
            return True
        if not names.mentions(heading, DESIGN_FACTORS | MODELS):
            odd_columns.doubt(layout, column, chosen)
    return False

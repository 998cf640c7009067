"""Whether a subject has a column, a row, or a row for each vote."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from screening.findings import Choice
from screening.formats import headings as names
from screening.formats.detect.header_texts import header_texts
from screening.formats.detect.layout import STIMULUS_ROLES, Layout
from screening.formats.detect.statistics import looks_turned
from screening.formats.keys import count_groups
from screening.formats.options import LAYOUTS
from screening.formats.vocabulary import BOOKKEEPING, DEMOGRAPHICS

_DATE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{2,4}(?!\d)")
_WIDE_CHOICES = [
    Choice("Each column is a subject", {"layout": "subject-columns"}),
    Choice("Each row is a subject", {"layout": "subject-rows"}),
]


def mostly(test: Callable[[str], object], texts: Sequence[str]) -> bool:
    texts = [text for text in texts if text][:100]
    return 2 * sum(map(bool, map(test, texts))) > len(texts)


def decide_kind(layout: Layout) -> None:
    stated = None if layout.method == "2afc" else layout.sheet.options.layout
    layout.kind = stated or _evident_kind(layout)
    if layout.kind == "vote-rows":
        return
    guessed = {at for at in layout.held_by("subject", "pvs") if at not in layout.stated}
    own, other = ("subject", "pvs") if layout.kind == "subject-rows" else ("pvs", "subject")
    # A corner cell may name the headings beside it rather than the column below it.
    if guessed & set(layout.held_by(other)):
        corner = layout.columns.pop(other)
        if not layout.has(own) and not (own == "pvs" and layout.has("src", "hrc")):
            layout.columns[own] = corner
    if layout.kind == "subject-rows":
        layout.columns.pop("mos", None)
        for role in ("src", "hrc"):
            if not layout.has("subject") and role in layout.columns:
                layout.columns["subject"] = layout.columns.pop(role)
    if not layout.has(*(("subject",) if own == "subject" else STIMULUS_ROLES)):
        column = name_column(layout)
        if column is not None and own not in layout.denied:
            layout.columns[own] = [column]
    elif own == "pvs" and not layout.has("pvs"):
        adopt_clip_names(layout)


def adopt_clip_names(layout: Layout) -> None:
    worded = [at for at in layout.free() if layout.profile.text[at] and not layout.has("first")]
    clips = [at for at in worded if mostly(names.looks_like_clip, layout.levels(at))]
    if clips and "pvs" not in layout.denied:
        layout.columns["pvs"] = [max(clips, key=lambda at: count_groups(layout.codes(at)))]


def name_column(layout: Layout) -> int | None:
    """The column that best tells the rows apart: one of words, else one that numbers them."""
    profile, free = layout.profile, layout.free()
    worded = [
        at
        for at in free
        if profile.text[at] > max(profile.numbers[at], 0.4 * len(layout.sample))
        and not names.looks_like_subject(layout.headings[at])
        and not names.is_all(layout.headings[at], BOOKKEEPING | DEMOGRAPHICS)
    ]
    worded = [at for at in worded[:20] if len(layout.body) < 2 or len(layout.levels(at, 2)) > 1]
    if worded:
        return max(
            worded,
            key=lambda at: (
                mostly(names.looks_like_clip, layout.levels(at)),
                count_groups(layout.codes(at)),
            ),
        )
    filled = [at for at in free if profile.filled[at]]
    if len(filled) < 2:
        return None
    first, heading = filled[0], layout.headings[filled[0]]
    values = layout.numbers([first])[:, 0]
    values = values[~np.isnan(values)]
    rises = len(values) > 2 and (np.diff(values) > 0).all()
    counts = rises and (np.diff(values) == 1).all() and len(values) > 3
    cornered = bool(layout.header) and not heading and bool(layout.headings[filled[1]])
    if cornered or names.is_plain_id(heading):
        return first
    if counts or (rises and not profile.fits[first] and profile.fits[filled[1]]):
        return None if names.looks_like_subject(heading) or heading.isdigit() else first
    return None


def _evident_kind(layout: Layout) -> str:
    free = [at for at in layout.free() if layout.profile.numeric[at]]
    above = [layout.headings[at] for at in free if not names.names_no_vote(layout.headings[at])]
    if layout.method == "2afc" or layout.has("reference-mark"):
        return "vote-rows"
    people = [layout.codes(at) for at in layout.held_by("subject")]
    if people and not layout.has("pvs") and 2 * count_groups(*people) <= len(layout.body):
        adopt_clip_names(layout)
        if not layout.header and len(free) < 4:
            return "vote-rows"
    if layout.has("subject") and layout.has(*STIMULUS_ROLES, "first"):
        return "vote-rows"
    if "subject" in map(names.role_of, layout.labels.values()):
        return _wide_kind(layout, above)
    numbered = [text for text in above if text.isdigit() or names.looks_like_subject(text)]
    if len(numbered) < 2 and _has_vote_column(layout, free):
        return "vote-rows"
    if layout.has("subject") and len(above) < 2 and layout.profile.fits[free].sum() < 4:
        return "vote-rows"
    return _wide_kind(layout, above)


def _has_vote_column(layout: Layout, free: list[int]) -> bool:
    if layout.votes or (layout.method == "dscqs" and layout.has("first")):
        return True
    headings = layout.headings
    dimensions = layout.sheet.settings.dimensions
    voted = [
        at
        for at in layout.free()
        if names.role_of(headings[at]) == "vote" or names.dimension_of(headings[at], dimensions)
    ]
    unknown = [
        at
        for at in free
        if layout.profile.fits[at] and at not in voted and not names.names_no_vote(headings[at])
    ]
    if layout.profile.fits[free].sum() > 8 and not layout.profile.numeric[voted].any():
        return False
    filled = any(layout.profile.filled[at] for at in voted)
    named = filled or (bool(voted) and not unknown)
    return named and len(unknown) < 2 and not mostly(names.looks_like_subject, [
        headings[at] for at in voted
    ])  # fmt: skip


def _wide_kind(layout: Layout, above: list[str]) -> str:
    labelled = {names.role_of(label): row for row, label in layout.labels.items()}
    if {"src", "hrc"} <= set(labelled):
        return "subject-rows"
    key = next(iter(layout.held_by("subject", "pvs")), None)
    key = name_column(layout) if key is None else key
    beside = [] if key is None else layout.levels(key)
    if "subject" in labelled:
        above = header_texts(layout, labelled["subject"])
    if mostly(names.looks_like_clip, beside) or mostly(names.looks_like_subject, above):
        return "subject-columns"
    others = [header_texts(layout, row) for row in layout.header if len(layout.header) > 1]
    if any(mostly(names.looks_like_stimulus, texts) for texts in (above, *others)):
        return "subject-rows"
    if mostly(names.looks_like_subject, beside) and layout.labels and "subject" not in labelled:
        return "subject-rows"
    if layout.has(*STIMULUS_ROLES) or "subject" in labelled:
        return "subject-columns"
    if mostly(names.looks_like_subject, beside):
        return "subject-rows"
    if layout.has("subject"):
        if mostly(str.isdigit, above) and not mostly(_has_digit, beside):
            _ask(layout, "The corner says “subject”, but not whether of the rows or the columns.")
        return "subject-rows"
    if layout.header and not mostly(names.looks_like_stimulus, beside) and _looks_turned(layout):
        if _is_survey(layout):
            return "subject-rows"
        _ask(layout, "The columns differ more than the rows do, as PVSs would.")
    return "subject-columns"


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def _ask(layout: Layout, why: str) -> None:
    message = f"{why} Is each row a subject, or each column?"
    fix = "Pick the layout, or head the first column “PVS” or “Subject”."
    layout.stop("layout-unclear", message, fix, choices=_WIDE_CHOICES)


def _looks_turned(layout: Layout) -> bool:
    columns = layout.votes or [at for at in layout.free() if layout.profile.fits[at]]
    return looks_turned(layout.numbers(columns[:300]))


def _is_survey(layout: Layout) -> bool:
    """A form's export says when each subject answered."""
    worded = [at for at in layout.free()[:8] if layout.profile.text[at]]
    return any(mostly(_DATE.match, layout.levels(at, 20)) for at in worded)


def doubt_bare_matrix(layout: Layout) -> None:
    if not layout.header and not layout.sheet.options.layout and _looks_turned(layout):
        layout.note(
            "layout-assumed",
            "warning",
            f"With no header, the table was read as {LAYOUTS['subject-columns']}. But its columns "
            "differ more than its rows do, as PVSs would.",
            "If each row is a subject, pick that layout.",
            choices=_WIDE_CHOICES[1:],
        )

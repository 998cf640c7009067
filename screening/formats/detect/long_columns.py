"""The vote, subject and PVS columns of a table with a row per vote."""

import re

import numpy as np

from screening.findings import Choice
from screening.formats import headings as names
from screening.formats.detect.layout import MOST_CHOICES, STIMULUS_ROLES, Layout
from screening.formats.detect.orientation import adopt_clip_names, mostly
from screening.formats.keys import count_groups
from screening.formats.vocabulary import BOOKKEEPING, DESIGN_FACTORS
from screening.remarks import listing

_PAIR_ROLES = ("first", "winner")
_OTHER_SIDE = {"1": "2", "a": "b", "left": "right", "l": "r"}


def choose(layout: Layout) -> None:
    if layout.method == "2afc":
        _choice_column(layout)
    elif not _two_marks(layout):
        _refuse_choices(layout)
        layout.votes = layout.votes or _vote_columns(layout)
        _tell_apart(layout)
    if not layout.has("pvs", *_PAIR_ROLES):
        adopt_clip_names(layout)
    if not layout.has(*STIMULUS_ROLES, *_PAIR_ROLES * (layout.method != "dscqs")):
        _find_stimulus(layout)
    if not layout.has("subject") and "subject" not in layout.denied:
        _find_subject(layout)


def _headed(layout: Layout, *roles: str) -> list[int]:
    found = [(names.meaning(layout.headings[at]), at) for at in layout.free()]
    return [at for _, at in sorted((one[1], at) for one, at in found if one and one[0] in roles)]


def _ask(layout: Layout, role: str, what: str, columns: list[int], *more: Choice) -> None:
    choices = [layout.assigning(layout.title(at), role, at) for at in columns[:MOST_CHOICES]]
    layout.stop(
        "column-unclear",
        f"Which column holds {what}?",
        f"Say which, or head it “{role}”.",
        choices=[*choices, *more],
    )


def _choice_column(layout: Layout) -> None:
    if layout.has("winner") and layout.has("loser") and not layout.has("first"):
        layout.votes = layout.held_by("winner")
        return
    _add_sides(layout)
    if not layout.has("first"):
        layout.stop(
            "pair-unnamed",
            "2AFC needs the two clips of each comparison, and no two columns name them.",
            "Head them “first” and “second”, or “winner” and “loser”, or say which they are.",
        )
    if not layout.votes:
        winners = [at for at in layout.free() if names.role_of(layout.headings[at]) == "winner"]
        headed = _headed(layout, "choice") or layout.columns.pop("winner", winners)
        layout.columns.pop("loser", None)
        layout.votes = (headed or _headed(layout, "vote"))[:1]
    if not layout.votes:
        _ask(
            layout, "vote", "the choice", [at for at in layout.free() if layout.profile.filled[at]]
        )
    del layout.votes[1:]


def _add_sides(layout: Layout) -> None:
    """A clip may be named by its factors: codec_1 and qp_1 against codec_2 and qp_2."""
    free = {names.words(layout.headings[at]): at for at in layout.free()}
    known = layout.has("first")
    for (*stem, side), at in ((own, at) for own, at in free.items() if len(own) > 1):
        twin, heading = free.get((*stem, _OTHER_SIDE.get(side, ""))), " ".join(stem)
        factor = names.mentions(heading, DESIGN_FACTORS)
        unknown = not (known or names.mentions(heading, BOOKKEEPING | names.VOTE_WORDS))
        if twin is not None and (unknown or (factor and not _names_files(layout))):
            layout.columns["first"] = [*layout.held_by("first"), at]
            layout.columns["second"] = [*layout.held_by("second"), twin]


def _names_files(layout: Layout) -> bool:
    return any(mostly(names.looks_like_clip, layout.levels(at)) for at in layout.held_by("first"))


def _refuse_choices(layout: Layout) -> None:
    sides = {names.side_of(heading) for heading in layout.headings}
    roles = {names.role_of(heading) for heading in layout.headings}
    chooses = {"first", "second"} <= sides and "choice" in roles and "vote" not in roles
    if (chooses or {"winner", "loser"} <= roles) and layout.method != "ccr" and not layout.votes:
        message = "The file holds choices between two clips, not ratings."
        layout.stop("wrong-method", message, "Read it with the method 2AFC.")


def _two_marks(layout: Layout) -> bool:
    if layout.method != "dscqs" or layout.votes:
        return False
    numbered = [
        at for at in layout.free() if names.words(layout.headings[at])[1:] in ((("1",), ("2",)))
    ]
    numbered = [at for at in numbered if names.mentions(layout.headings[at], names.VOTE_WORDS)]
    if len(numbered) == 2 and layout.has("order", "first"):
        layout.columns |= {"first": numbered[:1], "second": numbered[1:]}
    for roles in (("reference-mark", "test-mark"), ("first", "second")):
        columns = layout.held_by(*roles)
        if len(columns) == 2 and layout.profile.numeric[columns].all():
            layout.votes = columns
            layout.across["mark"] = [role.removesuffix("-mark") for role in roles]
            return True
    return False


def _vote_columns(layout: Layout) -> list[int]:
    profile, headings, declared = layout.profile, layout.headings, layout.sheet.settings.dimensions
    numeric = [at for at in layout.free() if profile.numeric[at]]
    dimensions = [at for at in numeric if names.dimension_of(headings[at], declared)]
    if len(dimensions) > 1 or (dimensions and declared):
        return dimensions
    headed = _headed(layout, "vote") or _headed(layout, "choice")
    fitting = [at for at in headed if profile.fits[at]]
    if headed := _different(layout, fitting or [at for at in headed if profile.filled[at]][:1]):
        if len(headed) > 1:
            _ask_which(layout, headed)
        return headed
    unknown = [at for at in numeric if not names.names_no_vote(headings[at])]
    unknown = [at for at in unknown if profile.fits[at] and not names.is_plain_id(headings[at])]
    mos = layout.held_by("mos")
    if not unknown and mos and layout.has("subject") and profile.fits[mos[0]]:
        return layout.columns.pop("mos")
    if len(unknown) == 1 or (unknown and _series_role(layout, unknown)):
        return unknown
    if unknown:
        _ask_which(layout, unknown)
    return _headed(layout, "vote")[:1]


def _different(layout: Layout, columns: list[int]) -> list[int]:
    """A vote given both as a number and as its label is one vote."""
    values = [layout.numbers([at]) for at in columns]
    return [
        at
        for n, at in enumerate(columns)
        if not any(np.array_equal(values[n], other, equal_nan=True) for other in values[:n])
    ]


def _ask_which(layout: Layout, columns: list[int]) -> None:
    titles = listing([layout.title(at) for at in columns])
    every = layout.assigning("Each is a dimension, scored by itself", "vote", *columns)
    more = [every]
    if layout.has("subject") and len(clips := layout.held_by(*STIMULUS_ROLES)) == 1:
        more.append(layout.assigning("Each is an HRC", "src", *clips, layout="subject-rows"))
    _ask(layout, "vote", f"the votes: {titles} all could", columns, *more)


def _series_role(layout: Layout, columns: list[int]) -> str | None:
    """What columns such as HRC1, HRC2 or rating 1, rating 2 are a series of."""
    stems = {re.sub(r"\d+", "", layout.headings[at]) for at in columns}
    role = names.role_of(stems.pop()) if len(stems) == 1 else None
    if role in ("vote", "repeat"):
        return "repeat"
    return role if role in ("src", "hrc") and not layout.has(role) else None


def _tell_apart(layout: Layout) -> None:
    titles = [layout.headings[at] or layout.title(at) for at in layout.votes]
    declared = layout.sheet.settings.dimensions
    if len(titles) > 1:
        role = _series_role(layout, layout.votes) or "dimension"
        if role in ("src", "hrc"):
            titles = [re.sub(r"\D*0*(\d+).*", r"\1", title) for title in titles]
            if "pvs" in layout.columns and not layout.has("src" if role == "hrc" else "hrc"):
                layout.columns["src" if role == "hrc" else "hrc"] = layout.columns.pop("pvs")
        layout.across[role] = titles
    elif titles and names.dimension_of(titles[0], declared) in declared:
        layout.across |= {} if layout.has("dimension", "kind") else {"dimension": titles}


def _descriptive(layout: Layout) -> list[int]:
    return [
        at
        for at in layout.free()[:60]
        if layout.profile.filled[at] > 0.9 * len(layout.sample) and len(layout.levels(at, 2)) > 1
    ]


def _find_stimulus(layout: Layout) -> None:
    if "pvs" in layout.denied or not layout.votes:
        return
    columns = _descriptive(layout)
    worded = [
        at
        for at in columns
        if layout.profile.text[at]
        and not names.names_no_vote(layout.headings[at])
        and not mostly(names.looks_like_subject, layout.levels(at))
    ]
    people = [layout.codes(at) for at in layout.held_by("subject")]
    if people and count_groups(*people) == len(layout.body) and not worded:
        layout.across["pvs"] = [layout.name] * len(layout.votes)
    elif len(worded) == 1:
        layout.columns["pvs"] = worded
    elif columns or layout.has("subject"):
        in_order = Choice("None: every subject's rows are in the same order", {"column": ["pvs="]})
        _ask(
            layout, "pvs", "the PVS", worded + [at for at in columns if at not in worded], in_order
        )


def _find_subject(layout: Layout) -> None:
    """With no subject column the file is one subject, unless its PVSs come again and again."""
    keys = layout.held_by(*STIMULUS_ROLES, "first", "second", "winner", "loser", "dimension")
    if not keys or not len(layout.body):
        return
    codes = [layout.codes(at) for at in keys]
    stimuli, columns = count_groups(*codes), _descriptive(layout) + layout.held_by("repeat")
    if stimuli > 0.75 * len(layout.body):
        return
    people = []
    for at in columns:
        levels, crossed = count_groups(layout.codes(at)), count_groups(*codes, layout.codes(at))
        few = levels < 4 and at in layout.held_by("repeat")
        if crossed >= 1.5 * stimuli and levels <= len(layout.body) / 2 and not few:
            people.append(at)
    evident = [
        at
        for at in people
        if names.is_plain_id(layout.headings[at])
        or mostly(names.looks_like_subject, layout.levels(at))
    ]
    people = [at for at in people if not names.mentions(layout.headings[at], DESIGN_FACTORS)]
    if len(evident) == 1:
        layout.columns["subject"] = evident
    elif people or (len(layout.body) > 4 * stimuli and not columns):
        alone = Choice("None: the file is one subject's", {"column": ["subject="]})
        _ask(layout, "subject", "the subject", people, alone)

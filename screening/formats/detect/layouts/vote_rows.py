"""A row per vote. With no column for the subject, each file is one subject's."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from screening.formats import headings as names
from screening.formats.detect import cues
from screening.formats.detect.factors.choosing import with_stimuli
from screening.formats.detect.layout import STIMULUS_ROLES
from screening.formats.detect.layouts.pairs import pair_roles
from screening.formats.detect.profile import FILE, Columns
from screening.formats.detect.proposal import ASK, WARN, Doubt, Proposal, given_roles
from screening.formats.detect.statistics import correlation
from screening.formats.detect.trial import SHOWN, Trial
from screening.formats.words import words
from screening.remarks import listing

_TRIED = 5


def propose(columns: Columns) -> Iterator[Proposal]:
    table, options = columns.table, columns.table.sheet.options
    across = "subject" in map(names.role_of, table.labels.values())
    unstated = not options.layout and not across and options.overlap != "table-per-subject"
    if unstated or options.layout == "vote-rows" or table.method == "2afc":
        start = Proposal(columns, "vote-rows", given_roles(columns), ())
        for voted in _voted(pair_roles(start)):
            for base in with_subjects(replace(voted, columns=columns.voted_in(voted.votes))):
                for found in with_stimuli(base):
                    yield from _judged(found)


def _voted(base: Proposal) -> Iterator[Proposal]:
    columns, table = base.columns, base.columns.table
    if base.votes or (stated := table.said("vote")):
        yield replace(base, prior=cues.CLEAR) if base.votes else _voting(base, stated, cues.CLEAR)
        return
    free = [at for at in columns.open() if at not in base.used() or at in base.held_by("mos")]
    cue = {at: cues.as_vote(columns, at) for at in free}
    fitting = [at for at in free if table.profile.fits[at] and cue[at] > cues.CONTRARY]
    named = [at for at in fitting[:20] if cue[at] == cues.CLEAR]
    free = [at for at in free if not any(_restates(columns, at, one) for one in named)]
    fitting = sorted({*fitting} & {*free})
    if table.method == "2afc":
        fitting = [at for at in free if columns[at].levels <= 3 or cue[at] > 0]
    declared = table.sheet.settings.dimensions
    rated = [at for at in fitting if names.dimension_of(table.headings[at], declared)]
    if len(rated) > 1 or (rated and declared):
        yield _voting(base, rated, cues.CLEAR + 4)
        return
    series = [at for at in fitting if cue[at] >= 0 or names.looks_like_stimulus(table.headings[at])]
    if len(series) > 1 and _series_role(base, series) and "subject" in columns.headed:
        yield _voting(base, series, cues.CLEAR)
    # Cells under a vote's heading that are no votes are an error to show, unless they are a factor.
    faulty = [at for at in free if cue[at] == cues.CLEAR and at not in fitting]
    faulty = [at for at in faulty if columns[at].numeric or _has_only(columns, at)]
    if len(columns.panel) > 8:  # so many are a wide table, unless a heading says otherwise
        fitting = [at for at in fitting if cue[at] > cues.HINT]
    ranked = sorted(fitting + faulty, key=lambda at: (-cue[at], columns[at].counter))
    for at in ranked[: _TRIED + 3]:
        if cue[at] > cue[ranked[0]] - cues.CLEAR or cue[at] == 0:
            # Ids are dealt out evenly, and votes are not.
            dealt = not cue[at] and columns[at].orderly and table.method != "2afc"
            yield _voting(base, [at], cue[at] + cues.UNLIKELY * (dealt and len(columns.rows) > 50))


def _restates(columns: Columns, at: int, vote: int) -> bool:
    """As "normalised rating" does "rating"."""
    own, plain = ({*words(columns.table.headings[one])} for one in (at, vote))
    if not plain or not plain < own:
        return False
    return correlation(columns[at].values, columns[vote].values[:, None]) > 0.9


def _has_only(columns: Columns, at: int) -> bool:
    others = columns.table.profile.on_scale > 0
    return "subject" in columns.headed or others.sum() - others[at] < 2


def _series_role(base: Proposal, votes: list[int]) -> str | None:
    """What columns such as HRC1, HRC2 or rating 1, rating 2 are a series of."""
    stems = {re.sub(r"\d+", "", base.columns.table.headings[at]) for at in votes}
    role = names.role_of(stems.pop()) if len(stems) == 1 else None
    return "repeat" if role in ("vote", "repeat") else role if role in ("src", "hrc") else None


def _voting(base: Proposal, votes: list[int], prior: float) -> Proposal:
    table = base.columns.table
    titles, across = [table.headings[at] or table.title(at) for at in votes], {}
    declared = table.sheet.settings.dimensions
    if len(votes) > 1:
        role = _series_role(base, votes) or "dimension"
        numbers = [re.sub(r"\D*0*(\d+).*", r"\1", title) for title in titles]
        across = {role: numbers if role in ("src", "hrc") else titles}
    elif names.dimension_of(titles[0], declared) in declared:
        across = {} if base.held_by("dimension", "kind") else {"dimension": titles}
    return replace(base.giving("vote", *votes), across=across, prior=prior)


def with_subjects(base: Proposal) -> Iterator[Proposal]:
    columns, table = base.columns, base.columns.table
    if base.held_by("subject") or "subject" in table.denied:
        yield replace(base, prior=base.prior + cues.CLEAR * bool(base.held_by("subject")))
        return
    loose = base.held_by("repeat", "experiment")
    free = [at for at in columns.open()[:60] if at not in base.used() or at in loose]
    cue = {at: cues.as_subject(columns, at) for at in free}

    def may_be(at: int) -> bool:
        column = columns[at]
        least = 4 if at in loose else 2
        repeats = least <= column.levels <= len(columns.rows) / 2 and column.filled > 0.9
        plain = not column.broken and at not in columns.panel and cue[at] > cues.CONTRARY
        plain &= columns.origin is None or not columns.determine([FILE], at)
        return cue[at] >= cues.LIKELY or bool(repeats and plain)

    ranked = sorted(filter(may_be, free), key=lambda at: (-cue[at], -columns[at].levels))
    for at in ranked[: _TRIED + 2]:
        if cue[at] > cue[ranked[0]] - cues.CLEAR:
            few = 2 * math.log2(max(6 / columns[at].levels, 1)) * (cue[at] < cues.LIKELY)
            yield replace(base.giving("subject", at), prior=base.prior + cue[at] - few)
    if not ranked or cue[ranked[0]] < cues.CLEAR:
        yield replace(base, prior=base.prior + 4 * (columns.origin is not None))


def _judged(proposal: Proposal) -> Iterator[Proposal]:
    columns, table = proposal.columns, proposal.columns.table
    who, shown = proposal.held_by("subject"), proposal.held_by(*STIMULUS_ROLES)
    for role in {"src", "hrc"} & {*proposal.across}:
        other = "src" if role == "hrc" else "hrc"
        if not proposal.held_by(other):
            proposal = proposal.giving(other, *proposal.held_by("pvs"))
    if not who and columns.origin is None and not table.stated:
        scored = "mos" in columns.headed and cues.as_vote(columns, proposal.votes[0]) <= 0
        if scored:  # a table of results
            return
        bare = not table.header and table.profile.fits[columns.open()].all()
        proposal = replace(proposal, only_offered=bool(bare) and not table.sheet.options.layout)
    if not proposal.held_by(*SHOWN[:-2]) and "pvs" not in table.denied:
        yield from _unnamed(proposal)
        return
    doubts, prior = [*_other_scales(proposal)], proposal.prior
    if not who or cues.as_subject(columns, who[0]) < cues.CLEAR:
        prior += _like_a_panel(proposal) if who and shown else 0
        alone = not who and columns.origin is None
        prior += cues.LIKELY * (bool(shown) and not alone and _has_its_mos(proposal))
        # Nothing says that several columns of votes are not a panel.
        rivals = _rival_votes(proposal) if alone else sum(len(one.answers) - 2 for one in doubts)
        lone = alone and (cues.as_vote(columns, proposal.votes[0]) < cues.CLEAR or columns.panel)
        prior -= min((5 if lone else 1.5) * rivals, 10)
    yield replace(proposal, prior=prior).doubting(*doubts)


def _rival_votes(proposal: Proposal) -> int:
    columns = proposal.columns
    return sum(columns[at].fits and cues.as_vote(columns, at) >= 0 for at in proposal.unused())


def _unnamed(proposal: Proposal) -> Iterator[Proposal]:
    """With no column for the PVS, the file is one PVS, or the rows' order tells."""
    columns, who = proposal.columns, proposal.held_by("subject")
    named = {*columns.headed} & {*STIMULUS_ROLES}
    if named or cues.as_vote(columns, proposal.votes[0]) < 0:
        return
    proposal = replace(proposal, prior=proposal.prior - 3)
    if not who:
        yield proposal.doubting(*_other_scales(proposal))
    elif columns.size([*who, FILE]) == len(columns.rows):
        across = {"pvs": [""] * len(proposal.votes), **proposal.across}
        prior = proposal.prior - min(3 * _rival_votes(proposal), 12)
        yield replace(proposal, across=across, prior=prior)
    else:
        message = "No column names the PVS. Are every subject's rows in the same order?"
        answer = ("Every subject's rows are in the same order", proposal)
        yield proposal.doubting(Doubt("column-unclear", message, ASK, [answer]))


def _like_a_panel(proposal: Proposal) -> float:
    """What the shape of the table says for its subjects being people, and no factor."""
    columns, who = proposal.columns, proposal.held_by("subject")
    shown, subject = proposal.held_by(*STIMULUS_ROLES), columns.key(who)
    points, people = 0.0, columns.size(who)
    if len(shown) > 1:  # a test has more subjects than sources, codecs or rates
        points -= min(2 * math.log2(max(max(columns[at].levels for at in shown) / people, 1)), 4)
    if np.count_nonzero(np.diff(subject)) == people - 1:  # a log, one subject after the other
        first, second = (columns.key(shown)[subject == n].tolist() for n in (0, people - 1))
        points += 2 if first != second and sorted(first) == sorted(second) else 0.5
    return points


def _has_its_mos(proposal: Proposal) -> bool:
    """Whether an unused column holds the means of the votes, as they are read."""
    columns = proposal.columns
    votes = columns[proposal.votes[0]].values
    stimulus = columns.key(proposal.held_by(*STIMULUS_ROLES))
    known = ~np.isnan(votes)
    means = np.bincount(stimulus, np.where(known, votes, 0)) / np.bincount(stimulus, known).clip(1)
    own = [columns[at].values for at in proposal.unused()]
    return any(np.mean(np.abs(values - means[stimulus]) < 0.051) > 0.9 for values in own)


def _other_scales(proposal: Proposal) -> Iterator[Doubt]:
    """Only the lab knows which of several rating scales it wants, however well each agrees."""
    columns, table = proposal.columns, proposal.columns.table
    if table.said("vote") or len(proposal.votes) > 1 or table.method == "2afc":
        return
    (vote,), others = proposal.votes, [at for at in proposal.unused() if _is_scale(proposal, at)]
    if not others:
        return
    lead = cues.as_vote(columns, vote) - max(cues.as_vote(columns, at) for at in others)
    every = sorted([vote, *others])
    bare = replace(proposal.giving("ignore", vote), doubts=())
    answers = [(f"The votes are in {table.title(at)}", _voting(bare, [at], 0)) for at in others]
    answers.insert(0, ("Each column is a dimension, scored by itself", _voting(bare, every, 0)))
    if proposal.held_by("subject") and len(shown := proposal.held_by(*STIMULUS_ROLES)) == 1:
        turned = replace(bare.giving("vote", *every).giving("src", *shown), kind="subject-rows")
        answers.insert(1, ("Each column is an HRC", turned))
    message = f"{listing([table.title(at) for at in every])} all look like votes. "
    message += f"Only {table.title(vote)} was read." if lead > cues.HINT else "Which are meant?"
    kept = (f"The votes are in {table.title(vote)}", proposal)
    lead = WARN if lead > cues.HINT else -0.3 if lead == 0 else ASK
    yield Doubt("column-unclear", message, lead, [kept, *answers], others[0])


def _is_scale(proposal: Proposal, at: int) -> bool:
    columns, column = proposal.columns, proposal.columns[at]
    cue, shown = cues.as_vote(columns, at), proposal.held_by(*SHOWN)
    same = np.array_equal(column.values, columns[proposal.votes[0]].values, equal_nan=True)
    if not column.fits or cue < 0 or same or column.counter or column.role == "mos":
        return False
    if column.filled < 0.5 or (columns.table.header and not column.heading):
        return False
    if cue == cues.CLEAR:
        return not _restates(columns, at, proposal.votes[0])
    trial = Trial.of(replace(proposal, votes=[at]))
    by_pvs = trial.who.any() and columns.determine(shown, at)
    if by_pvs or columns.determine(proposal.held_by("subject"), at):
        return False
    continuous = columns.table.sheet.settings.scale.continuous
    return not continuous or bool(trial.common > 0.15 * trial.value.var()) or cue > 0

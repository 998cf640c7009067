"""A reading tried on a sample: who gave which vote to what, and how well that holds together."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from screening.formats.detect.layout import STIMULUS_ROLES
from screening.formats.detect.proposal import Proposal
from screening.formats.detect.sheet import FRACTION, TEXT, VOTE
from screening.formats.keys import group
from screening.votes import Codes, Floats

SHOWN = (*STIMULUS_ROLES, "against", "first", "second", "winner", "loser", "dimension", "mark")
_CELLS = 30_000


@dataclass(frozen=True, eq=False)
class Trial:
    """One entry per vote; `row` is its place in the sample. `fit` is the share on the scale."""

    row: Codes
    who: Codes
    what: Codes
    value: Floats
    fit: float

    @classmethod
    def of(cls, proposal: Proposal) -> "Trial":
        columns, panel = proposal.columns, proposal.panel or proposal.votes
        table, rows = columns.table, columns.rows[: max(_CELLS // len(panel), 40)]
        block = table.block(rows, panel)
        kinds = table.sheet.kinds[block]
        row, place = np.nonzero(kinds >= (TEXT if table.method == "2afc" else FRACTION))
        fit = (len(row) + 3 * np.count_nonzero(kinds == VOTE)) / 4 / max((kinds >= TEXT).sum(), 1)
        who = [columns.key(proposal.held_by("subject", "lab"))[row]]
        marks = {*proposal.votes} if "mark" in proposal.across else set()
        what = [columns.key({*proposal.held_by(*SHOWN)} - marks)[row]]
        for role, own in proposal.slots.items():
            (who if role == "subject" else what).append(
                table.block(rows, own)[row, place].astype(np.intp)
            )
        if columns.origin is not None:
            who.append(columns.origin[rows][row])
        if proposal.kind == "subject-columns":
            who += [place] * ("subject" not in proposal.slots)
        elif not proposal.slots and not {"mark", "repeat"} & {*proposal.across}:
            what.append(place)
        if proposal.kind == "subject-rows":
            who += [row] * ("subject" not in proposal.roles)
        elif not proposal.held_by(*SHOWN) and not {*STIMULUS_ROLES} & {*proposal.slots}:
            what += [_turns(who, row)] * ("pvs" not in proposal.across)
        who_codes, what_codes = (group(own, len(row))[0] for own in (who, what))
        return cls(row, who_codes, what_codes, table.sheet.values[block[row, place]], float(fit))

    def split_by(self, codes: Codes) -> "Trial":
        """The same votes, with the PVSs told apart by `codes`, one for each row of the sample."""
        what = group([self.what, codes[self.row]], len(self.row))[0]
        return Trial(self.row, self.who, what, self.value, self.fit)

    @cached_property
    def meetings(self) -> tuple[Codes, Codes]:
        """Each vote's meeting of a subject with a PVS, and each meeting's first vote."""
        return group([self.who, self.what], len(self.row))

    @cached_property
    def shared(self) -> float:
        """The share of the meetings whose PVS met another subject too."""
        what = self.what[self.meetings[1]]
        return float(np.mean(np.bincount(what)[what] > 1))

    @cached_property
    def common(self) -> float:
        """The covariance of a subject's vote on a PVS with the other subjects' mean."""
        meeting, firsts = self.meetings
        own, what = _means(meeting, self.value), self.what[firsts]
        others = np.bincount(what)[what] - 1
        if np.count_nonzero(others) < 4:
            return 0.0
        theirs = (np.bincount(what, own)[what] - own)[others > 0] / others[others > 0]
        own = own[others > 0]
        return float(np.mean((own - own.mean()) * (theirs - theirs.mean()))) * self.shared

    @cached_property
    def unbiased(self) -> Floats:
        """The votes, less each subject's strictness."""
        strays = self.value - _means(self.what, self.value)[self.what]
        votes: Floats = self.value - _means(self.who, strays)[self.who]
        return votes

    def scatter(self, values: Floats) -> tuple[float, int]:
        """The squares of `values` about their PVSs' means, and their degrees of freedom."""
        squares = float(np.sum((values - _means(self.what, values)[self.what]) ** 2))
        return squares, len(values) - int(self.what.max()) - 1

    def explained_by(self, codes: Codes, values: Floats | None = None) -> float:
        """How surely `codes` tell the votes on one PVS apart: an F test, as a normal deviate."""
        if not len(self.row) or np.isnan(self.value).any():
            return 0.0
        values = self.unbiased if values is None else values
        (coarse, more), (fine, free) = self.scatter(values), self.split_by(codes).scatter(values)
        if free < 2 or more == free or coarse - fine < 1e-9:
            return 0.0
        root = ((coarse - fine) / (more - free) / max(fine / free, 1e-9)) ** (1 / 3)
        a, b = 2 / (9 * (more - free)), 2 / (9 * free)  # Paulson's approximation
        return float(((1 - b) * root - (1 - a)) / np.sqrt(b * root**2 + a))

    def moved_by(self, codes: Codes) -> float:
        """The same, but it also notices a small shift that all PVSs share."""
        strays = self.unbiased - _means(self.what, self.unbiased)[self.what]
        together = replace(self, what=np.zeros_like(self.what))
        return max(self.explained_by(codes), together.explained_by(codes, strays))


def _means(groups: Codes, values: Floats) -> Floats:
    means: Floats = np.bincount(groups, values) / np.bincount(groups)
    return means


def _turns(who: list[Codes], row: Codes) -> Codes:
    """Where no column names the PVS, each subject's n-th row is PVS n."""
    subject, firsts = group(who, len(row))
    turns: Codes = row - row[firsts][subject] * (len(firsts) > 1 and len(who) < 2)
    return turns

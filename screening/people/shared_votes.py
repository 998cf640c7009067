"""How far the votes of a subject in a new file repeat those of a subject who is held."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from screening.grouped import occurrence
from screening.merging import Merged, Overlay, overlay
from screening.votes import Codes, Floats, Votes

# Our own limits. They only choose between a question and an ordinary top-up.
_TELLING_VOTES = 20
_COPIED_SHARE = 0.95
_MENDED_SHARE = 0.75
_MIRRORED_SHARE = 0.9
_NO_ORGANISATION = ""


@dataclass(frozen=True)
class SharedVotes:
    """Two subjects' votes side by side.

    Attributes:
        shared: How many places both fill.
        equal: In how many of those they gave the same vote.
        fewest: How many votes the subject with fewer has.
    """

    shared: int
    equal: int
    fewest: int

    @property
    def sent_again(self) -> bool:
        """Whether the votes agree, and are all of one's votes or too many for chance."""
        return self.equal == self.shared >= max(min(self.fewest, _TELLING_VOTES), 1)

    @property
    def near_copy(self) -> bool:
        """Whether many votes agree, but for the few that a correction might mend."""
        return self.shared >= _TELLING_VOTES and self.equal >= _COPIED_SHARE * self.shared

    @property
    def may_be_mended(self) -> bool:
        """Whether most votes agree and some differ. Two careful people's can be as alike."""
        return self.shared >= _TELLING_VOTES and _MENDED_SHARE <= self.equal / self.shared < 1


class VoteComparison:
    """Compares subjects of the `new` votes with those `held`. The first comparison sorts them."""

    def __init__(self, held: Merged, new: Votes) -> None:
        self.held, self.new = held, new

    def between(self, new_code: int, held_code: int) -> SharedVotes:
        """Compare the subjects with these codes in the new votes and in the held ones."""
        new_places, new_values = self._by_subject[len(self.held.roster) + new_code]
        held_places, held_values = self._by_subject[held_code]
        _, in_new, in_held = np.intersect1d(new_places, held_places, True, return_indices=True)
        equal = int((new_values[in_new] == held_values[in_held]).sum())
        return SharedVotes(len(in_new), equal, min(len(new_places), len(held_places)))

    @cached_property
    def _by_subject(self) -> list[tuple[Codes, Floats]]:
        """The places and votes of each held subject, and then of each new one."""
        both = overlay(self.held, self.new, _NO_ORGANISATION).both
        cell, values = _in_either_order(both)
        places = cell * len(both) + occurrence(_joint(both.subject, cell))
        order = np.argsort(both.subject, kind="stable")
        starts = np.searchsorted(both.subject[order], range(1, len(both.subjects)))
        return [(places[rows], values[rows]) for rows in np.split(order, starts)]


def mirrored_choices(laid: Overlay) -> int:
    """Count an upload's 2AFC choices that seem to be held ones, with the two clips swapped.

    A test may show each pair in both orders. So there are none unless nearly all that the upload
    adds for held subjects, or all that it lacks of theirs, is such a swapped choice.
    """
    both = laid.both
    if both.second is None:
        return 0
    added = np.setdiff1d(np.arange(len(laid.before.votes), len(both)), laid.new_rows)
    added, absent = added[both.subject[added] < len(laid.before.roster)], laid.absent_rows
    if not (len(added) and len(absent)):
        return 0
    cell, values = _in_either_order(both)
    cell = _joint(both.subject, cell)
    places = [cell[rows] * len(both) + occurrence(cell[rows]) for rows in (added, absent)]
    _, in_added, in_absent = np.intersect1d(places[0], places[1], True, return_indices=True)
    equal = int((values[added[in_added]] == values[absent[in_absent]]).sum())
    return equal if equal >= _MIRRORED_SHARE * min(len(added), len(absent)) else 0


def _in_either_order(votes: Votes) -> tuple[Codes, Floats]:
    """Return a code for what each vote is on, and its value, whichever clip was shown first."""
    cell = votes.stimulus
    values = votes.value if votes.order is None else votes.value * votes.order
    if votes.second is not None:
        cell = _joint(np.minimum(cell, votes.second), np.maximum(cell, votes.second))
        values = np.where(votes.stimulus > votes.second, 1 - values, values)
    return (cell if votes.dimension is None else _joint(cell, votes.dimension)), values


def _joint(one: Codes, other: Codes) -> Codes:
    """Return a code for each distinct pair of the two codes."""
    return np.unique(one * (other.max() + 1) + other, return_inverse=True)[1]

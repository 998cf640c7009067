"""A table as it was understood, which is all that the assembly needs.

Every layout is a block of vote cells. A vote's subject and PVS come from the columns beside it,
from the header rows above it, or from a cell that belongs to it alone.
"""

from dataclasses import dataclass, field

from screening.formats.detect.table import Table

STIMULUS_ROLES = ("pvs", "src", "hrc")


@dataclass(eq=False)
class Layout(Table):
    """`columns` gives the columns that hold each role for a whole row.

    For each of the `votes` columns, `across` gives a role's value in the header, and `slots` the
    column that holds the role for that vote.
    """

    kind: str | None = None
    columns: dict[str, list[int]] = field(default_factory=dict)
    votes: list[int] = field(default_factory=list)
    across: dict[str, list[str]] = field(default_factory=dict)
    slots: dict[str, list[int]] = field(default_factory=dict)
    understood: bool = False

    def held_by(self, *roles: str) -> list[int]:
        return [column for role in roles for column in self.columns.get(role, [])]

    def has(self, *roles: str) -> bool:
        return any(role in own for own in (self.columns, self.across, self.slots) for role in roles)

    @property
    def is_listed(self) -> bool:
        """Whether the vote columns were spread out of lists, and are not the sheet's own."""
        headed = self.grid.cells[self.header][:, self.votes].any()
        return bool(self.votes and self.headings[self.votes[0]]) and not headed

    def free(self) -> list[int]:
        """The columns that have no role."""
        taken = {*self.held_by(*self.columns), *self.votes}.union(*self.slots.values())
        return [column for column in self.unstated() if column not in taken]

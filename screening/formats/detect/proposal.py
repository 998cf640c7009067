"""One whole reading of a table, and the doubts about its details."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

from screening.formats.detect.layout import STIMULUS_ROLES
from screening.formats.detect.profile import Columns

# By how many points a reading must lead: to be accepted, and for its rival to go unmentioned.
SURE, CERTAIN = 3.0, 6.0
ASK, WARN, MENTION = 1.0, 4.0, CERTAIN

Roles = Mapping[str, Sequence[int]]
_BY_HEADING = ("experiment", "lab", "dimension", "repeat", "training", "mos", "kind")


@dataclass(frozen=True)
class Doubt:
    """A detail that may be otherwise. The first answer is the reading's, and has the `lead`."""

    code: str
    message: str
    lead: float
    answers: Sequence[tuple[str, "Proposal"]]
    column: int | None = None


@dataclass(frozen=True, eq=False)
class Proposal:
    """`kind`, `roles`, `votes`, `across` and `slots` are as in `Layout`.

    `prior` is what the headings say for it. It is weighed on the columns of its `panel`, so that
    agreement never decides who is read. `stating` holds the options that its roles do not imply.
    """

    columns: Columns
    kind: str
    roles: Roles
    votes: Sequence[int]
    prior: float = 0
    panel: Sequence[int] = ()
    across: Mapping[str, list[str]] = field(default_factory=dict)
    slots: Roles = field(default_factory=dict)
    stating: Mapping[str, Any] = field(default_factory=dict)
    doubts: tuple[Doubt, ...] = ()
    only_offered: bool = False

    def held_by(self, *roles: str) -> list[int]:
        return [at for role in roles for at in self.roles.get(role, ())]

    def used(self) -> set[int]:
        return {*self.votes, *self.held_by(*self.roles)}.union(*self.slots.values())

    def unused(self, most: int = 60) -> list[int]:
        used = self.used()
        return [at for at in self.columns.open() if at not in used][:most]

    def giving(self, role: str, *columns: int) -> Self:
        """The same reading, with `columns` taken from their roles and added to `role`."""
        roles = {one: [at for at in own if at not in columns] for one, own in self.roles.items()}
        roles[role] = [*roles.get(role, ()), *columns]
        votes = [at for at in self.votes if at not in columns]
        votes = sorted([*votes, *columns]) if role == "vote" else votes
        roles = {one: own for one, own in roles.items() if own}
        return replace(self, roles=roles, votes=votes, doubts=())

    def doubting(self, *doubts: Doubt) -> Self:
        return replace(self, doubts=self.doubts + doubts)

    def options(self) -> dict[str, Any]:
        """What to say so that this reading is the only one."""
        table = self.columns.table
        roles = {role: own for role, own in self.roles.items() if role not in ("mos", "kind")}
        roles = {role: own for role, own in roles.items() if role not in ("experiment", "training")}
        if self.kind == "vote-rows" and "mark" not in self.across and "winner" not in roles:
            roles["vote"] = self.votes
        said = [f"{role}={table.address(at)}" for role, own in roles.items() for at in own]
        beside = {"subject-columns": STIMULUS_ROLES, "subject-rows": ("subject",)}
        absent = beside.get(self.kind, ("subject", *STIMULUS_ROLES))
        said += [f"{role}=" for role in absent if role not in roles and role not in self.slots]
        said += self.stating.get("column", [])
        return {"layout": self.kind, **self.stating, "column": said}


def given_roles(columns: Columns) -> dict[str, list[int]]:
    """The roles that every reading starts from: those stated, and those that headings settle."""
    table, headed = columns.table, columns.headed
    roles = {role: [headed[role]] for role in _BY_HEADING if role in headed}
    if "mos" in roles and not table.profile.numeric[headed["mos"]]:
        del roles["mos"]
    if "kind" in roles and columns[headed["kind"]].levels > 30:
        del roles["kind"]
    stated = dict.fromkeys(table.stated.values()).keys() - {"vote", "ignore"}
    return roles | {role: table.said(role) for role in sorted(stated)}

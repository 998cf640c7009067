"""A release's vote files, read back.

The reader of uploads is not used here: it guesses, and a release is read exactly as written.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from experiments.releases.opening import OpenedRelease, checking_format
from experiments.releases.snapshot import Result
from experiments.releases.table_rows import table_rows
from screening.formats.writers import table_csv
from screening.votes import Codes, Stimulus, Subject, Votes

Key = tuple[str, ...]

_ORDERS: dict[Key, int] = {("reference-first",): 1, ("reference-second",): -1}
# Twice the value of a 2AFC vote, since codes are whole numbers.
_POSITIONS: dict[Key, int] = {("first",): 2, ("tie",): 1, ("second",): 0}
_VOTE_ARRAYS = ("stimulus", "subject", "value", "dimension", "second", "order")


class VoteFiles:
    """Reads a release's vote files into `Votes` that all share one set of codes.

    Subjects, PVSs and dimensions come from `result`, the release's screening.json, which lists even
    those that a file does not use.
    """

    def __init__(self, release: OpenedRelease, result: Result) -> None:
        self.release = release
        labs = {row["id"]: row["lab"] for row in result["subjects"]}
        self.subjects = tuple(Subject(id_, labs[id_]) for id_ in sorted(labs, key=int))
        self.dimensions = tuple(dimension["name"] for dimension in result["dimensions"])
        # Every dimension lists the same PVSs, so the first one's rows are enough.
        rows_per_dimension = len(result["stimuli"]) // (len(self.dimensions) or 1)
        listed = result["stimuli"][:rows_per_dimension]
        self.stimuli = tuple(map(Stimulus.from_json, listed))

    def read(self, name: str, code: str) -> Votes:
        """Read the vote file `name` as the votes of the experiment `code`.

        Raises:
            InputError: The file is missing or malformed, or has an id that the screening lacks.
        """
        with checking_format(name):
            table = _VoteTable(table_rows(name, self.release.content(name)))
            columns: dict[str, Any] = {
                "subject": table.codes(
                    ["subject"], _codes_by_cells([[one.id] for one in self.subjects])
                )
            }
            if "dimension" in table.columns:
                known = _codes_by_cells([[dimension] for dimension in self.dimensions])
                columns["dimension"] = table.codes(["dimension"], known)
                columns["dimensions"] = self.dimensions
            columns |= self._ratings(table) if "vote" in table.columns else self._choices(table)
        return Votes(self.stimuli, self.subjects, experiment=code, **columns)

    def _ratings(self, table: "_VoteTable") -> dict[str, Any]:
        """The `Votes` arrays of a file with a `vote` column: any method but 2AFC."""
        roles = ["pvs", "src", "hrc"]
        if "against" in table.columns:
            roles.append("against")
        known = _codes_by_cells([[getattr(one, role) for role in roles] for one in self.stimuli])
        return {
            "stimulus": table.codes(roles, known),
            "value": np.array(table.columns["vote"], np.float64),
            "order": table.codes(["order"], _ORDERS) if "order" in table.columns else None,
        }

    def _choices(self, table: "_VoteTable") -> dict[str, Any]:
        """The `Votes` arrays of a 2AFC file."""
        known = _codes_by_cells([[one.pvs, one.src, one.hrc] for one in self.stimuli])
        return {
            "stimulus": table.codes(["first_pvs", "src", "first_hrc"], known),
            "second": table.codes(["second_pvs", "src", "second_hrc"], known),
            "value": table.codes(["preferred_position"], _POSITIONS) / 2,
        }


def join_votes(first: Votes, second: Votes) -> Votes:
    """Concatenate the votes of two files of one release, which share their codes."""
    columns: dict[str, Any] = {
        name: np.concatenate([getattr(first, name), getattr(second, name)])
        for name in _VOTE_ARRAYS
        if getattr(first, name) is not None
    }
    return Votes(first.stimuli, first.subjects, dimensions=first.dimensions, **columns)


class _VoteTable:
    """A vote file's cells, by column heading."""

    def __init__(self, lines: list[list[str]]) -> None:
        header, *body = lines or [[]]
        for number, row in enumerate(body, 2):
            if len(row) != len(header):
                raise ValueError(f"row {number} has {len(row)} cells, not {len(header)}")
        self.columns = {name: [row[at] for row in body] for at, name in enumerate(header)}

    def codes(self, names: Sequence[str], known: Mapping[Key, int]) -> Codes:
        """Each row's code in `known`, by its cells in the columns `names`, or a ValueError."""
        keys = list(zip(*(self.columns[name] for name in names), strict=True))
        codes = list(map(known.get, keys))
        if None in codes:
            at = codes.index(None)
            cells = ", ".join(f"{n} {cell!r:.60}" for n, cell in zip(names, keys[at], strict=True))
            raise ValueError(f"row {at + 2} has {cells}, which the screening does not know")
        return np.array(codes, np.intp)


def _codes_by_cells(names: list[list[str | None]]) -> dict[Key, int]:
    """Each row's position in `names`, by its cells as a CSV file has them, formulas escaped."""
    cells = table_rows(".csv", table_csv([], names))[1:]
    return {tuple(row): code for code, row in enumerate(cells)}

"""A release's vote files, read back.

The reader of uploads is not used here: it guesses, and a release is read exactly as written.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from experiments.releases.comparing import rows
from experiments.releases.opening import Opened, reading
from experiments.releases.snapshot import Result
from screening.formats.writers import table_csv
from screening.votes import Codes, Stimulus, Subject, Votes

Key = tuple[str, ...]

_ORDERS: dict[Key, int] = {("reference-first",): 1, ("reference-second",): -1}
_POSITIONS: dict[Key, int] = {("first",): 2, ("tie",): 1, ("second",): 0}
_COLUMNS = ("stimulus", "subject", "value", "dimension", "second", "order")


class VoteFiles:
    """Subjects, PVSs and dimensions come from the screening, which lists even unused ones."""

    def __init__(self, release: Opened, result: Result) -> None:
        self.release = release
        labs = {row["id"]: row["lab"] for row in result["subjects"]}
        self.subjects = tuple(Subject(id_, labs[id_]) for id_ in sorted(labs, key=int))
        self.dimensions = tuple(dimension["name"] for dimension in result["dimensions"])
        listed = result["stimuli"][: len(result["stimuli"]) // (len(self.dimensions) or 1)]
        self.stimuli = tuple(
            Stimulus(row["pvs"], row["src"], row["hrc"], row.get("against")) for row in listed
        )

    def read(self, name: str, code: str) -> Votes:
        with reading(name):
            table = _Table(rows(name, self.release.content(name)))
            columns: dict[str, Any] = {
                "subject": table.codes(["subject"], _written([[one.id] for one in self.subjects]))
            }
            if "dimension" in table.columns:
                known = _written([[dimension] for dimension in self.dimensions])
                columns["dimension"] = table.codes(["dimension"], known)
                columns["dimensions"] = self.dimensions
            columns |= self._ratings(table) if "vote" in table.columns else self._choices(table)
        return Votes(self.stimuli, self.subjects, experiment=code, **columns)

    def _ratings(self, table: "_Table") -> dict[str, Any]:
        roles = ["pvs", "src", "hrc"] + ["against"] * ("against" in table.columns)
        known = _written([[getattr(one, role) for role in roles] for one in self.stimuli])
        return {
            "stimulus": table.codes(roles, known),
            "value": np.array(table.columns["vote"], np.float64),
            "order": table.codes(["order"], _ORDERS) if "order" in table.columns else None,
        }

    def _choices(self, table: "_Table") -> dict[str, Any]:
        known = _written([[one.pvs, one.src, one.hrc] for one in self.stimuli])
        return {
            "stimulus": table.codes(["first_pvs", "src", "first_hrc"], known),
            "second": table.codes(["second_pvs", "src", "second_hrc"], known),
            "value": table.codes(["preferred_position"], _POSITIONS) / 2,
        }


def joined(first: Votes, second: Votes) -> Votes:
    """Two files of one release, which share their codes."""
    columns: dict[str, Any] = {
        name: np.concatenate([getattr(first, name), getattr(second, name)])
        for name in _COLUMNS
        if getattr(first, name) is not None
    }
    return Votes(first.stimuli, first.subjects, dimensions=first.dimensions, **columns)


class _Table:
    def __init__(self, lines: list[list[str]]) -> None:
        header, *body = lines or [[]]
        for number, row in enumerate(body, 2):
            if len(row) != len(header):
                raise ValueError(f"row {number} has {len(row)} cells, not {len(header)}")
        self.columns = {name: [row[at] for row in body] for at, name in enumerate(header)}

    def codes(self, names: Sequence[str], known: Mapping[Key, int]) -> Codes:
        keys = list(zip(*(self.columns[name] for name in names), strict=True))
        codes = list(map(known.get, keys))
        if None in codes:
            at = codes.index(None)
            cells = ", ".join(f"{n} {cell!r:.60}" for n, cell in zip(names, keys[at], strict=True))
            raise ValueError(f"row {at + 2} has {cells}, which the screening does not know")
        return np.array(codes, np.intp)


def _written(names: list[list[str | None]]) -> dict[Key, int]:
    """Each row's code by its cells as a CSV file has them, where formulas are escaped."""
    cells = rows(".csv", table_csv([], names))[1:]
    return {tuple(row): code for code, row in enumerate(cells)}

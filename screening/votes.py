"""The one table that every statistic is computed from: one row per vote."""

import json
import zlib
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from itertools import compress
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

Codes = NDArray[np.intp]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

STORAGE_FORMAT = 1
_STORED_COLUMNS = {
    "stimulus": "<i4",
    "subject": "<i4",
    "value": "<f8",
    "dimension": "<i4",
    "second": "<i4",
    "order": "<i1",
}


@dataclass(frozen=True, slots=True)
class Stimulus:
    """A PVS. `against` names what a CCR clip was compared with, if that was not its reference."""

    pvs: str
    src: str | None = None
    hrc: str | None = None
    against: str | None = None


@dataclass(frozen=True, slots=True)
class Subject:
    id: str
    lab: str | None = None


@dataclass(frozen=True, eq=False)
class Votes:
    """Votes as parallel columns, whose codes index `stimuli`, `subjects` and `dimensions`.

    Stimuli and subjects stand in the file's order. A missing vote has no row. Rows that share a
    subject, stimulus and dimension are repeats, in the order they were given.

    2AFC: `stimulus` was shown first and `second` second; `value` is 1 when the first was
    preferred, 0 when the second was, and 0.5 for a tie.
    CCR: `value` is the vote as given; `order` is 1 where the reference (or `against`) came first
    and -1 where it came second, or None when the file does not say.
    DSCQS: `value` is the reference's mark minus the test clip's.
    """

    stimuli: tuple[Stimulus, ...]
    subjects: tuple[Subject, ...]
    stimulus: Codes
    subject: Codes
    value: Floats
    dimensions: tuple[str, ...] = ()
    dimension: Codes | None = None
    second: Codes | None = None
    order: Codes | None = None
    experiment: str | None = None

    @classmethod
    def empty(cls) -> Self:
        return cls((), (), np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0))

    def __len__(self) -> int:
        return len(self.value)

    def take(self, rows: Mask | Codes) -> Self:
        """These rows only. Codes keep their meaning, so some stimuli may be left with no votes."""
        columns: dict[str, Any] = {name: column[rows] for name, column in self._columns().items()}
        return replace(self, **columns)

    def of_stimuli(self, stays: Mask) -> Self:
        """Without the other stimuli and their votes. Unlike `take`, this changes the codes."""
        rows = stays[self.stimulus] & (True if self.second is None else stays[self.second])
        kept, codes = self.take(rows), np.cumsum(stays) - 1
        return replace(
            kept,
            stimuli=tuple(compress(self.stimuli, stays)),
            stimulus=codes[kept.stimulus],
            second=None if kept.second is None else codes[kept.second],
        )

    def subject_name(self, code: int) -> str:
        """How a message names a subject. `findings.rename_subjects` relies on this form."""
        subject = self.subjects[code]
        if subject.lab is None or self._ids_are_unique:
            return f"subject {subject.id}"
        return f"subject {subject.id} of {subject.lab}"

    @cached_property
    def _ids_are_unique(self) -> bool:
        return len({subject.id for subject in self.subjects}) == len(self.subjects)

    def _columns(self) -> dict[str, NDArray[Any]]:
        columns = {name: getattr(self, name) for name in _STORED_COLUMNS}
        return {name: column for name, column in columns.items() if column is not None}

    def canonical_bytes(self) -> bytes:
        """A line of JSON, then the little-endian columns. Equal votes give equal bytes."""
        columns = self._columns()
        header = {
            "format": STORAGE_FORMAT,
            "rows": len(self),
            "columns": list(columns),
            "stimuli": [asdict(stimulus) for stimulus in self.stimuli],
            "subjects": [asdict(subject) for subject in self.subjects],
            "dimensions": self.dimensions,
            "experiment": self.experiment,
        }
        body = (column.astype(_STORED_COLUMNS[name]).tobytes() for name, column in columns.items())
        return b"".join((json.dumps(header).encode(), b"\n", *body))

    def to_bytes(self) -> bytes:
        return zlib.compress(self.canonical_bytes(), 1)

    @classmethod
    def from_bytes(cls, stored: bytes) -> Self:
        first_line, _, body = zlib.decompress(stored).partition(b"\n")
        header = json.loads(first_line)
        columns: dict[str, Any] = {}
        offset = 0
        for name in header["columns"]:
            column = np.frombuffer(body, _STORED_COLUMNS[name], header["rows"], offset)
            offset += column.nbytes
            columns[name] = column.astype(np.float64 if name == "value" else np.intp)
        return cls(
            stimuli=tuple(Stimulus(**stimulus) for stimulus in header["stimuli"]),
            subjects=tuple(Subject(**subject) for subject in header["subjects"]),
            dimensions=tuple(header["dimensions"]),
            experiment=header["experiment"],
            **columns,
        )

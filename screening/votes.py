"""The one table that every statistic is computed from: one row per vote."""

import json
import zlib
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from itertools import compress
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

Codes = NDArray[np.intp]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Level = str | int | float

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
    """A clip that subjects voted on: a processed video sequence (PVS).

    Attributes:
        pvs: The clip's name, usually that of its file.
        src: The id of the source (SRC) that it was made from, or None if unknown.
        hrc: The id of the processing (HRC) that was applied, or None if unknown.
        against: Under CCR, the name of the clip that it was compared with, if that was not its
            reference. Otherwise None.
        factors: What else is known of it, such as `{"codec": "hevc", "bitrate": 750}`. Factors
            describe a clip and do not identify it: two that differ only in them are equal.
    """

    pvs: str
    src: str | None = None
    hrc: str | None = None
    against: str | None = None
    factors: Mapping[str, Level] = field(default_factory=dict, compare=False)

    def to_json(self) -> dict[str, Any]:
        """Return the fields by name. `factors` is left out if empty, as it is in older digests."""
        known = {"pvs": self.pvs, "src": self.src, "hrc": self.hrc, "against": self.against}
        return {**known, "factors": dict(self.factors)} if self.factors else known

    @classmethod
    def from_json(cls, row: Mapping[str, Any]) -> Self:
        """Restore the clip that `row` names, as `to_json` or the screening's `stimuli` give it."""
        factors = dict(row.get("factors", {}))
        return cls(row["pvs"], row["src"], row["hrc"], row.get("against"), factors)


@dataclass(frozen=True, slots=True)
class Subject:
    """A person who voted.

    Attributes:
        id: What the file calls them. Subjects of different labs may share an id.
        lab: The label of their lab, or None if the file gives none.
    """

    id: str
    lab: str | None = None


@dataclass(frozen=True, eq=False)
class Votes:
    """An experiment's votes, as parallel NumPy columns with one row per vote.

    Row i says that `subjects[subject[i]]` gave `stimuli[stimulus[i]]` the vote `value[i]`. Such an
    index is called a code. A missing vote has no row, and `len(votes)` counts the rows. Rows that
    share a subject, stimulus and dimension are repeats, in the order they were given.

    Attributes:
        stimuli: The PVSs, in the file's order.
        subjects: The subjects, in the file's order.
        stimulus: Each vote's index in `stimuli`. Under 2AFC, the clip that was shown first.
        subject: Each vote's index in `subjects`.
        value: The votes. Under CCR, the vote as given, for the second clip against the first. Under
            DSCQS, the reference's mark minus the test clip's. Under 2AFC, 1 when the first clip was
            preferred, 0 when the second was, and 0.5 for a tie.
        dimensions: The names of the things rated, as in a 3D test. Empty if the file names none.
        dimension: Each vote's index in `dimensions`, or None if there are none.
        second: Under 2AFC, the index in `stimuli` of the clip shown second. Otherwise None.
        order: Under CCR, 1 where the reference (or `against`) came first and -1 where it came
            second. None when the file does not say, and under other methods.
        experiment: The experiment id that the file states, or None.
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
        """Return a table with no votes, stimuli or subjects."""
        return cls((), (), np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0))

    def __len__(self) -> int:
        return len(self.value)

    def take(self, rows: Mask | Codes) -> Self:
        """Return some of the votes. Codes keep their meaning, so a stimulus may have none left.

        Args:
            rows: A boolean per row, such as `Analysis.used`, or row numbers in the order wanted.
        """
        columns: dict[str, Any] = {name: column[rows] for name, column in self._columns().items()}
        return replace(self, **columns)

    def of_stimuli(self, stays: Mask) -> Self:
        """Return the table with some stimuli and their votes removed.

        Unlike `take`, this changes the stimulus codes.

        Args:
            stays: A boolean per stimulus: whether to keep it. A 2AFC choice stays only if both of
                its clips do.
        """
        rows = stays[self.stimulus]
        if self.second is not None:
            rows &= stays[self.second]
        kept, codes = self.take(rows), np.cumsum(stays) - 1
        return replace(
            kept,
            stimuli=tuple(compress(self.stimuli, stays)),
            stimulus=codes[kept.stimulus],
            second=None if kept.second is None else codes[kept.second],
        )

    def subject_name(self, code: int) -> str:
        """Return how a message names the subject with this `code`, such as "subject 7".

        Where ids are not unique the lab is added: "subject 7 of north". `findings.rename_subjects`
        relies on this form.
        """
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
        """Return the votes as a line of JSON and then the little-endian columns.

        Equal votes give equal bytes, so these can be hashed and compared.
        """
        columns = self._columns()
        header = {
            "format": STORAGE_FORMAT,
            "rows": len(self),
            "columns": list(columns),
            "stimuli": [stimulus.to_json() for stimulus in self.stimuli],
            "subjects": [asdict(subject) for subject in self.subjects],
            "dimensions": self.dimensions,
            "experiment": self.experiment,
        }
        body = (column.astype(_STORED_COLUMNS[name]).tobytes() for name, column in columns.items())
        return b"".join((json.dumps(header).encode(), b"\n", *body))

    def to_bytes(self) -> bytes:
        """Return the stored form: `canonical_bytes`, compressed with zlib."""
        return zlib.compress(self.canonical_bytes(), 1)

    @classmethod
    def from_bytes(cls, stored: bytes) -> Self:
        """Restore votes from `stored`, which `to_bytes` wrote."""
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

"""The scores of one dimension, as the rows of a report."""

from dataclasses import dataclass, field
from typing import Any

from screening.findings import Finding

Row = dict[str, Any]


@dataclass(frozen=True)
class Scores:
    """The score tables of one dimension.

    Attributes:
        stimuli: One row per PVS, in the order of their codes.
        hrcs: One row per HRC; none under 2AFC.
        srcs: One row per SRC; none under 2AFC.
        findings: What came up while scoring.
        subject_columns: What the estimator says of each subject, by column name and then subject
            code: `bias` and `inconsistency`, as far as it has them.
        choices: The further tables of a 2AFC test, by name.
    """

    stimuli: list[Row]
    hrcs: list[Row] = field(default_factory=list)
    srcs: list[Row] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    subject_columns: dict[str, list[Any]] = field(default_factory=dict)
    choices: dict[str, list[Row]] = field(default_factory=dict)


def rows_from(columns: dict[str, list[Any]]) -> list[Row]:
    """Turn named `columns` of equal length into one dictionary per row."""
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

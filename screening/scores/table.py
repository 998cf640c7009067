"""The scores of one dimension, as the rows of a report."""

from dataclasses import dataclass, field
from typing import Any

from screening.findings import Finding

Row = dict[str, Any]


@dataclass(frozen=True)
class Scores:
    """`subject_columns` holds what the estimator says of each subject, by subject code.

    `choices` holds the further tables of a 2AFC test.
    """

    stimuli: list[Row]
    hrcs: list[Row] = field(default_factory=list)
    srcs: list[Row] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    subject_columns: dict[str, list[Any]] = field(default_factory=dict)
    choices: dict[str, list[Row]] = field(default_factory=dict)


def rows_from(columns: dict[str, list[Any]]) -> list[Row]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

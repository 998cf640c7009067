"""The column headings of an analysis's tables, by JSON key, for the terminal and reports."""

from collections.abc import Iterable, Mapping
from typing import Any

DIMENSION = {"dimension": "Dimension"}
SUBJECTS = DIMENSION | {
    "id": "Subject",
    "lab": "Lab",
    "votes": "Votes",
    "r1": "r1",
    "r2": "r2",
    "bias": "Bias",
    "inconsistency": "Inconsistency",
    "status": "Status",
    "reason": "Reason",
}
SCORES = DIMENSION | {
    "pvs": "PVS",
    "src": "SRC",
    "hrc": "HRC",
    "description": "Description",
    "common": "Common set",
    "against": "Against",
    "group": "Group",
    "n": "n",
    "mos": "MOS",
    "mos_sd": "SD",
    "mos_ci95": "± 95%",
    "dmos": "DMOS",
    "dmos_sd": "SD",
    "dmos_ci95": "± 95%",
    "jod": "JOD",
    "jod_low": "95% from",
    "jod_high": "to",
    "strength": "Strength",
    "strength_se": "SE",
}
FITS = DIMENSION | {
    "group": "Group",
    "src": "SRC",
    "items": "Clips",
    "deviance": "Deviance",
    "df": "df",
    "p": "p",
}


def with_common_in_words(row: dict[str, Any]) -> dict[str, Any]:
    """Return a row of scores as a table shows it: `common` is "yes", or else empty."""
    return row | {"common": "yes" if row.get("common") else None}


def with_hrc_labels(
    rows: Iterable[dict[str, Any]], labels: Mapping[str, str]
) -> list[dict[str, Any]]:
    """Give each of `rows` its HRC's label as `description`, if any HRC has one.

    The common set numbers its HRCs by itself, so its rows get none.
    """
    if not labels:
        return list(rows)
    return [
        row | {"description": None if row.get("common") else labels.get(row["hrc"])} for row in rows
    ]

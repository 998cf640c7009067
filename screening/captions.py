"""The column headings of an analysis's tables, by JSON key, for the terminal and reports."""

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

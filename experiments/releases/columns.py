"""What each column of a release's tables holds."""

import csv
from typing import Any

COLUMNS = {
    "experiment": ("string", "The experiment's code."),
    "lab": ("string", "The lab that ran the subject."),
    "subject": ("string", "The subject's number within this release."),
    "pvs": ("string", "The processed video sequence."),
    "src": ("string", "Its source clip."),
    "hrc": ("string", "Its processing chain."),
    "dimension": ("string", "What was rated."),
    "vote": ("number", "The vote."),
    "n": ("integer", "How many subjects the score rests on."),
    "mos": ("number", "Mean opinion score."),
    "mos_sd": ("number", "Standard deviation of the votes."),
    "mos_ci95": ("number", "Half-width of the MOS's 95% interval."),
    "dmos": ("number", "Differential mean opinion score; screening.json says which way is better."),
    "dmos_sd": ("number", "Standard deviation of the votes behind the DMOS."),
    "dmos_ci95": ("number", "Half-width of the DMOS's 95% interval."),
    "strength": ("number", "Bradley-Terry log-strength, centred on 0 within each SRC."),
    "strength_se": ("number", "Standard error of the strength."),
}


def table_schema(content: bytes) -> dict[str, Any]:
    """The Frictionless schema of a CSV file, from its header."""
    header = next(csv.reader([content.partition(b"\n")[0].decode("utf-8-sig")]))
    return {"fields": [_field(column) for column in header]}


def _field(column: str) -> dict[str, str]:
    if column not in COLUMNS:
        return {"name": column, "type": "string"}
    kind, description = COLUMNS[column]
    return {"name": column, "type": kind, "description": description}

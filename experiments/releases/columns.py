"""What each column of a release's tables holds."""

import re
from typing import Any

from experiments.releases.table_rows import header_of, table_rows

COLUMNS = {
    "experiment": ("string", "The experiment's code."),
    "lab": ("string", "The lab that ran the subject."),
    "subject": ("string", "The subject's number within this release."),
    "pvs": ("string", "The processed video sequence."),
    "src": ("string", "Its source clip."),
    "hrc": ("string", "Its processing chain."),
    "dimension": ("string", "What was rated."),
    "against": ("string", "CCR: the clip it was compared with, where that is not its reference."),
    "order": ("string", "CCR: whether the reference was shown first or second."),
    "vote": (
        "number",
        "The vote. CCR: the second clip against the first. DSCQS: reference - test.",
    ),
    "first_pvs": ("string", "The clip shown first, or on the left."),
    "second_pvs": ("string", "The clip shown second, or on the right."),
    "first_hrc": ("string", "The first clip's processing chain."),
    "second_hrc": ("string", "The second clip's processing chain."),
    "preferred_position": ("string", "Which clip the subject chose: first, second or tie."),
    "training": ("boolean", "Always false. Present where a clip is named like a training clip."),
    "n": ("integer", "How many subjects the score rests on."),
    "mos": ("number", "Mean opinion score."),
    "mos_sd": ("number", "Standard deviation of the votes."),
    "mos_ci95": ("number", "Half-width of the MOS's 95% interval."),
    "dmos": ("number", "Differential mean opinion score; the report says which way is better."),
    "dmos_sd": ("number", "Standard deviation of the votes behind the DMOS."),
    "dmos_ci95": ("number", "Half-width of the DMOS's 95% interval."),
    "dmos_n": ("integer", "How many of the subjects also rated the hidden reference."),
    "strength": ("number", "Bradley-Terry log-strength, centred on 0 within each SRC."),
    "strength_se": ("number", "Standard error of the strength."),
    "strength_ci95": ("number", "Half-width of the strength's 95% interval."),
    "jod": ("number", "Just-objectionable differences: at 1 apart, 75% prefer the better clip."),
    "jod_anchor": ("string", "What fixes the group's JOD: its reference at 10, or its mean at 0."),
    "group": ("integer", "Strengths compare only within one group of linked clips."),
}
_NUMBER = re.compile(r"(-?\d+(\.\d+)?(e[-+]\d+)?)?")


def table_schema(content: bytes) -> dict[str, Any]:
    """The Frictionless schema of a CSV file. A column that is none of `COLUMNS` is a factor."""
    header = header_of(content)
    factors = [at for at, name in enumerate(header) if name not in COLUMNS]
    rows = table_rows(".csv", content)[1:] if factors else []
    cells = {(at, row[at]) for row in rows for at in factors}
    worded = {header[at] for at, cell in cells if not _NUMBER.fullmatch(cell)}
    return {"fields": [_field(column, column in worded) for column in header]}


def _field(column: str, is_worded: bool) -> dict[str, str]:
    factor = ("string" if is_worded else "number", "A factor: something known of the PVS.")
    kind, description = COLUMNS.get(column, factor)
    return {"name": column, "type": kind, "description": description}

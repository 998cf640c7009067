"""The column headings of an analysis's tables, by JSON key, for the terminal and reports."""

from collections.abc import Mapping, Sequence
from itertools import compress
from typing import Any

from screening.factors import hrc_labels, outside_common_set
from screening.votes import Stimulus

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


def with_hrcs_described(
    result: dict[str, Any], common_src: Sequence[str], descriptions: Mapping[str, str] | None = None
) -> dict[str, Any]:
    """Add a `description` to the `stimuli` and `hrcs` of a screening, if any HRC has one.

    Args:
        result: The screening JSON.
        common_src: The SRCs of the common set. It numbers its HRCs by itself, so those get none.
        descriptions: What a design says of its HRCs, by id. Otherwise their factors speak.
    """
    rows = result["stimuli"]
    if not descriptions and not any(row["factors"] for row in rows):
        return result
    clips = list(map(Stimulus.from_json, rows))
    own = outside_common_set(clips, common_src).tolist()
    if not (labels := hrc_labels(list(compress(clips, own)), descriptions)):
        return result

    def described(row: dict[str, Any], is_own: bool) -> dict[str, Any]:
        return row | {"description": labels.get(row["hrc"]) if is_own else None}

    return result | {
        "stimuli": list(map(described, rows, own)),
        "hrcs": [described(row, not row.get("common")) for row in result["hrcs"]],
    }

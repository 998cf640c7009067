"""Pairing a model's outputs with scored clips, on the id columns that both have."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from screening.findings import Finding, InputError
from screening.ids import plain_id, plain_name
from screening.labs.clips import clip_name

ID_COLUMNS = ("experiment", "src", "hrc", "pvs", "dimension")

Row = Mapping[str, Any]
Key = tuple[str, ...]


@dataclass(frozen=True)
class Aligned:
    """A model's outputs, in the order of the scored clips.

    Attributes:
        outputs: The output for each scored clip, or None.
        unknown: The names of the clips that have an output, but are not among the scored.
    """

    outputs: list[float | None]
    unknown: list[str]


def align(scored: Sequence[Row], outputs: Sequence[Row]) -> Aligned:
    """Find the output for each scored clip, by the id columns that both tables fill.

    Args:
        scored: Rows with a clip's ids, under the names in `ID_COLUMNS`.
        outputs: Rows with a clip's ids and its `output`.

    Raises:
        InputError: The tables share neither `pvs` nor `src` and `hrc`, or the shared columns name
            one clip twice in either.
    """
    if not outputs:
        return Aligned([None] * len(scored), [])
    columns = _joining_columns(scored, outputs)
    clips = _index(scored, columns, "scores")
    given = _index(outputs, columns, "model outputs")
    return Aligned(
        [given[key]["output"] if key in given else None for key in clips],
        [
            name_of(row)
            for key, row in given.items()
            if key not in clips and row["output"] is not None
        ],
    )


def refuse_repeats(outputs: Sequence[Row]) -> None:
    """Raise InputError if two rows of `outputs` name the same clip."""
    _index(outputs, id_columns(outputs), "model outputs")


def _joining_columns(scored: Sequence[Row], outputs: Sequence[Row]) -> list[str]:
    """Return the shared id columns, without `pvs` if the others suffice: labs rename clips."""
    columns = _shared_columns(scored, outputs)
    numbers = [name for name in columns if name != "pvs"]
    suffice = {"src", "hrc"} <= set(numbers) and all(
        len({key_of(row, numbers) for row in rows if row.get("src") and row.get("hrc")})
        == len(rows)
        for rows in (scored, outputs)
    )
    # Without an experiment on both sides, only the name tells another experiment's clip from ours.
    if not suffice or "experiment" not in numbers:
        return columns
    return columns if "pvs" in columns and _names_contradict(scored, outputs, numbers) else numbers


def _names_contradict(scored: Sequence[Row], outputs: Sequence[Row], numbers: list[str]) -> bool:
    """Whether an output bears the name of one scored clip and the numbers of another."""
    named: dict[Key, set[Key]] = {}
    for row in scored:
        named.setdefault(key_of(row, ("experiment", "pvs")), set()).add(key_of(row, numbers))
    return any(
        key_of(row, numbers) not in theirs
        for row in outputs
        if row.get("pvs") and (theirs := named.get(key_of(row, ("experiment", "pvs"))))
    )


def _shared_columns(scored: Sequence[Row], outputs: Sequence[Row]) -> list[str]:
    mine, theirs = id_columns(scored), id_columns(outputs)
    columns = [name for name in mine if name in theirs]
    if "pvs" not in columns and not {"src", "hrc"} <= set(columns):
        message = (
            f"The scores name their clips by {', '.join(mine) or 'nothing'} and the model outputs "
            f"by {', '.join(theirs) or 'nothing'}, so they cannot be joined."
        )
        fix = "Give both a pvs column, or src and hrc columns."
        raise InputError(Finding("no-shared-ids", "error", message, fix))
    return columns


def id_columns(rows: Sequence[Row]) -> list[str]:
    """Return those of `ID_COLUMNS` that any of `rows` fills."""
    return [name for name in ID_COLUMNS if any(row.get(name) not in (None, "") for row in rows)]


def key_of(row: Row, columns: Sequence[str]) -> Key:
    """Return the ids in `columns` of `row`, in a form that is equal for two spellings of a clip."""
    return tuple(
        plain_name(plain_id(row.get(name))) if name == "pvs" else plain_id(row.get(name))
        for name in columns
    )


def name_of(row: Row) -> str:
    """Return how a message names the clip of `row`."""
    if row.get("src") and row.get("hrc"):
        name = clip_name(row["src"], row["hrc"], row.get("experiment"))
        return f"{name} ({row['pvs']})" if row.get("pvs") else name
    return f"{row.get('experiment') or ''} {row.get('pvs') or ''}".strip()


def _index(rows: Sequence[Row], columns: Sequence[str], side: str) -> dict[Key, Row]:
    index: dict[Key, Row] = {}
    for row in rows:
        key = key_of(row, columns)
        if key in index:
            raise InputError(
                Finding(
                    "ambiguous-clip",
                    "error",
                    f"Joined on {', '.join(columns)}, the {side} hold one clip twice: "
                    f"{name_of(index[key])} and {name_of(row)}.",
                    "Remove the repeat, or give both files the column that tells the two apart, "
                    "such as experiment.",
                    file=row.get("file"),
                    row=row.get("row"),
                )
            )
        index[key] = row
    return index

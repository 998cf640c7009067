"""How MATLAB's variables make up sheets. docs/file-formats.md lists the cases."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from .matlab_values import Array, Table, cell_array
from .sheets import as_text

# Other numbers beside a matrix, such as its means, would be taken for one more subject.
_IDS = re.compile(r"(src|hrc|pvs|subject|observer|viewer)s?_?(ids?)?", re.IGNORECASE)


class Blocks(NamedTuple):
    """A sheet: its `name`, its `header` rows, and below them `blocks` of cells, side by side.

    With no blocks, it stands for a variable that cannot be read.
    """

    name: str
    header: list[list[Any]]
    blocks: list[Array]


def sheets_of(variables: dict[str, Any], path: str = "") -> Iterator[Blocks]:
    """Yield the sheets that `variables` make up, which are the fields of `path` if it is given."""
    prefix = f"{path}." if path else ""
    arrays: dict[str, Array] = {}
    for name, value in variables.items():
        for own_name, piece in _pieces(name, value):
            if isinstance(piece, np.ndarray):
                arrays[own_name] = piece
            else:
                yield from _nested(prefix + own_name, piece)
    vectors = {name: array for name, array in arrays.items() if 1 in array.shape}
    labels: set[str] = set()
    for name, matrix in arrays.items():
        if name not in vectors:
            beside, above = _labels(matrix, vectors)
            labels |= {*beside, *above}
            yield _labelled(prefix + name, matrix, beside, above)
    by_length: dict[int, dict[str, Array]] = defaultdict(dict)
    for name, vector in vectors.items():
        by_length[vector.size][name] = vector.reshape(-1, 1)
    for columns in by_length.values():
        if not labels.issuperset(columns):
            name = path if path and len(columns) == len(arrays) else prefix + ", ".join(columns)
            yield _side_by_side(name, columns)


def single(value: Any) -> Any:
    """Return what a cell that holds `value` shows. Several numbers are listed in brackets."""
    if not isinstance(value, np.ndarray):
        return value if isinstance(value, str | int | float | np.number) else ""
    if value.size > 1:
        return f"[{', '.join(as_text(single(one)) for one in value.flat)}]"
    return single(value.flat[0]) if value.size else ""


def _is_single(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.size == 0 or (value.size == 1 and _is_single(value.flat[0]))
    return not isinstance(value, dict | list | Table)


def _is_vector(value: Any) -> bool:
    if not isinstance(value, np.ndarray) or value.size != max(value.shape):
        return False
    return value.dtype != object or all(map(_is_single, value.flat))


def _pieces(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """Split a variable into arrays of two dimensions and nested values, and drop what is single."""
    if value is not None and _is_single(value):
        return
    if not isinstance(value, np.ndarray):
        yield name, value
    elif value.ndim > 2 and value.squeeze().ndim <= 2:
        yield from _pieces(name, np.atleast_2d(value.squeeze()))
    elif value.ndim > 2:
        pages = value.reshape(*value.shape[:2], -1, order="F")
        for page in range(pages.shape[2]):
            yield from _pieces(f"{name}(:,:,{page + 1})", pages[:, :, page])
    elif value.dtype != object or all(map(_is_single, value.flat)):
        yield name, value
    else:
        yield from _cell_pieces(name, value)


def _cell_pieces(name: str, cells: Array) -> Iterator[tuple[str, Any]]:
    items = list(cells.ravel("F"))
    if all(isinstance(item, dict) for item in items):
        yield name, items
    elif 1 in cells.shape and all(map(_is_vector, items)):
        yield name, _stacked(items)
    elif 1 not in cells.shape and all(_is_single(item) or _is_vector(item) for item in items):
        yield name, cells
    else:
        for number, item in enumerate(items, 1):
            yield from _pieces(name if len(items) == 1 else f"{name}{{{number}}}", item)


def _nested(name: str, value: Any) -> Iterator[Blocks]:
    if value is None:
        yield Blocks(name, [], [])
    elif isinstance(value, dict):
        yield from sheets_of(value, name)
    elif isinstance(value, Table):
        columns = value.columns.items()
        readable = {key: one for key, one in columns if isinstance(one, np.ndarray)}
        yield from (Blocks(f"{name}.{key}", [], []) for key, one in columns if key not in readable)
        if readable := {
            key: one.reshape(len(one), -1) for key, one in readable.items() if one.size
        }:
            yield _side_by_side(name, readable)
    elif value:
        yield from _records(name, value)


def _records(name: str, records: list[dict[str, Any]]) -> Iterator[Blocks]:
    """Lay out a struct array: a row per element, or per item where its vectors run in parallel."""
    keys = dict.fromkeys(key for record in records for key in record)
    fields = {key: [record.get(key, "") for record in records] for key in keys}
    singles = {
        key: cell_array(list(map(single, values)), (-1, 1))
        for key, values in fields.items()
        if all(map(_is_single, values))
    }
    lists = [values for key, values in fields.items() if key not in singles]
    are_vectors = all(_is_vector(one) or _is_single(one) for values in lists for one in values)
    lengths = {tuple(map(np.size, values)) for values in lists} if are_vectors else set()
    if not lists:
        yield _side_by_side(name, singles)
    elif are_vectors and len(lists) == 1:
        yield _labelled(name, _stacked(lists[0]), singles, {})
    elif len(lengths) == 1:
        if not any(len(set(column.flat)) == len(records) for column in singles.values()):
            singles = {name: np.arange(1, len(records) + 1).reshape(-1, 1)} | singles
        counts = lengths.pop()
        columns = {key: np.repeat(column, counts, axis=0) for key, column in singles.items()}
        for key in (key for key in fields if key not in singles):
            items = [item for one in fields[key] for item in np.ravel(one)]
            columns[key] = cell_array(items, (-1, 1))
        yield _side_by_side(name, columns)
    else:
        for number, record in enumerate(records, 1):
            yield from sheets_of(record, f"{name}({number})")


def _stacked(vectors: list[Any]) -> Array:
    rows = np.full((len(vectors), max(map(np.size, vectors))), "", object)
    for row, vector in zip(rows, vectors, strict=True):
        row[: np.size(vector)] = list(np.ravel(vector))
    return rows


def _labels(matrix: Array, vectors: dict[str, Array]) -> tuple[dict[str, Array], dict[str, Array]]:
    """Return those of `vectors` that name the rows of `matrix`, and those that name its columns."""
    height, width = matrix.shape
    beside, above = {}, {}
    for name, vector in vectors.items():
        is_text = vector.dtype == object and all(
            isinstance(single(one), str) for one in vector.flat
        )
        if not is_text and not _IDS.fullmatch(name):
            continue
        if vector.size == width and (height != width or len(vector) == 1):
            above[name] = vector
        elif vector.size == height:
            beside[name] = vector.reshape(-1, 1)
    return beside, above


def _labelled(
    name: str, matrix: Array, beside: dict[str, Array], above: dict[str, Array]
) -> Blocks:
    if not beside:
        return Blocks(name, [list(row.flat) for row in above.values()], [matrix])
    numbered = "", np.arange(1, matrix.shape[1] + 1)
    *upper, (_, last) = above.items() or [numbered]
    header = [[key, *[""] * (len(beside) - 1), *row.flat] for key, row in upper]
    return Blocks(name, [*header, [*beside, *last.flat]], [*beside.values(), matrix])


def _side_by_side(name: str, columns: dict[str, Array]) -> Blocks:
    header = [
        key if block.shape[1] == 1 else f"{key}_{number}"
        for key, block in columns.items()
        for number in range(1, block.shape[1] + 1)
    ]
    return Blocks(name, [header], list(columns.values()))

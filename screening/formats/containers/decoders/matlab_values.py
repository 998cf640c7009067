"""The variables of a MAT-file as plain values.

A value is a text, an array of numbers, an array of values (a cell or string array), a dictionary
(a struct), a list of dictionaries (a struct array), a `Table`, or None for what cannot be read.
Arrays have two or more dimensions.
"""

import io
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.io.matlab import (
    MatlabFunction,
    MatlabOpaque,
    loadmat,
    matfile_version,
    varmats_from_mat,
    whosmat,
)
from scipy.sparse import issparse

from .matlab_objects import NAMELESS, Objects, is_reference, strings

Array = NDArray[Any]


class Table(NamedTuple):
    """A MATLAB table: its variables by name, each with a row for every row of the table."""

    columns: dict[str, Any]


def variables(content: bytes) -> dict[str, Any]:
    """Return the value of each variable in the MAT-file `content`, in the file's order."""
    whole: Any = io.BytesIO(content)
    # scipy gives every object the same name, so each variable is loaded by itself.
    files = varmats_from_mat(whole) if matfile_version(whole)[0] else [("", whole)]
    loaded = [item for name, file in files for item in _load(name, file).items()]
    subsystem = dict(loaded).get(NAMELESS)
    reader = _Reader(Objects(content[:128], subsystem))
    return {_name(name, raw): reader.plain(raw) for name, raw in loaded if name[:2] != "__"}


def cell_array(values: list[Any], shape: tuple[int, ...]) -> Array:
    """Return `values`, listed column after column as MATLAB does, as an array of this `shape`."""
    return np.fromiter(values, object, len(values)).reshape(shape, order="F")


def _load(name: str, file: Any) -> dict[str, Any]:
    try:
        return dict(loadmat(file))
    except OSError:
        # scipy fails on some function handles, which a saved workspace may hold beside the votes.
        if [kind for _, _, kind in whosmat(file)] != ["function"]:
            raise
        return {name: None}


def _name(name: str, raw: Any) -> str:
    if isinstance(raw, MatlabOpaque) and "s0" in (raw.dtype.names or ()):
        return str(raw["s0"].item().decode("latin-1"))
    return name


class _Reader:
    """Turns what scipy loaded into plain values."""

    def __init__(self, objects: Objects) -> None:
        self._objects = objects

    def plain(self, raw: Any) -> Any:
        if issparse(raw):
            return _dense(raw)
        if not isinstance(raw, np.ndarray) or isinstance(raw, MatlabFunction):
            return None
        if isinstance(raw, MatlabOpaque):
            return self._object(raw.item()[-1])
        return self._object(raw) if is_reference(raw) else self._array(raw)

    def _array(self, raw: Array) -> Any:
        if raw.dtype.kind in "biuf":
            return raw
        listed = raw.ravel("F")
        if fields := raw.dtype.names:
            records = [{name: self.plain(record[name]) for name in fields} for record in listed]
            return records[0] if len(records) == 1 else records
        if raw.dtype.kind == "U":
            rows = listed.tolist()
            return cell_array(rows, (len(rows), 1)) if len(rows) > 1 else "".join(rows)
        if raw.dtype.kind == "O":
            return cell_array(list(map(self.plain, listed)), raw.shape)
        return None

    def _object(self, reference: Any) -> Any:
        try:
            kind, properties = self._objects.look_up(reference)
            if kind == "string":
                return cell_array(*strings(properties["any"]))
            if kind == "categorical":
                names = ["", *self.plain(properties["categoryNames"]).ravel()]
                return cell_array(names, (len(names),))[properties["codes"].astype(np.intp)]
            if kind == "table":
                return self._table(properties)
        except (LookupError, ValueError, TypeError, AttributeError):
            pass  # the format is not published, and may differ in another release
        return None

    def _table(self, properties: dict[str, Any]) -> Table:
        names, columns = (self.plain(properties[key]).ravel() for key in ("varnames", "data"))
        row_names = self.plain(properties.get("rownames"))
        named = {"Row": row_names.reshape(-1, 1)} if np.size(row_names) > 1 else {}
        return Table(named | dict(zip(names, columns, strict=True)))


def _dense(sparse: Any) -> Array | None:
    """Return a sparse matrix with its gaps as NaN: they are votes not given, and not zeros."""
    if sparse.dtype.kind == "c":
        return None
    dense = np.full(sparse.shape, np.nan)
    stored = sparse.tocoo()
    dense[stored.row, stored.col] = stored.data
    return dense

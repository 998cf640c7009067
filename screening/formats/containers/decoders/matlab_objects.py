"""The objects of a MAT-file, such as string arrays and tables, which scipy leaves undecoded.

MathWorks does not publish their format. This follows the description in the documents of
https://github.com/foreverallama/matio.
"""

import io
import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.io.matlab import loadmat

# What scipy calls a variable without a name.
NAMELESS = "__function_workspace__"

_REFERENCE_MARK = 0xDD000000
_MISSING_STRING = 2**64 - 1
_FIRST_VALUE_CELL = 2
_IN_A_CELL = 1


def is_reference(raw: Any) -> bool:
    """Return whether `raw` stands for an object: a mark, a shape, the object's id and its class."""
    if not isinstance(raw, np.ndarray) or raw.dtype != np.uint32 or raw.shape != (6, 1):
        return False
    return bool(raw[0, 0] == _REFERENCE_MARK)


def strings(packed: NDArray[np.uint64]) -> tuple[list[str], tuple[int, ...]]:
    """Return the texts of a string array, column after column, and its shape.

    `packed` holds a version, the number of dimensions, the shape, each text's length, and then
    the texts in UTF-16.
    """
    words = packed.ravel()
    first_length = 2 + int(words[1])
    shape = tuple(words[2:first_length].tolist())
    first_text = first_length + math.prod(shape)
    letters, texts = io.BytesIO(words[first_text:].tobytes()), []
    for length in words[first_length:first_text].tolist():
        text = b"" if length == _MISSING_STRING else letters.read(2 * min(length, packed.nbytes))
        texts.append(text.decode("utf-16-le", "replace"))
    return texts, shape


class Objects:
    """The classes and properties of a file's objects.

    Args:
        header: The file's first 128 bytes.
        subsystem: The bytes of its variable without a name, or None if it has none.
    """

    def __init__(self, header: bytes, subsystem: Any) -> None:
        self._header = header
        self._subsystem = subsystem

    def look_up(self, reference: Any) -> tuple[str, dict[str, Any]]:
        """Return the class of the object that `reference` stands for, and its raw properties."""
        if not is_reference(reference):
            raise ValueError("Not a single object.")
        class_id, _, _, saved, normal, _ = self._region(2).reshape(-1, 6)[reference[4, 0]]
        namespace, name, _, _ = self._region(0).reshape(-1, 4)[class_id]
        listed = self._saved_properties[saved] if saved else self._normal_properties[normal]
        properties = {
            self._names[key]: self._cells[_FIRST_VALUE_CELL + value]
            for key, kind, value in listed
            if kind == _IN_A_CELL
        }
        return "" if namespace else self._names[name], properties

    @cached_property
    def _cells(self) -> NDArray[Any]:
        """The index, an empty cell, and then the value of every property."""
        # The subsystem is itself a MAT-file, but for a header of only eight bytes.
        file: Any = io.BytesIO(self._header + self._subsystem.tobytes()[8:])
        inner = loadmat(file, variable_names=[NAMELESS])
        cells: NDArray[Any] = inner[NAMELESS]["MCOS"].item().item()[-1].ravel()
        return cells

    @cached_property
    def _index(self) -> bytes:
        """A version, the number of names, where eight regions start, the names, and the regions."""
        return bytes(self._cells[0].tobytes())

    @cached_property
    def _starts(self) -> list[int]:
        return list(np.frombuffer(self._index, "<u4", 8, offset=8).tolist())

    @cached_property
    def _names(self) -> list[str]:
        return ["", *self._index[40 : self._starts[0]].decode("latin-1").split("\0")]

    def _region(self, number: int) -> NDArray[np.uint32]:
        start, end = self._starts[number : number + 2]
        return np.frombuffer(memoryview(self._index)[start:end], "<u4")

    @cached_property
    def _saved_properties(self) -> list[list[list[int]]]:
        return _property_lists(self._region(1))

    @cached_property
    def _normal_properties(self) -> list[list[list[int]]]:
        return _property_lists(self._region(3))


def _property_lists(words: NDArray[np.uint32]) -> list[list[list[int]]]:
    """Split `words` into each object's properties: a name, how it is stored, and where."""
    lists, at = [], 0
    while at < len(words):
        end = at + 1 + 3 * int(words[at])
        lists.append(words[at + 1 : end].reshape(-1, 3).tolist())
        at = end + end % 2
    return lists

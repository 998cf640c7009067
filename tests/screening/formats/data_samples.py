"""MATLAB files and SQLite databases."""

import io
import sqlite3
import struct
from contextlib import closing

import numpy as np
from scipy.io import savemat


def database(script="", **tables):
    """Each table is given as rows under a header. The `script` runs after they are filled."""
    with closing(sqlite3.connect(":memory:")) as connection:
        for name, (header, *rows) in tables.items():
            columns = ", ".join('"{}"'.format(str(one).replace('"', '""')) for one in header)
            connection.execute(f'CREATE TABLE "{name}" ({columns})')
            marks = ", ".join("?" * len(header))
            connection.executemany(f'INSERT INTO "{name}" VALUES ({marks})', rows)
        connection.executescript(script)
        return connection.serialize()


def mat(variables, **options):
    stream = io.BytesIO()
    savemat(stream, variables, **options)
    return stream.getvalue()


def cells(rows):
    array = np.empty((len(rows), len(rows[0])), object)
    for top, left in np.ndindex(array.shape):
        array[top, left] = rows[top][left]
    return array


def structs(fields, rows):
    array = np.empty(len(rows), [(name, object) for name in fields])
    for at, row in enumerate(rows):
        array[at] = tuple(row)
    return array


class MatlabObjects:
    """Writes string arrays, categoricals and tables in the layout that MATLAB gives them."""

    def __init__(self):
        self.names, self.values, self.count = [], [], 0
        self.classes, self.objects, self.lists = [0] * 4, [0] * 6, {True: [0, 0], False: [0, 0]}
        self.listed = {True: 0, False: 0}

    def string(self, texts):
        letters = "".join(texts).encode("utf-16-le")
        lengths = [len(text.encode("utf-16-le")) // 2 for text in texts]
        head = struct.pack(f"<{4 + len(texts)}Q", 1, 2, len(texts), 1, *lengths)
        return self.add("string", any=np.frombuffer(head + _padded(letters), np.uint64))

    def categorical(self, texts):
        names = sorted(set(texts))
        codes = np.array([[names.index(text) + 1] for text in texts], np.uint8)
        return self.add("categorical", categoryNames=cells([names]).T, codes=codes)

    def table(self, **columns):
        data, names = cells([list(columns.values())]), cells([list(columns)])
        return self.add("table", data=data, varnames=names, rownames=np.empty((0, 0), object))

    def add(self, kind, **properties):
        saved = "any" in properties
        self.count += 1
        self.listed[saved] += 1
        self.classes += [0, self._name(kind), 0, 0]
        place = [self.listed[saved], 0] if saved else [0, self.listed[saved]]
        self.objects += [self.count, 0, 0, *place, self.count]
        words = self.lists[saved]
        words.append(len(properties))
        for name, value in properties.items():
            words += [self._name(name), 1, len(self.values)]
            self.values.append(value)
        words += [0] * (len(words) % 2)
        return np.array([[0xDD000000, 2, 1, 1, self.count, self.count]], np.uint32).T

    def file(self, plain, **references):
        names = _padded("".join(f"{name}\0" for name in self.names).encode())
        regions = [self.classes, self.lists[True], self.objects, self.lists[False], [], [], []]
        starts = np.cumsum([40 + len(names), *(4 * len(region) for region in regions)])
        index = struct.pack("<10I", 4, len(self.names), *starts) + names
        index += b"".join(struct.pack(f"<{len(region)}I", *region) for region in regions)
        held = cells([[np.frombuffer(index, np.uint8), np.empty((0, 0)), *self.values]]).T
        fields = _element(5, struct.pack("<i", 8)) + _element(1, b"MCOS\0\0\0\0")
        wrapper = _matrix(2, (1, 1), fields + _opaque("", "FileWrapper__", held))
        subsystem = b"\0\1IM\0\0\0\0" + wrapper
        listed = b"".join(_opaque(name, "object", one) for name, one in references.items())
        return mat(plain) + listed + _matrix(9, (1, len(subsystem)), _element(2, subsystem))

    def _name(self, name):
        self.names.append(name)
        return len(self.names)


def _padded(data):
    return data + bytes(-len(data) % 8)


def _element(kind, data):
    return struct.pack("<II", kind, len(data)) + _padded(data)


def _matrix(kind, shape, body):
    flags, size = _element(6, struct.pack("<II", kind, 0)), _element(5, struct.pack("<2i", *shape))
    return _element(14, flags + size + _element(1, b"") + body)


def _opaque(name, kind, value):
    texts = b"".join(_element(1, text.encode()) for text in (name, "MCOS", kind))
    return _element(14, _element(6, struct.pack("<II", 17, 0)) + texts + mat({"x": value})[128:])

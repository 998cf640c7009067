"""The fast path for text without quotes gives what the csv module gives."""

import csv
import io
import random

import numpy as np
import pytest

from screening.formats import InputFile
from screening.formats.containers import delimited, unquoted
from screening.formats.containers.grid import TextCodes, encode_rows

LETTERS = "aab01 .'=\0\x0c\x85é字🎬,;|\t"
# Cells are compared eight bytes at a time, and up to 128.
LENGTHS = [0, 1, 1, 2, 7, 8, 9, 15, 16, 17, 24, 127, 128, 129, 140]


def random_text(rng, delimiter):
    letters = LETTERS.replace(delimiter, "")[: rng.choice([2, 99])]
    pool = ["".join(rng.choices(letters, k=rng.choice(LENGTHS))) for _ in range(6)]
    for cell in rng.choices(pool, k=20):
        at = rng.randrange(len(cell) + 1)
        pool.append(cell[:at] + rng.choice(letters) + cell[at + rng.randrange(2) :])
    widths = rng.choice([[3], [0, 1, 2, 5]])
    lines = [
        delimiter.join(rng.choices(pool, k=rng.choice(widths))) for _ in range(rng.randrange(60))
    ]
    ends = rng.choice([["\n"], ["\r\n"], ["\n", "\r", "\r\n"]])
    return "".join(line + rng.choice(ends) for line in [f"sep={delimiter}", *lines]) + rng.choice(
        pool
    )


@pytest.mark.parametrize(
    "slot_bits", [1, unquoted._SLOT_BITS], ids=["hashes collide", "as shipped"]
)
def test_codes_and_texts_equal_those_by_the_csv_module(monkeypatch, slot_bits):
    monkeypatch.setattr(unquoted, "_SLOT_BITS", slot_bits)
    for seed in range(400):
        rng = random.Random(seed)
        monkeypatch.setattr(delimited, "_CHUNK", rng.choice([1, 300, 1 << 18]))
        delimiter, encoding = rng.choice(",;|\t"), rng.choice(["utf-8", "utf-8-sig", "utf-16"])
        written = random_text(rng, delimiter)
        grid = delimited.read_delimited(InputFile("a", written.encode(encoding)), encoding, ())
        rows = [row or [""] for row in csv.reader(io.StringIO(written, ""), delimiter=delimiter)]
        codes = TextCodes("a", unescape=True)
        cells, _ = encode_rows(rows, codes, "a")
        assert grid.texts == codes.texts, seed
        assert np.array_equal(grid.cells, cells), seed
        assert grid.widths.tolist() == list(map(len, rows)), seed


def test_a_delimiter_of_several_bytes_is_understood():
    grid = delimited.read_delimited(InputFile("a", "sep=§\nç§4\n".encode()), "utf-8", ())
    assert grid.row(1) == ["ç", "4"]

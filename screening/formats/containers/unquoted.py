"""Text without quotes, turned into codes by NumPy. Python sees a repeated cell once per chunk."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from screening.formats.containers.grid import Cells, TextCodes, padded
from screening.grouped import joined_ranges
from screening.votes import Codes

Words = NDArray[np.uint64]

_NEWLINE = ord("\n")
_WORD = 8
_LONGEST_COMPARED = 16 * _WORD
_FIRST_BYTES = np.array([(1 << 8 * count) - 1 for count in range(_WORD + 1)], np.uint64)
# 2**64 over the golden ratio: a product with it has well mixed high bits.
_MIXER = np.uint64(0x9E3779B97F4A7C15)
_SLOT_BITS = 18


def encode_lines(
    chunks: Iterable[str], delimiter: str, codes: TextCodes, file: str
) -> tuple[Cells, Cells]:
    """Do as `encode_rows` for text without quotes.

    Args:
        chunks: Runs of whole lines, which end in a line feed.
        delimiter: The ASCII character between the cells.
        codes: Gives the codes, and collects the texts.
        file: The file's name, for the error when the table is too large.
    """
    flat, widths = bytearray(), bytearray()
    for chunk in chunks:
        cells, row_widths = _encode(chunk, ord(delimiter), codes)
        flat += cells.data
        widths += row_widths.data
    row_widths = np.frombuffer(widths, np.int32)
    return padded(np.frombuffer(flat, np.int32), row_widths, file), row_widths


def _encode(chunk: str, delimiter: int, codes: TextCodes) -> tuple[Cells, Cells]:
    """Return the codes of the cells in `chunk`, row after row, and each row's length."""
    ending = b"" if chunk.endswith("\n") else b"\n"
    content = chunk.encode("utf-8", "surrogatepass") + ending + bytes(_WORD)
    letters = np.frombuffer(content, np.uint8)[:-_WORD]
    ends = np.flatnonzero((letters == delimiter) | (letters == _NEWLINE))
    starts = np.concatenate(([0], ends[:-1] + 1))
    lengths = ends - starts
    models = _equal_cells(content, starts, lengths)
    own = np.flatnonzero(models == np.arange(len(models)))
    listed = letters[joined_ranges(starts[own], lengths[own] + 1)]
    listed[listed == delimiter] = _NEWLINE
    texts = listed[:-1].tobytes().decode("utf-8", "surrogatepass").split("\n")
    cells = np.empty(len(models), np.int32)
    cells[own] = np.fromiter(map(codes.__getitem__, texts), np.int32, len(own))
    widths = np.diff(np.flatnonzero(letters.take(ends) == _NEWLINE), prepend=-1)
    return cells.take(models), widths.astype(np.int32)


def _equal_cells(content: bytes, starts: Codes, lengths: Codes) -> Codes:
    """Return for each cell the index of an earlier one with the same bytes, or else its own.

    A hash proposes the earlier cell and the bytes are compared, so a collision only costs time.
    """
    # The eight bytes from every position on, as one number.
    words = np.ndarray(len(content) - _WORD, "<u8", content, strides=1)
    heads = words[starts] & _FIRST_BYTES.take(lengths, mode="clip")
    hashes = heads * _MIXER
    tails: list[tuple[Codes, Words]] = []
    longer = np.flatnonzero(lengths > _WORD)
    for offset in range(_WORD, min(int(lengths.max()), _LONGEST_COMPARED), _WORD):
        left = lengths.take(longer) - offset
        tail = words[starts.take(longer) + offset] & _FIRST_BYTES.take(left, mode="clip")
        hashes[longer] = (hashes.take(longer) ^ tail) * _MIXER
        tails.append((longer, tail))
        longer = longer[left > _WORD]
    bits = min(len(starts).bit_length() + 1, _SLOT_BITS)
    hashes >>= np.uint64(64 - bits)
    slots, cells = hashes.view(np.int64), np.arange(len(starts))
    firsts = np.full(1 << bits, len(cells))
    np.minimum.at(firsts, slots, cells)
    models: Codes = firsts.take(slots)
    differs = (heads.take(models) != heads) | (lengths.take(models) != lengths)
    differs[longer] = True
    for held, tail in tails:
        heads[held] = tail
        differs[held[heads.take(models.take(held)) != tail]] = True
    models[differs] = cells[differs]
    return models

"""From bytes to grids. The content decides what a file is; its name does not."""

import re

from screening.findings import InputError
from screening.formats.containers.delimited import read_delimited
from screening.formats.containers.encodings import detect_encoding
from screening.formats.containers.files import (
    InputFile,
    check_size,
    is_zip,
    is_zipped_workbook,
    refusal,
)
from screening.formats.containers.grid import Grid
from screening.formats.containers.json_votes import read_json

_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_MATLAB_5 = (b"\0\1IM", b"\1\0MI")
# Version 4 has no mark. It starts with a type, a shape, a flag, and the length of the first name.
_MATLAB_4 = re.compile(
    rb"(?:[\0-\x34]\0{3}.{8}[\0\1]\0{3}.\0{3}|\0\0[\3\4].{9}\0{3}[\0\1]\0{3}.)[A-Za-z]\w*\0",
    re.DOTALL,
)
_SAVE_AS_TABLE = "Save the votes as CSV or xlsx."
_OTHER_TYPES = {
    b"%PDF": "a PDF document",
    b"\x89PNG": "an image",
    b"\xff\xd8\xff": "an image",
    b"GIF8": "an image",
    b"\x1f\x8b": "a gzip archive",
    b"7z\xbc\xaf": "a 7z archive",
    b"Rar!": "a RAR archive",
    b"\x93NUMPY": "a NumPy array",
    b"PAR1\x15": "a Parquet file",
    b"{\\rtf": "an RTF document",
}
_PYTHON = re.compile(r"^(dis_videos|ref_videos|dataset_name)\s*=|^import \w+$", re.MULTILINE)
# A pair dataset's keys are tuples, which JSON takes only as text. No shell minds these characters.
_TO_JSON = (
    "import json, runpy; d = runpy.run_path('dataset.py'); "
    "v = [dict(v, os={str(k): s for k, s in v['os'].items()}) if isinstance(v['os'], dict) else v "
    "for v in d['dis_videos']]; "
    "json.dump({'ref_videos': d.get('ref_videos'), 'dis_videos': v}, open('dataset.json', 'w'))"
)
_JSON = re.compile(r'\s*(\{\s*["}]|\[\s*[\[{\]])')
_MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|table|head|body)", re.IGNORECASE)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")


def read_grids(
    file: InputFile, sheet: str | None = None, encoding: str | None = None
) -> list[Grid]:
    """Read a file of any supported type into grids of text.

    Args:
        file: Delimited text, a workbook, a MATLAB file, an SQLite database or JSON. A zip of those
            must go through `unpack` first.
        sheet: The sheet, matrix or table to read, or None for all.
        encoding: A text file's encoding, or None to detect it.

    Returns:
        A grid for each sheet that is not empty, and at least one.

    Raises:
        InputError: The file is empty, damaged, encrypted, too large or no table, or lacks `sheet`.
    """
    check_size(file)
    if kind := _kind_with_sheets(file):
        from screening.formats.containers.capped import read_sheets

        grids = read_sheets(file, kind, sheet)
    else:
        grids = [_read_text(file, encoding)]
    if filled := [grid for grid in grids if grid.cells.any()]:
        return filled
    message = f"Sheet “{sheet}” is empty." if sheet and not grids else "The file is empty."
    raise refusal("file-empty", file, message, "Check that the right file was saved and sent.")


def _kind_with_sheets(file: InputFile) -> str | None:
    content = file.content
    if content.startswith(_OLD_OFFICE) or (is_zip(file) and is_zipped_workbook(file)):
        return "workbook"
    if content.startswith(b"SQLite format 3\0"):
        return "sqlite"
    if content.startswith(b"MATLAB 7.3 MAT") or content[124:128] == b"\0\2IM":
        message = "The file is a MATLAB file of version 7.3, which is not read."
        fix = "In MATLAB, load it and save it again with save('votes.mat', '-v7')."
        raise refusal("file-type", file, message, fix)
    is_matlab_5 = content.startswith(b"MATLAB 5.0 MAT") or content[124:128] in _MATLAB_5
    return "matlab" if is_matlab_5 or _MATLAB_4.match(content) else None


def _wrong_type(file: InputFile, kind: str) -> InputError:
    return refusal("file-type", file, f"The file is {kind}, not a table.", _SAVE_AS_TABLE)


def _read_text(file: InputFile, stated: str | None) -> Grid:
    if is_zip(file):
        raise _wrong_type(file, "a zip")
    for start, kind in _OTHER_TYPES.items():
        if file.content.startswith(start):
            raise _wrong_type(file, kind)
    encoding, notes = detect_encoding(file, stated)
    opening = file.content[:16384].decode(encoding, "ignore")
    if len(_CONTROL.findall(opening.rstrip("\0"))) > len(opening) / 100:
        raise _wrong_type(file, "binary data")
    if _MARKUP.match(opening):
        raise _wrong_type(file, "a web page or XML")
    if _PYTHON.search(opening) or file.name.lower().endswith(".py"):
        raise refusal(
            "python-dataset",
            file,
            "The file is a Python program, and programs are never run here.",
            f'If you trust it, convert it to JSON on your own machine: python -c "{_TO_JSON}"',
        )
    if _JSON.match(opening):
        return read_json(file, encoding)
    return read_delimited(file, encoding, notes)

"""Votes and tables going out. Numbers are never rounded, and text never becomes a formula."""

import codecs
import csv
import io
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from itertools import chain, repeat
from typing import Any

import numpy as np

from screening.factors import factor_table
from screening.formats.clip_names import is_training
from screening.formats.containers.grid import parse_number
from screening.ids import is_reference
from screening.settings import Settings
from screening.votes import Codes, Stimulus, Votes

Rows = Iterable[Sequence[Any]]

PLAN_HEADER = ("Experiment ID", "SRC ID", "HRC ID", "PVS File name")
XLSX_ROWS = 1_048_576
_FORMULA = re.compile(r"\s*'*[=+\-@]")
_POSITIONS = {1.0: "first", 0.0: "second", 0.5: "tie"}


def table_csv(header: Sequence[str], rows: Rows, delimiter: str = ",") -> bytes:
    """Return `header` and `rows` as UTF-8 text, with `delimiter` between the cells.

    None, NaN and infinity become empty cells. Text that a spreadsheet would take for a formula gets
    a leading apostrophe.
    """
    lines = _Lines()
    # Before Python 3.13, a carriage return in a cell is quoted only if lines end with one.
    writer = csv.writer(lines, delimiter=delimiter, lineterminator="\r\n")
    writer.writerows(map(_csv_cell, row) for row in chain([header], rows))
    return lines.text.getvalue().encode()


class _Lines:
    """Gathers the lines of a CSV writer, and ends each with a line feed alone."""

    def __init__(self) -> None:
        self.text = io.StringIO()

    def write(self, line: str) -> None:
        self.text.write(line.removesuffix("\r\n") + "\n")


def for_excel(text: bytes) -> bytes:
    """Mark UTF-8 `text` as such if it is not ASCII, lest Excel take it for the local code page."""
    return text if text.isascii() else codecs.BOM_UTF8 + text


def _csv_cell(value: Any) -> Any:
    if isinstance(value, str):
        # Spreadsheets show text after an apostrophe as text; the reader takes it off again.
        return f"'{value}" if _FORMULA.match(value) and parse_number(value) is None else value
    if isinstance(value, float):
        return float(value) if np.isfinite(value) else None
    return str(value).lower() if isinstance(value, bool) else value


def table_xlsx(sheets: Mapping[str, tuple[Sequence[str], Rows]]) -> bytes:
    """Return an xlsx workbook of `sheets`, which maps each sheet's name to its header and rows.

    Rows past Excel's limit go on in a further sheet.
    """
    import xlsxwriter

    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"constant_memory": True}) as workbook:
        workbook.set_properties({"created": datetime(2000, 1, 1)})
        bold = workbook.add_format({"bold": True})
        for name, (header, rows) in sheets.items():
            sheet = _add_sheet(workbook, name, header, bold)
            for count, row in enumerate(rows):
                page, at = divmod(count, XLSX_ROWS - 1)
                if page and not at:
                    sheet = _add_sheet(workbook, f"{name[:27]} {page + 1}", header, bold)
                for column, value in enumerate(row):
                    _write_cell(sheet, at + 1, column, value)
    return stream.getvalue()


def _add_sheet(workbook: Any, name: str, header: Sequence[str], bold: Any) -> Any:
    sheet = workbook.add_worksheet(re.sub(r"[\[\]:*?/\\']", "_", name)[:31])
    sheet.freeze_panes(1, 0)
    for column, heading in enumerate(header):
        is_name = heading.lower().startswith("pvs")
        sheet.set_column(column, column, 36 if is_name else max(len(heading) + 2, 7))
        sheet.write_string(0, column, heading, bold)
    return sheet


def _write_cell(sheet: Any, row: int, column: int, value: Any) -> None:
    if isinstance(value, bool):
        sheet.write_boolean(row, column, value)
    elif isinstance(value, int | float | np.number):
        if np.isfinite(value):
            sheet.write_number(row, column, value)
    elif value is not None:
        text = str(value)
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would pass such text through as its own markup.
            sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:])
        else:
            sheet.write_string(row, column, text)


def _whole_as_int(values: Iterable[float]) -> list[float | int]:
    return [int(value) if value.is_integer() else value for value in values]


def _look_up(values: Sequence[Any], codes: Codes) -> list[Any]:
    return list(map(values.__getitem__, codes.tolist()))


def votes_table(
    votes: Votes, settings: Settings, statuses: Mapping[tuple[int, str | None], str] | None = None
) -> tuple[list[str], Rows]:
    """Lay out the votes with a row each, subject by subject, so that subjects read back in order.

    A rating test's factors stand in the last columns.

    Args:
        votes: The votes to write.
        settings: Their method: 2AFC has other columns than a rating test.
        statuses: If given, fills a `status` column. The keys are a subject's code and the name of a
            dimension, or None for a test without dimensions.

    Returns:
        The header, and rows that can be iterated once.
    """
    votes = votes.take(np.lexsort((votes.stimulus, votes.subject)))
    columns: dict[str, list[Any]] = {}
    if votes.experiment:
        columns["experiment"] = [votes.experiment] * len(votes)
    if any(subject.lab for subject in votes.subjects):
        columns["lab"] = _look_up([subject.lab for subject in votes.subjects], votes.subject)
    columns["subject"] = _look_up([subject.id for subject in votes.subjects], votes.subject)
    if votes.dimension is not None:
        columns["dimension"] = _look_up(votes.dimensions, votes.dimension)
    columns |= _pair_columns(votes) if settings.method == "2afc" else _rating_columns(votes)
    if any(is_training(name) for s in votes.stimuli for name in (s.pvs, s.src, s.hrc) if name):
        columns["training"] = [False] * len(votes)
    if statuses is not None:
        keys = zip(votes.subject.tolist(), columns.get("dimension", repeat(None)), strict=False)
        columns["status"] = list(map(statuses.get, keys))
    if settings.method != "2afc":
        factors = factor_table([stimulus.factors for stimulus in votes.stimuli], columns)
        columns |= {name: _look_up(levels, votes.stimulus) for name, levels in factors.items()}
    return list(columns), zip(*columns.values(), strict=True)


def _stimulus_column(votes: Votes, name: str, codes: Codes) -> list[Any]:
    return _look_up([getattr(stimulus, name) for stimulus in votes.stimuli], codes)


def _rating_columns(votes: Votes) -> dict[str, list[Any]]:
    columns = {
        name: _stimulus_column(votes, name, votes.stimulus) for name in ("pvs", "src", "hrc")
    }
    if any(stimulus.against for stimulus in votes.stimuli):
        columns["against"] = _stimulus_column(votes, "against", votes.stimulus)
    if votes.order is not None:
        columns["order"] = _look_up(["", "reference-first", "reference-second"], votes.order)
    return columns | {"vote": _whole_as_int(votes.value.tolist())}


def _pair_columns(votes: Votes) -> dict[str, list[Any]]:
    second = votes.stimulus if votes.second is None else votes.second
    return {
        "src": _stimulus_column(votes, "src", votes.stimulus),
        "first_pvs": _stimulus_column(votes, "pvs", votes.stimulus),
        "second_pvs": _stimulus_column(votes, "pvs", second),
        "first_hrc": _stimulus_column(votes, "hrc", votes.stimulus),
        "second_hrc": _stimulus_column(votes, "hrc", second),
        "preferred_position": [_POSITIONS[value] for value in votes.value.tolist()],
    }


def votes_csv(votes: Votes, settings: Settings) -> bytes:
    """Return the `votes_table` of `votes` and `settings` as CSV."""
    return table_csv(*votes_table(votes, settings))


def _subject_names(votes: Votes) -> list[str]:
    ids = [subject.id for subject in votes.subjects]
    if len(set(ids)) == len(ids):
        return ids
    return [f"{one.lab}-{one.id}" if one.lab else one.id for one in votes.subjects]


def _by_presentation(votes: Votes) -> dict[tuple[int, int], dict[int, list[float | int]]]:
    """Map each (dimension, stimulus) to each subject's list of votes on it, all by code.

    CCR votes are turned as if the reference had come first.
    """
    dimension = np.zeros(len(votes), np.intp) if votes.dimension is None else votes.dimension
    values = votes.value if votes.order is None else votes.value * votes.order
    order = np.lexsort((votes.subject, votes.stimulus, dimension))
    keys = zip(dimension[order].tolist(), votes.stimulus[order].tolist(), strict=True)
    grouped: dict[tuple[int, int], dict[int, list[float | int]]] = {}
    for key, subject, value in zip(
        keys, votes.subject[order].tolist(), _whole_as_int(values[order].tolist()), strict=True
    ):
        grouped.setdefault(key, {}).setdefault(subject, []).append(value)
    return grouped


def plan_tab(votes: Votes, code: str) -> bytes:
    """Return `votes` as the test plan's tab-separated file: a row per PVS, a column per subject.

    `code` is the experiment's id, for the first column. Each repeat and dimension has its own row.
    CCR votes are turned as if the reference had come first.
    """
    present = np.unique(votes.subject).tolist()
    names = _subject_names(votes)
    extra = ["Dimension"] if votes.dimension is not None else []

    def rows() -> Rows:
        for (dimension, stimulus), given in _by_presentation(votes).items():
            lead = plan_row(votes.stimuli[stimulus], code)
            lead += [votes.dimensions[dimension]] if extra else []
            for turn in range(max(map(len, given.values()))):
                vote_of = {
                    who: repeats[turn] for who, repeats in given.items() if turn < len(repeats)
                }
                yield [*lead, *map(vote_of.get, present)]

    return table_csv([*PLAN_HEADER, *extra, *(names[who] for who in present)], rows(), "\t")


def plan_row(stimulus: Stimulus, code: str) -> list[str | None]:
    """Return the cells under `PLAN_HEADER` for `stimulus` in the experiment with the id `code`."""
    return [code, stimulus.src, stimulus.hrc, stimulus.pvs]


def sureal_json(votes: Votes, settings: Settings, name: str) -> bytes:
    """Return the votes as a JSON dataset for sureal.

    Args:
        votes: The votes to write. The format cannot hold pairs, so under 2AFC each subject's share
            of wins stands for their vote on a clip.
        settings: Gives the method, the top of the scale and the reference HRC.
        name: The dataset's name.
    """
    pairs = votes.second is not None
    if votes.second is not None:
        votes = _as_wins(votes, votes.second)
    names = _subject_names(votes)
    sources: dict[str, dict[str, Any]] = {}
    videos: list[dict[str, Any]] = []
    for (dimension, code), given in _by_presentation(votes).items():
        stimulus = votes.stimuli[code]
        src = stimulus.src or ""
        source = sources.setdefault(
            src, {"content_id": len(sources), "content_name": src, "path": ""}
        )
        if is_reference(stimulus.hrc, settings.reference_hrc):
            source["path"] = stimulus.pvs
        scores = {
            names[who]: sum(repeats) / len(repeats) if pairs or len(repeats) == 1 else repeats
            for who, repeats in given.items()
        }
        video = {"content_id": source["content_id"], "asset_id": len(videos), "path": stimulus.pvs}
        video |= {"dimension": votes.dimensions[dimension]} if votes.dimensions else {}
        videos.append(video | {"hrc": stimulus.hrc, "os": scores})
    dataset = {"dataset_name": name, "method": settings.method, "ref_score": settings.scale.high}
    dataset |= {"ref_videos": list(sources.values()), "dis_videos": videos}
    return json.dumps(dataset, allow_nan=False).encode() + b"\n"


def _as_wins(votes: Votes, second: Codes) -> Votes:
    """Turn each 2AFC choice into a vote on each clip: 1 for a win, 0 for a loss, 0.5 for a tie."""
    twice = votes.take(np.tile(np.arange(len(votes)), 2))
    stimulus = np.concatenate([votes.stimulus, second])
    value = np.concatenate([votes.value, 1 - votes.value])
    return Votes(
        votes.stimuli, votes.subjects, stimulus, twice.subject, value, votes.dimensions,
        twice.dimension,
    )  # fmt: skip

"""Reading sureal's JSON, suJSON and JSON lists of records as tables."""

import json
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any

from screening.findings import Finding, InputError
from screening.formats import limits
from screening.formats.clip_names import ids_in_name, looks_like_clip
from screening.formats.containers.files import InputFile, refusal
from screening.formats.containers.grid import Grid, TextCodes, encode_rows
from screening.formats.containers.sureal_pairs import Video, holds_pairs, pair_rows, position_note
from screening.formats.headings import role_of

_SUREAL_HEADER = ["subject", "pvs", "src", "hrc", "dimension", "vote"]
_SUJSON = ("pvs", "trials", "scores")


def read_json(file: InputFile, encoding: str) -> Grid:
    """Read the JSON `file`, which is in `encoding`, as a table.

    sureal's datasets and suJSON get a row per vote, and other JSON a row per record.

    Raises:
        InputError: The JSON is damaged, too large, or of no known shape.
    """
    document = _load(file, encoding)
    notes: tuple[Finding, ...] = ()
    if isinstance(document, dict) and "dis_videos" in document:
        rows, notes = _sureal_table(file, document)
    elif isinstance(document, dict) and all(_is_records(document.get(key)) for key in _SUJSON):
        rows = chain([[*_SUREAL_HEADER[:4], "question", "vote"]], _sujson_rows(document))
    else:
        rows = _record_rows(file, document)
    codes = TextCodes(file.name)
    cells, _ = encode_rows(rows, codes, file.name)
    return Grid(file.name, None, codes.texts, cells, placed=False, notes=notes)


def _load(file: InputFile, encoding: str) -> Any:
    if sum(map(file.content.count, (b",", b"[", b"{"))) > limits.JSON_VALUES:
        message = f"The JSON holds more than {limits.JSON_VALUES:,} values."
        raise limits.too_large(message, file.name, "Save the votes as CSV.")
    text = file.content.decode(encoding).strip()
    if re.match(r"\{.*\}\s*\n\s*\{", text):
        text = "[" + ",".join(line for line in text.split("\n") if line.strip()) + "]"
    try:
        return json.loads(text, parse_float=str, parse_int=str, parse_constant=str)
    except json.JSONDecodeError as error:
        message = f"The JSON is damaged or cut short at line {error.lineno}: {error.msg}."
        raise InputError(
            Finding("file-damaged", "error", message, "Export it again.", file.name)
        ) from None
    except RecursionError:
        raise _not_votes(file, "it is nested too deeply") from None


def _not_votes(file: InputFile, why: str) -> InputError:
    fix = "Send sureal's JSON (ref_videos, and dis_videos with os), or a list of votes as records."
    return refusal("file-type", file, f"The JSON holds no votes: {why}.", fix)


def _text(value: Any) -> str:
    return "" if value is None else str(value)


def _is_records(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(one, dict) for one in value)


def _sureal_table(
    file: InputFile, dataset: dict[str, Any]
) -> tuple[Iterable[list[str]], tuple[Finding, ...]]:
    """Return the rows of a dataset of ratings or of pair comparisons, and any notes on them."""
    if not _is_records(dataset["dis_videos"]):
        raise _not_votes(file, "dis_videos is not a list of videos")
    references = dataset["ref_videos"] if _is_records(dataset.get("ref_videos")) else []
    sources = {_text(source.get("content_id")): source for source in references}
    videos = []
    for position, video in enumerate(dataset["dis_videos"], 1):
        if not isinstance(video.get("os"), list | dict):
            raise _not_votes(file, f"video {position} has no list of opinion scores (os)")
        cells = _stimulus_cells(video, sources.get(_text(video.get("content_id")), {}), position)
        videos.append(Video(_text(video.get("asset_id", position - 1)), video["os"], *cells))
    if not holds_pairs(videos):
        return chain([_SUREAL_HEADER], _rating_rows(videos)), ()
    try:
        return pair_rows(videos), (position_note(file.name),)
    except ValueError as error:
        raise _not_votes(file, str(error)) from None


def _rating_rows(videos: list[Video]) -> Iterator[list[str]]:
    for _, scores, *stimulus in videos:
        for subject, given in scores.items() if isinstance(scores, dict) else enumerate(scores, 1):
            for vote in given if isinstance(given, list) else [given]:
                yield [str(subject), *stimulus, _text(vote)]


def _stimulus_cells(video: dict[str, Any], source: dict[str, Any], position: int) -> list[str]:
    path = _text(video.get("path"))
    is_reference = bool(path) and path == source.get("path")
    return [
        path or _text(video.get("asset_id", position)),
        _text(source.get("content_name", video.get("content_id"))),
        _text(video.get("hrc", "0" if is_reference else None)),
        _text(video.get("dimension")),
    ]


def _sujson_rows(dataset: dict[str, Any]) -> Iterator[list[str]]:
    """Yield a row for each score that a trial links to a subject. Other scores are means."""
    clips = {_text(clip.get("id")): clip for clip in dataset["pvs"]}
    scores = {_text(score.get("id")): score for score in dataset["scores"]}
    for trial in dataset["trials"]:
        score_ids = trial.get("score_id")
        for number in score_ids if isinstance(score_ids, list) else [score_ids]:
            score = scores.get(_text(number), {})
            pvs = _text(score.get("pvs_id", trial.get("pvs_id")))
            clip = clips.get(pvs, {})
            name = _text(clip.get("path") or clip.get("file_name") or pvs)
            src, hrc = ids_in_name(name)  # the lab's own numbers, unlike the file's keys
            ids = (
                trial.get("subject_id"),
                name,
                src or clip.get("src_id"),
                hrc or clip.get("hrc_id"),
            )
            yield [*map(_text, ids), _text(score.get("question_id")), _text(score.get("score"))]


def _record_rows(file: InputFile, document: Any) -> Iterator[list[str]]:
    """Yield a table from a list of records, a list of rows, or votes keyed by PVS."""
    lists = list(document.values()) if isinstance(document, dict) else [document]
    tables = [records for records in lists if _is_records(records)]
    if len(tables) == 1:
        if sum(map(_unnested_size, tables[0])) > 2 * limits.JSON_VALUES:
            message = f"Laid out flat, the JSON holds over {2 * limits.JSON_VALUES:,} values."
            raise limits.too_large(message, file.name, "Save the votes as CSV.")
        records = [_flattened(one) for record in tables[0] for one in _unnested(record)]
    elif (
        isinstance(document, dict)
        and lists
        and all(map(looks_like_clip, document))
        and all(isinstance(one, str) for one in lists)
    ):
        records = [{"pvs": name, "vote": vote} for name, vote in document.items()]
    elif isinstance(document, list) and all(isinstance(row, list) for row in document):
        yield from (list(map(_text, row)) for row in document)
        return
    elif (
        isinstance(document, dict)
        and lists
        and not tables
        and all(isinstance(votes, list | dict) for votes in lists)
    ):
        records = [_flattened({"": name, "votes": votes}) for name, votes in document.items()]
    else:
        raise _not_votes(file, "it has neither dis_videos nor one list of records")
    header = list(dict.fromkeys(chain.from_iterable(records)))
    if len(header) * len(records) > limits.TEXT_CELLS:
        raise limits.too_large(f"The JSON spans more than {limits.TEXT_CELLS:,} cells.", file.name)
    yield header
    for record in records:
        yield [_text(record.get(key)) for key in header]


def _unnested_size(record: dict[str, Any]) -> int:
    return len(record) * max((len(one) for one in record.values() if _is_records(one)), default=1)


def _unnested(record: dict[str, Any]) -> list[dict[str, Any]]:
    """Split a record that holds one list of records, such as a subject's votes, into one each."""
    inner = [key for key, value in record.items() if _is_records(value)]
    if len(inner) != 1:
        return [record]
    listed = record.pop(inner[0])
    return [record | one for one in listed]


def _flattened(record: dict[str, Any]) -> dict[str, Any]:
    """Give each of a record's votes, listed or keyed by subject, a key of its own.

    They stay a list if another list runs beside them, which may name their subjects or PVSs.
    """
    nested = [key for key, value in record.items() if isinstance(value, list | dict)]
    key = next((key for key in nested if role_of(key) == "vote"), None)
    lengths = [len(record[one]) for one in nested if isinstance(record[one], list)]
    if key is None or (isinstance(record[key], list) and lengths.count(len(record[key])) > 1):
        return record
    votes = record.pop(key)
    return record | (
        votes if isinstance(votes, dict) else {str(n): v for n, v in enumerate(votes, 1)}
    )

"""One simulated experiment, and the means to save it in many ways."""

import csv
import io
import statistics
import zipfile

import numpy as np
import xlsxwriter

from screening.formats import InputFile, ReadOptions, read_votes
from screening.settings import Settings

CLIPS = [(src, hrc) for src in (1, 2, 3) for hrc in (0, 1, 2, 3)]
NAMES = [f"xyz_src{src:02}_hrc{hrc:02}.avi" for src, hrc in CLIPS]
_NOISE = np.random.default_rng(3).normal(0, 0.6, (12, 6))
MATRIX = np.clip(np.round([[4.6 - hrc] for _, hrc in CLIPS] + _NOISE), 1, 5).astype(int).tolist()
MEANS = [round(sum(row) / 6, 2) for row in MATRIX]
IDS = ["s1", "s2", "s3", "s4", "s5", "s6"]
PEOPLE = ["Anna", "Ben", "Chloe", "Dev", "Emil", "Fay"]
BY_SUBJECT = [list(column) for column in zip(*MATRIX, strict=True)]


def wide(header, lead=lambda at: [NAMES[at]], tail=lambda at: [], cell=lambda vote: vote):
    body = [[*lead(at), *map(cell, row), *tail(at)] for at, row in enumerate(MATRIX)]
    return [header, *body] if header else body


def long(header, row):
    body = [row(at, who, MATRIX[at][who]) for who in range(6) for at in range(12)]
    return [header, *body] if header else body


def turned(header, lead=lambda who: [IDS[who]], tail=lambda who: []):
    return [header, *([*lead(who), *row, *tail(who)] for who, row in enumerate(BY_SUBJECT))]


def text(rows, delimiter=",", encoding="utf-8"):
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter).writerows(rows)
    return stream.getvalue().encode(encoding)


def workbook(**sheets):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
    return stream.getvalue()


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def read(content, settings="acr", **options):
    """`content` is rows, bytes, or a dict of either by file name."""
    files = content if isinstance(content, dict) else {"votes.csv": content}
    files = [
        InputFile(name, own if isinstance(own, bytes) else text(own)) for name, own in files.items()
    ]
    settings = Settings(method=settings) if isinstance(settings, str) else settings
    return read_votes(files, settings, ReadOptions.from_json(options))


def votes_of(content, settings="acr", **options):
    reading = read(content, settings, **options)
    assert reading.votes is not None, reading.findings
    return reading.votes


def matrix(votes):
    """A row per PVS and a column per subject, repeats averaged, None for no vote."""
    rows = [[[] for _ in votes.subjects] for _ in votes.stimuli]
    for stimulus, subject, value in zip(votes.stimulus, votes.subject, votes.value, strict=True):
        rows[stimulus][subject].append(float(value))
    return [[sum(repeats) / len(repeats) if repeats else None for repeats in row] for row in rows]


def finding(reading, code):
    found = [one for one in reading.findings if one.code == code]
    assert found, reading.findings
    return found[0]


def answer(question, label):
    return next(choice.options for choice in question.choices if label in choice.label)


NUMBERS = [1, 2, 3, 4, 5, 6]
PLAIN = wide(["PVS", *IDS])
SCENES = ["Country", "Crowd Run", "Low Error"]
WORDY = [f"{SCENES[src - 1]} {['max', 'high', 'mean', 'min'][hrc]} bitrate" for src, hrc in CLIPS]
LABELS = ["", "Bad", "Poor", "Fair", "Good", "Excellent"]
SD = [round(statistics.stdev(row), 3) for row in MATRIX]
SUBJECT_MEANS = [round(sum(row) / 12, 2) for row in BY_SUBJECT]


def factors(at):
    return [f"scene{CLIPS[at][0]}", ["h264", "av1"][at % 2], [8000, 2000][at % 4 // 2]]


def merged_src(at):
    return [CLIPS[at][0] if at % 4 == 0 else "", CLIPS[at][1]]


def plan(*changes):
    header = ["Experiment ID", "SRC ID", "HRC ID", "PVS File name", 1, 2, 3, 4, 5, 6]
    rows = wide(header, lambda at: ["XYZ", *CLIPS[at], NAMES[at]])
    for row, column, cell in changes:
        rows[row - 1][column - 1 : column] = [cell]
    return rows

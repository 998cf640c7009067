"""Damage sample files at random, and check that the reader answers each with votes or findings.

python -m tests.screening.formats.fuzzing SECONDS [FIRST_SEED [PERCENT]]

PERCENT of the files are workbooks, MATLAB files and databases, which take much longer than text.
"""

import itertools
import json
import random
import re
import sys
import time
import traceback
import warnings

import numpy as np

from screening.formats import ReadOptions
from screening.formats.containers.grid import UNCALCULATED
from screening.formats.options import LAYOUTS, OVERLAPS, ROLES
from screening.methods import METHODS
from screening.settings import Settings
from tests.screening.formats import (
    fuzzed_containers,
    test_layouts,
    test_lookalikes,
    test_methods,
    test_questions,
    test_several_tables,
)
from tests.screening.formats.samples import read, text, zipped

PERCENT_WITH_SHEETS = 2
CELLS = [
    *("", " ", "0", "-1", "3", "3.5", "1e99", "-9999", "NA", "Good", "Max", "#", "=1", "\0", '"'),
    *("subject", "pvs", "src", "hrc", "vote", "MOS", "lab", "order", "first", "second", "winner"),
    *("loser", "reference", "test", "dimension", "training", "session", "question", "A", "B"),
    *("²", "٣", "\n", "s1", "x_src1_hrc2.avi", "9" * 5000, "codec", "selection", "experiment"),
    *("#REF!", UNCALCULATED, "a\x1bb\r\nc", "x" * 900),
]
TABLES = [*test_layouts.CASES.values()]
TABLES += [own for own, _, _ in test_questions.QUESTIONS.values() if isinstance(own, list)]
TABLES += test_several_tables.READ.values()
TABLES += [own for own, _ in test_several_tables.ASKED.values() if isinstance(own, list)]
TABLES += [test_lookalikes.table(people) for people in test_lookalikes.HEADINGS]
FILES = [own for own in test_layouts.SEVERAL.values() if isinstance(own, bytes)]
BY_METHOD = {
    "dscqs": [*test_methods.TWO_MARKS.values()],
    "ccr": [*test_methods.ORDERS.values()],
    "dcr": [*test_methods.DIMENSIONS.values()],
    "2afc": [test_methods.choices(1, 0, 1, heading="selection"), b"subject,winner,loser\n1,a,b"],
}


def _damaged_table(rows, rng):
    rows = [list(row) for row in rows]
    for _ in range(rng.randrange(5)):
        at = rng.choice([0, -1, rng.randrange(len(rows))])
        column = rng.randrange(len(rows[at]) + 1)
        match rng.randrange(9):
            case 0 | 1 | 2:
                rows[at][column : column + 1] = [rng.choice(CELLS)]
            case 3:
                rows.insert(rng.randrange(len(rows)), list(rows[at]))
            case 4:
                rows = rows[: rng.randrange(len(rows)) + 1][rng.random() < 0.3 :] or rows
            case 5:
                rows = [row[:column] + row[column + 1 :] for row in rows]
            case 6:
                cell = rng.choice(CELLS)
                rows[1:] = [[*row[:column], cell, *row[column + 1 :]] for row in rows[1:]]
            case 7:
                rows = [list(row) for row in itertools.zip_longest(*rows, fillvalue="")] or rows
            case 8:
                rows = [[*row[: column + 1], *row[column:]] for row in rows]
    return rows


def _damaged_bytes(content, rng):
    content = bytearray(content)
    for _ in range(rng.randrange(1, 4)):
        at = rng.randrange(len(content) + 1)
        content[at : at + rng.choice([0, 1, 1, 8, 10**6])] = rng.randbytes(rng.randrange(3))
    return bytes(content)


def _overwritten(content, rng):
    """Damage that moves nothing, and so gets past a binary format's first checks."""
    content = bytearray(content)
    used = [at for at, byte in enumerate(content) if byte]
    for at in rng.choices(used, k=rng.randrange(1, 6)):
        content[at] = rng.choice([0, 1, 255, rng.randrange(256)])
    return bytes(content)


def _with_sheets(rows, rng):
    if rng.random() < 0.4:
        content = fuzzed_containers.saved(rows, rng, bytes)
        # A crash in the capped process would otherwise pass for a damaged file.
        assert "file-damaged" not in [one.code for one in read(content).findings]
        return content
    damage = rng.choice([_damaged_bytes, _overwritten, _overwritten])
    content = fuzzed_containers.saved(rows, rng, lambda xml: damage(xml, rng))
    return content if content.startswith(b"PK") and rng.random() < 0.7 else damage(content, rng)


def _content(method, rng, percent):
    if rng.random() < 0.03:
        return _damaged_bytes(rng.choice(FILES), rng)
    rows = rng.choice(TABLES)
    if method in BY_METHOD and rng.random() < 0.8:
        rows = [line.split(",") for line in rng.choice(BY_METHOD[method]).decode().split("\n")]
    rows = _damaged_table(rows, rng)
    if rng.random() < percent / 100:
        return _with_sheets(rows, rng)
    content = text(rows, rng.choice(",,;\t "), rng.choice(["utf-8", "utf-8", "utf-16"]))
    if rng.random() < 0.1:
        content = zipped({"a.csv": content, "b.csv": text(_damaged_table(rows, rng))})
    return _damaged_bytes(content, rng) if rng.random() < 0.15 else content


def _options(rng):
    def name():
        return rng.choice(["@A", "@B", "@C", "@D", "@1", "@2", ""])

    possible = {
        "column": [f"{rng.choice([*ROLES])}={name()}" for _ in range(rng.randrange(1, 4))],
        "where": [f"{name() or 'subject'}{rng.choice(['=', '!='])}{rng.choice(CELLS)}"],
        "layout": rng.choice([*LAYOUTS]),
        "header_row": rng.randrange(4),
        "skip_rows": [f"{rng.randrange(1, 4)}-{rng.choice([3, 99])}"],
        "missing": [rng.choice(CELLS)],
        "label": [f"{rng.choice(['A', '3'])}={rng.randrange(7)}"],
        "first": rng.choice(CELLS),
        "overlap": rng.choice([*OVERLAPS]),
    }
    return {
        key: value
        for key, value in possible.items()
        if rng.random() < 0.08 + 0.2 * (key == "column")
    }


def check(content, settings, options):
    reading = read(content, settings, **options)
    stored = json.dumps(reading.to_json(), allow_nan=False, ensure_ascii=False).encode()
    assert b"\\u0000" not in stored
    assert (reading.votes is None) == any(one.severity == "error" for one in reading.findings)
    if (votes := reading.votes) is not None:
        scale = settings.scale
        assert len(votes)
        assert np.all((votes.value >= scale.low) & (votes.value <= scale.high))
        assert len(set(votes.stimuli)) == len(votes.stimuli) > votes.stimulus.max()
        assert len(set(votes.subjects)) == len(votes.subjects) == len(set(votes.subject.tolist()))
        assert all(stimulus.pvs for stimulus in votes.stimuli)
        ids = [*(one.pvs for one in votes.stimuli), *(one.id for one in votes.subjects)]
        assert not re.search(r"[\x00-\x1f\x7f-\x9f]", "".join(ids))
    return [choice.options for one in reading.findings for choice in one.choices]


def try_seed(seed, percent=PERCENT_WITH_SHEETS):
    rng = random.Random(seed)
    method = rng.choice([*METHODS, "acr", "acr"])
    settings = Settings(method, dimensions=("image quality", "visual comfort") * (method == "dcr"))
    content, options = _content(method, rng, percent), _options(rng)
    for _ in range(3):
        if not (answers := check(content, settings, options)):
            return
        options = ReadOptions.from_json(options).merged(rng.choice(answers)).to_json()


def main(seconds, first=0, percent=PERCENT_WITH_SHEETS):
    warnings.simplefilter("error")
    crashes, end = {}, time.monotonic() + seconds
    for seed in itertools.count(first):
        if time.monotonic() > end:
            break
        try:
            try_seed(seed, percent)
        except Exception as error:
            own = [
                one
                for one in traceback.extract_tb(error.__traceback__)
                if ".venv" not in one.filename
            ]
            place = f"{own[-1].filename}:{own[-1].lineno} {own[-1].line}"
            if crashes.setdefault(place, seed) == seed:
                print(f"seed {seed}: {error!r:.120} at {place}")
    print(f"{seed - first:,} files, {len(crashes)} kinds of crash")
    return bool(crashes)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))

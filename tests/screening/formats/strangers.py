"""Simulated tests, saved as a lab might whose headings are in no word list."""

import itertools
from dataclasses import dataclass

import numpy as np

from screening.formats import InputFile
from screening.settings import Settings
from tests.screening.formats.samples import text

LAYOUTS = ("vote-rows", "subject-columns", "subject-rows", "slots", "lists", "files")


@dataclass(frozen=True)
class Stranger:
    """`matrix` has a row per PVS and a column per subject, with NaN for no vote."""

    files: list
    settings: Settings
    matrix: np.ndarray


class _Lab:
    def __init__(self, seed):
        self.rng = rng = np.random.default_rng(seed)
        self.settings = Settings(method=str(rng.choice(["acr", "acr", "samviq"])))
        self.subjects = int(rng.integers(12, 31))
        levels = [rng.integers(3, 9), *rng.integers(2, 6, rng.integers(1, 3))]
        self.design = np.array(list(itertools.product(*map(range, levels))))
        self.clips = len(self.design)
        self.matrix = self._votes(levels)
        self.used = set()

    def _votes(self, levels):
        """One test in ten has a narrow range, in which subjects differ more than clips do."""
        rng = self.rng
        quality = rng.normal(0, 0.35, levels[0])[self.design[:, 0]] + rng.normal(0, 0.3, self.clips)
        quality += np.linspace(-1.3, 1.3, levels[-1])[self.design[:, -1]]
        if len(levels) == 3:
            quality += np.linspace(-0.3, 0.3, levels[1])[self.design[:, 1]]
        narrow = rng.random() < 0.1
        bias = rng.normal(0, 0.45 if narrow else 0.3, self.subjects)
        votes = 3 + quality[:, None] * (0.15 if narrow else 1) + bias
        votes = np.clip(votes + rng.normal(0, 0.6, votes.shape), 1, 5)
        votes = np.round(votes if self.settings.method == "acr" else 25 * (votes - 1))
        votes[rng.random(votes.shape) < rng.choice([0, 0, 0.02])] = np.nan
        return votes

    def word(self):
        while True:
            pairs = zip(
                *(self.rng.choice(list(own), 3) for own in ("zqxkvj", "aeiou")), strict=True
            )
            if (word := "".join(map("".join, pairs))) not in self.used:
                self.used.add(word)
                return word

    def ids(self, n):
        if self.rng.random() < 0.25:
            return np.array([self.word() for _ in range(n)])
        return np.arange(n) + self.rng.choice([0, 1, 1, 101])

    def series(self, n):
        stem = self.rng.choice(["", self.word()])
        return [f"{stem}{at + 1}" for at in range(n)]

    def clip_columns(self):
        """The PVS as one id or as its factors, and perhaps its MOS."""
        split = self.rng.random() < 0.6
        factors = self.design.T if split else [np.arange(self.clips)]
        columns = [self.ids(own.max() + 1)[own] for own in factors]
        return columns + self.some(np.round(np.nanmean(self.matrix, axis=1), 2))

    def ages(self):
        return self.rng.integers(18, 66, self.subjects)

    def times(self, n):
        return np.round(self.rng.gamma(4, 1.5, n), 2)

    def some(self, *columns):
        return [column for column in columns if self.rng.random() < 0.5]

    def table(self, columns, block=None, order=None):
        """Head `columns` with nonsense and shuffle them. The `block` of votes stays together."""
        groups = [[[self.word(), *column]] for column in columns]
        groups += [[[heading, *map(cell, own)] for heading, own in block]] if block else []
        order = self.rng.permutation(len(groups)) if order is None else order
        return list(zip(*(column for at in order for column in groups[at]), strict=True))


def cell(vote):
    return "" if np.isnan(vote) else f"{vote:g}"


def _vote_rows(lab):
    rng = lab.rng
    shown = [rng.permutation(lab.clips) for _ in range(lab.subjects)]
    who, what = np.repeat(np.arange(lab.subjects), lab.clips), np.concatenate(shown)
    turn = np.tile(np.arange(lab.clips), lab.subjects) + 1
    orders = np.arange(len(who)), np.lexsort((what, who)), np.lexsort((who, what))
    order = [*orders, rng.permutation(len(who))][rng.integers(4)]
    who, what, turn = who[order], what[order], turn[order]
    columns = [lab.ids(lab.subjects)[who], *(own[what] for own in lab.clip_columns())]
    columns += [[*map(cell, lab.matrix[what, who])]]
    columns += lab.some(lab.times(len(who)), lab.ages()[who], turn, np.arange(len(who)))
    return [lab.table(columns)]


def _subject_columns(lab):
    block = list(zip(lab.series(lab.subjects), lab.matrix.T, strict=True))
    strays = lab.some(lab.times(lab.clips), np.arange(lab.clips) + 1)
    return [lab.table(lab.clip_columns() + strays, block)]


def _subject_rows(lab):
    block = list(zip(lab.series(lab.clips), lab.matrix, strict=True))
    strays = lab.some(lab.times(lab.subjects), lab.ages())
    return [lab.table([lab.ids(lab.subjects), *strays], block)]


def _slots(lab):
    size = min(n for n in range(3, lab.clips + 1) if lab.clips % n == 0)
    what = np.concatenate([lab.rng.permutation(lab.clips) for _ in range(lab.subjects)])
    what = what.reshape(-1, size)
    who = np.repeat(np.arange(lab.subjects), lab.clips // size)
    clip, vote, ids = lab.word(), lab.word(), lab.ids(lab.clips)
    rows = lab.table([lab.ids(lab.subjects)[who], *lab.some(lab.times(len(who)), lab.ages()[who])])
    slots = [[f"{clip}{n + 1}", *ids[what[:, n]]] for n in range(size)]
    slots += [[f"{vote}{n + 1}", *map(cell, lab.matrix[what[:, n], who])] for n in range(size)]
    return [[[*row, *more] for row, more in zip(rows, zip(*slots, strict=True), strict=True)]]


def _lists(lab):
    given = [np.flatnonzero(~np.isnan(row)) for row in lab.matrix]
    votes = [str(row[own].astype(int).tolist()) for row, own in zip(lab.matrix, given, strict=True)]
    ids = [[str((own + 1).tolist()) for own in given]]
    ids = ids if np.isnan(lab.matrix).any() else lab.some(*ids)
    return [lab.table([*lab.clip_columns(), votes, *ids, *lab.some(lab.times(lab.clips))])]


def _files(lab):
    clips, strays = lab.clip_columns(), lab.rng.random(3) < 0.5
    order, tables = lab.rng.permutation(len(clips) + 1 + strays.sum()), []
    for who, age in enumerate(lab.ages()):
        what = lab.rng.permutation(lab.clips)
        more = lab.times(lab.clips), np.arange(lab.clips) + 1, [age] * lab.clips
        columns = [*(own[what] for own in clips), [*map(cell, lab.matrix[what, who])]]
        rows = lab.table([*columns, *itertools.compress(more, strays)], order=order)
        tables.append([(tables[0] if tables else rows)[0], *rows[1:]])
    return tables


def stranger(layout, seed):
    lab = _Lab([seed, LAYOUTS.index(layout)])
    writers = _vote_rows, _subject_columns, _subject_rows, _slots, _lists, _files
    tables = writers[LAYOUTS.index(layout)](lab)
    files = [InputFile(f"{lab.word()}.csv", text(rows)) for rows in tables]
    return Stranger(files, lab.settings, lab.matrix)


def is_right(votes, matrix):
    """Whether each PVS and each subject has the votes that were cast, whatever their names."""

    def bags(groups, values):
        return sorted(sorted(values[groups == one].tolist()) for one in np.unique(groups))

    if votes is None or votes.dimensions:
        return False
    clip, subject = np.nonzero(~np.isnan(matrix))
    pairs = (votes.stimulus, clip), (votes.subject, subject)
    return all(bags(read, votes.value) == bags(cast, matrix[clip, subject]) for read, cast in pairs)

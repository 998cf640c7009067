"""The votes of one dimension as the rules and estimators see them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from screening.grouped import distinct, means, occurrence, ratio, spans, sums
from screening.votes import Codes, Floats, Mask


@dataclass(frozen=True, eq=False)
class Showings:
    """Votes before repeats were averaged. Each repeat of a PVS is a presentation of its own."""

    subject: Codes
    stimulus: Codes
    presentation: Codes
    value: Floats

    def take(self, rows: Mask) -> "Showings":
        columns = (self.subject, self.stimulus, self.presentation)
        subject, stimulus, presentation = (column[rows] for column in columns)
        return Showings(subject, stimulus, presentation, self.value[rows])


@dataclass(frozen=True, eq=False)
class Panel:
    """One row per subject and PVS, sorted by subject and then by PVS, with repeats averaged.

    `hrc` holds each PVS's HRC as a code, or -1 where it has none.
    """

    subject: Codes
    stimulus: Codes
    value: Floats
    n_subjects: int
    hrc: Codes
    repeats: Showings | None = None

    @classmethod
    def of(
        cls, subject: Codes, stimulus: Codes, value: Floats, n_subjects: int, hrc: Codes
    ) -> "Panel":
        panel, cell = _averaged(subject, stimulus, value, n_subjects, hrc)
        if len(panel.value) == len(value):
            return panel
        presentation = np.unique(occurrence(cell) * len(hrc) + stimulus, return_inverse=True)[1]
        return replace(panel, repeats=Showings(subject, stimulus, presentation, value))

    @property
    def n_stimuli(self) -> int:
        return len(self.hrc)

    @property
    def showings(self) -> Showings:
        return self.repeats or Showings(self.subject, self.stimulus, self.stimulus, self.value)

    @cached_property
    def bounds(self) -> Codes:
        """Subject i's rows run from `bounds[i]` to `bounds[i + 1]`."""
        return np.searchsorted(self.subject, np.arange(self.n_subjects + 1))

    @cached_property
    def rated(self) -> Codes:
        """How many PVSs each subject rated."""
        return np.diff(self.bounds)

    @cached_property
    def raters(self) -> Codes:
        """How many subjects rated each PVS."""
        return np.bincount(self.stimulus, minlength=self.n_stimuli)

    @cached_property
    def mos(self) -> Floats:
        return ratio(sums(self.stimulus, self.value, self.n_stimuli), self.raters)

    @cached_property
    def by_hrc(self) -> "Panel":
        return self.pooled(self.hrc)

    def rows_of(self, subject: int) -> slice:
        return slice(self.bounds[subject], self.bounds[subject + 1])

    def subject_sums(self, values: Floats) -> Floats:
        totals = np.zeros(self.n_subjects)
        present = self.rated > 0
        totals[present] = np.add.reduceat(values, self.bounds[:-1][present])
        return totals

    def subject_means(self, values: Floats) -> Floats:
        return ratio(self.subject_sums(values), self.rated)

    def spread(self, per_subject: Floats) -> Floats:
        """A number per subject, repeated on each of that subject's rows."""
        return np.repeat(per_subject, self.rated)

    def centred(self, values: Floats) -> Floats:
        return values - self.spread(self.subject_means(values))

    def only(self, subjects: Mask) -> "Panel":
        """These subjects' rows. Codes keep their meaning."""
        if subjects[self.rated > 0].all():
            return self
        rows = spans(self.bounds[:-1][subjects], self.rated[subjects])
        repeats = self.repeats and self.repeats.take(subjects[self.repeats.subject])
        return replace(self.take(rows), repeats=repeats)

    def take(self, rows: Mask | Codes) -> "Panel":
        return Panel(
            self.subject[rows], self.stimulus[rows], self.value[rows], self.n_subjects, self.hrc
        )

    def with_values(self, value: Floats) -> "Panel":
        return Panel(self.subject, self.stimulus, value, self.n_subjects, self.hrc)

    def pooled(self, group: Codes) -> "Panel":
        """Each subject's mean per group of PVSs. PVSs whose group is -1 are left out."""
        rows = self if group.min(initial=0) >= 0 else self.take(group[self.stimulus] >= 0)
        no_hrc = np.full(group.max(initial=-1) + 1, -1, np.intp)
        return _averaged(rows.subject, group[rows.stimulus], rows.value, self.n_subjects, no_hrc)[0]

    def scrambled(self, subject: int, random: np.random.Generator) -> "Panel":
        """The same panel with one subject's votes shuffled across the PVSs."""
        given = self.showings
        rows = np.flatnonzero(given.subject == subject) if self.repeats else self.rows_of(subject)
        value = given.value.copy()
        value[rows] = random.permutation(value[rows])
        if self.repeats is None:
            return self.with_values(value)
        panel, _ = _averaged(given.subject, given.stimulus, value, self.n_subjects, self.hrc)
        return replace(panel, repeats=replace(given, value=value))


def _averaged(
    subject: Codes, stimulus: Codes, value: Floats, n_subjects: int, hrc: Codes
) -> tuple[Panel, Codes]:
    width = max(len(hrc), 1)
    keys, cell = distinct(subject * width + stimulus, n_subjects * width)
    who = keys // width
    return Panel(who, keys - who * width, means(cell, value, len(keys)), n_subjects, hrc), cell


def coded(names: Iterable[str | None]) -> tuple[list[str], Codes]:
    """The distinct names in order of appearance, and each entry's code; -1 for None."""
    seen: dict[str, int] = {}
    codes = [-1 if name is None else seen.setdefault(name, len(seen)) for name in names]
    return list(seen), np.array(codes, np.intp)

"""The votes of one dimension as the rules and estimators see them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from screening.grouped import distinct, joined_ranges, occurrence, ratio, sums
from screening.votes import Codes, Floats, Mask


@dataclass(frozen=True, eq=False)
class Presentations:
    """The votes before repeats were averaged, as parallel columns with one row per vote.

    Attributes:
        subject: Each vote's subject code.
        stimulus: Each vote's PVS code.
        presentation: Each vote's presentation code. Each repeat of a PVS is a presentation of its
            own, which all subjects share.
        value: The votes.
    """

    subject: Codes
    stimulus: Codes
    presentation: Codes
    value: Floats

    def take(self, rows: Mask) -> "Presentations":
        """Return only the votes that `rows` marks."""
        columns = (self.subject, self.stimulus, self.presentation)
        subject, stimulus, presentation = (column[rows] for column in columns)
        return Presentations(subject, stimulus, presentation, self.value[rows])


@dataclass(frozen=True, eq=False)
class Panel:
    """One dimension's votes, with one row per subject and PVS and repeats averaged.

    Rows are sorted by subject and then by PVS. A subject or PVS may have no rows.

    Attributes:
        subject: Each row's subject code.
        stimulus: Each row's PVS code.
        value: Each row's vote, or the mean of its repeats.
        n_subjects: The number of subject codes, with rows or without.
        hrc: Each PVS's HRC as a code, or -1 where it has none.
        repeats: The votes before averaging, or None if nobody rated a PVS twice.
    """

    subject: Codes
    stimulus: Codes
    value: Floats
    n_subjects: int
    hrc: Codes
    repeats: Presentations | None = None

    @classmethod
    def of(
        cls, subject: Codes, stimulus: Codes, value: Floats, n_subjects: int, hrc: Codes
    ) -> "Panel":
        """Build a panel from votes in any order, averaging each subject's repeats of a PVS.

        Args:
            subject: Each vote's subject code.
            stimulus: Each vote's PVS code.
            value: The votes. Repeats stand in the order in which they were given.
            n_subjects: The number of subject codes.
            hrc: Each PVS's HRC as a code, or -1. Its length is the number of PVSs.
        """
        panel, cell = _averaged(subject, stimulus, value, n_subjects, hrc)
        if len(panel.value) == len(value):
            return panel
        presentation = np.unique(occurrence(cell) * len(hrc) + stimulus, return_inverse=True)[1]
        return replace(panel, repeats=Presentations(subject, stimulus, presentation, value))

    @property
    def n_stimuli(self) -> int:
        """The number of PVSs, rated or not."""
        return len(self.hrc)

    @property
    def presentations(self) -> Presentations:
        """The votes before averaging: `repeats`, or the panel's own rows if there are none."""
        return self.repeats or Presentations(self.subject, self.stimulus, self.stimulus, self.value)

    @cached_property
    def bounds(self) -> Codes:
        """Where each subject's rows begin: subject i has `bounds[i]` up to `bounds[i + 1]`."""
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
        """Each PVS's mean vote; NaN where nobody rated it."""
        return ratio(sums(self.stimulus, self.value, self.n_stimuli), self.raters)

    @cached_property
    def by_hrc(self) -> "Panel":
        """Each subject's mean vote per HRC, as a panel in which HRCs take the place of PVSs."""
        return self.pooled(self.hrc)

    def rows_of(self, subject: int) -> slice:
        """Return the rows of the subject whose code is `subject`."""
        return slice(self.bounds[subject], self.bounds[subject + 1])

    def rows_on(self, stimuli: Codes) -> Codes:
        """Return the rows of the PVSs with these codes, PVS by PVS."""
        return self.rows_by_stimulus[self.places_of(stimuli)]

    def places_of(self, stimuli: Codes) -> Codes:
        """Return where the rows of the PVSs with these codes stand in `rows_by_stimulus`."""
        return joined_ranges(self._stimulus_starts[stimuli], self.raters[stimuli])

    @cached_property
    def rows_by_stimulus(self) -> Codes:
        """All rows, in order of PVS."""
        return np.argsort(self.stimulus.astype(np.min_scalar_type(self.n_stimuli)), kind="stable")

    @cached_property
    def _stimulus_starts(self) -> Codes:
        return np.cumsum(self.raters) - self.raters

    def marking(self, subjects: list[int]) -> Mask:
        """Return a mask over the subject codes that marks these `subjects`."""
        mask = np.zeros(self.n_subjects, np.bool_)
        mask[subjects] = True
        return mask

    def subject_sums(self, values: Floats) -> Floats:
        """Sum `values`, one per row, for each subject; 0 for a subject with no rows."""
        totals = np.zeros(self.n_subjects)
        present = self.rated > 0
        totals[present] = np.add.reduceat(values, self.bounds[:-1][present])
        return totals

    def subject_means(self, values: Floats) -> Floats:
        """Average `values`, one per row, for each subject; NaN for a subject with no rows."""
        return ratio(self.subject_sums(values), self.rated)

    def per_row(self, per_subject: Floats) -> Floats:
        """Repeat each subject's number in `per_subject` on each of that subject's rows."""
        return np.repeat(per_subject, self.rated)

    def centred(self, values: Floats) -> Floats:
        """Return `values`, one per row, less each subject's own mean of them."""
        means = self.per_row(self.subject_means(values))
        return np.subtract(values, means, out=means)

    def only(self, subjects: Mask) -> "Panel":
        """Return the rows and repeats of the marked `subjects`. Codes keep their meaning."""
        if subjects[self.rated > 0].all():
            return self
        rows = joined_ranges(self.bounds[:-1][subjects], self.rated[subjects])
        repeats = None
        if self.repeats is not None:
            repeats = self.repeats.take(subjects[self.repeats.subject])
        return replace(self.take(rows), repeats=repeats)

    def take(self, rows: Mask | Codes) -> "Panel":
        """Return these `rows`, which must stay in order, without the `repeats`."""
        return Panel(
            self.subject[rows], self.stimulus[rows], self.value[rows], self.n_subjects, self.hrc
        )

    def with_values(self, value: Floats) -> "Panel":
        """Return the same rows with `value` in place of the votes, and without the `repeats`."""
        return Panel(self.subject, self.stimulus, value, self.n_subjects, self.hrc)

    def pooled(self, group: Codes) -> "Panel":
        """Average each subject's votes over groups of PVSs, such as HRCs or SRCs.

        Args:
            group: Each PVS's group as a code, or -1 to leave that PVS out.

        Returns:
            A panel in which the groups take the place of PVSs.
        """
        rows = self if group.min(initial=0) >= 0 else self.take(group[self.stimulus] >= 0)
        no_hrc = np.full(group.max(initial=-1) + 1, -1, np.intp)
        panel, _ = _averaged(
            rows.subject, group[rows.stimulus], rows.value, self.n_subjects, no_hrc
        )
        return panel

    def scrambled(self, subject: int, random: "np.random.Generator") -> "Panel":
        """Return the panel with the votes of `subject` shuffled across their PVSs by `random`."""
        raw = self.presentations
        rows = np.flatnonzero(raw.subject == subject) if self.repeats else self.rows_of(subject)
        value = raw.value.copy()
        value[rows] = random.permutation(value[rows])
        if self.repeats is None:
            return self.with_values(value)
        panel, _ = _averaged(raw.subject, raw.stimulus, value, self.n_subjects, self.hrc)
        return replace(panel, repeats=replace(raw, value=value))


def _averaged(
    subject: Codes, stimulus: Codes, value: Floats, n_subjects: int, hrc: Codes
) -> tuple[Panel, Codes]:
    """Return the panel with repeats averaged, and the row of it that each vote went into."""
    width = max(len(hrc), 1)
    keys = subject * width
    keys += stimulus
    del stimulus  # which may be a temporary as long as the votes
    keys, cell = distinct(keys, n_subjects * width)
    mean = sums(cell, value, len(keys))
    if len(keys) < len(cell):  # every key occurs, so no count is 0
        mean /= np.bincount(cell, minlength=len(keys))
    row_subject = keys // width
    keys -= row_subject * width
    return Panel(row_subject, keys, mean, n_subjects, hrc), cell


def assign_codes(names: Iterable[str | None]) -> tuple[list[str], Codes]:
    """Return the distinct `names` in order of appearance, and each entry's code; -1 for None."""
    seen: dict[str, int] = {}
    codes = [-1 if name is None else seen.setdefault(name, len(seen)) for name in names]
    return list(seen), np.array(codes, np.intp)

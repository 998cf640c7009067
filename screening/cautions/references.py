"""The warning that the references score worse than what was made from them.

A reversed scale and rows that have slipped hit all subjects alike, so no screening sees them.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from screening.findings import Finding
from screening.grouped import means, median, sums
from screening.ids import are_references
from screening.methods import METHODS
from screening.panel import assign_codes
from screening.remarks import count, listing
from screening.scores.summary import NORMAL_95
from screening.scores.table import Row
from screening.settings import Settings

# Many clips are compared, so a difference counts from this many standard errors.
STANDARD_ERRORS = 3.3
# In steps of a 5-level scale, or in log-strength: how far one SRC's typical clip, and one HRC over
# several SRCs, must lead the reference.
SRC_LEAD, HRC_LEAD = 0.5, 0.2
LEAST_FAVOURED = 0.25


def not_best(rows: Sequence[Row], settings: Settings) -> Iterator[Finding]:
    """Warn if the scores in `rows`, one per PVS, put the references below the processed clips."""
    clips = _Clips(rows, settings)
    message = clips.favoured() or clips.below_typical() or clips.by_src() or clips.by_hrc()
    if message:
        yield Finding(
            "reference-not-best",
            "warning",
            message,
            "Likely the scale or sign is reversed, or the votes have slipped against the rows' "
            "names. Check the file against the original records. If the processing improves on "
            "its source, or that HRC is no reference, all is well.",
        )


class _Clips:
    """The scored clips. Each method says what is amiss in one respect, or returns None."""

    def __init__(self, rows: Sequence[Row], settings: Settings) -> None:
        self.method = METHODS[settings.method]
        self.step = 1 if settings.method == "2afc" else settings.scale.step
        column = self.method.scores[0]
        interval = f"{column}_ci95"
        rows = [row for row in rows if row.get(interval) is not None and row["n"] > 2]
        self.score = np.array([row[column] for row in rows], np.float64)
        self.quality = self.score if self.method.higher_is_better else -self.score
        error = np.array([row[interval] for row in rows]) / NORMAL_95
        # A few subjects who happen to agree have no spread, so none counts as under the usual one.
        usual_error = np.linalg.norm(error) / np.sqrt(max(len(rows), 1))
        self.margin = STANDARD_ERRORS * np.maximum(error, usual_error)
        by_hrc = are_references((row["hrc"] for row in rows), settings.reference_hrc)
        self.reference = np.array(by_hrc, np.bool_)
        self.srcs, src = assign_codes(row["src"] for row in rows)
        self.hrcs, hrc = assign_codes(row["hrc"] for row in rows)
        # The last entry is what the code -1, a clip with no SRC, picks.
        reference_of = np.full(len(self.srcs) + 1, -1)
        known = np.flatnonzero(self.reference & (src >= 0))
        reference_of[src[known]] = known
        processed = np.flatnonzero(~self.reference & (reference_of[src] >= 0) & (hrc >= 0))
        own = reference_of[src[processed]]
        self.src, self.hrc = src[processed], hrc[processed]
        self.gain = self.quality[processed] - self.quality[own]
        self.gain_margin = np.hypot(self.margin[processed], self.margin[own])

    def favoured(self) -> str | None:
        """Where votes are differences from the reference: do they favour the processed clips?"""
        if self.method.higher_is_better:
            return None
        gain, margin = self.quality[~self.reference], self.margin[~self.reference]
        better, worse = int((gain > margin).sum()), int((gain < -margin).sum())
        if better <= worse or better < LEAST_FAVOURED * len(gain):
            return None
        return f"{better:,} of {len(gain):,} clips were judged clearly better than their reference."

    def below_typical(self) -> str | None:
        """Is the references' mean below the processed clips' median?"""
        own, others = self.reference, ~self.reference
        if not own.any() or not others.any():
            return None
        margin = np.linalg.norm(self.margin[own]) / own.sum()
        if self.quality[own].mean() + margin >= median(self.quality[others]):
            return None
        return (
            f"The references score {self.score[own].mean():.2f} on average, worse than the typical "
            f"processed clip at {np.median(self.score[others]):.2f}."
        )

    def by_src(self) -> str | None:
        """Do most clips of some SRC beat its reference, as where only a part of a file slipped?"""
        beats = (self.gain > SRC_LEAD * self.step) & (self.gain > self.gain_margin)
        share = means(self.src, beats.astype(np.float64), len(self.srcs))
        if names := [self.srcs[code] for code in np.flatnonzero(share > 0.5)]:
            return f"In SRC {listing(names)}, the reference scores worse than most processed clips."
        return None

    def by_hrc(self) -> str | None:
        """Does one HRC beat the references, as when it has their votes after a slip of one row?"""
        size = len(self.hrcs)
        srcs, total = np.bincount(self.hrc, minlength=size), sums(self.hrc, self.gain, size)
        margin = np.sqrt(sums(self.hrc, self.gain_margin**2, size))
        beats = (srcs > 1) & (total > margin) & (total > srcs * HRC_LEAD * self.step)
        if not beats.any():
            return None
        best = int(np.argmax(np.where(beats, total / np.maximum(srcs, 1), 0)))
        return (
            f"HRC {self.hrcs[best]} scores {total[best] / srcs[best]:.2f} better than the "
            f"references, on average over {count(int(srcs[best]), 'SRC')}."
        )

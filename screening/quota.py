"""How far an experiment is from having enough valid subjects."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil

import numpy as np

from screening.grouped import median
from screening.remarks import count
from screening.votes import Codes


@dataclass(frozen=True)
class Shortfall:
    """The valid votes that a panel's PVSs still lack.

    Attributes:
        votes: How many they lack in all.
        pvs_count: How many PVSs lack some.
        per_subject: How many PVSs the median valid subject rated.
    """

    votes: int
    pvs_count: int
    per_subject: float

    @classmethod
    def of(cls, rated: Codes, raters: Codes, required: int) -> "Shortfall":
        """Count it, from the arguments that `subjects_for_missing_votes` takes."""
        missing = np.maximum(required - raters, 0)
        typical = float(median(rated)) if len(rated) else 0.0
        return cls(int(missing.sum()), int(np.count_nonzero(missing)), typical)


@dataclass(frozen=True)
class Quota:
    """How far an experiment is from having enough valid subjects.

    Attributes:
        required: How many the plan asks for.
        valid: How many are valid, surplus ones included.
        needed: What the quota lacks; 0 when it is met. Where it holds per PVS, this is what the
            least rated PVS lacks, so it can exceed `required - valid`.
        to_book: How many more people to book. It exceeds `needed` where each rates only some PVSs.
    """

    required: int
    valid: int
    needed: int
    to_book: int

    @classmethod
    def over(cls, dimensions: Sequence["Quota"], required: int) -> "Quota":
        """Combine the quotas of `dimensions` into one, which is met when each of them is.

        With no dimensions, all `required` subjects are still needed.
        """
        valid = min((quota.valid for quota in dimensions), default=0)
        needed = max((quota.needed for quota in dimensions), default=required)
        to_book = max((quota.to_book for quota in dimensions), default=required)
        return cls(required, valid, needed, to_book)

    @property
    def outlook(self) -> str:
        """What is left to do: "run 2 more", or "the quota is met"."""
        return f"run {self.to_book:,} more" if self.needed else "the quota is met"

    @property
    def sentence(self) -> str:
        """The quota in words, with no full stop: "22 of 24 valid subjects: run 2 more"."""
        tally = f"{self.valid:,} of {self.required:,} valid subjects"
        if self.needed and self.valid + self.needed > self.required:
            fewest = count(self.required - self.needed, "valid vote")
            if self.valid > self.required:
                tally = count(self.valid, "valid subject")
                fewest += f" of {self.required:,}"
            tally += f", but the least rated PVS has {fewest}"
        return f"{tally}: {self.outlook}"

    def explanation(self, shortfall: Shortfall | None = None) -> str | None:
        """Say why `to_book` is not `required - valid`, or return None where it is.

        Args:
            shortfall: That of the panel, if known. A sparse test's sum is then spelled out.
        """
        plain = max(self.required - self.valid, 0)
        if self.to_book == plain:
            return None
        why = f"Why {self.to_book:,} more" + (f", not {plain:,}" if plain else "")
        why += f": every PVS needs {count(self.required, 'valid vote')}"
        fewest = self.required - self.needed
        if self.to_book == self.needed:
            return f"{why}, and the least rated has {fewest:,}, as not everyone rated it."
        if shortfall is None:
            return (
                f"{why}. The least rated lacks {self.needed:,}, but a subject rates only some "
                "PVSs, so filling them all takes more people."
            )
        return (
            f"{why}. {count(shortfall.pvs_count, 'PVS')} lack {shortfall.votes:,} in all, and a "
            f"typical subject gives {shortfall.per_subject:,g}."
        )


def subjects_for_missing_votes(rated: Codes, raters: Codes, required: int) -> int:
    """Return how many typical subjects it takes to give the votes that all the PVSs still lack.

    Args:
        rated: How many PVSs each scored subject rated. The median stands for a new subject.
        raters: How many of them rated each PVS.
        required: How many valid votes each PVS needs.
    """
    shortfall = Shortfall.of(rated, raters, required)
    return ceil(shortfall.votes / shortfall.per_subject) if len(rated) else 0

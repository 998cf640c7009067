"""How far an experiment is from having enough valid subjects."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil

import numpy as np

from screening.grouped import median
from screening.remarks import count
from screening.votes import Codes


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


def subjects_for_missing_votes(rated: Codes, raters: Codes, required: int) -> int:
    """Return how many typical subjects it takes to give the votes that all the PVSs still lack.

    Args:
        rated: How many PVSs each scored subject rated. The median stands for a new subject.
        raters: How many of them rated each PVS.
        required: How many valid votes each PVS needs.
    """
    missing = int(np.maximum(required - raters, 0).sum())
    return ceil(missing / median(rated)) if len(rated) else 0

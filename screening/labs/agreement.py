"""Whether two labs reach the same conclusions about the clips they share (after Pinson)."""

from collections.abc import Collection, Sequence
from dataclasses import asdict, dataclass
from itertools import combinations
from typing import Any, Literal

import numpy as np

from screening.labs.lines import Line, fit_line
from screening.labs.pairs import UNTESTED, pair_outcomes, sample_clips
from screening.labs.panels import ClipKey, LabPanel
from screening.remarks import count

WORTH_A_LOOK = 0.0031
REAL_DIFFERENCE = 0.01

Verdict = Literal["agree", "look", "differ", "undecided"]
VERDICTS: dict[Verdict, str] = {
    "agree": "agree",
    "look": "worth a look",
    "differ": "differ",
    "undecided": "undecided",
}


@dataclass(frozen=True)
class Agreement:
    """Counts of clip pairs. `line` gives the second lab's scores from the first's."""

    labs: tuple[str, str]
    dimension: str | None
    clips: int
    clips_tested: int
    same_ranking: int
    both_tie: int
    unconfirmed: int
    disagree: int
    line: Line | None

    @property
    def pairs(self) -> int:
        return self.same_ranking + self.both_tie + self.unconfirmed + self.disagree

    @property
    def disagree_rate(self) -> float | None:
        return self.disagree / self.pairs if self.pairs else None

    @property
    def verdict(self) -> Verdict:
        if not self.same_ranking + self.disagree:
            return "undecided"
        rate = self.disagree / self.pairs
        return "differ" if rate > REAL_DIFFERENCE else "look" if rate > WORTH_A_LOOK else "agree"

    @property
    def sentence(self) -> str:
        labs = " and ".join(self.labs) + (f" ({self.dimension})" if self.dimension else "")
        if self.verdict == "undecided":
            return f"{labs} cannot be judged: no pair of clips differs significantly in both."
        opening = {
            "agree": f"{labs} agree",
            "look": f"{labs} are worth a look",
            "differ": f"{labs} really differ",
        }[self.verdict]
        return (
            f"{opening}: they rank {self.disagree:,} of {count(self.pairs, 'clip pair')} "
            f"({self.disagree_rate:.2%}) in opposite order."
        )

    def to_json(self) -> dict[str, Any]:
        fields = {name: value for name, value in asdict(self).items() if name != "line"}
        return fields | {
            "labs": list(self.labs),
            "clip_pairs": self.pairs,
            "disagree_rate": self.disagree_rate,
            "pearson": self.line and self.line.r,
            "gain": self.line and self.line.gain,
            "offset": self.line and self.line.offset,
            "verdict": self.verdict,
            "sentence": self.sentence,
        }


def compare(
    first: LabPanel, second: LabPanel, common: Collection[ClipKey] | None = None
) -> Agreement | None:
    """None where the panels share fewer than two clips of `common` (by default, of all)."""
    here, there = first.positions(common), second.positions(common)
    shared = sorted(here.keys() & there.keys())
    if len(shared) < 2 or first.dimension != second.dimension:
        return None
    mine, theirs = (np.array([at[key] for key in shared]) for at in (here, there))
    sample = sample_clips(len(shared))
    a, b = pair_outcomes(first, mine[sample]), pair_outcomes(second, theirs[sample])
    tested = (a != UNTESTED) & (b != UNTESTED)
    a, b = a[tested], b[tested]
    return Agreement(
        labs=(first.name, second.name),
        dimension=first.dimension,
        clips=len(shared),
        clips_tested=len(sample),
        same_ranking=int(np.sum(a * b == 1)),
        both_tie=int(np.sum((a == 0) & (b == 0))),
        unconfirmed=int(np.sum((a == 0) != (b == 0))),
        disagree=int(np.sum(a * b == -1)),
        line=fit_line(first.means[mine], second.means[theirs]),
    )


def compare_all(
    panels: Sequence[LabPanel], common: Collection[ClipKey] | None = None
) -> list[Agreement]:
    found = (compare(first, second, common) for first, second in combinations(panels, 2))
    return [agreement for agreement in found if agreement]


def summary(verdicts: Sequence[str]) -> str:
    """The answer for a whole matrix, in a sentence."""
    if not verdicts:
        return "No labs can be compared yet."
    wording = {
        "differ": ("really differs", "really differ"),
        "look": ("is worth a look", "are worth a look"),
        "agree": ("agrees", "agree"),
        "undecided": ("cannot be judged", "cannot be judged"),
    }
    if len(verdicts) == 1:
        return f"The two labs {wording[verdicts[0]][1]}."
    if set(verdicts) == {"agree"}:
        return "All labs agree with one another."
    parts = [
        f"{pairs} {words[pairs > 1]}"
        for verdict, words in wording.items()
        if (pairs := verdicts.count(verdict))
    ]
    return f"Of {count(len(verdicts), 'pair')} of labs, {', '.join(parts)}."

"""Whether two labs reach the same conclusions about the clips they share (after Pinson)."""

from collections.abc import Collection, Sequence
from dataclasses import asdict, dataclass
from itertools import combinations
from typing import Any, Literal

import numpy as np

from screening.labs.lines import Line, fit_line
from screening.labs.pairs import UNTESTED, pair_outcomes, sample_clips
from screening.labs.panels import ClipKey, LabPanel
from screening.remarks import count, listing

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
    """How often two labs reach the same conclusion about a pair of clips.

    Attributes:
        labs: The names of the two panels.
        dimension: What both rated, or None in a test that rates one thing.
        clips: How many clips both rated.
        clips_tested: How many of those were paired: all, or a sample where they are too many.
        same_ranking: The pairs that both labs tell apart, preferring the same clip.
        both_tie: The pairs that neither lab tells apart.
        unconfirmed: The pairs that only one lab tells apart.
        disagree: The pairs that both tell apart, each preferring a different clip.
        line: The second lab's mean votes from the first's, or None if either's do not vary.
    """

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
        """How many pairs of clips both labs could test."""
        return self.same_ranking + self.both_tie + self.unconfirmed + self.disagree

    @property
    def disagree_rate(self) -> float | None:
        """The share of the pairs that disagree, from 0 to 1, or None if there are no pairs."""
        return self.disagree / self.pairs if self.pairs else None

    @property
    def verdict(self) -> Verdict:
        """`differ` if over 1% of the pairs disagree, `look` if over 0.31% do, and else `agree`.

        Source: Pinson. Ours: `undecided` if no pair is significant in both labs, since such labs
        could not disagree.
        """
        significant_in_both = self.same_ranking + self.disagree
        if not significant_in_both:
            return "undecided"
        rate = self.disagree / self.pairs
        if rate > REAL_DIFFERENCE:
            return "differ"
        return "look" if rate > WORTH_A_LOOK else "agree"

    @property
    def sentence(self) -> str:
        """The verdict and the count behind it, in one sentence."""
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
        """Return the counts, the rate, the line's three figures, the verdict and its sentence."""
        fields = {name: value for name, value in asdict(self).items() if name != "line"}
        return fields | {
            "labs": list(self.labs),
            "clip_pairs": self.pairs,
            "disagree_rate": self.disagree_rate,
            "pearson": self.line.r if self.line else None,
            "gain": self.line.gain if self.line else None,
            "offset": self.line.offset if self.line else None,
            "verdict": self.verdict,
            "sentence": self.sentence,
        }


def compare(
    first: LabPanel, second: LabPanel, common: Collection[ClipKey] | None = None
) -> Agreement | None:
    """Compare two labs by a paired t-test, in each, on every pair of the clips they share.

    Source: Pinson; see "Agreement" in docs/comparing-labs.md.

    Args:
        first: One lab's votes.
        second: The other lab's.
        common: The clips to compare on, as `LabPanel.positions` takes them; None for all.

    Returns:
        None if the panels share fewer than two such clips, or rate different dimensions.
    """
    in_first, in_second = first.positions(common), second.positions(common)
    shared = sorted(in_first.keys() & in_second.keys())
    if len(shared) < 2 or first.dimension != second.dimension:
        return None
    first_clips = np.array([in_first[key] for key in shared])
    second_clips = np.array([in_second[key] for key in shared])
    sample = sample_clips(len(shared))
    a = pair_outcomes(first, first_clips[sample])
    b = pair_outcomes(second, second_clips[sample])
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
        line=fit_line(first.means[first_clips], second.means[second_clips]),
    )


def compare_all(
    panels: Sequence[LabPanel], common: Collection[ClipKey] | None = None
) -> list[Agreement]:
    """Run `compare` on every two `panels` over `common`, leaving out those that give None."""
    found = (compare(first, second, common) for first, second in combinations(panels, 2))
    return [agreement for agreement in found if agreement]


def summary(
    verdicts: Sequence[str],
    lead: Sequence[str] = (),
    uncompared: Sequence[str] = (),
    parts: Sequence[str] = (),
) -> str:
    """Sum up a comparison of labs. It says that all agree only if there is nothing else to say.

    Args:
        verdicts: One for each pair of labs.
        lead: Sentences to put first, on the labs that were screened by themselves.
        uncompared: The names of the labs that are in no pair.
        parts: Where the pairs come from, if from several comparisons: "6 among …", "1 within …".
    """
    rest = [f"Not compared: {listing(uncompared)}."] if uncompared and verdicts else []
    return " ".join([*lead, tally(verdicts, not (lead or uncompared), parts), *rest])


def tally(verdicts: Sequence[str], whole: bool, parts: Sequence[str] = ()) -> str:
    """Count the `verdicts` in a sentence, which speaks of all labs if they tell the `whole`.

    With several `parts`, the number of pairs is broken down into them.
    """
    if not verdicts:
        return "No labs can be compared yet."
    wording = {
        "differ": ("really differs", "really differ"),
        "look": ("is worth a look", "are worth a look"),
        "agree": ("agrees", "agree"),
        "undecided": ("cannot be judged", "cannot be judged"),
    }
    if len(verdicts) == 1:
        _, plural = wording[verdicts[0]]
        return f"The two labs {plural}." if whole else f"The two labs that were compared {plural}."
    if whole and set(verdicts) == {"agree"}:
        return "All labs agree with one another."
    counts = []
    for verdict, (singular, plural) in wording.items():
        if pairs := verdicts.count(verdict):
            counts.append(f"{pairs} {singular if pairs == 1 else plural}")
    made_of = f" ({', '.join(parts)})" if len(parts) > 1 else ""
    return f"Of {count(len(verdicts), 'pair')} of labs{made_of}, {', '.join(counts)}."

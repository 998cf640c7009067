"""What happens before any rule runs: decisions, and the checks that every honest subject passes.

These steps are ours; see "Around the rule" in docs/methods.md.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from screening.panel import Panel
from screening.quota import subjects_for_missing_votes
from screening.rules import NONE, likeness, patterns
from screening.rules.patterns import Copy
from screening.settings import Decision, Settings
from screening.votes import Codes, Mask

Namer = Callable[[int], str]


@dataclass(frozen=True)
class ScreeningSteps:
    """The steps of screening that an earlier revision of the methods may replace.

    Attributes:
        too_alike: Finds the near copies.
        subjects_for_missing_votes: Raises `to_book` above `needed` in a sparse test.
    """

    too_alike: Callable[[Panel], list[Copy]] = likeness.too_alike
    subjects_for_missing_votes: Callable[[Codes, Codes, int], int] = subjects_for_missing_votes


class BasicChecks:
    """Who is left for the rule to judge. That is the same under every rule but `none`.

    Attributes:
        decisions: The decision on each subject who has one, by code.
        discarded: Marks those whom a decision takes out.
        kept: Marks those whom a decision keeps in.
        candidates: The panel without the discarded.
        unfit: The reason for each subject whom the checks reject.
        judged: The candidates without the unfit.
    """

    def __init__(
        self,
        panel: Panel,
        settings: Settings,
        decisions: Sequence[Decision],
        subject_name: Namer,
        steps: ScreeningSteps,
    ) -> None:
        self._settings, self._subject_name, self._steps = settings, subject_name, steps
        self.decisions = {decision.subject: decision for decision in decisions}
        self.discarded, self.kept = (
            panel.marking([code for code, one in self.decisions.items() if one.action == action])
            for action in ("discard", "keep")
        )
        self.candidates = panel.only(~self.discarded)
        self.unfit = self._rejections()
        self.judged = self.candidates.only(~panel.marking(list(self.unfit)))

    @cached_property
    def copies(self) -> list[Copy]:
        """The candidates who repeat an earlier subject's votes exactly, by chance or not."""
        return patterns.copies(self.candidates)

    @cached_property
    def too_alike(self) -> list[Copy]:
        """The candidates who follow an earlier subject more closely than chance explains."""
        return self._steps.too_alike(self.candidates)

    def _rejections(self) -> dict[int, str]:
        """Return those rejected before the rule runs, each with the first reason that applies."""
        panel, settings = self.candidates, self._settings
        nothing = "compared no two clips" if settings.method == "2afc" else "gave no votes"
        reasons = dict.fromkeys(_codes((panel.rated == 0) & ~self.discarded), nothing)
        found: list[tuple[int, str]] = []
        if settings.exactly and settings.method != "2afc":
            found += [
                (code, f"incomplete: rated {panel.rated[code]} of {panel.n_stimuli} PVSs")
                for code in _codes(10 * panel.rated < 9 * panel.n_stimuli)
            ]
        if settings.rule != NONE.name:
            few, constant = panel.rated < patterns.FEWEST_VOTES, patterns.constant_voters(panel)
            found += [(code, "gave fewer than 3 votes on different PVSs") for code in _codes(few)]
            found += [(code, "gave one constant vote") for code in _codes(constant)]
            rejected = panel.marking([code for code, _ in found]) & ~self.kept
            found += [(copy.later, self._reason(copy)) for copy in self._proven_copies(rejected)]
        for code, reason in found:
            if not self.kept[code] and not self.discarded[code]:
                reasons.setdefault(code, reason)
        return reasons

    def _proven_copies(self, rejected: Mask) -> list[Copy]:
        """Return the exact copies and then the near ones, where they share enough PVSs for proof.

        The first copy of a subject who is `rejected` already may be the completed column, so it is
        spared.
        """
        exact, near = self.copies, self.too_alike
        if any(rejected[copy.earlier] for copy in (*exact, *near)):
            rest = self.candidates.only(~rejected)
            exact, near = patterns.copies(rest), self._steps.too_alike(rest)
        return [copy for copy in (*exact, *near) if copy.shared >= patterns.COPY_PROOF]

    def _reason(self, copy: Copy) -> str:
        original = self._subject_name(copy.earlier)
        if copy.is_exact:
            return f"identical to {original} on {copy.shared} PVSs"
        return f"the same vote as {original} on {copy.same} of {copy.shared} PVSs"


def _codes(mask: Mask) -> list[int]:
    codes: list[int] = np.flatnonzero(mask).tolist()
    return codes

"""From a panel to each subject's status: decisions, basic checks, the rule, then the quota."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from screening.panel import Panel
from screening.rules import NONE, RULES, patterns, thresholds_for
from screening.rules.base import Removal
from screening.rules.correlation import r1_of, r2_of
from screening.settings import Decision, Settings
from screening.votes import Floats, Mask

Status = Literal["valid", "rejected", "discarded", "surplus"]
Namer = Callable[[int], str]

SMALLEST_PANEL = 2


@dataclass(frozen=True)
class Quota:
    """How far an experiment is from having enough valid subjects.

    Attributes:
        required: How many the plan asks for.
        valid: How many are valid, surplus ones included.
        needed: How many more to run; 0 when the quota is met. Where it holds per PVS, this is what
            the least rated PVS lacks, so it can exceed `required - valid`.
    """

    required: int
    valid: int
    needed: int

    @classmethod
    def over(cls, dimensions: Sequence["Quota"], required: int) -> "Quota":
        """Combine the quotas of `dimensions` into one, which is met when each of them is.

        With no dimensions, all `required` subjects are still needed.
        """
        valid = min((quota.valid for quota in dimensions), default=0)
        needed = max((quota.needed for quota in dimensions), default=required)
        return cls(required, valid, needed)


class Verdicts:
    """The screening of one panel: each subject's status, and the reason for it.

    Masks and arrays are indexed by subject code. The steps around the rule are ours; see
    docs/methods.md.

    Attributes:
        rule: The rule that `settings` name.
        decisions: The decision on each subject who has one, by code.
        discarded: Marks those whom a decision takes out.
        kept: Marks those whom a decision keeps in.
        candidates: The panel without the discarded.
        unfit: The reason for each subject whom the basic checks reject before the rule runs.
        judged: The panel that the rule sees: the candidates without the unfit.
        removals: Those whom the rule rejects, worst first.
        stopped_early: Whether the rule would have left fewer than two subjects.
        thresholds: Those that the rule applied.
        reasons: The reason for each rejected subject, by code.
        rejected: Marks those whom the basic checks or the rule reject.
        valid: Marks those who have votes and are neither discarded nor rejected.
        used: Marks those who are scored: the valid, without any beyond an exact quota.
    """

    def __init__(
        self,
        panel: Panel,
        settings: Settings,
        decisions: Sequence[Decision] = (),
        subject_name: Namer = "subject {}".format,
    ) -> None:
        """Screen a panel.

        Args:
            panel: The votes of all subjects in one dimension.
            settings: The settings in force.
            decisions: Rulings on subjects of this panel. Of several on one, the last counts.
            subject_name: Gives the words by which a message names the subject with a code.
        """
        self.panel, self.settings, self.subject_name = panel, settings, subject_name
        self.rule = RULES[settings.rule]
        self.decisions = {decision.subject: decision for decision in decisions}
        self.discarded, self.kept = self._decided("discard"), self._decided("keep")
        self.candidates = panel.only(~self.discarded)
        self.unfit = self._basic_rejections()
        self.judged = self.candidates.only(~self._mask(list(self.unfit)))
        ruling = self.rule.run(self.judged, ~self.kept, thresholds_for(settings))
        most_removals = max(int(np.count_nonzero(self.judged.rated)) - SMALLEST_PANEL, 0)
        self.removals: list[Removal] = ruling.removals[:most_removals]
        self.stopped_early = len(ruling.removals) > most_removals
        self.thresholds = ruling.thresholds
        self.reasons = self.unfit | {removal.subject: removal.reason for removal in self.removals}
        self.rejected = self._mask(list(self.reasons))
        self.valid: Mask = ~self.discarded & ~self.rejected & (panel.rated > 0)
        self.used = self.valid.copy()
        if settings.exactly:
            self.used &= np.cumsum(self.valid) <= settings.required

    def _mask(self, codes: list[int]) -> Mask:
        mask = np.zeros(self.panel.n_subjects, np.bool_)
        mask[codes] = True
        return mask

    def _decided(self, action: str) -> Mask:
        return self._mask(
            [code for code, decision in self.decisions.items() if decision.action == action]
        )

    @cached_property
    def copies(self) -> list[patterns.Copy]:
        """The candidates who repeat an earlier subject's votes."""
        return patterns.copies(self.candidates)

    def _basic_rejections(self) -> dict[int, str]:
        """Return those rejected before the rule runs, each with the first reason that applies."""
        panel = self.candidates
        reasons = dict.fromkeys(_codes((panel.rated == 0) & ~self.discarded), "gave no votes")
        found: list[tuple[int, str]] = []
        if self.settings.exactly and self.settings.method != "2afc":
            found += [
                (code, f"incomplete: rated {panel.rated[code]} of {panel.n_stimuli} PVSs")
                for code in _codes(10 * panel.rated < 9 * panel.n_stimuli)
            ]
        if self.rule is not NONE:
            few, constant = panel.rated < patterns.FEWEST_VOTES, patterns.constant_voters(panel)
            found += [(code, "gave fewer than 3 votes on different PVSs") for code in _codes(few)]
            found += [(code, "gave one constant vote") for code in _codes(constant)]
            rejected = self._mask([code for code, _ in found]) & ~self.kept
            found += self._copy_rejections(rejected)
        for code, reason in found:
            if not self.kept[code] and not self.discarded[code]:
                reasons.setdefault(code, reason)
        return reasons

    def _copy_rejections(self, rejected: Mask) -> list[tuple[int, str]]:
        """Return the code of each subject who is a proven copy of another, with the reason.

        The first copy of a subject who is `rejected` already may be the completed column, so it is
        spared.
        """
        copies = self.copies
        if any(rejected[copy.earlier] for copy in copies):
            copies = patterns.copies(self.candidates.only(~rejected))
        return [
            (copy.later, f"identical to {self.subject_name(copy.earlier)} on {copy.shared} PVSs")
            for copy in copies
            if copy.shared >= patterns.COPY_PROOF
        ]

    @cached_property
    def scored(self) -> Panel:
        """The panel of the `used` subjects: the votes that enter the scores."""
        return self.judged.only(self.used)

    @cached_property
    def correlations(self) -> tuple[Floats, Floats]:
        """Each subject's r1 and r2, as shown beside their verdict; NaN if undefined or 2AFC.

        A subject whom an iterative rule removed has those of that moment, and the others whom the
        rule judged have those of its last pass. The discarded are compared with the whole panel,
        and the unfit with the candidates.
        """
        found = np.full((2, self.panel.n_subjects), np.nan)
        if self.settings.method == "2afc":
            return found[0], found[1]
        last_pass = self.judged
        if self.rule.iterative:
            last_pass = self.judged.only(self.valid) if self.settings.exactly else self.scored
        for panel, subjects in (
            (self.panel, self.discarded),
            (self.candidates, self._mask(list(self.unfit))),
            (last_pass, last_pass.rated > 0),
        ):
            if subjects.any():
                found[:, subjects] = r1_of(panel)[subjects], r2_of(panel)[subjects]
        if self.rule.iterative:
            for removal in self.removals:
                found[:, removal.subject] = removal.r1, removal.r2
        return found[0], found[1]

    @property
    def quota(self) -> Quota:
        """This panel's quota: in subjects if it is exact or 2AFC, else in valid votes per PVS."""
        required, valid = self.settings.required, int(self.valid.sum())
        counts_subjects = self.settings.exactly or self.settings.method == "2afc"
        reached = valid if counts_subjects else int(self.scored.raters.min(initial=valid))
        return Quota(required, valid, max(required - reached, 0))

    def status(self, code: int) -> Status:
        """Return the status of the subject with this `code`."""
        if self.discarded[code]:
            return "discarded"
        if self.rejected[code]:
            return "rejected"
        return "valid" if self.used[code] else "surplus"

    def reason(self, code: int) -> str | None:
        """Return why the subject with this `code` is not scored, or None if they are."""
        if self.discarded[code]:
            return "discarded by a decision"
        if self.status(code) == "surplus":
            return f"beyond the first {self.settings.required} valid subjects"
        return self.reasons.get(code)


def _codes(mask: Mask) -> list[int]:
    codes: list[int] = np.flatnonzero(mask).tolist()
    return codes

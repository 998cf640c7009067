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
    required: int
    valid: int
    needed: int

    @classmethod
    def over(cls, dimensions: Sequence["Quota"], required: int) -> "Quota":
        """Met when it is met for each dimension."""
        valid = min((quota.valid for quota in dimensions), default=0)
        return cls(required, valid, max((quota.needed for quota in dimensions), default=required))


class Verdicts:
    """The screening of one panel. Masks and arrays are indexed by subject code."""

    def __init__(
        self,
        panel: Panel,
        settings: Settings,
        decisions: Sequence[Decision] = (),
        name: Namer = "subject {}".format,
    ) -> None:
        self.panel, self.settings, self.name = panel, settings, name
        self.rule = RULES[settings.rule]
        self.decisions = {decision.subject: decision for decision in decisions}
        self.discarded, self.kept = self._decided("discard"), self._decided("keep")
        self.candidates = panel.only(~self.discarded)
        self.unfit = self._unfit()
        self.judged = self.candidates.only(~self._mask(list(self.unfit)))
        ruling = self.rule.run(self.judged, ~self.kept, thresholds_for(settings))
        room = max(int(np.count_nonzero(self.judged.rated)) - SMALLEST_PANEL, 0)
        self.removals: list[Removal] = ruling.removals[:room]
        self.stopped_early = len(ruling.removals) > room
        self.thresholds = ruling.thresholds
        self.reasons = self.unfit | {gone.subject: gone.reason for gone in self.removals}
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
        return self._mask([code for code, made in self.decisions.items() if made.action == action])

    @cached_property
    def copies(self) -> list[patterns.Copy]:
        return patterns.copies(self.candidates)

    def _unfit(self) -> dict[int, str]:
        """Those rejected before the rule runs, each for the first reason that applies."""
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
            found += self._pasted(self._mask([code for code, _ in found]) & ~self.kept)
        for code, reason in found:
            if not self.kept[code] and not self.discarded[code]:
                reasons.setdefault(code, reason)
        return reasons

    def _pasted(self, gone: Mask) -> list[tuple[int, str]]:
        """The first copy of a subject who is `gone` may be the completed column, so it stands."""
        copies = self.copies
        if any(gone[copy.earlier] for copy in copies):
            copies = patterns.copies(self.candidates.only(~gone))
        return [
            (copy.later, f"identical to {self.name(copy.earlier)} on {copy.shared} PVSs")
            for copy in copies
            if copy.shared >= patterns.COPY_PROOF
        ]

    @cached_property
    def scored(self) -> Panel:
        """The votes that enter the scores."""
        return self.judged.only(self.used)

    @cached_property
    def correlations(self) -> tuple[Floats, Floats]:
        """r1 and r2: at the moment of removal, or in the rule's last pass."""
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
        for gone in self.removals if self.rule.iterative else ():
            found[:, gone.subject] = gone.r1, gone.r2
        return found[0], found[1]

    @property
    def quota(self) -> Quota:
        required, valid = self.settings.required, int(self.valid.sum())
        counts_subjects = self.settings.exactly or self.settings.method == "2afc"
        have = valid if counts_subjects else int(self.scored.raters.min(initial=valid))
        return Quota(required, valid, max(required - have, 0))

    def status(self, code: int) -> Status:
        if self.discarded[code]:
            return "discarded"
        if self.rejected[code]:
            return "rejected"
        return "valid" if self.used[code] else "surplus"

    def reason(self, code: int) -> str | None:
        if self.discarded[code]:
            return "discarded by a decision"
        if self.status(code) == "surplus":
            return f"beyond the first {self.settings.required} valid subjects"
        return self.reasons.get(code)


def _codes(mask: Mask) -> list[int]:
    codes: list[int] = np.flatnonzero(mask).tolist()
    return codes

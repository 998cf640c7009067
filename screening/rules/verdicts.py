"""From a panel to each subject's status: decisions, basic checks, the rule, then the quota."""

from collections.abc import Sequence
from functools import cached_property
from typing import Literal

import numpy as np

from screening.panel import Panel
from screening.quota import Quota, Shortfall
from screening.rules import NONE, RULES, thresholds_for, with_rule
from screening.rules.base import Removal
from screening.rules.basics import BasicChecks, Namer, ScreeningSteps
from screening.rules.correlation import r1_of, r2_of
from screening.rules.relative import RELATIVE
from screening.settings import Decision, Settings
from screening.votes import Codes, Floats, Mask

Status = Literal["valid", "rejected", "discarded", "surplus"]

SMALLEST_PANEL = 2
_TODAYS_STEPS = ScreeningSteps()


class Verdicts:
    """The screening of one panel: each subject's status, and the reason for it.

    Masks and arrays are indexed by subject code. The steps around the rule are ours; see
    docs/methods.md.

    Attributes:
        rule: The rule that `settings` name.
        checks: The decisions and the basic checks, which come before the rule.
        decisions: The decision on each subject who has one, by code.
        discarded: Marks those whom a decision takes out.
        kept: Marks those whom a decision keeps in.
        ruling: What the rule made of those who passed the checks.
        removals: Those whom the rule rejects, worst first.
        stopped_early: Whether the rule would have left fewer than two subjects.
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
        steps: ScreeningSteps = _TODAYS_STEPS,
        checks: BasicChecks | None = None,
    ) -> None:
        """Screen a panel.

        Args:
            panel: The votes of all subjects in one dimension.
            settings: The settings in force.
            decisions: Rulings on subjects of this panel. Of several on one, the last counts.
            subject_name: Gives the words by which a message names the subject with a code.
            steps: Those of the settings' revision.
            checks: The basic checks of these same arguments, if they have been made.
        """
        self.panel, self.settings, self.subject_name = panel, settings, subject_name
        self.rule, self._steps = RULES[settings.rule], steps
        checks = checks or BasicChecks(panel, settings, decisions, subject_name, steps)
        self.checks = checks
        self.decisions, self.discarded, self.kept = checks.decisions, checks.discarded, checks.kept
        self.ruling = self.rule.run(checks.judged, ~self.kept, thresholds_for(settings))
        most_removals = max(int(np.count_nonzero(checks.judged.rated)) - SMALLEST_PANEL, 0)
        self.removals: list[Removal] = self.ruling.removals[:most_removals]
        self.stopped_early = len(self.ruling.removals) > most_removals
        self.reasons = checks.unfit | {removal.subject: removal.reason for removal in self.removals}
        self.rejected = panel.marking(list(self.reasons))
        self.valid: Mask = ~self.discarded & ~self.rejected & (panel.rated > 0)
        self.used = self.valid.copy()
        if settings.exactly:
            self.used &= np.cumsum(self.valid) <= settings.required

    def under(self, settings: Settings) -> "Verdicts":
        """Screen the same panel again. `settings` may differ only in the rule and thresholds."""
        if settings == self.settings:
            return self
        same_checks = (settings.rule == NONE.name) == (self.rule is NONE)
        decisions, checks = list(self.decisions.values()), self.checks if same_checks else None
        return Verdicts(self.panel, settings, decisions, self.subject_name, self._steps, checks)

    def of_other_votes(self, panel: Panel) -> "Verdicts":
        """Screen another `panel` of the same subjects, with the same settings and decisions."""
        decisions = list(self.decisions.values())
        return Verdicts(panel, self.settings, decisions, self.subject_name, self._steps)

    @cached_property
    def under_relative(self) -> "Verdicts":
        """The verdicts of the rule `relative`, against which the rule in force is held."""
        return self.under(with_rule(self.settings, RELATIVE.name))

    @cached_property
    def scored(self) -> Panel:
        """The panel of the `used` subjects: the votes that enter the scores."""
        return self.checks.judged.only(self.used)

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
        checks = self.checks
        last_pass = checks.judged
        if self.rule.iterative:
            last_pass = checks.judged.only(self.valid) if self.settings.exactly else self.scored
        for panel, subjects in (
            (self.panel, self.discarded),
            (checks.candidates, self.panel.marking(list(checks.unfit))),
            (last_pass, last_pass.rated > 0),
        ):
            if subjects.any():
                found[:, subjects] = r1_of(panel)[subjects], r2_of(panel)[subjects]
        if self.rule.iterative:
            for removal in self.removals:
                found[:, removal.subject] = removal.r1, removal.r2
        return found[0], found[1]

    @cached_property
    def quota(self) -> Quota:
        """This panel's quota: in subjects if it is exact or 2AFC, else in valid votes per PVS."""
        required, valid = self.settings.required, int(self.valid.sum())
        if self.settings.exactly or self.settings.method == "2afc":
            needed = max(required - valid, 0)
            return Quota(required, valid, needed, needed)
        rated, raters = self._coverage
        needed = max(required - int(raters.min(initial=valid)), 0)
        for_votes = self._steps.subjects_for_missing_votes(rated, raters, required)
        return Quota(required, valid, needed, max(needed, for_votes))

    @property
    def shortfall(self) -> Shortfall:
        """The valid votes that the PVSs lack, were the quota to hold for each."""
        return Shortfall.of(*self._coverage, self.settings.required)

    @cached_property
    def _coverage(self) -> tuple[Codes, Codes]:
        """How many PVSs each scored subject rated, and how many of them rated each PVS."""
        # Not by way of `scored`, which would copy nearly all votes for a rule that scores none.
        judged = self.checks.judged
        raters = judged.raters - judged.only(~self.used).raters
        return judged.rated[self.used & (judged.rated > 0)], raters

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

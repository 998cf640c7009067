"""ACR-HR: each vote against the same subject's vote on the hidden reference.

The differential vote is DV = vote - vote on the reference + 5, and DMOS is its mean.

Source: working drafts of VQEG and the ITU; see "Test methods" in docs/methods.md. Ours: on another
scale its top takes the place of 5, and other figures apply as if it were mapped onto 1 to 5.
"""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from screening.factors import SOURCE
from screening.findings import Finding
from screening.ids import are_references
from screening.methods import Scale
from screening.panel import Panel, assign_codes
from screening.remarks import count, first_few, listing
from screening.settings import Settings
from screening.votes import Floats, Stimulus

# Steps above the bottom of the scale: a MOS of 3.5 on 1 to 5.
GOOD_REFERENCE_STEPS = 2.5
_NAMED_REFERENCE = re.compile(r"[-_ .](ref|reference|orig|original)(\.\w+)?$", re.IGNORECASE)


def crush(dv: Floats, scale: Scale) -> Floats:
    """Return `dv` with each value above the top of `scale` replaced by 7 DV / (2 + DV).

    Other scales are mapped onto 1 to 5 for the formula, and back.
    """
    level = np.maximum(1 + (dv - scale.low) / scale.step, 5)
    return np.where(dv > scale.high, scale.low + (7 * level / (2 + level) - 1) * scale.step, dv)


def _src_of(clip: Stimulus) -> str | None:
    """Its SRC, or else the source that its name gives."""
    source = clip.factors.get(SOURCE)
    return clip.src if clip.src is not None or source is None else str(source)


def _hrc_of(clip: Stimulus) -> str | None:
    """Its HRC. A clip with no ids counts as the reference if its name ends so: "park_ref.mp4"."""
    has_no_ids = clip.src is None and clip.hrc is None
    return "reference" if has_no_ids and _NAMED_REFERENCE.search(clip.pvs) else clip.hrc


class References:
    """Which PVS is each SRC's hidden reference, and the differential votes that follow.

    Attributes:
        stimuli: The experiment's PVSs.
        settings: Gives the reference HRC, the scale, and whether to crush.
        srcs: The distinct SRC ids.
        src: Each PVS's index in `srcs`, or -1 if it has no SRC.
        is_reference: For each PVS, whether it is the hidden reference of an SRC.
        per_src: How many hidden references each SRC has, which should be one.
    """

    def __init__(self, stimuli: Sequence[Stimulus], settings: Settings) -> None:
        self.stimuli, self.settings = stimuli, settings
        self.srcs, self.src = assign_codes(map(_src_of, stimuli))
        by_hrc = are_references(map(_hrc_of, stimuli), settings.reference_hrc)
        self.is_reference = np.array(by_hrc, np.bool_) & (self.src >= 0)
        self.per_src = np.bincount(self.src[self.is_reference], minlength=len(self.srcs))

    def differences(self, panel: Panel) -> Panel:
        """Return the DVs of the votes in `panel`, as a panel.

        A vote whose subject did not rate that SRC's reference has none. Where an SRC has several
        references, the subject's mean vote on them is used.
        """
        references = panel.pooled(np.where(self.is_reference, self.src, -1))
        if not len(references.value):
            return panel.take(np.zeros(0, np.intp))
        src = self.src[panel.stimulus]
        known = references.subject * len(self.srcs) + references.stimulus
        wanted = panel.subject * len(self.srcs) + src
        at = np.minimum(np.searchsorted(known, wanted), len(known) - 1)
        scale = self.settings.scale
        dv = panel.value - references.value[at] + scale.high
        dv = crush(dv, scale) if self.settings.crush else dv
        return panel.with_values(dv).take((known[at] == wanted) & (src >= 0))

    def faults(self) -> list[Finding]:
        """Return findings on PVSs with no SRC, and on SRCs with no reference or several."""
        hrc = self.settings.reference_hrc or "0 or 'reference'"
        findings = []
        if without_src := [stimulus.pvs for stimulus in self.stimuli if _src_of(stimulus) is None]:
            findings.append(
                Finding(
                    "no-src",
                    "error",
                    f"ACR-HR needs each PVS's SRC to find its hidden reference; there is none for "
                    f"{listing(without_src)}.",
                    "Add SRC and HRC columns, or score the test as ACR.",
                )
            )
        missing = [
            Finding(
                "no-reference",
                "error",
                f"SRC {self.srcs[code]} has no hidden reference (HRC {hrc}).",
                "Add the reference's votes, name the HRC that is the reference, or score the "
                "test as ACR.",
            )
            for code in np.flatnonzero(self.per_src == 0)
        ]
        doubled = [
            Finding(
                "several-references",
                "warning",
                f"SRC {self.srcs[code]} has {self.per_src[code]} hidden references. Each "
                "subject's mean vote on them is used.",
                "Check the HRC column.",
            )
            for code in np.flatnonzero(self.per_src > 1)
        ]
        return findings + first_few(missing) + first_few(doubled)

    def cautions(self, panel: Panel, differences: Panel) -> list[Finding]:
        """Return warnings of references with a low MOS, and of votes that the DMOS leaves out.

        Args:
            panel: The votes of the scored subjects.
            differences: Their DVs, as `differences` gives them.
        """
        findings = first_few(list(self._low_references(panel)))
        # The appended False is what the code -1, a PVS with no SRC, picks.
        has_reference = np.append(self.per_src > 0, False)[self.src]
        if lost := int((panel.raters - differences.raters)[has_reference].sum()):
            findings.append(
                Finding(
                    "reference-not-rated",
                    "warning",
                    f"The DMOS leaves out {count(lost, 'vote')} whose subject did not rate that "
                    "SRC's hidden reference.",
                    "Add the votes on the references if they exist.",
                )
            )
        return findings

    def _low_references(self, panel: Panel) -> Iterator[Finding]:
        scale = self.settings.scale
        good = scale.low + GOOD_REFERENCE_STEPS * scale.step
        for code in np.flatnonzero(self.is_reference & (panel.mos < good)).tolist():
            yield Finding(
                "low-reference",
                "warning",
                f"The hidden reference of SRC {self.srcs[self.src[code]]} has a MOS of "
                f"{panel.mos[code]:.2f}, below {good:g}, so its DMOS values flatter the clips.",
                "Check that the source is of good quality and that the right HRC is its reference.",
            )

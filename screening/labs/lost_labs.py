"""Why the pooled screening rejected most of a lab: the likely cause, and whose file to check."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from screening.findings import Finding
from screening.labs.agreement import Agreement
from screening.labs.lab_screening import ScreenedAlone, ScreenedLabs
from screening.labs.lines import pearson
from screening.labs.panels import LabPanel, lab_name
from screening.remarks import count, listing
from screening.rules.verdicts import SMALLEST_PANEL

_CLEAR_CORRELATION = 0.5
_SLIPS = (1, -1, 2, -2, 3, -3)
_FEWEST_CLIPS = 5


class _Explanation(NamedTuple):
    cause: str
    fix: str


_REVERSED = _Explanation(
    "the scale is reversed",
    "Check which end of the scale is best, and correct the file.",
)
_OTHER_CLIPS = _Explanation(
    "the votes stand beside the wrong clips, or other clips were played",
    "Check the file's rows and the playlist against the design, and correct the file.",
)
_STRICT_RULE = _Explanation(
    "the rule is too strict for this test, as when the clips are close in quality",
    "Compare the other rules before running more subjects.",
)
_SCATTERED = _Explanation(
    "the subjects voted carelessly, or their votes were entered in the order of playing",
    "Check the lab's instructions and how its file was put together.",
)
_BORDERLINE = _Explanation(
    "the subjects lie near the rule's threshold, or their votes repeat another lab's",
    "Read the reason for each rejection in the screening.",
)


def lost_lab_findings(labs: ScreenedLabs, pairs: Sequence[Agreement]) -> list[Finding]:
    """Warn of the `labs` that were screened by themselves, with one finding for each likely cause.

    Args:
        labs: One experiment's labs.
        pairs: The comparisons of their panels.
    """
    by_cause: dict[_Explanation, list[str]] = {}
    for lost in labs.alone:
        name = lab_name(lost.lab, lost.dimension)
        by_cause.setdefault(_explain(lost, labs, pairs), []).append(name)
    return [
        Finding("lab-screened-alone", "warning", f"{_loss(names)} Likely cause: {cause}.", fix)
        for (cause, fix), names in by_cause.items()
    ]


def _loss(names: Sequence[str]) -> str:
    if len(names) == 1:
        return (
            f"{names[0]} loses over half its subjects to the pooled screening, so it is screened "
            "by itself."
        )
    return (
        f"{listing(names)} lose over half their subjects to the pooled screening, so each is "
        "screened by itself."
    )


def _explain(lost: ScreenedAlone, labs: ScreenedLabs, pairs: Sequence[Agreement]) -> _Explanation:
    """Choose the cause that the votes bear out, trying the most specific first."""
    others = {panel.name: panel for panel in labs.unscreened if panel.dimension == lost.dimension}
    own = others.pop(lost.lab)
    if not others:
        return _BORDERLINE
    least_alike_first = sorted(others.values(), key=lambda panel: _correlation(own, panel))
    for rival in least_alike_first:
        if fault := _fault(own, rival):
            return _blame(fault, own, rival, least_alike_first)
    follows = _correlation(own, least_alike_first[-1]) > _CLEAR_CORRELATION
    if _fails_alone(lost):
        failing = sum(_fails_alone(each) for each in labs.alone if each.dimension == own.dimension)
        return _STRICT_RULE if follows or failing > len(others) else _SCATTERED
    differing = [
        set(pair.labs)
        for pair in pairs
        if pair.verdict == "differ" and pair.dimension == own.dimension
    ]
    for rival in least_alike_first:
        if {own.name, rival.name} in differing:
            return _blame(_OTHER_CLIPS, own, rival, least_alike_first)
    return _BORDERLINE if follows else _SCATTERED


def _fails_alone(lost: ScreenedAlone) -> bool:
    """Whether the lab loses most subjects by itself too, or as many as screening can take."""
    return 2 * lost.valid_alone < lost.subjects or lost.valid_alone <= SMALLEST_PANEL


def _blame(
    fault: _Explanation, own: LabPanel, rival: LabPanel, others: Sequence[LabPanel]
) -> _Explanation:
    """Lay a `fault` between two labs on the one that fewer of the `others` resemble.

    The screening sides with the most subjects, so a large faulty lab drives the sound ones out.
    """
    opposed = {
        panel.name
        for panel in others
        if panel is rival or _correlation(panel, rival) > _correlation(panel, own)
    }
    allied = {own.name, *(panel.name for panel in others)} - opposed
    sides = sorted((sorted(allied), sorted(opposed)), key=lambda side: (len(side), side))
    smaller, larger = map(listing, sides)
    where = f"either {smaller} or {larger}" if len(allied) == len(opposed) else smaller
    return _Explanation(f"in {where}, {fault.cause}", fault.fix)


def _fault(first: LabPanel, second: LabPanel) -> _Explanation | None:
    """Return the slip or reversal that would bring two labs' mean votes into step, if any."""
    r = _correlation(first, second)
    slip = max(_SLIPS, key=lambda rows: _correlation(first, second, rows))
    moved = _correlation(first, second, slip)
    if moved > max(_CLEAR_CORRELATION, (1 + r) / 2, -r):
        return _Explanation(
            f"the votes have slipped by {count(abs(slip), 'row')}",
            "Check that each vote stands beside its clip, and correct the file.",
        )
    return _REVERSED if r < -_CLEAR_CORRELATION else None


def _correlation(first: LabPanel, second: LabPanel, slip: int = 0) -> float:
    """Correlate the mean votes, with the second's moved by `slip` clips. 0 if undefined."""
    there = second.positions()
    shared = np.array([(at, there[key]) for at, key in enumerate(first.keys) if key in there])
    if len(shared) - abs(slip) < _FEWEST_CLIPS:
        return 0.0
    x, y = first.means[shared[:, 0]], second.means[shared[:, 1]]
    x, y = (x[slip:], y[: len(y) - slip]) if slip >= 0 else (x[:slip], y[-slip:])
    return pearson(x, y) or 0.0

"""What a subject is shown between two votes, for each test method."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

from screening.findings import Finding, InputError
from screening.ids import is_reference
from screening.planning.rectangular import rectangular_pairs
from screening.votes import Stimulus

PAIRED_WITH_REFERENCE = ("dcr", "ccr", "dscqs")
PAIR_DESIGNS = ("full", "optimized", "adaptive")


@dataclass(frozen=True)
class Trial:
    """One presentation: what a subject watches before voting.

    Attributes:
        src: The SRC that is shown.
        hrc: The HRC under test; under 2AFC both, joined by a space; under SAMVIQ None.
        clips: The names of one PVS, of a pair, or under SAMVIQ of all versions of a scene.
    """

    src: str | None
    hrc: str | None
    clips: tuple[str, ...]


def trials_of(
    design: Sequence[Stimulus],
    method: str,
    pair_design: str = "full",
    strengths: Mapping[str, float] | None = None,
    reference_hrc: str | None = None,
) -> list[Trial]:
    """List the trials that a method makes of a design.

    Args:
        design: The PVSs of the test.
        method: The test method's name.
        pair_design: For 2AFC: `full` pairs all clips of an SRC, and the other `PAIR_DESIGNS` use a
            rectangular design.
        strengths: Bradley-Terry strengths by PVS name, by which a rectangular design ranks each
            SRC's clips. None ranks them as they are listed.
        reference_hrc: The HRC that DCR, CCR and DSCQS pair the others with; None for the usual `0`,
            `ref` or `reference`.

    Returns:
        The trials, not yet shuffled. In a pair with a reference, the reference comes first.

    Raises:
        InputError: The method needs a reference, and an SRC has none.
    """
    if method in ("acr", "acr-hr"):
        return [Trial(pvs.src, pvs.hrc, (pvs.pvs,)) for pvs in design]
    scenes: dict[str | None, list[Stimulus]] = {}
    for pvs in design:
        scenes.setdefault(pvs.src, []).append(pvs)
    if method == "samviq":
        return [Trial(src, None, tuple(p.pvs for p in clips)) for src, clips in scenes.items()]
    if method == "2afc":
        return [t for clips in scenes.values() for t in _pairs(clips, pair_design, strengths or {})]
    return [t for clips in scenes.values() for t in _with_reference(clips, reference_hrc)]


def _pairs(clips: list[Stimulus], pair_design: str, strengths: Mapping[str, float]) -> list[Trial]:
    """Make the 2AFC trials of one SRC's `clips`."""
    ranked = sorted(clips, key=lambda clip: -strengths.get(clip.pvs, 0))
    pairs = combinations(clips, 2) if pair_design == "full" else rectangular_pairs(ranked)
    in_design_order = (sorted(pair, key=clips.index) for pair in pairs)
    return [
        Trial(one.src, f"{one.hrc} {two.hrc}", (one.pvs, two.pvs)) for one, two in in_design_order
    ]


def _with_reference(clips: list[Stimulus], reference_hrc: str | None) -> list[Trial]:
    """Pair each of one SRC's `clips` with its reference."""
    reference = next((clip for clip in clips if is_reference(clip.hrc, reference_hrc)), None)
    if reference is None:
        message = f"SRC {clips[0].src} has no reference, which this method shows with every clip."
        fix = f"Add a row for it with HRC {reference_hrc or 0}."
        raise InputError(Finding("no-reference", "error", message, fix))
    return [Trial(c.src, c.hrc, (reference.pvs, c.pvs)) for c in clips if c is not reference]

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
    """`clips` are one PVS, a pair, or under SAMVIQ all versions of a scene."""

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
    """A rectangular design ranks each SRC's clips by `strengths`, or else as they are listed."""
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
    ranked = sorted(clips, key=lambda clip: -strengths.get(clip.pvs, 0))
    pairs = combinations(clips, 2) if pair_design == "full" else rectangular_pairs(ranked)
    listed = (sorted(pair, key=clips.index) for pair in pairs)
    return [Trial(one.src, f"{one.hrc} {two.hrc}", (one.pvs, two.pvs)) for one, two in listed]


def _with_reference(clips: list[Stimulus], reference_hrc: str | None) -> list[Trial]:
    reference = next((clip for clip in clips if is_reference(clip.hrc, reference_hrc)), None)
    if reference is None:
        message = f"SRC {clips[0].src} has no reference, which this method shows with every clip."
        fix = f"Add a row for it with HRC {reference_hrc or 0}."
        raise InputError(Finding("no-reference", "error", message, fix))
    return [Trial(c.src, c.hrc, (reference.pvs, c.pvs)) for c in clips if c is not reference]

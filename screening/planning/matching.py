"""Votes held against the design that was registered for them."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from screening.findings import Finding
from screening.planning.checks.verdicts import some
from screening.planning.ids import condition, is_reference, plain_id
from screening.planning.trials import PAIRED_WITH_REFERENCE
from screening.settings import Settings
from screening.votes import Stimulus, Votes

_VIDEO_ENDINGS = ("avi", "yuv", "y4m", "mp4", "mkv", "mov", "webm", "ts", "m2ts", "mpg", "wmv")


def _bare(name: str) -> str:
    """A player logs a clip with or without its folder and ending."""
    base = name.replace("\\", "/").rpartition("/")[2].casefold()
    stem, _, ending = base.rpartition(".")
    return stem if ending in _VIDEO_ENDINGS else base


def _agree(one: Stimulus, other: Stimulus) -> bool:
    if (known := condition(one)) is not None:
        return known == condition(other)
    pairs = ((one.src, other.src), (one.hrc, other.hrc))
    return all(plain_id(a) == plain_id(b) for a, b in pairs if a and b)


def places_in(design: Sequence[Stimulus], stimuli: Sequence[Stimulus]) -> list[int | None]:
    """Where each stimulus is in the design: by name, or else by SRC and HRC, if that is unique."""
    index: dict[object, list[int]] = defaultdict(list)
    for at, clip in enumerate(design):
        for key in (("name", clip.pvs), _bare(clip.pvs), ("ids", condition(clip))):
            index[key].append(at)

    def place(clip: Stimulus) -> int | None:
        for key in (("name", clip.pvs), _bare(clip.pvs), ("ids", condition(clip) or ())):
            if fitting := [at for at in index.get(key, ()) if _agree(clip, design[at])]:
                return fitting[0] if len(fitting) == 1 else None
            if key in index:
                return None
        return None

    return [place(clip) for clip in stimuli]


def unrated(
    design: Sequence[Stimulus], stimuli: Sequence[Stimulus], settings: Settings
) -> list[Stimulus]:
    """The design's PVSs that should have votes and are not among `stimuli`."""
    rated = set(places_in(design, stimuli))
    unvoted_references = settings.method in PAIRED_WITH_REFERENCE
    return [
        clip
        for at, clip in enumerate(design)
        if at not in rated
        and not (unvoted_references and is_reference(clip, settings.reference_hrc))
    ]


def fit_to_design(
    votes: Votes, design: Sequence[Stimulus], training: Collection[str], settings: Settings
) -> tuple[Votes, list[Finding]]:
    """The votes without the training clips, with the design's SRC and HRC on every PVS."""
    places = places_in(design, votes.stimuli)
    practice = {_bare(name) for name in training}
    tested = [
        at is not None or _bare(clip.pvs) not in practice
        for clip, at in zip(votes.stimuli, places, strict=True)
    ]
    findings = []
    if not all(tested):
        names = some(clip.pvs for clip, kept in zip(votes.stimuli, tested, strict=True) if not kept)
        message = f"The design lists these as training clips, so they are left out: {names}."
        findings.append(Finding("training-left-out", "info", message))
        votes, places = _only(votes, tested), list(compress(places, tested))
    if not len(votes):
        return votes, [Finding("only-training", "error", "All the votes are on training clips.")]
    if not design:
        return votes, findings
    if strangers := [clip for clip, at in zip(votes.stimuli, places, strict=True) if at is None]:
        message = (
            f"{len(strangers):,} of the file's {len(places):,} PVSs are not in the experiment's "
            f"design: {some(map(described, strangers))}."
        )
        fix = "Correct their names, SRCs or HRCs in the file, or add them to the design."
        return votes, [*findings, Finding("not-in-design", "error", message, fix)]
    if absent := unrated(design, votes.stimuli, settings):
        message = (
            f"The file has no vote on {len(absent):,} of the design's PVSs: "
            f"{some(clip.pvs for clip in absent)}."
        )
        fix = "Send their votes too, or take them out of the design."
        findings.append(Finding("design-not-covered", "warning", message, fix))
    stimuli = tuple(
        replace(clip, src=design[at].src, hrc=design[at].hrc)
        for clip, at in zip(votes.stimuli, places, strict=True)
        if at is not None
    )
    return replace(votes, stimuli=stimuli), findings


def described(clip: Stimulus) -> str:
    return f"{clip.pvs} (SRC {clip.src}, HRC {clip.hrc})" if clip.src and clip.hrc else clip.pvs


def _only(votes: Votes, stimuli: list[bool]) -> Votes:
    stays = np.array(stimuli)
    rows = stays[votes.stimulus] & (True if votes.second is None else stays[votes.second])
    kept, codes = votes.take(rows), np.cumsum(stays) - 1
    return replace(
        kept,
        stimuli=tuple(compress(votes.stimuli, stimuli)),
        stimulus=codes[kept.stimulus],
        second=None if kept.second is None else codes[kept.second],
    )

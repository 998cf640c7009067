"""Matching an experiment's votes to the design that was registered for them."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from screening.findings import Finding
from screening.ids import condition, ids_agree, is_reference, plain_name
from screening.planning.checks.verdicts import some
from screening.planning.trials import PAIRED_WITH_REFERENCE
from screening.settings import Settings
from screening.votes import Stimulus, Votes


def places_in(design: Sequence[Stimulus], stimuli: Sequence[Stimulus]) -> list[int | None]:
    """Find each stimulus in the design.

    The exact name is tried first, then the name without case, folder and ending, then the SRC and
    HRC. The first of these that the design knows decides.

    Args:
        design: The registered PVSs.
        stimuli: The clips as a file of votes names them.

    Returns:
        For each stimulus, its index in `design`. None where it is absent, fits several PVSs, or has
        a known name under another SRC or HRC.
    """
    index: dict[object, list[int]] = defaultdict(list)
    for at, clip in enumerate(design):
        for key in (("name", clip.pvs), plain_name(clip.pvs), ("ids", condition(clip))):
            index[key].append(at)

    def place(clip: Stimulus) -> int | None:
        for key in (("name", clip.pvs), plain_name(clip.pvs), ("ids", condition(clip) or ())):
            if fitting := [at for at in index.get(key, ()) if ids_agree(clip, design[at])]:
                return fitting[0] if len(fitting) == 1 else None
            if key in index:
                return None
        return None

    return [place(clip) for clip in stimuli]


def unrated(
    design: Sequence[Stimulus], stimuli: Sequence[Stimulus], settings: Settings
) -> list[Stimulus]:
    """List the design's PVSs that should have votes and have none.

    Args:
        design: The registered PVSs.
        stimuli: The clips that have votes. What a CCR clip was compared with counts as rated too.
        settings: Give the method. Under DCR, CCR and DSCQS, references need no votes of their own.

    Returns:
        Those PVSs, in the design's order.
    """
    compared_with = [Stimulus(clip.against) for clip in stimuli if clip.against]
    rated = set(places_in(design, [*stimuli, *compared_with]))
    unvoted_references = settings.method in PAIRED_WITH_REFERENCE
    return [
        clip
        for at, clip in enumerate(design)
        if at not in rated
        and not (unvoted_references and is_reference(clip.hrc, settings.reference_hrc))
    ]


def check_against(
    design: Sequence[Stimulus], training: Collection[str], votes: Votes, settings: Settings
) -> list[Finding]:
    """Check one file's votes against the design.

    Args:
        design: The registered PVSs. If there are none, only training clips are looked for.
        training: The names of the training clips.
        votes: The file's votes, under its own names for the clips.
        settings: Give the method and the references' HRC.

    Returns:
        An error if a clip is outside the design or all are training, or else a warning if PVSs of
        the design have no vote; and a note on any training clips that are left out.
    """
    practice = training_among(votes.stimuli, design, training)
    tested = [clip for clip in votes.stimuli if clip not in practice]
    if practice and not tested:
        return [Finding("only-training", "error", "All the votes are on training clips.")]
    findings = []
    if practice:
        names = some(sorted(clip.pvs for clip in practice))
        message = f"The design lists these as training clips, so they are left out: {names}."
        findings.append(Finding("training-left-out", "info", message))
    if not design:
        return findings
    if unknown := outside(design, tested):
        message = (
            f"The experiment's design lacks {len(unknown):,} of the file's {len(tested):,} "
            f"PVSs: {some(map(described, unknown))}."
        )
        fix = "Correct their names, SRCs or HRCs in the file, or add them to the design."
        findings.append(Finding("not-in-design", "error", message, fix))
    elif absent := unrated(design, tested, settings):
        message = (
            f"The file has no vote on {len(absent):,} of the design's PVSs: "
            f"{some(clip.pvs for clip in absent)}."
        )
        fix = "Send their votes too, or take them out of the design."
        findings.append(Finding("design-not-covered", "warning", message, fix))
    return findings


def confusions(design: Sequence[Stimulus], votes: Votes) -> list[Finding]:
    """Look for two clips that one subject rated and that fit the same PVS of the design.

    They must not be averaged as if they were repeats.

    Args:
        design: The registered PVSs.
        votes: Under their own names for the clips. Each dimension is looked at by itself.

    Returns:
        A `design-ambiguous` error for the first such PVS, or nothing.
    """
    codes_by_pvs: dict[tuple[int, str | None], list[int]] = defaultdict(list)
    for code, at in enumerate(places_in(design, votes.stimuli)):
        if at is not None:
            codes_by_pvs[at, votes.stimuli[code].against].append(code)
    shared = {key: codes for key, codes in codes_by_pvs.items() if len(codes) > 1}
    if not shared:
        return []
    dimension = 0 if votes.dimension is None else votes.dimension
    rater = votes.subject + dimension * len(votes.subjects)
    order = np.argsort(votes.stimulus, kind="stable")
    raters_by_stimulus = np.split(
        rater[order], np.searchsorted(votes.stimulus[order], range(1, len(votes.stimuli)))
    )
    for (at, _), codes in shared.items():
        rated = np.concatenate([np.unique(raters_by_stimulus[code]) for code in codes])
        if len(np.unique(rated)) < len(rated):
            names = " and ".join(votes.stimuli[code].pvs for code in codes[:2])
            message = f"A subject rated both {names}, and both are the design's {design[at].pvs}."
            fix = "Give them one name if they are one clip, or else list both in the design."
            return [Finding("design-ambiguous", "error", message, fix)]
    return []


def outside(design: Sequence[Stimulus], stimuli: Sequence[Stimulus]) -> list[Stimulus]:
    """Return the `stimuli` that match no single PVS of `design`."""
    places = places_in(design, stimuli)
    return [clip for clip, at in zip(stimuli, places, strict=True) if at is None]


def training_among(
    stimuli: Sequence[Stimulus], design: Sequence[Stimulus], training: Collection[str]
) -> set[Stimulus]:
    """Pick out the training clips, whose votes do not count.

    Args:
        stimuli: The clips of the votes.
        design: The registered PVSs. A training clip that is among them keeps its votes.
        training: The names of the training clips. Case, folder and ending are ignored.

    Returns:
        The stimuli that serve for training only.
    """
    names = {plain_name(name) for name in training}
    return set(outside(design, [clip for clip in stimuli if plain_name(clip.pvs) in names]))


def on_design(
    design: Sequence[Stimulus], training: Collection[str], votes: Votes, settings: Settings
) -> Votes:
    """Drop the training votes, and give the others the design's names, ids and factors.

    Args:
        design: The registered PVSs. If there are none, only training is dropped.
        training: The names of the training clips.
        votes: Under their own names for the clips. A clip outside the design stays as it is.
        settings: Give the method and the references' HRC.

    Returns:
        The votes. The design's unrated PVSs join their stimuli, so that the quota stays unmet.
    """
    if practice := training_among(votes.stimuli, design, training):
        votes = votes.of_stimuli(np.array([clip not in practice for clip in votes.stimuli]))
    if not (design and len(votes)):
        return votes
    named = [
        clip if at is None else _as_designed(clip, design[at])
        for clip, at in zip(votes.stimuli, places_in(design, votes.stimuli), strict=True)
    ]
    stimuli = dict.fromkeys([*named, *unrated(design, votes.stimuli, settings)])
    code_of = {clip: code for code, clip in enumerate(stimuli)}
    codes = np.array([code_of[clip] for clip in named], np.intp)
    second = None if votes.second is None else codes[votes.second]
    return replace(votes, stimuli=tuple(stimuli), stimulus=codes[votes.stimulus], second=second)


def _as_designed(clip: Stimulus, designed: Stimulus) -> Stimulus:
    return replace(designed, against=clip.against, factors={**clip.factors, **designed.factors})


def voted_on(votes: Votes) -> list[Stimulus]:
    """List the stimuli that have any of these `votes`, on either side of a 2AFC pair."""
    shown = votes.stimulus if votes.second is None else np.append(votes.stimulus, votes.second)
    return list(compress(votes.stimuli, np.bincount(shown, minlength=len(votes.stimuli))))


def described(clip: Stimulus) -> str:
    """Name `clip` for a message, with its SRC and HRC if both are known."""
    return f"{clip.pvs} (SRC {clip.src}, HRC {clip.hrc})" if clip.src and clip.hrc else clip.pvs

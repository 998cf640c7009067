"""Under ACR-HR: which of the file's HRCs is the hidden reference, where its name does not say."""

from dataclasses import replace

import numpy as np

from screening.findings import Choice, Finding, InputError
from screening.formats.detect.table import quoted
from screening.ids import are_references, plain_id
from screening.settings import Settings
from screening.votes import Votes

_OFFERED = 4


def with_references(votes: Votes, hrcs: tuple[str, ...], settings: Settings) -> Votes:
    """Return `votes` with each of `hrcs` renamed to the test's reference HRC.

    Raises:
        InputError: The votes have none of `hrcs`.
    """
    wanted = {*map(plain_id, hrcs)}
    if not wanted:
        return votes
    found = [plain_id(one.hrc) in wanted for one in votes.stimuli]
    if not any(found):
        message = f"No PVS has the HRC {quoted(hrcs[0])}, which is said to be the hidden reference."
        raise InputError(
            Finding("column-unknown", "error", message, "Name one of the file's HRCs.")
        )
    stimuli = [
        replace(one, hrc=settings.reference_hrc or "0") if is_it else one
        for one, is_it in zip(votes.stimuli, found, strict=True)
    ]
    return replace(votes, stimuli=tuple(stimuli))


def doubt_references(votes: Votes, settings: Settings) -> list[Finding]:
    """Warn if no PVS is a reference, and offer the HRCs that all SRCs have, best first."""
    hrcs = [one.hrc for one in votes.stimuli]
    if settings.method != "acr-hr" or any(are_references(hrcs, settings.reference_hrc)):
        return []
    means = np.bincount(votes.stimulus, votes.value) / np.bincount(votes.stimulus).clip(1)
    scores: dict[str, dict[str, float]] = {}
    for one, mean in zip(votes.stimuli, means.tolist(), strict=False):
        if one.src and one.hrc:
            scores.setdefault(one.hrc, {})[one.src] = mean
    sources = len({one.src for one in votes.stimuli})
    everywhere = {hrc: sum(own.values()) for hrc, own in scores.items() if len(own) == sources}
    best = sorted(everywhere, key=lambda hrc: -everywhere[hrc])[:_OFFERED]
    if not best or len(scores) < 2:
        return []
    choices = [
        Choice(f"HRC {quoted(hrc)} is the hidden reference", {"hidden_reference": [hrc]})
        for hrc in best
    ]
    message = "No HRC is named as the hidden reference. Which is it?"
    fix = "Pick it, unless the references are in another file."
    return [Finding("reference-unclear", "warning", message, fix, choices=tuple(choices))]

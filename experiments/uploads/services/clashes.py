"""What an upload would do to the votes already held, and the question when they disagree."""

from typing import Any

import numpy as np

from experiments.common.cohorts import named
from experiments.models import Clash
from screening.findings import Choice, Finding
from screening.merging import Overlay
from screening.people.shared_votes import mirrored_choices
from screening.remarks import count, listing
from screening.votes import Codes

CELLS_LISTED = 500


def effect_of(overlay: Overlay, clash: str) -> dict[str, Any]:
    """What an upload does, or would do, to the held votes, as `Upload.effect` stores it.

    Args:
        overlay: The upload's votes over those held.
        clash: The lab's answer about subjects whose ids are taken: a `Clash` value, or "".

    Returns:
        The counts of added subjects and of added, changed and removed votes. `changes` and
        `removals` list up to `CELLS_LISTED` single votes each. Votes count as removed only if
        the upload is a correction, or differs from the held votes and so may become one.
    """
    held, new = overlay.held_rows[overlay.differs], overlay.new_rows[overlay.differs]
    may_correct = clash == Clash.CORRECTION or len(held) > 0
    absent = overlay.absent_rows if may_correct else np.zeros(0, np.intp)
    return {
        "added_subjects": overlay.added_subjects,
        "added_votes": overlay.added_votes,
        "changed_votes": len(held),
        "removed_votes": len(absent),
        "changes": [
            cell | {"new": float(overlay.both.value[row])}
            for cell, row in zip(_cells(overlay, held), new[:CELLS_LISTED], strict=True)
        ],
        "removals": _cells(overlay, absent),
    }


def findings_on(overlay: Overlay, clash: str) -> list[Finding]:
    """The findings from comparing an upload with the held votes.

    Args:
        overlay: The upload's votes over those held.
        clash: The lab's answer about subjects whose ids are taken: a `Clash` value, or "".
            Without an answer, votes that differ give only the question "subjects-clash".
    """
    if clash == Clash.CORRECTION:
        if overlay.added_subjects == len(overlay.subject_codes):
            return [_nobody_question(overlay)]
        return _check_removed_votes(overlay)
    if clash == Clash.NEW:
        return []
    if len(overlay.clashing_subjects):
        return [_clash_question(overlay)]
    if not clash and (mirrored := mirrored_choices(overlay)):
        return [_mirror_question(mirrored)]
    findings = []
    if len(overlay.absent_rows):
        absent = _describe_absent_votes(overlay)
        findings.append(
            Finding(
                "votes-stay",
                "warning" if len(overlay.held_rows) else "info",
                f"Earlier uploads hold {absent} that this one lacks. They still count.",
                "To remove them, have this file read again as a correction.",
            )
        )
    held = len(overlay.before.votes.stimuli)
    added = [clip.pvs for clip in overlay.both.stimuli[held:]]
    if held and added:
        findings.append(
            Finding(
                "new-pvs",
                "warning",
                f"This upload adds {count(len(added), 'PVS')} to those held: {listing(added)}.",
                "If these are the same clips under other names, withdraw it and rename them.",
            )
        )
    if not overlay.added_votes:
        message = "Every vote in this upload was already there. Each counts once."
        findings.append(Finding("nothing-new", "info", message))
    return findings


def changed_factors(overlay: Overlay) -> list[Finding]:
    """A warning if the upload of `overlay` gives held PVSs other levels of their factors."""
    pairs = zip(overlay.before.votes.stimuli, overlay.both.stimuli, strict=False)
    changes = [
        f"the {name} of {held.pvs} from {level} to {now.factors[name]}"
        for held, now in pairs
        for name, level in held.factors.items()
        if now.factors[name] != level
    ]
    if not changes:
        return []
    message = (
        f"This upload changes {count(len(changes), 'level')} of factors, such as {changes[0]}."
    )
    fix = "If the earlier ones were right, withdraw it and mend its columns."
    return [Finding("factors-changed", "warning", message, fix)]


def check_against_later_uploads(overlay: Overlay) -> list[Finding]:
    """An error if a later upload would overrule this new reading of an earlier one.

    `overlay` has the new reading's votes over the merged votes of all uploads.
    """
    if not len(overlay.clashing_subjects):
        return []
    subjects = _describe_subjects(overlay, overlay.clashing_subjects)
    message = f"A later upload gives other votes for {subjects}."
    fix = "Withdraw the later upload first, or send this file again as a correction."
    return [Finding("later-upload-differs", "error", message, fix)]


def _clash_question(overlay: Overlay) -> Finding:
    subjects = _describe_subjects(overlay, overlay.clashing_subjects)
    differing = count(int(overlay.differs.sum()), "vote")
    return Finding(
        "subjects-clash",
        "error",
        f"Your lab has already sent {subjects}, and this upload "
        f"differs in {differing}. Are these new subjects, or is this a correction?",
        "New subjects are added under other ids, like “3 (2)”. A correction replaces the earlier "
        "votes of the subjects in this upload.",
        choices=_choices(Clash.NEW, Clash.CORRECTION),
    )


def _mirror_question(mirrored: int) -> Finding:
    return Finding(
        "pairs-mirrored",
        "error",
        f"This upload repeats {count(mirrored, 'choice')} that your lab has already sent, with the "
        "two clips swapped. Is this a correction, or did the subjects see each pair both ways?",
        "A correction replaces the earlier votes of the subjects in this upload.",
        choices=_choices(Clash.CORRECTION, Clash.MORE),
    )


def _nobody_question(overlay: Overlay) -> Finding:
    subjects = _describe_subjects(overlay, overlay.subject_codes)
    return Finding(
        "corrects-nobody",
        "error",
        f"This was sent as a correction, but your lab has sent no earlier votes of {subjects}.",
        "To correct votes, send them under the ids that they were first sent with. Only the "
        "organisation that sent them can.",
        choices=_choices(Clash.NEW),
    )


def _choices(*answers: Clash) -> tuple[Choice, ...]:
    return tuple(Choice(str(answer.label), {"clash": answer.value}) for answer in answers)


def _check_removed_votes(overlay: Overlay) -> list[Finding]:
    if not len(overlay.absent_rows):
        return []
    message = f"This correction removes {_describe_absent_votes(overlay)} that it lacks."
    fix = "To keep them, withdraw it and send a correction that holds them too."
    return [Finding("votes-removed", "warning", message, fix)]


def _describe_absent_votes(overlay: Overlay) -> str:
    subjects = _describe_subjects(overlay, np.unique(overlay.both.subject[overlay.absent_rows]))
    return f"{count(len(overlay.absent_rows), 'vote')} of {subjects}"


def _describe_subjects(overlay: Overlay, codes: Codes) -> str:
    return named([overlay.both.subjects[code] for code in codes])


def _cells(overlay: Overlay, rows: Codes) -> list[dict[str, Any]]:
    """The subject, PVS, dimension and held vote of the first `CELLS_LISTED` of these rows."""
    votes = overlay.both
    return [
        {
            "subject": overlay.roster[votes.subject[row]].id,
            "pvs": votes.stimuli[votes.stimulus[row]].pvs,
            "dimension": None
            if votes.dimension is None
            else votes.dimensions[votes.dimension[row]],
            "held": float(votes.value[row]),
        }
        for row in rows[:CELLS_LISTED]
    ]

"""What an upload would do to the votes already held, and the question when they disagree."""

from typing import Any

import numpy as np

from experiments.models import Clash
from screening.findings import Choice, Finding
from screening.ids import plain_subject
from screening.merging import Overlay
from screening.remarks import count, listing
from screening.votes import Codes

CELLS_LISTED = 500


def effect_of(laid: Overlay, clash: str) -> dict[str, Any]:
    """`changes` and `removals` are what a correction does, or would do, to single votes."""
    held, new = laid.held_rows[laid.differs], laid.new_rows[laid.differs]
    absent = laid.absent_rows if clash == Clash.CORRECTION or len(held) else held
    return {
        "added_subjects": laid.added_subjects,
        "added_votes": laid.added_votes,
        "changed_votes": len(held),
        "removed_votes": len(absent),
        "changes": [
            cell | {"new": float(laid.both.value[row])}
            for cell, row in zip(_cells(laid, held), new[:CELLS_LISTED], strict=True)
        ],
        "removals": _cells(laid, absent),
    }


def findings_on(laid: Overlay, clash: str) -> list[Finding]:
    """`clash` is what the lab has said about subjects whose ids are taken, if anything."""
    if clash:
        return _removed(laid) if clash == Clash.CORRECTION else []
    if len(laid.clashing_subjects):
        return [_question(laid)]
    findings = _respelt(laid)
    if len(laid.absent_rows):
        findings.append(
            Finding(
                "votes-stay",
                "warning" if len(laid.held_rows) else "info",
                f"Earlier uploads hold {_absent(laid)} that this one lacks. They still count.",
                "To remove them, have this file read again as a correction.",
            )
        )
    held = len(laid.before.votes.stimuli)
    if held and (added := [clip.pvs for clip in laid.both.stimuli[held:]]):
        findings.append(
            Finding(
                "new-pvs",
                "warning",
                f"This upload adds {count(len(added), 'PVS')} to those held: {listing(added)}.",
                "If these are the same clips under other names, withdraw it and rename them.",
            )
        )
    if not laid.added_votes:
        message = "Every vote in this upload was already there. Each counts once."
        findings.append(Finding("nothing-new", "info", message))
    return findings


def overruled(laid: Overlay) -> list[Finding]:
    """For another reading of an earlier upload, laid over the result of all uploads."""
    if not len(laid.clashing_subjects):
        return []
    message = f"A later upload gives other votes for {_subjects(laid, laid.clashing_subjects)}."
    fix = "Withdraw the later upload first, or send this file again as a correction."
    return [Finding("later-upload-differs", "error", message, fix)]


def _question(laid: Overlay) -> Finding:
    differing = count(int(laid.differs.sum()), "vote")
    return Finding(
        "subjects-clash",
        "error",
        f"Your lab has already sent {_subjects(laid, laid.clashing_subjects)}, and this upload "
        f"differs in {differing}. Are these new subjects, or is this a correction?",
        "New subjects are added under other ids, like “3 (2)”. A correction replaces the earlier "
        "votes of the subjects in this upload.",
        choices=tuple(Choice(str(answer.label), {"clash": answer.value}) for answer in Clash),
    )


def _respelt(laid: Overlay) -> list[Finding]:
    """A spreadsheet turns 07 into 7, and one person would then count as two."""
    held = laid.before.roster
    earlier = {(who.organisation, plain_subject(who.id)): who.id for who in held}
    pairs = [
        f"{who.id} beside {other}"
        for who in laid.roster[len(held) :]
        if (other := earlier.get((who.organisation, plain_subject(who.id)), who.id)) != who.id
    ]
    if not pairs:
        return []
    message = f"These count as new subjects, though their ids look familiar: {listing(pairs)}."
    fix = "If they are the same people, withdraw this upload and spell their ids as before."
    return [Finding("subjects-alike", "warning", message, fix)]


def _removed(laid: Overlay) -> list[Finding]:
    if not len(laid.absent_rows):
        return []
    message = f"This correction removes {_absent(laid)} that it lacks."
    fix = "To keep them, withdraw it and send a correction that holds them too."
    return [Finding("votes-removed", "warning", message, fix)]


def _absent(laid: Overlay) -> str:
    subjects = _subjects(laid, np.unique(laid.both.subject[laid.absent_rows]))
    return f"{count(len(laid.absent_rows), 'vote')} of {subjects}"


def _subjects(laid: Overlay, codes: Codes) -> str:
    ids = [laid.roster[code].id for code in codes]
    return f"subject{'s' if len(ids) > 1 else ''} {listing(ids)}"


def _cells(laid: Overlay, rows: Codes) -> list[dict[str, Any]]:
    votes = laid.both
    return [
        {
            "subject": laid.roster[votes.subject[row]].id,
            "pvs": votes.stimuli[votes.stimulus[row]].pvs,
            "dimension": None
            if votes.dimension is None
            else votes.dimensions[votes.dimension[row]],
            "held": float(votes.value[row]),
        }
        for row in rows[:CELLS_LISTED]
    ]

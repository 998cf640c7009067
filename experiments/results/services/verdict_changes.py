"""Which verdicts moved from one analysis to the next, and telling the team of revised methods."""

from collections.abc import Callable, Sequence
from typing import Any

from experiments.common import audit, mail, people
from experiments.models import Analysis, Experiment
from screening.merging import Member
from screening.remarks import count
from screening.settings import REVISION


def changed_verdicts(
    previous: Analysis,
    roster: Sequence[Member],
    result: dict[str, Any],
    by_revision: Callable[[int], dict[str, Any]],
) -> list[dict[str, Any]]:
    """The subjects whom the rule judges differently now, with no decision about them.

    One is marked `revised` if the earlier revision of the methods would judge them otherwise.

    Args:
        previous: The analysis before.
        roster: Who the subjects are now.
        result: The JSON of the new analysis.
        by_revision: Gives that JSON as a revision of the methods would compute it.
    """
    before, now = _verdicts(previous.result, previous.roster), _verdicts(result, roster)
    moved = [key for key in now if key in before and before[key]["status"] != now[key]["status"]]
    unrevised = now
    if moved and previous.settings.revision != REVISION:
        unrevised = _verdicts(by_revision(previous.settings.revision), roster)
    return [
        {
            "id": now[key]["id"],
            "dimension": key[1],
            "was": before[key]["status"],
            "now": now[key]["status"],
            "revised": unrevised[key]["status"] != now[key]["status"],
        }
        for key in moved
    ]


def _verdicts(result: dict[str, Any], roster: Sequence[Member]) -> dict[Any, dict[str, Any]]:
    """The rows of subjects with no decision, by who they are and by dimension."""
    return {
        (roster[int(row["id"]) - 1], row.get("dimension")): row
        for row in result["subjects"]
        if row["status"] != "discarded" and not row["kept"]
    }


def tell_of_revision(experiment: Experiment) -> None:
    """Record it, and mail the team, if revised methods moved a verdict of the present analysis."""
    moved = {row["id"] for row in experiment.analysis.changed_verdicts if row["revised"]}
    if not moved:
        return
    effect = f"revision {REVISION} of the methods, which judges {count(len(moved), 'subject')}"
    audit.record(None, experiment, "methods-revised", f"screened it by {effect} otherwise")
    mail.notify(
        people.team(experiment),
        subject=f"{experiment.code}: revised methods have moved a verdict",
        text=f"{experiment.code} is now screened by {effect} otherwise. "
        f"{experiment.analysis.quota_sentence}.",
        path=experiment.get_absolute_url(),
        but=None,
    )

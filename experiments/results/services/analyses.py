"""Keeping an experiment's analysis true to its votes, plan and decisions."""

import hashlib
import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet

from accounts.models import User
from experiments.common import guards
from experiments.models import Analysis, Blob, Experiment, State
from experiments.models.reviews import decisions_on
from experiments.planning.services import conformance
from experiments.planning.services.facts import design_of
from experiments.planning.services.roster_profiles import RosterProfiles
from screening import analysis as library
from screening.merging import Member, Merged
from screening.planning.matching import on_design
from screening.settings import Decision


@dataclass(frozen=True)
class Draft:
    """An analysis that is not stored yet."""

    merged: Merged
    rulings: list[dict[str, Any]]
    outcome: library.Analysis


@contextmanager
def changing(actor: User, experiment: Experiment) -> Iterator[Experiment]:
    """The frame of every change to an experiment's data: lock, check, change, analyse again."""
    with guards.locked(experiment):
        guards.require_insider(actor, experiment)
        guards.require_state(experiment, State.COLLECTING)
        yield experiment
        refresh(experiment)


def refresh(experiment: Experiment) -> Analysis:
    """Call with the experiment locked. Saves the experiment too."""
    return store(experiment, draft(experiment, experiment.merged_votes()))


def refresh_all(experiments: QuerySet[Experiment]) -> None:
    """Call with their campaign locked. Those that are not collecting keep their analysis."""
    for experiment in experiments.filter(state=State.COLLECTING).distinct().order_by("pk"):
        with guards.locked(experiment):
            if experiment.state == State.COLLECTING:
                refresh(experiment)


def draft(experiment: Experiment, merged: Merged) -> Draft:
    rulings = _rulings(experiment, merged.roster)
    decisions = [Decision(made["subject"], made["action"], made["category"]) for made in rulings]
    design, settings = design_of(experiment), experiment.settings
    votes = on_design(design.stimuli, design.training, merged.numbered(), settings)
    return Draft(merged, rulings, library.analyse(votes, settings, decisions))


def store(experiment: Experiment, drafted: Draft) -> Analysis:
    outcome, roster, previous = drafted.outcome, drafted.merged.roster, experiment.current_analysis
    covered = {
        "settings": experiment.settings.to_json(),
        "plan": experiment.campaign.plan_values,
        "pilot": experiment.pilot,
        "decisions": drafted.rulings,
        "context": conformance.context(experiment, outcome.votes, outcome.used, roster),
    }
    digest = hashlib.sha256(outcome.votes.canonical_bytes())
    digest.update(json.dumps(covered, sort_keys=True).encode())
    if previous is None or previous.digest != digest.hexdigest() or previous.roster != list(roster):
        result, quota = outcome.to_json(), outcome.quota
        experiment.current_analysis = Analysis.objects.create(
            experiment=experiment,
            digest=digest.hexdigest(),
            stored_votes_id=Blob.store(outcome.votes.to_bytes()),
            stored_inputs_id=Blob.store_json(covered | {"roster": roster}),
            stored_result_id=Blob.store_json(result),
            required=quota.required,
            valid=quota.valid,
            needed=quota.needed,
            vote_count=len(outcome.votes),
            changed_verdicts=_changed_verdicts(previous, result, roster) if previous else [],
        )
    experiment.stored_votes_id = Blob.store(drafted.merged.to_bytes()) if roster else None
    experiment.save()
    return experiment.analysis


def _rulings(experiment: Experiment, roster: Sequence[Member]) -> list[dict[str, Any]]:
    """A discard that the plan demands stands above what a person decided."""
    made = {
        member: (decision.action, decision.category, decision.reason)
        for member, decision in decisions_on(experiment, roster).items()
    }
    for member, (category, reason) in RosterProfiles(experiment, roster).discards().items():
        made[member] = ("discard", category, reason)
    fields = ("action", "category", "reason")
    return [
        {"subject": code, **dict(zip(fields, made[member], strict=True))}
        for code, member in enumerate(roster)
        if member in made
    ]


def _changed_verdicts(
    previous: Analysis, result: dict[str, Any], roster: Sequence[Member]
) -> list[dict[str, Any]]:
    """Subjects whom the rule judges differently now, with no decision about them."""

    def verdicts(rows: list[dict[str, Any]], members: Sequence[Member]) -> dict[Any, Any]:
        return {
            (members[int(row["id"]) - 1], row.get("dimension")): row
            for row in rows
            if row["status"] != "discarded" and not row["kept"]
        }

    before = verdicts(previous.result["subjects"], previous.roster)
    return [
        {"id": row["id"], "dimension": key[1], "was": before[key]["status"], "now": row["status"]}
        for key, row in verdicts(result["subjects"], roster).items()
        if key in before and before[key]["status"] != row["status"]
    ]

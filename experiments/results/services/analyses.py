"""Keeping an experiment's analysis up to date with its votes, plan and decisions."""

import hashlib
import json
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from django.db.models import QuerySet

from accounts.models import User
from experiments.common import guards
from experiments.models import Analysis, Blob, Experiment, State
from experiments.models.reviews import decisions_on
from experiments.planning.services import conformance
from experiments.planning.services.facts import common_src_of, design_of
from experiments.planning.services.roster_profiles import RosterProfiles
from experiments.results.services import involvements, jod
from experiments.results.services.verdict_changes import changed_verdicts, tell_of_revision
from screening import analysis as library
from screening.factors import without
from screening.formats.name_factors import with_all_factors
from screening.merging import Member, Merged
from screening.planning.matching import on_design
from screening.settings import REVISION, Decision, Settings
from screening.slots import for_slots


@dataclass(frozen=True)
class Draft:
    """An analysis that is not stored yet.

    Attributes:
        merged: The votes and their subjects, under the labs' own ids.
        decision_rows: The discards and keeps, as an analysis stores them: each has `subject`
            (its index in the roster), `action`, `category` and `reason`.
        settings: The experiment's, with its common set.
        outcome: What the library made of them, with the subjects numbered from 1.
    """

    merged: Merged
    decision_rows: list[dict[str, Any]]
    settings: Settings
    outcome: library.Analysis

    def result_by(self, revision: int) -> dict[str, Any]:
        """The outcome's JSON as this `revision` of the methods would compute it."""
        settings = replace(self.settings, revision=revision)
        return library.analyse(
            self.outcome.votes, settings, _decisions(self.decision_rows)
        ).to_json()


@contextmanager
def changing(actor: User, experiment: Experiment) -> Iterator[Experiment]:
    """Wrap a change to an experiment's data: lock it, check, run the block, and analyse again.

    The actor must work on the experiment, which must be collecting. The experiment is saved
    afterwards, so the block need not save it.
    """
    with guards.locked(experiment):
        guards.require_insider(actor, experiment)
        guards.require_state(experiment, State.COLLECTING)
        yield experiment
        refresh(experiment)


def refresh(experiment: Experiment) -> Analysis:
    """Analyse a locked experiment again, save it, and return its present analysis."""
    return store(experiment, make_draft(experiment, experiment.merged_votes()))


def take_todays_revision(experiment: Experiment) -> None:
    """Analyse a locked, collecting experiment again if an earlier revision of the methods did."""
    if experiment.analysis.settings.revision != REVISION:
        refresh(experiment)


def refresh_all(experiments: QuerySet[Experiment]) -> None:
    """Analyse again those of the experiments that are collecting. Their campaign must be locked."""
    for experiment in experiments.filter(state=State.COLLECTING).distinct().order_by("pk"):
        with guards.locked(experiment):
            if experiment.state == State.COLLECTING:
                refresh(experiment)


def make_draft(experiment: Experiment, merged: Merged, slots: bool | None = None) -> Draft:
    """Analyse `merged` under the experiment's design, settings and decisions. Nothing is stored.

    `slots` says whether some of its subjects are slots. With None, the accepted uploads tell.
    """
    decision_rows = _decision_rows(experiment, merged.roster)
    design = design_of(experiment)
    settings = experiment.settings
    settings = replace(settings, common_src=common_src_of(design) or settings.common_src)
    if experiment.holds_slots() if slots is None else slots:
        settings = for_slots(settings)
    votes = on_design(design.stimuli, design.training, merged.numbered(), settings)
    clips = without(with_all_factors(votes.stimuli), experiment.dropped_factors)
    votes = replace(votes, stimuli=clips)
    outcome = library.analyse(votes, settings, _decisions(decision_rows))
    return Draft(merged, decision_rows, settings, outcome)


def store(experiment: Experiment, draft: Draft) -> Analysis:
    """Make a draft the experiment's present analysis, and save the experiment with its votes.

    Call with the experiment locked. A new `Analysis` is stored only if the digest, the roster or
    the result has changed. The result alone does when other software computed the last one, whose
    release would then not verify.

    Returns:
        The present analysis, new or not.
    """
    outcome, roster, previous = draft.outcome, draft.merged.roster, experiment.current_analysis
    context = conformance.context(
        experiment, outcome.votes, outcome.used, roster, slots=draft.settings.slots
    )
    digested = {
        "settings": draft.settings.to_json(),
        "plan": experiment.campaign.plan_values,
        "pilot": experiment.pilot,
        "decisions": draft.decision_rows,
        "context": context.digested,
    }
    digest = hashlib.sha256(outcome.votes.canonical_bytes())
    digest.update(json.dumps(digested, sort_keys=True).encode())
    result, quota = outcome.to_json(), outcome.quota
    stored_result = Blob.store_json(result)
    held = (previous.digest, previous.roster, previous.stored_result_id) if previous else None
    if held != (digest.hexdigest(), list(roster), stored_result):
        experiment.current_analysis = Analysis.objects.create(
            experiment=experiment,
            digest=digest.hexdigest(),
            stored_votes_id=Blob.store(outcome.votes.to_bytes()),
            stored_inputs_id=Blob.store_json(
                digested | {"context": context.shown, "roster": roster}
            ),
            stored_result_id=stored_result,
            required=quota.required,
            valid=quota.valid,
            needed=quota.needed,
            to_book=quota.to_book,
            valid_by_lab=_valid_by_lab(result, roster),
            stored_doubt=result["doubt"],
            vote_count=len(outcome.votes),
            changed_verdicts=changed_verdicts(previous, roster, result, draft.result_by)
            if previous
            else [],
        )
        tell_of_revision(experiment)
        jod.analysis_stored(experiment.analysis)
    _end_requests(experiment)
    experiment.stored_votes_id = Blob.store(draft.merged.to_bytes()) if roster else None
    experiment.save()
    involvements.record_runners(experiment)
    return experiment.analysis


def _valid_by_lab(result: dict[str, Any], roster: Sequence[Member]) -> dict[str, int]:
    """Count each organisation's valid subjects, in the dimension that has the fewest in all."""
    by_dimension: dict[str | None, Counter[str]] = defaultdict(Counter)
    for row in result["subjects"]:
        sender = roster[int(row["id"]) - 1].organisation
        by_dimension[row.get("dimension")][sender] += row["status"] in ("valid", "surplus")
    return dict(min(by_dimension.values(), key=Counter.total, default={}))


def _decision_rows(experiment: Experiment, roster: Sequence[Member]) -> list[dict[str, Any]]:
    """The discards and keeps that apply to the roster, as `Draft.decision_rows`.

    A discard that the plan demands overrules what a person decided.
    """
    by_member = {
        member: (decision.action, decision.category, decision.reason)
        for member, decision in decisions_on(experiment, roster).items()
    }
    for member, (category, reason) in RosterProfiles(experiment, roster).discards().items():
        by_member[member] = ("discard", category, reason)
    fields = ("action", "category", "reason")
    return [
        {"subject": code, **dict(zip(fields, by_member[member], strict=True))}
        for code, member in enumerate(roster)
        if member in by_member
    ]


def _decisions(rows: Sequence[dict[str, Any]]) -> list[Decision]:
    return [Decision(row["subject"], row["action"], row["category"]) for row in rows]


def _end_requests(experiment: Experiment) -> None:
    """End the requests for another rule, answered or not, whose doubt is no longer the present."""
    now = experiment.analysis.doubt
    for request in experiment.rule_requests.filter(ended=False).select_related("analysis"):
        then = request.analysis.doubt
        if not (now and then and (now.code, now.rule) == (then.code, then.rule)):
            request.ended = True
            request.save(update_fields=["ended"])

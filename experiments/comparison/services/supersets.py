"""A superset's steps: one ILG person proposes it, a second approves it, a worker builds it.

All are for the ILG, in an open campaign. The method is in `screening.labs.superset`.
"""

import hashlib
import json
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

from django.utils import timezone

from accounts.models import User
from experiments.common import audit, guards, jobs, mail, people
from experiments.common.errors import Conflict, Invalid, NotAllowed
from experiments.comparison.services import evaluations, sources
from experiments.comparison.services.choices import Choices, recipe_for
from experiments.datasets.services import datasets, publishing
from experiments.models import Blob, Campaign, Dataset, Job, Role
from experiments.models.comparison import Superset, SupersetState
from experiments.releases.superset import build_superset_release
from screening.findings import InputError
from screening.labs.recipe import Recipe
from screening.labs.superset import build_superset

_CODE = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,39}")


def check_propose(actor: User, campaign: Campaign) -> None:
    """Refuse unless the actor is the ILG and the campaign is open."""
    guards.require_ilg(actor, campaign)
    guards.require_open(campaign)


def propose(*, actor: User, campaign: Campaign, code: str, choices: Choices) -> Superset:
    """Fit a new superset, and ask the ILG by mail for a second person's approval.

    Args:
        actor: One of the ILG, who becomes its proposer.
        campaign: The open campaign whose datasets are pooled.
        code: Names its dataset, and must be no experiment's code. That of a published superset
            starts its next version.
        choices: Its title, its sources and how they are pooled.

    Returns:
        The superset, saved as proposed.
    """
    with guards.locked_campaign(campaign):
        check_propose(actor, campaign)
        last = _last_version(campaign, code)
        superset = Superset(campaign=campaign, code=code, version=1)
        if last:
            superset.code, superset.version = last.code, last.version + 1
        _save_proposal(actor, superset, choices)
        _record(actor, superset, "proposed")
        mail.notify(
            people.members(campaign, Role.ILG),
            subject=f"Superset {superset} waits for approval",
            text=f"{actor} proposed it. A second ILG person has to approve it.",
            path=superset.get_absolute_url(),
            but=actor,
        )
    return superset


def check_change(actor: User, superset: Superset) -> None:
    """Refuse as `check_propose` does, and if the superset is published or being published."""
    check_propose(actor, superset.campaign)
    if superset.state == SupersetState.PUBLISHED or superset.building:
        doing = "is being published" if superset.building else "is published"
        raise Conflict("wrong-state", f"{superset} {doing}. A change needs a new version.")


def revise(*, actor: User, superset: Superset, choices: Choices) -> Superset:
    """Fit an unpublished superset again with other `choices`, and return it.

    An approval lapses, and the one who revises becomes the proposer. Choices that come to the same
    sources, recipe and title change nothing.
    """
    with _locked_for_change(actor, superset):
        made_from, recipe = recipe_for(superset.campaign, choices)
        if _digest(made_from, recipe, choices.title) != superset.digest:
            _save_proposal(actor, superset, choices)
            _record(actor, superset, "revised")
    return superset


def discard(*, actor: User, superset: Superset) -> None:
    """Delete a superset that is neither published nor being published."""
    with _locked_for_change(actor, superset):
        _record(actor, superset, "discarded")
        superset.delete()


def check_approve(actor: User, superset: Superset) -> None:
    """Refuse unless the actor may change the superset and is not its proposer.

    It must be in the state proposed, and its sources must all be current.
    """
    _check_state_and_sources(actor, superset, SupersetState.PROPOSED)
    if actor == superset.proposed_by:
        detail = "You proposed this superset, so a second ILG person has to approve it."
        raise NotAllowed(detail, "not-independent")


def approve(*, actor: User, superset: Superset, digest: str, comment: str = "") -> None:
    """Approve a proposed superset.

    Args:
        actor: One of the ILG, other than its proposer.
        superset: A proposed superset whose sources are all current.
        digest: Its digest when the actor examined it. If that has changed, approval is refused.
        comment: Goes into the release.
    """
    with _locked_for_change(actor, superset):
        check_approve(actor, superset)
        if digest != superset.digest:
            raise Conflict("stale-digest", "The superset has changed since. Look at it again.")
        superset.state, superset.approval_comment = SupersetState.APPROVED, comment.strip()
        superset.approved_by, superset.approver = actor, guards.organisation_of(actor)
        superset.save()
        _record(actor, superset, "approved", superset.approval_comment)


def check_publish(actor: User, superset: Superset) -> None:
    """Refuse as `check_change` does, and unless it is approved and its sources are current."""
    _check_state_and_sources(actor, superset, SupersetState.APPROVED)


def publish(*, actor: User, superset: Superset) -> None:
    """Queue the job that builds an approved superset's release, also after a build that failed."""
    with _locked_for_change(actor, superset):
        check_publish(actor, superset)
        superset.job = jobs.enqueue("superset", superset_id=superset.pk, actor_id=actor.pk)
        superset.save()


def build(job: Job, superset_id: int, actor_id: int) -> None:
    """Run a `superset` job: build and verify the release, store it, and queue the evaluations.

    It stores nothing if the superset no longer waits for this job, or a source is no longer
    current.

    Args:
        job: The job, claimed by this worker.
        superset_id: The approved superset.
        actor_id: The user who asked for the publication.
    """
    superset = Superset.objects.filter(pk=superset_id, job=job, dataset=None).first()
    if superset is None:
        return
    made_from = superset.made_from
    scores, facts = [sources.source_of(each) for each in made_from], facts_of(superset)
    release = publishing.verified(partial(build_superset_release, scores, facts))
    with jobs.finishing(job), guards.locked_campaign(superset.campaign):
        # A source may have gone while the release was built; the superset's page then says so.
        if superset.marks:
            return
        superset.dataset = datasets.add_dataset(
            actor=User.objects.get(pk=actor_id),
            campaign=superset.campaign,
            code=superset.code,
            title=superset.title,
            version=superset.version,
            release=release,
            made_from=made_from,
        )
        superset.state = SupersetState.PUBLISHED
        superset.save()
        evaluations.dataset_published(superset.dataset)


def facts_of(superset: Superset) -> dict[str, Any]:
    """The facts that the superset's release states about it, with today as its date."""
    made_from = superset.made_from
    first = sources.analysis_of(made_from[0])
    return {
        "code": superset.code,
        "title": superset.title,
        "version": superset.version,
        "campaign": superset.campaign.title,
        "simulated": superset.campaign.simulated,
        "published": timezone.now().date().isoformat(),
        "owner": superset.proposer.name,
        "labs": list(dict.fromkeys(lab for each in made_from for lab in each.facts["labs"])),
        "plan": superset.campaign.plan_values,
        "method": first.settings.method,
        "format_group": sources.format_group(first) or None,
        "recipe": superset.recipe_values,
        "sources": [
            {"code": each.code, "version": each.version, "sha256": each.sha256}
            for each in made_from
        ],
        "approval": {
            "organisation": superset.approver.name if superset.approver else None,
            "comment": superset.approval_comment,
            "digest": superset.digest,
        },
    }


@contextmanager
def _locked_for_change(actor: User, superset: Superset) -> Iterator[None]:
    """Lock the campaign, reload the superset, and refuse unless the actor may change it."""
    with guards.locked_campaign(superset.campaign):
        if not Superset.objects.filter(pk=superset.pk).exists():
            raise Conflict("wrong-state", f"{superset} has been discarded.")
        superset.refresh_from_db()
        check_change(actor, superset)
        yield


def _check_state_and_sources(actor: User, superset: Superset, state: SupersetState) -> None:
    check_change(actor, superset)
    if superset.state != state:
        raise Conflict("wrong-state", f"{superset} is {superset.state}, not {state}.")
    if marks := superset.marks:
        raise Conflict("source-changed", f"{' '.join(marks)} Revise the superset first.")


def _last_version(campaign: Campaign, code: str) -> Superset | None:
    """The latest superset with this code, if any. Refuses a code that a new one cannot have."""
    if not _CODE.fullmatch(code):
        raise Invalid(code="A code has up to 40 letters, digits, hyphens and underscores.")
    if campaign.experiments.filter(code__iexact=code).exists():
        raise Invalid(code=f"{code} is the code of an experiment. Choose another.")
    last = campaign.supersets.filter(code__iexact=code).order_by("version").last()
    if last and last.state != SupersetState.PUBLISHED:
        raise Conflict("superset-open", f"{last} is not published yet. Revise that one.")
    return last


def _digest(made_from: Sequence[Dataset], recipe: Recipe, title: str) -> str:
    """The hash of what an approval covers: the sources' releases, the recipe and the title."""
    covered = [[dataset.sha256 for dataset in made_from], recipe.to_json(), title.strip()]
    return hashlib.sha256(json.dumps(covered, sort_keys=True).encode()).hexdigest()


def _save_proposal(actor: User, superset: Superset, choices: Choices) -> None:
    """Fit the superset to `choices` and save it as the actor's proposal, with no approval."""
    if not 0 < len(choices.title.strip()) <= 200:
        raise Invalid(title="Give a title of up to 200 characters.")
    made_from, recipe = recipe_for(superset.campaign, choices)
    try:
        result = build_superset([sources.source_of(each) for each in made_from], recipe).to_json()
    except InputError as error:
        messages = (f"{finding.message} {finding.fix or ''}".strip() for finding in error.findings)
        refusal = Conflict(error.findings[0].code, " ".join(dict.fromkeys(messages)))
        raise refusal.quoting(error.findings) from error
    superset.title, superset.recipe_values = choices.title.strip(), recipe.to_json()
    superset.digest = _digest(made_from, recipe, choices.title)
    superset.stored_result_id = Blob.store_json(result)
    superset.proposed_by, superset.proposer = actor, guards.organisation_of(actor)
    superset.state, superset.approval_comment = SupersetState.PROPOSED, ""
    superset.approved_by = superset.approver = superset.job = None
    superset.save()
    superset.sources.set(made_from)


def _record(actor: User, superset: Superset, verb: str, reason: str = "") -> None:
    audit.record(
        actor,
        superset.campaign,
        f"superset-{verb}",
        f"{verb} superset {superset}",
        reason=reason,
        private_to=guards.organisation_of(actor),
    )

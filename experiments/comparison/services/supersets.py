"""A superset's way: one ILG person proposes it, a second approves it, a worker builds it."""

import hashlib
import json
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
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
from experiments.models.planning import Purchase
from experiments.releases.superset import build_superset_release
from screening.findings import InputError
from screening.labs.recipe import Recipe
from screening.labs.superset import build_superset

_CODE = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,39}")


def check_propose(actor: User, campaign: Campaign) -> None:
    guards.require_ilg(actor, campaign)
    guards.require_open(campaign)


def propose(*, actor: User, campaign: Campaign, code: str, choices: Choices) -> Superset:
    """The code of a published superset starts its next version."""
    with guards.locked_campaign(campaign):
        check_propose(actor, campaign)
        last = _last_version(campaign, code)
        superset = Superset(campaign=campaign, code=code, version=1)
        if last:
            superset.code, superset.version = last.code, last.version + 1
        _shape(actor, superset, choices)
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
    check_propose(actor, superset.campaign)
    if superset.state == SupersetState.PUBLISHED or superset.building:
        doing = "is being published" if superset.building else "is published"
        raise Conflict("wrong-state", f"{superset} {doing}. A change needs a new version.")


def revise(*, actor: User, superset: Superset, choices: Choices) -> Superset:
    """An approval lapses, and the one who revises becomes the proposer."""
    with _changing(actor, superset):
        before = superset.digest
        if _digest(*recipe_for(superset.campaign, choices), choices.title) != before:
            _shape(actor, superset, choices)
            _record(actor, superset, "revised")
    return superset


def discard(*, actor: User, superset: Superset) -> None:
    with _changing(actor, superset):
        _record(actor, superset, "discarded")
        superset.delete()


def check_approve(actor: User, superset: Superset) -> None:
    _check_step(actor, superset, SupersetState.PROPOSED)
    if actor == superset.proposed_by:
        detail = "You proposed this superset, so a second ILG person has to approve it."
        raise NotAllowed(detail, "not-independent")


def approve(*, actor: User, superset: Superset, digest: str, comment: str = "") -> None:
    with _changing(actor, superset):
        check_approve(actor, superset)
        if digest != superset.digest:
            raise Conflict("stale-digest", "The superset has changed since. Look at it again.")
        superset.state, superset.approval_comment = SupersetState.APPROVED, comment.strip()
        superset.approved_by, superset.approver = actor, guards.organisation_of(actor)
        superset.save()
        _record(actor, superset, "approved", superset.approval_comment)


def check_publish(actor: User, superset: Superset) -> None:
    _check_step(actor, superset, SupersetState.APPROVED)


def publish(*, actor: User, superset: Superset) -> None:
    """Also tries again after a build that failed."""
    with _changing(actor, superset):
        check_publish(actor, superset)
        superset.job = jobs.enqueue("superset", superset_id=superset.pk, actor_id=actor.pk)
        superset.save()


def build(job: Job, superset_id: int, actor_id: int) -> None:
    superset = Superset.objects.filter(pk=superset_id, job=job, dataset=None).first()
    if superset is None:
        return
    made_from = list(superset.sources.order_by("code"))
    built = build_superset_release([*map(sources.source_of, made_from)], facts_of(superset))
    release = publishing.verified(built)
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
            purchases=list(Purchase.objects.filter(datasets__in=made_from).distinct()),
        )
        superset.state = SupersetState.PUBLISHED
        superset.save()
        evaluations.dataset_published(superset.dataset)


def facts_of(superset: Superset) -> dict[str, Any]:
    """What its release states about it."""
    made_from = list(superset.sources.order_by("code"))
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
            "organisation": superset.approver and superset.approver.name,
            "comment": superset.approval_comment,
            "digest": superset.digest,
        },
    }


@contextmanager
def _changing(actor: User, superset: Superset) -> Iterator[None]:
    with guards.locked_campaign(superset.campaign):
        if not Superset.objects.filter(pk=superset.pk).exists():
            raise Conflict("wrong-state", f"{superset} has been discarded.")
        superset.refresh_from_db()
        check_change(actor, superset)
        yield


def _check_step(actor: User, superset: Superset, state: SupersetState) -> None:
    check_change(actor, superset)
    if superset.state != state:
        raise Conflict("wrong-state", f"{superset} is {superset.state}, not {state}.")
    if marks := superset.marks:
        raise Conflict("source-changed", f"{' '.join(marks)} Revise the superset first.")


def _last_version(campaign: Campaign, code: str) -> Superset | None:
    if not _CODE.fullmatch(code):
        raise Invalid(code="A code has up to 40 letters, digits, hyphens and underscores.")
    if campaign.experiments.filter(code__iexact=code).exists():
        raise Invalid(code=f"{code} is the code of an experiment. Choose another.")
    last = campaign.supersets.filter(code__iexact=code).order_by("version").last()
    if last and last.state != SupersetState.PUBLISHED:
        raise Conflict("superset-open", f"{last} is not published yet. Revise that one.")
    return last


def _digest(made_from: Sequence[Dataset], recipe: Recipe, title: str) -> str:
    covered = [[dataset.sha256 for dataset in made_from], recipe.to_json(), title.strip()]
    return hashlib.sha256(json.dumps(covered, sort_keys=True).encode()).hexdigest()


def _shape(actor: User, superset: Superset, choices: Choices) -> None:
    if not 0 < len(choices.title.strip()) <= 200:
        raise Invalid(title="Give a title of up to 200 characters.")
    made_from, recipe = recipe_for(superset.campaign, choices)
    try:
        result = build_superset([*map(sources.source_of, made_from)], recipe).to_json()
    except InputError as error:
        told = (f"{finding.message} {finding.fix or ''}".strip() for finding in error.findings)
        raise Conflict(error.findings[0].code, " ".join(dict.fromkeys(told))) from error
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

"""Recording who ran an experiment and who could see its scores, while that can still be told."""

from typing import Any

from django.db.models import Q, QuerySet

from accounts.models import Organisation, User
from experiments.common import access
from experiments.datasets.access import visible_datasets
from experiments.models import Campaign, Experiment, Involvement, Part


def record_runners(experiment: Experiment) -> None:
    """Record who runs a locked experiment as it stands. Call after each change to its data.

    That is whoever has votes, subjects' details or a set-up in it. Once there have been votes, it
    is also every lab that it names: that sees their analyses, and another may upload for it.
    """
    accepted = experiment.uploads.exclude(accepted_at=None)
    doings: list[QuerySet[Any]] = [
        accepted,
        experiment.subjectprofiles.all(),
        experiment.sidefiles.filter(hrc=""),
        experiment.labsetups.exclude(values={}, photo=None),
    ]
    runs = Q(lab_experiments=experiment) if accepted.exists() else Q()
    for rows in doings:
        runs |= Q(pk__in=rows.values("organisation"))
    Involvement.objects.bulk_create(
        [
            Involvement(experiment=experiment, organisation=organisation, part=Part.RAN)
            for organisation in Organisation.objects.filter(runs).distinct()
        ],
        ignore_conflicts=True,
    )


def record_scores_seen(organisation: Organisation, campaign: Campaign) -> None:
    """Record whose scores an organisation can see. Call before any change that narrows that."""
    any_of_its_people = User(organisation=organisation)
    with_scores = scores_seen(any_of_its_people, campaign).filter(analyses__vote_count__gt=0)
    Involvement.objects.bulk_create(
        [
            Involvement(experiment=experiment, organisation=organisation, part=Part.SAW_SCORES)
            for experiment in with_scores.distinct()
        ],
        ignore_conflicts=True,
    )


def scores_seen(viewer: User, campaign: Campaign) -> QuerySet[Experiment]:
    """The campaign's experiments whose scores the viewer's organisation can or ever could see.

    A withdrawn release counts too: it may have been fetched before.
    """
    recorded = Involvement.objects.filter(organisation=access.organisation_id(viewer))
    return campaign.experiments.filter(
        access.worked_on_by(viewer)
        | Q(pk__in=visible_datasets(viewer).values("experiment"))
        | Q(pk__in=recorded.values("experiment"))
    )

"""The organisations that take part in a campaign or work on an experiment."""

from django.db.models import Q, QuerySet

from accounts.models import Organisation
from experiments.models import Campaign, Experiment, Role
from experiments.models.campaigns import WORKING


def members(campaign: Campaign, *roles: Role) -> QuerySet[Organisation]:
    """The organisations with one of these roles in the campaign, or with any if none is given."""
    return Organisation.objects.filter(
        participations__campaign=campaign, participations__role__in=roles or list(Role)
    )


def team(experiment: Experiment) -> QuerySet[Organisation]:
    """The owner and the labs, as far as they still work in the campaign."""
    named = Q(pk=experiment.owner_id) | Q(pk__in=experiment.labs.values("pk"))
    return members(experiment.campaign, *WORKING).filter(named)

"""Which organisations stand in which relation to a campaign, an experiment or a dataset."""

from django.db.models import Q, QuerySet

from accounts.models import Organisation
from experiments.models import Campaign, Experiment, Role
from experiments.models.campaigns import WORKING


def members(campaign: Campaign, *roles: Role) -> QuerySet[Organisation]:
    """With no role given, all of them."""
    return Organisation.objects.filter(
        participations__campaign=campaign, participations__role__in=roles or list(Role)
    )


def team(experiment: Experiment) -> QuerySet[Organisation]:
    """The owner and the labs, as far as they still work in the campaign."""
    named = Q(pk=experiment.owner_id) | Q(pk__in=experiment.labs.values("pk"))
    return members(experiment.campaign, *WORKING).filter(named)

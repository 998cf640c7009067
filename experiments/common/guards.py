"""What every action checks first, and the locks that make the checks hold until the commit."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import ParamSpec

from django.db import transaction

from accounts.models import Organisation, User
from experiments.common import access, people
from experiments.common.errors import Conflict, Gone, Invalid, NotAllowed, Refusal
from experiments.models import Campaign, Dataset, Experiment, Phase, State
from screening.rules import RULES

P = ParamSpec("P")


@contextmanager
def locked(experiment: Experiment) -> Iterator[Experiment]:
    """Open a transaction that holds the experiment's lock, and reload the instance in place."""
    with transaction.atomic():
        list(
            Experiment.objects.filter(pk=experiment.pk).select_for_update(no_key=True).values("pk")
        )
        experiment.refresh_from_db()
        yield experiment


@contextmanager
def locked_campaign(campaign: Campaign) -> Iterator[Campaign]:
    """Open a transaction that holds the campaign's lock, and reload the instance in place.

    Take this lock before that of any of its experiments.
    """
    with transaction.atomic():
        campaign.refresh_from_db(from_queryset=Campaign.with_private.select_for_update(no_key=True))
        yield campaign


def hold_experiments(campaign: Campaign) -> None:
    """Lock all of a locked campaign's experiments, before a check that reads across them."""
    list(campaign.experiments.order_by("pk").select_for_update(no_key=True).values("pk"))


def refusal(check: Callable[P, object], *args: P.args, **kwargs: P.kwargs) -> Refusal | None:
    """Call `check` with these arguments, and return the refusal that it raises, or None.

    With this, a page can name the obstacle before the button is pressed.
    """
    try:
        check(*args, **kwargs)
    except Refusal as refused:
        return refused
    return None


def organisation_of(actor: User) -> Organisation:
    """The actor's organisation. Raises `NotAllowed` if there is none."""
    if actor.organisation is None:
        raise NotAllowed("Your account belongs to no organisation.")
    return actor.organisation


def lab_of(actor: User, experiment: Experiment) -> Organisation:
    """The organisation to which the votes belong that the actor sends to the experiment."""
    return experiment.owner if experiment.campaign.is_private else organisation_of(actor)


def require_ilg(actor: User, campaign: Campaign) -> None:
    """Refuse anyone but the campaign's ILG."""
    if not access.is_ilg(actor, campaign):
        raise NotAllowed("Only the campaign's ILG can do this.")


def require_insider(actor: User, experiment: Experiment) -> None:
    """Refuse anyone but the experiment's owner, its labs and the ILG."""
    if not access.workspaces_or_private(actor).filter(pk=experiment.pk).exists():
        raise NotAllowed("Only the experiment's owner, its labs and the ILG can do this.")


def require_team(actor: User, experiment: Experiment) -> None:
    """Refuse anyone but the experiment's owner and its labs."""
    require_insider(actor, experiment)
    if actor.organisation not in people.team(experiment):
        raise NotAllowed("Only the experiment's owner and its labs can do this.")


def require_owner_or_ilg(actor: User, experiment: Experiment) -> None:
    """Refuse anyone but the experiment's owner and the ILG."""
    require_insider(actor, experiment)
    if actor.organisation != experiment.owner and not access.is_ilg(actor, experiment.campaign):
        raise NotAllowed("Only the experiment's owner and the ILG can do this.")


def require_own_or_ilg(actor: User, experiment: Experiment, organisation_slug: str) -> None:
    """Refuse a change to one lab's data in the experiment, unless by that lab or the ILG."""
    require_insider(actor, experiment)
    is_ilg = access.is_ilg(actor, experiment.campaign)
    if not is_ilg and organisation_of(actor).slug != organisation_slug:
        raise NotAllowed("This is another lab's, so only that lab and the ILG can change it.")


def require_open(campaign: Campaign) -> None:
    """Refuse if the campaign is closed."""
    if campaign.phase == Phase.CLOSED:
        raise Conflict("campaign-closed", "The campaign is closed. Its ILG can reopen it.")


def require_state(experiment: Experiment, *states: State) -> None:
    """Refuse unless the campaign is open and the experiment is in one of these states."""
    require_open(experiment.campaign)
    if experiment.state not in states:
        wanted = " or ".join(states)
        detail = f"{experiment.code} is {experiment.state}; this is possible only while it is"
        raise Conflict("wrong-state", f"{detail} {wanted}.")


def require_takes_votes(experiment: Experiment) -> None:
    """Refuse unless the experiment can take votes now.

    It must be collecting, in a campaign that is testing. While any common set is unsettled, it
    must also state a format group, and not that of such a set.
    """
    require_state(experiment, State.COLLECTING)
    campaign = experiment.campaign
    if campaign.phase == Phase.PLANNING:
        raise Conflict("wrong-phase", "No votes are taken until the ILG opens testing.")
    unsettled = campaign.common_sets.filter(settled_at=None).values_list("format_group", flat=True)
    if not unsettled:
        return
    group = experiment.designs.values_list("format_group", flat=True).first()
    if not group:
        detail = "A common set is not settled yet. State this experiment's format group, or wait."
        raise Conflict("common-set-open", detail)
    if group in unsettled:
        detail = f"No votes are taken until the ILG has settled the {group} common set."
        raise Conflict("common-set-open", detail)


def require_not_withdrawn(dataset: Dataset) -> None:
    """Raise `Gone`, with the reason, if `dataset` is withdrawn."""
    if dataset.withdrawn_at:
        raise Gone("withdrawn", f"{dataset} is withdrawn: {dataset.withdrawn_reason}")


def require_thresholds(rule: str, thresholds: Mapping[str, float | None]) -> None:
    """Refuse a threshold that the screening rule does not have, or that is outside -1 to 1.

    Args:
        rule: A key of `RULES`.
        thresholds: The values by name, "r1" or "r2". None means that one is not set.
    """
    for name, value in thresholds.items():
        if value is not None and getattr(RULES[rule].thresholds, name) is None:
            raise Invalid(**{name: f"The rule {rule} has no threshold {name}."})
        if value is not None and not -1 <= value <= 1:
            raise Invalid(**{name: "A threshold lies between -1 and 1."})


def require_digest(experiment: Experiment, digest: str | None) -> None:
    """Refuse unless `digest` is that of the experiment's present analysis. None always passes."""
    if digest not in (None, experiment.analysis.digest):
        detail = "The experiment has changed since you looked at it. Look at it again."
        raise Conflict("stale-digest", detail)

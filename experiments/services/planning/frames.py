"""What the planning actions share: their transactions, and refusals for what cannot be read."""

from collections.abc import Iterator
from contextlib import contextmanager

from experiments import access
from experiments.errors import Invalid, NotAllowed
from experiments.models import Campaign, Experiment, Role
from experiments.services import guards
from screening.findings import Finding, InputError
from screening.planning.fields import BadValues
from vqeg_portal.accounts.models import Organisation, User


@contextmanager
def acting(actor: User, campaign: Campaign, *roles: Role) -> Iterator[Organisation]:
    """The frame of a change to an open campaign by one of these roles. Yields who acts."""
    with guards.locked_campaign(campaign):
        require_role(actor, campaign, *roles)
        yield guards.organisation_of(actor)


def require_role(actor: User, campaign: Campaign, *roles: Role) -> None:
    if access.role_in(actor, campaign) not in roles:
        who = " or ".join("the ILG" if role == Role.ILG else f"a {role}" for role in roles)
        raise NotAllowed(f"Only {who} of this campaign can do this.")
    guards.require_open(campaign)


def lab_for(actor: User, experiment: Experiment, slug: str | None) -> Organisation:
    """The lab that a set-up or a subject belongs to: the actor's own, unless the ILG names one."""
    own = guards.organisation_of(actor)
    if not slug or slug == own.slug:
        return own
    guards.require_own_or_ilg(actor, experiment, slug)
    labs = set(experiment.labs.all())
    for rows in (experiment.uploads, experiment.labsetups, experiment.subjectprofiles):
        labs |= set(Organisation.objects.filter(pk__in=rows.values_list("organisation", flat=True)))
    if lab := next((lab for lab in labs if lab.slug == slug), None):
        return lab
    raise Invalid(lab="This is not one of the experiment's labs.")


@contextmanager
def reading(field: str = "file") -> Iterator[None]:
    """Turns the library's complaints into a refusal. Those about a file go to `field`."""
    try:
        yield
    except BadValues as bad:
        raise Invalid(**bad.by_field) from None
    except InputError as error:
        raise Invalid(**{field: " ".join(map(in_words, error.findings))}) from None


def in_words(finding: Finding) -> str:
    parts = (
        finding.file,
        finding.row and f"row {finding.row}",
        finding.column and f"column {finding.column}",
    )
    place = ", ".join(str(part) for part in parts if part)
    more = finding.more and f"There are {finding.more:,} more."
    words = (place and f"{place}:", finding.message, finding.fix, more)
    return " ".join(str(word) for word in words if word)

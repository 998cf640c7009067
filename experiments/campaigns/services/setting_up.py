"""Setting a campaign up in one step: its organisations, their roles and their invitations."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from django.db import IntegrityError, transaction

from accounts import names
from accounts import services as accounts
from accounts.addresses import read_addresses
from accounts.invitation_mail import Letter
from accounts.models import Organisation, User
from experiments.campaigns.services import campaigns
from experiments.common import guards, mail
from experiments.common.errors import Conflict, Invalid
from experiments.models import Campaign, Role

LINE = "line"


class Line(NamedTuple):
    """One organisation, as the administrator typed it. A line of only a role is passed over.

    Attributes:
        name: The name or short name of one that the portal has, or the name of a new one.
        role: A `Role`. It may be blank for one that takes part already.
        people: Their addresses, as `read_addresses` takes them.
    """

    name: str = ""
    role: str = ""
    people: str = ""


@dataclass
class Outcome:
    """What came of the lines.

    Attributes:
        letters: The new invitations. They are not mailed yet, as the mail server must hold no lock.
        recognised: The organisations that the portal had already.
        with_account: The addresses that need no invitation, as they can log in.
        invited_before: The addresses whose earlier invitation still holds.
    """

    campaign: Campaign
    letters: list[Letter] = field(default_factory=list)
    recognised: list[Organisation] = field(default_factory=list)
    with_account: list[str] = field(default_factory=list)
    invited_before: list[str] = field(default_factory=list)


class _Member(NamedTuple):
    """A line that was understood. A new organisation is not saved yet."""

    organisation: Organisation
    role: str
    addresses: list[str]


def set_up(*, actor: User, lines: Sequence[Line], **values: str) -> Outcome:
    """Create a campaign with its members, or do nothing. Only the administrator may.

    Args:
        actor: The portal's administrator.
        lines: Who takes part. There may be none.
        **values: What `campaigns.create` takes.

    Raises:
        Invalid: With every fault. That of a line is named like `line-0-people`.
    """
    with transaction.atomic():
        try:
            campaign = campaigns.create(actor=actor, **values)
        except Invalid as invalid:
            faults = {name: texts[0] for name, texts in invalid.fields.items()}
            raise Invalid(**faults, **_Reading(lines, roles={}).faults) from invalid
        return add_members(actor=actor, campaign=campaign, lines=lines)


def add_members(*, actor: User, campaign: Campaign, lines: Sequence[Line]) -> Outcome:
    """Give the organisations of `lines` their roles in `campaign`, and invite their people.

    All or nothing, and the same lines a second time change nothing. `actor` must be the
    administrator.

    Raises:
        Invalid: With every fault, each named like `line-0-people`.
    """
    campaigns.require_administrator(actor)
    with guards.locked_campaign(campaign):
        roles = dict(campaign.participations.values_list("organisation", "role"))
        reading = _Reading(lines, roles)
        if reading.faults:
            raise Invalid(**reading.faults)
        outcome = Outcome(campaign)
        for member in reading.members:
            organisation = member.organisation
            occasion = f"{organisation} takes part in “{campaign}” as {Role(member.role).label}."
            if organisation.pk is None:
                _save(organisation, member.addresses)
            elif organisation.pk not in roles:
                outcome.recognised.append(organisation)
                path = campaign.get_absolute_url()
                subject = f"You take part in {campaign}"
                mail.notify([organisation], subject=subject, text=occasion, path=path, but=actor)
            _invite(member, occasion, outcome)
        given = {member.organisation: member.role for member in reading.members}
        campaigns.set_roles(actor=actor, campaign=campaign, roles=given)
    return outcome


def _save(organisation: Organisation, addresses: list[str]) -> None:
    organisation.slug = names.organisation_slug(organisation.name, addresses)
    try:
        organisation.save()
    except IntegrityError as error:
        detail = f"Somebody has just added {organisation}. Send the form again."
        raise Conflict("organisation-exists", detail) from error


def _invite(member: _Member, occasion: str, outcome: Outcome) -> None:
    for address in member.addresses:
        if member.organisation in _accounts_in(address):
            outcome.with_account.append(address)
        elif member.organisation in _invited_to(address):
            outcome.invited_before.append(address)
        else:
            link = accounts.invite(organisation=member.organisation, email=address)
            outcome.letters.append(Letter(member.organisation, address, link, occasion))


def _accounts_in(address: str) -> list[Organisation]:
    """An administrator is in none, and so may be invited to a second account."""
    return list(Organisation.objects.filter(users__email__iexact=address, users__is_active=True))


def _invited_to(address: str) -> list[Organisation]:
    invitations = accounts.open_invitations().filter(email__iexact=address)
    return list(Organisation.objects.filter(invitations__in=invitations))


class _Reading:
    """The members that some lines name, and all their faults. It changes nothing."""

    def __init__(self, lines: Sequence[Line], roles: dict[int, str]) -> None:
        self.members: list[_Member] = []
        self.faults: dict[str, str] = {}
        self._roles = roles
        self._first_line_of: dict[tuple[str, object], int] = {}
        for index, line in enumerate(lines):
            if line.name.strip() or line.people.strip():
                self._index = index
                organisation = self._organisation(" ".join(line.name.split()))
                role = self._role(organisation, line.role)
                addresses = self._addresses(organisation, line.people)
                self.members.append(_Member(organisation, role, addresses))

    def _fault(self, column: str, text: str) -> None:
        key = f"{LINE}-{self._index}-{column}"
        self.faults[key] = f"{self.faults.get(key, '')} {text}".strip()

    def _earlier_line(self, column: str, value: object) -> int | None:
        """The number of an earlier line that has `value` in this column."""
        first = self._first_line_of.setdefault((column, value), self._index)
        return first + 1 if first != self._index else None

    def _organisation(self, name: str) -> Organisation:
        if not name:
            self._fault("name", "Name the organisation of these people.")
            return Organisation()
        called = names.organisations_called(name)
        abbreviated = Organisation.objects.filter(slug=name.lower()).first()
        organisation = called[0] if called else Organisation(name=name)
        if abbreviated and abbreviated.slug == name and len(called) != 1:
            organisation = abbreviated
        elif len(called) > 1:
            slugs = " or ".join(sorted(each.slug for each in called))
            self._fault("name", f"Several have this name. Write the short name instead: {slugs}.")
        elif abbreviated and not called:
            known = f"{abbreviated.slug} is the short name of {abbreviated}."
            self._fault("name", f"{known} Write that name, or a fuller one if you mean another.")
        if earlier := self._earlier_line("name", organisation.pk or names.name_key(name)):
            detail = "It has one role, so put all its people there."
            self._fault("name", f"{organisation} is on line {earlier} too. {detail}")
        return organisation

    def _role(self, organisation: Organisation, role: str) -> str:
        present = self._roles.get(organisation.pk, "")
        if present and role not in ("", present):
            detail = f"It takes part as {Role(present).label}. Change that on the campaign's page."
            self._fault("role", detail)
        elif not present and role not in Role.values:
            self._fault("role", "Choose its role.")
        return present or role

    def _addresses(self, organisation: Organisation, people: str) -> list[str]:
        addresses, unread = read_addresses(people)
        for part in unread:
            self._fault("people", f"“{part}” is not an email address.")
        if unread:
            self._fault("people", "Write jane@example.org or Jane Doe <jane@example.org>.")
        for address in addresses:
            accounts_in, invited_to = _accounts_in(address), _invited_to(address)
            if earlier := self._earlier_line("people", address.lower()):
                clash = f"is on line {earlier} too"
            elif organisation in accounts_in + invited_to:
                continue
            elif accounts_in:
                clash = f"has an account with {accounts_in[0]}"
            elif invited_to:
                clash = (
                    f"is already invited to {invited_to[0]}, on whose page that can be cancelled"
                )
            else:
                continue
            self._fault("people", f"{address} {clash}. A person belongs to one organisation.")
        return addresses

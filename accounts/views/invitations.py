"""Sending, showing, renewing and cancelling invitations, for every page that has them.

An invitation stores only a hash of its link. The link itself stays in the session of the
administrator who made it, so that a reload does not lose it. Whoever can read that session's row
could act as the administrator anyway.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from accounts import services
from accounts.guards import UserRequest, administrator_required
from accounts.invitation_mail import Letter, mail_invitations
from accounts.models import Invitation, Organisation

_SESSION_KEY = "invitation_links"


class Shown(NamedTuple):
    """An invitation as a page shows it.

    Attributes:
        invitation: Not used yet.
        expired: Whether its time is over.
        link: Blank if it has expired, or was made in another session.
        mailed: Whether a mail server took it. Known only where the link is.
    """

    invitation: Invitation
    expired: bool
    link: str = ""
    mailed: bool = False


def send(request: UserRequest, letters: Sequence[Letter]) -> None:
    """Mail `letters`, keep their links for `listing`, and say which of them were mailed."""
    if not letters:
        return
    mailed = mail_invitations(sender=request.user, letters=letters)
    kept = request.session.get(_SESSION_KEY, {}) | {
        services.hash_in(letter.link): [letter.link, letter in mailed] for letter in letters
    }
    still_open = set(services.open_invitations().values_list("key_hash", flat=True))
    request.session[_SESSION_KEY] = {key: kept[key] for key in kept.keys() & still_open}
    if len(mailed) == 1:
        messages.success(request, f"The invitation is on its way to {mailed[0].to}.")
    elif mailed:
        messages.success(request, f"{len(mailed)} invitations are on their way.")
    if settings.SENDS_MAIL and len(mailed) < len(letters):
        failed = f"{len(letters) - len(mailed)} of {len(letters)}"
        messages.warning(request, f"The mail server did not take {failed}. The log has the cause.")


def listing(request: UserRequest, invitations: Iterable[Invitation]) -> dict[str, object]:
    """The variables with which `accounts/invitations.html` shows `invitations`."""
    kept, now = request.session.get(_SESSION_KEY, {}), timezone.now()
    shown = [
        Shown(each, False, *kept.get(each.key_hash, ()))
        if each.expires > now
        else Shown(each, True)
        for each in invitations
    ]
    return {
        "invitations": shown,
        "to_pass_on": [each for each in shown if each.link and not each.mailed],
        "days": services.INVITATION_DAYS,
    }


@administrator_required
@require_POST
def renew(request: UserRequest, pk: int) -> HttpResponse:
    """Replace the invitation `pk` with a new one to the same person, and send that."""
    old = get_object_or_404(Invitation.objects.exclude(email=""), pk=pk)
    link = services.invite(organisation=old.organisation, email=old.email)
    messages.success(request, f"{old.email} has a new link. The old one no longer works.")
    send(request, [Letter(old.organisation, old.email, link)])
    return _back(request, old.organisation)


@administrator_required
@require_POST
def cancel(request: UserRequest, pk: int) -> HttpResponse:
    """Delete the invitation `pk`, so that its link stops working."""
    invitation = get_object_or_404(Invitation, pk=pk)
    invitation.delete()
    messages.success(request, f"The invitation to {invitation.email} no longer works.")
    return _back(request, invitation.organisation)


def redirect_to_people(organisation: Organisation | None) -> HttpResponse:
    """Lead to the page of `organisation`, or with None to that of the administrators."""
    if organisation is None:
        return redirect("administrators")
    return redirect("organisation", organisation.slug)


def _back(request: UserRequest, organisation: Organisation | None) -> HttpResponse:
    path = request.POST.get("next", "")
    if path.startswith("/") and url_has_allowed_host_and_scheme(path, allowed_hosts=None):
        return redirect(path)
    return redirect_to_people(organisation)

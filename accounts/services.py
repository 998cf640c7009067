"""Every change to accounts. The pages decide who may ask."""

import hashlib
import logging
import secrets
from datetime import timedelta

from axes.utils import reset
from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.core.mail import send_mail
from django.db import transaction
from django.db.models import QuerySet
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlsafe_base64_encode

from accounts.models import ApiToken, Invitation, Organisation, User

logger = logging.getLogger(__name__)

INVITATION_DAYS = 14


def create_token(*, user: User, name: str, days: int) -> str:
    """Return the key, which is stored only as a hash."""
    _, key = ApiToken.objects.create(user=user, name=name, expiry=timedelta(days=days))
    logger.info("%s made the API token %r", user.username, name)
    return str(key)


def live_tokens(user: User) -> QuerySet[ApiToken]:
    tokens: QuerySet[ApiToken] = ApiToken.objects.filter(user=user, expiry__gt=timezone.now())
    return tokens.order_by("-created")


def revoke_token(token: ApiToken) -> None:
    logger.info("%s revoked the API token %r", token.user.username, token.name)
    token.delete()


def reset_link(*, actor: User, user: User) -> str:
    """What the reset mail would hold, for the administrator to pass on."""
    logger.info("%s made a password link for %s", actor.username, user.username)
    parts = [urlsafe_base64_encode(str(user.pk).encode()), default_token_generator.make_token(user)]
    return f"{settings.SITE_URL}{reverse('reset-password', args=parts)}"


def lift_lockout(user: User) -> None:
    reset(username=user.username)


def has_administrator() -> bool:
    return User.objects.filter(is_superuser=True, is_active=True).exists()


def invite(*, organisation: Organisation | None, email: str = "") -> str:
    """Return the invitation's link. An earlier one to the same address stops working."""
    key = secrets.token_urlsafe(32)
    with transaction.atomic():
        Invitation.objects.filter(organisation=organisation, email__iexact=email).delete()
        Invitation.objects.create(
            organisation=organisation,
            email=email,
            key_hash=_hashed(key),
            expires=timezone.now() + timedelta(days=INVITATION_DAYS),
        )
    return f"{settings.SITE_URL}{reverse('invitation', args=[key])}"


def mail_invitation(*, sender: User, organisation: Organisation | None, to: str, link: str) -> bool:
    """Return whether a mail server took it."""
    context = {"sender": sender, "organisation": organisation, "link": link}
    body = render_to_string("accounts/invitation.txt", context | {"days": INVITATION_DAYS})
    try:
        send_mail("Your invitation to the VQEG portal", body, None, [to])
    except OSError as error:
        logger.error("The invitation to %s was not sent: %s", to, error)
        return False
    return bool(settings.SENDS_MAIL)


def open_invitations() -> QuerySet[Invitation]:
    return Invitation.objects.filter(expires__gt=timezone.now()).order_by("email")


def find_invitation(key: str) -> Invitation | None:
    return open_invitations().filter(key_hash=_hashed(key)).first()


@transaction.atomic
def accept_invitation(*, invitation: Invitation, user: User) -> bool:
    """Save the new user, unless somebody else has used the link meanwhile."""
    deleted, _ = Invitation.objects.filter(pk=invitation.pk).delete()
    if not deleted:
        return False
    user.organisation = invitation.organisation
    user.is_superuser = invitation.organisation is None
    user.save()
    logger.info("%s joined %r", user.username, str(user.organisation or "the administrators"))
    return True


@transaction.atomic
def remove_user(*, actor: User, user: User) -> None:
    """End all access. The row stays, because the history names who did what."""
    user.is_active = user.is_superuser = False
    user.organisation = None
    user.set_unusable_password()
    user.save()
    ApiToken.objects.filter(user=user).delete()
    logger.info("%s removed %s", actor.username, user.username)


def _hashed(key: str) -> str:
    return hashlib.sha256(key.encode()).hexdigest()

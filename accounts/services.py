"""Changes to accounts. These functions check no permissions: their callers must."""

import hashlib
import logging
import secrets
from datetime import timedelta

from axes.utils import reset
from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlsafe_base64_encode

from accounts.models import ApiToken, Invitation, Organisation, User

logger = logging.getLogger(__name__)

INVITATION_DAYS = 14


def create_token(*, user: User, name: str, days: int) -> str:
    """Make an API token for `user`, called `name`, that expires after `days`.

    Returns:
        The key. Only its hash is stored, so it cannot be shown again.
    """
    _, key = ApiToken.objects.create(user=user, name=name, expiry=timedelta(days=days))
    logger.info("%s made the API token %r", user.username, name)
    return str(key)


def live_tokens(user: User) -> QuerySet[ApiToken]:
    """The API tokens of `user` that have not expired, newest first."""
    tokens: QuerySet[ApiToken] = ApiToken.objects.filter(user=user, expiry__gt=timezone.now())
    return tokens.order_by("-created")


def revoke_token(token: ApiToken) -> None:
    """Delete `token`, so that its key stops working."""
    logger.info("%s revoked the API token %r", token.user.username, token.name)
    token.delete()


def reset_link(*, actor: User, user: User) -> str:
    """Return a link with which `user` can set a new password, and log that `actor` made it.

    It is the link that the reset mail would hold, for an administrator to pass on by hand.
    """
    logger.info("%s made a password link for %s", actor.username, user.username)
    encoded_id = urlsafe_base64_encode(str(user.pk).encode())
    token = default_token_generator.make_token(user)
    return f"{settings.SITE_URL}{reverse('reset-password', args=[encoded_id, token])}"


def lift_lockout(user: User) -> None:
    """Forget the failed logins of `user`, so that they can log in again at once."""
    reset(username=user.username)


def has_administrator() -> bool:
    """Whether the portal has an active administrator."""
    return User.objects.filter(is_superuser=True, is_active=True).exists()


def invite(*, organisation: Organisation | None, email: str = "") -> str:
    """Store an invitation. An earlier one to the same address and organisation stops working.

    Args:
        organisation: The one to join, or None to invite an administrator.
        email: The person's address. Nothing is sent here; see `invitation_mail`.

    Returns:
        The link, which works once and for `INVITATION_DAYS` days.
    """
    key = secrets.token_urlsafe(32)
    with transaction.atomic():
        Invitation.objects.filter(organisation=organisation, email__iexact=email).delete()
        Invitation.objects.create(
            organisation=organisation,
            email=email,
            key_hash=_hash_key(key),
            expires=timezone.now() + timedelta(days=INVITATION_DAYS),
        )
    return f"{settings.SITE_URL}{reverse('invitation', args=[key])}"


def hash_in(link: str) -> str:
    """The `key_hash` of the invitation for which `invite` returned `link`."""
    return _hash_key(link.rstrip("/").rpartition("/")[2])


def open_invitations() -> QuerySet[Invitation]:
    """The invitations that are neither used nor expired, in order of email address."""
    return Invitation.objects.filter(expires__gt=timezone.now()).order_by("email")


def find_invitation(key: str) -> Invitation | None:
    """The open invitation whose link holds the secret `key`, or None."""
    return open_invitations().filter(key_hash=_hash_key(key)).first()


@transaction.atomic
def accept_invitation(*, invitation: Invitation, user: User) -> bool:
    """Use up an invitation, and save its new user.

    Args:
        invitation: It decides the user's organisation, or makes them an administrator.
        user: Not saved yet.

    Returns:
        Whether the user was saved. False if the invitation was used or cancelled meanwhile.
    """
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
    """End all access of `user`, and log that `actor` did so.

    The row stays, because the history names who did what.
    """
    user.is_active = user.is_superuser = False
    user.organisation = None
    user.set_unusable_password()
    user.save()
    ApiToken.objects.filter(user=user).delete()
    logger.info("%s removed %s", actor.username, user.username)


def _hash_key(key: str) -> str:
    return hashlib.sha256(key.encode()).hexdigest()

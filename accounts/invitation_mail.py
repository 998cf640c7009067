"""Mailing invitations while the administrator waits, who then learns which ones to pass on."""

import logging
from collections.abc import Sequence
from smtplib import SMTPDataError, SMTPRecipientsRefused
from time import monotonic
from typing import NamedTuple

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.template.loader import render_to_string

from accounts.models import Organisation, User
from accounts.services import INVITATION_DAYS

logger = logging.getLogger(__name__)

# With the last mail's own timeout, this stays below the minute after which proxies give up.
PATIENCE_SECONDS = 30


class Letter(NamedTuple):
    """An invitation that was just made, so that its link is still known.

    Attributes:
        organisation: The one to join, or None for an administrator's invitation.
        to: The person's email address.
        link: What `services.invite` returned.
        occasion: A sentence on why they are invited, or nothing.
    """

    organisation: Organisation | None
    to: str
    link: str
    occasion: str = ""


def mail_invitations(*, sender: User, letters: Sequence[Letter]) -> list[Letter]:
    """Mail `letters` in the name of `sender`, over one connection and without a background job.

    A refused address does not stop the others. A server that is down, or too slow, stops all that
    remain, so that it is waited for only once.

    Returns:
        Those that a mail server took. None of them if the portal is not set up to send mail.
    """
    taken = []
    deadline = monotonic() + PATIENCE_SECONDS
    try:
        with get_connection() as connection:
            for letter in letters:
                if monotonic() > deadline:
                    raise TimeoutError("the mail server is too slow")
                try:
                    connection.send_messages([_message(sender, letter)])
                except (SMTPRecipientsRefused, SMTPDataError, ValueError) as error:
                    logger.error("The invitation to %s was not sent: %s", letter.to, error)
                else:
                    taken.append(letter)
    except OSError as error:
        logger.error("Only %d of %d invitations were sent: %s", len(taken), len(letters), error)
    return taken if settings.SENDS_MAIL else []


def _message(sender: User, letter: Letter) -> EmailMessage:
    context = {"sender": sender, "days": INVITATION_DAYS, **letter._asdict()}
    body = render_to_string("accounts/invitation.txt", context)
    return EmailMessage("Your invitation to the VQEG portal", body, to=[letter.to])

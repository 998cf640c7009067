"""Mail to those concerned. Each is a job, so it leaves only if its cause was committed."""

from collections.abc import Iterable

from django.conf import settings
from django.core.mail import send_mail
from django.db.models import QuerySet

from accounts.models import Organisation, User
from experiments.common import jobs
from experiments.models import Job


def notify(
    organisations: Iterable[Organisation], *, subject: str, text: str, path: str, but: User | None
) -> None:
    """Queue a mail to every active user of these organisations who has an address.

    Args:
        organisations: Whose users get it.
        subject: The subject line. Line breaks in it become spaces.
        text: The body.
        path: The path of a page of the portal, which is linked below the body.
        but: A user to leave out, usually the one who acted.
    """
    for user in readers(organisations):
        if user != but:
            send(user, subject=subject, text=text, path=path)


def readers(organisations: Iterable[Organisation]) -> QuerySet[User]:
    """The active users of these organisations who have an address."""
    active = User.objects.filter(organisation__in=list(organisations), is_active=True)
    return active.exclude(email="")


def send(reader: User, *, subject: str, text: str, path: str) -> None:
    """Queue a mail to one `reader`. The other arguments are those of `notify`."""
    body = f"{text.strip()}\n\n{settings.SITE_URL}{path}\n"
    jobs.enqueue("mail", user_id=reader.pk, subject=" ".join(subject.split()), body=body)


def deliver(job: Job, user_id: int, subject: str, body: str) -> None:
    """Send one mail, unless its reader is no longer active. The handler of "mail" jobs."""
    if user := User.objects.filter(pk=user_id, is_active=True).first():
        send_mail(subject, body, None, [user.email])

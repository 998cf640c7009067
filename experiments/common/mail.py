"""Mail to those concerned. Each is a job, so it leaves only if its cause was committed."""

from collections.abc import Iterable

from django.conf import settings
from django.core.mail import send_mail

from accounts.models import Organisation, User
from experiments.common import jobs
from experiments.models import Job


def notify(
    organisations: Iterable[Organisation], *, subject: str, text: str, path: str, but: User | None
) -> None:
    """Write to everyone in these organisations `but` the one who acted. `path` is linked."""
    readers = User.objects.filter(organisation__in=list(organisations), is_active=True)
    body = f"{text.strip()}\n\n{settings.SITE_URL}{path}\n"
    for user in readers.exclude(email=""):
        if user != but:
            jobs.enqueue("mail", user_id=user.pk, subject=" ".join(subject.split()), body=body)


def deliver(job: Job, user_id: int, subject: str, body: str) -> None:
    if user := User.objects.filter(pk=user_id, is_active=True).first():
        send_mail(subject, body, None, [user.email])

"""Mail to those concerned. Each is a job, so it leaves only if its cause was committed."""

from collections.abc import Iterable

from django.conf import settings
from django.core.mail import send_mail

from experiments.models import Campaign, Experiment, Job, Role
from experiments.services import jobs
from vqeg_portal.accounts.models import Organisation, User


def notify(
    organisations: Iterable[Organisation], *, subject: str, text: str, path: str, but: User | None
) -> None:
    """Write to everyone in these organisations `but` the one who acted. `path` is linked."""
    people = User.objects.filter(organisation__in=list(organisations), is_active=True)
    body = f"{text.strip()}\n\n{settings.SITE_URL}{path}\n"
    for user in people.exclude(email=""):
        if user != but:
            jobs.enqueue("mail", user_id=user.pk, subject=" ".join(subject.split()), body=body)


def taking_part(campaign: Campaign, *roles: Role) -> list[Organisation]:
    parts = campaign.participations.filter(role__in=roles or list(Role))
    return [part.organisation for part in parts.select_related("organisation")]


def team(experiment: Experiment) -> list[Organisation]:
    """The owner and the labs, as far as they still work in the campaign."""
    named = {experiment.owner, *experiment.labs.all()}
    working = taking_part(experiment.campaign, Role.ILG, Role.PROPONENT, Role.LAB)
    return [organisation for organisation in working if organisation in named]


def deliver(job: Job, user_id: int, subject: str, body: str) -> None:
    if user := User.objects.filter(pk=user_id, is_active=True).first():
        send_mail(subject, body, None, [user.email])

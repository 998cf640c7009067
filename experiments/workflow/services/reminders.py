"""The two reminders of a due date, which go to whoever is waited for at the time."""

from datetime import date, timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from accounts.models import User
from experiments.common import audit, mail
from experiments.models import Experiment
from experiments.models.experiments import Reminder
from experiments.workflow.services.due_dates import in_words
from experiments.workflow.services.turn_steps import under_way
from experiments.workflow.services.turns import Turn, turns_of

DAYS_BEFORE = 7


def send_due() -> None:
    """Queue the reminders whose time has come. Any number of workers may call it, at any time.

    A reminder is marked as sent in the transaction that queues its mail. If the date has passed
    before the first went out, as when the portal was off, only the second does.
    """
    today = timezone.localdate()
    for pk in list(_owed(today).values_list("pk", flat=True)):
        with transaction.atomic():
            # One that is being changed is left to the next sweep, which must not wait for it.
            free = _owed(today).select_for_update(skip_locked=True, no_key=True, of=["self"])
            if experiment := free.filter(pk=pk).first():
                _remind(experiment, today)


def _owed(today: date) -> QuerySet[Experiment]:
    soon = Q(due_on__lte=today + timedelta(days=DAYS_BEFORE), reminded="")
    passed = Q(due_on__lt=today, reminded=Reminder.BEFORE)
    return under_way(Experiment.objects.filter(soon | passed))


def _remind(experiment: Experiment, today: date) -> None:
    assert experiment.due_on is not None
    has_passed = experiment.due_on < today
    experiment.reminded = Reminder.AFTER if has_passed else Reminder.BEFORE
    experiment.save(update_fields=["reminded"])
    turns = turns_of([experiment], None)[experiment.pk]
    due = f"{'was' if has_passed else 'is'} due on {in_words(experiment.due_on)}"
    readers: list[User] = []
    for user in mail.readers(each for turn in turns for each in turn.organisations):
        if own := [turn for turn in turns if turn.waits_for(user)]:
            readers.append(user)
            mail.send(
                user,
                subject=f"{experiment.code} {due}",
                text=_text(experiment, own),
                path=experiment.get_absolute_url(),
            )
    if not readers:
        summary = f"found nobody with an address to remind that it {due}"
    elif settings.SENDS_MAIL:
        summary = f"reminded {turns[0].who} that it {due}"
    else:
        summary = f"would have reminded {turns[0].who} that it {due}, but sends no mail"
    audit.record(None, experiment, "reminder-sent", summary)


def _text(experiment: Experiment, turns: list[Turn]) -> str:
    verb = "was" if experiment.reminded == Reminder.AFTER else "is"
    paragraphs = [
        f"{experiment.code}, {experiment.title}, of {experiment.campaign} {verb} to be published "
        f"by {in_words(experiment.due_on)}.",
        *(
            f"Since {in_words(turn.since)} it has waited for {turn.who} to {turn.task}."
            for turn in turns
        ),
    ]
    if all(turn.began_late for turn in turns):
        paragraphs.append("The date had passed before it came to you.")
    paragraphs.append(f"Its owner, {experiment.owner}, or the ILG can move the date.")
    return "\n\n".join(paragraphs)

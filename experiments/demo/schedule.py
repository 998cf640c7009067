"""Due dates around today, and a past in which the demo's experiments have waited for a while."""

from datetime import timedelta

from django.db.models import F
from django.utils import timezone

from experiments.demo.stage import Stage
from experiments.models import Experiment
from experiments.workflow.services import due_dates, reminders

# By code: how many days ago its last step was taken, and in how many days it is due.
DAYS = {
    "UHD1": (19, -3),
    "HD5": (6, 5),
    "HD4": (2, 12),
    "S3D1": (9, 21),
    "RATE1": (1, 30),
    "UHD2": (12, 45),
}


def fill(stage: Stage) -> None:
    """Date the experiments of "Codec study" that are under way, so that one of them is late."""
    for code, (ago, ahead) in DAYS.items():
        experiment = Experiment.objects.get(campaign__slug="codecs", code=code)
        due_on = timezone.localdate() + timedelta(days=ahead)
        due_dates.move(actor=stage.users["ilg-a"], experiment=experiment, due_on=due_on)
        move_into_past(experiment, timedelta(days=ago))
    reminders.send_due()


def move_into_past(experiment: Experiment, ago: timedelta) -> None:
    """Make all that has happened to an unpublished `experiment` so much longer `ago`."""
    earlier = {"created_at": F("created_at") - ago}
    itself = Experiment.objects.filter(pk=experiment.pk)
    itself.update(**earlier, updated_at=F("updated_at") - ago)
    experiment.events.update(at=F("at") - ago)
    experiment.uploads.update(**earlier, accepted_at=F("accepted_at") - ago)
    for rows in (experiment.analyses, experiment.reviews):
        rows.update(**earlier)
    experiment.rule_requests.update(**earlier, answered_at=F("answered_at") - ago)

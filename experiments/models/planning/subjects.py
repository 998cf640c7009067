from django.db import models

from accounts.models import Organisation
from experiments.models.blobs import Blob
from experiments.models.experiments import ExperimentData
from screening.ids import plain_subject
from screening.planning.fields import restore
from screening.planning.records import SubjectRecord


class SubjectProfile(ExperimentData):
    """What a lab recorded about one of its subjects. Only that lab and the ILG see it."""

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    subject_id = models.TextField()
    subject_lab = models.TextField(blank=True)
    values = models.JSONField(default=dict)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Subject {self.subject_id}"

    @property
    def record(self) -> SubjectRecord:
        return restore(SubjectRecord, self.values)

    def is_about(self, subject: str, label: str) -> bool:
        return self.subject_lab == label and plain_subject(self.subject_id) == plain_subject(
            subject
        )


class SideFile(ExperimentData):
    """A file kept whole: about an HRC where `hrc` is set, and else about subjects."""

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    name = models.CharField(max_length=255)
    blob = models.ForeignKey(Blob, models.PROTECT, related_name="+")
    subject_id = models.TextField(blank=True)
    hrc = models.TextField(blank=True)
    hrc_description = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name

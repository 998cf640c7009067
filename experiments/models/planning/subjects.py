"""What labs record beside the votes: profiles of subjects, and side files."""

from django.db import models

from accounts.models import Organisation
from experiments.models.blobs import Blob
from experiments.models.experiments import Experiment, ExperimentData
from screening.ids import plain_subject
from screening.planning.fields import restore
from screening.planning.records import SubjectRecord


class SubjectProfile(ExperimentData):
    """What a lab recorded about one of its subjects. Only that lab and the ILG see it.

    Attributes:
        subject_id: The subject's id in the lab's files.
        subject_lab: The lab label that those files gave the subject, if any.
        values: Its `record`, as JSON.
        erased_failure: If details were erased by which the subject was not eligible, the `Category`
            of that failure, which still counts.
    """

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    subject_id = models.TextField()
    subject_lab = models.TextField(blank=True)
    values = models.JSONField(default=dict)
    erased_failure = models.CharField(max_length=12, blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Subject {self.subject_id}"

    @property
    def record(self) -> SubjectRecord:
        """The subject's demographics and eye tests."""
        return restore(SubjectRecord, self.values)

    def is_about(self, subject: str, label: str) -> bool:
        """Whether this is the profile of the id `subject` with the lab label `label`.

        Ids are compared in their plain form, so `07` and `sub7` are the same subject.
        """
        if self.subject_lab != label:
            return False
        return plain_subject(self.subject_id) == plain_subject(subject)


class Pseudonym(models.Model):
    """What an erased subject's id has been replaced by. No withdrawal or correction undoes it."""

    experiment = models.ForeignKey(Experiment, models.CASCADE, related_name="pseudonyms")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    name = models.CharField(max_length=40)

    def __str__(self) -> str:
        return self.name


class SideFile(ExperimentData):
    """A file that a lab sent beside the votes, kept exactly as it was sent.

    Attributes:
        subject_id: The subject that it is about, if it is about one.
        subject_lab: That subject's lab label, if any.
        hrc: The HRC that it is about. Blank for a file about subjects.
    """

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    name = models.CharField(max_length=255)
    blob = models.ForeignKey(Blob, models.PROTECT, related_name="+")
    subject_id = models.TextField(blank=True)
    subject_lab = models.TextField(blank=True, default="")
    hrc = models.TextField(blank=True)
    hrc_description = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name

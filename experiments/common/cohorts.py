"""Telling a lab's namesakes apart for it: by the upload that first brought each."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from experiments.models import Experiment, Upload
from screening.people.namesakes import family
from screening.remarks import listing
from screening.votes import Subject

# In `same_as`, in place of a cohort's key: the subjects are none of those held.
NOBODY = "nobody"


@dataclass(frozen=True)
class Cohort:
    """Subjects who came in one upload under one lab label. No two of them share an id.

    Attributes:
        key: What `same_as` calls them.
        origin: Their file and when it was sent, for a person to read.
    """

    key: str
    origin: str


def cohorts_of(uploads: Iterable[Upload]) -> dict[Subject, Cohort]:
    """The cohort of each subject of one organisation's counted `uploads`, given in their order."""
    cohorts: dict[Subject, Cohort] = {}
    for upload in uploads:
        origin = f"{upload}, sent {upload.created_at:%d %b %Y, %H:%M} UTC"
        seen: Counter[tuple[str | None, str]] = Counter()
        numbers: dict[tuple[str | None, int], int] = {}
        for subject in upload.votes.subjects:
            if subject not in cohorts:
                name = subject.lab, family(subject.id)
                seen[name] += 1
                number = numbers.setdefault((subject.lab, seen[name]), len(numbers) + 1)
                cohorts[subject] = Cohort(f"{upload.pk}-{number}", origin)
    return cohorts


def cohorts_in(experiment: Experiment, organisation: str) -> dict[Subject, Cohort]:
    """The cohort of each subject whom the `organisation`, given by its slug, has sent."""
    counted = experiment.uploads.filter(organisation__slug=organisation).exclude(position=None)
    return cohorts_of(counted.defer("findings", "effect").order_by("position"))


def answer_for(key: str, label: str | None, labels: Sequence[str | None]) -> str:
    """The entry of `same_as` that gives a cohort's `key` for one `label` of a file's `labels`."""
    return key if len(labels) == 1 else f"{labels.index(label) + 1}:{key}"


def named(subjects: Sequence[Subject]) -> str:
    """The `subjects` for a sentence, such as "subjects 1 and 2 of lab “north”"."""
    labels = {subject.lab for subject in subjects}
    noun = "subjects" if len(subjects) > 1 else "subject"
    if len(labels) > 1:
        return f"{noun} {listing([_with_label(one.id, one.lab) for one in subjects])}"
    return _with_label(f"{noun} {listing([one.id for one in subjects])}", labels.pop())


def traced(subjects: Sequence[Subject], cohorts: dict[Subject, Cohort]) -> str:
    """The held `subjects` for a sentence, followed by the files that they came in."""
    origins = dict.fromkeys(cohorts[subject].origin for subject in subjects)
    return f"{named(subjects)} in {listing(list(origins))}"


def _with_label(text: str, label: str | None) -> str:
    return f"{text} of lab “{label}”" if label else text

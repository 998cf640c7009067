"""Whose turn it is, and since when: what pages, the API and the reminders all show."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from django.db.models import Exists, QuerySet

from accounts.models import Organisation, User
from experiments.common.access import Viewer
from experiments.models import Experiment, Upload, UploadStatus
from experiments.uploads.access import visible_uploads
from experiments.workflow.access import independent_ilgs
from experiments.workflow.services.turn_steps import Step, awaited, open_questions, unanswered
from experiments.workflow.services.turn_times import Record, records_of
from screening.remarks import count, listing

_TASKS = {
    Step.OPEN_TESTING: "open testing",
    Step.NAME_LAB: "name a lab, as its own have left the campaign",
    Step.SUBMIT: "submit it for review",
    Step.MAKE_CHANGES: "make the changes asked for, and submit it again",
    Step.REVIEW: "review it",
    Step.PUBLISH: "publish it",
}


@dataclass(frozen=True)
class Turn:
    """One thing that an experiment waits for.

    Attributes:
        organisations: Those that are waited for, by name.
        task: The step in words that follow "to", such as "run 2 more subjects".
        began_late: Whether the due date had passed when the experiment came to this side, the
            ILG's or the labs'. The delay is then not theirs.
        barred: The ids of their people who may not take the step: a review of their own work.
        upload: The upload that asks, if the step is to answer its question.
    """

    experiment: Experiment
    step: Step
    organisations: Sequence[Organisation]
    task: str
    since: datetime
    began_late: bool
    barred: frozenset[int] = frozenset()
    upload: Upload | None = None

    @property
    def who(self) -> str:
        """The organisations' names, in words. Labs run subjects together; other steps need one."""
        names = [organisation.name for organisation in self.organisations]
        return listing(names) if self.step == Step.RUN_SUBJECTS else " or ".join(names)

    def waits_for(self, user: User) -> bool:
        """Whether this person is one of those who can take the step."""
        is_theirs = any(each.pk == user.organisation_id for each in self.organisations)
        return is_theirs and user.pk not in self.barred


def turns_of(experiments: Iterable[Experiment], viewer: Viewer | None) -> dict[int, list[Turn]]:
    """Tell what each of the `experiments` waits for, in a number of queries that does not grow.

    Args:
        experiments: With their campaign and analysis loaded. The caller has checked who sees them.
        viewer: A question about an upload is told only to those who see that upload. With None,
            for the portal itself, all are.

    Returns:
        By the experiment's id, its step and then its uploads' questions. The list is empty for
        one that is published, rejected or abandoned, or whose campaign is closed or
        has no ILG to take the step.
    """
    by_id = {experiment.pk: experiment for experiment in experiments}
    if not by_id:
        return {}
    stored = Experiment.objects.filter(pk__in=by_id)
    steps: dict[int, Step] = {}
    parties: dict[int, set[int]] = defaultdict(set)
    for pk, step, party in awaited(stored).values_list("pk", "step", "party"):
        steps[pk] = Step(step)
        parties[pk].add(party)
    organisations = list(Organisation.objects.filter(pk__in=set().union(*parties.values())))
    records = records_of([by_id[pk] for pk in steps])
    turns: dict[int, list[Turn]] = {pk: [] for pk in by_id}
    for pk, step in steps.items():
        own = [organisation for organisation in organisations if organisation.pk in parties[pk]]
        turns[pk].append(_turn(records[pk], step, own))
    for turn in _not_by_its_authors([turns[pk][0] for pk in steps if steps[pk] == Step.REVIEW]):
        turns[turn.experiment.pk] = [turn]
    # Most lists hold no question, and the exact query is slow to build.
    if Upload.objects.filter(experiment__in=steps, outcome=UploadStatus.NEEDS_INPUT).exists():
        for upload in questions_for(viewer).filter(experiment__in=steps).order_by("pk"):
            turns[upload.experiment_id].append(_question(records[upload.experiment_id], upload))
    return turns


def questions_for(viewer: Viewer | None) -> QuerySet[Upload]:
    """The open questions about uploads that the `viewer` sees; with None, all."""
    asked = open_questions().select_related("organisation").prefetch_related("files")
    return asked.filter(pk__in=visible_uploads(viewer).values("pk")) if viewer else asked


def note_on_unanswered(experiment: Experiment) -> str:
    """Say whose files wait for an answer, or "". It names no file, so the team may read it."""
    waiting = unanswered().filter(experiment=experiment, check_only=False)
    if not (labs := list(waiting.values_list("organisation__name", flat=True))):
        return ""
    files = f"{count(len(labs), 'upload')} of {listing(sorted(set(labs)))}"
    return f"The votes in {files} do not count: the portal's question has had no answer."


def _turn(record: Record, step: Step, organisations: Sequence[Organisation]) -> Turn:
    experiment, (since, handed_over) = record.experiment, record.times(step)
    due_on = experiment.due_on
    began_late = bool(due_on and (handed_over or experiment.created_at).date() > due_on)
    return Turn(experiment, step, organisations, _task(record, step), since, began_late)


def _question(record: Record, upload: Upload) -> Turn:
    turn = _turn(record, Step.ANSWER_QUESTION, [upload.organisation])
    task = f"answer the question about {upload}"
    return replace(turn, task=task, since=max(turn.since, upload.created_at), upload=upload)


def _task(record: Record, step: Step) -> str:
    experiment = record.experiment
    if step == Step.SETTLE_COMMON_SET:
        return f"settle the {listing([str(each) for each in record.unsettled] or ['common set'])}"
    if step == Step.DECIDE_RULE:
        return "decide on the request for another rule"
    if step == Step.RUN_SUBJECTS and experiment.in_doubt:
        return "look into the doubt about its quota"
    if step == Step.RUN_SUBJECTS:
        analysis = experiment.analysis
        subjects = count(analysis.to_book, "more subject" if analysis.vote_count else "subject")
        otherwise = ", or submit the pilot" if experiment.pilot and analysis.valid else ""
        return f"run {subjects}{otherwise}"
    if step == Step.SUBMIT and experiment.in_correction:
        return "finish the correction, and submit it"
    return _TASKS.get(step, "")


def _not_by_its_authors(reviews: Sequence[Turn]) -> Iterator[Turn]:
    """Yield those of the `reviews` that have no independent ILG, with their authors barred.

    Where that would leave nobody, all are still waited for: they must find somebody.
    """
    by_id = {turn.experiment.pk: turn for turn in reviews}
    if not by_id:
        return
    counted = Experiment.objects.filter(
        ~Exists(independent_ilgs()), pk__in=by_id, uploads__accepted_at__isnull=False
    )
    authors: dict[int, set[int]] = defaultdict(set)
    for pk, *people in counted.values_list("pk", "submitted_by", "uploads__uploaded_by"):
        authors[pk].update(people)
    ilgs = {organisation for pk in authors for organisation in by_id[pk].organisations}
    members = list(User.objects.filter(organisation__in=ilgs, is_active=True))
    for pk, barred in authors.items():
        own = {organisation.pk for organisation in by_id[pk].organisations}
        if not any(user.pk in barred and user.organisation_id in own for user in members):
            continue
        task = "have it reviewed by someone who neither uploaded nor submitted it"
        turn = replace(by_id[pk], task=task, barred=frozenset(barred))
        yield turn if any(map(turn.waits_for, members)) else replace(turn, barred=frozenset())

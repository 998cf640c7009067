"""Forgetting a subject: their details go, and their anonymous votes and the scores stay."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from django.db.models import QuerySet

from accounts.models import User
from experiments.common import audit, blobs, guards
from experiments.common.access import is_ilg
from experiments.common.errors import Invalid
from experiments.erasure.services import traces
from experiments.erasure.services.person import Person, could_be
from experiments.models import Decision, Experiment, State
from experiments.models.checkpoints import Checkpoint, data_of
from experiments.models.planning import SideFile, SubjectProfile
from experiments.planning.access import side_files
from experiments.results.services import analyses
from experiments.results.services.subjects import names_for, require_no_namesake
from screening.merging import Member
from screening.people.namesakes import family
from screening.settings import REVISION


@dataclass(frozen=True)
class Erasure:
    """What became of a subject.

    Attributes:
        subject: The id that their votes have now.
        uploads: The ids of their lab's uploads whose original files may still name them.
    """

    subject: str
    uploads: list[int]


def erasable(viewer: User, experiment: Experiment) -> list[Member]:
    """The subjects whom the viewer may erase: those with votes, and then all with any record."""
    if is_ilg(viewer, experiment.campaign):
        return _on_record(experiment)
    own = guards.organisation_of(viewer).slug
    return [member for member in _on_record(experiment) if member.organisation == own]


def unread_files(viewer: User, experiment: Experiment) -> QuerySet[SideFile]:
    """The viewer's side files whose names do not say whom they are about, such as a scan."""
    return side_files(viewer, experiment).filter(subject_id="", hrc="")


def find(viewer: User, experiment: Experiment, subject: str, lab: str | None = None) -> Member:
    """The subject whom the viewer calls `subject`, within `lab` if that is given.

    Raises:
        Invalid: Nobody has that id, or several have.
        Question: Their lab has sent several people under it.
    """
    names = names_for(viewer, experiment.analysis)
    of_lab = [
        one for one in erasable(viewer, experiment) if lab in (None, one.lab, one.organisation)
    ]
    found = [one for one in of_lab if one.id == subject] or [
        one for one in of_lab if could_be(one, subject)
    ]
    if len(found) > 1 and lab is None:
        raise Invalid(lab=f"Several subjects have the id {subject}: give the lab as well.")
    member = found[0] if len(found) == 1 else names.find(subject, lab)
    require_no_namesake(experiment, names, member)
    return member


def erase(
    *, actor: User, experiment: Experiment, member: Member, files: Collection[int] = ()
) -> Erasure:
    """Erase all that could tell who a subject is, for good.

    Their details and side files go, and so do the sheets that have a row on them and what people
    wrote about them. An id that could be a name gives way to a pseudonym. Their votes, the category
    of a discard, the scores and the releases stay, and so does any review.

    Args:
        actor: Of the subject's lab or the ILG.
        experiment: In any state, and any phase.
        member: One of `erasable`.
        files: The ids of further side files to erase, from `unread_files`.
    """
    with guards.locked(experiment):
        guards.require_own_or_ilg(actor, experiment, member.organisation)
        known = _on_record(experiment)
        if member not in known:
            raise Invalid(subject="The experiment has no record of this subject.")
        person = Person(experiment, member, known)
        of_their_lab = unread_files(actor, experiment).filter(organisation=person.organisation)
        if of_their_lab.filter(pk__in=files).count() < len(set(files)):
            raise Invalid(files="Choose only files of this subject's lab.")
        traces.clear(experiment, person, files)
        experiment.refresh_from_db()
        _take_out_of_totals(experiment)
        summary = f"erased the details of subject {person.new_id}"
        audit.record(actor, experiment, "subject-erased", summary, private_to=person.organisation)
        blobs.delete_unused()
    originals = experiment.uploads.filter(organisation=person.organisation, erased_at=None)
    return Erasure(person.new_id, list(originals.values_list("pk", flat=True)))


def _take_out_of_totals(experiment: Experiment) -> None:
    """Count the demographics again, where that can move no score and stale no review."""
    is_frozen = guards.refusal(guards.require_state, experiment, State.COLLECTING)
    if not is_frozen and experiment.analysis.settings.revision == REVISION:
        analyses.refresh(experiment)
    traces.drop_earlier_totals(experiment)


def _on_record(experiment: Experiment) -> list[Member]:
    """Everyone with votes, and then those who are only in other records, each once."""
    members = list(experiment.analysis.roster)
    by_name: dict[tuple[str, str], list[Member]] = {}
    for member in members:
        by_name.setdefault((member.organisation, family(member.id)), []).append(member)
    for other in dict.fromkeys(_in_other_records(experiment)):
        alike = by_name.setdefault((other.organisation, family(other.id)), [])
        if not any(could_be(member, other.id, other.lab) for member in alike):
            alike.append(other)
            members.append(other)
    return members


def _in_other_records(experiment: Experiment) -> Iterator[Member]:
    for upload in experiment.uploads.exclude(stored_votes=None).select_related("organisation"):
        yield from (Member(upload.organisation.slug, s.id, s.lab) for s in upload.votes.subjects)
    saved = Checkpoint.of(experiment).rows if experiment.in_correction else []
    for row in (*data_of(experiment), *saved):
        if isinstance(row, Decision | SubjectProfile | SideFile) and row.subject_id:
            yield Member(row.organisation.slug, row.subject_id, row.subject_lab or None)
    for event in experiment.events.exclude(private_to=None).select_related("private_to"):
        if event.private_to and (subject := traces.subject_of(event)):
            yield Member(event.private_to.slug, subject, None)

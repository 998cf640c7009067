"""An analysis as one viewer may see it: a lab's own subject ids stay with that lab and the ILG."""

from collections import Counter
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from experiments.common import access
from experiments.common.cohorts import cohorts_in, traced
from experiments.common.errors import Invalid, Question
from experiments.common.lab_names import lab_names
from experiments.models import Analysis, Category, Experiment
from experiments.results.access import sees_details_of
from experiments.results.services import jod
from screening.findings import Choice, rename_subjects
from screening.grouped import means
from screening.merging import Member
from screening.people.namesakes import is_called
from screening.remarks import sentence
from screening.votes import Subject

Row = dict[str, Any]


class SubjectNames:
    """What one viewer calls the subjects that an analysis numbers "1" to "n".

    Args:
        roster: Who each subject is, in the order of their numbers.
        organisations: The slugs of those whose subjects' own ids the viewer may see.

    Attributes:
        members: Who each number is.
        known: The numbers of the subjects whose own ids the viewer may see.
        ids: For each number, the lab's own id if it is known, and otherwise the number.
        names: The same, with the lab added where several subjects share an id: "3 of Lab B".
        labs: For each number, the subject's lab as people read it.
    """

    def __init__(self, roster: Sequence[Member], organisations: Collection[str]) -> None:
        self.members = {str(number): member for number, member in enumerate(roster, 1)}
        self.known = {n for n, who in self.members.items() if who.organisation in organisations}
        self.ids = {n: who.id if n in self.known else n for n, who in self.members.items()}
        named = lab_names(roster)
        self.labs = {n: named.get(_lab(who), _lab(who)) for n, who in self.members.items()}
        uses = Counter(self.ids.values())
        self.names = {
            n: shown if uses[shown] == 1 else f"{shown} of {self.labs[n]}"
            for n, shown in self.ids.items()
        }

    def in_text(self, text: str) -> str:
        """The text, with the subject's name in place of the number in each "subject 7"."""
        return rename_subjects(text, self.names)

    def in_finding(self, finding: Row) -> Row:
        """A finding's JSON, with the subjects named in its message and its fix."""
        fix = self.in_text(finding["fix"]) if finding["fix"] else finding["fix"]
        return finding | {"message": self.in_text(finding["message"]), "fix": fix}

    def in_row(self, row: Row) -> Row:
        """A row whose `id` is a subject's number, with the viewer's `id`, `name` and `number`.

        `name` tells apart subjects who share an `id`. Subjects in its `reason` are named too.
        `lab_name` is its lab as people read it.
        """
        number = row["id"]
        named = {"id": self.ids[number], "name": self.names[number], "number": int(number)}
        reason = {"reason": self.in_text(row["reason"])} if row.get("reason") else {}
        return row | named | reason | {"lab_name": self.labs[number]}

    def find(self, shown_id: str, lab: str | None = None) -> Member:
        """The subject whom the viewer sees under `shown_id`, within `lab` if that is given.

        An id that the viewer knows goes before the number of another lab's subject.

        Raises:
            Invalid: If no subject matches, or several do.
        """
        numbers = {
            number
            for number, member in self.members.items()
            if self.ids[number] == shown_id and lab in (None, _lab(member))
        }
        known_numbers = numbers & self.known
        found = [self.members[number] for number in known_numbers or numbers]
        if len(found) > 1 and lab is None:
            raise Invalid(lab=f"Several subjects have the id {shown_id}: give the lab as well.")
        if len(found) != 1:
            raise Invalid(subject=f"No single subject has the id {shown_id}: give its number.")
        return found[0]


def names_for(viewer: access.Viewer, analysis: Analysis) -> SubjectNames:
    """What this viewer calls the analysis's subjects."""
    return SubjectNames(analysis.roster, sees_details_of(viewer, analysis.experiment.campaign))


def require_no_namesake(experiment: Experiment, names: SubjectNames, member: Member) -> None:
    """Raise a `Question` if the lab has sent others under the id of `member`, like "3 (2)".

    Whoever goes by the lab's files, and not by the screening, may mean one of those.
    """
    namesakes = {
        number: Subject(other.id, other.lab)
        for number, other in names.members.items()
        if number in names.known
        and (other.organisation, other.lab) == (member.organisation, member.lab)
        and is_called(Subject(other.id), member.id)
    }
    if len(namesakes) > 1:
        cohorts = cohorts_in(experiment, member.organisation)
        choices = [
            Choice(sentence(traced([subject], cohorts)), {"number": int(number)})
            for number, subject in namesakes.items()
        ]
        detail = f"Several subjects were sent as {member.id}. Give a `number` in place of the id."
        raise Question("subjects-unclear", detail, choices)


def screening_for(viewer: access.Viewer, analysis: Analysis) -> Row:
    """The analysis's screening JSON for this viewer, with its `digest` and `changed_verdicts`.

    A subject's own id and the words of a decision are shown only to their lab and the ILG. Others
    get the subject's number and the category of a discard.
    """
    names = names_for(viewer, analysis)
    decisions = {str(row["subject"] + 1): row for row in analysis.inputs["decisions"]}

    def with_name_and_reason(row: Row) -> Row:
        shown, decision = names.in_row(row), decisions.get(row["id"])
        if decision is None:
            return shown
        why = Category(decision["category"]).label if decision["action"] == "discard" else "Kept"
        return shown | {
            "reason": f"{why}: {decision['reason']}" if row["id"] in names.known else why
        }

    result = analysis.with_hrcs_described(jod.result_with_jod(analysis))
    return result | {
        "digest": analysis.digest,
        "subjects": [with_name_and_reason(row) for row in analysis.result["subjects"]],
        "findings": [names.in_finding(finding) for finding in result["findings"]],
        "changed_verdicts": [names.in_row(row) for row in analysis.changed_verdicts],
    }


def left_out(screening: Row) -> list[Row]:
    """The rows of the rejected and the discarded subjects in what `screening_for` gave."""
    return [row for row in screening["subjects"] if row["status"] in ("rejected", "discarded")]


def votes_beside_panel(analysis: Analysis, number: int) -> list[Row]:
    """One subject's mean vote on each PVS, beside the mean vote of the valid subjects.

    Args:
        analysis: Gives the votes, and who is valid.
        number: The subject's number, from 1.

    Returns:
        A row for each PVS and dimension that the subject rated, with `pvs`, `dimension`, `vote`
        and `mos`. `mos` is None where no valid subject voted. 2AFC choices give no rows.
    """
    votes = analysis.votes
    if votes.second is not None:
        return []
    value = votes.value if votes.order is None else votes.value * votes.order
    dimensions: Sequence[str | None] = votes.dimensions or (None,)
    dimension = np.zeros(len(votes), np.intp) if votes.dimension is None else votes.dimension
    valid = np.zeros((len(votes.subjects), len(dimensions)), bool)
    for row in analysis.result["subjects"]:
        at = dimensions.index(row["dimension"]) if votes.dimensions else 0
        valid[int(row["id"]) - 1, at] = row["status"] == "valid"
    cell = dimension * len(votes.stimuli) + votes.stimulus
    size = len(dimensions) * len(votes.stimuli)
    own, counted = votes.subject == number - 1, valid[votes.subject, dimension]
    vote, panel = (means(cell[rows], value[rows], size) for rows in (own, counted))
    return [
        {
            "pvs": votes.stimuli[code % len(votes.stimuli)].pvs,
            "dimension": dimensions[code // len(votes.stimuli)],
            "vote": float(vote[code]),
            "mos": None if np.isnan(panel[code]) else float(panel[code]),
        }
        for code in np.unique(cell[own]).tolist()
    ]


def _lab(member: Member) -> str:
    return member.lab or member.organisation

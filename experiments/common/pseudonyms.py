"""The ids that replace those of erased subjects, where an id could tell who they are.

A pseudonym is a salted hash of the id. So the id is stored nowhere, and yet the subject counts once
if the lab sends its whole sheet again.
"""

import hashlib
import re
from collections.abc import Collection, Iterable
from dataclasses import replace

from accounts.models import Organisation
from experiments.models import Experiment
from screening.people.namesakes import family, unmarked
from screening.votes import Votes

PREFIX = "erased-"
# More digits than a running number has: a student's or a staff number.
_LONG_NUMBER = re.compile(r"[0-9]{5}")


def is_telling(subject_id: str, others: Collection[str]) -> bool:
    """Whether an id could tell who someone is, unlike `7`, `B`, or `P07` among `others` like it."""
    written = unmarked(subject_id)
    if written.startswith(PREFIX):
        return False
    if _LONG_NUMBER.search(written):
        return True
    series = {_pattern(other) for other in map(unmarked, others) if other != written}
    return len(written) > 1 and not family(written).isdigit() and _pattern(written) not in series


def new_pseudonym(experiment: Experiment, organisation: Organisation, subject_id: str) -> str:
    """Record a pseudonym for an id. It fits other spellings too, unless one of them has it."""
    exact, any_spelling = _pseudonyms(experiment, subject_id)
    taken = experiment.pseudonyms.filter(organisation=organisation, name=any_spelling).exists()
    name = exact if taken else any_spelling
    experiment.pseudonyms.get_or_create(organisation=organisation, name=name)
    return name


def pseudonyms_of(
    experiment: Experiment, organisation: Organisation, ids: Iterable[str]
) -> dict[str, str]:
    """The pseudonym of each of a lab's `ids` that is an erased subject's, without any marks."""
    unused = {one.name for one in experiment.pseudonyms.filter(organisation=organisation)}
    if not unused:
        return {}
    roster = experiment.analysis.roster
    voters = {unmarked(one.id) for one in roster if one.organisation == organisation.slug}
    found = {}
    for written in dict.fromkeys(map(unmarked, ids)):
        fitting = [one for one in _pseudonyms(experiment, written) if one in unused]
        if fitting and written not in voters:
            found[written] = next((one for one in fitting if one in voters), fitting[0])
            unused.remove(found[written])
    return found


def under_pseudonyms(experiment: Experiment, organisation: Organisation, votes: Votes) -> Votes:
    """The votes that a lab sends, with its erased subjects under their pseudonyms."""
    renamed = pseudonyms_of(experiment, organisation, (one.id for one in votes.subjects))
    subjects = (replace(one, id=with_id(one.id, renamed)) for one in votes.subjects)
    return replace(votes, subjects=tuple(subjects)) if renamed else votes


def with_id(subject_id: str, renamed: dict[str, str]) -> str:
    """The id with its unmarked part replaced, if `renamed` has a new one for that."""
    written = unmarked(subject_id)
    return renamed.get(written, written) + subject_id.removeprefix(written)


def _pseudonyms(experiment: Experiment, subject_id: str) -> tuple[str, str]:
    def hashed(text: str) -> str:
        salted = f"{experiment.pk} {experiment.created_at:%Y%m%d%H%M%S} {text}"
        return PREFIX + hashlib.sha256(salted.encode(errors="replace")).hexdigest()[:8]

    return hashed(f"exactly {unmarked(subject_id)}"), hashed(family(subject_id))


def _pattern(subject_id: str) -> str:
    return re.sub(r"[0-9]+", "#", subject_id.casefold())

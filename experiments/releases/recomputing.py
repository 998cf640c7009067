"""An experiment's release, computed again from its own votes."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from experiments.releases.comparing import compare_file, differences, differing
from experiments.releases.data_files import (
    REJECTED_VOTES,
    SCREENING,
    VOTES,
    rejected_file,
    scores_file,
    vote_files,
)
from experiments.releases.opening import Opened, problem, reading
from experiments.releases.packaging import Facts
from experiments.releases.released_votes import VoteFiles, joined
from experiments.releases.snapshot import Result, subjects_with, unscreened
from screening.analysis import analyse
from screening.findings import Finding
from screening.remarks import count
from screening.settings import Decision, Settings
from screening.votes import Votes

# Sentences are left out of both: a later version may word them better.
_SCORED = ("method", "estimator", "score", "higher_is_better")
_SCORES = ("stimuli", "hrcs", "srcs", "pair_comparison")
_SCREENED = ("rule", "thresholds", "quota", "dimensions")

Outcomes = Iterator[str | Finding]


def check(release: Opened, facts: Facts) -> Outcomes:
    settings, code = Settings.from_json(facts["settings"]), facts["code"]
    with_rejected = facts["plan"]["releases_rejected"]
    result = release.json(SCREENING)
    with reading(SCREENING):
        files = VoteFiles(release, result)
        votes = files.read(VOTES, code)
        yield from _whose_votes(VOTES, votes, result, "valid")
        yield from _scores(release, votes, settings, result, code)
        if with_rejected:
            rejected = files.read(REJECTED_VOTES, code)
            yield from _whose_votes(REJECTED_VOTES, rejected, result, "rejected")
            rewritten = rejected_file(rejected, settings).content
            yield from compare_file(release, REJECTED_VOTES, rewritten, SCREENING)
            votes = joined(votes, rejected)
        withheld = subjects_with(result, "surplus", *([] if with_rejected else ["rejected"]))
        if subjects := {row["id"] for row in withheld if row["votes"]}:
            yield _unchecked(len(subjects))
        else:
            yield from _screening(votes, settings, result)


def _whose_votes(name: str, votes: Votes, result: Result, status: str) -> list[Finding]:
    """The file holds every vote of the subjects with this status, and nobody else's."""
    found: Counter[tuple[str, str | None]] = Counter()
    parts = [0] * len(votes) if votes.dimension is None else votes.dimension.tolist()
    names = [dimension["name"] for dimension in result["dimensions"]] or [None]
    for (subject, part), given in Counter(zip(votes.subject.tolist(), parts, strict=True)).items():
        found[votes.subjects[subject].id, names[part]] = given
    stated = Counter(
        {(row["id"], row.get("dimension")): row["votes"] for row in subjects_with(result, status)}
    )
    places = (
        f"subject {key[0]} has {count(found[key], 'vote')}, not {stated[key]:,}"
        for key in found | stated
        if found[key] != stated[key]
    )
    return differing(name, places, f"the {status} subjects of {SCREENING}")


def _scores(
    release: Opened, votes: Votes, settings: Settings, result: Result, code: str
) -> Outcomes:
    again = unscreened(votes, settings)
    if not again["stimuli"]:
        causes = " ".join(finding["message"] for finding in again["findings"])
        yield problem("release-differs", f"{VOTES} cannot be scored. {causes}", VOTES)
        return
    keys = (*_SCORED, *_SCORES)
    faults = differing(SCREENING, differences(_only(result, keys), _only(again, keys)), VOTES)
    for member in (scores_file(again, code), *vote_files(votes, settings, code)):
        source = SCREENING if member.name == VOTES else VOTES
        faults += compare_file(release, member.name, member.content, source)
    scores = count(len(again["stimuli"]), "score")
    yield from faults
    if not faults:
        yield f"The {scores} follow from the {count(len(votes), 'vote')} in {VOTES}."


def _screening(votes: Votes, settings: Settings, result: Result) -> Outcomes:
    """Discarded subjects leave before the rule runs, so it needs none of their votes."""
    codes = {subject.id: code for code, subject in enumerate(votes.subjects)}
    decisions = [
        Decision(codes[row["id"]], "keep" if row["kept"] else "discard")
        for row in result["subjects"]
        if row["kept"] or row["status"] == "discarded"
    ]
    again = analyse(votes, settings, decisions).to_json()
    places = differences(_verdicts(result), _verdicts(again))
    faults = differing(SCREENING, places, "the screening run again")
    yield from faults
    if not faults:
        rejected = len({row["id"] for row in subjects_with(result, "rejected")})
        yield f"Screening again by {again['rule']} gives the same verdicts: {rejected} rejected."
    if discarded := {row["id"] for row in subjects_with(result, "discarded")}:
        message = (
            f"The votes of {count(len(discarded), 'discarded subject')} are not released. They "
            "enter neither the screening nor the scores."
        )
        yield Finding("release-discarded-withheld", "info", message)


def _verdicts(result: Result) -> dict[str, Any]:
    """Statuses come first, because only the first few differences are shown."""
    subjects = {
        " ".join(filter(None, ("subject", row["id"], row.get("dimension")))): row
        for row in subjects_with(result, "valid", "rejected", "surplus")
    }
    statuses = {f"the status of {name}": row["status"] for name, row in subjects.items()}
    numbers = {name: row | {"status": None, "reason": None} for name, row in subjects.items()}
    return statuses | _only(result, _SCREENED) | numbers


def _only(result: Result, keys: tuple[str, ...]) -> dict[str, Any]:
    return {key: result[key] for key in keys}


def _unchecked(subjects: int) -> Finding:
    message = (
        f"The screening was not run again: the plan withholds the votes of "
        f"{count(subjects, 'rejected or surplus subject')}."
    )
    return Finding("release-screening-unchecked", "info", message)

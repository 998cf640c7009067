"""An experiment's release, computed again from its own votes."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from experiments.releases import report_tables
from experiments.releases.comparing import compare_file, differences, differing, foreign_files
from experiments.releases.data_files import (
    REJECTED_VOTES,
    SCREENING,
    VOTES,
    rejected_file,
    scores_file,
    vote_files,
)
from experiments.releases.opening import Opened, problem, reading
from experiments.releases.packaging import Facts, ReleaseFile
from experiments.releases.released_votes import VoteFiles, joined
from experiments.releases.report_checks import check_report
from experiments.releases.snapshot import Result, subjects_with, unscreened
from screening.analysis import analyse
from screening.dimensions import in_force
from screening.findings import Finding, errors_in
from screening.remarks import count
from screening.rules import RULES, thresholds_for
from screening.rules.bt1788 import BT1788
from screening.settings import Decision, Settings
from screening.votes import Votes

# Sentences are left out of both: a later version may word them better.
_SCORED = ("method", "estimator", "score", "higher_is_better")
_SCORES = ("stimuli", "hrcs", "srcs", "pair_comparison")
_SCREENED = ("rule", "thresholds", "quota", "dimensions")

Outcomes = Iterator[str | Finding]


def check(release: Opened, facts: Facts) -> Outcomes:
    settings, result = Settings.from_json(facts["settings"]), release.json(SCREENING)
    with reading(SCREENING):
        files = VoteFiles(release, result)
        valid = files.read(VOTES, facts["code"])
        rejected = None
        if facts["plan"]["releases_rejected"]:
            rejected = files.read(REJECTED_VOTES, facts["code"])
        outcomes = list(_data(release, valid, rejected, settings, result))
        yield from outcomes
        if errors_in(each for each in outcomes if isinstance(each, Finding)):
            return
        with_rejected = None
        if rejected is not None and subjects_with(result, "rejected"):
            with_rejected = unscreened(joined(valid, rejected), settings)
        tables = report_tables.of_result(result, with_rejected)
        said = [result["meaning"], result["criteria"], *(f["message"] for f in result["findings"])]
    tables |= report_tables.of_context(facts["context"])
    yield from check_report(release, facts, tables.values(), [*said, *_stated(facts)])


def _stated(facts: Facts) -> Iterator[str | None]:
    """What the report repeats from the manifest."""
    yield from (facts[name] for name in ("summary", "description", "correction", "digest"))
    yield from (facts["review"][name] for name in ("organisation", "comment", "date"))
    yield from (*facts["labs"], facts["plan"]["title"])
    for setup in facts["context"].get("setup", ()):
        yield from (f"{caption} {text}" for caption, text in setup["values"])


def _data(
    release: Opened, valid: Votes, rejected: Votes | None, settings: Settings, result: Result
) -> Outcomes:
    yield from _whose_votes(VOTES, valid, result, "valid")
    total = sum(row["votes"] for row in result["subjects"])
    yield from differing(SCREENING, differences(result["votes"], total, "votes"), "its subjects")
    again = unscreened(valid, settings)
    if not again["stimuli"]:
        causes = " ".join(finding["message"] for finding in again["findings"])
        yield problem("release-differs", f"{VOTES} cannot be scored. {causes}", VOTES)
        return
    code = valid.experiment or ""
    members = [scores_file(again, code), *vote_files(valid, settings, code)]
    expected = [SCREENING, *(member.name for member in members)]
    yield from foreign_files(release, expected + [REJECTED_VOTES] * (rejected is not None))
    yield from _scores(release, members, result, again)
    if rejected is not None:
        yield from _whose_votes(REJECTED_VOTES, rejected, result, "rejected")
        rewritten = rejected_file(rejected, settings).content
        yield from compare_file(release, REJECTED_VOTES, rewritten, SCREENING)
    withheld = subjects_with(result, "surplus", *["rejected"] * (rejected is None))
    if subjects := {row["id"] for row in withheld if row["votes"]}:
        yield from _valid_subjects(in_force(valid, settings), result, again)
        yield _unchecked(len(subjects))
    else:
        yield from _screening(joined(valid, rejected) if rejected else valid, settings, result)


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


def _scores(release: Opened, members: list[ReleaseFile], result: Result, again: Result) -> Outcomes:
    keys = (*_SCORED, *_SCORES)
    faults = differing(SCREENING, differences(_only(result, keys), _only(again, keys)), VOTES)
    for member in members:
        source = SCREENING if member.name == VOTES else VOTES
        faults += compare_file(release, member.name, member.content, source)
    scores, votes = count(len(again["stimuli"]), "score"), count(again["votes"], "vote")
    yield from faults
    if not faults:
        yield f"The {scores} follow from the {votes} in {VOTES}."


def _valid_subjects(settings: Settings, result: Result, again: Result) -> list[Finding]:
    """As much of the screening as follows from the valid subjects' votes alone."""
    figures = ["bias", "inconsistency"]
    if RULES[settings.rule].iterative and not subjects_with(result, "surplus"):
        figures += ["r1", "r2"]

    def followed(analysis: Result) -> dict[str, Any]:
        rows = subjects_with(analysis, "valid")
        return {_name(row): {name: row.get(name) for name in figures} for row in rows}

    counted = Counter(row.get("dimension") for row in subjects_with(result, "valid", "surplus"))
    valid = min(counted[each["name"]] for each in result["dimensions"] or [{"name": None}])
    needed = max(settings.required - valid, 0) if settings.exactly else again["quota"]["needed"]
    quota = {"required": settings.required, "valid": valid, "needed": needed}
    stated = {"rule": settings.rule, "quota": quota}
    if settings.rule != BT1788.name:  # whose threshold comes from the whole panel
        stated["thresholds"] = asdict(thresholds_for(settings))
    found, expected = _only(result, tuple(stated)) | followed(result), stated | followed(again)
    return differing(SCREENING, differences(found, expected), f"{VOTES} and the settings")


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
    subjects = {_name(row): row for row in subjects_with(result, "valid", "rejected", "surplus")}
    statuses = {f"the status of {name}": row["status"] for name, row in subjects.items()}
    numbers = {name: row | {"status": None, "reason": None} for name, row in subjects.items()}
    return statuses | _only(result, _SCREENED) | numbers


def _name(row: Result) -> str:
    return " ".join(filter(None, ("subject", row["id"], row.get("dimension"))))


def _only(result: Result, keys: tuple[str, ...]) -> dict[str, Any]:
    return {key: result[key] for key in keys}


def _unchecked(subjects: int) -> Finding:
    message = (
        f"The screening was not run again: the plan withholds the votes of "
        f"{count(subjects, 'rejected or surplus subject')}."
    )
    return Finding("release-screening-unchecked", "info", message)

"""Verifying an experiment's release by computing it again from its own votes."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from experiments.releases import report_tables
from experiments.releases.data_files import (
    REJECTED_VOTES,
    SCREENING,
    VOTES,
    rejected_file,
    scores_file,
    vote_files,
)
from experiments.releases.differences import (
    compare_file,
    extra_file_findings,
    json_differences,
    mismatch_findings,
)
from experiments.releases.opening import OpenedRelease, checking_format, error_finding
from experiments.releases.packaging import Facts, ReleaseFile
from experiments.releases.released_votes import VoteFiles, join_votes
from experiments.releases.report_checks import check_report
from experiments.releases.revision_checks import note_on_revision, require_known_revision
from experiments.releases.snapshot import Result, analyse_unscreened, decisions_in, subjects_with
from screening.analysis import analyse
from screening.dimensions import in_force
from screening.findings import Finding, errors_in
from screening.remarks import count
from screening.revisions import with_todays_fields
from screening.rules import RULES, thresholds_for
from screening.rules.bt1788 import BT1788
from screening.settings import Settings
from screening.votes import Votes

# The keys of screening.json to compare. Sentences are left out: a later version may reword them.
_SCORING_KEYS = ("method", "estimator", "revision", "score", "higher_is_better")
_SCORE_TABLE_KEYS = ("stimuli", "hrcs", "srcs", "pair_comparison")
_SCREENING_KEYS = ("rule", "thresholds", "quota", "dimensions")

Outcomes = Iterator[str | Finding]


def check(release: OpenedRelease, facts: Facts) -> Outcomes:
    """Check an experiment's data files against its votes and then, if they agree, its report.

    Args:
        release: The release, unpacked.
        facts: What its manifest states under `vqeg`.

    Yields:
        A sentence for each check that passed, an error for what differs, and an info for what could
        not be checked.

    Raises:
        InputError: A file is missing or malformed.
    """
    require_known_revision(facts["settings"])
    settings = Settings.from_json(facts["settings"])
    # Earlier releases have none, and their reports show the slugs.
    lab_names = dict(facts.get("lab_names", {}))
    with checking_format(SCREENING):
        result = with_todays_fields(release.json(SCREENING))
        files = VoteFiles(release, result)
        valid = files.read(VOTES, facts["code"])
        rejected = None
        if facts["plan"]["releases_rejected"]:
            rejected = files.read(REJECTED_VOTES, facts["code"])
        outcomes = list(_check_data_files(release, valid, rejected, settings, result))
        yield from outcomes
        if errors_in(each for each in outcomes if isinstance(each, Finding)):
            return
        released = join_votes(valid, rejected) if rejected else valid
        yield from note_on_revision(released, settings, result, facts)
        with_rejected = None
        if rejected is not None and subjects_with(result, "rejected"):
            with_rejected = analyse_unscreened(released, settings)
        tables = report_tables.result_tables(result, with_rejected, lab_names)
        statements = [result["meaning"], result["criteria"]]
        statements.append(result["doubt"] and result["doubt"]["statement"])
        statements += [finding["message"] for finding in result["findings"]]
    tables |= report_tables.context_tables(facts["context"])
    statements += _manifest_statements(facts)
    yield from check_report(release, facts, tables.values(), statements)


def _manifest_statements(facts: Facts) -> Iterator[str | None]:
    """Yield the texts that the report repeats from the manifest."""
    yield from (facts[name] for name in ("summary", "description", "correction", "digest"))
    yield from (facts["review"][name] for name in ("organisation", "comment", "date"))
    yield from (*facts["labs"], facts["plan"]["title"])
    for setup in facts["context"].get("setup", ()):
        yield from (f"{caption} {text}" for caption, text in setup["values"])


def _check_data_files(
    release: OpenedRelease, valid: Votes, rejected: Votes | None, settings: Settings, result: Result
) -> Outcomes:
    """Check the vote files, the scores and the screening against `result`, which is screening.json.

    `rejected` is None where the plan withholds the rejected subjects' votes. The rule is run again
    only if every vote that it judged is in the release.
    """
    yield from _check_vote_counts(VOTES, valid, result, "valid")
    total = sum(row["votes"] for row in result["subjects"])
    yield from mismatch_findings(
        SCREENING, json_differences(result["votes"], total, "votes"), "its subjects"
    )
    recomputed = analyse_unscreened(valid, settings)
    if not recomputed["stimuli"]:
        causes = " ".join(finding["message"] for finding in recomputed["findings"])
        yield error_finding("release-differs", f"{VOTES} cannot be scored. {causes}", VOTES)
        return
    code = valid.experiment or ""
    members = [scores_file(recomputed, code), *vote_files(valid, settings, code)]
    expected = [SCREENING, *(member.name for member in members)]
    if rejected is not None:
        expected.append(REJECTED_VOTES)
    yield from extra_file_findings(release, expected)
    yield from _check_scores(release, members, result, recomputed)
    if rejected is not None:
        yield from _check_vote_counts(REJECTED_VOTES, rejected, result, "rejected")
        rewritten = rejected_file(rejected, settings).content
        yield from compare_file(release, REJECTED_VOTES, rewritten, SCREENING)
    withheld_statuses = ["surplus", "rejected"] if rejected is None else ["surplus"]
    withheld = subjects_with(result, *withheld_statuses)
    if subjects := {row["id"] for row in withheld if row["votes"]}:
        yield from _check_valid_subjects(in_force(valid, settings), result, recomputed)
        yield _screening_unchecked(len(subjects))
    else:
        yield from _check_screening(
            join_votes(valid, rejected) if rejected else valid, settings, result
        )


def _check_vote_counts(name: str, votes: Votes, result: Result, status: str) -> list[Finding]:
    """Check by count that file `name` has all votes of the subjects with `status`, and no more."""
    found: Counter[tuple[str, str | None]] = Counter()
    dimension_codes = [0] * len(votes) if votes.dimension is None else votes.dimension.tolist()
    dimension_names = [dimension["name"] for dimension in result["dimensions"]] or [None]
    votes_per_code = Counter(zip(votes.subject.tolist(), dimension_codes, strict=True))
    for (subject, dimension_code), number in votes_per_code.items():
        found[votes.subjects[subject].id, dimension_names[dimension_code]] = number
    stated = Counter(
        {(row["id"], row.get("dimension")): row["votes"] for row in subjects_with(result, status)}
    )
    places = (
        f"subject {key[0]} has {count(found[key], 'vote')}, not {stated[key]:,}"
        for key in found | stated
        if found[key] != stated[key]
    )
    return mismatch_findings(name, places, f"the {status} subjects of {SCREENING}")


def _check_scores(
    release: OpenedRelease, members: list[ReleaseFile], result: Result, recomputed: Result
) -> Outcomes:
    """Check screening.json's scores, and the files rewritten as `members`, against the votes."""
    keys = (*_SCORING_KEYS, *_SCORE_TABLE_KEYS)
    faults = mismatch_findings(
        SCREENING, json_differences(_only(result, keys), _only(recomputed, keys)), VOTES
    )
    for member in members:
        source = SCREENING if member.name == VOTES else VOTES
        faults += compare_file(release, member.name, member.content, source)
    scores, votes = count(len(recomputed["stimuli"]), "score"), count(recomputed["votes"], "vote")
    yield from faults
    if not faults:
        yield f"The {scores} follow from the {votes} in {VOTES}."


def _check_valid_subjects(settings: Settings, result: Result, recomputed: Result) -> list[Finding]:
    """Check as much of the screening as follows from the valid subjects' votes alone."""
    figures = ["bias", "inconsistency"]
    if RULES[settings.rule].iterative and not subjects_with(result, "surplus"):
        figures += ["r1", "r2"]

    def figures_by_subject(analysis: Result) -> dict[str, Any]:
        rows = subjects_with(analysis, "valid")
        return {_subject_label(row): {name: row.get(name) for name in figures} for row in rows}

    valid_per_dimension = Counter(
        row.get("dimension") for row in subjects_with(result, "valid", "surplus")
    )
    valid = min(
        valid_per_dimension[each["name"]] for each in result["dimensions"] or [{"name": None}]
    )
    quota = recomputed["quota"] | {"valid": valid}
    if settings.exactly:
        quota |= dict.fromkeys(("needed", "to_book"), max(settings.required - valid, 0))
    expected = {"rule": settings.rule, "quota": quota}
    if settings.rule != BT1788.name:  # whose threshold comes from the whole panel
        expected["thresholds"] = asdict(thresholds_for(settings))
    found = _only(result, tuple(expected)) | figures_by_subject(result)
    expected |= figures_by_subject(recomputed)
    return mismatch_findings(
        SCREENING, json_differences(found, expected), f"{VOTES} and the settings"
    )


def _check_screening(votes: Votes, settings: Settings, result: Result) -> Outcomes:
    """Run the rule again, with the same decisions, and compare its verdicts with `result`.

    Discarded subjects leave before the rule runs, so it needs none of their votes.
    """
    recomputed = analyse(votes, settings, decisions_in(result, votes)).to_json()
    places = json_differences(_verdicts(result), _verdicts(recomputed))
    faults = mismatch_findings(SCREENING, places, "the screening run again")
    yield from faults
    if not faults:
        rejected = len({row["id"] for row in subjects_with(result, "rejected")})
        rule = recomputed["rule"]
        yield f"Screening again by {rule} gives the same verdicts: {rejected} rejected."
    if discarded := {row["id"] for row in subjects_with(result, "discarded")}:
        message = (
            f"The votes of {count(len(discarded), 'discarded subject')} are not released. They "
            "enter neither the screening nor the scores."
        )
        yield Finding("release-discarded-withheld", "info", message)


def _verdicts(result: Result) -> dict[str, Any]:
    """The screening's outcome, flattened for comparing: statuses, rule, quota, subjects' figures.

    Statuses come first, because only the first few differences are shown.
    """
    subjects = {
        _subject_label(row): row for row in subjects_with(result, "valid", "rejected", "surplus")
    }
    statuses = {f"the status of {name}": row["status"] for name, row in subjects.items()}
    numbers = {name: row | {"status": None, "reason": None} for name, row in subjects.items()}
    return statuses | _only(result, _SCREENING_KEYS) | numbers


def _subject_label(row: Result) -> str:
    return " ".join(filter(None, ("subject", row["id"], row.get("dimension"))))


def _only(result: Result, keys: tuple[str, ...]) -> dict[str, Any]:
    return {key: result[key] for key in keys}


def _screening_unchecked(subjects: int) -> Finding:
    message = (
        f"The screening was not run again: the plan withholds the votes of "
        f"{count(subjects, 'rejected or surplus subject')}."
    )
    return Finding("release-screening-unchecked", "info", message)

"""Other rules, other thresholds and the scramble test. None of them changes an analysis."""

from functools import lru_cache
from typing import Any

from accounts.models import User
from experiments.common import access, audit, guards, jobs
from experiments.common.errors import Conflict
from experiments.models import Analysis, Experiment, Job
from experiments.models.scrambles import Scramble
from experiments.results.services import subjects
from screening import analysis as library
from screening import scramble, second_opinion

Row = dict[str, Any]

TRIALS_PER_REPORT = 25


def check_opinion(experiment: Experiment) -> None:
    """Refuse if the experiment has no screening to compare: 2AFC, unscreened slots or no votes."""
    analysis = experiment.analysis
    if experiment.method == "2afc":
        detail = "No screening rule applies to 2AFC choices, so there is no second opinion."
        raise Conflict("no-screening", detail)
    if analysis.settings.slots and analysis.settings.rule == "none":
        detail = "The columns are slots, not people, so no rule's opinion of them means anything."
        raise Conflict("no-screening", detail)
    if not analysis.vote_count or not analysis.result["subjects"]:
        raise Conflict("no-screening", "A second opinion needs votes. Upload them first.")


def opinion_for(viewer: access.Viewer, experiment: Experiment) -> Row:
    """Every rule's verdict on each subject, and the scores with and without the rejected.

    Returns:
        The library's second opinion (`rules`, `subjects` and `scores`) and the analysis's
        `digest`. Subjects have the ids that the viewer may see.
    """
    check_opinion(experiment)
    analysis = experiment.analysis
    names = subjects.names_for(viewer, analysis)
    opinion = _cached_opinion(analysis.stored_votes_id, analysis.stored_inputs_id)

    def named_verdict(verdict: Row) -> Row:
        reason = verdict["reason"]
        return verdict | {"reason": names.in_text(reason) if reason else reason}

    def named(row: Row) -> Row:
        verdicts = {rule: named_verdict(verdict) for rule, verdict in row["verdicts"].items()}
        return names.in_row(row) | {"verdicts": verdicts}

    return opinion | {"digest": analysis.digest, "subjects": list(map(named, opinion["subjects"]))}


def threshold_for(
    viewer: access.Viewer, experiment: Experiment, r1: float | None = None, rule: str | None = None
) -> Row:
    """Who would be rejected at another threshold.

    Args:
        viewer: Decides which subjects' own ids are shown.
        experiment: Its present analysis is screened again.
        r1: The threshold to try. None keeps the one that the rule would have here.
        rule: The rule to try. None is the experiment's own if that has a threshold, or else lpcc.

    Returns:
        The `rule`, `r1`, `criteria` and `quota` of the trial, the `subjects` rejected now or in
        it, and the analysis's `digest`.
    """
    check_opinion(experiment)
    analysis = experiment.analysis
    names = subjects.names_for(viewer, analysis)
    outcome = _cached_outcome(analysis.stored_votes_id, analysis.stored_inputs_id)
    trial = second_opinion.at_threshold(outcome, r1, rule)
    return trial | {
        "digest": analysis.digest,
        "subjects": list(map(names.in_row, trial["subjects"])),
    }


def scramble_of(experiment: Experiment) -> Scramble | None:
    """The present analysis's scramble test, if started. New votes or decisions need a new one."""
    return Scramble.objects.filter(analysis=experiment.analysis).select_related("job").first()


def check_scramble(actor: User, experiment: Experiment) -> None:
    """Refuse unless the actor works on the experiment, and a scramble test can run.

    The campaign must be open, and there must be a valid or surplus subject whom no decision keeps.
    """
    guards.require_insider(actor, experiment)
    guards.require_open(experiment.campaign)
    check_opinion(experiment)
    rows = experiment.analysis.result["subjects"]
    if not any(row["status"] in ("valid", "surplus") and not row["kept"] for row in rows):
        raise Conflict("no-valid-subject", scramble.NEEDS_A_SUBJECT)


def start_scramble(*, actor: User, experiment: Experiment) -> Scramble:
    """Queue the scramble test of the present analysis, and return it.

    For the owner, the labs and the ILG, in any state. Asking again gives the same test, and tries
    a failed one once more.
    """
    with guards.locked(experiment):
        check_scramble(actor, experiment)
        test = scramble_of(experiment)
        if test is None:
            job = jobs.enqueue("scramble", analysis_id=experiment.analysis.pk)
            test = Scramble.objects.create(analysis=experiment.analysis, job=job)
            audit.record(actor, experiment, "scramble-started", "started the scramble test")
        elif jobs.retry(test.job):
            test.job.refresh_from_db()
            audit.record(actor, experiment, "scramble-started", "started the scramble test again")
        return test


def run_scramble(job: Job, analysis_id: int) -> None:
    """Run an analysis's scramble test, and store the result. The handler of "scramble" jobs."""

    def report(done: int) -> None:
        if done % TRIALS_PER_REPORT == 0:
            jobs.report_progress(job, done / scramble.TRIALS)

    result = scramble.scramble_test(
        _recompute(Analysis.objects.get(pk=analysis_id)), progress=report
    )
    with jobs.finishing(job):
        Scramble.objects.filter(job=job).update(result=result.to_json())


def _recompute(analysis: Analysis) -> library.Analysis:
    """The library's analysis, computed again from a stored one's votes, settings and decisions."""
    return library.analyse(analysis.votes, analysis.settings, analysis.decisions)


# The slider asks many times about one analysis. Keyed by content hashes, these cannot go stale.
@lru_cache(maxsize=2)
def _cached_outcome(votes_sha256: str, inputs_sha256: str) -> library.Analysis:
    return _recompute(Analysis(stored_votes_id=votes_sha256, stored_inputs_id=inputs_sha256))


@lru_cache(maxsize=2)
def _cached_opinion(votes_sha256: str, inputs_sha256: str) -> Row:
    return second_opinion.second_opinion(_cached_outcome(votes_sha256, inputs_sha256))

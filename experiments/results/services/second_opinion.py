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
    analysis = experiment.analysis
    if experiment.method == "2afc":
        detail = "No screening rule applies to 2AFC choices, so there is no second opinion."
        raise Conflict("no-screening", detail)
    if not analysis.vote_count or not analysis.result["subjects"]:
        raise Conflict("no-screening", "A second opinion needs votes. Upload them first.")


def opinion_for(viewer: access.Viewer, experiment: Experiment) -> Row:
    check_opinion(experiment)
    analysis = experiment.analysis
    names = subjects.names_for(viewer, analysis)
    opinion = _opinion(analysis.stored_votes_id, analysis.stored_inputs_id)

    def named(row: Row) -> Row:
        verdicts = {
            rule: said | {"reason": said["reason"] and names.in_text(said["reason"])}
            for rule, said in row["verdicts"].items()
        }
        return names.in_row(row) | {"verdicts": verdicts}

    return opinion | {"digest": analysis.digest, "subjects": list(map(named, opinion["subjects"]))}


def threshold_for(
    viewer: access.Viewer, experiment: Experiment, r1: float | None = None, rule: str | None = None
) -> Row:
    check_opinion(experiment)
    analysis = experiment.analysis
    names = subjects.names_for(viewer, analysis)
    outcome = _outcome(analysis.stored_votes_id, analysis.stored_inputs_id)
    trial = second_opinion.at_threshold(outcome, r1, rule)
    return trial | {
        "digest": analysis.digest,
        "subjects": list(map(names.in_row, trial["subjects"])),
    }


def scramble_of(experiment: Experiment) -> Scramble | None:
    """That of the present analysis: new votes or decisions call for a new one."""
    return Scramble.objects.filter(analysis=experiment.analysis).select_related("job").first()


def check_scramble(actor: User, experiment: Experiment) -> None:
    guards.require_insider(actor, experiment)
    guards.require_open(experiment.campaign)
    check_opinion(experiment)
    rows = experiment.analysis.result["subjects"]
    if not any(row["status"] in ("valid", "surplus") and not row["kept"] for row in rows):
        raise Conflict("no-valid-subject", scramble.NEEDS_A_SUBJECT)


def start_scramble(*, actor: User, experiment: Experiment) -> Scramble:
    """Asking again gives the same test, and tries a failed one once more."""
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
    def report(done: int) -> None:
        if done % TRIALS_PER_REPORT == 0:
            jobs.report_progress(job, done / scramble.TRIALS)

    result = scramble.scramble_test(
        _analysed(Analysis.objects.get(pk=analysis_id)), progress=report
    )
    with jobs.finishing(job):
        Scramble.objects.filter(job=job).update(result=result.to_json())


def _analysed(analysis: Analysis) -> library.Analysis:
    return library.analyse(analysis.votes, analysis.settings, analysis.decisions)


# The slider asks many times about one analysis. Keyed by content hashes, these cannot go stale.
@lru_cache(maxsize=2)
def _outcome(votes: str, inputs: str) -> library.Analysis:
    return _analysed(Analysis(stored_votes_id=votes, stored_inputs_id=inputs))


@lru_cache(maxsize=2)
def _opinion(votes: str, inputs: str) -> Row:
    return second_opinion.second_opinion(_outcome(votes, inputs))

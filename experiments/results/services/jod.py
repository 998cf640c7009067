"""A 2AFC experiment's scores in JOD, with the intervals that a worker computes."""

from dataclasses import replace
from typing import Any

from accounts.models import User
from experiments.common import audit, guards, jobs
from experiments.common.errors import Conflict
from experiments.models import Analysis, Experiment, Job
from experiments.models.jod_scales import JodScale
from screening import analysis as library
from screening.settings import JOD

Row = dict[str, Any]

COLUMNS = ("jod", "jod_low", "jod_high", "jod_anchor")


def scale_of(analysis: Analysis) -> JodScale | None:
    """The analysis's JOD scale, if one was started. New votes or decisions need a new one."""
    return JodScale.objects.filter(analysis=analysis).select_related("job").first()


def result_with_jod(analysis: Analysis) -> Row:
    """The analysis's `result`, with what the worker has added to it.

    Once the worker is done, each of a 2AFC test's `stimuli` has the `COLUMNS`, whatever the
    estimator. Until then it has `jod` and `jod_anchor` under the estimator `jod`, and else none.
    `jod_low` and `jod_high` are the ends of the 95% interval, or None, as for the reference.
    """
    result = analysis.result
    scale = scale_of(analysis) if result["method"] == "2afc" else None
    if scale is None or scale.result is None:
        return result
    rows = zip(result["stimuli"], scale.result["stimuli"], strict=True)
    return result | {
        "stimuli": [row | added for row, added in rows],
        "findings": [*result["findings"], *scale.result["findings"]],
    }


def jod_table(analysis: Analysis) -> Row | None:
    """The `meaning`, `stimuli` and `findings` of the JOD, or None while there is none."""
    result = result_with_jod(analysis)
    if not any("jod" in row for row in result["stimuli"]):
        return None
    shown = ("pvs", "src", "hrc", "dimension", "group", "n", *COLUMNS)
    return {
        "meaning": f"{library.JOD_MEANING}.",
        "stimuli": [{key: row[key] for key in shown if key in row} for row in result["stimuli"]],
        "findings": [
            finding
            for finding in result["findings"]
            if finding["code"].startswith("jod-") or finding["code"] == "unlinked-items"
        ],
    }


def check_start(actor: User, experiment: Experiment) -> None:
    """Refuse unless the actor works on the experiment, which holds choices in an open campaign."""
    guards.require_insider(actor, experiment)
    guards.require_open(experiment.campaign)
    if experiment.method != "2afc":
        raise Conflict("no-choices", "JOD scales 2AFC choices, and this experiment has ratings.")
    if not experiment.analysis.vote_count:
        raise Conflict("no-votes", "There are no votes yet.")


def start(*, actor: User, experiment: Experiment) -> None:
    """Have a worker scale the present analysis's choices. That changes no digest and no release.

    For the owner, the labs and the ILG, in any state. Asking again only retries a failed job.
    """
    with guards.locked(experiment):
        check_start(actor, experiment)
        scale = scale_of(experiment.analysis)
        if scale is None:
            _queue(experiment.analysis)
        if scale is None or jobs.retry(scale.job):
            audit.record(actor, experiment, "jod-started", "had the choices scaled in JOD")


def analysis_stored(analysis: Analysis) -> None:
    """Queue the intervals of a new analysis, if JOD is its score."""
    if analysis.vote_count and analysis.result["estimator"] == JOD:
        _queue(analysis)


def compute(job: Job, analysis_id: int) -> None:
    """Scale an analysis's choices, and store the result. The handler of "jod" jobs.

    An analysis that another has replaced meanwhile is skipped, as a lab may send many files.
    """
    from screening.jod_intervals import jod_intervals  # the web server needs no scipy.sparse

    if not Experiment.objects.filter(current_analysis=analysis_id).exists():
        with jobs.finishing(job):
            JodScale.objects.filter(job=job).delete()
        return
    analysis = Analysis.objects.get(pk=analysis_id)
    settings = replace(analysis.settings, estimator=JOD)
    outcome = library.analyse(analysis.votes, settings, analysis.decisions)
    scaled = jod_intervals(outcome, progress=jobs.progress_reporter(job)).added_to(
        outcome.to_json()
    )
    known = {finding["code"] for finding in analysis.result["findings"]}
    added = {
        "stimuli": [{key: row[key] for key in COLUMNS} for row in scaled["stimuli"]],
        "findings": [
            finding
            for finding in scaled["findings"]
            if finding["code"].startswith("jod-") and finding["code"] not in known
        ],
    }
    with jobs.finishing(job):
        JodScale.objects.filter(job=job).update(result=added)


def _queue(analysis: Analysis) -> None:
    JodScale.objects.create(analysis=analysis, job=jobs.enqueue("jod", analysis_id=analysis.pk))

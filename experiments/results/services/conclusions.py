"""An experiment's or a dataset's comparison: at once if it is small, and else from a worker.

A comparison tells no more than the scores do, so whoever may see those may have it.
"""

import hashlib
import json
from dataclasses import asdict, dataclass
from functools import lru_cache
from typing import Any

from django.db import transaction

from experiments.common import guards, jobs
from experiments.common.errors import Conflict
from experiments.models import Analysis, Dataset, Job
from experiments.models.conclusions import StoredComparison
from experiments.models.jobs import UNFINISHED
from screening import analysis as library
from screening.conclusions import comparing
from screening.conclusions.options import ComparisonOptions, choices, fitting_options
from screening.factors import levels_of, outside_common_set
from screening.findings import InputError
from screening.votes import Stimulus

# Past any of these, a worker compares.
VOTES_AT_ONCE, CLIPS_AT_ONCE, LEVELS_AT_ONCE = 50_000, 500, 40
KEPT_PER_ANALYSIS = 20


@dataclass(frozen=True)
class Outcome:
    """A comparison, or the wait for one.

    Attributes:
        digest: That of the analysis.
        choices: What else could be compared: `by` and `rate` as `options.choices` gives them, and
            the names under `dimension`.
        result: `Comparison.to_json()`, in which options that do not fit are an error finding. None
            while a worker is at it, or if that failed.
        job: While there is no result, the job whose status and progress to show. Ask again.
    """

    digest: str
    choices: dict[str, Any]
    result: dict[str, Any] | None
    job: Job | None = None


def of_dataset(dataset: Dataset, options: ComparisonOptions | None = None) -> Outcome:
    """Do as `of_analysis` for the analysis that `dataset` was published from.

    Raises:
        Gone: The dataset is withdrawn.
        Conflict: It is a superset, whose experiments each have HRCs of their own.
    """
    guards.require_not_withdrawn(dataset)
    if dataset.review is None:
        detail = "A superset holds no votes. Compare within the datasets that it was made from."
        raise Conflict("no-votes", detail)
    return of_analysis(dataset.review.analysis, options)


def of_analysis(analysis: Analysis, options: ComparisonOptions | None = None) -> Outcome:
    """Compare the levels that `options` name; by default, what fits the design.

    Raises:
        Conflict: The analysis has no votes.
    """
    if not analysis.vote_count:
        raise Conflict("no-votes", "There are no votes yet.")
    clips = _own_clips(analysis)
    dimensions = [dimension["name"] for dimension in analysis.result["dimensions"]]
    offered, options = choices(clips) | {"dimension": dimensions}, options or ComparisonOptions()
    try:
        options = fitting_options(clips, options)
        comparing.require_dimension(dimensions, options.dimension)
    except InputError as error:
        return Outcome(analysis.digest, offered, comparing.refused(options, error).to_json())
    if (
        analysis.vote_count <= VOTES_AT_ONCE
        and len(clips) <= CLIPS_AT_ONCE
        and len(set(levels_of(clips, str(options.by)))) <= LEVELS_AT_ONCE
    ):
        text = _cached(analysis.stored_votes_id, analysis.stored_inputs_id, options)
        return Outcome(analysis.digest, offered, json.loads(text))
    stored = _stored(analysis, options)
    if stored.result:
        return Outcome(analysis.digest, offered, json.loads(stored.result))
    return Outcome(analysis.digest, offered, None, stored.job)


def compute(job: Job, analysis_id: int, options: dict[str, Any]) -> None:
    """Compare an analysis's levels, and store the result. The handler of "compare" jobs."""
    analysis = Analysis.objects.get(pk=analysis_id)
    text = _compared(analysis, ComparisonOptions(**options), jobs.progress_reporter(job))
    with jobs.finishing(job):
        StoredComparison.objects.filter(job=job).update(result=text)


def _own_clips(analysis: Analysis) -> list[Stimulus]:
    own = outside_common_set(analysis.clips, analysis.settings.common_src).tolist()
    return [clip for clip, stays in zip(analysis.clips, own, strict=True) if stays]


def _stored(analysis: Analysis, options: ComparisonOptions) -> StoredComparison:
    """Find or queue the comparison; or return the one that it must wait for.

    Anyone may ask for a public dataset's, so an analysis has one job at a time and few results.
    """
    key = hashlib.sha256(json.dumps(asdict(options)).encode()).hexdigest()
    own = StoredComparison.objects.filter(analysis=analysis).select_related("job")
    if found := own.filter(key=key).first():
        return found
    with transaction.atomic():
        Analysis.objects.select_for_update(no_key=True).get(pk=analysis.pk)
        if found := own.filter(key=key).first():
            return found
        if running := own.filter(job__status__in=UNFINISHED).first():
            return StoredComparison(job=running.job)
        oldest = own.order_by("-pk").values_list("pk", flat=True)[KEPT_PER_ANALYSIS - 1 :]
        own.filter(pk__in=list(oldest)).delete()
        job = jobs.enqueue("compare", analysis_id=analysis.pk, options=asdict(options))
        return StoredComparison.objects.create(analysis=analysis, key=key, job=job)


def _compared(
    analysis: Analysis,
    options: ComparisonOptions,
    progress: comparing.Progress = comparing.unwatched,
) -> str:
    outcome = library.analyse(analysis.votes, analysis.settings, analysis.decisions)
    comparison = comparing.compare(outcome, options, progress, analysis.hrc_descriptions)
    return json.dumps(comparison.to_json(), allow_nan=False)


# A page and each of its charts ask for the same. Keyed by content hashes, this cannot go stale.
@lru_cache(maxsize=16)
def _cached(votes_sha256: str, inputs_sha256: str, options: ComparisonOptions) -> str:
    return _compared(
        Analysis(stored_votes_id=votes_sha256, stored_inputs_id=inputs_sha256), options
    )

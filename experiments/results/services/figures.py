"""The charts of an experiment's or a dataset's results, for pages and the API alike."""

from dataclasses import replace
from typing import Any

from experiments.charts.chart import Chart
from experiments.charts.results import Results, Screened
from experiments.common.errors import Conflict, Refusal
from experiments.models import Analysis, Campaign, JobStatus
from experiments.results.services import conclusions
from experiments.results.services.jod import result_with_jod
from screening.conclusions.rates import rate_factors
from screening.factors import factor_names


def results_of(analysis: Analysis, outcome: conclusions.Outcome) -> Results:
    """What the charts of `analysis` are drawn from, with the comparison in `outcome` if any."""
    comparison, dimensions = outcome.result, outcome.choices["dimension"]
    compared = comparison["dimension"] if comparison else None
    result = result_with_jod(analysis)
    return Results(
        Screened(result, analysis.settings, analysis.votes, analysis.hrc_descriptions),
        comparison,
        compared if compared in dimensions else next(iter(dimensions), None),
    )


def require_comparison(outcome: conclusions.Outcome) -> None:
    """Refuse while a worker is still comparing, or if the options that were asked for do not fit.

    A test that has nothing to compare passes, as it still has charts of its scores and votes.
    """
    if outcome.job and outcome.job.status != JobStatus.FAILED:
        raise Conflict("comparison-pending", "A worker is still comparing. Ask again in a moment.")
    if outcome.result and (errors := errors_in_options(outcome.result)):
        raise Refusal(errors[0]["code"], f"{errors[0]['message']} {errors[0]['fix'] or ''}".strip())


def errors_in_options(comparison: dict[str, Any]) -> list[dict[str, Any]]:
    """The errors that prevent a `comparison`, unless they only say that there is none to make."""
    errors = [finding for finding in comparison["findings"] if finding["severity"] == "error"]
    return [finding for finding in errors if finding["code"] != "nothing-to-compare"]


def labelled(chart: Chart, campaign: Campaign) -> Chart:
    """Return `chart`, with a note if the votes of its `campaign` are simulated."""
    return (
        replace(chart, note=f"Simulated votes. {chart.note}".strip())
        if campaign.simulated
        else chart
    )


def savings_sentence(analysis: Analysis) -> str | None:
    """The conclusion of a small test that has bitrates, if it gives a saving; and else None."""
    is_small = 0 < analysis.vote_count <= conclusions.VOTES_AT_ONCE
    if not is_small or not rate_factors(factor_names(analysis.clips)):
        return None
    comparison = conclusions.of_analysis(analysis).result
    if comparison and any(row["rate_percent"] is not None for row in comparison["bd"]):
        return str(comparison["conclusion"])
    return None

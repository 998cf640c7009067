"""What goes into the campaign's report, for one reader."""

from collections.abc import Mapping
from typing import Any

from django.utils import timezone

from accounts.models import User
from experiments.common import guards
from experiments.common.lab_names import lab_names
from experiments.comparison import access as visible
from experiments.comparison.services import agreement, rankings, sources, supersets
from experiments.comparison.services.ranked_models import Ranking
from experiments.datasets.access import visible_datasets
from experiments.models import Campaign, Dataset
from experiments.releases.comparison_report import campaign_report
from screening.methods import METHODS


def report_for(reader: User, campaign: Campaign, links: Mapping[str, str] | None = None) -> bytes:
    """The campaign's report as one HTML page, with what `reader` may see.

    It holds published data only, so that a printed copy gives no unreviewed work away.
    `links`, the addresses `back` and `file`, put a bar above it for reading in the portal.
    """
    current = sources.current(visible_datasets(reader).filter(campaign=campaign)).order_by("code")
    current_supersets = visible.supersets(reader).filter(dataset__in=current).order_by("code")
    shown_rankings = rankings.rankings_for(reader, campaign)
    superset_sources = Dataset.objects.filter(
        supersets__dataset__in=[each.dataset for each in shown_rankings]
    )
    confidential = ""
    if shown_rankings and not rankings.is_released(campaign):
        confidential = "The ILG has not released the models' results yet."
    return campaign_report(
        {
            "links": links,
            "title": campaign.title,
            "plan": campaign.plan.title,
            "phase": campaign.phase,
            "simulated": campaign.simulated,
            "reader": guards.organisation_of(reader).name,
            "date": timezone.now().date().isoformat(),
            "confidential": confidential,
            "datasets": [_dataset_row(dataset) for dataset in current.exclude(experiment=None)],
            "supersets": [
                {"result": each.result, "facts": supersets.facts_of(each), "marks": each.marks}
                for each in current_supersets
            ],
            "agreement": agreement.campaign_agreement(reader, campaign, published_only=True),
            "rankings": [
                _ranking_section(each, plotted=each.dataset not in superset_sources)
                for each in shown_rankings
            ],
        }
    )


def _dataset_row(dataset: Dataset) -> dict[str, Any]:
    analysis = sources.analysis_of(dataset)
    names = lab_names(analysis.roster)
    labs = dict.fromkeys(names.get(row["lab"], row["lab"]) for row in analysis.result["subjects"])
    return {
        "code": dataset.code,
        "version": dataset.version,
        "title": dataset.title + (" (pilot)" if analysis.inputs["pilot"] else ""),
        "labs": ", ".join(labs) if len(labs) <= agreement.MOST_LABS else f"{len(labs):,} labs",
        "method": METHODS[analysis.settings.method].title,
        "valid": analysis.valid,
        "clips": len({row["pvs"] for row in analysis.result["stimuli"]}),
    }


def _ranking_section(ranking: Ranking, plotted: bool) -> dict[str, Any]:
    """A ranking as the report takes it, with each model's points only if it is `plotted`.

    An experiment's clips are plotted once: with its superset, if it has one.
    """
    return {
        "title": ranking.title,
        "score": ranking.score,
        "ranked": ranking.ranked,
        "summary": ranking.summary,
        "findings": ranking.findings,
        "results": [result if plotted else result | {"points": None} for result in ranking.results],
    }

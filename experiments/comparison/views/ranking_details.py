"""What the pages show beside a ranking: the figures over pairs of clips, and a breakdown."""

from typing import Any

from accounts.guards import UserRequest
from experiments.common.errors import Invalid
from experiments.common.views.tables import Column, Table
from experiments.comparison.services.ranked_models import Ranking
from experiments.models.comparison import Evaluation
from screening.evaluation.mappings import CUBIC, MAPPINGS
from screening.evaluation.pair_notes import pair_findings
from screening.evaluation.tables import factor_title, pairs_table

_MOST_SENTENCES = 3
_BREAKDOWN_COLUMNS = (
    Column("name", "Model"),
    Column("rank", "Rank", "number"),
    Column("n", "Clips", "number"),
    Column("rmse", "RMSE", "number", 3),
    Column("bias", "Bias", "number", 3),
    Column("pearson", "Pearson", "number", 3),
    Column("spearman", "Spearman", "number", 3),
)


def asked_mapping(request: UserRequest) -> str:
    """The mapping that `?mapping=` names, or else the cubic."""
    asked = request.GET.get("mapping", CUBIC)
    return asked if asked in MAPPINGS else CUBIC


def ranking_details(
    request: UserRequest, ranking: Ranking, only: Evaluation | None = None
) -> dict[str, Any]:
    """The template's `details` of a ranking, or of `only` one of its models.

    `trust` holds the sentences on the viewer's own models, or else that on the best.
    """
    results = [ranking.result_of(only)] if only else ranking.results
    organisation = request.user.organisation
    own = [one for one in results if organisation and one["proponent"] == organisation.slug]
    findings = [one.to_json() for one in pair_findings(results)] if only else ranking.findings
    return {
        "trust": [one["trust"] for one in own[:_MOST_SENTENCES] or results[:1] if one["trust"]],
        "findings": findings,
        "pairs": pairs_table(results),
        "query": "" if ranking.mapping == CUBIC else f"?mapping={ranking.mapping}",
        "choices": {name: factor_title(name) for name in ranking.breakdown_choices},
        **_breakdown(request, ranking, only),
    }


def _breakdown(request: UserRequest, ranking: Ranking, only: Evaluation | None) -> dict[str, Any]:
    """The breakdown that `?by=` asks for, or why there is none."""
    if not (by := request.GET.get("by", "")[:200]):
        return {}
    try:
        breakdown = ranking.breakdown(by, only)
    except Invalid as refusal:
        return {"no_breakdown": refusal.detail}
    title = factor_title(breakdown.by)
    hidden = {"name": bool(only), "rank": not ranking.ranked}
    columns = [one for one in _BREAKDOWN_COLUMNS if not hidden.get(one.key)]
    rows = [
        model | {"level": str(level["level"])}
        for level in breakdown.levels
        for model in level["models"]
    ]
    return {
        "by": breakdown.by,
        "breakdown": Table(
            request, "levels", f"By {title}", [Column("level", title), *columns], rows
        ),
        "breakdown_findings": [finding.to_json() for finding in breakdown.findings],
    }

"""The models' results."""

from typing import Any

from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from experiments.common.api.base import FindingSerializer, caller
from experiments.common.lookups import campaign_of
from experiments.comparison import access as visible
from experiments.comparison.services import rankings
from experiments.comparison.services.ranked_models import Ranking
from experiments.models import UNFINISHED, Campaign, JobStatus
from screening.evaluation.mappings import CUBIC, MAPPINGS


def _interval_field() -> serializers.ListField:
    return serializers.ListField(child=serializers.FloatField(), allow_null=True)


def _text_list_field(meaning: str) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), help_text=meaning)


def _figure(meaning: str) -> serializers.FloatField:
    return serializers.FloatField(allow_null=True, help_text=meaning)


class RankingQuery(serializers.Serializer[Any]):
    mapping = serializers.ChoiceField(list(MAPPINGS), default=CUBIC)
    by = serializers.CharField(
        required=False, max_length=200, help_text="src, hrc, experiment or a factor."
    )


class BreakdownSerializer(serializers.Serializer[Any]):
    by = serializers.CharField()
    levels = serializers.ListField(
        child=serializers.DictField(),
        help_text="Each `level` with its `models`: `name`, `rank`, `n`, `rmse`, `bias`, `pearson` "
        "and `spearman`.",
    )
    findings = FindingSerializer(many=True)


class ModelResultSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(help_text="Of the evaluation.")
    name = serializers.CharField()
    proponent = serializers.CharField()
    rank = serializers.IntegerField(allow_null=True)
    equivalent_to_best = serializers.BooleanField()
    equivalent_to = _text_list_field("The models that the F-test cannot tell from it.")
    blind = serializers.BooleanField()
    late = serializers.BooleanField()
    exception = serializers.CharField(allow_null=True, help_text="The ILG's, for a late model.")
    n = serializers.IntegerField(allow_null=True)
    pearson = serializers.FloatField(allow_null=True)
    pearson_ci95 = _interval_field()
    spearman = serializers.FloatField(allow_null=True)
    kendall = serializers.FloatField(allow_null=True)
    rmse = serializers.FloatField(allow_null=True)
    rmse_ci95 = _interval_field()
    outlier_ratio = serializers.FloatField(allow_null=True)
    outlier_ratio_ci95 = _interval_field()
    rmse_star = serializers.FloatField(allow_null=True)
    rmse_by_mapping = serializers.DictField(child=serializers.FloatField(), allow_null=True)
    trust = serializers.CharField(allow_null=True, help_text="`practical_ci` and `people`, said.")
    practical_ci = _figure("Pinson: the difference in outputs that can be trusted.")
    ideal_ci = _figure("Pinson: the same by a stricter standard.")
    people = serializers.IntegerField(
        allow_null=True, help_text="Pinson: it ranks like an informal test of so many."
    )
    auc_different = _figure("Krasula: how well it tells different pairs from similar ones.")
    auc_better = _figure("Krasula: how well it tells the better clip of a different pair.")
    correct = _figure("Krasula: the share of different pairs in the right order.")
    pairs = serializers.IntegerField(allow_null=True, help_text="How many those figures rest on.")
    pair_notes = _text_list_field("The codes of the ranking's findings on those figures.")
    fit = serializers.DictField(allow_null=True)
    missing = _text_list_field("Clips with a score and no output.")
    unknown = _text_list_field("Clips with an output and no score.")
    left_out = _text_list_field("Clips that do not count, since another model has no output.")
    comparable = serializers.BooleanField(help_text="False if the models share too few clips.")
    findings = FindingSerializer(many=True)


class EvaluationSerializer(ModelResultSerializer):
    dataset = serializers.IntegerField()
    breakdown = BreakdownSerializer(allow_null=True)
    points = serializers.ListField(
        child=serializers.DictField(), help_text="Each `clip`, `output`, `score` and `predicted`."
    )


class RankingSerializer(serializers.Serializer[Ranking]):
    dataset = serializers.IntegerField(source="dataset.pk")
    code = serializers.CharField(source="dataset.code")
    version = serializers.IntegerField(source="dataset.version")
    dimension = serializers.CharField(allow_null=True)
    score = serializers.CharField()
    ranked = serializers.BooleanField(help_text="False while you see only your own models.")
    summary = serializers.CharField()
    marks = _text_list_field("For a superset: sources corrected or withdrawn since.")
    mapping = serializers.CharField()
    models = ModelResultSerializer(source="results", many=True)
    findings = FindingSerializer(many=True)
    breakdown = serializers.SerializerMethodField(help_text="Null where `by` does not apply.")

    @extend_schema_field(BreakdownSerializer(allow_null=True))
    def get_breakdown(self, ranking: Ranking) -> dict[str, Any] | None:
        breakdown = self.context["breakdowns"].get(ranking.key)
        return breakdown.to_json() if breakdown else None


class RankingsSerializer(serializers.Serializer[Any]):
    released = serializers.BooleanField()
    evaluating = serializers.BooleanField(help_text="True until the results are up to date.")
    failed = serializers.BooleanField(help_text="An evaluation failed, and can be retried.")
    rankings = RankingSerializer(many=True)


def _asked(request: Request) -> tuple[str, str | None]:
    """The `mapping` and `by` of the query."""
    query = RankingQuery(data=request.query_params)
    query.is_valid(raise_exception=True)
    return query.validated_data["mapping"], query.validated_data.get("by")


def _rankings_response(request: Request, campaign: Campaign) -> Response:
    user, (mapping, by) = request.user, _asked(request)
    shown = rankings.rankings_for(user, campaign, mapping)
    found = {
        "released": rankings.is_released(campaign),
        "evaluating": bool(rankings.evaluation_jobs(user, campaign, *UNFINISHED)),
        "failed": bool(rankings.evaluation_jobs(user, campaign, JobStatus.FAILED)),
        "rankings": shown,
    }
    breakdowns = rankings.breakdowns(shown, by) if by else {}
    return Response(RankingsSerializer(found, context={"breakdowns": breakdowns}).data)


@extend_schema(tags=["comparison"], parameters=[RankingQuery], responses=RankingsSerializer)
class RankingsView(APIView):
    def get(self, request: Request, slug: str) -> Response:
        """The models on each current dataset. Until the release, a proponent gets its own."""
        return _rankings_response(request, campaign_of(request, slug))


@extend_schema(tags=["comparison"], request=None, responses=RankingsSerializer)
class ReleaseRankingsView(APIView):
    def post(self, request: Request, slug: str) -> Response:
        """Show every model's results to the whole campaign, for good (ILG)."""
        campaign = campaign_of(request, slug)
        rankings.release(actor=caller(request), campaign=campaign)
        return _rankings_response(request, campaign)


@extend_schema(tags=["comparison"], request=None, responses=RankingsSerializer)
class RetryRankingsView(APIView):
    def post(self, request: Request, slug: str) -> Response:
        """Run the failed evaluations of your models again."""
        campaign = campaign_of(request, slug)
        rankings.retry_failed(actor=caller(request), campaign=campaign)
        return _rankings_response(request, campaign)


@extend_schema(tags=["comparison"], parameters=[RankingQuery], responses=EvaluationSerializer)
class EvaluationView(APIView):
    def get(self, request: Request, pk: int) -> Response:
        """One model on one dataset, clip by clip."""
        found = get_object_or_404(visible.evaluations(request.user), pk=pk)
        mapping, by = _asked(request)
        ranking = rankings.ranking_with(request.user, found, mapping)
        result = ranking.result_of(found)
        breakdown = ranking.breakdown(by, found).to_json() if by else None
        names = ("clip", "output", "score", "predicted")
        points = [dict(zip(names, point, strict=True)) for point in result["points"]]
        whole = result | {"dataset": found.dataset_id, "points": points, "breakdown": breakdown}
        return Response(EvaluationSerializer(whole).data)


urlpatterns = [
    path("campaigns/<slug:slug>/rankings/", RankingsView.as_view(), name="api-rankings"),
    path(
        "campaigns/<slug:slug>/rankings/release/",
        ReleaseRankingsView.as_view(),
        name="api-rankings-release",
    ),
    path(
        "campaigns/<slug:slug>/rankings/retry/",
        RetryRankingsView.as_view(),
        name="api-rankings-retry",
    ),
    path("evaluations/<int:pk>/", EvaluationView.as_view(), name="api-evaluation"),
]

"""The models' results."""

from typing import Any

from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from experiments.common.api.base import FindingSerializer, caller
from experiments.common.lookups import campaign_of
from experiments.comparison import access as visible
from experiments.comparison.services import rankings
from experiments.models import UNFINISHED, Campaign, JobStatus


def _interval_field() -> serializers.ListField:
    return serializers.ListField(child=serializers.FloatField(), allow_null=True)


def _text_list_field(meaning: str) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), help_text=meaning)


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
    rmse = serializers.FloatField(allow_null=True)
    rmse_ci95 = _interval_field()
    outlier_ratio = serializers.FloatField(allow_null=True)
    outlier_ratio_ci95 = _interval_field()
    rmse_star = serializers.FloatField(allow_null=True)
    fit = serializers.DictField(allow_null=True)
    missing = _text_list_field("Clips with a score and no output.")
    unknown = _text_list_field("Clips with an output and no score.")
    left_out = _text_list_field("Clips that do not count, since another model has no output.")
    comparable = serializers.BooleanField(help_text="False if the models share too few clips.")
    findings = FindingSerializer(many=True)


class EvaluationSerializer(ModelResultSerializer):
    dataset = serializers.IntegerField()
    points = serializers.ListField(
        child=serializers.DictField(), help_text="Each `clip`, `output`, `score` and `predicted`."
    )


class RankingSerializer(serializers.Serializer[rankings.Ranking]):
    dataset = serializers.IntegerField(source="dataset.pk")
    code = serializers.CharField(source="dataset.code")
    version = serializers.IntegerField(source="dataset.version")
    dimension = serializers.CharField(allow_null=True)
    score = serializers.CharField()
    ranked = serializers.BooleanField(help_text="False while you see only your own models.")
    summary = serializers.CharField()
    marks = _text_list_field("For a superset: sources corrected or withdrawn since.")
    models = ModelResultSerializer(source="results", many=True)


class RankingsSerializer(serializers.Serializer[Any]):
    released = serializers.BooleanField()
    evaluating = serializers.BooleanField(help_text="True until the results are up to date.")
    failed = serializers.BooleanField(help_text="An evaluation failed, and can be retried.")
    rankings = RankingSerializer(many=True)


def _rankings_response(request: Request, campaign: Campaign) -> Response:
    user = request.user
    found = {
        "released": rankings.is_released(campaign),
        "evaluating": bool(rankings.evaluation_jobs(user, campaign, *UNFINISHED)),
        "failed": bool(rankings.evaluation_jobs(user, campaign, JobStatus.FAILED)),
        "rankings": rankings.rankings_for(user, campaign),
    }
    return Response(RankingsSerializer(found).data)


@extend_schema(tags=["comparison"], responses=RankingsSerializer)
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


@extend_schema(tags=["comparison"], responses=EvaluationSerializer)
class EvaluationView(APIView):
    def get(self, request: Request, pk: int) -> Response:
        """One model on one dataset, clip by clip."""
        found = get_object_or_404(visible.evaluations(request.user), pk=pk)
        results = rankings.ranking_with(request.user, found).results
        result = next(result for result in results if result["id"] == pk)
        names = ("clip", "output", "score", "predicted")
        points = [dict(zip(names, point, strict=True)) for point in result["points"]]
        whole = result | {"dataset": found.dataset_id, "points": points}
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

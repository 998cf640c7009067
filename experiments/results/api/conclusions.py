"""Which level of a factor is better and by how much, and which factors an experiment keeps."""

from typing import Any

from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.permissions import AllowAny
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from experiments.common.api.base import Body, FindingSerializer, body, caller
from experiments.common.api.schema import ErrorSerializer
from experiments.common.lookups import workspace
from experiments.datasets.api.versions import visible_dataset
from experiments.models import Experiment, JobStatus
from experiments.results.api.second_opinion import ProgressSerializer, progress_json
from experiments.results.services import conclusions, factors
from experiments.workflow.access import visible_experiments
from screening.conclusions.options import ComparisonOptions


def _option(what: str) -> serializers.CharField:
    return serializers.CharField(required=False, max_length=255, help_text=what)


def _rows(what: str) -> serializers.ListField:
    return serializers.ListField(child=serializers.DictField(), help_text=what)


class ComparisonQuery(serializers.Serializer[Any]):
    by = _option("`hrc`, `src` or a factor. With nothing set, what fits the design.")
    rate = _option("The factor that holds the bitrate, for the savings.")
    anchor = _option("The level that the savings are measured against.")
    dimension = _option("By default the first.")


class ComparisonSerializer(serializers.Serializer[Any]):
    summary = serializers.CharField(help_text="`conclusion` and `scope`.")
    conclusion = serializers.CharField()
    scope = serializers.CharField(allow_blank=True, help_text="For which sources it holds.")
    by = serializers.CharField(allow_null=True)
    rate = serializers.CharField(allow_null=True)
    anchor = serializers.JSONField(allow_null=True, help_text="A text or a number.")
    dimension = serializers.CharField(allow_null=True)
    score = serializers.CharField(allow_null=True)
    higher_is_better = serializers.BooleanField()
    levels = _rows("Each `level`, with `label`, `n`, `score`, `sd` and `ci95`.")
    pairs = _rows("`a`, `b`, `difference`, `ci95`, `p`, `p_holm` and `p_holm_sources`.")
    bd = _rows("`test`, `src`, `rate_percent`, `low`, `high` and `quality`. No `src`: the mean.")
    curves = _rows("The `points` and the rising `line` of each `src` and `level`.")
    findings = FindingSerializer(many=True, help_text="An error if the options do not fit.")


class ComparisonOutcomeSerializer(ProgressSerializer):
    choices = serializers.DictField(help_text="What `by`, `rate` and `dimension` can be.")
    result = ComparisonSerializer(allow_null=True, help_text="Null while a worker is at it.")


class FactorSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    levels = serializers.ListField(child=serializers.JSONField())
    dropped = serializers.BooleanField()


class FactorsSerializer(serializers.Serializer[Any]):
    factors = FactorSerializer(many=True)


class DroppedFactorsSerializer(Body):
    dropped = serializers.ListField(
        child=serializers.CharField(max_length=255),
        max_length=200,
        help_text="All the factors to leave out. Any others are taken back.",
    )


def options_in(request: Request) -> ComparisonOptions:
    """The options that the request's query gives, as `ComparisonQuery` describes them."""
    query = ComparisonQuery(data=request.query_params)
    query.is_valid(raise_exception=True)
    return ComparisonOptions(**query.validated_data)


def _answer(outcome: conclusions.Outcome) -> Response:
    progress = progress_json(outcome.digest, outcome.job)
    if outcome.result is not None:
        progress |= {"status": JobStatus.DONE, "progress": 1.0}
    return Response(progress | {"choices": outcome.choices, "result": outcome.result})


class ExperimentComparison(APIView):
    @extend_schema(
        summary="Compare HRCs or a factor's levels, with bitrate savings",
        parameters=[ComparisonQuery],
        responses={200: ComparisonOutcomeSerializer, 409: ErrorSerializer},
    )
    def get(self, request: Request, pk: int) -> Response:
        experiment = get_object_or_404(visible_experiments(request.user), pk=pk)
        return _answer(conclusions.of_analysis(experiment.analysis, options_in(request)))


@extend_schema(tags=["datasets"])
class DatasetComparison(APIView):
    permission_classes = [AllowAny]

    @extend_schema(
        summary="Compare a dataset's HRCs or a factor's levels, with bitrate savings",
        parameters=[ComparisonQuery],
        responses={200: ComparisonOutcomeSerializer, 409: ErrorSerializer, 410: ErrorSerializer},
    )
    def get(self, request: Request, pk: int) -> Response:
        dataset = visible_dataset(request, pk)
        return _answer(conclusions.of_dataset(dataset, options_in(request)))


class Factors(APIView):
    @extend_schema(summary="List the factors, kept and dropped", responses=FactorsSerializer)
    def get(self, request: Request, pk: int) -> Response:
        return _factors(workspace(request, pk))

    @extend_schema(
        summary="Say which factors to drop",
        request=DroppedFactorsSerializer,
        responses={200: FactorsSerializer, 409: ErrorSerializer},
    )
    def post(self, request: Request, pk: int) -> Response:
        experiment = workspace(request, pk)
        dropped = body(request, DroppedFactorsSerializer).get("dropped", ())
        factors.drop(actor=caller(request), experiment=experiment, dropped=dropped)
        return _factors(experiment)


def _factors(experiment: Experiment) -> Response:
    return Response({"factors": [factor._asdict() for factor in factors.factors_of(experiment)]})


urlpatterns = [
    path("experiments/<int:pk>/comparison/", ExperimentComparison.as_view(), name="api-comparison"),
    path(
        "datasets/<int:pk>/comparison/", DatasetComparison.as_view(), name="api-dataset-comparison"
    ),
    path("experiments/<int:pk>/factors/", Factors.as_view(), name="api-factors"),
]

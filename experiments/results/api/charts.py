"""The charts of an experiment's or a dataset's results, as files."""

from typing import Any

from django.http import Http404, HttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.permissions import AllowAny
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from experiments.charts.files import MEDIA_TYPES
from experiments.charts.results import KINDS, Results
from experiments.common.api.base import Download
from experiments.common.api.schema import ErrorSerializer
from experiments.common.downloads import chart_file
from experiments.common.lookups import workspace
from experiments.datasets.api.versions import visible_dataset
from experiments.models import Campaign
from experiments.results.api.conclusions import ComparisonQuery, options_in
from experiments.results.services import conclusions, figures

_NAMES = [f"{kind}.{extension}" for kind in KINDS for extension in MEDIA_TYPES]
_NAME = OpenApiParameter("name", str, OpenApiParameter.PATH, enum=_NAMES)
_FILES = {(200, kind.partition(";")[0]): OpenApiTypes.BINARY for kind in MEDIA_TYPES.values()}
_REFUSALS = {409: ErrorSerializer, 503: ErrorSerializer}
_GONE = {410: ErrorSerializer}


class ChartSerializer(serializers.Serializer[Any]):
    name = serializers.CharField(help_text="Its files are NAME.svg, .pdf, .png and .csv.")
    shows = serializers.CharField()


class ChartsSerializer(serializers.Serializer[Any]):
    charts = ChartSerializer(many=True, help_text="The one that fits the design comes first.")


def _of_experiment(request: Request, pk: int) -> tuple[Results, Campaign]:
    experiment = workspace(request, pk)
    outcome = conclusions.of_analysis(experiment.analysis, options_in(request))
    figures.require_comparison(outcome)
    return figures.results_of(experiment.analysis, outcome), experiment.campaign


def _of_dataset(request: Request, pk: int) -> tuple[Results, Campaign]:
    dataset = visible_dataset(request, pk)
    outcome = conclusions.of_dataset(dataset, options_in(request))
    figures.require_comparison(outcome)
    assert dataset.review
    return figures.results_of(dataset.review.analysis, outcome), dataset.campaign


def _listing(results: Results) -> Response:
    return Response({"charts": [{"name": one, "shows": KINDS[one].shows} for one in results.kinds]})


def _file(results: Results, campaign: Campaign, name: str) -> HttpResponse:
    kind = name.rpartition(".")[0]
    if kind not in results.kinds:
        raise Http404
    return chart_file(figures.labelled(results.chart(kind), campaign), name)


class ExperimentCharts(APIView):
    @extend_schema(
        operation_id="experiments_charts_list",
        summary="List the charts of the results",
        parameters=[ComparisonQuery],
        responses={200: ChartsSerializer, 409: ErrorSerializer},
    )
    def get(self, request: Request, pk: int) -> Response:
        return _listing(_of_experiment(request, pk)[0])


class ExperimentChart(Download):
    @extend_schema(
        summary="Fetch a chart, or its numbers",
        parameters=[_NAME, ComparisonQuery],
        responses={**_FILES, **_REFUSALS},
    )
    def get(self, request: Request, pk: int, name: str) -> HttpResponse:
        return _file(*_of_experiment(request, pk), name)


@extend_schema(tags=["datasets"])
class DatasetCharts(APIView):
    permission_classes = [AllowAny]

    @extend_schema(
        operation_id="datasets_charts_list",
        summary="List the charts of a dataset's results",
        parameters=[ComparisonQuery],
        responses={200: ChartsSerializer, 409: ErrorSerializer, **_GONE},
    )
    def get(self, request: Request, pk: int) -> Response:
        return _listing(_of_dataset(request, pk)[0])


@extend_schema(tags=["datasets"])
class DatasetChart(Download):
    permission_classes = [AllowAny]

    @extend_schema(
        summary="Fetch a dataset's chart, or its numbers",
        parameters=[_NAME, ComparisonQuery],
        responses={**_FILES, **_REFUSALS, **_GONE},
    )
    def get(self, request: Request, pk: int, name: str) -> HttpResponse:
        return _file(*_of_dataset(request, pk), name)


urlpatterns = [
    path("experiments/<int:pk>/charts/", ExperimentCharts.as_view(), name="api-charts"),
    path("experiments/<int:pk>/charts/<str:name>", ExperimentChart.as_view(), name="api-chart"),
    path("datasets/<int:pk>/charts/", DatasetCharts.as_view(), name="api-dataset-charts"),
    path("datasets/<int:pk>/charts/<str:name>", DatasetChart.as_view(), name="api-dataset-chart"),
]

"""A 2AFC experiment's scores in JOD."""

from typing import Any

from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from experiments.common.api.base import FindingSerializer, caller
from experiments.common.api.schema import ErrorSerializer
from experiments.models import Analysis
from experiments.results.api.screening import ScoreSerializer
from experiments.results.api.second_opinion import ProgressSerializer, progress_json
from experiments.results.services import jod
from experiments.workflow.access import visible_experiments


class JodTableSerializer(serializers.Serializer[Any]):
    meaning = serializers.CharField()
    stimuli = ScoreSerializer(many=True)
    findings = FindingSerializer(many=True)


class JodSerializer(ProgressSerializer):
    result = JodTableSerializer(
        allow_null=True, help_text="Under the estimator `jod`, only the intervals wait for the job."
    )


class JodView(APIView):
    @extend_schema(summary="The choices in JOD, with intervals", responses=JodSerializer)
    def get(self, request: Request, pk: int) -> Response:
        experiment = get_object_or_404(visible_experiments(request.user), pk=pk)
        return Response(_jod_json(experiment.analysis))

    @extend_schema(
        summary="Have a worker scale the choices in JOD",
        request=None,
        responses={202: JodSerializer, 409: ErrorSerializer},
    )
    def post(self, request: Request, pk: int) -> Response:
        experiment = get_object_or_404(visible_experiments(request.user), pk=pk)
        jod.start(actor=caller(request), experiment=experiment)
        return Response(_jod_json(experiment.analysis), status=202)


def _jod_json(analysis: Analysis) -> dict[str, Any]:
    scale = jod.scale_of(analysis)
    progress = progress_json(analysis.digest, scale.job if scale else None)
    return progress | {"result": jod.jod_table(analysis)}


urlpatterns = [path("experiments/<int:pk>/jod/", JodView.as_view(), name="api-jod")]

"""What other rules and thresholds would say, and the scramble test."""

import math
from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from experiments.common.api.base import caller
from experiments.common.api.schema import ErrorSerializer
from experiments.common.lookups import workspace
from experiments.models import Job, JobStatus
from experiments.models.scrambles import Scramble
from experiments.results.services import second_opinion
from screening.second_opinion import THRESHOLD_RULES

NOT_STARTED = "not_started"


def _rows(what: str) -> serializers.ListField:
    return serializers.ListField(child=serializers.DictField(), help_text=what)


class SecondOpinionSerializer(serializers.Serializer[Any]):
    digest = serializers.CharField()
    rules = _rows("Each rule's `name`, `criteria`, number `rejected`, and whether it is `applied`.")
    subjects = _rows(
        "As in the screening, with `bias`, `inconsistency`, and `verdicts`: a `status` and "
        "`reason` by rule."
    )
    scores = _rows("Each PVS's score `without_rejected` and `with_rejected`, and the `difference`.")


class ThresholdQuery(serializers.Serializer[Any]):
    r1 = serializers.FloatField(min_value=-1, max_value=1, required=False)
    rule = serializers.ChoiceField(
        THRESHOLD_RULES,
        required=False,
        help_text="By default the experiment's own if it has a threshold, or else lpcc.",
    )

    def validate_r1(self, r1: float) -> float:
        if math.isnan(r1):
            raise serializers.ValidationError("Give a number from -1 to 1.")
        return r1


class ThresholdTrialSerializer(serializers.Serializer[Any]):
    digest = serializers.CharField()
    rule = serializers.CharField()
    r1 = serializers.FloatField()
    criteria = serializers.CharField()
    quota = serializers.DictField(child=serializers.IntegerField())
    subjects = _rows("Those rejected now (`status_now`) or at this threshold (`status`).")


class ScrambleResultSerializer(serializers.Serializer[Any]):
    rule = serializers.CharField()
    trials = serializers.IntegerField()
    seed = serializers.IntegerField()
    caught = serializers.IntegerField()
    others_changed = serializers.IntegerField(
        help_text="Trials in which another subject's verdict changed."
    )
    sentence = serializers.CharField()


class ProgressSerializer(serializers.Serializer[Any]):
    digest = serializers.CharField(help_text="Of the analysis that the job works on.")
    status = serializers.CharField(help_text=f"One of {', '.join([NOT_STARTED, *JobStatus])}.")
    progress = serializers.FloatField(help_text="From 0 to 1.")
    error = serializers.CharField(allow_blank=True)


class ScrambleTestSerializer(ProgressSerializer):
    result = ScrambleResultSerializer(allow_null=True)


class SecondOpinionView(APIView):
    @extend_schema(
        summary="Every rule's verdicts, and the scores with the rejected",
        responses={200: SecondOpinionSerializer, 409: ErrorSerializer},
    )
    def get(self, request: Request, pk: int) -> Response:
        return Response(second_opinion.opinion_for(request.user, workspace(request, pk)))


class ThresholdView(APIView):
    @extend_schema(
        summary="Who would fall at another threshold",
        parameters=[ThresholdQuery],
        responses={200: ThresholdTrialSerializer, 409: ErrorSerializer},
    )
    def get(self, request: Request, pk: int) -> Response:
        experiment, query = workspace(request, pk), ThresholdQuery(data=request.query_params)
        query.is_valid(raise_exception=True)
        trial = second_opinion.threshold_for(request.user, experiment, **query.validated_data)
        return Response(trial)


class ScrambleTestView(APIView):
    @extend_schema(
        summary="The scramble test of the present analysis",
        responses=ScrambleTestSerializer,
    )
    def get(self, request: Request, pk: int) -> Response:
        experiment = workspace(request, pk)
        return Response(
            _scramble_json(experiment.analysis.digest, second_opinion.scramble_of(experiment))
        )

    @extend_schema(
        summary="Start the scramble test",
        request=None,
        responses={202: ScrambleTestSerializer},
    )
    def post(self, request: Request, pk: int) -> Response:
        experiment = workspace(request, pk)
        test = second_opinion.start_scramble(actor=caller(request), experiment=experiment)
        return Response(_scramble_json(experiment.analysis.digest, test), status=202)


def progress_json(digest: str, job: Job | None) -> dict[str, Any]:
    """How far the `job` on the analysis with this `digest` is; None is one that was not started."""
    return {
        "digest": digest,
        "status": job.status if job else NOT_STARTED,
        "progress": job.progress if job else 0.0,
        "error": job.error if job and job.status == JobStatus.FAILED else "",
    }


def _scramble_json(digest: str, test: Scramble | None) -> dict[str, Any]:
    progress = progress_json(digest, test.job if test else None)
    return progress | {"result": test.result if test else None}


urlpatterns = [
    path(
        "experiments/<int:pk>/second-opinion/",
        SecondOpinionView.as_view(),
        name="api-second-opinion",
    ),
    path(
        "experiments/<int:pk>/second-opinion/threshold/",
        ThresholdView.as_view(),
        name="api-threshold",
    ),
    path(
        "experiments/<int:pk>/scramble-test/", ScrambleTestView.as_view(), name="api-scramble-test"
    ),
]

"""An experiment's screening and scores, now and earlier, and the decisions on its subjects."""

from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from experiments.common.api.base import (
    DoubtSerializer,
    FindingSerializer,
    Listing,
    QuotaSerializer,
    ReasonSerializer,
    body,
    caller,
)
from experiments.common.errors import Invalid
from experiments.common.lookups import workspace
from experiments.models import Action, Analysis, Category
from experiments.results.services import decisions, subjects
from experiments.workflow.access import visible_experiments


def _number(help_text: str = "") -> serializers.FloatField:
    return serializers.FloatField(required=False, allow_null=True, help_text=help_text)


def _text(help_text: str = "") -> serializers.CharField:
    return serializers.CharField(required=False, allow_null=True, help_text=help_text)


class ScreenedSubjectSerializer(serializers.Serializer[Any]):
    id = serializers.CharField(help_text="The lab's own id where you may see it, else `number`.")
    name = serializers.CharField(help_text="`id`, with the lab where that is needed to be unique.")
    number = serializers.IntegerField(help_text="The subject's id in releases.")
    lab = _text()
    lab_name = _text("`lab`, with an organisation's name in place of its slug.")
    dimension = _text()
    votes = serializers.IntegerField()
    status = serializers.CharField(help_text="valid, rejected, discarded or surplus")
    kept = serializers.BooleanField()
    r1 = _number()
    r2 = _number()
    bias = _number()
    inconsistency = _number()
    reason = _text()


class ScoreSerializer(serializers.Serializer[Any]):
    pvs = _text()
    src = _text()
    hrc = _text()
    dimension = _text()
    description = _text("Of the HRC, where the design or its factors give one.")
    factors = serializers.DictField(required=False, help_text="Of a PVS: texts and numbers.")
    common = serializers.BooleanField(required=False, help_text="Whether it is of the common set.")
    n = serializers.IntegerField()
    jod = _number("2AFC: at 1 apart, 75% prefer the better clip.")
    jod_low = _number("The low end of its 95% interval.")
    jod_high = _number("The high end.")
    jod_anchor = _text("`reference` where that is at 10, or `mean` where that is at 0.")

    def get_fields(self) -> dict[str, Any]:
        names = [score + part for score in ("mos", "dmos") for part in ("", "_sd", "_ci95")]
        return super().get_fields() | {n: _number() for n in (*names, "strength", "strength_se")}


class ScreeningSerializer(serializers.Serializer[Any]):
    """Describes the answer, which is the library's JSON as it stands."""

    digest = serializers.CharField()
    method = serializers.CharField()
    rule = serializers.CharField()
    estimator = serializers.CharField()
    revision = serializers.IntegerField(help_text="Of the methods that computed it.")
    score = serializers.CharField(help_text="The column that is the method's result.")
    meaning = serializers.CharField()
    higher_is_better = serializers.BooleanField()
    votes = serializers.IntegerField()
    quota = QuotaSerializer()
    quota_explanation = serializers.CharField(
        allow_null=True, help_text="Why `to_book` is not `required - valid`, where it is not."
    )
    headline = serializers.CharField()
    doubt = DoubtSerializer(allow_null=True)
    subjects = ScreenedSubjectSerializer(many=True)
    stimuli = ScoreSerializer(many=True)
    hrcs = ScoreSerializer(many=True)
    srcs = ScoreSerializer(many=True)
    findings = FindingSerializer(many=True)


class AnalysisSerializer(serializers.ModelSerializer[Analysis]):
    quota = QuotaSerializer()

    class Meta:
        model = Analysis
        fields = ["id", "digest", "quota", "created_at"]


class AboutSubjectSerializer(ReasonSerializer):
    subject = serializers.CharField(required=False, help_text="Its `id` in the screening.")
    lab = serializers.CharField(required=False, help_text="Needed where labs share that id.")
    number = serializers.IntegerField(required=False, help_text="Instead of `subject`.")
    digest = serializers.CharField(
        required=False, help_text="That of the screening you read; 409 if it has changed since."
    )


class DecisionSerializer(AboutSubjectSerializer):
    action = serializers.ChoiceField(Action.choices)
    category = serializers.ChoiceField(Category.choices, required=False)


class Screening(APIView):
    @extend_schema(summary="Read the screening and the scores", responses=ScreeningSerializer)
    def get(self, request: Request, pk: int) -> Response:
        analysis = get_object_or_404(visible_experiments(request.user), pk=pk).analysis
        return Response(subjects.screening_for(request.user, analysis))


@extend_schema(summary="List an experiment's analyses, newest first")
class Analyses(Listing):
    serializer_class = AnalysisSerializer

    def get_queryset(self) -> QuerySet[Analysis]:
        return workspace(self.request, self.kwargs["pk"]).analyses.all()


class OneAnalysis(APIView):
    @extend_schema(summary="Read an earlier screening", responses=ScreeningSerializer)
    def get(self, request: Request, pk: int, analysis_id: int) -> Response:
        analysis = get_object_or_404(workspace(request, pk).analyses, pk=analysis_id)
        return Response(subjects.screening_for(request.user, analysis))


def _decision_arguments(
    request: Request, pk: int, shape: type[AboutSubjectSerializer]
) -> dict[str, Any]:
    """The arguments for `decisions.decide` or `undo`, with the subject found by id or number."""
    experiment = workspace(request, pk)
    values = body(request, shape)
    names = subjects.names_for(request.user, experiment.analysis)
    shown_id, lab, number = (values.pop(name, None) for name in ("subject", "lab", "number"))
    member = names.members.get(str(number)) if shown_id is None else names.find(shown_id, lab)
    both_given = shown_id is not None and number is not None
    if member is None or both_given:
        raise Invalid(subject="Give either a subject's id or its number, as in the screening.")
    if shown_id is not None and not values.get("digest"):
        subjects.require_no_namesake(experiment, names, member)
    return {"actor": caller(request), "experiment": experiment, "member": member, **values}


class Decide(APIView):
    @extend_schema(
        summary="Discard a subject, or keep a rejected one (ILG)",
        request=DecisionSerializer,
        responses={201: ScreeningSerializer},
    )
    def post(self, request: Request, pk: int) -> Response:
        decision = decisions.decide(**_decision_arguments(request, pk, DecisionSerializer))
        return Response(subjects.screening_for(request.user, decision.experiment.analysis), 201)


class Undo(APIView):
    @extend_schema(
        summary="Take a decision back",
        request=AboutSubjectSerializer,
        responses=ScreeningSerializer,
    )
    def post(self, request: Request, pk: int) -> Response:
        arguments = _decision_arguments(request, pk, AboutSubjectSerializer)
        decisions.undo(**arguments)
        return Response(subjects.screening_for(request.user, arguments["experiment"].analysis))


urlpatterns = [
    path("experiments/<int:pk>/screening/", Screening.as_view(), name="api-screening"),
    path("experiments/<int:pk>/analyses/", Analyses.as_view(), name="api-analyses"),
    path(
        "experiments/<int:pk>/analyses/<int:analysis_id>/",
        OneAnalysis.as_view(),
        name="api-analysis",
    ),
    path("experiments/<int:pk>/decisions/", Decide.as_view(), name="api-decisions"),
    path("experiments/<int:pk>/decisions/undo/", Undo.as_view(), name="api-decision-undo"),
]

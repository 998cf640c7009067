"""Requests for another screening rule, and the ILG's answers."""

from django.db.models import QuerySet
from django.urls import path
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from experiments.common.api.base import Body, DoubtSerializer, Listing, body, caller
from experiments.common.lookups import workspace
from experiments.models import RuleRequest
from experiments.workflow.services import rule_requests


class RuleRequestSerializer(serializers.ModelSerializer[RuleRequest]):
    status = serializers.CharField(help_text="waiting, granted, declined or lapsed")
    organisation = serializers.CharField(source="organisation.slug")
    digest = serializers.CharField(source="analysis.digest")
    doubt = DoubtSerializer(source="analysis.doubt", help_text="As it stood when the lab asked.")

    class Meta:
        model = RuleRequest
        fields = [
            *("id", "rule", "status", "organisation", "digest", "doubt"),
            *("created_at", "reason", "answered_at"),
        ]


class RuleAnswerSerializer(Body):
    decision = serializers.ChoiceField(rule_requests.DECISIONS)
    reason = serializers.CharField(
        required=False, allow_blank=True, max_length=5000, help_text="Needed to decline."
    )
    digest = serializers.CharField(
        required=False, help_text="That of the screening you read; 409 if it has changed since."
    )


@extend_schema_view(get=extend_schema(summary="List the requests for another rule, newest first"))
class RuleRequests(Listing):
    serializer_class = RuleRequestSerializer

    def get_queryset(self) -> QuerySet[RuleRequest]:
        experiment = workspace(self.request, self.kwargs["pk"])
        return experiment.rule_requests.select_related("analysis", "organisation")

    @extend_schema(
        summary="Ask the ILG for the rule that the doubt names",
        request=None,
        responses={201: RuleRequestSerializer},
    )
    def post(self, request: Request, pk: int) -> Response:
        asked = rule_requests.ask(actor=caller(request), experiment=workspace(request, pk))
        return Response(RuleRequestSerializer(asked).data, 201)


class Answer(APIView):
    @extend_schema(
        summary="Grant or decline the waiting request (ILG)",
        request=RuleAnswerSerializer,
        responses=RuleRequestSerializer,
    )
    def post(self, request: Request, pk: int) -> Response:
        experiment = workspace(request, pk)
        rule_requests.check_answer(caller(request), experiment)
        values = body(request, RuleAnswerSerializer)
        answered = rule_requests.answer(actor=caller(request), experiment=experiment, **values)
        return Response(RuleRequestSerializer(answered).data)


urlpatterns = [
    path("experiments/<int:pk>/rule-requests/", RuleRequests.as_view(), name="api-rule-requests"),
    path("experiments/<int:pk>/rule-requests/answer/", Answer.as_view(), name="api-rule-answer"),
]

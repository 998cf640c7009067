"""Submitting, reviewing and correcting, and the history of it all."""

from collections.abc import Callable
from typing import Any

from django.db.models import QuerySet
from django.urls import URLPattern, path
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from experiments.common import access
from experiments.common.api.base import Body, Listing, ReasonSerializer, body, caller
from experiments.common.lookups import campaign_of, workspace
from experiments.models import AuditEvent, Experiment, Review, Verdict
from experiments.workflow.api.experiments import ExperimentSerializer, experiment_response
from experiments.workflow.services import corrections, giving_up, reviews, states


class NewReviewSerializer(Body):
    decision = serializers.ChoiceField(Verdict.choices)
    digest = serializers.CharField(help_text="That of the experiment as you examined it.")
    comment = serializers.CharField(required=False, allow_blank=True, max_length=5000)


class ReviewSerializer(serializers.ModelSerializer[Review]):
    digest = serializers.CharField(source="analysis.digest")
    organisation = serializers.CharField(source="organisation.slug")

    class Meta:
        model = Review
        fields = [
            *("id", "round", "decision", "digest", "comment"),
            *("organisation", "independent", "created_at"),
        ]


class EventSerializer(serializers.ModelSerializer[AuditEvent]):
    actor = serializers.CharField(source="actor.username", allow_null=True)
    created_at = serializers.DateTimeField(source="at")

    class Meta:
        model = AuditEvent
        fields = ["actor", "action", "summary", "reason", "created_at"]


@extend_schema_view(get=extend_schema(summary="List the reviews, newest first"))
class Reviews(Listing):
    serializer_class = ReviewSerializer

    def get_queryset(self) -> QuerySet[Review]:
        experiment = workspace(self.request, self.kwargs["pk"])
        return experiment.reviews.select_related("analysis", "organisation")

    @extend_schema(
        summary="Approve, ask for changes or reject (ILG)",
        request=NewReviewSerializer,
        responses={201: ReviewSerializer},
    )
    def post(self, request: Request, pk: int) -> Response:
        experiment = workspace(request, pk)
        reviews.check_reviewer(caller(request), experiment)
        values = body(request, NewReviewSerializer)
        review = reviews.review(actor=caller(request), experiment=experiment, **values)
        return Response(ReviewSerializer(review).data, 201)


@extend_schema(summary="List who did what, newest first")
class History(Listing):
    serializer_class = EventSerializer

    def get_queryset(self) -> QuerySet[AuditEvent]:
        experiment = workspace(self.request, self.kwargs["pk"])
        return access.audit_events(self.request.user).filter(experiment=experiment)


@extend_schema(summary="List what was done to the campaign itself, newest first")
class CampaignHistory(Listing):
    serializer_class = EventSerializer

    def get_queryset(self) -> QuerySet[AuditEvent]:
        campaign = campaign_of(self.request, self.kwargs["slug"])
        return access.audit_events(self.request.user).filter(campaign=campaign, experiment=None)


def _transition_route(
    route: str, summary: str, service: Callable[..., Experiment], shape: Any = None
) -> URLPattern:
    """A POST route that calls `service` on an experiment, with a body of `shape` if it has one."""

    class Step(APIView):
        @extend_schema(summary=summary, request=shape, responses=ExperimentSerializer)
        def post(self, request: Request, pk: int) -> Response:
            experiment = workspace(request, pk)
            values = body(request, shape) if shape else {}
            service(actor=caller(request), experiment=experiment, **values)
            return experiment_response(request, experiment)

    name = f"api-{route.replace('/', '-')}"
    return path(f"experiments/<int:pk>/{route}/", Step.as_view(), name=name)


urlpatterns = [
    _transition_route("submit", "Submit for review", states.submit),
    _transition_route("recall", "Recall from review", states.recall),
    _transition_route(
        "reopen",
        "Revoke an approval, rejection or abandonment (ILG)",
        states.reopen,
        ReasonSerializer,
    ),
    _transition_route("abandon", "Give it up", giving_up.abandon, ReasonSerializer),
    _transition_route(
        "correction", "Open a correction", corrections.open_correction, ReasonSerializer
    ),
    _transition_route(
        "correction/cancel", "Go back to what was published", corrections.cancel_correction
    ),
    path("experiments/<int:pk>/reviews/", Reviews.as_view(), name="api-reviews"),
    path("experiments/<int:pk>/history/", History.as_view(), name="api-history"),
    path("campaigns/<slug:slug>/history/", CampaignHistory.as_view(), name="api-campaign-history"),
]

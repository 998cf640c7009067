"""API routes for a campaign's phase, its plan, and the models handed in to it."""

from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from experiments.common.api.base import Body, Listing, ReasonSerializer, body, caller
from experiments.common.lookups import campaign_of
from experiments.models import Phase
from experiments.models.planning import HandedInModel
from experiments.planning import access as visible
from experiments.planning.api.base import TAGS, body_serializer
from experiments.planning.lookups import campaign_row
from experiments.planning.services import hand_ins, phases, plans
from screening.planning.fields import specs
from screening.planning.requirements import Requirements
from screening.plans import Plan

PlanValues = body_serializer("PlanValues", specs(Plan) | specs(Requirements))


class PhaseChangeSerializer(Body):
    phase = serializers.ChoiceField(Phase.choices)
    reason = serializers.CharField(max_length=5000, required=False, write_only=True)


class HandInSerializer(Body):
    id = serializers.IntegerField(read_only=True)
    name = serializers.CharField(max_length=100)
    sha256 = serializers.CharField(max_length=64)
    organisation = serializers.CharField(source="organisation.slug", read_only=True)
    handed_in_at = serializers.DateTimeField(read_only=True)
    late = serializers.BooleanField(read_only=True)
    exception = serializers.CharField(read_only=True, help_text="The ILG's reason, if granted.")
    declined = serializers.CharField(read_only=True, help_text="The ILG's reason, if declined.")


class ExceptionSerializer(ReasonSerializer):
    ruling = serializers.ChoiceField(list(hand_ins.RULINGS), default="grant")


@extend_schema(tags=TAGS)
class PhaseView(APIView):
    @extend_schema(request=PhaseChangeSerializer, responses=PhaseChangeSerializer)
    def post(self, request: Request, slug: str) -> Response:
        """The ILG opens testing, closes the campaign, or reopens it."""
        campaign, asked = campaign_of(request, slug), body(request, PhaseChangeSerializer)
        phases.move_to(actor=caller(request), campaign=campaign, **asked)
        return Response({"phase": campaign.phase})


@extend_schema(tags=TAGS, responses=PlanValues)
class PlanView(APIView):
    def get(self, request: Request, slug: str) -> Response:
        """Every value of the test plan. A null asks nothing."""
        return Response(campaign_of(request, slug).plan.values())

    @extend_schema(request=PlanValues)
    def patch(self, request: Request, slug: str) -> Response:
        """The ILG changes values, until the first vote."""
        campaign, changes = campaign_of(request, slug), body(request, PlanValues)
        plan = plans.edit_plan(actor=caller(request), campaign=campaign, changes=changes)
        return Response(plan.values())


@extend_schema(tags=TAGS)
class HandInsView(Listing):
    """The models that proponents have committed to."""

    serializer_class = HandInSerializer

    def get_queryset(self) -> Any:
        campaign = campaign_of(self.request, self.kwargs["slug"])
        return visible.handed_in_models(self.request.user, campaign)

    @extend_schema(responses={201: HandInSerializer})
    def post(self, request: Request, slug: str) -> Response:
        """A proponent hands in a model by its file's SHA-256. After `planning` it is late."""
        campaign, given = campaign_of(request, slug), body(request, HandInSerializer)
        model = hand_ins.hand_in(actor=caller(request), campaign=campaign, **given)
        return Response(HandInSerializer(model).data, 201)


@extend_schema(tags=TAGS)
class HandInView(APIView):
    @extend_schema(responses={204: None})
    def delete(self, request: Request, pk: int) -> Response:
        """Its proponent withdraws a model, during `planning`."""
        model = campaign_row(request.user, HandedInModel, pk)
        hand_ins.withdraw(actor=caller(request), model=model)
        return Response(status=204)


@extend_schema(tags=TAGS)
class ExceptionView(APIView):
    @extend_schema(request=ExceptionSerializer, responses=HandInSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """The ILG lets a late model be ranked, or declines to."""
        model = campaign_row(request.user, HandedInModel, pk)
        given = body(request, ExceptionSerializer)
        hand_ins.decide_exception(actor=caller(request), model=model, **given)
        return Response(HandInSerializer(model).data)


urlpatterns = [
    path("campaigns/<slug:slug>/phase/", PhaseView.as_view(), name="api-campaign-phase"),
    path("campaigns/<slug:slug>/plan/", PlanView.as_view(), name="api-campaign-plan"),
    path("campaigns/<slug:slug>/hand-ins/", HandInsView.as_view(), name="api-hand-ins"),
    path("hand-ins/<int:pk>/", HandInView.as_view(), name="api-hand-in"),
    path("hand-ins/<int:pk>/exception/", ExceptionView.as_view(), name="api-hand-in-exception"),
]

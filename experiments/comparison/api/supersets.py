"""Proposing, approving and publishing a superset."""

from dataclasses import replace
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from experiments.common.api.base import Body, FindingSerializer, Listing, body, caller
from experiments.common.errors import Invalid
from experiments.common.lookups import campaign_of
from experiments.comparison import access as visible
from experiments.comparison.services import supersets
from experiments.comparison.services.choices import Choices, choices_of
from experiments.datasets.access import visible_datasets
from experiments.models.comparison import Superset
from screening.labs.recipe import LeftOut


class LeftOutSerializer(Body):
    experiment = serializers.CharField(max_length=40, help_text="Its code.")
    src = serializers.CharField(max_length=200)
    hrc = serializers.CharField(max_length=200)
    reason = serializers.CharField(max_length=1000)


class SupersetChoicesSerializer(Body):
    title = serializers.CharField(max_length=200)
    sources = serializers.ListField(
        child=serializers.IntegerField(min_value=1, max_value=2**31),
        max_length=200,
        help_text="Ids of datasets.",
    )
    common_src = serializers.ListField(
        child=serializers.CharField(max_length=200),
        required=False,
        help_text="Left out: the common set that is settled for the format group.",
    )
    keep = serializers.CharField(
        required=False, allow_null=True, help_text="Whose common clips stay; else the best fit's."
    )
    leave_out = LeftOutSerializer(many=True, required=False)
    score = serializers.ChoiceField(["dmos", "mos"], required=False)
    dimension = serializers.CharField(required=False, allow_null=True)


class SupersetProposalSerializer(SupersetChoicesSerializer):
    code = serializers.CharField(help_text="That of a published superset starts its next version.")


class SupersetApprovalSerializer(Body):
    digest = serializers.CharField()
    comment = serializers.CharField(required=False, allow_blank=True, max_length=5000)


class SupersetSourceSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    code = serializers.CharField()
    version = serializers.IntegerField()
    sha256 = serializers.CharField()


class SupersetFitSerializer(serializers.Serializer[Any]):
    id = serializers.CharField()
    gain = serializers.FloatField()
    offset = serializers.FloatField()
    r = serializers.FloatField()


class SupersetSerializer(serializers.Serializer[Superset]):
    id = serializers.IntegerField()
    campaign = serializers.CharField(source="campaign.slug")
    code = serializers.CharField()
    title = serializers.CharField()
    version = serializers.IntegerField()
    state = serializers.CharField(help_text="proposed, approved or published.")
    digest = serializers.CharField()
    sources = SupersetSourceSerializer(many=True)
    recipe = serializers.DictField(source="recipe_values")
    proposer = serializers.CharField(source="proposer.slug")
    approver = serializers.CharField(source="approver.slug", allow_null=True)
    building = serializers.BooleanField()
    error = serializers.CharField(source="job.error", default="", help_text="Why the build failed.")
    dataset = serializers.IntegerField(source="dataset_id", allow_null=True)
    marks = serializers.ListField(
        child=serializers.CharField(), help_text="Sources corrected or withdrawn since."
    )


class SupersetDetailSerializer(SupersetSerializer):
    score = serializers.CharField(source="result.score")
    kept = serializers.CharField(source="result.kept")
    experiments = SupersetFitSerializer(source="result.experiments", many=True)
    common = serializers.ListField(source="result.common", child=serializers.DictField())
    stimuli = serializers.ListField(source="result.stimuli", child=serializers.DictField())
    findings = FindingSerializer(source="result.findings", many=True)


def _superset(request: Request, pk: int) -> Superset:
    return get_object_or_404(visible.supersets(request.user), pk=pk)


def _superset_response(request: Request, pk: int, status: int = 200) -> Response:
    return Response(SupersetDetailSerializer(_superset(request, pk)).data, status)


def _resolve_choices(request: Request, values: dict[str, Any]) -> dict[str, Any]:
    """Turn a body's `sources` into datasets and its `leave_out` into clips, in place."""
    if "sources" in values:
        found = visible_datasets(request.user).in_bulk(values["sources"])
        if unknown := [str(pk) for pk in values["sources"] if pk not in found]:
            raise Invalid(sources=f"There is no dataset {', '.join(unknown)}.")
        values["sources"] = list(found.values())
    if "leave_out" in values:
        if any(len(clip) < len(LeftOutSerializer().fields) for clip in values["leave_out"]):
            raise Invalid(leave_out="Each clip needs an experiment, src, hrc and reason.")
        values["leave_out"] = [LeftOut(**clip) for clip in values["leave_out"]]
    return values


@extend_schema(tags=["comparison"])
class SupersetsView(Listing):
    """A campaign's supersets. Until one is published, only the ILG sees it."""

    serializer_class = SupersetSerializer

    def get_queryset(self) -> QuerySet[Superset]:
        campaign = campaign_of(self.request, self.kwargs["slug"])
        return visible.supersets(self.request.user).filter(campaign=campaign)

    @extend_schema(request=SupersetProposalSerializer, responses={201: SupersetDetailSerializer})
    def post(self, request: Request, slug: str) -> Response:
        """Propose a superset (ILG). Datasets that cannot be pooled are a 409, with the reason."""
        actor, campaign = caller(request), campaign_of(request, slug)
        supersets.check_propose(actor, campaign)
        values = _resolve_choices(request, body(request, SupersetProposalSerializer))
        code = values.pop("code")
        made = supersets.propose(
            actor=actor, campaign=campaign, code=code, choices=Choices(**values)
        )
        return _superset_response(request, made.pk, 201)


@extend_schema(tags=["comparison"])
class SupersetView(APIView):
    @extend_schema(responses=SupersetDetailSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """Each experiment's line, the common clips, and every score on the common scale."""
        return _superset_response(request, pk)

    @extend_schema(request=SupersetChoicesSerializer, responses=SupersetDetailSerializer)
    def patch(self, request: Request, pk: int) -> Response:
        """Revise one that is not published (ILG). Its approval lapses."""
        actor, superset = caller(request), _superset(request, pk)
        supersets.check_change(actor, superset)
        changes = _resolve_choices(request, body(request, SupersetChoicesSerializer, partial=True))
        choices = replace(choices_of(superset), **changes)
        supersets.revise(actor=actor, superset=superset, choices=choices)
        return _superset_response(request, pk)

    @extend_schema(responses={204: None})
    def delete(self, request: Request, pk: int) -> Response:
        """Discard one that is not published (ILG)."""
        supersets.discard(actor=caller(request), superset=_superset(request, pk))
        return Response(status=204)


@extend_schema(tags=["comparison"])
class SupersetApproveView(APIView):
    @extend_schema(request=SupersetApprovalSerializer, responses=SupersetDetailSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Approve the superset with this digest (an ILG person who did not propose it)."""
        actor, superset = caller(request), _superset(request, pk)
        supersets.check_approve(actor, superset)
        values = body(request, SupersetApprovalSerializer)
        supersets.approve(actor=actor, superset=superset, **values)
        return _superset_response(request, pk)


@extend_schema(tags=["comparison"])
class SupersetPublishView(APIView):
    @extend_schema(request=None, responses={202: SupersetDetailSerializer})
    def post(self, request: Request, pk: int) -> Response:
        """Build its release (ILG). The state turns, and `dataset` is set, when that is done."""
        supersets.publish(actor=caller(request), superset=_superset(request, pk))
        return _superset_response(request, pk, 202)


urlpatterns = [
    path("campaigns/<slug:slug>/supersets/", SupersetsView.as_view(), name="api-supersets"),
    path("supersets/<int:pk>/", SupersetView.as_view(), name="api-superset"),
    path("supersets/<int:pk>/approve/", SupersetApproveView.as_view(), name="api-superset-approve"),
    path("supersets/<int:pk>/publish/", SupersetPublishView.as_view(), name="api-superset-publish"),
]

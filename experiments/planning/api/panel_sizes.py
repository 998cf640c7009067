"""The API route for how many subjects an experiment needs."""

from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from experiments.common.api.base import FindingSerializer
from experiments.common.lookups import workspace
from experiments.planning.api.base import TAGS
from experiments.planning.services import panel_sizes
from screening.conclusions.power import BETWEEN


class PanelSizeQuery(serializers.Serializer[Any]):
    difference = serializers.FloatField(help_text="The smallest that matters.")
    sd = serializers.FloatField(required=False, help_text="Of the subjects' differences.")
    votes_of = serializers.IntegerField(
        required=False,
        help_text="Without `sd`: the id of a pilot, or of an experiment of the campaign, whose "
        "votes give it. Default: this experiment.",
    )
    between = serializers.ChoiceField(list(BETWEEN), required=False, help_text="Default: clips.")
    comparisons = serializers.IntegerField(required=False, help_text="Default: 1.")
    power = serializers.FloatField(required=False, help_text="Default: 0.8.")


class PanelSizeSerializer(serializers.Serializer[Any]):
    summary = serializers.CharField()
    subjects = serializers.IntegerField(help_text="The fewest valid subjects with that power.")
    difference = serializers.FloatField()
    sd = serializers.FloatField()
    votes_of = serializers.IntegerField(allow_null=True)
    comparisons = serializers.IntegerField()
    power = serializers.FloatField()
    achieved_power = serializers.FloatField()
    findings = FindingSerializer(many=True)

    def get_fields(self) -> dict[str, Any]:
        # As a class attribute, the name would collide with the serializer's own.
        return super().get_fields() | {"required": serializers.IntegerField(help_text="The quota.")}


@extend_schema(tags=TAGS)
class PanelSizeView(APIView):
    @extend_schema(parameters=[PanelSizeQuery], responses=PanelSizeSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """How many valid subjects a paired t-test needs to show a difference."""
        experiment, query = workspace(request, pk), PanelSizeQuery(data=request.query_params)
        query.is_valid(raise_exception=True)
        return Response(panel_sizes.panel_size(request.user, experiment, **query.validated_data))


urlpatterns = [
    path(
        "experiments/<int:pk>/subjects-needed/", PanelSizeView.as_view(), name="api-subjects-needed"
    )
]

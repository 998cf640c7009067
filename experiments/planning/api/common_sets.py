"""API routes for the common sets of a campaign's format groups."""

from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from experiments.common.api.base import Body, Listing, ReasonSerializer, body, caller
from experiments.common.lookups import campaign_of
from experiments.models.planning import CommonSet
from experiments.planning import access as visible
from experiments.planning.api.base import TAGS
from experiments.planning.api.designs import DesignClipSerializer, frame_rate_field
from experiments.planning.api.sources import CommentSerializer
from experiments.planning.lookups import campaign_row
from experiments.planning.services import common_sets, pools
from screening.votes import Stimulus


class CommonSetSerializer(Body):
    id = serializers.IntegerField(read_only=True)
    format_group = serializers.CharField(max_length=200)
    frame_rate = frame_rate_field()
    clips = DesignClipSerializer(many=True)
    settled_at = serializers.DateTimeField(read_only=True, allow_null=True)
    comments = CommentSerializer(many=True, read_only=True)


@extend_schema(tags=TAGS)
class CommonSetsView(Listing):
    """The proposed and the settled common sets. In `planning`, only the ILG sees any."""

    serializer_class = CommonSetSerializer

    def get_queryset(self) -> Any:
        campaign = campaign_of(self.request, self.kwargs["slug"])
        seen = visible.common_sets(self.request.user, campaign)
        return seen.prefetch_related("comments__organisation")

    @extend_schema(responses={201: CommonSetSerializer})
    def post(self, request: Request, slug: str) -> Response:
        """The ILG proposes a group's common set, or replaces its proposal."""
        campaign, given = campaign_of(request, slug), body(request, CommonSetSerializer)
        given["clips"] = [Stimulus(**clip) for clip in given["clips"]]
        made = common_sets.propose(actor=caller(request), campaign=campaign, **given)
        return Response(CommonSetSerializer(made).data, 201)


@extend_schema(tags=TAGS, request=None, responses=CommonSetSerializer)
class SettleView(APIView):
    def post(self, request: Request, pk: int) -> Response:
        """The ILG settles it, in `testing`. The group's viewers may then run."""
        common_set = campaign_row(request.user, CommonSet, pk)
        common_sets.settle(actor=caller(request), common_set=common_set)
        return Response(CommonSetSerializer(common_set).data)


@extend_schema(tags=TAGS, request=ReasonSerializer, responses=CommonSetSerializer)
class ReopenView(APIView):
    def post(self, request: Request, pk: int) -> Response:
        """The ILG reopens it, while the group has no votes."""
        common_set = campaign_row(request.user, CommonSet, pk)
        given = body(request, ReasonSerializer)
        common_sets.reopen(actor=caller(request), common_set=common_set, **given)
        return Response(CommonSetSerializer(common_set).data)


@extend_schema(tags=TAGS, request=CommentSerializer, responses={201: CommentSerializer})
class CommentsView(APIView):
    def post(self, request: Request, pk: int) -> Response:
        """Comment on a common set."""
        on = campaign_row(request.user, CommonSet, pk)
        made = pools.comment(actor=caller(request), on=on, **body(request, CommentSerializer))
        return Response(CommentSerializer(made).data, 201)


urlpatterns = [
    path("campaigns/<slug:slug>/common-sets/", CommonSetsView.as_view(), name="api-common-sets"),
    path("common-sets/<int:pk>/settle/", SettleView.as_view(), name="api-common-set-settle"),
    path("common-sets/<int:pk>/reopen/", ReopenView.as_view(), name="api-common-set-reopen"),
    path("common-sets/<int:pk>/comments/", CommentsView.as_view(), name="api-common-set-comments"),
]

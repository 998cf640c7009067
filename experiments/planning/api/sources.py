"""API routes for source pools, their sources, and purchases."""

from dataclasses import asdict
from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from experiments.common.api.base import Body, Listing, ReasonSerializer, TakesFiles, body, caller
from experiments.common.lookups import campaign_of
from experiments.common.sent_files import input_file
from experiments.models.planning import Purchase, Source, SourcePool
from experiments.planning import access as visible
from experiments.planning.api.base import (
    TAGS,
    ImportedSerializer,
    PlanningFileSerializer,
    body_serializer,
    import_response,
)
from experiments.planning.lookups import campaign_row
from experiments.planning.services import pools, sources
from screening.planning import records
from screening.planning.fields import specs

SourceValues = body_serializer("SourceValues", specs(records.SourceRecord))


class CommentSerializer(Body):
    text = serializers.CharField(max_length=5000)
    organisation = serializers.CharField(source="organisation.slug", read_only=True)
    created_at = serializers.DateTimeField(source="at", read_only=True)


class SourceSerializer(serializers.Serializer[Source]):
    id = serializers.IntegerField()
    pool = serializers.IntegerField(source="pool_id")
    owner = serializers.CharField(source="pool.owner.slug")
    values = serializers.SerializerMethodField()
    pretest = serializers.DictField(allow_null=True)

    def get_values(self, source: Source) -> dict[str, Any]:
        return asdict(source.record)


class SourcePoolSerializer(serializers.Serializer[SourcePool]):
    id = serializers.IntegerField()
    owner = serializers.CharField(source="owner.slug")
    status = serializers.CharField(help_text="draft, submitted or final")
    comments = CommentSerializer(many=True)


class PurchaseSerializer(Body):
    id = serializers.IntegerField(read_only=True)
    seller = serializers.CharField(read_only=True)
    cost = serializers.CharField(read_only=True)
    buyers = serializers.ListField(child=serializers.SlugField(), source="buyer_slugs")


@extend_schema(tags=TAGS)
class SourcesView(Listing):
    """The sources that you may see. In `planning`, the ILG's are its secret."""

    serializer_class = SourceSerializer

    def get_queryset(self) -> Any:
        return visible.sources(self.request.user, campaign_of(self.request, self.kwargs["slug"]))

    @extend_schema(request=SourceValues, responses={201: SourceSerializer})
    def post(self, request: Request, slug: str) -> Response:
        """Add a source to your organisation's pool. Only `name` is required."""
        campaign, values = campaign_of(request, slug), body(request, SourceValues)
        source = sources.add_source(actor=caller(request), campaign=campaign, values=values)
        return Response(SourceSerializer(source).data, 201)


@extend_schema(tags=TAGS, request=PlanningFileSerializer, responses=ImportedSerializer)
class SourceSheetView(TakesFiles):
    def post(self, request: Request, slug: str) -> Response:
        """Add or restate the sources of your pool from a spreadsheet."""
        campaign = campaign_of(request, slug)
        file = input_file(body(request, PlanningFileSerializer)["file"])
        return import_response(
            *sources.import_sources(actor=caller(request), campaign=campaign, file=file)
        )


@extend_schema(tags=TAGS)
class SourceView(APIView):
    @extend_schema(request=SourceValues, responses=SourceSerializer)
    def patch(self, request: Request, pk: int) -> Response:
        """Its owner or the ILG changes a source, until the pool is final."""
        source, values = campaign_row(request.user, Source, pk), body(request, SourceValues)
        source = sources.change_source(actor=caller(request), source=source, values=values)
        return Response(SourceSerializer(source).data)

    @extend_schema(responses={204: None})
    def delete(self, request: Request, pk: int) -> Response:
        """Remove a source that no experiment uses."""
        sources.remove_source(actor=caller(request), source=campaign_row(request.user, Source, pk))
        return Response(status=204)


@extend_schema(tags=TAGS)
class PoolsView(Listing):
    """The source pools that you may see, with their comments."""

    serializer_class = SourcePoolSerializer

    def get_queryset(self) -> Any:
        seen = visible.pools(self.request.user, campaign_of(self.request, self.kwargs["slug"]))
        return seen.prefetch_related("comments__organisation")


@extend_schema(tags=TAGS, request=None, responses=SourcePoolSerializer)
class SubmitPoolView(APIView):
    def post(self, request: Request, pk: int) -> Response:
        """Open the pool to the campaign for comment."""
        pool = campaign_row(request.user, SourcePool, pk)
        pools.submit(actor=caller(request), pool=pool)
        return Response(SourcePoolSerializer(pool).data)


@extend_schema(tags=TAGS, request=None, responses=SourcePoolSerializer)
class FinalisePoolView(APIView):
    def post(self, request: Request, pk: int) -> Response:
        """The ILG makes the pool final."""
        pool = campaign_row(request.user, SourcePool, pk)
        pools.make_final(actor=caller(request), pool=pool)
        return Response(SourcePoolSerializer(pool).data)


@extend_schema(tags=TAGS, request=ReasonSerializer, responses=SourcePoolSerializer)
class ReopenPoolView(APIView):
    def post(self, request: Request, pk: int) -> Response:
        """The ILG reopens a final pool."""
        pool = campaign_row(request.user, SourcePool, pk)
        pools.reopen(actor=caller(request), pool=pool, **body(request, ReasonSerializer))
        return Response(SourcePoolSerializer(pool).data)


@extend_schema(tags=TAGS, request=CommentSerializer, responses={201: CommentSerializer})
class PoolCommentsView(APIView):
    def post(self, request: Request, pk: int) -> Response:
        """Comment on a pool."""
        pool = campaign_row(request.user, SourcePool, pk)
        made = pools.comment(actor=caller(request), on=pool, **body(request, CommentSerializer))
        return Response(CommentSerializer(made).data, 201)


@extend_schema(tags=TAGS, request=PlanningFileSerializer, responses=ImportedSerializer)
class PretestView(TakesFiles):
    def post(self, request: Request, pk: int) -> Response:
        """The votes of the 3D reference pre-test: a row per source and subject."""
        pool = campaign_row(request.user, SourcePool, pk)
        file = input_file(body(request, PlanningFileSerializer)["file"])
        return import_response(*sources.record_pretest(actor=caller(request), pool=pool, file=file))


@extend_schema(tags=TAGS)
class PurchasesView(Listing):
    """What must be bought, from whom, and who has bought it."""

    serializer_class = PurchaseSerializer

    def get_queryset(self) -> Any:
        return visible.purchases(self.request.user, campaign_of(self.request, self.kwargs["slug"]))


@extend_schema(tags=TAGS, request=PurchaseSerializer, responses=PurchaseSerializer)
class PurchaseView(APIView):
    def patch(self, request: Request, pk: int) -> Response:
        """The ILG records every buyer. Only they get the datasets that use these sources."""
        purchase = campaign_row(request.user, Purchase, pk)
        buyers = body(request, PurchaseSerializer)["buyer_slugs"]
        pools.set_buyers(actor=caller(request), purchase=purchase, buyers=buyers)
        return Response(PurchaseSerializer(purchase).data)


urlpatterns = [
    path("campaigns/<slug:slug>/sources/", SourcesView.as_view(), name="api-sources"),
    path(
        "campaigns/<slug:slug>/sources/sheet/", SourceSheetView.as_view(), name="api-source-sheet"
    ),
    path("sources/<int:pk>/", SourceView.as_view(), name="api-source"),
    path("campaigns/<slug:slug>/source-pools/", PoolsView.as_view(), name="api-source-pools"),
    path("source-pools/<int:pk>/submit/", SubmitPoolView.as_view(), name="api-pool-submit"),
    path("source-pools/<int:pk>/finalise/", FinalisePoolView.as_view(), name="api-pool-finalise"),
    path("source-pools/<int:pk>/reopen/", ReopenPoolView.as_view(), name="api-pool-reopen"),
    path("source-pools/<int:pk>/comments/", PoolCommentsView.as_view(), name="api-pool-comments"),
    path("source-pools/<int:pk>/pretest/", PretestView.as_view(), name="api-pool-pretest"),
    path("campaigns/<slug:slug>/purchases/", PurchasesView.as_view(), name="api-purchases"),
    path("purchases/<int:pk>/", PurchaseView.as_view(), name="api-purchase"),
]

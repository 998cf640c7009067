"""Datasets: publishing them, listing them, and the ILG's later changes."""

from typing import Any

import django_filters
from django.db.models import QuerySet
from django.http import Http404
from django.urls import path
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import generics, serializers
from rest_framework.exceptions import NotAuthenticated
from rest_framework.permissions import AllowAny
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse
from rest_framework.views import APIView

from experiments.common.api.base import Body, ReasonSerializer, body, caller
from experiments.common.lookups import workspace
from experiments.datasets.access import find_dataset, visible_datasets
from experiments.datasets.services import datasets, publishing
from experiments.models import Dataset, Job, JobStatus
from experiments.models.datasets import STATUSES, with_status
from experiments.releases.citation import citation_text


class DatasetFileSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    description = serializers.CharField()
    size = serializers.IntegerField()
    sha256 = serializers.CharField()
    url = serializers.URLField()


class DatasetSerializer(serializers.Serializer[Dataset]):
    id = serializers.IntegerField()
    campaign = serializers.CharField(source="campaign.slug")
    experiment = serializers.IntegerField(
        source="experiment_id", allow_null=True, help_text="Null for a superset."
    )
    code = serializers.CharField()
    title = serializers.CharField()
    version = serializers.IntegerField()
    status = serializers.ChoiceField(STATUSES)
    method = serializers.CharField(source="facts.method")
    pilot = serializers.BooleanField(source="facts.pilot", default=False)
    simulated = serializers.BooleanField(source="campaign.simulated")
    sha256 = serializers.CharField(help_text="Of the zip.")
    size = serializers.IntegerField(help_text="Of the zip, in bytes.")
    download = serializers.HyperlinkedIdentityField("api-dataset-download")
    files = serializers.SerializerMethodField(help_text="Empty once it is withdrawn.")
    citation = serializers.SerializerMethodField()
    published_at = serializers.DateTimeField()
    public = serializers.BooleanField()
    public_from = serializers.DateTimeField(allow_null=True)
    restricted = serializers.BooleanField(
        default=False, help_text="Whether it goes only to the buyers of its sources."
    )
    withdrawn_at = serializers.DateTimeField(allow_null=True)
    withdrawn_reason = serializers.CharField(allow_blank=True)
    marks = serializers.SerializerMethodField(
        help_text="For a superset: which of its sources were corrected or withdrawn since."
    )

    @extend_schema_field(DatasetFileSerializer(many=True))
    def get_files(self, dataset: Dataset) -> list[dict[str, Any]]:
        request = self.context["request"]
        return [
            file | {"url": reverse("api-dataset-file", [dataset.pk, file["name"]], request=request)}
            for file in ([] if dataset.withdrawn_at else dataset.files)
        ]

    def get_citation(self, dataset: Dataset) -> str:
        return citation_text(dataset.facts)

    def get_marks(self, dataset: Dataset) -> list[str]:
        return [] if dataset.experiment_id else dataset.superset.marks


class DatasetFilter(django_filters.FilterSet):  # type: ignore[misc]
    campaign = django_filters.CharFilter("campaign__slug")
    code = django_filters.CharFilter(lookup_expr="iexact")
    status = django_filters.ChoiceFilter(choices=[(status, status) for status in STATUSES])


class PublicSerializer(Body):
    public_from = serializers.DateTimeField(
        required=False, allow_null=True, help_text="Left out: now."
    )


class PublishingSerializer(serializers.Serializer[Job]):
    status = serializers.ChoiceField(JobStatus.choices)
    error = serializers.CharField(allow_blank=True)


def visible_dataset(request: Request, pk: int) -> Dataset:
    """The dataset with its `status`, if the caller may have it, and otherwise a 404.

    A caller with no token gets a 401 instead, whether or not there is such a dataset.
    """
    dataset = find_dataset(request.user, pk)
    if dataset is None:
        raise Http404 if request.user.is_authenticated else NotAuthenticated
    return dataset


def _dataset_response(request: Request, pk: int) -> Response:
    dataset = visible_dataset(request, pk)
    return Response(DatasetSerializer(dataset, context={"request": request}).data)


@extend_schema(tags=["datasets"])
class DatasetsView(generics.ListAPIView[Dataset]):
    """Every version that you may see, newest first. With no token: the public ones."""

    permission_classes = [AllowAny]
    serializer_class = DatasetSerializer
    filterset_class = DatasetFilter

    def get_queryset(self) -> QuerySet[Dataset]:
        return with_status(visible_datasets(self.request.user))


@extend_schema(tags=["datasets"])
class DatasetView(APIView):
    permission_classes = [AllowAny]

    @extend_schema(responses=DatasetSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """One version. A withdrawn one stays, with its reason and no files."""
        return _dataset_response(request, pk)


@extend_schema(tags=["datasets"])
class PublicView(APIView):
    @extend_schema(request=PublicSerializer, responses=DatasetSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Make this version public, now or from a date (ILG)."""
        dataset = visible_dataset(request, pk)
        start = body(request, PublicSerializer).get("public_from")
        datasets.make_public(actor=caller(request), dataset=dataset, start=start)
        return _dataset_response(request, pk)

    @extend_schema(responses={200: DatasetSerializer})
    def delete(self, request: Request, pk: int) -> Response:
        """Call off a date that has not come yet (ILG)."""
        datasets.keep_private(actor=caller(request), dataset=visible_dataset(request, pk))
        return _dataset_response(request, pk)


@extend_schema(tags=["datasets"])
class WithdrawView(APIView):
    @extend_schema(request=ReasonSerializer, responses=DatasetSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Withdraw this version for good (ILG). Whoever could see it sees the reason."""
        dataset = visible_dataset(request, pk)
        datasets.withdraw(actor=caller(request), dataset=dataset, **body(request, ReasonSerializer))
        return _dataset_response(request, pk)


@extend_schema(tags=["datasets"])
class LiftRestrictionView(APIView):
    @extend_schema(request=ReasonSerializer, responses=DatasetSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Lift the restriction to buyers that this version has only inherited (ILG)."""
        dataset, values = visible_dataset(request, pk), body(request, ReasonSerializer)
        datasets.lift_restriction(actor=caller(request), dataset=dataset, **values)
        return _dataset_response(request, pk)


@extend_schema(tags=["datasets"])
class PublishView(APIView):
    @extend_schema(request=None, responses={202: PublishingSerializer})
    def post(self, request: Request, pk: int) -> Response:
        """Build the approved experiment's release (ILG). Its state turns when that is done."""
        job = publishing.publish(actor=caller(request), experiment=workspace(request, pk))
        return Response(PublishingSerializer(job).data, 202)

    @extend_schema(responses=PublishingSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """How the build stands. One that failed says why, and a POST starts it again."""
        job = publishing.latest_job(workspace(request, pk))
        if job is None:
            raise Http404
        return Response(PublishingSerializer(job).data)


urlpatterns = [
    path("experiments/<int:pk>/publish/", PublishView.as_view(), name="api-publish"),
    path("datasets/", DatasetsView.as_view(), name="api-datasets"),
    path("datasets/<int:pk>/", DatasetView.as_view(), name="api-dataset"),
    path("datasets/<int:pk>/public/", PublicView.as_view(), name="api-dataset-public"),
    path("datasets/<int:pk>/withdraw/", WithdrawView.as_view(), name="api-dataset-withdraw"),
    path(
        "datasets/<int:pk>/lift-restriction/",
        LiftRestrictionView.as_view(),
        name="api-dataset-lift",
    ),
]

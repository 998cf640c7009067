"""A dataset's zip and its files. The dataset pages link here too."""

from collections.abc import Callable

from django.http import Http404, HttpResponse
from django.urls import path
from django.utils.cache import get_conditional_response
from django.utils.http import content_disposition_header
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiResponse, extend_schema
from rest_framework.permissions import AllowAny
from rest_framework.request import Request

from experiments.common import guards
from experiments.common.api.base import Download
from experiments.common.api.schema import ErrorSerializer
from experiments.common.downloads import REPORT_POLICY, download
from experiments.datasets.api.versions import visible_dataset
from experiments.datasets.services.workbook import results_workbook
from experiments.models import Blob, Dataset
from experiments.releases.opening import read_member
from experiments.releases.packaging import MEDIA_TYPES, REPORT, archive_name, media_type

_OTHER_RESPONSES = {
    304: OpenApiResponse(description="It still has the ETag given in If-None-Match."),
    410: OpenApiResponse(ErrorSerializer, "This version is withdrawn; `detail` says why."),
}


class _Download(Download):
    permission_classes = [AllowAny]

    def dataset(self, pk: int) -> Dataset:
        dataset = visible_dataset(self.request, pk)
        guards.require_not_withdrawn(dataset)
        return dataset

    def send(self, name: str, kind: str, sha256: str, load: Callable[[], bytes]) -> HttpResponse:
        etag = f'"{sha256}"'
        response = get_conditional_response(self.request._request, etag)
        if response is None or response.status_code != 304:
            response = HttpResponse(load(), kind)
            response["Content-Disposition"] = str(content_disposition_header(name != REPORT, name))
        # Caches ask again each time, so a withdrawal or a lost membership holds at once.
        response["Cache-Control"] = "private, no-cache"
        response["Content-Security-Policy"] = REPORT_POLICY
        response["ETag"] = etag
        return response


@extend_schema(tags=["datasets"])
class ArchiveView(_Download):
    @extend_schema(responses={(200, "application/zip"): OpenApiTypes.BINARY, **_OTHER_RESPONSES})
    def get(self, request: Request, pk: int) -> HttpResponse:
        """The release as a zip. Its ETag is its SHA-256."""
        dataset = self.dataset(pk)
        name, sha256 = archive_name(dataset.code, dataset.version), dataset.sha256
        return self.send(name, "application/zip", sha256, lambda: Blob.load(sha256))


@extend_schema(tags=["datasets"])
class FileView(_Download):
    @extend_schema(
        responses={
            **{(200, kind): OpenApiTypes.ANY for kind in MEDIA_TYPES.values()},
            **_OTHER_RESPONSES,
        }
    )
    def get(self, request: Request, pk: int, name: str) -> HttpResponse:
        """One file of the release, whole. Its ETag is its SHA-256."""
        dataset = self.dataset(pk)
        file = next((file for file in dataset.files if file["name"] == name), None)
        if file is None:
            raise Http404
        kind = f"{media_type(name)}; charset=utf-8"
        return self.send(
            name, kind, file["sha256"], lambda: read_member(Blob.load(dataset.sha256), name)
        )


@extend_schema(tags=["datasets"])
class WorkbookView(_Download):
    @extend_schema(responses={(200, "*/*"): OpenApiTypes.BINARY, 410: _OTHER_RESPONSES[410]})
    def get(self, request: Request, pk: int) -> HttpResponse:
        """The conclusion and all scores as an Excel file, which is no part of the release."""
        response = download(*results_workbook(self.dataset(pk)))
        response["Cache-Control"] = "private, no-cache"
        return response


urlpatterns = [
    path("datasets/<int:pk>/results.xlsx", WorkbookView.as_view(), name="api-dataset-workbook"),
    path("datasets/<int:pk>/download/", ArchiveView.as_view(), name="api-dataset-download"),
    path("datasets/<int:pk>/files/<str:name>", FileView.as_view(), name="api-dataset-file"),
]

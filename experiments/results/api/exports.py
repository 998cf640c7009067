"""Templates, scores and votes as files."""

from django.http import Http404, HttpResponse
from django.urls import path
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request

from experiments.common.api.base import Download, caller
from experiments.common.api.schema import ErrorSerializer
from experiments.common.downloads import download
from experiments.common.lookups import workspace
from experiments.results.services import exports


class Export(Download):
    @extend_schema(
        summary="Fetch the blank template, the present scores, or all votes",
        parameters=[OpenApiParameter("name", str, OpenApiParameter.PATH, enum=exports.NAMES)],
        responses={(200, "*/*"): bytes, 409: ErrorSerializer},
    )
    def get(self, request: Request, pk: int, name: str) -> HttpResponse:
        experiment = workspace(request, pk)
        if name not in exports.NAMES:
            raise Http404
        return download(*exports.export(actor=caller(request), experiment=experiment, name=name))


urlpatterns = [path("experiments/<int:pk>/exports/<str:name>", Export.as_view(), name="api-export")]

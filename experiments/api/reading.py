"""How an upload was read; templates, scores and votes as files."""

from typing import Any

from django.http import Http404, HttpResponse
from django.urls import path
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from experiments.api.base import Download, caller
from experiments.api.schema import ErrorSerializer
from experiments.downloads import download
from experiments.lookups import upload_of, workspace
from experiments.services import exports


class PreviewColumnSerializer(serializers.Serializer[Any]):
    number = serializers.IntegerField()
    letter = serializers.CharField()
    heading = serializers.CharField(allow_blank=True)
    role = serializers.CharField()
    name = serializers.CharField(help_text="What the options `column` and `where` call it.")


class PreviewRowSerializer(serializers.Serializer[Any]):
    number = serializers.IntegerField()
    role = serializers.CharField()
    holds = serializers.CharField(allow_null=True, help_text="A header row's role.")
    cells = serializers.ListField(child=serializers.CharField(allow_blank=True))


class PreviewSerializer(serializers.Serializer[Any]):
    file = serializers.CharField()
    sheet = serializers.CharField(allow_null=True)
    layout = serializers.CharField(allow_null=True)
    height = serializers.IntegerField()
    width = serializers.IntegerField()
    columns = PreviewColumnSerializer(many=True)
    rows = PreviewRowSerializer(many=True)


class ReadingSerializer(serializers.Serializer[Any]):
    summary = serializers.CharField(allow_blank=True)
    sheets = serializers.ListField(child=serializers.CharField())
    previews = PreviewSerializer(many=True)


class Reading(APIView):
    @extend_schema(
        summary="See how an upload was read: the role of each column and row",
        responses=ReadingSerializer,
    )
    def get(self, request: Request, pk: int) -> Response:
        upload = upload_of(request, pk)
        unread = {"summary": "", "sheets": [], "previews": []}
        return Response(ReadingSerializer(upload.reading or unread).data)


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


urlpatterns = [
    path("uploads/<int:pk>/reading/", Reading.as_view(), name="api-upload-reading"),
    path("experiments/<int:pk>/exports/<str:name>", Export.as_view(), name="api-export"),
]

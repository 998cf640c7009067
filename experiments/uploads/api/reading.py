"""How an upload was read."""

from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from experiments.uploads.lookups import upload_of


class PreviewColumnSerializer(serializers.Serializer[Any]):
    number = serializers.IntegerField()
    letter = serializers.CharField()
    heading = serializers.CharField(allow_blank=True)
    role = serializers.CharField()
    name = serializers.CharField(help_text="What the options `column` and `where` call it.")
    factor = serializers.BooleanField(required=False, help_text="Whether it is kept as a factor.")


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


urlpatterns = [
    path("uploads/<int:pk>/reading/", Reading.as_view(), name="api-upload-reading"),
]

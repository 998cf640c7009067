"""Erasing an upload's original files."""

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from experiments.common.api.base import caller
from experiments.erasure.services import files
from experiments.uploads.api.uploads import UploadSerializer
from experiments.uploads.lookups import upload_of


class EraseUpload(APIView):
    @extend_schema(
        summary="Erase an upload's original files for good; their hashes and votes stay",
        request=None,
        responses=UploadSerializer,
    )
    def post(self, request: Request, pk: int) -> Response:
        upload = files.erase(actor=caller(request), upload=upload_of(request, pk))
        return Response(UploadSerializer(upload).data)


urlpatterns = [path("uploads/<int:pk>/erase/", EraseUpload.as_view(), name="api-upload-erase")]

"""Sending votes, and following an upload to its verdict."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.urls import path
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.throttles import UploadThrottle
from experiments.common.api.base import (
    Body,
    FindingSerializer,
    Listing,
    ReasonSerializer,
    TakesFiles,
    body,
    caller,
)
from experiments.common.downloads import original_file
from experiments.common.lookups import workspace
from experiments.models import Clash, Upload, UploadFile, UploadStatus
from experiments.uploads.access import visible_uploads
from experiments.uploads.lookups import upload_of
from experiments.uploads.services import uploads
from screening.formats import ReadOptions
from screening.formats.options import LAYOUTS, OVERLAPS

ILG_ONLY_OPTIONS = ("plan", "method", "rule", "r1", "r2", "estimator")


class Texts(serializers.ListField):
    """One text, or a list of them."""

    child = serializers.CharField(max_length=1000)

    def to_internal_value(self, data: Any) -> Any:
        return super().to_internal_value([data] if isinstance(data, str | int | float) else data)


class ReadingOptionsSerializer(Body):
    sheet = serializers.CharField(required=False, allow_blank=True, max_length=200)
    missing = Texts(required=False, help_text="More codes for no vote, such as 0,-1.")
    where = Texts(required=False, help_text="COLUMN=VALUE keeps only those rows.")
    column = Texts(required=False, help_text="ROLE=NAME says what a column is.")
    label: Any = Texts(required=False, help_text="TEXT=VOTE says what a word stands for.")
    skip_rows = Texts(required=False, help_text="Row numbers, or ranges such as 3-5.")
    layout = serializers.ChoiceField(list(LAYOUTS), required=False)
    encoding = serializers.CharField(required=False, max_length=40)
    header_row = serializers.CharField(required=False, max_length=9, help_text="0 for none.")
    first = serializers.CharField(
        required=False, max_length=200, help_text="The value that stands for the first clip."
    )
    hidden_reference = Texts(required=False, help_text="The HRCs that are the hidden reference.")
    overlap = serializers.ChoiceField(list(OVERLAPS), required=False)
    clash = serializers.ChoiceField(
        Clash.choices, required=False, help_text="What subjects are whose ids are taken."
    )
    same_as = Texts(
        required=False, max_length=1000, help_text="Who an id means, as a question's choice says."
    )
    check_only = serializers.BooleanField(required=False, help_text="Report; change nothing.")

    def to_internal_value(self, data: Any) -> Any:
        sent = data if hasattr(data, "keys") else {}
        if forbidden := [name for name in ILG_ONLY_OPTIONS if name in sent]:
            message = "An upload cannot choose this: the campaign's ILG does."
            raise serializers.ValidationError({name: [message] for name in forbidden})
        values = super().to_internal_value(data)
        options = {name: values.pop(name) for name in vars(ReadOptions()) if name in values}
        codes = (code.strip() for text in options.get("missing", ()) for code in text.split(","))
        return values | {"options": options | {"missing": list(filter(None, codes))}}


class NewUploadSerializer(ReadingOptionsSerializer):
    file = serializers.ListField(child=serializers.FileField(allow_empty_file=True))


class RereadSerializer(ReadingOptionsSerializer):
    afresh = serializers.BooleanField(required=False, help_text="Drop the earlier options.")


class UploadFileSerializer(serializers.ModelSerializer[UploadFile]):
    sha256 = serializers.CharField()

    class Meta:
        model = UploadFile
        fields = ["name", "size", "sha256"]


class UploadSerializer(serializers.ModelSerializer[Upload]):
    organisation = serializers.CharField(source="organisation.slug")
    status = serializers.ChoiceField(UploadStatus.choices)
    findings = FindingSerializer(many=True, source="all_findings")
    files = UploadFileSerializer(many=True)
    options = serializers.DictField()
    same_as = serializers.ListField(child=serializers.CharField())
    effect = serializers.DictField(help_text="What it does, or would do, to the held votes.")

    class Meta:
        model = Upload
        fields = [
            *("id", "experiment", "organisation", "status", "summary", "findings", "effect"),
            *("files", "options", "clash", "same_as", "check_only", "reread_of"),
            *("withdrawn_reason", "created_at", "erased_at"),
        ]


@extend_schema_view(get=extend_schema(summary="List your lab's uploads; for the ILG, all"))
class Uploads(Listing, TakesFiles):
    serializer_class = UploadSerializer

    def get_queryset(self) -> QuerySet[Upload]:
        experiment = workspace(self.request, self.kwargs["pk"])
        return visible_uploads(self.request.user).filter(experiment=experiment)

    @extend_schema(
        summary="Send votes; 200 answers a repeat of a live upload",
        request=NewUploadSerializer,
        responses={202: UploadSerializer, 200: UploadSerializer},
    )
    def post(self, request: Request, pk: int) -> Response:
        experiment = workspace(request, pk)
        uploads.check_send(caller(request), experiment)
        values = body(request, NewUploadSerializer)
        upload, is_new = uploads.send(
            actor=caller(request), experiment=experiment, files=values.pop("file"), **values
        )
        return Response(UploadSerializer(upload).data, 202 if is_new else 200)


class OneUpload(APIView):
    @extend_schema(summary="Read an upload's status and findings", responses=UploadSerializer)
    def get(self, request: Request, pk: int) -> Response:
        return Response(UploadSerializer(upload_of(request, pk)).data)


class Reread(APIView):
    throttle_classes = [UploadThrottle]

    @extend_schema(
        summary="Read the same bytes again, with more options or the answer to a question",
        request=RereadSerializer,
        responses={202: UploadSerializer},
    )
    def post(self, request: Request, pk: int) -> Response:
        upload = upload_of(request, pk)
        values = body(request, RereadSerializer)
        again = uploads.reread(actor=caller(request), upload=upload, **values)
        return Response(UploadSerializer(again).data, 202)


class Retry(APIView):
    @extend_schema(
        summary="Try a failed upload again", request=None, responses={202: UploadSerializer}
    )
    def post(self, request: Request, pk: int) -> Response:
        upload = uploads.retry(actor=caller(request), upload=upload_of(request, pk))
        return Response(UploadSerializer(upload).data, 202)


class Withdraw(APIView):
    @extend_schema(
        summary="Withdraw an upload", request=ReasonSerializer, responses=UploadSerializer
    )
    def post(self, request: Request, pk: int) -> Response:
        upload = upload_of(request, pk)
        uploads.withdraw(actor=caller(request), upload=upload, **body(request, ReasonSerializer))
        return Response(UploadSerializer(upload).data)


class Original(APIView):
    @extend_schema(
        summary="Fetch one of an upload's files as it was sent, counting from 1",
        responses={(200, "application/octet-stream"): bytes},
    )
    def get(self, request: Request, pk: int, number: int) -> HttpResponse:
        return original_file(upload_of(request, pk), number)


urlpatterns = [
    path("experiments/<int:pk>/uploads/", Uploads.as_view(), name="api-uploads"),
    path("uploads/<int:pk>/", OneUpload.as_view(), name="api-upload"),
    path("uploads/<int:pk>/reread/", Reread.as_view(), name="api-reread"),
    path("uploads/<int:pk>/retry/", Retry.as_view(), name="api-upload-retry"),
    path("uploads/<int:pk>/withdraw/", Withdraw.as_view(), name="api-upload-withdraw"),
    path("uploads/<int:pk>/files/<int:number>/", Original.as_view(), name="api-upload-file"),
]

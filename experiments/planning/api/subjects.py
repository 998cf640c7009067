"""API routes for what labs record about their subjects, and for side files."""

from typing import Any

from django.http import HttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from experiments.common.api.base import Body, Download, Listing, TakesFiles, body, caller
from experiments.common.downloads import download
from experiments.common.lookups import workspace
from experiments.common.sent_files import input_file
from experiments.models import Blob
from experiments.models.planning import SideFile, SubjectProfile
from experiments.planning import access as visible
from experiments.planning.api.base import (
    TAGS,
    ImportedSerializer,
    body_serializer,
    import_response,
    lab_field,
)
from experiments.planning.lookups import experiment_row
from experiments.planning.services import profiles
from screening.planning.fields import specs
from screening.planning.records import SubjectRecord


def _same_as_field() -> serializers.ListField:
    return serializers.ListField(
        child=serializers.CharField(max_length=100),
        required=False,
        help_text="Who an id means, as one of the `choices` of a 409 says.",
    )


SubjectValues = body_serializer(
    "SubjectValues",
    specs(SubjectRecord),
    subject=serializers.CharField(max_length=200, help_text="The id, as in the votes file."),
    subject_lab=serializers.CharField(
        max_length=200, required=False, help_text="What the votes file's own lab column says."
    ),
    lab=lab_field(),
    same_as=_same_as_field(),
)


class SubjectProfileSerializer(serializers.Serializer[profiles.ProfileStatus]):
    id = serializers.IntegerField(source="profile.pk")
    lab = serializers.CharField(source="profile.organisation.slug")
    subject = serializers.CharField(source="profile.subject_id")
    subject_lab = serializers.CharField(source="profile.subject_lab")
    values = serializers.DictField(source="profile.values")
    failed = serializers.ListField(child=serializers.CharField(), source="eligibility.failed")
    not_stated = serializers.ListField(
        child=serializers.CharField(), source="eligibility.not_stated"
    )
    has_votes = serializers.BooleanField()
    discarded = serializers.BooleanField()


class SideFilesSerializer(Body):
    file = serializers.ListField(child=serializers.FileField(allow_empty_file=True), min_length=1)
    lab = lab_field()
    same_as = _same_as_field()


class SideFileSerializer(serializers.Serializer[SideFile]):
    id = serializers.IntegerField()
    lab = serializers.CharField(source="organisation.slug")
    name = serializers.CharField()
    subject = serializers.CharField(source="subject_id")
    subject_lab = serializers.CharField()
    hrc = serializers.CharField()


@extend_schema(tags=TAGS)
class ProfilesView(Listing):
    """Eye tests and other details of your lab's subjects; for the ILG, of all labs'."""

    serializer_class = SubjectProfileSerializer

    def get_queryset(self) -> Any:
        return profiles.with_status(
            caller(self.request), workspace(self.request, self.kwargs["pk"])
        )

    @extend_schema(request=SubjectValues, responses=SubjectProfileSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """State values about one subject. Those not named stay."""
        experiment, values = workspace(request, pk), body(request, SubjectValues)
        who = {"subject": values.pop("subject"), "label": values.pop("subject_lab", "")}
        who["same_as"] = values.pop("same_as", ())
        lab, actor = values.pop("lab", None), caller(request)
        profile = profiles.state_subject(
            actor=actor, experiment=experiment, values=values, lab=lab, **who
        )
        entries = profiles.with_status(actor, experiment)
        (entry,) = (entry for entry in entries if entry.profile == profile)
        return Response(SubjectProfileSerializer(entry).data)


@extend_schema(tags=TAGS, responses={204: None})
class ProfileView(APIView):
    def delete(self, request: Request, pk: int) -> Response:
        """Remove a subject's details. Their votes stay."""
        profiles.remove(actor=caller(request), row=experiment_row(request.user, SubjectProfile, pk))
        return Response(status=204)


@extend_schema(tags=TAGS)
class SideFilesView(Listing, TakesFiles):
    """The side files that you may see."""

    serializer_class = SideFileSerializer

    def get_queryset(self) -> Any:
        return visible.side_files(self.request.user, workspace(self.request, self.kwargs["pk"]))

    @extend_schema(request=SideFilesSerializer, responses=ImportedSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Side files, a spreadsheet of subjects, or scanned questionnaires; loose or zipped."""
        experiment, given = workspace(request, pk), body(request, SideFilesSerializer)
        files, lab = [input_file(file) for file in given["file"]], given.get("lab")
        return import_response(
            *profiles.import_files(
                actor=caller(request),
                experiment=experiment,
                files=files,
                lab=lab,
                same_as=given.get("same_as", ()),
            )
        )


@extend_schema(tags=TAGS)
class SideFileView(Download):
    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    def get(self, request: Request, pk: int) -> HttpResponse:
        """The file, as it was sent."""
        file = experiment_row(request.user, SideFile, pk)
        return download(file.name, Blob.load(file.blob_id))

    @extend_schema(responses={204: None})
    def delete(self, request: Request, pk: int) -> Response:
        """Remove the file. The subjects' details that were read from it stay."""
        profiles.remove(actor=caller(request), row=experiment_row(request.user, SideFile, pk))
        return Response(status=204)


urlpatterns = [
    path("experiments/<int:pk>/subject-profiles/", ProfilesView.as_view(), name="api-profiles"),
    path("subject-profiles/<int:pk>/", ProfileView.as_view(), name="api-profile"),
    path("experiments/<int:pk>/side-files/", SideFilesView.as_view(), name="api-side-files"),
    path("side-files/<int:pk>/", SideFileView.as_view(), name="api-side-file"),
]

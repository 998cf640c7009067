"""API routes for an experiment's conformance list, design and playlists."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from experiments.common.api.base import Body, Download, FindingSerializer, TakesFiles, body, caller
from experiments.common.downloads import download
from experiments.common.lookups import workspace
from experiments.common.sent_files import input_file
from experiments.models import Experiment
from experiments.models.planning import PlaylistSet
from experiments.planning.api.base import (
    TAGS,
    ImportedSerializer,
    PlanningFileSerializer,
    body_serializer,
    import_response,
)
from experiments.planning.services import conformance, designs, playlists
from experiments.planning.services.facts import design_of
from screening.planning import exports
from screening.planning.fields import specs
from screening.planning.playlist_options import Options
from screening.votes import Stimulus

_CSV = {(200, "text/csv"): OpenApiTypes.STR}


def frame_rate_field() -> Any:
    """An optional display frame rate, from 1 to 1,000 fps."""
    return serializers.FloatField(required=False, allow_null=True, min_value=1, max_value=1000)


def _subjects_field() -> Any:
    return serializers.IntegerField(min_value=1, max_value=1000, help_text="How many subjects.")


class DesignClipSerializer(Body):
    pvs = serializers.CharField(max_length=255)
    src = serializers.CharField(max_length=255)
    hrc = serializers.CharField(max_length=255)


class DescribedClipSerializer(DesignClipSerializer):
    factors = serializers.DictField(required=False, help_text="Texts and numbers, by name.")


class DesignSerializer(Body):
    clips = DescribedClipSerializer(
        many=True, required=False, help_text="Empty: as the uploads hold."
    )
    training = serializers.ListField(
        child=serializers.CharField(max_length=255), max_length=100, required=False
    )
    hrcs = serializers.DictField(
        child=serializers.CharField(max_length=20_000, allow_blank=True),
        required=False,
        help_text="Descriptions, by HRC.",
    )
    sources = serializers.DictField(
        child=serializers.IntegerField(allow_null=True),
        required=False,
        help_text="The ids of the campaign's sources, by SRC.",
    )
    format_group = serializers.CharField(max_length=200, required=False, allow_blank=True)
    frame_rate = frame_rate_field()


class ConformanceItemSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    section = serializers.CharField()
    rule = serializers.CharField()
    status = serializers.CharField(help_text="met, deviation or not_stated")
    found = serializers.CharField()

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | {"required": serializers.CharField()}


class ConformanceSerializer(serializers.Serializer[Any]):
    items = ConformanceItemSerializer(many=True)


class MorePlaylistsSerializer(Body):
    subjects = _subjects_field()


class PlaylistsSerializer(serializers.Serializer[Any]):
    seed = serializers.IntegerField()
    playlists = serializers.ListField(
        child=serializers.DictField(), help_text="As `vqeg-portal playlists --json` gives them."
    )
    findings = FindingSerializer(many=True)


PlaylistOptions = body_serializer("PlaylistOptions", specs(Options), subjects=_subjects_field())


def _design_response(experiment: Experiment) -> Response:
    design = design_of(experiment)
    names = ("clips", "training", "hrcs", "format_group", "frame_rate")
    sources = dict(experiment.sourceuses.values_list("src", "source"))
    return Response({name: getattr(design, name) for name in names} | {"sources": sources})


def _playlists_response(playlist_set: PlaylistSet, status: int = 200) -> Response:
    listed = [playlist.to_json() for playlist in playlist_set.playlists]
    findings = [finding.to_json() for finding in playlists.remarks(playlist_set)]
    return Response(
        {"seed": playlist_set.recipe.seed, "playlists": listed, "findings": findings}, status
    )


def _playlist_set(request: Request, pk: int) -> PlaylistSet:
    return get_object_or_404(workspace(request, pk).playlistsets)


@extend_schema(tags=TAGS, responses=ConformanceSerializer)
class ConformanceView(APIView):
    def get(self, request: Request, pk: int) -> Response:
        """Each rule of the test plan: met, a deviation, or not stated."""
        return Response({"items": conformance.current_list(workspace(request, pk)).items})


@extend_schema(tags=TAGS, responses=DesignSerializer)
class DesignView(APIView):
    def get(self, request: Request, pk: int) -> Response:
        """The registered design."""
        return _design_response(workspace(request, pk))

    @extend_schema(request=DesignSerializer)
    def patch(self, request: Request, pk: int) -> Response:
        """The owner or the ILG changes it. `hrcs` and `sources` change the entries they name."""
        experiment, changes = workspace(request, pk), body(request, DesignSerializer)
        if "clips" in changes:
            changes["clips"] = [Stimulus(**clip) for clip in changes["clips"]]
        designs.change_design(actor=caller(request), experiment=experiment, **changes)
        return _design_response(experiment)


@extend_schema(tags=TAGS)
class DesignSheetView(TakesFiles, Download):
    @extend_schema(responses=_CSV)
    def get(self, request: Request, pk: int) -> HttpResponse:
        """The design as a sheet to edit and send back."""
        experiment = workspace(request, pk)
        name = f"{experiment.code}_design.csv"
        return download(
            name, designs.design_csv(caller(request), experiment), "text/csv; charset=utf-8"
        )

    @extend_schema(request=PlanningFileSerializer, responses=ImportedSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Register the design from a list of PVSs, or from an SRC x HRC grid."""
        experiment = workspace(request, pk)
        file = input_file(body(request, PlanningFileSerializer)["file"])
        findings = designs.import_design(actor=caller(request), experiment=experiment, file=file)
        return import_response(len(design_of(experiment).clips), findings)


@extend_schema(tags=TAGS, request=None, responses=DesignSerializer)
class AddCommonSetView(APIView):
    def post(self, request: Request, pk: int) -> Response:
        """Add the clips of the group's settled common set that the design lacks."""
        experiment = workspace(request, pk)
        designs.add_common_set(actor=caller(request), experiment=experiment)
        return _design_response(experiment)


@extend_schema(tags=TAGS, request=None, responses=DesignSerializer)
class DesignFromVotesView(APIView):
    def post(self, request: Request, pk: int) -> Response:
        """Register the PVSs that the votes list as the design."""
        experiment = workspace(request, pk)
        designs.register_from_votes(actor=caller(request), experiment=experiment)
        return _design_response(experiment)


@extend_schema(tags=TAGS)
class PlaylistsView(APIView):
    @extend_schema(responses=PlaylistsSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """The playlists, or 404 while there are none."""
        return _playlists_response(_playlist_set(request, pk))

    @extend_schema(request=PlaylistOptions, responses={201: PlaylistsSerializer})
    def post(self, request: Request, pk: int) -> Response:
        """Make the playlists afresh, from the design or else from the PVSs of the votes."""
        experiment, options = workspace(request, pk), body(request, PlaylistOptions)
        subjects = options.pop("subjects")
        playlist_set = playlists.make_playlists(
            actor=caller(request), experiment=experiment, subjects=subjects, options=options
        )
        return _playlists_response(playlist_set, 201)


@extend_schema(tags=TAGS, request=MorePlaylistsSerializer, responses=PlaylistsSerializer)
class MorePlaylistsView(APIView):
    def post(self, request: Request, pk: int) -> Response:
        """Add playlists for further subjects. The earlier ones stay as they are."""
        experiment, given = workspace(request, pk), body(request, MorePlaylistsSerializer)
        playlist_set = playlists.add_playlists(
            actor=caller(request), experiment=experiment, **given
        )
        return _playlists_response(playlist_set)


@extend_schema(tags=TAGS, responses=_CSV)
class PlaylistTableView(Download):
    def get(self, request: Request, pk: int) -> HttpResponse:
        """All playlists in one table, a row per clip shown."""
        playlist_set = _playlist_set(request, pk)
        table = exports.playlists_csv(
            playlist_set.playlists, designs.clips_to_show(playlist_set.experiment)
        )
        name = f"{playlist_set.experiment.code}_playlists.csv"
        return download(name, table, "text/csv; charset=utf-8")


@extend_schema(tags=TAGS, responses={(200, "application/zip"): OpenApiTypes.BINARY})
class PlainListsView(Download):
    def get(self, request: Request, pk: int) -> HttpResponse:
        """A zip with a plain list of clips for each subject and session."""
        playlist_set = _playlist_set(request, pk)
        name = f"{playlist_set.experiment.code}_playlists.zip"
        return download(name, exports.plain_lists_zip(playlist_set.playlists), "application/zip")


urlpatterns = [
    path(f"experiments/<int:pk>/{route}/", view.as_view(), name=f"api-{route.replace('/', '-')}")
    for route, view in (
        ("conformance", ConformanceView),
        ("design", DesignView),
        ("design/sheet", DesignSheetView),
        ("design/common-set", AddCommonSetView),
        ("design/from-votes", DesignFromVotesView),
        ("playlists", PlaylistsView),
        ("playlists/more", MorePlaylistsView),
        ("playlists/csv", PlaylistTableView),
        ("playlists/zip", PlainListsView),
    )
]

"""API routes for each lab's set-up, its handouts, and the announcement of its display."""

from typing import Any

from django.http import Http404, HttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse
from rest_framework.views import APIView

from experiments.common import guards
from experiments.common.api.base import (
    Body,
    Download,
    Listing,
    ReasonSerializer,
    TakesFiles,
    body,
    caller,
)
from experiments.common.lookups import campaign_of, workspace
from experiments.common.sent_files import input_file
from experiments.models import Blob
from experiments.models.planning import DisplayAnnouncement, LabSetup, Objection
from experiments.planning import access as visible
from experiments.planning.api.base import TAGS, PlanningFileSerializer, body_serializer, lab_field
from experiments.planning.lookups import campaign_row, experiment_row
from experiments.planning.services import displays, setups
from screening.planning.fields import specs
from screening.planning.handouts import Consent
from screening.planning.records import Setup


def _instructions_field(**more: Any) -> Any:
    text = serializers.CharField(max_length=20_000, allow_blank=True)
    hint = "By dimension; under the empty key where the test has none."
    return serializers.DictField(child=text, help_text=hint, **more)


SetupValues = body_serializer("SetupValues", specs(Setup), lab=lab_field())
HandoutValues = body_serializer(
    "HandoutValues",
    specs(Consent),
    lab=lab_field(),
    instructions=_instructions_field(required=False),
)


class ForLabSerializer(Body):
    lab = lab_field()


class RoomPhotoSerializer(PlanningFileSerializer):
    lab = lab_field()


class LabSetupSerializer(serializers.Serializer[LabSetup]):
    id = serializers.IntegerField()
    lab = serializers.CharField(source="organisation.slug")
    values = serializers.DictField()
    photo = serializers.SerializerMethodField()

    def get_photo(self, setup: LabSetup) -> str | None:
        address = reverse("api-setup-photo", [setup.pk], request=self.context["request"])
        return address if setup.photo_id else None


class HandoutsSerializer(serializers.Serializer[Any]):
    lab = serializers.CharField()
    consent = serializers.DictField(help_text="What the lab has filled in.")
    consent_form = serializers.ListField(child=serializers.DictField())
    instructions = _instructions_field()


class ObjectionSerializer(serializers.Serializer[Objection]):
    id = serializers.IntegerField()
    organisation = serializers.CharField(source="organisation.slug")
    reason = serializers.CharField()
    resolution = serializers.CharField(help_text="Empty while the objection stands.")


class DisplaySerializer(serializers.Serializer[DisplayAnnouncement]):
    id = serializers.IntegerField()
    lab = serializers.CharField(source="organisation.slug")
    values = serializers.DictField()
    announced_at = serializers.DateTimeField()
    open_until = serializers.DateTimeField()
    objections = ObjectionSerializer(many=True)


@extend_schema(tags=TAGS)
class SetupsView(Listing):
    """The set-up that each lab has stated."""

    serializer_class = LabSetupSerializer

    def get_queryset(self) -> Any:
        return visible.setups(self.request.user, workspace(self.request, self.kwargs["pk"]))

    @extend_schema(request=SetupValues, responses=LabSetupSerializer)
    def patch(self, request: Request, pk: int) -> Response:
        """State values of your lab's set-up. `confirmed` lists the sections that you confirm."""
        experiment, values = workspace(request, pk), body(request, SetupValues)
        lab = values.pop("lab", None)
        setup = setups.state_setup(
            actor=caller(request), experiment=experiment, values=values, lab=lab
        )
        return Response(LabSetupSerializer(setup, context={"request": request}).data)


@extend_schema(tags=TAGS, request=RoomPhotoSerializer, responses=LabSetupSerializer)
class NewPhotoView(TakesFiles):
    def post(self, request: Request, pk: int) -> Response:
        """A JPEG, PNG or WebP photo of the room. Only its pixels are kept."""
        experiment, given = workspace(request, pk), body(request, RoomPhotoSerializer)
        photo, lab = input_file(given["file"]), given.get("lab")
        setup = setups.state_setup(
            actor=caller(request), experiment=experiment, values={}, photo=photo, lab=lab
        )
        return Response(LabSetupSerializer(setup, context={"request": request}).data)


@extend_schema(tags=TAGS)
class PhotoView(Download):
    @extend_schema(responses={(200, "image/jpeg"): OpenApiTypes.BINARY})
    def get(self, request: Request, pk: int) -> HttpResponse:
        """The photo of the room."""
        if not (photo := experiment_row(request.user, LabSetup, pk).photo_id):
            raise Http404
        return HttpResponse(Blob.load(photo), "image/jpeg")

    @extend_schema(responses={204: None})
    def delete(self, request: Request, pk: int) -> Response:
        """Remove the photo."""
        setup = experiment_row(request.user, LabSetup, pk)
        setups.state_setup(
            actor=caller(request),
            experiment=setup.experiment,
            values={},
            remove_photo=True,
            lab=setup.organisation.slug,
        )
        return Response(status=204)


@extend_schema(tags=TAGS, responses=HandoutsSerializer)
class HandoutsView(APIView):
    @extend_schema(parameters=[OpenApiParameter("lab", description="Whose: a lab's slug.")])
    def get(self, request: Request, pk: int) -> Response:
        """Your own consent form and instructions, or those of the `lab`, ready to print."""
        experiment, user = workspace(request, pk), caller(request)
        lab = request.query_params.get("lab") or guards.organisation_of(user).slug
        return Response(setups.handouts_of(setups.setup_for_handouts(user, experiment, lab)))

    @extend_schema(request=HandoutValues)
    def patch(self, request: Request, pk: int) -> Response:
        """Fill in the consent form's blanks, or word the instructions yourself."""
        experiment, given = workspace(request, pk), body(request, HandoutValues)
        named = {"lab": given.pop("lab", None), "instructions": given.pop("instructions", {})}
        setup = setups.edit_handouts(
            actor=caller(request), experiment=experiment, consent=given, **named
        )
        return Response(setups.handouts_of(setup))


@extend_schema(tags=TAGS, request=ForLabSerializer, responses={201: DisplaySerializer})
class AnnounceView(APIView):
    def post(self, request: Request, pk: int) -> Response:
        """Announce the display of your set-up to the campaign."""
        experiment, given = workspace(request, pk), body(request, ForLabSerializer)
        made = displays.announce(actor=caller(request), experiment=experiment, **given)
        return Response(DisplaySerializer(made).data, 201)


@extend_schema(tags=TAGS)
class DisplaysView(Listing):
    """The announced displays, and the objections to them."""

    serializer_class = DisplaySerializer

    def get_queryset(self) -> Any:
        return visible.displays(self.request.user, campaign_of(self.request, self.kwargs["slug"]))


@extend_schema(tags=TAGS, request=ReasonSerializer, responses={201: ObjectionSerializer})
class ObjectView(APIView):
    def post(self, request: Request, pk: int) -> Response:
        """Object to a display, while its time for objections runs."""
        display = campaign_row(request.user, DisplayAnnouncement, pk)
        given = body(request, ReasonSerializer)
        made = displays.object_to(actor=caller(request), announcement=display, **given)
        return Response(ObjectionSerializer(made).data, 201)


@extend_schema(tags=TAGS, request=ReasonSerializer, responses=ObjectionSerializer)
class ResolveView(APIView):
    def post(self, request: Request, pk: int) -> Response:
        """Its author withdraws an objection, or the ILG overrules it."""
        objection, given = (
            campaign_row(request.user, Objection, pk),
            body(request, ReasonSerializer),
        )
        displays.resolve(actor=caller(request), objection=objection, **given)
        return Response(ObjectionSerializer(objection).data)


urlpatterns = [
    path("experiments/<int:pk>/setups/", SetupsView.as_view(), name="api-setups"),
    path("experiments/<int:pk>/photo/", NewPhotoView.as_view(), name="api-new-photo"),
    path("setups/<int:pk>/photo/", PhotoView.as_view(), name="api-setup-photo"),
    path("experiments/<int:pk>/handouts/", HandoutsView.as_view(), name="api-handouts"),
    path("experiments/<int:pk>/announce-display/", AnnounceView.as_view(), name="api-announce"),
    path("campaigns/<slug:slug>/displays/", DisplaysView.as_view(), name="api-displays"),
    path("displays/<int:pk>/objections/", ObjectView.as_view(), name="api-objections"),
    path("objections/<int:pk>/resolve/", ResolveView.as_view(), name="api-objection-resolve"),
]

"""Sending a model's outputs."""

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from experiments.common.api.base import (
    Body,
    FindingSerializer,
    Listing,
    ReasonSerializer,
    TakesFiles,
    body,
    caller,
)
from experiments.common.errors import Invalid
from experiments.common.lookups import campaign_of
from experiments.comparison import access as visible
from experiments.comparison.services import outputs
from experiments.models.comparison import ModelOutputs


class SendOutputsSerializer(Body):
    model = serializers.CharField(help_text="The name under which it was handed in.")
    file = serializers.FileField()
    experiment = serializers.CharField(
        required=False, max_length=40, help_text="Its code, if the file does not say."
    )
    column = serializers.CharField(
        required=False, max_length=200, help_text="Default: the only one, or the model's name."
    )
    sheet = serializers.CharField(required=False, max_length=200)


class RereadOutputsSerializer(Body):
    missing = serializers.ListField(
        child=serializers.CharField(max_length=60),
        help_text="The values to read as no output, as a finding's choice gives them.",
    )


class ModelOutputsSerializer(serializers.Serializer[ModelOutputs]):
    id = serializers.IntegerField()
    model = serializers.CharField(source="model.name")
    name = serializers.CharField()
    sha256 = serializers.CharField(source="blob_id")
    status = serializers.CharField(
        help_text="queued, running, accepted, refused, failed or withdrawn."
    )
    findings = FindingSerializer(many=True)
    clips = serializers.DictField(
        child=serializers.IntegerField(), help_text="The number of outputs by experiment."
    )
    missing = serializers.ListField(
        source="options.missing",
        child=serializers.CharField(),
        default=list,
        help_text="The values that are read as no output.",
    )
    by_ilg = serializers.BooleanField()
    created_at = serializers.DateTimeField(source="sent_at")
    withdrawn_reason = serializers.CharField(allow_blank=True)


def _outputs(request: Request, pk: int) -> ModelOutputs:
    return get_object_or_404(visible.model_outputs(request.user), pk=pk)


@extend_schema(tags=["comparison"])
class ModelOutputsListView(Listing, TakesFiles):
    """The files sent for your own models; for the ILG, all."""

    serializer_class = ModelOutputsSerializer

    def get_queryset(self) -> QuerySet[ModelOutputs]:
        campaign = campaign_of(self.request, self.kwargs["slug"])
        return visible.model_outputs(self.request.user).filter(model__campaign=campaign)

    @extend_schema(request=SendOutputsSerializer, responses={202: ModelOutputsSerializer})
    def post(self, request: Request, slug: str) -> Response:
        """Send one model's output per PVS (its proponent, or the ILG)."""
        actor, campaign = caller(request), campaign_of(request, slug)
        outputs.check_sender(actor, campaign)
        values = body(request, SendOutputsSerializer)
        name = values.pop("model")
        model = campaign.handed_in_models.filter(name__iexact=name).first()
        if model is None:
            raise Invalid(model=f"No model named {name} was handed in.")
        sent = outputs.send(actor=actor, model=model, **values)
        return Response(ModelOutputsSerializer(sent).data, 202)


@extend_schema(tags=["comparison"])
class ModelOutputsView(APIView):
    @extend_schema(responses=ModelOutputsSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """What came of one file."""
        return Response(ModelOutputsSerializer(_outputs(request, pk)).data)


@extend_schema(tags=["comparison"])
class RereadOutputsView(APIView):
    @extend_schema(request=RereadOutputsSerializer, responses={202: ModelOutputsSerializer})
    def post(self, request: Request, pk: int) -> Response:
        """Accept the offer to read implausible values as no output. A worker evaluates again."""
        file, values = _outputs(request, pk), body(request, RereadOutputsSerializer)
        outputs.read_as_missing(actor=caller(request), outputs=file, **values)
        return Response(ModelOutputsSerializer(file).data, 202)


@extend_schema(tags=["comparison"])
class WithdrawOutputsView(APIView):
    @extend_schema(request=ReasonSerializer, responses=ModelOutputsSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Withdraw a file (ILG). Those sent before it count again."""
        file = _outputs(request, pk)
        outputs.withdraw(actor=caller(request), outputs=file, **body(request, ReasonSerializer))
        return Response(ModelOutputsSerializer(file).data)


urlpatterns = [
    path(
        "campaigns/<slug:slug>/model-outputs/",
        ModelOutputsListView.as_view(),
        name="api-model-outputs-list",
    ),
    path("model-outputs/<int:pk>/", ModelOutputsView.as_view(), name="api-model-outputs"),
    path(
        "model-outputs/<int:pk>/reread/",
        RereadOutputsView.as_view(),
        name="api-model-outputs-reread",
    ),
    path(
        "model-outputs/<int:pk>/withdraw/",
        WithdrawOutputsView.as_view(),
        name="api-model-outputs-withdraw",
    ),
]

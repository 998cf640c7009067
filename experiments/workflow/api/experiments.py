"""Registering, reading and editing experiments."""

from collections.abc import Sequence
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery
from django.urls import path
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema, extend_schema_field, extend_schema_view
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.models import Organisation
from experiments.common import access
from experiments.common.api.base import (
    Body,
    DoubtSerializer,
    QuotaSerializer,
    ReasonSerializer,
    body,
    caller,
)
from experiments.common.errors import Invalid
from experiments.common.lookups import campaign_of, workspace
from experiments.datasets.access import visible_datasets
from experiments.models import Campaign, Experiment
from experiments.workflow.access import visible_experiments
from experiments.workflow.services import due_dates, experiments, giving_up, reviews, turns
from experiments.workflow.services.turn_steps import Step, awaited
from screening.methods import METHODS
from screening.rules import RULES
from screening.scores import ESTIMATORS

_DUE_ON = "The day by whose end, in UTC, it should be published."


class ScaleSerializer(Body):
    low = serializers.FloatField(required=False)
    high = serializers.FloatField(required=False)
    continuous = serializers.BooleanField(required=False)
    labels = serializers.ListField(
        child=serializers.CharField(max_length=100), required=False, max_length=101
    )


class TurnSerializer(serializers.Serializer[Any]):
    step = serializers.ChoiceField(Step.values)
    task = serializers.CharField(help_text="The step in words.")
    organisations = serializers.SerializerMethodField(help_text="Slugs. Any one can take the step.")
    since = serializers.DateTimeField()
    began_late = serializers.BooleanField(
        help_text="Whether the due date had passed before the experiment came to them."
    )
    upload = serializers.IntegerField(
        source="upload.pk", allow_null=True, help_text="The one whose question is to be answered."
    )

    def get_organisations(self, turn: turns.Turn) -> list[str]:
        return [organisation.slug for organisation in turn.organisations]


class ExperimentSerializer(serializers.ModelSerializer[Experiment]):
    campaign = serializers.CharField(source="campaign.slug")
    owner = serializers.CharField(source="owner.slug")
    labs: Any = serializers.SlugRelatedField(slug_field="slug", many=True, read_only=True)
    scale = ScaleSerializer(source="settings.scale")
    dimensions = serializers.ListField(source="settings.dimensions", child=serializers.CharField())
    reference_hrc = serializers.CharField(source="settings.reference_hrc", allow_null=True)
    crush = serializers.BooleanField(source="settings.crush")
    in_correction = serializers.BooleanField()
    quota = QuotaSerializer(source="analysis.quota")
    headline = serializers.CharField(help_text="The quota in words, with any doubt about it.")
    doubt = DoubtSerializer(source="analysis.doubt", allow_null=True)
    digest = serializers.CharField(source="analysis.digest")
    dataset = serializers.IntegerField(
        source="newest_dataset", allow_null=True, help_text="The newest release."
    )
    due_on = serializers.DateField(allow_null=True, help_text=_DUE_ON)
    days_late = serializers.IntegerField(help_text="0 unless it is under way after `due_on`.")
    waiting_for = serializers.SerializerMethodField(
        help_text="The next step, and then the questions about uploads that you may see."
    )
    valid_by_lab = serializers.SerializerMethodField(
        help_text="Each organisation's valid subjects. Null unless you work on the experiment."
    )

    class Meta:
        model = Experiment
        fields = [
            *("id", "campaign", "code", "title", "description", "owner", "labs", "method", "pilot"),
            *("scale", "dimensions", "reference_hrc", "crush"),
            *("state", "in_correction", "quota", "headline", "doubt", "digest", "dataset"),
            *("due_on", "days_late", "waiting_for", "valid_by_lab", "created_at", "updated_at"),
        ]

    @extend_schema_field(TurnSerializer(many=True))
    def get_waiting_for(self, experiment: Experiment) -> Any:
        return TurnSerializer(self.context["turns"][experiment.pk], many=True).data

    def get_valid_by_lab(self, experiment: Any) -> dict[str, int] | None:
        return experiment.analysis.valid_by_lab if experiment.is_workspace else None


class ExperimentChangeSerializer(Body):
    code = serializers.CharField(max_length=40)
    title = serializers.CharField(max_length=200)
    method = serializers.ChoiceField(list(METHODS), required=False)
    labs = serializers.ListField(child=serializers.SlugField(), required=False, max_length=200)
    description = serializers.CharField(max_length=5000, required=False, allow_blank=True)
    pilot = serializers.BooleanField(required=False)
    scale = ScaleSerializer(required=False, allow_null=True)
    dimensions = serializers.ListField(
        child=serializers.CharField(max_length=100), required=False, max_length=20
    )
    reference_hrc = serializers.CharField(max_length=200, required=False, allow_null=True)
    crush = serializers.BooleanField(required=False)
    due_on = serializers.DateField(
        required=False,
        allow_null=True,
        help_text=f"{_DUE_ON} Once it is submitted, change this through `due-date/`.",
    )


class DueDateSerializer(Body):
    due_on = serializers.DateField(allow_null=True, help_text=f"{_DUE_ON} Null removes it.")
    reason = serializers.CharField(max_length=5000, required=False, allow_blank=True)


class NewExperimentSerializer(ExperimentChangeSerializer):
    campaign = serializers.SlugField()


class OverrideSerializer(ReasonSerializer):
    rule = serializers.ChoiceField(list(RULES), required=False)
    r1 = serializers.FloatField(required=False, allow_null=True)
    r2 = serializers.FloatField(required=False, allow_null=True)
    estimator = serializers.ChoiceField(list(ESTIMATORS), required=False)


class ReviewersSerializer(serializers.Serializer[Any]):
    independent = serializers.ListField(child=serializers.SlugField())
    possible = serializers.BooleanField(help_text="Whether there is a person who may review it.")
    advice = serializers.CharField(help_text="Empty if the review can be independent.")


class ExperimentFilter(filters.FilterSet):  # type: ignore[misc]
    campaign = filters.CharFilter("campaign__slug")
    code = filters.CharFilter(lookup_expr="iexact")
    late = filters.BooleanFilter(method="by_lateness", help_text="Under way after its due date.")
    waiting_for = filters.CharFilter(method="by_turn", help_text="An organisation's slug.")

    class Meta:
        model = Experiment
        fields = ["campaign", "code", "state", "method"]

    def by_lateness(self, listed: QuerySet[Experiment], _: str, late: bool) -> QuerySet[Experiment]:
        is_late = Q(pk__in=due_dates.late(Experiment.objects.all()).values("pk"))
        return listed.filter(is_late if late else ~is_late)

    def by_turn(self, listed: QuerySet[Experiment], _: str, slug: str) -> QuerySet[Experiment]:
        named = Organisation.objects.filter(slug=slug).values("pk")
        steps = awaited(access.workspaces(self.request.user)).filter(party__in=named)
        asked = turns.questions_for(self.request.user).filter(organisation__in=named)
        return listed.filter(Q(pk__in=steps.values("pk")) | Q(pk__in=asked.values("experiment")))


def _visible_with_dataset(request: Request) -> QuerySet[Experiment]:
    """The experiments that the caller may see, each with the id of its newest visible dataset."""
    newest = visible_datasets(request.user).filter(experiment=OuterRef("pk")).order_by("-version")
    visible = visible_experiments(request.user).prefetch_related("labs", "rule_requests")
    return visible.annotate(
        newest_dataset=Subquery(newest.values("pk")[:1]),
        is_workspace=Exists(access.workspaces(request.user).filter(pk=OuterRef("pk"))),
    )


def _turns_context(request: Request, shown: Sequence[Experiment]) -> dict[str, Any]:
    return {"turns": turns.turns_of(shown, request.user)}


def experiment_response(request: Request, experiment: Experiment, status: int = 200) -> Response:
    """Answer with the experiment as it is now, read afresh from the database."""
    now = _visible_with_dataset(request).get(pk=experiment.pk)
    return Response(ExperimentSerializer(now, context=_turns_context(request, [now])).data, status)


def _with_labs(
    values: dict[str, Any], campaign: Campaign, experiment: Experiment | None = None
) -> dict[str, Any]:
    """The body's values, with the slugs in `labs` replaced by the campaign's organisations."""
    if "labs" not in values:
        return values
    known = {lab.slug: lab for lab in experiments.possible_labs(campaign, experiment)}
    if unknown := [slug for slug in values["labs"] if slug not in known]:
        raise Invalid(labs=f"Cannot run tests here: {', '.join(unknown)}. Use {', '.join(known)}.")
    return values | {"labs": [known[slug] for slug in values["labs"]]}


class ExperimentView(generics.GenericAPIView[Experiment]):
    queryset = Experiment.objects.none()
    serializer_class = ExperimentSerializer

    def get_queryset(self) -> QuerySet[Experiment]:
        return _visible_with_dataset(self.request)

    def get_serializer(self, *shown: Any, **options: Any) -> Any:
        if shown:
            listed = shown[0] if options.get("many") else shown
            options["context"] = _turns_context(self.request, listed)
        return super().get_serializer(*shown, **options)


@extend_schema_view(get=extend_schema(summary="List the experiments that you may see"))
class Experiments(ExperimentView, generics.ListAPIView[Experiment]):
    filterset_class = ExperimentFilter

    @extend_schema(
        summary="Register an experiment",
        request=NewExperimentSerializer,
        responses={201: ExperimentSerializer},
    )
    def post(self, request: Request) -> Response:
        values = body(request, NewExperimentSerializer)
        campaign = campaign_of(request, values.pop("campaign"))
        experiments.check_register(caller(request), campaign)
        values = _with_labs(values, campaign)
        experiment = experiments.register(actor=caller(request), campaign=campaign, **values)
        return experiment_response(request, experiment, 201)


@extend_schema_view(get=extend_schema(summary="Read an experiment"))
class OneExperiment(ExperimentView, generics.RetrieveAPIView[Experiment]):
    @extend_schema(summary="Edit an experiment", request=ExperimentChangeSerializer)
    def patch(self, request: Request, pk: int) -> Response:
        experiment = workspace(request, pk)
        experiments.check_edit(caller(request), experiment)
        values = body(request, ExperimentChangeSerializer, partial=True)
        values = _with_labs(values, experiment.campaign, experiment)
        experiments.edit(actor=caller(request), experiment=experiment, **values)
        return experiment_response(request, experiment)

    @extend_schema(summary="Delete an experiment that never had votes")
    def delete(self, request: Request, pk: int) -> Response:
        giving_up.delete(actor=caller(request), experiment=workspace(request, pk))
        return Response(status=204)


class Reviewers(APIView):
    @extend_schema(
        summary="Who could review it, if you submitted it", responses=ReviewersSerializer
    )
    def get(self, request: Request, pk: int) -> Response:
        outlook = reviews.outlook(caller(request), workspace(request, pk))
        return Response(ReviewersSerializer(outlook).data)


class DueDate(APIView):
    @extend_schema(
        summary="Set, move or remove its due date (owner or ILG)",
        request=DueDateSerializer,
        responses=ExperimentSerializer,
    )
    def post(self, request: Request, pk: int) -> Response:
        experiment = workspace(request, pk)
        due_dates.check_move(caller(request), experiment)
        values = body(request, DueDateSerializer)
        due_dates.move(actor=caller(request), experiment=experiment, **values)
        return experiment_response(request, experiment)


class Override(APIView):
    @extend_schema(
        summary="Screen one experiment otherwise than its plan says (ILG)",
        request=OverrideSerializer,
        responses=ExperimentSerializer,
    )
    def post(self, request: Request, pk: int) -> Response:
        experiment = workspace(request, pk)
        experiments.check_override(caller(request), experiment)
        values = body(request, OverrideSerializer)
        experiments.override(actor=caller(request), experiment=experiment, **values)
        return experiment_response(request, experiment)


urlpatterns = [
    path("experiments/", Experiments.as_view(), name="api-experiments"),
    path("experiments/<int:pk>/", OneExperiment.as_view(), name="api-experiment"),
    path("experiments/<int:pk>/due-date/", DueDate.as_view(), name="api-due-date"),
    path("experiments/<int:pk>/override/", Override.as_view(), name="api-override"),
    path("experiments/<int:pk>/reviewers/", Reviewers.as_view(), name="api-reviewers"),
]

"""Whether the labs agree, and the campaign's report."""

from typing import Any

from django.http import HttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from experiments.common.api.base import Download, FindingSerializer, caller
from experiments.common.downloads import report_response
from experiments.common.lookups import campaign_of, workspace
from experiments.comparison.services import agreement
from experiments.comparison.services.report import report_for
from screening.labs.clips import comma_list

_COMMON_SRC = OpenApiParameter(
    "common_src", description="The common set's SRCs, such as 11,12, where none is settled."
)


class LabPairSerializer(serializers.Serializer[Any]):
    labs = serializers.ListField(child=serializers.CharField())
    dimension = serializers.CharField(allow_null=True)
    clips = serializers.IntegerField()
    clips_tested = serializers.IntegerField()
    clip_pairs = serializers.IntegerField()
    same_ranking = serializers.IntegerField()
    both_tie = serializers.IntegerField()
    unconfirmed = serializers.IntegerField()
    disagree = serializers.IntegerField()
    disagree_rate = serializers.FloatField(allow_null=True)
    pearson = serializers.FloatField(allow_null=True)
    gain = serializers.FloatField(allow_null=True)
    offset = serializers.FloatField(allow_null=True)
    verdict = serializers.CharField(help_text="agree, look, differ or undecided.")
    sentence = serializers.CharField()


class ScreenedAloneSerializer(serializers.Serializer[Any]):
    lab = serializers.CharField()
    dimension = serializers.CharField(allow_null=True)
    subjects = serializers.IntegerField(help_text="Without the discarded.")
    rejected = serializers.IntegerField(help_text="By the pooled screening.")
    valid_alone = serializers.IntegerField()


class LabMatrixSerializer(serializers.Serializer[Any]):
    title = serializers.CharField()
    experiment = serializers.CharField(required=False, help_text="The code that the labs share.")
    common_set = serializers.CharField(required=False, allow_null=True)
    labs = serializers.ListField(child=serializers.CharField())
    summary = serializers.CharField()
    pairs = LabPairSerializer(many=True)
    screened_alone = ScreenedAloneSerializer(
        many=True, help_text="The labs that lost over half their subjects to the pooled screening."
    )
    uncompared = serializers.ListField(
        child=serializers.CharField(), help_text="The labs that are in no pair."
    )
    findings = FindingSerializer(many=True)


class PrecisionSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    dimension = serializers.CharField(allow_null=True)
    subjects = serializers.IntegerField()
    clips = serializers.IntegerField()
    precision = serializers.FloatField(allow_null=True)
    sos = serializers.FloatField(allow_null=True)


class CampaignAgreementSerializer(serializers.Serializer[Any]):
    summary = serializers.CharField()
    common_sets = LabMatrixSerializer(many=True, help_text="Experiments against each other.")
    shared_experiments = LabMatrixSerializer(many=True, help_text="The labs of one experiment.")
    precision = PrecisionSerializer(many=True)


class StandingSerializer(serializers.Serializer[Any]):
    dimension = serializers.CharField(allow_null=True)
    summary = serializers.CharField()
    pairs = LabPairSerializer(many=True)
    line = serializers.DictField(child=serializers.FloatField(), allow_null=True)
    mean_difference = serializers.FloatField()
    clips = serializers.ListField(child=serializers.DictField())


class ExperimentAgreementSerializer(serializers.Serializer[Any]):
    labs = LabMatrixSerializer(allow_null=True, help_text="Null where one lab ran it.")
    others = serializers.ListField(child=serializers.CharField())
    common_set = serializers.CharField(allow_null=True)
    standing = StandingSerializer(many=True, help_text="Its common clips against the others'.")
    precision = PrecisionSerializer(many=True, help_text="Its own, then the others'.")


def _common_src(request: Request) -> tuple[str, ...]:
    return comma_list(request.query_params.get("common_src"))


@extend_schema(tags=["comparison"], parameters=[_COMMON_SRC])
class CampaignAgreementView(APIView):
    @extend_schema(responses=CampaignAgreementSerializer)
    def get(self, request: Request, slug: str) -> Response:
        """Lab against lab, over the experiments that you may see."""
        campaign = campaign_of(request, slug)
        found = agreement.campaign_agreement(
            request.user, campaign, _common_src(request), by_slug=True
        )
        return Response(CampaignAgreementSerializer(found).data)


@extend_schema(tags=["comparison"], parameters=[_COMMON_SRC])
class ExperimentAgreementView(APIView):
    @extend_schema(responses=ExperimentAgreementSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """How one experiment sits against the other labs: what its reviewer sees."""
        experiment = workspace(request, pk)
        found = agreement.experiment_agreement(
            request.user, experiment, _common_src(request), by_slug=True
        )
        return Response(ExperimentAgreementSerializer(found).data)


@extend_schema(tags=["comparison"])
class CampaignReportView(Download):
    @extend_schema(responses={(200, "text/html"): OpenApiTypes.STR})
    def get(self, request: Request, slug: str) -> HttpResponse:
        """The campaign's report, as one self-contained page."""
        return report_response(report_for(caller(request), campaign_of(request, slug)), slug)


urlpatterns = [
    path("campaigns/<slug:slug>/agreement/", CampaignAgreementView.as_view(), name="api-agreement"),
    path(
        "experiments/<int:pk>/agreement/",
        ExperimentAgreementView.as_view(),
        name="api-experiment-agreement",
    ),
    path("campaigns/<slug:slug>/report/", CampaignReportView.as_view(), name="api-campaign-report"),
]

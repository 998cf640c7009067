"""API routes that list and read the caller's campaigns."""

from typing import Any

from django.db.models import QuerySet
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers

from experiments.campaigns.access import counts_by_state
from experiments.common import access
from experiments.models import Campaign, Participation


class MemberSerializer(serializers.ModelSerializer[Participation]):
    organisation = serializers.CharField(source="organisation.slug")
    name = serializers.CharField(source="organisation.name")

    class Meta:
        model = Participation
        fields = ["organisation", "name", "role"]


class CampaignSerializer(serializers.ModelSerializer[Campaign]):
    plan = serializers.CharField(source="plan.name")
    members = MemberSerializer(many=True, source="participations")
    progress = serializers.SerializerMethodField(help_text="Experiments, counted by state.")

    class Meta:
        model = Campaign
        fields = [
            "slug",
            "title",
            "description",
            "phase",
            "plan",
            "simulated",
            "members",
            "progress",
        ]

    def get_progress(self, campaign: Campaign) -> dict[str, int]:
        return dict(self.context["counts"].get(campaign.pk, {}))


class CampaignView(generics.GenericAPIView[Campaign]):
    queryset = Campaign.objects.none()
    serializer_class = CampaignSerializer
    lookup_field = "slug"

    def get_queryset(self) -> QuerySet[Campaign]:
        return access.campaigns(self.request.user).prefetch_related("participations__organisation")

    def get_serializer_context(self) -> dict[str, Any]:
        return {"counts": counts_by_state(self.request.user)}


@extend_schema(summary="List your campaigns")
class Campaigns(CampaignView, generics.ListAPIView[Campaign]):
    pass


@extend_schema(summary="Read a campaign")
class OneCampaign(CampaignView, generics.RetrieveAPIView[Campaign]):
    pass


urlpatterns = [
    path("campaigns/", Campaigns.as_view(), name="api-campaigns"),
    path("campaigns/<slug:slug>/", OneCampaign.as_view(), name="api-campaign"),
]

"""The administrator's pages. They show campaigns and jobs, and nothing of any experiment."""

from django.urls import path

from experiments.views.administration import campaigns, queue

urlpatterns = [
    path("administration/", campaigns.listing, name="administration"),
    path("administration/new-campaign/", campaigns.new, name="campaign-new"),
    path("administration/campaigns/<slug:slug>/", campaigns.members, name="campaign-members"),
    path("administration/campaigns/<slug:slug>/edit/", campaigns.edit, name="campaign-edit"),
    path("administration/queue/", queue.queue, name="queue"),
]

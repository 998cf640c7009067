"""Planning a test through the API."""

from experiments.api.planning import campaigns, common_sets, designs, labs, sources, subjects

urlpatterns = [
    *campaigns.urlpatterns,
    *sources.urlpatterns,
    *common_sets.urlpatterns,
    *designs.urlpatterns,
    *labs.urlpatterns,
    *subjects.urlpatterns,
]

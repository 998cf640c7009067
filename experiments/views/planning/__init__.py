"""The pages for planning a test."""

from experiments.views.planning import (
    campaigns,
    common_sets,
    designs,
    experiments,
    labs,
    sources,
    subjects,
)

urlpatterns = [
    *campaigns.urlpatterns,
    *sources.urlpatterns,
    *common_sets.urlpatterns,
    *experiments.urlpatterns,
    *designs.urlpatterns,
    *labs.urlpatterns,
    *subjects.urlpatterns,
]

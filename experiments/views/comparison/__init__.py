"""The campaign's pages that compare: supersets, the labs' agreement, models and the report."""

from experiments.views.comparison import agreement, outputs, rankings, report, supersets

urlpatterns = [
    *supersets.urlpatterns,
    *agreement.urlpatterns,
    *rankings.urlpatterns,
    *outputs.urlpatterns,
    *report.urlpatterns,
]

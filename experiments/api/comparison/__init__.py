"""The API's routes that compare: supersets, the labs' agreement, models and the report."""

from experiments.api.comparison import agreement, outputs, rankings, supersets

urlpatterns = [
    *supersets.urlpatterns,
    *agreement.urlpatterns,
    *outputs.urlpatterns,
    *rankings.urlpatterns,
]

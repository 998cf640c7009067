from experiments.api.datasets import downloads, versions

urlpatterns = [*versions.urlpatterns, *downloads.urlpatterns]

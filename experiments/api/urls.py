"""The routes under /api/v1/. Each module lists its own."""

from django.urls import include, path, re_path

from experiments.api.errors import no_such_route

_MODULES = (
    "campaigns",
    "experiments",
    "uploads",
    "reading",
    "screening",
    "second_opinion",
    "workflow",
    "datasets",
    "planning",
    "comparison",
)

urlpatterns = [
    *(path("", include(f"experiments.api.{name}")) for name in _MODULES),
    re_path(r"^[\s\S]*$", no_such_route, name="api-unknown"),
]

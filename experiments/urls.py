"""The app's routes. Each module in a topic's `views` or `api` lists its own in `urlpatterns`."""

import pkgutil
from collections.abc import Iterator
from importlib import import_module
from importlib.util import find_spec

from django.urls import URLPattern, include, path, re_path

from experiments.charts import views as chart_views
from experiments.common.api.errors import no_such_route
from experiments.manual import views as manual_views

TOPICS = (
    *("campaigns", "workflow", "uploads", "results"),
    *("datasets", "planning", "comparison", "erasure", "private"),
)


def _routes(subpackage: str) -> Iterator[URLPattern]:
    """Yield the routes of every module in each topic's `subpackage`, "views" or "api"."""
    for topic in TOPICS:
        name = f"experiments.{topic}.{subpackage}"
        if not find_spec(name):
            continue
        package = import_module(name)
        for module in pkgutil.iter_modules(package.__path__, f"{package.__name__}."):
            yield from getattr(import_module(module.name), "urlpatterns", ())


_UNKNOWN_API_ROUTE = re_path(r"^[\s\S]*$", no_such_route, name="api-unknown")

urlpatterns = [
    path("api/v1/", include([*_routes("api"), _UNKNOWN_API_ROUTE])),
    *_routes("views"),
    *chart_views.urlpatterns,
    *manual_views.urlpatterns,
]

"""The pages. Each module lists its own routes."""

from django.urls import include, path

_MODULES = (
    "dashboard",
    "campaigns",
    "registering",
    "overview",
    "uploads",
    "reading",
    "subjects",
    "scores",
    "review",
    "second_opinion",
    "workflow",
    "history",
    "datasets",
    "planning",
    "comparison",
    "administration",
    "chart_bundle",
)

urlpatterns = [path("", include(f"experiments.views.{name}")) for name in _MODULES]

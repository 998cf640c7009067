"""The site's routes: the API's schema and its page, and those of the two apps."""

from django.urls import include, path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

urlpatterns = [
    path("api/v1/schema/", SpectacularAPIView.as_view(), name="api-schema"),
    path(
        "api/v1/docs/",
        SpectacularSwaggerSplitView.as_view(url_name="api-schema", template_name="api_docs.html"),
        name="api-docs",
    ),
    path("", include("accounts.urls")),
    path("", include("experiments.urls")),
]

handler400 = "vqeg_portal.errors.bad_request"
handler500 = "vqeg_portal.errors.server_error"

from django.urls import path
from django.views.generic import RedirectView

urlpatterns = [
    path("datasets/", RedirectView.as_view(url="/"), name="datasets"),
    path("datasets/<int:pk>/", RedirectView.as_view(url="/"), name="dataset"),
]

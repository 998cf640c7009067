"""The manual's pages, which need no login."""

import mimetypes

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.views.decorators.http import require_safe

from experiments.assets import DOCS_DIR
from experiments.manual.pages import CONTENTS, entries_for, pages


@require_safe
def page(request: HttpRequest, name: str = CONTENTS) -> HttpResponse:
    """One page of the manual, or its contents."""
    if name not in pages():
        raise Http404
    context = {"page": pages()[name], "is_contents": name == CONTENTS, "current_tab": "help"}
    return render(request, "manual/page.html", context)


@require_safe
def finding(request: HttpRequest, code: str) -> HttpResponse:
    """Lead to the entry for a finding's code, or list them if there are several or none."""
    entries = entries_for(code)
    if len(entries) == 1:
        return redirect(entries[0][1].address)
    context = {"code": code, "entries": entries, "current_tab": "help"}
    return render(request, "manual/finding.html", context, status=200 if entries else 404)


@require_safe
def image(request: HttpRequest, name: str) -> HttpResponse:
    """A picture that lies beside the pages."""
    file = next((file for file in DOCS_DIR.iterdir() if file.name == name), None)
    kind = mimetypes.guess_type(name)[0] or ""
    if file is None or not kind.startswith("image/"):
        raise Http404
    return HttpResponse(file.read_bytes(), content_type=kind)


urlpatterns = [
    path("help/", page, name="help"),
    path("help/findings/<slug:code>/", finding, name="help-finding"),
    path("help/images/<str:name>", image, name="help-image"),
    path("help/<slug:name>/", page, name="help-page"),
]

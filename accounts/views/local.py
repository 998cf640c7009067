"""Entering a portal that `vqeg-portal open` started, and keeping everyone else out of it."""

from collections.abc import Callable

from django.contrib.auth import login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET

from accounts import local
from accounts.models import User

View = Callable[[HttpRequest], HttpResponse]


@never_cache
@require_GET
def enter(request: HttpRequest, key: str) -> HttpResponse:
    """Log in by a one-time link. In the browser that used it, it goes on leading to its page."""
    if local.use_up(key):
        login(request, local.local_user(), "django.contrib.auth.backends.ModelBackend")
    elif not _is_local(request):
        return _closed(request, 404)
    then = request.GET.get("next", "")
    return redirect(
        then if then[:1] == "/" and url_has_allowed_host_and_scheme(then, None) else "/"
    )


def only_the_local_user(get_response: View) -> View:
    """The middleware that refuses everyone else: no password, token or invitation works."""

    def respond(request: HttpRequest) -> HttpResponse:
        is_entering = request.path.startswith(reverse("enter", args=["key"]).removesuffix("key/"))
        return get_response(request) if is_entering or _is_local(request) else _closed(request, 403)

    return respond


def _is_local(request: HttpRequest) -> bool:
    return isinstance(request.user, User) and request.user.is_local


def _closed(request: HttpRequest, status: int) -> HttpResponse:
    return render(request, "accounts/opened_for_one.html", status=status)

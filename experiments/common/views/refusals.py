"""Where a service's refusal, not caught by a form, becomes a page."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.deprecation import MiddlewareMixin
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.defaults import permission_denied

from experiments.common.errors import NotAllowed, Refusal


class RefusalMiddleware(MiddlewareMixin):
    """Shows a service's refusal to the user, where no view or form has caught it."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        """Answer `NotAllowed` with the 403 page, and any other refusal with its explanation.

        A POST from one of our pages goes back there with a message; the rest get a page of
        their own. Exceptions that are not refusals are left to Django.
        """
        if isinstance(error, NotAllowed):
            return permission_denied(request, PermissionDenied(error.detail))
        if not isinstance(error, Refusal):
            return None
        came_from = request.headers.get("Referer", "")
        ours = url_has_allowed_host_and_scheme(came_from, request.get_host())
        if request.method == "POST" and ours:
            messages.error(request, error.detail)
            return redirect(came_from)
        return render(request, "refusal.html", {"refusal": error}, status=error.status)

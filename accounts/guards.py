"""Who may open an account page."""

from collections.abc import Callable
from functools import wraps
from typing import Concatenate, ParamSpec

from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse

from accounts.models import User

P = ParamSpec("P")


class UserRequest(HttpRequest):
    """For type hints: a request that has passed `login_required`, so its user is a `User`."""

    user: User


def administrator_required(
    view: Callable[Concatenate[UserRequest, P], HttpResponse],
) -> Callable[Concatenate[UserRequest, P], HttpResponse]:
    """Decorate `view` so that visitors must log in, and all but administrators get a 403."""

    @login_required
    @wraps(view)
    def guarded(request: UserRequest, /, *args: P.args, **kwargs: P.kwargs) -> HttpResponse:
        if not request.user.is_superuser:
            raise PermissionDenied("Only the portal's administrator can open this page.")
        return view(request, *args, **kwargs)

    return guarded

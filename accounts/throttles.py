"""Rate limits, shared by pages and the API."""

import math
from collections.abc import Callable
from functools import wraps
from ipaddress import ip_address
from typing import Any, Concatenate, ParamSpec, TypeVar, cast

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle, SimpleRateThrottle

P = ParamSpec("P")
Asked = TypeVar("Asked", bound=HttpRequest)
Answer = TypeVar("Answer", bound=HttpResponseBase)
View = Callable[Concatenate[Asked, P], Answer]


def client_address(request: HttpRequest) -> str | None:
    """None where a socket or a proxy gives no IP address: PostgreSQL would refuse to store it."""
    try:
        return str(ip_address(BaseThrottle().get_ident(cast(Request, request)) or ""))
    except ValueError:
        return None


class PostThrottle(SimpleRateThrottle):
    """Counts what an address sends. Reading is never limited."""

    def sender(self, request: Request) -> object:
        return client_address(request)

    def get_rate(self) -> str:
        return str(settings.RATE_LIMITS[str(self.scope)])

    def get_cache_key(self, request: Request, view: Any) -> str | None:
        if request.method in ("GET", "HEAD", "OPTIONS"):
            return None
        return f"rate:{self.scope}:{self.sender(request)}"


class LoginThrottle(PostThrottle):
    scope = "login"


class ResetThrottle(PostThrottle):
    scope = "reset"


class UploadThrottle(PostThrottle):
    scope = "upload"

    def sender(self, request: Request) -> object:
        return request.user.pk or client_address(request)


def throttled(
    throttle_class: type[PostThrottle],
) -> Callable[[View[Asked, P, Answer]], View[Asked, P, Answer]]:
    """Limit a page as `throttle_classes` limits an API view."""

    def decorate(view: View[Asked, P, Answer]) -> View[Asked, P, Answer]:
        @wraps(view)
        def limited(request: Asked, /, *args: P.args, **kwargs: P.kwargs) -> Answer:
            throttle = throttle_class()
            if throttle.allow_request(cast(Request, request), cast(Any, None)):
                return view(request, *args, **kwargs)
            seconds = math.ceil(throttle.wait() or 60)
            response = render(request, "429.html", {"minutes": math.ceil(seconds / 60)}, status=429)
            response["Retry-After"] = str(seconds)
            return cast(Answer, response)

        return limited

    return decorate

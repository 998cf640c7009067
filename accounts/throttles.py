"""Rate limits, shared by pages and the API."""

import math
import re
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
RequestT = TypeVar("RequestT", bound=HttpRequest)
ResponseT = TypeVar("ResponseT", bound=HttpResponseBase)
View = Callable[Concatenate[RequestT, P], ResponseT]

# As some proxies, such as IIS and Azure's gateway, write a client in X-Forwarded-For.
_ADDRESS_AND_PORT = re.compile(r"(?P<v4>[\d.]+):\d+|\[(?P<v6>.+)\](:\d+)?")


def client_address(request: HttpRequest) -> str | None:
    """The IP address that `request` came from, or None if a socket or proxy gives no valid one.

    PostgreSQL would refuse to store anything else as an address.
    """
    stated = BaseThrottle().get_ident(cast(Request, request)) or ""
    if with_port := _ADDRESS_AND_PORT.fullmatch(stated):
        stated = with_port["v4"] or with_port["v6"]
    try:
        return str(ip_address(stated.partition("%")[0]))  # without an IPv6 address's interface
    except ValueError:
        return None


class PostThrottle(SimpleRateThrottle):
    """Limits how often one sender may POST, or change anything by another method.

    Reading is never limited. A subclass sets `scope` to a key of `settings.RATE_LIMITS`.
    """

    def sender(self, request: Request) -> object:
        """Whose allowance `request` counts against: that of its IP address."""
        return client_address(request)

    def get_rate(self) -> str:
        """The limit that the settings give for this scope."""
        return str(settings.RATE_LIMITS[str(self.scope)])

    def get_cache_key(self, request: Request, view: Any) -> str | None:
        """The key under which `request` is counted, or None if it only reads."""
        if request.method in ("GET", "HEAD", "OPTIONS"):
            return None
        return f"rate:{self.scope}:{self.sender(request)}"


class LoginThrottle(PostThrottle):
    """Limits logging in, joining and changing a password, per IP address."""

    scope = "login"


class ResetThrottle(PostThrottle):
    """Limits asking for a password reset mail, per IP address."""

    scope = "reset"


class UploadThrottle(PostThrottle):
    """Limits sending files, per user."""

    scope = "upload"

    def sender(self, request: Request) -> object:
        """The id of the user of `request`, or its IP address if nobody is logged in."""
        return request.user.pk or client_address(request)


class TrialThrottle(UploadThrottle):
    """Limits trial readings, per user."""

    scope = "trial"


def throttled(
    throttle_class: type[PostThrottle],
) -> Callable[[View[RequestT, P, ResponseT]], View[RequestT, P, ResponseT]]:
    """Return a decorator that limits a page by `throttle_class`, as DRF limits an API view.

    Over the limit, the page answers 429 and says how long to wait.
    """

    def decorate(view: View[RequestT, P, ResponseT]) -> View[RequestT, P, ResponseT]:
        @wraps(view)
        def limited(request: RequestT, /, *args: P.args, **kwargs: P.kwargs) -> ResponseT:
            throttle = throttle_class()
            if throttle.allow_request(cast(Request, request), cast(Any, None)):
                return view(request, *args, **kwargs)
            seconds = math.ceil(throttle.wait() or 60)
            response = render(request, "429.html", {"minutes": math.ceil(seconds / 60)}, status=429)
            response["Retry-After"] = str(seconds)
            return cast(ResponseT, response)

        return limited

    return decorate

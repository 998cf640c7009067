"""Reading settings from environment variables.

An empty variable counts as unset. A bad one raises `ImproperlyConfigured` with one line that names
it, and that never quotes a value which may hold a password.
"""

import math
import os
import re
from collections.abc import Callable, Collection
from contextlib import suppress
from typing import TypeVar
from urllib.parse import quote, unquote

from django.core.exceptions import ImproperlyConfigured

Parsed = TypeVar("Parsed")

# The password runs to the last @ ahead of the query, so it may hold @ and / itself.
_URL_WITH_LOGIN = re.compile(
    r"(?P<scheme>[\w+]+)://(?P<user>[^:/]*):(?P<password>.*?)@(?P<place>[^@?]*(\?\w+=.*)?)"
)
_PERCENT_ENCODED = re.compile(r"([^%/#]|%[0-9A-Fa-f]{2})*")


def text(name: str, default: str = "") -> str:
    """The variable `name` without the spaces or line end around it, or else `default`."""
    return os.environ.get(name, "").strip() or default


def checked(name: str, default: str, parse: Callable[[str], Parsed], must: str) -> Parsed:
    """The variable `name`, or else `default`, as `parse` reads it.

    Where `parse` raises ValueError, the refusal says that the variable `must` be otherwise.
    """
    try:
        return parse(text(name, default))
    except ValueError:
        raise ImproperlyConfigured(f"{name} must {must}; it is {text(name)!r}.") from None


def matching(name: str, default: str, pattern: str, must: str) -> str:
    """As `checked`, for a text that is to match the regular expression `pattern`, in any case."""

    def parse(value: str) -> str:
        if not re.fullmatch(pattern, value, re.IGNORECASE):
            raise ValueError(value)
        return value

    return checked(name, default, parse, must)


def whole_number(name: str, default: int, *, least: int) -> int:
    """The variable `name` as a whole number of `least` or more, or else `default`."""

    def parse(value: str) -> int:
        if int(value) < least:
            raise ValueError(value)
        return int(value)

    return checked(name, str(default), parse, f"be a whole number, {least} or more")


def seconds(name: str, default: float) -> float:
    """The variable `name` as a duration in seconds, or else `default`."""

    def parse(value: str) -> float:
        if not 0 < float(value) < math.inf:
            raise ValueError(value)
        return float(value)

    return checked(name, str(default), parse, "be a number of seconds above 0")


def service_url(
    name: str, schemes: Collection[str], parse: Callable[[str], Parsed], example: str
) -> Parsed | None:
    """The URL in the variable `name` as `parse` reads it, or None if it is unset.

    Args:
        name: The variable. Its user and password may be percent-encoded, or stand as they are.
        schemes: Those that the URL may have.
        parse: Is given the URL with its user and password encoded. It may raise ValueError.
        example: What the refusal says that the URL must look like.
    """
    url = text(name)
    if not url:
        return None
    if parts := _URL_WITH_LOGIN.fullmatch(url):
        login = f"{_encoded(parts['user'])}:{_encoded(parts['password'])}"
        url = f"{parts['scheme']}://{login}@{parts['place']}"
    with suppress(ValueError):  # whose message may quote a part of the password
        if url.partition("://")[0].lower() in schemes:
            return parse(url)
    raise ImproperlyConfigured(f"{name} must look like {example}.")


def _encoded(secret: str) -> str:
    """A user or password percent-encoded, whether or not it was."""
    if _PERCENT_ENCODED.fullmatch(secret):
        with suppress(UnicodeDecodeError):
            secret = unquote(secret, errors="strict")
    return quote(secret, safe="")

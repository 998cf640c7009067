"""The words in which the permission table is written."""

from collections.abc import Callable
from dataclasses import dataclass, field
from urllib.parse import urlencode

from django.urls import reverse

# Audiences add up with `+`. The first one named is who opens a page in the browser.
ILG_A, ILG_B = ("ilg-a",), ("ilg-b",)
LAB, LAB_B = ("lab",), ("lab-b",)
PROPONENT_A, PROPONENT_B = ("proponent-a",), ("proponent-b",)
OBSERVER, OUTSIDER, ADMIN, ANONYMOUS = ("observer",), ("outsider",), ("admin",), ("anonymous",)

ILG = ILG_A + ILG_B
LABS = LAB + LAB_B
PROPONENTS = PROPONENT_A + PROPONENT_B
WORKING = ILG + PROPONENTS + LABS
MEMBERS = WORKING + OBSERVER
USERS = MEMBERS + OUTSIDER + ADMIN
ANYONE = ANONYMOUS + USERS

# Most of the demo's experiments belong to proponent-a, and are run by lab or by both labs.
OWNER = PROPONENT_A
INSIDERS = LAB + OWNER + ILG
INSIDERS_OF_BOTH = LABS + OWNER + ILG

REASON = {"reason": "For a good reason."}

THROUGH, LOG_IN, INVALID, FORBIDDEN, HIDDEN = "gets through", "must log in", "400", "403", "404"


@dataclass(frozen=True)
class File:
    name: str
    content: bytes


@dataclass(frozen=True)
class Rule:
    """One method of one route, on one object.

    Those `allowed` get through, and the others in `seen_by` get 403. Every other user gets 404,
    and an anonymous caller is asked to log in. To those in `not_offered`, the form does not offer
    what the body chooses.

    `on` holds the route's arguments, where a name from the scene stands for its id. `body` may
    be a function of those ids. `status` is what getting through means, if not success.
    """

    method: str
    route: str
    on: str | tuple
    allowed: tuple[str, ...]
    seen_by: tuple[str, ...] = ()
    body: dict | Callable = field(default_factory=dict)
    query: dict = field(default_factory=dict)
    not_offered: tuple[str, ...] = ()
    status: int | None = None
    changes_nothing: bool = False
    in_browser: bool = False
    has_chart: bool = False

    def __str__(self):
        return " ".join([self.method, self.route, *map(str, self.arguments), *self.query.values()])

    @property
    def arguments(self):
        return self.on if isinstance(self.on, tuple) else (self.on,)

    @property
    def in_api(self):
        return self.route.startswith("api-")

    def path(self, ids):
        if str(self.on).startswith("/"):
            return self.on
        path = reverse(self.route, args=[ids.get(name, name) for name in self.arguments])
        return f"{path}?{urlencode(self.query)}" if self.query else path

    def expected(self, caller):
        if caller in self.allowed:
            return str(self.status or THROUGH)
        if caller in ANONYMOUS:
            return LOG_IN
        if caller in self.not_offered:
            return INVALID
        return FORBIDDEN if caller in self.seen_by else HIDDEN


def _line(method):
    return lambda *given, **more: [Rule(method, *given, **more)]


get, post, patch, delete = map(_line, ("GET", "POST", "PATCH", "DELETE"))


def page(*given, **more):
    """A GET that the browser tests open too."""
    return get(*given, in_browser=True, **more)


def form(route, on, allowed, seen_by=(), body=None, **more):
    """A page, and the POST of its form, for the same people."""
    about = (route, on, allowed, seen_by)
    return page(*about, **more) + post(*about, body or {}, **more)


def table(*lines):
    return [rule for line in lines for rule in line]

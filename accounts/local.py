"""The one account of a portal that `vqeg-portal open` started, and the link that logs it in."""

import secrets
import threading

from django.conf import settings
from django.contrib.auth.hashers import make_password
from django.urls import reverse

from accounts.models import LOCAL_USERNAME, User

# Held by the serving process alone, so a link dies with it and no other portal honours one.
_unused_keys: list[str] = []
_lock = threading.Lock()


def local_user() -> User:
    """The account, made if need be. It has no password, organisation or administrator's rights."""
    defaults = {"password": make_password(None)}
    return User.objects.get_or_create(username=LOCAL_USERNAME, defaults=defaults)[0]


def one_time_link(then: str) -> str:
    """A link that logs the local user in once, and leads to the path `then`."""
    key = secrets.token_urlsafe(32)
    _unused_keys.append(key)
    return f"{settings.SITE_URL}{reverse('enter', args=[key], query={'next': then})}"


def use_up(key: str) -> bool:
    """Whether `key` is that of an unused link. It will not be again."""
    with _lock:
        for unused in _unused_keys:
            if secrets.compare_digest(unused, key):
                _unused_keys.remove(unused)
                return True
    return False

"""The secret, HTTPS, logging in and the content security policy."""

import os
import secrets
from datetime import timedelta
from urllib.parse import urlsplit

from csp.constants import NONE, SELF
from django.core.exceptions import ImproperlyConfigured

from vqeg_portal.folders import SECRET_FILE
from vqeg_portal.settings import environment
from vqeg_portal.settings.base import DATA_DIR, PRODUCTION, SITE_URL


def _secret_key() -> str:
    """Return SECRET_KEY; outside production, else the data folder's key or a throwaway one."""
    if given := os.environ.get("SECRET_KEY"):
        return given
    if PRODUCTION:
        raise ImproperlyConfigured(
            "DATABASE_URL is set, so SECRET_KEY must be set too. Make one with: "
            'python -c "import secrets; print(secrets.token_urlsafe(50))"'
        )
    # The commands that open the data folder write this file before Django starts.
    stored = DATA_DIR / SECRET_FILE
    return stored.read_text().strip() if stored.exists() else secrets.token_urlsafe(50)


SECRET_KEY = _secret_key()
DEBUG = False

_site = urlsplit(SITE_URL)
ALLOWED_HOSTS = [_site.hostname, "localhost", "127.0.0.1", "[::1]"]
CSRF_TRUSTED_ORIGINS = [SITE_URL]

# An https address means that a proxy ends TLS in front of the portal.
_https = _site.scheme == "https"
TRUSTED_PROXIES = environment.whole_number("TRUSTED_PROXIES", 1 if _https else 0, least=0)
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if TRUSTED_PROXIES else None
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = _https
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = _https
SECURE_HSTS_SECONDS = 180 * 24 * 3600 if _https else 0

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "img-src": [SELF, "data:"],
        "base-uri": [NONE],
        "object-src": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
    }
}

AUTH_USER_MODEL = "accounts.User"
KNOX_TOKEN_MODEL = "knox.AuthToken"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
_VALIDATORS = "django.contrib.auth.password_validation"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"{_VALIDATORS}.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": f"{_VALIDATORS}.CommonPasswordValidator"},
    {"NAME": f"{_VALIDATORS}.UserAttributeSimilarityValidator"},
    {"NAME": "accounts.passwords.LockoutLifter"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "login"
LOGIN_REDIRECT_URL = "/"

# By name and address together: a stranger cannot lock a lab out, nor one typist a whole office.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_CLIENT_IP_CALLABLE = "accounts.throttles.client_address"
AXES_LOCKOUT_CALLABLE = "accounts.views.entering.locked_out"
AXES_DISABLE_ACCESS_LOG = True
AXES_ENABLE_ADMIN = False
AXES_SENSITIVE_PARAMETERS: list[str] = []
AXES_VERBOSE = False


def _rate(variable: str, default: str) -> str:
    """Read a rate limit such as 60/minute from an environment variable."""
    pattern = r"[1-9]\d*/(second|minute|hour|day)"
    return environment.matching(variable, default, pattern, f"look like {default}").lower()


RATE_LIMITS = {
    "login": _rate("LOGIN_RATE", "60/minute"),
    "reset": _rate("RESET_RATE", "10/hour"),
    "upload": _rate("UPLOAD_RATE", "300/minute"),
    "trial": _rate("TRIAL_RATE", "60/minute"),
}

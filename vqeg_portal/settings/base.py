"""The database, apps, pages, mail and logs."""

import logging
from typing import Any
from urllib.parse import urlsplit

from environ import Env

from experiments.assets import STATIC_DIR, TEMPLATES_DIR
from screening.formats import limits
from vqeg_portal.folders import data_dir
from vqeg_portal.settings import environment


def _postgres(url: str) -> dict[str, Any]:
    database: dict[str, Any] = Env.db_url_config(url)
    if not (database["NAME"] or "service" in database.get("OPTIONS", {})):
        raise ValueError("It names no database.")
    return database


def _site(url: str) -> str:
    parts = urlsplit(url.rstrip("/"))
    has_more = parts.path or parts.query or parts.fragment
    if parts.scheme not in ("http", "https") or not parts.hostname or parts.port == 0 or has_more:
        raise ValueError(url)
    return url.rstrip("/")


DATA_DIR = data_dir()
_database = environment.service_url(
    "DATABASE_URL", ("postgres", "postgresql"), _postgres, "postgres://USER:PASSWORD@HOST/NAME"
)
PRODUCTION = _database is not None
SITE_URL = environment.checked(
    "SITE_URL",
    "https://localhost" if PRODUCTION else "http://127.0.0.1:8000",
    _site,
    "look like https://portal.example.org, with no path",
)

if _database is not None:
    _database |= {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}
    # Without keepalives, a database that vanished from the network would be awaited for hours.
    _timeouts = {"connect_timeout": 5, "keepalives_idle": 30, "keepalives_interval": 10}
    _database["OPTIONS"] = _timeouts | _database.get("OPTIONS", {})
else:
    _database = {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": DATA_DIR / "portal.sqlite3",
        # SQLite ignores select_for_update, so every transaction takes the write lock at once.
        "OPTIONS": {
            "transaction_mode": "IMMEDIATE",
            "timeout": 60,
            # Without secure_delete, erased data would stay in the file's free pages.
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; "
            "PRAGMA secure_delete=ON",
        },
    }
DATABASES = {"default": _database}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# Rate limits are counted in the database, so that a dead Redis never delays an upload.
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.db.DatabaseCache",
        "LOCATION": "portal_cache",
        "OPTIONS": {"MAX_ENTRIES": 20_000},
    }
}

INSTALLED_APPS = [
    "vqeg_portal",
    "experiments",
    "accounts",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "csp",
    "django_filters",
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "knox",
    "rest_framework",
]

MIDDLEWARE = [
    "vqeg_portal.middleware.health_check",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "axes.middleware.AxesMiddleware",
    "experiments.common.api.parameters.ParameterMiddleware",
    "experiments.common.views.refusals.RefusalMiddleware",
    "experiments.common.views.chart_downloads.chart_downloads",
]

# Set by `vqeg-portal open` for its own process.
FOR_ONE_PERSON = not PRODUCTION and bool(environment.text("VQEG_FOR_ONE_PERSON"))
if FOR_ONE_PERSON:
    _after = MIDDLEWARE.index("django.middleware.clickjacking.XFrameOptionsMiddleware")
    MIDDLEWARE.insert(_after + 1, "accounts.views.local.only_the_local_user")
    # Cookies know no ports, and this must not log anyone out of another portal on the machine.
    SESSION_COOKIE_NAME, CSRF_COOKIE_NAME = "opened_sessionid", "opened_csrftoken"
ROOT_URLCONF = "vqeg_portal.urls"
FORM_RENDERER = "django.forms.renderers.TemplatesSetting"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [TEMPLATES_DIR],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": [
                "django.contrib.humanize.templatetags.humanize",
                "django.templatetags.static",
                "experiments.common.views.tags",
            ],
            "libraries": {"comparison": "experiments.comparison.views.tags"},
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    }
]

STATIC_URL = "/static/"
STATICFILES_DIRS = [STATIC_DIR]
WHITENOISE_USE_FINDERS = True

# A design's grid has a field per PVS, and a lab may send one file per subject.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000
DATA_UPLOAD_MAX_NUMBER_FILES = limits.FILES
FILE_UPLOAD_HANDLERS = [
    "django.core.files.uploadhandler.MemoryFileUploadHandler",
    "vqeg_portal.spooling.SpoolingHandler",
]

LANGUAGE_CODE = "en-gb"
USE_I18N = False
TIME_ZONE = "UTC"

_mail = environment.service_url(
    "EMAIL_URL", Env.EMAIL_SCHEMES, Env.email_url_config, "smtp+tls://USER:PASSWORD@HOST:587"
)
SENDS_MAIL = _mail is not None
if _mail is not None:
    vars().update(_mail)
elif PRODUCTION:
    EMAIL_BACKEND = "django.core.mail.backends.console.EmailBackend"
else:
    EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
    EMAIL_FILE_PATH = DATA_DIR / "mail"
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = environment.matching(
    "EMAIL_FROM", f"portal@{urlsplit(SITE_URL).hostname}", r".+@.+", "be a mail address"
)

_log_level = environment.matching(
    "LOG_LEVEL",
    "INFO",
    "|".join(logging.getLevelNamesMapping()),
    "be DEBUG, INFO, WARNING, ERROR or CRITICAL",
).upper()
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"line": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "line"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        "accounts": {"level": _log_level},
        "experiments": {"level": _log_level},
        "vqeg_portal": {"level": _log_level},
        "waitress.queue": {"level": "ERROR"},
    },
}

"""The settings modules, run on environments as operators write them."""

import os
import sys
from importlib import import_module
from unittest.mock import patch
from urllib.parse import quote, unquote, urlsplit

import pytest
from django.core.exceptions import ImproperlyConfigured
from hypothesis import given
from hypothesis import strategies as st

NUMBERS = [
    *("TRUSTED_PROXIES", "JOB_LEASE_SECONDS", "JOB_MAX_ATTEMPTS", "JOB_RESEND_SECONDS"),
    *("JOB_SWEEP_SECONDS", "JOB_TIME_LIMIT_SECONDS"),
]
TEXTS = ["SITE_URL", "LOG_LEVEL", "EMAIL_FROM", "LOGIN_RATE", "RESET_RATE", "UPLOAD_RATE"]
URLS = ["DATABASE_URL", "EMAIL_URL", "REDIS_URL"]


def settings_under(**variables):
    """Run the settings afresh. Nothing connects to what they name."""
    with patch.dict(os.environ, {"SECRET_KEY": "key"} | variables, clear=True):
        loaded = {name: sys.modules.pop(name) for name in list(sys.modules) if is_settings(name)}
        try:
            return vars(import_module("vqeg_portal.settings"))
        finally:
            sys.modules.update(loaded)


def is_settings(module):
    return module.startswith("vqeg_portal.settings")


def passwords_read(written):
    found = settings_under(
        DATABASE_URL=f"postgres://portal:{written}@db:5433/votes?sslmode=require",
        EMAIL_URL=f"smtp+tls://portal@example.org:{written}@mail:587",
        REDIS_URL=f"redis://:{written}@redis",
    )
    database, broker = found["DATABASES"]["default"], urlsplit(found["CELERY_BROKER_URL"])
    assert (database["HOST"], database["PORT"], database["NAME"]) == ("db", 5433, "votes")
    assert database["OPTIONS"]["sslmode"] == "require"
    assert (found["EMAIL_HOST_USER"], found["EMAIL_HOST"]) == ("portal@example.org", "mail")
    assert broker.hostname == "redis"
    return {database["PASSWORD"], found["EMAIL_HOST_PASSWORD"], unquote(broker.password)}


@pytest.mark.parametrize(
    "password",
    ["a/b", "a#b", "a%b", "100%", "%cd", "$ab", "a@b", "a?b", "a:b", "[a", "a+b", "%41/"],
)
def test_a_password_may_stand_in_a_url_as_it_is(password):
    assert passwords_read(password) == {password}


@given(st.text(min_size=1))
def test_any_password_may_be_percent_encoded(password):
    assert passwords_read(quote(password, safe="")) == {password}


def test_a_secret_key_is_taken_as_it_is():
    assert settings_under(SECRET_KEY="$HOME#1")["SECRET_KEY"] == "$HOME#1"


def test_an_empty_variable_is_an_unset_one():
    empty, unset = settings_under(**dict.fromkeys(NUMBERS + TEXTS + URLS, "")), settings_under()
    assert all(empty[name] == unset[name] for name in unset if name.isupper())


def test_case_and_a_windows_line_end_do_no_harm():
    found = settings_under(LOG_LEVEL="debug\r", UPLOAD_RATE="5/Minute", TRUSTED_PROXIES=" 2\r")
    assert found["LOGGING"]["loggers"]["experiments"]["level"] == "DEBUG"
    assert (found["RATE_LIMITS"]["upload"], found["TRUSTED_PROXIES"]) == ("5/minute", 2)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *((name, value) for name in NUMBERS for value in ("many", "-1", "nan")),
        *((name, "plenty") for name in TEXTS),
        ("JOB_SWEEP_SECONDS", "0"),
        ("SITE_URL", "https://[example.org"),
        ("SITE_URL", "https://example.org:port"),
        ("EMAIL_FROM", "a@example.org\nb@example.org"),
    ],
)
def test_a_bad_setting_gets_one_line_that_names_it(name, value):
    with pytest.raises(ImproperlyConfigured, match=rf"^{name} must .*\.\Z"):
        settings_under(**{name: value})


@pytest.mark.parametrize(
    ("name", "url"),
    [
        ("DATABASE_URL", "postgres://portal:hunter2/votes"),
        ("DATABASE_URL", "postgres://portal:hunter2@db"),
        ("DATABASE_URL", "portal:hunter2@db/votes"),
        ("EMAIL_URL", "smtp://portal:hunter2"),
        ("EMAIL_URL", "hunter2://portal@mail"),
        ("REDIS_URL", "redis://:hunter2@redis:port"),
        ("REDIS_URL", ":hunter2@redis"),
    ],
)
def test_a_bad_url_is_named_and_never_quoted(name, url):
    with pytest.raises(ImproperlyConfigured, match=f"^{name} must look like") as raised:
        settings_under(**{name: url})
    assert "hunter2" not in str(raised.value)
    assert raised.value.__context__ is None

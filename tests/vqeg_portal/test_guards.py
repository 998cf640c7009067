"""The content security policy, rate limits and error pages."""

import re
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import OperationalError
from django.test import Client

from tests.system.processes.process import REPOSITORY
from tests.system.processes.vote_files import lab_file


@pytest.fixture
def two_a_minute(settings):
    settings.RATE_LIMITS = dict.fromkeys(settings.RATE_LIMITS, "2/minute")


@pytest.mark.parametrize("path", ["/login/", "/account/", "/api/v1/docs/", "/no-such-page/"])
def test_pages_allow_scripts_only_from_the_portals_own_files(web, path):
    policy = web("lab").get(path)["Content-Security-Policy"]
    assert {"default-src 'self'", "object-src 'none'", "frame-ancestors 'none'"} <= set(
        policy.split("; ")
    )
    assert "script-src" not in policy
    assert "unsafe" not in policy


def test_no_page_template_holds_what_the_policy_would_block():
    blocked = re.compile(r"<script(?![^>]*(src=|application/json))|<style|\s(style|on[a-z]+)=\"")
    pages = [
        path
        for path in Path(REPOSITORY, "templates").rglob("*.html")
        if "releases" not in path.relative_to(REPOSITORY).parts
    ]
    assert any(path.name == "base.html" for path in pages)
    assert [path for path in pages if blocked.search(path.read_text("utf-8"))] == []


@pytest.mark.parametrize("path", ["/login/", "/reset/"])
def test_login_and_reset_are_limited_by_address(users, two_a_minute, path):
    def post(number, address="127.0.0.1"):
        fields = {"username": f"u{number}", "password": "x", "email": "lab@example.org"}
        return Client(REMOTE_ADDR=address).post(path, fields)

    assert [post(number).status_code == 429 for number in range(3)] == [False, False, True]
    assert 0 < int(post(3)["Retry-After"]) <= 60
    assert "Wait 1 minute," in post(4).text
    assert post(5, "127.0.0.2").status_code != 429
    assert Client().get(path).status_code == 200


def test_being_logged_in_buys_no_more_guesses(web, two_a_minute):
    statuses = [web(name).post("/login/").status_code for name in ("lab", "lab-b", "ilg-a")]
    assert statuses == [200, 200, 429]


def test_uploads_are_limited_for_each_user_across_page_and_api(web, api, experiment, two_a_minute):
    def send(client, path, seed):
        return client.post(path, {"file": SimpleUploadedFile("votes.csv", lab_file(seed))})

    page = f"/experiments/{experiment.pk}/uploads/"
    route = f"/api/v1{page}"
    assert send(api("lab"), route, 1).status_code == 202
    assert send(web("lab"), page, 2).status_code == 302
    assert send(web("lab"), page, 3).status_code == 429
    refused = send(api("lab"), route, 4)
    assert (refused.status_code, refused.json()["code"]) == (429, "throttled")
    assert experiment.uploads.count() == 2
    assert api("lab").get(route).status_code == 200
    assert send(api("proponent-a"), route, 5).status_code == 202


def test_a_form_without_its_token_is_refused_with_advice(users):
    answer = Client(enforce_csrf_checks=True).post("/login/", {"username": "lab"})
    assert answer.status_code == 403
    assert "reload the page" in answer.text


def test_a_foreign_host_name_is_refused_but_the_health_check_answers(users):
    client = Client(headers={"Host": "elsewhere.example.org"})
    answer = client.get("/login/")
    assert answer.status_code == 400
    assert "not this portal" in answer.text
    assert client.get("/healthz").json() == {"status": "ok"}


def test_a_missing_page_has_the_portals_frame_and_offers_a_login(db):
    answer = Client().get("/no-such-page/")
    assert answer.status_code == 404
    assert "/login/?next=/no-such-page/" in answer.text


@pytest.mark.parametrize(
    ("error", "status", "code"),
    [(ZeroDivisionError, 500, "internal-error"), (OperationalError, 503, "unavailable")],
)
def test_a_crash_is_answered_without_its_details(db, monkeypatch, error, status, code):
    def crash(*arguments):
        raise error("secret detail")

    monkeypatch.setattr("django.middleware.common.CommonMiddleware.process_request", crash)
    client = Client(raise_request_exception=False)
    page, route = client.get("/login/"), client.get("/api/v1/datasets/")
    assert (page.status_code, route.status_code, route.json()["code"]) == (status, status, code)
    assert "Try again" in page.text
    assert "secret detail" not in page.text + route.text

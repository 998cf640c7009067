import re
from datetime import timedelta

import pytest
from django.utils import timezone

from accounts.models import ApiToken

ROUTE = "/api/v1/experiments/"


@pytest.fixture
def key(web):
    page = web("lab").post("/account/tokens/", {"name": "laptop", "days": 30})
    assert "no-store" in page["Cache-Control"]
    return re.search(r'id="key">(\w+)<', page.text)[1]


def test_a_token_works_is_shown_once_and_is_stored_hashed(key, web, with_token):
    assert with_token(key).get(ROUTE).status_code == 200
    later = web("lab").get("/account/").text
    assert "laptop" in later
    assert key not in later
    assert key not in str(ApiToken.objects.values().get())


def test_a_token_expires_when_its_maker_said(key, with_token):
    token = ApiToken.objects.get()
    assert abs(token.expiry - token.created - timedelta(days=30)) < timedelta(minutes=1)
    ApiToken.objects.update(expiry=timezone.now())
    assert with_token(key).get(ROUTE).status_code == 401


def test_a_revoked_token_stops_at_once_and_only_its_owner_revokes_it(key, web, with_token):
    path = f"/account/tokens/{ApiToken.objects.get().token_key}/revoke/"
    assert web("lab-b").post(path).status_code == 404
    assert with_token(key).get(ROUTE).status_code == 200
    web("lab").post(path)
    assert with_token(key).get(ROUTE).status_code == 401


@pytest.mark.parametrize("mangle", ["“{}”".format, "{}0".format, lambda key: key[:15], str.upper])
def test_a_mangled_token_is_refused_in_the_usual_shape(key, with_token, mangle):
    answer = with_token(mangle(key).encode("cp1252").decode("latin-1")).get(ROUTE)
    assert (answer.status_code, set(answer.json())) == (401, {"code", "detail"})


@pytest.mark.parametrize("scheme", ["Bearer", "bearer", "token"])
def test_a_token_may_be_sent_as_a_bearer(key, client, scheme):
    assert client.get(ROUTE, headers={"Authorization": f"{scheme} {key}"}).status_code == 200


@pytest.mark.parametrize("header", ["{}", "Token: {}", "Tokn {}", "Bearer", "Bearer Token {}"])
def test_a_mistyped_header_is_not_taken_for_a_visit_without_a_token(key, client, header):
    answer = client.get("/api/v1/datasets/", headers={"Authorization": header.format(key)})
    assert (answer.status_code, "Token KEY" in answer.json()["detail"]) == (401, True)


def test_a_proxys_own_login_is_left_to_the_proxy(web):
    assert web("lab").get(ROUTE, headers={"Authorization": "Basic YTpi"}).status_code == 200

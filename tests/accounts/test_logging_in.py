from datetime import timedelta
from functools import partial

import pytest
from axes.models import AccessAttempt
from django.core.management import call_command
from django.db.models import F
from django.test import Client

NEW = "a long new password"


def set_password(path, password=NEW):
    client = Client()
    form = client.get(path, follow=True)
    fields = {"new_password1": password, "new_password2": password}
    return client.post(form.request["PATH_INFO"], fields)


def lock_out(log_in, name="lab"):
    assert [log_in(name, "wrong").status_code for _ in range(5)] == [200] * 4 + [429]


def test_a_wrong_password_and_an_unknown_name_get_the_same_answer(log_in):
    for name in ("lab", "nobody"):
        assert "do not match" in log_in(name, "wrong").text
    assert log_in("lab", "lab").url == "/"


def test_logging_in_never_leads_to_another_site(users):
    fields = {"username": "lab", "password": "lab", "next": "https://example.org/"}
    assert Client().post("/login/", fields).url == "/"


@pytest.mark.parametrize("name", ["a\0b", "x" * 500, "", "<b>ü"])
def test_an_impossible_username_is_only_a_failed_login(log_in, name):
    assert log_in(name, "wrong").status_code == 200


def test_five_wrong_passwords_lock_that_name_at_that_address_for_a_while(log_in):
    lock_out(log_in)
    assert "stopped for 15 minutes" in log_in("lab", "lab").text
    assert log_in("lab", "lab", address="127.0.0.2").status_code == 302
    assert log_in("ilg-a", "ilg-a").status_code == 302
    assert log_in("lab", "lab").status_code == 429
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=16))
    assert log_in("lab", "lab").status_code == 302


def test_a_forwarding_header_does_not_end_a_lockout_where_no_proxy_is_trusted(log_in):
    lock_out(log_in)
    assert log_in("lab", "lab", **{"X-Forwarded-For": "127.0.0.9"}).status_code == 429


@pytest.mark.parametrize(
    ("client", "again", "other"),
    [
        ("192.0.2.1:50001", "192.0.2.1:50002", "192.0.2.2:50001"),
        ("[2001:db8::1]:50001", "2001:db8::1", "[2001:db8::2]:50001"),
        ("fe80::1%eth0", "[fe80::1]", "fe80::2%eth0"),
    ],
)
def test_behind_a_proxy_a_client_is_its_address_whatever_its_port(
    log_in, settings, client, again, other
):
    settings.REST_FRAMEWORK = settings.REST_FRAMEWORK | {"NUM_PROXIES": 1}
    lock_out(partial(log_in, **{"X-Forwarded-For": client}))
    assert log_in("lab", "lab", **{"X-Forwarded-For": again}).status_code == 429
    assert log_in("lab", "lab", **{"X-Forwarded-For": other}).status_code == 302


def test_a_lockout_of_a_day_or_more_is_stated_whole(log_in, settings):
    settings.AXES_COOLOFF_TIME = timedelta(days=1, minutes=5)
    lock_out(log_in)
    assert "stopped for 1445 minutes" in log_in("lab", "lab").text


def test_changepassword_ends_that_users_lockout_alone(log_in, monkeypatch):
    lock_out(log_in, "admin")
    lock_out(log_in, "lab")
    monkeypatch.setattr("getpass.getpass", lambda prompt: NEW)
    call_command("changepassword", "admin")
    assert (log_in("admin", NEW).status_code, log_in("lab", "lab").status_code) == (302, 429)


def test_a_client_without_an_ip_address_can_log_in(log_in):
    assert log_in("lab", "wrong", address="unknown").status_code == 200
    assert log_in("lab", "lab", address="unknown").status_code == 302


def test_spaces_around_the_name_do_not_end_a_lockout(log_in):
    lock_out(log_in)
    assert log_in(" lab ", "lab").status_code == 429


def test_a_reset_link_works_once_ends_the_lockout_and_logs_others_out(
    log_in, web, mailoutbox, link_in
):
    elsewhere = web("lab")
    lock_out(log_in)
    Client().post("/reset/", {"email": "LAB@example.org"})
    (mail,) = mailoutbox
    assert mail.to == ["lab@example.org"]
    assert "too short" in set_password(link_in(mail.body), "abc").text
    assert set_password(link_in(mail.body)).url == "/login/"
    assert "no longer works" in Client().get(link_in(mail.body), follow=True).text
    assert log_in("lab", "lab").status_code == 200
    assert log_in("lab", NEW).status_code == 302
    assert elsewhere.get("/account/").status_code == 302


def test_the_reset_form_does_not_tell_who_has_an_account(users, mailoutbox):
    known, unknown = (
        Client().post("/reset/", {"email": f"{name}@example.org"}, follow=True)
        for name in ("lab", "nobody")
    )
    assert "a link is on its way" in known.text
    assert "a link is on its way" in unknown.text
    assert len(mailoutbox) == 1


def test_the_administrator_can_hand_out_a_reset_link(web, users, log_in, link_in):
    page = web("admin").post(f"/users/{users['lab'].pk}/reset-link/")
    set_password(link_in(page.text))
    assert log_in("lab", NEW).status_code == 302


def test_changing_the_password_needs_the_old_one(web, log_in):
    client, fields = web("lab"), {"new_password1": NEW, "new_password2": NEW}
    assert client.post("/account/password/", fields | {"old_password": "no"}).status_code == 200
    assert log_in("lab", NEW).status_code == 200
    assert client.post("/account/password/", fields | {"old_password": "lab"}).url == "/account/"
    assert log_in("lab", NEW).status_code == 302


def test_logging_out_ends_the_session(web):
    client = web("lab")
    assert client.post("/logout/").url == "/login/"
    assert client.get("/account/").status_code == 302


def test_the_profile_changes_nothing_but_name_and_address(web, users):
    fields = {"first_name": "Lab", "email": "new@example.org", "is_superuser": "on"}
    web("lab").post("/account/", fields | {"organisation": users["ilg-a"].organisation_id})
    (user := users["lab"]).refresh_from_db()
    assert (user.email, user.is_superuser) == ("new@example.org", False)
    assert user.organisation.slug == "lab"

"""Mail through Django's SMTP backend, to a stand-in for smtplib's connection."""

import smtplib
from itertools import count
from unittest import mock

import pytest

from accounts import invitation_mail
from accounts.invitation_mail import Letter, mail_invitations

LETTERS = [Letter(None, f"{name}@example.org", f"link of {name}") for name in "abc"]


@pytest.fixture
def smtp(settings):
    settings.SENDS_MAIL = True
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    with mock.patch("smtplib.SMTP") as connect:
        yield connect


def send():
    return mail_invitations(sender="Ada", letters=LETTERS)


def test_each_person_gets_only_their_own_link_over_one_connection(smtp):
    assert send() == LETTERS
    assert smtp.call_count == 1
    for name, call in zip("abc", smtp.return_value.sendmail.call_args_list, strict=True):
        _, to, message = call.args
        assert to == [f"{name}@example.org"]
        assert message.count(b"link of") == message.count(f"link of {name}".encode()) == 1


def test_a_silent_server_is_waited_for_once(smtp):
    smtp.side_effect = TimeoutError()
    assert send() == []
    assert smtp.call_count == 1


def test_a_server_that_dies_midway_is_not_tried_again(smtp):
    smtp.return_value.sendmail.side_effect = [{}, smtplib.SMTPServerDisconnected(), {}]
    assert send() == LETTERS[:1]


def test_a_refused_address_does_not_stop_the_others(smtp):
    smtp.return_value.sendmail.side_effect = [{}, smtplib.SMTPRecipientsRefused({}), {}]
    assert send() == [LETTERS[0], LETTERS[2]]


def test_a_slow_server_gets_only_so_much_time(smtp, monkeypatch):
    monkeypatch.setattr(invitation_mail, "monotonic", count(step=12).__next__)
    assert send() == LETTERS[:2]

"""Asking as one of the users, seeing what that wrote, and taking it back."""

import io
import re
import zipfile
from dataclasses import dataclass

from django.conf import settings
from django.core import mail
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection, transaction
from django.http import HttpResponseBase
from django.test import Client
from rest_framework.test import APIClient

from accounts.models import User
from accounts.services import create_token
from tests.experiments.every_route.rules import ANONYMOUS, INVALID, LOG_IN, THROUGH, File

WRITE = re.compile(r'\s*(?:INSERT (?:OR \w+ )?INTO|UPDATE|DELETE FROM) "?(\w+)')
# Sessions and the rate limits' counters hold nothing of the portal's.
BOOKKEEPING = {"django_session", settings.CACHES["default"]["LOCATION"]}


class Writes:
    """The tables written to, but for what a service itself rolled back."""

    def __init__(self):
        self.tables, self.savepoints = [], {}

    def __call__(self, execute, sql, *more):
        if sql.startswith("SAVEPOINT"):
            self.savepoints[sql.split()[-1]] = len(self.tables)
        elif sql.startswith("ROLLBACK TO"):
            del self.tables[self.savepoints[sql.split()[-1]] :]
        elif written := WRITE.match(sql):
            self.tables.append(written[1])
        return execute(sql, *more)


@dataclass(frozen=True)
class Answer:
    response: HttpResponseBase
    in_api: bool
    written: set[str]

    @property
    def outcome(self):
        status, location = self.response.status_code, self.response.get("Location", "")
        if status == 401 if self.in_api else location.startswith("/login/?next="):
            return LOG_IN
        if self.is_page and b'aria-invalid="true"' in self.response.content:
            return INVALID
        return THROUGH if status < 400 else str(status)

    @property
    def content(self):
        content = self.response.content
        if not content.startswith(b"PK\x03\x04"):
            return content
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return b"".join(map(archive.read, archive.namelist()))

    @property
    def is_page(self):
        html = self.response.get("Content-Type", "").startswith("text/html")
        return html and self.response.status_code == 200 and b"</html>" in self.response.content


class Caller:
    """Opens pages with a session, and the API with a token."""

    def __init__(self, name, ids):
        self.ids, self.browser, self.script, self.session = ids, Client(), APIClient(), {}
        if name not in ANONYMOUS:
            user = User.objects.get(username=name)
            self.browser.force_login(user, "django.contrib.auth.backends.ModelBackend")
            self.session = {key: cookie.value for key, cookie in self.browser.cookies.items()}
            token = create_token(user=user, name="tests", days=1)
            self.script.credentials(HTTP_AUTHORIZATION=f"Token {token}")

    def ask(self, rule):
        writes = Writes()
        mail.outbox.clear()
        with transaction.atomic():
            with connection.execute_wrapper(writes):
                response = self._send(rule)
            transaction.set_rollback(True)
        sent = {"mail"} if mail.outbox else set()
        return Answer(response, rule.in_api, set(writes.tables) - BOOKKEEPING | sent)

    def _send(self, rule):
        client = self.script if rule.in_api else self.browser
        self.browser.cookies.clear()
        self.browser.cookies.load(self.session)
        send, path = getattr(client, rule.method.lower()), rule.path(self.ids)
        if rule.method == "GET":
            return send(path)
        body = rule.body(self.ids) if callable(rule.body) else rule.body
        files = {
            name: SimpleUploadedFile(value.name, value.content)
            for name, value in body.items()
            if isinstance(value, File)
        }
        encoding = {"format": "multipart" if files else "json"} if rule.in_api else {}
        return send(path, body | files, **encoding)

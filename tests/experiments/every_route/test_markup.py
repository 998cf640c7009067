"""Markup is planted in all that users can type, and no linked page may interpret it."""

import email
import html
import re
from collections import Counter
from urllib.parse import urlencode, urljoin, urlsplit

import pytest
from django.core import mail
from django.db import transaction
from django.test import Client
from django.urls import Resolver404, resolve

from experiments.common import jobs
from experiments.demo.stage import Stage
from experiments.models import Blob, Dataset, Job
from tests.experiments.every_route.planting import marked_campaign, plant_in_every_text_column
from tests.experiments.releases.made import files_of
from tests.markup import MARKUP, assert_stays_text, text_of

PER_ROUTE = 3
LINK = re.compile(r'(?:href|hx-get)="([^"#]+)')


@pytest.fixture(scope="module")
def marked(demo_rows):
    with transaction.atomic():
        plant_in_every_text_column()
        yield marked_campaign(Stage())
        transaction.set_rollback(True)


def crawl(client, *starts):
    """Depth first, so that the pages of the first start come before their routes are used up."""
    waiting, seen, uses = list(reversed(starts)), set(), Counter()
    while waiting:
        path = waiting.pop()
        try:
            route = resolve(path)
        except Resolver404:
            continue
        # Each campaign has its own kinds of rows, so each gets all of its pages.
        key = (route.url_name, route.kwargs.get("slug"))
        if path in seen or uses[key] >= PER_ROUTE:
            continue
        seen.add(path)
        uses[key] += 1
        response = client.get(path)
        yield route.url_name, path, response
        if is_page(response):
            links = (
                urlsplit(urljoin(path, html.unescape(to))) for to in LINK.findall(response.text)
            )
            waiting += reversed([link.path for link in links if not link.netloc])


def is_page(response):
    return response.get("Content-Type", "").startswith("text/html")


@pytest.mark.parametrize(("name", "fewest"), [("ilg-a", 30), ("lab", 20), ("admin", 4)])
def test_markup_stays_text_in_every_page_and_header(marked, stage, name, fewest):
    client = Client(raise_request_exception=False)
    client.force_login(stage.users[name], "django.contrib.auth.backends.ModelBackend")
    starts = [marked.get_absolute_url(), marked.campaign.get_absolute_url(), "/"]
    showing_it, broken = set(), {}
    for route, path, response in crawl(client, *starts, "/organisations/"):
        if response.status_code >= 500:
            broken[path] = response.exc_info
        assert not re.search(rb"\nX-Planted", response.serialize_headers()), path
        if is_page(response):
            assert_stays_text(response.text, path)
            showing_it |= {route} if MARKUP in text_of(response.text) else set()
        elif response.status_code == 200 and b"<x-y" in response.getvalue():
            assert response["X-Content-Type-Options"] == "nosniff", path
            assert not re.search("xml|html", response["Content-Type"].split("vnd.")[0]), path
    assert broken == {}
    assert len(showing_it) >= fewest, showing_it


def test_markup_that_a_page_is_asked_for_stays_text(marked, stage):
    client = Client()
    client.force_login(stage.users["ilg-a"], "django.contrib.auth.backends.ModelBackend")
    query = urlencode(
        {"datasets-q": MARKUP, "datasets-sort": MARKUP, MARKUP: MARKUP, "next": MARKUP}
    )
    for response in (
        client.get(f"/datasets/?{query}"),
        client.get(f"/{MARKUP}"),
        client.post(f"/experiments/{marked.pk}/review/", {"decision": MARKUP, "comment": MARKUP}),
        Client().post(f"/login/?{query}", {"username": MARKUP, "password": MARKUP}),
    ):
        assert is_page(response)
        assert_stays_text(response.text, response.request["PATH_INFO"])


def test_markup_stays_text_in_the_reports_of_releases(marked, db):
    released = Dataset.objects.filter(campaign=marked.campaign)
    assert len(released) == 3
    for dataset in released:
        report = files_of(Blob.load(dataset.sha256))["report.html"]
        assert_stays_text(report, dataset)
        assert text_of(report).count(MARKUP) > 20


def test_mails_are_plain_text_and_gain_no_header(marked, db):
    for job in Job.objects.filter(kind="mail"):
        jobs.run(job.pk)
    assert len(mail.outbox) == Job.objects.filter(kind="mail").count()
    assert any(MARKUP in sent.body for sent in mail.outbox)
    for sent in mail.outbox:
        message = email.message_from_bytes(sent.message().as_bytes())
        assert (message.get_content_type(), message["X-Planted"]) == ("text/plain", None)


def test_the_check_notices_markup_that_is_not_escaped():
    for page in (f"<p>{MARKUP}</p>", f'<a title="{MARKUP}">', f"<script>'{MARKUP}'</script>"):
        with pytest.raises(AssertionError):
            assert_stays_text(page)

"""The counts that a lab sees before it has the file read again."""

import threading

import pytest

from experiments.models import Blob, Job, Upload
from experiments.uploads.services import trials
from tests.markup import MARKUP, assert_stays_text, text_of
from tests.screening.formats.samples import IDS, PLAIN, text, wide, workbook


@pytest.fixture
def try_it(web, as_shown):
    def post(upload, htmx=True, **changes):
        headers = {"HX-Request": "true"} if htmx else {}
        fields = as_shown(upload) | changes
        return web("lab").post(f"/uploads/{upload.pk}/trial/", fields, headers=headers)

    return post


@pytest.mark.parametrize("save", [text, lambda rows: workbook(Votes=rows)], ids=["csv", "xlsx"])
def test_a_trial_counts_and_draws_and_stores_nothing(send, try_it, save):
    upload = send(save(wide(["PVS", *IDS[:5], MARKUP])), options={"column": ["vote=@G"]})
    before = [model.objects.count() for model in (Upload, Job, Blob)]
    page = try_it(upload, column_7="ignore").text
    assert "12 PVS, 5 subjects, 60 votes" in text_of(page)
    assert ("5 subjects by 12 PVSs, 100% with a vote" in page, "<html" in page) == (True, False)
    assert_stays_text(page)
    assert [model.objects.count() for model in (Upload, Job, Blob)] == before


def test_without_javascript_the_counts_come_in_the_page_with_the_picks_kept(send, try_it):
    response = try_it(send(PLAIN), htmx=False, column_7="ignore")
    assert "12 PVS, 5 subjects, 60 votes" in text_of(response.text)
    assert response.context["reading"]["form"]["column_7"].value() == "ignore"


def test_a_trial_says_what_is_missing_or_would_go_wrong(send, try_it):
    upload = send(PLAIN)
    no_votes = {f"column_{at}": "ignore" for at in range(2, 8)}
    assert "Pick the columns that hold the votes" in try_it(upload, **no_votes).text
    page = try_it(upload, filter_1_column=1, filter_1_value="absent").text
    assert "gives no votes yet" in page
    assert "leaves no row" in page


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_of_a_large_text_only_the_first_whole_rows_are_counted(send, try_it, monkeypatch, encoding):
    monkeypatch.setattr(trials, "MOST_BYTES", len(text(PLAIN[:9], encoding=encoding)) + 7)
    page = text_of(try_it(send(text(PLAIN, encoding=encoding))).text)
    assert "8 PVS, 6 subjects, 48 votes" in page
    assert "only its first rows" in page


@pytest.mark.parametrize(
    ("limit", "value"), [("MOST_BYTES", 500), ("MEMORY", 2**25), ("SECONDS", 0)]
)
def test_what_passes_a_limit_is_not_counted(send, try_it, monkeypatch, limit, value):
    upload = send(workbook(Votes=PLAIN))
    monkeypatch.setattr(trials, limit, value)
    assert "too much to count while you wait" in try_it(upload).text


def test_trials_do_not_take_all_of_the_servers_threads(send, try_it, monkeypatch):
    monkeypatch.setattr(trials, "_PLACES", threading.Semaphore(0))
    monkeypatch.setattr(trials, "_WAIT_SECONDS", 0)
    assert "too busy to count" in try_it(send(PLAIN)).text


def test_trials_have_a_rate_of_their_own(send, try_it, read_again, settings):
    settings.RATE_LIMITS = settings.RATE_LIMITS | {"trial": "1/minute"}
    upload = send(PLAIN)
    assert [try_it(upload).status_code for _ in range(2)] == [200, 429]
    assert read_again(upload, column_7="ignore").status == "accepted"

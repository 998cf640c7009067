"""A lab's last answers are offered only for a file with the same headings."""

import pytest

from experiments.models import Upload
from tests.markup import text_of
from tests.screening.formats.samples import NAMES, long

OFFER = "Read this file the same way"
HEADINGS = ["Subject", "PVS", "Vote"]


def day(number, headings=HEADINGS):
    """Six subjects of their own, each of whom left one vote at 0."""
    return long(headings, lambda at, who, vote: [f"d{number}s{who}", NAMES[at], vote * (at != who)])


@pytest.fixture
def first(send):
    upload = send(day(1), "monday.csv", options={"missing": ["0"], "skip_rows": ["73"]})
    assert upload.status == "accepted"
    return upload


def test_they_are_offered_in_words_and_taken_with_one_click(first, send, web, stage, experiment):
    second = send(day(2))
    for url in (second.get_absolute_url(), experiment.get_absolute_url()):
        page = text_of(web("lab").get(url).text)
        assert f"monday.csv had the same headings. Its answers: No vote: “0”. {OFFER}" in page
    web("lab").post(f"/uploads/{second.pk}/answer/", {"choice": "last-answers"})
    stage.run_jobs()
    again = Upload.objects.first()
    assert (again.status, again.options) == ("accepted", {"missing": ["0"]})
    assert OFFER not in web("lab").get(again.get_absolute_url()).text


def test_other_headings_get_no_offer_and_cannot_take_it(first, send, web, experiment):
    second = send(day(2, ["Viewer", "PVS", "Vote"]))
    assert OFFER not in web("lab").get(second.get_absolute_url()).text
    assert OFFER not in web("lab").get(experiment.get_absolute_url()).text
    taken = web("lab").post(f"/uploads/{second.pk}/answer/", {"choice": "last-answers"})
    assert (taken.status_code, Upload.objects.count()) == (400, 2)


def test_another_labs_answers_are_not_offered(first, send, web):
    second = send(day(2), by="proponent-a")
    assert OFFER not in web("ilg-a").get(second.get_absolute_url()).text


def test_an_ilg_is_not_shown_the_labs_answers_from_another_campaign(first, send, web, stage):
    other = stage.campaign("other", "Other")
    first.experiment.campaign.participations.filter(organisation__slug="ilg-b").delete()
    url = send(day(2), to=stage.register(other, "NEXT", method="acr")).get_absolute_url()
    assert (OFFER in web("lab").get(url).text, OFFER in web("ilg-b").get(url).text) == (True, False)

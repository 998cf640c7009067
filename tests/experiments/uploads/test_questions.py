"""The page of an upload that the reader asks about, or fails on."""

import pytest
import yaml

from experiments.models import Blob, Upload
from screening.findings import Choice, Finding
from tests.markup import MARKUP, assert_stays_text, text_of
from tests.screening.formats.samples import MATRIX, NAMES, PLAIN, long, matrix

WHOLE = {"layout": "vote-rows", "column": ["subject=@A", "pvs=@B", "vote=@C"]}


@pytest.fixture
def ask(send):
    """An upload that holds a question with these choices, as the worker stores it."""

    def stored(*choices):
        upload = send(
            long(None, lambda at, who, vote: [who + 11, NAMES[at], vote]), check_only=True
        )
        found = [Finding("column-unclear", "error", "Which is it?", choices=choices).to_json()]
        Upload.objects.update(
            outcome="needs_input",
            check_only=False,
            findings=found,
            stored_reading_id=Blob.store_json(upload.reading | {"findings": found}),
        )
        return Upload.objects.get()

    return stored


def in_order(page, *texts):
    places = [page.index(text) for text in texts]
    return places == sorted(places)


def test_the_sheet_comes_first_and_then_each_reading_with_its_picture(ask, web, experiment):
    upload = ask(Choice("By rows", WHOLE, ("09.", "180")), Choice(MARKUP, {"header_row": "1"}))
    for url in (upload.get_absolute_url(), experiment.get_absolute_url()):
        page = web("lab").get(url).text
        assert in_order(page, "Did we read it right?", NAMES[0], "By rows", "Show us the columns")
        assert page.count('<svg class="picture"') == 1
        assert '<path class="shade-0" d="M0 0h1v1h-1zM2 1h1v1h-1z"/>' in page
        assert "M2 0h1" not in page
        assert_stays_text(page)


@pytest.mark.parametrize("picture", [("09",), ()], ids=["with a picture", "as stored earlier"])
def test_a_reading_is_picked_with_one_click(ask, web, api, stage, picture):
    upload = ask(Choice("By rows", WHOLE, picture))
    (choice,) = api("lab").get(f"/api/v1/uploads/{upload.pk}/").json()["findings"][0]["choices"]
    drawn = {"picture": ["09"]} if picture else {}
    assert choice == {"label": "By rows", "options": WHOLE} | drawn
    page = web("lab").get(upload.get_absolute_url()).text
    assert 'name="choice" value="column-unclear:By rows"' in page
    web("lab").post(f"/uploads/{upload.pk}/answer/", {"choice": "column-unclear:By rows"})
    stage.run_jobs()
    assert matrix(Upload.objects.first().votes) == MATRIX


def test_the_three_questions_start_unanswered_when_the_reader_asks_about_them(ask, as_shown):
    shown = as_shown(ask(Choice("By rows", WHOLE)))
    assert [shown[f"column_{number}"] for number in (1, 2, 3)] == ["ignore"] * 3


def test_a_refused_file_leads_with_its_sheet_and_not_with_mending(send, web, experiment):
    rows = [list(row) for row in PLAIN]
    rows[7][2] = "3x"
    upload = send(rows)
    assert upload.status == "refused"
    for url in (upload.get_absolute_url(), experiment.get_absolute_url()):
        page = text_of(web("lab").get(url).text)
        assert in_order(page, "Did we read it right?", NAMES[0], upload.findings[0]["message"])
        assert "Mend the file" not in page


def test_a_file_that_is_no_table_is_not_asked_about(send, web):
    page = web("lab").get(send(b"%PDF-1.7").get_absolute_url()).text
    assert ("a PDF document" in page, "Did we read it right?" in page) == (True, False)


def test_the_schema_tells_of_pictures_and_the_hidden_reference(api):
    shapes = yaml.safe_load(api("lab").get("/api/v1/schema/").content)["components"]["schemas"]
    assert "picture" in set(shapes["Choice"]["properties"]) - set(shapes["Choice"]["required"])
    for body in ("RereadRequest", "NewUploadRequest"):
        assert "hidden_reference" in shapes[body]["properties"]

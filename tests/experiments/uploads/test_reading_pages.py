"""The upload's preview and its form."""

import pytest

from experiments.models import Upload
from screening.formats import InputFile
from tests.screening.formats.samples import (
    CLIPS,
    IDS,
    MEANS,
    NAMES,
    long,
    matrix,
    text,
    wide,
    workbook,
)
from tests.screening.formats.samples import MATRIX as VOTES

PLAIN = wide(["PVS", *IDS])


@pytest.fixture
def send(stage, experiment):
    def upload(content, **values):
        content = content if isinstance(content, bytes) else text(content)
        return stage.upload(experiment, InputFile("votes.csv", content), **values)

    return upload


@pytest.fixture
def read_again(stage, web):
    """Submit the form as a browser would: every field as shown, but for the changes."""

    def submit(upload, **changes):
        url = f"/uploads/{upload.pk}/reading/"
        form = web("lab").get(url).context["reading"]["form"]
        shown = {field.name: field.value() for field in form if field.value()}
        response = web("lab").post(url, shown | changes)
        stage.run_jobs()
        return Upload.objects.first() if response.status_code == 302 else response

    return submit


def test_the_page_shows_the_sheet_with_its_roles(send, web):
    upload = send(wide(["<b>PVS</b>", *IDS, "MOS"], tail=lambda at: [MEANS[at]]))
    page = web("lab").get(upload.get_absolute_url()).text
    assert "12 PVS, 6 subjects, 72 votes; ignored: MOS" in page
    assert page.count('<option value="vote" selected>') == 6
    assert '<option value="mos" selected>' in page
    assert (NAMES[0] in page, NAMES[6] in page, NAMES[11] in page) == (True, False, True)
    assert "&lt;b&gt;PVS" in page
    assert "<b>PVS" not in page


def test_a_faulty_cell_is_shown_and_marked(send, web):
    rows = [list(row) for row in PLAIN]
    rows[7][2] = "3x"
    assert '<td class="is-vote bad">3x' in web("lab").get(send(rows).get_absolute_url()).text


def test_roles_are_picked_without_sending_the_file_again(send, read_again):
    upload = send(long(None, lambda at, who, vote: [who + 11, NAMES[at], vote]))
    assert upload.status == "needs_input"
    again = read_again(upload, column_1="subject", column_3="vote")
    assert (again.status, matrix(again.votes)) == ("accepted", VOTES)


def test_a_column_can_be_taken_out_of_an_accepted_reading_and_put_back(
    send, read_again, experiment
):
    without = read_again(send(PLAIN), column_7="ignore")
    experiment.refresh_from_db()
    assert (without.status, experiment.analysis.vote_count) == ("accepted", 60)
    assert matrix(read_again(without, column_7="vote").votes) == VOTES


def test_sheet_filter_and_missing_codes_are_picked_in_the_form(send, read_again):
    rows = wide(["PVS", "Part", *IDS], lambda at: [NAMES[at], CLIPS[at][0]])
    rows[1][2] = 0
    upload = send(workbook(Pilot=PLAIN, Main=rows))
    again = read_again(upload, sheet="Main", missing="0, -1", where="Part=1\r\nPart=2")
    assert again.summary.startswith("8 PVS, 6 subjects, 47 votes")
    assert read_again(again, automatic="").status == "needs_input"


def test_a_header_row_can_be_given_a_role(send, read_again):
    upload = send([["", 1, 2, 3, 1, 2, 3], ["", *"aaabbb"], *wide(None)], check_only=True)
    again = read_again(upload, row_2="repeat")
    assert (again.status, "3 subjects" in again.summary) == ("checked", True)


def test_a_malformed_filter_is_named_and_nothing_is_read(send, read_again):
    response = read_again(send(PLAIN), where="quality")
    assert "is not of the form COLUMN=VALUE" in response.text
    assert Upload.objects.count() == 1


def test_the_api_gives_the_same_preview(send, api):
    (preview,) = api("lab").get(f"/api/v1/uploads/{send(PLAIN).pk}/reading/").json()["previews"]
    assert [column["role"] for column in preview["columns"]] == ["pvs", *["vote"] * 6]


@pytest.mark.parametrize("name", ["proponent-a", "lab-b", "outsider"])
def test_the_preview_stays_with_the_lab_and_the_ilg(send, web, api, name):
    path = f"/uploads/{send(PLAIN).pk}/reading/"
    assert web("ilg-a").get(path).status_code == 200
    assert web(name).post(path).status_code == api(name).get(f"/api/v1{path}").status_code == 404

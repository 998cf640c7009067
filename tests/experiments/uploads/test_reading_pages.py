"""The upload's preview and its form."""

import re

import pytest

from experiments.models import Upload
from tests.markup import text_of
from tests.screening.formats.samples import (
    CLIPS,
    IDS,
    MEANS,
    NAMES,
    long,
    matrix,
    wide,
    workbook,
)
from tests.screening.formats.samples import MATRIX as VOTES
from tests.sheets import sheet

PLAIN = wide(["PVS", *IDS])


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
    upload = send(long(None, lambda at, who, vote: [who + 11, NAMES[at], vote, 6 - vote]))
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
    upload = read_again(send(workbook(Pilot=PLAIN, Main=rows)), sheet="Main", missing="0, -1")
    parts = {"filter_1_column": 2, "filter_1_value": 1, "filter_2_column": 2, "filter_2_value": 2}
    again = read_again(upload, **parts)
    assert again.summary.startswith("8 PVS, 6 subjects, 47 votes")
    assert read_again(again).options == again.options
    again = read_again(Upload.objects.first(), filter_1_test="not", filter_2_column="")
    assert again.options["where"] == ["Part!=1"]
    assert read_again(again, automatic="").status == "needs_input"


def test_a_header_row_can_be_given_a_role(send, read_again):
    upload = send([["", 1, 2, 3, 1, 2, 3], ["", *"aaabbb"], *wide(None)], check_only=True)
    again = read_again(upload, row_2="repeat")
    assert (again.status, "3 subjects" in again.summary) == ("checked", True)


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"filter_1_value": "quality"}, "Pick the column that holds “quality”"),
        ({"word_1_text": "Okay"}, "Give the vote that “Okay” stands for"),
        ({"skip_rows": "last"}, "is not a row number"),
        ({"votes_from": "B"}, "Give both the first and the last"),
        ({"votes_from": "B", "votes_to": "ZZ"}, "The sheet has no such column"),
        ({"votes_from": "2", "votes_to": "G"}, "such as C or AB"),
        ({"column_2": "subject", "column_3": "subject"}, "only one column for who voted"),
        ({f"column_{at}": "ignore" for at in range(2, 8)}, "Pick the columns that hold the votes"),
    ],
)
def test_what_is_malformed_is_named_and_nothing_is_read(send, read_again, changes, complaint):
    assert complaint in read_again(send(PLAIN), **changes).text
    assert Upload.objects.count() == 1


def test_a_word_is_given_its_vote(send, read_again):
    upload = send(wide(["PVS", *IDS], cell=lambda vote: "Okay=ish" if vote == 3 else vote))
    assert upload.status != "accepted"
    again = read_again(upload, word_1_text="Okay=ish", word_1_vote="3")
    assert matrix(again.votes) == VOTES
    assert read_again(again).options == again.options


def test_stored_answers_are_shown_in_words_and_survive_the_form(send, read_again, web):
    options = {
        "layout": "subject-columns",
        "column": ["pvs=@A", "ignore=s6", "lab="],
        "where": [f"@A!={NAMES[0]}"],
        "label": ["Okay=3"],
        "header_row": "1",
    }
    upload = send(PLAIN, options=options)
    page = web("lab").get(upload.get_absolute_url()).text
    assert not re.search(r"\w=\S|@[A-Z0-9]|--\w|subject-columns", text_of(page))
    assert not re.search('value="[^"]*[=@]', page)
    for phrase in (
        "A column per subject",
        "PVS: column A",
        "Not used: “s6”",
        "Lab: no column",
        f"Without rows where column A is “{NAMES[0]}”",
        "“Okay” is the vote 3",
    ):
        assert phrase in text_of(page)
    assert read_again(upload).options == options


def test_an_answer_that_names_no_column_is_explained_without_options(send, web):
    upload = send(PLAIN, options={"column": ["subject=Nobody"]})
    assert [finding["code"] for finding in upload.findings] == ["column-unknown"]
    page = text_of(web("lab").get(upload.get_absolute_url()).text)
    assert "forget your answers" in page
    assert "@C" not in page


def test_the_api_gives_the_same_preview(send, api):
    (preview,) = api("lab").get(f"/api/v1/uploads/{send(PLAIN).pk}/reading/").json()["previews"]
    assert [column["role"] for column in preview["columns"]] == ["pvs", *["vote"] * 6]


@pytest.mark.parametrize("name", ["proponent-a", "lab-b", "outsider"])
def test_the_preview_stays_with_the_lab_and_the_ilg(send, web, api, name):
    path = f"/uploads/{send(PLAIN).pk}/reading/"
    assert web("ilg-a").get(path).status_code == 200
    assert web(name).post(path).status_code == api(name).get(f"/api/v1{path}").status_code == 404


def test_the_hidden_reference_is_carried_by_the_api_and_the_form(
    stage, sandbox, as_, read_again, web
):
    lab = as_("lab", stage.register(sandbox, "HR", method="acr-hr"))
    votes = sheet(code="HR").drop(columns="File").replace({"HRC Num": {0: "zorp, raw"}})
    unnamed = lab.upload(votes, check_only=True)
    assert lab.reread(unnamed, hidden_reference="zorp, raw")["status"] == "checked"
    upload = Upload.objects.get(pk=lab.upload(votes, hidden_reference="zorp, raw")["id"])
    assert "Hidden reference: HRC “zorp, raw”" in web("lab").get(upload.get_absolute_url()).text
    again = read_again(upload)
    assert (again.status, again.options) == ("accepted", {"hidden_reference": ["zorp, raw"]})
    assert lab.screening["stimuli"][1]["dmos"] is not None

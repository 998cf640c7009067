"""Templates, scores and votes going out."""

import csv

import pytest

from experiments.results.services import exports
from screening.formats import InputFile
from screening.formats.plain_tables import read_table
from tests.screening.formats.samples import (
    MATRIX,
    NAMES,
    answer,
    finding,
    matrix,
    read,
    text,
    votes_of,
    wide,
)

PEOPLE = ["=Zoë", "Ben", "Chloe", "Dan", "Emil", "Fay"]


@pytest.fixture
def fetch(stage, experiment, api):
    stage.upload(experiment, InputFile("votes.csv", text(wide(["PVS", *PEOPLE]))))
    path = f"/api/v1/experiments/{experiment.pk}/exports/"
    return lambda name, by="lab": api(by).get(path + name, HTTP_ACCEPT="text/csv")


@pytest.mark.parametrize("name", ["votes.csv", "votes.xlsx"])
def test_votes_read_back_as_they_were_sent(fetch, name):
    votes = votes_of(fetch(name).content)
    assert (matrix(votes), [subject.id for subject in votes.subjects]) == (MATRIX, PEOPLE)


@pytest.mark.parametrize("name", ["votes.csv", "votes.xlsx"])
def test_votes_read_back_warn_of_the_discarded_and_offer_to_leave_them_out(fetch, lab, name):
    lab.post("decisions/", subject="Ben", action="discard", reason="Left early.")
    content = fetch(name).content
    warning = finding(read(content), "discarded-rows")
    assert (warning.severity, "subject Ben" in warning.message) == ("warning", True)
    reading = read(content, **answer(warning, "Leave out the discarded"))
    assert [one.id for one in reading.votes.subjects] == [who for who in PEOPLE if who != "Ben"]
    assert "discarded-rows" not in [one.code for one in reading.findings]


def test_each_vote_carries_its_subjects_status(fetch, experiment):
    rows = csv.DictReader(fetch("votes.csv", "proponent-a").content.decode().splitlines())
    statuses = {row["id"]: row["status"] for row in experiment.analysis.result["subjects"]}
    assert {row["subject"]: row["status"] for row in rows} == statuses


@pytest.mark.parametrize("name", ["votes.csv", "votes.xlsx", "scores.xlsx"])
def test_only_the_lab_and_the_ilg_get_the_labs_own_ids(fetch, name):
    def cells(by):
        sheet = "Subjects" if name == "scores.xlsx" else None
        return str(read_table(InputFile(name, fetch(name, by).content), sheet).rows)

    assert ("Chloe" in cells("ilg-a"), "Chloe" in cells("proponent-a")) == (True, False)
    assert fetch(name, "proponent-b").status_code == 404


@pytest.mark.parametrize("name", ["scores.csv", "scores.xlsx"])
def test_scores_are_those_of_the_analysis(fetch, experiment, name):
    table = read_table(InputFile(name, fetch(name).content))
    scores = [float(row[table.column("mos")]) for row in table.rows]
    wanted = [row["mos"] for row in experiment.analysis.result["stimuli"]]
    assert scores == pytest.approx(wanted, abs=1e-14)


@pytest.mark.parametrize("name", ["template.tab", "template.xlsx"])
def test_the_template_is_for_the_subjects_still_needed(fetch, experiment, name):
    table = read_table(InputFile(name, fetch(name).content))
    assert [row[3] for row in table.rows] == NAMES
    assert table.header[4:] == [str(7 + n) for n in range(experiment.analysis.needed)]


def test_the_pages_link_to_the_same_files(fetch, experiment, web):
    base = experiment.get_absolute_url()
    assert f"{base}exports/template.xlsx" in web("lab").get(base).text
    assert f"{base}exports/scores.csv" in web("lab").get(f"{base}scores/").text
    response = web("lab").get(f"{base}exports/scores.csv")
    assert response.content == fetch("scores.csv").content
    assert response["Content-Disposition"] == 'attachment; filename="SIM_scores.csv"'


def test_what_cannot_be_exported_says_why(experiment, api):
    def code(name):
        return api("lab").get(f"/api/v1/experiments/{experiment.pk}/exports/{name}").json()["code"]

    assert [code("template.tab"), code("votes.csv")] == ["no-design", "no-votes"]


def test_many_votes_come_as_csv_only(fetch, monkeypatch):
    monkeypatch.setattr(exports, "WORKBOOK_VOTES", 71)
    assert (fetch("votes.xlsx").status_code, fetch("votes.csv").status_code) == (409, 200)

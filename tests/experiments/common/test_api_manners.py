"""What holds for every route: the shape of an error, and addresses that are nearly right."""

import re
from dataclasses import fields

import pytest
from drf_spectacular.generators import SchemaGenerator
from rest_framework.test import APIClient

from experiments.uploads.api.uploads import ReadingOptionsSerializer
from screening.formats import ReadOptions
from tests.sheets import sheet
from tests.system.processes.process import REPOSITORY

EXPERIMENTS = "/api/v1/experiments/"


@pytest.mark.parametrize("text", ["[]", "null", "{", "[" * 100_000], ids=lambda text: text[:4])
def test_a_body_that_is_no_json_object_is_bad_input(api, text):
    answer = api("ilg-a").post(EXPERIMENTS, text, content_type="application/json")
    error = answer.json()
    assert (answer.status_code, error["code"], list(error["fields"])) == (400, "invalid", ["body"])


@pytest.mark.parametrize("code", ["a b", "a" * 41], ids=["by the service", "by the serializer"])
def test_the_detail_of_bad_input_names_the_field(api, sandbox, code):
    body = {"campaign": "sandbox", "code": code, "title": "Title"}
    assert api("ilg-a").post(EXPERIMENTS, body).json()["detail"].startswith("code: ")


@pytest.mark.parametrize("header", ["", "Token wrong", "Bearer wrong"])
def test_no_token_and_a_wrong_one_have_one_code(db, header):
    answer = APIClient().get(EXPERIMENTS, headers={"Authorization": header})
    assert (answer.status_code, answer.json()["code"]) == (401, "not-authenticated")


def test_a_post_without_the_last_slash_is_not_turned_into_a_get(api):
    answer = api("ilg-a").post("/api/v1/experiments?x=1")
    assert (answer.status_code, answer["Location"]) == (308, "/api/v1/experiments/?x=1")


@pytest.mark.parametrize("path", ["", "nothing", "nothing/", "datasets/1/files/a/b"])
def test_an_unknown_address_is_a_json_404(api, path):
    answer = api("ilg-a").get(f"/api/v1/{path}")
    assert (answer.status_code, answer.json()["code"]) == (404, "not-found")


def test_each_operation_in_the_schema_has_a_summary_of_its_own():
    paths = SchemaGenerator().get_schema(public=True)["paths"]
    summaries = [operation.get("summary") for path in paths.values() for operation in path.values()]
    assert [text for text in summaries if not text or summaries.count(text) > 1] == []


def test_a_code_is_found_in_either_case(api, experiment):
    assert api("lab").get(EXPERIMENTS, {"code": "sim"}).json()["count"] == 1


def test_an_upload_takes_every_reading_option():
    assert {option.name for option in fields(ReadOptions)} <= set(ReadingOptionsSerializer().fields)


def test_a_form_that_leaves_out_a_flag_does_not_clear_it(lab):
    votes = sheet()
    votes.loc[0, "1"] = 0
    asked = lab.upload(votes, check_only=True)
    answer = lab.client.post(f"/api/v1/uploads/{asked['id']}/reread/", {"missing": "0"})
    assert lab.settled(answer)["status"] == "checked"


def test_a_lab_names_its_subject_by_its_own_id_whatever_the_others_numbers(lab, owner, as_):
    owner.patch(labs=["lab", "lab-b"])
    lab.upload(sheet())
    lab_b = as_("lab-b")
    lab_b.upload(sheet([1, 2], seed=1))
    answer = lab_b.post("decisions/", subject="1", action="discard", reason="Left early.")
    assert [row["number"] for row in answer.json()["subjects"] if row["category"]] == [25]


def test_a_decision_cannot_name_two_subjects(lab):
    lab.upload(sheet())
    answer = lab.post("decisions/", subject="1", number=2, action="discard", reason="Left early.")
    assert (answer.status_code, list(answer.json()["fields"])) == (400, ["subject"])


def test_a_comparison_test_can_name_its_reference(owner):
    assert owner.patch(method="ccr", reference_hrc="orig").json()["reference_hrc"] == "orig"


def test_the_history_names_each_action_as_a_thing_and_its_fate(lab, ilg, owner):
    lab.upload(sheet(range(1, 26)))
    lab.post("decisions/", subject="1", action="discard", reason="Left early.")
    lab.post("submit/")
    ilg.review()
    ilg.post("publish/")
    owner.post("correction/", reason="A slip.")
    actions = [event["action"] for event in ilg.get("history/").json()["results"]]
    assert len(actions) == 8
    assert all(re.fullmatch("[a-z]+-[a-z]+", action) for action in actions), actions


def test_a_campaigns_own_history_can_be_read(api, experiment):
    api("ilg-a").post("/api/v1/campaigns/sandbox/phase/", {"phase": "closed", "reason": "Done."})
    (event,) = api("observer").get("/api/v1/campaigns/sandbox/history/").json()["results"]
    assert (event["actor"], event["action"], event["reason"]) == ("ilg-a", "phase-changed", "Done.")


def test_the_reference_lists_the_findings_that_the_portal_adds():
    table = (REPOSITORY / "docs/reference.md").read_text().partition("What the portal adds")[2]
    cells = re.findall(r"^\| (`.*?) \|", table, re.MULTILINE)
    sources = [
        *(
            f"experiments/uploads/services/{name}.py"
            for name in ("intake", "compatibility", "clashes", "identities", "subject_records")
        ),
        "experiments/models/uploads.py",
        "experiments/planning/services/profiles.py",
        "screening/planning/matching.py",
    ]
    code = "".join((REPOSITORY / name).read_text() for name in sources)
    made = set(re.findall(r'Finding\(\s*"([a-z-]+)"', code))
    assert set(re.findall("[a-z-]+", " ".join(cells))) == made

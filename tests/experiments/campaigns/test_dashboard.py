from django.db import connection
from django.test.utils import CaptureQueriesContext

from experiments.models import Phase
from experiments.planning.services import hand_ins
from tests.sheets import sheet


def waiting(web, name):
    return [f"{task.action} {task.name}" for task in web(name).get("/").context["waiting"]]


def listed(web, query):
    table = web("ilg-a").get("/", query).context["experiments"]
    return [row[0]["value"] for row in table.rows]


def test_each_step_waits_for_whoever_must_take_it(web, lab, ilg):
    def waits_for():
        return [waiting(web, name) for name in ("lab", "ilg-a", "proponent-b")]

    assert waits_for() == [["Send votes SIM"], [], []]
    lab.upload(sheet())
    assert waits_for() == [["Check and submit SIM"], [], []]
    lab.post("submit/")
    assert waits_for() == [[], ["Review SIM"], []]
    ilg.review()
    assert waits_for() == [[], ["Publish SIM"], []]
    ilg.post("publish/")
    assert waits_for() == [[], [], []]


def test_a_question_waits_until_that_file_is_sent_mended(web, lab):
    with_zero = sheet(range(1, 11))
    with_zero.loc[0, "1"] = 0
    lab.upload(with_zero, "monday.tab")
    lab.upload(sheet(range(11, 21), seed=1), "tuesday.tab")
    assert waiting(web, "lab") == ["Answer SIM", "Send votes SIM"]
    lab.upload(sheet(range(1, 11)), "monday.tab")
    assert waiting(web, "lab") == ["Send votes SIM"]


def test_a_late_model_waits_for_the_ilg_alone(web, users, sandbox):
    late = {"campaign": sandbox, "name": "Tardy", "sha256": "0" * 64}
    model = hand_ins.hand_in(actor=users["proponent-a"], **late)
    assert (waiting(web, "ilg-a"), waiting(web, "proponent-a")) == (["Decide Tardy"], [])
    hand_ins.decide_exception(actor=users["ilg-a"], model=model, reason="Agreed.")
    assert waiting(web, "ilg-a") == []


def test_a_declined_model_waits_no_longer_and_can_still_be_granted(web, api, users, sandbox):
    late = {"campaign": sandbox, "name": "Tardy", "sha256": "0" * 64}
    model = hand_ins.hand_in(actor=users["proponent-a"], **late)
    path, no = f"/hand-ins/{model.pk}/exception/", {"ruling": "decline", "reason": "Too late."}
    assert "declined an exception: Too late." in web("ilg-a").post(path, no, follow=True).text
    model.refresh_from_db()
    assert (waiting(web, "ilg-a"), model.counts) == ([], False)
    granted = api("ilg-a").post(f"/api/v1{path}", {"reason": "Agreed."}).json()
    assert (granted["exception"], granted["declined"]) == ("Agreed.", "")
    assert api("ilg-a").post(f"/api/v1{path}", no).status_code == 409


def test_a_review_does_not_wait_for_the_ilg_that_ran_the_test(web, ilg, owner):
    ilg.upload(sheet())
    owner.post("submit/")
    assert (waiting(web, "ilg-a"), waiting(web, "ilg-b")) == ([], ["Review SIM"])


def test_progress_is_open_to_all_members_but_counts_no_secret(api, stage):
    campaign = stage.campaign("early", "Early", phase=Phase.PLANNING)
    stage.register(campaign, "OPEN")
    stage.register(campaign, "SECRET", by="ilg-a")
    counts = [api(name).get("/api/v1/campaigns/early/").json() for name in ("observer", "ilg-b")]
    assert [seen["progress"] for seen in counts] == [{"collecting": 1}, {"collecting": 2}]
    assert api("observer").get("/api/v1/experiments/").json()["count"] == 0


def test_long_tables_sort_filter_and_page(web, stage, sandbox):
    for number in range(35):
        stage.register(sandbox, f"E{number:02}", "100%_ fine" if number == 7 else "Plain")
    assert listed(web, {"experiments-sort": "code"})[:2] == ["E00", "E01"]
    last = listed(web, {"experiments-sort": "-code", "experiments-page": 2})
    assert last == ["E04", "E03", "E02", "E01", "E00"]
    assert listed(web, {"experiments-q": "%_"}) == ["E07"]
    assert (
        len(listed(web, {"experiments-sort": "owner__users__password", "experiments-page": "x"}))
        == 30
    )


def test_subjects_sort_as_numbers_would(web, lab, experiment):
    lab.upload(sheet())
    page = web("lab").get(f"/experiments/{experiment.pk}/", {"subjects-sort": "-id"})
    assert [row[0]["value"] for row in page.context["subjects"].rows][:2] == ["24", "23"]


def test_more_experiments_cost_no_more_queries(web, api, stage, sandbox, complete):
    browser, script = web("ilg-a"), api("ilg-a")

    def queries():
        with CaptureQueriesContext(connection) as captured:
            answers = [browser.get("/"), browser.get("/campaigns/sandbox/")]
            answers.append(script.get("/api/v1/experiments/"))
        assert {answer.status_code for answer in answers} == {200}
        return len(captured)

    few = queries()
    for number in range(12):
        stage.register(sandbox, f"E{number}")
    assert queries() == few

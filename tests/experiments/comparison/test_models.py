import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from experiments.common import jobs
from experiments.comparison.services import evaluations
from experiments.models import Job, JobStatus
from experiments.models.planning import Purchase
from experiments.planning.services import hand_ins
from tests.markup import text_of
from tests.screening.labs.simulated import outputs_csv

RELEASE = "/api/v1/campaigns/sandbox/rankings/release/"


def blind(results, model="Alpha"):
    return {code: own[model]["blind"] for code, own in results("ilg-a").items()}


def queue(api, model, text, by):
    form = {"model": model, "file": SimpleUploadedFile("out.csv", text.encode())}
    return api(by).post("/api/v1/campaigns/sandbox/model-outputs/", form, format="multipart")


def test_outputs_sent_early_are_evaluated_as_datasets_appear(send, publish, pool, results):
    assert send("Alpha", outputs_csv())["clips"] == {"A": 24, "B": 24}
    assert results("ilg-a") == {}
    pool([publish("A"), publish("B")])
    found = results("ilg-a")
    assert {code: own["Alpha"]["n"] for code, own in found.items()} == {"ALL": 30, "A": 24, "B": 24}
    assert (found["ALL"]["Alpha"]["missing"], found["ALL"]["Alpha"]["unknown"]) == ([], [])
    assert all(blind(results).values())


def test_outputs_sent_after_the_scores_were_out_are_not_blind(send, publish, pool, results):
    first = publish("A")
    send("Alpha", outputs_csv())
    pool([first, publish("B")])
    assert blind(results) == {"ALL": False, "A": False, "B": True}


def test_a_proponent_is_never_blind_to_its_own_experiment(send, publish, results):
    send("Alpha", outputs_csv())
    send("Beta", outputs_csv())
    publish("A", by="proponent-a")
    assert (blind(results), blind(results, "Beta")) == ({"A": False}, {"A": True})


def test_the_ilg_sends_blind_outputs_at_any_time(send, publish, results):
    publish("A", by="proponent-a")
    send("Alpha", outputs_csv(), by="ilg-a")
    assert blind(results) == {"A": True}


def test_not_blind_shows_wherever_the_ranking_does(web, pair, send, results):
    send("Alpha", outputs_csv())
    detail = f"/evaluations/{results('ilg-a')['A']['Alpha']['id']}/"
    for path in ("/campaigns/sandbox/rankings/", "/campaigns/sandbox/report/", detail):
        text = text_of(web("ilg-a").get(path).content)
        assert "best not blind" in text or "best, not blind" in text


def test_the_newest_file_counts_per_experiment_until_the_ilg_withdraws_it(
    api, stage, send, publish, results
):
    send("Alpha", outputs_csv(noise=0.8))
    publish("A"), publish("B")
    before = results("ilg-a")
    later = send("Alpha", outputs_csv("A"))
    after = results("ilg-a")
    assert after["A"]["Alpha"]["rmse"] < before["A"]["Alpha"]["rmse"]
    assert (after["A"]["Alpha"]["blind"], after["B"]) == (False, before["B"])

    path, reason = f"/api/v1/model-outputs/{later['id']}/withdraw/", {"reason": "Retuned"}
    assert api("proponent-a").post(path, reason, format="json").status_code == 403
    assert api("ilg-a").post(path, reason, format="json").json()["status"] == "withdrawn"
    stage.run_jobs()
    assert results("ilg-a") == before


def test_missing_and_unknown_clips_are_named_and_skipping_wins_nothing(pair, send, results):
    send("Alpha", outputs_csv("A", skip=[("A", 2, 3)]) + "A,7,7,30\n")
    send("Beta", outputs_csv("A", noise=0.8))
    alpha, beta = (results("ilg-a")["A"][name] for name in ("Alpha", "Beta"))
    assert alpha["missing"] == ["A SRC 2 HRC 3 (a_src2_hrc3.avi)"]
    assert alpha["unknown"] == ["A SRC 7 HRC 7"]
    assert (alpha["rank"], beta["rank"]) == (None, 1)


def test_a_common_clips_output_serves_the_superset_under_any_experiment(pair, pool, send, results):
    pool(pair, keep="B")
    send("Alpha", outputs_csv(skip=[("B", src, hrc) for src in (11, 12) for hrc in range(6)]))
    assert results("ilg-a")["ALL"]["Alpha"]["n"] == 30


def test_a_proponent_sees_only_its_own_results_until_the_release(api, web, pair, send, results):
    send("Alpha", outputs_csv(noise=0.8))
    theirs = send("Beta", outputs_csv())
    rival = results("ilg-a")["A"]["Beta"]["id"]

    (own,) = results("proponent-a")["A"].values()
    assert (own["name"], own["rank"], own["equivalent_to"]) == ("Alpha", None, [])
    assert results("observer") == {}
    for path in (f"evaluations/{rival}/", f"model-outputs/{theirs['id']}/"):
        assert api("proponent-a").get(f"/api/v1/{path}").status_code == 404
    for page in ("rankings", "report", "history"):
        assert "Beta" not in text_of(web("proponent-a").get(f"/campaigns/sandbox/{page}/").content)
    assert api("proponent-a").post(RELEASE).status_code == 403

    assert api("ilg-a").post(RELEASE).json()["released"]

    assert results("proponent-a") == results("observer") == results("ilg-a")
    assert results("observer")["A"]["Alpha"]["rank"] == 2
    assert len(api("observer").get(f"/api/v1/evaluations/{rival}/").json()["points"]) == 24
    assert api("outsider").get(f"/api/v1/evaluations/{rival}/").status_code == 404


def test_results_go_no_further_than_the_scores(sandbox, pair, send, results):
    pair[1].purchases.add(
        Purchase.objects.create(
            campaign=sandbox, owner=pair[1].experiment.owner, seller="Simulated", cost="1"
        )
    )
    send("Alpha", outputs_csv())
    assert list(results("proponent-a")) == ["A"]
    assert blind(results) == {"A": False, "B": True}


def test_a_late_model_is_ranked_only_by_exception_which_shows(users, models, pair, send, results):
    models["Beta"].late = True
    models["Beta"].save()
    send("Beta", outputs_csv())
    assert results("ilg-a")["A"]["Beta"]["rank"] is None
    hand_ins.decide_exception(actor=users["ilg-a"], model=models["Beta"], reason="Lost in the post")
    beta = results("ilg-a")["A"]["Beta"]
    assert (beta["rank"], beta["late"], beta["exception"]) == (1, True, "Lost in the post")


def test_pilots_enter_no_ranking_and_a_correction_replaces_its_version(api, publish, correct, send):
    publish("B", pilot=True)
    send("Alpha", outputs_csv())
    correct(publish("A"))
    (ranking,) = api("ilg-a").get("/api/v1/campaigns/sandbox/rankings/").json()["rankings"]
    assert (ranking["code"], ranking["version"]) == ("A", 2)


@pytest.mark.parametrize(("sender", "status"), [("proponent-b", 403), ("lab", 403), ("admin", 404)])
def test_nobody_else_sends_a_models_outputs(api, models, sender, status):
    assert queue(api, "Alpha", outputs_csv(), sender).status_code == status


def test_rows_find_their_experiment_by_field_or_by_pvs_name(publish, send, results):
    publish("A")
    clips = [(src, hrc) for src in (1, 2) for hrc in range(6)]
    by_number = "src,hrc,x\n" + "".join(f"{s},{h},{-h}\n" for s, h in clips)
    by_name = "file,x\n" + "".join(f"{c}_src{s}_hrc{h}.yuv,{h}\n" for c in "ab" for s, h in clips)
    assert send("Alpha", by_number, experiment="a")["clips"] == {"a": 12}
    assert send("Beta", by_name)["clips"] == {"A": 12, "B": 12}
    assert [result["n"] for result in results("ilg-a")["A"].values()] == [12, 12]


@pytest.mark.parametrize(
    ("text", "fields", "code", "row"),
    [
        ("src,hrc,x\n1,1,2\n", {}, "no-experiment", 2),
        ("experiment,src,hrc,x\nA,1,1,2\nA,1,2,good\n", {}, "not-a-number", 3),
        ("experiment,src,hrc,x\nA,1,1,2\nA,1,1,3\n", {}, "ambiguous-clip", 3),
        ("experiment,src,hrc,x,y\nA,1,1,2,3\n", {}, "no-model-column", None),
        ("experiment,src,hrc,x\nA,1,1,2\n", {"experiment": "B"}, "other-experiment", None),
    ],
)
def test_a_faulty_file_is_refused_with_its_cause(send, text, fields, code, row):
    file = send("Alpha", text, **fields)
    finding = file["findings"][0]
    assert (file["status"], finding["code"], finding["row"]) == ("refused", code, row)


def test_a_refused_file_leaves_the_results_as_they_were(pair, send, results):
    send("Alpha", outputs_csv())
    before = results("ilg-a")
    assert send("Alpha", outputs_csv(noise=0.8) + "A,1,1,oops\n")["status"] == "refused"
    assert results("ilg-a") == before


def test_a_slow_worker_does_not_overwrite_a_newer_result(
    api, stage, models, pair, results, monkeypatch
):
    queue(api, "Alpha", outputs_csv(noise=0.8), "proponent-a")
    queue(api, "Alpha", outputs_csv(noise=0), "proponent-a")
    slow, quick = Job.objects.filter(kind="evaluate", status=JobStatus.QUEUED)
    judge = evaluations._judge

    def overtaken(*arguments):
        monkeypatch.setattr(evaluations, "_judge", judge)
        jobs.run(quick.pk)
        return judge(*arguments)

    monkeypatch.setattr(evaluations, "_judge", overtaken)
    jobs.run(slow.pk)
    assert results("ilg-a")["A"]["Alpha"]["rmse"] < 0.2
    stage.run_jobs()
    assert results("ilg-a")["A"]["Alpha"]["rmse"] < 0.2


def test_a_failed_evaluation_says_so_and_can_be_tried_again(api, stage, models, pair, results):
    path = "/api/v1/campaigns/sandbox/rankings/"
    queue(api, "Alpha", outputs_csv(), "proponent-a")
    assert api("proponent-a").get(path).json()["evaluating"]
    Job.objects.filter(kind="evaluate", status=JobStatus.QUEUED).update(status=JobStatus.FAILED)
    assert api("proponent-a").get(path).json()["failed"]
    assert not api("proponent-a").post(f"{path}retry/").json()["failed"]
    stage.run_jobs()
    assert results("proponent-a")["A"]["Alpha"]["n"] == 24


def test_models_are_ranked_on_the_same_clips_wherever_they_are_shown(api, web, pair, send, results):
    send("Alpha", outputs_csv("A"))
    send("Beta", outputs_csv("A", skip=[("A", src, 0) for src in (1, 2, 11, 12)]))
    alpha, beta = (results("ilg-a")["A"][name] for name in ("Alpha", "Beta"))
    detail = f"/evaluations/{alpha['id']}/"
    assert (alpha["n"], beta["n"], len(alpha["left_out"])) == (20, 20, 4)
    assert len(api("ilg-a").get(f"/api/v1{detail}").json()["points"]) == 20
    for path in (detail, "/campaigns/sandbox/report/"):
        assert "Alpha is judged without 4 clips" in text_of(web("ilg-a").get(path).content)
    assert results("proponent-a")["A"]["Alpha"]["n"] == 24


def test_models_on_a_superset_are_ranked_on_the_same_clips(pair, pool, send, results):
    pool(pair)
    send("Alpha", outputs_csv(skip=[("A", 1, 1)]))
    send("Beta", outputs_csv(skip=[("B", 1, 1)]))
    assert [result["n"] for result in results("ilg-a")["ALL"].values()] == [28, 28]


def test_a_late_model_takes_no_clip_from_the_ranked(web, models, pair, send, results):
    models["Beta"].late = True
    models["Beta"].save()
    send("Alpha", outputs_csv("A"))
    send("Beta", outputs_csv("A", skip=[("A", 1, 0)]))
    assert results("ilg-a")["A"]["Alpha"]["n"] == 24
    assert "no rank: it is late" in text_of(
        web("ilg-a").get("/campaigns/sandbox/rankings/").content
    )


def with_failed_run():
    return outputs_csv("A", skip=[("A", 2, 3)]) + "A,2,3,-999\n"


def test_an_implausible_output_can_be_read_as_none_and_stays_blind(
    api, stage, publish, send, results
):
    file = send("Alpha", with_failed_run())
    (finding,) = file["findings"]
    assert (file["status"], finding["code"]) == ("accepted", "output-implausible")
    publish("A")
    assert results("ilg-a")["A"]["Alpha"]["findings"][0]["code"] == "output-implausible"

    path = f"/api/v1/model-outputs/{file['id']}/"
    offer = finding["choices"][0]["options"]
    assert api("proponent-a").post(f"{path}reread/", offer, format="json").status_code == 202
    stage.run_jobs()

    file, alpha = api("proponent-a").get(path).json(), results("ilg-a")["A"]["Alpha"]
    assert (file["findings"], file["clips"], file["missing"]) == ([], {"A": 23}, ["-999"])
    assert (alpha["n"], alpha["blind"]) == (23, True)
    assert alpha["rmse"] < 0.2


def test_the_page_offers_to_read_an_implausible_output_as_none(web, stage, pair, send, results):
    file = send("Alpha", with_failed_run())
    page = web("proponent-a").get("/campaigns/sandbox/rankings/").content
    assert "Read -999 as no output" in text_of(page)
    web("proponent-a").post(f"/model-outputs/{file['id']}/reread/", {"missing": "-999"})
    stage.run_jobs()
    assert results("ilg-a")["A"]["Alpha"]["n"] == 23


def test_a_corrected_file_ends_the_warning_on_the_one_before(web, send):
    send("Alpha", with_failed_run())
    send("Alpha", outputs_csv("A"))
    assert "-999" not in text_of(web("proponent-a").get("/campaigns/sandbox/rankings/").content)


def test_only_the_values_on_offer_can_be_read_as_none(api, send):
    file = send("Alpha", with_failed_run() + "A,7,7,30\n")
    path = f"/api/v1/model-outputs/{file['id']}/reread/"
    assert api("proponent-a").post(path, {"missing": ["30"]}, format="json").status_code == 400


def test_a_slow_worker_does_not_bring_an_implausible_output_back(
    api, stage, models, pair, send, results, monkeypatch
):
    path = f"/api/v1/model-outputs/{send('Alpha', with_failed_run())['id']}/reread/"
    slow, judge = jobs.enqueue("evaluate", model_id=models["Alpha"].pk), evaluations._judge

    def overtaken(*arguments):
        monkeypatch.setattr(evaluations, "_judge", judge)
        api("proponent-a").post(path, {"missing": ["-999"]}, format="json")
        stage.run_jobs()
        return judge(*arguments)

    monkeypatch.setattr(evaluations, "_judge", overtaken)
    jobs.run(slow.pk)
    assert results("ilg-a")["A"]["Alpha"]["n"] == 23

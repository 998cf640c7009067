import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from experiments.models.comparison import Superset
from tests.markup import MARKUP, assert_stays_text, text_of
from tests.screening.labs.simulated import outputs_csv

TABS = ("agreement", "supersets", "rankings", "report")


def test_a_superset_goes_from_form_to_dataset_without_a_script(web, stage, pair, correct):
    first, second = web("ilg-a"), web("ilg-b")
    form = {"code": "ALL", "title": "Both", "sources": [d.pk for d in pair], "common_src": "11, 13"}
    refused = first.post("/campaigns/sandbox/supersets/new/", form)
    assert "No experiment has the common SRC 13" in text_of(refused.content)

    path = first.post("/campaigns/sandbox/supersets/new/", form | {"common_src": "11, 12"}).url
    for hrc in "23":
        first.post(f"{path}leave-out/", {"experiment": "A", "src": 1, "hrc": hrc, "reason": "Cut"})
    first.post(f"{path}put-back/", {"experiment": "A", "src": 1, "hrc": 3})
    assert "a second ILG person has to approve" in text_of(first.get(path).content)
    assert [task.url for task in second.get("/").context["waiting"]] == [path]
    assert first.get("/").context["waiting"] == []
    digest = re.search(r'name="digest" value="(\w+)"', second.get(path).text)[1]
    second.post(f"{path}approve/", {"digest": digest, "comment": "Fits well"})
    assert "being built" in text_of(first.post(f"{path}publish/", follow=True).content)
    stage.run_jobs()
    assert "29 clips of 2 experiments" in text_of(web("lab").get(path).content)

    corrected = correct(pair[0])
    start = first.get(f"{path}revise/").context["form"].initial
    assert start["sources"] == [str(corrected.pk), str(pair[1].pk)]
    first.post(f"{path}revise/", {name: start[name] for name in ("title", "sources", "common_src")})
    draft = Superset.objects.get(version=2)
    assert [clip.hrc for clip in draft.recipe.leave_out] == ["2"]
    first.post(f"{draft.get_absolute_url()}discard/")
    assert Superset.objects.count() == 1


def test_the_ilg_sends_one_file_for_several_models(web, stage, models, pair, results):
    rows = outputs_csv(heading="beta").splitlines()
    text = "\n".join([f"{rows[0]},Alpha", *(f"{row},{at % 5}" for at, row in enumerate(rows[1:]))])
    file = SimpleUploadedFile("both.csv", text.encode())
    form = {"models": [model.pk for model in models.values()], "file": file}

    page = web("ilg-a").post("/campaigns/sandbox/model-outputs/new/", form, follow=True)
    assert "A worker is evaluating" in text_of(page.content)
    stage.run_jobs()

    assert list(results("ilg-a")["A"]) == ["Beta", "Alpha"]


def test_the_report_is_one_file_with_everything(web, pair, pool, send, with_drawing):
    pool(pair)
    send("Alpha", outputs_csv())
    report = web("ilg-a").get("/campaigns/sandbox/report/").text
    for part in ("30 clips of 2 experiments", "The two labs agree", "SOS parameter", "Alpha"):
        assert part in text_of(report)
    assert report.count("<svg") == 3
    assert not re.search(r'<script|(src|href)="(?!data:|#)', report)


@pytest.mark.parametrize("viewer", ["ilg-a", "proponent-a", "observer"])
def test_the_tabs_of_an_empty_campaign_open(web, sandbox, viewer):
    assert {web(viewer).get(f"/campaigns/sandbox/{tab}/").status_code for tab in TABS} == {200}


def test_users_text_stays_text(web, models, pair, pool, send, results):
    left_out = {"experiment": "A", "src": "1", "hrc": "2", "reason": MARKUP}
    superset = pool(pair, title=MARKUP, leave_out=[left_out])
    send("Alpha", outputs_csv() + "A,<x-y>,1,3\n<x-y>,1,1,3\n")
    models["Alpha"].name = MARKUP
    models["Alpha"].save()
    paths = [
        *(f"/campaigns/sandbox/{tab}/" for tab in TABS),
        "/campaigns/sandbox/agreement/?common_src=<x-y>",
        f"/supersets/{superset['id']}/",
        f"/api/v1/datasets/{superset['dataset']}/files/report.html",
        f"/evaluations/{results('ilg-a')['ALL'][MARKUP]['id']}/",
    ]
    for path in paths:
        answer = web("ilg-a").get(path)
        assert answer.status_code == 200
        assert_stays_text(answer.content, path)

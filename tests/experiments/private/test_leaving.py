"""A private analysis stays out of campaigns until it is sent into one, and can vanish whole."""

import re

from django.apps import apps

from accounts import services as accounts
from experiments import tasks
from experiments.common import jobs
from experiments.models import Job
from tests.sheets import mos, sheet
from tests.stored import places_holding

TOKEN = re.compile(r'name="csrfmiddlewaretoken" value="\w+"')
LISTS = ("/", "/campaigns/sandbox/", "/campaigns/sandbox/history/", "/datasets/")
API_LISTS = ("experiments/", "campaigns/", "campaigns/sandbox/history/", "datasets/")
ADMINISTRATION = ("/", "/administration/", "/organisations/", "/administration/new-campaign/")


def rows():
    models = apps.get_app_config("experiments").get_models()
    return {model.__name__: model._base_manager.count() for model in models}


def test_it_changes_no_list_or_count_and_sends_no_mail(me, complete, web, api, new_mail):
    def seen():
        pages = [web(name).get(path) for name in ("ilg-a", "proponent-a") for path in LISTS]
        pages += [web("admin").get(path) for path in ADMINISTRATION]
        assert {page.status_code for page in pages} == {200}
        scripts = [
            api(name).get(f"/api/v1/{path}") for name in ("ilg-a", "lab") for path in API_LISTS
        ]
        return [TOKEN.sub("", page.text) for page in pages], [one.json() for one in scripts]

    new_mail()
    before = seen()
    me.drop(sheet())
    assert seen() == before
    assert new_mail() == []


def test_a_colleague_in_the_same_lab_does_not_see_it(me, users, web):
    me.drop(sheet())
    users["outsider"].organisation = users["lab"].organisation
    users["outsider"].save()
    upload, colleague = me.private.uploads.get(), web("outsider")
    for path in (me.private.get_absolute_url(), upload.get_absolute_url()):
        assert colleague.get(path).status_code == 404
    assert "votes.tab" not in colleague.get("/").text


def test_it_is_sent_with_its_answers_and_screened_by_the_experiments_rule(me, experiment, lab):
    frame = sheet(random_voters=[2])
    frame.loc[[3, 9, 20], "5"] = 0
    me.drop(frame.iloc[:, :-1])
    me.answer("no vote")
    me.top_up(sheet([24]))
    me.do("rule", rule="none")
    page = me.do("send", experiment=experiment.pk)
    assert "23 of 24 valid subjects" in page.text
    votes = frame.drop(columns="2").replace({"5": {0: float("nan")}})
    assert mos(votes) == lab.mos
    assert {upload.organisation.slug for upload in experiment.uploads.all()} == {"lab"}

    me.do("send", experiment=experiment.pk)
    assert experiment.uploads.count() == 2
    me.do("delete")
    original = me.client.get(f"/uploads/{experiment.uploads.first().pk}/files/1/")
    assert original.content.startswith(b"Experiment ID")


def test_erasing_the_sent_file_tells_its_owner_alone_of_the_private_copy(me, experiment, web):
    me.drop(sheet())
    me.do("send", experiment=experiment.pk)
    erasing = f"/uploads/{experiment.uploads.get().pk}/erase/"
    assert "your private analysis" in me.client.get(erasing).text
    assert "Other uploads" not in web("ilg-a").get(erasing).text


def test_it_goes_only_where_its_owner_may_upload(person, experiment):
    stranger = person("lab-b")
    stranger.drop(sheet())
    assert "No experiment takes votes from" in stranger.do("send", experiment=experiment.pk).text
    assert not experiment.uploads.exists()


def test_deleting_leaves_no_row_and_no_byte(me):
    before = rows()
    me.drop(sheet(["Zebedee", "Yolanda", "Xerxes"]), "confidential.tab")
    me.do("choices", method="acr")
    me.post(f"/experiments/{me.private.pk}/scramble-test/")
    assert places_holding("Zebedee", "confidential")
    assert "is deleted" in me.do("delete").text
    assert rows() == before


def test_it_can_be_deleted_while_its_file_waits(me):
    before = rows()
    me.drop(sheet(), run=False)
    job = Job.objects.get()
    me.do("delete", run=False)
    jobs.run(job.pk)
    assert rows() == before


def test_it_goes_when_its_owner_is_removed(me, person, users):
    person("lab-b").drop(sheet(seed=1))
    before = rows()
    me.drop(sheet())
    accounts.remove_user(actor=users["admin"], user=users["lab"])
    tasks.sweep()
    assert rows() == before

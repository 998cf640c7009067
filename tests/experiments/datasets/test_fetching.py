import hashlib
from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from experiments.models import Dataset
from tests.experiments.releases.made import files_of

MEMBERS = ("ilg-a", "ilg-b", "lab", "lab-b", "proponent-a", "proponent-b", "observer")
ROUTES = ("", "download/", "files/votes.csv")


def url(dataset, rest=""):
    return f"/api/v1/datasets/{dataset.pk}/{rest}"


def answers(client, dataset):
    return {client.get(url(dataset, rest)).status_code for rest in ROUTES}


def listed(client, query=""):
    return [one["id"] for one in client.get(f"/api/v1/datasets/?{query}").json()["results"]]


def test_a_dataset_is_open_to_the_campaign_and_nobody_else(api, web, dataset):
    for name in MEMBERS:
        assert (answers(api(name), dataset), listed(api(name))) == ({200}, [dataset.pk])
    for name, status in (("outsider", 404), ("admin", 404), (None, 401)):
        assert (answers(api(name), dataset), listed(api(name))) == ({status}, [])
        assert dataset.title not in web(name).get("/datasets/").text
    assert web("outsider").get(dataset.get_absolute_url()).status_code == 404
    assert web(None).get(dataset.get_absolute_url()).url.startswith("/login/")


def test_the_record_describes_the_zip_and_each_file(api, dataset):
    client = api("proponent-b")
    record = client.get(url(dataset)).json()
    archive = client.get(record["download"], HTTP_ACCEPT="application/zip")
    assert hashlib.sha256(archive.content).hexdigest() == record["sha256"]
    assert archive["Content-Disposition"] == 'attachment; filename="SIM_v1.zip"'
    fetched = {file["name"]: client.get(file["url"]).content for file in record["files"]}
    assert fetched == files_of(archive.content)


@pytest.mark.parametrize("rest", ["download/", "files/scores.csv"])
def test_an_unchanged_download_is_not_sent_again(api, dataset, rest):
    first = api("lab").get(url(dataset, rest))
    assert first["ETag"] == f'"{hashlib.sha256(first.content).hexdigest()}"'
    again = api("lab").get(url(dataset, rest), HTTP_IF_NONE_MATCH=first["ETag"])
    assert (again.status_code, again.content) == (304, b"")
    assert api("outsider").get(url(dataset, rest), HTTP_IF_NONE_MATCH="*").status_code == 404


def test_only_the_releases_own_files_are_served(api, dataset):
    for name in ("other.csv", "..", "..%2Fvotes.csv", "%00"):
        assert api("lab").get(url(dataset, f"files/{name}"), follow=True).status_code == 404


def test_the_report_opens_in_the_browser_and_can_run_nothing(web, dataset):
    report = web("observer").get(url(dataset, "files/report.html"))
    assert report["Content-Type"] == "text/html; charset=utf-8"
    assert report["Content-Disposition"].startswith("inline")
    assert report["Content-Security-Policy"].startswith("default-src 'none'")


def test_the_list_filters(api, dataset, correct):
    second, client = correct(dataset.experiment), api("lab")
    assert listed(client, "status=current&campaign=sandbox&code=sim") == [second.pk]
    assert listed(client, "status=superseded") == [dataset.pk]
    assert listed(client, "campaign=other") == listed(client, "code=other") == []
    assert client.get("/api/v1/datasets/?status=new").status_code == 400


def test_the_lists_queries_do_not_grow_with_the_datasets(api, web, dataset):
    def queries():
        clients = ((api("lab"), "/api/v1/datasets/"), (web("lab"), "/datasets/"))
        with CaptureQueriesContext(connection) as made:
            assert {client.get(address).status_code for client, address in clients} == {200}
        return len(made)

    few = queries()
    for version in range(2, 20):
        dataset.pk, dataset.review, dataset.version = None, None, version
        dataset.save()
    assert queries() == few


def test_made_public_it_needs_no_account(api, web, dataset):
    assert api("proponent-a").post(url(dataset, "public/")).status_code == 403
    assert api("ilg-a").post(url(dataset, "public/")).json()["public"] is True
    for name in (None, "outsider"):
        assert (answers(api(name), dataset), listed(api(name))) == ({200}, [dataset.pk])
        page = web(name).get(dataset.get_absolute_url()).text
        assert "Download the zip" in page
        assert "VQEG_TOKEN" not in page
        assert dataset.experiment.get_absolute_url() not in page
    assert api("ilg-a").delete(url(dataset, "public/")).json()["code"] == "already-public"


def test_a_date_holds_until_it_comes_and_can_be_called_off(api, web, dataset, monkeypatch):
    day = timezone.now() + timedelta(days=3)
    web("ilg-a").post(f"/datasets/{dataset.pk}/public/", {"day": f"{day:%Y-%m-%d}"})
    assert api("lab").get(url(dataset)).json()["public_from"] == f"{day:%Y-%m-%d}T00:00:00Z"
    assert answers(api(None), dataset) == {401}
    with monkeypatch.context() as later:
        later.setattr(timezone, "now", lambda: day)
        assert answers(api(None), dataset) == {200}
    web("ilg-a").post(f"/datasets/{dataset.pk}/private/")
    monkeypatch.setattr(timezone, "now", lambda: day)
    assert answers(api(None), dataset) == {401}


def test_a_correction_of_a_public_version_is_not_public(api, web, dataset, correct):
    api("ilg-a").post(url(dataset, "public/"))
    second = correct(dataset.experiment)
    assert answers(api(None), second) == {401}
    assert "A later version corrects this one" in web(None).get(dataset.get_absolute_url()).text
    assert second.get_absolute_url() in web("lab").get(dataset.get_absolute_url()).text


def test_a_withdrawn_version_leaves_a_tombstone(api, web, dataset, new_mail):
    withdraw, why = url(dataset, "withdraw/"), {"reason": "The display was faulty"}
    api("ilg-a").post(url(dataset, "public/"))
    assert api("proponent-a").post(withdraw, why).status_code == 403
    assert api("ilg-a").post(withdraw, {"reason": " "}).status_code == 400
    new_mail()
    assert api("ilg-a").post(withdraw, why).status_code == 200
    record = api(None).get(url(dataset)).json()
    assert (record["status"], record["files"]) == ("withdrawn", [])
    for rest in ROUTES[1:]:
        gone = api("ilg-a").get(url(dataset, rest), HTTP_IF_NONE_MATCH="*")
        assert (gone.status_code, why["reason"] in gone.json()["detail"]) == (410, True)
    page = web(None).get(dataset.get_absolute_url()).text
    assert (why["reason"] in page, "/download/" in page) == (True, False)
    assert [why["reason"] in mail.body for mail in new_mail()] == [True] * 6
    assert api("ilg-a").post(withdraw, why).status_code == 409


def test_withdrawing_calls_off_a_date(api, web, dataset, correct):
    second = correct(dataset.experiment)
    api("ilg-a").post(url(second, "public/"), {"public_from": "2999-01-01T00:00:00Z"})
    web("ilg-a").post(f"/datasets/{second.pk}/withdraw/", {"reason": "Wrong viewer"})
    assert Dataset.objects.get(pk=second.pk).public_from is None
    assert listed(api("lab"), "status=withdrawn") == [second.pk]

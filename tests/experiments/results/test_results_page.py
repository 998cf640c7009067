import re
from dataclasses import replace

import pytest

from experiments.models import Job, JobStatus
from experiments.results.services import conclusions
from screening.planning.simulated import simulated_votes
from screening.planning.simulated_codecs import simulated_codec_study
from screening.votes import Stimulus
from tests.experiments.charts.links import offered, rows_of
from tests.markup import text_of


@pytest.fixture
def codecs(stage, experiment):
    """AV1 truly needs half the bitrate of H.264."""
    stage.upload(experiment, simulated_codec_study(["park", "crowd"], {"h264": 1, "av1": 0.5}))
    return experiment


@pytest.fixture
def results(experiment, web):
    return lambda **query: web("lab").get(f"/experiments/{experiment.pk}/scores/", query)


@pytest.fixture
def fetch(experiment, api):
    address = f"/api/v1/experiments/{experiment.pk}/charts/"
    return lambda name="", **query: api("lab").get(address + name, query)


def lead(page):
    return text_of(re.search(r'<p class="lead"[^>]*>(.*?)</p>', page.text, re.DOTALL)[1])


def chart_of(page):
    (address,) = offered(page, "csv")
    return re.search(r"download=sim-(.*)\.csv", address)[1]


def test_with_nothing_set_it_leads_with_the_saving_above_its_curves(codecs, results, web):
    page = results()
    saving = re.match(r"av1 needs (\d+)% less bitrate than h264 for the same quality", lead(page))
    assert 40 < int(saving[1]) < 60
    assert chart_of(page) == "curves"
    for caption in ("Savings against h264", "MOS by codec", "Each pair of levels"):
        assert caption in page.text
    assert lead(page) in text_of(web("lab").get(codecs.get_absolute_url()).text)


def test_the_table_of_scores_sorts_by_a_factor(codecs, results):
    page = results(**{"scores-sort": "-bitrate", "scores-q": "av1"})
    shown = text_of(page.text).partition("Scores per PVS")[2]
    assert "PVS bitrate codec source n MOS" in shown
    assert re.findall(r"park_av1_(\d+)k", shown) == ["15000", "6000", "2500", "1000", "400"]


def test_the_chart_and_the_anchor_can_be_changed_and_the_download_follows(codecs, results, web):
    page = results(chart="savings", by="codec", shown_by="codec", rate="bitrate", anchor="av1")
    assert re.match(r"h264 needs \d+% more bitrate than av1", lead(page))
    rows = rows_of(web("lab").get(*offered(page, "csv")))
    assert {row["test"] for row in rows} == {"h264"}
    assert all(float(row["rate_percent"]) > 0 for row in rows)


@pytest.mark.parametrize(
    "sent", [{"by": "bitrate", "rate": "bitrate"}, {"by": "codec", "rate": ""}]
)
def test_the_form_drops_an_anchor_that_no_longer_applies(codecs, results, sent):
    page = results(shown_by="codec", anchor="h264", chart="curves", **sent)
    assert chart_of(page) == "levels"
    assert f"MOS by {sent['by']}" in page.text


def test_an_unknown_factor_is_named_above_the_scores(codecs, results):
    page = results(by="colour")
    assert "The clips have no factor “colour”." in page.text
    assert chart_of(page) == "scores"


def test_a_test_with_nothing_to_compare_shows_no_error(stage, experiment, results, fetch):
    clips = tuple(Stimulus(f"clip {letter}") for letter in "abcdefgh")
    stage.upload(experiment, replace(simulated_votes(srcs=1), stimuli=clips))
    page = results()
    assert lead(page) == "8 scores from 24 valid subjects."
    assert "badge bad" not in page.text
    assert [chart["name"] for chart in fetch().json()["charts"]] == ["scores", "votes"]


def test_results_short_of_the_quota_say_so(stage, experiment, results):
    stage.upload(experiment, simulated_votes(subjects=10))
    assert "The quota is not met, so these results may still change." in results().text


def test_a_large_test_waits_for_a_worker(stage, complete, results, fetch, monkeypatch):
    monkeypatch.setattr(conclusions, "VOTES_AT_ONCE", 100)
    waiting = results()
    assert "<progress" in waiting.text and not offered(waiting, "csv")
    assert (fetch().status_code, fetch().json()["code"]) == (409, "comparison-pending")
    stage.run_jobs()
    assert chart_of(results()) == "levels"
    assert fetch("levels.csv").status_code == 200


def test_a_failed_comparison_is_explained_and_leaves_the_other_charts(
    complete, results, monkeypatch
):
    monkeypatch.setattr(conclusions, "VOTES_AT_ONCE", 100)
    results()
    Job.objects.filter(kind="compare").update(status=JobStatus.FAILED, error="The worker died.")
    page = results()
    assert "The comparison did not finish. The worker died." in page.text
    assert chart_of(page) == "scores"


def test_the_api_gives_the_pages_charts(codecs, results, fetch, web):
    names = [chart["name"] for chart in fetch().json()["charts"]]
    assert names == ["curves", "savings", "levels", "heat-map", "votes", "scores"]
    from_page = web("lab").get(*offered(results(), "svg")).content
    assert fetch("curves.svg").content == from_page
    assert b"Simulated votes." in from_page
    assert {row["test"] for row in rows_of(fetch("savings.csv", anchor="av1"))} == {"h264"}


def test_the_api_refuses_what_it_cannot_draw(codecs, fetch):
    assert [fetch(name).status_code for name in ("jod.svg", "curves.gif", "curves")] == [404] * 3
    refused = fetch("curves.svg", anchor="vvc")
    assert (refused.status_code, refused.json()["code"]) == (400, "anchor-unknown")

import io
from xml.etree import ElementTree

import pytest
from PIL import Image

from experiments.charts.renderer import RENDERER, DrawingError
from screening.planning.simulated import simulated_votes
from tests.experiments.charts.links import offered, rows_of


@pytest.fixture
def votes_page(complete, web):
    return web("lab").get(complete.get_absolute_url())


def test_a_chart_downloads_in_each_format(votes_page, web):
    svg, pdf, png = (web("lab").get(*offered(votes_page, kind)) for kind in ("svg", "pdf", "png"))
    assert "threshold 0.75" in ElementTree.fromstring(svg.content).itertext()
    assert pdf.content.startswith(b"%PDF") and b"/FontFile" in pdf.content
    assert Image.open(io.BytesIO(png.content)).info["dpi"][0] == pytest.approx(300, abs=0.1)
    for answer, kind in ((svg, "image/svg+xml"), (pdf, "application/pdf"), (png, "image/png")):
        assert answer["Content-Type"] == kind
        assert answer["Content-Disposition"].startswith("attachment")


def test_each_chart_of_a_page_has_its_own_numbers(complete, web):
    page = web("ilg-a").get(f"{complete.get_absolute_url()}review/?subject=7")
    tables = [rows_of(web("ilg-a").get(address)) for address in offered(page, "csv")]
    assert len(tables) == page.text.count("<vega-chart") == 3
    subjects, own_votes, scores = tables
    votes = simulated_votes()
    assert len(subjects) == 24
    assert [float(row["vote"]) for row in own_votes] == votes.value[votes.subject == 6].tolist()
    assert float(scores[0]["mos"]) == pytest.approx(votes.value[votes.stimulus == 0].mean())


def test_a_download_is_open_to_those_who_see_its_page(votes_page, web):
    (address,) = offered(votes_page, "csv")
    statuses = [web(name).get(address).status_code for name in ("ilg-a", "proponent-b", None)]
    assert statuses == [200, 404, 302]


def test_a_download_names_subjects_as_its_readers_page_does(stage, experiment, web):
    stage.upload(experiment, simulated_votes(first_subject=501))
    (address,) = offered(web("lab").get(experiment.get_absolute_url()), "csv")
    ids = {name: rows_of(web(name).get(address))[0]["id"] for name in ("lab", "proponent-a")}
    assert ids == {"lab": "501", "proponent-a": "1"}


def test_a_chart_that_the_page_lacks_is_not_found(complete, web):
    assert web("lab").get(f"{complete.get_absolute_url()}?download=other.svg").status_code == 404


def test_a_failure_to_draw_is_explained(votes_page, web, monkeypatch):
    def fail(*_, **__):
        raise DrawingError("broke down")

    monkeypatch.setattr(RENDERER, "call", fail)
    answer = web("lab").get(*offered(votes_page, "pdf"))
    assert answer.status_code == 503
    assert "take its numbers as CSV" in answer.text


def test_the_agreement_page_plots_each_pair_of_labs(stage, sandbox, web):
    experiment = stage.register(sandbox, "TWO", method="acr", labs=["lab", "lab-b"])
    north, south = simulated_votes(subjects=12), simulated_votes(subjects=12, first_subject=101)
    stage.upload(experiment, north)
    stage.upload(experiment, south, by="lab-b")
    page = web("ilg-a").get("/campaigns/sandbox/agreement/")
    rows = rows_of(web("ilg-a").get(*offered(page, "csv")))
    for lab, votes in (("Lab", north), ("Lab-B", south)):
        means = votes.value.reshape(48, 12).mean(axis=1)
        assert [float(row[lab]) for row in rows] == pytest.approx(means)
    drawn = ElementTree.fromstring(web("ilg-a").get(*offered(page, "svg")).content)
    assert {"Mean vote in Lab", "Mean vote in Lab-B"} <= {text.strip() for text in drawn.itertext()}

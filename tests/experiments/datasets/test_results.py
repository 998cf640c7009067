import io
import re

import pandas as pd
import pytest

from experiments.datasets.services import datasets
from screening.planning.simulated import simulated_votes
from screening.planning.simulated_codecs import simulated_codec_study
from tests.experiments.charts.links import offered, rows_of
from tests.markup import text_of

VOTES = simulated_codec_study(["park", "crowd"], {"h264": 1, "av1": 0.5})


@pytest.fixture
def public(stage, experiment, users):
    stage.upload(experiment, VOTES)
    return datasets.make_public(actor=users["ilg-a"], dataset=stage.release(experiment))


def sheets_of(answer):
    return pd.read_excel(io.BytesIO(answer.content), sheet_name=None, engine="openpyxl")


def test_the_page_leads_with_the_conclusion_its_chart_and_the_excel_file(public, web):
    page = web(None).get(public.get_absolute_url())
    shown = text_of(page.text)
    order = ["av1 needs ", "Results for Excel", "Download the zip", "Save as", "Fetch it by script"]
    assert sorted(order, key=shown.index) == order
    assert len(rows_of(web(None).get(*offered(page, "csv")))) == 20


def test_the_excel_file_holds_the_conclusion_and_unrounded_scores(public, api):
    sheets = sheets_of(api(None).get(f"/api/v1/datasets/{public.pk}/results.xlsx"))
    summary = dict(sheets["Summary"].values)
    saving = int(re.match(r"av1 needs (\d+)% less", summary["Conclusion"])[1])
    assert 40 < saving < 60
    assert sheets["Savings"]["Change in rate, %"][0] == pytest.approx(-saving, abs=0.5)
    means = VOTES.value.reshape(20, 24).mean(axis=1)
    assert sheets["Per PVS"]["mos"].tolist() == pytest.approx(means)
    assert set(sheets["Per PVS"]["codec"]) == {"h264", "av1"}


def test_the_excel_file_has_each_dimension_and_no_subject(stage, experiment, api):
    stage.upload(experiment, simulated_votes(dimensions=("quality", "comfort"), first_subject=501))
    address = f"/api/v1/datasets/{stage.release(experiment).pk}/results.xlsx"
    sheets = sheets_of(api("observer").get(address))
    assert list(sheets) == ["Summary", "Levels", "Pairs", "Per PVS", "Per HRC", "Per SRC"]
    assert sheets["Levels"]["Dimension"].tolist() == ["quality"] * 8 + ["comfort"] * 8


def test_a_withdrawn_version_shows_and_serves_no_results(public, users, web):
    (address,) = offered(web(None).get(public.get_absolute_url()), "csv")
    datasets.withdraw(actor=users["ilg-a"], dataset=public, reason="The clips were swapped.")
    assert "av1 needs" not in web("lab").get(public.get_absolute_url()).text
    assert web("lab").get(address).status_code == 404

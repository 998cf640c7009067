"""From a file of votes on two codecs to the figure for the paper."""

import re
from pathlib import Path
from xml.etree import ElementTree

from playwright.sync_api import expect

from screening.formats.writers import votes_csv
from screening.planning.simulated_codecs import simulated_codec_study
from screening.settings import Settings
from tests.system.processes.browser import assert_accessible, assert_fits_a_phone, click, log_in


def saved(page, kind):
    with page.expect_download() as download:
        page.get_by_role("link", name=re.compile(f"^{kind}:")).click()
    return download.value.suggested_filename, Path(download.value.path()).read_bytes()


def test_a_lab_drops_a_file_and_saves_the_figure(demo_portal, page):
    asked = {"campaign": "sandbox", "code": "PAPER", "title": "Two codecs", "labs": ["lab"]}
    experiment = demo_portal.api("proponent-a").post("experiments/", json=asked | {"method": "acr"})
    votes = simulated_codec_study(needs={"old": 1, "new": 0.6})
    file = {"name": "codecs.csv", "mimeType": "text/csv", "buffer": votes_csv(votes, Settings())}

    log_in(page, demo_portal.url, "lab", demo_portal.passwords["lab"])
    page.goto(f"{demo_portal.url}/experiments/{experiment.json()['id']}/")
    page.set_input_files("[name=file]", file)
    click(page, "link", "See the results")
    saving = r"new needs \d+% less bitrate than old for the same quality \(95%: (\d+) to (\d+)%\)"
    expect(page.locator(".lead")).to_have_text(re.compile(saving))
    low, high = map(int, re.match(saving, page.inner_text(".lead")).groups())
    assert low < 40 < high
    titles = page.locator("vega-chart[data-drawn] .role-title-text")
    expect(titles).to_have_text(["harbour", "meadow", "crowd", "lecture"])
    assert_accessible(page)
    assert_fits_a_phone(page)
    name, content = saved(page, "PDF")
    assert (name, content[:4]) == ("paper-curves.pdf", b"%PDF")

    page.locator("[name=anchor]").select_option("new")
    click(page, "button", "Compare")
    expect(page.locator(".lead")).to_contain_text("more bitrate than new")
    click(page, "link", "Savings")
    expect(page.locator("vega-chart[data-drawn]")).to_contain_text("old against new")
    texts = ElementTree.fromstring(saved(page, "SVG")[1]).itertext()
    assert "old against new" in map(str.strip, texts)


def test_without_javascript_the_chart_is_a_picture_that_can_be_saved(demo_portal, page):
    plain = page.context.browser.new_page(java_script_enabled=False)
    dataset = demo_portal.api().get("datasets/", params={"code": "HD1"}).json()["results"][0]
    plain.goto(f"{demo_portal.url}/datasets/{dataset['id']}/")
    assert plain.locator(".chart img").bounding_box()["height"] > 200
    assert saved(plain, "PNG")[1].startswith(b"\x89PNG")

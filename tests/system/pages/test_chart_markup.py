from screening.formats.writers import votes_csv
from screening.settings import Settings
from tests.experiments.every_route.planting import marked_votes
from tests.markup import MARKUP
from tests.system.processes.browser import log_in
from tests.system.processes.process import wait_for


def test_a_pages_chart_is_drawn_and_shows_a_name_as_text(demo_portal, page):
    api = demo_portal.api("proponent-a")
    asked = {"campaign": "sandbox", "code": "CHART", "title": "Markup", "method": "acr"}
    address = f"experiments/{api.post('experiments/', json=asked).json()['id']}/"
    file = ("votes.csv", votes_csv(marked_votes(1), Settings()))
    upload = api.post(f"{address}uploads/", files={"file": file}).json()["id"]
    wait_for(lambda: api.get(f"uploads/{upload}/").json()["status"] == "accepted", "the verdict")

    log_in(page, demo_portal.url, "proponent-a", demo_portal.passwords["proponent-a"])
    page.goto(f"{demo_portal.url}/{address}scores/?chart=scores")
    dots = page.locator("vega-chart[data-drawn]").first.locator(".mark-symbol.role-mark path")
    dots.first.hover(timeout=60_000)
    assert dots.count() == 16
    assert MARKUP in page.locator(".chart-tooltip").inner_text()
    assert page.locator("x-y").count() == 0

"""`python -m benchmarks.drawing`: what charts cost the embedded server, which runs on loopback.

Needs Chromium and the development requirements. Exits with 1 when a target is missed.
"""

import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import click

from benchmarks.speed import Outcome, print_table
from tests.system.processes.browser import chromium, log_in
from tests.system.processes.portals import Embedded

FIRST_CHART_SECONDS, STALL_SECONDS = 1.0, 0.25


def first_chart(portal: Embedded) -> Outcome:
    """Start `portal`, log in at once, and time a page until its chart is drawn."""
    with chromium() as browser:
        page = browser.new_page()
        portal.start()
        log_in(page, portal.url, "ilg-a", portal.passwords["ilg-a"])
        start = time.perf_counter()
        page.goto(f"{portal.url}/experiments/1/")
        page.locator("vega-chart[data-drawn]").wait_for()
        seconds = time.perf_counter() - start
    cells = ["the first chart after a start", f"{seconds:.2f} s ({FIRST_CHART_SECONDS})"]
    return Outcome(cells, seconds <= FIRST_CHART_SECONDS)


def longest_stall(portal: Embedded) -> Outcome:
    """Time health checks, one after another, while the server draws a campaign's report."""
    api, waits = portal.api("ilg-a"), []
    slug = max(api.all("campaigns/"), key=lambda one: _published(portal, one["slug"]))["slug"]
    with ThreadPoolExecutor() as pool:
        report = pool.submit(api.get, f"campaigns/{slug}/report/")
        while not report.done():
            start = time.perf_counter()
            portal.is_healthy()
            waits.append(time.perf_counter() - start)
            time.sleep(0.02)
    charts = report.result().text.count("<svg")
    what = f"the slowest answer to others while a report's {charts} charts are drawn"
    return Outcome([what, f"{max(waits):.2f} s ({STALL_SECONDS})"], max(waits) <= STALL_SECONDS)


def _published(portal: Embedded, slug: str) -> int:
    return len(portal.api("ilg-a").all(f"experiments/?campaign={slug}&state=published"))


def outcomes(portal: Embedded) -> Iterator[Outcome]:
    """Fill the demo's database, and measure on a server that starts anew."""
    with portal:
        portal.token("ilg-a")
    try:
        yield first_chart(portal)
        yield longest_stall(portal)
    finally:
        portal.stop()


@click.command(help=__doc__)
def main() -> None:
    """Measure, and print a table."""
    with tempfile.TemporaryDirectory() as folder:
        met = print_table(["charts", "measured"], outcomes(Embedded(Path(folder))))
    raise SystemExit(0 if met else 1)


if __name__ == "__main__":
    main()

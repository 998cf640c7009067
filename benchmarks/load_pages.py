"""How pages answer for a very large experiment, and for very many experiments."""

import json
import statistics
import time
from collections.abc import Iterator
from pathlib import Path

import requests

from benchmarks.speed import Outcome
from tests.system.processes.browser import chromium, log_in
from tests.system.processes.portals import Production
from tests.system.processes.services import Postgres, query
from tests.system.processes.workflow import Trial, ok

USABLE_SECONDS, GROWTH_TARGET, ROUNDS = 3, 1.5, 25
LISTS = {
    "the ILG's dashboard": ("ilg-a", "/"),
    "a lab's dashboard": ("lab", "/"),
    "an observer's dashboard": ("observer", "/"),
    "campaign": ("ilg-a", "/campaigns/sandbox/"),
    "campaign history": ("ilg-a", "/campaigns/sandbox/history/"),
    "datasets": ("proponent-b", "/datasets/"),
    "API experiments": ("proponent-a", "/api/v1/experiments/"),
    # The small portal has 25 datasets, so a page of 50 would be half as full there.
    "API datasets": ("proponent-b", "/api/v1/datasets/?page_size=25"),
}


def seconds_for(url: str, session: str) -> float:
    """Time one GET of `url` in a logged-in `session`. Any answer but 200 is an error."""
    start = time.perf_counter()
    answer = requests.get(url, cookies={"sessionid": session}, allow_redirects=False, timeout=60)
    if answer.status_code != 200:
        raise RuntimeError(f"{url} answered {answer.status_code}")
    return time.perf_counter() - start


def crowd_pages(crowd: Trial) -> Iterator[Outcome]:
    """Submit the crowd's experiment, and time each of its pages as a reviewer gets them.

    The target is on the time until Chromium has drawn every chart.
    """
    ok(crowd.submit())
    with chromium() as browser:
        page = browser.new_page()
        log_in(page, crowd.portal.url, "ilg-a", "ilg-a")
        session = next(c["value"] for c in page.context.cookies() if c["name"] == "sessionid")
        for name, part in {
            "votes": "",
            "scores": "scores/",
            "review": "review/",
            "one subject": "subjects/7/",
        }.items():
            url = f"{crowd.portal.url}/{crowd.path}{part}"
            answered = statistics.median(seconds_for(url, session) for _ in range(3))
            times = []
            for _ in range(3):
                start = time.perf_counter()
                size = len(page.goto(url).body())
                # The results have no chart until a worker has compared them.
                page.locator("vega-chart").first.wait_for()
                page.locator("vega-chart:not([data-drawn])").first.wait_for(state="detached")
                times.append(time.perf_counter() - start)
            drawn = statistics.median(times)
            cells = [
                f"{answered:.2f} s",
                f"{size / 1000:,.0f} kB",
                f"{drawn:.1f} s ({USABLE_SECONDS})",
            ]
            yield Outcome([name, *cells], drawn <= USABLE_SECONDS)


def list_pages(folder: Path, postgres: Postgres) -> Iterator[Outcome]:
    """Compare each list's time and queries in portals of 100 and of 1,000 experiments.

    The two portals take turns, so that a slow spell of the machine falls on both alike.
    """
    with Production(folder / "100", postgres) as few, Production(folder / "1000", postgres) as many:
        surveys = {few: fill_and_survey(few, 100), many: fill_and_survey(many, 1000)}
        for name, (_, path) in LISTS.items():
            rounds = [
                [
                    seconds_for(portal.url + path, survey[name]["session"])
                    for portal, survey in surveys.items()
                ]
                for _ in range(ROUNDS)
            ]
            times = [statistics.median(column) for column in zip(*rounds, strict=True)]
            queries = [survey[name]["queries"] for survey in surveys.values()]
            cells = [f"{t * 1000:.0f} ms, {n} queries" for t, n in zip(times, queries, strict=True)]
            growth = times[1] / times[0]
            met = growth <= GROWTH_TARGET and queries[0] == queries[1]
            yield Outcome([name, *cells, f"{growth:.2f} ({GROWTH_TARGET})"], met)


def fill_and_survey(portal: Production, experiments: int) -> dict[str, dict[str, str]]:
    """Fill `portal` with this many `experiments`, and return each list's session and queries."""
    script = Path(__file__).with_name("load_filling.py").read_text()
    printed = portal.add_users().python(f"{script}\nfill({experiments})\nsurvey({LISTS!r})")
    query(portal.database_url, "VACUUM ANALYZE")
    return dict(json.loads(printed.splitlines()[-1]))

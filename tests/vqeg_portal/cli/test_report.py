import pytest

from screening.formats.writers import votes_csv
from screening.planning.simulated import simulated_votes
from screening.planning.simulated_codecs import simulated_codec_study
from screening.plans import PLANS
from tests.experiments.every_route.planting import marked_votes
from tests.markup import assert_stays_text, text_of
from tests.screening.helpers import run, run_json
from tests.system.processes.browser import assert_accessible, assert_fits_a_phone


@pytest.fixture
def report(tmp_path):
    return tmp_path / "results.html"


@pytest.fixture
def file_of(tmp_path):
    def write(votes, method="acr"):
        (tmp_path / "votes.csv").write_bytes(votes_csv(votes, PLANS["p913"].settings(method)))
        return tmp_path / "votes.csv"

    return write


@pytest.mark.parametrize("command", ["screen", "compare"])
def test_the_page_opens_with_the_conclusion_and_needs_nothing_else(command, file_of, report, page):
    file = file_of(simulated_codec_study(["park", "crowd"]))
    conclusion = run_json(command, file, "--report", report)["conclusion"]
    fetched = []
    page.on("request", lambda request: fetched.append(request.url))
    page.goto(report.as_uri())
    assert conclusion.startswith("av1 needs ")
    assert page.locator(".answer strong").inner_text() == conclusion
    assert "h264 (anchor)" in page.locator("figure svg").first.text_content()
    assert fetched == [report.as_uri()]
    assert_accessible(page)
    assert_fits_a_phone(page)


def test_compare_reports_what_it_was_asked(file_of, report):
    run("compare", file_of(simulated_codec_study(["park"])), "--anchor=av1", "--report", report)
    assert "Savings against av1" in text_of(report.read_bytes())


def test_scores_without_votes_get_a_page_too(tmp_path, report):
    rows = [
        f"1,{codec},{rate * mos},{mos}"
        for codec, rate in (("old", 100), ("new", 50))
        for mos in (1, 2, 3, 4)
    ]
    (tmp_path / "scores.csv").write_text("\n".join(["src,codec,bitrate,mos", *rows]))
    run("compare", tmp_path / "scores.csv", "--report", report)
    assert "new needs 50% less bitrate than old" in text_of(report.read_bytes())


def test_screen_reports_on_each_dimension(file_of, report):
    votes = simulated_votes(srcs=2, hrcs=2, dimensions=("quality", "comfort"))
    run("screen", file_of(votes), "--report", report)
    assert report.read_text(encoding="utf-8").count('<p class="answer">') == 2


def test_names_stay_text(file_of, report):
    run("screen", file_of(marked_votes(1)), "--report", report)
    assert_stays_text(report.read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", ["votes.csv", "missing/results.html"])
def test_a_wrong_path_is_refused_and_the_votes_stay(file_of, name):
    file = file_of(simulated_votes())
    before = file.read_bytes()
    assert run("screen", file, "--report", file.parent / name).exit_code == 2
    assert file.read_bytes() == before


def test_input_with_errors_gets_no_page(file_of, report):
    ended = run("compare", file_of(simulated_votes()), "--by=colour", "--report", report)
    assert (ended.exit_code, report.exists()) == (1, False)

"""Every finding has an entry in the manual, and the pages link to it."""

import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from experiments.manual.pages import pages
from screening.evaluation.pair_notes import NOTES
from tests.experiments.manual.finding_codes import codes_in
from tests.markup import MARKUP, assert_stays_text, text_of
from tests.sheets import sheet, tab
from tests.system.processes.process import REPOSITORY

SOURCES = {
    path.relative_to(REPOSITORY).as_posix(): path.read_text(encoding="utf-8")
    for package in ("screening", "accounts", "experiments", "vqeg_portal")
    for path in (REPOSITORY / package).rglob("*.py")
}
PLAYLISTS = "screening/planning/playlists.py"
# The expressions that `codes_in` cannot follow, each with the codes that it stands for.
COMPUTED = {
    ("screening/evaluation/pair_notes.py", "code"): set(NOTES),
    (PLAYLISTS, "code"): set(re.findall(r'warnings\["([\w-]+)"\]', SOURCES[PLAYLISTS])),
    ("screening/conclusions/power.py", "f'bad-{name.lower()}'"): {
        *("bad-difference", "bad-sd", "bad-comparisons", "bad-power")
    },
    # The reader's `Doubt`s are followed by themselves.
    ("screening/formats/detect/deciding.py", "doubt.code"): set(),
    # The refusals of `guards.require_takes_votes`.
    ("experiments/uploads/services/intake.py", "refused.code"): {
        *("campaign-closed", "wrong-state", "wrong-phase", "common-set-open")
    },
}


def test_the_entries_are_the_codes_that_the_source_can_raise():
    found, unfollowed = codes_in(SOURCES)
    assert unfollowed == set(COMPUTED)
    raised = set(found).union(*COMPUTED.values())
    explained = {entry.code for page in pages().values() for entry in page.entries}
    assert raised - explained == set(), "give each a row in a table of docs/ headed “code”"
    assert explained - raised == set(), "nothing raises these any more"


def test_the_search_follows_a_code_through_helpers_and_names_what_it_cannot_follow():
    source = """
LOST = "lost"
def _error(file, code): return Finding(f"file-{code}", "error", "")
def check(file, odd):
    _error(file, "empty" if odd else "huge"), _error(file, code=LOST)
    Finding(odd.kind, "info", "")
"""
    found, unfollowed = codes_in({"one.py": source, "other.py": "_error(1, 'unrelated')"})
    assert set(found) == {"file-empty", "file-huge", "file-lost"}
    assert unfollowed == {("one.py", "odd.kind")}


def help_links(page):
    return re.findall(r'href="/help/findings/([^/]+)/"', page.text)


def test_a_finding_on_a_page_leads_to_its_row(stage, experiment, web):
    votes = sheet()
    votes.loc[2, "3"] = 44
    page = web("lab").get(stage.upload(experiment, tab(votes)).get_absolute_url())
    assert "vote-off-scale" in help_links(page)
    entry = web(None).get("/help/findings/vote-off-scale/")
    assert entry.url == "/help/file-formats/#finding-vote-off-scale"


def test_findings_in_a_forms_error_and_in_a_message_link_too(experiment, web):
    def sent(content):
        file = SimpleUploadedFile("design.csv", content.encode())
        address = reverse("design", args=[experiment.pk])
        return web("proponent-a").post(address, {"file": file}, follow=True)

    planted = MARKUP.replace('"', "")
    refused = sent(f"src,hrc,pvs\n1,1,{planted}\n1,2,{planted}\n")
    warned = sent(f"src,hrc,pvs,source\n1,1,a.avi,{planted}\n")
    assert (help_links(refused), help_links(warned)) == (["design-clash"], ["unknown-source"])
    for page in (refused, warned):
        assert_stays_text(page.text)
        assert planted in text_of(page.text)


@pytest.mark.django_db
def test_a_code_with_several_meanings_lists_them_and_an_unknown_one_says_so(client):
    listed = client.get("/help/findings/no-reference/").text
    assert "/help/warnings/#finding-no-reference" in listed
    assert "/help/test-plans/#finding-no-reference" in listed
    unknown = client.get("/help/findings/no-such-code/")
    assert (unknown.status_code, "has no entry" in unknown.text) == (404, True)

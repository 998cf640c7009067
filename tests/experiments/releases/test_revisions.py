"""The zips here are simulated, and were built by the first release of the portal."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from experiments.releases.verification import verify
from screening.planning.simulated import simulated_votes
from tests.experiments.releases.made import files_of, forged, release_of
from tests.screening.helpers import simulated_table, votes_of, with_retouched_copies

COPIES = votes_of(with_retouched_copies(simulated_table(), 2), hrcs=8)


def released(name):
    return (Path(__file__).parent / f"simulated_revision_1_{name}.zip").read_bytes()


def claiming(content, revision):
    files = files_of(content)
    manifest, result = (json.loads(files[name]) for name in ("datapackage.json", "screening.json"))
    manifest["vqeg"]["settings"]["revision"] = result["revision"] = revision
    changed = {"datapackage.json": manifest, "screening.json": result}
    return forged(files | {name: json.dumps(value).encode() for name, value in changed.items()})


@pytest.mark.parametrize(
    ("name", "today"),
    [("copies", "judge 1 subject otherwise, leaving 7 valid"), ("choices", "the tests on pairs")],
)
def test_a_release_verifies_as_it_was_computed_with_a_note_on_todays_result(name, today):
    outcome = verify(released(name))
    (note,) = outcome.findings
    assert outcome.verified and len(outcome.passed) == 4
    assert note.code == "release-methods-revised" and today in note.message


def test_the_note_covers_a_common_set_that_was_averaged_in():
    context = {"common_set": [{"pvs": "sim_src1_hrc1.avi", "src": "1", "hrc": "1"}]}
    outcome = verify(release_of(simulated_votes(), revision=1, facts={"context": context}))
    assert outcome.verified and "change the scores per HRC." in outcome.findings[0].message


def test_a_release_of_today_needs_no_note():
    outcome = verify(release_of(COPIES, common_src=("1",)))
    assert outcome.verified and outcome.findings == []


@pytest.mark.parametrize("revision", [1, 2])
def test_a_subject_who_saw_only_clips_against_themselves_in_one_dimension_verifies(revision):
    votes = simulated_votes("2afc", srcs=1, hrcs=4, dimensions=["quality", "comfort"])
    controls = (votes.subject == 0) & (votes.dimension == 1)
    votes = replace(votes, second=np.where(controls, votes.stimulus, votes.second))
    assert verify(release_of(votes, "2afc", revision=revision)).verified


def test_a_release_cannot_claim_another_revision_than_made_it():
    assert not verify(claiming(release_of(COPIES), 1)).verified
    assert not verify(claiming(release_of(COPIES, revision=1), 2)).verified


def test_a_later_revision_asks_for_an_upgrade():
    (fault,) = verify(claiming(release_of(COPIES), 3)).findings
    assert (fault.code, "Upgrade" in fault.message) == ("release-too-new", True)

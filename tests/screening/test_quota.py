"""Wherever the number to run is not the plain difference, one line says why."""

import numpy as np

from screening.formats.writers import plan_tab
from screening.planning.simulated import simulated_votes
from screening.revisions import with_todays_fields
from tests.screening.helpers import NO, run, screened, simulated_table, votes_of

ONE_SKIPPED = (
    "Why 19 more, not 18: every PVS needs 24 valid votes, and the least rated has 5, "
    "as not everyone rated it."
)


def six_of_whom_one_skipped_a_clip():
    table = simulated_table(subjects=6)
    table[3, 0] = NO
    return table


def each_rating_a_quarter():
    table = simulated_table(subjects=40)
    for subject in range(40):
        table[np.arange(48) // 12 != subject % 4, subject] = NO
    return table


def test_the_plain_difference_needs_no_explanation():
    for subjects in (6, 24, 30):
        assert screened(simulated_table(subjects=subjects))["quota_explanation"] is None
    exact = screened(six_of_whom_one_skipped_a_clip(), exactly=True)
    assert (exact["quota"]["to_book"], exact["quota_explanation"]) == (18, None)


def test_a_skipped_clip_is_given_as_the_reason():
    assert screened(six_of_whom_one_skipped_a_clip())["quota_explanation"] == ONE_SKIPPED


def test_a_sparse_test_spells_out_its_sum():
    # 48 PVSs lack 14 votes each, and 672 / 12 = 56.
    assert screened(each_rating_a_quarter(), rule="none")["quota_explanation"] == (
        "Why 56 more: every PVS needs 24 valid votes. 48 PVSs lack 672 in all, "
        "and a typical subject gives 12."
    )


def test_of_several_dimensions_the_one_that_sets_the_number_is_named():
    votes = simulated_votes(subjects=6, dimensions=("quality", "comfort"))
    skipped = (votes.dimension == 1) & (votes.subject == 0) & (votes.stimulus == 3)
    result = screened(votes.take(~skipped), rule="none")
    assert result["quota_explanation"] == f"{ONE_SKIPPED} Dimension: comfort."


def test_slots_have_no_people_to_count():
    result = screened(six_of_whom_one_skipped_a_clip(), rule="none", slots=True)
    assert result.pop("quota_explanation") is None
    assert with_todays_fields(result)["quota_explanation"] is None


def test_a_result_that_was_stored_without_it_is_explained_by_its_quota():
    stored = screened(each_rating_a_quarter(), rule="none")
    del stored["quota_explanation"]
    explanation = with_todays_fields(stored)["quota_explanation"]
    assert explanation.startswith("Why 56 more") and "The least rated lacks 14" in explanation


def test_screen_prints_it_under_the_headline_and_in_its_report(tmp_path):
    file, report = tmp_path / "votes.tab", tmp_path / "report.html"
    file.write_bytes(plan_tab(votes_of(six_of_whom_one_skipped_a_clip(), hrcs=8), "SIM"))
    printed = " ".join(run("screen", file, "--report", report).stdout.split())
    assert printed.endswith(f"run 19 more. {ONE_SKIPPED}")
    assert ONE_SKIPPED in report.read_text(encoding="utf-8")

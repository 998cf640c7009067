"""The lines at the top of the review page."""

from dataclasses import replace

from django.urls import reverse

from experiments.planning.services import setups
from screening.planning.simulated import simulated_votes
from tests.screening.helpers import simulated_table, votes_of, with_retouched_copies


def lines(web, experiment, title):
    checks = web("ilg-a").get(reverse("review", args=[experiment.pk])).context["checks"]
    return [(check.fine, check.sentence) for check in checks if check.title == title]


def test_each_kind_of_warning_has_a_line_of_its_own(stage, experiment, web):
    votes = votes_of(with_retouched_copies(simulated_table(), 7), hrcs=8)
    stage.upload(experiment, replace(votes, value=6 - votes.value))
    (fine, copies), (_, references) = lines(web, experiment, "Warning")
    assert fine is False and copies.startswith("Subject 1 and subject 18 gave the same vote")
    assert copies.endswith("And 6 more like this.")
    assert references.startswith("The references score")


def test_the_plans_line_counts_what_was_checked_and_names_what_is_unstated(complete, users, web):
    ((fine, sentence),) = lines(web, complete, "Test plan")
    assert fine is None and sentence.startswith("2 rules checked, no deviation.")
    assert sentence.endswith("Not stated: set-up, sources and subjects' details.")
    setups.state_setup(actor=users["lab"], experiment=complete, values={"model": "Flat"})
    assert "set-up" not in lines(web, complete, "Test plan")[0][1]


def test_a_sound_panel_of_today_has_no_warning_and_no_line_on_methods(stage, experiment, web):
    stage.upload(experiment, simulated_votes())
    assert lines(web, experiment, "Findings") == [(True, "No warning.")]
    assert lines(web, experiment, "Methods") == []

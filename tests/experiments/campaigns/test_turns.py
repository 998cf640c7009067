"""Whose turn it is and since when, in the API, in the pages and in each person's list."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts.models import User
from experiments.campaigns.services import campaigns
from experiments.demo.stage import ROLES
from experiments.models import Phase
from experiments.planning.services import common_sets, designs, phases
from screening.planning.simulated import simulated_votes
from screening.votes import Stimulus
from tests.screening.helpers import narrow_votes
from tests.sheets import sheet

ILGS = ["ilg-a", "ilg-b"]


@pytest.fixture(autouse=True)
def _clock_first(on):
    pass


@pytest.fixture
def turn(api, web, experiment):
    """The step, who is waited for, and since which day of March. All the lists must agree."""

    def read(of=experiment):
        turns = api("ilg-a").get(f"/api/v1/experiments/{of.pk}/").json()["waiting_for"]
        named = {slug for one in turns for slug in one["organisations"]}
        for name in ("lab", "lab-b", "proponent-a", *ILGS):
            found = api("ilg-a").get("/api/v1/experiments/", {"waiting_for": name}).json()
            assert (of.code in [one["code"] for one in found["results"]]) == (name in named)
            assert bool(web(name).get("/").context["waiting"]) == (name in named)
        return [(one["step"], one["organisations"], int(one["since"][8:10])) for one in turns]

    return read


def test_the_turn_passes_from_registering_to_a_correction(on, turn, lab, ilg, owner):
    team = ["lab", "proponent-a"]
    on(2)
    lab.upload(sheet(range(1, 11)))
    assert turn() == [("run-subjects", ["lab"], 1)]
    on(3)
    lab.upload(sheet(range(11, 25)))
    on(4)
    owner.patch(title="Renamed")
    assert turn() == [("submit", team, 3)]
    on(5)
    lab.post("submit/")
    assert turn() == [("review", ILGS, 5)]
    on(6)
    ilg.review("changes")
    assert turn() == [("make-changes", team, 6)]
    on(7)
    lab.post("submit/")
    on(8)
    ilg.review()
    assert turn() == [("publish", ILGS, 8)]
    ilg.post("publish/")
    assert turn() == []
    on(9)
    owner.post("correction/", reason="A slip.")
    assert turn() == [("submit", team, 9)]


def test_a_withdrawal_begins_the_labs_turn_anew(on, turn, lab):
    upload = lab.upload(sheet())
    on(4)
    lab.act_on(upload, "withdraw", reason="Wrong file.")
    assert turn() == [("run-subjects", ["lab"], 4)]


def test_a_lab_is_not_waited_for_before_it_was_named(on, turn, owner):
    on(6)
    owner.patch(labs=["lab-b"])
    assert turn() == [("run-subjects", ["lab-b"], 6)]


def test_nobody_is_waited_for_once_it_is_given_up_or_closed(on, turn, users, sandbox, lab, ilg):
    lab.upload(sheet())
    lab.post("submit/")
    ilg.review("reject")
    assert turn() == []
    on(3)
    ilg.post("reopen/", reason="Second thoughts.")
    assert turn() == [("submit", ["lab", "proponent-a"], 3)]
    phases.move_to(actor=users["ilg-a"], campaign=sandbox, phase="closed")
    assert turn() == []
    on(9)
    phases.move_to(actor=users["ilg-a"], campaign=sandbox, phase="testing")
    assert turn() == [("submit", ["lab", "proponent-a"], 9)]
    ilg.post("abandon/", reason="No money.")
    assert turn() == []


def test_the_ilg_is_waited_for_until_the_lab_may_run(on, turn, stage, users, ilg):
    ilg.client.delete(ilg.root)
    campaign = stage.campaign("next", "Next", plan="mm", phase=Phase.PLANNING)
    vga, actor = stage.register(campaign, "V1", method="acr-hr"), users["ilg-a"]
    designs.change_design(actor=actor, experiment=vga, format_group="VGA")
    clips = [Stimulus("common.avi", "1", "0")]
    proposed = common_sets.propose(actor=actor, campaign=campaign, format_group="VGA", clips=clips)
    assert turn(vga) == [("open-testing", ILGS, 1)]
    on(3)
    phases.move_to(actor=actor, campaign=campaign, phase="testing")
    assert turn(vga) == [("settle-common-set", ILGS, 3)]
    on(5)
    common_sets.settle(actor=actor, common_set=proposed)
    assert turn(vga) == [("run-subjects", ["lab"], 5)]
    on(7)
    common_sets.reopen(actor=actor, common_set=proposed, reason="One clip is broken.")
    on(8)
    common_sets.propose(actor=actor, campaign=campaign, format_group="VGA", clips=clips)
    assert turn(vga) == [("settle-common-set", ILGS, 7)]
    designs.change_design(actor=actor, experiment=vga, format_group="CIF")
    other_group = ilg.client.get(f"/api/v1/experiments/{vga.pk}/").json()
    assert other_group["waiting_for"][0]["step"] == "run-subjects"


@pytest.mark.parametrize(
    ("route", "body", "step"),
    [
        ("rule-requests/answer/", {"decision": "decline", "reason": "No."}, "run-subjects"),
        ("rule-requests/answer/", {"decision": "grant"}, "submit"),
        ("override/", {"r1": -1, "reason": "The request lapses."}, "submit"),
    ],
)
def test_a_request_waits_for_the_ilg(on, turn, stage, experiment, lab, ilg, route, body, step):
    stage.upload(experiment, narrow_votes())
    on(2)
    lab.post("rule-requests/")
    assert turn() == [("decide-rule", ILGS, 2)]
    on(9)
    ilg.post(route, **body)
    assert [(now, since) for now, _, since in turn()] == [(step, 9)]


def test_a_question_is_told_only_to_its_lab_and_the_ilg(on, turn, as_, web, owner, experiment):
    owner.patch(labs=["lab", "lab-b"])
    with_zero = sheet(range(1, 11))
    with_zero.loc[0, "1"] = 0
    on(4)
    as_("lab-b").upload(with_zero, "private.tab")
    assert turn() == [("run-subjects", ["lab", "lab-b"], 1), ("answer-question", ["lab-b"], 4)]
    for name, is_told in {"lab-b": True, "ilg-a": True, "lab": False, "proponent-a": False}.items():
        pages = [
            web(name).get(path) for path in ("/campaigns/sandbox/", experiment.get_absolute_url())
        ]
        answers = [*pages, as_(name).get()]
        assert [b"question about private.tab" in one.content for one in answers] == [is_told] * 3


def test_the_ilg_must_name_a_lab_when_the_last_has_left(on, turn, stage, users, sandbox):
    on(5)
    gone = {stage.organisations["lab"]: "observer"}
    campaigns.set_roles(actor=users["admin"], campaign=sandbox, roles=gone)
    assert turn() == [("name-lab", ILGS, 5)]


def test_only_an_independent_ilg_is_waited_for(turn, ilg, owner):
    ilg.upload(sheet())
    owner.post("submit/")
    assert turn() == [("review", ["ilg-b"], 1)]


def test_with_no_independent_ilg_nobody_is_asked_to_review_their_own_work(web, owner, ilg):
    owner.patch(labs=ILGS)
    ilg.upload(sheet())
    owner.post("submit/")
    assert [len(web(name).get("/").context["waiting"]) for name in ILGS] == [0, 1]
    User.objects.filter(username="ilg-b").update(is_active=False)
    assert len(web("ilg-a").get("/").context["waiting"]) == 1


def test_the_pages_show_only_what_the_viewer_works_on(web, stage, sandbox, complete):
    other = stage.register(sandbox, "OTHER", by="proponent-b", labs=["lab-b"])
    stage.upload(other, simulated_votes(subjects=5), by="lab-b")
    planning = stage.campaign("next", "Next", phase=Phase.PLANNING)
    stage.register(planning, "SECRET", by="ilg-a", due_on=complete.created_at.date())

    def seen(name):
        paths = ("/", "/campaigns/sandbox/", "/campaigns/next/")
        text = "".join(web(name).get(path).text for path in paths)
        return [code for code in ("SIM", "OTHER", "SECRET") if code in text]

    assert {name: seen(name) for name in ROLES} == {
        "ilg-a": ["SIM", "OTHER", "SECRET"],
        "ilg-b": ["SIM", "OTHER", "SECRET"],
        "lab": ["SIM"],
        "lab-b": ["OTHER"],
        "proponent-a": ["SIM"],
        "proponent-b": ["OTHER"],
        "observer": [],
    }


def test_more_turns_of_every_kind_cost_no_more_queries(web, api, stage, sandbox, as_):
    with_zero = sheet(range(1, 11))
    with_zero.loc[0, "1"] = 0

    def add(number):
        asked, submitted = (stage.register(sandbox, f"{kind}{number}") for kind in "AS")
        stage.upload(asked, narrow_votes())
        as_("lab", asked).post("rule-requests/")
        as_("lab", asked).upload(with_zero.assign(**{"Experiment ID": asked.code}))
        stage.upload(submitted, simulated_votes())
        stage.submit(submitted)

    def queries():
        browsers = [web("ilg-a"), web("lab")]
        with CaptureQueriesContext(connection) as captured:
            for browser in browsers:
                assert browser.get("/").context["waiting"]
                assert "Whose turn" in browser.get("/campaigns/sandbox/").text
            assert api("ilg-a").get("/api/v1/experiments/").status_code == 200
        return len(captured)

    add(0)
    few = queries()
    add(1)
    add(2)
    assert queries() == few

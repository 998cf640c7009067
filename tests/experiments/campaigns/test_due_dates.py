"""Setting a due date, being late, and the two reminders."""

from datetime import date

import pytest

from experiments import tasks
from experiments.models import Blob, Phase
from experiments.planning.services import phases
from tests.sheets import sheet


@pytest.fixture(autouse=True)
def _clock_first(on):
    pass


@pytest.fixture
def due(owner):
    """Due on the 20th."""
    assert owner.post("due-date/", due_on="2031-03-20").status_code == 200


@pytest.fixture
def reminders(on, new_mail):
    """Sweep twice on a day of March, and return each mail's reader and subject."""

    def sweep(day):
        new_mail()
        on(day)
        tasks.sweep()
        tasks.sweep()
        return sorted((one.to[0].removesuffix("@example.org"), one.subject) for one in new_mail())

    return sweep


def lateness(caller):
    answer = caller.get().json()
    return answer["days_late"], [turn["began_late"] for turn in answer["waiting_for"]]


def changes(experiment):
    events = experiment.events.filter(action="due-date-changed").order_by("pk")
    return [(event.actor.username, event.summary, event.reason) for event in events]


def test_a_date_is_given_when_registering(api, web, sandbox):
    new = {"campaign": "sandbox", "code": "A", "title": "T", "due_on": "2031-04-02"}
    assert api("ilg-a").post("/api/v1/experiments/", new).json()["due_on"] == "2031-04-02"
    typed = {"code": "B", "title": "T", "method": "acr", "due_on": "2031-04-03"}
    page = web("ilg-a").post("/campaigns/sandbox/register/", typed, follow=True)
    assert "to be published by 3 Apr 2031" in page.text


@pytest.mark.parametrize(
    ("typed", "why"), [("0031-03-04", "Check the year"), ("03/04/2031", "year, month and day")]
)
def test_a_slip_is_refused_and_registers_nothing(web, sandbox, typed, why):
    fields = {"code": "B", "title": "T", "method": "acr", "due_on": typed}
    page = web("ilg-a").post("/campaigns/sandbox/register/", fields)
    assert why in page.text and typed in page.text
    assert not sandbox.experiments.exists()


def test_moving_it_is_recorded_and_leaves_a_review_good(due, experiment, lab, ilg):
    lab.upload(sheet())
    digest = lab.digest
    lab.patch(due_on="2031-03-30")
    ilg.patch(due_on="2031-03-21")
    lab.post("submit/")
    ilg.post("due-date/", due_on="2031-03-21")
    ilg.post("due-date/", due_on=None, reason="No hurry.")
    assert ilg.post("reviews/", decision="approve", digest=digest, comment="Ok").status_code == 201
    assert changes(experiment) == [
        ("proponent-a", "set the due date to 20 March 2031", ""),
        ("ilg-a", "moved the due date from 20 March 2031 to 21 March 2031", ""),
        ("ilg-a", "removed the due date, 21 March 2031", "No hurry."),
    ]


def test_the_edit_form_keeps_the_date_unless_it_is_blanked(due, web, experiment, lab):
    path, browser = f"/experiments/{experiment.pk}/edit/", web("proponent-a")
    assert 'value="2031-03-20"' in browser.get(path).text
    fields = {"code": "SIM", "title": "T", "method": "acr", "labs": ["lab"]}
    assert browser.post(path, fields).status_code == 302
    assert lab.get().json()["due_on"] == "2031-03-20"
    browser.post(path, fields | {"due_on": ""})
    assert lab.get().json()["due_on"] is None


def test_it_is_late_from_the_day_after_until_it_is_published(on, due, api, web, lab, ilg):
    def late():
        return api("ilg-a").get("/api/v1/experiments/", {"late": "true"}).json()["count"]

    on(20)
    assert (lateness(lab), late()) == ((0, [False]), 0)
    on(22)
    lab.upload(sheet())
    assert (lateness(lab), late()) == ((2, [False]), 1)
    for path in ("/", "/campaigns/sandbox/"):
        assert "2 days late" in web("ilg-a").get(path).text
    lab.post("submit/")
    assert lateness(lab) == (2, [True])
    ilg.review()
    ilg.post("publish/")
    assert (lateness(lab), late()) == ((0, []), 0)


def test_the_ilgs_delay_is_not_the_labs(on, due, web, lab, ilg, reminders):
    lab.upload(sheet())
    lab.post("submit/")
    assert [reader for reader, _ in reminders(25)] == ["ilg-a", "ilg-b"]
    assert lateness(lab) == (5, [False])
    assert "late</span>" not in web("lab").get("/").text
    ilg.review("changes")
    assert lateness(lab) == (5, [True])
    assert "It was late before this turn began" in web("lab").get("/").text


def test_a_correction_is_not_late_for_the_first_versions_date(on, due, stage, complete, owner):
    stage.release(complete)
    on(28)
    owner.post("correction/", reason="A slip.")
    assert (owner.get().json()["due_on"], lateness(owner)) == (None, (0, [False]))
    owner.post("due-date/", due_on="2031-03-31")
    assert owner.post("correction/cancel/").json()["due_on"] == "2031-03-20"


def test_a_correction_from_before_due_dates_can_be_dropped(stage, complete, owner):
    stage.release(complete)
    owner.post("correction/", reason="A slip.")
    complete.refresh_from_db()
    stored = Blob.load_json(complete.before_correction_id)
    older = stored["rows"].replace('"due_on": null, "reminded": "", ', "")
    assert older != stored["rows"]
    complete.before_correction_id = Blob.store_json(stored | {"rows": older})
    complete.save()
    assert owner.post("correction/cancel/").json()["state"] == "published"


def test_one_reminder_goes_out_before_and_one_after(due, reminders):
    sent = {day: mails for day in range(1, 32) if (mails := reminders(day))}
    assert sent == {
        13: [("lab", "SIM is due on 20 March 2031")],
        21: [("lab", "SIM was due on 20 March 2031")],
    }


def test_a_reminder_says_what_to_do_and_is_in_the_history(on, due, experiment, new_mail, settings):
    settings.SENDS_MAIL = True
    on(14)
    tasks.sweep()
    (sent,) = new_mail()
    assert "Since 1 March 2031 it has waited for Lab to run 24 subjects." in sent.body
    assert experiment.get_absolute_url() in sent.body
    assert experiment.events.first().summary == "reminded Lab that it is due on 20 March 2031"


def test_after_days_without_a_sweep_only_the_second_goes_out(due, reminders):
    assert reminders(27) == [("lab", "SIM was due on 20 March 2031")]
    assert reminders(28) == []


def test_a_portal_opened_for_one_person_leaves_the_reminder_for_later(due, reminders, settings):
    settings.FOR_ONE_PERSON = True
    assert reminders(14) == []
    settings.FOR_ONE_PERSON = False
    assert len(reminders(15)) == 1


def test_a_moved_date_is_reminded_of_afresh(due, owner, reminders):
    assert len(reminders(21)) == 1
    owner.post("due-date/", due_on="2031-03-20")
    assert reminders(22) == []
    owner.post("due-date/", due_on="2031-03-25")
    assert reminders(22) == [("lab", "SIM is due on 25 March 2031")]
    assert reminders(26) == [("lab", "SIM was due on 25 March 2031")]


def test_only_the_ilg_is_reminded_of_a_secret(stage, reminders):
    planning = stage.campaign("next", "Next", phase=Phase.PLANNING)
    stage.register(planning, "SECRET", by="ilg-a", labs=["lab"], due_on=date(2031, 3, 5))
    assert [reader for reader, _ in reminders(1) + reminders(6)] == ["ilg-a", "ilg-b"] * 2


def test_nobody_is_reminded_while_the_campaign_is_closed(due, users, sandbox, reminders):
    phases.move_to(actor=users["ilg-a"], campaign=sandbox, phase="closed")
    assert reminders(21) == []
    phases.move_to(actor=users["ilg-a"], campaign=sandbox, phase="testing")
    assert len(reminders(22)) == 1

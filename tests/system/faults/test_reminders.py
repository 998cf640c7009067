"""Real sweepers send each reminder once: the embedded server's, and production's beat."""

from datetime import UTC, datetime, timedelta

from tests.system.faults.tools import SETTINGS
from tests.system.processes.portals import Embedded
from tests.system.processes.process import wait_for
from tests.system.processes.workflow import ok

RACE = """
from concurrent.futures import ThreadPoolExecutor
from experiments.models import Experiment
from experiments.workflow.services import reminders
Experiment.objects.filter(code__startswith="DUE").update(reminded="", due_on="{day}")
with ThreadPoolExecutor(4) as pool:
    list(pool.map(lambda _: reminders.send_due(), range(4)))
"""
MAILS = """
from experiments.models import Job
for job in Job.objects.filter(kind="mail", arguments__subject__startswith="DUE"):
    print(job.arguments["subject"].partition(" due")[0])
"""


def day(ahead):
    return (datetime.now(UTC) + timedelta(days=ahead)).date().isoformat()


def register_and_await_reminder(portal, code):
    owner = portal.api("proponent-a")
    new = {"campaign": "sandbox", "code": code, "title": "T", "labs": ["lab"], "due_on": day(3)}
    history = f"experiments/{ok(owner.post('experiments/', json=new))['id']}/history/"
    wait_for(lambda: "reminder-sent" in owner.get(history).text, "the reminder")


def test_a_restart_of_the_embedded_server_repeats_no_reminder(tmp_path):
    with Embedded(tmp_path, "serve", **SETTINGS) as portal:
        register_and_await_reminder(portal.add_users(), "DUE1")
        portal.stop()
        portal.start()
        register_and_await_reminder(portal, "DUE2")
        assert portal.python(MAILS).splitlines() == ["DUE1 is", "DUE2 is"]


def test_beat_and_four_more_sweepers_send_each_reminder_once(portal):
    codes = [f"DUE{number}" for number in range(3)]
    for code in codes:
        register_and_await_reminder(portal, code)
    portal.python(RACE.format(day=day(-2)))
    wait_for(lambda: portal.python(MAILS).count("was") >= len(codes), "the second reminders")
    expected = [f"{code} {verb}" for code in codes for verb in ("is", "was")]
    assert sorted(portal.python(MAILS).splitlines()) == expected

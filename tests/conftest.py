import json

import pytest
from django.core import mail
from django.test import Client
from hypothesis import settings
from rest_framework.test import APIClient

from accounts.models import Organisation, User
from experiments.common import jobs
from experiments.demo.stage import ROLES, Stage
from experiments.models import Job, JobStatus
from screening.planning.simulated import simulated_votes
from screening.quota import Quota
from tests import needs

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference_data():
    return needs.reference_data()


@pytest.fixture(scope="session")
def expected(reference_data):
    return json.loads((reference_data / "expected.json").read_text())


@pytest.fixture
def stage(db):
    """The demo's users, with no campaign yet."""
    for name in (*ROLES, "outsider"):
        organisation = Organisation.objects.create(slug=name, name=name.title())
        User.objects.create_user(name, f"{name}@example.org", name, organisation=organisation)
    User.objects.create_superuser("admin", "admin@example.org", "admin")
    return Stage()


@pytest.fixture
def users(stage):
    return stage.users


@pytest.fixture
def sandbox(stage):
    return stage.campaign("sandbox", "Sandbox")


@pytest.fixture
def experiment(stage, sandbox):
    """Owned by proponent-a, run by lab, with no votes and no mail waiting."""
    experiment = stage.register(sandbox, "SIM", method="acr")
    Job.objects.filter(kind="mail").delete()
    return experiment


@pytest.fixture
def complete(stage, experiment):
    """The same with 24 valid subjects."""
    stage.upload(experiment, simulated_votes())
    assert experiment.analysis.quota == Quota(required=24, valid=24, needed=0, to_book=0)
    return experiment


@pytest.fixture
def web(users):
    """`web("lab").get(...)`; `web(None)` is anonymous."""

    def client_for(name):
        client = Client()
        if name:
            client.force_login(users[name], "django.contrib.auth.backends.ModelBackend")
        return client

    return client_for


@pytest.fixture
def api(users):
    """`api("lab").post("/api/v1/...", body, format="json")`; `api(None)` is anonymous."""

    def client_for(name):
        client = APIClient()
        if name:
            client.force_authenticate(User.objects.get(username=name))
        return client

    return client_for


@pytest.fixture
def new_mail(db):
    """Deliver the waiting mail, and return it."""

    def deliver():
        mail.outbox.clear()
        for job in Job.objects.filter(kind="mail", status=JobStatus.QUEUED):
            jobs.run(job.pk)
        return list(mail.outbox)

    return deliver

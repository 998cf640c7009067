import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from experiments.models import Experiment
from tests.sheets import tab


class Person:
    """One user in a browser, with jobs run as they come."""

    def __init__(self, client, stage):
        self.client, self.stage = client, stage

    def post(self, path, body=None, run=True):
        """Returns the page on which the user ends up."""
        answer = self.client.post(path, body or {})
        if run:
            self.stage.run_jobs()
        return self.client.get(answer.url, follow=True) if answer.status_code == 302 else answer

    def drop(self, frame, name="votes.tab", to="/private/", run=True):
        return self.post(to, {"file": SimpleUploadedFile(name, tab(frame).content)}, run)

    def top_up(self, frame, name="more.tab"):
        return self.drop(frame, name, f"/experiments/{self.private.pk}/uploads/")

    def do(self, action, run=True, **body):
        return self.post(f"/private/{self.private.pk}/{action}/", body, run)

    def answer(self, label):
        upload = self.private.uploads.first()
        keys = [f"{f['code']}:{c['label']}" for f in upload.findings for c in f["choices"]]
        (key,) = {key for key in keys if label in key}
        return self.post(f"/uploads/{upload.pk}/answer/", {"choice": key})

    @property
    def private(self):
        return Experiment.objects.exclude(campaign__private_to=None).first()

    @property
    def result(self):
        return self.private.analysis.result

    @property
    def mos(self):
        return pytest.approx([row["mos"] for row in self.result["stimuli"]])


@pytest.fixture
def person(web, stage):
    return lambda name: Person(web(name), stage)


@pytest.fixture
def me(person):
    return person("lab")

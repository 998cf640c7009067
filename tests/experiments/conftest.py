import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.sheets import tab


class Caller:
    """One user working on one experiment through the API, with jobs run as they come."""

    def __init__(self, client, stage, experiment):
        self.client, self.stage = client, stage
        self.root = f"/api/v1/experiments/{experiment.pk}/"

    def get(self, route=""):
        return self.client.get(self.root + route)

    def post(self, route, **body):
        answer = self.client.post(self.root + route, body, format="json")
        self.stage.run_jobs()
        return answer

    def patch(self, **body):
        return self.client.patch(self.root, body, format="json")

    def start_upload(self, frame, name="votes.tab", **fields):
        file = SimpleUploadedFile(name, tab(frame).content)
        return self.client.post(self.root + "uploads/", {"file": file, **fields})

    def upload(self, frame, name="votes.tab", **fields):
        return self.settled(self.start_upload(frame, name, **fields))

    def act_on(self, upload, route, **body):
        return self.client.post(f"/api/v1/uploads/{upload['id']}/{route}/", body, format="json")

    def reread(self, upload, **body):
        return self.settled(self.act_on(upload, "reread", **body))

    def settled(self, answer):
        assert answer.status_code == 202, answer.json()
        self.stage.run_jobs()
        return self.again(answer.json())

    def again(self, upload):
        return self.client.get(f"/api/v1/uploads/{upload['id']}/").json()

    def review(self, decision="approve", comment="Sound."):
        return self.post("reviews/", decision=decision, digest=self.digest, comment=comment)

    @property
    def screening(self):
        return self.get("screening/").json()

    @property
    def statuses(self):
        return {row["id"]: row["status"] for row in self.screening["subjects"]}

    @property
    def mos(self):
        return pytest.approx([row["mos"] for row in self.screening["stimuli"]])

    @property
    def digest(self):
        return self.get().json()["digest"]

    @property
    def state(self):
        return self.get().json()["state"]


@pytest.fixture
def as_(api, stage, experiment):
    return lambda name, on=experiment: Caller(api(name), stage, on)


@pytest.fixture
def lab(as_):
    return as_("lab")


@pytest.fixture
def ilg(as_):
    return as_("ilg-a")


@pytest.fixture
def owner(as_):
    return as_("proponent-a")

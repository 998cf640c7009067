"""An experiment's steps through the API of a running portal."""

import secrets

from tests.system.processes.process import wait_for
from tests.system.processes.vote_files import lab_file


def ok(response):
    assert response.ok, f"{response.status_code} from {response.url}: {response.text[:500]}"
    return response.json() if response.content else None


class Trial:
    """A new experiment of `proponent-a` in `sandbox`, run by `lab`."""

    def __init__(self, portal):
        self.portal, self.lab = portal, portal.api("lab")
        fields = {"code": f"T{secrets.token_hex(4)}", "title": "Simulated", "method": "acr"}
        fields |= {"campaign": "sandbox", "labs": ["lab"]}
        self.id = ok(portal.api("proponent-a").post("experiments/", json=fields))["id"]
        self.path = f"experiments/{self.id}/"

    def read(self, part=""):
        return ok(self.lab.get(self.path + part))

    def send(self, content=None, name="votes.csv"):
        return self.lab.post(f"{self.path}uploads/", files={"file": (name, content or lab_file())})

    def upload(self, content=None, name="votes.csv"):
        return ok(self.send(content, name))["id"]

    def status(self, upload):
        return ok(self.lab.get(f"uploads/{upload}/"))["status"]

    def verdict(self, upload, **patience):
        def settled():
            status = self.status(upload)
            return status not in ("queued", "running") and status

        return wait_for(settled, f"the verdict on upload {upload}", **patience)

    def submit(self):
        return self.lab.post(f"{self.path}submit/")

    def review(self, digest, reviewer="ilg-a", decision="approve"):
        fields = {"decision": decision, "digest": digest, "comment": "Seen."}
        return self.portal.api(reviewer).post(f"{self.path}reviews/", json=fields)

    def publish(self):
        return self.portal.api("ilg-a").post(f"{self.path}publish/")

    def collected(self):
        assert self.verdict(self.upload()) == "accepted"
        return self

    def submitted(self):
        ok(self.collected().submit())
        return self

    def approved(self):
        ok(self.review(self.submitted().read()["digest"]))
        return self

    def release(self):
        """Wait for the dataset, and return its zip."""
        wait_for(lambda: self.read()["state"] == "published", "the release")
        response = self.lab.get(f"datasets/{self.read()['dataset']}/download/")
        assert response.ok, response.text
        return response.content

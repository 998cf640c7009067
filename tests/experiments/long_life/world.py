"""A campaign in which people do ordinary things at random, and our own account of what they did."""

import itertools
import random
from dataclasses import dataclass, field

from django.core.files.uploadedfile import SimpleUploadedFile

from experiments.campaigns.services import campaigns
from experiments.models import Phase
from screening.plans import PLANS
from tests.sheets import other_vote, sheet, tab

QUOTA = 4
SECRET, BOUGHT = "zqsecret", "zqbought"
LABS = ("lab", "lab-b", "proponent-b", "ilg-b")


@dataclass
class Account:
    """What we know of one experiment from the answers to our own requests."""

    id: int
    code: str
    owner: str
    people_in: dict = field(default_factory=dict)
    ran: set = field(default_factory=set)
    restricted: bool = False
    markers: dict = field(default_factory=dict)

    @property
    def path(self):
        return f"experiments/{self.id}/"


class World:
    """ilg-a stays an ILG and proponent-a a proponent and the only buyer. All else may change."""

    def __init__(self, stage, api, seed):
        self.stage, self.random, self.serial = stage, random.Random(seed), itertools.count(1)
        self.clients = {name: api(name) for name in (*stage.users, None)}
        self.campaign = stage.campaign("long", "Long", plan="avhd", phase=Phase.PLANNING)
        self.campaign.plan_values = (
            PLANS["avhd"].edited({"required": QUOTA, "rule": "none"}).to_json()
        )
        self.campaign.save()
        self.roles = {p.organisation.slug: p.role for p in self.campaign.participations.all()}
        self.erased, self.restricted = set(), {}
        self.planning, self.bought_is_known = True, False
        secret = self.must("ilg-a", "campaigns/long/sources/", name=SECRET)
        self.bought = self.must("proponent-a", "campaigns/long/sources/", name=BOUGHT, seller="S")
        self.experiments = [self.register("proponent-a"), self.register("ilg-b")]
        design = {"clips": self._design(), "sources": {"2": secret["id"]}}
        self.must("ilg-b", f"{self.experiments[1].path}design/", "patch", **design)

    def ask(self, who, path, method="post", /, **body):
        """The answer's JSON, or None if it was refused."""
        encoding = "multipart" if "file" in body else "json"
        send = getattr(self.clients[who], method)
        answer = (
            send(f"/api/v1/{path}")
            if method == "get"
            else send(f"/api/v1/{path}", body, format=encoding)
        )
        assert answer.status_code < 500
        self.refusal = answer.content
        self.stage.run_jobs()
        return None if answer.status_code >= 400 else answer.json() if answer.content else {"ok": 1}

    def must(self, *request, **body):
        answer = self.ask(*request, **body)
        assert answer is not None, (request, self.refusal)
        return answer

    def read(self, path):
        return self.must("ilg-a", path, "get")

    def register(self, owner):
        code = f"E{next(self.serial)}"
        made = self.must(
            owner,
            "experiments/",
            campaign="long",
            code=code,
            title=code,
            method="acr",
            labs=["lab"] if self.roles["lab"] == "lab" else [],
        )
        return Account(made["id"], code, owner)

    def set_role(self, slug, role):
        roles = {self.stage.organisations[slug]: role}
        campaigns.set_roles(actor=self.stage.users["admin"], campaign=self.campaign, roles=roles)
        self.roles[slug] = role

    def send_votes(self, account, lab, people, *, correcting=False):
        """Send a sheet, maybe with its ids respelt, and answer any question truthfully."""
        votes = sheet(people, code=account.code, seed=LABS.index(lab))
        if correcting:
            votes = other_vote(votes, self.random.randrange(48), str(people[0]))
        if self.random.random() < 0.3:
            votes = votes.rename(columns={str(one): f"{one:03d}" for one in people})
        file = SimpleUploadedFile(f"{next(self.serial)}.tab", tab(votes).content)
        upload = self.ask(lab, f"{account.path}uploads/", file=file)
        while (
            upload and (upload := self.read(f"uploads/{upload['id']}/"))["status"] == "needs_input"
        ):
            asked = next(one for one in upload["findings"] if one["choices"])
            options = (
                {"clash": "correction"}
                if asked["code"] == "subjects-clash"
                else asked["choices"][0]["options"]
            )
            upload = self.must(lab, f"uploads/{upload['id']}/reread/", **options)
        if upload and upload["status"] == "accepted":
            account.people_in[upload["id"]] = {(lab, one) for one in people}
            account.ran.add(lab)
            return upload
        return None

    def publish(self, account):
        if not self.ask("ilg-a", f"{account.path}publish/"):
            return None
        tied = self.bought["id"] in self.read(f"{account.path}design/")["sources"].values()
        account.restricted = account.restricted or tied
        self.restricted[self.read(account.path)["dataset"]] = account.restricted
        return True

    def submit(self, account, by):
        tied = self.bought["id"] in self.read(f"{account.path}design/")["sources"].values()
        answer = self.ask(by, f"{account.path}submit/")
        self.bought_is_known |= bool(answer and tied)
        return answer

    def review(self, account, by, decision="approve"):
        digest = self.read(account.path)["digest"]
        review = self.ask(
            by, f"{account.path}reviews/", decision=decision, digest=digest, comment="Ok"
        )
        if review and review["independent"]:
            assert by not in {account.owner, *account.ran}
        return review

    @staticmethod
    def _design():
        clips = sheet([]).itertuples(index=False)
        return [{"pvs": name, "src": str(src), "hrc": str(hrc)} for _, src, hrc, name in clips]

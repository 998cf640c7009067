"""A marker is planted in each of the ILG's secrets, and looked for wherever others can reach."""

import io
import re
import zipfile

import pytest
from django.urls import URLResolver, get_resolver

from experiments.campaigns.services import campaigns
from experiments.models import AuditEvent, Campaign, Experiment, Phase
from experiments.models.planning import (
    CommonSet,
    LabSetup,
    Purchase,
    SideFile,
    Source,
    SourcePool,
    SubjectProfile,
)
from experiments.planning.services import phases
from screening.plans import PLANS

MARKER = "zqsecret"
PLANTED = (
    "source seller notes method comment clip opinion code title pvs hrc training display side "
    "subject contact"
)
LISTS = ("/", "/datasets/", "/api/v1/campaigns/", "/api/v1/experiments/", "/api/v1/datasets/")
OTHERS = ("proponent-a", "proponent-b", "lab")


def secret(name):
    return MARKER + name


@pytest.fixture
def campaign(stage, avhd):
    """AVHD's checks across experiments, and format groups too."""
    avhd.plan_values = PLANS["avhd"].edited({"format_groups": "VGA"}).to_json()
    avhd.save()
    return avhd


@pytest.fixture
def shared_source(stage, campaign, call):
    """A proponent's own work, which the ILG's secrets overlap and contradict."""
    values = {"name": "Harbour", "downsampling": "Lanczos", "content": "news"}
    source = call("proponent-a", "post", "campaigns/avhd/sources", **values)
    call("proponent-a", "post", f"source-pools/{source['pool']}/submit")
    own = stage.register(campaign, "OPEN")
    clips = [{"pvs": "a", "src": "1", "hrc": "1"}]
    design = {"clips": clips, "sources": {"1": source["id"]}, "format_group": "VGA"}
    call("proponent-a", "patch", f"experiments/{own.pk}/design", **design, frame_rate=30)
    return source["id"]


def plant(stage, campaign, call, shared_source):
    def ilg(*given, **body):
        return call("ilg-a", *given, **body)

    values = {"seller": secret("seller"), "notes": secret("notes"), "content": "sport"}
    ilg("post", "campaigns/avhd/sources", name="Bought", **values)
    values = {"name": secret("source"), "downsampling": secret("method"), "notes": secret("notes")}
    source = ilg("post", "campaigns/avhd/sources", **values)
    ilg("post", f"source-pools/{source['pool']}/comments", text=secret("comment"))
    ilg("post", f"source-pools/{source['pool']}/submit")
    ilg("post", f"source-pools/{source['pool']}/finalise")
    ilg("patch", f"purchases/{Purchase.objects.get().pk}", buyers=["proponent-a"])
    clips = [{"pvs": secret("clip"), "src": "91", "hrc": "0"}]
    group = {"format_group": "VGA", "frame_rate": 25}
    proposal = ilg("post", "campaigns/avhd/common-sets", clips=clips, **group)
    ilg("post", f"common-sets/{proposal['id']}/comments", text=secret("opinion"))
    labs = ("proponent-a", "lab", "ilg-a")
    hidden = stage.register(campaign, secret("code"), secret("title"), by="ilg-a", labs=labs)
    path = f"experiments/{hidden.pk}"
    ilg(
        "patch",
        f"{path}/design",
        clips=[
            {"pvs": secret("pvs"), "src": "1", "hrc": "1"},
            {"pvs": "b", "src": "2", "hrc": "2"},
        ],
        sources={"1": source["id"], "2": shared_source},
        hrcs={"1": secret("hrc")},
        training=[secret("training")],
        **group,
    )
    ilg("patch", f"{path}/setups", model=secret("display"), lab="proponent-a")
    ilg("post", f"{path}/side-files", file=("src2_hrc2.txt", secret("side")))
    ilg("post", f"{path}/subject-profiles", subject=secret("subject"), lab="proponent-a")
    ilg("patch", f"{path}/handouts", contact=secret("contact"))
    ilg("post", f"{path}/playlists", subjects=2)
    return hidden


def routes(patterns=None, prefix="/"):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        route = prefix + str(pattern.pattern)
        if isinstance(pattern, URLResolver):
            yield from routes(pattern.url_patterns, route)
        elif "^" not in route and ("<" in route or route in LISTS):
            yield route


def addresses():
    """Every route about a campaign or a row, with every id that the rows of its kind have."""
    kinds = {
        "experiments": Experiment,
        "sources": Source,
        "source-pools": SourcePool,
        "common-sets": CommonSet,
        "purchases": Purchase,
        "setups": LabSetup,
        "side-files": SideFile,
        "subject-profiles": SubjectProfile,
    }
    for route in routes():
        address = route.replace("<slug:slug>", "avhd")
        kind = kinds.get(address.removeprefix("/api/v1").split("/")[1])
        ids = kind.objects.values_list("pk", flat=True) if kind and "<int:pk>" in address else [1]
        for pk in ids:
            yield re.sub(r"<[^>]+>", "1", address.replace("<int:pk>", str(pk)))


def everything_for(client, visited):
    def text(answer):
        content = answer.getvalue()
        if content.startswith(b"PK\x03\x04"):
            archive = zipfile.ZipFile(io.BytesIO(content))
            content = b"".join(archive.read(n) for n in archive.namelist() if "docProps" not in n)
        # A CSRF token and a nonce differ from one answer to the next.
        shown = re.sub(
            r'(value|nonce|X-CSRFToken")(=|: )"\w{16,}"', "", content.decode(errors="ignore")
        )
        return answer.status_code, answer.get("Content-Disposition"), shown

    return {address: text(client.get(address)) for address in visited}


def markers_in(found):
    return set(re.findall(f"{MARKER}([a-z]+)", str(found).lower()))


def test_no_answer_and_no_mail_holds_a_secret(stage, campaign, call, shared_source, web, new_mail):
    plant(stage, campaign, call, shared_source)
    visited = list(addresses())
    assert markers_in(everything_for(web("ilg-a"), visited)) == set(PLANTED.split())
    for name in OTHERS:
        answers = everything_for(web(name), visited)
        assert {at for at, answer in answers.items() if markers_in(answer)} == set(), name
    letters = new_mail()
    about_the_ilg = {to for m in letters if "Ilg-A" in m.subject for to in m.to}
    assert about_the_ilg == {"ilg-b@example.org"}
    assert not markers_in([(m.subject, m.body) for m in letters if "ilg" not in m.to[0]])


def test_not_even_a_count_or_a_check_changes(stage, campaign, call, shared_source, web):
    visited, client = list(addresses()), web("proponent-a")
    before = everything_for(client, visited)
    plant(stage, campaign, call, shared_source)
    after = everything_for(client, visited)
    assert sum(status == 200 for status, _, _ in before.values()) > 40
    assert [at for at in visited if before[at] != after[at]] == []


def test_a_secret_row_is_not_found_by_any_method(stage, campaign, call, shared_source, web):
    known = set(addresses())
    plant(stage, campaign, call, shared_source)
    client, events = web("proponent-a"), AuditEvent.objects.count()
    for address in set(addresses()) - known:
        in_api = ("patch", "put", "delete") if address.startswith("/api/") else ()
        for method in ("get", "post", *in_api):
            assert getattr(client, method)(address).status_code in (404, 405), (method, address)
    assert AuditEvent.objects.count() == events


def test_a_secret_source_cannot_be_put_into_a_proponents_design(
    stage, campaign, call, shared_source
):
    plant(stage, campaign, call, shared_source)
    path = f"experiments/{campaign.experiments.get(code='OPEN').pk}/design"
    hidden = Source.objects.get(name=secret("source")).pk
    for name in ("proponent-a", "ilg-a"):
        refused = call(name, "patch", path, 400, sources={"1": hidden})
        assert refused == call(name, "patch", path, 400, sources={"1": 10**6})
    sheet = ("d.csv", f"src,hrc,source\n1,1,{secret('source')}")
    assert call("proponent-a", "post", f"{path}/sheet", file=sheet)["findings"]
    assert call("proponent-a", "get", path)["sources"] == {}


def test_removing_a_source_does_not_show_that_a_secret_design_uses_it(
    stage, campaign, call, shared_source
):
    hidden = plant(stage, campaign, call, shared_source)
    call("proponent-a", "delete", f"sources/{shared_source}", 409)
    assert hidden.sourceuses.count() == 2
    own = campaign.experiments.get(code="OPEN")
    call("proponent-a", "patch", f"experiments/{own.pk}/design", sources={"1": None})
    call("proponent-a", "delete", f"sources/{shared_source}", 204)
    assert [use.src for use in hidden.sourceuses.all()] == ["1"]
    assert "removed Harbour" in hidden.events.first().summary


def test_opening_testing_lifts_the_secrecy(stage, campaign, call, shared_source, web, rule):
    plant(stage, campaign, call, shared_source)
    own = campaign.experiments.get(code="OPEN")
    codes = ("source-overlap", "downsampling", "frame-rate")
    assert {rule(own, code)["status"] for code in codes} == {"met"}
    phases.move_to(actor=stage.users["ilg-a"], campaign=Campaign.objects.get(), phase=Phase.TESTING)
    assert {rule(own, code)["status"] for code in codes} == {"deviation"}
    seen = markers_in(everything_for(web("proponent-b"), addresses()))
    assert seen == {"source", "seller", "notes", "method", "comment", "clip", "opinion"}


def test_an_ilg_that_becomes_a_proponent_opens_nothing(stage, campaign, call, shared_source, web):
    plant(stage, campaign, call, shared_source)
    own = call("ilg-b", "post", "campaigns/avhd/sources", name="Own")
    call("ilg-b", "post", f"source-pools/{own['pool']}/submit")
    call("ilg-a", "patch", f"sources/{own['id']}", name=secret("renamed"))
    experiment = stage.register(campaign, "OF-B", by="ilg-b", labs=["proponent-b", "lab"])
    sources = {"1": Source.objects.get(name=secret("source")).pk}
    clips = [{"pvs": "a", "src": "1", "hrc": "1"}]
    call("ilg-b", "patch", f"experiments/{experiment.pk}/design", clips=clips, sources=sources)

    roles = {stage.organisations["ilg-b"]: "proponent"}
    campaigns.set_roles(actor=stage.users["admin"], campaign=campaign, roles=roles)
    fresh = call("ilg-b", "post", "campaigns/avhd/sources", name="As a proponent")
    call("ilg-b", "post", f"source-pools/{fresh['pool']}/submit")

    visited = list(addresses())
    for name in ("ilg-b", "proponent-b"):
        assert markers_in(everything_for(web(name), visited)) == set(), name
    known = call("proponent-b", "get", "campaigns/avhd/sources")["results"]
    assert {source["values"]["name"] for source in known} == {"Harbour", "As a proponent"}

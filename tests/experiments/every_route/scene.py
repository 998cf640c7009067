"""What the table needs beyond the demo, and the ids of the rows that it names."""

import io
from dataclasses import replace
from datetime import timedelta

from django.conf import settings
from django.core.files.base import ContentFile
from django.db import transaction
from django.utils import timezone
from PIL import Image

from accounts import services as accounts
from accounts.models import ApiToken, Invitation, User
from experiments.comparison.services import outputs, supersets
from experiments.comparison.services.choices import choices_of
from experiments.datasets.services import datasets
from experiments.demo.stage import Stage
from experiments.models import Campaign, Dataset, Experiment, Job, JobStatus, Upload
from experiments.models import comparison as compared
from experiments.models import planning as planned
from experiments.planning.services import common_sets, designs, profiles, setups, sources
from experiments.private.services import analyses as private_analyses
from experiments.results.services import decisions
from experiments.workflow.services import corrections, giving_up, rule_requests
from screening.formats import InputFile, writers
from screening.planning.designs import full_grid
from screening.planning.simulated import simulated_votes
from screening.settings import Settings
from screening.votes import Subject
from tests.screening.helpers import narrow_votes


def photo():
    stream = io.BytesIO()
    Image.new("RGB", (8, 8), "grey").save(stream, "PNG")
    return stream.getvalue()


def small_panel(**given):
    return simulated_votes(srcs=3, hrcs=5, noise=0.2, **given)


@transaction.atomic
def add_to_sandbox():
    """All that the pages need. It disturbs no other test of a shared demo."""
    stage = Stage()
    sandbox = Campaign.objects.get(slug="sandbox")
    ids = _two_labs(stage, sandbox) | _links(stage)
    for code in ("IN-DOUBT", "ASKED-FOR-RULE"):
        stage.upload(doubted := stage.register(sandbox, code), narrow_votes())
    rule_requests.ask(actor=stage.users["lab"], experiment=doubted)
    _untied(stage, sandbox)
    stage.upload(abandoned := stage.register(sandbox, "ABANDONED"), small_panel(subjects=3))
    giving_up.abandon(actor=stage.users["ilg-a"], experiment=abandoned, reason="A mistake.")
    corrected = stage.register(sandbox, "CORRECTING")
    stage.upload(corrected, small_panel())
    stage.release(corrected)
    corrections.open_correction(actor=stage.users["ilg-a"], experiment=corrected, reason="A slip.")
    ids |= _private_analyses(stage)
    Job.objects.filter(kind="mail", status=JobStatus.QUEUED).delete()
    return ids | _ids()


def add_to_campaigns():
    """Changes the demo's own campaigns."""
    stage, campaigns = Stage(), Campaign.objects.in_bulk(field_name="slug")
    _reviewed_and_bought(stage, campaigns["codecs"])
    _planned(stage, campaigns)
    _compared(stage, campaigns["validation"])
    failed = stage.upload(Experiment.objects.get(code="UHD1"), InputFile("failed.csv", b"1"))
    Upload.objects.filter(pk=failed.pk).update(outcome="")
    Job.objects.filter(pk=failed.job_id).update(status=JobStatus.FAILED)
    accounts.create_token(user=stage.users["lab"], name="lab's token", days=1)
    token = ApiToken.objects.get(name="lab's token")
    return _ids() | {"failed upload": failed.pk, token.name: token.token_key}


def _two_labs(stage, sandbox):
    """The quota is met. Subject 1 is lab's, 13 is rejected; 14 and 15 are lab-b's, 15 discarded."""
    lab, lab_b = stage.users["lab"], stage.users["lab-b"]
    experiment = stage.register(sandbox, "TWO-LABS", "Unpublished title", labs=["lab", "lab-b"])
    own = stage.upload(experiment, small_panel(subjects=13, random_voters=1))
    votes = small_panel(subjects=14, first_subject=101)
    named = tuple(Subject(f"private-id-{n}") for n in range(14))
    votes = replace(votes, subjects=named, experiment=experiment.code)
    file = InputFile("private-name.csv", writers.votes_csv(votes, experiment.settings))
    stage.upload(experiment, file, by="lab-b")
    discard = {"member": experiment.analysis.roster[14], "action": "discard"}
    decisions.decide(actor=lab_b, experiment=experiment, reason="Private reason.", **discard)
    about = {"subject": "private-id-0", "values": {"date": "Private day", "age": 31}}
    profile = profiles.state_subject(actor=lab_b, experiment=experiment, **about)
    side = InputFile("TWO-LABS_sub1.txt", b"age: 30\nPrivate note")
    profiles.import_files(actor=lab, experiment=experiment, files=[side])
    room = InputFile("room.png", photo())
    setup = setups.state_setup(actor=lab, experiment=experiment, values={}, photo=room)
    return {
        "lab's upload": own.pk,
        "lab's set-up": setup.pk,
        "lab's side file": experiment.sidefiles.get().pk,
        "lab-b's profile": profile.pk,
    }


def _private_analyses(stage):
    made = {}
    for name, code in (("lab", "PRIVATE"), ("admin", "ADMINS")):
        votes = small_panel(subjects=6, first_subject=201)
        named = tuple(Subject(f"only-for-{name}-{n}") for n in range(6))
        content = writers.votes_csv(replace(votes, subjects=named), Settings())
        files = [ContentFile(content, f"{code}.only-for-{name}")]
        made[name] = private_analyses.start(actor=stage.users[name], files=files)
    stage.run_jobs()
    return {"private upload": made["lab"].uploads.get().pk}


def _untied(stage, sandbox):
    owner, experiment = stage.users["proponent-a"], stage.register(sandbox, "UNTIED")
    values = {"name": "Untied scene", "seller": "Example Footage"}
    source = sources.add_source(actor=owner, campaign=sandbox, values=values)
    stage.upload(experiment, small_panel())
    designs.change_design(actor=owner, experiment=experiment, sources={"1": source.pk})
    stage.release(experiment)
    corrections.open_correction(actor=owner, experiment=experiment, reason="Wrong source.")
    designs.change_design(actor=owner, experiment=experiment, sources={"1": None})
    stage.release(experiment)


def _links(stage):
    outsider = stage.users["outsider"]
    invitation = accounts.invite(organisation=outsider.organisation, email="invited@example.org")
    reset = accounts.reset_link(actor=stage.users["admin"], user=outsider)
    _, user, token = reset.removeprefix(settings.SITE_URL).strip("/").split("/")
    return {
        "invitation key": invitation.split("/")[-2],
        "invitation": Invitation.objects.get(email="invited@example.org").pk,
        "reset user": user,
        "reset token": token,
    }


def _reviewed_and_bought(stage, campaign):
    run_by_ilg = stage.register(campaign, "RUN-BY-ILG-A", labs=["ilg-a"])
    stage.upload(run_by_ilg, small_panel(), by="ilg-a")
    stage.submit(run_by_ilg)

    owner, bought = stage.users["proponent-a"], stage.register(campaign, "BOUGHT", "Bought title")
    values = {"name": "Bought scene", "seller": "Example Footage"}
    source = sources.add_source(actor=owner, campaign=campaign, values=values)
    stage.upload(bought, small_panel())
    designs.change_design(actor=owner, experiment=bought, sources={"1": source.pk})
    stage.release(bought)


def _planned(stage, campaigns):
    labs = ["proponent-a", "lab"]
    stage.register(campaigns["next-round"], "SECRET", "Secret title", by="ilg-a", labs=labs)
    unannounced = stage.register(campaigns["streaming"], "UNANNOUNCED")
    setups.state_setup(actor=stage.users["lab"], experiment=unannounced, values={"model": "Flat"})
    unused = {"campaign": campaigns["stereo"], "values": {"name": "Draft scene"}}
    sources.add_source(actor=stage.users["proponent-b"], **unused)


def _compared(stage, campaign):
    ilg, second, owner = (stage.users[name] for name in ("ilg-a", "ilg-b", "proponent-a"))
    for group in ("CIF", "QCIF"):
        clips = full_grid(group, ["91"], ["0", "1"])
        last = common_sets.propose(actor=ilg, campaign=campaign, format_group=group, clips=clips)
    common_sets.settle(actor=ilg, common_set=last)
    lacking = stage.register(campaign, "NO-COMMON-SET")
    designs.change_design(actor=owner, experiment=lacking, format_group="QCIF")

    choices = choices_of(campaign.supersets.get(code="VGA"))
    approved = supersets.propose(actor=ilg, campaign=campaign, code="APPROVED", choices=choices)
    supersets.approve(actor=second, superset=approved, digest=approved.digest)
    later = timezone.now() + timedelta(days=30)
    datasets.make_public(actor=ilg, dataset=campaign.datasets.get(code="V3"), start=later)
    rows = "".join(f"V9,1,{hrc},{value}\n" for hrc, value in enumerate((80, 60, 40, 20, -999)))
    file = ContentFile(f"experiment,src,hrc,output\n{rows}".encode(), "failed_run.csv")
    outputs.send(actor=ilg, model=campaign.handed_in_models.get(name="Sim-NR"), file=file)
    stage.run_jobs()
    Job.objects.filter(kind="evaluate").update(status=JobStatus.FAILED)


def _ids():
    """Such as "HD1", "HD1 digest", "HD1 v1", "superset VGA" and "next-round ilg-a pool"."""
    analysed = Experiment.objects.select_related("current_analysis")
    namings = (
        (analysed, "{0.code}", "pk"),
        (Dataset.objects, "{0.code} v{0.version}", "pk"),
        (User.objects, "user {0.username}", "pk"),
        (compared.Superset.objects, "superset {0.code}", "pk"),
        (compared.Superset.objects, "superset {0.code} digest", "digest"),
        (compared.ModelOutputs.objects.order_by("pk"), "{0.model.name} outputs", "pk"),
        (compared.Evaluation.objects, "{0.model.name} on {0.dataset.code}", "pk"),
        (planned.HandedInModel.objects, "{0.name}", "pk"),
        (planned.SourcePool.objects, "{0.campaign.slug} {0.owner.slug} pool", "pk"),
        (planned.Source.objects, "{0.name}", "pk"),
        (planned.Purchase.objects, "{0.campaign.slug} purchase", "pk"),
        (planned.CommonSet.objects, "{0.campaign.slug} {0.format_group}", "pk"),
        (planned.DisplayAnnouncement.objects, "{0.organisation.slug}'s display", "pk"),
        (planned.Objection.objects, "{0.organisation.slug}'s objection", "pk"),
    )
    ids = {
        name.format(row): getattr(row, value) for rows, name, value in namings for row in rows.all()
    }
    for experiment in analysed:
        ids[f"{experiment.code} analysis"] = experiment.analysis.pk
        ids[f"{experiment.code} digest"] = experiment.analysis.digest
    return ids

"""What the first release derived from the present state is recorded when its data is upgraded."""

from datetime import timedelta
from importlib import import_module

from django.apps import apps
from django.utils import timezone

from experiments.models import Dataset, Experiment, Involvement, Phase, UploadFile
from experiments.models.planning import Source, SourcePool
from experiments.planning.services import designs, sources
from experiments.workflow.services import corrections
from screening.planning.simulated import simulated_votes

STEPS = import_module("experiments.migrations.0006_record_present_facts").STEPS


def test_the_upgrade_records_what_can_be_told(stage, users, sandbox, monkeypatch):
    monkeypatch.setattr("experiments.releases.rendering.to_svg", lambda spec, width: "")
    owner, ilg = users["proponent-a"], users["ilg-a"]
    experiment = stage.register(sandbox, "SIM", labs=["lab", "ilg-b"])
    upload = stage.upload(experiment, simulated_votes())
    bought = sources.add_source(actor=owner, campaign=sandbox, values={"name": "A", "seller": "S"})
    designs.change_design(actor=owner, experiment=experiment, sources={"1": bought.pk})
    stage.release(experiment)
    corrections.open_correction(actor=owner, experiment=experiment, reason="Wrong source")
    designs.change_design(actor=owner, experiment=experiment, sources={"1": None})
    second = stage.release(experiment)
    planning = stage.campaign("next", "Next", phase=Phase.PLANNING)
    stage.register(planning, "SECRET", by="ilg-a")
    stage.register(planning, "OPEN")
    sources.add_source(actor=ilg, campaign=planning, values={"name": "Hidden"})

    second.purchases.clear()
    second.inherited_purchases.clear()
    Dataset.objects.filter(pk=second.pk).update(public_from=timezone.now() + timedelta(days=9))
    Involvement.objects.all().delete()
    UploadFile.objects.update(sha256="")
    for model in (Experiment, SourcePool):
        model.objects.update(of_ilg=False)
    for step in STEPS:
        step(apps, None)

    second.refresh_from_db()
    assert (list(second.inherited_purchases.all()), second.public_from) == ([bought.purchase], None)
    assert second.purchases.exists()
    assert {each.organisation.slug for each in Involvement.objects.all()} == {"lab", "ilg-b"}
    assert [each.code for each in Experiment.objects.filter(of_ilg=True)] == ["SECRET"]
    assert [each.name for each in Source.objects.filter(pool__of_ilg=True)] == ["Hidden"]
    assert upload.read(experiment.settings).votes is not None

"""Records the facts that used to be derived from the present state, as far as they can be told."""

from typing import Any

from django.db import migrations
from django.db.models import Exists, F, OuterRef, Q
from django.utils import timezone


def mark_material_of_ilgs(apps: Any, _: Any) -> None:
    roles = apps.get_model("experiments.Participation").objects.filter(
        campaign=OuterRef("campaign"), organisation=OuterRef("owner")
    )
    secret = Q(campaign__phase="planning") & ~Q(Exists(roles.filter(role="proponent")))
    for name in ("Experiment", "SourcePool"):
        rows = apps.get_model("experiments", name).objects
        rows.filter(secret | Q(Exists(roles.filter(role="ilg")))).update(of_ilg=True)


def mark_revealed_sources(apps: Any, _: Any) -> None:
    uses = apps.get_model("experiments.SourceUse").objects.filter(
        Q(experiment__state__in=("submitted", "approved")) | Q(experiment__datasets__isnull=False)
    )
    sources = apps.get_model("experiments.Source").objects
    sources.filter(pk__in=uses.values("source")).update(revealed=True)


def record_runners(apps: Any, _: Any) -> None:
    def rows(name: str) -> Any:
        return apps.get_model("experiments", name).objects

    named = apps.get_model("experiments.Experiment").labs.through.objects
    doings = (
        rows("Upload").exclude(accepted_at=None),
        rows("SubjectProfile").all(),
        rows("SideFile").filter(hrc=""),
        rows("LabSetup").exclude(values={}, photo=None),
        named.filter(experiment__uploads__accepted_at__isnull=False),
    )
    ran = {pair for each in doings for pair in each.values_list("experiment", "organisation")}
    stated = rows("AuditEvent").filter(action="subject-stated")
    for experiment, organisation in ran | set(stated.values_list("experiment", "private_to")):
        rows("Involvement").create(
            experiment_id=experiment, organisation_id=organisation, part="ran"
        )


def pass_restrictions_on(apps: Any, _: Any) -> None:
    """A version that is public already stays so: only withdrawing it takes that back."""
    datasets, now = apps.get_model("experiments.Dataset").objects, timezone.now()
    for dataset in datasets.order_by("pk"):
        if dataset.public_from and dataset.public_from <= now:
            continue
        versions = datasets.filter(campaign=dataset.campaign_id, code=dataset.code)
        sources = datasets.filter(supersets__dataset=dataset)
        ancestors = [*versions.filter(version=dataset.version - 1), *sources]
        own = set(dataset.purchases.all()) if dataset.experiment_id else set()
        inherited = {purchase for each in ancestors for purchase in each.purchases.all()} - own
        dataset.purchases.add(*inherited)
        dataset.inherited_purchases.set(inherited)
        corrected = versions.filter(version__gt=dataset.version).exists()
        if inherited or corrected or sources.filter(public_from=None).exists():
            datasets.filter(pk=dataset.pk).update(public_from=None)


def copy_hashes(apps: Any, _: Any) -> None:
    apps.get_model("experiments.UploadFile").objects.update(sha256=F("blob"))


STEPS = (
    mark_material_of_ilgs,
    mark_revealed_sources,
    record_runners,
    pass_restrictions_on,
    copy_hashes,
)


class Migration(migrations.Migration):
    dependencies = [("experiments", "0005_recorded_facts_and_erasure")]

    operations = [migrations.RunPython(step, migrations.RunPython.noop) for step in STEPS]

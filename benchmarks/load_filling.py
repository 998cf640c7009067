"""Runs in a portal's shell: fills `sandbox` with copies of one experiment in each state."""

import json
from typing import Any

from django.db import connection, transaction
from django.db.models import Model
from django.test import Client
from django.test.utils import CaptureQueriesContext

from accounts.models import User
from experiments.demo.stage import Stage
from experiments.models import Campaign, Experiment, Job
from screening.planning.simulated import simulated_votes


def copied(row: Model, **changes: Any) -> Any:
    values = {field.attname: getattr(row, field.attname) for field in row._meta.concrete_fields}
    return type(row)._default_manager.create(**values | changes | {"id": None})


def copy_experiment(original: Experiment, code: str) -> None:
    experiment = copied(original, code=code)
    own = {"experiment_id": experiment.pk}
    experiment.labs.set(original.labs.all())
    experiment.current_analysis = analysis = copied(original.analysis, **own)
    experiment.save()
    for event in original.events.all():
        copied(event, **own)
    for upload in original.uploads.all():
        copied(upload, job_id=copied(upload.job).pk, **own)
    for review in original.reviews.all():
        again = copied(review, analysis_id=analysis.pk, **own)
        for dataset in original.datasets.all():
            copied(dataset, code=code, review_id=again.pk, **own)


@transaction.atomic
def fill(count: int) -> None:
    """A quarter each are collecting, submitted, approved and published."""
    stage, sandbox = Stage(), Campaign.objects.get(slug="sandbox")
    originals = [stage.register(sandbox, f"E{number}", method="acr") for number in range(4)]
    for experiment in originals:
        stage.upload(experiment, simulated_votes())
    _, submitted, approved, published = originals
    stage.submit(submitted)
    stage.submit(approved)
    stage.review(approved)
    stage.release(published)
    Job.objects.filter(kind="mail").delete()
    for number in range(len(originals), count):
        copy_experiment(originals[number % 4], f"E{number}")


def survey(lists: dict[str, tuple[str, str]]) -> None:
    """Print, for each list, a logged-in session and the number of queries."""
    seen = {}
    for name, (user, path) in lists.items():
        client = Client(headers={"Host": "127.0.0.1"})
        client.force_login(
            User.objects.get(username=user), "django.contrib.auth.backends.ModelBackend"
        )
        with CaptureQueriesContext(connection) as queries:
            client.get(path)
        seen[name] = {"session": client.cookies["sessionid"].value, "queries": len(queries)}
    print(json.dumps(seen))

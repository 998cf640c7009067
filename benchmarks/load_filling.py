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


def copy_row(row: Model, **changes: Any) -> Any:
    """Save and return a copy of `row` under a new id, with these `changes`."""
    values = {field.attname: getattr(row, field.attname) for field in row._meta.concrete_fields}
    return type(row)._default_manager.create(**values | changes | {"id": None})


def copy_experiment(original: Experiment, code: str) -> None:
    """Copy an experiment under a new `code`, with its analysis, history, reviews and the like."""
    experiment = copy_row(original, code=code)
    own = {"experiment_id": experiment.pk}
    experiment.labs.set(original.labs.all())
    experiment.current_analysis = analysis = copy_row(original.analysis, **own)
    experiment.save()
    for event in original.events.all():
        copy_row(event, **own)
    for upload in original.uploads.all():
        copy_row(upload, job_id=copy_row(upload.job).pk, **own)
    for review in original.reviews.all():
        review_copy = copy_row(review, analysis_id=analysis.pk, **own)
        for dataset in original.datasets.all():
            copy_row(dataset, code=code, review_id=review_copy.pk, **own)


@transaction.atomic
def fill(count: int) -> None:
    """Register `count` experiments: a quarter each collecting, submitted, approved, published."""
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
    """Print as JSON, for each list, a logged-in session and the number of queries.

    Args:
        lists: The user and the path of each list, by its name.
    """
    results = {}
    for name, (user, path) in lists.items():
        client = Client(headers={"Host": "127.0.0.1"})
        client.force_login(
            User.objects.get(username=user), "django.contrib.auth.backends.ModelBackend"
        )
        with CaptureQueriesContext(connection) as queries:
            client.get(path)
        results[name] = {"session": client.cookies["sessionid"].value, "queries": len(queries)}
    print(json.dumps(results))

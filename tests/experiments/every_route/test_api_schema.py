"""schemathesis against every operation, in this process, on the demo's rows.

Made-up ids would get nothing but 404s, so most requests are aimed at rows that exist, by a user
who gets past the checks. VQEG_FUZZ_EXAMPLES raises the number of requests per operation.
"""

import os
from contextlib import contextmanager
from itertools import product

import pytest
import schemathesis
from django.apps import apps
from django.core import signals
from django.core.handlers.wsgi import WSGIHandler
from django.db import close_old_connections, transaction
from drf_spectacular.generators import SchemaGenerator
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis.errors import Unsatisfiable
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from accounts.services import create_token
from experiments.models import Analysis, Campaign

EXAMPLES = int(os.environ.get("VQEG_FUZZ_EXAMPLES", "4"))
CALLERS = ("ilg-a", "lab", "proponent-a")
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]
MODELS = {
    "common-sets": "CommonSet",
    "datasets": "Dataset",
    "displays": "DisplayAnnouncement",
    "evaluations": "Evaluation",
    "experiments": "Experiment",
    "hand-ins": "HandedInModel",
    "model-outputs": "ModelOutputs",
    "objections": "Objection",
    "purchases": "Purchase",
    "setups": "LabSetup",
    "side-files": "SideFile",
    "source-pools": "SourcePool",
    "sources": "Source",
    "subject-profiles": "SubjectProfile",
    "supersets": "Superset",
    "uploads": "Upload",
}
OTHER_PARAMETERS = {"number": [1], "name": ["scores.csv", "screening.json", "SHA256SUMS"]}
TURNED_AWAY = (403, 404, 409)


@pytest.fixture(scope="module")
def schema(demo_rows):
    """Like Django's test client, the requests must leave the test's connection open."""
    both = (signals.request_started, signals.request_finished)
    for signal in both:
        signal.disconnect(close_old_connections)
    yield schemathesis.openapi.from_wsgi("/api/v1/schema/", WSGIHandler())
    for signal in both:
        signal.connect(close_old_connections)


def operations():
    paths = SchemaGenerator().get_schema(public=True)["paths"]
    return [(method.upper(), path) for path, methods in paths.items() for method in methods]


def rows_for(path):
    if "{analysis_id}" in path:
        return [
            {"id": one.experiment_id, "analysis_id": one.pk} for one in Analysis.objects.all()[:9]
        ]
    values = {name: known for name, known in OTHER_PARAMETERS.items() if f"{{{name}}}" in path}
    if "{slug}" in path:
        values["slug"] = Campaign.objects.values_list("slug", flat=True)
    if "{id}" in path:
        model = apps.get_model("experiments", MODELS[path.split("/")[3]])
        values["id"] = model.objects.order_by("pk").values_list("pk", flat=True)[:25]
    return [dict(zip(values, row, strict=True)) for row in product(*values.values())]


def cases_for(operation, mode):
    cases = []

    @settings(max_examples=EXAMPLES, phases=[Phase.generate], suppress_health_check=HealthCheck)
    @given(operation.as_strategy(mode))
    def collect(case):
        cases.append(case)

    try:
        collect()
    except (Unsatisfiable, schemathesis.core.control.SkipTest):
        assert mode == GenerationMode.NEGATIVE
    return cases


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


@pytest.mark.parametrize(("method", "path"), operations())
def test_no_request_gets_a_5xx_or_an_answer_outside_the_schema(schema, stage, method, path):
    tokens = {name: create_token(user=stage.users[name], name="fuzz", days=1) for name in CALLERS}

    def send(case, caller, row):
        case.path_parameters = row
        headers = {"Authorization": f"Token {tokens[caller]}"} if caller else {}
        with undone():
            response = case.call(headers=headers)
        case.validate_response(response, checks=CHECKS)
        return response.status_code

    cases = [case for mode in GenerationMode for case in cases_for(schema[path][method], mode)]
    made_up = [dict(case.path_parameters) for case in cases]
    targets = list(product(CALLERS, rows_for(path)))
    if method == "GET":
        for row in rows_for(path):
            send(cases[0], "ilg-a", row)
    conflicting = targets[:1]
    for case in cases:
        while targets and (status := send(case, *targets[0])) in TURNED_AWAY:
            passed_over = targets.pop(0)
            conflicting = [passed_over] if status == 409 else conflicting
        for target in [] if targets else conflicting:
            send(case, *target)
    for row in made_up[:: len(made_up) // 3 + 1]:
        send(cases[0], "ilg-a", row)
    send(cases[0], None, made_up[0])

"""Mistakes in an address's parameters are refused, and strangers' parameters are not."""

import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from drf_spectacular.generators import SchemaGenerator

from experiments.common.api.near_misses import probably_meant
from experiments.models import AuditEvent
from tests.sheets import sheet, tab

STRANGERS = [
    *("_", "t", "ts", "v", "cb", "nocache", "cache", "cachebuster", "random", "timestamp"),
    *("utm_source", "utm_medium", "utm_campaign", "fbclid", "gclid", "format", "callback", "foo"),
]


@pytest.fixture(scope="module")
def operations():
    """The method, a made-up address and the description of each operation in the schema."""
    schema = SchemaGenerator().get_schema(public=True)
    return [
        (method, re.sub(r"{\w+}", "1", path), operation)
        for path, methods in schema["paths"].items()
        for method, operation in methods.items()
    ]


@pytest.mark.parametrize(
    ("name", "meant"),
    [
        ("stauts", "status"),
        ("Status", "status"),
        ("state", "status"),
        ("status[]", "status"),
        ("status__in", "status"),
        ("campaing", "campaign"),
        ("campaign_slug", "campaign"),
        ("pageSize", "page_size"),
        ("page-szie", "page_size"),
        ("pages", "page"),
        ("lba", "lab"),
        ("tab", None),
        ("pk_campaign", None),
        ("", None),
    ],
)
def test_a_near_miss_is_traced_to_its_name(name, meant):
    assert probably_meant(name, ["campaign", "code", "lab", "page", "page_size", "status"]) == meant


def test_a_misspelt_filter_is_refused_with_the_right_name(api):
    answer = api(None).get("/api/v1/datasets/?stauts=current")
    assert (answer.status_code, answer.json()["code"]) == (400, "invalid")
    assert answer.json()["fields"] == {
        "stauts": ["There is no such parameter. Did you mean status?"]
    }


@pytest.mark.parametrize("name", ["check_only", "check-only", "chekOnly"])
def test_a_body_field_in_the_address_adds_no_votes(lab, experiment, name):
    file = SimpleUploadedFile("votes.tab", tab(sheet()).content)
    answer = lab.client.post(f"{lab.root}uploads/?{name}=true", {"file": file})
    assert (answer.status_code, list(answer.json()["fields"])) == (400, [name])
    assert "in the body" in answer.json()["detail"]
    assert not experiment.uploads.exists()


def test_a_second_value_does_not_silently_replace_the_first(api):
    client = api("lab")
    assert client.get("/api/v1/experiments/?code=A&code=B").status_code == 400
    assert client.get("/api/v1/experiments/?code=A&code=A").status_code == 200


def test_every_parameter_of_every_route_is_guarded(api, operations):
    client = api(None)
    for method, address, operation in operations:
        for parameter in operation.get("parameters", ()):
            if parameter["in"] == "query":
                answer = client.generic(method, f"{address}?{parameter['name'].upper()}=1")
                assert f"Did you mean {parameter['name']}?" in answer.json()["detail"], address


def test_no_route_minds_a_strangers_parameters(api, operations):
    client, query = api(None), "&".join(f"{name}=1" for name in STRANGERS)
    for method, address, _ in operations:
        bare, with_query = (client.generic(method, one) for one in (address, f"{address}?{query}"))
        assert with_query.status_code == bare.status_code, address


def test_page_size_sets_the_length_of_a_page_up_to_a_cap(ilg, experiment):
    (event,) = experiment.events.all()
    copied = {name: getattr(event, name) for name in ("campaign", "experiment", "actor", "action")}
    AuditEvent.objects.bulk_create(AuditEvent(**copied) for _ in range(520))
    sizes = {"": 50, "7": 7, "120": 120, "100000": 500}
    pages = {size: ilg.get(f"history/?page_size={size}").json() for size in sizes}
    assert {size: len(page["results"]) for size, page in pages.items()} == sizes
    assert len(ilg.client.get(pages["7"]["next"]).json()["results"]) == 7


@pytest.mark.parametrize("size", ["0", "-1", "all", "2.5"])
def test_a_page_size_that_is_no_size_is_refused(api, size):
    answer = api(None).get(f"/api/v1/datasets/?page_size={size}")
    assert (answer.status_code, list(answer.json()["fields"])) == (400, ["page_size"])

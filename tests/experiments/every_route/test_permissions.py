"""Every route is tried by each user of the demo, and with no login."""

import re
from dataclasses import replace

import pytest
from django.contrib.auth.hashers import make_password
from django.db import transaction
from django.urls import URLResolver, get_resolver, resolve
from drf_spectacular.views import SpectacularAPIView
from rest_framework.response import Response

from accounts.models import User
from experiments.models import Campaign, Phase
from tests.experiments.every_route import scene
from tests.experiments.every_route.callers import Caller
from tests.experiments.every_route.rules import (
    ADMIN,
    ANYONE,
    HIDDEN,
    ILG,
    INSIDERS,
    INSIDERS_OF_BOTH,
    INVALID,
    LAB,
    LAB_B,
    PROPONENT_A,
    PROPONENT_B,
    THROUGH,
    USERS,
)
from tests.experiments.every_route.table import RULES, accounts, erasure, private

pytestmark = pytest.mark.django_db

# Words from the demo and the scene, and the only ones in whose answers they may stand.
CONFIDENTIAL = {
    b"private-id-": LAB_B + ILG,
    b"private-name.csv": LAB_B + ILG,
    b"Private reason": LAB_B + ILG,
    b"Private day": LAB_B + ILG,
    b"Private note": LAB + ILG,
    b"Unpublished title": INSIDERS_OF_BOTH,
    b"Bought title": INSIDERS,
    b"Secret title": ILG,
    b"ILG scene": ILG,
    b"vga_src91": ILG,
    b"Stadium": PROPONENT_A + ILG,
    b"Draft scene": PROPONENT_B + ILG,
    b"VGA-ILG": ILG,
    b"Sim-FR_simulated": PROPONENT_A + ILG,
}
# No ILG finds these.
PRIVATE = {b"only-for-lab": LAB, b"only-for-admin": ADMIN}
PAGES = {rule.route for rule in RULES if rule.in_browser}
LISTED = {(rule.route, rule.method) for rule in RULES}


@pytest.fixture(scope="module")
def callers(demo_rows):
    with transaction.atomic(), pytest.MonkeyPatch.context() as patch:
        # The reports' charts and the schema are slow to make, and decide nobody's access.
        patch.setattr(SpectacularAPIView, "_get_schema_response", lambda *_: Response({}))
        patch.setattr("experiments.releases.rendering.to_svg", lambda spec, width: "")
        User.objects.update(password=make_password(accounts.PASSWORD))
        ids = {}
        by_name = {name: Caller(name, ids) for name in ANYONE}
        ids |= scene.add_to_sandbox() | scene.add_to_campaigns()
        yield by_name
        transaction.set_rollback(True)


def routes(resolver=None):
    for pattern in (resolver or get_resolver()).url_patterns:
        yield from routes(pattern) if isinstance(pattern, URLResolver) else [pattern]


def test_the_table_names_every_route_and_no_other():
    names = [route.name for route in routes()]
    assert len(set(names)) == len(names)
    assert {rule.route for rule in RULES} == set(names)


def test_the_table_names_every_method_of_the_api_and_no_other():
    views = {route.name: route.callback.cls for route in routes() if hasattr(route.callback, "cls")}
    taken = {
        (name, method)
        for name, view in views.items()
        for method in ("GET", "POST", "PUT", "PATCH", "DELETE")
        if hasattr(view, method.lower())
    }
    assert {(name, method) for name, method in LISTED if name in views} == taken


def test_no_page_takes_a_method_that_the_table_lacks(callers):
    """A function does not declare its methods, so it is tried with the one that is not listed."""
    taken = set()
    for rule in RULES:
        other = replace(rule, method="POST" if rule.method == "GET" else "GET", body={})
        if rule.allowed and not rule.in_api and (rule.route, other.method) not in LISTED:
            answer = callers[rule.allowed[0]].ask(other)
            heeded = answer.is_page if other.method == "GET" else answer.outcome == INVALID
            if heeded or answer.written:
                taken.add(str(other))
    assert taken == set()


@pytest.mark.parametrize("rule", RULES, ids=str)
def test_each_caller_gets_what_the_table_says(callers, rule):
    assert resolve(rule.path(callers["lab"].ids).partition("?")[0]).url_name == rule.route
    answers = {name: caller.ask(rule) for name, caller in callers.items()}
    outcomes = {name: answer.outcome for name, answer in answers.items()}
    assert outcomes == {name: rule.expected(name) for name in ANYONE}

    # That those allowed do change something shows that the body would have served the others too.
    changes = not (rule.method == "GET" or rule.status or rule.changes_nothing)
    writers = {name for name, answer in answers.items() if answer.written}
    assert writers == set(rule.allowed if changes else ())

    shown = {name: answer.content for name, answer in answers.items()}
    assert not [
        (name, words)
        for words, audience in (CONFIDENTIAL | PRIVATE).items()
        for name in ANYONE
        if name not in audience and words in shown[name]
    ]
    if rule.method == "GET" and not rule.in_api and any(one.is_page for one in answers.values()):
        assert rule.route in PAGES, "List it with `page`, so that the browser opens it."


def test_the_confidential_words_are_there_to_be_found(callers):
    unseen = set(CONFIDENTIAL)
    for rule in RULES:
        if rule.method == "GET" and rule.in_api and unseen:
            content = callers["ilg-a"].ask(rule).content
            unseen = {words for words in unseen if words not in content}
    assert unseen == set()


def test_the_ilgs_experiment_is_secret_in_planning_even_from_its_labs(callers):
    ids = callers["lab"].ids
    about_one = [rule for rule in RULES if "/experiments/" in rule.path(ids) and rule.arguments]
    once_each = {(rule.route, rule.method): rule for rule in about_one}.values()
    secret = [replace(rule, on=("SECRET", *rule.arguments[1:])) for rule in once_each]
    assert sum(callers["ilg-b"].ask(rule).outcome == THROUGH for rule in secret[:10]) > 5
    for name in PROPONENT_A + LAB:
        assert [str(rule) for rule in secret if callers[name].ask(rule).outcome != HIDDEN] == []


def test_the_private_words_are_there_to_be_found(callers):
    dashboard = next(rule for rule in RULES if rule.route == "dashboard")
    for words, (owner,) in PRIVATE.items():
        assert words in callers[owner].ask(dashboard).content


def test_no_route_opens_a_private_analysis_to_anyone_else_and_only_its_own_to_its_owner(callers):
    ids = callers["lab"].ids
    own = {rule.route for rule in private.RULES} | {"jod", "upload-retry", "upload-trial"}
    objects = {"experiments": "PRIVATE", "private": "PRIVATE", "uploads": private.UPLOAD}
    tried = {}
    for rule in RULES:
        if about := re.match(r"(?:/api/v1)?/(experiments|private|uploads)/\d+/", rule.path(ids)):
            on = (objects[about[1]], *rule.arguments[1:])
            tried[rule.route, rule.method] = replace(rule, on=on)
    assert len(tried) > 150
    assert not [
        (name, str(rule))
        for rule in tried.values()
        for name in USERS
        if not (name in LAB and rule.route in own) and callers[name].ask(rule).outcome != HIDDEN
    ]


def test_a_closed_campaign_is_read_only(callers):
    Campaign.objects.update(phase=Phase.CLOSED)
    outside = accounts.RULES + private.RULES
    changes = [rule for rule in RULES if rule.method != "GET" and rule not in outside]
    made = {rule.route for rule in changes if callers[rule.allowed[0]].ask(rule).written}
    assert made == {"campaign-phase", "api-campaign-phase"} | {rule.route for rule in erasure.RULES}

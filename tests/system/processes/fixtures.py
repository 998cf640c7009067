"""Fixtures on real processes, for every test folder."""

import shutil

import pytest


@pytest.fixture(scope="session")
def postgres():
    from tests.system.processes.services import Postgres

    with Postgres() as server:
        yield server


@pytest.fixture(scope="session")
def demo_portal(tmp_path_factory):
    """One `vqeg-portal demo` for the whole run, so tests keep to experiments of their own."""
    from tests.system.processes.portals import Embedded

    with Embedded(tmp_path_factory.mktemp("demo")) as portal:
        yield portal


@pytest.fixture(scope="session")
def portal_with_users(tmp_path_factory):
    """Makes a `vqeg-portal serve`, not yet started, with the demo's users and an empty `sandbox`.

    Its data folder is a copy of one that is migrated and filled once.
    """
    from tests.system.processes.portals import Embedded

    original = Embedded(tmp_path_factory.mktemp("original"), "serve")
    original.run("manage", "migrate")
    original.add_users()

    def copy(**settings):
        portal = Embedded(tmp_path_factory.mktemp("portal"), "serve", **settings)
        shutil.copytree(original.folder / "data", portal.folder / "data")
        portal.tokens = dict(original.tokens)
        return portal

    return copy


@pytest.fixture
def page(monkeypatch):
    """A Chromium page that fails the test if anything reaches the console."""
    from tests.system.processes.browser import chromium, watched_page

    # Playwright runs an event loop in this thread, which Django takes for async code.
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")
    with chromium() as browser:
        page = watched_page(browser)
        yield page
    assert page.complaints == []

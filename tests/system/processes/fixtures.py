"""Fixtures on real processes, for every test folder."""

import pytest


def pytest_collection_modifyitems(items):
    """Mark the tests that the test database's engine makes no difference to."""
    for item in items:
        if {"django_db_setup", "db", "transactional_db"}.isdisjoint(
            item.fixturenames
        ) and not item.get_closest_marker("django_db"):
            item.add_marker("standalone")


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

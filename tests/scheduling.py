"""Which tests share a worker, and in which order they are handed out."""

import gc
import os

import pytest

DATABASE_FIXTURES = {"django_db_setup", "db", "transactional_db"}
# Each worker makes its own fixtures, so the tests that use one of these stay on one worker.
COSTLY_FIXTURES = ("demo_portal", "demo_rows", "crashable_portal")


def pytest_configure():
    # The workers fill the cores, and numpy's threads would only spin beside them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(items):
    for item in items:
        item.add_marker(pytest.mark.xdist_group(_group(item)))
        if DATABASE_FIXTURES.isdisjoint(item.fixturenames) and not item.get_closest_marker(
            "django_db"
        ):
            item.add_marker("standalone")
    result = yield
    items.sort(key=lambda item: (_turn(item), _group(item)))
    return result


def pytest_collection_finish():
    # Spares the collector a walk over every loaded module, which takes a tenth of the time.
    gc.freeze()


def _group(item):
    shared = [name for name in COSTLY_FIXTURES if name in item.fixturenames]
    return shared[0] if shared else item.module.__name__


def _turn(item):
    """The long groups go first, so that the workers end together on short ones."""
    if _group(item) in COSTLY_FIXTURES:
        return 0
    return 1 if _group(item).startswith("tests.system.") else 2

import pytest

from tests.system.faults.tools import SETTINGS
from tests.system.processes.portals import Production
from tests.system.processes.services import Postgres
from tests.system.processes.workflow import Trial


@pytest.fixture(scope="package")
def crashable_portal(tmp_path_factory):
    """Production, on a PostgreSQL of its own that the tests may crash."""
    folder = tmp_path_factory.mktemp("faults")
    with Postgres() as postgres, Production(folder, postgres, **SETTINGS) as production:
        yield production.add_users()


@pytest.fixture
def portal(crashable_portal):
    return crashable_portal


@pytest.fixture
def trial(portal):
    return Trial(portal)

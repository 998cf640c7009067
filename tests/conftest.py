import json

import pytest
from hypothesis import settings

from tests import needs

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference_data():
    return needs.reference_data()


@pytest.fixture(scope="session")
def expected(reference_data):
    return json.loads((reference_data / "expected.json").read_text())

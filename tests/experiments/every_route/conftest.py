import pytest
from django.db import transaction
from django.test import override_settings

from experiments.demo.logins import create_demo
from experiments.demo.stage import Stage


@pytest.fixture(scope="package")
def demo_rows(django_db_setup, django_db_blocker, tmp_path_factory):
    """The demo's users and campaigns, made once for this folder and rolled back after it."""
    with django_db_blocker.unblock(), transaction.atomic():
        with (
            override_settings(DATA_DIR=tmp_path_factory.mktemp("logins")),
            pytest.MonkeyPatch.context() as patch,
        ):
            patch.setattr("experiments.releases.rendering.to_svg", lambda spec, width: "")
            create_demo()
        yield
        transaction.set_rollback(True)


@pytest.fixture
def stage(demo_rows, db):
    return Stage()

import pytest
from django.db import transaction

from accounts.models import Organisation, User
from experiments import demo
from experiments.demo.stage import ROLES, Stage


@pytest.fixture(scope="module")
def filled(django_db_setup, django_db_blocker):
    """The demo's campaigns, made once per module and rolled back after it."""
    with django_db_blocker.unblock(), transaction.atomic():
        for name in ROLES:
            organisation = Organisation.objects.create(slug=name, name=name.title())
            User.objects.create_user(name, f"{name}@example.org", name, organisation=organisation)
        User.objects.create_superuser("admin", "admin@example.org", "admin")
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr("experiments.releases.rendering.to_svg", lambda spec, width: "")
            demo.fill()
        yield
        transaction.set_rollback(True)


@pytest.fixture
def stage(filled, db):
    return Stage()

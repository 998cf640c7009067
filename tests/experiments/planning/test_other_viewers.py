"""What somebody who runs no viewers is shown of the labs' handouts and subjects."""

import pytest
from django.urls import reverse

from accounts.models import Organisation
from tests.markup import text_of


@pytest.fixture
def shared(stage, sandbox):
    for slug, name in (("lab", "North"), ("lab-b", "South"), ("proponent-a", "Vendor")):
        Organisation.objects.filter(slug=slug).update(name=name)
    return stage.register(sandbox, "SIM", labs=("lab", "lab-b"))


def test_the_consent_form_names_a_lab_that_runs_the_test(shared, web):
    def named(who, query=""):
        page = web(who).get(reverse("handouts", args=[shared.pk]) + query).text
        form = page.partition("<article")[2]
        return [name for name in ("North", "South", "Vendor", "Ilg-A") if name in form]

    assert named("proponent-a") == named("ilg-a") == named("lab") == ["North"]
    assert named("lab-b") == named("proponent-a", "?lab=lab-b") == ["South"]


def test_a_script_gets_its_own_handouts_unless_it_names_a_lab(shared, api):
    address = f"/api/v1/experiments/{shared.pk}/handouts/"
    assert api("proponent-a").get(address).json()["lab"] == "proponent-a"
    assert api("proponent-a").get(address, {"lab": "lab"}).json()["lab"] == "lab"


def test_only_the_lab_and_the_ilg_are_offered_to_fill_it_in(shared, web):
    address = reverse("handouts", args=[shared.pk]) + "?lab=lab"
    readers = ("lab", "lab-b", "proponent-a", "ilg-a")
    assert [who for who in readers if "Fill in or" in web(who).get(address).text] == [
        "lab",
        "ilg-a",
    ]


def test_hidden_details_are_not_said_to_be_absent(shared, web, call):
    def lead(who):
        page = web(who).get(reverse("subject-profiles", args=[shared.pk])).text
        return text_of(page.partition('<p class="lead">')[2].partition("</p>")[0])

    before = lead("proponent-a")
    assert lead("ilg-a") == "No subject's details yet"
    call("lab", "post", f"experiments/{shared.pk}/subject-profiles", subject="1", age=30)
    assert lead("proponent-a") == before == "Subjects' details stay with North, South and the ILG"
    assert lead("lab-b") == "No details of your own subjects yet"
    assert lead("lab") == lead("ilg-a") == "Details of 1 subject"

"""Whoever is taken out loses access with the very next request."""

import pytest

from accounts.services import create_token


@pytest.fixture
def reach(web, users, with_token, complete):
    """What the lab's open browser and its token get from its own experiment and upload."""
    browser = web("lab")
    script = with_token(create_token(user=users["lab"], name="script", days=1))
    paths = [complete.get_absolute_url(), complete.uploads.get().get_absolute_url()]
    routes = [f"experiments/{complete.pk}/screening/", f"uploads/{complete.uploads.get().pk}/"]

    def statuses():
        return (
            {browser.get(path).status_code for path in paths},
            {script.get(f"/api/v1/{route}").status_code for route in routes},
        )

    assert statuses() == ({200}, {200})
    return statuses


def test_a_removed_person_loses_session_token_login_and_reset(
    reach, web, users, log_in, mailoutbox, complete
):
    web("admin").post(f"/users/{users['lab'].pk}/remove/")
    assert reach() == ({302}, {401})
    assert log_in("lab", "lab").status_code == 200
    web(None).post("/reset/", {"email": "lab@example.org"})
    assert mailoutbox == []
    assert complete.uploads.get().uploaded_by.username == "lab"


@pytest.mark.parametrize("role", ["", "observer"])
def test_a_lab_taken_out_of_the_campaign_loses_its_experiments(reach, web, role):
    fields = {"role-lab": role, "initial-role-lab": "lab"}
    web("admin").post("/administration/campaigns/sandbox/", fields)
    assert reach() == ({404}, {404})


def test_the_administrator_cannot_remove_themselves(web, users):
    admin = web("admin")
    assert admin.post(f"/users/{users['admin'].pk}/remove/").status_code == 404
    assert admin.get("/administration/").status_code == 200

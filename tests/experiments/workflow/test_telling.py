"""What the pages say first, and what they fold away."""

import pytest
from django.template import Context, Template

from screening.findings import Finding
from tests.markup import text_of
from tests.sheets import sheet


def checks(web, experiment):
    page = web("ilg-a").get(f"/experiments/{experiment.pk}/review/")
    found = page.context["checks"]
    assert all(f'id="{check.anchor}"' in page.text for check in found if check.anchor)
    return {check.title: (check.fine, check.sentence) for check in found}


def test_the_review_opens_with_who_was_left_out(web, lab, experiment):
    lab.upload(sheet(range(1, 27), random_voters=[7]))
    assert checks(web, experiment)["Subjects"] == (None, "Rejected: subject 7.")
    decision = {"action": "discard", "reason": "Fell asleep", "digest": lab.digest}
    web("lab").post(f"/experiments/{experiment.pk}/subjects/3/", decision)
    assert checks(web, experiment)["Subjects"] == (
        False,
        "Rejected: subject 7. Discarded: subject 3.",
    )


def test_the_review_opens_with_a_lab_that_votes_upside_down(web, stage, sandbox, as_):
    ours, theirs = (stage.register(sandbox, code, method="acr") for code in "AB")
    as_("lab", ours).upload(sheet(code="A"))
    reversed_votes = sheet(code="B", seed=1)
    subjects = [str(number) for number in range(1, 25)]
    reversed_votes[subjects] = 6 - reversed_votes[subjects]
    as_("lab", theirs).upload(reversed_votes)
    assert checks(web, ours)["Other labs"] == (None, "No common set is known.")
    page = web("ilg-a").get(f"/experiments/{ours.pk}/review/", {"common_src": "1, 2"})
    assert "look Other labs A really differs from B." in text_of(page.content)


@pytest.mark.parametrize(("severity", "rows"), [("warning", 2), ("error", 4)])
def test_remarks_of_one_kind_share_a_row_and_errors_never_do(severity, rows):
    kinds = {"first": "a", "second": "b", "third": "a", "fourth": "a"}
    found = [Finding(code, severity, message).to_json() for message, code in kinds.items()]
    html = Template("{% findings found %}").render(Context({"found": found}))
    assert html.count("<li>") == rows
    assert all(message in html for message in kinds)


@pytest.mark.parametrize(("sends", "said"), [(True, "A mail goes to"), (False, "sends no mail")])
def test_a_mail_is_promised_only_where_one_is_sent(web, complete, settings, sends, said):
    settings.SENDS_MAIL = sends
    assert said in web("lab").post(f"/experiments/{complete.pk}/submit/", follow=True).text


def test_the_administrator_is_not_asked_to_invite_twice(web, users, sandbox):
    def asked():
        return "Invite their people" in web("admin").get("/administration/campaigns/sandbox/").text

    users["lab"].delete()
    assert asked()
    web("admin").post("/organisations/lab/", {"email": "new@example.org"})
    assert not asked()

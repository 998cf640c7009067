import re
import smtplib
from unittest import mock

import pytest
from django.test import Client
from django.utils import timezone

from accounts.models import Invitation, Organisation, User
from experiments.campaigns.services import campaigns, setting_up
from experiments.common.errors import NotAllowed
from experiments.models import Campaign, Job, Participation
from tests.markup import MARKUP, assert_stays_text

NEW, ADD = "/administration/new-campaign/", "/administration/campaigns/sandbox/add/"
PAGE = "/administration/campaigns/round-1/"
CAMPAIGN = {"title": "Round 1", "preset": "p913", "phase": "testing"}
REFEREES = ("Referees", "ilg", "Rita <rita@r.example>")
NORTH = ("North Lab", "lab", "jane@n.example; bo@n.example")
BLANK = ("", "", "")


@pytest.fixture
def admin(web):
    return web("admin")


def fields(*lines):
    typed = {
        f"line-{index}-{column}": text
        for index, line in enumerate(lines)
        for column, text in zip(("name", "role", "people"), line, strict=True)
    }
    return typed | {"line-TOTAL_FORMS": len(lines), "line-INITIAL_FORMS": 0}


def set_up(admin, *lines, **values):
    return admin.post(NEW, CAMPAIGN | fields(*lines) | values, follow=True)


def roles(slug="round-1"):
    parts = Participation.objects.filter(campaign__slug=slug)
    return dict(parts.values_list("organisation__slug", "role"))


def links(page):
    return re.findall(r'<code id="link-\d+">http://testserver(\S+)</code>', page.text)


def rows():
    return [list(model.objects.values()) for model in (Campaign, Organisation, Invitation, Job)]


def faults(page):
    return {field.html_name: " ".join(field.errors) for field in page.context["faults"]}


def test_one_form_makes_the_campaign_its_members_and_their_invitations(admin, settings, mailoutbox):
    settings.SENDS_MAIL = True
    page = set_up(admin, REFEREES, BLANK, ("", "lab", ""), NORTH)
    assert roles() == {"referees": "ilg", "north-lab": "lab"}
    assert "3 invitations are on their way" in page.text
    assert "No mail was sent" not in page.text
    assert [mail.to for mail in mailoutbox] == [
        ["rita@r.example"],
        ["jane@n.example"],
        ["bo@n.example"],
    ]
    assert "North Lab takes part in “Round 1” as Lab." in mailoutbox[1].body
    joining = Client().get(re.search(r"/join/\S+", mailoutbox[1].body)[0]).text
    assert "Join North Lab" in joining
    assert "jane@n.example" in joining
    assert sorted(Campaign.objects.get().events.values_list("summary", flat=True))[1:] == [
        "gave North Lab the role Lab",
        "gave Referees the role ILG",
    ]


def test_without_mail_the_links_are_shown_and_outlast_a_reload_but_not_the_session(admin, web):
    page = set_up(admin, REFEREES, NORTH)
    assert "No mail was sent to 3 people" in page.text
    assert [Client().get(link).status_code for link in links(page)] == [200] * 3
    assert links(admin.get(PAGE)) == links(page)
    assert "no-store" in page["Cache-Control"]
    later = web("admin").get(PAGE)
    assert links(later) == []
    assert later.text.count(">Invite again<") == 3


def test_the_page_names_the_one_person_whose_mail_failed(admin, settings):
    settings.SENDS_MAIL = True
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    with mock.patch("smtplib.SMTP") as smtp:
        smtp.return_value.sendmail.side_effect = [{}, smtplib.SMTPRecipientsRefused({}), {}]
        page = set_up(admin, REFEREES, NORTH).text
    assert "did not take 1 of 3" in page
    assert "pass the link on to jane@n.example" in page


def test_an_expired_invitation_is_renewed_from_the_campaigns_page(admin):
    (old,) = links(set_up(admin, REFEREES))
    Invitation.objects.update(expires=timezone.now())
    assert links(admin.get(PAGE)) == []
    page = admin.post(f"/invitations/{Invitation.objects.get().pk}/renew/", {"next": PAGE})
    assert page.url == PAGE
    (new,) = links(admin.get(PAGE))
    assert (Client().get(old).status_code, Client().get(new).status_code) == (404, 200)
    elsewhere = {"next": "//elsewhere.example/"}
    page = admin.post(f"/invitations/{Invitation.objects.get().pk}/cancel/", elsewhere)
    assert page.url == "/organisations/referees/"


@pytest.mark.parametrize("title", ["Round 1", "試験"])
def test_the_same_form_again_changes_nothing_and_leads_to_the_campaign(admin, mailoutbox, title):
    made = set_up(admin, REFEREES, NORTH, title=title).request["PATH_INFO"]
    before = rows()
    page = set_up(admin, REFEREES, NORTH, title=title)
    assert set(faults(page)) == {"title"}
    assert f'href="{made}"' in page.text
    assert (rows(), len(mailoutbox)) == (before, 3)


def test_short_names_are_unique_in_any_script(admin):
    lines = [("研究所", "ilg", ""), ("Лаборатория", "lab", ""), ("東京 Lab", "lab", "")]
    set_up(admin, *lines, title="試験")
    set_up(admin, title="評価")
    assert set(roles("campaign")) == {"organisation", "organisation-2", "lab-2"}
    assert Campaign.objects.get(slug="campaign-2").title == "評価"


def test_a_known_organisation_and_its_people_are_recognised_and_told(admin, new_mail):
    Organisation.objects.filter(slug="ilg-a").update(name="The Referees")
    before = Organisation.objects.count()
    page = set_up(
        admin, (" lab  b", "lab", "LAB-B@example.org, new@b.example"), ("ilg-a", "ilg", "")
    )
    assert (roles(), Organisation.objects.count()) == ({"lab-b": "lab", "ilg-a": "ilg"}, before)
    assert Invitation.objects.get().email == "new@b.example"
    assert "not added again: Lab-B, The Referees." in page.text
    assert "they have an account: LAB-B@example.org." in page.text
    assert {mail.to[0] for mail in new_mail()} == {"lab-b@example.org", "ilg-a@example.org"}


def test_the_administrator_and_a_removed_person_can_be_invited(admin):
    User.objects.filter(username="lab").update(is_active=False, organisation=None)
    assert len(links(set_up(admin, ("Referees", "ilg", "admin@example.org lab@example.org")))) == 2


@pytest.mark.parametrize(
    ("line", "column", "cause"),
    [
        (("", "lab", "x@x.example"), "name", "Name the organisation"),
        (("REFEREES", "lab", ""), "name", "is on line 1 too"),
        (("Twin", "lab", ""), "name", "short name instead: twin-a or twin-b"),
        (("NTT", "lab", ""), "name", "ntt is the short name of Nippon"),
        (("x" * 201, "lab", ""), "name", "at most 200"),
        (("South", "", ""), "role", "Choose its role"),
        (("South", "boss", ""), "role", "valid choice"),
        (("South", "lab", "x@x.example, Sam"), "people", "“Sam” is not an email address"),
        (("South", "lab", "RITA@r.example"), "people", "RITA@r.example is on line 1 too"),
        (("South", "lab", "lab-b@example.org"), "people", "has an account with Lab-B"),
        (("South", "lab", "asked@x.example"), "people", "already invited to Lab,"),
    ],
)
def test_a_fault_stands_at_its_line_and_nothing_is_saved_or_lost(
    admin, mailoutbox, line, column, cause
):
    for slug, name in {"twin-a": "Twin", "twin-b": "Twin", "ntt": "Nippon"}.items():
        Organisation.objects.create(slug=slug, name=name)
    admin.post("/organisations/lab/", {"email": "asked@x.example"})
    before = rows()
    page = set_up(admin, REFEREES, BLANK, line)
    assert list(faults(page)) == [f"line-2-{column}"]
    assert cause in faults(page)[f"line-2-{column}"]
    assert (rows(), len(mailoutbox)) == (before, 1)
    for typed in ('value="Round 1"', 'value="Referees"', "Rita &lt;rita@r.example&gt;", line[2]):
        assert typed in page.text


def test_all_faults_are_shown_at_once(admin, sandbox):
    page = set_up(admin, ("A", "", "a"), ("", "lab", "b@b.example"), title="Sandbox")
    assert set(faults(page)) == {"title", "line-0-role", "line-0-people", "line-1-name"}


def test_a_failure_at_the_last_step_leaves_nothing_and_mails_nobody(admin, mailoutbox):
    before = rows()
    with (
        mock.patch.object(campaigns, "set_roles", side_effect=RuntimeError),
        pytest.raises(RuntimeError),
    ):
        set_up(admin, REFEREES, ("Lab", "lab", "new@x.example"))
    assert (rows(), mailoutbox) == (before, [])


def test_more_lines_keep_what_was_typed_and_save_nothing(admin):
    page = set_up(admin, REFEREES, ("", "", "half an addr"), more="", phase="planning")
    lines = [tuple(field.value() or "" for field in line) for line in page.context["lines"]]
    assert lines == [REFEREES, ("", "", "half an addr"), BLANK, BLANK, BLANK]
    assert page.context["form"]["phase"].value() == "planning"
    assert (faults(page), Campaign.objects.count()) == ({}, 0)


def test_a_campaign_without_an_ilg_is_pointed_out(admin):
    assert "nobody can review or publish, or open testing" in (
        set_up(admin, NORTH, phase="planning").text
    )


def test_organisations_and_people_are_added_later_and_only_once(admin, sandbox, mailoutbox):
    expected = roles("sandbox") | {"north-lab": "lab"}
    lines = fields(NORTH, ("Lab", "", "new@lab.example"))
    first = admin.post(ADD, lines, follow=True)
    assert (roles("sandbox"), len(links(first))) == (expected, 3)
    before = rows()
    again = admin.post(ADD, lines, follow=True)
    assert (rows(), links(again), len(mailoutbox)) == (before, links(first), 3)
    assert "that link still works" in again.text


def test_adding_does_not_change_a_role(admin, sandbox):
    page = admin.post(ADD, fields(("Lab", "ilg", "")))
    assert "takes part as Lab" in faults(page)["line-0-role"]
    assert roles("sandbox")["lab"] == "lab"


def test_markup_stays_text(admin):
    assert_stays_text(set_up(admin, (MARKUP, "ilg", MARKUP), title=MARKUP).text)
    assert_stays_text(set_up(admin, (MARKUP, "ilg", "a@a.example"), title=MARKUP).text)
    assert Campaign.objects.count() == 1


def test_the_services_refuse_the_ilg(users, sandbox):
    lines = [setting_up.Line(*NORTH)]
    with pytest.raises(NotAllowed):
        setting_up.set_up(actor=users["ilg-a"], lines=lines, **CAMPAIGN)
    with pytest.raises(NotAllowed):
        setting_up.add_members(actor=users["ilg-a"], campaign=sandbox, lines=lines)

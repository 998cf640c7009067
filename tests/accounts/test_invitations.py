import pytest
from django.test import Client
from django.utils import timezone

from accounts.models import Invitation, Organisation, User
from tests.system.processes.process import free_port

PASSWORD = "a long new password"


@pytest.fixture
def invite(web, link_in):
    def post(path="/organisations/lab/"):
        return link_in(web("admin").post(path, {"email": "new@example.org"}).text)

    return post


def join(path, username="newcomer", password=PASSWORD):
    fields = {"username": username, "email": "new@example.org"}
    return Client().post(path, fields | {"password1": password, "password2": password})


def test_an_invitation_is_mailed_and_opens_one_account(invite, mailoutbox, link_in, log_in):
    path = invite()
    (mail,) = mailoutbox
    assert (mail.to, link_in(mail.body)) == (["new@example.org"], path)
    assert path.split("/")[2] not in str(Invitation.objects.values().get())
    assert join(path).status_code == 302
    user = User.objects.get(username="newcomer")
    assert (user.organisation.slug, user.is_superuser) == ("lab", False)
    assert log_in("newcomer", PASSWORD).status_code == 302
    assert join(path, "second").status_code == 404


def test_a_refused_name_or_password_does_not_spend_the_invitation(invite):
    path = invite()
    assert "already exists" in join(path, "LAB").text
    assert "too common" in join(path, password="password123").text
    assert join(path).status_code == 302


def test_an_expired_replaced_or_cancelled_invitation_opens_nothing(invite, web):
    replaced, cancelled = invite(), invite()
    assert join(replaced).status_code == 404
    web("admin").post(f"/invitations/{Invitation.objects.get().pk}/cancel/")
    assert join(cancelled).status_code == 404
    expired = invite()
    Invitation.objects.update(expires=timezone.now())
    assert join(expired).status_code == 404
    assert not User.objects.filter(username="newcomer").exists()


def test_the_newest_link_comes_first(web, link_in, mailoutbox):
    admin = web("admin")
    for name in "bca":
        page = admin.post("/organisations/lab/", {"email": f"{name}@example.org"})
        assert link_in(page.text) == link_in(mailoutbox[-1].body)


def test_an_invited_administrator_belongs_to_no_organisation(invite):
    assert join(invite("/administrators/")).url == "/"
    user = User.objects.get(username="newcomer")
    assert (user.organisation, user.is_superuser) == (None, True)


def test_with_the_mail_server_down_the_page_gives_the_link_to_pass_on(web, settings, link_in):
    settings.SENDS_MAIL = True
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", free_port()
    page = web("admin").post("/organisations/lab/", {"email": "new@example.org"}).text
    assert "No mail was sent" in page
    assert join(link_in(page)).status_code == 302


def test_an_organisation_gets_a_short_name_of_its_own(web):
    admin = web("admin")
    made = admin.post("/organisations/", {"name": "Institut für Video"})
    assert made.url == "/organisations/institut-fur-video/"
    assert "already exists" in admin.post("/organisations/", {"name": "Lab"}).text
    assert admin.post("/organisations/", {"name": "研究所"}).url == "/organisations/organisation/"
    twin = admin.post("/organisations/", {"name": "Lab", "slug": "Lab-2"})
    assert twin.url == "/organisations/lab-2/"


def test_renaming_keeps_the_short_name_and_markup_stays_text(web):
    fields = {"name": "<i>New</i>", "slug": "other"}
    page = web("admin").post("/organisations/lab/rename/", fields, follow=True).text
    assert Organisation.objects.get(slug="lab").name == "<i>New</i>"
    assert "&lt;i&gt;New" in page
    assert "<i>" not in page


@pytest.mark.parametrize(
    "path",
    [
        "/organisations/",
        "/organisations/lab/",
        "/organisations/lab/rename/",
        "/administrators/",
        "/invitations/1/cancel/",
        "/invitations/1/renew/",
        "/users/1/reset-link/",
        "/users/1/remove/",
    ],
)
def test_only_the_administrator_manages_accounts(web, path):
    fields = {"name": "New", "email": "new@example.org"}
    assert web("ilg-a").post(path, fields).status_code == 403
    assert web(None).post(path, fields).url.startswith("/login/")
    assert not Invitation.objects.exists()

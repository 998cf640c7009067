"""From an empty data folder to a lab's first verdict, counting the forms that the browser sends."""

import re
from urllib.parse import urlsplit

from playwright.sync_api import expect

from tests.system.processes.browser import (
    assert_accessible,
    assert_fits_a_phone,
    chromium,
    click,
    log_in,
)
from tests.system.processes.portals import Embedded
from tests.system.processes.setting_up import fill_line, links_shown
from tests.system.processes.vote_files import lab_file

PASSWORD = "a long new password"


def posts_of(page):
    """A list that gathers the path of every POST, whether a form or a script sends it."""
    posts = []

    def note(request):
        if request.method == "POST":
            posts.append(urlsplit(request.url).path)

    page.on("request", note)
    return posts


def press(page, role, name):
    assert_accessible(page)
    assert_fits_a_phone(page)
    with page.expect_navigation():
        page.get_by_role("main").get_by_role(role, name=name).first.click()


def join(page, link, username):
    """Each person has a browser of their own, so nobody logs out."""
    page.context.clear_cookies()
    page.goto(link)
    page.get_by_label("Username").fill(username)
    if not page.get_by_label("Email").input_value():
        page.get_by_label("Email").fill(f"{username}@example.org")
    for field in ("password1", "password2"):
        page.fill(f"[name={field}]", PASSWORD)
    press(page, "button", "Create the account")


def test_an_empty_portal_gives_a_lab_its_first_verdict_in_six_forms(page, tmp_path):
    posts = posts_of(page)
    with Embedded(tmp_path, "serve") as portal:
        join(page, re.search(r"Create the administrator at (\S+)", portal.server.output)[1], "ada")
        assert_accessible(page)
        page.get_by_role("main").locator("a[href$='/new-campaign/']").first.click()

        page.get_by_label("Title").fill("First Round")
        fill_line(page, 1, "North Lab", "Lab", "Doe, Jane <jane@north.example>; bo@north.example")
        no_ilg = page.get_by_text("No line has the role ILG")
        expect(no_ilg).to_be_visible()
        fill_line(page, 2, "映像研究所", "Proponent", "ken@eizo.example")
        # Typing in the last line has added the fourth.
        fill_line(page, 3, "Onlookers", "Observer", "olga@onlookers.example")
        click(page, "button", "Add more lines")
        fill_line(page, 5, "Referees", "ILG", "rita@referees.example")
        expect(no_ilg).to_be_hidden()
        press(page, "button", "Create the campaign and invite")
        page.reload()
        expect(page.locator(".lead")).to_have_text(
            "No mail was sent to 5 people: pass their links on."
        )
        assert_accessible(page)
        assert_fits_a_phone(page)
        links = links_shown(page)
        page.context.grant_permissions(["clipboard-read", "clipboard-write"])
        click(page, "button", "Copy all, with their addresses")
        expect(page.get_by_role("button", name="Copied")).to_be_visible()
        copied = page.evaluate("navigator.clipboard.readText()")
        assert dict(line.split("\t") for line in copied.splitlines()) == links

        join(page, links["rita@referees.example"], "rita")
        press(page, "link", "Register an experiment")
        page.get_by_label("Code").fill("E1")
        page.get_by_label("Title").fill("First test")
        page.get_by_label("North Lab").check()
        press(page, "button", "Register")

        join(page, links["jane@north.example"], "jane")
        press(page, "link", "Send votes")
        file = {"name": "votes.csv", "mimeType": "text/csv", "buffer": lab_file()}
        page.set_input_files(".drop input[type=file]", file)
        expect(page.locator(".lead").first).to_contain_text("24 of 24 valid subjects")
        page.locator("vega-chart[data-drawn]").first.wait_for(timeout=90_000)
        # An open page would report the server's end on its console.
        page.goto("about:blank")

    steps = [path.split("/")[1] for path in posts]
    assert steps == ["join", "administration", "join", "campaigns", "join", "experiments"]


def test_lines_are_added_and_mended_without_javascript(portal_with_users):
    with portal_with_users() as portal, chromium() as browser:
        portal.python(
            "from accounts.models import User; "
            f"User.objects.create_superuser('ada', 'ada@example.org', {PASSWORD!r})"
        )
        page = browser.new_page(java_script_enabled=False)
        log_in(page, portal.url, "ada", PASSWORD)
        page.goto(f"{portal.url}/administration/new-campaign/")
        fill_line(page, 1, "Referees", "ILG", "rita@referees.example")
        click(page, "button", "Add more lines")
        expect(page.locator("[name=line-3-name]")).to_be_focused()
        expect(page.get_by_role("alert")).to_have_count(0)
        fill_line(page, 6, "North Lab", "Lab", "jane.north.example")
        page.get_by_label("Title").fill("Plain")
        page.get_by_label("Title").press("Enter")
        sixth = page.get_by_role("group", name="Line 6")
        expect(sixth).to_contain_text("“jane.north.example” is not an email address")
        sixth.get_by_label("email addresses").fill("jane@north.example")
        click(page, "button", "Create the campaign and invite")
        expect(page.get_by_role("heading", name="2 organisations take part")).to_be_visible()
        assert set(links_shown(page)) == {"rita@referees.example", "jane@north.example"}

"""From an empty production database to a lab's first verdict, with no shell."""

import re

from tests.system.processes.browser import assert_accessible, assert_fits_a_phone
from tests.system.processes.portals import Api, Production
from tests.system.processes.setting_up import fill_line, links_shown
from tests.system.processes.vote_files import lab_file
from tests.system.processes.workflow import ok

PASSWORD = "a long new password"


def press(page, name, role="button"):
    """Every page on the way is checked before it is left."""
    assert_accessible(page)
    assert_fits_a_phone(page)
    with page.expect_navigation():
        page.get_by_role(role, name=name, exact=True).first.click()


def join(page, link, username):
    page.context.clear_cookies()
    page.goto(link)
    page.get_by_label("Username").fill(username)
    page.get_by_label("Email").fill(f"{username}@example.org")
    for field in ("password1", "password2"):
        page.fill(f"[name={field}]", PASSWORD)
    press(page, "Create the account")


def test_an_administrator_sets_up_a_campaign_in_pages_alone(page, postgres, tmp_path):
    with Production(tmp_path, postgres) as portal:
        for service in ("web", "redis", "postgres"):
            assert portal.passes_health_check(service)

        join(page, re.search(r"Create the administrator at (\S+)", portal.prepared)[1], "admin")
        press(page, "Campaigns", "link")
        press(page, "Set up a campaign", "link")
        page.get_by_label("Title").fill("First Round")
        fill_line(page, 1, "North Lab", "Lab", "operator@example.org")
        fill_line(page, 2, "Referees", "ILG", "referee@example.org")
        press(page, "Create the campaign and invite")
        invitations = links_shown(page)
        assert "2 organisations take part" in page.inner_text("main")
        press(page, "Queue", "link")
        press(page, "Log out")
        press(page, "Forgot your password?", "link")
        press(page, "Back", "link")

        join(page, invitations["referee@example.org"], "referee")
        assert "First Round" in page.inner_text("main")
        press(page, "referee", "link")
        page.get_by_label("Name", exact=True).fill("script")
        press(page, "Make a token")
        assert_accessible(page)
        assert_fits_a_phone(page)
        fields = {"campaign": "first-round", "code": "E1", "title": "First", "method": "acr"}
        api = Api(portal.url, page.inner_text("#key"))
        experiment = ok(api.post("experiments/", json=fields | {"labs": ["north-lab"]}))

        join(page, invitations["operator@example.org"], "operator")
        page.goto(f"{portal.url}/experiments/{experiment['id']}/")
        file = {"name": "votes.csv", "mimeType": "text/csv", "buffer": lab_file()}
        page.set_input_files(".drop input[type=file]", file)
        page.get_by_text("24 of 24 valid").first.wait_for(timeout=90_000)
        page.locator("vega-chart[data-drawn]").wait_for(timeout=90_000)
        # An open page would report the server's end on its console.
        page.goto("about:blank")

        assert re.search(r"upload job \d+ finished", portal.services["worker"].output)
        assert "Create the administrator" not in portal.run("manage", "prepare").stdout
        for service in portal.services.values():
            assert "Traceback" not in service.output
            assert PASSWORD not in service.output
        portal.services["web"].kill()
        assert not portal.passes_health_check("web")


def test_the_api_page_works_under_the_content_security_policy(page, demo_portal):
    page.goto(f"{demo_portal.url}/api/v1/docs/")
    operation = page.locator(".opblock-get", has=page.locator('[data-path$="/datasets/"]')).first
    operation.wait_for()
    assert_accessible(page)
    operation.locator(".opblock-summary-control").click()
    operation.get_by_role("button", name="Try it out").click()
    operation.get_by_role("button", name="Execute").click()
    assert '"results"' in operation.locator(".live-responses-table").inner_text()

"""`serve`, `demo` and `token` on the embedded default."""

import re
import socket
import sys
from functools import partial

import pytest
import requests

from tests.system.processes.portals import Api, Embedded
from tests.system.processes.workflow import Trial


def test_the_demo_prints_logins_that_work(demo_portal):
    assert set(demo_portal.passwords) == {
        *("ilg-a", "ilg-b", "lab", "lab-b", "proponent-a", "proponent-b"),
        *("observer", "outsider", "admin"),
    }
    assert demo_portal.url in demo_portal.server.output
    with requests.Session() as browser:
        address = f"{demo_portal.url}/login/"
        fields = {"username": "admin", "password": demo_portal.passwords["admin"]}
        fields["csrfmiddlewaretoken"] = browser.get(address).cookies["csrftoken"]
        assert "Manage the campaigns" in browser.post(address, fields).text


@pytest.mark.skipif(sys.platform != "linux", reason="moves the user's folder by XDG_DATA_HOME")
def test_the_demo_has_a_folder_apart_and_keeps_what_was_there(tmp_path, demo_portal):
    portal = Embedded(tmp_path, XDG_DATA_HOME=tmp_path / "home")
    del portal.env["VQEG_DATA_DIR"]
    with portal:
        assert "add --demo" in portal.refusal("token", "lab")
        for user in ("lab", "proponent-a"):
            printed = portal.run("token", user, "--demo").stdout
            assert re.fullmatch(r"\w+\n", printed)
            portal.tokens[user] = printed.strip()
        trial = Trial(portal).collected()
        passwords, experiments = portal.passwords, trial.lab.all("experiments/")
    portal.server.log.unlink()
    with portal:
        assert portal.passwords == passwords != demo_portal.passwords
        assert trial.lab.all("experiments/") == experiments
        assert Api(demo_portal.url, portal.tokens["lab"]).get("experiments/").status_code == 401


def test_serve_leads_to_the_administrator_and_the_demo_leaves_its_data_alone(tmp_path):
    with Embedded(tmp_path, "serve") as portal:
        link = re.search(r"Create the administrator at (\S+)", portal.server.output)[1]
        assert "Become an administrator" in requests.get(link, timeout=30).text
        assert "no administrator yet" in requests.get(portal.url, timeout=30).text
        portal.python(
            "from experiments.models import Campaign\n"
            "Campaign.objects.create(slug='real', plan_values={})"
        )
    assert "leaves it alone" in portal.refusal("demo", "--port", 0)
    assert "no active user" in portal.refusal("token", "lab")


def test_a_port_in_use_and_an_unusable_folder_are_named(tmp_path):
    portal = Embedded(tmp_path)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "another with --port" in portal.refusal("serve", "--port", taken.getsockname()[1])
    (tmp_path / "data").write_text("a file")
    assert "Set VQEG_DATA_DIR" in portal.refusal("serve", "--port", 0)


def test_behind_an_https_proxy_logging_in_works_and_plain_http_is_sent_there(portal_with_users):
    site = "https://portal.example.org"
    host = {"Host": "portal.example.org"}
    proxied = host | {"X-Forwarded-Proto": "https", "X-Forwarded-For": "127.0.0.7", "Origin": site}
    with portal_with_users(SITE_URL=site) as portal:
        login = partial(requests.request, url=f"{portal.url}/login/", allow_redirects=False)
        assert login("GET", headers=host).headers["Location"] == f"{site}/login/"
        form = login("GET", headers=proxied)
        assert "max-age" in form.headers["Strict-Transport-Security"]
        token = re.search(r"csrftoken=(\w+)", form.headers["Set-Cookie"])[1]
        fields = {"username": "lab", "csrfmiddlewaretoken": token}
        post = partial(login, "POST", headers=proxied, cookies={"csrftoken": token})
        assert post(data=fields | {"password": "wrong"}).status_code == 200
        assert "127.0.0.7" in portal.server.output
        cookies = post(data=fields | {"password": "lab"}).headers["Set-Cookie"]
        assert re.search(r"sessionid=.*HttpOnly.*Secure", cookies)

"""Bodies that real servers treat in their own ways: very many files, and chunks."""

import json
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import requests
from urllib3 import encode_multipart_formdata

from tests.system.processes.process import SCRIPTS
from tests.system.processes.services import Redis
from tests.system.processes.vote_files import lab_file
from tests.system.processes.workflow import Trial, ok


def subjects_files(subjects):
    """A simulated file for each subject. Together they are too large to stay in memory."""
    votes = np.random.default_rng(0).integers(1, 6, (subjects, 10))
    clips = [f"src{at % 2}_hrc{at}_{'x' * 300}.avi" for at in range(10)]
    rows = ("".join(map("{},{}\n".format, clips, own)) for own in votes)
    return [("file", (f"s{at}.csv", f"pvs,vote\n{own}")) for at, own in enumerate(rows)]


@pytest.mark.skipif(sys.platform == "win32", reason="sets ulimit")
def test_an_upload_of_more_files_than_may_be_open_is_taken_beside_other_readers(portal_with_users):
    portal, files = portal_with_users(), subjects_files(1100)
    portal.server.command[:0] = ["sh", "-c", 'ulimit -n 256 && exec "$@"', "sh"]
    with portal, ThreadPoolExecutor() as pool:
        trial = Trial(portal)
        sending = pool.submit(trial.lab.post, f"{trial.path}uploads/", files=files)
        while not sending.done():
            assert all(pool.map(lambda _: portal.is_healthy(), range(6)))
        upload = ok(sending.result())
        for number in (1, 555, 1100):
            kept = trial.lab.get(f"uploads/{upload['id']}/files/{number}/")
            assert kept.text == files[number - 1][1][1]


@pytest.mark.skipif(sys.platform == "win32", reason="select has no such limit there")
def test_the_embedded_server_answers_on_a_descriptor_past_1024(portal_with_users):
    portal = portal_with_users()
    crowded = (
        "import os, resource, sys; from vqeg_portal.cli import main; "
        "resource.setrlimit(resource.RLIMIT_NOFILE, (2048, 2048)); "
        "held = [os.dup(0) for _ in range(1100)]; main(sys.argv[1:])"
    )
    portal.server.command[:1] = [sys.executable, "-c", crowded]
    with portal:
        assert portal.api().get("datasets/").status_code == 200


@pytest.fixture(scope="module")
def gunicorn(tmp_path_factory, portal_with_users):
    redis = Redis(tmp_path_factory.mktemp("redis"))
    portal = portal_with_users(REDIS_URL=redis.url)
    program = [SCRIPTS / "gunicorn", "vqeg_portal.wsgi", "--threads=2", "--no-control-socket"]
    portal.server = portal.process("web", [*program, f"--bind=127.0.0.1:{portal.port}"])
    try:
        redis.start()
        with portal:
            yield portal
    finally:
        redis.stop()


def in_chunks(api, method, path, content, content_type):
    chunks = (content[at : at + 1000] for at in range(0, len(content), 1000))
    headers = api.headers | {"Content-Type": content_type}
    answer = requests.request(method, api.root + path, data=chunks, headers=headers, timeout=60)
    assert answer.request.headers["Transfer-Encoding"] == "chunked"
    return answer


def test_gunicorn_reads_chunked_json(gunicorn):
    trial, body = Trial(gunicorn), json.dumps({"title": "Sent in chunks"}).encode()
    ok(in_chunks(gunicorn.api("proponent-a"), "PATCH", trial.path, body, "application/json"))
    assert trial.read()["title"] == "Sent in chunks"


def test_gunicorn_reads_a_chunked_upload(gunicorn):
    trial, content = Trial(gunicorn), lab_file()
    body, kind = encode_multipart_formdata({"file": ("votes.csv", content)})
    upload = ok(in_chunks(trial.lab, "POST", f"{trial.path}uploads/", body, kind))
    assert trial.lab.get(f"uploads/{upload['id']}/files/1/").content == content

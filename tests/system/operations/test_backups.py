"""Backup and restore on real processes, from the embedded default to PostgreSQL and back."""

import hashlib
import io
import json
import subprocess
import zipfile

import pytest

from tests.system.processes.portals import Embedded, Production
from tests.system.processes.process import wait_for
from tests.system.processes.workflow import Trial, ok


def releases(portal):
    """The hash of every release as it is downloaded."""
    api = portal.api("ilg-a")
    hashes = {}
    for dataset in api.all("datasets/"):
        download = api.get(f"datasets/{dataset['id']}/download/")
        if download.ok:
            assert hashlib.sha256(download.content).hexdigest() == dataset["sha256"]
        hashes[dataset["id"]] = (download.status_code, dataset["sha256"])
    return hashes


def rows(backup):
    """Parsed, as PostgreSQL reorders the keys of JSON."""
    with zipfile.ZipFile(backup) as archive:
        parsed = map(json.loads, archive.read("rows.jsonl").splitlines())
        return {(row["model"], row["pk"]): row["fields"] for row in parsed}


def changed(backup, target, name, change):
    with zipfile.ZipFile(backup) as source, zipfile.ZipFile(target, "w") as archive:
        for member in source.namelist():
            content = source.read(member)
            archive.writestr(member, change(content) if member == name else content)
    return target


@pytest.fixture(scope="module")
def saved(demo_portal, tmp_path_factory):
    """A backup of the running demo, and its releases at that time."""
    backup = tmp_path_factory.mktemp("backups") / "demo.zip"
    busy = "from experiments.models import *; print(Job.objects.filter(finished_at=None).count())"
    wait_for(lambda: demo_portal.python(busy) == "0\n", "the demo's jobs to end")
    published = releases(demo_portal)
    assert published
    demo_portal.run("backup", backup)
    return backup, published


def test_every_row_and_release_survives_the_move_to_postgresql_and_back(
    saved, demo_portal, postgres, tmp_path
):
    backup, published = saved
    production = Production(tmp_path / "production", postgres)
    production.run("restore", backup)
    production.run("backup", tmp_path / "moved.zip")
    assert rows(tmp_path / "moved.zip") == rows(backup)
    with production:
        production.tokens = {"ilg-a": demo_portal.token("ilg-a")}
        assert "Create the administrator" not in production.prepared
        assert releases(production) == published
        trial = Trial(production).approved()
        ok(trial.publish())
        trial.release()
        published_since = releases(production)
        assert len(published_since) == len(published) + 1
        production.run("backup", tmp_path / "production.zip")

    copy = postgres.new_database()
    dump = subprocess.check_output([postgres.programs / "pg_dump", "-Fc", production.database_url])
    pg_restore = [postgres.programs / "pg_restore", "--dbname", copy]
    subprocess.run(pg_restore, input=dump, check=True)
    with Embedded(
        tmp_path / "dumped", "serve", DATABASE_URL=copy, SECRET_KEY="test"
    ) as single_process:
        single_process.tokens = production.tokens
        assert releases(single_process) == published_since
        Trial(single_process).collected()

    embedded = Embedded(tmp_path / "embedded", "serve")
    embedded.run("restore", tmp_path / "production.zip")
    with embedded:
        embedded.tokens = production.tokens
        assert releases(embedded) == published_since
        Trial(embedded).collected()


def test_a_bad_backup_restores_nothing_and_a_good_one_overwrites_nothing(saved, tmp_path):
    backup, _ = saved
    (cut := tmp_path / "cut.zip").write_bytes(backup.read_bytes()[:-1000])
    bad = {
        "damaged, or is not a backup": cut,
        "damaged": changed(backup, tmp_path / "row.zip", "rows.jsonl", lambda text: text + b"{"),
        "Upgrade first": changed(
            backup, tmp_path / "new.zip", "manifest.json", lambda text: text.replace(b"0001", b"9")
        ),
        "not a backup": changed(backup, tmp_path / "odd.zip", "manifest.json", lambda _: b"[]"),
    }
    portal = Embedded(tmp_path / "portal", "serve")
    for cause, file in bad.items():
        assert cause in portal.refusal("restore", file)
    subprocess.run(
        [portal.program, "restore", "-"], input=backup.read_bytes(), env=portal.env, check=True
    )
    assert "overwrites nothing" in portal.refusal("restore", backup)
    piped = subprocess.check_output([portal.program, "backup", "-"], env=portal.env)
    assert rows(io.BytesIO(piped)) == rows(backup)
    assert "exists" in portal.refusal("backup", backup)


def test_backing_up_a_folder_with_no_portal_is_an_error_and_leaves_no_file(tmp_path):
    assert "no portal here" in Embedded(tmp_path).refusal("backup", "empty.zip")
    assert not (tmp_path / "empty.zip").exists()

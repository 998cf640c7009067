"""Releases of simulated experiments, and ways to tamper with them."""

import hashlib
import io
import json
import zipfile
from dataclasses import replace

import pandas as pd

from experiments.releases.experiment import build_release
from experiments.releases.snapshot import Snapshot
from experiments.releases.superset import build_superset_release
from screening.analysis import analyse
from screening.labs.recipe import Recipe
from screening.plans import PLANS
from tests.screening.labs.simulated import source

FACTS = {
    "code": "SIM1",
    "title": "A simulated test",
    "description": "",
    "campaign": "Simulated campaign",
    "owner": "Proponent A",
    "labs": ["Lab"],
    "version": 1,
    "published": "2026-03-04",
    "pilot": False,
    "simulated": True,
    "digest": "d" * 64,
    "correction": "",
    "review": {"organisation": "ILG A", "comment": "", "independent": True, "date": "2026-03-03"},
    "context": {},
}


def snapshot_of(votes, method="acr", plan="p913", decisions=(), facts=None, **settings):
    plan = PLANS[plan] if isinstance(plan, str) else plan
    settings = replace(plan.settings(method), **settings)
    result = json.loads(json.dumps(analyse(votes, settings, decisions).to_json()))
    return Snapshot(votes, settings, plan, result, FACTS | (facts or {}))


def release_of(votes, *arguments, **options):
    return build_release(snapshot_of(votes, *arguments, **options)).content


def superset_release(sources=None):
    facts = FACTS | {
        "method": "acr",
        "recipe": Recipe("mos", ("11", "12")).to_json(),
        "sources": [{"code": code, "version": 1, "sha256": "a" * 64} for code in "AB"],
        "approval": {"organisation": "ILG B", "comment": ""},
    }
    sources = sources or [source("A"), source("B", gain=0.5)]
    return build_superset_release(sources, facts).content


def files_of(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def frame(content, name, **options):
    return pd.read_csv(io.BytesIO(files_of(content)[name]), **options)


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def forged(files):
    """A zip of these files whose hashes have all been put right."""
    files = {name: content for name, content in files.items() if name != "SHA256SUMS"}
    manifest = json.loads(files["datapackage.json"])
    manifest["resources"] = [each for each in manifest["resources"] if each["path"] in files]
    for resource in manifest["resources"]:
        resource["hash"] = f"sha256:{hashlib.sha256(files[resource['path']]).hexdigest()}"
    files["datapackage.json"] = json.dumps(manifest).encode()
    sums = [f"{hashlib.sha256(content).hexdigest()}  {name}\n" for name, content in files.items()]
    return zipped(files | {"SHA256SUMS": "".join(sums)})

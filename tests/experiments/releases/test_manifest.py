"""A release's manifest, held against the Data Package standard and read by its tools."""

import json
import os
import subprocess
from dataclasses import replace
from pathlib import Path

import frictionless
import jsonschema
import pytest

from screening.methods import METHODS
from screening.planning.simulated import simulated_votes
from tests.experiments.releases.made import files_of, frame, release_of, superset_release

READ_IN_R = """
options(warn = 2)
package <- frictionless::read_package("datapackage.json")
read <- function(name) frictionless::read_resource(package, name)
tables <- sapply(commandArgs(TRUE), read, simplify = FALSE)
cat(jsonlite::toJSON(tables, dataframe = "columns", digits = NA, na = "null"))
"""
AWKWARD_NAMES = ["NA", "007", "a,b", 'say "hi"', " led by a space", "#1", "é"]


def awkward_release():
    """Its names trip a reader that guesses, and its rejected_votes.csv has no rows."""
    votes = simulated_votes()
    names = dict(enumerate(AWKWARD_NAMES))
    stimuli = (replace(one, pvs=names.get(at, one.pvs)) for at, one in enumerate(votes.stimuli))
    return release_of(replace(votes, stimuli=tuple(stimuli)))


@pytest.fixture(scope="module", params=[*METHODS, "awkward", "superset"])
def release(request):
    if request.param in METHODS:
        return release_of(simulated_votes(request.param, random_voters=1), request.param)
    return awkward_release() if request.param == "awkward" else superset_release()


@pytest.fixture
def folder(release, tmp_path):
    for name, content in files_of(release).items():
        (tmp_path / name).write_bytes(content)
    return tmp_path


def outside_tool(variable, what):
    if variable not in os.environ:
        pytest.skip(f"needs {what}: set {variable}")
    return os.environ[variable]


@pytest.mark.parametrize("version", ["1.0", "2.0"])
def test_the_manifest_follows_the_published_schema(release, version):
    profiles = Path(outside_tool("DATA_PACKAGE_PROFILES", "the `profiles` folder of dplib-py"))
    schema = json.loads((profiles / version / "datapackage.json").read_bytes())
    manifest = json.loads(files_of(release)["datapackage.json"])
    faults = jsonschema.Draft7Validator(schema).iter_errors(manifest)
    assert [f"{fault.json_path}: {fault.message}" for fault in faults] == []


def test_pythons_frictionless_accepts_the_package(folder):
    report = frictionless.validate(str(folder / "datapackage.json"))
    assert report.flatten(["type", "note"]) == []
    tables = {task.name for task in report.tasks if task.type == "table"}
    assert tables == {path.stem for path in folder.glob("*.csv")}


def test_r_reads_every_table_as_pandas_does(release, folder):
    rscript = outside_tool("FRICTIONLESS_RSCRIPT", "an Rscript that has frictionless")
    names = [path.stem for path in folder.glob("*.csv")]
    printed = subprocess.check_output([rscript, "-e", READ_IN_R, *names], cwd=folder, timeout=100)
    tables = json.loads(printed)
    for name in names:
        expected = frame(release, f"{name}.csv", dtype=str, keep_default_na=False)
        assert list(tables[name]) == list(expected)
        for column, values in tables[name].items():
            cells = [cell or None for cell in expected[column]]
            if not any(isinstance(value, str) for value in values):
                cells = pytest.approx([cell and float(cell) for cell in cells])
            assert values == cells

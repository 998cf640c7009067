import json
import re
from dataclasses import replace
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st

from experiments.releases.verification import verify
from screening.methods import METHODS
from screening.planning.simulated import simulated_votes
from screening.plans import PLANS
from screening.rules import RULES
from screening.scores import ESTIMATORS
from screening.settings import Decision
from screening.votes import Stimulus
from tests.experiments.releases.made import files_of, forged, release_of, superset_release, zipped
from vqeg_portal.cli import main

PANEL = simulated_votes("acr-hr", subjects=26, random_voters=1, lab="lab")
AWKWARD = ["=1+1", "'=x", "a,b", 'say "hi"', "two\nlines", "tab\there", "1.0", "NA", "007", "é"]


@pytest.fixture(scope="module")
def files():
    return files_of(release_of(PANEL, "acr-hr"))


def faults(content):
    return [finding for finding in verify(content).findings if finding.severity == "error"]


def with_json(files, name, change):
    value = json.loads(files[name])
    change(value)
    return forged(files | {name: json.dumps(value).encode()})


def with_last_cell(content, row, cell, delimiter=b","):
    lines = content.split(b"\n")
    lines[row - 1] = lines[row - 1].rpartition(delimiter)[0] + delimiter + cell
    return b"\n".join(lines)


def run(tmp_path, content, *flags):
    (tmp_path / "release.zip").write_bytes(content)
    return CliRunner().invoke(main, ["verify", str(tmp_path / "release.zip"), *flags])


def test_the_command_passes_a_sound_release_and_fails_a_changed_one(files, tmp_path):
    sound = run(tmp_path, zipped(files))
    assert (sound.exit_code, "SIM1, version 1: verified" in sound.stdout) == (0, True)
    changed = zipped(files | {"votes.csv": with_last_cell(files["votes.csv"], 2, b"1")})
    failed = run(tmp_path, changed)
    assert failed.exit_code == 1
    assert "votes.csv does not match its hash" in failed.stdout
    answer = json.loads(run(tmp_path, changed, "--json").stdout)
    assert (answer["verified"], answer["findings"][0]["file"]) == (False, "votes.csv")


def test_a_change_to_any_file_is_named(files):
    for name in files.keys() - {"SHA256SUMS"}:
        first = faults(zipped(files | {name: files[name] + b"\n"}))[0]
        assert (first.code, first.file) == ("release-changed", name)


def test_a_missing_file_is_named_even_with_the_hashes_put_right(files):
    for name in files.keys() - {"SHA256SUMS", "datapackage.json"}:
        rest = {other: content for other, content in files.items() if other != name}
        assert [(f.code, f.file) for f in faults(forged(rest))] == [("release-missing", name)]


def test_an_added_file_is_named_and_never_written(files, tmp_path):
    outcome = run(tmp_path, zipped(files | {"../added.txt": b"x"}))
    assert "../added.txt is not listed" in outcome.stdout
    assert not (tmp_path.parent / "added.txt").exists()


def test_the_forger_of_these_tests_is_not_caught_by_the_hashes(files):
    assert verify(forged(files)).findings == []


def test_a_forged_vote_no_longer_gives_the_scores(files):
    votes = with_last_cell(files["votes.csv"], 2, b"1")
    found = {fault.file: fault.message for fault in faults(forged(files | {"votes.csv": votes}))}
    assert "row 2, column mos is" in found["scores.csv"]
    assert {"screening.json", "sureal.json", "SIM1_SubjectiveData.tab"} < set(found)


def test_a_forged_score_is_named_with_its_place(files):
    header, first, rest = files["scores.csv"].decode().split("\n", 2)
    cells = first.split(",")
    cells[5] = str(float(cells[5]) + 1e-5)
    scores = "\n".join([header, ",".join(cells), rest]).encode()
    (fault,) = faults(forged(files | {"scores.csv": scores}))
    assert fault.message.startswith("scores.csv does not agree with votes.csv: row 2, column mos")


def test_a_forged_plan_file_is_caught(files):
    name = "SIM1_SubjectiveData.tab"
    (fault,) = faults(forged(files | {name: with_last_cell(files[name], 2, b"1", b"\t")}))
    assert (fault.file, "row 2, column 25" in fault.message) == (name, True)


def test_a_forged_correlation_is_caught(files):
    (fault,) = faults(with_json(files, "screening.json", lambda r: r["subjects"][3].update(r1=0.5)))
    assert "subject 4.r1 is 0.5" in fault.message


@pytest.mark.parametrize(
    ("name", "old", "new", "said"),
    [
        ("report.html", b"<td>rejected<", b"<td>surplus<", "column Status is 'surplus'"),
        ("report.html", b">Scores per PVS<", b">Other<", "has 0 rows, not 48"),
        ("report.html", b"ILG A", b"ILG B", "does not state 'ILG A'"),
        ("datapackage.json", b"ILG A", b"ILG B", "does not state 'ILG B'"),
        ("datapackage.json", b"d" * 64, b"e" * 64, "does not state 'eee"),
        ("datapackage.json", b'"pilot": false', b'"pilot": true', "CITATION.cff does not agree"),
        ("datapackage.json", b'"1.0.0"', b'"2.0.0"', 'version is "2.0.0", not "1.0.0"'),
        ("screening.json", b'"votes": 1248', b'"votes": 1249', "votes is 1249, not 1248"),
        ("screening.json", b"Higher is better", b"Higher is worse", "does not state"),
        ("CITATION.cff", b"Proponent A", b"Somebody else", "CITATION.cff does not agree"),
    ],
)
def test_a_forged_statement_is_caught(files, name, old, new, said):
    (fault,) = faults(forged(files | {name: files[name].replace(old, new, 1)}))
    assert said in fault.message


def test_a_count_forged_in_the_reports_scores_is_caught(files):
    summary, caption, scores = files["report.html"].partition(b">Scores per PVS<")
    report = summary + caption + scores.replace(b'"number">25<', b'"number">26<', 1)
    (fault,) = faults(forged(files | {"report.html": report}))
    assert "column n is '26', not '25'" in fault.message


def test_a_score_forged_in_the_report_alone_is_caught(files):
    score = json.loads(files["screening.json"])["stimuli"][1]["dmos"]
    old, new = (f">{value:.3f}</td>".encode() for value in (score, score + 0.001))
    (fault,) = faults(forged(files | {"report.html": files["report.html"].replace(old, new)}))
    assert "“Scores per PVS”, row 2, column DMOS" in fault.message


def test_a_line_forged_in_a_supersets_report_is_caught():
    files = files_of(superset_release())
    assert faults(forged(files)) == []
    report = files["report.html"].replace(b">1.500</td>", b">1.000</td>")
    (fault,) = faults(forged(files | {"report.html": report}))
    assert "row 2, column Gain is '1.000', not '1.500'" in fault.message


def test_a_file_that_the_format_lacks_is_caught_though_the_manifest_lists_it(files):
    added = files | {"better_scores.csv": b"x"}
    listed = {"path": "better_scores.csv"}
    (fault,) = faults(with_json(added, "datapackage.json", lambda m: m["resources"].append(listed)))
    assert (fault.code, fault.file) == ("release-extra", "better_scores.csv")


def test_released_rejected_votes_cannot_be_passed_off_as_withheld(files):
    def withhold(manifest):
        manifest["vqeg"]["plan"]["releases_rejected"] = False

    (fault,) = faults(with_json(files, "datapackage.json", withhold))
    assert (fault.code, fault.file) == ("release-extra", "rejected_votes.csv")


def test_with_votes_withheld_the_quota_and_the_valid_subjects_are_still_checked():
    files = files_of(release_of(PANEL, "acr-hr", "mm"))
    for said, change in {
        "quota.valid is 26, not 25": lambda result: result["quota"].update(valid=26),
        "thresholds.r1 is 0.5": lambda result: result["thresholds"].update(r1=0.5),
        'rule is "none"': lambda result: result.update(rule="none"),
        "subject 1.r1 is 0.99": lambda result: result["subjects"][0].update(r1=0.99),
    }.items():
        (fault,) = faults(with_json(files, "screening.json", change))
        assert said in fault.message


def test_a_rejected_subject_who_gave_no_votes_does_not_fail_a_release():
    assert faults(release_of(PANEL.take(PANEL.subject != 25), "acr-hr")) == []


def test_a_console_that_cannot_show_a_name_gets_it_escaped(files, tmp_path):
    (tmp_path / "release.zip").write_bytes(zipped(files | {"日本.txt": b""}))
    ran = CliRunner(charset="cp1252").invoke(main, ["verify", str(tmp_path / "release.zip")])
    assert "\\u65e5\\u672c.txt is not listed" in ran.stdout


def test_a_subject_dropped_against_the_rule_is_caught():
    strict = files_of(release_of(PANEL, "acr-hr", r1=0.91))
    content = with_json(strict, "datapackage.json", lambda m: m["vqeg"]["settings"].update(r1=None))
    (fault,) = faults(content)
    assert "the screening run again" in fault.message
    assert re.search(r'status of subject \d+ is "rejected", not "valid"', fault.message)


def test_a_rejected_subjects_votes_among_the_valid_are_caught(files):
    votes = files["votes.csv"] + files["rejected_votes.csv"].partition(b"\n")[2]
    assert (
        "subject 26 has 48 votes, not 0" in faults(forged(files | {"votes.csv": votes}))[0].message
    )


@pytest.mark.parametrize("cell", [b"9", b"nan", b"inf", b"x", b"", b"1,2"])
def test_a_vote_that_is_no_vote_fails(files, cell):
    votes = with_last_cell(files["votes.csv"], 2, cell)
    assert faults(forged(files | {"votes.csv": votes}))[0].file == "votes.csv"


def test_where_votes_are_withheld_it_says_that_the_screening_was_not_run_again():
    outcome = verify(release_of(PANEL, "acr-hr", "mm"))
    assert outcome.verified
    assert [finding.code for finding in outcome.findings] == ["release-screening-unchecked"]
    assert not any("Screening" in sentence for sentence in outcome.passed)


def test_where_nobody_was_rejected_the_screening_is_run_again_under_any_plan():
    outcome = verify(release_of(simulated_votes(), "acr", "avhd"))
    assert outcome.passed[2] == "Screening again by avhd gives the same verdicts: 0 rejected."


def test_a_superset_of_format_1_still_verifies():
    outcome = verify((Path(__file__).parent / "simulated_format_1_superset.zip").read_bytes())
    assert (outcome.verified, len(outcome.passed)) == (True, 3)


def test_a_release_built_by_the_first_version_still_verifies():
    """Published zips are never rebuilt, so whatever fails this needs a new format number."""
    outcome = verify((Path(__file__).parent / "simulated_format_1.zip").read_bytes())
    assert (outcome.findings, len(outcome.passed)) == ([], 4)


def test_a_later_format_asks_for_an_upgrade(files):
    (fault,) = faults(with_json(files, "datapackage.json", lambda m: m["vqeg"].update(format=3)))
    assert "Upgrade" in fault.message


@pytest.mark.parametrize("content", [b"", b"text", b"PK\x03\x04", zipped({"a.txt": b"a"})])
def test_what_is_no_release_gets_a_sentence(content, tmp_path):
    outcome = run(tmp_path, content)
    assert (outcome.exit_code, type(outcome.exception)) == (1, SystemExit)
    assert faults(content)[0].code == "release-unreadable"


@pytest.mark.parametrize("name", ["datapackage.json", "screening.json"])
def test_a_wrong_shape_anywhere_in_the_json_is_a_finding(files, name):
    for content in (b"[]", b"null", b"{", b"\xff", b'{"vqeg": 1, "subjects": [1]}'):
        assert faults(zipped(files | {name: content}))
    for key in ("subjects", "stimuli", "dimensions", "quota", "hrcs"):
        for wrong in (None, "text", [None], {"a": 1}):
            assert faults(with_json(files, "screening.json", lambda r: r.update({key: wrong})))  # noqa: B023


@st.composite
def experiments(draw):
    method = draw(st.sampled_from(list(METHODS)))
    subjects, seed = draw(st.integers(4, 9)), draw(st.integers(0, 1000))
    dimensions = draw(st.sampled_from([(), ("=depth", "comfort")]))
    shape = {"srcs": 2, "hrcs": 5, "subjects": subjects, "random_voters": 1}
    votes = simulated_votes(method, **shape, dimensions=dimensions, seed=seed, lab="+lab")
    random = np.random.default_rng(seed)
    if draw(st.booleans()):
        votes = votes.take(random.integers(len(votes), size=2 * len(votes)))
        votes = replace(votes, value=np.where(random.random(len(votes)) < 0.1, 1.0, votes.value))
    against = draw(st.sampled_from([0, 5, 10])) if method == "ccr" else 0
    stimuli = tuple(
        Stimulus(AWKWARD[at], f"-{old.src}x", old.hrc, "=other" if at < against else None)
        for at, old in enumerate(votes.stimuli)
    )
    rulings = st.builds(
        Decision, st.integers(1, subjects - 1), st.sampled_from(["keep", "discard"])
    )
    plan = replace(PLANS["p913"], required=3, required_samviq=3, exactly=draw(st.booleans()))
    return replace(votes, stimuli=stimuli), {
        "method": method,
        "plan": replace(plan, releases_rejected=draw(st.booleans())),
        "decisions": draw(st.lists(rulings, max_size=2, unique_by=lambda made: made.subject)),
        "rule": draw(st.sampled_from(list(RULES))),
        "estimator": draw(st.sampled_from(list(ESTIMATORS))),
        "student_t": draw(st.booleans()),
        "facts": dict.fromkeys(("title", "description", "owner"), draw(st.text())),
    }


@given(experiments())
def test_whatever_is_built_verifies(experiment):
    votes, options = experiment
    with mock.patch("experiments.releases.rendering.to_svg", return_value=""):
        assert faults(release_of(votes, **options)) == []

"""Real files, and files whose right answer was worked out apart from this project."""

import json

import numpy as np
import pytest

from tests.screening.formats.samples import matrix, read, votes_of


def options_of(arguments):
    words = [
        part
        for argument in arguments
        for part in argument.lstrip("-").split("=", argument.startswith("--"))
    ]
    return dict(zip(words[::2], words[1::2], strict=True))


def test_every_layout_gives_the_one_right_answer(reference_data):
    right = json.loads((reference_data / "layouts/cases.json").read_text())
    assert len(right["cases"]) == 17
    for case in right["cases"]:
        files = {name: (reference_data / "layouts" / name).read_bytes() for name in case["files"]}
        votes = votes_of(files, **options_of(case["options"]))
        means = np.bincount(votes.stimulus, votes.value) / np.bincount(votes.stimulus)
        assert (len(votes.subjects), len(votes)) == (right["subjects"], right["votes"]), case
        assert means == pytest.approx(right["mos"], abs=1e-6), case


def test_every_faulty_file_gives_its_finding(reference_data):
    from screening.analysis import analyse
    from screening.settings import Settings

    for case in json.loads((reference_data / "faulty/cases.json").read_text()):
        settings = Settings(**options_of(case["options"]))
        reading = read((reference_data / "faulty" / case["file"]).read_bytes(), settings)
        findings = reading.findings or analyse(reading.votes, settings).findings
        wanted = {key: case[key] for key in ("severity", "row", "column") if key in case}
        assert any(one.fix and wanted.items() <= one.to_json().items() for one in findings), case


@pytest.mark.parametrize(
    ("name", "method", "options", "counts"),
    [
        ("hdtv1_results.csv", "acr-hr", {}, (168, 24, 4032)),
        ("agh_ntia_results.csv", "acr", {}, (110, 29, 6960)),
        ("frtv_525_low.csv", "dscqs", {}, (90, 70, 6300)),
        ("frtv_625_low.csv", "dscqs", {}, (78, 70, 5459)),
        ("nflx_with_4_random_voters.csv", "acr", {}, (79, 30, 2370)),
        ("p910_sample.csv", "acr", {}, (79, 26, 2053)),
        ("DSIS_naives_video.json", "dcr", {}, (29, 27, 783)),
        ("SAMVIQ_experts_video_subset.json", "samviq", {}, (29, 19, 551)),
        ("Results_Raw_Data.txt", "acr", {}, (184, 25, 4600)),
        ("hd_uhd_comparison.csv", "ccr", {"where": "rating_type=7"}, (64, 30, 1920)),
        ("bright_display_experiment_data.csv", "2afc", {}, (264, 30, 12898)),
    ],
)
def test_a_public_file_reads_with_its_counts(reference_data, name, method, options, counts):
    votes = votes_of((reference_data / "public" / name).read_bytes(), method, **options)
    assert (len(votes.stimuli), len(votes.subjects), len(votes)) == counts


@pytest.mark.parametrize("number", range(1, 7))
def test_the_hdtv_workbooks_raw_sheets_read_as_they_are(reference_data, number):
    book = (reference_data / "public/VQEG_HDTV_Final_Report_Data.xls").read_bytes()
    reading = read(book, sheet=f"vqeghd{number}_raw")
    plan = votes_of((reference_data / f"hdtv/HD{number}_SubjectiveData.tab").read_bytes())
    assert reading.summary == "168 PVS, 24 subjects, 4,032 votes; ignored: MOS, DMOS, STDEV"
    assert matrix(reading.votes) == matrix(plan)
    assert "mos-differs" not in [found.code for found in reading.findings]


def test_the_hdtv_workbook_offers_only_its_raw_sheets(reference_data):
    book = (reference_data / "public/VQEG_HDTV_Final_Report_Data.xls").read_bytes()
    (question,) = read(book).findings
    assert [one.label for one in question.choices[:-1]] == [f"vqeghd{n}_raw" for n in range(1, 7)]

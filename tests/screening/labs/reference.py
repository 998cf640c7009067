"""VQEG's published HDTV results, and how ours are held against them."""

import csv

import pytest

CODES = [f"HD{number}" for number in range(1, 7)]
LEFT_OUT = [("HD1", "2", "15"), ("HD3", "6", "7")]
COUNTS = ("same_ranking", "both_tie", "unconfirmed", "disagree")


def by_clip(rows):
    return {(row["experiment"], row["src"], row["hrc"]): row for row in rows}


def assert_published_lines(fits, expected):
    assert {fit["id"]: {"gain": fit["gain"], "offset": fit["offset"]} for fit in fits} == {
        code: pytest.approx(line, abs=1e-6) for code, line in expected["superset_dmos"].items()
    }


def assert_published_scores(rows, reference_data):
    with (reference_data / "hdtv" / "superset_scores.csv").open() as file:
        published = by_clip(csv.DictReader(file))
    ours = by_clip(rows)
    assert len(rows) == len(published) == 828
    for column in ("n", "dmos", "dmos_sd"):
        assert {clip: float(row[column]) for clip, row in ours.items()} == pytest.approx(
            {clip: float(row[column]) for clip, row in published.items()}, abs=1e-6
        )


def assert_expected_models(results, expected):
    ours = {result["name"]: result for result in results}
    assert ours.keys() == expected["evaluation"].keys()
    for name, metrics in expected["evaluation"].items():
        assert {key: ours[name][key] for key in metrics} == pytest.approx(metrics, abs=1e-3), name


def assert_expected_counts(pairs, wanted):
    ours = {" ".join(pair["labs"]): {name: pair[name] for name in COUNTS} for pair in pairs}
    assert {labs: ours[labs] for labs in wanted} == wanted

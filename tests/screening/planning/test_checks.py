"""Each rule is tried just inside and just outside the limit that its test plan states."""

from dataclasses import replace

import pytest

from screening.planning.checks import CHECKS, conformance
from screening.planning.facts import Announcement, Facts, Group, Lab, Panellist, PoolSource
from screening.planning.playlists import Playlist
from screening.planning.records import CONTENT, Setup, SourceRecord, SubjectRecord
from screening.plans import PLANS
from screening.settings import Settings
from screening.votes import Stimulus


def grid(srcs, hrcs):
    return tuple(Stimulus(f"s{s}_h{h}", str(s), str(h)) for s in srcs for h in hrcs)


def lab(photo=False, notice=None, **setup):
    return {"labs": (Lab("lab", Setup(**setup), photo, notice),)}


def two_labs(*models):
    return {"labs": tuple(Lab(model, Setup(model=model)) for model in models)}


def sources(*records, final=True, pretest=None, hrcs=(1,), **more):
    pool = {str(n): PoolSource(n, record, final, pretest) for n, record in enumerate(records)}
    return {"design": grid(pool, hrcs), "sources": pool, "pool": records} | more


def source(**values):
    return sources(SourceRecord(**values))


def orders(*lines, minutes=1):
    def playlist(line):
        sessions = tuple(tuple(map(tuple, session.split())) for session in line.split("|"))
        return Playlist(1, 1, (), sessions, (minutes,) * len(sessions))

    return {"playlists": tuple(map(playlist, lines))}


def panel(size=1, autostereoscopic=False, **record):
    person = Panellist(SubjectRecord(**record), autostereoscopic=autostereoscopic)
    return {"panel": (person,) * size, "panel_size": size}


def shot(*resolutions):
    return sources(*(SourceRecord(resolution="1920x1080", shot_at=at) for at in resolutions))


def lengths(*seconds):
    return sources(*(SourceRecord(seconds=length) for length in seconds))


def sharing(count):
    others = frozenset([*range(count), *range(100, 108 - count)])
    return sources(*[SourceRecord()] * 8, other_sources=(others,))


def scaled(*methods):
    return sources(*(SourceRecord(downsampling=method) for method in methods))


COMMON = grid(range(6), range(6))
VGA = Group("VGA", 30, COMMON)
CCR = {"settings": Settings(method="ccr")}
FIT = {"expert": False, "recent_test": False, "language": True, "colour_vision": True}
ROOM = {"lux": 20, "lux_place": "screen", "distance": 3}
DISPLAY = {"make": "A", "model": "B", "inches": 46}
STEREO = {"technology": "other", "video_format": "frame packing", "luminance": 80}

# The plan, the rule, facts that meet it, and facts that deviate from it.
RULES = [
    ("avhd", "method", {}, {"settings": Settings(method="dcr", rule="avhd")}),
    ("avhd", "screening", {}, {"settings": Settings(rule="avhd", r1=0.6)}),
    (
        "mm",
        "screening",
        {},
        {"settings": Settings("acr-hr", "lpcc-hrc", estimator="subject-model")},
    ),
    ("avhd", "complete-votes", {"missing_votes": 0}, {"missing_votes": 1}),
    ("p913", "design-rated", {"design": COMMON, "unrated": 0}, {"design": COMMON, "unrated": 1}),
    ("avhd", "distance", lab(kind="TV", distance=5), lab(kind="TV", distance=5.1)),
    ("avhd", "distance", lab(kind="monitor", distance=3), lab(kind="monitor", distance=2.9)),
    ("avhd", "distance", lab(kind="mobile", distance=7), lab(kind="mobile", distance=3.9)),
    ("p3d", "distance", lab(kind="TV", distance=3), lab(kind="TV", distance=4)),
    ("p3d", "distance", lab(kind="monitor", distance=1), lab(kind="monitor", distance=3.1)),
    ("p3d", "distance", lab(kind="mobile", distance=10), lab(kind="mobile", distance=5.9)),
    ("avhd", "angle", lab(kind="mobile", angle=45), lab(kind="mobile", angle=46)),
    ("avhd", "viewers", lab(kind="TV", viewers=3), lab(kind="TV", viewers=4)),
    ("avhd", "viewers", lab(kind="mobile", viewers=1), lab(kind="mobile", viewers=2)),
    ("avhd", "one-display", two_labs("X 55", "x55"), two_labs("X55", "Y55")),
    ("avhd", "display-size", lab(kind="TV", inches=55), lab(kind="TV", inches=56)),
    ("avhd", "display-size", lab(kind="monitor", inches=27), lab(kind="monitor", inches=24)),
    ("avhd", "display-size", lab(kind="mobile", inches=5), lab(kind="mobile", inches=10)),
    ("avhd", "display-resolution", lab(resolution="1920x1080"), lab(resolution="1920x1200")),
    ("avhd", "display-grade", lab(grade="professional"), lab(grade="consumer")),
    ("avhd", "display-panel", lab(panel="OLED"), lab(panel="plasma")),
    ("avhd", "connection", lab(connection="DVI"), lab(connection="VGA")),
    ("avhd", "curved", lab(curved=False), lab(curved=True)),
    (
        "avhd",
        "curved",
        lab(curved=True, notice=Announcement(14)),
        lab(curved=True, notice=Announcement(14, objections=1)),
    ),
    (
        "avhd",
        "announced",
        lab(notice=Announcement(14, viewing_began=True)),
        lab(notice=Announcement(13, viewing_began=True)),
    ),
    ("avhd", "announced", lab(notice=Announcement(20)), lab(notice=Announcement(20, 1))),
    ("avhd", "session-time", lab(session_minutes=40), lab(session_minutes=41)),
    ("avhd", "session-time", orders("a", minutes=40), orders("a", minutes=41)),
    ("p3d", "session-time", lab(session_minutes=45), lab(session_minutes=46)),
    ("p3d", "rests", lab(stretch_minutes=20), lab(stretch_minutes=21)),
    ("p3d", "rating-time", lab(rating_minutes=60), lab(rating_minutes=75)),
    ("avhd", "total-time", lab(total_minutes=90), lab(total_minutes=91)),
    ("p3d", "total-time", lab(total_minutes=90), orders("a|b|c", minutes=31)),
    ("avhd", "source-resolution", source(resolution="1920x1080"), source(resolution="1280x720")),
    ("avhd", "scan", source(scan="progressive"), source(scan="de-interlaced")),
    ("avhd", "source-rate", source(fps=23.976), source(fps=15)),
    ("avhd", "source-rate", source(fps=60), source(fps=61)),
    ("avhd", "downsampling", scaled("Lanczos", "lanczos"), scaled("Lanczos", "bicubic")),
    ("avhd", "native", shot("1920x1080", "3840x2160"), shot("1920x1080", *["3840x2160"] * 2)),
    ("avhd", "expert-rating", source(rating="good"), source(rating="fair")),
    ("avhd", "one-length", lengths(54, 66), lengths(60, 67)),
    ("avhd", "one-length", lengths(300, 290), lengths(60, 180)),
    ("avhd", "source-repeats", sources(SourceRecord()), sources(SourceRecord(), hrcs=(1, 2))),
    ("avhd", "source-overlap", sharing(1), sharing(2)),
    (
        "avhd",
        "content",
        sources(*(SourceRecord(content=kind) for kind in CONTENT)),
        sources(*(SourceRecord(content=kind) for kind in CONTENT[1:])),
    ),
    ("avhd", "final-pool", sources(SourceRecord()), sources(SourceRecord(), final=False)),
    (
        "avhd",
        "purchases",
        source(purchased=True, seller="Stock", cost="200 EUR"),
        source(purchased=True, seller="Stock"),
    ),
    ("p3d", "clip-length", source(seconds=20), source(seconds=4.9)),
    ("p3d", "source-count", sources(*[SourceRecord()] * 4), sources(*[SourceRecord()] * 3)),
    ("p3d", "vertical-shift", source(vertical_shift=0.4), source(vertical_shift=-0.41)),
    ("p3d", "rotation", source(rotation=0.25), source(rotation=0.26)),
    ("p3d", "magnification", source(magnification=0.5), source(magnification=0.51)),
    ("p3d", "black-level", source(black_level=3), source(black_level=3.1)),
    ("p3d", "white-level", source(white_level=10), source(white_level=10.1)),
    ("p3d", "colour", source(colour=10), source(colour=10.1)),
    (
        "p3d",
        "pretest",
        sources(SourceRecord(), pretest=True),
        sources(SourceRecord(), pretest=False),
    ),
    ("mm", "format-group", {"group": VGA}, {"group": Group("HD")}),
    ("mm", "common-set", {"group": VGA, "design": COMMON}, {"group": VGA, "design": COMMON[1:]}),
    ("mm", "common-set-shape", {"group": VGA}, {"group": replace(VGA, common_set=COMMON[:30])}),
    (
        "mm",
        "common-set-shape",
        {"group": VGA},
        {"group": replace(VGA, common_set=grid(range(6), range(1, 7)))},
    ),
    ("mm", "experiment-size", {"design": grid(range(20), range(10))}, {"design": COMMON}),
    ("mm", "frame-rate", {"group": VGA, "frame_rate": 15}, {"group": VGA, "frame_rate": 25}),
    (
        "mm",
        "frame-rate",
        {"group": VGA, "frame_rate": 29.97},
        {"group": replace(VGA, other_rates=(10,)), "frame_rate": 15},
    ),
    ("avhd", "orders", orders("a b c", "a c b"), orders("a b c", "b c a")),
    ("avhd", "orders", lab(orders=2), lab(orders=1)),
    ("avhd", "order-spread", orders("a b c", "a c b", "a c b"), orders("a b c", *["a c b"] * 3)),
    ("avhd", "session-sequence", orders("a b|c d", "d c|a b"), orders("a b|c d", "b a|d c")),
    ("p3d", "sides", CCR | orders("ra br", "ar rb"), CCR | orders("ra rb", "ra br")),
    (
        "p3d",
        "training",
        {"design": COMMON, "training": ("practice",)},
        {"design": COMMON, "training": ("s1_h1",)},
    ),
    ("avhd", "eligibility", panel(**FIT, acuity="20/30"), panel(**FIT, acuity="20/40")),
    ("p3d", "eligibility", panel(30, stereo=200), panel(29, stereo=200)),
]

# What a report must state cannot deviate: it is stated or it is not.
STATEMENTS = [
    ("p3d", "report-photo", lab(photo=True), lab()),
    ("p3d", "report-room", lab(**ROOM, metres=1.7), lab(**ROOM)),
    ("p3d", "report-display", lab(**DISPLAY, resolution="1920x1080"), lab(**DISPLAY)),
    ("p3d", "report-3d", lab(**STEREO, crosstalk=0), lab(**STEREO)),
    ("p3d", "report-disparities", source(crossed=20, uncrossed=0), source(crossed=20)),
    ("p3d", "pupil-distance", panel(1, True, pupil_distance=63), panel(1, True)),
    ("avhd", "confirm-viewing", lab(confirmed=("Viewing",)), lab(confirmed=("Time",))),
    ("avhd", "announced", lab(notice=Announcement(14)), lab(notice=Announcement(13))),
    ("avhd", "native", shot("1920x1080", None), shot("3840x2160", None)),
    ("avhd", "one-length", lengths(60), lengths(60, None)),
]


def listed(plan, facts):
    plan = PLANS.get(plan, plan)
    items = conformance(plan, Facts(**{"settings": plan.settings()} | facts))
    return {item.code: item for item in items}


def cases(table):
    names = [f"{plan}-{code}" for plan, code, *_ in table]
    return pytest.mark.parametrize(("plan", "code", "good", "bad"), table, ids=names)


@cases(RULES + STATEMENTS)
def test_facts_within_a_rule_meet_it(plan, code, good, bad):
    assert listed(plan, good)[code].status == "met"


@cases(RULES)
def test_facts_outside_a_rule_deviate_with_both_values(plan, code, good, bad):
    item = listed(plan, bad)[code]
    assert item.status == "deviation"
    assert item.found
    assert item.required


@cases(STATEMENTS)
def test_what_is_left_out_is_not_stated(plan, code, good, bad):
    assert listed(plan, bad)[code].status == "not_stated"


def test_every_check_is_tried_both_ways():
    assert {check.code for check in CHECKS} <= {code for _, code, *_ in RULES + STATEMENTS}


@pytest.mark.parametrize("plan", PLANS)
def test_an_experiment_with_only_votes_meets_nothing_it_has_not_stated(plan):
    items = listed(plan, {}).values()
    assert {item.code for item in items if item.status != "not_stated"} == {"method", "screening"}


def test_a_deviation_names_the_source_and_the_values():
    item = listed("avhd", sources(SourceRecord(fps=25), SourceRecord(fps=15)))["source-rate"]
    assert (item.found, item.required) == ("SRC 1: 15 fps", "23 to 60 fps")


def test_a_deviation_names_the_lab_where_there_are_several():
    labs = (Lab("North", Setup(viewers=2)), Lab("South", Setup(viewers=5)))
    assert listed("avhd", {"labs": labs})["viewers"].found == "South: 5"


def test_a_mobile_is_not_held_to_the_rules_for_a_tv():
    assert "connection" not in listed("avhd", lab(kind="mobile", connection="built-in"))


def test_an_edited_plan_moves_a_limit_or_drops_a_rule():
    plan = PLANS["avhd"].edited({"tv_inches": "40 to 65", "panels": ""})
    items = listed(plan, lab(kind="TV", inches=65, panel="CRT"))
    assert items["display-size"].status == "met"
    assert "display-panel" not in items

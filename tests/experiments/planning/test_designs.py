import io
import zipfile
from dataclasses import asdict, replace

import pytest

from experiments.common.errors import Conflict
from experiments.workflow.services import corrections
from screening.planning.designs import full_grid
from screening.planning.simulated import simulated_votes
from screening.votes import Stimulus


def grid(srcs=range(1, 7), hrcs=range(8), code="sim"):
    clips = full_grid(code, list(map(str, srcs)), list(map(str, hrcs)))
    return [{k: v for k, v in asdict(clip).items() if v} for clip in clips]


@pytest.fixture
def design(experiment, call):
    def change(status=None, by="proponent-a", **changes):
        answer = call(by, "patch", f"experiments/{experiment.pk}/design", status, **changes)
        experiment.refresh_from_db()
        return answer

    return change


def test_an_upload_with_a_pvs_outside_the_design_is_refused(stage, experiment, design):
    design(clips=grid(range(1, 6)))
    upload = stage.upload(experiment, simulated_votes())
    assert upload.status == "refused"
    assert "sim_src6_hrc0.avi" in upload.findings[-1]["message"]


def test_a_pvs_without_votes_holds_up_the_quota_until_it_leaves_the_design(
    stage, experiment, design
):
    design(clips=grid(range(1, 8)))
    upload = stage.upload(experiment, simulated_votes())
    assert "design-not-covered" in [finding["code"] for finding in upload.findings]
    assert (upload.status, experiment.analysis.needed) == ("accepted", 24)
    design(clips=grid())
    assert experiment.analysis.needed == 0


def test_the_design_gives_bare_names_their_src_and_hrc_and_changes_no_score(
    stage, experiment, design
):
    votes = simulated_votes()
    named = [Stimulus(f"clip{n}.mp4") for n in range(48)]
    stage.upload(experiment, replace(votes, stimuli=tuple(named)))
    before = [row["mos"] for row in experiment.analysis.result["stimuli"]]
    design(clips=[clip | {"pvs": f"clip{n}.mp4"} for n, clip in enumerate(grid())][::-1])
    rows = experiment.analysis.result["stimuli"]
    assert [(r["src"], r["hrc"]) for r in rows] == [(s.src, s.hrc) for s in votes.stimuli]
    assert [row["mos"] for row in rows] == before


def test_a_design_cannot_make_votes_disappear(complete, design):
    first, *rest = grid()
    assert design(409, clips=rest)["code"] == "has-votes"
    assert design(409, clips=rest, training=[first["pvs"]])["code"] == "has-votes"
    design(by="ilg-a", clips=rest, training=[first["pvs"]])
    assert complete.analysis.vote_count == 47 * 24


@pytest.mark.parametrize("design_first", [True, False])
def test_two_clips_are_never_averaged_as_one_pvs(stage, experiment, design, design_first):
    votes = simulated_votes()
    twins = replace(votes, stimuli=(*votes.stimuli[:-1], Stimulus("other.avi", "6", "6")))
    if design_first:
        design(clips=grid()[:-1])
        assert stage.upload(experiment, twins).findings[-1]["code"] == "design-ambiguous"
    else:
        stage.upload(experiment, twins)
        assert "other.avi" in design(409, clips=grid()[:-1])["detail"]


def test_a_sheet_sent_again_under_other_names_is_not_counted_twice(stage, experiment, design):
    design(clips=[clip | {"pvs": f"clip{n}.mp4"} for n, clip in enumerate(grid())])
    for ending, status in ((".mp4", "accepted"), ("", "refused")):
        named = tuple(Stimulus(f"clip{n}{ending}") for n in range(48))
        assert stage.upload(experiment, replace(simulated_votes(), stimuli=named)).status == status


@pytest.mark.parametrize(
    "bad",
    [
        {"frame_rate": "nan"},
        {"format_group": "VGA"},
        {"hrcs": {"99": "x"}},
        {"clips": [{"pvs": "a", "src": "1", "hrc": str(hrc)} for hrc in (1, 2)]},
    ],
)
def test_a_bad_part_of_a_design_is_refused_by_name(design, bad):
    assert design(400, **bad)["fields"].keys() == bad.keys()


def test_a_lab_reads_the_design_and_cannot_change_it(experiment, design, call):
    design(clips=grid(), hrcs={"1": "2 Mbit/s"})
    design(403, by="lab", hrcs={"1": ""})
    assert call("lab", "get", f"experiments/{experiment.pk}/design")["hrcs"] == {"1": "2 Mbit/s"}
    call("lab-b", "get", f"experiments/{experiment.pk}/design", 404)


def test_the_downloaded_design_reads_back_the_same(experiment, design, call):
    source = call("proponent-a", "post", "campaigns/sandbox/sources", name="=Park")
    stated = design(clips=grid(), hrcs={"2": "a, b"}, training=["t"], sources={"3": source["id"]})
    path = f"experiments/{experiment.pk}/design"
    sheet = call("lab", "get", f"{path}/sheet")
    design(clips=grid([9], [9]), training=[])
    call("proponent-a", "post", f"{path}/sheet", file=("d.csv", sheet))
    assert call("lab", "get", path) == stated


def test_ticking_the_grid_keeps_names_and_adds_new_ones(experiment, design, web):
    design(clips=[{"pvs": "mine.mp4", "src": "1", "hrc": "1-3"}])
    address = f"/experiments/{experiment.pk}/design/grid/?srcs=1-2&hrcs=0,1-3"
    web("proponent-a").post(address, {"clips": ["0-1", "1-0"]})
    assert [c["pvs"] for c in experiment.designs.get().clips] == ["mine.mp4", "sim_src2_hrc0.avi"]


def test_a_cancelled_correction_puts_the_planning_back(stage, complete, design, call):
    stated = design(clips=grid(), hrcs={"1": "old"})
    stage.release(complete)
    owner, path = stage.users["proponent-a"], f"experiments/{complete.pk}"
    corrections.open_correction(actor=owner, experiment=complete, reason="A slip")
    design(hrcs={"1": "new"})
    call("lab", "post", f"{path}/subject-profiles", subject="1", age=30)
    corrections.cancel_correction(actor=owner, experiment=complete)
    assert call("lab", "get", f"{path}/design") == stated
    assert call("lab", "get", f"{path}/subject-profiles")["count"] == 0


def test_a_group_votes_once_its_common_set_is_settled_and_must_contain_it(
    stage, multimedia, call, rule
):
    common = grid(range(91, 97), range(6), "vga")
    proposal = call("ilg-a", "post", "campaigns/mm/common-sets", format_group="VGA", clips=common)
    settle = f"common-sets/{proposal['id']}/settle"
    assert call("ilg-a", "post", settle, 409)["code"] == "wrong-phase"
    call("ilg-a", "post", "campaigns/mm/phase", phase="testing")
    vga, cif = stage.register(multimedia, "V"), stage.register(multimedia, "C")
    call("proponent-a", "patch", f"experiments/{cif.pk}/design", format_group="CIF")
    assert stage.upload(cif, simulated_votes("acr-hr")).status == "accepted"
    call("proponent-a", "patch", f"experiments/{cif.pk}/design", 409, format_group="VGA")
    for stated in ({"format_group": ""}, {"format_group": "VGA"}):
        call("proponent-a", "patch", f"experiments/{vga.pk}/design", clips=grid(), **stated)
        with pytest.raises(Conflict, match="settled"):
            stage.upload(vga, simulated_votes("acr-hr"))
    call("proponent-a", "post", settle, 403)
    call("ilg-a", "post", settle)
    assert rule(vga, "common-set")["status"] == "deviation"
    call("proponent-a", "post", f"experiments/{vga.pk}/design/common-set")
    assert rule(vga, "common-set")["found"] == "all 36"
    assert stage.upload(vga, simulated_votes("acr-hr")).status == "accepted"
    call("ilg-a", "post", f"common-sets/{proposal['id']}/reopen", 409, reason="Second thoughts")


def test_playlists_in_use_are_only_added_to(stage, experiment, design, call):
    path = f"experiments/{experiment.pk}/playlists"
    assert call("lab", "post", path, 409, subjects=2)["code"] == "no-design"
    design(clips=grid(), training=["warm.avi"])
    first = call("lab", "post", path, subjects=2, seed=4)["playlists"]
    stage.upload(experiment, simulated_votes(subjects=2))
    call("lab", "post", path, 409, subjects=3)
    more = call("lab", "post", f"{path}/more", subjects=1)["playlists"]
    assert (more[:2], len(more)) == (first, 3)
    lists = zipfile.ZipFile(io.BytesIO(call("lab", "get", f"{path}/zip")))
    lines = lists.read("subject003_session1.txt").decode().split()
    assert lines == ["warm.avi", *more[2]["sessions"][0]]
    assert call("lab", "get", f"{path}/csv").count(b"\n") == 1 + 3 * 49


def test_playlists_say_when_the_design_has_moved_on(experiment, design, call):
    design(clips=grid())
    assert (
        call("lab", "post", f"experiments/{experiment.pk}/playlists", subjects=2)["findings"] == []
    )
    design(clips=grid(range(1, 5)))
    (stale,) = call("lab", "get", f"experiments/{experiment.pk}/playlists")["findings"]
    assert stale["code"] == "stale-playlists"


def test_an_adaptive_design_ranks_by_the_votes_so_far(stage, sandbox, call):
    experiment = stage.register(sandbox, "SIM", method="2afc")
    path = f"experiments/{experiment.pk}"
    call("proponent-a", "patch", f"{path}/design", clips=grid([1], [0, 2, 1, 3]))
    call("lab", "post", f"{path}/playlists", 400, subjects=2, pair_design="adaptive")
    call("lab", "post", f"{path}/playlists", subjects=1, pair_design="adaptive")
    stage.upload(experiment, simulated_votes("2afc", srcs=1, hrcs=4))
    made = call("lab", "post", f"{path}/playlists/more", subjects=1)["playlists"]
    pairs = [{"".join(sorted(clip[-5] for clip in t)) for t in p["trials"][0]} for p in made]
    assert pairs == [{"02", "12", "13", "03"}, {"01", "12", "23", "03"}]


def test_an_avhd_test_with_one_unrated_pvs_is_released_with_that_deviation(stage, call):
    experiment = stage.register(stage.campaign("avhd", "AVHD", plan="avhd"), "SIM")
    clips = [*grid(), *grid([7], [1])]
    call("proponent-a", "patch", f"experiments/{experiment.pk}/design", clips=clips)
    stage.upload(experiment, simulated_votes())
    assert stage.release(experiment).version == 1
    (deviation,) = experiment.analysis.deviations
    assert deviation["found"] == "1 of 49 PVSs have no vote"


@pytest.mark.parametrize(
    ("route", "name"),
    [
        ("design/sheet", "SIM_design.csv"),
        ("playlists/csv", "SIM_playlists.csv"),
        ("playlists/zip", "SIM_playlists.zip"),
    ],
)
def test_a_download_is_named_after_its_experiment(experiment, design, call, api, route, name):
    design(clips=grid())
    call("lab", "post", f"experiments/{experiment.pk}/playlists", subjects=1)
    answer = api("lab").get(f"/api/v1/experiments/{experiment.pk}/{route}/")
    assert answer["Content-Disposition"] == f'attachment; filename="{name}"'

import pytest

from screening.planning.simulated import simulated_votes

SHEET = "Name;Frame rate (fps);Length;Expert rating;Camera\nHarbour;29,97;60 s;Good;X\nPark;15;;;"


def names(call, by, slug="avhd"):
    return [s["values"]["name"] for s in call(by, "get", f"campaigns/{slug}/sources")["results"]]


@pytest.fixture
def pool(avhd, call):
    taken = call("proponent-a", "post", "campaigns/avhd/sources/sheet", file=("s.csv", SHEET))
    assert (taken["count"], taken["findings"][0]["code"]) == (2, "unused-columns")
    return avhd.pools.get()


def test_a_sheet_is_read_and_a_second_one_restates_only_what_it_gives(pool, call):
    call(
        "proponent-a",
        "post",
        "campaigns/avhd/sources/sheet",
        file=("s.csv", "name,scan\nHarbour,interlaced"),
    )
    record = pool.sources.get(name="Harbour").record
    assert (record.fps, record.seconds, record.rating) == (29.97, 60, "good")
    assert (record.scan, pool.sources.count()) == ("interlaced", 2)


@pytest.mark.parametrize(
    ("text", "place"),
    [("name,fps\nA,25\nB,fast", "row 3, column 2"), ("name,fps\nA,1\na,2", "row 3")],
)
def test_a_faulty_sheet_adds_nothing_and_names_the_cell(avhd, call, text, place):
    refused = call("ilg-a", "post", "campaigns/avhd/sources/sheet", 400, file=("s.csv", text))
    assert place in refused["fields"]["file"][0]
    assert not avhd.pools.exists()


def test_the_blank_sheet_is_read_back_once_filled(stage, web, call):
    stage.campaign("s", "S", plan="p3d")
    blank = web("ilg-a").get("/campaigns/s/sources/template/").content
    taken = call("ilg-a", "post", "campaigns/s/sources/sheet", file=("s.csv", blank + b"Park,news"))
    assert taken == {"count": 1, "findings": []}


def test_the_pool_page_says_which_source_breaks_the_plan(pool, web):
    page = web("proponent-a").get(pool.get_absolute_url()).text
    assert "of which 1 breaks the test plan" in page
    assert "Frame rate: 15 fps" in page


def test_a_pool_goes_from_private_to_open_to_final(pool, call):
    path, source = f"source-pools/{pool.pk}", f"sources/{pool.sources.first().pk}"
    assert (names(call, "proponent-b"), names(call, "ilg-b")) == ([], ["Harbour", "Park"])
    call("ilg-a", "post", f"{path}/finalise", 409)
    call("proponent-a", "post", f"{path}/submit")
    call("proponent-b", "post", f"{path}/comments", text="Too many cuts")
    call("observer", "post", f"{path}/comments", 403, text="Hello")
    call("proponent-b", "patch", source, 403, rating="bad")
    call("ilg-a", "patch", source, rating="excellent")
    call("proponent-a", "post", f"{path}/finalise", 403)
    assert call("ilg-a", "post", f"{path}/finalise")["comments"][0]["text"] == "Too many cuts"
    call("proponent-a", "delete", source, 409)
    call("proponent-a", "post", "campaigns/avhd/sources", 409, name="Late")
    call("ilg-a", "post", f"{path}/reopen", reason="A wrong file")
    call("proponent-a", "delete", source)
    assert names(call, "lab") == ["Park"]


def test_reusing_sources_shows_in_both_experiments(stage, avhd, pool, call, rule):
    call("proponent-a", "post", f"source-pools/{pool.pk}/submit")
    first, second = stage.register(avhd, "A"), stage.register(avhd, "B", by="proponent-b")
    sheet = ("d.csv", "src,hrc,source\n1,1,harbour")
    call("proponent-a", "post", f"experiments/{first.pk}/design/sheet", file=sheet)
    assert rule(first, "source-overlap")["status"] == "met"
    call("proponent-b", "post", f"experiments/{second.pk}/design/sheet", file=sheet)
    for experiment in (first, second):
        experiment.refresh_from_db()
        assert "source-overlap" in [item["code"] for item in experiment.analysis.deviations]
    call("proponent-a", "delete", f"sources/{pool.sources.first().pk}", 409)


def test_a_purchased_source_is_hidden_until_submission_and_its_dataset_is_for_buyers(
    stage, complete, call
):
    terms = {"name": "Stadium", "seller": "Stock", "cost": "400 EUR"}
    source = call("proponent-a", "post", "campaigns/sandbox/sources", **terms)
    call("proponent-a", "post", f"source-pools/{source['pool']}/submit")
    call("proponent-a", "patch", f"experiments/{complete.pk}/design", sources={"1": source["id"]})
    (purchase,) = call("proponent-b", "get", "campaigns/sandbox/purchases")["results"]
    assert (purchase["cost"], names(call, "proponent-b", "sandbox")) == ("400 EUR", [])
    assert "Stadium" not in str(call("proponent-b", "get", "campaigns/sandbox/source-pools"))
    dataset = stage.release(complete)
    assert names(call, "proponent-b", "sandbox") == ["Stadium"]
    call("proponent-b", "get", f"datasets/{dataset.pk}", 404)
    buyers = ["proponent-a", "proponent-b"]
    call("proponent-b", "patch", f"purchases/{purchase['id']}", 403, buyers=buyers)
    call("ilg-a", "patch", f"purchases/{purchase['id']}", buyers=buyers)
    call("proponent-b", "get", f"datasets/{dataset.pk}")
    call("proponent-a", "patch", f"sources/{source['id']}", 409, purchased=False)


def test_a_source_cannot_change_under_a_reviewer(stage, experiment, call):
    source = call("proponent-a", "post", "campaigns/sandbox/sources", name="Park")
    stage.upload(experiment, simulated_votes())
    call("proponent-a", "patch", f"experiments/{experiment.pk}/design", sources={"1": source["id"]})
    stage.submit(experiment)
    call("proponent-a", "patch", f"sources/{source['id']}", 409, seller="Stock")


def test_a_source_that_fails_the_pretest_is_a_deviation(stage, call, rule):
    experiment = stage.register(stage.campaign("s", "S", plan="p3d"), "S")
    source = call("proponent-a", "post", "campaigns/s/sources", name="Ride")
    call(
        "proponent-a",
        "post",
        f"experiments/{experiment.pk}/design/sheet",
        file=("d.csv", "src,hrc\nRide,1"),
    )
    head = "Source,Subject,Comfort 3D,Comfort 2D,Experience 3D,Experience 2D\n"
    for comfort, status in (((4, 4, 5, 3), "met"), ((1, 2, 1, 2), "deviation")):
        rows = "".join(f"Ride,{n},{vote},4,{5 - n // 3},2\n" for n, vote in enumerate(comfort))
        call(
            "proponent-a",
            "post",
            f"source-pools/{source['pool']}/pretest",
            file=("p.csv", head + rows),
        )
        assert rule(experiment, "pretest")["status"] == status

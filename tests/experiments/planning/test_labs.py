import io
import zipfile
from datetime import timedelta

import pytest
from django.db.models import F
from PIL import Image

from experiments.models import Blob
from screening.planning.simulated import simulated_votes

TV = {"kind": "TV", "make": "Acme", "model": "X55", "inches": 55}
SCRIPT = b"<script>alert(1)</script>"


@pytest.fixture
def planned(stage):
    campaign = stage.campaign("avhd", "AVHD", plan="avhd")
    return stage.register(campaign, "SIM", labs=("lab", "lab-b"))


@pytest.fixture
def alone(stage):
    return stage.register(stage.campaign("avhd", "AVHD", plan="avhd"), "SIM")


def age(campaign, days):
    shift = timedelta(days=days)
    campaign.displays.update(
        announced_at=F("announced_at") - shift, open_until=F("open_until") - shift
    )


def released(dataset):
    archive = zipfile.ZipFile(io.BytesIO(Blob.load(dataset.sha256)))
    return {name: archive.read(name).decode() for name in archive.namelist()}


def test_a_lab_learns_at_once_that_its_display_breaks_the_plan(alone, call, rule):
    path = f"experiments/{alone.pk}/setups"
    call("lab", "patch", path, **TV | {"inches": 65})
    item = rule(alone, "display-size", "lab")
    assert (item["status"], item["found"]) == ("deviation", "65 inches for a TV")
    assert call("lab", "patch", path, inches=None)["values"]["model"] == "X55"
    assert rule(alone, "display-size")["status"] == "not_stated"


def test_a_lab_states_only_its_own_setup(planned, call):
    path = f"experiments/{planned.pk}/setups"
    call("lab", "patch", path, 403, lab="lab-b", inches=40)
    call("ilg-a", "patch", path, 400, lab="outsider", inches=40)
    assert call("ilg-a", "patch", path, lab="lab-b", inches=40)["lab"] == "lab-b"


def test_only_those_who_run_viewers_are_held_to_the_setup_rules(planned, call, rule):
    path = f"experiments/{planned.pk}"
    call("lab", "patch", f"{path}/setups", **TV)
    call("lab-b", "patch", f"{path}/setups", **TV | {"inches": 65})
    call("proponent-a", "patch", f"{path}/handouts", contact="desk@example.org")
    assert rule(planned, "display-size")["found"] == "Lab-B: 65 inches for a TV"
    call("proponent-a", "patch", path, labs=["lab"])
    assert rule(planned, "display-size")["status"] == "met"


def test_a_display_is_agreed_after_two_quiet_weeks(alone, call, rule, new_mail):
    path = f"experiments/{alone.pk}"
    call("lab", "post", f"{path}/announce-display", 409)
    call("lab", "patch", f"{path}/setups", **TV)
    display = call("lab", "post", f"{path}/announce-display")
    letter = next(m for m in new_mail() if m.to == ["proponent-b@example.org"])
    assert ("X55" in letter.body, "SIM" in letter.body) == (True, False)
    age(alone.campaign, 13)
    assert rule(alone, "announced")["status"] == "not_stated"
    age(alone.campaign, 1)
    assert rule(alone, "announced")["status"] == "met"
    call("lab-b", "post", f"displays/{display['id']}/objections", 409, reason="Too late")
    call("lab", "patch", f"{path}/setups", model="Y55")
    assert rule(alone, "announced")["status"] == "not_stated"


def test_voting_before_the_two_weeks_are_over_stays_a_deviation(stage, alone, call, rule):
    call("lab", "patch", f"experiments/{alone.pk}/setups", **TV)
    call("lab", "post", f"experiments/{alone.pk}/announce-display")
    age(alone.campaign, 5)
    stage.upload(alone, simulated_votes())
    assert rule(alone, "announced")["found"] == "announced 5 days before the first vote"


def test_an_objection_stands_until_it_is_withdrawn_or_overruled(alone, call, rule):
    call("lab", "patch", f"experiments/{alone.pk}/setups", **TV)
    display = call("lab", "post", f"experiments/{alone.pk}/announce-display")
    call("observer", "post", f"displays/{display['id']}/objections", 403, reason="No")
    objection = call("proponent-b", "post", f"displays/{display['id']}/objections", reason="Glare")
    age(alone.campaign, 20)
    assert rule(alone, "announced")["status"] == "deviation"
    call("lab", "post", f"objections/{objection['id']}/resolve", 403, reason="It is fine")
    call("ilg-a", "post", f"objections/{objection['id']}/resolve", reason="It is matt")
    assert rule(alone, "announced")["status"] == "met"


def test_the_room_photo_cannot_carry_script(alone, call, web):
    path, stream = f"experiments/{alone.pk}/photo", io.BytesIO()
    call("lab", "post", path, 400, file=("room.jpg", b"<svg>" + SCRIPT + b"</svg>"))
    Image.new("RGB", (8, 8)).save(stream, "JPEG", comment=SCRIPT)
    address = call("lab", "post", path, file=("room.html", stream.getvalue() + SCRIPT))["photo"]
    photo = web("ilg-a").get(address)
    assert (photo["Content-Type"], photo["X-Content-Type-Options"]) == ("image/jpeg", "nosniff")
    assert SCRIPT not in photo.content
    assert web("proponent-b").get(address).status_code == 404


def test_handouts_follow_the_experiment_until_a_lab_words_its_own(stage, sandbox, call):
    dimensions = ("image quality", "visual comfort")
    experiment = stage.register(sandbox, "D", "Depth", method="dcr", dimensions=dimensions)
    path = f"experiments/{experiment.pk}"
    call("lab", "patch", f"{path}/setups", total_minutes=50)
    own = {"image quality": "Bitte bewerten."}
    made = call("lab", "patch", f"{path}/handouts", contact="desk@example.org", instructions=own)
    consent = " ".join(part["text"] for part in made["consent_form"])
    for fact in ("Lab runs", "Depth", "50 minutes", "24 people", "desk@example.org", "P.910"):
        assert fact in consent
    assert made["instructions"]["image quality"] == "Bitte bewerten."
    assert "5  Imperceptible" in made["instructions"]["visual comfort"]


def zipped(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return "side.zip", stream.getvalue()


def statuses(call, experiment, by="lab"):
    rows = call(by, "get", f"experiments/{experiment.pk}/screening")["subjects"]
    return {row["id"]: row["reason"] for row in rows if row["status"] == "discarded"}


@pytest.mark.parametrize("votes_first", [True, False])
def test_who_fails_an_eye_test_is_discarded_and_the_quota_follows(stage, alone, call, votes_first):
    if votes_first:
        stage.upload(alone, simulated_votes())
    files = {"a/SIM_sub03.txt": "Visual acuity: 20/40", "../SIM_sub4.txt": "Visual acuity: 20/30"}
    call("lab", "post", f"experiments/{alone.pk}/side-files", file=zipped(files))
    if not votes_first:
        stage.upload(alone, simulated_votes())
    assert statuses(call, alone) == {"3": "Failed an eye test: acuity 20/40 is weaker than 20/30"}
    assert statuses(call, alone, "proponent-a") == {"3": "Failed an eye test"}
    assert call("lab", "get", f"experiments/{alone.pk}")["quota"]["needed"] == 1
    call("lab", "post", f"experiments/{alone.pk}/subject-profiles", subject="3", acuity="20/20")
    assert statuses(call, alone) == {}


def test_a_large_3d_panel_keeps_those_who_fail(stage, call):
    experiment = stage.register(stage.campaign("s", "S", plan="p3d"), "SIM")
    sheet = ("subjects.csv", "Subject,Stereo acuity (arcsec)\n1,200\n2,40")
    call("lab", "post", f"experiments/{experiment.pk}/side-files", file=sheet)
    stage.upload(experiment, simulated_votes(subjects=29))
    assert list(statuses(call, experiment)) == ["1"]
    stage.upload(experiment, simulated_votes(subjects=1, first_subject=30))
    assert statuses(call, experiment) == {}


def test_one_labs_eye_test_does_not_discard_anothers_subject(stage, planned, call):
    stage.upload(planned, simulated_votes(subjects=5))
    call("lab-b", "post", f"experiments/{planned.pk}/subject-profiles", subject="1", expert=True)
    assert statuses(call, planned) == {}


def test_one_faulty_file_keeps_the_whole_batch_out(alone, call):
    files = [("SIM_sub1.txt", "Age: 30"), ("subjects.csv", "subject,age\n2,thirty")]
    refused = call("lab", "post", f"experiments/{alone.pk}/side-files", 400, file=files)
    assert "subjects.csv, row 2, column 2" in refused["detail"]
    assert not alone.sidefiles.exists()


def test_details_stay_with_the_lab_and_the_ilg_and_the_report_carries_the_rest(
    stage, planned, call, web
):
    path, private = f"experiments/{planned.pk}", "Age: 47\nNotes: zqprivate\nExpert: yes"
    files = [
        ("SIM_sub1.txt", private),
        ("SIM_sub2.txt", "Age: 33"),
        ("SIM_src1_hrc7.txt", "Two-pass VP9"),
    ]
    call("lab", "post", f"{path}/side-files", file=files)
    call("lab", "patch", f"{path}/setups", **TV, distance=2.5)
    stage.upload(planned, simulated_votes(subjects=25))
    kept = planned.sidefiles.get(subject_id="1")
    assert call("ilg-b", "get", f"side-files/{kept.pk}") == private.encode()
    for other in ("proponent-a", "lab-b"):
        call(other, "get", f"side-files/{kept.pk}", 404)
        assert call(other, "get", f"{path}/subject-profiles")["count"] == 0
        assert [f["hrc"] for f in call(other, "get", f"{path}/side-files")["results"]] == ["7"]
        assert (
            web(other).get(f"/subject-profiles/{planned.subjectprofiles.first().pk}/").status_code
            == 404
        )
    files = released(stage.release(planned))
    assert not [name for name, text in files.items() if "zqprivate" in text or "an expert" in text]
    for fact in (
        "Two-pass VP9",
        "X55",
        "2.5 picture heights",
        "3 to 5 picture heights",
        "30 to 39",
    ):
        assert fact in files["report.html"]
    assert "40 to 49" not in files["report.html"]

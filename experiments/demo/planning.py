"""Three campaigns in which tests are planned. Their sources, displays and people are invented."""

import hashlib
from dataclasses import replace
from datetime import timedelta

from django.db.models import F

from experiments.demo.stage import Stage
from experiments.models import Campaign, Experiment, Phase
from experiments.models.planning import SourcePool
from experiments.planning.services import (
    common_sets,
    designs,
    displays,
    hand_ins,
    phases,
    playlists,
    pools,
    profiles,
    setups,
    sources,
)
from screening.formats import InputFile
from screening.formats.writers import table_csv
from screening.planning.designs import clip_name, full_grid
from screening.planning.records import CONTENT
from screening.planning.simulated import simulated_votes
from screening.votes import Stimulus

_SCENES = (
    "Night chase; Cup final; Rooftop band; Coffee advert; Paper foxes; Evening news; Garden party; "
    "Cooking show; Desert trailer; Cycle race; Dance hall; Shoe advert; Clay robots; Weather desk; "
    "Beach holiday; Quiz night"
)
_TV = {
    "kind": "TV",
    "make": "Example",
    "model": "OLED 55",
    "inches": 55,
    "resolution": "1920x1080",
    "grade": "high-end consumer",
    "panel": "OLED",
    "connection": "HDMI",
    "curved": False,
    "distance": 3,
    "viewers": 2,
    "lux": 20,
    "total_minutes": 60,
    "confirmed": ["Viewing", "Display", "Time", "Sources"],
}


def fill(stage: Stage) -> None:
    """Add the streaming, multimedia and stereoscopic campaigns through `stage`."""
    _streaming(stage)
    _multimedia(stage)
    _stereoscopic(stage)


def _sheet(name: str, header: str, rows: list[list[object]]) -> InputFile:
    return InputFile(name, table_csv(header.split(","), rows))


def _hand_in(stage: Stage, campaign: Campaign, by: str, name: str) -> None:
    sha256 = hashlib.sha256(name.encode()).hexdigest()
    hand_ins.hand_in(actor=stage.users[by], campaign=campaign, name=name, sha256=sha256)


def _import_pool(stage: Stage, campaign: Campaign, by: str, sheet: InputFile) -> SourcePool:
    sources.import_sources(actor=stage.users[by], campaign=campaign, file=sheet)
    return campaign.pools.get(owner__slug=by)


def _streaming(stage: Stage) -> None:
    """An AVHD test that was planned here, has deviations, and lacks one subject."""
    about = "Simulated. One experiment, planned from the sources to the playlists."
    campaign = stage.campaign(
        "streaming", "Adaptive streaming", about, plan="avhd", phase=Phase.PLANNING
    )
    ilg, owner, lab = (stage.users[name] for name in ("ilg-a", "proponent-a", "lab"))
    _hand_in(stage, campaign, "proponent-a", "Stream model A")
    scenes = _SCENES.split("; ")
    rows: list[list[object]] = [
        [name, CONTENT[at % 8], "1920x1080", "1920x1080", "progressive", 25, 60, "good"]
        for at, name in enumerate(scenes)
    ]
    rows[scenes.index("Garden party")][4] = "de-interlaced"  # Column 4 is the scan.
    header = "name,content,resolution,shot at,scan,frame rate,length,expert rating"
    pool = _import_pool(stage, campaign, "proponent-a", _sheet("sources.csv", header, rows))
    pools.submit(actor=owner, pool=pool)
    remark = "Garden party is de-interlaced. Is there a progressive master?"
    pools.comment(actor=stage.users["proponent-b"], on=pool, text=remark)
    pools.make_final(actor=ilg, pool=pool)

    experiment = stage.register(campaign, "STR1", "Simulated bitrate ladder")
    clips = [
        Stimulus(clip_name("STR1", str(at + 1), str(at % 8)), str(at + 1), str(at % 8))
        for at in range(len(scenes))
    ]
    hrcs = {"0": "Unprocessed"}
    for hrc in range(1, 8):
        hrcs[str(hrc)] = f"H.264 at {12_800 // 2**hrc} kbit/s"
    designs.change_design(
        actor=owner,
        experiment=experiment,
        clips=clips,
        training=["practice_good.avi", "practice_poor.avi"],
        hrcs=hrcs,
        sources={str(at + 1): source.pk for at, source in enumerate(pool.sources.all())},
    )
    setups.state_setup(actor=lab, experiment=experiment, values=_TV | {"distance": 2.5})
    displays.announce(actor=lab, experiment=experiment)
    # Backdate the announcement, so that the time for objections is over.
    weeks = timedelta(weeks=3)
    campaign.displays.update(
        announced_at=F("announced_at") - weeks, open_until=F("open_until") - weeks
    )
    playlists.make_playlists(actor=lab, experiment=experiment, subjects=24, options={})
    phases.move_to(actor=ilg, campaign=campaign, phase=Phase.TESTING)
    _hand_in(stage, campaign, "proponent-b", "Stream model B")
    _add_subject_profiles(stage, experiment)
    stage.upload(experiment, replace(simulated_votes(srcs=2, hrcs=8), stimuli=tuple(clips)))
    _add_disputed_display(stage, campaign)


def _add_subject_profiles(stage: Stage, experiment: Experiment) -> None:
    """Import the profiles of 24 subjects, of whom number 9 has poor visual acuity."""
    rows: list[list[object]] = []
    for subject in range(1, 25):
        age = 19 + subject * 7 % 40
        gender = "m" if subject % 2 else "f"
        acuity = "20/40" if subject == 9 else "20/20"
        rows.append([subject, age, gender, "no", "no", "yes", acuity, "yes"])
    header = "subject,age,gender,expert,recent test,language,visual acuity,normal colour vision"
    sheet = _sheet("simulated_subjects.csv", header, rows)
    profiles.import_files(actor=stage.users["lab"], experiment=experiment, files=[sheet])


def _add_disputed_display(stage: Stage, campaign: Campaign) -> None:
    """Add an experiment whose lab announces a display that a proponent objects to."""
    lab = stage.users["lab-b"]
    experiment = stage.register(campaign, "STR2", "Simulated stalling", by="ilg-b", labs=["lab-b"])
    curved = _TV | {"model": "Curve 65", "inches": 65, "curved": True}
    setups.state_setup(actor=lab, experiment=experiment, values=curved)
    announced = displays.announce(actor=lab, experiment=experiment)
    reason = "It is curved, and ten inches over the plan's limit."
    displays.object_to(actor=stage.users["proponent-a"], announcement=announced, reason=reason)


def _multimedia(stage: Stage) -> None:
    """A campaign in its planning phase, with a pool and a common set that only the ILG sees."""
    about = "Simulated. Log in as ilg-a and as proponent-a to see what the ILG keeps secret."
    campaign = stage.campaign(
        "next-round", "Multimedia, next round", about, plan="mm", phase=Phase.PLANNING
    )
    _hand_in(stage, campaign, "proponent-b", "Mobile model B")
    secret: list[list[object]] = [[f"ILG scene {n}", "640x480", 8] for n in range(1, 7)]
    _import_pool(stage, campaign, "ilg-a", _sheet("sources.csv", "name,resolution,length", secret))
    clips = full_grid("vga", [str(n) for n in range(91, 97)], [str(n) for n in range(6)])
    common_sets.propose(
        actor=stage.users["ilg-a"],
        campaign=campaign,
        format_group="VGA",
        clips=clips,
        frame_rate=30,
    )
    offered: list[list[object]] = [["Harbour", "", ""], ["Stadium", "Example Footage", "400 EUR"]]
    pool = _import_pool(
        stage, campaign, "proponent-a", _sheet("sources.csv", "name,seller,cost", offered)
    )
    pools.submit(actor=stage.users["proponent-a"], pool=pool)


def _stereoscopic(stage: Stage) -> None:
    """A 3D pair comparison, with a pre-test and an optimized rectangular design."""
    about = "Simulated. A pair comparison that is ready for its first viewer."
    campaign = stage.campaign("stereo", "Stereoscopic 3D", about, plan="p3d")
    owner, names = stage.users["proponent-b"], ("Aquarium", "Forest", "Market", "Rollercoaster")
    rows: list[list[object]] = [[n, 10, 0.15 * at, 0.1, 12, 25] for at, n in enumerate(names)]
    header = "name,length,vertical shift,rotation,crossed,uncrossed"
    pool = _import_pool(stage, campaign, "proponent-b", _sheet("sources.csv", header, rows))
    votes: list[list[object]] = []
    for name in names:
        for subject in range(1, 13):
            # The last source is uncomfortable in 3D.
            comfort_3d = 2 + subject % 2 if name == names[-1] else 3 + subject % 3
            experience_3d = 4 + subject % 2
            votes.append([name, subject, comfort_3d, 4, experience_3d, 3])
    header = "source,subject,comfort 3D,comfort 2D,experience 3D,experience 2D"
    sources.record_pretest(actor=owner, pool=pool, file=_sheet("simulated.csv", header, votes))
    experiment = stage.register(campaign, "S3D", "Simulated depth", by="proponent-b", method="2afc")
    designs.change_design(
        actor=owner,
        experiment=experiment,
        clips=full_grid("s3d", ["1", "2", "3", "4"], [str(n) for n in range(9)]),
        sources={str(at + 1): source.pk for at, source in enumerate(pool.sources.all())},
    )
    options = {"pair_design": "optimized"}
    playlists.make_playlists(actor=owner, experiment=experiment, subjects=6, options=options)

"""A campaign with an experiment in each state, and most of the methods."""

from experiments.datasets.services import datasets
from experiments.demo.stage import Stage
from experiments.models import Campaign
from experiments.results.services import decisions
from experiments.workflow.services import corrections
from screening.planning.simulated import simulated_votes
from screening.planning.simulated_codecs import simulated_codec_study


def fill(stage: Stage) -> None:
    """Add the campaign "Codec study" through `stage`."""
    campaign = stage.campaign(
        "codecs", "Codec study", "Simulated experiments at every step from upload to release."
    )
    _add_published(stage, campaign)
    _add_submitted_and_reviewed(stage, campaign)
    _add_collecting(stage, campaign)
    _add_rate_curves(stage, campaign)


def _add_published(stage: Stage, campaign: Campaign) -> None:
    """Add a public experiment, and a corrected one whose first version is withdrawn."""
    ilg = stage.users["ilg-a"]
    published = stage.register(campaign, "HD1", "H.264 over clean channels", method="acr-hr")
    stage.upload(published, simulated_votes("acr-hr", subjects=25, random_voters=1, seed=1))
    datasets.make_public(actor=ilg, dataset=stage.release(published))

    corrected = stage.register(campaign, "HD2", "Packet loss", method="dcr", labs=["lab-b"])
    stage.upload(corrected, simulated_votes("dcr", subjects=25, seed=2), by="lab-b")
    first = stage.release(corrected)
    reason = "One subject turned out to work in video coding."
    corrections.open_correction(actor=ilg, experiment=corrected, reason=reason)
    decisions.decide(
        actor=stage.users["lab-b"],
        experiment=corrected,
        member=corrected.analysis.roster[6],
        action="discard",
        category="ineligible",
        reason="Works in video coding.",
    )
    stage.release(corrected)
    datasets.withdraw(actor=ilg, dataset=first, reason="It counts an ineligible subject.")


def _add_submitted_and_reviewed(stage: Stage, campaign: Campaign) -> None:
    """Add a rejected experiment, an approved one, and one that waits for its review."""
    rejected = stage.register(campaign, "HD3", "Sharpening filters", method="ccr", by="proponent-b")
    stage.upload(rejected, simulated_votes("ccr", subjects=26, seed=3))
    stage.submit(rejected)
    stage.review(rejected, "reject", "The display's own sharpening was switched on.")

    approved = stage.register(campaign, "HD4", "Upscalers, in pairs", method="2afc")
    stage.upload(approved, simulated_votes("2afc", srcs=4, hrcs=5, seed=4))
    stage.submit(approved)
    stage.review(approved)

    submitted = stage.register(
        campaign, "HD5", "HEVC against AV1", method="acr-hr", labs=["lab", "lab-b"]
    )
    first = simulated_votes("acr-hr", srcs=8, subjects=14, random_voters=2, seed=5)
    stage.upload(submitted, first)
    second = simulated_votes("acr-hr", srcs=8, subjects=12, first_subject=101, seed=5)
    stage.upload(submitted, second, by="lab-b")
    stage.submit(submitted)


def _add_collecting(stage: Stage, campaign: Campaign) -> None:
    """Add a pilot that was sent back, an experiment with no votes, and one short of subjects."""
    pilot = stage.register(
        campaign,
        "S3D1",
        "Stereoscopic depth",
        pilot=True,
        by="proponent-b",
        dimensions=["image quality", "visual comfort"],
    )
    votes = simulated_votes(subjects=10, dimensions=pilot.settings.dimensions, seed=6)
    stage.upload(pilot, votes)
    stage.submit(pilot)
    stage.review(pilot, "changes", "Please add the subjects of the second day.")
    stage.upload(pilot, simulated_votes(subjects=8, dimensions=votes.dimensions, seed=6, noise=0.6))

    stage.register(campaign, "UHD2", "Bit rates for 4K", method="samviq")
    short = stage.register(campaign, "UHD1", "Adaptive streaming ladders", method="acr-hr")
    stage.upload(short, simulated_votes("acr-hr", srcs=9, random_voters=1, seed=7))


def _add_rate_curves(stage: Stage, campaign: Campaign) -> None:
    """Add an experiment whose clips' names state two codecs and their bitrates."""
    rates = stage.register(campaign, "RATE1", "AV1 against H.264, at five bitrates", method="acr")
    stage.upload(rates, simulated_codec_study())

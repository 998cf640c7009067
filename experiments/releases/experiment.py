"""The release of one experiment."""

from experiments.releases.data_files import SCREENING, rejected_file, scores_file, vote_files
from experiments.releases.packaging import REPORT, Release, ReleaseFile, json_bytes, pack
from experiments.releases.report import report
from experiments.releases.snapshot import Snapshot


def build_release(snapshot: Snapshot) -> Release:
    """Build an experiment's release. The same snapshot gives the same bytes."""
    settings, code = snapshot.settings, snapshot.facts["code"]
    members = [
        ReleaseFile(REPORT, "The report, for reading and printing.", report(snapshot)),
        scores_file(snapshot.result, code),
        *vote_files(snapshot.votes_of("valid"), settings, code),
    ]
    if snapshot.plan.releases_rejected:
        members.append(rejected_file(snapshot.votes_of("rejected"), settings))
    about = "Each subject's verdict, and the scores per PVS, HRC and SRC."
    members.append(ReleaseFile(SCREENING, about, json_bytes(snapshot.result)))
    plan_and_settings = {"plan": snapshot.plan.to_json(), "settings": settings.to_json()}
    return pack(
        "experiment", {**snapshot.facts, **plan_and_settings, "summary": snapshot.summary}, members
    )

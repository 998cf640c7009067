"""An experiment's conformance list, and the other facts that are frozen with each analysis."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from experiments.models import Experiment, State
from experiments.models.planning import Design
from experiments.planning.services import facts as rows
from screening.ids import plain_id
from screening.merging import Member
from screening.planning.checks import conformance
from screening.planning.eligibility import demographics
from screening.planning.fields import described_values
from screening.votes import Mask, Stimulus, Votes

Json = dict[str, Any]


@dataclass(frozen=True)
class ConformanceList:
    items: list[Json]

    @property
    def deviations(self) -> list[Json]:
        return self._with("deviation")

    @property
    def met(self) -> list[Json]:
        return self._with("met")

    @property
    def not_stated(self) -> list[Json]:
        return self._with("not_stated")

    def _with(self, status: str) -> list[Json]:
        return [item for item in self.items if item["status"] == status]


def current_list(experiment: Experiment) -> ConformanceList:
    """Until the first vote, time alone can change the list: a display's waiting period ends."""
    if experiment.state == State.COLLECTING and experiment.stored_votes_id is None:
        now = context(experiment, Votes.empty(), np.zeros(0, np.bool_), ())
        return ConformanceList(now["conformance"])
    return ConformanceList(experiment.analysis.context["conformance"])


def context(experiment: Experiment, votes: Votes, used: Mask, roster: Sequence[Member]) -> Json:
    """What the digest covers and a release states. Nothing in it is private to one lab."""
    design, setups = rows.design_of(experiment), rows.setups_of(experiment, roster)
    facts = rows.gather(design, setups, votes, used, roster)
    return {
        "design": clips_json(facts.design),
        "training": list(facts.training),
        "hrcs": [
            {"hrc": hrc, "description": text}
            for hrc, text in hrc_descriptions(design, facts.design).items()
            if text
        ],
        "sources": [
            {"src": src, "values": described_values(entry.source)}
            for src, entry in facts.sources.items()
        ],
        "format_group": design.format_group or None,
        "frame_rate": facts.frame_rate,
        "common_set": clips_json(facts.group.common_set if facts.group else ()),
        "setup": [
            {
                "lab": setup.organisation.name,
                "values": described_values(replace(setup.record, confirmed=())),
                "photo": setup.photo_id,
            }
            for setup in setups
            if setup.values or setup.photo_id
        ],
        "demographics": demographics([person.record for person in facts.panel]),
        "conformance": [item.to_json() for item in conformance(experiment.campaign.plan, facts)],
    }


def clips_json(clips: Sequence[Stimulus]) -> list[Json]:
    return [{"pvs": clip.pvs, "src": clip.src, "hrc": clip.hrc} for clip in clips]


def hrc_descriptions(design: Design, clips: Sequence[Stimulus]) -> dict[str, str]:
    """For each HRC of `clips`: the design's own words, or else those of its side files."""
    filed: dict[str, dict[str, None]] = {}
    files = design.experiment.sidefiles.exclude(hrc_description="")
    for hrc, text in files.values_list("hrc", "hrc_description"):
        filed.setdefault(plain_id(hrc), {})[text] = None
    own = {plain_id(hrc): text for hrc, text in design.hrcs.items()}
    hrcs = dict.fromkeys(clip.hrc for clip in clips if clip.hrc)
    return {h: own.get(plain_id(h)) or "\n".join(filed.get(plain_id(h), ())) for h in hrcs}

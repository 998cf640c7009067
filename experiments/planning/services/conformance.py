"""An experiment's conformance list, and the other facts that are frozen with each analysis."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from experiments.models import Experiment, State
from experiments.models.planning import Design, LabSetup
from experiments.planning.services.facts import design_of, gather_facts, setups_of
from screening.ids import plain_id
from screening.merging import Member
from screening.planning.checks import Item, conformance
from screening.planning.eligibility import demographics
from screening.planning.fields import described_values
from screening.slots import for_slots
from screening.votes import Mask, Stimulus, Votes

Json = dict[str, Any]


@dataclass(frozen=True)
class ConformanceList:
    """How an experiment stands against each rule of its test plan.

    Attributes:
        items: One per rule, as JSON, with a `status` of `met`, `deviation` or `not_stated`.
    """

    items: list[Json]

    @property
    def deviations(self) -> list[Json]:
        """The items whose rule the experiment breaks."""
        return self._with_status("deviation")

    @property
    def met(self) -> list[Json]:
        """The items whose rule the experiment meets."""
        return self._with_status("met")

    @property
    def not_stated(self) -> list[Json]:
        """The items that cannot be judged from what has been stated."""
        return self._with_status("not_stated")

    def _with_status(self, status: str) -> list[Json]:
        return [item for item in self.items if item["status"] == status]


def current_list(experiment: Experiment) -> ConformanceList:
    """The experiment's conformance list as of now.

    It is the one frozen with the analysis, except before the first vote. Until then time alone can
    change the list, as a display's waiting period ends, so it is computed afresh.
    """
    if experiment.state == State.COLLECTING and experiment.stored_votes_id is None:
        fresh = context(experiment, Votes.empty(), np.zeros(0, np.bool_), ())
        return ConformanceList(fresh.shown["conformance"])
    return ConformanceList(experiment.analysis.context["conformance"])


class Context(NamedTuple):
    """An analysis's planning facts, as JSON.

    Attributes:
        shown: With the labs under their names, as pages and releases state it.
        digested: With the labs under their slugs, so that a new name moves no digest.
    """

    shown: Json
    digested: Json


def context(
    experiment: Experiment, votes: Votes, used: Mask, roster: Sequence[Member], slots: bool = False
) -> Context:
    """Collect the planning facts that an analysis's digest covers and a release states.

    Nothing in them is private to one lab.

    Args:
        experiment: The experiment whose design, sources, set-ups and profiles are read.
        votes: The votes that were analysed.
        used: One flag per vote, true where it enters the scores.
        roster: Who each subject of `votes` is, by subject code.
        slots: Whether they were analysed as slots, which departs from a plan that has a rule.

    Returns:
        The design, its sources and format group, the set-ups, the panel's demographics
        and the conformance list.
    """
    design, setups = design_of(experiment), setups_of(experiment, roster)
    facts = gather_facts(design, setups, votes, used, roster)
    if slots:
        facts = replace(facts, settings=for_slots(facts.settings))
    without_labs = {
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
        "demographics": demographics([person.record for person in facts.panel]),
    }
    plan = experiment.campaign.plan
    checked = conformance(plan, facts)
    shown = _about_labs(setups, [lab.name for lab in facts.labs], checked)
    slugs = [setup.organisation.slug for setup in setups]
    if len(slugs) > 1:  # A check names its lab only where there are several.
        labs = (replace(lab, name=slug) for lab, slug in zip(facts.labs, slugs, strict=True))
        checked = conformance(plan, replace(facts, labs=tuple(labs)))
    return Context(without_labs | shown, without_labs | _about_labs(setups, slugs, checked))


def _about_labs(setups: Sequence[LabSetup], names: Sequence[str], checked: Sequence[Item]) -> Json:
    """The `setup` of each lab that stated one, under its one of `names`, and the `conformance`."""
    return {
        "setup": [
            {
                "lab": name,
                "values": described_values(replace(setup.record, confirmed=())),
                "photo": setup.photo_id,
            }
            for setup, name in zip(setups, names, strict=True)
            if setup.values or setup.photo_id
        ],
        "conformance": [item.to_json() for item in checked],
    }


def clips_json(clips: Sequence[Stimulus]) -> list[Json]:
    """Give each clip's name, SRC and HRC as JSON, the way designs and common sets store them."""
    return [{"pvs": clip.pvs, "src": clip.src, "hrc": clip.hrc} for clip in clips]


def hrc_descriptions(design: Design, clips: Sequence[Stimulus]) -> dict[str, str]:
    """Describe each HRC of `clips` in the design's own words, or else those of its side files.

    The keys are the HRCs as `clips` spell them. An HRC that nothing describes gets "".
    """
    from_files: dict[str, dict[str, None]] = {}
    files = design.experiment.sidefiles.exclude(hrc_description="")
    for hrc, text in files.values_list("hrc", "hrc_description"):
        from_files.setdefault(plain_id(hrc), {})[text] = None
    from_design = {plain_id(hrc): text for hrc, text in design.hrcs.items()}
    hrcs = dict.fromkeys(clip.hrc for clip in clips if clip.hrc)
    descriptions = {}
    for hrc in hrcs:
        key = plain_id(hrc)
        descriptions[hrc] = from_design.get(key) or "\n".join(from_files.get(key, ()))
    return descriptions

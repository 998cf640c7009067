"""Whether labs agree, from the experiments that one viewer may see."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

from experiments.common import access
from experiments.comparison import access as visible
from experiments.comparison.services import sources
from experiments.datasets.access import visible_datasets
from experiments.models import Analysis, Blob, Campaign, Experiment, State
from screening.ids import plain_id
from screening.labs import agreement
from screening.labs.other_labs import compare_with_others
from screening.labs.panels import ClipKey, LabPanel, lab_panels, valid_rows, whole_panels
from screening.labs.precision import measure_precision
from screening.methods import METHODS
from screening.settings import Settings
from screening.votes import Votes

MOST_LABS = 20

Row = dict[str, Any]


@dataclass(frozen=True)
class Entry:
    """An experiment as the viewer knows it: from inside, or by its release."""

    code: str
    analysis: Analysis

    @property
    def kind(self) -> tuple[str, str, float, float]:
        """Experiments are compared only within one format group, method and scale."""
        settings = self.analysis.settings
        group = sources.format_group(self.analysis)
        return group, settings.method, settings.scale.low, settings.scale.high

    @cached_property
    def panels(self) -> list[LabPanel]:
        votes = self.analysis.votes
        used = valid_rows(votes, self.analysis.result["subjects"])
        return whole_panels(self.code, votes, used, self.analysis.settings.method)

    @cached_property
    def inside(self) -> Row:
        stored = self.analysis.stored_votes_id, self.analysis.stored_result_id
        return _inside(self.code, *stored, json.dumps(self.analysis.inputs["settings"]))


def campaign_agreement(
    viewer: access.Viewer,
    campaign: Campaign,
    common_src: Sequence[str] = (),
    *,
    published_only: bool = False,
) -> Row:
    """`common_src` is for experiments whose common set the campaign has not settled."""
    entries = _entries(viewer, campaign, published_only)
    kinds: dict[object, list[Entry]] = {}
    for entry in entries:
        kinds.setdefault(entry.kind, []).append(entry)
    groups = [_between(viewer, own, common_src) for own in kinds.values() if len(own) > 1]
    shared = [entry.inside["labs"] for entry in entries if entry.inside["labs"]]
    verdicts = [pair["verdict"] for matrix in groups + shared for pair in matrix["pairs"]]
    return {
        "summary": agreement.summary(verdicts),
        "common_sets": groups,
        "shared_experiments": shared,
        "precision": [row for entry in entries for row in entry.inside["precision"]],
    }


def experiment_agreement(
    viewer: access.Viewer, experiment: Experiment, common_src: Sequence[str] = ()
) -> Row:
    """Its labs against each other, its common clips against the other experiments', and its
    precision followed by theirs."""
    own = Entry(experiment.code, experiment.analysis)
    found: Row = {"labs": None, "precision": [], "others": [], "common_set": None, "standing": []}
    if not own.analysis.valid or own.analysis.settings.method == "2afc":
        return found
    others = [
        entry
        for entry in _entries(viewer, experiment.campaign)
        if entry.analysis.experiment_id != experiment.pk and entry.kind == own.kind
    ]
    basis, common = _common_set(viewer, [own, *others], common_src)
    theirs = [panel for entry in others for panel in entry.panels] if common else []
    return {
        "labs": own.inside["labs"],
        "precision": [row for entry in (own, *others) for row in entry.inside["precision"]],
        "others": [entry.code for entry in others],
        "common_set": basis,
        "settled": bool(_settled(own)),
        "standing": [
            *filter(None, (compare_with_others(panel, theirs, common) for panel in own.panels))
        ],
    }


def _entries(
    viewer: access.Viewer, campaign: Campaign, published_only: bool = False
) -> list[Entry]:
    published = visible_datasets(viewer).filter(campaign=campaign).exclude(experiment=None)
    known = {
        dataset.experiment_id: Entry(dataset.code, sources.analysis_of(dataset))
        for dataset in sources.current(published)
    }
    inside = access.workspaces(viewer).filter(campaign=campaign)
    under_way = inside.exclude(state__in=[State.REJECTED, State.PUBLISHED])
    for experiment in () if published_only else under_way:
        known[experiment.pk] = Entry(experiment.code, experiment.analysis)
    usable = (e for e in known.values() if e.analysis.valid and sources.is_comparable(e.analysis))
    return sorted(usable, key=lambda entry: entry.code)


def _between(viewer: access.Viewer, entries: Sequence[Entry], common_src: Sequence[str]) -> Row:
    basis, common = _common_set(viewer, entries, common_src)
    panels = [panel for entry in entries for panel in entry.panels] if common else []
    group, method, _, _ = entries[0].kind
    return {
        "format_group": group or None,
        "method": method,
        "title": f"{group} {METHODS[method].title} experiments".strip(),
        "common_set": basis,
        "settled": bool(_settled(entries[0])),
        **_matrix([entry.code for entry in entries], agreement.compare_all(panels, common)),
    }


def _settled(entry: Entry) -> set[ClipKey]:
    clips = sources.settled_common_set(entry.analysis.experiment.campaign, entry.kind[0])
    return {(plain_id(src), plain_id(hrc)) for src, hrc in clips}


def _common_set(
    viewer: access.Viewer, entries: Sequence[Entry], common_src: Sequence[str]
) -> tuple[str | None, set[ClipKey]]:
    """In words, and as keys: the settled one, else the SRCs given, else a superset's."""
    if clips := _settled(entries[0]):
        return f"the {entries[0].kind[0]} common set", clips
    origin = ""
    if not common_src:
        experiments = [entry.analysis.experiment_id for entry in entries]
        pooling = visible.supersets(viewer).filter(sources__experiment__in=experiments).first()
        if pooling is None or not pooling.recipe.common_src:
            return None, set()
        common_src, origin = pooling.recipe.common_src, f", as in superset {pooling.code}"
    return f"SRC {', '.join(common_src)}{origin}", {(plain_id(src),) for src in common_src}


def _matrix(labs: Sequence[str], pairs: Sequence[agreement.Agreement]) -> Row:
    return {
        "labs": list(labs),
        "summary": agreement.summary([pair.verdict for pair in pairs]),
        "pairs": [pair.to_json() for pair in pairs],
    }


@lru_cache(maxsize=128)
def _inside(code: str, stored_votes: str, stored_result: str, stored_settings: str) -> Row:
    """Keyed by content, so an entry never goes stale."""
    votes = Votes.from_bytes(Blob.load(stored_votes))
    settings = Settings.from_json(json.loads(stored_settings))
    used = valid_rows(votes, Blob.load_json(stored_result)["subjects"])
    whole = whole_panels(code, votes, used, settings.method)
    labs = None
    named = dict.fromkeys(subject.lab for subject in votes.subjects)
    if len(named) > 1:
        panels = lab_panels(code, votes, used, settings.method, MOST_LABS)
        compared = list(dict.fromkeys(panel.name for panel in panels))
        share = f" (the first {MOST_LABS} of {len(named):,})" if len(named) > MOST_LABS else ""
        labs = _matrix(compared, agreement.compare_all(panels))
        labs |= {"experiment": code, "title": f"The labs of {code}{share}"}
    return {
        "labs": labs,
        "precision": [measure_precision(panel, settings.scale).to_json() for panel in whole],
    }

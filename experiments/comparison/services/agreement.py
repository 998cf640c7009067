"""Whether labs agree, from the experiments that one viewer may see.

This module chooses what is compared. The method, after Pinson, is in `screening.labs.agreement`.
"""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

from experiments.common import access
from experiments.common.lab_names import lab_names
from experiments.comparison import access as visible
from experiments.comparison.services import sources
from experiments.datasets.access import visible_datasets
from experiments.models import Analysis, Blob, Campaign, Experiment, State
from experiments.models.experiments import GIVEN_UP
from screening.ids import plain_id
from screening.labs import agreement
from screening.labs.lab_screening import screen_labs
from screening.labs.other_labs import compare_with_others
from screening.labs.outcome import Outcome, outcome, uncompared_labs
from screening.labs.panels import ClipKey, LabPanel, means_by_clip, valid_rows, whole_panels
from screening.labs.precision import measure_precision
from screening.methods import METHODS
from screening.settings import Decision, Settings
from screening.votes import Votes

MOST_LABS = 20

Row = dict[str, Any]


@dataclass(frozen=True)
class ComparedExperiment:
    """An experiment as one viewer may know it.

    Attributes:
        code: The experiment's code, which names it in the tables.
        analysis: Its current analysis if the viewer works on it and it is under way, and otherwise
            the one that was published.
        by_slug: Whether its labs go by their organisations' slugs, as in the API, and not by name.
    """

    code: str
    analysis: Analysis
    by_slug: bool

    @property
    def format_group(self) -> str:
        """The experiment's format group, or "" if it states none."""
        return sources.format_group(self.analysis)

    @property
    def kind(self) -> tuple[str, str, float, float]:
        """Format group, method and scale ends. Only experiments alike in these are compared."""
        settings = self.analysis.settings
        return self.format_group, settings.method, settings.scale.low, settings.scale.high

    @cached_property
    def panels(self) -> list[LabPanel]:
        """The valid subjects' votes, all labs together, as one panel per dimension."""
        votes = self.analysis.votes
        used = valid_rows(votes, self.analysis.result["subjects"])
        return whole_panels(self.code, votes, used, self.analysis.settings.method)

    @cached_property
    def within(self) -> Row:
        """The matrix of its own `labs` or None, that summary's `lead`, and its `precision`."""
        analysis = self.analysis
        stored = analysis.stored_votes_id, analysis.stored_result_id
        settings = json.dumps(analysis.inputs["settings"])
        names = () if self.by_slug else tuple(lab_names(analysis.roster).items())
        return _within_experiment(self.code, *stored, settings, tuple(analysis.decisions), names)


def campaign_agreement(
    viewer: access.Viewer,
    campaign: Campaign,
    common_src: Sequence[str] = (),
    *,
    published_only: bool = False,
    by_slug: bool = False,
) -> Row:
    """Compare the campaign's experiments with each other, and the labs within each.

    Args:
        viewer: Only the experiments that are open to them take part.
        campaign: The campaign whose experiments are compared.
        common_src: The common set's SRCs, for experiments whose common set the campaign has not
            settled. If empty, those of the latest superset made from any of them are used.
        published_only: Leave out experiments under way, even those that the viewer works on.
        by_slug: Call the labs by their organisations' slugs, for programs, and not by name.

    Returns:
        `summary`, a sentence; `common_sets`, a matrix for each group of experiments of one format
        group, method and scale; `shared_experiments`, a matrix for each experiment with several
        labs; and `precision`, a row per experiment and dimension.
    """
    experiments = _comparable_experiments(viewer, campaign, by_slug, published_only)
    by_kind: dict[object, list[ComparedExperiment]] = {}
    for each in experiments:
        by_kind.setdefault(each.kind, []).append(each)
    groups = [
        _matrix_of_experiments(viewer, alike, common_src)
        for alike in by_kind.values()
        if len(alike) > 1
    ]
    shared = [each.within["labs"] for each in experiments if each.within["labs"]]
    return {
        "summary": _campaign_summary(experiments, groups + shared),
        "common_sets": groups,
        "shared_experiments": shared,
        "precision": [row for each in experiments for row in each.within["precision"]],
    }


def experiment_agreement(
    viewer: access.Viewer,
    experiment: Experiment,
    common_src: Sequence[str] = (),
    *,
    by_slug: bool = False,
) -> Row:
    """Compare one experiment's labs with each other, and its common clips with other experiments'.

    Args:
        viewer: Only the other experiments that are open to them take part. The caller must have
            checked that they work on this one.
        experiment: The experiment, whose current analysis is used.
        common_src: As for `campaign_agreement`.
        by_slug: Likewise.

    Returns:
        `labs`, the matrix of its own labs or None; `others`, the codes of the experiments of its
        format group, method and scale; `common_set` in words, and whether that is `settled`;
        `standing`, its comparison with the others per dimension; and `precision`, its own rows
        followed by theirs. Under 2AFC or with no valid subject, all are empty and `settled` is
        absent.
    """
    own = ComparedExperiment(experiment.code, experiment.analysis, by_slug)
    found: Row = {"labs": None, "precision": [], "others": [], "common_set": None, "standing": []}
    if not own.analysis.valid or own.analysis.settings.method == "2afc":
        return found
    others = [
        each
        for each in _comparable_experiments(viewer, experiment.campaign, by_slug)
        if each.analysis.experiment_id != experiment.pk and each.kind == own.kind
    ]
    description, common = _common_set(viewer, [own, *others], common_src)
    other_panels = [panel for each in others for panel in each.panels] if common else []
    comparisons = (compare_with_others(panel, other_panels, common) for panel in own.panels)
    return {
        "labs": own.within["labs"],
        "precision": [row for each in (own, *others) for row in each.within["precision"]],
        "others": [each.code for each in others],
        "common_set": description,
        "settled": bool(_settled_clips(own)),
        "standing": [comparison for comparison in comparisons if comparison],
    }


def _campaign_summary(experiments: Sequence[ComparedExperiment], matrices: Sequence[Row]) -> str:
    """Sum up all `matrices`. A lab is named with its experiment, since it may run several."""
    verdicts = [pair["verdict"] for matrix in matrices for pair in matrix["pairs"]]
    lead = [f"In {each.code}, {text}" for each in experiments for text in each.within["lead"]]
    wholes = {each.code: f"{each.code} as a whole" for each in experiments if each.within["labs"]}
    uncompared = [
        f"{name} in {matrix['experiment']}" if "experiment" in matrix else wholes.get(name, name)
        for matrix in matrices
        for name in matrix["uncompared"]
    ]
    kinds = Counter(each.kind for each in experiments)
    uncompared += [
        each.code for each in experiments if kinds[each.kind] == 1 and not each.within["labs"]
    ]
    return agreement.summary(verdicts, lead, uncompared, _pairs_by_matrix(matrices))


def _pairs_by_matrix(matrices: Sequence[Row]) -> list[str]:
    """Say how many pairs each matrix adds to the campaign's count, as in "1 within HD5"."""
    return [
        f"{len(matrix['pairs']):,} "
        + (
            f"within {code}"
            if (code := matrix.get("experiment"))
            else f"among the {matrix['title']}"
        )
        for matrix in matrices
        if matrix["pairs"]
    ]


def _comparable_experiments(
    viewer: access.Viewer, campaign: Campaign, by_slug: bool, published_only: bool = False
) -> list[ComparedExperiment]:
    """The experiments open to the viewer that can be compared, in the order of their codes."""
    published = visible_datasets(viewer).filter(campaign=campaign).exclude(experiment=None)
    known = {
        dataset.experiment_id: ComparedExperiment(
            dataset.code, sources.analysis_of(dataset), by_slug
        )
        for dataset in sources.current(published)
    }
    if not published_only:
        worked_on = access.workspaces(viewer).filter(campaign=campaign)
        for experiment in worked_on.exclude(state__in=[*GIVEN_UP, State.PUBLISHED]):
            known[experiment.pk] = ComparedExperiment(experiment.code, experiment.analysis, by_slug)
    usable = (
        each
        for each in known.values()
        if each.analysis.valid and sources.is_comparable(each.analysis)
    )
    return sorted(usable, key=lambda each: each.code)


def _matrix_of_experiments(
    viewer: access.Viewer, experiments: Sequence[ComparedExperiment], common_src: Sequence[str]
) -> Row:
    """Compare experiments of one kind with each other, on their common set."""
    description, common = _common_set(viewer, experiments, common_src)
    panels = [panel for each in experiments for panel in each.panels] if common else []
    pairs = agreement.compare_all(panels, common)
    rated = [(panel.name, panel.dimension) for panel in panels]
    codes = [each.code for each in experiments]
    group, method, _, _ = experiments[0].kind
    return {
        "format_group": group or None,
        "method": method,
        "title": f"{group} {METHODS[method].title} experiments".strip(),
        "common_set": description,
        "settled": bool(_settled_clips(experiments[0])),
        "labs": codes,
        "clips": means_by_clip(panels, common),
        **Outcome(pairs, uncompared=uncompared_labs(rated, pairs) if common else codes).to_json(),
    }


def _settled_clips(experiment: ComparedExperiment) -> set[ClipKey]:
    """The common set settled for the experiment's format group. Empty if there is none."""
    campaign = experiment.analysis.experiment.campaign
    clips = sources.settled_common_set(campaign, experiment.format_group)
    return {(plain_id(src), plain_id(hrc)) for src, hrc in clips}


def _common_set(
    viewer: access.Viewer, experiments: Sequence[ComparedExperiment], common_src: Sequence[str]
) -> tuple[str | None, set[ClipKey]]:
    """The common set in words and as keys, or None and no keys if there is none.

    It is the settled one, else the SRCs in `common_src`, else those of the latest superset.
    """
    if clips := _settled_clips(experiments[0]):
        return f"the {experiments[0].format_group} common set", clips
    origin = ""
    if not common_src:
        ids = [each.analysis.experiment_id for each in experiments]
        superset = visible.supersets(viewer).filter(sources__experiment__in=ids).first()
        if superset is None or not superset.recipe.common_src:
            return None, set()
        common_src, origin = superset.recipe.common_src, f", as in superset {superset.code}"
    held = {plain_id(clip.src) for each in experiments for clip in each.analysis.clips}
    if held.isdisjoint(map(plain_id, common_src)):
        return None, set()
    return f"SRC {', '.join(common_src)}{origin}", {(plain_id(src),) for src in common_src}


@lru_cache(maxsize=128)
def _within_experiment(
    code: str,
    stored_votes: str,
    stored_result: str,
    stored_settings: str,
    decisions: tuple[Decision, ...],
    names: tuple[tuple[str, str], ...],
) -> Row:
    """Compare one experiment's labs with each other, and measure its precision.

    The arguments are the code, two blobs' hashes, the settings as JSON, the decisions, and the
    names to give to slugs. The cache is thus keyed by content, and never goes stale.
    """
    votes = Votes.from_bytes(Blob.load(stored_votes))
    settings = Settings.from_json(json.loads(stored_settings))
    subjects = Blob.load_json(stored_result)["subjects"]
    whole = whole_panels(code, votes, valid_rows(votes, subjects), settings.method)
    precision = [measure_precision(panel, settings.scale).to_json() for panel in whole]
    lab_count = len({subject.lab for subject in votes.subjects})
    if lab_count < 2:
        return {"labs": None, "lead": [], "precision": precision}
    labs = screen_labs(code, votes, subjects, settings, decisions, MOST_LABS)
    labs = labs.renamed({(lab, rated): dict(names).get(lab, lab) for lab, rated in labs.labs})
    found = outcome([labs], agreement.compare_all(labs.panels))
    limit_note = f" (the first {MOST_LABS} of {lab_count:,})" if lab_count > MOST_LABS else ""
    matrix = found.to_json() | {
        "labs": list(dict.fromkeys(panel.name for panel in labs.panels)),
        "clips": means_by_clip(labs.panels),
        "experiment": code,
        "title": f"The labs of {code}{limit_note}",
    }
    return {"labs": matrix, "lead": found.lead, "precision": precision}

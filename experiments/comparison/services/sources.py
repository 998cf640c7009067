"""Which published datasets count, and which of them may be pooled."""

from collections.abc import Callable, Sequence
from itertools import combinations

from django.db.models import Q, QuerySet

from experiments.common.errors import Conflict
from experiments.models import Analysis, Campaign, Dataset
from experiments.models.datasets import by_code, with_status
from screening.labs.recipe import Row, SupersetSource
from screening.methods import METHODS, Scale
from screening.planning.checks.common_set import whole_multiples


def current(datasets: QuerySet[Dataset]) -> QuerySet[Dataset]:
    """Of each experiment and superset, the newest version, unless that is withdrawn."""
    newest = with_status(datasets).filter(Q(status="current"))
    return newest.select_related("review__analysis")


def candidates(campaign: Campaign) -> list[Dataset]:
    """The datasets that a new superset can be made from."""
    published = by_code(current(campaign.datasets.exclude(experiment=None)))
    return [dataset for dataset in published if is_comparable(analysis_of(dataset))]


def analysis_of(dataset: Dataset) -> Analysis:
    """The approved analysis that an experiment's dataset was built from. A superset's has none."""
    assert dataset.review is not None
    return dataset.review.analysis


def is_comparable(analysis: Analysis) -> bool:
    """Whether the experiment takes part in comparisons. Pilots and 2AFC tests do not."""
    return not analysis.inputs["pilot"] and analysis.settings.method != "2afc"


def source_of(dataset: Dataset) -> SupersetSource:
    """An experiment's published scores, in the form that a superset is built from."""
    analysis = analysis_of(dataset)
    stimuli, settings = analysis.result["stimuli"], analysis.settings
    return SupersetSource(dataset.code, stimuli, settings.reference_hrc, settings.scale)


def score_rows(dataset: Dataset) -> list[Row]:
    """The scored clips of an experiment's or superset's dataset, each with its `experiment`."""
    if dataset.experiment_id is None:
        return list(dataset.superset.result["stimuli"])
    return [{**row, "experiment": dataset.code} for row in source_of(dataset).stimuli]


def described_rows(dataset: Dataset) -> list[Row]:
    """The `score_rows` with their `factors`, which a superset's clips take from its sources."""
    rows = score_rows(dataset)
    if dataset.experiment_id is not None:
        return rows
    factors = {
        (source.code, row["pvs"]): row.get("factors")
        for source in dataset.superset.sources.select_related("review__analysis")
        for row in source_of(source).stimuli
    }
    return [{**row, "factors": factors.get((row["experiment"], row["pvs"]))} for row in rows]


def score_scale(dataset: Dataset) -> Scale:
    """The scale that the scores of an experiment's or superset's dataset lie on."""
    if dataset.experiment_id is None:
        dataset = dataset.superset.sources.earliest("code")
    settings = analysis_of(dataset).settings
    # A DSCQS vote is the difference of two marks, so its range is twice that of the scale shown.
    return Scale(0, settings.scale.high) if settings.method == "dscqs" else settings.scale


def format_group(analysis: Analysis) -> str:
    """The experiment's format group when it was analysed, or "" if it stated none."""
    return str(analysis.context.get("format_group") or "")


def settled_common_set(campaign: Campaign, group: str) -> tuple[tuple[str, str], ...]:
    """The (SRC, HRC) of each clip in a format `group`'s common set. Empty until that is settled."""
    settled = campaign.common_sets.filter(format_group=group, settled_at__isnull=False).first()
    return tuple((clip.src or "", clip.hrc or "") for clip in settled.stimuli) if settled else ()


def require_poolable(campaign: Campaign, datasets: Sequence[Dataset]) -> None:
    """Raise Conflict unless the datasets can form a superset.

    They must be two or more of the `candidates`, of one format group, method and scale. Under a
    plan with format groups, their frame rates must also be whole multiples of each other.
    """
    if len(datasets) < 2:
        raise Conflict("superset-one-experiment", "A superset needs at least two experiments.")
    usable = candidates(campaign)
    for dataset in datasets:
        if dataset not in usable:
            raise Conflict(
                "superset-unusable-source", f"{dataset} {_why_unusable(campaign, dataset)}."
            )
    _require_same(datasets, "format group", lambda analysis: format_group(analysis) or "none")
    _require_same(datasets, "method", lambda analysis: METHODS[analysis.settings.method].title)
    _require_same(datasets, "scale", _scale)
    if campaign.plan.requirements.format_groups:
        _require_matching_rates(datasets)


def _why_unusable(campaign: Campaign, dataset: Dataset) -> str:
    if dataset.campaign != campaign:
        return "belongs to another campaign"
    if dataset.experiment_id is None:
        return "is a superset itself"
    if dataset.withdrawn_at:
        return "has been withdrawn"
    if analysis_of(dataset).inputs["pilot"]:
        return "is a pilot, and pilots enter no superset"
    if analysis_of(dataset).settings.method == "2afc":
        return "is a pair comparison, whose strengths have no scale across SRCs"
    return "has been corrected: use its newest version"


def _scale(analysis: Analysis) -> str:
    return f"{analysis.settings.scale.low:g} to {analysis.settings.scale.high:g}"


def _require_same(datasets: Sequence[Dataset], what: str, read: Callable[[Analysis], str]) -> None:
    """Refuse unless `read` gives one value for all. `what` names it in the message and its code."""
    codes: dict[str, list[str]] = {}
    for dataset in datasets:
        codes.setdefault(read(analysis_of(dataset)), []).append(dataset.code)
    if len(codes) > 1:
        found = "; ".join(f"{value} ({', '.join(names)})" for value, names in codes.items())
        raise Conflict(
            f"superset-mixed-{what.replace(' ', '-')}s",
            f"A superset pools experiments of one {what}, and these have {len(codes)}: {found}.",
        )


def _require_matching_rates(datasets: Sequence[Dataset]) -> None:
    stated = {dataset.code: analysis_of(dataset).context.get("frame_rate") for dataset in datasets}
    rates = {code: rate for code, rate in stated.items() if rate}
    for (first, one), (second, other) in combinations(rates.items(), 2):
        if not whole_multiples(one, other):
            raise Conflict(
                "superset-frame-rates",
                f"{first} was shown at {one:g} fps and {second} at {other:g} fps. The plan pools "
                "only frame rates that are whole multiples of each other.",
            )

"""Which clips enter a superset, and which of them tie its experiments together."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from screening.findings import Finding, InputError
from screening.ids import is_reference, plain_id
from screening.labs.clips import clip_name
from screening.labs.recipe import Recipe, Row, SupersetSource
from screening.remarks import count, listing

FEWEST_COMMON_CLIPS = 3
_ADVISED_COMMON_CLIPS = 10

ClipId = tuple[str, str]


@dataclass(frozen=True)
class Selection:
    """The clips that a recipe takes from each experiment.

    Attributes:
        rows: By experiment, the score rows that may enter the superset, each with its clip's id.
        common: By experiment and then by clip, those of its rows that are in the common set.
        shared: The common clips that every experiment has, to which the lines are fitted.
        findings: Warnings about the common set.
    """

    rows: dict[str, list[tuple[ClipId, Row]]]
    common: dict[str, dict[ClipId, Row]]
    shared: list[ClipId]
    findings: list[Finding]


def select(sources: Sequence[SupersetSource], recipe: Recipe) -> Selection:
    """Pick the rows of `sources` that enter a superset under `recipe`, and its common clips.

    Common clips are matched by SRC and HRC, since labs rename files. Ours: fewer than 3 shared
    clips are refused, and fewer than 10 draw a warning.

    Raises:
        InputError: The sources cannot be pooled, the recipe names something that they lack, or the
            common clips are ambiguous or too few.
    """
    if errors := [*_source_errors(sources, recipe), *_recipe_errors(sources, recipe)]:
        raise InputError(*errors)
    rows = {source.id: _entering_rows(source, recipe) for source in sources}
    common = {name: _common_rows(name, own, recipe) for name, own in rows.items()}
    anywhere = dict.fromkeys(clip for own in common.values() for clip in own)
    shared = [clip for clip in anywhere if all(clip in own for own in common.values())]
    if len(shared) < FEWEST_COMMON_CLIPS:
        raise InputError(_too_few(common, shared))
    return Selection(rows, common, shared, list(_warnings(list(anywhere), set(shared))))


def clip_id(row: Row) -> ClipId:
    """Return the plain SRC and HRC ids of a score `row`, with "" for one that it lacks."""
    return plain_id(row.get("src")), plain_id(row.get("hrc"))


def in_common_set(recipe: Recipe, clips: Sequence[ClipId]) -> set[ClipId]:
    """Return those of `clips` that belong to the common set of `recipe`."""
    srcs = set(map(plain_id, recipe.common_src))
    named = {(plain_id(src), plain_id(hrc)) for src, hrc in recipe.common_clips}
    return {clip for clip in clips if clip[0] in srcs or clip in named}


def _entering_rows(source: SupersetSource, recipe: Recipe) -> list[tuple[ClipId, Row]]:
    """Return the source's scored rows in the recipe's dimension, less references and left-outs.

    A common clip that is left out of one experiment is left out of all.
    """
    left_out = [
        (each.experiment, (plain_id(each.src), plain_id(each.hrc))) for each in recipe.leave_out
    ]
    excluded = in_common_set(recipe, [clip for _, clip in left_out])
    excluded |= {clip for name, clip in left_out if name == source.id}
    return [
        (clip_id(row), row)
        for row in source.stimuli
        if recipe.dimension in (None, row.get("dimension"))
        and row.get(recipe.score) is not None
        and not is_reference(row.get("hrc"), source.reference_hrc)
        and clip_id(row) not in excluded
    ]


def _common_rows(name: str, rows: list[tuple[ClipId, Row]], recipe: Recipe) -> dict[ClipId, Row]:
    """Return the common clips among the rows of experiment `name`; refuse one with several PVSs."""
    common = in_common_set(recipe, [clip for clip, _ in rows])
    uses = Counter(clip for clip, _ in rows if clip in common)
    if twice := [clip_name(*clip) for clip, times in uses.items() if times > 1]:
        message = f"{name} has several PVSs for one common clip: {listing(twice)}."
        raise InputError(_error("ambiguous-clip", message, "Give each its own SRC and HRC."))
    return {clip: row for clip, row in rows if clip in common}


def _source_errors(sources: Sequence[SupersetSource], recipe: Recipe) -> Iterator[Finding]:
    if len(sources) < 2:
        yield _error("one-experiment", "A superset needs at least two experiments.", None)
    for name, times in Counter(source.id for source in sources).items():
        if times > 1:
            message = f"Experiment {name} is given {times} times."
            yield _error("experiment-twice", message, "Give each experiment once.")
    for source in sources:
        dimensions = list(dict.fromkeys(row.get("dimension") for row in source.stimuli))
        if not any(row.get(recipe.score) is not None for row in source.stimuli):
            message = f"{source.id} has no {recipe.score.upper()} to map."
            fix = "Check the method, and that the experiment has valid subjects."
            yield _error("no-scores", message, fix)
        elif not any(all(clip_id(row)) for row in source.stimuli):
            message = f"{source.id} gives no SRC and HRC, by which common clips are matched."
            yield _error("no-src-hrc", message, "Add an SRC and an HRC column.")
        elif recipe.dimension not in dimensions and (recipe.dimension or len(dimensions) > 1):
            rated = ", ".join(filter(None, dimensions)) or "no named dimension"
            message = f"A superset holds one dimension, and {source.id} rates {rated}."
            yield _error("dimension", message, "Name a dimension that every experiment rates.")
    first_dimensions = {row.get("dimension") for source in sources for row in source.stimuli[:1]}
    if recipe.dimension is None and len(first_dimensions) > 1:
        yield _error("dimension", "The experiments rate different dimensions.", None)


def _recipe_errors(sources: Sequence[SupersetSource], recipe: Recipe) -> Iterator[Finding]:
    """Yield an error for the experiments, clips and SRCs that the recipe names in vain."""
    clips = {source.id: set(map(clip_id, source.stimuli)) for source in sources}
    known = f"The experiments are {', '.join(clips)}."
    if recipe.keep is not None and recipe.keep not in clips:
        message = f"There is no experiment {recipe.keep} whose common clips could be kept."
        yield _error("unknown-experiment", message, known)
    for each in recipe.leave_out:
        if (plain_id(each.src), plain_id(each.hrc)) not in clips.get(each.experiment, ()):
            message = f"There is no {clip_name(each.src, each.hrc, each.experiment)} to leave out."
            yield _error("unknown-clip", message, known)
    present = {src for own in clips.values() for src, _ in own}
    if absent := [src for src in recipe.common_src if plain_id(src) not in present]:
        message = f"No experiment has the common SRC {listing(absent)}."
        yield _error("unknown-src", message, "Name the common set's SRCs as the files do.")


def _too_few(common: dict[str, dict[ClipId, Row]], shared: Sequence[ClipId]) -> Finding:
    each = ", ".join(f"{name} has {len(own)}" for name, own in common.items())
    return _error(
        "too-few-common-clips",
        f"Too few common clips: the experiments share {count(len(shared), 'processed clip')} of "
        f"the common set, and a line needs at least {FEWEST_COMMON_CLIPS} ({each}).",
        "Check the common SRCs, or leave out the experiment that lacks them.",
    )


def _warnings(anywhere: Sequence[ClipId], shared: set[ClipId]) -> Iterator[Finding]:
    if partial := [clip_name(*clip) for clip in anywhere if clip not in shared]:
        message = f"Not every experiment has {listing(partial)}: no line is fitted to them."
        yield Finding("superset-partly-common", "warning", message)
    if len(shared) < _ADVISED_COMMON_CLIPS:
        message = f"The lines rest on only {len(shared)} common clips, so they are uncertain."
        yield Finding("superset-few-common-clips", "warning", message)


def _error(code: str, message: str, fix: str | None) -> Finding:
    return Finding(f"superset-{code}", "error", message, fix)

"""The search for the columns that name the PVS."""

from collections.abc import Iterator
from dataclasses import replace

from screening.formats import headings as names
from screening.formats.detect import cues, statistics
from screening.formats.detect.factors.assigning import assigned
from screening.formats.detect.factors.doubts import between_subjects, repeats_doubt
from screening.formats.detect.factors.evidence import (
    dealt,
    is_design,
    lead_of,
    names_files,
    places,
    telling_sessions,
)
from screening.formats.detect.layout import STIMULUS_ROLES
from screening.formats.detect.proposal import CERTAIN, Proposal
from screening.formats.detect.trial import SHOWN, Trial

_MOST_COLUMNS = 30


def with_stimuli(base: Proposal) -> Iterator[Proposal]:
    """Complete `base` from the columns that headings name, and from the cells alone."""
    seeds = _seeds(base)
    for seed in seeds:
        seeded = base
        for role, at in seed.items():
            seeded = seeded.giving(role, at)
        found = _completed(replace(seeded, doubts=base.doubts), [])
        shown = found.held_by(*STIMULUS_ROLES)
        if seed is seeds[0] or not {*seeds[0].values()} <= {*shown}:
            yield found
        # Where clips differ little, the trial's number tells votes apart as well as the clip does.
        counting = [at for at in shown if at not in seeded.used() and _may_count(base, at)]
        if counting and base.kind == "vote-rows":
            other = _completed(replace(seeded, doubts=base.doubts), counting)
            yield from [other] * bool({*other.held_by(*STIMULUS_ROLES)} - {*shown})


def _may_count(base: Proposal, at: int) -> bool:
    columns, column = base.columns, base.columns[at]
    once = places(base, [*base.held_by("subject"), at]) == len(columns.rows)
    return column.counter or cues.is_bookkeeping(column) or (column.numeric and once)


def _seeds(base: Proposal) -> list[dict[str, int]]:
    columns, table = base.columns, base.columns.table
    free = [at for at in base.unused() if not _is_patchy(base, at)]
    headed = {r: at for r, at in columns.headed.items() if r in STIMULUS_ROLES and at in free}
    clips = [at for at in free if columns[at].clips and columns[at].role != "src"]
    named = headed
    if clips and "pvs" not in table.denied and not base.held_by("pvs", "first", "winner"):
        finest = max(clips, key=lambda at: columns[at].levels)
        # Numbers under "video" or "sequence" may only count each subject's trials.
        own = columns[headed.get("pvs", finest)]
        if "pvs" not in headed or (own.numeric and 2 * columns[finest].levels > own.levels):
            named = {r: at for r, at in headed.items() if at != finest} | {"pvs": finest}
    if base.held_by(*SHOWN[:-2]) or base.kind != "vote-rows":
        return [named]
    worded = {r: at for r, at in named.items() if r != "pvs" or not columns[at].numeric}
    return [*{repr(seed): seed for seed in (named, headed, worded, {})}.values()]


def _completed(seeded: Proposal, barred: list[int]) -> Proposal:
    columns, table = seeded.columns, seeded.columns.table
    who, seed = seeded.held_by("subject", "lab"), seeded.held_by(*SHOWN, "repeat", "order")
    unnamed = not seeded.held_by(*SHOWN[:-2]) and seeded.kind != "subject-rows"
    # Some labs head their clips "test", "question" or "variable".
    tests = seeded.held_by("experiment", "kind")
    tests = [at for at in tests if unnamed and columns[at].levels > 3]
    used = seeded.used() - {*tests} | {*barred}
    free = [at for at in columns.open() if at not in used][: 3 * _MOST_COLUMNS]
    free = [at for at in free if _may_name(seeded, at)]
    if unnamed and "pvs" in table.denied:
        return seeded
    if (
        seeded.kind == "subject-rows"
        and not who
        and any(columns[at].dates for at in columns.open()[:9])
    ):
        free = []  # each row of a form is another person, so nothing needs to tell them apart
    trial = Trial.of(replace(seeded, across={**seeded.across, "pvs": []}))
    added = _telling(seeded, trial, [*who, *seed], free[:_MOST_COLUMNS], unnamed)
    if unnamed and len(columns.rows) == 1:
        added = free[:1]
    elif unnamed and seeded.kind != "vote-rows" and not any(columns[at].worded for at in added):
        added *= places(seeded, [*seed, *added]) == len(columns.rows)  # or the rows are numbered
    leads = {at: lead_of(seeded, trial, [one for one in added if one != at], at) for at in added}
    if unnamed and added:  # something must name the PVS
        del leads[max(added, key=lambda at: (leads[at], -at))]
    kept = [at for at in added if leads.get(at, 0) >= 0]
    sessions = [at for at in seeded.held_by("repeat") if at not in table.stated]
    if sessions or len(kept) < len(added):  # a session or a time may have stood in for a factor
        key = [at for at in (*who, *seed, *kept) if at not in sessions]
        named = [at for at in free[:_MOST_COLUMNS] if at not in added and _is_named(seeded, at)]
        for at in _telling(seeded, trial.split_by(columns.key(kept)), key, named, False):
            leads[at] = lead_of(seeded, trial, kept, at)
            kept += [at] * (leads[at] >= 0)
            added.append(at)
    leads |= dealt(seeded, trial, kept, [at for at in free[:_MOST_COLUMNS] if at not in added])
    kept = sorted({*kept, *(at for at, lead in leads.items() if lead >= 0)})
    leads |= telling_sessions(seeded, trial.split_by(columns.key(kept)), sessions)
    whole = assigned(seeded, kept)
    shown = [cues.as_stimulus(columns, at) for at in whole.held_by(*STIMULUS_ROLES)]
    prior = max([0, *shown]) + sum(cue for cue in shown if cue < 0)
    alone = seeded.kind == "vote-rows" or len(seeded.votes) == 1
    if len(shown) > 1 and alone and not seeded.held_by("subject"):
        prior += cues.UNLIKELY * any(cues.as_subject(columns, at) > 0 for at in kept)
    doubts = [
        repeats_doubt(seeded, kept, at, abs(lead))
        for at, lead in leads.items()
        if abs(lead) < CERTAIN or names_files(seeded)
    ]
    doubts += between_subjects(whole, seeded, kept)
    return replace(whole, prior=seeded.prior + prior, doubts=(*seeded.doubts, *doubts))


def _may_name(base: Proposal, at: int) -> bool:
    columns, column = base.columns, base.columns[at]
    cue, long = cues.as_stimulus(columns, at), base.kind == "vote-rows"
    if not long and column.worded and at == columns.open()[0]:
        return column.levels > 1 or len(columns.rows) == 1  # whatever the corner says
    if column.levels < 2 or column.filled < 0.4 or cue == cues.CONTRARY or _is_patchy(base, at):
        return False
    if column.worded or cue > 0:
        return True
    if long:
        return at not in columns.panel
    whole = statistics.is_whole(column.values)
    return whole and (column.levels == len(columns.rows) or not column.fits or column.orderly)


def _is_named(base: Proposal, at: int) -> bool:
    column = base.columns[at]
    occasion = any(map(names.names_an_occasion, [column.heading, *column.texts[:3]]))
    return (column.worded or cues.is_factor(column)) and not (occasion or _may_count(base, at))


def _is_patchy(base: Proposal, at: int) -> bool:
    """A file's name that many rows lack gives way to factors that say as much in every row."""
    columns = base.columns
    if columns[at].filled > 0.96 or not columns[at].clips:
        return False
    full = [one for one in columns.open()[:_MOST_COLUMNS] if columns[one].filled == 1]
    full = [one for one in full if columns[one].worded and one not in base.votes]
    return bool(full) and columns.determine(full, at)


def _telling(
    base: Proposal, trial: Trial, key: list[int], free: list[int], unnamed: bool
) -> list[int]:
    """Add columns until no subject meets a PVS twice, and then drop those that do so by chance."""
    columns, added = base.columns, list[int]()
    measurable = (
        base.kind == "vote-rows" and trial.who.any() and base.columns.table.method != "2afc"
    )

    def rank(at: int) -> tuple[bool, float, float, bool, int]:
        column = columns[at]
        common = trial.split_by(columns.key([*added, at])).common if measurable else 0
        cue = cues.as_stimulus(columns, at) - 4 * cues.is_bookkeeping(column)
        return (
            not column.broken,
            round(common / (1 + column.counter), 6),
            cue,
            column.worded,
            column.levels,
        )

    while len(added) < 8 and (found := places(base, [*key, *added])) < len(columns.rows):
        splitting = [at for at in free if places(base, [*key, *added, at]) > found]
        if measurable:
            shared = {at: trial.split_by(columns.key([*added, at])).shared for at in splitting}
            splitting = [at for at in splitting if shared[at] >= 0.5 * trial.shared]
        if not splitting:
            break
        added.append(max(splitting, key=rank))
    # Twice, since a column may have given way to one that then fell.
    for at in 2 * sorted(added, key=lambda at: (cues.as_stimulus(columns, at), -added.index(at))):
        others = [one for one in added if one != at]
        needed = unnamed and not others
        added = others + [at] * (needed or is_design(base, trial, [*key, *others], others, at))
    return added

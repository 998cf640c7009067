"""Whether a column holds votes, going by how its cells compare with those of the panel."""

import re
from dataclasses import dataclass

import numpy as np

from screening.formats import headings as names
from screening.formats.clip_names import unrelated
from screening.formats.detect import statistics
from screening.formats.detect.proposal import ASK, CERTAIN, WARN
from screening.formats.detect.table import Table
from screening.formats.vocabulary import AVERAGES, DESIGN_FACTORS, MODELS
from screening.formats.words import squeezed, words
from screening.votes import Floats

# How far "it holds votes" leads, negative if it trails; and what to tell the lab.
Judgement = tuple[float, str]
IN, OUT = (CERTAIN, ""), (-CERTAIN, "")
_UNLIKE, _COMPUTED = "could be votes, but are unlike the others", "seem computed from the others"
_EDGE = 6


@dataclass(frozen=True)
class Core:
    """The columns that surely hold votes. Those of a `family` are headed alike."""

    table: Table
    columns: list[int]
    titles: list[str]
    family: bool
    by_rows: bool

    @property
    def continuous(self) -> bool:
        return self.table.sheet.settings.scale.continuous

    def surrounds(self, at: int) -> bool:
        return self.columns[0] < at < self.columns[-1]


def is_mean(core: Core, at: int) -> bool:
    block = core.table.numbers([*core.columns[:200], at])
    return (
        bool(core.table.profile.fits[at]) and statistics.mean_position(block) == block.shape[1] - 1
    )


def outsider(core: Core, at: int, plain: bool) -> Judgement:
    """Judge a column that does not fit the scale, or is headed unlike the panel's."""
    table, title, inside = core.table, core.titles[at], core.surrounds(at)
    own, panel = table.numbers([at])[:, 0], table.numbers(core.columns[:200])
    if not table.profile.fits[at]:
        faulty = table.profile.on_scale[at] < table.profile.filled[at] and inside and not title
        slips = statistics.is_near_scale(own, table.sheet.settings.scale) or faulty
        return IN if plain and slips and not core.family and (title or inside) else OUT
    if is_mean(core, at) or (not title and 2 * table.profile.filled[at] < len(table.sample)):
        return OUT
    if statistics.is_finer(own, panel):
        return (-WARN, _UNLIKE) if plain and title else OUT
    follows = statistics.correlation(own, panel) > 0.45
    if not plain:
        return OUT if core.family else _misnamed(core, at, own, follows)
    if not core.by_rows and statistics.chance_of_statistic(own, panel) < 0.1:
        return OUT
    return _named(core, at, follows) if title else _unnamed(core, at, own, follows)


def _unnamed(core: Core, at: int, own: Floats, follows: bool) -> Judgement:
    if at < core.columns[0] and (not follows or (np.diff(own) == 1).all()):
        return OUT
    return -ASK if follows or not core.continuous else -WARN, _UNLIKE


def _named(core: Core, at: int, follows: bool) -> Judgement:
    title, inside = core.titles[at], core.surrounds(at)
    numbered = any(map(str.isdigit, title)) and not core.continuous
    if core.by_rows and (numbered or _is_akin(core, title) or (inside and not core.continuous)):
        return IN if inside or names.mark_of(title) == "reference" else (WARN, _UNLIKE)
    if follows and (inside or (numbered and not re.fullmatch("[Qq][13]", title))):
        return IN
    if inside:
        return -ASK if core.continuous else WARN, _UNLIKE
    return -ASK if follows and not core.by_rows and at > core.columns[0] else -WARN, _UNLIKE


def _is_akin(core: Core, title: str) -> bool:
    """Among numbered clips, a reference has no number: ref, qp22, qp27."""
    shared = {word for at in core.columns for word in words(core.titles[at])}
    related = not shared.isdisjoint(words(title)) and "?" not in title
    return related or names.mark_of(title) == "reference"


def _misnamed(core: Core, at: int, own: Floats, follows: bool) -> Judgement:
    """Max, Dev and SD may be subjects, and Country may be a clip."""
    table, title = core.table, core.titles[at]
    if not core.titles[core.columns[0]] or names.mentions(title, AVERAGES):
        return OUT
    if squeezed(title) in ("max", "min"):
        short = [one for one, text in enumerate(core.titles) if len(text) in (2, 3)]
        short = [one for one in short if table.profile.fits[one] and one != at]
        panels = (table.numbers(core.columns + more) for more in ([], short))
        share = max(statistics.share_extreme(own, panel) for panel in panels)
        return OUT if share == 1 else (-WARN, _COMPUTED) if share > 0.8 else IN
    if core.surrounds(at):
        factor = names.mentions(title, DESIGN_FACTORS | {"n", "count"})
        keyed = names.role_of(title) in ("subject", "src", "hrc", "pvs")
        return IN if not keyed and (core.by_rows or follows or not factor) else OUT
    if core.by_rows or not follows or core.continuous or names.role_of(title):
        return OUT
    if len(squeezed(title)) <= 3:
        return IN
    modelled = names.mentions(title, DESIGN_FACTORS | MODELS)
    return OUT if modelled else (-ASK if at > core.columns[0] else -WARN, _UNLIKE)


def insiders(core: Core) -> tuple[dict[int, Judgement], list[int]]:
    """Under names or blanks, only the cells can tell a statistic from a subject.

    Returns:
        The judgements of the columns that stand out, and the panel's mean if it is among them.
    """
    kept, means, judged = core.columns, [], dict[int, Judgement]()
    if (mean := statistics.mean_position(core.table.numbers(kept))) is not None:
        means = [kept[mean]]
        # With no headings, what follows a mean is taken for further statistics.
        judged = dict.fromkeys(means if core.titles[kept[-1]] else kept[mean:], OUT)
    kept = [at for at in kept if at not in judged]
    kept = kept[:200] + kept[200:][-_EDGE:]
    values = core.table.numbers(kept)
    for n, at in enumerate(kept if len(kept) > 1 else ()):
        edge = min(n, len(kept) - 1 - n)
        if len(kept) <= 60 or edge < _EDGE:
            rest = values[:, [one != at and one not in judged for one in kept]]
            judged |= {at: one} if (one := _insider(core, at, values[:, n], rest, edge)) else {}
    return judged, means


def _insider(core: Core, at: int, own: Floats, rest: Floats, edge: int) -> Judgement | None:
    title, follows = core.titles[at], statistics.correlation(own, rest)
    if edge < 3 and statistics.is_patterned(own):
        return -ASK if follows > 0.5 or not title else -WARN, "count up like ids"
    if rest.shape[1] < 4:
        return None
    if title and statistics.is_finer(own, rest):
        return -WARN, _UNLIKE
    chance = 1.0 if core.by_rows or edge >= _EDGE else statistics.chance_of_statistic(own, rest)
    if chance < (0.1 if title else 1e-6):
        return -WARN if chance < 1e-6 else -ASK, _COMPUTED
    outer, usual = bool(title) and edge < 3, rest[:, rest.shape[1] // 2]
    if outer and statistics.is_periodic(own) and not statistics.is_periodic(usual):
        return -ASK if follows > 0.5 else -WARN, _UNLIKE
    if core.by_rows:
        odd = edge < 3 and title in unrelated([core.titles[one] for one in core.columns])
        return (WARN, _UNLIKE) if odd else None
    if core.continuous and edge < _EDGE and follows < 0.4 and statistics.lies_apart(own, rest):
        return ASK, _UNLIKE
    agree = statistics.correlation(rest[:, 0], rest[:, 1:]) > 0.5
    telling = np.count_nonzero(~np.isnan(own)) >= 15
    return (WARN, _UNLIKE) if outer and telling and agree and follows < 0.4 else None

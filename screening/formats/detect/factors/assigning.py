"""Which of a PVS's factors is its SRC, and which make up its HRC."""

from dataclasses import replace

from screening.formats import headings as names
from screening.formats.detect import cues
from screening.formats.detect.layout import STIMULUS_ROLES
from screening.formats.detect.proposal import Proposal
from screening.formats.detect.trial import Trial
from screening.ids import is_reference


def assigned(base: Proposal, added: list[int], source: int | None = None) -> Proposal:
    """Share out the SRC and the HRC among the columns that together name the PVS."""
    columns, stated = base.columns, base.columns.table.stated
    if base.held_by("first", "winner") and "mark" not in base.across:
        return base.giving("dimension" if base.held_by("src") else "src", *added)
    shown = base.held_by(*STIMULUS_ROLES)
    if not shown and len(added) == 1:
        return base.giving("src" if base.kind == "subject-rows" else "pvs", *added)
    pvs = [at for at in base.held_by("pvs") if added or at not in stated]
    if pvs and not added and columns.size(shown) < 1.5 * columns.size(pvs):
        return base
    if not added and base.held_by("src") and base.held_by("hrc"):
        return base
    loose = [*pvs, *added]
    if loose and not base.held_by("src") and "src" not in columns.table.denied:
        source = max(loose, key=lambda at: _as_source(base, at)) if source is None else source
        if not (base.held_by("hrc") and cues.is_factor(columns[source])):
            base, loose = base.giving("src", source), [at for at in loose if at != source]
    if (
        len(loose) == 1
        and not base.held_by("hrc")
        and columns.determine(loose, *base.held_by("src")[:1] or loose)
    ):
        return base.giving("pvs", *loose)
    return base.giving("hrc", *loose)


def _as_source(base: Proposal, at: int) -> tuple[bool, bool, bool, float]:
    """Of a test's factors, the source is named as such, or moves the votes least for its levels."""
    column = base.columns[at]
    treated = cues.is_factor(column) or (column.worded and any(map(is_reference, column.texts)))
    named = column.role == "pvs" or names.mentions(column.heading, names.STIMULUS_WORDS)
    trial = Trial.of(replace(base, roles={"pvs": [at]}, kind="vote-rows", across={"repeat": []}))
    moved = (
        trial.value.var() - trial.scatter(trial.value)[0] / len(trial.row) if len(trial.row) else at
    )
    return not treated, named, not any(map(is_reference, column.texts)), -moved / column.levels**2

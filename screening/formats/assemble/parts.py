"""One sheet's votes. An upload of several files or sheets has several such parts."""

from dataclasses import dataclass, replace

import numpy as np

from screening.findings import Finding, InputError, errors_in
from screening.formats import limits
from screening.formats.assemble import marks, pairs
from screening.formats.assemble.assembly import Cast, assemble, rated_stimuli
from screening.formats.assemble.cell_checks import check_votes, check_widths
from screening.formats.assemble.name_checks import check_names, compare_mos
from screening.formats.detect.layout import STIMULUS_ROLES, Block, Layout
from screening.formats.detect.sheet import FRACTION, OFF_SCALE, TEXT, Sheet
from screening.formats.detect.understanding import understand
from screening.formats.headings import role_of
from screening.votes import Votes


@dataclass(frozen=True, eq=False)
class Part:
    """`votes` are those that could be read, even where others could not."""

    layout: Layout
    votes: Votes | None
    is_block: bool = False

    @property
    def findings(self) -> list[Finding]:
        return [*self.layout.grid.notes, *self.layout.findings]

    @property
    def is_one_subject(self) -> bool:
        layout = self.layout
        single = layout.kind == "vote-rows" or len(layout.body) == 1
        return single and not layout.has("subject")

    @property
    def is_questionnaire(self) -> bool:
        roles = {*map(role_of, self.layout.headings), *self.layout.stated.values()}
        return self.is_one_subject and "kind" in roles and roles.isdisjoint(STIMULUS_ROLES)

    @property
    def holds_votes(self) -> bool:
        """Whether this looks like a table of votes at all, be it a faulty one."""
        layout, codes = self.layout, {finding.code for finding in errors_in(self.findings)}
        if codes & {"no-votes", "filter-empty"}:
            return False
        if layout.votes and ((layout.has("subject") and layout.header) or self.votes is not None):
            headed = layout.kind == "vote-rows" and bool(layout.header)
            profile, columns = layout.profile, layout.votes
            numbered = all(any(map(str.isdigit, layout.headings[at])) for at in columns)
            fitting = 2 * profile.on_scale[columns].sum() > profile.filled[columns].sum()
            return headed or numbered or bool(fitting)
        return bool(layout.profile.fits.any()) and len(layout.body) > 1


def read_parts(sheet: Sheet, name: str) -> list[Part]:
    """One for each of the sheet's tables of votes, and at least one."""
    whole = _read_part(sheet, name)
    parts = [
        replace(_read_part(_only(sheet, block), block.name), is_block=True)
        for block in whole.layout.blocks
    ]
    return [part for part in parts if part.holds_votes] or parts[:1] or [whole]


def _only(sheet: Sheet, block: Block) -> Sheet:
    """The other cells are emptied, so that findings keep their places."""
    cells = np.zeros_like(sheet.grid.cells)
    cells[block.rows] = sheet.grid.cells[block.rows]
    cells[:, block.foreign] = 0
    return replace(sheet, grid=replace(sheet.grid, cells=cells))


def _read_part(sheet: Sheet, name: str) -> Part:
    layout = Layout(sheet, name)
    try:
        understand(layout)
        return Part(layout, _votes(layout))
    except InputError as error:
        layout.findings += error.findings
        return Part(layout, None)


def _votes(layout: Layout) -> Votes | None:
    block = layout.block(layout.body, layout.votes)
    kinds = layout.sheet.kinds[block]
    if np.count_nonzero(kinds >= OFF_SCALE) > limits.VOTES * (1 + layout.has("mark")):
        raise limits.too_many_votes(layout.grid.file)
    if not (kinds >= TEXT).any():
        message = "The file holds no votes: their cells are all empty."
        layout.stop("no-votes", message, "Fill in the votes, and save the file.")
    check_widths(layout)
    if layout.method == "2afc":
        return pairs.choices(layout, block)
    check_votes(layout, block)
    rows, columns = np.nonzero(kinds >= FRACTION)
    cast = Cast(rows, columns, layout.sheet.values[block[rows, columns]])
    if not len(rows):
        return None
    if layout.method == "dscqs" and layout.has("mark"):
        cast = marks.differences(layout, block, cast)
        if not len(cast.row):
            layout.stop("no-votes", "No pair has both its marks.", "Fill in both marks.")
    if layout.method == "ccr":
        votes = pairs.comparisons(layout, cast)
    else:
        votes = assemble(layout, cast, *rated_stimuli(layout, cast))
    check_names(layout, cast, votes)
    if not errors_in(layout.findings):
        compare_mos(layout, cast, votes)
    return votes

"""One table's votes. An upload of several files, sheets or tables has several such parts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from screening.findings import Finding, InputError, errors_in
from screening.formats import limits
from screening.formats.assemble import marks, pairs
from screening.formats.assemble.assembly import VoteCells, assemble, rated_stimuli
from screening.formats.assemble.cell_checks import check_votes, check_widths
from screening.formats.assemble.column_factors import with_column_factors
from screening.formats.assemble.name_checks import check_names, compare_mos
from screening.formats.detect.layout import STIMULUS_ROLES, Layout
from screening.formats.detect.sheet import FAULT, FRACTION, OFF_SCALE, Sheet
from screening.formats.detect.understanding import framed, understand
from screening.formats.headings import role_of
from screening.votes import Votes


@dataclass(frozen=True, eq=False)
class Part:
    """One table, and the votes read from it.

    Attributes:
        layout: How the table was understood, as far as that got.
        votes: The votes that could be read, even where others could not. None if the reading
            stopped, or found none.
        is_block: Whether it is one of several tables in its sheet.
    """

    layout: Layout
    votes: Votes | None
    is_block: bool = False

    @property
    def findings(self) -> list[Finding]:
        """The findings from opening the file and from reading this table."""
        return [*self.layout.grid.notes, *self.layout.findings]

    @property
    def is_one_subject(self) -> bool:
        """Whether it holds one subject's votes: a row per vote or one row, and no subject ids."""
        layout = self.layout
        single = layout.kind == "vote-rows" or len(layout.body) == 1
        return single and not layout.has("subject")

    @property
    def is_questionnaire(self) -> bool:
        """Whether it holds one subject's answers to questions, and names no clips."""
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


def read_parts(sheets: Sequence[tuple[Sheet, str]]) -> Iterator[list[Part]]:
    """Read each table of votes in some sheets. What is wrong is among the parts' findings.

    Args:
        sheets: The cells, with the settings and options to read them by. Each comes with the
            subject's id, should it be one table that names no subject.

    Yields:
        For each sheet a part for each table, and at least one even if it holds no votes.
    """
    for own in _with_percentages(sheets) or _understood(sheets):
        parts = [_read_part(layout, is_block=len(own) > 1) for layout in own]
        yield [part for part in parts if part.holds_votes] or parts[:1]


def _understood(sheets: Sequence[tuple[Sheet, str]]) -> list[list[Layout]]:
    tables = [framed(sheet, name) for sheet, name in sheets]
    understand([layout for own in tables for layout in own])
    return tables


def _with_percentages(sheets: Sequence[tuple[Sheet, str]]) -> list[list[Layout]] | None:
    """Understand workbooks as they are shown, if they show votes to 100 as percentages.

    Otherwise return None: a loss rate of 1% that names an HRC stays 0.01, as in earlier uploads.
    """
    if not any(
        sheet.settings.scale.high == 100 and sheet.grid.percentages is not None
        for sheet, _ in sheets
    ):
        return None
    tables = _understood(
        [(Sheet.of(one.grid.as_shown(), one.settings, one.options), name) for one, name in sheets]
    )
    voted = [layout for own in tables for layout in own if layout.votes]
    texts = (
        text
        for layout in voted
        for text in layout.grid.decode(np.unique(layout.block(layout.body, layout.votes)))
    )
    return tables if not voted or any(text.endswith("%") for text in texts) else None


def _read_part(layout: Layout, is_block: bool) -> Part:
    try:
        return Part(layout, _votes(layout) if layout.understood else None, is_block)
    except InputError as error:
        layout.findings += error.findings
        return Part(layout, None, is_block)


def _votes(layout: Layout) -> Votes | None:
    block = layout.block(layout.body, layout.votes)
    kinds = layout.sheet.kinds[block]
    cells_per_vote = 2 if layout.has("mark") else 1
    if np.count_nonzero(kinds >= OFF_SCALE) > limits.VOTES * cells_per_vote:
        raise limits.too_many_votes(layout.grid.file)
    if not (kinds >= FAULT).any():
        message = "The file holds no votes: their cells are all empty."
        layout.stop("no-votes", message, "Fill in the votes, and save the file.")
    check_widths(layout)
    if layout.method == "2afc":
        return pairs.choices(layout, block)
    check_votes(layout, block)
    voted = kinds >= FRACTION
    if voted.shape[1] > 1:
        rows, columns = np.nonzero(voted)
    else:  # a row per vote needs no array of columns
        rows = np.flatnonzero(voted)
        columns = np.broadcast_to(np.intp(0), rows.shape)
    vote_cells = VoteCells(rows, columns, layout.sheet.values.take(block[voted]))
    if not len(rows):
        return None
    if layout.method == "dscqs" and layout.has("mark"):
        vote_cells = marks.differences(layout, block, vote_cells)
        if not len(vote_cells.row):
            layout.stop("no-votes", "No pair has both its marks.", "Fill in both marks.")
    if layout.method == "ccr":
        votes = pairs.comparisons(layout, vote_cells)
    else:
        votes = assemble(layout, vote_cells, *rated_stimuli(layout, vote_cells))
        votes = with_column_factors(layout, vote_cells, votes)
    check_names(layout, vote_cells, votes)
    if not errors_in(layout.findings):
        compare_mos(layout, vote_cells, votes)
    return votes

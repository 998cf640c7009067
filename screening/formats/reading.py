"""From files to votes."""

from collections.abc import Sequence

import numpy as np

from screening.findings import InputError
from screening.formats.containers import read_grids
from screening.formats.files import InputFile
from screening.formats.grid import Grid
from screening.formats.headings import ids_in_name, role_of
from screening.formats.options import ReadOptions
from screening.formats.result import Reading
from screening.settings import Settings
from screening.votes import Stimulus, Subject, Votes


def read_votes(
    files: Sequence[InputFile], settings: Settings, options: ReadOptions | None = None
) -> Reading:
    try:
        votes = _plain(read_grids(files[0], options.sheet if options else None)[-1], settings)
    except InputError as error:
        return Reading(None, list(error.findings))
    summary = f"{len(votes.stimuli)} PVS, {len(votes.subjects)} subjects, {len(votes):,} votes"
    return Reading(votes, [], summary)


def _plain(grid: Grid, settings: Settings) -> Votes:
    header = grid.row(0)
    roles = {role_of(heading): at for at, heading in reversed(list(enumerate(header)))}
    body = [grid.row(row) for row in range(1, len(grid.cells))]
    voting = (
        [roles["vote"]]
        if "vote" in roles
        else [at for at, heading in enumerate(header) if heading and not role_of(heading)]
    )
    stimuli: dict[Stimulus, int] = {}
    subjects: dict[Subject, int] = {}
    cast, experiment = [], None
    for number, row in enumerate(body, 1):
        pvs, src, hrc, lab, who, experiment = (
            row[roles[role]] if role in roles else None
            for role in ("pvs", "src", "hrc", "lab", "subject", "experiment")
        )
        named = ids_in_name(pvs or "")
        stimulus = Stimulus(pvs or f"src{src}_hrc{hrc}", src or named[0], hrc or named[1])
        code = stimuli.setdefault(stimulus, len(stimuli))
        for at in voting:
            value = grid.numbers[grid.cells[number, at]]
            subject = subjects.setdefault(Subject(who or header[at], lab), len(subjects))
            if settings.scale.low <= value <= settings.scale.high:
                cast.append((code, subject, value))
            elif row[at]:
                message = f"{row[at]} is not a vote on the scale."
                raise InputError(
                    grid.finding("vote-off-scale", "error", message, row=number, column=at)
                )
    if not cast:
        raise InputError(grid.finding("no-votes", "error", "The file holds no votes."))
    a, b, c = map(np.array, zip(*cast, strict=True))
    return Votes(tuple(stimuli), tuple(subjects), a, b, c, experiment=experiment)

"""From files to votes: the one way in, for the command line and the portal alike."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from screening.factors import factor_names
from screening.findings import Choice, Finding, InputError, errors_in
from screening.formats import limits
from screening.formats.assemble.combining import combine
from screening.formats.assemble.file_subjects import file_names, join_sessions
from screening.formats.assemble.name_checks import check_folders
from screening.formats.assemble.parts import Part, read_parts
from screening.formats.assemble.references import doubt_references, with_references
from screening.formats.clip_names import is_training
from screening.formats.containers.files import InputFile, unpack
from screening.formats.containers.grid import Grid
from screening.formats.containers.opening import read_grids
from screening.formats.detect.layout import Layout
from screening.formats.detect.sheet import Sheet
from screening.formats.detect.table import quoted
from screening.formats.headings import names_a_mean
from screening.formats.name_factors import with_all_factors
from screening.formats.offers import Attempt, with_whole_readings
from screening.formats.options import ALL_SHEETS, ReadOptions
from screening.formats.preview import preview, summary
from screening.formats.result import Reading
from screening.remarks import listing
from screening.settings import Settings

_PREVIEWS = 3
# The choices of a question are tried on no more than this.
_TRIED_CELLS = 300_000
_LISTED = {"error": 30, "warning": 5, "info": 3}
_NO_TABLE = ("file-type", "file-empty", "no-votes", "filter-empty")


@dataclass(frozen=True)
class _OpenFile:
    """A file's sheets, or why it has none. `subject` is the id that it gives to unnamed votes."""

    name: str
    subject: str
    grids: list[Grid]
    findings: tuple[Finding, ...] = ()


@dataclass(eq=False)
class _FileReading:
    """One file's tables, the findings that belong to none of them, and its sheets' names."""

    name: str
    parts: list[Part] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)

    @property
    def lacks_votes(self) -> bool:
        """Whether the file is something other than a table of votes, such as a readme."""
        if self.parts:
            return not any(part.holds_votes for part in self.parts)
        return all(finding.code in _NO_TABLE for finding in self.findings)

    @property
    def is_questionnaire(self) -> bool:
        return len(self.parts) == 1 and self.parts[0].is_questionnaire

    def all_findings(self) -> list[Finding]:
        return self.findings + [finding for part in self.parts for finding in part.findings]


def read_votes(
    files: Sequence[InputFile], settings: Settings, options: ReadOptions | None = None
) -> Reading:
    """Read one experiment's votes from files as a lab saved them.

    The file type, encoding and layout are detected from the content. Bad input never raises:
    whatever is wrong is among the findings.

    Args:
        files: Delimited text, workbooks, JSON, or zips of those. Their votes are joined into one
            table. A file without votes is left out with a warning, if another has some.
        settings: The test's method, scale, dimensions and reference HRC, which decide what counts
            as a vote.
        options: What the lab says about its files, which overrules detection. They apply to every
            file.

    Returns:
        The votes and the findings. `Reading.votes` is None if any finding is an error.
    """
    options = options or ReadOptions()
    try:
        opened = _open_files(unpack(files), options)
    except InputError as error:
        return Reading(None, list(error.findings))
    reading, _ = _read(opened, settings, options)
    cells = sum(grid.cells.size for file in opened for grid in file.grids)
    sampled = [_beginning(file, _TRIED_CELLS / cells) for file in opened if cells > _TRIED_CELLS]

    def attempt(chosen: ReadOptions) -> Attempt:
        tried, layouts = _read(sampled or opened, settings, chosen)
        return Attempt(tried.votes, tried.findings, layouts, is_sample=bool(sampled))

    findings = with_whole_readings(reading.findings, options, attempt, settings.scale)
    return replace(reading, findings=findings)


def _beginning(file: _OpenFile, share: float) -> _OpenFile:
    rows = [slice(max(int(share * len(grid.cells)), 200)) for grid in file.grids]
    grids = [
        replace(grid, cells=grid.cells[own], widths=None)
        for grid, own in zip(file.grids, rows, strict=True)
    ]
    return replace(file, grids=grids)


def _read(
    opened: list[_OpenFile], settings: Settings, options: ReadOptions
) -> tuple[Reading, list[Layout]]:
    try:
        read = _read_files(opened, settings, options)
    except InputError as error:
        return Reading(None, list(error.findings)), []
    useful = [one for one in read if not one.lacks_votes] or read
    useful = [one for one in useful if not one.is_questionnaire] or useful
    findings = [finding for one in useful for finding in one.all_findings()]
    taken = set(useful)
    findings += [_skipped(one) for one in read if one not in taken]
    parts = [part for one in useful for part in one.parts]
    layouts = [part.layout for part in parts]
    errors_first = sorted(parts, key=lambda part: not errors_in(part.findings))
    previews = [preview(part.layout) for part in errors_first[:_PREVIEWS]]
    sheets = list(dict.fromkeys(name for one in useful for name in one.sheets))
    if not errors_in(findings):
        if options.overlap != "different-subjects":
            parts, notes = join_sessions(parts)
            findings += notes
        tables = [
            (_place_of(one), one.layout.name, one.votes) for one in parts if one.votes is not None
        ]
        try:
            votes, notes = combine(tables, options.overlap)
            stated = with_references(votes, options.hidden_reference, settings)
        except InputError as error:
            findings += error.findings
        else:
            votes = replace(stated, stimuli=with_all_factors(stated.stimuli))
            if factors := factor_names(votes.stimuli):
                previews = [preview(layout, factors) for layout in layouts[:_PREVIEWS]]
            description = summary(votes, layouts)
            findings += notes + check_folders(votes) + doubt_references(votes, settings)
            reading = Reading(votes, _shortened(findings), description, previews, sheets, stated)
            return reading, layouts
    return Reading(None, _shortened(findings), previews=previews, sheets=sheets), layouts


def _place_of(part: Part) -> str:
    """Return how a message names the file, sheet and table that `part` came from."""
    grid = part.layout.grid
    place = f"{grid.file}, sheet {grid.sheet}" if grid.sheet else grid.file
    return f"{place}, table {part.layout.name}" if part.is_block else place


def _open_files(files: list[InputFile], options: ReadOptions) -> list[_OpenFile]:
    if not files:
        raise InputError(Finding("file-empty", "error", "No file was sent.", "Choose a file."))
    wanted = None if options.sheet == ALL_SHEETS else options.sheet
    opened, cells = [], 0
    for file, name in zip(files, file_names(files), strict=True):
        try:
            opened.append(_OpenFile(file.name, name, read_grids(file, wanted, options.encoding)))
        except InputError as error:
            opened.append(_OpenFile(file.name, name, [], error.findings))
        cells += sum(grid.cells.size for grid in opened[-1].grids)
        if cells > limits.TEXT_CELLS:
            raise limits.too_large(f"The files span over {limits.TEXT_CELLS:,} cells.", file.name)
    return opened


def _read_files(
    opened: list[_OpenFile], settings: Settings, options: ReadOptions
) -> list[_FileReading]:
    chosen = [
        [Sheet.of(grid, settings, options) for grid in named or file.grids]
        for file in opened
        for named in [[grid for grid in file.grids if grid.sheet == options.sheet]]
    ]
    pairs = list(zip(opened, chosen, strict=True))
    parts = read_parts([(sheet, file.subject) for file, own in pairs for sheet in own])
    read, votes = [], 0
    for file, own in pairs:
        sheets = {sheet: next(parts) for sheet in own}
        read.append(_read_file(file, sheets, options, alone=len(opened) == 1))
        votes += sum(len(part.votes or ()) for part in read[-1].parts)
        if votes > limits.VOTES:
            raise limits.too_many_votes(file.name)
    return read


def _read_file(
    file: _OpenFile, sheets: dict[Sheet, list[Part]], options: ReadOptions, alone: bool
) -> _FileReading:
    if not sheets:
        return _FileReading(file.name, findings=list(file.findings))
    reading = _FileReading(file.name, next(iter(sheets.values())), sheets=[*file.grids[0].sheets])
    if len(sheets) == 1:
        return reading
    voted = {
        sheet: parts
        for sheet, parts in sheets.items()
        if parts[0].holds_votes
        and not (parts[0].is_one_subject and names_a_mean(str(sheet.grid.sheet)))
    }
    tests = {sheet: own for sheet, own in voted.items() if not is_training(str(sheet.grid.sheet))}
    voted = tests if tests and options.sheet != ALL_SHEETS else voted
    if len(voted) < 2:
        fullest = max(sheets.values(), key=lambda parts: parts[0].layout.profile.numbers.sum())
        reading.parts = next(iter(voted.values()), fullest)
    elif options.sheet == ALL_SHEETS or all(parts[0].is_one_subject for parts in voted.values()):
        prefix = "" if alone else f"{file.subject} "
        named = [(sheet, f"{prefix}{sheet.grid.sheet}") for sheet in voted]
        reading.parts = [part for parts in read_parts(named) for part in parts]
    else:
        reading.parts = []
        reading.findings.append(_which_sheet(file, [str(sheet.grid.sheet) for sheet in voted]))
        return reading
    taken = {part.layout.grid.sheet for part in reading.parts}
    others = [quoted(str(sheet.grid.sheet)) for sheet in sheets if sheet.grid.sheet not in taken]
    if voted and others:
        message = f"Sheets left out, as no votes of the test were found in them: {listing(others)}."
        reading.findings.append(Finding("sheet-skipped", "info", message, None, file.name))
    return reading


def _which_sheet(file: _OpenFile, names: list[str]) -> Finding:
    choices = [Choice(name, {"sheet": name}) for name in names[:40]]
    return Finding(
        "several-sheets",
        "error",
        f"{len(names)} sheets hold votes: {', '.join(map(quoted, names[:40]))}. Which is meant?",
        "Pick a sheet.",
        file.name,
        choices=(*choices, Choice("All of them, as one experiment", {"sheet": ALL_SHEETS})),
    )


def _skipped(reading: _FileReading) -> Finding:
    why = next((finding.message for finding in errors_in(reading.all_findings())), "")
    message = f"The file was left out, as no table of votes was found in it. {why}".strip()
    fix = "If it should hold votes, check it by itself."
    return Finding("file-skipped", "warning", message, fix, reading.name)


def _shortened(findings: list[Finding]) -> list[Finding]:
    """Sort `findings` by severity, and list only the first few of each code.

    The last one listed of a code counts the rest in its `more`.
    """
    listed: list[Finding] = []
    seen: Counter[tuple[str, str]] = Counter()
    last: dict[tuple[str, str], int] = {}
    asked: dict[tuple[str, str], str | None] = {}
    for finding in sorted(findings, key=lambda one: list(_LISTED).index(one.severity)):
        key = (finding.code, finding.severity)
        # One answer serves every file of an upload, so each question is put once.
        first_file = asked.setdefault((finding.code, finding.message), finding.file)
        already_asked = bool(finding.choices) and first_file != finding.file
        if not already_asked:
            seen[key] += 1
        if key not in last or (seen[key] <= _LISTED[finding.severity] and not already_asked):
            last[key] = len(listed)
            listed.append(finding)
        else:
            held = listed[last[key]]
            listed[last[key]] = replace(held, more=held.more + 1 + finding.more)
    return listed

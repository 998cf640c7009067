"""An experiment's design, from a list of PVSs or an SRC x HRC grid."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from screening.factors import factor_names, levels_of
from screening.findings import Finding, InputError
from screening.formats.clip_names import ids_in_name
from screening.formats.containers.files import InputFile
from screening.formats.factor_columns import MOST_FACTORS, factors_of_table, is_a_factor
from screening.formats.plain_tables import PlainTable, read_table
from screening.ids import plain_id
from screening.planning import values
from screening.planning.sheets import first_errors, refusal_at
from screening.votes import Stimulus

MOST_CLIPS = 50_000
_LONGEST_NAME = 255
_UNMARKED = ("", "0", "-", "no", "false")
_MARKED = ("x", "1", "y", "yes", "true", "✓", "✔", "×")


@dataclass(frozen=True)
class Design:
    """The clips that an experiment will show.

    Attributes:
        clips: The PVSs of the test, in the order they were listed. A list's further columns are
            their factors.
        training: The names of the training clips.
        hrcs: The description of each HRC that has one, by id.
        sources: The name of each SRC's source, by id, where it was given.
    """

    clips: tuple[Stimulus, ...] = ()
    training: tuple[str, ...] = ()
    hrcs: Mapping[str, str] = field(default_factory=dict)
    sources: Mapping[str, str] = field(default_factory=dict)


class _Entry(NamedTuple):
    """One clip as a sheet lists it, with its row number for messages."""

    row: int
    clip: Stimulus
    training: bool = False
    description: str = ""
    source: str = ""


def clip_name(code: str, src: str, hrc: str) -> str:
    """Name the PVS of `src` and `hrc` in experiment `code`, as in `xyz_src1_hrc7.avi`.

    Source: the AVHD test plan.
    """
    src, hrc = _without_prefix(src, "src"), _without_prefix(hrc, "hrc")
    return f"{code.lower()}_src{src}_hrc{hrc}.avi".lstrip("_")


def _without_prefix(name: str, prefix: str) -> str:
    return name[3:].lstrip(" _-") if name.lower().startswith(prefix) and name[3:] else name


def full_grid(code: str, srcs: Sequence[str], hrcs: Sequence[str]) -> tuple[Stimulus, ...]:
    """Return a PVS for each of `srcs` under each of `hrcs`, named after experiment `code`."""
    return tuple(Stimulus(clip_name(code, src, hrc), src, hrc) for src in srcs for hrc in hrcs)


def listed_in(voted: Sequence[Stimulus]) -> tuple[Stimulus, ...]:
    """Return the design that the `voted` clips amount to: each PVS once, without its factors.

    A source that only the clips' names or a column give stands in for a missing SRC.
    """
    srcs = (None if src is None else str(src) for src in levels_of(voted, "src"))
    clips = (Stimulus(clip.pvs, src, clip.hrc) for clip, src in zip(voted, srcs, strict=True))
    return tuple(dict.fromkeys(clips))


def read_design(file: InputFile, code: str = "", sheet: str | None = None) -> Design:
    """Read a design from a sheet with a row per PVS, or from an SRC x HRC grid.

    Args:
        file: A spreadsheet or text table.
        code: The experiment's code, after which a PVS without a name is named.
        sheet: The sheet to read; None takes the first that holds a table.

    Returns:
        The design, with each PVS once and each SRC and HRC spelled one way.

    Raises:
        InputError: The table is unreadable, faulty or too large, or lists no PVS to test.
    """
    table = read_table(file, sheet)
    problems: list[Finding] = []
    entries = list(
        _list_entries(table, code, problems) if _is_list(table) else _grid_entries(table, code)
    )
    if len(entries) > MOST_CLIPS:
        raise InputError(refusal_at(table, "too-large", f"Over {MOST_CLIPS:,} PVSs are listed."))
    first: dict[str, _Entry] = {}
    for entry in entries:
        earlier = first.setdefault(entry.clip.pvs, entry)
        if len(entry.clip.pvs) > _LONGEST_NAME:
            message = f"A PVS name has at most {_LONGEST_NAME} characters."
            problems.append(refusal_at(table, "design-name", message, entry.row))
        elif earlier.clip != entry.clip and earlier.training == entry.training:
            message = f"“{entry.clip.pvs}” has another SRC or HRC in row {earlier.row}."
            problems.append(refusal_at(table, "design-clash", message, entry.row))
    tested = [entry for entry in entries if not entry.training]
    if problems or not tested:
        empty = refusal_at(table, "design-empty", "The file lists no PVS.")
        raise InputError(*first_errors(problems or [empty]))
    return Design(
        clips=_one_spelling(list(dict.fromkeys(entry.clip for entry in tested))),
        training=tuple(dict.fromkeys(entry.clip.pvs for entry in entries if entry.training)),
        hrcs={e.clip.hrc: e.description for e in tested if e.clip.hrc and e.description},
        sources={e.clip.src: e.source for e in tested if e.clip.src and e.source},
    )


def checked(clips: Sequence[Stimulus]) -> tuple[Stimulus, ...]:
    """Hold PVSs that came from no file to the same rules as a design sheet.

    Args:
        clips: The PVSs, as a form or the API gave them.

    Returns:
        Each PVS once, with each SRC and HRC spelled one way.

    Raises:
        InputError: There are too many, one lacks its name, SRC or HRC, a name is too long or
            belongs to two PVSs, or a factor is malformed.
    """
    respelled = _one_spelling(list(clips))
    names = Counter(clip.pvs for clip in set(respelled))
    faults = []
    if len(respelled) > MOST_CLIPS:
        faults.append(f"A design holds at most {MOST_CLIPS:,} PVSs.")
    if not all(clip.pvs and clip.src and clip.hrc for clip in respelled):
        faults.append("Each PVS needs a name, an SRC and an HRC.")
    if any(len(name) > _LONGEST_NAME for name in names):
        faults.append(f"A PVS name has at most {_LONGEST_NAME} characters.")
    if len(factor_names(respelled)) > MOST_FACTORS:
        faults.append(f"A design holds at most {MOST_FACTORS} factors.")
    stated = (factor for clip in respelled for factor in clip.factors.items())
    if unfit := [name for name, level in stated if not is_a_factor(name, level)]:
        faults.append(
            f"“{unfit[0][:60]}” cannot be a factor. A factor describes clips, not people or votes, "
            "by a number or a short text."
        )
    faults += [f"Two PVSs are named “{name}”." for name, uses in names.most_common(1) if uses > 1]
    if faults:
        raise InputError(*(Finding("bad-design", "error", fault) for fault in faults))
    return tuple(dict.fromkeys(respelled))


def _one_spelling(clips: list[Stimulus]) -> tuple[Stimulus, ...]:
    """Spell each SRC and HRC as its first clip does.

    Otherwise a playlist would take SRC `1` and SRC `01` for two, and show one after the other.
    """
    srcs: dict[str, str | None] = {}
    hrcs: dict[str, str | None] = {}
    return tuple(
        Stimulus(
            clip.pvs,
            srcs.setdefault(plain_id(clip.src or ""), clip.src),
            hrcs.setdefault(plain_id(clip.hrc or ""), clip.hrc),
            factors=clip.factors,
        )
        for clip in clips
    )


def _is_list(table: PlainTable) -> bool:
    """Tell whether the table has a row per PVS, rather than being an SRC x HRC grid."""
    if table.column("pvs") is not None:
        return True
    hrc_column = table.column("hrc")
    if hrc_column == 0:
        return table.column("src") is not None
    return hrc_column is not None


def _list_entries(table: PlainTable, code: str, problems: list[Finding]) -> Iterator[_Entry]:
    """Yield the clips of a table with a row per PVS. A faulty row is added to `problems`."""
    columns = {role: table.column(role) for role in ("pvs", "src", "hrc", "training")}
    headings = [values.letters(heading) for heading in table.header]
    for name, spellings in (
        ("description", ("hrcdescription", "description")),
        ("source", ("sourcename", "source")),
    ):
        columns[name] = next((headings.index(s) for s in spellings if s in headings), None)
    if columns["source"] == columns["src"]:
        columns["source"] = None
    further = factors_of_table(table, {at for at in columns.values() if at is not None})
    for index, (number, row) in enumerate(zip(table.row_numbers, table.rows, strict=True)):
        factors = {name: one for name, own in further.items() if (one := own[index]) is not None}
        cell = {name: "" if at is None else row[at] for name, at in columns.items()}
        try:
            training = _is_training(cell["training"])
        except ValueError as error:
            problems.append(refusal_at(table, "bad-value", str(error), number, columns["training"]))
            continue
        named_src, named_hrc = ids_in_name(cell["pvs"])
        src, hrc = cell["src"] or named_src, cell["hrc"] or named_hrc
        if src and hrc:
            clip = Stimulus(cell["pvs"] or clip_name(code, src, hrc), src, hrc, factors=factors)
            yield _Entry(number, clip, training, cell["description"], cell["source"])
        elif training and cell["pvs"]:
            yield _Entry(number, Stimulus(cell["pvs"]), training)
        elif src or hrc or cell["pvs"]:
            role = "hrc" if src else "src"
            message = f"The row has no {role.upper()}."
            fix = "Give each PVS its SRC and HRC, in columns headed src, hrc and pvs."
            problems.append(refusal_at(table, "design-gap", message, number, columns[role], fix))


def _is_training(text: str) -> bool:
    word = text.casefold()
    return word in ("training", "practice") or (word not in ("", "-", "test") and values.flag(text))


def _grid_entries(table: PlainTable, code: str) -> Iterator[_Entry]:
    """Yield a clip for each cell of an SRC x HRC grid that holds a tick or a PVS name."""
    corner, *hrcs = table.header
    if not hrcs or (table.column("src") != 0 and values.letters(corner) not in ("", "srchrc")):
        message = "No columns for SRC, HRC and PVS were found."
        fix = "Head them src, hrc and pvs; or make a grid, with a row per SRC and a column per HRC."
        raise InputError(refusal_at(table, "design-columns", message, fix=fix))
    for number, (src, *cells) in zip(table.row_numbers, table.rows, strict=True):
        for column, (hrc, cell) in enumerate(zip(hrcs, cells, strict=True), 1):
            if cell.casefold() in _UNMARKED:
                continue
            if not (src and hrc):
                message = "This cell of the grid has no SRC beside it or no HRC above it."
                raise InputError(refusal_at(table, "design-gap", message, number, column))
            name = clip_name(code, src, hrc) if cell.casefold() in _MARKED else cell
            yield _Entry(number, Stimulus(name, src, hrc))

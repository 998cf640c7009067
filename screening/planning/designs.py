"""An experiment's design, from a list of PVSs or an SRC x HRC grid."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from screening.findings import Finding, InputError
from screening.formats.containers.files import InputFile
from screening.formats.headings import ids_in_name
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
    """`hrcs` describes HRCs by id, and `sources` names the source of each SRC."""

    clips: tuple[Stimulus, ...] = ()
    training: tuple[str, ...] = ()
    hrcs: Mapping[str, str] = field(default_factory=dict)
    sources: Mapping[str, str] = field(default_factory=dict)


class _Entry(NamedTuple):
    row: int
    clip: Stimulus
    training: bool = False
    description: str = ""
    source: str = ""


def clip_name(code: str, src: str, hrc: str) -> str:
    """The plan's way to name a PVS."""
    return f"{code.lower()}_src{_bare(src, 'src')}_hrc{_bare(hrc, 'hrc')}.avi".lstrip("_")


def _bare(name: str, prefix: str) -> str:
    return name[3:].lstrip(" _-") if name.lower().startswith(prefix) and name[3:] else name


def full_grid(code: str, srcs: Sequence[str], hrcs: Sequence[str]) -> tuple[Stimulus, ...]:
    return tuple(Stimulus(clip_name(code, src, hrc), src, hrc) for src in srcs for hrc in hrcs)


def read_design(file: InputFile, code: str = "", sheet: str | None = None) -> Design:
    """A PVS without a name is named after `code`. Raises InputError."""
    table = read_table(file, sheet)
    listed = table.column("pvs") is not None or table.column("hrc") not in (None, 0)
    listed |= table.column("hrc") == 0 and table.column("src") is not None
    problems: list[Finding] = []
    entries = list(_listed(table, code, problems) if listed else _gridded(table, code))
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
    """PVSs that came from no file, held to the same rules. Raises InputError."""
    distinct = _one_spelling(list(clips))
    names = Counter(clip.pvs for clip in set(distinct))
    faults = {
        f"A design holds at most {MOST_CLIPS:,} PVSs.": len(distinct) > MOST_CLIPS,
        "Each PVS needs a name, an SRC and an HRC.": not all(
            clip.pvs and clip.src and clip.hrc for clip in distinct
        ),
        f"A PVS name has at most {_LONGEST_NAME} characters.": any(
            len(name) > _LONGEST_NAME for name in names
        ),
        **{f"Two PVSs are named “{name}”.": count > 1 for name, count in names.most_common(1)},
    }
    if found := [Finding("bad-design", "error", text) for text, wrong in faults.items() if wrong]:
        raise InputError(*found)
    return tuple(dict.fromkeys(distinct))


def _one_spelling(clips: list[Stimulus]) -> tuple[Stimulus, ...]:
    """Else SRC `1` and SRC `01` would be shown one after the other."""
    srcs: dict[str, str | None] = {}
    hrcs: dict[str, str | None] = {}
    return tuple(
        Stimulus(
            clip.pvs,
            srcs.setdefault(plain_id(clip.src or ""), clip.src),
            hrcs.setdefault(plain_id(clip.hrc or ""), clip.hrc),
        )
        for clip in clips
    )


def _listed(table: PlainTable, code: str, problems: list[Finding]) -> Iterator[_Entry]:
    columns = {role: table.column(role) for role in ("pvs", "src", "hrc", "training")}
    headings = [values.letters(heading) for heading in table.header]
    for name, spellings in (
        ("description", ("hrcdescription", "description")),
        ("source", ("sourcename", "source")),
    ):
        columns[name] = next((headings.index(s) for s in spellings if s in headings), None)
    if columns["source"] == columns["src"]:
        columns["source"] = None
    for number, row in zip(table.row_numbers, table.rows, strict=True):
        cell = {name: "" if at is None else row[at] for name, at in columns.items()}
        try:
            training = _is_training(cell["training"])
        except ValueError as error:
            problems.append(refusal_at(table, "bad-value", str(error), number, columns["training"]))
            continue
        named_src, named_hrc = ids_in_name(cell["pvs"])
        src, hrc = cell["src"] or named_src, cell["hrc"] or named_hrc
        if src and hrc:
            clip = Stimulus(cell["pvs"] or clip_name(code, src, hrc), src, hrc)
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


def _gridded(table: PlainTable, code: str) -> Iterator[_Entry]:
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

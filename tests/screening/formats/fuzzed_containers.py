"""For the fuzzer: a table saved in each container that has sheets, with oddities beside it."""

import numpy as np
from scipy.sparse import csc_array

from tests.screening.formats.data_samples import MatlabObjects, cells, database, mat, structs
from tests.screening.formats.samples import workbook
from tests.screening.formats.workbook_samples import (
    DURATION,
    PERCENT,
    edited,
    ods_of,
    ods_row,
    record,
    xls,
    xls_cell,
    xls_cells,
)

XLSX_CELLS = [
    b'<c t="e"><v>#REF!</v></c>',
    b'<c t="e"><v>#CALC!</v></c>',
    b"<c><f>A1</f></c>",
    b"<c><f>A1</f><v>0</v></c>",
    b'<c s="0"><v>1e300</v></c>',
    b"<c><v>four</v></c>",
]
ODS_CELLS = [
    '<table:table-cell table:formula="of:=1"/>',
    '<table:table-cell office:value-type="error"><text:p>#NUM!</text:p></table:table-cell>',
    '<table:table-cell office:value-type="float" office:value=""/>',
    '<table:table-cell office:value-type="percentage" office:value="0.91"/>',
]


def saved(rows, rng, damage):
    """Return `rows` in some container, whose inner XML, if it has any, went through `damage`."""
    rows = [[_storable(cell) for cell in row] for row in rows]
    width = max(1, *map(len, rows))
    rows = [row + [""] * (width - len(row)) for row in rows]
    return rng.choice([_xlsx, _ods, _xls, _sqlite, _matlab, _matlab])(rows, rng, damage)


def _storable(cell):
    if isinstance(cell, int | float):
        return cell
    return "".join(letter for letter in str(cell)[:600] if " " <= letter <= "ÿ")


def _xlsx(rows, rng, damage):
    def edit(xml):
        xml = xml.replace(b"</row>", rng.choice(XLSX_CELLS) + b"</row>", rng.randrange(3))
        return damage(xml.replace(b"<row ", b'<row hidden="1" ', rng.randrange(3)))

    def as_percentages(xml):
        return damage(xml.replace(b'numFmtId="0"', b'numFmtId="9"'))

    book = edited(workbook(One=rows, Two=rows[: rng.randrange(4)]), edit)
    return edited(book, as_percentages, "xl/styles.xml") if rng.random() < 0.3 else book


def _ods(rows, rng, damage):
    def escaped(cell):
        return cell.replace("&", "&amp;").replace("<", "&lt;") if isinstance(cell, str) else cell

    rows = [list(map(escaped, row)) for row in rows]
    rng.choice(rows)[-1] = rng.choice(ODS_CELLS)
    shown = rng.choices(["", ' table:visibility="collapse"'], [9, 1], k=len(rows))
    return edited(ods_of(Votes="".join(map(ods_row, rows, shown))), damage, "content.xml")


def _xls(rows, rng, damage):
    rows = [row[:30] for row in rows[:40]]
    row, column = len(rows) - 1, rng.randrange(9)
    odd = [
        record(0x205, "3H2B", row, column, 0, 0x17, 1),
        record(0x208, "6HI", row, 0, 1, 255, 0, 0, 0x120),
        record(0x7D, "6H", column, 256, 0, 0, 1, 0),
        xls_cell(row, column, rng.choice([1e12, -1e15]), DURATION),
        xls_cell(row, column, 0.91, PERCENT),
    ]
    return xls(Votes=xls_cells(rows) + b"".join(rng.sample(odd, 2)))


def _sqlite(rows, rng, damage):
    header = [str(cell) for cell in rows[0]]
    if len({name.casefold() for name in header}) < len(header):
        header = [f"{name} {at}" for at, name in enumerate(header)]
    script = rng.choice(
        ["", "CREATE VIEW v AS SELECT * FROM votes", "INSERT INTO log VALUES (x'ff')"]
    )
    return database(script, votes=[header, *rows[1:]], log=[["event"]])


def _matlab(rows, rng, damage):
    numbers = np.array([[np.nan if isinstance(one, str) else one for one in row] for row in rows])
    names = [str(row[0]) for row in rows]
    if rng.random() < 0.15:
        return mat({"votes": numbers, "pvs": np.array([f"{name}." for name in names])}, format="4")
    if rng.random() < 0.25:
        objects = MatlabObjects()
        table = objects.table(pvs=objects.categorical(names), vote=numbers)
        return objects.file({"votes": numbers}, names=objects.string(names), table=table)
    votes = rng.choice([cells(rows), numbers, {"pvs": cells([names]), "votes": numbers}])
    beside = {f"other{at}": _matlab_value(rng, 3) for at in range(rng.randrange(6))}
    return mat({"votes": votes} | beside, do_compression=rng.random() < 0.5)


def _matlab_value(rng, depth):
    def some(count):
        return [_matlab_value(rng, depth - 1) for _ in range(count)]

    shape = rng.choices([0, 1, 2, 3], [1, 4, 4, 2], k=rng.choice([2, 2, 2, 3]))
    match rng.randrange(8 if depth else 5):
        case 0 | 1:
            return np.ones(shape, rng.choice([float, np.uint8, bool, complex]))
        case 2:
            return rng.choice(["", "text", np.array(["ab", "cd"])])
        case 3:
            return rng.choice([4, csc_array(np.eye(2))])
        case 4:
            return np.arange(rng.randrange(4))
        case 5:
            return cells([some(shape[1] or 1) for _ in range(shape[0] or 1)])
        case 6:
            return dict(zip("ab", some(2), strict=True))
        case 7:
            return structs(["a", "b"], [some(2) for _ in range(shape[0])])

"""Workbooks put together by hand from their specifications, to hold cells that writers refuse."""

import io
import struct
import zipfile

from tests.screening.formats.samples import zipped

FREE, END, TABLE = 0xFFFFFFFF, 0xFFFFFFFE, 0xFFFFFFFD
GENERAL, DURATION, PERCENT, OWN_PERCENT, PERCENT_SIGN = range(5)


def edited(archive, edit, part="xl/worksheets/sheet1.xml"):
    with zipfile.ZipFile(io.BytesIO(archive)) as source:
        members = {name: source.read(name) for name in source.namelist()}
    return zipped(members | {part: edit(members[part])})


def ods_cell(value):
    """A text that starts with "<" is the cell's XML."""
    if not isinstance(value, str):
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'
    if value.startswith("<"):
        return value
    return (
        f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'
    )


def ods_row(row, attributes=""):
    return f"<table:table-row{attributes}>{''.join(map(ods_cell, row))}</table:table-row>"


def ods_of(**sheets):
    tables = "".join(
        f'<table:table table:name="{name}">{body}</table:table>' for name, body in sheets.items()
    )
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f"<office:document-content>{tables}</office:document-content>",
        }
    )


def ods(rows):
    return ods_of(Votes="".join(map(ods_row, rows)))


def record(kind, layout="", *values, tail=b""):
    data = struct.pack(f"<{layout}", *values) + tail
    return struct.pack("<HH", kind, len(data)) + data


def xls_cell(row, column, value, style=GENERAL):
    if isinstance(value, str):
        return record(0x204, "4HB", row, column, style, len(value), 0, tail=value.encode("latin-1"))
    return record(0x203, "3Hd", row, column, style, value)


def xls_cells(rows):
    return b"".join(
        xls_cell(top, left, value) for top, row in enumerate(rows) for left, value in enumerate(row)
    )


def xls(**sheets):
    """Each sheet is given as its records."""

    def substream(kind, records):
        return record(0x809, "4H2I", 0x600, kind, 0, 0, 0, 0) + records + record(0x0A)

    def workbook(starts):
        # Number format 46 is [h]:mm:ss, and 9 is 0%.
        styles = record(0x41E, "2HB", 164, 4, 1, tail="0.0%".encode("utf-16-le"))
        styles += record(0x41E, "2HB", 165, 4, 0, tail=b'0"%"')
        styles += b"".join(record(0xE0, "2H16x", 0, one) for one in (0, 46, 9, 164, 165))
        listed = b"".join(
            record(0x85, "I4B", start, 0, 0, len(name), 0, tail=name.encode())
            for name, start in zip(sheets, starts, strict=True)
        )
        return substream(0x05, styles + listed)

    bodies = [substream(0x10, records) for records in sheets.values()]
    first = len(workbook([0] * len(sheets)))
    starts = [first + sum(map(len, bodies[:at])) for at in range(len(bodies))]
    return compound_file(workbook(starts) + b"".join(bodies))


def compound_file(stream):
    """Sectors 0 to 2 are the table, the directory and the small sectors' table.

    The stream's sectors follow in reverse, as nothing says that they must be in order.
    """

    def table(links):
        return struct.pack("<128I", *links, *[FREE] * (128 - len(links)))

    def entry(name, kind, child, start, size):
        fields = (2 * len(name) + 2, kind, 1, FREE, FREE, child, start, size)
        return struct.pack("<64sHBB3I36xIQ", name.encode("utf-16-le"), *fields)

    sectors = [stream[at : at + 512].ljust(512, b"\0") for at in range(0, len(stream), 512)]
    first, is_short = 2 + len(sectors), len(stream) < 4096
    small = [*range(1, -(-len(stream) // 64)), END] if is_short else []
    root = entry("Root Entry", 5, 1, first if is_short else END, 512 * len(sectors) * is_short)
    directory = root + entry("Workbook", 2, FREE, 0 if is_short else first, len(stream))
    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + struct.pack(
        "<16x5H6x9I", 0x3E, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, 4096, 2, 1, END, 0
    )
    return b"".join(
        [
            header + table([0])[: 109 * 4],
            table([TABLE, END, END, END, *range(3, first)]),
            directory.ljust(512, b"\0"),
            table(small),
            *reversed(sectors),
        ]
    )

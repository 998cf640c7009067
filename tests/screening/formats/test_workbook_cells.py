"""Errors, formulas, percentages, hidden and inconvertible cells, in each kind of workbook."""

import io
import re
import struct

import openpyxl
import pytest
import xlsxwriter

from screening.formats.containers.grid import UNCALCULATED
from tests.screening.formats.grids import as_texts, grids_of, sheets_of
from tests.screening.formats.samples import MATRIX, PLAIN, finding, matrix, read, workbook
from tests.screening.formats.workbook_samples import (
    DURATION,
    OWN_PERCENT,
    PERCENT,
    PERCENT_SIGN,
    edited,
    ods,
    ods_of,
    ods_row,
    record,
    xls,
    xls_cell,
    xls_cells,
)

# With the codes of [MS-XLS] 2.5.10.
ERRORS = {
    "#NULL!": 0x00,
    "#DIV/0!": 0x07,
    "#VALUE!": 0x0F,
    "#REF!": 0x17,
    "#NAME?": 0x1D,
    "#NUM!": 0x24,
    "#N/A": 0x2A,
}


def by_openpyxl(rows, change=lambda sheet: None):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active.title = "Votes"
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(stream)
    return stream.getvalue()


def formulas(*results):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        sheet = book.add_worksheet("Votes")
        sheet.write(0, 0, 0)
        for at, result in enumerate(results, 1):
            sheet.write_formula(0, at, "=6-A1", None, result)
    return stream.getvalue()


def with_cell(xml):
    """A workbook whose middle cell is `xml`."""
    book = workbook(Votes=[[1, 2, 3]])
    return edited(book, lambda sheet: sheet.replace(b'<c r="B1"><v>2</v></c>', xml.encode()))


def test_an_xlsx_gives_its_errors_as_text():
    book = by_openpyxl([[1], [None, *ERRORS, 4]])
    assert sheets_of(book)["Votes"][1] == ["", *ERRORS, "4"]


@pytest.mark.parametrize(
    ("xml", "text"),
    [
        ('<c r="B1" t="e"><f>1/0</f><v>#DIV/0!</v></c>', "#DIV/0!"),
        ("<c t='e'><v>#SPILL!</v></c>", "#SPILL!"),
        ('<c r="B1"><f>A1</f></c>', UNCALCULATED),
        ('<c r="B1"><f>A1</f><v/></c>', UNCALCULATED),
        ('<c r="B1" t="str"><f t="shared" si="0"/></c>', UNCALCULATED),
        ('<c r="B1" t="str"><f>IF(A1,"","x")</f><v></v></c>', ""),
        ('<c r="B1"><f t="shared" si="0"/><v>5</v></c>', "5"),
        ('<c r="B1" s="0"/>', ""),
        ('<c r="B1" t="n"><v>4,5</v></c>', "4,5"),
    ],
)
def test_an_xlsx_cell_is_read_as(xml, text):
    assert sheets_of(with_cell(xml)) == {"Votes": [["1", text, "3"]]}


def test_errors_are_found_under_a_namespace_prefix():
    def prefixed(sheet):
        return re.sub(rb"<(/?)(?=\w)", rb"<\1x:", sheet).replace(b"xmlns=", b"xmlns:x=")

    book = edited(by_openpyxl([[1, "#REF!", "=A1"]]), prefixed)
    assert sheets_of(book) == {"Votes": [["1", "#REF!", UNCALCULATED]]}


def test_an_error_at_the_end_of_a_long_sheet_keeps_its_place():
    rows = [[at, at % 5] for at in range(9000)] + [[9000, "#REF!"]]
    assert sheets_of(by_openpyxl(rows)) == {"Votes": as_texts(rows)}


def test_the_zeros_that_stand_in_for_results_are_not_votes():
    assert sheets_of(formulas(0, 0))["Votes"] == [["0", UNCALCULATED, UNCALCULATED]]
    assert sheets_of(formulas(0, 4))["Votes"] == [["0", "0", "4"]]
    calculated = edited(
        formulas(0, 0), lambda xml: xml.replace(b' fullCalcOnLoad="1"', b""), "xl/workbook.xml"
    )
    assert sheets_of(calculated)["Votes"] == [["0", "0", "0"]]


@pytest.mark.parametrize("rows_above", [1, 400], ids=["short stream", "long stream"])
def test_an_xls_gives_its_errors_as_text(rows_above):
    records = xls_cells([[1]] * rows_above)
    for at, code in enumerate(ERRORS.values(), 1):
        records += record(0x205, "3H2B", rows_above, at, 0, code, 1)
    for at, code in enumerate(ERRORS.values(), 1):
        records += record(0x06, "3HBxB3xH6xH", rows_above + 1, at, 0, 2, code, 0xFFFF, 0)
    records += record(0x205, "3H2B", rows_above + 1, 8, 0, 1, 0)
    sheets = sheets_of(xls(Other=xls_cells([[1, 2], [3, 4]]), Votes=records))
    assert sheets["Votes"][rows_above:] == [["", *ERRORS, ""], ["", *ERRORS, "TRUE"]]
    assert sheets["Other"] == [["1", "2"], ["3", "4"]]


@pytest.mark.parametrize(
    ("attributes", "shown", "text"),
    [
        ('office:value-type="string" office:string-value=""', "<text:p>#REF!</text:p>", "#REF!"),
        ('office:value-type="float" office:value="0"', "<text:p>Err:502</text:p>", "Err:502"),
        ('office:value-type="float" office:value="4"', "<text:p>4.00</text:p>", "4"),
        ('office:value-type="float" office:value="4,5"', "", "4,5"),
        ("", "<text:p/>", ""),
        ("", "", UNCALCULATED),
    ],
)
def test_an_ods_formula_is_read_as(attributes, shown, text):
    tag = (
        f'table:table-cell table:formula="of:=[.A1]" table:number-columns-repeated="2" {attributes}'
    )
    book = ods([[1, f"<{tag}>{shown}</table:table-cell>", 3]])
    assert sheets_of(book) == {"Votes": [["1", text, text, "3"]]}


@pytest.mark.parametrize("number", [1_700_000_000_000, -1_700_000_000_000])
def test_a_duration_too_long_to_convert_costs_only_its_format(number):
    def as_durations(sheet):
        sheet["B1"].number_format = sheet["C1"].number_format = "[h]:mm"

    expected = {"Votes": [["4", str(number), "12:00:00"]]}
    assert sheets_of(by_openpyxl([[4, number, 0.5]], as_durations)) == expected
    cells = xls_cell(0, 0, 4) + xls_cell(0, 1, number, DURATION) + xls_cell(0, 2, 0.5, DURATION)
    assert sheets_of(xls(Votes=cells)) == expected


def test_a_packed_xls_number_too_long_for_a_duration_is_read():
    upper_half = struct.pack("<d", 2.0**40)[4:]
    cells = record(0xBD, "3HiH4sH", 0, 0, 0, 4 << 2 | 2, DURATION, upper_half, 1)
    assert sheets_of(xls(Votes=cells)) == {"Votes": [["4", str(2**40)]]}


def as_shown(content):
    grid = grids_of(content)[-1].as_shown()
    return [grid.row(at) for at in range(len(grid.cells))]


@pytest.mark.parametrize(
    ("value", "number_format", "text"),
    [
        (0.57, "0%", "57%"),
        (0.575, "0.00%", "57.5%"),
        (1, '[Red]0.0" "%', "100%"),
        (57, '0"%"', "57"),
        (57, r"0\%", "57"),
        (57, "0_%", "57"),
        ("57", "0%", "57"),
        (None, "0%", ""),
    ],
)
def test_an_xlsx_number_is_shown_as(value, number_format, text):
    def change(sheet):
        sheet["AB2"].number_format = number_format

    rows = [[0.57] * 29, [*[0.57] * 27, value, 0.57]]
    assert as_shown(by_openpyxl(rows, change)) == [["0.57"] * 29, [*["0.57"] * 27, text, "0.57"]]


@pytest.mark.parametrize("placed", [True, False])
def test_a_percentage_at_the_end_of_a_long_sheet_keeps_its_place(placed):
    def change(sheet):
        sheet["B9000"].number_format = "0%"

    book = by_openpyxl([[0.5, 0.5]] * 9000, change)
    book = book if placed else edited(book, lambda xml: re.sub(rb' r="\w+"', b"", xml))
    assert as_shown(book) == [["0.5", "0.5"]] * 8999 + [["0.5", "50%"]]


def test_an_xls_shows_percentages():
    cells = xls_cell(1, 1, 0.57, PERCENT) + xls_cell(1, 2, 57, PERCENT_SIGN)
    hundredths = 91 << 2 | 3
    cells += record(0xBD, "3HiHiH", 2, 1, 0, hundredths, OWN_PERCENT, hundredths, 2)
    book = xls(Other=xls_cell(1, 2, 1, PERCENT), Votes=cells)
    assert as_shown(book) == [["", "", ""], ["", "57%", "57"], ["", "0.91", "91%"]]


def test_an_ods_shows_percentages():
    cell = '<table:table-cell office:value-type="percentage" office:value="0.57"{}/>'
    two, covered = cell.format(' table:number-columns-repeated="2"'), "<table:covered-table-cell/>"
    rows = ods_row([covered, two, 0.57], ' table:number-rows-repeated="2"')
    rows += ods_row([cell.format(""), 0.57, 1, 1])
    book = ods_of(Other=ods_row([1, 1, 1, cell.format("")]), Votes=rows)
    assert as_shown(book) == [*[["", "57%", "57%", "0.57"]] * 2, ["57%", "0.57", "1", "1"]]


def _hidden_xlsx():
    def hide(sheet):
        for row in (3, 4, 9, 40):
            sheet.row_dimensions[row].hidden = True
        sheet.column_dimensions.group("C", "D", hidden=True)
        sheet.column_dimensions["K"].hidden = True

    return by_openpyxl(PLAIN, hide)


def _hidden_xls():
    columns = record(0x7D, "6H", 2, 3, 0, 0, 1, 0) + record(0x7D, "6H", 4, 4, 900, 0, 0, 0)
    flags = {1: 0x100, 2: 0x120, 3: 0x120, 8: 0x120, 39: 0x120}
    rows = b"".join(record(0x208, "6HI", at, 0, 7, 255, 0, 0, own) for at, own in flags.items())
    return xls(Votes=columns + rows + xls_cells(PLAIN))


def _hidden_ods():
    two = '<table:table-column table:number-columns-repeated="2"{}/>'
    hidden = {2: "collapse", 3: "collapse", 8: "filter"}
    rows = "".join(
        ods_row(row, f' table:visibility="{hidden.get(at, "visible")}"')
        for at, row in enumerate(PLAIN)
    )
    columns = two.format("") + two.format(' table:visibility="collapse"')
    return ods_of(Notes=ods_row(["by Anna"]), Votes=columns + rows)


@pytest.mark.parametrize("make", [_hidden_xlsx, _hidden_xls, _hidden_ods])
def test_hidden_rows_and_columns_are_read_with_a_note(make):
    reading = read(make())
    note = finding(reading, "cells-hidden")
    assert matrix(reading.votes) == MATRIX
    assert (note.severity, note.sheet) == ("info", "Votes")
    assert note.message.endswith(": rows 3-4 and 9; columns C-D.")


def test_hidden_rows_that_are_empty_get_no_note():
    def hide(sheet):
        sheet.row_dimensions[2].hidden = True

    assert grids_of(by_openpyxl([[1], [], [3]], hide))[0].notes == ()

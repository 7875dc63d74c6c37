"""xlsx, xls and ods workbooks, each written by other code than that which reads it."""

import io
import zipfile
from datetime import date

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from epilib import EpilibError

ODS = """<?xml version="1.0" encoding="UTF-8"?><office:document-content
xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0"
xmlns:table="urn:oasis:names:tc:opendocument:xmlns:table:1.0"
xmlns:text="urn:oasis:names:tc:opendocument:xmlns:text:1.0"
xmlns:calcext="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0">
<office:body><office:spreadsheet><table:calculation-settings>
<table:null-date table:date-value="{}"/></table:calculation-settings><table:table table:name="A">{}
</table:table></office:spreadsheet></office:body></office:document-content>"""


def xlsx(rows, from_1904=False, merged=None):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.epoch = CALENDAR_MAC_1904 if from_1904 else book.epoch
    for row in rows:
        book.active.append(row)
    if merged:
        book.active.merge_cells(merged)
    book.save(content)
    return content.getvalue()


def xls(rows, from_1904=False):
    xlwt = pytest.importorskip("xlwt")
    book, content = xlwt.Workbook(), io.BytesIO()
    book.dates_1904 = from_1904
    book.add_sheet("Notes").write(0, 0, "Read me")
    sheet = book.add_sheet("A")
    for n, row in enumerate(rows):
        for column, cell in enumerate(row):
            if str(cell).startswith("#"):
                sheet.row(n).set_cell_error(column, cell.replace("#N/A", "#N/A!"))
            else:
                form = "yyyy-mm-dd" if isinstance(cell, date) else "General"
                sheet.write(n, column, cell, xlwt.easyxf(num_format_str=form))
    book.save(content)
    return content.getvalue()


def ods(rows, from_1904=False, repeat=1):
    def cell(value):
        kind = {
            date: f'"date" office:date-value="{value}"',
            int: f'"float" office:value="{value}"',
            str: '"string"',
        }[type(value)]
        kind += ' office:string-value="" calcext:value-type="error"' * str(value).startswith("#")
        text = f"<text:p>{value}</text:p>"
        return f"<table:table-cell office:value-type={kind}>{text}</table:table-cell>"

    opening = f'<table:table-row table:number-rows-repeated="{repeat}">'
    body = "".join(f"{opening}{''.join(map(cell, row))}</table:table-row>" for row in rows)
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml", ODS.format("1904-01-01" if from_1904 else "1899-12-30", body)
        )
    return content.getvalue()


every_format = pytest.mark.parametrize("save", [xlsx, xls, ods])


@every_format
@pytest.mark.parametrize("from_1904", [False, True])
@pytest.mark.parametrize("bare", [False, True])
def test_dates_and_bare_serials_follow_the_workbooks_calendar(read, save, from_1904, bare):
    days = [date(2022, 3, 4), date(2022, 3, 5)]
    first = 44624 - 1462 * from_1904
    cells = [first, first + 1] if bare else days
    file = read(save([["Data", "Casos"], [cells[0], 1234], [cells[1], 5]], from_1904))
    assert (file.cases.index.date.tolist(), file.cases.tolist()) == (days, [1234, 5])


@every_format
def test_an_error_cell_is_treated_as_it_is_in_text(read, save):
    def rows(error):
        counts = enumerate([4, error, 6], start=13)
        return [["date", "cases", "rate"], *([date(2022, 8, d), n, "#REF!"] for d, n in counts)]

    with pytest.raises(EpilibError, match="Row 3: '#DIV/0!' in 'cases' is not a number"):
        read(save(rows("#DIV/0!")))
    assert read(save(rows("#N/A"))).interpolated.day.tolist() == [14]


@every_format
def test_dates_across_a_sheet(read, save):
    rows = [["UF", *(date(2022, 8, day) for day in (1, 2, 3))], ["SP", 4, 9, 6], ["RJ", 1, 0, 2]]
    assert read(save(rows), "--place SP").cases.tolist() == [4, 9, 6]


def test_a_merged_place_belongs_to_each_of_its_rows(read):
    rows = [["UF", "data", "casos"], ["RJ", date(2022, 8, 1), 1]]
    rows += [["SP", date(2022, 8, day), day] for day in (1, 2, 3)]
    assert read(xlsx(rows, merged="A3:A5"), "--place SP").cases.tolist() == [1, 2, 3]


def test_repeated_rows_count_towards_the_limit(read):
    with pytest.raises(EpilibError, match="million cells"):
        read(ods([["date", "cases"]], repeat=60_000_000))


@every_format
def test_a_workbook_that_is_cut_short_is_refused(read, save):
    with pytest.raises(EpilibError, match="not a readable"):
        read(save([["date", "cases"]])[:600])


def with_odd_cell(kind, number, form):
    """Two days of counts, and the number in a third column."""
    rows, content = [["date", "cases", "time"], ["2022-08-13", 4], ["2022-08-14", 7]], io.BytesIO()
    if kind == "xlsx":
        book = openpyxl.load_workbook(io.BytesIO(xlsx(rows)))
        book.active.cell(2, 3, number).number_format = form
    else:
        xlwt = pytest.importorskip("xlwt")
        book = xlwt.Workbook()
        sheet = book.add_sheet("A")
        for n, row in enumerate(rows):
            for column, cell in enumerate(row):
                sheet.write(n, column, cell)
        sheet.write(1, 2, number, xlwt.easyxf(num_format_str=form))
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize("kind", ["xlsx", "xls"])
@pytest.mark.parametrize("form", ["[h]:mm", "yyyy-mm-dd"])
@pytest.mark.parametrize("number", [1e20, -1e15, 1e9, -1e300, 3e6])
def test_a_number_too_large_for_its_format_stops_nothing(read, kind, number, form):
    assert read(with_odd_cell(kind, number, form), "--date-column date").cases.tolist() == [4, 7]


def test_such_a_number_that_xls_packs_into_four_bytes_is_explained(read):
    book = with_odd_cell("xls", 1e20, "[h]:mm")
    start = book.index(b"\x03\x02\x0e\x00")
    # The record of a number becomes that of a packed one, 2**70, followed by an empty record.
    packed = b"\x7e\x02\x0a\x00" + book[start + 4 : start + 10] + b"\0\0\x50\x44" + bytes(4)
    with pytest.raises(EpilibError, match="'A' has a cell that is formatted as a date or a time"):
        read(book[:start] + packed + book[start + 18 :])

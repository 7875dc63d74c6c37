"""Read the sheets of an xlsx, xls or ods workbook into grids.

The library calamine does the reading. We look into the file ourselves for three things that it
does not tell: which empty cells are really errors such as #DIV/0!, from which day the workbook
counts its dates, and whether a sheet is too large to load. We also take the format off huge
numbers, since calamine fails on one that is formatted as a date or a time.
"""

import io
import re
import struct
import zipfile
import zlib
from collections.abc import Iterator
from datetime import date
from typing import Any

import pandas as pd
from python_calamine import CalamineError, CalamineWorkbook

from epilib.core.messages import Message
from epitools.reading.cells.grid import EPOCH, Grid, refuse_shape, refuse_size
from epitools.reading.questions import each, fault, question

#: The first bytes of a zip archive, which xlsx and ods are, and those of an xls file.
ZIP, XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DAMAGED = (zipfile.BadZipFile, zlib.error, CalamineError, RuntimeError, EOFError, OSError)

# What is looked for in the XML of xlsx and ods.
_XML_1904 = re.compile(rb"""date1904=["'](1|true)|null-date [^>]*date-value=["']1904""")
#: A cell beyond column Z or row 2,000,000. A sheet without one is within the limit.
_XLSX_FAR_CELL = re.compile(rb' r="[A-Z](?:[A-Z]|[2-9]\d{6}|\d{8})')
#: The format of a cell whose number has nine digits or more, or an exponent.
_XLSX_HUGE = re.compile(rb' s="\d+"(?=[^>]*>(?:<f[^<]*(?:</f>)?)?<v>-?(?:\d{9}|[\d.]+[eE]))')
_ODS_ERROR = re.compile(rb'<table:table-cell [^>]*value-type="error"[^>]*>')
_ODS_TAG = re.compile(rb"<table:(?:covered-)?table(-row|-cell|)(?=[ />])([^>]*)>")

# What is looked for in the binary records of xls, whose format is called BIFF8.
_XLS_1904 = b"\x22\x00\x02\x00\x01\x00"
_XLS_SHEET_START = re.compile(rb"\x09\x08\x10\x00\x00\x06[\x10\x20\x40]\x00")
#: An error, as a constant or as the result of a formula. Each gives its position, then its code.
_XLS_ERROR = re.compile(
    rb"\x05\x02\x08\x00(...\x00)..(.)\x01|\x06\x00..(...\x00)..\x02.(.)...\xff\xff", re.DOTALL
)
#: A number's record, then its format, if its last two bytes show it to be beyond 2**29 either way.
_XLS_HUGE = re.compile(
    rb"(\x03\x02\x0e\x00...\x00)..(?=.{6}(?:[\xc0-\xff][\x41\xc1]|.[\x42-\x7f\xc2-\xff]))",
    re.DOTALL,
)
_XLS_ERROR_NAMES = {
    0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"
}  # fmt: skip


def read_workbook(content: bytes, wanted: str | None) -> list[Grid]:
    """Return a grid for the sheet that is ``wanted``, or for every sheet if that is None."""
    try:
        return list(_sheets(content, wanted))
    except _DAMAGED as error:
        raise fault("bad_workbook") from error


def _sheets(content: bytes, wanted: str | None) -> Iterator[Grid]:
    """Yield the grids, with their merged cells filled and their error cells as text."""
    if content.startswith(ZIP):
        content, from_1904 = _prepare_archive(content)
        xls_sheets = []
    else:
        content = _XLS_HUGE.sub(rb"\1\0\0", content)
        settings, *xls_sheets = _XLS_SHEET_START.split(content)
        from_1904 = _XLS_1904 in settings
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    is_ods = content.startswith(ZIP) and zipfile.Path(io.BytesIO(content), "content.xml").exists()
    if wanted is not None and wanted not in book.sheet_names:
        raise question("no_sheet", each("--sheet", book.sheet_names), sheet=wanted)
    for number, name in enumerate(book.sheet_names):
        if wanted in (None, name):
            sheet = book.get_sheet_by_name(name)
            try:
                rows = sheet.to_python(skip_empty_area=False)
            except BaseException as error:  # calamine's panic is no Exception, and has no import
                if type(error).__name__ in ("OverflowError", "PanicException"):
                    raise fault("odd_cell", sheet=name) from None
                raise
            if not is_ods:  # calamine cannot tell which cells of an ods file are merged
                _fill_merged(rows, sheet.merged_cell_ranges or [])
            if number < len(xls_sheets):
                _restore_xls_errors(rows, xls_sheets[number])
            cells = pd.DataFrame(rows, index=range(1, len(rows) + 1), dtype=object)
            note = Message("format", format=Message("sheet", sheet=name))
            yield Grid(cells, (note,), name, epoch=date(1904, 1, 1) if from_1904 else EPOCH)


def _prepare_archive(content: bytes) -> tuple[bytes, bool]:
    """Return an xlsx or ods file with its errors as text, and whether it counts from 1904."""
    packed, from_1904 = io.BytesIO(), False
    with zipfile.ZipFile(io.BytesIO(content)) as archive, zipfile.ZipFile(packed, "w") as copy:
        refuse_size(sum(part.file_size for part in archive.infolist()), "large_workbook")
        for name in dict.fromkeys(archive.namelist()):
            xml = archive.read(name)  # this also refuses a part that belies its stated size
            if "worksheets/" in name:
                # calamine holds the whole rectangle up to the last cell, however empty it is.
                if _XLSX_FAR_CELL.search(xml):
                    refuse_shape(*_xlsx_shape(xml))
                xml = _XLSX_HUGE.sub(b"", xml.replace(b' t="e"', b' t="str"'))
            elif name == "content.xml":
                refuse_shape(*_ods_shape(xml))
                xml = _ODS_ERROR.sub(_as_ods_text_cell, xml)
            if name.endswith(("workbook.xml", "content.xml")) and _XML_1904.search(xml):
                from_1904 = True
            copy.writestr(name, xml)
    return packed.getvalue(), from_1904


def _as_ods_text_cell(tag: re.Match[bytes]) -> bytes:
    """Rewrite the opening tag of an error cell as that of a text cell."""
    bare = re.sub(rb' (office|calcext):(string-value|value|value-type)="[^"]*"', b"", tag[0])
    return bare.replace(b"table-cell", b'table-cell office:value-type="string"', 1)


def _xlsx_shape(xml: bytes) -> tuple[int, int]:
    """Return the last row and the last column of a sheet, from addresses such as r="AB12"."""
    height = max(map(int, re.findall(rb' r="[A-Z]+(\d{1,18})', xml)), default=0)
    width = 0
    for letters in set(re.findall(rb' r="([A-Z]{1,9})\d', xml)):
        column = 0
        for letter in letters:  # A is 1, Z is 26 and AA is 27
            column = 26 * column + letter - ord("A") + 1
        width = max(width, column)
    return height, width


def _ods_shape(xml: bytes) -> tuple[int, int]:
    """Return the last filled row and column. One tag may stand for many rows or cells."""
    height = width = row = column = 0
    for kind, attributes in _ODS_TAG.findall(xml):
        repeated = re.search(rb"-repeated=.(\d{1,18})", attributes)
        times = int(repeated[1]) if repeated else 1
        if kind == b"-cell":
            column += times
            if b"office:" in attributes:  # the cell has a value
                height, width = max(height, row), max(width, column)
        elif kind == b"-row":
            row, column = row + times, 0
        else:  # a new sheet begins
            row = column = 0
    return height, width


def _restore_xls_errors(rows: list[list[Any]], records: bytes) -> None:
    """Write each error of a sheet's records into the cell that calamine left empty."""
    for found in _XLS_ERROR.finditer(records):
        row, column = struct.unpack("<HH", found[1] or found[3])
        error = _XLS_ERROR_NAMES.get(ord(found[2] or found[4]))
        if error and row < len(rows) and column < len(rows[row]) and rows[row][column] == "":
            rows[row][column] = error


def _fill_merged(rows: list[list[Any]], ranges: list[Any]) -> None:
    """Copy a name or a date that is merged down a column into each of its rows, but no count."""
    for (top, column), (bottom, _) in ranges:
        if top < len(rows) and column < len(rows[top]):
            label = rows[top][column]
            if isinstance(label, date) or (isinstance(label, str) and not label.isdigit()):
                for row in rows[top + 1 : bottom + 1]:
                    row[column] = label

"""Read a case file in five stages, and say how it was read."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from os import PathLike
from pathlib import Path

from epilib.core.calls import explained
from epitools.reading.asking import Trials
from epitools.reading.cells import grids, load
from epitools.reading.dates import find_calendar
from epitools.reading.layout import find_table, layout_key
from epitools.reading.layout.table import Table
from epitools.reading.options import Options
from epitools.reading.questions import fault
from epitools.reading.selection import select_cases
from epitools.reading.series import CaseFile, build_series


@explained
def read_cases(
    path: str | PathLike[str],
    *,
    place: str | None = None,
    column: str | None = None,
    date_column: str | None = None,
    place_column: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    date_order: str | None = None,
    weeks: str | None = None,
    year: int | None = None,
    decimal: str | None = None,
    counts: str | None = None,
    sum_rows: bool = False,
    missing: str | None = None,
    negative: str = "earlier",
    where: str | Sequence[str] | Mapping[str, str] | None = None,
    add_all: bool = False,
    imported: str | None = None,
    first_date: str | date | None = None,
    step: str | int | None = None,
    skip_undated: bool = False,
    sum_over: str | None = None,
) -> CaseFile:
    r"""Read case counts from a text file, such as CSV or TSV, or an xlsx, xls or ods workbook.

    The keywords are the options of ``epilib cases``, with underscores for hyphens. Try none at
    first: what is left as None is worked out from the file, and reported in the result's notes.

    Parameters
    ----------
    path : str or path
        The file to read.
    place : str, optional
        The place to use, where the file has rows or columns for several.
    column : str, optional
        The header of the column of cases, or several to add, as in ``"confirmed + probable"``.
    date_column : str, optional
        The header of the column of dates or weeks.
    place_column : str, optional
        The header of the column in which to look for ``place``.
    sheet : str, optional
        The name of the sheet, in a workbook.
    encoding : str, optional
        The encoding of a text file, such as ``"cp1250"``.
    date_order : {"dmy", "mdy"}, optional
        Whether 03/04/2022 has the day or the month first.
    weeks : {"cdc", "iso"}, optional
        Whether weeks start on Sunday (``"cdc"``, as in Brazil) or on Monday.
    year : int, optional
        The year of the earliest date, if the file gives no years.
    decimal : {".", ","}, optional
        The decimal mark. The other mark then separates thousands.
    counts : {"new", "cumulative", "rows"}, optional
        Whether a row holds new cases, holds a running total, or is itself one case. In a table
        with rows of the first two kinds, it chooses one. ("editions" is for late reports alone.)
    sum_rows : bool, default False
        Add up the places or groups of people that share a date, leaving out totals of others.
    missing : {"unknown", "next", "zero", "error"}, optional
        Whether the count of a blank or absent date is unknown (the default for new cases), is
        included in the next count (the default for running totals), is zero, or is an error.
    negative : {"earlier", "zero", "keep", "error", "restart"}, default "earlier"
        Whether a negative correction is taken off the counts just before it, is set to zero, is
        kept, or is an error. With "restart", a running total that halves starts again from zero.
    where : str, list of str or dict, optional
        Use only the rows that meet conditions such as ``"age=15+"``, ``"state!=Total"`` or
        ``{"age": "15+"}``. Several values for one column are alternatives.
    add_all : bool, default False
        Add every row or column that was asked for, even one that looks like a total of others.
    imported : str, optional
        The header of the column of imported cases, or ``"none"`` to ignore it.
    first_date : str or datetime.date, optional
        The date of the first count, as YYYY-MM-DD, if the file has no dates. It needs ``step``.
    step : {"day", "week", "month"} or int, optional
        The time from one count to the next, with ``first_date``. A number is in days.
        With ``date_column`` instead, ``"month"`` says that its numbers are months.
    skip_undated : bool, default False
        Leave out rows among the dates that have no date.
    sum_over : str, optional
        The header of a column whose values count different cases, or several, as in ``"a + b"``.
        Its rows are added as with ``sum_rows``, although they are not known as places or groups.

    Returns
    -------
    CaseFile
        The new cases in each period, with notes on how the file was read.

    Raises
    ------
    EpilibError
        If the file has a fault, or can be read in more than one way. In the second case the
        message lists the options to choose from, each with the series that it gives.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> from epilib import read_cases
    >>> text = "date,state,cases\n2022-08-13,PE,4\n2022-08-13,SP,30\n2022-08-20,PE,7\n"
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "cases.csv")
    ...     _ = path.write_text(text)
    ...     file = read_cases(path, place="PE")
    >>> file.cases.tolist()
    [4, 7]
    >>> print(file.notes[1])
    Only the rows where 'state' is 'PE' were used.
    """
    # At this point the only local names are the arguments, so they need not be listed again.
    options = Options(**{name: value for name, value in locals().items() if name != "path"})
    return read_with(_last_stages, path, options)


def _last_stages(table: Table, options: Options, sha256: str) -> CaseFile:
    """Run stages 3 to 5."""
    rows, selection = select_cases(table, find_calendar(table, options), options)
    return build_series(rows, selection, options, sha256)


def read_with(
    stages: Callable[[Table, Options, str], CaseFile], path: str | PathLike[str], options: Options
) -> CaseFile:
    """Find a file's table, and pass it to the later ``stages`` with the file's checksum."""
    if not isinstance(path, str | PathLike):
        raise fault("not_text", option="path", value=path)
    content = load(Path(path))
    sheets, sha256 = grids(content, options), hashlib.sha256(content).hexdigest()
    tables: dict[str, Table] = {}  # a layout is slow to find, so it is kept for later trials

    def read(options: Options) -> CaseFile:
        """Read the file under one set of options."""
        key = layout_key(options)
        tables[key] = tables.get(key) or find_table(sheets, options)
        return stages(tables[key], options, sha256)

    return Trials(read, options, cells=sum(sheet.cells.size for sheet in sheets)).read_or_ask()

"""Read a file that also says when each case was reported, and add the cases still to come."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from epilib.core.errors import EpilibError
from epilib.core.messages import Message
from epilib.core.series import period_lengths
from epilib.nowcasting import still_to_come
from epilib.nowcasting.triangle import Triangle, reporting_triangle
from epitools.reading.cells.dates import is_date
from epitools.reading.dates import find_calendar
from epitools.reading.dates.calendar import row_dates
from epitools.reading.dates.cross_checks import DatedRows
from epitools.reading.layout.table import Table, spread
from epitools.reading.options import Options
from epitools.reading.questions import as_typed, each, joined
from epitools.reading.reader import read_with
from epitools.reading.selection import Selection, select_cases, select_cells
from epitools.reading.series import CaseFile, build_series
from epitools.reading.words import CUMULATIVE, OTHER_DATE
from epitools.report.nowcast_file import NowcastFile

_FLAG = "--report-date-column"
#: A header with a word that starts like one of these may be that of the dates of report.
_REPORT_WORDS = ("report", "enter", "entr", "notif", "digit", "regist", "receiv", "receb", "meld")
#: Such a column is offered if this share of its dates are on or after the date of the case.
_IN_ORDER = 0.9
#: A last report that comes this many days after all the others is taken for a slip.
_LONGEST_SILENCE = 365


def read_outbreak(path: str | Path, report_date_column: str | None, **keywords: Any) -> CaseFile:
    """Read a case file as :func:`epilib.read_cases` does, and allow for its late reports.

    Parameters
    ----------
    path : str or path
        The file to read.
    report_date_column : str or None
        The header of the column that says when each row was reported. If it is None and the file
        seems to have one, a note offers it.
    **keywords
        Those of :func:`epilib.read_cases`.

    Returns
    -------
    CaseFile
        With a column of reports, its series ``complete`` includes the cases still to come.
    """
    return read_with(outbreak_stages(report_date_column), path, Options(**keywords))


def outbreak_stages(report_date_column: str | None) -> Callable[[Table, Options, str], CaseFile]:
    """Return the stages that lead from a table, or from one place's rows of it, to a CaseFile."""
    if report_date_column is None:
        return _read_and_offer
    return partial(_read_and_nowcast, report_date_column)


def _read_and_offer(table: Table, options: Options, sha256: str) -> CaseFile:
    """Run the reader's stages, and look for a column of reports among the rows that they chose."""
    rows, selection = select_cases(table, find_calendar(table, options), options)
    file = build_series(rows, selection, options, sha256)
    return replace(file, notes=(*file.notes, *_offer(rows, options)))


def _read_and_nowcast(name: str, table: Table, options: Options, sha256: str) -> CaseFile:
    """Run the reader's stages, and make a nowcast from the column of reports of this ``name``."""
    column = table.named(name, _FLAG)
    header = table.headers[column]
    is_date_column = options.date_column and column in table.matching(options.date_column)
    if table.reshaped or is_date_column:
        raise EpilibError(Message("needs_two_dates"))
    # The reader is not shown this column. So it finds many rows for each date, and adds them up.
    table = replace(table, headers={c: table.headers[c] for c in table.besides([column])})
    adding = replace(options, add_all=True, missing=options.missing or "zero")
    rows, selection = select_cases(table, find_calendar(table, options), adding)
    reports, notes = _dates_of(replace(rows.table, headers={column: header}), column, options)
    pairs = pd.DataFrame({"event": rows.dates, "report": reports, "count": 1.0})
    if selection is not None:
        selection = _by_pair(selection, rows, reports, options)
        pairs = pairs.assign(count=selection.cells.fillna(0)).loc[selection.rows]
        adding = replace(adding, counts="new")
        selection = replace(selection, options=adding)
    file = build_series(rows, selection, adding, sha256)

    today = _last_report(reports, header)
    triangle = reporting_triangle(pairs.dropna(subset="event"), today)
    notes.append(Message("nowcast_from", date=f"{today:%Y-%m-%d}", days=triangle.max_delay))
    if selection is not None:
        notes.append(Message("new_reports"))
    return _with_to_come(replace(file, notes=(*file.notes, *notes)), triangle)


def _dates_of(table: Table, column: int, options: Options) -> tuple[pd.Series, list[Message]]:
    """Read a second column of dates or weeks, with notes on how it was read."""
    calendar = find_calendar(table, replace(options, date_column=table.name(column)))
    dates, notes = row_dates(table, calendar, options)
    return dates, [Message("report_dates", **n.values) if n.key == "dates" else n for n in notes]


def _last_report(reports: pd.Series, header: str) -> pd.Timestamp:
    """Return the day on which the file stands. A mistyped year would move the whole analysis."""
    days = reports.dropna().drop_duplicates().nlargest(2)
    if (days.max() - days.min()).days > _LONGEST_SILENCE:
        last, before = days.dt.strftime("%Y-%m-%d")
        raise EpilibError(Message("stray_report", column=header, last=last, before=before))
    return days.max()


def _by_pair(
    selection: Selection, rows: DatedRows, reports: pd.Series, options: Options
) -> Selection:
    """Choose the rows of counts again, so that the reader asks before it adds up several places.

    Each pair of dates is shown to it as a moment of its own: the reports of one day's cases are
    set a second apart.
    """
    table = selection.table
    is_total = any(table.mentions(column, CUMULATIVE) for column in selection.choice.columns)
    if options.counts == "cumulative" or (is_total and options.counts is None):
        raise EpilibError(Message("needs_new_reports"))
    moments = rows.dates + pd.to_timedelta(reports.rank(method="dense").fillna(0), unit="s")
    again = select_cells(table, moments, rows.time_columns, replace(options, counts="new"))
    return selection if again is None else replace(again, dates=rows.dates)


def _with_to_come(file: CaseFile, triangle: Triangle) -> NowcastFile:
    """Carry the file's series on to the day of its last report, and add what is still to come."""
    unit, cases = triangle.unit, file.cases
    if unit == 1 and period_lengths(cases.index).min() > 1:
        raise EpilibError(Message("needs_days_or_weeks"))
    # A row that the nowcast left out may be the only one that is not dated by the week.
    is_off_week = (cases > 0) & ((cases.index - triangle.dates[-1]).days % unit != 0)
    if is_off_week.any():
        raise EpilibError(Message("off_the_week", date=f"{is_off_week.idxmax():%Y-%m-%d}"))
    to_come = still_to_come(triangle, np.random.default_rng(0))
    dates = pd.date_range(cases.index[0], triangle.dates[-1], freq=f"{unit}D", name="date")
    # A period is analysed under its last day, which need not be the date that the file gives it.
    ends = dates + (file.complete.index[-1] - cases.index[-1] if unit == 7 else pd.Timedelta(0))
    draws = to_come.draws.set_axis(ends[len(ends) - len(to_come.draws) :])
    reported = cases.reindex(dates, fill_value=0).set_axis(ends)
    imported = None if file.imported is None else file.imported.reindex(ends, fill_value=0)
    file = replace(
        file,
        cases=reported.set_axis(dates),
        complete=reported,
        imported=imported,
        notes=(*file.notes, *to_come.notes),
    )
    return NowcastFile.of(file, draws, to_come.share.set_axis(draws.index))


def _offer(rows: DatedRows, options: Options) -> list[Message]:
    """Return a note that offers the option, if any column looks like the dates of report."""
    table = rows.table.only(rows.table.rows[spread(len(rows.table.rows))])
    found = []
    for column in table.besides([*rows.time_columns, *table.headed(OTHER_DATE)]):
        is_called_so = any(word.startswith(_REPORT_WORDS) for word in table.words(column))
        if table.reshaped or not is_called_so or not table.mostly(column, is_date):
            continue
        try:
            delays = (_dates_of(table, column, options)[0] - rows.dates[table.rows]).dropna()
        except EpilibError:  # a column that was not asked for must not stop the analysis
            continue
        # One day's cases must have come on several days. A bulletin's date tells us nothing.
        varies = delays.groupby(rows.dates).nunique().max() > 1
        if varies and (delays >= pd.Timedelta(0)).mean() >= _IN_ORDER:
            found.append(table.name(column))
    answers = [as_typed(answer) for answer in each(_FLAG, found)]
    return [Message("offer_nowcast", answers=joined("or", answers))] if answers else []

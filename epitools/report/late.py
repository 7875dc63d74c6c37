"""Read a file that also says when each case was reported, and add the cases still to come."""

import re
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
from epilib.nowcasting.tables import are_editions, changes, in_days
from epilib.nowcasting.triangle import Triangle, reporting_triangle
from epitools.reading.cells.dates import is_date
from epitools.reading.dates import find_calendar
from epitools.reading.dates.calendar import row_dates
from epitools.reading.dates.cross_checks import DatedRows
from epitools.reading.layout.melting import Heading, melt
from epitools.reading.layout.table import Table, spread
from epitools.reading.options import Options
from epitools.reading.questions import as_typed, each, joined, question
from epitools.reading.reader import read_with
from epitools.reading.selection import Selection, select_cases, select_cells
from epitools.reading.series import CaseFile, build_series
from epitools.reading.words import CUMULATIVE, OTHER_DATE, WEEK
from epitools.report.nowcast_file import NowcastFile

_FLAG = "--report-date-column"
#: A header with a word that starts like one of these may be that of the dates of report.
_REPORT_WORDS = ("report", "enter", "entr", "notif", "digit", "regist", "receiv", "receb", "meld")
#: Such a column is offered if this share of its dates are on or after the date of the case.
_IN_ORDER = 0.9


def read_outbreak(path: str | Path, report_date_column: str | None, **keywords: Any) -> CaseFile:
    """Read a case file as :func:`epilib.read_cases` does, and allow for its late reports.

    Parameters
    ----------
    path : str or path
        The file to read.
    report_date_column : str or None
        The header of the column that says when each row was reported or published, or after what
        delay. If it is None and the file seems to have one, a note offers it.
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
    table, column = _with_delays_down(table, column)
    # The reader is not shown this column. So it finds many rows for each date, and adds them up.
    table = replace(table, headers={c: table.headers[c] for c in table.besides([column])})
    adding = replace(options, add_all=True, missing=options.missing or "zero")
    rows, selection = select_cases(table, find_calendar(table, options), adding)
    delays = _delays(rows, column, header)
    if delays is None:
        reports, notes = _dates_of(replace(rows.table, headers={column: header}), column, options)
    else:
        reports = rows.dates + pd.to_timedelta(in_days(delays, rows.dates, header), unit="D")
        are_days = ((reports - rows.dates).dt.days - delays).abs().sum() == 0
        notes = [Message("delays_in_days" if are_days else "delays_in_weeks", column=header)]

    pairs, editions = pd.DataFrame({"event": rows.dates, "report": reports, "count": 1.0}), False
    if selection is not None:
        selection = _by_pair(selection, rows, reports, options)
        pairs = pairs.assign(count=selection.cells, series=selection.groups.series)
        pairs = pairs.loc[selection.rows].dropna(subset=["event", "count"])
        editions = _are_editions(pairs, header, options)
        notes.append(Message("editions" if editions else "new_reports"))
        adding = replace(adding, counts="new", missing=(options if editions else adding).missing)
    triangle = reporting_triangle(changes(pairs) if editions else pairs.dropna(subset="event"))
    today = triangle.reported.index[-1]
    notes.append(Message("nowcast_from", date=f"{today:%Y-%m-%d}", days=triangle.max_delay))

    dates = _counted(pairs, triangle, editions)["event"]
    undated = rows.dates.index[rows.dates.isna()]
    rows = replace(rows, table=rows.table.only(dates.index), dates=dates)
    if selection is not None:
        kept = selection.table.only(dates.index.union(undated.intersection(selection.table.rows)))
        dated = dates.reindex(kept.rows)
        selection = replace(selection, table=kept, rows=dates.index, dates=dated, options=adding)
    file = build_series(rows, selection, adding, sha256)
    # Editions and counts by delay list every date that they know of. The later ones are unknown.
    lists_dates = editions or (selection is not None and delays is not None)
    last = file.cases.index[-1] if lists_dates else triangle.dates[-1]
    return _with_to_come(replace(file, notes=(*file.notes, *notes)), triangle, last)


def _counted(pairs: pd.DataFrame, triangle: Triangle, editions: bool) -> pd.DataFrame:
    """Return the rows that make up the series: no strays, and only each date's latest edition."""
    first, today = triangle.reported.index[[0, -1]]
    is_stray = (pairs["event"] < first) | (pairs["report"] > today)
    pairs = pairs[~(is_stray & (pairs["count"] != 0)) & ~(pairs["event"] > today)]
    if not editions:
        return pairs
    return pairs[pairs["report"] == pairs.groupby(["series", "event"])["report"].transform("max")]


def _with_delays_down(table: Table, column: int) -> tuple[Table, int]:
    """Turn columns such as d0, d1, d2 and d>2 into one of delays, and one of cases."""
    name = re.sub(r">?\d+", "#", table.headers[column])
    alike = {c: h for c, h in table.headers.items() if re.sub(r">?\d+", "#", h) == name}
    if len(alike) < 2 or name.count("#") != 1 or table.mostly(column, is_date):
        return table, column
    delays = {c: int(re.sub(r"\D", "", h)) + (">" in h) for c, h in alike.items()}
    headings = {c: Heading((str(d),), "cases") for c, d in delays.items()}
    long = melt(table, headings, ("delay",), under_header=False)
    return replace(long, time_columns=()), long.time_columns[0]


def _delays(rows: DatedRows, column: int, header: str) -> pd.Series | None:
    """Return the numbers in a column of delays, or None if it holds dates."""
    table = replace(rows.table, headers={column: header})
    if table.mostly(column, is_date) or not table.is_numeric(column):
        return None
    # Dates may be numbers too, but large ones, or else those of weeks, which start from 1.
    numbers = table.numbers(column)
    are_weeks = table.mentions(column, WEEK - {"weeks", "semanas"}) and numbers.min() > 0
    return None if are_weeks or numbers.median() > 1000 else numbers


def _dates_of(table: Table, column: int, options: Options) -> tuple[pd.Series, list[Message]]:
    """Read a second column of dates or weeks, with notes on how it was read."""
    calendar = find_calendar(table, replace(options, date_column=table.name(column)))
    dates, notes = row_dates(table, calendar, options)
    return dates, [Message("report_dates", **n.values) if n.key == "dates" else n for n in notes]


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
    asking = replace(selection.options, counts="new", add_all=options.add_all)
    return select_cells(table, moments, rows.time_columns, asking) or selection


def _are_editions(pairs: pd.DataFrame, header: str, options: Options) -> bool:
    """Tell editions from new reports: by the option, by the counts, or else by a question."""
    editions = options.counts == "editions" if options.counts else are_editions(pairs, header)
    if editions is None:
        raise question("editions_or_new", each("--counts", ["editions", "new"]), column=header)
    return editions


def _with_to_come(file: CaseFile, triangle: Triangle, last: pd.Timestamp) -> NowcastFile:
    """Carry the file's series on to the date ``last``, and add what is still to come."""
    unit, cases = triangle.unit, file.cases
    if unit == 1 and period_lengths(file.complete.index).min() > 1:
        raise EpilibError(Message("needs_days_or_weeks"))
    # A row that the nowcast left out may be the only one that is not dated by the week.
    is_off_week = (cases > 0) & ((cases.index - triangle.dates[-1]).days % unit != 0)
    if is_off_week.any():
        raise EpilibError(Message("off_the_week", date=f"{is_off_week.idxmax():%Y-%m-%d}"))
    to_come = still_to_come(triangle, np.random.default_rng(0))
    dates = pd.date_range(cases.index[0], last, freq=f"{unit}D", name="date")
    # A period is analysed under its last day, which need not be the date that the file gives it.
    shift = file.complete.index[-1] - cases.index[-1] if unit == 7 else pd.Timedelta(0)
    draws = to_come.draws[:last].set_axis(to_come.draws[:last].index + shift)
    file = replace(
        file,
        cases=cases.reindex(dates[~(dates + shift).isin(file.interpolated)], fill_value=0),
        complete=file.complete.reindex(dates + shift, fill_value=0),
        imported=None
        if file.imported is None
        else file.imported.reindex(dates + shift, fill_value=0),
        notes=(*file.notes, *to_come.notes),
    )
    return NowcastFile.of(file, draws, to_come.share[:last].set_axis(draws.index))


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

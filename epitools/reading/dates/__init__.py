"""Stage 3: a long table goes in, and the calendar that gives each row its date comes out.

This file finds the columns of time. ``calendar`` reads them, with the help of ``years`` and
``parsing``, and ``cross_checks`` holds the dates against the rest of the file. The next stage calls
that for the rows of the chosen place alone, so that a slip in another place's dates stops nothing.
"""

import re
from functools import partial

from epilib.core.errors import EpilibError
from epitools.reading import words as w
from epitools.reading.cells import dates
from epitools.reading.dates.calendar import Calendar, row_dates
from epitools.reading.layout import undated
from epitools.reading.layout.table import SAMPLE_SIZE, Table, spread
from epitools.reading.options import Options
from epitools.reading.questions import each, question

#: With one of these, a header such as "cases per week" or "date of birth" does not date the cases.
_NOT_TIME = w.CASES | w.OTHER_DATE | w.RATE


def find_calendar(table: Table, options: Options) -> Calendar:
    """Find the columns that date the rows: full dates, or else weeks, or else parts of dates."""
    if table.reshaped:
        return Calendar(table.time_columns, weeks=_holds_weeks(table, table.time_columns[-1]))
    times = _Times(table)
    if options.date_column is not None:
        column = table.named(options.date_column, "--date-column")
    elif times.has_both_ends:  # "week start, week end"
        column = times.ends[0]
    elif times.parts and not times.dated and not times.weekly:  # "year, month, day"
        return Calendar(times.parts)
    else:
        column = _one_column(table, times.likeliest(), options)
    of_weeks = times.as_weeks(column, options)
    return of_weeks or times.as_part(column) or times.as_dates(column, options)


class _Times:
    """A table's columns of time, by their kind, and the ways to read the one that is chosen."""

    def __init__(self, table: Table) -> None:
        """Sort the columns by their headers and their cells."""
        self.table = table
        called = table.headed(w.DATE | w.WEEK | w.START | w.END, unless=_NOT_TIME)
        self.called = [c for c in called if re.search(r"\d", "".join(table.sample(c)))]
        self.dated, self.weekly = _date_and_week_columns(table, self.called)
        self.years, self.months = _year_columns(table), table.headed(w.MONTH, unless=_NOT_TIME)
        self.yearless = [c for c in table.headers if table.mostly(c, dates.without_year)]
        self.starts = [c for c in self.dated if table.mentions(c, w.START)]
        self.ends = [c for c in self.dated if table.mentions(c, w.END)]

    @property
    def has_both_ends(self) -> bool:
        """Tell whether the only dates are the first and the last day of each period."""
        one_each = len(self.starts) == len(self.ends) == 1
        return len(self.dated) == 2 and one_each and self.starts != self.ends

    @property
    def parts(self) -> tuple[int, ...]:
        """Return the columns of the year, the month and any day, if the first two are there."""
        months, days = self.months or self.yearless, self.table.headed(w.DAY, unless=_NOT_TIME)
        return (self.years[0], months[0], *days[:1]) if self.years and months else ()

    def likeliest(self) -> list[int]:
        """Return the columns of the most telling kind that the table has."""
        return self.dated or self.weekly or self.yearless or self.called or self.months

    def year_for(self, column: int) -> list[int]:
        """Return the column that gives the year to one whose numbers are too short to have it."""
        lacks_year = self.table.mostly(column, lambda cell: sum(map(str.isdigit, cell)) <= 2)
        return [c for c in self.years if c != column][:1] if lacks_year else []

    def as_weeks(self, column: int, options: Options) -> Calendar | None:
        """Read "SE 31/2022", or "year, week"."""
        weeks = _holds_weeks(self.table, column) or (options.weeks and column not in self.dated)
        if weeks and self.table.mostly(column, dates.recognise_week):
            return Calendar((*self.year_for(column), column), weeks=True)
        return None

    def as_part(self, column: int) -> Calendar | None:
        """Read "year, month", where the user or the cells have chosen one part of the date."""
        if self.parts and column in (*self.parts, *self.months) and (year := self.year_for(column)):
            return Calendar(self.parts if column in self.parts else (*year, column))
        return None

    def as_dates(self, column: int, options: Options) -> Calendar:
        """Read whole dates, or ask what the cells are."""
        unit, cells = "month" if column in self.months else "", self.table.sample(column)
        readable = (dates.holds_time(unit, x) or dates.DAY_AND_MONTH.fullmatch(x) for x in cells)
        if cells and not any(readable):
            raise _how_to_date(self.table, [column], options)
        # "Week start" is the first day of a period, but "start of symptoms" is the date of a case.
        marks_start = column in self.starts and not self.table.mentions(column, w.SYMPTOMS)
        start = self.starts[0] if self.has_both_ends and column in self.ends else None
        return Calendar((column,), marks_start=marks_start, start=start)


def _date_and_week_columns(table: Table, called_time: list[int]) -> tuple[list[int], list[int]]:
    """Return the columns of dates, and those of weeks. Those that are called so come first."""
    others = table.besides(table.headed(w.OTHER_DATE))
    written_out = [c for c in others if table.mostly(c, dates.is_date)]
    # Counts of five digits pass for serial numbers, so those need a header that says "date".
    may_be_serial = table.headed(w.DATE - w.DAY) if written_out else called_time
    serial = [c for c in called_time if c in may_be_serial and table.mostly(c, dates.recognise)]
    dated = [c for c in called_time if c in written_out + serial and not _holds_weeks(table, c)]
    called_week = table.headed(w.WEEK, unless=_NOT_TIME)
    weekly = [c for c in called_week if table.mostly(c, partial(dates.holds_time, "week"))]
    return (
        dated or [c for c in written_out if not _holds_weeks(table, c)],
        weekly or [c for c in written_out if _holds_weeks(table, c)],
    )


def _year_columns(table: Table) -> list[int]:
    """Return the columns that are called years, or else those in which years keep repeating."""
    found = []
    for column in table.besides(table.headed(_NOT_TIME)):
        cells = [cell for cell in table.sample(column) if cell[:1].isdigit()]
        if cells and all(map(dates.YEAR.fullmatch, cells)) and len(set(cells)) <= len(cells) / 2:
            found.append(column)
    return table.headed(w.YEAR, unless=_NOT_TIME) or found


def _holds_weeks(table: Table, column: int) -> bool:
    """Tell whether a column holds weeks. Several cells such as 2023/14 show that it does."""
    written = filter(None, map(dates.recognise, table.sample(column)))
    false_months = {x.first for x in written if x.form == "month" and 12 < x.first <= 53}
    weeks = table.mentions(column, w.WEEK) or len(false_months) > 2
    return table.mostly(column, partial(dates.recognise_week, weeks=weeks))


def _one_column(table: Table, columns: list[int], options: Options) -> int:
    """Return the one of ``columns`` that dates the rows, or ask which does."""
    if not columns:
        numbered = [c for c in table.headers if undated.runs_in_order(table, c)]
        weeks_before_months = sorted(numbered, key=lambda c: -len(table.labels(c)))
        raise _how_to_date(table, weeks_before_months, options)
    column = columns[0] if len(columns) == 1 else _latest_if_alike(table, columns, options)
    if column is None:
        raise question("date_columns", each("--date-column", map(table.name, columns)))
    return column


def _how_to_date(table: Table, columns: list[int], options: Options) -> EpilibError:
    """Ask whether ``columns`` hold weeks or months, or else when a single series starts."""
    answers, years = [], _year_columns(table)
    several_years = bool(years) and table.numbers(years[0]).nunique() > 1
    for column in (c for c in columns if not table.mentions(c, w.DAY)):
        last = undated.period_numbers(table, column).max()  # NaN if it has no such numbers
        named = [] if options.date_column else ["--date-column", table.name(column)]
        if last > 12 or (last <= 12 and not several_years and column == columns[0]):
            answers += [[*named, "--weeks", system] for system in ("cdc", "iso")]
        if last <= 12 and not table.mentions(column, w.WEEK):
            answers.append([*named, "--step", "month"])
    mixed = undated.several_series(table)
    first = next((cell for column in columns for cell in table.sample(column)), "")
    # Only bare numbers under an unknown header, such as "t", could just as well count days.
    has_years = years or any(map(dates.YEAR.search, table.headers.values()))
    has_periods = answers and (has_years or not re.fullmatch(r"\d\d?", first))
    if not mixed and not has_periods:
        answers += [["--first-date", "YYYY-MM-DD", "--step", step] for step in undated.STEPS]
    if columns:
        return question("how_dated", answers, column=table.headers[columns[0]], text=first[:60])
    return question("no_dates" if mixed else "only_counts", answers, columns=table.names(mixed))


def _latest_if_alike(table: Table, columns: list[int], options: Options) -> int | None:
    """Return the latest of columns that give the same days, or the two ends of the same weeks."""
    some = table.only(table.rows[spread(len(table.rows))])
    for column in columns:
        some = some.where(some.text(column).map(partial(dates.holds_time, table.headers[column])))
    if len(some.rows) <= min(len(table.rows), SAMPLE_SIZE) / 2:
        return None
    try:
        calendars = {c: Calendar((c,), _holds_weeks(table, c)) for c in columns}
        days = {c: row_dates(some, calendars[c], options)[0] for c in columns}
    except EpilibError:
        return None
    latest = max(columns, key=lambda c: days[c].max())
    allowed_lags = [{0}, {6}] if days[latest].dt.day_of_week.nunique() == 1 else [{0}]
    alike = all(set((days[latest] - days[c]).dt.days) in allowed_lags for c in columns)
    return latest if alike else None

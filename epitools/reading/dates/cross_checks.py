"""Date the rows, and check the dates against each other and against a column of weeks."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from epiweeks import Week

from epilib.core.errors import EpilibError
from epilib.core.messages import Message
from epitools.reading import words as w
from epitools.reading.cells.dates import recognise_week, week_system
from epitools.reading.dates.calendar import Calendar, dates_and_refiled, row_dates
from epitools.reading.layout.table import Table, converted, spread
from epitools.reading.options import Options
from epitools.reading.questions import each, fault, question, question_in

MOST_YEARS = 200
#: A first or last date is suspect if it lies this many years, and this share of the span, apart.
_FAR_YEARS, _FAR_SHARE = 3, 0.75
#: The share of the rows that must follow a pattern, for the others to be taken as slips.
_NEARLY_ALL = 0.8
#: The day on which each kind of week starts. Monday is 0.
_FIRST_WEEKDAY = {"cdc": 6, "iso": 0}


@dataclass(frozen=True)
class DatedRows:
    """A table with the date of each of its rows."""

    table: Table
    calendar: Calendar
    #: The date of each row, or NaT.
    dates: pd.Series
    #: The calendar's columns, and those that only repeat the week, month or year of the date.
    time_columns: tuple[int, ...]
    #: Whether a date is the first day of its period, by the header or by a column of weeks.
    marks_start: bool
    #: The dates that were corrected, or that look like slips.
    suspect: pd.DatetimeIndex


def date_rows(table: Table, all_places: Table, calendar: Calendar, options: Options) -> DatedRows:
    """Date the rows of ``table``, which were chosen from those of ``all_places``."""
    try:
        dates, refiled, notes = dates_and_refiled(table, calendar, options)
    except EpilibError as error:
        asked = question_in(error)
        about_order = asked and asked.doubt.key == "e_date_order"
        order = date_order(all_places, calendar, options) if about_order else None
        if order is None:
            raise
        return date_rows(table, all_places, calendar, replace(options, date_order=order))
    repeating = _repeating_columns(table, calendar, dates)
    week_columns = [c for c, parts in repeating.items() if parts <= {"cdc", "iso"}]
    marks_start, mended, weekday = calendar.marks_start, dates[:0], _usual_weekday(dates)
    if week_columns and not calendar.weeks and weekday is not None:
        column = week_columns[0]
        system = _system_of(table, column, repeating[column], options)
        if weekday == _FIRST_WEEKDAY[system] and not table.mentions(calendar.columns[0], w.END):
            marks_start = True
        weeks = converted(table.text(column), _week_number, float)
        mended = _mended_by_weeks(dates, weeks, system, weekday)
        if len(mended):
            dates = dates.mask(dates.index.isin(mended.index), mended)
            rows = table.lines(mended.index)
            notes.append(Message("suspect_mended", rows=rows, column=table.headers[column]))
    _refuse_far_dates(table, calendar, dates, options)
    strays = _out_of_step(dates.dropna())
    if len(strays):
        listed = w.listing(strays.dt.date)
        notes.append(Message("suspect_dates", dates=listed, rows=table.lines(strays.index)))
    # A wrong date also changes the length of the neighbouring period, and so its daily rate.
    days = pd.DatetimeIndex(dates.dropna().unique()).sort_values()
    neighbours = days.get_indexer(strays) + (-1 if marks_start else 1)
    suspect = days[neighbours.clip(0, len(days) - 1)].union(pd.DatetimeIndex([*mended, *strays]))

    blank = table.rows[table.text(calendar.columns[-1]) == ""]
    table = replace(table.noted(*notes), refiled=refiled, blank_dates=blank)
    return DatedRows(table, calendar, dates, (*calendar.columns, *repeating), marks_start, suspect)


def date_order(table: Table, calendar: Calendar, options: Options) -> str | None:
    """Return "dmy" or "mdy" if other places' dates, or a column of weeks or months, show which."""
    possible, confirmed = [], []
    for order in ("dmy", "mdy"):
        try:
            dates, _ = row_dates(table, calendar, replace(options, date_order=order))
        except EpilibError:
            continue
        possible.append(order)
        if any(parts != {"year"} for parts in _repeating_columns(table, calendar, dates).values()):
            confirmed.append(order)
    orders = confirmed or possible
    return orders[0] if len(orders) == 1 else None


def _week_number(cell: str) -> int | None:
    """Return the number of the week that a cell gives, if it gives one."""
    week = recognise_week(cell)
    return None if week is None else week.first


def _weeks_of(dates: pd.Series, system: str) -> pd.Series:
    """Return the number of the week in which each date lies."""
    return converted(dates, lambda day: Week.fromdate(day.date(), system).week, float)


def _in_range(dates: pd.Series) -> pd.Series:
    """Keep the dates that are known, and whose weeks lie within the years that Python has."""
    return dates[dates.dt.year.between(2, 9998)]


def _repeating_columns(table: Table, calendar: Calendar, dates: pd.Series) -> dict[int, set[str]]:
    """Find the columns that repeat a part of the date: "cdc" or "iso" week, "month" or "year"."""
    days = _in_range(dates)
    days = days.iloc[spread(len(days))]
    table = table.only(days.index)
    parts = {
        "cdc": (_weeks_of(days, "cdc"), w.WEEK),
        "iso": (_weeks_of(days, "iso"), w.WEEK),
        "month": (days.dt.month, w.MONTH),
        "year": (days.dt.year, w.YEAR),
    }
    counts = [*table.count_columns, *table.headed(w.CASES | w.NEW | w.TOTAL)]
    found: dict[int, set[str]] = {}
    for column in table.besides([*calendar.columns, *counts]):
        weeks, numbers = converted(table.text(column), _week_number, float), table.numbers(column)
        for part, (expected, names) in parts.items():
            stated = weeks if part in _FIRST_WEEKDAY else numbers
            # Small counts could match up to three weeks or months by chance.
            no_chance = table.mentions(column, names) or expected.nunique() > 3 or part == "year"
            if no_chance and (stated == expected).mean() >= _NEARLY_ALL:
                found.setdefault(column, set()).add(part)
    return found


def _system_of(table: Table, column: int, fitting: set[str], options: Options) -> str:
    """Choose among the systems of weeks that fit a column, by the option or else by its header."""
    forms = {week.form for week in map(recognise_week, table.sample(column)) if week}
    system = options.weeks or week_system(table.headers[column], forms)
    return system if system in fitting else min(fitting)


def _usual_weekday(dates: pd.Series) -> int | None:
    """Return the weekday of nearly all the dates, if there are over three and they share one."""
    weekdays = dates.dropna().drop_duplicates().dt.day_of_week
    usual = int(weekdays.mode().iloc[0])
    return usual if len(weekdays) > 3 and (weekdays == usual).mean() >= _NEARLY_ALL else None


def _mended_by_weeks(dates: pd.Series, weeks: pd.Series, system: str, weekday: int) -> pd.Series:
    """Return the right date of each row whose week fits a weekly series where its date does not.

    Among Sundays, the row "2021-01-23, week 4" after "2022-01-16, week 3" is dated 2022-01-23.
    """
    same_week = _weeks_of(_in_range(dates), system).reindex(dates.index) == weeks
    on_weekday = dates.dt.day_of_week == weekday
    sound = dates.where(same_week & on_weekday)
    nearby, taken = sound.ffill().bfill(), set(sound.dropna())
    days_into_week = (weekday - _FIRST_WEEKDAY[system]) % 7
    mended = {}
    for row in dates.index[sound.isna() & weeks.notna() & nearby.notna()]:
        # The week is taken in the year that puts it closest to the sound dates around it.
        years = range(nearby[row].year - 1, nearby[row].year + 2)
        starts = pd.DatetimeIndex([Week(year, 1, system).startdate() for year in years])
        choices = starts + pd.Timedelta(weeks=int(weeks[row]) - 1, days=days_into_week)
        right = choices[np.abs(choices - nearby[row]).argmin()]
        inside = min(taken) < right < max(taken)
        if same_week[row]:  # a bulletin may come out a day late, but a week's own ends cannot move
            wrong = inside and days_into_week in (0, 6)
        else:
            fills_a_gap = inside and right not in taken
            wrong = not on_weekday[row] or dates[row] in taken or fills_a_gap
        if wrong and right != dates[row]:
            mended[row] = right
    return pd.Series(mended, dtype=dates.dtype)


def _out_of_step(dates: pd.Series) -> pd.Series:
    """Return the dates that break an even series, as 18 does among 1, 8, 15, 18, 29 January."""
    if len(dates) < 6 or not dates.is_unique:
        return dates[:0]
    steps = dates.diff().dt.days
    usual = steps.mode().iloc[0]
    # The first date has no step, and one slip spoils two.
    is_even = (steps == usual).sum() >= _NEARLY_ALL * (len(steps) - 3)
    if not is_even or abs(usual) >= 28:  # months are of unequal lengths
        return dates[:0]
    neighbours_leave_room = (dates.shift(-1) - dates.shift()).dt.days == 2 * usual
    return dates[neighbours_leave_room & (steps != usual)]


def _refuse_far_dates(table: Table, calendar: Calendar, dates: pd.Series, options: Options) -> None:
    """Refuse a span of centuries, and ask about a lone date years away, such as 2032 for 2023."""
    days = dates.dropna().drop_duplicates().sort_values()
    years = days.to_numpy().astype("datetime64[D]").astype(int) / 365.25
    span, ends = years[-1] - years[0], []
    for row in days.index[[0, -1]]:
        text = " ".join(table.text(column)[row] for column in calendar.columns)
        ends.append(Message("cell", text=text, row=table.line(row)))
    if span > MOST_YEARS:
        raise fault("long_span", first=ends[0], last=ends[1], limit=MOST_YEARS)
    if len(days) > 2 and options.missing is None:
        for cell, gap in zip(ends, np.diff(years)[[0, -1]], strict=True):
            if gap > max(_FAR_YEARS, _FAR_SHARE * span):
                answers = each("--missing", ["zero", "next", "unknown"])
                raise question("far_date", answers, years=gap, **cell.values)

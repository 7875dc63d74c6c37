"""Read a table with dates, weeks or months across its top, as Johns Hopkins and TabNet publish.

The times may have their years in the row above, and several measures in the row below::

            2022
    State   SE 1             SE 2
            Cases   Deaths   Cases   Deaths
    SP      4       0        9       1
"""

import re
from dataclasses import replace

import numpy as np

from epilib.core.messages import Message
from epitools.reading import words as w
from epitools.reading.cells import dates
from epitools.reading.cells.dates import DAY_AND_MONTH, YEAR, is_date, is_time
from epitools.reading.cells.grid import Grid
from epitools.reading.cells.numbers import is_number
from epitools.reading.layout import headers, melting
from epitools.reading.layout.headers import Head, row_above, rows_below, titles_above
from epitools.reading.layout.melting import Heading, has_year
from epitools.reading.layout.table import Table
from epitools.reading.layout.years_across import season_in
from epitools.reading.options import Options

#: The times in a row, by column.
Times = dict[int, str]
#: Bare numbers are weeks or months only if more than this share of them follow on by one.
_CONSECUTIVE = 0.7


def melt_dates(grid: Grid, head: Head, options: Options) -> Table | None:
    """Return the long form of a grid with times across, or None if it is of another kind."""
    row, times = row_of_times(head, weeks=bool(options.weeks and not options.date_column))
    if not times:
        return None
    top, headings = _with_years_above(head, row, times)
    bottom, names = row, head[row]  # the last row of the header, and its names for the labels
    below = head[rows_below(head, row)[0]]
    if all(headers.is_name(below[c]) for c in times):  # "Cases, Deaths" under each time
        bottom, names = rows_below(head, row)[0], _lowest(names, below)
        headings = _with_measures(headings, below)
    if sum(map(bool, _cells_above(head, row))) > 1:  # a title would have one cell
        names = _lowest(_cells_above(head, row), names)

    named = headers.named_columns(head, bottom, names)
    others = {c: name for c, name in named.items() if c not in headings}
    notes = (*grid.notes, Message("across", row=row))
    wide = Table(grid, others, grid.cells.index[bottom:], notes, titles=titles_above(head, top))
    unit = _unit_of_time(head, row, times[min(times)], wide)
    time_names = (unit,) if top == row else ("year", unit)
    long = melting.melt(wide, headings | melting.margins(wide, headings), time_names)
    if top == row and not any(map(has_year, times.values())):
        long = _with_years_beside(wide, long)
    return melting.without_unreal_periods(long, options)


def _cells_above(head: Head, row: int) -> list[str]:
    """Return the nearest filled row above ``row``, or blanks if there is none."""
    return head.get(row_above(head, row), [""] * len(head[row]))


def _lowest(upper: list[str], lower: list[str]) -> list[str]:
    """Return each column's name from the lower of two rows, or from the upper if it has none."""
    return [below or above for above, below in zip(upper, lower, strict=True)]


def _with_years_above(head: Head, row: int, times: Times) -> tuple[int, dict[int, Heading]]:
    """Return the header's first row and the headings. 2022 may stand above "SE 1, SE 2"."""
    years = headers.carried_right(_cells_above(head, row))
    if not any(map(has_year, times.values())) and all(YEAR.fullmatch(years[c]) for c in times):
        return row_above(head, row), {c: Heading((years[c], time)) for c, time in times.items()}
    return row, {c: Heading((time,)) for c, time in times.items()}


def _with_years_beside(wide: Table, long: Table) -> Table:
    """Add a column of years to the times, as in "Year, Jan, Feb", where each row is one year."""
    for column, header in wide.headers.items():
        if melting.holds_years(wide, column):
            year = list(long.headers.values()).index(header)
            return replace(long, time_columns=(year, *long.time_columns))
    return long


def _with_measures(headings: dict[int, Heading], measures: list[str]) -> dict[int, Heading]:
    """Give a heading to each column that names a measure, with the time above it or to its left."""
    width = min(np.diff(list(headings)), default=1)  # the columns that one time spans
    found, time = {}, headings[min(headings)].time
    for column in range(min(headings), min(max(headings) + width, len(measures))):
        if column in headings:
            time = headings[column].time
        if measures[column]:
            found[column] = Heading(time, measures[column])
    return found


def row_of_times(head: Head, weeks: bool) -> tuple[int, Times]:
    """Find the header whose cells are times, and those cells. There are none if no row is so."""
    rows = list(head)[: headers.SHORT_HEAD]
    for position, row in enumerate(rows[:-1]):
        above = _cells_above(head, row)
        below = [head[later] for later in rows[position + 1 : position + 8]]
        times = {c: time for c, cell in enumerate(head[row]) if (time := _as_time(cell))}
        if times and all(map(season_in, times.values())):
            break  # 2010/11 and 2011/12 are seasons, although they could be months
        if len(set(times.values())) < 2:
            times = _numbered_times(head, row, above, weeks)
        if len(set(times.values())) < 2:
            continue
        under = [cells[c] for cells in below for c in times]
        if any(map(is_date, under)) or any(is_date(above[c]) for c in times):
            # Dates run down these columns, unless this is a title such as "Period; date; date".
            if len(times) > 2 or sum(map(bool, head[row])) > 3:
                break
        elif any(is_number(cell) or cell == "-" for cell in under):
            dated = [any(is_date(x) and has_year(x) for x in cells) for cells in below[:2]]
            if dated == [True, True] and not has_year(times[min(times)]):
                break  # the rows have their dates, and columns only happen to be called S1 or Mar
            return row, times
    return 0, {}


def _as_time(cell: str) -> str | None:
    """Return the time in a header. R and databases put a prefix on it, as in X1.22.20."""
    cell = re.sub(r"^(X|[A-Za-z]+_|_)(?=\d+[-._/]\d+[-._/]\d+$)", "", cell).replace("_", "-")
    return cell if is_time(cell) or DAY_AND_MONTH.fullmatch(cell) else None


def _context(head: Head, row: int) -> str:
    """Return the text that may say what a row's times are: the titles, and its first cells."""
    return " ".join([*titles_above(head, row), *head[row][:3]])


def _numbered_times(head: Head, row: int, above: list[str], weeks: bool) -> Times:
    """Return a row's bare numbers, if those are times. ``weeks`` is the user's word for it."""
    cells = head[row]
    if weeks and not any(map(headers.names_time, cells)):  # "vecka 5" is then week 5
        cells = [re.sub(r"^[^\W\d]+\W*(?=\d\d?$)", "", cell) for cell in cells]
    times = {c: cell for c, cell in enumerate(cells) if cell.isdecimal() and len(cell) <= 6}
    names_above = {above[c] for c in times if above[c]}
    has_own_header = len(names_above) > len(times) / 2
    if len(times) < 4 or len(times) < sum(map(bool, head[row])) / 2 or has_own_header:
        return {}
    numbers = [int(cell) for cell in times.values()]
    least, most, steps = min(numbers), max(numbers), np.diff(numbers)
    if least > 30_000 and most < 60_000 and set(steps) in ({1}, {7}):
        return times  # the serial numbers of days or weeks, between 1982 and 2064
    with_years = least > 190_000 and most < 210_000  # such as 202231
    under_years = bool(names_above) and all(map(YEAR.fullmatch, names_above)) and most > 12
    announced = weeks or under_years or w.mentions(_context(head, row), w.WEEK | w.MONTH)
    are_periods = with_years or (announced and most <= 53)
    return times if are_periods and (steps == 1).mean() > _CONSECUTIVE else {}


def _unit_of_time(head: Head, row: int, first: str, wide: Table) -> str:
    """Name the new column of times "date", "month" or "week", going by the ``first`` of them."""
    context = w.words(_context(head, row))
    if first.isdigit() and context & w.MONTH and not context & w.WEEK:
        return "month"
    written = dates.without_year(first) or dates.recognise(first, weeks=first.isdigit())
    form = written.form if written else "date"
    if form == "month":
        # 2023/05 is a week if the corner of the table says so.
        corner_says_week = w.mentions(head[row][0], w.WEEK) and not context & w.MONTH
        if not (corner_says_week and re.fullmatch(r"[\d\W]+", first)):
            return "month"
    elif not form.endswith("week"):
        return "date"
    # The words that tell the kind of week go into the name, as in "epidemiologica week".
    words = w.words(" ".join([*wide.titles, *wide.headers.values(), first]))
    kinds = sorted(word for word in words if re.match("epi|iso$|semaine|.*woche|kw$", word))
    return " ".join([*kinds, "week"])

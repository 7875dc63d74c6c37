"""Stage 4: a table and its calendar go in, and the rows and columns that hold the cases come out.

The steps are these, each in the file of that name:

- ``asides`` takes out the totals and notes, and ``places`` keeps the rows that the user asked for.
- ``kinds`` keeps either single periods or running totals, where a table has rows of both.
- ``groups`` finds what tells apart the rows that still share a date.
- ``candidates`` lists the columns of cases by their headers, and ``columns`` chooses by numbers.
- ``rows`` chooses which of the rows that share a date to add. So that no case is counted twice,
  ``overlap`` finds those that are totals of others, and ``distinct`` looks at what tells the rest
  apart.
"""

from dataclasses import dataclass, replace

import pandas as pd

from epilib.core.messages import Message
from epitools.reading import words as w
from epitools.reading.dates.calendar import Calendar
from epitools.reading.dates.cross_checks import DatedRows, date_rows
from epitools.reading.layout.table import Table
from epitools.reading.options import Options
from epitools.reading.selection import candidates, columns, places
from epitools.reading.selection.asides import without_asides
from epitools.reading.selection.groups import Groups, find_groups
from epitools.reading.selection.kinds import one_kind
from epitools.reading.selection.rows import one_measure, rows_to_add


@dataclass(frozen=True)
class Selection:
    """The cells that hold the cases, and what is needed to add them up."""

    table: Table
    #: The date of each row of the table, or NaT.
    dates: pd.Series
    groups: Groups
    choice: columns.Choice
    #: The count in each row of the table: the sum of the chosen columns.
    cells: pd.Series
    #: The rows to add.
    rows: pd.Index
    #: Those of them whose blanks are zeros, as a total of theirs shows.
    proved: pd.Index
    #: The columns of counts that play no part.
    unused: list[int]
    options: Options
    notes: tuple[Message, ...]
    #: The day from which each row's running total counts, if the file says.
    starts: pd.Series | None = None


def select_cases(
    table: Table, calendar: Calendar, options: Options
) -> tuple[DatedRows, Selection | None]:
    """Return the rows asked for, with their dates, and the cells among them that hold the cases.

    The second is None for a line list, in which each row is itself one case.
    """
    options = replace(options, sum_rows=options.sum_rows or options.sum_over is not None)
    table, options = places.place_as_column(table, calendar, options)
    all_places = without_asides(table, calendar)
    if options.place is None and (options.sum_rows or options.where):
        all_places = places.in_one_spelling(all_places, calendar)
    table = places.one_place(places.meeting_conditions(all_places, options), calendar, options)
    rows, starts = one_kind(date_rows(table, all_places, calendar, options), options)
    options = options if starts is None else replace(options, counts="cumulative")
    selection = select_cells(rows.table, rows.dates, rows.time_columns, options)
    return rows, None if selection is None else replace(selection, starts=starts)


def select_cells(
    table: Table, dates: pd.Series, time_columns: tuple[int, ...], options: Options
) -> Selection | None:
    """Choose the columns and the rows to add, or return None for a line list."""
    if options.counts == "rows":
        return None
    counted = candidates.count_columns(table, time_columns)
    asked = [] if options.column is None else candidates.asked_for(table, options.column)
    dated, days = table.where(dates.notna()), dates.dropna()
    called_counts = [c for c in counted if table.mentions(c, w.CASES | w.OUTCOMES)]
    groups = find_groups(dated, days, (*time_columns, *asked, *called_counts))
    found = asked or candidates.case_columns(table, dates, time_columns, groups, options)
    if not found:
        return None
    cases = one_measure(table, groups)
    if len(cases.rows) < len(table.rows):  # start again without the rows of deaths and the like
        again = select_cells(cases, dates[cases.rows], time_columns, options)
        return None if again is None else replace(again, notes=(cases.notes[-1], *again.notes))

    counted = [c for c in counted if c not in groups.labels]
    order = pd.DataFrame({"series": groups.series, "date": days}).sort_values(["series", "date"])
    choice = columns.choose(dated, order, found, counted, options)
    cells, cell_notes = columns.row_sums(table, choice.columns, options)
    rows, proved, row_notes = rows_to_add(dated, days, cells[dated.rows], groups, options)
    unused = [c for c in counted if not choice.uses(c)]
    notes = (*cell_notes, *row_notes, *choice.notes)
    return Selection(table, dates, groups, choice, cells, rows, proved, unused, options, notes)

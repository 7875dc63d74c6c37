"""Read counts whose dates the user must explain: by a first date and a step, or by a unit."""

import re
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from epilib.core.messages import Message
from epitools.reading import words as w
from epitools.reading.cells.dates import YEAR, is_date, is_time, recognise_week, without_year
from epitools.reading.cells.grid import HEAD, Grid
from epitools.reading.cells.numbers import is_number
from epitools.reading.layout.dates_across import row_of_times
from epitools.reading.layout.headers import Head, row_above, table_under
from epitools.reading.layout.table import Table, converted
from epitools.reading.options import Options
from epitools.reading.questions import each, fault, question

STEPS = ("day", "week", "month")
#: Numbers run in order if more than this share of their changes are by one, the same way.
_IN_ORDER = 0.55
#: The share of the numbers that must be from 1 to 53. A later stage names the row of any other.
_FITTING = 0.98
#: A period's number, with or without its year, among words: "5", "vecka 5", "2022v05" or "5/2022".
_PERIOD = re.compile(r"\D*(?:(?:19|20)\d\d\D*)?(\d\d?)(?:\W+(?:19|20)\d\d)?\D*")
#: A label that gives weeks as the unit of time: "isoweek", "epi week" or "weekly".
_UNIT = re.compile(r"((iso|epi|mmwr|calendar)[ _-]?)?(week|semana|semaine|woche)\D{0,16}")


def first_counts(heads: list[tuple[Grid, Head]]) -> Table:
    """Return the first table of counts, in a file in which no dates were found."""
    for grid, head in heads:
        if row_of_times(head, weeks=True)[1]:
            raise question("weeks_across", each("--weeks", ["cdc", "iso"]))
        for cells in [*head.values(), *zip(*head.values(), strict=True)]:
            years = [int(cell) for cell in cells if YEAR.fullmatch(cell)]
            only_years = len(years) == sum(map(is_number, cells)) > 1
            if only_years and (np.abs(np.diff(years)) == 1).all():
                raise fault("by_year_only")
        if table := _table_of_counts(grid, head):
            return table
    raise fault("no_table", rows=HEAD)


def period_numbers(table: Table, column: int) -> pd.Series:
    """Return a column's numbers if they could be weeks or months, and else none."""
    found = converted(table.text(column), _PERIOD.fullmatch, object).dropna()
    numbers = found.map(lambda match: int(match[1]))
    # Words that change from row to row are the names of months, as in "31 Ocak" and "1 Şubat".
    words = {re.sub(r"[\W\d]", "", match[0].casefold()) for match in found.unique()}
    most_fit = len(found) > len(table.rows) / 2 and numbers.between(1, 53).mean() > _FITTING
    return numbers if most_fit and len(words) == 1 else numbers[:0]


def runs_in_order(table: Table, column: int) -> bool:
    """Tell whether a column has whole numbers from 1 to 53 in order, which may be weeks."""
    if table.mentions(column, w.CASES | w.NOT_CASES | w.GROUP) or len(table.headers) == 1:
        return False
    steps = np.diff(period_numbers(table, column))
    return max((steps == 1).sum(), (steps == -1).sum()) > _IN_ORDER * np.count_nonzero(steps)


def several_series(table: Table) -> list[int]:
    """Return the columns which show that the rows are not one series, with a period on each.

    They hold several names, or else labels or numbers of periods that come back.
    """
    found, times = [], table.headed(w.DATE | w.WEEK | w.MONTH)
    traits = table.headed(w.GROUP & w.TRAITS, unless=w.CASES)  # numbers such as an age
    for column in table.headers:
        cells, is_label = table.sample(column), column in traits or not table.is_numeric(column)
        comes_back = len(set(cells)) < len(cells) and (is_label or runs_in_order(table, column))
        has_names = table.mentions(column, w.GROUP) or not re.search(r"\d", "".join(cells))
        if len(set(cells)) > 1 and (comes_back or (is_label and has_names and column not in times)):
            found.append(column)
    return found


def _only_numbered(table: Table, column: int) -> list[int]:
    """Return the columns which suggest that ``column`` numbers the rows, and not the periods."""
    if table.mentions(column, w.WEEK | w.MONTH) or not period_numbers(table, column).is_unique:
        return []
    # A label that stays for some rows may be the month of those weeks.
    changes = {c: table.text(c) != table.text(c).shift() for c in several_series(table)}
    return [c for c in changes if changes[c].mean() > 0.5 and not table.mostly(c, is_time)]


def with_unit(table: Table, options: Options) -> Table:
    """Add to the header of numbered periods what the user, or a column of units, says they are.

    With ``--date-column vecka --weeks iso``, "vecka" becomes "vecka (week)" and "v. 5" becomes "5".
    """
    stated = filter(_UNIT.fullmatch, map(w.fold, table.captions()))
    units = ["ISO week" if "iso" in label else "week" for label in stated]
    columns = table.headed(w.DATE | w.WEEK, unless=w.CASES | w.DAY)
    if options.date_column is not None:
        columns = table.matching(options.date_column)
        if options.weeks or options.step in ("week", "month"):
            units = ["month" if options.step == "month" else "week"]
    for column in columns if units else []:
        cells = table.text(column)[period_numbers(table, column).index]
        if len(cells) and not table.mostly(column, without_year):
            if mixed := _only_numbered(table, column):
                table = table.noted(Message("several_series", columns=table.names(mixed)))
            header, cells = table.headers[column], cells[cells.map(recognise_week).isna()]
            table = replace(
                table.with_cells(column, cells.map(lambda x: "-".join(re.findall(r"\d+", x)))),
                headers=table.headers | {column: f"{header} ({units[0]})"},
                tiers={column: ("", header)} | table.tiers,  # so that its own name still finds it
            )
    if options.step and columns and not table.headers[columns[0]].endswith(f"({options.step})"):
        raise fault("step_alone")
    return table


def with_given_dates(grid: Grid, head: Head, options: Options) -> Table | None:
    """Return the table of counts with a new column of dates, or None if there are no counts."""
    if sum(any(map(is_date, cells)) for cells in head.values()) > max(1, len(head) / 2):
        raise fault("has_dates")
    first, step = _first_date_and_step(options)
    table = _table_of_counts(grid, head)
    if table is None:
        return None
    is_total = table.text(min(table.headers)).map(w.is_total)
    rows = table.rows[table.texts(table.headers).map(is_number).any(axis=1) & ~is_total]
    if rows.empty:
        return None
    if mixed := several_series(table.only(rows)):
        table = table.noted(Message("several_series", columns=table.names(mixed)))
    counter = _period_counter(table.only(rows))
    if counter is None:
        # A blank line is a missing count, unless all the lines are spaced out alike.
        spacing = max(1, int(np.gcd.reduce(np.diff(rows))))
        rows = pd.RangeIndex(rows[0], rows[-1] + 1, spacing)
        elapsed = np.arange(len(rows))
    else:
        numbers = table.numbers(counter)[rows].to_numpy()
        elapsed = (numbers - numbers[0]).astype(int)
    if step == "month":
        days = (np.datetime64(first, "M") + elapsed.astype("m8[M]")).astype("datetime64[D]")
    else:
        days = np.datetime64(first, "D") + (int(step) * elapsed).astype("m8[D]")
    if days[-1] > np.datetime64("9999-01-01"):
        raise fault("bad_step", step=options.step)
    column = table.grid.cells.shape[1]
    return replace(
        table.with_cells(column, pd.Series(days.astype(str), rows, dtype=object)),
        headers=table.headers | {column: "--first-date"},
        rows=rows,
        asides=table.rows[is_total],
        notes=(*table.notes, Message("given_dates", date=days[0])),
        time_columns=(column,),
        count_columns=tuple(c for c in table.headers if c != counter),
    )


def _first_date_and_step(options: Options) -> tuple[date, str]:
    """Check the two options. The step is returned as "month", or as a number of days."""
    if options.first_date is None:
        raise question("no_first_date", [["--first-date", "YYYY-MM-DD"]])
    if options.step is None:
        raise question("no_step", each("--step", STEPS))
    try:
        first = date.fromisoformat(str(options.first_date)[:10])
    except ValueError:
        raise fault("bad_first_date", date=options.first_date) from None
    step = {"day": "1", "week": "7"}.get(str(options.step), str(options.step))
    if not re.fullmatch(r"month|[1-9]\d{0,2}", step):
        raise fault("bad_step", step=options.step)
    return first, step


def _table_of_counts(grid: Grid, head: Head) -> Table | None:
    """Return the table that starts at the first row with a number."""
    rows = [row for row, cells in head.items() if any(map(is_number, cells))]
    if len(rows) == 1 and sum(map(is_number, head[rows[0]])) > 2:
        cells = head[rows[0]]  # a lone row such as 4,9,6,3 is stood upright
        upright = pd.DataFrame({0: cells, 1: ""}, index=range(1, len(cells) + 1), dtype=object)
        head = {row: [cell, ""] for row, cell in enumerate(cells, start=1) if cell}
        return _table_of_counts(replace(grid, cells=upright, separator=None), head)
    return table_under(grid, head, row_above(head, rows[0])) if len(rows) > 1 else None


def _period_counter(table: Table) -> int | None:
    """Find the column that numbers the periods. The last column is left for the counts."""
    timed = table.headed(w.DATE | w.WEEK | w.MONTH | {"t", "time"}, unless=w.CASES)
    for column in list(table.headers)[:-1]:
        # Under a header such as "day" the numbers may skip. Under any other they must go up by 1.
        longest_step = 999 if column in timed else 1
        steps = np.diff(table.numbers(column))
        if len(steps) and ((steps > 0) & (steps <= longest_step)).all():
            return column
    return None

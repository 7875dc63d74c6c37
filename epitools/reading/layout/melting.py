"""Turn a wide table, which has a column for each time, into a long one. pandas calls it melting.

::

    state  SE 1  SE 2  Total            state  week   count
    SP     4     9     13        ->     SP     SE 1   4
                                        SP     SE 2   9
                                        SP     Total  13

The totals become rows whose time is "Total". A later stage sets them aside, and checks the counts
against them.
"""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from epilib.core.messages import Message
from epitools.reading import words as w
from epitools.reading.cells.dates import YEAR, day_of_year, has_week_53, is_date, week_system
from epitools.reading.cells.grid import as_text
from epitools.reading.cells.numbers import is_number, likely_count
from epitools.reading.layout.table import Table, converted
from epitools.reading.options import Options

#: The number of rows by which a wide table is judged. Each may have thousands of cells.
_SAMPLE_ROWS = 30
#: A column holds the totals if it is the sum of the others in more than this share of the rows.
_ADDING_UP = 0.8
#: The share of a running total's changes that may go the wrong way, as corrections.
_MOST_CORRECTIONS = 0.1


class Heading(NamedTuple):
    """What a column of a wide table stands for."""

    #: Its time, in one part or two: ("13/08/2022",) or ("2022", "SE 32").
    time: tuple[str, ...]
    #: What it counts, which becomes the header of a column of the long table.
    measure: str = "count"


def has_year(cell: str) -> bool:
    """Tell whether a time says its year, as "SE 1/2022" and 202201 do and "SE 1" does not."""
    return day_of_year(cell) is None and (is_date(cell) or (len(cell) > 4 and cell.isdigit()))


def holds_years(table: Table, column: int) -> bool:
    """Tell whether a column holds years. It must be called so, or be the first."""
    numbers = [cell for cell in table.sample(column) if is_number(cell)]
    expected = table.mentions(column, w.YEAR) or column == min(table.headers)
    return expected and bool(numbers) and all(map(YEAR.fullmatch, numbers))


def margins(wide: Table, headings: dict[int, Heading]) -> dict[int, Heading]:
    """Find the column of totals, by its name or its numbers, and that of cases of unknown date."""
    first = next(iter(headings.values()))
    if any(heading.measure != first.measure for heading in headings.values()):
        return {}
    top = wide.only(wide.rows[:_SAMPLE_ROWS])
    sums = np.nansum(_numbers(wide.grid.cells.loc[top.rows, list(headings)].to_numpy()), axis=1)
    found = {}
    for column, header in wide.headers.items():
        adds_up = sums.any() and (top.numbers(column) == sums)[sums > 0].mean() > _ADDING_UP
        called_total = w.is_total(header) and w.words(header) <= w.TOTAL | w.CASES | {"geral"}
        if w.fold(header) in w.NO_DATE:
            found[column] = Heading(("unknown",) * len(first.time), first.measure)
        elif adds_up or called_total:
            found[column] = Heading(("Total",) * len(first.time), first.measure)
    return found


def melt(
    wide: Table,
    headings: dict[int, Heading],
    names: tuple[str, ...],
    period: int | None = None,
    under_header: bool = True,
) -> Table:
    """Make a row for each row of ``wide`` and each time in ``headings``.

    The new table has the columns without a heading, then the time in columns called ``names``, and
    then a column for each measure. In a table by year, ``period`` is the column of weeks or months.
    ``under_header`` says that the header is just above the rows, which is not so for one place's.
    """
    wide, block = _rows_with_counts(wide, list(headings), under_header)
    slots = _slots(headings)
    kept = wide.besides(headings)
    measures = list(dict.fromkeys(heading.measure for heading in headings.values()))

    columns = [np.repeat(wide.text(c).to_numpy(), len(slots)) for c in kept]
    for part in range(len(names)):
        columns.append(np.tile(np.array([time[part] for time, _ in slots], object), len(block)))
    # A time that lacks one of the measures takes it from a last, empty column.
    padded = np.column_stack([block, np.full(len(block), "", object)])
    for measure in measures:
        columns.append(padded[:, [slot.get(measure, -1) for slot in slots.values()]].ravel())
    # Dividing a new row's label by the number of slots gives the row of the file.
    labels = np.add.outer(wide.rows.to_numpy() * len(slots), np.arange(len(slots))).ravel()
    cells = pd.DataFrame(dict(enumerate(columns)), index=labels, dtype=object)

    dated = [slot for (time, _), slot in slots.items() if time[0] != "Total"]
    counts = block[:, [slot[measures[0]] for slot in dated if measures[0] in slot]]
    first_count = len(kept) + len(names)
    time_columns = tuple(range(len(kept), first_count))
    if period is None:
        series = counts[:: len(counts) // _SAMPLE_ROWS + 1]
    else:  # time runs down each year's column
        series = counts.T
        time_columns += (kept.index(period),)
    return Table(
        replace(wide.grid, cells=cells),
        dict(enumerate([*(wide.headers[c] for c in kept), *names, *measures])),
        cells.index,
        wide.notes,
        titles=wide.titles,
        time_columns=time_columns,
        count_columns=tuple(range(first_count, len(columns))),
        rows_per_line=len(slots),
        monotonic=_is_monotonic(_numbers(series)),
    )


def _rows_with_counts(
    wide: Table, columns: list[int], under_header: bool
) -> tuple[Table, np.ndarray]:
    """Drop the rows that are empty in ``columns`` or repeat the header. Return their cells too."""
    block = wide.grid.cells.loc[wide.rows, columns].to_numpy()
    keep = ((block != "") & pd.notna(block)).any(axis=1)
    if under_header and len(wide.rows):
        header = wide.grid.cells.loc[max(1, wide.rows[0] - 1), columns].to_numpy()
        keep &= (block != header).any(axis=1)
    return wide.where(keep), block[keep]


def _slots(headings: dict[int, Heading]) -> dict[tuple[tuple[str, ...], int], dict[str, int]]:
    """Plan the new rows that one row of the file becomes: a slot for each time.

    A slot gives the position among ``headings`` of each measure at its time. Its key is the time
    and a number, since a heading that stands twice gets a second slot.
    """
    slots: dict[tuple[tuple[str, ...], int], dict[str, int]] = {}
    seen: Counter[Heading] = Counter()
    for position, heading in enumerate(headings.values()):
        slots.setdefault((heading.time, seen[heading]), {})[heading.measure] = position
        seen[heading] += 1
    return slots


def _numbers(cells: np.ndarray) -> np.ndarray:
    """Return a block of cells as counts, with NaN for any other cell."""
    flat = pd.Series(cells.ravel(), dtype=object)
    counts = converted(flat, lambda cell: likely_count(as_text(cell)), float)
    return counts.to_numpy().reshape(cells.shape)


def _is_monotonic(series: np.ndarray) -> bool:
    """Tell whether the rows change over three times, and nearly always in the same direction."""
    changes = np.diff(series)
    rises, falls = int((changes > 0).sum()), int((changes < 0).sum())
    return rises + falls > 3 and min(rises, falls) <= _MOST_CORRECTIONS * (rises + falls)


def without_unreal_periods(table: Table, options: Options) -> Table:
    """Drop the cells that a table by year has for no real period, or for periods yet to come.

    Such a table is a rectangle, so it has a week 53 or a 29 February in every year or in none.
    """
    if len(table.time_columns) < 2:
        return table
    year, period = table.time_columns
    years, days = table.numbers(year), converted(table.text(period), day_of_year, float)
    system = options.weeks or week_system(table.headers[period])
    real_years = years[years.between(1001, 9998)].unique()
    short_years = [y for y in real_years if not has_week_53(int(y), system)]
    false_week = (days == day_of_year("53")) & years.isin(short_years)
    false_day = (days == day_of_year("29 Feb")) & (years % 4 != 0)
    empty = table.texts(table.count_columns).isin(w.BLANK).all(axis=1)
    no_cases = empty | (table.numbers(table.count_columns[0]) == 0)

    order = (1000 * years + days).mask(false_week)  # a number that grows with time
    to_come = order > order[~empty].max()
    if to_come.any():
        table = table.noted(Message("to_come", year=int(years[to_come].min())))
    return table.where(~(to_come | ((false_week | false_day) & no_cases)))

"""Read every place of a case file, each as ``--place`` would, though the file is parsed only once.

The table is cut into a small table for each place, and the reader's later stages run on those. So
the time grows in step with the number of places.
"""

import hashlib
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd

from epilib.core.errors import EpilibError
from epilib.core.messages import Message
from epitools.reading import words as w
from epitools.reading.cells import grids, load
from epitools.reading.cells.dates import is_date
from epitools.reading.dates import find_calendar
from epitools.reading.dates.calendar import Calendar
from epitools.reading.dates.cross_checks import date_order
from epitools.reading.layout import find_table
from epitools.reading.layout.table import Table
from epitools.reading.options import Options
from epitools.reading.selection import select_cases
from epitools.reading.selection.asides import without_asides
from epitools.reading.selection.groups import holds_times
from epitools.reading.selection.overlap import find_overlap
from epitools.reading.selection.places import meeting_conditions, place_columns
from epitools.reading.series import CaseFile
from epitools.report.late import outbreak_stages

#: Each place's name, with its part of the table and the options with which to read that.
Parts = dict[str, tuple[Table, Options]]
#: A header that has only these words says what is counted, and not where.
_COUNT = w.CASES | w.UNCONFIRMED | w.NEW | w.CUMULATIVE | w.TOTAL | w.QUANTITY
_NO_PLACE = _COUNT | w.LOCAL | w.IMPORTED
_TIME = w.DATE | w.WEEK | w.MONTH | w.YEAR | w.START | w.END | w.QUANTITY | {"epi", "no"}


def place_readers(
    path: str | Path, report_date_column: str | None, options: Options
) -> tuple[dict[str, Callable[[], CaseFile]], list[Message]]:
    """Return a function that reads each place, by its name, and notes on how they were found."""
    content = load(Path(path))
    table = find_table(grids(content, options), options)
    # The dates of report are kept out of sight until each place is read.
    reports = {c: table.headers[c] for c in _report_columns(table, report_date_column)}
    parts, notes = _split(_with_columns(table, table.besides(reports)), options)
    stages, sha256 = outbreak_stages(report_date_column), hashlib.sha256(content).hexdigest()

    def read(part: Table, chosen: Options) -> CaseFile:
        """Read one place. Of a single row, the reader might ask what no answer would mend."""
        if len(part.rows) == 1:
            raise EpilibError(Message("one_row"))
        return stages(replace(part, headers=part.headers | reports), chosen, sha256)

    return {name or Path(path).name: partial(read, *part) for name, part in parts.items()}, notes


def _report_columns(table: Table, name: str | None) -> list[int]:
    """Return the column of reports, or all the columns of delays, such as d0, d1 and d2."""
    if name is None:
        return []
    column = table.named(name, "--report-date-column")
    alike = [c for c in table.headers if table.words(c) == table.words(column)]
    return [column] if table.mostly(column, is_date) else alike


def _with_columns(table: Table, columns: list[int]) -> Table:
    """Return the table of these columns."""
    return replace(table, headers={c: table.headers[c] for c in sorted(columns)})


def _split(table: Table, options: Options) -> tuple[Parts, list[Message]]:
    """Cut a table by a column of places, or else into a column for each place, or not at all."""
    if options.place is not None:
        return {options.place: (table, options)}, []
    calendar = find_calendar(table, options)
    rows = meeting_conditions(without_asides(table, calendar), options)
    column = _column_of_places(rows, calendar, replace(options, where=None))
    if column is not None and len(rows.labels(column)) > 1:
        # One place's few dates may not show whether the day comes first, though the file's do.
        order = options.date_order or date_order(rows, calendar, options)
        return _by_rows(rows, column, replace(options, where=None, date_order=order))
    if options.column is None and (parts := _by_columns(table, calendar, options)):
        return parts, [Message("places_across")]
    name = options.column if column is None else rows.labels(column)[0]
    return {name or "": (table, options)}, []


def _column_of_places(table: Table, calendar: Calendar, options: Options) -> int | None:
    """Find the column that names the places: countries before their regions, and their codes."""
    if options.place_column is not None:
        return table.named(options.place_column, "--place-column")

    def merit(column: int) -> tuple[float, ...]:
        """Prefer few blanks, names to numbers, many places to few, and long names to short."""
        names = [label for label in table.labels(column) if label]
        filled = (table.text(column) != "").mean().round(1)
        return len(names) > 1, filled, not table.is_numeric(column), len(names), len("".join(names))

    columns = place_columns(table, calendar)
    if not columns and not (options.sum_rows or options.sum_over):
        # Under a header that we do not know, they are the names that tell apart the rows of a date.
        with suppress(EpilibError):
            _, selection = select_cases(table, calendar, replace(options, add_all=True))
            if selection is not None and not selection.groups.copies.any():
                worded = [c for c in selection.groups.keys if not table.is_numeric(c)]
                columns = [c for c in worded if not holds_times(table, c)]
    return max(columns, key=merit, default=None)


def _by_rows(table: Table, column: int, options: Options) -> tuple[Parts, list[Message]]:
    """Give each place its rows. Names that differ only in case or punctuation are one place."""
    labels = table.text(column)
    folded = labels.map({label: w.spelling(label) for label in labels.unique()})
    options = replace(options, place_column=table.name(column))
    parts, notes = {}, [Message("places_down", column=table.headers[column])]
    for _, own in labels.groupby(folded, sort=False):
        if name := own.mode().iloc[0]:
            parts[name] = table.only(own.index), replace(options, place=name)
        else:
            notes.append(Message("unplaced", count=len(own), rows=table.lines(own.index)))
    return parts, notes


def _by_columns(table: Table, calendar: Calendar, options: Options) -> Parts:
    """Give each place its column, or its columns under a header of two rows, if there are such."""
    names = {}
    for column in table.besides(calendar.columns):
        upper, lower = table.tiers.get(column, ("", ""))
        is_under_place = upper and w.mentions(lower, _COUNT | w.OUTCOMES)
        name = upper if is_under_place else table.name(column)
        cells, words = table.sample(column), w.words(name)
        has_numbers = not cells or re.search(r"\d", "".join(cells))
        is_time = (words and words <= _TIME) or table.mostly(column, is_date)
        if has_numbers and not is_time and not words & (w.NOT_CASES | w.CARE | w.RATE):
            names[column] = name
    counts = [name for name in names.values() if w.words(name) and w.words(name) <= _NO_PLACE]
    # Beside a column that is called cases, the others are details. A total is just one more place.
    if len(set(names.values()) - set(counts)) < 2 or not all(map(w.is_total, counts)):
        return {}
    parts, shared = {}, table.besides(names)
    for name, own in pd.Series(names).groupby(pd.Series(names), sort=False):
        chosen = options if len(own) > 1 else replace(options, column=table.name(own.index[0]))
        parts[name] = _with_columns(table, [*shared, *own.index]), chosen
    return parts


def find_totals(files: Mapping[str, CaseFile]) -> set[str]:
    """Return the places that are totals of others, by their names or by their counts."""
    if len(files) < 2:
        return set()
    counts = pd.DataFrame({name: file.cases for name, file in files.items()}).fillna(0)
    names, sizes = counts.columns, counts.sum()
    totals = {name for name in names if w.words(name) and w.words(name) <= w.EVERYTHING}
    # "Todos os Santos" is a town, so a longer name must also have the most cases.
    totals |= {name for name in [sizes.idxmax()] if w.mentions(name, w.EVERYTHING)}
    overlap = find_overlap(counts.to_numpy().T, [], set())
    sums = [*overlap.sums, *(found.reversed() for found in overlap.sums)]
    if overlap.doubt and overlap.doubt not in overlap.weak:  # a total with some cases of no place
        sums.append(overlap.doubt)
    return totals | {names[whole[0]] for whole, parts in sums if len(whole) == 1 < len(parts)}

"""Tell rows of single periods from running totals by their first days, as Project Tycho does.

::

    start        end          cases
    2022-01-09   2022-01-15   7          one week
    2022-01-02   2022-01-15   11         the year to date
"""

from dataclasses import replace

import pandas as pd

from epilib.core.messages import Message
from epitools.reading.dates.calendar import Calendar, row_dates
from epitools.reading.dates.cross_checks import DatedRows
from epitools.reading.layout.table import Table
from epitools.reading.options import Options
from epitools.reading.questions import each, question
from epitools.reading.selection.candidates import count_columns

#: Rows are running totals if this many periods start on one day. Two could be a slip.
_LEAST_TOTALS = 3


def one_kind(rows: DatedRows, options: Options) -> tuple[DatedRows, pd.Series | None]:
    """Keep the rows of one kind, or ask which. If they are totals, return their first days too."""
    table, ends, column = rows.table, rows.dates, rows.calendar.start
    if column is None or not count_columns(table, (*rows.time_columns, column)):
        return rows, None
    starts, _ = row_dates(table, Calendar((column,)), options)
    if ends.groupby(starts).nunique().max() < _LEAST_TOTALS:
        return rows, None
    step = ends.drop_duplicates().sort_values().diff().median()
    is_long = ends - starts > step
    # The first period of a year is of both kinds.
    is_total, header = starts.isin(starts[is_long].dropna()), table.headers[column]
    is_single = ~is_total & ends.notna()
    if options.counts is None and is_single.any() and is_long.any():
        answers = each("--counts", ["new", "cumulative"])
        raise question("two_kinds", answers, column=header, row=table.line(is_long.idxmax()))
    kind = options.counts or "cumulative"
    if kind not in ("new", "cumulative") or not is_long.any():
        return rows, None

    keep, sure = (~is_long, is_single) if kind == "new" else (is_total, is_long)
    for flag in _flags(table, is_single, is_long):
        keep &= table.text(flag) == table.text(flag)[sure].iloc[0]
        table = replace(table, headers={c: table.headers[c] for c in table.besides([flag])})
    keep &= sure | ~table.texts(table.headers).assign(kept=keep).duplicated()
    table = table.where(keep, Message(f"only_{kind}", column=header))
    rows = replace(rows, table=table, dates=ends[keep], time_columns=(*rows.time_columns, column))
    return rows, None if kind == "new" else starts[keep]


def _flags(table: Table, is_single: pd.Series, is_long: pd.Series) -> list[int]:
    """Return the columns that say which kind a row is, as 0 and 1 do under "cumulative"."""
    singles, totals = table.where(is_single), table.where(is_long)
    labels = {c: (singles.labels(c), totals.labels(c)) for c in table.headers}
    return [c for c, (a, b) in labels.items() if len(a) == len(b) == 1 and a != b]

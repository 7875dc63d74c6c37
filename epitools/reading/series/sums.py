"""Three ways to add up a value in each selected row, by date. They differ in what a blank means."""

from collections.abc import Collection

import pandas as pd

from epitools.reading.selection import Selection
from epitools.reading.selection.rows import series_of_copies, side_by_side


def strict_sum(selection: Selection, cells: pd.Series) -> pd.Series:
    """Add up by date. A blank makes the sum unknown, unless a total has shown it to be zero."""
    cells = cells[selection.rows]
    cells = cells.mask(cells.isna() & cells.index.isin(selection.proved), 0)
    by_date = cells.groupby(selection.dates[selection.rows].to_numpy())
    return by_date.sum().where(by_date.count() == by_date.size())


def known_sum(selection: Selection, cells: pd.Series) -> pd.Series:
    """Add up the cells that are not blank, by date."""
    rows = selection.rows
    return cells[rows].groupby(selection.dates[rows].to_numpy()).sum(min_count=1)


def held_sum(
    selection: Selection, columns: list[pd.Series], restarts: Collection[pd.Timestamp] = ()
) -> tuple[pd.Series, pd.DatetimeIndex]:
    """Add up running totals by date, holding a series at its last total where it has none.

    None is held beyond one of the ``restarts``. The second result is the dates on which any was.
    """
    series = series_of_copies(selection.groups, selection.rows)
    tables = [side_by_side(series, selection.dates, cells) for cells in columns]
    totals = pd.concat(tables, axis=1, ignore_index=True).rename_axis(index=None)
    held = totals.groupby(totals.index.isin(restarts).cumsum()).ffill()
    has_any = totals.notna().any(axis=1)
    was_held = (totals.isna() & (held > 0)).any(axis=1) & has_any
    return held.sum(axis=1).where(has_any), totals.index[was_held]


def has_several_rows(selection: Selection) -> bool:
    """Tell whether any date has more than one row to add."""
    return not selection.dates[selection.rows].is_unique

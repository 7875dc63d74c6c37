"""Find the dates on which a sum of places is unknown, because one of them has no count.

::

    Norland   204   219
    Estavia    26    19   21      the last week's sum is unknown, and is not 21

Many files list only the dates that had cases, and small places come and go. So the sum is given up
only where the absent places usually have many cases, and a fair share of them all.
"""

import numpy as np
import pandas as pd

from epilib.core.messages import Message
from epitools.reading import words as w
from epitools.reading.questions import fault, question
from epitools.reading.selection import Selection
from epitools.reading.selection.columns import FEW_CASES
from epitools.reading.selection.groups import holds_times
from epitools.reading.selection.rows import series_names, side_by_side
from epitools.reading.series.periods import spans

#: A sum is unknown if the places that it lacks usually have more than this share of the cases.
_FAIR_SHARE = 0.05


def by_place(selection: Selection, blanks_are_zeros: bool) -> pd.DataFrame | None:
    """Return the added counts with a column for each place or group, if any lacks a count.

    A total in the file can show that a blank is a zero, but says nothing of a row that is absent.
    """
    table, groups, rows = selection.table, selection.groups, selection.rows
    is_too_large = any(note.key == "unchecked" for note in selection.notes)
    if not groups.keys or is_too_large or any(holds_times(table, c) for c in groups.keys):
        return None
    series, cells = groups.series[rows], selection.cells
    cells = cells.mask(cells.isna() & (cells.index.isin(selection.proved) | blanks_are_zeros), 0)
    counts = side_by_side(series, selection.dates, cells).rename_axis(index=None)
    if len(counts.columns) == 1 or counts.notna().all(axis=None):
        return None
    firsts = table.only(series.drop_duplicates().sort_values().index)
    return counts.set_axis(series_names(firsts, groups), axis=1)


def unknown_sums(
    counts: pd.DataFrame, has_sum: pd.Series, cumulative: bool
) -> tuple[pd.Index, list[Message]]:
    """Return the dates on which the sum of ``counts`` is unknown, and notes on the places."""
    absent = counts.isna()
    new = counts.ffill().diff() if cumulative else counts
    new = new.mask(absent, 0)
    # A place is judged by its last three counts, or before its first row by the least of its first
    # three. So an outbreak that starts small is not taken to have been there before.
    last = _share(new.rolling(3, min_periods=2).median(), new).mask(absent).ffill()
    first = _share(new[::-1].rolling(3, min_periods=2).min()[::-1], new).mask(absent).bfill()
    lacking = last.fillna(first).where(absent).fillna(0)
    is_unknown = lacking.sum(axis=1) > _FAIR_SHARE

    dates, notes = counts.index[is_unknown], []
    if len(dates):
        sizes = lacking[is_unknown].sum().sort_values(ascending=False)
        series = w.listing(sizes.index[sizes > 0])
        if len(counts) - len(dates) < 2:
            raise question("never_together", [["--missing", "zero"]], series=series)
        notes.append(Message("missing_places", series=series, dates=spans(dates, counts.index)))
    passed_over = absent[~is_unknown & has_sum]
    sizes = new.mask(absent).ffill().where(passed_over).max()[passed_over.any()]
    sizes = sizes.sort_values(ascending=False)
    if len(sizes):
        notes.append(Message("missing_few", series=w.listing(sizes.index)))
    return dates, notes


def _share(usual: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    """Return each place's ``usual`` count as a share of all the new cases, or 0 if it is few."""
    everywhere = np.maximum(usual.sum(axis=1), new.sum(axis=1))
    return usual.mask(usual <= FEW_CASES, 0).div(everywhere.clip(lower=1), axis=0)


def refuse_renamed(totals: pd.DataFrame) -> None:
    """Refuse a running total that goes on under a new name, whose cases would be counted twice."""
    before = totals.shift()
    stops = before.where(totals.isna() & (before > FEW_CASES))
    starts = totals.where(totals.ffill().shift().isna())
    next_rises = -totals.diff(-1).fillna(0)
    for day in totals.index[stops.notna().any(axis=1) & starts.notna().any(axis=1)]:
        for old, total in stops.loc[day].dropna().items():
            alike = starts.loc[day].between(0.9 * total, 2 * total + next_rises.loc[day])
            if alike.any():
                raise fault("renamed", old=old, new=alike.idxmax(), date=day)

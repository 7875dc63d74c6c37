"""Tell running totals from new cases, and carry on totals that restart each year."""

import numpy as np
import pandas as pd

from epilib.core.messages import Message
from epitools.reading import words as w
from epitools.reading.layout.table import Table
from epitools.reading.questions import each, question
from epitools.reading.selection import Selection

#: Running totals fall on no more than this share of their steps, and lose no more of their peak.
_MOST_CORRECTED = 0.25
#: Their rises add up to more than this many times their falls.
_RISES_TO_FALLS = 5
#: About a third of the small steps of new cases are falls. So many steps with so few falls are not.
_LEAST_SMALL_STEPS, _MOST_SMALL_FALLS = 20, 0.04
#: No outbreak's new cases rise on so many dates with so few falls, whatever the size of the steps.
_LONG_RISE = 100
#: New cases may drop every weekend, but hardly rise this many times for each fall.
_RISES_FOR_EACH_DROP = 7
#: Real counts speed up and slow down at least this often. A model's curve does not.
_LEAST_WOBBLES = 8


def is_cumulative(
    selection: Selection, column: int, values: pd.Series, stated: str | None, notes: list[Message]
) -> bool:
    """Tell whether a column's ``values`` by date are running totals. This may add to ``notes``.

    The option decides, then a second account of the counts in the file, then the header, and last
    the shape of the series. ``stated`` is the kind of count that the file's own total shows.
    """
    table, choice, known = selection.table, selection.choice, values.dropna().to_numpy()
    if selection.options.counts == "new" and _hardly_falls(known):
        notes.append(Message("never_falls"))
    if selection.options.counts is not None:
        return selection.options.counts == "cumulative" and len(known) > 0
    if column in choice.pairs or column in choice.pairs.values():
        return column not in choice.pairs
    if stated == "new" and not table.mentions(column, w.CUMULATIVE):
        # A spreadsheet will add up running totals as readily as new cases.
        if len(known) > 3 and _hardly_falls(known) and not table.mentions(column, w.NEW):
            notes.append(Message("never_falls"))
        return False
    if stated == "cumulative" and not table.mentions(column, w.NEW):
        return True
    if choice.parts_fall or len(known) == 0:
        return False
    captions = [x for x in table.captions() if w.mentions(x, w.CASES | w.CUMULATIVE)]
    header = " ".join([table.headers[column], *captions])
    if w.mentions(header, w.CUMULATIVE | w.NEW):
        return w.mentions(header, w.CUMULATIVE)
    if w.is_total(header):  # it may be the total for the year to date
        known = carried_on(values, find_restarts(selection, values)).dropna().to_numpy()
    verdict = None if _rises_again(known, header) else _by_shape(table, header, known, notes)
    if verdict is None:
        raise question("rising", each("--counts", ["cumulative", "new"]), column=header)
    return verdict


def _rises_again(values: np.ndarray, header: str) -> bool:
    """Tell whether counts rise, drop by over half and rise again, as a season's totals do."""
    steps, drops = np.diff(values), np.flatnonzero(halves(pd.Series(values)))
    if not len(drops) or (steps > 0).sum() < _RISES_FOR_EACH_DROP * (steps < 0).sum():
        return False
    # New cases that grow may end with a drop too, since their last counts are incomplete.
    goes_on, is_ramp = (steps[drops[0] :] > 0).any(), len(set(steps[steps >= 0])) == 1
    return bool(w.is_total(header) or (goes_on and not is_ramp))


def _by_shape(table: Table, header: str, values: np.ndarray, notes: list[Message]) -> bool | None:
    """Tell from their shape whether counts are running totals, or return None if it is unclear."""
    steps = np.diff(values)
    rises, falls = steps[steps > 0], -steps[steps < 0]
    hardly_falls, few_falls = _hardly_falls(values), len(falls) <= _MOST_SMALL_FALLS * len(rises)
    long_rise = len(rises) >= _LONG_RISE and few_falls and hardly_falls
    is_level = values[-1] >= (1 - _MOST_CORRECTED) * values.max()
    # With dates across there is no header to go by, and such tables are often cumulative.
    across = table.monotonic and not w.is_total(header)
    if across and w.mentions(" ".join(table.titles), w.CUMULATIVE):
        return True
    if (long_rise and is_level and _is_ragged(steps)) or (across and _too_steady(values)):
        notes.append(Message("too_steady"))
        return True
    if across and values[-1] >= values[0]:
        return None
    if len(rises) == 0 or len(falls) > _MOST_CORRECTED * len(steps) or not is_level:
        return False
    if w.is_total(header):
        # "Total" alone may be the day's total of some parts, so then it must never fall.
        may_be_daily = w.words(header) <= w.TOTAL and len(falls) > 0
        return True if hardly_falls and not may_be_daily else None
    # Under a neutral header, rising counts are new cases unless there is more to suggest totals.
    suggestive = _has_levelled_off(steps) or table.headed(w.OUTCOMES)
    if hardly_falls and suggestive and _too_steady(values):
        return None
    if hardly_falls and len(values) > 3:
        notes.append(Message("never_falls"))
    return False


def _hardly_falls(values: np.ndarray) -> bool:
    """Tell whether the rises of a series far outweigh its falls."""
    steps = np.diff(values)
    return bool(steps[steps > 0].sum() > _RISES_TO_FALLS * -steps[steps < 0].sum())


def _has_levelled_off(steps: np.ndarray) -> bool:
    """Tell whether the rise has slowed to half its fastest pace, with under 1.5% of falls.

    A moving average of new cases may rise as steadily as a total, but falls after the wave.
    """
    pace = pd.Series(steps).rolling(len(steps) // 4 + 1).mean()
    return bool(pace.iloc[-1] < pace.max() / 2 and (steps < 0).mean() < 0.015)


def _too_steady(values: np.ndarray) -> bool:
    """Tell whether counts keep rising, ever more slowly, where noise would have made them fall."""
    values = values[values > 0]
    steps, third = np.diff(values), len(values) // 3
    noise = np.sqrt(values[1:]) + 0.05 * values[1:]  # Poisson noise, and 5% for overdispersion
    small = steps[np.abs(steps) < noise]
    if len(small) < _LEAST_SMALL_STEPS or (small < 0).mean() > _MOST_SMALL_FALLS:
        return False
    # The growth rate of the first third is over twice that of the last.
    is_slowing = values[third] / values[0] > (values[-1] / values[-1 - third]) ** 2
    return bool(is_slowing and _is_ragged(steps))


def _is_ragged(steps: np.ndarray) -> bool:
    """Tell whether a rise keeps speeding up and slowing down. A change of 1 may be rounding."""
    bends = np.diff(steps)
    return bool(np.count_nonzero(np.diff(np.sign(bends[np.abs(bends) > 1]))) >= _LEAST_WOBBLES)


def find_restarts(selection: Selection, totals: pd.Series) -> pd.DatetimeIndex:
    """Return the dates on which running totals start again from zero.

    The file may give the date from which each total counts. If not, a total restarts where it falls
    by over half, if the user says so, or if that is with the new year and the next goes on from it.
    """
    totals = totals.dropna()
    if selection.starts is not None:
        starts = selection.starts.groupby(selection.dates).max()[totals.index]
        return totals.index[starts > totals.index.to_series().shift()]
    if selection.options.negative == "restart":
        return totals.index[halves(totals)]
    # A week that is dated by its first day may lie mostly in January.
    days = (totals.index + pd.Timedelta(days=3)).to_series(totals.index)
    new_year = (days.dt.month == 1) | (totals.index.month == 1) | (days.dt.year.diff() > 0)
    goes_on = totals.shift(-1).between(totals, totals.shift(), inclusive="left")
    return totals.index[halves(totals) & new_year & goes_on]


def halves(totals: pd.Series) -> pd.Series:
    """Mark the totals that are less than half of the one before, but not negative."""
    return (totals >= 0) & (totals < totals.shift() / 2)


def carried_on(totals: pd.Series, restarts: pd.Index) -> pd.Series:
    """Carry totals on over their restarts, so that 80, 90, 4, 9 become 80, 90, 94, 99."""
    return totals + totals.ffill().shift().where(totals.index.isin(restarts), 0).cumsum()

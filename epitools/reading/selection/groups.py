"""Split rows that share dates into series: one for each place, age group and so on.

::

    date    continent  country  age   cases
    13/08   America    Peru     0-14  1
    13/08   America    Peru     15+   4
    13/08   Europe     Spain    0-14  2

Here the *labels* are continent, country and age. The *keys* are the fewest labels that tell the
rows of one date apart: country and age. In this file a column is held as *codes*, which are whole
numbers that stand for its distinct cells.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from epitools.reading import words as w
from epitools.reading.cells.dates import is_time
from epitools.reading.layout.table import Table
from epitools.reading.layout.undated import runs_in_order

#: In a table of series, this share of the pairs of a series and a date have a row, or more.
_PANEL = 0.6
#: The number of rows that are enough to see whether a column ever repeats a value.
_ROWS_FOR_REPEATS = 20_000
#: The share by which a grid of dates and numbered groups may be incomplete.
_SLACK = 0.1
#: More numbers than this, in order, are taken for weeks.
_FEW_GROUPS = 8
_MONTH = np.timedelta64(28, "D")
#: With one of these, a header such as "deaths this week" or "age in months" is no time.
_NOT_TIME = w.CASES | w.NOT_CASES | w.NEW | w.TOTAL | w.RATE


@dataclass(frozen=True)
class Groups:
    """How the rows of a table fall into series."""

    labels: tuple[int, ...]
    keys: tuple[int, ...]
    #: The number of each row's series.
    series: pd.Series
    #: For each row, how many earlier rows have the same date and series.
    copies: pd.Series
    #: The share of all the pairs of a series and a date that have a row.
    filled: float

    @property
    def is_panel(self) -> bool:
        """Tell whether each series has one row for most dates, which a line list would not."""
        return bool(self.keys) and not self.copies.any() and self.filled >= _PANEL


def find_groups(table: Table, dates: pd.Series, used: tuple[int, ...]) -> Groups:
    """Find the series in a table of dated rows, whose columns of time and counts are ``used``."""
    days = pd.factorize(dates)[0]
    # The two parts of a week 53 share a date, but are no copies of each other.
    times = _combined(days, table.rows.isin(table.refiled))
    others = table.besides(used) if _distinct(times) < len(times) else []
    labels = [c for c in others if _is_label(table, c)]
    numeric = [c for c in labels if table.is_numeric(c)]
    worded = [c for c in labels if c not in numeric]
    # Places and groups of people are tried first, then other names, then numbers such as an age.
    keys: dict[int, np.ndarray] = {}
    for columns in ([c for c in worded if table.mentions(c, w.GROUP)], worded, numeric):
        keys |= _splitting(table, columns, _combined(times, *keys.values()))
    for column in others:
        if column not in labels and _fills_grid(table, column, _combined(times, *keys.values())):
            keys[column] = _codes(table, column)
    if others and (np.diff(np.unique(dates)) >= _MONTH).all():  # months may hide weeks
        keys |= {c: _codes(table, c) for c in others if holds_times(table, c)}
    cells = _combined(times, *keys.values())
    # Drop a key that adds nothing, as a continent does to a country. Of equals, the first stays.
    for column in reversed(list(keys)):
        without = _combined(times, *(keys[c] for c in keys if c != column))
        if _distinct(without) == _distinct(cells):
            del keys[column]
    labels += [c for c in keys if c not in labels]
    series = _combined(np.zeros(len(days), int), *keys.values())
    copies = pd.Series(cells, table.rows).groupby(cells).cumcount()
    filled = _distinct(cells) / (_distinct(series) * _distinct(days))
    return Groups(tuple(labels), tuple(sorted(keys)), pd.Series(series, table.rows), copies, filled)


def holds_times(table: Table, column: int) -> bool:
    """Tell whether a column holds times: by its header, its dates, or its numbers of weeks."""
    if w.is_delay(table.headers[column]):
        return table.is_numeric(column)
    called_so = column in table.headed(w.DATE | w.WEEK | w.MONTH | w.YEAR, unless=_NOT_TIME)
    # Numbered groups, such as 1, 2, 3 on every date, run in order too, but they are fewer.
    numbered = len(set(table.sample(column))) > _FEW_GROUPS and runs_in_order(table, column)
    return (called_so and table.is_numeric(column)) or numbered or table.mostly(column, is_time)


def _is_label(table: Table, column: int) -> bool:
    """Tell whether a column describes its rows: by words, or by numbers such as an age."""
    if table.is_numeric(column):
        traits = table.headed(w.TRAITS | w.PLACE, unless=w.CASES | w.RATE | w.LOCAL)
        return column in traits or w.is_delay(table.headers[column])
    return bool(table.sample(column))


def _splitting(table: Table, columns: list[int], so_far: np.ndarray) -> dict[int, np.ndarray]:
    """Choose columns, one at a time, that tell apart the rows whose codes are equal ``so_far``."""
    if _distinct(so_far) == len(so_far):
        return {}
    # A column with a value of its own in every row only numbers them, and one value splits nothing.
    some = table.rows[np.random.default_rng(0).permutation(len(so_far))[:_ROWS_FOR_REPEATS]]
    codes = {c: _codes(table, c) for c in columns if not table.grid.cells[c].loc[some].is_unique}
    codes = {c: codes[c] for c in codes if codes[c].max() > 0}
    keys = {}
    while codes and _distinct(so_far) < len(so_far):
        # The best column tells the most rows apart for each value that it has.
        before = _distinct(so_far)
        gains = {c: _distinct(_combined(so_far, codes[c])) - before for c in codes}
        best = max(gains, key=lambda c: gains[c] / codes[c].max())
        if gains[best] == 0:
            break
        keys[best] = codes.pop(best)
        so_far = _combined(so_far, keys[best])
    return keys


def _fills_grid(table: Table, column: int, so_far: np.ndarray) -> bool:
    """Tell whether a column's numbers are labels, as 1, 2, 3 are if they recur on every date."""
    rows, known = len(so_far), _distinct(so_far)
    too_many_values = len(set(table.sample(column))) * known > (1 + _SLACK) * rows
    if known == rows or too_many_values:
        return False
    codes = _codes(table, column)
    tells_all_apart = _distinct(_combined(so_far, codes)) == rows
    return tells_all_apart and rows >= (1 - _SLACK) * _distinct(codes) * known


def _codes(table: Table, column: int) -> np.ndarray:
    """Number a column's distinct cells from 0, and return the number of each row's cell."""
    return np.asarray(pd.factorize(table.text(column))[0])


def _combined(codes: np.ndarray, *others: np.ndarray) -> np.ndarray:
    """Return codes for the combinations of several columns' codes."""
    for other in others:
        codes = pd.factorize(codes.astype(np.int64) * (other.max() + 1) + other)[0]
    return codes


def _distinct(codes: np.ndarray) -> int:
    """Count the distinct codes."""
    return len(pd.unique(codes))

"""Which column holds the cases, and whether they are new or cumulative."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from epilib.errors import EpilibError
from epilib.messages import Message
from epilib.reading import words as w
from epilib.reading.counts import is_number, read_counts
from epilib.reading.options import Options
from epilib.reading.table import Table, distinct

_CALENDAR = w.DATE | w.WEEK | w.MONTH | w.YEAR | w.START | w.END


@dataclass(frozen=True)
class Counts:
    """A column's values by date, oldest first. A blank cell is NaN."""

    header: str
    values: pd.Series
    cumulative: bool
    notes: tuple[Message, ...]


def find_counts(
    table: Table, dates: pd.Series, used: tuple[int, ...], options: Options
) -> Counts | None:
    """The counts, or None for a line list, in which each row is one case."""
    if options.counts == "rows":
        return None
    if options.column is not None:
        return _read(table, table.named(options.column), dates, options)
    said = {c: w.words(header) for c, header in table.headers.items() if c not in used}
    repeats = dates.dropna().duplicated().any()
    numeric = [c for c in said if _is_numeric(table, c)]
    possible = [c for c in said if not said[c] & (w.NOT_CASES | w.RATE)]
    serial = [c for c in possible if repeats and _numbers_the_rows(table, c)]
    counting = w.CASES | w.UNCONFIRMED | w.CUMULATIVE | w.TOTAL | w.NEW
    named = [c for c in possible if said[c] & counting and c not in serial]
    if candidates := [c for c in named if c in numeric]:
        return _choose(table, candidates, dates, options)
    unnamed = [c for c in possible if c in numeric and not said[c] & (_CALENDAR | w.PLACE)]
    unnamed = [c for c in unnamed if c not in serial]
    identified = serial or any(names & w.IDENTIFIER for names in said.values())
    rates = [c for c in numeric if said[c] & w.RATE]
    if (
        options.counts is None
        and not rates
        and (repeats or identified)
        and (identified or not unnamed)
    ):
        return None
    if len(named or unnamed) == 1 and not repeats:
        return _read(table, (named or unnamed)[0], dates, options)
    cause = "Cannot tell which column holds the cases"
    if rates and not unnamed:
        cause = (
            f"{table.names(rates)} holds rates or averages (from row {table.rows[0]}), not counts"
        )
    raise EpilibError(
        f"{cause}. The columns are {table.names(table.headers)}. Choose one with --column, or use "
        "--counts rows if each row is one case."
    )


def _is_numeric(table: Table, column: int) -> bool:
    cells = table.sample(column)
    return sum(map(is_number, cells)) > len(cells) / 3


def _numbers_the_rows(table: Table, column: int) -> bool:
    """Whether a column such as "case" or "n" is a case's own number."""
    said = w.words(table.headers[column])
    return said <= {"case", "caso", "cas", "n", "no", "number", "numero", "do", "de"} and bool(
        len(table.rows) > 9 and table.text(column).is_unique
    )


def _choose(table: Table, candidates: list[int], dates: pd.Series, options: Options) -> Counts:
    """One candidate, or a pair of new and cumulative counts that are the same cases."""
    if len(candidates) == 1:
        return _read(table, candidates[0], dates, options)
    pair = [c for c in candidates if not w.words(table.headers[c]) & w.UNCONFIRMED]
    if len(pair) == 2:
        both = (_read(table, c, dates, replace(options, counts=None)) for c in pair)
        new, total = sorted(both, key=lambda counts: counts.cumulative)
        if total.cumulative and not new.cumulative:
            clash = (total.values.diff() - new.values).abs() > 0
            others = [c for c in candidates if c not in pair]
            rivals = (Message("rivals", columns=table.names(others)),) * bool(others)
            if options.counts == "cumulative" or (options.counts is None and clash.any()):
                days = w.listing(clash.index[clash].strftime("%Y-%m-%d"), most=20)
                rivals += (Message("disagree", column=new.header, dates=days),) * bool(clash.any())
                new = total
            if clash.mean() <= 0.2:
                return replace(new, notes=new.notes + rivals)
    raise EpilibError(
        f"Several columns may hold the cases: {table.names(candidates)}. Choose one with --column."
    )


def _read(table: Table, column: int, dates: pd.Series, options: Options) -> Counts:
    header, cells = table.headers[column], table.text(column)
    numbers, notes = read_counts(distinct(cells), header, options.decimal, table.grid.separator)
    values = cells.map(numbers).astype(float)
    if (undated := dates.isna() & values.notna()).any():
        raise EpilibError(f"Row {undated.idxmax()} has a count but no date.")
    values, dates = values[dates.notna()], dates.dropna()
    if (repeated := dates.duplicated(keep=False)).any():
        if not options.sum_rows:
            day = dates[repeated].iloc[0]
            rows = w.listing(dates.index[dates == day])
            raise EpilibError(
                f"The date {day:%Y-%m-%d} is duplicated, in rows {rows}. "
                "Remove the duplicate, choose a --place, or add the rows up with --sum-rows."
            )
        notes.append(Message("summed"))
    by_date = values.groupby(dates.to_numpy())
    values = by_date.sum().where(by_date.count() == by_date.size())
    cumulative = _is_cumulative(header, values.dropna().to_numpy(), options, notes)
    if cumulative and (fewer := by_date.size().diff() < 0).any():
        raise EpilibError(
            f"Totals cannot be added up: some places have no row on {fewer.idxmax():%Y-%m-%d}."
        )
    return Counts(header, values, cumulative, tuple(notes))


def _is_cumulative(header: str, values: np.ndarray, options: Options, notes: list[Message]) -> bool:
    """The header decides. "Total" may be a day's total, so there the values must agree."""
    said = w.words(header)
    if options.counts is not None:
        return options.counts == "cumulative"
    if said & w.CUMULATIVE or {"to", "date"} <= said:
        return True
    steps = np.diff(values)
    rising = steps.clip(min=0).sum() > 5 * -steps.clip(max=0).sum() and (steps < 0).mean() <= 0.25
    if said & w.NEW or not rising:
        return False
    if not said & w.TOTAL and len(values) > 4:
        notes.append(Message("never_falls"))
    return bool(said & w.TOTAL)

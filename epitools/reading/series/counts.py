"""Add up the selected cells into one count for each date, with the imported cases among them."""

from dataclasses import dataclass, replace

import pandas as pd

from epilib.core.messages import Message
from epitools.reading import words as w
from epitools.reading.layout.table import Table
from epitools.reading.options import Options
from epitools.reading.questions import fault, question
from epitools.reading.selection import Selection, select_cells
from epitools.reading.selection.columns import RARELY, row_sums
from epitools.reading.selection.groups import find_groups
from epitools.reading.selection.imported import imported_rows
from epitools.reading.selection.rows import rows_to_add
from epitools.reading.selection.running_totals import skips_dates
from epitools.reading.series import absent
from epitools.reading.series.cumulative import carried_on, find_restarts, halves, is_cumulative
from epitools.reading.series.periods import policy_from_totals
from epitools.reading.series.sums import has_several_rows, held_sum, known_sum, strict_sum
from epitools.reading.series.totals import stated_total


@dataclass(frozen=True)
class Counts:
    """The counts as the file gives them, before missing dates and corrections are dealt with."""

    #: The header of their column. A line list has none.
    header: str
    #: The counts by date, oldest first. A blank is NaN.
    values: pd.Series
    cumulative: bool
    notes: tuple[Message, ...]
    #: The file's running totals of the same cases.
    totals: pd.Series | None = None
    #: The most cases that the file's own total allows.
    most: float | None = None
    #: The running total of the imported cases among them.
    imported: pd.Series | None = None
    #: Dates on which the running totals contradict the counts.
    disputed: tuple[pd.Timestamp, ...] = ()


def add_up(selection: Selection) -> Counts:
    """Return the counts by date, checked against whatever else the file says of them."""
    counts = _with_running_totals(selection, _by_date(selection))
    counts = _with_imported(selection, _without_absent_places(selection, counts))
    notes = [*selection.notes, *counts.notes]
    if counts.cumulative:  # a blank total is held, and is no zero
        notes = [note for note in notes if note.key != "missing_parts"]
    if selection.unused:
        notes.append(Message("rivals", columns=selection.table.names(selection.unused)))
    return replace(counts, notes=tuple(dict.fromkeys(notes)))


def find_counts(
    table: Table, dates: pd.Series, used: tuple[int, ...], options: Options
) -> Counts | None:
    """Select the cells and add them up in one call, which version 0.1 offered."""
    selection = select_cells(table, dates, used, options)
    return None if selection is None else add_up(selection)


def _by_date(selection: Selection) -> Counts:
    """Add up the cells, as new cases or as running totals."""
    table, columns, options = selection.table, selection.choice.columns, selection.options
    header, values = table.joined_header(columns), strict_sum(selection, selection.cells)
    stated, most, notes = stated_total(selection)
    kinds = set()
    for column in columns:
        own = values if len(columns) == 1 else strict_sum(selection, table.numbers(column))
        kinds.add(is_cumulative(selection, column, own, stated, notes))
    if len(kinds) > 1:
        raise fault("mixed_kinds", columns=table.names(columns))
    if kinds == {False}:
        if stated == "new" and values.isna().any() and options.missing is None:
            values = known_sum(selection, selection.cells).fillna(0)
            notes.append(Message("blanks_zero"))
        elif options.missing == "zero":  # one row's blank must not cancel the others' cases
            values = known_sum(selection, selection.cells)
        return Counts(header, values, False, tuple(notes), most=most)

    notes = [note for note in notes if note.key != "disagree_total"]  # their sum means nothing
    if has_several_rows(selection) or len(columns) > 1:
        values = _sum_of_totals(selection, values, notes)
    if options.negative in ("earlier", "restart") or selection.starts is not None:
        restarts = find_restarts(selection, values)
        if len(restarts):
            # No place's total may be held into the next year.
            values = held_sum(selection, _parts(selection), restarts)[0].where(values.notna())
            values = carried_on(values, restarts)
            notes.append(Message("restarts", dates=w.listing(restarts.date)))
    return Counts(header, values, True, tuple(notes), totals=values)


def _sum_of_totals(selection: Selection, strict: pd.Series, notes: list[Message]) -> pd.Series:
    """Add up the running totals of several places or columns, and ask if some are absent."""
    held, held_dates = held_sum(selection, _parts(selection))
    if held_dates.empty:
        return held if has_several_rows(selection) else strict
    if selection.options.missing in ("next", "zero"):
        notes.append(Message("missing_carried", date=held_dates[0]))
        return held
    if not held[strict.notna()].equals(strict.dropna()):  # a place has no row on some date
        raise question("ragged_totals", [["--missing", "next"]], date=held_dates[0])
    return strict


def _parts(selection: Selection) -> list[pd.Series]:
    """Return each column's totals. Of a week 53's two, the later includes the earlier."""
    table, dates = selection.table, selection.dates
    refiled = dates.index.isin(table.refiled)
    pairs = pd.DataFrame({"date": dates, "series": selection.groups.series})
    earlier = pairs.duplicated(keep=False) & dates.isin(dates[refiled]) & ~refiled
    columns = selection.choice.columns
    return [row_sums(table, (c,), selection.options)[0].mask(earlier, 0) for c in columns]


def _with_running_totals(selection: Selection, counts: Counts) -> Counts:
    """Check new cases against the file's running totals of them, if it has those too."""
    table, choice, options = selection.table, selection.choice, selection.options
    asked_for_totals = counts.cumulative and options.column is not None
    if asked_for_totals or not all(c in choice.pairs for c in choice.columns):
        return counts
    columns = [choice.pairs[c] for c in choice.columns]
    header = table.joined_header(columns)
    cells = pd.concat([table.numbers(c) for c in columns], axis=1).sum(axis=1, skipna=False)
    several = has_several_rows(selection)
    totals = held_sum(selection, [cells])[0] if several else strict_sum(selection, cells)
    if options.counts == "cumulative":
        return replace(counts, header=header, values=totals, totals=totals)
    totals = carried_on(totals, totals.index[halves(totals) & (totals == counts.values)])
    excess, notes = totals.diff() - counts.values, list(counts.notes)
    disagree = excess.abs() > 0
    # The totals hold the later corrections, so they win unless the user asked for the new cases.
    if disagree.any() and options.column is None and options.counts != "new":
        dates = w.listing(totals.index[disagree].date, most=20)
        notes.append(Message("disagree", column=counts.header, dates=dates))
        return Counts(header, totals, True, tuple(notes), totals=totals)
    # After absent dates, the total may well rise by their cases too.
    explained = skips_dates(totals.index.to_series().diff()) & (excess > 0)
    disputed = tuple(totals.index[disagree & ~explained])
    if disputed:
        dates = w.listing((day.date() for day in disputed), most=20)
        notes.append(Message("disagree_kept", column=header, dates=dates))
    values = counts.values if options.missing else counts.values.fillna(totals.diff())
    if values.count() > counts.values.count():
        notes.append(Message("from_totals", column=header))
    return replace(counts, values=values, totals=totals, notes=tuple(notes), disputed=disputed)


def _without_absent_places(selection: Selection, counts: Counts) -> Counts:
    """Make a sum unknown on the dates for which a place with many cases has no count."""
    options, choice = selection.options, selection.choice
    places = absent.by_place(selection, blanks_are_zeros=counts.most == counts.values.sum())
    if places is None:
        return counts
    are_totals = counts.cumulative and choice.columns[0] not in choice.pairs
    if are_totals and not options.add_all:
        absent.refuse_renamed(places)
    if options.missing == "zero":
        return counts
    dates, notes = absent.unknown_sums(places, counts.values.notna(), are_totals)
    unknown = counts.values.index.isin(dates)
    values, totals = counts.values.mask(unknown), counts.totals
    if not counts.cumulative and len(dates):
        # If the next count includes the absent places' cases, it must include the others' too.
        later = places.sum(axis=1).cumsum()[values.notna()]
        later = (later - later.shift(fill_value=0)).reindex(values.index)
        later = later.where(values.shift().isna() & values.ffill().shift().notna(), values)
        if (options.missing or policy_from_totals(later, totals)) == "next":
            values = later
    totals = None if totals is None else totals.mask(unknown)
    notes = [note for note in counts.notes if note.key != "missing_carried"] + notes
    return replace(counts, values=values, totals=totals, notes=tuple(notes))


def _with_imported(selection: Selection, counts: Counts) -> Counts:
    """Add the running total of the imported cases, which have a column or rows of their own."""
    table, choice, column = selection.table, selection.choice, selection.choice.imported
    origins = [c for c in selection.groups.keys if imported_rows(table, c) is not None]
    if column is not None:
        values = known_sum(selection, row_sums(table, (column,), selection.options)[0])
        cumulative = _is_imported_total(selection, column, values, counts.cumulative)
    elif origins and selection.options.imported is None:
        column = origins[0]
        values = _sum_of_imported_rows(selection, column)
        cumulative = counts.cumulative and choice.columns[0] not in choice.pairs
    else:
        return counts
    imported = values.ffill().fillna(0) if cumulative else values.fillna(0).cumsum()
    note = Message("imported_from", column=table.headers[column], count=int(imported.max()))
    return replace(counts, imported=imported, notes=(*counts.notes, note))


def _is_imported_total(
    selection: Selection, column: int, values: pd.Series, cases_cumulative: bool
) -> bool:
    """Tell whether the column of imported cases is a running total."""
    table, pairs = selection.table, selection.choice.pairs
    if column in pairs.values() or table.mentions(column, w.CUMULATIVE):
        return True
    if column in pairs or (values.diff() < 0).mean() > RARELY:
        return False
    like_the_cases = cases_cumulative and not pairs and not table.mentions(column, w.NEW)
    return like_the_cases or table.mentions(column, w.TOTAL)


def _sum_of_imported_rows(selection: Selection, column: int) -> pd.Series:
    """Add up the rows that ``column`` marks as imported, leaving out any totals among them."""
    table = selection.table.where(imported_rows(selection.table, column) & selection.dates.notna())
    dates, cells = selection.dates[table.rows], selection.cells[table.rows]
    groups = find_groups(table, dates, tuple(table.besides(selection.groups.labels)))
    keys = " + ".join(map(table.name, groups.keys))  # the whole table has passed these already
    options = replace(selection.options, sum_rows=True, sum_over=keys)
    rows, _, _ = rows_to_add(table, dates, cells, groups, options)
    return cells[rows].groupby(dates).sum(min_count=1)

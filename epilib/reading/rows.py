"""Which rows are the data: their date column, their place, and their dates."""

from collections.abc import Callable
from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np
import pandas as pd

from epilib.errors import EpilibError
from epilib.messages import Message
from epilib.reading import words as w
from epilib.reading.counts import is_number
from epilib.reading.dates import CLOCK, is_date, read_dates, recognise
from epilib.reading.options import Options
from epilib.reading.table import Table, distinct, holds_time, is_total

MOST_YEARS = 200


@dataclass(frozen=True)
class Calendar:
    """The columns that give a row's date: one, or a year followed by its finer parts."""

    columns: tuple[int, ...]
    weeks: bool = False
    marks_start: bool = False
    #: Whether the file gives both ends of each period, so that uneven gaps are not omissions.
    explicit: bool = False


def find_calendar(table: Table, options: Options) -> Calendar:
    said = {column: w.words(header) for column, header in table.headers.items()}

    def mostly(column: int, test: Callable[[str], object]) -> bool:
        cells = table.sample(column)
        return sum(bool(test(cell)) for cell in cells) > len(cells) / 3

    def headed(names: frozenset[str]) -> list[int]:
        return [c for c in said if said[c] & names and not said[c] & (w.CASES | w.OTHER_DATE)]

    named = headed(w.DATE | w.WEEK | w.START | w.END)
    dated = [c for c in named if mostly(c, recognise) and not _is_week(table, c)]
    dated = dated or [c for c in said if mostly(c, is_date) and not _is_week(table, c)]
    weekly = [c for c in headed(w.WEEK) if mostly(c, lambda cell: holds_time("week", cell))]
    ends, starts = ([c for c in dated if said[c] & names] for names in (w.END, w.START))
    explicit = len(dated) == 2 and len(ends) == len(starts) == 1 and ends != starts
    years, months, days = headed(w.YEAR), headed(w.MONTH), headed(w.DAY)

    if options.date_column is not None:
        choices = [table.named(options.date_column)]
    elif not dated and years and months and days:
        return Calendar((years[0], months[0], days[0]))
    else:
        choices = ends if explicit else dated or weekly
    if len(choices) != 1:
        cause = "Several columns hold dates" if choices else "No column holds dates or weeks"
        columns = table.names(choices or table.headers)
        raise EpilibError(f"{cause}: {columns}. Choose one with --date-column.")
    (column,) = choices
    if not _is_week(table, column) and not (options.weeks and column not in dated):
        # "Start of symptoms" dates a case, where "week start" dates a period.
        period = said[column] - w.START <= w.DATE | w.WEEK | {"de", "da", "of", "la", "epi"}
        return Calendar((column,), False, column in starts and period, explicit)
    years = [c for c in years if c != column]
    bare = mostly(column, lambda cell: sum(map(str.isdigit, cell)) <= 2)
    return Calendar((years[0], column) if bare and years else (column,), weeks=True)


def _is_week(table: Table, column: int) -> bool:
    written = [recognise(cell, weeks=True) for cell in table.sample(column)]
    weeks = sum(bool(found and found.form.endswith("week")) for found in written)
    return bool(w.words(table.headers[column]) & w.WEEK) and weeks > len(written) / 3


def without_asides(table: Table, calendar: Calendar) -> Table:
    """Drop empty rows, totals, repeated headers, and the notes below the last dated row."""
    column, header = calendar.columns[-1], table.headers[calendar.columns[-1]]
    cells = table.text(column)
    # What starts with a digit is meant as a date, so a faulty one is an error and not an aside.
    worded = [
        t for t in cells.unique().tolist() if not t[:1].isdigit() and not holds_time(header, t)
    ]
    undated = cells.isin(worded)
    if undated.all():
        raise EpilibError(f"{header!r} holds no dates. Choose another column with --date-column.")
    rest = table.where(undated)
    texts = pd.DataFrame({c: rest.text(c) for c in table.headers}, dtype=object)
    labels = [text for text in pd.unique(texts.to_numpy().ravel()) if is_total(text)]
    empty = (texts == "").all(axis=1)
    asides = texts.isin(labels).any(axis=1) | (texts[column] == header)
    asides |= (texts.index > cells.index[~undated][-1]) & ~_like_a_case(texts, column)
    asides |= ((texts != "").sum(axis=1) == 1) & texts[min(texts)].str.startswith(("#", "*"))
    skipped = texts.index[asides & ~empty]
    notes = [Message("skipped", rows=w.listing(skipped))] * bool(len(skipped))
    return table.where(~table.rows.isin(texts.index[asides | empty]), *notes)


def _like_a_case(texts: pd.DataFrame, column: int) -> pd.Series:
    """A last row with only its date left blank is an undated case, not a footnote."""
    return (texts[column] == "") & ((texts != "").sum(axis=1) >= max(2, texts.shape[1] - 1))


def one_place(table: Table, calendar: Calendar, options: Options) -> Table:
    """The rows of the place asked for. Several places are never merged unasked."""
    if options.place_column is not None:
        columns = [table.named(options.place_column)]
    else:
        others = [c for c in table.headers if c not in calendar.columns]
        said = {c: w.words(table.headers[c]) for c in others}
        columns = [c for c in others if said[c] & w.PLACE and not said[c] & (w.CASES | w.WEEK)]
        if options.place is not None and not columns:
            columns = others
    places = {c: {text: w.fold(text) for text in table.text(c).unique().tolist()} for c in columns}
    if options.place is None:
        for column, names in places.items():
            if len(set(names.values()) - {""}) > 1 and not options.sum_rows:
                raise EpilibError(
                    f"{table.headers[column]!r} holds several places: "
                    f"{w.listing(map(repr, names))}. "
                    "Choose one with --place, or add them up with --sum-rows."
                )
        return table
    wanted = w.fold(options.place)
    matches = {
        column: table.text(column).isin([text for text in names if names[text] == wanted])
        for column, names in places.items()
        if wanted in names.values()
    }
    if not matches:
        known = [
            text for names in places.values() for text in names if text and not is_number(text)
        ]
        if not known:
            raise EpilibError(f"The file has no column of places to find {options.place!r} in.")
        near = get_close_matches(options.place, known[:5000], n=3)
        hint = (
            f"Did you mean {w.listing(map(repr, near))}?"
            if near
            else f"It has {w.listing(map(repr, known))}."
        )
        raise EpilibError(f"The file has no place {options.place!r}. {hint}")
    (column, rows), *alternatives = matches.items()
    if any(not rows.equals(other) for _, other in alternatives):
        raise EpilibError(
            f"{options.place!r} stands in {table.names(matches)}. Choose with --place-column."
        )
    notes = [Message("place", column=table.headers[column], place=options.place)]
    if len(blank := table.rows[table.text(column) == ""]):
        notes.append(Message("unplaced", count=len(blank), rows=w.listing(blank)))
    return table.where(rows, *notes)


def row_dates(
    table: Table, calendar: Calendar, options: Options
) -> tuple[pd.Series, list[Message]]:
    """Each row's date, or NaT where the cell is blank."""
    cells, *finer = (table.text(column) for column in calendar.columns)
    for part in finer:
        cells = cells + "-" + part
    if any(":" in cell for cell in table.sample(calendar.columns[0])):
        cells = pd.Series([CLOCK.sub("", cell) for cell in cells.tolist()], cells.index, object)
    header = " + ".join(table.headers[column] for column in calendar.columns)
    filled = {text: row for text, row in distinct(cells).items() if text.casefold() not in w.BLANK}
    if not filled:
        raise EpilibError(f"{header!r} holds no dates for these rows.")
    dates, notes = read_dates(filled, header, options, weeks=calendar.weeks)
    first, last = min(dates, key=dates.__getitem__), max(dates, key=dates.__getitem__)
    if (dates[last] - dates[first]).days > MOST_YEARS * 365.25:
        raise EpilibError(
            f"The dates run from {first!r} (row {filled[first]}) to {last!r} (row {filled[last]}), "
            f"over the limit of {MOST_YEARS} years."
        )
    codes, texts = pd.factorize(cells)
    days = np.array([dates.get(text) for text in texts.tolist()], dtype="datetime64[D]")
    return pd.Series(days[codes].astype("datetime64[s]"), index=cells.index), notes

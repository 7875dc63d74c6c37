"""Find the header above a column of dates. It may have titles above it, and may take two rows."""

import re
from collections.abc import Callable
from itertools import pairwise

from epilib.core.messages import Message
from epitools.reading import words as w
from epitools.reading.cells.dates import YEAR, holds_time, is_date, is_time, recognise
from epitools.reading.cells.grid import HEAD, Grid, as_text
from epitools.reading.cells.numbers import is_number
from epitools.reading.layout.table import Table, distinct
from epitools.reading.questions import fault

#: The filled rows at the top of a grid, as text, by row number.
Head = dict[int, list[str]]
#: The head of a very wide grid is cut to about this many cells, but never below this many rows.
_HEAD_CELLS, SHORT_HEAD = 30_000, 30


def head_of(grid: Grid) -> Head:
    """Return the rows in which the header is looked for."""
    length = min(HEAD, _HEAD_CELLS // max(1, grid.cells.shape[1]))
    top = grid.cells.head(max(SHORT_HEAD, length)).to_numpy()
    head = {row: list(map(as_text, cells)) for row, cells in enumerate(top, start=1)}
    return {row: cells for row, cells in head.items() if any(cells)}


def row_above(head: Head, row: int) -> int:
    """Return the number of the nearest filled row above ``row``, or 0 if there is none."""
    return max((number for number in head if number < row), default=0)


def rows_below(head: Head, row: int) -> list[int]:
    """Return the numbers of the filled rows below ``row``."""
    return [number for number in head if number > row]


def titles_above(head: Head, row: int) -> tuple[str, ...]:
    """Return the text of each row above ``row``."""
    return tuple(" ".join(filter(None, head[number])) for number in head if number < row)


def carried_right(cells: list[str]) -> list[str]:
    """Fill each empty cell from its left, since a merged name stands only in its first column."""
    names = [""]
    for cell in cells:
        names.append(cell or names[-1])
    return names[1:]


def is_name(cell: str) -> bool:
    """Tell whether a cell can be a name: it is no number, no blank, and no error like #REF!."""
    return not is_number(cell) and cell.casefold() not in w.BLANK and not cell.startswith("#")


def header_row(head: Head, date_column: str | None) -> int | None:
    """Return the row of the header: 0 if the dates have none, and None if there are no dates."""
    named = [row for row in head if date_column and w.fold(date_column) in map(w.fold, head[row])]
    if named:  # a title may have the same words, but has fewer cells
        return max(named, key=lambda row: sum(map(bool, head[row])))
    row = _row_naming_time(head) or _row_above_dates(head)
    if row is not None:
        return row
    # Under a plain header, dates in a form that we cannot read deserve an error that quotes one.
    for row, following in pairwise(head):
        for name, cell in zip(head[row], head[following], strict=True):
            if names_time(name) and len(w.words(name)) <= 3 and cell[:1].isdigit():
                return row
    return None


def names_time(cell: str) -> bool:
    """Tell whether a cell is a header such as "date" or "week"."""
    return w.mentions(cell, w.DATE | w.WEEK | w.START | w.END | w.MONTH) and not recognise(cell)


def _row_naming_time(head: Head) -> int | None:
    """Find a row with a header such as "date", and dates in the five rows under that header."""
    data = [row for row in head if not w.is_total(next(filter(None, head[row])))]
    doubtful = []
    for row, names in head.items():
        below = [head[later] for later in data if later > row][:5]
        if not below or _looks_like_data(names):
            continue
        for column, name in enumerate(names):
            if names_time(name):
                fits = [holds_time(name, cells[column]) for cells in below]
                if fits[0] and sum(fits) > len(fits) / 2:
                    return row
                if any(fits):
                    doubtful.append(row)
    # Each of these is a title such as "Cases by date", or the header above a faulty date. The
    # header has more cells than a title, and comes later.
    return max(doubtful, key=lambda row: (sum(map(bool, head[row])), row), default=None)


def _looks_like_data(cells: list[str]) -> bool:
    """Tell whether a row has a date, or is like "Semana 01; 4; 7". "Week; S1; 2022" is a header."""
    first, *others = filter(None, cells)
    all_counts = all(is_number(cell) and not YEAR.fullmatch(cell) for cell in others)
    if others and all_counts and re.search(r"\d\d", first):
        return True
    return any(is_date(cell) and len(cell) > 3 for cell in cells)


def _row_above_dates(head: Head) -> int | None:
    """Find the row above the first two that hold dates, for a header whose words we do not know."""
    for row, following in pairwise(head):
        if any(map(is_time, head[row])) and any(map(is_time, head[following])):
            above = row_above(head, row)
            if not row_above(head, above):
                return above
            # A total, or the cases of unknown date, may stand between the header and the dates.
            cells = [x for x, under in zip(head[above], head[row], strict=True) if is_number(under)]
            has_counts = all(map(is_number, cells)) and not all(map(YEAR.fullmatch, cells))
            return row_above(head, above) if has_counts else above
    return None


def table_under(grid: Grid, head: Head, row: int) -> Table:
    """Return the table whose header is on ``row``, or that has no header if ``row`` is 0."""
    upper = lower = row
    if row and _continues_below(head, row):
        lower = rows_below(head, row)[0]
    elif row and _continues_above(head, row):
        upper = row_above(head, row)
    names = list(head.get(lower, [""] * grid.cells.shape[1]))
    notes, tiers = list(grid.notes), {}
    if upper != lower:
        for column, group in enumerate(carried_right(head[upper])):
            name = names[column]
            if name or head[upper][column]:
                tiers[column] = (group, name)
                names[column] = name if name == group else f"{group} {name}".strip()
        notes.append(Message("two_headers", upper=upper, lower=lower))
    elif row != min(head):
        notes.append(Message("header", row=row) if row else Message("no_header"))
    # Beside a header, a column without a name is kept only if it holds dates.
    headers = named_columns(head, lower, names, is_time if row else bool)
    titles = titles_above(head, upper)
    table = Table(grid, headers, grid.cells.index[lower:], tuple(notes), titles=titles, tiers=tiers)
    if grid.separator == ",":
        _refuse_split_numbers(table, lower)
    return table


def named_columns(
    head: Head, bottom: int, names: list[str], is_content: Callable[[str], bool] = bool
) -> dict[int, str]:
    """Return a header for each column that has a name, or some content under row ``bottom``."""
    data = [head[number] for number in rows_below(head, bottom)]
    filled = [c for c, name in enumerate(names) if name or any(is_content(x[c]) for x in data)]
    return {c: names[c] or f"column {c + 1}" for c in filled}


def _continues_below(head: Head, row: int) -> bool:
    """Tell whether the next row is a second row of the header.

    For example::

        Week   Cases
               New     Total
    """
    names, below = head[row], rows_below(head, row)
    if len(below) < 2:
        return False
    under = head[below[0]]
    first = next(column for column, name in enumerate(names) if name)
    added = [cell for cell, name in zip(under, names, strict=True) if cell and cell != name]
    all_names = all(YEAR.fullmatch(x) or (is_name(x) and not is_date(x)) for x in added)
    return bool(added) and all_names and under[first] in ("", names[first])


def _continues_above(head: Head, row: int) -> bool:
    """Tell whether the row above groups the columns, and so is no title.

    For example::

               Peru             Chile
        Week   Cases   Deaths   Cases   Deaths
    """
    names, above = head[row], row_above(head, row)
    if not above or row - above > 2:
        return False
    over, data = head[above], head[min(rows_below(head, row), default=row)]
    first = next(column for column, name in enumerate(names) if name)
    groups = [cell for cell in over[first + 1 :] if cell]
    if not groups:
        return False
    own = [name for name in names if name]
    names_repeat = len(set(own)) < len(own)
    named_only_above = any(over[c] and data[c] and not name for c, name in enumerate(names))
    if names_repeat or named_only_above:
        return True
    if over[first] not in ("", names[first]) or any(map(is_date, groups)):
        return False
    # A single cell is a title, unless it says no more than "Cases" or "Deaths".
    words = w.words(groups[0])
    return len(groups) > 1 or (bool(words) and words <= w.CASES | w.OUTCOMES)


def _refuse_split_numbers(table: Table, header_row: int) -> None:
    """Refuse an unquoted 1,234 in a comma-separated file, which would be read as 1."""
    past_the_header = distinct(table.text(max(table.headers) + 1))
    rows = [row for text, row in past_the_header.items() if text.isdigit()]
    # If the row ends in empty cells, its length shows the split all the same.
    header_row = max(header_row, 1)
    header_width, *widths = table.grid.widths[header_row - 1 :]
    for row, width in enumerate(widths, start=header_row + 1):
        if width > header_width and header_width in widths:
            line = ",".join(map(as_text, table.grid.cells.loc[row]))
            if re.search(r"(^|,)\d{1,3},\d{3},", line):
                rows.append(row)
    if rows:
        raise fault("long_row", row=min(rows))

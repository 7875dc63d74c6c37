"""List the columns that may hold the cases, going by their headers."""

import re
from collections.abc import Collection, Iterable

import pandas as pd

from epitools.reading import words as w
from epitools.reading.layout.table import Table
from epitools.reading.layout.undated import runs_in_order
from epitools.reading.options import Options
from epitools.reading.questions import each, fault, question
from epitools.reading.selection.groups import Groups
from epitools.reading.selection.imported import is_imported, is_local

_KIND_OF_COUNT = w.NEW | w.CUMULATIVE | w.TOTAL
_TIME = w.DATE | w.WEEK | w.MONTH | w.YEAR | w.START | w.END
#: The words of a header such as "case no", whose numbers count nothing.
_NUMBERING = {"case", "caso", "patient", "paciente", "no", "num"}
#: The number of first rows that are enough to see whether a column only numbers them.
_FIRST_ROWS = 100
#: Among so many rows of an irregular table, some count would be expected to stand twice.
_ENOUGH_TO_REPEAT = 20
#: The most columns that a question offers.
_MOST_COLUMNS = 40


def asked_for(table: Table, text: str, flag: str = "--column") -> list[int]:
    """Return the columns that an option names: "a + b" is two, and "15+" is one."""
    if table.matching(text) or "+" not in text:
        return [table.named(text, flag)]
    names = text.split(" + ") if " + " in text else re.split(r"\+(?!\+|$)", text)
    columns = [table.named(name.strip(), flag) for name in names]
    if len(set(columns)) < len(columns):
        raise fault("added_twice", text=text)
    return columns


def count_columns(table: Table, used: tuple[int, ...]) -> list[int]:
    """Return every column, apart from those ``used``, whose numbers may count something."""
    not_counts = {*used, *table.headed(w.RATE), *table.headed(w.TRAITS, unless=w.CASES)}
    not_counts.update(c for c in table.headers if _says_only(table, c, _TIME | {"epi"}))
    columns = table.count_columns or table.headers
    return [c for c in columns if c not in not_counts and table.holds_counts(c)]


def case_columns(
    table: Table, dates: pd.Series, used: tuple[int, ...], groups: Groups, options: Options
) -> list[int]:
    """Return the columns that may hold the cases. There are none in a line list."""
    if len(table.count_columns) == 1:
        return list(table.count_columns)
    columns = without(table.count_columns or table.headers, used)
    dates_repeat = bool(dates.dropna().duplicated().any())
    ids = [c for c in columns if _identifies_rows(table, c, dates_repeat)]
    possible = without(columns, ids + table.headed(w.NOT_CASES | w.RATE))
    numeric = _most_like_counts(table, possible)
    if found := _called_cases(table, numeric):
        return found

    # A line list, "date, id, age", has two signs: repeated dates, and a column of identifiers.
    counted = without(count_columns(table, used), groups.labels)
    dates_repeat = dates_repeat and not _is_panel_of_counts(table, dates, groups, counted)
    signs = dates_repeat + bool(ids)
    unnamed = _called_otherwise(table, without(numeric, groups.keys), signs)
    rates = [c for c in table.headed(w.RATE) if c in columns and table.is_numeric(c)]
    has_generic = any(_is_generic(table, c) for c in numeric)
    has_counts = any([options.counts, rates, has_generic, table.reshaped])
    if signs > bool(unnamed) and not has_counts:  # beside possible counts, both signs are needed
        return []
    if unnamed and (has_generic or not signs):
        return unnamed
    if not (unnamed or dates_repeat) and (found := _holding_words(table, possible)):
        return found
    answers = _answers(table, groups, counted, dates_repeat, bool(rates))
    if rates and not unnamed:
        raise question("rates", answers, columns=table.names(rates), row=table.line(table.rows[0]))
    raise question("no_counts", answers, columns=table.names(table.headers))


def _called_cases(table: Table, numeric: list[int]) -> list[int]:
    """Find the numbers that are called cases, as in most files: "date, new cases, total"."""
    called = table.headed(w.CASES | w.UNCONFIRMED)
    if all(is_imported(table.headers[c]) for c in numeric if c in called):
        return []
    called += [c for c in table.headed(_KIND_OF_COUNT) if _is_generic(table, c)]
    return [c for c in numeric if c in called or _is_origin(table, c)]


def _is_panel_of_counts(table: Table, dates: pd.Series, groups: Groups, counts: list[int]) -> bool:
    """Tell whether dates repeat only because each group has a count: "date, region, tapaukset"."""
    is_panel = groups.is_panel and dates.nunique() > 2
    return is_panel and any(table.numbers(c).max() > 1 for c in counts)


def _called_otherwise(table: Table, numeric: list[int], signs_of_list: int) -> list[int]:
    """Find the numbers that may be counts under a name that we do not know: "date, tapaukset"."""
    origins = [c for c in numeric if _is_origin(table, c)]
    labels = without(table.headed(_TIME | w.PLACE, unless=_KIND_OF_COUNT), origins)
    if signs_of_list:  # in a line list, 1 under "imported" is a yes
        labels += [c for c in origins if table.numbers(c).max() <= 1]
    return without(numeric, labels)


def _holding_words(table: Table, possible: list[int]) -> list[int]:
    """Find the one column of cases if it holds words, so that reading it will quote one."""
    called = [c for c in possible if table.mentions(c, w.CASES | w.UNCONFIRMED)]
    return called if len(called) == 1 else []


def _answers(
    table: Table, groups: Groups, counted: list[int], dates_repeat: bool, has_rates: bool
) -> list[list[str]]:
    """Offer each column of counts, and single cases: first, if no label tells the rows apart."""
    if dates_repeat and len(table.rows) >= _ENOUGH_TO_REPEAT:
        counted = [c for c in counted if not table.text(c).is_unique]  # those identify the cases
    answers = column_answers(table, counted)
    if dates_repeat or not (has_rates or counted):
        answers.insert(0 if groups.copies.any() else len(answers), ["--counts", "rows"])
    return answers


def may_count_cases(table: Table, column: int) -> bool:
    """Tell whether nothing speaks against a column's being the cases, whatever speaks for it."""
    labels = table.headed(_TIME | w.PLACE, unless=_KIND_OF_COUNT | w.CASES)
    other_counts = table.headed(w.NOT_CASES | w.CARE)
    return column not in labels + other_counts and not _numbers_rows(table, column)


def column_answers(table: Table, columns: list[int]) -> list[list[str]]:
    """Return an answer for each of ``columns``: totals first, and numbers of periods last."""
    likely_first = sorted(columns, key=lambda c: runs_in_order(table, c))
    return each("--column", w.totals_first(map(table.name, likely_first)), _MOST_COLUMNS)


def without(columns: Iterable[int], others: Collection[int]) -> list[int]:
    """Return the ``columns`` that are not among the ``others``."""
    return [c for c in columns if c not in others]


def _is_generic(table: Table, column: int) -> bool:
    """Tell whether a header is "Total", "New" or "N" alone. "Total swabs" need not be cases."""
    return _says_only(table, column, _KIND_OF_COUNT | w.QUANTITY)


def _is_origin(table: Table, column: int) -> bool:
    """Tell whether a header names local or imported cases."""
    return is_local(table.headers[column]) or is_imported(table.headers[column])


def _says_only(table: Table, column: int, vocabulary: frozenset[str]) -> bool:
    """Tell whether a column's header has words, and all are in ``vocabulary``."""
    return bool(table.words(column)) and table.words(column) <= vocabulary


def _most_like_counts(table: Table, columns: list[int]) -> list[int]:
    """Return the numeric columns, without those of fractions or row numbers if others remain."""
    numeric = [c for c in columns if table.is_numeric(c)]
    whole = [c for c in numeric if table.holds_counts(c)] or numeric
    return [c for c in whole if not _numbers_rows(table, c)] or whole


def _numbers_rows(table: Table, column: int) -> bool:
    """Tell whether a column goes up or down in ones, for five rows or more, and is not cases."""
    steps = table.only(table.rows[:_FIRST_ROWS]).numbers(column).diff().iloc[1:]
    called_cases = table.mentions(column, w.CASES | _KIND_OF_COUNT | w.LOCAL)
    return not called_cases and len(steps) >= 4 and bool((steps.abs() == 1).all())


def _identifies_rows(table: Table, column: int, dates_repeat: bool) -> bool:
    """Tell whether a column such as "id" or "case no" gives each row a label of its own."""
    if table.mentions(column, w.IDENTIFIER):
        return bool(table.text(column).is_unique)
    if not _says_only(table, column, w.QUANTITY | _NUMBERING | {"do", "cas"}):
        return False
    # "Case" or "N" could also head the counts, so two of three signs are needed.
    first = table.text(column).iloc[:_FIRST_ROWS].tolist()
    runs_from_one = first == [str(n + 1) for n in range(len(first))]
    signs = [runs_from_one, dates_repeat, table.mentions(column, _NUMBERING)]
    return signs.count(True) >= 2 and bool(table.text(column).is_unique)

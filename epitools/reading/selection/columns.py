"""Choose among the candidate columns by their numbers, and read the chosen ones."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from epilib.core.messages import Message
from epitools.reading import words as w
from epitools.reading.cells.numbers import read_counts
from epitools.reading.layout.table import Table, converted
from epitools.reading.options import Options
from epitools.reading.questions import each, fault, question
from epitools.reading.selection.candidates import column_answers, may_count_cases, without
from epitools.reading.selection.imported import is_imported, is_local
from epitools.reading.selection.overlap import as_new_cases, find_overlap
from epitools.reading.selection.running_totals import running_pairs

#: The words of a header that says "cases" and nothing more particular.
_PLAIN = w.CASES | w.NEW | w.QUANTITY
#: The share of the rows in which corrections may make a total fall, or a part exceed its whole.
RARELY = 0.05
#: A column whose usual count is this or less is often left blank where it has no cases.
FEW_CASES = 5


@dataclass(frozen=True)
class Choice:
    """The columns that hold the cases, and how the others relate to them."""

    #: The columns to add up.
    columns: tuple[int, ...]
    #: Columns of new cases, each with the column of its running total.
    pairs: dict[int, int]
    #: The column of the imported cases among them.
    imported: int | None = None
    #: The columns of which the chosen one is the sum, if it is one.
    parts: tuple[int, ...] = ()
    #: Whether those parts often fall, which shows that they and their sum are new cases.
    parts_fall: bool = False
    notes: tuple[Message, ...] = ()

    def as_new(self, column: int) -> int:
        """Return the column of new cases that a running total is paired with, or else itself."""
        return next((new for new, total in self.pairs.items() if total == column), column)

    def uses(self, column: int) -> bool:
        """Tell whether a column, or the other of its pair, has a part in the result."""
        same_cases = {column, self.as_new(column), self.pairs.get(column, column)}
        return bool(same_cases & {*self.columns, *self.parts, self.imported})


def choose(
    table: Table, order: pd.DataFrame, found: list[int], counted: list[int], options: Options
) -> Choice:
    """Choose among the candidates that were ``found``, comparing them with all that is ``counted``.

    ``order`` has the series and the date of each row, sorted.
    """
    compared = list(dict.fromkeys([*found, *counted]))
    if len(compared) == 1 and options.imported is None:
        return Choice(tuple(found), {})
    numbers = pd.DataFrame({c: table.numbers(c) for c in compared}).loc[order.index]
    if options.column is None:  # a column with a count on one date alone is no series
        series = [c for c in compared if order["date"][numbers[c].notna()].nunique() > 1]
        if set(series) & set(found):
            found, numbers = [c for c in found if c in series], numbers[series]
    choice = Choice(tuple(found), running_pairs(table, numbers, order, found))
    if options.column is None:
        choice = _best_candidate(table, numbers, choice)
    elif len(found) > 1 and not options.add_all:
        choice = _without_totals(table, numbers[found], order["date"], choice)
    return replace(choice, imported=_imported_column(table, numbers, choice, options))


class _Rivals:
    """The candidates that hold different numbers, and the rules that may choose among them."""

    def __init__(self, table: Table, numbers: pd.DataFrame, found: Choice) -> None:
        """Keep the confirmed cases alone, if the file keeps a running total of those."""
        self.table, self.numbers, self.pairs = table, numbers, found.pairs
        self.columns = _without_copies(table, numbers, found)
        confirmed = without(self.columns, self.called(w.UNCONFIRMED))
        if len(confirmed) == 1 and confirmed[0] in self.pairs:
            self.columns = confirmed
        self.all_confirmed = self.columns == confirmed
        self.local = [c for c in self.columns if is_local(table.headers[c])]
        self.imported = [c for c in self.columns if is_imported(table.headers[c])]
        self.plain = [c for c in self.called(w.CASES) if table.words(c) <= _PLAIN]
        self.largest = max(self.columns, key=lambda c: numbers[c].sum())
        self.parts = without(self.columns, [self.largest])
        self.add_up = _is_sum(numbers, self.largest, self.parts)

    def called(self, vocabulary: frozenset[str]) -> list[int]:
        """Return those whose header, or that of their running total, has one of these words."""
        headed = self.table.headed(vocabulary)
        return [c for c in self.columns if c in headed or self.pairs.get(c) in headed]

    def local_and_imported(self) -> Choice | None:
        """Add up "local, imported"."""
        if len(self.columns) == 2 and len(self.local) == len(self.imported) == 1:
            return Choice((*self.local, *self.imported), self.pairs)
        return None

    def sum_of_the_others(self) -> Choice | None:
        """Of "men, women, all", take the one that is the sum of the others."""
        if not (self.add_up and len(self.parts) > 1 and self.all_confirmed):
            return None
        fall = bool((self.numbers[self.parts].diff() < 0).to_numpy().mean() >= RARELY)
        header, parts = self.table.headers[self.largest], self.table.names(self.parts)
        notes = (Message("sum_column", column=header, parts=parts),)
        return Choice((self.largest,), self.pairs, None, tuple(self.parts), fall, notes)

    def including_the_others(self) -> Choice | None:
        """Of "cases, imported" or "cases, cases in prisons", take the plain cases."""
        parts_are_origins = set(self.parts) == {*self.local, *self.imported}
        alone_is_plain = self.plain == [self.largest] and self.all_confirmed
        are_within = not self.parts or _are_within(self.numbers, self.parts, self.largest)
        if are_within and (parts_are_origins or alone_is_plain or not self.parts):
            return Choice((self.largest,), self.pairs)
        return None

    def with_a_running_total(self) -> Choice | None:
        """Take the only one that has a total, if it is "new cases" or else no header helps."""
        paired = [c for c in self.columns if c in self.pairs]
        likely = [c for c in self.called(w.NEW) if c in self.plain]
        if not self.called(w.CASES | w.UNCONFIRMED):
            likely = [self.largest]
        return Choice((paired[0],), self.pairs) if len(paired) == 1 and paired == likely else None


def _best_candidate(table: Table, numbers: pd.DataFrame, found: Choice) -> Choice:
    """Find the one account of the cases that the candidates come down to, or ask."""
    rivals = _Rivals(table, numbers, found)
    if choice := (
        rivals.local_and_imported()
        or rivals.sum_of_the_others()
        or rivals.including_the_others()
        or rivals.with_a_running_total()
    ):
        return choice
    others = [c for c in without(numbers, found.columns) if may_count_cases(table, c)]
    offered = [rivals.largest, *rivals.parts] if rivals.add_up else rivals.columns
    answers = column_answers(table, list(dict.fromkeys([*offered, *map(found.as_new, others)])))
    if w.are_groups(table.headers[c] for c in rivals.columns) and not rivals.add_up:
        answers.insert(0, ["--column", " + ".join(map(table.name, rivals.columns))])
    raise question("count_columns", answers)


def _without_copies(table: Table, numbers: pd.DataFrame, found: Choice) -> list[int]:
    """Keep one of the columns with the same cases: new before cumulative, and the plainest name."""
    columns = list(dict.fromkeys(map(found.as_new, found.columns)))
    plainest_first = sorted(columns, key=lambda c: len(table.words(c) - _PLAIN))
    for position, column in enumerate(plainest_first):
        if any(_is_sum(numbers, column, [plainer]) for plainer in plainest_first[:position]):
            columns.remove(column)
    return columns


def _are_within(numbers: pd.DataFrame, parts: list[int], whole: int) -> bool:
    """Tell whether no part exceeds the whole, but for a correction now and then."""
    return bool((numbers[parts].max(axis=1) > numbers[whole]).mean() <= RARELY)


def _is_sum(numbers: pd.DataFrame, total: int, parts: list[int]) -> bool:
    """Tell whether a column is the sum of others, with cases in over three rows against chance."""
    totals = numbers[total].fillna(0)
    return bool((totals != 0).sum() > 3 and totals.equals(numbers[parts].sum(axis=1)))


def _without_totals(table: Table, numbers: pd.DataFrame, dates: pd.Series, asked: Choice) -> Choice:
    """Leave out, of the columns that the user asked to add, any that is a total of the others."""
    if any(asked.pairs.get(c) in asked.columns for c in asked.columns):
        raise fault("mixed_kinds", columns=table.names(asked.columns))
    by_date = numbers.groupby(dates).sum(min_count=1)
    overlap = find_overlap(as_new_cases(by_date.to_numpy().T), [], set())
    names = [table.name(c) for c in asked.columns]
    if overlap.doubt:
        total = names[overlap.doubt.spare[0]]
        others = " + ".join(name for name in names if name != total)
        answers = each("--column", [total, others])
        parts = w.listing(names[part] for part in overlap.doubt.kept)
        raise question("overlap_columns", answers, total=total, parts=parts)
    kept = tuple(np.array(asked.columns)[overlap.kept].tolist())
    return Choice(kept, asked.pairs, notes=tuple(overlap.notes(names)))


def _imported_column(
    table: Table, numbers: pd.DataFrame, choice: Choice, options: Options
) -> int | None:
    """Find the column of imported cases that are among the chosen cases."""
    if options.imported == "none" and not table.matching("none"):
        return None
    chosen = list(map(choice.as_new, choice.columns))
    if options.imported is not None:
        column = table.named(options.imported, "--imported")
        excess = table.numbers(column) - numbers[chosen].sum(axis=1)
        if column not in choice.pairs.values() and (excess > 0).mean() > RARELY:
            added = " + ".join(map(table.name, [*choice.columns, column]))
            raise question("more_imported", [["--column", added]], column=options.imported)
        return column
    found = [c for c in numbers if is_imported(table.headers[c]) and c not in choice.pairs.values()]
    if len(found) != 1:
        return None
    if len(chosen) > 1:
        return found[0] if found[0] in chosen else None
    header = table.headers[chosen[0]]
    counts_others = is_local(header) or is_imported(header) or w.mentions(header, w.OUTCOMES)
    return found[0] if not counts_others and _are_within(numbers, found, chosen[0]) else None


def row_sums(
    table: Table, columns: tuple[int, ...], options: Options
) -> tuple[pd.Series, list[Message]]:
    """Read the counts in ``columns``, and return each row's sum of them, with notes."""
    counts, notes = pd.DataFrame(index=table.rows), []
    for column in columns:
        cells, header = table.text(column), table.headers[column]
        lines = table.first_lines(cells)
        numbers, more = read_counts(lines, header, options.decimal, table.grid.separator)
        counts[column] = converted(cells, numbers.get, float)
        notes += more
    # A blank makes a sum unknown, except in a lesser column such as the imported cases.
    has_few = (counts.fillna(0).median() <= FEW_CASES) & (counts.sum() < counts.sum().max())
    zeros = counts.isna() & (has_few | (options.missing == "zero"))
    zeros[counts.isna().all(axis=1)] = False
    if zeros.any(axis=None):
        notes.append(Message("missing_parts", rows=table.lines(table.rows[zeros.any(axis=1)])))
    return counts.mask(zeros, 0).sum(axis=1, skipna=False), notes

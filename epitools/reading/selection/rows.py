"""Choose which of the rows that share a date to add, so that no case is counted twice."""

import numpy as np
import pandas as pd

from epilib.core.errors import EpilibError
from epilib.core.messages import Message
from epitools.reading import words as w
from epitools.reading.cells.grid import refuse_shape
from epitools.reading.layout.table import Table
from epitools.reading.options import Options
from epitools.reading.questions import question
from epitools.reading.selection.distinct import refuse_sum, unclear_keys
from epitools.reading.selection.groups import Groups
from epitools.reading.selection.overlap import as_new_cases, find_overlap
from epitools.reading.selection.overlap.evidence import Overlap, Sum
from epitools.reading.selection.places import where_answers

#: The number of series times the number of dates, beyond which overlap is not looked for.
_MOST_CHECKED = 20_000_000
#: A column with this many labels holds names, and not kinds of count.
_MANY_LABELS = 50
#: A table is regular if it has at least this share of the rows that its pattern calls for.
_REGULAR = 0.8


def one_measure(table: Table, groups: Groups) -> Table:
    """Keep the rows of cases, where cases, deaths and so on each have a row for every date."""
    for column in groups.keys:
        header, labels = table.headers[column], table.labels(column)[:_MANY_LABELS]
        # In the name of a place, such as Caldas Novas, "new" says nothing of the counts.
        called_names = w.mentions(header, w.PLACE) or w.fold(header) in w.NAME
        holds_names = called_names or len(labels) == _MANY_LABELS
        case_words = w.CASES if holds_names else w.CASES | w.UNCONFIRMED | w.NEW
        cases = [x for x in labels if w.mentions(x, case_words) and not _is_outcome(x)]
        if not cases:
            continue
        others = [x for x in labels if x not in cases]
        has_other_counts = any(_is_outcome(x) or w.mentions(x, w.CUMULATIVE) for x in others)
        if has_other_counts and len(cases) == 1:
            return table.having(column, cases, Message("place", column=header, place=cases[0]))
        if has_other_counts or len({w.mentions(x, w.CUMULATIVE) for x in cases}) > 1:
            raise question("measures", where_answers(table, column, cases), column=header)
    return table


def _is_outcome(label: str) -> bool:
    """Tell whether a label names deaths, a rate or admissions. "Cases in ICU" are still cases."""
    is_care = w.mentions(label, w.CARE) and not w.mentions(label, w.CASES)
    return is_care or w.mentions(label, w.OUTCOMES | w.RATE)


def rows_to_add(
    table: Table, dates: pd.Series, values: pd.Series, groups: Groups, options: Options
) -> tuple[pd.Index, pd.Index, list[Message]]:
    """Return the rows to add, those of them that a total has proved, and notes.

    Several series are added only on request. If one is the total of the rest, it is used alone.
    """
    no_rows = table.rows[:0]
    if not groups.keys and not groups.copies.any():
        return table.rows, no_rows, []
    series, notes, drops_repeats = groups.series, [], options.sum_rows and not options.add_all
    if _copies_are_series(values, groups):
        series = series_of_copies(groups, table.rows)
    elif drops_repeats and len(repeats := _repeated_rows(table, values, groups)):
        notes.append(Message("repeats", rows=table.lines(repeats)))
        series = series.drop(repeats)
    # This table has the first row of each series, and so the labels of each.
    firsts = table.only(series.drop_duplicates().sort_values().index)
    names = series_names(firsts, groups)
    if options.add_all:
        return table.rows, no_rows, [Message("added_all", series=w.listing(names))]
    if len(names) * dates[series.index].nunique() > _MOST_CHECKED:
        overlap = Overlap(np.ones((len(names), 1)), set())
        notes.append(Message("unchecked"))
    else:
        counts = as_new_cases(side_by_side(series, dates, values).to_numpy().T)
        overlap = find_overlap(counts, _groupings(firsts, groups), _called_totals(firsts, groups))
    rows = series.index[overlap.kept[series]]
    has_copies = groups.copies[rows].nunique() > 1
    if overlap.kept.sum() > 1 or has_copies or not groups.keys:
        single_cases = not (values.max() > 1 or groups.is_panel)  # those are distinct anyway
        unclear = [] if single_cases else unclear_keys(firsts, groups, overlap)
        refuse_sum(table, values.set_axis(dates.to_numpy()), groups, unclear, options)
    if overlap.kept.sum() > 1 or has_copies:
        if doubt := overlap.doubt or _false_total(overlap, firsts, groups):
            raise _overlap_question(doubt, int(overlap.sizes.argmax()), firsts, groups, names)
        if groups.keys:
            added = w.listing(names[series] for series in overlap.in_order(overlap.kept))
            notes.append(Message("summed", columns=table.names(groups.keys), series=added))
        if unclear:
            notes.append(Message("summed_unclear", columns=table.names(unclear)))
        if has_copies:
            notes.append(Message("summed_copies", rows=table.lines(rows[groups.copies[rows] > 0])))
    proved = [part for found in overlap.sums if len(found.kept) > 1 for part in found.kept]
    return rows, series.index[series.isin(proved)], notes + overlap.notes(names)


def side_by_side(series: pd.Series, dates: pd.Series, values: pd.Series) -> pd.DataFrame:
    """Add up ``values`` with a row for each date and a column for each series, or NaN if blank."""
    rows = series.index
    refuse_shape(series.max() + 1, dates[rows].nunique())
    return values[rows].groupby([dates[rows], series]).sum(min_count=1).unstack()


def series_of_copies(groups: Groups, rows: pd.Index) -> pd.Series:
    """Number the series of ``rows``, taking each further row of a date and label as another."""
    copies = groups.copies[rows]
    return pd.Series(pd.factorize(groups.series[rows] * (copies.max() + 1) + copies)[0], rows)


def _copies_are_series(values: pd.Series, groups: Groups) -> bool:
    """Tell whether dates and labels repeat regularly, as when two towns have the same name."""
    is_copy, most = groups.copies > 0, groups.copies.max() + 1
    if most == 1 or not values.max() > 1:  # rows of ones are single cases
        return False
    # In a series that stands twice throughout, half of the rows are copies.
    in_repeating_series = is_copy.groupby(groups.series).transform("any")
    throughout = is_copy.sum() >= _REGULAR / 2 * in_repeating_series.sum()
    equally_often = len(values) / ((~is_copy).sum() * most) >= _REGULAR
    return bool(throughout and (most == 2 or equally_often))


def _repeated_rows(table: Table, values: pd.Series, groups: Groups) -> pd.Index:
    """Find rows that were pasted twice: up to a tenth of a regular table, equal in every cell."""
    is_copy = groups.copies > 0
    if groups.keys and groups.filled >= _REGULAR and 0 < is_copy.mean() <= 0.1 and values.max() > 1:
        repeated = table.texts(table.headers).duplicated()
        if repeated[is_copy].all():
            return table.rows[repeated]
    return table.rows[:0]


def _groupings(firsts: Table, groups: Groups) -> list[np.ndarray]:
    """Group the series by each label, and by all their keys but one, as totals would be."""
    choices = [[c] for c in groups.labels]
    if len(groups.keys) > 2:
        choices += [[c for c in groups.keys if c != left_out] for left_out in groups.keys]
    labels = firsts.texts(groups.labels)
    groupings = [labels.groupby(columns).ngroup().to_numpy() for columns in choices]
    # One group of all the series, or a group for each, says nothing.
    return [grouping for grouping in groupings if 0 < grouping.max() < len(grouping) - 1]


def _called_totals(firsts: Table, groups: Groups) -> set[int]:
    """Return the series whose keys all have a label such as "Total" or "All"."""
    says_all = firsts.texts(groups.keys).map(lambda label: w.mentions(label, w.EVERYTHING))
    return set(np.flatnonzero(says_all.all(axis=1)).tolist()) if groups.keys else set()


def series_names(firsts: Table, groups: Groups) -> list[str]:
    """Name each series by its labels, and by its first row if those do not tell it apart."""
    if not groups.keys:
        return [f"#{firsts.line(row)}" for row in firsts.rows]
    blank = " / ".join(f"{firsts.name(c)}=" for c in groups.keys)  # as --where would say it
    names = []
    for labels in firsts.texts(groups.keys).to_numpy():
        names.append(repr(" / ".join(label[:40] for label in labels if label) or blank))
    for position in np.flatnonzero(pd.Index(names).duplicated(keep=False)):
        names[position] += f" #{firsts.line(firsts.rows[position])}"
    return names


def _false_total(overlap: Overlap, firsts: Table, groups: Groups) -> Sum | None:
    """Find a series that is called a total, although the others do not add up to it."""
    remaining = overlap.largest_first().tolist()
    proved = {found.kept[0] for found in overlap.sums if len(found.kept) == 1}
    suspects = [s for s in remaining if s in overlap.called_totals or s == remaining[0]]
    for column in groups.keys:
        labels = firsts.text(column).to_numpy()
        for total in suspects:
            others = [series for series in remaining if labels[series] != labels[total]]
            if others and w.mentions(labels[total], w.EVERYTHING) and total not in proved:
                return Sum([total], others)
    return None


def _overlap_question(
    doubt: Sum, largest: int, firsts: Table, groups: Groups, names: list[str]
) -> EpilibError:
    """Ask whether to keep only the file's largest series, to leave out a doubtful total, or not."""
    (total,), parts = doubt
    answers = []
    for series, sign in dict.fromkeys([(largest, "="), (total, "="), (total, "!=")]):
        answer = []
        for column in groups.keys:
            labels = firsts.text(column).to_numpy()
            if (labels[[total, *parts]] != labels[series]).any():
                answer += ["--where", f"{firsts.name(column)}{sign}{labels[series]}"]
        answers += [answer] if answer else []
    listed = w.listing(names[part] for part in parts)
    return question("overlap", answers, total=names[total], parts=listed)

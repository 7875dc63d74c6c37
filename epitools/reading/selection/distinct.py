"""Before rows are added, look at what tells them apart.

Two places, or two groups of people, have different cases. Two sources may count the same cases, and
two weeks of a month are two dates. So only places and groups are added on --sum-rows alone.
"""

import pandas as pd

from epitools.reading import words as w
from epitools.reading.cells.dates import recognise, recognise_week
from epitools.reading.layout.table import Table
from epitools.reading.options import Options
from epitools.reading.questions import MOST_OFFERED, as_typed, fault, question
from epitools.reading.selection.candidates import asked_for
from epitools.reading.selection.groups import Groups, holds_times
from epitools.reading.selection.imported import imported_rows
from epitools.reading.selection.overlap.evidence import Overlap
from epitools.reading.selection.places import largest_first, where_answers


def unclear_keys(firsts: Table, groups: Groups, overlap: Overlap) -> list[int]:
    """Return the keys whose values would be added, although nothing shows them to be distinct.

    They are distinct if they add up to a total, or are places or groups by their header or their
    labels, unless those are ages that overlap. ``firsts`` has the first row of each series.
    """
    called_groups = firsts.headed(w.GROUP, unless=w.NOT_GROUP)
    unclear = []
    for column in groups.keys:
        labels = firsts.text(column).to_numpy()
        added, parts = set(labels[overlap.remaining]), [set(labels[x.kept]) for x in overlap.sums]
        if column in called_groups or w.fold(firsts.headers[column]) in w.NAME:
            are_groups = firsts.mentions(column, w.PLACE) or not w.ages_overlap(added)
        else:
            are_groups = w.are_groups(added) or imported_rows(firsts, column) is not None
        is_proved = len(added) < 2 or not added.difference(*(x for x in parts if len(x) > 1))
        if not (are_groups or is_proved):
            unclear.append(column)
    return unclear


def refuse_sum(
    table: Table, cases: pd.Series, groups: Groups, unclear: list[int], options: Options
) -> None:
    """Ask before adding rows, unless the user asked for it or they are local and imported cases.

    ``cases`` has each row's count, and its date as the index.
    """
    vouched = asked_for(table, options.sum_over, "--sum-over") if options.sum_over else []
    doubtful = [c for c in unclear if c not in vouched + table.matching(options.place_column or "")]
    times = [c for c in doubtful if holds_times(table, c)]
    if options.sum_rows:  # sources and kinds of count are few, so a long list gets only a warning
        doubtful = [c for c in doubtful if c in times or len(table.labels(c)) <= MOST_OFFERED]
    unasked = [c for c in groups.keys if not options.sum_rows and imported_rows(table, c) is None]
    if doubtful or unasked:
        column = min(times or doubtful or unasked, key=lambda c: len(table.labels(c)))
        labels = largest_first(table, [column], table.labels(column))
        key, answers = "unclear", where_answers(table, column, labels)
        if times:
            key, answers = _answers_on_time(table, cases, column)
        elif not doubtful:
            key, answers = "groups", [["--sum-rows"], *answers]
        add = as_typed(["--sum-over", " + ".join(map(table.name, vouched + doubtful))])
        late, header = as_typed(["--report-date-column", table.name(column)]), table.headers[column]
        raise question(key, answers, column=header, count=len(labels), add=add, late=late)
    if groups.copies.any() and not options.sum_rows:
        day = cases.index[groups.copies.argmax()]
        raise fault("duplicate", date=day, rows=table.lines(table.rows[cases.index == day]))


def _answers_on_time(table: Table, cases: pd.Series, column: int) -> tuple[str, list[list[str]]]:
    """Return the question's key and its answers, where rows of one date differ in a second time."""
    if w.is_delay(table.headers[column]):  # a blank is a report that has not yet come
        return "delays", [["--sum-over", table.name(column), "--missing", "zero"]]
    dates = pd.Series(cases.index, table.rows)
    spans = dates.groupby(table.text(column)).nunique().sort_values(ascending=False)
    if table.reshaped:
        return "other_time", where_answers(table, column, spans.index)
    if spans.iloc[0] == 1 or not table.mostly(column, _is_day):
        return "other_time", [["--date-column", table.name(column)]]
    # A day that stands beside most of the dates marks an edition of the whole series. One that
    # stands beside a few has only that day's reports, which are no series.
    editions = spans.index[spans > dates.nunique() / 2]
    # The editions of a date's count are much alike, as the parts of it seldom are.
    are_alike = cases.groupby(level=0).min().sum() > cases.groupby(level=0).max().sum() / 2
    return "editions" if len(editions) or are_alike else "two_dates", where_answers(
        table, column, editions
    )


def _is_day(cell: str) -> bool:
    """Tell whether a cell is a date, and no week."""
    return recognise(cell) is not None and recognise_week(cell) is None

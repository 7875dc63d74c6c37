"""Keep the rows that the user asked for with --where and --place."""

import re
from collections.abc import Iterable
from dataclasses import replace
from difflib import get_close_matches

import numpy as np
import pandas as pd

from epilib.core.messages import Message
from epitools.reading import words as w
from epitools.reading.cells.grid import as_text
from epitools.reading.cells.numbers import is_number
from epitools.reading.dates.calendar import Calendar
from epitools.reading.layout.table import Table
from epitools.reading.options import Options
from epitools.reading.questions import MOST_OFFERED, each, fault, question
from epitools.reading.selection.candidates import count_columns, may_count_cases
from epitools.reading.selection.imported import imported_rows


def in_one_spelling(table: Table, calendar: Calendar) -> Table:
    """Give one name to "Al-Marsa" and "Al Marsa", unless both have a row for the same date."""
    for column in table.besides(calendar.columns):
        cells = table.sample(column)
        if len(set(cells)) == len(cells) or table.is_numeric(column):  # it holds no places
            continue
        labels = pd.Series(table.text(column).value_counts().index)  # the commonest first
        spellings = labels.map(w.spelling)
        for _, names in labels[spellings.duplicated(keep=False)].groupby(spellings):
            rows = table.having(column, names.tolist())
            times = rows.texts([*calendar.columns, column]).drop_duplicates()
            if not times.duplicated(list(calendar.columns)).any():
                table = table.with_cells(column, pd.Series(names.iloc[0], rows.rows))
                table = table.noted(Message("respelt", names=w.listing(map(repr, names))))
    return table


def meeting_conditions(table: Table, options: Options) -> Table:
    """Keep the rows that meet --where. Values that are given for one column are alternatives."""
    asked: dict[tuple[int, str], list[str]] = {}
    for condition in options.conditions():
        column, sign, value = _split_condition(table, condition)
        labels, sizes = table.labels(column), table.text(column).value_counts()
        # Beside the value as typed, a rare spelling is a slip, and a common one is another place.
        rare = sizes.get(value, np.inf) / 2
        same = [x for x in _spellings(labels, value) if x == value or sizes[x] < rare]
        if not same:
            near = largest_first(table, [column], _nearest(labels, value))
            answers, header = where_answers(table, column, near), table.headers[column]
            raise question("no_value", answers, column=header, value=value, count=len(near))
        asked.setdefault((column, sign), []).extend(same)
    for (column, sign), values in asked.items():
        key, kept = "place", values
        if sign == "!=":
            key, kept = "not_place", [x for x in table.labels(column) if x not in values]
        note = Message(key, column=table.headers[column], place=", ".join(values))
        table = table.having(column, kept, note)
    if table.rows.empty:
        raise fault("no_rows")
    return table


def _split_condition(table: Table, condition: str) -> tuple[int, str, str]:
    """Split "age=15+" into its column, its sign and its value. A header may itself have a sign."""
    signs = list(re.finditer("!?=", condition))
    if not signs:
        raise fault("bad_where", text=condition)
    sign = next((s for s in signs if table.matching(condition[: s.start()].strip())), signs[0])
    name, value = condition[: sign.start()].strip(), condition[sign.end() :].strip()
    if len(table.matching(name)) != 1:
        raise fault("no_column", name=name, columns=table.names(table.headers))
    return table.named(name), sign[0], value


def where_answers(table: Table, column: int, values: Iterable[str]) -> list[list[str]]:
    """Return an answer with --where for each of some values of a column."""
    return each("--where", (f"{table.name(column)}={value}" for value in values))


def largest_first(table: Table, columns: list[int], labels: list[str]) -> list[str]:
    """Order labels for a question: totals first, and by their cases if not all can be listed."""
    if columns and len(labels) > MOST_OFFERED:
        # The column of cases is not chosen yet, so the likeliest by its header stands in for it.
        counted = [c for c in count_columns(table, tuple(columns)) if may_count_cases(table, c)]
        counted.sort(key=lambda c: (not table.mentions(c, w.CASES), not table.mentions(c, w.NEW)))
        cases = table.numbers(counted[0]) if counted else pd.Series(1, table.rows)
        is_total = table.monotonic or (counted and counted[0] in table.headed(w.CUMULATIVE))
        sizes = [cases.groupby(table.text(c)).agg("max" if is_total else "sum") for c in columns]
        size_of = pd.concat(sizes).dropna().to_dict()
        labels = sorted(labels, key=lambda label: -size_of.get(label, 0))
    return w.totals_first(labels)


def _spellings(labels: list[str], wanted: str) -> list[str]:
    """Return the labels that say ``wanted``. Failing that, "35 SP" alone answers to SP or to 35."""
    same, coded, wanted = [], [], w.spelling(as_text(wanted))
    for label in labels:
        code_and_name = re.fullmatch(r"(\d+|\.+) (\D.*)", w.fold(label))
        if w.spelling(label) == wanted:
            same.append(label)
        elif code_and_name and wanted in map(w.spelling, code_and_name.groups()):
            coded.append(label)
    return same or (coded if len(coded) == 1 else [])


def _nearest(labels: list[str], wanted: str) -> list[str]:
    """Suggest labels in place of one that is not there. Only the first thousands are searched."""
    folded = w.fold(wanted)
    containing = [label for label in labels[:20_000] if folded and folded in w.fold(label)]
    return containing or get_close_matches(wanted, labels[:5000], n=3) or labels


def place_as_column(table: Table, calendar: Calendar, options: Options) -> tuple[Table, Options]:
    """Let --place choose among the columns, in a file that has one or a group for each place."""
    if not options.place or options.place_column:
        return table, options
    wanted = w.fold(options.place)
    headers = _spellings(list(table.headers.values()), options.place)
    if headers and not options.column:
        if w.fold(headers[0]) == wanted:
            return table, replace(options, place=None, column=options.place)
        if not place_columns(table, calendar):  # the header has a code, as "35 SP" does
            return table, replace(options, place=None, column=headers[0])
    # Under a header of two rows, the upper names may be places: Peru above cases and deaths.
    tiered = [c for c, names in table.tiers.items() if all(names) and c not in calendar.columns]
    elsewhere = [c for c in tiered if w.fold(table.tiers[c][0]) != wanted]
    if elsewhere == tiered:
        return table, options
    kept = {c: table.headers[c] for c in table.besides(filter(table.is_numeric, elsewhere))}
    return replace(table, headers=kept), replace(options, place=None)


def place_columns(table: Table, calendar: Calendar) -> list[int]:
    """Return the columns that name places."""
    # "Local" is a place in Portuguese, and a count of local cases in English.
    called_counts = table.headed(w.LOCAL | w.NEW | w.TOTAL | w.OUTCOMES)
    found = []
    for column in table.headed(w.PLACE, unless=w.CASES | w.WEEK | w.NOT_GROUP):
        taken = column in calendar.columns or column in table.count_columns
        has_counts = table.is_numeric(column) and not table.mentions(column, w.IDENTIFIER)
        # Codes of places share their dates. "date, Federal District, New York" has counts.
        if has_counts and column not in called_counts:
            has_counts = not table.texts(calendar.columns).duplicated().any()
        if not taken and not has_counts and imported_rows(table, column) is None:
            found.append(column)
    return found


def one_place(table: Table, calendar: Calendar, options: Options) -> Table:
    """Keep the rows of the place that was asked for. Several places are never merged unasked."""
    if options.place_column is not None:
        columns = others = [table.named(options.place_column, "--place-column")]
    else:
        columns = place_columns(table, calendar)
        others = table.besides([*calendar.columns, *columns])
    place = options.place
    if place is None:
        if not options.sum_rows:
            _refuse_several_places(table, columns)
        return table
    matches = _matches(table, columns, place) or _matches(table, others, place)
    if not matches:
        known = _names_in(table, columns) or _names_in(table, others)
        if not known and len(others) > 1 and not options.column:  # places may head the columns
            known = [table.name(c) for c in others]
        if not known:
            raise fault("no_places", place=place)
        worded = columns or [c for c in others if not table.is_numeric(c)]
        near = largest_first(table, worded, _nearest(known, place))
        raise question("no_place", each("--place", near), place=place, count=len(near))
    # "Africa" as a location has the continent's own rows. As a continent, it has its countries'.
    found = [c for c in matches if not table.mentions(c, {"continent"})] or list(matches)
    rows = [table.text(c).isin(matches[c]) for c in found]
    if not all(rows[0].equals(other) for other in rows):  # such as São Paulo, state and city
        raise question("place_columns", each("--place-column", map(table.name, found)), place=place)
    column = found[0]
    table = table.noted(Message("place", column=table.headers[column], place=place))
    if len(matches[column]) > 1:
        table = table.noted(Message("respelt", names=w.listing(map(repr, matches[column]))))
    if slips := _possible_slips(table, calendar, column, matches[column]):
        table = table.noted(Message("suspect_name", names=w.listing(map(repr, slips)), place=place))
    blank = table.rows[table.text(column) == ""]
    if len(blank):
        count = len(set(map(table.line, blank)))
        table = table.noted(Message("unplaced", count=count, rows=table.lines(blank)))
    return table.having(column, matches[column])


def name_of_place(table: Table, calendar: Calendar, options: Options) -> str:
    """Return the name of the one place that the chosen rows are about, or "" if there is none."""
    columns = place_columns(table, calendar)
    names = _names_in(table, columns)
    if options.place:
        return next(iter(_spellings(names, options.place)), options.place)
    return ", ".join(names) if all(len(table.labels(c)) == 1 for c in columns) else ""


def _possible_slips(table: Table, calendar: Calendar, column: int, names: list[str]) -> list[str]:
    """Find names such as "Estavai", which resemble the place's and share no date with it."""
    labels = table.text(column)
    alike = get_close_matches(names[0], _names_in(table, [column])[:5000], n=10, cutoff=0.8)
    rows = table.where(labels.isin([*alike, *names]))
    times, labels = pd.MultiIndex.from_frame(rows.texts(calendar.columns)), rows.text(column)
    sharing = set(labels[times.isin(times[labels.isin(names)])])
    return [name for name in alike if name not in sharing]


def _matches(table: Table, columns: list[int], place: str) -> dict[int, list[str]]:
    """Return those of ``columns`` that have the place, each with its spellings of it."""
    return {c: same for c in columns if (same := _spellings(table.labels(c), place))}


def _names_in(table: Table, columns: list[int]) -> list[str]:
    """Return the distinct cells of ``columns`` that are neither blanks nor numbers."""
    labels = dict.fromkeys(label for column in columns for label in table.labels(column))
    return [label for label in labels if label.casefold() not in w.BLANK and not is_number(label)]


def _refuse_several_places(table: Table, columns: list[int]) -> None:
    """Ask which place is meant, if any of ``columns`` holds more than one."""
    names = {c: {w.spelling(x): x for x in table.labels(c) if x} for c in columns}
    several = [c for c in columns if len(names[c]) > 1]
    if several:
        # The question is about the column with the fewest blanks, and names before codes.
        column = min(several, key=lambda c: ((table.text(c) == "").sum(), table.is_numeric(c)))
        places = largest_first(table, [column], list(names[column].values()))
        answers = [*each("--place", places), ["--sum-rows"]]
        raise question("places", answers, column=table.headers[column], count=len(places))

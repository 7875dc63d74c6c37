"""Stage 5: the selected cells go in, and a CaseFile comes out, with one count for each period.

``counts`` adds up the cells by date, or ``line_lists`` counts the rows. On the way, ``cumulative``
tells running totals from new cases, ``totals`` checks the counts against the file's own totals, and
``absent`` finds where a sum lacks a place. ``periods`` then deals with gaps and corrections.
"""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from epilib.core.messages import Message
from epilib.core.series import period_lengths
from epitools.reading.dates.calendar import Calendar, row_dates
from epitools.reading.dates.cross_checks import DatedRows
from epitools.reading.options import Options
from epitools.reading.questions import fault
from epitools.reading.selection import Selection
from epitools.reading.selection.places import name_of_place
from epitools.reading.series import periods
from epitools.reading.series.counts import Counts, add_up
from epitools.reading.series.line_lists import count_rows


@dataclass(frozen=True, eq=False)
class CaseFile:
    r"""The case counts that :func:`epilib.read_cases` found in a file, and how it found them.

    Attributes
    ----------
    cases : pandas.Series
        The new cases in each period, by the file's own dates, oldest first. A date whose count is
        unknown is absent.
    complete : pandas.Series
        The series to analyse: new cases, dated by the last day of each period. Unknown counts are
        interpolated, and an opening total that holds earlier history is left out.
    interpolated : pandas.DatetimeIndex
        The dates of ``complete`` whose counts were interpolated.
    notes : tuple of str
        How the file was read, in sentences. ``note.to("pt")`` gives one in Portuguese.
    sha256 : str
        The checksum of the bytes that were read.
    imported : pandas.Series or None
        How many of the cases of ``complete`` were infected elsewhere, if the file says.
    flags : dict of str to pandas.DatetimeIndex
        The dates of ``complete`` that are in doubt, under the keys ``"missing counts"``,
        ``"correction"`` and ``"suspect date"``.
    place : str
        The file's name for the place that was read, if all the rows that were used have one.

    Examples
    --------
    The count for 14 August is blank:

    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> from epilib import read_cases
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "cases.csv")
    ...     _ = path.write_text("date,cases\n2022-08-13,4\n2022-08-14,\n2022-08-15,8\n")
    ...     file = read_cases(path)
    >>> file.cases.tolist()
    [4, 8]
    >>> file.complete.tolist()
    [4, 6, 8]
    >>> print(file.interpolated[0].date())
    2022-08-14
    """

    cases: pd.Series
    complete: pd.Series
    interpolated: pd.DatetimeIndex
    notes: tuple[Message, ...]
    sha256: str
    imported: pd.Series | None = None
    flags: dict[str, pd.DatetimeIndex] = field(default_factory=dict)
    place: str = ""


def build_series(
    rows: DatedRows, selection: Selection | None, options: Options, sha256: str
) -> CaseFile:
    """Turn the selected cells, or the rows of a line list, into new cases in each period."""
    counts = count_rows(rows, options) if selection is None else add_up(selection)
    values, step = _on_every_period(counts, rows, options)
    policy = options.missing or periods.policy_from_totals(values, counts.totals)
    reported, gap_notes = periods.with_missing(values, counts.cumulative, policy)
    cases, negative_notes = periods.without_negatives(reported, options.negative, counts.cumulative)
    cases = cases.rename("cases").rename_axis("date")
    first, last = cases.index[[0, -1]].strftime("%Y-%m-%d")
    if not cases.any():
        raise fault("all_zero", first=first, last=last)

    # The series to analyse is dated by the periods' last days, and may leave out the first period.
    marks_start = rows.marks_start or (step or "").endswith("MS")
    ends = periods.last_days(cases.index, step) if marks_start else cases.index
    has_history = counts.cumulative and periods.opens_with_history(cases)
    analysed = slice(1 if has_history else 0, None)
    ends = ends[analysed].rename("date")
    lengths = period_lengths(ends)
    filled = cases.copy()
    filled.iloc[analysed] = periods.interpolated(cases[analysed].set_axis(ends), lengths).to_numpy()
    filled = periods.within_totals(filled, reported, counts.totals, counts.most)
    complete = filled[analysed].set_axis(ends).astype("int64")
    imported = None
    if counts.imported is not None:
        imported = periods.imported_in(cases.index, counts.imported)[analysed].set_axis(ends)
        imported = imported.clip(upper=complete.clip(lower=0)).astype("int64").rename("imported")
    doubts = {
        "missing counts": cases.isna(),
        "correction": (reported < 0) | (cases < reported) | cases.index.isin(counts.disputed),
        "suspect date": cases.index.isin(rows.suspect),
    }
    flags = {flag: ends[np.asarray(marks)[analysed]] for flag, marks in doubts.items()}

    notes = list(rows.table.notes)
    if counts.header:
        kind = "cumulative" if counts.cumulative else "new"
        notes.append(Message(kind, column=counts.header, date=first))
    if has_history:
        notes.append(Message("history", date=first))
    added = int(filled[cases.isna()].sum())
    notes += [*counts.notes, *(_with_fill(note, added, counts) for note in gap_notes)]
    notes += negative_notes + _period_notes(cases, lengths, marks_start)
    cases = cases.dropna().astype("int64")
    gaps, place = flags["missing counts"], name_of_place(rows.table, rows.calendar, options)
    return CaseFile(cases, complete, gaps, tuple(notes), sha256, imported, flags, place)


def _on_every_period(
    counts: Counts, rows: DatedRows, options: Options
) -> tuple[pd.Series, str | None]:
    """Return the counts with NaN for each period that the file skips, and their usual step."""
    known = counts.values.dropna().index
    if len(known) < 2:
        raise fault("one_count", date=known[0]) if len(known) else fault("no_count")
    step = periods.frequency(counts.values.index)
    if rows.calendar.start is not None:
        starts, _ = row_dates(rows.table, Calendar((rows.calendar.start,)), options)
        return periods.with_holes(counts.values, starts.groupby(rows.dates.to_numpy()).min()), step
    if rows.calendar.weeks and counts.most is not None:
        step = "7D"  # a table with a total may list only the few weeks that had cases
    return counts.values.asfreq(step) if step else counts.values, step


def _period_notes(cases: pd.Series, lengths: np.ndarray, marks_start: bool) -> list[Message]:
    """Say how the periods are dated, how long they are, and how many cases they hold."""
    first, last = cases.index[[0, -1]].strftime("%Y-%m-%d")
    notes = [Message("period_start" if marks_start else "period_end")] if lengths.max() > 1 else []
    extent = {"count": cases.count(), "first": first, "last": last, "total": int(cases.sum())}
    if lengths.min() == lengths.max():
        return [*notes, Message("even", days=lengths[0], **extent)]
    return [*notes, Message("uneven", shortest=lengths.min(), longest=lengths.max(), **extent)]


def _with_fill(note: Message, added: int, counts: Counts) -> Message:
    """Extend the note on unknown counts with the number of cases that were ``added`` for them."""
    if note.key != "missing_unknown":
        return note
    key = "missing_filled" if counts.totals is None and counts.most is None else "missing_bounded"
    return Message(key, dates=note.values["dates"], added=added)

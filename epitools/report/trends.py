"""Judge every place of a case file as of one date, and put them in order of concern."""

import sys
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from statistics import median_low
from typing import Any, NamedTuple

import pandas as pd

from epilib.core.errors import EpilibError
from epilib.core.messages import Message
from epitools.reading.options import Options
from epitools.report.case_rt import without_last_days
from epitools.report.conclusion import Conclusion, conclusion_row, last_week
from epitools.report.outbreak import Outbreak
from epitools.report.places import find_totals, place_readers

#: A place is stale if its counts end more than this many periods before the date of the table.
_MOST_BEHIND = 2
#: The flag of such a place, and that of one whose counts could not be read or analysed.
STALE, FAILED = "stale", "error"


class Trends(NamedTuple):
    """The date of the table, its rows, and notes on how the file was read."""

    date: pd.Timestamp
    rows: list[Conclusion]
    notes: list[Message]


def find_trends(path: str | Path, settings: Mapping[str, Any]) -> Trends:
    """Analyse every place with the ``settings`` of a report. It fails only if all of them do."""
    options, language = Options(**settings["options"]), settings["language"]
    readers, notes = place_readers(path, settings["report_date_column"], options)
    of_rt = {key: settings[key] for key in ("si_mean", "si_sd", "window", "si_mean_sd", "si_sd_sd")}
    outbreaks, errors = {}, {}
    for place in _with_progress(readers, "places_read", language):
        try:
            outbreaks[place] = Outbreak(readers[place](), **of_rt)
        except EpilibError as error:
            errors[place] = error
    if outbreaks and (days := settings["incomplete_days"]):
        today, _ = _date_and_period(list(outbreaks.values()))
        for place in list(outbreaks):
            try:
                file = without_last_days(outbreaks.pop(place).file, days, today)
                outbreaks[place] = Outbreak(file, **of_rt)
            except EpilibError as error:
                errors[place] = error
    if not outbreaks:
        raise next(iter(errors.values()))

    totals = find_totals({place: outbreak.file for place, outbreak in outbreaks.items()})
    places = {name: outbreaks[name] for name in outbreaks if name not in totals} or dict(outbreaks)
    date, period = _date_and_period(list(places.values()))
    largest = max(places, key=lambda place: places[place].file.cases.sum())
    if len(readers) > 1:
        notes += [Message("judged_as_of", date=date), Message("read_like", place=largest)]
    notes += places[largest].file.notes

    rows = []
    for place in _with_progress(outbreaks, "places_judged", language):
        try:
            # The analysis is of a copy, so that its draws do not stay in memory.
            row = _judge(replace(outbreaks[place]), place, date, period)
            rows.append(replace(row, is_total=place in totals))
        except EpilibError as error:
            errors[place] = error
    if all(row.flag == STALE for row in rows):  # as when the serial interval is impossible
        raise errors[next(reversed(errors))]
    rows += [Conclusion(place, flag=FAILED, note=(_cause(errors[place]),)) for place in errors]
    return Trends(date, sorted(rows, key=_concern, reverse=True), notes)


def _with_progress(places: Collection[str], key: str, language: str) -> Iterator[str]:
    """Yield the places, and say how many are done after every tenth of them, or every ten."""
    step = max(10, len(places) // 10)
    for done, place in enumerate(places, start=1):
        yield place
        if done % step == 0 or done == len(places) > 1:
            print(f"[{done}/{len(places)}] {Message(key).to(language)}", file=sys.stderr)


def _date_and_period(outbreaks: list[Outbreak]) -> tuple[pd.Timestamp, pd.Timedelta]:
    """Return the date on which the file stands, and the usual period of a count, or a week.

    The date is the last on which any place ends. But one that half of the places do not reach
    may be a slip of the pen, so it counts only if somewhere had cases just before it.
    """
    period = pd.Timedelta(days=max(7, median_low(median_low(x.lengths) for x in outbreaks)))
    series = [outbreak.file.complete.drop(outbreak.file.interpolated) for outbreak in outbreaks]
    with_cases = pd.concat([counts[counts > 0] for counts in series]).index.unique()
    ends = [outbreak.file.complete.index[-1] for outbreak in outbreaks]
    led_up_to = [
        end for end in set(ends) if ((with_cases < end) & (with_cases > end - 1.5 * period)).any()
    ]
    return max([median_low(ends), *led_up_to]), period


def _judge(outbreak: Outbreak, place: str, date: pd.Timestamp, period: pd.Timedelta) -> Conclusion:
    """Return a place's conclusion, unless its counts end too far from the date of the table."""
    end = outbreak.file.complete.index[-1]
    # A list of cases ends on a place's last case, so its grade would not know of the silence since.
    is_list = any(note.key == "line_list" for note in outbreak.file.notes)
    if end < date - (1 if is_list else _MOST_BEHIND) * period:
        return replace(last_week(outbreak, place), flag=STALE, note=(Message("stale", date=end),))
    if end > date + period:
        note = Message("ahead_of_all", date=end)
        return replace(last_week(outbreak, place), flag="suspect date", note=(note,))
    row = conclusion_row(outbreak, place)
    if is_list and end < date:
        return replace(row, note=(*row.note, Message("silent_since", date=end)))
    return row


def _cause(error: EpilibError) -> Message:
    """Return an error's text as a sentence that can be translated, if it has a translation."""
    return Message("not_analysed", cause=error.args[0])


def _concern(row: Conclusion) -> tuple[bool, bool, bool, int, str]:
    """Put growing places first, then the other graded ones, each by the last week's cases."""
    return row.is_growing, bool(row.trend), row.flag != STALE, row.cases or 0, row.date or ""

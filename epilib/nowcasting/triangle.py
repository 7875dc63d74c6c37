"""From the new reports of each pair of dates to the reporting triangle."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from epilib.core.checks import is_whole_number
from epilib.core.errors import EpilibError
from epilib.core.messages import Message
from epilib.nowcasting.calendar import closed_rows, last_working_day, longest_plausible

#: By default, ``max_delay`` holds this share of the delays, and is at most this many days.
_USUAL_SHARE, _LONGEST_DEFAULT = 0.99, 180
#: The fewest cases from which delays are estimated.
_FEWEST_CASES = 10
#: Only this many days of events, beyond ``max_delay``, enter the triangle.
_LONGEST_HISTORY = 730


@dataclass(frozen=True)
class Triangle:
    """The cases of each day, as they were known after each delay.

    ``known[t, d]`` is the number of cases of row t that had been reported d rows later, whether
    or not they were then withdrawn. The last row is today's. Where t + d lies in the future, the
    entry repeats today's count.
    """

    known: np.ndarray
    #: How many were withdrawn after each delay. It is NaN where that could not be seen.
    withdrawn: np.ndarray
    #: Whether no report could arrive on each row's day, as on a holiday or in a skipped release.
    closed: np.ndarray
    #: The days that a row covers: 7 if all the events are dated on one weekday, and otherwise 1.
    unit: int
    #: The date of each row's events.
    dates: pd.DatetimeIndex
    #: The cases reported within ``max_delay`` days, for every day from the first event to today.
    reported: pd.Series
    max_delay: int
    notes: tuple[Message, ...]

    @property
    def paused(self) -> int:
        """Return the number of last rows that are closed."""
        return int(self.closed[::-1].argmin())


def reporting_triangle(
    cases: pd.DataFrame, as_of: pd.Timestamp | None = None, max_delay: int | None = None
) -> Triangle:
    """Arrange the cases that were known on the day ``as_of`` by their date and their delay."""
    if max_delay is not None and not is_whole_number(max_delay, least=0):
        raise EpilibError(Message("bad_max_delay", days=max_delay))
    notes: list[Message] = []
    cases, today = _known_cases(cases, as_of, notes)
    cases, unit, closed = _in_rows(cases, today, max_delay or 0, notes)
    history, paused = (today - cases["event"].min()).days, int(closed[::-1].argmin())
    max_delay = _longest_delay(cases, history - unit * paused, unit, max_delay, notes)
    in_time = cases["wait"] <= max_delay
    _name(notes, "withdrawn_too_late", cases[~in_time & (cases["count"] < 0)])
    _name(notes, "withdrawn_reports", cases[in_time & (cases["count"] < 0)])

    # After a pause there are cases to come, even if there is usually no delay.
    last_column = max(int(np.ceil(max_delay / unit)), min(paused, 1))
    rows, arrival, counts = (cases.loc[in_time, name] for name in ("row", "arrival", "count"))
    new = np.zeros((len(closed), last_column + 1))
    np.add.at(new, (rows, (arrival - rows).clip(0, last_column)), counts * ~closed[arrival])
    totals = np.bincount(rows, counts, len(closed)).clip(min=0)
    if totals.sum() < _FEWEST_CASES:
        raise EpilibError(Message("few_reports", has=int(totals.sum()), needs=_FEWEST_CASES))
    _refuse_coarse_dates(cases, history)

    days = pd.date_range(end=today, periods=history + 1)
    reported = pd.Series(totals, days[::unit]).reindex(days, fill_value=0)
    kept = slice(-(max_delay + _LONGEST_HISTORY) // unit, None)
    known, withdrawn = _known_and_withdrawn(new[kept], closed[kept])
    dates = days[::unit][kept]
    return Triangle(known, withdrawn, closed[kept], unit, dates, reported, max_delay, tuple(notes))


def _known_cases(
    cases: pd.DataFrame, as_of: pd.Timestamp | None, notes: list[Message]
) -> tuple[pd.DataFrame, pd.Timestamp]:
    """Return the rows that can be used today, with their delays, and today. This adds to ``notes``.

    The column ``is_stray`` marks the few reports that came after the last working day.
    """
    cases = cases if as_of is None else cases[~(cases["report"] > as_of)]
    if not np.isfinite(cases["count"]).all():
        raise EpilibError("A count is NaN or infinite.")
    is_undated = cases["event"].isna() | cases["report"].isna()
    if undated := int(cases["count"][is_undated].sum()):
        notes.append(Message("lacks_a_date", count=undated))
    cases = cases.groupby(["event", "report"], as_index=False)["count"].sum()
    _name(notes, "reported_early", cases[cases["report"] < cases["event"]])
    cases["delay"] = (cases["report"] - cases["event"]).dt.days.clip(lower=0)
    # A date's first row shows that there was a release, even with a count of 0.
    cases = cases[(cases["count"] != 0) | ~cases["event"].duplicated()]
    sound = cases[cases["delay"] <= _LONGEST_DEFAULT]
    if not (sound["count"] > 0).any():
        raise EpilibError(Message("few_reports", has=0, needs=_FEWEST_CASES))

    counted = sound[sound["count"] != 0]
    usual = _usual_delay(counted[counted["delay"] <= longest_plausible(counted)], "delay")
    last_day = last_working_day(counted, usual)
    today = as_of or max([last_day, *sound["report"][sound["count"] == 0]])
    _name(notes, "stray_reports", cases[cases["report"] > today], date=f"{today:%Y-%m-%d}")
    cases = cases[(cases[["event", "report"]].max(axis=1) <= today) & (cases["count"] != 0)]
    if cases.empty:
        raise EpilibError(Message("few_reports", has=0, needs=_FEWEST_CASES))
    return cases.assign(is_stray=cases["report"] > last_day), today


def _in_rows(
    cases: pd.DataFrame, today: pd.Timestamp, max_delay: int, notes: list[Message]
) -> tuple[pd.DataFrame, int, np.ndarray]:
    """Return the cases whose delays are credible, the days in a row, and the rows that are closed.

    The cases gain the ``row`` of their event, that of their ``arrival``, and their ``wait``: the
    delay without the closed days that came just before the report. This adds to ``notes``.
    """
    # One date of birth typed as an onset would make the history, and the delays, decades long.
    is_far = cases["delay"] > max(max_delay, longest_plausible(cases))
    longest = max(max_delay, _LONGEST_DEFAULT)
    ages, ago = (today - cases["event"]).dt.days, (today - cases["report"]).dt.days
    unit = 7 if (ages[~is_far & (cases["delay"] <= longest)] % 7).nunique() == 1 else 1
    if unit == 7 and (np.diff(np.unique(ago)) > 3).all():  # a weekly release may be a day early
        ago = ago.min() + 7 * ((ago - ago.min() + 3) // 7)
    row = ages.max() // unit - ages // unit
    arrival = np.maximum(ages.max() // unit - ago // unit, row)
    sizes = cases["count"].abs() * ~(cases["is_stray"] | is_far)
    closed = closed_rows(np.bincount(arrival, sizes, ages.max() // unit + 1), 7 // unit)
    closed_before = pd.Series(closed).groupby((~closed).cumsum()).cumsum().shift(fill_value=0)
    wait = (cases["delay"] - unit * closed_before.to_numpy()[arrival]).clip(lower=0)

    is_far |= wait > longest
    _name(notes, "reported_too_late", cases[is_far & (cases["count"] > 0)])
    _name(notes, "withdrawn_too_late", cases[is_far & (cases["count"] < 0)])
    first = row[~is_far].min()
    cases = cases.assign(row=row - first, arrival=arrival - first, wait=wait)[~is_far]
    closed = closed[first:]
    if closed[-1]:
        last_day = cases["report"][~cases["is_stray"]].max()
        key = "reports_paused" if (today - last_day).days <= _LONGEST_DEFAULT else "reports_ended"
        notes.append(Message(key, date=f"{last_day:%Y-%m-%d}"))
        if key == "reports_ended":
            raise EpilibError(notes[-1])
    return cases, unit, closed


def _longest_delay(
    cases: pd.DataFrame, history: int, unit: int, max_delay: int | None, notes: list[Message]
) -> int:
    """Choose ``max_delay`` if it is None, and check it against the days of ``history``."""
    if max_delay is None:
        # The first release may hold a long history, whose delays were not seen.
        later = cases[cases["arrival"] > cases["arrival"].min()]
        max_delay = _usual_delay(later if len(later) else cases, "wait")
        if max_delay > history // 2:
            max_delay = history // 2
            notes.append(Message("delays_cut_short", history=history, max_delay=max_delay))
    # The longest delay must have been open to several rows, or nothing is known of it.
    needs = max_delay + 3 * unit
    if history < needs:
        raise EpilibError(Message("short_history", has=history, needs=needs, max_delay=max_delay))
    return int(max_delay)


def _known_and_withdrawn(new: np.ndarray, closed: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the triangle's ``known`` and ``withdrawn``, from the ``new`` reports of each cell.

    A backlog says nothing of the usual delays. So each count of a closed day is put at what it
    would have been, by the shares that the open days show.
    """
    known, taken_off = new.clip(min=0).cumsum(axis=1), (-new).clip(min=0).cumsum(axis=1)
    day = np.add.outer(np.arange(len(known)), np.arange(known.shape[1]))
    is_past = day < np.flatnonzero(~closed)[-1]
    is_open = is_past & ~closed[day * is_past]
    share = ((known * is_open).sum(axis=0) + 0.5) / (known[:, -1] @ is_open + 0.5)
    for delay in reversed(range(known.shape[1] - 1)):
        usual = known[:, delay + 1] * min(share[delay] / share[delay + 1], 1)
        known[:, delay] = np.maximum(known[:, delay], usual * (is_past & ~is_open)[:, delay])
    return known, np.where(is_open, taken_off[:, -1:] - taken_off, np.nan)


def _name(notes: list[Message], key: str, rows: pd.DataFrame, **values: object) -> None:
    """Add a note that counts the cases of some rows, if they have any, and dates the first few."""
    rows = rows[rows["count"] != 0]
    if len(rows):
        pairs = [f"{row.event.date()} / {row.report.date()}" for row in rows.head(5).itertuples()]
        listed = ", ".join(pairs) + (f" (+{len(rows) - 5})" if len(rows) > 5 else "")
        notes.append(Message(key, count=int(rows["count"].abs().sum()), rows=listed, **values))


def _refuse_coarse_dates(cases: pd.DataFrame, history: int) -> None:
    """Refuse events that are dated by the month, and old cases that were all entered at once."""
    events = pd.DatetimeIndex(cases["event"].unique())
    if len(events) > 1 and (events.day.nunique() == 1 or events.is_month_end.all()):
        raise EpilibError(Message("needs_days_or_weeks"))
    first, last = cases["report"].min(), cases["report"].max()
    if (last - first).days < min(7, history // 2):
        raise EpilibError(Message("reported_at_once", first=f"{first:%Y-%m-%d}", history=history))


def _usual_delay(cases: pd.DataFrame, column: str) -> int:
    """Return the delay in this ``column`` within which nearly all cases are reported or withdrawn.

    Recent cases can only show short delays. So we also ask the older half of the dates alone, and
    take the longer answer.
    """
    dates = cases["event"].drop_duplicates()
    is_old = cases["event"] <= max(
        dates.median(), dates.max() - pd.Timedelta(days=_LONGEST_DEFAULT)
    )
    longest = 0
    for weights in (cases["count"].abs(), cases["count"].abs() * is_old):
        within = np.bincount(cases[column], weights).cumsum()
        longest = max(longest, int(within.searchsorted(_USUAL_SHARE * within[-1])))
    return min(longest, _LONGEST_DEFAULT)

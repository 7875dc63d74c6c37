"""Which reports have stray dates, and on which days no report could arrive.

Both are judged against the week before, in which each weekday shows what is usual for it.
"""

import numpy as np
import pandas as pd

#: So many pairs of dates are few enough to be mistyped.
_FEW = 10
#: Days without a report are a pause if the same days a week earlier had this many.
_BUSY = 10


def longest_plausible(cases: pd.DataFrame) -> float:
    """Return the longest delay, but for a few that are over twice the next one and a week more."""
    delays = np.sort(cases.drop_duplicates(["event", "report"])["delay"])
    longest = delays[-1 - min(_FEW, len(delays) // 4) :]
    before_a_gap = longest[:-1][longest[1:] > 2 * longest[:-1] + 7]
    return float(before_a_gap.min(initial=delays[-1]))


def last_working_day(cases: pd.DataFrame, usual_delay: int) -> pd.Timestamp:
    """Return the day of the last report, passing over a few strays.

    A stray day has only reports that took longer than ``usual_delay``. Or it brings the reports
    since the last working day to no more than a tenth of what those days should have brought.
    """
    by_day = cases.assign(size=cases["count"].abs()).groupby("report")
    days = by_day.agg(pairs=("event", "nunique"), size=("size", "sum"), delay=("delay", "min"))
    may_be_last = days["pairs"].sum() - days["pairs"].cumsum() <= _FEW
    # A table that follows its newest date through successive delays dwindles by nature.
    newest = cases["report"][cases["event"] == cases["event"].max()]
    if len(newest) > 2 and newest.diff().dt.days.iloc[1:].isin([1, 7]).all():
        may_be_last &= days.index >= newest.max()
    for day in days.index[may_be_last]:
        later, week = days[days.index > day], pd.date_range(end=day, periods=7)
        usual = days["size"].reindex(week, fill_value=0).to_numpy()
        expected = [np.resize(usual, ahead).sum() for ahead in (later.index - day).days]
        is_trickle = 10 * later["size"].cumsum().clip(lower=2) <= expected
        if (is_trickle | (later["delay"] > usual_delay)).all():
            break
    return day


def closed_rows(arrivals: np.ndarray, week: int) -> np.ndarray:
    """Mark the runs of rows without ``arrivals`` that neither chance nor the weekday explains.

    A week has ``week`` rows. Those before a large first batch were closed too: it holds a history.
    """
    closed = np.zeros(len(arrivals), bool)
    working = np.flatnonzero(arrivals)
    first_week = arrivals[working[0] :][: week + 1]
    closed[: working[0]] = first_week[0] >= max(_BUSY, first_week.max())
    a_week_earlier = np.pad(arrivals, (week, 0))
    for start, end in zip(working + 1, [*working[1:], len(arrivals)], strict=True):
        closed[start:end] = a_week_earlier[start:end][:week].sum() >= _BUSY
    return closed

"""Nowcasts: how many cases have already happened, though their reports are still to come.

``tables.py`` finds the new reports in a table. ``triangle.py`` arranges them by date and delay,
with the help of ``calendar.py``. ``ladder.py`` estimates the share of each day's cases that has
arrived, and its own past errors. ``to_come.py`` draws the rest.
"""

from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from epilib.core.calls import explained, warn
from epilib.core.checks import random_generator, whole_number
from epilib.core.errors import EpilibError
from epilib.core.messages import Message
from epilib.core.quantiles import DRAWS, LEVELS, quantile_table
from epilib.nowcasting.ladder import chain_ladder
from epilib.nowcasting.tables import are_editions, as_days, changes, dated_cases
from epilib.nowcasting.to_come import draw_to_come
from epilib.nowcasting.triangle import Triangle, reporting_triangle

#: Below this share of a week's cases, its nowcast is more a forecast than a correction.
LEAST_SHARE = 0.25
_EDITIONS = (
    "The counts were taken for editions: running totals of each date's reports, which are not "
    "added up. Say editions=True to confirm it, or editions=False if they are new reports."
)
_PERHAPS_EDITIONS = (
    "The counts were added up as new reports, but may be running totals of each date's reports, "
    "as in editions of a series. Say editions=True if they are, and editions=False if not."
)


class ToCome(NamedTuple):
    """Random draws of the cases that are still to be reported, and any reasons to doubt them."""

    #: A row for each incomplete date, oldest first, and a column for each draw.
    draws: pd.DataFrame
    #: The share of each of those dates' cases that the chain ladder takes to have arrived.
    share: pd.Series
    notes: tuple[Message, ...]


@explained
def nowcast(
    table: pd.DataFrame,
    event: str = "onset",
    report: str = "entered",
    count: str | None = None,
    as_of: str | date | None = None,
    max_delay: int | None = None,
    step: int = 1,
    seed: int = 0,
    editions: bool | None = None,
) -> pd.DataFrame:
    """Estimate what the latest counts will be, once their late reports have arrived.

    The chain ladder learns from earlier cases what share is reported within each delay::

        eventual count = count reported so far / share that has arrived

    It allows for weekdays and for delays that drift. Where few cases have arrived, it leans on the
    trend of the days before. The intervals allow for chance, and for the errors that the ladder
    would have made in the past weeks. They cannot foresee a backlog of a kind not yet seen.

    Parameters
    ----------
    table : pandas.DataFrame
        A row for each case, or for each pair of dates if ``count`` is given, in any order.
    event, report : str
        The columns with the date of the event, such as the onset of symptoms, and the date on
        which it was reported. They hold dates, or text like "2022-08-31". Events that are all
        dated on one weekday are taken as weekly data. ``report`` may instead hold delays, in days,
        or in weeks if its name says so or the data are weekly.
    count : str, optional
        The column with the number of new reports in each row. A negative one withdraws cases.
    as_of : str or datetime.date, optional
        The day of the nowcast. Later reports are ignored. By default it is that of the last report,
        passing over a few strays.
    max_delay : int, optional
        The longest delay that counts, in days. By default it holds 99% of the delays seen, but is
        no more than 180 days, or half of the days since the first event.
    step : int, default 1
        The days in each period of the result. Ask for 7 to get an interval for a week's total:
        quantiles cannot be added.
    seed : int, default 0
        The seed of the random draws. The same seed gives the same nowcast.
    editions : bool, optional
        Whether each row holds its date's whole count as known on the day of the report, as in
        successive editions of a series, and not the new reports. By default the counts decide.

    Returns
    -------
    pandas.DataFrame
        A row for each period, indexed by its last day, and ending on ``as_of``. The column
        ``reported`` has its cases so far. The columns 0.025, 0.1, 0.25, 0.5, 0.75, 0.9 and 0.975
        are quantiles of its eventual count. All leave out reports that take over ``max_delay``
        days, whose value is in ``attrs["max_delay"]``. Those that a pause held up still count.

    Raises
    ------
    EpilibError
        If there are under 10 cases, or the events do not go back 3 days (for weekly data, 3 weeks)
        further than ``max_delay``. Also if they are dated by the month, or were all reported at
        once.

    Warns
    -----
    UserWarning
        If under a quarter of the last week's cases has arrived, the history is short for its
        delays, or the reports have paused. If the counts seem to be editions or running totals.
        Warnings also name withdrawals, and the rows whose dates are missing, stray or out of order.

    Examples
    --------
    There are 200 cases a day. Half are reported on the day, and half on the next. So today's 100
    will become about 200, which is rounded here to tens.

    >>> import pandas as pd
    >>> from epilib import nowcast
    >>> days = pd.date_range("2022-08-01", "2022-08-31")
    >>> prompt = pd.DataFrame({"onset": days, "entered": days, "cases": 100})
    >>> late = prompt.assign(entered=days + pd.Timedelta(days=1))
    >>> now = nowcast(pd.concat([prompt, late]), count="cases", as_of="2022-08-31")
    >>> now[["reported", 0.5]].tail(2).round(-1)
                reported    0.5
    date
    2022-08-30     200.0  200.0
    2022-08-31     100.0  200.0
    """
    step, rng = whole_number("step", step, least=1), random_generator(seed)
    today = None if as_of is None else as_days("as_of", [as_of])[0]
    if today is pd.NaT:
        raise EpilibError(f"as_of must be a date, not {as_of!r}.")
    cases = dated_cases(table, event, report, count)
    if editions is None and count is not None:
        editions = are_editions(cases, report)
        if editions is not False:
            warn(_EDITIONS if editions else _PERHAPS_EDITIONS)
    triangle = reporting_triangle(changes(cases) if editions else cases, today, max_delay)
    to_come = still_to_come(triangle, rng)
    for note in to_come.notes:
        warn(note)
    if _look_cumulative(triangle.known[: len(triangle.known) - len(to_come.draws), -1]):
        warn("The counts never fall. A nowcast needs each date's cases, not running totals.")

    reported = _by_period(triangle.reported, triangle.reported.index[-1], step)
    draws = _by_period(to_come.draws, triangle.reported.index[-1], step)
    added = quantile_table(draws.to_numpy().T, draws.index).reindex(reported.index, fill_value=0)
    result = pd.DataFrame({"reported": reported} | {q: reported + added[q] for q in LEVELS})
    result.attrs["max_delay"] = triangle.max_delay
    return result


def still_to_come(triangle: Triangle, rng: np.random.Generator) -> ToCome:
    """Draw the reports that a triangle still awaits."""
    if triangle.known.shape[1] == 1:
        none = triangle.dates[:0]
        nothing = pd.DataFrame(0, none, range(DRAWS))
        return ToCome(nothing, pd.Series(1.0, none), triangle.notes)
    ladder = chain_ladder(triangle)
    draws = draw_to_come(triangle, ladder, DRAWS, rng)
    notes = triangle.notes
    # The rows that are older than the longest delay are complete.
    last_week = np.append(ladder.share, np.ones(7))[: 7 // triangle.unit].mean()
    if last_week < LEAST_SHARE:
        notes += (Message("little_arrived", percent=round(100 * last_week)),)
    dates = triangle.dates[-len(ladder.share) :]
    return ToCome(pd.DataFrame(draws.T[::-1], dates), pd.Series(ladder.share[::-1], dates), notes)


def _look_cumulative(counts: np.ndarray) -> bool:
    """Tell whether ten or more counts never fall, and grow ever more slowly, as totals do."""
    if len(counts) < 10 or (np.diff(counts) < 0).any():
        return False
    first, middle, last = counts[[0, len(counts) // 2, -1]]
    return bool(last > middle and middle**3 > first * last**2)


def _by_period(daily: pd.Series | pd.DataFrame, today: pd.Timestamp, step: int) -> pd.DataFrame:
    """Add up dated rows in periods of ``step`` days, of which the last ends today."""
    days_left = pd.to_timedelta((today - daily.index).days % step, unit="D")
    return daily.groupby((daily.index + days_left).rename("date")).sum()

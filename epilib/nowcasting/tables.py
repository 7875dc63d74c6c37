"""From a table as it was published to the cases that were newly reported for each pair of dates.

These three say the same of the cases of 1 May::

    new reports            by delay               editions
    event  report  count   event  delay  count    event  as_of  count
    1 May  1 May   90      1 May  0      90       1 May  1 May  90
    1 May  2 May   10      1 May  1      10       1 May  2 May  100
"""

import re
from typing import Any

import numpy as np
import pandas as pd

from epilib.core.checks import floats
from epilib.core.errors import EpilibError, refuse_unknown
from epilib.core.messages import Message

#: A delay has at most this many days or weeks. A larger number is more likely a year or a date.
_LONGEST_DELAY = 1500
#: In editions, a date's last count is at least this share of its highest, and few rows are absent.
_NEARLY = 0.75
_CALLED_EDITION = re.compile(r"as.?of|issue|edi[tcç]|vers[iaã]|snapshot|vintage", re.IGNORECASE)


def dated_cases(table: pd.DataFrame, event: str, report: str, count: str | None) -> pd.DataFrame:
    """Return the checked columns of a caller's table, named event, report and count."""
    if not isinstance(table, pd.DataFrame):
        raise EpilibError(f"table must be a pandas DataFrame, not a {type(table).__name__}.")
    names = [event, report] if count is None else [event, report, count]
    refuse_unknown("column", names, map(str, table.columns))
    if len(set(names)) < len(names) or table[names].shape[1] > len(names):
        raise EpilibError("event, report and count must each name one column of its own.")
    counts = np.ones(len(table)) if count is None else floats(f"Column {count!r}", table[count])
    cases = pd.DataFrame({"event": as_days(f"Column {event!r}", table[event]), "count": counts})
    if pd.api.types.is_numeric_dtype(table[report]):
        delays = table[report].astype(float).set_axis(cases.index)
        cases["report"] = cases["event"] + pd.to_timedelta(
            in_days(delays, cases["event"], report), "D"
        )
    else:
        cases["report"] = as_days(f"Column {report!r}", table[report])
    # A table by delay has blanks for the reports that lie in the future.
    return cases[~(cases["report"] > cases.dropna()["report"].max()) | cases["count"].notna()]


def as_days(label: str, values: Any) -> pd.DatetimeIndex:
    """Return dates without their hours. Text must be ISO, since 3/4/2022 has two readings."""
    given = pd.Index(values)
    is_numeric = pd.api.types.is_numeric_dtype(given)  # a number such as 2022 is not a day
    readable = [None] * len(given) if is_numeric else given
    try:
        days = pd.to_datetime(readable, errors="coerce", format="ISO8601", cache=False)
        days = pd.DatetimeIndex(days)  # pandas 2 raises only here
    except ValueError:  # the offsets from UTC differ, as they do in summer: keep the local day
        return as_days(label, given.astype("string").str.replace(r"[T ]\d\d:.*", "", regex=True))
    is_unread = given.notna() & days.isna()
    if unread := [value for value in given[is_unread][:1000] if str(value).strip()]:
        raise EpilibError(
            f"{label} holds {unread[0]!r}, which is neither a date nor text like 2022-08-31. "
            "Convert it with pandas.to_datetime, and name its format."
        )
    return days.tz_localize(None).normalize()


def in_days(delays: pd.Series, events: pd.Series, header: str) -> pd.Series:
    """Return delays in days. They count weeks if their header says so, or else if the events do."""
    known = delays.dropna()
    if ((known % 1 != 0) | (known.abs() > _LONGEST_DELAY)).any():
        raise EpilibError(Message("bad_delays", column=header))
    if re.search(r"(?i)week|wk|semana|\dw", header):
        return 7 * delays
    says_days = re.search(r"(?i)day|dia|\dd", header) or (known % 7 == 0).all()
    return delays if says_days or events.dt.day_of_week.nunique() > 1 else 7 * delays


def are_editions(cases: pd.DataFrame, header: str) -> bool | None:
    """Tell whether each report repeats its date's whole count, or return None if that is unclear.

    New reports of a date dwindle, while its counts in successive editions settle at their height.
    ``header`` is that of the column of reports, and decides what the numbers leave open.
    """
    pairs = cases.dropna().groupby(["event", "report"], as_index=False)["count"].sum()
    pairs["release"] = pairs["report"].rank(method="dense")
    pairs["step"] = pairs.groupby("event")["count"].diff()
    dates = pairs.dropna().groupby("event")  # each date's reports after its first
    revisions, last = dates.size(), dates.last()
    if revisions.empty:
        return False
    is_old = revisions >= revisions.median()  # these have had the most time to settle
    final, last_step = last["count"][is_old].sum(), last["step"][is_old].abs().sum()
    is_high = final >= _NEARLY * pairs.groupby("event")["count"].max()[last.index][is_old].sum()
    # Editions list a date time after time. Running totals may skip a release, but keep rising.
    is_regular = (pairs.groupby("event")["release"].diff().dropna() == 1).mean() >= _NEARLY
    keeps_rising = (pairs["step"].dropna() > 0).mean() > 0.9
    if not (is_high and (is_regular or keeps_rising)):
        return False
    has_slowed = last_step < dates.first()["step"][is_old].abs().sum() / 3
    is_whole_series = (last["release"] == pairs["release"].max()).all()
    settles = last_step <= final / 20 and (has_slowed or is_whole_series)
    if _CALLED_EDITION.search(header) or (revisions.median() > 2 and (settles or keeps_rising)):
        return True
    return None if revisions.median() > 1 else False


def changes(editions: pd.DataFrame) -> pd.DataFrame:
    """Turn editions into new reports: what each adds to a date's count, or takes from it.

    A date that an edition does not list keeps its count. Any further column tells series apart.
    """
    keys = list(editions.columns.drop(["report", "count"]))
    counts = editions.dropna(subset="count").groupby([*keys, "report"], dropna=False)["count"].sum()
    return counts.groupby(keys).diff().fillna(counts).reset_index()

"""Turn counts of any spacing into the weekly counts that a forecast needs."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from epilib.core.series import period_lengths

#: Reports more days apart than the first of these are not weekly. One such gap is bridged, if it
#: is no longer than the second.
_LONGEST_PERIOD, _LONGEST_BRIDGE = 11, 21
#: The least and greatest length of the current wave, and how recent its peak must be, in weeks.
_SHORTEST_WAVE, _LONGEST_WAVE, _PEAK_WITHIN = 8, 26, 12


def whole_weeks(cases: pd.Series) -> pd.Series:
    """Add up dated counts into whole weeks, of which the last ends on the last date.

    We read the running total at the end of each week, interpolating where it falls inside a
    period, and take differences.
    """
    period_ends = np.append(0, period_lengths(cases.index).cumsum())
    week_ends = np.arange(period_ends[-1] % 7, period_ends[-1] + 1, 7)
    totals = np.interp(week_ends, period_ends, np.append(0, cases.cumsum())).round()
    dates = pd.date_range(end=cases.index[-1], periods=len(week_ends) - 1, freq="7D")
    return pd.Series(np.diff(totals), dates)


def usable_weeks(cases: pd.Series, interpolated: Collection[pd.Timestamp] = ()) -> pd.Series:
    """Return the latest whole weeks in which reports came about weekly, or more often.

    Three monthly counts can be cut into 13 weeks, but they are still three counts. So we start
    after the last gap that is too long to bridge, or that follows another long gap. The dates in
    ``interpolated`` had no report.
    """
    weeks, dates = whole_weeks(cases), cases.index
    is_report = ~dates.isin(interpolated)
    is_report[-1] = True  # so that a gap at the very end is measured too
    gaps = np.diff(period_lengths(dates).cumsum()[is_report], prepend=0)
    is_long = gaps > _LONGEST_PERIOD
    follows_long = np.append(True, is_long[:-1])
    breaks = dates[is_report][(gaps > _LONGEST_BRIDGE) | (is_long & follows_long)]
    return weeks if breaks.empty else weeks[weeks.index >= breaks[-1] + pd.Timedelta(weeks=1)]


def current_wave(weeks: np.ndarray) -> np.ndarray:
    """Return the weekly counts of the latest wave, from the trough before its peak."""
    recent = weeks[-_LONGEST_WAVE:]
    smoothed = pd.Series(recent).rolling(3, center=True, min_periods=1).mean()
    peak = smoothed.tail(_PEAK_WITHIN).idxmax()
    latest_start = max(0, min(peak, len(recent) - _SHORTEST_WAVE))
    # We search backwards, so that of several equally low weeks the last one starts the wave.
    trough = smoothed.loc[latest_start::-1].idxmin()
    return recent[trough:]

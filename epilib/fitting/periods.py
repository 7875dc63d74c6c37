"""The periods over which a flow is counted, and warnings where a count may cover another.

Each count of a flow covers the time since the row before, and the first covers the time since the
model's start. Uneven periods are allowed, but one that stands out is more often a slip.
"""

from typing import Any

import numpy as np
import pandas as pd

from epilib.core.calls import warn
from epilib.fitting.observations import (
    CaseFile,
    Clock,
    Observed,
    each_series,
    eve_of_first_period,
    when,
)

_ALIKE = 0.12  # Periods within this share of each other are alike, as months are.
_REGULAR = 0.75  # A series is regular if this share of its periods are alike.
_LONG = 1.5  # A period this many times the usual one may hide an absent row.


def stands_out(length: float, others: np.ndarray) -> bool:
    """Tell whether a period is unlike regular ``others``, or far longer than irregular ones."""
    usual = np.median(others)
    if np.mean(abs(others / usual - 1) <= _ALIKE) >= _REGULAR:
        return abs(length / usual - 1) > _ALIKE
    return length > max(_LONG * usual, others.max())


def _days_in(periods: pd.PeriodIndex) -> np.ndarray:
    """Return the length of each period, in days."""
    return (periods.end_time - periods.start_time).days.to_numpy() + 1


def first_period_begins(
    observed: Observed, data: pd.Series | pd.DataFrame, flows: list[Any], clock: Clock, start: float
) -> float:
    """Return the time from which the first count is totalled, and warn if that is in doubt.

    It is the ``start``, unless the observations say themselves that their periods begin later.
    """
    if all(np.isnan(each_series(data)[name][0]) for name in flows):
        return start
    times = clock.times("times", data.index)
    if len(times) < 2 or times[0] <= start:
        return start
    index = getattr(observed, "index", None)
    begins = -np.inf
    if isinstance(index, pd.PeriodIndex):
        begins = times[0] - _days_in(index)[0]
    elif isinstance(observed, CaseFile):
        begins = clock.times("times", [eve_of_first_period(data.index)])[0]
    if begins >= start:
        return begins
    length, others = times[0] - start, np.diff(times)
    if stands_out(length, others):
        warn(
            f"The first count, {when(data.index[0])}, is taken to cover all the time since the "
            f"start, which is {length:g} where the usual period is {np.median(others):g}. If it "
            "covers one usual period, start the model when that period begins. To start earlier, "
            "add a row with NaN at the time when it begins."
        )
    return start


def question_gaps(
    observed: Observed, data: pd.Series | pd.DataFrame, flows: list[Any], clock: Clock
) -> None:
    """Warn where rows may be absent, or where a column is counted less often than its table."""
    if not flows:
        return
    lengths = np.diff(clock.times("times", data.index))
    counted = np.full(len(data), False)
    for name in flows:
        known = ~np.isnan(each_series(data)[name])
        counted |= known
        if name is not None and known.sum() > 2 and not (known[1:] & known[:-1]).any():
            warn(
                f"Each count of {name} is taken to cover one row's period, and not the empty rows "
                "before it. If it covers those too, sum the whole table over the longer periods."
            )
    if isinstance(observed, CaseFile) or not lengths.size:
        return
    index = getattr(observed, "index", None)
    usual = _days_in(index)[1:] if isinstance(index, pd.PeriodIndex) else np.median(lengths)
    ratios = lengths / usual
    long = counted[1:] & (ratios > _LONG)
    if clock.origin is None:
        # Whoever numbers the times has thought about the gaps, so only whole periods are suspect.
        long &= abs(ratios - ratios.round()) <= _ALIKE
    if long.any():
        row = long.argmax()
        unit, label = ("units of time", "time") if clock.origin is None else ("days", "date")
        warn(
            f"The count {when(data.index[row + 1])} is taken to cover all {lengths[row]:g} {unit} "
            f"since the {label} before. If a {label} is absent because its count is unknown, give "
            "it NaN, or pass the whole result of read_cases."
        )


def question_forecast(past: np.ndarray, ahead: np.ndarray, labels: pd.Index) -> None:
    """Warn if a period of a forecast is unlike those between the times ``past``."""
    others = np.diff(past)
    for label, length in zip(labels, np.diff(ahead, prepend=past[-1]), strict=True):
        if stands_out(length, others):
            warn(
                f"The forecast {when(label)} is the total since the time before, a period of "
                f"{length:g} where the usual one is {np.median(others):g}. For the count of one "
                "usual period, list the end of every period up to the one that you want."
            )
            return

"""From counts by date to new cases by period: missing dates and negative corrections."""

import numpy as np
import pandas as pd

from epilib.errors import EpilibError
from epilib.messages import Message
from epilib.reading.words import listing


def spans(dates: pd.DatetimeIndex, step: int = 0) -> str:
    """The dates in words, with a long run as its two ends."""
    runs = np.split(dates, np.flatnonzero(np.diff(dates) != np.timedelta64(step, "D")) + 1)
    named = (
        [f"{run[0]}..{run[-1]}"] if len(run) > 7 else run
        for run in (np.datetime_as_string(np.asarray(run), "D").tolist() for run in runs)
    )
    return listing((name for run in named for name in run), most=40)


def regular_step(dates: pd.DatetimeIndex) -> int | None:
    """The usual gap in days, if the dates keep to it but for omissions."""
    gaps = (dates[1:] - dates[:-1]).days.to_numpy()
    step = int(gaps.min())
    return step if not (gaps % step).any() and (gaps == step).mean() >= 0.5 else None


def with_missing(
    values: pd.Series, step: int | None, cumulative: bool, policy: str | None
) -> tuple[pd.Series, list[Message]]:
    """New cases on every date that the policy keeps. An unknown count is NaN."""
    policy = policy or ("next" if cumulative else "unknown")
    if step:
        values = values.asfreq(f"{step}D")
    absent = values.index[values.isna()]
    if policy == "error" and len(absent):
        raise EpilibError(f"Missing counts: {spans(absent, step or 0)}. See --missing.")
    notes = []
    inner = values.loc[values.first_valid_index() : values.last_valid_index()]
    if policy != "zero" and len(inner) < len(values):
        notes.append(
            Message("missing_ends", dates=spans(absent.difference(inner.index), step or 0))
        )
        values, absent = inner, absent.intersection(inner.index)
    if len(absent):
        notes.append(Message(f"missing_{policy}", dates=spans(absent, step or 0)))
    if policy == "next":
        values = values.dropna()
    elif policy == "zero":
        values = (values.ffill() if cumulative else values).fillna(0)
    return (values - values.shift(fill_value=0) if cumulative else values), notes


def without_negatives(cases: pd.Series, policy: str) -> tuple[pd.Series, list[Message]]:
    negative = cases[cases < 0]
    if negative.empty:
        return cases, []
    dates = listing((f"{day:%Y-%m-%d} ({count:.0f})" for day, count in negative.items()), most=40)
    if policy == "error":
        raise EpilibError(f"Negative corrections: {dates}. See --negative.")
    if policy == "zero":
        cases = cases.clip(lower=0)
    elif policy == "earlier":
        totals = cases.dropna().cumsum()
        if totals.min() < 0:
            raise EpilibError(
                f"The negative correction on {(totals < 0).idxmax():%Y-%m-%d} exceeds all the "
                "cases before it. See --negative."
            )
        totals = totals[::-1].cummin()[::-1]
        cases = (totals - totals.shift(fill_value=0)).reindex(cases.index)
    return cases, [Message(f"negative_{policy}", dates=dates)]


def interpolated(cases: pd.Series, lengths: np.ndarray) -> pd.Series:
    """``cases`` with each unknown count estimated from the daily rates on both sides of it."""
    rates = (cases / lengths).interpolate(method="time", limit_direction="both")
    return cases.fillna((rates * lengths).round())

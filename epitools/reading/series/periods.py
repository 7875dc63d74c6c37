"""From counts by date to new cases in every period: missing dates and negative corrections."""

import numpy as np
import pandas as pd

from epilib.core.messages import Message
from epilib.core.series import period_lengths, with_corrections_moved_back
from epitools.reading.questions import each, question
from epitools.reading.words import listing

#: The most dates that a note lists.
_MOST_LISTED = 40
#: A total of up to this many cases may well be halved by an ordinary correction.
_SMALL_TOTAL = 50


def frequency(dates: pd.DatetimeIndex) -> str | None:
    """Return the step of the dates as pandas writes it, such as "7D" or "1MS", if they have one.

    The step is the shortest gap. At least half of the gaps must be one step, and the rest several.
    """
    if len(dates) < 2:
        return None
    if dates.is_month_end.all() or dates.is_month_start.all():
        gaps, unit = np.diff(12 * dates.year + dates.month), "MS" if dates[0].day == 1 else "ME"
    else:
        gaps, unit = (dates[1:] - dates[:-1]).days.to_numpy(), "D"
    step = int(gaps.min())
    return f"{step}{unit}" if (gaps % step == 0).all() and (gaps == step).mean() >= 0.5 else None


def last_days(starts: pd.DatetimeIndex, step: str | None) -> pd.DatetimeIndex:
    """Return the last day of each period, from the first days. The last period is a usual one."""
    usual = pd.tseries.frequencies.to_offset(step or f"{period_lengths(starts)[0]}D")
    return starts[1:].append(starts[-1:] + usual) - pd.Timedelta(days=1)


def with_holes(values: pd.Series, starts: pd.Series) -> pd.Series:
    """Add an unknown count wherever a period starts later than the day after the last one ended."""
    eves = (starts.reindex(values.index) - pd.Timedelta(days=1)).iloc[1:]
    return values.reindex(values.index.union(pd.DatetimeIndex(eves[eves > values.index[:-1]])))


def spans(dates: pd.DatetimeIndex, among: pd.DatetimeIndex) -> str:
    """List dates for a note. Over seven neighbours in ``among`` are given as first..last."""
    names = []
    for run in np.split(dates.date, np.flatnonzero(np.diff(among.get_indexer(dates)) > 1) + 1):
        names += [f"{run[0]}..{run[-1]}"] if len(run) > 7 else list(run)
    return listing(names, most=_MOST_LISTED)


def policy_from_totals(values: pd.Series, totals: pd.Series | None) -> str | None:
    """Return "next" if the totals show that no case is missing: absent dates just had no report."""
    if totals is None:
        return None
    known = values.dropna()
    after_gap = values.shift().isna()[known.index].iloc[1:]
    rises = totals.reindex(known.index).diff().iloc[1:]
    return "next" if (rises == known.iloc[1:])[after_gap].all() else None


def with_missing(
    values: pd.Series, cumulative: bool, policy: str | None
) -> tuple[pd.Series, list[Message]]:
    """Apply the option --missing. Return new cases, with NaN for an unknown count, and notes."""
    policy = policy or ("next" if cumulative else "unknown")
    absent, notes = values.index[values.isna()], []
    if policy == "error" and len(absent):
        answers = each("--missing", ["unknown", "next", "zero"])
        raise question("missing", answers, dates=spans(absent, values.index))
    inner = values.loc[values.first_valid_index() : values.last_valid_index()]
    if policy != "zero" and len(inner) < len(values):
        at_the_ends = absent.difference(inner.index)
        notes.append(Message("missing_ends", dates=spans(at_the_ends, values.index)))
        values, absent = inner, absent.intersection(inner.index)
    if len(absent):
        notes.append(Message(f"missing_{policy}", dates=spans(absent, values.index)))
    if policy == "next":
        values = values.dropna()
    elif policy == "zero":
        values = values.ffill().fillna(0) if cumulative else values.fillna(0)
    return _rises(values) if cumulative else values, notes


def without_negatives(
    cases: pd.Series, policy: str, cumulative: bool = False
) -> tuple[pd.Series, list[Message]]:
    """Apply the option --negative to new cases, which may come from ``cumulative`` counts."""
    negative = cases[cases < 0]
    if negative.empty:
        return cases, []
    dates = listing((f"{day:%Y-%m-%d} ({n:.0f})" for day, n in negative.items()), _MOST_LISTED)
    if policy == "error":
        raise question("negative", each("--negative", ["earlier", "zero", "keep"]), dates=dates)
    if policy == "zero":
        cases = cases.clip(lower=0)
    elif policy != "keep":
        policy = "earlier"  # beside restarts, which have been dealt with, there may be corrections
        totals = cases.dropna().cumsum()
        peak = totals.cummax()
        drastic = (totals < 0) | ((totals < peak / 2) & (peak > _SMALL_TOTAL))
        if drastic.any():
            answers = each("--negative", ["restart"] * cumulative + ["zero", "keep"])
            raise question("drastic", answers, date=drastic.idxmax())
        totals[:] = with_corrections_moved_back(totals)
        cases = _rises(totals).reindex(cases.index)
    return cases, [Message(f"negative_{policy}", dates=dates)]


def imported_in(dates: pd.DatetimeIndex, totals: pd.Series) -> pd.Series:
    """Return the imported cases of each period, from their running totals."""
    totals = totals.reindex(dates, method="ffill").fillna(0).clip(lower=0)
    return _rises(pd.Series(with_corrections_moved_back(totals), dates))


def opens_with_history(cases: pd.Series) -> bool:
    """Tell whether a running total's first value holds far more than one period's cases.

    That is over five times the largest of the next eight counts, and ten more for small numbers.
    """
    return len(cases) > 3 and bool(cases.iloc[0] > 5 * cases.iloc[1:9].max() + 10)


def interpolated(cases: pd.Series, lengths: np.ndarray) -> pd.Series:
    """Estimate each unknown count from the daily rates on both sides. ``lengths`` are in days."""
    rates = (cases / lengths).interpolate(method="time", limit_direction="both")
    return cases.fillna((rates * lengths).round())


def within_totals(
    filled: pd.Series, known: pd.Series, totals: pd.Series | None, most: float | None
) -> pd.Series:
    """Scale the estimates in ``filled`` to the cases that the file's totals leave for them.

    ``known`` is NaN where ``filled`` has an estimate. ``totals`` are the file's running totals, and
    ``most`` is the most cases that its one total allows.
    """
    unknown = known.isna()
    if not unknown.any():
        return filled
    estimates = filled.where(unknown, 0).clip(lower=0)
    totals = pd.Series(totals, filled.index, dtype=float)
    if totals.notna().any():
        # A stretch is the dates that lead up to a total. Its estimates share what is left of the
        # total's rise after the known counts. The 1e-9 lets estimates of zero share it equally.
        stretch = totals.notna().cumsum().shift(fill_value=0)
        rises = totals.dropna().diff().reset_index(drop=True)
        room = (stretch.map(rises) - known.groupby(stretch).transform("sum")).clip(lower=0)
        weights = (estimates + 1e-9).where(unknown, 0)
        shares = weights / weights.groupby(stretch).transform("sum")
        estimates = (room * shares).fillna(estimates)
        most = totals.iloc[-1] if pd.notna(totals.iloc[-1]) else None
    spare = np.inf if most is None else max(most - filled[~unknown].sum(), 0)
    if estimates.sum() > spare:
        estimates *= spare / estimates.sum()
    # Rounding the running sum gives whole cases, and keeps their total.
    return filled.mask(unknown, _rises(estimates.cumsum().round()))


def _rises(totals: pd.Series) -> pd.Series:
    """Return the new cases that make up running totals. The first count is the first total."""
    return totals - totals.shift(fill_value=0)

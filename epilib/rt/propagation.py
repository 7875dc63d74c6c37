"""The empirical propagation index of Català et al. (2021), as Pessoa (2022) gives it."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from epilib.core.calls import explained
from epilib.core.errors import EpilibError
from epilib.core.series import checked_counts, dates_of, period_lengths


@explained
def propagation_index(cases: ArrayLike, lag: int = 13, smoothing: int = 7) -> pd.DataFrame:
    """The cases of the last three steps over those of the three steps ``lag`` earlier.

    The columns are that ratio, ``raw``; its centred mean over ``smoothing`` steps, ``smoothed``;
    and ``no_base``, which is true where the earlier steps had no cases. There the denominator is
    taken as one case, so the index is the count of recent cases, or 0 if there are none. Where
    the series is too short to reach, it is NaN.

    A dated series counts in days, and a longer period is spread evenly over its days.
    """
    if not all(isinstance(n, int) and n >= 1 for n in (lag, smoothing)) or smoothing % 2 == 0:
        raise EpilibError("lag must be a positive whole number, and smoothing an odd one.")
    dates = dates_of(cases)
    counts = checked_counts("cases", cases, dates)
    index = pd.RangeIndex(1, len(counts) + 1, name="t")
    if dates is not None:
        lengths = period_lengths(dates)
        counts = np.repeat(counts / lengths, lengths)
        index = pd.date_range(end=dates[-1], periods=len(counts), name="date")
    series = pd.Series(counts, index)
    recent = series.shift(1) + series.shift(2) + series.shift(3)
    base = recent.shift(lag)
    raw = recent / base.mask(base == 0, 1)
    smoothed = raw.rolling(smoothing, center=True).mean()
    return pd.DataFrame({"raw": raw, "smoothed": smoothed, "no_base": base == 0})

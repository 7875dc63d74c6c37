"""The report's forecast: carry the present level and growth rate of weekly counts forward.

``kalman.py`` states the model, and estimates the level and the rate. Here we draw thousands of
possible futures from it, and take their quantiles.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from epilib.core.calls import explained
from epilib.core.checks import random_generator, whole_number
from epilib.core.errors import EpilibError
from epilib.core.quantiles import DRAWS, quantile_table
from epilib.core.series import counts_and_dates, period_lengths
from epilib.forecasting import kalman
from epilib.forecasting.ceiling import TRIPLING, plausible

#: The fewest weeks that a forecast needs, and the most that it looks back on.
LEAST_WEEKS, _MOST_WEEKS = 3, 52
#: Of the futures that have no brake, this share carries the trend on in full.
_CARRIED_ON = 0.7
#: In this share of the other futures the trend stalls at once, whether it was up or down. The rate
#: is then drawn around zero, with an sd of this share of what it was.
_STALLED, _STALLED_SD = 0.25, 0.25
#: Exponential growth seldom lasts a month. So unless the trend is carried on, a rise of u in the
#: level shrinks to log(1 + a u) / a, with this value of a. A second wave is left to climb freely,
#: up to this share of the highest count so far.
_FLATTENING, _FREE_SHARE = 4, 0.5
#: The highest level, exp(30) cases a week, keeps the mean within what NumPy's Poisson can draw.
_HIGHEST_LEVEL = 30
#: A direction is named only if the growth rate's 80% interval lies on one side of zero, this share
#: of the futures goes that way over three weeks, and the last three weeks had this many cases.
_LEAST_AGREEMENT, _LEAST_CASES = 0.85, 10


class Growth(NamedTuple):
    """The present growth rate of the counts, per week: its median and its 80% interval."""

    low: float
    median: float
    high: float
    #: 1 for growth, -1 for a decline, and 0 where the counts cannot tell.
    direction: int


@explained
def forecast(counts: ArrayLike, horizon: int = 4, seed: int = 0) -> pd.DataFrame:
    """Forecast weekly counts from their recent level and growth rate.

    A Kalman filter follows the logarithm of the expected count, and its weekly growth::

        rate = persistence * rate - brake * expected count + noise
        log(expected count) = log(expected count) + rate

    It takes one odd week for a gap or a backlog, and several running for a real change. It learns
    from the counts whether growth is slowing, and knows nothing of the disease. Under steady growth
    its median is often too low, though its interval allows for that growth. It cannot foresee a new
    wave. No quantile may more than triple in each week ahead, unless the counts have themselves
    been rising fast. :func:`backtest` takes this function as it is.

    Parameters
    ----------
    counts : array_like or pandas.Series, shape (n,)
        New cases in each of three or more weeks, oldest first. The last week must be complete, and
        only the last 52 are used. The dates of a Series must be 7 days apart.
    horizon : int, default 4
        The number of weeks to forecast.
    seed : int, default 0
        The seed of the random futures. The same seed gives the same forecast.

    Returns
    -------
    pandas.DataFrame
        Cases in a week. There is a row for each week ahead, from 1, and a column for each of the
        quantiles 0.025, 0.1, 0.25, 0.5, 0.75, 0.9 and 0.975.

    Examples
    --------
    After ten weeks of about 50 cases, the median stays there. It is rounded here to tens.

    >>> from epilib import forecast
    >>> ahead = forecast([52, 47, 55, 44, 50, 58, 46, 51, 49, 53], horizon=2)
    >>> ahead.columns.tolist()
    [0.025, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975]
    >>> ahead[0.5].round(-1).to_dict()
    {1: 50.0, 2: 50.0}
    """
    horizon = whole_number("horizon", horizon, least=1)
    weeks = _checked_weeks(counts)
    _, drawn = _draw_futures(weeks, horizon, random_generator(seed))
    table = quantile_table(drawn, np.arange(1, horizon + 1))
    # The ceiling must not rule out a pace that both of the last two weeks have kept up.
    pace = np.min((weeks[-2:] + 1) / (weeks[-3:-1] + 1))
    return plausible(table, weeks, factor=max(TRIPLING, 2 * pace))


@explained
def chance_of_growth(counts: ArrayLike, weeks: int = 3, seed: int = 0) -> float:
    """Return the chance that the next weeks will have more cases than as many past weeks."""
    weeks = whole_number("weeks", weeks, least=1)
    to_come = futures(counts, weeks, seed).sum(axis=1)
    return float(np.mean(to_come > _checked_weeks(counts)[-weeks:].sum()))


def grade(chance: float) -> str:
    """Put a chance of growth into words, by the five grades of the US CDC's epidemic trends."""
    if chance >= 0.75:
        return "growing" if chance >= 0.9 else "likely growing"
    if chance <= 0.25:
        return "declining" if chance <= 0.1 else "likely declining"
    return "unclear"


def futures(counts: ArrayLike, horizon: int = 4, seed: int = 0) -> np.ndarray:
    """Draw the counts to come. There is a row for each future, and a column for each week."""
    return _draw_futures(_checked_weeks(counts), horizon, random_generator(seed))[1]


def growth(counts: ArrayLike) -> Growth:
    """Return the growth rate that :func:`forecast` starts from, and its direction if clear."""
    weeks = _checked_weeks(counts)
    rates, futures = _draw_futures(weeks, 3, random_generator(0))
    low, median, high = np.quantile(rates, [0.1, 0.5, 0.9])
    direction, recent = int(np.sign(median)), weeks[-3:].sum()
    agreement = np.mean(np.sign(futures.sum(axis=1) - recent) == direction)
    if low <= 0 <= high or agreement < _LEAST_AGREEMENT or recent < _LEAST_CASES:
        direction = 0
    return Growth(low, median, high, direction)


def _checked_weeks(counts: ArrayLike) -> np.ndarray:
    """Return the last year of the counts, which must be weekly and enough for a forecast."""
    weeks, dates = counts_and_dates("counts", counts)
    if dates is not None and set(period_lengths(dates)) != {7}:
        raise EpilibError("A forecast needs weekly counts, and these dates are not 7 days apart.")
    if len(weeks) < LEAST_WEEKS:
        raise EpilibError(f"A forecast needs {LEAST_WEEKS} weekly counts, not {len(weeks)}.")
    return weeks[-_MOST_WEEKS:]


def _draw_futures(
    weeks: np.ndarray, horizon: int, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Draw growth rates for the present, and for each one a row of the counts to come."""
    trend = kalman.TrendFilter(weeks)
    settings, present_level, present_rate = trend.draw(rng, DRAWS)
    is_carried_on = (kalman.BRAKE[settings] == 0) & (rng.random(DRAWS) < _CARRIED_ON)
    is_stalled = ~is_carried_on & (rng.random(DRAWS) < _STALLED)
    rate = present_rate * np.where(is_stalled, rng.normal(0, _STALLED_SD, DRAWS), 1)
    brake = np.where(is_stalled, 0, trend.brake[settings])
    flattened_from = np.maximum(present_level, np.log(_FREE_SHARE * trend.highest_count))
    level, free_level, futures = present_level, present_level, []
    for _ in range(horizon):
        rate = kalman.next_rate(rate, level, kalman.PERSISTENCE[settings], brake)
        rate += kalman.RATE_STEP[settings] * rng.standard_normal(DRAWS)
        free_level = free_level + rate
        rise = np.where(is_carried_on, 0, np.maximum(free_level - flattened_from, 0))
        level = free_level - rise + np.log1p(_FLATTENING * rise) / _FLATTENING
        level = level.clip(kalman.LOWEST_LEVEL, _HIGHEST_LEVEL)
        is_stray = rng.random(DRAWS) < kalman.KINDS["stray"]
        size = np.where(is_stray, kalman.STRAY_SIZE, kalman.OVERDISPERSION[settings] ** -2)
        # A negative binomial count is a Poisson count whose mean has a gamma error.
        futures.append(rng.poisson(np.exp(level) * rng.gamma(size) / size))
    return present_rate, np.transpose(futures)

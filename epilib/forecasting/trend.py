"""The report's forecast, and the chance that cases will grow.

``kalman.py`` estimates the present level and growth rate of the weekly counts. Here we carry them
on into thousands of possible futures. One idea is added on the way: a trend fades, at a speed that
nobody knows. A fast trend fades sooner, and one that has long kept its pace fades later.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from epilib.core.calls import explained, warn
from epilib.core.checks import random_generator, whole_number
from epilib.core.errors import EpilibError
from epilib.core.quantiles import DRAWS, quantile_table
from epilib.core.series import counts_and_dates, period_lengths
from epilib.forecasting import kalman

#: The fewest weeks that a forecast needs, and the most that it looks back on.
LEAST_WEEKS, _MOST_WEEKS = 3, 52
#: A trend's fade is the variance of its rate times (1 / u ** _SPREAD - 1), where u is drawn evenly
#: from 0 to 1. That factor is under 1 in a sixth of the futures, and over 100 in a quarter.
_SPREAD = 3.5
#: If the counts are all under this, and not whole numbers, they may be rates or shares.
_SMALL_NUMBER = 100
#: No outbreak comes near these. They keep the exponentials within what NumPy can compute and draw.
_HIGHEST_LEVEL, _HIGHEST_RATE = 30, 10


class Growth(NamedTuple):
    """The present growth rate of the counts, per week: its median and its 80% interval."""

    low: float
    median: float
    high: float
    #: 1 for growth and -1 for a decline, where the interval and the grade agree. Otherwise 0.
    direction: int


@explained
def forecast(counts: ArrayLike, horizon: int = 4, seed: int = 0) -> pd.DataFrame:
    """Forecast weekly counts from their recent level and growth rate.

    A Kalman filter follows the logarithm of the expected count, and its weekly growth. It takes
    one odd week for a gap or a backlog, and several running for a real change. In the weeks ahead
    the trend fades, at an uncertain speed: sooner if it is fast, and later if it has long kept its
    pace. So under steady growth the median is often too low, though the interval allows for that
    growth. The forecast knows nothing of the disease, and cannot foresee a new wave.
    :func:`backtest` takes this function as it is.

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
    drawn = futures(counts, horizon, seed)
    return quantile_table(drawn, np.arange(1, drawn.shape[1] + 1))


@explained
def chance_of_growth(counts: ArrayLike, weeks: int = 3, seed: int = 0) -> float:
    """Return the chance that the coming weeks will have more cases than as many past weeks.

    It is the share of the futures of :func:`forecast` in which that happens. Unlike a statement
    about Rt, it can be checked afterwards. With fewer than ten recent cases it says little.

    Parameters
    ----------
    counts : array_like or pandas.Series, shape (n,)
        New cases in each week, oldest first, as for :func:`forecast`.
    weeks : int, default 3
        The number of weeks on each side of the comparison.
    seed : int, default 0
        The seed of the random futures. Another seed moves the chance by about 0.01.

    Returns
    -------
    float
        A probability. From 0.9 we say "growing", and from 0.75 "likely growing". Up to 0.1 we say
        "declining", and up to 0.25 "likely declining". Between those, the trend is "unclear".

    Examples
    --------
    >>> from epilib import chance_of_growth
    >>> chance_of_growth([40, 55, 71, 98, 130, 175]) > 0.9
    True
    >>> chance_of_growth([175, 130, 98, 71, 55, 40]) < 0.1
    True
    """
    weeks = whole_number("weeks", weeks, least=1)
    past = _checked_weeks(counts)
    if weeks > len(past):
        raise EpilibError(f"To compare {weeks} weeks we need as many counts, and have {len(past)}.")
    to_come = _draw_futures(past, weeks, random_generator(seed))
    return float(np.mean(to_come.sum(axis=1) > past[-weeks:].sum()))


def grade(chance: float) -> str:
    """Put a chance of growth into words, by the five grades of the US CDC's epidemic trends."""
    if chance >= 0.75:
        return "growing" if chance >= 0.9 else "likely growing"
    if chance <= 0.25:
        return "declining" if chance <= 0.1 else "likely declining"
    return "unclear"


def rounded_chance(chance: float) -> float:
    """Round a chance to hundredths, but never to 0 or 1, nor into another grade."""
    percent = min(max(round(100 * chance), 1), 99)
    if grade(percent / 100) != grade(chance):
        percent += 1 if chance < 0.5 else -1
    return percent / 100


def growth(counts: ArrayLike) -> Growth:
    """Return the growth rate that :func:`forecast` starts from, and its direction if clear."""
    weeks = _checked_weeks(counts)
    *_, rates = kalman.TrendFilter(weeks).draw(random_generator(0), DRAWS)
    low, median, high = np.quantile(rates, [0.1, 0.5, 0.9])
    trend = grade(chance_of_growth(weeks))
    is_growing, is_declining = low > 0 and "growing" in trend, high < 0 and "declining" in trend
    return Growth(low, median, high, int(is_growing) - int(is_declining))


def futures(counts: ArrayLike, horizon: int = 4, seed: int = 0) -> np.ndarray:
    """Draw the counts to come. There is a row for each future, and a column for each week."""
    horizon = whole_number("horizon", horizon, least=1)
    return _draw_futures(_checked_weeks(counts), horizon, random_generator(seed))


def _checked_weeks(counts: ArrayLike) -> np.ndarray:
    """Return the last year of the counts, which must be weekly and enough for a forecast."""
    weeks, dates = counts_and_dates("counts", counts)
    if dates is not None and set(period_lengths(dates)) != {7}:
        raise EpilibError("A forecast needs weekly counts, and these dates are not 7 days apart.")
    if len(weeks) < LEAST_WEEKS:
        raise EpilibError(f"A forecast needs {LEAST_WEEKS} weekly counts, not {len(weeks)}.")
    if weeks.max() < _SMALL_NUMBER and not np.allclose(weeks, weeks.round()):
        warn(
            "These counts are not whole numbers. A forecast takes them for numbers of cases, so it "
            "is wrong for rates or shares of a population. Multiply those back into cases."
        )
    return weeks[-_MOST_WEEKS:]


def _draw_futures(weeks: np.ndarray, horizon: int, rng: np.random.Generator) -> np.ndarray:
    """Run the filter's equations on from its present beliefs, and let each trend fade."""
    trend = kalman.TrendFilter(weeks)
    settings, belief = trend.pick(rng, DRAWS)
    level, rate = kalman.sample(belief, rng)
    # A pace that has been kept for many weeks is known with a small variance, and fades slowly.
    fade = belief.rate_variance * rng.pareto(1 / _SPREAD, DRAWS)
    # The brake has only a few settings, so we spread each by a random factor whose mean is 1.
    brake = trend.brake[settings] * rng.gamma(2, 1 / 2, DRAWS)
    counts = []
    for _ in range(horizon):
        rate = kalman.braked(rate, level, brake).clip(-_HIGHEST_RATE, _HIGHEST_RATE)
        rate = rate / (1 + fade * np.exp(rate**2))
        is_turn = rng.random(DRAWS) < kalman.KINDS["turn"]
        rate += rng.normal(0, np.where(is_turn, kalman.TURN_SD, kalman.RATE_STEP[settings]))
        level = np.clip(level + rate, kalman.LOWEST_LEVEL, _HIGHEST_LEVEL)
        is_stray = rng.random(DRAWS) < kalman.KINDS["stray"]
        size = np.where(is_stray, kalman.STRAY_SIZE, kalman.OVERDISPERSION[settings] ** -2)
        # A negative binomial count is a Poisson count whose mean has a gamma error.
        counts.append(rng.poisson(np.exp(level) * rng.gamma(size) / size))
    return np.transpose(counts)

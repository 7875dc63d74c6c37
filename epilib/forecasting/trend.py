"""The report's forecast: a level and a growth rate, followed through noisy weekly counts.

The logarithm of the expected count moves by the growth rate each week. Both take random steps,
and the growth rate fades, by itself and in proportion to the cases, as it does when a group runs
out of people or takes care. How much of each is unknown, so a Kalman filter runs for every
combination of the settings below, and the counts weigh them. Some have no brake at all.

The settings were chosen on half of the book's test bed and on simulated curves.
"""

import itertools
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import betaln, softmax

from epilib.core.calls import explained
from epilib.core.errors import EpilibError
from epilib.core.quantiles import DRAWS, quantile_table
from epilib.core.series import checked_counts, dates_of, period_lengths
from epilib.forecasting.ceiling import plausible

_SCATTER = (0.04, 0.12, 0.25, 0.5)  # of a count beyond Poisson's, as a share of its mean
_LEVEL_STEP = (0.02, 0.1, 0.25)
_GROWTH_STEP = (0.02, 0.05, 0.12, 0.25)
_BRAKE = (0, 0.025, 0.05, 0.1, 0.15)  # the growth lost in a week at the highest level so far
_SCATTERS, _LEVEL_STEPS, _GROWTH_STEPS, _BRAKES = np.array(
    [*itertools.product(_SCATTER, _LEVEL_STEP, _GROWTH_STEP, _BRAKE)]
).T
_HARDEST_BRAKE = 0.3
_PERSISTENCE = 0.95
_FIRST_GROWTH_SD = 0.3
#: A week may be a gap or a backlog. This is the chance, and the negative binomial's size if so.
_STRAY, _STRAY_SIZE = 0.05, 0.8
#: Exponential growth seldom lasts a month. In this share of the futures the trend stops now. In
#: each, a rise of u in the logarithm shrinks to log(1 + a u) / a, for one of these values of a.
_STALLED, _FLATTENING = 0.35, (1e-9, 1, 2, 4)
_MEMORY = 52  # weeks
LEAST_WEEKS = 3
#: A direction is named if the growth rate's interval of this level lies on one side of zero, if
#: this share of the futures goes that way over three weeks, and if the last three had these cases.
_CONFIDENCE, _AGREEMENT, _LEAST_CASES = 0.8, 0.7, 10


class Growth(NamedTuple):
    """The current growth of the counts' logarithm, per week."""

    low: float
    median: float
    high: float
    #: 1 for growth, -1 for a decline, and 0 where the counts cannot tell.
    direction: int


@explained
def forecast(counts: ArrayLike, horizon: int = 4, seed: int = 0) -> pd.DataFrame:
    """Forecast weekly counts: a row for each week ahead, and a column for each quantile.

    It follows the level and growth rate of the counts, allows for gaps and backlogs, and learns
    from them whether growth is slowing. It knows nothing of the disease. It lags behind growth
    that stays exponential, and cannot foresee a new wave. The last week must be complete.
    :func:`backtest` takes it as it is.
    """
    for name, value, least in (("horizon", horizon, 1), ("seed", seed, 0)):
        if not (isinstance(value, int | np.integer) and value >= least):
            raise EpilibError(f"{name} must be a whole number, {least} or more, not {value!r}.")
    weeks = _futures(_follow(counts), horizon, seed)[1]
    return plausible(quantile_table(weeks, np.arange(1, horizon + 1)), counts)


def growth(counts: ArrayLike) -> Growth:
    """The growth rate that :func:`forecast` starts from, with its 80% interval."""
    rates, weeks = _futures(_follow(counts), 3, 0)
    low, median, high = np.quantile(rates, [(1 - _CONFIDENCE) / 2, 0.5, (1 + _CONFIDENCE) / 2])
    side, recent = int(low > 0) - int(high < 0), np.asarray(counts, dtype=float)[-3:].sum()
    agreement = (np.sign(weeks.sum(axis=1) - recent) == side).mean()
    return Growth(
        low, median, high, side if agreement >= _AGREEMENT and recent >= _LEAST_CASES else 0
    )


@dataclass
class _Belief:
    """For each combination of settings: a normal law of the level and rate, and its evidence."""

    brakes: np.ndarray
    level: np.ndarray
    rate: np.ndarray
    level_variance: np.ndarray
    covariance: np.ndarray
    rate_variance: np.ndarray
    evidence: np.ndarray

    def advance(self) -> None:
        self.rate_variance = _PERSISTENCE**2 * self.rate_variance + _GROWTH_STEPS**2
        carried = _PERSISTENCE * self.covariance
        self.level_variance += 2 * carried + self.rate_variance + _LEVEL_STEPS**2
        self.covariance = carried + self.rate_variance
        self.rate = _slowed(self.rate, self.brakes, np.exp(self.level))
        self.level = self.level + self.rate

    def observe(self, count: float) -> None:
        """Update as if the week were ordinary, and as if it were stray, and merge the two."""
        sizes = np.stack([_SCATTERS**-2, np.full(len(_SCATTERS), _STRAY_SIZE)])
        levels, variances, evidence = _laplace(self.level, self.level_variance, count, sizes)
        evidence += np.log([[1 - _STRAY], [_STRAY]])
        shares = softmax(evidence, axis=0)
        level = (shares * levels).sum(axis=0)
        variance = (shares * (variances + (levels - level) ** 2)).sum(axis=0)
        gain = self.covariance / self.level_variance
        self.rate += gain * (level - self.level)
        self.rate_variance += gain**2 * (variance - self.level_variance)
        self.level, self.level_variance, self.covariance = level, variance, gain * variance
        self.evidence += np.logaddexp(*evidence)

    def draw(self, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Random settings by their index, and a level and a rate for each."""
        which = rng.choice(len(self.level), DRAWS, p=softmax(self.evidence))
        gain = self.covariance / self.level_variance
        rest = np.sqrt(np.maximum(self.rate_variance - gain * self.covariance, 0))
        shift = np.sqrt(self.level_variance[which]) * rng.standard_normal(DRAWS)
        rate = self.rate[which] + gain[which] * shift + rest[which] * rng.standard_normal(DRAWS)
        return which, self.level[which] + shift, rate


def _futures(belief: _Belief, horizon: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """Random growth rates for now, and for each a row of counts to come."""
    rng = np.random.default_rng(seed)
    which, start, now = belief.draw(rng)
    moving, flattening = rng.random(DRAWS) >= _STALLED, rng.choice(_FLATTENING, DRAWS)
    rate, brake, change = now * moving, belief.brakes[which] * moving, np.zeros(DRAWS)
    mean, weeks = np.exp(start), []
    for _ in range(horizon):
        rate = _slowed(rate, brake, mean) + _GROWTH_STEPS[which] * rng.standard_normal(DRAWS)
        change += rate + _LEVEL_STEPS[which] * rng.standard_normal(DRAWS)
        rise = np.log1p(flattening * np.maximum(change, 0)) / flattening
        mean = np.exp(np.minimum(start + np.minimum(change, 0) + rise, 30))
        size = np.where(rng.random(DRAWS) < _STRAY, _STRAY_SIZE, _SCATTERS[which] ** -2)
        weeks.append(rng.poisson(mean * rng.gamma(size) / size))
    return now, np.transpose(weeks)


def _follow(counts: ArrayLike) -> _Belief:
    dates = dates_of(counts)
    weeks = checked_counts("counts", counts, dates)[-_MEMORY:]
    if dates is not None and set(period_lengths(dates)) != {7}:
        raise EpilibError("A forecast needs weekly counts, and these dates are not 7 days apart.")
    if len(weeks) < LEAST_WEEKS:
        raise EpilibError(f"A forecast needs {LEAST_WEEKS} weekly counts, not {len(weeks)}.")
    # Medians, so that one backlog is not taken for the highest level.
    triples = np.lib.stride_tricks.sliding_window_view(weeks, 3)
    highest = max(1, np.median(triples, axis=1).max(), weeks[-2:].mean())
    first = (math.log(weeks[0] + 0.5), 0, 4, 0, _FIRST_GROWTH_SD**2, 0)
    belief = _Belief(_BRAKES / highest, *np.outer(first, np.ones(len(_BRAKES))))
    belief.observe(weeks[0])
    for count in weeks[1:]:
        belief.advance()
        belief.observe(count)
    return belief


def _slowed(rate: np.ndarray, brake: np.ndarray, cases: np.ndarray) -> np.ndarray:
    return _PERSISTENCE * rate - np.minimum(brake * cases, _HARDEST_BRAKE)


def _laplace(
    prior: np.ndarray, variance: np.ndarray, count: float, size: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A normal level after one negative binomial count: its mode, variance and log evidence."""
    precision = 1 / (1 / (count + 0.5) + 1 / size)
    level = (prior / variance + math.log(count + 0.5) * precision) / (1 / variance + precision)
    for _ in range(8):  # Newton's method, on a concave function
        mean = np.exp(level)
        slope = size * (count - mean) / (size + mean) - (level - prior) / variance
        curvature = size * mean * (count + size) / (size + mean) ** 2 + 1 / variance
        level = np.clip(level + np.clip(slope / curvature, -1.5, 1.5), -30, 40)
    mean = np.exp(level)
    misfit = betaln(size, count + 1) + np.log(size + count)
    misfit += size * np.log1p(mean / size) + count * np.log1p(size / mean)
    misfit += ((level - prior) ** 2 / variance + np.log(curvature * variance)) / 2
    return level, 1 / curvature, -misfit

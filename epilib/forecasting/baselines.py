"""Simple forecasts to measure others by: the last value, and the renewal equation."""

import numpy as np
import pandas as pd

from epilib.core.inverses import gamma_quantiles, poisson_quantiles
from epilib.core.quantiles import DRAWS, LEVELS, quantile_table
from epilib.fitting.noise import Noise
from epilib.forecasting.ceiling import plausible
from epilib.rt.backlogs import without_backlogs
from epilib.rt.renewal import discretise_interval, infectiousness, spread_over_days
from epilib.rt.serial_intervals import INTERVALS

NOISE = "negative-binomial"
_MPOX = INTERVALS["madewell2022"][:2]


def weeks_ahead(horizon: int) -> np.ndarray:
    return np.arange(1, horizon + 1)


def hub_baseline(counts: np.ndarray, horizon: int, seed: int) -> pd.DataFrame:
    """The forecast hubs' baseline: the last count, plus past weekly changes of either sign."""
    changes = np.diff(counts)
    steps = np.random.default_rng(seed).choice(np.append(changes, -changes), (DRAWS, horizon))
    table = quantile_table(np.maximum(counts[-1] + steps.cumsum(axis=1), 0), weeks_ahead(horizon))
    table[0.5] = counts[-1]
    return table.cummax(axis=1)


def last_value(counts: np.ndarray, horizon: int, seed: int) -> pd.DataFrame:
    """The last count, with the spread of a random walk that repeats past changes of either sign.

    The walk is on the square root, where counts of all sizes scatter about equally.
    """
    changes = np.diff(np.sqrt(counts[-13:]))
    steps = np.random.default_rng(seed).choice(np.append(changes, -changes), (DRAWS, horizon))
    draws = np.maximum(np.sqrt(counts[-1]) + steps.cumsum(axis=1), 0) ** 2
    table, levels = quantile_table(draws.round(), weeks_ahead(horizon)), np.array(LEVELS)
    # However steady the past, a count scatters at least by chance.
    chance = poisson_quantiles(levels, np.full_like(levels, counts[-1] + 1e-9))
    walk = table.to_numpy()
    table[:] = np.where(levels < 0.5, np.minimum(walk, chance), np.maximum(walk, chance))
    table[0.5] = counts[-1]
    return table


def falling(counts: np.ndarray, horizon: int, seed: int) -> pd.DataFrame:
    """:func:`last_value`, less 10% for each week ahead. It fits nothing, and always says down."""
    return last_value(counts, horizon, seed).mul(0.9 ** weeks_ahead(horizon), axis=0)


def renewal(counts: np.ndarray, horizon: int, seed: int) -> pd.DataFrame:
    """The renewal equation, with Rt held at its value over the last three weeks.

    The noise is negative binomial, sized by the same rule's errors over the last twelve weeks.
    A suspected backlog is not taken for transmission.
    """
    rng, weeks = np.random.default_rng(seed), len(counts)
    counts = without_backlogs(counts, np.full(weeks, 7))
    weights = discretise_interval(*_MPOX, 7 * (weeks + horizon))
    daily = spread_over_days(counts, np.full(weeks, 7), weights)
    exposure = infectiousness(daily, weights).reshape(weeks, 7).sum(axis=1)
    # The sums over the three weeks before each week, with a prior of one case per case.
    cases, sources = (1 + np.convolve(x, [0, 1, 1, 1])[: weeks + 1] for x in (counts, exposure))
    tested = slice(max(min(4, weeks - 2), weeks - 12), weeks)
    noise = Noise(NOISE).adapted(counts[tested], (cases / sources)[tested] * exposure[tested])
    shape = 1 / (1 / cases[-1] + 1 / (3 * noise.size))
    number = gamma_quantiles(rng.random(DRAWS), shape) * (cases[-1] / sources[-1] / shape)
    inherited = infectiousness(np.pad(daily, (0, 7 * horizon)), weights)[7 * weeks :]
    future = np.zeros((7 * horizon, DRAWS))
    for day in range(7 * horizon):
        future[day] = number * (inherited[day] + weights[day:0:-1] @ future[:day])
    means = future.reshape(horizon, 7, DRAWS).sum(axis=1).T
    return plausible(quantile_table(noise.counts(means, rng), weeks_ahead(horizon)), counts)

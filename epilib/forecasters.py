"""Ways to forecast weekly counts: two baselines, and each of the papers' families of models.

Each takes the weekly counts so far, the weeks ahead and a seed, and sees nothing else. The papers
do not forecast from rolling origins, so how each model is set up here is our own choice.
"""

from collections.abc import Mapping
from dataclasses import astuple
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from epilib.fitting import Fit, fit
from epilib.forecasting import DRAWS, LEVELS, Forecaster, quantile_table
from epilib.fuzzy import Triangular, extremes
from epilib.intervals import INTERVALS
from epilib.noise import Noise
from epilib.objective import Free
from epilib.papers import (
    FUZZY_BRAZIL,
    SEIQR,
    SEIQR_FIXED,
    SEIQR_STATED,
    SEIR,
    TRACING,
    TRACING_CASES,
    TRACING_MPOX,
    contact_rate,
)
from epilib.problem import Steps
from epilib.renewal import discretise_interval, infectiousness, spread_over_days
from epilib.rt import estimate_rt

_RATES = {"epsilon": TRACING_MPOX["epsilon"], "nu": TRACING_MPOX["nu"], "mu": 0}
_BOUNDLESS = 1e12  # a population that no outbreak depletes
_NOISE = "negative-binomial"
_MPOX = INTERVALS["madewell2022"][:2]


def _ahead(horizon: int) -> np.ndarray:
    return np.arange(1, horizon + 1)


def last_value(counts: np.ndarray, horizon: int, seed: int) -> pd.DataFrame:
    """The last count, with the spread of a random walk that repeats past changes of either sign.

    The walk is on the square root, where counts of all sizes scatter about equally.
    """
    changes = np.diff(np.sqrt(counts[-13:]))
    steps = np.random.default_rng(seed).choice(np.append(changes, -changes), (DRAWS, horizon))
    draws = np.maximum(np.sqrt(counts[-1]) + steps.cumsum(axis=1), 0) ** 2
    table = quantile_table(draws.round(), _ahead(horizon))
    table[0.5] = counts[-1]
    for level, chance in zip(LEVELS, stats.poisson.ppf(LEVELS, counts[-1] + 1e-9), strict=True):
        if level != 0.5:  # however steady the past, a count scatters at least by chance
            table[level] = (np.minimum if level < 0.5 else np.maximum)(table[level], chance)
    return table


def renewal(counts: np.ndarray, horizon: int, seed: int) -> pd.DataFrame:
    """The renewal equation, with Rt held at its value over the last three weeks.

    The noise is negative binomial, sized by the same rule's errors over the last twelve weeks.
    """
    rng, weeks = np.random.default_rng(seed), len(counts)
    weights = discretise_interval(*_MPOX, 7 * (weeks + horizon))
    daily = spread_over_days(counts, np.full(weeks, 7), weights)
    exposure = infectiousness(daily, weights).reshape(weeks, 7).sum(axis=1)
    # The sums over the three weeks before each week, with a prior of one case per case.
    cases, sources = (1 + np.convolve(x, [0, 1, 1, 1])[: weeks + 1] for x in (counts, exposure))
    tested = slice(max(min(4, weeks - 2), weeks - 12), weeks)
    noise = Noise(_NOISE).adapted(counts[tested], (cases / sources)[tested] * exposure[tested])
    shape = 1 / (1 / cases[-1] + 1 / (3 * noise.size))
    number = stats.gamma.ppf(rng.random(DRAWS), shape, scale=cases[-1] / sources[-1] / shape)
    inherited = infectiousness(np.pad(daily, (0, 7 * horizon)), weights)[7 * weeks :]
    future = np.zeros((7 * horizon, DRAWS))
    for day in range(7 * horizon):
        future[day] = number * (inherited[day] + weights[day:0:-1] @ future[:day])
    means = future.reshape(horizon, 7, DRAWS).sum(axis=1).T
    return quantile_table(noise.counts(means, rng), _ahead(horizon))


def _weekly(counts: np.ndarray) -> pd.Series:
    return pd.Series(counts, index=7 * _ahead(len(counts)))


def _seed(counts: np.ndarray) -> Free:
    return Free(counts[0] + 1, 0.01, 100 * (counts.max() + 1))


def onward(result: Fit, horizon: int, seed: int) -> pd.DataFrame:
    """A weekly fit's forecast, indexed by weeks ahead."""
    times = result.observed.index[-1] + 7 * _ahead(horizon)
    return result.forecast(times, seed=seed).set_axis(_ahead(horizon))


def fit_wave(counts: np.ndarray, rates: Mapping[str, float] = _RATES, **options: Any) -> Fit:
    """SEIR with a constant beta, fitted with the first cases and the size of the group at risk."""
    total, scale = counts.sum() + 1, rates["nu"] / _RATES["nu"]
    beta, group = (
        Free(0.3 * scale, 0.01 * scale, 1.5 * scale),
        Free(2 * total, total / 2, 1e3 * total),
    )
    return fit(
        SEIR,
        _weekly(counts),
        observe=("E", "I"),
        initial={"S": "N", "E": "I*nu/epsilon", "I": _seed(counts)},
        params={**rates, "beta": beta, "N": group},
        noise=_NOISE,
        **options,
    )


def classic(counts: np.ndarray, horizon: int, seed: int) -> pd.DataFrame:
    """The forecast of :func:`fit_wave`, with the thesis's rates."""
    return onward(fit_wave(counts), horizon, seed)


def fractional(counts: np.ndarray, horizon: int, seed: int) -> pd.DataFrame:
    """The classic model, with the order of its derivative fitted too."""
    return onward(fit_wave(counts, order=Free(0.95, 0.5, 1), step=1), horizon, seed)


def tracing(counts: np.ndarray, horizon: int, seed: int) -> pd.DataFrame:
    """The eight-compartment model, driven by Annex A's weekly Rt and then by its four-week Rt.

    Its scale is fitted to the last six weeks.
    """
    weekly, monthly = (estimate_rt(counts, 2, 1, window=n)["mean"].fillna(1) for n in (1, 4))
    numbers = [weekly.iloc[0], *weekly, monthly.iloc[-1]]
    rates = {7 * n: contact_rate(r, _BOUNDLESS, TRACING_MPOX) for n, r in enumerate(numbers)}
    recent = _weekly(counts).astype(float)
    recent.iloc[:-6] = np.nan
    result = fit(
        TRACING,
        recent,
        observe=TRACING_CASES["cases"],
        initial={"S": _BOUNDLESS, "E_n": "I*nu/epsilon", "I": _seed(counts)},
        params=TRACING_MPOX | {"c": Steps(rates)},
        noise=_NOISE,
        method="rk4",
        step=3.5,
    )
    return onward(result, horizon, seed)


def windowed(counts: np.ndarray, horizon: int, seed: int) -> pd.DataFrame:
    """SEIQR on the last nine weeks, with a beta for each 21 days and the state carried forward."""
    recent = counts[-9:]
    edges = sorted({0, *range(7 * len(recent) - 21, 13, -21)})
    betas = Steps(dict.fromkeys(edges, Free(0.5, 0, 4)))
    result = fit(
        SEIQR,
        _weekly(recent),
        observe=("E", "I"),
        initial={"S": 1e9, "E": "I*nu/epsilon", "I": _seed(recent)},
        params={**SEIQR_FIXED, **SEIQR_STATED, "N": 1e9, "beta": betas},
        noise=_NOISE,
    )
    return onward(result, horizon, seed)


def fuzzy(counts: np.ndarray, horizon: int, seed: int) -> pd.DataFrame:
    """The fuzzy paper's triangles for Brazil, with that of beta scaled to fit the last six weeks.

    A cut has no probability. We read the cut at level 0.05 as a 95% interval, and so on.
    """
    recent = counts[-6:]
    centre = {name: rate.peak for name, rate in FUZZY_BRAZIL.items()} | {"N": 1e9}
    result = fit(
        SEIR,
        _weekly(recent),
        observe=("E", "I"),
        initial={"S": 1e9, "E": _seed(recent), "I": "E*epsilon/nu"},
        params=centre | {"beta": Free(0.05, 1e-3, 2)},
        noise=_NOISE,
    )
    state = result.simulate([0, 7 * len(recent)]).iloc[-1].to_dict()
    beta = np.array(astuple(FUZZY_BRAZIL["beta"])) * result.values["beta"] / centre["beta"]
    triangles = {**centre, **FUZZY_BRAZIL, "beta": Triangular(*beta)}

    def weekly_cases(params: dict[str, Any]) -> np.ndarray:
        options: dict[str, Any] = {"method": "rk4", "step": 3.5, "cumulative": {"new": ("E", "I")}}
        runs = SEIR.simulate_many(7 * np.arange(horizon + 1), state, params, **options)
        return np.diff(runs["new"], axis=0)

    table = pd.DataFrame(index=_ahead(horizon), columns=list(LEVELS), dtype=float)
    for low, high in zip(LEVELS[:4], LEVELS[::-1], strict=False):
        table[low], table[high] = extremes(weekly_cases, triangles, 2 * low)
    return table


FORECASTERS: dict[str, Forecaster] = {
    "Last value": last_value,
    "Renewal": renewal,
    "Classic SEIR": classic,
    "Eight compartments": tracing,
    "Fractional SEIR": fractional,
    "Fuzzy band": fuzzy,
    "Windowed SEIQR": windowed,
}

"""The instantaneous reproduction number of Cori et al. (2013), doi 10.1093/aje/kwt133."""

import math
from numbers import Real

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import gammaincinv

from epilib.core.calls import explained
from epilib.core.errors import EpilibError, refuse_unknown
from epilib.core.messages import Message
from epilib.core.series import checked_counts, dates_of, period_lengths, refuse_all_but_numbers
from epilib.rt.renewal import discretise_interval, infectiousness, spread_over_days
from epilib.rt.scatter import scatter_chances
from epilib.rt.serial_intervals import INTERVALS
from epilib.rt.uncertainty import interval_choices, widened

QUANTILES = {
    "q025": 0.025,
    "q05": 0.05,
    "q25": 0.25,
    "median": 0.5,
    "q75": 0.75,
    "q95": 0.95,
    "q975": 0.975,
}
NOISES = ("poisson", "negative-binomial")
_WIDEST_CV = 0.3  # EpiEstim's default bound on the posterior's sd over its mean


@explained
def estimate_rt(
    cases: ArrayLike,
    si_mean: float | None = None,
    si_sd: float | None = None,
    *,
    window: int = 7,
    si: str | None = None,
    si_distribution: ArrayLike | None = None,
    imported: ArrayLike | None = None,
    prior_mean: float = 5,
    prior_sd: float = 5,
    noise: str = "poisson",
    si_mean_sd: float = 0,
    si_sd_sd: float = 0,
) -> pd.DataFrame:
    """Estimate Rt over sliding windows, as EpiEstim's ``estimate_R`` does.

    A plain sequence counts in its own steps. A pandas Series indexed by date counts in days,
    whatever its spacing: each count covers the days since the date before, and longer periods are
    first spread over their days. Its rows also carry ``date_start`` and ``date_end``.

    Give the serial interval by its mean and sd, by a name in ``si`` (those of ``epilib rt``, in
    days), or as ``si_distribution``: the chances of 0, 1, 2, ... steps. ``si_mean_sd`` and
    ``si_sd_sd`` are the standard errors of its mean and sd, as in EpiEstim's "uncertain_si".
    ``imported`` says how many of each step's ``cases`` came from elsewhere: they infect others, but
    are nobody's secondary cases.

    Real counts scatter more than Poisson's law allows, so the default intervals are too narrow.
    With ``noise="negative-binomial"`` a count's variance also has a part in the square of its mean,
    estimated from the series. The ``mean`` stays as it is, and the ``sd`` and quantiles widen.

    The columns are ``t_start`` and ``t_end`` (from 1), the posterior's ``mean``, ``sd`` and
    quantiles, and a ``flag`` that is empty for a sound estimate. With "too early" (within one
    mean interval of the start) or "no earlier cases" the estimate is NaN. With "mostly prior" or
    "few cases" it is given, but means little.
    """
    dates = dates_of(cases)
    total = checked_counts("cases", cases, dates)
    local = total if imported is None else total - _imported(imported, total)
    lengths = np.ones(len(total), int) if dates is None else period_lengths(dates)
    if not (isinstance(window, int | np.integer) and window >= 1):
        raise EpilibError(Message("bad_window", window=window))
    if lengths[1:].sum() < window:
        sizes = {"needs": window + max(lengths[:1], default=1), "has": lengths.sum()}
        key = "few_counts" if dates is None else "few_days"
        raise EpilibError(Message(key, window=window, **sizes))
    if not total.any():
        raise EpilibError(Message("no_cases"))
    refuse_all_but_numbers(prior_mean=prior_mean, prior_sd=prior_sd)
    if not (0 < prior_mean < math.inf and 0 < prior_sd < math.inf):
        raise EpilibError("prior_mean and prior_sd must be positive numbers.")
    if si is not None:
        refuse_unknown("serial interval", [si], INTERVALS)
        if si_mean is not None or si_sd is not None:
            raise EpilibError("Give the serial interval by name or by its mean and sd, not both.")
        si_mean, si_sd, _ = INTERVALS[si]
    weights = _weights(si_mean, si_sd, si_distribution, lengths.sum())
    refuse_unknown("noise", [noise], NOISES)
    choices = _uncertain(si_mean, si_sd, si_mean_sd, si_sd_sd, lengths.sum())
    if lengths.max() > 1:
        share = np.repeat(
            np.divide(local, total, out=np.ones(len(total)), where=total > 0), lengths
        )
        total = spread_over_days(total, lengths, weights)
        local = total * share
    first = lengths[0]  # the first period's cases have no source in the data

    def windowed(values: np.ndarray) -> np.ndarray:
        return np.convolve(values[first:], np.ones(window), "valid")

    prior_rate = prior_mean / prior_sd**2
    daily_exposure = infectiousness(total, weights)
    exposure = windowed(daily_exposure)
    shape, rate = (prior_mean / prior_sd) ** 2 + windowed(local), prior_rate + exposure
    t_end = np.arange(window + first, len(total) + 1)
    early = t_end < weights @ np.arange(len(weights)) - 1e-9
    unfed = exposure < prior_rate / 100
    flag = np.select(
        [early, unfed, exposure < prior_rate, shape < _WIDEST_CV**-2],
        ["too early", "no earlier cases", "mostly prior", "few cases"],
        "",
    )
    rate[early | unfed] = np.nan
    levels, mean = np.array([*QUANTILES.values()]), shape / rate
    if noise == "poisson" and not choices:
        shapes, which = np.unique(shape, return_inverse=True)
        sd, quantiles = np.sqrt(shape) / rate, gammaincinv(shapes, levels[:, None])[:, which] / rate
    else:
        others = [prior_rate + windowed(infectiousness(total, choice)) for choice in choices]
        rates = np.where(np.isnan(rate), np.nan, others or [rate])
        chances, scale = None, 1.0
        if noise != "poisson":
            chances, scale = _scatter(local, daily_exposure, weights, lengths, window)
            chances = chances[t_end - 1]
        mean = (shape / rates).mean(axis=0)
        sd, quantiles = widened(shape, rates, levels, chances, scale)
    table = pd.DataFrame(
        {
            "t_start": t_end - window + 1,
            "t_end": t_end,
            "mean": mean,
            "sd": sd,
            **dict(zip(QUANTILES, quantiles, strict=True)),
            "flag": flag,
        }
    )
    if dates is not None:
        days = pd.date_range(end=dates[-1], periods=len(total), unit=dates.unit)
        table["date_start"], table["date_end"] = days[t_end - window], days[t_end - 1]
    return table


def _scatter(
    local: np.ndarray, exposure: np.ndarray, weights: np.ndarray, lengths: np.ndarray, window: int
) -> tuple[np.ndarray, float]:
    """The chances of each extra scatter by step, and the factor from a block's to a window's.

    A block is a week where the window allows, so that the pattern of weekdays is not taken for
    noise. Until most of a serial interval has passed, Rt falls for want of earlier cases.
    """
    block = max(7 if window >= 7 else 1, int(np.median(lengths)))
    usable = np.zeros(len(local), bool)
    usable[lengths.cumsum() - 1] = True
    usable[: block - 1 + max(lengths[0], weights.cumsum().searchsorted(0.85))] = False
    return scatter_chances(local, exposure, usable, block), min(1, block / window) ** 0.5


def _imported(values: ArrayLike, total: np.ndarray) -> np.ndarray:
    imported = checked_counts("imported", values)
    if len(imported) != len(total):
        raise EpilibError(f"imported has {len(imported)} counts, and cases {len(total)}.")
    if (over := imported > total).any():
        raise EpilibError(
            f"imported exceeds cases, which include them, at step {over.argmax() + 1}."
        )
    return imported


def _uncertain(
    mean: float | None, sd: float | None, mean_sd: float, sd_sd: float, length: int
) -> list[np.ndarray]:
    """The weights of equally likely serial intervals. There are none if it is certain."""
    if not all(isinstance(x, Real) and 0 <= x < math.inf for x in (mean_sd, sd_sd)):
        raise EpilibError(Message("bad_si_error", mean_sd=mean_sd, sd_sd=sd_sd))
    if not (mean_sd or sd_sd):
        return []
    if mean is None or sd is None:
        raise EpilibError(
            "An uncertain serial interval needs a mean and an sd, not si_distribution."
        )
    return [
        discretise_interval(m, s, length) for m, s in interval_choices(mean, sd, mean_sd, sd_sd)
    ]


def _weights(
    mean: float | None, sd: float | None, given: ArrayLike | None, length: int
) -> np.ndarray:
    if given is None and mean is not None and sd is not None:
        refuse_all_but_numbers(si_mean=mean, si_sd=sd)
        return discretise_interval(mean, sd, length)
    if given is None or mean is not None or sd is not None:
        raise EpilibError("Give the serial interval as si_mean and si_sd, or as si_distribution.")
    weights = checked_counts("si_distribution", given)
    if abs(weights.sum() - 1) > 0.01 or weights[0] != 0:
        raise EpilibError("si_distribution must sum to 1 and start with 0, the chance of no delay.")
    return weights

"""The instantaneous reproduction number of Cori et al. (2013), doi 10.1093/aje/kwt133."""

import math

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import gammaincc, gammaincinv

from epilib.errors import EpilibError

QUANTILES = {
    "q025": 0.025,
    "q05": 0.05,
    "q25": 0.25,
    "median": 0.5,
    "q75": 0.75,
    "q95": 0.95,
    "q975": 0.975,
}
_WIDEST_CV = 0.3  # EpiEstim's default bound on the posterior's sd over its mean


def discretise_interval(mean: float, sd: float, length: int) -> np.ndarray:
    """The chance of a serial interval of 0, 1, ... steps, as EpiEstim discretises it.

    The interval is one step plus a gamma variable, shared linearly between its two neighbouring
    whole steps. That is the second difference of the gamma's expected excess over k - 1.
    """
    if not (1 < mean < math.inf and 0 < sd < math.inf):
        raise EpilibError(
            f"The serial interval needs a mean above one step and a positive sd: got {mean}, {sd}."
        )
    shape, scale = ((mean - 1) / sd) ** 2, sd**2 / (mean - 1)
    k = np.arange(-2.0, length)
    x = np.maximum(k, 0) / scale
    excess = shape * scale * gammaincc(shape + 1, x) - k * gammaincc(shape, x)
    weights = np.maximum(np.diff(excess, 2), 0)
    weights[0] = 0
    return weights


def infectiousness(cases: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """At each step, the earlier cases weighted by the serial interval."""
    return np.convolve(cases, np.trim_zeros(weights, "b") if weights.any() else [0.0])[: len(cases)]


def estimate_rt(
    cases: ArrayLike,
    si_mean: float | None = None,
    si_sd: float | None = None,
    *,
    window: int = 7,
    si_distribution: ArrayLike | None = None,
    imported: ArrayLike | None = None,
    prior_mean: float = 5,
    prior_sd: float = 5,
) -> pd.DataFrame:
    """Estimate Rt over sliding windows, as EpiEstim's ``estimate_R`` does.

    Give the serial interval by its mean and sd, or as ``si_distribution``: the chances of 0, 1,
    2, ... steps. ``imported`` says how many of each step's ``cases`` came from elsewhere: they
    infect others, but are nobody's secondary cases.

    The columns are ``t_start`` and ``t_end`` (from 1), the posterior's ``mean``, ``sd`` and
    quantiles, and a ``flag`` that is empty for a sound estimate. With "too early" (within one
    mean interval of the start) or "no earlier cases" the estimate is NaN. With "mostly prior" or
    "few cases" it is given, but means little.
    """
    total = _counts("cases", cases)
    local = total if imported is None else total - _imported(imported, total)
    if not (isinstance(window, int | np.integer) and window >= 1):
        raise EpilibError(f"window must be a whole number of steps, 1 or more, not {window!r}.")
    if len(total) <= window:
        raise EpilibError(
            f"A window of {window} needs {window + 1} counts; there are {len(total)}."
        )
    if not total.any():
        raise EpilibError("Every count is zero, so there is nothing to estimate Rt from.")
    if not (0 < prior_mean < math.inf and 0 < prior_sd < math.inf):
        raise EpilibError("prior_mean and prior_sd must be positive numbers.")
    weights = _weights(si_mean, si_sd, si_distribution, len(total))

    def windowed(values: np.ndarray) -> np.ndarray:
        return np.convolve(values[1:], np.ones(window), "valid")

    prior_rate = prior_mean / prior_sd**2
    exposure = windowed(infectiousness(total, weights))
    shape, rate = (prior_mean / prior_sd) ** 2 + windowed(local), prior_rate + exposure
    t_end = np.arange(window + 1, len(total) + 1)
    early = t_end < weights @ np.arange(len(weights)) - 1e-9
    unfed = exposure < prior_rate / 100
    flag = np.select(
        [early, unfed, exposure < prior_rate, shape < _WIDEST_CV**-2],
        ["too early", "no earlier cases", "mostly prior", "few cases"],
        "",
    )
    rate[early | unfed] = np.nan
    shapes, which = np.unique(shape, return_inverse=True)
    quantiles = gammaincinv(shapes, np.array([*QUANTILES.values()])[:, None])[:, which] / rate
    return pd.DataFrame(
        {
            "t_start": t_end - window + 1,
            "t_end": t_end,
            "mean": shape / rate,
            "sd": np.sqrt(shape) / rate,
            **dict(zip(QUANTILES, quantiles, strict=True)),
            "flag": flag,
        }
    )


def _counts(label: str, values: ArrayLike) -> np.ndarray:
    try:
        counts = np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise EpilibError(f"{label} must be numbers: {error}.") from None
    if counts.ndim != 1:
        raise EpilibError(f"{label} must be one flat series, not of shape {counts.shape}.")
    for fault, where in (("NaN or infinite", ~np.isfinite(counts)), ("negative", counts < 0)):
        if where.any():
            raise EpilibError(f"{label} is {fault} at step {where.argmax() + 1}.")
    return counts


def _imported(values: ArrayLike, total: np.ndarray) -> np.ndarray:
    imported = _counts("imported", values)
    if len(imported) != len(total):
        raise EpilibError(f"imported has {len(imported)} counts, and cases {len(total)}.")
    if (over := imported > total).any():
        raise EpilibError(
            f"imported exceeds cases, which include them, at step {over.argmax() + 1}."
        )
    return imported


def _weights(
    mean: float | None, sd: float | None, given: ArrayLike | None, length: int
) -> np.ndarray:
    if given is None and mean is not None and sd is not None:
        return discretise_interval(mean, sd, length)
    if given is None or mean is not None or sd is not None:
        raise EpilibError("Give the serial interval as si_mean and si_sd, or as si_distribution.")
    weights = _counts("si_distribution", given)
    if abs(weights.sum() - 1) > 0.01 or weights[0] != 0:
        raise EpilibError("si_distribution must sum to 1 and start with 0, the chance of no delay.")
    return weights

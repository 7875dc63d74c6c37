"""Quantile functions for thousands of random shares at once, many times faster than SciPy's."""

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.special import gammaincinv, ndtr, ndtri, pdtr

_SCORES = np.linspace(-4, 4, 321)


def gamma_quantiles(shares: np.ndarray, shape: float) -> np.ndarray:
    """Those of a gamma law with scale 1, to eight digits.

    Their logarithm is so smooth in the share's normal score that a spline through a few exact
    ones gives the rest. The far tails are exact, and so is a shape whose quantiles underflow.
    """
    knots, scores = gammaincinv(shape, ndtr(_SCORES)), ndtri(shares)
    inside = (abs(scores) < _SCORES[-1]) & (knots[0] > 1e-100)
    result = np.empty_like(scores)
    result[~inside] = gammaincinv(shape, shares[~inside])
    if inside.any():
        result[inside] = np.exp(CubicSpline(_SCORES, np.log(knots))(scores[inside]))
    return result


def poisson_quantiles(shares: np.ndarray, mean: np.ndarray) -> np.ndarray:
    """Exact ones, each for its own mean: a close guess, moved a count at a time."""
    z = ndtri(np.maximum(shares, 1e-300))
    counts = np.maximum(np.round(mean + np.sqrt(mean) * z + (z * z - 1) / 6), 0)
    moving = np.arange(len(counts))
    while moving.size:
        k, m, share = counts[moving], mean[moving], shares[moving]
        move = (pdtr(k, m) < share).astype(int) - ((k > 0) & (pdtr(k - 1, m) >= share))
        counts[moving] += move
        moving = moving[move != 0]
    return counts

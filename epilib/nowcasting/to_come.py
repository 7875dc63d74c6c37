"""Draw the cases that are still to come.

The chain ladder divides a day's count by the share that has arrived. If that share is small, the
answer is mostly noise, and the neighbouring days say more. So we weigh the two. With ``level`` the
logarithm of a day's expected cases, and ``error`` the ladder's error, to first order::

    log(expected cases reported / share)      = level - (1 - share) error
    log(expected cases to come / (1 - share)) = level + share error

The level is a smooth curve, plus a weekday's effect and a day's own. We take all of these, and the
error, to be normal. The first line is observed, so the second follows by regression on it. Where
many cases have arrived and the ladder has been accurate, the result is the ladder's own.
Last, we take off the cases that will be withdrawn, so what is to come may be negative.
"""

from itertools import product

import numpy as np
from scipy.linalg import cho_factor, cho_solve
from scipy.special import softmax

from epilib.nowcasting.ladder import Ladder
from epilib.nowcasting.triangle import Triangle

#: The settings that are unknown. Every combination is weighted by its likelihood.
_BENDING_DAYS = (7, 15, 30, 60, 120)  # how long the smooth curve keeps its direction
_OWN_SDS = (0.02, 0.1, 0.3)  # the sd of a day's own effect
_WEEKDAY_SDS = (0.03, 0.5)
#: The delays may have changed too lately for the past errors to show it. These are the sds that
#: this may add to the ladder's error, with their probabilities.
_SURPRISES = {0: 0.4, 0.25: 0.4, 0.6: 0.2}
#: The sds of the smooth curve, and of its overall height.
_CURVE_SD, _HEIGHT_SD = 1.5, 3
#: The ladder's errors for two days grow apart over about this many days.
_ERROR_DAYS = 28
#: How many complete rows help to place the curve.
_COMPLETE_ROWS = 28
#: No row is expected to have more than exp(30) cases, which keeps within what NumPy can draw.
_HIGHEST_LEVEL = 30


def draw_to_come(
    triangle: Triangle, ladder: Ladder, draws: int, rng: np.random.Generator
) -> np.ndarray:
    """Return a row for each draw, and a column for each incomplete row, with today's first."""
    incomplete = len(ladder.share)
    counts = triangle.known[::-1, -1][: incomplete + _COMPLETE_ROWS]
    share, row_error, week_error = (
        np.pad(values, (0, len(counts) - incomplete), constant_values=when_complete)
        for values, when_complete in zip(ladder, (1, 0, 0), strict=True)
    )
    days = triangle.unit * np.arange(len(counts))
    apart = abs(days[:, None] - days)
    alike = np.exp(-apart / _ERROR_DAYS)
    errors = np.outer(week_error, week_error) * alike
    own_variance = np.maximum(row_error**2 - week_error**2, 0)
    errors += np.diag(own_variance)
    missing, height = 1 - share, np.log((counts.sum() + 0.5) / share.sum())
    # A normal error of variance v in a logarithm raises the mean by exp(v / 2). The rows' own
    # errors must cancel in a week's total, so we take that factor out.
    usual_share = share * np.exp(-(missing**2) * own_variance / 2)
    usual_missing = missing.clip(min=0) * np.exp(-(share**2) * own_variance / 2)

    flexible = _level_covariance(apart, _BENDING_DAYS[1], _OWN_SDS[-1], _WEEKDAY_SDS[-1])
    flexible += np.outer(missing, missing) * errors
    seen, noise = _as_normal(counts, usual_share * np.exp(height), flexible)

    fits, log_weights = [], []
    for *settings, surprise in product(_BENDING_DAYS, _OWN_SDS, _WEEKDAY_SDS, _SURPRISES):
        level, error = _level_covariance(apart, *settings), errors + surprise**2 * alike
        factor = cho_factor(level + np.outer(missing, missing) * error + np.diag(noise))
        log_likelihood = -seen @ cho_solve(factor, seen) / 2 - np.log(factor[0].diagonal()).sum()
        log_weights.append(log_likelihood + np.log(_SURPRISES[surprise]))
        fits.append((level, error, factor))

    levels = []
    allotted = rng.multinomial(draws, softmax(log_weights))
    for (level, error, factor), size in zip(fits, allotted, strict=True):
        if size:
            with_seen = (level - np.outer(share, missing) * error)[:incomplete]
            own = (level + np.outer(share, share) * error)[:incomplete, :incomplete]
            slopes = cho_solve(factor, with_seen.T).T
            spread = np.linalg.cholesky(own - slopes @ with_seen.T + 1e-9 * np.eye(incomplete))
            levels.append(slopes @ seen + rng.standard_normal((size, incomplete)) @ spread.T)
    expected = np.exp(np.minimum(height + rng.permutation(np.vstack(levels)), _HIGHEST_LEVEL))
    to_come = rng.poisson(expected * usual_missing[:incomplete])
    to_come -= _withdrawals(triangle, counts[:incomplete] + to_come, rng)
    so_far = triangle.reported[triangle.dates[::-1][:incomplete]].to_numpy()
    return np.maximum(to_come, -so_far.astype(np.int64))


def _withdrawals(triangle: Triangle, totals: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Draw how many of ``totals`` will be withdrawn: the share that some earlier row lost."""
    shares = np.zeros(totals.shape)
    for row in range(totals.shape[1]):
        lost = triangle.withdrawn[:, max(row - triangle.paused, 0)]
        sizes = triangle.known[:, -1] * ~np.isnan(lost)
        if sizes[: -totals.shape[1]].any():  # complete rows, if any, have shown all their losses
            sizes[-totals.shape[1] :] = 0
        if (lost * sizes > 0).any():
            earlier = rng.choice(len(lost), len(totals), p=sizes / sizes.sum())
            mean, seen = lost[sizes > 0].sum() / sizes.sum(), int((sizes > 0).sum())
            # A few rows understate the spread, so we widen it as Student's t does.
            wider = np.sqrt((seen + 1) / rng.chisquare(max(seen - 1, 1), len(totals)))
            shares[:, row] = mean + wider * (lost[earlier] / sizes[earlier] - mean)
    return rng.binomial(totals.astype(np.int64), shares.clip(0, 1))


def _level_covariance(apart: np.ndarray, bending: float, own: float, weekday: float) -> np.ndarray:
    """Return the covariance of the levels of rows that lie so many days apart."""
    curve = _CURVE_SD**2 * (1 + apart / bending) * np.exp(-apart / bending)  # Matérn's, order 3/2
    return _HEIGHT_SD**2 + curve + weekday**2 * (apart % 7 == 0) + own**2 * (apart == 0)


def _as_normal(
    counts: np.ndarray, typical: np.ndarray, covariance: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Turn Poisson counts into normal observations of log(mean / typical), with their variances.

    The logarithm of a count of 0 does not exist. So, as in Poisson regression, we take the tangent
    of the logarithm at the fitted mean, fit again, and repeat.
    """
    fitted = np.log((counts + 0.5) / (typical + 0.5))
    for _ in range(12):
        mean = np.maximum(typical * np.exp(fitted), 1e-9)
        seen, noise = fitted + (counts - mean) / mean, 1 / mean
        step = covariance @ np.linalg.solve(covariance + np.diag(noise), seen) - fitted
        fitted += step.clip(-2, 2)  # a longer step could overshoot
    return seen, noise

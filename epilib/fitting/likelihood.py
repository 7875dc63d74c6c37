"""The likelihood of a fit: its maximum, its curvature and its profiles.

A *point* has a coordinate from 0 to 1 for each free value: its share of the way between its
bounds. The *deviance* is minus twice the log-likelihood, so the best point has the least.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
from scipy import optimize, special

from epilib.core.errors import EpilibError
from epilib.fitting.noise import Noise, Noises, least_scale
from epilib.fitting.prediction import Predictor

METHODS = ("least-squares", "nelder-mead")
Residuals = Callable[[np.ndarray], np.ndarray]

#: The variance of a share that is uniform between its bounds, of which the data say nothing.
UNIFORM_VARIANCE = 1 / 12
#: On the way out along a profile, each stride is this many times as long as the one before.
GROWTH = 1.6
_NUDGE = 1e-6  # The step of a finite difference, as a share.
_MOST_ROUNDS = 20  # A round fits the values and then the noise. Two or three are usual.
_MARGIN = 1e-4  # Least squares cannot begin on a bound, so it begins this far inside.
_ASTRONOMICAL = 1e30  # Means this many times the observations count as a failed run.
_RANK_TOLERANCE = 1e-5  # A singular value below this share of the largest is rounding error.


@dataclass(frozen=True)
class Optimum:
    """Where a search ended. ``solved`` is False if the model could not be solved there."""

    point: np.ndarray
    noise: Noise | Noises
    deviance: float
    converged: bool
    solved: bool = True

    @property
    def misfit(self) -> float:
        """The deviance, by the name that programs written for version 0.1 use."""
        return self.deviance


def jacobian_of(function: Callable[[np.ndarray], np.ndarray], point: np.ndarray) -> np.ndarray:
    """Return the Jacobian of ``function``, by finite differences that stay between the bounds."""
    base, nudges = function(point), np.where(point > 0.5, -_NUDGE, _NUDGE)
    return np.transpose([function(point + nudge) - base for nudge in np.diag(nudges)]) / nudges


slopes = jacobian_of  # Programs written for version 0.1 import it by this name.


@dataclass(frozen=True)
class Likelihood:
    """The observations, with the function ``predict`` that gives their means at a point."""

    predict: Callable[[np.ndarray], np.ndarray]
    observed: np.ndarray

    @cached_property
    def _failed(self) -> np.ndarray:
        """The means that stand for a failed run. They fit so badly that the search turns back."""
        return np.full(len(self.observed), _ASTRONOMICAL * (np.abs(self.observed).max() or 1))

    def mean(self, point: np.ndarray) -> np.ndarray:
        """Return the model's mean for each observation."""
        with suppress(EpilibError):
            mean = self.predict(point)
            if mean.max() < self._failed[0]:
                return mean
        return self._failed

    def with_jacobian(
        self, point: np.ndarray, held: int | None = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return the means, and their Jacobian in every coordinate but ``held``."""
        if not isinstance(self.predict, Predictor):
            return self.mean(point), jacobian_of(self.mean, point)[:, np.arange(len(point)) != held]
        with suppress(EpilibError):
            mean, jacobian = self.predict.with_jacobian(point, held)
            if mean.max() < self._failed[0]:
                return mean, jacobian
        return self._failed, np.zeros((len(self.observed), len(point) - (held is not None)))

    def maximise(
        self,
        point: np.ndarray,
        noise: Noise | Noises,
        method: str = METHODS[0],
        held: int | None = None,
        penalty: Residuals | None = None,
    ) -> Optimum:
        """Search from ``point`` for the least deviance, with the coordinate ``held`` kept fixed.

        The point and the noise's size are fitted in turn, until neither gains. ``penalty`` gives
        further residuals of a point, which steer the search but are no part of the deviance.
        """
        point, varied = point.copy(), np.arange(len(point)) != held
        uses_jacobian = method == "least-squares" and varied.any()
        # The optimisers' tolerances are absolute. Plain errors have the observations' units, so we
        # measure them in thousandths of the observations' range. Other residuals have no units.
        has_units = isinstance(noise, Noise) and noise.kind == "squared"
        unit = 1000 * least_scale(self.observed) if has_units else 1

        def means() -> np.ndarray:
            return self.with_jacobian(point, held)[0] if uses_jacobian else self.mean(point)

        def residuals(shares: np.ndarray) -> np.ndarray:
            point[varied] = shares
            own = noise.residuals(self.observed, means())
            return (np.concatenate([own, penalty(point)]) if penalty else own) / unit

        def jacobian(shares: np.ndarray) -> np.ndarray:
            point[varied] = shares
            mean, of_means = self.with_jacobian(point, held)
            own = noise.derivatives(self.observed, mean)[:, None] * of_means  # the chain rule
            if penalty:
                own = np.concatenate([own, jacobian_of(penalty, point)[:, varied]])
            return own / unit

        # With several series the noise also weighs one against another, so it must settle further.
        negligible = 0.01 if isinstance(noise, Noise) else 1e-4
        converged = True
        for _ in range(_MOST_ROUNDS):
            if uses_jacobian:
                point[varied], converged = _least_squares(residuals, jacobian, point[varied])
            elif varied.any():
                point[varied], converged = _nelder_mead(residuals, point[varied])
            mean = means()
            before = noise.deviance(self.observed, mean)
            noise = noise.adapted(self.observed, mean)
            deviance = noise.deviance(self.observed, mean)
            if before - deviance < negligible:
                break
        else:
            converged = False
        return Optimum(point, noise, deviance, converged, solved=mean[0] < self._failed[0])

    def freedom(self, best: Optimum) -> int:
        """Return the degrees of freedom: the observations less the fitted values."""
        return len(self.observed) - len(best.point)

    def threshold(self, best: Optimum, level: float) -> float:
        """Return how far the deviance may rise within an interval of the given ``level``.

        Where the noise's size is estimated too, the chi-squared rule is too tight for a short
        series. We then use the F rule, which is exact for a linear model with normal errors.
        """
        if best.noise.kind == "poisson":
            return float(2 * special.gammaincinv(0.5, level))  # the quantile of chi-squared(1)
        freedom = self.freedom(best)
        if freedom < 1:
            return math.inf
        return len(self.observed) * math.log1p(special.fdtri(1, freedom, level) / freedom)

    def variance(self, best: Optimum) -> float:
        """Return the variance of one residual. It is 1 for counts, and else it is estimated."""
        if best.noise.kind != "squared":
            return 1.0
        squares = np.square(best.noise.residuals(self.observed, self.mean(best.point))).sum()
        least = least_scale(self.observed) ** 2 if isinstance(best.noise, Noise) else 1.0
        return max(float(squares) / max(1, self.freedom(best)), least)

    def covariance(self, best: Optimum) -> np.ndarray:
        """Return the covariance of the fitted point: the inverse of Fisher's information.

        The bounds add a little information, so that no variance exceeds UNIFORM_VARIANCE.
        """
        mean, jacobian = self.with_jacobian(best.point)
        deviations = np.sqrt(best.noise.variance(mean) * self.variance(best))
        _, singular, axes = np.linalg.svd(jacobian / deviations[:, None])
        singular[singular < _RANK_TOLERANCE * singular.max()] = 0
        information = np.pad(singular.clip(max=1e100), (0, len(axes) - len(singular))) ** 2
        return axes.T @ (axes / (information + 1 / UNIFORM_VARIANCE)[:, None])

    def edge(self, best: Optimum, index: int, bound: int, level: float, step: float) -> float:
        """Return one coordinate of :meth:`end_of_profile`, for programs of version 0.1."""
        return float(self.end_of_profile(best, index, bound, level, step)[index])

    def end_of_profile(
        self, best: Optimum, index: int, bound: int, level: float, step: float
    ) -> np.ndarray:
        """Return the point at which the profile of coordinate ``index`` crosses the threshold.

        The profile is the least deviance with that coordinate held. We stride from ``best``
        towards ``bound``, which is 0 or 1, and stop there if the profile never crosses.
        """
        limit = math.sqrt(self.threshold(best, level))
        inside = {best.point[index]: best}

        def nearest(share: float) -> Optimum:
            """Return the nearest optimum within the interval, with its coordinate moved."""
            optimum = inside[min(inside, key=lambda known: abs(known - share))]
            point = optimum.point.copy()
            point[index] = share
            return replace(optimum, point=point)

        @cache
        def excess(share: float) -> float:
            """Measure the rise by its square root, which is nearly linear in the share."""
            guess = nearest(share)
            optimum = self.maximise(guess.point, guess.noise, held=index)
            rise = math.sqrt(max(0, optimum.deviance - best.deviance))
            if rise < limit:
                inside[share] = optimum
            return rise - limit

        share = best.point[index]
        while share != bound and math.isfinite(limit):
            trial = min(share + step, 1.0) if bound else max(share - step, 0.0)
            if excess(trial) > 0:
                return nearest(optimize.brentq(excess, share, trial, xtol=step / 500)).point
            share, step = trial, GROWTH * step
        return nearest(bound).point


def _least_squares(
    residuals: Residuals, jacobian: Residuals, start: np.ndarray
) -> tuple[np.ndarray, bool]:
    """Minimise the sum of squares by SciPy's trust regions, and tell whether that converged."""
    # We search from 1 to 2, because SciPy's first region is as large as the point, and so would
    # be tiny near 0.
    result = optimize.least_squares(
        lambda shifted: residuals(shifted - 1),
        start.clip(_MARGIN, 1 - _MARGIN) + 1,
        lambda shifted: jacobian(shifted - 1),
        bounds=(1, 2),
        ftol=1e-9,
    )
    return result.x - 1, bool(result.success)


def _nelder_mead(residuals: Residuals, start: np.ndarray) -> tuple[np.ndarray, bool]:
    """Minimise the sum of squares by Nelder and Mead's simplex, and tell whether that converged."""
    # A share is the squared sine of an angle. That keeps the simplex between the bounds, where
    # clipping would flatten it against them. The logarithm makes the tolerance a relative one.
    angles = np.arcsin(np.sqrt(start))
    result = optimize.minimize(
        lambda trial: math.log1p(np.square(residuals(np.sin(trial) ** 2)).sum()),
        angles,
        method="Nelder-Mead",
        options={
            "initial_simplex": np.vstack([angles, angles + 0.05 * np.eye(len(start))]),
            "xatol": 1e-3,
            "fatol": 1e-6,
            "maxfev": 1000 * len(start),
        },
    )
    return np.sin(result.x) ** 2, bool(result.success)

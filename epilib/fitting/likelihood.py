"""The likelihood of a fit: its maximum, its curvature and its profiles."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import optimize, special

from epilib.core.errors import EpilibError
from epilib.fitting.noise import Noise, Noises
from epilib.fitting.prediction import Predictor

METHODS = ("least-squares", "nelder-mead")
_NUDGE = 1e-6
Residuals = Callable[[np.ndarray], np.ndarray]


@dataclass(frozen=True)
class Optimum:
    point: np.ndarray
    noise: Noise | Noises
    misfit: float
    converged: bool


def slopes(function: Callable[[np.ndarray], np.ndarray], point: np.ndarray) -> np.ndarray:
    """The Jacobian of ``function`` by differences that stay inside the unit box."""
    base, nudges = function(point), np.where(point > 0.5, -_NUDGE, _NUDGE)
    return np.transpose([function(point + nudge) - base for nudge in np.diag(nudges)]) / nudges


@dataclass(frozen=True)
class Likelihood:
    """``predict`` maps a point of the unit box to the means of ``observed``."""

    predict: Callable[[np.ndarray], np.ndarray]
    observed: np.ndarray

    def mean(self, point: np.ndarray) -> np.ndarray:
        try:
            return self.predict(point)
        except EpilibError:
            return self._wreck

    @property
    def _wreck(self) -> np.ndarray:
        """A run that blows up is a very bad fit, and the search goes on."""
        return np.full(len(self.observed), 1e6 * (1 + np.abs(self.observed).max()))

    def with_slopes(self, point: np.ndarray, varied: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The means, and their Jacobian in the coordinates that ``varied`` marks."""
        if isinstance(self.predict, Predictor):
            try:
                return self.predict.with_slopes(point, varied)
            except EpilibError:
                return self._wreck, np.zeros((len(self.observed), varied.sum()))
        return self.mean(point), slopes(self.mean, point)[:, varied]

    def maximise(
        self,
        point: np.ndarray,
        noise: Noise | Noises,
        method: str = METHODS[0],
        held: int | None = None,
        pull: Residuals | None = None,
    ) -> Optimum:
        """Climb from ``point``, keeping coordinate ``held``. The noise's size is fitted in turn.

        ``pull`` gives further residuals of the point, which steer the climb but add no misfit.
        """
        point, varied = point.copy(), np.arange(len(point)) != held
        by_slopes = method == METHODS[0] and varied.any()

        def means() -> np.ndarray:
            return self.with_slopes(point, varied)[0] if by_slopes else self.mean(point)

        def residuals(shares: np.ndarray) -> np.ndarray:
            point[varied] = shares
            own = noise.residuals(self.observed, means())
            return np.concatenate([own, pull(point)]) if pull else own

        def jacobian(shares: np.ndarray) -> np.ndarray:
            point[varied] = shares
            mean, changes = self.with_slopes(point, varied)
            own = noise.steepness(self.observed, mean)[:, None] * changes
            return np.concatenate([own, slopes(pull, point)[:, varied]]) if pull else own

        misfit, converged = math.inf, True
        for _ in range(20):
            if by_slopes:
                point[varied], converged = _least_squares(residuals, jacobian, point[varied])
            elif varied.any():
                point[varied], converged = _nelder_mead(residuals, point[varied])
            mean = means()
            before, noise = noise.misfit(self.observed, mean), noise.adapted(self.observed, mean)
            misfit = noise.misfit(self.observed, mean)
            if before - misfit < (0.01 if isinstance(noise, Noise) else 1e-4):
                break
        return Optimum(point, noise, misfit, converged)

    def freedom(self, best: Optimum) -> int:
        return len(self.observed) - len(best.point)

    def threshold(self, best: Optimum, level: float) -> float:
        """How far the misfit may rise within an interval.

        Where the noise's size is estimated too, the chi-squared rule is too tight for a short
        series, so this is the F rule, which is exact for a linear model with normal errors.
        """
        if best.noise.kind == "poisson":
            return float(2 * special.gammaincinv(0.5, level))  # chi-squared's quantile
        if (freedom := self.freedom(best)) < 1:
            return math.inf
        return len(self.observed) * math.log1p(special.fdtri(1, freedom, level) / freedom)

    def variance(self, best: Optimum) -> float:
        """The variance of one residual: 1 for counts, and estimated for squared error."""
        if best.noise.kind != "squared":
            return 1.0
        squares = np.square(best.noise.residuals(self.observed, self.mean(best.point))).sum()
        return float(squares) / max(1, self.freedom(best)) + 1e-300

    def covariance(self, best: Optimum) -> np.ndarray:
        """The point's covariance from the curvature, at most that of a uniform share (1/12)."""
        mean, changes = self.with_slopes(best.point, np.full(len(best.point), True))
        scatter = np.sqrt(best.noise.variance(mean) * self.variance(best))
        _, sizes, axes = np.linalg.svd(changes / scatter[:, None])
        # Below this, a singular value is the differences' own error and not information.
        sizes = np.where(sizes > 1e-5 * sizes.max(), np.minimum(sizes, 1e100), 0)
        precision = np.pad(sizes, (0, len(axes) - len(sizes))) ** 2 + 12
        return axes.T @ (axes / precision[:, None])

    def edge(self, best: Optimum, index: int, bound: int, level: float, step: float) -> float:
        """Where the profile of one coordinate crosses the threshold, on the way to ``bound``."""
        limit = math.sqrt(self.threshold(best, level))
        found = {best.point[index]: best}

        @cache
        def excess(share: float) -> float:
            nearest = found[min(found, key=lambda known: abs(known - share))]
            point = nearest.point.copy()
            point[index] = share
            optimum = self.maximise(point, nearest.noise, held=index)
            rise = math.sqrt(max(0, optimum.misfit - best.misfit))  # nearly linear in the share
            if rise < limit:
                found[share] = optimum
            return rise - limit

        inside = best.point[index]
        while inside != bound and math.isfinite(limit):
            trial = float(np.clip(inside + math.copysign(step, bound - 0.5), 0, 1))
            if excess(trial) > 0:
                return float(optimize.brentq(excess, inside, trial, xtol=step / 500))
            inside, step = trial, 1.6 * step
        return bound


def off_the_bounds(point: np.ndarray) -> np.ndarray:
    """Where least squares really begins, if it is asked to begin at ``point``."""
    return (point.clip(1e-4, 1 - 1e-4) + 1) - 1


def _least_squares(
    residuals: Residuals, jacobian: Residuals, start: np.ndarray
) -> tuple[np.ndarray, bool]:
    # Shifted to [1, 2], because SciPy's first radius scales with the point.
    result = optimize.least_squares(
        lambda shifted: residuals(shifted - 1),
        off_the_bounds(start) + 1,
        lambda shifted: jacobian(shifted - 1),
        bounds=(1, 2),
        ftol=1e-9,
    )
    return result.x - 1, bool(result.success)


def _nelder_mead(residuals: Residuals, start: np.ndarray) -> tuple[np.ndarray, bool]:
    # The sine keeps the simplex inside the bounds, where clipping would flatten it against them.
    angles = np.arcsin(np.sqrt(start))
    result = optimize.minimize(
        lambda z: math.log1p(np.square(residuals(np.sin(z) ** 2)).sum()),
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

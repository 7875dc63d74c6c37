"""How observations scatter about a model's mean: squared error, Poisson or negative binomial."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import betaln, gammaln, ndtri, xlogy

from epilib.core.inverses import gamma_quantiles, poisson_quantiles

NOISES = ("squared", "poisson", "negative-binomial")
_LEAST_MEAN = 1e-9
_SIZES = (0.05, 1e6)


@dataclass(frozen=True)
class Noise:
    """``size`` is the negative binomial's k: the variance is mean + mean**2 / k.

    ``scale`` is the standard deviation of squared error. It is needed only to weigh one series
    against another.
    """

    kind: str
    size: float = _SIZES[1]
    scale: float | None = None

    def parts(self) -> Iterator[tuple["Noise", slice]]:
        """The noise of each series, and its place among the observations."""
        yield self, slice(None)

    def residuals(self, observed: np.ndarray, mean: np.ndarray) -> np.ndarray:
        """Signed terms whose squares sum to the squared error, or for counts to the deviance."""
        if self.kind == "squared":
            return (mean - observed) / (self.scale or 1)
        y, m, k = observed, np.maximum(mean, _LEAST_MEAN), self.size
        rest = y - m if self.kind == "poisson" else (y + k) * np.log1p((y - m) / (m + k))
        return np.sign(m - y) * np.sqrt(2 * np.maximum(xlogy(y, y / m) - rest, 0))

    def steepness(self, observed: np.ndarray, mean: np.ndarray) -> np.ndarray:
        """The derivative of each residual in its mean."""
        if self.kind == "squared":
            return np.full(len(mean), 1 / (self.scale or 1))
        slope = self.variance(mean) ** -0.5  # exact where the mean is the observation
        residuals = self.residuals(observed, mean)
        np.divide((mean - observed) * slope**2, residuals, slope, where=abs(residuals) > 1e-3)
        slope[mean < _LEAST_MEAN] = 0
        return slope

    def misfit(self, observed: np.ndarray, mean: np.ndarray) -> float:
        """Minus twice the log-likelihood, up to a constant of the data."""
        if self.kind == "negative-binomial":
            y, m, k = observed, np.maximum(mean, _LEAST_MEAN), self.size
            terms = betaln(k, y + 1) + np.log(k + y) + k * np.log1p(m / k) + y * np.log1p(k / m)
            return 2 * float(terms.sum())
        squares = float(np.square(self.residuals(observed, mean)).sum())
        if self.kind == "poisson":
            return squares
        count = len(observed)
        if self.scale is None:
            return count * math.log(squares + 1e-300)
        return count * math.log(count * self.scale**2) + squares - count  # the same, at its best

    def constant(self, observed: np.ndarray) -> float:
        """What :meth:`misfit` leaves out of minus twice the log-likelihood."""
        if self.kind == "squared":
            return len(observed) * (1 + math.log(2 * math.pi / len(observed)))
        saturated = gammaln(observed + 1) + observed - xlogy(observed, observed)
        return 2 * float(saturated.sum()) if self.kind == "poisson" else 0.0

    def variance(self, mean: np.ndarray) -> np.ndarray:
        """The variance about ``mean``; 1 for squared error that has no scale."""
        if self.kind == "squared":
            return np.full_like(mean, (self.scale or 1.0) ** 2, dtype=float)
        mean = np.maximum(mean, _LEAST_MEAN)
        return mean if self.kind == "poisson" else mean + mean**2 / self.size

    def adapted(self, observed: np.ndarray, mean: np.ndarray) -> "Noise":
        """This noise, with the size or scale that is most likely given these means."""
        if self.scale is not None:
            scale = math.sqrt(np.square(mean - observed).mean())
            return replace(self, scale=max(scale, _least_scale(observed)))
        if self.kind != "negative-binomial":
            return self
        best = minimize_scalar(
            lambda log_size: Noise(self.kind, math.exp(log_size)).misfit(observed, mean),
            bounds=np.log(_SIZES),
            options={"xatol": 1e-3},
        )
        return Noise(self.kind, math.exp(best.x))

    def is_exact(self, observed: np.ndarray) -> bool:
        """Whether the series is matched so well that its scale is at the floor."""
        return self.scale == _least_scale(observed)

    def counts(self, mean: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """Random counts about ``mean``.

        They come from inverting the distribution, so that a tiny change in a mean, as from one
        processor to another, does not change every later draw.
        """
        shares, mean = rng.random(mean.shape), np.clip(mean, _LEAST_MEAN, 1e15)
        if self.kind == "negative-binomial":
            mean = gamma_quantiles(rng.random(mean.shape), self.size) * mean / self.size
        counts = np.round(mean + np.sqrt(mean) * ndtri(shares))  # exact enough for large means
        small = mean < 1000
        counts[small] = poisson_quantiles(shares[small], mean[small])
        return counts


def _least_scale(observed: np.ndarray) -> float:
    """Without a floor, a series that is matched exactly would have an infinite likelihood."""
    return 1e-6 * (float(observed.max()) or 1)


@dataclass(frozen=True)
class Noises:
    """Independent noise in several series, whose ``lengths`` observations are laid end to end."""

    each: tuple[Noise, ...]
    lengths: tuple[int, ...]

    @property
    def kind(self) -> str:
        kinds = {noise.kind for noise in self.each}
        return kinds.pop() if len(kinds) == 1 else "mixed"

    def parts(self) -> Iterator[tuple[Noise, slice]]:
        for noise, length, end in zip(
            self.each, self.lengths, accumulate(self.lengths), strict=True
        ):
            yield noise, slice(end - length, end)

    def residuals(self, observed: np.ndarray, mean: np.ndarray) -> np.ndarray:
        return np.concatenate([n.residuals(observed[at], mean[at]) for n, at in self.parts()])

    def steepness(self, observed: np.ndarray, mean: np.ndarray) -> np.ndarray:
        return np.concatenate([n.steepness(observed[at], mean[at]) for n, at in self.parts()])

    def misfit(self, observed: np.ndarray, mean: np.ndarray) -> float:
        return sum(n.misfit(observed[at], mean[at]) for n, at in self.parts())

    def variance(self, mean: np.ndarray) -> np.ndarray:
        return np.concatenate([n.variance(mean[at]) for n, at in self.parts()])

    def adapted(self, observed: np.ndarray, mean: np.ndarray) -> "Noises":
        return replace(
            self, each=tuple(n.adapted(observed[at], mean[at]) for n, at in self.parts())
        )


def first_noise(kinds: Sequence[str], series: Sequence[np.ndarray]) -> Noise | Noises:
    """The noise with which a search begins. Squared errors count against their series' size."""
    if len(kinds) == 1:
        return Noise(kinds[0], size=10)
    each = (
        Noise(kind, 10, (float(values.mean()) or 1) if kind == "squared" else None)
        for kind, values in zip(kinds, series, strict=True)
    )
    return Noises(tuple(each), tuple(map(len, series)))

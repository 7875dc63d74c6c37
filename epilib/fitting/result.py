"""A finished fit: its values, its intervals and forecasts, and how little it may mean."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Real
from typing import TYPE_CHECKING, Any
from warnings import catch_warnings

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from epilib.core.calls import explained
from epilib.core.errors import EpilibError
from epilib.core.messages import Message
from epilib.core.quantiles import quantile_table
from epilib.fitting.forecasts import draw_observations
from epilib.fitting.intervals import Profiles
from epilib.fitting.likelihood import Likelihood, Optimum
from epilib.fitting.objective import Objective
from epilib.fitting.observations import Clock
from epilib.solvers.fixed_step import CoarseStep
from epilib.solvers.forcing import Watched

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_NEAR = 1e-3  # a value within this share of the way from a bound, and one sd, is at it


@explained
@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """The result of :func:`fit`. Printing it shows the values and any warnings."""

    observed: pd.Series | pd.DataFrame
    _objective: Objective
    _likelihood: Likelihood
    _best: Optimum
    _clock: Clock = field(default_factory=Clock)

    @property
    def values(self) -> dict[str, float]:
        """The fitted values. A step of a :class:`Steps` is named like ``beta[21]``."""
        return self._objective.values(self._best.point)

    @property
    def params(self) -> dict[str, Any]:
        """Every parameter, fitted or fixed, as ``Model.r0`` and ``Model.simulate`` take them."""
        params = self._objective.setting(self._best.point).params
        return {name: p.function if isinstance(p, Watched) else p for name, p in params.items()}

    @property
    def start(self) -> float | pd.Timestamp:
        """When the model starts: a time, or the date that is its time 0."""
        return self._objective.start if self._clock.origin is None else self._clock.origin

    @property
    def _times(self) -> np.ndarray:
        return self._clock.times("times", self.observed.index)

    @cached_property
    def fitted(self) -> pd.Series | pd.DataFrame:
        """The model's mean for each observation."""
        means, index = self._objective.predictor(self._times)(self._best.point), self.observed.index
        if isinstance(self.observed, pd.Series):
            return pd.Series(means, index, name="fitted")
        return pd.DataFrame(means.reshape(-1, len(index)).T, index, self.observed.columns)

    @property
    def sse(self) -> float | pd.Series:
        """The sum of squared errors; for a table, of each column."""
        squares = np.square(self.fitted - self.observed).sum()
        return squares if isinstance(squares, pd.Series) else float(squares)

    @property
    def r2(self) -> float | pd.Series:
        """The centred R squared, or one for each column: 0 for a fit no better than the mean."""
        spread = np.square(self.observed - self.observed.mean()).sum()
        if isinstance(spread, pd.Series):
            return 1 - self.sse / spread.where(spread > 0)
        return 1 - self.sse / float(spread) if spread else float("nan")

    @property
    def misfit(self) -> float:
        """Minus twice the log-likelihood, up to a constant of the data and the kind of noise."""
        return self._best.misfit

    @property
    def aic(self) -> float:
        """Akaike's criterion: of two fits to the same data, the lower should predict better.

        It counts the fitted values, and each series' variance or negative binomial size.
        """
        noises, observed = list(self._best.noise.parts()), self._likelihood.observed
        count = len(self._best.point) + sum(noise.kind != "poisson" for noise, _ in noises)
        return self.misfit + sum(noise.constant(observed[at]) for noise, at in noises) + 2 * count

    @cached_property
    def _covariance(self) -> np.ndarray:
        return self._likelihood.covariance(self._best)

    @cached_property
    def _is_cornered(self) -> bool:
        """Whether runs fail close to the optimum, which may then be only the best that ran."""
        predict = self._objective.predictor(self._times, advise=True, options={"tolerance": 1e-8})
        axes = np.eye(len(self._best.point))
        with catch_warnings(action="error", category=CoarseStep):
            try:
                for shift in 0.02 * np.concatenate([axes, -axes]):
                    predict((self._best.point + shift).clip(0, 1))
            except (EpilibError, CoarseStep):
                return True
        return False

    def _doubts_of_series(self) -> list[Message]:
        observed, mean = self._likelihood.observed, self._likelihood.mean(self._best.point)
        noises, found = self._best.noise.parts(), []
        for reading, r2, (noise, at) in zip(
            self._objective.readings, np.atleast_1d(self.r2), noises, strict=True
        ):
            count, doubts = len(observed[at]), ["worse_than_mean"] * bool(r2 < -0.5)
            if noise.kind == "poisson" and noise.misfit(observed[at], mean[at]) > 4 * count + 10:
                doubts.append("overdispersed")
            if noise.scale and (count <= len(self._best.point) or noise.is_exact(observed[at])):
                doubts.append("outweighs")
            for doubt in map(Message, doubts):
                named = Message("in_series", name=reading.name, doubt=doubt)
                found.append(doubt if reading.name is None else named)
        return found

    @property
    def warnings(self) -> list[Message]:
        """Reasons for doubt, judged from the optimum. :meth:`intervals` looks further."""
        found = [Message("unconverged")] * (not self._best.converged)
        if self._likelihood.freedom(self._best) < 1:
            found.append(Message("saturated"))
        found += self._doubts_of_series()
        if self._is_cornered:
            found.append(Message("cornered"))
        spreads = np.diag(self._covariance)
        for name, share, spread in zip(self.values, self._best.point, spreads, strict=True):
            if min(share, 1 - share) < np.clip(np.sqrt(spread), 1e-6, _NEAR):
                found.append(Message("at_bound", name=name))
            if spread > 1 / 60:  # a fifth of the variance that the bounds alone would leave
                found.append(Message("unidentified", name=name))
        return found

    def intervals(
        self, level: float = 0.95, names: Sequence[Any] | Mapping[str, Any] | None = None
    ) -> pd.DataFrame:
        """Profile-likelihood intervals: ``estimate``, ``low``, ``high`` and a ``warning``.

        ``names`` chooses among the fitted values, and may hold formulas of the fitted and fixed
        ones, such as ``"beta/nu"`` or the result of ``Model.r0``. A dictionary labels the rows.
        """
        if not (isinstance(level, Real) and 0 < float(level) < 1):
            hint = " For a formula, write names=[...]." * isinstance(level, str | list | dict)
            raise EpilibError(f"level must lie between 0 and 1, not {level}.{hint}")
        fitted = (self._objective, self._likelihood, self._best, self._covariance)
        return Profiles(*fitted, level).table(names)

    def simulate(self, times: ArrayLike, **options: Any) -> pd.DataFrame:
        """Run the fitted model. ``times``, or dates, must begin at the fit's :attr:`start`."""
        grid = self._clock.times("times", times)
        if grid[0] != self._objective.start:
            start = format(self.start, "g" if self._clock.origin is None else "%Y-%m-%d")
            raise EpilibError(f"times must begin at the fit's start, {start}.")
        initial, params, scheme = self._objective.inputs(self._best.point)
        run = self._objective.model.simulate(grid, initial, params, **scheme | options)
        index = self._clock.index(times, grid)
        return run.set_axis(index if isinstance(index, pd.DatetimeIndex) else index.rename("time"))

    def forecast(self, times: ArrayLike, *, seed: int = 0) -> pd.DataFrame:
        """Quantiles of the observations to come at ``times``, or dates: a column for each level.

        They include the noise, and the fitted values' uncertainty carried forward to first order
        (for counts, in the logarithm of 1 + the mean). They assume that the model stays right.
        After a fit to a table, the rows are by series and time: take one with ``.loc["deaths"]``.
        """
        ahead = self._ahead(times)
        tables = self._quantiles(ahead, self._clock.index(times, ahead), seed)
        return tables[None] if isinstance(self.observed, pd.Series) else pd.concat(tables)

    def _ahead(self, times: ArrayLike) -> np.ndarray:
        ahead = self._clock.times("The times of a forecast", times)
        if ahead[0] <= self._times[-1]:
            raise EpilibError("The times of a forecast must come after the last observation.")
        return ahead

    def _quantiles(self, ahead: np.ndarray, index: pd.Index, seed: int) -> dict[Any, pd.DataFrame]:
        """Each series' quantiles for ``index``: the last of the fit's times and those ahead."""
        predict = self._objective.predictor(np.concatenate([self._times, ahead]))
        fitted = (self._likelihood, self._best, self._covariance)
        draws = draw_observations(predict, len(index), *fitted, seed)
        names = [reading.name for reading in self._objective.readings]
        return {name: quantile_table(rows, index) for name, rows in zip(names, draws, strict=True)}

    def plot(self, ahead: ArrayLike | None = None) -> "Figure":
        """Draw each series with the fitted mean, and the band that should hold 95% of observations.

        With ``ahead``, as the times of :meth:`forecast`, the curve and the band go on to those.
        """
        from epilib.drawing.plots import draw_fit  # matplotlib loads only for those who draw

        later = np.empty(0) if ahead is None else self._ahead(ahead)
        times = np.concatenate([self._times, later])
        index = pd.Index(times) if self._clock.origin is None else self._clock.dates(times)
        means = self._objective.predictor(times)(self._best.point).reshape(-1, len(times))
        bands, observed = self._quantiles(later, index, 0), pd.DataFrame(self.observed)
        panels = [
            (reading.label, observed.iloc[:, n], bands[reading.name].assign(mean=means[n]))
            for n, reading in enumerate(self._objective.readings)
        ]
        return draw_fit(panels)

    def __repr__(self) -> str:
        values = ", ".join(f"{name} = {value:.4g}" for name, value in self.values.items())
        dated = "" if self._clock.origin is None else f" (day 0 is {self._clock.origin:%Y-%m-%d})"
        return "\n".join([f"Fit: {values}{dated}", *(f"Warning: {text}" for text in self.warnings)])

"""A finished fit: its values, its intervals and forecasts, and how little it may mean."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from epilib.core.calls import explained
from epilib.core.checks import is_finite_number
from epilib.core.errors import EpilibError
from epilib.core.messages import Message
from epilib.core.quantiles import quantile_table
from epilib.fitting import doubts, periods
from epilib.fitting.forecasts import draw_observations
from epilib.fitting.intervals import Profiles
from epilib.fitting.likelihood import Likelihood, Optimum
from epilib.fitting.objective import Objective
from epilib.fitting.observations import Clock
from epilib.fitting.prediction import Predictor
from epilib.solvers.forcing import Watched

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_NEIGHBOURHOOD = 0.02  # The model should run well this far from the optimum, as a share.


@explained
@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """The result of :func:`fit`. Printing it shows the fitted values and any warnings.

    It can be pickled, unless one of the parameters is a ``lambda``.

    Attributes
    ----------
    observed : Series or DataFrame
        The observations as floats, by time or by date, with NaN where one is not known.

    Examples
    --------
    Four weekly counts give the number of cases that arrive in a day:

    >>> from epilib import Free, Model, fit
    >>> arrivals = Model([(None, "I", "rate")])
    >>> weekly = {7: 12, 14: 17, 21: 13, 28: 14}
    >>> given = {"initial": {}, "params": {"rate": Free(1, 0.1, 50)}}
    >>> result = fit(arrivals, weekly, observe=(None, "I"), **given)
    >>> result
    Fit: rate = 2
    """

    observed: pd.Series | pd.DataFrame
    _objective: Objective
    _likelihood: Likelihood
    _best: Optimum
    _clock: Clock

    @property
    def values(self) -> dict[str, float]:
        """The fitted values.

        Returns
        -------
        dict
            A number for each :class:`Free`, in the units of its bounds. A step is named like
            ``beta[21]``, and the reported fraction of a column like ``reported[cases]``.

        Examples
        --------
        >>> from epilib import Free, Model, fit
        >>> arrivals = Model([(None, "I", "rate")])
        >>> weekly = {7: 12, 14: 17, 21: 13, 28: 14}
        >>> given = {"initial": {}, "params": {"rate": Free(1, 0.1, 50)}}
        >>> result = fit(arrivals, weekly, observe=(None, "I"), **given)
        >>> round(result.values["rate"], 3)
        2.0
        """
        return self._objective.values(self._best.point)

    @property
    def params(self) -> dict[str, Any]:
        """Every parameter of the model, whether it was fitted or fixed.

        Returns
        -------
        dict
            The parameters, in the form that :meth:`Model.r0` and :meth:`Model.simulate` take.

        Examples
        --------
        >>> from epilib import Free, Model, fit
        >>> arrivals = Model([(None, "I", "rate")])
        >>> weekly = {7: 12, 14: 17, 21: 13, 28: 14}
        >>> given = {"initial": {}, "params": {"rate": Free(1, 0.1, 50)}}
        >>> result = fit(arrivals, weekly, observe=(None, "I"), **given)
        >>> run = arrivals.simulate([0, 10], {"I": 0}, result.params)
        >>> round(run["I"][10])
        20
        """
        params = self._objective.setting(self._best.point).params
        return {name: p.function if isinstance(p, Watched) else p for name, p in params.items()}

    @property
    def start(self) -> float | pd.Timestamp:
        """When the model starts.

        Returns
        -------
        float or Timestamp
            A time or, if the observations have dates, the date that is the model's day 0.

        Examples
        --------
        >>> from epilib import Free, Model, fit
        >>> arrivals = Model([(None, "I", "rate")])
        >>> weekly = {7: 12, 14: 17, 21: 13, 28: 14}
        >>> given = {"initial": {}, "params": {"rate": Free(1, 0.1, 50)}}
        >>> result = fit(arrivals, weekly, observe=(None, "I"), **given)
        >>> result.start
        0.0
        """
        return self._objective.start if self._clock.origin is None else self._clock.origin

    @property
    def _times(self) -> np.ndarray:
        """The model's time for each row of the observations."""
        return self._clock.times("times", self.observed.index)

    @cached_property
    def fitted(self) -> pd.Series | pd.DataFrame:
        """The model's mean for each observation.

        Returns
        -------
        Series or DataFrame
            The means, with the shape, index and units of ``observed``.

        Examples
        --------
        >>> from epilib import Free, Model, fit
        >>> arrivals = Model([(None, "I", "rate")])
        >>> weekly = {7: 12, 14: 17, 21: 13, 28: 14}
        >>> given = {"initial": {}, "params": {"rate": Free(1, 0.1, 50)}}
        >>> result = fit(arrivals, weekly, observe=(None, "I"), **given)
        >>> result.fitted.round(2).to_dict()
        {7: 14.0, 14: 14.0, 21: 14.0, 28: 14.0}
        """
        means, index = self._objective.predictor(self._times)(self._best.point), self.observed.index
        if isinstance(self.observed, pd.Series):
            return pd.Series(means, index, name="fitted")
        return pd.DataFrame(means.reshape(-1, len(index)).T, index, self.observed.columns)

    @property
    def sse(self) -> float | pd.Series:
        """The sum of squared errors, ``sum((fitted - observed)**2)``.

        Returns
        -------
        float or Series
            The sum, in the observations' units squared. A table has one for each column.

        Examples
        --------
        >>> from epilib import Free, Model, fit
        >>> arrivals = Model([(None, "I", "rate")])
        >>> weekly = {7: 12, 14: 17, 21: 13, 28: 14}
        >>> given = {"initial": {}, "params": {"rate": Free(1, 0.1, 50)}}
        >>> result = fit(arrivals, weekly, observe=(None, "I"), **given)
        >>> round(result.sse, 3)
        14.0
        """
        squares = np.square(self.fitted - self.observed).sum()
        return squares if isinstance(squares, pd.Series) else float(squares)

    @property
    def r2(self) -> float | pd.Series:
        """R squared, ``1 - sse / sum((observed - their mean)**2)``.

        Returns
        -------
        float or Series
            1 for a perfect fit, 0 for one that is no better than the mean, and less for a worse
            one. It is NaN if all the observations are equal. A table has one for each column.

        Examples
        --------
        A constant rate explains none of the changes from week to week:

        >>> from epilib import Free, Model, fit
        >>> arrivals = Model([(None, "I", "rate")])
        >>> weekly = {7: 12, 14: 17, 21: 13, 28: 14}
        >>> given = {"initial": {}, "params": {"rate": Free(1, 0.1, 50)}}
        >>> result = fit(arrivals, weekly, observe=(None, "I"), **given)
        >>> abs(round(result.r2, 3))
        0.0
        """
        spread = np.square(self.observed - self.observed.mean()).sum()
        if isinstance(spread, pd.Series):
            return 1 - self.sse / spread.where(spread > 0)
        return 1 - self.sse / float(spread) if spread else float("nan")

    @property
    def misfit(self) -> float:
        """The deviance, which is minus twice the log-likelihood, apart from a constant.

        The constant depends on the data and the kind of noise, so compare only fits that share
        both. For squared error on n observations, the deviance is ``n * log(sse)``.

        Returns
        -------
        float
            The deviance. The lower it is, the closer the fit.

        Examples
        --------
        >>> from epilib import Free, Model, fit
        >>> arrivals = Model([(None, "I", "rate")])
        >>> weekly = {7: 12, 14: 17, 21: 13, 28: 14}
        >>> given = {"initial": {}, "params": {"rate": Free(1, 0.1, 50)}}
        >>> result = fit(arrivals, weekly, observe=(None, "I"), **given)
        >>> round(result.misfit, 2)
        10.56
        """
        return self._best.deviance

    @property
    def aic(self) -> float:
        """Akaike's information criterion, ``2*k - 2*log(likelihood)``.

        k counts the fitted values, and each series' variance or negative binomial size.

        Returns
        -------
        float
            Of two fits to the same data, the one with the lower value should predict better.

        Examples
        --------
        >>> from epilib import Free, Model, fit
        >>> arrivals = Model([(None, "I", "rate")])
        >>> weekly = {7: 12, 14: 17, 21: 13, 28: 14}
        >>> given = {"initial": {}, "params": {"rate": Free(1, 0.1, 50)}}
        >>> result = fit(arrivals, weekly, observe=(None, "I"), **given)
        >>> round(result.aic, 1)
        20.4
        """
        deviance, count = self.misfit, len(self._best.point)
        for noise, rows in self._best.noise.parts():
            deviance += noise.constant(self._likelihood.observed[rows])
            if noise.kind != "poisson":
                count += 1
        return deviance + 2 * count

    @property
    def warnings(self) -> list[Message]:
        """Reasons to doubt the fit. They cannot tell you that the model itself is wrong.

        The first look at them takes a few more searches, for values that would fit better.

        Returns
        -------
        list of str
            A sentence for each doubt. :meth:`intervals` looks further, and has its own.

        Examples
        --------
        >>> from epilib import Free, Model, fit
        >>> arrivals = Model([(None, "I", "rate")])
        >>> given = {"initial": {}, "params": {"rate": Free(1, 0.1, 1.9)}}
        >>> fit(arrivals, {7: 12, 14: 17, 21: 13}, observe=(None, "I"), **given).warnings
        ['rate sits at a bound, so the bound sets its value and the data do not.']
        """
        return list(self._doubts)

    @cached_property
    def _doubts(self) -> list[Message]:
        """The warnings, which take further runs and so are found only once."""
        objective, likelihood, best = self._objective, self._likelihood, self._best
        found = []
        if not best.converged:
            found.append(Message("unconverged"))
        if self._better_values:
            found.append(Message("local_optimum", values=_listed(self._better_values)))
        if likelihood.freedom(best) < 1:
            found.append(Message("saturated"))
        found += doubts.about_series(objective, likelihood, best, np.atleast_1d(self.r2))
        strict = replace(cast(Predictor, likelihood.predict), advise=True, coarse_step="refuse")
        if doubts.fails_nearby(strict, best.point, _NEIGHBOURHOOD):
            found.append(Message("cornered"))
        return found + doubts.about_values(objective, likelihood, best)

    @cached_property
    def _better_values(self) -> dict[str, float]:
        """Other values that fit clearly better, if a few more searches find any."""
        return doubts.better_values(self._objective, self._likelihood, self._best)

    def intervals(
        self, level: float = 0.95, names: Sequence[Any] | Mapping[str, Any] | None = None
    ) -> pd.DataFrame:
        """Find confidence intervals by the profile likelihood.

        An interval holds each value at which the other free values can still be chosen to fit
        nearly as well as the best fit does.

        Parameters
        ----------
        level : float
            The confidence level, between 0 and 1.
        names : str, list or dict, optional
            The fitted values to report, which by default are all. It may also hold formulas of
            the fitted and fixed values, such as ``"beta/nu"`` or the result of :meth:`Model.r0`.
            The keys of a dictionary label the rows.

        Returns
        -------
        DataFrame
            A row for each name, with its ``estimate``, ``low`` and ``high`` in its own units.
            The ``warning`` is empty unless something other than the data sets an end.

        Examples
        --------
        >>> from epilib import Free, Model, fit
        >>> arrivals = Model([(None, "I", "rate")])
        >>> weekly = {7: 12, 14: 17, 21: 13, 28: 14}
        >>> given = {"initial": {}, "params": {"rate": Free(1, 0.1, 50)}}
        >>> result = fit(arrivals, weekly, observe=(None, "I"), **given)
        >>> table = result.intervals(names={"daily": "rate", "weekly": "7*rate"})
        >>> table[["estimate", "low", "high"]].round(1)
                estimate   low  high
        daily        2.0   1.5   2.5
        weekly      14.0  10.6  17.4
        """
        if not (is_finite_number(level) and 0 < level < 1):
            may_be_names = isinstance(level, str | list | dict)
            hint = " For a formula, write names=[...]." if may_be_names else ""
            raise EpilibError(f"level must lie between 0 and 1, not {level}.{hint}")
        is_local = bool(self._better_values)
        return Profiles(self._objective, self._likelihood, self._best, level, is_local).table(names)

    def simulate(self, times: ArrayLike, **options: Any) -> pd.DataFrame:
        """Run the model with the fitted values.

        Parameters
        ----------
        times : list of float or of dates
            Increasing times in the model's unit, or dates. The first must be :attr:`start`.
        **options : optional
            Keywords of :meth:`Model.simulate`: ``cumulative``, and any of ``method``, ``step``,
            ``order``, ``kappa``, ``corrections`` and ``tolerance`` that should differ from the fit.

        Returns
        -------
        DataFrame
            A row for each time, and a column for each compartment and each cumulative flow.

        Examples
        --------
        >>> from epilib import Free, Model, fit
        >>> arrivals = Model([(None, "I", "rate")])
        >>> weekly = {7: 12, 14: 17, 21: 13, 28: 14}
        >>> given = {"initial": {}, "params": {"rate": Free(1, 0.1, 50)}}
        >>> result = fit(arrivals, weekly, observe=(None, "I"), **given)
        >>> result.simulate([0, 7, 14])["I"].round(2).tolist()
        [0.0, 14.0, 28.0]
        """
        grid = self._clock.times("times", times)
        if grid[0] != self._objective.start:
            start = format(self.start, "" if self._clock.origin is None else "%Y-%m-%d")
            raise EpilibError(f"times must begin at the fit's start, {start.removesuffix('.0')}.")
        initial, params, scheme = self._objective.inputs(self._best.point)
        run = self._objective.model.simulate(grid, initial, params, **scheme | options)
        index = self._clock.index(times, grid)
        return run.set_axis(index if isinstance(index, pd.DatetimeIndex) else index.rename("time"))

    def forecast(self, times: ArrayLike, *, seed: int = 0) -> pd.DataFrame:
        """Forecast the observations to come, assuming that the model stays right.

        The forecast includes the noise, and the uncertainty of the fitted values carried forward
        to first order (for counts, in the logarithm of 1 + the mean).

        Parameters
        ----------
        times : list of float or of dates
            Increasing times in the model's unit, or dates, all after the last observation. A flow
            is totalled since the time before, so list every period up to the one that you want.
        seed : int
            The seed of the random draws from which the quantiles come.

        Returns
        -------
        DataFrame
            A row for each time, and a column for each of the quantiles 0.025, 0.1, 0.25, 0.5,
            0.75, 0.9 and 0.975, in the observations' units. After a fit to a table, the rows are
            by series and time: take one series with ``.loc["deaths"]``.

        Examples
        --------
        >>> from epilib import Free, Model, fit
        >>> arrivals = Model([(None, "I", "rate")])
        >>> weekly = {7: 12, 14: 17, 21: 13, 28: 14}
        >>> given = {"initial": {}, "params": {"rate": Free(1, 0.1, 50)}}
        >>> result = fit(arrivals, weekly, observe=(None, "I"), **given)
        >>> result.forecast([35, 42])[[0.1, 0.5, 0.9]].round()
             0.1   0.5   0.9
        35  10.0  14.0  18.0
        42  10.0  14.0  18.0
        """
        ahead = self._ahead(times)
        tables = self._quantiles(ahead, self._clock.index(times, ahead), seed)
        return tables[None] if isinstance(self.observed, pd.Series) else pd.concat(tables)

    def _ahead(self, times: ArrayLike) -> np.ndarray:
        """Return the times or dates of a forecast as the model's times, checked."""
        ahead = self._clock.times("The times of a forecast", times)
        if ahead[0] <= self._times[-1]:
            raise EpilibError("The times of a forecast must come after the last observation.")
        if self._objective.is_flow:
            past = (
                self._times
                if len(self._times) > 1
                else np.append(self._objective.counted_from, self._times)
            )
            periods.question_forecast(past, ahead, self._clock.index(times, ahead))
        return ahead

    def _quantiles(self, ahead: np.ndarray, index: pd.Index, seed: int) -> dict[Any, pd.DataFrame]:
        """Return each series' quantiles. ``index`` labels the last of all times, past and ahead."""
        predict = self._objective.predictor(np.concatenate([self._times, ahead]))
        draws = draw_observations(predict, len(index), self._likelihood, self._best, seed)
        names = [reading.name for reading in self._objective.readings]
        return {name: quantile_table(rows, index) for name, rows in zip(names, draws, strict=True)}

    def plot(self, ahead: ArrayLike | None = None) -> "Figure":
        """Draw each series with the fitted mean, and the band that should hold 95% of observations.

        Parameters
        ----------
        ahead : list of float or of dates, optional
            Later times to which the curve and the band go on, as in :meth:`forecast`.

        Returns
        -------
        matplotlib.figure.Figure
            A figure with a panel for each series. Keep it with ``savefig``.

        Examples
        --------
        >>> from epilib import Free, Model, fit
        >>> arrivals = Model([(None, "I", "rate")])
        >>> weekly = {7: 12, 14: 17, 21: 13, 28: 14}
        >>> given = {"initial": {}, "params": {"rate": Free(1, 0.1, 50)}}
        >>> result = fit(arrivals, weekly, observe=(None, "I"), **given)
        >>> result.plot(ahead=[35, 42]).axes[0].get_ylabel()
        'outside → I, per period'
        """
        from epilib.drawing.plots import draw_fit  # Matplotlib loads only for those who draw.

        later = np.empty(0) if ahead is None else self._ahead(ahead)
        times = np.concatenate([self._times, later])
        index = pd.Index(times) if self._clock.origin is None else self._clock.dates(times)
        means = self._objective.predictor(times)(self._best.point).reshape(-1, len(times))
        bands, observed = self._quantiles(later, index, seed=0), pd.DataFrame(self.observed)
        panels = [
            (reading.label, observed.iloc[:, n], bands[reading.name].assign(mean=means[n]))
            for n, reading in enumerate(self._objective.readings)
        ]
        return draw_fit(panels)

    def __repr__(self) -> str:
        """Show the fitted values, and then each warning on a line of its own."""
        dated = "" if self._clock.origin is None else f" (day 0 is {self._clock.origin:%Y-%m-%d})"
        warnings = [f"Warning: {text}" for text in self.warnings]
        return "\n".join([f"Fit: {_listed(self.values)}{dated}", *warnings])


def _listed(values: dict[str, float]) -> str:
    """Return values as text, such as "beta = 1.669, nu = 0.4435"."""
    return ", ".join(f"{name} = {value:.4g}" for name, value in values.items())

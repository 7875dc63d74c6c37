"""The book's methods, applied to one case file."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from epilib.core.errors import EpilibError
from epilib.core.messages import Message
from epilib.core.quantiles import LEVELS, quantile_table
from epilib.core.series import period_lengths
from epilib.fitting import Fit
from epilib.forecasting import Forecaster, backtest
from epilib.forecasting.baselines import NOISE, last_value
from epilib.forecasting.trend import LEAST_WEEKS as LEAST_TREND_WEEKS
from epilib.forecasting.trend import Growth, chance_of_growth, forecast, futures, grade, growth
from epilib.forecasting.wave import fit_wave, onward
from epilib.forecasting.weeks import current_wave, usable_weeks, whole_weeks
from epilib.nowcasting import LEAST_SHARE
from epilib.rt.backlogs import without_backlogs
from epilib.rt.propagation import propagation_index
from epitools.reading.reader import CaseFile
from epitools.report.case_rt import (
    LITTLE_REPORTED,
    backlog_dates,
    reported,
    rt_of_file,
    without_last_days,
)
from epitools.report.nowcast_file import NowcastFile, redrawn

#: A model is fitted only to at least this many weeks. It needs this many cases in the current wave,
#: and a grade needs as many in the last three weeks.
LEAST_WEEKS, LEAST_CASES = 5, 10
#: The number of weeks that are forecast.
HORIZON = 4
#: The back-test forecasts from each of the last weeks. With too few, it would prove nothing.
_FEWEST_ORIGINS, _MOST_ORIGINS = 3, 10
#: After a nowcast, the trend is found for this many possible series, with this many draws of each.
_POSSIBLE_SERIES, _DRAWS_OF_EACH = 20, 200


def _pooled_forecast(central: pd.DataFrame, possible: list[pd.DataFrame]) -> pd.DataFrame:
    """Pool the forecasts from possible counts, and keep the median of the central one."""
    draws = np.hstack([redrawn(table, LEVELS, _DRAWS_OF_EACH) for table in possible])
    pooled = quantile_table(draws.clip(min=0).T, central.index)
    pooled[0.5] = central[0.5].clip(pooled[0.25], pooled[0.75])
    return pooled


@dataclass(frozen=True)
class Outbreak:
    """The analyses of one case file. Each is computed when it is first asked for.

    A result that the data cannot give is None.

    Parameters
    ----------
    file : CaseFile
        The result of ``read_cases``.
    si_mean, si_sd : float
        The mean and the standard deviation of the serial interval, in days.
    window : int
        The number of days behind each estimate of Rt.
    si_mean_sd, si_sd_sd : float, optional
        The standard errors of ``si_mean`` and ``si_sd``, in days.
    """

    file: CaseFile
    si_mean: float
    si_sd: float
    window: int
    si_mean_sd: float = 0
    si_sd_sd: float = 0

    @cached_property
    def lengths(self) -> np.ndarray:
        """The number of days that each count covers."""
        return period_lengths(self.file.complete.index)

    @cached_property
    def backlogs(self) -> pd.DatetimeIndex:
        """The dates whose counts look like old cases that were reported all at once."""
        return backlog_dates(self.file.complete)

    @cached_property
    def rt(self) -> pd.DataFrame:
        """The reproduction number over time, with intervals that allow for reporting noise."""
        errors = {"si_mean_sd": self.si_mean_sd, "si_sd_sd": self.si_sd_sd}
        return rt_of_file(self.file, self.si_mean, self.si_sd, self.window, noise=NOISE, **errors)

    @cached_property
    def last_rt(self) -> pd.Series | None:
        """The row of Rt to quote: the latest that is not withheld, unless it has a flag."""
        is_withheld = self.rt["flag"].str.contains(LITTLE_REPORTED)
        ends_a_period = self.rt["date_end"].isin(self.file.complete.index)
        last = self.rt.loc[(ends_a_period & ~is_withheld)[::-1].idxmax()]
        return None if last["flag"] else last

    @cached_property
    def index(self) -> pd.DataFrame:
        """The propagation index, a second opinion on Rt that needs no serial interval."""
        return propagation_index(self.file.complete)

    @cached_property
    def weeks(self) -> pd.Series:
        """The cases in whole weeks, of which the last ends on the last date."""
        return whole_weeks(self.file.complete)

    def in_weeks(self, counts: np.ndarray) -> pd.Series:
        """Add up a count for each of the file's periods into whole weeks."""
        return whole_weeks(pd.Series(counts, self.file.complete.index))

    @property
    def regrouped(self) -> bool:
        """Whether any week's count is an estimate, and not a sum of reported counts."""
        daily_or_weekly = set(self.lengths) in ({1}, {7})
        return not daily_or_weekly or len(self.file.interpolated) > 0

    @cached_property
    def usable_weeks(self) -> pd.Series:
        """The latest weeks with about weekly reports. The trend and the model see only these."""
        return usable_weeks(self.file.complete, self.file.interpolated)

    @cached_property
    def possible_weeks(self) -> list[np.ndarray]:
        """What the usable weeks may yet become. Without a nowcast, there is only one series."""
        if not isinstance(self.file, NowcastFile):
            return [self.usable_weeks.to_numpy()]
        series = self.file.possible(_POSSIBLE_SERIES)
        return [self.in_weeks(counts)[self.usable_weeks.index].to_numpy() for counts in series]

    @property
    def ends_unknown(self) -> bool:
        """Whether too little of the last week has been reported to say anything of it."""
        if not isinstance(self.file, NowcastFile):
            return False
        share = self.file.share.reindex(self.file.complete.index, fill_value=1)
        return bool(np.repeat(share.to_numpy(), self.lengths)[-7:].mean() < LEAST_SHARE)

    @cached_property
    def no_trend(self) -> Message | None:
        """The reason why the counts give no growth rate and no forecast, if there is one."""
        if self.ends_unknown:
            return Message("last_days_unknown")
        return Message("few_weeks") if len(self.usable_weeks) < LEAST_TREND_WEEKS else None

    @cached_property
    def no_grade(self) -> Message | None:
        """The reason why there is no chance of growth, and so no grade, if there is one."""
        recent = int(self.weeks.tail(3).sum())
        if recent == 0 and len(self.weeks) >= 3 and not self.ends_unknown:
            return Message("none_recent")
        if recent < LEAST_CASES and not self.no_trend:
            return Message("few_recent", cases=recent, least=LEAST_CASES)
        return self.no_trend

    @cached_property
    def chance(self) -> float | None:
        """The chance that the next three weeks will have more cases than the last three."""
        if self.no_grade:
            return None
        chances = [chance_of_growth(weeks, seed=n) for n, weeks in enumerate(self.possible_weeks)]
        return float(np.mean(chances))

    @property
    def grade(self) -> str | None:
        """The chance of growth in words, from "declining" to "growing"."""
        return None if self.chance is None else grade(self.chance)

    @cached_property
    def growth(self) -> Growth | None:
        """The growth rate per week, with its 80% interval."""
        if self.no_trend:
            return None
        trends = [growth(weeks) for weeks in self.possible_weeks]
        if len(trends) == 1:
            return trends[0]
        levels = [0.1, 0.5, 0.9]
        rates = redrawn([trend[:3] for trend in trends], levels, _DRAWS_OF_EACH)
        low, median, high = np.quantile(rates, levels)
        middle = trends[len(trends) // 2]
        return Growth(low, median, high, 0 if low <= 0 <= high else middle.direction)

    @cached_property
    def futures(self) -> np.ndarray:
        """The trend's draws of the coming weeks' counts, with a row for each future."""
        return np.vstack([futures(w, HORIZON, seed=n) for n, w in enumerate(self.possible_weeks)])

    @cached_property
    def forecast(self) -> pd.DataFrame | None:
        """The trend's quantiles of the coming weeks' counts, by the last day of each week."""
        if self.no_trend:
            return None
        dates = pd.date_range(self.weeks.index[-1], periods=HORIZON + 1, freq="7D")[1:]
        return quantile_table(self.futures, dates).round()

    @cached_property
    def total(self) -> pd.Series | None:
        """The quantiles of the coming weeks' total. We add up each future, not the quantiles."""
        if self.no_trend:
            return None
        return pd.Series(np.quantile(self.futures.sum(axis=1), LEVELS).round(), LEVELS)

    @property
    def ends_in_doubt(self) -> bool:
        """Whether the last week may be a backlog, or the last Rt rests on a doubtful count."""
        weeks = self.weeks.to_numpy()
        if len(weeks) > 1 and without_backlogs(weeks, np.full(len(weeks), 7))[-1] < weeks[-1]:
            return True
        doubts = {"missing counts", "suspected backlog", *self.file.flags}
        return not doubts.isdisjoint(self.rt["flag"].iloc[-1].split("; "))

    @cached_property
    def earlier(self) -> "Outbreak | None":
        """The same outbreak without its last seven days, which are often incomplete."""
        try:
            earlier = replace(self, file=without_last_days(self.file, 7))
            return None if earlier.no_trend else earlier
        except EpilibError:  # too little is left
            return None

    def _fit(self, weeks: np.ndarray) -> Fit:
        """Fit SEIR to the current wave. Each of its two stages lasts half a serial interval."""
        rate = 2 / self.si_mean
        return fit_wave(current_wave(weeks), {"epsilon": rate, "nu": rate, "mu": 0})

    @cached_property
    def fit(self) -> Fit | None:
        """The fit of SEIR to the current wave."""
        weeks = self.usable_weeks.to_numpy()
        if len(weeks) >= LEAST_WEEKS and current_wave(weeks).sum() >= LEAST_CASES:
            return self._fit(weeks)
        return None

    @cached_property
    def intervals(self) -> pd.DataFrame | None:
        """The fit's profile intervals. The row "beta" holds beta/nu, the reproduction number."""
        if self.fit is None:
            return None
        table = self.fit.intervals()
        table.loc["beta", ["estimate", "low", "high"]] *= self.si_mean / 2
        return table

    def _refit_and_forecast(self, weeks: np.ndarray, horizon: int, seed: int) -> pd.DataFrame:
        """Forecast with SEIR from the given weeks alone, as the back-test must."""
        return onward(self._fit(weeks), horizon, seed)

    @cached_property
    def forecasts(self) -> dict[str, pd.DataFrame] | None:
        """The quantiles of the coming weeks' counts, by the model, the baseline and the trend."""
        if self.forecast is None:
            return None
        tables = {} if self.fit is None else {"model": onward(self.fit, HORIZON, seed=0)}
        tables["baseline"] = last_value(self.usable_weeks.to_numpy(), HORIZON, seed=0)
        if len(possible := self.possible_weeks) > 1:
            others = {"baseline": [last_value(weeks, HORIZON, seed=0) for weeks in possible]}
            if "model" in tables:  # too slow to fit again, it moves in proportion to the last week
                factors = [(weeks[-1] + 1) / (self.weeks.iloc[-1] + 1) for weeks in possible]
                others["model"] = [factor * tables["model"] for factor in factors]
            tables = {name: _pooled_forecast(tables[name], others[name]) for name in tables}
        tables["trend"] = self.forecast
        return {name: table.round().set_axis(self.forecast.index) for name, table in tables.items()}

    @cached_property
    def backtest(self) -> pd.DataFrame | None:
        """How each method would have scored, had it forecast from each of the last weeks."""
        weeks = self.usable_weeks
        origins = range(max(LEAST_WEEKS, len(weeks) - _MOST_ORIGINS), len(weeks))
        if self.fit is None or len(origins) < _FEWEST_ORIGINS:
            return None
        methods: dict[str, Forecaster] = {"model": self._refit_and_forecast, "baseline": last_value}
        return backtest(weeks, methods | {"trend": forecast}, origins, horizon=HORIZON)

    def lost(self, method: str) -> bool:
        """Tell whether a method scored worse than the baseline in the back-test."""
        if self.backtest is None:
            return False
        scores = self.backtest.groupby("method")["score"].mean()
        return bool(scores[method] > scores["baseline"])

    @property
    def better(self) -> str:
        """Which of the model and the baseline did better. Untested, the model is not trusted."""
        return "baseline" if self.backtest is None or self.lost("model") else "model"

    def tables(self) -> dict[str, pd.DataFrame]:
        """Return every result as it is saved to CSV. No table holds text from the user's file."""
        cases = reported(self.file).rename_axis("date").reset_index()
        cases["interpolated"] = cases["date"].isin(self.file.interpolated)
        cases["suspected_backlog"] = cases["date"].isin(self.backlogs)
        if isinstance(self.file, NowcastFile):
            columns = ["nowcast_median", "nowcast_q025", "nowcast_q975"]
            cases[columns] = self.file.quantiles([0.5, 0.025, 0.975]).to_numpy()
        tables = {"cases": cases, "rt": self.rt, "propagation": self.index.reset_index()}
        if self.intervals is not None:
            named = self.intervals.rename({"beta": "R0"}).rename_axis("quantity")
            tables["fit"] = named.reset_index()
        if self.forecasts is not None:
            tables["forecast"] = pd.concat(self.forecasts, names=["method", "date"]).reset_index()
        if self.backtest is not None:
            origins = self.usable_weeks.index[self.backtest["origin"] - 1]
            tables["backtest"] = self.backtest.assign(origin=origins)
        return tables

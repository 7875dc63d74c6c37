"""The test bed: the weekly mpox cases of each country with a large outbreak in two files."""

from collections.abc import Mapping
from os import PathLike

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

from epilib.core.series import with_corrections_moved_back
from epilib.forecasting import Forecaster, backtest
from epilib.forecasting.trend import chance_of_growth
from epilib.forecasting.wave import fit_wave, onward

#: The cases that make an outbreak large enough for the test bed.
LEAST_CASES = 500
#: The weeks of data before the first forecast.
FIRST_ORIGIN = 5
#: The weeks that each forecast looks ahead.
HORIZON = 4
#: A series starts at this case, and one of 2022 lasts at most this many weeks.
_FIRST_CASE, _MOST_WEEKS = 5, 30


def outbreaks(
    owid_daily: str | PathLike[str], who_africa_weekly: str | PathLike[str]
) -> dict[str, np.ndarray]:
    """Read each country's weekly counts, from its fifth case.

    Those of 2022 have at most 30 weeks, and the African ones start in 2024. No series has its last
    week, which is partial. Counts are differences of the totals, and a fall in a total is taken
    off the weeks before it.

    Parameters
    ----------
    owid_daily, who_africa_weekly : str or path
        The files of the external sets with these names.

    Returns
    -------
    dict of str to numpy.ndarray
        New cases in each week, by country, with the largest outbreak first.
    """
    daily = pd.read_csv(owid_daily, parse_dates=["date"], index_col="date")
    weekly = pd.read_csv(
        who_africa_weekly, parse_dates=["week_end_date"], index_col="week_end_date"
    )
    weekly_totals = {}
    for name, rows in daily[~daily["iso_code"].str.startswith("OWID")].groupby("location"):
        totals = rows["total_cases"].sort_index().asfreq("D").ffill()
        if totals.max() >= LEAST_CASES:
            first = int((totals >= _FIRST_CASE).argmax())
            weekly_totals[name] = np.append(0, totals)[first::7][: _MOST_WEEKS + 1]
    for name, rows in weekly.groupby("country"):
        totals = rows["total_confirmed_cases"].sort_index().asfreq("7D").ffill()
        since = totals["2024":] - totals[:"2023"].iloc[-1:].sum()
        if since.max() >= LEAST_CASES:
            first = int((since >= _FIRST_CASE).argmax())
            weekly_totals[name] = np.append(0, since)[first:-1]
    counts = {name: np.diff(with_corrections_moved_back(t)) for name, t in weekly_totals.items()}
    return dict(sorted(counts.items(), key=lambda item: -item[1].sum()))


def held_out(series: Mapping[str, np.ndarray]) -> list[str]:
    """Name the outbreaks that played the least part in the design of the report's forecast.

    Parameters
    ----------
    series : dict of str to numpy.ndarray
        The result of :func:`outbreaks`.

    Returns
    -------
    list of str
        Every second country, by the size of its outbreak.
    """
    return list(series)[1::2]


def origins(counts: np.ndarray) -> range:
    """Return the numbers of weeks seen from which a whole forecast can be scored."""
    return range(FIRST_ORIGIN, len(counts) - HORIZON + 1)


def quick_seir(counts: np.ndarray, horizon: int, seed: int) -> pd.DataFrame:
    """Forecast as the classic SEIR does, but with a generation of 8.5 days in place of 23.

    That is the serial interval of mpox in 2022 (Madewell et al. 2023). Each stage takes half of it.
    """
    rate = 2 / 8.5
    return onward(fit_wave(counts, {"epsilon": rate, "nu": rate, "mu": 0}), horizon, seed)


def contest(
    series: Mapping[str, np.ndarray],
    forecasters: Mapping[str, Forecaster],
    *,
    every: int = 1,
    jobs: int = 1,
) -> pd.DataFrame:
    """Back-test the forecasters on every series.

    Parameters
    ----------
    series : dict of str to numpy.ndarray
        Weekly counts, by name.
    forecasters : dict of str to callable
        The methods, as :func:`epilib.backtest` takes them.
    every : int, default 1
        The weeks between origins. Each series starts its origins a week later than the one before.
    jobs : int, default 1
        The number of processes.

    Returns
    -------
    pandas.DataFrame
        The rows of :func:`epilib.backtest`, with three more columns. ``series`` is the name,
        ``rising`` tells whether the highest week was still to come, and ``middle`` whether the
        outcome fell in the 50% interval.
    """
    tables = Parallel(jobs)(
        delayed(backtest)(counts, forecasters, origins(counts)[n % every :: every], horizon=HORIZON)
        for n, counts in enumerate(series.values())
    )
    results = pd.concat(
        table.assign(series=name, rising=table["origin"] <= np.nanargmax(counts))
        for (name, counts), table in zip(series.items(), tables, strict=True)
    )
    middle = results["observed"].between(results[0.25], results[0.75])
    if results["score"].isna().any():
        middle = middle.astype("boolean").mask(results["score"].isna().to_numpy())
    return results.assign(middle=middle).reset_index(drop=True)


def stated_chances(series: Mapping[str, np.ndarray]) -> pd.DataFrame:
    """Set the chance of growth beside what happened, at each origin with ten or more recent cases.

    The columns are ``series``, ``origin``, ``chance``, and two that are 1 or 0: whether cases
    ``rose``, and whether the last week was ``above`` the mean of the last three.
    """
    rows = []
    for name, counts in series.items():
        for n in origins(counts):
            recent, chance = counts[n - 3 : n], chance_of_growth(counts[:n])
            if recent.sum() >= 10:
                rose, above = counts[n : n + 3].sum() > recent.sum(), recent[-1] > recent.mean()
                rows.append((name, n, chance, int(rose), int(above)))
    return pd.DataFrame(rows, columns=["series", "origin", "chance", "rose", "above"])


def relative_scores(results: pd.DataFrame, baseline: str) -> pd.Series:
    """Divide each method's mean score by the baseline's, and average that over the series.

    Parameters
    ----------
    results : pandas.DataFrame
        Rows of :func:`contest`.
    baseline : str
        The name of the method to compare with.

    Returns
    -------
    pandas.Series
        The geometric mean of the ratios, by method. Under 1 is better than the baseline.
    """
    return np.exp(_log_ratios(results, baseline, "score").mean())


def _log_ratios(results: pd.DataFrame, baseline: str, column: str) -> pd.DataFrame:
    """Return the log of each method's mean over the baseline's, with a row for each series."""
    means = results.pivot_table(column, "series", "method")
    return np.log(means.div(means[baseline], axis=0))


def with_intervals(
    results: pd.DataFrame, baseline: str, column: str, resamples: int = 2000, seed: int = 0
) -> pd.DataFrame:
    """Give the :func:`relative_scores` of a column, with intervals from redrawing whole series.

    The table has a row for each method: its ``score``, and the ``low`` and ``high`` ends of the
    middle 95% of the bootstrap's scores.
    """
    logs = _log_ratios(results, baseline, column)
    picks = np.random.default_rng(seed).integers(len(logs), size=(resamples, len(logs)))
    redrawn = logs.to_numpy()[picks].mean(axis=1)  # a row for each resample
    low, high = np.quantile(redrawn, [0.025, 0.975], axis=0)
    return np.exp(pd.DataFrame({"score": logs.mean(), "low": low, "high": high}))

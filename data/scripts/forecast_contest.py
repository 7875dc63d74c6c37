"""Forecast every outbreak from every origin with every method, and store the scores.

That takes some minutes, which is too long for a chapter. So `make refresh` runs this script, and
the chapters read its table and recompute a sample. It needs the external data.
To renew the rows of some methods only, name them: `python data/scripts/forecast_contest.py Trend`.
"""

import os
import sys
import warnings

import numpy as np
import pandas as pd
from scipy import stats

from epilib import forecast, weighted_interval_score
from epilib.core.files import write_whole
from epilib.forecasting import LEVELS
from epilib.forecasting.baselines import falling, hub_baseline
from epilib.papers.datasets import DATA, external, registry
from epilib.papers.forecasters import FORECASTERS
from epilib.papers.outbreaks import contest, outbreaks, quick_seir, stated_chances

SETS = ("owid_daily", "who_africa_weekly")
TABLE = DATA / "derived" / "forecast_contest.csv"
#: The quick SEIR has a table of its own, since downloaded notebooks expect ten methods in TABLE.
QUICK_TABLE = TABLE.with_name("forecast_quick_seir.csv")
CHANCES_TABLE = TABLE.with_name("chances_of_growth.csv")
COLUMNS = ["series", "method", "origin", "ahead", "median", "score", "covered"]
COLUMNS += ["log_score", "growing"]


def arima(counts: np.ndarray, horizon: int, seed: int) -> pd.DataFrame:
    """Forecast the square roots of the counts: each weekly change is a share of the one before."""
    from statsmodels.tsa.arima.model import ARIMA

    with warnings.catch_warnings(action="ignore"):  # about very short series
        ahead = ARIMA(np.sqrt(counts), order=(1, 1, 0)).fit().get_forecast(horizon)
    roots = ahead.predicted_mean[:, None] + np.outer(ahead.se_mean, stats.norm.ppf(LEVELS))
    return pd.DataFrame(np.maximum(roots, 0) ** 2, columns=LEVELS)


METHODS = {name: method for name, method in FORECASTERS.items() if name != "Last value"}
METHODS |= {"Hubs' baseline": hub_baseline, "Falling": falling, "ARIMA": arima, "Trend": forecast}
METHODS |= {"Quick SEIR": quick_seir}


def main(names: list[str]) -> None:
    """Renew the rows of these methods, or of all. Do nothing if the external data are absent."""
    if unknown := set(names) - set(METHODS):
        sys.exit(f"There is no method {min(unknown)!r}. The methods are {', '.join(METHODS)}.")
    if not all(registry()[name].is_present() for name in SETS):
        print(f"Left {TABLE.name} as it is: run `epilib data download` first.")
        return
    print("Forecasting 21 outbreaks from every origin. This takes some minutes.", flush=True)
    series = outbreaks(*map(external, SETS))
    methods = {name: METHODS[name] for name in names or METHODS}
    results = contest(series, methods, jobs=os.cpu_count() or 1)
    logs = np.log1p(results[list(LEVELS)])
    results["log_score"] = weighted_interval_score(logs, np.log1p(results["observed"]))
    seen = [series[name][:origin] for name, origin in results[["series", "origin"]].to_numpy()]
    results["growing"] = [int(counts[-2:].sum() > counts[-4:-2].sum()) for counts in seen]
    # The observed counts are left out, because the external data may not be redistributed.
    table = results.rename(columns={0.5: "median"}).astype({"covered": int})
    table = table[COLUMNS]
    if names:
        kept = pd.concat(map(pd.read_csv, (TABLE, QUICK_TABLE)))
        table = pd.concat([kept[~kept["method"].isin(names)], table])
    table["series"] = pd.Categorical(table["series"], list(series))
    table["method"] = pd.Categorical(table["method"], list(METHODS))
    table = table.sort_values(["series", "origin", "method", "ahead"])
    # A baseline's median is the last count, or a share of it, so it would give the counts away.
    table.loc[table["method"].isin(["Hubs' baseline", "Falling"]), "median"] = np.nan
    is_quick = table["method"] == "Quick SEIR"
    tables = {TABLE: table[~is_quick], QUICK_TABLE: table[is_quick]}
    for path, rows in (tables | {CHANCES_TABLE: stated_chances(series)}).items():
        write_whole(path, rows.to_csv(index=False, lineterminator="\n", float_format="%.4g"))


if __name__ == "__main__":
    main(sys.argv[1:])

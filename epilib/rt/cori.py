"""The instantaneous reproduction number of Cori et al. (2013), doi 10.1093/aje/kwt133.

The renewal equation says that the local cases of step t are a Poisson count::

    I[t] ~ Poisson(R * exposure[t]),    exposure[t] = w[1] cases[t - 1] + w[2] cases[t - 2] + ...

Here w[s] is the probability that the serial interval is s steps. The exposure, which Cori et al.
call the total infectiousness, is the number of cases that we would expect if R were 1.

R is taken to be constant over a window of a few steps. If its prior is a gamma distribution, so is
its posterior::

    shape = the prior's shape + the sum of I over the window
    rate = the prior's rate + the sum of the exposure over the window

The posterior's mean is shape / rate, and its standard deviation is sqrt(shape) / rate.
"""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import gammaincinv

from epilib.core.calls import explained, warn
from epilib.core.checks import is_whole_number, one_number
from epilib.core.errors import EpilibError, refuse_unknown
from epilib.core.messages import Message
from epilib.core.series import checked_counts, counts_and_dates, period_lengths
from epilib.rt.imported import cases_by_step, checked_imports, timing_error
from epilib.rt.renewal import discretise_interval, infectiousness, mean_interval, window_sums
from epilib.rt.scatter import overdispersion_probabilities
from epilib.rt.serial_intervals import INTERVALS
from epilib.rt.uncertainty import possible_intervals, widened
from epilib.rt.weekdays import weekday_error

#: The posterior's quantiles that are reported, each by its column's name and its probability.
QUANTILES = {
    "q025": 0.025,
    "q05": 0.05,
    "q25": 0.25,
    "median": 0.5,
    "q75": 0.75,
    "q95": 0.95,
    "q975": 0.975,
}
NOISES = ("poisson", "negative-binomial")
#: EpiEstim's default bound on the posterior's sd over its mean, which is 1 / sqrt(shape).
_WIDEST_CV = 0.3
#: With an exposure under this share of the prior's rate, the counts say nothing about R.
_NEGLIGIBLE_EXPOSURE = 0.01
#: Errors in log Rt that earn a flag, if they also exceed the Poisson noise. The timing of imports
#: has the lower bar (10%, against 50%), because the default intervals do not allow for it.
_LARGE_TIMING_ERROR, _LARGE_WEEKDAY_ERROR = np.log(1.1), np.log(1.5)


@explained
def estimate_rt(
    cases: ArrayLike,
    si_mean: float | None = None,
    si_sd: float | None = None,
    *,
    window: int = 7,
    si: str | None = None,
    si_distribution: ArrayLike | None = None,
    imported: ArrayLike | None = None,
    prior_mean: float = 5,
    prior_sd: float = 5,
    noise: str = "poisson",
    si_mean_sd: float = 0,
    si_sd_sd: float = 0,
) -> pd.DataFrame:
    """Estimate the reproduction number Rt over sliding windows, as EpiEstim's ``estimate_R`` does.

    This is the method of Cori et al. (2013). With ``w[s]`` the probability of a serial interval of
    s steps, and sums that run over one window, the estimate is::

        exposure[t] = w[1] cases[t - 1] + w[2] cases[t - 2] + ...
        Rt = (a + sum of local cases) / (b + sum of exposure)

    where a and b are the shape and the rate of a gamma prior.

    Parameters
    ----------
    cases : array_like or pandas.Series, shape (n,)
        New cases in each period, oldest first. For a plain sequence, a *step* is one period. For
        a Series indexed by date, a step is one day, whatever the spacing: each count covers the
        days since the date before, and longer periods are first spread over their days.
    si_mean, si_sd : float, optional
        The serial interval's mean, which must be above 1, and its standard deviation, in steps.
    window : int, default 7
        The number of steps over which Rt is taken to be constant.
    si : str, optional
        The name of a published serial interval of mpox, in days, in place of its mean and sd:
        "madewell2022", "guo2022", "marziano2024-household" or "marziano2024-hospital".
    si_distribution : array_like, optional
        The probabilities of a serial interval of 0, 1, 2, ... steps, in place of its mean and sd.
        The first is 0, and they sum to 1. A Series is read by its index, if that is the delays.
    imported : array_like or pandas.Series, shape (n,), optional
        How many of each period's ``cases`` were infected elsewhere. They infect others, but are
        nobody's secondary cases. A Series is matched to ``cases`` by its dates or labels. In a
        period of several days, they are taken to arrive evenly.
    prior_mean, prior_sd : float, default 5
        The mean and the standard deviation of the gamma prior of Rt.
    noise : {"poisson", "negative-binomial"}, default "poisson"
        Reported counts vary more than Poisson counts do, so the default intervals are too narrow
        for most real data. "negative-binomial" estimates this overdispersion from the series,
        and allows for a weekday pattern in the reports and for the timing of imported cases.
        The ``mean`` stays as it is, and the ``sd`` and the quantiles widen.
    si_mean_sd, si_sd_sd : float, default 0
        The standard errors of ``si_mean`` and ``si_sd``, in steps, as in EpiEstim's
        "uncertain_si".

    Returns
    -------
    pandas.DataFrame
        A row for each window. ``t_start`` and ``t_end`` are its first and last steps, counted
        from 1. ``mean``, ``sd``, ``q025``, ``q05``, ``q25``, ``median``, ``q75``, ``q95`` and
        ``q975`` describe the posterior of Rt. Dated cases add ``date_start`` and ``date_end``.
        ``flag`` is empty for a sound estimate, and otherwise one of these:

        - "too early": the window ends within one mean interval of the start. Rt is NaN.
        - "no earlier cases": nobody in the data could have caused these cases. Rt is NaN.
        - "mostly prior": the prior outweighs the earlier cases.
        - "import timing": Rt would move by over 10% if each period's imported cases had all come
          on its first day, or on its last. Daily counts would settle it.
        - "weekday pattern": the weekdays that fall in the window move Rt by a factor of over 1.5.
          Use a window of whole weeks. Only the negative binomial noise looks for this.
        - "few cases": the posterior's sd is over 30% of its mean.

    Examples
    --------
    Cases double in each step, and each is caused by a case of the step before, so Rt is near 2.

    >>> from epilib import estimate_rt
    >>> rt = estimate_rt([50, 100, 200, 400, 800], si_distribution=[0, 1], window=2)
    >>> rt[["t_start", "t_end", "mean", "q025", "q975"]].round(2)
       t_start  t_end  mean  q025  q975
    0        2      3   2.0  1.78  2.24
    1        3      4   2.0  1.85  2.17
    2        4      5   2.0  1.89  2.12
    """
    counts, dates = counts_and_dates("cases", cases)
    imports = checked_imports(imported, cases, counts)
    lengths = np.ones(len(counts), int) if dates is None else period_lengths(dates)
    steps = lengths.sum()
    _check_window(window, lengths, is_dated=dates is not None)
    if not counts.any():
        raise EpilibError(Message("no_cases"))
    prior_shape, prior_rate = _gamma_prior(prior_mean, prior_sd)
    if si is not None:
        refuse_unknown("serial interval", [si], INTERVALS)
        if si_mean is not None or si_sd is not None:
            raise EpilibError("Give the serial interval by name or by its mean and sd, not both.")
        si_mean, si_sd, _ = INTERVALS[si]
    weights = _interval_weights(si_mean, si_sd, si_distribution, steps)
    refuse_unknown("noise", [noise], NOISES)
    intervals = possible_intervals(si_mean, si_sd, si_mean_sd, si_sd_sd, steps)

    # Windows start after the first period, whose cases have no source in the data.
    t_end = np.arange(lengths[0] + window, steps + 1)
    last = t_end - 1  # the same steps, counted from 0
    total, local = cases_by_step(counts, imports, lengths, weights)
    exposure = window_sums(infectiousness(total, weights), window)[last]
    shape = prior_shape + window_sums(local, window)[last]
    rate = prior_rate + exposure

    # Two errors in log Rt that this posterior knows nothing of.
    timing = timing_error(counts, imports, lengths, weights, window)[last]
    weekday = np.zeros(len(last))
    if noise != "poisson" and np.median(lengths) < 7:
        weekday = weekday_error(total, local, weights, window)[last]

    # A window gets the first flag that applies to it.
    flags = {
        "too early": t_end < round(mean_interval(weights), 9),
        "no earlier cases": exposure < _NEGLIGIBLE_EXPOSURE * prior_rate,
        "mostly prior": exposure < prior_rate,
        "import timing": timing > np.maximum(_LARGE_TIMING_ERROR, shape**-0.5),
        "weekday pattern": weekday > np.maximum(_LARGE_WEEKDAY_ERROR, 2 * shape**-0.5),
        "few cases": shape < _WIDEST_CV**-2,
    }
    levels = np.array(list(QUANTILES.values()))
    if noise == "poisson" and not intervals:
        mean, sd = shape / rate, np.sqrt(shape) / rate
        # Gamma quantiles take most of the time, and many windows have the same shape.
        distinct, position = np.unique(shape, return_inverse=True)
        quantiles = gammaincinv(distinct, levels[:, None])[:, position] / rate
    else:
        exposures = [window_sums(infectiousness(total, w), window) for w in intervals or [weights]]
        rates = prior_rate + np.array(exposures)[:, last]
        mean = (shape / rates).mean(axis=0)
        if noise == "poisson":
            sd, quantiles = widened(shape, rates, levels)
        else:
            chances, scale = overdispersion_probabilities(total, local, weights, lengths, window)
            errors = np.hypot(weekday, timing)
            sd, quantiles = widened(shape, rates, levels, chances[last], scale, errors)

    estimates = np.array([mean, sd, *quantiles]).T
    estimates[flags["too early"] | flags["no earlier cases"]] = np.nan
    table = pd.DataFrame(estimates, columns=["mean", "sd", *QUANTILES])
    table.insert(0, "t_start", t_end - window + 1)
    table.insert(1, "t_end", t_end)
    table["flag"] = np.select(list(flags.values()), list(flags), default="")
    if dates is not None:
        days = pd.date_range(end=dates[-1], periods=steps, unit=dates.unit)
        table["date_start"], table["date_end"] = days[t_end - window], days[last]
    return table


def _check_window(window: int, lengths: np.ndarray, is_dated: bool) -> None:
    """Refuse a window that is not a whole number, or does not fit in after the first period."""
    if not is_whole_number(window, least=1):
        raise EpilibError(Message("bad_window", window=window))
    needs = window + max(lengths[:1], default=1)
    if lengths.sum() < needs:
        key = "few_days" if is_dated else "few_counts"
        raise EpilibError(Message(key, window=window, needs=needs, has=lengths.sum()))


def _gamma_prior(mean: float, sd: float) -> tuple[float, float]:
    """Return the shape and the rate of the gamma distribution with this mean and sd."""
    mean, sd = one_number("prior_mean", mean), one_number("prior_sd", sd)
    if mean <= 0 or sd <= 0:
        raise EpilibError("prior_mean and prior_sd must be positive numbers.")
    return (mean / sd) ** 2, mean / sd**2


def _interval_weights(
    mean: float | None, sd: float | None, distribution: ArrayLike | None, steps: int
) -> np.ndarray:
    """Return the probabilities of a serial interval of 0, 1, 2, ... steps, however it was given."""
    if distribution is None and mean is not None and sd is not None:
        return discretise_interval(one_number("si_mean", mean), one_number("si_sd", sd), steps)
    if distribution is None or mean is not None or sd is not None:
        raise EpilibError("Give the serial interval as si_mean and si_sd, or as si_distribution.")
    weights = checked_counts("si_distribution", _by_delay(distribution))
    sums_to_one = abs(weights.sum() - 1) <= 0.01  # a printed table is rounded
    if not sums_to_one or weights[0] != 0:
        raise EpilibError("si_distribution must sum to 1 and start with 0, the chance of no delay.")
    return weights


def _by_delay(distribution: ArrayLike) -> ArrayLike:
    """Sort a Series that is indexed by the delays, and fill its gaps with zeros."""
    if not isinstance(distribution, pd.Series) or distribution.index.inferred_type == "string":
        return distribution
    delays = distribution.index
    are_whole = pd.api.types.is_numeric_dtype(delays) and (delays % 1 == 0).all()
    if are_whole and delays.is_unique and delays.min() == 0:
        return distribution.reindex(range(int(delays.max()) + 1), fill_value=0)
    warn("si_distribution is read as the delays 0, 1, 2, ..., which its index is not.")
    return distribution

"""The report's forecast, and the bounds on all forecasts."""

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

from epilib import EpilibError, backtest, chance_of_growth, forecast
from epilib.forecasting.baselines import hub_baseline, renewal
from epilib.forecasting.kalman import Belief, posterior_level, predict, update
from epilib.forecasting.trend import grade, growth
from epilib.papers.datasets import derived, reconstructed
from epilib.papers.forecasters import FORECASTERS, fractional
from epilib.papers.outbreaks import (
    contest,
    held_out,
    origins,
    outbreaks,
    relative_scores,
    stated_chances,
)
from tests.benchmarks.changes import CHANGES, held
from tests.benchmarks.waves import waves

WEEKS = np.arange(30)
SHAPES = {
    "plateau": np.ones(30),
    "growth": np.exp(0.12 * (WEEKS - 15)),
    "two waves": 0.1 + np.exp(-(((WEEKS - 7) / 4) ** 2)) + np.exp(-(((WEEKS - 22) / 4) ** 2)),
}


@pytest.mark.parametrize(("count", "size"), [(0, 16.0), (7, 0.8), (400, 600.0)])
def test_an_update_agrees_with_quadrature(count, size):
    grid = np.linspace(-3, 9, 20001)
    chances = stats.nbinom.pmf(count, size, size / (size + np.exp(grid)))
    density = stats.norm.pdf(grid, 2, 0.3**0.5) * chances
    level, _, evidence = posterior_level(np.array(2.0), np.array(0.3), count, np.array(size))
    assert level == pytest.approx(grid[density.argmax()], abs=1e-3)
    assert evidence == pytest.approx(np.log(integrate.trapezoid(density, grid)), abs=0.03)


def test_a_step_with_large_counts_agrees_with_the_textbook_filter():
    # A large count with a small overdispersion is a normal measurement of the level.
    mean, covariance = np.array([9.0, 0.1]), np.array([[0.01, 0.002], [0.002, 0.004]])
    belief = Belief(*mean, *covariance[np.triu_indices(2)])
    found, _ = update(predict(belief, 0.9, 0, 0.003), np.exp(9.1), 400)
    motion = np.array([[1, 0.9], [0, 0.9]])
    mean, covariance = motion @ mean, motion @ covariance @ motion.T + 0.003
    gain = covariance[0] / (covariance[0, 0] + 1 / 400 + np.exp(-9.1))
    assert found[:2] == pytest.approx(mean + gain * (9.1 - mean[0]), abs=2e-4)
    covariance -= np.outer(gain, covariance[0])
    assert found[2:] == pytest.approx(covariance[np.triu_indices(2)], rel=0.02)


@pytest.mark.slow
@pytest.mark.parametrize("kind", CHANGES)
def test_the_interval_holds_a_real_change_at_every_horizon(kind):
    shares, least_width = held(kind, [0, 0.1, 0.2], np.random.default_rng(24))
    assert shares.min() >= 0.8
    assert least_width > 0


@pytest.mark.parametrize(
    ("counts", "low", "high"),
    [
        ([5000] * 20 + [2500, 1250, 625], 250, 625),
        ([1000] * 40 + [5000] * 3, 4500, 5500),
        ([1000] * 40 + [100] * 3, 90, 110),
        ([5000] * 20 + [0] * 3, 0, 2),
        ([1000] * 9 + [0] * 20 + [100] * 3, 80, 130),
        ([1000] * 20 + [5000, 1000], 900, 1100),
    ],
)
def test_three_odd_weeks_are_believed_and_one_is_forgotten(counts, low, high):
    assert low <= forecast(counts).loc[1, 0.5] <= high


def test_the_interval_allows_for_fast_growth_that_has_been_seen():
    counts = 4 ** np.arange(2, 12)
    ahead = forecast(counts[:6])
    assert (ahead[0.025] < counts[6:]).all()
    assert (counts[6:] < ahead[0.975]).all()


@pytest.mark.parametrize("weeks", [3, 10, 60])
def test_no_run_of_zeros_rules_out_a_case(weeks):
    assert forecast([0] * weeks, 8)[0.975].between(1, 10).all()


@pytest.mark.parametrize("shape", SHAPES)
def test_it_is_sound_on_curves_that_do_not_simply_fall(shape):
    rng, methods = np.random.default_rng(21), {"ours": forecast, "baseline": hub_baseline}
    series = (rng.poisson(n * SHAPES[shape] * rng.gamma(44, 1 / 44, 30)) for n in (40, 400, 4000))
    results = pd.concat(backtest(counts, methods, range(6, 27, 3)) for counts in series)
    means = results.groupby("method")[["score", "covered"]].mean()
    assert means.loc["ours", "score"] < 1.1 * means.loc["baseline", "score"]
    assert means.loc["ours", "covered"] >= 0.85


@pytest.mark.slow
@pytest.mark.parametrize("shape", ["plateau", "growth"])  # on two waves it does not: see the manual
def test_over_many_such_curves_it_beats_the_baseline(shape):
    rng, means = np.random.default_rng(0), np.outer([50, 300, 2000] * 4, SHAPES[shape])
    series = dict(enumerate(rng.poisson(means * rng.gamma(40, 1 / 40, means.shape))))
    results = contest(series, {"ours": forecast, "baseline": hub_baseline}, every=4)
    assert relative_scores(results, "baseline")["ours"] < 1


@pytest.mark.slow
@pytest.mark.parametrize("speed", [1.3, 2, 3])
def test_it_beats_the_baseline_on_waves_of_up_to_tripling(speed):
    methods = {"ours": forecast, "baseline": hub_baseline}
    results = contest(waves(speed, np.random.default_rng(31)), methods, every=4 if speed < 2 else 1)
    assert relative_scores(results, "baseline")["ours"] < 1


def test_a_pace_that_was_kept_for_longer_fades_later():
    counts = np.round(9500 * 2 ** (np.arange(-11, 1) * 7 / 18))  # doubling every 18 days
    at_this_pace = 9500 * 2 ** (28 / 18)
    short, long = (forecast(counts[-weeks:]).loc[4, 0.5] for weeks in (5, 12))
    assert at_this_pace / 2 < short < long < at_this_pace


def test_a_fast_start_has_futures_between_a_halt_and_an_explosion():
    week = forecast([12, 70, 400, 2100, 9000]).loc[4]
    assert week[0.75] > 1.5 * week[0.25]
    assert week[0.9] < 10 * week[0.75]


def test_a_level_stays_and_growth_goes_on():
    assert forecast([200] * 15)[0.5].to_numpy() == pytest.approx(200, rel=0.05)
    counts = 100 * 1.2 ** np.arange(16)
    ahead = forecast(counts[:12])
    assert ahead[0.5].is_monotonic_increasing
    assert (ahead[0.5] > counts[11]).all()
    assert (counts[12:] < ahead[0.975]).all()


@pytest.mark.parametrize("rate", [-0.2, 0, 0.15])
def test_the_growth_rate_is_recovered(rate):
    found = growth(np.random.default_rng(3).poisson(2000 * np.exp(rate * np.arange(14))))
    assert found.low < rate < found.high
    assert found.direction == np.sign(rate)


@pytest.mark.parametrize("stray", [0, 900])
def test_one_gap_or_backlog_is_not_a_trend(stray):
    counts = [52, 47, 55, 44, 50, 58, 46, 51, 49, 53, stray]
    assert growth(counts).direction == 0
    assert 25 < forecast(counts).loc[4, 0.5] < 100


def test_any_counts_give_ordered_and_finite_quantiles():
    rng = np.random.default_rng(8)
    for _ in range(25):
        length = rng.integers(3, 70)
        counts = np.floor(10 ** rng.uniform(-1, rng.uniform(0, 8), length)) * (
            rng.random(length) > 0.3
        )
        table = forecast(counts, 4, 1).to_numpy()
        assert (np.diff(table) >= 0).all()
        assert (table[:, 0] < table[:, -1]).all()
        assert 0 <= table.min() <= table.max() < np.inf
        assert 0 <= chance_of_growth(counts) <= 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([3, 4],), "needs 3 weekly counts"),
        (([3, -4, 5],), "negative at step 2"),
        (([3, 4, 5], 0), "horizon must be"),
        ((pd.Series(5, pd.date_range("2022-08-01", periods=9)),), "not 7 days apart"),
    ],
)
def test_bad_input_names_its_cause(arguments, message):
    with pytest.raises(EpilibError, match=message):
        forecast(*arguments)


@pytest.mark.parametrize("call", [forecast, chance_of_growth])
@pytest.mark.parametrize("shares", [[0.01, 0.02, 0.04, 0.07], [12.5, 30.1, 44.0]])
def test_shares_and_rates_draw_a_warning(call, shares):
    with pytest.warns(UserWarning, match="not whole numbers"):
        call(shares)


@pytest.mark.parametrize(("weeks", "message"), [(0, "weeks must be"), (5, "as many counts")])
def test_the_chance_needs_weeks_to_compare(weeks, message):
    with pytest.raises(EpilibError, match=message):
        chance_of_growth([3, 4, 5, 6], weeks)


def test_the_chance_agrees_with_the_forecasts_quantiles():
    counts = [210, 260, 240, 330, 310, 365]
    week, chance = forecast(counts, 1).loc[1], chance_of_growth(counts, weeks=1)
    assert np.interp(counts[-1], week, week.index) == pytest.approx(1 - chance, abs=0.03)


def test_on_a_plateau_the_chance_is_near_that_of_the_poisson_sum():
    assert chance_of_growth([100] * 40) == pytest.approx(stats.poisson.sf(300, 300), abs=0.05)


def test_each_edge_belongs_to_the_surer_grade():
    found = [grade(chance) for chance in (0.1, 0.11, 0.25, 0.26, 0.74, 0.75, 0.89, 0.9)]
    middle = ["likely declining"] * 2 + ["unclear"] * 2 + ["likely growing"] * 2
    assert found == ["declining", *middle, "growing"]


@pytest.mark.slow
def test_the_stored_chances_are_up_to_date_and_trustworthy(external_file):
    weeks = stated_chances(outbreaks(*map(external_file, ["owid_daily", "who_africa_weekly"])))
    chance, rose = weeks["chance"], weeks["rose"] == 1
    assert chance.to_numpy() == pytest.approx(derived("chances_of_growth")["chance"], abs=0.04)
    assert ((chance - rose) ** 2).mean() <= 0.16
    assert (chance[rose] >= 0.75).mean() >= 0.33
    assert rose[chance >= 0.75].mean() >= 0.8
    assert rose[chance <= 0.1].mean() <= 0.1


def test_the_fractional_forecast_stays_plausible():
    tail = [12, 50, 100, 173, 338, 378, 436, 300, 478, 327, 292, 215, 164, 139, 88, 37, 26, 41, 28]
    assert fractional(np.array([*tail, 20, 6.0]), 4, 0)[0.975].max() < 100
    assert fractional(np.array([15, 37, 88, 126, 71.0]), 4, 0)[0.975].max() < 1000


def test_the_renewal_forecast_survives_a_backlog():
    counts = reconstructed("DF").to_numpy()[1:]
    results = backtest(counts, {"ours": renewal, "baseline": hub_baseline}, [21, 22])
    scores = results.groupby("method")["score"].mean()
    assert scores["ours"] < scores["baseline"]


def test_the_test_bed_has_the_files_own_totals(external_file):
    series = outbreaks(external_file("owid_daily"), external_file("who_africa_weekly"))
    assert (len(series), len(held_out(series))) == (21, 10)
    assert sum(len(origins(counts)) for counts in series.values()) == 485
    assert min(counts.min() for counts in series.values()) == 0
    assert series["Uganda"][-1] == 209  # the week after it is partial
    daily = pd.read_csv(external_file("owid_daily")).query("location == 'Brazil'")
    assert series["Brazil"].sum() == daily.query("total_cases >= 5")["new_cases"].iloc[:210].sum()


@pytest.mark.slow
def test_the_stored_contest_is_up_to_date(external_file):
    series = outbreaks(external_file("owid_daily"), external_file("who_africa_weekly"))
    stored = derived("forecast_contest").groupby(["series", "origin", "method"])["score"].mean()
    methods = FORECASTERS | {"Trend": forecast, "Hubs' baseline": hub_baseline}
    del methods["Last value"]
    starts = pd.Series([(name, n) for name, counts in series.items() for n in origins(counts)])
    for name, origin in starts.sample(6, random_state=0):
        again = backtest(series[name], methods, [origin]).groupby("method")["score"].mean()
        assert again.to_numpy() == pytest.approx(stored[name, origin][again.index], rel=0.05)

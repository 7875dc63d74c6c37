"""Rates that depend on time, or that floats find hard, through every way of running a model."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad, solve_ivp
from scipy.interpolate import interp1d

from epilib import EpilibError, Free, Model, Steps, Triangular, fit, fuzzy_band
from epilib.solvers import forcing

BELL = np.sqrt(2 * np.pi)
SOURCE = Model([(None, "X", "a*b")])


def ends(model, times, initial, params, name="X", **scheme):
    """The last value of a compartment by simulate, simulate_many and both edges of fuzzy_band."""
    return [
        model.simulate(times, initial, params, **scheme)[name].iloc[-1],
        model.simulate_many(times, initial, params, **scheme)[name][-1, 0],
        *(edge[name].iloc[-1] for edge in fuzzy_band(model, times, initial, params, **scheme)),
    ]


@pytest.mark.parametrize("times", [range(366), [0, 365]], ids=["daily", "ends"])
@pytest.mark.parametrize(
    ("inflow", "total"),
    [
        ("100*exp(-(t - 60)**2/2)", 100 * BELL),
        ("1e4*exp(-(t - 60.123)**2/2e-8)", BELL),
        ("exp(-50*t**2 + 6010*t - 180600.5)", BELL / 10),
        ("1e9*(t - 200.3)**2*exp(-(t - 200.3)**2/2e-6)", BELL),
        ("max(0, min(t - 60.01, 60.03 - t))*1e4", 1),
        ("1/(1 + exp(-3000*(t - 7.01))) - 1/(1 + exp(-3000*(t - 7.03)))", 0.02),
        ("1/(1 + exp(-300*(t - 7)))", 358),
        ("exp(300*(t - 7))/(1 + exp(300*(t - 7)))", 358),
        ("1/(1 + (t/7)**300)", 7 * (np.pi / 300) / np.sin(np.pi / 300)),
        ("sqrt(365 - t)", 365**1.5 * 2 / 3),
    ],
)
def test_a_formula_of_time_is_integrated_whole(inflow, total, times):
    assert ends(Model([(None, "X", inflow)]), times, {}, {}) == pytest.approx([total] * 4, rel=1e-5)


@pytest.mark.parametrize("times", [range(366), [0, 365]], ids=["daily", "ends"])
@pytest.mark.parametrize(
    ("function", "total"),
    [
        (lambda t: 100 * np.exp(-((t - 60) ** 2) / 2), 100 * BELL),
        (lambda t: 100.0 * (60.2 <= t < 60.3), 10),
        (lambda t: 100.0 * (60 <= t < 61), 100),
        (lambda t: t + np.exp(-((t - 200) ** 2) / 2), 365**2 / 2 + BELL),
        (interp1d([0, 100, 100.5, 101, 365], [0, 0, 8, 0, 0]), 4),
    ],
    ids=["bell", "box", "box on outputs", "bump on a slope", "table"],
)
def test_a_function_of_time_is_integrated_whole(function, total, times):
    assert ends(SOURCE, times, {}, {"a": 1, "b": function}) == pytest.approx([total] * 4, rel=1e-6)


def test_a_band_holds_a_pulse_of_fuzzy_size_and_date():
    model = Model([(None, "X", "a*exp(-(t - day)**2/2)")])
    params = {"a": Triangular(50, 100, 150), "day": Triangular(50, 60, 70)}
    low, high = fuzzy_band(model, [0, 365], {}, params)
    assert [low["X"][365], high["X"][365]] == pytest.approx([50 * BELL, 150 * BELL], rel=1e-6)


@pytest.mark.parametrize(
    ("rate", "fixed"),
    [("a*exp(-(t - 60)**2/2)", {}), ("a*b", {"b": lambda t: np.exp(-((t - 60) ** 2) / 2)})],
)
def test_a_fit_sees_a_pulse(rate, fixed):
    seen = pd.Series({30: 0, 200: 100 * BELL, 365: 100 * BELL})
    params = {"a": Free(10, 1, 1000), **fixed}
    result = fit(Model([(None, "X", rate)]), seen, observe="X", initial={}, params=params)
    assert result.values["a"] == pytest.approx(100, rel=1e-6)


@pytest.mark.parametrize("scheme", [{"method": "rk4"}, {"order": 0.9}])
def test_a_fixed_step_that_misses_a_pulse_warns(scheme, recwarn):
    model = Model([(None, "X", "100*exp(-(t - 63)**2/2)")])
    model.simulate([0, 100], {}, {}, step=0.5, **scheme)
    assert not recwarn
    with pytest.warns(UserWarning, match="rises and falls within one step of 10"):
        model.simulate([0, 100], {}, {}, step=10, **scheme)


@pytest.mark.parametrize("scheme", [{}, {"method": "rk4", "step": 0.1}, {"order": 1, "step": 0.03}])
def test_a_table_is_not_read_past_its_end(scheme):
    params = {"a": 1, "b": interp1d([0, 0.7], [1, 3])}
    assert ends(SOURCE, [0, 0.7], {}, params, **scheme) == pytest.approx([1.4] * 4, rel=1e-3)
    with pytest.raises(EpilibError, match=r"Parameter b has no value at time 0\.7|undefined"):
        SOURCE.simulate([0, 1], {}, params, **scheme)


def test_a_power_of_a_compartment_that_empties():
    model = Model([("S", "I", "b*S*I**1.1"), ("I", "R", "I")])
    start, rate = {"S": 0.9, "I": 0.1}, {"b": 3}

    def by_hand(t, y):
        new = 3 * y[0] * max(y[1], 0) ** 1.1
        return [-new, new - y[1]]

    exact = solve_ivp(by_hand, (0, 900), [0.9, 0.1], rtol=1e-11, atol=1e-14).y[0, -1]
    assert ends(model, [0, 900], start, rate, "S") == pytest.approx([exact] * 4, rel=1e-6)
    found = fit(
        model, {800: exact, 900: exact}, observe="S", initial=start, params={"b": Free(2, 1, 5)}
    )
    assert found.values["b"] == pytest.approx(3, rel=1e-5)


def test_a_root_of_a_negative_number_is_named():
    with pytest.raises(EpilibError, match="undefined"):
        Model([(None, "X", "(5 - t)**1.5")]).simulate([0, 9], {}, {})


def random_model(rng):
    """A chain with extra flows, each linear or by contact, and steady or changing in time."""
    names = list("ABCDE"[: rng.integers(2, 6)])
    routes = [*pairwise(names), rng.choice(names, 2, replace=False)]
    flows, params = [], {}
    for n, (source, target) in enumerate(routes):
        day, size = rng.uniform(2, 18), rng.uniform(0.05, 0.5)
        contact = rng.choice(["1", f"{target}", f"{target}**1.1"])
        clock, params[f"k{n}"] = [
            ("1", size),
            (f"(1 + sin({day}*t/5))", size),
            (f"5*exp(-(t - {day})**2/0.1)", size),
            (f"1/(1 + exp(-20*(t - {day})))", size),
            ("1", Steps({0: size, round(day): size / 3})),
            ("1", lambda t, day=day: 2 * np.exp(-((t - day) ** 2) / 0.1)),
        ][rng.integers(6)]
        flows.append((str(source), str(target), f"k{n}*{clock}*{source}*{contact}"))
    return Model(flows), dict(zip(names, rng.dirichlet(np.ones(len(names))), strict=True)), params


@pytest.mark.parametrize("seed", range(12))
def test_the_solvers_agree_on_a_random_model(seed):
    model, initial, params = random_model(np.random.default_rng(seed))
    times = [0, 7.5, 20]
    adaptive = model.simulate(times, initial, params).to_numpy()
    many = np.column_stack(list(model.simulate_many(times, initial, params).values()))
    assert many == pytest.approx(adaptive, abs=1e-7)
    for scheme, error in [
        ({"method": "rk4", "step": 0.02}, 1e-6),
        ({"order": 1, "step": 0.005}, 1e-4),
    ]:
        fixed = model.simulate(times, initial, params, **scheme).to_numpy()
        assert fixed == pytest.approx(adaptive, abs=error)
    assert adaptive.sum(axis=1) == pytest.approx(1)


def test_a_pulse_that_scales_a_compartment():
    model = Model([("X", None, "3*X*exp(-(t - 60)**2/0.02)")])
    left = np.exp(-quad(lambda t: 3 * np.exp(-((t - 60) ** 2) / 0.02), 58, 62)[0])
    assert ends(model, [0, 365], {"X": 1}, {}) == pytest.approx([left] * 4, rel=1e-6)


def share_left(rate, times, **params):
    """The share that is still in S at the end, when it leaves at this rate."""
    return Model([("S", "V", f"S*{rate}")]).simulate(times, {"S": 1}, params)["S"].iloc[-1]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("period", "count", "edge"),
    [(7, 2087, 0.9), (1, 2048, 0.99), (365, 100, 0.999999), (1 / 52, 1024, 0.5)],
)
def test_periodic_pulses_in_a_formula_are_all_counted_in_a_long_run(period, count, edge):
    """The area of one pulse is the integral of cos(x) - edge between its two zeros."""
    area = period / np.pi * (np.sqrt(1 - edge**2) - edge * np.arccos(edge))
    params = {"v": 1 / (count * area), "pi": np.pi, "p": period, "edge": edge}
    left = share_left("v*max(0, cos(2*pi*t/p) - edge)", period * np.arange(count + 1), **params)
    assert left == pytest.approx(np.exp(-1), rel=1e-5)


@pytest.mark.parametrize(
    ("period", "count", "begins", "width"),
    [
        (365, 100, 100, 1),
        (365, 100, 0, 1),
        (1, 100, 0.3, 1 / 365),
        (7, 1000, 2.1, 0.25),
        (36500, 1, 20000.2, 1),
        pytest.param(1, 20, 0.5, 1 / 8760, marks=pytest.mark.slow),
    ],
)
@pytest.mark.parametrize("background", [0, 0.3])
def test_brief_campaigns_in_a_function_are_all_counted(period, count, begins, width, background):
    span = period * count

    def campaigns(t):
        return (begins <= t % period < begins + width) * 5 / (count * width) + rising * t

    rising = 2 * background / span**2
    left = share_left("v", [0, span], v=campaigns)
    assert left == pytest.approx(np.exp(-5 - background), rel=1e-6)


def test_random_trains_of_pulses_are_all_counted():
    for period, share, phase in np.random.default_rng(0).uniform(0.1, 0.9, (4, 3)):
        width = period * share / 200

        def train(t, period=period, width=width, phase=phase):
            return np.exp(-(((t % period - phase * period) / width) ** 2) / 2) / (width * BELL)

        left = share_left("v/150", [0, 150 * period], v=train)
        assert left == pytest.approx(np.exp(-1), rel=1e-6)


def test_many_runs_with_pulses_of_their_own_need_no_warning():
    starts = np.random.default_rng(0).uniform(0, 90, 200)
    params = {"a": lambda t: 1.0 * (starts < t) * (t < starts + 10), "b": 1}
    assert SOURCE.simulate_many([0, 100], {}, params)["X"][-1] == pytest.approx(10, rel=1e-6)


def test_pulses_beyond_the_most_samples_come_with_a_remedy(monkeypatch):
    monkeypatch.setattr(forcing, "_MOST_GAPS", 80_000)
    with pytest.warns(UserWarning, match="v has pulses too brief.*Steps"):
        share_left("v", [0, 200], v=lambda t: float(t % 1 < 0.001))
    with pytest.warns(UserWarning, match="repeats too often.*shorter runs"):
        share_left("max(0, cos(t) - 0.99)/1000", [0, 10_000])

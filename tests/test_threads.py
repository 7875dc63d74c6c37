"""In a pool of threads, every call gives what it gives alone: its result, error and warnings."""

import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import matplotlib
import numpy as np
import pandas as pd
import pytest
from scipy.integrate import ODEintWarning, odeint

from epilib import EpilibError, Free, Model, Steps, estimate_rt, fit
from epilib.chapter import subplots
from epilib.core.files import PACKAGE
from epilib.solvers import lsoda

START, DAYS = {"S": 990, "I": 10}, np.arange(0, 41, 4)
DECAY = Model([("I", None, "k*I")])


@pytest.fixture(autouse=True)
def frequent_switches():
    """Change thread very often, so that a race shows within a few calls."""
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(usual)


def outcome(call):
    """A call's result as plain lists, or the message of its refusal."""
    try:
        return call()
    except EpilibError as error:
        return f"Refused: {error}"


def pooled_and_alone(calls):
    """The outcomes, after checking that the pool leaves the filters and the warnings alone.

    The pool goes first, so that it is the threads that compile the models and fill the caches.
    """
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        with ThreadPoolExecutor(6) as pool:
            pooled = list(pool.map(outcome, calls))
        in_pool = sorted(str(warning.message) for warning in caught)
        caught.clear()
        alone = [outcome(call) for call in calls]
        assert in_pool == sorted(str(warning.message) for warning in caught)
        warnings.warn("Later warnings still arrive.", stacklevel=1)
        assert str(caught[-1].message) == "Later warnings still arrive."
    return pooled, alone, in_pool


def sirs(waning):
    """A model that no other test has compiled."""
    flows = [("S", "I", "beta*S*I/1000"), ("I", "R", "nu*I"), ("R", "S", f"R/{waning}")]
    return Model(flows, ["I"])


def run(model, call, times, initial, params, **options):
    result = getattr(model, call)(times, initial, params, **options)
    return [np.asarray(result[name]).tolist() for name in result]


def test_every_solver_gives_each_thread_its_own_rows():
    rng, calls = np.random.default_rng(0), []
    for model in map(sirs, (101, 102)):
        for call, options in [
            ("simulate", {}),
            ("simulate", {"method": "rk4", "step": 0.5}),
            ("simulate", {"order": 0.8, "step": 0.2}),
            ("simulate_many", {}),
            ("simulate_random", {"runs": 2}),
            ("simulate_random", {"runs": 8}),
        ]:
            for early, late in rng.uniform(0.1, 0.5, (3, 2)):
                params = {"beta": Steps({0: early, 10: late}), "nu": 0.1}
                calls.append(partial(run, model, call, DAYS, START, params, **options))
    pooled, alone, caught = pooled_and_alone(calls)
    assert pooled == alone and not caught
    assert all(isinstance(result, list) for result in pooled)


def test_only_the_runs_that_blow_up_are_refused_and_scipy_is_silent():
    """X' = X**2 reaches infinity at time 1/X(0), and so within the run if X(0) is over 1."""
    model, times = Model([(None, "X", "X**2")]), np.linspace(0, 1, 11)
    firsts = [0.2, 1.3, 0.5, 0.7, 2.2, 0.9, 0.4, 7.0] * 2
    calls = [partial(run, model, "simulate", times, {"X": x}, {}) for x in firsts]
    pooled, alone, caught = pooled_and_alone(calls)
    assert pooled == alone and not caught
    for first, result in zip(firsts, pooled, strict=True):
        if first > 1:
            assert "blew up" in result
        else:
            assert result[0] == pytest.approx(first / (1 - first * times))


def test_each_coarse_step_warns():
    steps = {"order": 0.5, "step": 0.1}
    calls = [partial(run, DECAY, "simulate", [0, 10], {"I": 1}, {"k": k}, **steps) for k in (1, 4)]
    pooled, alone, caught = pooled_and_alone(calls * 6)
    assert pooled == alone
    assert len(caught) == 6 and all("barely stable" in message for message in caught)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("options", "rows"), [({"mxstep": 100}, 3), ({"rtol": -1}, 1)], ids=["stalls", "never starts"]
)
def test_a_failed_solve_keeps_its_finished_rows_and_only_our_own_call_is_silent(options, rows):
    def f(t, y):
        return [np.cos(t)]

    times = np.array([-9, -8, -7, 900, 901])
    values = lsoda.integrate(f, np.sin(times[:1]), times, **options)
    assert values.ravel() == pytest.approx(np.sin(times[:rows]), abs=1e-6)
    with pytest.raises(ODEintWarning):
        odeint(f, [0], times, tfirst=True, **options)


def test_fits_thresholds_equilibria_and_rt():
    model = sirs(103)

    def fitted(beta, **scheme):
        seen = model.simulate(DAYS, START, {"beta": beta, "nu": 0.1})["I"].round()
        params = {"beta": Free(0.3, 0.05, 1), "nu": 0.1}
        return fit(model, seen, observe="I", initial=START, params=params, **scheme).values

    def r0(beta):
        return model.r0({"S": 1000}, params={"beta": beta, "nu": 0.1})

    def endemic(beta):
        states = model.endemic({"S + I + R": 1000}, params={"beta": beta, "nu": 0.1})
        return [state["S"] for state in states]

    def rt(beta):
        cases = pd.Series(np.round(20 * np.exp(beta * np.arange(40) / 10)))
        return estimate_rt(cases, 8.5, 5)["mean"].dropna().tolist()

    tasks, betas = [fitted, partial(fitted, method="rk4", step=1), r0, endemic, rt], [0.2, 0.4, 0.5]
    pooled, alone, _ = pooled_and_alone([partial(task, b) for task in tasks for b in betas])
    assert pooled == alone
    assert [values["beta"] for values in pooled[:6]] == pytest.approx(betas * 2, rel=0.01)
    assert pooled[6:9] == pytest.approx([2, 4, 5])
    assert np.ravel(pooled[9:12]) == pytest.approx([500, 250, 200])


def test_figures_drawn_at_once_leave_the_readers_settings():
    def width(_):
        return subplots()[1].plot([1, 2])[0].get_linewidth()

    with matplotlib.rc_context({"lines.linewidth": 5}), ThreadPoolExecutor(4) as pool:
        assert set(pool.map(width, range(8))) == {1.8}
        assert matplotlib.rcParams["lines.linewidth"] == 5


def test_the_only_filter_of_warnings_that_the_library_adds_is_for_its_own_call():
    """The filters belong to the whole process, so no thread can change them for itself alone."""
    changers = ("catch_warnings", "simplefilter", "filterwarnings")
    sources = {path.name: path.read_text(encoding="utf-8") for path in PACKAGE.rglob("*.py")}
    changing = [name for name, text in sources.items() if any(word in text for word in changers)]
    assert changing == ["lsoda.py"]
    before = list(warnings.filters)
    for _ in range(2):
        DECAY.simulate([0, 1], {"I": 1}, {"k": 1})
    (added,) = [entry for entry in warnings.filters if entry not in before]
    assert added[2] is ODEintWarning and added[3].pattern == lsoda.__name__


def test_a_run_does_not_make_python_repeat_a_warning_that_it_has_shown():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("default")
        for _ in range(3):
            DECAY.simulate([0, 1], {"I": 1}, {"k": 1})
            warnings.warn("Once is enough.", stacklevel=1)
    assert len(caught) == 1

"""A careless call gets an error that names the cause."""

import numpy as np
import pandas as pd
import pytest

import epilib
from epilib import EpilibError, Free, Model, Steps, Triangular, fuzzy_band, fuzzy_r0
from epilib.core.files import ROOT

FLOWS = [("S", "I", "beta*S*I/N"), ("I", "S", "nu*I")]
SIS = Model(FLOWS, ["I"])
START, RATES, AT = {"S": 99, "I": 1}, {"beta": 0.5, "nu": 0.1, "N": 100}, {"S": "N"}
RUN = {"times": [0, 1], "initial": START, "params": RATES, "cumulative": None}
WEEKS = [3, 5, 9, 14, 20, 18, 11, 6]
CONTEST = {"counts": WEEKS, "forecasters": {"trend": epilib.forecast}, "origins": [4]}
PRIORS = {"prior_mean": 5, "prior_sd": 5, "si_mean_sd": 0, "si_sd_sd": 0, "noise": "poisson"}
EXAMPLE = ROOT / "data" / "derived" / "example_brazil.csv"

NAMED = {
    "list of .source, target, rate.": lambda: Model(("S", "I", "b*S*I")),
    "cannot be a function": lambda: Model([("S", "I", lambda s, i: s * i)]),
    "division by zero": lambda: Model([("S", "I", "S/0")]),
    "circle: N uses M uses N": lambda: Model(FLOWS, where={"N": "M", "M": "2*N"}),
    "S is a compartment, so": lambda: Model(FLOWS, where={"S": "N - I"}),
    "defines n, but no rate": lambda: Model(FLOWS, where={"n": "S + I"}),
    "has no flow .'S', 'E'.": lambda: Model(FLOWS, ["I"], infections=[("S", "E")]),
    "cannot be an infection": lambda: Model(FLOWS, ["I"], infections=("I", "S")),
    "by its source and target": lambda: SIS.simulate([0, 1], START, RATES, cumulative={"c": "SI"}),
    "defines it as I . S": lambda: Model(FLOWS, where={"N": "S + I"}).simulate([0], START, RATES),
    "give it in `initial`": lambda: SIS.simulate([0, 1], START, RATES | START),
    "initial must be a dictionary": lambda: SIS.simulate([0, 1], [99, 1], RATES),
    "the time alone": lambda: SIS.simulate([0, 1], START, RATES | {"nu": lambda t, y: 1}),
    "step must be numeric": lambda: SIS.simulate([0, 1], START, RATES, method="rk4", step="1"),
    "Steps maps times": lambda: Steps([0.5, 0.1]),
    "beta is a parameter": lambda: SIS.r0(RATES),
    "at must be a dictionary": lambda: SIS.r0("S"),
    "S is negative": lambda: SIS.r0({"S": -1}),
    "needs the infected": lambda: Model(FLOWS).r0(AT),
    "changes in time": lambda: SIS.r0(AT, params=RATES | {"nu": Steps({0: 1})}),
    "differ in shape": lambda: SIS.r0(AT, params={"beta": [1, 2], "nu": [1, 2, 3]}),
    "R0 is 0": lambda: SIS.sensitivity(AT, params=RATES | {"beta": 0}),
    "not an array": lambda: SIS.endemic({"S + I": "N"}, params=RATES | {"nu": [1, 2]}),
    "divide by 0": lambda: SIS.endemic({"S + I": 1}, params=RATES | {"N": 0}),
    "must be .x, y.": lambda: SIS.diagram({"S": 0, "I": 1}),
    "'a' must return a DataFrame": lambda: epilib.backtest(WEEKS, {"a": lambda *_: [1]}, [4]),
    "2 forecasts, but 8 outcomes": lambda: epilib.weighted_interval_score(
        epilib.forecast(WEEKS, 2), WEEKS
    ),
    "jobs must be a number": lambda: epilib.backtest(**CONTEST, jobs="all"),
    "argument 'param'; did you mean 'params'": lambda: SIS.r0(AT, param=RATES),
    "argument 'flow'; did you mean 'flows'": lambda: Model(flow=FLOWS),
    "argument 'plaec'; did you mean 'place'": lambda: epilib.read_cases("a.csv", plaec="Peru"),
    "r0.at, params=....: too many positional": lambda: SIS.r0(AT, RATES),
    "Free.start, low, high.: missing a required argument: 'low'": lambda: Free(0.5),
    "Model.flows, .*multiple values for argument 'flows'": lambda: Model(FLOWS, flows=FLOWS),
}


@pytest.mark.parametrize("cause", NAMED)
def test_the_error_names_the_cause(cause):
    with pytest.raises(EpilibError, match=cause):
        NAMED[cause]()


@pytest.mark.parametrize("name", sorted(set(epilib.__all__) - {"EpilibError", "NoClosedForm"}))
def test_a_call_without_its_arguments_is_explained_and_is_still_a_type_error(name):
    with pytest.raises(EpilibError, match=f"Wrong call of {name}.*missing") as caught:
        getattr(epilib, name)()
    assert isinstance(caught.value, TypeError)


def test_a_type_error_in_the_users_own_code_is_left_as_it_is():
    with pytest.raises(TypeError, match="has no len") as caught:
        epilib.backtest(WEEKS, {"mine": lambda counts, horizon, seed: len(seed)}, [4])
    assert not isinstance(caught.value, EpilibError)


def test_a_warning_points_at_the_users_line():
    with pytest.warns(UserWarning, match="barely stable") as caught:
        Model([("A", "B", "k*A")]).simulate([0, 9], {"A": 1}, {"k": 1}, order=0.8, step=1)
    assert [warning.filename for warning in caught] == [__file__]


JUNK = [None, 3, -1.5, np.nan, "S", "", [], [1, 2], ["S", "I"], [["S"]], {1: 2}, {"S"}, len]
JUNK += [np.ones((2, 2)), pd.Series([1.0, 2.0]), Free(1, 0, 2), pd.Timestamp("2022-06-01"), 1j]
CALLS = [
    (Model, {"flows": FLOWS, "infected": ["I"], "where": {"N": 9}, "infections": [("S", "I")]}),
    (Steps, {"changes": {0: 1, 5: 2}}),
    (SIS.r0, {"at": AT, "params": RATES}),
    (SIS.sensitivity, {"at": AT, "params": RATES}),
    (SIS.disease_free, {"at": AT, "params": RATES}),
    (SIS.endemic, {"at": {"S + I": "N"}, "params": RATES}),
    (SIS.routh_hurwitz, {"at": {"S": "N", "I": 0}, "without": []}),
    (SIS.is_conserved, {"total": "N"}),
    (SIS.diagram, {"positions": {"S": (0, 0), "I": (1, 0)}}),
    (SIS.simulate, RUN | {"cumulative": {"cases": ("S", "I")}, "tolerance": 1e-6}),
    (SIS.simulate, RUN | {"order": 0.9, "step": 0.5, "kappa": 1, "corrections": 1}),
    (SIS.simulate_many, RUN | {"method": "rk4", "step": 0.5}),
    (SIS.simulate_random, RUN | {"cumulative": {"cases": ("S", "I")}, "runs": 5, "seed": 0}),
    (lambda **given: fuzzy_r0(SIS, **given), {"params": RATES, "level": 0, "at": AT}),
    (lambda **given: fuzzy_band(SIS, **given), RUN | {"level": 0}),
    (Triangular, {"low": 0, "peak": 1, "high": 2}),
    (Triangular(0, 1, 2).membership, {"x": 1}),
    (epilib.estimate_rt, {"cases": WEEKS, "si_mean": 2, "si_sd": 1, "window": 2} | PRIORS),
    (epilib.estimate_rt, {"cases": WEEKS, "si_distribution": [0, 1], "imported": None, "si": None}),
    (epilib.propagation_index, {"cases": WEEKS, "lag": 3, "smoothing": 1}),
    (epilib.forecast, {"counts": WEEKS, "horizon": 2, "seed": 0}),
    (epilib.weighted_interval_score, {"quantiles": pd.DataFrame({0.5: [1]}), "observed": [2]}),
    (epilib.backtest, CONTEST | {"horizon": 2, "seed": 0}),
    (epilib.read_cases, {"path": EXAMPLE, "where": None, "year": None, "step": None}),
]


@pytest.mark.filterwarnings("ignore:The step")
@pytest.mark.parametrize(("call", "sound"), CALLS)
def test_junk_in_any_argument_is_never_a_raw_error(call, sound):
    call(**sound)
    raw = []
    for name, value in sound.items():
        inside = [value | {next(iter(value)): j} for j in JUNK] if isinstance(value, dict) else []
        for junk in JUNK + inside:
            try:
                call(**sound | {name: junk})
            except EpilibError:
                pass
            except Exception as error:
                raw.append(f"{name}={junk!r}: {error!r}")
    assert raw == [], "\n".join(raw)

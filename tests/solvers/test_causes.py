"""An error about a model names its true cause, and the remedy that it gives works."""

import math

import pandas as pd
import pytest

from epilib import EpilibError, Free, Model, Steps, fit, fuzzy_band

RECOVERY = ("I", "R", "nu*I")
SIR = Model([("S", "I", "beta*S*I/N"), RECOVERY], ["I"])
START, RATES = {"S": 999, "I": 1}, {"beta": 0.5, "nu": 0.25, "N": 1000}


def test_pi_is_explained_and_may_still_be_a_rate():
    flows = [(None, "X", "cos(pi*t)")]
    with pytest.raises(EpilibError, match=r'"pi": math\.pi'):
        Model(flows).simulate([0, 0.5], {}, {})
    for model, params in [
        (Model(flows), {"pi": math.pi}),
        (Model(flows, where={"pi": math.pi}), {}),
    ]:
        assert model.simulate([0, 0.5], {}, params)["X"][0.5] == pytest.approx(1 / math.pi)
    with pytest.raises(EpilibError, match=r"write exp\(x\)"):
        Model([(None, "X", "e**t")]).simulate([0, 1], {}, {})
    assert Model([(None, "X", "pi")]).simulate([0, 1], {}, {"pi": 2})["X"][1] == pytest.approx(2)


@pytest.mark.parametrize("rates", [["beta*S*I/N + h*S"], ["beta*S*I/N", "h*S"]])
def test_a_spillover_of_0_is_told_why_it_still_counts(rates):
    model = Model([*(("S", "I", rate) for rate in rates), RECOVERY], ["I"])
    with pytest.raises(EpilibError, match=r"S\*h is spillover.*0 in `params` is not enough"):
        model.r0({"S": "N"}, params=RATES | {"h": 0})


@pytest.mark.parametrize(
    ("force", "recovery", "cause"),
    [
        ("i", "I", "i is a misspelling of I"),
        ("Inf", "I", "Inf is a misspelling of I"),
        ("I", "i", "i is a misspelling of I"),
        ("Y", "I", "one of N, Y, beta, check its spelling"),
    ],
)
def test_a_misspelt_compartment_is_named(force, recovery, cause):
    model = Model([("S", "I", f"beta*S*{force}/N"), ("I", "R", f"nu*{recovery}")], ["I"])
    with pytest.raises(EpilibError, match=cause):
        model.r0({"S": "N"})


def test_a_compartment_that_is_misspelt_throughout_a_flow_is_named():
    model = Model([("S", "E", "beta*S*I/N"), ("e", "I", "k*e"), RECOVERY], ["E", "I"])
    with pytest.raises(EpilibError, match="e is a misspelling of E"):
        model.r0({"S": "N"})


@pytest.mark.parametrize("kind", [pd.Series, dict, lambda table: list(table.values())])
def test_a_table_of_rates_is_sent_to_steps(kind):
    params = RATES | {"beta": kind({0: 0.5, 10: 0.1})}
    free = params | {"nu": Free(0.2, 0.1, 1)}
    for call in (
        lambda: SIR.simulate([0, 20], START, params),
        lambda: fuzzy_band(SIR, [0, 20], START, params),
        lambda: fit(SIR, {1: 2, 2: 3}, observe="I", initial=START, params=free),
    ):
        with pytest.raises(EpilibError, match=r"beta must be one number.*Steps\(series\)"):
            call()


@pytest.mark.parametrize(
    "scheme", [{}, {"method": "rk4", "step": 0.5}, {"order": 0.9, "step": 0.1}], ids=str
)
@pytest.mark.parametrize("doses", [20, 200, Steps({0: 0, 10: 500, 15: 0})], ids=str)
def test_doses_that_empty_a_compartment_are_blamed_and_not_the_step(scheme, doses):
    def run(rate, **wait):
        model = Model([*SIR.flows, ("S", "V", rate)])
        return model.simulate(range(101), START, RATES | {"doses": doses} | wait, **scheme)

    with pytest.raises(EpilibError, match=r"S -> V \(doses\) goes on when S is empty") as error:
        run("doses")
    assert "too long" not in str(error.value)
    assert run("min(doses, S/wait)", wait=1)["S"].min() > -1e-6


def test_a_long_step_is_still_blamed_where_the_doses_are_innocent():
    model = Model([("S", None, "k*S"), ("S", "V", "doses"), (None, "S", "1")])
    with pytest.raises(EpilibError, match="step 1 may be too long"):
        model.simulate([0, 1, 2], {"S": 100}, {"k": 1.5, "doses": 0.1}, method="euler", step=1)

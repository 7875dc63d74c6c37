"""The symbolic results, against textbook closed forms and numerical eigenvalues."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest
import sympy as sp

from epilib import EpilibError, Model, NoClosedForm, fuzzy_band
from epilib.core.expressions import parse
from epilib.papers import SEIR, with_vital_dynamics
from epilib.symbolic.polynomials import factor
from epilib.symbolic.stability import hurwitz_conditions

CLOSED = Model(
    [("S", "E", "beta*S*I/N"), ("E", "I", "epsilon*E"), ("I", "R", "nu*I")], infected=["E", "I"]
)
RELAPSE_FLOWS = [("S", "I", "beta*S*I/N"), ("I", "R", "gamma*I"), ("R", "I", "r*R")]
HOST_VECTOR = Model(
    [
        ("Sh", "Ih", "a*b*Sh*Iv/H"),
        ("Ih", "Sh", "gamma*Ih"),
        ("Sv", "Iv", "a*c*Sv*Ih/H"),
        ("Iv", "Sv", "m*Iv"),
    ],
    ["Ih", "Iv"],
)


def vital(flows, infected):
    return with_vital_dynamics(Model(flows, infected))


def groups(n):
    force = [" + ".join(f"b{i}{j}*I{j}" for j in range(n)) for i in range(n)]
    flows = [(f"S{i}", f"I{i}", f"S{i}*({force[i]})") for i in range(n)]
    flows += [(f"I{i}", f"S{i}", f"g*I{i}") for i in range(n)]
    return Model(flows, [f"I{i}" for i in range(n)]), {f"S{i}": 1 for i in range(n)}


def same(ours, textbook):
    return sp.simplify(ours - parse(textbook)) == 0


TEXTBOOK = {
    "closed SEIR": (CLOSED, {"S": "N"}, "beta/nu"),
    "SEIR with births": (SEIR, None, "beta*epsilon/((epsilon + mu)*(nu + mu))"),
    "stages": (
        vital(
            [
                ("S", "I1", "S*(b1*I1 + b2*I2 + b3*I3)/N"),
                ("I1", "I2", "k1*I1"),
                ("I2", "I3", "k2*I2"),
            ],
            ["I1", "I2", "I3"],
        ),
        None,
        "b1/(k1 + mu) + b2*k1/((k1 + mu)*(k2 + mu)) + b3*k1*k2/((k1 + mu)*(k2 + mu)*mu)",
    ),
    "relapse": (vital(RELAPSE_FLOWS, ["I", "R"]), None, "beta*(r + mu)/(mu*(gamma + r + mu))"),
    "leaky vaccine": (
        vital(
            [
                ("S", "I", "beta*S*I/N"),
                ("S", "V", "v*S"),
                ("V", "I", "w*beta*V*I/N"),
                ("I", "R", "g*I"),
            ],
            ["I"],
        ),
        None,
        "beta*(mu + w*v)/((g + mu)*(mu + v))",
    ),
    "host and vector": (HOST_VECTOR, {"Sh": "H", "Sv": "M"}, "sqrt(a**2*b*c*M/(H*gamma*m))"),
    "reinfection": (
        vital([("S", "I", "beta*S*I/N"), ("I", "R", "g*I"), ("R", "I", "w*beta*R*I/N")], ["I"]),
        None,
        "beta/(g + mu)",
    ),
    "asymptomatic": (
        Model(
            [
                ("S", "I", "p*beta*S*(I + q*A)/(S + I + A + R)"),
                ("S", "A", "(1 - p)*beta*S*(I + q*A)/(S + I + A + R)"),
                ("I", "R", "g*I"),
                ("A", "R", "h*A"),
            ],
            ["I", "A"],
        ),
        {"S": 1000},
        "beta*(p/g + (1 - p)*q/h)",
    ),
    "two strains": (
        vital([("S", "I", "b*S*I/N"), ("S", "J", "c*S*J/N")], ["I", "J"]),
        None,
        "max(b/mu, c/mu)",
    ),
    "logistic hosts": (
        Model([(None, "S", "r*S*(1 - S/K)"), ("S", "I", "lambda*S*I"), ("I", None, "d*I")], ["I"]),
        None,
        "lambda*K/d",
    ),
}


@pytest.mark.parametrize("name", TEXTBOOK)
def test_r0_is_the_textbook_formula(name):
    model, at, formula = TEXTBOOK[name]
    assert same(model.r0(at=at), formula)


@pytest.mark.parametrize("name", TEXTBOOK)
def test_r0_crosses_one_where_the_infection_starts_to_grow(name):
    model, at, _ = TEXTBOOK[name]
    r0, jacobian = model.r0(at), model.jacobian(model.disease_free(at))
    rows = [model.compartments.index(c) for c in model.infected]
    symbols = sorted(r0.free_symbols | jacobian.free_symbols, key=str)
    for values in np.random.default_rng(1).uniform(0.05, 0.95, (10, len(symbols))):
        point = dict(zip(symbols, values, strict=True))
        growth = np.linalg.eigvals(np.array(jacobian[rows, rows].subs(point), float)).real.max()
        assert (growth > 0) == (float(r0.subs(point)) > 1)


@pytest.mark.parametrize(
    ("model", "at"),
    [
        (CLOSED, None),
        (CLOSED, {"R": 0}),
        (HOST_VECTOR, {"Sh": "H"}),
        (Model([("S", "I", "b*S*I"), ("S", None, "m*S"), ("I", None, "m*I")], ["I"]), None),
        (Model([("S", "I", "b*S*I"), ("S", "V", "v*S"), ("I", "R", "g*I")], ["I"]), None),
    ],
)
def test_the_disease_free_state_is_never_guessed(model, at):
    with pytest.raises(EpilibError, match=r"disease-free state.*at=\{"):
        model.r0(at)


def test_relapse_from_an_unlisted_compartment_is_refused():
    with pytest.raises(EpilibError, match="list R in `infected`"):
        vital(RELAPSE_FLOWS, ["I"]).r0()


def test_infection_without_an_exit_has_no_r0():
    with pytest.raises(EpilibError, match="no way out"):
        Model([("S", "I", "b*S*I")], ["I"]).r0(at={"S": 1})


def test_groups_have_a_closed_form_for_two_and_a_number_for_more():
    contacts = np.random.default_rng(2).random((5, 5))
    for n in (2, 5):
        model, at = groups(n)
        params = {f"b{i}{j}": contacts[i, j] for i in range(n) for j in range(n)} | {"g": 0.5}
        expected = np.abs(np.linalg.eigvals(contacts[:n, :n])).max() / 0.5
        assert model.r0(at, params=params) == pytest.approx(expected)
        if n == 2:
            assert float(model.r0(at).subs(params)) == pytest.approx(expected)
        else:
            with pytest.raises(NoClosedForm, match="params"):
                model.r0(at)


@pytest.mark.parametrize("name", ["SEIR with births", "stages", "relapse", "leaky vaccine"])
@pytest.mark.slow
def test_the_endemic_state_is_where_a_long_run_ends(name):
    model = TEXTBOOK[name][0]
    params = dict.fromkeys(model.parameters, 0.3) | {"N": 100, "mu": 0.1}
    params |= {key: 3.0 for key in ("beta", "b1") if key in params}
    end = model.simulate([0, 600], {"S": 99, model.infected[0]: 1}, params).iloc[-1]
    states = [[complex(s[c].subs(params)) for c in model.compartments] for s in model.endemic()]
    assert any(np.allclose(state, end, atol=1e-6) for state in states)


def test_closed_populations_need_their_totals():
    with pytest.raises(EpilibError, match="conserved total"):
        HOST_VECTOR.endemic()
    (state,) = HOST_VECTOR.endemic(at={"Sh + Ih": "H", "Sv + Iv": "M"})
    assert same(state["Ih"], "H*(a**2*b*c*M - H*gamma*m)/(a*c*(a*b*M + gamma*H))")
    assert CLOSED.endemic() == []


def test_a_transcendental_steady_state_says_so():
    model = vital([("S", "I", "beta*S*I*exp(-k*I)/N"), ("I", "R", "g*I")], ["I"])
    with pytest.raises(NoClosedForm, match="not polynomial"):
        model.endemic()


@pytest.mark.slow
def test_a_runaway_computation_is_stopped():
    with pytest.raises(NoClosedForm, match="endemic state"):
        groups(6)[0].endemic(at={f"S{i} + I{i}": 1 for i in range(6)})


@pytest.mark.slow
def test_the_effort_is_counted_for_each_thread_alone():
    def attempt(n):
        try:
            return groups(n)[0].r0(groups(n)[1]), SEIR.endemic()
        except NoClosedForm as error:
            return str(error)

    with ThreadPoolExecutor(4) as pool:
        hopeless = pool.submit(groups(4)[0].endemic, {f"S{i} + I{i}": 1 for i in range(4)})
        assert list(pool.map(attempt, [1, 2, 3] * 2)) == [attempt(n) for n in (1, 2, 3)] * 2
    assert isinstance(hopeless.exception(), NoClosedForm)


def test_factors_are_those_of_sympy():
    rng, symbols = np.random.default_rng(4), sp.symbols("a b c d")

    def piece():
        pairs = rng.choice([1, *symbols], (3, 2))
        return sum(int(rng.integers(-3, 4)) * x * y for x, y in pairs) or sp.S.One

    for _ in range(25):
        fraction = sp.expand(piece() * piece() * symbols[0] / 3) / sp.expand(piece() ** 2)
        assert sp.Mul(*sp.Mul.make_args(sp.factor(fraction))) == factor(fraction)


def test_the_characteristic_polynomial_is_that_of_sympy():
    for name in ("relapse", "asymptomatic", "host and vector"):
        model, at, _ = TEXTBOOK[name]
        state = model.disease_free(at)
        theirs = model.jacobian(state).charpoly("x").as_expr()
        assert sp.cancel(model.characteristic_polynomial(state).as_expr() - theirs) == 0


@pytest.mark.parametrize("run", [SEIR.simulate, SEIR.simulate_many, partial(fuzzy_band, SEIR)])
def test_a_misspelt_option_is_also_a_type_error(run):
    with pytest.raises(EpilibError, match="did you mean 'method'") as caught:
        run([0, 1], {"S": 1}, dict.fromkeys(SEIR.parameters, 1), metod="rk4")
    assert isinstance(caught.value, TypeError)


def test_routh_hurwitz_agrees_with_the_roots():
    rng, x, verdicts = np.random.default_rng(3), sp.Symbol("x"), set()
    for degree in [1, 2, 3, 4, 5] * 12:
        coefficients = np.poly(rng.normal(size=(degree, degree)) - np.eye(degree))
        stable = bool((np.roots(coefficients).real < 0).all())
        assert all(c > 0 for c in hurwitz_conditions(sp.Poly(-2 * coefficients, x))) == stable
        verdicts.add(stable)
    assert verdicts == {True, False}


def test_conservation():
    assert CLOSED.is_conserved()
    assert SEIR.is_conserved("N")
    assert not Model([*SEIR.flows, ("I", None, "d*I")]).is_conserved("N")


@pytest.mark.parametrize("rate", ["__import__('os')", "S.real", "beta*", "f(S)", "9**9**9", None])
def test_a_rate_is_only_ever_a_formula(rate):
    with pytest.raises(EpilibError, match="formula"):
        Model([("S", "I", rate)])


def test_names_are_plain_symbols():
    names = ["S", "E", "I", "N", "Q", "beta", "gamma", "lambda", "ϵ"]
    assert parse("*".join(names) + "*1e-3") == sp.Mul(*map(sp.Symbol, names)) / 1000


def test_the_diagram_labels_every_compartment_and_flow():
    labels = {text.get_text() for text in CLOSED.diagram().axes[0].texts}
    assert {"$S$", "$E$", "$I$", "$R$", r"$\nu I$", r"$\epsilon E$"} < labels


def test_a_closed_population_with_vaccination_needs_its_total():
    infection = [("S", "I", "b*S*I/N"), ("V", "I", "s*b*V*I/N"), ("I", "R", "g*I")]
    model = Model([*infection, ("S", "V", "p*S"), ("V", "S", "w*V")], ["I"])
    assert same(model.r0(at={"S + V": "N"}), "b*(w + s*p)/(g*(w + p))")
    with pytest.raises(EpilibError, match=r"S \+ V"):
        model.r0(at={"S": "N"})
    with pytest.raises(EpilibError, match="fixes totals"):
        model.endemic(at={"S": "N"})


@pytest.mark.parametrize(
    ("force", "infected", "advice"),
    [
        ("(I + A/2)/N", "EI", "list A in"),
        ("(I + A/2)/N", "EA", "list I in"),
        ("(I + A/2)/N", "IA", "list E in"),
        ("(I + A/2)/(S + E + I + A + R)", "EI", "list A in"),
        ("(I + A/2)/(S + E + I + A + R)", "E", "list I and A in"),
        ("(I + A + z)/N", "EIA", "is spillover or imported infection"),
    ],
)
def test_the_hint_names_the_compartment_left_out(force, infected, advice):
    stages = [("E", "I", "p*E"), ("E", "A", "q*E"), ("I", "R", "g*I"), ("A", "R", "g*A")]
    model = Model([("S", "E", f"b*S*{force}"), *stages, ("R", "S", "w*R")], list(infected))
    with pytest.raises(EpilibError, match=advice):
        model.r0({"S": "N"})


def test_a_diagram_shows_itself_in_jupyter_without_pyplot():
    assert SEIR.diagram()._repr_png_().startswith(b"\x89PNG")

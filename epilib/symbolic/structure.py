"""What the flows of a model show before any equation is solved."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from itertools import combinations, product

import sympy as sp
from sympy.utilities.iterables import connected_components

from epilib.core.declaration import Declaration, Flow
from epilib.core.errors import EpilibError
from epilib.core.expressions import TIME


def populations(model: Declaration, flows: Iterable[Flow]) -> list[list[str]]:
    """Group the compartments between which ``flows`` move people, such as hosts and mosquitoes."""
    links = [(flow.source, flow.target) for flow in flows if flow.source and flow.target]
    return connected_components((list(model.compartments), links))


def counters(model: Declaration, flows: Sequence[Flow], totals: Iterable[sp.Expr]) -> set[str]:
    """Find the compartments that only collect people, as one for the dead does.

    Nobody leaves them, and no rate or total depends on them. So the others can be at equilibrium
    while they go on filling.
    """
    formulas = [*totals, *(flow.rate for flow in flows)]
    unused = {x.name for x in model.state if not any(formula.has(x) for formula in formulas)}
    return unused - {flow.source for flow in flows}


def with_positive_symbols(formula: sp.Expr) -> sp.Expr:
    """Simplify what is plain for positive symbols, such as min(0, c) or 0**p to 0."""
    positive, originals = sp.posify(formula)
    return positive.xreplace(originals)


def without_infection(model: Declaration, formula: sp.Expr) -> sp.Expr:
    """Put 0 for each infected compartment."""
    nobody = dict.fromkeys(map(sp.Symbol, model.infected), sp.S.Zero)
    powers = [part for part in formula.atoms(sp.Pow) if not part.exp.is_number]
    parts = [part for part in [*formula.atoms(sp.Min, sp.Max), *powers] if part.has(*nobody)]
    plain = {part: with_positive_symbols(part.xreplace(nobody)) for part in parts}
    return formula.xreplace(plain).xreplace(nobody)


def derivatives(model: Declaration, rates: Iterable[sp.Expr], names: Iterable[str]) -> sp.Matrix:
    """Return the Jacobian of ``rates`` by the compartments in ``names``.

    At the corner of a min or a max, take the side with more infection. SymPy would average the two
    sides, and so halve a rate such as max(I, 0).
    """
    rates, symbols = list(rates), [sp.Symbol(name) for name in names]
    jacobian = sp.Matrix(len(rates), len(symbols), lambda i, j: rates[i].diff(symbols[j]))
    sides = {}
    for step in jacobian.atoms(sp.Heaviside):
        rise = sp.Add(*(step.args[0].diff(sp.Symbol(name)) for name in model.infected))
        sides[step] = sp.Heaviside(step.args[0], with_positive_symbols(sp.Heaviside(rise)))
    return jacobian.xreplace(sides)


def derivative(formula: sp.Expr, symbol: sp.Symbol) -> sp.Expr:
    """Differentiate a formula, or a matrix of them, that may jump. A jump is passed over."""
    steps = {step: sp.Dummy() for step in formula.atoms(sp.Heaviside)}
    return formula.xreplace(steps).diff(symbol).xreplace({v: k for k, v in steps.items()})


def refuse_time(model: Declaration) -> None:
    """Refuse a model whose rates change in time."""
    if any(flow.rate.has(TIME) for flow in model.flows):
        raise EpilibError("A rate depends on the time t, so the model has no steady state or R0.")


def refuse_flows_without_infection(model: Declaration) -> None:
    """Refuse a model in which an infected compartment fills or drains while nobody is infected."""
    draining = [flow for flow in model.flows if flow.source in model.infected]
    for flow in [*model.entries, *draining]:
        rate = without_infection(model, flow.rate)
        if rate == 0:
            continue
        raise EpilibError(
            f"The flow {flow} runs with nobody infected, so there is no disease-free "
            f"state and no R0. {_likely_cause(model, flow, rate)}"
        )


def _likely_cause(model: Declaration, flow: Flow, rate: sp.Expr) -> str:
    """Say why ``flow`` may still have this ``rate`` when nobody is infected, and what to do."""
    names = sorted(map(str, rate.free_symbols))
    if flow.source in model.infected:
        cause = "A rate must fall to 0 as its source empties."
    elif carriers := " and ".join(_unlisted_carriers(model, rate, flow.source)):
        cause = f"If the infection is carried in {carriers}, list {carriers} in `infected`."
    else:
        cause = (
            f"If {rate} is spillover or imported infection, R0 is that of a model declared without "
            "it. A value of 0 in `params` is not enough, since R0 is found from the formulas."
        )
    for name, meant in product(names, model.infected):
        is_slip = _looks_like(name, meant) if name in model.parameters else name.upper() == meant
        if is_slip and not flow.rate.has(sp.Symbol(meant)):
            return f"If {name} is a misspelling of {meant}, correct it. {cause}"
    if unknown := ", ".join(name for name in names if name in model.parameters):
        cause += f" If you meant a compartment by one of {unknown}, check its spelling."
    return cause


def _looks_like(name: str, compartment: str) -> bool:
    """Tell whether ``name`` may be a slip for a compartment, as i, Ih or Inf may be for I."""
    is_longer = name.startswith(compartment) or compartment.startswith(name)
    return is_longer or bool(get_close_matches(name.lower(), [compartment.lower()]))


def _unlisted_carriers(model: Declaration, rate: sp.Expr, source: str | None) -> list[str]:
    """Find the fewest compartments without which ``rate`` is 0. Its source is the last resort."""
    others = [x for x in model.state if rate.has(x) and x.name != source]
    for size in (1, 2, 3):
        for group in combinations(others, size):
            if rate.xreplace(dict.fromkeys(group, sp.S.Zero)) == 0:
                return [x.name for x in group]
    # A source that cases infect, or that nobody enters, holds the susceptible and not carriers.
    infected = [sp.Symbol(name) for name in model.infected]
    is_entered = any(flow.target == source and flow.source for flow in model.flows)
    is_exposed = any(f.source == source and sp.numer(f.rate).has(*infected) for f in model.entries)
    return [source] if source and is_entered and not is_exposed else []

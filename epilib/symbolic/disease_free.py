"""The disease-free state: complete it from what ``at`` gives, and check that it is steady."""

from functools import lru_cache
from typing import NamedTuple

import sympy as sp

from epilib.core.declaration import Declaration
from epilib.core.errors import EpilibError
from epilib.symbolic import structure
from epilib.symbolic.algebra import Solution, solve
from epilib.symbolic.evaluation import any_nonzero
from epilib.symbolic.polynomials import bounded_effort, factor

#: What ``at`` gives: each compartment or total, and its size.
Given = dict[sp.Expr, sp.Expr]


class Doubt(NamedTuple):
    """A reason why the state may not be the one that the user means."""

    message: str
    #: The doubt vanishes for parameters that make all of these 0.
    unless_zero: tuple[sp.Expr, ...]
    #: The direction in which the right state lies. An R0 that is the same that way is not in doubt.
    shift: Solution
    is_steady: bool = True
    #: The compartments that were worked out from a state that is not steady, and so mean nothing.
    unfounded: tuple[sp.Symbol, ...] = ()


@lru_cache(maxsize=128)
def find_disease_free(
    model: Declaration, at: tuple[tuple[sp.Expr, sp.Expr], ...]
) -> tuple[Solution, list[Doubt]]:
    """Return the size of each compartment without infection, and any doubts about it."""
    structure.refuse_time(model)
    given = dict(at)
    for name in model.infected:
        if given.pop(sp.Symbol(name), 0) != 0:
            raise EpilibError(f"{name} is infected, so it is 0 in a disease-free state.")
    structure.refuse_flows_without_infection(model)
    state = _complete(model, given)
    changes = _changes(model, given, state)
    if changes:
        return _reconsider(model, given, state, changes)
    return state, _larger_than_given(model, given, state)


def _equations(model: Declaration) -> Solution:
    """Return the derivative in time of each compartment, while nobody is infected."""
    equations = model.equations.items()
    return {sp.Symbol(name): structure.without_infection(model, rate) for name, rate in equations}


def _complete(model: Declaration, given: Given) -> Solution:
    """Solve for the compartments that are not given. Refuse to guess where there is a choice.

    Each step below is one rule, whose docstring names a model that needs it.
    """
    totals = {key: size for key, size in given.items() if not key.is_Symbol}
    counters = set(map(sp.Symbol, structure.counters(model, model.flows, totals)))
    known = dict.fromkeys([*map(sp.Symbol, model.infected), *counters], sp.S.Zero)
    known |= {key: size for key, size in given.items() if key not in totals}

    unknowns = _exposed_first(model, set(model.state) - set(known))
    solutions = _steady_states(model, unknowns, known, totals)
    if given:
        solutions = [_with_spare_compartments_empty(model, each, unknowns) for each in solutions]
    solutions = [each for each in solutions if _is_populated(model, each, solutions)]
    state = known | _the_only_one(model, solutions, unknowns, totals)
    return _without_what_fills_for_ever(model, state, counters)


def _exposed(model: Declaration) -> set[sp.Symbol]:
    """Return the compartments whose people can be infected."""
    return {sp.Symbol(flow.source) for flow in model.entries if flow.source}


def _exposed_first(model: Declaration, unknowns: set[sp.Symbol]) -> list[sp.Symbol]:
    """In SIRS, give a total such as S + R to S, whatever the order of the flows.

    The solver writes the first unknowns in terms of the last.
    """
    return sorted(unknowns, key=lambda x: (x not in _exposed(model), x.name))


def _steady_states(
    model: Declaration, unknowns: list[sp.Symbol], known: Solution, totals: Given
) -> list[Solution]:
    """In SIR with births, or with vaccination, let the equations and the totals fix the sizes."""
    equations = _equations(model)
    conditions = [equations[x] for x in unknowns] + [key - size for key, size in totals.items()]
    with bounded_effort("the disease-free state", "Give the whole state with `at`."):
        return solve([condition.xreplace(known) for condition in conditions], unknowns)


def _with_spare_compartments_empty(
    model: Declaration, solution: Solution, unknowns: list[sp.Symbol]
) -> Solution:
    """In a closed SIR with N = S + I + R, any number could be in R. Take it that nobody is."""
    empty = dict.fromkeys(set(unknowns) - _exposed(model), sp.S.Zero)
    return {x: size.xreplace(empty) for x, size in solution.items()}


def _is_populated(model: Declaration, solution: Solution, rivals: list[Solution]) -> bool:
    """With logistic mosquitoes, pass over the state without any. Its R0 of 0 would say nothing."""
    exposed, empty = _exposed(model), _empty(solution)
    has_a_fuller_rival = any(_empty(rival) < empty for rival in rivals)
    lacks_a_population = any(not _fills_from_others(model, x) for x in empty & exposed)
    has_nobody = bool(exposed) and exposed <= empty
    return not (has_a_fuller_rival or lacks_a_population or has_nobody)


def _the_only_one(
    model: Declaration, solutions: list[Solution], unknowns: list[sp.Symbol], totals: Given
) -> Solution:
    """In a closed SIR without ``at``, every size of S is steady. Ask which one is meant."""
    if len(solutions) == 1 and not sp.Tuple(*solutions[0].values()).has(*unknowns):
        return solutions[0]
    needed = [x for x in unknowns if x in _exposed(model)] or unknowns
    example = ", ".join(f'"{x}": ...' for x in needed)
    cause = "The equations fix no disease-free state with anyone to infect"
    if solutions:
        cause = "The disease-free state is not unique"
    elif totals:
        cause += ", and with the total that `at` gives"
    raise EpilibError(f"{cause}. Say which state you mean with at={{{example}}}.")


def _without_what_fills_for_ever(
    model: Declaration, state: Solution, counters: set[sp.Symbol]
) -> Solution:
    """Where natural deaths are counted in D, leave D out, since it has no steady size."""
    equations = _equations(model)
    filling = {x for x in counters if any_nonzero([equations[x].xreplace(state)]).any()}
    return {x: state[x] for x in model.state if x not in filling}


def _empty(solution: Solution) -> set[sp.Symbol]:
    """Return the compartments that hold nobody."""
    return {x for x, size in solution.items() if size == 0}


def _fills_from_others(model: Declaration, x: sp.Symbol) -> bool:
    """Tell whether ``x`` fills only from other compartments, as one open to reinfection does."""
    sources = [flow.source for flow in model.flows if flow.target == x.name]
    return bool(sources) and None not in sources


def _changes(model: Declaration, given: Given, state: Solution) -> Solution:
    """Return the rate at which each given compartment changes in ``state``, if it does."""
    equations = _equations(model)
    rates = {x: equations[x].xreplace(state) for x in given if x in state}
    return {x: rate for x, rate in rates.items() if any_nonzero([rate]).any()}


def _filled_from(
    model: Declaration, named: list[sp.Symbol], given: Given, state: Solution
) -> list[sp.Symbol]:
    """Find who else is in the populations of ``named``, in compartments that were not given."""
    flows = [flow for flow in model.flows if structure.without_infection(model, flow.rate) != 0]
    members = []
    for population in structure.populations(model, flows):
        if any(x.name in population for x in named):
            members += population
    unasked = [x for x in state if not any(key.has(x) for key in given)]
    return [x for x in unasked if x.name in members and state[x] != 0]


def _listed(symbols: list[sp.Symbol], separator: str = " and ") -> str:
    """Join some names for a message."""
    return separator.join(map(str, symbols))


def _larger_than_given(model: Declaration, given: Given, state: Solution) -> list[Doubt]:
    """Doubt ``{"S": "N"}`` where it makes a population of more than N, by filling V as well."""
    doubts, equations = [], _equations(model)
    for x in [x for x in given if x in state]:
        filled = _filled_from(model, [x], given, state)
        if not filled:
            continue
        members = [x, *_filled_from(model, [x], {x: given[x]}, state)]
        message = (
            f"At equilibrium this closed population would also have people in {_listed(filled)}. "
            f'Give the total, as in at={{"{_listed(members, " + ")}": "N"}}, or give each '
            "compartment."
        )
        if model.is_conserved():
            raise EpilibError(message)
        if not any_nonzero([sp.Add(*(equations[y] for y in members))]).any():
            sizes = tuple(state[y] for y in filled)
            doubts.append(Doubt(message, sizes, {y: state[y] for y in members}))
    return doubts


def _reconsider(
    model: Declaration, given: Given, state: Solution, changes: Solution
) -> tuple[Solution, list[Doubt]]:
    """Deal with a state that is not steady, by comparing it with the one that the equations fix."""
    moving, rates = list(changes), tuple(changes.values())
    filled = _filled_from(model, moving, given, state)
    message = (
        f"The state that `at` gives is not an equilibrium: {moving[0]} changes there at the rate "
        f"{factor(rates[0])}."
    )
    others = {key: size for key, size in given.items() if key not in changes}
    try:
        steady = _complete(model, others)
    except EpilibError:
        shift = changes
    else:
        shift = {x: steady[x] - state[x] for x in state if x in steady}
        excess = sp.Add(*(steady[x] for x in moving + filled)) - sp.Add(*map(given.get, moving))
        if filled and not any_nonzero([excess]).any() and not _changes(model, others, steady):
            total = _listed(moving + filled, " + ")
            message += (
                f" So the size given for {_listed(moving)} was taken as that of {total}, which is "
                f'steady. Say so with "{total}" in `at`, or else give each compartment.'
            )
            return steady, [Doubt(message, rates, shift)]
        message += f" Leave {_listed(moving)} out of `at`, and the equations fix the equilibrium."
    if filled:
        message += f" If you mean that moment, give {_listed(filled)} too."
    return state, [Doubt(message, rates, shift, is_steady=False, unfounded=tuple(filled))]

"""A model as plain data: its flows, and what can be read straight off them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from epilib.core.calls import explained
from epilib.core.errors import EpilibError, as_dict, as_list, refuse_unknown
from epilib.core.expressions import TIME, Formula, parse

State = dict[str, sp.Expr]
Route = tuple[str | None, str | None]


class Flow(NamedTuple):
    """One flow of a model.

    Parameters
    ----------
    source : str or None
        The compartment that people leave. None is the outside, so the flow is a birth.
    target : str or None
        The compartment that people enter. None is the outside, so the flow is a death.
    rate : sympy.Expr
        The whole flow, in people per unit of time.

    Examples
    --------
    >>> from epilib import Model
    >>> Model([("I", "R", "nu*I")]).flows[0]
    Flow(source='I', target='R', rate=I*nu)
    """

    source: str | None
    target: str | None
    rate: sp.Expr

    def __str__(self) -> str:
        """Write the flow for a message, as in ``I -> R (I*nu)``."""
        return f"{self.source or 'outside'} -> {self.target or 'outside'} ({self.rate})"


@explained
@dataclass(frozen=True, init=False)
class Declaration:
    """All that the solvers and the algebra know of a ``Model``, which documents the fields."""

    flows: tuple[Flow, ...]
    infected: tuple[str, ...]
    named_infections: tuple[Route, ...] | None
    written: tuple[Flow, ...] = field(repr=False)
    where: tuple[tuple[str, sp.Expr], ...] = field(repr=False)

    def __init__(
        self,
        flows: Iterable[tuple[str | None, str | None, Formula]],
        infected: Iterable[str] = (),
        *,
        where: Mapping[str, Formula] | Iterable[tuple[str, Formula]] | None = None,
        infections: Iterable[Route] | None = None,
    ) -> None:
        """Read the declaration, and refuse it if it is faulty."""
        written = tuple(map(_read_flow, as_list("flows", flows, '[("I", "R", "nu*I")]')))
        if not written:
            raise EpilibError("A model needs at least one flow.")
        # The class is frozen, so that results can be cached. This is how its fields are first set.
        object.__setattr__(self, "written", written)
        object.__setattr__(self, "where", _read_terms(where, written))
        expanded = tuple(flow._replace(rate=self.written_out(flow.rate)) for flow in written)
        object.__setattr__(self, "flows", expanded)
        names = as_list("infected", infected, '["E", "I"]')
        refuse_unknown("infected compartment", names, self.compartments)
        object.__setattr__(self, "infected", tuple(dict.fromkeys(names)))
        named = None if infections is None else self.routes("infections", infections)
        for source, target in named or ():
            if target not in self.infected:
                raise EpilibError(
                    f"The flow {(source, target)} cannot be an infection: it does not end in a "
                    "compartment that is listed in `infected`."
                )
        object.__setattr__(self, "named_infections", named)

    def written_out(self, formula: Formula) -> sp.Expr:
        """Replace each named term in a formula by its definition.

        Parameters
        ----------
        formula : str or sympy.Expr
            A formula that may use the terms of ``where``.

        Returns
        -------
        sympy.Expr
            The same formula, in compartments and parameters alone.

        Examples
        --------
        >>> from epilib import Model
        >>> Model([("S", "I", "beta*S*I/N")], where={"N": "S + I"}).written_out("I/N")
        I/(I + S)
        """
        expression = parse(formula)
        for name, definition in reversed(self.where):
            expression = expression.xreplace({sp.Symbol(name): definition})
        return expression

    def routes(self, label: str, given: Any) -> tuple[Route, ...]:
        """Check that the model has certain flows.

        Parameters
        ----------
        label : str
            How an error message names the argument, such as ``"cumulative"``.
        given : tuple or list of tuple
            One ``(source, target)``, or a list of them.

        Returns
        -------
        tuple of tuple
            The ``(source, target)`` of each flow.

        Examples
        --------
        >>> from epilib import Model
        >>> Model([("I", "R", "nu*I")]).routes("cumulative", ("I", "R"))
        (('I', 'R'),)
        """
        listed = as_list(label, given, '[("S", "I")]')
        if all(end is None or isinstance(end, str) for end in listed):
            listed = [given]
        known = list(dict.fromkeys(flow[:2] for flow in self.flows))
        found = []
        for route in listed:
            route = route[:2] if isinstance(route, Flow) else route
            if not isinstance(route, tuple | list | np.ndarray) or len(route) != 2:
                raise EpilibError(
                    f"In {label}, name a flow by its source and target, such as {known[0]}, "
                    f"not {route!r}."
                )
            if tuple(route) not in known:
                flows = ", ".join(map(str, known))
                raise EpilibError(f"The model has no flow {tuple(route)}. Its flows are {flows}.")
            found.append(known[known.index(tuple(route))])
        return tuple(found)

    @cached_property
    def compartments(self) -> tuple[str, ...]:
        """The names of the compartments, in the order in which the flows first mention them.

        Examples
        --------
        >>> from epilib.papers import SEIR
        >>> SEIR.compartments
        ('S', 'E', 'I', 'R')
        """
        return tuple(dict.fromkeys(name for flow in self.flows for name in flow[:2] if name))

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        """The names of the parameters, sorted.

        Examples
        --------
        >>> from epilib.papers import SEIR
        >>> SEIR.parameters
        ('N', 'beta', 'epsilon', 'mu', 'nu')
        """
        symbols = {symbol.name for flow in self.flows for symbol in flow.rate.free_symbols}
        return tuple(sorted(symbols - {*self.compartments, TIME.name}))

    @property
    def state(self) -> list[sp.Symbol]:
        """The compartments as SymPy symbols.

        Examples
        --------
        >>> from epilib.papers import SEIR
        >>> SEIR.state
        [S, E, I, R]
        """
        return [sp.Symbol(name) for name in self.compartments]

    @property
    def entries(self) -> list[Flow]:
        """The flows that enter an infected compartment from anywhere that is not infected.

        Examples
        --------
        >>> from epilib.papers import SEIR
        >>> SEIR.entries
        [Flow(source='S', target='E', rate=I*S*beta/N)]
        """
        return [
            flow
            for flow in self.flows
            if flow.target in self.infected and flow.source not in self.infected
        ]

    @property
    def infections(self) -> list[Flow]:
        """The flows that count as new infections, which by default are all the ``entries``.

        Examples
        --------
        >>> from epilib import Model
        >>> flows = [("S", "I", "beta*S*W"), (None, "W", "xi*I")]
        >>> Model(flows, infected=["I", "W"], infections=[("S", "I")]).infections
        [Flow(source='S', target='I', rate=S*W*beta)]
        """
        if self.named_infections is None:
            return self.entries
        return [flow for flow in self.flows if flow[:2] in self.named_infections]

    @property
    def equations(self) -> State:
        """Each compartment's derivative in time, by its name. It is the inflows less the outflows.

        Examples
        --------
        >>> from epilib import Model
        >>> Model([("I", "R", "nu*I")]).equations
        {'I': -I*nu, 'R': I*nu}
        """
        return {
            name: sp.Add(*(flow.rate for flow in self.flows if flow.target == name))
            - sp.Add(*(flow.rate for flow in self.flows if flow.source == name))
            for name in self.compartments
        }

    def is_conserved(self, total: Formula | None = None) -> bool:
        """Tell whether the sum of all the compartments stays constant.

        Parameters
        ----------
        total : str or float, optional
            The sum at the start, such as ``"N"``. By default it may be anything.

        Returns
        -------
        bool
            Whether the derivative of the sum is 0, whatever the parameters.

        Examples
        --------
        Here the births are ``mu*N``, so they balance the deaths only in a population of N.

        >>> from epilib.papers import SEIR
        >>> SEIR.is_conserved(), SEIR.is_conserved("N")
        (False, True)
        """
        change = sp.Add(*self.equations.values())
        if total is not None:
            first, *others = self.state
            change = change.xreplace({first: parse(total) - sp.Add(*others)})
        return bool(sp.cancel(change) == 0)


def _read_flow(flow: tuple[str | None, str | None, Formula]) -> Flow:
    """Check one declared flow, and read its rate."""
    if not isinstance(flow, Sequence) or isinstance(flow, str) or len(flow) != 3:
        raise EpilibError(f"flows is a list of (source, target, rate). It cannot hold {flow!r}.")
    source, target, rate = flow
    for name in (source, target):
        if name is not None and not _is_name(name):
            raise EpilibError(f"{name!r} cannot name a compartment: use a word other than t.")
    if source == target:
        raise EpilibError(f"The flow {flow!r} starts and ends in the same place.")
    return Flow(source, target, parse(rate))


def _is_name(name: object) -> bool:
    """Tell whether ``name`` can stand in a formula for a compartment or a term."""
    return isinstance(name, str) and name.isidentifier() and name != TIME.name


def _read_terms(where: Any, flows: Sequence[Flow]) -> tuple[tuple[str, sp.Expr], ...]:
    """Read the named terms, and put each after those that it uses."""
    where = as_dict("where", where, '{"N": "S + I + R"}')
    terms = {name: parse(formula) for name, formula in where.items()}
    uses = {name: sorted(map(str, term.free_symbols)) for name, term in terms.items()}
    formulas = [*terms.values(), *(flow.rate for flow in flows)]
    for name in terms:
        if not _is_name(name):
            raise EpilibError(f"{name!r} cannot name a term: use a word other than t.")
        if any(name in flow[:2] for flow in flows):
            raise EpilibError(f"{name} is a compartment, so `where` cannot define it.")
        if not any(formula.has(sp.Symbol(name)) for formula in formulas):
            raise EpilibError(f"`where` defines {name}, but no rate uses it. Is it misspelt?")
    try:
        order = list(TopologicalSorter(uses).static_order())
    except CycleError as error:
        circle = " uses ".join(reversed(error.args[1]))
        raise EpilibError(f"The named terms go round in a circle: {circle}.") from None
    return tuple((name, terms[name]) for name in order if name in terms)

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
    """People per unit of time who move from ``source`` to ``target``. None is the outside."""

    source: str | None
    target: str | None
    rate: sp.Expr

    def __str__(self) -> str:
        return f"{self.source or 'outside'} -> {self.target or 'outside'} ({self.rate})"


@explained
@dataclass(frozen=True, init=False)
class Declaration:
    """All that the solvers and the algebra know of a ``Model``.

    ``flows`` has every named term written out. ``written``, ``where`` and ``named_infections``
    are as they were declared, and can be passed on to declare a larger model.
    """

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
        written = tuple(map(_read_flow, as_list("flows", flows, '[("I", "R", "nu*I")]')))
        if not written:
            raise EpilibError("A model needs at least one flow.")
        object.__setattr__(self, "written", written)
        object.__setattr__(self, "where", _read_terms(where, written))
        expanded = tuple(flow._replace(rate=self.written_out(flow.rate)) for flow in written)
        object.__setattr__(self, "flows", expanded)
        names = as_list("infected", infected, '["E", "I"]')
        refuse_unknown("infected compartment", names, self.compartments)
        object.__setattr__(self, "infected", tuple(dict.fromkeys(names)))
        named = None if infections is None else self.routes("infections", infections)
        for route in named or ():
            if route[1] not in self.infected:
                raise EpilibError(
                    f"The flow {route} cannot be an infection: it does not end in a compartment "
                    "that is listed in `infected`."
                )
        object.__setattr__(self, "named_infections", named)

    def written_out(self, formula: Formula) -> sp.Expr:
        """``formula`` with each named term replaced by its definition."""
        expression = parse(formula)
        for name, definition in reversed(self.where):
            expression = expression.xreplace({sp.Symbol(name): definition})
        return expression

    def routes(self, label: str, given: Any) -> tuple[Route, ...]:
        """One ``(source, target)`` or a list of them, each checked to be a flow of the model."""
        listed = as_list(label, given, '[("S", "I")]')
        if all(end is None or isinstance(end, str) for end in listed):
            listed = [given]
        known, found = list(dict.fromkeys(flow[:2] for flow in self.flows)), []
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
        """The compartments' names, in order of first appearance."""
        return tuple(dict.fromkeys(name for flow in self.flows for name in flow[:2] if name))

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        """The parameters' names, sorted."""
        symbols = {symbol.name for flow in self.flows for symbol in flow.rate.free_symbols}
        return tuple(sorted(symbols - {*self.compartments, TIME.name}))

    @property
    def state(self) -> list[sp.Symbol]:
        """The compartments as SymPy symbols."""
        return [sp.Symbol(name) for name in self.compartments]

    @property
    def entries(self) -> list[Flow]:
        """The flows that enter an infected compartment from one that is not."""
        return [
            f for f in self.flows if f.target in self.infected and f.source not in self.infected
        ]

    @property
    def infections(self) -> list[Flow]:
        """The flows that count as new infections: those named so, or else all the entries."""
        if self.named_infections is None:
            return self.entries
        return [flow for flow in self.flows if flow[:2] in self.named_infections]

    @property
    def equations(self) -> State:
        """Each compartment's time derivative: its inflows less its outflows."""
        return {
            name: sp.Add(*(f.rate for f in self.flows if f.target == name))
            - sp.Add(*(f.rate for f in self.flows if f.source == name))
            for name in self.compartments
        }

    def is_conserved(self, total: Formula | None = None) -> bool:
        """Whether the sum of the compartments is constant, given that it equals ``total``."""
        change = sp.Add(*self.equations.values())
        if total is not None:
            first, *others = self.state
            change = change.xreplace({first: parse(total) - sp.Add(*others)})
        return bool(sp.cancel(change) == 0)


def _read_flow(flow: tuple[str | None, str | None, Formula]) -> Flow:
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
    return isinstance(name, str) and name.isidentifier() and name != TIME.name


def _read_terms(where: Any, flows: Sequence[Flow]) -> tuple[tuple[str, sp.Expr], ...]:
    """The named terms, each after those that it uses."""
    terms = {k: parse(v) for k, v in as_dict("where", where, '{"N": "S + I + R"}').items()}
    uses = {name: sorted(map(str, term.free_symbols)) for name, term in terms.items()}
    used = {str(x) for flow in flows for x in flow.rate.free_symbols}.union(*uses.values())
    for name in terms:
        if not _is_name(name):
            raise EpilibError(f"{name!r} cannot name a term: use a word other than t.")
        if any(name in flow[:2] for flow in flows):
            raise EpilibError(f"{name} is a compartment, so `where` cannot define it.")
        if name not in used:
            raise EpilibError(f"`where` defines {name}, but no rate uses it. Is it misspelt?")
    try:
        order = list(TopologicalSorter(uses).static_order())
    except CycleError as error:
        circle = " uses ".join(reversed(error.args[1]))
        raise EpilibError(f"The named terms go round in a circle: {circle}.") from None
    return tuple((name, terms[name]) for name in order if name in terms)

"""R0 as the largest eigenvalue of the next-generation matrix.

The method is that of Diekmann, Heesterbeek and Metz (1990) in the form of van den Driessche and
Watmough (2002): F holds the new infections and V every other move of the infected. R0 is a
threshold only under their conditions, which are checked here. No size or flow may be negative, and
without new infections the model must return to its disease-free state.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
import sympy as sp
from sympy.matrices.exceptions import NonInvertibleMatrixError

from epilib.core.calls import warn
from epilib.core.declaration import Declaration, Flow
from epilib.core.errors import EpilibError, NoClosedForm
from epilib.core.values import constants
from epilib.symbolic.algebra import Solution
from epilib.symbolic.disease_free import Doubt, Given, find_disease_free
from epilib.symbolic.equilibria import At, read_at
from epilib.symbolic.evaluation import (
    BALANCE,
    ROUNDING,
    Values,
    any_nonzero,
    completed,
    evaluate_matrix,
    is_negative,
    names_in,
    trial_values,
)
from epilib.symbolic.polynomials import bounded_effort, counted, factor, is_zero
from epilib.symbolic.structure import derivative, derivatives

_NO_EXIT = "has no way out, so R0 is infinite. Add recovery or death, or check their spelling."
_MULTIPLIES = (
    "multiplies faster than it is lost, even without new infections. So the disease-free state is "
    "unstable, and there is no R0."
)
_NEGATIVE_FLOW = (
    "is negative, so there is no R0. Is a share above 1? Or is a loss written as part of a gain?"
)
#: A formula with more symbols, such as that of a long chain of stages, is clearer left as a sum.
_MOST_SYMBOLS_TO_FACTOR = 12


class Numbers(NamedTuple):
    """A linearised model at some values of its parameters. Its matrices are the last two axes."""

    F: np.ndarray
    V: np.ndarray
    #: The inverse of V. Entry (i, j) is the time that someone who starts in j will spend in i.
    times: np.ndarray
    #: Each compartment's net rate of exit: 0 if there is no way out, and negative if it multiplies.
    exits: np.ndarray

    @property
    def passes_on_infection(self) -> np.ndarray:
        """Whether new cases reach each compartment, and it leads to further ones."""
        is_reached = (self.times @ self.F > 0).any(axis=-1)
        return is_reached & (self.F @ self.times > 0).any(axis=-2)

    @property
    def r0(self) -> np.ndarray:
        """The largest absolute eigenvalue of F/V."""
        return np.abs(np.linalg.eigvals(self.F @ self.times)).max(axis=-1)


@dataclass(frozen=True, eq=False)
class Linearisation:
    """A model near its disease-free state."""

    model: Declaration
    given: Given
    state: Solution
    doubts: list[Doubt]
    infections: Sequence[Flow]

    @cached_property
    def _anywhere(self) -> sp.Matrix:
        """F above V, with the compartments still as symbols."""
        infected, equations = self.model.infected, self.model.equations
        new = [sp.Add(*(f.rate for f in self.infections if f.target == n)) for n in infected]
        moves = [rate - equations[name] for rate, name in zip(new, infected, strict=True)]
        return derivatives(self.model, new + moves, infected)

    @cached_property
    def F(self) -> sp.Matrix:
        """The rates of new infection."""
        return self._anywhere[: self._anywhere.cols, :].xreplace(self.state)

    @cached_property
    def V(self) -> sp.Matrix:
        """The rates of every other move of the infected."""
        return self._anywhere[self._anywhere.cols :, :].xreplace(self.state)

    @cached_property
    def names(self) -> list[str]:
        """The parameters on which R0 depends."""
        return names_in([self.F, self.V])

    @cached_property
    def _inflows(self) -> list[sp.Expr]:
        """The entries of F, and then of the moves from one infected compartment to another."""
        between = sp.diag(*self.V.diagonal()) - self.V
        return [*self.F.flat(), *between.flat()]

    @cached_property
    def _uninfected_jacobian(self) -> sp.Matrix:
        """The Jacobian of the compartments that are not infected."""
        names = [x.name for x in self.state if x.name not in self.model.infected]
        rates = [self.model.equations[name] for name in names]
        return derivatives(self.model, rates, names).xreplace(self.state)

    @cached_property
    def _effects(self) -> list[list[sp.Expr]]:
        """For each doubt, how F and V change on the way to the right state."""
        effects = []
        for doubt in self.doubts:
            effect = sp.zeros(*self._anywhere.shape)
            for x, shift in doubt.shift.items():
                effect += shift * derivative(self._anywhere, x).xreplace(self.state)
            effects.append(effect.values())
        return effects

    def doubts_that_matter(self, values: Values | None) -> list[Doubt]:
        """Return the doubts about the state that bear on R0. None stands for any values."""
        found = []
        for doubt, effect in zip(self.doubts, self._effects, strict=True):
            tried = completed([*doubt.unless_zero, *effect], values)
            if (any_nonzero(doubt.unless_zero, tried) & any_nonzero(effect, tried)).any():
                found.append(doubt)
        return found

    def report_doubts(self, values: Values | None) -> None:
        """Warn of each doubt that bears on R0. Refuse an R0 that rests on meaningless sizes."""
        for doubt in self.doubts_that_matter(values):
            if self._anywhere.has(*doubt.unfounded):
                raise EpilibError(doubt.message)
            caution = " This is a reproduction number for that moment, and need not be a threshold."
            warn(doubt.message if doubt.is_steady else doubt.message + caution)

    def read(self, params: Any) -> dict[str, np.ndarray]:
        """Check a user's parameters, and return them as arrays of one shape."""
        return constants(self.model, params, self.names, names_in(self.given.values()))

    def at(self, values: Values) -> Numbers:
        """Work out the matrices, with no check."""
        F, V = evaluate_matrix(self.F, values), evaluate_matrix(self.V, values)
        with np.errstate(all="ignore"):
            return Numbers(F, V, *_invert(V))

    def checked_at(self, values: Values) -> Numbers:
        """Work out the matrices, and check the conditions of the method."""
        self.report_doubts(values)
        numbers = self.at(values)
        for is_broken, cause in self.conditions(values, numbers):
            if is_broken.any():
                raise EpilibError(f"For {self._example(is_broken, values)}, {cause}")
        if (numbers.exits < 0).any() or self._is_unstable_without_infection(values):
            warn(
                "The disease-free state is unstable even without new infections, so R0 is not a "
                "threshold for it. Look for a compartment that grows by itself."
            )
        return numbers

    def conditions(self, values: Values, numbers: Numbers) -> Iterator[tuple[np.ndarray, str]]:
        """Go through what can rule R0 out. Yield at which of the values it does, and the cause."""
        negative = is_negative(self.state.values(), values)
        for n, (x, size) in enumerate(self.state.items()):
            if negative[..., n].any():
                cause = f"the disease-free state has a negative size: {x} is {size}."
                advice = "Does that population die out by itself? Then it carries no infection."
                yield negative[..., n], cause if x in self.given else f"{cause} {advice}"

        is_defined = (np.isfinite(numbers.F) & np.isfinite(numbers.V)).all(axis=(-2, -1))
        yield ~is_defined, "a rate is undefined: does it divide by 0?"

        negative = is_negative(self._inflows, values)
        negative = negative.reshape(*is_defined.shape, 2, *self.F.shape)
        for n, name in enumerate(self.model.infected):
            yield (
                np.asarray(negative[..., n, :].any(axis=(-2, -1))),
                f"a flow into {name} {_NEGATIVE_FLOW}",
            )

        spreads = numbers.passes_on_infection
        for n, name in enumerate(self.model.infected):
            yield spreads[..., n] & (numbers.exits[..., n] < 0), f"{name} {_MULTIPLIES}"
            yield spreads[..., n] & (numbers.exits[..., n] == 0), f"{name} {_NO_EXIT}"

    def _example(self, is_broken: np.ndarray, values: Values) -> str:
        """Name the first of many sets of values at which a condition is broken."""
        first = tuple(np.argwhere(is_broken)[0]) if is_broken.ndim else ()
        varied = [name for name, value in values.items() if np.ptp(value)]
        return ", ".join(f"{name} = {values[name][first]:g}" for name in varied) or "these values"

    def _is_unstable_without_infection(self, values: Values) -> bool:
        """Tell whether the uninfected would leave their equilibrium, as far as ``values`` show."""
        if not all(doubt.is_steady for doubt in self.doubts):
            return False
        jacobians = evaluate_matrix(self._uninfected_jacobian, values)
        roots = np.linalg.eigvals(jacobians[np.isfinite(jacobians).all(axis=(-2, -1))])
        scale = np.abs(roots).max(axis=-1, keepdims=True, initial=0)
        return bool((roots.real > BALANCE * scale).any())

    @cached_property
    def shedding_warning(self) -> str | None:
        """A warning, if flows from outside count as infections by default, and that changes R0."""
        caught = [flow for flow in self.infections if flow.source]
        shed = [flow for flow in self.infections if not flow.source]
        if self.model.named_infections is not None or not caught or not shed:
            return None
        other = Linearisation(self.model, self.given, self.state, [], caught)
        values = trial_values({*self.names, *other.names})
        with suppress(np.linalg.LinAlgError):  # a rate may be undefined at the trial values
            if np.allclose(self.at(values).r0, other.at(values).r0, rtol=1e-9, atol=0):
                return None
        without = list(dict.fromkeys(flow[:2] for flow in caught))
        every = list(dict.fromkeys(flow[:2] for flow in caught + shed))
        return (
            f"R0 counts {' and '.join(map(str, shed))} as new infections, and its value depends on "
            f"that choice. If this is shedding, declare the model with infections={without}. To "
            f"keep the present count, declare infections={every}."
        )


def _invert(V: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Invert V by Gauss-Jordan elimination, and return the inverse and the pivots.

    A pivot is a compartment's net rate of exit. A compartment that lacks a positive one is given
    one, which leaves R0 as it is if that compartment passes no infection on.
    """
    size = V.shape[-1]
    rows = np.concatenate([V, np.broadcast_to(np.eye(size), V.shape)], axis=-1)
    exits = np.zeros(V.shape[:-1])
    for k in range(size):
        pivot = rows[..., k, k]
        exits[..., k] = np.where(np.abs(pivot) > ROUNDING * np.abs(V[..., k, k]), pivot, 0)
        rows[..., k, k] = np.where(exits[..., k] > 0, pivot, 1)
        scaled = rows[..., k, :] / rows[..., k, k, None]
        rows -= rows[..., :, k, None] * scaled[..., None, :]
        rows[..., k, :] = scaled
    return rows[..., size:], exits


def linearise(model: Declaration, at: At) -> Linearisation:
    """Linearise a model at its disease-free state. Warn if R0 rests on a choice nobody made."""
    linear = _linearised(model, tuple(read_at(model, at).items()))
    if linear.shedding_warning:
        warn(linear.shedding_warning)
    return linear


@lru_cache(maxsize=128)
def _linearised(model: Declaration, at: tuple[Any, ...]) -> Linearisation:
    """Do the algebra once, for all the calls with the same model and ``at``."""
    if not model.infected:
        raise EpilibError('R0 needs the infected compartments: Model(flows, infected=["I"]).')
    if not model.infections:
        raise EpilibError("No flow enters an infected compartment from outside, so there is no R0.")
    state, doubts = find_disease_free(model, at)
    linear = Linearisation(model, dict(at), state, doubts, model.infections)
    if linear.F.has(sp.nan, sp.zoo) or linear.V.has(sp.nan, sp.zoo):
        raise EpilibError("The rates have no derivative at the disease-free state, so no R0.")
    return linear


def r0_function(model: Declaration, at: At) -> Callable[[Mapping[str, Any]], np.ndarray]:
    """Return R0 as a function of the parameters, which may be arrays. It needs no closed form."""
    linear = linearise(model, at)
    return lambda params: linear.checked_at(linear.read(params)).r0


def next_generation(model: Declaration, at: At) -> tuple[sp.Matrix, sp.Matrix]:
    """Return F and V at the disease-free state, in the order of ``model.infected``."""
    linear = linearise(model, at)
    linear.report_doubts(None)
    return linear.F.copy(), linear.V.copy()


def symbolic_r0(model: Declaration, at: At) -> sp.Expr:
    """Return R0 as a formula. Warn if there are parameters for which it does not hold."""
    linear = linearise(model, at)
    linear.report_doubts(None)
    trials = trial_values(names_in([linear.F, linear.V, *linear.state.values()]))
    numbers = linear.at(trials)
    is_meant = ~is_negative(linear.given.values(), trials).any(axis=-1)
    with np.errstate(all="ignore"):
        conditions = list(linear.conditions(trials, numbers))
        is_dead_end = (numbers.exits == 0) & ~numbers.passes_on_infection
    causes = [cause for is_broken, cause in conditions if (is_broken & is_meant).any()]
    if causes and not trials:  # the model has numbers for all its parameters
        raise EpilibError(f"For these values, {causes[0]}")
    V = linear.V.copy()
    for n in range(V.rows):
        if is_dead_end[..., n].all():
            V[n, n] += 1  # any exit will do, and with one V has an inverse
    r0 = _closed_form(linear.F, V)
    if causes:
        warn(
            f"This formula is not R0 for all parameters. For some, {causes[0]} With `params`, "
            "such values are refused."
        )
    return r0


def _closed_form(F: sp.Matrix, V: sp.Matrix) -> sp.Expr:
    """Find the largest eigenvalue of F/V, in the rows that new infections enter."""
    with bounded_effort("R0", "Pass `params` to compute it as a number."):
        entered = [row for row in range(F.rows) if any(F.row(row))]
        try:
            times = V.LUsolve(sp.eye(V.rows)[:, entered], iszerofunc=is_zero)
        except NonInvertibleMatrixError:
            raise EpilibError(f"An infected compartment {_NO_EXIT}") from None
        for entry in times.flat():
            counted(entry)
        K = (F[entered, :] * times).applyfunc(_tidy)
        radii = [_radius(K[block, block]) for block in K.strongly_connected_components()]
    radii = [radius for radius in radii if radius != 0]
    return sp.Max(*radii) if radii else sp.S.Zero


def _tidy(entry: sp.Expr) -> sp.Expr:
    """Factor a formula, if it is small."""
    return factor(entry) if len(entry.free_symbols) <= _MOST_SYMBOLS_TO_FACTOR else entry


def _radius(K: sp.Matrix) -> sp.Expr:
    """Find the largest eigenvalue of a non-negative matrix whose types all lead to each other."""
    if K.rows == 1:
        return K[0, 0]
    nonzero = [entry for entry in K if entry != 0]
    if len(nonzero) == K.rows:  # one cycle, such as host to vector to host
        return sp.Pow(_tidy(sp.Mul(*nonzero)), sp.Rational(1, K.rows))
    corner = K[0, 0]
    cells = [(i, j) for i in range(1, K.rows) for j in range(1, K.rows)]
    if corner != 0 and all(is_zero(K[i, j] * corner - K[i, 0] * K[0, j]) for i, j in cells):
        return _tidy(K.trace())  # the matrix has rank one, so its other eigenvalues are 0
    if K.rows == 2:
        return (K.trace() + sp.sqrt((K[0, 0] - K[1, 1]) ** 2 + 4 * K[0, 1] * K[1, 0])) / 2
    # Two sides, such as one vector and several hosts: K squared splits into smaller blocks.
    square = K * K
    smallest = min(square.strongly_connected_components(), key=len)
    if len(smallest) < K.rows:
        return sp.sqrt(_radius(square[smallest, smallest]))
    raise NoClosedForm(f"it is the largest eigenvalue of a general {K.rows} by {K.rows} matrix")

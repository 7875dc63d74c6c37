"""A compartmental model, declared as a list of flows."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import sympy as sp
from numpy.typing import ArrayLike

from epilib.core.calls import explained
from epilib.core.declaration import Declaration, State
from epilib.core.declaration import Flow as Flow
from epilib.core.errors import EpilibError, as_dict, as_list, refuse_unknown
from epilib.core.expressions import parse
from epilib.solvers import gillespie, simulation
from epilib.solvers.problem import Cumulative, Params, pose
from epilib.symbolic import equilibria, next_generation, sensitivity, steady_states
from epilib.symbolic.algebra import bounded_effort
from epilib.symbolic.equilibria import At
from epilib.symbolic.stability import hurwitz_conditions

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@explained
class Model(Declaration):
    """A model from its flows, each ``(source, target, total rate)``.

    None as source is a birth, and None as target a death. In a rate, ``t`` is the time and any
    name that is not a compartment is a parameter. ``infected`` lists the compartments that carry
    the infection, latent ones included.

    ``where`` names terms for the rates, such as ``{"N": "S + I + R"}``; one may use another.
    ``infections`` lists the flows that R0 counts as new infections, such as ``[("S", "I")]``. By
    default it is every flow into ``infected`` from elsewhere, shedding included.
    """

    def disease_free(self, at: At = None, *, params: Params | None = None) -> State:
        """The steady state without infection.

        Where it is not unique, ``at`` gives the compartments that can be infected, such as
        ``{"S": "N"}``, or their total, such as ``{"S + V": "N"}``. The others follow from their
        own equations, or are 0 if those leave them free. ``params`` is as in :meth:`endemic`.
        """
        if params is None:
            return equilibria.disease_free(self, at)
        return steady_states.disease_free(self, at, params)

    def endemic(self, at: At = None, *, params: Params | None = None) -> list[Any]:
        """The steady states with infection; an empty list if there is none.

        In a closed population ``at`` fixes the total, such as ``{"S + I": "N"}``. Without
        ``params`` these are roots of the equations: one is a real state only for parameters that
        make it positive.

        With ``params`` they are the real states, as numbers, from the least infected to the most.
        Each is a dictionary that also has ``eigenvalues``, and ``stable``: whether none of them
        has a positive real part. They come from a search, which needs no closed form but could
        miss a state.
        """
        if params is None:
            return equilibria.endemic(self, at)
        return steady_states.endemic(self, at, params)

    def next_generation(self, at: At = None) -> tuple[sp.Matrix, sp.Matrix]:
        """The matrices F (new infections) and V (other moves) whose ratio gives R0."""
        return next_generation.next_generation(self, at)

    def r0(self, at: At = None, *, params: Params | None = None) -> sp.Expr | float | np.ndarray:
        """R0 by the next-generation matrix: an expression, or a number if ``params`` is given.

        ``at`` is as in :meth:`disease_free`. A number needs no closed form. Arrays in ``params``
        broadcast together and give an array. ``params`` may hold a fit's ``values``.
        """
        if params is None:
            return next_generation.symbolic_r0(self, at)
        r0 = next_generation.r0_function(self, at)(params)
        return r0 if r0.ndim else float(r0)

    def sensitivity(self, at: At = None, *, params: Params | None = None) -> dict[str, Any]:
        """The elasticity of R0 to each parameter p, (p/R0) dR0/dp, by the parameter's name.

        It is the percentage by which R0 changes when p rises by 1%. The arguments are those of
        :meth:`r0`, and likewise give formulas, numbers or arrays.
        """
        if params is None:
            return sensitivity.formulas(self, at)
        return sensitivity.numbers(self, at, params)

    def jacobian(self, at: At = None, *, without: Sequence[str] = ()) -> sp.Matrix:
        """The Jacobian at the state ``at``, leaving out compartments that feed nothing back."""
        at, without = as_dict("at", at, '{"S": "N", "I": 0}'), as_list("without", without, '["R"]')
        refuse_unknown("compartment", [*at, *without], self.compartments)
        kept = {name: rate for name, rate in self.equations.items() if name not in without}
        if not kept:
            raise EpilibError("Cannot leave out every compartment.")
        for name in without:
            if any(rate.has(sp.Symbol(name)) for rate in kept.values()):
                raise EpilibError(f"Cannot leave out {name}: other equations depend on it.")
        matrix = sp.Matrix(list(kept.values())).jacobian([sp.Symbol(name) for name in kept])
        return matrix.xreplace({sp.Symbol(k): parse(v) for k, v in at.items()})

    def characteristic_polynomial(self, at: At = None, *, without: Sequence[str] = ()) -> sp.Poly:
        """det(x I - J) for :meth:`jacobian`. If the model uses ``x``, it gains underscores."""
        matrix, name = self.jacobian(at, without=without), "x"
        while sp.Symbol(name) in matrix.free_symbols:
            name += "_"
        with bounded_effort("the characteristic polynomial", "Use numeric eigenvalues instead."):
            coefficients = [sp.factor(c) for c in matrix.charpoly(name).all_coeffs()]
            return sp.Poly(coefficients, sp.Symbol(name))

    def routh_hurwitz(self, at: At = None, *, without: Sequence[str] = ()) -> list[sp.Expr]:
        """Expressions that are all positive exactly when the state ``at`` is linearly stable."""
        polynomial = self.characteristic_polynomial(at, without=without)
        with bounded_effort("the Routh-Hurwitz conditions", "Use numeric eigenvalues instead."):
            return hurwitz_conditions(polynomial)

    def diagram(self, positions: Mapping[str, tuple[float, float]] | None = None) -> "Figure":
        """Draw the flows. ``positions`` places the compartments on a grid of unit spacing."""
        from epilib.drawing.diagram import draw  # matplotlib loads only for those who draw

        return draw(self, positions)

    def simulate(
        self,
        times: ArrayLike,
        initial: Mapping[str, ArrayLike],
        params: Params,
        *,
        cumulative: Cumulative = None,
        **scheme: Any,
    ) -> pd.DataFrame:
        """Solve from ``times[0]``: a row per time, and a column per compartment.

        Compartments missing from ``initial`` start at 0. A parameter is a number, a
        :class:`Steps`, or a function of time. ``cumulative`` adds columns that total a
        flow, or a list of flows: ``{"cases": ("E", "I")}``.

        The solver is adaptive unless ``scheme`` says otherwise:

        - ``method`` and ``step``: "euler", "heun", "midpoint", "ralston", "kutta3" or "rk4".
        - ``order`` and ``step``: kappa times the Caputo derivative of that order, in (0, 1], with
          ``kappa`` (default 1) and ``corrections`` passes of the corrector (default 1).
        - ``tolerance``: the adaptive solver's relative error per step (by default 1e-13, and
          1e-10 for many runs).
        """
        problem = pose(self, times, initial, params, cumulative)
        if problem.runs is not None:
            raise EpilibError("simulate takes one value per parameter; use simulate_many.")
        values = simulation.solve(problem, simulation.read_scheme(scheme))
        index = pd.Index(np.asarray(times), name="time")
        return pd.DataFrame(values, index=index, columns=list(problem.system.columns))

    def simulate_many(
        self,
        times: ArrayLike,
        initial: Mapping[str, ArrayLike],
        params: Params,
        *,
        cumulative: Cumulative = None,
        **scheme: Any,
    ) -> dict[str, np.ndarray]:
        """As :meth:`simulate`, where any value may be an array with one entry per run.

        Returns an array of shape (times, runs) for each column.
        """
        problem = pose(self, times, initial, params, cumulative, many=True)
        values = simulation.solve(problem, simulation.read_scheme(scheme))
        return {name: values[:, n] for n, name in enumerate(problem.system.columns)}

    def simulate_random(
        self,
        times: ArrayLike,
        initial: Mapping[str, ArrayLike],
        params: Params,
        *,
        runs: int | None = None,
        seed: int = 0,
        cumulative: Cumulative = None,
    ) -> dict[str, np.ndarray]:
        """As :meth:`simulate_many`, for whole people who move one at a time, at random.

        Each rate is the expected number of moves per unit of time. The runs are exact, with no
        time step, so a parameter may be a :class:`Steps` but not a function, and no rate may
        contain ``t``. ``runs`` defaults to the length of any arrays, or else to 1,000. The same
        call with the same ``seed`` gives the same runs.

        Returns an array of whole numbers, of shape (times, runs), for each column.
        """
        problem = pose(self, times, initial, params, cumulative)
        values = gillespie.solve(problem, cumulative, runs, seed)
        return {name: values[:, n] for n, name in enumerate(problem.system.columns)}

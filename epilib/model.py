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
from epilib.core.values import refuse_series
from epilib.solvers import gillespie, simulation
from epilib.solvers.problem import Cumulative, Params, pose
from epilib.symbolic import equilibria, next_generation, sensitivity, stability, steady_states
from epilib.symbolic.equilibria import At
from epilib.symbolic.polynomials import bounded_effort

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@explained
class Model(Declaration):
    """A compartmental model, declared by its flows.

    Each compartment X obeys ``dX/dt = (flows into X) - (flows out of X)``. The model has no units
    of its own. Count people or fractions, in days or years, and every result is in the same units.

    Parameters
    ----------
    flows : list of (source, target, rate)
        ``source`` and ``target`` name compartments. None as the source is a birth, and None as the
        target a death. ``rate`` is a formula for the whole flow, in people per unit of time, such
        as ``"nu*I"``. In it ``t`` is the time, and any other name that is not a compartment is a
        parameter.
    infected : list of str, optional
        The compartments that carry the infection, latent ones included. R0 and the equilibria
        need them.
    where : dict, optional
        Named terms for the rates, such as ``{"N": "S + I + R"}``. One term may use another.
    infections : list of (source, target), optional
        The flows that R0 counts as new infections. By default these are all the flows that enter
        ``infected`` from elsewhere, shedding into the environment included.

    Attributes
    ----------
    flows : tuple of Flow
        The flows, with every named term written out.
    infected : tuple of str
        The infected compartments.
    written : tuple of Flow
        The flows as they were declared. Pass them on to declare a larger model.
    where : tuple
        The named terms as they were declared.
    named_infections : tuple or None
        The argument ``infections`` as it was declared.

    Examples
    --------
    >>> from epilib import Model
    >>> sir = Model([("S", "I", "beta*S*I/N"), ("I", "R", "nu*I")], infected=["I"])
    >>> sir.equations["I"]
    -I*nu + I*S*beta/N
    >>> sir.r0(at={"S": "N"})
    beta/nu
    """

    def disease_free(self, at: At = None, *, params: Params | None = None) -> State:
        """Find the equilibrium in which nobody is infected.

        Parameters
        ----------
        at : dict, optional
            Needed where that equilibrium is not unique, as in a closed population. It gives the
            compartments that can be infected, as in ``{"S": "N"}``, or their total, as in
            ``{"S + V": "N"}``. Each value is a number or a formula. The other compartments follow
            from their own equations, or are 0 if those leave them free. If ``{"S": "N"}`` is
            not steady but ``{"S + V": "N"}`` is, the second is taken, with a warning.
        params : dict, optional
            One number for each parameter, and for each name in the values of ``at``.

        Returns
        -------
        dict
            The size of each compartment: a formula, or a number if ``params`` is given. With
            ``params`` it also has the attributes ``eigenvalues`` and ``stable``, as in
            :meth:`endemic`. A compartment that would fill for ever, as one for the dead does, is
            left out.

        Raises
        ------
        EpilibError
            If the state is not unique, or if ``params`` make it negative or not steady.

        Examples
        --------
        >>> from epilib import Model
        >>> sis = Model([("S", "I", "beta*S*I/N"), ("I", "S", "nu*I")], infected=["I"])
        >>> sis.disease_free({"S": "N"})
        {'S': N, 'I': 0}
        >>> sis.disease_free({"S": "N"}, params={"beta": 0.5, "nu": 0.25, "N": 1000})
        {'S': 1000.0, 'I': 0.0} (unstable)
        """
        if params is None:
            return equilibria.disease_free(self, at)
        return steady_states.disease_free(self, at, params)

    def endemic(self, at: At = None, *, params: Params | None = None) -> list[Any]:
        """Find the equilibria in which some people are infected.

        Parameters
        ----------
        at : dict, optional
            The total of each closed population, as in ``{"S + I": "N"}``. A total that the flows
            change cannot be held. If the states have another, there is a warning.
        params : dict, optional
            One number for each parameter, and for each name in the values of ``at``.

        Returns
        -------
        list of dict
            For each equilibrium, the size of each compartment. One that only collects people, as
            one for the dead does, is left out.

            Without ``params`` the sizes are formulas. They are roots of the equations, and
            describe a population only for parameters that make them positive.

            With ``params`` the sizes are numbers, and the list runs from the least infected state
            to the most. Each state has the attributes ``eigenvalues``, of the Jacobian there, and
            ``stable``, which is True if none of them has a positive real part. The numbers come
            from a search, which needs no closed form but could miss a state. It warns if it finds
            none where the infection can invade and the flows would let it last.

        Raises
        ------
        NoClosedForm
            If formulas were asked for, and none was found.

        Examples
        --------
        >>> from epilib import Model
        >>> sis = Model([("S", "I", "beta*S*I/N"), ("I", "S", "nu*I")], infected=["I"])
        >>> sis.endemic({"S + I": "N"})
        [{'S': N*nu/beta, 'I': N*(beta - nu)/beta}]
        >>> (state,) = sis.endemic({"S + I": "N"}, params={"beta": 1, "nu": 0.25, "N": 1000})
        >>> round(state["I"]), state.stable
        (750, True)
        """
        if params is None:
            return equilibria.endemic(self, at)
        return steady_states.endemic(self, at, params)

    def next_generation(self, at: At = None) -> tuple[sp.Matrix, sp.Matrix]:
        """Return the matrices F and V, from which R0 is computed.

        Near the disease-free state, the infected compartments x obey ``dx/dt = (F - V) x``.

        Parameters
        ----------
        at : dict, optional
            The disease-free state, as in :meth:`disease_free`.

        Returns
        -------
        F : sympy.Matrix
            The rates of new infection, per infected person and unit of time. Rows and columns are
            in the order of ``infected``.
        V : sympy.Matrix
            The rates of every other move, with a positive sign for leaving a compartment.

        Examples
        --------
        >>> from epilib.papers import SEIR
        >>> F, V = SEIR.next_generation()
        >>> F.tolist()
        [[0, beta], [0, 0]]
        >>> V.tolist()
        [[epsilon + mu, 0], [-epsilon, mu + nu]]
        """
        return next_generation.next_generation(self, at)

    def r0(self, at: At = None, *, params: Params | None = None) -> sp.Expr | float | np.ndarray:
        """Compute the basic reproduction number, the largest eigenvalue of ``F V**-1``.

        F and V are the matrices of :meth:`next_generation`. There is a warning if ``at`` gives a
        state that is not steady, or if a formula holds only for some values of the parameters.

        Parameters
        ----------
        at : dict, optional
            The disease-free state, as in :meth:`disease_free`.
        params : dict, optional
            A number or an array for each parameter on which R0 depends. Arrays broadcast together.
            The ``params`` or ``values`` of a fit will do.

        Returns
        -------
        sympy.Expr, float or numpy.ndarray
            R0, which has no unit. It is a formula without ``params``. With them it is a number, or
            an array of their common shape, and R0 needs no closed form.

        Raises
        ------
        EpilibError
            If a disease-free size or a flow of infection is negative, or if a compartment that
            passes infection on would not dwindle without new infections.
        NoClosedForm
            If a formula was asked for, and none was found.

        Examples
        --------
        >>> from epilib import Model
        >>> sir = Model([("S", "I", "beta*S*I/N"), ("I", "R", "nu*I")], infected=["I"])
        >>> sir.r0({"S": "N"})
        beta/nu
        >>> sir.r0({"S": "N"}, params={"beta": [0.5, 1], "nu": 0.25})
        array([2., 4.])
        """
        if params is None:
            return next_generation.symbolic_r0(self, at)
        r0 = next_generation.r0_function(self, at)(params)
        return r0 if r0.ndim else float(r0)

    def sensitivity(self, at: At = None, *, params: Params | None = None) -> dict[str, Any]:
        """Compute the elasticity of R0 to each parameter p, which is ``(p/R0) dR0/dp``.

        It is the percentage by which R0 changes when p rises by 1%.

        Parameters
        ----------
        at : dict, optional
            The disease-free state, as in :meth:`disease_free`.
        params : dict, optional
            Numbers or arrays, as in :meth:`r0`.

        Returns
        -------
        dict
            The elasticity to each parameter, by its name. Like R0, it is a formula, a number or an
            array, and has no unit.

        Examples
        --------
        >>> from epilib import Model
        >>> sir = Model([("S", "I", "beta*S*I/N"), ("I", "R", "nu*I")], infected=["I"])
        >>> sir.sensitivity({"S": "N"})
        {'N': 0, 'beta': 1, 'nu': -1}
        """
        if params is None:
            return sensitivity.formulas(self, at)
        return sensitivity.numbers(self, at, params)

    def jacobian(self, at: At = None, *, without: Sequence[str] = ()) -> sp.Matrix:
        """Return the Jacobian: entry (i, j) is the derivative of equation i by compartment j.

        Parameters
        ----------
        at : dict, optional
            A number or a formula for any of the compartments. The others stay as symbols.
        without : list of str, optional
            Compartments to leave out. No other compartment's equation may depend on them.

        Returns
        -------
        sympy.Matrix
            Rates per unit of time, in the order of ``compartments``.

        Examples
        --------
        >>> from epilib import Model
        >>> sir = Model([("S", "I", "beta*S*I/N"), ("I", "R", "nu*I")])
        >>> sir.jacobian({"S": "N", "I": 0}, without=["R"]).tolist()
        [[0, -beta], [0, beta - nu]]
        """
        at = as_dict("at", at, '{"S": "N", "I": 0}')
        without = as_list("without", without, '["R"]')
        refuse_unknown("compartment", [*at, *without], self.compartments)
        kept = {name: rate for name, rate in self.equations.items() if name not in without}
        if not kept:
            raise EpilibError("Cannot leave out every compartment.")
        for name in without:
            if any(rate.has(sp.Symbol(name)) for rate in kept.values()):
                raise EpilibError(f"Cannot leave out {name}: other equations depend on it.")
        matrix = sp.Matrix(list(kept.values())).jacobian([sp.Symbol(name) for name in kept])
        return matrix.xreplace({sp.Symbol(name): parse(size) for name, size in at.items()})

    def characteristic_polynomial(self, at: At = None, *, without: Sequence[str] = ()) -> sp.Poly:
        """Return ``det(x I - J)``, whose roots are the eigenvalues of the Jacobian J.

        Parameters
        ----------
        at : dict, optional
            The state, as in :meth:`jacobian`.
        without : list of str, optional
            Compartments to leave out, as in :meth:`jacobian`.

        Returns
        -------
        sympy.Poly
            A polynomial in ``x``. If J uses that name, the variable is ``x_``.

        Examples
        --------
        >>> from epilib import Model
        >>> Model([("A", "B", "a*A"), ("B", None, "b*B")]).characteristic_polynomial().all_coeffs()
        [1, a + b, a*b]
        """
        with bounded_effort("the characteristic polynomial", "Use numeric eigenvalues instead."):
            return stability.characteristic_polynomial(self.jacobian(at, without=without))

    def routh_hurwitz(self, at: At = None, *, without: Sequence[str] = ()) -> list[sp.Expr]:
        """Return the Routh-Hurwitz conditions for an equilibrium to be stable.

        Parameters
        ----------
        at : dict, optional
            The equilibrium, as in :meth:`jacobian`.
        without : list of str, optional
            Compartments to leave out, as in :meth:`jacobian`.

        Returns
        -------
        list of sympy.Expr
            Expressions that are all positive exactly when every eigenvalue of the Jacobian has a
            negative real part.

        Examples
        --------
        >>> from epilib import Model
        >>> Model([("A", "B", "a*A"), ("B", None, "b*B")]).routh_hurwitz()
        [a + b, a*b]
        """
        polynomial = self.characteristic_polynomial(at, without=without)
        with bounded_effort("the Routh-Hurwitz conditions", "Use numeric eigenvalues instead."):
            return stability.hurwitz_conditions(polynomial)

    def diagram(self, positions: Mapping[str, tuple[float, float]] | None = None) -> "Figure":
        """Draw the compartments as boxes, and the flows as arrows.

        Parameters
        ----------
        positions : dict, optional
            The (x, y) of each compartment, on a grid where neighbours are 1 apart.

        Returns
        -------
        matplotlib.figure.Figure
            The diagram. A notebook shows it, and ``savefig`` writes it to a file.

        Examples
        --------
        >>> from epilib import Model
        >>> figure = Model([("I", "R", "nu*I")]).diagram({"I": (0, 0), "R": (1, 0)})
        >>> "$R$" in [label.get_text() for label in figure.axes[0].texts]
        True
        """
        from epilib.drawing.diagram import draw  # matplotlib loads only for those who draw

        return draw(self, positions)

    def simulate(
        self,
        times: ArrayLike,
        initial: Mapping[str, ArrayLike],
        params: Params,
        *,
        cumulative: Cumulative = None,
        method: str = "adaptive",
        step: float | None = None,
        order: float | None = None,
        kappa: float = 1,
        corrections: int = 1,
        tolerance: float | None = None,
    ) -> pd.DataFrame:
        """Solve the model's differential equations.

        Parameters
        ----------
        times : array_like
            The increasing times at which to report, in the unit of the rates. The run starts at
            the first.
        initial : dict
            The size of each compartment at the first time. Those left out start at 0.
        params : dict
            The value of each parameter: a number, a :class:`Steps`, or a function of time.
        cumulative : dict, optional
            Extra columns, each the running total of a flow or of a list of flows, as in
            ``{"cases": ("E", "I")}``.
        method : str, default "adaptive"
            The adaptive solver chooses its own steps. The others are Runge-Kutta methods that
            need ``step``: "euler", "heun", "midpoint", "ralston", "kutta3" and "rk4".
        step : float, optional
            The length of a fixed step, in units of time. It goes with ``method`` or ``order``.
        order : float, optional
            Above 0 and at most 1. The equations become ``kappa * D X = inflows - outflows``, where
            D is the Caputo derivative of this order. It needs ``step``, and no ``method``.
        kappa : float, default 1
            The factor of the Caputo derivative, in units of time to the power ``order - 1``.
        corrections : int, default 1
            How many times each fractional step is corrected, after it is predicted.
        tolerance : float, optional
            The adaptive solver's relative error in each step. By default it is 1e-13.

        Returns
        -------
        pandas.DataFrame
            A row for each time, and a column for each compartment and each cumulative total.

        Examples
        --------
        >>> from epilib import Model
        >>> sir = Model([("S", "I", "beta*S*I/N"), ("I", "R", "nu*I")])
        >>> rates = {"beta": 0.5, "nu": 0.25, "N": 1000}
        >>> run = sir.simulate([0, 30, 60], {"S": 999, "I": 1}, rates)
        >>> run["I"].round().to_dict()
        {0: 1.0, 30: 142.0, 60: 3.0}
        """
        params = as_dict("params", params, '{"beta": 0.5}')
        refuse_series(params, "For a run with each of several values, use simulate_many.")
        problem = pose(self, times, initial, params, cumulative)
        if problem.runs is not None:
            raise EpilibError("simulate makes one run. For arrays of values, use simulate_many.")
        scheme = {"method": method, "step": step, "tolerance": tolerance}
        fractional = {"order": order, "kappa": kappa, "corrections": corrections}
        values = simulation.solve(problem, simulation.read_scheme(scheme | fractional))
        index = pd.Index(np.asarray(times), name="time")
        return pd.DataFrame(values, index=index, columns=list(problem.system.columns))

    def simulate_many(
        self,
        times: ArrayLike,
        initial: Mapping[str, ArrayLike],
        params: Params,
        *,
        cumulative: Cumulative = None,
        method: str = "adaptive",
        step: float | None = None,
        order: float | None = None,
        kappa: float = 1,
        corrections: int = 1,
        tolerance: float | None = None,
    ) -> dict[str, np.ndarray]:
        """Solve the model for many sets of values at once. It is not for stiff models.

        Parameters
        ----------
        times : array_like
            The increasing times at which to report, in the unit of the rates.
        initial, params : dict
            As in :meth:`simulate`, but any number may be an array of shape (runs,).
        cumulative, method, step, order, kappa, corrections : optional
            As in :meth:`simulate`. They are the same for every run.
        tolerance : float, optional
            The adaptive solver's relative error in each step. By default it is 1e-10.

        Returns
        -------
        dict of numpy.ndarray
            An array of shape (times, runs) for each compartment and each cumulative total.

        Examples
        --------
        >>> from epilib import Model
        >>> recovery = Model([("I", "R", "nu*I")])
        >>> recovery.simulate_many([0, 10], {"I": 100}, {"nu": [0.1, 0.2]})["I"].round(1)
        array([[100. , 100. ],
               [ 36.8,  13.5]])
        """
        problem = pose(self, times, initial, params, cumulative, many=True)
        scheme = {"method": method, "step": step, "tolerance": tolerance}
        fractional = {"order": order, "kappa": kappa, "corrections": corrections}
        values = simulation.solve(problem, simulation.read_scheme(scheme | fractional))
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
        """Move whole people one at a time, at random, by Gillespie's method.

        Each rate is the expected number of moves per unit of time. The runs are exact and have no
        time step, so no rate may contain ``t``.

        Parameters
        ----------
        times : array_like
            The increasing times at which to report, in the unit of the rates.
        initial : dict
            The whole number of people in each compartment, or an array of shape (runs,). Those
            left out start at 0.
        params : dict
            For each parameter a number, an array of shape (runs,) or a :class:`Steps`, but not a
            function.
        runs : int, optional
            How many runs to make. By default it is the length of any arrays, or else 1,000.
        seed : int, default 0
            The same call with the same seed gives the same runs.
        cumulative : dict, optional
            Running totals of flows, as in :meth:`simulate`.

        Returns
        -------
        dict of numpy.ndarray
            Whole numbers, of shape (times, runs), for each compartment and each cumulative total.

        Examples
        --------
        On average, ``100 * exp(-1)`` of these people are still ill after ten days.

        >>> from epilib import Model
        >>> recovery = Model([("I", "R", "nu*I")])
        >>> ill = recovery.simulate_random([0, 10], {"I": 100}, {"nu": 0.1}, runs=4000)["I"]
        >>> ill.shape, round(ill[-1].mean())
        ((2, 4000), 37)
        """
        problem = pose(self, times, initial, params, cumulative)
        values = gillespie.solve(problem, cumulative, runs, seed)
        return {name: values[:, n] for n, name in enumerate(problem.system.columns)}

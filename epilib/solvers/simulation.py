"""Solve a posed problem with the chosen scheme, and refuse a run that went wrong."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import sympy as sp

from epilib.core.checks import one_number
from epilib.core.declaration import Flow
from epilib.core.errors import EpilibError, refuse_unknown
from epilib.solvers import adaptive, fixed_step
from epilib.solvers.problem import Problem
from epilib.solvers.scheme import Scheme

#: A solver's own error may take a count this far below zero, as a share of its population.
_ALLOWED_UNDERSHOOT = 1e-6


class _Overdrawn(EpilibError):
    """A compartment went negative, and a flow takes from it even when it is empty."""


def read_scheme(options: Mapping[str, Any]) -> Scheme:
    """Return the scheme that a user's keywords ask for."""
    refuse_unknown("option", options, [*Scheme.__dataclass_fields__, "cumulative"])
    for name, value in options.items():
        if name == "kappa" or (name in ("step", "tolerance") and value is not None):
            one_number(name, value)
    return Scheme(**options)


def solve(
    problem: Problem,
    scheme: Scheme,
    *,
    advise: bool = True,
    coarse_step: fixed_step.OnCoarseStep = "warn",
) -> np.ndarray:
    """Return the solution, of shape (times, columns) or (times, columns, runs).

    A search that expects some runs to fail turns ``advise`` off. That silences warnings,
    and spares the trial runs that advice costs. With ``advise``, ``coarse_step`` says what to do
    if a fixed step is stable but too long to be accurate: "warn", "ignore" or "refuse".
    """
    try:
        return _solve_checked(problem, scheme, advise, coarse_step)
    except EpilibError:
        if advise and scheme.method != "adaptive" and _unending_flows(problem):
            # Blame the step only if the adaptive solver does not find a compartment overdrawn too.
            try:
                _solve_checked(problem, Scheme(), advise, coarse_step)
            except EpilibError as error:
                if isinstance(error, _Overdrawn):
                    raise error from None
        if advise and scheme.step is None and problem.runs is None:
            # In a trough between two outputs, the solver's error can take the infected below zero,
            # and then grows into a negative epidemic. If that was not the cause, the error stands.
            with suppress(EpilibError):
                return _solve_checked(problem, scheme, advise, coarse_step, follow_all=True)
        raise


def _solve_checked(
    problem: Problem,
    scheme: Scheme,
    advise: bool,
    coarse_step: fixed_step.OnCoarseStep,
    follow_all: bool = False,
) -> np.ndarray:
    """Solve the problem, and turn each way in which that can fail into an EpilibError."""
    try:
        with np.errstate(all="ignore"):
            if scheme.step is None:
                values = adaptive.solve(problem, scheme.tolerance, follow_all)
            else:
                values = fixed_step.solve(problem, scheme, advise, coarse_step)
            _refuse_impossible_counts(problem, scheme, values[:, : len(problem.system.columns)])
    except EpilibError:  # which is a ValueError too, and already names its cause
        raise
    except ZeroDivisionError:
        raise EpilibError("A rate divides by zero: check the population and parameters.") from None
    except OverflowError:
        raise EpilibError(f"The run blew up: a rate overflowed. {_advice(scheme)}") from None
    except ValueError as error:
        raise EpilibError(f"A rate is undefined during the run ({error}).") from error
    return values


def _advice(scheme: Scheme) -> str:
    """Name the likeliest reason why a run of this scheme blew up."""
    if scheme.step is None:
        return "Check that each rate falls to zero as its source empties."
    return f"The step {scheme.step:g} may be too long for these rates."


def _unending_flows(problem: Problem) -> list[Flow]:
    """Find the flows that go on when their source is empty, as a fixed number of doses does."""
    flows = [flow for flow in problem.system.model.flows if flow.source]
    return [f for f in flows if sp.posify(f.rate.xreplace({sp.Symbol(f.source): 0}))[0] != 0]


def _refuse_impossible_counts(problem: Problem, scheme: Scheme, values: np.ndarray) -> None:
    """Raise an error for the earliest count that is negative, infinite or NaN."""
    lowest = -_ALLOWED_UNDERSHOOT * problem.population
    if (values.min(axis=0) >= lowest).all() and values.max() < np.inf:
        return
    # A count that has outgrown its first population has a larger error too.
    lowest = np.minimum(lowest, -_ALLOWED_UNDERSHOOT * np.maximum.accumulate(values))
    faults = np.argwhere(~(np.isfinite(values) & (values >= lowest)))
    if not len(faults):
        return
    row, column, *run = faults[0]
    value = values[(row, column, *run)]
    what = f"went negative ({value:.3g})" if np.isfinite(value) else f"became {value}"
    which = f"Run {run[0]}" if run else "The run"
    name = problem.system.columns[column]
    fault = f"{which} blew up: {name} {what} by time {problem.times[row]:.10g}."
    flows = [flow for flow in _unending_flows(problem) if flow.source == name]
    if not (flows and -np.inf < value < 0 and scheme.method == "adaptive"):
        raise EpilibError(f"{fault} {_advice(scheme)}")
    raise _Overdrawn(
        f"{fault} The flow {' and '.join(map(str, flows))} goes on when {name} is empty. Cap its "
        f"rate, as in min({flows[0].rate}, {name}/wait), where wait is a short time."
        + (f" If {name} should not run out, try a shorter step." if scheme.order else "")
    )

"""Solve a posed problem with the chosen scheme, and refuse a run that went wrong."""

import math
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.integrate import DOP853, ODEintWarning, odeint

from epilib import runge_kutta
from epilib.errors import EpilibError, refuse_unknown
from epilib.problem import Problem

_FINEST = 3e-14  # SciPy's solvers refuse a relative tolerance under 100 machine epsilons
_SMALLEST_SHARE = 1e-9  # of the population: a compartment above it keeps its relative accuracy
_MOST_STEPS = 100_000


@dataclass(frozen=True)
class Scheme:
    """How to solve. The fields are the keywords of ``Model.simulate``."""

    method: str = "adaptive"
    step: float | None = None
    tolerance: float = 1e-13

    def __post_init__(self) -> None:
        refuse_unknown("method", [self.method], ["adaptive", *runge_kutta.TABLEAUX])
        if self.method == "adaptive" and self.step is not None:
            raise EpilibError('step needs a fixed-step method, such as method="rk4".')
        if self.method != "adaptive" and not 0 < (self.step or 0) < math.inf:
            raise EpilibError(f"The method {self.method} needs a positive step, not {self.step}.")
        if not 0 < self.tolerance < 1:
            raise EpilibError(f"tolerance must lie between 0 and 1, not {self.tolerance}.")


def solve(problem: Problem, scheme: Scheme) -> np.ndarray:
    """The solution, of shape (times, columns) or (times, columns, runs)."""
    try:
        with np.errstate(all="ignore"):
            values = _ordinary(problem, scheme)
    except EpilibError:
        raise
    except ZeroDivisionError:
        raise EpilibError("A rate divides by zero: check the population and parameters.") from None
    except OverflowError:
        raise EpilibError(f"The run blew up: a rate overflowed. {_advice(scheme)}") from None
    except ValueError as error:
        raise EpilibError(f"A rate is undefined during the run ({error}).") from error
    _refuse_wreck(problem, scheme, values)
    return values


def _ordinary(problem: Problem, scheme: Scheme) -> np.ndarray:
    times, state = problem.times, problem.start
    parts = [state[None]]
    for begin, end, parameters in problem.pieces():
        wanted = times[(times > begin) & (times <= end)]
        grid = np.concatenate([[begin], wanted, [] if end in wanted else [end]])
        if scheme.step is None:
            piece = _adaptive(problem, parameters, state, grid, scheme.tolerance)
        else:
            f, tableau = problem.derivative(parameters), runge_kutta.TABLEAUX[scheme.method]
            piece = runge_kutta.integrate(f, state, grid, tableau, scheme.step)
        if begin == times[0] and end == times[-1]:
            return piece
        parts.append(piece[1 : len(wanted) + 1])
        state = piece[-1]
    return np.concatenate(parts)


def _adaptive(
    problem: Problem, parameters: list[Any], start: np.ndarray, grid: np.ndarray, tolerance: float
) -> np.ndarray:
    f = problem.derivative(parameters)
    # A function of time may hold a pulse that a long step would miss.
    longest = np.diff(grid).max() if any(map(callable, parameters)) else np.inf
    floor = _SMALLEST_SHARE * _population(problem)
    if problem.runs is None:
        rtol = max(tolerance, _FINEST)
        with warnings.catch_warnings():
            warnings.simplefilter("error", ODEintWarning)
            try:
                limits = {"hmax": 0 if longest == np.inf else longest, "mxstep": _MOST_STEPS}
                return odeint(f, start, grid, tfirst=True, rtol=rtol, atol=rtol * floor, **limits)
            except ODEintWarning:
                raise _stalled(f"between times {grid[0]:g} and {grid[-1]:g}") from None

    # The solver bounds the root mean square over the runs; this bounds the worst run.
    rtol = max(tolerance / math.sqrt(problem.runs), _FINEST)
    if not np.isfinite(f(grid[0], start)).all():
        raise EpilibError("A rate is undefined at the start: check the population and parameters.")
    solver = DOP853(
        lambda t, y: f(t, y.reshape(start.shape)).ravel(),
        grid[0],
        start.ravel(),
        grid[-1],
        rtol=rtol,
        atol=np.broadcast_to(rtol * floor, start.shape).ravel(),
        max_step=longest,
    )
    result, filled = np.empty((len(grid), start.size)), 1
    result[0] = start.ravel()
    for _ in range(_MOST_STEPS):
        if solver.step() is not None:
            break
        reached = int(np.searchsorted(grid, solver.t, side="right"))
        if reached > filled:
            result[filled:reached] = solver.dense_output()(grid[filled:reached]).T
            filled = reached
        if filled == len(grid):
            return result.reshape(len(grid), *start.shape)
    raise _stalled(f"at time {solver.t:.4g}")


def _stalled(where: str) -> EpilibError:
    return EpilibError(
        f"The run blew up, or is too stiff to follow, {where}. Check the rates' size and sign."
    )


def _population(problem: Problem) -> np.ndarray:
    total = problem.start.sum(axis=0)
    return np.where(total > 0, total, 1.0)


def _advice(scheme: Scheme) -> str:
    if scheme.step is None:
        return "Check that each rate falls to zero as its source empties."
    return f"The step {scheme.step:g} may be too long for these rates."


def _refuse_wreck(problem: Problem, scheme: Scheme, values: np.ndarray) -> None:
    lowest = -1e-6 * _population(problem)
    if (values.min(axis=0) >= lowest).all() and np.isfinite(values.max()):
        return
    row, column, *run = np.argwhere(~(np.isfinite(values) & (values >= lowest)))[0]
    value = values[(row, column, *run)]
    what = f"went negative ({value:.3g})" if np.isfinite(value) else f"became {value}"
    which = f"Run {run[0]}" if run else "The run"
    raise EpilibError(
        f"{which} blew up: {problem.system.columns[column]} {what} by time "
        f"{problem.times[row]:g}. {_advice(scheme)}"
    )

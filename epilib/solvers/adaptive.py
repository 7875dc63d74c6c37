"""The default solver: LSODA for one run and Dormand-Prince for many, with two safeguards.

First, it stops at the landmarks of whatever depends on time, which ``forcing`` finds.

Second, it follows an infection through a deep trough. A solver bounds the relative error only down
to a *floor*, and below it the absolute error. That is harmless unless the compartment grows again,
for then the error decides when. If that happens we solve once more, with the deepest floor that
floats allow under those compartments.
"""

from dataclasses import replace
from functools import lru_cache, partial
from itertools import pairwise
from typing import Any

import numpy as np

from epilib.core.errors import EpilibError
from epilib.solvers import batch, lsoda
from epilib.solvers.problem import Problem

_TOLERANCE_OF_ONE = 1e-13
_TOLERANCE_OF_MANY = 1e-10
_FINEST_TOLERANCE = 3e-14  # below about 100 machine epsilons, rounding swamps the error estimate
_MOST_STEPS = 100_000
_FEWEST_CHECKS = 32  # a run is examined for troughs at least this often, whatever its outputs
_MOST_CHECKS = 1000  # one run with fewer outputs is examined at all of them
_SMALLEST_COUNT = 1e-12  # an initial count below this share of the population sets no floor
_SUNK = 1e-3  # this far under the floor, a value has lost three of the digits asked for
_DEEPEST_FLOOR = 1e-280  # times the tolerance, this is still well above the smallest float
_MOMENT = 1e-6  # as a share of the run, time enough for an empty compartment to begin to fill


def solve(problem: Problem, tolerance: float | None, follow_all: bool = False) -> np.ndarray:
    """Return the solution. With ``follow_all``, every compartment has the deepest floor."""
    if len(problem.times) == 1:
        return problem.start[None]
    if tolerance is None:
        tolerance = _TOLERANCE_OF_ONE if problem.runs is None else _TOLERANCE_OF_MANY
    tolerance, floor = max(tolerance, _FINEST_TOLERANCE), _floor(problem)
    outputs = problem.times
    times, checks = _times_and_checks(outputs.tobytes(), tuple(problem.jumps()), problem.runs)
    if len(times) > len(outputs):
        problem = replace(problem, times=times)
    stops = problem.landmarks() if problem.is_forced else []
    deep = np.zeros(len(floor), dtype=bool)  # the columns that have the deepest floor
    deep[: len(problem.system.model.compartments)] = follow_all
    while True:
        if deep.any():
            # Short pieces, because an empty compartment keeps its floor until one finds it filled.
            edges = np.array([outputs[0], *problem.jumps()])
            stops += [*times[checks], *(edges + _MOMENT * np.ptp(outputs))]
        solver = partial(_solve_piece, problem, tolerance, floor, deep)
        values = problem.solve_in_pieces(solver, stops)
        first = values[:, : len(floor)]
        if problem.runs is None and first[1:].min(initial=np.inf) >= _SUNK * floor.max():
            break  # nothing has sunk, as is usual
        regrowing = _regrowing(problem.first_copy(), first, checks, floor, deep)
        if not regrowing.any():
            break
        if deep[regrowing].all():
            raise EpilibError(
                f"The run cannot be trusted: {problem.system.columns[regrowing.argmax()]} falls "
                "too near zero for a computer to follow, and then grows again. The infection has "
                "died out long before: add a flow of imported cases, or end the run sooner."
            )
        deep |= regrowing
    if len(values) < len(times):
        begin, end = times[len(values) - 1 : len(values) + 1]
        raise EpilibError(
            f"The run blew up, or is too stiff to follow, between times {begin:.10g} and "
            f"{end:.10g}. Check the rates' size and sign."
        )
    return values if len(values) == len(outputs) else values[times.searchsorted(outputs)]


def _floor(problem: Problem) -> np.ndarray:
    """Return the floor of each column: the smallest initial count, such as one case in a country.

    A single run can afford a floor a thousand times lower.
    """
    start, population = problem.start[: len(problem.system.columns)], problem.population
    smallest = np.where(start > 0, start, population).min(axis=0)
    floor = np.maximum(smallest, _SMALLEST_COUNT * population)
    return floor / 1000 if problem.runs is None else floor


@lru_cache(maxsize=4)  # a fit asks for the same ones at every trial
def _times_and_checks(
    outputs: bytes, jumps: tuple[float, ...], runs: int | None
) -> tuple[np.ndarray, np.ndarray]:
    """Return the output times with more where they are far apart, and the rows to examine."""
    times = np.frombuffer(outputs)  # they came as bytes because an array cannot be a cache's key
    even, gap = np.linspace(times[0], times[-1], _FEWEST_CHECKS + 1, retstep=True)
    far_from_an_output = times[times.searchsorted(even)] - even > gap
    times = np.union1d(times, [*even[far_from_an_output], *jumps])
    if runs is None and len(times) < _MOST_CHECKS:
        return times, np.arange(len(times))
    return times, np.unique(times.searchsorted([*even, *jumps]))


def _solve_piece(
    problem: Problem,
    tolerance: float,
    floor: np.ndarray,
    deep: np.ndarray,
    parameters: list[Any],
    start: np.ndarray,
    grid: np.ndarray,
) -> np.ndarray:
    """Solve over one span. If the solver stalls, the result stops short."""
    f = problem.derivative(parameters, grid[0], grid[-1])
    if problem.runs is not None and not np.isfinite(f(grid[0], start)).all():
        raise EpilibError(
            f"A rate is undefined at time {grid[0]:.10g}: check the population and parameters."
        )
    longest = np.diff(grid).max() if problem.is_forced else np.inf
    limits: dict[str, Any] = {"hmax": longest, "tcrit": grid[-1:]} if problem.is_forced else {}
    if problem.copies > 1:  # no copy acts on another, so the Jacobian is a band
        limits["ml"] = limits["mu"] = len(floor) - 1
        floor, deep = (np.concatenate([each] * problem.copies) for each in (floor, deep))

    def attempt(floor: np.ndarray) -> np.ndarray:
        """Solve with this floor, by the method for many runs or for one."""
        if problem.runs is not None:
            read = problem.system.columns_read
            return batch.integrate(f, start, grid, tolerance, floor, longest, read)
        atol = tolerance * floor
        return lsoda.integrate(
            f, start, grid, rtol=tolerance, atol=atol, mxstep=_MOST_STEPS, **limits
        )

    if not deep.any():
        return attempt(floor)
    followed = ((start != 0).T & deep).T
    values = attempt(np.where(followed, _DEEPEST_FLOOR, floor))
    if len(values) < len(grid):
        # A sudden inflow cannot be followed to so many places, but it also swamps what was there.
        swamped = attempt(floor)
        if (swamped[-1] > _SUNK * floor)[followed].all():
            return swamped
    return values


def _regrowing(
    problem: Problem, values: np.ndarray, checks: np.ndarray, floor: np.ndarray, deep: np.ndarray
) -> np.ndarray:
    """Tell for each column whether, at some check, it is far under its floor and can multiply."""
    checks = checks[checks < len(values)]  # a run that stalled has fewer rows
    floor = floor.reshape(len(floor), -1)  # from here on, a single run is one run of many
    values = values.reshape(len(values), *floor.shape)
    level = np.where(deep[:, None], _DEEPEST_FLOOR / _SUNK, _SUNK * floor)
    level[len(problem.system.model.compartments) :] = 0  # a running total feeds nothing
    suspects = np.array([0]) if problem.runs is None else _rising_runs(values, checks, level)

    sizes = np.abs(values[:, :, suspects][checks])
    # Leave out what has been empty all along, or has not yet risen above the deepest floor.
    least = np.where(deep[:, None], _DEEPEST_FLOOR / _SUNK, 0)
    sunk = (np.maximum.accumulate(sizes) > least) & (sizes < level[:, suspects])
    rows, which = np.nonzero(sunk.any(axis=1))  # the points at which something has sunk
    if not rows.size:
        return np.zeros(len(floor), dtype=bool)
    sunk_columns, runs = sunk[rows, :, which], suspects[which]
    times, states = problem.times[checks[rows]], sizes[rows, :, which].T
    jacobians = problem.jacobians(times, states, runs, _SUNK * floor[:, runs])
    jacobians *= sunk_columns[:, :, None] & sunk_columns[:, None, :]
    growth_rates = np.linalg.eigvals(jacobians).real.max(axis=1)
    can_multiply = growth_rates * np.ptp(problem.times) > 1  # by a factor of e within the run
    return sunk_columns[can_multiply].any(axis=0)


def _rising_runs(values: np.ndarray, checks: np.ndarray, level: np.ndarray) -> np.ndarray:
    """Return the runs in which something under ``level`` fails to fall, or is lost altogether.

    An explicit method never damps what should grow, so a value that is falling is sound.
    """
    rising = np.zeros(level.shape, dtype=bool)
    for earlier, later in pairwise(np.abs(values[row]) for row in checks):
        rises = (earlier < level) & (later >= earlier)
        rising |= (earlier > 0) & (rises | (later == 0))
    return np.flatnonzero(rising.any(axis=0))

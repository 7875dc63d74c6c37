"""An initial-value problem, checked: its times, initial state and parameters."""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from epilib.core.calls import explained, warn
from epilib.core.checks import numbers
from epilib.core.declaration import Declaration, Route
from epilib.core.errors import EpilibError, as_dict, refuse_unknown
from epilib.core.values import checked_value, refuse_missing, refuse_unknown_parameters
from epilib.solvers.clock import rounding
from epilib.solvers.forcing import Profile, Watched
from epilib.solvers.system import System, system_of

Params = Mapping[str, Any]
Cumulative = Mapping[str, Route | Sequence[Route]] | None
#: A solver of one piece of a run: from parameters, a state and times to the states at those times.
PieceSolver = Callable[[list[Any], np.ndarray, np.ndarray], np.ndarray]

#: No solver can take a step shorter than this share of the time, and nothing happens in one.
_SHORTEST_STEP = 1e-14


@explained
@dataclass(frozen=True, init=False, eq=False)
class Steps:
    """A parameter that is constant between jumps, such as a contact rate that a lockdown cuts.

    Give it in ``params`` in place of a number. The solvers stop and restart at each jump, so none
    is smoothed or missed. Each value holds from its own time until the next one's.

    Parameters
    ----------
    changes : dict or pandas.Series
        The new value at each time of a jump, in any order. The times are numbers in the model's
        unit of time, not dates, and the earliest must not be after the run's start. A value is a
        number in the parameter's own unit. For many runs it may be an array with one entry for
        each run, and in a fit it may be a ``Free``.

    Attributes
    ----------
    times : tuple of float
        The times of the jumps, in increasing order.
    values : tuple
        The value from each of those times.

    Examples
    --------
    People are vaccinated at 10 a day, and from day 30 at 50 a day.

    >>> from epilib import Model, Steps
    >>> doses = Steps({0: 10, 30: 50})
    >>> campaign = Model([("S", "V", "doses")])
    >>> run = campaign.simulate([0, 30, 40], {"S": 1000}, {"doses": doses})
    >>> run["V"].round().tolist()
    [0.0, 300.0, 800.0]
    """

    times: tuple[float, ...]
    values: tuple[Any, ...]

    def __init__(self, changes: Mapping[Any, Any]) -> None:
        if not hasattr(changes, "items"):
            raise EpilibError(f"Steps maps times to values, as {{0: 0.5, 30: 0.1}}, not {changes}.")
        if any(isinstance(time, date | np.datetime64) for time, _ in changes.items()):
            raise EpilibError("Steps takes no dates. Give each time in days from the start.")
        times = numbers("The list of a Steps' times", [time for time, _ in changes.items()])
        values = [value for _, value in changes.items()]
        if not values or times.ndim > 1 or len(set(times)) < len(times):
            raise EpilibError("Steps needs one or more times, each given once.")
        object.__setattr__(self, "times", tuple(np.sort(times).tolist()))
        object.__setattr__(self, "values", tuple(values[n] for n in np.argsort(times)))

    def _with_values(self, values: Iterable[Any]) -> "Steps":
        """Return a Steps with other values at the same times, which need no second check."""
        other = object.__new__(Steps)
        vars(other).update(times=self.times, values=tuple(values))
        return other

    def _starts_after(self, time: float) -> bool:
        """Tell whether the first value comes later than ``time``, by more than rounding."""
        return self.times[0] > time + rounding(time, self.times[0])

    def __call__(self, time: float) -> Any:
        """Return the value in force at a time.

        Parameters
        ----------
        time : float
            A time in the model's unit, no earlier than the first of ``times``.

        Returns
        -------
        float
            The value as it was given. At the very time of a jump, it is the new one.

        Examples
        --------
        >>> from epilib import Steps
        >>> beta = Steps({0: 0.5, 30: 0.1})
        >>> beta(29.9), beta(30)
        (0.5, 0.1)
        """
        if self._starts_after(time):
            raise EpilibError(
                f"Steps has no value at {time:.10g}: it starts at {self.times[0]:.10g}."
            )
        return self.values[max(0, bisect_right(self.times, time) - 1)]


@dataclass(frozen=True)
class Problem:
    """What a solver needs: the equations, the output times, the first state and the parameters.

    ``start`` has shape (columns,) for one run, when ``runs`` is None, or else (columns, runs).

    A fit solves one run in several ``copies`` that differ very slightly, with their states and
    parameters laid end to end. They take the same steps, so the solver's error cancels from their
    differences, which give the fit its Jacobian. The safeguards examine only the first copy.
    """

    system: System
    times: np.ndarray
    start: np.ndarray
    parameters: tuple[Any, ...]
    runs: int | None
    copies: int = 1

    def first_copy(self) -> "Problem":
        """Return the problem without its further copies."""
        if self.copies == 1:
            return self
        columns, count = len(self.system.columns), len(self.system.model.parameters)
        return Problem(self.system, self.times, self.start[:columns], self.parameters[:count], None)

    @cached_property
    def population(self) -> np.ndarray:
        """The first size of each column's population, by column and run: the scale of its errors.

        A population that starts empty takes the size of all the others together. If all start
        empty, the size is a thousandth of what flows in, since much of that may flow out again.
        """
        start = self.start[: len(self.system.columns)]
        own, total = self.system.same_population @ start, start.sum(axis=0)
        if not total.all():
            inflow = self.first_copy()._inflow()
            total = np.where(total > 0, total, np.where(inflow > 0, inflow / 1000, 1))
        return np.where(own > 0, own, total)

    def _inflow(self) -> np.ndarray:
        """Estimate generously, for each run, how many would enter if the model stayed empty."""
        empty, total = np.zeros_like(self.start), np.zeros(self.start.shape[1:])
        for begin, end, parameters in self.pieces(self.landmarks()):
            times = np.linspace(begin, end, 3)
            rates = [self.system.vector(t, empty, _values_at(t, parameters)) for t in times]
            total += np.nan_to_num(np.abs(rates), posinf=0).max(axis=(0, 1)) * (end - begin)
        return total

    @cached_property
    def is_forced(self) -> bool:
        """Whether a rate depends on time other than by Steps."""
        return self.system.has_time or Watched in map(type, self.parameters)

    def jumps(self) -> list[float]:
        """Return the times inside the run at which a Steps changes."""
        times = {t for p in self.parameters if isinstance(p, Steps) for t in p.times}
        return sorted(t for t in times if self.times[0] < t < self.times[-1])

    def pieces(self, stops: Iterable[float] = ()) -> Iterator[tuple[float, float, list[Any]]]:
        """Yield each span between jumps and ``stops``, with the parameters that hold in it."""
        first, last = self.times[0], self.times[-1]
        edges = {first, last, *self.jumps(), *(t for t in stops if first < t < last)}
        for begin, end in pairwise(sorted(edges)):
            yield begin, end, [p(begin) if isinstance(p, Steps) else p for p in self.parameters]

    def profiles(self) -> Iterator[Profile]:
        """Yield what each function of time, and each term in t of a rate, does during the run."""
        problem = self.first_copy()
        for parameter in problem.parameters:
            if isinstance(parameter, Watched):
                yield parameter.profile(self.times[0], self.times[-1])
        for term in self.system.time_terms:
            for begin, end, parameters in problem.pieces():
                given = dict(zip(self.system.model.parameters, parameters, strict=True))
                values = _values_at((begin + end) / 2, [given[name] for name in term.parameters])
                yield from term.profiles(values, begin, end)

    def landmarks(self) -> list[float]:
        """Return the times at which something that depends on time turns round or jumps."""
        times: list[float] = []
        for profile in self.profiles():
            times.extend(profile.landmarks)
            if profile.doubt:
                warn(profile.doubt)
        return times

    def solve_in_pieces(self, solver: PieceSolver, stops: Iterable[float] = ()) -> np.ndarray:
        """Solve each piece from the end of the one before. If one stops short, so does this."""
        times, state = self.times, self.start
        parts = [state[None]]
        for begin, end, parameters in self.pieces(stops):
            near = min(end, begin + _SHORTEST_STEP * max(abs(begin), abs(end)))
            if (begin, end) == (times[0], times[-1]) and near < times[1]:
                return solver(parameters, state, times)  # the only piece, so nothing to join
            first, moved, last = np.searchsorted(times, [begin, near, end], side="right")
            parts.append(np.repeat(state[None], moved - first, axis=0))
            if near == end:
                continue
            wanted = times[moved:last]
            grid = np.union1d([begin, end], wanted)
            piece = solver(parameters, state, grid)
            parts.append(piece[1 : len(wanted) + 1])
            if len(piece) < len(grid):
                break
            state = piece[-1]
        return np.concatenate(parts)

    def derivative(
        self, parameters: list[Any], begin: float = -math.inf, end: float = math.inf
    ) -> Callable[..., Any]:
        """Return f(t, state) for these parameters. For many runs, f can write into a third array.

        Time is held just after ``begin`` and at or before ``end``, so that a table is never read
        past its last entry, and a function that jumps at either end is read on the inside.
        """
        system, copies, is_forced = self.system, self.copies, self.is_forced
        after = math.nextafter(begin, end)
        scalar = system.scalar(copies) if self.runs is None else None

        def f(t: float, y: np.ndarray, out: np.ndarray | None = None) -> Any:
            """Return the derivative of each column at time ``t`` and state ``y``."""
            values = parameters
            if is_forced:
                t = np.float64(min(max(t, after), end))
                values = _values_at(t, parameters)
            if scalar is None:
                return system.vector(t, y, values, out)
            try:
                return scalar(t, y.tolist(), values)
            except OverflowError:  # NumPy gives infinity instead, whose reciprocal is a sound 0
                by_copy = list(np.reshape(values, (copies, -1)).T)
                return system.vector(np.float64(t), y.reshape(copies, -1).T, by_copy).T.ravel()

        return f

    def jacobians(
        self, times: np.ndarray, states: np.ndarray, runs: np.ndarray, increments: np.ndarray
    ) -> np.ndarray:
        """Return the Jacobian at many points by differences, of shape (points, columns, columns).

        ``states`` and ``increments`` are (columns, points). Each point has its time and its run.
        """
        times = times.clip(max=self.times[-1])
        distinct_times, time_index = np.unique(times, return_inverse=True)

        def at_points(parameter: Any) -> Any:
            """Return the parameter's value at each point."""
            if not callable(parameter):
                return parameter[runs] if np.ndim(parameter) else parameter
            if isinstance(parameter, Steps):
                rows, row = parameter.values, np.searchsorted(parameter.times[1:], times, "right")
            else:
                rows, row = tuple(map(parameter, distinct_times)), time_index
            return np.array([np.broadcast_to(r, self.runs or 1) for r in rows])[row, runs]

        values = [at_points(parameter) for parameter in self.parameters]
        base = self.system.vector(times, states, values)
        result = np.zeros((len(times), len(states), len(states)))
        for column in range(len(self.system.model.compartments)):
            moved = states.copy()
            moved[column] += increments[column]
            change = self.system.vector(times, moved, values) - base
            result[:, :, column] = (change / increments[column]).T
        return np.nan_to_num(result, posinf=0, neginf=0)


def _values_at(time: float, parameters: list[Any]) -> list[Any]:
    """Return the parameters, with each function of time replaced by its value at ``time``."""
    return [p(time) if callable(p) else p for p in parameters]


def watched(params: Params) -> dict[str, Any]:
    """Wrap each function of time in ``params``, so that many runs share one sampling of it."""
    return {
        name: Watched(name, p) if callable(p) and not isinstance(p, Steps | Watched) else p
        for name, p in as_dict("params", params, '{"beta": 0.5}').items()
    }


def pose(
    model: Declaration,
    times: ArrayLike,
    initial: Mapping[str, ArrayLike],
    params: Params,
    cumulative: Cumulative = None,
    *,
    many: bool = False,
) -> Problem:
    """Check the inputs of a run, and raise an error that names the first fault."""
    initial, params = as_dict("initial", initial, '{"S": 999, "I": 1}'), watched(params)
    if not isinstance(cumulative, Mapping | None):
        raise EpilibError('cumulative names each flow to total, as in {"cases": ("E", "I")}.')
    refuse_unknown("compartment", initial, model.compartments)
    refuse_unknown_parameters(model, params)
    refuse_missing(model.parameters, params)
    grid = numbers("times", times)
    if grid.ndim != 1 or not grid.size or (np.diff(grid) <= 0).any():
        raise EpilibError("times must be one or more increasing numbers, such as range(151).")

    sizes: dict[str, int] = {}  # the length of each input that is an array

    def checked(label: str, value: Any, name: str | None = None) -> Any:
        """Return a count or a parameter's value as a float, or as an array with one per run."""
        array = checked_value(model, label, value, name)
        if array.ndim:
            sizes[label] = array.size
        return array if array.ndim else float(array)

    def parameter(name: str) -> Any:
        """Check one parameter, which is a Steps, a function of time, a number or an array."""
        label, value = f"Parameter {name}", params[name]
        if isinstance(value, Steps):
            if value._starts_after(grid[0]):
                raise EpilibError(f"{label} has no value before time {value.times[0]:.10g}.")
            pairs = zip(value.times, value.values, strict=True)
            return Steps({t: checked(f"{label} at time {t:.10g}", v, name) for t, v in pairs})
        if callable(value):
            try:
                first = value(grid[0])
            except (TypeError, ValueError, LookupError, ArithmeticError) as error:
                raise EpilibError(
                    f"{label} is a function, so it must take the time alone and return a number. "
                    f"At time {grid[0]:.10g} it failed ({error})."
                ) from error
            checked(f"{label} at time {grid[0]:.10g}", first, name)
            return value
        return checked(label, value, name)

    parameters = tuple(parameter(name) for name in model.parameters)
    counts = {name: checked(f"The initial {name}", value) for name, value in initial.items()}
    if len(set(sizes.values())) > 1:
        lengths = ", ".join(f"{label} has {size}" for label, size in sizes.items())
        raise EpilibError(f"The arrays differ in length: {lengths}.")
    runs = max(sizes.values(), default=1 if many else None)

    counters = tuple((k, model.routes("cumulative", v)) for k, v in (cumulative or {}).items())
    system = system_of(model, counters)
    start = np.zeros(len(system.columns) if runs is None else (len(system.columns), runs))
    for name, count in counts.items():
        start[system.columns.index(name)] = count
    return Problem(system, grid, start, parameters, runs)

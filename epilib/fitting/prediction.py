"""What a model predicts for the observations, and how that changes with the fitted values."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from epilib.core.declaration import Declaration, Route
from epilib.core.errors import EpilibError
from epilib.fitting.formulas import Formula
from epilib.solvers import simulation
from epilib.solvers.problem import Problem, pose
from epilib.solvers.scheme import Scheme

#: The adaptive solver's relative error during a search, unless the user gives another.
SEARCH_TOLERANCE = 1e-8
_NUDGE = 1e-7  # The step of a finite difference, as a share of the way between the bounds.
_MOST_REMEMBERED = 16


@dataclass(frozen=True)
class Reading:
    """What one series measures: a ``level``, or else the total of ``routes`` over each period.

    ``name`` is the series' column in a table, and None for a lone series.
    """

    name: Hashable
    level: Formula | None = None
    routes: tuple[Route, ...] = ()

    @property
    def label(self) -> str:
        """The text for the axis on which the series is drawn."""
        if self.level is not None:
            return f"Level of {self.level.expression}" if self.name is None else str(self.name)
        flows = " and ".join(f"{a or 'outside'} → {b or 'outside'}" for a, b in self.routes)
        return f"{flows if self.name is None else self.name}, per period"


class Setting(NamedTuple):
    """Everything that a point fixes. ``reported`` has a fraction for each series."""

    initial: dict[str, Any]
    params: dict[str, Any]
    scheme: dict[str, Any]
    reported: list[float]


@dataclass(frozen=True, eq=False)
class Predictor:
    """A function from a point to the means at ``times``, of each series in turn.

    ``setting`` turns a point into the inputs of a run, which are checked once, at ``guess``.
    The model starts at ``start``, and the first period of a flow begins at ``counted_from``.
    ``kept`` picks the means that have an observation, and ``options`` overrides the scheme.
    ``advise`` and ``coarse_step`` go to the solver.
    """

    model: Declaration
    readings: Sequence[Reading]
    setting: Callable[[np.ndarray], Setting]
    guess: np.ndarray
    start: float
    counted_from: float
    times: np.ndarray
    kept: np.ndarray | slice = field(default_factory=lambda: slice(None))
    options: Mapping[str, Any] = field(default_factory=dict)
    advise: bool = False
    coarse_step: Any = "warn"

    def __getstate__(self) -> dict[str, Any]:
        """Pickle the fields alone, because the cached problem holds compiled code."""
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    @cached_property
    def _remembered(self) -> dict[Any, tuple[np.ndarray, np.ndarray]]:
        """The latest results. A search asks for the means, and then again for their Jacobian."""
        return {}

    @cached_property
    def _problem(self) -> Problem:
        """The checked run at the guess, with a running total for each observed flow."""
        first, flows = self.times[0], [r.routes for r in self.readings if r.routes]
        if first < self.start or (flows and first == self.start):
            raise EpilibError(
                f"The first observation, at {first:.10g}, must follow the start, {self.start:.10g}."
            )
        totals = {f"observed flow {n + 1}": routes for n, routes in enumerate(flows)}
        initial, params, scheme, _ = self.setting(self.guess)
        simulation.read_scheme(scheme)
        grid = np.union1d([self.start, self.counted_from], self.times)
        problem = pose(self.model, grid, initial, params, totals)
        if problem.runs is not None:
            raise EpilibError("A fit takes one value for each parameter and compartment.")
        return problem

    def __call__(self, point: np.ndarray) -> np.ndarray:
        """Return the means at ``point``."""
        return self._means([self.setting(point)])[0]

    def with_jacobian(
        self, point: np.ndarray, held: int | None = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return the means, and their Jacobian in every coordinate but ``held``."""
        key = (point.tobytes(), held)
        result = self._remembered.get(key) or self._differences(point, held)
        if len(self._remembered) >= _MOST_REMEMBERED:
            self._remembered.clear()
        self._remembered[key] = result
        return result

    def _differences(self, point: np.ndarray, held: int | None) -> tuple[np.ndarray, np.ndarray]:
        """Find the Jacobian by finite differences, from a nudged run for each coordinate.

        The nudged runs are solved with the first, on its steps, so the solver's error cancels.
        One whose order or kappa is nudged must go alone, but its steps are fixed anyway.
        """
        settings, nudges = [self.setting(point)], []
        for n, share in enumerate(point.tolist()):
            if n != held:
                nudges.append(-_NUDGE if share > 0.5 else _NUDGE)
                nudged = point.copy()
                nudged[n] += nudges[-1]
                settings.append(self.setting(nudged))
        alone = [n for n, setting in enumerate(settings) if setting.scheme != settings[0].scheme]
        rows = self._means([setting for n, setting in enumerate(settings) if n not in alone])
        for n in alone:
            rows = np.insert(rows, n, self._means([settings[n]]), axis=0)
        return rows[0], (rows[1:] - rows[0]).T / nudges

    def _solve(self, settings: Sequence[Setting]) -> np.ndarray:
        """Solve runs that share a scheme as one system. The shape is (columns, runs, times)."""
        system, grid, copies = self._problem.system, self._problem.times, len(settings)
        start = [s.initial.get(name, 0) for s in settings for name in system.columns]
        parameters = tuple(s.params[name] for s in settings for name in self.model.parameters)
        problem = Problem(system, grid, np.array(start, dtype=float), parameters, None, copies)
        scheme = Scheme(**{**settings[0].scheme, **self.options})
        values = simulation.solve(problem, scheme, advise=self.advise, coarse_step=self.coarse_step)
        return values.reshape(len(grid), copies, -1).T

    def _means(self, settings: Sequence[Setting]) -> np.ndarray:
        """Return a row of means for each of ``settings``, which differ only by a nudge."""
        columns, count = self._solve(settings), len(self.times)
        totals = iter(columns[len(self.model.compartments) :])
        means = np.empty((len(settings), len(self.readings), count))
        for n, reading in enumerate(self.readings):
            if reading.level is None:
                means[:, n] = np.diff(next(totals))[:, -count:]
                continue
            named = dict(zip(self.model.compartments, columns[..., -count:], strict=False))
            for name in set(reading.level.names) - set(named):
                named[name] = np.array([[setting.params[name]] for setting in settings])
            means[:, n] = reading.level(named)
        means *= np.array([setting.reported for setting in settings])[..., None]
        if not np.isfinite(means).all():
            raise EpilibError("What is observed is undefined during the run, as 0/0 is.")
        return means.reshape(len(settings), -1)[:, self.kept]

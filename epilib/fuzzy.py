"""Triangular fuzzy numbers, carried through a model by Zadeh's extension principle.

At a given level, each fuzzy value is an interval, its alpha-cut, and together they form a box. By
the principle, the cut of a result runs from its least to its greatest value over that box.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from epilib.core.calls import explained
from epilib.core.checks import floats, is_finite_number, numbers
from epilib.core.errors import EpilibError, as_dict
from epilib.core.values import refuse_series
from epilib.model import Model
from epilib.solvers.problem import Cumulative, watched
from epilib.symbolic.equilibria import At
from epilib.symbolic.next_generation import r0_function

#: A point of the box is a whole number up to this on each side, so repeats are recognised exactly.
_LATTICE = 2**14
#: The first grid has about this many points, and at most _LONGEST_SIDE along one side.
_GRID_POINTS = 1400
_LONGEST_SIDE = 129
#: The points that are run together. More would take too much memory.
_BATCH = 2048
#: Every corner of the box is run, and twelve fuzzy values make 4,096 corners.
_MOST_FUZZY = 12
#: The search moves on to a shorter step after this many moves, or when no bound improves by more
#: than this share of its output's largest size.
_MOST_MOVES = 12
_WORTHWHILE = 1e-6


@explained
@dataclass(frozen=True)
class Triangular:
    """A fuzzy number whose plausibility rises from 0 to 1 and falls again, in straight lines.

    Parameters
    ----------
    low : float
        The least value possible, in the unit of the quantity that it describes.
    peak : float
        The most plausible value.
    high : float
        The greatest value possible.

    Examples
    --------
    >>> from epilib import Triangular
    >>> Triangular(2, 4, 8)
    Triangular(low=2, peak=4, high=8)
    """

    low: float
    peak: float
    high: float

    def __post_init__(self) -> None:
        """Refuse corners that make no triangle."""
        corners = (self.low, self.peak, self.high)
        if not all(map(is_finite_number, corners)):
            raise EpilibError(f"A triangular number needs three finite numbers, not {corners}.")
        if not self.low <= self.peak <= self.high:
            raise EpilibError(
                f"A triangular number needs the order low <= peak <= high, not {corners}."
            )

    def cut(self, level: float) -> tuple[float, float]:
        """Return the alpha-cut: the interval of values whose membership is at least ``level``.

        Parameters
        ----------
        level : float
            From 0, which gives the whole range, to 1, which gives the peak alone.

        Returns
        -------
        tuple of float
            The two ends of the interval.

        Examples
        --------
        >>> from epilib import Triangular
        >>> Triangular(2, 4, 8).cut(0.5)
        (3.0, 6.0)
        """
        _check_level(level)
        return (
            (1 - level) * self.low + level * self.peak,
            (1 - level) * self.high + level * self.peak,
        )

    def membership(self, x: ArrayLike) -> np.ndarray:
        """Return how plausible each value is.

        Parameters
        ----------
        x : float or array_like
            Values, in the unit of ``peak``.

        Returns
        -------
        numpy.ndarray
            Of the shape of ``x``. It is 1 at the peak, and 0 outside ``low`` to ``high``.

        Examples
        --------
        >>> from epilib import Triangular
        >>> Triangular(2, 4, 8).membership([1, 3, 4, 7]).tolist()
        [0.0, 0.5, 1.0, 0.25]
        """
        x = floats("x", x)
        rising = np.interp(x, [self.low, self.peak], [0, 1], left=0)
        falling = np.interp(-x, [-self.high, -self.peak], [0, 1], left=0)
        return np.minimum(rising, falling)


def _check_level(level: float) -> None:
    """Refuse a level that is not one number from 0 to 1."""
    if numbers("level", level).ndim or not 0 <= level <= 1:
        raise EpilibError(f"level must lie between 0 and 1, not {level}.")


def extremes(
    function: Callable[[dict[Any, Any]], np.ndarray], values: Mapping[Any, Any], level: float
) -> tuple[np.ndarray, np.ndarray]:
    """Search for the least and the greatest of each output of ``function``, over a box of cuts.

    Each bound is a value that some run took, so the result can be too narrow, but never too wide.

    Parameters
    ----------
    function : callable
        It takes ``values``, with an array of shape (runs,) in place of each Triangular. It returns
        an array whose first axis is time, if there is one, and whose last axis is the runs.
    values : dict
        Single values, of which any may be a :class:`Triangular`.
    level : float
        The level of the cuts, from 0 to 1.

    Returns
    -------
    low, high : numpy.ndarray
        Each has the shape of the function's result, without its last axis.
    """
    _check_level(level)
    crisp, box = dict(values), {}
    for name, value in values.items():
        if np.ndim(value):
            raise EpilibError(
                f"{value} is not one value. For a range, use Triangular(low, peak, high)."
            )
        if isinstance(value, Triangular):
            low, high = value.cut(level)
            crisp[name] = low
            if low < high:
                box[name] = (low, high)
    if len(box) > _MOST_FUZZY:
        raise EpilibError(f"At most {_MOST_FUZZY} values can be fuzzy at once, not {len(box)}.")

    def both_signs(points: np.ndarray) -> np.ndarray:
        """Run the points. The least of an output is minus the greatest of its negative."""
        varied = {}
        for (name, (low, high)), share in zip(box.items(), points.T / _LATTICE, strict=True):
            varied[name] = (1 - share) * low + share * high
        outputs = function(crisp | varied)
        return np.stack([-outputs, outputs])

    greatest = _maximise(both_signs, len(box))
    return -greatest[0], greatest[1]


def _maximise(function: Callable[[np.ndarray], np.ndarray], dimensions: int) -> np.ndarray:
    """Find the maximum of each output: first on a grid, then by ever shorter steps uphill.

    A point that is run for one output is offered to all the others too.
    """
    best = function(np.zeros((1, dimensions)))[..., 0]
    if not dimensions:
        return best
    best_points = np.zeros((*best.shape, dimensions), dtype=int)
    tried: set[bytes] = set()

    def try_points(points: np.ndarray) -> np.ndarray:
        """Run the points that are new, and return how much each maximum rose."""
        new = np.array([p for p in np.unique(points, axis=0) if p.tobytes() not in tried])
        tried.update(point.tobytes() for point in new)
        before = best.copy()
        for first in range(0, len(new), _BATCH):
            batch = new[first : first + _BATCH]
            outputs = function(batch)
            highest = outputs.max(axis=-1)
            better = highest > best
            best[better] = highest[better]
            best_points[better] = batch[outputs.argmax(axis=-1)[better]]
        return best - before

    grid, step = _first_grid(dimensions)
    try_points(grid)
    worthwhile = _WORTHWHILE * np.abs(best).max(axis=(0, 1))  # over both signs and all times
    moves = np.concatenate([np.eye(dimensions, dtype=int), -np.eye(dimensions, dtype=int)])
    while step > 1:
        step //= 2
        rising = np.ones(best.shape, dtype=bool)
        for _ in range(_MOST_MOVES):
            neighbours = np.unique(best_points[rising], axis=0)[:, None] + step * moves
            rising = try_points(neighbours.reshape(-1, dimensions).clip(0, _LATTICE)) > worthwhile
            if not rising.any():
                break
    return best


def _first_grid(dimensions: int) -> tuple[np.ndarray, int]:
    """Return a grid over the box, corners included, and its spacing."""
    side = int(np.clip(_GRID_POINTS ** (1 / dimensions), 2, _LONGEST_SIDE))
    points = np.array(list(product(np.linspace(0, 1, side), repeat=dimensions)))
    if side < 4:  # such a grid has at most one point inside the box, so a Sobol sample fills it
        from scipy.stats import qmc  # slow to import, and most chapters never need it

        points = np.concatenate([points, qmc.Sobol(dimensions, scramble=False).random(512)])
    return np.round(points * _LATTICE).astype(int), _LATTICE // (side - 1)


@explained
def fuzzy_band(
    model: Model,
    times: ArrayLike,
    initial: Mapping[str, Any],
    params: Mapping[str, Any],
    *,
    level: float = 0,
    cumulative: Cumulative = None,
    method: str = "adaptive",
    step: float | None = None,
    order: float | None = None,
    kappa: float = 1,
    corrections: int = 1,
    tolerance: float | None = 1e-8,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Find the lowest and the highest value of each compartment at each time, for fuzzy inputs.

    An edge of the band joins the extremes of many runs, and is not itself a run. It comes from a
    search, which could miss a very narrow extreme.

    Parameters
    ----------
    model : Model
        The model to run.
    times : array_like
        The increasing times at which to report, in the unit of the rates.
    initial, params : dict
        As in :meth:`Model.simulate`. Up to twelve values in all may be a :class:`Triangular`.
    level : float, default 0
        The level of the alpha-cut, from 0 (every possible value) to 1 (the peaks alone).
    cumulative, method, step, order, kappa, corrections : optional
        As in :meth:`Model.simulate`.
    tolerance : float, default 1e-8
        The adaptive solver's relative error in each step.

    Returns
    -------
    low, high : pandas.DataFrame
        The two edges, each shaped as the result of :meth:`Model.simulate`.

    Examples
    --------
    >>> from epilib import Model, Triangular, fuzzy_band
    >>> recovery = Model([("I", "R", "nu*I")])
    >>> low, high = fuzzy_band(recovery, [0, 10], {"I": 100}, {"nu": Triangular(0.1, 0.15, 0.2)})
    >>> round(low["I"][10]), round(high["I"][10])
    (14, 37)
    """
    scheme: dict[str, Any] = {"method": method, "step": step, "tolerance": tolerance}
    scheme |= {"order": order, "kappa": kappa, "corrections": corrections}
    initial, params = as_dict("initial", initial, '{"S": 999, "I": 1}'), watched(params)
    refuse_series(params, "For a range, use Triangular(low, peak, high).")
    columns: list[str] = []

    def solution(values: dict[Any, Any]) -> np.ndarray:
        """Run the model, and return an array of shape (times, columns, runs)."""
        start = {name: values["initial", name] for name in initial}
        rates = {name: values["params", name] for name in params}
        runs = model.simulate_many(times, start, rates, cumulative=cumulative, **scheme)
        columns[:] = runs
        return np.stack(list(runs.values()), axis=1)

    inputs = {("initial", name): size for name, size in initial.items()}
    inputs |= {("params", name): value for name, value in params.items()}
    low, high = extremes(solution, inputs, level)
    index = pd.Index(np.asarray(times), name="time")
    return pd.DataFrame(low, index, columns), pd.DataFrame(high, index, columns)


@explained
def fuzzy_r0(
    model: Model, params: Mapping[str, Any], *, level: float = 0, at: At = None
) -> tuple[float, float]:
    """Find the least and the greatest R0 for fuzzy parameters.

    Parameters
    ----------
    model : Model
        A model that lists its infected compartments.
    params : dict
        A number for each parameter on which R0 depends. Up to twelve may be a :class:`Triangular`.
    level : float, default 0
        The level of the alpha-cut, from 0 (every possible value) to 1 (the peaks alone).
    at : dict, optional
        The disease-free state, as in :meth:`Model.disease_free`.

    Returns
    -------
    tuple of float
        The two ends of the alpha-cut of R0.

    Examples
    --------
    >>> from epilib import Model, Triangular, fuzzy_r0
    >>> sir = Model([("S", "I", "beta*S*I/N"), ("I", "R", "nu*I")], infected=["I"])
    >>> fuzzy_r0(sir, {"beta": Triangular(0.5, 0.75, 1), "nu": 0.25}, at={"S": "N"})
    (2.0, 4.0)
    """
    r0 = r0_function(model, at)
    params = as_dict("params", params, '{"beta": 0.5}')
    low, high = extremes(lambda values: np.reshape(r0(values), (1, -1)), params, level)
    return float(low[0]), float(high[0])

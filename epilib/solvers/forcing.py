"""Find what a rate does in time, so that no solver steps over it.

An adaptive solver sees a rate only where it evaluates it, and takes long steps while nothing
happens. It cannot miss a change that goes one way, since that shows at the step's end. It can miss
a pulse. So we find the *landmarks*, where something that depends on time turns round or jumps, and
the solver stops at each. They are found by sampling, more densely where the pulses need it.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache, partial
from itertools import combinations
from typing import Any

import numpy as np
import sympy as sp

from epilib.core.errors import EpilibError
from epilib.core.expressions import TIME

_FUNCTION_GAPS = 10_000  # between samples, at first. A long run has two in each unit of time.
_FORMULA_GAPS = 2048  # or more, if a sine or a cosine needs them
_GAPS_IN_A_PERIOD = 64
_MOST_GAPS = 1_000_000
_ROUNDING = 1e-12  # a change below this share of the greatest value is taken for rounding error
_SUDDEN = 4  # a change this many times the one before or after it may hide a jump
# Where to sample again around a likely pulse, in gaps between samples: ever closer, from each side.
_ZOOM = np.concatenate([-(0.25 ** np.arange(16)), [0], 0.25 ** np.arange(16)])
_TOO_BRIEF = (
    "Parameter {} has pulses too brief for so long a run, and some may be missed. Give it as a "
    "Steps, write it in the rate as a formula of t, or make several shorter runs."
)
_TOO_FAST = (
    "The term {} repeats too often for so long a run, and some of its pulses may be missed. Make "
    "several shorter runs, each from the end of the one before."
)


@dataclass(frozen=True)
class Profile:
    """Something that depends on time, sampled, with its landmarks and any ``doubt`` of them."""

    label: str
    times: np.ndarray
    values: np.ndarray
    landmarks: np.ndarray
    doubt: str = ""

    def hides_between(self, nodes: np.ndarray) -> bool:
        """Tell whether, between two ``nodes``, it leaves their range by a quarter of its size."""
        seen = np.interp(nodes, self.times, self.values)
        cell = np.searchsorted(nodes, self.times).clip(1, len(nodes) - 1)
        low, high = np.sort([seen[cell - 1], seen[cell]], axis=0)
        hidden = np.abs(self.values - self.values.clip(low, high))
        return bool(hidden.max() > np.abs(self.values).max() / 4)


@dataclass(frozen=True, eq=False)
class Watched:
    """A parameter that is a Python function of time. It is sampled once for each span."""

    name: str
    function: Callable[[float], Any]
    _profiles: dict[tuple[float, float], Profile] = field(default_factory=dict, repr=False)

    def __call__(self, time: float) -> Any:
        """Return the parameter's value at ``time``."""
        return self.function(time)

    def _sample(self, time: float) -> tuple[float, float, float]:
        """Return a sum of all the runs' values, and then the first run's and the last run's."""
        try:
            value = self.function(time)
            if isinstance(value, float | int):
                return value, value, value
            runs = np.asarray(value, dtype=float).ravel()
        except (ValueError, LookupError) as error:
            raise EpilibError(
                f"Parameter {self.name} has no value at time {time:.10g} ({error})."
            ) from error
        # Uneven weights keep the runs' pulses from cancelling.
        return runs @ np.linspace(1, 2, runs.size), runs[0], runs[-1]

    def _samples(self, times: np.ndarray) -> np.ndarray:
        """Return a row of ``_sample`` for each time."""
        rows = np.fromiter(map(self._sample, times), np.dtype((float, 3)))
        undefined = times[~np.isfinite(rows[:, 0])]
        if undefined.size:
            raise EpilibError(
                f"Parameter {self.name} is NaN or infinite at time {undefined[0]:.10g}."
            )
        return rows

    def _sample_enough(self, first: float, last: float) -> tuple[np.ndarray, np.ndarray, str]:
        """Halve the gaps until no pulse is seen by only one sample. Return any doubt too."""
        gaps = int(np.clip(2 * (last - first), _FUNCTION_GAPS, _MOST_GAPS / 8))
        # The gaps shorten steadily, so that they cannot keep in step with any period.
        shares = np.linspace(0, 1, gaps + 1)
        times = np.interp(shares + shares * (1 - shares) / 10, [0, 1], [first, last])
        rows = self._samples(times)
        while not all(map(_is_resolved, rows.T[1:])):
            if len(times) > _MOST_GAPS:
                return times, rows[:, 0], _TOO_BRIEF.format(self.name)
            middles, places = (times[:-1] + times[1:]) / 2, np.arange(1, len(times))
            times = np.insert(times, places, middles)
            rows = np.insert(rows, places, self._samples(middles), axis=0)
        return times, rows[:, 0], ""

    def profile(self, first: float, last: float) -> Profile:
        """Sample the function between two times, and find its landmarks."""
        if (first, last) in self._profiles:
            return self._profiles[first, last]
        times, values, doubt = self._sample_enough(first, last)
        gap = (last - first) / (len(times) - 1)
        changes = np.diff(values) * gap / np.diff(times)  # as they would be over even gaps
        sizes = np.abs(changes)
        neighbours = np.minimum(np.roll(sizes, 1), np.roll(sizes, -1))
        # The times are rounded too, which matters on a steep slope when the clock reads 2022.5.
        jitter = np.spacing(np.abs(times).max()) / gap
        noise = _ROUNDING * np.abs(values).max() + 8 * jitter * neighbours.max()
        sudden = sizes > _SUDDEN * neighbours + 1000 * noise  # and far above any rounding
        landmarks = [
            times[_turning_points(values, noise)],
            times[_turning_points(changes, noise)],  # a bump on a slope may turn only the slope
            [self._time_of_jump(times[n], times[n + 1]) for n in np.flatnonzero(sudden)],
        ]
        profile = Profile(f"Parameter {self.name}", times, values, np.concatenate(landmarks), doubt)
        return self._profiles.setdefault((first, last), profile)

    def _time_of_jump(self, before: float, after: float) -> float:
        """Find by bisection the last time before the greatest change between the two times."""
        old, new = self._sample(before)[0], self._sample(after)[0]
        middle = (before + after) / 2
        while before < middle < after:
            value = self._sample(middle)[0]
            if abs(value - old) < abs(value - new):
                before, old = middle, value
            else:
                after, new = middle, value
            middle = (before + after) / 2
        return before


def _is_resolved(values: np.ndarray) -> bool:
    """Tell whether the odd samples alone, and the even ones, show every peak and trough."""
    levels = np.round(1e6 * values / (np.abs(values).max() or 1))  # smaller ripples do not count
    halves = [np.r_[levels[0], levels[n::2], levels[-1]] for n in (0, 1)]
    return all(len(_turning_points(half)) == len(_turning_points(levels)) for half in halves)


def _turning_points(values: np.ndarray, noise: float | None = None) -> np.ndarray:
    """Return the index of each peak and trough, or of its middle if it is flat.

    Changes up to ``noise``, by default the values' rounding error, count as flat.
    """
    if noise is None:
        noise = _ROUNDING * np.abs(values[np.isfinite(values)]).max(initial=0)
    changes = np.diff(values)
    moving = np.flatnonzero(np.abs(changes) > noise)
    turning = np.flatnonzero(np.diff(np.sign(changes[moving])))
    return (moving[turning] + 1 + moving[turning + 1]) // 2


@dataclass(frozen=True, eq=False)
class TimeTerm:
    """A part of a rate that is nonlinear in t and holds no compartment, such as a bell curve.

    However narrow its pulse, something inside the formula is broad, and changes sign or turns
    where the pulse is: in ``exp(-1e6*(t - 60)**2)`` it is ``t - 60``. We sample closely there.
    ``parts(t, *parameters)`` evaluates the whole formula, and then everything inside it.
    ``angles`` evaluates what its sines and cosines are taken of.
    """

    formula: sp.Expr
    parameters: tuple[str, ...]
    parts: Callable[..., list[np.ndarray]]
    angles: Callable[..., list[np.ndarray]]

    @classmethod
    def of(cls, formula: sp.Expr) -> "TimeTerm":
        """Compile ``formula`` and those of its parts that depend on time."""
        parts = [part for part in sp.preorder_traversal(formula) if part.has(TIME)]
        for corner in formula.atoms(sp.Min, sp.Max):  # which bends where two arguments cross
            parts += [a - b for a, b in combinations(corner.args, 2) if (a - b).has(TIME)]
        symbols = sorted(formula.free_symbols - {TIME}, key=str)
        angles = [wave.args[0] for wave in formula.atoms(sp.sin, sp.cos) if wave.has(TIME)]
        compiled = partial(sp.lambdify, [TIME, *symbols], modules="numpy", dummify=True)
        return cls(formula, tuple(map(str, symbols)), compiled(parts), compiled(angles))

    def profiles(self, values: Sequence[Any], first: float, last: float) -> Iterator[Profile]:
        """Yield a profile for each different set of the parameters' ``values`` among the runs."""
        # The column of zeros gives a term without parameters its one row.
        for row in np.unique(np.column_stack(np.broadcast_arrays(0.0, *values)), axis=0):
            yield _profile(self, tuple(row[1:]), first, last)


@lru_cache(maxsize=64)
def _profile(term: TimeTerm, values: tuple[float, ...], first: float, last: float) -> Profile:
    """Sample a term evenly, and closely around each zero and turning point of its parts."""
    angles = term.angles(np.linspace(first, last, _FORMULA_GAPS + 1), *values)
    swings = np.abs(np.diff(angles))
    periods = swings[np.isfinite(swings)].max(initial=0) * _FORMULA_GAPS / (2 * np.pi)
    gaps, doubt = max(_FORMULA_GAPS, int(_GAPS_IN_A_PERIOD * periods)), ""
    if gaps > _MOST_GAPS:
        gaps, doubt = _FORMULA_GAPS, _TOO_FAST.format(term.formula)
    even, gap = np.linspace(first, last, gaps + 1, retstep=True)
    found = []
    for part in term.parts(even, *values):
        n = np.flatnonzero(np.sign(part[:-1]) * np.sign(part[1:]) < 0)
        found.append(even[n] + gap * part[n] / (part[n] - part[n + 1]))  # zeros between samples
        found.append(even[1:-1][(part[1:-1] == 0) & (part[:-2] != 0)])  # and on them
        n = _turning_points(part)
        bend = part[n - 1] - 2 * part[n] + part[n + 1]
        found.append(even[n] + gap * (part[n - 1] - part[n + 1]) / (2 * bend))  # parabolas' tips
    centres = np.concatenate(found)
    centres = centres[np.isfinite(centres)]
    close = np.add.outer([first, *centres, last], gap * _ZOOM)
    times = np.union1d(even, close.clip(first, last))
    whole = term.parts(times, *values)[0]
    times, whole = times[np.isfinite(whole)], whole[np.isfinite(whole)]
    # Another factor may be 0 at the very peak, so the flanks count too.
    half_height = (whole.max(initial=-np.inf) + whole.min(initial=np.inf)) / 2
    flanks = times[1:][np.diff(whole > half_height)]
    landmarks = np.concatenate([centres, times[_turning_points(whole)], flanks])
    return Profile(f"The term {term.formula}", times, whole, landmarks, doubt)


def time_terms_in(rate: sp.Expr, state: Sequence[sp.Symbol]) -> Iterator[sp.Expr]:
    """Yield the outermost functions and powers of t in ``rate`` that hold no compartment."""
    if rate.has(TIME) and not rate.is_Symbol:
        if rate.is_Add or rate.is_Mul or rate.has(*state):
            for part in rate.args:
                yield from time_terms_in(part, state)
        else:
            yield rate

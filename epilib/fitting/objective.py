"""What a fit varies, and what it compares with the observations."""

import copy
import math
from collections.abc import Hashable, Mapping, Sequence, Set
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from epilib.core.calls import explained, warn
from epilib.core.checks import one_number
from epilib.core.errors import EpilibError, as_dict, refuse_unknown
from epilib.core.values import refuse_series, refuse_unknown_parameters
from epilib.fitting.formulas import Formula, is_formula
from epilib.fitting.observations import by_column
from epilib.fitting.prediction import Predictor, Reading, Setting
from epilib.model import Model
from epilib.solvers.problem import Steps, watched


@explained
@dataclass(frozen=True)
class Free:
    """A value to be fitted. Write it in place of a number, in a call of :func:`fit`.

    Parameters
    ----------
    start : float
        The first guess, in the units of the number that it stands for.
    low, high : float
        The finite bounds of the search, in the same units. If ``low`` is above zero, the search
        is on a logarithmic scale, which suits a value whose order of magnitude is in doubt.
        So it is if ``low`` is zero and the value matters although it is below ``high / 1000``.

    Examples
    --------
    >>> from epilib import Free
    >>> Free(0.3, 0.01, 2)
    Free(start=0.3, low=0.01, high=2)
    """

    start: float
    low: float
    high: float

    def __post_init__(self) -> None:
        """Refuse bounds that are not finite numbers in order, with the guess between them."""
        try:
            start, low, high = (one_number("", x) for x in (self.start, self.low, self.high))
        except EpilibError:
            raise EpilibError(f"{self} needs three numbers: a guess and finite bounds.") from None
        if low == high or not low <= start <= high:
            raise EpilibError(f"{self} needs finite bounds low < high, with start between them.")

    def value(self, share: float) -> float:
        """Return the value that lies a given share of the way between the bounds.

        Parameters
        ----------
        share : float
            From 0, at ``low``, to 1, at ``high``, on the scale of the search.

        Returns
        -------
        float
            The value, in the units of the bounds.

        Examples
        --------
        >>> from epilib import Free
        >>> Free(5, 0, 100).value(0.5), Free(5, 1, 100).value(0.5)
        (50.0, 10.0)
        """
        if self.low > 0:
            return min(self.high, self.low * (self.high / self.low) ** share)
        return min(self.high, self.low + share * (self.high - self.low))

    def share(self, value: float) -> float:
        """Return how far a value lies between the bounds. This is the inverse of :meth:`value`.

        Parameters
        ----------
        value : float
            A value, in the units of the bounds.

        Returns
        -------
        float
            From 0, at ``low``, to 1, at ``high``, on the scale of the search.

        Examples
        --------
        >>> from epilib import Free
        >>> Free(5, 0, 100).share(10), round(Free(5, 1, 100).share(10), 6)
        (0.1, 0.5)
        """
        if self.low > 0:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)


class Objective:
    """A model with free values. A point gives each as its share of the way between its bounds.

    The arguments are those of :func:`fit`, with the solver's options gathered in ``scheme``.
    The first period of a flow begins at ``counted_from``, which by default is the start.
    """

    def __init__(
        self,
        model: Model,
        observe: Any,
        start: float,
        initial: Mapping[str, Any],
        params: Mapping[str, Any],
        scheme: Mapping[str, Any],
        reported: Any = 1,
        counted_from: float | None = None,
    ) -> None:
        if not isinstance(model, Model):
            raise EpilibError(f"The first argument must be a Model, not {type(model).__name__}.")
        self.counted_from = start if counted_from is None else counted_from
        self.model, self.observe, self.start = model, observe, start
        self.initial = as_dict("initial", initial, '{"S": 999, "I": Free(1, 0.1, 50)}')
        self.params, self.scheme = watched(params), dict(scheme)
        refuse_unknown("compartment", self.initial, model.compartments)
        refuse_unknown_parameters(model, self.params)
        refuse_series(self.params)
        self.readings = [self._reading(name, what) for name, what in by_column(observe).items()]
        self.is_flow = any(reading.routes for reading in self.readings)
        self._reported = _reported_fractions(reported, list(by_column(observe)))
        self._steps = {
            name: _step_labels(name, value)
            for name, value in self.params.items()
            if isinstance(value, Steps)
        }
        self.given = self._numbers_of_model() | self._free_options()
        self.free = {label: part for label, part in self.given.items() if isinstance(part, Free)}
        if not self.free:
            raise EpilibError("Nothing to fit: give at least one value as Free(start, low, high).")
        self._formulas = {
            name: Formula.read(value, model, self.given, f"name in {value!r}:")
            for name, value in self.initial.items()
            if is_formula(value)
        }

    @property
    def first_guess(self) -> np.ndarray:
        """The point at which each free value is at its guess."""
        return self.point({name: free.start for name, free in self.free.items()})

    def with_lower_bounds(self, lows: Mapping[str, float]) -> "Objective":
        """Return a copy in which the named values have these lower bounds."""
        other = copy.copy(self)
        other.free = dict(self.free)
        for name, low in lows.items():
            other.free[name] = Free(max(low, self.free[name].start), low, self.free[name].high)
        return other

    def _reading(self, name: Hashable, what: Any) -> Reading:
        """Read what one series measures: a formula of compartments, or one or more flows."""
        model = self.model
        if is_formula(what):
            constants = [key for key, value in self.params.items() if not callable(value)]
            known = [*model.compartments, *constants]
            level = Formula.read(what, model, known, "compartment to observe")
            if not set(level.names) & set(model.compartments):
                raise EpilibError(f"observe={what!r} names no compartment.")
            return Reading(name, level)
        if not isinstance(what, Sequence | Set) or not what:
            raise EpilibError(
                f'observe is a compartment, such as "{model.compartments[-1]}", or a flow, such as '
                f"{model.flows[0][:2]}. It cannot be {what!r}."
            )
        if isinstance(what, list):
            _question_a_list(model, what)
        return Reading(name, routes=model.routes("observe", what))

    def _numbers_of_model(self) -> dict[str, float | Free]:
        """Return each parameter, step and initial value that is a number or a Free, by label."""
        parts: dict[str, Any] = {}
        for name, value in self.params.items():
            if name in self._steps:
                parts.update(zip(self._steps[name], value.values, strict=True))
            elif not callable(value):
                parts[name] = value
        parts |= {name: value for name, value in self.initial.items() if not is_formula(value)}
        for label, part in parts.items():
            if not isinstance(part, Free):
                kind = "The initial" if label in self.initial else "Parameter"
                parts[label] = one_number(f"{kind} {label}", part)
        return parts

    def _free_options(self) -> dict[str, Free]:
        """Return the order, kappa and reported fractions that are to be fitted, by label."""
        options = [*self.scheme.items(), *self._reported]
        free = {name: value for name, value in options if isinstance(value, Free)}
        for name in free:
            if name in self.scheme and name not in ("order", "kappa"):
                raise EpilibError(f"{name} cannot be fitted: of a scheme, order and kappa can.")
            if name in self.params or name in self.model.compartments:
                raise EpilibError(f"{name} is a fitted option, so the model needs another name.")
        return free

    def values(self, point: np.ndarray) -> dict[str, float]:
        """Return the free values at ``point``, by label."""
        pairs = zip(self.free.items(), point.tolist(), strict=True)
        return {name: float(free.value(share)) for (name, free), share in pairs}

    def point(self, values: Mapping[str, float]) -> np.ndarray:
        """Return the point that has these free values, or the nearest one within the bounds."""
        inside = {name: min(max(values[name], f.low), f.high) for name, f in self.free.items()}
        return np.array([free.share(inside[name]) for name, free in self.free.items()])

    def named(self, point: np.ndarray) -> dict[str, Any]:
        """Return every number at ``point``, fitted or not, by the name that a formula uses."""
        known = self.given | self.values(point)
        return known | {name: float(formula(known)) for name, formula in self._formulas.items()}

    def setting(self, point: np.ndarray) -> Setting:
        """Return the inputs of the run at ``point``, with a number in place of each Free."""
        known = self.named(point)
        params = {name: known.get(name, value) for name, value in self.params.items()}
        for name, labels in self._steps.items():
            params[name] = params[name]._with_values(known[label] for label in labels)
        return Setting(
            {name: known[name] for name in self.initial},
            params,
            {name: known[name] if isinstance(x, Free) else x for name, x in self.scheme.items()},
            [known[label] if isinstance(x, Free) else x for label, x in self._reported],
        )

    def inputs(self, point: np.ndarray) -> tuple[dict[str, Any], dict[str, Any], dict[str, Any]]:
        """Return the initial state, the parameters and the scheme at ``point``."""
        return self.setting(point)[:3]

    def predictor(self, times: np.ndarray, **options: Any) -> Predictor:
        """Return the function from a point to the means at ``times``."""
        run = (self.setting, self.first_guess, self.start, self.counted_from, times)
        return Predictor(self.model, self.readings, *run, **options)


def _step_labels(name: str, steps: Steps) -> list[str]:
    """Return a label for each step, such as ``beta[21]`` for the one that begins at time 21.

    A time has six significant digits, or as many more as it takes to tell the steps apart.
    """
    digits = 6
    while len({f"{time:.{digits}g}" for time in steps.times}) < len(steps.times):
        digits += 1
    return [f"{name}[{time:.{digits}g}]" for time in steps.times]


def _question_a_list(model: Model, names: list[Any]) -> None:
    """Warn that a list of compartments, which looks like their sum, is read as a flow."""
    if all(isinstance(name, str) and name in model.compartments for name in names):
        advice = f'For the sum, write observe="{" + ".join(names)}".'
        if tuple(names) not in [flow[:2] for flow in model.flows]:
            raise EpilibError(f"The model has no flow {tuple(names)}. {advice}")
        warn(
            f"observe={names} is read as the flow from {names[0]} to {names[1]}. If you mean "
            f"that, write the tuple {tuple(names)}. {advice}"
        )


def for_each_series(label: str, given: Any, columns: list[Hashable], default: Any) -> list[Any]:
    """Return an option's value for each series, from one for all or a dictionary by column."""
    if not isinstance(given, Mapping):
        return [given] * len(columns)
    if columns == [None]:
        raise EpilibError(f"{label} is a dictionary by column, but there is only one series.")
    unknown = [name for name in given if name not in columns]
    refuse_unknown(f"column in {label}:", unknown, [n for n in columns if isinstance(n, str)])
    return [given.get(name, default) for name in columns]


def _reported_fractions(reported: Any, columns: list[Hashable]) -> list[tuple[str, Any]]:
    """Return the label and the value of each series' reported fraction."""
    fractions = []
    for name, part in zip(columns, for_each_series("reported", reported, columns, 1), strict=True):
        label = f"reported[{name}]" if isinstance(reported, Mapping) else "reported"
        if not _is_fraction(part):
            raise EpilibError(f"{label} is a fraction above 0 and at most 1, not {part!r}.")
        fractions.append((label, part))
    return fractions


def _is_fraction(value: Any) -> bool:
    """Tell whether ``value`` is a number above 0 and at most 1, or a Free within 0 and 1."""
    if isinstance(value, Free):
        return value.low >= 0 and value.high <= 1
    with suppress(EpilibError):
        return 0 < one_number("reported", value) <= 1
    return False

"""Check the numbers that are given for a model's counts and parameters."""

import re
from collections.abc import Collection, Iterable, Mapping
from typing import Any

import numpy as np

from epilib.core.checks import numbers
from epilib.core.declaration import Declaration
from epilib.core.errors import EpilibError, as_dict, refuse_unknown
from epilib.core.expressions import parse

#: Names that look like constants. Models use them for rates too, so they are parameters.
_NOT_CONSTANTS = {
    name: f"In a rate, {name} is a parameter like any other. If you mean the constant, {remedy}."
    for name, remedy in [
        ("pi", 'add "pi": math.pi to params, or declare the model with where={"pi": math.pi}'),
        ("π", 'add "π": math.pi to params'),
        ("e", "write exp(x) for e**x"),
    ]
}


def checked_value(model: Declaration, label: str, value: Any, parameter: str | None) -> np.ndarray:
    """Check a count, or the value of ``parameter``. It is one number, or one for each run."""
    array = _checked_sign(model, label, value, parameter)
    if array.ndim > 1 or not array.size:
        raise EpilibError(f"{label} must be a number, or a flat array with one per run.")
    return array


def refuse_unknown_parameters(
    model: Declaration, given: Iterable[object], also: Collection[str] = ()
) -> None:
    """Refuse a name that is neither a parameter of ``model`` nor in ``also``."""
    terms = dict(model.where)
    for name in given:
        if name in model.parameters or name in also:
            continue
        if name in terms:
            raise EpilibError(f"{name} is not a parameter: `where` defines it as {terms[name]}.")
        if name in model.compartments:
            raise EpilibError(f"{name} is a compartment, not a parameter: give it in `initial`.")
        refuse_unknown("parameter", [name], sorted({*model.parameters, *also}))


def refuse_missing(needed: Iterable[str], given: Collection[str], advice: str = "") -> None:
    """Refuse ``given`` if it lacks a parameter. Explain one that was meant as a constant."""
    missing = [name for name in needed if name not in given]
    if missing:
        hints = [_NOT_CONSTANTS[name] for name in missing if name in _NOT_CONSTANTS] or [advice]
        raise EpilibError(f"Missing parameter: {', '.join(missing)}. {' '.join(hints)}".strip())


def refuse_series(params: Mapping[str, Any], otherwise: str = "") -> None:
    """Refuse a table of values where one is needed, since it is likely meant to change in time."""
    for name, value in params.items():
        if not callable(value) and (isinstance(value, Mapping | list | tuple) or np.ndim(value)):
            raise EpilibError(
                f"Parameter {name} must be one number. If it changes in time, give Steps(series), "
                f"where a Series or a dictionary has the value from each time. {otherwise}".strip()
            )


def constants(
    model: Declaration, params: Any, needed: Collection[str], also: Collection[str] = ()
) -> dict[str, np.ndarray]:
    """Return the parameters for R0 or an equilibrium, as arrays of one shape.

    ``needed`` has the names that must be given, and ``also`` those that are allowed beyond the
    model's own.
    """
    given = as_dict("params", params, '{"beta": 0.5}')
    given = _without_extras_of_a_fit(model, given, needed, also)
    refuse_unknown_parameters(model, given, also)
    advice = "A fit's values hold only what was fitted; params=result.params has the rest too."
    refuse_missing(needed, given, advice)
    arrays = {}
    for name, value in given.items():
        if callable(value):
            raise EpilibError(f"Parameter {name} changes in time. Give its value at one moment.")
        arrays[name] = _checked_sign(model, f"Parameter {name}", value, name)
    try:
        return dict(zip(arrays, np.broadcast_arrays(*arrays.values()), strict=True))
    except ValueError:
        shapes = ", ".join(f"{name} has {a.shape}" for name, a in arrays.items() if a.ndim)
        raise EpilibError(f"The arrays differ in shape: {shapes}.") from None


def _without_extras_of_a_fit(
    model: Declaration, given: dict[Any, Any], needed: Collection[str], also: Collection[str]
) -> dict[Any, Any]:
    """Leave out what else a fit's values may hold, such as initial sizes and ``beta[21]``."""
    known = {*model.parameters, *also}
    extras = {*model.compartments, "order", "kappa", "reported"} - known
    kept = {}
    for label, value in given.items():
        step = re.fullmatch(r"(\w+)\[.+\]", str(label))
        if step and step[1] in needed and step[1] not in given:
            raise EpilibError(
                f"Parameter {step[1]} changes in steps. Say which you mean, as in "
                f'params=values | {{"{step[1]}": values["{label}"]}}.'
            )
        is_step = step is not None and step[1] in {*known, "reported"}
        if not is_step and label not in extras:
            kept[label] = value
    return kept


def _checked_sign(model: Declaration, label: str, value: Any, parameter: str | None) -> np.ndarray:
    """Return ``value`` as numbers. Refuse a negative count, or a negative factor of a rate."""
    array = numbers(label, value)
    if (array < 0).any() and (parameter is None or _scales_a_flow(model, parameter)):
        raise EpilibError(f"{label} is negative ({array.min():g}).")
    return array


def _scales_a_flow(model: Declaration, name: str) -> bool:
    """Tell whether a negative value would reverse a flow. That of an exponent would not."""
    return any(flow.rate.xreplace({parse(name): 0}) == 0 for flow in model.flows)

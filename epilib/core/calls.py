"""Where a user's code meets epilib's: explain a wrong call, and aim a warning at the caller."""

import inspect
import warnings
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from epilib.core.errors import EpilibError, refuse_unknown

_Called = TypeVar("_Called", bound=Callable[..., Any])


class WrongCall(EpilibError, TypeError):
    """Arguments that do not fit a function. Code that expects Python's TypeError catches it too."""


def explained(called: _Called) -> _Called:
    """Make a function, or a class and its public methods, raise :class:`WrongCall`."""
    if not isinstance(called, type):
        return cast(_Called, _explained(called, called.__name__))
    for name, member in list(vars(called).items()):
        if inspect.isfunction(member) and (name == "__init__" or not name.startswith("_")):
            owner = "" if name == "__init__" else name
            setattr(called, name, _explained(member, owner))
    return cast(_Called, called)


def _explained(function: Callable[..., Any], name: str) -> Callable[..., Any]:
    @wraps(function)
    def call(*args: Any, **keywords: Any) -> Any:
        try:
            return function(*args, **keywords)
        except TypeError:
            if fault := _fault(function, name or type(args[0]).__name__, args, keywords):
                raise WrongCall(fault) from None
            raise  # the arguments fit, so the error came from inside

    return call


def _fault(
    function: Callable[..., Any], name: str, args: tuple[Any, ...], keywords: dict[str, Any]
) -> str | None:
    signature = inspect.signature(function)
    own = [p for p in signature.parameters.values() if p.name != "self"]
    try:
        signature.bind(*args, **keywords)
    except TypeError as error:
        cause = str(error)
    else:
        return None
    if not any(p.kind is p.VAR_KEYWORD for p in own):
        try:
            refuse_unknown("argument", keywords, [p.name for p in own])
        except EpilibError as unknown:
            return str(unknown)
    form = [f"{p.name}=..." if p.kind is p.KEYWORD_ONLY else p.name for p in own]
    form = [text for text, p in zip(form, own, strict=True) if p.kind is not p.VAR_KEYWORD]
    return f"Wrong call of {name}({', '.join(form)}): {cause}."


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn at the nearest line outside epilib."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("epilib."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)

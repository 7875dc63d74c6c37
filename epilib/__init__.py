"""Compartmental epidemic models, declared once as a list of flows.

The names in ``__all__`` are the public interface. They load on first use, so that the command
line starts without importing SymPy or pandas.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from epilib.errors import EpilibError, NoClosedForm
    from epilib.model import Model
    from epilib.problem import Steps
    from epilib.reading.reader import read_cases
    from epilib.rt import estimate_rt

_HOMES = {
    "EpilibError": "errors",
    "Model": "model",
    "NoClosedForm": "errors",
    "Steps": "problem",
    "estimate_rt": "rt",
    "read_cases": "reading.reader",
}
__all__ = ["EpilibError", "Model", "NoClosedForm", "Steps", "estimate_rt", "read_cases"]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'epilib' has no attribute {name!r}")
    return getattr(import_module(f"epilib.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__

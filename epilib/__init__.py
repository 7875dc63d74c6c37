"""Compartmental epidemic models, declared once as a list of flows.

The names in ``__all__`` are the public interface. They load on first use, so that the command
line starts without importing SymPy or pandas.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from epilib import _moved

if TYPE_CHECKING:
    from epilib.core.errors import EpilibError, NoClosedForm
    from epilib.fitting import fit, fit_windows
    from epilib.fitting.objective import Free
    from epilib.forecasting import backtest, weighted_interval_score
    from epilib.forecasting.trend import chance_of_growth, forecast
    from epilib.fuzzy import Triangular, fuzzy_band, fuzzy_r0
    from epilib.model import Model
    from epilib.nowcasting import nowcast
    from epilib.rt.cori import estimate_rt
    from epilib.rt.propagation import propagation_index
    from epilib.solvers.problem import Steps

#: The module that holds each public name. ``read_cases`` lives in epitools: see _moved.py.
_HOMES = {
    "EpilibError": "core.errors",
    "Free": "fitting",
    "Model": "model",
    "NoClosedForm": "core.errors",
    "Steps": "solvers.problem",
    "Triangular": "fuzzy",
    "backtest": "forecasting",
    "chance_of_growth": "forecasting.trend",
    "estimate_rt": "rt.cori",
    "fit": "fitting",
    "fit_windows": "fitting",
    "forecast": "forecasting.trend",
    "fuzzy_band": "fuzzy",
    "fuzzy_r0": "fuzzy",
    "nowcast": "nowcasting",
    "propagation_index": "rt.propagation",
    "weighted_interval_score": "forecasting",
}
__all__ = [
    "EpilibError",
    "Free",
    "Model",
    "NoClosedForm",
    "Steps",
    "Triangular",
    "backtest",
    "chance_of_growth",
    "estimate_rt",
    "fit",
    "fit_windows",
    "forecast",
    "fuzzy_band",
    "fuzzy_r0",
    "nowcast",
    "propagation_index",
    "read_cases",
    "weighted_interval_score",
]

_moved.install()


def __getattr__(name: str) -> Any:
    """Import a public name when it is first asked for."""
    if name not in _HOMES:
        return _moved.moved_name(__name__, name)
    return getattr(import_module(f"epilib.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    """List the public names, for completion in editors and notebooks."""
    return __all__

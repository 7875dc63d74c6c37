"""One run by SciPy's ``odeint``, in a way that is safe in threads.

Its method is LSODA, by Hindmarsh (1983) and Petzold (1983) as SciPy cites them. It changes by
itself between Adams methods and, where the equations are stiff, backward differentiation formulas.

Threads may call ``odeint`` at once: older SciPy makes them take turns, and 1.17 shares nothing.
"""

import re
import warnings
from typing import Any

import numpy as np
from scipy.integrate import ODEintWarning, odeint

from epilib.solvers.runge_kutta import Derivative

# When odeint fails, it warns as well as saying so in its report, and no argument stops it. This
# filter matches only the call in this file, so it can stay in place: to put it in and take it out
# again would not be safe in threads. It must come before any filter that the user has added since.
_QUIET = ("ignore", None, ODEintWarning, re.compile(__name__), 0)


def integrate(f: Derivative, start: np.ndarray, times: np.ndarray, **options: Any) -> np.ndarray:
    """Solve y' = f(t, y) with the options of ``odeint``. If it fails, the result stops short."""
    if _QUIET not in warnings.filters[:1]:
        warnings.filterwarnings("ignore", category=ODEintWarning, module=__name__)
    values, report = odeint(f, start, times, tfirst=True, full_output=True, **options)
    if report["message"] == "Integration successful.":
        return values
    # The rows after a failure hold whatever was in memory, and so does the report of the times
    # reached. Even its first entry does, if the solver refused to start.
    if report["message"].startswith("Illegal input") and (values[1] == start).all():
        return values[:1]
    return values[: 1 + np.argmin(report["tcur"] >= times[1:])]

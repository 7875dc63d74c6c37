"""Fit any model to observations, all at once or window by window."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from epilib.core.calls import explained, warn
from epilib.core.errors import EpilibError, as_dict, refuse_unknown
from epilib.fitting import observations
from epilib.fitting.forecasts import checked_seed
from epilib.fitting.formulas import is_formula
from epilib.fitting.likelihood import METHODS, Likelihood, off_the_bounds
from epilib.fitting.noise import NOISES, first_noise
from epilib.fitting.objective import Free, Objective, for_each
from epilib.fitting.observations import Observed
from epilib.fitting.result import Fit
from epilib.model import Model
from epilib.solvers.fixed_step import CoarseStep
from epilib.solvers.scheme import Scheme

#: The adaptive solver's tolerance during each search, and in the runs of its result.
_TOLERANCES = {"least-squares": (1e-8, 1e-12), "nelder-mead": (1e-8, 1e-8)}
_OPTIONS = ("optimiser", "starts", "noise", "reported", "start", "seed")


@explained
def fit(
    model: Model,
    observed: Observed,
    *,
    observe: Any,
    initial: Mapping[str, Any],
    params: Mapping[str, Any],
    noise: str | Mapping[str, str] = "squared",
    reported: float | Free | Mapping[str, float | Free] = 1,
    optimiser: str = "least-squares",
    starts: int = 1,
    seed: int = 0,
    start: Any = None,
    **scheme: Any,
) -> Fit:
    """Fit every :class:`Free` in ``initial``, in ``params`` (inside Steps too) or as an option.

    ``observed`` maps times or dates to values, and NaN marks one that is not known. It may be the
    result of :func:`read_cases`. ``observe`` is a compartment or a formula of compartments, such
    as ``"I"`` or ``"E + I"``; or a flow, such as ``("E", "I")``; or a list of flows. A flow is
    totalled over each period, from the time before (at first, ``start``) to the observation's.
    ``reported`` is the fraction of it that the observations count. It and ``order`` may be Free.

    For several series, ``observed`` is a table and ``observe`` a dictionary by column. ``noise``
    and ``reported`` may then be dictionaries too.

    The model starts at ``start``, by default time 0. With dates, time is in days from the date
    ``start``: by default the first date, or one period before it if a flow is observed.

    An initial value may be a formula of the others and the parameters, such as ``"N - I"``.
    ``noise`` is "squared", "poisson" or "negative-binomial", and ``optimiser`` is "least-squares"
    or "nelder-mead". Beyond the first of the ``starts``, guesses are spread over the bounds from
    ``seed``. ``scheme`` is as in :meth:`Model.simulate`.
    """
    if not isinstance(model, Model):
        raise EpilibError(f"The first argument must be a Model, not {type(model).__name__}.")
    refuse_unknown("option", scheme, [*Scheme.__dataclass_fields__, *_OPTIONS])
    refuse_unknown("optimiser", [optimiser], METHODS)
    if not (isinstance(starts, Integral) and starts >= 1):
        raise EpilibError(f"starts must be a whole number from 1, not {starts}.")
    data, named = observations.read_observed(observed, observe), _by_column(observe)
    for what in named.values():
        _question_a_list(model, what)
    kinds = for_each("noise", noise, list(named), None)
    if isinstance(noise, Mapping) and len(noise) < len(named):
        raise EpilibError(f"noise must name every column: {', '.join(map(str, named))}.")
    refuse_unknown("noise", kinds, NOISES)
    values = np.atleast_2d(data.to_numpy().T)
    observations.refuse_faults(values, data.index, list(named), kinds)
    flows = {k: row for k, row in zip(named, values, strict=True) if not is_formula(named[k])}
    clock, start = observations.find_start(data.index, start, bool(flows))

    searching, final = _TOLERANCES[optimiser]
    options = {} if "tolerance" in scheme else {"tolerance": searching}
    scheme = {"tolerance": final} | scheme
    objective = Objective(model, observe, start, initial, params, scheme, reported)
    known = ~np.isnan(values)
    if known.sum() < len(objective.free):
        raise EpilibError(f"{known.sum()} observations cannot fix {len(objective.free)} values.")
    times = clock.times("The observations' times", data.index)
    predict = objective.predictor(times, kept=known.ravel(), options=options)
    # A fault in the set-up is an error, not a bad fit.
    if "step" in scheme or optimiser != METHODS[0]:
        with warnings.catch_warnings(action="ignore", category=CoarseStep):
            replace(predict, advise=True)(objective.first_guess)
    else:  # the search begins with this very run
        first_point = off_the_bounds(objective.first_guess)
        predict.with_slopes(first_point, np.full(len(first_point), True))
    observations.question_periods(observed, data.index, flows)

    likelihood = Likelihood(predict, values[known])
    first = first_noise(kinds, [row[seen] for row, seen in zip(values, known, strict=True)])
    guesses = [objective.first_guess]
    if starts > 1:
        from scipy.stats import qmc  # slow to import

        guesses += list(
            qmc.LatinHypercube(len(objective.free), rng=checked_seed(seed)).random(starts - 1)
        )
    optima = (likelihood.maximise(guess, first, optimiser) for guess in guesses)
    best = min(optima, key=lambda optimum: optimum.misfit)
    return Fit(data, objective, likelihood, best, clock)


def _by_column(observe: Any) -> Mapping[Any, Any]:
    return observe if isinstance(observe, Mapping) else {None: observe}


def _question_a_list(model: Model, observe: Any) -> None:
    """A list of compartments looks like their sum, but a pair of them is read as a flow."""
    names = observe if isinstance(observe, list) else []
    if names and all(isinstance(name, str) and name in model.compartments for name in names):
        total = f'For the sum, write observe="{" + ".join(observe)}".'
        if tuple(observe) not in [flow[:2] for flow in model.flows]:
            raise EpilibError(f"The model has no flow {tuple(observe)}. {total}")
        warn(
            f"observe={observe} is read as the flow from {observe[0]} to {observe[1]}. If you mean "
            f"that, write the tuple {tuple(observe)}. {total}"
        )


@explained
def fit_windows(
    model: Model,
    observed: Observed,
    edges: Sequence[Any],
    *,
    initial: Mapping[str, Any],
    params: Mapping[str, Any],
    **options: Any,
) -> list[Fit]:
    """Fit the windows between ``edges`` in turn, each from the state in which the last ended.

    Each window's intervals take that state as known. To fit all the windows together, and so
    allow for its uncertainty, give :func:`fit` a Steps of Free values instead. With dates, the
    edges are dates, and every window's times are in days from the first edge.
    """
    if "order" in options:
        raise EpilibError("A fractional model remembers its past: fit a Steps of Free values.")
    if "start" in options:
        raise EpilibError("The first of the edges is the start: leave start out.")
    if "observe" not in options:
        raise EpilibError('Say what was observed, as in observe="I" or observe=("E", "I").')
    data = observations.read_observed(observed, options["observe"])
    has_flow = not all(map(is_formula, _by_column(options["observe"]).values()))
    clock = observations.Clock(data.index[0] if isinstance(data.index, pd.DatetimeIndex) else None)
    times = clock.times("edges", edges)
    if len(times) < 2:
        raise EpilibError("edges needs two or more times: where each window begins and ends.")
    if clock.origin is not None:
        if not isinstance(clock.index(edges, times), pd.DatetimeIndex):
            raise EpilibError("The observations have dates, so the edges must be dates.")
        observations.question_periods(observed, data.index, {None: times} if has_flow else {})
        data, times = data.set_axis(clock.times("dates", data.index) - times[0]), times - times[0]
    fits, params = [], as_dict("params", params, '{"beta": Free(0.5, 0, 2)}')
    for begin, end in pairwise(times):
        inside = data[(data.index > begin) & (data.index <= end)]
        if has_flow and end not in data.index:
            raise EpilibError(f"The edge at {end:g} splits a reporting period.")
        if inside.empty:
            raise EpilibError(f"The window from {begin:g} to {end:g} has no observations.")
        fits.append(fit(model, inside, initial=initial, params=params, start=begin, **options))
        initial = fits[-1].simulate([begin, end]).iloc[-1].clip(lower=0).to_dict()
        params = {
            name: replace(value, start=fits[-1].values[name]) if isinstance(value, Free) else value
            for name, value in params.items()
        }
    return fits

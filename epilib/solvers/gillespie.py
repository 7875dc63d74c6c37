"""Random runs of whole people, one event at a time: Gillespie's direct method.

The method is from Gillespie (1977), as the R package GillespieSSA2 cites it.

While the rates stand still, the wait for the next event is exponential, and each flow's chance of
being that event is its share of the total rate. A wait has no memory, so a run may be cut at a
jump of a Steps and begun afresh, and still be exact.

The runs take their events side by side, each on its own clock, so that one NumPy call serves them
all. Which event comes next does not depend on the time. So we first draw a block of events, and
only then date them, check them and read off the outputs. Events past the last time are dropped.

rebop, which tests/benchmarks/chance.py times beside this, has no log, min, max or tanh in its
rates, and gives outputs only at even times.
"""

from bisect import bisect_right
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from epilib.core.checks import whole_number
from epilib.core.declaration import Declaration
from epilib.core.errors import EpilibError
from epilib.core.expressions import TIME
from epilib.solvers.problem import Cumulative, Problem, Steps
from epilib.solvers.system import System

_USUAL_RUNS = 1000
_MOST_EVENTS = 5_000_000  # in one run, between two jumps
_BLOCK = 2**17  # numbers in a block of states, which should fit the processor's cache
_FEW = 20  # up to this many runs, plain Python is quicker than NumPy
_MOST_PEOPLE = 1e15  # floats hold every whole number up to about nine times this
_MOST_OUTPUTS = 1e15  # NumPy would not even ask for the memory
# A share such as 1 - 0.9 - 0.1 may come out below zero, by up to this much of the total rate.
_ROUNDING = 1e-12


def solve(problem: Problem, cumulative: Cumulative, runs: int | None, seed: int) -> np.ndarray:
    """Return the runs as whole numbers, of shape (times, columns, runs)."""
    _refuse_inexact(problem)
    if runs is None:
        runs = problem.runs or _USUAL_RUNS
    runs = whole_number("runs", runs, least=1)
    rng = np.random.default_rng(whole_number("seed", seed, least=0))
    if problem.runs not in (None, runs):
        raise EpilibError(
            f"An array has one entry for each run, so {problem.runs} in all, but runs is {runs}. "
            "Leave runs out, or lengthen the arrays with numpy.repeat."
        )
    model, columns = problem.system.model, problem.system.columns
    chain = _Chain(*_compiled(model, columns), _moves(model, columns, cumulative), rng)
    try:
        if runs * len(problem.times) > _MOST_OUTPUTS:
            raise MemoryError
        start = problem.start.reshape(len(columns), -1) + np.zeros(runs)
        problem = replace(problem, start=start, runs=runs)
        with np.errstate(all="ignore"):
            return problem.solve_in_pieces(chain.solve_piece).astype(np.int64)
    except MemoryError:
        raise EpilibError(
            f"{runs:,} runs at {len(problem.times):,} times do not fit in memory."
        ) from None


def _moves(model: Declaration, columns: tuple[str, ...], cumulative: Cumulative) -> np.ndarray:
    """Return the change that each event makes: a column per flow, and a last one for no event."""
    moves = np.zeros((len(columns), len(model.flows) + 1))
    counted = {name: model.routes("cumulative", v) for name, v in (cumulative or {}).items()}
    for n, flow in enumerate(model.flows):
        for row, name in enumerate(columns):
            if name == flow.source:
                moves[row, n] = -1
            elif name == flow.target or flow[:2] in counted.get(name, ()):
                moves[row, n] = 1
    return moves


def _refuse_inexact(problem: Problem) -> None:
    """Refuse rates that change smoothly in time, and counts that are not whole people."""
    model = problem.system.model
    why = "A random run is exact only for rates that stand still between events, or jump by Steps."
    for flow in model.flows:
        if flow.rate.has(TIME):
            raise EpilibError(
                f"The flow {flow} depends on the time t. {why} Make that part of the rate a "
                "parameter, and give it a Steps with as many values as you need."
            )
    for name, value in zip(model.parameters, problem.parameters, strict=True):
        if callable(value) and not isinstance(value, Steps):
            raise EpilibError(
                f"Parameter {name} is a function of time. {why} To hold it still for a day at a "
                f"time, use Steps({{day: {name}(day + 0.5) for day in days}})."
            )
    for name, counts in zip(problem.system.columns, problem.start, strict=True):
        for count in np.unique(counts).tolist():
            if not count.is_integer() or count > _MOST_PEOPLE:
                raise EpilibError(
                    f"The initial {name} is {count}, but a random run counts whole people, up to "
                    "1e15. Round it, or if the model is in fractions, declare it in people."
                )


@lru_cache(maxsize=32)
def _compiled(model: Declaration, columns: tuple[str, ...]) -> tuple[System, System, list[Any]]:
    """Return the rates, their running totals, and each flow that divides by a count.

    Such a flow is given by its number and its source's row.
    """
    rates = tuple(flow.rate for flow in model.flows)
    dividing = [
        (n, columns.index(flow.source))
        for n, flow in enumerate(model.flows)
        if flow.source and flow.rate.as_numer_denom()[1].has(*model.state)
    ]
    return System(model, columns, rates), System(model, columns, tuple(accumulate(rates))), dividing


@dataclass(frozen=True)
class _Chain:
    """The model as a Markov chain: its rates from ``_compiled``, its moves, and its chance."""

    flows: System
    running_totals: System
    dividing: list[tuple[int, int]]
    moves: np.ndarray
    rng: np.random.Generator

    def solve_piece(self, parameters: list[Any], state: np.ndarray, grid: np.ndarray) -> np.ndarray:
        """Return the states at the times of ``grid``, from ``state`` at the first."""
        result = np.empty((len(grid), *state.shape))
        runs = np.arange(state.shape[1])  # those that have not yet reached the last time
        now, events = np.full(len(runs), grid[0]), 0
        while len(runs):
            if events > _MOST_EVENTS:
                raise EpilibError(
                    f"Run {runs[0]} has had over {_MOST_EVENTS:,} events by time {now[0]:g}. "
                    "Shorten the run, or use simulate: chance matters little among so many."
                )
            # Blocks start short and grow, so that a brief outbreak wastes few draws.
            length = min(8 + events // 4, max(1, _BLOCK // state.size))
            values = [p[runs] if np.ndim(p) else np.float64(p) for p in parameters]
            states, rates = self._draw_events(state, values, self.rng.random((length, len(runs))))
            totals = rates.sum(axis=1)
            # states[k] lasts from clock[k] until clock[k + 1], which is infinite if nothing moves.
            clock = np.vstack([now, self.rng.standard_exponential(totals.shape) / np.abs(totals)])
            np.cumsum(clock, axis=0, out=clock)
            if not (rates.min() >= 0 and totals.max() < np.inf and states.min() >= 0):
                self._refuse_fault(states, rates, clock, grid[-1])
                clock[np.isnan(clock)] = np.inf

            # List each pair of a run and an output row that this block passed, and fill it in.
            first, last = np.searchsorted(grid, clock[[0, -1]])
            passed = last - first
            run = np.repeat(np.arange(len(runs)), passed)
            row = np.arange(len(run)) + (last - passed.cumsum())[run]
            events_before = np.count_nonzero(clock[1:, run] <= grid[row], axis=0)
            result[row, :, runs[run]] = states[events_before, :, run]

            going = last < len(grid)
            runs, now, state = runs[going], clock[-1, going], states[-1][:, going]
            events += length
        return result

    def _draw_events(
        self, state: np.ndarray, values: list[Any], draws: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Choose an event in every run for each row of ``draws``, which are uniform on [0, 1).

        Return the states before, between and after the events, and the flows' rates before each.
        """
        length, runs = draws.shape
        states = np.empty((length + 1, *state.shape))
        rates = np.empty((length, len(self.flows.rates), runs))
        states[0] = state
        if runs <= _FEW:
            with suppress(ArithmeticError, ValueError):  # NumPy carries on, and is checked later
                for run in range(runs):
                    own = [float(v[run] if np.ndim(v) else v) for v in values]
                    events = self._draw_alone(state[:, run].tolist(), own, draws[:, run].tolist())
                    states[1:, :, run] = self.moves.T.take(events, axis=0)
                np.cumsum(states, axis=0, out=states)
                self.flows.vector(0.0, states[:-1].swapaxes(0, 1), values, rates.swapaxes(0, 1))
                return states, rates
        sums = np.empty(rates.shape[1:])
        neighbours, small_integer = list(pairwise(sums)), np.min_scalar_type(len(sums))
        for before, after, rate, draw in zip(states, states[1:], rates, draws, strict=False):
            self.flows.vector(0.0, before, values, rate)
            for flow, source in self.dividing:  # 0/0, when a whole population has died out
                rate[flow, np.isnan(rate[flow]) & (before[source] == 0)] = 0
            sums[:] = rate
            for above, below in neighbours:  # a running total, quicker here than np.cumsum
                below += above
            # The event is the first flow whose running total exceeds the draw's share of the whole.
            passed_over = sums <= draw * sums[-1]
            chosen = np.add.reduce(passed_over.view(np.uint8), axis=0, dtype=small_integer)
            np.add(before, self.moves.take(chosen, axis=1, mode="clip"), out=after)
        return states, rates

    def _draw_alone(self, state: list[float], values: list[float], draws: list[float]) -> list[int]:
        """Choose the same events as ``_draw_events`` for a single run, in plain Python."""
        running_totals, events = self.running_totals.scalar(), []
        changes = [[(row, by) for row, by in enumerate(m) if by] for m in self.moves.T.tolist()]
        for draw in draws:
            sums = running_totals(0.0, state, values)
            event = bisect_right(sums, draw * sums[-1])
            for row, by in changes[event]:
                state[row] += by
            events.append(event)
        return events

    def _refuse_fault(
        self, states: np.ndarray, rates: np.ndarray, clock: np.ndarray, end: float
    ) -> None:
        """Raise for the first fault that a run meets in time. One past ``end`` never happens."""
        lowest = -_ROUNDING * np.nansum(rates, axis=1, keepdims=True)
        valid = np.isfinite(rates) & (rates >= lowest)
        bad_rate = ~valid.all(axis=1) & (clock[:-1] <= end)
        overdrawn = (states[1:] < 0).any(axis=1) & (clock[1:] <= end)
        faults = np.argwhere(bad_rate | overdrawn)
        if not len(faults):
            return
        event, run = faults[0]
        flows, before = self.flows.model.flows, states[event, :, run]
        if bad_rate[event, run]:
            n = valid[event, :, run].argmin()
            used = {symbol.name for symbol in flows[n].rate.free_symbols}
            counts = zip(self.flows.columns, before, strict=True)
            given = "".join(f", {name} = {count:.0f}" for name, count in counts if name in used)
            advice = "Does it divide by 0? If a group N can die out, divide by max(N, 1)."
            if np.isfinite(rates[event, n, run]):
                advice = "A chance cannot be negative: write a net rate as two flows, one each way."
            raise EpilibError(
                f"The flow {flows[n]} has the rate {rates[event, n, run]:g} at "
                f"t = {clock[event, run]:g}{given}. {advice}"
            )
        change = states[event + 1, :, run] - before
        could_be = (change == self.moves.T[:-1]).all(axis=1) & (rates[event, :, run] > 0)
        flow = flows[could_be.argmax()]
        raise EpilibError(
            f"The flow {flow} took someone from an empty {flow.source} at time "
            f"{clock[event + 1, run]:g}. A rate must fall to zero as its source empties: "
            f"multiply it by min({flow.source}, 1)."
        )

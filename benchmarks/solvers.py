"""Many ordinary runs, long fractional runs, and a fuzzy band."""

import sys
from functools import partial

import numpy as np
from scipy.integrate import odeint

from benchmarks.peers import FIGURE_4, pycaputo_figure_4
from benchmarks.timing import best_of, process, ratio
from epilib import Model, fuzzy_band
from epilib.papers import FUZZY_EXAMPLE
from epilib.papers import SEIR_FRACTIONS as SEIR

DAYS = np.arange(151.0)


def many_runs():
    rates = np.random.default_rng(0).uniform([0.2, 0.1, 0.05], [0.8, 0.3, 0.2], (4096, 3))
    params = dict(zip(("beta", "epsilon", "nu"), rates.T, strict=True))
    model = Model([("s", "e", "beta*s*i"), ("e", "i", "epsilon*e"), ("i", "r", "nu*i")])

    def loop(tolerance):
        def plain(y, t, beta, epsilon, nu):
            s, e, i, _ = y.tolist()
            return -beta * s * i, beta * s * i - epsilon * e, epsilon * e - nu * i, nu * i

        options = {"rtol": tolerance, "atol": tolerance / 1000}
        return np.transpose(
            [
                odeint(plain, [0.999, 0, 0.001, 0], DAYS, tuple(row), **options)
                for row in rates.tolist()
            ]
        )

    def batch(tolerance):
        return list(
            model.simulate_many(
                DAYS, {"s": 0.999, "i": 0.001}, params, tolerance=tolerance
            ).values()
        )

    exact, timings = loop(1e-13), []
    for solver in (batch, loop):  # each at the loosest tolerance that keeps the error under 1e-6
        tolerances = (10.0 ** (-n / 2) for n in range(4, 24))
        tolerance = next(t for t in tolerances if np.abs(solver(t) - exact).max() < 1e-6)
        timings.append(best_of(5 if solver is batch else 3, partial(solver, tolerance))[0])
    return ratio("4,096 SEIR runs of 150 days, against a loop over `odeint`", *timings, 25, True)


def caputo(steps):
    return SEIR.simulate(0.1 * np.arange(steps + 1), **FIGURE_4, order=0.75, step=0.1).to_numpy()


def measure():
    yield many_runs()

    short, ours = best_of(7, lambda: caputo(10_000))
    slow, theirs = best_of(2, lambda: pycaputo_figure_4(10_000))
    gap = np.abs(ours - theirs).max()
    yield ratio(
        "Caputo, 10,000 steps, against pycaputo's PECE",
        short,
        slow,
        30,
        gap < 1e-9,
        f"; they differ by {gap:.0e}",
    )
    long = best_of(5, lambda: caputo(100_000))[0]
    yield (
        "Caputo, 100,000 steps against 10,000",
        f"{long / short:.1f} times the time",
        "at most 15",
        long / short <= 15,
    )
    call = f"simulate([0, 10_000], **{FIGURE_4}, order=0.75, step=0.1)"
    code = f"from epilib.papers import SEIR_FRACTIONS; SEIR_FRACTIONS.{call}"
    memory = process(sys.executable, "-c", code)[1]
    yield (
        "Caputo, 100,000 steps: the whole process",
        f"{memory:.0f} MB",
        "under 300 MB",
        memory < 300,
    )

    seconds = best_of(
        2, lambda: fuzzy_band(SEIR, DAYS, {"s": 0.9945, "e": 0.005, "i": 0.0005}, FUZZY_EXAMPLE)
    )[0]
    yield "A fuzzy band of four rates over 150 days", f"{seconds:.1f} s", "under 10 s", seconds < 10

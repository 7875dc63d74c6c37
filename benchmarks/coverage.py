"""How often nominal 95% profile intervals hold the truth, on synthetic outbreaks."""

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

from epilib import Free, fit
from epilib.papers import SEIR

RATES = {"epsilon": 0.2, "nu": 0.15, "mu": 0, "N": 5000}
TRUTH = {"beta": 0.35, "I": 8}
RUNS = 200


def covered(noise, seed, names=tuple(TRUTH)):
    """For one outbreak of 20 weekly counts, whether each interval holds its true value."""
    rng, flow = np.random.default_rng(seed), ("E", "I")
    start, rates = {"S": 5000, "I": TRUTH["I"]}, RATES | {"beta": TRUTH["beta"]}
    mean = SEIR.simulate(range(0, 141, 7), start, rates, cumulative={"new": flow})["new"].diff()[1:]
    seen = {
        "squared": lambda: np.abs(rng.normal(mean, 6)),
        "poisson": lambda: rng.poisson(mean),
        "negative-binomial": lambda: rng.negative_binomial(8, 8 / (8 + mean)),
    }[noise]()
    free = {
        "initial": start | {"I": Free(3, 0.1, 500)},
        "params": RATES | {"beta": Free(0.5, 0.05, 2)},
    }
    table = fit(SEIR, pd.Series(seen, mean.index), observe=flow, **free, noise=noise).intervals(
        names=names
    )
    return [table["low"][name] <= TRUTH[name] <= table["high"][name] for name in names]


def measure():
    for noise in ("squared", "poisson", "negative-binomial"):
        shares = np.mean(Parallel(2)(delayed(covered)(noise, seed) for seed in range(RUNS)), axis=0)
        shown = " and ".join(f"{share:.1%}" for share in shares)
        yield (
            f"Coverage of β and first cases, {noise} noise",
            shown,
            "90% to 99%",
            all((shares >= 0.9) & (shares <= 0.99)),
        )

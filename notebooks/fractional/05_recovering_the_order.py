# %% [markdown]
# # When can the order be measured?
#
# If an epidemic really had memory, would its case counts show it? We make outbreaks of a known order and try to get
# the order back. In early growth it cannot be done, but a series that runs through the peak and into the
# tail fixes the order closely.

# %% tags=["parameters"]
strict = True
true_order = 0.85
replicates = 5
seed = 1

# %% tags=["hide-input"]
import numpy as np
import pandas as pd
from epilib import Free, fit
from epilib.chapter import COLOURS, Ledger, say, show, subplots, table
from epilib.papers import SEIR

claims = Ledger(strict)

# %% [markdown]
# ## Synthetic outbreaks
#
# A town of 20,000 has the thesis's rates of latency and recovery, and $R_0$ near 3. Each week's reported cases scatter about
# the model's as Poisson counts. All of this is our own invention; the paper has no such test.

# %%
rates = {"beta": 0.35, "epsilon": 0.0685, "nu": 0.116, "mu": 0, "N": 20_000}
days = 7 * np.arange(46)
total = SEIR.simulate(
    days,
    {"S": rates["N"], "I": 10},
    rates,
    order=true_order,
    step=1,
    cumulative={"cases": ("E", "I")},
)["cases"]
expected = total.diff().dropna()
rng = np.random.default_rng(seed)
outbreaks = [
    pd.Series(rng.poisson(expected), expected.index) for _ in range(replicates)
]

# %% [markdown]
# An analyst who has seen the first weeks fits $\beta$ and the first cases at each order. The order is plausible if its
# misfit, which is minus twice the log-likelihood, is within 3.84 of the best. That makes a 95% *profile interval*.


# %%
def refit(cases, order):
    unknown = {
        "initial": {"S": rates["N"], "I": Free(10, 0.1, 1000)},
        "params": rates | {"beta": Free(0.35, 0.05, 2)},
    }
    return fit(
        SEIR, cases, observe=("E", "I"), **unknown, noise="poisson", order=order, step=1
    )


stages = {
    "early growth": 12,
    "to the peak": int(expected.argmax()) + 1,
    "with the tail": len(expected),
}
orders = np.linspace(0.7, 1, 13)
profiles = {
    stage: np.array([refit(outbreaks[0].iloc[:weeks], a).misfit for a in orders])
    for stage, weeks in stages.items()
}

# %%
figure, (left, right) = subplots(1, 2)
left.bar(days[1:] / 7, outbreaks[0], color=COLOURS["sky"])
for (stage, weeks), style, colour in zip(
    stages.items(), ["-", "--", "-."], ["C0", "C1", "C2"], strict=True
):
    left.axvline(weeks + 0.5, linestyle=style, color=colour)
    right.plot(
        orders,
        profiles[stage] - profiles[stage].min(),
        style,
        color=colour,
        label=stage,
    )
right.axhline(3.84, color="black", linewidth=0.8)
left.set(xlabel="Week", ylabel="Cases per week")
right.set(xlabel=r"Order, $\alpha$", ylabel="Misfit above the best", ylim=(0, 30))
figure.legend(loc="outside upper center", ncols=3)
show(
    figure,
    "order-recovery",
    caption=f"One synthetic outbreak of order {true_order}, cut off at three stages (left), and the profile of the order at each (right). Our figure.",
    alt="The profile is flat in early growth, and a narrow valley at the true order once the tail is seen.",
)
plausible = {
    stage: orders[profile - profile.min() < 3.84] for stage, profile in profiles.items()
}
claims.check(
    "In early growth the ordinary model is plausible. With the tail, only orders within 0.03 of the truth are.",
    [
        plausible["early growth"].max() == 1,
        np.abs(plausible["with the tail"] - true_order).max() < 0.03,
    ],
)

# %% [markdown]
# One outbreak could be luck, so here are the best orders for several.

# %%
estimates = pd.DataFrame(
    {
        stage: [
            refit(cases.iloc[:weeks], Free(0.9, 0.6, 1)).values["order"]
            for cases in outbreaks
        ]
        for stage, weeks in stages.items()
    }
)
table(
    estimates.rename(index=lambda n: n + 1).rename_axis("Outbreak").map("{:.2f}".format)
)
claims.check(
    "The estimates scatter over five times as widely in early growth as with the tail.",
    np.ptp(estimates["early growth"]) > 5 * np.ptp(estimates["with the tail"]),
)

# %% [markdown]
# This is the best case: the model is right, its other rates and the population are known, and the noise is small. The
# DRC's series in {doc}`04_drc` has none of these advantages, and is nearly all growth. A real tail may also be long
# because of imports or uneven mixing, which a fitted order would absorb.
#
# ## Exercises
#
# **1.** Make an outbreak with no memory, in which transmission falls by 40% on day 80. What order does the fit report?

# %% tags=["solution"]
from epilib import Steps

slowed = SEIR.simulate(
    days,
    {"S": rates["N"], "I": 10},
    rates | {"beta": Steps({0: 0.35, 80: 0.21})},
    cumulative={"cases": ("E", "I")},
)
order = refit(slowed["cases"].diff().dropna().round(), Free(0.9, 0.6, 1)).values[
    "order"
]
say(f"It reports an order of {order:.2f}, for data that have no memory at all.")

# %% [markdown]
# **2.** Find the profile interval of the order for the whole of the first outbreak, without a grid.

# %% tags=["solution"]
interval = (
    refit(outbreaks[0], Free(0.9, 0.6, 1)).intervals(names=["order"]).loc["order"]
)
say(f"It runs from {interval['low']:.3f} to {interval['high']:.3f}.")

# %% [markdown]
# ## Claims

# %%
claims.close()

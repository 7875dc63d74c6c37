# %% [markdown]
# # What the order does to an epidemic
#
# How does an outbreak change as the order of the derivative falls below 1? It takes longer to settle, as the fractional
# paper {cite:p}`santos_fractional` says of its Figures 3 to 5, and it peaks lower. Whether it peaks earlier or later depends on
# a constant, $\kappa$, whose value the paper does not give.

# %% tags=["parameters"]
strict = True
kappa = 1  # days to the power alpha - 1; our assumption
passes = 3  # of the corrector; the paper says "a few"

# %% tags=["hide-input"]
import numpy as np
import pandas as pd
from epilib.chapter import Ledger, say, show, subplots, table
from epilib.chapter.live import Slider, live_table
from epilib.papers import SEIR_FRACTIONS as model

claims = Ledger(strict)
assumed = f"kappa = {kappa} with time in days; {passes} passes of the corrector."

# %% [markdown]
# ## The paper's example
#
# The paper gives the initial state, the four rates and the step.

# %%
start = {"s": 0.995, "e": 0.004, "i": 0.001}
rates = {"beta": 0.86, "epsilon": 0.0685, "nu": 0.116, "mu": 1 / (70 * 365)}


def run(order, days=200, params=rates, **changes):
    scheme = {
        "order": order,
        "step": 0.1,
        "kappa": kappa,
        "corrections": passes,
    } | changes
    return model.simulate(range(days + 1), start, params, **scheme)


def settled(curves):
    """The first day after the peak on which under 1% are infectious."""
    after = curves["i"][curves["i"].idxmax() :]
    return after.index[after < 0.01][0]


# %%
figure, axes = subplots(1, 2, sharey=True)
for ax, order in zip(axes, (1, 0.75), strict=True):
    for (name, curve), style in zip(
        run(order).items(), ["-", "--", "-.", ":"], strict=True
    ):
        ax.plot(curve, style, label=f"${name}$")
    ax.set(title=rf"$\alpha$ = {order}", xlabel="Time (days)")
axes[0].set_ylabel("Fraction of population")
axes[0].legend(loc="center right")
show(
    figure,
    "fractional-runs",
    caption="SEIR at two orders, after the paper's Figures 3 (left) and 4 (right).",
    alt="At order 1 the epidemic is over in 120 days. At order 0.75 it is slower, and still going on day 200.",
)
ordinary, r0 = model.simulate(range(201), start, rates), model.r0(params=rates)
gap = np.abs(run(1) - ordinary).max(axis=None)
claims.holds(
    "fractional:fig3",
    "At order 1 the solution is that of the ordinary model.",
    "they coincide",
    f"they differ by at most {gap:.0e}",
    test=gap < 1e-3,
    criterion="closer than 0.001, the width of a plotted line",
    expect="reproduced",
)
claims.holds(
    "fractional:fig3",
    "Too few are left susceptible to sustain another outbreak.",
    "too few",
    f"R0 times s is {r0 * run(1)['s'][200]:.3f} on day 200",
    test=r0 * run(1)["s"][200] < 1,
    criterion="below 1",
    expect="reproduced",
)
slow, fast = settled(run(0.75, 2000)), settled(run(1))
claims.holds(
    "fractional:fig4",
    "At order 0.75 the system takes longer to settle.",
    "longer",
    f"day {slow}, against day {fast}",
    test=slow > fast,
    criterion="under 1% are infectious at a later day",
    assumptions=assumed,
    expect="reproduced-with-assumptions",
)

# %% [markdown]
# ## Lower and later

# %%
orders = [1, 0.9, 0.8, 0.75, 0.7]
runs = {order: run(order, 4000, corrections=1) for order in orders}
summary = pd.DataFrame(
    [
        {
            "Order": str(a),
            "Peak (%)": 100 * r["i"].max(),
            "Day of peak": r["i"].idxmax(),
            "Day under 1%": settled(r),
        }
        for a, r in runs.items()
    ]
)
table(summary)

# %%
figure, ax = subplots()
for (order, curves), style in zip(
    runs.items(), ["-", "--", "-.", ":", "-"], strict=True
):
    ax.plot(curves["i"][:400], style, label=rf"$\alpha$ = {order}")
ax.set(xlabel="Time (days)", ylabel="Infectious (fraction of population)")
ax.legend()
show(
    figure,
    "fractional-orders",
    caption="The infectious at five orders, after the paper's Figure 5.",
    alt="Each lower order gives a later, lower peak and a longer tail.",
)
claims.holds(
    "fractional:fig5",
    "The lower the order, the slower the approach to equilibrium.",
    "slower",
    f"under 1% infectious on days {', '.join(map(str, summary['Day under 1%']))}",
    test=(np.diff(summary["Day under 1%"]) > 0).all(),
    criterion="later at each lower order",
    assumptions=f"kappa = {kappa} with time in days; orders from 1 to 0.7, since the text does not list them.",
    expect="reproduced-with-assumptions",
)

# %% [markdown]
# ## Much of that is the choice of $\kappa$
#
# $\kappa$ is a length of time, $T$, raised to the power $\alpha - 1$. Setting $\kappa = 1$ sounds like no choice, but it makes $T$
# one day, and with rates per week it would make $T$ one week. The other common convention drops $\kappa$ and raises each
# rate to the power $\alpha$.

# %%
conventions = {
    "T = 1 day": run(0.75),
    "T = 1 week": run(0.75, kappa=7 ** (0.75 - 1)),
    "T = 30 days": run(0.75, kappa=30 ** (0.75 - 1)),
    "rates raised to α": run(
        0.75, params={name: rate**0.75 for name, rate in rates.items()}
    ),
}

# %%
figure, ax = subplots()
for (name, curves), style in zip(
    conventions.items(), ["-", "--", "-.", ":"], strict=True
):
    ax.plot(curves["i"], style, label=name)
ax.plot(ordinary["i"], color="black", linewidth=1, label="ordinary model")
ax.set(xlabel="Time (days)", ylabel="Infectious (fraction of population)")
ax.legend()
show(
    figure,
    "fractional-kappa",
    caption="One order, 0.75, under four conventions (our figure).",
    alt="The peak moves from well after the ordinary model's to before it, as the reference time grows.",
)
peaks = {name: curves["i"].idxmax() for name, curves in conventions.items()}
claims.check(
    "The same order peaks later than the ordinary model with T of a day, and earlier with T of 30 days.",
    peaks["T = 30 days"] < ordinary["i"].idxmax() < peaks["T = 1 day"],
)

# %%
say(
    f"The peak falls anywhere from day {min(peaks.values())} to day {max(peaks.values())}, against day {ordinary['i'].idxmax()} for the ordinary model. So the delay belongs to the convention. The lower peak and the long tail belong to the memory."
)

# %% [markdown]
# ## Try it

# %%
live_table(
    "live-order",
    Slider("Order, α", 0.5, 1, 0.025, 0.75),
    lambda order: run(order).rename(
        columns={"s": "Susceptible", "e": "Exposed", "i": "Infectious", "r": "Removed"}
    ),
    unit="Fraction of population",
    caption="The paper's example at any order.",
    alt="The four compartments over 200 days at order 0.75.",
)
claims.check(
    "At order 0.75 the four compartments sum to 1 on every day.",
    np.allclose(run(0.75).sum(axis=1), 1, rtol=0, atol=1e-12),
)

# %% [markdown]
# ## Exercises
#
# **1.** How much do the unstated passes of the corrector matter at the paper's step?

# %% tags=["solution"]
change = np.abs(run(0.75, corrections=1) - run(0.75, corrections=5)).max(axis=None)
say(
    f"One pass and five differ by at most {change:.0e} of the population, too little to see."
)

# %% [markdown]
# **2.** An exponential tail halves in a fixed time. Compare the infectious on days 1,000, 2,000 and 4,000 at order 0.7.

# %% tags=["solution"]
tail = runs[0.7]["i"][[1000, 2000, 4000]].to_numpy()
say(
    f"Each *doubling of time* multiplies them by about the same factor: {tail[1] / tail[0]:.2f}, then {tail[2] / tail[1]:.2f}. That is a power law, close to $2^{{-\\alpha}}$ = {2**-0.7:.2f}."
)

# %% [markdown]
# ## Claims

# %%
claims.close()

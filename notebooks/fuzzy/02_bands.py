# %% [markdown]
# # The band of a fuzzy epidemic
#
# The fuzzy paper {cite:p}`santos_fuzzy` shades a band around each curve, so how should that band be computed? The obvious
# way is to solve once with all the low rates and once with all the high ones. That misses much of the true band, because between the early and the late peak the worst epidemic has rates from inside the range.

# %% tags=["parameters"]
strict = True
days = 100

# %% tags=["hide-input"]
import numpy as np
import pandas as pd
from epilib import Triangular, fuzzy_band
from epilib.chapter import COLOURS, Ledger, say, show, subplots, table
from epilib.chapter.live import Slider, live_table
from epilib.papers import FUZZY_EXAMPLE
from epilib.papers import SEIR_FRACTIONS as model

claims = Ledger(strict)
NAMES = {"s": "Susceptible", "e": "Exposed", "i": "Infectious", "r": "Removed"}

# %% [markdown]
# ## The paper's scheme
#
# The paper solves by Euler's method with a step of 0.1 day, from the state below. We keep both.

# %%
start = {"s": 1 - 0.0005, "e": 0.005, "i": 0.0005}
euler = {"method": "euler", "step": 0.1}
central = {name: rate.peak for name, rate in FUZZY_EXAMPLE.items()}

# %%
slope = [
    float(rate.subs(start | {"r": 0} | central)) for rate in model.equations.values()
]
by_hand = np.array([*start.values(), 0]) + 0.1 * np.array(slope)
claims.number(
    "fuzzy:eq4",
    "One step of Euler's method from the paper's initial state. The published side is the printed formula, worked by us.",
    [f"{value:.12f}" for value in by_hand],
    model.simulate([0, 0.1], start, central, **euler).iloc[-1],
    expect="reproduced",
)
claims.number(
    "fuzzy:eq5",
    "The fractions sum to 1 in the initial state of section 4.",
    "1.0000",
    sum(start.values()),
    consequence="S(0) leaves out the exposed. The population is half a percent too large, which is too little to see.",
    expect="differs",
)

# %%
gap = np.abs(
    model.simulate(range(days), start, central, **euler)
    - model.simulate(range(days), start, central)
).max(axis=None)
say(
    f"Euler's method errs here by up to {gap:.1%} of the population, which is small beside the bands."
)

# %% [markdown]
# ## One fuzzy rate
#
# In Figure 2 only $\beta$ is fuzzy. The other rates are not given, and **we assume** the central values of Figure 3. The paper
# does not say how it finds its band, so we draw two: the region between the runs at the two ends, and the true band, which is
# the least and greatest value on each day over *every* $\beta$ in the range.


# %%
def extremes(rates, level=0):
    """The runs with every rate at its low end, and with every rate at its high end."""
    ends = [
        {
            k: v.cut(level)[side] if isinstance(v, Triangular) else v
            for k, v in rates.items()
        }
        for side in (0, 1)
    ]
    return [model.simulate(range(days + 1), start, end, **euler) for end in ends]


one = central | {"beta": Triangular(1.0, 1.5, 1.9)}
low, high = fuzzy_band(model, range(days + 1), start, one, level=0, **euler)


# %% tags=["hide-input"]
def compare(rates, low, high, name, number):
    """Draw both bands, and return the two extreme runs."""
    figure, axes = subplots(2, 2, height=4.8, sharex=True)
    first, second = extremes(rates)
    middle = model.simulate(range(days + 1), start, central, **euler)
    for ax, (column, label) in zip(axes.flat, NAMES.items(), strict=True):
        ax.fill_between(
            low.index,
            low[column],
            high[column],
            alpha=0.35,
            linewidth=0,
            label="True band",
        )
        ax.fill_between(
            low.index,
            first[column],
            second[column],
            facecolor="none",
            edgecolor=COLOURS["red"],
            hatch="////",
            linewidth=0.8,
            label="Between the two extremes",
        )
        ax.plot(middle[column], color="black", linewidth=1.2, label="Central rates")
        ax.set(title=label, ylabel="Fraction")
    figure.supxlabel("Time (days)", size=10)
    figure.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=3)
    show(
        figure,
        name,
        caption=f"The two bands, after the paper's Figure {number}.",
        alt="For the exposed and the infectious, the band between two runs pinches to nothing where they cross, and the central curve leaves it. The true band stays wide.",
    )
    upper = np.maximum(first["i"], second["i"])
    missed = (high["i"] - upper) / high["i"]
    worst = (high["i"] - upper).idxmax()
    claims.holds(
        f"fuzzy:fig{number}",
        "The shaded band shows the effect of the uncertain rates: it holds the curve of every choice of them.",
        "a band of uncertainty",
        f"true of the extension principle's band; a band between the two extremes misses {missed[worst]:.0%} of the infectious on day {worst}",
        test=[
            (sample(rates) <= edge.to_numpy()[:, None] + 1e-6).all()
            for edge in (high["i"], upper)
        ],
        criterion="1,000 random choices of the rates stay under the upper edge of i",
        assumptions="The paper does not say how its band is built, so we tried both ways."
        + " The crisp rates are Figure 3's central ones." * (number == 2),
        expect="undetermined",
    )


def sample(rates):
    rng = np.random.default_rng(0)
    drawn = {
        k: rng.uniform(v.low, v.high, 1000) if isinstance(v, Triangular) else v
        for k, v in rates.items()
    }
    return model.simulate_many(range(days + 1), start, drawn, **euler)["i"]


# %%
compare(one, low, high, "fuzzy-one-rate", 2)

# %% [markdown]
# For $s$ and $r$ the two bands agree, since a higher $\beta$ always infects more people sooner. For $e$ and $i$ they do not. The fast
# epidemic is fading before the slow one peaks, so the two curves cross, and between their peaks the worst case is a middling $\beta$.
#
# ## Four fuzzy rates
#
# Figure 3 makes every rate fuzzy. We read the printed $1/70 \cdot 365$ as $1/(70 \times 365)$, a lifetime of 70 years.

# %%
all_low, all_high = fuzzy_band(
    model, range(days + 1), start, FUZZY_EXAMPLE, level=0, **euler
)

# %%
compare(FUZZY_EXAMPLE, all_low, all_high, "fuzzy-four-rates", 3)

# %% [markdown]
# Now the two extremes fail for $s$ and $r$ too. Raising every rate at once raises recovery along with transmission, and the two
# partly cancel, as in equation (8).

# %%
first, second = extremes(FUZZY_EXAMPLE)
table(
    pd.DataFrame(
        [
            {
                "Band": name,
                "Highest peak of $i$": f"{top:.1%}",
                "Removed in the end": f"{min(ends):.0%} to {max(ends):.0%}",
            }
            for name, top, ends in [
                (
                    "Between the two extremes",
                    max(first["i"].max(), second["i"].max()),
                    [first["r"][days], second["r"][days]],
                ),
                (
                    "True",
                    all_high["i"].max(),
                    [all_low["r"][days], all_high["r"][days]],
                ),
            ]
        ]
    )
)

# %% [markdown]
# An edge of the true band joins the peaks of many different epidemics. It answers "how bad could day 30 be?", and is not a
# curve that any one epidemic follows.
#
# ## Try it
#
# Raising the level narrows the range of $\beta$, until only the central run is left.


# %%
def band_at(level):
    low, high = fuzzy_band(model, range(days + 1), start, one, level=level, **euler)
    slow, fast = extremes(one, level)
    return pd.DataFrame(
        {
            "Upper edge": high["i"],
            "Lower edge": low["i"],
            "Lowest β": slow["i"],
            "Highest β": fast["i"],
        }
    )


live_table(
    "live-level",
    Slider("Level of the cut, ℓ", 0, 1, 0.1, 0),
    band_at,
    unit="Infectious (fraction)",
    caption="The true band of Figure 2 at any level, with the two extreme runs.",
    alt="The upper edge bridges the gap between the peaks of the two extreme runs.",
)
inner = band_at(0.5)
claims.check(
    "The band at level 0.5 lies inside the band at level 0.",
    [inner["Upper edge"] <= high["i"] + 1e-7, inner["Lower edge"] >= low["i"] - 1e-7],
)

# %% [markdown]
# ## Exercises
#
# **1.** Which $\beta$ gives the most infectious people on day 34?

# %% tags=["solution"]
betas = np.linspace(1.0, 1.9, 91)
on_day = model.simulate_many([0, 34], start, central | {"beta": betas}, **euler)["i"][
    -1
]
say(
    f"$\\beta$ = {betas[on_day.argmax()]:.2f}, with {on_day.max():.1%}. The two ends give {on_day[0]:.1%} and {on_day[-1]:.1%}."
)

# %% [markdown]
# **2.** Initial values can be fuzzy too. Let the exposed at the start be ten times lower or higher, with crisp rates. Does that
# change the peak's height, or its day?

# %% tags=["solution"]
_, top = fuzzy_band(
    model, range(days + 1), start | {"e": Triangular(0.0005, 0.005, 0.05)}, central
)
near = top.index[top["i"] > 0.9 * top["i"].max()]
say(
    f"Mostly its day: the upper edge is within a tenth of its highest value from day {near[0]} to day {near[-1]}."
)

# %% [markdown]
# ## Claims

# %%
claims.close()

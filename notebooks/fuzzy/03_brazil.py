# %% [markdown]
# # 21. A band around Brazil's epidemic: what it holds, and how wide it is
#
# The fuzzy paper ([Santos, Lazo and Buske](../../book/references.md#santos-fuzzy)) closes with a
# case study. It builds triangles for mpox, draws a band of the infected, and lays Brazil's monthly
# cases over it, from May 2022 to March 2025. The authors report that the points fall inside the
# band. They conclude that the model captures the outbreak, and that it could help health
# authorities to plan.
#
# We rebuild that figure as far as the text allows. On the way we meet a question that should be
# asked of every band, fuzzy or not. A forecast that tomorrow will be between −50 and 60 degrees is
# always right, and of no use. It is good that the data are inside a band, but what was *outside*?
#
# **Before you start.** You need the fuzzy $R_0$ of [chapter 19](01_fuzzy_r0.ipynb), and the two
# kinds of band of [chapter 20](02_bands.ipynb).
# To run this chapter yourself, first fetch its data with `epilib data download`.

# %% tags=["parameters"]
strict = None  # True stops at a verdict that changes, as the book's build does
population = 215_000_000  # the thesis's; the paper has none (10_000_000 to 300_000_000)
level = 0  # of the cuts, where 0 admits every possible rate (0 to 0.9)

# %% tags=["imports"]
import numpy as np
import pandas as pd
from epilib import fuzzy_band
from epilib.chapter import Ledger, say, show, subplots, table
from epilib.papers import FUZZY_BRAZIL
from epilib.papers import SEIR_FRACTIONS as model
from epilib.papers.datasets import external

claims = Ledger(strict, "fuzzy/03_brazil")

# %% [markdown]
# ## Where the triangles come from
#
# For latency and recovery, the authors take the shortest and the longest durations that the
# literature and the World Health Organization give, and turn each into a rate. A rate is 1 over a
# duration, so an illness of 25 days is a recovery rate of 0.04 a day. (Their text pairs the least
# rate with the shortest period, but it is the longest stay that gives the lowest rate.)
#
# Transmission cannot be looked up in that way. So they estimate a fuzzy $R_0$ from the daily cases,
# with [EpiEstim](../thesis/06_estimating_rt.ipynb), and convert it to a range of $\beta$ by
# [their equation (8)](01_fuzzy_r0.ipynb). They say that each triangle's peak is then the mean of
# its two ends. Their triangles are `FUZZY_BRAZIL`, which is kept with
# [the papers' models](../../epilib/papers/models.py), as is chapter 19's `model`. Births and deaths
# are crisp, for a life of 70 years.

# %%
names = ["beta", "epsilon", "nu"]
triangles = pd.DataFrame([FUZZY_BRAZIL[name] for name in names], index=names)
triangles["midpoint"] = (triangles.low + triangles.high) / 2
shortest, longest = 1 / triangles.high, 1 / triangles.low
triangles["1 / mean duration"] = 2 / (shortest + longest)
table(triangles.rename_axis("Rate per day"))

# %% tags=["sentence"]
say(
    f"So latency lasts {shortest.epsilon:.1f} to {longest.epsilon:.1f} days, and the "
    f"illness {shortest.nu:.1f} to {longest.nu:.1f}."
)

# %% [markdown]
# The durations are recognisably those of mpox. No peak is the midpoint of its two rates. But the
# authors may have averaged the *durations*, as the last column does, and for latency that gives
# their value to within 0.001. Transmission and recovery match on neither reading. Little hangs on
# it, since the widest band depends only on the ends.

# %% tags=["check"]
with claims.checking():
    claims.judge(tab1=triangles.peak, tab1_midpoints=triangles.midpoint)
    near = abs(triangles["1 / mean duration"] - triangles.peak) < 0.001
    claims.check("Only latency's peak is 1 over the mean duration.", near == [0, 1, 0])

# %% [markdown]
# ## The data
#
# The paper takes its cases from a spreadsheet of the WHO's. We have a file of the WHO's counts too,
# and **we assume** that it holds the same series. Ours gives running totals, so we take each week's
# rise, and add those up by month. The paper does not say how it made its monthly figures. To rerun
# this chapter you need our file: see [the data](../../data/README.md).

# %%
who = pd.read_csv(external("who_global"), parse_dates=["date"], date_format="%d/%m/%Y")
brazil = who[who["iso3"] == "BRA"].set_index("date").sort_index()
so_far = brazil["total_confirmed_cases"]
weekly = so_far - so_far.shift(fill_value=0)
monthly = weekly.resample("MS").sum()

# %% tags=["sentence"]
say(
    f"They run from {monthly.index[0]:%B %Y} to {monthly.index[-1]:%B %Y}, three "
    f"months short of the paper's, and peak at {monthly.max():,} a month."
)

# %% [markdown]
# ## Four readings
#
# To run the model we need a unit of time and a start. The paper's section 4 opens with time in
# days, and with the starting fractions of its imaginary outbreak. It does not say whether its
# Figure 4 keeps them, and there is reason to wonder about each.
#
# - **The unit.** The data are monthly. Between two points the model may have been run for 30.4
#   days, or for one unit of time, which would make the rates monthly ones.
# - **The start.** Half a per cent of Brazil is over a million people. So the authors may have
#   started from the first month's cases instead.
#
# **We try** all four pairs. The literal reading is the top right panel below.

# %%
units = {"per day": 30.4, "per month": 1}  # units of time between two data points
starts = {
    "first month's cases": {"s": 1, "i": monthly.iloc[0] / population},
    "section 4's fractions": {"s": 1 - 0.0005, "e": 0.005, "i": 0.0005},
}

# %% [markdown]
# For each we compute both kinds of band, the true one and the one between two extreme runs. The
# paper calls its curve that of the monthly infected. **We take** this to be the number
# *infectious*, and set it against the month's new cases. Strictly, the first is a
# [prevalence](../../book/glossary.md#prevalence) and the second an
# [incidence](../../book/glossary.md#incidence). They are roughly comparable here, since a case is
# infectious for a good part of a month.


# %%
def true_band(times, start, level, **options):
    edges = fuzzy_band(model, times, start, FUZZY_BRAZIL, level=level, **options)
    return [population * edge["i"].to_numpy() for edge in edges]


ends = {name: rate.cut(level) for name, rate in FUZZY_BRAZIL.items()}
bands = {}  # the lower and the upper edge, for each reading and kind of band
for unit, step in units.items():
    times = step * np.arange(len(monthly))
    for origin, start in starts.items():
        bands[unit, origin, "true"] = true_band(times, start, level, tolerance=1e-6)
        two_runs = model.simulate_many(times, start, ends)["i"]
        bands[unit, origin, "two extremes"] = population * np.sort(two_runs).T

# %% tags=["picture"]
figure, axes = subplots(2, 2, height=5.2, sharex=True, sharey=True)
readings = [(unit, origin) for unit in units for origin in starts]
for ax, (unit, origin) in zip(axes.flat, readings, strict=False):
    true, between = bands[unit, origin, "true"], bands[unit, origin, "two extremes"]
    ax.fill_between(monthly.index, *np.maximum(true, 0.1), alpha=0.35)
    ax.fill_between(monthly.index, *between, fc="none", ec="C1", hatch="////")
    ax.plot(monthly, "ko", markersize=3)
    ax.set(yscale="log", ylim=(1, population), title=f"Rates {unit}, from {origin}")
figure.supylabel("People", size=10)
figure.supxlabel("Month", size=10)
labels = ["True band", "Between the two extremes", "Monthly cases (WHO)"]
figure.legend(labels, loc="outside upper center", ncols=3)
show(
    figure,
    "fuzzy-brazil",
    caption="The two bands against the data under four readings, after the paper's "
    "Figure 4. The scale is logarithmic.",
    alt="With daily rates the band spans up to seven orders of magnitude. With monthly "
    "rates it is narrower, and misses the data.",
)

# %% [markdown]
# In the top left panel almost all of the data lie in the band, so the paper's statement can be
# nearly true. But read the axis. It is logarithmic, and each labelled line is a hundred times the
# one below.
#
# So we score each band in two ways. One is the number of months that it holds. The other is its
# width, measured against the month's count: a band from 50 to 350 around a count of 100 has a width
# of 3. A good band holds many months *and* is narrow.


# %%
def holds(counts, low, high):
    slack = 1 + 1e-9  # so that rounding cannot put a count on the edge outside
    return (low <= counts * slack) & (counts <= high * slack)


def width(low, high):
    return ((high - low) / monthly).median()


held = {key: holds(monthly, *band).sum() for key, band in bands.items()}
widths = {key: width(*band) for key, band in bands.items()}

# %% tags=["picture"]
rows = [
    [*key, f"{held[key]} of {len(monthly)}", float(f"{widths[key]:.2g}")]
    for key in bands
]
heads = [
    "Rates",
    "Start",
    "Band",
    "Months inside",
    "Median width, in multiples of the count",
]
table(pd.DataFrame(rows, columns=heads), digits=2)

# %% [markdown]
# Let us look more closely at the band that holds the most months.

# %%
best = max(held, key=held.get)
low, high = bands[best]
missed = monthly[~holds(monthly, low, high)].index
excess = (monthly / high).max()

# %% tags=["sentence"]
say(
    f"It is the {best[2]} band, with rates {best[0]}, from the {best[1]}, and it "
    f"reaches {high.max() / 1e6:.0f} million people infectious at once."
)
if len(missed) and excess > 1:
    say(
        f"The months that it misses are {', '.join(missed.strftime('%B %Y'))}, and the "
        f"cases reach {excess:.0f} times its upper edge."
    )

# %% [markdown]
# Its lower edge falls to nobody. It is so wide because its rates include
# [both a dying outbreak and an explosive one](01_fuzzy_r0.ipynb). And the months that it misses are
# not just any months, but the rise itself. From this start, even the fastest epidemic that the
# rates allow is slower than the reported one.

# %% tags=["check"]
with claims.checking():
    months = pd.Series(held)
    found = f"{months.min()} to {months.max()} of {len(monthly)} months"
    claims.judge(fig4=(months >= 0.9 * len(monthly), found))

# %% [markdown]
# ## What could the band have ruled out?
#
# A band earns trust by excluding things. So let us offer this one two epidemics that Brazil did not
# have, one a tenth and one ten times the size of the real one.

# %%
factors = pd.Index([0.1, 1, 10], name="Times the real cases")
covered = [holds(factor * monthly, low, high).sum() for factor in factors]
table(pd.DataFrame({"Months inside": covered}, factors), digits=1)

# %% [markdown]
# It would have held most of either. That is not a fault of fuzzy arithmetic, which has honestly
# reported what follows from these ranges: almost anything. Exponential growth turns a modest doubt
# about a rate into a vast doubt about a count. If a rate of growth is in doubt by just 0.05 a day,
# then after 180 days the count is in doubt by a factor of $e^{9}$, about 8,000. To be of use to a
# planner, the ranges would have to be narrowed by the data as they come in.

# %% tags=["check"]
with claims.checking():
    claims.check(
        "The band holds most months of both imaginary epidemics.",
        min(covered) > len(monthly) / 2,
    )

# %% [markdown]
# The authors say that their band captures the period of spread, and they note that new cases appear
# after the disease has come to equilibrium. They suggest small local outbreaks, from new variants
# and from travel. A model with fixed rates and a single introduction has no way to produce those.
# Since our best band misses the rise, it may be that none of our readings is their figure, which we
# have not seen.
#
# ## What we have learnt
#
# - Whether Brazil's cases lie in the band depends on choices that the paper leaves open.
# - Judge a band by its width as well as by what it holds. One that would hold almost any epidemic
#   is not confirmed by holding this one.
# - Doubt about a rate grows exponentially into doubt about a count.
#
# [Chapter 28](../together/01_forecasts.ipynb) scores forecasts by a rule that charges for both
# width and misses.
#
# ## Exercises
#
# ### Exercise 1
#
# *(Pencil and paper.)* Four months have 100, 200, 400 and 200 cases. One band runs from 0 to
# 10,000 in every month, and another from 150 to 450. How many months does each hold, and what is
# its median width, in multiples of the count? Which would you rather plan with?

# %% [markdown] tags=["solution"]
# #### Solution

# %% [markdown] tags=["solution"]
# The first holds all four. Its widths are 100, 50, 25 and 50 times the count, with a median of 50.
# The second holds three, and its widths are 3, 1.5, 0.75 and 1.5, with a median of 1.5. By months
# held alone, the first wins. But only the second tells a hospital roughly what to prepare for.

# %% [markdown]
# ### Exercise 2
#
# *(Pencil and paper.)* Neglecting deaths, early cases grow like $e^{gt}$, where
# $(g + \epsilon)(g + \nu) = \beta\epsilon$. Take the fastest corner of the first table, with the
# highest $\beta$ and $\epsilon$ and the lowest $\nu$. Find $g$. At most, by what factor can the
# cases grow in a month?

# %% [markdown] tags=["solution"]
# #### Solution

# %% [markdown] tags=["solution"]
# The equation is $(g + 0.216)(g + 0.04) = 0.17 \times 0.216$, or $g^2 + 0.256\,g - 0.0281 = 0$. Its
# positive root is $g = 0.083$ a day, and $e^{30.4\,g}$ is about 12. Once its growth has settled, no
# epidemic in the band grows faster than that. Look at the first points of the figure: the reported
# cases did.

# %% [markdown]
# ### Exercise 3
#
# *(Your own code.)* Raising the level of the cut narrows the band. What does that cost? With
# daily rates and the first month's cases as the start, compute the true band at level 0.8. Count
# the months that it holds, and find its median width. (To save time, give `true_band` the options
# `method="rk4", step=7.6`.)

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
days, first = 30.4 * np.arange(len(monthly)), starts["first month's cases"]
bottom, top = true_band(days, first, 0.8, method="rk4", step=7.6)
inside, spread = holds(monthly, bottom, top).sum(), width(bottom, top)

# %% tags=["solution", "sentence"]
say(
    f"It holds {inside} of {len(monthly)} months, and its median width is still "
    f"{float(f'{spread:.2g}'):,.0f} times the count. Even its lower edge reaches "
    f"{bottom.max() / 1e6:.1g} million people."
)

# %% [markdown] tags=["solution"]
# The most plausible rates all give an epidemic that sweeps the country, and Brazil had no such
# thing. The widest band held more months only by admitting rates that the triangles call less
# plausible.

# %% [markdown] tags=["check"]
# ### This chapter's claims

# %% tags=["check"]
claims.close()

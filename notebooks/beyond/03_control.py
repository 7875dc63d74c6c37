# %% [markdown]
# # 35. What matters most, and when to act
#
# A health department has two budgets, one for finding things out and one for doing something. The
# fractional paper ([Santos, Lazo and Buske](../../book/references.md#santos-fractional)) names
# better estimates of its rates as one next step, and control theory as another. The
# [fuzzy paper](../../book/references.md#santos-fuzzy) shows how doubt about those rates spreads a
# forecast. We put three questions of our own to their models, with standard methods. Which rate is
# the strongest lever? Which is the most worth measuring? And if control is costly, when should we
# act?
#
# **Before you start.** You need SEIR from [chapter 3](../thesis/03_seir.ipynb) and the levers of
# [chapter 4](../thesis/04_tracing_model.ipynb). We recall the little that we take from the other
# papers. The chapter's three questions can be read one at a time.

# %% tags=["parameters"]
strict = None  # True stops at a verdict that changes, as the book's build does
cap = 0.02  # the greatest share who may be infectious at once (0.01 to 0.04)
memory = 0.9  # the order of the fractional model (0.8 to 1)
seed = 0  # of the simulated epidemics and the errors of their counts (0 to 99)

# %% tags=["imports"]
from itertools import pairwise

import numpy as np
import pandas as pd
import sympy as sp
from epilib import Model, Steps
from epilib.chapter import Ledger, equations, finding, say, show, subplots, table
from epilib.papers import FUZZY_BRAZIL, SEIQR, SEIR_FRACTIONS, TRACING
from epilib.papers.datasets import published
from epilib.papers.stepping import ahead
from scipy import stats
from scipy.optimize import minimize

claims = Ledger(strict, "beyond/03_control")

# %% [markdown]
# ## Which lever is strongest?
#
# A derivative of $R_0$ would be the obvious measure, but derivatives have units, and one cannot
# compare "per contact a day" with "per share traced". Percentages can be compared. In SIR,
# $R_0 = \beta/\nu$, and with $\beta = 0.2$ and $\nu = 0.1$ it is 2. Raise $\beta$ by 1%, and $R_0$
# becomes 2.02, which is 1% more. Raise $\nu$ by 1% instead, and it becomes 1.98, which is 1% less.
# We say that the [elasticity](../../book/glossary.md#elasticity) of $R_0$ is 1 to $\beta$, and $-1$
# to $\nu$.
#
# In general, a small change $dx$ in a parameter is a share $dx/x$ of it, and changes $R_0$ by a
# share $dR_0/R_0$. The elasticity, $\mathcal{E}_x$, is the second share over the first:
#
# $$
# \mathcal{E}_x = \frac{x}{R_0} \frac{\partial R_0}{\partial x}
# = x \, \frac{\partial \log R_0}{\partial x} .
# $$
#
# The second form is the handy one, because a logarithm turns a product into a sum. Take SEIR, whose
# rates are those of transmission, $\beta$, of leaving latency, $\epsilon$, of recovery, $\nu$, and
# of birth and death, $\mu$. Its threshold serves
# [the fractional paper](../fractional/02_stability.ipynb) and the fuzzy one as well.
# `SEIR_FRACTIONS` is kept with [the papers' models](../../epilib/papers/models.py), as are the
# other models and rates that we import.

# %%
r0_seir = SEIR_FRACTIONS.r0()
log_r0 = sp.expand_log(sp.log(r0_seir), force=True)
equations({"R_0": r0_seir, r"\log R_0": log_r0})

# %% [markdown]
# Now differentiate term by term, and multiply by the rate. A rate that is a plain factor of $R_0$,
# as $\beta$ is, must get exactly 1.


# %%
def elasticity(r0, name):
    x = sp.Symbol(name)
    return sp.factor(x * sp.expand_log(sp.log(r0), force=True).diff(x))


of_seir = {x: elasticity(r0_seir, x) for x in ("beta", "epsilon", "nu", "mu")}
equations(of_seir, left=r"\mathcal{E}_{{}}")

# %% [markdown]
# A life is a thousand times as long as an illness, so put $\mu$ near zero, and these become 1 for
# $\beta$, $-1$ for $\nu$ and nothing for the others. Cutting contacts by 1% and shortening the
# infectious period by 1% do the same good, and the latent period does not count.
#
# The two models with quarantine have more to say. In
# [the thesis's](../thesis/04_tracing_model.ipynb), each pair among $N$ people meets at a rate $c$,
# and a share $\varphi$ of contacts infect. A share $\rho$ of contacts are traced, and a share
# $\theta$ of the other cases are quarantined. In [SEIQR](../seiqr/03_model.ipynb), the exposed are
# isolated at a rate $q$. Here are their reproduction numbers under control.

# %%
rc_tracing, rc_seiqr = TRACING.r0({"S": "N"}), SEIQR.r0({"S": "N"})
equations({"thesis": rc_tracing, "SEIQR": rc_seiqr}, left=r"R_c^{\mathrm{{}}}")

# %% [markdown]
# The same two steps give the strength of their three levers.

# %%
levers = {x: elasticity(rc_tracing, x) for x in ("rho", "theta")}
levers["q"] = elasticity(rc_seiqr, "q")
equations(levers, left=r"\mathcal{E}_{{}}")

# %% [markdown]
# Take tracing. Going from 10% of contacts to 10.1% leaves 89.9 in a hundred untraced in place of
# 90, which is hardly a change: the elasticity is $-1/9$. Going from 90% to 90.9% leaves 9.1 in
# place of 10, and the elasticity is $-9$. So when few are traced, a slightly bigger programme does
# almost nothing, and when most are, it does a great deal. But an elasticity knows nothing of
# prices, and the last contacts may be the hardest to find.
#
# The elasticity to isolation never reaches $-1$. That does not make isolation the weaker policy,
# for $q$ is a *rate* and the others are *shares*. The share isolated, $q/(\epsilon + q)$, has the
# same elasticity as $\rho$. The library's `sensitivity` does all this in one call.

# %% tags=["check"]
with claims.checking():
    by_share = sp.factor(rc_seiqr.subs("q", "epsilon*rho/(1 - rho)"))
    formulas = [
        (of_seir, SEIR_FRACTIONS.sensitivity()),
        (levers, TRACING.sensitivity({"S": "N"}) | SEIQR.sensitivity({"S": "N"})),
        ({"rho": elasticity(by_share, "rho")}, levers),
    ]
    claims.check(
        "The library finds the same elasticities in all three models.",
        [sp.cancel(ours[x] - other[x]) == 0 for ours, other in formulas for x in ours]
        + [[value.subs("mu", 0) for value in of_seir.values()] == [1, 0, -1, 0]],
    )

# %% [markdown]
# ## Which rate is most worth measuring?
#
# An elasticity nudges every rate by the same 1%. But we may know one rate to a tenth, and another
# only to a factor of three. A *global* analysis lets all of them roam over their ranges at once,
# and asks where the spread of the results comes from.
#
# Start small. Let $\beta$ be 0.1 or 0.3, and the infectious period 8 or 12 days, with all four
# pairs equally likely. Their product is $R_0$.
#
# | | 8 days | 12 days | Mean of the row |
# | --- | --- | --- | --- |
# | $\beta = 0.1$ | 0.8 | 1.2 | 1 |
# | $\beta = 0.3$ | 2.4 | 3.6 | 3 |
# | **Mean of the column** | 1.6 | 2.4 | 2 |
#
# We measure our doubt by the *variance*, the mean squared distance from the mean. For the four
# values it is $(1.2^2 + 0.8^2 + 0.4^2 + 1.6^2)/4 = 1.2$.
#
# Suppose that a perfect study told us $\beta$. We would know the row, and our best guess would be
# its mean, 1 or 3. If that guess swings widely with what the study finds, the study is worth doing.
# Here its variance is 1, which is 83% of the whole 1.2. This is the first-order
# [Sobol index](../../book/glossary.md#sobol-index) of $\beta$: the share of our doubt that we can
# expect the study to remove. A study of the period would tell us the column. Those means have a
# variance of 0.16, so its index is only 13%. The method is that of
# [Sobol (2001)](../../book/references.md#sobol2001).
#
# Now for a real case. The fuzzy paper describes each of
# [its rates for Brazil](../fuzzy/03_brazil.ipynb) by a triangle, with a lowest, a most plausible
# and a highest value. That is not a probability, so we need an assumption: **we read** each
# triangle as a probability density, and the three as independent.

# %%
triangles = {name: FUZZY_BRAZIL[name] for name in ("beta", "epsilon", "nu")}
densities = [
    stats.triang((x.peak - x.low) / (x.high - x.low), x.low, x.high - x.low)
    for x in triangles.values()
]
table(pd.DataFrame({"Rate, per day": x, **vars(triangles[x])} for x in triangles))

# %% [markdown]
# We follow three results: $R_0$, the share infectious after a week, and its peak in two years.
# **We assume** the start of the fractional paper's example, with one person in two hundred
# infected, and take it as known.

# %%
start = {"s": 0.995, "e": 0.004, "i": 0.001}


def results(draws):
    """The three results, for each column of rates."""
    rates = dict(zip(triangles, draws, strict=True)) | {"mu": FUZZY_BRAZIL["mu"].peak}
    weeks = range(0, 731, 7)
    ill = SEIR_FRACTIONS.simulate_many(weeks, start, rates, tolerance=1e-6)["i"]
    return np.array([SEIR_FRACTIONS.r0(params=rates), ill[1], ill.max(axis=0)])


# %% [markdown]
# We make the same table as before, with 16 equally likely values of each rate in place of two. (A
# density's `ppf` gives the value below which a chosen share of it lies.) With three rates the table
# is a cube. For each rate we average over the other two, and take the variance of those means.


# %%
def indices_on_a_grid(results, densities, count=16):
    values = [density.ppf((np.arange(count) + 0.5) / count) for density in densities]
    draws = np.reshape(np.meshgrid(*values, indexing="ij"), (3, -1))
    cubes = results(draws).reshape(-1, count, count, count)
    others = [(1, 2), (0, 2), (0, 1)]  # for each rate, the axes to average over
    return np.array([[y.mean(axes).var() / y.var() for axes in others] for y in cubes])


on_a_grid = indices_on_a_grid(results, densities)

# %% [markdown]
# With ten rates such a grid would need a million million runs. SciPy estimates the same indices
# from the paired samples of [Saltelli et al. (2010)](../../book/references.md#saltelli2010), whose
# size grows only in step with the number of rates.

# %%
sampled = stats.sobol_indices(func=results, n=1024, dists=densities, rng=0).first_order

# %% tags=["picture"]
figure, axes = subplots(1, 3, sharey=True, height=2.9)
titles = ["$R_0$", "Infectious after a week", "Height of the peak"]
names = [rf"$\{name}$" for name in triangles]
for ax, title, bars, dots in zip(axes, titles, sampled, on_a_grid, strict=True):
    ax.bar(names, 100 * bars, alpha=0.5, label="SciPy's sample")
    ax.plot(names, 100 * dots, "ko", label="Our grid", clip_on=False)
    ax.set(title=title, xlabel="Rate", ylim=(0, 100))
axes[0].set_ylabel("Share of the variance (%)")
axes[0].legend()
show(
    figure,
    "control-sobol",
    caption="First-order Sobol indices over the fuzzy paper's ranges for Brazil, "
    "computed in two ways (our figure).",
    alt="Transmission and recovery share the variance of R0 and of the peak. The rate "
    "of leaving latency dominates the first week. Dots sit on top of the bars.",
)

# %% tags=["sentence"]
say(
    f"For next week's patients, {on_a_grid[1, 1]:.0%} of the doubt comes from "
    rf"$\epsilon$. For the peak, $\beta$ brings {on_a_grid[2, 0]:.0%} and $\nu$ "
    f"brings {on_a_grid[2, 2]:.0%}."
)

# %% tags=["check"]
with claims.checking():
    # Without deaths R0 is beta times a duration, and a product's indices are known.
    b, _, recovery = densities
    mean, square = recovery.expect(np.reciprocal), recovery.expect(lambda x: x**-2)
    variance = b.moment(2) * square - (b.mean() * mean) ** 2
    exact = [b.var() * mean**2, 0, b.mean() ** 2 * (square - mean**2)] / variance
    claims.check(
        "SciPy's sample agrees with our grid, and with a closed form for `R_0`.",
        abs(np.vstack([sampled - on_a_grid, sampled[0] - exact])) < 0.02,
    )
    claims.check(
        "Latency leads in the first week, and hardly matters to `R_0` or the peak.",
        [
            on_a_grid[1].argmax() == 1,
            on_a_grid[::2, 1].max() < 1 / 20,
            on_a_grid[::2, ::2].min() > 1 / 3,
        ],
    )

# %% [markdown]
# So the answer depends on the question. Next week hangs on the rate that $R_0$ ignores, since at
# our start most of the infected are still latent. What the three bars leave of 100% belongs to the
# rates acting together.
#
# These shares describe the paper's ranges as much as the disease: narrow a range, and its bar
# shrinks. They also lean on independence, which is doubtful here, because the authors got their
# $\beta$ *from* $\nu$ and an estimate of $R_0$. The second exercise shows how much that matters.
#
# ## When to act
#
# Now suppose that the rates are known, and that the clinics can cope only so long as the infectious
# stay under a cap. We can prevent a share $u$ of transmission, the *effort*, and we may change it
# as we go. Effort hurts, so we want as little as will do. This is a problem of
# [optimal control](../../book/glossary.md#optimal-control).
# [Miclo, Spiro and Weibull (2022)](../../book/references.md#miclo2022) solved such a problem
# exactly: wait, brake hard near the cap, then ease off. They call that "filling the box", and give
# its cost in closed form. We retrace their result in SEIR, on **our assumptions**:
#
# - The rates are those of the fractional paper's Table 1, per day, with no births and no vaccine.
#   The start is as above.
# - The cost is the area under $u(t)$, in *days of full effort*. Ten days at $u = 0.3$ cost 3.
# - Illness itself costs nothing while it is under the cap. We shall come back to that.
# - Effort must end, and the cap must still hold afterwards.
# - We aim at 99% of the cap, which we call $\bar\imath$, to leave room for the solver's error.

# %%
seir = Model(
    [("s", "e", "(1 - u)*beta*s*i"), ("e", "i", "epsilon*e"), ("i", "r", "nu*i")]
)
table1 = published("fractional_table1", index_col="symbol")["value"]
rates = table1[["beta", "epsilon", "nu"]].to_dict()
r0, aim = rates["beta"] / rates["nu"], 0.99 * cap
table(pd.DataFrame([rates]))

# %% [markdown]
# ### By hand: what does a day of effort buy?
#
# An epidemic that is left alone has a quantity that never changes, as a swinging pendulum has its
# energy. To find it, set $u = 0$ and add the three equations. Every flow between $s$, $e$ and $i$
# cancels, and only recovery is left. Then divide the equation for $s$ by $s$:
#
# $$
# \begin{aligned}
# (s + e + i)' &= -\nu i, \\[4pt]
# (\log s)' &= \frac{s'}{s} = -\beta i .
# \end{aligned}
# $$
#
# Both fall in proportion to $i$, the second $R_0 = \beta/\nu$ times as fast as the first. So they
# cancel in
#
# $$
# H = s + e + i - \frac{\log s}{R_0} .
# $$
#
# Think of $H$ as the epidemic's energy. At a given $s$, a higher $H$ means more people infected, so
# the higher $H$ is, the higher the peak. Waiting does not change it. Now switch the effort on, and
# follow $H$ by the chain rule.

# %%
s, e, i, R0, beta, epsilon, nu = sp.symbols("s e i R_0 beta epsilon nu")
H = s + e + i - sp.log(s) / R0
drift = sum(H.diff(x) * seir.equations[x.name] for x in (s, e, i))
drift = sp.factor(drift.subs(R0, beta / nu))
equations({"H": drift}, left=r"\frac{d{}}{dt}")

# %% [markdown]
# Only effort lowers $H$, and what a day of it buys is proportional to $i$. A day with 2% of people
# infectious does as much as twenty days with 0.1%. So effort spent while few are ill is nearly
# wasted, and the best price is to be had *at the cap*.
#
# How far must $H$ come down? Far enough that, when we let go, the peak still to come is no higher
# than $\bar\imath$. So let us describe a peak that just touches it.
#
# - The infected peak when each case just replaces itself, at $s = 1/R_0$.
# - The infectious are then at the limit, $i = \bar\imath$.
# - At their peak as many enter $i$ as leave it, so $\epsilon e = \nu\bar\imath$.
#
# The infected and the infectious do not peak on quite the same day. We treat the two as one moment,
# which is our only approximation. Putting these three values into $H$ gives the highest safe $H$.
# The drop to it from the starting value, $H_0$, is what we must buy. Divide that by what a day of
# full effort buys at the cap, $\nu\bar\imath$, and we have the least cost.

# %%
i_bar, H0 = sp.Symbol(r"\bar\imath"), sp.Symbol("H_0")
safe = H.subs({s: 1 / R0, e: nu * i_bar / epsilon, i: i_bar})
least = sp.expand((H0 - safe) / (nu * i_bar), force=True)
equations({r"\text{cost}": sp.collect(least, 1 / (nu * i_bar))})

# %% [markdown]
# Now put in our numbers.

# %%
numbers = rates | {R0: r0, H0: H.subs(start | {R0: r0}), i_bar: aim}
by_hand = float(least.subs(numbers))

# %% tags=["sentence"]
say(
    f"With $R_0$ = {r0:.2f} and a cap of {100 * cap:g}%, the formula gives "
    f"{by_hand:.1f} days of full effort."
)

# %% tags=["check"]
with claims.checking():
    claims.check("`H` falls at the rate `nu*u*i`.", drift == -nu * sp.Symbol("u") * i)

# %% [markdown]
# ### By machine
#
# The formula gives no timetable. It also fails for the fractional paper's model, which has
# *memory*: its rates of change depend on the whole past, the more so the further its *order* is
# below 1. It is written with [Caputo's derivative](../fractional/01_caputo.ipynb), which has no
# such chain rule. So we search. **We assume** that effort is set once a fortnight, so a
# [calendar](../../book/glossary.md#calendar) is a list of efforts, such as 0, 0, 0.4, 0.3, with
# none after its end. The function `infectious` runs a calendar for three years. A search needs many
# runs, so it also takes a table with a calendar in each column, and tries each at several values of
# $\beta$.

# %%
days = np.arange(0, 1093, 3.5)


def stepped(efforts):
    return Steps({14 * k: effort for k, effort in enumerate([*efforts, 0])})


def infectious(efforts, betas=(rates["beta"],), order=1, model=seir, start=start):
    """The share infectious, by day, by beta and by calendar."""
    efforts = np.reshape(efforts, (len(efforts), -1))
    effort = stepped(np.tile(efforts, len(betas)))
    params = rates | {"u": effort, "beta": np.repeat(betas, efforts.shape[1])}
    scheme = {"order": order, "step": 3.5} if order < 1 else {"tolerance": 1e-6}
    ill = model.simulate_many(days, start, params, **scheme)["i"]
    return ill.reshape(len(days), len(betas), -1)


# %% [markdown]
# We ask SciPy for the 36 efforts of least sum that keep $i$ under $\bar\imath$. Its method, SLSQP,
# improves a calendar step by step. At each step it needs the
# [Jacobian](../../book/glossary.md#jacobian), the table of how each day's room under the cap
# responds to each effort. We get that by nudging each effort in turn, and dividing the change by
# the nudge. It starts from a flat calendar, and is told nothing of our formula.


# %%
def cheapest(guess=(0.3,) * 36, aim=aim, **setting):
    def room(efforts):
        return 1 - infectious(efforts, **setting).ravel() / aim

    def jacobian(efforts):
        nudges = 1e-6 * np.eye(len(efforts), len(efforts) + 1)  # the last has none
        ill = np.vstack(infectious(efforts[:, None] + nudges, **setting)) / aim
        return (ill[:, -1:] - ill[:, :-1]) / 1e-6

    options = {"bounds": [(0, 1)] * len(guess), "jac": np.ones_like, "method": "SLSQP"}
    under_cap = {"type": "ineq", "fun": room, "jac": jacobian}
    best = minimize(np.sum, guess, constraints=under_cap, **options)
    if not best.success:
        print("This search failed. Its calendar may be too short to hold the cap.")
    return best.x


# %% [markdown]
# The rival is constant effort, switched on once and off once. To be fair to it, we find the lowest
# level that will do for each starting day, if it is never lifted. Then we try every day of stopping,
# and keep the cheapest calendar that holds the cap.

# %%
fortnights, levels = np.arange(78)[:, None], np.arange(0.1, 0.7, 0.002)
unending = np.hstack([(fortnights >= first) * levels for first in range(7)])
holds = infectious(unending).max(axis=0) <= aim
lowest = levels[holds.reshape(7, -1).argmax(axis=1)]
until = fortnights < np.arange(12, 53)  # a column for each day of stopping
trials = np.hstack([u * (fortnights >= k) * until for k, u in enumerate(lowest)])[:52]
breaks = infectious(trials).max(axis=0).ravel() > aim
constant = trials[:, np.lexsort([trials.sum(axis=0), breaks])[0]]

# %% [markdown]
# Now we search, with memory and without. For memory **we assume** a lower order than the paper's
# best, 0.99, so that its effect can be seen, and [as before](../fractional/03_orders.ipynb) we set
# to 1 the constant $\kappa$, which fixes that model's unit of time.

# %%
best, with_memory = cheapest(), cheapest(order=memory)
plans = {"Constant, best timed": constant, "Cheapest": best}
curves = [infectious(constant), infectious(best), infectious(with_memory, order=memory)]
unchecked = infectious([0])
timed, found = 14 * constant.sum(), 14 * best.sum()  # their costs
saved = 1 - found / timed
brakes = 14 * np.argmax(best > 0.01)  # the first day of effort

# %% tags=["picture"]
figure, (above, below) = subplots(2, 1, sharex=True, height=5)
above.plot(days, 100 * unchecked.ravel(), color="grey", label="No effort")
above.axhline(100 * cap, color="black", linewidth=0.8)
drawn = plans | {"Cheapest, with memory": with_memory}
for name, ill, style in zip(drawn, curves, ["--", "-", ":"], strict=True):
    (line,) = above.plot(days, 100 * ill.ravel(), style, label=name)
    edges = 14 * np.arange(len(drawn[name]) + 1)
    below.stairs(drawn[name], edges, linestyle=style, color=line.get_color(), lw=1.8)
above.set(ylabel="Infectious (%)")
below.set(xlabel="Time (days)", ylabel="Effort, $u$ (share prevented)")
above.legend(frameon=True, framealpha=1)
show(
    figure,
    "control-schedules",
    caption="Calendars that aim to keep the infectious under the cap, the thin black "
    "line (our figure). The cost of each is the area under its effort. The dotted one "
    f"is for a model of order {memory:g}.",
    alt="The cheapest calendar waits, rises sharply and tapers, and its cases run flat "
    "along the cap. Under constant effort they rise to it in two humps. With memory "
    "the shape is the same, and everything takes longer.",
)

# %% tags=["sentence"]
say(
    f"The search finds {found:.1f} days, against the formula's {by_hand:.1f}, and "
    f"first brakes on day {brakes}. It saves {saved:.0%} of the {timed:.0f} days that "
    "the best-timed constant effort costs."
)

# %% tags=["check"]
with claims.checking():
    claims.check(
        "The search is within 2% of the formula, and beats constant effort.",
        [abs(found / by_hand - 1) < 0.02, found < timed],
    )
    again = cheapest(np.random.default_rng(0).uniform(0, 0.5, 36), order=memory)
    params = rates | {"u": stepped(with_memory)}
    finer = seir.simulate(range(3000), start, params, order=memory, step=0.5)
    claims.check(
        "With memory the shape is the same, and survives another first guess, a finer "
        "step and a longer run.",
        [np.argmax(x > 0.01) >= max(5, x.argmax() - 2) for x in (best, with_memory)]
        + [abs(again.sum() / with_memory.sum() - 1) < 0.001, finer["i"].max() <= cap],
    )

# %% [markdown]
# As $H$ foretold, the search spends its effort at the cap: it waits, brakes hard, and eases off as
# immunity takes over. It brakes before the cap is reached, because the next patients are already
# infected. Memory keeps the shape, though there we have no proof that the search found the best.
# Nor can we compare its cost, since $\kappa$ stretches time and the paper gives it no value.
#
# (If you lower the cap or the order, the epidemic may outlast our 36 fortnights. The search then
# fails, and says so, and its last try breaks the cap. A longer `guess` gives it a longer calendar.)
#
# ## A safety margin, or feedback?
#
# These plans leave no room for error, and there are two remedies. We can ask `cheapest` to hold the
# cap over a whole range of $\beta$. Or we can use [feedback](../../book/glossary.md#feedback), and
# choose each effort from the cases seen so far.
#
# To compare them we need two models. Every plan and every forecast is made with `seir`, which is what
# the health department believes. They are then judged on `truth`, which is what happens. For now
# **we assume** that the department is right, so we give `truth` the same flows. (Add
# `("r", "s", "0.002*r")`, and immunity will wane without the department's knowing it. A flow that
# both should have must go into both.)

# %%
truth = Model(
    [("s", "e", "(1 - u)*beta*s*i"), ("e", "i", "epsilon*e"), ("i", "r", "nu*i")]
)

# %% [markdown]
# Even so, the department does not know $\beta$, and its counts are late and noisy. **We assume**
# that $\beta$ is constant, and equally likely to lie anywhere within some share, `doubt`, of our
# estimate. Each fortnight brings a count of the infectious, two weeks old, with a random error of
# about 20%. All effort ends within two years, or 52 fortnights. The `bias` is for later.


# %%
def draw(doubt, runs, seed, bias=0):
    """Each epidemic's beta, and the factor by which each of its counts is wrong."""
    offsets = np.random.default_rng(seed).uniform(-doubt, doubt, runs)
    random = np.random.default_rng([seed, 1])
    errors = random.lognormal(0, 0.2, (52, runs)) * random.lognormal(0, bias, runs)
    return rates["beta"] * (1 + offsets), errors


# %% [markdown]
# We try two rules, each with a `target` for the infectious. The *simple rule* takes the latest
# count at face value: at twice the target it halves transmission, so
# $u = 1 - \text{target}/\text{count}$.
#
# The *forecasting rule* runs the model at eleven values of $\beta$, and picks the one that best
# fits all the counts so far. It then looks four weeks ahead, with no effort and with $u = 0.5$, and
# interpolates to the effort that would land on the target. Say that the two forecasts are 4% and
# 1%, and the target is 2%. Growth multiplies, so we interpolate in logarithms: an effort of 0.5
# buys two halvings, we need one, and so $u = 0.25$.
#
# Such short runs are made by [`ahead`](../../epilib/papers/stepping.py), a bare Runge-Kutta loop that
# takes any model on from a given state, and lists its state at the end of each week. We run hundreds
# of epidemics at once, so each number below is an array, with an entry for each epidemic.


# %%
def simple(target, count, state, betas):
    return 1 - target / count


def forecasting(target, count, state, betas):
    both = rates | {"beta": betas, "u": np.array([[0], [0.5]])}  # a row for each u
    free, halved = ahead(seir, state, both, weeks=4)[-1]["i"]
    return 0.5 * np.log(free / target) / np.log(free / halved)


# %% [markdown]
# Now we close the loop. Each fortnight the epidemic moves on by the `world`, which is a model and
# its start, and beside it the department moves its guesses on by `seir`. A count arrives, and is all
# that the department sees of the world. The guess with the least misfit so far goes to the rule,
# which sets the next effort. At the end we let go for a year, in case the cap breaks then. (Until we
# come to bias, `trust` is infinite, and the misfit is just the sum of the squared gaps.)


# %%
def steer(world, rule, target, guesses, betas, errors, trust):
    """The peak and the cost of each epidemic."""
    model, first = world
    real, imagined = [first], [start]  # the state in each week so far
    effort, squares, gaps, cost = np.zeros_like(betas), 0, 0, 0
    for n, error in enumerate(errors):
        cost += 14 * effort
        real += ahead(model, real[-1], rates | {"beta": betas, "u": effort}, weeks=2)
        guessed = rates | {"beta": guesses[:, None], "u": effort}  # a row for each
        imagined += ahead(seir, imagined[-1], guessed, weeks=2)
        if n > 0:  # n counts have come, and the latest is two weeks old
            count = real[-3]["i"] * error
            gap = np.log(count / imagined[-3]["i"])
            squares, gaps = squares + gap**2, gaps + gap
            nearest = np.argmin(squares - gaps**2 / (n + trust), axis=0)
            state = {box: nearest.choose(rows) for box, rows in imagined[-1].items()}
            effort = rule(target, count, state, guesses[nearest]).clip(0, 1)
    real += ahead(model, real[-1], rates | {"beta": betas, "u": 0}, weeks=52)
    return np.max([week["i"] for week in real[1:]], axis=0), cost


# %% [markdown]
# The department rehearses on 200 epidemics of its own model, aiming to keep 95% of them under a
# `limit`, which for now is the cap. If the peaks come out a tenth too high, it lowers its target by
# as much, and it does so twice. A plan flatters itself on the runs that tuned it, so we return a
# function that tries it on 500 new ones, in any world.


# %%
def feedback(rule, doubt, limit=cap, bias=0, trust=np.inf):
    share, tries = (0.25, 1) if rule is simple else (0.7, 11)
    target = share * limit  # a first try
    guesses = rates["beta"] * (1 + np.linspace(-doubt, doubt, tries))
    rehearsals, new = draw(doubt, 200, seed, bias), draw(doubt, 500, seed + 1, bias)
    for _ in range(2):
        peaks, _ = steer((seir, start), rule, target, guesses, *rehearsals, trust)
        target *= limit / np.quantile(peaks, 0.95)
    return lambda world: steer(world, rule, target, guesses, *new, trust)


# %% [markdown]
# A calendar is tried on the same 500. To give it a margin, we plan for twelve values of $\beta$ that
# span the lowest 95% of the 200.


# %%
def calendar(efforts, doubt):
    new, _ = draw(doubt, 500, seed + 1)
    cost = 14 * efforts.sum()
    return lambda world: (infectious(efforts, new, 1, *world).max(axis=0), cost)


def with_margin(doubt, limit=cap):
    betas = np.quantile(draw(doubt, 200, seed)[0], np.linspace(0, 0.95, 12))
    return calendar(cheapest(aim=0.99 * limit, betas=betas), doubt)


# %% [markdown]
# We score a plan by the share of epidemics in which the cap *held*, and by its mean *cost*. A breach
# may be slight or grave, so we also note how *high* the worst twentieth of the peaks are. Here are
# four plans, under a narrow doubt and a wide one.


# %%
def score(plan, world=(truth, start)):
    peaks, cost = plan(world)
    high = np.quantile(peaks, 0.95) / cap
    return {"held": np.mean(peaks <= cap), "cost": np.mean(cost), "high": high}


narrow, wide = 0.1, 0.25
ready = {}
for doubt in (narrow, wide):
    ready["Calendar, no margin", doubt] = calendar(best, doubt)
    ready["Calendar, with margin", doubt] = with_margin(doubt)
    ready["Simple feedback", doubt] = feedback(simple, doubt)
    ready["Forecasting feedback", doubt] = feedback(forecasting, doubt)
scores = pd.DataFrame({key: score(plan) for key, plan in ready.items()})
held, cost = scores.loc["held"], scores.loc["cost"]
margin, informed = cost["Calendar, with margin"], cost["Forecasting feedback"]
reactive, saving = cost["Simple feedback"], 1 - informed / margin

# %% tags=["picture"]
figure, axes = subplots(1, 2, sharex=True, sharey=True, height=2.7)
for ax, doubt in zip(axes, (narrow, wide), strict=True):
    costs = cost[:, doubt]
    bars = ax.barh(costs.index, costs, color=["grey", "C0", "C1", "C1"])
    labels = [f"{costs[x]:.0f} ({held[x, doubt]:.0%})" for x in costs.index]
    ax.bar_label(bars, labels, padding=3)
    ax.set(title=f"Transmission known to ±{doubt:.0%}", xlabel="Days of full effort")
    ax.grid(False)
ax.set(xlim=(0, 1.6 * cost.max()))
ax.invert_yaxis()
show(
    figure,
    "control-feedback",
    caption="The mean cost of keeping cases under a cap and, in brackets, the share of "
    "500 simulated epidemics in which the cap held (our figure). A calendar fixes "
    "every effort in advance. Feedback sees noisy counts, two weeks late.",
    alt="A calendar with no margin is cheapest, but holds in half of the epidemics. "
    "With little doubt, a calendar with a margin and forecasting feedback cost about "
    "the same. With more doubt, forecasting feedback is the cheaper. "
    "Simple feedback costs about twice as much as either.",
)

# %% [markdown]
# So safety has a price. The calendar must always pay for the worst case, while the forecasting rule
# learns which case it is in. The simple rule sees only the past, so it needs a low target, and $H$
# has shown that effort buys little when few are ill.
#
# ### When the model is wrong
#
# But we gave the department the true equations, which nobody has. Let us get the latent period
# wrong. In two worlds it has the same mean but [several stages](01_chance.ipynb), with the first
# latent people spread evenly over them. In two more it is a fifth longer or shorter.


# %%
def latent(stages=1, length=1):
    boxes = ["e"] + [f"e{k}" for k in range(1, stages)]
    waits = [
        (a, b, f"{stages / length}*epsilon*{a}") for a, b in pairwise([*boxes, "i"])
    ]
    model = Model([("s", "e", "(1 - u)*beta*s*i"), *waits, ("i", "r", "nu*i")])
    return model, start | dict.fromkeys(boxes, start["e"] / stages)


worlds = {"Two stages": latent(2), "Four stages": latent(4)}
worlds |= {"Longer": latent(length=1.2), "Shorter": latent(length=0.8)}

# %% [markdown]
# The department knows none of this, and keeps its plans for the wide doubt. We add two warier ones,
# which aim a fifth below the cap. (We chose a fifth after seeing how far the others overshoot.)

# %%
tried = {name: ready[name, wide] for name in held[:, wide].index[1:]}
tried["Wary calendar"] = with_margin(wide, limit=0.8 * cap)
tried["Wary forecasting"] = feedback(forecasting, wide, limit=0.8 * cap)
wrong = pd.DataFrame(
    {(name, w): score(tried[name], worlds[w]) for name in tried for w in worlds}
)
held_wrong, cost_wrong = wrong.loc["held"], wrong.loc["cost"]
high = wrong.loc["high"][:, "Four stages"]
by_date, by_rule = high["Calendar, with margin"], high["Forecasting feedback"]

# %% tags=["picture"]
entries = held_wrong.map("{:.0%}".format) + cost_wrong.map(" ({:.0f})".format)
table(entries.unstack().loc[list(tried), list(worlds)].rename_axis("Cap held (cost)"))

# %% tags=["sentence"]
say(
    f"With four stages, the worst twentieth of the peaks begin at {by_date:.2f} times "
    f"the cap under the calendar, and at {by_rule:.2f} under the forecasting rule."
)

# %% [markdown]
# In three of these worlds, neither the calendar nor the forecasts keep their promise, and the
# forecasts look cheaper than before because they do too little. The calendar fails more often: it
# runs most epidemics right along the cap, where a small error tips them over. But with four stages
# its bad cases are no worse. The simple rule, with its low target, is the least disturbed of the
# three. The last two rows are the fairer contest. Room under the cap buys back most of the safety,
# and forecasting buys it for less, though only a little less if the latent period is shorter.
#
# ### When the counts are biased
#
# Give back the true model, and let all the counts of an epidemic be off by one unknown factor,
# typically 20%. That shifts every `gap` in `steer` by the same amount, so the rule can fit the
# factor: take the mean gap out before squaring. What is left is `squares - gaps**2 / n`.
#
# But early on, high counts may mean a high factor or a fast epidemic. So we let the rule add `trust`
# imaginary counts with no gap, which pull the factor towards 1. Our bias is as large as the noise of
# one count, so one such count is the right weight. We try that, no pull at all, and no fitting.

# %%
ignored, pulled, free = (
    score(feedback(forecasting, wide, bias=0.2, trust=x)) for x in (np.inf, 1, 0)
)

# %% tags=["sentence"]
say(
    f"Ignoring the bias costs {ignored['cost']:.0f} days, and the cap holds in "
    f"{ignored['held']:.0%} of epidemics. Fitting it freely costs {free['cost']:.0f} "
    f"({free['held']:.0%}), and with the pull {pulled['cost']:.0f} "
    f"({pulled['held']:.0%}). The calendar needs no counts, and still costs "
    f"{margin[wide]:.0f}."
)

# %% [markdown]
# So bias can undo the saving. A rule that knows how large the bias may be does better, and costs
# about as much as the calendar. (Ours are not the best rules possible.) Last, look at what we asked
# for. How many are infected, even when all goes to plan?

# %%
infected, otherwise = (
    seir.simulate([0, 3000], start, rates | {"u": stepped(plan)}).loc[3000, "r"]
    for plan in (best, [0])
)

# %% tags=["sentence"]
say(
    f"In the end {infected:.0%} have recovered, against {otherwise:.0%} with no effort."
)

# %% [markdown]
# We put no price on illness and offered no vaccine, so the search reached immunity in the only way
# that it could. To sum up, we call a plan safe if it holds the cap nine times in ten, and a tenth of
# the effort a clear gain.

# %%
all_safe = held.drop("Calendar, no margin", level=0).min() > 0.9
gains_if_wide = abs(saving[narrow]) < 0.1 < saving[wide]
fixed, steered = held_wrong["Calendar, with margin"], held_wrong["Forecasting feedback"]
wary = held_wrong["Wary forecasting"].min()
wary_saving = 1 - cost_wrong["Wary forecasting"] / cost_wrong["Wary calendar"]
survives = fixed.min() < steered.min() < 0.9 < wary and wary_saving.min() > 0.1
regained = (margin[wide] - pulled["cost"]) / (margin[wide] - informed[wide])
bias_hurts = regained < 0.5 and margin[wide] < ignored["cost"]

# %% tags=["sentence"]
if all_safe and gains_if_wide and survives and bias_hurts and truth.flows == seir.flows:
    finding(
        "Steering by forecasts can save effort, but needs room for a wrong model",
        "We simulated ways to keep cases under a cap. If transmission is known to "
        f"within {wide:.0%}, steering by forecasts from late, noisy counts takes "
        f"{saving[wide]:.0%} less effort than a fixed calendar with a safety margin. "
        f"If it is known to within {narrow:.0%}, they cost about the same. When we got "
        "the latent period wrong, in four ways, the forecasts held the cap in as few "
        f"as {steered.min():.0%} of epidemics, and the calendar in {fixed.min():.0%}. "
        f"Aiming a fifth lower, the forecasts held it in at least {wary:.0%}, for "
        f"{wary_saving.min():.0%} to {wary_saving.max():.0%} less effort than a "
        "calendar that did likewise. Biased counts took away most or all of the "
        "saving. This is no advice for mpox: the cap and the costs are our "
        "assumptions, and the plans let most people be infected.",
        figure="control-feedback",
    )
else:
    say("This run differs from ours, so draw your conclusion from the results above.")

# %% tags=["check"]
with claims.checking():
    unsafe = held["Calendar, no margin"]
    claims.check(
        "Forecasting alone beats the safe calendar, and only under wide doubt.",
        [all_safe, gains_if_wide, unsafe.max() < 0.6, all(margin < reactive)],
    )
    claims.check(
        "A wrong model breaks the cap, and wary forecasts mend that for less.",
        [survives, all(fixed < steered), held_wrong["Simple feedback"].min() > 0.8],
    )
    claims.check("The calendar's bad cases are no worse.", by_date < by_rule)
    claims.check(
        "Bias undoes the saving, and fitting it about matches the calendar.",
        [
            bias_hurts,
            abs(pulled["cost"] / margin[wide] - 1) < 0.1,
            pulled["held"] > 0.9,
        ],
    )

# %% [markdown]
# Others came first, and we have read their abstracts. Besides Miclo, Spiro and Weibull,
# [Angulo et al. (2021)](../../book/references.md#angulo2021) derive how far transmission must fall
# to respect a cap. [Morris et al. (2021)](../../book/references.md#morris2021) show that small
# errors of timing spoil an optimal plan, and
# [Kantner and Koprucki (2020)](../../book/references.md#kantner2020) find theirs precarious in
# SEIR. [Beregi and Parag (2024)](../../book/references.md#beregi2024) steer by forecasts from noisy
# counts, and beat preset times and thresholds unless reports are very late.
# [Köhler et al. (2021)](../../book/references.md#kohler2021) find that such steering, called *model
# predictive control*, stays reliable when the model's rates are wrong. We add only a worked case.
#
# Our four wrong models were all wrong in the latent period, and none had biased counts. Our fractions
# of people can never be rid of a virus, but [whole people can](01b_whole_people.ipynb), so early and
# hard action may end a real outbreak outright. And everyone here mixes evenly, where
# [aiming the effort](02_core_group.ipynb) may save more than timing it.
#
# ## What we have learnt
#
# - An elasticity says which lever is strongest, and a Sobol index which rate is most worth
#   measuring. The latent period is nothing to SEIR's $R_0$, and can be most of the doubt about next
#   week.
# - If the only aim is to stay under a cap, effort buys most when cases are at the cap.
# - The cheapest plan has no margin. Safety costs effort, and the more so the less we know.
# - Forecasts saved effort when transmission was poorly known. Biased counts took most or all of that
#   saving away.
# - A plan that is tuned on one model is less safe than it seems. Try it on others, and leave room.
#
# ## Exercises

# %% [markdown]
# ### Exercise 1
#
# *(Pencil and paper.)* The thesis's $R_c$ is proportional to $(1 - \rho)(1 - \theta)$. Find
# its elasticity to $\rho$ by hand. If 20% of contacts are traced and 75% of the other cases are
# quarantined, which programme gains more from growing by 1% of itself? At what $\rho$ is tracing as
# strong a lever as cutting contacts?

# %% [markdown] tags=["solution"]
# #### Solution

# %% [markdown] tags=["solution"]
# The only term of $\log R_c$ with $\rho$ in it is $\log(1 - \rho)$, whose derivative is
# $-1/(1 - \rho)$. So $\mathcal{E}_\rho = -\rho/(1 - \rho)$, and likewise for $\theta$. That gives
# $-0.25$ for tracing and $-3$ for quarantine, which gains twelve times as much. The elasticity to
# contacts is 1, and tracing matches it in size at $\rho = 1/2$.

# %% [markdown]
# ### Exercise 2
#
# Suppose that what we know independently of $\nu$ is not $\beta$ but the ratio $\beta/\nu$.
# Let that be uniform between the ends of the fuzzy paper's (8), $\beta_{min}/\nu_{min}$ and
# $\beta_{max}/\nu_{max}$. How much of the doubt about the peak would a study of $\nu$ now remove?
# Give `indices_on_a_grid` a function that turns the ratio back into $\beta$ and calls `results`.
# Each of the `triangles` has a `.low` and a `.high`, and the density is
# `stats.uniform(low, high - low)`.

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
low = triangles["beta"].low / triangles["nu"].low
high = triangles["beta"].high / triangles["nu"].high
ratio = stats.uniform(low, high - low)


def from_the_ratio(draws):
    return results([draws[0] * draws[2], draws[1], draws[2]])


shares = indices_on_a_grid(from_the_ratio, [ratio, *densities[1:]], count=12)[2]

# %% tags=["solution", "sentence"]
say(
    f"Only {shares[2]:.0%}, where it was {on_a_grid[2, 2]:.0%}. The ratio brings "
    f"{shares[0]:.0%}."
)

# %% [markdown] tags=["solution"]
# With $R_0$ held, $\nu$ sets the pace of the wave and does little to its height. What is worth
# measuring depends on what was measured already.

# %% tags=["solution", "check"]
with claims.checking():
    claims.check("The ratio has over three quarters of the variance.", shares[0] > 0.75)

# %% [markdown]
# ### Exercise 3
#
# *(Pencil and paper.)* Suppose that the clinics could take twice as many. Use the formula for
# the least cost to show that this saves more than half of the effort. Why?

# %% [markdown] tags=["solution"]
# #### Solution

# %% [markdown] tags=["solution"]
# The formula has the form $A/\bar\imath - B$, with $B = 1/\nu + 1/\epsilon$. Doubling the cap gives
# $A/(2\bar\imath) - B$, which is $B/2$ less than half of it. Each day of effort buys twice as much,
# and $H$ has less far to fall.

# %% [markdown]
# ### Exercise 4
#
# *(Your own code.)* Is it not better to act early and hard? Make a calendar of four
# fortnights at $u = 0.7$, which costs about as much as the cheapest plan. Start it after 0, 2, 4, 6
# or 8 fortnights without effort, and find the peak of `infectious(plan)` each time. Explain the
# results with $H$.

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
for wait in (0, 2, 4, 6, 8):
    ill = infectious([0] * wait + [0.7] * 4)
    peak, day = ill.max(), days[ill.argmax()]
    print(f"Starting on day {14 * wait}, the peak is {peak:.1%}, on day {day:.0f}.")

# %% [markdown] tags=["solution"]
# Compare the grey curve of our figure, which has no effort. Effort from day 0 is spent while $i$
# is tiny, so it hardly lowers $H$: the peak comes much later, and is nearly as high. Later effort
# buys more, but if it starts too late, the cap is broken before it begins. Putting off the peak is
# worthless in our problem only because nothing arrives in the meantime. With a vaccine on its way,
# it might be worth a great deal.

# %% [markdown] tags=["check"]
# ### This chapter's claims

# %% tags=["check"]
claims.close()

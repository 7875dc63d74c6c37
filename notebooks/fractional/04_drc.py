# %% [markdown]
# # 17. Is there memory in the DRC's epidemic?
#
# Now the fractional paper ([Santos, Lazo and Buske](../../book/references.md#santos-fractional))
# turns to a real epidemic. Mpox was rising steeply in the Democratic Republic of the Congo (DRC),
# and the World Health Organization was publishing the counts. The authors set up SEIR for that
# country, run it at five orders, and measure each run's error against the
# [cumulative cases](../../book/glossary.md#cumulative-cases). They find that the ordinary model
# drifts away from the data after about a hundred weeks. An order of 0.99 stays closer, and they
# read this as a sign of memory.
#
# We first retrace their steps, and get errors of the same size, though not always the same winner.
# Then we ask two questions that any such comparison invites. Could something else have done the job
# that the order did? And if there were memory, would these data show it?
#
# **Before you start.** You need the fractional SEIR of [chapter 15](02_stability.ipynb), the
# reference time of [chapter 16](03_orders.ipynb), and least squares, the negative binomial and
# `fit` from [primer C](../primers/c_fitting.ipynb).
# To run this chapter yourself, first fetch its data with `epilib data download`.

# %% tags=["parameters"]
strict = None  # True stops at a verdict that changes, as the book's build does
population = 105_789_731  # of the DRC, as in the paper (1_000_000 to 200_000_000)
low_order = 0.6  # the order that stands for strong memory (0.4 to 0.9)

# %% tags=["imports"]
import numpy as np
import pandas as pd
import sympy as sp
from epilib import Free, Model, estimate_rt, fit
from epilib.chapter import (
    Ledger,
    draw_curves,
    equations,
    finding,
    say,
    show,
    subplots,
    table,
)
from epilib.fitting.noise import Noise
from epilib.papers import SEIR
from epilib.papers.datasets import external, published

claims = Ledger(strict, "fractional/04_drc", edition=2)

# %% [markdown]
# ## The data
#
# We use the WHO's running total of confirmed cases, given once a week. Its rise from one week to the
# next is that week's count. To rerun this chapter you need the file: see
# [the data](../../data/README.md).

# %%
who = pd.read_csv(external("who_africa_weekly"), parse_dates=["week_end_date"])
drc = who[who["iso3"] == "COD"].set_index("week_end_date").sort_index()
so_far = drc["total_confirmed_cases"]
weekly = so_far - so_far.shift(fill_value=0)
observed = so_far.reset_index(drop=True)
total = observed.iloc[-1]

# %% tags=["sentence"]
say(
    f"They cover {len(observed)} weeks to {weekly.index[-1]:%B %Y}, and end at "
    f"{total:,} cases, in a population that we take to be {population:,}."
)

# %% [markdown]
# That population, $N$, is the paper's. But the paper quotes over 17,000 cases, so its copy of the
# data is probably later, and we cannot expect its errors to the digit.

# %% [markdown]
# ## From $R_0$ to a transmission rate
#
# The model needs four rates. The paper takes those of latency and recovery from a study of
# smallpox, and sets births and deaths to zero. That leaves $\beta$, the rate of transmission. The
# authors give daily counts to [EpiEstim](../thesis/06_estimating_rt.ipynb), take a reproduction
# number from it, and turn [the formula for $R_0$](02_stability.ipynb) inside out. `SEIR`, from
# [the papers' models](../../epilib/papers/models.py), is that chapter's model in numbers of people.

# %%
(beta_of_r0,) = sp.solve(SEIR.r0() - sp.Symbol("R_0"), sp.Symbol("beta"))
equations({"beta": sp.factor(beta_of_r0)})

# %% [markdown]
# Without deaths this is just $R_0 \nu$: the people whom a case infects, spread over the time for
# which it is infectious. We read the paper's values with
# [`published`](../../epilib/papers/datasets.py), and try the formula on them.

# %%
table1 = published("fractional_table1").drop_duplicates("symbol")
given = table1.set_index("symbol")["value"].astype(float).to_dict()
rates = {name: given[name] for name in ("beta", "epsilon", "nu", "mu")}
rates["N"] = population
beta = float(beta_of_r0.subs(given))
table(pd.DataFrame([rates]), digits=5)

# %% tags=["sentence"]
say(f"From the paper's $R_0$ of {given['R_0']:.2f}, we get $\\beta$ = {beta:.5f}.")

# %% [markdown]
# EpiEstim gives a whole series of reproduction numbers, $R_t$, and the paper does not say how it
# got one number from them. We have only weekly counts. We average their $R_t$ under
# three [serial intervals](../../book/glossary.md#serial-interval), each with a mean and a standard
# deviation in days, and two windows. The paper's
# value is within the range that results.

# %%
means = [
    estimate_rt(weekly, mean, sd, window=days)["mean"].mean()
    for mean, sd in [(8.5, 5), (14, 7), (23, 17)]
    for days in (7, 28)
]

# %% tags=["sentence"]
say(f"Our averages run from {min(means):.2f} to {max(means):.2f}.")

# %% [markdown]
# ## Days or weeks?
#
# Here we meet a puzzle. The paper's Table 1 names no unit of time. Its
# [first example](03_orders.ipynb) has the same two rates beside a lifetime counted in days, but the
# text describes the DRC's curves in weeks. So a week may have been seven units of the model's time,
# or one. It matters greatly: a recovery rate of 0.116 means an illness of $1/0.116$, or 8.6, days
# in one case, and 8.6 *weeks* in the other. We try both.
#
# The initial state is not given either. **We assume** that nobody is exposed, and that
# $\kappa = 1$, and we try many values for the
# [initial number infected](../../book/glossary.md#initial-number-infected), $I(0)$. Everyone who
# has fallen ill is in $I$ or $R$, so their sum is the model's cumulative count. `simulate_many`
# makes a run for each $I(0)$ at once.


# %%
def cases_to_date(order, infected, units_per_week=1, kappa=1):
    start = {"S": population - infected, "I": infected}
    times, step = observed.index * units_per_week, 0.1 * units_per_week
    runs = SEIR.simulate_many(times, start, rates, order=order, step=step, kappa=kappa)
    return pd.DataFrame(runs["I"] + runs["R"])  # a column for each run


# %% [markdown]
# The paper scores a curve by its *root mean square error*, RMSE. Square each week's gap between the
# curve and the data, take the mean, and take its root. Gaps of 1, $-1$ and 5 cases give
# $\sqrt{27/3} = 3$. So it is a typical gap, in cases, in which the large ones count most.
#
# We compute it at the paper's five orders, for each $I(0)$ from 30 to 65. For the figure, we pick
# the $I(0)$ whose five errors come closest to those of the paper's Table 2.


# %%
def rmse(curves):
    return np.sqrt((curves.sub(observed, axis=0) ** 2).mean())


table2 = published("fractional_table2", index_col="order")["rmse"]
orders, firsts = list(table2.index), np.arange(30, 66)
errors = pd.DataFrame({order: rmse(cases_to_date(order, firsts)) for order in orders})
errors.index = firsts
first = ((errors - table2) ** 2).sum(axis=1).idxmin()

# %% [markdown]
# Now the two readings: rates per day, from a single case, and rates per week, from that $I(0)$.

# %%
in_days = cases_to_date(1, 1, units_per_week=7)[0]
in_weeks = pd.DataFrame({order: cases_to_date(order, first)[0] for order in orders})

# %% tags=["picture"]
figure, (left, right) = subplots(1, 2, height=3.6)
for ax in (left, right):
    ax.plot(observed[observed > 0], "k.", markersize=3, label="WHO", zorder=3)
left.set(title="Rates per day, from one case", ylabel="Cumulative cases", yscale="log")
right.set(title=f"Rates per week, from {first} cases")
draw_curves(left, {"α = 1": in_days}, xlabel="Week")
draw_curves(right, in_weeks.add_prefix("α = "), xlabel="Week")
show(
    figure,
    "drc-runs",
    caption="The two readings of the unit of time, after the paper's Figure 6. The "
    "initial number infected on the right was fitted to its Table 2. Data: WHO.",
    alt="With daily rates the model infects tens of millions. With weekly rates five "
    "curves fan out around the data.",
)

# %% [markdown]
# With daily rates (left), even one case grows into tens of millions. Only the right panel looks
# like what the paper describes: five curves that coincide at first, stay near the data, and part
# later. So we infer that the daily rates were applied per week, which slows the disease down
# sevenfold. We keep that reading from here on.

# %% tags=["check"]
with claims.checking():
    claims.judge(tab1_beta=beta, tab1_r0=means, tab1_orders=orders)
    spread, latent_days = np.ptp(in_weeks.to_numpy(), axis=1), 7 / rates["epsilon"]
    claims.judge(
        fig6_early=(
            spread[:51].max() < 0.01 * total,
            f"they spread over {spread[50]:.0f} cases in week 50, and "
            f"{spread[-1]:,.0f} at the end",
        ),
        tab1_units=(
            [in_days.iloc[-1] < 2 * total, latent_days <= 21],
            f"per day they give {in_days.iloc[-1] / 1e6:.0f} million cases from one; "
            f"per week, a latent period of {latent_days:.0f} days",
        ),
    )

# %% [markdown]
# ## Which order wins?
#
# Here are the paper's errors beside ours.

# %%
both = {"The paper's error": table2, f"Ours, from {first} infected": errors.loc[first]}
table(pd.DataFrame(both).rename(index=str).rename_axis("Order"))

# %% [markdown]
# Our errors are of the paper's size, but from this start it is the ordinary model that wins. With a
# few more people infected at the start, it would be 0.99. To see why, look at the fan of curves
# again. Each order grows a little more slowly than the one before. Raising $I(0)$ lifts the whole
# fan, so that a slower curve now lands on the data. So we note the winner from every start, and the
# start that suits 0.99 best.

# %%
winner = errors.idxmin(axis=1)
suited = errors[0.99].idxmin()

# %% tags=["check"]
with claims.checking():
    spans = "; ".join(
        f"{order:g} for {won.index[0]} to {won.index[-1]}"
        for order, won in winner.groupby(winner, sort=False)
    )
    found = f"the best order is {spans} infected at the start"
    claims.judge(tab2=(winner == 0.99, found))

# %% [markdown]
# The winner depends on $\kappa$ as well. With time in weeks, our $\kappa = 1$ makes
# [the reference time](03_orders.ipynb) a week. Let us keep the same speeds, and make it a day.

# %%
by_day = pd.DataFrame(
    {a: rmse(cases_to_date(a, firsts, kappa=(1 / 7) ** (a - 1))) for a in orders}
)
changed = by_day.idxmin(axis=1) != winner.to_numpy()

# %% tags=["sentence"]
say(f"Another order then wins from {changed.sum()} of our {len(firsts)} starts.")

# %% [markdown]
# ## A fair contest
#
# The paper holds $\beta$ fixed, and gives the fractional model one adjustable number that the
# ordinary model lacks. If the ordinary curve happens to run too high, anything that slows it will
# improve the fit. To credit *memory*, the order must do something that $\beta$ and $I(0)$ cannot.
#
# So at each order we find the best $\beta$ and $I(0)$, by
# [least squares](../primers/c_fitting.ipynb#least-squares), which is the same as making the RMSE
# least. The error that remains, drawn against the order, is called its
# [profile](../primers/c_fitting.ipynb#profile-intervals). We add a compartment $C$, which counts
# everyone who falls ill, and `"C": "I"` starts it equal to $I$. `Free` marks a value to be fitted,
# with a first guess and two bounds. For these slow curves, a step of half a week is short enough.

# %%
counted = Model([*SEIR.flows, (None, "C", "epsilon*E")], SEIR.infected)
params = rates | {"beta": Free(0.25, 0.05, 3)}
unknown = Free(20, 0.01, 1e4)


def refit(totals, order, infected=unknown):
    initial = {"S": population, "I": infected, "C": "I"}
    scheme = {"order": order, "step": 0.5}
    return fit(counted, totals, observe="C", initial=initial, params=params, **scheme)


# %% [markdown]
# A fit keeps its sum of squared errors as `sse`, from which we get the RMSE. We try seven orders,
# and ask what share of the ordinary model's error the best of them saves.


# %%
def error_of(result):
    return np.sqrt(result.sse / len(observed))


trials = sorted([1, 0.99, 0.97, 0.9, 0.8, 0.7, low_order])
fits = {order: refit(observed, order) for order in trials}
profile = pd.Series({order: error_of(fits[order]) for order in fits})
betas = pd.Series({order: fits[order].values["beta"] for order in fits})
gain = 1 - profile.min() / profile[1]

# %% tags=["picture"]
figure, (left, right) = subplots(1, 2)
left.plot(profile, "o-", label="β and $I(0)$ fitted")
left.plot(errors.loc[suited], "s--", label="β and $I(0)$ fixed")
left.set(xlabel="Order, α", ylabel="Root mean square error (cases)", ylim=(0, None))
left.legend()
right.plot(betas, "o-")
right.set(xlabel="Order, α", ylabel="Fitted β (per week)")
show(
    figure,
    "drc-profile",
    caption="The error against the order (left), and the transmission rate that makes "
    "up for it (right). Our figure, all from our copy of the WHO's data. The fixed "
    f"values are the paper's transmission rate and the {suited} infected at the start "
    "that suit order 0.99 best.",
    alt="With fixed values the errors form a sharp V at order 0.99. After refitting, "
    "the error is lower and flat across all orders.",
)

# %% [markdown]
# The sharp V has become a flat line, well below it. The right panel shows how that comes about: a
# lower order is made up for by a higher $\beta$.

# %% tags=["sentence"]
say(f"No order improves on the ordinary model by more than {gain:.1%}.")

# %% tags=["check"]
with claims.checking():
    claims.check(
        "Refitted, the ordinary model beats every order that has the paper's rate.",
        profile[1] < errors.min(axis=None),
    )

# %% [markdown]
# We can even predict how much higher $\beta$ must be. So few of the DRC's people have been infected
# that the model is
# still in its early growth. There the cases grow like $e^{gt}$, and
# [chapter 15](02_stability.ipynb) found that $g = \lambda^{1/\alpha}$. The eigenvalue $\lambda$ is
# a root of that chapter's quadratic, which without deaths says
# $(\lambda + \epsilon)(\lambda + \nu) = \beta\epsilon$. Put $\lambda = g^\alpha$ in it:
#
# $$
# \beta = \frac{(g^\alpha + \epsilon)(g^\alpha + \nu)}{\epsilon} .
# $$
#
# The data tell us the rate of growth, $g$. And for *every* order, this formula supplies a $\beta$
# that gives just that growth. Let us read $g$ from the last year of the ordinary model's fit, and
# try it.

# %%
curve = fits[1].fitted.diff()  # new cases in each week
growth = np.log(curve.iloc[-1] / curve.iloc[-53]) / 52
epsilon, nu = rates["epsilon"], rates["nu"]
eigenvalue = growth ** betas.index.to_series()  # one for each order
predicted = (eigenvalue + epsilon) * (eigenvalue + nu) / epsilon

# %% tags=["sentence"]
say(
    f"The growth is {growth:.4f} a week. At order {low_order} the formula asks for "
    f"$\\beta$ = {predicted[low_order]:.2f}, and the fit found {betas[low_order]:.2f}."
)

# %% tags=["check"]
with claims.checking():
    claims.check(
        "At every order, the formula is within 2% of the fitted rate.",
        abs(predicted / betas - 1) < 0.02,
    )

# %% [markdown]
# It matters that *both* numbers were refitted. If $I(0)$ is held at some value and only $\beta$ is
# free, the order can stand in for $I(0)$ instead, and seems to matter again. But nobody knows how
# many were infected at the start.

# %%
held = {a: error_of(refit(observed, a, infected=first)) for a in (1, low_order)}
held_gain = 1 - held[low_order] / held[1]

# %% tags=["sentence"]
say(
    f"With {first} infected at the start, order {low_order} has an error "
    f"{abs(held_gain):.0%} {'lower' if held_gain > 0 else 'higher'} than order 1."
)

# %% [markdown]
# ## Would we have seen memory, if it were there?
#
# It is tempting to conclude that the epidemic has no memory. But a test that finds nothing means
# something only if it *could* have found something. So we run a
# [power check](../../book/glossary.md#power-check). We build a world in which memory is real and
# strong, by taking the fitted curve of `low_order` as the truth. Then we give that world to the
# ordinary model to imitate. What it cannot copy is the whole signature of memory in such a series.

# %%
with_memory = fits[low_order].fitted
imitation = error_of(refit(with_memory, 1))

# %% tags=["sentence"]
say(
    f"The ordinary model imitates it to within {imitation:.0f} cases, in a total of "
    f"{total:,}. The real data stray from *every* curve by {profile.min():.0f} or more."
)

# %% [markdown]
# To be like the real test, the power check needs noise too. The DRC's weekly counts jump about far
# more than Poisson counts would, which is called
# [overdispersion](../../book/glossary.md#overdispersion). So we draw each week's count from a
# [negative binomial](../primers/c_fitting.ipynb#the-negative-binomial). Its mean is that world's
# curve, and `adapted` estimates its overdispersion from the real counts. We make five such
# epidemics, and in each we run the contest between the ordinary model and the true order. A win
# counts only if it lowers the error by 5%.

# %%
expected = with_memory.diff().fillna(with_memory[0]).to_numpy()
noise = Noise("negative-binomial").adapted(weekly.to_numpy(), expected)
rng = np.random.default_rng(0)

true_gains = []
for _ in range(5):
    totals = pd.Series(noise.counts(expected, rng)).cumsum()
    ratio = error_of(refit(totals, low_order)) / error_of(refit(totals, 1))
    true_gains.append(1 - ratio)
no_winner = max(gain, *true_gains) < 0.05

# %% tags=["sentence"]
say(f"The true order never wins by more than {max(0, *true_gains):.1%}.")

# %% [markdown]
# So in a world with strong memory, our test would have come out just as it did. All this is by the
# paper's score, and the last exercise tries another.

# %% tags=["check"]
with claims.checking():
    found = (
        f"at most {gain:.1%} lower, for any order from {min(fits)} to 1. Where the "
        f"true order is {low_order}, at most {max(true_gains):.1%} lower"
    )
    claims.judge(tab2_memory=(gain > 0.05, found, np.median(true_gains) > 0.05))

# %% tags=["sentence"]
if no_winner:
    finding(
        "The DRC's data cannot tell whether the epidemic has memory",
        "With the transmission rate and the initial number infected both fitted at "
        "each order of the derivative, the paper's measure of error stays between "
        f"{profile.min():.1f} and {profile.max():.1f} cases for every order from "
        f"{min(fits)} to 1. A simulated epidemic with strong memory gives the same "
        "flat result, so this is no evidence against memory either. Our copy of the "
        "data has fewer cases than the paper quotes, and we apply daily rates per "
        "week, as it seems to.",
        figure="drc-profile",
    )

# %% [markdown]
# ## What we have learnt
#
# - The paper's Table 2 may well be right as arithmetic. But in our runs a lower order wins only by
#   offsetting a curve that runs too high, and refitting $\beta$ and $I(0)$ does that better.
# - Before crediting a new parameter with a better fit, refit the old ones.
# - Exponential growth reveals one rate, and cannot be shared out between $\beta$ and the order.
#   From such data the order is not [identifiable](../../book/glossary.md#identifiable).
# - Before believing a test that finds nothing, check its power.
#
# The [next chapter](05_recovering_the_order.ipynb) finds out what data could reveal memory.
#
# ## Exercises
#
# ### Exercise 1
#
# *(Pencil and paper.)* A curve misses four weeks' totals by 10, 10, 10 and 10 cases. Another
# misses them by 0, 0, 0 and 30. Which has the lower RMSE? What does that suggest about which weeks
# decide a fit to a growing total?

# %% [markdown] tags=["solution"]
# #### Solution

# %% [markdown] tags=["solution"]
# The first has an RMSE of 10, and the second of $\sqrt{900/4} = 15$, although its gaps add up to
# less. Squaring makes the largest gaps count most. A growing total has its largest gaps at the end,
# so the last weeks decide the fit, and the first have almost no say.

# %% [markdown]
# ### Exercise 2
#
# *(Pencil and paper.)* Take $\epsilon = \nu = 0.1$ a week, and cases that grow at $g = 0.04$
# a week. What $\beta$ does that need at order 1, and at order 1/2? What is $R_0 = \beta/\nu$ in
# each case?

# %% [markdown] tags=["solution"]
# #### Solution

# %% [markdown] tags=["solution"]
# At order 1, $\beta = 0.14^2/0.1 = 0.196$, so $R_0$ is about 2. At order 1/2, $g^\alpha = 0.2$, so
# $\beta = 0.3^2/0.1 = 0.9$ and $R_0 = 9$. The same growth goes with quite different values of
# $R_0$. So an $R_0$ that was estimated without memory need not suit a model that has it.

# %% [markdown]
# ### Exercise 3
#
# *(Your own code.)* Perhaps the orders would at least disagree about the future. Run
# `fits[1]` and `fits[low_order]` on to week 700, with their method `simulate`. Compare $C$ a year after
# the data end, and at the end of the run.

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
weeks = [0, len(observed) + 51, 700]
ordinary, fractional = (fits[a].simulate(weeks)["C"].to_numpy() for a in (1, low_order))

# %% tags=["solution", "sentence"]
say(
    f"A year later they give {ordinary[1]:,.0f} and {fractional[1]:,.0f} cases. By "
    f"week 700 they give {ordinary[2] / 1e6:.0f} and {fractional[2] / 1e6:.0f} million."
)

# %% [markdown] tags=["solution"]
# So another year of growth would hardly tell them apart. They part only when the susceptible begin
# to run out. Neither is a forecast, since both suppose that nothing is done for ten years.

# %% [markdown]
# ### Exercise 4
#
# *(Your own code.)* We kept the paper's score. Try a
# [likelihood](../primers/c_fitting.ipynb#likelihood) instead: fit `SEIR` to the weekly counts, with
# `observe=("E", "I")` and `noise="negative-binomial"`, at order 1 and `low_order`. Is the difference in
# their deviance, `misfit`, [more than 3.84](../primers/c_fitting.ipynb#profile-intervals)? The
# series opens with months of zeros and a few large batches. Does your answer survive if the first
# year is marked as unknown, with `np.nan`?


# %% [markdown] tags=["solution"]
# #### Solution


# %% tags=["solution"]
def deviance(counts, order):
    initial = {"S": population, "I": unknown}
    scheme = {"order": order, "step": 1, "noise": "negative-binomial"}
    result = fit(
        SEIR, counts, observe=("E", "I"), initial=initial, params=params, **scheme
    )
    return result.misfit


counts = observed.diff().iloc[1:]
later = counts.where(counts.index > 52)
whole, part = (deviance(y, low_order) - deviance(y, 1) for y in (counts, later))

# %% tags=["solution", "sentence"]
say(
    f"The deviance at order {low_order}, less that at order 1, is {whole:.1f} for the "
    f"whole series. Without the first year the two differ by {abs(part):.2f}."
)

# %% [markdown] tags=["solution"]
# So the whole series leans against so strong a memory, and the later years have no preference. A
# likelihood listens to the small early counts, which the RMSE ignores. But here those look like the
# start of reporting, so we would not rest a conclusion on them.

# %% [markdown] tags=["check"]
# ### This chapter's claims

# %% tags=["check"]
claims.close()

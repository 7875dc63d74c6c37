# %% [markdown]
# # 8. What if? Delay, quarantine and vaccination in imagined outbreaks
#
# The point of a model with levers is to pull them. Having tried it on Kosovo, the thesis
# ([Santos 2023](../../book/references.md#santos2023)) runs it on two outbreaks that never took
# place. The first, in its section 3.2, is a deliberate release of smallpox, and the question is
# what a slow response costs. The second, in section 4.1, is a small town, where quarantine and
# vaccination are turned up one at a time.
#
# The thesis reports directions rather than numbers (more of this gives less of that), and it prints
# almost none of the parameters. So we cannot redraw its curves. We can do something just as useful,
# which is to ask whether each statement holds over a whole range of parameters. And we shall find
# one number, the growth rate, that tells us what a delay costs before we simulate it.
#
# **Before you start.** You need [chapter 4](04_tracing_model.ipynb) for the model and its $R_c$,
# and [primer A](../primers/a_first_model.ipynb#rates-that-change) for `Steps`.

# %% tags=["parameters"]
strict = None  # True stops at a verdict that changes, as the book's build does
attack_r0 = 5.4  # R0 in the attack with smallpox (3 to 11)
share_traced = 0.9  # of contacts, once the response to it has begun (0.5 to 1)
town_r0 = 10.8  # R0 in the town (1.6 to 15)
days_in_town = 150  # how long the town is followed; the thesis has 150 (60 to 365)

# %% tags=["imports"]
from itertools import product

import numpy as np
import pandas as pd
from epilib import Steps
from epilib.chapter import Ledger, draw_curves, say, show, subplots, table
from epilib.papers import TRACING, TRACING_CASES, TRACING_MPOX, contact_rate
from epilib.papers.datasets import published

claims = Ledger(strict, "thesis/08_scenarios", edition=2)

# %% [markdown]
# ## One function for every scenario
#
# The model is `TRACING`, kept with [the papers' models](../../epilib/papers/models.py). Recall its
# two main levers. A share $\rho$ of each case's contacts are traced, held and vaccinated. Of the
# cases that tracing misses, a share $\theta$ are quarantined when they fall ill. Both are off until
# a scenario turns them on.
#
# For the other parameters **we assume** values from elsewhere in the thesis: its rates of latency
# and recovery for Brazil, and from its Table 2, for Kosovo, the rates of release and the vaccine's
# efficacies.

# %%
kosovo = published("thesis_table2", index_col="symbol")["value"]
kosovo = kosovo.rename({"varepsilon_1": "v_1", "varepsilon_2": "v_2"})
no_control = TRACING_MPOX | kosovo.to_dict() | {"rho": 0, "theta": 0}
table(pd.DataFrame([no_control]))

# %% [markdown]
# Every scenario is then a call of one function. It takes the number of days, the size of the
# population, $R_0$ and the
# [initial number infected](../../book/glossary.md#initial-number-infected). A share of the people
# may be vaccinated beforehand, and any further argument, such as `rho=0.3`, sets a lever. If an
# argument is an array, we get a run for each of its entries. The result has an array for each
# compartment, and one for the `"cases"` so far, with a row for each day and a column for each run.
# (`TRACING_CASES` lists the three flows on which people fall ill, and `contact_rate` is
# $c = R_0 \nu / (\varphi N)$.)


# %%
def outbreak(days, size, r0, infected, vaccinated=0, **levers):
    params = no_control | levers | {"c": contact_rate(r0, size, no_control)}
    others = size - infected
    immune = vaccinated * params["v_1"]  # the share in whom the vaccine has taken
    start = {"S": others * (1 - immune), "V": others * immune, "I": infected}
    return TRACING.simulate_many(
        range(days + 1), start, params, cumulative=TRACING_CASES
    )


# %% [markdown]
# ## Exercise Mataika: an attack with smallpox
#
# Could the World Health Organization's stock of smallpox vaccine, some 34 million doses, stop the
# disease if it were released on purpose? Planners put that question to themselves in 2018. Their
# Exercise Mataika imagined two attacks, a first in the Pacific and a larger one in Asia. The thesis
# takes the story from [MacIntyre and others (2019)](../../book/references.md#macintyre2019), whose
# paper we have not opened. It does not return to the stock of vaccine. It uses the exercise as a
# second validation, to see whether its model behaves as that study's did.
#
# First nothing is done, and the attack infects more or fewer people. For the figures **we assume**
# 100 million people and an $R_0$ of 5.4, half the thesis's value for Kosovo.

# %%
attacks = np.array([50, 500, 5000, 50_000])  # the initial number infected
unchecked = attacks + outbreak(300, 1e8, attack_r0, attacks)["cases"]

# %% tags=["picture"]
figure, ax = subplots()
curves = {f"{first:,}": unchecked[:, n] / 1e6 for n, first in enumerate(attacks)}
draw_curves(ax, curves, xlabel="Time (days)", ylabel="Cumulative cases (millions)")
ax.legend(title="Infected at the start")
show(
    figure,
    "mataika-seeds",
    caption="An attack with no response, after the thesis's Figure 14.",
    alt="Four S-shaped curves reach nearly 100 million. A larger attack gets there "
    "sooner.",
)

# %% [markdown]
# The population and $R_0$ were our guesses, so we test each of the thesis's statements in six
# imaginary countries. `combinations` pairs every choice with every other, in arrays that `outbreak`
# can take.

# %%
countries = [1e8, 1e9], [3, 5.4, 10.8]  # people, and R0


def combinations(*choices):
    return np.transpose(list(product(*choices)))


size, r0, first = combinations(*countries, attacks)
shares = (first + outbreak(730, size, r0, first)["cases"][1:]) / size
ill = shares.reshape(len(shares), -1, len(attacks))  # by day, country and attack

# %% tags=["check"]
with claims.checking():
    ordered, ends = (np.diff(ill) > 0).all(axis=(0, 2)), ill[-1].min(axis=1)
    found = f"{min(ends):.0%} to {max(ends):.0%} fall ill"
    claims.judge(fig14=(ordered & (ends > 0.9), found))

# %% [markdown]
# As the thesis says, a larger attack has more cases on any given day, and nearly everyone falls
# ill. Look at *how* the curves differ, though. They are one curve, shifted by equal steps. Why?
#
# While nearly everyone is susceptible and nothing is done, only two of the equations matter. A case
# infects $R_0$ people in $1/\nu$ days, which is $R_0 \nu$ a day. So the latent, $E_n$, and the
# infectious, $I$, obey
#
# $$
# \begin{aligned}
# \frac{dE_n}{dt} &= R_0 \nu I - \epsilon E_n , \\[4pt]
# \frac{dI}{dt} &= \epsilon E_n - \nu I .
# \end{aligned}
# $$
#
# Suppose that both grow like $e^{rt}$, with a [growth rate](../../book/glossary.md#growth-rate)
# $r$. Differentiating then just multiplies by $r$, and the equations become
# $(r + \epsilon) E_n = R_0 \nu I$ and $(r + \nu) I = \epsilon E_n$. Multiply these together, and
# cancel $E_n I$:
#
# $$
# (r + \epsilon)(r + \nu) = R_0 \, \epsilon \, \nu .
# $$
#
# That is a quadratic equation for $r$, and its larger root is the one that we see.


# %%
def growth_rate(r0):
    epsilon, nu = no_control["epsilon"], no_control["nu"]
    return (np.sqrt((epsilon - nu) ** 2 + 4 * r0 * epsilon * nu) - epsilon - nu) / 2


r = growth_rate(attack_r0)
tenfold = np.log(10) / r  # the days in which the cases multiply by 10

# %% tags=["sentence"]
say(
    f"Here $r = {r:.3f}$ per day. The cases multiply by ten when $e^{{rt}} = 10$, so "
    f"an attack on 50 people soon looks like one on 500 that began {tenfold:.0f} days "
    "later."
)

# %% [markdown]
# (That $r$ looks like $\nu$ is a coincidence.) So a larger attack does not make a larger epidemic.
# It leaves less time to act.

# %% tags=["check"]
with claims.checking():
    halfway = (unchecked > 5e7).argmax(axis=0)
    claims.check(
        "The curves reach 50 million at that spacing, to within a day.",
        abs(-np.diff(halfway) - tenfold) < 1,
    )

# %% [markdown]
# ## The cost of delay
#
# The thesis turns next to the time of response. It speaks of 90% of the population being
# vaccinated, by [ring vaccination](../../book/glossary.md#ring-vaccination), after a longer or
# shorter delay. The model vaccinates only the contacts whom it traces, so **we read** that as 90%
# of contacts being traced and vaccinated. That is enough to end the outbreak, since
# $R_c = 5.4 \times (1 - 0.9)$ is below 1.
#
# We can predict what waiting costs. In 15 more days the cases multiply by $e^{15 r}$. Each of them
# then starts the same dwindling chain of cases as it would have before. So the whole outbreak
# should be about $e^{15 r}$ times as large. To test this, we switch $\rho$ on with `Steps`. (In
# arithmetic, `day >= delay` counts as 1 if it is true, and as 0 if not.)


# %%
def response(delay, share=share_traced):
    """The share of contacts traced: 0 until the delay is over, and then `share`."""
    return Steps({day: share * (day >= delay) for day in [0, *np.unique(delay)]})


delays = np.array([15, 30, 45, 60])
answered = outbreak(730, 1e8, attack_r0, 50, rho=response(delays))
new_cases = np.diff(answered["cases"], axis=0)
predicted = np.exp(15 * r)
costs = answered["U"][-1, 1:] / answered["U"][-1, :-1]

# %% tags=["picture"]
figure, axes = subplots(1, 2)
panels = {"New cases per day": new_cases, "Recovered or dead (people)": answered["U"]}
for ax, (label, runs) in zip(axes, panels.items(), strict=True):
    curves = {f"From day {day}": runs[:250, n] for n, day in enumerate(delays)}
    draw_curves(ax, curves, xlabel="Time (days)", ylabel=label)
show(
    figure,
    "mataika-delays",
    caption="The cost of a late response, after the thesis's Figures 15 (left) and 16 "
    "(right). We assume that 50 people are infected at the start.",
    alt="Each 15 days of delay makes the peak and the final total several times "
    "larger.",
)

# %% tags=["sentence"]
say(
    f"For a response that ends the outbreak, we predicted a factor of {predicted:.1f}. "
    f"The successive delays multiply it by {', '.join(f'{x:.1f}' for x in costs)}. "
    f"After the latest, the teams vaccinate {answered['V'][-1, -1] / 1e6:.2g} million."
)

# %% [markdown]
# With so many vaccinated the last factor falls short, because our argument took everyone to be
# susceptible.

# %% tags=["check"]
with claims.checking():
    vast = outbreak(730, 1e12, attack_r0, 50, rho=response(delays[-2:]))["U"][-1]
    claims.check(
        "In a population too large to run short, the last factor is within 1% of the "
        "prediction.",
        abs(vast[1] / vast[0] / predicted - 1) < 0.01,
    )

# %% [markdown]
# Does delay cost as much elsewhere? We try a small and a large attack on each of the six countries,
# and keep the highest day's cases and the number who recover, with a column for each delay.

# %%
size, r0, first, delay = combinations(*countries, [50, 5000], delays)
runs = outbreak(730, size, r0, first, rho=response(delay))
peaks = np.diff(runs["cases"], axis=0).max(axis=0).reshape(-1, len(delays))
recovered = runs["U"][-1].reshape(-1, len(delays))

# %% tags=["check"]
with claims.checking():

    def rises_with_delay(measure):
        ratios = measure[:, -1] / measure[:, 0]
        found = f"{min(ratios):.0f} to {max(ratios):,.0f} times as high after "
        found += f"{delays[-1]} days as after {delays[0]}"
        return (np.diff(measure) > 0).all(axis=1), found

    claims.judge(fig15=rises_with_delay(peaks), fig16=rises_with_delay(recovered))

# %% [markdown]
# More people recover after a late response, because, as the thesis explains, more have fallen ill.
# Its advice, to vaccinate as early as possible, held for each population and $R_0$ that we tried.
# Whether the numbers agree with the original exercise we cannot say, for the thesis's text gives
# none to compare.

# %% [markdown]
# ## A town of 3,000
#
# Chapter 4 of the thesis opens with a
# [sensitivity analysis](../../book/glossary.md#sensitivity-analysis): change one lever, and watch
# one compartment. The setting is an imaginary town of 3,000 people, followed for 150 days. In the
# first of six scenarios nothing is done, and the thesis finds that everyone is infected. It gives
# no $R_0$, so we draw the town with its value for smallpox, and then try two lower ones.

# %%
untouched = outbreak(days_in_town, 3000, town_r0, 1)

r0s, firsts = combinations([1.6, 5.4, 10.8], [1, 30])
infected = 1 - outbreak(days_in_town, 3000, r0s, firsts)["S"][-1] / 3000

# %% tags=["picture"]
figure, ax = subplots()
boxes = {"Susceptible": "S", "Latent": "E_n", "Infectious": "I", "Recovered": "U"}
curves = {label: untouched[box] for label, box in boxes.items()}
draw_curves(ax, curves, xlabel="Time (days)", ylabel="People")
show(
    figure,
    "scenario-1",
    caption="Scenario 1, no control, after the thesis's Figure 17. We assume $R_0$ = "
    f"{town_r0}, and one person infected at the start.",
    alt="The susceptible fall to zero as a wave of latent and then infectious people "
    "passes.",
)

# %% tags=["check"]
with claims.checking():
    found = f"{infected[r0s > 2].min():.0%} with smallpox's `R_0`, but at most "
    found += f"{infected[r0s < 2].max():.0%} with the thesis's for mpox"
    claims.judge(fig17=(infected > 0.99, found))

# %% [markdown]
# The box says that the result depends on $R_0$, and that tells us something which the thesis does
# not. At our rates, for the whole town to be infected in five months, its disease must spread like
# smallpox, and not like the mpox of the later chapters. So for the other five scenarios we keep to
# an $R_0$ of 10.8 or 5.4.
#
# ## Quarantine and vaccination in the town
#
# In those scenarios 0%, 30% or 60% "of the population" is quarantined, or is vaccinated. The model
# has no parameter of that name, so we must interpret. We see two readings of each.
#
# | The thesis says | It may mean | In the model |
# | --- | --- | --- |
# | 30% are quarantined | 30% of contacts are held, with no vaccine | $\rho = 0.3$, $v_1 = v_2 = 0$ |
# | | 30% of cases are isolated | $\theta = 0.3$ |
# | 30% are vaccinated | 30% of contacts are held and vaccinated | $\rho = 0.3$ |
# | | 30% of the town is vaccinated beforehand | `vaccinated=0.3` |
#
# We draw the first of each pair, and test the thesis's statements under both. For quarantine the
# text favours the first: it speaks of people being monitored, the infected among them kept in and
# the others returned to the susceptible. For vaccination, the first is the model's own kind.

# %%
levels = np.array([0, 0.3, 0.6])
useless = {"v_1": 0, "v_2": 0}  # a vaccine that does nothing
held = outbreak(days_in_town, 3000, town_r0, 1, rho=levels, **useless)
ringed = outbreak(days_in_town, 3000, town_r0, 1, rho=levels)

# %% tags=["picture"]
figure, axes = subplots(2, 3, height=5)
panels = [
    ("2: quarantine", "Susceptible", held["S"]),
    ("6: quarantine", "Recovered", held["U"]),
    ("3: vaccination", "Susceptible", ringed["S"]),
    ("4: vaccination", "Infectious", ringed["I"]),
    ("5: vaccination", "Recovered", ringed["U"]),
]
for ax, (title, label, runs) in zip(np.delete(axes, 2), panels, strict=True):
    curves = {f"{share:.0%}": runs[:, n] for n, share in enumerate(levels)}
    draw_curves(ax, curves, xlabel="Time (days)", ylabel=f"{label} (people)")
    ax.set_title(f"Scenario {title}")
    ax.legend().remove()
axes[0, 2].set_axis_off()
axes[0, 2].legend(handles=ax.lines, title="Level of control", loc="center")
show(
    figure,
    "scenarios-2-to-6",
    caption="Scenarios 2 to 6, after the thesis's Figures 18 to 22. Above, contacts "
    "are held; below, they are also vaccinated.",
    alt="In each of five panels, more control delays and flattens the outbreak.",
)

# %% [markdown]
# Read the top row first. Quarantine keeps people susceptible for longer (scenario 2) and leaves
# fewer recovered by day 150 (scenario 6), because someone in quarantine infects nobody. But its
# curves of the recovered are still climbing: at this $R_0$, holding contacts with no vaccine mostly
# postpones cases. In the bottom row, vaccination leaves more people susceptible (3), fewer
# infectious (4) and fewer recovered (5). All five are as the thesis says.
#
# But is it the vaccine that helps? Vaccinating contacts means tracing them, and tracing helps by
# itself. So we run both readings of each measure in four towns, and then vaccination again with the
# useless vaccine. For scenarios 4 and 5 we ask that the real one do better. It does.

# %%
r0, first, level = combinations([5.4, 10.8], [1, 30], levels)


def in_every_town(*readings):
    """S, I and U, each arranged by day, by reading and town, and by level."""
    runs = [outbreak(days_in_town, 3000, r0, first, **levers) for levers in readings]
    shape = (days_in_town + 1, -1, len(levels))
    return {box: np.hstack([run[box] for run in runs]).reshape(shape) for box in "SIU"}


quarantined = in_every_town({"rho": level} | useless, {"theta": level})
vaccinated = in_every_town({"rho": level}, {"vaccinated": level})
placebo = in_every_town({"rho": level} | useless, {"vaccinated": level} | useless)

# %% tags=["check"]
with claims.checking():

    def compare(people, lower, higher):
        """The gap must be over 0.01%, so that rounding cannot decide a tie."""
        none, most = (f"{min(x):,.0f} to {max(x):,.0f}" for x in people.T[[0, -1]])
        found = f"{none} people with no control, and {most} at {levels[-1]:.0%}"
        return (lower < 0.9999 * higher).all(axis=1), found

    def rises(people):
        return compare(people, people[:, :-1], people[:, 1:])

    def falls(people, rival=None):
        limit = people[:, :-1]
        if rival is not None:
            limit = np.minimum(limit, rival[:, 1:])
        return compare(people, people[:, 1:], limit)

    claims.judge(
        fig18=rises(quarantined["S"].mean(axis=0)),
        fig19=rises(vaccinated["S"][-1]),
        fig20=falls(vaccinated["I"].mean(axis=0), placebo["I"].mean(axis=0)),
        fig21=falls(vaccinated["U"][-1], placebo["U"][-1]),
        fig22=falls(quarantined["U"][-1]),
    )

# %% [markdown]
# Scenario 3 deserves a second look. Vaccination takes people *out* of $S$, and at first the curve
# for 30% does lie below the one for no control. It ends higher only because the outbreak stops just
# before $S$ is empty, and the margin is tiny.

# %% tags=["sentence"]
say(
    "The numbers still susceptible at the three levels are "
    f"{', '.join(f'{people:.0f}' for people in ringed['S'][-1])}."
)

# %% [markdown]
# The real gain is in scenario 5: most of those who escape the disease are no longer in $S$, but
# among the vaccinated.

# %% [markdown]
# ## What we have learnt
#
# - An unchecked outbreak grows like $e^{rt}$, where $(r + \epsilon)(r + \nu) = R_0 \epsilon \nu$. A
#   larger start only brings the same epidemic sooner.
# - A delay of $d$ days before an effective response multiplies the outbreak by about $e^{rd}$, as
#   long as few people have yet been infected.
# - Quarantine and vaccination both leave the town with fewer cases by day 150, on either reading of
#   each.
# - To credit one part of a measure, compare with a run in which only that part is switched off.
#
# These scenarios seem to be the source of the thesis's main practical conclusion, that 60% is
# enough. We shall [come to it](12_how_much_is_enough.ipynb) where the thesis does, at the end.
# First comes mpox itself, and for that we need
# [the thesis's case counts](09_recovering_the_data.ipynb), which it plots but does not tabulate.
#
# ## Exercises

# %% [markdown]
# ### Exercise 1
#
# *(Pencil and paper.)* Find the growth rate for the thesis's mpox, with $R_0 = 1.6$,
# $\epsilon = 0.0685$ and $\nu = 0.116$ per day. How long do the cases take to double? What does a
# delay of 15 days cost?

# %% [markdown] tags=["solution"]
# #### Solution

# %% [markdown] tags=["solution"]
# Multiplied out, the equation is $r^2 + (\epsilon + \nu) r - (R_0 - 1) \epsilon \nu = 0$. The cases
# double when $e^{rt} = 2$, so after $\ln 2 / r$ days.

# %% tags=["solution"]
slow = growth_rate(1.6)
doubling, cost = np.log(2) / slow, np.exp(15 * slow)

# %% tags=["solution", "sentence"]
say(
    f"The larger root is $r = {slow:.4f}$ per day. The cases double in {doubling:.0f} "
    f"days, and a delay of 15 days multiplies them by {cost:.1f}, against "
    f"{predicted:.1f} in the attack with smallpox."
)

# %% [markdown]
# ### Exercise 2
#
# Repeat scenario 3 with that $R_0$, by giving `rho=levels` to `outbreak`. Does vaccination
# still leave more people susceptible on the last day? Explain.

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
left = outbreak(days_in_town, 3000, 1.6, 1, rho=levels)["S"][-1]

# %% tags=["solution", "sentence"]
say(f"The three levels leave {'; '.join(f'{people:,.0f}' for people in left)}.")

# %% [markdown] tags=["solution"]
# So not at every level. A slow outbreak takes few people out of $S$ anyway, and tracing takes out
# 19 healthy contacts for each infected one. They are better off, for nearly all are now immune. The
# number susceptible is a poor measure of success.

# %% [markdown]
# ### Exercise 3
#
# Isolating 30% of cases and tracing 30% of contacts lower $R_c$ equally. Do they prevent the
# same number of cases? Guess, and then run the town for 1,000 days with $R_0 = 3$ and one person
# infected.

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
isolating = outbreak(1000, 3000, 3, 1, theta=0.3)["cases"][-1, 0]
tracing = outbreak(1000, 3000, 3, 1, rho=0.3)["cases"][-1, 0]

# %% tags=["solution", "sentence"]
say(f"No: there are {isolating:,.0f} with isolation, and {tracing:,.0f} with tracing.")

# %% [markdown] tags=["solution"]
# Tracing also vaccinates the many contacts who were not infected. $R_c$ describes only the start of
# an outbreak.

# %% [markdown]
# ### Exercise 4
#
# *(Your own code.)* In the attack on 50 people, the planners can trace 90% of contacts from
# day 45, or start on day 30 with a smaller team. Is the early start better if that team traces 85%?
# And if it traces 75%? Work out the three values of $R_c$ first. Then use `response` to count the
# cases in two years.

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
day, share = np.array([45, 30, 30]), np.array([0.9, 0.85, 0.75])
totals = outbreak(730, 1e8, attack_r0, 50, rho=response(day, share))["cases"][-1]
controlled = attack_r0 * (1 - share)

# %% tags=["solution", "sentence"]
say(
    " ".join(
        f"From day {day[n]} at {share[n]:.0%}, $R_c$ is {controlled[n]:.2f}, and there "
        f"are {total:,.0f} cases."
        for n, total in enumerate(totals)
    )
)

# %% [markdown] tags=["solution"]
# The early start wins at 85%, and loses badly at 75%. Speed can make up for a weaker response only
# while that response keeps $R_c$ below 1. Above 1 the outbreak goes on growing, however early we
# began, until so many have been vaccinated or infected that the susceptible run short.

# %% [markdown] tags=["check"]
# ### This chapter's claims

# %% tags=["check"]
claims.close()

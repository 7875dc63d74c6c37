# %% [markdown]
# # 22. From a rash to a data point: surveillance in Pernambuco
#
# A modeller is handed a column of numbers called "cases". Each of them began as a person with a
# rash, who went to a clinic, was noted on a form, gave a sample and waited for a laboratory. The
# SEIQR paper ([Pessoa 2022](../../book/references.md#pessoa2022)) was written while that machinery
# was running, in the state of Pernambuco in Brazil's north-east, and its author copied the numbers
# out of the [bulletins](../../book/glossary.md#bulletin) by hand. More than any other of our
# papers, it shows what such data are like.
#
# We follow him through four jobs that come before any model: learning what was counted, evening out
# ragged periods, judging whether the outbreak is growing, and deciding how many people are at risk.
#
# **Before you start.** You need [the SIR model](../thesis/02_sir.ipynb) and its reproduction
# number, for the section on the population. The rest is arithmetic.

# %% tags=["parameters"]
strict = None  # True stops at a verdict that changes, as the book's build does
lag = 13  # days back for the index; the paper's incubation period (5 to 21)
each_side = 3  # days on each side in the moving average of the totals (1 to 14)

# %% tags=["imports"]
import numpy as np
import pandas as pd
from epilib import propagation_index
from epilib.chapter import Ledger, draw_curves, say, show, subplots, table
from epilib.papers import SEIQR_FIXED
from epilib.papers.datasets import pernambuco, published
from epiweeks import Week

claims = Ledger(strict, "seiqr/01_data")

# %% [markdown]
# ## What was counted?
#
# Pernambuco's centre for health surveillance, CIEVS-PE, used the Ministry of Health's
# [classes of case](../../book/glossary.md#confirmed-probable-suspected-discarded). Anyone with a
# sudden rash or sores that suggest mpox is *notified*, and starts as a **suspected** case. A
# positive laboratory test makes them **confirmed**, and a negative one, or another diagnosis, makes
# them **discarded**. If there is no usable test but other criteria point to mpox, they are
# **probable**. A few notifications are excluded, or the person is lost to follow-up.
#
# So "suspected" is a waiting room, which people enter and later leave. Imagine two weeks in which
# 50 people a week are notified. In the first the laboratory gives 20 results, and in the second it
# catches up and gives 70.
#
# | Week | Notified | Confirmed | Discarded | Still waiting | Change in the suspected |
# | --- | --: | --: | --: | --: | --: |
# | 1 | 50 | 5 | 15 | 30 | +30 |
# | 2 | 50 | 17 | 53 | 10 | −20 |
#
# Two things here will surprise anyone who takes the columns for new infections. One count is
# negative. And the confirmed cases have more than tripled, though as many people fell ill in one
# week as in the other.
#
# Now for the real thing. The paper's Table 1 gives the change in each class, period by period.
# [`pernambuco`](../../epilib/papers/datasets.py) reads it, and labels each row by its last day. The
# column `"date"` has the first day, and the state's columns end in `_pe`.

# %%
data = pernambuco()
classes = ["confirmed", "probable", "suspected", "discarded"]
counts = pd.DataFrame({name: data[f"{name}_pe"] for name in [*classes, "notified"]})

# %% tags=["picture"]
first_days = data["date"].dt.strftime("%d %b").rename("From")
table(counts.rename(columns=str.capitalize).set_index(first_days))

# %% tags=["sentence"]
say(
    f"Only {counts['confirmed'].sum()} of {counts['notified'].sum():,} notifications "
    "were confirmed."
)

# %% [markdown]
# Many rashes are something else, and many people are still waiting. The row of 4 October looks like
# our second week: many cases are discarded, and the suspected fall. That is our reading, since the
# paper does not comment on its negative numbers.
#
# The early rows deserve caution. Bulletins with all the classes began only in September. For the
# weeks before, the author took the confirmed cases from an international database, and he tells us
# that he shared out the other classes at random. So the confirmed cases are the only series to
# model, and they are the one that he uses.
#
# ## Evening out the periods
#
# Look at the dates. The period from 3 August lasts eleven days and has 17 confirmed cases. The next
# lasts six days and has 8. The count has halved, but the cases *per day* have hardly changed:
# $17/11$ is about 1.5, and $8/6$ about 1.3. Counts for unequal periods cannot be compared as they
# stand.
#
# The author wants one value a week. He works with the running total, the
# [cumulative cases](../../book/glossary.md#cumulative-cases), which has a meaning on any day,
# however the periods were cut. And he smooths it by a
# [moving average](../../book/glossary.md#moving-average), which replaces each value by the mean of
# those around it. Over three days, for example, the staircase 0, 0, 0, 6, 6, 6 becomes the ramp 0,
# 0, 2, 4, 6, 6. He averages over seven days. The paper does not say which seven, and **we take**
# three on each side.
#
# Here is that recipe, applied to Table 1. We add up the counts, join the totals by straight lines
# to get one for every day, and average.

# %%
totals = counts.cumsum()
day_by_day = totals["confirmed"].asfreq("D").interpolate()
smoothed = day_by_day.rolling(2 * each_side + 1, center=True, min_periods=1).mean()

# %% [markdown]
# The paper does not print the weekly points that he got, but his public notebook has them (see
# [the data](../../data/README.md)), so we can compare.

# %%
points = published("seiqr_fitted_points", index_col="day")["cumulative_cases"]
points.index = pd.Timestamp("2022-07-21") + pd.to_timedelta(points.index, unit="D")
gap = (points - smoothed).abs().max()
drawn = totals[["suspected", "probable", "confirmed"]]  # as in his Figure 2

# %% tags=["picture"]
figure, (left, right) = subplots(1, 2)
draw_curves(left, drawn, xlabel="Date", ylabel="Cumulative cases")
right.plot(smoothed, "C2", label="Table 1, smoothed")
right.plot(points, "ko", label="The author's points")
right.set(xlabel="Date", ylabel="Cumulative confirmed cases")
right.legend()
show(
    figure,
    "pernambuco-totals",
    caption="Running totals in Pernambuco, after the paper's Figure 2 (left), and the "
    "smoothed confirmed cases (right).",
    alt="Suspected cases climb to over 800, and confirmed cases level off below 200. "
    "The author's points lie near the smoothed curve, below it in August and above it "
    "in September.",
)

# %% tags=["check"]
with claims.checking():
    claims.judge(fig2=", ".join(drawn))

# %% tags=["sentence"]
say(f"Our smoothed totals and his points are up to {gap:.0f} cases apart.")

# %% [markdown]
# The two have the same shape, but we cannot get his points exactly from Table 1. He may have
# smoothed a series with other dates. When we retrace his fits we shall use his own points. Keep in
# mind what they are: a running total, which can never go down.
#
# ## Is it growing?
#
# The usual gauge of growth is [the reproduction number](../thesis/06_estimating_rt.ipynb), but that
# needs facts about the disease which nobody has early in an outbreak. So the paper offers a simpler
# one, from [Català and others (2021)](../../book/references.md#catala2021).
#
# Today's cases were infected about one
# [incubation period](../../book/glossary.md#incubation-period) ago, which the paper puts at
# $\zeta = 13$ days. So compare today's cases with that day's. A single day is too erratic, so use
# three. If the last three days had 4, 6 and 5 cases, and the three days 13 days earlier had 3, 2
# and 5, the ratio is $15/10 = 1.5$. The outbreak is half as large again as it was.
#
# Write $n_t$ for the new cases on day $t$. That ratio is the *propagation index*, $P_t$. The paper
# then takes its moving average over a week, $\bar P_t$, to remove the effect of weekends:
#
# $$
# \begin{aligned}
# P_t &= \frac{n_{t-1} + n_{t-2} + n_{t-3}}{n_{t-1-\zeta} + n_{t-2-\zeta} + n_{t-3-\zeta}}, \\[4pt]
# \bar P_t &= \frac{1}{7} \sum_{k=-3}^{3} P_{t+k} .
# \end{aligned}
# $$
#
# Above 1 the outbreak is growing. The paper defines the index and reports no values of it, so the
# next figure is ours. **We spread** each period's cases evenly over its days, and where the earlier
# days had no cases at all **we take** the denominator to be one.

# %%
index = propagation_index(counts["confirmed"], lag=lag)

# %% tags=["picture"]
figure, ax = subplots()
unfounded = index["raw"][index["no_base"]]
ax.plot(unfounded, "ko", mfc="white", label="No earlier cases")
ax.axhline(1, color="black", linewidth=0.8)
curves = {r"$\bar P_t$": index["smoothed"], "$P_t$": index["raw"]}
draw_curves(ax, curves, xlabel="Date", ylabel="Propagation index")
show(
    figure,
    "pernambuco-index",
    caption="The propagation index of Pernambuco's confirmed cases, "
    f"with a lag of {lag} days.",
    alt="The index is well above 1 in August, near 1 in September, near 0 in "
    "mid-October, and jumps at the end.",
)

# %% [markdown]
# The outbreak grew through August, held level in September and shrank in October. Do not believe
# the leap at the end. Two periods had almost no confirmations, and any count looks like fast growth
# against them. A ratio is only as good as its denominator.

# %% tags=["check"]
with claims.checking():
    weekly = index["smoothed"]
    claims.check(
        "The smoothed index is above 1 for most of August, and below 1 in mid-October.",
        [(weekly["2022-08"] > 1).mean() > 0.5, weekly["2022-10-18"] < 1],
    )
    example = propagation_index(np.arange(1, 41), lag=13).loc[20]
    claims.judge(eq2=example["raw"], eq3=example["smoothed"])

# %% [markdown]
# ## How many people are at risk?
#
# A compartmental model needs a population, $N$, whose members all mix with one another. It is
# tempting to look $N$ up in the census. But recall why a wave turns in SIR. Each case causes
# $R_0 S/N$ others, so cases go on rising until the susceptible share, $S/N$, has fallen to $1/R_0$.
# Suppose that $R_0$ is 1.5. Then a third of the population must be infected before the wave turns.
#
# Pernambuco has nearly ten million people, so that would take three million infections. Yet its
# wave was levelling off at about two hundred confirmed cases. With constant rates and such an
# $R_0$, a model can do that only in a very small population.
#
# The author comes down in two steps. First he takes a part of the men of the capital, Recife,
# because the cases were concentrated in that city and among men. His formula (4) multiplies
# Recife's population by the share of men, and by Recife's share of the state. The text quotes the
# census's 46.12% of men. His notebook uses the 82.6% of men among the *cases*, so we work out both.

# %%
recife, state = 1_661_017, 9_674_793
by_census = recife * 0.4612 * (recife / state)
by_cases = recife * 0.826 * (recife / state)

# %% [markdown]
# Then comes the step that matters most. He keeps only 1% of that number, and says that he does so
# to bring the simulated counts near the real ones. He supposes that these people are scattered over
# the city, and notes that mpox passes mainly by close, direct contact, which may lower the chance
# of meeting it. We set these populations side by side, with the one that his Table 2 prints.

# %%
table2 = published("seiqr_table2", index_col="symbol")["value"]
people = {
    "Pernambuco": state,
    "Recife": recife,
    "Formula (4), with the census's share of men": round(by_census),
    "The paper's Table 2": int(table2["N"]),
    "Formula (4), with the share of men among the cases": round(by_cases),
    "1% of that": round(by_cases / 100),
}
table(pd.DataFrame(people.items(), columns=["Population", "People"]))

# %% tags=["sentence"]
say(
    f"So the paper's automatic fits describe an epidemic among **{SEIQR_FIXED['N']:,} "
    "people**, a number that the paper itself does not print."
)

# %% [markdown]
# This small population is what lets the model's wave turn, where
# [the thesis's could not](../thesis/11_brazil.ipynb). But it was chosen to suit the counts, so it
# is in effect one more fitted value.

# %% tags=["check"]
with claims.checking():
    claims.check(
        "The simulated population is 1% of the notebook's formula (4).",
        people["1% of that"] == SEIQR_FIXED["N"],
    )

# %% [markdown]
# ## How the paper's numbers fare
#
# The classes of Table 1 are consistent with its notifications. But Table 2's population is not what
# formula (4) gives with the stated share of men, nor is it quite a hundred times the simulated one.
# And the numbers of Table 1's rows are given as
# [epidemiological weeks](../../book/glossary.md#epidemiological-week), the numbered weeks of the
# year, though they simply count the rows. None of these three changes a conclusion.

# %% tags=["check"]
with claims.checking():
    others = pd.concat(
        data[f"notified_{place}"] - sum(data[f"{name}_{place}"] for name in classes)
        for place in ("pe", "recife")
    ).dropna()
    found = f"{others.min():.0f} to {others.max():.0f} more, over {len(others)} rows"
    claims.judge(
        tab1_total=(others.min() >= 0, f"{found} for the state and Recife"),
        tab1_weeks=[Week.fromdate(day.date()).week for day in data["date"]],
        eq4=by_census,
        tab2_population=100 * SEIQR_FIXED["N"],
    )

# %% [markdown]
# ## What we have learnt
#
# - A bulletin counts changes of class, and not infections. Its numbers depend on the laboratory as
#   well as on the virus.
# - Counts for unequal periods must be put on one footing, as cases per day or as a running total.
# - The ratio of recent cases to earlier ones shows growth without any model, unless the earlier
#   ones are few.
# - The population decides when a model's wave turns. This paper's is a small one, chosen to suit
#   the counts.
#
# The [next chapter](02_bulletins.ipynb) looks more closely at October, when the confirmations all
# but stopped.
#
# ## Exercises
#
# ### Exercise 1
#
# *(Pencil and paper.)* A week begins with 40 suspected cases waiting. During it 25 people
# are notified, 9 are confirmed, 30 are discarded and 2 become probable. What would Table 1 show
# under "Suspected", and how many are left waiting?

# %% [markdown] tags=["solution"]
# #### Solution

# %% [markdown] tags=["solution"]
# Twenty-five enter and $9 + 30 + 2 = 41$ leave, so the table shows $-16$, and 24 are left. The four
# classes add up to the notifications: $9 + 2 + 30 - 16 = 25$.

# %% [markdown]
# ### Exercise 2
#
# *(Pencil and paper.)* Daily cases double every 20 days, so that $n_t = 2^{t/20}$. What is
# the propagation index? Check your answer with `propagation_index`, which also takes a plain array
# of daily counts.

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
doubling = 2 ** (np.arange(40) / 20)
answer = propagation_index(doubling, lag=13)["smoothed"][30]

# %% tags=["solution", "sentence"]
say(f"The function gives {answer:.2f}.")

# %% [markdown] tags=["solution"]
# Each term above the line is $2^{13/20}$ times the term below it, so that is the index on every
# day, and averaging changes nothing. It would be the reproduction number, if every case fell ill
# exactly 13 days after the one that caused it.

# %% [markdown]
# ### Exercise 3
#
# A part cannot exceed the whole, which makes a quick test of any table. Recife is part of
# Pernambuco. Compare the columns `"confirmed_recife"` and `"confirmed_pe"` of `data`. Does Table 1
# pass?

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
over = data.loc[data["confirmed_recife"] > data["confirmed_pe"], "date"]

# %% tags=["solution", "sentence"]
say(
    "Recife has more cases than the state in the rows from "
    f"{' and '.join(over.dt.strftime('%d %B'))}."
)

# %% [markdown] tags=["solution"]
# The two series cannot be dating their cases in the same way, so it would be unsafe to subtract one
# from the other.

# %% [markdown]
# ### Exercise 4
#
# *(Your own code.)* Write the moving average as a loop over `day_by_day.to_numpy()`, leaving out
# the first and the last `each_side` days. Compare it with `smoothed`. Why is this kind of average
# awkward for someone who wants *today's* value?

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
values = day_by_day.to_numpy()
mine = []
for t in range(each_side, len(values) - each_side):
    mine.append(values[t - each_side : t + each_side + 1].mean())

same = np.allclose(mine, smoothed.iloc[each_side:-each_side])

# %% tags=["solution", "sentence"]
say(
    f"The two {'agree' if same else 'differ'}. But `smoothed` ends at "
    f"{smoothed.iloc[-1]:.0f}, where the total is {values[-1]:.0f}."
)

# %% [markdown] tags=["solution"]
# The average for a day needs the days after it, and today those have not happened. At the end,
# `smoothed` makes do with the days that it has, and so falls behind a rising total.

# %% [markdown] tags=["check"]
# ### This chapter's claims

# %% tags=["check"]
claims.close()

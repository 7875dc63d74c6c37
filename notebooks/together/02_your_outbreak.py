# %% [markdown]
# # 31. Your own outbreak
#
# Someone hands you a file of case counts, and asks three things. Is the outbreak growing? How fast?
# What should we expect next month? This chapter puts the book's methods to work on those questions,
# in the order in which an analyst should take them, and shows how to read each answer.
#
# It runs on any file. Here it has the bundled example, which is Brazil's reconstructed series. To use
# your own, set `file` below. Or leave the notebook shut: this command makes the same analysis, and
# writes it as a single page, *the report*, in English or Portuguese.
#
# ```sh
# epilib report cases.csv -o report.html
# ```
#
# The manual describes [the files that it reads](../../book/manual/case_files.md), and
# [its options](../../book/manual/commands.md).
#
# **Before you start.** You need [the reproduction number $R_t$](../thesis/06_estimating_rt.ipynb),
# [profile intervals](../primers/c_fitting.ipynb#profile-intervals), and
# [the trend forecast](01c_trend_filter.ipynb), with its
# [chance of growth](01c_trend_filter.ipynb#is-it-growing).

# %% tags=["parameters"]
strict = None  # True stops at a verdict that changes, as the book's build does
file = None  # the path of your case file; None is the bundled example
options = {}  # for read_cases, such as {"place": "Brazil"}
si_mean = 8.5  # the serial interval's mean, in days (3 to 15)
si_sd = 5.0  # its standard deviation, in days (2 to 10)
si_mean_sd = 0  # the standard error of si_mean, in days (0 to 2)
si_sd_sd = 0  # the standard error of si_sd, in days (0 to 1)
window = 7  # days in each estimate of Rt (7 to 21)
incomplete_days = 0  # the last days, to leave out (0 to 14)

# %% tags=["imports"]
import numpy as np
import pandas as pd
from epilib import (
    backtest,
    chance_of_growth,
    estimate_rt,
    forecast,
    propagation_index,
    read_cases,
)
from epilib.chapter import Ledger, say, show, subplots, table
from epilib.core.series import period_lengths
from epilib.drawing.plots import draw_rt
from epilib.forecasting.baselines import last_value
from epilib.forecasting.trend import futures, grade, rounded_chance
from epilib.forecasting.wave import fit_wave, onward
from epilib.forecasting.weeks import current_wave, usable_weeks
from epilib.papers.datasets import DATA, reconstructed

claims = Ledger(strict)

# %% [markdown]
# ## How the file was read
#
# A table of counts can be misread in ways that no later step will notice. Is 03/04 in March or in
# April? Are these new cases, or running totals? Does a date begin its week, or end it? The reader
# says what it decided, so check that first. The quickest test is to compare its total with one that
# you know.

# %%
read = read_cases(file or DATA / "derived" / "example_brazil.csv", **options)
print(*read.notes, sep="\n")

# %% [markdown]
# ## The epidemic curve
#
# Look at the counts before you trust any number that is made from them. Is there one wave, or
# several? Are there gaps? Does one count tower over its neighbours? That may be a
# [backlog](../../book/glossary.md#backlog) of old cases, which would
# [pass for a burst of transmission](../thesis/11_brazil.ipynb), so the report marks any that it
# suspects. Distrust the right-hand end too, where [late reports](../beyond/04_late_reports.ipynb) may
# still be missing. We leave out the last `incomplete_days`, and draw each count as cases per day, so
# that periods of unequal length can be compared.

# %%
last_day = read.complete.index[-1] - pd.Timedelta(days=incomplete_days)
cases = read.complete[:last_day]
days = period_lengths(cases.index)
per_day = cases / days

# %% tags=["picture"]
figure, ax = subplots()
ax.bar(cases.index, per_day, width=-days, align="edge")
ax.set(xlabel="Date", ylabel="Cases per day")
show(
    figure,
    "report-curve",
    caption="New cases per day. A longer period is shown as its daily mean "
    "(our figure).",
    alt="The epidemic curve, as bars. In Brazil's file, cases peak in August 2022 "
    "and then fall.",
)

# %% tags=["check"]
with claims.checking():
    claims.check(
        "The series holds every case that was read.",
        read.complete.drop(read.interpolated).sum() == read.cases.sum(),
    )

# %% [markdown]
# ## The reproduction number
#
# Is each case leading to more than one other? We estimate $R_t$ by the method of
# [Cori and others (2013)](../../book/references.md#cori2013): the cases of a window, divided by the
# infectiousness of those that came before. Counts for longer periods are first spread over their
# days. The method needs the [serial interval](../../book/glossary.md#serial-interval), which the
# counts cannot supply. The default is for the mpox of 2022, so change it for any other disease.
#
# We make one change. Cori's interval supposes that counts vary by chance alone. A week of 900 cases
# then has a standard deviation of $\sqrt{900} = 30$, or about 3%, and $R_t$ seems to be known about
# as closely. But a holiday or a busy laboratory can move a week's count by a third. So we measure
# how jagged the series of estimates is, take away what chance explains, and add the rest to each
# interval. This allows for [overdispersion](../../book/glossary.md#overdispersion), and on clean
# counts it adds little.
#
# Read the band, and not only the line. Where the band holds 1, that window alone cannot tell growth
# from decline.

# %%
rt = estimate_rt(
    cases,
    si_mean,
    si_sd,
    window=window,
    noise="negative-binomial",
    imported=None if read.imported is None else read.imported[:last_day],
    si_mean_sd=si_mean_sd,
    si_sd_sd=si_sd_sd,
).set_index("date_end")

# %% tags=["picture"]
figure, ax = subplots()
draw_rt(ax, rt, ["Estimate", "95% interval", "Unreliable"])
highest = max([2, *rt.loc[rt["flag"] == "", "mean"]])
ax.set(xlabel="Date", ylim=(0, 1.3 * highest))
ax.legend()
show(
    figure,
    "report-rt",
    caption="The reproduction number. The first weeks are overestimated if earlier "
    "cases are not in the file (our figure).",
    alt="Rt over time, with its interval. In Brazil's file it starts far above 1, "
    "and is mostly below 1 from September 2022.",
)

# %% tags=["check"]
with claims.checking():
    claims.check(
        "The last window ends on the last day of the data.",
        rt.index[-1] == cases.index[-1],
    )

# %% [markdown]
# ## The propagation index
#
# What if the serial interval is wrong? A second opinion that does not use it is worth having. The
# [SEIQR paper's index](../seiqr/01_data.ipynb) divides the cases of the last three days by those of
# three days 13 days earlier. If there were 60 then and there are 90 now, it is 1.5. It is not a
# reproduction number, but it too is above 1 while cases rise. Where it and $R_t$ disagree for long,
# go back to the curve and find out why.

# %%
index = propagation_index(cases)["smoothed"]

# %% tags=["picture"]
figure, ax = subplots()
ax.plot(index)
ax.axhline(1, color="black", linewidth=0.8)
ax.set(xlabel="Date", ylabel="Propagation index", ylim=(0, None))
show(
    figure,
    "report-index",
    caption="The propagation index, averaged over a week (our figure).",
    alt="The index over time. In Brazil's file it rises and falls with Rt.",
)

# %% tags=["check"]
with claims.checking():
    both = rt.join(index).dropna()
    claims.check(
        "On most days, the index and Rt are on the same side of 1.",
        ((both["mean"] > 1) == (both["smoothed"] > 1)).sum() > len(both) / 2,
    )

# %% [markdown]
# ## Is it growing?
#
# $R_t$ tells of the last few days. To look ahead, we add the counts up into whole weeks, and ask for
# the [chance](01c_trend_filter.ipynb#is-it-growing) that the next three weeks will have more cases
# than the last three. The report opens with this number, and with its grade.
#
# | Chance | Grade |
# | --- | --- |
# | 90% or more | growing |
# | 75% to 90% | likely growing |
# | 25% to 75% | unclear |
# | 10% to 25% | likely declining |
# | 10% or less | declining |
#
# Three monthly counts can be cut into 13 weeks, but they are still three counts. So `usable_weeks`
# keeps only the latest stretch in which reports came about weekly, or more often. We need three such
# weeks, with ten cases between them: fewer cases rise and fall mostly by chance. `rounded_chance`
# never rounds to 0% or 100%, nor into another grade.

# %%
weeks = usable_weeks(cases, read.interpolated).to_numpy()
chance = None
if len(weeks) >= 3 and weeks[-3:].sum() >= 10:
    chance = rounded_chance(chance_of_growth(weeks))
    verdict = grade(chance)

# %% tags=["sentence"]
if chance is None:
    say("There are too few weeks, or too few recent cases, for a grade.")
else:
    say(f"The chance of growth is {chance:.0%}, so the grade is **{verdict}**.")

# %% [markdown]
# The grade and $R_t$ can point different ways, and both be right. After weeks of 300, 100 and 150
# cases, $R_t$ may be above 1. But three more weeks of 150 would bring 450 cases, which is fewer than
# the last 550. When this happens, the report says why.
#
# ## A fitted model
#
# Could one simple epidemic have made the current wave? We take it from the low point before the highest of the last
# 12 weeks. In Brazil's file that is only the tail, long after the true peak. We fit SEIR, with three unknowns: the rate of transmission `beta`, the size `N` of the
# group at risk, and the [initial number infected](../../book/glossary.md#initial-number-infected), `I`,
# in the first of the fitted weeks. The latent and infectious periods each last half of the serial
# interval, and the reproduction number is `beta` times that half.

# %%
rates = {"epsilon": 2 / si_mean, "nu": 2 / si_mean, "mu": 0}
wave = None
if len(weeks) >= 5 and current_wave(weeks).sum() >= 10:
    wave = fit_wave(current_wave(weeks), rates)
    intervals = wave.intervals()

# %% tags=["picture"]
if wave is None:
    say("There are too few weeks, or too few cases, for a model.")
else:
    ends = intervals[["low", "high"]].map(lambda end: float(f"{end:.2g}"))
    table(ends.join(intervals["warning"]).rename_axis("95% interval of"), digits=2)

# %% [markdown]
# We show intervals, since the best values can mislead. The size of the group shows only when it
# begins to run out. Without such a bend in the fitted weeks, a small group and a huge one fit about
# equally well.
#
# The fit has to stop looking somewhere, so we let it try groups of up to a thousand times the cases
# in those weeks. If so large a group still fits, the interval ends there by our choice, and you
# should read that end as "or more". A still larger group might suit other values of the other two
# unknowns, so their intervals may be too narrow. The table's last column says when this happens.
#
# This model can also [mislead while cases grow](01b_many_outbreaks.ipynb), as we shall see below. The
# report warns you if it would have forecast your own past weeks badly.

# %% tags=["check"]
with claims.checking():
    if wave:
        claims.check(
            "The fitted weeks add up to within a tenth of the reported ones.",
            abs(wave.fitted.sum() / wave.observed.sum() - 1) < 0.1,
        )

# %% [markdown]
# ## The next four weeks
#
# The forecast to quote is the trend, which [the last chapter](01c_trend_filter.ipynb) built and
# tested. It draws thousands of futures, in which growth fades at an uncertain speed, and fast growth
# fades sooner. If you must order beds or tests, plan with the upper end of the interval, since the
# median is meant to be too low half of the time.
#
# For the month's total we add up each future, and only then take quantiles. Adding the four weeks'
# upper ends would suppose that every week is as bad as it can be at once.

# %%
ahead = None
if len(weeks) >= 3:
    ahead = forecast(weeks, horizon=4)
    totals = futures(weeks, horizon=4).sum(axis=1)
    low, median, high = np.quantile(totals, [0.025, 0.5, 0.975])

# %% tags=["picture"]
if ahead is None:
    say("There are too few weeks for a forecast.")
else:
    figure, ax = subplots()
    shown = weeks[-12:]
    ax.plot(range(1 - len(shown), 1), shown, "ko")
    ax.plot(ahead[0.5])
    ax.fill_between(ahead.index, ahead[0.025], ahead[0.975], alpha=0.25)
    ax.set(xlabel="Weeks from the last count", ylabel="Cases per week", ylim=(0, None))
    show(
        figure,
        "report-forecast",
        caption="The last weeks, and the trend's median and 95% interval (our figure).",
        alt="Weekly counts as dots, followed by a line within a band.",
    )
    say(
        f"The forecast of the four weeks' total is {median:,.0f}, with a 95% interval "
        f"from {low:,.0f} to {high:,.0f}."
    )

# %% tags=["check"]
with claims.checking():
    if ahead is not None:
        claims.check(
            "The total's interval is no wider than the weeks' intervals added up.",
            high - low <= (ahead[0.975] - ahead[0.025]).sum(),
        )

# %% [markdown]
# Should we believe it here? A [back-test](../../book/glossary.md#back-test) forecasts from each of this
# file's last ten weeks, beside a [baseline](../../book/glossary.md#baseline) that expects no change.
# Ask two things of it. Does the trend score lower than the baseline? And did its 95% intervals hold
# most of the counts? If not, this outbreak may be unlike those that the method was tested on.

# %%
origins = range(max(5, len(weeks) - 10), len(weeks))
scores = None
if len(origins) >= 3:
    tests = backtest(weeks, {"trend": forecast, "baseline": last_value}, origins)
    scores = tests.groupby("method")[["score", "covered"]].mean()

# %% tags=["picture"]
if scores is None:
    say("There are too few weeks for a back-test.")
else:
    table(scores.set_axis(["Interval score", "Share inside the interval"], axis=1), 2)

# %% [markdown]
# ## While an outbreak is growing
#
# By the end of Brazil's file the wave is fading. The questions are harder, and matter more, on the way
# up. So, whatever file you chose, let us go back to August 2022, and grade Brazil's first four weeks,
# and then its first five. We also ask the model and the trend what will follow those five.

# %%
brazil = reconstructed("BR").to_numpy()
after_four, after_five = (rounded_chance(chance_of_growth(brazil[:n])) for n in (4, 5))
grades = grade(after_four), grade(after_five)
first_wave = fit_wave(brazil[:5], {"epsilon": 2 / 8.5, "nu": 2 / 8.5, "mu": 0})
expected = {"model": onward(first_wave, 4, seed=0), "trend": forecast(brazil[:5])}

# %% tags=["sentence"]
say(
    f"After four weeks the chance of growth is {after_four:.0%}, which is graded "
    f"*{grades[0]}*. The fifth count falls from {brazil[3]:,} to {brazil[4]:,}, and "
    f"the chance becomes {after_five:.0%}, or *{grades[1]}*."
)

# %% [markdown]
# Is this the peak? We uncover what happened.

# %% tags=["picture"]
figure, axes = subplots(1, 2, height=3.0, sharey=True)
for ax, name in zip(axes, ["model", "trend"], strict=True):
    ax.fill_between(range(6, 10), *expected[name][[0.025, 0.975]].T.values, alpha=0.25)
    ax.plot(range(6, 10), expected[name][0.5])
    ax.plot(range(1, 6), brazil[:5], "ko")
    ax.plot(range(6, 10), brazil[5:9], "ko", mfc="white")
    ax.set(title=f"The {name}", xlabel="Week", xticks=range(1, 10))
axes[0].set(ylabel="Cases per week", ylim=(0, None))
show(
    figure,
    "brazil-on-the-way-up",
    caption="Forecasts from Brazil's first five weeks (filled dots), with medians, 95% "
    "intervals and the weeks that followed (open dots; our figure).",
    alt="The model forecasts a steep fall within a narrow band, and all four later "
    "counts lie above it. The trend's band is very wide, and holds them all.",
)

# %% tags=["check"]
with claims.checking():
    later, by_trend = brazil[5:9], expected["trend"]
    claims.check(
        "The dip lowers the chance of growth, but is not graded a decline. The next "
        "four weeks all lie above the model's interval, and within the trend's.",
        [
            0.25 < after_five < after_four,
            *(later > expected["model"][0.975]),
            *((by_trend[0.025] <= later) & (later <= by_trend[0.975])),
        ],
    )

# %% [markdown]
# The model has only one way to explain a dip: the group is running out of people. So it announces
# the end, with confidence, and every later week proves it wrong. The trend knows no more of the
# future. But its interval admits that cases may fall or go on rising, and one low week does not make
# its grade a decline. This is one week, which we chose because it shows the danger.
# [Chapter 29](01b_many_outbreaks.ipynb) has the average over many.

# %% [markdown]
# ## What we have learnt
#
# - Check how the file was read, and look at the curve, before you believe any estimate.
# - $R_t$ needs a serial interval from elsewhere, and an interval that allows for irregular reports.
# - Give the chance of growth with its grade. "Unclear" is a common answer, and does not mean "not growing".
# - A model can follow the counts well, and still leave a parameter unknown.
# - Quote a forecast with its interval, and with its record against a baseline. On the way up, one low
#   week need not be the turn.
#
# ## Exercises
#
# Exercises 2 and 3 use Brazil's weeks 2 to 20, whatever file you chose.

# %%
series = brazil[1:20]

# %% [markdown]
# ### Exercise 1
#
# *(Pencil and paper.)* A report says that cases are halving every 14 days, and last week had
# 400. How many would that pace give four weeks later? What would the propagation index be?

# %% [markdown] tags=["solution"]
# #### Solution

# %% [markdown] tags=["solution"]
# Four weeks are two halvings, which leaves 100. The index compares days that are 13 days apart, so it
# is $(1/2)^{13/14} \approx 0.53$. The report's forecast may well be above 100, because it allows that
# the decline could stall.

# %% [markdown]
# ### Exercise 2
#
# How much does $R_t$ owe to the serial interval? Estimate the
# last $R_t$ with `estimate_rt(series, mean, 1, window=4)`. The mean is in weeks here: try 1.2, 2 and
# 3. Does the conclusion change?

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
found = [
    estimate_rt(series, mean, 1, window=4)["mean"].iloc[-1] for mean in (1.2, 2, 3)
]

# %% tags=["solution", "sentence"]
say(f"The estimates are {found[0]:.2f}, {found[1]:.2f} and {found[2]:.2f}.")

# %% [markdown] tags=["solution"]
# The same decline, spread over fewer and longer generations, needs a larger fall in each. So a wrong
# serial interval changes how far $R_t$ is from 1, but under a steady trend it does not change the
# side.

# %% [markdown]
# ### Exercise 3
#
# *(Your own code.)* Suppose that only half of the last week's cases have been reported yet.
# Take the same weeks, and halve the last count in a copy. Compare the last $R_t$ (with a mean of 2 and
# `window=1`) and next week's median from `forecast`, before and after. Which is misled more, and why?

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
partial = series.copy()
partial[-1] //= 2
rts = [estimate_rt(n, 2, 1, window=1)["mean"].iloc[-1] for n in (series, partial)]
medians = [forecast(n).loc[1, 0.5] for n in (series, partial)]

# %% tags=["solution", "sentence"]
say(
    f"$R_t$ falls from {rts[0]:.2f} to {rts[1]:.2f}, and the forecast from "
    f"{medians[0]:.0f} to {medians[1]:.0f}."
)

# %% [markdown] tags=["solution"]
# The last count is the whole numerator of $R_t$, so halving one halves the other. The filter accepts
# only a share of the surprise. Both err on the hopeful side, which is why the report asks again
# without the last week.

# %% [markdown] tags=["check"]
# ### This chapter's claims

# %% tags=["check"]
claims.close()

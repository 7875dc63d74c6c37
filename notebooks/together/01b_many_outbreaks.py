# %% [markdown]
# # 29. Forecasting 21 outbreaks, on the way up and on the way down
#
# [The last chapter](01_forecasts.ipynb) had a flaw that no statistics can mend: every forecast was
# made after the peak. A health department needs a forecast most while cases are climbing. So we
# repeat the contest on 21 outbreaks of mpox, from their fifth week on, and the ranking changes. Then
# we score the same forecasts in a second way, and week by week, to see how much of the verdict is
# left. None of the five papers makes such a test, so the set-up is our own.
#
# **Before you start.** You need [back-tests, the interval score and the bootstrap](01_forecasts.ipynb).
# To run this chapter yourself, first fetch its data with `epilib data download`.

# %% tags=["parameters"]
strict = None  # True stops at a verdict that changes, as the book's build does
weeks_compared = 2  # with as many before them, to call an origin growing (1 to 3)
sample = 1  # origins from which we forecast again, to check the table (1 to 3)
resamples = 2000  # of the bootstrap (100 to 2000)
seed = 0  # of the sample and the bootstrap (0 to 99)
jobs = 1  # processes that forecast at once (1 or 2)

# %% tags=["imports"]
import numpy as np
import pandas as pd
from epilib import backtest, forecast, weighted_interval_score
from epilib.chapter import Ledger, finding, say, show, subplots, table
from epilib.forecasting.baselines import falling, hub_baseline
from epilib.papers.datasets import derived, external
from epilib.papers.forecasters import FORECASTERS
from epilib.papers.outbreaks import (
    held_out,
    origins,
    outbreaks,
    quick_seir,
    relative_scores,
    with_intervals,
)

claims = Ledger(strict, "together/01b_many_outbreaks")

# %% [markdown]
# ## The test bed
#
# We take every country with 500 cases or more. Those of 2022 come from Our World in Data, for at
# most 30 weeks, and the African outbreaks of 2024 from the WHO. Each series starts at its fifth
# case, and leaves out its last week, which is partial. The function
# [`outbreaks`](../../epilib/papers/outbreaks.py) reads them so.
#
# These are **revised** counts: the files were saved months later, and where a total was corrected
# downwards we take the correction off the weeks before. A forecaster at the time saw worse data, so
# every method below looks somewhat better than it would have been.
#
# We also set every second outbreak aside. These are *held out*: our own forecast was designed
# mostly without them, so that they can test it in [the next chapter](01c_trend_filter.ipynb).

# %%
series = outbreaks(external("owid_daily"), external("who_africa_weekly"))
apart = held_out(series)  # the names of every second outbreak, by size

# %% tags=["picture"]
figure, axes = subplots(7, 3, height=8.5)
for ax, (name, counts) in zip(axes.flat, series.items(), strict=False):
    ax.plot(range(1, len(counts) + 1), counts)
    ax.set_title(name + " *" * (name in apart), size=8)
    ax.set_ylim(bottom=0)
    ax.tick_params(labelsize=7)
figure.supxlabel("Week from the fifth case", size=10)
figure.supylabel("Cases per week", size=10)
show(
    figure,
    "test-bed",
    caption="The test bed (our figure; data from Our World in Data and the WHO). A "
    "star marks an outbreak that was held out.",
    alt="Twenty-one small epidemic curves. Most rise and fall once, with jagged "
    "weeks; a few climb for long or stay level.",
)

# %% tags=["check"]
with claims.checking():
    claims.check(
        "There are 21 outbreaks, and each has at least 500 cases.",
        [len(series) == 21, min(map(sum, series.values())) >= 500],
    )

# %% [markdown]
# Look at how jagged they are. A week of no reports is followed by a double one, and a curve that
# seems to have turned climbs again. Try covering all but the first weeks of a panel, and guessing
# where the peak will come.
#
# ## The contest again
#
# The renewal equation and the papers' five models are set up as in the last chapter. Five rivals
# join them, of which only the last knows any epidemiology.
#
# | Rival | What it expects |
# | --- | --- |
# | Hubs' baseline | No change. Its spread comes from adding up past weekly changes, of either sign. |
# | Falling | 10% less each week. It shows what can be won by merely knowing that these outbreaks ended. |
# | ARIMA | That each weekly change is a share of the one before, plus noise. This is the statistician's usual tool. We apply it to the square roots of the counts, the best of four variants on the outbreaks without a star. |
# | Trend | That the recent growth or decline goes on, but fades. This is our own forecast, which the next chapter builds. |
# | Quick SEIR | What the classic SEIR does, but with a generation of 8.5 days in place of 23. It tests whether that assumption decides the result. |
#
# Eleven methods, from every [origin](../../book/glossary.md#origin) of every outbreak, take some
# minutes. So the results are kept in [two tables](../../data/README.md), with a row for each `series`,
# `method`, `origin` and week `ahead`. A stored table can fall out of date, so we also draw an origin
# at random, forecast from it again with every method but ARIMA, and compare.

# %%
tables = [derived("forecast_contest"), derived("forecast_quick_seir")]
stored = pd.concat(tables, ignore_index=True)
BASELINE = "Hubs' baseline"
SEIRS = ["Classic SEIR", "Fractional SEIR"]
MODELS = [*SEIRS, "Eight compartments", "Fuzzy band", "Windowed SEIQR"]  # the papers'

# %% tags=["check"]
with claims.checking():
    methods = {name: FORECASTERS[name] for name in ["Renewal", *MODELS]}
    methods |= {BASELINE: hub_baseline, "Falling": falling, "Trend": forecast}
    methods |= {"Quick SEIR": quick_seir}
    starts = [(name, n) for name, counts in series.items() for n in origins(counts)]
    old = stored.groupby(["series", "origin", "method"])[["score", "log_score"]].mean()
    agree = []
    for name, origin in pd.Series(starts).sample(sample, random_state=seed):
        again = backtest(series[name], methods, [origin], jobs=jobs)
        logs = np.log1p(again[[0.025, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975]])
        again["log_score"] = weighted_interval_score(logs, np.log1p(again["observed"]))
        new = again.groupby("method")[["score", "log_score"]].mean()
        agree.append(np.allclose(new, old.loc[name, origin].loc[new.index], rtol=0.05))
    claims.check(
        "The table is whole, and the forecasts made again score within 5% of it.",
        [len(old) == 11 * len(starts), *agree],
    )

# %% [markdown]
# ## While cases grow, and while they do not
#
# We want to score the way up apart from the way down. The obvious cut is at each outbreak's highest
# week, but that is a trap. To say that a week came before the peak is to say that a higher one
# followed. It is like marking a weather forecaster only on the days when it rained: the winner is
# the one who always says "rain". [Lerch and others (2017)](../../book/references.md#lerch2017) call
# this the *forecaster's dilemma* (we read their abstract).
#
# A fair cut uses only what the forecaster knew. We call an origin *growing* if its last two weeks
# had more cases than the two before them.


# %%
def is_growing(name, origin, weeks):
    known = series[name][:origin]
    return known[-weeks:].mean() > known[-2 * weeks : -weeks].mean()


at_origin = stored[["series", "origin"]].to_numpy()
grows = [is_growing(name, origin, weeks_compared) for name, origin in at_origin]
results = stored.assign(growing=grows)
growing = results[results["growing"]]
each_start = results.drop_duplicates(["series", "origin"])

# %% tags=["sentence"]
say(f"Of the {len(each_start)} origins, {each_start['growing'].sum()} are growing.")

# %% tags=["check"]
with claims.checking():
    claims.check(
        "The stored table marks growth by two weeks, and lists the outbreaks by size.",
        [
            list(stored["growing"]) == [is_growing(*at, 2) for at in at_origin],
            list(stored["series"].unique()) == list(series),
        ],
    )

# %% [markdown]
# As before, we average each method's interval scores within an outbreak, divide by the baseline's,
# and take the geometric mean over the outbreaks. `relative_scores` does that, and a score under 1
# is better than "no change".


# %%
parts = {"Growing": growing, "Not growing": results[~results["growing"]]}
scores = relative_scores(results, BASELINE).sort_values().to_frame("All")
for part, rows in parts.items():
    scores[part] = relative_scores(rows, BASELINE)
scores["Inside the 95% interval"] = results.groupby("method")["covered"].mean()

# %% tags=["picture"]
shown = scores.map("{:.2f}".format)
shown.iloc[:, -1] = scores.iloc[:, -1].map("{:.0%}".format)
table(shown.rename_axis("Method"))

# %% [markdown]
# How firm are these scores? We use the [bootstrap](../../book/glossary.md#bootstrap) again, this
# time drawing whole outbreaks. [`with_intervals`](../../epilib/papers/outbreaks.py) returns each `score`
# with the `low` and `high` ends of the middle 95% of the results.


# %%
def compare(rows, column):
    return with_intervals(rows, BASELINE, column, resamples, seed)


ends = {part: compare(rows, "score") for part, rows in parts.items()}

# %% tags=["picture"]
figure, ax = subplots(height=4.6)
order = scores.index[::-1]
heights = np.arange(len(order))
for part, style, shift in [("Growing", "C1^", 0.16), ("Not growing", "C0v", -0.16)]:
    bars = ends[part].loc[order]
    ax.hlines(heights + shift, bars["low"], bars["high"], color=style[:2])
    ax.plot(scores[part][order], heights + shift, style, ms=8, label=part)
ax.axvline(1, color="black", linewidth=0.8)
ax.set_xscale("log", base=2)
ax.xaxis.set_major_formatter("{x:g}")
ax.set_xlabel("Interval score against “no change” (lower is better)")
ax.set_yticks(heights, order)
ax.legend()
show(
    figure,
    "before-and-after",
    caption="Each method's score on 21 outbreaks, in the weeks when cases were "
    "growing and in the others, with 95% intervals (our figure). Trend is the "
    "report's forecast.",
    alt="In growing weeks all seven epidemic models lie to the right of the baseline, "
    "with their whole intervals, and the trend lies a little to its left. In the "
    "other weeks most methods lie to its left.",
)

# %% [markdown]
# The last chapter's result survives in the blue marks. When cases are not growing, SEIR does better
# than "no change" on average, though a rule that fits nothing does about as well. But look at the
# orange ones. By this score, every model of the papers loses while cases grow, and a shorter
# generation does not rescue SEIR. Their intervals are also too narrow, as the table's last column shows.

# %% tags=["check"]
with claims.checking():
    claims.check(
        "On the counts of growing weeks, the papers' models and the quick SEIR lie "
        "wholly right of 1.",
        ends["Growing"]["low"][[*MODELS, "Quick SEIR"]] > 1,
    )
    claims.check(
        "In the other weeks both SEIR models and the falling rule beat the baseline.",
        scores.loc[[*SEIRS, "Falling"], "Not growing"] < 1,
    )
    claims.check(
        "No model of the papers has 90% of the outcomes inside its 95% intervals.",
        scores.loc[MODELS, "Inside the 95% interval"] < 0.9,
    )

# %% [markdown]
# ## Score it a second way
#
# It is tempting to stop there, and announce that the models are worse than nothing. But we made two
# choices without noticing. We pooled the four weeks ahead. And we measured errors in cases.
#
# Suppose that 100 cases come. A forecast of 400 is out by 300, and one of 25 by only 75, though each is
# wrong by a factor of four. So a score in cases is hard on overshooting, and it is ruled by an
# outbreak's biggest weeks. That suits someone who pays for each empty bed. If you care whether the
# *rate of growth* was right, take logarithms first, and the two errors are equal.
# [Bosse and others (2023)](../../book/references.md#bosse2023) argue for this, and found that it changed
# the ranking of forecasts of COVID-19 (we read their abstract).
#
# Like them, we replace each quantile and each outcome $n$ by $\ln(1 + n)$, so that a week of no cases
# does no harm, and then score as before. The table's column `log_score` holds the result. Here are the
# growing weeks on both scales, first pooled, and then for each week ahead.

# %%
SCALES = {"Counts": "score", "Logarithms": "log_score"}
pooled, by_week = {}, {}
for scale, column in SCALES.items():
    pooled[scale] = compare(growing, column)
    weekly = {k: compare(rows, column) for k, rows in growing.groupby("ahead")}
    by_week[scale] = pd.concat(weekly, names=["ahead"])

# %% tags=["picture"]
words = "{score:.2f} ({low:.2f} to {high:.2f})"
shown = pd.concat(pooled).apply(lambda row: words.format(**row), axis=1).unstack(0)
shown = shown.loc[[*MODELS, "Quick SEIR", "Falling", "Trend"]]
table(shown.rename_axis("Score in growing weeks (95% interval)"))

# %% tags=["picture"]
figure, axes = subplots(2, 3, height=4.6, sharex=True, sharey=True)
for ax, method in zip(axes.flat, [*MODELS, "Trend"], strict=False):
    for scale, style in zip(SCALES, ["C1^-", "C2o--"], strict=True):
        run = by_week[scale].xs(method, level="method")
        ax.fill_between(run.index, run["low"], run["high"], fc=style[:2], alpha=0.2)
        ax.plot(run["score"], style, label=scale)
    ax.axhline(1, color="black", linewidth=0.8)
    ax.set_yscale("log", base=2)
    ax.yaxis.set_major_formatter("{x:g}")
    ax.set(title=method, xticks=run.index)
axes[0, 0].legend()
figure.supxlabel("Weeks ahead", size=10)
figure.supylabel("Score against “no change”", size=10)
show(
    figure,
    "scale-and-horizon",
    caption="Scores in growing weeks, by the weeks ahead and on two scales, with 95% "
    "intervals (our figure). Below the black line is better than “no change”.",
    alt="On counts, every model of the papers climbs well above 1 by the fourth week. "
    "On logarithms they climb less, and the two SEIR models start below 1.",
)

# %% tags=["check"]
with claims.checking():
    three = MODELS[:3]
    week_one, week_four = by_week["Counts"].loc[1], by_week["Counts"].loc[4]
    level = pd.concat([week_one.loc[three], pooled["Logarithms"].loc[three]])
    claims.check(
        "Three models cannot be told from the baseline, on counts a week ahead or on "
        "the pooled logarithms. The other two lose on both.",
        [
            *((level["low"] < 1) & (level["high"] > 1)),
            *(week_one["low"][MODELS[3:]] > 1),
            *(pooled["Logarithms"]["low"][MODELS[3:]] > 1),
        ],
    )
    claims.check(
        "Four weeks ahead all five clearly lose on counts. One week ahead both SEIR "
        "models clearly win on logarithms.",
        [
            *(week_four["low"][MODELS] > 1),
            *(by_week["Logarithms"].loc[1]["high"][SEIRS] < 1),
        ],
    )
    claims.check(
        "On both scales, all five do worse against the baseline in the fourth week "
        "than in the first.",
        [(s.loc[4] > s.loc[1])["score"][MODELS].all() for s in by_week.values()],
    )

# %% [markdown]
# Much of the verdict has gone. One week ahead, the two SEIR models and the eight compartments are level
# with "no change" in cases, and on the logarithms the two SEIR models beat it. With the four weeks
# pooled, the logarithms cannot tell those three from the baseline, though the fuzzy band and the windowed
# SEIQR still lose. What survives is the slope: on both scales, each model of the papers loses ground as
# it looks further ahead.
#
# Neither scale is the true one. Choose by what an error would cost, and say which you chose.
#
# ## Which way do they err?
#
# A score does not say which way a forecast was wrong, so let us look. Here are four forecasts of
# Spain's outbreak by SEIR, and by the trend.

# %%
pair = {"Classic SEIR": FORECASTERS["Classic SEIR"], "Trend": forecast}
spain = series["Spain"][:24]
tried = backtest(spain, pair, [5, 9, 13, 17])

# %% tags=["picture"]
figure, axes = subplots(1, 2, height=3.2, sharey=True)
for ax, (method, rows) in zip(axes, tried.groupby("method"), strict=False):
    for origin, run in rows.groupby("origin"):
        weeks = origin + run["ahead"]
        ax.fill_between(weeks, run[0.025], run[0.975], fc="C0", alpha=0.25)
        ax.plot(weeks, run[0.5], "C0")
    ax.plot(range(1, len(spain) + 1), spain, "k.")
    ax.set(title=method, xlabel="Week", ylim=(0, 2.2 * spain.max()))
axes[0].set_ylabel("Cases per week")
show(
    figure,
    "seir-and-trend",
    caption="Four forecasts for Spain: medians (lines), 95% intervals (bands) and the "
    "reported counts (dots; our figure). The tallest intervals are cut off.",
    alt="Two panels of the same outbreak. SEIR follows the rise, overshoots the peak "
    "and follows the fall closely. The trend misses the rise, is nearer at the peak, "
    "and has wider bands in the fall.",
)

# %% tags=["check"]
with claims.checking():
    winner = tried.pivot_table("score", "origin", "method").idxmin(axis=1)
    claims.check(
        "In Spain the trend scores better than SEIR at the peak, and worse in the "
        "rise and the fall.",
        list(winner == "Trend") == [False, True, False, False],
    )

# %% [markdown]
# At the top SEIR's median runs on upwards, but in the rise and the fall it beats the trend. In this
# outbreak you might well prefer it, which is why one outbreak must never decide. So for every growing
# origin, we divide the median forecast for the fourth week by what happened, adding one case to both.

# %%
fourth = growing[growing["ahead"] == 4]
happened = [series[name][n + 3] for name, n in fourth[["series", "origin"]].to_numpy()]
ratio = (fourth["median"] + 1) / (np.array(happened) + 1)
spread = ratio.groupby(fourth["method"]).quantile([0.1, 0.5, 0.9]).unstack()
spread = spread.loc[[*MODELS, "Renewal", "Trend"]].sort_values(0.5)

# %% tags=["picture"]
figure, ax = subplots(height=3.0)
ax.hlines(spread.index, spread[0.1], spread[0.9], linewidth=5, alpha=0.5)
ax.plot(spread[0.5], spread.index, "k|", ms=14, mew=2.5)
ax.axvline(1, color="black", linewidth=0.8)
ax.set_xlabel("Forecast for the fourth week, divided by the outcome")
ax.set_xscale("log", base=2)
ax.xaxis.set_major_formatter("{x:g}")
show(
    figure,
    "which-way",
    caption="Which way each method errs while cases grow (our figure). The black mark "
    "is the median forecast, and the bar holds the middle 80%.",
    alt="The medians of the two SEIR models and of the trend lie left of 1, and those "
    "of the other four models right of it. Every bar is wide, and reaches across 1.",
)

# %% tags=["check"]
with claims.checking():
    claims.check(
        "The two SEIR models typically forecast too few cases, and the other four "
        "too many.",
        [*(spread[0.5][SEIRS] < 1), *(spread[0.5].drop([*SEIRS, "Trend"]) > 1)],
    )

# %% [markdown]
# So they do not all overshoot. The renewal equation, the eight compartments, the fuzzy band and
# the windowed SEIQR all carry the present growth forward, and four more weeks of that growth is
# more than these outbreaks went on to have. SEIR can bend, but only by running out of people, and
# the size of the group is learnt from the bend itself. While the curve is still straight, that size
# could be anything. Our reading is that the fit takes any slowing for the start of the end.
#
# The difficulty is known. [Castro and others (2020)](../../book/references.md#castro2020) showed, for
# COVID-19 in Spain, that a model fitted while cases grow cannot place the peak, even with perfect
# data. [Bleichrodt and others (2024)](../../book/references.md#bleichrodt2024) tested forecasts of
# mpox in seven countries, and found that sums of small waves did better than ARIMA. We read only
# the abstracts of both.

# %% tags=["sentence"]
finding(
    "While cases grow, the papers' models lose ground to “no change” as they look "
    "further ahead",
    "We forecast 21 mpox outbreaks from every week, with each model set up in our own "
    "way. In growing weeks, SEIR's error in cases was "
    f"{by_week['Counts']['score'][1, 'Classic SEIR']:.2f} times that of expecting no "
    f"change one week ahead, and {by_week['Counts']['score'][4, 'Classic SEIR']:.2f} "
    "times four weeks ahead. The scale matters: on the logarithms of the counts, the "
    f"two were {by_week['Logarithms']['score'][1, 'Classic SEIR']:.2f} and "
    f"{by_week['Logarithms']['score'][4, 'Classic SEIR']:.2f}. The counts are revised "
    "ones, cleaner than a forecaster had at the time.",
    figure="scale-and-horizon",
)

# %% [markdown]
# ## What we have learnt
#
# - Sort forecasts by what was known when they were made, and never by what happened next.
# - While cases grew, three of the papers' models, as we set them up, kept level with "no change" for a
#   week ahead. Four weeks ahead all five lost, with errors counted in cases.
# - On the logarithms those three were level with it over the four weeks. So score in a second way before
#   you announce a ranking.
# - Four weeks into a rise, the SEIR models typically expected too few cases, and the others too many.
#
# ## Exercises
#
# ### Exercise 1
#
# *(Pencil and paper.)* Two weeks have 9 and 999 cases. Ana forecast 39 and 999, and Bruno 9 and 799.
# Neither gave any spread, so each score is just the error. Who wins on the counts, and who on
# $\ln(1 + n)$?

# %% [markdown] tags=["solution"]
# #### Solution

# %% [markdown] tags=["solution"]
# Ana's errors add up to 30 cases and Bruno's to 200, so she wins on the counts. On the logarithms she
# pays $\ln(40/10) \approx 1.39$, and he pays $\ln(1000/800) \approx 0.22$, so he wins. She missed a small
# week by a large factor, and he a large week by a small one.

# %% [markdown]
# ### Exercise 2
#
# Does the result depend on our definition of growth? Use `is_growing` to compare one week with the one
# before, and three with the three before, and `compare` those rows of `results` on both scales. Then
# try the cut that we warned against: the origins before each outbreak's highest week.

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
cuts = {
    "One week": [is_growing(name, origin, 1) for name, origin in at_origin],
    "Three weeks": [is_growing(name, origin, 3) for name, origin in at_origin],
    "Before the peak": [origin <= series[name].argmax() for name, origin in at_origin],
}
recut = {}
for scale, column in SCALES.items():
    found = {k: compare(results[cut], column)["score"] for k, cut in cuts.items()}
    recut[scale] = pd.DataFrame(found).loc[[*MODELS, "Falling"]]
    table(recut[scale].map("{:.2f}".format).rename_axis(scale))

# %% tags=["solution", "check"]
with claims.checking():
    claims.check(
        "On counts the papers' models lose under each cut, and the falling rule only "
        "under the last. On logarithms the cut decides for the fractional SEIR.",
        [
            recut["Counts"].loc[MODELS].min(axis=None) > 1,
            list(recut["Counts"].loc["Falling"] > 1) == [False, False, True],
            list(recut["Logarithms"].loc["Fractional SEIR"] > 1) == [False, True, True],
        ],
    )

# %% [markdown] tags=["solution"]
# On the counts, the papers' models lose under every definition. On the logarithms it is close enough
# for the definition to decide, as in the fractional SEIR's row. And the last cut turns the falling rule
# into a clear loser, because it has picked out the weeks in which a bet on a fall was going to fail.

# %% [markdown]
# ### Exercise 3
#
# *(Your own code.)* A 95% interval should hold 95% of the outcomes, however far ahead it looks. From the
# columns `covered` and `ahead` of `growing`, find the share for each of the papers' models in each week.

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
held = growing.pivot_table("covered", "method", "ahead").loc[MODELS]
table(held.map("{:.0%}".format).rename_axis("Weeks ahead"))

# %% [markdown] tags=["solution"]
# No model keeps its word in any week. An interval from a fit allows for noise and for doubt about the
# fitted values. It does not allow for the model's being wrong.

# %% [markdown] tags=["check"]
# ### This chapter's claims

# %% tags=["check"]
claims.close()

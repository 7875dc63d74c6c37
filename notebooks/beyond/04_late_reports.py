# %% [markdown]
# # 36. Late reports: why the last days always fall
#
# So far we have worked with counts that were collected long after the event. A health department
# has only today's, and today's are unfinished: many people who were tested this week are not yet in
# its records. So the end of its curve falls, whatever the outbreak is doing. None of the five papers
# corrects for this. To estimate what has already happened, but has not yet been reported, is to
# make a [nowcast](../../book/glossary.md#nowcast).
#
# We shall make one by hand, with a method that insurers use for claims that arrive late. We give it
# an interval by looking at its own past mistakes. Then we replay a summer of mpox in New York, to
# see whether it does better than simply leaving out the last week.
#
# **Before you start.** You need [chapter 6](../thesis/06_estimating_rt.ipynb) for $R_t$, and
# [chapter 28](../together/01_forecasts.ipynb) for testing a forecast on its own past. To run this
# chapter yourself, first fetch its data with `epilib data download`.

# %% tags=["parameters"]
strict = None  # True stops at a verdict that changes, as the book's build does
day = "2022-08-23"  # on which we work by hand ("2022-08-15" to "2022-09-30")
longest = 14  # the longest delay that we allow for, in days (7 to 21)

# %% tags=["imports"]
import warnings

import numpy as np
import pandas as pd
from epilib import estimate_rt, nowcast
from epilib.chapter import COLOURS, Ledger, say, show, subplots, table
from epilib.papers.datasets import external

claims = Ledger(strict, "beyond/04_late_reports")

# %% [markdown]
# ## Why the last days always fall
#
# Imagine an outbreak that never changes, with 100 cases every day. Of each day's cases, 20 are
# reported at once, 50 a day later, and the other 30 a day after that. On Friday evening we draw the
# curve. Wednesday has all of its 100 cases, Thursday has 70, and Friday has 20. It looks as if the
# outbreak were ending. On Saturday it will look just the same, one day further on.
#
# To see this in real counts, we need two dates for each case: that of the *event*, such as a
# diagnosis, and that of its *report*. The days between them are the
# [reporting delay](../../book/glossary.md#reporting-delay). New York City's Health Department has
# published both for its mpox cases of 2022
# ([Rohrer and others 2025](../../book/references.md#rohrer2025)). A case's date of diagnosis is the
# day on which its first positive specimen was taken. The function
# [`external`](../../epilib/papers/datasets.py) finds [their file](../../data/README.md), which has a
# row for each case. We turn its text into dates, which pandas can compare and subtract.

# %%
file = pd.read_csv(external("nyc_report_dates"))
file = file.apply(pd.to_datetime, format="%m/%d/%Y")
cases = pd.DataFrame({"event": file["dx_date"], "report": file["dx_report_date"]})
cases["delay"] = (cases["report"] - cases["event"]).dt.days
cases = cases[cases["delay"] <= longest]

# %% tags=["sentence"]
say(
    f"We keep the {len(cases):,} of the {len(file):,} cases that were reported within "
    f"{longest} days, and their median delay is {cases['delay'].median():.0f} days. So "
    f"a day's *eventual* count will mean its count after {longest} days."
)

# %% [markdown]
# With the dates of report we can go back in time. To see the curve as it stood on any day, keep only
# the rows that had been reported by then.


# %%
def curve_on(today):
    known = cases[cases["report"] <= today]
    each_day = known["event"].value_counts()  # the number of rows with each date
    days = pd.date_range(cases["event"].min(), today)
    return each_day.reindex(days, fill_value=0)  # in order, with 0 for an empty day


today = pd.Timestamp(day)  # a date, from the text among the parameters
eventual = curve_on(cases["report"].max())

# %% [markdown]
# We shall look at nine Tuesdays. To smooth out the weekends, `weekly` adds up the seven days that end
# on each date. `stood` holds the same curve as it stood on each Tuesday, and `so_far` its last
# point.

# %%
tuesdays = pd.date_range("2022-08-02", periods=9, freq="7D")
weekly = eventual.rolling(7).sum()

stood = [curve_on(tuesday).rolling(7).sum() for tuesday in tuesdays]
so_far = pd.Series([curve.iloc[-1] for curve in stood], tuesdays)
arrived = so_far / weekly[tuesdays]

# %% tags=["picture"]
figure, ax = subplots()
ax.plot(weekly[: tuesdays[-1]], "k")
for curve in stood:
    ax.plot(curve.tail(8), "o-", markevery=[-1], color=COLOURS["red"])
ax.set(xlabel="Date of diagnosis, 2022", ylabel="Cases in the last seven days", ylim=0)
ax.legend(["Eventual count", "As it stood on a Tuesday"])
show(
    figure,
    "late-tails",
    caption="Mpox in New York City. Each red line is the end of the curve as it stood "
    "on one Tuesday.",
    alt="A black curve peaks near 500 cases a week in late July and declines. Nine red "
    "lines each leave it and plunge to between a quarter and two thirds of its height.",
)

# %% tags=["sentence"]
say(
    "Every Tuesday seemed to bring a collapse, for the last seven days then held only "
    f"{arrived.min():.0%} to {arrived.max():.0%} of their eventual cases."
)

# %% tags=["check"]
with claims.checking():
    claims.check("Each Tuesday, over a third of the week was missing.", arrived < 2 / 3)

# %% [markdown]
# ## The reporting triangle
#
# We could throw the last two weeks away, but those are the weeks that we most want to know about.
# It is better to ask how incomplete they are, and older days can tell us. Make a table with a row
# for each day of the event and a column for each delay. In each cell, write how many of that day's
# cases were known *by* that delay. Here is an invented one, as it stands on a Friday evening.
#
# | Day of the event | Known on the day | After 1 day | After 2 days |
# | --- | --: | --: | --: |
# | Monday | 10 | 30 | 40 |
# | Tuesday | 8 | 28 | 36 |
# | Wednesday | 12 | 32 | 44 |
# | Thursday | 10 | 30 | ? |
# | Friday | 15 | ? | ? |
#
# The question marks lie in the future. They cut a triangle out of the table, which is therefore
# called the [reporting triangle](../../book/glossary.md#reporting-triangle). The curve that we drew
# on Friday is the last number of each row: 40, 36, 44, 30, 15. We want the last *column*.
#
# ## The chain ladder
#
# Suppose that the delays are the same for every day's cases, however many those are. Then each row
# grows from one column to the next by about the same factor, and we can measure that factor on the
# rows that have both columns.
#
# From the first column to the second, we have Monday to Thursday. Their cases grew from
# $10 + 8 + 12 + 10 = 40$ to $30 + 28 + 32 + 30 = 120$, which is a factor of 3. From the second to
# the third we have only Monday to Wednesday. They grew from 90 to 120, a factor of $4/3$.
#
# Now climb along each unfinished row, one rung at a time. Thursday should reach
# $30 \times 4/3 = 40$. Friday should reach $15 \times 3 = 45$ tomorrow, and $45 \times 4/3 = 60$ in
# the end. So Friday, the lowest point of the curve, is probably the worst day of the week.
#
# This is the [chain ladder](../../book/glossary.md#chain-ladder). In symbols, let $C_{t,d}$ be the
# cases of day $t$ that were known after a delay of $d$ days. Then the factor for that delay, and
# the estimate of a missing cell, are
#
# $$
# f_d = \frac{\sum_t C_{t,d}}{\sum_t C_{t,d-1}}, \qquad C_{t,d} \approx f_d \, C_{t,d-1},
# $$
#
# where both sums run over the rows in which $C_{t,d}$ is known. In the code, a question mark is
# `np.nan`, "not a number". An array takes a row and then a column, so `filled[:, d]` is every row
# of column `d`. The sign `~` swaps True and False.


# %%
def chain_ladder(triangle):
    filled = np.array(triangle, dtype=float)  # a copy
    for d in range(1, filled.shape[1]):  # shape[1] is the number of columns
        seen = ~np.isnan(filled[:, d])  # True for the rows that have this column
        factor = filled[seen, d].sum() / filled[seen, d - 1].sum()
        filled[~seen, d] = factor * filled[~seen, d - 1]
    return filled[:, -1]


week = [[10, 30, 40], [8, 28, 36], [12, 32, 44], [10, 30, np.nan], [15, np.nan, np.nan]]
print(chain_ladder(week))

# %% tags=["check"]
with claims.checking():
    claims.check(
        "The code gives the counts that we found by hand.",
        np.allclose(chain_ladder(week), [40, 36, 44, 40, 60]),
    )

# %% [markdown]
# New York's triangle is built in the same way. `crosstab` counts the cases by day and delay. We add
# up along each row, and hide the cells that lie after today. Here is its corner.

# %%
counts = pd.crosstab(cases["event"], cases["delay"])
counts = counts.reindex(index=eventual.index, columns=range(longest + 1), fill_value=0)


def triangle_on(today):
    known = counts[:today].cumsum(axis=1).astype(float)  # axis=1 goes along the rows
    for delay in range(1, longest + 1):
        known.iloc[-delay:, delay] = np.nan  # the last rows are too young for it
    return known


triangle = triangle_on(today)


# %% tags=["picture"]
corner = triangle.iloc[-6:, :6].map("{:.0f}".format).replace("nan", "?")
corner.index = corner.index.strftime("%a %d %b").rename("Diagnosed")
table(corner.add_prefix("Delay "))

# %% [markdown]
# A single day is a noisy thing to estimate, so we shall follow the total of the last seven.

# %%
raw = curve_on(today)
filled = pd.Series(chain_ladder(triangle), triangle.index)
estimate = filled.tail(7).sum()  # tail: the last rows

# %% tags=["sentence"]
say(
    f"On {today.day} {today:%B}, the last seven days had {raw.tail(7).sum()} cases. "
    f"The ladder makes that {estimate:.0f}, and the eventual count was "
    f"{weekly[today]:.0f}. The newest day's count of {raw[today]} becomes "
    f"{filled[today]:.0f}, where the truth was {eventual[today]}."
)

# %% [markdown]
# The weak rung is the lowest. Hardly any cases are reported on the day itself, so the factors are
# huge for the newest row, and the week's estimate hangs on the luck of a report or two.
#
# ## An interval from its own past errors
#
# The analyst cannot see the eventual count, and must still say how far off the estimate may be.
# Chance is one source of error. Our supposition is another, since delays are *not* the same for
# every day: a laboratory falls behind, or an office closes for a holiday. No formula knows about
# those, but the ladder's own record holds errors of both kinds.
#
# So we do what chapter 28 did for forecasts. Go back to an earlier day, run the ladder on the
# triangle of that day, and compare its answer with what we know of the same week *today*. We stop a
# week short of today, so that the weeks which we judge are by now nearly complete. Each error is a
# ratio, because a miss of 50 cases means more in a small week than in a large one.

# %%
past_days = pd.date_range(end=today - pd.Timedelta(days=7), periods=21)
ratios = []
for past in past_days[past_days >= counts.index[longest]]:  # it needs one whole row
    said_then = chain_ladder(triangle_on(past))[-7:].sum()
    ratios.append(filled[:past].tail(7).sum() / said_then)
low, high = estimate * np.quantile(ratios, [0.025, 0.975])

# %% tags=["sentence"]
say(
    f"On those {len(ratios)} days, the week turned out to be from {min(ratios):.2f} to "
    f"{max(ratios):.2f} times what the ladder had said. If today's error is like one "
    f"of them, the middle 95% of the ratios puts this week between {low:.0f} and "
    f"{high:.0f} cases. That interval "
    f"{'holds' if low <= weekly[today] <= high else 'misses'} the eventual "
    f"{weekly[today]:.0f}."
)

# %% [markdown]
# That is very wide, but it is a fair account of this simple ladder.
#
# Such an interval is only as good as the record behind it, and this record is shorter than it looks.
# Neighbouring days share six sevenths of their week, so three weeks of ratios are more like three
# trials than 21. And if the office has just changed its habits, no past error will show it.
#
# ## The same in one call
#
# `epilib.nowcast` starts from the same two ideas, and adds three things that real reports need.
#
# 1. Delays drift, and depend on the weekday. So in the factors it may give more weight to recent
#    reports, and to those of the same weekday. It keeps the weighting with the best record.
# 2. The newest rows hold too few cases to be multiplied up. So where little has arrived, it leans
#    on the trend of the days before. That mends the weak rung.
# 3. Its interval allows for chance, for its past errors, and for a change too recent to be among them.
#
# It takes the table of cases itself. With `step=7`, each row of its answer is a week. The columns
# are the count so far, and then quantiles of the eventual count: 0.5 is the median, and 0.025 and
# 0.975 are the ends of the 95% interval.


# %%
def nowcast_on(today, step):
    return nowcast(cases, "event", "report", as_of=today, max_delay=longest, step=step)


ends = [0.025, 0.5, 0.975]
weeks = nowcast_on(today, step=7)[["reported", *ends]].tail(3)
table(weeks.round().astype(int).rename(index="Week to {:%d %b}".format))

# %% [markdown]
# Where cases are many and the delays never change, none of the three additions should matter. We
# check that on an invented wave with the delays of our first example.

# %% tags=["check"]
with claims.checking():
    days = pd.date_range("2022-01-01", periods=40)
    wave = 1e5 * np.exp(np.sin(np.arange(40) / 6))
    reports = np.outer(wave, [0.2, 0.5, 0.3]).round()
    invented = pd.concat(
        pd.DataFrame({"onset": days, "entered": days.shift(d), "n": reports[:, d]})
        for d in range(3)
    )
    its_triangle = reports.cumsum(axis=1)
    its_triangle[-1, 1:] = its_triangle[-2, 2] = np.nan
    by_library = nowcast(invented, count="n", as_of=days[-1])[0.5]
    claims.check(
        "With fixed delays and many cases, the library is within 2% of our ladder.",
        np.allclose(by_library, chain_ladder(its_triangle), rtol=0.02),
    )

# %% [markdown]
# None of this is new. [Lawless (1994)](../../book/references.md#lawless1994) is the standard source
# for predicting cases that have occurred but are not yet reported, and
# [Höhle and an der Heiden (2014)](../../book/references.md#hohle2014) made a Bayesian nowcast of a
# German outbreak in which the delays changed. The R package baselinenowcast
# ([Johnson and others](../../book/references.md#baselinenowcast)) also learns the delays from the
# triangle, and its intervals from its own past errors. NobBS
# ([McGough and others 2020](../../book/references.md#mcgough2020)) is a Bayesian model that learns
# the delays and a smooth epidemic curve together, which is the thought behind our second addition.
# New York's analysts published their file to go with a test of NobBS. We have not run these
# methods, so we do not claim to do as well.
#
# ## Nine Tuesdays in New York
#
# What would the analyst have told the city each week? We ask for the last week's cases and for
# $R_t$, from the rows that had arrived by that day and no others. We assume the serial interval that
# [Madewell and others (2023)](../../book/references.md#madewell2022) found for mpox, with a mean of
# 8.5 days and a standard deviation of 5. The counts are now daily, and `estimate_rt` pools a window
# of seven days unless we say otherwise. The complete counts give the $R_t$ to compare with.


# %%
def rt_of(daily):
    """Rt on each day: the low end of its interval, its median and the high end."""
    estimates = estimate_rt(daily, si_mean=8.5, si_sd=5).set_index("date_end")
    return estimates[["q025", "median", "q975"]].set_axis(ends, axis=1)


eventual_rt = rt_of(eventual)[0.5]

# %% [markdown]
# Recall that $R_t$ is the week's cases divided by the cases that were due from earlier ones. Late
# reports take much from the first number, and little from the second, which rests on older days. So
# $R_t$ comes out too low. To correct it, we estimate it from the nowcast's daily medians. For an
# interval, we let the week's cases range over their own interval, and hold the cases due fixed.
#
# We do this for every day from 25 July, when the file is first long enough for a nowcast, to the end
# of September. Each day's estimates from the uncorrected counts are kept too, in `as_it_stood`.

# %%
replayed = pd.date_range("2022-07-25", "2022-09-30")
replayed = replayed[replayed >= counts.index[longest + 3]]  # the library's minimum

curves = {date: curve_on(date) for date in replayed}
as_it_stood = {date: rt_of(curve) for date, curve in curves.items()}
raw_rt = pd.DataFrame(index=replayed, columns=ends, dtype=float)
late_rt, late_cases = raw_rt.copy(), raw_rt.copy()
for date in replayed:
    raw_rt.loc[date] = as_it_stood[date].loc[date]
    late_cases.loc[date] = nowcast_on(date, step=7).loc[date, ends]
    medians = nowcast_on(date, step=1)[0.5]
    rt_per_case = rt_of(medians).loc[date, 0.5] / medians.tail(7).sum()
    late_rt.loc[date] = rt_per_case * late_cases.loc[date]

# %% [markdown]
# Take the Tuesdays first, and ask whether each kind of interval held the eventual value.

# %%
first, truth = tuesdays[0], eventual_rt[replayed]
raw_held = truth.between(raw_rt[0.025], raw_rt[0.975])
late_held = truth.between(late_rt[0.025], late_rt[0.975])
cases_held = weekly[replayed].between(late_cases[0.025], late_cases[0.975])

# %% tags=["sentence"]
say(
    f"On {first.day} {first:%B}, the counts of the day put $R_t$ at "
    f"{raw_rt[0.5][first]:.2f}, and surely under {raw_rt[0.975][first]:.2f}. The "
    f"nowcast said {late_rt[0.025][first]:.2f} to {late_rt[0.975][first]:.2f}, and the "
    f"eventual value was {truth[first]:.2f}. Without a nowcast, the interval held on "
    f"{raw_held[tuesdays].sum()} of the {len(tuesdays)} Tuesdays, and with one on "
    f"{late_held[tuesdays].sum()}."
)

# %% [markdown]
# On that first Tuesday the outbreak was near its peak. A city that believed its counts might have
# relaxed, while the nowcast said that it was too soon to tell.
#
# ## Every day, and a simpler rule
#
# That test was too easy. Reports have a weekly rhythm, so one weekday may flatter a method. And no
# careful analyst believes the last days anyway. The simple cure is to *drop the last week*, and to
# quote the $R_t$ of seven days ago as the latest news. So let us look at every day, with that rule
# as a rival.

# %%
week_old = [as_it_stood[date][0.5].iloc[-8] for date in replayed]
said = pd.DataFrame(
    {"No correction": raw_rt[0.5], "Drop a week": week_old, "Nowcast": late_rt[0.5]}
)

# %% tags=["picture"]
figure, (top, bottom) = subplots(2, sharex=True, height=5.2)
for ax, final, uncorrected, late in [
    (top, weekly[replayed], [curves[d].tail(7).sum() for d in replayed], late_cases),
    (bottom, truth, said["No correction"], late_rt),
]:
    ax.plot(final, "k", label="Eventual value")
    ax.plot(replayed, uncorrected, ":", color=COLOURS["red"], label="No correction")
    ax.plot(late[0.5], color=COLOURS["blue"], label="Nowcast")
    ax.fill_between(replayed, late[0.025], late[0.975], color=COLOURS["sky"], alpha=0.3)
bottom.plot(said["Drop a week"], "--", color=COLOURS["green"], label="Drop a week")
bottom.axhline(1, color="grey", linewidth=0.8)
top.set(ylabel="Cases in the last seven days", ylim=0)
bottom.set(xlabel="Date, 2022", ylabel="$R_t$", ylim=0)
figure.legend(*bottom.get_legend_handles_labels(), loc="outside upper center", ncols=4)
show(
    figure,
    "late-replay",
    caption="What could have been said on each day, and what the complete counts say. "
    "The band is the nowcast's 95% interval.",
    alt="Two panels, for weekly cases and for Rt. In both, the uncorrected estimates "
    "lie far below the eventual curve, and the nowcast lies near it. Dropping a week "
    "gives too high an Rt at first, and later does about as well as the nowcast.",
)

# %% [markdown]
# We score each rule by the mean size of its error in $R_t$. The first days are kept apart, since
# $R_t$ was then falling fast.

# %%
misses = said.sub(truth, axis=0).abs()  # take the truth from each column
periods = {
    "The nine Tuesdays": tuesdays,
    "Every day from 2 August": replayed[replayed >= first],
    "The days before that": replayed[replayed < first],
}
scores = pd.DataFrame({name: misses.loc[d].mean() for name, d in periods.items()}).T
table(scores.map("{:.2f}".format).rename_axis("Mean error in $R_t$"))

# %% tags=["sentence"]
say(
    f"Over all {len(replayed)} days, the nowcast's interval held the eventual $R_t$ on "
    f"{late_held.sum()}, and the week's cases on {cases_held.sum()}. The uncorrected "
    f"interval held $R_t$ on {raw_held.sum()}."
)

# %% [markdown]
# Either cure is far better than none. But Tuesday turns out to be the nowcast's best weekday. Over
# every day of August and September, when $R_t$ moved slowly, dropping a week does about as well, and
# it needs no dates of report. The nowcast earns its keep while $R_t$ is changing, because week-old
# news is then wrong.
#
# Do not make too much of the last row, though. The file begins on 8 July, with the outbreak already
# under way, and missing sources make the first estimates of $R_t$ too high. See what happens to a
# series that begins on the same day, and never changes.

# %%
steady = rt_of(pd.Series(50, eventual.index))[0.5]

# %% tags=["sentence"]
say(
    f"Its $R_t$ should be 1, but comes out as {steady['2022-07-18']:.1f} on 18 July "
    f"and {steady['2022-07-25']:.1f} a week later. New York's goes from "
    f"{eventual_rt['2022-07-18']:.1f} to {eventual_rt['2022-07-25']:.1f}."
)

# %% tags=["check"]
with claims.checking():
    on_tuesdays, later, early = (scores.loc[name] for name in periods)
    by_weekday = misses["Nowcast"][first:].groupby(lambda d: d.day_name()).mean()
    claims.check(
        "From 2 August, both cures cut the error by over two thirds, they are within "
        "0.02 of each other, and the nowcast does best on Tuesdays.",
        [
            *(later[["Drop a week", "Nowcast"]] < later["No correction"] / 3),
            abs(later["Drop a week"] - later["Nowcast"]) < 0.02,
            by_weekday.idxmin() == "Tuesday",
        ],
    )
    fall, false_fall = (
        r["2022-07-18"] - r["2022-07-25"] for r in (eventual_rt, steady)
    )
    claims.check(
        "Before that the nowcast is far ahead, but a steady series shows over half of "
        "the same fall in `R_t`.",
        [early["Nowcast"] < early["Drop a week"] / 3, false_fall > fall / 2],
    )

# %% [markdown]
# So much of that early fall comes from where the file starts. It shows how the two rules follow a
# moving target, but it is not a real turn in an outbreak.
#
# The nowcast has its own way of going wrong. Its cases were much too low on 9 August, and much too
# high in the week to the 23rd. The delays suggest why.

# %%
mean_delay = cases.resample("W-TUE", on="event")["delay"].mean()  # weeks to Tuesday
before, slow, fast = mean_delay[["2022-07-26", "2022-08-09", "2022-08-23"]]

# %% tags=["sentence"]
say(
    f"The mean delay was {before:.1f} days in the week to 26 July, {slow:.1f} in the "
    f"week to 9 August, and {fast:.1f} two weeks later."
)

# %% tags=["check"]
with claims.checking():
    error = late_cases[0.5] - weekly[replayed]
    claims.check(
        "The nowcast was lowest when delays had just grown, and highest when they had "
        "just shrunk.",
        [
            slow > max(before, fast),
            error["2022-08-09"] == error.min(),
            error["2022-08-17":"2022-08-23"].max() == error.max(),
        ],
    )

# %% [markdown]
# When reports slow down, factors that were learnt from the past add too few cases. When they speed
# up, they add too many. On the day, faster reporting and more cases look alike, since both bring more reports. If you know
# that the office has changed its ways, you know something that the nowcast does not.
#
# One warning remains. **We tuned the library's method on New York**, and revised it until its intervals
# passed on these very data. So this replay flatters it, and is no independent test. The
# [manual](../../book/manual/late_reports.md) has tests on series that had no part in the design. It
# also shows how `epilib rt` and `epilib report` make this correction on a file of your own.
#
# ## What we have learnt
#
# - Late reports pull down the end of a curve that is drawn by the date of the event. Its last $R_t$
#   is then too low, and the usual interval gives no warning.
# - The reporting triangle sorts cases by day and delay. The chain ladder measures how its rows grow,
#   and completes the unfinished ones.
# - The ladder supposes that delays do not change. Its past errors show how far that has been from true.
# - While New York's $R_t$ moved slowly, dropping the last week did about as well as a nowcast.
# - A nowcast speaks of this week, but needs the date on which each case was reported. Keep that column.
#
# This is the end of the core route. To use what you have learnt on counts of your own, take
# [chapter 31](../together/02_your_outbreak.ipynb).
#
# ## Exercises

# %% [markdown]
# ### Exercise 1
#
# *(Pencil and paper.)* Return to the invented week. On Saturday evening, Thursday's count has
# reached 40 and Friday's 55, and Saturday has 11 cases of its own. Work out the two factors again,
# and the nowcasts for Friday and Saturday.

# %% [markdown] tags=["solution"]
# #### Solution

# %% [markdown] tags=["solution"]
# Friday now joins the first factor: $(120 + 55)/(40 + 15) = 175/55 \approx 3.18$. Thursday joins the
# second: $(120 + 40)/(90 + 30) = 4/3$, as before. So Friday should reach $55 \times 4/3 \approx 73$,
# and Saturday $11 \times 175/55 \times 4/3 \approx 47$. Friday's nowcast has moved from 60 to 73 in
# one day, which is why a nowcast needs an interval.

# %% [markdown]
# ### Exercise 2
#
# *(Pencil and paper.)* Take the steady outbreak of 100 cases a day, of which 20 are reported
# at once, 50 after a day and 30 after two. What are its two factors? One Friday the office works
# late, and enters 40 of that day's cases. What does the ladder say of Friday? What if the office
# had been closed?

# %% [markdown] tags=["solution"]
# #### Solution

# %% [markdown] tags=["solution"]
# The factors are $70/20$ and $100/70$, whose product is 5. So the ladder says $40 \times 5 = 200$,
# twice the truth. With the office closed it says $0 \times 5 = 0$. Any accident in the newest cell
# is multiplied by all the factors, and that is why the library also listens to the days before.

# %% [markdown]
# ### Exercise 3
#
# *(Your own code.)* Why drop a whole week? Make a list like `week_old` that drops only 3 days,
# and find its mean error against `truth`. Then compare it with the eventual $R_t$ of the day that it
# really describes, which is `eventual_rt.shift(3)`. Would you trust this rule while $R_t$ rises?

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
fresher = pd.Series([as_it_stood[d][0.5].iloc[-4] for d in replayed], replayed)
print(f"Mean size of the error: {abs(fresher - truth).mean():.2f}")
print(f"Mean error for its own day: {(fresher - eventual_rt.shift(3)).mean():+.2f}")

# %% [markdown] tags=["solution"]
# It does nearly as well as the nowcast, but partly by luck. Reports are still missing, which makes it
# too low, and it is old news of a falling $R_t$, which makes it too high. While $R_t$ rises, the two
# errors would add up.

# %% [markdown]
# ### Exercise 4
#
# *(Your own code.)* The `file` also has `onset_date`, when symptoms began, and
# `onset_report_date`, when the department learnt of it. Take those two columns, drop the rows with
# a gap by `.dropna()`, and call `nowcast` for the week to `today`, with delays of up to 28 days.
# Why does it warn you?

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
onsets = file[["onset_date", "onset_report_date"]].dropna()
waits = (onsets["onset_report_date"] - onsets["onset_date"]).dt.days
with warnings.catch_warnings(record=True, action="always") as caught:
    by_onset = nowcast(onsets, *onsets.columns, as_of=today, max_delay=28, step=7)
for warning in caught:
    print(warning.message)
print("Median delay from onset:", waits.median(), "days")
table(by_onset[["reported", *ends]].tail(1).round().astype(int))

# %% [markdown] tags=["solution"]
# The delay from onset is long, since people must first seek care and be tested. With so little to
# correct, the answer is mostly a forecast from earlier days, and the warning says so.

# %% [markdown]
# ### Exercise 5
#
# *(Your own code.)* If delays drift, old rows mislead. Give `chain_ladder` only the last
# `longest + 7` rows of each Tuesday's triangle, and compare its total for the last seven days with `weekly`, the
# eventual totals. Does that beat using all the rows? Why can you not keep only the last seven?

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
for name, kept in {"all the": len(counts), "recent": longest + 7}.items():
    totals = [chain_ladder(triangle_on(t).tail(kept))[-7:].sum() for t in tuesdays]
    miss = abs(totals / weekly[tuesdays] - 1).mean()
    print(f"With {name} rows, the mean error is {miss:.0%}.")

# %% [markdown] tags=["solution"]
# So recent rows do better. But the factor for the longest delay needs a row that is at least that
# old, so seven rows cannot give it. The library avoids this by weighting each *report* by its age,
# and not each row.

# %% [markdown] tags=["check"]
# ### This chapter's claims

# %% tags=["check"]
claims.close()

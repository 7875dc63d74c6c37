# %% [markdown]
# # 9. Running an estimator backwards: the counts behind the thesis's tables
#
# To study mpox in Brazil, [Santos (2023)](../../book/references.md#santos2023) gathered the health
# authorities' bulletins up to 31 January 2023 for four places: the whole country, the city of São
# Paulo, the Federal District and the state of Rio Grande do Sul. Bulletins did not come every day,
# which, he says, hampers a daily $R_t$. So he regrouped the counts by week, gave them to EpiEstim,
# and printed its output in full as Annex A: thirteen tables, for
# [windows](../../book/glossary.md#window) of one, four and seven weeks.
#
# He names his sources and plots the daily counts, in his Figures 23 to 26, but he does not tabulate
# them, and to rerun his work we need the numbers. The tables, though, were computed from the
# counts, by a formula that we know. In this chapter we run that formula backwards, first by hand on
# three invented weeks and then on the whole annex. It is our own detective work, and no part of the
# thesis.
#
# **Before you start.** You need EpiEstim's formula from [chapter 6](06_estimating_rt.ipynb), the
# product of a matrix and a vector from [primer B](../primers/b_matrices.ipynb), and least squares
# from [primer C](../primers/c_fitting.ipynb#least-squares).

# %% tags=["parameters"]
strict = None  # True stops at a verdict that changes, as the book's build does
first_guess = [3.0, 2.0]  # serial interval's mean and sd, weeks ([1.5, 0.5] to [5, 3])
decimals = 2  # to which the table of our three invented weeks is rounded (1 to 4)

# %% tags=["imports"]
import numpy as np
import pandas as pd
from epilib import estimate_rt
from epilib.chapter import Ledger, finding, say, show, subplots, table
from epilib.drawing.plots import draw_rt
from epilib.papers.datasets import PLACES, keep_derived, published
from epilib.rt.cori import QUANTILES
from epilib.rt.renewal import discretise_interval
from scipy.linalg import toeplitz
from scipy.optimize import least_squares
from scipy.stats import gamma

claims = Ledger(strict, "thesis/09_recovering_the_data")

# %% [markdown]
# ## Three weeks, by hand
#
# Recall what EpiEstim does. Let $n_t$ be the count in week $t$, and $w_k$ the chance that the
# [serial interval](../../book/glossary.md#serial-interval) is $k$ weeks. For a window of one week
# it forms two numbers,
#
# $$
# \begin{aligned}
# a &= 1 + n_t, \\[4pt]
# b &= 0.2 + w_1 n_{t-1} + w_2 n_{t-2} + \dots
# \end{aligned}
# $$
#
# The first counts this week's cases, and the second the infectiousness of the earlier ones. Its
# belief about $R_t$ is then a gamma distribution with mean $a/b$ and standard deviation
# $\sqrt{a}/b$.
#
# Suppose that a friend has counted three weeks of cases, and will not show them to you. She tells
# you only that $w_1 = 0.5$ and $w_2 = 0.3$, and what the program printed. Week 1 has no row,
# because nothing came before it. (Her counts are in the code. Try not to look.)

# %%
secret = [10, 8, 14]
output = estimate_rt(secret, si_distribution=[0, 0.5, 0.3, 0.2], window=1)
toy = output.set_index("t_end")[["mean", "sd"]].round(decimals)
table(toy.rename_axis("Week").astype(str))

# %% [markdown]
# Can you find her counts? Each row has two numbers, and was made from two numbers, so there is
# hope. Divide the mean by the standard deviation, and $b$ cancels:
#
# $$
# \left(\frac{\text{mean}}{\text{sd}}\right)^2 = a = 1 + n_t .
# $$
#
# So each row gives away the count of its own week. And once we have $a$, the mean gives
# $b = a/\text{mean}$, which speaks of the weeks before.

# %%
ratio = (toy["mean"] / toy["sd"]) ** 2
a = ratio.round()  # it must be a whole number
b = a / toy["mean"]

week_2, week_3 = a[2] - 1, a[3] - 1
week_1 = round((b[2] - 0.2) / 0.5)
implied = 0.2 + 0.5 * week_2 + 0.3 * week_1  # what week 3's b should then be

# %% tags=["sentence"]
say(
    f"- Week 2 has $({toy['mean'][2]}/{toy['sd'][2]})^2 = {ratio[2]:.1f}$. The nearest "
    f"whole number is $a = {a[2]:.0f}$, which makes {week_2:.0f} cases.\n"
    f"- Week 3 has $({toy['mean'][3]}/{toy['sd'][3]})^2 = {ratio[3]:.1f}$, which makes "
    f"{week_3:.0f}.\n"
    f"- Week 1 shows in week 2's $b = {b[2]:.1f}$. That must be $0.2 + 0.5 n_1$, so "
    f"$n_1 = {week_1}$.\n\n"
    f"One fact is left over to test them with: week 3's row has $b = {b[3]:.1f}$, and "
    f"our counts say that it should be {implied:.1f}."
)

# %% tags=["check"]
with claims.checking():
    claims.check(
        "These are the three counts from which the table was made.",
        [[week_1, week_2, week_3] == secret, abs(implied - b[3]) < 0.05],
    )

# %% [markdown]
# ## Why the real tables are harder
#
# Each row of the annex has nine numbers, all to two decimals: the mean, the standard deviation and
# seven *quantiles*. The quantile `q025` is the value below which 2.5% of the belief lies, and so
# on. [`published`](../../epilib/papers/datasets.py) loads all thirteen tables as one. Here is the
# start of Table 16, the one-week table for Rio Grande do Sul.

# %%
VALUES = ["mean", "sd", *QUANTILES]
tables = published("thesis_annex_a")
sample = tables.query("table == 16").set_index("t_end")[VALUES]
table(sample.head(3).rename_axis("Week").map("{:.2f}".format))

# %% [markdown]
# Our trick works on the first row: $(2.08/0.49)^2 - 1 = 17.02$, very nearly a whole number. But try
# Brazil's week 5. Before rounding, a printed value may have been up to 0.005 higher or lower, so we
# work out both extremes.

# %%
big = tables.query("table == 6").set_index("t_end").loc[5]
at_least = ((big["mean"] - 0.005) / (big["sd"] + 0.005)) ** 2 - 1
at_most = ((big["mean"] + 0.005) / (big["sd"] - 0.005)) ** 2 - 1

# %% tags=["sentence"]
say(
    f"The mean is {big['mean']} and the standard deviation only {big['sd']}, so the "
    f"count might be anything from {at_least:.0f} to {at_most:.0f}."
)

# %% [markdown]
# That is one obstacle. The other is that the thesis, unlike our friend, does not tell us its serial
# interval. The way past both is to use the facts that were left over. Every $b$ ties a week to
# those before it, and the longer windows tie them again.
#
# With hundreds of rows, we need some bookkeeping. Write the toy's three sums for the infectiousness
# one above another, and they are a matrix times the vector of counts:
#
# $$
# \begin{pmatrix} 0 \\ w_1 n_1 \\ w_2 n_1 + w_1 n_2 \end{pmatrix}
# = \begin{pmatrix} 0 & 0 & 0 \\ w_1 & 0 & 0 \\ w_2 & w_1 & 0 \end{pmatrix}
# \begin{pmatrix} n_1 \\ n_2 \\ n_3 \end{pmatrix}.
# $$
#
# Each row is the one above, moved one place to the right. A matrix like that is called a *Toeplitz*
# matrix. SciPy builds one from its first column and its first row.


# %%
def lag_matrix(w):
    """The matrix that turns counts into infectiousness. `w` is 0, w1, w2, ..."""
    return toeplitz(w, np.zeros(len(w)))


print(lag_matrix([0, 0.5, 0.3]) @ [week_1, week_2, week_3])

# %% [markdown]
# Add 0.2 to the last two, and you have the toy's two values of $b$.
#
# A longer window adds up its weeks, in $a$ and in $b$ alike. In the toy, a window of weeks 2 and 3
# would have the list $(0, 1, 1)$, which marks the weeks that are *inside* it. Multiplying by that
# list adds up the marked weeks. From the counts it gives $n_2 + n_3$, the window's cases. From the
# matrix it gives the sum of rows 2 and 3, $(w_1 + w_2,\ w_1,\ 0)$, which says how much each week is
# *feeding* the window's infectiousness.
#
# So we must know the last week of each row's window. The thesis's Tables 10 to 12 leave out São
# Paulo's first week, whose count is far the highest, and there we shift the weeks by one. Then we
# sort the rows by place. `PLACES` has a code for each: `"BR"`, `"SP"`, `"DF"` and `"RS"`.

# %%
annex = tables.assign(skipped=tables["table"].isin([10, 11, 12]).astype(int))
annex["last"] = annex["t_end"] + annex["skipped"]
rows_of = {place: annex[annex["place"] == place] for place in PLACES}

# %% [markdown]
# Every row comes with its two lists of weights, and we stack them into two matrices. A week that
# was skipped feeds nothing. `discretise_interval` makes the $w_k$ from a mean and a standard
# deviation, as EpiEstim does.


# %%
def weights(rows, interval):
    """Matrices such that a = 1 + inside @ cases, and b = 0.2 + feeding @ cases."""
    last = rows[["last"]].to_numpy()  # double brackets keep it standing as a column
    window = rows[["window"]].to_numpy()
    skipped = rows[["skipped"]].to_numpy()
    weeks = np.arange(1, last.max() + 1)
    inside = ((last - window < weeks) & (weeks <= last)).astype(int)
    feeding = inside @ lag_matrix(discretise_interval(*interval, len(weeks)))
    return inside, feeding * (weeks > skipped)


# %% [markdown]
# ## First, the serial interval
#
# We treat the interval's mean and standard deviation as two more unknowns, beside the counts. For
# now the counts may be any positive numbers, whole or not. For any guess we can compute the means
# and standard deviations that the annex would have printed, and subtract those that it did print.
# The differences are called *residuals*.


# %%
def residuals(unknowns, rows):
    interval, cases = unknowns[:2], unknowns[2:]
    inside, feeding = weights(rows, interval)
    a, b = 1 + inside @ cases, 0.2 + feeding @ cases
    mean, sd = rows["mean"].to_numpy(), rows["sd"].to_numpy()
    return np.concatenate([a / b - mean, np.sqrt(a) / b - sd])


# %% [markdown]
# SciPy's `least_squares` then makes the sum of their squares as small as it can. We start it from
# the rough counts that our trick gives, and from an interval that is only a guess. Each place is
# fitted alone, so we get four separate answers.


# %%
def fit_unknowns(rows):
    one_week = rows.query("window == 1 and skipped == 0")
    rough = list((one_week["mean"] / one_week["sd"]) ** 2)
    guess = [*first_guess, rough[0], *rough]  # week 1 has no row, so it copies week 2
    bounds = ([1.01, 0.01] + [0] * (len(rough) + 1), np.inf)
    return least_squares(residuals, guess, args=[rows], bounds=bounds, x_scale="jac").x


fits = {place: fit_unknowns(rows) for place, rows in rows_of.items()}
means_and_sds = {PLACES[place]: fit[:2] for place, fit in fits.items()}
fitted = pd.DataFrame(means_and_sds, ["Mean (weeks)", "Sd (weeks)"]).T
interval = tuple(fitted.median().round(1))
table(fitted.rename_axis("Place").map("{:.2f}".format))

# %% tags=["sentence"]
say(
    f"From a guess of {first_guess[0]:g} and {first_guess[1]:g} weeks, the four fits "
    f"centre on a mean of {interval[0]:g} and a standard deviation of {interval[1]:g}."
)

# %% [markdown]
# Those are round numbers that a person would type, and the fit had no reason to prefer them. We
# take them as known.
#
# ## Then, the whole numbers
#
# Now we can stop fitting and start deducing, as in a sudoku. Go back to the toy's week 2, and ask
# whether its count could have been 9. Then $a = 10$. A mean that prints as 1.73 lies between 1.725
# and 1.735, so $b = 10/\text{mean}$ lies between 5.76 and 5.80. A standard deviation that prints as
# 0.58 puts $b = \sqrt{10}/\text{sd}$ between 5.41 and 5.50. No $b$ is in both ranges, so 9 is
# impossible.
#
# The annex gives us nine such ranges for each row. A quantile, like the mean and the standard
# deviation, is a number that depends on $a$ alone, divided by $b$. So we tabulate those nine
# numbers once, for every count up to Brazil's total.

# %%
most = published("thesis_table3")["total_cases"].max()
shape = 1 + np.arange(most + 1)
quantiles = [gamma.ppf(level, shape) for level in QUANTILES.values()]
times_b = np.column_stack([shape, np.sqrt(shape), *quantiles])

# %% [markdown]
# For a given row, a count is possible only if its nine ranges overlap: the highest of their lower
# ends must not be above the lowest of their upper ends. We try that on two rows.


# %%
def range_of_b(printed):
    """For 0, 1, 2, ... cases, the least and the greatest b that round to `printed`."""
    least = np.nanmax(times_b / (printed + 0.005), axis=1)
    greatest = np.nanmin(times_b / np.maximum(printed - 0.005, 1e-12), axis=1)
    return least, greatest


possible = {}
for place in ["RS", "BR"]:
    least, greatest = range_of_b(rows_of[place][VALUES].to_numpy()[0])
    possible[place] = np.flatnonzero(least <= greatest).tolist()

# %% tags=["sentence"]
say(
    f"For week 2 in Rio Grande do Sul, the list of possible counts is "
    f"{possible['RS']}. For Brazil's week 2, {len(possible['BR'])} different counts "
    "are left, so one row is not enough."
)

# %% [markdown]
# We therefore go through the weeks in order, and keep a list of *candidates*: every series that is
# still possible so far. Two moves are all we need. The first adds a week. A candidate's earlier
# weeks already fix the new week's $b$, so we extend it by each count whose range contains that $b$.
# In the toy, the candidate $(10, 8)$ fixes week 3's $b$ at 7.2. Only a count of 14 then gives a
# mean of 2.08, so it grows into $(10, 8, 14)$. A candidate that no count suits dies out.


# %%
def extend(candidates, printed, feeding):
    """Add a week to each candidate. They are the rows of an array."""
    least, greatest = range_of_b(printed)
    counts = np.flatnonzero(least <= greatest)
    b = 0.2 + candidates @ feeding[: candidates.shape[1], None]
    # Every pair of a candidate and a count that suits its b.
    parent, child = np.nonzero((least[counts] <= b) & (b <= greatest[counts]))
    return np.column_stack([candidates[parent], counts[child]])


# %% [markdown]
# The second move strikes out the candidates that contradict some other row ending in the same week,
# such as a four-week window's.


# %%
def sift(candidates, printed, inside, feeding):
    """Keep the candidates that would have printed this row."""
    least, greatest = range_of_b(printed)
    weeks = candidates.shape[1]
    count = np.minimum(candidates @ inside[:weeks], most)
    b = 0.2 + candidates @ feeding[:weeks]
    return candidates[(least[count] <= b) & (b <= greatest[count])]


# %% [markdown]
# Week 1 has no row, so we begin with every count as a candidate. Then we extend and sift, week
# after week. Nothing is guessed or optimised, so whatever survives is the complete set of
# solutions. There might be thousands.


# %%
def reconstruct(rows, interval):
    printed = rows[VALUES].to_numpy()
    inside, feeding = weights(rows, interval)
    candidates = np.arange(most + 1)[:, None]
    for week in range(2, rows["last"].max() + 1):
        own_row, *other_rows = np.flatnonzero(rows["last"] == week)
        candidates = extend(candidates, printed[own_row], feeding[own_row])
        for n in other_rows:
            candidates = sift(candidates, printed[n], inside[n], feeding[n])
    return candidates


solutions = {place: reconstruct(rows, interval) for place, rows in rows_of.items()}


# %% [markdown]
# We take a series for each place, and set its total beside the one in the thesis's Table 3. If the
# annex had a single wrong digit, no series might survive, and we should have to make do with the
# least-squares fit.

# %%
reported = published("thesis_table3", index_col="place")["total_cases"]
weekly, summary = {}, []
for place, found in solutions.items():
    cases = found[0] if len(found) else fits[place][2:].round()
    weekly[place] = pd.Series(cases, index=range(1, len(cases) + 1))
    summary.append([PLACES[place], len(found), len(cases), sum(cases), reported[place]])

columns = ["Place", "Series that survive", "Weeks", "Their total", "Total in Table 3"]
table(pd.DataFrame(summary, columns=columns))

# %% [markdown]
# Exactly one series survives for each place. We call these the *reconstructed* series, and keep
# them in `data/derived/thesis_weekly_cases.csv`.

# %% tags=["check"]
with claims.checking():
    unique = [len(found) == 1 for found in solutions.values()]
    claims.check("Exactly one whole-number series fits each place's tables.", unique)
    stacked = pd.concat(weekly, names=["place", "week"])
    if all(unique):  # compare with the stored files, which only the book's build writes
        keep_derived("thesis_weekly_cases", stacked.reset_index(name="cases"))
        # The example for `epilib report`, with the dates that the next chapter finds.
        ends = pd.date_range(end="2023-01-31", periods=len(weekly["BR"]), freq="7D")
        example = pd.DataFrame({"week_ending": ends, "cases": weekly["BR"]})
        keep_derived("example_brazil", example)

# %% tags=["picture"]
figure, axes = subplots(2, 2, height=4.6)
for ax, (place, cases) in zip(axes.flat, weekly.items(), strict=True):
    ax.bar(cases.index, cases)
    ax.set(title=PLACES[place], xlabel="Week", ylabel="Cases per week")
show(
    figure,
    "reconstructed-series",
    caption="The reconstructed weekly cases (our figure). São Paulo is the city, not "
    "the state.",
    alt="Four bar charts of weekly cases. Each rises early and declines, with one tall "
    "bar at the start in São Paulo and a late spike in the Federal District.",
)

# %% [markdown]
# Two bars stand out, São Paulo's first and the Federal District's twenty-second. Both look like
# [backlogs](../../book/glossary.md#backlog), in which the cases of many weeks are reported at once,
# and both will cause trouble later.
#
# Look at the totals too. We fitted nothing to the thesis's Table 3, which quotes the last
# bulletins, and yet ours come just under them.

# %% tags=["check"]
with claims.checking():
    share = stacked.groupby("place").sum() / reported
    claims.check(
        "The reconstructed totals are within a tenth of those of Table 3.",
        abs(share - 1) < 0.1,
    )

# %% [markdown]
# ## Forwards again
#
# A deduction deserves a test. We hand the reconstructed counts to `estimate_rt`, which shares
# nothing with the search but the serial interval, and compare every value with the print.

# %%
forward = {}
for number, rows in annex.groupby("table"):
    place, window, skipped = rows.iloc[0][["place", "window", "skipped"]]
    cases = weekly[place].iloc[skipped:]
    forward[number] = estimate_rt(cases, *interval, window=window).set_index("t_end")

gaps = pd.concat(forward)[VALUES].to_numpy() - annex[VALUES].to_numpy()
agrees = np.abs(gaps) <= 0.005

# %% tags=["sentence"]
finding(
    "The thesis's weekly case counts can be recovered from its tables",
    "The thesis plots its counts but does not tabulate them. Its tables of $R_t$ "
    f"determine {sum(map(len, weekly.values()))} weekly case counts exactly. Run "
    f"forwards, these reconstructed counts give {agrees.sum():,} of the "
    f"{agrees.size:,} printed values to the last digit. They were solved for from "
    "those values, so this shows that the tables are a faithful record of one "
    "computation.",
    figure="reconstructed-series",
)

# %% [markdown]
# A row's nine values all follow from two numbers, so they are not nine separate tests. Even so, the
# annex fixes about five quantities for each count that we had to find, and the agreement is no
# accident of fitting. The [next chapter](10_brazil_day_by_day.ipynb) adds a check from outside the
# thesis.
#
# ## What the annex shows
#
# We can now redraw the annex's thirteen figures, place by place, and then read them. Each line is
# our estimate, and the crosses are the printed means.

# %% tags=["picture"]
for place, rows in rows_of.items():
    panels = rows.groupby(["table", "window", "skipped"])
    figure, axes = subplots(len(panels), height=0.6 + 1.6 * len(panels), sharex=True)
    for ax, ((number, window, skipped), panel) in zip(axes, panels, strict=True):
        draw_rt(ax, forward[number].set_axis(panel["last"]))
        ax.plot(panel["last"], panel["mean"], "k+", markersize=6, label="Printed mean")
        note = ", without week 1" if skipped else ""
        ax.set_title(f"The thesis's Figure {number + 25}: {window}-week window{note}")
        if panel["mean"].max() > 20:
            ax.set_yscale("log")
    ax.set_xlabel("Last week of the window")
    legend = axes[0].get_legend_handles_labels()
    figure.legend(*legend, loc="outside upper center", ncols=4)
    show(
        figure,
        f"annex-{place.lower()}",
        caption=f"{PLACES[place]}: $R_t$ from the reconstructed series, after the "
        f"thesis's Figures {rows['table'].min() + 25} to {number + 25}.",
        alt=f"Rt in {PLACES[place]} for each window. Every printed mean lies on the "
        "recomputed line, and longer windows are smoother.",
    )

# %% tags=["check"]
with claims.checking():
    for number, estimate in forward.items():  # Table 6 is drawn as Figure 31, and so on
        claims.judge(**{f"fig{number + 25}": estimate[["mean", "q025", "q975"]]})

# %% [markdown]
# In **Brazil**, $R_t$ starts near 4, is down to about 1 within a month and a half, and spends most
# of the rest of the time below it. The one-week estimate is jagged, and the longer windows smooth
# away the jags along with the early fall. The thesis calls this a loss of information, and keeps
# the one-week values for its simulations.
#
# **São Paulo**'s first panel has $R_t$ far below 1 from the start, because the backlog makes every
# later week look small beside it. The thesis repeats the estimate without that highest value, and
# its longer windows leave it out too. But the second panel is distorted the other way. With the
# backlog gone, the method knows of no earlier cases, and puts a whole week down to the one before.

# %% tags=["sentence"]
say(
    f"So that panel opens at {forward[10]['mean'][2]:.2f}, for a week in which cases "
    f"*fell*, from {weekly['SP'][2]} to {weekly['SP'][3]}."
)

# %% [markdown]
# The **Federal District** needs a logarithmic axis. Its backlog comes after weeks with almost no
# cases, so the method divides a large count by almost nothing. **Rio Grande do Sul** has no such
# accident, only small counts, and so wide intervals.
#
# ## The verdicts
#
# The estimates in all thirteen tables are reproduced, to the last printed digit. Two small things
# differ. In the text that we have, one table misprints the first week of a window. And the annex
# says that it took weekly *means* of the counts, but means would add up to a seventh of Table 3's
# totals. What went into EpiEstim were weekly sums, which is what the method needs.

# %% tags=["check"]
with claims.checking():
    claims.judge(
        **{f"tab{number}": estimate[VALUES] for number, estimate in forward.items()},
        tab10_starts=forward[10]["t_start"],
        tab6_means=(
            all(abs(7 * share - 1) < 0.1),
            f"the weekly values add up to {share.min():.0%} to {share.max():.1%} of "
            "Table 3's totals",
        ),
    )

# %% [markdown]
# ## What we have learnt
#
# - EpiEstim's mean and standard deviation give away the count in a window, and the infectiousness
#   before it.
# - Rounding turns each printed value into a range. Many overlapping ranges can pin down a whole
#   number that no one of them would.
# - Least squares found the serial interval. A search of every possibility then found the counts,
#   and showed that no others fit with that interval.
# - The result agrees with the thesis by construction, so it still needs a check from outside.
#
# ## Exercises

# %% [markdown]
# ### Exercise 1
#
# *(Pencil and paper.)* Your friend counts a fourth week, and tells you that $w_3 = 0.2$. The
# new row has a mean of 1.64, but its standard deviation is smudged. How many cases were there? What
# was under the smudge?

# %% [markdown] tags=["solution"]
# #### Solution

# %% [markdown] tags=["solution"]
# The earlier weeks fix $b = 0.2 + 0.5 \times 14 + 0.3 \times 8 + 0.2 \times 10 = 11.6$. Then
# $a = 1.64 \times 11.6 = 19.02$, so $a = 19$ and there were 18 cases. The standard deviation was
# $\sqrt{19}/11.6 = 0.38$. Once the past is known, the mean alone gives the next count. That is what
# `extend` relies on.

# %% [markdown]
# ### Exercise 2
#
# Could another serial interval do as well? Call `reconstruct` on `rows_of["RS"]` with means
# of 1.95, 2 and 2.05 weeks, and a standard deviation of 1. How many series fit each?

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
for mean in (1.95, 2.0, 2.05):
    print(mean, "weeks:", len(reconstruct(rows_of["RS"], (mean, 1))), "series")

# %% [markdown] tags=["solution"]
# A change of a third of a day leaves no series at all. So the mean that we rounded to 2 weeks
# cannot be far from the one that was used.

# %% [markdown]
# ### Exercise 3
#
# *(Your own code.)* Make the toy a hundred times as large, with counts of 1000, 800 and
# 1400. Week 2's row then has a mean of 1.60 and a standard deviation of 0.06. Write two nested
# loops, over $n_1$ from 700 to 1199 and $n_2$ from 500 to 999, and collect the pairs that would
# print that row. How well is week 2 known?

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
second = []  # week 2's count, in each pair that fits
for n_1 in range(700, 1200):
    for n_2 in range(500, 1000):
        its_a, its_b = 1 + n_2, 0.2 + 0.5 * n_1
        mean, sd = its_a / its_b, its_a**0.5 / its_b
        if abs(mean - 1.60) <= 0.005 and abs(sd - 0.06) <= 0.005:
            second.append(n_2)
print(f"{len(second):,} pairs fit, with week 2 from {min(second)} to {max(second)}.")

# %% [markdown] tags=["solution"]
# The mean fixes the *ratio* of the two counts well. Their size rests on the standard deviation,
# which has only one digit left.

# %% [markdown]
# ### Exercise 4
#
# Suppose that the thesis had printed only the first ten weeks of its one-week table for
# Brazil. Select the rows of `annex` whose `table` is 6 and whose `last` is at most 10, and give
# them to `reconstruct` with `interval`. How well would those weeks be known?

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
series = pd.DataFrame(reconstruct(annex.query("table == 6 and last <= 10"), interval))
print(len(series), "series would fit, within these ranges.")
ranges = {"Week": range(1, 11), "Least": series.min(), "Most": series.max()}
table(pd.DataFrame(ranges | {"With all three tables": weekly["BR"].to_numpy()[:10]}))

# %% [markdown]
# ### Exercise 5
#
# Could these tables have failed our test? Take the rows of `rows_of["RS"]` whose `last` is
# at most 8, and add 0.1 to one mean, as a misprint might. What does `reconstruct` find?

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
spoiled = rows_of["RS"].query("last <= 8").copy()
spoiled.loc[spoiled.index[5], "mean"] += 0.1
print(len(reconstruct(spoiled, interval)), "series")

# %% [markdown] tags=["solution"]
# Yes. No series of counts gives that table, so it would have the verdict *differs*.

# %% [markdown] tags=["check"]
# ### This chapter's claims

# %% tags=["check"]
claims.close()

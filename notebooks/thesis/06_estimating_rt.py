# %% [markdown]
# # 6. Reading transmission from case counts
#
# $R_0$ belongs to the first days of an outbreak, when everyone is susceptible and nobody is being
# careful. After that, people change their habits, health workers arrive and immunity builds up.
# What we want to know then is how many people each case is infecting *now*. That is $R_t$, the
# [effective reproduction number](../../book/glossary.md#effective-reproduction-number) at time $t$.
# While it is above 1 the outbreak grows, and when it stays below 1 the outbreak shrinks.
#
# The thesis ([Santos 2023](../../book/references.md#santos2023)) gets its $R_t$ from EpiEstim, a
# program by [Cori and others (2013)](../../book/references.md#cori2013) that the author's research
# group had been using since 2020. For the method it refers the reader to the program's authors. We
# shall work it by hand, on five invented numbers: first the estimate, which is one division, and
# then how sure it is. After that we try it on an outbreak whose truth we know, to see what it gets
# right and what can fool it.
#
# **Before you start.** You need [primer A](../primers/a_first_model.ipynb) and
# [chapter 1](01_compartments.ipynb), for $R_0$, and for arrays and tables. There are no matrices
# here, and we explain the probability as we go.

# %% tags=["parameters"]
strict = None  # True stops at a verdict that changes, as the book's build does
latest_count = 21  # the cases of week 5, in our example by hand (5 to 40)
rt_before = 1.5  # the invented outbreak's Rt at first (1 to 2.5)
rt_after = 0.7  # and from the week in which it changes (0.3 to 1.5)
seed = 3  # another seed invents another outbreak (0 to 100)

# %% tags=["imports"]
import numpy as np
import pandas as pd
from epilib import estimate_rt
from epilib.chapter import Ledger, say, show, subplots, table
from epilib.drawing.plots import draw_rt
from scipy.stats import poisson

claims = Ledger(strict, "thesis/06_estimating_rt")

# %% [markdown]
# ## Who caused this week's cases?
#
# A health department has counted 10, 8, 14, 18 and 21 new cases in five weeks. It is tempting to
# divide the last count by the one before, and call that $R_t$. That would be right if every case
# did all its infecting exactly one week later. But some of week 5's cases were caused by people who
# fell ill in week 3, or in week 2.
#
# The gap between one person's falling ill and that of someone whom they infect is the
# [serial interval](../../book/glossary.md#serial-interval). It is measured by interviewing pairs of
# cases, and it varies from pair to pair. So we describe it by *weights*: $w_k$ is the chance that
# the gap is $k$ weeks. Suppose that of ten pairs, five had a gap of one week, three of two weeks
# and two of three weeks. Then the weights are 0.5, 0.3 and 0.2.

# %%
pairs = {1: 5, 2: 3, 3: 2}  # by the gap in weeks
weights = {gap: n / sum(pairs.values()) for gap, n in pairs.items()}
cases = {1: 10, 2: 8, 3: 14, 4: 18, 5: latest_count}  # by the week

# %% [markdown]
# Imagine that each case caused exactly one other. How many would we then expect in week 5?
#
# | Fell ill in | Cases | Share of their offspring due in week 5 | Expected in week 5 |
# | --- | --: | --: | --: |
# | week 4 | 18 | 0.5 | 9.0 |
# | week 3 | 14 | 0.3 | 4.2 |
# | week 2 | 8 | 0.2 | 1.6 |
# | week 1 | 10 | 0 | 0 |
#
# The sum of the last column is called the
# [total infectiousness](../../book/glossary.md#total-infectiousness) of week 5, and is written
# $\Lambda_5$ (lambda). For any week $t$, with $n_t$ for its count,
#
# $$
# \Lambda_t = w_1\, n_{t-1} + w_2\, n_{t-2} + w_3\, n_{t-3} + \dots
# $$


# %%
def infectiousness(cases, week):
    total = 0
    for gap, weight in weights.items():
        total += weight * cases.get(week - gap, 0)  # 0 before the first count
    return total


seen, due = cases[5], infectiousness(cases, 5)

# %% tags=["sentence"]
say(
    rf"So $\Lambda_5 = {due:.1f}$ cases were due if each case caused one other. We saw "
    f"{seen}, so each must have caused about ${seen}/{due:.1f} = {seen / due:.2f}$, "
    "which is our estimate of $R_5$."
)

# %% [markdown]
# In general, if each case is causing $R_t$ others, we expect
#
# $$
# n_t \approx R_t\, \Lambda_t .
# $$
#
# This is the [renewal equation](../../book/glossary.md#renewal-equation). It has no compartments
# and no rates, only the idea that cases cause cases after a delay. If we know $R_t$, it gives the
# next count, and so simulates an epidemic. If we know the counts, it gives
# $R_t \approx n_t / \Lambda_t$.
#
# ## Counts vary by chance
#
# Three cases where two were due would give much the same ratio, and we would trust it far less. To
# say how much less, we need to know how far a count can stray by luck alone.
#
# Cori's method assumes that infections are independent events: there are very many meetings, and
# each has a small chance of making a case. Such a count follows the
# [Poisson distribution](../../book/glossary.md#poisson-distribution). If its mean is $m$, the
# chance that it comes out as exactly $n$ is
#
# $$
# \begin{gathered}
# P(n) = \frac{m^n \, e^{-m}}{n!} , \\[4pt]
# n! = 1 \times 2 \times \dots \times n .
# \end{gathered}
# $$
#
# With a mean of 2, for instance, the chance of 3 cases is $2^3 e^{-2}/6 = 0.18$. The standard
# deviation of a Poisson count is $\sqrt{m}$, so where 16 are expected, 12 or 20 is no surprise.
#
# For us the mean is $m = R \Lambda$, where $R$ is the unknown value of $R_t$. We can try a few
# values of $R$, and ask of each: if this were the truth, what would be the chance of the 21 cases
# that we saw? SciPy's `poisson.pmf(n, m)` is the formula above.

# %%
tried = np.array([0.7, 1.0, 1.4, 1.8, 2.5])
chances = poisson.pmf(seen, tried * due)
against_one = chances.max() / poisson.pmf(seen, due)
table(pd.DataFrame({"$R$": tried, "Mean": tried * due, "Chance (%)": 100 * chances}))

# %% tags=["sentence"]
say(
    f"Of these values, {tried[chances.argmax()]} explains our count best. It makes the "
    f"count {against_one:,.1f} times as probable as $R = 1$ does."
)

# %% [markdown]
# That is not much, so we cannot dismiss an outbreak that is not growing at all. The values 0.7 and
# 2.5 explain the count very badly.
#
# The chance of the data that we saw, as a function of the unknown, is called the
# [likelihood](../../book/glossary.md#likelihood). It will be the main tool of
# [primer C](../primers/c_fitting.ipynb).
#
# ## From the likelihood to an interval
#
# We would like to say "$R$ lies between this and that, with a probability of 95%". For that we
# describe our belief about $R$ by a
# [probability density](../../book/glossary.md#probability-density): a curve whose area between two
# values is the probability that $R$ lies between them. Its whole area is 1.
#
# The belief before we see the count is the [prior](../../book/glossary.md#prior). EpiEstim's is
# deliberately vague. It is the curve $0.2\, e^{-0.2 R}$, which falls so slowly that it allows
# almost anything: its mean and its standard deviation are both 5. The belief after we see the count
# is the [posterior](../../book/glossary.md#posterior), and *Bayes's rule* says how to get it:
#
# $$
# \text{posterior} = \text{constant} \times \text{prior} \times \text{likelihood} .
# $$
#
# In words, a value of $R$ is believable afterwards if it was believable before *and* it explains
# what happened. The constant only makes the area 1 again. A computer can do this for thousands of
# values of $R$ at once, and find each area by adding up thin strips. The mean of a density is an
# average of the values of $R$, in which each counts by the area of its strip. The code uses
# [NumPy's arrays](../primers/a_first_model.ipynb#many-numbers-at-once), so each line acts on all
# the strips.

# %%
width = 0.005  # of one strip
R = np.arange(width / 2, 10, width)  # the middle of each strip, from 0 to 10
prior = 0.2 * np.exp(-0.2 * R)


def bayes(seen, due):
    likelihood = poisson.pmf(seen, R * due)
    product = prior * likelihood
    return product / (product.sum() * width)


# %% [markdown]
# We find the posterior's mean, and the values of $R$ that have 2.5% and 97.5% of its area to their
# left. For comparison, we also try an outbreak with ten times the cases.

# %%
posterior = bayes(seen, due)
mean = (R * posterior).sum() * width
area_so_far = posterior.cumsum() * width
low, high = R[area_so_far.searchsorted([0.025, 0.975])]
larger = bayes(10 * seen, 10 * due)

# %% tags=["picture"]
figure, ax = subplots(height=3)
ax.plot(R, prior, "k:", label="Prior")
ax.plot(R, posterior, label="Posterior, after week 5")
inside = (low <= R) & (high >= R)
ax.fill_between(R, posterior, where=inside, alpha=0.25, lw=0, label="95% of its area")
ax.plot(R, larger, "--", label="If every count were ten times as large")
ax.set(xlabel="$R_t$", ylabel="Probability density", xlim=(0, 2 * high))
ax.legend()
show(
    figure,
    "cori-posterior",
    caption="What the method believes about $R_t$, before and after the data (our "
    "figure).",
    alt=f"The prior is low and flat. The posterior is a hump near {mean:.1f}, and with "
    "ten times the cases it is a narrow spike at about the same place.",
)

# %% tags=["sentence"]
say(f"The mean is {mean:.2f}, and 95% of the area lies from {low:.2f} to {high:.2f}.")

# %% [markdown]
# That range is the 95% [credible interval](../../book/glossary.md#credible-interval). It includes
# 1, so one week of this size cannot even show that the outbreak is growing. With ten times the
# cases it could.

# %% tags=["check"]
with claims.checking():
    claims.check(
        "The interval includes 1, and with ten times the cases it would not.",
        [low < 1 < high, larger[R < 1].sum() * width < 0.025],
    )

# %% [markdown]
# ## The same answer by a formula
#
# EpiEstim needs no strips. Write out the product, and leave out every factor that has no $R$ in it,
# since the constant takes care of those:
#
# $$
# \underbrace{e^{-0.2 R}}_{\text{prior}} \times \underbrace{R^{n} e^{-\Lambda
# R}}_{\text{likelihood}} = R^{n} \, e^{-(0.2 + \Lambda) R} .
# $$
#
# A density of the form $R^{a - 1} e^{-b R}$ is called a
# [gamma distribution](../../book/glossary.md#gamma-distribution), with *shape* $a$ and *rate* $b$.
# Its mean is $a/b$ and its standard deviation is $\sqrt{a}/b$. (Exercise 4 derives them.) Compare
# the exponents. The prior is a gamma with $a = 1$ and $b = 0.2$, and the posterior is a gamma with
#
# $$
# a = 1 + n_t , \qquad b = 0.2 + \Lambda_t .
# $$
#
# So learning from the data takes just two additions, and the estimate is
#
# $$
# \begin{gathered}
# \text{mean} = \frac{1 + n_t}{0.2 + \Lambda_t}, \\[4pt]
# \text{standard deviation} = \frac{\text{mean}}{\sqrt{1 + n_t}} .
# \end{gathered}
# $$
#
# The mean is our plain division, slightly nudged by the prior: $22/15$ in place of $21/14.8$. The
# second formula says that the *relative* precision depends on the number of cases and on nothing
# else. A standard deviation of a tenth of the mean takes about a hundred cases.
#
# The library's `estimate_rt` does these sums for every week. It takes the counts as a list, and the
# weights as a list that begins with a gap of zero weeks. We explain `window` in a moment.

# %%
interval = [weights.get(gap, 0) for gap in range(max(weights) + 1)]
weekly = estimate_rt(list(cases.values()), si_distribution=interval, window=1)
table(weekly[["t_end", "mean", "sd", "q025", "q975"]])

# %% [markdown]
# `t_end` is the week, `sd` is the standard deviation, and `q025` and `q975` are the ends of the 95%
# interval. The last row is ours. Do not trust the first rows: the method knows of no cases before
# week 1, so it blames too few people for the early counts.

# %% tags=["check"]
with claims.checking():
    week5 = weekly.set_index("t_end").loc[5]
    claims.check(
        "The strips, the formula and the library agree for week 5.",
        [
            np.allclose([mean, week5["mean"]], (1 + seen) / (0.2 + due)),
            np.isclose(week5["sd"], mean / np.sqrt(1 + seen)),
            np.allclose([week5["q025"], week5["q975"]], [low, high], atol=width),
        ],
    )

# %% [markdown]
# ## Windows: steadier, but later
#
# We cannot make the counts larger, but we can pool them. Suppose that $R_t$ is constant over a
# [window](../../book/glossary.md#window) of several weeks. The chance of all those weeks' counts is
# the product of their separate chances, and multiplying the likelihoods adds their exponents. So
# the same two additions now run over the whole window. The sign $\sum$ says to add up over its
# weeks:
#
# $$
# a = 1 + \sum_{\text{window}} n_t, \qquad b = 0.2 + \sum_{\text{window}} \Lambda_t .
# $$
#
# The thesis tries windows of one, four and seven weeks. To see what is at stake, let us invent an
# outbreak whose truth we know, by running the renewal equation forwards. Its $R_t$ drops from 1.5
# to 0.7 in week 13. `rng.poisson(m)` draws a random Poisson count with mean `m`, and the `seed`
# makes the draws the same each time that the notebook is run.

# %%
rng = np.random.default_rng(seed)
invented, truth, change = {1: 20}, {}, 13
for week in range(2, 25):
    truth[week] = rt_before if week < change else rt_after
    expected = truth[week] * infectiousness(invented, week)
    invented[week] = rng.poisson(expected)

# %% [markdown]
# Now we forget the truth, and estimate it from the counts with each window.

# %%
counts = list(invented.values())
estimates = {}
for weeks in (1, 4, 7):
    rt = estimate_rt(counts, si_distribution=interval, window=weeks)
    estimates[weeks] = rt.set_index("t_end")  # label each row by its last week

# %% tags=["picture"]
figure, axes = subplots(1, len(estimates), sharey=True, sharex=True, squeeze=False)
for ax, (weeks, rt) in zip(axes.flat, estimates.items(), strict=True):
    draw_rt(ax, rt)
    ax.plot(pd.Series(truth), "k", drawstyle="steps-mid", linewidth=1, label="Truth")
    ax.set(title=f"{weeks}-week window", xlabel="Last week of the window")
    ax.label_outer()
figure.legend(
    *axes[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=4
)
show(
    figure,
    "cori-windows",
    caption="An invented outbreak, seen through each window (our figure).",
    alt="The one-week estimate is noisy but drops at once. The seven-week estimate is "
    "smooth, and slides down over seven weeks.",
)

# %% [markdown]
# Let us put numbers on what we see. How wide is a typical interval, and in which week, from the
# change on, is the whole of it first below 1? A dash would mean never.

# %%
widths, noticed = [], []
for rt in estimates.values():
    widths.append((rt["q975"] - rt["q025"]).median())
    noticed.append(rt.index[(rt.index >= change) & (rt["q975"] < 1)].min())
summary = {"Window": list(estimates), "Width": widths, "Below 1 in week": noticed}
table(pd.DataFrame(summary), digits=2)

# %% [markdown]
# The longest window is the last to notice, because it still holds weeks from before the drop. It
# buys its smoothness by blurring the very changes that we are looking for. The thesis simulates
# with the shortest, on the ground that a longer one loses information.

# %% tags=["check"]
with claims.checking():
    claims.check(
        "A longer window gives a narrower interval, and sees the drop later.",
        [np.diff(widths) < 0, np.diff(noticed) > 0],
    )

# %% [markdown]
# ## What the method cannot know
#
# The credible interval allows for the luck of a Poisson count, and for nothing else. Four other
# things can mislead us, and they will return when we read the thesis's results.
#
# **It is told the serial interval.** Suppose that cases double every week. If the interval is
# exactly one week, each case causes 2 others. If it is exactly two weeks, the cases quadruple
# between one generation and the next, so each causes 4. The counts are the same, and cannot tell us
# which is true. A longer serial interval gives an $R_t$ further from 1.
#
# **It believes the dates.** If a month's reports are filed in one week, as a
# [backlog](../../book/glossary.md#backlog), it concludes that a few people suddenly infected very
# many. Even a true date is that of the illness, so $R_t$ describes infections that took place some
# days before.
#
# **It expects independent cases.** Real cases come in clusters, such as a household or a party, so
# real counts vary more than Poisson counts do. This is
# [overdispersion](../../book/glossary.md#overdispersion), and it makes the intervals too narrow.
#
# **It does not say why.** $R_t$ already contains immunity, caution and control, all mixed together.
# A model that takes $R_t$ as an input should not apply those brakes a second time.
#
# ## What we have learnt
#
# - The total infectiousness $\Lambda_t$ is the count that we would expect if each case caused one
#   other. It comes from the earlier counts and the serial interval.
# - $R_t$ is about $n_t / \Lambda_t$. Bayes's rule, with a Poisson likelihood, turns this into a
#   gamma distribution with shape $1 + n_t$ and rate $0.2 + \Lambda_t$.
# - The relative precision depends only on the number of cases. A longer window has more cases, but
#   sees a change later.
# - The estimate is only as good as the serial interval and the dates.
#
# The thesis first uses $R_t$ on [a real outbreak of smallpox](07_kosovo.ipynb). And because we know
# exactly what the method computes, we shall be able to run it backwards, and
# [recover the counts that the thesis gave it](09_recovering_the_data.ipynb). The core route goes on
# to [primer C](../primers/c_fitting.ipynb).
#
# ## Exercises

# %% [markdown]
# ### Exercise 1
#
# *(Pencil and paper.)* After the counts 10, 8, 14, 18 and 21, week 6 brings 15 cases. Find
# $\Lambda_6$, and the posterior's mean and standard deviation for a window of one week. Can you
# announce that the outbreak has turned? What is the mean for a window of weeks 5 and 6?

# %% [markdown] tags=["solution"]
# #### Solution

# %% [markdown] tags=["solution"]
# $\Lambda_6 = 0.5 \times 21 + 0.3 \times 18 + 0.2 \times 14 = 18.7$. So $a = 16$ and $b = 18.9$.
# The mean is $16/18.9 = 0.85$, and the standard deviation is $0.85/\sqrt{16} = 0.21$. The mean is
# less than one standard deviation below 1, so it is too early to announce anything. Over two weeks
# the mean is $(1 + 21 + 15)/(0.2 + 14.8 + 18.7) = 1.10$.

# %% tags=["solution"]
six_weeks = [10, 8, 14, 18, 21, 15]
one = estimate_rt(six_weeks, si_distribution=interval, window=1).iloc[-1]
two = estimate_rt(six_weeks, si_distribution=interval, window=2).iloc[-1]

# %% tags=["solution", "check"]
with claims.checking():
    claims.check(
        "The library gives the same three numbers.",
        np.round([one["mean"], one["sd"], two["mean"]], 2) == [0.85, 0.21, 1.10],
    )

# %% [markdown]
# ### Exercise 2
#
# *(Pencil and paper.)* Our five counts are only half of the true cases, because the others
# were never reported. What would the plain division $n_5/\Lambda_5$ give with the true counts? Now
# suppose that testing improves, so that in week 5 alone every case is reported. What is the true
# ratio then?

# %% [markdown] tags=["solution"]
# #### Solution

# %% [markdown] tags=["solution"]
# If every count is doubled, so is $\Lambda_5$, and the ratio is $42/29.6 = 1.42$, as before. A
# steady share cancels in the division.
#
# In the second story week 5 really had 21 cases, but the earlier weeks had twice what we counted.
# The true ratio is $21/29.6 = 0.71$. The outbreak is shrinking, and our estimate says that it is
# growing. Missing cases do little harm, but a *change* in the share that is missed does a great
# deal.

# %% [markdown]
# ### Exercise 3
#
# *(Your own code.)* Make a backlog. Copy the dictionary `invented`, and move the cases of
# week 18 into week 19, as if the office had been shut. With `infectiousness` and the formula for
# the mean, estimate $R_t$ for weeks 17 to 22, one week at a time. The truth is 0.7 throughout.
# Which weeks are wrong, and why?

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
late = invented | {18: 0, 19: invented[18] + invented[19]}
rows = []
for week in range(17, 23):
    on_time = (1 + invented[week]) / (0.2 + infectiousness(invented, week))
    with_backlog = (1 + late[week]) / (0.2 + infectiousness(late, week))
    rows.append([week, f"{on_time:.2f}", f"{with_backlog:.2f}"])
table(pd.DataFrame(rows, columns=["Week", "On time", "With the backlog"]))

# %% [markdown] tags=["solution"]
# Week 18 seems to have stopped transmission, and week 19 to have started a new wave. Week 19 is
# wrong twice over: its count is too large, and its $\Lambda$ is too small, because week 18 is
# empty. The next three weeks come out lower than they did on time, since they blame cases who fell
# ill earlier than the file says. Whenever $R_t$ leaps, look at the counts before you look for a
# cause.

# %% [markdown]
# ### Exercise 4
#
# *(Pencil and paper.)* Derive the mean and the standard deviation of the gamma distribution.
# Let $A(a) = \int_0^\infty R^{a-1} e^{-bR}\, dR$, so that the density is $R^{a-1} e^{-bR}/A(a)$.
# Integrate by parts to show that $A(a + 1) = (a/b)\, A(a)$. The mean of $R$ is the integral of $R$
# times the density, and likewise for $R^2$. The square of the standard deviation is the mean of
# $R^2$ minus the square of the mean.

# %% [markdown] tags=["solution"]
# #### Solution

# %% [markdown] tags=["solution"]
# Differentiate $R^a$ and integrate $e^{-bR}$. Their product is zero at both ends, which leaves
#
# $$
# A(a + 1) = \int_0^\infty R^{a} e^{-bR}\, dR = \frac{a}{b} \int_0^\infty R^{a-1} e^{-bR}\, dR
# = \frac{a}{b}\, A(a) .
# $$
#
# The mean of $R$ is $A(a + 1)/A(a) = a/b$. Using the rule twice, the mean of $R^2$ is
# $A(a + 2)/A(a) = a (a + 1)/b^2$. Take away $a^2/b^2$, and $a/b^2$ is left. So the standard
# deviation is $\sqrt{a}/b$.

# %% [markdown]
# ### Exercise 5
#
# *(Your own code.)* Does a 95% interval hold the truth 95 times in 100? Invent one outbreak
# of 500 weeks with $R_t = 1$ throughout, starting from 2,000 cases. Estimate with `window=1`, and
# find the share of rows with `q025` below 1 and `q975` above it. (To join two tests on columns,
# write `(test) & (test)`, since `and` will not do.) Then let the cases come in households of four,
# by drawing `4 * rng.poisson(expected / 4)`, which has the same mean. What happens to the share?

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
rng = np.random.default_rng(seed)
share = {}
for household in (1, 4):
    long = {1: 2000}
    for week in range(2, 501):
        expected = infectiousness(long, week)
        long[week] = household * rng.poisson(expected / household)
    rt = estimate_rt(list(long.values()), si_distribution=interval, window=1)
    share[household] = ((rt["q025"] < 1) & (rt["q975"] > 1)).mean()

# %% tags=["solution", "sentence"]
say(
    f"With independent cases, {share[1]:.0%} of the intervals hold the truth. With "
    f"households it is {share[4]:.0%}."
)

# %% [markdown] tags=["solution"]
# The first is as it should be. But in households a hundred cases are only 25 independent events, so
# the count strays twice as far as the method expects. This is overdispersion, and primer C shows how
# to allow for it.

# %% [markdown] tags=["check"]
# ### This chapter's claims

# %% tags=["check"]
claims.close()

# %% [markdown]
# # C. Fitting a model to counts
#
# So far we have chosen the rates, and asked what epidemic follows. A real outbreak sets the
# opposite problem. The counts are given, and we want the rates. Which values suit the counts best?
# How sure can we be of them? And if two models both look reasonable, which should we prefer?
#
# We answer each question twice: with a pencil, for three counts, and then with a few lines of
# Python, for a whole outbreak. Only at the end do we call the library's `fit`, and by then you will
# know what it does.
#
# **Before you start.** Read [Primer A](a_first_model.ipynb). You need logarithms, the fact that a
# derivative is zero at a minimum, and the fact that the chances of independent events multiply. You
# should know what a mean and a standard deviation are. The *variance* is the square of the latter.

# %% tags=["parameters"]
strict = None  # True stops at a verdict that changes, as the book's build does
true_growth = 0.25  # per week, in our invented outbreak (0.05 to 0.5)
true_dispersion = 8  # k; the smaller it is, the noisier are the counts (1 to 100)
seed = 1  # each whole number gives other counts, and 0 fools AIC badly (0 to 99)

# %% tags=["imports"]
import numpy as np
import pandas as pd
from epilib.chapter import Ledger, draw_curves, say, show, subplots, table
from scipy import stats

claims = Ledger(strict, "primers/c_fitting")

# %% [markdown]
# ## Fourteen weeks of an outbreak
#
# Here are the new cases in each of the first fourteen weeks of an outbreak. We make them up with a
# random number generator, which has an advantage over real data: we know the right answer, and can
# see whether a method finds it. The counts are scattered about a smooth curve, by a rule called the
# negative binomial. Take that line on trust for now, as we shall come to it.

# %%
weeks = np.arange(1, 15)
true_means = 5 * np.exp(true_growth * weeks)
p = true_dispersion / (true_dispersion + true_means)
counts = np.random.default_rng(seed).negative_binomial(true_dispersion, p)
table(pd.DataFrame([counts], index=["Cases"], columns=weeks).rename_axis("Week"))

# %% [markdown]
# Early in an epidemic cases grow exponentially, as exercise 2 of Primer A showed. So our model for
# the mean count in week $t$ is
#
# $$
# m_t = a \, e^{r t} .
# $$
#
# It has two parameters. The *growth rate* $r$ is the one that we care about, and $a$ sets the size
# of the outbreak at the start. To *fit* the model is to choose them so that the means $m_t$ come
# close to the counts, which we call $y_t$. But what does "close" mean?
#
# ## Least squares
#
# Begin with something smaller. A village reports 2, 7 and 3 cases in three weeks, and our model is
# that every week has the same mean, $m$. The difference between a count and the model, $y - m$, is
# a *residual*. We square the residuals, so that misses on either side both count, and add them up.
#
# | Try $m$ | Residuals | Sum of squares |
# | --: | --- | --- |
# | 3 | $-1,\ 4,\ 0$ | $1 + 16 + 0 = 17$ |
# | 4 | $-2,\ 3,\ -1$ | $4 + 9 + 1 = 14$ |
# | 5 | $-3,\ 2,\ -2$ | $9 + 4 + 4 = 17$ |
#
# The method of [least squares](../../book/glossary.md#least-squares) takes the value with the
# smallest sum. The derivative of $(2 - m)^2 + (7 - m)^2 + (3 - m)^2$ is $6m - 24$, which is zero at
# $m = 4$. That is the average of the three counts, as common sense would have said.
#
# For the growing outbreak no such formula exists, so we let the computer search. The library SciPy
# has `minimize`, which takes a function and a first guess. It tries values near the guess, moves to
# better ones, and stops when it can go no further downhill. (`"Nelder-Mead"` is the name of one
# such search.) NumPy does arithmetic on a whole [array](a_first_model.ipynb#many-numbers-at-once)
# at once, so we need no loop over the weeks.

# %%
from scipy.optimize import minimize


def means(a, r):
    return a * np.exp(r * weeks)


def sum_of_squares(values):
    a, r = values
    return np.sum((counts - means(a, r)) ** 2)


squares_fit = minimize(sum_of_squares, [10, 0.1], method="Nelder-Mead")
a_squares, r_squares = squares_fit.x  # x holds the best values, and fun the least sum
squares = (counts - means(a_squares, r_squares)) ** 2  # each week's part of that sum

# %% tags=["sentence"]
say(
    f"The search ends at $a = {a_squares:.1f}$ and $r = {r_squares:.3f}$ a week, where "
    f"the true $r$ is {true_growth}. The last seven weeks make up "
    f"{squares[-7:].sum() / squares.sum():.0%} of the sum."
)

# %% [markdown]
# Least squares has two weaknesses. It takes a miss of ten cases to be just as bad when we expected
# 5 as when we expected 150, so the large counts do nearly all the deciding. And the sum does not by
# itself tell us how sure to be. To mend both, we must say how counts vary by chance.
#
# ## Likelihood
#
# Suppose that there are many people, and that each has a small chance of falling ill this week,
# independently of the rest. If the mean number of cases is $m$, the chance of exactly $y$ cases is
# given by the [Poisson distribution](../../book/glossary.md#poisson-distribution):
#
# $$
# \begin{gathered}
# P(y) = \frac{m^y \, e^{-m}}{y!}, \\[4pt]
# \text{where } y! = 1 \times 2 \times \dots \times y \text{ and } 0! = 1 .
# \end{gathered}
# $$
#
# With $m = 4$, the chance of 2 cases is $16 \, e^{-4}/2 = 0.147$. A Poisson count has a variance
# equal to its mean, so its standard deviation is $\sqrt{m}$. A miss of ten cases is then
# extraordinary at a mean of 5, and quite usual at 150, which is just what we wanted.
#
# Go back to the village. If the weeks are independent, the chance of getting 2, then 7, then 3 is
# the product of three such chances. Let us work it out for each $m$ from 2 to 7.

# %%
from math import factorial

m = np.arange(2, 8)
village = {"$m$": m}
L = 1
for y in (2, 7, 3):
    chance = m**y * np.exp(-m) / factorial(y)
    village[f"$P({y})$"] = chance
    L = L * chance
village["Their product, $L$"] = L
village[r"$-2 \ln L$"] = -2 * np.log(L)
table(pd.DataFrame(village))

# %% [markdown]
# The chance of the data that we really saw, as a function of the parameter, is the
# [likelihood](../../book/glossary.md#likelihood), $L$. Every entry is small, since any exact run of
# counts is unlikely. What matters is how they compare. The method of *maximum likelihood* takes the
# value under which the data are least surprising, and here that is 4 again.
#
# A product of hundreds of small chances is too small for a computer to hold. So we take its natural
# logarithm, the [log-likelihood](../../book/glossary.md#log-likelihood), which turns the product
# into a sum. The sign $\sum_t$ says to add up over all the weeks:
#
# $$
# \ln L = \sum_t \left( y_t \ln m_t - m_t - \ln y_t! \right) .
# $$
#
# For the village this is $12 \ln m - 3m$, less a constant. Its derivative, $12/m - 3$, is zero at
# $m = 4$, as the table suggested.
#
# It is the custom to multiply by $-2$, as in the table's last column. The minus makes smaller mean
# better, as with a sum of squares, and the reason for the 2 will come shortly. We call the result
# the [deviance](../../book/glossary.md#deviance):
#
# $$
# D = -2 \ln L .
# $$
#
# (Strictly, a deviance is measured from a model that matches every count exactly. That subtracts a
# constant, and we shall only use differences, in which it cancels.) Fitting the outbreak now takes
# the same search as before, with the deviance in place of the sum of squares. `gammaln(y + 1)` is
# SciPy's way to get $\ln y!$ for a whole array. `bounds` gives the lowest and highest value that
# the search may try for each parameter, so that no mean is negative.

# %%
from scipy.special import gammaln


def poisson_deviance(y, m):
    return -2 * np.sum(y * np.log(m) - m - gammaln(y + 1))


def poisson_growth(values):
    a, r = values
    return poisson_deviance(counts, means(a, r))


a_range, r_range = (0.001, 100_000), (-1, 1)
poisson_fit = minimize(
    poisson_growth, [10, 0.1], method="Nelder-Mead", bounds=[a_range, r_range]
)
a_poisson, r_poisson = poisson_fit.x

# %% [markdown]
# We have now assumed something about the noise, and we ought to test it. A count should lie within
# two standard deviations of its mean in about 19 weeks out of 20. So we measure each miss in
# standard deviations.

# %%
poisson_means = means(a_poisson, r_poisson)
misses = abs(counts - poisson_means) / np.sqrt(poisson_means)

# %% tags=["sentence"]
say(
    f"The fit gives $r = {r_poisson:.3f}$. It misses {(misses > 2).sum()} of our "
    f"{len(counts)} counts by more than two standard deviations, and its worst miss is "
    f"{misses.max():.1f} of them."
)

# %% tags=["check"]
with claims.checking():
    by_scipy = -2 * stats.poisson.logpmf(counts, poisson_means).sum()
    claims.check(
        "Our Poisson deviance agrees with SciPy's own Poisson distribution.",
        np.isclose(poisson_fit.fun, by_scipy),
    )

# %% [markdown]
# We expected one such miss at most. Our outbreak is too noisy to be Poisson.
#
# ## The negative binomial
#
# Real counts are usually too noisy as well, because cases do not come independently. One party
# infects a dozen people, or a laboratory reports a week's tests all at once. Counts that vary more
# than Poisson's are said to show
# [overdispersion](../../book/glossary.md#overdispersion).
#
# To allow for it, give each week some luck of its own. Multiply its mean by a random factor, which
# is 1 on average and has the variance $1/k$, and then draw a Poisson count. With the usual choice of
# factor (a *gamma distribution*), the count follows the
# [negative binomial distribution](../../book/glossary.md#negative-binomial-distribution). Its mean
# is still $m$, but the luck adds a second term to its variance:
#
# $$
# \text{variance} = m + \frac{m^2}{k} .
# $$
#
# The number $k$ is the *dispersion*. Beware of the name, for a *small* $k$ means much noise, and a
# very large $k$ gives Poisson back. With $m = 100$ and $k = 8$ the variance is $100 + 1250$, so the
# standard deviation is 37, where Poisson's is 10.
#
# Its formula is longer than Poisson's, and we leave that to `scipy.stats`, which wants to be given
# $k$ and $k/(k + m)$. A distribution's `pmf` is the chance of each count. Let us compare those
# chances, for a small mean and a large one.


# %%
def negative_binomial(m, k):
    return stats.nbinom(k, k / (k + m))


chances = {}
for m, highest in [(4, 14), (100, 220)]:
    y = np.arange(highest + 1)
    chances[m] = {"Poisson": stats.poisson(m).pmf(y)}
    for k in (8, 2):
        chances[m][f"$k$ = {k}"] = negative_binomial(m, k).pmf(y)

# %% tags=["picture"]
figure, axes = subplots(1, len(chances))
for ax, m in zip(axes, chances, strict=True):
    draw_curves(ax, chances[m], title=f"A mean of {m}", xlabel="Count, $y$ (cases)")
axes[0].set(ylabel="Chance of that count", xticks=range(0, 15, 2))
show(
    figure,
    "primer-count-distributions",
    caption="Poisson's distribution, and negative binomials with the same mean. For "
    "small counts they are much alike. For large counts Poisson's is far narrower.",
    alt="At a mean of 4 the three curves overlap broadly. At a mean of 100 the Poisson "
    "curve is a narrow peak from 70 to 130, and the negative binomial curves are low "
    "and wide, with long tails to the right.",
)

# %% tags=["check"]
with claims.checking():
    m, k = np.meshgrid(list(chances), [8, 2])
    claims.check(
        "Each negative binomial has the mean `m` and the variance `m + m**2/k`.",
        np.allclose(negative_binomial(m, k).stats(), [m, m + m**2 / k]),
    )

# %% [markdown]
# For the deviance we want `logpmf`, the logarithm of the chance of each count. Nobody tells us $k$,
# so it becomes a third parameter to fit.


# %%
def nb_deviance(y, m, k):
    return -2 * np.sum(stats.nbinom.logpmf(y, k, k / (k + m)))


def nb_growth(values):
    a, r, k = values
    return nb_deviance(counts, means(a, r), k)


k_range = (0.1, 1000)
bounds = [a_range, r_range, k_range]
guess = [a_poisson, r_poisson, 5]  # we start from Poisson's answer
nb_fit = minimize(nb_growth, guess, method="Nelder-Mead", bounds=bounds)
a_nb, r_nb, k_nb = nb_fit.x

# %% [markdown]
# Each fit gives a distribution for every week's count. Its `interval` is the band in which 95% of
# counts should fall, so we can see which fit describes the noise better.

# %%
nb_means = means(a_nb, r_nb)
poisson_band = stats.poisson(poisson_means).interval(0.95)
nb_band = negative_binomial(nb_means, k_nb).interval(0.95)

# %% tags=["picture"]
figure, axes = subplots(1, 2, sharey=True)
for ax, mean, band in [
    (axes[0], poisson_means, poisson_band),
    (axes[1], nb_means, nb_band),
]:
    ax.fill_between(weeks, *band, alpha=0.2, label="Should hold 95% of counts")
    ax.plot(weeks, mean, label="Fitted mean")
    ax.plot(weeks, counts, "k.", label="Counts")
    ax.set(xlabel="Time (weeks)", xticks=weeks[1::2])
axes[0].set(title=f"Poisson: $r$ = {r_poisson:.3f}", ylabel="New cases in the week")
axes[1].set(title=f"Negative binomial: $r$ = {r_nb:.3f}, $k$ = {k_nb:.1f}")
axes[0].legend()
show(
    figure,
    "primer-two-fits",
    caption="The same counts and the same model of growth, with two assumptions about "
    "the noise.",
    alt="Both panels show a similar exponential curve through the counts. The Poisson "
    "band is narrow and misses several counts. The negative binomial band is wide and "
    "holds nearly all.",
)

# %% tags=["check"]
with claims.checking():
    outside = [sum(counts != counts.clip(*band)) for band in (poisson_band, nb_band)]
    claims.check(
        "At least three counts lie outside the Poisson band, and at most one outside "
        "the other.",
        [outside[0] >= 3, outside[1] <= 1],
    )

# %% [markdown]
# The two curves are much alike, but the second band is honest about the noise. Do not trust the
# fitted $k$ too far: compare it with `true_dispersion`. Fourteen counts say little about it.
#
# ## Profile intervals
#
# Other counts from the same outbreak would have given another $r$. So we should report a range: all
# the values that fit *nearly* as well as the best. The usual rule is to keep every value whose
# deviance is within **3.84** of the lowest. In the village's table, that keeps $m = 3$ and $m = 6$,
# and rejects $m = 7$. Such a range is a *95% confidence interval*. The name is a promise about the
# method: in 95 outbreaks out of 100, the interval will contain the true value.
#
# ### Why twice the logarithm, and why 3.84?
#
# Take the simplest case, one measurement $y$ with a *normal* error. That is the bell curve, with
# mean $m$ and standard deviation $\sigma$ (sigma). Its height, which serves as the likelihood, is
# proportional to
#
# $$
# e^{-z^2/2}, \qquad \text{where } z = \frac{y - m}{\sigma} .
# $$
#
# Here $z$ is the miss, counted in standard deviations. Take the logarithm and multiply by $-2$, and
# what is left is $D = z^2$, plus a constant. **The 2 is there to cancel the bell curve's half.** We
# also see that least squares was maximum likelihood all along, for normal errors that all have the
# same $\sigma$.
#
# The best fit is $m = y$, where $z = 0$. So the deviance of the true $m$ lies above the lowest by
# $z^2$. A normal error is within 1.96 standard deviations 95% of the time, and so 95% of the time
# that rise is less than
#
# $$
# 1.96^2 = 3.84 .
# $$
#
# Counts are not normal. But an estimate that is made from many cases is a kind of average, and
# averages come close to the bell curve. So the rule carries over, approximately. (Books on
# statistics call this *Wilks's theorem*, and call the distribution of $z^2$ *chi-squared with one
# degree of freedom*.) We need not take it on trust. Let us invent 5,000 villages, each with ten
# weekly counts whose true mean is 20. For comparison we invent as many noisy villages, whose counts
# are negative binomial with $k = 8$.

# %%
rng = np.random.default_rng(1)  # a source of random numbers
size = (5000, 10)  # a row of ten counts for each village
villages = rng.poisson(20, size)
noisy_villages = negative_binomial(20, 8).rvs(size, rng)
later = rng.poisson(20, size)  # ten more weeks, which we put aside for now

# %% [markdown]
# A village's best fit is the average of its counts. How often is the deviance of the truth within
# 3.84 of that fit's?


# %%
def rise_at_the_truth(y):
    return poisson_deviance(y, 20) - poisson_deviance(y, y.mean())


rises = np.array([rise_at_the_truth(y) for y in villages])
kept = np.mean(rises < 3.84)  # the share of villages for which this is true
kept_if_noisy = np.mean([rise_at_the_truth(y) < 3.84 for y in noisy_villages])

# %% tags=["sentence"]
say(
    f"The rule keeps the truth in {kept:.1%} of the villages. In the noisy ones, where "
    f"we still used Poisson's deviance, it does so in {kept_if_noisy:.0%}."
)

# %% tags=["check"]
with claims.checking():
    claims.check(
        "The first share is between 94% and 96%, and the second is under 80%.",
        [0.94 < kept < 0.96, kept_if_noisy < 0.8],
    )

# %% [markdown]
# So the promise is kept, but only if we have the right noise.
#
# ### With more than one parameter
#
# Our outbreak has $a$ and $k$ as well as $r$. If we changed $r$ alone, the fit would soon be bad.
# But that is unfair to the new $r$, since a faster growth from a smaller start might fit nearly as
# well. So we hold $r$ at each value in turn, and *fit the others again*. The lowest deviance at each
# $r$ traces out its [profile](../../book/glossary.md#profile-likelihood), and the rule of 3.84
# applies to that.
#
# With Poisson noise there is only $a$ to fit again, and it needs no search. Exercise 2 shows that
# the best $a$ makes the means add up to the same total as the counts.


# %%
def best_a(r):
    return counts.sum() / means(1, r).sum()


def poisson_profile(r):
    return poisson_growth([best_a(r), r]) - poisson_fit.fun  # the rise above the lowest


# %% [markdown]
# With the negative binomial we search for $a$ and $k$, and that $a$ makes a good first guess.


# %%
def nb_profile(r):
    def with_r_held(values):
        a, k = values
        return nb_growth([a, r, k])

    guess, limits = [best_a(r), k_nb], [(0, None), k_range]
    refit = minimize(with_r_held, guess, method="Nelder-Mead", bounds=limits)
    return refit.fun - nb_fit.fun


# %% [markdown]
# The interval ends where a profile reaches 3.84. SciPy's `brentq` finds where a function is zero,
# between two values that we give it. We look once on each side of the best $r$, and then work out
# the profile at enough points to draw it.

# %%
from scipy.optimize import brentq


def interval_and_curve(profile, best):
    def excess(r):
        return profile(r) - 3.84

    low = brentq(excess, best - 0.5, best, xtol=1e-5)
    high = brentq(excess, best, best + 0.5, xtol=1e-5)
    grid = np.linspace(low - 0.01, high + 0.01, 21)
    return low, high, pd.Series([profile(r) for r in grid], index=grid)


poisson_low, poisson_high, poisson_rise = interval_and_curve(poisson_profile, r_poisson)
nb_low, nb_high, nb_rise = interval_and_curve(nb_profile, r_nb)
width_ratio = (poisson_high - poisson_low) / (nb_high - nb_low)

# %% tags=["picture"]
figure, ax = subplots()
ax.axhline(3.84, color="black", linewidth=0.8, label="3.84")
ax.axvline(true_growth, color="black", linestyle=":", label="The true $r$")
curves = {"Poisson": poisson_rise, "Negative binomial": nb_rise}
draw_curves(ax, curves, xlabel="Growth rate, $r$ (per week)", ylabel="Rise in deviance")
ax.plot([poisson_low, poisson_high, nb_low, nb_high], [3.84] * 4, "ko")
ax.set_ylim(0, 6)
ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
show(
    figure,
    "primer-profile",
    caption="The profile of the growth rate under each kind of noise. A 95% interval "
    "runs between the two dots on a curve.",
    alt="Two valleys cross a horizontal line at 3.84. The Poisson valley is narrow, "
    "and the negative binomial one is much wider.",
)

# %% tags=["sentence"]
say(
    f"The negative binomial's interval runs from {nb_low:.3f} to {nb_high:.3f}. "
    f"Poisson's, from {poisson_low:.3f} to {poisson_high:.3f}, is {width_ratio:.0%} as "
    "wide."
)

# %% tags=["check"]
with claims.checking():
    claims.check(
        "The negative binomial's interval holds the true growth rate, and is wider.",
        [nb_low < true_growth < nb_high, width_ratio < 1],
    )

# %% [markdown]
# Poisson's looks more precise, but the precision comes from an assumption that we have seen to be
# false. Sometimes a profile stays flat, and never reaches 3.84. The data then cannot pin that
# parameter down, and we say that it is not [identifiable](../../book/glossary.md#identifiable).
# Exercise 5 has an example.
#
# ## Comparing models with AIC
#
# Perhaps the growth rate is changing? We could allow for that with one more parameter, $b$, and the
# mean $m_t = a \, e^{rt + bt^2}$. This model cannot fit worse than ours, since with $b = 0$ it *is*
# ours. So a lower deviance proves nothing. A spare parameter will always bend the curve a little
# towards the noise.
#
# How much does it gain by that? The villages tell us. Fitting $m$ lowered their deviance below that
# of the truth by $z^2$, and $z^2$ is 1 on average. So each fitted parameter makes a model look about
# 1 *better* than the truth. Yet the fitted value is a little wrong, so on fresh counts it will do
# about 1 *worse* than the truth. Let us test that too, on the ten later weeks that we put aside.

# %%
losses = []
for old, new in zip(villages, later, strict=True):  # a row of each at a time
    losses.append(poisson_deviance(new, old.mean()) - poisson_deviance(new, 20))
gain, loss = np.mean(rises), np.mean(losses)

# %% tags=["sentence"]
say(
    f"On average the fitted mean beats the true one by {gain:.2f} on the counts that "
    f"it was fitted to, and loses to it by {loss:.2f} on the new ones."
)

# %% tags=["check"]
with claims.checking():
    claims.check("Both are within 0.1 of 1.", [0.9 < gain < 1.1, 0.9 < loss < 1.1])

# %% [markdown]
# So the deviance flatters a model by about 2 for each fitted parameter. Adding that back gives
# Akaike's information criterion, [AIC](../../book/glossary.md#aic):
#
# $$
# \text{AIC} = -2 \ln L + 2 \times (\text{the number of fitted parameters}) .
# $$
#
# It estimates how well the model would do on fresh counts of the same kind, and lower is better. To
# try it, we fit the model with changing growth. The search starts from our best fit, with $b = 0$.


# %%
def changing_growth(values):
    a, r, k, b = values
    return nb_deviance(counts, means(a, r) * np.exp(b * weeks**2), k)


bent_fit = minimize(
    changing_growth, [*nb_fit.x, 0], method="Nelder-Mead", bounds=[*bounds, (-0.1, 0.1)]
)

# %% [markdown]
# Let us also score a model with no growth at all. That is ours with $r$ held at 0, so the profile
# gives its deviance.

# %%
rows = [
    ("No growth, negative binomial", 2, nb_fit.fun + nb_profile(0)),
    ("Growth, Poisson", 2, poisson_fit.fun),
    ("Growth, negative binomial", 3, nb_fit.fun),
    ("Changing growth, negative binomial", 4, bent_fit.fun),
]
scores = pd.DataFrame(rows, columns=["Model", "Parameters", "Deviance"])
scores["AIC"] = scores["Deviance"] + 2 * scores["Parameters"]
gaps = scores["AIC"] - scores.loc[2, "AIC"]  # above the model that made the counts
table(scores, digits=4)

# %% tags=["sentence"]
say(
    f"Measured from the third model, which made the counts, AIC is {gaps[0]:+.0f} with "
    f"no growth, {gaps[1]:+.0f} with Poisson noise, and {gaps[3]:+.1f} with changing "
    "growth. A needless parameter wins whenever it happens to gain more than 2, and "
    f"the fitted mean did so in {np.mean(rises > 2):.0%} of the villages."
)

# %% tags=["check"]
with claims.checking():
    claims.check(
        "The first two gaps are over 10, and changing growth wins by less than 2.",
        [gaps[0] > 10, gaps[1] > 10, -2 < gaps[3] < 0],
    )

# %% [markdown]
# The first two answers are clear. But the model with changing growth is just ahead, although we know
# that the growth did not change. After the villages, that is no great surprise.
#
# So do not simply crown the lowest. As a rule of thumb, a difference of 2 or less decides little, and
# we may as well keep the simpler model. One of 10 is strong evidence. Compare only fits to the same
# counts. And remember that AIC merely ranks the models that you thought of: the best of them may
# still be bad.
#
# ## Fitting with epilib
#
# To fit differential equations, only one thing changes. The means $m_t$ come from `simulate`, and
# not from a formula. `fit` does that for us, and it takes the same starting counts and parameters as
# `simulate`, with `Free(first guess, lowest, highest)` in place of each number that is to be fitted.
#
# Let us say that our outbreak is SIR in a city of ten million. Time is in weeks, and we suppose
# that we know a case to last one week, so $\nu = 1$. We fit $\beta$ and the
# [initial number infected](../../book/glossary.md#initial-number-infected). Everyone else starts
# susceptible, which we write as the formula `"N - I"`. `observe` says what was counted. Our counts
# are *new* cases, so it is the flow from $S$ to $I$, and not the box $I$.

# %%
from epilib import Free, Model, fit

sir = Model([("S", "I", "beta*S*I/N"), ("I", "R", "nu*I")], infected=["I"])
observed = pd.Series(counts, index=weeks)
initial = {"S": "N - I", "I": Free(10, 0.1, 100)}
result = fit(
    sir,
    observed,
    observe=("S", "I"),
    initial=initial,
    params={"beta": Free(1.5, 0.1, 10), "nu": 1, "N": 10_000_000},
    noise="negative-binomial",  # or "poisson", or "squared" for least squares
)

# %% [markdown]
# The best values are in the dictionary `result.values`, the means in `result.fitted`, and AIC in
# `result.aic`. `result.plot()` draws the fit, and `result.warnings` lists any reasons to doubt it.
# `intervals` finds profile intervals, for a parameter or for any formula of them. In SIR the early
# growth rate is $\beta - \nu$.

# %%
intervals = result.intervals(names={"r": "beta - nu", "R0": "beta/nu"})
table(intervals[["estimate", "low", "high"]].rename_axis("Quantity"))

# %% tags=["sentence"]
say(f"By hand we found $r = {r_nb:.3f}$, from {nb_low:.3f} to {nb_high:.3f}.")

# %% tags=["check"]
with claims.checking():
    library = intervals.loc["r"]
    claims.check(
        "The library finds our growth rate and our AIC, and its interval holds ours.",
        [
            abs(library["estimate"] - r_nb) < 0.001,
            abs(result.aic - scores.loc[2, "AIC"]) < 0.1,
            library["low"] < nb_low < nb_high < library["high"],
        ],
    )

# %% [markdown]
# The library's interval is a little wider, and on purpose. The rule of 3.84 is too hopeful when the
# amount of noise has itself been estimated from a few counts, so `fit` raises the line, by less and
# less as the series grows longer.
#
# Two cautions will follow us through the book. A search that only goes downhill can stop in a
# hollow that is not the lowest, so in a hard problem try several first guesses: `starts=5` does
# that. And an interval allows for chance alone. It takes for granted that the model is right, with
# every number that we fixed.
#
# ## What we have learnt
#
# - To fit is to search for the parameters that bring a model closest to the data.
# - The likelihood is the chance of the data under the model. We minimise the deviance, $-2 \ln L$.
#   Least squares is the special case of normal errors of one size.
# - Case counts are usually noisier than Poisson's. The negative binomial allows for that, and
#   without it the intervals are too narrow.
# - A 95% profile interval holds the values whose deviance, with the other parameters fitted again,
#   is within $1.96^2 = 3.84$ of the lowest.
# - AIC charges 2 for each parameter, which is what a useless one flatters the fit by.
#
# The core route goes on to [chapter 11](../thesis/11_brazil.ipynb), where a model meets real counts.
#
# ## Exercises

# %% [markdown]
# ### Exercise 1
#
# *(Pencil and paper.)* A hospital saw no cases at all in a week. Write down the Poisson
# deviance as a function of the mean $m$. What is the best $m$, and what is the largest that the rule
# of 3.84 keeps? What if it saw none in four weeks?

# %% [markdown] tags=["solution"]
# #### Solution

# %% [markdown] tags=["solution"]
# The chance of no cases is $e^{-m}$, so $D = 2m$. That is lowest at $m = 0$, and has risen by 3.84
# at $m = 1.92$. Seeing nothing does not show that there is nothing to see. Four weeks multiply four
# such chances, so $D = 8m$, and the limit falls to 0.48 cases a week. (With so few cases, the rule's
# 95% is only rough.)

# %% [markdown]
# ### Exercise 2
#
# *(Pencil and paper.)* Put $m_t = a \, e^{rt}$ into the Poisson log-likelihood, and
# differentiate it with respect to $a$. Show that at the best $a$, the means add up to the same total
# as the counts. Then see whether `means(a_poisson, r_poisson)` does.

# %% [markdown] tags=["solution"]
# #### Solution

# %% [markdown] tags=["solution"]
# Leaving out the constant, $\ln L = \sum_t (y_t \ln a + y_t r t - a \, e^{rt})$. Its derivative is
# $\sum_t y_t / a - \sum_t e^{rt}$. Set that to zero and multiply by $a$, and you have
# $\sum_t y_t = \sum_t a \, e^{rt} = \sum_t m_t$.

# %% tags=["solution", "sentence"]
say(f"The means add up to {poisson_means.sum():.1f}, and the counts to {counts.sum()}.")

# %% [markdown]
# ### Exercise 3
#
# *(Your own code.)* A town reports 2, 7 and 3 cases, and then, after a festival, 9, 6 and 12.
# Did the mean change? Use `poisson_deviance`, with the counts in a NumPy array, to find the AIC of
# one mean for all six weeks, and of one mean for each half. You need no search.

# %% [markdown] tags=["solution"]
# #### Solution

# %% [markdown] tags=["solution"]
# The best mean is always the average of its counts.

# %% tags=["solution"]
six = np.array([2, 7, 3, 9, 6, 12])
one_mean = poisson_deviance(six, 6.5) + 2 * 1
two_means = poisson_deviance(six[:3], 4) + poisson_deviance(six[3:], 9) + 2 * 2

# %% tags=["solution", "sentence"]
say(
    f"One mean has an AIC of {one_mean:.1f}, and two have {two_means:.1f}, a "
    f"difference of {one_mean - two_means:.1f}."
)

# %% [markdown] tags=["solution"]
# That is some evidence of a change, though not strong. It would be weaker still if we had chosen
# where to split the weeks by looking at the counts.

# %% [markdown]
# ### Exercise 4
#
# *(Your own code.)* Find an interval for $r$ the wrong way. Hold `a_nb` and `k_nb` fixed, try
# 200 values of $r$ from `nb_low` to `nb_high` in `nb_growth`, and keep those whose deviance is within
# 3.84 of `nb_fit.fun`. Compare with the profile interval, and explain the difference.

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
close = []
for r in np.linspace(nb_low, nb_high, 200):
    if nb_growth([a_nb, r, k_nb]) - nb_fit.fun < 3.84:
        close.append(r)

# %% tags=["solution", "sentence"]
say(
    f"This gives {min(close):.3f} to {max(close):.3f}, where the profile gave "
    f"{nb_low:.3f} to {nb_high:.3f}."
)

# %% [markdown] tags=["solution"]
# With $a$ held, a larger $r$ lifts the whole curve off the counts. With $a$ free, the curve can
# pivot about its middle. Holding $a$ pretends that we know it, and so makes us too sure of $r$.

# %% [markdown]
# ### Exercise 5
#
# We told `fit` that a case lasts one week. Suppose that we were wrong. Repeat the call with
# $\nu = 0.5$ and with $\nu = 2$, and compare the AIC, the growth rate and $R_0$. What can the first
# weeks of an outbreak tell us, and what can they not?

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
rows = []
for nu in (0.5, 1, 2):
    params = {"beta": Free(nu + 0.3, 0.1, 10), "nu": nu, "N": 10_000_000}
    other = fit(
        sir,
        observed,
        observe=("S", "I"),
        initial=initial,
        params=params,
        noise="negative-binomial",
    )
    beta = other.values["beta"]
    rows.append((nu, other.aic, beta - nu, beta / nu))
table(pd.DataFrame(rows, columns=[r"$\nu$", "AIC", "$r$", "$R_0$"]), digits=4)

# %% [markdown] tags=["solution"]
# All three fit equally well and agree on $r$, but each has its own $R_0$. You have just worked out
# three points of the profile of $\nu$, and it is flat. Early counts show only the difference
# $\beta - \nu$, so $\nu$ and $R_0$ are not identifiable from them. Our narrow interval for $R_0$
# rested on the length of a case, which has to be learnt from patients.

# %% [markdown] tags=["check"]
# ### This chapter's claims

# %% tags=["check"]
claims.close()

# %% [markdown]
# # 30. Following the trend: a Kalman filter
#
# In [the last chapter](01b_many_outbreaks.ipynb), the papers' models went astray when they had to say
# how long growth would last. Here we build a forecast that claims less, and that
# [the report](02_your_outbreak.ipynb) quotes. Its engine is the *Kalman filter*, of which we work one
# step by hand. We then fit it out for real counts and test it. Last, we make it answer an analyst's
# first question: are cases growing, and how surely?
#
# **Before you start.** You need [the contest on 21 outbreaks](01b_many_outbreaks.ipynb), the
# [likelihood and the negative binomial](../primers/c_fitting.ipynb), and
# [Bayes's rule](../thesis/06_estimating_rt.ipynb).

# %% tags=["parameters"]
strict = None  # True stops at a verdict that changes, as the book's build does
count = 150  # the cases reported in the filter's worked step (50 to 400)
overdispersion = 0.15  # the share by which reporting moves that count (0.05 to 0.5)
last_week = 190  # the last count of the series whose growth we grade (50 to 400)
seed = 0  # of the bootstrap, the futures and the simulated curves (0 to 99)

# %% tags=["imports"]
import numpy as np
import pandas as pd
from epilib import chance_of_growth, forecast
from epilib.chapter import Ledger, draw_curves, say, show, subplots, table
from epilib.forecasting import kalman
from epilib.forecasting.baselines import falling, hub_baseline
from epilib.forecasting.trend import futures, grade
from epilib.papers.datasets import derived
from epilib.papers.outbreaks import contest, relative_scores, with_intervals
from scipy.stats import norm

claims = Ledger(strict, "together/01c_trend_filter")

# %% [markdown]
# ## Following a trend: the Kalman filter
#
# If we cannot know why growth will slow, let us claim less. We shall follow just two numbers, how
# high the curve is and how fast it is climbing, and keep track of how unsure we are of each.
#
# Epidemics multiply, so we work with logarithms. The *level* $x$ is the logarithm of the count that
# we expect in a week. The [growth rate](../../book/glossary.md#growth-rate) $g$ is what the level
# gains in a week. With $g = 0.2$, cases multiply by $e^{0.2} \approx 1.22$ each week. From one week
# to the next the rate takes a small random step, and the level then moves by the new rate:
#
# $$ \begin{aligned} g_\text{new} &= g + \text{a random step}, \\[4pt] x_\text{new} &= x + g_\text{new}. \end{aligned} $$
#
# We never see $x$ or $g$, only a noisy count. So we hold a *belief* about them: a bell curve (a
# normal distribution) for each, with a mean and a *variance*, the square of its standard deviation.
# The [Kalman filter](../../book/glossary.md#kalman-filter) renews this belief each week, in two
# moves. It predicts, and then it updates. The method is that of
# [Kalman (1960)](../../book/references.md#kalman1960), whose paper we cite without having read it.
#
# ### Predict
#
# Suppose that we believe in about 100 cases this week, and a rate of 0.2. Each of $x$ and $g$ has a
# standard deviation of 0.1, and their errors are independent. The rate's step has a standard
# deviation of 0.05. What do we believe of next week?
#
# The means follow the equations. For the variances we need one fact: when independent errors add,
# so do their variances.

# %%
old_level, rate = np.log(100), 0.2
old_level_variance, old_rate_variance, step_variance = 0.1**2, 0.1**2, 0.05**2

level = old_level + rate
expected = np.exp(level)  # in cases
rate_variance = old_rate_variance + step_variance
level_variance = old_level_variance + rate_variance
covariance = rate_variance

# %% tags=["sentence"]
say(
    f"We now expect {expected:.0f} cases. The level's standard deviation has grown "
    f"from {old_level_variance**0.5:.2f} to {level_variance**0.5:.2f}, because a week "
    "has passed and we have seen nothing."
)

# %% [markdown]
# The code's last line needs a word. The *covariance* of two errors is the average of their product,
# and it is zero if they are independent. Ours no longer are: if the rate is higher than we think, then the
# new level is too, since it contains the rate. The part that they share is the rate's error, so
# their covariance is the rate's variance.
#
# ### Update
#
# Now the count comes in, and it is 150. We have two opinions of the level: our prediction $x$, with
# a variance that we shall call $P$, and the count's logarithm $y$, with a variance $V$.
#
# How large is $V$? A small error in a logarithm is a relative error in the count. By chance alone, a
# count $n$ has a standard deviation of $\sqrt n$. That is a share $1/\sqrt n$ of it, so the variance
# is $1/n$. Irregular reporting adds [overdispersion](../../book/glossary.md#overdispersion). If that
# moves a count by about 15%, then $V = 1/n + 0.15^2$.
#
# Bayes's rule tells us to multiply the two bell curves. A possible level $z$ then has the weight
#
# $$ \exp\left(-\frac{(z - x)^2}{2P} - \frac{(z - y)^2}{2V}\right). $$
#
# This is a bell curve again. To find its top, set the derivative of the exponent to zero, which
# gives $(z - x)/P + (z - y)/V = 0$, and solve:
#
# $$ z = x + K\,(y - x), \qquad K = \frac{P}{P + V}. $$
#
# The difference $y - x$ is the *surprise*, and $K$ is the *gain*: the share of the surprise that we
# accept. It is near 1 if the count is much surer than the prediction, and near 0 if it is much less
# sure. The second derivative gives the new variance, which is $(1 - K)P$.
#
# The count says nothing directly about the rate. But if the level is higher than we thought, then
# the rate probably is too. The covariance divided by $P$ says by how much, for each unit that the
# level moves.

# %%
count_level, count_variance = np.log(count), 1 / count + overdispersion**2
gain = level_variance / (level_variance + count_variance)
surprise = count_level - level

new_level = level + gain * surprise
now_expected = np.exp(new_level)
new_variance = (1 - gain) * level_variance
new_rate = rate + covariance / level_variance * (new_level - level)

# %% tags=["sentence"]
say(
    f"The gain is {gain:.2f}. So our belief moves from {expected:.0f} cases to "
    f"{now_expected:.0f}, and the rate from {rate:.2f} to {new_rate:.2f}. The level's "
    f"standard deviation shrinks to {new_variance**0.5:.2f}."
)

# %% [markdown]
# Let us see the three bell curves, each out to four standard deviations. `norm.pdf` gives the height
# of such a curve, from its mean and its standard deviation.


# %%
def bell(mean, variance):
    z = mean + np.linspace(-4, 4, 100) * variance**0.5
    return pd.Series(norm.pdf(z, mean, variance**0.5), index=np.exp(z))


beliefs = {
    "Predicted": bell(level, level_variance),
    "The count alone": bell(count_level, count_variance),
    "Updated": bell(new_level, new_variance),
}

# %% tags=["picture"]
figure, ax = subplots(height=2.8)
draw_curves(ax, beliefs, xlabel="Expected cases (logarithmic scale)", ylabel="Density")
ax.set_xscale("log", subs=[2, 5])
ax.xaxis.set_major_formatter("{x:g}")
ax.xaxis.set_minor_formatter("{x:g}")
show(
    figure,
    "one-step",
    caption="One update of the Kalman filter (our figure). The new belief lies "
    "between the prediction and the count, and is narrower than either.",
    alt="Three bell curves. The prediction is on the left and the count on the right. "
    "The updated belief stands between them, taller and narrower.",
)

# %% [markdown]
# That is the whole method. The new belief is the start of next week's prediction, and so on along
# the series. [The library](../../epilib/forecasting/kalman.py) makes the same two moves, but it
# uses the count's
# [negative binomial](../primers/c_fitting.ipynb#the-negative-binomial) likelihood in place of a bell
# curve for its logarithm, so that it can also take a week of no cases. With a count as large as
# ours, and so near to the prediction, the two should nearly agree.

# %% tags=["check"]
with claims.checking():
    before = kalman.Belief(old_level, rate, old_level_variance, 0, old_rate_variance)
    predicted = kalman.predict(before, persistence=1, brake=0, rate_noise=step_variance)
    after, _ = kalman.update(predicted, count, size=overdispersion**-2)
    library = [after.level, after.rate, after.level_variance**0.5]
    claims.check(
        "The library's level, rate and standard deviation are within 0.01 of ours.",
        np.allclose(library, [new_level, new_rate, new_variance**0.5], 0, atol=0.01),
    )

# %% [markdown]
# ## From a filter to a forecast
#
# Real outbreaks need three more ideas.
#
# ### One odd week may be a stray, but two are news
#
# After many weeks of 100 cases comes a week of 300. Our filter would raise its level and its rate,
# and forecast an explosion. Yet it may be only a [backlog](../../book/glossary.md#backlog). We could
# tell the filter to ignore odd counts, but then it would ignore a real change for ever.
#
# The way out is to decide later, an idea of
# [Harrison and Stevens (1971)](../../book/references.md#harrison1971), whose abstract we read. We
# allow four kinds of week.
#
# | Kind | What happens | How the filter treats it |
# | --- | --- | --- |
# | Ordinary | nothing special | as above |
# | Stray | the report is far off, but the outbreak is unchanged | it predicts, and skips the update |
# | Jump | the level moves at once, as when testing expands | it adds a large variance to the level, so that the gain is near 1 |
# | Turn | the growth rate changes sharply | it adds a large variance to the rate |
#
# The filter tries all four, and keeps a belief for each. Each kind starts with a probability that we
# chose. Bayes's rule multiplies this by the likelihood of the count under that kind, and then by
# that of the counts that follow. Here are the probabilities for the latest week, and what `forecast`
# expects of the next one.

# %%
odd = pd.DataFrame(columns=[*kalman.KINDS, 0.025, 0.5, 0.975], dtype=float)
for latest in ([100], [300], [300, 100], [300, 300], [300, 300, 300]):
    counts = np.array([100] * 12 + latest)
    chances = kalman.TrendFilter(counts).probability.sum(axis=1)
    odd.loc[str(latest)] = [*chances, *forecast(counts).loc[1, [0.025, 0.5, 0.975]]]

# %% tags=["picture"]
shown = odd[list(kalman.KINDS)].map("{:.0%}".format).rename(columns=str.capitalize)
words = "{:.0f} ({:.0f} to {:.0f})".format
shown["Next week (95% interval)"] = list(map(words, odd[0.5], odd[0.025], odd[0.975]))
table(shown.rename_axis("After 12 weeks of 100"))

# %% [markdown]
# The first 300 is most likely a stray, so the median stays near 100. But it might be a jump or a turn, and the
# interval stretches up to allow for that. The next count decides. If it is 100, the odd week is
# forgotten. If it is 300 again, two strays that happen to agree are far less likely than one jump
# followed by an ordinary week. So on counts as clean as these, two weeks are enough to move the
# forecast to the new level, and the third only confirms it.

# %% tags=["check"]
with claims.checking():
    once, twice = odd.loc["[300]"], odd.loc["[300, 300]"]
    claims.check(
        "One week of 300 only widens the interval, and two move the median there.",
        [once[0.5] < 120, once[0.975] > 300, abs(twice[0.5] - 300) < 30],
    )

# %% [markdown]
# ### Growth slows as cases mount
#
# This is SEIR's good idea, and we keep it without saying why it happens. People may be running out,
# or they may be taking care. We put a *brake* $b$ on the rate, in proportion to the cases $e^x$:
#
# $$ g_\text{new} = g - b\,e^{x} + \text{a random step}. $$
#
# In SIR, a wave that climbs fast turns sharply, so we give such a wave a harder brake. In one week it
# may stop all growth, and take only a little more off the rate. We also allow for no
# brake at all, which is the filter that we began with.
#
# How strong is the brake? How large are the rate's steps, and the overdispersion? We do not know,
# and we do not pick a best value. We give each a few values, and run a filter for every combination.
# Bayes's rule then weights each filter by the likelihood that its predictions gave to the counts so
# far. On a curve that bends over, the filters with a brake gain weight. On a plateau, or under steady
# growth, those without one do.
#
# ### Trends fade
#
# To forecast, we pick a filter by its weight, and draw a level and a rate from its belief. We run the
# equations on for four weeks, with random steps and noisy counts, and now and then a stray or a turn.
# (Strays are why even a run of 100s gets a wide interval.) That is one possible future. We
# make thousands, and read off their [quantiles](../../book/glossary.md#quantile).
#
# On the way we add one piece of experience: a trend seldom lasts, even if the counts show no bend
# yet. So each future has a *fade* $k$, and each week its rate shrinks:
#
# $$ g_\text{new} = \frac{g}{1 + k\,e^{g^2}}. $$
#
# With $k = 0$ the trend goes on for ever, and with a large $k$ it stops at once. The factor
# $e^{g^2}$ makes a fast trend fade sooner. It is our choice, and no law. It is 1.01 if cases grow by
# a tenth in a week, 1.6 if they double, and 200 if they grow tenfold. Let us see by how much cases
# multiply in four weeks, from several first speeds.


# %%
def multiplied_in_four_weeks(weekly_factor, k):
    g, gained = np.log(weekly_factor), 0
    for _ in range(4):
        g = g / (1 + k * np.exp(g**2))
        gained += g
    return np.exp(gained)


speeds, fades = [1.1, 2, 10], [0, 0.01, 0.1, 1]
rows = [[multiplied_in_four_weeks(speed, k) for k in fades] for speed in speeds]
faded = pd.DataFrame(rows, speeds, [f"$k$ = {k}" for k in fades])
table(faded.map("{:,.1f}".format).rename(index=str).rename_axis("Weekly factor"))

# %% [markdown]
# A fade of 0.01 hardly touches the first two rows, and takes most of the growth from the third.
#
# Nobody knows $k$, but the counts hint at it. If they have kept one pace for many weeks, the filter
# knows the rate well, and its variance is small. If the pace is new or ragged, the variance is
# large. So we take $k$ to be that variance, times a random factor that ranges very widely: it is
# under 1 in a sixth of the futures, and over 100 in a quarter. A pace that has been kept thus earns
# a slow fade.
#
# Let us see what [`forecast`](../../epilib/forecasting/trend.py), which does all this, makes of four
# invented curves. We hide the last four weeks of each.

# %%
invented = {
    "One stray week": [200] * 11 + [700] + [200] * 4,
    "A step": [200] * 9 + [700] * 7,
    "A collapse": [800] * 9 + [400, 200, 100, 50, 25, 12, 6],
    "Steady doubling": [5 * 2**week for week in range(11)],
}
ahead = {name: forecast(counts[:-4]) for name, counts in invented.items()}

# %% tags=["picture"]
figure, axes = subplots(2, 2, height=4.6, sharey=True)
for ax, (name, counts) in zip(axes.flat, invented.items(), strict=False):
    times, run = range(1, len(counts) + 1), ahead[name]
    ax.fill_between(times[-4:], run[0.025], run[0.975], alpha=0.25)
    ax.plot(times[-4:], run[0.5])
    ax.plot(times, counts, "k.")
    ax.set(title=name, yscale="log", xticks=times[3::4])
figure.supxlabel("Week", size=10)
figure.supylabel("Cases per week", size=10)
show(
    figure,
    "four-changes",
    caption="The trend forecast on four invented curves (dots), on a logarithmic "
    "scale (our figure). The line is its median, and the band its 95% interval.",
    alt="The median ignores a single high week, follows a step up and follows a "
    "collapse. Under steady doubling it falls behind, but its band holds the counts.",
)

# %% tags=["check"]
with claims.checking():
    runs = pd.concat(ahead)
    hidden = np.concatenate([counts[-4:] for counts in invented.values()])
    claims.check(
        "In each panel the interval holds all four of the weeks to come.",
        (runs[0.025] <= hidden) & (hidden <= runs[0.975]),
    )

# %% [markdown]
# In the first panel the median ignores the odd week, but the band opens far upwards, since that week
# might have been a turn. In the last panel the median bets that the doubling will stop, and here it
# loses. That is mostly the brake's doing: a fast wave gets a hard one, even if it has kept its pace.
# The band allows for both, and its width is the honest answer: this may be the peak, or only
# the start.
#
# ## Testing the trend
#
# We chose the trend's form by trying some hundreds of variants, on simulated curves and on the
# outbreaks that have no star in [the last chapter](01b_many_outbreaks.ipynb#the-test-bed). Among so
# many, the winner is partly just lucky, so its score there flatters it. The starred half is the
# fairer test. It is not a clean one, since we settled the last constants after scoring about fifteen
# variants on all 21 outbreaks. The [manual](../../book/manual/accuracy.md) has a test on other
# diseases, which had no say in any constant.
#
# The stored contest lists the outbreaks by size, so that every second one has a star, and it marks
# the growing origins. We score the trend on each half, against "no change" and on both scales.

# %%
stored = derived("forecast_contest")
BASELINE = "Hubs' baseline"
starred = stored["series"].isin(stored["series"].unique()[1::2])
parts = {
    "Used in the design": stored[~starred],
    "Held out": stored[starred],
    "Held out, growing": stored[starred & (stored["growing"] == 1)],
    "Held out, not growing": stored[starred & (stored["growing"] == 0)],
}

# %% [markdown]
# [`with_intervals`](../../epilib/papers/outbreaks.py) gives each score its bootstrap interval.

# %%
tested = {}
for part, rows in parts.items():
    for scale, column in {"Counts": "score", "Logarithms": "log_score"}.items():
        found = with_intervals(rows, BASELINE, column, seed=seed)
        tested[part, scale] = found.loc["Trend"]
trend = pd.DataFrame(tested).T
covered = stored[starred].groupby("method")["covered"].mean()["Trend"]

# %% tags=["picture"]
words = "{score:.2f} ({low:.2f} to {high:.2f})"
shown = trend.apply(lambda row: words.format(**row), axis=1).unstack()
table(shown.loc[list(parts)].rename_axis("The trend's score (95% interval)"))

# %% tags=["sentence"]
say(f"On the held-out half, its 95% intervals held {covered:.0%} of the outcomes.")

# %% [markdown]
# Over all the held-out weeks the gain is clear on both scales, and modest. Now read the third row.
# While cases grow, the interval for counts includes 1, so these ten outbreaks do not establish any gain
# there. On the logarithms they do. In the fourth row it is the other way round.

# %% tags=["check"]
with claims.checking():
    claims.check(
        "Held out, the trend beats the baseline on both scales, and its 95% intervals "
        "hold 90% to 97% of the outcomes.",
        [*(trend.loc["Held out", "high"] < 1), 0.9 <= covered <= 0.97],
    )
    high = trend.loc["Held out, growing", "high"]
    claims.check(
        "In the growing weeks, its lead is clear only on the logarithms.",
        high["Logarithms"] < 1 < high["Counts"],
    )

# %% [markdown]
# ### Is it only betting on a fall?
#
# In the last chapter the falling rule won part of the same gain, with no filter at all.
# That should worry us. This test
# bed was chosen with hindsight, and most of it ends in decline. Your outbreak has made no such
# promise. So we try simulated counts that stay level, or keep growing. We draw each shape
# twice at each of three sizes, with chance and an overdispersion of 16%. `contest` back-tests the
# methods on all six series, here from every fifth week.

# %%
simple = {BASELINE: hub_baseline, "Falling": falling, "Trend": forecast}
week = np.arange(30)
shapes = {"Plateau": np.ones(30), "Steady growth": np.exp(0.15 * (week - 20))}
rng, by_shape = np.random.default_rng(seed), pd.DataFrame()
for name, shape in shapes.items():
    means = np.outer([50, 300, 2000] * 2, shape)
    noisy = dict(enumerate(rng.poisson(means * rng.gamma(40, 1 / 40, means.shape))))
    by_shape[name] = relative_scores(contest(noisy, simple, every=5), BASELINE)
table(by_shape.drop(BASELINE).map("{:.2f}".format))

# %% tags=["check"]
with claims.checking():
    claims.check(
        "The falling rule loses to the baseline on both shapes, and the trend does "
        "not.",
        [by_shape.loc["Trend"] < 1, by_shape.loc["Falling"] > 1.1],
    )

# %% [markdown]
# The rule that always says "down" is found out wherever cases do not fall, and the trend is not.
# These few curves give only rough scores, and curves like them had a part in the trend's design.
#
# ## Is it growing?
#
# A health department seldom asks for seven quantiles. It asks whether cases are going up. To answer,
# we need a question that can be checked afterwards: *will the next three weeks have more cases than
# the last three?* Each of our futures says yes or no. The share that says yes is the
# [chance of growth](../../book/glossary.md#chance-of-growth).

# %%
recent = [80, 95, 120, 130, 170, last_week]
to_come = futures(recent, 3, seed)  # a row for each future
by_hand = np.mean(to_come.sum(axis=1) > sum(recent[-3:]))
chance = chance_of_growth(recent, seed=seed)
in_words = grade(chance)

# %% tags=["sentence"]
say(
    f"The last three weeks had {sum(recent[-3:])} cases, and {by_hand:.0%} of the "
    f"futures have more. `chance_of_growth` does the same count, and gives "
    f"{chance:.2f}."
)
say(f"In words, that is “{in_words}”.")

# %% [markdown]
# The words are five grades. From 0.9 we say *growing*, and from 0.75 *likely growing*. Up to 0.1 we
# say *declining*, and up to 0.25 *likely declining*. Between those the trend is *unclear*. They follow
# the grades that [the US CDC](../../book/references.md#cdctrends) gives to the chance that $R_t$ is
# above 1.
#
# Can we believe the number? One week cannot tell us, since an event with a chance of 0.8 may well
# fail to happen. But of all the weeks in which we said about 0.8, about 80% should go on to rise. A
# forecaster of whom that holds is *calibrated*. We have stored the chance for each week of the 21
# outbreaks with ten or more recent cases. They include the outbreaks on which we tuned the method, so
# the [manual](../../book/manual/accuracy.md#is-it-growing) also scores the held-out half, which does
# somewhat worse. Let us sort the weeks by grade, and count.

# %%
weeks = derived("chances_of_growth")
weeks["grade"] = weeks["chance"].map(grade)
came_true = weeks.groupby("grade")[["chance", "rose"]].mean().sort_values("chance")
came_true["weeks"] = weeks["grade"].value_counts()

# %% tags=["picture"]
figure, ax = subplots(height=3.6)
ax.plot([0, 1], [0, 1], ":", color="grey", label="Perfectly calibrated")
ax.plot(came_true["chance"], came_true["rose"], "o-", label="Our five grades")
for name, (stated, share, number) in came_true.iterrows():
    place = {"xytext": (6, -22), "textcoords": "offset points", "size": 8}
    ax.annotate(f"{name}\n({number:.0f} weeks)", (stated, share), **place)
ax.set(xlabel="Mean stated chance", ylabel="Share of weeks that rose")
ax.set(xlim=(0, 1.2), ylim=(-0.15, 1.05), xticks=np.linspace(0, 1, 6))
ax.legend(loc="upper left")
show(
    figure,
    "calibration",
    caption="How often each stated chance of growth came true, in the 21 outbreaks "
    "(our figure). Weeks of one outbreak are not independent, so the points are less "
    "sure than their numbers suggest.",
    alt="Five points, one for each grade, climb near the diagonal from the lower left "
    "to the upper right.",
)

# %% [markdown]
# Calibration is not enough. Someone who always states the overall share of rises, the *base rate*,
# is calibrated and useless. The *Brier score* also rewards being sure, when one is right. It is the
# mean of $(\text{chance} - \text{outcome})^2$, where a rise counts as 1 and anything else as 0.
#
# Beside the base rate we set a rule that needs no filter: is the last week above the mean of the
# last three? We give each of its two answers the share of rises that followed it. We also count the
# rises that were *named* in advance, as growing or likely growing, and likewise the falls.

# %%
rose = weeks["rose"]
bare = rose.groupby(weeks["above"]).transform("mean")
chances = {"filter": weeks["chance"], "bare": bare, "base rate": rose.mean()}
brier = {name: np.mean((stated - rose) ** 2) for name, stated in chances.items()}
rises_named = np.mean(weeks["chance"][rose == 1] >= 0.75)
falls_named = np.mean(weeks["chance"][rose == 0] <= 0.25)

# %% tags=["sentence"]
say(
    f"The filter scores {brier['filter']:.3f}, the bare rule {brier['bare']:.3f} and "
    f"the base rate {brier['base rate']:.3f}. The grades name {falls_named:.0%} of the "
    f"falls in advance, but only {rises_named:.0%} of the rises."
)

# %% [markdown]
# So *unclear* is no reassurance: about half of the rises began under that grade. A decline tends to go on, while
# growth may stop in any week, and so it is harder to be sure of.

# %% tags=["check"]
with claims.checking():
    claims.check("The library counts the futures as we did.", by_hand == chance)
    claims.check(
        "Each grade's chance comes true to within 0.15, and the filter beats both "
        "simple rules.",
        [
            *(abs(came_true["chance"] - came_true["rose"]) < 0.15),
            brier["filter"] < min(brier["bare"], brier["base rate"]),
        ],
    )
    claims.check(
        "About half of the rises were graded unclear, and most falls were named.",
        [
            0.4 < np.mean(weeks["grade"][rose == 1] == "unclear") < 0.6,
            falls_named > 0.5,
        ],
    )

# %% [markdown]
# ## What should a health department use?
#
# **Use a forecast that is humble about the peak, and publish its intervals.** `epilib.forecast` is
# one, and the report quotes it. Keep "no change" beside it, which is hard to beat while cases rise.
#
# **Say how likely growth is, and do not read "unclear" as "not growing".**
#
# **Use SEIR to explain a wave, and not to say when it will peak.** While cases grew, it kept up with
# "no change" for a week ahead, and fell behind as it looked further.
#
# **Do not project the present $R_t$ for a month.** It answers "what if nothing changes?", and in
# these outbreaks something usually did.
#
# The limits are those of the test bed. It is one disease, and the outbreaks of 2022 rose and fell
# together, so the held-out half is less independent than it looks. The counts are revised ones. And
# the papers' models were set up for forecasting by us: their authors might have done better.

# %% [markdown]
# ## What we have learnt
#
# - A Kalman filter predicts, and then moves towards the count by a share of the surprise. That
#   share, the gain, weighs the two by their variances.
# - One count cannot tell a stray report from a real change. Keep both in mind, and let the next
#   counts decide.
# - A chance of growth can be checked: sort the weeks by what was said, and count what happened.
# - A method that was tuned on some data must be judged on other data. On outbreaks that had little
#   part in its tuning, the trend beats "no
#   change" over all weeks, but in growing weeks its lead is clear on only one of our two scales.
#
# ## Exercises
#
# ### Exercise 1
#
# *(Pencil and paper.)* The filter predicts 100 cases, with a standard deviation of 0.1 in
# the level. The count is 400, and its logarithm has a standard deviation of 0.1 too. Find the gain,
# and the updated number of cases. Then do it again for a jump, in which the level's variance is 4.

# %% [markdown] tags=["solution"]
# #### Solution

# %% [markdown] tags=["solution"]
# With $P = V = 0.01$ the gain is $1/2$. Halfway between the logarithms is the geometric mean, so we
# get $\sqrt{100 \times 400} = 200$ cases. That is a poor answer whether the count was a stray (the
# truth is near 100) or a jump (near 400), which is why the forecast keeps the kinds apart. For a
# jump, $K = 4/4.01$, and the level moves almost all the way, to $100 \times 4^{K} \approx 399$.

# %% [markdown]
# ### Exercise 2
#
# *(Your own code.)* Write a whole Kalman filter for a level with no growth rate. Each week,
# add a variance of $0.1^2$ to the level's, and then update as we did, with an overdispersion of 15%.
# Start at 100 cases, with a variance of 1. Run it on ten weeks of 100 and then six of 300. How many
# weeks does it need to get above 270?

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
x, P, believed = np.log(100), 1.0, []
for n in [100] * 10 + [300] * 6:
    P = P + 0.1**2
    K = P / (P + 1 / n + 0.15**2)
    x, P = x + K * (np.log(n) - x), (1 - K) * P
    believed.append(np.exp(x))
since = np.array(believed[10:])
needed = np.argmax(since > 270) + 1

# %% tags=["solution", "sentence"]
say(
    f"After the step it believes {', '.join(f'{n:.0f}' for n in since)}, so it needs "
    f"{needed} weeks. Its gain has settled at {K:.2f}."
)

# %% [markdown] tags=["solution"]
# It accepts that share of every surprise, however large. A higher gain would follow the step sooner,
# but would chase every stray too.

# %% [markdown]
# ### Exercise 3
#
# An average can hide failures. In which three outbreaks does the trend do worst against the
# baseline? Start from `stored.pivot_table("score", "series", "method")`, the mean scores. Find the
# three in the last chapter's first figure: how do they differ from a single smooth wave?

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
by_series = stored.pivot_table("score", "series", "method")
ratios = (by_series["Trend"] / by_series[BASELINE]).sort_values(ascending=False)
table(ratios.head(3).map("{:.2f}".format).rename_axis("Outbreak").to_frame("Score"))

# %% [markdown] tags=["solution"]
# All three are African outbreaks of 2024, which climb slowly or stay high for months. Our reading is that the
# brake expects a turn, as in the outbreaks of 2022 that make up most of the design half, and here the turn
# comes late or not at all. A forecast that has learnt from one kind of epidemic may do no better than
# "no change" in another.

# %% [markdown] tags=["check"]
# ### This chapter's claims

# %% tags=["check"]
claims.close()

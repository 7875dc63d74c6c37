# %% [markdown]
# # 10. Brazil's wave, and a check from outside
#
# Brazil confirmed its first case of mpox on 9 June 2022, in the state of São Paulo. Section 4.2 of
# the thesis ([Santos 2023](../../book/references.md#santos2023)) follows the outbreak from there to
# the end of January 2023, and begins, as one should, by looking at the data. We do the same, with a
# daily series from another source.
#
# That series can also do us a favour. The weekly counts that we
# [reconstructed](09_recovering_the_data.ipynb) agree with the thesis by construction. If Brazil's
# agree with someone else's record as well, we can trust them, and we shall learn their dates into
# the bargain. We have no such record for the other three places. Last, the dates will let us ask
# what the thesis's first week does to its first estimates of $R_t$.
#
# **Before you start.** You need to know how $R_t$ is estimated, from
# [chapter 6](06_estimating_rt.ipynb), and where our weekly counts came from, which is
# [chapter 9](09_recovering_the_data.ipynb).
# To run this chapter yourself, first fetch its data with `epilib data download`.

# %% tags=["parameters"]
strict = None  # True stops at a verdict that changes, as the book's build does
last_day = "2023-01-31"  # where the daily curve ends ("2022-09-30" to "2023-01-31")
smoothing = 7  # days in its moving mean (2 to 28)
si_mean = 2  # the mean serial interval in weeks, here the thesis's (1.2 to 3)

# %% tags=["imports"]
import numpy as np
import pandas as pd
from epilib import estimate_rt
from epilib.chapter import COLOURS, Ledger, say, show, subplots, table
from epilib.papers.datasets import external, reconstructed

claims = Ledger(strict, "thesis/10_brazil_day_by_day")

# %% [markdown]
# ## The daily curve
#
# First, what is a case? The thesis quotes a news report that by 13 March 2023 Brazil had been
# notified of 50,803 suspected ones. Only 20% were confirmed, while 72% were
# [discarded](../../book/glossary.md#confirmed-probable-suspected-discarded), and the rest were
# probable or still suspected. The author studies the confirmed, and so shall we. Even that count
# depends on its source: the report's 10,301 are fewer than the 10,745 that his Table 3 has six weeks
# earlier.
#
# The thesis took its counts from the Ministry of Health's bulletins. Ours are Our World in Data's
# copy of the figures that Brazil sent to the World Health Organization. They are
# [cumulative cases](../../book/glossary.md#cumulative-cases), or running totals. If three days have
# totals of 10, 10 and 25, then the second had no new cases and the third had 15. So we subtract
# from each total that of the day before, which pandas calls a *shift*. We also average each day
# with the three on either side. That mean always spans one whole week, so the weekends cannot show
# in it.
#
# To rerun this chapter you need that file: see [the data](../../data/README.md).
# [`external`](../../epilib/papers/datasets.py) finds it on your machine.

# %%
world = pd.read_csv(external("owid_daily"), index_col="date", parse_dates=True)
total = world.loc[world["location"] == "Brazil", "total_cases"].astype(int)
daily = (total - total.shift(fill_value=0))[:last_day]
smooth = daily.rolling(smoothing, center=True).mean()

# %% tags=["picture"]
figure, ax = subplots()
ax.bar(daily.index, daily, width=1, color=COLOURS["sky"], label="Reported")
ax.plot(smooth, "k", label=f"{smoothing}-day mean")
ax.set(xlabel="Date of report", ylabel="Cases per day")
ax.legend()
show(
    figure,
    "brazil-daily",
    caption="Brazil's daily cases, after the thesis's Figure 23 and the article's "
    "Figure 4. Data: Our World in Data, from the WHO.",
    alt="Spiky daily reports rise through July 2022, peak in August and then fade.",
)

# %% [markdown]
# It is one wave, with a long decline, which the thesis puts down to the isolation of people who
# tested positive. Notice also how ragged the bars are. Let us find the busiest month, and count the
# empty days.

# %%
monthly = daily.resample("MS").sum()  # MS: by month, labelled by its start
crest = monthly.idxmax()
empty = (daily == 0).mean()

# %% tags=["sentence"]
say(f"The crest is in {crest:%B}, and {empty:.0%} of the days have no new case at all.")

# %% [markdown]
# After such a gap a tall bar catches up. That is the rhythm of the reporting and not of the virus,
# and it is the thesis's reason for working in weeks.

# %% tags=["check"]
with claims.checking():
    lately = daily.tail(21).mean()
    claims.judge(
        fig23=(
            lately < smooth.max() / 10,
            f"a {smoothing}-day mean of {smooth.max():.0f} a day at the peak; "
            f"{lately:.0f} a day in the last three weeks",
        ),
        article_fig4=(
            crest.month in (7, 8) and monthly["2022-08":].is_monotonic_decreasing,
            f"the peak month is {crest:%B}, with {monthly.max():,} cases",
        ),
        tab3=total["2023-02-01"],
    )

# %% [markdown]
# ## Putting dates on the reconstruction
#
# Annex A numbers its weeks and gives no dates. But if we guess the day on which week 1 ends, we can
# cut the daily series into weeks from there. We read the running total on that day and on every
# seventh day after it, and take the differences. Week 1 gets everything up to its last day.

# %%
ours = reconstructed("BR")  # the counts of chapter 9, labelled by week


def weeks_ending(first):
    """The daily series cut into weeks, of which the first ends on this day."""
    ends = pd.date_range(first, periods=len(ours), freq="7D")
    totals = total.asof(ends)  # the latest total on each of those days
    return pd.Series(np.diff(totals, prepend=0), index=ours.index)


# %% [markdown]
# How shall we know the right guess? A guess that is one day out still gives a wave of the right
# shape, so a likeness is not enough. But it moves a day's cases from each week into the next, and
# with counts in the hundreds that spoils nearly every one. So we try every day from mid-June to the
# end of August, and count the weeks that agree with ours *to the last case*.

# %%
guesses = pd.date_range("2022-06-15", "2022-08-31")
hits = pd.Series({day: (weeks_ending(day) == ours).sum() for day in guesses})
first = hits.idxmax()
next_best = hits.drop(first).max()
theirs = weeks_ending(first)

# %% tags=["picture"]
figure, (left, right) = subplots(1, 2)
left.bar(hits.index, hits, width=1)
left.set_xticks(guesses[::30], guesses[::30].strftime("%d %b"))
left.locator_params(axis="y", integer=True)
left.set(xlabel="Trial end of week 1, in 2022", ylabel="Weeks that agree exactly")
right.bar(ours.index, theirs, color=COLOURS["sky"], label="Our World in Data")
right.plot(ours, "ko", markersize=3, label="Reconstructed")
right.set(xlabel="Week", ylabel="Cases per week")
right.legend()
show(
    figure,
    "brazil-alignment",
    caption="One date stands out (left), and with it the two series nearly coincide "
    "(right). Our figure.",
    alt="One tall bar among near-zero ones, and dots that sit on the weekly bars.",
)

# %% tags=["sentence"]
say(
    f"With week 1 ending on {first.day} {first:%B %Y}, {hits.max()} of the {len(ours)} "
    f"weeks agree exactly. The next best date gives {next_best}."
)

# %% tags=["check"]
with claims.checking():
    claims.check(
        "One date makes over half of the weeks agree, and no other even a fifth.",
        [hits.max() > len(ours) / 2, next_best < len(ours) / 5],
    )

# %% [markdown]
# So the two are versions of one record. By these dates, which seem to run a day behind the
# bulletins, its 29th week ends on 1 February. That makes it the thesis's 31 January. Here are the
# weeks that differ.

# %%
gaps = (ours - theirs)[ours != theirs]
table(gaps.rename_axis("Week").to_frame("Reconstructed less Our World in Data"))

# %% tags=["sentence"]
say(
    "They largely cancel between neighbours, as they would if a bulletin reached the "
    f"WHO late, and the {abs(gaps.sum())} cases that remain are all that separates our "
    "total from Table 3's."
)

# %% [markdown]
# ## What the first week hides
#
# The dates reveal something about the annex. Its week 1 ends six weeks after Brazil's first case,
# and holds most of what had been reported until then. It is a
# [backlog](../../book/glossary.md#backlog). Does that distort the first estimates of $R_t$?
#
# It is tempting to reason that earlier cases are missing, so that there are too few sources and
# $R_t$ comes out too high. But the cases are not missing. They are *misdated*, and a small example
# shows the difference. Let a case do half of its infecting one week later, three tenths after two
# weeks and a fifth after three. Suppose that three weeks had 20, 30 and 50 cases, and the fourth
# has 76.
#
# | The 100 earlier cases are dated | Infectiousness in week 4 | $R_t$ |
# | --- | --- | --- |
# | In their own weeks | $0.5 \times 50 + 0.3 \times 30 + 0.2 \times 20 = 38$ | $76/38 = 2$ |
# | All in week 3 | $0.5 \times 100 = 50$ | $76/50 \approx 1.5$ |
#
# Piling old cases into one week makes them look fresh, with all their infecting still ahead of
# them, when in truth part of it was already done. That swells the infectiousness of the following
# weeks, and so it *lowers* $R_t$. Let us see whether Brazil's counts do the same. We give the early
# cases their own five weeks, by Our World in Data's dates, and estimate $R_t$ again with the
# thesis's serial interval. The first column of estimates is then its Table 6.

# %%
earlier = weeks_ending(first - pd.Timedelta(weeks=5)).head(5)
restored = [*earlier, ours[1] - earlier.sum(), *ours.loc[2:]]

piled = estimate_rt(ours, si_mean, si_sd=1, window=1)["mean"].to_numpy()
redated = estimate_rt(restored, si_mean, si_sd=1, window=1)["mean"].to_numpy()[5:]

both = {"$R_t$ with the backlog": piled, "With week 1 spread back": redated}
table(pd.DataFrame(both, ours.index[1:]).rename_axis("Week").head(5))

# %% tags=["check"]
with claims.checking():
    claims.check(
        "Giving the early cases their own weeks raises `R_t` in weeks 2 and 3.",
        redated[:2] > piled[:2],
    )

# %% [markdown]
# With the right dates the first estimates go up, as in the example. So the thesis's high opening
# values are not an artefact of where its series starts. If anything they are a little low, though a
# rise in testing in those first weeks would look just the same as fast spread. (If you lengthen `si_mean`,
# week 2 shows a dash: EpiEstim gives no estimate until a mean serial interval has passed.)
#
# ## What we have learnt
#
# - Brazil had one wave, which peaked in August 2022. Its daily counts show the rhythm of the
#   reporting as much as that of the virus.
# - Brazil's reconstructed weeks agree with a record from outside the thesis, most of them exactly,
#   and that gives them dates.
# - A backlog at the start of a series made the next estimates of $R_t$ too low, and not too high.
#
# With the data in hand, we can at last [run the thesis's model on them](11_brazil.ipynb).
#
# ## Exercises

# %% [markdown]
# ### Exercise 1
#
# *(Pencil and paper.)* In the small example, suppose that the first two weeks' cases were
# really missing, so that only week 3's 50 are known. What is $R_t$ in week 4? Compare it with the
# two values in the table.

# %% [markdown] tags=["solution"]
# #### Solution

# %% [markdown] tags=["solution"]
# The infectiousness is $0.5 \times 50 = 25$, so $R_t = 76/25 \approx 3$, against a true 2. Missing
# cases push the estimate up, and the same cases dated too late pushed it down. Before you correct a
# series, you must know which fault it has.

# %% [markdown]
# ### Exercise 2
#
# Which days of the week carry the reports? Group `daily` by `daily.index.day_name()`, and
# find each day's share of all the cases.

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
share = daily.groupby(daily.index.day_name()).sum() / daily.sum()
share = share.sort_values(ascending=False).map("{:.0%}".format)
table(share.rename_axis("Day").to_frame("Share of the cases"))

# %% [markdown] tags=["solution"]
# An even spread would give each day 14%, and Monday has far less. A whole week has one of each day,
# so weekly counts are free of this pattern.

# %% [markdown]
# ### Exercise 3
#
# *(Your own code.)* We scored a date by its exact matches. Would a likeness have served as
# well? For each day from three before `first` to three after it, print the exact matches and the
# correlation, `weeks_ending(day).corr(ours)`, which is 1 when two series rise and fall in perfect
# step. `first + pd.Timedelta(days=1)` is the day after `first`.

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
for shift in range(-3, 4):
    cut = weeks_ending(first + pd.Timedelta(days=shift))
    print(f"{shift:+}: {sum(cut == ours):2} exact, correlation {cut.corr(ours):.3f}")

# %% [markdown] tags=["solution"]
# Every one of these dates gives a high correlation, since each cuts up the same wave. The
# correlation would hardly tell one record from a similar one. Exact matches do, because they almost
# never come by chance.

# %% [markdown] tags=["check"]
# ### This chapter's claims

# %% tags=["check"]
claims.close()

# %% [markdown]
# # 34. Why did the wave stop? A small group in a large country
#
# Brazil's wave of 2022 rose, turned and faded after about ten thousand cases, among more than two
# hundred million people and with no vaccine for the public. A model in which everyone mixes evenly,
# at fixed rates, [cannot do that](../thesis/11_brazil.ipynb). It turns only when the susceptible
# run short, and Brazil had hardly touched its supply.
#
# The SEIQR paper ([Pessoa 2022](../../book/references.md#pessoa2022)) ends by asking for a model
# with compartments for the people most vulnerable, so that care can be aimed at them. We build the
# simplest such model, for those most exposed. We shall ask whether it explains the wave, whether
# anything else explains it as well, and what becomes of the thesis's conclusion that
# [vaccinating 60%](../thesis/12_how_much_is_enough.ipynb) is enough.
#
# Others asked first, with richer models, of which we have read the abstracts.
# [Endo and others (2022)](../../book/references.md#endo2022) showed that a few people with very
# many partners can explain the outbreak's growth, and
# [Murayama and others (2024)](../../book/references.md#murayama2024) that immunity in such a
# network could turn it unaided. [Brand and others (2023)](../../book/references.md#brand2023) put
# the decline in the United Kingdom down to both immunity and less transmission by each case. For
# the Netherlands, [Xiridou and others (2024)](../../book/references.md#xiridou2024) put immunity
# first, with behaviour hastening the fall. Our question is smaller: how much can Brazil's counts
# tell alone?
#
# **Before you start.** You need the next-generation matrix of [chapter 3](../thesis/03_seir.ipynb),
# the puzzle of [chapter 11](../thesis/11_brazil.ipynb), the threshold for vaccination of
# [chapter 12](../thesis/12_how_much_is_enough.ipynb), and fitting and AIC from
# [primer C](../primers/c_fitting.ipynb#comparing-models-with-aic).
# To run this chapter yourself, first fetch its data with `epilib data download`.

# %% tags=["parameters"]
strict = None  # True stops at a verdict that changes, as the book's build does
generation = 8.5  # mean days from one infection to the next (5 to 20)
community = 1_000_000  # a group too large for the wave to use up (200_000 to 5_000_000)
efficacy = 0.86  # of the vaccine; the higher estimate for two doses (0.4 to 1)

# %% tags=["imports"]
import numpy as np
import pandas as pd
import sympy as sp
from epilib import Free, Model, fit
from epilib.chapter import (
    COLOURS,
    Ledger,
    draw_curves,
    equations,
    finding,
    say,
    show,
    subplots,
    table,
)
from epilib.papers import TRACING_MPOX
from epilib.papers.datasets import external, published

claims = Ledger(strict, "beyond/02_core_group")

# %% [markdown]
# ## The people behind the compartments
#
# The outbreak did not fall evenly. A study at a referral centre in Rio de Janeiro found that sexual
# contact was central to its spread there
# ([Silva and others 2022](../../book/references.md#silva2022)). Gay men and other men who have sex
# with men were affected more than others, and in a Brazilian survey of sexual and gender minorities
# most respondents said that LGBTQIA+ people were facing discrimination and stigma because of it
# ([Torres and others 2023](../../book/references.md#torres2023)). Its authors warn that stigma may
# keep people from care, and so keep cases out of the counts.
#
# So let us be exact about what we model. Our *group* is defined by one thing: its members have
# frequent close contact with one another during these months. It is not an identity, and it is not
# any of the communities just named. Our counts say nothing about who anyone was. Modellers call
# this a [core group](../../book/glossary.md#core-group), a term for a position in a network, which
# carries no blame: its members are first of all the people most exposed.
#
# To be most exposed is not to be most at risk of harm. In the Rio study, 53% of those with
# confirmed mpox were living with HIV. That is one clinic's figure, and HIV alone does not mean
# severe mpox: people whose immune systems are strong mostly fare as others do. The danger is
# *advanced* HIV. In an international series of 382 such patients, all 27 who died had under 200 CD4
# cells per mm³ of blood ([Mitjà and others 2023](../../book/references.md#mitja2023)). Those are
# the immune cells that HIV destroys, and that treatment protects.
#
# ## Two kinds of contact
#
# Let $n$ of the country's $N$ people be in the group, $g$, and the rest in the wider population,
# $w$. Each part has its own SEIR, in which $\epsilon$ is the rate of leaving latency and $\nu$ that
# of recovery. Everybody has *background* contacts, with anyone at all, which transmit at a rate
# $b$. Members of the group also have contacts among themselves, which transmit at a rate $\beta$.
#
# The [force of infection](../../book/glossary.md#force-of-infection) on a susceptible person,
# $\lambda$, is their chance per day of being infected. Each kind of contact adds its rate, times
# the share of such contacts who are infectious:
#
# $$
# \lambda_w = b\,\frac{I_g + I_w}{N}, \qquad \lambda_g = \lambda_w + \beta\,\frac{I_g}{n} .
# $$
#
# The two denominators make all the difference. Let 20 people be infectious, all in a group of
# 2,000, in a country of 200 million. They are one in a hundred of a member's contacts within the
# group, and one in ten million of anyone's background contacts.
#
# We name the two forces with `where`. The rate within the group is an argument, because we shall
# want to change it.


# %%
def two_groups(within="beta"):
    flows = []
    for k in "gw":
        flows += [(f"S_{k}", f"E_{k}", f"lambda_{k}*S_{k}")]
        flows += [(f"E_{k}", f"I_{k}", f"epsilon*E_{k}")]
        flows += [(f"I_{k}", f"R_{k}", f"nu*I_{k}")]
    forces = {"lambda_w": "b*(I_g + I_w)/N", "lambda_g": f"lambda_w + {within}*I_g/n"}
    return Model(flows, ["E_g", "I_g", "E_w", "I_w"], where=forces)


model = two_groups()

# %% tags=["picture"]
places = {f"{box}_g": (n, 0) for n, box in enumerate("SEIR")}
places |= {f"{box}_w": (n, -0.6) for n, box in enumerate("SEIR")}
show(
    model.diagram(places),
    "group-diagram",
    caption="The group, above, and the wider population, below (our figure). Nobody "
    "moves between the rows: only infection does, through the two forces.",
    alt="Two parallel chains of four boxes, from susceptible through exposed and "
    "infectious to recovered.",
)

# %% tags=["check"]
with claims.checking():
    totals = [sum(model.equations[f"{box}_{k}"] for box in "SEIR") for k in "gw"]
    claims.check("Each row keeps its total.", [sp.expand(t) == 0 for t in totals])

# %% [markdown]
# ## Whose $R_0$?
#
# There are now two kinds of case, so we count offspring in a
# [next-generation matrix](../../book/glossary.md#next-generation-matrix), $K$. A case is infectious
# for $1/\nu$ days. In that time anyone infects $b/\nu$ people by background contact, of whom a
# share $f = n/N$ happen to be in the group. A member infects $\beta/\nu$ more, all of them members.
# Put the source in the column and the newly infected in the row, with the group first.

# %%
beta, b, nu, f, x = sp.symbols("beta b nu f x")
K = sp.Matrix([[beta + b * f, b * f], [b * (1 - f), b * (1 - f)]]) / nu
equations({"K": K})

# %% [markdown]
# Multiplying one generation's cases by $K$ gives the next. Try $\beta/\nu = 2$ and $b/\nu = 0.5$,
# with a group so small that $f$ is nearly 0. Then each member infects 2 members and 0.5 others, and
# each of the others infects 0.5 others. Start with 100 members.
#
# | Generation | 0 | 1 | 2 | 3 |
# | --- | --- | --- | --- | --- |
# | In the group | 100 | 200 | 400 | 800 |
# | Outside it | 0 | 50 | 125 | 262.5 |
#
# The cases outside could not sustain themselves, but they are fed from within, and soon they too
# double. The mix of the two kinds settles, and each generation is a fixed multiple of the last.
# That multiple is $R_0$, the larger [eigenvalue](../../book/glossary.md#eigenvalue) of $K$. Let us
# find it for any rates. To keep the algebra clean, write an eigenvalue as $x/\nu$, and set the
# determinant of $\nu K$, less $x$ on its diagonal, to zero.

# %%
polynomial = sp.collect(sp.expand((nu * K - x * sp.eye(2)).det()), x, sp.factor)
equations({"0": polynomial})

# %% [markdown]
# This is a quadratic, and we want its larger root. The quantity under the root sign is easiest to
# read as its value at $f = 0$, plus the rest.

# %%
under = sp.expand(sp.discriminant(polynomial, x))
under = sp.factor(under.subs(f, 0)) + f * under.diff(f)
r0 = (beta + b + sp.sqrt(under)) / (2 * nu)
equations({"R_0": r0})

# %% [markdown]
# Try the two extremes. If everyone is in the group, $f = 1$, and $R_0 = (\beta + b)/\nu$, as in
# plain SEIR. If the group is a tiny part of the country, $f$ is nearly 0, the root is
# $|\beta - b|$, and $R_0$ is simply the *greater* of $\beta/\nu$ and $b/\nu$. It is no average. A
# few thousand people can give a whole country an $R_0$ of 2, while an outbreak among all the others
# would die out. And when those few thousand have had the infection, the wave must fade.

# %% tags=["check"]
with claims.checking():
    rng = np.random.default_rng(0)
    trial = {name: rng.random(50) for name in ("beta", "b", "nu", "epsilon", "n")}
    from_flows = model.r0({"S_g": "n", "S_w": "N - n"}, params=trial | {"N": 1})
    by_hand = sp.lambdify((beta, b, nu, f), r0)
    three = trial["beta"], trial["b"], trial["nu"]
    claims.check(
        "The library finds the same `R_0` from the flows, and both extremes hold.",
        [
            np.allclose(from_flows, by_hand(*three, trial["n"])),
            np.allclose(by_hand(*three, 0), np.maximum(*three[:2]) / trial["nu"]),
            np.allclose(by_hand(*three, 1), np.add(*three[:2]) / trial["nu"]),
        ],
    )

# %% [markdown]
# ## The whole curve
#
# It is the rise of a wave that measures $R_0$, and the thesis's weeks miss most of it: the first of
# them [holds six weeks of cases](../thesis/10_brazil_day_by_day.ipynb). So we take all our counts
# from Our World in Data's daily totals, which begin with Brazil's first case, and cut them into
# weeks on the dates that we found there. To rerun this you need [that file](../../data/README.md).

# %%
world = pd.read_csv(external("owid_daily"), index_col="date", parse_dates=True)
total = world.loc[world["location"] == "Brazil", "total_cases"].astype(int)
days = 7 * np.arange(35)  # day 0 is 8 June 2022, the eve of the first case


def weekly(day_0):
    ends = pd.Timestamp(day_0) + pd.to_timedelta(days[1:], unit="D")
    return pd.Series(np.diff(total.reindex(ends, method="ffill"), prepend=0), days[1:])


cases = weekly("2022-06-08")

# %% [markdown]
# A rise gives the growth per day, and $R_0$ is the growth per generation. If cases double each
# week, then $R_0$ is 2 when generations are exactly a week apart, and 8 when they are three weeks
# apart. So we need the [generation time](../../book/glossary.md#generation-time), the mean delay
# from one infection to the next, which in SEIR is $1/\epsilon + 1/\nu$. The thesis's rates make it
# 23 days, but [Madewell and others (2023)](../../book/references.md#madewell2022) measured 8.5 days
# between the symptoms of linked cases in the United States. **We assume** that:
#
# - This is Brazil's generation time, divided between the two stages in the thesis's proportions.
# - Every case is reported when it turns infectious. If testing improved during the rise, or many
#   early cases were imported, we shall overestimate $R_0$.
# - Nobody joins or leaves the group, and the whole country has only one.
# - On day 0 nobody is immune. The infected are all in the group, latent and infectious in
#   proportion to the lengths of those stages.
# - Counts vary about the model's curve by
#   [the negative binomial](../primers/c_fitting.ipynb#the-negative-binomial), which allows for
#   [overdispersion](../../book/glossary.md#overdispersion).
#
# In the code, `onsets` names the two flows that are counted as cases. The function `fitted` speeds
# up both of [the thesis's rates](../../epilib/papers/models.py), $\epsilon = 0.0685$ and
# $\nu = 0.116$ a day, by one factor, to give our generation time. Then it calls `fit`.

# %%
brazil = published("thesis_table4", index_col="place")["population"]["BR"]
in_thesis = 1 / TRACING_MPOX["epsilon"] + 1 / TRACING_MPOX["nu"]
onsets = [("E_g", "I_g"), ("E_w", "I_w")]
start = {"S_g": "n - I_g*(1 + nu/epsilon)", "E_g": "I_g*nu/epsilon", "S_w": "N - n"}
start["I_g"] = Free(1, 0.01, 200)


def fitted(model, params, counts=cases, generation=generation, **options):
    rates = {k: TRACING_MPOX[k] * in_thesis / generation for k in ("epsilon", "nu")}
    options |= {"observe": onsets, "noise": "negative-binomial", "initial": start}
    return fit(model, counts, params=rates | {"N": brazil} | params, **options)


# %% [markdown]
# ## First story: the group ran out
#
# Four things are unknown: the number infectious on day 0, the two rates of transmission, and the
# size of the group. Each `Free` has a first guess and two bounds. We also ask for a 95%
# [profile interval](../primers/c_fitting.ipynb#profile-intervals) for $\beta/\nu$, the number of
# members whom a member infects at the start.

# %%
running_out = {"beta": Free(0.7, 0.05, 5), "b": Free(0.1, 0, 0.6)}
running_out["n"] = Free(3000, 500, 100_000)
depletion = fitted(model, running_out)
inside = depletion.intervals(names=["beta/nu"]).loc["beta/nu"]

# %% [markdown]
# We run the fitted model, and count the new cases in each part of the population.

# %%
small = depletion.params
outside = small["b"] / small["nu"]
first = depletion.simulate(days, cumulative={"g": onsets[0], "w": onsets[1]})
split = first[["g", "w"]].diff().dropna()  # each week's cases
in_wider = split["w"].sum() / depletion.fitted.sum()

# %% tags=["sentence"]
say(
    f"The fit makes the group about {round(small['n'], -3):,.0f} people. Within it, "
    rf"$\beta/\nu$ is {inside['estimate']:.1f} ({inside['low']:.1f} to "
    f"{inside['high']:.1f}). Background contact gives each case {outside:.2f} "
    "successors, so those chains die out. But they take time to, and in the end they "
    f"make up {in_wider:.0%} of the cases."
)

# %% [markdown]
# Do not read that as mpox spreading among the public at large. Those chains use up almost nobody,
# so the counts cannot see how many people they had to choose from. They may as well have run among
# the partners and households of the same communities. Shrink the whole country to a million people,
# and the fit hardly moves.

# %%
nearby = fitted(model, running_out | {"N": community})
moved = (pd.Series(nearby.values) / pd.Series(depletion.values) - 1).abs().max()

# %% tags=["sentence"]
say(f"Among {community:,} people, the largest change in a fitted value is {moved:.0%}.")

# %% tags=["check"]
with claims.checking():
    claims.check(
        "In the smaller population, no fitted value moves by more than 5%.",
        [
            outside < 1 < inside["low"],
            in_wider > 0.5,
            moved < 0.05,
            abs(nearby.misfit - depletion.misfit) < 0.5,
        ],
    )

# %% [markdown]
# ## Second story: people changed what they did
#
# People who hear of a painful disease may not carry on as before. They may have fewer close
# contacts for a while, or notice a rash sooner and stay at home. We call all of that *behaviour*.
# To isolate it, **we assume** a group of a million, which this wave cannot dent, and no background
# transmission. The rate of transmission falls as the news spreads, slowly at first. We give it the
# form
#
# $$
# \beta \left[1 - d \left(1 - e^{-(t/T)^2}\right)\right].
# $$
#
# On day 0 the exponential is 1, and the rate is $\beta$. Long after day $T$ it is 0, and the rate
# has lost a share $d$ of its value. Again four things are unknown: $\beta$, $d$, $T$ and the number
# infectious on day 0. We keep each story's $\beta/\nu$ for later.

# %%
changing = two_groups("beta*(1 - d*(1 - exp(-(t/T)**2)))")
taking_care = {"beta": Free(0.7, 0.05, 5), "d": Free(0.8, 0, 1), "T": Free(50, 2, 200)}
taking_care |= {"n": community, "b": 0}
behaviour = fitted(changing, taking_care)
stories = {"A small group ran out": depletion, "Behaviour changed": behaviour}


def r0_inside(story):
    return story.params["beta"] / story.params["nu"]


central = np.array([r0_inside(depletion), r0_inside(behaviour)])

# %% tags=["sentence"]
say(
    rf"Now $\beta/\nu$ starts at {central[1]:.1f}, and falls by "
    f"{behaviour.params['d']:.0%}, with $T$ about {behaviour.params['T']:.0f} days."
)

# %% tags=["picture"]
figure, (left, right) = subplots(1, 2, sharey=True)
left.bar(cases.index, cases, width=6, color="#CCCCCC", label="Reported")
curves = {name: story.fitted for name, story in stories.items()}
draw_curves(left, curves, title="Two stories", ylabel="Cases per week", ylim=(0, 1350))
parts, blues = ["In the group", "Outside it"], [COLOURS["blue"], COLOURS["sky"]]
right.stackplot(split.index, split.T, labels=parts, colors=blues)
right.set_title("Inside the first story")
right.legend()
figure.supxlabel("Days since 8 June 2022", size=10)
show(
    figure,
    "group-fits",
    caption="Two explanations of Brazil's wave, fitted to the same counts (our "
    "figure). The split on the right is the model's, and was not observed. Data: Our "
    "World in Data, from the WHO.",
    alt="Two close curves follow the weekly bars from the first cases, over the peak "
    "and down the tail. In the first story, cases in the group drive the rise, and "
    "cases outside it make the long tail.",
)

# %% [markdown]
# The two curves are hard to tell apart. On the right, the first story's group drives the rise and is
# soon spent, and the chains that it started make the long tail.

# %% tags=["check"]
with claims.checking():
    in_group = split["g"] / depletion.fitted
    claims.check(
        "Both stories follow the counts, and in the first the group leads only at "
        "the start.",
        [
            min(depletion.r2, behaviour.r2) > 0.9,
            in_group.iloc[:6].min() > 0.5,
            in_group.iloc[-1] < 0.1,
        ],
    )

# %% [markdown]
# ## Can the counts choose?
#
# For a finer judge than the eye we take [AIC](../../book/glossary.md#aic). The lower one wins, and
# by custom a gap under 2 is a draw. We enter two more rivals: the first story without its
# background contacts, and the second with an abrupt change, fastest on day 0, which is the shape
# that we tried first.

# %%
group_alone = fitted(model, running_out | {"b": 0, "n": Free(2e4, 500, 1e5)})
abrupt = fitted(two_groups("beta*(1 - d*(1 - exp(-t/T)))"), taking_care)

# %% tags=["sentence"]
say(
    f"The two stories are {abs(depletion.aic - behaviour.aic):.1f} apart. The group "
    f"alone is {group_alone.aic - depletion.aic:.0f} behind the first story, and the "
    f"abrupt change {abs(abrupt.aic - depletion.aic):.0f} "
    f"{'behind' if abrupt.aic > depletion.aic else 'ahead of'} it."
)

# %% [markdown]
# So the two stories draw. But does the draw rest on our choices? Let us fit both again with
# [a shorter measured interval](../thesis/11_brazil.ipynb), with the thesis's long one, without the
# first month, and with weeks that end on another day.

# %%
short, long = "Generation of 5.6 days", f"Generation of {in_thesis:.1f} days"
variants = {
    short: {"generation": 5.6},
    long: {"generation": in_thesis},
    "First four weeks left out": {"counts": cases.where(cases.index > 28)},
    "Weeks cut two days earlier": {"counts": weekly("2022-06-06")},
}
pairs = {"As above": (depletion, behaviour)}
for name, change in variants.items():
    ran_out = fitted(model, running_out, **change)
    pairs[name] = ran_out, fitted(changing, taking_care, **change)

# %% [markdown]
# From each pair of fits we take the two values of $\beta/\nu$, and the gap in AIC.

# %%
numbers = pd.DataFrame(columns=["β/ν, first story", "β/ν, second story"], dtype=float)
gaps = pd.Series(name="AIC, first less second", dtype=float)
for name, (one, other) in pairs.items():
    numbers.loc[name] = r0_inside(one), r0_inside(other)
    gaps[name] = one.aic - other.aic
table(numbers.join(gaps).map("{:.1f}".format).rename_axis("Fit"))

# %% [markdown]
# Some variants lean to the second story, but by less than our choice of its shape was worth. What
# does move is $\beta/\nu$, mostly with the generation time: the same rise, made in fewer
# generations, needs more cases from each.

# %% tags=["check"]
with claims.checking():
    claims.check(
        "No variant parts the two stories by as much as the second's two shapes "
        "differ.",
        [
            abs(gaps["As above"]) < 2,
            min(group_alone.aic, abrupt.aic) > depletion.aic + 2,
            gaps.abs().max() < abrupt.aic - behaviour.aic,
            not any(story.warnings for two in pairs.values() for story in two),
        ],
    )

# %% [markdown]
# Better counts would not settle the matter. Members infect one another at the rate
# $\beta\,(S_g/n)\,I_g$, so the cases feel only the *product* of $\beta$ and the susceptible share.
# With $\beta = 0.6$ and half of the group immune, each case infects 0.3 people a day. With nobody
# immune and $\beta$ cut to 0.3, it does the same. The two causes are not
# [identifiable](../../book/glossary.md#identifiable) from counts of cases.
#
# To prove the point, we can forge the first story. From its run we work out, day by day, the rate
# at which the average case infected others. Then we let all of Brazil be the group, so that nobody
# runs out, and make its $\beta$ follow that rate.

# %%
run = depletion.simulate(range(days[-1] + 1))
members = run["I_g"] / (run["I_g"] + run["I_w"])
# Every case infects by background contact, and the members within the group too.
rate = small["b"] + small["beta"] * members * run["S_g"] / small["n"]
forged = small | {"n": brazil, "b": 0, "beta": lambda t: np.interp(t, run.index, rate)}
opening = dict(run.loc[0, ["E_g", "I_g"]]) | {"S_g": brazil}
counted = {"cases": onsets}
twin = model.simulate(days, opening, forged, cumulative=counted)
error = (twin["cases"].diff() / depletion.fitted - 1).abs().max()

# %% tags=["sentence"]
say(f"With no fitting, every week's cases agree to within {np.ceil(100 * error):.0f}%.")

# %% [markdown]
# Yet almost nobody is immune. So even a clear win for one curve would have been a win for a *shape*,
# and not for a cause.

# %% tags=["check"]
with claims.checking():
    claims.check(
        "The forgery is within 5% in every week, with over 99% still susceptible.",
        [error < 0.05, twin["S_g"].iloc[-1] > 0.99 * brazil],
    )

# %% [markdown]
# ## What would tell
#
# We need something that sees one factor of the product without the other. A survey of contacts,
# repeated through the wave, would see $\beta$. A survey of antibodies would see $S_g$. And time
# runs an experiment of its own, for caution can be dropped, while immunity, in this model, stays.
# Let everyone go back to their first rate of contact when our data end, and run four weeks more.


# %%
ahead = days[-1] + 7 * np.arange(5)
immune, rebound = pd.DataFrame(), pd.DataFrame()
for name, story in stories.items():
    past = story.simulate(days)
    rates = {k: story.params[k] for k in model.parameters}  # no d, no T
    later = model.simulate(ahead, dict(past.iloc[-1]), rates, cumulative=counted)
    immune[name] = past["R_g"] / rates["n"]
    rebound[name] = pd.concat([story.fitted, later["cases"].diff().dropna()])

# %% tags=["picture"]
figure, (left, right) = subplots(1, 2)
draw_curves(left, 100 * immune, ylabel="Immune, in the group (%)")
draw_curves(right, rebound, ylabel="Cases per week", yscale="log")
right.axvline(days[-1], color="black", linewidth=0.8)
right.get_legend().remove()
figure.supxlabel("Days since 8 June 2022", size=10)
show(
    figure,
    "group-tests",
    caption="Where the two stories part (our figure). At the black line, contacts "
    "return to their first level. This is an experiment on the models, and not what "
    "happened in Brazil.",
    alt="Immunity in the group climbs to most of its members in one story and stays "
    "near zero in the other. When contacts return, cases go on falling in the first "
    "and rise steeply in the second.",
)

# %% tags=["check"]
with claims.checking():
    claims.check(
        "Within four weeks the second story passes its old peak, while the first "
        "still falls.",
        [
            immune.iloc[-1, 0] > 0.8,
            immune.iloc[-1, 1] < 0.02,
            rebound.iloc[-5:, 0].is_monotonic_decreasing,
            rebound.iloc[-1, 1] > behaviour.fitted.max(),
        ],
    )

# %% [markdown]
# In the first story nothing happens: contacts never fell, and it is immunity that holds the wave
# down. In the second, the wave comes straight back when contacts return.
#
# A survey of antibodies has a catch, though. If the small group lives within our large community, a
# random sample of that community dilutes it. At most it finds all of the first story's recovered.

# %%
diluted = (first["R_g"] + first["R_w"]).iloc[-1] / community

# %% tags=["sentence"]
say(
    f"At the end {immune.iloc[-1, 0]:.0%} of the group are immune in the first story, "
    f"and {immune.iloc[-1, 1]:.0%} in the second. But among {community:,} people, the "
    f"first story's immune are only {diluted:.0%}."
)

# %% [markdown]
# So the survey must ask people about their contacts. Such questions are intimate, and will be
# answered only where people trust those who ask.
#
# What did time show? Brazil had [only much smaller rises](../fuzzy/03_brazil.ipynb) in the next two
# years. That counts against the second story in its pure form, *if* contacts did return and no
# vaccine made up for them, and our counts show neither. In life both stories may be partly true.
#
# ## What becomes of 60%?
#
# Vaccinate a share $p_g$ of the group and $p_w$ of the rest, before the virus arrives. **We
# assume** that the vaccine fully protects a share $v$ of those who get it, and does nothing for the
# others. A share $v p_g$ of the group is then protected, and a member who would have infected
# $\beta/\nu$ others infects $(1 - v p_g)\,\beta/\nu$. In general each row of $K$ is multiplied by
# the share left susceptible. For a small group, the reproduction number is about the greater of
# $(1 - v p_g)\,\beta/\nu$ and $(1 - v p_w)\, b/\nu$. If the second is below 1 even when nobody
# takes care, as in our fits, we need only bring the first down to 1. The
# [coverage](../../book/glossary.md#coverage) that just suffices is
#
# $$
# p_g = \frac{1 - \nu/\beta}{v} .
# $$
#
# With $\beta/\nu = 2$, half of the group must be protected, and if $v = 0.8$ that means vaccinating
# $0.5/0.8 = 62.5\%$. It is chapter 12's threshold, but as a share of the group.
#
# What is $v$? The thesis quotes about 85% for smallpox vaccine. The vaccine that Brazil came to
# use, MVA-BN (Jynneos), is given in two doses. Two studies in the United States put its
# effectiveness at 36% and 75% after one, and 66% and 86% after both
# ([Deputy and others 2023](../../book/references.md#deputy2023);
# [Dalton and others 2023](../../book/references.md#dalton2023)). They measured protection from
# diagnosed disease, which we take for protection from infection. Let us work out the coverage for
# any $v$, in both stories and at three generation times.


# %%
def coverage(number, v):
    return (1 - 1 / number) / v


studies = {0.36: "1 dose", 0.66: "2 doses", 0.75: "1 dose", 0.86: "2 doses"}
v = np.linspace(0.3, 1, 141)
bands = {}
for name in (short, "As above", long):
    bands[name] = [coverage(number, v) for number in numbers.loc[name]]


# %% tags=["picture"]
figure, ax = subplots()
for (name, (low, high)), hatch in zip(bands.items(), ["..", "", "//"], strict=False):
    label = name.replace("As above", f"Generation of {generation} days")
    ax.fill_between(v, low, high, alpha=0.6, hatch=hatch, label=label)
ax.vlines(list(studies), 0, 1, "black", ":", linewidth=0.8)
ax.secondary_xaxis("top").set_xticks(list(studies), studies.values())
ax.axhline(0.6, color="black", linewidth=0.8)
ax.set(xlabel="Effectiveness of the vaccine, $v$", xlim=(0.3, 1))
ax.set(ylabel="Share of the group to vaccinate, $p_g$", ylim=(0, 1))
ax.legend(loc="lower left", bbox_to_anchor=(0.1, 0))
show(
    figure,
    "group-doses",
    caption="The coverage that prevents the wave in our models (our figure). Each "
    "band runs from the first story's best fit, below, to the second's. Dotted lines "
    "mark the published estimates of effectiveness, and the solid line the thesis's "
    "60%.",
    alt="Three bands fall as effectiveness rises, and lie higher for longer "
    "generations. At the dotted lines, only the band of the shortest generation dips "
    "below 60%. At 36% effectiveness all three lie above full coverage, off the chart.",
)

# %% [markdown]
# Now we read off a few values. The size of the second story's group was our own choice, so we also
# fit that story with all of Brazil as its group.

# %%
needed, if_weaker = coverage(central, efficacy), coverage(central, 0.66)
if_shorter = coverage(numbers.loc[short].iloc[0], efficacy)
everyone = fitted(changing, taking_care | {"n": brazil})
nationwide = coverage(r0_inside(everyone), efficacy)
people = [needed[0] * small["n"], needed[1] * community, nationwide * brazil]

# %% tags=["sentence"]
say(
    f"At {efficacy:.0%} effectiveness the first story needs {needed[0]:.0%} of the "
    f"group, and the second {needed[1]:.0%}. At 66% they need {if_weaker[0]:.0%} and "
    f"{if_weaker[1]:.0%}, where over 100% means that the vaccine alone cannot do it. "
    f"With the generation of 5.6 days the first story needs {if_shorter:.0%} at "
    f"{efficacy:.0%}."
)

# %% [markdown]
# So 60%, with no other measure, would do only if several things went well. And how many people is
# that, at two doses each?

# %% tags=["sentence"]
if max(*needed, nationwide) > 1:
    say(f"At {efficacy:.0%}, even vaccinating everyone may not be enough.")
else:
    say(
        f"The first story asks for about {round(people[0], -2):,.0f}, though nobody "
        f"could or should list them. The second asks for {people[1] / 1e6:.1f} "
        f"million, but only because we made its group {community:,}. Make it all of "
        f"Brazil, and it asks for about {round(people[2] / 1e6, -1):.0f} million."
    )

# %% tags=["check"]
with claims.checking():
    protected = {"S_g": f"{1 - efficacy * needed[0]}*n", "S_w": "N - n"}
    with_best = coverage(numbers.min(axis=1), max(studies))
    claims.check(
        "Even with the best vaccine, 60% is enough only for the shortest generation.",
        [
            abs(model.r0(protected, params=small) - 1) < 0.01,
            coverage(numbers.min(axis=None), min(studies)) > 1,
            with_best[short] < 0.6 < with_best[["As above", long]].min(),
        ],
    )
    claims.check(
        "With all of Brazil as the group, the second story's AIC moves by under 0.5.",
        abs(everyone.aic - behaviour.aic) < 0.5,
    )

# %% [markdown]
# The second story fits just as well with all of Brazil as its group.
# So the case for offering the vaccine first to the most exposed does not come from this curve. It
# comes from studies of who fell ill, like the one in Rio. Such an offer must also reach them, which
# is where stigma would do its harm. In the survey that we began with, the great majority were
# willing to be vaccinated, though its respondents were volunteers and no random sample.
#
# Nor is stopping transmission the only aim. When Brazil began to vaccinate, in March 2023, it had
# about 47,000 doses, and offered them to people with HIV and low CD4 counts, to some health
# workers, and to the contacts of cases ([press
# report](../../book/references.md#brazilianreport2023)). A dose that does little for $R_0$ may
# still save a life. Our model has no severe disease in it, and cannot weigh that, so nothing here
# is advice on who should come first.
#
# ## What we have learnt
#
# | The counts show | We assumed, or took from others |
# | --- | --- |
# | A fast rise and a slow fall, which one closed group at fixed rates does not fit. | The generation time, which turns that rise into $R_0$. |
# | That each case led at first to well over one more, and later to fewer than one. | Why that changed: immunity, or behaviour. |
# | The size of the group, *if* it ran out and every case was reported. | That there is a group at all, who is in it, and how well a vaccine protects them. |

# %% tags=["sentence"]
finding(
    "Case counts alone cannot say why Brazil's wave stopped",
    "In one model, a small, closely connected group catches mpox and becomes immune, "
    "and the chains that it started die out. In another, a large population cuts its "
    "contacts. The two follow the weekly counts about equally well, from the first "
    "case to the end of the wave. To choose between them, or to say whom to "
    "vaccinate, takes evidence about people and their contacts.",
    figure="group-fits",
)

# %% [markdown]
# Two groups are a caricature of a network that spans many cities, so our sizes are no count of real
# people. The [next chapter](03_control.ipynb) asks when to act.
#
# ## Exercises

# %% [markdown]
# ### Exercise 1
#
# *(Pencil and paper.)* In a very small group $\beta/\nu = 2.5$, and $b/\nu = 0.8$. What is
# $R_0$? What share of the group needs a vaccine with $v = 0.75$? And what is the reproduction
# number if everyone outside the group is vaccinated, but nobody within it?

# %% [markdown] tags=["solution"]
# #### Solution

# %% [markdown] tags=["solution"]
# $R_0$ is the greater of the two, 2.5. The coverage is $(1 - 1/2.5)/0.75 = 80\%$. Vaccinating
# everyone else lowers the second number from 0.8 to 0.2 and leaves the first alone, so the
# reproduction number is still 2.5. Nearly the whole country has been vaccinated, and the outbreak
# starts just as before.

# %% [markdown]
# ### Exercise 2
#
# *(Pencil and paper.)* Why did most of the first story's cases fall outside the group? Let
# each case, wherever it is, infect $r = b/\nu$ people by background contact, with $r < 1$. Add up
# the generations of outside cases that follow from one member. Evaluate the sum with the fitted
# values, `small["b"]` and `small["nu"]`.

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
r = small["b"] / small["nu"]
chain = r / (1 - r)

# %% tags=["solution", "sentence"]
say(
    rf"The generations are $r + r^2 + r^3 + \dots = r/(1 - r)$, and $r = {r:.3f}$. "
    f"That is {chain:.1f} outside cases for each member, or {r:.0%} of all cases. The "
    f"run gave {in_wider:.0%}, with a few chains still going at its end."
)

# %% [markdown] tags=["solution"]
# A reproduction number just under 1 is a large multiplier.

# %% [markdown]
# ### Exercise 3
#
# Suppose that only one case in five was reported. Guess what happens to the fitted group and
# to $\beta/\nu$. Then call `fitted` on `model` with `reported=0.2`, and with `running_out` changed
# so that `n` may be five times as large.

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
hidden = fitted(model, running_out | {"n": Free(15_000, 2500, 500_000)}, reported=0.2)
times, number = hidden.values["n"] / small["n"], r0_inside(hidden)

# %% tags=["solution", "sentence"]
say(rf"The group is {times:.0f} times as large, and $\beta/\nu$ is {number:.1f}.")

# %% [markdown] tags=["solution"]
# So $\beta/\nu$ has not moved. The counts show only the group's size times the share reported.

# %% tags=["solution", "check"]
with claims.checking():
    claims.check(
        "The group is five times as large and `beta` the same, each to 1%.",
        np.allclose([times, hidden.values["beta"]], [5, small["beta"]], rtol=0.01),
    )

# %% [markdown]
# ### Exercise 4
#
# *(Your own code.)* The chapter vaccinated before the virus arrived. What if the doses come
# late? Take the first story's state on day 0, 28 or 56, from
# `dict(depletion.simulate([0, 28, 56]).loc[day])`. Move 60% of `S_g` to `R_g`, as if they were
# protected at once. Then run `model.simulate` from that day to day 238, with the parameters `small`
# and `cumulative={"cases": onsets}`. How many cases does each date prevent?

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
states = depletion.simulate([0, 28, 56])
effect = pd.DataFrame(columns=["People protected", "Cases prevented"])
for day in states.index:
    state = dict(states.loc[day])
    without = model.simulate([day, 238], state, small, cumulative=counted)
    doses = 0.6 * state["S_g"]
    state["S_g"] -= doses
    state["R_g"] += doses
    with_doses = model.simulate([day, 238], state, small, cumulative=counted)
    effect.loc[int(day)] = doses, without["cases"][238] - with_doses["cases"][238]
table(effect.rename_axis("Day"))

# %% [markdown] tags=["solution"]
# Early on, each person protected prevents several cases, most of them outside the group. Two months
# in, the virus has already reached many of the members, and far less is left to prevent. Remember
# that this is the first story's answer, and that the counts cannot tell us whether that story is
# true.

# %% [markdown] tags=["check"]
# ### This chapter's claims

# %% tags=["check"]
claims.close()

# %% [markdown]
# # 39. The long run
#
# The fractional paper and the fuzzy paper let people be born and die, and both run their model with
# a life of 70 years. Over one outbreak that hardly matters. But births bring new susceptible people
# for ever, so the model has an [endemic equilibrium](../../book/glossary.md#endemic-equilibrium),
# which the fractional paper finds and argues to be stable. What is life like there? At what age do
# people fall ill, and does the disease come steadily or in waves? And would a real population ever
# arrive?
#
# We put these questions to the papers' model, with the ordinary derivative. To test the answers we
# need a disease that was endemic and well counted for decades, so we turn to measles in England and
# Wales before the vaccine, in the counts of
# [Korevaar and others (2020)](../../book/references.md#korevaar2020). The theory is classical, and
# the papers are not answerable for our use of it.
#
# **Before you start.** You need SEIR from [chapter 3](../thesis/03_seir.ipynb),
# [complex eigenvalues](../primers/b_matrices.ipynb#complex-eigenvalues-are-spirals) from primer B,
# and the random runs of [chapter 33](01b_whole_people.ipynb).

# %% tags=["parameters"]
strict = None  # True stops at a verdict that changes, as the book's build does
vaccinated = 0.6  # the share of newborns who are made immune (0.1 to 0.85)
immunity = 20  # the years that immunity lasts, when we let it wane (3 to 60)
seasons = 0.2  # how far transmission swings about its mean (0.02 to 0.22)

# %% tags=["imports"]
import numpy as np
import pandas as pd
import sympy as sp
from epilib import Model, Steps
from epilib.chapter import (
    Ledger,
    draw_curves,
    equations,
    finding,
    say,
    show,
    subplots,
    table,
)
from epilib.papers.datasets import published

claims = Ledger(strict, "beyond/07_long_run")

# %% [markdown]
# ## The age at infection
#
# Here is the papers' SEIR, with three additions that stay switched off until we need them. A share
# $p$ of newborns are vaccinated, immunity wanes at a rate $\omega$ (omega), and transmission swings
# with the season by a share $a$.

# %%
flows = [
    (None, "S", "mu*(1 - p)*N"),
    (None, "R", "mu*p*N"),
    ("S", "E", "beta*(1 + a*season)*S*I/N"),
    ("E", "I", "epsilon*E"),
    ("I", "R", "nu*I"),
    ("R", "S", "omega*R"),
]
model = Model(flows + [(box, None, f"mu*{box}") for box in "SEIR"], infected=["E", "I"])

# %% [markdown]
# **In this chapter time is in years**, and $N = 1$ makes each box a share of the people. For mpox we
# take the fuzzy paper's Table 1. For measles we take the textbook values of
# [Bjørnstad (2018)](../../book/references.md#bjornstad2018): 8 days latent, 5 days infectious, and
# yearly births of 2%, which in this model means a life of 50 years. We fit nothing.

# %%
plain = {"N": 1, "p": 0, "omega": 0, "a": 0, "season": 0}
mpox = plain | {"beta": 0.12 * 365, "epsilon": 0.116 * 365, "nu": 0.0456 * 365}
mpox["mu"] = 1 / 70
measles = plain | {"beta": 1000, "epsilon": 365 / 8, "nu": 365 / 5, "mu": 1 / 50}

# %% [markdown]
# At the equilibrium each case just replaces itself, so the susceptible share is $s^* = 1/R_0$. Now
# look at that share another way. Everyone is born susceptible, and stays so for $A$ years on average,
# out of a life of $L = 1/\mu$. If you spend 5 years of 70 in a box, then at any moment it holds 5 in
# 70 of the people. So $s^* = A/L$, and
#
# $$
# A = \frac{L}{R_0} .
# $$
#
# This is the [mean age at infection](../../book/glossary.md#mean-age-at-infection). A "childhood
# disease" need have no liking for children: it is so catching that few grow up without meeting it.
# And read backwards, the formula gives $R_0$ from the ages of the patients.
#
# We can say the same with rates. A susceptible person is infected at the rate $\lambda = \beta I/N$,
# the [force of infection](../../book/glossary.md#force-of-infection), and dies at the rate $\mu$. The
# stay ends by one or the other, so $A = 1/(\lambda + \mu)$.
#
# ## Waves that fade
#
# Push the population off its equilibrium, and it swings. Spare susceptible people feed an epidemic,
# the epidemic uses up too many, and births must make good the loss. How long does a swing take?
#
# To find out by hand, lump $E$ and $I$ into one infected share, $y$. People stay in it for a
# [generation time](../../book/glossary.md#generation-time), $G = 1/\epsilon + 1/\nu$, and infect
# $R_0 s$ others in that time. So the force of infection is $R_0 y/G$, and
#
# $$
# \begin{aligned}
# s' &= \mu (1 - s) - \frac{R_0}{G} s y, \\[4pt]
# y' &= \frac{R_0 s - 1}{G}\, y .
# \end{aligned}
# $$
#
# Differentiate each by $s$ and by $y$, and put in $R_0 s^* = 1$ and $R_0 y^*/G = \lambda$. The
# Jacobian, and the equation for its eigenvalues $x$, are
#
# $$
# \begin{gathered}
# J = \begin{pmatrix} -(\lambda + \mu) & -1/G \\ \lambda & 0 \end{pmatrix}, \\[4pt]
# x^2 + \frac{x}{A} + \frac{\lambda}{G} = 0 .
# \end{gathered}
# $$
#
# $G$ is a matter of days and $A$ of years, so $\lambda/G$ dwarfs $1/A^2$, and the quadratic formula
# gives roots close to $-1/(2A) \pm \mathrm{i} \sqrt{\lambda/G}$. The real part says that the waves
# shrink by a factor of $e$ in about $2A$ years. The imaginary part gives their
# [natural period](../../book/glossary.md#natural-period):
#
# $$
# T = 2\pi \sqrt{G/\lambda} \approx 2\pi \sqrt{A G} .
# $$
#
# The second form holds when $R_0$ is large, so that $\lambda$ is far above $\mu$. With $A$ = 4 years
# and $G$ = 13 days, it gives 2.4 years.
#
# ## Vaccination and waning
#
# SymPy can repeat those steps with vaccination and waning switched on. The immune share is $1 - s$,
# since so few are infected at any one time.

# %%
s, y, x, R0, G, mu, p, omega, lam = sp.symbols("s y x R_0 G mu p omega lambda")
ds = mu * (1 - p) + omega * (1 - s) - mu * s - R0 * s * y / G
dy = (R0 * s - 1) * y / G
at_rest = {s: 1 / R0, y: lam * G / R0}

(force,) = sp.solve(ds.subs(at_rest), lam)
J = sp.Matrix([ds, dy]).jacobian([s, y]).subs(at_rest)
polynomial = sp.collect(sp.expand((J - x * sp.eye(2)).det()), x)
equations({r"\lambda": sp.collect(force, [mu, omega]), "0": polynomial})

# %% [markdown]
# The last term is still $\lambda/G$, so both act on the period through $\lambda$. Vaccination turns
# $R_0$ into $R_0 (1 - p)$, and ends the disease when that falls to 1. Short of that, it weakens the
# force of infection, and $A = L/(R_0 (1 - p))$. Waning strengthens it, by supplying susceptible
# people a second time.
#
# We have made approximations, so let us set our formulas beside the equilibrium and the eigenvalues
# of the full model. `endemic` lists the equilibria with disease, and this model has one.


# %%
def long_run(rates):
    """The age at first infection and the period, by our formulas and by the model."""
    r0 = model.r0(params=rates | {"p": 0})
    generation = 1 / rates["epsilon"] + 1 / rates["nu"]
    by_hand = float(force.subs(rates | {"R_0": r0}))
    state = model.endemic(params=rates)[-1]
    return {
        "Age, formula": 1 / (by_hand + rates["mu"]),
        "Age, model": 1 / (rates["beta"] * state["I"] + rates["mu"]),
        "Period, formula": 2 * np.pi * np.sqrt(generation / by_hand),
        "Period, model": 2 * np.pi / state.eigenvalues.imag.max(),
    }


# %% [markdown]
# We ask about both diseases, and then change measles in each of the two ways. Where immunity wanes,
# the age is that of a person's first infection.

# %%
diseases = {
    "Mpox": mpox,
    "Measles": measles,
    f"Measles, {vaccinated:.0%} vaccinated": measles | {"p": vaccinated},
    f"Measles, if immune for {immunity} years": measles | {"omega": 1 / immunity},
}
lives = pd.DataFrame({name: long_run(rates) for name, rates in diseases.items()}).T
table(lives.rename_axis("In years"))

# %% tags=["check"]
with claims.checking():
    ratios = [lives[f"{k}, formula"] / lives[f"{k}, model"] for k in ("Age", "Period")]
    claims.check("The formulas hold to 2%.", [abs(k - 1) < 0.02 for k in ratios])
    roots = model.endemic(params=measles)[-1].eigenvalues
    claims.check(
        "For measles we get Bjørnstad's eigenvalues, -0.107 ± 2.667i, and period, "
        "2.356.",
        [
            np.isclose(roots.round(3), -0.107 + 2.667j).any(),
            round(lives.loc["Measles", "Period, model"], 3) == 2.356,
        ],
    )

# %% [markdown]
# The fuzzy paper's mpox would come far later in life than measles, in waves over a decade apart.
# Vaccination makes measles rarer, its waves slower, and its patients *older*. That can do harm where
# a disease is worse in adults, as rubella is in pregnancy:
# [Anderson and May (1983)](../../book/references.md#anderson1983) showed, after Knox, that a campaign
# can even raise the number of older cases. Waning brings earlier infection and quicker waves.
#
# ## Seasons
#
# Our waves of measles fade within a few decades. London's did not, as the next figure shows, so
# something kept pushing. [Fine and Clarkson (1982)](../../book/references.md#fine1982) found that
# transmission rose with each school term and fell in the holidays. The simplest such
# [seasonal forcing](../../book/glossary.md#seasonal-forcing) multiplies $\beta$ by
# $1 + a \cos 2\pi t$.
#
# Think of a child on a swing. Small pushes build a large motion if they come at the swing's own
# period, which is called [resonance](../../book/glossary.md#resonance). Measles has a natural period
# of a little over two years, so a yearly push is badly timed. But a swing can also be kept going by
# two pushes to each round trip, if they are strong enough. Let us try many strengths, with `seasons`
# as the last. We start at the equilibrium, wait 70 years, and keep the next ten.


# %%
def season(t):
    return np.cos(2 * np.pi * t)


def settled(rates):
    """The last ten years of eighty, week by week, with a column for each run."""
    weeks, start = np.arange(80 * 52) / 52, model.endemic(params=measles)[-1]
    rates = rates | {"season": season}
    runs = model.simulate_many(weeks, start, rates, method="rk4", step=1 / 104)
    return {box: runs[box][-520:] for box in model.compartments}


strengths = np.append(np.linspace(0, 0.26, 27), seasons)
forced = settled(measles | {"a": strengths})

# %% [markdown]
# People recover at the rate $\nu I$, which will do as a count of cases. We add them up by years, and
# compare the largest year with the smallest. We cut the years at week 40, between epidemics.

# %%
weekly = 100_000 * measles["nu"] * forced["I"] / 52
yearly = weekly[40:-12].reshape(9, 52, -1).sum(axis=1)
contrast = yearly.max(axis=0) / yearly.min(axis=0)

london = published("measles_london", index_col="date", parse_dates=True)["cases"]
winters = london["1950-10":"1964-09"].resample("YS-OCT").sum()
london_contrast = winters.iloc[::2].mean() / winters.iloc[1::2].mean()

# %% tags=["picture"]
figure, (top, middle, bottom) = subplots(3, 1, height=7)
draw_curves(top, {"London": london}, title="London", ylabel="Cases in four weeks")
middle.plot(np.arange(520) / 52, weekly[:, -1])
middle.set(title=f"The model, with $a$ = {seasons}", xlabel="Years", ylim=(0, None))
middle.set(ylabel="A week, per 100,000")
bottom.plot(strengths, yearly.T, "k.")
bottom.set(xlabel="Strength of the seasons, $a$", ylabel="A year, per 100,000")
show(
    figure,
    "measles-seasons",
    caption="Measles as notified in London (data of Korevaar and others 2020), and in "
    "the model. The last panel has a dot for each of nine years. Our figure.",
    alt="From 1950 London has a large epidemic every second year. The model's large "
    "and small waves alternate. Its yearly totals lie on one line, which forks in two "
    "and at last scatters.",
)

# %% tags=["sentence"]
say(
    "Every year is alike until, near $a$ = "
    f"{strengths[contrast > 1.1].min(initial=0.22):.2f}, the line forks and large "
    f"years alternate with small ones. At $a$ = {seasons} the largest year has "
    f"{contrast[-1]:.1f} times the cases of the smallest. From 1951 to 1964, London's "
    f"odd years had {london_contrast:.1f} times the cases of its even ones."
)

# %% tags=["check"]
with claims.checking():
    claims.check(
        "Years are alike up to `a` = 0.1, and alternate from 0.18, as London's did.",
        [
            contrast[strengths <= 0.1].max() < 1.01,
            contrast[strengths >= 0.18].min() > 1.5,
            np.allclose(yearly[2:, 20], yearly[:-2, 20], rtol=0.01),
            winters.iloc[::2].min() > winters.iloc[1::2].max(),
        ],
    )
    claims.check(
        "Near `a` = 0.25, a trough can hold under one person in 200,000.",
        200_000 * (forced["E"] + forced["I"])[:, strengths > 0.235].min() < 1,
    )

# %% [markdown]
# A large epidemic leaves too few susceptible children for the next winter to do much, and the winter
# after finds two years' births waiting. So a cause that repeats every year has an effect that repeats
# every second year. At the right of the last panel, stronger seasons throw the model into violent
# epidemics, with almost empty years between. So can a start far from the equilibrium.
#
# We have the mechanism, but no portrait of London. Its contrast is sharper than ours, and in the
# 1940s its epidemics came yearly. The rhythm is delicate: with London's own birth rate, our values
# lose it (exercise 3). [Earn and others (2000)](../../book/references.md#earn2000) explain such
# changes of rhythm by changes in births and vaccination.
#
# ## Why a small town loses the disease
#
# The equations are the same for a village as for a city, but people come in whole numbers. In a town
# of $N$, about $\mu N$ catch measles each year and carry it for $G$ years, so $\mu N G$ are infected
# at a time. That is 36 in a town of 50,000, and far fewer between waves. So short a chain can end by
# chance, and then there is no measles until a traveller brings it.
#
# We make 100 random towns of each of three sizes, cut off from the world. Each starts from the run
# above, in the January of a large year, and goes on for two years. Random runs need rates that change
# in steps, so the season moves once a month.

# %%
people = np.repeat([50_000, 100_000, 200_000], 100)
january = 52 * forced["I"][[0, 52], -1].argmax()  # the higher of the first two
start = {box: (people * forced[box][january, -1]).round() for box in forced}
months = Steps({k / 12: season((k + 0.5) / 12) for k in range(24)})

rates = measles | {"N": people, "a": seasons, "season": months}
chance = model.simulate_random(
    np.arange(105) / 52, start, rates, seed=0, cumulative={"cases": ("E", "I")}
)
lost = pd.Series(chance["E"][-1] + chance["I"][-1] == 0).groupby(people).mean()

# %% [markdown]
# Nobody can see that a real town has no infection, only that it reports none. So for each real town
# of over 50,000 we cut 1951 to 1964 into seven spans of two years, and count those with a *silence*:
# three weeks running without a notified case. We ask the same of our towns. Nearly every child caught
# measles, so notifications divided by births tell us what share of cases to report.

# %%
towns = published("measles_towns", index_col="town")
reported = towns["cases"].sum() / towns["births"].sum()

cases = np.diff(chance["cases"], axis=0).astype(int)
notified = pd.DataFrame(np.random.default_rng(0).binomial(cases, reported))
silent = (notified.rolling(3).sum() == 0).any().groupby(people).mean()

# %% tags=["picture"]
figure, ax = subplots()
shares = {"Model: a silence": 100 * silent, "Model: measles lost": 100 * lost}
draw_curves(ax, shares, xlabel="Population", ylabel="Spans of two years (%)")
real = 100 * towns["silent_spans"] / 7
ax.semilogx(towns["population"], real, "k.", alpha=0.5, label="Real towns: a silence")
ax.legend()
show(
    figure,
    "measles-towns",
    caption=f"Measles in {len(towns)} towns of England and Wales, and in random towns "
    f"that report {reported:.0%} of their cases. Our figure.",
    alt="Real and simulated towns of 50,000 nearly always fall silent, and larger "
    "ones less often. The simulated curves fall at smaller sizes than the dots.",
)

# %% tags=["sentence"]
say(
    f"Measles is lost in {lost[50_000]:.0%} of our towns of 50,000, in "
    f"{lost[100_000]:.0%} at 100,000, and in {lost[200_000]:.0%} at 200,000."
)

# %% tags=["check"]
with claims.checking():
    middling = towns[towns["population"].between(150_000, 250_000)]
    claims.check(
        "Most towns of 50,000 lose measles, and most of 200,000 keep it. Near that "
        "size, real towns fall silent more often than ours.",
        [
            lost[50_000] > 0.5 > lost[200_000],
            middling["silent_spans"].mean() / 7 > silent[200_000] + 0.2,
        ],
    )

# %% [markdown]
# With so few runs, a share may be out by ten points, but the fall is plain. The two curves nearly
# coincide, so in the model a silence is a good sign of a loss. The size at which a town is as
# likely as not to lose the disease after an epidemic is its
# [critical community size](../../book/glossary.md#critical-community-size).
# [Bartlett (1960)](../../book/references.md#bartlett1960) put it at 250,000 to 300,000 for measles
# in the United States. Ours is below 200,000, and the real towns fell silent more often than ours,
# although they had visitors. But our size is no estimate, for it hangs on $a$, which we chose. Near
# $a$ = 0.25, a town of 200,000 can have less than one person infected in the trough.
#
# ## Would mpox ever get there?
#
# So far we have started near the equilibrium. A new disease starts far from it, with everyone
# susceptible, and its first wave overshoots enormously. Births then need many years to bring $s$ back to
# $1/R_0$, and all that while the infection dwindles. We follow ten cases among 200 million people,
# about the size of Brazil. We try the fuzzy paper's rates, those of the fractional paper's Figure 3,
# and the first again with immunity that wanes.

# %%
brazil = mpox | {"N": 200e6}
fiercer = {"beta": 0.86 * 365, "epsilon": 0.0685 * 365, "nu": 0.116 * 365}
arrivals = {
    "Fuzzy paper": brazil,
    "Fractional paper": brazil | fiercer,
    f"Fuzzy paper, immune for {immunity} years": brazil | {"omega": 1 / immunity},
}


def infected(rates):
    """The number infected in each week of 40 years, after ten cases arrive."""
    weeks, start = np.arange(40 * 52) / 52, {"S": rates["N"] - 10, "I": 10}
    run = model.simulate(weeks, start, rates, method="rk4", step=1 / 104)
    return run["E"] + run["I"]


invasions = pd.DataFrame({name: infected(each) for name, each in arrivals.items()})
troughs = np.log10(invasions.loc[1:].min()).round().astype(int)  # powers of ten

# %% tags=["picture"]
figure, ax = subplots()
draw_curves(ax, invasions, xlabel="Years", ylabel="People infected", yscale="log")
ax.axhline(1, color="black", linewidth=0.8)
show(
    figure,
    "first-trough",
    caption="The papers' model after mpox arrives among 200 million people. The level "
    "line is one person. Our figure.",
    alt="With lifelong immunity, the count plunges far below one person after the "
    "first wave, and takes years or decades to turn upwards.",
)

# %% tags=["sentence"]
finding(
    "With lifelong immunity, the papers' model loses mpox long before it can settle",
    "With the ordinary derivative and the fuzzy paper's rates, the number infected "
    f"among 200 million people falls after the first wave to about "
    f"$10^{{{troughs.iloc[0]}}}$ of a person. With the rates of the fractional "
    f"paper's Figure 3 it falls to $10^{{{troughs.iloc[1]}}}$. The endemic state "
    "is stable, but whole people would not reach it without new introductions.",
    figure="first-trough",
)
say(f"If immunity lasts {immunity} years, the low is $10^{{{troughs.iloc[2]}}}$.")

# %% tags=["check"]
with claims.checking():
    adaptive = model.simulate(invasions.index, {"S": 200e6 - 10, "I": 10}, brazil)
    ends = [infected(brazil | {"beta": k * 365}).loc[1:].min() for k in (0.05, 0.17)]
    claims.check(
        "The troughs are below one person, at both ends of the fuzzy `beta` too, and "
        "the adaptive solver agrees.",
        [
            max(*troughs.iloc[:2], *np.log10(ends)) < 0,
            np.allclose(adaptive["E"] + adaptive["I"], invasions.iloc[:, 0], 0.01, 0),
        ],
    )

# %% [markdown]
# So the second waves are raised by a sliver of a person. The exact power of ten means little, but
# the count also falls below one at both ends of the fuzzy paper's range for $\beta$. This is
# *burnout*, and
# [Parsons and others (2024)](../../book/references.md#parsons2024) find it almost certain for a
# typical acute infection in an evenly mixed population. It is no forecast for real mpox, which in
# 2022 [spread in a small group](02_core_group.ipynb). It tells us to ask what carries a new disease
# through its first trough: short immunity (exercise 4),
# [places that are out of step](05_who_meets_whom.ipynb), or [an animal host](06_animals.ipynb).
#
# ## What we have learnt
#
# - An endemic disease is caught at a mean age of $A = L/R_0$, and returns to its equilibrium in
#   fading waves, about $2\pi\sqrt{AG}$ apart.
# - Vaccination at birth raises that age and slows the waves. Waning immunity does the reverse.
# - Seasons keep the waves going, and can lock them into a rhythm of two years.
# - A stable equilibrium does not promise that a disease will last. Look at how many people are
#   infected in the trough.
#
# ## Exercises

# %% [markdown]
# ### Exercise 1
#
# *(Pencil and paper.)* People live 70 years, and catch a disease at a mean age of 5. Its generation
# time is two weeks. Find $R_0$, the natural period, and the share of newborns who must be vaccinated
# to end it. What is the mean age at infection if only half are?

# %% [markdown] tags=["solution"]
# #### Solution

# %% [markdown] tags=["solution"]
# $R_0 = 70/5 = 14$, and $T \approx 2\pi\sqrt{5 \times 14/365} = 2.8$ years. The disease ends when
# $14(1 - p) = 1$, at $p$ = 93%. With half vaccinated, $A = 70/7 = 10$ years.

# %% [markdown]
# ### Exercise 2
#
# *(Pencil and paper.)* In our model, a share $e^{-(\lambda + \mu) b}$ of unvaccinated newborns are
# alive and still susceptible at age $b$, and $\lambda/(\lambda + \mu)$ of those go on to be infected.
# For the disease of exercise 1, how many of 1,000 newborns catch it after the age of 20? How many if
# half are vaccinated?

# %% [markdown] tags=["solution"]
# #### Solution

# %% [markdown] tags=["solution"]
# Since $\lambda + \mu = 1/A$, the number is $1000\,(1 - p)\, e^{-20/A} (1 - A/L)$. With no vaccine,
# that is $1000 \times e^{-4} \times 13/14 = 17$. With half vaccinated it is
# $500 \times e^{-2} \times 6/7 = 58$. Cases of all ages have more than halved, and yet those in
# adults have more than trebled.

# %% [markdown]
# ### Exercise 3
#
# London's yearly births were not 2% of its people. Find the true share from `towns`, and guess what
# it does to the natural period. Then call `settled` on `measles` with that `mu`, an `a` of 0.2, and
# `beta` as the list `[1000, 1200]`. Do the years still alternate?

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
births = towns.loc["London", "births"] / towns.loc["London", "population"]
fewer = settled(measles | {"mu": births, "a": 0.2, "beta": [1000, 1200]})
totals = fewer["I"][40:-12].reshape(9, 52, -1).sum(axis=1)
as_before, raised = totals.max(axis=0) / totals.min(axis=0)

# %% tags=["solution", "sentence"]
say(
    f"Births were {births:.1%}. The largest year then has {as_before:.1f} times the "
    f"cases of the smallest, or {raised:.1f} times with the higher $\\beta$."
)

# %% tags=["solution", "check"]
with claims.checking():
    claims.check("The alternation goes, and returns.", as_before < 1.05 < 1.5 < raised)

# %% [markdown] tags=["solution"]
# Fewer births lengthen the natural period, away from two years, and the alternation goes. But
# $\lambda \approx \mu R_0$, so a higher $\beta$ makes up for them. The rhythm tests that product, and
# neither factor alone.

# %% [markdown]
# ### Exercise 4
#
# *(Your own code.)* How short must immunity be for the fuzzy paper's mpox to survive its first trough
# in `brazil`? Use `infected` to try 2, 5, 10 and 15 years, and find the lowest number after the
# first year. Would your answer hold in a city of 200,000?

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
lows = {k: infected(brazil | {"omega": 1 / k}).loc[1:].min() for k in (2, 5, 10, 15)}
table(pd.Series(lows, name="Fewest infected").rename_axis("Years immune").to_frame())

# %% tags=["solution", "check"]
with claims.checking():
    claims.check(
        "The trough holds thousands at 5 years, a few at 10, and nobody at 15.",
        [2000 < lows[5] < 5000, 1 < lows[10] < 5, lows[15] < 0.01, lows[2] > 1e5],
    )

# %% [markdown] tags=["solution"]
# With five years the trough holds thousands, and the disease is safe. With ten it holds a person or
# two, which chance would very likely end. The city's trough is about a thousandth of the country's,
# so there even five years leaves only a handful. Two years leaves hundreds.

# %% [markdown] tags=["check"]
# ### This chapter's claims

# %% tags=["check"]
claims.close()

# %% [markdown]
# # 37. Who meets whom: final size, ages and places
#
# The thesis ([Santos 2023](../../book/references.md#santos2023)) writes each flow of infection in
# its model (35) as a constant times $SI$. That says that any two people are as likely to meet as
# any other two. And its Table 4 gives each place a population of its own, which nobody enters or
# leaves. From such a model comes its advice that vaccinating 60% would contain mpox in Brazil.
#
# But children meet children, and people travel. We first ask how many an epidemic infects when
# mixing *is* even. Then we divide the people by age, and by place, and see which answers survive.
#
# **Before you start.** You need the next-generation matrix of [chapter 3](../thesis/03_seir.ipynb),
# the threshold for vaccination of [chapter 12](../thesis/12_how_much_is_enough.ipynb), and
# eigenvalues from [primer B](../primers/b_matrices.ipynb).

# %% tags=["parameters"]
strict = None  # True stops at a verdict that changes, as the book's build does
r0 = 1.6  # the thesis's value for Brazil (1.2 to 4)
generation = 8.5  # mean days from one infection to the next (5 to 25)
ban = 0.9  # the share of journeys that a travel ban stops (0.5 to 0.99)

# %% tags=["imports"]
import numpy as np
import pandas as pd
import sympy as sp
from epilib import Model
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

claims = Ledger(strict, "beyond/05_who_meets_whom")

# %% [markdown]
# ## How many are infected in the end?
#
# Take SEIR with no births or deaths, and let $s$, $i$ and $u$ be the shares of the population who
# are susceptible, infectious and recovered. With a rate of transmission $\beta$ and of recovery
# $\nu$, we have $ds/dt = -\beta s i$ and $du/dt = \nu i$. We have no formula for $i$, but we do not
# need one. Divide the first equation by the second, and it cancels, along with time:
#
# $$
# \begin{gathered}
# \frac{ds}{du} = -\frac{\beta}{\nu}\, s = -R_0\, s, \\[4pt]
# \text{so } s = s_0\, e^{-R_0 u} .
# \end{gathered}
# $$
#
# Here $s_0$ is the share susceptible at the start: the vaccine has protected the rest, and the
# first cases are too few to count. At the end everyone who has left $s$ has recovered, so
# $u = s_0 - s$. Call that share $z$, the [final size](../../book/glossary.md#final-size):
#
# $$
# z = s_0 \left(1 - e^{-R_0 z}\right) .
# $$
#
# Read it from one person's side. The epidemic aims $R_0 z$ infections at each of us, on average.
# They fall at random, so the chance of escaping them all is $e^{-R_0 z}$. The latent period plays
# no part, since it does not matter *when* they fall.
# [Miller (2012)](../../book/references.md#miller2012) shows how general this old argument is.
#
# SymPy repeats the derivation, and solves for $z$ with Lambert's function $W$, which undoes
# $x e^x$ as the logarithm undoes $e^x$.

# %%
R0, s0, u, z = sp.symbols("R_0 s_0 u z", positive=True)
s = sp.Function("s")
left = sp.dsolve(s(u).diff(u) + R0 * s(u), ics={s(0): s0}).rhs
(size,) = sp.solve(s0 - left.subs(u, z) - z, z)
equations({"s": left, "z": size})

# %% [markdown]
# A calculator will do as well. Guess that everyone is infected, and feed each answer back into the
# right side. With $R_0 = 1.6$ and $s_0 = 1$ you get 0.80, 0.72, 0.68, and in the end 0.64.
#
# The function `seir` writes the flows of one group, given its name and its
# [force of infection](../../book/glossary.md#force-of-infection). **We assume**
# [chapter 34](02_core_group.ipynb)'s generation time, $1/\epsilon + 1/\nu$, of which the latent
# period $1/\epsilon$ is 63%, as in the thesis.


# %%
def seir(k, force):
    return [
        (f"S_{k}", f"E_{k}", f"({force})*S_{k}"),
        (f"E_{k}", f"I_{k}", f"epsilon*E_{k}"),
        (f"I_{k}", f"R_{k}", f"nu*I_{k}"),
    ]


epsilon, nu = 1 / (0.63 * generation), 1 / (0.37 * generation)
stages = {"epsilon": epsilon, "nu": nu}
days = generation * np.linspace(0, 200, 4001)
even = Model(seir("a", "beta*I_a"), ["E_a", "I_a"])
run = even.simulate(days, {"S_a": 1 - 1e-6, "I_a": 1e-6}, stages | {"beta": r0 * nu})
infected, ever = run["E_a"] + run["I_a"], 1 - run["S_a"]
total, threshold = float(size.subs({R0: r0, s0: 1})), 1 - 1 / r0

# %% tags=["picture"]
figure, ax = subplots()
wave = infected > infected.max() / 500
curves = {"Ever infected": 100 * ever[wave], "Infected now": 100 * infected[wave]}
draw_curves(ax, curves, xlabel="Day", ylabel="Share of the population (%)")
for level, name in [(threshold, "Herd immunity"), (total, "Final size")]:
    ax.axhline(100 * level, color="grey", linewidth=0.8)
    ax.text(ever[wave].index[0], 100 * level - 1, name, va="top")
ax.axvline(infected.idxmax(), color="grey", linewidth=0.8)
ax.legend(loc="lower right", bbox_to_anchor=(1, 0.15))
show(
    figure,
    "meets-overshoot",
    caption=f"An epidemic with $R_0$ = {r0} and even mixing (our figure). The level "
    "lines come from the formulas, and the upright one marks the peak.",
    alt="The share ever infected crosses the threshold of herd immunity just as the "
    "share now infected peaks, and climbs on to the final size.",
)

# %% tags=["sentence"]
say(
    f"Herd immunity comes when {threshold:.1%} have been infected. But the epidemic "
    f"goes on to infect {total:.1%}."
)

# %% tags=["check"]
with claims.checking():
    claims.check(
        "The run ends at the formula's size, and peaks at the threshold.",
        [
            abs(ever.iloc[-1] - total) < 1e-4,
            abs(ever[infected.idxmax()] - threshold) < 0.01,
        ],
    )

# %% [markdown]
# The difference is the [overshoot](../../book/glossary.md#overshoot). At the threshold, $1 - 1/R_0$,
# each case just replaces itself, so that is the *peak*: more people are infected then than at any
# other time. Each goes on to infect a little under one more, and many small chains add up.
#
# Vaccination beforehand reaches the same threshold with no cases in hand, and so with no overshoot.
# The thesis's 60%, at the 85% efficacy that it quotes, makes 51% immune. If $R_0$ is 1.6, which
# chapter 12 could not settle, that prevents an epidemic which would have infected 64%. Brazil
# reported 10,745 cases, just 0.005% of its people. So either mixing was far from even, or
# transmission fell: the thesis credits the isolation of cases.
#
# ## A table of who meets whom
#
# In the POLYMOD survey, 7,290 Europeans kept a diary of their contacts for one day
# ([Mossong and others 2008](../../book/references.md#mossong2008)). Here is the United Kingdom's
# [contact matrix](../../book/glossary.md#contact-matrix), $C$, with its population in 2005, as the
# guide to the R package [finalsize](../../book/references.md#finalsize) prints them. The entry
# $C_{jk}$ is the number of people of group $k$ whom one person of group $j$ meets in a day.

# %%
ages = pd.Index(["0–4", "5–17", "18–39", "40–64", "65+"], name="Age")
people = np.array([3453670, 9761554, 18110368, 19288101, 9673058])
n = people / people.sum()
C = np.array(
    [
        [1.9157895, 1.467205, 3.278803, 1.559611, 0.3658614],
        [0.5191021, 8.858736, 3.421566, 2.616146, 0.6260247],
        [0.6252718, 1.844236, 5.440972, 3.492124, 0.8092367],
        [0.2792593, 1.324010, 3.278895, 4.178218, 1.2380907],
        [0.1306272, 0.631752, 1.515092, 2.468756, 1.7142857],
    ]
)
table(pd.DataFrame(C, ages, ages).assign(All=C.sum(axis=1), Millions=people / 1e6))

# %% [markdown]
# These everyday contacts spread influenza. They are neither Brazil's nor the intimate contacts that
# drove mpox in 2022, and we borrow them to learn the method.
#
# A small child meets 3.28 young adults a day, but a young adult meets only 0.625 small children.
# Both describe the same meetings: $3.45 \times 3.28$ and $18.1 \times 0.625$ are both 11.3 million.
# If $n_j$ is group $j$'s share of the population, then $n_j C_{jk} = n_k C_{kj}$. This is
# *reciprocity*. Raw diaries never quite obey it, so the two totals are replaced by their mean, as
# has been done here.
#
# Let a contact with a case transmit with probability $q$. A case in group $k$ meets $C_{kj}$ people
# of group $j$ a day, for $1/\nu$ days. So the next-generation matrix is $K_{jk} = q\,C_{kj}/\nu$,
# which is $C$ turned on its side and scaled. Turning a matrix does not change its eigenvalues, and
# $R_0$ is $q/\nu$ times the largest eigenvalue of $C$. Diaries cannot tell us $q$, so we choose it
# to give the $R_0$ that we want.
#
# For the final size, take one person's side again. Someone in group $j$ meets $C_{jk}$ people of
# group $k$ a day, of whom a share $z_k$ will at some time be infectious. So with $A = qC/\nu$, and
# with $s_j$ of the group susceptible at the start,
#
# $$
# z_j = s_j \left(1 - e^{-\sum_k A_{jk} z_k}\right) .
# $$
#
# Lambert's function cannot solve this, but feeding back a guess still does.


# %%
def largest(matrix):
    return max(abs(np.linalg.eigvals(matrix)))


def final_size(A, susceptible=1):
    z = np.ones(len(A))
    for _ in range(1000):
        z = susceptible * (1 - np.exp(-A @ z))
    return z


eigenvalue = largest(C)
A = r0 * C / eigenvalue
by_age = final_size(A)

# %% [markdown]
# We test this twice. The guide to finalsize works the same example with $R_0 = 1.5$. And we run the
# model itself, with twenty compartments. A share $I_k/n_k$ of group $k$ is infectious, so the force
# of infection on group $j$ is $\nu \sum_k A_{jk} I_k/n_k$. The table gives the final sizes.

# %%
groups = range(len(ages))
forces = [" + ".join(f"nu*{A[j, k] / n[k]}*I_{k}" for k in groups) for j in groups]
flows = [flow for j in groups for flow in seir(j, forces[j])]
aged = Model(flows, [f"{box}_{j}" for j in groups for box in "EI"])
everyone = {f"S_{j}": n[j] for j in groups}
end = aged.simulate([0, days[-1]], everyone | {"I_2": 1e-8}, stages).iloc[-1]

sizes = pd.DataFrame({"Equation": by_age}, ages)
sizes["Simulation"] = 1 - end[list(everyone)].to_numpy() / n
sizes["Equation at 1.5"] = final_size(1.5 * C / eigenvalue)
sizes["finalsize at 1.5"] = [0.4160682, 0.6888703, 0.5379381, 0.4639496, 0.3042623]
table(sizes, digits=4)

# %% tags=["sentence"]
say(
    f"The mean person has {n @ C.sum(axis=1):.1f} contacts a day, but the eigenvalue "
    f"is {eigenvalue:.1f}, because cases are found most among those who meet most. At "
    f"$R_0$ = {r0}, {by_age[1]:.0%} of schoolchildren are infected and "
    f"{by_age[-1]:.0%} of the oldest. In all it is {n @ by_age:.0%}, where even "
    f"mixing gave {total:.0%}."
)

# %% tags=["check"]
with claims.checking():
    meetings = n[:, None] * C
    claims.check("The matrix is reciprocal.", np.allclose(meetings, meetings.T))
    claims.check(
        "The library finds our `R_0` from the flows, and the same final sizes.",
        [
            np.isclose(aged.r0(everyone, params=stages), r0),
            np.allclose(sizes["Simulation"], by_age, atol=1e-5),
        ],
    )
    claims.check(
        "The sizes agree with those that finalsize publishes, to six decimals.",
        abs(sizes["Equation at 1.5"] - sizes["finalsize at 1.5"]) < 5e-7,
    )

# %% [markdown]
# ## Whom to vaccinate first
#
# **We assume** that the vaccine fully protects 85% of those who get it, before the virus arrives.
# That multiplies each row of $A$ by the share of its group left susceptible, and the largest
# eigenvalue becomes $R_c$, the reproduction number under control. If the doses are spread evenly,
# every row shrinks alike, and chapter 12's threshold stands exactly. Let us set that trivial plan
# beside two others, which take the groups in an `order` and finish one before they start the next.
# `doses` is the share of the whole population that we can vaccinate.


# %%
def left_susceptible(doses, order):
    if order is None:
        return np.full(len(n), 1 - 0.85 * doses)
    given = np.zeros(len(n))
    for j in order:
        given[j] = min(n[j], doses - given.sum())
    return 1 - 0.85 * given / n


def outcome(A, doses, order):
    left = left_susceptible(doses, order)
    return {"Rc": largest(left[:, None] * A), "Infected": n @ final_size(A, left)}


# %% [markdown]
# We try each plan with every supply of doses.

# %%
plans = {"Evenly": None, "Oldest first": [4, 3, 2, 1, 0]}
plans["Most contacts first"] = np.argsort(-C.sum(axis=1))
supply = range(0, 101, 2)  # per cent of the population
rc, ill = pd.DataFrame(), pd.DataFrame()
for name, order in plans.items():
    results = pd.DataFrame([outcome(A, p / 100, order) for p in supply], supply)
    rc[name], ill[name] = results["Rc"], results["Infected"]

# %% tags=["picture"]
figure, (ax, other) = subplots(1, 2)
draw_curves(ax, rc, xlabel="Population vaccinated (%)", ylabel="$R_c$")
draw_curves(other, 100 * ill, xlabel=ax.get_xlabel(), ylabel="Population infected (%)")
other.get_legend().remove()
ax.axhline(1, color="grey", linewidth=0.8)
ax.set_ylim(bottom=0)
for panel in (ax, other):
    panel.axvline(60, color="grey", linewidth=0.8)
show(
    figure,
    "meets-doses",
    caption=f"Three ways to share out doses, with British contacts and $R_0$ = {r0} "
    "(our figure). The upright lines mark the thesis's 60%.",
    alt="The reproduction number and the share infected fall fastest when those with "
    "most contacts come first, and slowest when the oldest do.",
)

# %% [markdown]
# Schoolchildren meet mostly one another, so they can keep an epidemic going however many pensioners
# are immune. But we have assumed that a contact is as risky at every age. Suppose instead that
# children are half as easily infected, or not at all: multiply their rows by that factor, and scale
# back to the same $R_0$. The table gives $R_c$ with 60% vaccinated.

# %%
varied = pd.DataFrame(columns=list(plans))
for factor in (1, 0.5, 0):
    risks = np.array([factor, factor, 1, 1, 1])[:, None] * C
    risks *= r0 / largest(risks)
    varied.loc[factor] = [outcome(risks, 0.6, order)["Rc"] for order in plans.values()]
table(varied.rename(index="{:.0%}".format).rename_axis("Children's risk"))

# %% tags=["sentence"]
finding(
    "What vaccinating 60% achieves depends on who they are",
    f"With British everyday contacts and $R_0$ = {r0}, vaccinating 60% evenly leaves "
    f"a reproduction number of {rc['Evenly'][60]:.2f}. The same doses leave "
    f"{rc['Most contacts first'][60]:.2f} if those with most contacts come first, and "
    f"{rc['Oldest first'][60]:.2f} if the oldest do. But if children cannot be "
    f"infected, the oldest first leaves {varied['Oldest first'][0]:.2f}, and beats "
    "even doses. This illustrates a principle, and is no estimate for mpox.",
    figure="meets-doses",
)

# %% tags=["check"]
with claims.checking():
    claims.check(
        "Even doses give chapter 12's `R_c`.", np.allclose(varied["Evenly"], r0 * 0.49)
    )
    worst, best = varied.idxmax(axis=1), varied.idxmin(axis=1)
    claims.check(
        "Oldest first fails, then suffices but is still the worst, then is the best.",
        [
            varied["Oldest first"][0.5] < 1 < rc["Oldest first"][60],
            worst[1] == worst[0.5] == best[0] == "Oldest first",
        ],
    )

# %% [markdown]
# Halve the children's risk, and the worst plan no longer fails. Remove it, and that plan is
# narrowly the best, for the others waste doses on children. Diaries alone cannot rank the plans.
# With a far richer model, [Medlock and Galvani (2009)](../../book/references.md#medlock2009) found
# that influenza vaccine should go first to schoolchildren, and to adults of their parents' age.
# We have counted only infections: where the old die more often, another plan may save more lives.
#
# ## Two places
#
# Now join two of the thesis's places: the city of São Paulo, $a$, where we put one case, and the
# Federal District, $b$. **We assume** that both have our $R_0$, and that each day one person in
# 10,000 leaves $a$ for $b$, sick or well, while as many go the other way. We invented that rate, $m$.
#
# Early on, the infected in $a$ number about $e^{rt}$, where $r$ is the
# [growth rate](../../book/glossary.md#growth-rate). Put $E$ and $I$ proportional to $e^{rt}$ in
# SEIR, and you get $(r + \epsilon) E = \beta I$ and $(r + \nu) I = \epsilon E$, so
# $(r + \epsilon)(r + \nu) = \beta\epsilon$. Infected people travel at the rate $m e^{rt}$, and by
# day $T$ we expect $m\,(e^{rT} - 1)/r$ of them to have gone. The infection *arrives* when that
# reaches 1.

# %%
m, r, t, T = sp.symbols("m r t T", positive=True)
(arrival,) = sp.solve(sp.integrate(m * sp.exp(r * t), (t, 0, T)) - 1, T)
growth = max(np.roots([1, epsilon + nu, epsilon * nu * (1 - r0)]))  # the value of r
expected = float(arrival.subs({m: 1e-4, r: growth}))
equations({"T": arrival})

# %% [markdown]
# Travel is rare, so $T$ is nearly $\ln(r/m)/r$, and $m$ is inside a logarithm. A ban that leaves a
# share $f$ of the journeys adds only
#
# $$
# \text{delay} = \frac{\ln(1/f)}{r} .
# $$
#
# Halve the traffic, and you gain one doubling time, for by then there are twice as many cases to
# choose from. Stop 90%, and you gain 3.3 doublings; stop 99%, and you gain 6.6.
# [Gautreau and others (2007)](../../book/references.md#gautreau2007) study such arrival times on
# the world's airline network. To test ours, we give every compartment a flow each way.

# %%
N = published("thesis_table4", index_col="place")["population"]
flows_ab = seir("a", "beta_a*I_a/N_a") + seir("b", "beta_b*I_b/N_b")
flows_ab += [(f"{box}_a", f"{box}_b", f"m*{box}_a") for box in "SEIR"]
flows_ab += [(f"{box}_b", f"{box}_a", f"m*N_a/N_b*{box}_b") for box in "SEIR"]
places = Model(flows_ab, ["E_a", "I_a", "E_b", "I_b"])
start = {"S_a": N["SP"] - 1, "I_a": 1, "S_b": N["DF"]}
travellers = {"gone": [("E_a", "E_b"), ("I_a", "I_b")]}

# %% [markdown]
# We run it with free travel, and with a ban from the very first day. Then we vary our assumptions:
# far more travel, or the two values of $R_0$ in the thesis's Table 4. The table gives the days by
# which the ban delays the arrival, and the peak in the Federal District.


# %%
def travel(rate, r0_a=r0, r0_b=r0):
    values = {"beta_a": r0_a * nu, "beta_b": r0_b * nu, "N_a": N["SP"], "N_b": N["DF"]}
    values |= stages | {"m": rate}
    return places.simulate(days, start, values, cumulative=travellers)


def dates(trip):
    return np.array([np.interp(1, trip["gone"], days), trip["I_b"].idxmax()])


free, banned = travel(1e-4), travel(1e-4 * (1 - ban))
arrived = dates(free)[0]
doubling, by_rule = np.log(2) / growth, -np.log(1 - ban) / growth
delays = pd.DataFrame(columns=["Arrival", "Peak"])
delays.loc["As assumed"] = dates(banned) - dates(free)
for name, rate, pair in [("m = 0.01", 0.01, (r0, r0)), ("Table 4", 1e-4, (1.2, 1.4))]:
    later = dates(travel(rate * (1 - ban), *pair))
    delays.loc[name] = later - dates(travel(rate, *pair))
table(delays.rename_axis("Days of delay"))

# %% tags=["picture"]
figure, ax = subplots()
shares = {"São Paulo": free["I_a"] / N["SP"]}
for name, each in {"free travel": free, "ban": banned}.items():
    shares[f"Federal District, {name}"] = each["I_b"] / N["DF"]
shown = 100 * pd.DataFrame(shares).loc[: 1.4 * banned["I_b"].idxmax()]
draw_curves(ax, shown, xlabel="Day", ylabel="Infectious (% of the place)")
show(
    figure,
    "meets-travel",
    caption=f"An imagined epidemic in two places, with and without a ban that stops "
    f"{ban:.0%} of journeys (our figure).",
    alt="Three waves of nearly the same height. The second place's follows the "
    "first's, and the ban moves it later without lowering it.",
)

# %% tags=["sentence"]
say(
    f"With free travel the infection arrives on day {arrived:.0f}, and the formula "
    f"says {expected:.0f}. Cases double every {doubling:.0f} days, so by our rule a "
    f"ban on {ban:.0%} of journeys gains {by_rule:.0f} days."
)

# %% tags=["check"]
with claims.checking():
    claims.check(
        "As assumed, both delays are within 15% of the rule, and the wave is no lower.",
        [
            np.allclose(delays.loc["As assumed"], by_rule, rtol=0.15),
            banned["I_b"].max() >= free["I_b"].max(),
        ],
    )
    ratio = delays["Peak"] / delays["Arrival"]
    claims.check("In the other two rows the peak gains far less.", ratio[1:] < 0.6)

# %% [markdown]
# The wave comes later, and is no smaller. Slower growth, as in Table 4, buys more time. But the
# rule is about arrival, and the peak need not obey it. Heavy traffic makes the two waves one, even
# under the ban. And in Table 4 the second place grows faster than the first, so it makes up time.
#
# A late ban gives less. When Wuhan was closed in January 2020, most Chinese cities already had
# infected travellers: [Chinazzi and others (2020)](../../book/references.md#chinazzi2020) put the
# delay within China at 3 to 5 days. And our equations let a hundredth of a traveller start a wave.
# With [whole people](01b_whole_people.ipynb) it is a matter of chance, as exercise 3 shows.
#
# ## What we have learnt
#
# - The final size solves $z = s_0 (1 - e^{-R_0 z})$. An epidemic peaks at the threshold of herd
#   immunity and then overshoots it, which vaccination beforehand does not.
# - With groups, $R_0$ is an eigenvalue of the scaled contact matrix, and final sizes differ.
# - Chapter 12's threshold holds for doses that are spread evenly. The same number of doses can do
#   much better or much worse, depending on who really infects whom.
# - While the source grows exponentially, each halving of travel delays arrival by a doubling time.
#
# ## Exercises

# %% [markdown]
# ### Exercise 1
#
# *(Pencil and paper.)* After an epidemic in an evenly mixed town, where nobody was immune, blood
# tests show that 80% were infected. What was $R_0$? How large was the overshoot?

# %% [markdown] tags=["solution"]
# #### Solution

# %% [markdown] tags=["solution"]
# Turn the relation round: $R_0 = -\ln(1 - z)/z = \ln 5/0.8 = 2.0$. The threshold is then 50%, so
# 30% of the town were infected after herd immunity had been reached.

# %% [markdown]
# ### Exercise 2
#
# *(Pencil and paper.)* A village has 100 children and 400 adults. In their diaries each child
# reports 6 contacts a day with children and 5 with adults. Each adult reports 0.75 with children
# and 3 with adults. Make the matrix reciprocal, and find $R_0$ if $q/\nu = 0.2$. Could vaccinating
# every adult, with a perfect vaccine, prevent an epidemic?

# %% [markdown] tags=["solution"]
# #### Solution

# %% [markdown] tags=["solution"]
# The children report 500 meetings with adults, and the adults 300 with children. The mean is 400,
# which is 4 for each child and 1 for each adult. The eigenvalues solve $(6 - x)(3 - x) = 4$, so they
# are 7 and 2, and $R_0 = 1.4$. With the adults immune, $R_c = 0.2 \times 6 = 1.2$: 80% coverage
# fails. Vaccinating the children alone, who are 20%, leaves $0.2 \times 3 = 0.6$.

# %% [markdown]
# ### Exercise 3
#
# *(Pencil and paper.)* São Paulo's real outbreak stopped growing: the thesis counts 2,944 cases.
# Let each be infected for 8.5 days, and travel at our rate of $10^{-4}$ a day. How many infected
# travellers do you expect? If they go independently, the chance of none is $e^{-x}$ when $x$ are
# expected. What does stopping 90% of journeys do to that chance?

# %% [markdown] tags=["solution"]
# #### Solution

# %% [markdown] tags=["solution"]
# We expect $2944 \times 8.5 \times 10^{-4} = 2.5$, and the chance of none is 8%. With the ban we
# expect 0.25, and it is 78%. So a ban can do more than delay, if the source is brought under
# control before it has made up for the missing journeys. Here our invented $m$ matters a great
# deal, and so do all the other roads into the second place.

# %% [markdown]
# ### Exercise 4
#
# *(Your own code.)* You have doses for just 1% of the population, and must give them all to one age
# group. With `outcome`, find how many infections each dose prevents in each group, at $R_0$ = 1.2,
# 2 and 8. An `order` may be a list of one group. Do schoolchildren always come first?

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
per_dose = pd.DataFrame(index=ages)
for number in (1.2, 2, 8):
    scaled = number * C / eigenvalue
    after = np.array([outcome(scaled, 0.01, [j])["Infected"] for j in groups])
    per_dose[f"$R_0$ = {number}"] = (n @ final_size(scaled) - after) / 0.01
table(per_dose)

# %% [markdown] tags=["solution"]
# No. Near the threshold a schoolchild's dose prevents nearly three infections, most of them in other
# people. At $R_0 = 8$ those people will be infected by someone else, so a dose protects little more
# than its owner, and the groups hardly differ. By a hair, the middle-aged now come first.

# %% tags=["solution", "check"]
with claims.checking():
    claims.check(
        "Schoolchildren lead at the two lower values, and then the middle-aged.",
        [
            list(per_dose.idxmax()) == ["5–17", "5–17", "40–64"],
            np.allclose(per_dose.iloc[:, -1], 0.85, rtol=0.05),
            2.5 < per_dose.iloc[1, 0] < 3,
        ],
    )

# %% [markdown] tags=["check"]
# ### This chapter's claims

# %% tags=["check"]
claims.close()

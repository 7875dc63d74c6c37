# %% [markdown]
# # 1. From the story of a disease to its equations
#
# A vaccine can take years to make, and an outbreak does not wait. That is why
# [Santos (2023)](../../book/references.md#santos2023) turns to a model: it can help in choosing
# other measures, such as quarantine, in the meantime. Before he comes to mpox, his thesis lays out
# the tools of the trade: a vocabulary, a little history, and four classic models.
#
# We follow its sections 2.1 and 2.2. You have already simulated one model that was handed to you.
# By the end of this chapter you will be able to make your own, by turning a few sentences about a
# disease into equations, and to say what each term assumes.
#
# **Before you start.** Read [Primer A](../primers/a_first_model.ipynb), for the SIR model, `Model`
# and `simulate`. The [background page](../../book/background.md) tells what mpox is.

# %% tags=["parameters"]
strict = None  # True stops at a verdict that changes, as the book's build does
transmission = 0.5  # beta, per day; these four values are our own (0.1 to 1)
recovery = 0.1  # nu, per day (0.05 to 0.5)
turnover = 0.01  # mu: births and deaths per person per day (0 to 0.05)
latent_days = 14  # the mean latent period, in SEIR (1 to 30)

# %% tags=["imports"]
from epilib import Model
from epilib.chapter import Ledger, draw_curves, equations, say, show, subplots
from epilib.papers import SEIR, with_vital_dynamics

claims = Ledger(strict, "thesis/01_compartments")

# %% [markdown]
# ## The course of one infection
#
# A doctor asks what is happening to this patient. *Epidemiology* asks what is happening to the
# population. But to model a population, we first need the life story of one case.
#
# A person begins [susceptible](../../book/glossary.md#susceptible). After a contact that passes on
# the virus they are [exposed](../../book/glossary.md#exposed-latent), or *latent*: infected, but
# not yet able to infect. Then they are *infectious* for a while. At last they are
# [removed](../../book/glossary.md#removed-recovered), which means that they can neither catch nor
# spread the disease. A vaccine is a short cut from the first state to the last.
#
# Two clocks start at the moment of infection, and they are easy to confuse. The *latent period*
# ends when the person becomes infectious. The
# [incubation period](../../book/glossary.md#incubation-period) ends when they feel ill. Suppose
# that you are infected on Monday, become infectious on Thursday and feel ill on Saturday. Your
# latent period is three days, and your incubation period five. For two days you spread the disease
# before anyone knows that you have it, so isolating the sick comes too late. All the models in this
# book make the simplifying assumption that the two periods are the same.
#
# A few words describe a disease in a whole population, and mpox has earned several. In parts of
# Africa it is *endemic*: there are always some cases, and nobody is surprised by them. Brazil
# expected none, so its thousands in 2022 made an *epidemic*. The word *pandemic* adds nothing about
# severity, only that an epidemic is worldwide. You will also meet *emerging*, for a disease that is
# gaining ground, and *re-emerging*, for one that is making a comeback.
#
# ## Three old ideas
#
# The thesis takes its history from a review by
# [Hethcote (2000)](../../book/references.md#hethcote2000), and three steps in it explain why the
# equations below look as they do.
#
# The first is that a disease can be calculated with at all. Daniel Bernoulli did so in 1760, and
# his subject was smallpox, mpox's close relative. The second came from Hamer, who studied measles
# in 1906: an infection needs a susceptible person and an infectious one to meet, so new cases
# should be proportional to the *product* of their numbers. Ross, working on malaria in 1911, wrote
# such rules as differential equations. The third idea is Kermack and McKendrick's, from the 1920s,
# and it is the one that made modelling useful. There is a *threshold*. On one side of it an
# infection fizzles out, and on the other it spreads. To stop an epidemic you need not prevent every
# infection, only enough of them to cross that line.
#
# We state the threshold with the
# [basic reproduction number](../../book/glossary.md#basic-reproduction-number), $R_0$: the number
# of people whom one case infects, from start to finish, when everyone around is susceptible. With
# $R_0 = 1.2$, a hundred cases cause 120, and those cause 144. With $R_0 = 0.8$ they cause 80, and
# then 64. Preventing a third of the infections turns the first outbreak into the second.
#
# ## Boxes and flows
#
# Recall how Primer A built SIR. It sorted a population of $N$ people into
# [compartments](../../book/glossary.md#compartment), and kept only the count in each: $S$
# susceptible, $I$ infectious and $R$ removed. Then it gave a rule for each move. Let us look harder
# at what those two rules assume.
#
# **Infection.** Each infectious person makes $\beta$ contacts a day that are close enough to pass
# on the virus, and a share $S/N$ of those are with someone susceptible. That makes $\beta S I/N$
# infections a day, which is Hamer's product. It assumes that everyone mixes evenly, so that you are
# as likely to meet a stranger as your own sister.
#
# Now look at it from the other side. If $\beta = 0.5$ and 2% of people are infectious, each
# susceptible person runs a risk of $0.5 \times 0.02$, or 1% a day. This risk, $\beta I/N$, is
# called the [force of infection](../../book/glossary.md#force-of-infection).
#
# **Recovery.** The infectious recover at a rate $\nu$, which makes $\nu I$ people a day. Why is
# that one over the length of a case? Follow a group who fall ill together, with nobody joining
# them. Then
# $dI/dt = -\nu I$, so the share still ill after $t$ days is $e^{-\nu t}$. To count the days of
# illness per person, add up the share who are ill on the first day, the share ill on the second,
# and so on. In continuous time that sum is an integral, so the mean length of a case is
#
# $$
# \int_0^\infty e^{-\nu t} \, dt = \frac{1}{\nu} .
# $$
#
# With $\nu = 0.1$ per day, a case lasts ten days *on average*. But the rule gives you the same
# chance of recovering on your first day as on your twentieth, and exercise 1 shows how odd that is.
#
# Here are the two rules as flows, each with its source, its target and its size.

# %%
infection = ("S", "I", "beta*S*I/N")
closed_sir = Model([infection, ("I", "R", "nu*I")], infected=["I"])

# %% [markdown]
# The equations are now bookkeeping. Each box gains what flows in and loses what flows out, so every
# flow appears twice, once with each sign.

# %%
equations(closed_sir.equations, left=r"\frac{d{}}{dt}")

# %% [markdown]
# This is the thesis's first example, its system (1). It prints $\beta S I$ without the $N$. That is
# the same thing if we count in whole populations, so that $N = 1$ and "half of the people" is 0.5.
#
# **Birth and death.** Nobody enters or leaves that population, which is fair for an outbreak of a
# few months. Over years it is not, because every newborn is one more susceptible person. So let
# people in every box die at a rate $\mu$ (mu), which is one over the mean lifetime. That makes
# $\mu N$ deaths a day in all, and we add as many births to keep the population steady. Births and
# deaths together are called [vital dynamics](../../book/glossary.md#vital-dynamics).
#
# A birth comes from no box, and a death goes to none. In a flow we write that as `None`.

# %%
births = [(None, "S", "mu*N")]
deaths = [("S", None, "mu*S"), ("I", None, "mu*I"), ("R", None, "mu*R")]
sir = Model([*closed_sir.flows, *births, *deaths], infected=["I"])
equations(sir.equations, left=r"\frac{d{}}{dt}")

# %% [markdown]
# (A star in front of a list unpacks its items into the longer list.) Read the middle equation
# aloud: the infectious gain the newly infected, and lose those who recover and those who die. This
# is the thesis's system (2).
#
# Below is the book's first *verdict*. We have typed in the equations that the thesis prints, and
# SymPy compares them with ours. Click on the line to see the comparison. The
# [key to the verdicts](../../book/verdicts.md) explains the other kinds that you will meet.

# %% tags=["check"]
with claims.checking():
    per_head = [rate.subs("N", 1) for rate in closed_sir.equations.values()]
    claims.judge(eq1=per_head, eq2=sir.equations)

# %% [markdown]
# ## Four diseases, four models
#
# Which boxes you need depends on what becomes of the infected. The thesis goes through four
# answers.
#
# If they never recover, as with HIV, two boxes are enough: this is **SI**. If they recover but can
# catch the disease again, they flow back to where they came from: this is **SIS**, and the thesis's
# example is influenza. If recovery brings lasting immunity, we have the **SIR** model above, which
# is Kermack and McKendrick's.
#
# All three let a person infect others from the moment of their own infection. For smallpox and mpox
# some days pass first, while the virus multiplies. **SEIR** gives those days a box of their own,
# $E$. The newly infected go there first, and leave for $I$ at a rate $\epsilon$ (epsilon), so that
# the latent period lasts $1/\epsilon$ days on average.
#
# The thesis gives all four births and deaths. [`with_vital_dynamics`](../../epilib/forecasting/seir.py)
# adds those flows to any model, just as we did by hand.

# %%
si = with_vital_dynamics(Model([infection], infected=["I"]))
sis = with_vital_dynamics(Model([infection, ("I", "S", "nu*I")], infected=["I"]))
stages = [("S", "E", "beta*S*I/N"), ("E", "I", "epsilon*E"), ("I", "R", "nu*I")]
seir = with_vital_dynamics(Model(stages, infected=["E", "I"]))
models = {"SI": si, "SIS": sis, "SIR": sir, "SEIR": seir}

# %% tags=["picture"]
for number, (name, model) in enumerate(models.items(), start=6):
    source = f", after the thesis's Figure {number}" if number <= 9 else ""
    show(
        model.diagram(),
        f"diagram-{name.lower()}",
        caption=f"The {name} model{source}. Infected compartments are orange.",
        alt=f"Flow diagram of the {name} model, with births into S and deaths from "
        "every compartment.",
    )

# %% tags=["check"]
with claims.checking():

    def routes(model):
        moves = [f"{f.source}→{f.target}" for f in model.flows if f.source and f.target]
        return ", ".join(moves) if model.is_conserved("N") else "a changing population"

    claims.judge(fig6=routes(si), fig7=routes(sis), fig8=routes(sir), fig9=routes(seir))
    claims.check("Our SEIR is the library's.", seir.equations == SEIR.equations)

# %% [markdown]
# Each of the five papers' models of mpox is SEIR or an elaboration of it, so the library keeps it
# ready, as `SEIR` in `epilib.papers`. Try writing its four equations from the diagram before you
# look below.

# %%
equations(seir.equations, left=r"\frac{d{}}{dt}")

# %% [markdown]
# ## What difference does the story make?
#
# The thesis draws these four models, but does not simulate them. Let us run them all with the rates
# at the top of the page, and one person in a thousand infectious at the start. To make the effect of
# births visible, we let people live only 100 days. A model refuses a parameter that it does not use
# (SI has no $\nu$, for one), so we give each only its own. Before you look, guess which of the four
# curves will come down again.

# %%
rates = {"beta": transmission, "nu": recovery, "mu": turnover, "N": 1000}
rates["epsilon"] = 1 / latent_days

infectious = {}
for name, model in models.items():
    needed = {key: rates[key] for key in rates if key in model.parameters}
    infectious[name] = model.simulate(range(201), {"S": 999, "I": 1}, needed)["I"]

# %% tags=["picture"]
figure, ax = subplots()
draw_curves(ax, infectious, xlabel="Time (days)", ylabel="Infectious (people)")
show(
    figure,
    "classic-runs",
    caption=rf"The models with the same rates: $\beta$ = {transmission}, $\nu$ = "
    rf"{recovery} and $\mu$ = {turnover} a day.",
    alt="SI and SIS rise to high plateaus. SIR peaks early and falls. SEIR peaks later "
    "and lower.",
)

# %% tags=["sentence"]
say(
    f"In the days shown, SIR is at its highest on day {infectious['SIR'].idxmax()}, "
    f"and SEIR on day {infectious['SEIR'].idxmax()}."
)

# %% tags=["check"]
with claims.checking():
    waves = [name for name, c in infectious.items() if c.iloc[-1] < c.max() / 2]
    fast, slow = infectious["SIR"], infectious["SEIR"]
    claims.check(
        "Only SIR and SEIR fall below half their peak, and SEIR peaks later and lower.",
        [
            waves == ["SIR", "SEIR"],
            slow.idxmax() > fast.idxmax(),
            max(slow) < max(fast),
        ],
    )

# %% [markdown]
# Without immunity the infection climbs to a plateau and stays. With it there is a *wave*: the
# disease uses up the people it needs. The latent period slows that wave a great deal. And neither
# wave falls quite to zero, because births keep feeding it.
#
# Each curve, then, settles at a level. A state in which nothing changes any more is an
# [equilibrium](../../book/glossary.md#equilibrium). People still fall ill and recover there, but
# each box gains exactly as many as it loses. Where are those states, and which of them does a
# population end up in? [Chapter 2](02_sir.ipynb) answers both questions without running anything.
# It needs a little about matrices, so read [Primer B](../primers/b_matrices.ipynb) on the way.
#
# ## What we have learnt
#
# - To make a model, tell the story of one case. Each state becomes a box, and each change a flow.
# - A box's derivative is what flows in, less what flows out.
# - The term $\beta S I/N$ assumes even mixing. The term $\nu I$ assumes stays that last $1/\nu$ on
#   average, but vary a great deal.
# - Immunity turns a plateau into a wave, and a latent period slows the wave. Births let the disease
#   stay on afterwards.
#
# ## Exercises

# %% [markdown]
# ### Exercise 1
#
# *(Pencil and paper.)* A hundred people fall ill together, and recover at a rate of 0.1 a
# day. How many are well again within two days? How many are still ill after ten days, and after
# thirty? Does that sound like a disease that "lasts ten days"?

# %% [markdown] tags=["solution"]
# #### Solution

# %% [markdown] tags=["solution"]
# After $t$ days, $100 \, e^{-0.1 t}$ are still ill. That is 82 after two days, so 18 are already
# well. It is 37 after ten days, and 5 after thirty. The mean is ten days, but there are many short
# stays and a few very long ones. Real illnesses are more regular. This will matter when we try to
# match a real outbreak.

# %% tags=["solution", "check"]
with claims.checking():
    ward = Model([("I", "R", "0.1*I")]).simulate([0, 2, 10, 30], {"I": 100}, {})
    claims.check("The solver agrees.", ward["I"].round() == [100, 82, 37, 5])

# %% [markdown]
# ### Exercise 2
#
# *(Pencil and paper.)* Here is a model with a new box, $H$. Draw its boxes and arrows, and
# tell its story. What might $H$ be, and what do $h$ and $w$ mean? One term has been left out by
# mistake. Which?
#
# $$
# \begin{aligned}
# \frac{dS}{dt} &= -\beta \frac{S I}{N}, \\[4pt]
# \frac{dI}{dt} &= \beta \frac{S I}{N} - \nu I - h I, \\[4pt]
# \frac{dH}{dt} &= h I - w H, \\[4pt]
# \frac{dR}{dt} &= \nu I .
# \end{aligned}
# $$

# %% [markdown] tags=["solution"]
# #### Solution

# %% [markdown] tags=["solution"]
# The infectious either recover, or move to $H$ at the rate $h$. People in $H$ infect nobody, since
# $H$ is not in the term for infection, so it could be a hospital's isolation ward. They stay there
# for $1/w$ days on average.
#
# To find the mistake, add the four equations. Every move between boxes should cancel, but $-wH$ is
# left over, so people vanish. If the patients recover, the last equation should be
# $dR/dt = \nu I + wH$.

# %% [markdown]
# ### Exercise 3
#
# *(Pencil and paper.)* Find the height of the SIS plateau in our figure, where $\beta = 0.5$,
# $\nu = 0.1$, $\mu = 0.01$ and $N = 1000$. Hint: write the equation for $I$, set it to zero, and
# use $S = N - I$.

# %% [markdown] tags=["solution"]
# #### Solution

# %% [markdown] tags=["solution"]
# The equation is $dI/dt = \beta S I/N - (\nu + \mu) I$. If it is zero and $I$ is not, we may divide
# by $I$, which leaves $S = N (\nu + \mu)/\beta = 220$. The other 780 people are infectious.

# %% tags=["solution", "sentence"]
say(f"On its last day, the simulation has {abs(infectious['SIS'].iloc[-1]):.0f}.")

# %% [markdown]
# ### Exercise 4
#
# *(Your own code.)* Immunity often fades. Write the flows of *SIRS*: SIR without births or
# deaths, in which the removed become susceptible again at a rate $w$. Take $\beta = 0.5$, $\nu =
# 0.1$ and one case in 1,000 people, and let immunity last 100 days on average. How many are
# infectious after two years, with the fading and without it?

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
sirs = Model([infection, ("I", "R", "nu*I"), ("R", "S", "w*R")], infected=["I"])
at_the_end = []
for w in (1 / 100, 0):
    values = {"beta": 0.5, "nu": 0.1, "w": w, "N": 1000}
    at_the_end.append(sirs.simulate([0, 730], {"S": 999, "I": 1}, values).loc[730, "I"])

# %% tags=["solution", "sentence"]
say(
    f"With the fading, {at_the_end[0]:.0f} people are infectious, and without it "
    f"{abs(at_the_end[1]):.0f}."
)

# %% [markdown] tags=["solution"]
# Fading immunity does what births do. It supplies new susceptible people, and so lets the disease
# become endemic. (If you got a tiny negative number, such as `-5e-18`, that is the solver's way of
# missing zero by a hair.)

# %% [markdown] tags=["check"]
# ### This chapter's claims

# %% tags=["check"]
claims.close()

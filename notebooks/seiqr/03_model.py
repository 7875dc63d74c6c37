# %% [markdown]
# # 24. A compartment for isolation: the SEIQR model
#
# Suppose that anyone with a suspicious rash is told to stay at home. Does that help, and by how
# much? The model of [Pessoa (2022)](../../book/references.md#pessoa2022) has a place for those
# people, a fifth compartment beside those of SEIR: $Q$, for
# [quarantine](../../book/glossary.md#quarantine).
#
# He bases it on the model of [Peter and others (2022)](../../book/references.md#peter2022), who, as
# he tells it, found isolation central to controlling mpox. Theirs is larger, with a population of
# rodents, and with births and deaths. Pessoa leaves those out, saying that they make little
# difference to the simulations. We build what is left. Then we find its reproduction number, which
# the paper does not give, first by following one person and then by matrices.
#
# **Before you start.** You need
# [the SEIR model and the next-generation matrix](../thesis/03_seir.ipynb), and
# [the Jacobian](../primers/b_matrices.ipynb#the-jacobian).

# %% tags=["parameters"]
strict = None  # True stops at a verdict that changes, as the book's build does
transmission = 1.0  # beta, per day; our own value (0.1 to 2)
isolation = 1 / 13 + 4 / 31  # q, per day, as the paper suggests (0 to 1)

# %% tags=["imports"]
import numpy as np
import pandas as pd
import sympy as sp
from epilib import Model
from epilib.chapter import Ledger, equations, say, show, table
from epilib.papers import SEIQR, SEIQR_FIXED

claims = Ledger(strict, "seiqr/03_model")

# %% [markdown]
# ## A fork in the road
#
# Infection works as always. In a population of $N$, the infectious, $I$, each make $\beta$
# infecting contacts a day, and the susceptible people, $S$, whom they reach become exposed, $E$.
# But now an exposed person has two ways out. Either they become a confirmed, infectious case, at a
# rate $\epsilon$. Or they come under suspicion first, and are sent into isolation, at a rate $q$.

# %%
into_the_fork = [("S", "E", "beta*S*I/N"), ("E", "I", "epsilon*E"), ("E", "Q", "q*E")]

# %% [markdown]
# The isolated infect nobody. Some are confirmed and recover there, at a rate $\tau$. Others are
# discarded and go back to the susceptible, at a rate $\omega$. The infectious recover at a rate
# $\nu$, and those in $R$ are immune for life.

# %%
out_of_it = [("Q", "R", "tau*Q"), ("Q", "S", "omega*Q"), ("I", "R", "nu*I")]

# %% [markdown]
# We join the two lists, and give every rate a value. The paper suggests some from the course of the
# disease: $\epsilon$ is one over the 13 days of incubation, $\nu$ is one over the infectious
# period, $\tau = \nu$, and $q = \epsilon + \nu$. In the event it treats $\beta$, $\epsilon$ and $q$
# as unknown, and fits them. The other values, from the author's notebook, are in
# [`SEIQR_FIXED`](../../epilib/papers/models.py). If you add a flow with a new letter in it, give
# that letter its value here.

# %%
model = Model(into_the_fork + out_of_it, infected=["E", "I", "Q"])
rates = SEIQR_FIXED | {"beta": transmission, "epsilon": 1 / 13, "q": isolation}
table(pd.DataFrame([rates]))

# %% tags=["picture"]
places = {"S": (0, 0), "E": (1.2, 0), "I": (2.4, 0), "R": (3.6, 0), "Q": (1.2, -0.9)}
show(
    model.diagram(places),
    "diagram-seiqr",
    caption="The SEIQR model, after the paper's Figure 3.",
    alt="S leads to E, which leads to I or to Q. I leads to R. Q leads to R or back "
    "to S.",
)

# %% [markdown]
# Each box changes by what flows in, less what flows out. That gives the paper's system (1). It
# writes $\alpha_1$, $\alpha_2$, $\gamma$ and $\varphi$ for our $\epsilon$, $q$, $\nu$ and $\omega$.

# %%
equations(model.equations, left=r"\frac{d{}}{dt}")

# %% tags=["check"]
with claims.checking():
    claims.check(
        "This is the model that later chapters import as SEIQR.",
        model.equations == SEIQR.equations,
    )
    moves = sorted(f"{flow.source}→{flow.target}" for flow in model.flows)
    claims.judge(fig3=", ".join(moves), eq1=model.equations)

# %% [markdown]
# Compare this with [the surveillance](01_data.ipynb) that it is meant to mirror. In life, many
# suspected cases never had mpox. In the model, everyone in $Q$ came from $E$, and so was infected;
# the flow back to $S$ cures them, without immunity. So $Q$ is not the bulletins' count of suspects,
# and that count cannot be used to measure it.
#
# ## Follow one person
#
# Will a few cases start an outbreak? That depends on how many people each of them infects. Take
# round numbers: $\epsilon = 0.1$, $q = 0.3$, $\nu = 0.125$ and $\beta = 0.6$, all per day.
#
# Among 100 exposed people, 10 a day are turning infectious and 30 a day are being isolated. As the
# group dwindles both flows shrink, but they stay in the ratio of 1 to 3. So in the end a quarter
# become infectious. In general that share is $\epsilon/(\epsilon + q)$.
#
# Someone who does become infectious stays so for $1/\nu = 8$ days, and infects 0.6 people a day, or
# 4.8 in all. The other three quarters infect nobody. So the average exposed person infects
# $4.8/4 = 1.2$ others. In symbols,
#
# $$ R_c = \frac{\epsilon}{\epsilon + q} \times \frac{\beta}{\nu} . $$
#
# The second factor is plain SEIR's
# [basic reproduction number](../../book/glossary.md#basic-reproduction-number), $R_0$. We call the
# product $R_c$, because it includes a [control](../../book/glossary.md#control). What happens
# *inside* quarantine, $\tau$ and $\omega$, does not appear at all.
#
# ## The same by matrices
#
# An argument in words can overlook something, so let us check it with the
# [next-generation matrix](../../book/glossary.md#next-generation-matrix). Three compartments hold
# infected people, $E$, $I$ and $Q$, and new infections enter only the first. $F$ holds the rates of
# new infection when everyone is susceptible, and $V$ the rates of all other moves.

# %%
S, N, beta, Rc = sp.symbols("S N beta R_c")
infected = sp.symbols(model.infected)
changes = sp.Matrix([model.equations[box] for box in model.infected])
new_infections = sp.zeros(len(infected), 1)
new_infections[0] = sum(flow.rate for flow in model.flows if flow.target == "E")

F = new_infections.jacobian(infected).subs(S, N)
V = (new_infections - changes).jacobian(infected)
equations({"F": F, "V": V})

# %% [markdown]
# The first column of $V^{-1}$ is the life story of one newly exposed person: the days that they can
# expect to spend exposed, infectious and isolated.

# %%
days_spent = V.inv()[:, 0].applyfunc(sp.factor)
equations({r"\text{days spent}": days_spent})

# %% [markdown]
# The middle entry is our quarter times our 8 days. Multiplying by $F$ turns each infectious day
# into $\beta$ infections, and ignores the other days.

# %%
controlled = (F * days_spent)[0]
equations({"R_c": controlled})

# %% tags=["check"]
with claims.checking():
    epsilon, q, nu = sp.symbols("epsilon q nu")
    claims.check(
        "Following one person, the matrices and the library give the same `R_c`.",
        sp.cancel(controlled - epsilon / (epsilon + q) * beta / nu) == 0
        and sp.cancel(controlled - model.r0(at={"S": "N"})) == 0,
    )

# %% [markdown]
# Now put in the values of `rates`, and run the model from the paper's start, to see what such an
# $R_c$ leads to. The option `cumulative` adds a column that counts the moves from $E$ to $I$.


# %%
def cases(rates):
    start = {"S": rates["N"], "E": 2, "I": 2, "Q": 8}
    run = model.simulate([0, 2000], start, rates, cumulative={"cases": ("E", "I")})
    return run["cases"].iloc[-1]


our_rc, our_cases = float(controlled.subs(rates)), cases(rates)

# %% tags=["sentence"]
say(f"$R_c$ is {our_rc:.2f}, and the run ends with {our_cases:,.0f} cases.")

# %% [markdown]
# ## How fast does it grow?
#
# $R_c$ says how much each generation grows, but not how long that takes. While nearly everyone is
# susceptible, $S/N$ is close to 1, and the equations of $E$ and $I$ involve only each other:
#
# $$
# \begin{aligned}
# \frac{dE}{dt} &= \beta I - (\epsilon + q) E, \\[4pt]
# \frac{dI}{dt} &= \epsilon E - \nu I .
# \end{aligned}
# $$
#
# Try a solution in which both are multiples of $e^{rt}$, where $r$ is the rate of growth. Taking
# the derivative then just multiplies by $r$, so $(r + \epsilon + q) E = \beta I$ and
# $(r + \nu) I = \epsilon E$. Multiply these two together, and cancel $EI$:
#
# $$ (r + \epsilon + q)(r + \nu) = \beta \epsilon . $$
#
# This is a quadratic, $r^2 + a_1 r + a_2 = 0$, and its roots are
# [eigenvalues](../../book/glossary.md#eigenvalue) of the Jacobian at the
# [disease-free equilibrium](../../book/glossary.md#disease-free-equilibrium). (The other three are
# $-(\tau + \omega)$, at which $Q$ drains, and two zeros, because people stay put in $S$ and $R$.)
# The Jacobian's block for the infected compartments is $F - V$, and SymPy finds our quadratic in
# its characteristic polynomial: it is the factor that holds $\beta$. We ask for its coefficients
# with $R_c$ in the place of $\beta$.

# %%
r = sp.Symbol("r")
polynomial = sp.factor((F - V).charpoly(r).as_expr())
_, deciding = polynomial.as_independent(beta)

beta_of_rc = sp.solve(controlled - Rc, beta)[0]
a = sp.Poly(deciding.subs(beta, beta_of_rc), r).monic().all_coeffs()
equations({f"a_{n}": sp.factor(a[n]) for n in range(1, len(a))})

# %% [markdown]
# The two roots add up to $-a_1$, which is negative, and their product is $a_2$. If $R_c < 1$ the
# product is positive, so both roots are negative, and a few cases die out. If $R_c > 1$ it is
# negative, so one root is positive, and they grow. Even then the outbreak ends at last, since
# nobody is born to replace the susceptible.

# %% tags=["check"]
with claims.checking():
    by_hand = (r + epsilon + q) * (r + nu) - beta * epsilon
    claims.check(
        "SymPy's quadratic is ours, its threshold is `R_c = 1`, and there is no "
        "endemic state.",
        sp.expand(deciding - by_hand) == 0
        and sp.solve(a[2], Rc) == [1]
        and not model.endemic(),
    )

# %% [markdown]
# ## Two lessons from one formula
#
# The first is that isolation *must* help in this model. In $R_c$, the rate $q$ stands only in the
# denominator, because we built the model so that the isolated infect nobody. No simulation is
# needed to show that, and none could show otherwise.
#
# The second is a warning for the fits to come. Our example had $\beta = 0.6$ and $q = 0.3$. A mild
# disease with $\beta = 0.15$ and no isolation at all has the same $R_c$ of 1.2. Someone who sees
# only the cases will find the two hard to tell apart. With that in mind, let us
# [turn the knobs](04_calibrating_by_hand.ipynb).
#
# ## What we have learnt
#
# - When there are two ways out of a compartment, people divide between them in the ratio of the
#   rates.
# - Isolation multiplies the reproduction number by the share who escape it,
#   $\epsilon/(\epsilon + q)$.
# - The early rate of growth, $r$, solves $(r + \epsilon + q)(r + \nu) = \beta\epsilon$.
# - More transmission and more isolation can cancel.
#
# ## Exercises
#
# ### Exercise 1
#
# *(Pencil and paper.)* What rate of isolation, $q$, brings $R_c$ down to 1? Work it out in
# symbols, and then for $\epsilon = 0.1$, $\nu = 0.125$ and $\beta = 0.6$. What share of the exposed
# must be caught?

# %% [markdown] tags=["solution"]
# #### Solution

# %% [markdown] tags=["solution"]
# Setting $R_c = 1$ gives $\epsilon + q = \epsilon\beta/\nu$, so $q = \epsilon\,(R_0 - 1)$. With
# $R_0 = 4.8$ that is 0.38 a day. The share caught is $q/(\epsilon + q) = 1 - 1/R_0$, or 79%. The
# shorter the latent period, the larger $\epsilon$ is, and the faster isolation must be.

# %% [markdown]
# ### Exercise 2
#
# The two diseases of the last section have the same $R_c$. Do they grow equally fast? Solve
# the quadratic for each, with `np.roots([1, a1, a2])`, and give the doubling times, $\ln 2 / r$.

# %% [markdown] tags=["solution"]
# #### Solution


# %% tags=["solution"]
def doubling_time(beta, q, epsilon=0.1, nu=0.125):
    a1, a2 = epsilon + q + nu, (epsilon + q) * nu - beta * epsilon
    return np.log(2) / np.roots([1, a1, a2]).max()


isolated, mild = doubling_time(0.6, 0.3), doubling_time(0.15, 0)

# %% tags=["solution", "sentence"]
say(f"Cases double in {isolated:.0f} days with isolation, and in {mild:.0f} without.")

# %% [markdown] tags=["solution"]
# Isolation catches those who linger in $E$, so the ones who escape are the quick ones, and the
# generations are shorter. This could tell the two apart if we knew $\epsilon$. If that is fitted
# too, it can make up the difference.

# %% [markdown]
# ### Exercise 3
#
# $\omega$ is not in $R_c$. Does it change the size of the outbreak? Guess, and then give our
# function `cases` the same `rates`, but with `"omega"` set to 0.

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
no_return = cases(rates | {"omega": 0})

# %% tags=["solution", "sentence"]
say(
    f"The count of cases is {no_return:,.0f} without the flow from $Q$ back to $S$, "
    f"and {our_cases:,.0f} with it."
)

# %% [markdown] tags=["solution"]
# $R_c$ describes only the start, when susceptible people are plentiful. Later they run short, and
# this flow tops them up.

# %% [markdown]
# ### Exercise 4
#
# *(Your own code.)* Isolation at home is not perfect. Let the isolated transmit at a
# fraction $k$ of the usual rate. Guess the new $R_c$ from the days spent in each compartment. Then
# build the `Model` with one more flow, and compare your guess with its `r0(at={"S": "N"})`.

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
leak = ("S", "E", "k*beta*S*Q/N")
leaky = Model([*model.flows, leak], infected=model.infected)

guess = controlled + sp.Symbol("k") * beta * days_spent[2]
same = sp.simplify(leaky.r0(at={"S": "N"}) - guess) == 0
equations({"R_c": guess})

# %% tags=["solution", "sentence"]
say(f"The library {'agrees' if same else 'disagrees'}.")

# %% [markdown] tags=["solution"]
# Each isolated day now brings $k\beta$ infections. However fast we isolate, $R_c$ only tends to
# $k\beta/(\tau + \omega)$. If that is above 1, speed alone cannot stop the outbreak.

# %% [markdown] tags=["check"]
# ### This chapter's claims

# %% tags=["check"]
claims.close()

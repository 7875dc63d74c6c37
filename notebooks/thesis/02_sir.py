# %% [markdown]
# # 2. When does an infection stay? The threshold of SIR
#
# A few infectious people arrive in a town. Will the disease die out, or settle in for good? We
# could simulate, but a simulation answers for one set of rates only. Section 2.3 of the thesis
# ([Santos 2023](../../book/references.md#santos2023)) answers for all of them at once, by a routine
# with two steps. First find each [equilibrium](../../book/glossary.md#equilibrium), a state in
# which nothing changes. Then ask whether the system returns to it after a nudge.
#
# You took those steps with numbers in Primer B. Here we take them with letters, and let SymPy do the
# algebra. They lead to a single number that decides everything, and we shall use the same steps on
# every later model.
#
# **Before you start.** You need SIR with births and deaths, from
# [chapter 1](01_compartments.ipynb), and the Jacobian and its eigenvalues, from
# [Primer B](../primers/b_matrices.ipynb#the-jacobian).

# %% tags=["parameters"]
strict = None  # True stops at a verdict that changes, as the book's build does
recovery = 0.1  # per day; our own value (0.03 to 0.5)
turnover = 0.01  # births and deaths per day, fast for clear pictures (0.001 to 0.05)
r0_below = 0.8  # R0 of the outbreak that fades (0.2 to 0.9)
r0_above = 3  # R0 of the outbreak that stays (1.5 to 15)

# %% tags=["imports"]
import numpy as np
import sympy as sp
from epilib import Model
from epilib.chapter import Ledger, equations, say, show, subplots
from epilib.papers import normalised, with_vital_dynamics

claims = Ledger(strict, "thesis/02_sir")

# %% [markdown]
# ## Getting rid of the population's size
#
# We start from SIR with births and deaths. Recall that $\beta$ is the rate of infecting contacts,
# $\nu$ the rate of recovery and $\mu$ the rate of birth and of death, all per day.
# [`with_vital_dynamics`](../../epilib/forecasting/seir.py) adds the births, and the deaths from every
# box. We keep the letters as long as we can, and only the pictures use the numbers in `rates`. (If
# you add a flow of your own, give any new letter its value there.)

# %%
flows = [("S", "I", "beta*S*I/N"), ("I", "R", "nu*I")]
rates = {"nu": recovery, "mu": turnover}
sir = with_vital_dynamics(Model(flows, infected=["I"]))
equations(sir.equations, left=r"\frac{d{}}{dt}")

# %% [markdown]
# Add the three equations. Infection and recovery cancel, since they only move people about. What is
# left is $\mu N - \mu (S + I + R)$, which is zero. So the population is constant, and we may as well
# count in fractions of it: $s = S/N$, $i = I/N$ and $r = R/N$.
#
# To change over, divide each equation by $N$. The term for infection, for example, becomes
# $\beta S I/N^2 = \beta s i$. [`normalised`](../../epilib/papers/models.py) does this to every term.
# We name the right sides for $s$ and $i$ `ds` and `di`, and make a SymPy symbol for each letter that
# we shall need.

# %%
model = normalised(sir)
ds, di = model.equations["s"], model.equations["i"]
s, i, r, x, beta, mu, nu, R0 = sp.symbols("s i r x beta mu nu R_0")
equations(model.equations, left=r"\frac{d{}}{dt}")

# %% [markdown]
# $N$ has dropped out. In this model a village and a nation have the same epidemic, to scale.

# %% tags=["check"]
with claims.checking():
    claims.judge(eq3=sir.equations, eq4=model.equations)

# %% [markdown]
# ## Finding the equilibria
#
# At an equilibrium all three derivatives are zero, which gives three equations for $s$, $i$ and $r$.
# The one for $i$ is the place to begin, because it factors.

# %%
factored = sp.factor(di)
equations({"0": factored})

# %% [markdown]
# A product is zero in two ways. The first is $i = 0$: nobody is ill. The other two equations then say
# that $\mu - \mu s = 0$ and $-\mu r = 0$, so $s = 1$ and $r = 0$. In SymPy, `subs` puts in the zero,
# and `cancel` and `factor` only tidy.
# What is left is linear, and `linsolve` finds the values that make a list of linear expressions zero.
# We shall need that step again, so we make it a function.

# %%
boxes = sp.symbols(model.compartments)


def equilibrium(box, value):
    changes = [sp.cancel(rate.subs(box, value)) for rate in model.equations.values()]
    (values,) = sp.linsolve([box - value, *changes], boxes)
    return dict(zip(boxes, sp.factor(values), strict=True))


free = equilibrium(i, 0)
equations(free)

# %% [markdown]
# That is the [disease-free equilibrium](../../book/glossary.md#disease-free-equilibrium). The
# immune have all died in the course of time, and everyone alive is susceptible.
#
# The second way is for the bracket to vanish, and that fixes $s$. With $s$ known, the first equation
# gives $i$, and then the third gives $r$. A star marks a value at equilibrium. (`solve` takes
# any equation. It returns a list of solutions, and `[0]` takes the first. Here there is only one.)

# %%
s_star = sp.solve(factored / i, s)[0]
endemic = equilibrium(s, s_star)
equations(endemic, left="{}^*")

# %% [markdown]
# This is the [endemic equilibrium](../../book/glossary.md#endemic-equilibrium), in which the
# disease stays for good. Try it with numbers: $\beta = 0.33$, $\nu = 0.1$ and $\mu = 0.01$. Then
# $s^* = 0.11/0.33$, so a third of the people are susceptible. And $i^* = 0.061$, so about 6% are ill
# at any time.
#
# Now try $\beta = 0.055$. You get $s^* = 2$ and $i^* = -0.091$: twice as many susceptible people as
# there are people, and a negative number of patients. The algebra does not mind, but no town can be
# in that state. The endemic equilibrium exists only if $i^*$ is positive, that is, if
# $\beta > \mu + \nu$.

# %% tags=["check"]
with claims.checking():
    claims.judge(eq5=ds, eq6=di, eq7=model.equations["r"], eq8=free, eq9=endemic)
    state = sp.Matrix([s, i]).subs(endemic).subs({nu: 0.1, mu: 0.01})
    found = np.array([state.subs(beta, b) for b in (0.33, 0.055)], dtype=float)
    claims.check(
        "The formulas give the numbers of our two examples.",
        abs(found.ravel() - [1 / 3, 0.061, 2, -0.091]) < 0.0005,
    )

# %% [markdown]
# ## Can a few cases start an epidemic?
#
# A pencil can balance on its side or on its point, but only one of those survives a nudge. An
# equilibrium that does is [stable](../../book/glossary.md#stable). Primer B gave the test: work out
# the [Jacobian](../../book/glossary.md#jacobian), $J$, put in the equilibrium's values, and see
# whether every [eigenvalue](../../book/glossary.md#eigenvalue) has a negative real part.
#
# We can leave out $r$, since it is always $1 - s - i$. (Here it appears in neither of the other
# equations, but it would if immunity waned, so the code replaces it.)
# The first row of $J$ holds the derivatives of $\mu - \beta s i - \mu s$, by $s$ and then by $i$. The
# second does the same for $\beta s i - (\mu + \nu) i$. Try them yourself, and compare.

# %%
J = sp.Matrix([ds, di]).subs(r, 1 - s - i).jacobian([s, i])
equations({"J": J})

# %% [markdown]
# Take the disease-free state first, so put in $s = 1$ and $i = 0$. The eigenvalues are the roots of
# the characteristic polynomial. The thesis writes $x$ where Primer B had $\lambda$, so that is
# $P(x) = \det(J - x\mathbb{1})$.

# %%
J_free = J.subs(free)
P_free = sp.factor((J_free - x * sp.eye(2)).det())
equations({"J": J_free, "P(x)": P_free})

# %% [markdown]
# The matrix is triangular, so its eigenvalues stand on the diagonal, and each has a meaning. The first
# is $-\mu$. If we nudge the town by making a few people immune, this is the rate at which they die and
# are replaced by susceptible newborns. It is always negative.
#
# The second is $\beta - \mu - \nu$. If we nudge the town with a few cases, this is the rate at which
# they grow: infections, less deaths and recoveries. With $\beta = 0.33$ it is $0.22$ a day, and the
# cases double about every three days. With $\beta = 0.055$ it is $-0.055$, and they fade away.
#
# So the dividing line is at $\beta = \mu + \nu$. Let us call that the critical value, and measure
# $\beta$ against it. In SymPy, we ask for the $\beta$ at which $x = 0$ is a root.

# %%
critical_beta = sp.solve(P_free.subs(x, 0), beta)[0]
r0 = beta / critical_beta
equations({"R_0": r0})

# %% [markdown]
# We asked only about stability, and out came the
# [basic reproduction number](../../book/glossary.md#basic-reproduction-number). A case infects
# $\beta$ people a day, and lasts $1/(\mu + \nu)$ days before recovery or death ends it. Being a rate
# times a time, $R_0$ has no unit. Our two examples have $R_0 = 3$ and $R_0 = 0.5$. **The disease-free
# state is stable when $R_0 < 1$, and unstable when $R_0 > 1$.**

# %% tags=["check"]
with claims.checking():
    claims.judge(eq10=[ds, di], eq11=J, eq12=P_free, eq13=r0)

# %% [markdown]
# ## And if the disease is already there?
#
# Everything becomes simpler in terms of $R_0$, so we replace $\beta$ by $R_0 (\mu + \nu)$. (The
# second line is a loop that builds a dictionary, written on one line. It does the same to each
# value of `endemic`. A list can be built in that way too.)

# %%
in_r0 = {beta: R0 * critical_beta}
endemic_in_r0 = {key: sp.factor(value.subs(in_r0)) for key, value in endemic.items()}
equations(endemic_in_r0, left="{}^*")

# %% [markdown]
# The first line deserves a pause. When a disease has settled in, the share still susceptible is
# $1/R_0$, whatever the separate rates are. Here is why. If everyone mixes evenly, a case causes
# $R_0 s$ others. For the number of cases to hold steady, each must cause exactly one. So
# $R_0 s^* = 1$. (In a population where some have far more contacts than others, the share is
# different.)
#
# Is this state stable? We put its values into the same Jacobian, and tidy each entry with `factor`.

# %%
J_endemic = J.subs(endemic).subs(in_r0).applyfunc(sp.factor)
equations({"J": J_endemic})

# %% [markdown]
# This matrix is not triangular, and its eigenvalues are ugly. But we need only the signs of their real
# parts. Primer B showed that a matrix with two rows is stable exactly when its trace is negative and
# its determinant positive. Papers usually say the same thing of the characteristic polynomial, which
# they write as $x^2 + a_1 x + a_2$. Since $a_1$ is minus the trace and $a_2$ is the determinant,
#
# $$
# \begin{gathered}
# \text{stable exactly when} \\[4pt]
# a_1 > 0 \ \text{ and } \ a_2 > 0 .
# \end{gathered}
# $$
#
# In this form it is called the *Routh-Hurwitz test*.

# %%
a1 = -J_endemic.trace()
a2 = sp.factor(J_endemic.det())
equations({"a_1": a1, "a_2": a2})

# %% [markdown]
# The first is always positive, and the second has the sign of $R_0 - 1$. So **the endemic state is
# stable whenever it exists**, and that is the thesis's conclusion.
#
# One caution for anyone who learns the test from the thesis. It asks only for a positive coefficient of
# $x^2$ and a positive constant term, and leaves out $a_1$. That does no harm here, but it is not
# enough in general.

# %% tags=["check"]
with claims.checking():
    real_part = sp.re(sp.solve(x**2 - x + 1)[0])
    claims.judge(
        eq14=endemic,
        eq15=(x**2 + a1 * x + a2).subs(R0, r0),
        eq15_test=(
            bool(real_part < 0),
            f"`x**2 - x + 1` meets both, and its roots have real part {real_part}",
        ),
    )

# %% [markdown]
# Now that you have seen each step, `epilib` can take them for you. `endemic` gives a list of a model's
# endemic equilibria, each a dictionary by the names of the compartments.

# %%
by_library = model.endemic()[0]
r0_by_library = model.r0()

# %% tags=["check"]
with claims.checking():
    gaps = [by_library[box.name] - endemic[box] for box in boxes] + [r0_by_library - r0]
    claims.check(
        "The library finds the same endemic state and the same `R_0`.",
        [sp.cancel(gap) == 0 for gap in gaps],
    )

# %% [markdown]
# ## The same result in two pictures
#
# The first picture puts the equilibria against $R_0$. Follow it from left to right, as if contacts
# were slowly becoming more frequent. For a while nothing happens. At $R_0 = 1$ the two equilibria
# meet. The disease-free one loses its stability to the endemic one, and from there on the disease has
# a foothold. To draw it, we put the rates into our formulas, and `lambdify` turns each into a
# function that takes a whole array of values of $R_0$.

# %%
above = np.linspace(1, 5, 81)
levels = {box: sp.lambdify(R0, endemic_in_r0[box].subs(rates))(above) for box in (s, i)}
healthy = {box: free[box].subs(rates) for box in boxes}

# %% tags=["picture"]
figure, axes = subplots(1, 2)
for ax, box, label in zip(axes, levels, ["Susceptible", "Infectious"], strict=True):
    ax.hlines(healthy[box], 0, 1, label="Disease-free, stable")
    ax.hlines(healthy[box], 1, above[-1], ls="--", label="Disease-free, unstable")
    ax.plot(above, levels[box], "C1", linewidth=2.6, label="Endemic, stable")
    ax.set(xlabel="$R_0$", ylabel=f"{label} at equilibrium (fraction)")
figure.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=3)
show(
    figure,
    "sir-equilibria",
    caption=f"The equilibria against $R_0$, with a rate of recovery of {recovery:g}.",
    alt="Up to R0 = 1 only the disease-free state exists. Beyond it an endemic branch "
    "splits off, with fewer susceptible and more infectious people.",
)

# %% tags=["check"]
with claims.checking():
    claims.check(
        "The two equilibria meet at `R_0 = 1`.",
        [np.isclose(levels[box][0], float(healthy[box])) for box in levels],
    )

# %% [markdown]
# The second is a *phase plane*, as in Primer B. It drops the time axis and plots $i$ against $s$, so
# that a whole epidemic is one curve and an equilibrium is a point. We start the same small outbreak
# on each side of the threshold, and follow it for forty lifetimes. `ends` holds the equilibrium
# that the algebra calls stable.

# %%
days = np.arange(0, 40 / turnover, 0.25)
paths = {}
for number in (r0_below, r0_above):
    params = rates | {"beta": float(number * critical_beta.subs(rates))}
    paths[number] = model.simulate(days, {"s": 0.95, "i": 0.05}, params)[["s", "i"]]

settled = sp.Tuple(s, i).subs(endemic_in_r0).subs(rates).subs(R0, r0_above)
ends = {r0_below: (healthy[s], healthy[i]), r0_above: settled}

# %% tags=["picture"]
figure, axes = subplots(1, 2, height=3.6)
arrow = {"arrowstyle": "-|>", "color": "C0", "mutation_scale": 18}
for ax, (number, path) in zip(axes, paths.items(), strict=False):
    ax.plot(path["s"], path["i"])
    for row in (24, 160):
        ax.annotate("", path.values[row + 1], path.values[row], arrowprops=arrow)
    ax.plot(*path.loc[0], "ks", label="Start")
    ax.plot(*ends[number], "C1o", markersize=7, label="Equilibrium")
    ax.set(title=f"$R_0$ = {number}", xlabel="Susceptible, $s$ (fraction)")
axes[0].set_ylabel("Infectious, $i$ (fraction)")
ax.axvline(settled[0], color="black", linestyle=":", linewidth=1, label="$s = s^*$")
ax.legend()
show(
    figure,
    "sir-phase-plane",
    caption=f"The phase plane at $R_0$ = {r0_below} and {r0_above}. People live only "
    f"{1 / turnover:.0f} days here; with real lifetimes the approach is far slower.",
    alt="On the left the path falls to zero infectious and returns to s = 1. On the "
    "right it makes a large loop and spirals in to the endemic point.",
)

# %% [markdown]
# On the left the cases only dwindle, and births then restore the susceptible. On the right, watch
# the dotted line, $s^* = 1/R_0$. To its right each case causes more than one other, and $i$ rises. The epidemic
# peaks as it crosses the line, overshoots, and fades, until births carry $s$ back across and a
# smaller wave begins. As you may have guessed from the
# [spiral](../primers/b_matrices.ipynb#complex-eigenvalues-are-spirals), the eigenvalues there are
# complex.
#
# The Jacobian speaks only of small nudges, and the first wave is no small one. So it is good to see
# that these two runs do end where the algebra says.

# %% tags=["check"]
with claims.checking():
    claims.check(
        "Each run ends at the equilibrium that the algebra calls stable.",
        [abs(paths[n].iloc[-1] - np.array(ends[n], float)) < 1e-6 for n in paths],
    )

# %% [markdown]
# ## What we have learnt
#
# - To analyse a model, set its derivatives to zero and solve. Then test each equilibrium with the
#   Jacobian.
# - SIR with births and deaths has the threshold $R_0 = \beta/(\mu + \nu)$. Below 1, a few cases die
#   out. Above 1 they grow, and there is a stable endemic equilibrium.
# - At that equilibrium each case causes exactly one more, so a share $1/R_0$ are susceptible.
# - The roots of $x^2 + a_1 x + a_2$ have negative real parts exactly when $a_1$ and $a_2$ are both
#   positive.
#
# SIR, though, has no latent period, and mpox has one. Does the threshold survive? That is the
# [next chapter](03_seir.ipynb).
#
# ## Exercises

# %% [markdown]
# ### Exercise 1
#
# *(Pencil and paper.)* A childhood disease has been endemic for generations, and blood tests show
# that 10% of people are still susceptible. A case lasts a week, and people live for 70 years. Estimate
# $R_0$ and $\beta$. In a city of a million, about how many are ill at any time?

# %% [markdown] tags=["solution"]
# #### Solution

# %% [markdown] tags=["solution"]
# Since $s^* = 1/R_0$, we have $R_0 = 10$. Per day, $\nu = 1/7$ and $\mu = 1/(70 \times 365)$, which is
# tiny beside it. So $\beta = R_0 (\mu + \nu) \approx 1.43$ a day. Then
# $i^* = \mu (R_0 - 1)/\beta \approx 0.00025$, or about 250 people. Nine in ten catch the disease, but
# each spends only one week of a long life with it.

# %% [markdown]
# ### Exercise 2
#
# *(Pencil and paper.)* Take the whole routine through SIS without births or deaths. As
# $s = 1 - i$, it has just one equation, $di/dt = \beta (1 - i)\, i - \nu i$. Find its equilibria, and
# say when each is stable. With one equation, the Jacobian is an ordinary derivative.

# %% [markdown] tags=["solution"]
# #### Solution

# %% [markdown] tags=["solution"]
# The right side is $i \, (\beta - \nu - \beta i)$, which is zero at $i = 0$ and at
# $i^* = 1 - \nu/\beta$. Its derivative is $\beta - \nu - 2 \beta i$. At $i = 0$ that is $\beta - \nu$,
# and at $i^*$ it is $\nu - \beta$. So with $R_0 = \beta/\nu$, the disease-free state is stable if
# $R_0 < 1$. If $R_0 > 1$ the endemic state exists and is stable, and again $s^* = 1/R_0$.

# %% [markdown]
# ### Exercise 3
#
# *(Your own code.)* How long does one turn of the spiral take? Put $R_0 = 3$, $\nu = 0.1$ and
# $\mu = 0.01$ into `J_endemic` with `subs`, and find its eigenvalues as Primer B did. Then give people
# a lifetime of 70 years.

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
periods = []
for death_rate in (0.01, 1 / (70 * 365)):
    numbers = J_endemic.subs({R0: 3, nu: 0.1, mu: death_rate}).subs(rates)
    roots = np.linalg.eigvals(np.array(numbers, dtype=float))
    periods.append(2 * np.pi / roots.imag.max())

# %% tags=["solution", "sentence"]
say(
    rf"A turn takes $2\pi$ over the imaginary part, which is {periods[0]:.0f} days in "
    f"our short-lived population, and {periods[1] / 365:.1f} years in a human one."
)

# %% [markdown] tags=["solution"]
# After each wave, births need that long to replace the susceptible people whom it used up.

# %% [markdown]
# ### Exercise 4
#
# *(Your own code.)* Vaccinate a share $p$ of newborns, so that they start in $R$. Write all the
# flows of this model, with its births and deaths. Its `r0()` gives the number of people whom a case
# infects in the vaccinated population. What share must be vaccinated to bring that down to 1? Can you
# explain the answer without algebra?

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
illness = [("S", "I", "beta*S*I/N"), ("I", "R", "I*nu")]
births = [(None, "S", "(1 - p)*mu*N"), (None, "R", "p*mu*N")]
deaths = [("S", None, "mu*S"), ("I", None, "mu*I"), ("R", None, "mu*R")]
vaccinated = Model(illness + births + deaths, infected=["I"])
offspring = vaccinated.r0().subs(beta, R0 * (mu + nu))
equations({"p": sp.expand(sp.solve(offspring - 1, "p")[0])})

# %% [markdown] tags=["solution"]
# Without the disease, a share $1 - p$ of people are susceptible, so a case causes $R_0 (1 - p)$
# others. With $R_0 = 3$, vaccinating two newborns in three is enough. The third is protected too,
# because the chains of infection break. This is [herd
# immunity](../../book/glossary.md#herd-immunity).

# %% [markdown] tags=["check"]
# ### This chapter's claims

# %% tags=["check"]
claims.close()

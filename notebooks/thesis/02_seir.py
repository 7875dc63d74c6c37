# %% [markdown]
# # SEIR, and the inequality left unproved
#
# What changes when people are infected for a while before they are infectious? Section 2.4 of the thesis
# {cite:p}`santos2023` finds the same threshold at $R_0 = 1$, and its equations hold apart from one
# misprint in (16). Its last step, inequality (34), is only asserted, so we prove it.

# %% tags=["parameters"]
strict = True
incubation, recovery, turnover = (
    0.0685,
    0.116,
    0.02,
)  # per day; a fast turnover, for a clear figure

# %% tags=["hide-input"]
import numpy as np
import sympy as sp
from epilib import Model
from epilib.chapter import Ledger, equations, maths, say, show, subplots
from epilib.papers import SEIR, SEIR_FRACTIONS

claims = Ledger(strict)
x, beta, epsilon, mu, nu, R0 = sp.symbols("x beta epsilon mu nu R_0")

# %% [markdown]
# ## The model
#
# Mpox takes one to three weeks to show. SEIR gives those weeks a compartment: the *exposed*, $E$, who
# become infectious at rate $\epsilon$. Three of the five papers use this model, so it is declared once, in
# `epilib.papers`.

# %%
show(
    SEIR.diagram(),
    "diagram-seir",
    caption="The SEIR model, after the thesis's Figure 9. Infected compartments are orange.",
    alt="Flow diagram from S to E to I to R, with births into S and deaths from every compartment.",
)
claims.holds(
    "thesis:fig9",
    "SEIR has four compartments, the rates beta, epsilon, nu and mu, and a constant population.",
    "N is constant",
    f"dN/dt = {sp.factor(sum(SEIR.equations.values()))}",
    test=SEIR.is_conserved("N")
    and set(SEIR.parameters) == {"N", "beta", "epsilon", "mu", "nu"},
    criterion="the same rates, and dN/dt = 0 when the compartments sum to N",
    expect="reproduced",
)

# %%
equations(SEIR.equations, left=r"\frac{d{}}{dt}")

# %% [markdown]
# In the text we have, the last line of (16) subtracts $\mu I$ where the flows give $\mu R$. The thesis's
# next equation, in fractions of the population, has the right term.

# %%
model = SEIR_FRACTIONS
equations(model.equations, left=r"\frac{d{}}{dt}")

# %%
claims.formula(
    "thesis:eq16",
    "SEIR with births and deaths.",
    [
        "mu*N - beta*S*I/N - mu*S",
        "beta*S*I/N - E*(mu + epsilon)",
        "epsilon*E - I*(mu + nu)",
        "nu*I - mu*I",
    ],
    SEIR.equations,
    consequence="A misprint in the text we have: -mu*I for -mu*R. Equation (17) and all that follows use the right term.",
    expect="differs",
)
printed = [
    "mu - beta*s*i - mu*s",
    "beta*s*i - e*(mu + epsilon)",
    "epsilon*e - i*(mu + nu)",
    "nu*i - mu*r",
]
claims.formula(
    "thesis:eq17",
    "SEIR in fractions of the population.",
    printed,
    model.equations,
    expect="reproduced",
)

# %% [markdown]
# ## Equilibria and $R_0$
#
# Setting the four derivatives to zero again gives one state without disease, and one with it.

# %%
free = model.disease_free()
(endemic,) = model.endemic()
equations(endemic, left="{}^*")

# %%
for number, name, formula in zip(range(18, 22), "seir", printed, strict=True):
    claims.formula(
        f"thesis:eq{number}",
        f"The condition for {name} to be at rest.",
        formula,
        model.equations[name],
        expect="reproduced",
    )
claims.formula(
    "thesis:eq22",
    "The disease-free equilibrium.",
    [1, 0, 0, 0],
    free,
    expect="reproduced",
)
ratio = epsilon * beta / ((nu + mu) * (epsilon + mu))
state = sp.Matrix(
    [
        1 / R0,
        mu / (mu + epsilon) * (1 - 1 / R0),
        mu / beta * (R0 - 1),
        nu / beta * (R0 - 1),
    ]
)
claims.formula(
    "thesis:eq23",
    "The endemic equilibrium.",
    state.subs(R0, ratio),
    endemic,
    expect="reproduced",
)

# %% [markdown]
# With two infected compartments, $R_0$ comes most easily from the *next-generation matrix*. $F$ holds the
# rates of new infection, and $V$ the rates of every other move. $V^{-1}$ is then the time that a case
# spends in each compartment, and $R_0$ is the largest eigenvalue of $F V^{-1}$.

# %%
F, V = model.next_generation()
r0 = model.r0()
equations({"F": F, "V": V, "R_0": r0})

# %% [markdown]
# It is SIR's $R_0$ times $\epsilon/(\epsilon + \mu)$, the chance of surviving the latent period.

# %%
claims.formula("thesis:eq29", "R0 of SEIR.", ratio, r0, expect="reproduced")
claims.formula(
    "thesis:eq30",
    "The endemic equilibrium in terms of R0.",
    state.subs(R0, r0),
    endemic,
    expect="reproduced",
)

# %% [markdown]
# ## Stability without disease
#
# The thesis takes the other road to $R_0$, through the Jacobian of the first three equations.

# %%
model.jacobian(without=["r"])

# %%
at_free = model.characteristic_polynomial(free, without=["r"]).as_expr()
quadratic = sp.Poly(sp.cancel(at_free / (x + mu)), x)
constant = sp.factor(quadratic.TC().subs(beta, sp.solve(r0 - R0, beta)[0]))
say(
    rf"At the disease-free state one eigenvalue is $-\mu$. The other two solve a quadratic whose middle "
    f"coefficient, {maths(quadratic.nth(1))}, is positive, and whose constant term is {maths(constant)}. "
    "So the state is stable exactly when $R_0 < 1$, and the two roads agree."
)

# %%
claims.formula(
    "thesis:eq24",
    "SEIR without the equation for r.",
    printed[:3],
    [model.equations[name] for name in "sei"],
    expect="reproduced",
)
claims.formula(
    "thesis:eq25",
    "The Jacobian of SEIR.",
    [
        "-beta*i - mu",
        0,
        "-beta*s",
        "beta*i",
        "-epsilon - mu",
        "beta*s",
        0,
        "epsilon",
        "-nu - mu",
    ],
    model.jacobian(without=["r"]),
    expect="reproduced",
)
factored = "(-mu - x)*((-epsilon - mu - x)*(-mu - nu - x) - epsilon*beta)"
for number, statement, formula in [
    (
        26,
        "The characteristic polynomial without disease, det(J − xI).",
        "(-mu - x)*(-epsilon - mu - x)*(-nu - mu - x) - epsilon*beta*(-mu - x)",
    ),
    (27, "The characteristic polynomial without disease, factorised.", factored),
    (28, "The left side of the characteristic equation.", factored),
]:
    claims.formula(
        f"thesis:eq{number}", statement, formula, -at_free, expect="reproduced"
    )

# %% [markdown]
# ## Stability with disease
#
# Here the characteristic polynomial is a cubic, $x^3 + a_1 x^2 + a_2 x + a_3$. We write $\beta$ in terms of
# $R_0$ to keep it short.

# %%
in_r0 = {beta: sp.solve(r0 - R0, beta)[0]}
cubic = model.characteristic_polynomial(endemic, without=["r"])
equations(
    {
        f"a_{n}": sp.factor(a.subs(in_r0))
        for n, a in enumerate(cubic.all_coeffs()[1:], 1)
    }
)

# %% [markdown]
# Routh and Hurwitz ask for $a_1 > 0$, $a_3 > 0$ and $a_1 a_2 - a_3 > 0$: the thesis's (32), (33) and (34).
# The first always holds, and the second holds when $R_0 > 1$. The thesis says that the third always holds,
# and gives no reason.
#
# ### A proof of (34)
#
# Write $A = \epsilon + \mu$ and $B = \nu + \mu$, both positive, and expand.

# %%
first, third, second = model.routh_hurwitz(endemic, without=["r"])
A, B = sp.symbols("A B")
expanded = sp.expand(sp.cancel(third.subs(in_r0).subs({epsilon: A - mu, nu: B - mu})))
equations({"a_1 a_2 - a_3": expanded})

# %% [markdown]
# The one negative term has cancelled against $2 A B R_0 \mu$. What is left is a sum of products of positive
# numbers, so it is positive for every $R_0 > 0$. ∎

# %%
a1, a2, a3 = (
    a.subs(R0, r0)
    for a in (
        mu * R0 + epsilon + nu + 2 * mu,
        mu * R0 * (epsilon + nu + 2 * mu),
        mu * epsilon * beta * (1 - 1 / R0),
    )
)
claims.formula(
    "thesis:eq31",
    "The characteristic polynomial at the endemic equilibrium.",
    x**3 + a1 * x**2 + a2 * x + a3,
    cubic.as_expr(),
    expect="reproduced",
)
claims.formula(
    "thesis:eq32", "The first Routh-Hurwitz condition.", a1, first, expect="reproduced"
)
claims.formula(
    "thesis:eq33",
    "The second Routh-Hurwitz condition, which holds when R0 > 1.",
    a3,
    second,
    expect="reproduced",
)
claims.formula(
    "thesis:eq34",
    "The third Routh-Hurwitz condition.",
    a1 * a2 - a3,
    third,
    expect="reproduced",
)
coefficients = sp.Poly(expanded, A, B, R0, mu).coeffs()
claims.holds(
    "thesis:eq34",
    "The third condition holds for all positive rates.",
    "always positive",
    f"a polynomial in positive quantities, with coefficients {', '.join(map(str, coefficients))}",
    test=all(bool(c > 0) for c in coefficients),
    criterion="every coefficient is positive",
    expect="reproduced",
)

# %% [markdown]
# ## An experiment
#
# The proof says that the two equilibria swap stability at $R_0 = 1$. Numerical eigenvalues, which know
# nothing of Routh and Hurwitz, should agree.

# %%
rates = {epsilon: incubation, nu: recovery, mu: turnover}
numbers = np.linspace(0.505, 1.995, 150)
figure, axes = subplots(1, 2)
growth = {}
for ax, (name, point) in zip(
    axes, {"Disease-free": free, "Endemic": endemic}.items(), strict=True
):
    jacobian = sp.lambdify(
        R0, model.jacobian(point, without=["r"]).subs(in_r0).subs(rates)
    )
    growth[name] = np.array(
        [np.linalg.eigvals(jacobian(number)).real.max() for number in numbers]
    )
    stable = growth[name] < 0
    ax.plot(numbers[stable], growth[name][stable], label="stable")
    ax.plot(numbers[~stable], growth[name][~stable], "--", label="unstable")
    ax.set(
        title=f"{name} equilibrium",
        xlabel="$R_0$",
        ylabel="Largest real part (per day)",
    )
    ax.axhline(0, color="black", linewidth=0.8)
axes[0].legend()
show(
    figure,
    "seir-stability",
    caption="The leading eigenvalue at each equilibrium (our figure). Below zero, a nudge dies away.",
    alt="The disease-free state is stable below R0 = 1 and unstable above. The endemic state is the reverse.",
)
claims.check(
    "At all 150 values of R0, the disease-free state is stable exactly when R0 < 1, and the endemic one exactly when R0 > 1.",
    [
        (growth["Disease-free"] < 0) == (numbers < 1),
        (growth["Endemic"] < 0) == (numbers > 1),
    ],
)

# %% [markdown]
# ## Exercises
#
# **1.** Suppose that the exposed transmit too, at a share $w$ of the usual rate. Find $R_0$.

# %% tags=["solution"]
early = Model([*SEIR.flows, ("S", "E", "w*beta*S*E/N")], SEIR.infected)
say(
    f"$R_0$ gains {maths(sp.factor(early.r0() - r0))}: the rate of the exposed, times the time spent exposed."
)

# %% [markdown]
# **2.** Without deaths, the latent period leaves $R_0$ unchanged. What does it change? Compare latent periods
# of 2 and 14 days at $R_0 = 2$.

# %% tags=["solution"]
for days in (2, 14):
    run = model.simulate(
        range(1500),
        {"s": 0.9999, "i": 0.0001},
        {"beta": 2 * recovery, "epsilon": 1 / days, "nu": recovery, "mu": 0},
    )
    say(
        f"With {days} days, the peak is {run['i'].max():.1%} on day {run['i'].idxmax()}, and {run['r'].iloc[-1]:.1%} are infected in the end."
    )

# %% [markdown]
# ## Claims

# %%
claims.close()

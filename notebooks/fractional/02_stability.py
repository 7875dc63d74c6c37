# %% [markdown]
# # Equilibria and stability with memory
#
# Does memory move SEIR's threshold? It does not: the equilibria and the $R_0$ of the fractional paper
# {cite:p}`santos_fractional` are those of the ordinary model, and its equations all hold. The paper argues from the
# ordinary test of stability, which is stricter than the fractional one, but for this model the two give the same answer.

# %% tags=["parameters"]
strict = True
order = 0.75

# %% tags=["hide-input"]
import numpy as np
import sympy as sp
from epilib import Model
from epilib.chapter import COLOURS, Ledger, equations, say, show, subplots
from epilib.papers import SEIR_FRACTIONS as model

claims = Ledger(strict)
x, beta, epsilon, mu, nu, R0 = sp.symbols("x beta epsilon mu nu R_0")

# %% [markdown]
# ## The model
#
# The flows are those of {doc}`/thesis/02_seir`. Only the derivative changes.

# %%
show(
    model.diagram(),
    "diagram-fractional",
    caption="SEIR in fractions of the population, after the paper's Figure 2.",
    alt="Flow diagram from s to e to i to r, with births and deaths.",
)
claims.holds(
    "fractional:fig2",
    "Four compartments that sum to 1.",
    "s + e + i + r = 1",
    f"the derivatives sum to {sp.factor(sum(model.equations.values()))}",
    test=model.is_conserved(1),
    criterion="the sum is zero when the compartments sum to 1",
    expect="reproduced",
)

# %%
equations(model.equations, left=r"\kappa\, D^\alpha {}")

# %% [markdown]
# $D^\alpha$ has the unit of time to the power $-\alpha$, and the rates on the right have the power $-1$. The constant $\kappa$
# makes up the difference. We can test the unit that the paper gives it: solving in weeks and in days must then give the
# same curves.

# %%
rates, start = (
    {"beta": 0.86, "epsilon": 0.0685, "nu": 0.116, "mu": 0.001},
    {"s": 0.99, "i": 0.01},
)
in_days = model.simulate([0, 70], start, rates, order=order, step=0.07, kappa=1)
in_weeks = model.simulate(
    [0, 10],
    start,
    {k: 7 * v for k, v in rates.items()},
    order=order,
    step=0.01,
    kappa=(1 / 7) ** (order - 1),
)

# %%
printed = [
    "mu - beta*s*i - mu*s",
    "beta*s*i - e*(epsilon + mu)",
    "epsilon*e - i*(nu + mu)",
    "nu*i - mu*r",
]
claims.formula(
    "fractional:eq1",
    "SEIR in fractions of the population.",
    printed,
    model.equations,
    expect="reproduced",
)
claims.formula(
    "fractional:eq2",
    "The fractional system has the same right-hand sides.",
    printed,
    model.equations,
    expect="reproduced",
)
claims.holds(
    "fractional:eq2",
    "Kappa has the unit of time to the power alpha − 1.",
    "consistent units",
    f"i after ten weeks is {in_days['i'][70]:.6f} solved in days, and {in_weeks['i'][10]:.6f} solved in weeks",
    test=np.allclose(in_days, in_weeks, rtol=0, atol=1e-9),
    criterion="the two solutions agree to 1e-9",
    expect="reproduced",
)

# %% [markdown]
# ## Equilibria
#
# Caputo's derivative of a constant is zero, so the conditions for rest do not involve $\alpha$ or $\kappa$.

# %%
free, (endemic,), r0 = model.disease_free(), model.endemic(), model.r0()
in_r0 = {beta: sp.solve(r0 - R0, beta)[0]}
equations(
    {"R_0": r0}
    | {f"{name}^*": sp.factor(value.subs(in_r0)) for name, value in endemic.items()}
)

# %%
for number, name, formula in zip(range(3, 7), "seir", printed, strict=True):
    claims.formula(
        f"fractional:eq{number}",
        f"The condition for {name} to be at rest.",
        formula,
        model.equations[name],
        expect="reproduced",
    )
ratio = epsilon * beta / ((nu + mu) * (epsilon + mu))
state = sp.Matrix(
    [
        1 / R0,
        mu / (epsilon + mu) * (1 - 1 / R0),
        mu / beta * (R0 - 1),
        nu / beta * (R0 - 1),
    ]
)
claims.formula(
    "fractional:eq7",
    "The disease-free equilibrium.",
    [1, 0, 0, 0],
    free,
    expect="reproduced",
)
claims.formula(
    "fractional:eq8",
    "The endemic equilibrium.",
    state.subs(R0, ratio),
    endemic,
    expect="reproduced",
)
claims.formula(
    "fractional:eq10", "The basic reproduction number.", ratio, r0, expect="reproduced"
)
claims.formula(
    "fractional:eq11",
    "The endemic equilibrium in terms of R0.",
    state.subs(R0, r0),
    endemic,
    expect="reproduced",
)
claims.formula(
    "fractional:eq16",
    "The transmission rate that gives a chosen R0.",
    R0 * (epsilon + mu) * (nu + mu) / epsilon,
    in_r0[beta],
    expect="reproduced",
)

# %% [markdown]
# ## Stability
#
# The characteristic polynomials and the Routh-Hurwitz conditions are those of the thesis, where we also prove the last
# of them.

# %%
cubic = model.characteristic_polynomial(endemic, without=["r"])
first, third, second = model.routh_hurwitz(endemic, without=["r"])
equations({"a_1": sp.factor(first.subs(in_r0)), "a_3": sp.factor(second.subs(in_r0))})

# %%
claims.formula(
    "fractional:eq9",
    "The characteristic polynomial without disease, det(J − xI).",
    "(-mu - x)*(-epsilon - mu - x)*(-nu - mu - x) - epsilon*beta*(-mu - x)",
    -model.characteristic_polynomial(free, without=["r"]).as_expr(),
    expect="reproduced",
)
total = epsilon + nu + 2 * mu
a1, a2, a3 = sp.Matrix(
    [mu * R0 + total, mu * R0 * total, mu * epsilon * beta * (1 - 1 / R0)]
).subs(R0, r0)
claims.formula(
    "fractional:eq12",
    "The characteristic polynomial with disease, with its leading coefficient made 1.",
    x**3 + a1 * x**2 + a2 * x + a3,
    cubic.as_expr(),
    expect="reproduced",
)
for number, theirs, ours in [
    (13, a1, first),
    (14, a3, second),
    (15, a1 * a2 - a3, third),
]:
    claims.formula(
        f"fractional:eq{number}",
        "A Routh-Hurwitz condition at the endemic equilibrium.",
        theirs,
        ours,
        expect="reproduced",
    )

# %% [markdown]
# ### Matignon's criterion
#
# The paper says that stability needs every eigenvalue to have a negative real part. That is the rule for $\alpha = 1$.
# For lower orders the rule is Matignon's: an equilibrium is stable if every eigenvalue $\lambda$ has
#
# $$
# |\arg \lambda| > \alpha \pi / 2 .
# $$
#
# The unstable region shrinks from half of the plane to a wedge. Memory can damp a spiral that would otherwise grow, as
# in this linear system with eigenvalues $0.1 \pm i$.

# %%
spiral = Model(
    [(None, "u", "0.1*(u - 100) - (w - 100)"), (None, "w", "(u - 100) + 0.1*(w - 100)")]
)
times = np.arange(301) / 10
spirals = {
    a: spiral.simulate(times, {"u": 101, "w": 100}, {}, order=a, step=0.01) - 100
    for a in (1, order)
}

# %%
figure, (left, right) = subplots(1, 2)
edge = 3 * np.exp(1j * order * np.pi / 2)
left.fill(
    [0, edge.real, 3, edge.real],
    [0, edge.imag, 0, -edge.imag],
    color=COLOURS["orange"],
    alpha=0.35,
    label=rf"unstable at $\alpha$ = {order}",
)
left.axvline(0, color="black", linewidth=0.8)
left.plot([0.1, 0.1], [1, -1], "ko", label="the spiral")
left.set(
    xlim=(-1.5, 1.5),
    ylim=(-1.5, 1.5),
    xlabel="Real part (per day)",
    ylabel="Imaginary part (per day)",
)
left.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2)
for (a, run), style in zip(spirals.items(), ["--", "-"], strict=True):
    right.plot(run["u"], style, label=rf"$\alpha$ = {a}")
right.set(xlabel="Time (days)", ylabel="Distance from rest")
right.legend()
show(
    figure,
    "matignon",
    caption="Matignon's wedge (left), and one system solved at two orders (right). Our figure.",
    alt="Two eigenvalues lie right of the imaginary axis but outside the wedge. The ordinary solution grows, and the fractional one dies away.",
)
distance = {a: np.hypot(*run.iloc[-1]) for a, run in spirals.items()}
claims.holds(
    "fractional:eq9",
    "A stable equilibrium of a fractional system needs eigenvalues with negative real parts.",
    "necessary",
    f"with eigenvalues 0.1 ± i, a nudge of 1 ends at {distance[order]:.2f} at order {order}, and at {distance[1]:.0f} at order 1",
    test=distance[order] > 1,
    criterion="the spiral grows at both orders",
    consequence="The condition is sufficient, not necessary. For SEIR both criteria give the threshold R0 = 1, so the paper's results stand.",
    expect="differs",
)

# %% [markdown]
# For SEIR the wedge changes nothing. Negative real parts satisfy both rules. And when the disease-free state fails the
# ordinary rule, it does so by an eigenvalue on the positive real axis, which lies in every wedge.

# %%
jacobians = [
    sp.lambdify((R0, epsilon, nu, mu), model.jacobian(point, without=["r"]).subs(in_r0))
    for point in (free, endemic)
]
agree = []
for number, *others, a in np.random.default_rng(0).uniform(
    [0.2, 0.01, 0.01, 1e-4, 0.1], [5, 1, 1, 0.05, 1], (500, 5)
):
    stable = [
        (np.abs(np.angle(np.linalg.eigvals(j(number, *others)))) > a * np.pi / 2).all()
        for j in jacobians
    ]
    agree.append(stable == [number < 1, number > 1])
claims.check(
    "For 500 random sets of rates and orders, Matignon's criterion puts the threshold at R0 = 1.",
    agree,
)

# %% [markdown]
# ## Exercises
#
# **1.** Below what order does the spiral become stable?

# %% tags=["solution"]
say(f"Below $2 \\arg(0.1 + i) / \\pi$, which is {2 * np.angle(0.1 + 1j) / np.pi:.3f}.")

# %% [markdown]
# **2.** Other authors leave out $\kappa$ and raise each rate to the power $\alpha$. What does that do to $R_0$?

# %% tags=["solution"]
plain, raised = (
    model.r0(params={k: v**power for k, v in rates.items()}) for power in (1, order)
)
say(
    f"With this chapter's rates it falls from {plain:.1f} to {raised:.1f}. Without deaths it becomes $R_0^\\alpha$, which keeps the threshold at 1."
)

# %% [markdown]
# ## Claims

# %%
claims.close()

# %% [markdown]
# # 14. Derivatives with a memory
#
# In every model so far, the future depends on the present alone. Tell me today's compartments, and
# I need not ask how they came about. The fractional paper
# ([Santos, Lazo and Buske](../../book/references.md#santos-fractional)) proposes that an epidemic
# is better described with a memory. Its way to supply one is to keep the model and change the
# *derivative*. A [fractional derivative](../../book/glossary.md#fractional-derivative) has an
# order, $\alpha$, between 0 and 1, and it depends on the whole past.
#
# What could half a derivative possibly be? This chapter builds one from nothing, following the
# paper's section 1.1. We shall see what it does to simple functions, and in what sense it
# remembers. Then we write the solver of the paper's section 2.5 ourselves, and watch a ward of
# patients recover with memory.
#
# **Before you start.** You need to integrate powers of $t$, and to know Euler's method, `Model` and
# a little SymPy from [primer A](../primers/a_first_model.ipynb).

# %% tags=["parameters"]
strict = None  # True stops at a verdict that changes, as the book's build does
late_climb = 4  # the day on which the second of two ramps starts (1 to 8)
ward_order = 0.75  # an order to compare with 1 and 1/2, in the ward (0.2 to 0.95)
steps = [1 / 16, 1 / 32, 1 / 64, 1 / 128, 1 / 256, 1 / 512]  # to measure the error at

# %% tags=["imports"]
import numpy as np
import pandas as pd
import sympy as sp
from epilib import Model, Steps
from epilib.chapter import Ledger, draw_curves, equations, say, show, subplots
from epilib.solvers.caputo import weights
from scipy.special import erfcx, gamma

claims = Ledger(strict, "fractional/01_caputo")

# %% [markdown]
# ## Half an integral
#
# It is easier to begin with integrals. Write $Jf$ for the integral of a function $f$ from 0 to $t$,
# and $J^2 f$ for the integral of that. Starting from $f = 1$, we get $t$, then $t^2/2$, then
# $t^3/6$. After $n$ integrations we have $t^n/n!$. We would like to put $n = 1/2$ in this, and all
# that stops us is the factorial.
#
# The *gamma function*, $\Gamma$, fills the gaps between the factorials. At a whole number,
# $\Gamma(n + 1) = n!$, and at any positive number it keeps their rule,
# $\Gamma(x + 1) = x\,\Gamma(x)$. It is defined by
# $\Gamma(x) = \int_0^\infty s^{x - 1} e^{-s}\, ds$, but we need only one new value:
# $\Gamma(1/2) = \sqrt{\pi}$. The rule then gives $\Gamma(3/2) = \sqrt{\pi}/2$, or about 0.886. So
# half an integral of 1 should be $\sqrt{t}/0.886$.
#
# What about other functions? Integration by parts shows that $n$ integrations can be written as a
# single one, with a weight in it:
#
# $$
# J^n f(t) = \frac{1}{(n - 1)!} \int_0^t (t - s)^{n - 1} f(s)\, ds .
# $$
#
# Here $s$ runs over the past, and $t - s$ is how long ago it was. (Try $f = 1$: you get $t^n/n!$
# again.) Replace the factorial by the gamma function, and nothing needs $n$ to be whole. This is
# the *Riemann-Liouville integral* of order $\alpha$:
#
# $$
# J^\alpha f(t) = \frac{1}{\Gamma(\alpha)} \int_0^t (t - s)^{\alpha - 1} f(s)\, ds .
# $$
#
# For a power of $t$ it is a standard integral, which raises the power by $\alpha$ and puts a
# constant in front:
#
# $$
# J^\alpha\, t^p = \frac{\Gamma(p + 1)}{\Gamma(p + \alpha + 1)}\, t^{p + \alpha} .
# $$
#
# With $\alpha = 1$ that is the familiar $t^{p + 1}/(p + 1)$. We teach this *power rule* to SymPy,
# which splits a sum into its terms and applies the rule to each.


# %%
t, u, m, alpha = sp.symbols("t u m alpha", positive=True)
half = sp.Rational(1, 2)


def integral(f, order=half):
    total = 0
    for term in sp.Add.make_args(sp.expand(f)):
        factor, power = term.as_coeff_exponent(t)
        constant = sp.gamma(power + 1) / sp.gamma(power + order + 1)
        total += factor * constant * t ** (power + order)
    return total


equations({"J^{1/2}\\, t": integral(t), "J^{1/2} J^{1/2}\\, t": integral(integral(t))})

# %% [markdown]
# Half an integral of $t$ is something between $t$ and $t^2$, and doing it twice gives exactly the
# ordinary integral. So it deserves its name.
#
# ## Half a derivative
#
# To get half a derivative, we can take a whole derivative and undo half of it with half an
# integral. There are two ways to do that. *Caputo's derivative* of order $\alpha$ differentiates
# first, and then takes the integral of order $1 - \alpha$. Riemann and Liouville's takes the
# integral first.
#
# Try Caputo's on $f = t$. Its derivative is 1, and we know half an integral of that:
# $2\sqrt{t}/\sqrt{\pi}$. Now let SymPy try both definitions.


# %%
def caputo(f):
    return integral(sp.diff(f, t))


def riemann_liouville(f):
    return sp.diff(integral(f), t)


equations({"t": caputo(t), "1": caputo(1)}, left=r"D^{1/2}_{\text{Caputo}}\, {}")
equations({r"D^{1/2}_{\text{RL}}\, 1": riemann_liouville(1)})

# %% [markdown]
# Half a derivative of the straight line $t$ is a square root, whose power lies halfway between the
# line's 1 and its slope's 0. On a constant the two definitions part company, and only Caputo's
# gives zero. That is why modellers like it. An unchanging population has derivative zero, as it should,
# and a run starts from ordinary initial values. The paper uses Caputo's, and from here on
# $D^\alpha$ means his.
#
# ## In what sense does it remember?
#
# Write the definition out:
#
# $$
# D^\alpha f(t) = \frac{1}{\Gamma(1 - \alpha)} \int_0^t \frac{f'(s)}{(t - s)^{\alpha}}\, ds .
# $$
#
# It is a weighted sum of *every slope that the function has ever had*. Recent slopes count most,
# but the weight fades only as a power of the time gone by, and never reaches zero. To see the
# effect, take two functions that climb from 0 to 1 at different times and then stay there. A ramp
# that climbs from time $a$ to time $b$ has the slope $1/(b - a)$ between them, and none elsewhere. So
# for $\alpha = 1/2$ and $t > b$, the integral comes to
#
# $$
# D^{1/2} f(t) = \frac{\sqrt{t - a} - \sqrt{t - b}}{(b - a)\, \Gamma(3/2)} .
# $$
#
# At earlier times, leave out any root of a negative number. Each of our two climbs takes one day,
# so $b - a = 1$.


# %%
days = np.linspace(0, 10, 501)
ramps, half_derivatives = pd.DataFrame(index=days), pd.DataFrame(index=days)
for name, a in {"Early climb": 0, "Late climb": late_climb}.items():
    since_a, since_b = (days - a).clip(min=0), (days - a - 1).clip(min=0)
    ramps[name] = since_a - since_b
    half_derivatives[name] = (np.sqrt(since_a) - np.sqrt(since_b)) / gamma(1.5)

# %% tags=["picture"]
figure, (left, right) = subplots(1, 2)
draw_curves(left, ramps, xlabel="Time (days)", ylabel="The function, $f$")
draw_curves(right, half_derivatives, xlabel="Time (days)", ylabel="Its half derivative")
show(
    figure,
    "caputo-memory",
    caption=f"Two functions, the same after day {late_climb + 1:g} (our figure).",
    alt="Both end flat at 1. Their half derivatives are still positive, and differ.",
)

# %% [markdown]
# In the end the two functions are identical, and the ordinary derivative of each is zero. Their
# half derivatives are not zero, and are not the same. Each still carries a trace of when its climb
# took place. That is all that "memory" means here. It is a property of the mathematics, and it does
# not say *what* in a population is doing the remembering.

# %% tags=["check"]
with claims.checking():
    early, late = half_derivatives.iloc[-1]
    climbing = half_derivatives["Early climb"][0.5]
    claims.check(
        "The ramp's formula agrees with the power rule, and the later climb is "
        "remembered more.",
        [np.isclose(climbing, float(caputo(t).subs(t, 0.5))), 0 < early < late],
    )

# %% [markdown]
# ## Undoing a derivative
#
# To solve an ordinary differential equation we integrate it, relying on the fundamental theorem of
# calculus. The paper states two fractional versions of that theorem, and refers to the textbook of
# [Diethelm (2010)](../../book/references.md#diethelm2010) for the proofs. The one that matters says
# that $J^\alpha$ undoes Caputo's derivative, up to the starting value:
# $J^\alpha D^\alpha f = f(t) - f(0)$. Let us try it on a polynomial, which should come back without
# its constant.

# %%
smooth = 3 + t + t**2
derivative = caputo(smooth)
restored = integral(derivative)
equations({"f": smooth, "D^{1/2} f": derivative, "J^{1/2} D^{1/2} f": restored})

# %% tags=["check"]
with claims.checking():
    plain = {t: sp.Symbol("t")}
    claims.judge(
        eq2_integral=integral(integral(smooth)).subs(plain),
        eq2_derivative=caputo(derivative).subs(plain),
        eq2_caputo_theorem=restored.subs(plain),
        eq2_other_theorem=integral(riemann_liouville(1 / sp.sqrt(t) + t)).subs(plain),
    )

# %% [markdown]
# Now take a differential equation, $D^\alpha y = f(t, y)$. From here on $y$ is the unknown, and $f$
# is the right side. Apply $J^\alpha$ to both sides, and it becomes an *integral equation*:
#
# $$
# y(t) = y(0) + \frac{1}{\Gamma(\alpha)} \int_0^t (t - s)^{\alpha - 1} f(s, y(s))\, ds .
# $$
#
# In words, the present state is the first state plus a weighted sum of all past values of the right
# side. That is a form which a computer can work with.
#
# ## Predict, then correct
#
# Such equations seldom have a simple solution, so the paper solves them in steps. Cut time into
# steps of length $h$, and write $y_n$ and $f_n$ for the values after $n$ of them. Suppose that we
# know these up to step $n - 1$, and want $y_n$.
#
# Measure time backwards from the new point, in steps, and call it $u$. Then $t - s = hu$, and the
# integral becomes
#
# $$
# y_n = y_0 + \frac{h^\alpha}{\Gamma(\alpha)} \int_0^n u^{\alpha - 1} f\, du .
# $$
#
# The weight, $u^{\alpha - 1}$, is known exactly. But we know $f$ only at whole values of $u$, so we
# must assume something about it in between. The picture shows the two simplest choices.

# %% tags=["picture"]
values = [1.0, 1.5, 1.8, 1.3, 0.7]  # made up, for the sketch
hats = np.diag(values)
figure, (left, right) = subplots(1, 2, sharey=True)
left.stairs(values[1:], baseline=None, color="black", linewidth=1.5)
left.plot(range(1, 5), values[1:], "ko")
left.fill_between([1, 2], values[2], alpha=0.4)
left.set(title="Predictor: a staircase of blocks", ylabel="The right side, $f$")
right.plot(hats, ":", color="grey", linewidth=1)
right.fill_between(range(5), hats[2], alpha=0.4)
right.plot(values, "ko-")
right.plot(values[0], "wo", markeredgecolor="black")
right.set(title="Corrector: a sum of hats")
for ax in (left, right):
    ax.set(xlabel="Steps ago, $u$", xlim=(4.2, -0.2), ylim=(0, 2))
show(
    figure,
    "caputo-hats",
    caption="Two ways to fill in $f$ between its values (our figure). The present is "
    "at the right. The shaded part belongs to the value from two steps ago. The "
    "hollow point is not yet known, and comes from the predictor.",
    alt="On the left, each value is held for one step, and one rectangle is shaded. On "
    "the right, straight lines join the values. They are the sum of overlapping "
    "triangles, and one triangle, two steps wide, is shaded.",
)

# %% [markdown]
# **The predictor** (left) holds $f$ constant across each step, at the value that it had at the
# step's start. So the value from $m$ steps ago owns one block, from $u = m - 1$ to $u = m$. Its
# coefficient in the sum, which we call $b_m$, is the integral of the weight over that block.

# %%
weight = u ** (alpha - 1)
area = sp.integrate(weight, u)
predictor = area.subs(u, m) - area.subs(u, m - 1)
equations({"b_m": sp.factor(predictor) / sp.gamma(alpha)})

# %% [markdown]
# Since $\alpha\,\Gamma(\alpha) = \Gamma(\alpha + 1)$, that is
# $[m^\alpha - (m - 1)^\alpha]/\Gamma(\alpha + 1)$.
# With $\alpha = 1$ every $b_m$ is 1, and this is Euler's method. It uses only known values, so it
# gives a first guess at $y_n$, and with that a guess at $f_n$.
#
# **The corrector** (right) can then do better, by joining the values with straight lines. How much
# of that broken line belongs to one value? Set all the others to zero, and what is left is the
# shaded triangle. It is the value times a *hat function*, which rises from 0 at $u = m - 1$ to 1 at
# $u = m$, and falls to 0 again at $u = m + 1$. Add up all the triangles, and you have the broken
# line back.
#
# So the coefficient of the value from $m$ steps ago is the integral of the weight times its hat,
# one side at a time:
#
# $$
# a_m = \frac{1}{\Gamma(\alpha)} \left[ \int_{m - 1}^{m} (u - m + 1)\, u^{\alpha - 1}\, du
# + \int_{m}^{m + 1} (m + 1 - u)\, u^{\alpha - 1}\, du \right] .
# $$
#
# These are only integrals of powers. We let SymPy do them, and tidy the result by hand, with
# $\alpha (\alpha + 1) \Gamma(\alpha) = \Gamma(\alpha + 2)$.

# %%
moment = sp.integrate(u * weight, u)
rising, falling = moment - (m - 1) * area, (m + 1) * area - moment
corrector = rising.subs(u, m) - rising.subs(u, m - 1)
corrector += falling.subs(u, m + 1) - falling.subs(u, m)

p = alpha + 1
tidied = ((m + 1) ** p - 2 * m**p + (m - 1) ** p) / sp.gamma(p + 1)
equations({"a_m": tidied})

# %% [markdown]
# The picture shows that the two end values have only half a hat each. Integrating over those halves
# gives
#
# $$
# \begin{aligned}
# a_0 &= \frac{1}{\Gamma(\alpha + 2)}, \\[4pt]
# a_n &= \frac{(n - 1)^{\alpha + 1} - (n - 1 - \alpha)\, n^\alpha}{\Gamma(\alpha + 2)} .
# \end{aligned}
# $$
#
# With $\alpha = 1$ these two are 1/2 and all the others are 1, which is the trapezium rule.
# Together, predictor and corrector are the *Adams-Bashforth-Moulton* method:
#
# $$
# \begin{aligned}
# y^{\text{guess}}_{n} &= y_0 + h^\alpha \sum_{m = 1}^{n} b_m f_{n-m}, \\[4pt]
# y_{n} &= y_0 + h^\alpha \sum_{m = 0}^{n} a_m f_{n-m} .
# \end{aligned}
# $$
#
# In the second sum $f_n$ comes from the guess. The corrected $y_n$ can then serve as a better
# guess, and the paper makes a few such *passes*.

# %% tags=["check"]
with claims.checking():
    derived = [predictor / sp.gamma(alpha), corrector / sp.gamma(alpha), tidied]
    b_m, a_m, *_ = weights(0.75, 9)
    claims.check(
        "The derived coefficients, their tidied formula and the library's agree.",
        np.allclose(
            sp.lambdify((alpha, m), derived)(0.75, np.arange(1, 10)), [b_m, a_m, a_m]
        ),
    )
    claims.judge(eq2_corrector=a_m[1])

# %% [markdown]
# The paper prints the two sums without their coefficients, and with $\Gamma(\alpha + 1)$ dividing
# both. If you take the coefficients from a textbook, where the corrector has $\Gamma(\alpha + 2)$,
# remember to divide the corrector's by $\alpha + 1$.
#
# ## A solver of our own
#
# Let a ward of patients recover at rate 1, and let $y$ be the fraction who are still ill. Then
# $D^\alpha y = -y$, with $y_0 = 1$. Take the first step by hand, with $\alpha = 1/2$ and
# $h = 0.04$, so that $h^\alpha = 0.2$.
#
# - The only known value of the right side is $f_0 = -1$, and $b_1 = 1/\Gamma(3/2) = 1.128$. So the
#   guess is $1 - 0.2 \times 1.128 = 0.774$.
# - The corrector has only its two ends, $a_0 = 0.752$ and $a_1 = 0.376$. So
#   $y_1 = 1 - 0.2\,(0.752 \times 0.774 + 0.376 \times 1) = 0.808$.
#
# The same in a loop is a complete solver. Notice the price of memory: each new step sums over *all*
# the old ones.


# %%
def solve(f, y0, order, h, count):
    y, p = [y0], order + 1
    for n in range(1, count + 1):
        ago = np.arange(1, n + 1)
        past = np.array([f(y[n - k]) for k in ago])
        b = (ago**order - (ago - 1) ** order) / gamma(p)
        a = ((ago + 1) ** p - 2 * ago**p + (ago - 1) ** p) / gamma(p + 1)
        a[-1] = ((n - 1) ** p - (n - p) * n**order) / gamma(p + 1)  # half a hat
        guess = y0 + h**order * np.sum(b * past)
        y.append(y0 + h**order * (f(guess) / gamma(p + 1) + np.sum(a * past)))
    return np.array(y)


ours = solve(lambda y: -y, 1, order=0.5, h=0.04, count=25)

# %% [markdown]
# In the library, `simulate` uses this method whenever it is given an `order`. Its `corrections` is
# the number of passes.

# %%
ward = Model([("I", "R", "nu*I")])


def still_ill(times, order, step, passes=1):
    return ward.simulate(
        times, {"I": 1}, {"nu": 1}, order=order, step=step, corrections=passes
    )["I"]


theirs = still_ill(0.04 * np.arange(26), order=0.5, step=0.04)

# %% tags=["sentence"]
say(
    f"Our loop gives {ours[1]:.3f} after one step, and {ours[-1]:.5f} on day 1, when "
    f"the library gives {theirs.iloc[-1]:.5f}."
)

# %% tags=["check"]
with claims.checking():
    claims.check("Our loop agrees with the library.", np.allclose(ours, theirs))

# %% [markdown]
# ## What memory does to recovery
#
# This equation is one of the few that can be solved exactly. At order 1, the solution of
# $dy/dt = \lambda y$ is the exponential $e^{\lambda t}$, and $e^z$ is the sum of $z^k/k!$. Replace
# the factorial once more, and we have the *Mittag-Leffler function*:
#
# $$
# E_\alpha(z) = \sum_{k = 0}^{\infty} \frac{z^k}{\Gamma(\alpha k + 1)}
# = 1 + \frac{z}{\Gamma(\alpha + 1)} + \frac{z^2}{\Gamma(2\alpha + 1)} + \dots
# $$
#
# The solution of $D^\alpha y = \lambda y$ that starts at 1 is $y = E_\alpha(\lambda t^\alpha)$. By
# the power rule, $D^\alpha$ turns each term of that series into $\lambda$ times the one before it,
# just as differentiation does to the exponential's. Our ward has $\lambda = -1$. At order one half
# SciPy has its solution ready made, as `erfcx(sqrt(t))`.

# %%
times = np.arange(201) / 20
runs = {order: still_ill(times, order, 0.005) for order in (1, ward_order, 0.5)}
exact = erfcx(np.sqrt(times))

# %% tags=["picture"]
figure, ax = subplots()
ax.plot(times[::10], exact[::10], "ko", label="exact, α = 0.5")
curves = {f"α = {order}": run for order, run in runs.items()}
draw_curves(ax, curves, xlabel="Time (days)", ylabel="Still infectious (fraction)")
show(
    figure,
    "caputo-decay",
    caption=f"Recovery at the orders 1, {ward_order} and 0.5 (our figure).",
    alt="The lower the order, the faster the first drop and the longer the tail.",
)

# %% [markdown]
# With memory the curve drops faster at first and then lingers. It is as if the patients were a
# mixture, some quick to recover and some very slow. That is one way to picture a fractional model,
# and the paper names such differences between people, along with memory, as something that it may
# capture.

# %% tags=["check"]
with claims.checking():
    claims.check(
        "The runs of order 1 and 1/2 are within 0.001 of the exact solutions.",
        np.abs([runs[1] - np.exp(-times), runs[0.5] - exact]) < 1e-3,
    )

# %% [markdown]
# Last, how accurate is the method? For this equation its error should shrink like $h^{1 + \alpha}$.
# So halving the step should divide the error by 4 at order 1, but only by $2^{1.5}$, or 2.8, at
# order one half. On logarithmic axes that is a line of slope $1 + \alpha$. We measure the error on
# day 1, against the series for $E_\alpha(-1)$, and take the slope between the two shortest steps.


# %%
k = np.arange(150)
errors, slopes = {}, {}
for order in runs:
    on_day_1 = np.sum((-1) ** k / gamma(order * k + 1))
    for passes in (1, 3):
        error = [abs(still_ill([0, 1], order, h, passes)[1] - on_day_1) for h in steps]
        errors[order, passes] = error
        slopes[order, passes] = np.polyfit(np.log(steps[-2:]), np.log(error[-2:]), 1)[0]

# %% tags=["picture"]
figure, ax = subplots(height=3.6)
for n, ((order, passes), slope) in enumerate(slopes.items()):
    label = f"α = {order}, passes = {passes}: slope {slope:.2f}"
    style = "o-" if passes == 1 else "s--"
    ax.loglog(steps, errors[order, passes], style, color=f"C{n // 2}", label=label)
ax.set_xticks(steps, [f"1/{1 / step:g}" for step in steps])
ax.minorticks_off()
ax.set(xlabel="Step (days)", ylabel="Error (fraction)")
figure.legend(loc="outside right center")
show(
    figure,
    "caputo-orders",
    caption="Error against step (our figure).",
    alt="Six nearly straight lines on logarithmic axes, steeper for higher orders.",
)

# %% [markdown]
# More passes change the size of the error, but not the slope. (If you try an order below 0.4, you
# will find that these steps are still too long for the slope to have settled.)

# %% tags=["check"]
with claims.checking():
    claims.check(
        "Every measured slope is within 0.1 of `1 + alpha`.",
        [abs(slope - 1 - order) < 0.1 for (order, _), slope in slopes.items()],
    )

# %% [markdown]
# ## What we have learnt
#
# - Caputo's derivative is a weighted sum of all past slopes. The weight fades as a power of time,
#   and that is its memory.
# - An equation that contains it becomes an integral over the whole past. Blocks give a prediction
#   of that integral, and hats correct it.
# - The Mittag-Leffler function takes the place of the exponential. It falls faster at first, and
#   has a far longer tail.
#
# Next we [put this derivative into SEIR](02_stability.ipynb).
#
# ## Exercises
#
# ### Exercise 1
#
# *(Pencil and paper.)* Use the power rule to find the Caputo derivative of order 1/2 of
# $\sqrt{t}$.

# %% [markdown] tags=["solution"]
# #### Solution

# %% [markdown] tags=["solution"]
# The ordinary derivative is $\tfrac12 t^{-1/2}$. The power rule with $p = -1/2$ says that half an
# integral of $t^{-1/2}$ is $\Gamma(1/2)/\Gamma(1) = \sqrt{\pi}$. So the answer is the constant
# $\sqrt{\pi}/2$, as `caputo(sp.sqrt(t))` confirms. For half a derivative, $\sqrt{t}$ plays the part
# of a straight line.

# %% [markdown]
# ### Exercise 2
#
# *(Pencil and paper.)* At order 1/2, what is $b_{100}/b_1$? That is, how much does the value
# from a hundred steps ago count, beside the latest? Could a solver save time by keeping only the
# last hundred steps of a run of 10,000?

# %% [markdown] tags=["solution"]
# #### Solution

# %% [markdown] tags=["solution"]
# The ratio is $(\sqrt{100} - \sqrt{99})/(\sqrt{1} - \sqrt{0})$, or about 0.05. That looks small,
# but there are many old steps. In the sum $b_1 + \dots + b_n$ all the middle terms cancel, and
# leave $\sqrt{n}/\Gamma(3/2)$. So the last hundred steps have only $\sqrt{100}/\sqrt{10{,}000}$ of
# the weight, a tenth. The solver would throw away the other nine tenths.

# %% [markdown]
# ### Exercise 3
#
# *(Your own code.)* Sum the first 100 terms of the Mittag-Leffler series, with `gamma`. At
# order 0.75, what fraction of the ward is still ill on day 5? Compare it with the answer of
# `solve`, and with the ordinary $e^{-5}$.

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
z = -(5**0.75)
series = sum(z**k / gamma(0.75 * k + 1) for k in range(100))
stepped = solve(lambda y: -y, 1, order=0.75, h=0.02, count=250)[-1]
ordinary = np.exp(-5)

# %% tags=["solution", "sentence"]
say(
    f"The series gives {series:.4f}, and the loop {stepped:.4f}. Without memory it "
    f"would be {ordinary:.4f}, so {series / ordinary:.0f} times as many are still ill."
)

# %% [markdown]
# ### Exercise 4
#
# Count cases with $D^\alpha C = b$, where $b$ is 1 for ten days and then 0. What happens to
# this "cumulative" count after day 10? Guess from the integral equation. Then run `Model([(None,
# "C", "b")])` at order 0.75, with `Steps({0: 1, 10: 0})` for `b`.

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
counter, pulse = Model([(None, "C", "b")]), {"b": Steps({0: 1, 10: 0})}
count = counter.simulate([0, 10, 100], {}, pulse, order=0.75, step=0.1)["C"]

# %% tags=["solution", "sentence"]
say(f"It reaches {count[10]:.1f} on day 10, and falls to {count[100]:.1f} by day 100.")

# %% [markdown] tags=["solution"]
# Nothing new enters the integral, while the weight of those ten days keeps fading. A fractional
# total can go down, so it is not a count of people in the usual sense.

# %% [markdown] tags=["check"]
# ### This chapter's claims

# %% tags=["check"]
claims.close()

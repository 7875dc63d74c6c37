# %% [markdown]
# # B. Matrices and stability
#
# With one kind of case, growth is simple. If each case causes two more, the generations go 1, 2, 4,
# 8, and one number tells the whole story. But suppose that there are two kinds, children and
# adults, who infect each other at different rates. Now there are four numbers. Is there still a
# single one that says whether the outbreak grows?
#
# There is, and it is called an eigenvalue. In this primer we find one by hand, and see what it
# means. The same idea then tells us whether a disease that has settled down will stay settled,
# which is the question of chapters 2, 3 and 15. Our examples are invented, and small enough for a
# pencil.
#
# **Before you start.** Read [Primer A](a_first_model.ipynb). You need the derivatives of $e^t$,
# $\sin t$ and $\cos t$, and the formula for the roots of a quadratic. You need no linear algebra.

# %% tags=["parameters"]
strict = None  # True stops at a verdict that changes, as the book's build does
real_part = -1  # of the eigenvalues that make our spiral (-2 to 0.5)
imaginary_part = 4  # of the same (1 to 8)
small_nudge = 0.002  # added to the infectious share, in the last figure (0.001 to 0.03)
large_nudge = 0.3  # the same, for its second panel (0.05 to 0.4)

# %% tags=["imports"]
import numpy as np
import pandas as pd
import sympy as sp
from epilib import Model
from epilib.chapter import Ledger, draw_curves, equations, say, show, subplots, table
from matplotlib.patches import Arc

claims = Ledger(strict, "primers/b_matrices")

# %% [markdown]
# ## A matrix is a table of who infects whom
#
# Say that a child with the disease infects, on average, 1.5 children and 1 adult. An adult infects
# 0.5 children and 1 adult. If one generation of cases has $u$ children and $v$ adults, the next has
#
# $$
# \begin{gathered}
# 1.5\,u + 0.5\,v \ \text{ children}, \\[4pt]
# 1\,u + 1\,v \ \text{ adults}.
# \end{gathered}
# $$
#
# To save writing, we stack $u$ and $v$ in a column, called a *vector*, and put the four numbers in
# a square, called a *matrix*. Our matrix is $K$. *Multiplying* a vector by it means just the two
# sums above: go along a row, multiply each entry by the matching entry of the vector, and add. For
# an outbreak that begins with 12 adults,
#
# $$
# \begin{gathered}
# K = \begin{pmatrix} 1.5 & 0.5 \\ 1 & 1 \end{pmatrix}, \\[4pt]
# K \begin{pmatrix} 0 \\ 12 \end{pmatrix}
# = \begin{pmatrix} 1.5 \times 0 + 0.5 \times 12 \\ 1 \times 0 + 1 \times 12 \end{pmatrix} \\[4pt]
# = \begin{pmatrix} 6 \\ 12 \end{pmatrix} .
# \end{gathered}
# $$
#
# So a column of $K$ says who does the infecting, and a row says who is infected. Inside a sentence
# we shall write a vector on its side, as $(6, 12)$. NumPy keeps vectors and matrices as
# [arrays](a_first_model.ipynb#many-numbers-at-once), and writes this multiplication as `@`. Let us
# follow the outbreak for a few generations, while it is too small to run short of susceptible
# people.

# %%
K = np.array([[1.5, 0.5], [1, 1]])  # a list of the rows
cases = np.array([0, 12])
generations = [cases]
for _ in range(6):
    cases = K @ cases
    generations.append(cases)

# %% [markdown]
# We put them in a table, and divide each total by the one before. (`shift` moves a column down by
# one row.)

# %%
outbreak = pd.DataFrame(generations, columns=["Children", "Adults"])
outbreak["Total"] = outbreak["Children"] + outbreak["Adults"]
outbreak["Times the total before"] = outbreak["Total"] / outbreak["Total"].shift()
table(outbreak.rename_axis("Generation"), digits=4)

# %% [markdown]
# Two things happen. The mix settles down to equal numbers of children and adults, and the growth
# settles down to a doubling. Yet a child infects 2.5 people and an adult 1.5. Where does the 2 come
# from?
#
# ## Eigenvalues
#
# Try the settled mix, one child and one adult. They cause $1.5 + 0.5 = 2$ cases in children and
# $1 + 1 = 2$ in adults. The matrix has left the mix alone, and only multiplied it by 2. (To
# multiply a vector by a number, multiply each entry. To add two vectors, add their matching
# entries.) A vector $w$, other than zero, that a matrix merely multiplies by a number is an
# *eigenvector*. The number is its [eigenvalue](../../book/glossary.md#eigenvalue), $\lambda$
# (lambda):
#
# $$
# K w = \lambda w .
# $$
#
# We found this one by watching. To find them all, take any matrix with rows $(a, b)$ and $(c, d)$,
# and write out $K w = \lambda w$ for $w = (u, v)$, with everything on the left:
#
# $$
# \begin{gathered}
# (a - \lambda)\, u + b\, v = 0, \\[4pt]
# c\, u + (d - \lambda)\, v = 0 .
# \end{gathered}
# $$
#
# Each equation fixes the ratio of $v$ to $u$. The first makes it $-(a - \lambda)/b$, and the second
# $-c/(d - \lambda)$. They can both hold only if those ratios are equal, that is, if
# $(a - \lambda)(d - \lambda) - bc = 0$. Multiplied out, this is a quadratic equation for $\lambda$:
#
# $$
# \lambda^2 - \underbrace{(a + d)}_{\text{trace}} \lambda + \underbrace{(ad - bc)}_{\text{determinant}} = 0 .
# $$
#
# The left side is the matrix's *characteristic polynomial*, and its roots are the eigenvalues. Its
# two coefficients have names. The *trace* is the sum of the diagonal, from top left to bottom
# right, and $ad - bc$ is the *determinant*. If you multiply out
# $(\lambda - \lambda_1)(\lambda - \lambda_2)$ and compare, you will see that **the two eigenvalues
# add up to the trace, and multiply to the determinant**.
#
# Our $K$ has trace $1.5 + 1 = 2.5$ and determinant $1.5 \times 1 - 0.5 \times 1 = 1$. So
#
# $$
# \lambda^2 - 2.5 \lambda + 1 = (\lambda - 2)(\lambda - 0.5) = 0 .
# $$
#
# There is our 2, and there is a second eigenvalue, 0.5. To find its eigenvector, put it into the
# first of the two equations: $(1.5 - 0.5)\,u + 0.5\,v = 0$, so $v = -2u$. We may take $(1, -2)$, or
# any multiple of it. Here is what $K$ does to an ordinary vector, and to these two.

# %%
multiplied = {w: K @ w for w in [(0, 2), (1, 1), (1, -2)]}

# %% tags=["picture"]
figure, axes = subplots(1, 3, height=3.3, sharex=True, sharey=True)
for ax, (w, Kw) in zip(axes, multiplied.items(), strict=True):
    ax.axline((0, 0), w, color="0.7", linestyle=":")
    for tip, label, colour, width in [(Kw, "$Kw$", "C1", 0.07), (w, "$w$", "C0", 0.03)]:
        ax.arrow(0, 0, *tip, width=width, length_includes_head=True, color=colour)
        ax.annotate(label, tip, (5, -8), textcoords="offset points", color=colour)
    ax.margins(0.25)
    ax.set(title=f"{w} becomes ({Kw[0]:g}, {Kw[1]:g})", xlabel="Children, $u$")
axes[0].set_ylabel("Adults, $v$")
show(
    figure,
    "primer-eigenvectors",
    caption="A vector $w$, drawn as an arrow from the origin, and the vector $Kw$. "
    "Only an eigenvector stays on its own dotted line.",
    alt="Three panels. The arrow (0, 2) turns into (1, 2). The arrow (1, 1) keeps its "
    "direction and doubles. The arrow (1, -2) keeps its direction and halves.",
)

# %% [markdown]
# Papers write the characteristic polynomial as $\det(K - \lambda \mathbb{1})$. The symbol
# $\mathbb{1}$ is the *identity matrix*, with ones on its diagonal and zeros elsewhere, so this
# says: take $\lambda$ from each entry of the diagonal, and work out the determinant. That is what
# we did. The same recipe serves for a matrix with $n$ rows, which has a polynomial of degree $n$,
# and so $n$ eigenvalues. We leave those larger determinants to the computer. SymPy gives formulas,
# and NumPy gives numbers.

# %%
lam = sp.Symbol("lambda")
polynomial = (sp.Matrix(K) - lam * sp.eye(2)).det()  # eye(2) is the identity
eigenvalues = np.linalg.eigvals(K)
equations({r"\det(K - \lambda \mathbb{1})": polynomial, lam: eigenvalues.tolist()})

# %% tags=["check"]
with claims.checking():
    claims.check(
        "SymPy and NumPy both find 2 and 0.5, and the two eigenvectors are right.",
        np.allclose(
            [sorted(eigenvalues), multiplied[1, 1], multiplied[1, -2]],
            [[0.5, 2], [2, 2], [0.5, -1]],
        )
        and sp.solve(polynomial) == [0.5, 2.0],
    )

# %% [markdown]
# One short cut is worth remembering. If $b$ or $c$ is zero, the matrix is called *triangular*. The
# equation is then $(a - \lambda)(d - \lambda) = 0$, and the eigenvalues are simply the entries on
# the diagonal.
#
# ## Why the largest eigenvalue rules
#
# No outbreak has minus two adults, so what use is the second eigenvector? It is an ingredient. Any
# vector is a sum of multiples of the two eigenvectors, and our 12 adults are
#
# $$
# \begin{pmatrix} 0 \\ 12 \end{pmatrix}
# = 4 \begin{pmatrix} 1 \\ 1 \end{pmatrix} - 4 \begin{pmatrix} 1 \\ -2 \end{pmatrix} .
# $$
#
# A matrix acts on each part of a sum separately. Every generation therefore doubles the first part
# and halves the second, and generation $n$ is
#
# $$
# 4 \times 2^n \begin{pmatrix} 1 \\ 1 \end{pmatrix} - 4 \times 0.5^n \begin{pmatrix} 1 \\ -2 \end{pmatrix} .
# $$
#
# Try $n = 2$. It gives $(16, 16) - (1, -2) = (15, 18)$, as in the table. By generation 6 the first
# part has grown 64 times, and the second has shrunk 64 times. Only the first still matters, and
# that is why both the mix and the growth settled down.

# %% tags=["check"]
with claims.checking():
    growing, fading = np.array([[1, 1], [1, -2]])
    by_formula = [4 * 2**n * growing - 4 * 0.5**n * fading for n in outbreak.index]
    claims.check(
        "The formula gives every generation in the table.",
        np.allclose(by_formula, generations),
    )

# %% [markdown]
# Another start would change the two 4s, but not the 2 or the 0.5. In the long run the eigenvalue of
# largest size wins, and that size is called the matrix's
# [spectral radius](../../book/glossary.md#spectral-radius). The generations grow if it is above 1,
# and die out if it is below 1. A table of who infects whom, like $K$, is a
# [next-generation matrix](../../book/glossary.md#next-generation-matrix), and **its spectral radius
# is $R_0$**. It is the number infected by a typical case, once the mix has settled: here, halfway
# between a child's 2.5 and an adult's 1.5.
#
# ## From generations to continuous time
#
# Our models move continuously, and not in generations. Take an outbreak with $E$ *exposed* people,
# who are infected but not yet infectious, and $I$ infectious ones. Count time in weeks, and let
# each stage last one week on average. While almost everyone is susceptible, each infectious person
# infects $\beta$ others a week. So
#
# $$
# \begin{gathered}
# \begin{aligned} dE/dt &= -E + \beta I \\ dI/dt &= \phantom{-}E - I \end{aligned} \\[4pt]
# \text{or} \\[4pt]
# \frac{d}{dt} \begin{pmatrix} E \\ I \end{pmatrix} = A \begin{pmatrix} E \\ I \end{pmatrix}, \\[4pt]
# A = \begin{pmatrix} -1 & \beta \\ 1 & -1 \end{pmatrix} .
# \end{gathered}
# $$
#
# Equations that can be written with a constant matrix like this are called *linear*. The matrix now
# gives the rate of change, and not the next value. Along an eigenvector it acts like the plain
# number $\lambda$, and the solution of $dy/dt = \lambda y$ is a multiple of $e^{\lambda t}$. So we
# split the start into eigenvectors as before, and each part is multiplied by $e^{\lambda t}$ where
# it used to be multiplied by $\lambda^n$.
#
# With $\beta = 4$, the trace is $-2$ and the determinant is $1 - 4 = -3$. The eigenvalues are 1 and
# $-3$, with eigenvectors $(2, 1)$ and $(2, -1)$. Four exposed people are the sum of those two, so
#
# $$
# \begin{pmatrix} E \\ I \end{pmatrix}
# = e^{t} \begin{pmatrix} 2 \\ 1 \end{pmatrix} + e^{-3t} \begin{pmatrix} 2 \\ -1 \end{pmatrix} .
# $$
#
# The second part soon fades, and the outbreak grows like $e^t$. With $\beta = 1/4$ the determinant
# is $3/4$, the eigenvalues are $-1/2$ and $-3/2$, and both parts fade.
#
# The computer can follow that recipe for us, whenever the eigenvalues differ. `eig` gives them, and
# also a matrix with an eigenvector in each column. `solve` finds how much of each eigenvector there
# is in the start. We let each amount grow or fade, and add the parts up again.


# %%
def linear_path(A, start, times):
    values, vectors = np.linalg.eig(A)
    amounts = np.linalg.solve(vectors, start)
    path = [vectors @ (amounts * np.exp(values * t)) for t in times]
    return np.real(path).T  # a row for each variable


# %% [markdown]
# Let us follow three outbreaks for six weeks, with each $\beta$. We also keep the eigenvector of
# the larger eigenvalue, to see whether it rules here too.

# %%
times = np.linspace(0, 6, 301)
paths, leading = {}, {}
for beta in (4, 0.25):
    A = [[-1, beta], [1, -1]]
    paths[beta] = [linear_path(A, start, times) for start in [(4, 0), (0, 4), (9, 2)]]
    values, vectors = np.linalg.eig(A)
    leading[beta] = vectors[:, values.argmax()]  # one column

# %% [markdown]
# We plot $I$ against $E$ and leave time out. Such a picture is a *phase plane*. Each outbreak is a
# path in it.

# %% tags=["picture"]
figure, axes = subplots(1, len(paths), sharey=True, squeeze=False)
for ax, beta in zip(axes.flat, paths, strict=True):
    ax.axline((0, 0), leading[beta], color="C1", linestyle="--")
    for path in paths[beta]:
        ax.plot(*path, "C0s-", markevery=[0])
    ax.set(title=rf"$\beta$ = {beta}", xlabel="Exposed, $E$", xlim=(-0.4, 14))
axes[0, 0].set(ylabel="Infectious, $I$", ylim=(-0.4, 9))
show(
    figure,
    "primer-linear-paths",
    caption="Outbreaks from three starts (squares). Each path bends towards the dashed "
    "line, the eigenvector of the larger eigenvalue. It runs outwards if that "
    "eigenvalue is positive, and inwards if it is negative.",
    alt="On the left, three paths approach a dashed line and move away from the origin "
    "along it. On the right, they approach a steeper line and move into the origin.",
)

# %% tags=["check"]
with claims.checking():
    formula = np.outer([2, 1], np.exp(times)) + np.outer([2, -1], np.exp(-3 * times))
    claims.check(
        "The outbreak from four exposed people follows our formula.",
        np.allclose(paths[4][0], formula),
    )

# %% [markdown]
# The origin, with no cases, is an [equilibrium](../../book/glossary.md#equilibrium): a state in
# which every derivative is zero, so that nothing changes. On the right it is
# [stable](../../book/glossary.md#stable), which means that the system comes back to it after a small
# disturbance. On the left it is unstable. Notice that the dividing line has moved. For generations
# we asked whether an eigenvalue is larger than 1, and in continuous time we ask whether one is
# larger than 0.
#
# ## Complex eigenvalues are spirals
#
# A quadratic need not have real roots. Take
#
# $$
# \begin{gathered}
# \begin{aligned} du/dt &= -u - 4v \\ dv/dt &= 4u - v \end{aligned} \\[4pt]
# \text{with the matrix} \\[4pt]
# \begin{pmatrix} -1 & -4 \\ 4 & -1 \end{pmatrix} .
# \end{gathered}
# $$
#
# Here $u$ pushes $v$ up, and $v$ pushes $u$ down, much as susceptible people feed an epidemic and
# the epidemic uses them up. The trace is $-2$ and the determinant is $1 + 16 = 17$. So
# $\lambda^2 + 2\lambda + 17 = 0$, and $\lambda = -1 \pm \sqrt{-16}$.
#
# No real number has a negative square, so we invent one, $\mathrm{i}$, with $\mathrm{i}^2 = -1$.
# The eigenvalues are then the *complex numbers* $-1 + 4\mathrm{i}$ and $-1 - 4\mathrm{i}$. The
# $-1$ is their *real part*, and the $\pm 4$ their *imaginary part*. (This upright $\mathrm{i}$ is
# not the $i$ that stands for the infectious fraction of a population. Python writes it `1j`.)
#
# What can it mean to grow at a complex rate? Differentiate these two functions, and you will find
# that they solve the equations:
#
# $$
# u = e^{-t} \cos 4t, \qquad v = e^{-t} \sin 4t .
# $$
#
# Both parts of the eigenvalue are there. The cosine and sine carry the point $(u, v)$ round a
# circle, at 4 radians per unit of time, while $e^{-t}$ shrinks the circle. **The real part is the
# rate of growth or decay, and the imaginary part is the speed of turning.** One turn takes $2\pi$
# divided by the imaginary part. All this is summed up in Euler's formula,
# $e^{(p + q\mathrm{i})t} = e^{pt}(\cos qt + \mathrm{i} \sin qt)$.
#
# NumPy knows that formula, so `linear_path` works as it stands. (The imaginary parts cancel in the
# sum, and its `np.real` drops what rounding leaves of them.) We build the matrix from the two values
# at the top of the page, so that you can try a spiral that grows.

# %%
turning = [[real_part, -imaginary_part], [imaginary_part, real_part]]
u, v = linear_path(turning, (1, 0), times)
radius = np.exp(real_part * times)

# %% tags=["picture"]
figure, (plane, course) = subplots(1, 2, width_ratios=[2, 3])
plane.plot(u, v, "s-", markevery=[0])
plane.set(xlabel="$u$", ylabel="$v$", title="In the phase plane")
plane.axis("equal")
course.plot(times, u, times, radius, "C1--", times, -radius, "C1--")
course.set(xlabel="Time, $t$", ylabel="$u$", title="In time")
show(
    figure,
    "primer-spiral",
    caption=rf"The eigenvalues ${real_part} \pm {imaginary_part}\mathrm{{i}}$ turn the "
    "path round the origin from its start (the square), and make waves in time. The "
    "dashed curves show the growth or decay that the real part alone would give.",
    alt="On the left a path spirals anticlockwise into the origin. On the right a wave "
    "oscillates between two exponential curves that close in on zero.",
)

# %% tags=["check"]
with claims.checking():
    angle = imaginary_part * times
    claims.check(
        "The path is an exponential times a cosine and a sine, as we found.",
        np.allclose([u, v], radius * [np.cos(angle), np.sin(angle)]),
    )

# %% [markdown]
# We can now state the rule for any linear system. **It is stable if every eigenvalue has a negative
# real part, and unstable if any has a positive one.** (If the largest real part is exactly zero, we
# are on the threshold between the two.)
#
# It helps to draw a complex number as a point, with its real part across and its imaginary part up.
# The rule then says that all the eigenvalues must lie in the left half of the picture.
#
# A point can also be located by a distance and a direction. Its distance from the origin is its
# *modulus*, $|\lambda|$, which by Pythagoras is $\sqrt{1^2 + 4^2}$ here. This is the "size" that a
# spectral radius measures. Its angle from the positive real axis is its *argument*, $\arg \lambda$.

# %%
pair = np.linalg.eigvals(turning)
modulus, argument = abs(pair).max(), np.angle(pair, deg=True).max()

# %% tags=["picture"]
figure, ax = subplots(height=3.9)
reach = 1.2 * modulus
ax.axvspan(-reach, 0, alpha=0.1, label="Dies away")
ax.axhline(0, color="black", linewidth=0.8)
ax.plot(pair.real, pair.imag, "C1o", label="The eigenvalues")
ax.plot([0, real_part], [0, imaginary_part], "C1", label=f"Modulus, {modulus:.2f}")
arc = Arc((0, 0), modulus, modulus, theta2=argument, linestyle="--")
ax.add_patch(arc).set_label(f"Argument, {argument:.0f}°")
ax.set(xlabel="Real part", ylabel="Imaginary part", aspect="equal")
ax.axis([-reach, reach, -reach, reach])
ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
show(
    figure,
    "primer-complex-plane",
    caption="The spiral's two eigenvalues, as points in the *complex plane*. The "
    "stable half is shaded.",
    alt="Two points, at minus 1 plus 4i and minus 1 minus 4i, lie in the shaded left "
    "half of a plane. A line of length 4.12 joins the upper one to the origin, at 104 "
    "degrees from the positive real axis.",
)

# %% [markdown]
# So a negative real part is the same as an argument of more than 90°, or $\pi/2$, in either
# direction. [Chapter 15](../fractional/02_stability.ipynb) needs the rule in that form.
#
# For two equations we can tell stability without finding the roots at all. Two real eigenvalues are
# both negative exactly when their sum is negative and their product is positive. A complex pair
# $p \pm q\mathrm{i}$ has the product $p^2 + q^2$, which is always positive, and the sum $2p$, which
# has the sign of the real part. The sum is the trace and the product is the determinant, so in both
# cases
#
# $$
# \begin{gathered}
# \text{stable exactly when} \\[4pt]
# \text{trace} < 0 \ \text{ and } \ \text{determinant} > 0 .
# \end{gathered}
# $$

# %% tags=["check"]
with claims.checking():
    matrices = np.random.default_rng(0).normal(size=(1000, 2, 2))
    by_roots = np.linalg.eigvals(matrices).real.max(axis=1) < 0
    by_rule = (matrices.trace(axis1=1, axis2=2) < 0) & (np.linalg.det(matrices) > 0)
    claims.check("This rule holds for 1,000 random matrices.", by_rule == by_roots)

# %% [markdown]
# ## The Jacobian
#
# Epidemic models are not linear, because infection multiplies $S$ by $I$. But any smooth curve looks
# straight from close enough, and to judge stability we need only look close to an equilibrium.
#
# Take one equation first, $dy/dt = f(y)$, with an equilibrium at $y^*$, so that $f(y^*) = 0$. Nudge
# it to $y^* + u$. The tangent line says that $f(y^* + u) \approx f'(y^*)\, u$, and so
# $du/dt \approx f'(y^*)\, u$. The nudge grows or fades like $e^{\lambda t}$, where $\lambda$ is the
# derivative $f'(y^*)$.
#
# With two equations, each right side can change through either variable, so there are four
# derivatives. Each is a *partial derivative*, written with $\partial$: differentiate by one
# variable, and treat the other as a constant. Their matrix is the
# [Jacobian](../../book/glossary.md#jacobian), $J$. It has a row for each equation and a column for
# each variable, and close to the equilibrium the nudges obey the linear system with that matrix.
#
# Here is an example: SIR in which immunity fades. Let $s$ and $i$ be the susceptible and infectious
# *fractions* of the population, so that $1 - s - i$ are immune. Per week, let the transmission rate
# be 2 and the recovery rate 1, and let the immune become susceptible again at the rate 0.25:
#
# $$
# \begin{aligned}
# \frac{ds}{dt} &= f = -2 s i + 0.25\,(1 - s - i), \\[4pt]
# \frac{di}{dt} &= g = 2 s i - i .
# \end{aligned}
# $$
#
# **First find an equilibrium.** If anyone is ill, $g = 0$ needs $s = 0.5$. Then $f = 0$ says that
# $-i + 0.125 - 0.25\,i = 0$, so $i = 0.1$. A tenth of the people are ill, for ever.
#
# **Then differentiate, and put in the equilibrium's values.**
#
# $$
# J = \begin{pmatrix} \partial f/\partial s & \partial f/\partial i \\ \partial g/\partial s & \partial g/\partial i \end{pmatrix}
# = \begin{pmatrix} -2i - 0.25 & -2s - 0.25 \\ 2i & 2s - 1 \end{pmatrix}
# = \begin{pmatrix} -0.45 & -1.25 \\ 0.2 & 0 \end{pmatrix} .
# $$
#
# **Last, look at the eigenvalues.** The trace is $-0.45$ and the determinant is $0.25$, so this
# equilibrium is stable. Here are the same steps as the chapters will write them.

# %%
s, i = sp.symbols("s i")
f = -2 * s * i + 0.25 * (1 - s - i)
g = 2 * s * i - i

J = sp.Matrix([f, g]).jacobian([s, i])  # a single list makes a vector
J_there = np.array(J.subs({s: 0.5, i: 0.1}), dtype=float)  # as plain numbers
roots = np.linalg.eigvals(J_there)
decay, speed = roots.real.max(), roots.imag.max()
one_turn = 2 * np.pi  # in radians

# %% tags=["sentence"]
if speed > 0:
    say(
        rf"The eigenvalues are ${decay:.3f} \pm {speed:.3f}\,\mathrm{{i}}$, so we "
        rf"predict a wave every $2\pi/{speed:.3f} \approx {one_turn / speed:.0f}$ "
        "weeks."
    )
else:
    say(f"The eigenvalues are real, and the larger is {decay:.3f}: we expect no waves.")

# %% [markdown]
# Let us test that. We move some people from the immune to the infectious, and run both the linear
# equations and the real ones. For those we write $f$ and $g$ again as flows, so if you change one
# form, change the other, and find the new equilibrium.

# %%
waning = Model([("s", "i", "2*s*i"), ("i", "r", "i"), ("r", "s", "0.25*r")])
weeks = np.linspace(0, 25, 126)
real, linear = {}, {}
for nudge in (small_nudge, large_nudge):
    nudged = {"s": 0.5, "i": 0.1 + nudge, "r": 0.4 - nudge}
    real[nudge] = waning.simulate(weeks, nudged, {})["i"]
    extra_s, extra_i = linear_path(J_there, (0, nudge), weeks)
    linear[nudge] = pd.Series(0.1 + extra_i, index=weeks)

# %% tags=["picture"]
figure, axes = subplots(1, 2)
for ax, nudge in zip(axes, (small_nudge, large_nudge), strict=True):
    curves = {"The model": real[nudge], "The linear system": linear[nudge]}
    draw_curves(ax, curves, title=f"A nudge of {nudge}", xlabel="Time (weeks)")
axes[0].set_ylabel("Infectious, $i$ (fraction)")
show(
    figure,
    "primer-jacobian",
    caption=f"What follows nudges of {small_nudge} and {large_nudge}, in the model and "
    "in its Jacobian's linear system. The two panels have different scales.",
    alt="After the small nudge the model and the linear system follow the same damped "
    "wave. After the large nudge they differ visibly, though both return to 0.1.",
)

# %% tags=["check"]
with claims.checking():
    error = abs(real[small_nudge] - linear[small_nudge]).max() / small_nudge
    claims.check(
        "The Jacobian is as we found by hand, and it predicts the small nudge to "
        "within 2% of its size.",
        [np.allclose(J_there, [[-0.45, -1.25], [0.2, 0]]), error < 0.02],
    )

# %% [markdown]
# For the small nudge the two curves can hardly be told apart. For the large one they part company.
# The Jacobian speaks only of what happens close to an equilibrium, which is why papers say *locally*
# stable.
#
# ## What we have learnt
#
# - A matrix multiplies each of its eigenvectors by a number, the eigenvalue. For two rows, the
#   eigenvalues solve $\lambda^2 - \text{trace} \times \lambda + \text{determinant} = 0$.
# - Generations come to grow by the eigenvalue of largest size. For a table of who infects whom,
#   that is $R_0$.
# - In continuous time each part changes like $e^{\lambda t}$. The real part of $\lambda$ gives growth
#   or decay, and an imaginary part gives waves.
# - To test an equilibrium, work out the Jacobian there. It is stable if every eigenvalue has a
#   negative real part.
#
# [Chapter 2](../thesis/02_sir.ipynb) takes the same steps with letters in place of numbers.
#
# ## Exercises

# %% [markdown]
# ### Exercise 1
#
# *(Pencil and paper.)* Find the eigenvalues of these three Jacobians. Which of the equilibria
# are stable, and which have waves?
#
# $$
# \begin{gathered}
# \text{(a)} \begin{pmatrix} -2 & 7 \\ 0 & -1 \end{pmatrix} \\[4pt]
# \text{(b)} \begin{pmatrix} -1 & 3 \\ 2 & -2 \end{pmatrix} \\[4pt]
# \text{(c)} \begin{pmatrix} -2 & -5 \\ 1 & 0 \end{pmatrix}
# \end{gathered}
# $$

# %% [markdown] tags=["solution"]
# #### Solution

# %% [markdown] tags=["solution"]
# (a) is triangular, so its eigenvalues are on the diagonal: $-2$ and $-1$. It is stable, without
# waves, and the 7 makes no difference.
#
# (b) has trace $-3$ and determinant $2 - 6 = -4$. So
# $\lambda^2 + 3\lambda - 4 = (\lambda + 4)(\lambda - 1)$, and the eigenvalues are $-4$ and 1. It is
# unstable, although both entries on its diagonal are negative.
#
# (c) has trace $-2$ and determinant 5, so $\lambda = -1 \pm 2\mathrm{i}$. It is stable, with waves
# that come every $2\pi/2 = \pi$ units of time.

# %% tags=["solution", "check"]
with claims.checking():
    three = [[[-2, 7], [0, -1]], [[-1, 3], [2, -2]], [[-2, -5], [1, 0]]]
    found = np.sort(np.linalg.eigvals(three))
    claims.check(
        "NumPy finds the same eigenvalues.",
        np.allclose(found, [[-2, -1], [-4, 1], [-1 - 2j, -1 + 2j]]),
    )

# %% [markdown]
# ### Exercise 2
#
# *(Pencil and paper.)* The model with fading immunity has a second equilibrium, in which
# everyone is susceptible: $s = 1$ and $i = 0$. Work out the Jacobian there. Is that equilibrium
# stable? Say what each eigenvalue means.

# %% [markdown] tags=["solution"]
# #### Solution

# %% [markdown] tags=["solution"]
# Put $s = 1$ and $i = 0$ into the same four derivatives:
#
# $$
# J = \begin{pmatrix} -0.25 & -2.25 \\ 0 & 1 \end{pmatrix} .
# $$
#
# It is triangular, with eigenvalues $-0.25$ and 1, so the equilibrium is unstable. The 1 is the
# growth rate of a few cases: 2 infections a week, less 1 recovery. The $-0.25$ belongs to a nudge
# that makes a few people immune, and it is the rate at which their immunity fades.

# %% tags=["solution", "check"]
with claims.checking():
    healthy = np.array(J.subs({s: 1, i: 0}), dtype=float)
    claims.check("SymPy agrees.", np.allclose(healthy, [[-0.25, -2.25], [0, 1]]))

# %% [markdown]
# ### Exercise 3
#
# *(Your own code.)* Three age groups infect each other by the matrix with rows
# $(1.2, 0.3, 0.1)$, $(0.4, 0.8, 0.3)$ and $(0.1, 0.2, 0.5)$. Find $R_0$ without asking for any
# eigenvalue: start with one case in the third group, multiply by the matrix 50 times, and see by
# what factor the total grows in the last step. Compare with `np.linalg.eigvals`. Would the first
# generation have warned you of an epidemic?

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
ages = np.array([[1.2, 0.3, 0.1], [0.4, 0.8, 0.3], [0.1, 0.2, 0.5]])
cases = np.array([0, 0, 1])
factors = []
for _ in range(50):
    following = ages @ cases
    factors.append(following.sum() / cases.sum())
    cases = following
largest = abs(np.linalg.eigvals(ages)).max()

# %% tags=["solution", "sentence"]
say(
    f"The factor settles at $R_0 = {factors[-1]:.3f}$, although the first case caused "
    f"{factors[0]:.1f} others."
)

# %% [markdown] tags=["solution"]
# So the first generation looks safe. But some of its cases are in the groups that spread the
# infection well, and in time they set the pace. This way of finding the largest eigenvalue is called
# the *power method*.

# %% tags=["solution", "check"]
with claims.checking():
    claims.check("It is NumPy's largest eigenvalue.", abs(factors[-1] - largest) < 1e-6)

# %% [markdown]
# ### Exercise 4
#
# *(Pencil and paper.)* Go back to the children and adults, with their matrix $K$. A vaccine
# protects all but a share $x$ of the children, so it multiplies the first row of $K$ by $x$. Can
# vaccinating children alone bring $R_0$ below 1? What if adults infect only 0.5 adults each, in
# place of 1? Hint: at the threshold, $\lambda = 1$ is a root of the characteristic polynomial.

# %% [markdown] tags=["solution"]
# #### Solution

# %% [markdown] tags=["solution"]
# The matrix has rows $(1.5x, 0.5x)$ and $(1, 1)$. Its trace is $1.5x + 1$ and its determinant is
# $x$. At $\lambda = 1$ the polynomial is $1 - (1.5x + 1) + x = -0.5x$, which is zero only if $x = 0$.
# So even with every child protected, $R_0$ only comes down to 1, because the adults keep the
# infection going by themselves.
#
# With the second row $(1, 0.5)$, the trace is $1.5x + 0.5$ and the determinant is $0.25x$. Now
# $1 - (1.5x + 0.5) + 0.25x = 0$ gives $x = 0.4$. The other eigenvalue is then the determinant
# divided by 1, or 0.1, so 1 is indeed the larger. Protecting more than 60% of the children stops
# the epidemic for everyone.

# %% tags=["solution", "check"]
with claims.checking():
    both = [[[0, 0], [1, 1]], [[1.5 * 0.4, 0.5 * 0.4], [1, 0.5]]]
    radii = abs(np.linalg.eigvals(both)).max(axis=1)
    claims.check("The spectral radius is 1 in both cases.", np.allclose(radii, 1))

# %% [markdown] tags=["check"]
# ### This chapter's claims

# %% tags=["check"]
claims.close()

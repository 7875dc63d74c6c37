# %% [markdown]
# # A. Your first model
#
# Ten people in a town of a thousand have caught a new infection. How many will be ill at the worst
# moment, and when will that be? Will everyone catch it in the end? And what would it change if the
# town kept its distance for a month?
#
# In this primer you answer those questions with a program of ten lines. Then you meet `epilib`, the
# small library that the rest of the book uses, and see that it does what your loop does. The town
# and its disease are invented, so that the numbers are easy.
#
# **Before you start.** You need to know what a derivative is, and how to write a `for` loop and a
# function in Python. If you can, run the code as you read, and change its numbers. Every chapter
# opens with a few values to play with, like those below. We shall need these when the town keeps
# its distance, and you can leave `strict` as it is.

# %% tags=["parameters"]
strict = None  # True stops at a verdict that changes, as the book's build does
cautious_beta = 0.1  # contacts per day while the town keeps its distance (0 to 0.4)
first_day = 10  # the day on which it begins to do so (1 to 30)
last_day = 40  # the day on which it stops (31 to 80)

# %% tags=["imports"]
import numpy as np
from epilib.chapter import Ledger, draw_curves, equations, say, show, subplots, table

claims = Ledger(strict, "primers/a_first_model")

# %% [markdown]
# ## Three boxes and two rules
#
# We cannot follow a thousand lives, so we sort the people into three boxes, or
# [compartments](../../book/glossary.md#compartment), and only count how many are in each.
#
# | Count | Name | Who they are | On day 0 |
# | --- | --- | --- | --: |
# | $S$ | susceptible | They can catch the infection. | 990 |
# | $I$ | infectious | They have it, and can pass it on. | 10 |
# | $R$ | removed | They have had it, and are immune. | 0 |
#
# The boxes give the *SIR model* its name. Their total is the population, $N = 1000$. People move
# from $S$ to $I$ and from $I$ to $R$, and we need a rule for each move.
#
# **Infection.** Suppose that an infectious person has a contact close enough to pass on the
# infection once in two days, which is 0.5 contacts a day. Our ten cases then make 5 such contacts a
# day. A contact makes a new case only if the other person is susceptible. If everyone mixes evenly,
# the chance of that is $990/1000$, so we expect $5 \times 0.99 = 4.95$ infections on the first day.
# Call the 0.5 the *transmission rate*, $\beta$ (beta). On any day,
#
# $$
# \text{infections} = \beta \, I \, \frac{S}{N} .
# $$
#
# **Recovery.** Suppose that a case lasts five days on average. Then about a fifth of the cases end
# each day, which is 2 of our ten. Call that fifth the *recovery rate*, $\nu$ (nu). A rate of
# leaving is always one over the mean stay: $\nu = 1/5 = 0.2$ per day. On any day,
#
# $$
# \text{recoveries} = \nu \, I .
# $$
#
# Now we can work out tomorrow. $S$ falls to $990 - 4.95 = 985.05$. $I$ gains 4.95 and loses 2, which
# makes 12.95. $R$ rises to 2. Do not be troubled by the fractions of people: think of each number
# as an average over many such towns.
#
# ## A loop of ten lines
#
# The day after tomorrow follows from tomorrow by the same two rules. Repeating a rule is what a
# computer is for. (`I0` is the number of cases on day 0. The name `_` is the custom for a counter
# that the loop never uses.)

# %%
N, I0, beta, nu = 1000, 10, 0.5, 0.2
S, I, R = N - I0, I0, 0
history = [(S, I, R)]
for _ in range(80):
    infections = beta * I * S / N
    recoveries = nu * I
    S = S - infections
    I = I + infections - recoveries
    R = R + recoveries
    history.append((S, I, R))

# %% [markdown]
# That is the whole model. Notice that we work out both moves before we change any box, so that both
# use the same morning's counts. When you have read on a little, come back, change 0.5 to 0.6, and
# run all the cells again. The figures and tables will follow your new disease, and a note will
# remind you that the prose still describes ours.
#
# The list `history` now has an entry for each day from 0 to 80. It is easier to read as a table,
# which the library pandas calls a `DataFrame`. Its method `head` gives the first rows.

# %%
import pandas as pd

daily = pd.DataFrame(history, columns=["S", "I", "R"])
daily.index.name = "day"
table(daily.head(4), digits=5)

# %% [markdown]
# Day 1 is what we found by hand. Here are all the days.

# %% tags=["picture"]
figure, ax = subplots()
draw_curves(ax, dict(daily), xlabel="Time (days)", ylabel="People")
show(
    figure,
    "primer-first-epidemic",
    caption=f"The susceptible ($S$), infectious ($I$) and removed ($R$) in a town of "
    f"{N:,} people, from the loop of ten lines.",
    alt="The susceptible fall from 990 and level off near 100. The infectious rise to "
    "about 250 in under three weeks and fall back to zero. The removed rise to 900.",
)

# %% [markdown]
# We can ask the table for the facts in that picture. `daily["I"]` is one column.

# %%
peak = daily["I"].max()  # the largest value in the column
peak_day = daily["I"].idxmax()  # the label of the row in which it stands
escaped = daily["S"].iloc[-1]  # the last value in the column

# %% tags=["sentence"]
say(
    f"The worst day is day {peak_day}, when {peak:.0f} people are infectious. At the "
    f"end, {escaped:.0f} people are still susceptible."
)

# %% [markdown]
# Nothing protected those people. Why does the infection stop before it reaches them?
#
# Follow one case. It makes 0.5 contacts a day for five days, which is 2.5 in all. In a town where
# everyone is susceptible, it therefore causes 2.5 new cases. This is the
# [basic reproduction number](../../book/glossary.md#basic-reproduction-number), the most important
# number in the book:
#
# $$
# R_0 = \beta \times \frac{1}{\nu} = 2.5 .
# $$
#
# (It is read "R nought", and has nothing to do with the box $R$.) Later, only a share $S/N$ of the
# contacts are susceptible, and a case causes $2.5 \, S/N$ others. When $S$ has fallen to 400, that
# is exactly 1: each case just replaces itself, and the epidemic is at its peak. From then on each
# case causes less than one other. The epidemic runs out of cases before it runs out of people.

# %% tags=["check"]
with claims.checking():
    claims.check(
        "Day 1 is as we found by hand.",
        np.allclose(daily.loc[1], [985.05, 12.95, 2]),
    )
    claims.check(
        f"`I` peaks on the first day that `S` is below {N * nu / beta:.0f}.",
        peak_day == (daily["S"] < N * nu / beta).idxmax(),
    )

# %% [markdown]
# ## Shorter steps, and a differential equation
#
# Our loop has a flaw. It uses the morning's counts for the whole day, although people who are
# infected at noon should be infecting others by the evening. The cure is to take shorter steps. In
# a step of $h$ days, each move is $h$ times as large as in a whole day. Here is the loop again, as
# a function of the number of steps in a day.


# %%
def infectious_by_loop(steps_per_day):
    h = 1 / steps_per_day
    S, I = N - I0, I0  # no rule uses R, so we can leave it out
    each_day = [I]
    for _ in range(80):
        for _ in range(steps_per_day):
            infections = h * beta * I * S / N
            recoveries = h * nu * I
            S = S - infections
            I = I + infections - recoveries
        each_day.append(I)
    return pd.Series(each_day)  # a Series is a single column


# %% [markdown]
# We try it with shorter and shorter steps, and make a row of a table from each run.

# %%
rows = []
for steps in (1, 10, 100, 1000):
    curve = infectious_by_loop(steps)
    rows.append((steps, curve[10], curve.max()))
columns = ["Steps in a day", "Infectious on day 10", "Infectious on the worst day"]
table(pd.DataFrame(rows, columns=columns), digits=5)

# %% [markdown]
# The answers settle down: each tenfold cut in the step changes them about a tenth as much as the
# cut before. What do they settle to? One step says that
#
# $$
# \frac{S(t + h) - S(t)}{h} = -\beta \, \frac{S I}{N} ,
# $$
#
# and as $h$ shrinks, the left side becomes a derivative. The same goes for the other two boxes:
#
# $$
# \begin{aligned}
# \frac{dS}{dt} &= -\beta \, \frac{S I}{N}, \\[4pt]
# \frac{dI}{dt} &= \beta \, \frac{S I}{N} - \nu I, \\[4pt]
# \frac{dR}{dt} &= \nu I .
# \end{aligned}
# $$
#
# These are *differential equations*: they give the rate at which each count changes, in terms of
# the counts themselves. This is how a paper states a model, and whenever you meet one you can read
# it as a loop. The loop has a name too, *Euler's method*.
#
# ## The same model with epilib
#
# A model with eight boxes would make a long loop, in which a wrong sign is easy to miss. So in the
# rest of the book we only list the moves, or *flows*, and let `epilib` keep the accounts. A flow has
# three parts: where people come from, where they go, and how many go in a day.

# %%
from epilib import Model

flows = [("S", "I", "beta*S*I/N"), ("I", "R", "nu*I")]
sir = Model(flows, infected=["I"])

# %% [markdown]
# `infected` names the boxes that carry the infection, which the library needs in order to find
# $R_0$. To run the model, `simulate` needs three things: the days that we want to see, the counts
# at the start, and the values of the *parameters*, which are the letters that are not boxes. A box
# that we do not mention starts empty. The first of the days is the start, so to see only day 80 you
# would ask for `[0, 80]`. We give it the numbers of our loop. In the result, `.loc` picks rows by
# their labels, which are the days.

# %%
days = range(81)
start = {"S": N - I0, "I": I0}
rates = {"beta": beta, "nu": nu, "N": N}

run = sir.simulate(days, start, rates)
table(run.loc[[0, 10, 20, 80]], digits=5)

# %% [markdown]
# The result is a `DataFrame` like ours. Look at $I$ on day 10: it is the number towards which our
# loop was heading. `simulate` uses a *solver*, a more accurate relative of Euler's method that
# chooses its own steps. [Chapter 5](../thesis/05_runge_kutta.ipynb) shows how such methods work. If
# we ask for Euler's method with a step of one day, we get our ten lines back.

# %%
by_euler = sir.simulate(days, start, rates, method="euler", step=1)
table(by_euler.head(4), digits=5)

# %% tags=["check"]
with claims.checking():
    claims.check(
        "With steps of one day, the library gives the same table as our ten lines.",
        np.allclose(by_euler, daily, rtol=1e-10),
    )
    claims.check(
        "Its solver is within 0.1 of a person of our loop with 1,000 steps in a day.",
        abs(run["I"] - curve) < 0.1,
    )

# %% [markdown]
# One more thing will matter as soon as we meet data. $I$ counts the people who are ill *now*, which
# is called the [prevalence](../../book/glossary.md#prevalence). A health department reports
# something else: the people who *fell* ill this week, the
# [incidence](../../book/glossary.md#incidence). That is a flow, and not a box. `cumulative` adds a
# column with the running total of a flow, and `diff` takes from each row the one before.

# %%
weeks = range(0, 43, 7)
weekly = sir.simulate(weeks, start, rates, cumulative={"cases so far": ("S", "I")})
weekly["new cases"] = weekly["cases so far"].diff()
table(weekly[["I", "cases so far", "new cases"]])

# %% [markdown]
# ## Rates that change
#
# People do not carry on as usual in an epidemic. Suppose that from day 10 to day 40 the town keeps
# its distance, which lowers $\beta$. In the loop, you would put an `if` before the line for
# infections. In `epilib` you give a `Steps`, which lists each day on which a rate changes, with its
# new value.

# %%
from epilib import Steps

changing = Steps({0: beta, first_day: cautious_beta, last_day: beta})
new_rates = rates | {"beta": changing}  # a copy of rates, with beta replaced
cautious = sir.simulate(range(last_day + 81), start, new_rates)
usual = sir.simulate(range(last_day + 81), start, rates)

# %% tags=["picture"]
figure, ax = subplots()
ax.axvspan(first_day, last_day, color="0.92", label="The town keeps its distance")
curves = {
    rf"$\beta$ stays at {beta}": usual["I"],
    rf"$\beta$ is {cautious_beta} on the shaded days": cautious["I"],
}
draw_curves(ax, curves, xlabel="Time (days)", ylabel="Infectious (people)")
show(
    figure,
    "primer-second-wave",
    caption=f"The same epidemic, with and without {last_day - first_day} days of "
    "keeping a distance.",
    alt="Without any change there is one high wave. With fewer contacts, cases fall "
    "from day 10 to day 40, and then rise again in a second, lower wave.",
)

# %% tags=["sentence"]
say(
    f"The careful town has {cautious['I'].max():.0f} people ill on its worst day, in "
    f"place of {usual['I'].max():.0f}. When its contacts come back on day {last_day}, "
    f"{cautious.loc[last_day, 'S']:.0f} people are still susceptible."
)

# %% [markdown]
# With $\beta = 0.1$, a case makes only 0.5 close contacts in its five days, so the epidemic
# shrinks. But the month leaves far more susceptible people than the 400 at which cases just replace
# themselves. So when the contacts come back, the epidemic does too, although with a lower peak. We
# did not put a second wave into the model. It follows from the two rules, and finding such
# consequences is what a model is for.

# %% tags=["check"]
with claims.checking():
    during, after = cautious["I"].loc[first_day:last_day], cautious["I"].loc[last_day:]
    claims.check(
        "Cases fall on the shaded days, and then rise to a second, lower peak.",
        [
            during.is_monotonic_decreasing,
            after[last_day] < after.max() < usual["I"].max(),
        ],
    )

# %% [markdown]
# ## Many numbers at once
#
# Later chapters often do the same sum for many numbers. The library NumPy, which we load with
# `import numpy as np`, keeps them in an *array*. That is like a list, except that arithmetic acts
# on every entry, with no loop. Here are three weeks of cases.

# %%
counts = np.array([2, 7, 3])
doubled = 2 * counts  # 4, 14, 6
so_far = counts.cumsum()  # the running total: 2, 9, 12
is_large = counts > 2  # False, True, True
large = counts[is_large]  # the entries for which it is true: 7, 3
share = is_large.mean()  # True counts as 1 and False as 0, so this is 2/3

# %% tags=["check"]
with claims.checking():
    claims.check(
        "The arrays hold what the comments say.",
        [*doubled, *so_far, *large, share] == [4, 14, 6, 2, 9, 12, 7, 3, 2 / 3],
    )

# %% [markdown]
# `np.exp`, `np.log` (the natural logarithm) and `np.sqrt` act on every entry too, and `.sum()` adds
# the entries up. A column of a `DataFrame` does all of this, and also keeps its labels. So
# `daily[daily["I"] > 100]` is the table of the days with more than 100 people ill.
#
# ## Algebra by computer
#
# A simulation answers for one set of numbers, and a formula answers for all of them. The book does
# its algebra with the library SymPy, in which a variable can be a *symbol*: a letter that has no
# value. The names `S`, `I` and the rest already hold the numbers of our loop, so we end the name of
# each symbol with an underscore. The text in quotes says how they are to be printed.

# %%
import sympy as sp

S_, I_, N_, beta_, nu_ = sp.symbols("S I N beta nu")
change = beta_ * S_ * I_ / N_ - nu_ * I_  # the right side of the equation for I

# %% [markdown]
# Four operations do most of the work in the chapters. We gather their results in a dictionary, and
# `equations` typesets it.

# %%
results = {
    r"\text{factored}": sp.factor(change),  # write it as a product
    r"\text{derivative}": change.diff(I_),  # differentiate it with respect to I
    r"\text{at first}": change.subs({S_: N_}),  # substitute N for S
    r"\text{solutions}": sp.solve(change, S_),  # list the values of S that make it zero
}
equations(results)

# %% [markdown]
# The last line says that $I$ stops growing when $S = N \nu / \beta$, which is $N/R_0$. That is our
# 400, now for every town and every disease. A `Model` keeps its own equations as SymPy formulas, in
# `sir.equations`, and can work out $R_0$ from them. We tell it to do so with everyone susceptible.

# %%
r0 = sir.r0(at={"S": "N"})
equations({"R_0": r0})

# %% tags=["check"]
with claims.checking():
    claims.check(
        "The library's equation for `I` and its `R_0` are the ones that we wrote.",
        [sp.expand(sir.equations["I"] - change) == 0, r0 == beta_ / nu_],
    )

# %% [markdown]
# ## How to read the book's pages
#
# Every chapter is a Jupyter notebook, and is laid out like this one.
#
# **What is in view** is the lesson: the values to play with, and then every model, run and formula,
# in short steps. Copy those cells and the imports into a blank notebook, and you will get the same
# results. Two calls in them only display things. `table` typesets a `DataFrame`, and `equations`
# typesets SymPy's formulas.
#
# **What is folded** opens with a click, and you can follow the lesson without it.
#
# | The fold | What is in it |
# | --- | --- |
# | Imports | The `import` lines. If the code uses a name that you have not seen made, look here. |
# | How this is drawn | The Matplotlib code for a figure. It draws what the lesson has computed. For a quick figure of your own, `daily.plot()` will do. |
# | How this is checked | A test of something that we have told you, which writes a line that starts "Checked". In the chapters it may also compare our result with a paper's, and give a [verdict](../../book/verdicts.md). |
# | Solution | The answer to an exercise. |
#
# In Jupyter, a folded cell shrinks to a single line. You will also find folded cells there that call
# `say`. They write the sentences that hold a computed number, such as the one about the worst day.
#
# **It is safe to change things.** [Open the notebook](../../book/manual/rerun.md), change a number
# or add a flow, and choose *Run All Cells* from the *Run* menu. The values at the top each come with
# a sensible range, in brackets. The figures, the tables and the computed sentences will follow you.
# The rest of the prose, this included, stays as we wrote it.
#
# So at the first result that moves, a note says **"This run is now your own experiment"**. Nothing
# has gone wrong. It reminds you that the prose describes our numbers, and that yours are no verdict
# on any paper. A check may then say "Not so in this run", or that it cannot be computed. That is
# worth a thought, since you have found something that was true of our epidemic and not of yours. To
# get ours back, undo the change and run all the cells again.
#
# ## What we have learnt
#
# - A model of an epidemic is a few boxes, and a rule for the number who move between them in a day.
# - A loop applies the rules step by step. As its steps shrink, it solves differential equations.
# - In SIR one case causes $R_0 = \beta/\nu$ others at first. Cases rise until the susceptible share
#   has fallen to $1/R_0$, and the epidemic ends with some people never infected.
# - `Model` takes the flows, `simulate` runs them, and `Steps` lets a rate change on given days.
#
# Next comes [chapter 1](../thesis/01_compartments.ipynb), which builds more models of this kind.
#
# ## Exercises
#
# Try each one before you open its solution.

# %% [markdown]
# ### Exercise 1
#
# *(Pencil and paper.)* In a school of 500 pupils, 20 are infectious, 80 are immune and the
# rest are susceptible. A case lasts four days on average, and $\beta = 0.6$ per day. Find $S$, $I$
# and $R$ after one step of one day. What is $R_0$? How many pupils must be immune for $I$ to fall
# from the start, if 20 are still infectious?

# %% [markdown] tags=["solution"]
# #### Solution

# %% [markdown] tags=["solution"]
# The recovery rate is $\nu = 1/4$, and $S = 400$. The day brings $0.6 \times 20 \times 400/500 = 9.6$
# infections and $20/4 = 5$ recoveries. So $S = 390.4$, $I = 24.6$ and $R = 85$, which still add up
# to 500.
#
# $R_0 = 0.6 \times 4 = 2.4$. Cases fall if $S < N/R_0 = 208.3$. With 20 pupils infectious and at
# most 208 susceptible, at least 272 must be immune.

# %% tags=["solution", "check"]
with claims.checking():
    school = {"beta": 0.6, "nu": 0.25, "N": 500}
    tomorrow = {}
    for immune in (80, 271, 272):
        today = {"S": 480 - immune, "I": 20, "R": immune}
        step = sir.simulate([0, 1], today, school, method="euler", step=1)
        tomorrow[immune] = step.loc[1]
    claims.check(
        "The step agrees, and `I` falls with 272 pupils immune but not with 271.",
        [
            np.allclose(tomorrow[80], [390.4, 24.6, 85]),
            tomorrow[272]["I"] < 20 < tomorrow[271]["I"],
        ],
    )

# %% [markdown]
# ### Exercise 2
#
# *(Pencil and paper.)* Early in an epidemic, $S$ is very nearly $N$. Put $S = N$ into the
# differential equation for $I$, and solve it. How long do the cases take to double, if
# $\beta = 0.5$ and $\nu = 0.2$? Compare with `simulate`, for one case in a city of a million.

# %% [markdown] tags=["solution"]
# #### Solution

# %% [markdown] tags=["solution"]
# The equation becomes $dI/dt = (\beta - \nu) I$. The function whose derivative is a constant times
# itself is the exponential, so $I(t) = I(0) \, e^{r t}$, with the *growth rate*
# $r = \beta - \nu = 0.3$ per day. It doubles when $e^{r t} = 2$, which takes
# $\ln 2 / 0.3 = 2.31$ days. Notice that $r$ is positive exactly when $R_0 > 1$.

# %% tags=["solution"]
times = np.log(2) / 0.3 * np.arange(4)  # 0, 1, 2 and 3 doubling times
city_rates = {"beta": 0.5, "nu": 0.2, "N": 1_000_000}
city = sir.simulate(times, {"S": 999_999, "I": 1}, city_rates)
table(city)

# %% tags=["solution", "check"]
with claims.checking():
    claims.check(
        "At intervals of 2.31 days, the city has 1, 2, 4 and 8 cases.",
        np.allclose(city["I"], [1, 2, 4, 8], atol=0.005),
    )

# %% [markdown]
# ### Exercise 3
#
# *(Your own code.)* Change the loop of ten lines so that each day 2% of the susceptible are
# vaccinated, and go straight to $R$. How many new infections are there in the 80 days, with the
# vaccine and without it? Then add the same flow to the `Model`, and check your loop against it with
# `method="euler", step=1`.

# %% [markdown] tags=["solution"]
# #### Solution

# %% [markdown] tags=["solution"]
# The loop needs a third move. It also needs a running total of infections, because $R$ now mixes
# people who had the disease with people who were spared it.

# %% tags=["solution"]
cases = {}
for pace in (0, 0.02):
    S, I, R, cases[pace] = N - I0, I0, 0, 0
    for _ in range(80):
        infections = beta * I * S / N
        recoveries = nu * I
        vaccinations = pace * S
        S = S - infections - vaccinations
        I = I + infections - recoveries
        R = R + recoveries + vaccinations
        cases[pace] = cases[pace] + infections
by_loop = [S, I, R]

vaccine = Model([*flows, ("S", "R", "0.02*S")], infected=["I"])
by_model = vaccine.simulate(days, start, rates, method="euler", step=1).loc[80]

# %% tags=["solution", "sentence"]
say(
    f"With the vaccine {cases[0.02]:.0f} people are infected, and without it "
    f"{cases[0]:.0f}."
)

# %% tags=["solution", "check"]
with claims.checking():
    claims.check("The loop and the model agree.", np.allclose(by_model, by_loop))

# %% [markdown]
# ### Exercise 4
#
# *(Your own code.)* The town can afford 30 days with $\beta = 0.1$, and only once. On which
# day should they begin, so that the fewest people are infected by day 300? Guess first. Then try
# every starting day from 1 to 30 with `Steps`, and explain the result. Hint: look at $S$ at the end
# of the 30 days.

# %% [markdown] tags=["solution"]
# #### Solution

# %% tags=["solution"]
counted = {"cases": ("S", "I")}
infected, left = {}, {}
for first in range(1, 31):
    plan = Steps({0: beta, first: 0.1, first + 30: beta})
    outcome = sir.simulate(
        [0, first + 30, 300], start, rates | {"beta": plan}, cumulative=counted
    )
    left[first] = outcome.loc[first + 30, "S"]
    infected[first] = outcome.loc[300, "cases"]
best = min(infected, key=infected.get)  # the day with the smallest entry

# %% tags=["solution", "sentence"]
say(
    f"The best start is day {best}, with {infected[best]:.0f} people infected, against "
    f"{infected[1]:.0f} for a start on day 1. The best month leaves {left[best]:.0f} "
    f"people susceptible, and the earliest leaves {left[1]:.0f}."
)

# %% [markdown] tags=["solution"]
# An early month only postpones the epidemic. The best plan ends close to the $N/R_0$ susceptible
# people among whom the infection can no longer grow, and with few cases left to carry it further.
# Do not take this for advice to wait. It assumes that no vaccine or treatment is on its way, and
# that a high peak does no harm of its own.

# %% tags=["solution", "check"]
with claims.checking():
    claims.check(
        "The best plan ends within 50 people of `N/R_0`.",
        abs(left[best] - N * nu / beta) < 50,
    )

# %% [markdown] tags=["check"]
# ### This chapter's claims

# %% tags=["check"]
claims.close()

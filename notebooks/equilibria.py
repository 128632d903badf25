# ---
# jupyter:
#   jupytext:
#     formats: ipynb,py:percent
#     text_representation:
#       extension: .py
#       format_name: percent
#       format_version: '1.3'
#       jupytext_version: 1.19.8
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # From a flow diagram to equilibria
#
# A new infection arrives in a town. Will it pass, or will it stay? And if it
# stays, how many people will be ill at any one time?
#
# Both questions are about the states in which a model can rest. This chapter
# builds a model from a picture, finds every such state, and shows how to test
# one that somebody else has printed. It also teaches the little Python that the
# book needs.

# %% [markdown]
# ## A little Python
#
# Each chapter is a notebook: prose, and **cells** of code with their results
# below them. You can just read it. In JupyterLab you can also change a cell and
# run it with Shift+Enter. Run the cells in order, since each may use names from
# those above.
#
# The first cell fetches our two tools. SymPy does algebra, and we call it `sp`
# for short. `epilib` is this book's library, and its `show` typesets formulas.

# %%
import epilib
import sympy as sp
from epilib import show

# %% [markdown]
# A **symbol** is a letter that stands for an unknown number. The sign `=` gives
# a name to whatever is on its right. A product needs `*`, a power is `**`, and
# anything after `#` is a comment. A cell displays the result of its last line.

# %%
x, a = sp.symbols("x a")
f = a * x - x**2  # a formula, which we name f
show(f)

# %% [markdown]
# Three operations do most of the work in this book. `sp.factor` writes a
# formula as a product.

# %%
show(sp.factor(f))

# %% [markdown]
# `sp.solve` finds where a formula is zero. It answers with a **list**, in square
# brackets. Python counts from 0, so `roots[0]` is the first entry.

# %%
roots = sp.solve(f, x)
roots

# %% [markdown]
# And `.subs` substitutes. It takes a **dictionary**: pairs `key: value` in curly
# brackets. If a dictionary is named `d`, then `d[x]` looks up the value of `x`.

# %%
show(f.subs({x: 2, a: 5}))

# %% [markdown]
# Finally, `assert` stops the notebook if a statement is false, and is silent if
# it is true. We use it to check what the prose says. The test for equality is
# `==`. It compares the *form* of two formulas, so subtract one from the other,
# simplify, and compare with 0.

# %%
assert sp.simplify(f - x * (a - x)) == 0

# %% [markdown]
# ## From arrows to equations
#
# Divide the town into **compartments**, or classes: the **susceptible** ($S$),
# who can catch the infection, the **infectious** ($I$), who can pass it on, and
# the **recovered** ($R$), who are immune. A **flow diagram** has a box for each
# class, and an arrow for each way to enter or leave one. This is the SIR model
# with births and deaths, one of those surveyed by
# [Hethcote (2000)](../book/references.md#hethcote-2000).

# %% tags=["remove-input"]
epilib.diagram(
    epilib.parse("""
    dS/dt = Lambda - beta*S*I - mu*S
    dI/dt = beta*S*I - gamma*I - mu*I
    dR/dt = gamma*I - mu*R
    """),
    caption="The SIR model with births and deaths.",
)

# %% [markdown]
# Each arrow is a **flow**, measured in people per unit of time.
#
# | Flow | Rate | Why |
# |---|---|---|
# | Birth | $\Lambda$ | Everyone is born susceptible, at a steady rate. |
# | Infection | $\beta SI$ | It takes a meeting, and meetings are proportional to both classes. This is **mass action**. |
# | Recovery | $\gamma I$ | An illness lasts $1/\gamma$ on average, if nobody dies of age first. |
# | Death | $\mu S$, $\mu I$, $\mu R$ | A life lasts $1/\mu$ on average, in any class. |
#
# The **states** $S$, $I$ and $R$ change with time. The **parameters** $\Lambda$,
# $\beta$, $\gamma$ and $\mu$ are positive constants.

# %%
S, I, R = sp.symbols("S I R")
Lambda, beta, gamma, mu = sp.symbols("Lambda beta gamma mu")

# %% [markdown]
# One rule turns the picture into equations: *a class changes by what flows in,
# less what flows out*. We write $\dot S$ for $dS/dt$, and name it `dS`.

# %%
dS = Lambda - beta * S * I - mu * S
dI = beta * S * I - gamma * I - mu * I
dR = gamma * I - mu * R

# %% [markdown]
# An arrow between two boxes appears twice, once with each sign. So the sum of
# the equations should hold only births and deaths. This check catches many
# slips in copying a model.

# %%
show(sp.collect(dS + dI + dR, mu))

# %% [markdown]
# It does. The total $N = S + I + R$ obeys $\dot N = \Lambda - \mu N$, and tends
# to $\Lambda/\mu$. No class can go negative either, since each outflow stops
# when its class is empty. A region that solutions never leave, such as
# $S, I, R \ge 0$ with $N \le \Lambda/\mu$, is **invariant**.

# %% [markdown]
# ## Equilibria, case by case
#
# An **equilibrium** is a state at which every rate is zero. People still fall
# ill and recover there, but each class gains as many as it loses.
#
# It is tempting to divide $\dot I = 0$ by $I$. That throws away the solutions
# with $I = 0$. Factor it instead.

# %%
show(sp.factor(dI))

# %% [markdown]
# A product is zero only if a factor is zero. So there are two cases, and no
# others.
#
# ### Case 1: nobody is infectious
#
# Put $I = 0$ into the other two equations, and solve them for $S$ and $R$. The
# answer is a dictionary, and `|` joins it to another.

# %%
free = {I: 0} | sp.solve([dS.subs({I: 0}), dR.subs({I: 0})], [S, R])
show(free)

# %% [markdown]
# This is the **disease-free equilibrium**. The whole town is susceptible, and
# the point exists for all parameters.
#
# ### Case 2: the other factor is zero
#
# That factor fixes $S$. A star marks a value at equilibrium.

# %%
S_star = (gamma + mu) / beta

# %% [markdown]
# With $S$ known, $\dot S = 0$ is linear in $I$. With $I$ known, $\dot R = 0$ is
# linear in $R$.

# %%
I_star = sp.solve(dS.subs({S: S_star}), I)[0]
R_star = sp.solve(dR.subs({I: I_star}), R)[0]
show({"S*": S_star, "I*": I_star, "R*": R_star})

# %% [markdown]
# This is the **endemic equilibrium**, at which the infection stays for good.
#
# ### When does it exist
#
# These formulas solve the equations for any parameters, but a town cannot hold
# a negative number of people. We say that an equilibrium **exists** only if no
# component is negative. Here $I^* > 0$ needs $\Lambda\beta > \mu(\gamma + \mu)$,
# which says that the ratio
#
# $$
# R_0 = \frac{\beta\Lambda}{\mu(\gamma + \mu)}
# $$
#
# exceeds 1. The [next chapter](next-generation.ipynb) gives $R_0$ a meaning; it
# is a number, and not a value of the class $R$. For now it shortens the
# formulas. We write $\Lambda$ in terms of it, and substitute.

# %%
R0 = sp.Symbol("R0")
by_R0 = {Lambda: R0 * mu * (gamma + mu) / beta}
show({"I*": sp.factor(I_star.subs(by_R0)), "R*": sp.factor(R_star.subs(by_R0))})

# %% [markdown]
# So the endemic point exists when $R_0 > 1$, and merges with the disease-free
# point at $R_0 = 1$.

# %% [markdown]
# ## Testing a printed equilibrium
#
# Finding an equilibrium can be hard. Testing one is easy: put it into every
# equation, and see what is left. What is left is the **residual**, and it must
# be zero for all parameters.
#
# We shall do this more than once, so we make it a **function**, with `def`. The
# indented line says: for each of the three rates, substitute the point and
# factor the result.


# %%
def residuals(point):
    return [sp.factor(rate.subs(point)) for rate in [dS, dI, dR]]


# %% [markdown]
# First we try our own point.

# %%
endemic = {S: S_star, I: I_star, R: R_star}
residuals(endemic)

# %% [markdown]
# It passes. Now suppose that a manuscript prints $S^* = \gamma/\beta$,
# having dropped a $\mu$, with $I^*$ and $R^*$ as above.

# %%
printed = {S: gamma / beta, I: I_star, R: R_star}
show({"residuals": tuple(residuals(printed))})

# %% [markdown]
# Two residuals are not zero. To be sure that they are not zero in disguise, try
# numbers. One set of values at which a claim fails is a **counterexample**, or
# **witness**, and anyone can confirm it with a pencil.

# %%
values = {Lambda: 4, beta: 1, gamma: 1, mu: 1}
[residual.subs(values) for residual in residuals(printed)]

# %% [markdown]
# One witness refutes a formula. No number of successful trials proves one: for
# that, the residuals must vanish in symbols.

# %% [markdown]
# ## The same with epilib
#
# `epilib` reads equations as text, between triple quotation marks. Every name
# without an equation of its own is a parameter.

# %%
sir = epilib.parse("""
dS/dt = Lambda - beta*S*I - mu*S
dI/dt = beta*S*I - gamma*I - mu*I
dR/dt = gamma*I - mu*R
""")
epilib.equilibria(sir)

# %% [markdown]
# The library has gone through the same cases, and names each point by the classes
# that are positive there. Its formulas are ours:

# %%
found = epilib.equilibria(sir)["S I R"].formula
assert all(sp.simplify(found[state] - endemic[state]) == 0 for state in endemic)

# %% [markdown]
# With values for the parameters we can see the equilibria at work. We choose a
# herd of 1000 animals that live for a year, with an illness of about a month,
# and count time in years. Ten are infectious at the start.

# %%
herd = sir.with_values(Lambda=1000, mu=1, gamma=11, beta=0.03, S=990, I=10, R=0)
epilib.points(herd)

# %% [markdown]
# The last two rows come from the eigenvalues at each point, and say whether
# nearby solutions move towards it. A run shows the same thing.

# %%
fig = epilib.plot(
    epilib.simulate(herd, 5),
    marks=[
        (5, "S", 400, "S = 400"),
        (5, "I", 50, "I = 50"),
        (5, "R", 550, "R = 550"),
    ],
    caption="Five years in the herd. The markers are the endemic point.",
)
fig.ax.set(xlabel="time (years)", ylabel="animals")
fig

# %% [markdown]
# The run starts near the disease-free point and leaves it. After an epidemic
# and a few smaller waves it settles at the endemic point, with 50 animals
# infectious. Which equilibrium attracts solutions is the question of
# [stability](routh-hurwitz.ipynb).

# %% [markdown]
# ## Where it went wrong
#
# **A case left out.** In the [avian flu paper](avian-flu.ipynb#Equilibria) the
# first equation is for the infective birds, $i_b$. We load the paper's model,
# and factor that equation.

# %%
flu = epilib.load("avian-flu")
i_b = flu.states[0]
show(sp.factor(flu.rhs[i_b]))

# %% [markdown]
# The paper follows both factors, and the two points that it finds are right.
# But when $i_b = 0$ the equation for the infective people factors too, so that
# case splits again. There are three equilibria, with these classes positive:

# %%
[point.positive for point in epilib.equilibria(flu)]

# %% [markdown]
# The paper leaves out the one with infected people and no infected birds. It
# matters: at the paper's own values, ridding the birds of flu would not end the
# human epidemic. The [smoke paper](smoke.ipynb#Equilibria) also misses a third
# equilibrium.
#
# **A point that fails the test.** The endemic point printed in the
# [SEHAR paper](sehar.ipynb#Equilibria) leaves residuals. Two of its faults may
# be damage to our copy, and we do not hold them against the paper. The formula
# for $R^*$ fails even when those are mended. But it stands on the same damaged
# line, and nothing later depends on it.
#
# **A region that is not invariant.** The
# [avian flu paper](avian-flu.ipynb#The-model) bounds the human population by 1.
# Adding the equations, as we did, gives the bound $\Lambda/\mu$, which is 2 at
# the paper's values. Its equilibria do not depend on the bound.

# %% tags=["remove-cell"]
# The two facts about the paper's values that we have just used.
assert flu.formula("Lambda_h/mu_h").subs(flu.values) == 2
assert flu.write_out(flu.formula("R_h0")).subs(flu.values) > 1

# %% [markdown]
# ## Exercises
#
# ### Exercise 1: no immunity
#
# Some infections leave no immunity: the recovered go straight back to $S$. Draw
# the flow diagram, with births and deaths as before, and write the two
# equations. By pencil, find both equilibria.

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# The arrow $\gamma I$ now ends at $S$, so
# $\dot S = \Lambda - \beta SI + \gamma I - \mu S$, and $\dot I$ is unchanged. The
# cases are as before. If $I = 0$, then $S = \Lambda/\mu$. Otherwise
# $S^* = (\gamma + \mu)/\beta$, and since the total is $\Lambda/\mu$, the rest are
# infectious: $I^* = \Lambda/\mu - S^*$.

# %%
point = {S: S_star, I: Lambda / mu - S_star}
[sp.factor(rate.subs(point)) for rate in [dS + gamma * I, dI]]

# %% [markdown]
# The point exists when $R_0 > 1$, as before.

# %% [markdown]
# ### Exercise 2: immunity that wanes
#
# Add an arrow from $R$ back to $S$, with flow $\delta R$.

# %%
sirs = epilib.parse("""
dS/dt = Lambda - beta*S*I - mu*S + delta*R
dI/dt = beta*S*I - gamma*I - mu*I
dR/dt = gamma*I - mu*R - delta*R
""")

# %% [markdown]
# Find $I^*$ in terms of the parameters. Type your formula between the quotation
# marks, and run the cell. Any equivalent form passes. A wrong one gets values at
# which it fails.

# %%
answer = "..."  # your formula, such as "Lambda/(gamma + mu) - delta"
right = epilib.equilibria(sirs)["S I R"].formula[I]
exists = "beta*Lambda > mu*(gamma + mu)"
epilib.check_answer(answer, right, sirs, when=exists)

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# $S^*$ is unchanged, and $\dot R = 0$ gives $R^* = \gamma I^*/(\mu + \delta)$.
# The three classes add up to $\Lambda/\mu$, so
#
# $$
# I^* \left(1 + \frac{\gamma}{\mu + \delta}\right)
# = \frac{\Lambda}{\mu} - \frac{\gamma + \mu}{\beta}.
# $$

# %%
answer = "(Lambda/mu - (gamma + mu)/beta)/(1 + gamma/(mu + delta))"
assert epilib.check_answer(answer, right, sirs, when=exists)

# %% [markdown]
# Had we forgotten $\delta$ and given the SIR answer, the reply would be:

# %%
epilib.check_answer("Lambda/(gamma + mu) - mu/beta", right, sirs, when=exists)

# %% [markdown]
# ### Exercise 3: a test that passes too easily
#
# A referee tests the formula $I^* = \Lambda/(\gamma + \mu) - \mu^2/\beta$ for the
# SIR model, at the herd's values. It gives 50, which is right. Is the formula
# right? Decide by its units, and then find a witness.

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# $\beta SI$ and $\mu S$ have the same units, so $\mu/\beta$ is a number of
# animals and $\mu^2/\beta$ is not. The test missed this because the herd has
# $\mu = 1$. Test with values that differ from 1 and from each other.

# %%
doubtful = Lambda / (gamma + mu) - mu**2 / beta
assert doubtful.subs(herd.values) == 50

other = {Lambda: 50, beta: 2, gamma: 7, mu: 3}
show({"printed": doubtful.subs(other), "derived": I_star.subs(other)})

# %% [markdown]
# ### Exercise 4: infection from outside
#
# Suppose that people also catch the infection from wild animals, so that the
# flow from $S$ to $I$ is $(\beta I + \eta)S$. What becomes of the two cases? How
# many equilibria exist? And what, in your view, should replace the rule that
# the infection stays when $R_0 > 1$?

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# $\dot I$ no longer factors, and $I = 0$ would need $\eta S = 0$, so there is no
# disease-free point. From $\dot S + \dot I = 0$ we get $S$ in terms of $I$, and
# then $\dot I = 0$ is a quadratic.

# %%
eta = sp.Symbol("eta")
S_by_I = (Lambda - (gamma + mu) * I) / mu
show(sp.Poly(mu * (dI + eta * S).subs({S: S_by_I}), I))

# %% [markdown]
# Its first and last coefficients have opposite signs, so it has exactly one
# positive root. There $S = (\gamma + \mu)I/(\beta I + \eta)$ is positive too. So
# there is one equilibrium, and the infection is always present.
#
# The last question has no single answer. Find how $I^*$ behaves as
# $\eta \to 0$ on each side of $R_0 = 1$, or compare the share of cases caught
# from people with the share caught from animals.

# %% [markdown]
# ## Where next
#
# The ratio $R_0$ decided whether the endemic point exists.
# [The next-generation matrix](next-generation.ipynb) says what it counts, and
# finds it in models with several infected classes.

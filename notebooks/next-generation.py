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
# # The next-generation matrix
#
# One infectious person enters a town where everyone is susceptible. The average
# number of people whom they infect is the **basic reproduction number**, $R_0$.
# If it is above 1, each generation of cases is larger than the last, and a
# small outbreak grows. If it is below 1, a small outbreak fades.
#
# In the SIR model of the [last chapter](equilibria.ipynb) we can count directly.
# The town holds $\Lambda/\mu$ susceptible people, so a case infects
# $\beta\Lambda/\mu$ per unit time, for an average time of $1/(\gamma + \mu)$. The
# product is the ratio that we met there.
#
# Counting is harder when cases are of several kinds. Does a mosquito count? Or
# a person who is infected but not yet infectious? The method of
# [van den Driessche and Watmough (2002)](../book/references.md#vandendriessche-2002)
# does the counting with two matrices.

# %% [markdown]
# ## A model with two infected classes
#
# Many infections spread before they show. Let the newly infected be **exposed**
# ($E$) until they fall **ill** ($I$), at the rate $\sigma$. The ill transmit at
# the rate $\beta$, and the exposed at a rate $\alpha$ of their own.

# %%
import epilib
import sympy as sp
from epilib import show, table

model = epilib.parse("""
dS/dt = mu - (alpha*E + beta*I)*S - mu*S
dE/dt = (alpha*E + beta*I)*S - (sigma + mu)*E
dI/dt = sigma*E - (gamma + mu)*I
dR/dt = gamma*I - mu*R
""")
epilib.diagram(model, caption="An SEIR model in which the exposed transmit.")

# %% [markdown]
# Two classes transmit, but every new case enters $E$. Births equal $\mu$, so the
# population settles at 1 and the states are fractions of it. At the
# disease-free equilibrium $S = 1$.

# %%
S, E, I, R = sp.symbols("S E I R")
alpha, beta, sigma, gamma, mu = sp.symbols("alpha beta sigma gamma mu")

# %% [markdown]
# ## Four steps
#
# ### Step 1: split the equations
#
# Keep only the **infected classes**, $E$ and $I$. Write each of their equations
# as **new infections** minus **transitions**. A new infection makes one more
# infected individual. A transition moves or removes one who was already
# infected, so $\sigma E$ is a transition, although it enters $I$.
#
# `sp.Matrix` makes a column from a list. The transitions count outflows as
# positive.

# %%
new = sp.Matrix([(alpha * E + beta * I) * S, 0])
transitions = sp.Matrix([(sigma + mu) * E, (gamma + mu) * I - sigma * E])

# %% [markdown]
# Their difference must give back the equations, which `model.rhs` holds.

# %%
show(sp.expand(new - transitions - sp.Matrix([model.rhs[E], model.rhs[I]])))

# %% [markdown]
# ### Step 2: linearise at the disease-free point
#
# While cases are few, $S$ stays near 1 and the equations are nearly linear. The
# **Jacobian** of a column of formulas is its matrix of partial derivatives, with
# a row for each formula and a column for each variable. Differentiate first,
# and then substitute the point.

# %%
disease_free = {S: 1, E: 0, I: 0, R: 0}
F = new.jacobian([E, I]).subs(disease_free)
V = transitions.jacobian([E, I]).subs(disease_free)
show({"F": F, "V": V})

# %% [markdown]
# A small outbreak $x = (E, I)$ obeys $\dot x = (F - V)x$. The entry $F_{ij}$ is
# the rate at which one individual in class $j$ makes new cases in class $i$.
#
# ### Step 3: find the time spent in each class
#
# Follow one group of cases and ignore those whom they infect. The group obeys
# $\dot x = -Vx$, and dwindles to nothing. Integrating from 0 to $\infty$ gives
# $-x(0) = -V\int x\,dt$, so the time that it spends in each class is
# $V^{-1}x(0)$.

# %%
time_in = V.inv().applyfunc(sp.factor)  # factor each entry of the inverse
show({"V^{-1}": time_in})

# %% [markdown]
# Read the first column, which is for someone who starts in $E$. They stay there
# for a time $1/(\sigma + \mu)$. With chance $\sigma/(\sigma + \mu)$ they live to
# fall ill, and then stay ill for $1/(\gamma + \mu)$. The 0 in the second column
# says that the ill never go back to $E$.
#
# ### Step 4: multiply rates by times
#
# The **next-generation matrix** is $K = FV^{-1}$. Its entry $K_{ij}$ is the
# number of new cases in class $i$ that are ever caused by one individual who
# starts in class $j$.

# %%
K = F * time_in
show({"K": K})

# %% [markdown]
# If one generation of cases is $x$, the next is $Kx$, and the one after is
# $K^2x$. In the long run they grow by the **spectral radius** of $K$, the largest
# absolute value of its eigenvalues. That is the general definition of $R_0$.
#
# Our $K$ is triangular, so its eigenvalues are 0 and its first entry.

# %%
R0 = K[0, 0]  # row 0, column 0
show({"R0": R0})

# %% [markdown]
# Always read the result back in words. There is a term for each route of
# infection, and each term is a rate times a time:
#
# $$
# R_0 = \underbrace{\alpha \cdot \frac{1}{\sigma + \mu}}_{\text{while exposed}}
# + \underbrace{\frac{\sigma}{\sigma + \mu}}_{\text{chance of illness}}
# \cdot \underbrace{\beta \cdot \frac{1}{\gamma + \mu}}_{\text{while ill}}.
# $$
#
# A factor that you cannot explain, or a term that has units, is a sign of a slip.

# %% [markdown]
# ## Why 1 is the threshold
#
# The outbreak fades when both eigenvalues of $F - V$ have negative real parts.
# For a $2 \times 2$ matrix that means a positive determinant and a negative
# trace. The determinant is $(1 - R_0)\det V$:

# %%
assert sp.simplify((F - V).det() - (1 - R0) * V.det()) == 0

# %% [markdown]
# So it is positive exactly when $R_0 < 1$. In that case $\alpha < \sigma + \mu$,
# and the trace is negative too.
#
# Van den Driessche and Watmough prove this for any number of classes: the
# disease-free point is stable if $R_0 < 1$ and unstable if $R_0 > 1$. Their
# theorem has conditions. In practice, check that $F$ and $V^{-1}$ have no
# negative entry, that $V$ has no positive entry off its diagonal, and that the
# point is stable in the absence of infection.

# %% [markdown]
# ## The same with epilib
#
# `epilib` finds the infected classes and the split by itself, and says which
# terms it took as new infections.

# %%
result = epilib.next_generation(model)
assert sp.simplify(result.r0 - R0) == 0
result

# %% [markdown]
# To see the threshold, we choose values, with time in days, and start three
# outbreaks that differ only in $\beta$. The `for` line repeats the indented
# lines once for each value.

# %%
town = model.with_values(alpha=0.1, sigma=0.25, gamma=0.2, mu=0.00004)
town = town.with_values(S=0.9999, E=0.0001, I=0, R=0)

runs = {}
for value in [0.06, 0.12, 0.22]:
    case = town.with_values(beta=value)
    label = f"$R_0$ = {epilib.next_generation(case).value:.2f}"
    runs[label] = epilib.simulate(case, 100)

fig = epilib.plot(runs, "I", log=True, caption="Three small outbreaks.")
fig.ax.set(xlabel="time (days)", ylabel="$I$ (fraction)")
fig

# %% [markdown]
# After the first few days each curve is nearly a straight line, which on this
# logarithmic scale is exponential change. The outbreak fades when $R_0 < 1$, holds
# level when $R_0 = 1$, and grows when $R_0 > 1$.

# %% [markdown]
# ## One threshold, several numbers
#
# Step 1 was a choice. Suppose that we call falling ill a new infection, and
# move $\sigma E$ from $V$ to $F$. The difference $F - V$ stays the same.

# %%
moved = sp.Matrix([[0, 0], [sigma, 0]])
K_other = (F + moved) * (V + moved).inv()
show({"K": K_other})

# %% [markdown]
# This matrix has a different spectral radius. Here are both, for the three
# outbreaks.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
rows = []
for run in runs.values():
    values = run.model.values
    radius = max(abs(float(x)) for x in K_other.subs(values).eigenvals())
    rows.append([float(values[beta]), float(R0.subs(values)), radius])
table([r"$\beta$", "Our $R_0$", "With the other split"], rows, digits=3)

# %% [markdown]
# The numbers differ, but they cross 1 together, since both answer the same
# question about $F - V$. So when a paper's $R_0$ is not yours, look at its split
# before you call it wrong. It may be another **convention**.

# %% [markdown]
# ## Where it went wrong
#
# **A lost factor.** The [smoke paper](smoke.ipynb#R0) has three infected
# classes, and its $F$, $V$ and $V^{-1}$ are right. Three entries of their product
# each lose a factor. We divide one true entry by the printed one.

# %%
smoke = epilib.load("smoke")
entry = epilib.next_generation(smoke).K[0, 1]
k2 = smoke.formula("gamma1 + gamma2 + delta1 + mu + v1")
printed = smoke.formula("beta1*alpha") / k2
show({r"\text{derived}/\text{printed}": sp.factor(entry / printed)})

# %% [markdown]
# Reading the entry in words shows the slip. There $\alpha$ is the birth rate, so
# the number of susceptible people is $\alpha/\mu$, not $\alpha$.
# The eigenvalues do not depend on those
# three entries, so they are misprints, and both of the paper's thresholds are
# right.
#
# **A convention, and no error.** The $R_0$ of the
# [dengue paper](dengue.ipynb#R0) is the square of the spectral radius. It counts
# the round trip from person to mosquito to person. Exercise 2 derives both.
#
# **Two thresholds.** When $K$ is block triangular, each block has a threshold of
# its own, and $R_0$ is the largest. The [avian flu paper](avian-flu.ipynb#R0)
# rightly finds one for birds and one for people. But it has no equilibrium for
# the case in which only the second exceeds 1. With several thresholds, ask what
# happens in every combination.

# %% [markdown]
# ## Exercises
#
# ### Exercise 1: isolation
#
# The ill are now found and isolated at the rate $\theta$. The isolated ($Q$)
# still transmit, at a lower rate $\kappa$. The exposed do not transmit.

# %%
isolation = epilib.parse("""
dS/dt = mu - (beta*I + kappa*Q)*S - mu*S
dE/dt = (beta*I + kappa*Q)*S - (sigma + mu)*E
dI/dt = sigma*E - (gamma + theta + mu)*I
dQ/dt = theta*I - (gamma + mu)*Q
dR/dt = gamma*I + gamma*Q - mu*R
""")

# %% [markdown]
# Write down $R_0$ without any matrix, from chances, rates and times. Then check
# it.

# %%
answer = "..."  # your formula, such as "beta/(gamma + theta + mu)"
epilib.check_answer(answer, epilib.next_generation(isolation))

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# A case falls ill with chance $\sigma/(\sigma + \mu)$. It then transmits at the
# rate $\beta$ for a time $1/(\gamma + \theta + \mu)$. With chance
# $\theta/(\gamma + \theta + \mu)$ it is isolated, and transmits at the rate
# $\kappa$ for a further $1/(\gamma + \mu)$.

# %%
answer = (
    "sigma/(sigma + mu)*(beta + theta*kappa/(gamma + mu))/(gamma + theta + mu)"
)
feedback = epilib.check_answer(answer, epilib.next_generation(isolation))
assert feedback
feedback

# %% [markdown]
# ### Exercise 2: a host and a vector
#
# Infected people ($H$) and infected mosquitoes ($M$) infect only each other.
# Near the disease-free point,
#
# $$
# \dot H = aM - \gamma H, \qquad \dot M = bH - \nu M.
# $$
#
# By pencil, find $F$, $V$, $K$ and its spectral radius. What does $K^2$ count?

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %%
a, b, nu = sp.symbols("a b nu")
K_vector = sp.Matrix([[0, a], [b, 0]]) * sp.diag(gamma, nu).inv()
show({"K": K_vector, "K^2": K_vector**2})

# %% [markdown]
# A mosquito infects $a/\nu$ people, and a person infects $b/\gamma$ mosquitoes.
# The eigenvalues are $\pm\sqrt{ab/(\gamma\nu)}$, so $R_0$ is the geometric mean of
# the two. $K^2$ counts two generations, from person back to person. Its entry
# $ab/(\gamma\nu)$ is $R_0^2$, and exceeds 1 exactly when $R_0$ does.

# %% [markdown]
# ### Exercise 3: can isolating the ill be enough
#
# Return to the chapter's model. Suppose that the ill are isolated at once and
# perfectly, so that $\beta = 0$. When does that stop an outbreak? Take the town's
# values with $\beta = 0.22$: by what share must $\beta$ fall to bring $R_0$ to 1?

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# The first term of $R_0$ remains, so isolation can succeed only if
# $\alpha < \sigma + \mu$. In the town that term is 0.4, and the second is 1.1. The
# second must fall to 0.6.

# %%
outbreak = town.with_values(beta=0.22)
assert round(float(R0.subs({beta: 0}).subs(outbreak.values)), 1) == 0.4

critical = epilib.critical_value(outbreak, "beta")
assert round(1 - critical.value / 0.22, 2) == 0.45
critical

# %% [markdown]
# So $\beta$ must fall by 45 per cent. A cut of $1 - 1/R_0$, a third, would be
# enough only if it applied to both routes.

# %% [markdown]
# ### Exercise 4: is a larger R0 a faster epidemic
#
# Find two sets of values for which the one with the larger $R_0$ grows more
# slowly. Early case counts measure only the rate of growth. What else would you
# need to know to estimate $R_0$ from them?

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# The rate of growth is the largest eigenvalue of $F - V$. We compare a quick
# infection with one that takes ten times as long at each stage.

# %%
quick = {alpha: 0, mu: 0, beta: 0.4, sigma: 0.25, gamma: 0.2}
slow = {alpha: 0, mu: 0, beta: 0.1, sigma: 0.025, gamma: 0.02}
table(
    ["Infection", "$R_0$", "Growth (1/day)"],
    [
        [name, R0.subs(values), max((F - V).subs(values).eigenvals())]
        for name, values in [("quick", quick), ("slow", slow)]
    ],
    digits=2,
)

# %% [markdown]
# $R_0$ is growth per generation, and says nothing of how long a generation takes.
# With $\alpha = \mu = 0$, a growth rate $r$ gives
# $R_0 = (1 + r/\sigma)(1 + r/\gamma)$, so you need the length of both stages. We
# leave open how far that estimate errs if the exposed do transmit, or if a stage
# has a fixed length.

# %%
r = sp.Symbol("r")
equation = (F - V - r * sp.eye(2)).det() / (sigma * gamma)
estimate = (1 + r / sigma) * (1 + r / gamma)
assert sp.simplify((equation - estimate + R0).subs({alpha: 0, mu: 0})) == 0

# %% [markdown]
# ## Where next
#
# $R_0$ settles the stability of the disease-free point. The endemic point needs
# another tool, the [Routh–Hurwitz test](routh-hurwitz.ipynb). To practise this
# chapter first, read [avian flu](avian-flu.ipynb) as far as its $R_0$.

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
# # From local to global
#
# A [Routh table](routh-hurwitz.ipynb) tells what happens near an equilibrium. An
# outbreak starts far from one, and [the last chapter](beyond-r0.ipynb) showed that
# it can end somewhere else. So papers go on to claim more. An equilibrium is
# **globally stable** if it is stable, and every solution that starts with all
# states positive tends to it.
#
# We prove this for both equilibria of the SEIR model by pencil, and then with
# `epilib`. Last comes [a proof that looks just as good, and is
# wrong](#A-proof-that-is-wrong).

# %%
import epilib
import numpy as np
import sympy as sp
from epilib import show

# %% [markdown]
# ## A function that only falls
#
# We cannot solve the equations, and need not. Suppose that a function $V$ of the
# states never rises along a solution. It is a **Lyapunov function**. The chain rule
# gives its derivative from the equations alone,
#
# $$
# \dot V = \sum_i \frac{\partial V}{\partial x_i}\,\dot x_i .
# $$
#
# A whole proof has four steps, and papers often print only the second.
#
# 1. Solutions stay bounded, and inside the region where step 2 holds.
# 2. $\dot V \le 0$ in that region.
# 3. No solution but the equilibrium keeps $\dot V = 0$ for all time.
# 4. The states that $V$ leaves out follow the others.
#
# **LaSalle's principle** joins the first three: a bounded solution tends to a set
# of whole solutions on which $\dot V = 0$. We take the steps for the SEIR model.

# %%
equations = """
  dS/dt = Lambda - beta*S*I - mu*S
  dE/dt = beta*S*I - (sigma + mu)*E
  dI/dt = sigma*E - (gamma + mu)*I
  dR/dt = gamma*I - mu*R
"""
seir = epilib.parse(equations)
S, E, I, R = seir.states
Lambda, beta, mu, sigma, gamma = seir.symbols("Lambda beta mu sigma gamma")

# %% [markdown]
# ## The disease-free point
#
# The total $N$ obeys $\dot N = \Lambda - \mu N$, so solutions are bounded. And
# $\dot S \le \Lambda - \mu S$, so any excess of $S$ over $S^0 = \Lambda/\mu$ dies
# away. Whatever a solution tends to lies in the region $S \le S^0$, which no
# solution leaves. That is step 1.
#
# For step 2, add up the infected, with weights that cancel $E$.

# %%
V = sigma * E + (sigma + mu) * I
V_dot = sum(V.diff(x) * seir.rhs[x] for x in seir.states)
show({"V": V, r"\dot V": sp.factor(V_dot)})

# %% [markdown]
# With $R_0 = \beta\sigma S^0/((\sigma + \mu)(\gamma + \mu))$ this is
#
# $$
# \dot V = -(\sigma + \mu)(\gamma + \mu)(1 - R_0)\,I - \beta\sigma\,(S^0 - S)\,I .
# $$
#
# If $R_0 \le 1$ and $S \le S^0$, neither term is positive.
#
# Step 3: if $R_0 < 1$, then $\dot V = 0$ needs $I = 0$. At $R_0 = 1$ it allows
# $S = S^0$ too, but $S$ stays there only if nobody is being infected. So $I = 0$
# for all time, and $\dot I = \sigma E$ gives $E = 0$.
#
# Step 4: with $I = 0$, the equations of $S$ and $R$ are linear, and they tend to
# $S^0$ and 0. The infection dies out from any start when $R_0 \le 1$.

# %% [markdown]
# ## The endemic point
#
# Now the states must settle at positive values $S^*$, $E^*$ and $I^*$. The building
# block is the **Volterra function**
#
# $$
# g(x) = x - x^* - x^* \ln\frac{x}{x^*} .
# $$
#
# It is 0 at $x^*$ and positive elsewhere. It grows without bound as $x$ tends to 0
# or to infinity. So a sum of these that never rises keeps each state away from
# both, which is step 1. Along a solution, $g$ has the derivative
# $(1 - x^*/x)\,\dot x$.
#
# Take $V = g(S) + g(E) + c\,g(I)$. Write each state as a multiple of its value at
# the equilibrium: $S = sS^*$, $E = eE^*$ and $I = iI^*$. There the flow
# $F = \beta S^* I^*$ into $E$ equals the flow out, and so on down the chain. These
# balances remove three parameters.

# %%
s, e, i, c, F = sp.symbols("s e i c F")
S_, E_, I_ = sp.symbols("S* E* I*")
scaled = {S: s * S_, E: e * E_, I: i * I_}
rates = {
    S: F + mu * S_ - F * s * i - mu * S_ * s,
    E: F * s * i - F * e,
    I: sigma * E_ * (e - i),
}
slopes = {S: 1 - 1 / s, E: 1 - 1 / e, I: c * (1 - 1 / i)}
V_dot = sp.expand(sum(slopes[x] * rates[x] for x in rates))
show(
    {r"\text{coefficient of } e": V_dot.coeff(e).coeff(i, 0)},
    {r"\text{coefficient of } i": V_dot.coeff(i).coeff(e, 0)},
)

# %% [markdown]
# The terms in $e$ and in $i$ grow without bound, so neither coefficient may be
# positive. They are opposite, so both must be 0. That fixes the weight:
# $c = F/(\sigma E^*) = (\sigma + \mu)/\sigma$. What is left falls into two groups,
#
# $$
# \dot V = \mu S^* \left(2 - s - \frac1s\right)
# + F \left(3 - \frac1s - \frac{si}{e} - \frac{e}{i}\right).
# $$

# %% tags=["hide-cell"] jupyter={"source_hidden": true, "outputs_hidden": true}
grouped = mu * S_ * (2 - s - 1 / s) + F * (3 - 1 / s - s * i / e - e / i)
assert sp.expand(V_dot.subs(c, F / (sigma * E_)) - grouped) == 0

balance = {
    Lambda: F + mu * S_,
    beta: F / (S_ * I_),
    gamma: sigma * E_ / I_ - mu,
}
for x in rates:
    gap = seir.rhs[x].subs(scaled).subs(balance) - rates[x]
    assert sp.expand(gap.subs(F, (sigma + mu) * E_)) == 0

# %% [markdown]
# In each bracket the fractions multiply to 1. The arithmetic mean of positive
# numbers is at least their geometric mean, so $n$ such fractions add up to at least
# $n$. Hence $\dot V \le 0$.
#
# Equality needs every fraction to be 1, so $s = 1$ and $e = i$. That is a whole
# line of states, and step 3 is needed. If $S$ stays at $S^*$, then
# $0 = \dot S = F(1 - i)$, so $i = e = 1$. Finally $R$ follows $I$. The endemic point
# is globally stable wherever it exists.
#
# Without $E$, the same function can be drawn. Solutions cross its level curves
# inwards, and run along them only where $S = S^*$.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
sir = epilib.parse("S' = mu - beta*S*I - mu*S; I' = beta*S*I - (gamma + mu)*I")
sir = sir.with_values(mu=1, gamma=4, beta=15)
rest_S, rest_I = 1 / 3, 2 / 15


def height(x, y):
    return sum(
        z - rest - rest * np.log(z / rest)
        for z, rest in [(x, rest_S), (y, rest_I)]
    )


fig = epilib.figure(
    caption=r"Three solutions of the SIR model with $R_0 = 3$, on the level "
    "curves of $V = g(S) + g(I)$. Each starts at a dot.",
    alt="Closed level curves surround the endemic point. Three solutions spiral "
    "in to it, crossing each curve from the outside to the inside.",
    height=400,
)
x, y = np.meshgrid(np.linspace(0.02, 1.05, 200), np.linspace(0.002, 0.62, 200))
levels = [0.005, 0.02, 0.05, 0.1, 0.17, 0.26, 0.37]
fig.ax.contour(x, y, height(x, y), levels, colors="grey", linewidths=0.7)
for start in [(0.95, 0.01), (0.08, 0.03), (0.75, 0.3)]:
    run = epilib.simulate(sir.with_values(S=start[0], I=start[1]), 8)
    assert np.diff(height(run["S"], run["I"])).max() < 1e-9
    fig.ax.plot(run["S"], run["I"], "-o", markevery=[0])
fig.ax.axvline(rest_S, color="grey", linestyle=":")
fig.ax.set(xlabel="$S$ (fraction)", ylabel="$I$ (fraction)")
fig

# %% [markdown]
# ## With the library
#
# We chose $c$ so that no term but the constant has a positive coefficient. Such
# conditions are linear in the weights, however many states there are
# ([Li and others](../book/references.md#li-2012)).
# `epilib.global_stability` solves them, and then supplies the other three steps.
# A separate checker verifies each step before the result is shown.

# %%
epilib.global_stability(seir, "S E I R")

# %% [markdown]
# At the disease-free point `epilib` finds the condition by itself. Its function is
# ours, divided by $\sigma$.

# %%
result = epilib.global_stability(seir, "S")
show(*result.conditions, {"V": result.function})

# %% [markdown]
# To test a function of your own, state it as a `lyapunov` claim, with `S_star` for
# $S^*$. Here we forget the weight $c$.

# %%
attempt = epilib.parse(f"""
equations: |{equations}
claims:
  - id: equal-weights
    lyapunov: S - S_star*log(S) + E - E_star*log(E) + I - I_star*log(I)
    point: [S, E, I, R]
""")
epilib.check(attempt)["equal-weights"]

# %% [markdown]
# ## A proof that is wrong
#
# Vaccinate the susceptible at the rate $\nu$, with a vaccine that lets through a
# share $1 - \varepsilon$ of infections. The disease kills at the rate $d$, and
# contacts are shared among the $N$ people alive. In this section $V$ is the
# vaccinated class, and not a Lyapunov function.

# %%
equations = """
  dS/dt = Lambda - beta*S*I/N - (nu + mu)*S
  dV/dt = nu*S - (1 - epsilon)*beta*V*I/N - mu*V
  dI/dt = beta*(S + (1 - epsilon)*V)*I/N - (d + mu)*I
  N = S + V + I
"""
vaccine = epilib.parse(equations)
show({"R0": epilib.next_generation(vaccine).r0})

# %% [markdown]
# Here is an argument of a kind that is often printed. In the long run $S \le S^0$,
# $V \le V^0$ and $N \le N^0$, their disease-free values. Hence
#
# $$
# \begin{aligned}
# \dot I &= \left(\beta\,\frac{S + (1 - \varepsilon)V}{N} - (d + \mu)\right) I \\
# &\le \left(\beta\,\frac{S^0 + (1 - \varepsilon)V^0}{N^0} - (d + \mu)\right) I
# = (d + \mu)(R_0 - 1)\,I ,
# \end{aligned}
# $$
#
# and the infection dies out whenever $R_0 < 1$.
#
# The three bounds are true. But $N$ is a denominator, and the inequality needs it
# to be bounded from *below*. Deaths from the disease make $N$ smaller than $N^0$, so
# $S/N \le S^0/N^0$ does not follow. A gap in a proof leaves the theorem open. Is
# this one true?

# %%
result = epilib.global_stability(vaccine, "S V")
result

# %% [markdown]
# So the theorem is false. The model has a
# [backward bifurcation](beyond-r0.ipynb#Backward-bifurcation). The disease kills so
# many that newcomers, who are not yet vaccinated, make up a larger share of those
# alive. At the values above, compare the two shares.

# %%
share = S / vaccine.formula("N")
values = result.witness.parameters
disease_free = epilib.next_generation(vaccine).at
show(
    {r"S^0/N^0": share.subs(disease_free).subs(values)},
    {r"S^*/N^*": share.subs(result.witness.state)},
)

# %% [markdown]
# What is always true is $(S + (1 - \varepsilon)V)/N \le 1$. It proves a weaker
# theorem, with the threshold of a population that nobody vaccinates.

# %%
epilib.global_stability(vaccine, "S V", when="beta <= d + mu").verdict

# %% [markdown]
# ## Exercises
#
# ### Exercise 1: a weight for relapse
#
# In this model the recovered fall ill again at the rate $\eta$. Find the weight $c$
# for which $g(S) + g(I) + c\,g(R)$ never rises.

# %%
relapse = epilib.parse("""
dS/dt = Lambda - beta*S*I - mu*S
dI/dt = beta*S*I + eta*R - (gamma + mu)*I
dR/dt = gamma*I - (eta + mu)*R
""")
answer = "..."  # your formula, such as "gamma/mu"
R_star = sp.Symbol("R_star")
function = epilib.global_stability(relapse, "S I R").function
weight = sp.simplify(function.diff(R) / (1 - R_star / R))
epilib.check_answer(answer, weight, relapse)

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# The terms in $R$ alone are $\eta R$, from $g(I)$, and $-c(\eta + \mu)R$. They
# cancel when $c = \eta/(\eta + \mu)$, the chance that a recovered person relapses
# before dying. The balance of $I$ then cancels the terms in $I$ too.

# %%
assert epilib.check_answer("eta/(eta + mu)", weight, relapse)

# %% [markdown]
# ### Exercise 2: immunity that wanes
#
# Let the recovered return to $S$ at the rate $\omega$. Show that the total $N$ tends
# to a constant $N^*$. Put $S = N^* - I - R$, and find $c$ for which
# $g(I) + c\,(R - R^*)^2$ never rises.

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# Adding the equations gives $\dot N = \Lambda - \mu N$. The equations with $N^*$ in
# place of $N$ are the **limit system**. In it,
# $\dot I/I = -\beta(I - I^*) - \beta(R - R^*)$. So $g(I)$ contributes
# $-\beta(I - I^*)(R - R^*)$, and the square contributes $2c\gamma$ times the same
# product. They cancel when $c = \beta/(2\gamma)$, and two squares remain.

# %%
sirs = epilib.parse("""
dS/dt = Lambda - beta*S*I - mu*S + omega*R
dI/dt = beta*S*I - (gamma + mu)*I
dR/dt = gamma*I - (omega + mu)*R
""")
epilib.global_stability(sirs, "S I R")

# %% [markdown]
# A true solution only approaches the limit system, and $V$ may rise on the way.
# But $N - N^*$ decays exponentially, so the rise is finite, and $I$ stays away from
# 0. The checker verifies the conditions for this too.

# %% [markdown]
# ### Exercise 3: mend the wrong proof
#
# Make the vaccine perfect, and let the disease kill nobody: the infected recover
# for good at the rate $\gamma$. Is the inequality of the wrong proof true now? What
# if the disease kills, and the vaccine is still perfect?

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# With no deaths from the disease, $N$ tends to $N^0$. So in the long run
# $S/N \le S^0/N^0$ does follow from $S \le S^0$, and the proof stands.

# %%
text = """
dS/dt = Lambda - beta*S*I/N - (nu + mu)*S
dV/dt = nu*S - mu*V
dI/dt = beta*S*I/N - (gamma + d + mu)*I
dR/dt = gamma*I - mu*R
N = S + V + I + R
"""
deadly, mild = epilib.parse(text), epilib.parse(text.replace(" + d", ""))
{
    "no deaths": epilib.global_stability(mild, "S V", when="R0 < 1").verdict,
    "deaths": epilib.global_stability(deadly, "S V", when="R0 < 1").verdict,
}

# %% [markdown]
# With deaths the inequality fails again. This time `epilib` finds neither a proof
# nor a second equilibrium, and says so. A wrong proof does not make a theorem
# false.

# %% [markdown]
# ## Where next
#
# [Shuai and van den Driessche](../book/references.md#shuai-2013) give general
# recipes for both kinds of function, and
# [Guo, Li and Shuai](../book/references.md#guo-2008) find the weights for any number
# of groups. Both equilibria of [SEHAR](sehar.ipynb) and of [dengue](dengue.ipynb)
# yield to the functions of this chapter. Where no proof is known we are left with
# runs, and [the next chapter](simulation.ipynb) shows how far to trust them.

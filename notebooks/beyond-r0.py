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
# # What R0 does not tell you
#
# In the simplest models one number tells the whole story. Below $R_0 = 1$ the
# infection dies out; above it, the infection settles at an endemic level.
#
# But [$R_0$](next-generation.ipynb) describes only a few cases in a population
# that is otherwise free of infection. This chapter has three small models in
# which the rest of the story fails:
#
# - an endemic point is [invaded](#Invasion) by a second strain;
# - an infection [persists](#Backward-bifurcation) although $R_0 < 1$;
# - an infection [never settles](#Hopf-bifurcation), although $R_0 > 1$.
#
# So the stability of an endemic point needs a proof of its own. We end with
# [how such a proof can be checked](#Certificates).

# %%
import epilib
import sympy as sp
from epilib import show

# %% [markdown]
# ## Invasion
#
# Two strains compete for the same susceptible people, and recovery from either
# gives immunity to both. The states are fractions. We leave out the recovered,
# who affect nobody. Each strain has a reproduction number of its own.

# %%
strains = epilib.parse("""
dS/dt = mu - beta1*S*I1 - beta2*S*I2 - mu*S
dI1/dt = beta1*S*I1 - (gamma1 + mu)*I1
dI2/dt = beta2*S*I2 - (gamma2 + mu)*I2
R1 = beta1/(gamma1 + mu)
R2 = beta2/(gamma2 + mu)
""")
S, I1, I2 = strains.states
beta1, gamma1, gamma2, mu = sp.symbols("beta1 gamma1 gamma2 mu")

# %% [markdown]
# If $R_1 > 1$, there is an equilibrium with strain 1 alone, at which
# $S^* = 1/R_1$. Among states with $I_2 = 0$ it is the stable endemic point of an
# SIR model. But stability must hold against *every* small disturbance, and that
# includes a few cases of strain 2. Look at the last row of the Jacobian there.

# %%
resident = {S: (gamma1 + mu) / beta1, I2: 0}
J = sp.Matrix([strains.rhs[x] for x in strains.states]).jacobian(strains.states)
show({r"\text{last row}": J[2, :].subs(resident)})

# %% [markdown]
# The row is zero off the diagonal, so its last entry is an eigenvalue: the rate
# at which the newcomer grows. It is new infections minus removals, and their
# ratio is the **invasion number**,
#
# $$
# R^{\text{inv}} = \frac{\beta_2 S^*}{\gamma_2 + \mu} = \frac{R_2}{R_1}.
# $$
#
# This is the next-generation recipe, applied at the resident's equilibrium in
# place of the disease-free one. The resident is stable if the number is below 1,
# and unstable if it is above. `epilib.stability` finds the same condition.

# %%
result = epilib.stability(strains, "S I1")
show({r"R^{\text{inv}}": result.thresholds[0].formula})

# %% [markdown]
# We choose values with $R_1 = 2$ and $R_2 = 3$, start at the resident's
# equilibrium, and add one case of strain 2 in a million people.

# %%
contest = strains.with_values(mu=1, gamma1=4, gamma2=4, beta1=10, beta2=15)
contest = contest.with_values(S=0.5, I1=0.1, I2=0.000001)
epilib.plot(
    epilib.simulate(contest, 10),
    "I1 I2",
    panels=False,
    caption="Strain 2 invades. Sizes are fractions, and time is in lifetimes.",
)

# %% [markdown]
# For a while nothing seems to happen, and a short run would suggest stability.
# Then strain 2 takes over, and strain 1 dies out although $R_1 > 1$.

# %% [markdown]
# ## Backward bifurcation
#
# Now think of a habit that spreads by contact. People who have it ($I$) give it
# up at the rate $\gamma$. Those who have given up ($R$) can be drawn back, and
# $\sigma$ times as easily as those who never had it ($S$).

# %%
habit = epilib.parse("""
dS/dt = mu - beta*S*I - mu*S
dI/dt = beta*S*I + sigma*beta*R*I - (gamma + mu)*I
dR/dt = gamma*I - sigma*beta*R*I - mu*R
""")
epilib.diagram(habit, caption="A habit with relapse.")

# %% [markdown]
# At the habit-free point $R = 0$, so $R_0 = \beta/(\gamma + \mu)$ knows nothing of
# $\sigma$. To find the endemic points, write $S$ and $R$ in terms of $I$, and put
# them into $\dot I/I = 0$. Clearing the fractions leaves a quadratic.

# %%
S, I, R = habit.states
beta, gamma, sigma = sp.symbols("beta gamma sigma")

by_I = sp.solve([habit.rhs[S], habit.rhs[R]], [S, R])
top = sp.numer(sp.factor((habit.rhs[I] / I).subs(by_I)))
A, B, C = sp.Poly(sp.expand(-top / mu), I).all_coeffs()
show({"A": A, "B": sp.factor(B), "C": sp.factor(C)})

# %% [markdown]
# The endemic points are the positive roots of $AI^2 + BI + C$, and $C$ has the
# sign of $1 - R_0$. When $R_0 > 1$ there is exactly one. When $R_0$ is just below
# 1, $C$ is small and positive, and the roots are near $-C/B$ and $-B/A$. Both are
# positive if $B < 0$. So we need the sign of $B$ at the threshold.

# %%
show({"B": sp.factor(B.subs({beta: gamma + mu}))})

# %% [markdown]
# A **bifurcation** is a change in the number or the stability of equilibria as a
# parameter varies. The one at $R_0 = 1$ is **forward** if the endemic points near
# it lie on the side $R_0 > 1$, and **backward** if they lie on the side $R_0 < 1$.
# Ours is backward when $\sigma > 1 + \mu/\gamma$, as `epilib` confirms.

# %%
epilib.bifurcation_direction(habit, "beta")

# %% [markdown]
# A **bifurcation diagram** draws every equilibrium against one parameter. We
# choose values that put $R_0 = 1$ at $\beta = 5$.

# %%
relapse = habit.with_values(mu=1, gamma=4, sigma=4, beta=4)
branches = epilib.bifurcation(relapse, "beta", (2, 7))
assert [round(change.value, 2) for change in branches.points] == [3.48, 5]
epilib.plot(branches, "I", caption="A backward bifurcation.")

# %% [markdown]
# At the threshold two branches cross, which is called a **transcritical**
# bifurcation. The endemic branch leaves it to the left, and turns round at a
# **fold**, at $\beta = 3.48$. Between the fold and the threshold there are two
# stable states, and the start decides which one is reached. A few cases fade,
# as $R_0 < 1$ promises. But an established habit stays: to end it by lowering
# $\beta$, we must go below the fold.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
epilib.explore(
    relapse.with_values(S=0.5, I=0.5, R=0),
    15,
    "beta",
    values=[2, 2.5, 3, 3.3, 3.6, 4, 4.4, 4.8, 5.2, 5.6, 6, 6.5],
    panels=["S R", "I"],
    caption="Runs in which half of all people start with the habit. It stays "
    r"for every $\beta$ above the fold. Time is in lifetimes.",
)

# %% [markdown]
# ## Hopf bifurcation
#
# The [last chapter](routh-hurwitz.ipynb) proved that an endemic point is stable
# when immunity wanes in two stages. Here there are three. With time in years, we
# choose an illness of about four days and an immunity of six years.

# %%
waning = epilib.parse("""
S = 1 - I - W1 - W2 - W3
dI/dt = beta*S*I - gamma*I
dW1/dt = gamma*I - delta*W1
dW2/dt = delta*W1 - delta*W2
dW3/dt = delta*W2 - delta*W3
""").with_values(gamma=100, delta=0.5, beta=110)

# %% [markdown]
# So $R_0 = \beta/100$. We keep $\beta$ as a letter, and form the characteristic
# polynomial at the endemic point.

# %%
states, lam = waning.states, sp.Symbol("lambda")
delta = sp.Symbol("delta")
fixed = {gamma: 100, delta: sp.Rational(1, 2)}

J = sp.Matrix([waning.rhs[x] for x in states]).jacobian(states)
J_star = J.subs(epilib.equilibria(waning)["I W1 W2 W3"].formula).subs(fixed)
quartic = J_star.charpoly(lam).all_coeffs()
one, a1, a2, a3, a4 = quartic

# %% [markdown]
# Its coefficients are positive for $\beta > 100$. So it is stable exactly when
# $\Delta_3 = a_1 a_2 a_3 - a_3^2 - a_1^2 a_4$ is positive. Where is that zero?

# %%
Delta3 = sp.expand(a1 * a2 * a3 - a3**2 - a1**2 * a4)
[round(float(root), 1) for root in sp.real_roots(Delta3) if root > 100]

# %% [markdown]
# At each of these two values a pair of eigenvalues $\pm i\omega$ crosses the
# imaginary axis. That is a **Hopf bifurcation**. Near it lies a **limit cycle**, a
# solution that repeats itself, with a period close to $2\pi/\omega$. `epilib` finds
# the same two values, and looks for stable cycles.

# %%
branches = epilib.bifurcation(waning, "beta", (95, 125))
branches

# %%
epilib.plot(
    branches, "I", caption="Two Hopf bifurcations, with cycles between."
)

# %% [markdown]
# Between the two points the endemic equilibrium is unstable, and the number of
# cases swings across the shaded range. The cycle grows from nothing at the first
# point, but is still large at the second: the eigenvalues say where stability is
# lost, and not how large the swings will be. Here is a run between the points,
# and one beyond them.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
fig = epilib.figure(
    2,
    sharex=True,
    sharey=True,
    caption="Lasting epidemics, and fading waves.",
    alt="With R0 = 1.1, epidemics of a steady height return every few years. "
    "With R0 = 1.3, the waves shrink towards an endemic level.",
)
for ax, value, immune in [(fig.axes[0], 110, 0.042), (fig.axes[1], 130, 0.08)]:
    start = {"I": 0.0002, "W1": immune, "W2": immune, "W3": immune}
    run = epilib.simulate(waning.with_values(start, beta=value), 150)
    ax.plot(run.t, run["1000*I"], color=epilib.colour(waning, "I"), linewidth=1)
    ax.set(title=f"$R_0 = {value / 100}$", ylabel="$I$ (per thousand)")
fig.axes[1].set(xlabel="time (years)")
fig

# %% [markdown]
# At $R_0 = 1.1$ the epidemics keep coming back, with no seasons to drive them.
# At $R_0 = 1.3$ the waves slowly fade. Nothing in $R_0$ warns of the difference:
# it does not even contain $\delta$.

# %% [markdown]
# ## Certificates
#
# A theorem that says "stable for all parameters" can fail in a narrow window,
# like the one above, which random trials may miss. A **certificate** is a proof
# laid out so that checking it takes only algebra. Its idea is that *a polynomial
# with only positive terms is positive whenever its variables are*.
#
# Take the last model with a single stage of immunity.

# %%
single = epilib.parse("""
dI/dt = beta*(1 - I - W)*I - gamma*I
dW/dt = gamma*I - delta*W
""")
I, W = single.states
u = sp.Symbol("u")

# %% [markdown]
# **Step 1: use up the equations.** Substitute the equilibrium into the Jacobian.
# For a quadratic, we must show that both coefficients are positive.

# %%
rates = sp.Matrix([single.rhs[I], single.rhs[W]])
point = sp.solve([sp.cancel(rates[0] / I), rates[1]], [I, W])
one, a1, a2 = rates.jacobian([I, W]).subs(point).charpoly(lam).all_coeffs()
show({"I*": sp.factor(point[I]), "a_1": sp.factor(a1), "a_2": sp.factor(a2)})

# %% [markdown]
# **Step 2: use up the inequalities.** There is a minus sign in $a_2$, but we have
# not yet used the fact that the point exists, $\beta > \gamma$. Write
# $\beta = \gamma + u$. Every positive $u$, $\gamma$ and $\delta$ now give an endemic
# point, and every endemic point arises so.

# %%
slack = {beta: gamma + u}
show({"a_1": sp.factor(a1.subs(slack)), "a_2": sp.factor(a2.subs(slack))})

# %% [markdown]
# **Step 3: read the signs.** No minus sign is left, and the proof is complete.
# Here is the certificate that `epilib` finds. It clears the denominator, so its
# coefficients are ours times $\gamma + \delta$.

# %%
proof = epilib.stability(single, "I W")
proof

# %% [markdown]
# In larger models `epilib` often solves the equations for *parameters*, which is
# easier than solving for states, and it adds the Hurwitz determinants to the
# list. The [manual](../book/manual/methods.md) has the details.
#
# Finding the substitutions takes a search. Checking them does not, so we need
# not trust the search: `epilib.verify` repeats the algebra from the equations.

# %%
epilib.verify(single, proof.certificate)

# %% [markdown]
# A minus sign that will not go away proves nothing: $x^2 - x + 1$ has one, and is
# always positive. To refute stability we need a **witness**, exact values at which
# the point exists and has a root on the right. For the model with three stages,
# `epilib.stability` searches and finds one. Our own values serve as well: anyone
# can fill in their Routh table with fractions.

# %%
assert epilib.stability(waning, "I W1 W2 W3").verdict == "unstable"
epilib.routh([a.subs({beta: 110}) for a in quartic], lam)

# %% [markdown]
# With neither a certificate nor a witness, the honest answer is **undecided**.
# And a certificate is local: it speaks only of solutions that start near the
# point. The habit-free point above has one for $R_0 < 1$, and the habit can
# persist all the same.

# %% [markdown]
# ## Where it went wrong
#
# The [smokers paper](smokers.ipynb#Stability) has four equilibria: with no
# smokers, and with one, two or three classes of them. Its formulas for all four
# are right, and so is its $R_0$. Its Theorems 3, 4 and 5 say that each of the last
# three is stable when it is positive and $R_0 > 1$. Here they are, at values of
# our choosing.

# %%
smokers = epilib.load("smokers")
assert not any(point.stable for point in epilib.points(smokers))
epilib.points(smokers)

# %% [markdown]
# All four exist, and none is stable. The points with one and two classes of
# smoker are each invaded by the next class. The paper's proof of Theorem 3 finds
# that condition, but the theorem leaves it out. The point with all three has
# lost its stability in a Hopf bifurcation.
#
# The [smoke paper](smoke.ipynb#Stability) says that its endemic point is stable
# for some values at which its threshold is below 1. After a backward bifurcation such a thing can
# happen, so it is not absurd. But there the point has negative components. Check
# that a point exists before you ask whether it is stable.

# %% [markdown]
# ## Exercises
#
# ### Exercise 1: superinfection
#
# Let strain 2 also take over people who have strain 1, at the rate
# $\kappa I_1 I_2$.

# %%
takeover = epilib.parse("""
dS/dt = mu - beta1*S*I1 - beta2*S*I2 - mu*S
dI1/dt = beta1*S*I1 - kappa*I1*I2 - (gamma1 + mu)*I1
dI2/dt = beta2*S*I2 + kappa*I1*I2 - (gamma2 + mu)*I2
""")
invasion = epilib.stability(takeover, "S I1").thresholds[0].formula

# %% [markdown]
# By pencil, find the invasion number of strain 2 at the equilibrium of strain 1.
# Can it invade when $R_2 < 1$?

# %%
answer = "..."  # your formula, in the parameters alone
epilib.check_answer(answer, invasion, takeover, point="S I1")

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# The resident's equilibrium is as before, with $S^* = (\gamma_1 + \mu)/\beta_1$ and
# $I_1^* = \mu/(\gamma_1 + \mu) - \mu/\beta_1$. A case of strain 2 now makes
# $\beta_2 S^* + \kappa I_1^*$ new ones per unit time, for a time
# $1/(\gamma_2 + \mu)$.

# %%
answer = """(beta2*(gamma1 + mu)/beta1
    + kappa*(mu/(gamma1 + mu) - mu/beta1))/(gamma2 + mu)"""
feedback = epilib.check_answer(answer, invasion, takeover, point="S I1")
assert feedback
feedback

# %% [markdown]
# With $\kappa$ large enough this exceeds 1 however small $R_2$ is. A strain that
# cannot spread alone can live on another, as moderate smokers live on light ones.

# %% [markdown]
# ### Exercise 2: find the fold
#
# For the habit with $\mu = 1$ and $\gamma = \sigma = 4$, find the exact value of
# $\beta$ at the fold. How far must $R_0$ fall to end an established habit?

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# At the fold the two roots meet, so $B^2 = 4AC$. Here that is
# $(9 - 4\beta)^2 = 16(5 - \beta)$. The double root $-B/2A$ is positive only if
# $\beta > 9/4$, so we take the larger solution.

# %%
discriminant = (B**2 - 4 * A * C).subs({mu: 1, gamma: 4, sigma: 4})
fold = max(sp.solve(discriminant, beta))
show({beta: [fold, float(fold)], "R0": float(fold / 5)}, digits=3)

# %% [markdown]
# Bringing $R_0$ down to 1 is not enough. It must fall below 0.696.

# %% [markdown]
# ### Exercise 3: a certificate by pencil
#
# A cubic at some equilibrium has $a_1 = x + y$, $a_2 = x^2 + y^2$ and
# $a_3 = 2x^2y + xy^2$, with $x, y > 0$. Multiply out $a_1 a_2 - a_3$. Does its minus
# sign mean that the point can be unstable? Give a certificate or a witness.

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# The margin is $x^3 - x^2y + y^3$. Split into two cases, and use up each
# inequality with a new variable $u \ge 0$: either $x = y + u$ or $y = x + u$.

# %%
x, y = sp.symbols("x y")
margin = sp.expand((x + y) * (x**2 + y**2) - 2 * x**2 * y - x * y**2)
show(
    {r"\text{if } x \ge y: \Delta_2": sp.expand(margin.subs({x: y + u}))},
    {r"\text{if } y \ge x: \Delta_2": sp.expand(margin.subs({y: x + u}))},
)

# %% [markdown]
# In each case all the terms are positive, and one is free of $u$. So the point is
# always stable.

# %% [markdown]
# ### Exercise 4: how likely is a cycle
#
# Map the values of $\beta$ and $\delta$ at which the model with three stages has no
# stable equilibrium. Would a few trials with round numbers have found them? Does
# the region survive if you add births and deaths, or let the three stages differ
# in length?

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# A **regime map** colours each pair of values by the equilibria that are stable
# there.

# %%
regimes = epilib.regime_map(waning, x=("beta", 90, 150), y=("delta", 0.05, 1))
epilib.plot(
    regimes,
    names={"A": "disease-free", "B": "endemic"},
    caption="The stable equilibria with three stages. Rates are per year.",
)

# %% [markdown]
# The region with no stable equilibrium is a narrow tongue. It needs $R_0$ a little
# above 1, and a stage of immunity that is over a hundred times as long as the
# illness. Trials with $R_0 = 2$ or 3 would never meet it.
#
# The last question we leave open. Change the equations and draw the map again.
# If the tongue vanishes, ask `epilib.stability` whether it has gone or only moved
# off the map.

# %% [markdown]
# ## Where next
#
# [Smokers](smokers.ipynb) works through a ladder of invasions and a Hopf
# bifurcation in a published model. [The next chapter](global-stability.ipynb)
# asks what happens far from an equilibrium. A cycle on a screen may also be the
# work of the solver, and [Simulation](simulation.ipynb) shows how to tell.

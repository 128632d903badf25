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
# # Simulations that can be trusted
#
# Algebra says where an epidemic can end. To learn how high it peaks, and when
# it comes back, we solve the equations numerically.
#
# A solver nearly always returns a curve, and a wrong curve looks as smooth as a
# right one. In this chapter one small model, solved with the usual settings,
# gives a peak that is too low, an epidemic twenty years early, and an
# oscillation that does not exist. Each fault has a simple test.

# %% [markdown]
# ## A first run
#
# We take the [SIR model](equilibria.ipynb) in fractions of the population, and
# leave out $R = 1 - S - I$:
#
# $$
# \dot S = \mu - \beta SI - \mu S, \qquad \dot I = \beta SI - (\gamma + \mu)I.
# $$
#
# NumPy (`np`) computes with **arrays**, which are lists of numbers. SciPy's
# solver `solve_ivp` wants a function that takes the time and the state, and
# returns the rates.

# %%
import epilib
import numpy as np
from epilib import show, table
from scipy.integrate import solve_ivp


def rates(t, state, beta, gamma, mu):
    S, I = state
    return [mu - beta * S * I - mu * S, beta * S * I - (gamma + mu) * I]


# %% [markdown]
# The values are our choice, with time in days. An illness lasts five days, and
# one person in a thousand is ill at the start. Over 100 days we can ignore births
# and deaths, so $\mu = 0$ and $R_0 = 2.5$.

# %%
beta, gamma = 0.5, 0.2
start = [0.999, 0.001]
first = solve_ivp(rates, (0, 100), start, args=(beta, gamma, 0))

# %% [markdown]
# The solver moves in **steps**. It returns their times as `first.t`, and the states
# at those times as `first.y`, with $S$ in row 0 and $I$ in row 1.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
tight = {"rtol": 1e-10, "atol": 1e-12, "dense_output": True}
exact = solve_ivp(rates, (0, 100), start, args=(beta, gamma, 0), **tight)
days = np.linspace(0, 100, 1001)

fig = epilib.figure(
    caption="The solver's steps, and an accurate solution.",
    alt="An epidemic peaks near day 24. The solver's few steps lie on the "
    "accurate curve, but none falls at the peak.",
)
fig.ax.plot(days, exact.sol(days)[1], label="accurate")
fig.ax.plot(first.t, first.y[1], "o--", label="steps, default settings")
fig.ax.set(xlabel="time (days)", ylabel="$I$ (fraction)")
fig.ax.legend()
fig

# %% [markdown]
# The steps are close to the true curve, but they are days apart, and none lands
# on the peak. The largest value in the output is not the largest value of the
# solution.

# %% [markdown]
# ## Test against something known
#
# With $\mu = 0$, the quantity $S + I - (\ln S)/R_0$ has derivative 0, so it keeps
# its starting value. At the peak $\dot I = 0$, and so $S = 1/R_0$. Together these
# give the height of the peak exactly.

# %%
R0 = beta / gamma
peak = 1 - (1 + np.log(R0 * start[0])) / R0
show({r"I_{\max}": peak, r"\text{highest step}": first.y[1].max()})

# %% [markdown]
# Two settings govern the steps. The solver estimates the error that each step
# adds to a state $y$, and keeps it below about
#
# $$
# \text{atol} + \text{rtol} \cdot \lvert y \rvert.
# $$
#
# The **relative tolerance** `rtol` is $10^{-3}$ unless we say otherwise, and the
# **absolute tolerance** `atol` is $10^{-6}$; Python writes these as `1e-3` and
# `1e-6`. We tighten both, and ask with `t_eval` for output between the steps.
# In a call, `**` hands over a dictionary of settings.

# %%
rows = []
for rtol in [1e-3, 1e-5, 1e-7]:
    settings = {"rtol": rtol, "atol": rtol / 1000, "args": (beta, gamma, 0)}
    fine = np.linspace(0, 100, 100_001)  # this many evenly spaced times
    run = solve_ivp(rates, (0, 100), start, t_eval=fine, **settings)
    rows.append([rtol, abs(run.y[1].max() - peak)])
table(["rtol", "Error in the peak"], rows, digits=1)

# %% [markdown]
# The error falls with the tolerance. Most models have no exact formula, but the
# test survives: *run again a hundred times tighter, and quote only the digits
# that stay*.

# %% [markdown]
# ## A trough too deep for the solver
#
# Now let people live for 50 years. After the epidemic, births slowly refill $S$,
# and the infection can return. When?

# %%
year = 365
mu = 1 / (50 * year)
span = (0, 60 * year)
plain = solve_ivp(rates, span, start, args=(beta, gamma, mu))

# %% [markdown]
# Between epidemics $I$ is tiny. Once it is below `atol`, the solver accepts an
# error as large as $I$ itself. Yet the date of the next epidemic depends on just
# how tiny $I$ became.
#
# The cure is to solve for $L = \ln I$, which obeys
# $\dot L = \beta S - \gamma - \mu$. A small absolute error in $L$ is a small relative
# error in $I$, and $I = e^L$ cannot go negative. We also limit the step, so that
# the solver cannot stride over an epidemic.


# %%
def log_rates(t, state, beta, gamma, mu):
    S, L = state
    return [mu - beta * S * np.exp(L) - mu * S, beta * S - gamma - mu]


careful = {"rtol": 1e-10, "atol": 1e-10, "max_step": 30}
log_start = [start[0], np.log(start[1])]
logged = solve_ivp(
    log_rates, span, log_start, args=(beta, gamma, mu), **careful
)

# %% tags=["hide-input"] jupyter={"source_hidden": true}
fig = epilib.figure(
    2,
    sharex=True,
    caption="The same model and starting state, solved in two ways.",
    alt="Solved in logarithms, I sinks to about 1e-216 and the second epidemic "
    "comes in year 43. With the default settings I stays near 1e-6, and the "
    "second epidemic comes about twenty years earlier.",
)
top, bottom = fig.axes
top.plot(logged.t / year, logged.y[0], label="in logarithms")
top.plot(plain.t / year, plain.y[0], "--", label="default settings")
bottom.plot(logged.t / year, logged.y[1] / np.log(10))
bottom.plot(plain.t / year, np.log10(abs(plain.y[1])), "--")
top.set(ylabel="$S$ (fraction)")
top.legend(ncols=2)
bottom.set(xlabel="time (years)", ylabel=r"$\log_{10} I$")

second = logged.t[(logged.t > year) & (logged.y[1] > log_start[1])][0]
early = plain.t[(plain.t > year) & (plain.y[1] > start[1])][0]
assert round(second / year) == 43 and 18 < (second - early) / year < 22
assert round(logged.y[1].min() / np.log(10)) == -216
fig

# %% [markdown]
# Each sudden fall in $S$ is an epidemic. In truth $I$ sinks to $10^{-216}$, and
# takes until year 43 to climb back. With the default settings it never sinks far
# below `atol`, and the second epidemic comes about twenty years early. The solver
# reports success both times.
#
# There is a second lesson. No population has $10^{-216}$ of a person. The accurate
# curve is the truth about the *equations*; in a real town the infection would be
# extinct, until someone brought it back.

# %% [markdown]
# ## An oscillation that is not there
#
# Lower $\beta$ to 0.1, so that $R_0$ is about a half, and start with half the
# population immune. Now $\dot I < 0$ always: $I$ can only fall.
#
# The default method, `RK45`, is **explicit**: it builds each step from rates that
# it has already computed. An **implicit** method, such as `Radau`, solves an
# equation for the end of the step. We try both, with the default tolerances.

# %%
fading = {"t_span": (0, 1000), "y0": [0.5, 0.001], "args": (0.1, gamma, mu)}
explicit = solve_ivp(rates, method="RK45", **fading)
implicit = solve_ivp(rates, method="Radau", **fading)

# %% tags=["hide-input"] jupyter={"source_hidden": true}
fig = epilib.figure(
    caption="The tail of a fading outbreak, magnified.",
    alt="With Radau, I falls to zero and stays there. With RK45 it zigzags "
    "near one in a million to the end of the run.",
)
fig.ax.plot(implicit.t, implicit.y[1] * 1e6, label="Radau")
fig.ax.plot(explicit.t, explicit.y[1] * 1e6, ".--", label="RK45")
fig.ax.set(xlabel="time (days)", ylabel="$I$ (per million)", ylim=(-0.3, 3))
fig.ax.legend()

assert explicit.y[1][explicit.t > 500].max() > 5e-7
assert abs(implicit.y[1][-1]) < 1e-7
fig

# %% [markdown]
# With `RK45` the infection seems to persist, in waves of a steady size. They are
# an **artefact**, made by the method.
#
# The simplest explicit method shows why. **Euler's method** takes a step of
# length $h$ along the tangent. For $\dot I = -kI$ it multiplies $I$ by $1 - hk$, so
# if $h > 2/k$ the numbers grow while the true solution decays. `RK45` has such a
# limit too, near $3.3/k$. Once $I$ is tiny, the solver lengthens its steps until it
# passes the limit, and shortens them when the error reaches `atol`. It hovers
# there for ever. Here $k = \gamma + \mu - \beta S$, and the late steps are within a
# tenth of the limit, in days:

# %%
k = gamma + mu - 0.1 * explicit.y[0].mean()
late_steps = np.diff(explicit.t[explicit.t > 200])[:-1]
assert 0.9 < late_steps.mean() / (3.3 / k) < 1.1
show({"3.3/k": 3.3 / k}, digits=2)

# %% [markdown]
# So a process that was over in weeks sets the step for a run of years. A problem
# with fast and slow processes together is **stiff**, and most epidemic models with
# births are. Use an implicit method, or `LSODA`, which changes to one when needed.
# That does not cure a deep trough, which still needs logarithms.
#
# ### Telling a real wave from an artefact
#
# Epidemic models have real waves too. Near an equilibrium whose Jacobian has the
# eigenvalues $-a \pm i\omega$, a wave has the period $2\pi/\omega$, and halves in
# the time $(\ln 2)/a$.
#
# | Test | A real wave | An artefact |
# |---|---|---|
# | Tighten the tolerances | stays the same | shrinks |
# | Change the method | stays the same | changes or goes |
# | Measure its period | fits the eigenvalues | is a few steps |
# | Measure its size | depends on the start, or on the parameters | is near the tolerance |

# %% [markdown]
# ## The same with epilib
#
# By default `epilib.simulate` uses `LSODA` with a relative tolerance of
# $10^{-10}$, and goes over to logarithms when a state is tiny. Its `peak` and
# `trough` search between the steps.

# %%
model = epilib.parse("""
dS/dt = mu - beta*S*I - mu*S
dI/dt = beta*S*I - (gamma + mu)*I
""").with_values(beta=0.5, gamma=0.2, mu="1/(50*365)", S=0.999, I=0.001)

run = epilib.simulate(model, 60 * year)
events = {
    "First peak": run.peak("I"),
    "Trough": run.trough("I", between=(0, 40 * year)),
    "Second peak": run.peak("I", between=(year, 60 * year)),
}
table(
    ["Event", "Year", r"$\log_{10} I$"],
    [[name, e.t / year, np.log10(e.value)] for name, e in events.items()],
    digits=3,
)

# %% [markdown]
# It agrees with our run in logarithms. `run.error()` applies the test of the
# tighter run, to the final state.

# %%
assert run.error()["S"] < 1e-6

# %% [markdown]
# To see what a paper's solver may have done, give the settings yourself, as in
# `epilib.simulate(model, 1000, method="RK45", rtol=1e-3, atol=1e-6)`.
#
# When you publish a run, give every parameter, the starting state, the method
# and both tolerances. Without them nobody can repeat it.

# %% [markdown]
# ## Where it went wrong
#
# **A constant oscillation.** The [dengue paper](dengue.ipynb#Simulations) says
# that its mosquitoes end in an oscillation of constant size. The eigenvalues at
# its endemic point, with the values that we recover, say otherwise.

# %%
dengue = epilib.load("dengue")
eigenvalues = np.array(epilib.points(dengue)[-1].eigenvalues, dtype=complex)
wave = max(eigenvalues, key=np.imag)
period, halving = 2 * np.pi / wave.imag, np.log(2) / -wave.real
table(
    ["Period (year)", "Halves in (year)", "Fastest decay (1/day)"],
    [[period / year, halving / year, -eigenvalues.real.min()]],
    digits=2,
)

# %% [markdown]
# There is a real wave, which the paper rightly describes in its human classes,
# but it fades. With decades beside days the model is stiff, and `RK45` at the
# default tolerances adds a jitter of constant size. That is the likely cause. We
# cannot be sure, since the paper does not name its solver.
#
# **Runs that cannot be repeated.** The [SEHAR paper](sehar.ipynb#Simulations)
# prints no parameter values. The [smoke paper](smoke.ipynb#Simulations) prints all
# but one, and they do not give the levels at which its run is said to settle. The
# formula for an equilibrium is a quick test of the end of any long run.

# %% [markdown]
# ## Exercises
#
# ### Exercise 1: Euler by pencil
#
# Apply Euler's method to $\dot I = -0.2\,I$, with $I(0) = 1$. Take three steps of 2
# days, then of 8, and then of 12. Describe each run. What is the longest step for
# which $I$ never goes negative?

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# Each step multiplies $I$ by $1 - 0.2h$, which is not negative for $h \le 5$.

# %%
table(
    ["$h$", "One step", "Two steps", "Three steps"],
    [[h] + [(1 - gamma * h) ** n for n in [1, 2, 3]] for h in [2, 8, 12]],
)

# %% [markdown]
# The first run decays, as it should. The second is a fading oscillation and the
# third a growing one, in an equation that cannot oscillate.

# %% [markdown]
# ### Exercise 2: a real wave
#
# At the endemic point of the chapter's model, the characteristic polynomial is
# $\lambda^2 + \mu R_0\lambda + \mu(\gamma + \mu)(R_0 - 1)$. Predict the period of small
# waves in years, for $\beta = 0.5$. Then measure it, in a run that starts near the
# point.

# %%
answer = "..."  # your period in years, to three digits
omega = max(np.imag(epilib.points(model)[-1].eigenvalues))
epilib.check_answer(answer, 2 * np.pi / omega / year)

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# Since $\mu$ is small, $\omega^2$ is nearly $\mu\gamma(R_0 - 1)$. The point has
# $S^* \approx 0.4$ and $I^* \approx 0.00016$.

# %%
predicted = 2 * np.pi / np.sqrt(mu * gamma * (R0 - 1)) / year
assert epilib.check_answer("4.25", 2 * np.pi / omega / year)

near = epilib.simulate(model.with_values(S=0.4, I=0.00018), 30 * year)
one = near.peak("I", between=(2 * year, 6 * year)).t
two = near.peak("I", between=(6 * year, 10 * year)).t
show(
    {r"\text{predicted}": predicted, r"\text{measured}": (two - one) / year},
    digits=3,
)

# %% [markdown]
# The period fits the eigenvalues, so this wave belongs to the model.

# %% [markdown]
# ### Exercise 3: make the artefact shrink
#
# Repeat the fading outbreak with `RK45`, and with `atol` at $10^{-6}$, $10^{-9}$ and
# $10^{-12}$. Predict the size of the late waves before you look.

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %%
rows = []
for atol in [1e-6, 1e-9, 1e-12]:
    trial = solve_ivp(rates, atol=atol, **fading)
    size = trial.y[1][trial.t > 500].max()
    rows.append([round(np.log10(atol)), round(np.log10(size))])
table([r"$\log_{10}$ of atol", r"$\log_{10}$ of the late $I$, rounded"], rows)

# %% [markdown]
# The waves are as large as `atol`, whatever it is. Nothing in the model knows that
# number.

# %% [markdown]
# ### Exercise 4: what brings an infection back
#
# Let infection also arrive from outside, so that the flow from $S$ to $I$ is
# $(\beta I + \eta)S$. In a city of a million, $\eta = 10^{-9}$ a day is about one case
# a decade. When does the second epidemic come now? Which would you believe for a
# real city: this model, the first one, or neither?

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %%
visited = epilib.parse("""
dS/dt = mu - (beta*I + eta)*S - mu*S
dI/dt = (beta*I + eta)*S - (gamma + mu)*I
""").with_values(model.values | model.initial, eta="1e-9")

again = epilib.simulate(visited, 60 * year)
assert round(again.peak("I", between=(year, 60 * year)).t / year) == 23
fig = epilib.plot(
    {"closed": run, "with visitors": again},
    "S",
    caption="The susceptible fraction over 60 years.",
)
fig.ax.set(xlabel="time (days)", ylabel="$S$ (fraction)")
fig

# %% [markdown]
# The second epidemic comes in year 23, soon after $S$ passes $1/R_0$. The default
# solver's answer was nearer to this than the accurate one, but only by accident:
# its error acted as a source of cases that nobody had put in the model.
#
# The last question we leave open. Real cases arrive whole, and at random. Try a
# simulation in whole people, and see how widely the date varies from run to run.

# %% [markdown]
# ## Where next
#
# That completes the methods. [Dengue](dengue.ipynb) uses this chapter to separate
# a real wave from an artefact, and [smoke](smoke.ipynb) uses them all to audit a
# whole paper. Then try [your own model](your-model.ipynb).

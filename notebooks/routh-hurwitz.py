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
# # The Routh–Hurwitz test
#
# An infection has settled at its endemic level, and then a few extra cases
# arrive. Does it return to that level, or swing further and further from it?
#
# The answer lies in the roots of a polynomial. For a cubic with letters in its
# coefficients, the formula for the roots is too long to be of use. But we need
# only know on which side of the imaginary axis they lie, and the Routh–Hurwitz
# test tells us that by arithmetic on the coefficients.

# %% [markdown]
# ## From a model to a polynomial
#
# Take a closed population, with no births or deaths, in which immunity wanes.
# The recovered pass through two stages of immunity, $W_1$ and $W_2$, leave each
# at the rate $\delta$, and are then susceptible again. The states are fractions,
# so $S$ is whatever is left and needs no differential equation.

# %%
import epilib
import numpy as np
import sympy as sp
from epilib import show, table

model = epilib.parse("""
S = 1 - I - W1 - W2
dI/dt = beta*S*I - gamma*I
dW1/dt = gamma*I - delta*W1
dW2/dt = delta*W1 - delta*W2
""")

# %% [markdown]
# Here are the same three rates in SymPy.

# %%
I, W1, W2, beta, gamma, delta = sp.symbols("I W1 W2 beta gamma delta")
S = 1 - I - W1 - W2
rates = sp.Matrix(
    [beta * S * I - gamma * I, gamma * I - delta * W1, delta * (W1 - W2)]
)

# %% [markdown]
# Near an equilibrium, a small disturbance $x$ obeys $\dot x = Jx$, where $J$ is
# the **Jacobian**, the matrix of partial derivatives of the rates. Replacing a
# model by this equation is **linearising** it.

# %%
J = rates.jacobian([I, W1, W2])
show({"J": J})

# %% [markdown]
# Each eigenvalue $\lambda$ of $J$ gives a solution that changes as
# $e^{\lambda t}$. If all have negative real parts, every small disturbance dies
# away, and the equilibrium is **locally asymptotically stable**, or just
# *stable*. If one has a positive real part, it is **unstable**. If the largest
# real part is 0, the Jacobian does not decide.
#
# At the [endemic point](equilibria.ipynb), which exists when $\beta > \gamma$,
# we have $\beta S^* = \gamma$. Do not substitute the full formula for $I^*$: it is
# enough that $b = \beta I^*$ is positive. Those two facts leave a short matrix.

# %%
b, lam = sp.symbols("b lambda")
J_star = J.subs({S: gamma / beta}).subs({I: b / beta})
show({"J^*": J_star})

# %% [markdown]
# Its eigenvalues are the roots of the **characteristic polynomial**
# $\det(\lambda I - J^*) = \lambda^3 + a_1\lambda^2 + a_2\lambda + a_3$, where $I$
# is for once the identity matrix. We call a polynomial stable if all its roots
# have negative real parts.

# %%
one, a1, a2, a3 = J_star.charpoly(lam).all_coeffs()
show({"a_1": a1, "a_2": a2, "a_3": a3})

# %% [markdown]
# ## Positive coefficients are not enough
#
# All three coefficients are positive, and it is tempting to stop here.
#
# Positive coefficients are *necessary*. A stable polynomial with leading
# coefficient 1 is a product of factors $\lambda + p$ and
# $\lambda^2 + p\lambda + q$ with $p, q > 0$, and multiplying those out gives no
# minus sign. For degrees 1 and 2 they are also *sufficient*. From degree 3 on
# they are not:

# %%
show(sp.expand((lam + 3) * (lam**2 - lam + 4)))

# %% [markdown]
# Every coefficient is positive, yet the quadratic factor has two roots with real
# part $+1/2$. Positive coefficients rule out a positive *real* root. They say
# nothing of a complex pair on the right, which is a growing oscillation.
#
# To see where the boundary lies, let the last coefficient of this cubic vary.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
fig = epilib.figure(
    caption=r"The roots of $\lambda^3 + 2\lambda^2 + \lambda + c$ for three "
    "values of $c$.",
    alt="Each cubic has a negative real root and a complex pair. The pair is "
    "left of the imaginary axis for c = 0.5, on it for c = 2, and right of it "
    "for c = 12.",
)
for c, marker in [(0.5, "o"), (2, "s"), (12, "^")]:
    roots = np.roots([1, 2, 1, c])
    fig.ax.plot(roots.real, roots.imag, marker, label=f"$c = {c}$")
fig.ax.axvline(0, color="grey", linewidth=1)
fig.ax.set(xlabel="real part", ylabel="imaginary part")
fig.ax.legend()
fig

# %% [markdown]
# The pair crosses the axis at $c = 2$, where no coefficient changes sign. With a
# pair on the axis, a cubic must be $(\lambda + a_1)(\lambda^2 + a_2)$, so the crossing is at
# $a_3 = a_1 a_2$. Routh's table finds such conditions for any degree.

# %% [markdown]
# ## The Routh table
#
# For $a_0\lambda^n + a_1\lambda^{n-1} + \dots + a_n$ with $a_0 > 0$, make one row
# for each power from $\lambda^n$ down to $\lambda^0$.
#
# 1. The first row is $a_0, a_2, a_4, \dots$ and the second is
#    $a_1, a_3, a_5, \dots$ Every coefficient appears once, the last one too.
# 2. Each further row comes from the two above it. From the upper row, subtract
#    the multiple of the lower row that makes its first entry 0. Drop that 0, and
#    shift the rest left. A missing entry counts as 0.
#
# The first entry of the lower row, by which we divide, is the **pivot**. In
# Python, a row is a list, and `range(1, len(upper))` runs over every position in
# the upper row but the first.


# %%
def next_row(upper, lower):
    multiple = sp.Integer(1) * upper[0] / lower[0]  # an exact fraction
    lower = [*lower, 0]  # in case it is the shorter row
    return [upper[j] - multiple * lower[j] for j in range(1, len(upper))]


# %% [markdown]
# > **Routh's theorem.** The polynomial is stable exactly when every entry of the
# > first column is positive. If none is 0, the number of changes of sign down
# > that column is the number of roots with positive real part.
#
# Try it on $\lambda^3 + 2\lambda^2 + \lambda + 12$. The third row is
# $1 - \frac12 \cdot 12 = -5$.

# %%
third = next_row([1, 1], [2, 12])
fourth = next_row([2, 12], third)
third, fourth

# %% [markdown]
# The first column is $1, 2, -5, 12$. Its sign changes twice, for the two roots
# that we know to be on the right.
#
# With letters, the first column of a cubic is $1$, $a_1$, $a_2 - a_3/a_1$, $a_3$.
# These conditions, and those for the degrees on either side, are worth keeping.
#
# | Degree | With $a_0 = 1$, stable exactly when all coefficients are positive and |
# |---|---|
# | 2 | nothing more |
# | 3 | $a_1 a_2 > a_3$ |
# | 4 | $a_1 a_2 a_3 > a_3^2 + a_1^2 a_4$ |
#
# Hurwitz wrote the same test with determinants. With $a_0 = 1$, the **Hurwitz
# determinant** $\Delta_k$ is the product of the first column's first $k + 1$
# entries: $\Delta_1 = a_1$, $\Delta_2 = a_1 a_2 - a_3$, and so on. All must be
# positive.
#
# ### Back to the model
#
# One condition remains to be checked.

# %%
margin = sp.expand(a1 * a2 - a3)
show({"a_1 a_2 - a_3": margin})

# %% [markdown]
# Every negative term has cancelled, so this is positive for all parameters. That
# is a proof: the endemic point is stable wherever it exists. It was no
# formality, as Exercise 3 shows.

# %% [markdown]
# ## The same with epilib
#
# `epilib.routh` takes a polynomial as text, or a list of its coefficients, and
# gives the table and the conditions.

# %%
epilib.routh([1, a1, a2, a3], lam)

# %% [markdown]
# `epilib.stability` does all the steps, from the equations to the verdict. The
# [next chapter](beyond-r0.ipynb) shows how to read such a proof.

# %%
epilib.stability(model, "I W1 W2").verdict

# %% [markdown]
# ## When the table breaks down
#
# A 0 in the first column already means that the polynomial is not stable. To
# count its roots we must get past the 0, and there are two cases.
#
# ### A zero pivot
#
# For $\lambda^4 + \lambda^3 + 2\lambda^2 + 2\lambda + 3$, the third row begins
# with 0, and the next step would divide by it.

# %%
next_row([1, 2, 3], [1, 2])

# %% [markdown]
# Put a small positive number $\varepsilon$ in its place, carry on, and read the signs
# as $\varepsilon \to 0$. This amounts to nudging the polynomial a little, which
# leaves each root on its own side of the axis.

# %%
epilib.routh([1, 1, 2, 2, 3], lam)

# %% [markdown]
# A root that is *on* the axis may be nudged to either side, and then the rule
# can miscount. This is why `epilib` also counts the roots by an exact method.
#
# ### A zero row
#
# For $\lambda^3 + 2\lambda^2 + \lambda + 2$, the boundary case of the figure, a
# whole row vanishes.

# %%
next_row([1, 1], [2, 2])

# %% [markdown]
# Read the row above it as a polynomial in every second power, here
# $2\lambda^2 + 2$. This **auxiliary polynomial** is a factor of the original, and
# its roots come in pairs $\pm\lambda$. Replace the zero row by the coefficients
# of its derivative, $4\lambda$, and carry on.

# %%
epilib.routh([1, 2, 1, 2], lam)

# %% [markdown]
# The mended column is all positive, but the polynomial is *not* stable: the
# auxiliary polynomial has the roots $\pm i$. In a model, such a pair on the axis
# marks the point at which oscillations stop dying away.

# %% [markdown]
# ## Where it went wrong
#
# **A coefficient left out.** For the quartic
# $\lambda^4 + M\lambda^3 + N\lambda^2 + G\lambda + D$, the table in the
# [SEHAR paper](sehar.ipynb#Stability) begins $1, N, 0$ in place of $1, N, D$. It
# arrives at the conditions $M > 0$, $MN > G$, $G > 0$ and $D > 0$. The values
# $M = G = 1$ and $N = D = 2$ meet them all, and yet:

# %%
epilib.routh([1, 1, 2, 1, 2], lam)

# %% [markdown]
# This refutes the paper's *argument*. It does not refute the paper's *theorem*,
# since the model may never produce such a quartic. In fact it never does, and
# the theorem is true. We say it has a **gap in the proof**. To show that a theorem
# is an **error**, we need values of the model's own parameters at which it fails.
#
# **Positive coefficients taken as enough.** The
# [dengue paper](dengue.ipynb#Stability) concludes that a quintic is stable from
# the signs of its coefficients. The [avian flu paper](avian-flu.ipynb#Stability)
# stops its list of conditions two rows before the end of the table. Each list
# has an **omission**, which leaves only a gap: both endemic points are stable.
#
# **A false theorem.** The last theorem of the
# [smokers paper](smokers.ipynb#Stability) is also about a quintic. There the
# model does produce unstable ones, and the theorem is an error.

# %% [markdown]
# ## Exercises
#
# ### Exercise 1: a table by pencil
#
# How many roots of $\lambda^4 + 2\lambda^3 + 3\lambda^2 + 4\lambda + 5$ have a
# positive real part?

# %%
answer = "..."  # your count, such as "4"
epilib.check_answer(answer, epilib.routh([1, 2, 3, 4, 5]).right)

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# The first two rows are $1, 3, 5$ and $2, 4$. Taking half of the second from the
# first gives $1, 5$. The next row is $4 - 2 \cdot 5 = -6$, and the last is 5. There
# are two changes of sign.

# %%
assert epilib.check_answer("2", epilib.routh([1, 2, 3, 4, 5]).right)
epilib.routh([1, 2, 3, 4, 5], lam)

# %% [markdown]
# ### Exercise 2: how much feedback is too much
#
# A signal that passes through three stages and is fed back with strength $k > 0$
# has the polynomial $(\lambda + 1)^3 + k$. For which $k$ is it stable? What is the
# period of the oscillation at the boundary?

# %%
answer = "..."  # your condition, such as "k > 1 and k < 2"
epilib.check_answer(answer, epilib.routh("(s + 1)^3 + k").conditions)

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# The coefficients are $1, 3, 3, 1 + k$, so we need $9 > 1 + k$. At $k = 8$ there is
# a zero row.

# %%
assert epilib.check_answer("k < 8", epilib.routh("(s + 1)^3 + k").conditions)
epilib.routh([1, 3, 3, 9], lam)

# %% [markdown]
# The auxiliary polynomial has the roots $\pm i\sqrt3$, so the period is
# $2\pi/\sqrt3$.

# %% [markdown]
# ### Exercise 3: a third stage of immunity
#
# Give the chapter's model a third stage, $W_3$, left at the same rate. Show that
# the characteristic polynomial at the endemic point is
#
# $$
# (\lambda + b)(\lambda + \delta)^3
# + b\gamma(\lambda^2 + 3\delta\lambda + 3\delta^2).
# $$
#
# Its coefficients are all positive. Is it always stable? Try $\delta = 1$,
# $\gamma = 200$ and $b = 1/30$.

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# The Jacobian gains a row and a column of the same pattern.

# %%
J3 = sp.Matrix(
    [
        [-b, -b, -b, -b],
        [gamma, -delta, 0, 0],
        [0, delta, -delta, 0],
        [0, 0, delta, -delta],
    ]
)
quartic = (lam + b) * (lam + delta) ** 3
quartic += b * gamma * (lam**2 + 3 * delta * lam + 3 * delta**2)
assert sp.expand(J3.charpoly(lam).as_expr() - quartic) == 0

trial = quartic.subs({delta: 1, gamma: 200, b: sp.Rational(1, 30)})
epilib.routh(trial, lam)

# %% [markdown]
# Two roots are on the right. These values do come from the model: every $b > 0$
# belongs to some $\beta > \gamma$, since $b = (\beta - \gamma)/(1 + 3\gamma/\delta)$.
# So here an argument from positive coefficients would have "proved" a false
# theorem.

# %% [markdown]
# ### Exercise 4: more stages
#
# With $n$ stages, each left at the rate $n/T$, immunity lasts $T$ on average, and
# its length varies less as $n$ grows. Take $T = 1$ and $R_0 = \beta/\gamma = 1.2$.
# How short must the illness be for the endemic point to be unstable? Explore
# with numbers. What do you expect as $n \to \infty$?

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# We build the Jacobian for any $n$, with $b = (\beta - \gamma)/(1 + \gamma T)$, and
# look for the first whole number $\gamma$ below 1000 that makes it unstable.


# %%
def unstable(n, recovery):
    matrix = n * (np.eye(n + 1, k=-1) - np.eye(n + 1))
    matrix[0, :] = -0.2 * recovery / (1 + recovery)
    matrix[1, 0] = recovery
    return np.linalg.eigvals(matrix).real.max() > 0


rows = []
for n in [2, 3, 4, 6, 10, 20]:
    first = next((g for g in range(1, 1000) if unstable(n, g)), "none")
    rows.append([n, first])
table(["Stages", r"First unstable $\gamma$"], rows)

# %% [markdown]
# Three stages are not enough at this $R_0$; Exercise 3 has it nearer to 1.
# The more nearly fixed the length of immunity, the more easily the point loses
# stability: those who fell ill together become susceptible together. The limit
# is an equation with a delay. Its characteristic equation holds $e^{-\lambda T}$
# and is no polynomial, so no Routh table applies. We leave its boundary to you;
# begin by putting $\lambda = i\omega$.

# %% [markdown]
# ## Where next
#
# [SEHAR](sehar.ipynb) mends a Routh table and completes a proof.
# [What R0 does not tell you](beyond-r0.ipynb) follows the model with three
# stages, to see what happens once its endemic point is unstable.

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
# # Light, moderate and heavy smokers

# %% [markdown]
# ## The question
#
# Smoking spreads by company.
# [Sriningsih](../book/references.md#sriningsih-smokers) models it as three
# infections in a row: light smokers recruit non-smokers, moderate smokers
# recruit light ones, and heavy smokers recruit moderate ones. The paper's four
# equilibria are right, long as their formulas are, and so is its $R_0$. Three
# of its four stability theorems are false. We refute each with numbers small
# enough for a pencil, and prove a corrected version.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
import epilib
import sympy as sp
from epilib import show, table
from epilib.display import at_a_glance, finding

model = epilib.load("smokers")
audit = epilib.check(model)
at_a_glance(
    audit,
    (
        "The smoke-free point is stable if $R_0 < 1$, and not if $R_0 > 1$",
        "theorem-2-stable theorem-2-unstable",
        "True, and proved.",
    ),
    (
        "The point with light smokers is stable wherever it exists",
        "theorem-3",
        "Only while moderate smokers cannot invade it.",
    ),
    (
        "So is the point with light and moderate smokers",
        "theorem-4",
        "Only while heavy smokers cannot invade it.",
    ),
    (
        "So is the point with all three",
        "theorem-5",
        "It can be unstable. Smoking then comes and goes in a cycle.",
    ),
)

# %% [markdown]
# <div lang="id">
#
# **Ringkasan** (terjemahan oleh model; model-translated). Bab ini menurunkan
# ulang model dinamika populasi perokok ringan, sedang dan berat. Keempat titik
# ekuilibrium, $R_0$ dan Teorema 2 benar. Teorema 3 dan 4 memerlukan satu syarat
# lagi: kelompok perokok berikutnya tidak dapat berkembang di titik tersebut.
# Teorema 5 tidak berlaku secara umum: $E_3$ dapat bernilai positif tetapi tidak
# stabil, sekalipun total populasi tetap 1, dan jumlah perokok lalu naik turun
# secara periodik (bifurkasi Hopf). Kami memberikan contoh penyangkal yang dapat
# diperiksa dengan tangan, serta rumusan yang benar beserta buktinya. Makalah
# ini tidak memuat simulasi; semua nilai parameter adalah pilihan kami.
#
# </div>

# %% [markdown]
# ## The model
#
# The equations, and each statement that the paper makes about them, are in a
# [model file](../book/manual/model-file.md). The folded cell above loads it as
# `model`, and checks it as `audit`. A statement that fails comes with a
# **witness**: values at which it is false.

# %%
model

# %% [markdown]
# The states are the shares of **potential** smokers ($p$), of **light**,
# **moderate** and **heavy** smokers ($s_1$, $s_2$, $s_3$), and of those who
# have **quit** ($q$).

# %% tags=["hide-input"] jupyter={"source_hidden": true}
epilib.diagram(
    model,
    caption="People climb from potential smoker to heavy smoker one step "
    "at a time. Smokers of every class can quit, and then start again.",
)

# %% [markdown]
# Each step up needs a contact with someone already on the next step, at a rate
# $\beta_i$. Smokers quit at the rates $\gamma_i$, and lose their resolve at the
# rate $\delta$. That way back closes a loop that will matter for Theorem 5.
# People are born at the rate $b$, and die at $\mu$ plus a rate $d_i$ from
# smoking.
#
# The paper prints no values and no unit of time. Ours are made to show what the
# equations can do, and are not fitted to data.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
epilib.parameter_table(model)

# %% [markdown]
# ### The total population
#
# Equation (7) of the paper says that the five classes add up to 1. Add the five
# equations, and every transfer cancels.

# %%
p, s1, s2, s3, q = model.states
b, mu, delta = model.symbols("b mu delta")
beta1, beta2, beta3 = model.symbols("beta1 beta2 beta3")
gamma1, gamma2, gamma3 = model.symbols("gamma1 gamma2 gamma3")
d1, d2, d3, d4, d5 = model.symbols("d1 d2 d3 d4 d5")

growth = sp.collect(sp.expand(sum(model.rhs.values())), model.states, sp.factor)
show({r"\frac{dN}{dt}": growth}, model=model)

# %% [markdown]
# This vanishes on the whole of $N = 1$ only if the five $d_i$ have one value
# $d$, and $b = \mu + d$. We prove our theorems without that restriction. Our
# counterexamples to the paper's theorems all obey it, so that they count on
# either reading.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
finding(audit["constant-population"], audit["region"], explained=True)

# %% [markdown]
# ## Equilibria
#
# Name the rate at which people leave each class, other than by recruitment.

# %%
k1, k2, k3, k4, k5 = sp.symbols("k_1:6")
exits = {
    k1: mu + d1,
    k2: gamma1 + mu + d2,
    k3: gamma2 + mu + d3,
    k4: gamma3 + mu + d4,
    k5: delta + mu + d5,
}
show(exits)

# %% [markdown]
# The three smokers' equations factor. At an equilibrium,
#
# $$
# \begin{aligned}
# s_1\,(\beta_1 p - \beta_2 s_2 - k_2) &= 0, \\
# s_2\,(\beta_2 s_1 - \beta_3 s_3 - k_3) &= 0, \\
# s_3\,(\beta_3 s_2 - k_4) &= 0.
# \end{aligned}
# $$
#
# If $s_1 = 0$, the second bracket is negative, so $s_2 = 0$. Likewise $s_2 = 0$
# forces $s_3 = 0$. That leaves four cases, with none, one, two or three classes
# of smoker.
#
# The last equation gives
# $q = (\gamma_1 s_1 + \gamma_2 s_2 + \gamma_3 s_3)/k_5$. Put that into the sum
# of the first four, and what remains is linear:
#
# $$
# b = k_1 p + h_1 s_1 + h_2 s_2 + h_3 s_3,
# \qquad h_i = k_{i+1} - \frac{\delta \gamma_i}{k_5}.
# $$
#
# Births balance deaths. Each $h_i$ is positive, because $k_{i+1} > \gamma_i$
# and $k_5 > \delta$.

# %%
h1, h2, h3 = sp.symbols("h_1:4")
balance = b - k1 * p - h1 * s1 - h2 * s2 - h3 * s3

# %% tags=["hide-cell"] jupyter={"source_hidden": true, "outputs_hidden": true}
losses = {
    h1: k2 - delta * gamma1 / k5,
    h2: k3 - delta * gamma2 / k5,
    h3: k4 - delta * gamma3 / k5,
}
former = (gamma1 * s1 + gamma2 * s2 + gamma3 * s3) / k5


def in_full(formula):
    """The formula with every h and k written out."""
    return formula.subs(losses).subs(exits)


assert sp.cancel(in_full(growth.subs(q, former) - balance)) == 0

# %% [markdown]
# **No smokers.** The balance gives $E_0$, where $p = b/k_1$.
#
# **One class.** The first bracket fixes $p$, and the balance gives $s_1$.

# %%
E1 = {p: k2 / beta1, s2: 0, s3: 0}
E1[s1] = sp.solve(balance.subs(E1), s1)[0]
show({"p": E1[p], "s1": E1[s1]})

# %% [markdown]
# So $E_1$ is positive exactly when $R_0 = \beta_1 b/(k_1 k_2)$ is above 1.
#
# **Two classes.** Now the second bracket fixes $s_1$, and the first gives $p$
# in terms of $s_2$.
#
# **Three classes.** The third bracket fixes $s_2$, the first then fixes $p$,
# and the second gives $s_1$ in terms of $s_3$. Each time the balance has one
# unknown.

# %%
E2 = {s1: k3 / beta2, p: (k2 + beta2 * s2) / beta1, s3: 0}
E2[s2] = sp.solve(balance.subs(E2), s2)[0]

E3 = {s2: k4 / beta3, p: (k2 + beta2 * k4 / beta3) / beta1}
E3[s1] = (k3 + beta3 * s3) / beta2
E3[s3] = sp.solve(balance.subs(E3), s3)[0]

# %% [markdown]
# The solutions have a form that shows their signs. Writing $s_1(E_1)$ for the
# light smokers at $E_1$,
#
# $$
# \begin{aligned}
# s_2(E_2) &= \frac{h_1}{h_2 + k_1\beta_2/\beta_1}
# \left(s_1(E_1) - \frac{k_3}{\beta_2}\right), \\[1ex]
# s_3(E_3) &= \frac{h_2 + k_1\beta_2/\beta_1}{h_3 + h_1\beta_3/\beta_2}
# \left(s_2(E_2) - \frac{k_4}{\beta_3}\right).
# \end{aligned}
# $$
#
# So each point exists exactly when the one below has enough smokers to sustain
# the next class. The paper's four points are these, in other abbreviations, and
# there is no fifth. But it takes $R_0 > 1$ to be enough for $E_2$.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
second, third = h2 + k1 * beta2 / beta1, h3 + h1 * beta3 / beta2
assert sp.cancel(E2[s2] - h1 / second * (E1[s1] - k3 / beta2)) == 0
assert sp.cancel(E3[s3] - second / third * (E2[s2] - k4 / beta3)) == 0
finding(audit["E2-exists"], brief=True)

# %% [markdown]
# ## R0
#
# Count every recruitment as a new infection. $F$ holds the derivatives of those
# three terms at $E_0$, and $V$ those of the exits.

# %%
smokers = [s1, s2, s3]
new = sp.Matrix([beta1 * p * s1, beta2 * s1 * s2, beta3 * s2 * s3])
F = new.jacobian(smokers).subs({p: b / k1, s1: 0, s2: 0, s3: 0})
V = sp.diag(k2, k3, k4)
K = F * V.inv()
show({"F": F, "V": V, "K": K})

# %% [markdown]
# The only nonzero eigenvalue is the paper's $R_0$. One light smoker meets
# $b/k_1$ potential smokers, recruits each at the rate $\beta_1$, and stays a
# light smoker for a time $1/k_2$.
#
# The paper puts this in words: smoking spreads when transmission exceeds
# quitting. But $k_2$ counts deaths too. With $\beta_1 = 3/2$,
# $\gamma_1 = b = \mu = 1$ and every $d_i = 0$, transmission is the larger, and
# $R_0 = 3/4$.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
assert sp.cancel(in_full(K[0, 0]) - model.formula("R0")) == 0
slow = {beta1: sp.Rational(3, 2), gamma1: 1, b: 1, mu: 1, d1: 0, d2: 0}
assert in_full(K[0, 0]).subs(slow) == sp.Rational(3, 4)
show(audit["transmission-wins"], fold="The verdict on that sentence")

# %% [markdown]
# ### A ladder of invasions
#
# $R_0$ cannot see $\beta_2$ or $\beta_3$, since at $E_0$ those classes have
# nobody to recruit. Each needs its own **invasion number**: the recruits that
# one newcomer makes at the equilibrium below.
#
# | Newcomer | Arrives at | Invasion number | Above 1, there is |
# |---|---|---|---|
# | light | $E_0$ | $R_0 = \beta_1\,p(E_0)/k_2$ | $E_1$ |
# | moderate | $E_1$ | $R^{\mathrm{inv}}_{s_2} = \beta_2\,s_1(E_1)/k_3$ | $E_2$ |
# | heavy | $E_2$ | $R^{\mathrm{inv}}_{s_3} = \beta_3\,s_2(E_2)/k_4$ | $E_3$ |
#
# The last column restates the signs that we found above. These are not the
# paper's $R_{01}$, $R_{02}$ and $R_{03}$, which are the ratios
# $\beta_i/k_{i+1}$ without the size of the class recruited from.

# %% [markdown]
# ## Stability
#
# Here is the Jacobian, which the paper's Lemma 1 has right. Each smoker's
# diagonal entry is that class's bracket, so it is 0 wherever the class is
# present.

# %%
J = epilib.jacobian(model)
show({"J": J}, model=model)

# %% [markdown]
# Where a class of smoker is absent, its row has only the diagonal entry, which
# is therefore an eigenvalue. It is the rate at which a few newcomers multiply.
# At $E_0$ that gives $k_2(R_0 - 1)$, $-k_3$ and $-k_4$, and the other two are
# $-k_1$ and $-k_5$. So Theorem 2 holds.
#
# For the other points, abbreviate
#
# $$
# A = \beta_1 s_1 + k_1, \quad u = \beta_1^2 p s_1, \quad
# v = \beta_2^2 s_1 s_2, \quad w = \beta_3^2 s_2 s_3,
# $$
#
# and write one term for each way round the loop of quitting and relapse:
#
# $$
# \begin{aligned}
# g_1 &= \delta\gamma_1\,\beta_1 s_1, \qquad
# g_2 = \delta\gamma_2\,\beta_1 s_1\,\beta_2 s_2, \\
# g_3 &= \delta\gamma_3\,\beta_1 s_1\,\beta_2 s_2\,\beta_3 s_3.
# \end{aligned}
# $$
#
# Wherever there are smokers, $\beta_1 p \ge k_2 > \gamma_1$ and $k_5 > \delta$.
# So $u k_5 > g_1$, which we shall use twice. SymPy will check each polynomial
# that we write in these letters against its block of $J$.

# %%
A, u, v, w, g1, g2, g3, lam = sp.symbols("A u v w g_1 g_2 g_3 lambda")
letters = {
    A: beta1 * s1 + k1,
    u: beta1**2 * p * s1,
    v: beta2**2 * s1 * s2,
    w: beta3**2 * s2 * s3,
    g1: delta * gamma1 * beta1 * s1,
    g2: delta * gamma2 * beta1 * s1 * beta2 * s2,
    g3: delta * gamma3 * beta1 * s1 * beta2 * s2 * beta3 * s3,
}
top = sp.Matrix(J)
top[1, 1] = top[2, 2] = top[3, 3] = 0  # the brackets vanish


def is_polynomial_of(present, coefficients):
    rows = [model.states.index(x) for x in present]
    _, *derived = top[rows, rows].charpoly(lam).all_coeffs()
    return [
        sp.expand(in_full(f.subs(letters))) for f in coefficients
    ] == derived


# %% [markdown]
# ### Light smokers only
#
# Theorem 3 says that $E_1$ is stable whenever it exists. Take $b = 1$,
# $\mu = d_i = 1/2$ and $\gamma_i = \delta = 1$, so that the population stays at
# 1 and $k_2 = k_3 = k_4 = k_5 = 2$. Take $\beta_1 = 4$, $\beta_2 = 12$ and
# $\beta_3 = 54$. Then $R_0 = 2$.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
deaths = dict.fromkeys([mu, d1, d2, d3, d4, d5], sp.Rational(1, 2))
ones = dict.fromkeys([b, gamma1, gamma2, gamma3, delta], 1)
small = deaths | ones | {beta1: 4, beta2: 12, beta3: 54}


def jacobian_at(point, values):
    """The Jacobian at a point, which must be an equilibrium of total 1."""
    at = values | dict(zip(model.states, point, strict=True))
    assert sum(point) == 1
    assert all(rate.subs(at) == 0 for rate in model.rhs.values())
    return J.subs(at)


light = sp.Matrix([3, 2, 0, 0, 1]) / 6
assert jacobian_at(light, small)[2, 2] == 2
show({"E_1": tuple(light), "J": jacobian_at(light, small)})

# %% [markdown]
# The third row has the single entry $\beta_2 s_1 - k_3 = 12/3 - 2 = 2$. That is
# a positive eigenvalue, so $E_1$ is unstable.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
finding(audit["theorem-3"], brief=True)

# %% [markdown]
# To repair the theorem we need the other eigenvalues. One is $-k_4$, and three
# belong to the block of $p$, $s_1$ and $q$. The paper has its cubic right.

# %%
cubic = [1, A + k5, A * k5 + u, u * k5 - g1]
assert is_polynomial_of([p, s1, q], cubic[1:])
epilib.routh(cubic, lam)

# %% [markdown]
# The constant term is positive, and less than $u k_5$, which is one term of
# $(A + k_5)(A k_5 + u)$. So the first column is positive.
#
# > **Theorem 3, corrected.** Let $R_0 > 1$. Then $E_1$ is locally
# > asymptotically stable if $R^{\mathrm{inv}}_{s_2} < 1$, and unstable if
# > $R^{\mathrm{inv}}_{s_2} > 1$.
#
# ### Light and moderate smokers
#
# The same small values refute Theorem 4. They give $E_2 = (12, 3, 1, 0, 2)/18$,
# where the fourth row of $J$ has the single entry
# $\beta_3 s_2 - k_4 = 54/18 - 2 = 1$. Heavy smokers invade.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
moderate = sp.Matrix([12, 3, 1, 0, 2]) / 18
assert list(jacobian_at(moderate, small)[3, :]) == [0, 0, 0, 1, 0]
finding(audit["theorem-4"], brief=True)

# %% [markdown]
# The other four eigenvalues are the roots of
# $\lambda^4 + e_1\lambda^3 + e_2\lambda^2 + e_3\lambda + e_4$.

# %%
e = {
    1: A + k5,
    2: A * k5 + u + v,
    3: (A + k5) * v + u * k5 - g1,
    4: A * k5 * v - g2,
}
assert is_polynomial_of([p, s1, s2, q], e.values())
show({f"e_{i}": e[i] for i in e}, epilib.routh([1, *sp.symbols("e1:5")], lam))

# %% [markdown]
# Since $\beta_2 s_1 = k_3 > \gamma_2$, we have $e_4 > 0$. Next, $e_3 > e_1 v$,
# and $e_1 e_2 - e_3 = e_1 A k_5 + A u + g_1 > e_1 A k_5$. Multiply the two:
#
# $$
# e_3\,(e_1 e_2 - e_3) > e_1^2 A k_5 v > e_1^2 e_4.
# $$
#
# So the first column is positive wherever $E_2$ exists.
#
# > **Theorem 4, corrected.** Let $R^{\mathrm{inv}}_{s_2} > 1$. Then $E_2$ is
# > locally asymptotically stable if $R^{\mathrm{inv}}_{s_3} < 1$, and unstable
# > if $R^{\mathrm{inv}}_{s_3} > 1$.
#
# The paper has the inequality $e_3(e_1 e_2 - e_3) > e_1^2 e_4$ the other way
# round, here and for the quintic. Try $(\lambda + 1)^4$, which is certainly
# stable: the left side is 80 and the right is 16.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
assert sp.expand(e[1] * e[2] - e[3] - (e[1] * A * k5 + A * u + g1)) == 0
finding(audit["quartic-conditions"], audit["quintic-conditions"], brief=True)

# %% [markdown]
# ### All three classes
#
# Nobody is left to invade $E_3$, so one expects Theorem 5 to be true. With
# $b = 1$ and $\mu = d_i = 1/2$ as before, take
#
# $$
# \begin{aligned}
# (\beta_1, \beta_2, \beta_3) &= (14, 98, 168), \\
# (\gamma_1, \gamma_2, \gamma_3) &= (1, 1, 11), \qquad \delta = 13.
# \end{aligned}
# $$
#
# These are the values of our parameter table, with time counted in units of 50
# years. They give $R_0 = 7$, and a Jacobian of whole numbers.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
whole = small | {beta1: 14, beta2: 98, beta3: 168, gamma3: 11, delta: 13}
assert all(whole[name] == 50 * x for name, x in model.values.items())

heavy = sp.Matrix([9, 2, 1, 1, 1]) / 14
J3 = jacobian_at(heavy, whole)
show({"E_3": tuple(heavy), "J": J3})

# %% [markdown]
# Every column adds up to $-1$, so $-1$ is an eigenvalue: it pulls the total
# back to 1. Divide it out, and a quartic is left.

# %%
quartic = sp.cancel(J3.charpoly(lam).as_expr() / (lam + 1))
epilib.routh(quartic, lam)

# %% [markdown]
# So $E_3$ is unstable, though every coefficient is positive. It comes down to
# one comparison: $16 \cdot 286 \cdot 4054 < 4054^2 + 16^2 \cdot 8520$.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
assert sp.Poly(quartic, lam).all_coeffs() == [1, 16, 286, 4054, 8520]
assert 16 * 286 * 4054 < 4054**2 + 16**2 * 8520
finding(audit["theorem-5"], brief=True)

# %% [markdown]
# ### What is true of the top equilibrium
#
# At $E_3$ all three brackets vanish, and the polynomial
# $\lambda^5 + c_1\lambda^4 + \dots + c_5$ is short.

# %%
c = {
    1: A + k5,
    2: A * k5 + u + v + w,
    3: (A + k5) * (v + w) + u * k5 - g1,
    4: A * k5 * (v + w) + u * w - g2,
    5: w * (u * k5 - g1) - g3,
}
assert is_polynomial_of([p, s1, s2, s3, q], c.values())
show({f"c_{i}": c[i] for i in c})

# %% [markdown]
# By the Liénard–Chipart form of the Routh–Hurwitz criterion, a quintic is
# stable exactly when its coefficients and the two Hurwitz determinants
#
# $$
# \begin{aligned}
# \Delta_2 &= c_1 c_2 - c_3, \\
# \Delta_4 &= \Delta_2\,(c_3 c_4 - c_2 c_5) - (c_1 c_4 - c_5)^2
# \end{aligned}
# $$
#
# are positive. We make a certificate ourselves. Solve the three brackets for
# the $\beta_i$, substitute, and look at the signs of the terms.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
Delta2 = c[1] * c[2] - c[3]
Delta4 = Delta2 * (c[3] * c[4] - c[2] * c[5]) - (c[1] * c[4] - c[5]) ** 2
brackets = {
    beta3: k4 / s2,
    beta2: (k3 + k4 * s3 / s2) / s1,
    beta1: (k2 * s1 + k3 * s2 + k4 * s3) / (p * s1),
}


def count_signs(formula):
    """How many terms are positive, and how many negative, at E3."""
    written = in_full(formula.subs(letters).subs(brackets))
    signs = sp.expand(written).as_coefficients_dict().values()
    return sum(1 for x in signs if x > 0), sum(1 for x in signs if x < 0)


signs = {f"$c_{i}$": count_signs(c[i]) for i in c}
signs[r"$\Delta_2$"] = count_signs(sp.expand(Delta2))
assert all(negative == 0 for _, negative in signs.values())
table(
    ["Quantity", "Positive terms", "Negative terms"],
    [[name, *counts] for name, counts in signs.items()],
)

# %% [markdown]
# Everything but $\Delta_4$ is positive for all parameters, and the
# counterexample shows that $\Delta_4$ need not be.
#
# > **Theorem 5, corrected.** Let $R^{\mathrm{inv}}_{s_2} > 1$ and
# > $R^{\mathrm{inv}}_{s_3} > 1$. Then $E_3$ is locally asymptotically stable if
# > $\Delta_4 > 0$, and unstable if $\Delta_4 < 0$.
#
# Because $c_5 > 0$, no eigenvalue can pass through 0. Stability can be lost
# only by a complex pair crossing the imaginary axis, which is a **Hopf
# bifurcation**. And it takes relapse. With $\delta = 0$ every $g_i$ vanishes,
# and $\Delta_4$ is plainly positive:

# %%
no_relapse = sp.factor(Delta4.subs({g1: 0, g2: 0, g3: 0}))
assert all(x > 0 for x in sp.Poly(no_relapse).coeffs())
show({r"\Delta_4": no_relapse})

# %% [markdown]
# So Theorem 5 is true as printed if former smokers never start again.
#
# The paper's proofs have other slips, which are not why its theorems fail. It
# subtracts $w$ where it should add it, throughout its quintic, and it drops the
# cubic's last condition. Five more differences are each one symbol or bracket,
# and may be our copy's.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
damaged = [v.id for v in audit if v.claim.reading == "unreadable"]
damaged.remove("quintic-last-condition")
assert len(damaged) == 5
lesser = finding(audit["cubic-conditions"], brief=True), audit.only(*damaged)
show(
    finding(*audit.only("E3-a2", "E3-a3", "E3-a4"), brief=True),
    show(*lesser, fold="The other slips"),
)

# %% [markdown]
# ### From any start
#
# With the population held at 1, the first half of Theorem 2 is true
# [globally](global-stability.ipynb). If $R_0 < 1$, then
# $\beta_1 p \le \beta_1 < k_2$, so light smokers die out from any start, and
# the other two classes follow. With arbitrary death rates
# we have no proof, since
# $p$ need not stay below $b/k_1$. Our corrected Theorems 3 to 5 are local, and
# we claim no more for them.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
total_1 = ["b = mu + d1", "d1 = d2 = d3 = d4 = d5"]
dies_out = epilib.global_stability(model, "p", when=["R0 < 1", *total_1])
assert dies_out.verdict == "stable"
show(dies_out, fold="The proof")

# %% [markdown]
# ## Simulations
#
# The paper has no simulation, so **every value here is ours**. All keep the
# population at 1, and every run starts with 5% of it in each class of smoker.
#
# ### Each rung of the ladder
#
# We change one recruitment rate at a time from our table.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
regimes = {
    r"$E_0$: $\beta_1 = 0.02$": model.with_values(beta1=0.02),
    r"$E_1$: $\beta_2 = 0.02$": model.with_values(beta2=0.02),
    r"$E_2$: $\beta_3 = 0.5$": model.with_values(beta3=0.5),
    r"$E_3$: $\beta_1 = 1$": model.with_values(beta1=1),
}
fig = epilib.figure(
    2,
    2,
    sharex=True,
    caption="The three classes of smoker in four regimes, at our values.",
    alt="Four panels. Smoking dies out in the first. One, two and three "
    "classes of smoker persist in the others, the last two with damped waves.",
)
for rung, (name, case) in enumerate(regimes.items()):
    [stable] = [point for point in epilib.points(case) if point.stable]
    assert sum(x in stable.positive for x in smokers) == rung
    run, ax = epilib.simulate(case, 300), fig.axes[rung]
    for x, style in zip(smokers, ["-", "--", ":"], strict=True):
        colour = epilib.colour(model, x)
        ax.plot(run.t, run[x], style, color=colour, label=f"${sp.latex(x)}$")
    ax.set_title(name)
for ax in fig.axes[2:]:
    ax.set_xlabel("time (years)")
for ax in fig.axes[::2]:
    ax.set_ylabel("fraction")
fig.axes[0].legend()
fig

# %% [markdown]
# $R_0$ is 7 in both the second panel and the third, so it cannot tell them
# apart. The waves in the lower panels fade, since $E_2$ and $E_3$ are stable
# there.
#
# ### The cycle
#
# At the table's own values all four equilibria exist, and none is stable. Vary
# $\beta_1$, and follow them all.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
found = epilib.points(model)
assert [point.stable for point in found] == [False] * 4

ladder = epilib.bifurcation(model, "beta1", (0.02, 3), log=True)
kinds = [change.kind for change in ladder.points]
assert kinds == ["transcritical"] * 3 + ["hopf"] * 2
epilib.plot(
    ladder,
    "s2 s3",
    caption=r"Moderate and heavy smokers as $\beta_1$ varies, at our values.",
)

# %% [markdown]
# The three transcritical points are the three invasions, the first two almost
# together. Between the two Hopf points $E_3$ is unstable, and a stable cycle
# surrounds it. The cycle is a numerical finding; the instability at our values
# is exact. Just outside that range
# the waves fade, but only over many centuries.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
epilib.explore(
    model,
    1200,
    "beta1",
    values=[0.03, 0.1, 0.16, 0.21, 0.28, 0.34, 0.5, 0.6, 0.8],
    window=(1050, 1200),
    panels=["s1 s2 s3"],
    thresholds="R0",
    caption="The last 150 years of a run of 1200, at our other values.",
)

# %% tags=["hide-cell", "remove-output", "nbval-ignore-output"] jupyter={"source_hidden": true, "outputs_hidden": true}
# Live sliders, for JupyterLab. Lower beta3 until heavy smokers vanish.
epilib.explore(model, 500, "beta1 beta2 beta3 delta", states="s1 s2 s3")

# %% [markdown]
# In the cycle, a wave of light smokers feeds a wave of moderate ones, which
# feeds a wave of heavy ones. These quit, lose their resolve, and refill the
# pool for the next wave.
#
# Last, hold $R_0$ at 7, and vary the two rates that it cannot see.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
chart = epilib.regime_map(
    model, x=("beta2", 0.02, 4), y=("beta3", 0.1, 10), log=True, size=250
)
assert len(chart.regimes) == 4
epilib.plot(
    chart,
    names={"A": "$E_1$", "B": "$E_2$", "C": "$E_3$"},
    caption="Which equilibrium is stable, at our values.",
)

# %% [markdown]
# One $R_0$ has four futures, and the ladder is climbed one rung at a time. The
# paper's conditions $s_2 > 0$ and $s_3 > 0$ mark the two borders at which a new
# point appears. Its theorems miss that the old point loses its stability there,
# and they miss region D.

# %% [markdown]
# ## Verdict
#
# The paper replicates in part. Its equilibria, its Jacobian, $R_0$ and Theorem
# 2 hold. Theorems 3 and 4 hold once the invasion condition is added. Theorem 5
# needs $\Delta_4 > 0$, which positivity does not give.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
show(audit, fold="Every statement that we checked")

# %% [markdown]
# ## Exercises
#
# ### Exercise 1: the second rung
#
# Suppose that the population is constant: every $d_i = d$ and $b = \mu + d$.
# Use $p + s_1 + q = 1$ to find $s_1$ at $E_1$ with a pencil. Then write the
# invasion number of moderate smokers in terms of $b$, $\delta$, $\beta_1$,
# $\beta_2$, $\gamma_1$ and $\gamma_2$.

# %% tags=["hide-cell"] jupyter={"source_hidden": true, "outputs_hidden": true}
constant = dict.fromkeys([d1, d2, d3, d4, d5], b - mu)
invasion = sp.factor(in_full(beta2 * E1[s1] / k3).subs(constant))

# %%
answer = "..."  # your formula, such as "beta2/(gamma2 + b)"
epilib.check_answer(answer, invasion, model)

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# Here $p = (\gamma_1 + b)/\beta_1$ and $q = \gamma_1 s_1/(\delta + b)$. So
# $s_1 = (1 - p)(\delta + b)/(\delta + b + \gamma_1)$. Multiply by
# $\beta_2/(\gamma_2 + b)$.

# %%
answer = (
    "beta2/(gamma2 + b) * (1 - (gamma1 + b)/beta1)"
    " * (delta + b)/(delta + b + gamma1)"
)
assert epilib.check_answer(answer, invasion, model)

# %% [markdown]
# ### Exercise 2: mend a counterexample
#
# In the counterexample to Theorem 4, how far must $\beta_3$ fall for $E_2$ to
# be stable? Does $E_3$ exist then?

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# $E_2$ does not depend on $\beta_3$, so $s_2 = 1/18$ still. The eigenvalue
# $\beta_3/18 - 2$ is negative when $\beta_3 < 36$. That is also where $E_3$
# stops existing: the two points meet and exchange stability.

# %%
rows = []
for rate in (35, 37):
    points = epilib.points(model.with_values(small | {beta3: rate}))
    [stable] = [point for point in points if point.stable]
    rows.append([rate, len(points), list(stable.positive)])
assert [row[1] for row in rows] == [3, 4]
table([beta3, "Equilibria", "Positive at the stable one"], rows)

# %% [markdown]
# ### Exercise 3: the period, without a simulation
#
# At a Hopf point the quintic has the roots $\pm i\omega$. Show that
# $\omega^2 = (c_1 c_4 - c_5)/\Delta_2$. Our values are near such a point:
# estimate the period of the cycle in years.

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# Put $\lambda = i\omega$. The imaginary part gives
# $\omega^4 - c_2\omega^2 + c_4 = 0$, and the real part
# $c_1\omega^4 - c_3\omega^2 + c_5 = 0$. Subtract the second from $c_1$ times
# the first. We compare the estimate with the eigenvalues.

# %%
at_E3 = model.values | dict(zip(model.states, heavy, strict=True))
square = in_full(((c[1] * c[4] - c[5]) / Delta2).subs(letters)).subs(at_E3)
omega = max(root.imag for root in found[-1].eigenvalues)
show(
    {
        r"T_{\mathrm{estimate}}": float(2 * sp.pi / sp.sqrt(square)),
        r"T_{\mathrm{eigenvalues}}": float(2 * sp.pi / omega),
    },
    digits=3,
)

# %% [markdown]
# ### Exercise 4: which quitting counts
#
# The paper's last conclusion gives quitting and relapse a part in whether
# smoking persists. Which of $\gamma_1$, $\gamma_2$, $\gamma_3$ and $\delta$ can
# change $R_0$, and by how much?

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %%
epilib.sensitivity(model)

# %% [markdown]
# Only births, deaths and the light smokers' own rates matter.
# Helping moderate or heavy smokers to quit does nothing to $R_0$, and neither
# does the relapse rate $\delta$. The paper's sentence does not say which rates
# it compares, so we leave it unchecked.
#
# ### Exercise 5: habits that grow by themselves
#
# In this model a smoker moves up only by meeting a heavier one. Replace
# $\beta_2 s_1 s_2$ by $\sigma_1 s_1$ and $\beta_3 s_2 s_3$ by $\sigma_2 s_2$.
# What becomes of the ladder? And, an open question: if both kinds of
# progression act, how large must the $\sigma_i$ be to remove the cycle?

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %%
habit = epilib.parse("""
dp/dt = b - beta1*p*s1 + delta*q - (mu + d1)*p
ds1/dt = beta1*p*s1 - (sigma1 + gamma1 + mu + d2)*s1
ds2/dt = sigma1*s1 - (sigma2 + gamma2 + mu + d3)*s2
ds3/dt = sigma2*s2 - (gamma3 + mu + d4)*s3
dq/dt = gamma1*s1 + gamma2*s2 + gamma3*s3 - (mu + delta + d5)*q
""")
assert len(epilib.equilibria(habit)) == 2
show({"R0": epilib.next_generation(habit).r0})

# %% [markdown]
# The ladder collapses. Light smokers now always produce the other two classes,
# so there are two equilibria and one threshold. For the open question, keep
# both kinds of term and follow the Hopf points with `epilib.bifurcation` as the
# $\sigma_i$ grow from 0.

# %% [markdown]
# ## Sources
#
# The paper is [Sriningsih](../book/references.md#sriningsih-smokers), "Analisa
# Kestabilan Model Epidemi dari Dinamika Populasi Perokok". Its journal and year
# are unknown to us. Our copy is text that a machine read from the PDF, and
# theorem and equation numbers are the paper's.

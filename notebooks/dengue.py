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
# # Dengue with fogging

# %% [markdown]
# ## The question
#
# Dengue passes from person to mosquito and back. **Fogging**, the spraying of
# insecticide around houses, kills adult mosquitoes. [A paper of 2020 in the
# journal *Square*](../book/references.md#square-2020) adds it to a model of
# both populations. Its equilibria, its $R_0$ and its theorems are right, and
# its numbers are so precise that we can [recover its damaged
# table](#Recovering-the-table) from them. Most of what there is to learn lies
# in the simulations.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
import epilib
import numpy as np
import sympy as sp
from epilib import show, table
from epilib.display import at_a_glance, finding

model = epilib.load("dengue")
audit = epilib.check(model)
at_a_glance(
    audit,
    (
        "Each equilibrium is stable on its own side of $R_0 = 1$",
        "disease-free-stable endemic-stable",
        "True. One proof has a gap, which we fill.",
    ),
    (
        "Fogging lowers the number of secondary cases",
        "fogging-helps",
        "True, though no run varies it. We find how much is enough.",
    ),
    (
        "With $R_0$ just below 1, the infection is gone in about 60 days",
        "figure-3-gone",
        "With the stated values it lasts for decades.",
    ),
    (
        "The mosquitoes end in a constant oscillation",
        "constant-oscillation",
        "The model has none. It very likely comes from the solver.",
    ),
)

# %% [markdown]
# <div lang="id">
#
# **Ringkasan** (terjemahan oleh model; model-translated). Bab ini menurunkan
# ulang model demam berdarah dengan *fogging*. Kedua titik ekuilibrium, $R_0$,
# dan kedua teorema kestabilannya benar; bukti untuk titik endemik kami
# lengkapi. Nilai pada Tabel 1 yang tidak terbaca dalam salinan kami dapat
# dipulihkan dari hasil yang dikutip. Uraian Gambar 2, 3, 4, dan 6 tidak sesuai
# dengan nilai tersebut. Osilasi konstan pada Gambar 10 dan 11 bukan sifat
# model, dan kemungkinan besar berasal dari metode numerik; osilasi teredam yang
# lambat memang ada. Dengan $A_v = 300$, penyakit hilang jika laju kematian
# total nyamuk, $\mu_v + u$, melebihi sekitar 1,087 per hari. Itu berarti laju
# *fogging* di atas 1,053 per hari, jika pembacaan kami $\mu_v = 1/30$ benar;
# hasil yang dikutip hanya menentukan jumlah keduanya.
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
# People, the **hosts**, are susceptible ($S_h$), infected ($I_h$) or recovered
# for good ($R_h$). Mosquitoes, the **vectors**, are susceptible ($S_v$) or
# infected ($I_v$), and die before they can recover. Fogging adds $u$ to their
# death rate.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
epilib.diagram(
    model, caption="The flows of the dengue model, drawn from its equations."
)

# %% [markdown]
# Each mosquito bites $b$ times a day, and a share $S_h/N_h$ or $I_h/N_h$ of its
# bites lands on each kind of person. That is why both infection terms are
# divided by the *human* population.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
epilib.parameter_table(model)

# %% [markdown]
# The values describe 1000 people who live for 65 years:
# $\mu_h = 1/(65 \times 365)$ and $A_h = \mu_h N_h$. The paper calls $A_h$ a
# rate per head and $\mu_h$ the birth rate; in the equations they are the total
# births and the death rate. It also takes both populations to be constant. They
# are, once they have reached $A_h/\mu_h$ and $A_v/(\mu_v + u)$.
#
# Four abbreviations of ours shorten everything: $p$ and $q$ for transmission to
# people and to mosquitoes, and $k$ and $m$ for the rates of leaving $I_h$ and
# $I_v$.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
Sh, Ih, Rh, Sv, Iv = model.states
Ah, Av, Nh, b, u = model.symbols("Ah Av Nh b u")
beta_h, beta_v = model.symbols("beta_h beta_v")
mu_h, mu_v, gamma_h = model.symbols("mu_h mu_v gamma_h")
p, q, k, m, R0, lam = sp.symbols("p q k m R0 lambda")

short = {p: b * beta_h / Nh, q: b * beta_v / Nh}
short |= {k: mu_h + gamma_h, m: mu_v + u}
names = {long: letter for letter, long in short.items()}
rate = {x: f.subs(names) for x, f in model.rhs.items()}


def written_out(formula):
    return model.write_out(formula.subs(short))


def same(ours, theirs):
    return sp.cancel(written_out(ours - theirs)) == 0


show(short)

# %% [markdown]
# ## Equilibria
#
# At an [equilibrium](equilibria.ipynb) all five rates are zero. Once $I_h$ is
# given, four equations are linear in the other states. The sum of the first two
# gives $S_h$, the third gives $R_h$, and the last two give the mosquitoes.

# %%
linear = [rate[Sh] + rate[Ih], rate[Rh], rate[Sv], rate[Iv]]
by_Ih = sp.solve(linear, [Sh, Rh, Sv, Iv])
show({x: sp.together(by_Ih[x]) for x in (Sh, Rh, Sv, Iv)}, model=model)

# %% [markdown]
# Put these into the equation for $I_h$, and it factors.

# %%
remaining = sp.factor(rate[Ih].subs(by_Ih))
show(sp.Eq(remaining, 0), model=model)

# %% [markdown]
# The numerator is $I_h$ times a linear function of $I_h$, so there are two
# cases.
#
# **Case 1: $I_h = 0$.** Then $R_h = I_v = 0$, $S_h = A_h/\mu_h$ and
# $S_v = A_v/m$. This is the **disease-free point** $E_0$, which always exists.
#
# **Case 2: the other factor is zero.** Its root is positive when
# $pqA_hA_v > \mu_h k m^2$. The paper's $R_0$ is the ratio of the two sides, and
# we use it to replace $A_h$.

# %%
by_R0 = {Ah: R0 * mu_h * k * m**2 / (p * q * Av)}

(Ih_star,) = sp.solve(sp.cancel(remaining / Ih), Ih)
endemic = {x: by_Ih.get(x, x).subs(Ih, Ih_star) for x in model.states}
endemic = {x: sp.factor(f.subs(by_R0)) for x, f in endemic.items()}
show({f"{x}*": f for x, f in endemic.items()})

# %% [markdown]
# This is the **endemic point** $E_1$. Three components carry the factor
# $R_0 - 1$, so it is positive exactly when $R_0 > 1$. The paper prints it with
# every product multiplied out, and all five components agree with ours. In
# $R_h^*$ we restore a factor $\gamma_h$, which our copy lacks and the paper's
# quoted value has.

# %% [markdown]
# ## R0
#
# The [next-generation method](next-generation.ipynb) splits the rates of $I_h$
# and $I_v$ into **new infections** and **transitions**, and differentiates both
# at $E_0$.

# %%
disease_free = {Sh: Ah / mu_h, Ih: 0, Rh: 0, Sv: Av / m, Iv: 0}
new = sp.Matrix([p * Sh * Iv, q * Sv * Ih])
transitions = new - sp.Matrix([rate[Ih], rate[Iv]])

F = new.jacobian([Ih, Iv]).subs(disease_free)
V = transitions.jacobian([Ih, Iv])
K = F * V.inv()
show({"F": F, "V": V, "K": K})

# %% [markdown]
# An infected person is ill for $1/k$ days and infects $qA_v/m$ mosquitoes a
# day: that is the lower entry of $K = FV^{-1}$. An infected mosquito lives
# $1/m$ days and infects $pA_h/\mu_h$ people a day: that is the upper entry. The
# eigenvalues are plus and minus the square root of their product, and that
# product is the paper's $R_0$:
#
# $$
# R_0 = \underbrace{\frac{q A_v}{m}\cdot\frac{1}{k}}_{\text{mosquitoes per person}}
# \times \underbrace{\frac{p A_h}{\mu_h}\cdot\frac{1}{m}}_{\text{people per mosquito}}.
# $$
#
# So the method gives $\sqrt{R_0}$ where the paper gives $R_0$. This is a
# convention, and neither is wrong. $K$ counts each bite that passes the virus
# on as a generation, and $K^2$ counts the round trip from person to person.
# Both give the same threshold. Their *sizes* differ, which matters when papers
# are compared, and in [Exercise 1](#Exercises). We keep the paper's $R_0$.
#
# Two things that we can control count twice in it: the biting rate, because a
# round trip takes two bites, and fogging, because it makes mosquitoes both
# fewer and shorter-lived.

# %% tags=["hide-cell"] jupyter={"source_hidden": true, "outputs_hidden": true}
printed = audit["endemic-point"].claim.parts["equilibrium"]
assert all(same(endemic[x], printed[x]) for x in model.states)
assert same(K[0, 1] * K[1, 0], R0)

# %% [markdown]
# ## Stability
#
# An equilibrium is **locally asymptotically stable** if every eigenvalue of the
# Jacobian there has a negative real part. This is the paper's matrix (4), in
# our letters:

# %%
J = sp.Matrix(list(rate.values())).jacobian(model.states)
show({"J": J}, model=model)

# %% [markdown]
# ### The disease-free point
#
# With $I_h = I_v = 0$, the columns of $R_h$, $S_h$ and $S_v$ are zero off the
# diagonal. They give the eigenvalues $-\mu_h$, $-\mu_h$ and $-m$, and leave the
# block of $I_h$ and $I_v$, which is $F - V$.

# %%
quadratic = (F - V).subs(by_R0).charpoly(lam)
_, b1, b2 = map(sp.factor, quadratic.all_coeffs())
show({r"\det(\lambda I - F + V)": lam**2 + b1 * lam + b2})

# %% [markdown]
# Both roots lie on the left exactly when both coefficients are positive, that
# is, when $R_0 < 1$. The paper solves the quadratic and reaches the same
# condition, which is how it finds $R_0$. Every formula that we can read is right.

# %% [markdown]
# ### Positive coefficients are not enough
#
# At $E_1$ the paper expands the whole determinant, and gets
# $\lambda^5 + A\lambda^4 + B\lambda^3 + C\lambda^2 + D\lambda + E$. Its $A$,
# $B$ and $C$ are right as far as we can read them; $D$ and $E$ are too damaged
# to check. It states that all five are positive when $R_0 > 1$, which is true,
# and takes this to put every root on the left.
#
# A [Routh table](routh-hurwitz.ipynb) refutes that last step by pencil. Each
# change of sign in the first column is a root on the right.

# %%
epilib.routh([1, 1, 1, 2, 1, 1], lam)

# %% [markdown]
# The paper does go on to the right test, that five Hurwitz determinants be
# positive. But it infers their signs from those of $A$ to $E$, and already
# $D_2 = AB - C$ is a difference.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
carried = audit["determinants-positive"]
finding(audit["positive-coefficients-suffice"], carried, brief=True)

# %% [markdown]
# ### A proof by pencil
#
# The quintic is easier when it is not multiplied out. The column of $R_h$ gives
# the eigenvalue $-\mu_h$. The total $S_v + I_v$ changes at the rate
# $A_v - m(S_v + I_v)$, whatever the infection does, and gives $-m$. With that
# total fixed, $S_h$, $I_h$ and $I_v$ remain.
#
# Write $x = pI_v^*$ and $y = qI_h^*$ for the rates at which one person and one
# mosquito are infected. Multiplying the equations $pS_h^*I_v^* = kI_h^*$ and
# $qS_v^*I_h^* = mI_v^*$ gives $pqS_h^*S_v^* = km$, which removes $S_v^*$.

# %%
x, y = sp.symbols("x y")
three = sp.Matrix([rate[s].subs(Sv, Av / m - Iv) for s in (Sh, Ih, Iv)])
block = three.jacobian([Sh, Ih, Iv]).subs(Av, m * (Sv + Iv))
block = block.subs({Iv: x / p, Ih: y / q, Sv: k * m / (p * q * Sh)})
show({"J_3": block.subs(Sh, sp.Symbol("Sh*"))})

# %% [markdown]
# Expanding along the first row, $S_h^*$ cancels too:
#
# $$
# \det(\lambda I - J_3)
# = (\lambda + \mu_h + x)\bigl[(\lambda + k)(\lambda + m + y) - km\bigr] + kmx.
# $$
#
# Write this as $\lambda^3 + a_1\lambda^2 + a_2\lambda + a_3$.

# %%
a1 = (mu_h + x) + k + (m + y)
a2 = (mu_h + x) * (k + m + y) + k * y
a3 = k * (m * x + mu_h * y + x * y)
cubic = lam**3 + a1 * lam**2 + a2 * lam + a3
assert sp.expand(block.charpoly(lam).as_expr() - cubic) == 0
show({"a_1": a1, "a_2": a2, "a_3": a3})

# %% [markdown]
# So the quintic is
# $(\lambda + \mu_h)(\lambda + m)(\lambda^3 + a_1\lambda^2 + a_2\lambda + a_3)$,
# and only the cubic needs a table.

# %%
epilib.routh([1, *sp.symbols("a1:4")], lam)

# %% [markdown]
# **Theorem.** If $R_0 > 1$, the endemic point is locally asymptotically stable.
#
# **Proof.** When $R_0 > 1$, $x$ and $y$ are positive, and so are $a_1$ and
# $a_3$. For the last condition, drop positive terms from $a_1 a_2$:
#
# $$
# a_1 a_2 > k\,(\mu_h + x)(m + y) = a_3 + k\mu_h m > a_3. \qquad \blacksquare
# $$
#
# `epilib` finds a proof of the same kind unaided. It is a
# [**certificate**](beyond-r0.ipynb), folded into the card, which a separate
# checker confirms.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
assert all(c > 0 for c in sp.Poly(a1 * a2 - a3).coeffs())
assert epilib.verify(model, audit["endemic-stable"].certificate)
finding(audit["endemic-stable"], explained=True)

# %% [markdown]
# One side remark is false: that $A < 0$ when $R_0 < 1$. There the formulas for
# $E_1$ do make $x$ and $y$ negative. But $\mu_h + x = A_h/S_h^*$ and
# $m + y = A_v/S_v^*$ stay positive, and so does $A = a_1 + \mu_h + m$. It is
# $E = \mu_h^2 k m^2 (R_0 - 1)$ that changes sign.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
forces = {x: p * endemic[Iv], y: q * endemic[Ih]}
assert same((mu_h + x).subs(forces), Ah / endemic[Sh])
assert same((m + y).subs(forces), Av / endemic[Sv])
assert sp.cancel(a3.subs(forces) - mu_h * k * m * (R0 - 1)) == 0
show(audit["A-negative"], fold="The verdict on that remark")

# %% [markdown]
# ## Simulations
#
# The paper describes two runs, with $A_v = 271$ and $A_v = 300$. The other
# values are in its Table 1.
#
# ### Recovering the table
#
# In our copy $\mu_v$ and $\gamma_h$ are fractions with numerator 1 and an
# illegible denominator. The entry for $u$ is a 1, which might be another
# numerator. But the paper quotes the limits of its endemic run to ten digits,
# and two sums of the equations turn those into parameters:
#
# $$
# m = \frac{A_v}{S_v^* + I_v^*}, \qquad
# \gamma_h = \frac{\mu_h R_h^*}{I_h^*}.
# $$

# %% tags=["hide-input"] jupyter={"source_hidden": true}
quoted = {
    Sh: "904.4907575",
    Ih: "0.05632627304",
    Rh: "95.45291627",
    Sv: "290.3166463",
    Iv: "0.005934358556",
}
limit = {state: sp.Rational(text) for state, text in quoted.items()}
found = {
    m: 300 / (limit[Sv] + limit[Iv]),
    gamma_h: limit[Rh] / limit[Ih] / (65 * 365),
}
simple = {name: f.limit_denominator(1000) for name, f in found.items()}
table(
    ["", "From the quoted limits", "Nearest simple fraction"],
    [[name, f"{float(found[name]):.9f}", simple[name]] for name in found],
)

# %% [markdown]
# So an illness lasts 14 days, and $\mu_v + u = 31/30$. The equations contain
# only that sum, and no run could split it. The table can: two fractions $1/n$
# add up to more than 1 only if one of them is 1 itself. Since $\mu_v$ has a
# denominator, $u = 1$ and $\mu_v = 1/30$.
#
# Two unknowns can be made to fit any two numbers. The test is that the paper
# quotes seven.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
below = model.with_values(audit["disease-free-r0"].claim.parts["set"])


def value(formula, at=model):
    return float(written_out(formula).subs(at.values))


assert all(written_out(f).subs(model.values) == simple[f] for f in simple)
results = [
    ("$R_0$ with $A_v = 271$", "0.998741", value(R0, below)),
    ("$R_0$ with $A_v = 300$", "1.105617092", value(R0)),
    *[(sp.Symbol(f"{s}*"), quoted[s], value(endemic[s])) for s in quoted],
]
rows = [
    [name, text, f"{ours:.{len(text.split('.')[1])}f}"]
    for name, text, ours in results
]
assert all(text == ours for _, text, ours in rows)
table(["", "Quoted", "With the recovered values"], rows)

# %% [markdown]
# All seven agree to the last printed digit. Two of them were used up in the
# recovery, and we do not score those. The other five confirm it, our reading of
# the equations, and the paper's arithmetic.
#
# ### The disease-free run
#
# With $A_v = 271$, $R_0$ is only just below 1. The paper's Figures 2 to 6 show
# one class each, from a printed starting state.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
fading = epilib.simulate(below, 180_000)
assert round(fading.at(60)[Ih], 3) == 0.050
assert round(fading.trough(Sh).value, 1) == 992.3
assert round(fading.peak(Rh).value, 1) == 7.8
assert round(fading.peak(Iv).value / below.initial[Iv]) == 3

epilib.plot(
    fading,
    panels=["Sh", "Ih", "Rh", "Sv", "Iv"],
    log_time=True,
    window=(0.1, 180_000),
    marks=[
        (120_000, Sh, 1000, "1000"),
        (60, Ih, 0, "0"),
        (120_000, Rh, 0, "0"),
        (fading.peak(Rh).t, Rh, 0.12, "0.12"),
        (10, Sv, 262.253, "dip"),
        (7000, Sv, 262.258, "262.258"),
        (40, Iv, 0, "0"),
    ],
    caption="The run of Figures 2 to 6, on a logarithmic time axis. Diamonds "
    "are the paper's numbers. It gives no day for the peak of $R_h$ or the dip "
    "of $S_v$ (262.252 to 262.254), so those two are placed at ours.",
)

# %% [markdown]
# Every limit is right, and so is all that is said of $S_v$ in Figure 5. The
# other four descriptions do not fit. On day 60, $I_h$ has only gone from 0.053
# to 0.050. As people go on falling ill, $S_h$ sinks to 992.3 and $R_h$ climbs
# to 7.8.
#
# The eigenvalues say why. Near $R_0 = 1$ the quadratic at $E_0$ has a small
# root, about $-km(1 - R_0)/(k + m)$: each case is almost exactly replaced. That
# alone would halve the infection in 23 years. The run uses up some susceptible
# people too, and halves it in 5.8.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
decay = value(k * m * (1 - R0) / (k + m), below)
assert round(np.log(2) / decay / 365) == 23
before, after = (fading.at(365 * years)[Ih] for years in (5.75, 5.85))
assert before > 0.053 / 2 > after and fading.at(3650)[Ih] > 0.053 / 10

others = "figure-2-dip", "figure-4-peak", "figure-6-falls", "figure-6-gone"
finding(audit["figure-3-gone"], *audit.only(*others), explained=True)

# %% [markdown]
# Could our recovered values be at fault? No values fit Figures 5 and 6 at once.
# The mosquito total falls steadily from 262.2686 to its quoted limit, 262.258.
# So $S_v$ can be below 262.254 only while $I_v$ is above 0.004, and can take
# 7000 days to return only if $I_v$ takes as long to vanish. But in Figure 6,
# $I_v$ is said to fall from 0.0016 and to be gone after about 40 days.
#
# The figures seem to come from more than one run.
# [Exercise 3](#Exercises) finds one that fits the other four. The paper's
# conclusion, that the disease dies out, stands either way.
#
# ### The real wave
#
# The endemic run starts very close to $E_1$ and lasts 400,000 days, or about
# 1100 years.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
run = epilib.simulate(model, 400_000, times=np.linspace(0, 400_000, 2001))
assert round(run.peak(Sh).value, 2) == 904.56
assert 0.0556 < run.trough(Ih).value < run.peak(Ih).value < 0.057

waves = epilib.plot(
    run,
    panels=["Sh", "Ih", "Rh", "Sv", "Iv"],
    marks=[(330_000, s, float(limit[s]), quoted[s]) for s in quoted],
    caption="The run of Figures 7 to 11, solved accurately. Diamonds are the "
    "paper's limits.",
    alt="All five classes oscillate about the quoted limits. The waves shrink "
    "steadily and are too small to see after day 250,000.",
)
for ax in waves.axes:
    ax.set_xticks([0, 200_000, 400_000])
waves

# %% [markdown]
# This is what the paper says of Figures 7 to 9: the human classes fluctuate
# until about day 200,000 and have settled by day 250,000. Even the axis labels
# that survive in our copy fit: 904.56 for $S_h$, and 0.0556 to 0.057 for $I_h$.
#
# The wave is the slow cycle of immunity. Infection uses up the susceptible
# people and declines; births replace them, and it returns. It comes from a pair
# of complex eigenvalues at $E_1$.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
J_star = J.subs(endemic).applyfunc(value)
eigenvalues = np.linalg.eigvals(np.array(J_star, float))
wave = max(eigenvalues, key=np.imag)
fastest = min(eigenvalues.real)
period, half_life = 2 * np.pi / wave.imag, np.log(2) / -wave.real
assert (round(period / 365), round(half_life / 365)) == (32, 80)
show({r"\text{the wave}": wave, r"\text{the fastest}": fastest}, digits=3)

# %% [markdown]
# These are per day. The wave has a period of 32 years, and halves every 80
# years. The fastest mode is over in a few days. A system with time scales so
# far apart is **stiff**.
#
# ### The oscillation that a solver makes
#
# Of Figures 10 and 11 the paper says something else: after day 100,000 the
# mosquitoes rise and fall in a *constant* oscillation about the equilibrium,
# although it also gives their limits. The paper used MATLAB, and does not name
# its solver. A common first choice there is `ode45`, an explicit Runge–Kutta
# method. We try SciPy's version of it, at SciPy's default tolerances.

# %%
loose = epilib.simulate(model, 200_000, method="RK45", rtol=1e-3, atol=1e-6)

# %% tags=["hide-input"] jupyter={"source_hidden": true}
compared = epilib.figure(
    2,
    2,
    sharex=True,
    sharey="row",
    caption="The same equations, values and starting state, with two solvers.",
    alt="With the accurate solver both waves die away. With loose RK45 the "
    "wave in susceptible people is the same, but the wave in infected "
    "mosquitoes sinks into a band of constant width near day 100,000.",
)
solvers = {"accurate (LSODA)": run, "loose (RK45)": loose}
for column, (title, result) in enumerate(solvers.items()):
    top, bottom = compared.axes[column::2]
    for ax, state in ((top, Sh), (bottom, Iv)):
        shade = epilib.colour(model, state)
        ax.plot(result.t, result[state], color=shade, linewidth=1)
    top.set(title=title, xlim=(0, 200_000), xticks=[0, 80_000, 160_000])
    bottom.set(xlabel="time (days)", ylim=(0.00586, 0.00601))
compared.axes[0].set_ylabel("$S_h$ (people)")
compared.axes[2].set_ylabel("$I_v$ (mosquitoes)")
compared


# %% [markdown]
# The loose run matches the paper's description in three ways. It has an
# oscillation of constant size. That oscillation takes over from the real wave
# near day 100,000. And it stands out in the mosquitoes. It shows in $I_h$ too,
# though far less, and is lost in the real wave of $S_h$ and $R_h$.
#
# The jitter is a fraction of a per cent of $I_v$, so the solver has done what
# it was asked. It looks large because the axis is magnified. Exercise 5
# predicts its pace and size. Without the paper's code we cannot prove that this
# is what happened there, but the model is not the cause.


# %% tags=["hide-input"] jupyter={"source_hidden": true}
def swing(result, state, start=175_000):
    """The state's range over the 25,000 days from `start`."""
    return np.ptp(result[state][abs(result.t - start - 12_500) < 12_500])


# The digits belong to the solver, so each margin is wide.
excess = {s: swing(loose, s) / swing(run, s) for s in model.states}
assert excess[Sv] > 5 and excess[Iv] > 5 and 1.2 < excess[Ih] < 4
assert 0.9 < excess[Sh] < 1.1 and 0.9 < excess[Rh] < 1.1
assert swing(loose, Iv) > swing(loose, Iv, 125_000) / 2
finding(audit["constant-oscillation"], explained=True)

# %% [markdown]
# ### From any start
#
# The theorems so far are local, and both are true
# [globally](global-stability.ipynb). If $R_0 < 1$, a weighted sum of $I_h$ and
# $I_v$ tends to 0 from any start. The other theorem rules out a lasting
# oscillation of any size.
#
# **Theorem.** If $R_0 > 1$, every positive solution tends to $E_1$.
#
# **Proof.** Let $g(X) = X - X^* \ln X$, which is least at $X = X^*$, and put
#
# $$
# L = \frac{g(S_h) + g(I_h)}{kI_h^*} + \frac{g(S_v) + g(I_v)}{mI_v^*}.
# $$
#
# Along a solution, the equilibrium equations turn its derivative into
#
# $$
# \begin{aligned}
# \dot L = {}& -\frac{\mu_h (S_h - S_h^*)^2}{k I_h^* S_h}
# - \frac{(S_v - S_v^*)^2}{I_v^* S_v} \\
# &+ 4 - \frac{S_h^*}{S_h} - \frac{S_v^*}{S_v}
# - \frac{S_h I_v I_h^*}{S_h^* I_v^* I_h}
# - \frac{S_v I_h I_v^*}{S_v^* I_h^* I_v}.
# \end{aligned}
# $$
#
# The last four fractions have product 1, so their sum is at least 4. Hence $L$
# falls unless $S_h = S_h^*$ and $S_v = S_v^*$, and those two can stay so only
# if $I_v = I_v^*$ and $I_h = I_h^*$. By LaSalle's invariance principle the four
# states tend to $E_1$, and $R_h$ follows $I_h$. $\blacksquare$

# %% tags=["hide-cell"] jupyter={"source_hidden": true, "outputs_hidden": true}
star = {s: sp.Symbol(f"{s}*") for s in (Sh, Ih, Sv, Iv)}
sh, ih, sv, iv = star.values()
at_rest = sp.solve([rate[s].subs(star) for s in star], [Ah, Av, p, q])

g = {s: s - star[s] * sp.log(s) for s in star}
L = (g[Sh] + g[Ih]) / (k * ih) + (g[Sv] + g[Iv]) / (m * iv)
L_dot = sum(L.diff(s) * rate[s] for s in star).subs(at_rest)

squares = mu_h * (Sh - sh) ** 2 / (k * ih * Sh) + (Sv - sv) ** 2 / (iv * Sv)
four = [sh / Sh, Sh * Iv * ih / (sh * iv * Ih)]
four += [sv / Sv, Sv * Ih * iv / (sv * ih * Iv)]
assert sp.expand(L_dot + squares - 4 + sum(four)) == 0 and sp.prod(four) == 1

# %% tags=["hide-input"] jupyter={"source_hidden": true}
dies_out = epilib.global_stability(model, "Sh Sv", when="R0 < 1")
assert dies_out.verdict == "stable"
show(dies_out, fold="The proof for the disease-free point")

# %% [markdown]
# ### How much fogging is enough
#
# Both of the paper's runs have $u = 1$, and differ in $A_v$.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
finding(audit["fogging-helps"], brief=True)

# %% [markdown]
# To bring $R_0$ to 1, multiply $m$ by $\sqrt{R_0}$: here the square root is the
# number that we need. That gives $m = 1.087$, or $u = 1.053$. So the paper's
# endemic town is very near the edge, and 6% more fogging would clear it. The
# value of $u$ rests on our split of $\mu_v + u$; that of $m$ does not.
#
# Here are the runs that the paper lacks. One case arrives in a town where
# nobody is immune. The outbreak overshoots the equilibrium, which only births
# can restore.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
enough = epilib.critical_value(model, u, "R0")
assert round(enough.value, 3) == 1.053
assert round(value(m * sp.sqrt(R0)), 3) == 1.087

town = model.with_values(u="0.75", Sh=999, Ih=1, Rh=0, Sv=290, Iv=0)
epilib.explore(
    town,
    730,
    "u",
    values=[k / 20 for k in range(8, 26)],
    panels=["Sh Rh", "Ih"],
    thresholds="R0",
    caption="The first two years, with $A_v = 300$. The fogging rates and the "
    "starting state are our choice.",
)

# %% tags=["hide-cell", "remove-output", "nbval-ignore-output"] jupyter={"source_hidden": true, "outputs_hidden": true}
# Live sliders, for JupyterLab. Halve the biting rate, and fog less.
epilib.explore(town, 730, {"u": (0, 2), "b": (0.1, 2)}, panels=["Sh Rh", "Ih"])

# %% [markdown]
# More fogging makes the outbreak later and smaller, and past the critical rate
# there is none. Light fogging achieves little in the long run: while $R_0$ is
# large, nearly everyone is infected once in a lifetime anyway.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
towns = [model.with_values(u=fog) for fog in ("0", "0.25", "0.5", "0.75", "1")]
rows = {
    "Mosquito life (days)": 1 / m,
    "$R_0$": R0,
    "Immune at $E_1$ (%)": 100 * endemic[Rh] / Nh,
}
table(
    ["$u$ (1/day)", *(f"{value(u, case):g}" for case in towns)],
    [
        [name, *(f"{value(f, case):.1f}" for case in towns)]
        for name, f in rows.items()
    ],
)

# %% [markdown]
# But $u = 1$ already means that a mosquito lives less than a day, in place of
# 30, all year round. These are statements about the model, and [Exercise
# 4](#Exercises) shows how much one missing detail changes them.

# %% [markdown]
# ## Verdict
#
# The paper's conclusions stand. Its equilibria, its $R_0$ and both theorems are
# right, and its two values of $R_0$ and five endemic limits replicate to every
# digit. Anyone who builds on it should not reuse the argument from positive
# coefficients, the times and heights quoted for Figures 2, 3, 4 and 6, or the
# constant oscillation.
#
# The table lists every statement that we checked. The verdicts on the runs use
# the recovered values.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
show(audit, fold="Every statement that we checked")

# %% [markdown]
# ## Exercises
#
# ### Exercise 1: vaccination and the square
#
# A perfect vaccine is given to a share $v$ of babies, so that only
# $(1 - v)A_h$ enter $S_h$. Find the least $v$ that clears the disease, in terms
# of the paper's $R_0$. At the paper's values, what would you get by putting the
# spectral radius of $K$ into the same formula?

# %%
answer = "..."  # your formula, such as "R0/(1 + R0)"
v = sp.Symbol("v")
vaccinated = written_out(R0).subs(Ah, (1 - v) * Ah)
(coverage,) = sp.solve(vaccinated - 1, v)
epilib.check_answer(answer, coverage, model)

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# The vaccine multiplies one entry of $K$ by $1 - v$, and so multiplies $R_0$ by
# $1 - v$. We need $v > 1 - 1/R_0$. With the spectral radius the familiar
# formula asks for only about half as much, and the disease would persist.

# %%
assert epilib.check_answer("1 - 1/R0", coverage, model)
table(
    ["Formula", "Coverage (%)"],
    [[f, value(100 * f)] for f in (1 - 1 / R0, 1 - 1 / sp.sqrt(R0))],
    digits=2,
)

# %% [markdown]
# ### Exercise 2: the period by pencil
#
# At the paper's values $\mu_h$, $x$ and $y$ are tiny beside $k$ and $m$. For a
# small root of the cubic, drop $\lambda^3$, and show that the wave's angular
# frequency is about $\sqrt{a_3/a_1}$. Write the period in terms of $R_0$. What
# happens to it as the fogging nears the critical rate?

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# What is left is $a_1\lambda^2 + a_2\lambda + a_3 = 0$, with $a_2^2$ much less
# than $4a_1a_3$. Now $a_1 \approx k + m$, and $a_3 = \mu_h k m(R_0 - 1)$ from
# our formula for the coefficient $E$. So the period is about
#
# $$
# 2\pi\sqrt{\frac{1/k + 1/m}{\mu_h(R_0 - 1)}}.
# $$
#
# It scales with the geometric mean of a human lifetime and one round trip of
# the virus. It grows as $R_0$ falls towards 1, until $a_2^2$ overtakes
# $4a_1a_3$ and the wave disappears.

# %%
estimate = value(2 * sp.pi * sp.sqrt((1 / k + 1 / m) / (mu_h * (R0 - 1))))
table(
    ["Period", "Years"],
    [["by pencil", estimate / 365], ["from the eigenvalues", period / 365]],
    digits=3,
)

# %% [markdown]
# ### Exercise 3: the run behind Figures 2, 3, 4 and 6
#
# When $R_0 < 1$ and nearly everyone is susceptible, $I_h(0)$ cases lead to
# about $I_h(0)/(1 - R_0)$ in all. In Figure 2, $S_h$ falls by less than 0.005.
# How small must $R_0$ be? Change one parameter so that the four descriptions
# fit. Does Figure 5 still fit?

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# The new cases number $0.053\,R_0/(1 - R_0)$, so $R_0$ must be below about
# 0.09. For $I_v$ to fall from the start, it is the infection of mosquitoes that
# must be weak. We divide $\beta_v$ by 20.

# %%
weak = epilib.simulate(below.with_values(beta_v="0.375/20"), 180)
fits = {
    "2: $S_h$ dips, to above 999.965": 999.965 < weak.trough(Sh).value < 999.97,
    "3: $I_h$ is down 95% by day 60": weak.at(60)[Ih] < 0.053 / 20,
    "4: $R_h$ peaks at 0.12": round(weak.peak(Rh).value, 2) == 0.12,
    "5: $S_v$ dips below 262.254": weak.trough(Sv).value < 262.254,
    "6: $I_v$ is down 95% by day 40": weak.at(40)[Iv] < 0.0016 / 20,
}
assert list(fits.values()) == [True, True, True, False, True]
table(["Figure", "Fits"], fits.items())

# %% [markdown]
# The four fit, and Figure 5 no longer does. Many other values would do as well,
# so this does not tell us what was run.

# %% [markdown]
# ### Exercise 4: a mosquito must live long enough
#
# A real mosquito cannot pass the virus on at once. Add a class $E_v$ of
# infected mosquitoes that become infectious at the rate $\sigma$, and take
# $\sigma = 1/10$ a day for illustration. How do $R_0$ and the critical fogging
# rate change? And what if the town is fogged on only one day a week?

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# A mosquito survives the wait with probability $\sigma/(\sigma + m)$, which
# multiplies $R_0$. Fogging now counts three times, and far less of it is
# enough.

# %%
waiting = epilib.parse("""
dSh/dt = Ah - b*beta_h*Sh*Iv/Nh - mu_h*Sh
dIh/dt = b*beta_h*Sh*Iv/Nh - (mu_h + gamma_h)*Ih
dSv/dt = Av - b*beta_v*Sv*Ih/Nh - (mu_v + u)*Sv
dEv/dt = b*beta_v*Sv*Ih/Nh - (sigma + mu_v + u)*Ev
dIv/dt = sigma*Ev - (mu_v + u)*Iv
""").with_values(model.values, sigma="1/10")
sigma = sp.Symbol("sigma")
assert same(epilib.next_generation(waiting).r0 ** 2, R0 * sigma / (sigma + m))
show({r"\text{critical } u": epilib.critical_value(waiting, u).value}, digits=2)

# %% [markdown]
# The last question we leave open. With weekly fogging $u$ depends on time, the
# disease-free state is a weekly cycle, and our $R_0$ no longer applies.
# `epilib.simulate` accepts a rate that depends on `t`. Hold the weekly total of
# $u$ fixed, and find out whether one heavy day does more or less than seven
# light ones.

# %% [markdown]
# ### Exercise 5: predict the jitter
#
# A step of $h$ days multiplies a mode $e^{\lambda t}$ by a polynomial in
# $z = h\lambda$. For RK45 it is the series of $e^z$ up to $z^5$, plus
# $z^6/600$. At what step does the fastest mode start to grow? Predict the loose
# run's mean step, and the size of its jitter in $I_v$.

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# The polynomial exceeds 1 once $z$ is below about $-3.3$. The solver lengthens
# its steps until the fastest mode starts to grow, and shortens them when the
# error reaches its tolerance. So it hovers at that step and that error for
# ever. The run's mean step is within a tenth of $h$, and its late swing in
# $I_v$ is 1 to 10 times the tolerance.

# %%
z = sp.Symbol("z")
growth = sp.exp(z).series(z, 0, 6).removeO() + z**6 / 600
edge = float(min(sp.real_roots(growth - 1)))
step = edge / fastest
tolerance = 1e-6 + 1e-3 * value(endemic[Iv])

assert 0.9 < np.diff(loose.t).mean() / step < 1.1
assert 1 < swing(loose, Iv) / tolerance < 10
show({"z": edge, "h": step, r"\text{tolerance for } I_v": tolerance}, digits=2)

# %% [markdown]
# ### Exercise 6: which measure does most
#
# The **sensitivity index** of a parameter is the percentage change in $R_0$ for
# a rise of one per cent in that parameter. Find it for the biting rate, for
# fogging, and for the supply of mosquitoes.

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# They are 2, $-2u/m$ and 1. Those of $\sqrt{R_0}$ are half as large. The
# indices of $N_h$, $A_h$ and $\mu_h$ each hold the other two fixed, though the
# three are tied by $A_h = \mu_h N_h$.

# %%
indices = epilib.sensitivity(model, "R0")
assert indices.formulas[b] == 2 and same(indices.formulas[u], -2 * u / m)
epilib.plot(indices, caption="Sensitivity indices of the paper's $R_0$.")

# %% [markdown]
# ## Sources
#
# The paper is in [*Square: Journal of Mathematics and Mathematics Education*
# 2(1), 2020, 1–16](../book/references.md#square-2020). Our copy is text read by
# machine from images of the pages, and lacks the title, the authors and the
# figures. Many subscripts and exponents are lost, and we restore them from the
# terms around them. Where more is lost, the statement is marked *unreadable*.
# Section, table and figure numbers are the paper's; it has two sections
# numbered 3.3.

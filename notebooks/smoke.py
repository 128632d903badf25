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
# # Forest-fire smoke: the SEHABR model

# %% [markdown]
# ## The question
#
# Smoke from forest fires brings acute respiratory infection (in Indonesian,
# *ISPA*), asthma and bronchitis. [Kurniawan, Ratianingsih and
# Hajar](../book/references.md#kurniawan-2018) put the three in one model, and
# ask when they persist. Their two equilibria and two reproduction numbers are
# right. Three of their four conclusions need changing, and their table of
# values does not give [their run](#The-endemic-run).

# %% tags=["hide-input"] jupyter={"source_hidden": true}
import epilib
import sympy as sp
from epilib import show, table
from epilib.display import at_a_glance, finding

model = epilib.load("smoke")
audit = epilib.check(model)
at_a_glance(
    audit,
    (
        "There are two equilibria",
        "two-equilibria",
        "There is a third, the only one with ISPA or asthma. It can give way "
        "to a cycle of outbreaks.",
    ),
    (
        "The disease-free point is stable when both thresholds are below 1",
        "T1-stable",
        "True, and proved.",
    ),
    (
        "The endemic point is stable when $R_{0B}$ is just below 1",
        "T2-stable",
        r"It is negative there. It is stable when $R_{0B} > \max(1, R_{0H})$.",
    ),
    (
        "The diseases are hard to overcome, since that takes centuries",
        "hard-to-overcome",
        "The run cited for this does not show it: nobody in it is ever ill.",
    ),
)

# %% [markdown]
# <div lang="id">
#
# **Ringkasan** (terjemahan oleh model; model-translated). Bab ini menurunkan
# ulang model penyebaran ISPA, asma dan bronkitis akibat asap kebakaran hutan.
# Titik kritis $T_1$ dan $T_2$, kedua bilangan reproduksi, dan teorema
# kestabilan $T_1$ benar. Syarat kestabilan $T_2$ dalam makalah hanya terpenuhi
# ketika $T_2$ bernilai negatif; syarat yang benar adalah
# $R_{0B} > \max(1, R_{0H})$. Ada titik kritis ketiga, dengan semua subpopulasi
# positif, yang dapat kehilangan kestabilannya sehingga wabah berulang secara
# periodik. Tabel 4 tidak menghasilkan nilai akhir simulasi yang dilaporkan. Kami
# menduga, tanpa dapat memastikannya, bahwa simulasi itu memakai $\alpha = 1$,
# mungkin dengan $\beta_2 = 0{,}05$ dan $\beta_1$ yang lebih kecil.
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
# A **susceptible** person ($S$) who meets someone **ill with ISPA** ($H$)
# becomes **exposed** ($E$), and then either falls ill or becomes susceptible
# again. Meeting someone with **bronchitis** ($B$) gives bronchitis at once.
# ISPA can turn into bronchitis, or into **asthma** ($A$), from which nobody
# recovers. The **recovered** ($R$) lose their immunity in time.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
epilib.diagram(
    model, caption="The flows of the SEHABR model, drawn from its equations."
)

# %% [markdown]
# The diseases compete for the same susceptible people. And an arrow leads from
# $H$ to $B$ but none leads back, so bronchitis can persist without ISPA, but
# not ISPA without bronchitis. The equations contain no smoke: a fire can act
# only by changing the parameters. Exercise 6 puts it in.
#
# We take all fourteen parameters to be positive. The paper's Table 4 gives
# every value but $\alpha$. The meanings and units are our reading of the
# equations.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
epilib.parameter_table(model)

# %% [markdown]
# We name the total rates of leaving $E$, $H$, $A$, $B$ and $R$, and write the
# six rates with them.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
S, E, H, A, B, R = model.states
alpha, beta1, beta2, mu, tau = model.symbols("alpha beta1 beta2 mu tau")
rho1, rho2, gamma1, gamma2 = model.symbols("rho1 rho2 gamma1 gamma2")
delta1, delta2, v1, v2, v3 = model.symbols("delta1 delta2 v1 v2 v3")
k1, k2, k3, k4, k5 = sp.symbols("k_1:6")
R0H, R0B, lam = sp.symbols("R0H R0B lambda")

sums = {
    k1: mu + rho1 + rho2,
    k2: mu + gamma1 + gamma2 + delta1 + v1,
    k3: mu + v2,
    k4: mu + delta2 + v3,
    k5: mu + tau,
}
names = {total: k for k, total in sums.items()}
rate = {x: f.subs(names) for x, f in model.rhs.items()}


def in_full(formula):
    return model.write_out(sp.S(formula).subs(sums))


def same(ours, theirs):
    """Whether two formulas agree once the abbreviations are written out."""
    return sp.cancel(in_full(ours - theirs)) == 0


show(sums)

# %% [markdown]
# ## Equilibria
#
# At an [equilibrium](equilibria.ipynb) all six rates are zero. The equations
# for $H$, $A$ and $R$ are linear, and give $E$, $A$ and $R$. Put these into the
# equations for $E$ and $B$.

# %%
linear = sp.solve([rate[H], rate[A], rate[R]], [E, A, R])
for_E, for_B = sp.factor(rate[E].subs(linear)), sp.collect(rate[B], B)
show(linear, sp.Eq(for_E, 0), sp.Eq(for_B, 0), model=model)

# %% [markdown]
# So $H = 0$ or $S = k_1 k_2/(\beta_1\rho_1)$. If $H = 0$, then $B = 0$ or
# $S = k_4/\beta_2$. That makes three cases. For now, $R_{0H}$ and $R_{0B}$ are
# only abbreviations.
#
# **Case 1: $H = 0$ and $B = 0$.** Only $S$ is left, and $S = \alpha/\mu$. This
# is the **disease-free point** $T_1$. It always exists.
#
# **Case 2: $H = 0$ and $S = k_4/\beta_2$.** Now the equation for $S$ is linear
# in $B$.

# %%
by_R0B = {alpha: R0B * mu * k4 / beta2}
case_2 = {S: k4 / beta2, H: 0}
B_star = sp.solve(rate[S].subs(linear).subs(case_2).subs(by_R0B), B)[0]
case_2[B] = B_star
T2 = {x: sp.factor(x.subs(linear).subs(case_2)) for x in model.states}

D = k4 * k5 - delta2 * tau
by_D = {D: sp.Symbol("D")}
show({f"{x}*": T2[x].subs(by_D) for x in (S, B, R)}, {"D": D})

# %% [markdown]
# This is the paper's endemic point $T_2$. We call it the **bronchitis point**,
# since nobody there has ISPA or asthma. $D = \mu k_4 + \tau(\mu + v_3)$ is
# positive, so $T_2$ is positive exactly when $R_{0B} > 1$. That is the paper's
# condition (9), and its formulas (8) are right too.
#
# ### The third equilibrium
#
# **Case 3: $H > 0$**, so that $S = \alpha/(\mu R_{0H})$. The equation for $B$
# then gives $B = mH$, with $m = \gamma_2/[k_4(1 - R_{0B}/R_{0H})]$, which is
# positive only if $R_{0H} > R_{0B}$. Now every class but $S$ is a multiple of
# $H$.
#
# To find $H$, add all six equations. The flows between classes cancel, and
# recruitment is left to balance the deaths: $\alpha = \mu S + cH$.

# %%
m = sp.Symbol("m")
by_H = {x: x.subs(linear).subs(B, m * H) for x in (E, H, A, B, R)}
deaths = [mu * E, (mu + v1) * H, k3 * A, (mu + v3) * B, mu * R]
c = sum(sp.factor(term.subs(by_H) / H) for term in deaths)

T3 = {S: alpha / (mu * R0H)} | by_H
H_star = alpha / sp.Symbol("c") * (1 - 1 / R0H)
show({"T_3": tuple(map(sp.factor, T3.values())), "H": H_star, "c": c})

# %% [markdown]
# This is a **third equilibrium**, $T_3$, wherever $m$ and $H$ are both
# positive. The paper stops at two.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
assert same(D, mu * k4 + tau * (mu + v3))
assert all(same(f.subs(T2), 0) for f in rate.values())

# The total is steady at T3, and so are five of the six classes.
assert same(sum(rate.values()), alpha - mu * S - sum(deaths))
assert sp.cancel(sum(deaths).subs(by_H) - c * H) == 0
m_star = gamma2 / (k4 * (1 - R0B / R0H))
assert all(same(rate[x].subs(T3).subs(m, m_star), 0) for x in by_H)
finding(audit["two-equilibria"], brief=True)

# %% [markdown]
# ## R0
#
# The [next-generation method](next-generation.ipynb) follows the classes that
# carry an infection, here $E$, $H$ and $B$. It splits their rates into **new
# infections** and **transitions**, and differentiates both at $T_1$. Like the
# paper, we count ISPA turning into bronchitis as a transition.

# %%
infected = [E, H, B]
new = sp.Matrix([beta1 * S * H, 0, beta2 * S * B])
transitions = new - sp.Matrix([rate[x] for x in infected])

F = new.jacobian(infected).subs(S, alpha / mu)
V = transitions.jacobian(infected)
K = F * V.inv()
show({"F": F, "V": V, "V^{-1}": V.inv(), "K": K})

# %% [markdown]
# Each column of $K = FV^{-1}$ counts the infections caused by one person who
# starts in that class. Bronchitis never causes ISPA, so the last column is zero
# above the diagonal. The eigenvalues are the diagonal entries: 0, and
#
# $$
# \begin{aligned}
# R_{0H} &= \underbrace{\frac{\rho_1}{k_1}}_{\text{chance of falling ill}}
# \times \underbrace{\frac{1}{k_2}}_{\text{days with ISPA}}
# \times \underbrace{\frac{\beta_1\alpha}{\mu}}_{\text{infections a day}},
# \\[1ex]
# R_{0B} &= \underbrace{\frac{1}{k_4}}_{\text{days with bronchitis}}
# \times \underbrace{\frac{\beta_2\alpha}{\mu}}_{\text{infections a day}}.
# \end{aligned}
# $$
#
# $R_0$ is the larger of the two. The paper has both right, and $F$, $V$ and
# $V^{-1}$ as well. Each of the three nonzero entries off the diagonal of $K$,
# which it calls $x$, $y$ and $z$, has lost a factor: $1/\mu$, $\rho_1$ and
# $1/\mu$. The eigenvalues do not depend on them.

# %% [markdown]
# ## Stability
#
# An equilibrium is **locally asymptotically stable** if every eigenvalue of the
# Jacobian there has a negative real part.

# %%
J = sp.Matrix(list(rate.values())).jacobian(model.states)
show({"J": J}, model=model)

# %% [markdown]
# The column of $A$ is zero off the diagonal, so $-k_3$ is always an eigenvalue.
# Where $H = 0$, the rows of $E$ and $H$ are zero outside their own two columns.
# That block splits off at both $T_1$ and $T_2$, and it decides whether ISPA can
# invade.

# %%
ispa = J[1:3, 1:3].charpoly(lam)
show(sp.Poly(ispa.as_expr(), lam), model=model)

# %% [markdown]
# The first column of a quadratic's [Routh table](routh-hurwitz.ipynb) is just
# its three coefficients. Only the last can be negative, so ISPA is kept out
# when $S < \alpha/(\mu R_{0H})$.
#
# ### The disease-free point
#
# At $T_1$ the rest of the polynomial falls into linear factors.

# %%
at_T1 = J.subs({S: alpha / mu, H: 0, B: 0}).subs(by_R0B)
others = [0, 3, 4, 5]  # the rows and columns of S, A, B and R
roots = at_T1[others, others].eigenvals(multiple=True)
show(sp.prod(lam - sp.factor(root) for root in roots))

# %% [markdown]
# The one root that can be positive is $k_4(R_{0B} - 1)$. With $S = \alpha/\mu$,
# ISPA is kept out when $R_{0H} < 1$. So $T_1$ is stable when both thresholds
# are below 1, as the paper says.
#
# ### The bronchitis point
#
# At $T_2$ the block of $S$, $B$ and $R$ remains. We write $b = \beta_2 B^*$ for
# the rate at which a susceptible person catches bronchitis.

# %%
b = sp.Symbol("b")
rest = [0, 4, 5]  # S, B and R
block = J[rest, rest].subs({S: T2[S], H: 0, B: b / beta2})
cubic = block.charpoly(lam).all_coeffs()
a1, a2, a3 = cubic[1], sp.collect(cubic[2], b), sp.factor(cubic[3])
show({"J_{SBR}": block, "a_1": a1, "a_2": a2, "a_3": a3.subs(by_D)})

# %% [markdown]
# Its polynomial is $\lambda^3 + a_1\lambda^2 + a_2\lambda + a_3$. The paper has
# all three coefficients right, and its Table 2 is the right Routh table:

# %%
epilib.routh([1, *sp.symbols("a_1:4")], lam)

# %% [markdown]
# **Theorem.** $T_2$ is positive and locally asymptotically stable if
# $R_{0B} > \max(1, R_{0H})$. It is unstable if $R_{0B} < \max(1, R_{0H})$.
#
# **Proof.** The last entry of the table is
#
# $$
# a_3 = bD = \mu k_4 k_5 (R_{0B} - 1).
# $$
#
# If $R_{0B} < 1$ it is negative, and the cubic has a positive root. If
# $R_{0B} > 1$, then $b$, $a_1$ and $a_3$ are positive. Keeping one term of
# $a_1$ and one of $a_2$ gives the third condition:
#
# $$
# a_1 a_2 > k_5 \cdot b k_4 > b(k_4 k_5 - \delta_2\tau) = a_3.
# $$
#
# That leaves the block of ISPA. At $T_2$ we have $S = \alpha/(\mu R_{0B})$, so
# its constant term is $k_1 k_2(1 - R_{0H}/R_{0B})$. This is positive when
# $R_{0B} > R_{0H}$, and negative when $R_{0B} < R_{0H}$. $\blacksquare$

# %% tags=["hide-cell"] jupyter={"source_hidden": true, "outputs_hidden": true}
assert same(K[0, 0], R0H) and same(K[2, 2], R0B)
b_at_T2 = {b: beta2 * T2[B]}
assert same(a3.subs(b_at_T2), mu * k4 * k5 * (R0B - 1))
assert same(ispa.TC().subs(T2), k1 * k2 * (1 - R0H / R0B))
assert all(term > 0 for term in sp.Poly(a1 * a2 - a3).coeffs())

# %% [markdown]
# The ratio $R_{0H}/R_{0B}$ is ISPA's **invasion number**: the cases that one
# case causes when bronchitis has already thinned out the susceptible.
#
# ### The printed theorem
#
# The paper concludes instead that $T_2$ is stable when
#
# $$
# R_{0B}^* < R_{0B} < 1 \quad\text{and}\quad
# \frac{\beta_1}{\beta_2} < \frac{\gamma_1 + \gamma_2 + \delta_1 + v_1}{k_4},
# $$
#
# where, in our letters, $R_{0B}^* = D/(D + \mu + \tau)$. But its own condition
# (9) for $T_2$ to exist is $R_{0B} > 1$, and no parameters meet both. Take
# $\alpha = 5/2$ and every other parameter 1. All the printed conditions are
# met, and $T_2$ has a negative number of patients.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
example = dict.fromkeys(model.parameters, 1) | {alpha: sp.Rational(5, 2)}
bound = D / (D + mu + tau)
assert same(bound, audit["a1-positive"].claim.notation[sp.Symbol("R0B_star")])


def at_example(formula):
    return in_full(formula).subs(example)


assert at_example(bound) < at_example(R0B) < 1
assert at_example(beta1 / beta2) < at_example((k2 - mu) / k4)
show(
    {"R_{0B}^*": at_example(bound), R0B: at_example(R0B)},
    {"T_2": tuple(at_example(f) for f in T2.values())},
    finding(audit["T2-stable"], audit["run-conditions"], explained=True),
)

# %% [markdown]
# The argument goes astray in three steps.
#
# - **The last row of the table is never tested.** It is $a_3$, which holds the
#   threshold, and is negative throughout the window.
# - **The window is drawn from $a_1 > 0$, which is always true.** Because
#   $D > \mu k_4$, even a negative $b$ is above $-k_5$, so $a_1 > \mu$. Exercise
#   4 has a second warning against $R_{0B}^*$.
# - **$a_1 a_2 - a_3$ is taken to be positive.** Our proof of that used $b > 0$.
#   Inside the window, Table 4 with $\alpha = 10^{-6}$ gives
#   $-1.2 \times 10^{-8}$.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
faint = model.with_values(alpha="1e-6").values
inside = [bound, R0B, (a1 * a2 - a3).subs(b_at_T2)]
low, r0b, margin = [float(in_full(f).subs(faint)) for f in inside]
assert low < r0b < 1 and f"{margin:.1e}" == "-1.2e-08"
show(
    *audit.only("cubic-conditions", "a1-positive", "b1-positive"),
    fold="The verdicts on the three steps",
)

# %% [markdown]
# The condition on $\beta_1/\beta_2$ is sound, though the coefficient $a_6$ that
# it comes from is misprinted. It implies $R_{0H} < R_{0B}$, so it only asks for
# more than is needed. **With $R_{0B} > 1$ in place of the window, the paper's
# theorem is true.**
#
# ### The third point is not always stable
#
# Whichever of 1, $R_{0B}$ and $R_{0H}$ is largest picks the point: $T_1$, $T_2$
# or $T_3$. The first two are then stable, and it is tempting to say so of the
# third. At $T_3$ only $-k_3$ splits off, and a quintic remains. We try it at
# values of our own: Table 4 with more recruitment and less transmission, and
# with ISPA quick to appear and quick to turn into bronchitis.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
cycling = model.with_values(
    alpha=1, beta1="0.02", beta2="0.001", rho1=2, gamma2=1
)
solved = [(H, H_star), (sp.Symbol("c"), c), (m, m_star)]
point = {x: in_full(f.subs(solved)).subs(cycling.values) for x, f in T3.items()}
assert all(value > 0 for value in point.values())
assert all(f.subs(point | cycling.values) == 0 for f in model.rhs.values())

coupled = [0, 1, 2, 4, 5]  # all but A
at_T3 = J[coupled, coupled].subs(sums).subs(point).subs(cycling.values)
quintic = epilib.routh(at_T3.charpoly(lam).all_coeffs(), lam)
assert quintic.right == 2 and all(a > 0 for a in quintic.coefficients)
table(
    ["Row", "Coefficient of that power", "First column of the Routh table"],
    [
        [rf"$\lambda^{5 - i}$", float(a), float(quintic.first_column[i])]
        for i, a in enumerate(quintic.coefficients)
    ],
)

# %% [markdown]
# The table was computed in exact fractions. Every coefficient is positive, so
# no real root is. Yet the first column changes sign twice, so a complex pair
# lies on the right. All three equilibria exist, none is stable, and the model
# runs in [a cycle](#A-cycle).
#
# ### From any start
#
# The theorem on $T_1$ is true [globally](global-stability.ipynb): with both
# thresholds below 1, every outbreak dies out, however large. The population
# ends at or below $\alpha/\mu$, so ISPA fades, and then bronchitis. No such
# theorem holds for $T_3$, as we have just seen. For $T_2$ we have proved only
# local stability.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
dies_out = epilib.global_stability(model, "S", when=["R0H < 1", "R0B < 1"])
assert dies_out.verdict == "stable"
show(dies_out, fold="The proof")

# %% [markdown]
# ## Simulations
#
# ### The endemic run
#
# The paper gives no number for $\alpha$, but quotes $R_0 = 10792.67349$. With
# Table 4 the larger threshold is $R_{0B}$, so this fixes $\alpha\beta_2$, at
# 0.05 to nine digits. With the printed $\beta_2 = 0.5$ we recover
# $\alpha = 0.1$.
#
# §3.6 then follows each curve from the start in Table 5, and quotes whole
# numbers of people that appear to be read off a plot. We hold them to those
# digits.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
product = 10792.67349 * in_full(mu * k4).subs(model.values)
assert abs(product / 0.05 - 1) < 1e-9

quoted = [  # day, class, people
    (33, S, 1), (132, S, 2), (300, S, 2),
    (130, E, 0), (106, H, 0),
    (60, A, 3), (130, A, 0),
    (2, B, 72), (180, B, 10), (300, B, 10),
    (6, R, 58), (137, R, 3), (300, R, 3),
]  # fmt: skip

inferred = model.with_values(alpha=1, beta1="0.08", beta2="0.05")
run = epilib.simulate(model, 365)
runs = {"Table 4": run, "inferred": epilib.simulate(inferred, 365)}
assert run.peak("E").t < 1 and run.peak("B").t < 1
for t, x, n in quoted:
    assert t > 60 or abs(run.at(t)[x] - n) < 4
epilib.plot(
    run,
    panels=["S E H", "A B R"],
    window=(0, 30),
    marks=[(t, x, n, f"quoted: {n}") for t, x, n in quoted if t < 30],
    caption=r"The first month, with Table 4 and the recovered $\alpha = 0.1$. "
    "The markers are the paper's numbers.",
)

# %% tags=["hide-input"] jupyter={"source_hidden": true}
epilib.plot(
    runs,
    "S A B R",
    window=(30, 320),
    marks=[(t, x, n) for t, x, n in quoted if t > 30],
    caption="After the first month, with Table 4 and with the values that we "
    "infer below.",
)

# %% [markdown]
# Nearly everyone susceptible is infected within the first day, and then the
# classes decline, much as the paper describes. $E$, $H$ and $A$ are gone when
# it says. Its numbers for the first two months are off by less than four
# people, which may be the reading of a plot. But the final levels do not fit,
# and no other $\alpha$ would mend all three:
# $S^* = k_4/\beta_2 = 0.22$, whatever
# $\alpha$ is.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
carried = audit.only("run-R-137", "run-S-33")
show(
    finding(audit["run-plateau"], *carried, explained=True),
    show(
        table(
            ["Class", "Day", "Quoted", "Table 4", "Inferred"],
            [
                [x, t, n, *[f"{r.at(t)[x]:.1f}" for r in runs.values()]]
                for t, x, n in quoted
            ],
        ),
        finding(audit["run-falls"], brief=True),
        fold="Each quoted number beside both runs",
    ),
)

# %% [markdown]
# The dashed curves have $\alpha = 1$, $\beta_1 = 0.08$ and $\beta_2 = 0.05$.
# **This is an inference**, worked out in Exercise 5; only the authors can say
# what the run used. These values give the quoted $R_0$ and all three levels,
# but about 6 recovered on day 137, where the paper has 3.
#
# ### The disease-free run
#
# In Figures 2 and 3 every class but $S$ is 0 at all times. Then
# $\dot S = \alpha - \mu S$, and $S$ rises towards $\alpha/\mu$ like
# $1 - e^{-\mu t}$. The paper quotes 22,560 people after 328 years, and 22,628
# after 356. From $S(0) = 158$, each needs $\alpha \approx 0.96$. That is nearer
# to 1 than to 0.1, but it is not 1, which would give over a thousand people too
# many.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
late = [(328 * 365, S, 22560), (356 * 365, S, 22628)]
healthy = model.with_values(E=0, H=0, A=0, B=0, R=0)
filling = {
    rf"$\alpha = {value}$": epilib.simulate(
        healthy.with_values(alpha=value), 150000
    )
    for value in ("0.956", "1", "0.1")
}
fitted, rounder, _ = filling.values()
assert all(abs(fitted.at(t)[S] - n) < 20 for t, _, n in late)
assert all(1000 < rounder.at(t)[S] - n < 1100 for t, _, n in late)
assert round(runs["inferred"].at(137)[R]) == 6
epilib.plot(
    filling,
    "S",
    marks=late,
    caption=r"The disease-free run, for the fitted $\alpha$ and for the two "
    "candidates of the endemic run. The markers are the paper's numbers.",
)

# %% [markdown]
# The paper's caption gives this run $R_0 = 0$, which Table 4 cannot give. The
# paper's last conclusion rests on the same run. To see how fast the illness
# itself can go, start from Table 5 and stop all transmission: within ten
# weeks, less than one
# person is exposed or ill.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
stopped = epilib.simulate(model.with_values(beta1=0, beta2=0), 70)
assert sum(stopped.final[x] for x in (E, H, A, B)) < 1
show(
    finding(audit["hard-to-overcome"], brief=True),
    show(audit["free-run-r0"], fold="The verdict on the caption"),
)

# %% [markdown]
# ### A cycle
#
# We return to our own values, and vary $\beta_1$. At $\beta_1 \approx 0.0126$,
# where $R_{0H} = R_{0B}$, the third point grows out of $T_2$ and takes over its
# stability. It loses it again at 0.0129, where a complex pair of eigenvalues
# crosses the imaginary axis. This is a **Hopf bifurcation**. A second one, at
# 0.0304, ends the cycle.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
branches = epilib.bifurcation(cycling, "beta1", (0.008, 0.05))
changes = [(p.kind, round(p.value, 4)) for p in branches.points]
assert changes == [
    ("transcritical", 0.0126), ("hopf", 0.0129), ("hopf", 0.0304)
]  # fmt: skip
epilib.plot(
    branches,
    "H B",
    caption=r"The equilibria and the cycle as $\beta_1$ varies, at our other "
    "values.",
)

# %% tags=["hide-input"] jupyter={"source_hidden": true}
nudged = cycling.with_values(point | {H: 3 * point[H]})
assert epilib.simulate(nudged, 800).trough("H").value < 0.01

epilib.explore(
    nudged,
    800,
    "beta1",
    values=[0.008, 0.012, 0.0127, 0.016, 0.02, 0.024, 0.028, 0.034, 0.04, 0.05],
    panels=["S B", "H"],
    thresholds="R0H R0B",
    caption=r"Runs with our values $\alpha = 1$, $\beta_2 = 0.001$, "
    r"$\rho_1 = 2$ and $\gamma_2 = 1$, and the rest from Table 4.",
)

# %% tags=["hide-cell", "remove-output", "nbval-ignore-output"] jupyter={"source_hidden": true, "outputs_hidden": true}
# Live sliders, for JupyterLab. Raise beta1 until ISPA stays.
epilib.explore(inferred, 365, "alpha beta1 beta2 delta2", log=True)

# %% [markdown]
# In the cycle, an outbreak of ISPA uses up the susceptible and leaves many
# people with bronchitis. They keep $S$ low, and ISPA all but vanishes. As they
# die or recover, $S$ climbs until ISPA can break out again. Between outbreaks
# $H$ is far below one person, so this is a property of the equations, and no
# forecast.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
regimes = epilib.regime_map(
    cycling, ("beta1", 1e-5, 1), ("beta2", 1e-6, 0.1), size=200, log=True
)
assert list(regimes.regimes) == [((S,),), ((S, B, R),), (model.states,), ()]
epilib.plot(
    regimes,
    names={
        "A": "$T_1$: no disease",
        "B": "$T_2$: bronchitis only",
        "C": "$T_3$: all three diseases",
        "D": "no stable equilibrium",
    },
    caption="The stable equilibrium for each pair of transmission rates, at "
    "our other values.",
)

# %% [markdown]
# The paper's two points cover regions A and B. The diagonal border of region B
# is $R_{0H} = R_{0B}$, and the oscillations lie in a band on its other side. The
# paper's own run never meets them: with Table 4, $R_{0H} < R_{0B}$.

# %% [markdown]
# ## Verdict
#
# The paper's two equilibria, both thresholds and the theorem on $T_1$ stand.
# Anyone who builds on it should replace the conditions for $T_2$ by
# $R_{0B} > \max(1, R_{0H})$, add $T_3$ without assuming that it is stable, and
# not expect Table 4 to give the quoted plateau.
#
# The table lists every statement that we checked. The verdicts on the runs use
# Table 4 and a recovered $\alpha$, never the inferred values.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
show(audit, fold="Every statement that we checked")

# %% [markdown]
# ## Exercises
#
# ### Exercise 1: a factor of ten
#
# The inferred values multiply $\alpha$ by 10, and divide $\beta_1$ and $\beta_2$
# by 10. Show by pencil that this leaves both thresholds alone and multiplies
# every equilibrium by 10. Why is the inferred run not simply ten times the run
# from Table 4?

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# The thresholds contain these parameters only as $\alpha\beta_1$ and
# $\alpha\beta_2$. Now multiply every class by 10 as well. The linear terms and
# $\alpha$ grow tenfold, and a term such as $\beta_2 SB$ grows by $100/10$. So
# every rate grows tenfold, and ten times a solution is a solution of the new
# model.
#
# But that solution starts at ten times Table 5. Our two runs start from the
# same state, so only their limits are in the ratio 10.

# %%
tenfold = {x: 10 * x for x in (alpha, *model.states)}
tenfold |= {beta1: beta1 / 10, beta2: beta2 / 10}
[sp.expand(f.xreplace(tenfold) - 10 * f) for f in rate.values()]

# %% [markdown]
# ### Exercise 2: curing one disease lets in another
#
# The population is at $T_2$, and better treatment raises $\delta_2$, the rate of
# recovery from bronchitis. Find the value of $\delta_2$ at which ISPA can
# invade, in terms of the other parameters, and check it here.

# %%
answer = "..."  # your formula, such as "beta2*(mu + rho1)/beta1 - v3"
limit = epilib.critical_value(model, delta2, "R0H/R0B")
epilib.check_answer(answer, limit.formula, model)

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# ISPA invades once $S^* = k_4/\beta_2$ passes $k_1 k_2/(\beta_1\rho_1)$. Solve
# for $k_4$, and take away $\mu + v_3$.

# %%
answer = in_full(beta2 * k1 * k2 / (beta1 * rho1) - mu - v3)
assert epilib.check_answer(answer, limit.formula, model)
assert round(limit.value, 2) == 0.26
show({delta2: [answer.subs(names), limit.value]})

# %% [markdown]
# With Table 4, ISPA and asthma return when $\delta_2$ rises from 0.01 past 0.26.
# Bronchitis had been keeping them out by leaving too few people to infect.

# %% [markdown]
# ### Exercise 3: cut one arrow
#
# Suppose that ISPA never turns into bronchitis, so that $\gamma_2 = 0$. Go
# through Case 3 again. What becomes of $T_3$? Can the two diseases still
# coexist at an equilibrium?

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# The equation for $B$ becomes $B(\beta_2 S - k_4) = 0$. With $H > 0$ the value
# of $S$ is already fixed, so $B = 0$ unless $R_{0H} = R_{0B}$ exactly. $T_3$
# becomes a point with ISPA and asthma but no bronchitis, and it exists whenever
# $R_{0H} > 1$. Two diseases that share one supply of hosts exclude each other;
# it is the arrow $\gamma_2$ that lets them coexist.

# %%
cut = epilib.parse(
    "\n".join(f"d{x}/dt = {f.subs(gamma2, 0)}" for x, f in model.rhs.items())
)
values = {p: v for p, v in model.values.items() if p != gamma2}
faces = [p.positive for p in epilib.points(cut.with_values(values))]
assert set(faces) == {(S,), (S, B, R), (S, E, H, A, R)}
table(["Positive classes at each equilibrium"], [[list(f)] for f in faces])


# %% [markdown]
# ### Exercise 4: a check by units
#
# A true threshold cannot depend on the unit of time. Does $R_{0B}^*$? And which
# parameters does $R_{0B}$ itself depend on most, at the values of Table 4?

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# The denominator of $R_{0B}^*$ adds $D$, a product of two rates, to
# $\mu + \tau$, a single rate. So its value changes with the unit.


# %%
def per(days, formula):
    """The formula's value when every rate is measured per so many days."""
    rates = {p: days * model.values[p] for p in model.parameters}
    return float(in_full(formula).subs(rates))


table(
    ["Unit of time", "$R_{0B}^*$", "$R_{0B}$"],
    [
        [unit, per(days, bound), per(days, R0B)]
        for unit, days in [("day", 1), ("week", 7), ("year", 365)]
    ],
)

# %% [markdown]
# The **sensitivity index** of a parameter is the percentage change in a
# threshold for a rise of one per cent in that parameter.

# %%
assert per(1, v1 / k2) > 0.7 and per(1, v3 / k4) > 0.9
show(epilib.sensitivity(model, "R0B"), epilib.sensitivity(model, "R0H"))

# %% [markdown]
# Each threshold is proportional to its transmission rate and to $\alpha/\mu$,
# the size of the healthy population. Next come the death rates $v_1$ and $v_3$.
# Recovery matters little, because in Table 4 most illnesses end in death.
#
# ### Exercise 5: which values did the run use
#
# The quoted plateau is $S = 2$, $B = 10$ and $R = 3$, with $E = H = A = 0$.
# Read the formulas for $T_2$ backwards, to estimate $\beta_2$ and $\alpha$. Do
# they give the quoted $R_0$? Must $\beta_1$ change too?

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# $S^* = k_4/\beta_2 \approx 2$ gives $\beta_2 \approx 0.055$. At $T_2$ nearly
# all deaths are from bronchitis, so $\alpha \approx v_3 B^* \approx 1$. The
# product is close to the 0.05 that $R_0$ demands, though we did not use $R_0$.
# The round values that fit are $\alpha = 1$ and $\beta_2 = 0.05$. But those
# two changes alone let ISPA invade.

# %%
assert round(per(1, k4 / 2), 3) == 0.055
halfway = model.with_values(alpha=1, beta2="0.05")
invasion = epilib.critical_value(halfway, "beta1", "R0H/R0B")
assert round(invasion.value, 2) == 0.26

candidates = {
    "Table 4": model,
    "One change": model.with_values(alpha=1),
    "Two changes": halfway,
    "Three changes": inferred,
}
rows = []
for label, case in candidates.items():
    [end] = [p.state for p in epilib.points(case) if p.stable]
    r0 = max(float(in_full(x).subs(case.values)) for x in (R0H, R0B))
    values = [float(case.values[p]) for p in (alpha, beta1, beta2)]
    levels = [round(end[x], 2) for x in (S, H, B, R)]
    rows.append([label, *values, f"{r0:.2f}", *levels])
assert [round(end[x]) for x in (S, H, B, R)] == [2, 0, 10, 3]

for tried in ("0.001", "0.25"):
    assert epilib.simulate(inferred.with_values(beta1=tried), 137).final[R] > 6
table(
    ["", alpha, beta1, beta2, "$R_0$", "$S^*$", "$H^*$", "$B^*$", "$R^*$"],
    [*rows, ["Quoted", "", "", "", "10792.67", 2, 0, 10, 3]],
)

# %% [markdown]
# With two changes the run ends at $T_3$, and $R_0$ is no longer the quoted one.
# ISPA dies out only for $\beta_1 < 0.26$. We take $\beta_1 = 0.08$, which moves
# its decimal point as we moved that of $\beta_2$. The plateau and $R_0$ are the
# same for any $\beta_1$ below the bound, and at both ends of that range $R$ is
# still above 6 on day 137.
#
# There is a second explanation. Keep Table 4 as printed, and take $\alpha = 1$.
# Then $B^*$ and $R^*$ grow tenfold to the quoted 10 and 3. Two slips would
# remain: a decimal point in $R_0$, and an $S$ of 0.22 read as 2. Our inferred
# values need no slip in $R_0$ or the plateau, but two in the table. The text
# cannot decide between them.
#
# ### Exercise 6: put the smoke in
#
# Let smoke expose susceptible people at a rate $\sigma$, with no contact
# needed. Which equilibria survive, and what becomes of $R_0$? What if the fires
# come only in the dry season?

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# Move $\sigma S$ from the equation for $S$ to that for $E$. Recruitment keeps
# $S$ positive, so $E$ cannot rest at 0, and then neither can any other class.
# $T_1$ and $T_2$ are gone. With no disease-free point there is no $R_0$, and no
# threshold below which the illness disappears.

# %%
sigma = sp.Symbol("sigma")
smoke = {S: -sigma * S, E: sigma * S}
smoky = epilib.parse(
    "\n".join(f"d{x}/dt = {f + smoke.get(x, 0)}" for x, f in model.rhs.items())
)
with_smoke = epilib.points(smoky.with_values({**model.values, sigma: "0.1"}))
assert [p.positive for p in with_smoke] == [model.states]
with_smoke

# %% [markdown]
# With Table 4 and our choice $\sigma = 0.1$, one equilibrium is left, and it
# has all three diseases.
#
# The last question we leave open. Make $\sigma$ a function of $t$ with a period
# of a year, and simulate. At the values of [A cycle](#A-cycle) the model has a
# rhythm of its own. When do the outbreaks follow the fires, and when do they
# keep their own time?

# %% [markdown]
# ## Sources
#
# The paper is [Kurniawan, Ratianingsih and
# Hajar](../book/references.md#kurniawan-2018), "Membangun Model Penyebaran
# Penyakit Akibat Asap Kebakaran Hutan", *Jurnal Ilmiah Matematika dan Terapan*
# 15(1), 2018, 36–47. Our copy is text extracted from the PDF, without the
# figures. Section, equation, table and figure numbers are the paper's. Its text
# calls the endemic run Figure 5, and the caption in our copy calls it Figure 4.

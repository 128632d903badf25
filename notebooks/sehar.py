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
# # Acute respiratory infection: the SEHAR model

# %% [markdown]
# ## The question
#
# Acute respiratory infection (in Indonesian, *ISPA*) passes from person to
# person, and may leave some patients with asthma. [Nurfadilah, Fardinah and
# Hikmah](../book/references.md#nurfadilah-sehar) add a class for asthma to an
# SEIR model, and ask when the infection persists. Their answer is right. Two
# things on the way need mending: [the endemic
# point](#The-printed-endemic-point) and [a Routh table](#The-two-Routh-tables).

# %% tags=["hide-input"] jupyter={"source_hidden": true}
import epilib
import sympy as sp
from epilib import show, table
from epilib.display import at_a_glance, finding

model = epilib.load("sehar")
audit = epilib.check(model)
at_a_glance(
    audit,
    ("A formula for $R_0$", "r0", "Right."),
    (
        "A formula for the endemic point",
        "endemic-point",
        "As our copy has it, it is no equilibrium, and §4.5 uses another. "
        "Part or all of the fault may be our copy's.",
    ),
    (
        "The disease-free point is stable when $R_0 < 1$",
        "disease-free-stable",
        "True. The paper's test leaves out the threshold itself.",
    ),
    (
        "The endemic point is stable when $R_0 > 1$",
        "endemic-stable",
        "True, but Table 2 loses a condition. We give a proof.",
    ),
)

# %% [markdown]
# <div lang="id">
#
# **Ringkasan** (terjemahan oleh model; model-translated). Bab ini menurunkan
# ulang model SEHAR untuk penyebaran ISPA. Bilangan reproduksi dasar $R_0$ dan
# kedua teorema kestabilannya benar. Titik endemik pada §4.3, sebagaimana
# terbaca dalam teks yang kami miliki, tidak memenuhi sistem persamaannya dan
# bertentangan dengan §4.5; sebagian kesalahan itu mungkin berasal dari
# ekstraksi PDF. Tabel Routh–Hurwitz berderajat empat kehilangan satu syarat,
# sehingga kami memberikan bukti yang lengkap. Nilai parameter tidak
# dicantumkan, jadi kedua simulasi diulang dengan nilai pilihan kami yang sesuai
# dengan angka-angka dalam makalah.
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
# A **susceptible** person ($S$) who meets an ill one becomes **exposed** ($E$).
# The exposed either recover without illness or fall **ill** ($H$), and only the
# ill are infectious. The ill **recover** for good ($R$), die, or develop
# **asthma** ($A$), from which nobody recovers.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
epilib.diagram(
    model,
    caption="The flows of the SEHAR model, drawn from its equations.",
)

# %% [markdown]
# No arrow leads back from $A$ or $R$, and neither class infects anyone. So $S$,
# $E$ and $H$ decide everything. The paper calls the population closed, which we
# take to mean that nobody migrates; births and deaths still change its size.
#
# All nine parameters are positive. The paper gives no values and no units.
# Those below are ours, and the algebra does not use them.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
epilib.parameter_table(model)

# %% [markdown]
# Three sums keep coming back: the total rates of leaving $E$, $H$ and $A$. The
# paper calls them $A$, $B$ and $C$. Since $A$ is also a class, we call them
# $k_1$, $k_2$ and $k_3$.

# %%
S, E, H, A, R = model.states
alpha, beta, gamma, delta = model.symbols("alpha beta gamma delta")
mu, psi, theta, epsilon, omega = model.symbols("mu psi theta epsilon omega")
k1, k2, k3, R0, lam = sp.symbols("k_1 k_2 k_3 R0 lambda")

sums = {k1: mu + gamma + delta, k2: mu + psi + theta + epsilon, k3: mu + omega}
names = {total: k for k, total in sums.items()}
rate = {x: f.subs(names) for x, f in model.rhs.items()}
show(sums)

# %% [markdown]
# ## Equilibria
#
# At an [equilibrium](equilibria.ipynb) all five rates are zero. The last three
# equations are linear, and give $E$, $A$ and $R$ as multiples of $H$.

# %%
by_H = sp.solve([rate[H], rate[A], rate[R]], [E, A, R])
show({x: sp.factor(f) for x, f in by_H.items()}, model=model)

# %% [markdown]
# Put that $E$ into the equation for $E$, and it factors.

# %%
show(sp.Eq(sp.factor(rate[E].subs(by_H)), 0), model=model)

# %% [markdown]
# One of the two factors must vanish, so there are two cases and no more.
#
# **Case 1: $H = 0$.** Then $E = A = R = 0$, and the first equation gives
# $S = \alpha/\mu$. This is the **disease-free point** $E_0$. It always exists,
# and the paper has it right.
#
# **Case 2: $S = k_1 k_2/(\beta\gamma)$.** The first equation then gives $H$.
# The formulas are shortest in terms of the ratio of the two values of $S$,
# $R_0 = \alpha\beta\gamma/(\mu k_1 k_2)$, which for now is only an
# abbreviation.

# %%
by_R0 = {alpha: R0 * mu * k1 * k2 / (beta * gamma)}

S_star = k1 * k2 / (beta * gamma)
H_star = sp.solve(rate[S].subs(S, S_star).subs(by_R0), H)[0]
found = {S: S_star, H: H} | by_H
endemic = {x: sp.factor(found[x].subs(H, H_star)) for x in model.states}
show({f"{x}*": f for x, f in endemic.items()})


# %% [markdown]
# This is the **endemic point** $E_1$. Four components carry the factor
# $R_0 - 1$, so it is positive exactly when $R_0 > 1$, and it merges with $E_0$
# at $R_0 = 1$.


# %% tags=["hide-cell"] jupyter={"source_hidden": true, "outputs_hidden": true}
def same(ours, theirs):
    """Whether two formulas agree once the abbreviations are written out."""
    return sp.cancel(model.write_out((ours - theirs).subs(sums))) == 0


assert all(same(f.subs(endemic), 0) for f in rate.values())

# %% [markdown]
# ### The printed endemic point
#
# Here is $E_1$ as our copy of §4.3 has it, changed only by our names for the
# sums.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
excess = -mu * k1 * k2 + gamma * beta * alpha
printed = {
    S: (k1 * k2 - k1 * k2 + gamma * beta * alpha) / (beta * gamma),
    E: (k1 * k2 + gamma * beta * alpha) / (gamma * beta * k1),
    H: excess / (beta * k1 * k2),
    A: epsilon * excess / (beta * k1 * k2 * k3),
    R: (excess + delta * k1) / (beta * gamma * k1 * k2 * mu),
}
in_file = audit["endemic-point"].claim.parts["equilibrium"]
assert all(same(printed[x], in_file[x]) for x in model.states)

uncancelled = r"$\dfrac{k_1 k_2 - k_1 k_2 + \alpha\beta\gamma}{\beta\gamma}$"
shown = printed | {S: uncancelled}
table(
    ["", "In §4.3", "Derived", "Equal"],
    [
        [f"${x}^*$", shown[x], endemic[x], same(printed[x], endemic[x])]
        for x in model.states
    ],
)

# %% [markdown]
# Finding an equilibrium can be hard, but testing one is easy: put it into the
# equations, and see what is left over. Ours leaves nothing. This one leaves:

# %%
left_over = {x: sp.factor(f.subs(printed).subs(by_R0)) for x, f in rate.items()}
show({rf"\dot {x}": f for x, f in left_over.items()})

# %% [markdown]
# The remainder in the equation for $H$ is the one to check by pencil:
#
# $$
# \gamma E - k_2 H
# = \frac{k_1 k_2 + \gamma\beta\alpha}{\beta k_1}
# - \frac{-\mu k_1 k_2 + \gamma\beta\alpha}{\beta k_1}
# = \frac{(1 + \mu)k_2}{\beta}.
# $$
#
# It is positive whatever the parameters are, so the point is never an
# equilibrium. It also contradicts §4.5. Here $S^*$ cancels to $\alpha$; there
# the paper states it again as $\alpha/(\mu R_0)$, which is right. They agree
# only if $\mu R_0 = 1$. The rest of the paper uses §4.5, and this is why its
# theorems survive.
#
# Is the fault in the paper, or in our copy? The copy is text that a machine
# read from the PDF, and damage that may come from that is *unreadable*: we do
# not hold it against the paper.
#
# - The extra terms in $S^*$, $-k_1 k_2 + \alpha\beta\gamma$, look like the
#   numerator of $E^*$ run into its neighbour, and $E^*$ has lost a factor
#   $-\mu$ at the same place. We read both as unreadable. The pencil test rests
#   on $E^*$, and the contradiction on $S^*$, so neither counts against the
#   paper by itself.
# - $R^*$ adds $\delta k_1$ where it should multiply by
#   $\gamma\theta + \delta k_2$, for the two routes to recovery. With the other
#   four components mended, its equation still fails. We read this as an error,
#   but it stands on the same damaged line.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
mended = endemic | {R: printed[R]}
assert [x for x, f in rate.items() if not same(f.subs(mended), 0)] == [R]
finding(audit["endemic-point"], audit["endemic-R"], explained=True)

# %% [markdown]
# A run gives a test that needs no algebra. A solution that starts at an
# equilibrium stays there. The one from the printed point leaves at once, and in
# the end joins the one from ours.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
starts = {"from the derived point": endemic, "from the printed point": printed}
runs = {}
for label, point in starts.items():
    start = {
        x: model.write_out(f.subs(sums)).subs(model.values)
        for x, f in point.items()
    }
    runs[label] = epilib.simulate(model.with_values(start), 1500)

for x, settled in runs["from the derived point"].final.items():
    assert abs(runs["from the printed point"].final[x] / settled - 1) < 0.05
epilib.plot(
    runs,
    "S H",
    log=True,
    caption="Runs from the two endemic points, with our parameter values.",
)

# %% [markdown]
# ## R0
#
# The [next-generation method](next-generation.ipynb) follows the classes that
# carry the infection, here $E$ and $H$. It splits their rates into **new
# infections** and **transitions**, and differentiates both at $E_0$.

# %%
new = sp.Matrix([beta * S * H, 0])
transitions = new - sp.Matrix([rate[E], rate[H]])

F = new.jacobian([E, H]).subs(S, alpha / mu)
V = transitions.jacobian([E, H])
K = F * V.inv()
show({"F": F, "V": V, "V^{-1}": V.inv(), "K": K})

# %% [markdown]
# The first column of $K = FV^{-1}$ counts the infections caused by someone who
# is now exposed, and the second those caused by someone already ill. $K$ is
# triangular, so its eigenvalues are 0 and its first entry. That entry is our
# abbreviation, which now has a meaning:
#
# $$
# R_0 = \underbrace{\frac{\gamma}{k_1}}_{\text{chance of falling ill}}
# \times \underbrace{\frac{1}{k_2}}_{\text{time spent ill}}
# \times \underbrace{\frac{\beta\alpha}{\mu}}_{\text{infections per unit time}}.
# $$
#
# The paper's $F$, $V$, $K$ and $R_0$ are all right. A lost plus sign in its
# working is gone by the next step, and so are two wrong letters that may be our
# copy's.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
assert same(K[0, 0], R0)
show(
    audit.only(*[v.id for v in audit if v.claim.where.startswith("§4.4")]),
    fold="The statements of §4.4",
)

# %% [markdown]
# ## Stability
#
# An equilibrium is **locally asymptotically stable** if every eigenvalue of the
# Jacobian there has a negative real part. The paper's Jacobian is right:

# %%
J = sp.Matrix(list(rate.values())).jacobian(model.states)
show({"J": J}, model=model)

# %% [markdown]
# The columns of $A$ and $R$ are zero off the diagonal, so $-k_3$ and $-\mu$ are
# eigenvalues at every point. The paper takes out $-\mu$ but leaves $-k_3$ in,
# which makes each of its polynomials one degree higher than it need be. It
# has two sections numbered 4.5, one for each point.
#
# ### The disease-free point
#
# With $H = 0$ the column of $S$ splits off too, and gives $-\mu$ again. That
# leaves only the block of $E$ and $H$ to examine.

# %%
at_E0 = J.subs({S: alpha / mu, H: 0}).subs(by_R0)
block = at_E0[1:3, 1:3]
_, b1, b2 = map(sp.factor, block.charpoly(lam).all_coeffs())
show({"J_{EH}": block, "b_1": b1, "b_2": b2})

# %% [markdown]
# Here $b_1$ and $b_2$ are the coefficients of the block's polynomial, so that
#
# $$
# \det(\lambda I - J)
# = (\lambda + \mu)^2 (\lambda + k_3)(\lambda^2 + b_1\lambda + b_2).
# $$
#
# Both roots of the quadratic lie on the left exactly when $b_1$ and $b_2$ are
# positive. So $E_0$ is stable when $R_0 < 1$, and when $R_0 > 1$ it has a
# positive eigenvalue.
#
# The paper keeps the factor $\lambda + k_3$ and applies the [Routh–Hurwitz
# test](routh-hurwitz.ipynb) to the resulting cubic. Its coefficients
# $D_1 = b_1 + k_3$, $D_2 = b_2 + k_3 b_1$ and $D_3 = k_3 b_2$ are right, and so
# is its Table 1:

# %%
D1, D2, D3 = sp.symbols("D1:4")
epilib.routh([1, D1, D2, D3], lam)

# %% [markdown]
# The last entry, $D_3 = k_1 k_2 k_3(1 - R_0)$, is the one that changes sign.
# But the paper reads the wrong list from its table.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
for name, ours in {"D1": b1 + k3, "D2": b2 + k3 * b1, "D3": k3 * b2}.items():
    assert same(audit[f"cubic-{name}"].claim.parts["equals"], ours)
show(
    finding(audit["cubic-conditions"], brief=True),
    finding(audit["disease-free-stable"], brief=True),
)

# %% [markdown]
# ### The endemic point
#
# At $E_1$ the Jacobian needs only two facts: $\beta H^* + \mu = \mu R_0$ and
# $\beta\gamma S^* = k_1 k_2$. Expand the determinant for the block of $S$, $E$
# and $H$ along its first row, and write it as
# $\lambda^3 + a_1\lambda^2 + a_2\lambda + a_3$.

# %%
block = J[:3, :3].subs(endemic).expand()
cubic = block.charpoly(lam)
_, a1, a2, a3 = map(sp.factor, cubic.all_coeffs())
show({"J_{SEH}": block.applyfunc(sp.factor), "a_1": a1, "a_2": a2, "a_3": a3})

# %% [markdown]
# **Theorem.** If $R_0 > 1$, the endemic point is locally asymptotically stable.
#
# **Proof.** By Table 1, which holds for any cubic, we need $a_1 > 0$, $a_3 > 0$
# and $a_1 a_2 > a_3$. The first is plain, and the second is $R_0 > 1$. For the
# third, drop positive terms until $a_3$ appears:
#
# $$
# a_1 a_2 > k_1 \cdot \mu R_0\, k_2 > \mu k_1 k_2 (R_0 - 1) = a_3.
# \qquad \blacksquare
# $$
#
# SymPy agrees: multiplied out, the margin has no minus sign.

# %%
margin = sp.expand(a1 * a2 - a3)
show({"a_1 a_2 - a_3": margin})

# %% [markdown]
# ### The two Routh tables
#
# The paper works with this cubic times $\lambda + k_3$, the quartic
# $\lambda^4 + M\lambda^3 + N\lambda^2 + G\lambda + D$, where
#
# $$
# M = a_1 + k_3, \quad N = a_2 + k_3 a_1, \quad
# G = a_3 + k_3 a_2, \quad D = k_3 a_3.
# $$
#
# Its $M$, $N$ and $D$ are right, and its $G$ lacks only a plus sign. The first
# two rows of a Routh table hold the coefficients alternately, so the first row
# is $1, N, D$. Table 2 begins $1, N, 0$.

# %%
M, N, G, D = sp.symbols("M N G D")
pivot = (M * N - G) / M
table_2 = [[1, N, 0], [M, G], [pivot, 0], [G], [D]]
right = [[1, N, D], [M, G], [pivot, D], [G - M * D / pivot], [D]]

computed = epilib.routh([1, M, N, G, D], lam).rows
assert all(map(same, sp.flatten(right), sp.flatten(computed)))
table(
    ["Row", "Table 2 of the paper", "The right table", "Equal"],
    [
        [rf"$\lambda^{4 - i}$", table_2[i], right[i], table_2[i] == right[i]]
        for i in range(5)
    ],
)

# %% [markdown]
# This error is beyond doubt, since the rows below are computed from it. The
# paper asks for $G > 0$ where the test asks for $MNG > G^2 + M^2 D$. That is
# the condition that fails when a pair of complex roots crosses the imaginary
# axis. Without it, nothing rules out growing oscillations.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
carried = "table-2-row-2-second", "table-2-row-1", "quartic-conditions"
finding(audit["table-2-row-4"], *audit.only(*carried), explained=True)

# %% [markdown]
# In this model the lost condition is met, since it is our margin times a
# positive number:
#
# $$
# MNG - G^2 - M^2 D
# = (a_1 a_2 - a_3)(k_3^3 + a_1 k_3^2 + a_2 k_3 + a_3).
# $$

# %% tags=["hide-cell"] jupyter={"source_hidden": true, "outputs_hidden": true}
assert all(c > 0 for c in sp.Poly(margin).coeffs())
quartic = {M: a1 + k3, N: a2 + k3 * a1, G: a3 + k3 * a2, D: k3 * a3}
lost = (M * N * G - G**2 - M**2 * D).subs(quartic)
assert sp.expand(lost - margin * cubic.eval(k3)) == 0


# %% [markdown]
# ### The sign of D
#
# Of its four conditions, the paper argues for one, $D > 0$. That is true, since
# $D = k_3 a_3$. The argument should start from
#
# $$
# D = (\beta H^* + \mu)(k_1 k_2 - \beta\gamma S^*)k_3 + \beta^2\gamma k_3 H^* S^*,
# $$
#
# but it makes two slips. It puts $R_0$ itself in place of both $S^*$ and $H^*$,
# which alone would leave $k_3[\beta R_0(k_1 k_2 - \mu\gamma) + \mu k_1 k_2]$,
# still positive. And it has $-\mu$ in the first bracket, as the first display
# of the quartic had. Take $\beta = 1/10$, $\alpha = 240$ and every other
# parameter 1, so that $R_0 = 2$.


# %% tags=["hide-input"] jupyter={"source_hidden": true}
def with_bracket(first):
    """D with R0 in place of S* and H*."""
    return k3 * (
        first * (k1 * k2 - beta * gamma * R0) + beta**2 * gamma * R0**2
    )


one_slip, two_slips = with_bracket(beta * R0 + mu), with_bracket(beta * R0 - mu)
assert same(one_slip, k3 * (beta * R0 * (k1 * k2 - mu * gamma) + mu * k1 * k2))
assert same(two_slips, audit["D-substituted"].claim.parts["equals"])

values = dict.fromkeys(model.parameters, 1)
values |= {beta: sp.Rational(1, 10), alpha: 240}
forms = [R0, k3 * a3, one_slip, two_slips]
r0, *numbers = [model.write_out(f.subs(sums)).subs(values) for f in forms]
assert r0 == 2
same_sign = audit.only("quartic-power-2", "quartic-power-1", "D-substituted")
show(
    table(["True $D$", "With $R_0$ put in", "With both slips"], [numbers]),
    finding(audit["quartic-power-3"], *same_sign, explained=True),
)

# %% [markdown]
# So the paper's argument has gaps, and its theorem is true. `epilib` finds a
# proof like ours unaided. It is a [**certificate**](beyond-r0.ipynb), folded
# into the card, and `epilib.verify` checks it again from the equations.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
assert epilib.verify(model, audit["endemic-stable"].certificate)
finding(audit["endemic-stable"], brief=True)

# %% [markdown]
# ### From any start
#
# These theorems are local: they speak of solutions that start near the point.
# Both are true globally, which is more than the paper claims. If $R_0 < 1$,
# then $E + (k_1/\gamma)H$ falls once $S$ has come down near $\alpha/\mu$, and
# the infection dies out. If $R_0 > 1$, put $g(X) = X - X^* \ln X$. Then
# $g(S) + g(E) + (k_1/\gamma)\,g(H)$ is a [**Lyapunov
# function**](global-stability.ipynb): it falls along every positive solution,
# all the way to $E_1$.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
dies_out = epilib.global_stability(model, "S", when="R0 < 1")
settles = epilib.global_stability(model, model.states)
assert dies_out.verdict == settles.verdict == "stable"
show(dies_out, settles, fold="The two proofs")

# %% [markdown]
# ## Simulations
#
# The paper describes two runs, but prints no parameter values and no starting
# state. In Figure 2, $R_0 = 0.0234$ and $S \to 0.15$. In Figure 3,
# $R_0 = 1.6800$, and $S$, $E$ and $H$ tend to 2.9, 0.14 and 0.17. The captions
# call these proportions; since $S$ reaches 2.9, we read them as sizes.
#
# Take the levels of Figure 3 to be $E_1$. Its formulas turn the four numbers
# into four ratios of parameters.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
ratios = {
    alpha / mu: R0 * S,
    beta / mu: (R0 - 1) / H,
    k1 / mu: (R0 - 1) * S / E,
    k2 / gamma: E / H,
}
assert all(same(ratio, f.subs(endemic)) for ratio, f in ratios.items())

quoted = {R0: 1.68, S: 2.9, E: 0.14, H: 0.17}
table(
    ["Ratio", "At $E_1$ it equals", "From the quoted numbers", "Ours"],
    [
        [r, f, f.subs(quoted), float(r.subs(sums).subs(model.values))]
        for r, f in ratios.items()
    ],
    digits=3,
)

# %% [markdown]
# That leaves five of the nine degrees of freedom open: $\mu$, which sets the
# scale of time; $\omega$; and how $k_1$ and $k_2$ divide among their parts. We
# chose round values that give the quoted numbers. They are not estimates for
# any real disease.
#
# Figure 2 fixes only $\alpha/\mu = 0.15$ and $\beta\gamma/(k_1 k_2) = 0.156$.
# We meet both by lowering $\alpha$ and $\beta$.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
below = model.with_values(alpha="0.0015", beta="0.0182", E="0.1", H="0.2")
assert below.write_out(R0).subs(below.values) == sp.Rational("0.0234")
epilib.plot(
    epilib.simulate(below, 800),
    panels=["S R", "E H A"],
    marks=[(800, "S", 0.15, "quoted: 0.15")],
    caption="The regime of Figure 2, $R_0 = 0.0234$, with our values and "
    "starting state. The marker is the paper's number.",
)

# %% tags=["hide-input"] jupyter={"source_hidden": true}
run = epilib.simulate(model, 800)
assert run.peak("S").value > model.initial[S] > run.final[S]
assert run.peak("H").value > run.final[H]
epilib.plot(
    run,
    panels=["S R", "E", "H", "A"],
    marks=[(800, x, quoted[x], f"quoted: {quoted[x]}") for x in (S, E, H)],
    caption="The regime of Figure 3, $R_0 = 1.68$, with our values and "
    "starting state. The markers are the paper's numbers.",
)

# %% [markdown]
# Both runs go as the paper describes, though it labels the first $R_0 > 1$ by a
# misprint. Our second run overshoots on the way; whether the paper's does
# depends on values that we do not have.
#
# We chose our values to fit, so **the agreement is no replication**, and we do
# not score it. It shows that the quoted numbers are consistent with the
# *derived* endemic point.
#
# ### Across the threshold
#
# At $\beta \approx 0.0238$, where $R_0 = 1$, the endemic point grows out of the
# disease-free point and takes over its stability. Beyond that, more
# transmission means fewer susceptible people and more ill ones.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
assert round(epilib.critical_value(model, "beta").value, 4) == 0.0238
epilib.plot(
    epilib.bifurcation(model, "beta", (0.005, 0.08)),
    "S H",
    caption=r"The equilibria as $\beta$ varies, at our other values.",
)

# %% [markdown]
# Near the threshold the runs are slow to settle, on either side of it.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
epilib.explore(
    model,
    1200,
    "beta",
    values=[k / 1000 for k in range(8, 66, 4)],
    panels=["S R", "E H A"],
    thresholds="R0",
    caption=r"Runs on each side of the threshold in $\beta$, at our values.",
)

# %% tags=["hide-cell", "remove-output", "nbval-ignore-output"] jupyter={"source_hidden": true, "outputs_hidden": true}
# Live sliders, for JupyterLab. Try to end the epidemic with theta alone.
epilib.explore(model, 800, "beta theta epsilon omega", panels=["S R", "E H A"])

# %% [markdown]
# ## Verdict
#
# The paper's conclusions stand: there are two equilibria, its $R_0$ is the
# threshold, and each point is stable on its own side of it. Anyone who builds
# on the paper should take the endemic point from [Equilibria](#Equilibria), and
# should not reuse Table 2 for another quartic.
#
# The table leaves out the textbook definitions of §II, apart from the formulas
# for a Routh table. In §4.6, *fitted* means only that our values can produce
# what is quoted.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
show(audit, fold="Every statement that we checked")

# %% [markdown]
# ## Exercises
#
# ### Exercise 1: a check by units
#
# Measuring time in weeks instead of days multiplies all nine parameters by 7,
# and cannot change how many people are in each class at an equilibrium. By
# pencil, find which components of the printed endemic point fail this test.

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# Each component must be a ratio with the same degree in the parameters above
# and below. $H^*$ has degree 3 over 3, and $A^*$ has 4 over 4. But
# $S^* = \alpha$ has degree 1, and the numerators of $E^*$ and $R^*$ add terms
# of degree 2 to terms of degree 3. The test finds all three faults without
# solving anything.

# %%
weeks = {p: 7 * p for p in [*model.parameters, *sums]}
table(
    ["Printed component", "Unchanged"],
    [[f"${x}^*$", same(f.xreplace(weeks), f)] for x, f in printed.items()],
)

# %% [markdown]
# ### Exercise 2: how much treatment is enough
#
# Treatment raises the recovery rate $\theta$. Find the value of $\theta$ at
# which $R_0 = 1$, in terms of the other parameters, and check it here.

# %%
answer = "..."  # your formula, such as "alpha*beta/mu - psi"
epilib.check_answer(answer, epilib.critical_value(model, theta).formula, model)

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# $R_0 = 1$ means $k_2 = \alpha\beta\gamma/(\mu k_1)$, and
# $\theta = k_2 - \mu - \psi - \varepsilon$.

# %%
answer = "alpha*beta*gamma/(mu*(mu + gamma + delta)) - mu - psi - epsilon"
enough = epilib.critical_value(model, theta)
assert epilib.check_answer(answer, enough.formula, model)
assert round(enough.value, 3) == 0.128
enough

# %% [markdown]
# At our values $\theta$ must rise from 0.06 to beyond 0.128. If the formula is
# negative, the infection dies out with no treatment at all.

# %% [markdown]
# ### Exercise 3: which parameter matters most
#
# The **sensitivity index** of a parameter $p$ is
# $(p/R_0)\,\partial R_0/\partial p$: the percentage change in $R_0$ for a rise
# of one per cent in $p$. Find it for $\beta$ and $\theta$. Which does more, a
# cut in transmission or the same percentage more treatment?

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %%
indices = epilib.sensitivity(model)
assert indices.formulas[alpha] == indices.formulas[beta] == 1
assert same(indices.formulas[theta], -theta / k2)
epilib.plot(
    indices, caption="Sensitivity indices of $R_0$, at our parameter values."
)

# %% [markdown]
# $R_0$ is proportional to $\alpha$ and $\beta$ at any values. The other bars
# depend on our choice. Recovery has the index $-\theta/k_2$, so a rise in
# $\theta$ always does less than the same percentage cut in $\beta$. The death
# rate from asthma, $\omega$, does not enter $R_0$ at all.

# %% [markdown]
# ### Exercise 4: one change or two
#
# We changed two parameters between the runs. Could the paper's two runs differ
# in only one?

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# No, if the quoted levels are equilibria. From Figure 3 to Figure 2,
# $\alpha/\mu$ falls from about 4.9 to 0.15, so the one parameter would be
# $\alpha$ or $\mu$. Meanwhile $\beta\gamma/(k_1 k_2)$ falls from $1/2.9$ to
# 0.156, and $\alpha$ does not appear in it.
#
# That leaves $\mu$, which would have to grow about 32 times. This adds $31\mu$
# to $k_1 \approx 14\mu$, and raises $k_2$ as well. So $\beta\gamma/(k_1 k_2)$
# would fall by a larger factor than the quoted numbers allow.

# %%
growth = ratios[alpha / mu].subs(quoted) / 0.15
assert round(growth) == 32
k1_over_mu = ratios[k1 / mu].subs(quoted)
table(
    ["According to", r"$\beta\gamma/(k_1 k_2)$ falls by a factor of"],
    [
        ["the quoted numbers", (1 / 2.9) / 0.156],
        [r"$\mu$ alone (at least)", (k1_over_mu + growth - 1) / k1_over_mu],
    ],
    digits=2,
)

# %% [markdown]
# ### Exercise 5: when immunity wanes
#
# People catch respiratory infections again and again. Let the recovered become
# susceptible at a rate $\rho$. Does $R_0$ change? Which step of our proof
# breaks? Is the endemic point still stable for all parameters, and does every
# outbreak tend to it?

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# Nobody is recovered at $E_0$, and the equations for $E$ and $H$ are as before,
# so $R_0$ is the same. But $R$ now feeds back into $S$. Its column of the
# Jacobian no longer splits off, and our cubic becomes a quartic: the condition
# that Table 2 lost is now needed in earnest.

# %%
waning = epilib.parse("""
dS/dt = alpha - beta*S*H - mu*S + rho*R
dE/dt = beta*S*H - (mu + gamma + delta)*E
dH/dt = gamma*E - (mu + psi + theta + epsilon)*H
dA/dt = epsilon*H - (mu + omega)*A
dR/dt = theta*H + delta*E - (mu + rho)*R
""")
assert same(epilib.next_generation(waning).r0, R0)
result = epilib.stability(waning, "S E H A R")
result.verdict, epilib.verify(waning, result.certificate)

# %% [markdown]
# The endemic point is still stable wherever it exists, by a certificate too
# long for a pencil; display `result` to see it.
#
# The last question we leave open. Simulate from many states, and find out
# whether the function of [From any start](#From-any-start) still falls.

# %% [markdown]
# ## Sources
#
# The paper is [Nurfadilah, Fardinah and
# Hikmah](../book/references.md#nurfadilah-sehar), "Analisis Model Matematika
# Penyebaran Penyakit Ispa", *Journal of Mathematics: Theory and Applications*.
# We could not confirm its year, volume or pages. Our copy has no figures.
# Section, table and figure numbers are the paper's.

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
# # Avian flu: two thresholds and four regimes

# %% [markdown]
# ## The question
#
# People catch avian flu from birds. If the virus then mutates, they can catch
# it from each other. [Rahmalia](../book/references.md#rahmalia-avian) models
# both routes, and finds a threshold for each: $R_{bh0}$ for birds and $R_{h0}$
# for people. Both of the paper's theorems are true, and the long formulas that
# lead to them are right. But two thresholds make [four regimes](#Four-regimes),
# not two.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
import epilib
import sympy as sp
from epilib import show, table
from epilib.display import at_a_glance, finding

model = epilib.load("avian-flu")
audit = epilib.check(model)
at_a_glance(
    audit,
    (
        "The flu dies out when both thresholds are below 1",
        "disease-free-stable",
        "True, and from any start.",
    ),
    (
        "It settles at an endemic point when both are above 1",
        "endemic-stable",
        "True, though the test is incomplete. We give a proof, which needs "
        "only $R_{bh0} > 1$.",
    ),
    (
        "Those two points cover every case (implied, and not stated)",
        "two-equilibria",
        "There is a third: the flu leaves the birds, and stays among people.",
    ),
    (
        "In its run the four human classes rise, and later level off",
        "susceptible-rise pre-infective-rise infective-rise recovered-rise",
        "From the printed start all four collapse. The words fit another "
        "start.",
    ),
)

# %% [markdown]
# <div lang="id">
#
# **Ringkasan** (terjemahan oleh model; model-translated). Bab ini menurunkan
# ulang model penyebaran flu burung pada unggas dan manusia. Kedua bilangan
# reproduksi, kedua titik kesetimbangan, dan kedua teorema kestabilan dalam
# makalah itu benar. Namun ada titik kesetimbangan ketiga yang terlewat: jika
# $R_{bh0} < 1 < R_{h0}$, penyakit hilang dari unggas tetapi bertahan pada
# manusia. Syarat Routh–Hurwitz untuk titik endemik belum lengkap, sehingga kami
# memberikan bukti yang lengkap; syarat $R_{bh0} > 1$ saja sudah cukup. Daerah
# penyelesaian $n_h \le 1$ tidak sesuai dengan parameter dan nilai awal
# simulasinya, dan dari nilai awal itu manusia rentan mula-mula turun, bukan
# naik.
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
# A share $i_b$ of the birds is infective, and the rest are susceptible. A
# **susceptible** person ($s_h$) who is infected by a bird becomes
# **pre-infective** ($p_h$): infected, but with a virus that cannot yet pass between
# people. If it mutates, the person becomes **infective** ($i_h$), and infects
# others directly. The **recovered** ($r_h$) lose their immunity in time.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
epilib.diagram(
    model, caption="The flows of the avian flu model, drawn from its equations."
)

# %% [markdown]
# Birds infect people, and people never infect birds. That one-way link shapes
# the whole analysis: we can always settle the birds first.
#
# The paper prints every value, but no unit of time. Its text defines only
# $\beta_3$ and $\varepsilon$; we read the other meanings from the equations.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
epilib.parameter_table(model)

# %% [markdown]
# The paper writes $L$ and $M$ for the total rates of leaving $p_h$ and $i_h$.
# We add $N$ for $r_h$, and $k$ for the infective birds.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
ib, s, p, i, r = model.states
beta1, beta2, beta3, Lambda = model.symbols("beta1 beta2 beta3 Lambda_h")
mu, omega, alpha = model.symbols("mu_h omega_h alpha_h")
epsilon, gamma, delta = model.symbols("epsilon gamma delta")
mu_b, alpha_b = model.symbols("mu_b alpha_b")
k, L, M, N, Rb, Rh, lam = sp.symbols("k L M N R_bh0 R_h0 lambda")

sums = {
    k: mu_b + alpha_b,
    L: mu + omega + epsilon,
    M: mu + alpha + gamma,
    N: mu + delta,
}
rate = {
    ib: beta1 * ib * (1 - ib) - k * ib,
    s: Lambda - beta3 * ib * s - beta2 * i * s - mu * s + delta * r,
    p: beta3 * ib * s - L * p,
    i: beta2 * i * s + epsilon * p - M * i,
    r: gamma * i - N * r,
}


def same(ours, theirs):
    """Whether two formulas agree once the abbreviations are written out."""
    return sp.cancel(model.write_out((ours - theirs).subs(sums))) == 0


assert all(same(rate[x], model.rhs[x]) for x in model.states)
show(sums)

# %% [markdown]
# ### The region
#
# The paper calls the model normalised, and confines it to a region where
# $n_h = s_h + p_h + i_h + r_h \le 1$. Add the four human equations to see what
# $n_h$ does.

# %%
n = sp.Symbol("n_h")
growth = sum(model.rhs[x] for x in (s, p, i, r)).subs(s, n - p - i - r)
show({r"\dot n_h": sp.expand(growth)}, model=model)

# %% [markdown]
# With nobody infected, $n_h$ tends to $\Lambda_h/\mu_h$, and flu only slows its
# growth. So the true bound is $\Lambda_h/\mu_h$, and we read the human classes
# as sizes in some unit, not as shares.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
assert (Lambda / mu).subs(model.values) == 2
finding(audit["region-people"], explained=True)

# %% [markdown]
# ## Equilibria
#
# At an [equilibrium](equilibria.ipynb) all five rates are zero. The birds'
# equation stands alone, and gives $i_b = 0$ or $i_b = 1 - k/\beta_1$. If
# $i_b = 0$, then $p_h = 0$ too, and the equation for $i_h$ factors in its turn.

# %%
no_birds = {x: f.subs({ib: 0, p: 0}) for x, f in rate.items()}
factored = [sp.Eq(sp.factor(f), 0) for f in (rate[ib], no_birds[i])]
show(factored, model=model)

# %% [markdown]
# That makes three cases. For now, $R_{bh0}$ and $R_{h0}$ are only
# abbreviations.
#
# **Case 1: $i_b = 0$ and $i_h = 0$.** Then $r_h = 0$ and
# $s_h = \Lambda_h/\mu_h$. This is the **disease-free point** $E^0$. It always
# exists, and the paper has it right.
#
# ### Flu without birds
#
# **Case 2: $i_b = 0$ and $s_h = M/\beta_2$.** The equations for $s_h$ and $r_h$
# are now linear in $i_h$ and $r_h$.

# %%
by_thresholds = {beta1: Rb * k, Lambda: Rh * mu * M / beta2}

linear = [no_birds[x].subs(s, M / beta2).subs(by_thresholds) for x in (s, r)]
bird_free = {ib: 0, s: M / beta2, p: 0} | sp.solve(linear, [i, r])
show({x: sp.factor(f) for x, f in bird_free.items()})

# %% [markdown]
# Since $M > \gamma$ and $N > \delta$, this point is positive exactly when
# $R_{h0} > 1$. We call it the **bird-free point** $E^h$: the mutated virus
# keeps itself going among people, with no sick bird anywhere. The paper takes
# the case where $i_b$ and $i_h$ are both zero, and the case where neither is.
# $E^h$ falls between the two.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
assert all(same(f.subs(bird_free), sp.S.Zero) for f in rate.values())
finding(audit["two-equilibria"], brief=True)

# %% [markdown]
# ### Flu in both
#
# **Case 3: $i_b = 1 - 1/R_{bh0}$**, which is positive exactly when
# $R_{bh0} > 1$. Write $x = \beta_3 i_b$ for the rate at which birds infect a
# susceptible person. Three of the human equations give $s_h$, $p_h$ and $r_h$
# in terms of $i_h$, as in the paper.

# %%
x = sp.Symbol("x")
human = {state: f.subs(ib, x / beta3) for state, f in rate.items()}
by_i = sp.solve([human[s], human[p], human[r]], [s, p, r], dict=True)[0]
show({state: sp.factor(by_i[state]) for state in (s, p, r)}, model=model)

# %% [markdown]
# Put these into the equation for $i_h$ and clear the denominator. What is left
# is a quadratic, $a\,i_h^2 + b\,i_h + c = 0$.

# %%
cleared = human[i].subs(by_i) * L * (x + beta2 * i + mu)
a, b, c = sp.Poly(sp.cancel(cleared), i).all_coeffs()
show({"a": sp.factor(a), "b": sp.expand(b), "c": c})

# %% [markdown]
# Here $a < 0 < c$, so the roots have opposite signs and exactly one is
# positive. Because $a$ is negative, it is the root with the *minus* sign,
# $i_h^* = (-b - \sqrt{b^2 - 4ac})/(2a)$. This gives the **endemic point**
# $E^*$. The paper prints just this root, and all five components are right.
#
# $E^*$ exists whenever $R_{bh0} > 1$, whatever $R_{h0}$ is: sick birds keep
# infecting people. And the missed point is hidden in the paper's own formula.
# With $x = 0$ we have $c = 0$, and for $R_{h0} > 1$ the root is $-b/a$, which
# is $i_h$ at $E^h$. The paper's values give all three points.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
assert all(v.verdict == "holds" for v in audit if v.claim.kind == "component")
assert same((-b / a).subs(x, 0), bird_free[i])
points = epilib.points(model)
without_birds, endemic = (point.state for point in points[1:])
points

# %% [markdown]
# ## R0
#
# The paper reads its thresholds from the eigenvalues at $E^0$. The
# [next-generation method](next-generation.ipynb) gives the same two, and says
# what they count. The infected classes are $i_b$, $p_h$ and $i_h$. Mutation
# moves a person who is already infected, so it is a transition and not a new
# infection.

# %%
infected = [ib, p, i]
disease_free = {ib: 0, s: Lambda / mu, p: 0, i: 0, r: 0}

new = sp.Matrix([beta1 * ib * (1 - ib), beta3 * ib * s, beta2 * i * s])
transitions = new - sp.Matrix([rate[state] for state in infected])

F = new.jacobian(infected).subs(disease_free)
V = transitions.jacobian(infected)
K = F * V.inv()
show({"F": F, "V": V, "K": K})

# %% [markdown]
# Each column of $K = FV^{-1}$ counts the infections that one case causes.
#
# - An infective bird lives for a time $1/k$. It infects $\beta_1/k = R_{bh0}$
#   birds, and $\beta_3\Lambda_h/(\mu_h k)$ people.
# - An infective person stays so for a time $1/M$, among $\Lambda_h/\mu_h$
#   susceptible people, and infects $R_{h0}$ of them.
# - A pre-infective person becomes infective with probability $\varepsilon/L$, and
#   so infects $(\varepsilon/L)R_{h0}$ people on average.
#
# $K$ is triangular, so its eigenvalues are $R_{bh0}$, 0 and $R_{h0}$, and $R_0$
# is the largest. Despite its subscript, $R_{bh0}$ is about birds alone. Neither
# $\beta_3$ nor $\varepsilon$ appears in either threshold: a chain of infection can
# cross from birds to people once, but never comes back.
#
# ## Stability
#
# An equilibrium is **locally asymptotically stable** if every eigenvalue of the
# Jacobian there has a negative real part. The paper's Jacobian is right:

# %%
J = sp.Matrix(list(rate.values())).jacobian(model.states)
show({"J": J}, model=model)

# %% [markdown]
# The first row is zero off the diagonal. So its first entry,
# $\beta_1(1 - 2i_b) - k$, is an eigenvalue at every point, and the other four
# belong to the human block.
#
# ### The disease-free point
#
# At $E^0$ the characteristic polynomial splits into five linear factors.

# %%
at_E0 = J.subs(disease_free).subs(by_thresholds)
factors = [lam - sp.factor(root) for root in at_E0.eigenvals(multiple=True)]
show({r"\det(\lambda I - J)": sp.prod(factors)})

# %% [markdown]
# The eigenvalues are $-\mu_h$, $-L$, $-N$, $k(R_{bh0} - 1)$ and
# $M(R_{h0} - 1)$, as the paper finds. So $E^0$ is stable if both thresholds are
# below 1, and unstable if either is above.

# %% [markdown]
# ### The bird-free point
#
# At $E^h$ the birds give $k(R_{bh0} - 1)$ again, and $p_h$ gives $-L$. That
# leaves the block of $s_h$, $i_h$ and $r_h$. Write $y = \beta_2 i_h$ for the
# rate at which people infect a susceptible person, and use $\beta_2 s_h = M$.

# %%
y = sp.Symbol("y")
block = J.subs({ib: 0, s: M / beta2, i: y / beta2})[[1, 3, 4], [1, 3, 4]]
cubic = [sp.collect(f, y, sp.factor) for f in block.charpoly(lam).all_coeffs()]
_, h1, h2, h3 = cubic
show({"J_{sir}": block, "h_1": h1, "h_2": h2, "h_3": h3})

# %% [markdown]
# Its polynomial is $\lambda^3 + h_1\lambda^2 + h_2\lambda + h_3$, and the first
# column of its [Routh table](routh-hurwitz.ipynb) is $1$, $h_1$,
# $h_2 - h_3/h_1$, $h_3$. Clearly $h_1 > 0$, and $h_3 > 0$ because
# $MN > \gamma\delta$. Lastly $h_1 > N$ and $h_2 > My$, so
# $h_1 h_2 > MNy > h_3$. The cubic is always stable, and the birds decide.
#
# **Theorem.** The bird-free point exists exactly when $R_{h0} > 1$. It is then
# stable if $R_{bh0} < 1$, and unstable if $R_{bh0} > 1$.

# %% tags=["hide-cell"] jupyter={"source_hidden": true, "outputs_hidden": true}
assert same(K[0, 0], Rb) and same(K[2, 2], Rh)
assert min(sp.Poly((h1 * h2 - h3).subs(sums)).coeffs()) > 0

# %% [markdown]
# ### The printed test
#
# At $E^*$ the paper expands $\det(J - \lambda I)$ as a quintic
# $a_0\lambda^5 + \dots + a_5$, with $a_0 = -1$. All six coefficients are right,
# if a letter $E$ that our text never defines is the Jacobian's first entry. The
# roots lie on the left exactly when the first column of the Routh table keeps
# one sign, here negative. With the paper's $b_1$, $b_2$ and $c_1$ of §2.5, the
# column is:
#
# | Row | First entry | The paper's condition |
# |---|---|---|
# | $\lambda^5$ | $a_0$ | $a_0 = -1$ |
# | $\lambda^4$ | $a_1$ | $a_1 < 0$ |
# | $\lambda^3$ | $b_1$ | $a_1 a_2 - a_0 a_3 > 0$ |
# | $\lambda^2$ | $c_1$ | $a_1 a_2 a_3 - a_0 a_3^2 < a_1^2 a_4 - a_1 a_0 a_5$ |
# | $\lambda^1$ | $b_2 - b_1 a_5/c_1$ | none |
# | $\lambda^0$ | $a_5$ | none |
#
# The paper also asks for $a_2 < 0$ and $a_3 < 0$. Each of its five inequalities
# is necessary, but they are not enough. This quintic meets all five, and fails
# in row $\lambda^1$.

# %%
example = [-1, -2, -2, -1, -1, -1]
epilib.routh(example, lam)

# %% tags=["hide-input"] jupyter={"source_hidden": true}
a0, a1, a2, a3, a4, a5 = example
assert max(a1, a2, a3, a5) < 0 < a1 * a2 - a0 * a3
assert a1 * a2 * a3 - a0 * a3**2 < a1**2 * a4 - a1 * a0 * a5
finding(audit["quintic-conditions"], brief=True)

# %% [markdown]
# There is a second gap. The paper shows that $i_b^* > 0$ when $R_{bh0} > 1$,
# and then states that its inequalities hold. No step leads from one to the
# other, and a positive equilibrium need not be stable: the
# [smokers' model](smokers.ipynb) has one that is not.
#
# ### A proof
#
# **Theorem.** If $R_{bh0} > 1$, the endemic point is locally asymptotically
# stable.
#
# **Step 1: take out the birds.** Their eigenvalue at $E^*$ is
# $-k(R_{bh0} - 1)$, which is negative. A quartic is left.
#
# **Step 2: avoid the square root.** We need not know $i_h^*$, only that the
# equilibrium equations hold. People become infective by two routes, mutation
# and contact. Let $u$ be the ratio of the two flows:
#
# $$
# u = \frac{\varepsilon p_h}{\beta_2 i_h s_h} > 0.
# $$
#
# The equation for $i_h$ then says $\beta_2 s_h = M/(1 + u)$, and the equation
# for $p_h$ says $x = uyL/\varepsilon$. That is all that the human block needs.

# %%
u = sp.Symbol("u")
by_flows = {
    ib: u * y * L / (epsilon * beta3),
    s: M / (beta2 * (1 + u)),
    i: y / beta2,
}
block = J[1:, 1:].subs(by_flows)
block[2, 2] = sp.factor(block[2, 2])
show({"J_h": block})

# %% [markdown]
# Expand along the first row. The quartic is
#
# $$
# \begin{aligned}
# &(\lambda + x + y + \mu_h)(\lambda + L)
# \Bigl(\lambda + \frac{uM}{1 + u}\Bigr)(\lambda + N) \\
# &\quad + y\,\bigl[\lambda + (1 + u)L\bigr]
# \Bigl[\frac{M(\lambda + N)}{1 + u} - \gamma\delta\Bigr].
# \end{aligned}
# $$
#
# **Step 3: the whole Routh table.** Multiply by $\varepsilon(1 + u)$ to clear the
# denominators, and call the coefficients $q_0$ to $q_4$.

# %%
epilib.routh(sp.symbols("q0:5"), lam)

# %% [markdown]
# It is enough that every $q_j$ is positive, and also
# $\Delta_3 = q_3(q_1 q_2 - q_0 q_3) - q_1^2 q_4$, for then $q_1 q_2 - q_0 q_3$
# must be positive too.
#
# **Step 4: look at the signs.** Write out $L$, $M$ and $N$, and multiply out.
# Each quantity becomes a polynomial in $u$, $y$ and six parameters, all of them
# positive. This is too long for a pencil, but we need only count minus signs.

# %%
variables = (u, y, mu, omega, epsilon, alpha, gamma, delta)
quartic = block.charpoly(lam)
q0, q1, q2, q3, q4 = (
    sp.Poly(sp.cancel(f * epsilon * (1 + u)).subs(sums), *variables)
    for f in quartic.all_coeffs()
)
needed = [q0, q1, q2, q3, q4, q3 * (q1 * q2 - q0 * q3) - q1**2 * q4]

# %% tags=["hide-input"] jupyter={"source_hidden": true}
assert same(J[0, 0].subs(ib, 1 - 1 / Rb), -k * (Rb - 1))
p_star = (u * beta2 * i * s / epsilon).subs(by_flows)
for state in (p, i):
    assert sp.cancel(rate[state].subs(by_flows).subs(p, p_star)) == 0

diagonal = (lam + u * y * L / epsilon + y + mu) * (lam + L) * (lam + N)
diagonal *= lam + u * M / (1 + u)
loops = y * (lam + (1 + u) * L) * (M * (lam + N) / (1 + u) - gamma * delta)
assert sp.cancel(sp.together(diagonal + loops - quartic.as_expr())) == 0

negative = [len([t for t in f.coeffs() if t < 0]) for f in needed]
assert not any(negative)
table(
    ["", *sp.symbols("q0:5"), r"$\Delta_3$"],
    [["Terms", *(len(f.coeffs()) for f in needed)], ["Negative", *negative]],
)

# %% [markdown]
# A sum of positive terms is positive. So all four roots lie on the left, for
# all parameters at which $E^*$ exists. $\blacksquare$
#
# `epilib` finds a proof of the same kind unaided. It is a
# [**certificate**](beyond-r0.ipynb), folded into the card, which a separate
# checker confirms.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
assert epilib.verify(model, audit["endemic-stable"].certificate)
finding(audit["endemic-stable"], brief=True)

# %% [markdown]
# ### Four regimes
#
# Away from the thresholds themselves, exactly one equilibrium is stable.
#
# | $R_{bh0}$ | $R_{h0}$ | Equilibria | Stable | In the paper |
# |---|---|---|---|---|
# | $< 1$ | $< 1$ | $E^0$ | $E^0$ | conclusion 1 |
# | $< 1$ | $> 1$ | $E^0$, $E^h$ | $E^h$ | missed |
# | $> 1$ | $< 1$ | $E^0$, $E^*$ | $E^*$ | not in the conclusions |
# | $> 1$ | $> 1$ | $E^0$, $E^h$, $E^*$ | $E^*$ | conclusion 2 |
#
# At the end of §3.2 the paper says that its test is met when $R_{bh0} > 1$, and
# again when $R_{h0} > 1$. The first sentence is true, and covers the third row.
# The second would be false in the second row, so we read it together with the
# first, as the conclusion does.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
bird_limit = epilib.critical_value(model, beta1, "R_bh0").value
human_limit = epilib.critical_value(model, beta2, "R_h0").value
assert (round(bird_limit, 6), round(human_limit, 6)) == (0.07, 0.425)

regimes = epilib.regime_map(
    model, x=("beta1", 0.01, 1), y=("beta2", 0, 1), log=(True, False)
)
assert [face for (face,) in regimes.regimes] == [(s,), (s, i, r), model.states]
chart = epilib.plot(
    regimes,
    names={"A": "disease-free", "B": "bird-free", "C": "endemic"},
    caption="The stable equilibrium for each pair of transmission rates. The "
    r"thresholds are 1 at $\beta_1 = 0.07$ and at $\beta_2 = 0.425$ (dashed).",
)
chart.ax.axhline(human_limit, color="black", linestyle="--", linewidth=1)
chart

# %% [markdown]
# The dashed line is a border only on the left. On the right it divides two
# regimes with the same stable point: below it human flu depends on the birds,
# and above it human flu would outlast them.
#
# ### From any start
#
# The paper's first conclusion is true [globally](global-stability.ipynb): with
# both thresholds below 1, every outbreak dies out, however large. The birds
# clear first, then $p_h$, and then $i_h$. If only $R_{h0} > 1$, the birds clear
# too, and every outbreak tends to the bird-free point. For $E^*$ we have proved
# only local stability; Exercise 5 tries some distant starts. In the two folded
# proofs, $N$ is the human total $n_h$, and not our rate.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
both_below = ["R_bh0 < 1", "R_h0 < 1"]
dies_out = epilib.global_stability(model, "s_h", when=both_below)
stays = epilib.global_stability(model, "s_h i_h r_h", when="R_bh0 < 1")
assert dies_out.verdict == stays.verdict == "stable"
show(dies_out, stays, fold="The two proofs")

# %% [markdown]
# ## Simulations
#
# ### The paper's run
#
# The paper has one run, Figure 3, with every value printed. It quotes both
# thresholds rightly, and describes the curves in words: each rises at first and
# then stays constant, and $s_h$ falls in between.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
run = epilib.simulate(model, 40)
assert all(abs(run.final[z] - endemic[z]) < 1e-3 for z in model.states)
epilib.plot(
    run,
    panels=["i_b", "s_h", "p_h", "i_h r_h"],
    log_time=True,
    window=(0.001, 40),
    marks=[
        (0.001, z, float(start), f"{float(start):g}")
        for z, start in model.initial.items()
    ],
    caption="The run of Figure 3, with $R_{bh0} = 7.1429$ and "
    "$R_{h0} = 1.6471$. The markers are the printed start, which the "
    "logarithmic time axis spreads out.",
)

# %% [markdown]
# The run settles at $E^*$, and the birds do as the paper says. The people do
# not. $p_h$, $i_h$ and $r_h$ rise only briefly, and end 94 to 96 per cent below
# their start. And $s_h$ begins by collapsing:
# $\dot s_h(0) = 0.8 - 6 - 140 - 8 + 2 = -151.2$. The start is to blame, and no
# theorem depends on it.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
assert rate[s].subs(model.values | model.initial) == sp.Rational("-151.2")
lost = [round(100 - 100 * run.final[z] / model.initial[z]) for z in (p, i, r)]
assert lost == [94, 96, 96]
classes = "susceptible", "pre-infective", "infective", "recovered"
described = [audit[f"{name}-rise"] for name in classes]
finding(audit["start-in-region"], *described, brief=True)

# %% [markdown]
# The description fits a start inside the region much better. Here is one of our
# own choosing.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
inside = model.with_values(s_h="0.5", p_h="0.05", i_h="0.01", r_h=0)
ours = epilib.simulate(inside, 40)

assert all(
    f.subs(inside.values | inside.initial) > 0 for f in inside.rhs.values()
)
assert ours.peak(s).value > 1.1 * ours.final[s]
assert all(abs(ours.final[z] - endemic[z]) < 1e-3 for z in model.states)
assert round(sum(endemic[z] for z in (s, p, i, r)), 2) == 1.88
epilib.plot(
    ours,
    panels=["i_b", "s_h p_h i_h r_h"],
    window=(0, 20),
    caption="The paper's parameters, from a start of ours with $n_h = 0.56$.",
)

# %% [markdown]
# Now every class rises, and $s_h$ falls back before it levels off. Without the
# figure we cannot tell whether the paper drew such a run. This one also leaves
# the region, since $n_h = 1.88$ at $E^*$.
#
# The paper explains the level curves by saying that no more people are infected
# or recover. That is true of the net change only: at $E^*$ every flow goes on,
# and the flows balance.
#
# ### What culling can do
#
# Keep that start, and remove sick birds faster by raising $\alpha_b$.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
cull = epilib.critical_value(model, alpha_b, "R_bh0")
assert round(cull.value, 6) == 0.45
ends = endemic, without_birds
assert [round(z[i], 2) for z in ends] == [0.44, 0.48]
assert [round(z[p] + z[i], 2) for z in ends] == [0.88, 0.48]

epilib.explore(
    inside,
    60,
    "alpha_b",
    values=[k / 100 for k in range(2, 84, 6)],
    panels=["i_b", "p_h i_h"],
    thresholds="R_bh0 R_h0",
    caption=r"Culling ends the flu in birds, and not in people. The other "
    "parameters are the paper's.",
)

# %% tags=["hide-cell", "remove-output", "nbval-ignore-output"] jupyter={"source_hidden": true, "outputs_hidden": true}
# Live sliders, for JupyterLab. Try to visit all four regimes.
ranges = {"beta1": (0.01, 1), "beta2": (0.05, 1), "beta3": (0.01, 1)}
epilib.explore(inside, 150, ranges, panels=["i_b", "p_h i_h"])

# %% [markdown]
# At $\alpha_b = 0.45$, where $R_{bh0} = 1$, the endemic point meets the
# bird-free point and hands over its stability. Culling cuts the number
# infected, $p_h + i_h$, from 0.88 to 0.48, and can do no more. The infective
# class even *grows*, from 0.44 to 0.48; Exercise 3 asks why.
#
# This is what the missed point changes. In this model, once the mutated virus
# has $R_{h0} > 1$, no measure aimed at birds ends the epidemic.

# %% [markdown]
# ## Verdict
#
# The paper's two equilibria, its thresholds, its quintic and both its
# conclusions are right. Anyone who builds on it should add the bird-free point,
# use all six rows of the Routh table, and bound $n_h$ by $\Lambda_h/\mu_h$.
#
# The table lists every statement that we checked, with one misprint in the
# background section. It leaves out the history in §1, and the definitions and
# textbook theorems of §2.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
show(audit, fold="Every statement that we checked")

# %% [markdown]
# ## Exercises
#
# ### Exercise 1: the birds by pencil
#
# Solve the equation for $i_b$ exactly, for $\beta_1 \ne k$, by finding the
# equation for $w = 1/i_b$. Where does a solution with $i_b(0) > 0$ go? What
# happens at $R_{bh0} = 1$, where the eigenvalue says nothing?

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# With $g = \beta_1 - k$ the equation is $\dot i_b = g i_b - \beta_1 i_b^2$, so
# $\dot w = \beta_1 - gw$, which is linear:
#
# $$
# w(t) = \frac{\beta_1}{g} + \left(w(0) - \frac{\beta_1}{g}\right)e^{-gt}.
# $$
#
# If $g > 0$, then $i_b \to g/\beta_1 = 1 - 1/R_{bh0}$ from every positive
# start. If $g < 0$, then $w$ grows without bound and $i_b \to 0$. If $g = 0$,
# then $w = w(0) + \beta_1 t$, and $i_b$ still dies out, but only like $1/t$.
# That is stability from one side, $i_b \ge 0$, which is the only side that
# birds have; a negative start would run away. For a zero eigenvalue that is
# stable from both sides, take $\dot x = -x^3$. So the "only if" in the paper's
# background Theorem 1 is true of linear systems only.
#
# The formula also tests our solver.

# %%
g, limit = 0.5 - 0.07, 0.5 / (0.5 - 0.07)
exact = {
    t: 1 / (limit + (1 / 0.6 - limit) * sp.exp(-g * t)) for t in (1, 5, 10)
}
assert all(abs(run.at(t)[ib] - f) < 1e-7 for t, f in exact.items())
table(
    ["$t$", "Formula", "Solver"],
    [[t, float(f), run.at(t)[ib]] for t, f in exact.items()],
)

# %% [markdown]
# ### Exercise 2: how much treatment is enough
#
# Suppose that culling has cleared the birds. Find the recovery rate $\gamma$ at
# which the bird-free point disappears, in terms of the other parameters, and
# check it here. Would that much treatment end human flu without the culling?

# %%
answer = "..."  # your formula, such as "beta2/mu_h - delta"
enough = epilib.critical_value(model, gamma, "R_h0")
epilib.check_answer(answer, enough.formula, model)

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# The point disappears at $R_{h0} = 1$, that is, at
# $M = \beta_2\Lambda_h/\mu_h$.

# %%
answer = "beta2*Lambda_h/mu_h - mu_h - alpha_h"
assert epilib.check_answer(answer, enough.formula, model)
assert round(enough.value, 6) == 0.95
enough

# %% [markdown]
# At the paper's values $\gamma$ must rise from 0.4 to beyond 0.95. Without
# culling no treatment is enough, since $E^*$ exists and is stable whenever
# $R_{bh0} > 1$.
#
# ### Exercise 3: fewer sick birds, more infective people
#
# Suppose that both thresholds exceed 1. Show that $i_h$ is smaller at $E^*$
# than at $E^h$ exactly when, at $E^*$,
#
# $$
# \beta_2 i_h(\mu_h + \omega_h) > \mu_h\varepsilon.
# $$
#
# Hint: use $\dot n_h = 0$, and take $s_h$ from the equation for $i_h$.

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# At both points $s_h = (M - \varepsilon p_h/i_h)/\beta_2$ and
# $r_h = \gamma i_h/N$. Put these into $\dot n_h = 0$:
#
# $$
# \left(\mu_h + \alpha_h + \frac{\mu_h\gamma}{N}\right) i_h
# = \Lambda_h - \frac{\mu_h M}{\beta_2}
# - p_h\left(\mu_h + \omega_h - \frac{\mu_h\varepsilon}{\beta_2 i_h}\right).
# $$
#
# At $E^h$ the last term is zero. So $i_h$ is smaller at $E^*$ exactly when the
# last bracket is positive there.

# %%
bracket = mu + omega - mu * epsilon / (beta2 * i)
balance = (
    Lambda - mu * M / beta2 - p * bracket - (mu + alpha + mu * gamma / N) * i
)
there = {s: (M - epsilon * p / i) / beta2, r: gamma * i / N}
assert same(sum(rate[z] for z in (s, p, i, r)).subs(there), balance)

at_endemic = float(bracket.subs(model.values).subs(endemic))
assert at_endemic > 0
assert round((epsilon / sums[L]).subs(model.values) * 100) == 39
table(["The last bracket, at the paper's values"], [[at_endemic]], digits=2)

# %% [markdown]
# The two routes compete for susceptible people. Everyone infected by a person
# becomes infective, but at the paper's values only 39 per cent of those
# infected by a bird do. The rest die first, since the model lets no
# pre-infective person recover. So the effect comes from an assumption of the
# model, and is no argument for keeping sick birds.
#
# ### Exercise 4: a run in each regime
#
# Choose $\beta_1$ and $\beta_2$ from the map for each of the four regimes, and
# predict what infective birds and people do. Can a change in one parameter
# bring both thresholds below 1?

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# We keep our start, and lower $\beta_1$ to 0.035, $\beta_2$ to 0.3, or both.

# %%
cases = {
    "both below 1": inside.with_values(beta1="0.035", beta2="0.3"),
    "only $R_{h0} > 1$": inside.with_values(beta1="0.035"),
    "only $R_{bh0} > 1$": inside.with_values(beta2="0.3"),
    "both above 1": inside,
}
runs = {name: epilib.simulate(case, 150) for name, case in cases.items()}

lasting = [(z.final[ib] > 0.01, z.final[i] > 0.01) for z in runs.values()]
assert lasting == [(False, False), (False, True), (True, True), (True, True)]
epilib.plot(
    runs, "i_b i_h", caption="Infective birds and people in the four regimes."
)

# %% [markdown]
# The birds' curves coincide in pairs, since people do not affect them. Human
# flu dies out in one regime only.
#
# The **sensitivity index** of a parameter is the percentage change in a
# threshold for a rise of one per cent in that parameter. No parameter moves
# both thresholds, so no single change brings both below 1.

# %%
show(epilib.sensitivity(model, "R_bh0"), epilib.sensitivity(model, "R_h0"))

# %% [markdown]
# ### Exercise 5: from any start
#
# The two regimes with sick birds have only a local theorem. Does every outbreak
# tend to the stable point of its regime? Try many starts in each regime, and
# then think about a proof.

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# We try five random starts in each regime, with human classes between 0.001
# and 10.

# %%
from random import Random

draw = Random(0).uniform
rows = []
for name, case in cases.items():
    (stable,) = (point.state for point in epilib.points(case) if point.stable)
    arrived = 0
    for _ in range(5):
        start = {z: f"{10 ** draw(-3, 1):.4f}" for z in (s, p, i, r)}
        start[ib] = f"{draw(0.01, 1):.2f}"
        end = epilib.simulate(case.with_values(start), 600).final
        arrived += all(abs(end[z] - stable[z]) < 1e-6 for z in model.states)
    rows.append([name, arrived])

assert all(arrived == 5 for _, arrived in rows)
table(["Regime", "Runs that arrive, of 5"], rows)

# %% [markdown]
# All of them arrive, which is evidence and not proof. Exercise 1 settles the
# birds from every start, so in the end the people obey four equations with a
# constant $x$. We leave it open to find a function that falls along all their
# solutions; `epilib` finds none.

# %% [markdown]
# ## Sources
#
# The paper is by [Dinita Rahmalia](../book/references.md#rahmalia-avian), in
# *Unisda Journal Mathematics and Computer Science*. We could not confirm its
# title, year, volume or pages. Our copy is text extracted from the PDF, without
# the figures. It has lost every $\Lambda$ and $\lambda$, which we have put
# back. Section and figure numbers are the paper's.

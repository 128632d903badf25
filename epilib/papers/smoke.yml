about:
  title: Forest-fire smoke (SEHABR)
  citation: >-
    B. Kurniawan, R. Ratianingsih and Hajar, "Membangun Model Penyebaran Penyakit Akibat Asap Kebakaran
    Hutan", Jurnal Ilmiah Matematika dan Terapan 15(1), 2018, 36–47.
  bibkey: kurniawan-2018
  equilibria: two-equilibria T1 T2 T2-exists r0-H r0-B
  theorems: T1-stable T2-stable
  simulations: >-
    free-run-r0 free-run-356 run-S-33 run-falls run-E-zero run-H-zero run-A-60 run-A-zero
    run-B-2 run-R-6 run-R-137 run-plateau
  fitted: free-run-trend free-run-328 free-run-others run-r0
  headline: T2-stable two-equilibria run-plateau
  paraphrased: persistence hard-to-overcome run-conditions

equations: |
  dS/dt = alpha + tau*R + rho2*E - (mu + beta1*H + beta2*B)*S
  dE/dt = beta1*H*S - (rho1 + mu + rho2)*E
  dH/dt = rho1*E - (gamma1 + gamma2 + delta1 + mu + v1)*H
  dA/dt = gamma1*H - (mu + v2)*A
  dB/dt = beta2*S*B + gamma2*H - (mu + v3 + delta2)*B
  dR/dt = delta1*H + delta2*B - (mu + tau)*R
  R0H = beta1*alpha*rho1/(mu*(rho1 + mu + rho2)*(gamma1 + gamma2 + delta1 + mu + v1))
  R0B = beta2*alpha/(mu*(mu + v3 + delta2))

# Tables 4 and 5. They give no number for alpha.
parameters:
  alpha: 0.1
  beta1: 0.8
  beta2: 0.5
  rho1: 0.07
  rho2: 0.03
  gamma1: 0.03
  gamma2: 0.033
  mu: 0.0000421
  v1: 0.3
  v2: 0.08
  v3: 0.1
  delta1: 0.04
  delta2: 0.01
  tau: 0.03
initial: {S: 158, E: 144, H: 128, A: 38, B: 44, R: 50}

# Our text has no list of meanings or units. These are read from the equations and from §3.5 and §3.6.
meanings:
  S: susceptible
  E: exposed
  H: ill with ISPA
  A: asthmatic
  B: ill with bronchitis
  R: recovered
  alpha: recruitment
  beta1: transmission of ISPA
  beta2: transmission of bronchitis
  rho1: onset of ISPA
  rho2: return of the exposed
  gamma1: ISPA turning to asthma
  gamma2: ISPA turning to bronchitis
  mu: natural death
  v1: death from ISPA
  v2: death from asthma
  v3: death from bronchitis
  delta1: recovery from ISPA
  delta2: recovery from bronchitis
  tau: loss of immunity

time_unit: days
units:
  S: people
  E: people
  H: people
  A: people
  B: people
  R: people
  alpha: people/day
  beta1: 1/(person × day)
  beta2: 1/(person × day)
  rho1: 1/day
  rho2: 1/day
  gamma1: 1/day
  gamma2: 1/day
  mu: 1/day
  v1: 1/day
  v2: 1/day
  v3: 1/day
  delta1: 1/day
  delta2: 1/day
  tau: 1/day

sources:
  S: printed
  E: printed
  H: printed
  A: printed
  B: printed
  R: printed
  alpha: "recovered: from the quoted R0"
  beta1: printed
  beta2: printed
  rho1: printed
  rho2: printed
  gamma1: printed
  gamma2: printed
  mu: printed
  v1: printed
  v2: printed
  v3: printed
  delta1: printed
  delta2: printed
  tau: printed

claims:
  # Equilibria
  - id: two-equilibria
    where: §3.2
    says: There are two equilibria
    at_most_equilibria: 2
    reading: omission
    note: >-
      A third, with all six classes positive, exists exactly when $R0H > max(1, R0B)$. It is the only one with
      ISPA or asthma, and it can lose its stability to a cycle.
  - id: T1
    where: §3.2
    says: The disease-free point $T₁$ is $(α/μ, 0, 0, 0, 0, 0)$
    equilibrium: {S: alpha/mu}
  - id: T2
    where: §3.2, (8)
    says: The endemic point $T₂$ is an equilibrium
    equilibrium: &T2-formula
      S: &T2-S (mu + v3 + delta2)/beta2
      B: &T2-B >-
        -(mu*(mu + v3 + delta2) - beta2*alpha)*(mu + tau)
        /(beta2*(mu^2 + mu*v3 + mu*delta2 + mu*tau + tau*v3))
      R: &T2-R >-
        -delta2*(mu^2 + mu*v3 + mu*delta2 - alpha*beta2)
        /(beta2*(mu^2 + mu*v3 + mu*delta2 + mu*tau + tau*v3))
  - id: T2-S
    where: §3.2, (8)
    says: $S*$ of $T₂$
    component: S
    point: &T2 [S, B, R]
    equals: *T2-S
  - id: T2-B
    where: §3.2, (8)
    says: $B*$ of $T₂$
    component: B
    point: *T2
    equals: *T2-B
  - id: T2-R
    where: §3.2, (8)
    says: $R*$ of $T₂$
    component: R
    point: *T2
    equals: *T2-R
  - id: T2-exists
    where: §3.2, (9)
    says: $T₂$ exists when $β₂ > μ(μ + v₃ + δ₂)/α$
    exists: *T2
    when: [&existence beta2 > mu*(mu + v3 + delta2)/alpha]
    exactly: true

  # R0
  - id: split-E
    where: §3.3
    says: New infections minus transitions give $dE/dt$
    equation: E
    # The paper writes these sums out. They are named here only to keep the lines short.
    let: &exits
      k1: rho1 + mu + rho2
      k2: gamma1 + gamma2 + delta1 + mu + v1
      k4: mu + v3 + delta2
    equals: beta1*H*S - k1*E
  - id: split-H
    where: §3.3
    says: New infections minus transitions give $dH/dt$
    equation: H
    let: *exits
    equals: 0 - (k2*H - rho1*E)
    note: &renamed In this one display $H$ and $B$ are written as $I$ with a subscript.
  - id: split-B
    where: §3.3
    says: New infections minus transitions give $dB/dt$
    equation: B
    let: *exits
    equals: beta2*S*B - (k4*B - gamma2*H)
    note: *renamed
  - id: matrix-F
    where: §3.3
    says: The matrix of new infections
    matrix: F
    states: &infected [E, H, B]
    rows: [[0, beta1*alpha/mu, 0], [0, 0, 0], [0, 0, beta2*alpha/mu]]
  - id: matrix-V
    where: §3.3
    says: The matrix of transitions
    matrix: V
    states: *infected
    let: *exits
    rows: [[k1, 0, 0], [-rho1, k2, 0], [0, -gamma2, k4]]
  - id: matrix-V-inverse
    where: §3.3
    says: The inverse of the matrix of transitions
    matrix: V_inverse
    states: *infected
    let: *exits
    rows:
      - [1/k1, 0, 0]
      - [rho1/(k1*k2), 1/k2, 0]
      - [rho1*gamma2/(k1*k2*k4), gamma2/(k2*k4), 1/k4]
  - id: K-first
    where: §3.3
    says: The next-generation matrix's first diagonal entry
    entry: K
    row: E
    column: E
    let: *exits
    equals: beta1*alpha*rho1/(mu*k1*k2)
  - id: K-last
    where: §3.3
    says: The next-generation matrix's last diagonal entry
    entry: K
    row: B
    column: B
    let: *exits
    equals: beta2*alpha/(mu*k4)
  - id: K-x
    where: §3.3
    says: The next-generation matrix's entry $x$
    entry: K
    row: E
    column: H
    let: *exits
    equals: beta1*alpha/k2
    reading: misprint
    note: The denominator lacks a factor $μ$. The eigenvalues do not depend on $x$.
  - id: K-y
    where: §3.3
    says: The next-generation matrix's entry $y$
    entry: K
    row: B
    column: E
    let: *exits
    equals: beta2*alpha*gamma2/(mu*k1*k2*k4)
    reading: misprint
    note: The numerator lacks a factor $ρ₁$. The eigenvalues do not depend on $y$.
  - id: K-z
    where: §3.3
    says: The next-generation matrix's entry $z$
    entry: K
    row: B
    column: H
    let: *exits
    equals: beta2*alpha*gamma2/(k2*k4)
    reading: misprint
    note: The denominator lacks a factor $μ$. The eigenvalues do not depend on $z$.
  - id: r0-H
    where: §3.3, (10)
    says: The threshold $R0H$ of ISPA
    r0: R0H
    strain: H
  - id: r0-B
    where: §3.3, (11)
    says: The threshold $R0B$ of bronchitis
    r0: R0B
    strain: B
  - id: persistence
    where: §3.3
    says: With $R0H > 1$ and $R0B > 1$, a small outbreak grows
    unstable: [S]
    when: [R0H > 1, R0B > 1]
    note: >-
      The paper says that the disease does not die out; we check that $T₁$ is unstable. Either inequality is
      enough.

  # The disease-free point
  - id: T1-lambda1
    where: §3.4, (12)
    says: $−(μ + τ)$ is an eigenvalue at $T₁$
    eigenvalue: -(mu + tau)
    point: [S]
  - id: T1-lambda2
    where: §3.4, (12)
    says: $−μ$ is an eigenvalue at $T₁$
    eigenvalue: -mu
    point: [S]
  - id: T1-lambda3
    where: §3.4, (12)
    says: $−(μ + v₂)$ is an eigenvalue at $T₁$
    eigenvalue: -(mu + v2)
    point: [S]
  - id: T1-factor-B
    where: §3.4, (12)
    says: The factor that gives $λ₄$
    polynomial: -alpha*beta2 + mu^2 + mu*v3 + mu*delta2 + mu*lambda
    point: [S]
    block: [B]
  - id: T1-lambda4
    where: §3.4
    says: $λ₄$ is negative when $R0B < 1$
    implies: [(alpha*beta2 - mu^2 - mu*v3 - mu*delta2)/mu < 0]
    when: [R0B < 1]
  - id: table-1
    where: Table 1
    says: Row $λ^0$ begins with $a₂$
    routh: 0
    of: &quadratic [a0, a1, a2]
    free: *quadratic
    equals: a2
  - id: T1-a1
    where: §3.4, T₁
    says: The quadratic's coefficient $a₁$, with $a₀ = μ$
    coefficient: 1
    point: [S]
    block: [E, H]
    leading: mu
    equals: (mu*gamma1 + 2*mu^2 + mu*delta1 + mu*v1 + rho1*mu + mu*gamma2 + rho2*mu)*mu
    reading: misprint
    note: It has one factor $μ$ too many, which does not change its sign.
  - id: T1-a2
    where: §3.4, T₁
    says: The quadratic's coefficient $a₂$
    coefficient: 0
    point: [S]
    block: [E, H]
    leading: mu
    equals: >-
      mu*(mu^2 + mu*delta1 + mu*gamma1 + mu*rho1 + mu*beta2 + mu*gamma2 + mu*v1 + rho1*delta1 + rho2*delta1
      + rho1*gamma1 + rho1*gamma2 + rho1*v1 + rho2*gamma1 + rho2*gamma2 + rho2*v1) - alpha*rho1*beta1
    reading: misprint
    note: $μβ₂$ stands for $μρ₂$, which the next display has.
  - id: T1-a2-restated
    where: §3.4, T₁
    says: $a₂$, restated in the inequality $a₂ > 0$
    coefficient: 0
    point: [S]
    block: [E, H]
    leading: mu
    equals: &T1-a2 >-
      mu*(mu^2 + mu*delta1 + mu*gamma1 + mu*rho1 + mu*rho2 + mu*gamma2 + mu*v1 + rho1*delta1 + rho2*delta1
      + rho1*gamma1 + rho1*gamma2 + rho1*v1 + rho2*gamma1 + rho2*gamma2 + rho2*v1) - alpha*rho1*beta1
  - id: T1-a2-sign
    where: §3.4, T₁
    says: $a₂ > 0$ is the same as $R0H < 1$
    implies: [a2 > 0]
    let: {a2: *T1-a2}
    when: [R0H < 1]
    exactly: true
  - id: T1-stable
    where: §3.4 and §IV
    says: $T₁$ is stable when $R0H < 1$ and $R0B < 1$
    stable: [S]
    when: [R0H < 1, R0B < 1]

  # The endemic point
  - id: T2-lambda1
    where: §3.4, (13)
    says: $−(μ + v₂)$ is an eigenvalue at $T₂$
    eigenvalue: -(mu + v2)
    point: *T2
  - id: table-2-row-1
    where: Table 2
    says: Row $λ¹$ begins with $b₁ = (a₁a₂ − a₀a₃)/a₁$
    routh: 1
    of: &cubic [a0, a1, a2, a3]
    free: *cubic
    equals: (a1*a2 - a0*a3)/a1
  - id: table-2-row-0
    where: Table 2
    says: Row $λ^0$ begins with $a₃$
    routh: 0
    of: *cubic
    free: *cubic
    equals: a3
  - id: T2-a1
    where: §3.4, T₂
    says: The cubic's coefficient $a₁$
    coefficient: 2
    point: *T2
    block: *T2
    equals: &a1 3*mu + (B - S)*beta2 + delta2 + tau + v3
  - id: T2-a2
    where: §3.4, T₂
    says: The cubic's coefficient $a₂$
    coefficient: 1
    point: *T2
    block: *T2
    equals: &a2 >-
      3*mu^2 + ((2*B - 2*S)*beta2 + 2*tau + 2*v3 + 2*delta2)*mu
      + ((B - S)*tau + B*(delta2 + v3))*beta2 + tau*(delta2 + v3)
  - id: T2-a3
    where: §3.4, T₂
    says: The cubic's coefficient $a₃$
    coefficient: 0
    point: *T2
    block: *T2
    equals: &a3 >-
      mu^3 + ((B - S)*beta2 + tau + v3 + delta2)*mu^2
      + (((B - S)*tau + B*(delta2 + v3))*beta2 + tau*(delta2 + v3))*mu + beta2*B*v3*tau
  - id: cubic-conditions
    where: §3.4, T₂
    says: $a₁ > 0$ and $b₁ > 0$ make the cubic stable
    conditions: [a1 > 0, (a1*a2 - a3)/a1 > 0]
    of: [1, a1, a2, a3]
    free: [a1, a2, a3]
    when: [a2 > 0]
    reading: omission
    note: >-
      The paper asks for positive coefficients, but never tests $a₃ > 0$, the last row of its Table 2. At $T₂$
      that is $R0B > 1$, the opposite of the condition it reaches.
  - id: a1-positive
    where: §3.4, T₂
    says: $a₁$ is positive when $R0B* < R0B < 1$
    implies: [a1 > 0]
    let:
      - &bound
        R0B_star: >-
          (mu^2 + (v3 + delta2 + tau)*mu + tau*v3)/(mu^2 + (v3 + delta2 + tau + 1)*mu + (v3 + 1)*tau)
      - *T2-formula
      - {a1: *a1}
    when: [R0B_star < R0B, R0B < 1]
    note: >-
      True, but only because $a₁$ is positive for all parameters. $R0B*$ also adds 1 to a rate, which makes
      its value depend on the unit of time.
  - id: b1-positive
    where: §3.4, T₂
    says: $a₁a₂ − a₃$ is positive when $R0B* < R0B < 1$
    implies: [a1*a2 - a3 > 0]
    let: [*bound, *T2-formula, {a1: *a1, a2: *a2, a3: *a3}]
    when: [R0B_star < R0B, R0B < 1]
    reading: error
    note: >-
      It is true where $T₂$ exists, for $R0B > 1$. In the paper's window $B*$ is negative, and the sign can
      change.
  - id: table-3
    where: Table 3
    says: Row $λ^0$ begins with $a₆$
    routh: 0
    of: [a4, a5, a6]
    free: [a4, a5, a6]
    equals: a6
  - id: T2-a5
    where: §3.4, T₂
    says: The quadratic's coefficient $a₅$
    coefficient: 1
    point: *T2
    block: [E, H]
    equals: gamma1 + 2*mu + rho2 + delta1 + v1 + rho1 + gamma2
  - id: T2-a6
    where: §3.4, T₂
    says: The quadratic's coefficient $a₆$
    coefficient: 0
    point: *T2
    block: [E, H]
    equals: >-
      (mu^2 + gamma1 + gamma2 + rho2 + delta1 + v1 + rho1)*mu + rho1*(gamma1 + gamma2 + delta1 + v1 - beta1*S)
    reading: misprint
    note: >-
      The term $ρ₂(γ₁ + γ₂ + δ₁ + v₁)$ is missing, and $μ²$ in the first bracket should be $μ$. The condition
      drawn from $a₆$ is sufficient all the same.
  - id: a6-positive
    where: §3.4, T₂
    says: $a₆ > 0$ when $β₁/β₂ < (γ₁ + γ₂ + δ₁ + v₁)/(μ + v₃ + δ₂)$
    implies: [k1*k2 - rho1*beta1*S > 0]
    point: *T2
    let: *exits
    when: [&ratio beta1/beta2 < (gamma1 + gamma2 + delta1 + v1)/(mu + v3 + delta2)]
    note: Checked for the true $a₆$. The condition is sufficient; the exact one is $R0H < R0B$.
  - id: T2-stable
    where: Abstract and §IV
    says: $T₂$ is stable when $R0B* < R0B < 1$ and $β₁/β₂$ is small enough
    stable: *T2
    let: *bound
    when: [R0B_star < R0B, R0B < 1, *ratio]
    reading: error
    note: >-
      When $R0B < 1$, $T₂$ has negative $B*$ and $R*$, and a positive eigenvalue too. It is stable when $R0B >
      max(1, R0H)$, and unstable when $R0B$ is below that.

  # The disease-free run. The text keeps every class but S at 0, so it does not start from Table 5.
  - id: free-run-r0
    where: Figure 3
    says: With Table 4, the disease-free run has $R0 = 0$
    value: Max(R0H, R0B)
    is: 0
    set: &free-run {alpha: 0.95592, E: 0, H: 0, A: 0, B: 0, R: 0}
    reading: error
    note: >-
      Table 4 gives $R0 = 0$ for no positive $α$, and above 100,000 for the $α$ that we recover from this
      run's $S$. The run may well have had $R0 = 0$, with values that are not printed, such as $β₁ = β₂ = 0$.
  - id: free-run-trend
    where: §3.5
    says: In that run $S$ keeps rising
    trend: {S: rises}
    during: [0, 119720]
    set: *free-run
    note: With only $S$ present at the start, and the $α = 0.95592$ that we fit to the quoted 22,560.
  - id: free-run-328
    where: §3.5
    says: $S$ is 22,560 after 328 years
    reaches: {S: 22560}
    at: 119720
    set: *free-run
    note: We fit $α$ to this number, so it confirms nothing.
  - id: free-run-356
    where: §3.5
    says: $S$ is level at 22,628 after 356 years
    unchecked: The values and the start of this run are not printed.
    reading: not checkable
    note: >-
      With the $α$ that we fit to 22,560, $S$ goes from 22,611 to 22,665 in the rest of the run. That is not
      the quoted number, but is as near as a plot can be read.
  - id: free-run-others
    where: §3.5
    says: The other classes stay at 0
    stays: {E: 0, H: 0, A: 0, B: 0, R: 0}
    during: [0, 150000]
    set: *free-run
    note: Only if they start at 0, as we take them to, and not at the values of Table 5.
  - id: hard-to-overcome
    where: Abstract and §IV
    says: The diseases are hard to overcome, since the disease-free run takes centuries
    satisfied: [E + H + A + B > 0]
    set: *free-run
    reading: error
    note: >-
      Nobody is ill in that run, even at the start, as §3.5 says. Its centuries are the time that $S$ needs to
      grow to $α/μ$, and say nothing of how hard the diseases are to overcome.

  # The endemic run. Its numbers look read off a plot, and are held to their printed digits like any others.
  - id: run-r0
    where: Figure 4
    says: The endemic run has $R0 = 10792.67349$
    value: Max(R0H, R0B)
    is: 10792.67349
    note: We recover $α$ from this number, so it is not scored. It comes out as 0.1 to nine digits.
  - id: run-exists
    where: §3.5 and §3.6
    says: The run meets the condition for $T₂$ to exist
    satisfied: [*existence]
    note: &recovered With Table 4 and the recovered $α = 0.1$.
  - id: run-conditions
    where: §3.5 and §3.6
    says: The run meets the conditions for $T₂$ to be stable
    satisfied: [R0B_star < R0B, R0B < 1, *ratio]
    let: *bound
    reading: error
    note: >-
      This is the theorem's slip again: no $α$ meets both (9) and $R0B < 1$. With the recovered $α = 0.1$ the
      run meets the corrected condition, $R0B > max(1, R0H)$, so its $T₂$ is stable all the same.
  - id: run-S-33
    where: §3.6
    says: $S$ is down to 1 on day 33
    reaches: {S: 1}
    at: 33
    reading: error
    note: Table 4 and the recovered $α = 0.1$ give 0.13. $S$ is too low from here to the plateau.
  - id: run-falls
    where: §3.6
    says: $E$, $H$ and $A$ fall
    trend: {E: falls, H: falls, A: falls}
    during: [0, 130]
    reading: omission
    note: >-
      They do fall from day 2. The text leaves out the first day, in which $E$ jumps from 144 to 265 and $A$
      rises a little. On a plot of a year that is hard to see.
  - id: run-E-zero
    where: §3.6
    says: $E$ is 0 from day 130
    stays: {E: 0}
    during: [130, 300]
    note: *recovered
  - id: run-H-zero
    where: §3.6
    says: $H$ is 0 from day 106
    stays: {H: 0}
    during: [106, 300]
    note: *recovered
  - id: run-A-60
    where: §3.6
    says: $A$ is down to 3 on day 60
    reaches: {A: 3}
    at: 60
    reading: misprint
    note: Table 4 and the recovered $α = 0.1$ give 1.3. A miss of 2 people may come from reading a plot.
  - id: run-A-zero
    where: §3.6
    says: $A$ is 0 from day 130
    stays: {A: 0}
    during: [130, 300]
    note: *recovered
  - id: run-B-2
    where: §3.6
    says: $B$ is up to 72 on day 2
    reaches: {B: 72}
    at: 2
    reading: misprint
    note: Table 4 and the recovered $α = 0.1$ give 75.5. A miss of 5% may come from reading a plot.
  - id: run-R-6
    where: §3.6
    says: $R$ is up to 58 on day 6
    reaches: {R: 58}
    at: 6
    reading: misprint
    note: Table 4 and the recovered $α = 0.1$ give 61.4. A miss of 6% may come from reading a plot.
  - id: run-R-137
    where: §3.6
    says: $R$ is down to 3 on day 137, and stays there until day 300
    stays: {R: 3}
    during: [137, 300]
    reading: error
    note: With Table 4 and the recovered $α = 0.1$, $R$ passes 3 at about that time, and goes on falling.
  - id: run-plateau
    where: §3.6
    says: $S$, $B$ and $R$ are level at 2, 10 and 3 by day 180
    stays: {S: 2, B: 10, R: 3}
    during: [180, 300]
    reading: error
    note: >-
      Table 4 with the recovered $α = 0.1$ tends to 0.22, 1.00 and 0.33, and no other $α$ raises $S$. We
      infer, and cannot confirm, that the run used $α = 1$, $β₂ = 0.05$ and a smaller $β₁$, which give these
      levels and the same $R0$. Table 4 with $α = 1$ also gives $B$ and $R$, but not $S$ or $R0$.

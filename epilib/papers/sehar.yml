about:
  title: Acute respiratory infection (SEHAR)
  citation: >-
    Nurfadilah, Fardinah and Hikmah, "Analisis Model Matematika Penyebaran Penyakit Ispa",
    Journal of Mathematics: Theory and Applications. Year, volume and pages unknown.
  bibkey: nurfadilah-sehar
  equilibria: two-equilibria disease-free-point endemic-point r0
  theorems: disease-free-stable endemic-stable
  simulations: figure-2-curves figure-3-curves
  fitted: figure-2-r0 figure-2-limit figure-2-trends figure-3-r0 figure-3-limits figure-3-trends
  headline: endemic-point table-2-row-4

equations: |
  dS/dt = alpha - beta*S*H - mu*S
  dE/dt = beta*S*H - (mu + gamma + delta)*E
  dH/dt = gamma*E - (mu + psi + theta + epsilon)*H
  dA/dt = epsilon*H - (mu + omega)*A
  dR/dt = theta*H + delta*E - mu*R
  R0 = beta*alpha*gamma/(mu*(mu + gamma + delta)*(mu + psi + theta + epsilon))

# The paper prints no values. These are ours, chosen to give the numbers that it quotes for Figure 3.
parameters:
  alpha: 0.049
  beta: 0.04
  mu: 0.01
  gamma: 0.12
  delta: 0.01
  psi: 0.01
  theta: 0.06
  epsilon: 0.02
  omega: 0.02
initial: {S: 3.5, E: 0.018, H: 0.02, A: 0.5, R: 2}

meanings:
  S: susceptible
  E: exposed
  H: ill with the infection
  A: asthmatic
  R: recovered
  alpha: births
  beta: transmission
  mu: natural death
  gamma: onset of illness
  delta: recovery of the exposed
  psi: death from the infection
  theta: recovery of the ill
  epsilon: onset of asthma
  omega: death from asthma

# The paper names no unit of population or of time.
units:
  S: size
  E: size
  H: size
  A: size
  R: size
  alpha: size/time
  beta: 1/(size × time)
  mu: 1/time
  gamma: 1/time
  delta: 1/time
  psi: 1/time
  theta: 1/time
  epsilon: 1/time
  omega: 1/time

sources:
  S: our choice
  E: our choice
  H: our choice
  A: our choice
  R: our choice
  alpha: our choice
  beta: our choice
  mu: our choice
  gamma: our choice
  delta: our choice
  psi: our choice
  theta: our choice
  epsilon: our choice
  omega: our choice

claims:
  # The Routh table in general
  - id: routh-b1
    where: §2.9
    says: The formula for $b₁$ in a Routh table
    routh: 3
    of: &quintic [a0, a1, a2, a3, a4, a5]
    free: *quintic
    equals: (a1*a2 - a0*a3)/a1
  - id: routh-b2
    where: §2.9
    says: The formula for $b₂$
    routh: 3
    index: 2
    of: *quintic
    free: *quintic
    equals: (a1*a4 - a0*a5)/a1
    note: In our text the table above it has $b₁$ and $c₁$ again where $b₂$ and $c₂$ belong.
  - id: routh-c1
    where: §2.9
    says: The formula for $c₁$
    routh: 2
    of: *quintic
    free: *quintic
    let: {b1: (a1*a2 - a0*a3)/a1, b2: (a1*a4 - a0*a5)/a1}
    equals: (b1*a3 - a1*b2)/b1
  - id: routh-c2
    where: §2.9
    says: The formula for $c₂$
    routh: 3
    index: 2
    of: &sextic [a0, a1, a2, a3, a4, a5, a6]
    free: *sextic
    let: {b1: (a1*a2 - a0*a3)/a1, b3: a6}
    equals: (b1*a5 - a1*b3)/b1

  # Equilibria
  - id: two-equilibria
    where: §4.3
    says: There are no more than two equilibria
    at_most_equilibria: 2
  - id: disease-free-point
    where: §4.3
    says: The disease-free point is $(α/μ, 0, 0, 0, 0)$
    equilibrium: {S: alpha/mu}
  - id: endemic-point
    where: §4.3
    says: The printed endemic point is an equilibrium
    equilibrium:
      S: &printed-S >-
        ((mu + gamma + delta)*(mu + psi + theta + epsilon)
        - (mu + gamma + delta)*(mu + psi + theta + epsilon) + gamma*beta*alpha)/(beta*gamma)
      E: &printed-E >-
        ((mu + gamma + delta)*(mu + psi + theta + epsilon) + gamma*beta*alpha)
        /(gamma*beta*(mu + gamma + delta))
      H: &printed-H >-
        (-mu*(mu + gamma + delta)*(mu + psi + theta + epsilon) + gamma*beta*alpha)
        /(beta*(mu + gamma + delta)*(mu + psi + theta + epsilon))
      A: &printed-A >-
        epsilon*(-mu*(mu + gamma + delta)*(mu + psi + theta + epsilon) + gamma*beta*alpha)
        /(beta*(mu + gamma + delta)*(mu + psi + theta + epsilon)*(mu + omega))
      R: &printed-R >-
        (-mu*(mu + gamma + delta)*(mu + psi + theta + epsilon) + gamma*beta*alpha + delta*(mu + gamma + delta))
        /(beta*gamma*(mu + gamma + delta)*(mu + psi + theta + epsilon)*mu)
    reading: error
    note: >-
      $H*$ and $A*$ are right; the others should be $S* = α/(μR0)$, $E* = α(1 − 1/R0)/(μ + γ + δ)$ and $R* =
      (θH* + δE*)/μ$. The faults in $S*$ and $E*$ look like damage to our copy. The reading rests on $R*$
      alone, and a clean copy could overturn it. The stability analysis uses the right $S*$ and $H*$.
  - id: endemic-S
    where: §4.3
    says: $S*$ of the endemic point, which reduces to $α$
    component: S
    point: &endemic [S, E, H, A, R]
    equals: *printed-S
    reading: unreadable
    note: >-
      As extracted it reduces to $α$, and §4.5 has the right $α/(μR0)$. The extra terms look like the
      numerator of $E*$, run into this one.
  - id: endemic-E
    where: §4.3
    says: $E*$ of the endemic point
    component: E
    point: *endemic
    equals: *printed-E
    reading: unreadable
    note: >-
      The first product of the numerator has lost a factor $−μ$, at the place where $S*$ gained its extra
      terms.
  - id: endemic-H
    where: §4.3
    says: $H*$ of the endemic point
    component: H
    point: *endemic
    equals: *printed-H
  - id: endemic-A
    where: §4.3
    says: $A*$ of the endemic point
    component: A
    point: *endemic
    equals: *printed-A
  - id: endemic-R
    where: §4.3
    says: $R*$ of the endemic point
    component: R
    point: *endemic
    equals: *printed-R
    reading: error
    note: >-
      The first two terms of the numerator should be multiplied by $θγ + δ(μ + ψ + θ + ε)$, and not have $δ(μ
      + γ + δ)$ added to them. That tail may be the factor, mangled like the rest of the line, though it would
      have to lose $θ$ and $γ$ and change its sum. Nothing later uses $R*$.

  # R0
  - id: exposed-equation
    where: §4.4
    says: The equation for $E$, restated
    equation: E
    equals: beta*delta*H - (mu + gamma + delta)*E
    reading: unreadable
    note: $βδh$ stands for $βSH$, which the next formula has.
  - id: ill-equation
    where: §4.4
    says: The equation for $H$, restated
    equation: H
    equals: gamma*E - (mu + psi + theta + epsilon)*H
  - id: split-E
    where: §4.4, (2–3)
    says: New infections minus transitions give $dE/dt$
    equation: E
    equals: beta*S*H - (mu + gamma + delta)*E
  - id: split-H
    where: §4.4, (2–3)
    says: New infections minus transitions give $dH/dt$
    equation: H
    equals: 0 - (-gamma*E*(mu + psi + theta + epsilon)*H)
    reading: misprint
    note: A plus sign is missing after $−γE$, in both displays. The matrix $V$ that follows is right.
  - id: matrix-F
    where: §4.4
    says: The matrix $F$ of new infections
    matrix: F
    rows: [[0, beta*S], [0, 0]]
  - id: matrix-V
    where: §4.4
    says: The matrix $V$ of transitions
    matrix: V
    # The paper writes these sums out. They are named here only to keep the lines short.
    let: &exits {k1: mu + gamma + delta, k2: mu + psi + theta + epsilon, k3: mu + omega}
    rows: [[k1, 0], [-gamma, k2]]
  - id: matrix-K
    where: §4.4
    says: The next-generation matrix $K$
    matrix: K
    let: *exits
    rows: [[beta*alpha*gamma/(mu*k2*k1), beta*alpha/(mu*k2)], [0, 0]]
  - id: matrix-K-copied
    where: §4.4
    says: The first entry of $K$, copied into $det(K − λI)$
    identity: R0
    free: [lambda]
    let: *exits
    equals: beta*alpha*lambda/(mu*k2*k1)
    reading: unreadable
    note: $λ$ stands for $γ$, which the next line has.
  - id: r0
    where: §4.4
    says: The formula for $R0$
    r0: beta*alpha*gamma/(mu*(mu + gamma + delta)*(mu + psi + theta + epsilon))

  # The disease-free point. The paper has two sections numbered 4.5, and uses A for a sum as well as a state.
  - id: jacobian
    where: §4.5
    says: The Jacobian
    matrix: jacobian
    let: *exits
    rows: &jacobian
      - [-beta*H - mu, 0, -beta*S, 0, 0]
      - [beta*H, -k1, beta*S, 0, 0]
      - [0, gamma, -k2, 0, 0]
      - [0, 0, epsilon, -k3, 0]
      - [0, delta, theta, 0, -mu]
  - id: disease-free-jacobian
    where: §4.5, E0
    says: The Jacobian at the disease-free point
    matrix: jacobian
    point: [S]
    let: *exits
    rows:
      - [-mu, 0, -beta*alpha/mu, 0, 0]
      - [0, -k1, beta*alpha/mu, 0, 0]
      - [0, gamma, -k2, 0, 0]
      - [0, 0, epsilon, -k3, 0]
      - [0, delta, theta, 0, -mu]
  - id: disease-free-eigenvalue
    where: §4.5, E0
    says: $−μ$ is an eigenvalue there
    eigenvalue: -mu
    point: [S]
  - id: cubic
    where: §4.5, E0
    says: The cubic for the other eigenvalues
    point: [S]
    block: &cubic-block [E, H, A]
    let: &sums {A: mu + gamma + delta, B: mu + psi + theta + epsilon, C: mu + omega}
    polynomial: >-
      lambda^3 + lambda^2*(A + B + C) + lambda*(A*B + B*C + A*C - gamma*beta*alpha/mu)
      + A*B*C + gamma*beta*alpha*C/mu
    reading: unreadable
    note: The last term should be subtracted, as it is in $D₃$. One sign may have changed in the extraction.
  - id: cubic-D1
    where: §4.5, E0
    says: The cubic's coefficient $D₁$
    coefficient: 2
    point: [S]
    block: *cubic-block
    let: *sums
    equals: &D1 A + B + C
  - id: cubic-D2
    where: §4.5, E0
    says: The cubic's coefficient $D₂$
    coefficient: 1
    point: [S]
    block: *cubic-block
    let: *sums
    equals: &D2 A*B + B*C + A*C - gamma*beta*alpha/mu
  - id: cubic-D3
    where: §4.5, E0
    says: The cubic's coefficient $D₃$
    coefficient: 0
    point: [S]
    block: *cubic-block
    let: *sums
    equals: &D3 C*(A*B - gamma*beta*alpha/mu)
  - id: table-1-row-1
    where: Table 1
    says: Row $λ¹$ begins with $(D₁D₂ − D₃)/D₁$
    routh: 1
    of: [1, D1, D2, D3]
    free: [D1, D2, D3]
    equals: (D1*D2 - D3)/D1
  - id: table-1-row-0
    where: Table 1
    says: Row $λ^0$ begins with $D₃$
    routh: 0
    of: [1, D1, D2, D3]
    free: [D1, D2, D3]
    equals: D3
  - id: cubic-conditions
    where: §4.5, E0
    says: $D₁$, $D₂$ and $(D₁D₂ − D₃)/D₁$ positive make $E0$ stable
    of: [1, D1, D2, D3]
    let: [*sums, {D1: *D1, D2: *D2, D3: *D3}]
    conditions: [D1 > 0, D2 > 0, (D1*D2 - D3)/D1 > 0]
    reading: omission
    note: >-
      The list leaves out $D₃ > 0$, which is $R0 < 1$, the threshold itself; the conclusion has it. It may be
      a slip of one subscript: with $D₃$ in place of $D₂$ the list is right.

  # The endemic point
  - id: stability-S
    where: §4.5, E1
    says: $S*$ restated in the parameters
    component: S
    point: *endemic
    let: *exits
    equals: k1*k2/(beta*gamma)
  - id: stability-S-by-r0
    where: §4.5, E1
    says: $S* = α/(μR0)$
    component: S
    point: *endemic
    equals: alpha/(mu*R0)
  - id: stability-H
    where: §4.5, E1
    says: $H*$ restated in the parameters
    component: H
    point: *endemic
    let: *exits
    equals: (-mu*k1*k2 + alpha*beta*gamma)/(beta*k1*k2)
  - id: stability-H-by-r0
    where: §4.5, E1
    says: $H* = μ(R0 − 1)/β$
    component: H
    point: *endemic
    equals: mu*(R0 - 1)/beta
  - id: endemic-jacobian
    where: §4.5, E1
    says: The Jacobian at the endemic point
    matrix: jacobian
    point: *endemic
    let: *exits
    rows: *jacobian
  - id: endemic-eigenvalue
    where: §4.5, E1
    says: $−μ$ is an eigenvalue there
    eigenvalue: -mu
    point: *endemic
  - id: quartic-power-3
    where: §4.5, E1
    says: The quartic as first displayed, at $λ³$
    coefficient: 3
    point: *endemic
    block: &quartic-block [S, E, H, A]
    let: *sums
    equals: (A + B + C) + (beta*H - mu)
    reading: error
    note: >-
      $βH* − μ$ should be $βH* + μ$. The coefficients $M$, $N$, $G$ and $D$ have it right, but the argument
      for $D > 0$ goes back to the wrong sign.
  - id: quartic-power-2
    where: §4.5, E1
    says: The quartic as first displayed, at $λ²$
    coefficient: 2
    point: *endemic
    block: *quartic-block
    let: *sums
    equals: (A*B + A*C + B*C - beta*gamma*S) + (beta*H - mu)*(A + B + C)
    reading: error
    note: The same wrong sign, $βH* − μ$. $N$ has it right.
  - id: quartic-power-1
    where: §4.5, E1
    says: The quartic as first displayed, at $λ$
    coefficient: 1
    point: *endemic
    block: *quartic-block
    let: *sums
    equals: (A*B*C - beta*gamma*S*C)*(beta*H - mu)*(A*B + A*C + B*C - beta*gamma*S) + beta^2*gamma*H*S
    reading: error
    note: >-
      The same sign is wrong, a plus sign is missing after the first bracket, and $λ$ has slipped inside the
      last.
  - id: quartic-power-0
    where: §4.5, E1
    says: The quartic as first displayed, its constant
    coefficient: 0
    point: *endemic
    block: *quartic-block
    let: *sums
    equals: (beta*H - mu)*(A*B*C - beta*gamma*S*C) + beta^2*gamma*C*H*S
    note: It has $βH* − μ$ too, but multiplied by a bracket that is 0 at the endemic point.
  - id: quartic-M
    where: §4.5, E1
    says: The quartic's coefficient $M$
    coefficient: 3
    point: *endemic
    block: *quartic-block
    let: *sums
    equals: (A + B + C) + (beta*H + mu)
  - id: quartic-N
    where: §4.5, E1
    says: The quartic's coefficient $N$
    coefficient: 2
    point: *endemic
    block: *quartic-block
    let: *sums
    equals: (A*B + A*C + B*C - beta*gamma*S) + (beta*H + mu)*(A + B + C)
  - id: quartic-G
    where: §4.5, E1
    says: The quartic's coefficient $G$, read without a stray $λ$
    coefficient: 1
    point: *endemic
    block: *quartic-block
    let: *sums
    equals: (A*B*C - beta*gamma*S*C)*(beta*H + mu)*(A*B + A*C + B*C - beta*gamma*S) + beta^2*gamma*H*S
    reading: misprint
    note: >-
      A plus sign is missing after the first bracket, as in the display before; with it $G$ is right. The
      paper never evaluates $G$.
  - id: quartic-D
    where: §4.5, E1
    says: The quartic's coefficient $D$
    coefficient: 0
    point: *endemic
    block: *quartic-block
    let: *sums
    equals: &D (beta*H + mu)*(A*B*C - beta*gamma*S*C) + beta^2*gamma*C*H*S
  - id: table-2-row-4
    where: Table 2
    says: Row $λ⁴$ of the quartic's Routh table ends with 0
    routh: 4
    index: 3
    of: &quartic [1, M, N, G, D]
    free: &letters [M, N, G, D]
    equals: 0
    reading: error
    note: >-
      It should end with $D$. The rows $λ²$ and $λ¹$ inherit the loss, and the test loses the condition $M N G
      > G² + M² D$.
  - id: table-2-row-2
    where: Table 2
    says: Row $λ²$ begins with $(MN − G)/M$
    routh: 2
    of: *quartic
    free: *letters
    equals: (M*N - G)/M
  - id: table-2-row-2-second
    where: Table 2
    says: The second entry of row $λ²$ is 0
    routh: 2
    index: 2
    of: *quartic
    free: *letters
    equals: 0
    reading: error
    note: It should be $D$. This is the slip in row $λ⁴$, carried down.
  - id: table-2-row-1
    where: Table 2
    says: Row $λ¹$ begins with $G$
    routh: 1
    of: *quartic
    free: *letters
    equals: G
    reading: error
    note: >-
      It should be $G − M² D/(MN − G)$, which can be negative when $G$ is positive. This too comes from the
      slip in row $λ⁴$.
  - id: table-2-row-0
    where: Table 2
    says: Row $λ^0$ begins with $D$
    routh: 0
    of: *quartic
    free: *letters
    equals: D
  - id: quartic-conditions
    where: §4.5, E1
    says: $G$, $M$, $(MN − G)/M$ and $D$ positive make a quartic stable
    conditions: [G > 0, M > 0, (M*N - G)/M > 0, D > 0]
    of: *quartic
    free: *letters
    reading: omission
    note: >-
      A quartic also needs $M N G > G² + M² D$. This model's quartic meets that whenever $R0 > 1$, so the
      theorem survives.
  - id: D-substituted
    where: §4.5, E1
    says: $D$ after $S*$ and $H*$ are put in
    coefficient: 0
    point: *endemic
    block: *quartic-block
    let: *sums
    equals: (beta*R0 - mu)*(A*B*C - beta*gamma*R0*C) + beta^2*gamma*R0*C*R0
    reading: error
    note: >-
      Two slips meet here: $βH* − μ$ for $βH* + μ$, and $R0$ in place of both $S*$ and $H*$. Together they can
      make it negative when $R0 > 1$. The true $D$ is $μ(R0 − 1)$ times the total rates of leaving $E$, $H$
      and $A$, so it is positive, as the paper says.
  - id: D-positive
    where: §4.5, E1
    says: $D$ is positive when $R0 > 1$
    implies: [D > 0]
    point: *endemic
    let: [*sums, {D: *D}]
    when: [R0 > 1]

  # The simulations. Their values are not printed, so a verdict shows only that the quoted numbers fit together.
  - id: figure-2-regime
    where: §4.6.1
    says: The run with $R0 = 0.0234$ has $R0 > 1$
    satisfied: [R0 > 1]
    set: &figure-2 {alpha: 0.0015, beta: 0.0182, E: 0.1, H: 0.2}
    reading: misprint
    note: >-
      The section and its caption have $R0 > 1$ for $R0 < 1$, which the conclusion has. Our values give the
      quoted $R0$.
  - id: figure-2-limit
    where: §4.6.1
    says: $S$ tends to 0.15
    reaches: {S: 0.15}
    at: 2000
    set: *figure-2
    note: &fitted With values of ours, chosen to fit. This shows that the quoted numbers are consistent, and no more.
  - id: figure-2-trends
    where: §4.6.1
    says: All five classes fall
    trend: {S: falls, E: falls, H: falls, A: falls, R: falls}
    during: [0, 500]
    set: *figure-2
    note: &started With values and a starting state of ours, chosen to fit.
  - id: figure-2-r0
    where: §4.6.1
    says: $R0 = 0.0234$
    value: R0
    is: 0.0234
    set: *figure-2
    note: *fitted
  - id: figure-2-curves
    where: Figure 2
    says: The curves themselves
    unchecked: &unprinted The paper prints no parameter values or starting state, and our text has no figures.
    reading: not checkable
    note: The quoted numbers fix only two combinations of the nine parameters.
  - id: figure-3-trends
    where: §4.6.2
    says: At first $S$, $E$ and $H$ rise, and $A$ and $R$ fall
    trend: {S: rises, E: rises, H: rises, A: falls, R: falls}
    note: *started
  - id: figure-3-limits
    where: §4.6.2
    says: $S$, $E$ and $H$ tend to 2.9, 0.14 and 0.17
    reaches: {S: 2.9, E: 0.14, H: 0.17}
    at: 2000
    note: *fitted
  - id: figure-3-r0
    where: §4.6.2
    says: $R0 = 1.6800$
    value: R0
    is: 1.6800
    note: *fitted
  - id: figure-3-curves
    where: Figure 3
    says: The curves themselves
    unchecked: *unprinted
    reading: not checkable
    note: The quoted numbers fix only four combinations of the nine parameters.

  # The conclusions
  - id: disease-free-stable
    where: §V
    says: The disease-free point is stable when $R0 < 1$
    stable: [S]
    when: [R0 < 1]
    reading: gap in the proof
    note: The paper never ties its conditions to $R0$. The link is $D₃ > 0$, which is the same as $R0 < 1$.
  - id: endemic-stable
    where: §4.5 and §V
    says: The endemic point is stable when $R0 > 1$
    stable: *endemic
    when: [R0 > 1]
    reading: gap in the proof
    note: >-
      The paper assumes $G > 0$ and $MN > G$, and lacks $M N G > G² + M² D$. All three follow from $R0 > 1$,
      so the theorem is true as stated.
  - id: conclusion-r0
    where: §V
    says: $R0$ of the first run, quoted again
    unchecked: The text has "0,0,34", which is not a number.
    reading: unreadable
    note: It is presumably the 0.0234 of §4.6.1.

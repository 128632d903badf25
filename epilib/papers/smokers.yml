about:
  title: Light, moderate and heavy smokers
  citation: >-
    Riry Sriningsih, "Analisa Kestabilan Model Epidemi dari Dinamika Populasi Perokok".
    Journal, year, volume and pages unknown.
  bibkey: sriningsih-smokers
  equilibria: E0 E1 E2 E3 four-equilibria r0
  theorems: theorem-2-stable theorem-2-unstable theorem-3 theorem-4 theorem-5
  headline: theorem-3 theorem-4 theorem-5
  paraphrased: quitting-wins transmission-wins theorem-3 theorem-4 E2-exists theorem-5

equations: |
  dp/dt = b - beta1*p*s1 + delta*q - (mu + d1)*p
  ds1/dt = beta1*p*s1 - beta2*s1*s2 - (gamma1 + mu + d2)*s1
  ds2/dt = beta2*s1*s2 - beta3*s2*s3 - (gamma2 + mu + d3)*s2
  ds3/dt = beta3*s2*s3 - (gamma3 + mu + d4)*s3
  dq/dt = gamma3*s3 + gamma1*s1 + gamma2*s2 - (mu + delta + d5)*q
  R0 = beta1*b/((mu + d1)*(mu + gamma1 + d2))

# The paper prints no values. These keep the population at 1, as its equation (7) requires.
parameters:
  b: 0.02
  beta1: 0.28
  beta2: 1.96
  beta3: 3.36
  gamma1: 0.02
  gamma2: 0.02
  gamma3: 0.22
  delta: 0.26
  mu: 0.01
  d1: 0.01
  d2: 0.01
  d3: 0.01
  d4: 0.01
  d5: 0.01
initial: {p: 0.85, s1: 0.05, s2: 0.05, s3: 0.05, q: 0}
time_unit: years

meanings:
  p: potential smokers
  s1: light smokers
  s2: moderate smokers
  s3: heavy smokers
  q: former smokers
  b: birth rate
  beta1: recruitment by light smokers
  beta2: recruitment by moderate smokers
  beta3: recruitment by heavy smokers
  gamma1: quitting rate of light smokers
  gamma2: quitting rate of moderate smokers
  gamma3: quitting rate of heavy smokers
  delta: rate at which former smokers lose their resolve
  mu: natural death rate
  d1: smoking-related deaths, potential smokers
  d2: smoking-related deaths, light smokers
  d3: smoking-related deaths, moderate smokers
  d4: smoking-related deaths, heavy smokers
  d5: smoking-related deaths, former smokers
units:
  p: fraction
  s1: fraction
  s2: fraction
  s3: fraction
  q: fraction
  b: 1/year
  beta1: 1/year
  beta2: 1/year
  beta3: 1/year
  gamma1: 1/year
  gamma2: 1/year
  gamma3: 1/year
  delta: 1/year
  mu: 1/year
  d1: 1/year
  d2: 1/year
  d3: 1/year
  d4: 1/year
  d5: 1/year
sources:
  p: our choice
  s1: our choice
  s2: our choice
  s3: our choice
  q: our choice
  b: our choice
  beta1: our choice
  beta2: our choice
  beta3: our choice
  gamma1: our choice
  gamma2: our choice
  gamma3: our choice
  delta: our choice
  mu: our choice
  d1: our choice
  d2: our choice
  d3: our choice
  d4: our choice
  d5: our choice

claims:
  - id: routh-b1
    where: Introduction, Routh table
    says: The formula for the third row of a Routh table
    routh: 3
    of: &generic [a0, a1, a2, a3, a4, a5]
    free: *generic
    equals: (a1*a2 - a0*a3)/a1
  - id: routh-c1
    where: Introduction, Routh table
    says: The formula for the fourth row of a Routh table
    routh: 2
    of: *generic
    free: *generic
    let: {b1: (a1*a2 - a0*a3)/a1, b2: (a1*a4 - a0*a5)/a1}
    equals: (b1*a3 - a1*b2)/b1
  - id: routh-d1
    where: Introduction, Routh table
    says: The formula for the fifth row of a Routh table
    routh: 1
    of: *generic
    free: *generic
    let: {b1: (a1*a2 - a0*a3)/a1, b2: (a1*a4 - a0*a5)/a1, c1: (b1*a3 - a1*b2)/b1, c2: a5}
    equals: (c1*b2 - b1*c2)/c1
  - id: constant-population
    where: Equation (7)
    says: The five classes always add up to 1
    constant: p + s1 + s2 + s3 + q
    when: [p + s1 + s2 + s3 + q = 1]
    reading: omission
    note: >-
      The total stays at 1 from every start only if $d₁ = ... = d₅$ and $b = μ + d₁$, which the paper does not
      state. The equilibria and $R₀$ do not use equation (7), so they are unaffected.
  - id: region
    where: Region Ω
    says: Solutions stay where the total is at most 1
    invariant: [p + s1 + s2 + s3 + q <= 1]
    reading: omission
    note: >-
      This needs $b ≤ μ + d_i$ for every class, which is not stated. If $b > μ + d₁$, even $E₀$ lies outside
      $Ω$.

  - id: E0
    where: Theorem 1a
    says: The smoke-free equilibrium $E₀$
    equilibrium: {p: b/(mu + d1)}
  - id: E1
    where: Theorem 1b
    says: The equilibrium $E₁$, with light smokers only
    let: &ratios
      R01: beta1/(gamma1 + mu + d2)
      R02: beta2/(gamma2 + mu + d3)
      R03: beta3/(gamma3 + mu + d4)
    equilibrium:
      p: 1/R01
      s1: (mu + delta + d5)*(mu + d1 - R01*b)/(delta*gamma1*R01 - beta1*(mu + delta + d5))
      q: gamma1*(mu + d1 - R01*b)/(delta*gamma1*R01 - beta1*(mu + delta + d5))
  - id: E2
    where: Theorem 1c
    says: The equilibrium $E₂$, with light and moderate smokers
    let:
      - *ratios
      - &second
        phi: R02/(beta1 + R02*(mu + d1))
        D: (mu + delta + d5)*beta2 - gamma2*beta1*phi*delta
        q2: (gamma1*R01*beta2 + R02*gamma2*beta1*(R01*b*phi - 1))/(R01*R02*D)
    equilibrium:
      p: (b + delta*q2)*phi
      s1: 1/R02
      s2: beta1/(beta2*R01)*(R01*b*phi - 1)*(1 + phi*delta*gamma2*beta1/D) + phi*delta*gamma1*beta1/(R02*D)
      q: q2
  - id: E3
    where: Theorem 1d
    says: The equilibrium $E₃$, with all three kinds of smoker
    let:
      - *ratios
      - psi: R01*R03/(beta2*R01 + beta1*R03)
        eta: (mu + d1)/beta1
        m: (mu + delta + d5)/(delta*psi*beta2)
        D: R02*R03*(gamma3*beta2 + beta3*gamma1 - beta2*beta3*m)
    equilibrium:
      p: (beta2*R01 + beta1*R03)/(beta1*R01*R03)
      s1: (beta3*R02*(R03*m*beta2*(eta - b*psi) - gamma2) + R03*gamma3*beta2)/D
      s2: 1/R03
      s3: beta2*(R03*(m*beta2*(1 + R02*(eta - b*psi)) - gamma1) - gamma2*R02)/D
      q: (R02*R03*(eta - b*psi)*(gamma3*beta2 + beta3*gamma1) + R03*gamma3*beta2 - beta3*gamma2*R02)/(delta*psi*D)
  - id: jacobian
    where: Lemma 1
    says: The Jacobian at any point
    matrix: jacobian
    let: &diagonal
      a11: -(beta1*s1 + mu + d1)
      a22: beta1*p - beta2*s2 - (mu + gamma1 + d2)
      a33: beta2*s1 - beta3*s3 - (mu + gamma2 + d3)
      a44: beta3*s2 - (mu + gamma3 + d4)
      a55: -(mu + delta + d5)
    rows: &full
      - [a11, -beta1*p, 0, 0, delta]
      - [beta1*s1, a22, -beta2*s1, 0, 0]
      - [0, beta2*s2, a33, -beta3*s2, 0]
      - [0, 0, beta3*s3, a44, 0]
      - [0, gamma1, gamma2, gamma3, a55]

  - id: theorem-2-stable
    where: Theorem 2
    says: $E₀$ is stable when $R₀ < 1$
    stable: [p]
    when: [R0 < 1]
  - id: theorem-2-unstable
    where: Theorem 2
    says: $E₀$ is unstable when $R₀ > 1$
    unstable: [p]
    when: [R0 > 1]
  - id: E0-jacobian
    where: Proof of Theorem 2
    says: The Jacobian at $E₀$
    matrix: jacobian
    point: [p]
    rows:
      - [-(mu + d1), -beta1*b/(mu + d1), 0, 0, 0]
      - [0, beta1*b/(mu + d1) - (mu + gamma1 + d2), 0, 0, 0]
      - [0, 0, -(mu + gamma2 + d3), 0, 0]
      - [0, 0, 0, -(mu + gamma3 + d4), 0]
      - [0, gamma1, gamma2, gamma3, -(mu + delta + d5)]
    reading: unreadable
    note: >-
      The top right entry is $δ$, as in Lemma 1, and not 0. It may have changed in the extraction, and the
      eigenvalues do not depend on it.
  - id: E0-lambda1
    where: Proof of Theorem 2
    says: The eigenvalue $λ₁$ at $E₀$
    point: [p]
    eigenvalue: -(mu + d1)
  - id: E0-lambda2
    where: Proof of Theorem 2
    says: The eigenvalue $λ₂$ at $E₀$
    point: [p]
    eigenvalue: beta1*b/(mu + d1) - (mu + gamma1 + d2)
  - id: E0-lambda3
    where: Proof of Theorem 2
    says: The eigenvalue $λ₃$ at $E₀$
    point: [p]
    eigenvalue: -(mu + gamma2 + d3)
  - id: E0-lambda4
    where: Proof of Theorem 2
    says: The eigenvalue $λ₄$ at $E₀$
    point: [p]
    eigenvalue: -(mu + gamma3 + d4)
  - id: E0-lambda5
    where: Proof of Theorem 2
    says: The eigenvalue $λ₅$ at $E₀$
    point: [p]
    eigenvalue: -(mu + delta + d5)
  - id: r0
    where: Proof of Theorem 2
    says: The basic reproduction number
    r0: R0
  - id: E0-threshold
    where: Proof of Theorem 2
    says: $λ₂ < 0$ exactly when $R₀ < 1$
    implies: [beta1*b/(mu + d1) < mu + gamma1 + d2]
    when: [R0 < 1]
    exactly: true
  # Equation (7) holds the total at 1, which takes these two conditions. A counterexample must meet them.
  - id: quitting-wins
    where: After Theorem 2, (a)
    says: A few smokers die out if transmission is slower than quitting
    stable: [p]
    when:
      - beta1 < gamma1
      - &constant b = mu + d1
      - &equal-deaths d1 = d2 = d3 = d4 = d5
    note: With the population held at 1, $β₁ < γ₁$ gives $R₀ < 1$.
  - id: transmission-wins
    where: After Theorem 2, (b)
    says: Smoking spreads if transmission is faster than quitting
    unstable: [p]
    when: [beta1 > gamma1, *constant, *equal-deaths]
    reading: error
    note: >-
      Light smokers also die. With the population held at 1, smoking spreads only if $β₁ > γ₁ + μ + d₂$. The
      sentence is right if "quitting" is taken to include death.

  - id: theorem-3
    where: Theorem 3
    says: $E₁$ is stable when $R₀ > 1$ and $s₁ > 0$
    stable: &E1 [p, s1, q]
    when: [R0 > 1, *constant, *equal-deaths]
    reading: error
    note: >-
      $E₁$ is stable only while moderate smokers cannot invade it, $β₂s₁ < μ + γ₂ + d₃$. The proof finds this
      condition, and the theorem and the conclusions leave it out.
  - id: E1-p-restated
    where: Proof of Theorem 3
    says: The value of $p$ at $E₁$, restated
    component: p
    point: *E1
    let: *ratios
    equals: (gamma1 + mu + d2)/(beta1*R01)
    reading: unreadable
    note: >-
      The denominator has a stray $R₀₁$, which may come from the extraction. The same line ends with the right
      value, $1/R₀₁$.
  - id: E1-jacobian
    where: Proof of Theorem 3
    says: The Jacobian at $E₁$
    matrix: jacobian
    point: *E1
    let: &diagonal1
      a11: -(beta1*s1 + mu + d1)
      a22: beta1*p - (mu + gamma1 + d2)
      a33: beta2*s1 - (mu + gamma2 + d3)
      a44: -(mu + gamma3 + d4)
      a55: -(mu + delta + d5)
    rows:
      - [a11, -beta1*p, 0, 0, delta]
      - [beta1*s1, a22, -beta2*s1, 0, 0]
      - [0, 0, a33, 0, 0]
      - [0, 0, 0, a44, 0]
      - [0, gamma1, gamma2, gamma3, a55]
  - id: E1-lambda1
    where: Proof of Theorem 3
    says: $a₃₃$ is an eigenvalue at $E₁$
    point: *E1
    let: *diagonal1
    eigenvalue: a33
  - id: E1-lambda2
    where: Proof of Theorem 3
    says: $a₄₄$ is an eigenvalue at $E₁$
    point: *E1
    let: *diagonal1
    eigenvalue: a44
  - id: E1-a1
    where: Proof of Theorem 3
    says: The coefficient $a₁$ of the cubic at $E₁$
    coefficient: 2
    leading: -1
    point: *E1
    block: *E1
    let: *diagonal1
    equals: a11 + a22 + a55
  - id: E1-a2
    where: Proof of Theorem 3
    says: The coefficient $a₂$ of the cubic at $E₁$
    coefficient: 1
    point: *E1
    block: *E1
    let: *diagonal1
    equals: a11*a22 + a11*a55 + a22*a55 + beta1^2*s1*p
  - id: E1-a3
    where: Proof of Theorem 3
    says: The coefficient $a₃$ of the cubic at $E₁$
    coefficient: 0
    leading: -1
    point: *E1
    block: *E1
    let: *diagonal1
    equals: a11*a22*a55 + delta*gamma1*beta1*s1 + beta1^2*s1*p*a55
  - id: cubic-conditions
    where: Proof of Theorem 3
    says: The cubic is stable when $a₁ < 0$ and $a₁a₂ < a₃$
    conditions: [a1 < 0, a1*a2 < a3]
    of: [1, -a1, a2, -a3]
    free: [a1, a2, a3]
    reading: omission
    note: >-
      The list leaves out $a₃ < 0$. That is true wherever $E₁$ exists, so the cubic is stable all the same.
  - id: E1-exists
    where: Proof of Theorem 3
    says: $s₁ > 0$ at $E₁$ exactly when $R₀ > 1$
    exists: *E1
    when: [R0 > 1]
    exactly: true

  - id: theorem-4
    where: Theorem 4
    says: $E₂$ is stable when $R₀ > 1$, $s₁ > 0$ and $s₂ > 0$
    stable: &E2 [p, s1, s2, q]
    when: [R0 > 1, *constant, *equal-deaths]
    reading: error
    note: >-
      $E₂$ is stable only while heavy smokers cannot invade it, $β₃s₂ < μ + γ₃ + d₄$. The proof splits off the
      factor $λ − a₄₄$ and never asks for its sign.
  - id: E2-jacobian
    where: Proof of Theorem 4
    says: The Jacobian at $E₂$
    matrix: jacobian
    point: *E2
    let: &diagonal2
      a11: -(beta1*s1 + mu + d1)
      a22: beta1*p - (beta2*s2 + mu + gamma1 + d2)
      a33: beta2*s1 - (mu + gamma2 + d3)
      a44: beta3*s2 - (mu + gamma3 + d4)
      a55: -(mu + delta + d5)
    rows:
      - [a11, -beta1*p, 0, 0, delta]
      - [beta1*s1, a22, -beta2*s1, 0, 0]
      - [0, beta2*s2, a33, -beta3*s2, 0]
      - [0, 0, 0, a44, 0]
      - [0, gamma1, gamma2, gamma3, a55]
  - id: E2-lambda
    where: Proof of Theorem 4
    says: $a₄₄$ is an eigenvalue at $E₂$
    point: *E2
    let: *diagonal2
    eigenvalue: a44
  - id: E2-a1
    where: Proof of Theorem 4
    says: The coefficient $a₁$ of the quartic at $E₂$
    coefficient: 3
    leading: -1
    point: *E2
    block: *E2
    let: *diagonal2
    equals: a11 + a22 + a33 + a55
  - id: E2-a2
    where: Proof of Theorem 4
    says: The coefficient $a₂$ of the quartic at $E₂$
    coefficient: 2
    point: *E2
    block: *E2
    let: *diagonal2
    equals: a11*a22 + a11*a33 + a22*a33 + beta2^2*s1*s2 + beta1^2*s1 + a55*(a11 + a22 + a33)
    reading: unreadable
    note: The term $β₁²s₁$ should be $β₁²s₁p$, as it is in $a₃$. The extraction may have lost the letter.
  - id: E2-a3
    where: Proof of Theorem 4
    says: The coefficient $a₃$ of the quartic at $E₂$
    coefficient: 1
    leading: -1
    point: *E2
    block: *E2
    let: *diagonal2
    equals: >-
      a11*a22*a33 + beta2^2*s1*s2*a11 + beta1^2*s1*p*a33
      + a55*(a11*a22 + a11*a33 + a22*a33 + beta2^2*s1*s2 + beta1^2*s1*p + delta*gamma1*beta1*s1)
    reading: unreadable
    note: >-
      The term $δγ₁β₁s₁$ belongs outside the bracket that $a₅₅$ multiplies. The extraction may have moved the
      bracket.
  - id: E2-a4
    where: Proof of Theorem 4
    says: The coefficient $a₄$ of the quartic at $E₂$
    coefficient: 0
    point: *E2
    block: *E2
    let: *diagonal2
    equals: >-
      a55*(a11*a22*a33 + beta2^2*s1*s2*a11 + beta1^2*s1*p*a33)
      - beta1*beta2*s1*s2*gamma2 + beta1*s1*gamma1*delta*a33
    reading: unreadable
    note: The term $β₁β₂s₁s₂γ₂$ lacks a factor $δ$. The extraction may have lost the letter.
  - id: quartic-conditions
    where: Proof of Theorem 4
    says: The Routh–Hurwitz conditions for the quartic
    conditions: [a1 < 0, a1*a2 < a3, a1*a2*a3 < a3^2 + a1^2*a4]
    of: [1, -a1, a2, -a3, a4]
    free: [a1, a2, a3, a4]
    reading: error
    note: >-
      The last inequality is reversed: stability needs $a₁a₂a₃ > a₃² + a₁²a₄$, and also $a₄ > 0$. No stable
      quartic meets the printed conditions.
  - id: E2-exists
    where: Proof of Theorem 4
    says: $s₂ > 0$ at $E₂$ whenever $R₀ > 1$
    exists: *E2
    when: [R0 > 1, *constant, *equal-deaths]
    reading: error
    note: >-
      The paper has "if and only if". $R₀ > 1$ is necessary but not enough: $E₂$ exists exactly when moderate
      smokers can invade $E₁$, that is, when $β₂s₁ > μ + γ₂ + d₃$ there.

  - id: theorem-5
    where: Theorem 5
    says: $E₃$ is stable when $R₀ > 1$ and $s₁, s₂, s₃ > 0$
    stable: &E3 [p, s1, s2, s3, q]
    when: [R0 > 1, *constant, *equal-deaths]
    reading: error
    note: >-
      $E₃$ can be positive and unstable, even with the population held at 1. It loses stability in a Hopf
      bifurcation, and the numbers of smokers then rise and fall in a lasting cycle.
  - id: E3-jacobian
    where: Proof of Theorem 5
    says: The Jacobian at $E₃$
    matrix: jacobian
    point: *E3
    let: *diagonal
    rows: *full
  - id: E3-a1
    where: Proof of Theorem 5
    says: The coefficient $a₁$ of the quintic at $E₃$
    coefficient: 4
    leading: -1
    point: *E3
    let: *diagonal
    equals: a11 + a22 + a33 + a44 + a55
  - id: E3-a2
    where: Proof of Theorem 5
    says: The coefficient $a₂$ of the quintic at $E₃$
    coefficient: 3
    point: *E3
    let: *diagonal
    equals: >-
      a22*a33 + a22*a44 + a33*a44 - beta3^2*s2*s3 + beta2^2*s1*s2
      + (a11 + a55)*(a22 + a33 + a44) + a11*a55 + beta1^2*s1*p
    set: &total-1 {b: 1, mu: 1/2, d1: 1/2, d2: 1/2, d3: 1/2, d4: 1/2, d5: 1/2}
    reading: error
    note: >-
      The term $β₃²s₂s₃$ should be added, not subtracted. The sign is carried into $a₃$ and $a₄$, and
      harmlessly into $a₅$.
  - id: E3-a3
    where: Proof of Theorem 5
    says: The coefficient $a₃$ of the quintic at $E₃$
    coefficient: 2
    leading: -1
    point: *E3
    let: *diagonal
    equals: >-
      (a11 + a55)*(a22*a33 + a22*a44 + a33*a44 - beta3^2*s2*s3 + beta2^2*s1*s2)
      + a11*a55*(a22 + a33 + a44) + beta1*s1*gamma1*delta + beta1*p*a55
      - beta1^2*s1*p*(a33 + a44 + a55) + (a22*a33*a44 - beta3^2*s2*s3*a22 + beta2^2*s1*s2*a44)
    set: *total-1
    reading: error
    note: The terms in $β₃²s₂s₃$ and $β₁²s₁p$ have the wrong sign, and $β₁ p a₅₅$ does not belong.
  - id: E3-a4
    where: Proof of Theorem 5
    says: The coefficient $a₄$ of the quintic at $E₃$
    coefficient: 1
    point: *E3
    let: *diagonal
    equals: >-
      (a11 + a55)*(a22*a33*a44 - beta3^2*s2*s3*a22 + beta2^2*s1*s2*a44)
      + a11*a55*(a22*a33 + a22*a44 + a33*a44 - beta3^2*s2*s3 + beta2^2*s1*s2)
      + beta1*s1*gamma1*delta*(a33 + a44) - beta1*s1*delta*gamma2*beta2*s2
      + beta1^2*s1*p*(a33*a44 - a44*a55 - a33*a55) + beta1^2*beta3^2*s2*s3*s1*p
    set: *total-1
    reading: error
    note: >-
      The term $a₁₁a₅₅β₃²s₂s₃$ should be added, not subtracted. The other wrong signs are on terms that vanish
      at $E₃$.
  - id: E3-a5
    where: Proof of Theorem 5
    says: The coefficient $a₅$ of the quintic at $E₃$
    coefficient: 0
    leading: -1
    point: *E3
    let: *diagonal
    equals: >-
      a11*a55*(a22*a33*a44 - beta3^2*s2*s3*a22 + beta2^2*s1*s2*a44)
      + beta1*s1*s2*s3*delta*beta2*beta3*gamma3 + beta1*s1*gamma1*delta*a33*a44
      + beta1*s1*gamma1*delta*beta3^2*s2*s3 - a44*beta1*s1*delta*gamma2*beta2*s2
      + beta1^2*s1*p*a33*a44*a55 + beta3^2*s1*s2*s3*beta1^2*p*a55
  - id: quintic-conditions
    where: Proof of Theorem 5
    says: The third Routh–Hurwitz condition for the quintic
    hurwitz: 3
    of: [1, -a1, a2, -a3, a4, -a5]
    free: [a1, a2, a3, a4, a5]
    equals: a3^2 + a1^2*a4 - a1*a2*a3 - a1*a5
    reading: error
    note: >-
      The inequality is reversed, as for the quartic: stability needs $a₁a₂a₃ + a₁a₅ > a₃² + a₁²a₄$. No stable
      quintic meets the printed condition.
  - id: quintic-last-condition
    where: Proof of Theorem 5
    says: The fourth Routh–Hurwitz condition for the quintic
    unchecked: The brackets of the formula are lost.
    reading: unreadable
    note: Its terms do not have matching dimensions as extracted, so brackets or a fraction bar have probably been lost.
  - id: E3-exists
    where: Proof of Theorem 5
    says: $s₁$, $s₂$ and $s₃$ are positive when $R₀* > 1$
    unchecked: $R₀*$ is not defined.
    reading: not checkable
    note: >-
      The text never defines $R₀*$. The statement is right if it means the invasion number of heavy smokers at
      $E₂$.

  - id: four-equilibria
    where: Conclusion 2
    says: There are no equilibria besides $E₀$ to $E₃$
    at_most_equilibria: 4
  - id: persistence
    where: Conclusion 4
    says: Smoking persists if recruitment and relapse outpace quitting
    unchecked: The sentence does not say which rates are compared, or how.
    reading: not checkable
    note: >-
      We take it as a summary in words of Theorem 2. The exact threshold, $R₀ > 1$, also counts births and
      deaths, and the relapse rate $δ$ does not enter it.

about:
  title: Avian flu in birds and humans
  citation: >-
    Dinita Rahmalia, Unisda Journal Mathematics and Computer Science.
    Title, year, volume and pages unknown.
  bibkey: rahmalia-avian
  equilibria: >-
    two-equilibria disease-free-point endemic-birds endemic-susceptible
    endemic-pre-infective endemic-infective endemic-recovered bird-threshold human-threshold
  theorems: disease-free-stable endemic-stable
  simulations: >-
    quoted-bird-threshold quoted-human-threshold birds-rise susceptible-rise
    pre-infective-rise infective-rise recovered-rise
  headline: two-equilibria
  paraphrased: two-equilibria start-in-region

equations: |
  di_b/dt = beta1*i_b*(1 - i_b) - mu_b*i_b - alpha_b*i_b
  ds_h/dt = Lambda_h - beta3*i_b*s_h - beta2*i_h*s_h - mu_h*s_h + delta*r_h
  dp_h/dt = beta3*i_b*s_h - mu_h*p_h - omega_h*p_h - epsilon*p_h
  di_h/dt = beta2*i_h*s_h + epsilon*p_h - mu_h*i_h - alpha_h*i_h - gamma*i_h
  dr_h/dt = gamma*i_h - mu_h*r_h - delta*r_h
  R_bh0 = beta1/(mu_b + alpha_b)
  R_h0 = beta2*Lambda_h/(mu_h*(mu_h + alpha_h + gamma))

parameters:
  beta1: 0.5
  mu_b: 0.05
  alpha_b: 0.02
  Lambda_h: 0.8
  beta2: 0.7
  beta3: 0.5
  mu_h: 0.4
  omega_h: 0.06
  epsilon: 0.3
  alpha_h: 0.05
  gamma: 0.4
  delta: 0.4
initial: {i_b: 0.6, s_h: 20, p_h: 7, i_h: 10, r_h: 5}

# The text explains only beta3, epsilon and the states. The other meanings are read from the equations.
meanings:
  i_b: infective birds
  s_h: susceptible people
  p_h: pre-infective people
  i_h: infective people
  r_h: recovered people
  beta1: transmission among birds
  mu_b: death or emigration of birds
  alpha_b: death of birds from flu
  Lambda_h: human births
  beta2: transmission among people
  beta3: transmission from birds to people
  mu_h: natural death of people
  omega_h: death of the pre-infective from flu
  epsilon: mutation of the virus
  alpha_h: death of the infective from flu
  gamma: recovery
  delta: loss of immunity

# The paper names no unit of time, and its human classes are not the shares that it takes them for.
units:
  i_b: share
  s_h: size
  p_h: size
  i_h: size
  r_h: size
  beta1: 1/time
  mu_b: 1/time
  alpha_b: 1/time
  Lambda_h: size/time
  beta2: 1/(size × time)
  beta3: 1/time
  mu_h: 1/time
  omega_h: 1/time
  epsilon: 1/time
  alpha_h: 1/time
  gamma: 1/time
  delta: 1/time

sources:
  i_b: printed
  s_h: printed
  p_h: printed
  i_h: printed
  r_h: printed
  beta1: printed
  mu_b: printed
  alpha_b: printed
  Lambda_h: printed
  beta2: printed
  beta3: printed
  mu_h: printed
  omega_h: printed
  epsilon: printed
  alpha_h: printed
  gamma: printed
  delta: printed

# The extraction dropped every Λ and λ. They are restored here, and no verdict turns on their absence.
claims:
  # Background
  - id: quadratic
    where: §2.4
    says: The characteristic polynomial of a $2 × 2$ matrix
    identity: (a - lambda)*(d - lambda) - b*c
    free: [a, b, c, d, lambda]
    equals: lambda^2 - (a + d)*lambda + (a*d - b*c)
  - id: quadratic-roots
    where: §2.4
    says: Its two roots, which we test by their sum
    identity: a + d
    free: [a, b, c, d]
    let: {root: sqrt((a - d)^2 - 4*(a*d - b*c))}
    equals: ((a - d) + root)/2 + ((a - d) - root)/2
    reading: misprint
    note: Both $a − d$ in the formula for the roots should be $a + d$. Nothing later uses it.
  - id: routh-b1
    where: §2.5
    says: The formula for $b₁$ in a Routh table
    routh: 3
    of: &quintic [a0, a1, a2, a3, a4, a5]
    free: *quintic
    equals: &b1 (a1*a2 - a0*a3)/a1
  - id: routh-b2
    where: §2.5
    says: The formula for $b₂$
    routh: 3
    index: 2
    of: *quintic
    free: *quintic
    equals: &b2 (a1*a4 - a0*a5)/a1
  - id: routh-b3
    where: §2.5
    says: The formula for $b₃$
    routh: 5
    index: 3
    of: &septic [a0, a1, a2, a3, a4, a5, a6, a7]
    free: *septic
    equals: &b3 (a1*a6 - a0*a7)/a1
  - id: routh-c1
    where: §2.5
    says: The formula for $c₁$
    routh: 2
    of: *quintic
    free: *quintic
    let: {b1: *b1, b2: *b2}
    equals: (b1*a3 - a1*b2)/b1
  - id: routh-c2
    where: §2.5
    says: The formula for $c₂$
    routh: 4
    index: 2
    of: *septic
    free: *septic
    let: {b1: *b1, b3: *b3}
    equals: (b1*a5 - b3*a1)/b1

  # The region
  - id: region-birds
    where: §3.1
    says: No state goes negative, and infective birds stay at most 1
    invariant: [i_b <= 1]
  - id: region-people
    where: §3.1
    says: The four human classes add up to at most 1
    invariant: [&at-most-1 s_h + p_h + i_h + r_h <= 1]
    reading: omission
    note: >-
      This needs $Lambda_h ≤ mu_h$, which is not stated, and the paper's own values have $Lambda_h/mu_h = 2$.
      The bound should be $Lambda_h/mu_h$; the equilibria and their stability do not depend on it.

  # Equilibria
  - id: two-equilibria
    where: §3.2
    says: The two cases that are treated, disease-free and endemic, cover every equilibrium
    at_most_equilibria: 2
    reading: omission
    note: >-
      The paper does not say that there are no others, but it treats none. A third, with infected people and
      no infected birds, exists when the human threshold exceeds 1, and is stable if the bird threshold is
      below 1. At the paper's own values, ridding the birds of flu would not end the human epidemic.
  - id: disease-free-point
    where: §3.2
    says: The disease-free point is $(0, Lambda_h/mu_h, 0, 0, 0)$
    equilibrium: {s_h: Lambda_h/mu_h}
  - id: endemic-birds
    where: §3.2
    says: Infective birds at the endemic point
    component: i_b
    point: &endemic [i_b, s_h, p_h, i_h, r_h]
    let: {R: beta1/(mu_b + alpha_b)}
    equals: (mu_b + alpha_b)/beta1*(R - 1)
  - id: endemic-susceptible
    where: §3.2
    says: Susceptible people at the endemic point
    component: s_h
    point: *endemic
    equals: (Lambda_h + delta*(gamma*i_h/(mu_h + delta)))/(beta3*i_b + beta2*i_h + mu_h)
  - id: endemic-pre-infective
    where: §3.2
    says: Pre-infective people at the endemic point
    component: p_h
    point: *endemic
    equals: >-
      beta3*i_b/(mu_h + omega_h + epsilon)
      *((Lambda_h + delta*(gamma*i_h/(mu_h + delta)))/(beta3*i_b + beta2*i_h + mu_h))
  - id: endemic-recovered
    where: §3.2
    says: Recovered people at the endemic point
    component: r_h
    point: *endemic
    equals: gamma*i_h/(mu_h + delta)
  - id: endemic-infective
    where: §3.2
    says: Infective people at the endemic point, with the minus root
    component: i_h
    point: *endemic
    let: {L: mu_h + omega_h + epsilon, M: mu_h + alpha_h + gamma}
    equals: >-
      (-Lambda_h*beta2*L - epsilon*beta3*i_b*delta*gamma/(mu_h + delta) + L*M*beta3*i_b + L*M*mu_h)
      /(2*(gamma*delta*beta2*L/(mu_h + delta) - L*M*beta2))
      - sqrt((Lambda_h*beta2*L + epsilon*beta3*i_b*delta*gamma/(mu_h + delta) - L*M*beta3*i_b - L*M*mu_h)^2
      - 4*(gamma*delta*beta2*L/(mu_h + delta) - L*M*beta2)*(epsilon*beta3*i_b*Lambda_h))
      /(2*(gamma*delta*beta2*L/(mu_h + delta) - L*M*beta2))

  # The disease-free point
  - id: jacobian
    where: §3.2
    says: The Jacobian
    matrix: jacobian
    rows: &jacobian
      - [beta1 - 2*beta1*i_b - mu_b - alpha_b, 0, 0, 0, 0]
      - [-beta3*s_h, -beta3*i_b - beta2*i_h - mu_h, 0, -beta2*s_h, delta]
      - [beta3*s_h, beta3*i_b, -mu_h - omega_h - epsilon, 0, 0]
      - [0, beta2*i_h, epsilon, beta2*s_h - mu_h - alpha_h - gamma, 0]
      - [0, 0, 0, gamma, -mu_h - delta]
  - id: disease-free-jacobian
    where: §3.2, E⁰
    says: The Jacobian at the disease-free point
    matrix: jacobian
    point: [s_h]
    rows: *jacobian
  - id: disease-free-polynomial
    where: §3.2, E⁰
    says: Its characteristic polynomial, in five factors
    point: [s_h]
    polynomial: >-
      (beta1 - mu_b - alpha_b - lambda)*(-mu_h - lambda)*(-mu_h - omega_h - epsilon - lambda)
      *(beta2*(Lambda_h/mu_h) - mu_h - alpha_h - gamma - lambda)*(-mu_h - delta - lambda)
  - id: eigenvalue-1
    where: §3.2, E⁰
    says: The eigenvalue $λ₁$
    eigenvalue: &lambda1 beta1 - mu_b - alpha_b
    point: [s_h]
  - id: eigenvalue-2
    where: §3.2, E⁰
    says: The eigenvalue $λ₂$
    eigenvalue: -mu_h
    point: [s_h]
  - id: eigenvalue-3
    where: §3.2, E⁰
    says: The eigenvalue $λ₃$
    eigenvalue: -mu_h - omega_h - epsilon
    point: [s_h]
  - id: eigenvalue-4
    where: §3.2, E⁰
    says: The eigenvalue $λ₄$
    eigenvalue: &lambda4 beta2*(Lambda_h/mu_h) - mu_h - alpha_h - gamma
    point: [s_h]
  - id: eigenvalue-5
    where: §3.2, E⁰
    says: The eigenvalue $λ₅$
    eigenvalue: -(mu_h + delta)
    point: [s_h]
  - id: eigenvalue-1-factored
    where: §3.2, E⁰
    says: $λ₁$ in terms of the bird threshold
    identity: *lambda1
    equals: (mu_b + alpha_b)*(beta1/(mu_b + alpha_b) - 1)
  - id: eigenvalue-1-sign
    where: §3.2, E⁰
    says: $λ₁$ is positive just when that threshold exceeds 1
    implies: [beta1 - mu_b - alpha_b > 0]
    when: [R_bh0 > 1]
    exactly: true
  - id: bird-threshold
    where: §3.2, E⁰
    says: The reproduction number for birds
    r0: beta1/(mu_b + alpha_b)
    strain: i_b
  - id: eigenvalue-4-factored
    where: §3.2, E⁰
    says: $λ₄$ in terms of the human threshold
    identity: *lambda4
    equals: (mu_h + alpha_h + gamma)*(beta2*Lambda_h/((mu_h + alpha_h + gamma)*mu_h) - 1)
  - id: eigenvalue-4-sign
    where: §3.2, E⁰
    says: $λ₄$ is positive just when that threshold exceeds 1
    implies: [beta2*(Lambda_h/mu_h) - mu_h - alpha_h - gamma > 0]
    when: [R_h0 > 1]
    exactly: true
  - id: human-threshold
    where: §3.2, E⁰
    says: The reproduction number for people
    r0: beta2*Lambda_h/((mu_h + alpha_h + gamma)*mu_h)
    strain: i_h

  # The endemic point
  - id: endemic-jacobian
    where: §3.2, E*
    says: The Jacobian at the endemic point
    matrix: jacobian
    point: *endemic
    rows: *jacobian
  - id: quintic-a0
    where: §3.2, E*
    says: The quintic's coefficient $a₀$
    coefficient: 5
    point: *endemic
    leading: -1
    equals: -1
  - id: quintic-a1
    where: §3.2, E*
    says: The quintic's coefficient $a₁$
    coefficient: 4
    point: *endemic
    leading: -1
    let: &diagonal
      A: -beta3*i_b - beta2*i_h - mu_h
      B: -mu_h - omega_h - epsilon
      C: beta2*s_h - mu_h - alpha_h - gamma
      D: -mu_h - delta
      E: beta1 - 2*beta1*i_b - mu_b - alpha_b
    equals: E - (-(A + B) - (C + D))
    note: >-
      Our text defines $A$ to $D$, and not $E$. We take $E$ to be the Jacobian's first entry, here and below.
  - id: quintic-a2
    where: §3.2, E*
    says: The quintic's coefficient $a₂$
    coefficient: 3
    point: *endemic
    leading: -1
    let: *diagonal
    equals: E*(-(A + B) - (C + D)) - (A*B + (A + B)*(C + D) + C*D + beta2*i_h*beta2*s_h)
  - id: quintic-a3
    where: §3.2, E*
    says: The quintic's coefficient $a₃$
    coefficient: 2
    point: *endemic
    leading: -1
    let: *diagonal
    equals: >-
      E*(A*B + (A + B)*(C + D) + C*D + beta2*i_h*beta2*s_h)
      - (-A*B*(C + D) - (A + B)*C*D + beta3*i_b*beta2*s_h*epsilon - beta2*i_h*delta*gamma
      - beta2*i_h*beta2*s_h*(D + B))
  - id: quintic-a4
    where: §3.2, E*
    says: The quintic's coefficient $a₄$
    coefficient: 1
    point: *endemic
    leading: -1
    let: *diagonal
    equals: >-
      E*(-A*B*(C + D) - (A + B)*C*D + beta3*i_b*beta2*s_h*epsilon - beta2*i_h*delta*gamma
      - beta2*i_h*beta2*s_h*(D + B))
      - (A*B*C*D - beta3*i_b*delta*epsilon*gamma - beta3*i_b*D*beta2*s_h*epsilon
      + beta2*i_h*B*delta*gamma + beta2*i_h*beta2*s_h*D*B)
  - id: quintic-a5
    where: §3.2, E*
    says: The quintic's coefficient $a₅$
    coefficient: 0
    point: *endemic
    leading: -1
    let: *diagonal
    equals: >-
      E*(A*B*C*D - beta3*i_b*delta*epsilon*gamma - beta3*i_b*D*beta2*s_h*epsilon
      + beta2*i_h*B*delta*gamma + beta2*i_h*beta2*s_h*D*B)
  - id: quintic-conditions
    where: §3.2, E*
    says: Five inequalities put all roots of the quintic on the left
    conditions:
      - a1 < 0
      - a2 < 0
      - a3 < 0
      - a1*a2 - a0*a3 > 0
      - a1*a2*a3 - a0*a3^2 < a1^2*a4 - a1*a0*a5
    of: [-1, a1, a2, a3, a4, a5]
    free: [a1, a2, a3, a4, a5]
    let: {a0: -1}
    reading: omission
    note: >-
      The list stops two rows before the end of the Routh table: it needs $a₅ < 0$ and the fourth Hurwitz
      determinant too. The endemic point meets both, so the theorem survives.
  - id: birds-positive
    where: §3.2, E*
    says: The bird component is positive only above threshold
    implies: [(mu_b + alpha_b)/beta1*(beta1/(mu_b + alpha_b) - 1) > 0]
    when: [R_bh0 > 1]
    exactly: true
  # The paper takes its five inequalities to mean stability, and they follow from it.
  - id: stable-by-birds
    where: §3.2, E*
    says: The point meets the test if the bird threshold exceeds 1
    stable: *endemic
    when: [R_bh0 > 1]
    note: Checked as stability, which implies the five inequalities.
  - id: stable-by-people
    where: §3.2, E*
    says: The point meets the test if the human threshold exceeds 1
    stable: *endemic
    when: [R_h0 > 1]
    note: >-
      True wherever the endemic point exists. The human threshold does not make it exist, so we read
      this sentence together with the one before it, as §4 does.

  # The simulation
  - id: start-in-region
    where: §3.3
    says: The starting state lies in the region of §3.1
    satisfied: [*at-most-1]
    reading: error
    note: >-
      The human classes start at 20, 7, 10 and 5, which add up to 42, in a model whose region bounds
      that sum by 1. The run reaches the same endemic point as one from inside the region.
  - id: quoted-bird-threshold
    where: §3.3
    says: The bird threshold is 7.1429
    value: R_bh0
    is: 7.1429
  - id: quoted-human-threshold
    where: §3.3
    says: The human threshold is 1.6471
    value: R_h0
    is: 1.6471
  - id: figure-3-curves
    where: Figure 3
    says: The plotted curves
    unchecked: Our copy has no figures, and the text quotes no point of the curves.
    reading: not checkable
    note: Our copy has no figures, so we check only what the text says of the curves.
  # "Rises, and then is constant" allows no fall. By t = 40 the run has settled.
  - id: birds-rise
    where: §3.3a
    says: Infective birds rise, and then stay constant
    trend: {i_b: rises}
    during: &whole-run [0, 40]
  - id: susceptible-rise
    where: §3.3b
    says: Susceptible people rise at first, then fall, and then stay constant
    trend: {s_h: rises}
    reading: error
    note: >-
      From the printed start they fall, at a rate of 151.2, and rise only after that collapse. The
      description may be of a run from another start; no theorem depends on it.
  - id: pre-infective-rise
    where: §3.3c
    says: Pre-infective people rise, and then stay constant
    trend: {p_h: rises}
    during: *whole-run
    reading: error
    note: From the printed start they rise by only 0.005, and end 94% below where they began.
  - id: infective-rise
    where: §3.3d
    says: Infective people rise, and then stay constant
    trend: {i_h: rises}
    during: *whole-run
    reading: error
    note: From the printed start they rise, and then end 96% below where they began.
  - id: recovered-rise
    where: §3.3e
    says: Recovered people rise, and then stay constant
    trend: {r_h: rises}
    during: *whole-run
    reading: error
    note: From the printed start they rise, and then end 96% below where they began.

  # Conclusions
  - id: disease-free-stable
    where: §4, 1
    says: $E^0$ is stable if both thresholds are below 1
    stable: [s_h]
    when: [R_bh0 < 1, R_h0 < 1]
  - id: endemic-stable
    where: §4, 2
    says: The endemic point is stable if both thresholds exceed 1
    stable: *endemic
    when: [R_bh0 > 1, R_h0 > 1]
    reading: gap in the proof
    note: >-
      The paper asserts its Routh–Hurwitz inequalities without deriving them, and they would not be
      enough. The theorem is true, and needs only the bird threshold to exceed 1.

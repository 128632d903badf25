about:
  title: Dengue with fogging
  citation: >-
    Square: Journal of Mathematics and Mathematics Education 2(1), 2020, 1–16.
    Title and authors unknown.
  bibkey: square-2020
  equilibria: two-equilibria disease-free-point endemic-point r0
  theorems: disease-free-stable endemic-stable
  simulations: >-
    disease-free-r0 figure-2-dip figure-2-limit figure-3-falls figure-3-gone figure-4-peak figure-4-limit
    figure-5-dip figure-5-limit figure-6-falls figure-6-gone endemic-r0 figure-7-limit figure-8-limit
    figure-11-rises figure-11-limit constant-oscillation
  fitted: figure-9-limit figure-10-limit figures-7-9-settled
  headline: figure-3-gone constant-oscillation
  paraphrased: figure-5-dip constant-oscillation fogging-helps

equations: |
  dSh/dt = Ah - b*beta_h*Sh*Iv/Nh - mu_h*Sh
  dIh/dt = b*beta_h*Sh*Iv/Nh - (mu_h + gamma_h)*Ih
  dRh/dt = gamma_h*Ih - mu_h*Rh
  dSv/dt = Av - b*beta_v*Sv*Ih/Nh - (mu_v + u)*Sv
  dIv/dt = b*beta_v*Sv*Ih/Nh - (mu_v + u)*Iv
  R0 = b^2*beta_h*beta_v*Ah*Av/(mu_h*Nh^2*(mu_v + u)^2*(mu_h + gamma_h))

# Table 1, and the start of the endemic run of §3.6.
parameters:
  Ah: 1000/(65*365)
  Av: 300
  mu_h: 1/(65*365)
  mu_v: 1/30
  u: 1
  b: 1
  beta_h: 0.75
  beta_v: 0.375
  gamma_h: 1/14
  Nh: 1000
initial: {Sh: 904.491, Ih: 0.0559, Rh: 95.453, Sv: 290.3167, Iv: 0.0057}
time_unit: days

meanings:
  Sh: susceptible people
  Ih: infected people
  Rh: recovered people
  Sv: susceptible mosquitoes
  Iv: infected mosquitoes
  Ah: human births
  Av: new mosquitoes
  mu_h: human death
  mu_v: natural death of mosquitoes
  u: death by fogging
  b: bites by one mosquito
  beta_h: chance that a bite infects a person
  beta_v: chance that a bite infects a mosquito
  gamma_h: recovery
  Nh: human population

units:
  Sh: people
  Ih: people
  Rh: people
  Sv: mosquitoes
  Iv: mosquitoes
  Ah: people/day
  Av: mosquitoes/day
  mu_h: 1/day
  mu_v: 1/day
  u: 1/day
  b: 1/day
  gamma_h: 1/day
  Nh: people

sources:
  Sh: printed
  Ih: printed
  Rh: printed
  Sv: printed
  Iv: printed
  Ah: printed
  Av: printed
  mu_h: printed
  mu_v: "recovered: from the quoted mosquito total"
  u: "recovered: from that total and the table's legible 1"
  b: printed
  beta_h: printed
  beta_v: printed
  gamma_h: "recovered: from the quoted human limits"
  Nh: printed

# Our text is poor OCR. In the formulas most subscripts and exponents are lost; they are restored from
# the equations of §4 and from the terms around them. The signs, numerical factors and order are as printed.
claims:
  # Equilibria
  - id: two-equilibria
    where: §3.2
    says: There are no more than two equilibria
    at_most_equilibria: 2
  - id: disease-free-point
    where: §3.2
    says: The disease-free point
    equilibrium: {Sh: Ah/mu_h, Sv: Av/(mu_v + u)}
  - id: endemic-point
    where: §3.2
    says: The printed endemic point is an equilibrium
    # The paper writes these sums out each time. They are named here only to keep the lines short.
    let: &sums
      excess: >-
        b^2*beta_h*beta_v*Ah*Av - mu_h^2*mu_v^2*Nh^2 - mu_h*mu_v^2*gamma_h*Nh^2 - 2*u*mu_h^2*mu_v*Nh^2
        - 2*u*mu_h*mu_v*gamma_h*Nh^2 - u^2*mu_h^2*Nh^2 - u^2*mu_h*gamma_h*Nh^2
      P: b*beta_v*Ah + mu_h*mu_v*Nh + u*mu_h*Nh + mu_v*gamma_h*Nh + u*gamma_h*Nh
      Q: >-
        b*beta_h*mu_h*Av + b*beta_h*gamma_h*Av + mu_h^2*mu_v*Nh + mu_h*mu_v*gamma_h*Nh + u*mu_h^2*Nh
        + u*mu_h*gamma_h*Nh
    equilibrium:
      Sh: &Sh Nh*(mu_v + u)*P/(b*beta_v*(b*beta_h*Av + mu_h*mu_v*Nh + u*mu_h*Nh))
      Ih: &Ih excess/(b*beta_v*Q)
      Rh: &Rh gamma_h*excess/(b*beta_v*mu_h*Q)
      Sv: &Sv Nh*Q/(b*beta_h*P)
      Iv: &Iv excess/(b*beta_h*(mu_v + u)*P)
    note: &restored Subscripts and exponents lost in the extraction are restored; the legible terms and signs agree.
  - id: endemic-Sh
    where: §3.2
    says: $Sh*$ of the endemic point
    component: Sh
    point: &endemic [Sh, Ih, Rh, Sv, Iv]
    let: *sums
    equals: *Sh
  - id: endemic-Ih
    where: §3.2
    says: $Ih*$ of the endemic point
    component: Ih
    point: *endemic
    let: *sums
    equals: *Ih
  - id: endemic-Rh
    where: §3.2
    says: $Rh*$ of the endemic point
    component: Rh
    point: *endemic
    let: *sums
    equals: *Rh
    note: The factor $gamma_h$ before the bracket is lost in our text. The quoted value of $Rh*$ has it.
  - id: endemic-Sv
    where: §3.2
    says: $Sv*$ of the endemic point
    component: Sv
    point: *endemic
    let: *sums
    equals: *Sv
  - id: endemic-Iv
    where: §3.2
    says: $Iv*$ of the endemic point
    component: Iv
    point: *endemic
    let: *sums
    equals: *Iv

  # R0 and the disease-free point. The paper has two sections numbered 3.3.
  - id: disease-free-jacobian
    where: §3.3, (2)
    says: The Jacobian at the disease-free point
    unchecked: Its four entries for transmission are illegible in our text.
    reading: unreadable
    note: The eigenvalues that the paper takes from it are all right.
  - id: eigenvalues-1-2
    where: §3.3
    says: $−mu_h$ is an eigenvalue at the disease-free point
    eigenvalue: -mu_h
    point: &disease-free [Sh, Sv]
  - id: eigenvalue-3
    where: §3.3
    says: So is $−mu_v − u$
    eigenvalue: -mu_v - u
    point: *disease-free
  - id: eigenvalue-4
    where: §3.3
    says: So is $λ₄$, with the positive square root
    point: *disease-free
    let: &quadratic
      - T: mu_v + u + mu_h + gamma_h
        W: mu_h*mu_v + u*mu_h + mu_v*gamma_h + u*gamma_h - b^2*beta_h*beta_v*Ah*Av/(mu_h*(mu_v + u)*Nh^2)
    eigenvalue: (-T + sqrt(T^2 - 4*W))/2
  - id: eigenvalue-5
    where: §3.3
    says: So is $λ₅$, with the negative square root
    point: *disease-free
    let: *quadratic
    eigenvalue: (-T - sqrt(T^2 - 4*W))/2
  - id: threshold
    where: §3.3
    says: The last step from $λ₄ < 0$ to $R0 < 1$
    let: *quadratic
    when: [-W < 0]
    implies: [R0 < 1]
    exactly: true
  - id: r0
    where: §3.3, (3)
    says: The formula for $R0$
    r0: b^2*beta_h*beta_v*Ah*Av/(mu_h*Nh^2*(mu_v + u)*(mu_h + gamma_h)*(mu_v + u))
    reading: convention
    note: >-
      It counts the round trip from person to person, where the usual next-generation matrix counts each
      bite. The two numbers differ in size and equal 1 at the same values.
  - id: discriminant-by-r0
    where: §3.3
    says: The discriminant in $λ₄$ and $λ₅$, in terms of $R0$
    let: *quadratic
    identity: T^2 - 4*W
    equals: T^2 - 4*(mu_h + gamma_h)*(mu_v + u)*(1 - R0)
  - id: discriminant-positive
    where: §3.3
    says: That discriminant is positive
    let: *quadratic
    implies: [T^2 - 4*(mu_h + gamma_h)*(mu_v + u)*(1 - R0) > 0]
    note: The paper requires this. It is true at all values.
  - id: disease-free-stable
    where: §3.3 and §4
    says: The disease-free point is stable when $R0 < 1$
    stable: *disease-free
    when: [R0 < 1]

  # The endemic point
  - id: endemic-jacobian
    where: §3.4, (4)
    says: The Jacobian at the endemic point
    matrix: jacobian
    point: *endemic
    rows:
      - [-b*beta_h*Iv/Nh - mu_h, 0, 0, 0, -b*beta_h*Sh/Nh]
      - [b*beta_h*Iv/Nh, -(mu_h + gamma_h), 0, 0, b*beta_h*Sh/Nh]
      - [0, gamma_h, -mu_h, 0, 0]
      - [0, -b*beta_v*Sv/Nh, 0, -b*beta_v*Ih/Nh - (mu_v + u), 0]
      - [0, b*beta_v*Sv/Nh, 0, b*beta_v*Ih/Nh, -(mu_v + u)]
  - id: quintic-A
    where: §3.4, (5)
    says: The quintic's coefficient $A$
    coefficient: 4
    point: *endemic
    equals: b*beta_h*Iv/Nh + 3*mu_h + gamma_h + b*beta_v*Ih/Nh + 2*mu_v + 2*u
  - id: quintic-B
    where: §3.4, (5)
    says: The quintic's coefficient $B$
    coefficient: 3
    point: *endemic
    # The paper writes these products out too.
    let: &products {x: b*beta_h*Iv/Nh, y: b*beta_v*Ih/Nh, z: b^2*beta_h*beta_v*Sh*Sv/Nh^2}
    equals: >-
      2*x*mu_h + x*gamma_h + 3*mu_h^2 + 2*mu_h*gamma_h + x*y + 2*x*mu_v + 2*u*x + 3*y*mu_h + 6*mu_h*mu_v
      + 6*u*mu_h + y*gamma_h + 2*mu_v*gamma_h + 2*u*gamma_h + y*mu_v + u*y + mu_v^2 + 2*u*mu_v + u^2 - z
    note: *restored
  - id: quintic-C
    where: §3.4, (5)
    says: The quintic's coefficient $C$
    coefficient: 2
    point: *endemic
    let: *products
    equals: >-
      2*x*y*mu_h + 4*x*mu_h*mu_v + 4*u*x*mu_h + x*y*gamma_h + 2*x*mu_v*gamma_h + 2*u*x*gamma_h + 3*y*mu_h^2
      + 6*mu_h^2*mu_v + 6*u*mu_h^2 + 2*y*mu_h*gamma_h + 4*mu_h*mu_v*gamma_h + 4*u*mu_h*gamma_h + x*y*mu_v
      + x*mu_v^2 + 2*u*x*mu_v + 2*y*mu_h*mu_v + 3*mu_h*mu_v^2 + 6*u*mu_h*mu_v + u*x*y + u^2*x + 2*u*y*mu_h
      + 3*u^2*mu_h - 2*z*mu_h + y*mu_v*gamma_h + mu_v^2*gamma_h + 2*u*mu_v*gamma_h + u*y*gamma_h + u^2*gamma_h
      + x*mu_h^2 + x*mu_h*gamma_h + mu_h^3 + mu_h^2*gamma_h + y*mu_h*mu_v + u*y*mu_h - z*mu_v - u*z
    note: *restored
  - id: quintic-D
    where: §3.4, (5)
    says: The quintic's coefficient $D$
    unchecked: &illegible Several terms are illegible in our text, numerical factors and all.
    reading: unreadable
    note: &unused The paper uses only its sign, which is right.
  - id: quintic-E
    where: §3.4, (5)
    says: The quintic's coefficient $E$
    unchecked: *illegible
    reading: unreadable
    note: *unused
  - id: positive-coefficients-suffice
    where: §3.4
    says: Positive $A$ to $E$ make the quintic stable
    conditions: &positive [A > 0, B > 0, C > 0, D > 0, E > 0]
    of: &quintic [1, A, B, C, D, E]
    free: &letters [A, B, C, D, E]
    reading: omission
    note: >-
      Positive coefficients are necessary, but from degree 3 on they are not enough. This model's quintic
      meets the further conditions whenever $R0 > 1$, so the theorem survives.
  - id: A-negative
    where: §3.4
    says: $A$ is negative when $R0 < 1$
    # The endemic formulas, continued to where Ih* and Iv* are negative.
    let: &continued
      - *sums
      - {Ih_star: *Ih, Iv_star: *Iv}
      - A: b*beta_h*Iv_star/Nh + 3*mu_h + gamma_h + b*beta_v*Ih_star/Nh + 2*mu_v + 2*u
    implies: [A < 0]
    when: [R0 < 1]
    reading: error
    note: >-
      $A$ is positive at all values; the coefficient that changes sign at $R0 = 1$ is $E$. Nothing rests on
      the remark, since the endemic point is not feasible when $R0 < 1$.
  - id: A-positive
    where: §3.4
    says: $A$ is positive when $R0 ≥ 1$
    let: *continued
    implies: [A > 0]
    when: [R0 >= 1]
  - id: coefficients-positive
    where: §3.4
    says: $B$, $C$, $D$ and $E$ are positive when $R0 > 1$
    point: *endemic
    # The true coefficients, from the factors (λ + μh)(λ + m)(λ³ + a1 λ² + a2 λ + a3).
    let:
      - *products
      - &exits {k: mu_h + gamma_h, m: mu_v + u}
      - &cubic
        a1: (mu_h + x) + k + (m + y)
        a2: (mu_h + x)*(k + m + y) + k*y
        a3: k*(x*m + mu_h*y + x*y)
      - B: a2 + (mu_h + m)*a1 + mu_h*m
        C: a3 + (mu_h + m)*a2 + mu_h*m*a1
        D: (mu_h + m)*a3 + mu_h*m*a2
        E: mu_h*m*a3
    implies: [B > 0, C > 0, D > 0, E > 0]
    when: [R0 > 1]
    note: Checked for the true coefficients, since the printed $D$ and $E$ are illegible in our text.
  - id: hurwitz-1
    where: §3.4
    says: The Hurwitz determinant $D₁$
    hurwitz: 1
    of: *quintic
    free: *letters
    equals: A
  - id: hurwitz-2
    where: §3.4
    says: The Hurwitz determinant $D₂$
    hurwitz: 2
    of: *quintic
    free: *letters
    equals: &D2 A*B - C
  - id: hurwitz-3
    where: §3.4
    says: The Hurwitz determinant $D₃$
    hurwitz: 3
    of: *quintic
    free: *letters
    equals: &D3 A*B*C + A*E - A^2*D - C^2
  - id: hurwitz-4
    where: §3.4
    says: The Hurwitz determinant $D₄$
    hurwitz: 4
    of: *quintic
    free: *letters
    equals: B*C*D + 2*A*D*E + B*C*E - A*B^2*E - A^2*D^2 - C^2*D - E^2
    reading: unreadable
    note: >-
      The first term should be $A B C D$, as it is in $D₅$. The extraction damages the letter $A$ elsewhere on
      this line.
  - id: hurwitz-5
    where: §3.4
    says: The Hurwitz determinant $D₅$
    hurwitz: 5
    of: *quintic
    free: *letters
    equals: A*B*C*D*E + 2*A*D*E^2 + B*C*E^2 - A*B^2*E^2 - A^2*D^2*E - C^2*D*E - E^3
  - id: determinants-positive
    where: §3.4
    says: Positive $A$ to $E$ give positive $D₂$ and $D₃$
    free: *letters
    let: {D2: *D2, D3: *D3}
    when: *positive
    implies: [D2 > 0, D3 > 0]
    reading: gap in the proof
    note: >-
      The paper infers the signs of all five determinants from those of the coefficients, which is the same
      gap again. For this model they are positive when $R0 > 1$.
  - id: endemic-stable
    where: §3.4 and §4
    says: The endemic point is stable when $R0 > 1$
    stable: *endemic
    when: [R0 > 1]
    reading: gap in the proof
    note: >-
      The paper argues from positive coefficients alone. The quintic is two linear factors times a cubic,
      which passes the Routh–Hurwitz test, so the theorem is true as stated.
  - id: closing-sentence
    where: §3.4
    says: So, with $R0 > 1$, the disease-free point is stable
    stable: *disease-free
    when: [R0 > 1]
    reading: misprint
    note: The section's last sentence has "disease-free" for "endemic". The conclusion has it right.

  # The disease-free run. A quoted 0 or 1000 is tested on the scale of its figure, more finely than to one person.
  - id: starting-total
    where: §3.5
    says: The run starts with 1000 people, to the nearest one
    value: Sh + Ih + Rh
    is: 1000
    set: &below {Av: 271, Sh: 999.97, Ih: 0.053, Rh: 0.063, Sv: 262.267, Iv: 0.0016}
    note: The three classes add up to 1000.086, so the total is not quite constant.
  - id: disease-free-r0
    where: §3.5
    says: $R0 = 0.998741$
    value: R0
    is: 0.998741
    set: *below
    note: &recovered With the recovered $mu_v + u$ and $gamma_h$.
  - id: figure-2-dip
    where: Figure 2
    says: $Sh$ dips from 999.97, and stays above 999.965
    trough: {Sh: 999.97}
    during: [0, 120000]
    set: *below
    reading: error
    note: >-
      With the stated and recovered values the infection lingers, and $Sh$ falls far below the quoted range.
      This is the mismatch of Figure 3 again.
  - id: figure-2-limit
    where: Figure 2
    says: $Sh$ is back at 1000 some time after day 120,000
    reaches: {Sh: 1000}
    at: 180000
    within: 0.01
    set: *below
    note: &end-of-axis Taken on day 180,000, where Figure 2 ends, with the recovered values.
  - id: figure-3-falls
    where: Figure 3
    says: $Ih$ falls
    trend: {Ih: falls}
    set: *below
    during: [0, 180]
  - id: figure-3-gone
    where: Figure 3
    says: $Ih$ is down to 0 some time after day 60
    reaches: {Ih: 0}
    at: 180
    within: 0.0053
    set: *below
    reading: error
    note: >-
      With the stated and recovered values, most of the infection is still there on day 180, where the figure
      ends. It does die out, but over decades; the description fits a far smaller $R0$.
  - id: figure-4-peak
    where: Figure 4
    says: $Rh$ rises to 0.12
    peak: {Rh: 0.12}
    during: [0, 120000]
    set: *below
    reading: error
    note: >-
      With the stated and recovered values the peak is far higher: the mismatch of Figure 3 again. The quoted
      0.12 is about $Rh(0) + Ih(0)$, as if the first cases infected almost nobody.
  - id: figure-4-limit
    where: Figure 4
    says: $Rh$ is down to 0 some time after day 120,000
    reaches: {Rh: 0}
    at: 180000
    within: 0.01
    set: *below
    note: *end-of-axis
  - id: figure-5-dip
    where: Figure 5
    says: $Sv$ dips to between 262.252 and 262.254
    trough: {Sv: 262.253}
    within: 0.001
    during: [0, 7000]
    set: *below
    note: >-
      We test the quoted range by its middle and half its width, with the recovered $mu_v + u$ and $gamma_h$.
  - id: figure-5-limit
    where: Figure 5
    says: $Sv$ is at 262.258 after day 7000
    stays: {Sv: 262.258}
    during: [7000, 120000]
    set: *below
    note: *recovered
  - id: figure-6-falls
    where: Figure 6
    says: $Iv$ falls from its starting value
    trend: {Iv: falls}
    set: *below
    reading: error
    note: >-
      With the stated and recovered values it first rises, to about three times its starting value. This too
      would fit the weaker transmission that Figure 3 suggests.
  - id: figure-6-gone
    where: Figure 6
    says: $Iv$ is down to 0 some time after day 40
    reaches: {Iv: 0}
    at: 120
    within: 0.00016
    set: *below
    reading: error
    note: >-
      With the stated and recovered values it is still above its starting value on day 120, where the figure
      ends. It follows $Ih$, and dies out as slowly.

  # The endemic run
  - id: endemic-r0
    where: §3.6
    says: $R0 = 1.105617092$
    value: R0
    is: 1.105617092
    note: *recovered
  - id: figure-7-limit
    where: Figure 7
    says: $Sh$ tends to 904.4907575
    value: Sh
    point: *endemic
    is: 904.4907575
    note: *recovered
  - id: figure-8-limit
    where: Figure 8
    says: $Ih$ tends to 0.05632627304
    value: Ih
    point: *endemic
    is: 0.05632627304
    note: >-
      We recovered $gamma_h$ from the ratio of the limits of $Rh$ and $Ih$. The size of $Ih$ is an independent
      check.
  - id: figure-9-limit
    where: Figure 9
    says: $Rh$ tends to 95.45291627
    value: Rh
    point: *endemic
    is: 95.45291627
    note: We recovered $gamma_h$ from the ratio of this number to the limit of $Ih$, so it is not scored.
  - id: figures-7-9-settled
    where: Figures 7–9
    says: The human classes have settled after day 250,000
    stays: {Sh: 904.49, Ih: 0.0563, Rh: 95.45}
    during: [250000, 400000]
    note: >-
      The paper does not say how closely. We test its limits to the digits that a figure shows, which is our
      choice, so this is not scored.
  - id: figure-10-limit
    where: Figure 10
    says: $Sv$ tends to 290.3166463
    value: Sv
    point: *endemic
    is: 290.3166463
    note: We recovered $mu_v + u$ from the sum of this number and the limit of $Iv$, so it is not scored.
  - id: figure-11-rises
    where: Figure 11
    says: $Iv$ rises at first
    trend: {Iv: rises}
  - id: figure-11-limit
    where: Figure 11
    says: $Iv$ tends to 0.005934358556
    value: Iv
    point: *endemic
    is: 0.005934358556
    note: >-
      We recovered $mu_v + u$ from the sum of the limits of $Sv$ and $Iv$. The size of $Iv$ is an independent
      check.
  - id: constant-oscillation
    where: Figures 10–11
    says: The mosquitoes end in a constant oscillation
    # The damping is 0 exactly when the cubic has imaginary roots. When small, it is minus their real part.
    let:
      - *sums
      - {Ih_star: *Ih, Iv_star: *Iv}
      - {x: b*beta_h*Iv_star/Nh, y: b*beta_v*Ih_star/Nh}
      - *exits
      - *cubic
      - damping: (a1*a2 - a3)/(2*(a1^2 + a2))
    satisfied: [damping = 0]
    reading: error
    note: >-
      We test whether the damping at the endemic point is 0. It is not: with the recovered values the wave
      halves every 80 years, and tends to the limits that the paper quotes. An explicit solver at loose
      tolerances does give a constant jitter, which is the likely cause, though the paper does not name its
      solver.

  # The abstract
  - id: fogging-helps
    where: Abstract
    says: Fogging lowers the number of secondary cases
    let: {unfogged: b^2*beta_h*beta_v*Ah*Av/(mu_h*Nh^2*mu_v^2*(mu_h + gamma_h))}
    implies: [R0 < unfogged]
    reading: gap in the proof
    note: >-
      The abstract credits this to the simulations, but no run varies the fogging rate $u$. It follows from
      the formula for $R0$, which is proportional to $1/(mu_v + u)²$.

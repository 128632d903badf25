"""Small models with claims of every kind, worked out by hand. All are true, and each condition is sharp."""

from functools import cache

import hunting

import epilib

TEXTS = {
    "open, with a counter": """
equations: |
  S' = L - b*S*I - m*S
  I' = b*S*I - (g + d + m)*I
  R' = g*I - m*R
  D' = d*I
  k = g + d + m
  T = b*L/(m*k)
parameters: {L: 10, b: 0.001, m: 0.01, g: 0.1, d: 0.015}
initial: {S: 990, I: 10, R: 0, D: 0}
claims:
  - {id: free, equilibrium: {S: L/m}}
  - {id: endemic, equilibrium: {S: k/b, I: L/k - m/b, R: g*I/m}}
  - {id: level, component: I, point: [S, I, R], equals: m*(T - 1)/b}
  - {id: exists, exists: [S, I, R], when: [T > 1]}
  - {id: exists-only, exists: [S, I, R], when: [T > 1], exactly: true, unique: true}
  - {id: two, at_most_equilibria: 2}
  - {id: r0, r0: T}
  - {id: r0-set, r0: b*L/(m*(g + m)), set: {d: 0}}
  - {id: r0-tie, r0: b/k, when: [L = m]}
  - {id: index, sensitivity: g, equals: -g/k}
  - {id: index-number, sensitivity: g, is: -0.800}
  - {id: forward, bifurcation: forward}
  - {id: force, force_polynomial: k*x + m*k - b*L, point: [S, I, R], variable: x, force: b*I}
  - {id: rate, equation: I, equals: I*(b*S - k)}
  - {id: rewritten, identity: b*I + m, equals: m*T, point: [S, I, R]}
  - {id: J, matrix: jacobian, point: [S], states: [S, I], rows: [[-m, -b*L/m], [0, b*L/m - k]]}
  - {id: K, entry: K, row: I, column: I, equals: T}
  - {id: polynomial, polynomial: lambda^2 + m*T*lambda + m*k*(T - 1), point: [S, I, R], block: [S, I]}
  - {id: trace, coefficient: 1, equals: m*T, point: [S, I, R], block: [S, I]}
  - {id: eigenvalue, eigenvalue: k*(T - 1), point: [S]}
  - {id: stable, stable: [S], when: [T < 1]}
  - {id: unstable, unstable: [S], when: [T > 1]}
  - {id: endemic-stable, stable: [S, I, R]}
  - {id: attracts, globally_stable: [S], when: [T < 1]}
  - {id: falls, lyapunov: I, point: [S], when: [T < 1], region: [S <= L/m]}
  - {id: growth, implies: [b*S > k], point: [S], when: [T > 1]}
  - {id: bounded, invariant: [S + I + R <= L/m]}
  - {id: number, value: T, is: 8.00}
  - {id: derived, value: R0, is: 8.00}
  - {id: at-rest, value: I, point: [S, I, R], is: 70.0}
  - {id: above, satisfied: [T > 1]}
  - {id: limit, reaches: {S: 125.0}, at: 5000}
  - {id: settled, stays: {I: 70.0}, during: [4000, 5000]}
  - {id: start, trend: {I: rises}}
  - {id: dying, trend: {D: rises}, during: [0, 50]}
""",
    "closed": """
equations: |
  S' = -b*S*I/N + g*I
  I' = b*S*I/N - g*I
parameters: {b: 0.3, g: 0.1, N: 1000}
initial: {S: N - 1, I: 1}
claims:
  - {id: endemic, equilibrium: {S: g*N/b, I: N*(1 - g/b)}}
  - {id: level, component: I, point: [S, I], equals: N*(1 - g/b)}
  - {id: exists, exists: [S, I], when: [b > g]}
  - {id: two, at_most_equilibria: 2}
  - {id: r0, r0: b/g}
  - {id: r0-set, r0: b/g, set: {N: 2000}}
  - {id: F, matrix: F, rows: [[b]]}
  - {id: stable, stable: [S], when: [b < g]}
  - {id: endemic-stable, stable: [S, I]}
  - {id: forward, bifurcation: forward, at_values: true}
  - {id: total, constant: S + I}
  - {id: at-rest, value: I, point: [S, I], is: 666.7}
  - {id: logistic, reaches: {I: 50.5}, at: 20}
""",
    "an outbreak": """
equations: |
  S' = -b*S*I
  I' = b*S*I - g*I
  R' = g*I
totals: [S + I + R = 1]
parameters: {b: 2, g: 1}
initial: {S: 0.99, I: 0.01, R: 0}
claims:
  - {id: r0, r0: b/g}
  - {id: integral, constant: S + I - g*log(S)/b}
  - {id: unstable, unstable: [S], when: [b > g]}
  - {id: peak, peak: {I: 0.1585}, during: [0, 30]}
  - {id: trough, trough: {S: 0.200}, during: [0, 60]}
  - {id: falls, trend: {S: falls}, during: [0, 10]}
""",
    "kinks": """
equations: |
  S' = L - b*S*Abs(I) - m*S
  I' = b*S*Max(I, 0) - g*I - Min(r*I, c)
claims:
  - {id: r0, r0: b*L/(m*(g + r))}
  - {id: V, matrix: V, rows: [[g + r]]}
  - {id: eigenvalue, eigenvalue: b*L/m - g - r, point: [S]}
  - {id: stable, stable: [S], when: [b*L < m*(g + r)]}
  - {id: unstable, unstable: [S], when: [b*L > m*(g + r)]}
""",
    "a host and a vector": """
equations: |
  x' = a*z*(1 - x) - r*x
  z' = (1 - p)*c*x*(1 - z) - g*z
  T = a*c*(1 - p)/(r*g)
claims:
  - {id: root, r0: sqrt(T)}
  - {id: square, r0: T}
  - {id: inverse, matrix: V_inverse, states: [x, z], rows: [[1/r, 0], [0, 1/g]]}
  - {id: eigenvalue, eigenvalue: (sqrt((r - g)^2 + 4*r*g*T) - r - g)/2, point: []}
  - {id: stable, stable: [], when: [sqrt(T) < 1]}
  - {id: exists, exists: [x, z], when: [T > 1]}
  - {id: routh, routh: 1, of: [1, u, v, w], equals: v - w/u, free: [u, v, w]}
  - {id: hurwitz, hurwitz: 2, of: [1, u, v, w], equals: u*v - w, free: [u, v, w]}
  - {id: cubic, conditions: [u*v > w, u > 0, w > 0], of: [1, u, v, w], free: [u, v, w]}
  - {id: cubic-only, conditions: [u*v > w, u > 0, w > 0], of: [1, u, v, w], free: [u, v, w], exactly: true}
""",
    "reinfection": """
equations: |
  S' = m - b*S*I - m*S
  I' = b*(S + s*R)*I - (g + m)*I
  R' = g*I - s*b*R*I - m*R
parameters: {b: 1, s: 3, g: 1, m: 1}
claims:
  - {id: backward, bifurcation: backward, when: [s*g > g + m]}
  - {id: backward-here, bifurcation: backward, at_values: true}
  - {id: same, implies: [s*g > g + m], when: [s > 1 + m/g], exactly: true}
""",
}


@cache
def model(name):
    return epilib.parse(TEXTS[name]) if name in TEXTS else epilib.load(name)


@cache
def audit(name):
    return epilib.check(model(name))


@cache
def spoiled_audit(name):
    whole = model(name)
    claims = [false for claim in whole.claims for false in hunting.spoiled(claim, whole, sharp=True)]
    return hunting.verdicts(whole, claims)

import pytest

import epilib

HOST_VECTOR = "dx/dt = a*z*(1 - x) - r*x; dz/dt = c*x*(1 - z) - g*z"
STRAINS = "dS/dt = m - a*S*I - b*S*J - m*S; dI/dt = a*S*I - g*I; dJ/dt = b*S*J - h*J"
TWO_ROUTES = "dS/dt = m - a*S*I - b*S*I - m*S; dE/dt = a*S*I - k*E; dI/dt = s*E + b*S*I - g*I"
LOGISTIC_VECTOR = (
    "dS/dt = m - a*S*Y - m*S; dI/dt = a*S*Y - g*I;"
    "dX/dt = n*(X + Y) - c*X*I - (v + k*(X + Y))*X; dY/dt = c*X*I - (v + k*(X + Y))*Y"
)
GROUPS = (
    "dS/dt = L - S*(a*I + b*J) - m*S; dI/dt = S*(a*I + b*J) - (g + m)*I;"
    "dT/dt = M - T*(c*I + e*J) - m*T; dJ/dt = T*(c*I + e*J) - (h + m)*J"
)
RADIUS = (
    "(a*L*(h + m) + e*M*(g + m) + sqrt((a*L*(h + m) + e*M*(g + m))^2 - 4*(a*e - b*c)*L*M*(g + m)*(h + m)))"
    "/(2*m*(g + m)*(h + m))"
)
RESERVOIR = "dS/dt = m - a*S*B - m*S; dI/dt = a*S*B - r*I; dB/dt = (u - v)*B + e*I"
VACCINATION = (
    "dS/dt = m - b*S*I - (m + f)*S + c*I + w*V; dI/dt = b*(S + s*V)*I - (m + c)*I;"
    "dV/dt = f*S - s*b*V*I - (m + w)*V"
)
CLOSED = "dS/dt = -b*S*I/N + g*I; dI/dt = b*S*I/N - g*I"
IMMIGRATION = "dS/dt = (1 - p)*A - b*S*I - d*S; dI/dt = p*A + b*S*I - k*I"
ROOT = "(b*A - d*k {} sqrt((b*A - d*k)^2 + 4*b*k*d*p*A))/(2*b*k)"
LOGISTIC = "dS/dt = r*S*(1 - S/K) - b*S*I; dI/dt = b*S*I - g*I"
MEDIA = "dS/dt = m - b*exp(-a*I)*S*I - m*S; dI/dt = b*exp(-a*I)*S*I - g*I"
PREDATOR = "S' = S*(1 - S/K) - b*S*I - a*S*P; I' = b*S*I - c*I - h*I*P; P' = e*a*S*P - d*P"
STANDARD = "S' = L - b*S*I/N - m*S; I' = b*S*I/N - k*I; R' = (k - m)*I - m*R; N = S + I + R"
CONSTANT = "S' = m*N - b*S*I/N - m*S + g*I; I' = b*S*I/N - (g + m)*I; N = S + I; R0 = b/(g + m)"
MASS_ACTION = "S' = g*I - b*S*I; I' = b*S*I - g*I"
TWO_SIZES = (
    "Sh' = g*Ih - b*Sh*Iv/Nh; Ih' = b*Sh*Iv/Nh - g*Ih; Sv' = m*Iv - c*Sv*Ih/Nh; Iv' = c*Sv*Ih/Nh - m*Iv;"
    "R0 = b*c*Nv/(Nh*g*m)"
)
REINFECTION = "S' = m - b*S*I - m*S; I' = b*(S + s*R)*I - (g + m)*I; R' = g*I - s*b*R*I - m*R"
RICKER = "S' = p*S*exp(-S) - b*S*I - d*S; I' = b*S*I - I"


def verdict_on(equations, claim, rest=""):
    lines = "".join(f"  {line.strip()}\n" for line in equations.split(";"))
    (found,) = epilib.check(epilib.parse(f"equations: |\n{lines}{rest}\nclaims:\n  - {{{claim}}}\n"))
    return found


@pytest.mark.parametrize(
    ("equations", "claim", "verdict", "words"),
    [
        (HOST_VECTOR, "r0: sqrt(a/r)*sqrt(c/g)", "holds", "spectral radius"),
        (HOST_VECTOR, "r0: a*c/(r*g)", "holds", "square"),
        (HOST_VECTOR, "r0: a^2/(r*g), when: [a = c]", "holds", ""),
        (HOST_VECTOR, "r0: a^2/r, when: [a = c]", "fails", "differs"),
        (HOST_VECTOR, "r0: a/r + c/g", "fails", "differs"),
        (HOST_VECTOR, "stable: [], when: [sqrt(a*c/(r*g)) < 1.001]", "fails", "positive real part"),
        (LOGISTIC_VECTOR, "r0: a*c*(n - v)/(k*g*n)", "holds", "square"),
        (GROUPS, f"r0: {RADIUS}", "holds", "spectral radius"),
        (GROUPS, f"stable: [S, T], when: [{RADIUS} <= 0.9]", "holds", "negative real part"),
        (GROUPS, f"stable: [S, T], when: [{RADIUS} < 1.000001]", "fails", "positive real part"),
        (STRAINS, 'r0: "Max(b/h, a/g)"', "holds", "spectral radius"),
        (STRAINS, "r0: a/g", "fails", "differs"),
        (TWO_ROUTES, "r0: a*s/(k*(g - b))", "fails", "differs"),
        (STRAINS, "r0: a/g, strain: I", "holds", "spectral radius"),
        (STRAINS, "stable: [S, I], when: [a > g]", "fails", "positive real part"),
        (STRAINS, "stable: [S, I], when: [a/g > b/h]", "holds", "negative real part"),
        (STRAINS, "at_most_equilibria: 3", "fails", "infinitely many"),
        (STRAINS, "at_most_equilibria: 3, when: [a/g > b/h]", "holds", "no more"),
        (RESERVOIR, "r0: a*e/(r*(v - u)), when: [v > u]", "holds", ""),
        (RESERVOIR, "r0: a*e/(r*(v - u))", "undecided", "valid only where"),
        (RESERVOIR, "r0: a*e/(r*v) + u/v", "holds", ""),
        (RESERVOIR, "r0: sqrt(a*e/(r*(v - u))), when: [v > u]", "holds", "new infections are"),
        (RESERVOIR, "r0: a*e/(r*v)", "fails", "differs"),
        (VACCINATION, "at_most_equilibria: 2", "fails", "3 equilibria"),
        (VACCINATION, "at_most_equilibria: 3", "holds", "no more"),
        (CLOSED, "r0: b/g", "holds", "spectral radius"),
        (CLOSED, "equilibrium: {S: g*N/b, I: N - g*N/b}", "holds", "vanish"),
        (CLOSED, "stable: [S, I], when: [b > g]", "holds", "within the conserved"),
        (CLOSED, "stable: [S, I], when: [b < g]", "fails", "No such equilibrium"),
        (CLOSED, "at_most_equilibria: 2", "holds", "no more"),
        (IMMIGRATION, f"component: I, point: [S, I], equals: {ROOT.format('+')}", "holds", "identically"),
        (IMMIGRATION, f"component: I, point: [S, I], equals: {ROOT.format('-')}", "fails", "differs"),
        (IMMIGRATION, f"equilibrium: {{I: {ROOT.format('+')}, S: (1 - p)*A/(b*I + d)}}", "holds", "vanish"),
        (IMMIGRATION, "at_most_equilibria: 1", "holds", "no more"),
        (IMMIGRATION, "r0: b*A/(d*k)", "fails", "no disease-free"),
        (LOGISTIC, "at_most_equilibria: 2", "fails", "3 equilibria"),
        (LOGISTIC, "component: S, point: [S, I], equals: (b*S - g)/(b*S - g)/(b*S - g)", "undecided", ""),
        (MEDIA, "equilibrium: {S: 1}", "holds", "vanish"),
        (MEDIA, "stable: [S], when: [b < g]", "holds", "negative real part"),
        (MEDIA, "stable: [S, I]", "undecided", "not a ratio of polynomials"),
        (LOGISTIC, "r0: b*K/g, when: [b < g, g < b]", "fails", "No parameters"),
        (PREDATOR, "r0: b*K/c", "holds", "another disease-free state"),
        (STANDARD, "equilibrium: {S: N*k/b, I: L*(b - k)/(b*k), R: (k - m)*I/m}", "holds", "vanish"),
        (STANDARD, "equilibrium: {S: S + 1}", "fails", "name each other"),
        (STANDARD, "equilibrium: {S: S^2 + 1}", "fails", "name each other"),
        (CONSTANT, "equilibrium: {S: N/R0, I: N*(1 - 1/R0)}", "holds", "vanish"),
        (CONSTANT, "equilibrium: {S: N/R0, I: 2*N*(1 - 1/R0)}", "fails", "name each other"),
        (MASS_ACTION, "r0: b/g", "undecided", "size"),
        (MASS_ACTION, "stable: [S], when: [b < g]", "undecided", "size"),
        (TWO_SIZES, "r0: R0", "holds", "square"),
        (TWO_SIZES, "stable: [Sh, Sv], when: [b*c < g*m]", "fails", "positive real part"),
        (REINFECTION, "stable: [S, I, R], when: [b > g + m]", "holds", "negative real part"),
        ("U' = U*(b - d - U - W); W' = W*(c - h - U - W)", "r0: c/(h + b - d)", "undecided", "`infected`"),
        (RICKER, "r0: b*log(p/d)", "undecided", "has no formula"),
    ],
)
def test_verdict(equations, claim, verdict, words):
    found = verdict_on(equations, claim)
    assert found.verdict == verdict and words in found.reason, found.reason


@pytest.mark.parametrize(
    ("equations", "values"),
    [
        (f"{MASS_ACTION}; R0 = b*N/g", ""),
        (f"{MASS_ACTION}; R0 = b*N/g", "parameters: {N: 1000}\ninitial: {S: 990, I: 10}"),
        (f"{MASS_ACTION}; R0 = b/g", "initial: {S: 1, I: 0.0001}"),
        (f"{CLOSED}; R0 = b/g", "parameters: {N: 1000}\ninitial: {S: 1000, I: 1}"),
    ],
)
def test_a_closed_population_has_the_size_that_was_meant(equations, values):
    claims = ("r0: R0", "stable: [S], when: [R0 < 1]", "r0: 2*R0", "stable: [S], when: [R0 < 1.00001]")
    assert [verdict_on(equations, c, values).verdict for c in claims] == ["holds", "holds", "fails", "fails"]


def test_a_special_value_counts_only_when_it_is_assumed():
    claim = "r0: (1 - p)*b*A/(d*k)"
    found = verdict_on(IMMIGRATION, claim, "parameters: {p: 0}")
    assert found.verdict == "undecided" and "`assume: [p = 0]`" in found.reason
    assert verdict_on(IMMIGRATION, claim, "assume: [p = 0]").verdict == "holds"


def test_a_claim_may_name_a_size_that_only_the_values_give():
    model = epilib.parse("""
equations: |
  dS/dt = -b*S*I + g*I
  dI/dt = b*S*I - g*I
parameters: {b: 0.0003, g: 0.1, N: 1000}
initial: {S: N - 1, I: 1}
claims:
  - {r0: b*N/g}
  - {r0: b/g}
  - {stable: [S], when: [b*N < g]}
""")
    assert [v.verdict for v in epilib.check(model)] == ["holds", "fails", "holds"]

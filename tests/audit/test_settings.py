"""Small claims on which a guess about the model would give a false verdict. Each is worked out by hand."""

import pytest

import epilib

OPEN = "S' = L - b*S*I - m*S; I' = b*S*I - g*I"
DOSES = "S' = L - b*S*I - (v + m)*S + w*V; V' = v*S - (w + m)*V; I' = b*S*I - g*I; C' = v*S"
DEATHS = "S' = L - b*S*I - m*S; I' = b*S*I - (m + d)*I; D' = d*I"
CLAMPED = "S' = L - b*S*Max(I, 0) - m*S; I' = b*S*Abs(I) - g*I"
SIR = "S' = -b*S*I/N; I' = b*S*I/N - g*I; R' = g*I"
SIS = "S' = g*I - b*S*I/N; I' = b*S*I/N - g*I"
MASS = "S' = g*I - b*S*I; I' = b*S*I - g*I"
NO_R = "S' = -b*S*I/N; I' = b*S*I/N - g*I"
PERIODS = "S' = -r*S*I/D; I' = r*S*I/D - I/D; R' = I/D"
CONTACT_TIME = "S' = -S*I/C; I' = S*I/C - I/T; R' = I/T"
VECTOR = "S' = r*I - a*S*Y/H; I' = a*S*Y/H - r*I; X' = m*Y - c*X*I/H; Y' = c*X*I/H - m*Y"
ROSS = "x' = a*z*(1 - x) - r*x; z' = c*x*(1 - z) - g*z"
RESERVOIR = "S' = L - b*S*B - m*S; I' = b*S*B - k*I; B' = x*I - d*B"
LEAKY = "S' = (1 - p)*L - b*S*I - m*S; I' = b*S*I - g*I"
FORCED = "S' = -b*(1 + cos(t))*S*I - m*S; I' = b*(1 + cos(t))*S*I - m*I"
SEXES = "Sm' = g*Im - a*Sm*If/Nf; Im' = a*Sm*If/Nf - g*Im; Sf' = h*If - b*Sf*Im/Nm; If' = b*Sf*Im/Nm - h*If"
UNLABELLED = "S' = g*I - a*S*Y/M; I' = a*S*Y/M - g*I; X' = h*Y - b*X*I/N; Y' = b*X*I/N - h*Y"
SUPERINFECTION = "I' = a*I*(1 - I - J) - g*I + s*I*J; J' = b*J*(1 - I - J) - h*J - s*I*J"
BURST = "T' = s - d*T - k*T*V; I' = k*T*V - e*I; V' = N*e*I - c*V - k*T*V"
IN_SYMBOLS = "parameters: {b: 0.3, g: 0.1, N: 1000}\ninitial: {S: N - 1, I: 1}"
RATES = "parameters: {b: 0.3, g: 0.1, N: 330000000}\ninitial: {S: 329999999, I: 1}"

# The equations, the rest of the file, and claims by their verdicts.
CASES = [
    (
        DOSES,
        "",
        {"r0: b*L*(w + m)/(m*g*(v + w + m))": "holds", "r0: 12345": "fails", "r0: b*L/(m*g)": "fails"},
    ),
    (
        DEATHS,
        "",
        {
            "exists: [S, I], when: [R0 > 1], exactly: true": "holds",
            "stable: [S, I, D]": "holds",
            "at_most_equilibria: 2": "holds",
            "equilibrium: {S: (m + d)/b, I: m*(R0 - 1)/b}": "holds",
            "equilibrium: {S: (m + d)/b, I: m*(R0 - 1)/b, D: 5}": "undecided",
            "component: D, point: [S, I], equals: 0": "undecided",
            "eigenvalue: 0, point: [S]": "holds",
            "polynomial: (lambda + m)*(lambda + m + d - b*S), point: [S]": "holds",
            "polynomial: lambda*(lambda + m)*(lambda + m + d - b*S), point: [S]": "holds",
            "equation: D, equals: d*I": "holds",
        },
    ),
    (
        CLAMPED,
        "",
        {"r0: b*L/(m*g)": "holds", "r0: b*L/(2*m*g)": "fails", "stable: [S], when: [b*L < 2*m*g]": "fails"},
    ),
    ("S' = 1 - S - b*S*Min(I, E); E' = b*S*Min(I, E) - E; I' = E - I", "", {"r0: b/2": "undecided"}),
    ("S' = 1 - S - I*Max(S - 1, 0); I' = I*Max(S - 1, 0) - I", "", {"unstable: [S]": "undecided"}),
    (
        SIR,
        IN_SYMBOLS,
        {
            "matrix: F, rows: [[b]]": "holds",
            "matrix: K, rows: [[b/g]]": "holds",
            "matrix: K, rows: [[2*b/g]]": "fails",
            "r0: b/g, set: {N: 2000}": "holds",
            "r0: b/(2*g), set: {N: 2000}": "fails",
            "r0: 1000*b/(g*N)": "fails",
            "identity: S + I + R, equals: N": "holds",
        },
    ),
    (f"{SIR}; C' = b*S*I/N", IN_SYMBOLS, {"r0: b/g": "holds", "eigenvalue: b - g, point: [S]": "holds"}),
    (
        NO_R,
        IN_SYMBOLS,
        {
            "r0: b/g": "holds",
            "unstable: [S], when: [b > g]": "holds",
            "stable: [S], when: [b < g]": "undecided",
        },
    ),
    (
        SIS,
        IN_SYMBOLS,
        {
            "equilibrium: {S: g*N/b, I: N*(1 - g/b)}": "holds",
            "equilibrium: {S: g*N/b, I: N*(b/g - 1)}": "fails",
            "invariant: [I <= N]": "holds",
            "exists: [S, I]": "fails",
            "exists: [S, I], when: [b > g], exactly: true": "holds",
            "value: I, point: [S, I], is: 666.7": "holds",
        },
    ),
    (
        SIS,
        "parameters: {N: 1000}\ninitial: {S: 0.9, I: 0.1}",
        {"r0: b/g": "undecided", "r0: b/(g*N)": "undecided"},
    ),
    (
        MASS,
        "",
        {
            "component: I, point: [S, I], equals: 1 - g/b": "undecided",
            "component: I, point: [S, I], equals: 1 - S": "undecided",
            "implies: [b > g], point: [S, I]": "undecided",
            "exists: [S, I], when: [b > g]": "undecided",
            "component: S, point: [S, I], equals: g/b": "holds",
            "matrix: V, rows: [[2*g]]": "fails",
            "equation: I, equals: b*S*I + g*I": "fails",
        },
    ),
    (MASS, "totals: [S + I = 1]", {"r0: b/g": "holds", "r0: 2*b/g": "fails"}),
    (MASS, "totals: {S + I: K}", {"r0: b*K/g": "holds", "r0: b/g": "fails"}),
    (
        MASS,
        "parameters: {S0: 900}\ninitial: {S: S0, I: 100}",
        {"r0: b*(S0 + 100)/g": "holds", "r0: b*S0/g": "undecided"},
    ),
    ("S' = -b*S*I - v*S; I' = b*S*I - g*I; V' = v*S", "initial: {S: 0.9, I: 0.1}", {"r0: b/g": "holds"}),
    (PERIODS, "parameters: {r: 2.5, D: 5}", {"r0: r": "undecided", "r0: r*D": "undecided"}),
    (
        CONTACT_TIME,
        "parameters: {C: 1, T: 3}\ninitial: {S: 0.99, I: 0.01}",
        {"r0: T/C": "holds", "r0: T": "fails"},
    ),
    (
        VECTOR,
        "parameters: {H: 1000, M: 1000}\ninitial: {S: H - 1, I: 1, X: M}",
        {"r0: a*c*M/(H*r*m)": "holds", "r0: a*c/(r*m)": "fails"},
    ),
    (
        ROSS,
        "parameters: {a: 2, c: 2, r: 1, g: 1}",
        {
            "exists: [x, z], when: [R0 > 1]": "holds",
            "identity: R0, equals: a*c/(r*g)": "undecided",
            "value: R0, is: 2": "holds",
            "value: R0, is: 4": "holds",
            "value: R0, is: 3": "fails",
        },
    ),
    (
        RESERVOIR,
        "",
        {
            "matrix: F, rows: [[0, b*L/m], [x, 0]]": "holds",
            "matrix: V, rows: [[k, 0], [0, d]]": "holds",
            "matrix: F, rows: [[0, b*L/m], [2*x, 0]]": "fails",
            "entry: F, row: I, column: B, equals: 0": "fails",
        },
    ),
    (f"{OPEN}; H' = h*I - m*H", "", {"matrix: V, states: [I, H], rows: [[g, 0], [-h, m]]": "holds"}),
    (
        "S' = L - b*S*I - m*S; I' = b*S*I - (m + a)*I",
        "",
        {
            "r0: b*L/m^2, when: [a = 0]": "holds",
            "r0: b*L/m^2, when: [a*b = 0]": "fails",
            "exists: [S, I], when: [a = 0, b*L > m^2], exactly: true": "fails",
            "implies: [a < m], when: [a = 0], exactly: true": "fails",
            "implies: [L = m], when: [(a - m)*L = (a - m)*m]": "fails",
        },
    ),
    (
        OPEN,
        "assume: [m < g]",
        {"r0: b*L/(m*g), set: {m: 2, g: 1}": "fails", "exists: [S], when: [m = g]": "fails"},
    ),
    (
        LEAKY,
        "",
        {
            "implies: [(1 - p)*x^2 >= 0], free: [x]": "holds",
            "identity: p, equals: p, when: [p > 1]": "undecided",
        },
    ),
    (
        OPEN,
        "",
        {
            "implies: [1 + sqrt(b - g) > 0]": "fails",
            "r0: b*S^0/g": "undecided",
            "implies: [R0 > 1], when: [L - b*S*I - m*S = 0, b*S*I = g*I]": "undecided",
            "implies: [R0 > 1], when: [L - b*S*I - m*S = 0, b*S*I = g*I, I > 0]": "holds",
            "implies: [I > 0], when: [I >= 0]": "undecided",
            "identity: b*S, equals: g, when: [b*S*I = g*I]": "undecided",
            "implies: [S = L/m], when: [I = 0, L = m*S]": "undecided",
            "implies: [b*S*I > 0], set: {I: 0}": "undecided",
            "entry: jacobian, row: S, column: S, equals: -m, set: {I: 0}": "undecided",
            "identity: S^0.5, equals: sqrt(S)": "holds",
            "implies: [1 + sqrt(b - g) > 0], when: [b > g]": "holds",
            "implies: [1/(b - g)^2 > 0]": "undecided",
            "identity: b + g, equals: (b^2 - g^2)/(b - g)": "undecided",
            "identity: sqrt(x^2), equals: x, free: [x]": "fails",
            "identity: sqrt(x*y), equals: sqrt(x)*sqrt(y), free: [x, y]": "fails",
            "conditions: [x = 0, y > 0], of: [x, y, -1], free: [x, y]": "undecided",
            "constant: I, when: [b*S = g]": "undecided",
            "invariant: [I > 0]": "holds",
            "invariant: [I <= 1], when: [b*S < g]": "undecided",
            "eigenvalue: (-b*I - m + sqrt((b*I + m)^2 - 4*b*g*I))/2, point: [S, I]": "holds",
        },
    ),
    ("I' = (a - b)^2*I - I^2", "", {"exists: [I]": "fails", "exists: [I], when: [a > b]": "holds"}),
    ("S' = 1 - S; I' = -sqrt(I)", "", {"invariant: [I > 0]": "undecided", "invariant: [I >= 0]": "holds"}),
    ("S' = -S/(S + I); I' = -I", "", {"invariant: [S > 0]": "undecided"}),
    (
        "S' = m*N - b*S*I/N - m*S; I' = b*S*I/N - (g + m)*I; R' = g*I - m*R; N = S + I + R",
        "",
        {
            "entry: jacobian, point: [S], row: S, column: S, equals: -m": "undecided",
            "entry: jacobian, point: [S], row: S, column: S, equals: -g": "fails",
            "polynomial: (lambda + m)*(lambda - b + g + m), point: [S]": "undecided",
            "polynomial: (lambda + m)*(lambda + b + g + m), point: [S]": "fails",
        },
    ),
    (
        "S' = m*N - b*S*I/N - m*S; I' = b*S*I/N - (g + m)*I; R' = g*I - m*R",
        "parameters: {N: 1000}\ninitial: {S: 990, I: 10}",
        {"constant: S + I + R": "holds", "constant: S + I": "fails"},
    ),
    (
        "S' = m*(1 - q*I) - b*S*I - m*S; I' = b*S*I + q*m*I - (g + m)*I",
        "parameters: {m: 0.1, q: 0.5, b: 0.5, g: 0.1}",
        {
            "component: S, point: [S, I], equals: 1/R0": "undecided",
            "value: R0, is: 3.33": "undecided",
            "value: R0, is: 3.5": "fails",
            "r0: 3.33, set: {m: 0.1, q: 0.5, b: 0.5, g: 0.1}": "undecided",
            "r0: 2.75, set: {m: 0.1, q: 0.5, b: 0.5, g: 0.1}": "undecided",
            "r0: 3.35, set: {m: 0.1, q: 0.5, b: 0.5, g: 0.1}": "fails",
        },
    ),
    (
        "S' = S*(1 - S/K) - b*S*I - a*S*P; I' = b*S*I - m*I; P' = c*a*S*P - d*P",
        "",
        {"r0: b*K/m": "undecided", "stable: [S], when: [R0 < 1]": "undecided"},
    ),
    (
        "S' = L - b*S*I - m*S; I' = b*S*I - m*I - Min(k*I, c); N = S + I",
        "",
        {
            "equilibrium: {S: N}": "undecided",
            "entry: jacobian, row: I, column: I, equals: b*S - m - k": "fails",
            "stable: [S], when: [b*L < m*(m + k)]": "holds",
        },
    ),
    ("S' = L - b*S*I - m*S; I' = b*S*I - m*I - h", "", {"invariant: [I >= 0]": "fails"}),
    (
        LEAKY,
        "",
        {"exists: [S], when: [p <= 1]": "undecided", "equilibrium: {S: (1 - p)*L/m}, when: [p < 1]": "holds"},
    ),
    (
        "S' = -b*S*I; I' = b*S*I - g*I",
        "parameters: {b: 0.3, g: 0.1}\ninitial: {S: 0.99, I: 0.01}",
        {
            "stays: {I: 0}, during: [0, 160]": "undecided",
            "identity: log(b/g), equals: log(b) - log(g)": "holds",
        },
    ),
    (
        f"{OPEN}; R' = g*I - m*R",
        "parameters: {L: 10, b: 0.001, m: 0.01, g: 0.2}\ninitial: {S: 990, I: 10}",
        {
            "implies: [2 - S/S* - S*/S >= 0], point: [S, I, R]": "undecided",
            "satisfied: [S <= S*]": "undecided",
            "value: S*, is: 200": "undecided",
            "identity: b*S^*, equals: g": "undecided",
            "identity: b*S^*, equals: g, point: [S, I, R]": "holds",
            "value: m, is: 0.05, within: 5%": "fails",
            "value: R0, is: 5.1, within: 5%": "holds",
            "reaches: {S: 205, I: 39}, at: 3000, within: 5%": "holds",
            "reaches: {S: 205, I: 37}, at: 3000, within: 5%": "fails",
            "value: 1000/3, is: 330": "undecided",
            "value: 1000/3, is: 300": "fails",
            "stable: [S, I]": "undecided",
            "stable: [S, R]": "fails",
        },
    ),
    (
        OPEN,
        "",
        {
            "lyapunov: S - S* - S* ln(S/S*) + I - I* - I* ln(I/I*), point: [S, I]": "holds",
            "lyapunov: S - S* - S*ln(S/S*) + I - I* - I*ln(I/I*), point: [S, I]": "undecided",
            "lyapunov: I, point: [S], when: [R0 < 1, S <= L/m]": "holds",
        },
    ),
    (DOSES, "", {"equilibrium: {S: L*(w + m)/(m*(v + w + m)), V: v*S/(w + m), C: 0}": "undecided"}),
    (
        MASS,
        "parameters: {b: 0.0005, g: 0.1, N: 1000}\ninitial: {S: 999, I: 1}",
        {
            "value: R0, is: 10, set: {N: 2000}": "undecided",
            "sensitivity: N, is: 1": "undecided",
            "r0: 2000*b/g, set: {N: 2000}": "holds",
            "r0: 500*b/g, set: {S: 499}": "holds",
        },
    ),
    ("I' = -exp(-t)*I", "initial: {I: 1}", {"trend: {I: falls}, during: [0, 5]": "holds"}),
    (
        "S' = S*(1 - S/K)*(S - A) - b*S*I; I' = b*S*I - m*I",
        "assume: [A < K]",
        {
            "component: S, point: [S, I], equals: K/R0": "holds",
            "implies: [b*A > m], when: [R0 > 1]": "fails",
            "eigenvalue: b*K - m, point: [S], when: [S = K]": "holds",
        },
    ),
    ("S' = S*(1 - S/K)*(S - A) - b*S*I; I' = b*S*I - m*I", "", {"sensitivity: A, equals: 1": "undecided"}),
    (
        "S' = r*S*(1 - S/K) - b*S*I - H; I' = b*S*I - m*I",
        "",
        {"r0: b*K/(2*m)*(1 + sqrt(1 - 4*H/(r*K))), when: [4*H < r*K]": "undecided"},
    ),
    ("T' = s - T^2", "", {"equilibrium: {T: sqrt(s)}": "holds", "equilibrium: {T: -sqrt(s)}": "undecided"}),
    (
        f"{OPEN}; R0 = b*S/g",
        "",
        {
            "r0: R0": "holds",
            "stable: [S, I], when: [R0 > 1]": "undecided",
            "routh: 1, of: [1, 2, 3, 6], equals: 0": "undecided",
        },
    ),
    (FORCED, "", {"constant: (S + I)*exp(m*t)": "holds", "constant: (S + I)*t": "fails"}),
    (
        SIR,
        RATES,
        {
            "value: b/g, is: 2.9": "fails",
            "value: b/g, is: 3.00": "holds",
            "value: -b/g, is: -2.9": "fails",
            "value: g, is: 0.0": "fails",
            "value: 1 - g/b, is: 0": "fails",
            "value: 1 - g/b, is: 66.7%": "holds",
            "value: 1 - g/b, is: 66 %": "holds",
            "value: 1 - g/b, is: 66.5%": "fails",
            "value: 1 - g/b, is: 6.66×10⁻¹": "holds",
            "value: 1 - g/b, is: '6.67 \\times 10^{-1}'": "holds",
            "value: 1 - g/b, is: 6.68*10^-1": "fails",
            "value: 1 - g/b, is: 2/3": "holds",
            "value: 1 - g/b, is: 7/10": "fails",
            "value: N/7, is: 4.71e7": "holds",
            "value: N/9, is: 3.66e7": "holds",
        },
    ),
    (
        "S' = -b*S*I/N; E' = b*S*I/N - g*E; I' = g*E - g*I; R' = g*I",
        RATES,
        {"trend: {I: rises}, during: [0, 200]": "fails", "trend: {S: falls}, during: [0, 900]": "holds"},
    ),
    *(
        (
            SEXES,
            rest,
            {
                "equilibrium: {Sm: Nm, Sf: Nf}": "holds",
                "matrix: F, rows: [[0, a*Nm/Nf], [b*Nf/Nm, 0]]": "holds",
                "matrix: F, rows: [[0, a], [b, 0]]": "fails",
                "identity: Sm + Im, equals: Nm": "holds",
                "implies: [Im < Nm]": "holds",
                "implies: [Im < Nf]": "fails",
            },
        )
        for rest in (
            "",
            "parameters: {Nm: 1000, Nf: 1010}\ninitial: {Sm: 990, Im: 10, Sf: 1010}",
            "parameters: {Nm: 1000, Nf: 2000}\ninitial: {Sm: 990, Im: 10, Sf: 2000}",
        )
    ),
    (UNLABELLED, "", {"identity: S + I, equals: N": "undecided", "identity: S + I, equals: M": "undecided"}),
    (
        UNLABELLED,
        "parameters: {N: 10, M: 50}\ninitial: {S: 9, I: 1, X: 50}",
        {"equilibrium: {S: N, X: M}": "holds", "equilibrium: {S: M, X: N}": "fails"},
    ),
    (
        "S' = g*I - b*K*S*I; I' = b*K*S*I - g*I",
        "parameters: {K: 100}\ninitial: {S: 99, I: 1}",
        {"implies: [I < K]": "undecided"},
    ),
    (
        SUPERINFECTION.replace("I", "I1").replace("J", "I2"),
        "",
        {
            "r0: 'Max(a/g, b/h)'": "holds",
            "stable: [], when: [R0 < 1]": "holds",
            "r0: (a*h/b + s*(1 - h/b))/g": "undecided",
        },
    ),
    (
        SUPERINFECTION,
        "",
        dict.fromkeys(
            ["r0: 'Max(a/g, b/h)'", "stable: [], when: [R0 < 1]", "r0: (a*h/b + s*(1 - h/b))/g"], "undecided"
        ),
    ),
    (SUPERINFECTION.replace("J", "x1").replace("I", "x2"), "", {"r0: (a*h/b + s*(1 - h/b))/g": "holds"}),
    (SUPERINFECTION.replace("J", "S"), "", {"r0: (a*h/b + s*(1 - h/b))/g": "holds"}),
    (
        "S' = m - b*(2 + cos(t))*S*I - m*S; I' = b*(2 + cos(t))*S*I - g*I",
        "",
        {
            "equilibrium: {S: 1}": "holds",
            "equilibrium: {S: g/(b*(2 + cos(t))), I: m/g - m/(b*(2 + cos(t)))}": "undecided",
            "identity: b*(2 + cos(t))*S, equals: g, point: [S, I]": "undecided",
            "identity: S, equals: 1, point: [S]": "holds",
        },
    ),
    (
        "S' = (n - m)*S - b*S*I + n*I; I' = b*S*I - g*I",
        "parameters: {n: 2, m: 1, b: 1, g: 4}\ninitial: {S: 8, I: 1}",
        dict.fromkeys(["r0: 0", "value: R0, is: 2.0", "satisfied: [R0 < 1]"], "undecided"),
    ),
    (
        "S' = L - b*S*I - m*S; I' = b*S*I - (g + m)*I; R' = g*I - m*R",
        "parameters: {L: 10, b: 0.001, g: 0.2, m: 0.01}\ninitial: {S: L/m - 10, I: 10}",
        {
            "invariant: [S + I + R <= L/m]": "holds",
            "invariant: [S + I + R <= m/L]": "fails",
            "constant: S + I + R": "fails",
        },
    ),
    (
        "S' = m*N - b*S*I/N - m*S + g*I; I' = b*S*I/N - (g + m)*I",
        "parameters: {N: 1000}\ninitial: {S: 990, I: 10}",
        {
            "invariant: [S + I <= N]": "holds",
            "invariant: [S + I <= m*N]": "undecided",
            "constant: S + I": "holds",
            "equation: S, equals: m*(N - S) - b*S*I/N + g*I": "holds",
            "equation: S, equals: (m + g)*I - b*S*I/N": "undecided",
            "unstable: [S], when: [R0 > 1]": "holds",
            "exists: [S, I], when: [R0 > 1], exactly: true": "holds",
        },
    ),
    *(
        (
            "s' = m - m*s - b*s*i + g*i + d*s*i; i' = b*s*i - (m + g + d)*i + d*i^2",
            rest,
            {
                "stable: [s, i], when: [b > m + g + d]": "undecided",
                "unstable: [s, i], set: {m: 1, b: 8, g: 1, d: 4}, when: [s + i = 1]": "undecided",
                "exists: [s, i], when: [b > m + g + d], unique: true": "undecided",
                "at_most_equilibria: 2": "undecided",
                "identity: i, equals: m/d, point: [s, i], when: [b < m + g + d]": "undecided",
                "stable: [s], when: [R0 < 1]": "holds",
                "stable: [s]": "fails",
            },
        )
        for rest in ("totals: [s + i = 1]", "initial: {s: 0.9, i: 0.1}")
    ),
    (
        MASS,
        "totals: [S + I = 1]",
        {
            "lyapunov: I, point: [S], region: [S > g/b], when: [b < g]": "undecided",
            "lyapunov: I, point: [S], region: [S < g/b], when: [b < g]": "holds",
        },
    ),
    (
        OPEN,
        "parameters: {L: 1, m: 1, b: 0.5, g: 1/D, D: 10, spare: 2}",
        {
            "sensitivity: D, is: 1": "undecided",
            "sensitivity: D, is: 0": "undecided",
            "sensitivity: D, equals: 0": "undecided",
            "sensitivity: g, is: -1": "holds",
            "r0: b*L*D/m": "undecided",
            "stable: [S], set: {D: 1, b: 0.5, L: 1, m: 1}": "undecided",
            "r0: b*L*spare/m": "fails",
        },
    ),
    *(
        (
            OPEN,
            f"parameters: {{R0: 2.5, L: 1, m: 1, g: 0.1, b: {value}}}",
            dict.fromkeys(
                ["sensitivity: b, is: 1", "sensitivity: b, is: 0", "r0: R0", "stable: [S], when: [R0 < 1]"],
                "undecided",
            ),
        )
        for value in ("R0*g", "0.25")
    ),
    *(
        (
            OPEN,
            f"assume: [{tie}]",
            dict.fromkeys(["sensitivity: m, equals: -1", "sensitivity: m, equals: 0"], "undecided"),
        )
        for tie in ("L = m", "m = L")
    ),
    (
        "S' = L - b*S*I - m*S; I' = b*S*I - (g + m)*I; R' = g*I + (a - m)*R",
        "",
        {"bifurcation: forward, when: [a > m]": "undecided", "bifurcation: forward, when: [a < m]": "holds"},
    ),
    (
        "S' = L - b*S*I/N - m*S; I' = b*S*I/N - g*I",
        "parameters: {N: 100, m: 0.1, L: m*N, b: 1, g: 0.5}",
        {
            "r0: b/g": "undecided",
            "r0: b*g": "fails",
            "sensitivity: m, is: 0": "undecided",
            "sensitivity: g, is: 0": "fails",
        },
    ),
    (
        "S' = m - b*S*I - m*S; I' = b*S*I - (g + m)*I",
        "parameters: {m: 1, g: 9, b: 19}",
        {
            "value: R0, is: 1": "undecided",
            "value: R0, is: 2": "holds",
            "sensitivity: g, is: -1": "undecided",
            "sensitivity: m, is: 0": "undecided",
            "sensitivity: b, is: 1": "holds",
            "sensitivity: g, is: 1": "fails",
        },
    ),
    ("S' = L*exp(-t) - m*S", "", {"equilibrium: {S: L*exp(-t)/m}": "undecided"}),
    (
        "S' = -Max(0, 1 - Abs(t - 5))*S",
        "initial: {S: 1}",
        {"trend: {S: falls}, during: [0, 9]": "undecided", "trend: {S: falls}, during: [4, 5.5]": "holds"},
    ),
    (BURST.replace("N*e", "p"), "assume: [p > e]", {"r0: (p - e)*k*s/(e*c*d)": "undecided"}),
    (BURST, "assume: [N > 1]", {"r0: (N - 1)*k*s/(c*d)": "undecided", "r0: (N - 1)*k*s/c": "fails"}),
    (
        "S' = L - (1 - u)*b*S*I - m*S; I' = (1 - u)*b*S*I - g*I",
        "",
        {
            "implies: [R0 > 0], when: [0 <= u <= 1]": "undecided",
            "implies: [R0 >= 0], when: [u <= 1]": "holds",
        },
    ),
    (
        "S' = L - (1 - e*p)*b*S*I - m*S; I' = (1 - e*p)*b*S*I - g*I",
        "",
        {
            "implies: [R0 > 0], when: [e <= 1, p <= 1]": "undecided",
            "implies: [R0 > 0], when: [e*p <= 1]": "undecided",
            "implies: [R0 > 0], when: [e <= 1, p < 1]": "holds",
        },
    ),
]


def model_of(equations, rest="", *claims):
    lines = "".join(f"  {line.strip()}\n" for line in equations.split(";"))
    listed = "".join(f"  - {{{claim}}}\n" for claim in claims)
    return epilib.parse(f"equations: |\n{lines}{rest}\nclaims:\n{listed}")


@pytest.mark.parametrize(("equations", "rest", "claims"), CASES)
def test_verdicts(equations, rest, claims):
    audit = epilib.check(model_of(equations, rest, *claims))
    assert dict(zip(claims, (verdict.verdict for verdict in audit), strict=True)) == claims


@pytest.mark.parametrize(
    ("equations", "rest", "claim", "words"),
    [
        (SIS, IN_SYMBOLS, "r0: b/g", "S + I is taken to be N"),
        (NO_R, IN_SYMBOLS, "r0: b/g", "Before infection, the total S + I is taken to be N"),
        (DEATHS, "", "stable: [S, I]", "D only counts"),
        (LEAKY, "", "stable: [S, I]", "p is taken as a fraction"),
        (RESERVOIR, "", "r0: sqrt(b*L*x/(m*k*d))", "The new infections are"),
    ],
)
def test_what_a_verdict_rests_on_is_printed_with_it(equations, rest, claim, words):
    audit = epilib.check(model_of(equations, rest, claim))
    assert words in " ".join(str(audit).split()) and words in " ".join(str(audit[0]).split())


def test_the_line_that_an_undecided_verdict_names_settles_it():
    line = epilib.check(model_of(MASS, "", "r0: b/g"))[0].reason.split("`")[1]
    assert epilib.check(model_of(MASS, line, "r0: b/g"))[0].verdict == "holds"


def test_a_total_that_changes_is_refused():
    with pytest.raises(epilib.ModelError, match="under `totals`, but it changes"):
        epilib.check(model_of(OPEN, "totals: [S + I = 1]", "r0: b/g"))


def test_the_analyses_take_the_same_premises_as_claims():
    model = model_of(DEATHS, "parameters: {L: 4, b: 1, m: 1, d: 1}")
    assert [len(e.positive) for e in epilib.equilibria(model)] == [1, 2]
    assert [(p.state["I"], p.stable) for p in epilib.points(model)] == [(0, False), (1, True)]
    assert epilib.stability(model, "S", when="R0 < 1").verdict == "stable"
    assert epilib.stability(model, "S I", when="d = 0").verdict == "stable"
    assert epilib.next_generation(model_of(CLAMPED)).r0 == epilib.next_generation(model_of(OPEN)).r0
    assert not epilib.next_generation(model_of(PERIODS)).r0.has(model_of(PERIODS).symbols("D"))


def test_r0_is_taken_where_only_infection_would_fill_a_class():
    """Those in Q are the r*N/w who wait for a test. The recovered wait in P, which is empty at first."""
    model = model_of(
        "S' = -b*S*I/N - f*S + w*Q; Q' = f*S - w*Q; I' = b*S*I/N - (g + f)*I;"
        "R' = g*I + f*I - f*R + w*P; P' = f*R - w*P; f = r*N/(S + I + R)",
        "parameters: {b: 0.5, g: 0.2, r: 0.01, w: 0.5, N: 1000}\ninitial: {S: 999, I: 1}",
    )
    assert epilib.next_generation(model).value == pytest.approx(0.5 * 0.98 / (0.2 + 10 / 980))


def test_a_class_that_stays_empty_at_the_given_values_is_not_called_positive():
    model = model_of(
        "S' = w*R - b*S*I; I' = b*S*I - (g + m)*I; R' = g*I - w*R; D' = m*I",
        "parameters: {b: 0.5, g: 0.1, m: 0, w: 0.05}\ninitial: {S: 0.99, I: 0.01}",
    )
    assert [e.positive for e in epilib.equilibria(model) if e.only_when] == [model.states[:3]]

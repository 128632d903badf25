"""The kinds of claim, and the keys that each has in a model file."""

READINGS = ("error", "gap in the proof", "omission", "misprint", "convention", "unreadable", "not checkable")
MATRICES = ("jacobian", "F", "V", "V_inverse", "K")

TEXTS = ("where", "says", "reading", "note")
ANYWHERE = ("id", *TEXTS, "let", "set")
#: For each kind: how its own key is read, the other keys that it needs, and those that it may have.
KINDS = {
    "equilibrium": ("formulas", "", "when"),
    "component": ("state", "point equals", "when"),
    "equation": ("state", "equals", ""),
    "identity": ("formula", "equals", "point when free"),
    "r0": ("formula", "", "strain when"),
    "matrix": ("matrix", "rows", "point states"),
    "entry": ("matrix", "row column equals", "point"),
    "polynomial": ("formula", "", "point block variable"),
    "coefficient": ("whole", "equals", "point block leading"),
    "eigenvalue": ("formula", "", "point when"),
    "routh": ("whole", "of equals", "index free"),
    "hurwitz": ("whole", "of equals", "free"),
    "conditions": ("conditions", "of", "free exactly when"),
    "stable": ("states", "", "when"),
    "unstable": ("states", "", "when"),
    "globally_stable": ("states", "", "when"),
    "lyapunov": ("formula", "point", "when region"),
    "exists": ("states", "", "when exactly unique"),
    "force_polynomial": ("formula", "point variable", "force when"),
    "sensitivity": ("parameter", "", "equals is within threshold when"),
    "bifurcation": ("direction", "", "when exactly strain at_values"),
    "implies": ("conditions", "", "point when exactly free"),
    "at_most_equilibria": ("whole", "", "when"),
    "invariant": ("conditions", "", "when"),
    "constant": ("formula", "", "when"),
    "value": ("formula", "is", "point within"),
    "satisfied": ("conditions", "", ""),
    "reaches": ("numbers", "at", "within"),
    "stays": ("numbers", "during", "within"),
    "peak": ("numbers", "during", "within"),
    "trough": ("numbers", "during", "within"),
    "trend": ("trends", "", "during"),
    "unchecked": ("text", "", ""),
}
#: How each other key is read.
KEYS = {
    "equals": "formula",
    "leading": "formula",
    "when": "conditions",
    "point": "states",
    "block": "states",
    "states": "states",
    "strain": "state",
    "row": "state",
    "column": "state",
    "index": "whole",
    "rows": "rows",
    "of": "coefficients",
    "exactly": "truth",
    "unique": "truth",
    "at_values": "truth",
    "region": "conditions",
    "force": "formula",
    "threshold": "formula",
    "is": "quoted",
    "at": "number",
    "within": "number",
    "during": "span",
    "set": "values",
}

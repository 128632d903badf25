"""Ways to spoil a true claim, and ways to change a model that change no claim about its formulas."""

import random
from collections.abc import Mapping
from dataclasses import replace

import sympy as sp

import epilib

SLIP = sp.Rational(101, 100)
OPPOSITES = {"rises": "falls", "falls": "rises", "forward": "backward", "backward": "forward"}
#: The kinds whose `when` is a theorem's hypothesis.
THEOREMS = ("stable", "unstable", "globally_stable", "lyapunov", "exists", "implies", "bifurcation")


def is_about_numbers(claim):
    runs = ("satisfied", "reaches", "stays", "peak", "trough", "trend", "unchecked")
    return claim.kind in runs or "is" in claim.parts or claim.parts.get("at_values")


def _with(claim, how, **parts):
    return replace(claim, id=f"{claim.id}: {how}", parts={**claim.parts, **parts})


def _slips(formula, claim, model, draw):
    """With a factor of 1.01, and with a term left out."""
    if formula.has(*model.states) and claim.kind == "eigenvalue":
        # It may be 0 there.
        yield "a term", formula + SLIP
        return
    if formula == 0 or formula.has(*model.states):
        yield "a term", formula + SLIP - 1
    else:
        yield "a factor", formula * SLIP
    idle = (*model.states, *claim.parts.get("set", ()))
    sums = [part for part in sp.preorder_traversal(formula) if part.is_Add and not part.has(*idle)]
    if sums and claim.kind != "eigenvalue":
        chosen = draw.choice(sums)
        yield "a dropped term", formula.xreplace({chosen: chosen - draw.choice(chosen.args)})


def _reversed(condition):
    return condition.func(condition.rhs, condition.lhs)


def _widened(condition):
    return condition.func(condition.lhs, condition.rhs * (SLIP if condition.rel_op[0] == "<" else 1 / SLIP))


def _off(quoted, claim):
    printed, digit = quoted
    return printed + 3 * claim.parts.get("within", digit) + abs(printed) / 100, digit


def spoiled(claim, model, seed=0, sharp=False):
    """Claims that are false if this one is true. If it is `sharp`, no condition or bound can be relaxed."""
    kind, parts, draw = claim.kind, claim.parts, random.Random(f"{seed} {claim.id}")
    main = parts[kind]
    if "is" in parts:
        yield _with(claim, "off", **{"is": _off(parts["is"], claim)})
    elif "equals" in parts or kind in ("r0", "eigenvalue"):
        key = "equals" if "equals" in parts else kind
        for how, formula in _slips(parts[key], claim, model, draw):
            yield _with(claim, how, **{key: formula})
    elif kind == "equilibrium":
        state = draw.choice([x for x, formula in main.items() if formula != 0])
        yield _with(claim, "a factor", equilibrium={**main, state: main[state] * SLIP})
    elif kind == "matrix":
        rows = parts["rows"].as_mutable()
        place = draw.randrange(len(rows))
        for how, entry in _slips(rows[place], claim, model, draw):
            rows[place] = entry
            yield _with(claim, how, rows=rows.as_immutable())
    elif kind in ("polynomial", "force_polynomial"):
        yield _with(claim, "a factor", **{kind: main.xreplace({parts["variable"]: parts["variable"] * SLIP})})
    elif kind in ("reaches", "stays", "peak", "trough"):
        state = draw.choice(list(main))
        yield _with(claim, "off", **{kind: {**main, state: _off(main[state], claim)}})
    elif kind == "trend":
        state = draw.choice(list(main))
        yield _with(claim, "reversed", trend={**main, state: OPPOSITES[main[state]]})
    elif kind in ("stable", "unstable"):
        other = "unstable" if kind == "stable" else "stable"
        kept = {key: part for key, part in parts.items() if key != kind}
        yield replace(claim, id=f"{claim.id}: reversed", kind=other, parts={**kept, other: main})
    elif kind == "bifurcation":
        yield _with(claim, "reversed", bifurcation=OPPOSITES[main])
    elif kind == "constant":
        yield _with(claim, "a term", constant=main + model.states[0] / 100)
    elif kind == "lyapunov":
        yield _with(claim, "reversed", lyapunov=-main)
    elif kind in ("implies", "satisfied") and not isinstance(main[0], sp.Eq):
        yield _with(claim, "reversed", **{kind: (_reversed(main[0]), *main[1:])})
    if sharp:
        yield from _relaxed(claim)


def _relaxed(claim):
    kind, main = claim.kind, claim.parts[claim.kind]
    if kind == "at_most_equilibria":
        yield _with(claim, "one fewer", at_most_equilibria=main - 1)
    if kind == "invariant":
        yield _with(claim, "narrowed", invariant=(main[0].func(main[0].lhs, main[0].rhs / SLIP), *main[1:]))
    key = "conditions" if kind == "conditions" else "when" if kind in THEOREMS else None
    if claim.parts.get(key):
        first, *others = claim.parts[key]
        yield _with(claim, "a reversed condition", **{key: (_reversed(first), *others)})
        yield _with(claim, "a widened condition", **{key: (_widened(first), *others)})


def verdicts(model, claims):
    return epilib.check(replace(model, claims=tuple(claims)))


def _replaced(part, names):
    if isinstance(part, sp.Basic):
        if part.is_Relational:
            return part.func(*(side.xreplace(names) for side in part.args), evaluate=False)
        return part.xreplace(names)
    if isinstance(part, Mapping):
        return {_replaced(key, names): _replaced(value, names) for key, value in part.items()}
    if isinstance(part, tuple):
        return tuple(_replaced(each, names) for each in part)
    return part


def renamed(model, draw):
    """Other names for the parameters, in another alphabetical order."""
    numbers = draw.sample(range(100, 1000), len(model.parameters))
    names = {p: sp.Symbol(f"q{number}") for p, number in zip(model.parameters, numbers, strict=True)}
    fields = "equations definitions parameters values new_infections assumptions fractions derived totals"
    changed = {field: _replaced(getattr(model, field), names) for field in fields.split()}
    claims = tuple(replace(claim, parts=_replaced(claim.parts, names)) for claim in model.claims)
    return replace(model, claims=claims, **changed)


def reordered(model, draw):
    """A matrix is printed in some order, which the claim then has to give."""
    order = list(range(len(model.states)))
    while len(order) > 1 and order == sorted(order):
        draw.shuffle(order)
    claims = []
    for claim in model.claims:
        if claim.kind == "matrix" and "states" not in claim.parts:
            whole = claim.parts["matrix"] == "jacobian"
            states = model.states if whole else epilib.next_generation(model).infected
            claim = replace(claim, parts={**claim.parts, "states": states[: claim.parts["rows"].rows]})
        claims.append(claim)
    states, equations = (tuple(items[k] for k in order) for items in (model.states, model.equations))
    return replace(model, states=states, equations=equations, claims=tuple(claims))


def counting(model, draw):
    """With the time spent in one state counted up."""
    counter = sp.Symbol("Counted")
    initial = {**model.initial, counter: sp.S.Zero} if model.initial else {}
    rate = draw.choice(model.states[:2])
    return replace(
        model, states=(*model.states, counter), equations=(*model.equations, rate), initial=initial
    )


def revalued(model, draw):
    """Other values for the rates. A size stays, and so does a value that makes a parameter no fraction."""
    sizes = {p for formula in model.derived.values() for p in formula.free_symbols}
    rates = [p for p, value in model.values.items() if value < 1 and p not in (*sizes, *model.derived)]
    return model.with_values({p: sp.Rational(draw.randint(1, 99), 100) for p in rates})


def clamped(model, draw):
    """With Max(x, 0) for one state x in every rate."""
    used = [x for x in model.states if any(rate.has(x) for rate in model.rhs.values())]
    state = draw.choice(used)
    return replace(model, equations=tuple(f.xreplace({state: sp.Max(state, 0)}) for f in model.rhs.values()))


HARMLESS = (revalued, reordered, renamed, counting, clamped)

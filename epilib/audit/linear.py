"""Claims about the equations and their linearisation: matrices, polynomials and Routh tables."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from epilib.analysis.algebra.hurwitz import hurwitz_matrices
from epilib.analysis.algebra.polynomials import Ratio, Ring, coefficients, symbols_in
from epilib.analysis.algebra.root_counts import count_roots
from epilib.analysis.formulas.shorthand import Shorthand
from epilib.analysis.inequalities.systems import opposite, relation
from epilib.analysis.next_generation.spectral_radius import laplace
from epilib.analysis.routh.table import hurwitz_determinants
from epilib.analysis.routh.table import routh as routh_table
from epilib.analysis.structure.faces import Face
from epilib.analysis.structure.jacobian import characteristic, characteristic_polynomial, jacobian
from epilib.audit.case import Case
from epilib.audit.compare import compared, simplified
from epilib.audit.verdict import Verdict
from epilib.errors import ModelError

_NAMES = {"jacobian": "the Jacobian", "V_inverse": "the inverse of V", "K": "the next-generation matrix"}


def equation(case: Case) -> Verdict:
    return compared(case, [("", case.parts["equals"], case.model.rhs[case.main])], "the model's equation")


def identity(case: Case) -> Verdict:
    return compared(case, [("", case.parts["equals"], case.main)], "the formula that it rewrites")


def _matrix(case: Case) -> tuple[Face, sp.Matrix, dict[sp.Symbol, sp.Expr]]:
    """The matrix's states, the matrix, and the formulas that its states stand for."""
    if case.main == "jacobian":
        return case.model.states, jacobian(case.model, case.face), {}
    found = case.subject.next_generation
    return found.infected, getattr(found, case.main), found.at


def _place(case: Case, states: Face, state: sp.Symbol) -> int:
    if state not in states:
        raise ModelError(f"{case.main} has the states {', '.join(map(str, states))}, and not {state}")
    return states.index(state)


def matrix(case: Case) -> Verdict:
    states, derived, at = _matrix(case)
    order, printed = case.parts.get("states", states), case.parts["rows"].xreplace(at)
    if printed.rows != len(order):
        raise ModelError(
            f"the matrix needs a row for each of {', '.join(map(str, order))}, or other `states`"
        )
    pairs = [
        (f"entry ({x}, {y})", printed[i, j], derived[_place(case, states, x), _place(case, states, y)])
        for i, x in enumerate(order)
        for j, y in enumerate(order)
    ]
    return compared(case, pairs, _NAMES.get(case.main, f"the matrix {case.main}"))


def entry(case: Case) -> Verdict:
    states, derived, at = _matrix(case)
    value = derived[_place(case, states, case.parts["row"]), _place(case, states, case.parts["column"])]
    return compared(
        case,
        [("", case.parts["equals"].xreplace(at), value)],
        f"that entry of {_NAMES.get(case.main, case.main)}",
    )


def _coefficients(case: Case) -> list[sp.Expr]:
    """Those of det(λI - J) for the claim's block, lowest power first."""
    states = case.parts.get("block", case.model.states)
    key = ("polynomial", case.face, states)
    if key not in case.subject.memory:
        places = [case.model.states.index(x) for x in states]
        block = jacobian(case.model, case.face).extract(places, places)
        ring = Ring([sp.Dummy(), *symbols_in(block)])
        entries = [[ring.ratio(e) for e in row] for row in block.tolist()]
        parts = coefficients(characteristic_polynomial(entries, ring.context.gen(0)), 0)
        shorthand = Shorthand(case.model, ring)
        case.subject.memory[key] = [
            shorthand.spelled_out(shorthand.write(Ratio.of(c, parts[-1]))) for c in parts
        ]
    return case.subject.memory[key]


def coefficient(case: Case) -> Verdict:
    derived = _coefficients(case)
    if case.main >= len(derived):
        raise ModelError(f"the polynomial has degree {len(derived) - 1}, and no power {case.main}")
    pair = ("", case.parts["equals"], derived[case.main] * case.parts.get("leading", 1))
    return compared(case, [pair], "that coefficient of the characteristic polynomial")


def polynomial(case: Case) -> Verdict:
    derived, ring = _coefficients(case), Ring([case.parts["variable"], *symbols_in([case.main])])
    ratio = ring.ratio(case.main)
    if ratio.den.degrees()[0] > 0 or ratio.num.is_zero():
        raise ModelError(f"it is not a polynomial in {case.parts['variable']}")
    parts = coefficients(ratio.num, 0)
    if len(parts) != len(derived):
        return case.verdict("fails", f"Its degree is {len(parts) - 1}, and should be {len(derived) - 1}.")
    printed = [simplified(ring.factored(Ratio.of(c, parts[-1])), case.model) for c in parts]
    pairs = [(f"coefficient of power {k}", printed[k], derived[k]) for k in reversed(range(len(parts) - 1))]
    return compared(case, pairs, "the characteristic polynomial, up to a factor")


def eigenvalue(case: Case) -> Verdict:
    found = characteristic(case.model, case.face)
    left = found.polynomial.xreplace({found.variable: case.main})
    verdict = compared(case, [("characteristic polynomial there", left, sp.S.Zero)], "0")
    reasons = {
        "holds": "It is a root of the characteristic polynomial.",
        "fails": "It is not a root of the characteristic polynomial.",
    }
    kept = verdict.witness is None and verdict.verdict != "holds"
    comparisons = () if verdict.verdict == "holds" else verdict.comparisons
    return verdict if kept else replace(verdict, reason=reasons[verdict.verdict], comparisons=comparisons)


def routh(case: Case) -> Verdict:
    table, index = routh_table(list(case.parts["of"])), case.parts.get("index", 1)
    if case.main > table.degree or index < 1:
        raise ModelError(f"the table has rows for the powers 0 to {table.degree}, and entries from 1")
    return compared(
        case, [("", case.parts["equals"], table.entry(case.main, index))], "that entry of the Routh table"
    )


def hurwitz(case: Case) -> Verdict:
    minors = hurwitz_determinants(list(case.parts["of"]))
    if not 1 <= case.main <= len(minors):
        raise ModelError(f"the polynomial has the Hurwitz determinants 1 to {len(minors)}")
    return compared(case, [("", case.parts["equals"], minors[case.main - 1])], "that Hurwitz determinant")


def conditions(case: Case) -> Verdict:
    """Whether some inequalities put every root of a polynomial on the left; with `exactly`, only they do."""
    lead, *rest = polynomial = case.parts["of"]
    monic = [sp.S.One, *(c / lead for c in rest)]
    # The constant term comes first, as it is the one that papers leave out.
    tests = [
        *monic[:0:-1],
        *(simplified(laplace(sp.Matrix(m)), case.model) for _, m in hurwitz_matrices(monic)),
    ]
    given, listed = case.given(), [relation(c) for c in case.main]
    # Positive coefficients make the more telling witness, where there is one.
    positive = [(c, (1,)) for c in monic[1:]]
    attempts = [*((positive, t, (-1,)) for t in tests[len(rest) :]), *(([], t, (-1, 0)) for t in tests)]
    settled = True
    for extra, test, signs in attempts:
        answer = case.solve([*given, *listed, *extra, (test, signs)])
        if answer.example is not None:
            values = dict.fromkeys(symbols_in(polynomial), sp.S.One) | answer.example
            numbers = tuple(sp.S(c.xreplace(values)) for c in polynomial)
            roots = count_roots(numbers)
            if roots.right or roots.axis:
                witness = replace(case.witness(values), polynomial=numbers, right=roots.right)
                reason = "The conditions hold at the witness, and not every root is on the left."
                return case.verdict(
                    "fails", reason, witness=witness, broken=(sp.Gt(test, 0, evaluate=False),)
                )
        settled &= answer.impossible or bool(extra)
    for condition in case.main if case.parts.get("exactly") else ():
        answer = case.solve([*given, *((t, (1,)) for t in tests), opposite(condition)])
        if answer.example is not None:
            values = dict.fromkeys(symbols_in(polynomial), sp.S.One) | answer.example
            witness = replace(
                case.witness(values), polynomial=tuple(sp.S(c.xreplace(values)) for c in polynomial)
            )
            reason = "Every root is on the left at the witness, where a condition is false."
            return case.verdict("fails", reason, witness=witness, broken=(condition,))
        settled &= answer.impossible
    if not settled:
        return case.verdict("undecided", "The conditions were neither proved nor refuted.")
    if case.solve([*given, *listed], tidy=False).impossible:
        return case.verdict("fails", "The conditions contradict each other.")
    return case.verdict("holds", "They imply the Routh–Hurwitz conditions.")

"""Claims about the equations and their linearisation: its polynomial and its eigenvalues."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from epilib.analysis.algebra.polynomials import Ratio, Ring, coefficients, symbols_in
from epilib.analysis.formulas.shorthand import Shorthand
from epilib.analysis.structure.jacobian import characteristic, characteristic_polynomial
from epilib.audit.case import Case
from epilib.audit.compare import compared, differ, simplified
from epilib.audit.domain import first_gap, left_unsaid, needs
from epilib.audit.linearisation import jacobian_of
from epilib.audit.verdict import Verdict, best_of
from epilib.errors import ModelError
from epilib.model.model import Model


def equation(case: Case) -> Verdict:
    return compared(case, [("", case.parts["equals"], case.model.rhs[case.main])], "the model's equation")


def identity(case: Case) -> Verdict:
    printed, rewritten = case.there(case.parts["equals"]), case.there(case.main)
    given = case.given()
    verdict = compared(case, [("", printed, rewritten)], "the formula that it rewrites")
    if verdict.verdict != "holds":
        return verdict
    # Both sides are the claim's own, so neither may be real where the other is not.
    roots = [c for c in needs(case, [rewritten]) if not isinstance(c, sp.Ne)]
    gap = first_gap(case, roots, given, needs(case, [printed]))
    return verdict if gap is None else left_unsaid(case, gap, "the formula that it rewrites")


def _coefficients(case: Case, model: Model) -> list[sp.Expr]:
    """Those of det(λI - J) for the claim's block, lowest power first."""
    usual = None if model is case.model else model.states
    _, block = jacobian_of(case, case.parts.get("block", usual))
    key = ("polynomial", block.as_immutable())
    if key not in case.subject.memory:
        ring = Ring([sp.Dummy(), *symbols_in(block)])
        entries = [[ring.ratio(e) for e in row] for row in block.tolist()]
        parts = coefficients(characteristic_polynomial(entries, ring.context.gen(0)), 0)
        shorthand = Shorthand(case.model, ring)
        case.subject.memory[key] = [
            shorthand.spelled_out(shorthand.write(Ratio.of(c, parts[-1]))) for c in parts
        ]
    return case.subject.memory[key]


def coefficient(case: Case) -> Verdict:
    """An author may keep the counters in the Jacobian, or leave them out."""
    verdicts: list[Verdict] = []
    for model in dict.fromkeys([case.model, case.setting.counted]):
        derived = _coefficients(case, model)
        if case.main < len(derived) and not any(v.verdict == "holds" for v in verdicts):
            pair = ("", case.parts["equals"], derived[case.main] * case.parts.get("leading", 1))
            verdicts.append(compared(case, [pair], "that coefficient of the characteristic polynomial"))
    if not verdicts:
        raise ModelError(f"the polynomial has degree {len(derived) - 1}, and no power {case.main}")
    return best_of(verdicts)


def polynomial(case: Case) -> Verdict:
    ring = Ring([case.parts["variable"], *symbols_in([case.main])])
    ratio = ring.ratio(case.main)
    if ratio.den.degrees()[0] > 0 or ratio.num.is_zero():
        raise ModelError(f"it is not a polynomial in {case.parts['variable']}")
    parts = coefficients(ratio.num, 0)
    with_counters = len(parts) > len(case.model.states) + 1
    derived = _coefficients(case, case.setting.counted if with_counters else case.model)
    if len(parts) != len(derived):
        return case.verdict("fails", f"Its degree is {len(parts) - 1}, and should be {len(derived) - 1}.")
    printed = [simplified(ring.factored(Ratio.of(c, parts[-1])), case.model) for c in parts]
    pairs = [(f"coefficient of power {k}", printed[k], derived[k]) for k in reversed(range(len(parts) - 1))]
    return compared(case, pairs, "the characteristic polynomial, up to a factor")


def eigenvalue(case: Case) -> Verdict:
    if case.reading.system is None:
        key = ("characteristic", case.setting.counted, case.face)
        if key not in case.subject.memory:
            case.subject.memory[key] = characteristic(case.setting.counted, case.face)
        found = case.subject.memory[key]
        left = found.polynomial.xreplace({found.variable: case.main})
    else:
        left = sp.Add(*(c * case.main**k for k, c in enumerate(_coefficients(case, case.model))))
    if gap := first_gap(case, [c for c in needs(case, [case.main]) if isinstance(c, sp.Ne)], case.given()):
        return left_unsaid(case, gap, "the eigenvalue")
    if _is_root_of_either_sign(case, left):
        return case.verdict("holds", "It is a root of the characteristic polynomial.")
    verdict = compared(case, [("characteristic polynomial there", left, sp.S.Zero)], "0")
    if verdict.verdict == "holds":
        return replace(verdict, reason="It is a root of the characteristic polynomial.", comparisons=())
    if verdict.comparisons and verdict.witness:
        return replace(verdict, reason="It is not a root of the characteristic polynomial.")
    return case.verdict("undecided", "It was neither proved to be an eigenvalue nor shown not to be one.")


def _is_root_of_either_sign(case: Case, left: sp.Expr) -> bool:
    """An eigenvalue need not be real. With r for its square root, `left` is a + b*r: are a and b both 0?"""
    radicands = {p.base for p in case.main.atoms(sp.Pow) if not p.exp.is_Integer}
    if len(radicands) != 1:
        return False
    (radicand,), r = radicands, sp.Dummy()
    powers = {p: r ** (2 * p.exp) for p in left.atoms(sp.Pow) if p.base == radicand and not p.exp.is_Integer}
    rational = case.there(left.xreplace(powers))
    if not rational.is_rational_function() or not radicand.is_rational_function():
        return False
    ring = Ring([r, *symbols_in([rational, radicand])])
    square, halves = ring.ratio(case.there(radicand)), [ring.ratio(sp.S.Zero)] * 2
    for power, part in enumerate(coefficients(ring.ratio(rational).num, 0)):
        halves[power % 2] += Ratio.of(part) * square ** (power // 2)
    return all(differ(case, ring.expanded(half.num), sp.S.Zero, case.given()) is False for half in halves)

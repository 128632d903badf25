"""Where a formula has a real value. The prover passes over the points at which it has none."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import sympy as sp

from epilib.analysis.algebra.polynomials import Poly, Ring, factor, sign, symbols_in
from epilib.analysis.formulas.terms import UnitStep, evidently_positive
from epilib.analysis.inequalities.decide import Assignment
from epilib.analysis.inequalities.systems import Relation, opposite, relation, square_free
from epilib.analysis.setting.wording import quoted
from epilib.audit.case import Case
from epilib.audit.verdict import Verdict


@dataclass(frozen=True)
class Gap:
    """A condition for a formula to have a real value, which the premises were not shown to imply."""

    condition: sp.Rel
    #: Values that meet the premises and break it.
    example: Assignment | None

    @property
    def pole(self) -> bool:
        return isinstance(self.condition, sp.Ne)


def needs(case: Case, formulas: Iterable[sp.Basic]) -> list[sp.Rel]:
    """The conditions for the formulas to have real values, but for those that plainly hold."""
    found = dict.fromkeys(c for formula in formulas for c in _conditions(formula))
    return [c for c in found if c.has(*case.free) or not evidently_positive(c.lhs, case.model)]


def _conditions(formula: sp.Basic) -> Iterator[sp.Rel]:
    for part in formula.args:
        yield from _conditions(part)
    if isinstance(formula, sp.log):
        yield sp.Gt(formula.args[0], 0, evaluate=False)
    elif isinstance(formula, UnitStep):
        yield sp.Ne(formula.args[0], 0, evaluate=False)
    elif formula.is_Pow and not formula.exp.is_Integer:
        kind = sp.Ge if evidently_positive(formula.exp) else sp.Gt
        yield kind(formula.base, 0, evaluate=False)
    elif formula.is_Pow and formula.exp < 0:
        yield sp.Ne(formula.base, 0, evaluate=False)


def first_gap(
    case: Case, conditions: Sequence[sp.Rel], given: Sequence[Relation], known: Sequence[sp.Rel] = ()
) -> Gap | None:
    """Where the premises and the `known` conditions allow one of these to fail. Poles come last."""
    for condition in sorted(conditions, key=lambda c: isinstance(c, sp.Ne)):
        if condition in known or (not case.free and _same_root(condition, known)):
            continue
        if isinstance(condition, sp.Ne) and _divides_known(
            case, condition.lhs, [*given, *map(relation, known)]
        ):
            continue
        answer = case.solve([*given, *map(relation, known), opposite(condition)])
        if not answer.impossible:
            return Gap(condition, answer.example)
    return None


def _divides_known(case: Case, divisor: sp.Expr, known: Sequence[Relation]) -> bool:
    """Whether each factor that could make it 0 is one of a formula that is known not to be."""
    nonzero = [f for f, signs in known if 0 not in signs and f.is_rational_function()]
    if not divisor.is_rational_function():
        return False
    ring = Ring(symbols_in([divisor, *nonzero]))
    numerator = ring.ratio(divisor).num
    for part, _ in factor(numerator)[1]:
        one_signed = sign(part) and not any(
            part.degrees()[ring.index[x]] for x in case.free if x in ring.index
        )
        if not one_signed and not any(_is_multiple(ring.ratio(f).num, part) for f in nonzero):
            return False
    return not numerator.is_zero()


def _is_multiple(poly: Poly, divisor: Poly) -> bool:
    return not poly.is_zero() and divmod(poly, divisor)[1].is_zero()


def _same_root(condition: sp.Rel, known: Sequence[sp.Rel]) -> bool:
    roots = [c.lhs for c in known if isinstance(c, sp.Ge)] if isinstance(condition, sp.Ge) else []
    return any(square_free(root)[1] == square_free(condition.lhs)[1] for root in roots)


def not_real(case: Case, gap: Gap, what: str) -> Verdict:
    """A statement is false where it has no real value. A pole is taken for a condition left unsaid."""
    if gap.pole or gap.example is None:
        return left_unsaid(case, gap, what)
    values = dict.fromkeys(symbols_in([gap.condition]), sp.S.One) | gap.example
    reason = f"The conditions hold at the witness, and {what} has no real value there."
    return case.verdict("fails", reason, witness=case.witness(values), broken=(gap.condition,))


def left_unsaid(case: Case, gap: Gap, what: str) -> Verdict:
    needed = f"{quoted(gap.condition.lhs)} is not 0" if gap.pole else quoted(gap.condition)
    reason = f"It is right where {needed}; elsewhere {what} has no real value. State that under `when`."
    return case.verdict("undecided", reason)

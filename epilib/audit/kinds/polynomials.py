"""Claims about a polynomial that the claim itself gives: its Routh table and the Routh–Hurwitz conditions."""

from __future__ import annotations

import random
from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from epilib.analysis.algebra.hurwitz import hurwitz_matrices
from epilib.analysis.algebra.matrices import laplace
from epilib.analysis.algebra.polynomials import symbols_in
from epilib.analysis.algebra.root_counts import count_roots
from epilib.analysis.inequalities.systems import opposite, relation
from epilib.analysis.routh.table import hurwitz_determinants
from epilib.analysis.routh.table import routh as routh_table
from epilib.audit.case import Case
from epilib.audit.compare import compared, simplified
from epilib.audit.domain import first_gap, left_unsaid, needs
from epilib.audit.verdict import Verdict
from epilib.errors import ModelError


def routh(case: Case) -> Verdict:
    table, index = routh_table(list(case.parts["of"])), case.parts.get("index", 1)
    if case.main > table.degree or index < 1:
        raise ModelError(f"the table has rows for the powers 0 to {table.degree}, and entries from 1")
    if _needs_repair(case.parts["of"], table.degree - case.main):
        return case.verdict(
            "undecided", "A row of this table starts with 0, and books repair that differently."
        )
    pair = ("", case.parts["equals"], table.entry(case.main, index))
    pivots = [(entry, (1, -1)) for entry in table.first_column if entry.free_symbols]
    # A row exists only where no row above it starts with 0.
    above = table.first_column[: table.degree - case.main]
    case.also += [(entry, (1, -1)) for entry in above if entry.free_symbols and case.main < table.degree - 1]
    return compared(case, [pair], "that entry of the Routh table", fair=pivots)


def _needs_repair(polynomial: Sequence[sp.Expr], row: int) -> bool:
    """Whether this row or one above starts with 0, as a Hurwitz determinant of seeded numbers shows."""
    draw = random.Random(0).randint
    values = {x: sp.Integer(draw(10**8, 10**9)) for x in symbols_in(polynomial)}
    return 0 in hurwitz_determinants([c.xreplace(values) for c in polynomial])[:row]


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
    # Where the leading coefficient is 0, or another has no value, the tests below would see nothing.
    whole = [sp.Ne(lead, 0, evaluate=False), *needs(case, polynomial)]
    gap = first_gap(case, [c for c in whole if c.free_symbols], [*given, *listed])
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
    if case.parts.get("exactly") and gap is None:
        gap = first_gap(case, needs(case, case.main), [*given, *((t, (1,)) for t in tests)])
    if gap is not None:
        return left_unsaid(case, gap, "a test of the roots")
    case.also += listed
    return case.verdict("holds", "They imply the Routh–Hurwitz conditions.")

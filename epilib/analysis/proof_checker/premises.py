"""From conditions, as they are written, to regions that between them hold every point that meets them.

To lose a condition only makes a region larger, and the theorem about it stronger. So a condition that cannot
be written in polynomials is left out.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import sympy as sp

from epilib.analysis.certificate import Root
from epilib.analysis.proof_checker.arithmetic import (
    Fraction,
    Rejected,
    Ring,
    Undefined,
    Unreadable,
    require,
)
from epilib.analysis.proof_checker.regions import Case, Region, leaves, slack_variables
from epilib.analysis.proof_checker.roots import (
    NamedRoot,
    in_named_roots,
    irrational_parts,
    is_root,
    lowered,
)

#: A formula, and the signs that it may have.
Condition = tuple[sp.Expr, tuple[int, ...]]

_SIGNS = {">": (1,), ">=": (1, 0), "<": (-1,), "<=": (-1, 0), "==": (0,), "!=": (1, -1)}


def condition_of(relation: sp.Basic) -> Condition:
    """A comparison as the signs that its left side, less its right side, may have."""
    if relation is sp.true or relation is sp.false:
        return sp.S.One, ((1,) if relation else (0,))
    return relation.lhs - relation.rhs, _SIGNS[relation.rel_op]


@dataclass(frozen=True)
class _Choice:
    """One way for the roots and kinks to turn out."""

    values: dict[sp.Expr, Fraction] = field(default_factory=dict)
    #: What is then true, as fractions and their signs.
    facts: tuple[tuple[Fraction, tuple[int, ...]], ...] = ()
    #: The named roots that are then positive.
    roots: tuple[NamedRoot, ...] = ()


def _kink_choices(ring: Ring, kink: sp.Expr, so_far: _Choice) -> Iterator[_Choice]:
    """A Max is the first of its arguments that is largest, a Min likewise, and |a| is Max(a, -a)."""
    options = [ring.read(argument, so_far.values) for argument in kink.args]
    if isinstance(kink, sp.Abs):
        options.append(-options[0])
    side = -1 if isinstance(kink, sp.Min) else 1
    for place, winner in enumerate(options):
        beaten = [(winner - other, (side,)) for other in options[:place]]
        matched = [(winner - other, (side, 0)) for other in options[place + 1 :]]
        yield _Choice(so_far.values | {kink: winner}, (*so_far.facts, *beaten, *matched), so_far.roots)


def _root_choices(
    ring: Ring, power: sp.Expr, so_far: _Choice, named: Sequence[NamedRoot]
) -> Iterator[_Choice]:
    """A root is positive or 0. Where its radicand is negative it is not real, and meets no condition."""
    radicand = ring.read(power.base, so_far.values)
    if not radicand.is_zero():
        found = in_named_roots(ring, radicand, power.exp.q, named)
        if found is None:
            raise Unreadable(f"the certificate has no name for {power}")
        value, root = found
        roots = so_far.roots if root is None or root in so_far.roots else (*so_far.roots, root)
        yield _Choice(so_far.values | {power: value**power.exp.p}, so_far.facts, roots)
    if power.exp > 0 and radicand.plain_sign() != 1:
        yield _Choice(
            so_far.values | {power: ring.number(0)}, (*so_far.facts, (radicand, (0,))), so_far.roots
        )


def _choices(ring: Ring, parts: Sequence[sp.Expr], named: Sequence[NamedRoot]) -> list[_Choice]:
    choices = [_Choice()]
    for part in parts:
        further: list[_Choice] = []
        for choice in choices:
            try:
                if is_root(part):
                    further += list(_root_choices(ring, part, choice, named))
                else:
                    further += list(_kink_choices(ring, part, choice))
            except Unreadable:
                further.append(choice)
            except Undefined:
                continue
        choices = further
    return choices


def _named_roots(ring: Ring, roots: Sequence[Root], taken: set[sp.Symbol]) -> list[NamedRoot]:
    """The certificate's names for roots. Each must be new, and be defined by what comes before it."""
    names = [root.name for root in roots]
    require(len(set(names)) == len(names) and taken.isdisjoint(names), "each root has a new name")
    for place, root in enumerate(roots):
        require(root.radicand.free_symbols <= {*taken, *names[:place]}, "each radicand has a value")
    return [NamedRoot(ring.variable[root.name], root.degree, ring.read(root.radicand)) for root in roots]


def alternatives(start: Region, conditions: Sequence[Condition], roots: Sequence[Root]) -> Iterator[Region]:
    """Regions that cover the positive values at which the conditions are real, defined and true."""
    ring = start.ring
    named = _named_roots(ring, roots, set(ring.symbols) - start.unused - {root.name for root in roots})
    for choice in _choices(ring, irrational_parts(formula for formula, _ in conditions), named):
        facts = list(choice.facts)
        try:
            for formula, signs in conditions:
                try:
                    facts.append((ring.read(formula, choice.values), signs))
                except Unreadable:
                    continue
        except Undefined:
            continue
        regions = [start]
        for fraction, signs in facts:
            low = lowered(fraction, choice.roots)
            # Where a/b is defined, it vanishes with a, and otherwise has the sign of a*b.
            polys = {sign: low.num * low.den if sign else low.num for sign in signs}
            regions = [region.given(polys[sign], sign) for region in regions for sign in signs]
        for root in choice.roots:
            definition = Fraction.of(root.variable**root.degree) - root.radicand
            regions = [region.given(definition.num, 0) for region in regions]
        yield from regions


def whole_space(
    symbols: Sequence[sp.Symbol],
    roots: Sequence[Root],
    cases: Sequence[Case],
    spare: Sequence[sp.Symbol] = (),
) -> Region:
    """All positive values of the symbols, in a ring that has the proof's own variables and `spare` ones."""
    names, slacks = [root.name for root in roots], slack_variables(cases)
    require(set(symbols).isdisjoint(names), "each root has a new name")
    require({*symbols, *names}.isdisjoint(slacks), "each slack variable is new")
    return Region(Ring([*symbols, *names, *slacks, *spare]), unused=frozenset([*slacks, *spare]))


def covered(
    start: Region,
    conditions: Sequence[Condition],
    roots: Sequence[Root],
    cases: Sequence[Case],
    conclude: Callable[[Case, Region], None],
) -> list[tuple[Case, Region]]:
    """The final regions of a proof, once `conclude` has passed in each. They cover the conditions.

    The cases with the same `alternative` form a tree. The search may have numbered its alternatives
    otherwise, so any tree that works will do.
    """
    trees: dict[int, list[Case]] = {}
    for case in cases:
        trees.setdefault(case.alternative, []).append(case)
    final = []
    for number, region in enumerate(alternatives(start, conditions, roots)):
        if not region.is_empty():
            same_number_first = sorted(trees, key=lambda other: other != number)  # noqa: B023
            final += _by_any_tree(region, [trees[other] for other in same_number_first], conclude)
    return final


def _by_any_tree(
    region: Region, trees: Sequence[Sequence[Case]], conclude: Callable[[Case, Region], None]
) -> list[tuple[Case, Region]]:
    objections = []
    for tree in trees:
        try:
            final = list(leaves(region, tree))
            for case, there in final:
                conclude(case, there)
            return final
        except Rejected as objection:
            objections.append(objection)
    raise objections[0] if objections else Rejected("the certificate has no cases")

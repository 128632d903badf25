"""Sums with their shared factors taken out, and with no common denominator forced on them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache, reduce
from itertools import combinations, product
from math import prod

import sympy as sp

#: A longer sum loses only the factors of all its terms, since brackets would nest too deeply to read.
MOST_GATHERED = 16

#: Each base of a product, with its whole exponent.
Powers = dict[sp.Expr, int]


@lru_cache(maxsize=8192)
def letters(formula: sp.Expr) -> int:
    """How many names a reader meets in it, counting repeats."""
    return int(formula.is_Symbol) if formula.is_Atom else sum(map(letters, formula.args))


def powers_of(term: sp.Expr) -> Powers:
    """The term's factors other than its number."""
    found: Powers = {}
    for part in sp.Mul.make_args(term.as_coeff_Mul(rational=True)[1]):
        base, exponent = part.args if part.is_Pow and part.exp.is_Integer else (part, 1)
        if base != 1:
            found[base] = found.get(base, 0) + int(exponent)
    return found


def times(first: sp.Expr, *others: sp.Expr) -> sp.Expr:
    """The product, in which a half stays outside a sum. SymPy would multiply it in."""
    numbers, parts = zip(*(part.as_coeff_Mul(rational=True) for part in (first, *others)), strict=True)
    number, rest = sp.Mul(*numbers), sp.Mul(*parts)
    if rest.is_Add and not number.is_Integer:
        return sp.Mul(number, rest, evaluate=False)
    return number * rest


def _shared(first: Powers, second: Powers) -> Powers:
    """What stands above the line in both, or below it in both."""
    return {base: min(k, second[base], key=abs) for base, k in first.items() if k * second.get(base, 0) > 0}


def _divides(part: Powers, whole: Powers) -> bool:
    return _shared(part, whole) == part


def _without(term: sp.Expr, number: sp.Rational, common: Powers) -> sp.Expr:
    rest = (base ** (k - common.get(base, 0)) for base, k in powers_of(term).items())
    return times(term.as_coeff_Mul(rational=True)[0] / number, *rest)


def gathered(terms: Sequence[sp.Expr], simplified: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
    """The sum, with the factors that save most letters taken out. Each inner sum goes to `simplified`."""
    total = sp.Add(*terms)
    if not total.is_Add:
        return total
    powers = {term: powers_of(term) for term in sp.ordered(total.args)}
    common = reduce(_shared, powers.values())
    numbers = [term.as_coeff_Mul(rational=True)[0] for term in powers]
    number = reduce(sp.Rational.gcd, numbers)
    if max(numbers) < 0:
        number = -number
    if common:
        inner = simplified(sp.Add(*(_without(term, number, common) for term in powers)))
        return times(number, inner, *(base**k for base, k in common.items()))
    # The p of 1 - p + p q belongs with the 1.
    free = {term: own for term, own in powers.items() if not (sp.S.One in powers and (-term).is_Symbol)}
    group = _best_group(free) if len(powers) <= MOST_GATHERED else []
    if group:
        joined = gathered(group, simplified)
        # A group whose factor cancels comes back as a sum, and need not have made the whole shorter.
        if letters(joined) < sum(map(letters, group)):
            return gathered([joined, *(term for term in powers if term not in group)], simplified)
    if number.q > 1 and all(n.q > 1 for n in numbers):
        return times(abs(number), sp.Add(*(_without(term, abs(number), {}) for term in powers)))
    return total


def _best_group(powers: dict[sp.Expr, Powers]) -> list[sp.Expr]:
    """The terms whose shared factor saves most letters when it is written once."""
    best: list[sp.Expr] = []
    most = 0
    for first, second in combinations(powers.values(), 2):
        if common := _shared(first, second):
            group = [term for term, own in powers.items() if _divides(common, own)]
            saved = (len(group) - 1) * sum(map(letters, common))
            if saved > most:
                best, most = group, saved
    return best


def has_fractions(formula: sp.Expr) -> bool:
    """Whether it is a sum with a fraction among its terms, as a sum of routes of infection is."""
    return formula.is_Add and any(k < 0 for term in formula.args for k in powers_of(term).values())


def opened(formula: sp.Expr) -> list[sp.Expr] | None:
    """Its terms when each sum of fractions above the line is multiplied out. None if they are many."""
    if formula.is_Add:
        parts = [opened(term) for term in formula.args]
        if None in parts:
            return None
        return [term for part in parts for term in part or ()]
    choices = []
    for part in sp.Mul.make_args(formula):
        terms = opened(part) if has_fractions(part) else [part]
        if terms is None:
            return None
        choices.append(terms)
    if prod(map(len, choices)) > MOST_GATHERED:
        return None
    return [sp.Mul(*choice) for choice in product(*choices)]


def is_square_root(formula: sp.Expr) -> bool:
    return bool(formula.is_Pow and formula.exp == sp.S.Half)


def squares_outside(term: sp.Expr, positive: Callable[[sp.Expr], bool]) -> sp.Expr:
    """With sqrt(c^2 x + c^2 y) as c sqrt(x + y) for a positive c, which the terms beside it may share."""
    parts = []
    for part in sp.Mul.make_args(term):
        if is_square_root(part):
            terms = sp.Add.make_args(part.base)
            shared = reduce(_shared, map(powers_of, terms))
            halves = {base: int(k / 2) for base, k in shared.items() if positive(base)}
            squares = {base: 2 * k for base, k in halves.items()}
            parts += [base**k for base, k in halves.items()]
            part = sp.sqrt(sp.Add(*(_without(inner, sp.S.One, squares) for inner in terms)))
        parts.append(part)
    return times(*parts)

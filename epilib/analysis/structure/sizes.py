"""The size of a closed population: as stated, as the initial state gives it, or as one reading is plain."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import sympy as sp

from epilib.analysis.algebra.polynomials import symbols_in
from epilib.analysis.formulas.specialised_models import rate_parameters
from epilib.analysis.formulas.terms import split_terms
from epilib.model.model import Model

#: The first few cases are often put on top of a population, as in S = 1000 and I = 1.
SEEDS = sp.Rational(1, 50)
#: What a size is called. The name counts only where no value vouches for it or speaks against it.
_USUAL_NAME = re.compile(r"N_?[A-Za-z0-9]{0,5}|n|[HMP]|[Pp]op\w*")


@dataclass(frozen=True)
class Size:
    """What the sum `total` is taken to be. `value` is None where no one reading is plain."""

    total: sp.Expr
    value: sp.Expr | None
    #: Other readings that an author may have meant.
    rivals: tuple[sp.Expr, ...] = ()
    stated: bool = False


def read_sizes(model: Model, sums: Sequence[sp.Expr], named: Collection[sp.Expr] | None = None) -> list[Size]:
    """One for each sum. `named` has a claim's names and numbers, which pick among spellings of one size."""
    named = set(symbols_in(model.definitions.values())) if named is None else named
    open_sums = [total for total in sums if stated_size(model, total) is None]
    names = {total: _fitting_names(model, total, named) for total in open_sums}
    owned = _owned(model, names)
    found = []
    for total in sums:
        if total in open_sums:
            taken = [p for other, p in owned.items() if other != total]
            options = [owned[total]] if total in owned else [p for p in names[total] if p not in taken]
            found.append(_inferred(model, total, options, total in owned, taken, named))
        else:
            found.append(Size(total, stated_size(model, total), stated=True))
    return found


def stated_size(model: Model, total: sp.Expr) -> sp.Expr | None:
    for stated in model.totals:
        if (
            stated.lhs.free_symbols == total.free_symbols
            and (ratio := sp.cancel(total / stated.lhs)).is_number
        ):
            return ratio * stated.rhs
    return None


def initial_total(model: Model, total: sp.Expr) -> sp.Expr | None:
    return total.xreplace(model.initial) if model.initial else None


def _inferred(
    model: Model,
    total: sp.Expr,
    options: list[sp.Symbol],
    owned: bool,
    taken: list[sp.Symbol],
    named: Collection[sp.Expr],
) -> Size:
    start, typed = initial_total(model, total), _as_typed(model, total)
    divisors = [p for p in _divisors(model, total) if p not in taken]
    # A claim may use any name that fits as the size, whatever part the name plays in the rates.
    namesakes = [p for p in model.parameters if p in named and p not in taken and _fits(model, p, start)]
    rivals = (*_susceptibles_named(model, total, named), *(p for p in namesakes if p not in options))
    if typed is not None and typed.free_symbols and all(typed.has(p) for p in options if p in divisors):
        seeds, rest = typed.as_coeff_Add()
        if rest.is_Symbol and seeds > 0 and _near(model.values.get(rest), start):
            return Size(total, rest, (typed, *rivals))
        return Size(total, typed, rivals)
    number = sp.S.One if start is not None and _near(sp.S.One, start) else start
    if owned:
        return Size(total, options[0], rivals)
    doubtful = [p for p in divisors if _USUAL_NAME.fullmatch(p.name) or p not in model.values and number != 1]
    if number is None:
        return Size(total, None, tuple(dict.fromkeys([sp.S.One, *options, *rivals, *divisors])))
    if options or doubtful:
        return Size(total, None, tuple(dict.fromkeys([number, *options, *rivals, *doubtful])))
    return Size(total, number, rivals if number == start else (start, *rivals))


def _as_typed(model: Model, total: sp.Expr) -> sp.Expr | None:
    """The initial total in the parameters that it was given in, as N is by S = N - 1 and I = 1."""
    if not model.initial:
        return None
    known = {**model.values, **model.initial, **model.derived}
    for _ in known:
        others = total.free_symbols.intersection(known).difference(model.parameters)
        if not others:
            break
        total = total.xreplace({name: known[name] for name in others})
    return sp.expand(total)


def _susceptibles_named(model: Model, total: sp.Expr, named: Collection[sp.Expr]) -> tuple[sp.Expr, ...]:
    """The initial values that the claim names: R0 is often written with S(0) in place of the total."""
    if not model.initial:
        return ()
    largest = max(symbols_in([total]), key=model.initial.__getitem__)
    value, used = model.initial[largest], rate_parameters(model)
    names = [p for p in model.parameters if p not in used and model.values.get(p) == value]
    return tuple(x for x in (*names, value) if x in named and x != 1)


def _near(value: sp.Expr | None, start: sp.Expr | None) -> bool:
    return value is not None and start is not None and bool(abs(value - start) <= SEEDS * abs(start))


def _fitting_names(model: Model, total: sp.Expr, named: Collection[sp.Expr]) -> list[sp.Symbol]:
    """The parameters that may stand for this total: by their values, or else by what they are called."""
    start, used = initial_total(model, total), rate_parameters(model)
    divisors = _divisors(model, total)
    defining = symbols_in(model.definitions.values()) if start is None else []
    spare = [p for p in model.parameters if p not in used and (p in named or p in defining)]
    spare = [p for p in spare if not _of_another_population(model, total, p)]
    fitting = [p for p in (*divisors, *spare) if _fits(model, p, start)]
    labelled = [p for p in fitting if _label(p.name) and _label(p.name) in _labels(total)]
    return labelled or fitting


def _fits(model: Model, name: sp.Symbol, start: sp.Expr | None) -> bool:
    usual = bool(_USUAL_NAME.fullmatch(name.name))
    if start is None or name not in model.values:
        return usual
    # In proportions, any rate or period of 1 would pass for the total.
    return _near(model.values[name], start) and (usual or not _near(sp.S.One, start))


def _label(name: str) -> str:
    """The h of Nh, of S_h and of H."""
    return (name[1:].lstrip("_") or name).lower()


def _labels(total: sp.Expr) -> set[str]:
    return {_label(x.name) for x in total.free_symbols if len(x.name) > 1}


def _owned(model: Model, names: dict[sp.Expr, list[sp.Symbol]]) -> dict[sp.Expr, sp.Symbol]:
    """The totals that have one name to themselves."""
    owned: dict[sp.Expr, sp.Symbol] = {}
    for total, options in names.items():
        typed = _as_typed(model, total)
        if typed is not None and len(typed.free_symbols) == 1 and typed.has(*options):
            (owned[total],) = typed.free_symbols
    for _ in names:
        left = {t: [p for p in ps if p not in owned.values()] for t, ps in names.items() if t not in owned}
        for total, options in left.items():
            others = [t for t, ps in left.items() if t != total and ps == options]
            labelled = len(options) == 1 and _label(options[0].name) in _labels(total)
            if len(options) == 1 and (not others or labelled) and options[0] not in owned.values():
                owned[total] = options[0]
    return owned


def _divisors(model: Model, total: sp.Expr) -> list[sp.Symbol]:
    """The parameters that divide a contact of this population, and are no period of stay in a state.

    A contact between two populations may be divided by the size of either.
    """
    states = set(model.states)
    terms = [(x, term) for x, f in model.rhs.items() for term in split_terms(f, model)]
    contacts = [t for x, t in terms if len(met := t.free_symbols & states) > 1 and total.has(x, *met)]
    transfers = [t for _, t in terms if len(t.free_symbols & states) == 1]
    return [
        p
        for p in model.parameters
        if any(t.as_powers_dict().get(p) == -1 for t in contacts)
        and not any(t.has(p) for t in transfers)
        and not _of_another_population(model, total, p)
    ]


def _of_another_population(model: Model, total: sp.Expr, name: sp.Symbol) -> bool:
    """Whether it is labelled as Nv is, beside a total of Sh and Ih."""
    label = _label(name.name)
    return len(name.name) > 1 and label in _labels(sp.Add(*model.states)) and label not in _labels(total)

"""That a certificate proves the statement that was made, and not some other."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import sympy as sp

from epilib.analysis.certificate import Certificate, Reading, States
from epilib.analysis.global_certificate import DescentCertificate, GlobalCertificate, star
from epilib.analysis.proof_checker import eigenvalues, global_proof
from epilib.analysis.proof_checker.arithmetic import Rejected, Ring, names_in, require
from epilib.analysis.proof_checker.equations import Equations
from epilib.analysis.proof_checker.identities import forced_values, sign_by_terms, vanishes, with_zeros
from epilib.analysis.proof_checker.invasion import RootReader
from epilib.analysis.proof_checker.premises import Condition, condition_of
from epilib.analysis.proof_checker.regions import Region
from epilib.analysis.proof_checker.roots import irrational_parts, is_root
from epilib.model.model import Model

AnyCertificate = Certificate | GlobalCertificate | DescentCertificate
_STAND_IN = sp.Dummy()


@dataclass(frozen=True)
class Statement:
    """Each equilibrium with just these states positive is so, wherever `when` holds."""

    #: One of `stable`, `unstable`, `absent`, `globally_stable` and `lyapunov`.
    conclusion: str
    positive: States
    when: tuple[sp.Basic, ...]
    #: The claim's `set`.
    values: Mapping[sp.Symbol, sp.Expr]
    #: The sizes of closed populations that were printed with it.
    totals: tuple[sp.Eq, ...] = ()
    #: The blocks whose invasion numbers it takes to be below 1, with those numbers.
    below_one: tuple[tuple[States, sp.Expr | None], ...] = ()
    #: For `lyapunov`: the function that never rises, and where.
    function: sp.Expr = sp.S.Zero
    region: tuple[sp.Basic, ...] = ()


def check_statement(model: Model, statement: Statement, certificate: AnyCertificate) -> None:
    """The certificate is sound, it concludes what the statement does, and it assumes no more."""
    equations = Equations.of(model, certificate.reading)
    if isinstance(certificate, Certificate):
        _check_local(model, equations, statement, certificate)
        return
    check_premises(model, equations, statement, certificate.premises.positive, certificate.premises.when)
    if isinstance(certificate, GlobalCertificate):
        # At R0 = 1 a point may attract every solution, and still have an eigenvalue 0.
        proves = "stable" if certificate.local else "globally_stable"
        require(statement.conclusion == proves, "the proof is of the kind of stability that is claimed")
    else:
        require(statement.conclusion == "lyapunov", "the claim is about a Lyapunov function")
        _check_function(equations, statement, certificate)
    global_proof.check(model, certificate)


def _check_function(equations: Equations, statement: Statement, certificate: DescentCertificate) -> None:
    """It is the claim's function, and the proof's region holds the claim's."""
    zeros = {star(x): sp.S.Zero for x in equations.absent(certificate.premises.positive)}

    def there(formula: sp.Expr) -> sp.Expr:
        # The limit of x* log(x/x*) is 0, and that is how the term of an absent state is meant.
        logarithms = {part: sp.S.One for part in formula.atoms(sp.log) if part.has(*zeros)}
        for logarithm in logarithms:
            weight = formula.xreplace({logarithm: _STAND_IN}).diff(_STAND_IN)
            require(weight.xreplace(logarithms).xreplace(zeros) == 0, "the function is defined")
        return formula.xreplace(logarithms).xreplace(zeros).xreplace(equations.fixed)

    require(vanishes(there(statement.function) - there(certificate.function)), "it is the claim's function")
    stated = [(there(formula), signs) for formula, signs in map(condition_of, statement.region)]
    for formula, signs in map(condition_of, certificate.region):
        require((there(formula), signs) in stated, "the proof's region is the claim's")


def _check_local(model: Model, equations: Equations, statement: Statement, certificate: Certificate) -> None:
    stated = check_premises(model, equations, statement, certificate.positive, certificate.when)
    linked = tuple(formula for formula, _ in stated) if certificate.invaders else ()
    live = eigenvalues.check(equations, certificate, linked)
    if statement.conclusion == "absent":
        require(not live, "there is no such equilibrium")
        return
    require(live, "there is such an equilibrium")
    proves = "stable" if certificate.stable else "unstable"
    require(statement.conclusion == proves, "the proof's conclusion is the claim's")
    for invader in certificate.invaders:
        if (invader.states, invader.number) in statement.below_one:
            continue
        if invader.number is None:
            raise Rejected("it is not shown that the conditions keep each invader out")
        # The number was seen to be real, so it is on the same side of 1 as its radicand.
        goals = _with_radicand((invader.number - 1, (-1,)))
        for region in live:
            below_one = any(_follows(region, goal, stated) for goal in goals)
            require(below_one, f"the conditions put {invader.number} below 1")


def check_premises(
    model: Model, equations: Equations, statement: Statement, positive: States, when: Sequence[sp.Basic]
) -> list[Condition]:
    """A proof about this equilibrium, under `when`, assumes no more than the statement, whose conditions
    are returned.
    """
    reading = equations.reading
    require(set(statement.positive) - set(reading.set_aside) == set(positive), "it is the same equilibrium")
    _check_fixed(model, statement, equations.fixed)
    _check_sizes(model, statement, reading)

    absent = equations.absent(positive)

    def there(relation: sp.Basic) -> Condition:
        formula, signs = condition_of(relation)
        return with_zeros(formula.xreplace(equations.fixed), absent), signs

    stated = [there(relation) for relation in statement.when]
    known = [*stated, *equations.admissible, *map(there, statement.totals)]
    needed = [condition for condition in map(there, when) if condition not in known]
    if needed:
        formulas = [formula for formula, _ in (*needed, *known)]
        for_roots = [sp.Dummy("root") for _ in irrational_parts(formulas)]
        everywhere = Region(Ring([*names_in(formulas), *for_roots]), unused=frozenset(for_roots))
        for condition in needed:
            require(_follows(everywhere, condition, known), "the proof's conditions are the claim's")
    return stated


def _check_fixed(model: Model, statement: Statement, fixed: Mapping[sp.Symbol, sp.Expr]) -> None:
    """Each fixed value is forced by `set`, or by the equations under `when` and `assume`."""
    new = [p for p in fixed if p not in model.fixed]
    given = {p: value for p, value in statement.values.items() if p in model.parameters}
    # If `set` overrides an assumption, the proof must be about the value that was set.
    require(set(given) <= set(fixed), "the values under `set` are used")
    conditions = map(condition_of, (*statement.when, *model.assumptions))
    zeros = [f.xreplace(given) for f, signs in conditions if signs == (0,) and not f.has(*model.states)]
    forced = forced_values(zeros, [p for p in new if p not in given])
    forced |= {p: sp.S(value).xreplace(forced) for p, value in given.items()}
    for p in new:
        require(p in forced and vanishes(forced[p] - fixed[p]), f"the claim fixes {p} at {fixed[p]}")
    # The proof takes the other parameters to be positive, so it says nothing of one that the claim makes 0.
    for formula in (zero.xreplace(fixed) for zero in zeros):
        require(not formula.free_symbols or not sign_by_terms(formula), f"the proof covers {formula} = 0")


def _check_sizes(model: Model, statement: Statement, reading: Reading) -> None:
    """Each total is the one in the model file or, if that gives none, the one printed with the statement."""
    fixed = dict(reading.fixed)
    for total in (*reading.totals, *statement.totals):
        in_file = [other for other in model.totals if vanishes(other.lhs - total.lhs)]
        gaps = [(other.lhs - other.rhs).xreplace(fixed) for other in in_file or statement.totals]
        same = any(vanishes((total.lhs - total.rhs).xreplace(fixed) - gap) for gap in gaps)
        require(same, f"the claim takes {total.lhs} to be {total.rhs}")


def _follows(region: Region, needed: Condition, stated: Sequence[Condition]) -> bool:
    """Whether one stated condition gives the needed one, throughout the region."""
    for condition in stated:
        for premise in _consequences(condition):
            try:
                if _gives(RootReader(region), premise, needed):
                    return True
            except Rejected:
                continue
    return False


def _gives(reader: RootReader, premise: Condition, goal: Condition) -> bool:
    """g > 0 gives f > 0 if f is a positive multiple of g, or if f - g is not negative."""
    (g, has), (f, needs) = premise, goal
    have, need, region = reader.read(g), reader.read(f), reader.region
    if not have.is_zero() and not reader.has_root(need / have):
        side = region.sign_of(need / have)
        if side and {side * sign for sign in has} <= set(needs):
            return True
    inequalities = ((1,), (1, 0), (-1,), (-1, 0))
    if has not in inequalities or needs not in inequalities:
        return False
    gap = (need if needs[0] > 0 else -need) - (have if has[0] > 0 else -have)
    if reader.has_root(gap):
        return False
    strict_enough = 0 not in has or 0 in needs
    return region.sign_of(gap) == 1 or (gap.is_zero() and strict_enough)


def _with_radicand(condition: Condition) -> list[Condition]:
    """The condition and, if it compares a real root of x with 1, the same comparison for x."""
    formula, signs = condition
    root = formula + 1
    if is_root(root) and root.exp > 0:
        return [condition, (root.base - 1, signs)]
    return [condition]


def _consequences(condition: Condition) -> list[Condition]:
    """The condition, and for Max(a, b) < 1 each of a < 1 and b < 1."""
    formula, signs = condition
    if signs[0] == 1 and -1 not in signs:
        formula, signs = -formula, tuple(-sign for sign in signs)
    if isinstance(formula + 1, sp.Max) and 1 not in signs and -1 in signs:
        return [form for part in (formula + 1).args for form in _with_radicand((part - 1, signs))]
    return _with_radicand((formula, signs))

"""A proof of global stability, as data. `proof_checker.global_proof` verifies it from the equations.

The proof follows one solution that starts with every state positive. `Bound` and `Floor` keep it in a
compact set where the rates are smooth, so it has a limit set, made of whole solutions. Each later step
narrows that set, until only the equilibrium is left. The same steps exclude a solution that leaves the
equilibrium, and so prove it stable.

A formula is *plainly* nonnegative when its shape shows it: it is built by sums, products and quotients
from even powers, parameters, states, starred states, margins and gaps. Every identity may use the equations
of the equilibrium.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import sympy as sp

from epilib.analysis.certificate import Reading, States, Substitution
from epilib.shown import Shown

Pairs = tuple[tuple[sp.Symbol, sp.Expr], ...]


def star(state: sp.Symbol) -> sp.Symbol:
    """The symbol for the value of a state, or of a named sum of states, at the equilibrium."""
    return sp.Symbol(f"{state.name}_star")


@dataclass(frozen=True)
class Margin:
    """A name for what a condition keeps above 0, or at least at 0 if not `strict`: 1 - p, or 1 - R0."""

    name: sp.Symbol
    formula: sp.Expr
    strict: bool


@dataclass(frozen=True)
class Premises:
    """Any equilibrium with just these states positive, for admissible parameters that meet `when`."""

    positive: States
    when: tuple[sp.Rel, ...]
    reading: Reading
    #: Names for sums of states, as N is for S + I + R.
    sums: Pairs
    margins: tuple[Margin, ...]
    #: The equations of the equilibrium, solved in turn.
    substitutions: tuple[Substitution, ...]
    #: Parameters and starred states that meet all this, so that the proof is about something.
    example: Pairs


@dataclass(frozen=True)
class Bound:
    """form' = supply - loss - (form - level)*crowding, so the states of the form stay bounded.

    The supply depends on bounded states alone, and the loss outgrows it; or else there is no supply.
    """

    form: sp.Expr
    supply: sp.Expr
    loss: sp.Expr
    level: sp.Expr = sp.S.Zero
    crowding: sp.Expr = sp.S.Zero


@dataclass(frozen=True)
class Floor:
    """This sum of states grows wherever it is 0, so it stays away from 0 and may be divided by."""

    form: sp.Expr


@dataclass(frozen=True)
class Decay:
    """A matrix with no negative entry off its diagonal. It is stable, as weights*matrix = -rates < 0."""

    matrix: sp.ImmutableMatrix
    weights: tuple[sp.Expr, ...]
    rates: tuple[sp.Expr, ...]


@dataclass(frozen=True)
class Ceiling:
    """In the long run no form exceeds its value at the equilibrium.

    Each gap is that value less the form, and gaps' = matrix*gaps + losses.
    """

    forms: tuple[sp.Symbol, ...]
    gaps: tuple[sp.Symbol, ...]
    decay: Decay
    losses: tuple[sp.Expr, ...]


@dataclass(frozen=True)
class Relaxation:
    """Once the earlier steps have had their effect, the forms obey a stable linear system, and settle."""

    forms: tuple[sp.Symbol, ...]
    decay: Decay


@dataclass(frozen=True)
class Part:
    """A term of a Lyapunov function: the weight times x - x* - x* ln(x/x*), (x - x*)^2/2 or x."""

    kind: Literal["volterra", "square", "linear"]
    form: sp.Expr
    weight: sp.Expr

    def shape(self, rest: sp.Expr) -> sp.Expr:
        """The term without its weight, where `rest` is the form's value at the equilibrium."""
        if self.kind == "volterra":
            return self.form - rest - rest * sp.log(self.form / rest)
        return (self.form - rest) ** 2 / 2 if self.kind == "square" else self.form


@dataclass(frozen=True)
class Mean:
    """coefficient * the sum of weight*(ratio - 1), where the product of ratio^weight is 1.

    It is never negative, by the inequality of the arithmetic and geometric means.
    """

    coefficient: sp.Expr
    ratios: tuple[sp.Expr, ...]
    weights: tuple[sp.Expr, ...]


@dataclass(frozen=True)
class Square:
    """coefficient * base^2."""

    coefficient: sp.Expr
    base: sp.Expr


@dataclass(frozen=True)
class Fall:
    """Minus the derivative of a function, as a sum of terms that are never negative."""

    means: tuple[Mean, ...] = ()
    squares: tuple[Square, ...] = ()
    losses: tuple[sp.Expr, ...] = ()


@dataclass(frozen=True)
class Deduction:
    """Along a solution on which the function is constant, `states` are at their equilibrium values.

    Something is 0 there: the `source` itself, if it is a loss or the base of a square ("term"); a loss with
    each gap replaced by what would open it ("gap"); or the rate of a state that is at rest ("rate"). Up to
    its sign, that equals `formula` if the states are absent, and (x - x*)*formula for a positive state x.
    """

    why: Literal["term", "gap", "rate"]
    source: sp.Expr
    formula: sp.Expr
    states: States


@dataclass(frozen=True)
class Descent:
    """A Lyapunov function, the sum of `parts`, never rises, and is constant only where it is 0."""

    #: The equations that it is about, in states and named sums. Those that have settled take their
    #: equilibrium values, which gives the limit system.
    rates: Pairs
    parts: tuple[Part, ...]
    fall: Fall
    #: Where the means vanish, x/x* = y/y* for each pair (x, y), or x = x* if y is None.
    ties: tuple[tuple[sp.Symbol, sp.Symbol | None], ...]
    deductions: tuple[Deduction, ...]
    #: The same argument holds for the linearisation, so the states settle at an exponential rate.
    exponential: bool


Step = Bound | Floor | Ceiling | Relaxation | Descent


def settled_by(step: Step) -> tuple[sp.Expr, ...]:
    """The forms that the step shows to tend to their values at the equilibrium."""
    if isinstance(step, Descent):
        return tuple(part.form for part in step.parts)
    return step.forms if isinstance(step, Relaxation) else ()


@dataclass(frozen=True)
class GlobalCertificate(Shown):
    """The equilibrium is stable, and every solution that starts with all states positive tends to it.

    If `local`, it says only that the Jacobian has every eigenvalue on the left, but for conserved totals.
    """

    premises: Premises
    states: States
    steps: tuple[Step, ...]
    local: bool = False

    @property
    def positive(self) -> States:
        return self.premises.positive

    @property
    def when(self) -> tuple[sp.Rel, ...]:
        return self.premises.when

    @property
    def reading(self) -> Reading:
        return self.premises.reading

    def at_rest(self, formula: sp.Expr) -> sp.Expr:
        """The formula's value at the equilibrium."""
        values = {x: star(x) if x in self.positive else sp.S.Zero for x in self.states}
        values |= {name: star(name) for name, _ in self.premises.sums}
        return formula.xreplace(values)

    @property
    def function(self) -> sp.Expr | None:
        """The Lyapunov function of the last step that has one, in the states and `S_star` and the like."""
        descents = [step for step in self.steps if isinstance(step, Descent)]
        if not descents:
            return None
        total = sp.Add(*(part.weight * part.shape(self.at_rest(part.form)) for part in descents[-1].parts))
        names = {margin.name: margin.formula for margin in self.premises.margins}
        for name, form in self.premises.sums:
            names |= {name: form, star(name): self.at_rest(form)}
        return total.xreplace(names)


@dataclass(frozen=True)
class DescentCertificate(Shown):
    """The function never rises at a positive state of the region."""

    premises: Premises
    function: sp.Expr
    region: tuple[sp.Rel, ...]
    #: What each inequality of the region leaves to spare.
    gaps: Pairs
    fall: Fall

    @property
    def reading(self) -> Reading:
        return self.premises.reading

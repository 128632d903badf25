"""Claims about numbers at the file's values."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import sympy as sp

from epilib.analysis.algebra.evaluation import formula_value
from epilib.analysis.algebra.polynomials import symbols_in
from epilib.analysis.formulas.specialised_models import require_autonomous, with_numbers
from epilib.analysis.formulas.terms import undefined
from epilib.analysis.inequalities.decide import broken, satisfied
from epilib.analysis.inequalities.systems import relation
from epilib.analysis.next_generation.r0 import next_generation
from epilib.analysis.points import points_on
from epilib.analysis.setting import Setting, setting_of, wording
from epilib.analysis.setting.derived_r0 import R0, doubtful_infection, other_conventions
from epilib.analysis.simulation.run import Run, simulate
from epilib.analysis.structure.conservation import totals
from epilib.analysis.structure.faces import face_of
from epilib.analysis.structure.sizes import Size
from epilib.analysis.witness import Witness
from epilib.audit.case import names_derived_r0, with_r0_in
from epilib.audit.linked_values import links, only_a_value
from epilib.audit.subject import File
from epilib.audit.verdict import Comparison, Split, Verdict, best_of
from epilib.errors import ModelError, NotApplicable
from epilib.model.model import Claim

#: The relative error of a number that was found in floating point.
ROUNDING = 1e-11
#: A whole number that is off by more than this share of the population says too little of a run.
_COARSE = sp.Rational(1, 100)
Quoted = tuple[sp.Rational, sp.Rational]


@dataclass
class NumericCase:
    """A claim about the model's own values, which its `set` overrides."""

    whole: File
    claim: Claim

    def __post_init__(self) -> None:
        self.parts, self.main = self.claim.parts, self.claim.parts[self.claim.kind]
        changes = self.parts.get("set", {})
        self.model = self.whole.model.with_values(changes) if changes else self.whole.model
        #: The F and V behind an R0 that was derived, which the second check takes up.
        self.split: Split | None = None

    @cached_property
    def setting(self) -> Setting:
        """The values decide here, even where they break an assumption."""
        kept = tuple(a for a in self.model.assumptions if not broken(a, self.model.values))
        return setting_of(replace(self.model, assumptions=kept), keep_values=True)

    def doubt(self, judge: Callable[[NumericCase], Verdict]) -> str:
        """Why a claim that fails at these values may be true as its author means it."""
        for tie in self.model.assumptions:
            if (
                isinstance(tie, sp.Eq)
                and broken(tie, self.model.values)
                and tie.has(*self.parts.get("set", ()))
            ):
                return f"Its `set` breaks {wording.quoted(tie)}, which is assumed; set both sides."
        for link in links(self.model) if self.claim.kind == "sensitivity" else ():
            if link.rhs.has(self.main):
                return only_a_value(link)
        if doubt := self._doubt_on_size():
            return doubt
        if not names_derived_r0(self.claim, self.whole):
            return ""
        found = next_generation(self.setting.counted, timeout=None)
        for formula in other_conventions(found):
            formula = formula.xreplace(found.state.everyone)
            parts = {key: with_r0_in(part, formula) for key, part in self.parts.items()}
            if judge(NumericCase(self.whole, replace(self.claim, parts=parts))).verdict == "holds":
                return f"It is right if $R0$ is {wording.quoted(formula)}. Define it among the equations."
        return ""

    def _doubt_on_size(self) -> str:
        """A size that `initial` gives in numbers does not follow the parameter that stands for it."""
        moved = {*self.parts.get("set", ()), *([self.main] if self.claim.kind == "sensitivity" else [])}
        derived = names_derived_r0(self.claim, self.whole) or self.claim.kind == "bifurcation"
        if self.model.time is not None or not (derived or "point" in self.parts):
            return ""
        typed = symbols_in(f for x, f in self.model.derived.items() if x in self.model.states)
        for size in setting_of(self.whole.model, named=moved).sizes:
            if size.value in moved and size.value not in typed and self.model.initial:
                name = wording.quoted(size.value)
                return (
                    f"The initial state does not follow {name}; write it in terms of {name} under `initial`."
                )
        if derived and (unsized := [size for size in self.setting.sizes if size.value is None]):
            line = wording.totals_line(unsized[0], self.model)
            return f"It depends on the size of the closed population. State that, as in {line}."
        return ""

    def derived_r0(self) -> list[tuple[dict[sp.Symbol, sp.Expr], list[str]]]:
        """What R0 may mean if the file does not define it, plainest first, each with what it rests on."""
        if not names_derived_r0(self.claim, self.whole):
            return [({}, [])]
        self.model.require_values()
        found = next_generation(self.setting.counted, timeout=None)
        if found.value is None or found.state.numbers is None:
            raise NotApplicable("R0 has no value here; in a closed population, state the size under `totals`")
        if doubt := doubtful_infection(found):
            raise NotApplicable(doubt)
        self.split = Split(found.infected, dict(found.new_infections), found.state.numbers)
        values = {**self.model.values, **found.state.numbers}
        number = sp.Rational(found.value) if found.r0 is None else found.r0.xreplace(values)
        sizes = wording.on_sizes(self.setting)
        options = [({R0: number}, [*sizes, wording.on_derived_r0(found)])]
        if found.r0 is not None and any(p.is_Pow and p.exp == sp.S.Half for p in sp.Mul.make_args(found.r0)):
            options.append(({R0: number**2}, [*sizes, "$R0$ is the square of the spectral radius."]))
        if found.state.family and self.model.initial and found.r0 is not None:
            start = found.r0.xreplace({**self.model.values, **self.model.initial})
            options.append(({R0: start}, ["$R0$ is the derived number, at the initial susceptibles."]))
        return options

    def runs(self, until: sp.Rational) -> tuple[Run, Run]:
        """The run, and a tighter one whose distance from it bounds its error."""
        key = ("run", until, *self.model.values.items(), *self.model.initial.items())
        if key not in self.whole.memory:
            run = partial(simulate, self.model, float(until), times=[], dense="during" in self.parts)
            self.whole.memory[key] = run(), run(rtol=1e-12)
        return self.whole.memory[key]

    def exactly(self, formula: sp.Basic) -> Any:
        """At the values and the initial state."""
        values = {**self.model.values, **self.model.initial, self.model.time: sp.S.Zero}
        if missing := [x.name for x in symbols_in([formula]) if x not in values]:
            raise ModelError(f"it needs a value for {', '.join(missing)}")
        return formula_value(formula, values)

    def compare(
        self, label: sp.Symbol | str, quoted: Quoted, derived: sp.Expr | float, error: float = 0
    ) -> Comparison:
        """By default a number is the true one rounded, or cut off, at its last digit."""
        printed, digit = quoted
        gap = (derived if isinstance(derived, sp.Expr) else sp.Rational(derived)) - printed
        slack = sp.Rational(error)
        room = self.parts.get("within", digit / 2)
        if self.parts.get("relative") and printed != 0:
            room *= abs(printed)
        inside, outside = abs(gap) <= room - slack, abs(gap) > room + slack
        # A bare 0 has no digit that was cut off, and would pass for any proportion.
        if "within" not in self.parts and (printed != 0 or digit < 1):
            beyond = abs(gap) if printed == 0 else gap * sp.sign(printed)
            inside = inside or -digit / 2 + slack <= beyond < digit - slack
            outside = outside and not -slack <= beyond < digit + slack
        if inside and digit >= 1 and "within" not in self.parts and label:
            # In proportions, 0 is the rounding of a third of the population.
            inside = abs(gap) <= _COARSE * sum(self.model.initial.values())
        if inside and digit >= 1 and "within" not in self.parts and not label and abs(printed) <= 1:
            # Papers mean an index of -1, or an R0 of 1, exactly.
            inside = abs(gap) <= _COARSE
        if outside and digit == 1 and "within" not in self.parts:
            outside = abs(gap) > max(_zeros_at_the_end(printed), 1) / 2
        agrees = True if inside else False if outside else None
        return Comparison(label, printed, float(derived), agrees, None if agrees else -float(gap))

    def verdict(self, comparisons: list[Comparison], source: str) -> Verdict:
        agreement = {c.agrees for c in comparisons}
        if False in agreement:
            return self.say(False, f"It is not what {source} gives.", comparisons=tuple(comparisons))
        reason = (
            "It is too close to the tolerance to call, or too coarsely rounded; `within` settles that."
            if None in agreement
            else f"It is what {source} gives."
        )
        return self.say(None if None in agreement else True, reason, comparisons=tuple(comparisons))

    def say(self, truth: bool | None, reason: str, **evidence: Any) -> Verdict:
        if truth is False:
            evidence["witness"] = Witness(dict(self.model.values), dict(self.model.initial))
        if self.split is not None:
            evidence |= {"split": self.split, "setting": self.setting}
        return Verdict(
            self.whole.model,
            self.claim,
            "undecided" if truth is None else "holds" if truth else "fails",
            reason,
            **evidence,
        )


def _zeros_at_the_end(number: sp.Rational) -> sp.Integer:
    """The place of the last digit that is surely meant: 480 may be 478 to two digits."""
    digits = str(abs(number))
    significant = len(digits.rstrip("0"))
    return sp.Integer(10) ** (len(digits) - max(significant, 2)) if significant else sp.S.One


def value(case: NumericCase) -> Verdict:
    """Where the number could be meant in several ways, it is right if it is in one of them."""
    verdicts = []
    for r0, on_r0 in case.derived_r0():
        formula = case.main.xreplace(r0)
        found = _at_the_point(case, formula) if "point" in case.parts else [compared_number(case, formula, 0)]
        verdicts += [replace(v, rests_on=tuple(dict.fromkeys([*v.rests_on, *on_r0]))) for v in found]
    return best_of(verdicts)


def compared_number(case: NumericCase, formula: sp.Expr, error: float) -> Verdict:
    number = case.exactly(formula)
    if undefined(number) or not number.evalf().is_real:
        return case.say(False, "The formula has no real value at these values.")
    comparison = case.compare("", case.parts["is"], number, error * abs(float(number)))
    return case.verdict([comparison], "the formula")


def _at_the_point(case: NumericCase, formula: sp.Expr) -> Iterator[Verdict]:
    """For the totals that the run starts with, and for the sizes that they are read as."""
    require_autonomous(case.model)
    model = case.setting.model
    if formula.has(*model.set_aside):
        yield case.say(None, "It names a state that only counts, and so has no value at an equilibrium.")
        return
    if left := case.setting.unattractive_totals(face_of(model, case.parts["point"])):
        yield case.say(None, f"{wording.off_the_total(left[0], model)} The point may be one of those.")
        return
    numbers = with_numbers(model)
    starting = [(t.formula, t.size) for t in totals(numbers)]
    read = {size.total: size.value for size in case.setting.sizes if size.value is not None}
    meant = [
        (total, read[total].xreplace(model.values) if total in read else size) for total, size in starting
    ]
    if any(size is None for _, size in starting):
        yield case.say(None, "It depends on the size of the closed population; state that under `totals`.")
        return
    for sizes in dict.fromkeys([tuple(starting), tuple(meant)]):
        if not all(sp.S(size).is_Rational for _, size in sizes):
            continue
        fixed = [total - size for total, size in sizes]
        found = points_on(numbers, [face_of(model, case.parts["point"])], fixed)
        if len(found) == 1 and not found.continuum:
            exact = found[0].exact
            state = exact or {x: sp.Rational(v) for x, v in found[0].state.items()}
            verdict = compared_number(case, formula.xreplace(state), 0 if exact else ROUNDING)
        else:
            none = found.complete and not found and not found.continuum
            verdict = case.say(
                False if none else None, f"There are {len(found)} such isolated equilibria at these values."
            )
        on_sizes = [wording.on_size(Size(total, size), model) for total, size in sizes]
        yield replace(verdict, rests_on=(*on_sizes, *wording.on_counters(model)), setting=case.setting)


def satisfied_at_values(case: NumericCase) -> Verdict:
    verdicts = []
    for r0, rests_on in case.derived_r0()[:2]:
        relations = {c: (case.exactly(relation(c)[0].xreplace(r0)), relation(c)[1]) for c in case.main}
        false = tuple(c for c in case.main if not satisfied([relations[c]], {}))
        reason = f"The given values and initial state {'do not meet' if false else 'meet'} the conditions."
        verdicts.append(case.say(not false, reason, broken=false, rests_on=tuple(rests_on)))
    if len({v.verdict for v in verdicts}) > 1:
        return case.say(None, "It depends on the convention for $R0$. Define that among the equations.")
    return verdicts[0]

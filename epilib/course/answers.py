"""Tell a student whether an answer is right, without telling the answer."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import sympy as sp

from epilib.analysis.deadline import time_limit
from epilib.analysis.formulas.terms import undefined
from epilib.analysis.inequalities.decide import exact_sign
from epilib.analysis.next_generation.r0 import NextGeneration, Threshold
from epilib.analysis.structure.jacobian import Positive
from epilib.audit.check import check
from epilib.audit.verdict import Verdict
from epilib.display.document.blocks import Paragraph, Passage
from epilib.display.document.prose import Equation, Prose, Strong, counted, listed, prose
from epilib.display.maths.digits import DIGITS, NOISE, rounded
from epilib.errors import LimitReached, ModelError
from epilib.model.model import Claim, Model
from epilib.model.scope import free_names
from epilib.shown import Shown

SECONDS = 20.0
#: Any rounding to three significant digits is this close.
TOLERANCE = 0.005

Outcome = Literal["right", "wrong", "undecided", "unreadable", "unanswered"]
_HEADS = {
    "right": "Right.",
    "wrong": "Not right.",
    "undecided": "Undecided.",
    "unreadable": "That could not be read:",
    "unanswered": "No answer yet.",
}


@dataclass(frozen=True)
class Feedback(Shown):
    """What `check_answer` found. It is true only when the answer is right, and never holds the answer."""

    outcome: Outcome
    _remark: Prose

    def __bool__(self) -> bool:
        return self.outcome == "right"

    def _passage(self) -> Passage:
        return Passage([Paragraph(Strong(_HEADS[self.outcome]), " ", self._remark)])

    def _repr_markdown_(self) -> str | None:
        return self._passage()._repr_markdown_()

    def __str__(self) -> str:
        return str(self._passage())


def _feedback(outcome: Outcome, *remark: Any) -> Feedback:
    return Feedback(outcome, prose(*remark))


def check_answer(
    answer: Any,
    expected: Any,
    model: Model | None = None,
    *,
    point: Positive | None = None,
    when: str = "",
    free: str = "",
    within: float | None = None,
) -> Feedback:
    """Whether `answer`, as text or SymPy, is equivalent to `expected`, which the reply never shows.

    `expected` is a formula, a number, one or more conditions, a matrix, a list or dictionary of formulas,
    or the result of `next_generation` or one of its thresholds, for which any convention passes.
    A formula is right only by proof. A number is right within 0.5 per cent, or else `within`; a whole
    number must be exact. Names are positive, except those in `free`. With `point`, the states stand for
    that equilibrium, and `when` gives conditions that may be assumed.

    >>> import epilib
    >>> epilib.check_answer("1/(g/b + m/b)", "b/(g + m)").outcome
    'right'
    >>> epilib.check_answer("b/g", "b/(g + m)").outcome
    'wrong'
    """
    if _is_blank(answer):
        return _feedback(
            "unanswered", "Put yours in place of the dots, in quotation marks, and run the cell again."
        )
    if isinstance(expected, NextGeneration):
        model = model or expected.model
    if isinstance(expected, Threshold) and model is None:
        raise ModelError("to check an answer against a threshold, give the model too")
    if expected is None:
        raise ModelError("the expected answer is None, so there is nothing to check against")
    model = _knowing(model or Model((), ()), expected, free.replace(",", " ").split())
    setting: dict[str, Any] = {
        "free": tuple(map(model.scope.name, free.replace(",", " ").split())),
        "when": model.condition(when) if when else (),
    }
    if point is not None:
        setting["point"] = point
    question = _Question(model, setting, within)
    with time_limit(SECONDS):
        try:
            return question.mark(answer, expected)
        except _Unreadable as error:
            return _feedback("unreadable", f"{str(error).rstrip('.')}{'' if str(error)[-1] == '?' else '.'}")
        except LimitReached as error:
            return _feedback("undecided", f"It was not checked: {error}.")


class _Unreadable(Exception):
    """A fault in the student's answer. A fault in the question stays a `ModelError`."""


def _is_blank(answer: Any) -> bool:
    if isinstance(answer, str):
        return not answer.strip(" \t\n.…?_")
    if isinstance(answer, Mapping | list | tuple):
        return all(map(_is_blank, answer.values() if isinstance(answer, Mapping) else answer))
    return answer is None or answer is ...


def _leaves(item: Any) -> Iterator[Any]:
    """The entries of a matrix or of nested lists, row by row."""
    if isinstance(item, list | tuple | sp.Tuple | sp.MatrixBase | np.ndarray):
        for part in item:
            yield from _leaves(part)
    elif isinstance(item, sp.And):
        yield from item.args
    else:
        yield item.as_expr() if isinstance(item, sp.Poly) else item


def _knowing(model: Model, expected: Any, free: Sequence[str]) -> Model:
    """The model, able to read the further names that the question uses."""
    formulas = list(_leaves(list(expected.values()) if isinstance(expected, Mapping) else expected))
    names = {x.name for f in formulas if isinstance(f, sp.Basic) for x in f.free_symbols}
    if not model.states:
        # With no model to name them, the names in text are whatever it uses.
        names |= {name for f in formulas if isinstance(f, str) for name in free_names(f)}
    names |= {model.scope.name(word).name for word in free}
    extra = tuple(map(sp.Symbol, sorted(names - set(model.scope.known))))
    return replace(model, parameters=(*model.parameters, *extra)) if extra else model


def _is_condition(item: Any) -> bool:
    if isinstance(item, str):
        return "<" in item or ">" in item
    return isinstance(item, sp.Rel | sp.logic.boolalg.BooleanAtom)


@dataclass(frozen=True)
class _Question:
    model: Model
    #: The parts that every claim made of the answer shares.
    setting: Mapping[str, Any]
    within: float | None

    def mark(self, answer: Any, expected: Any) -> Feedback:
        if isinstance(expected, NextGeneration | Threshold):
            strain = {"strain": expected.states[0]} if isinstance(expected, Threshold) else {}
            formula = self.formula(answer)
            right = expected.r0 if isinstance(expected, NextGeneration) else expected.formula
            if not formula.free_symbols and right is not None and right.free_symbols:
                raise _Unreadable("a formula is asked for, not a number")
            return self.told(self.verdict("r0", r0=formula, **strain))
        if isinstance(expected, Mapping):
            return self.entries(self.by_name(answer, expected), list(expected.values()), list(expected))
        parts = list(_leaves(expected))
        if parts and all(map(_is_condition, parts)):
            return self.conditions(answer, parts)
        if len(parts) == 1 and len(given := list(_leaves(answer))) == 1:
            return self.single(given[0], parts[0])
        if len(parts) == 1:
            raise _Unreadable("one formula is asked for, not a list")
        columns = expected.cols if isinstance(expected, sp.MatrixBase) and min(expected.shape) > 1 else 0
        labels = [
            f"entry ({k // columns + 1}, {k % columns + 1})" if columns else f"entry {k + 1}"
            for k in range(len(parts))
        ]
        return self.entries(list(_leaves(answer)), parts, labels)

    def by_name(self, answer: Any, expected: Mapping[Any, Any]) -> list[Any]:
        if not isinstance(answer, Mapping):
            return list(_leaves(answer))
        try:
            given = {self.model.scope.name(str(key)).name: value for key, value in answer.items()}
        except ModelError as error:
            raise _Unreadable(error) from None
        if set(given) != set(map(str, expected)):
            raise _Unreadable(f"give one formula for each of {', '.join(map(str, expected))}")
        return [given[str(key)] for key in expected]

    def entries(self, answers: Sequence[Any], expected: Sequence[Any], labels: Sequence[Any]) -> Feedback:
        if len(answers) != len(expected):
            raise _Unreadable(f"give a list of {counted(len(expected), 'entry', 'entries')}")
        found = [
            _feedback("unanswered", "It is still open.") if _is_blank(answer) else self.single(answer, right)
            for answer, right in zip(answers, expected, strict=True)
        ]
        for outcome in ("wrong", "unanswered", "undecided"):
            for label, feedback in zip(labels, found, strict=True):
                if feedback.outcome == outcome:
                    return _feedback(feedback.outcome, "Look at ", label, ". ", feedback._remark)
        return _feedback("right", "So is every entry.")

    def formula(self, answer: Any) -> sp.Expr:
        if _is_condition(answer) or isinstance(answer, bool | Mapping | list | tuple | sp.MatrixBase):
            raise _Unreadable("one formula or number is asked for")
        if isinstance(answer, str):
            # "R0 = ..." is how an answer is written on paper.
            answer = re.sub(r"^\s*[\w\\{}]+\^?\*?\s*=(?!=)", "", answer)
        try:
            formula = self.model.formula(answer)
        except ModelError as error:
            raise _Unreadable(error) from None
        if not isinstance(formula, sp.Expr) or undefined(formula):
            raise _Unreadable("it has no finite value")
        if unknown := sorted(x.name for x in formula.free_symbols if x.name not in self.model.scope.known):
            raise _Unreadable(f"the name {unknown[0]} is unknown")
        return formula

    def single(self, answer: Any, expected: Any) -> Feedback:
        given, right = self.formula(answer), self.model.formula(expected)
        measured = isinstance(expected, float | np.floating | sp.Float)
        if measured and given.free_symbols:
            raise _Unreadable("a number is asked for, not a formula")
        if not given.free_symbols and not right.free_symbols:
            return self.number(given, right, measured)
        # Or else I would be a right answer to "find I*".
        if "point" in self.setting and given.has(*self.model.states) and not right.has(*self.model.states):
            raise _Unreadable("give it in the parameters alone, with no state left in it")
        return self.told(self.verdict("identity", identity=right, equals=given))

    def number(self, given: sp.Expr, right: sp.Expr, measured: bool) -> Feedback:
        side = exact_sign(given - right)
        if side is None:
            return _feedback("undecided", "It could not be compared with the true value.")
        room = self.within
        if room is None:
            room = 0 if right.is_Integer and not measured else max(TOLERANCE * abs(float(right)), NOISE)
        if side == 0 or abs(given - right) <= room:
            return _feedback("right", "It is the true value" + ("." if side == 0 else ", to rounding."))
        near = self.within is None and room and abs(given - right) <= 10 * room
        hint = " It is close: keep three significant digits." if near else ""
        return _feedback("wrong", f"It is too {'large' if side > 0 else 'small'}.{hint}")

    def conditions(self, answer: Any, expected: Sequence[Any]) -> Feedback:
        right = self.read_conditions(expected)
        parts = list(_leaves(answer))
        if not all(isinstance(part, str) or _is_condition(part) for part in parts):
            raise _Unreadable('a condition is asked for, such as "a > b and c < 1"')
        try:
            given = self.read_conditions(parts)
        except ModelError as error:
            raise _Unreadable(error) from None
        # Where nothing meets the question's own premises, all conditions would be equivalent.
        if (possible := self.verdict("implies", implies=())).verdict == "fails":
            raise ModelError(f"the question cannot be answered: {possible.reason}")
        settled = True
        for premises, conclusions, fault in (
            (given, right, " your conditions hold, but the true ones do not: yours allow too much."),
            (right, given, " the true conditions hold, but yours do not: yours ask too much."),
        ):
            verdict = self.verdict("implies", implies=conclusions, when=(*self.setting["when"], *premises))
            if verdict.witness is not None:
                return _feedback("wrong", _at(verdict) or "Here", fault)
            # Premises that nothing meets fail with no witness; the other direction then finds one.
            settled &= verdict.verdict != "undecided"
        return _feedback("right", "It is proved equivalent.") if settled else _UNDECIDED

    def read_conditions(self, parts: Sequence[Any]) -> tuple[sp.Rel, ...]:
        read = (self.model.condition(p) if isinstance(p, str) else (self.model.formula(p),) for p in parts)
        return tuple(condition for conditions in read for condition in conditions)

    def verdict(self, kind: str, **parts: Any) -> Verdict:
        return check(replace(self.model, claims=(Claim("answer", kind, {**self.setting, **parts}),)))[0]

    def told(self, verdict: Verdict) -> Feedback:
        if verdict.verdict == "holds":
            convention = " under a valid choice of new infections" if "convention" in verdict.reason else ""
            return _feedback("right", f"It is proved equal to the true formula{convention}.")
        if verdict.verdict == "undecided":
            return _UNDECIDED
        if verdict.witness is None:
            raise ModelError(f"the question cannot be answered: {verdict.reason}")
        values = verdict.comparisons[0].values
        if values is None or (side := exact_sign(values[0] - values[1])) is None:
            return _feedback("wrong", _at(verdict), " it has the wrong value.")
        size = "large" if side > 0 else "small"
        return _feedback("wrong", _at(verdict), " it gives ", _short(values[0]), f", which is too {size}.")


_UNDECIDED = _feedback(
    "undecided", "It was not proved right, and no values were found at which it fails. Try a simpler form."
)


def _short(value: sp.Expr) -> sp.Expr:
    return value if value.is_Rational and len(str(value)) < 10 else rounded(complex(value), DIGITS, NOISE)


def _at(verdict: Verdict) -> Prose:
    assert verdict.witness is not None
    values = {**verdict.witness.parameters, **verdict.witness.state}
    return prose("At ", listed(Equation(x, v) for x, v in values.items()), ",") if values else ()

"""The checker rejects a global certificate that is damaged, or that is put to another use."""

from dataclasses import fields, is_dataclass, replace
from functools import cache

import pytest
import sympy as sp
from global_models import FAMILIES

import epilib
from epilib.analysis.global_certificate import Bound, Descent, Fall, Floor, Margin, Mean, Part, star
from epilib.analysis.proof_checker.arithmetic import Rejected
from epilib.analysis.proof_checker.global_proof import check

SIR = "S'=L-b*S*I-m*S; I'=b*S*I-g*I"


@cache
def proved(text, face, when=()):
    model = epilib.parse(text)
    return model, epilib.global_stability(model, face, when=when).certificate


def objection(model, certificate):
    try:
        check(model, certificate)
    except Rejected as rejection:
        return str(rejection)
    return None


def damaged(data):
    """Each copy with one formula made 1% larger, or with one item of a list left out."""
    if isinstance(data, Floor):
        return
    if isinstance(data, sp.Expr | sp.ImmutableMatrix) and not data.is_zero:
        yield data * sp.Rational(101, 100)
    elif is_dataclass(data):
        for field in fields(data):
            # A rate may be stated and not needed, so it is changed and never left out.
            value = getattr(data, field.name)
            variants = (
                damaged(value) if field.name != "rates" else (v for v in damaged(value) if _whole(v, value))
            )
            yield from (replace(data, **{field.name: variant}) for variant in variants)
    elif isinstance(data, tuple):
        for k, item in enumerate(data):
            if is_dataclass(item) or isinstance(item, tuple):
                yield data[:k] + data[k + 1 :]
            yield from ((*data[:k], variant, *data[k + 1 :]) for variant in damaged(item))


def _whole(variant, original):
    return len(variant) == len(original)


@pytest.mark.parametrize(
    "text, face, when",
    [
        (SIR, "S", "R0 <= 1"),
        (SIR, "S I", ()),
        (FAMILIES["limit"][0], "S I R", ()),
    ],
)
def test_every_part_of_every_step_is_checked(text, face, when):
    model, certificate = proved(text, face, when)
    assert objection(model, certificate) is None
    variants = list(damaged(certificate.steps))
    assert len(variants) > 20
    assert [steps for steps in variants if not objection(model, replace(certificate, steps=steps))] == []


def with_premises(certificate, **changes):
    return replace(certificate, premises=replace(certificate.premises, **changes))


def with_descent(certificate, **changes):
    steps = (replace(s, **changes) if isinstance(s, Descent) else s for s in certificate.steps)
    return replace(certificate, steps=tuple(steps))


def test_the_premises_are_checked():
    model, certificate = proved(SIR, "S", "b*L <= g*m")
    (margin,), (step,) = certificate.premises.margins, certificate.premises.substitutions
    forgeries = {
        "keep": [{"when": ()}, {"when": model.condition("b*L <= 1.01*g*m")}],
        "positive": [{"margins": (Margin(margin.name, margin.formula, strict=True),)}],
        "equation of the equilibrium": [{"substitutions": (replace(step, formula=2 * step.formula),)}],
        "example": [{"example": ()}, {"example": tuple((x, 2 * v) for x, v in certificate.premises.example)}],
        "new names": [{"margins": (replace(margin, name=sp.Symbol("b")),)}],
    }
    for words, changes in forgeries.items():
        assert all(words in objection(model, with_premises(certificate, **change)) for change in changes)


def test_the_threshold_itself_gives_no_exponential_rate():
    model, certificate = proved(SIR, "S", "b*L <= g*m")
    assert objection(model, with_descent(certificate, exponential=True))
    assert "linearisation" in objection(model, replace(certificate, local=True))


def test_a_proof_does_not_pass_for_another_model():
    _, certificate = proved(SIR, "S I")
    for text in (SIR + "*1.01", SIR.replace("L-", "L+I-"), SIR + "; B'=I-B"):
        assert objection(epilib.parse(text), certificate)


def test_a_conserved_quantity_proves_nothing():
    """Predators and prey keep the Volterra function constant, and never settle."""
    model = epilib.parse("x'=x-x*y; y'=x*y-y")
    x, y = model.states
    _, template = proved("x'=1-x; y'=1-y", "x y")
    parts = (Part("volterra", x, sp.S.One), Part("volterra", y, sp.S.One))
    step = Descent(tuple(model.rhs.items()), parts, Fall(), (), (), exponential=True)
    forged = replace(template, steps=(step,), local=True)
    assert "constant only where" in objection(model, forged)
    assert "tie" in objection(model, with_descent(forged, ties=((x, None), (y, None))))
    unbalanced = Fall(means=(Mean(sp.S.Zero, (x / star(x),), (sp.S.One,)),))
    assert "multiply to 1" in objection(model, with_descent(forged, fall=unbalanced))


def test_a_loss_that_saturates_bounds_nothing():
    model = epilib.parse("x'=1-2*x/(1+x)")
    (x,) = model.states
    _, template = proved("x'=1-x", "x")
    forged = replace(template, steps=(Bound(x, sp.S.One, 2 * x / (1 + x)),))
    assert "x is lost" in objection(model, forged)


def test_a_limit_system_must_be_approached_quickly():
    """The first subsystem settles slowly at its threshold, and the second rests on logarithms."""
    text = "u'=-u^2-(g-a)*u; S'=L-b*S*I-m*S-u*S; I'=b*S*I-d*I"
    model, certificate = proved(text, "S I", "a < g")
    assert objection(model, certificate) is None
    first = next(step for step in certificate.steps if isinstance(step, Descent))
    slow = tuple(replace(s, exponential=False) if s is first else s for s in certificate.steps)
    assert "exponential rate" in objection(model, replace(certificate, steps=slow))

"""The checker rejects false proofs: from a broken search, from damage, and of another claim."""

import random
from dataclasses import replace

import numpy as np
import pytest
import sympy as sp
import textbook as book
from textbook import model

import epilib
from epilib.analysis.algebra.positive_polynomials import Reason
from epilib.analysis.certificate import Reading, Root, Substitution, SumOfSquares
from epilib.analysis.proof_checker.arithmetic import Ring, determinant
from epilib.analysis.proof_checker.verify import objection
from epilib.analysis.stability import certificate_search
from epilib.analysis.stability.certificate_search import CertificateSearch
from epilib.analysis.stability.verdict import certified
from epilib.analysis.structure.faces import face_of

SI = "dS/dt = L - b*S*I - m*S\ndI/dt = b*S*I - g*I"
# A loop of negative feedback. It has (z + 1)^3 + k, which is stable only for k < 8.
LOOP = "dx/dt = 1 - x - k*z\ndy/dt = x - y\ndz/dt = y - z"
# Its trace is -(a^2 - a*c + c^2), which takes a square to show negative.
SQUARES = "dx/dt = 1 - (a^2 - a*c + c^2)*(x - 1) - y\ndy/dt = x - 1"
BELOW = "stable: [S], when: [b*L < m*g]"


def certificate_of(m, positive, when=()):
    """By Hurwitz determinants, whatever other proof there may be."""
    prover = CertificateSearch(m, face_of(m, positive), tuple(when))
    return certified(prover, prover.blocks)


def verdict_on(claim, equations=SI, rest=""):
    return epilib.check(model(equations, f"{rest}\nclaims:\n  - {{{claim}}}"))[0]


def claimed(verdict, claim, equations=SI, rest=""):
    """The same verdict and proof, for another claim."""
    return replace(verdict, claim=model(equations, f"{rest}\nclaims:\n  - {{{claim}}}").claims[0])


def test_its_determinant_is_the_numeric_one():
    draw, ring = random.Random(0), Ring([])
    for size in range(1, 7):
        rows = [[draw.choice([0, draw.randint(-9, 9)]) for _ in range(size)] for _ in range(size)]
        found = determinant([[ring.number(entry).num for entry in row] for row in rows])
        assert found == round(np.linalg.det(rows))


@pytest.mark.parametrize(
    ("name", "broken"),
    [
        ("hurwitz_matrices", lambda coefficients: ()),
        ("hurwitz_matrices", lambda coefficients: [(2, [[coefficients[1]]])]),
        ("why_positive", lambda poly: Reason()),
        ("why_positive", lambda poly: Reason(1, 1)),
    ],
)
def test_a_broken_search_proves_nothing(monkeypatch, name, broken):
    m = model(LOOP)
    monkeypatch.setattr(certificate_search, name, broken)
    prover = CertificateSearch(m, m.states, ())
    assert prover.prove(prover.blocks), "the search should have been fooled"
    assert certified(prover, prover.blocks) is None and "checker" in prover.reason


def test_the_same_loop_is_proved_where_it_is_stable():
    m = model(LOOP)
    assert certificate_of(m, "x y z", m.condition("k < 8"))
    assert not certificate_of(m, "x y z", m.condition("k < 8.01"))


def swapped(items, k, *new):
    return (*items[:k], *new, *items[k + 1 :])


def damaged_blocks(block):
    for j, factor in enumerate(block.factors):
        *higher, last = factor.coefficients
        yield replace(block, factors=swapped(block.factors, j))
        yield replace(
            block, factors=swapped(block.factors, j, replace(factor, coefficients=(*higher, last + 1)))
        )
        if factor.minors:
            bare = swapped(block.factors, j, replace(factor, minors=()))
            yield replace(block, factors=bare)
            yield replace(block, factors=bare, metzler=True)


def damaged_cases(case):
    yield replace(case, blocks=None)
    for k, step in enumerate(case.steps):
        if isinstance(step, Substitution):
            yield replace(case, steps=swapped(case.steps, k, replace(step, formula=step.formula + 1)))
            yield replace(case, steps=swapped(case.steps, k, Substitution(step.variable, sp.S.One)))
    for k, block in enumerate(case.blocks):
        yield replace(case, blocks=swapped(case.blocks, k))
        for other in damaged_blocks(block):
            yield replace(case, blocks=swapped(case.blocks, k, other))


def damaged(certificate):
    """The certificate with one thing changed, in each way."""
    yield replace(certificate, cases=())
    yield replace(certificate, stable=False)
    yield replace(certificate, positive=certificate.positive[1:])
    if certificate.when:
        yield replace(certificate, when=())
    k, live = next((k, case) for k, case in enumerate(certificate.cases) if case.blocks is not None)
    for case in damaged_cases(live):
        yield replace(certificate, cases=swapped(certificate.cases, k, case))
    for k, invader in enumerate(certificate.invaders):
        for parts in ([], [replace(invader, number=2 * invader.number)], [replace(invader, F=-invader.F)]):
            yield replace(certificate, invaders=swapped(certificate.invaders, k, *parts))


@pytest.mark.parametrize(
    ("equations", "positive", "when"),
    [
        (book.SEIRS, "S E I R", ""),
        (book.SEIRS, "S", None),
        (book.SIR, "S", "b*L < m*(g + m)"),
        (book.TWO_STRAINS, "S I", None),
        (book.CLOSED_SIS, "S I", ""),
    ],
)
def test_every_damaged_certificate_is_rejected(equations, positive, when):
    m = model(equations)
    if when is None:
        certificate = epilib.stability(m, positive).certificate
    else:
        certificate = certificate_of(m, positive, m.condition(when) if when else ())
    assert epilib.verify(m, certificate)
    assert [k for k, bad in enumerate(damaged(certificate)) if epilib.verify(m, bad)] == []


def test_a_certificate_does_not_carry_over_to_another_model():
    certificate = certificate_of(model(book.SIR), "S I R")
    assert not epilib.verify(model(book.SIR.replace("- m*R", "+ m*R")), certificate)


def test_the_squares_are_carried_and_added_up():
    m = model(SQUARES)
    certificate = certificate_of(m, "x y")
    (case,) = certificate.cases
    (squares,) = case.squares
    a, c = m.symbols("a c")
    assert [(weight, sp.expand(base**2)) for weight, base in squares.squares] == [
        (sp.S.Half, a**2 - 2 * a * c + c**2)
    ]
    for forged in ([], [(2, a - c)], [(-1, a + c)]):
        sums = (SumOfSquares(squares.multiplier, tuple((sp.S(w), base) for w, base in forged)),)
        assert not epilib.verify(m, replace(certificate, cases=(replace(case, squares=sums),)))


def test_a_square_that_may_vanish_is_not_positive():
    certificate, m = certificate_of(model(SQUARES), "x y"), model(SQUARES.replace("a*c", "2*a*c"))
    a, c = m.symbols("a c")
    (case,) = certificate.cases
    (block,) = case.blocks
    factor = replace(block.factors[0], coefficients=(sp.S.One, (a - c) ** 2, sp.S.One))
    squares = SumOfSquares(sp.S.One, ((sp.S.One, a - c),))
    case = replace(case, blocks=(replace(block, factors=(factor,)),), squares=(squares,))
    assert "coefficient is positive" in objection(m, replace(certificate, cases=(case,)))


def test_each_alternative_of_the_conditions_needs_its_proof():
    m = model(book.TWO_STRAINS)
    certificate = certificate_of(m, "S", m.condition("Max(a/g, b/h) < m/L"))
    assert epilib.verify(m, certificate)
    assert not epilib.verify(m, replace(certificate, when=m.condition("Min(a/g, b/h) < m/L")))
    assert not epilib.verify(m, replace(certificate, when=m.condition("Max(a/g, b/h) <= m/L")))


def test_a_root_must_be_the_one_in_the_conditions():
    m = model(SI)
    certificate = certificate_of(m, "S", m.condition("sqrt(b*L/(m*g)) < 1"))
    (root,) = certificate.reading.roots
    assert epilib.verify(m, certificate)
    for forged in (replace(root, radicand=2 * root.radicand), Root(m.symbols("g"), 2, root.radicand)):
        assert not epilib.verify(m, replace(certificate, reading=Reading(roots=(forged,))))


@pytest.mark.parametrize(
    ("incidence", "accepted"),
    [
        ("Max(I, 0)", True),
        ("Abs(I)", True),
        ("Min(I, c)", True),
        ("Min(2*I, c)", False),
        ("Max(I, I*S/c)", False),
        ("(I + sqrt(I))", False),
        ("I*(1 + Abs(S - L/m))", False),
    ],
)
def test_a_kink_needs_a_slope(incidence, accepted):
    plain = model(SI)
    certificate = certificate_of(plain, "S", plain.condition("b*L < m*g"))
    assert epilib.verify(model(SI.replace("S*I", f"S*{incidence}")), certificate) == accepted


def test_a_counter_must_influence_nothing():
    verdict = verdict_on("stable: [S, I]", f"{SI}\ndD/dt = g*I")
    assert book.names(verdict.certificate.reading.set_aside) == "D"
    assert epilib.verify(verdict.model, verdict.certificate) and epilib.verify(verdict.model, verdict)
    assert "counter" in objection(model(f"{SI}\ndD/dt = g*I + D"), verdict.certificate)


def test_a_total_must_be_conserved_and_be_the_files():
    equations, claim = book.CLOSED_SIS, "stable: [S], when: [b < g]"
    verdict = verdict_on(claim, equations, "totals: [S + I = N]")
    assert epilib.verify(verdict.model, verdict)
    assert "conserved" in objection(model(f"{equations.rstrip()} - d*I"), verdict.certificate)
    assert "takes I + S" in objection(model(equations, "totals: [S + I = 2*N]"), verdict)


def test_an_eigenvalue_0_needs_a_conserved_sum():
    m = model(book.CLOSED_SIS)
    certificate = certificate_of(m, "S I")
    for sums in ((), certificate.reading.conserved * 2, (m.states[0],)):
        assert not epilib.verify(
            m, replace(certificate, reading=replace(certificate.reading, conserved=sums))
        )


@pytest.mark.parametrize(
    ("claim", "follows"),
    [
        (BELOW, True),
        ("stable: [S], when: [b*L/(m*g) < 0.9]", True),
        ("stable: [S], when: [sqrt(b*L/(m*g)) < 1]", True),
        ("stable: [S], when: [Max(b*L/(m*g), b) < 1]", True),
        ("stable: [S]", False),
        ("stable: [S], when: [b*L <= m*g]", False),
        ("stable: [S], when: [b*L < 1.01*m*g]", False),
        ("stable: [S], when: [b*L > m*g]", False),
        ("stable: [S], when: [b < g]", False),
        ("stable: [S], when: [Min(b*L/(m*g), b) < 1]", False),
        ("stable: [S], when: [b*L/(m*(g - b)) < 1]", False),
        ("unstable: [S], when: [b*L < m*g]", False),
        ("stable: [S, I], when: [b*L < m*g]", False),
        ("globally_stable: [S], when: [b*L < m*g]", False),
    ],
)
def test_the_conditions_must_put_the_invasion_number_below_1(claim, follows):
    verdict = verdict_on(BELOW)
    assert verdict.certificate.invaders and not verdict.certificate.when
    assert epilib.verify(verdict.model, claimed(verdict, claim)) == follows
    assert not epilib.verify(verdict.model, replace(verdict, verdict="fails"))


@pytest.mark.parametrize(
    ("other", "follows"),
    [
        ("when: [b < g], set: {L: 2, m: 2}", True),
        ("when: [b < g, L = 2, m = L]", True),
        ("when: [b < g]", False),
        ("when: [b < g], set: {L: 2}", False),
        ("when: [b < g], set: {L: 3, m: 2}", False),
        ("when: [b < g, L = 2, m = L - 1]", False),
    ],
)
def test_the_fixed_values_must_be_the_claims(other, follows):
    verdict = verdict_on("stable: [S], when: [b < g], set: {L: 2, m: 2}")
    assert epilib.verify(verdict.model, verdict.certificate)
    assert epilib.verify(verdict.model, claimed(verdict, f"stable: [S], {other}")) == follows


@pytest.mark.parametrize("other", ["when: [m = 0]", "set: {m: 0}"])
def test_a_proof_for_positive_parameters_says_nothing_of_0(other):
    verdict = verdict_on("stable: [S, I]")
    assert not epilib.verify(verdict.model, claimed(verdict, f"stable: [S, I], {other}"))


def test_a_result_of_stability_is_held_to_what_it_says():
    m = model(book.LOGISTIC)
    result = epilib.stability(m, "S I")
    assert result.converse and epilib.verify(m, result)
    for change in ({"verdict": "stable"}, {"verdict": "absent"}, {"conditions": ()}, {"converse": None}):
        assert not epilib.verify(m, replace(result, **change))


@pytest.mark.parametrize(
    ("claim", "other"),
    [
        ("globally_stable: [S], when: [b*L <= m*g]", "globally_stable: [S], when: [b*L <= 2*m*g]"),
        ("globally_stable: [S], when: [b*L <= m*g]", "stable: [S], when: [b*L <= m*g]"),
        (
            "lyapunov: I, point: [S], when: [b*L < m*g], region: [S <= L/m]",
            "lyapunov: I, point: [S], when: [b*L < m*g]",
        ),
        ("lyapunov: I, point: [S], region: [S <= g/b]", "lyapunov: -I, point: [S], region: [S <= g/b]"),
    ],
)
def test_a_global_proof_is_held_to_its_claim(claim, other):
    verdict = verdict_on(claim)
    assert epilib.verify(verdict.model, verdict) and epilib.verify(verdict.model, verdict.globally)
    assert not epilib.verify(verdict.model, claimed(verdict, other))

"""In a brief search, the checker gives up on polynomials that would fill the memory."""

import flint
import pytest

import epilib
from epilib.analysis.deadline import patience
from epilib.analysis.proof_checker import arithmetic
from epilib.errors import LimitReached

X, Y = flint.fmpz_mpoly_ctx.get(("x", 2), "lex").gens()


@pytest.mark.parametrize(
    ("work", "right"),
    [
        (lambda: arithmetic.determinant([[X + 1, Y], [0 * X, Y + 1]]), (X + 1) * (Y + 1)),
        (lambda: arithmetic.Fraction.of((X + Y + 1) * X, (X + Y + 1) * Y).num, X),
    ],
)
def test_only_a_brief_search_is_bounded(work, right, monkeypatch):
    monkeypatch.setattr(arithmetic, "MOST_TERMS", 2)
    with patience(10), pytest.raises(LimitReached):
        work()
    with patience(100):
        assert work() == right


def test_a_proof_that_was_not_checked_is_no_proof(monkeypatch):
    model = epilib.parse("S' = L - b*S*I - m*S; I' = b*S*I - g*I")
    monkeypatch.setattr(arithmetic, "MOST_TERMS", 0)
    found = epilib.stability(model, "S", when="b*L < g*m")
    assert (found.verdict, found.certificate) == ("undecided", None)
    assert epilib.stability(model, "S", when="b*L < g*m", timeout=100).verdict == "stable"

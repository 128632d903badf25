"""An undecided theorem names a simpler model only if it is proved there."""

import pytest

import epilib
import epilib.audit.check as check

DEATHS = """\
equations: |
  S' = L - b*S*I/N - m*S
  I' = b*S*I/N - (g + m + d)*I
  R' = g*I - m*R
  N = S + I + R
"""
NAMED = "proved when d = 0 (no deaths from disease)"


def verdict_on(claim):
    (verdict,) = epilib.check(epilib.parse(f"{DEATHS}claims:\n  - {{{claim}}}"))
    assert verdict.verdict == "undecided"
    return verdict


@pytest.mark.parametrize(("when", "named"), [("R0 > 1", True), ("d > m", False)])
def test_global_stability(when, named):
    """Without deaths the total settles, and Volterra's function proves it. No d = 0 exceeds m."""
    assert (NAMED in verdict_on(f"globally_stable: [S, I, R], when: [{when}]").reason) == named


@pytest.mark.parametrize(
    ("claim", "true_without_deaths"),
    [
        ("stable: [S, I, R]", True),
        ("stable: [S]", False),
        ("unstable: [S], when: [b > g + m]", True),
        ("unstable: [S], when: [b > g]", False),
        ("exists: [S, I, R], when: [b > g + m]", True),
        ("exists: [S, I, R], when: [b > g]", False),
        ("exists: [S, I, R], when: [b > g + m, d > m]", False),
        ("at_most_equilibria: 2", True),
        ("at_most_equilibria: 1", False),
    ],
)
def test_other_theorems(claim, true_without_deaths, monkeypatch):
    """These are decided outright, so the prover is made to give up while there are deaths."""
    kind = claim.partition(":")[0]
    judge = check._ABOUT_FORMULAS[kind]

    def weaker(case):
        return judge(case) if "set" in case.claim.parts else case.verdict("undecided", "It gave up.")

    monkeypatch.setitem(check._ABOUT_FORMULAS, kind, weaker)
    assert (NAMED in verdict_on(claim).reason) == true_without_deaths

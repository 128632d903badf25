"""What each result says."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

import epilib
from epilib.display import finding_link
from epilib.display.document.blocks import Fold, Formulas, Panel, blocks
from epilib.display.document.line_breaking import displayed
from epilib.display.maths.boxes import COLUMN, width
from epilib.display.results.findings import anchor
from epilib.shown import Shown

SIRS = epilib.load(Path(__file__).parents[1] / "audit" / "sirs.yml")
CLOSED = epilib.parse("dS/dt = -b*S*I + g*I\ndI/dt = b*S*I - g*I").with_values(b=2, g=1, S=0.9, I=0.1)


@cache
def audit():
    return epilib.check(SIRS)


def said(result):
    return " ".join(str(result).split())


def widest(made):
    inside = [widest(block.blocks) for block in made if isinstance(block, Fold | Panel)]
    own = [width(box) for block in made if isinstance(block, Formulas) for box in displayed(block.lines)]
    return max([0, *inside, *own])


def test_every_kind_of_result_has_a_display():
    kinds = [kind for kind in Shown.__subclasses__() if kind.__module__.startswith("epilib.a")]
    assert len(kinds) > 15
    assert [kind for kind in kinds if kind not in blocks.registry] == []


@pytest.mark.parametrize(
    ("result", "phrases"),
    [
        (lambda: epilib.equilibria(SIRS), ["only S positive", "It always exists", "exactly when R0 > 1"]),
        (lambda: epilib.equilibria(CLOSED), ["whole family"]),
        (lambda: epilib.points(SIRS), ["S* 1000 210", "unstable stable", "is proved complete"]),
        (lambda: epilib.points(CLOSED), ["whole families", "S* 1 0.5"]),
        (lambda: epilib.points(SIRS)[0], ["unstable", "0.79, -0.01 and -0.06"]),
        (lambda: epilib.next_generation(SIRS), ["infected state is I", "= 4.762"]),
        (lambda: epilib.characteristic(SIRS, "S"), ["det(lambda*I - J)", "(lambda + mu)"]),
        (lambda: epilib.stability(SIRS), ["stable when R0 < 1", "Stable wherever it exists", "in turn"]),
        (lambda: epilib.stability(SIRS, "S I R", when="R0 < 1"), ["does not exist", "contradiction"]),
        (lambda: epilib.routh("s^3 + 2*s^2 + s + K"), ["s^3 + 2*s^2 + s + K", "2 - K > 0"]),
        (lambda: epilib.routh("s^9 + s^2 + 1"), ["rule miscounts", "4 roots in the right"]),
        (lambda: epilib.routh("s^3 + s^2 + s + 1"), ["Row s^1 was all 0", "2 on the imaginary axis"]),
        (lambda: epilib.sensitivity(SIRS), ["-gamma/(gamma + mu) -0.952"]),
        (lambda: epilib.critical_value(SIRS, "beta"), ["= 0.00021", "Just below this value, R0 < 1"]),
        (lambda: epilib.bifurcation_direction(SIRS), ["forward for all"]),
        (lambda: epilib.bifurcation(SIRS, "beta", (0, 0.001)), ["0.00021 transcritical"]),
        (lambda: epilib.regime_map(SIRS, ("beta", 0, 0.001), ("gamma", 0, 1), 10), ["with only S positive"]),
        (lambda: epilib.simulate(CLOSED, 50), ["from 0 to 50", "I 0.1 0.1 0.5 0.5"]),
    ],
)
def test_results(result, phrases):
    shown = result()
    assert [phrase for phrase in phrases if phrase not in said(shown)] == []
    assert str(shown).isascii()
    assert shown._repr_markdown_().count("$") % 2 == 0
    assert widest(blocks(shown)) <= COLUMN


def test_every_finding_gives_its_verdict_in_words_and_fits():
    for verdict in audit():
        assert f"{verdict.verdict.capitalize()}. " in said(verdict)
        assert f'id="{anchor(verdict)}"' in verdict._repr_markdown_()
        assert widest(blocks(verdict)) <= COLUMN


def test_a_wrong_formula_comes_with_the_right_one_and_a_witness():
    verdict = audit()["equation fails"]
    text = said(replace(verdict, claim=replace(verdict.claim, reading="misprint", note="Nothing else.")))
    for part in (
        "printed =",
        "derived =",
        "difference =",
        "Evidence.",
        "misprint",
        "it changes. Nothing else.",
    ):
        assert part in text
    printed, derived = verdict.comparisons[0].values
    assert f"formula is {printed} and the derived one {derived}" in text


def test_a_claim_is_shown_in_its_own_notation():
    assert "when R0 < 1.000000001" in said(audit()["dies-out-by-a-hair fails"])
    assert "printed = beta*I + B = " in said(audit()["coefficient fails"])


def test_a_false_condition_comes_with_its_two_sides():
    assert "come to 1000 against 1." in said(audit()["satisfied fails"])


def test_a_quoted_number_keeps_its_digits():
    assert "4.760 4.7619 no" in said(audit()["value fails"])


def test_an_audit_has_a_row_for_each_claim():
    rows = [line for line in audit()._repr_markdown_().splitlines() if 'class="verdict' in line]
    assert len(rows) == len(audit())
    assert sum("✗&nbsp;fails" in row for row in rows) == sum(v.verdict == "fails" for v in audit())


def test_anchors_are_safe_and_distinct():
    first = audit()[0]
    verdicts = [replace(first, claim=replace(first.claim, id=name)) for name in ("a b", "a-b", 'a"b')]
    assert len({anchor(verdict) for verdict in verdicts}) == 3
    assert finding_link(verdicts[2], "sirs").target == "sirs.html#finding-a-22-b"


def test_a_routh_entry_is_the_way_round_of_its_conditions():
    shown = epilib.routh(["q0", "q1", "q2", "q3", "q4"], "s")._repr_markdown_()
    assert "}{q_{1}q_{2} - q_{0}q_{3}}" in shown and r"\frac{q_{1}q_{2}q_{3} - " in shown
    assert "shown rounded" not in shown

"""A character means the same in every output."""

import re
from pathlib import Path

import pytest
import sympy as sp

import epilib
from epilib.display import latex
from epilib.display.maths.to_mathml import mathml
from epilib.display.maths.typeset import typeset
from epilib.display.writers.console import for_console
from epilib.display.writers.tex_escape import tex_text
from epilib.model.source.names import GREEK

SPELT = {
    "2.5×10⁻⁵": "2.5*10^-5",
    "10⁻³ day⁻¹": "10^-3 day^-1",
    "10⁴": "10^4",
    "xⁿ⁺¹y": "x^(n+1) y",
    "⅓ and 2½": "(1/3) and (2 + 1/2)",
    "R₀ ≮ 1": "R0 not < 1",
    "R₀≰1": "R0 not <= 1",
    "x ∉ Ω": "x not in Omega",
    "a =\u0338 b": "a != b",
    "aᵢⱼ xₙ₊₁ 10₂": "a_ij x_(n+1) 10_2",
    "αβSI": "alpha beta SI",
    "λ₁λ₂": "lambda1 lambda2",
    "β\u0302 x\u0304 Ṡ": "beta_hat x_bar S_dot",
    "√R₀ − √(a + b)": "sqrt(R0) - sqrt(a + b)",
    "São Paulo, Müller": "Sao Paulo, Muller",
    "a ⊂ b": "a [subset of] b",
    "ϕ ϵ φ ε": "varphi varepsilon phi epsilon",
}


@pytest.mark.parametrize("text", SPELT)
def test_ascii_keeps_the_meaning(text):
    assert for_console(text, "ascii") == SPELT[text]
    assert for_console(text, "utf-8") == text


def test_a_power_is_spelt_whole_when_the_console_has_only_part_of_it():
    assert for_console("2×10⁻³ m²", "cp1252") == "2×10^-3 m²"


@pytest.mark.parametrize("encoding", ["ascii", "cp1252", "cp437"])
def test_no_character_is_dropped_or_becomes_a_question_mark(encoding):
    for code in [*range(0xA1, 0x400), *range(0x1D00, 0x2300)]:
        if chr(code).isprintable():
            spelt = for_console(f"1{chr(code)}1", encoding)
            assert spelt.encode(encoding) and spelt.replace(" ", "") != "11", hex(code)


def test_the_papers_need_no_character_without_a_spelling():
    for path in (Path(epilib.__file__).parent / "papers").glob("*.yml"):
        assert "[U+" not in for_console(path.read_text(encoding="utf-8"), "ascii")


def test_latex_text_keeps_the_meaning():
    assert tex_text("10⁻⁵ R₀ ≮ ⅓") == r"10\textsuperscript{$-$5} R\textsubscript{0} $\not<$ $\frac{1}{3}$"


def test_a_greek_letter_is_shown_as_it_was_typed():
    model = epilib.parse("dS/dt = φ - ϕ*S - ε*S^2")
    assert latex(model.equations[0], model.states) == r"\varphi - \varepsilon S^{2} - \phi S"
    for letter in set(GREEK) - {"ϰ"}:
        assert f">{letter}</mi>" in mathml(typeset(sp.Symbol(GREEK[letter])))


def test_every_bracket_is_in_the_mathml():
    a, b, x = sp.symbols("a b x")

    def copied(formula):
        return re.sub("<[^>]*>", "", mathml(typeset(formula)))

    assert copied(a * (b - 1 / x)) == "a(b−1x)"
    assert copied(sp.Abs(a / b)) == "|ab|"
    assert copied(sp.Matrix([[a], [b]])) == "(ab)"

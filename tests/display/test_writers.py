"""Markdown and plain text, and the calls that a chapter makes."""

import io
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import sympy as sp

import epilib
from epilib import parameter_table, show, table
from epilib.display.document.blocks import Paragraph, Passage, Table

dollarmath_plugin = pytest.importorskip("mdit_py_plugins.dollarmath").dollarmath_plugin
myst_block_plugin = pytest.importorskip("mdit_py_plugins.myst_blocks").myst_block_plugin
myst_role_plugin = pytest.importorskip("mdit_py_plugins.myst_role").myst_role_plugin

READER = pytest.importorskip("markdown_it").MarkdownIt().enable(["table", "strikethrough"])
READER.use(dollarmath_plugin).use(myst_role_plugin).use(myst_block_plugin)
SIR = """
equations: |
  dS/dt = (1 - p)*Lambda - force*S - mu*S
  dI/dt = force*S - (gamma + mu)*I
  force = beta*I
  R0 = beta*Lambda/(mu*(gamma + mu))
parameters: {Lambda: 10, beta: 0.001, gamma: 1/14, mu: 0.01, p: 0.2}
assume: [mu < gamma]
"""
HOSTILE = ["$x$ and $$y$$", "{ref}`x`", "<script>x</script>", "[a](b) ![c](d)", "a | b", "*a* _b_ ~~c~~"]
HOSTILE += ["# title", "1. item", "- item", "% comment", "(target)=", "+++", "---", "> quote", r"\(x\) &amp;"]


@pytest.mark.parametrize("text", HOSTILE)
def test_text_stays_text(text):
    written = Passage([Paragraph(text), Table(["a"], [[text]])])._repr_markdown_()
    tokens = READER.parse(written)
    assert {token.tag for token in tokens} <= {"", "p", "table", "thead", "tbody", "tr", "th", "td"}
    paragraph, _, cell = (token.children for token in tokens if token.type == "inline")
    for pieces in (paragraph, cell):
        words = [piece for piece in pieces if piece.type != "html_inline" or "span>" not in piece.content]
        assert {piece.type for piece in words} == {"text"}
        assert "".join(piece.content for piece in words) == text


def test_a_bar_does_not_end_a_cell():
    written = table(["$|x|$", "b"], [[sp.Abs(sp.Symbol("x")), "a|b"]])._repr_markdown_()
    assert [line.count("|") for line in written.splitlines()] == [3, 3, 3]


def test_plain_text_suits_a_windows_code_page(monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), encoding="cp1252"))
    assert str(Passage([Paragraph("β₂ ≤ 1 in café 日\x1b[2J")])) == "beta2 <= 1 in café [U+65E5][2J"


def test_show():
    x = sp.Symbol("x")
    shown = show({"S*": [x / 2, 1 / 3], "E_0": (x, 0)}, "So $x > 0$.", np.array([[1e-15, 2.0]]))
    assert shown._repr_markdown_().split("\n\n") == [
        r"$$S^{*} = \frac{x}{2} = 0.3333, \quad E_{0} = (x, 0)$$",
        "So $x > 0$.",
        r"$$\left(\begin{matrix} 0 & 2 \end{matrix}\right)$$",
    ]


def test_bad_input_is_named():
    with pytest.raises(epilib.ModelError, match="row 2"):
        table(["a", "b"], [[1, 2], [3]])
    with pytest.raises(epilib.ModelError, match="cannot show a set"):
        show({1, 2})


def test_a_model_shows_what_was_understood():
    text = str(replace(epilib.parse(SIR), notes=("bS was read as b*S",)))
    for part in ("dS/dt = ", "force = ", "R0 = ", "p is a fraction", "mu < gamma", "bS was read as b*S"):
        assert part in text


def test_parameter_table():
    model = epilib.parse(SIR)
    model = replace(model, units={model.symbols("gamma"): "per day"})
    lines = [line.split() for line in str(parameter_table(model, "beta gamma")).splitlines()]
    assert lines[0] == ["Symbol", "Value", "Unit"]
    assert lines[2:] == [["beta", "0.001"], ["gamma", "1/14", "per", "day"]]


def test_importing_it_leaves_out_the_heavy_libraries():
    check = "import sys, epilib.display; sys.exit(any(m in sys.modules for m in ('matplotlib', 'IPython')))"
    assert subprocess.run([sys.executable, "-c", check]).returncode == 0

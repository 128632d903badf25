import ast
import re
import shutil
import subprocess
import sys
from argparse import Namespace
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import pytest
import sympy as sp

import epilib
from epilib import pairs
from epilib.cli.command import read_model
from epilib.cli.notebook.literals import model_code
from epilib.display.maths.to_mathml import mathml
from epilib.display.maths.typeset import typeset

THESIS = r"""\documentclass[12pt]{report}\usepackage{amsmath,graphicx,longtable}
\begin{document}\chapter{Model}\input{audit}\typeout{THE THESIS GOES ON}\end{document}"""


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(source)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data


def test_mathml_keeps_the_shape_of_a_formula():
    beta, mu_h = sp.symbols("beta mu_h")
    (fraction,) = ElementTree.fromstring(mathml(typeset(sp.sqrt(beta) / mu_h**2)))
    shape = [(part.tag, [leaf.text for leaf in part]) for part in fraction]
    assert (fraction.tag, shape) == ("mfrac", [("msqrt", ["β"]), ("msubsup", ["μ", "h", "2"])])


def test_the_page_is_whole_and_its_text_stays_text(run, marked_up):
    assert run("report", marked_up, "-o", "audit.html").status == 0
    source = Path("audit.html").read_text(encoding="utf-8")
    page = Page(source)
    assert "script" not in dict(page.tags) and page.text.count("<script>x</script>") >= 5
    targets = [value for _, given in page.tags for key, value in given.items() if key in ("src", "href")]
    assert all(target.startswith(("data:image/png", "#")) for target in targets)
    assert [bool(given["alt"]) for tag, given in page.tags if tag == "img"] == [True] * 4
    for words in ("Fails.", "next-generation matrix", "The Routh table", "The proof", "transcritical"):
        assert words in page.text
    assert "No result" not in page.text
    assert all(len(ElementTree.fromstring(found)) for found in re.findall("<math.*?</math>", source))


def test_the_latex_compiles_alone_and_in_a_thesis(run, marked_up):
    assert run("report", marked_up, "-o", "audit.tex").status == 0
    source = Path("audit.tex").read_text(encoding="ascii")
    assert r"\input{a}" not in source and "^^" not in source
    assert all(Path(name).exists() for name in re.findall(r"\{(audit-\d.png)\}", source))
    if not shutil.which("pdflatex"):
        pytest.skip("there is no pdflatex to compile it with")
    Path("thesis.tex").write_text(THESIS)
    for name in ("audit", "thesis"):
        done = subprocess.run(
            ["pdflatex", "-interaction=nonstopmode", "-draftmode", name], capture_output=True
        )
        assert done.returncode == 0, done.stdout.decode(errors="replace")[-2000:]
    assert b"THE THESIS GOES ON" in done.stdout


@pytest.mark.parametrize(
    "comment",
    ["plain", r"\dot S \N", '"""; import os', "%% [markdown]", "NBVAL_SKIP", "'\"\t\x7f", "ends in \\"],
)
def test_a_model_file_enters_a_notebook_as_one_string(variant, comment):
    path = variant(f"# {comment}\n")
    code = model_code(epilib.load("sir.yml"), Namespace(model=path, set=[], system=None))
    text, _ = ast.parse(code).body
    assert ast.literal_eval(text.value).strip() == Path(path).read_text(encoding="utf-8").strip()
    assert not re.search("^# %%|NBVAL_", code, re.MULTILINE)


def test_a_new_pair_is_in_step_and_passes_nbval_anywhere(run, marked_up, tmp_path):
    jupytext = pytest.importorskip("jupytext")
    pytest.importorskip("nbval")
    Path("away").mkdir()
    done = run("new", marked_up, "-o", "away", "--set", "beta=2", "--timeout", "300")
    assert done.status == 0 and "left out" not in done.err
    Path(marked_up).unlink()
    notebook, script = (jupytext.read(f"away/variant.{half}") for half in ("ipynb", "py"))
    assert pairs.inputs(notebook) == pairs.inputs(script)
    words = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    assert "<script>" not in words
    assert re.findall("^## (.*)", words, re.MULTILINE)[:8] == [
        *("The question", "The model", "Equilibria", "R0"),
        *("Stability", "Simulations", "Verdict", "Exercises"),
    ]
    nbval = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "variant.ipynb"]
    checked = subprocess.run(nbval, cwd=tmp_path / "away", capture_output=True, text=True)
    assert checked.returncode == 0 and "skipped" not in checked.stdout, checked.stdout


def test_a_cell_that_fails_or_is_slow_becomes_text(monkeypatch):
    jupytext = pytest.importorskip("jupytext")
    from epilib.cli.notebook import rehearsal

    monkeypatch.setattr(rehearsal, "seconds_left", lambda _: 60)
    steps = [
        rehearsal.Step("Fails.", "x = 1 / 0"),
        rehearsal.Step("Needs it.", "x"),
        rehearsal.Step("Slow.", "while True:\n    pass", share=1 / 60),
        rehearsal.Step("Works.", "6 * 7"),
    ]
    _, stored, omissions = rehearsal.rehearse(steps, Namespace())
    (code,) = [cell for cell in jupytext.reads(stored, "ipynb").cells if cell.cell_type == "code"]
    assert (code.execution_count, code.outputs[0].data["text/plain"]) == (1, "42")
    assert omissions == ["it fails with ZeroDivisionError", "it took too long"]
    assert "Needs it" not in stored


def test_a_pair_may_not_hide_a_module(run):
    pytest.importorskip("jupytext")
    done = run("new", "sir.yml", "-o", "random")
    assert done.status == 2 and "hide" in done.err


def test_a_notebook_holds_the_chosen_system_of_a_manuscript(tmp_path):
    systems = (
        rf"\begin{{align}} S' &= \Lambda - \beta S I - \mu S \\ I' &= \beta S I - {loss} I \end{{align}}"
        for loss in (r"\mu", r"\gamma")
    )
    path = tmp_path / "paper.tex"
    path.write_text(
        "\\begin{document}\n" + "\nIt becomes the next one.\n".join(systems) + "\n\\end{document}"
    )
    options = Namespace(model=str(path), set=["gamma=2"], system=2)
    names = {"epilib": epilib}
    exec(model_code(read_model(options), options), names)
    model = names["model"]
    assert model.rhs["I"] == model.formula("beta*S*I - gamma*I") and model.values["gamma"] == 2

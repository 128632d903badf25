"""Files that the first release opened still open, whole."""

from pathlib import Path

import pytest
import sympy as sp

import epilib

SIRS = Path(__file__).with_name("sirs.yml")
SIS = "S' = -b*S*I/N + g*I\nI' = b*S*I/N - g*I\n"
SOLVERS = "checked with odeint(f), ode45(f), library(deSolve) and NDSolve[f]"


def texts(mapping):
    return {str(name): str(value) for name, value in mapping.items()}


def saved(path, text):
    path.write_text(text, encoding="utf-8")
    return epilib.load(path)


def test_every_key_of_format_1_is_read():
    model = epilib.load(SIRS)
    assert (model.name, model.time_unit, model.about) == ("SIRS", "days", {"title": "Waning immunity"})
    assert texts(model.values) == {
        "Lambda": "10",
        "beta": "1/1000",
        "gamma": "1/5",
        "mu": "1/100",
        "omega": "1/20",
    }
    assert texts(model.initial) == {"S": "990", "I": "10", "R": "0"}
    assert str((model.infected, model.assumptions)) == "((I,), (omega < gamma,))"
    assert texts(model.new_infections) == {"I": "I*S*beta"}
    labels = [kind[sp.Symbol("omega")] for kind in (model.meanings, model.units, model.sources)]
    assert labels == ["loss of immunity", "1/day", "assumed"]
    assert [found.verdict for found in epilib.check(model)] == ["holds", "holds", "fails", "holds"]


@pytest.mark.parametrize("suffix", ["txt", "tex", "md", "m", "py", "R"])
def test_the_name_of_a_file_and_its_remarks_change_nothing(tmp_path, suffix):
    path = tmp_path / f"model.{suffix}"
    assert saved(path, f"# {SOLVERS}\n{SIS}").rhs == epilib.parse(SIS).rhs
    keyed = SIRS.read_text(encoding="utf-8").replace("Waning immunity", f"'{SOLVERS}'")
    assert len(saved(path, keyed).claims) == 4


def test_keys_after_the_equations_are_kept_in_markdown(tmp_path):
    equations = r"$$\dot S = -b S I$$" "\n" r"$$\dot I = b S I - g I$$" "\n"
    model = saved(tmp_path / "a.md", f"{equations}name: mine\nassume: [g < b]\nclaims: [{{constant: S}}]\n")
    assert (model.name, len(model.assumptions), len(model.claims)) == ("mine", 1, 1)


@pytest.mark.parametrize("words", ["totals:\n  ", "totals: ", "# rates, totals: see below\n"])
def test_totals_is_still_a_heading_or_a_remark_before_a_definition(words):
    model = epilib.parse(f"{SIS}{words}N = S + I\n")
    assert texts(model.definitions) == {"N": "I + S"} and not model.totals


@pytest.mark.parametrize("sizes", ["[S + I = N]", "S + I = N", "\n  - N = S + I", "{S + I: N}"])
def test_totals_is_a_key_before_anything_else(sizes):
    assert str(epilib.parse(f"{SIS}totals: {sizes}\n").totals) == "(Eq(I + S, N),)"


@pytest.mark.parametrize("name", ["totals", "R0", "force", "S_star"])
def test_a_later_word_of_the_format_may_name_a_parameter(name):
    model = epilib.parse(
        f"equations: S' = {name} - m*S\nparameters:\n  {name}: 6\n  m: 2\n"
        f"claims: [{{equilibrium: {{S: {name}/m}}}}, {{value: {name}/m, is: 3}}]"
    )
    assert [found.verdict for found in epilib.check(model)] == ["holds", "holds"]


def test_a_closed_population_in_latex_keeps_its_values_and_definitions(tmp_path):
    model = saved(
        tmp_path / "paper.tex",
        r"""\section{Model}
        \begin{align}
        \frac{dS}{dt} &= -\beta S I/N + \gamma I \\
        \frac{dI}{dt} &= \beta S I/N - \gamma I
        \end{align}
        where $N = S + I$ and $\beta = 0.5$, $S(0) = 99$, $I(0) = 1$ and $R_0 = \beta/\gamma$.""",
    )
    assert texts(model.values) == {"beta": "1/2", "N": "100"}
    assert texts(model.definitions) == {"R_0": "beta/gamma"}

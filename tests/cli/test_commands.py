import csv
import errno
import io
import math
import os
import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest
import sympy as sp

import epilib
from epilib.cli import main

EPILIB = [sys.executable, "-m", "epilib"]


def test_analyze_gives_the_answers_found_by_hand(run):
    result = run("analyze", "sir.yml", "--json").json
    model = epilib.load("sir.yml")
    assert (
        sp.cancel(model.formula(result["r0"]["formula"]) - model.formula("beta*Lambda/mu/(gamma + mu)")) == 0
    )
    assert (result["r0"]["value"], result["r0"]["at"]) == (2, {"S": 4, "I": 0})
    assert [(p["state"], p["stable"]) for p in result["points"]] == [
        ({"S": 4, "I": 0}, False),
        ({"S": 2, "I": 1}, True),
    ]
    assert (result["complete"], result["continuum"], result["missing"]) == (True, False, {})
    free, endemic = result["equilibria"]
    assert free["formula"] == {"S": "Lambda/mu", "I": "0"}
    assert (free["always_stable"], endemic["always_stable"]) == (False, True)
    at = {name: Fraction(value) for name, value in free["witness"]["parameters"].items()}
    assert at["beta"] * at["Lambda"] > at["mu"] * (at["gamma"] + at["mu"])
    assert "force" not in str([result["r0"], free["formula"], endemic["formula"]])


def test_a_point_without_a_formula_is_given_by_its_polynomial(run, variant):
    path = variant(old="(gamma + mu)*I", new="(gamma + mu)*I - I^3")
    result, model = run("analyze", path, "--json").json, epilib.load(path)
    roots = result["equilibria"][-1]["roots"]
    known = {p.name: value for p, value in model.values.items()} | result["points"][-1]["state"]

    def value(formula):
        scope = model.scope.extended({}, roots["unknowns"])
        return float(scope.expression(formula).subs({sp.Symbol(name): x for name, x in known.items()}))

    known |= {name: value(formula) for name, formula in roots["unknowns"].items()}
    assert max(map(len, roots["polynomials"].values())) == 4
    for unknown, coefficients in roots["polynomials"].items():
        terms = [value(c) * known[unknown] ** k for k, c in enumerate(coefficients[::-1])]
        assert sum(terms) == pytest.approx(0, abs=1e-9)
    assert roots["state"]
    for x, formula in roots["state"].items():
        assert value(formula) == pytest.approx(known[x])


def test_text_shows_the_equations_and_the_values_set(run):
    done = run("analyze", "sir.yml", "--set", "β=0,25", "--set", "S=1")
    assert done.status == 0
    for words in ("dI/dt = force*S", "force = beta*I", "beta = 0.25", "S = 1 and", "= 0.5"):
        assert words in " ".join(done.out.split())


def test_what_is_unknown_is_null_with_a_reason(run, variant):
    unvalued = run("analyze", variant(old="beta: 1, "), "--json").json
    assert [unvalued[key] for key in ("points", "complete", "continuum")] == [None] * 3
    assert unvalued["r0"]["formula"] and unvalued["r0"]["value"] is None
    assert "beta" in unvalued["missing"]["points"]

    imported = run("analyze", variant(old="dI/dt = ", new="dI/dt = 1 + "), "--json").json
    assert imported["r0"] is None and "disease-free" in imported["missing"]["r0"]
    assert len(imported["points"]) == 1

    seasonal = run("analyze", variant(old="beta*I", new="beta*(2 + cos(t))*I"), "--json")
    assert seasonal.status == 0
    assert [seasonal.json[key] for key in ("r0", "equilibria", "points")] == [None] * 3
    assert "depends on the time" in run("analyze", "variant.yml").out


def test_a_state_that_can_go_negative_gets_a_warning(run, variant):
    (warning,) = run("analyze", variant(old="dI/dt = ", new="dI/dt = -1 + "), "--json").json["warnings"]
    assert warning.startswith("I can go negative")


@pytest.mark.parametrize(
    "claims, status",
    [
        ([], 0),
        (["at_most_equilibria: 2"], 0),
        (["unchecked: needs the figure"], 3),
        (["unchecked: needs the figure", "r0: beta"], 1),
    ],
)
def test_the_status_of_check_is_the_worst_verdict(run, variant, claims, status):
    path = variant(f"claims: [{', '.join(f'{{{claim}}}' for claim in claims)}]")
    assert run("check", path).status == status


def test_a_wrong_formula_gets_the_right_one_and_a_witness(run, variant):
    path = variant("claims: [{id: r, r0: beta*Lambda/(mu*gamma)}]")
    (claim,) = run("check", path, "--json").json["claims"]
    model = epilib.load(path)
    printed, derived, difference = (
        model.formula(claim["comparisons"][0][key]) for key in ("printed", "derived", "difference")
    )
    assert (claim["id"], claim["verdict"]) == ("r", "fails")
    assert sp.cancel(printed - derived - difference) == 0
    assert difference.subs(model.with_values(claim["witness"]["parameters"]).values) != 0


def test_simulate_prints_only_csv(run):
    done = run("simulate", "sir.yml", "--until", "3/2", "--set", "I=0", "--plot", "run.svg")
    header, *rows = csv.reader(done.out.splitlines())
    assert header == ["t", "S", "I"]
    assert list(map(float, rows[-1])) == pytest.approx([1.5, 4 - math.exp(-1.5), 0])
    assert "dS/dt" in done.err
    assert "<svg" in Path("run.svg").read_text(encoding="utf-8")


def test_without_an_end_time_the_run_settles(run):
    last = run("simulate", "sir.yml").out.splitlines()[-1]
    assert list(map(float, last.split(",")[1:])) == pytest.approx([2, 1], rel=0.02)


def test_a_failed_run_prints_no_rows(run):
    Path("square.txt").write_text("dx/dt = x^2")
    done = run("simulate", "square.txt", "--set", "x=1", "--until", "2", "--plot", "run.png")
    assert (done.status, done.out, Path("run.png").exists()) == (2, "", False)
    assert done.err.splitlines()[-1].startswith("epilib: ")


@pytest.mark.parametrize(
    "arguments, counts",
    [
        (["-s^3+1", "--json"], [1, 0, 2]),
        (["--json", "-(s^2 + 1)*(s + 1)"], [0, 2, 1]),
        (["--json", "--", "-s"], [0, 1, 0]),
        (["s^2 + s + K", "--json"], [None] * 3),
    ],
)
def test_routh_counts_roots(run, arguments, counts):
    result = run("routh", *arguments).json
    assert [result[side] for side in ("right", "axis", "left")] == counts


@pytest.mark.parametrize(
    "command, words",
    [
        ("analyze nowhere.yml", "no file"),
        ("analyze .", "directory"),
        ("analyze sir.yml --set beta", "NAME=VALUE"),
        ("analyze sir.yml --set gama=1", "did you mean gamma"),
        ("analyze sir.yml --timeout nan", "positive number"),
        ("simulate sir.yml --until -1", "positive"),
        ("simulate sir.yml --until soon", "--until"),
        ("simulate sir.yml --plot run.gif", ".png"),
        ("report sir.yml -o sir.docx", ".html"),
        ("report sir.yml -o nowhere/sir.html", "no folder"),
        ("routh s^2+(", "epilib: "),
        ("frobnicate", "invalid choice"),
    ],
)
def test_bad_input_is_a_message_and_status_2(run, command, words):
    done = run(*command.split())
    assert (done.status, done.out) == (2, "")
    assert words in done.err and "itself failed" not in done.err


def test_version(run):
    assert run("--version").out.startswith("epilib 0.")


def test_help_imports_nothing_heavy():
    done = subprocess.run([sys.executable, "-X", "importtime", *EPILIB[1:], "--help"], capture_output=True)
    assert b"analyze" in done.stdout
    assert b"sympy" not in done.stderr and b"numpy" not in done.stderr


@pytest.mark.parametrize("encoding", ["ascii", "cp1252", "cp437"])
def test_a_narrow_encoding_loses_no_line(run, variant, monkeypatch, encoding):
    path = variant("claims: [{r0: beta, where: Eq. ⑶, says: R₀ ≮ 10⁻⁵, note: 病 ⅓}]")
    wide = run("check", path).out
    narrow = io.TextIOWrapper(io.BytesIO(), encoding=encoding)
    monkeypatch.setattr(sys, "stdout", narrow)
    assert main(["check", path]) == 1
    for typed, spelt in {"⑶": "(3)", "R₀ ≮ 10⁻⁵": "R0 not < 10^-5", "病 ⅓": "[U+75C5] (1/3)"}.items():
        assert typed in wide
        wide = wide.replace(typed, spelt)
    # A table's rules are as long as its columns.
    expected, written = (
        re.sub("--+", "", text).split() for text in (wide, narrow.buffer.getvalue().decode(encoding))
    )
    assert written == expected


def test_an_error_message_is_spelt_out_too(run, monkeypatch):
    narrow = io.TextIOWrapper(io.BytesIO(), encoding="ascii", write_through=True)
    monkeypatch.setattr(sys, "stderr", narrow)
    assert main(["check", "β₁.yml"]) == 2
    assert b"beta1.yml" in narrow.buffer.getvalue()


@pytest.mark.parametrize(
    "platform, name, status", [("win32", None, 141), ("win32", "a?", 2), ("linux", None, 2)]
)
def test_an_invalid_argument_is_a_closed_pipe_on_windows(tmp_path, monkeypatch, platform, name, status):
    def refuse(_):
        raise OSError(errno.EINVAL, "Invalid argument", name)

    with (tmp_path / "out").open("w") as out, monkeypatch.context() as patch:
        patch.setattr("epilib.cli._run", refuse)
        patch.setattr(sys, "stdout", out)
        patch.setattr(sys, "platform", platform)
        assert main(["routh", "s + 1"]) == status


def test_a_closed_pipe_is_no_error():
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*EPILIB, "--version"], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")


def test_a_long_wrong_formula_is_printed_with_the_right_one(run, variant):
    long = " + ".join(f"beta^{k}*gamma*(mu + {k}*Lambda)" for k in range(1, 40))
    out = run("check", variant(f"claims: [{{r0: '{long}'}}]")).out
    assert "printed = " in out and "derived = " in out

"""The keys of a model file, its values, and formulas read in its names."""

import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp
from typed_samples import EVERY_KEY

from epilib.errors import ModelError
from epilib.model import load, paper_names, parse
from epilib.model.scope import free_formula
from epilib.model.source.document import read_document

S, I, R, N, beta, gamma, mu, p, q, t = sp.symbols("S I R N beta gamma mu p q t")
Q = sp.Rational


@pytest.fixture(scope="module")
def sir():
    return parse(EVERY_KEY)


def test_every_key_is_read(sir):
    assert sir.name == "SIR"
    assert sir.states == (S, I, R)
    assert sir.parameters == (p, mu, N, gamma, beta)
    assert [x.name for x in sir.definitions] == ["k", "R0", "force"]
    assert sir.rhs[I] == beta * I * S / N - (gamma + mu) * I
    assert (sir.infected, sir.new_infections) == ((I,), {I: beta * I * S / N})
    assert sir.admissible == (p < 1, mu < gamma)
    assert sir.values == {N: 1000, beta: Q(3, 10), gamma: Q(1, 10), mu: Q(1, 23725), p: Q(1, 2)}
    assert sir.initial == {S: 999, I: 1, R: 0}
    assert sir.meanings == {beta: "transmission [2J"}
    assert pickle.loads(pickle.dumps(sir)).rhs == sir.rhs


@pytest.mark.parametrize(
    ("written", "value"),
    [
        ("{a: 0,5}", Q(1, 2)),
        ("{a:0.5}", Q(1, 2)),
        ("{a: 1,5e-3}", Q(3, 2000)),
        ("{a: 1e-3}", Q(1, 1000)),
        ("{a: 010}", 10),
        ("{a: 1,000,000}", 10**6),
        ("{a: 1.234,5}", Q(2469, 2)),
        ("{a: 10 000}", 10**4),
        ("{a: 1_000}", 1000),
        ("{a: 5%}", Q(1, 20)),
        ("{a: 2.5 x 10^-2}", Q(1, 40)),
        ("{a: Max(1, 2)}", 2),
        ("{a: log(2)}", Q("0.693147180559945")),
        ("{b: &x 3, a: *x}", 3),
        ("{<<: {a: 1}, b: 2}", 1),
        ("\n  a = 0,25\n  b = 2", Q(1, 4)),
        ("\n  - a: 7", 7),
        ("\n  a: \\frac{1}{3}", Q(1, 3)),
    ],
)
def test_values_are_exact(written, value):
    assert parse(f"equations: S' = -a*S\nparameters: {written}").values == {sp.Symbol("a"): value}


def test_values_among_bare_equations():
    model = parse("S' = -βSI\nI' = βSI\nParameters:\nβ = 0,5, N = 10\nS(0) = N - 1\nI(0) = 1")
    assert (model.values, model.initial) == ({beta: Q(1, 2)}, {S: 9, I: 1})
    assert model.with_values(N=20).initial[S] == 19


def test_a_total_may_have_a_value_only_if_it_agrees():
    text = "equations: S' = -S*I/N; I' = S*I/N; N = S + I\nparameters: {N: 10}\ninitial: {S: %s, I: 1}"
    assert parse(text % "N - 1").rhs[I] == S * I / (S + I)
    with pytest.raises(ModelError, match="both a value and the definition"):
        parse(text % "5")


def test_with_values(sir):
    changed = sir.with_values({N: "2e3", "γ": np.float64(0.2)}, p=Fraction(1, 3), I=5)
    assert [changed.values[x] for x in (N, gamma, beta, p)] == [2000, Q(1, 5), Q(3, 5), Q(1, 3)]
    assert changed.initial == {S: 1999, I: 5, R: 0}
    assert changed.with_values(beta=1).with_values(gamma=7).values[beta] == 1
    assert sir.values[N] == 1000
    assert "break the assumption" in sir.with_values(mu=1).notes[-1]


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"gama": 1}, "did you mean gamma"),
        ({"mu": -1}, "negative"),
        ({"mu": float("nan")}, "finite"),
        ({"mu": True}, "number"),
        ({"mu": "fast"}, "number"),
        ({"k": 1}, "defined by the equations"),
        ({"N": 0, "S": 0}, "divides by zero"),
    ],
)
def test_bad_values(sir, values, cause):
    with pytest.raises(ModelError, match=cause):
        sir.with_values(values)


def test_any_spelling_sets_a_value():
    for spelling in ("beta1", "beta_1", "β₁", r"\beta_{1}"):
        assert parse("S' = -β₁S").with_values({spelling: 2}).values == {sp.Symbol("beta_1"): 2}
        assert parse("S' = -beta1*S", {spelling: 2}).values == {sp.Symbol("beta1"): 2}
    assert len(parse("equations: S' = d1 - d_1*S\nparameters: {d1: 1, d_1: 2}").values) == 2


def test_require_values():
    model = parse("S' = a - b*S\nunused = c*a").with_values(a=1)
    with pytest.raises(ModelError, match="no value for b;"):
        model.require_values()
    model.with_values(b=0).require_values()


@pytest.mark.parametrize(
    ("rate", "fractions"),
    [
        ("2*(1 - p)", (p,)),
        ("-(1 - p)", (p,)),
        ("(1 - p - q)*S", (p + q,)),
        ("(1 - p*q)*S", (p * q,)),
        ("2*r; r = 1 - p", (p,)),
        ("S; unused = 1 - p", ()),
        ("(1 - S)*(1 - S/N)*(1 - p/q)*(1 + p)*(1 - p + q)", ()),
    ],
)
def test_fractions(rate, fractions):
    assert parse(f"S' = {rate}").fractions == fractions


def test_a_value_above_one_is_no_fraction(sir):
    above = sir.with_values(p=2)
    assert above.fractions == () and "above 1" in above.notes[-1]
    assert (above.with_values(p=1).fractions, above.with_values(p=1).notes) == ((p,), ())


def test_time():
    assert parse("S' = t - S").time == t
    assert parse("S' = -S").time is None
    valued = parse("equations: S' = t - S\nparameters: {t: 2}")
    assert (valued.time, valued.parameters) == (None, (t,))


def test_formulas_and_conditions(sir):
    assert sir.symbols("S, β") == (S, beta)
    assert sir.formula("R_0") == sir.formula(sp.Symbol("R0", positive=True)) == beta * (1 - p) / (gamma + mu)
    assert sir.formula(0.1) == Q(1, 10)
    assert sir.condition(r"0 < p ≤ 1 and \beta \geq μ") == (sp.Lt(0, p), p <= 1, beta >= mu)
    for starred in ("βS*I* - μ", r"\beta S^*I^{*} - \mu", "beta*(S*)*I - mu"):
        assert sir.formula(starred) == beta * S * I - mu
    with pytest.raises(ModelError, match="did you mean gamma"):
        sir.symbols("gama")


def test_local_notation_shadows_without_capture(sir):
    scope = sir.scope.extended({"a": "b + k", "b": "2*gamma", "gamma": "x", "mu": "mu/2"}, free=["x"])
    x = sp.Symbol("x")
    assert scope.expression("a") == 2 * x + gamma + mu
    assert scope.expression("mu") == mu / 2
    with pytest.raises(ModelError, match="circular"):
        sir.scope.extended({"a": "b", "b": "a"})


def test_yaml_commas_stay_separators_between_numbers():
    assert read_document("{a: [0,400], b: [p < 0,5, Max(1,2)], c: 0,5}") == {
        "a": ["0", "400"],
        "b": ["p < 0,5", "Max(1,2)"],
        "c": "0,5",
    }


def test_free_formula():
    s, K, a1 = sp.symbols("s K a1")
    assert free_formula("s³ + a1s^2 + Ks + 0.5") == s**3 + a1 * s**2 + K * s + Q(1, 2)


@pytest.mark.parametrize("name", paper_names())
def test_a_directory_does_not_shadow_a_paper(tmp_path, monkeypatch, name):
    (tmp_path / name).mkdir()
    monkeypatch.chdir(tmp_path)
    assert load(name).states


def test_a_claim_keeps_its_own_notation_even_through_pickle():
    model = parse(
        "equations: |\n  S' = -k*S\n  k = a + b\nclaims:\n  - {equation: S, equals: -q, let: {q: k*S}}"
    )
    a, b, k = sp.symbols("a b k")
    for claim in (model.claims[0], pickle.loads(pickle.dumps(model)).claims[0]):
        assert (claim.written, claim.notation) == ({"equals": -q}, {q: k * S})
        assert claim.parts["equals"] == -S * (a + b)


def test_notation_that_is_past_a_limit_is_shown_written_out():
    model = parse("equations: S' = -S\nclaims:\n  - {equation: S, equals: -S*p^200*q^200, let: {p: 1, q: 1}}")
    assert model.claims[0].written == {"equals": -S}

"""A script is read as its own language would run it, or is refused with its lines."""

import re

import pytest
import sympy as sp
from script_samples import PYTHON, PYTHON_HEAD, RATES, SAMPLES

from epilib.errors import ModelError
from epilib.model import load, parse
from epilib.model.readers.scripts import tracer

SIR = {
    ".py": PYTHON_HEAD.replace("\n", ";").rstrip(";")
    + """
beta = 0.3; gamma = 0.1; y0 = [5, 3]; p = {"k": 2}
BEFORE
def f(y, t):
    S, I = y
    INSIDE
    return [-beta*S*I, beta*S*I - p["k"]*gamma*I]
odeint(f, y0, np.linspace(0, 9))
""",
    ".R": """library(deSolve)
beta <- 0.3; gamma <- 0.1; y0 <- c(S = 5, I = 3); p <- c(k = 2)
BEFORE
f <- function(t, y, p) with(as.list(c(y, p)), {

  INSIDE
  list(c(-beta*S*I, beta*S*I - k*gamma*I))})
ode(y0, 0:9, f, p)
""",
    ".m": """clear all
beta = 0.3; gamma = 0.1; y0 = [5; 3]; p.k = 2;
BEFORE
ode45(@(t, y) f(t, y, beta, gamma, p), [0 9], y0);
function d = f(t, y, beta, gamma, p), S = y(1); I = y(2);
  INSIDE
  d = [-beta*S*I; beta*S*I - p.k*gamma*I];
end
""",
    ".wl": """ClearAll["Global`*"]
beta = 0.3; gamma = 0.1; y0 = {5, 3}; k = 2;
BEFORE


INSIDE
NDSolve[{S'[t] == -beta S[t] I[t], I'[t] == beta S[t] I[t] - k gamma I[t], {S[0], I[0]} == y0}, S, {t, 0, 9}]
""",
}


@pytest.fixture
def read(tmp_path):
    def loaded(name, text, **options):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return load(tmp_path / name, **options)

    return loaded


@pytest.fixture
def sir(read):
    def loaded(suffix, before="", inside="", change=("", ""), **options):
        text = SIR[suffix].replace("BEFORE", before).replace("INSIDE", inside).replace(*change)
        return read(f"sir{suffix}", text, **options)

    return loaded


def first_rates(model):
    return [float(rate.xreplace({**model.values, **model.initial})) for rate in model.rhs.values()]


def names(symbols):
    return " ".join(x.name for x in symbols)


@pytest.mark.parametrize("name", SAMPLES)
def test_every_way_of_writing_gives_the_same_rates(read, name):
    model = read(name, SAMPLES[name])
    assert list(model.initial.values()) == [5, 3, 2]
    assert first_rates(model) == pytest.approx(RATES)


@pytest.mark.parametrize("name", PYTHON)
def test_python_itself_gives_those_rates(name, monkeypatch):
    found = []

    def odeint(f, y0, t, args=(), tfirst=False):
        found.append(f(0, y0, *args) if tfirst else f(y0, 0, *args))

    monkeypatch.setattr("scipy.integrate.odeint", odeint)
    monkeypatch.setattr("scipy.integrate.solve_ivp", lambda fun, t_span, y0: found.append(fun(0, y0)))
    exec(PYTHON_HEAD + PYTHON[name], {"__name__": "__main__"})
    assert list(found[0]) == pytest.approx(RATES)


@pytest.mark.parametrize("suffix", SIR)
def test_names_and_values_are_the_authors(sir, suffix):
    model = sir(suffix)
    assert names(model.states) == "S I"
    assert {x.name: float(v) for x, v in model.values.items()} == {"beta": 0.3, "gamma": 0.1, "k": 2}
    assert model.notes == ()


@pytest.mark.parametrize(
    ("suffix", "inside", "cause"),
    [
        (".py", "beta = 1 if t < 5 else 2", "`if`"),
        (".py", "if t > 5: return [0, 0]", "`if`"),
        (".py", "for _ in range(2): S = S*S", "`for`"),
        (".py", "beta = np.interp(t, [0, 1], [1, 2])", "`interp`"),
        (".py", "beta = np.random.power(2, 1)", "`power`"),
        (".py", "beta = np.max(S, 0)", "`max`"),
        (".py", "beta = 0.3*(t < 5)", "comparison"),
        (".py", "beta = t % 7", "`%`"),
        (".py", "beta = S^2", "not a power"),
        (".py", "beta = y[2]", "no item"),
        (".py", "p['k'] += 1", "outside itself"),
        (".py", "global beta; beta = beta/2", "outside itself"),
        (".py", "np.clip(y, 0, 1, out=y)", "`clip`"),
        (".py", "- gamma*S", "stands alone"),
        (".py", "z = np.array([1, 2]); z[0] = S; S = z[0]", "integers"),
        (".py", "z = y[:1]; z[0] = 0; S = y[0]", "shares"),
        (".R", "beta <- ifelse(t < 5, 1, 2)", "`ifelse`"),
        (".R", "if (t > 5) beta <- 0", "`if`"),
        (".R", "I <- lagvalue(t - 1)", "`lagvalue`"),
        (".R", "beta <- y[-1]", "below 1"),
        (".R", "beta <- t %% 7", "`%%`"),
        (".R", "gamma <<- gamma / 2", "outside itself"),
        (".R", "assign('beta', 1)", "`assign`"),
        (".R", "- gamma * S", "stands alone"),
        (".m", "if t > 5, beta = 0; end", "`if`"),
        (".m", "beta = beta*rand;", "`rand`"),
        (".m", "beta = randn(1);", "`randn`"),
        (".m", "beta = y*y;", "matrices"),
        (".m", "beta = sum(y + y');", "shapes"),
        (".m", "beta = 2i;", "imaginary"),
        (".m", "persistent beta", "`persistent`"),
        (".m", "load values", "`load`"),
        (".wl", "beta = If[t < 5, 1, 2]", "`If`"),
        (".wl", "beta := I[t - 1]", "delay"),
        (".wl", "beta = UnitStep[S[t]]", "`UnitStep`"),
        (".wl", "beta = S'[t]", "derivative"),
        (".wl", "beta = S", "lacks its argument"),
    ],
)
def test_what_is_not_plain_arithmetic_is_refused_with_its_line(sir, suffix, inside, cause):
    with pytest.raises(ModelError, match=f"line 6: .*{re.escape(cause)}"):
        sir(suffix, inside=inside)


def test_a_refusal_lists_every_place(sir):
    with pytest.raises(ModelError) as refusal:
        sir(".R", inside="beta <- floor(t)\nk <- spline(t)\nif (t > 1) S <- 0")
    assert re.findall(r"line (\d+)", str(refusal.value)) == ["6", "7", "8"]


@pytest.mark.parametrize(
    ("suffix", "before", "name"),
    [
        (".py", "beta = float(input())", "beta"),
        (".py", "if input(): beta = 1", "beta"),
        (".py", "for k in range(3): beta *= 2", "beta"),
        (".py", "from elsewhere import *; gamma = 1; p = {'k': 1}", "beta"),
        (".py", "tune(p)", "k"),
        (".py", "p.update(tuned())", "k"),
        (".py", "p[input()] = 1", "k"),
        (".py", "beta = 1/0", "beta"),
        (".R", "beta <- optim(1, fit)$par", "beta"),
        (".R", "p <- c(read(), k = 2)", "k"),
        (".R", "p <- c(k = 2, read())", "beta"),
        (".R", "tryCatch({beta <- 1})", "beta"),
        (".R", "p[which.max(x)] <- 1", "k"),
        (".R", "eval(parse(text = readline())); p <- c(k = 1); y0 <- c(S = 1, I = 1)", "beta"),
        (".m", "load values.mat", "beta"),
        (".m", "other_script", "beta"),
        (".m", "q = [fit(1), 0.5]; beta = q(2);", "beta"),
        (".m", "switch x, case 1, beta = 1; otherwise, beta = 2; end", "beta"),
        (".wl", "beta = RandomReal[]", "beta"),
        (".wl", "If[x > 1, beta = 2]", "beta"),
        (".wl", "Clear[beta]", "beta"),
    ],
)
def test_a_value_that_is_not_certain_is_left_unknown(sir, suffix, before, name):
    model = sir(suffix, before)
    assert sp.Symbol(name) in set(model.parameters) - set(model.values)
    assert any(re.search(rf"does not settle a value for .*\b{name}\b", note) for note in model.notes)


def test_one_unknown_initial_value_leaves_no_initial_state(sir):
    model = sir(".py", "y0 = [5, cases[0]]")
    assert model.initial == {} and "initial value of I" in model.notes[0]


def test_a_decided_branch_is_followed_and_values_stay_tied(sir):
    model = sir(".py", "R0 = 4; N = 8; case = 'a'\nif case == 'a': beta = R0*gamma/N; y0 = [N - 1, 1]")
    assert model.values["beta"] == sp.Rational(1, 20)
    assert model.with_values(N=2).values["beta"] == sp.Rational(1, 5)
    assert model.with_values(N=2).initial["S"] == 1


def test_derivatives_in_another_order_are_read_by_place_and_pointed_out(read):
    model = read(
        "swapped.R",
        "f <- function(t, y, p) with(as.list(y), {dS <- -S*I; dI <- 2*I; list(c(dI, dS))})\n"
        "ode(c(S = 5, I = 3), 0:9, f, NULL)",
    )
    assert first_rates(model) == [6, -15]
    assert "that of I goes to S" in model.notes[0]


def test_several_runs_are_counted_and_one_can_be_chosen(sir):
    again = ("0, 9))", "0, 9))\nbeta = 2\nodeint(f, [1, 1], [0, 1])")
    assert "2 times, on line 8, line 10" in sir(".py", change=again).notes[0]
    assert sir(".py", change=again).values["beta"] == sp.Rational(3, 10)
    assert sir(".py", change=again, system=2).values["beta"] == 2
    with pytest.raises(ModelError, match="only 2"):
        sir(".py", change=again, system=3)


@pytest.mark.parametrize(
    ("suffix", "old", "new", "cause"),
    [
        (".py", "return [", "return [0, ", "2 numbers, but 3 derivatives"),
        (".py", "-beta*S*I,", "dS,", "`dS` is never set"),
        (".py", "odeint(f,", "ddeint(f,", "delay"),
        (".py", "S, I = y", "S, I = y +", "line 5: this cannot be parsed as Python"),
        (".R", "f, p)", "f, p, method = 'iteration')", "difference"),
        (".R", "f, p)", "f, p, events = list(data = x))", "events"),
        (".m", "y0);", "y0, odeset('Mass', M));", "Mass"),
        (".m", "ode45", "fde12", "fractional"),
        (".m", "I; beta*S*I - p", "I, beta*S*I -p", "3 derivatives"),
        (".wl", "== y0", "== y0, WhenEvent[t > 1, S[t] -> 0]", "event"),
        (".wl", "{S'[t]", "{2 S'[t]", "neither the form"),
    ],
)
def test_a_run_that_is_not_of_these_equations_is_refused(sir, suffix, old, new, cause):
    with pytest.raises(ModelError, match=cause):
        sir(suffix, change=(old, new))


def test_a_later_start_shifts_the_time(sir):
    model = sir(".R", inside="beta <- t", change=("0:9", "2:9"))
    assert model.rhs["S"].subs(model.time, 0) == -2 * sp.Symbol("S") * sp.Symbol("I")


def test_names_that_would_be_one_stay_two(sir):
    model = sir(".py", "b_1, b1, lambda_ = 2, 3, 5", "beta = b_1*b1*lambda_")
    assert first_rates(model)[0] == -30 * 15
    assert "lambda" in names(model.parameters).split()


def test_a_function_without_a_solver(read):
    model = read(
        "sir.m", "function d = sir(t, y, p)\nS = y(1); I = y(2); b = p(1);\nd = [-b*S*I; b*S*I - p(2)*I];"
    )
    assert (names(model.states), names(model.parameters), model.values) == ("S I", "b p2", {})
    with pytest.raises(ModelError, match="difference equations"):
        read("step.py", "def step(y, t):\n    S, I = y\n    return [S - S*I, I + S*I]")


def test_only_files_in_the_scripts_folder_are_followed(read, tmp_path):
    (tmp_path / "work").mkdir()
    (tmp_path / "work/rates.m").write_text("function d = rates(t, y)\nd = [-2*y(1); floor(y(2))];")
    with pytest.raises(ModelError, match="line 2 of rates.m"):
        read("work/main.m", "ode45(@rates, [0 1], [1 1])")
    for folder in (".", "work"):
        (tmp_path / folder / "values.R").write_text("k <- 2")
    run = "\nf <- function(t, y, p) list(-k*y)\node(1, 0:1, f)"
    assert read("work/in.R", f"source('values.R'){run}").values["k"] == 2
    assert read("work/out.R", f"source('../values.R'){run}").values == {}


@pytest.mark.parametrize(
    "text",
    [
        "S = y(1);\nI = y(2);\ndy(1) = -b*S.*I;\ndy(2) = b*S.*I - g*I;",
        "S'[t] == -b S[t] I[t],\nI'[t] == b S[t] I[t] - g I[t]",
        "deriv(S) <- -b * S * I\nderiv(I) <- b * S * I - g * I",
        "lambda_ = b*I\ndSdt = -lambda_*S\ndIdt = lambda_*S - g*I",
    ],
)
def test_pasted_code(text):
    assert parse(text).rhs == parse("S' = -b*S*I; I' = b*S*I - g*I").rhs


def test_bare_equations_are_still_read_in_a_file_of_any_name(read):
    for suffix in SIR:
        assert names(read(f"bare{suffix}", "dS/dt = -b*S*I\ndI/dt = b*S*I").states) == "S I"


def test_a_script_is_never_run(sir, tmp_path):
    sir(".py", f"open({str(tmp_path / 'made')!r}, 'w').close()")
    assert not (tmp_path / "made").exists()


def test_work_is_bounded(sir, monkeypatch):
    assert "beta" not in sir(".py", "beta = 9**9**9**9").values
    with pytest.raises(ModelError, match="nested too deeply"):
        sir(".R", "x <- " + "(" * 500 + "1" + ")" * 500)
    with pytest.raises(ModelError, match="too large"):
        sir(".m", inside="S = S*(S + 1);" * 40)
    monkeypatch.setattr(tracer, "STEPS", 2000)
    doubling = "\n".join(f"def f{k}(): f{k + 1}(); f{k + 1}(); f{k + 1}()" for k in range(10))
    with pytest.raises(ModelError, match="too long to follow"):
        sir(".py", f"{doubling}\nf0()")


@pytest.mark.parametrize("suffix", SIR)
def test_code_that_was_copied_from_a_web_page(sir, read, suffix):
    text = SIR[suffix].replace("BEFORE", "").replace("INSIDE", "").replace(" ", "\xa0").replace("'", "’")
    assert read(f"copied{suffix}", text).rhs == sir(suffix).rhs

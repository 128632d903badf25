"""Input that is wrong, ambiguous or too large is refused, with the line and the cause."""

import pytest

from epilib.errors import ModelError
from epilib.model import load, parse
from epilib.model.source import size_limits

SI = "equations: |\n  dS/dt = Lambda - beta*S*I - mu*S\n  dI/dt = beta*S*I - (gamma + mu)*I\n"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("dR/dt = (gamma + mu*I", "never closed"),
        ("dR/dt = gamma + mu)*I", "never opened"),
        ("dR/dt = (gamma + mu]*I", "closed by ]"),
        ('dR/dt = print("hello")', '"'),
        ("dR/dt = __import__(os)", "starts with a letter"),
        ("dR/dt = floor(I)", "not a known function"),
        ("dR/dt = f(I)", "not a known function"),
        ("dR/dt = sqr(I + 1)", "did you mean sqrt"),
        ("dR/dt = gamma*I -", "nothing follows"),
        ("dR/dt = gamma*I * * R", "unexpected"),
        ("dR/dt = gamma*I // 2", "unexpected"),
        ("dR/dt = gamma*I -- mu*R", "dash"),
        ("dR/dt =", "empty"),
        ("dR/dt = gamma*I = 0", "more than one"),
        ("dS/dt = 0", "twice"),
        ("S = 1 - I", "twice"),
        ("dR/dt = I/γμ", "ambiguous"),
        ("dR/dt = I/2mu", "ambiguous"),
        ("dR/dt = I/mu (1 - p)", "ambiguous"),
        ("dR/dt = gamma I 2", "no sign"),
        ("dR/dt = gamma*I(t - tau)", "delay"),
        ("dR/dt = gamma*I(0)", "ambiguous"),
        ("dR/dt = gamma*I/N(t)", "depends on time"),
        ("dN/dt = dS/dt + dI/dt", "right side"),
        ("R' = S' + I'", "right side"),
        ("R'' = I", "second derivative"),
        ("R(t + 1) = I", "difference equations"),
        ("dR/dx = I", "both t and x"),
        ("S + I + R = 1", "left side"),
        ("dR/dt = gama*I", "did you mean gamma"),
        ("dR/dt = gamma*I - mu*r", "did you mean R"),
        ("dR/dt = gamma*I recovered", "prose"),
        ("dR/dt = gamma*I  (recovered class)", "prose"),
        ("dR/dt = gamma*I if I", "prose"),
        ("dR/dt = I/day", "unit"),
        ("dR/dt = I/0", "divides by zero"),
        ("dR/dt = sqrt(-1)*I", "no real value"),
        ("dR/dt = 1,000*I", "ambiguous"),
        ("dE/dt = 2E+3I", "ambiguous"),
        ("dR/dt = ?I", "UTF-8"),
        (r"dR/dt = \sum_j I_j", "term by term"),
        ("dR/dt = gamma^1*I", "label"),
        (r"dR/dt = \sin \omega t", "brackets"),
        (r"dR/dt = \frac{I}{N", "never closed"),
        ("dR/dt = gamma*I - mu*", "nothing follows"),
        ("dR/dt = βSI/1+αI", "lost brackets"),
        ("dR/dt = 2×10−3 I", "superscript"),
        ("dR/dt = f(I)*S; f = beta*I", "ambiguous"),
        (r"dR/dt = \rho (I) S", "not a known function"),
        ("dR/dt = γI/N, where N = S + I + R is the total", "prose"),
        ("mu*S", "not an equation"),
        ("a = b + 1; b = 2*a", "circular"),
    ],
)
def test_bad_equation(line, cause):
    with pytest.raises(ModelError, match="^line 4: ") as error:
        parse(f"{SI}  {line}\n")
    assert cause in str(error.value)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("paramters: {beta: 1}", "did you mean parameters"),
        ("parameters: {beta: 1, beta: 2}", "twice"),
        ("parameters: {beta: 1, β: 2}", "twice"),
        ("parameters: {beta: 1, gamam: 2}", "did you mean gamma"),
        ("parameters: {beta: -1}", "negative"),
        ("parameters: {beta: }", "needs one number"),
        ("parameters: {beta: [1, 2]}", "needs one number"),
        ("parameters: {beta: high}", "beta"),
        ("parameters: {beta: .inf}", "beta"),
        ("parameters: {beta: 0.5/day}", "unit"),
        ("parameters: {beta: 1.2.3}", "not a number"),
        ("parameters: {beta: 0, 5}", "ambiguous"),
        ("parameters: {Lambda: 1,000}", "ambiguous"),
        ("parameters: {Lambda: 1.000, beta: 0,5}", "ambiguous"),
        ("parameters: {beta: mu, mu: beta}", "circular"),
        ("parameters: {beta: 2*mu}", "needs mu"),
        ("parameters:  {beta: '0.5 [12]'}", "number alone"),
        (r'assume: ["\nu < 1"]', "single ones"),
        ("parameters: {S: 1}", "initial"),
        ("parameters: {beta: 1", "not valid YAML"),
        ("parameters: !!python/object/apply:os.getcwd []", "tag"),
        ("initial: {S: 1, R: 0}", "not a state"),
        ("initial: [1, 0]", "a name and a value"),
        ("infected: [i]", "did you mean I"),
        ("new_infections: {I: betta*S*I}", "did you mean beta"),
        ("assume: [beta]", "not a condition"),
        ("assume: [S < 1]", "parameters only"),
        ("meanings: {gama: recovery}", "did you mean gamma"),
        ("format: 2", "upgrade"),
    ],
)
def test_bad_key(line, cause):
    with pytest.raises(ModelError, match="^line 4: ") as error:
        parse(f"{SI}{line}\n")
    assert cause in str(error.value)


@pytest.mark.parametrize(
    ("name", "hint"), [("s", "did you mean S"), ("E", "dE/dt"), ("I2", "did you mean I")]
)
def test_the_one_name_without_a_value_is_taken_for_a_slip(name, hint):
    text = f"{SI}  dR/dt = gamma*{name}\nparameters: {{Lambda: 1, beta: 2, gamma: 3, mu: 4%s}}"
    with pytest.raises(ModelError, match=hint):
        parse(text % "")
    assert parse(text % f", {name}: unknown").parameters[-1].name == name


def chain(first, step, count):
    return f"S' = a{count}\na0 = {first}\n" + "\n".join(
        f"a{k + 1} = {step.format(f'a{k}')}" for k in range(count)
    )


TOO_LARGE = {
    "file": "S' = S\n" + "#" * size_limits.FILE_BYTES,
    "tokens": "S' = S" + " + S" * size_limits.TOKENS,
    "states": "\n".join(f"x{k}' = 1" for k in range(size_limits.STATES + 1)),
    "brackets": "S' = " + "(" * 5000 + "S" + ")" * 5000,
    "tower": "S' = " + "S^" * 5000 + "S",
    "fractions": "S' = " + r"\frac{1}{" * 500 + "S" + "}" * 500,
    "macro": r"\def\a{\a\a} S' = \a",
    "function": "S' = f(S)\nf(x) = f(x) + f(x)",
    "digits": "S' = " + "9" * 5000,
    "scientific": "S' = 1e999999999",
    "power": "S' = 9^9^9^9",
    "exponential": "S' = exp(9^99*log(9))",
    "exponent": "S' = (S + 1)^100000",
    "terms": "S' = (S + a + b + c + d + f + g + h + j)^200",
    "name": "S' = " + "a" * 5000,
    "squares": chain("S + b", "{0}*{0}", 60),
    "doubling": chain("S + b", "{0}/(1 + {0})", 60),
    "depth": chain("S", "exp({0})", 200),
    "value": "equations: S' = a^b^b\nparameters: {a: 9, b: 99}",
    "yaml depth": SI + "about: " + "[" * 5000 + "]" * 5000,
    "aliases": SI + "a0: &a0 [x, x]\n" + "".join(f"a{k + 1}: &a{k + 1} [*a{k}, *a{k}]\n" for k in range(60)),
}


@pytest.mark.parametrize("text", TOO_LARGE.values(), ids=TOO_LARGE)
def test_past_a_limit(text):
    with pytest.raises(ModelError, match="limit|too large|nesting"):
        parse(text)


def test_limits_leave_room_for_large_models():
    stages = [f"I{k}" for k in range(200)]
    rows = [f"d{x}/dt = nu*{w} - (nu + mu)*{x}" for w, x in zip(stages, stages[1:], strict=False)]
    force = " + ".join(f"beta{k}*{x}" for k, x in enumerate(stages))
    text = "\n".join([f"dI0/dt = ({force})*(1 - N) - nu*I0", *rows, f"N = {' + '.join(stages)}"])
    assert len(parse(text).states) == 200


def test_bad_files(tmp_path):
    (tmp_path / "model.yml").write_text(SI + "  dR/dt = (\n")
    (tmp_path / "paper.pdf").write_bytes(b"%PDF-1.7")
    (tmp_path / "image.txt").write_bytes(bytes(range(256)))
    (tmp_path / "empty.txt").touch()
    (tmp_path / "chinese.txt").write_bytes("S' = -β*S".encode("gbk"))
    with pytest.raises(ModelError, match="save it as UTF-8"):
        load(tmp_path / "chinese.txt")
    causes = {"model.yml": "model.yml, line 4", "modle.yml": "did you mean .*model.yml", "paper.pdf": "PDF"}
    for name, cause in (causes | {"image.txt": "binary", "empty.txt": "empty$", "": "directory"}).items():
        with pytest.raises(ModelError, match=cause):
            load(tmp_path / name)

"""A manuscript gives its model, its values and its claims, and a doubtful formula is never failed."""

from pathlib import Path

import pytest
import sympy as sp

import epilib
from epilib.cli import main
from epilib.errors import ModelError
from epilib.model.source import size_limits
from epilib.model.writers.model_file import model_text

SEI = r"""\section{Model}
\begin{equation}\label{model}\left\{\begin{aligned}
  \dot S &= \Lambda - \beta S I - \mu S, \\
  \dot E &= \beta S I - (\sigma + \mu) E, \\
  \dot I &= \sigma E - (\gamma + \mu) I.
\end{aligned}\right.\end{equation}
"""
RIGHT_R0 = r"\frac{\beta\Lambda\sigma}{\mu(\sigma+\mu)(\gamma+\mu)}"
WRONG_R0 = r"\frac{\beta\Lambda}{\mu(\gamma+\mu)}"
F = r"F = \begin{pmatrix} 0 & \beta S^0 \\ 0 & 0 \end{pmatrix}"


@pytest.fixture
def read(tmp_path):
    def load(body, name="paper.tex", **options):
        whole = f"\\documentclass{{article}}\\begin{{document}}{body}\n\\end{{document}}"
        (tmp_path / name).write_text(whole if name.endswith(".tex") else body, encoding="utf-8")
        return epilib.load(tmp_path / name, **options)

    return load


def verdicts(model):
    return {verdict.id: verdict.verdict for verdict in epilib.check(model)}


def same_rates(model, text):
    meant = epilib.parse(text).rhs
    return list(meant) == list(model.states) and all(sp.simplify(model.rhs[x] - meant[x]) == 0 for x in meant)


ANALYSIS = r"""\section{Analysis}
The disease-free equilibrium is $E_0 = (S^0, 0, 0)$, where $S^0 = \Lambda/\mu$. In the order $I$, $E$,
\[ F = \begin{bmatrix} 0 & 0 \\ \beta S^0 & 0 \end{bmatrix}, \quad
   V = \begin{bmatrix} k_2 & \sigma \\ 0 & k_1 \end{bmatrix}, \]
where $k_1 = \sigma + \mu$ and $k_2 = \gamma + \mu$. Hence
\[ \mathcal{R}_0 = \rho(FV^{-1}) = \frac{\beta\sigma S^0}{k_1k_2}. \]
If $R_0 > 1$, the endemic equilibrium of the SEI model has
\begin{align} S^* &= \frac{\Lambda}{\mu \mathcal R_0}, & E^* &= \frac{\sigma}{k_2} I^*, \end{align}
and $J(E_0) = \begin{pmatrix} -\mu&0&-\beta S^0 \\ 0&-k_1&\beta S^0 \\ 0&\sigma&-k_2 \end{pmatrix}$.
"""


def test_printed_formulas_are_checked_with_their_lines(read):
    model = read(SEI + ANALYSIS)
    assert not model.definitions
    assert [(v.id, v.claim.where, v.verdict) for v in epilib.check(model)] == [
        ("disease-free", "line 8", "holds"),
        ("F", "line 9", "holds"),
        ("V", "line 10", "fails"),
        ("r0", "line 12", "holds"),
        ("endemic-S", "line 14", "holds"),
        ("endemic-E", "line 14", "fails"),
        ("jacobian", "line 15", "holds"),
    ]


def test_a_wrong_r0_fails_once_and_does_not_spread(read):
    text = rf"So $R_0 = {WRONG_R0}$. Again, $R_0 = {WRONG_R0}$. The endemic $I^* = \mu(R_0 - 1)/\beta$."
    assert verdicts(read(SEI + text)) == {"r0": "fails", "endemic-I": "holds"}


SECOND = r"\[ \dot S = \Lambda - \beta S I - \mu S, \quad \dot I = \beta S I - (\gamma + \mu) I \]"
DOUBTFUL = {
    "second system": rf"\section{{Two}} {SECOND} Here $R_0 = {WRONG_R0}$.",
    "special case": rf"Without a latent period, $R_0 = {WRONG_R0}$.",
    "supposition": rf"If the latent period is short, $R_0 = {WRONG_R0}$.",
    "another's result": rf"Smith et al. obtained $R_0 = {WRONG_R0}$.",
    "another model's name": rf"For the SIR model, $R_0 = {WRONG_R0}$.",
    "limit": rf"As $\sigma \to \infty$ we get $R_0 = {WRONG_R0}$.",
    "parameter set after it": r"So $R_0 = \beta\Lambda\sigma/(\mu^2(\sigma+\mu))$ if $\gamma = 0$.",
    "tie": r"We assume $\Lambda = \mu$. \section{R} $R_0 = \frac{\beta\sigma}{(\sigma+\mu)(\gamma+\mu)}$.",
    "approximate": rf"Hence $R_0 \approx {WRONG_R0}$.",
    "rescaled": rf"We rescale time. Much follows. More follows. Then $R_0 = {WRONG_R0}$.",
    "numbers": r"So $R_0 = 250\beta$.",
    "unknown abbreviation": r"So $R_0 = \beta\Lambda/(\mu k)$.",
    "two meanings": r"Let $k = \mu$. Let $k = \gamma$. So $R_0 = \beta\Lambda/k$.",
    "unclear divisor": r"So $R_0 = \beta\Lambda/\mu(\gamma + \mu)$.",
    "control number": rf"The reproduction number is $R_c = {RIGHT_R0}$. Also $R_0 = {WRONG_R0}$.",
    "vectors": r"\[ \mathcal F = \begin{pmatrix} \beta S I \\ 0 \end{pmatrix} \]",
    "sign of V": rf"\[ {F}, V = \begin{{pmatrix}} -\sigma-\mu & 0 \\ \sigma & -\gamma-\mu \end{{pmatrix}} \]",
    "star at the other point": r"Beside the endemic equilibrium there is $S^* = \Lambda/\mu$.",
    "order of a tuple": r"The disease-free equilibrium is $E_0 = (0, 0, \Lambda/\mu)$.",
    "proportions": r"The disease-free equilibrium is $E_0 = (1, 0, 0)$.",
    "one root": r"At the endemic equilibrium $I^* = \sqrt{\beta + \mu}$.",
    "reduced Jacobian": r"$J = \begin{pmatrix} -\beta I-\mu & -\beta S \\ 0 & -\gamma \end{pmatrix}$",
}


@pytest.mark.parametrize("text", DOUBTFUL.values(), ids=DOUBTFUL)
def test_a_doubtful_formula_is_listed_and_never_failed(read, text):
    model = read(SEI + text)
    assert set(verdicts(model).values()) <= {"holds"}
    assert any(note.startswith("Skipped") for note in model.notes)


@pytest.mark.parametrize(
    "text",
    [
        r"The disease-free state has $S^* = \Lambda/\mu$.",
        r"Besides the disease-free point, there is $S^* = (\sigma+\mu)(\gamma+\mu)/(\beta\sigma)$.",
        r"$$R_0 = \frac{\beta\Lambda\sigma}{\mu(\sigma+\mu)}$$ $$\times \frac{1}{\gamma+\mu}$$",
        rf"Without any more work, $R_0 = {RIGHT_R0} \approx {WRONG_R0}$.",
        r"At the endemic point $\mathcal{E}^* = (k_1 k_2/(\beta\sigma), E^*, I^*)$, with $k_1 = \sigma+\mu$ "
        r"and $k_2 = \gamma + \mu$.",
    ],
)
def test_a_right_formula_holds(read, text):
    assert list(verdicts(read(SEI + text)).values()) == ["holds"]


def test_a_model_without_susceptibles_is_linearised_at_zero(read):
    model = read(
        r"\[ \dot x = a y (1 - x) - r x, \quad \dot y = b x (1 - y) - m y \] At the disease-free equilibrium "
        r"$J = \begin{pmatrix} -r & a \\ b & -m \end{pmatrix}$."
    )
    assert verdicts(model) == {"jacobian": "holds"}


def test_r0_is_skipped_where_infected_immigrants_leave_no_disease_free_state(read):
    model = read(r"\[ \dot S = A - b S I - m S, \quad \dot I = p + b S I - g I \] $R_0 = bA/(mg)$")
    assert not model.claims and "no disease-free state" in " ".join(model.notes)


def test_the_first_complete_system_is_taken_and_a_flag_takes_another(read):
    text = (
        rf"\section{{Hosts}} {SECOND.replace('S I', 'S E')}"
        + SEI
        + rf"\section{{Two}} {SECOND} $R_0 = {WRONG_R0}$"
    )
    model = read(text)
    assert len(model.states) == 3 and "System 1 has no equation for E. System 2 was taken" in model.notes[0]
    assert verdicts(read(text, system=3)) == {"r0": "holds"}
    with pytest.raises(ModelError, match="only 3"):
        read(text, system=4)


def test_a_system_is_gathered_from_its_displays_and_sentences(read):
    model = read(
        r"""The total is $N = S + I$. The susceptibles obey
        \[ \frac{dS}{dt} = \Lambda - \lambda(t) S(t) \] \[ - \mu S, \]
        and the infected obey $$\frac{dI}{dt} = \lambda S - k I, \quad t > 0,$$
        where $\lambda(t) = \beta I/N$ and $k = \gamma + \mu$. When $\gamma = \mu$, all is simple.
        Adding them gives \[ \frac{dN}{dt} = \Lambda - \mu N - \gamma I. \]"""
    )
    assert same_rates(model, "S' = Lambda - beta*S*I/(S + I) - mu*S; I' = beta*S*I/(S + I) - (gamma + mu)*I")


@pytest.mark.parametrize(
    "row", [r"\dot I = S - I, \quad I < 5", r"\dot I = S, - I", r"\dot I = S(t - \tau)", r"\ddot I = S"]
)
def test_nothing_in_a_system_is_dropped(read, row):
    with pytest.raises(ModelError, match="line 2: "):
        read(f"\\begin{{align}} \\dot S = -S I \\\\\n {row} \\end{{align}}")


def test_values_come_from_the_value_column(read):
    model = read(
        SEI
        + r"""\begin{tabular}{|l|p{3cm}|c|c|}\hline Symbol & Range & Baseline value & Source \\ \hline
        $\Lambda$ & 10--100 & 1,000 & 2010 \\ $1/\mu$ & 5 & $70 \times 365$ days & \cite{a} \\
        $\beta$ & & 0.1/day & [3] \\ $\sigma$ & & 5\% (1--9) & \\ $\gamma$ & 3 & 0.1--0.3 & 7 \\
        \end{tabular}"""
    )
    values = {p.name: str(value) for p, value in model.values.items()}
    assert values == {"Lambda": "1000", "mu": "1/25550", "beta": "1/10", "sigma": "1/20"}
    assert "No single value was found for gamma." in model.notes


MARKDOWN = r"""# SIR

The population $N = S + I + R$ is constant. It costs $5.

```python
x = "$$ \dot x = y, \dot y = x $$"
```

```math
\begin{cases} S' = \mu N - \beta SI/N - \mu S \\ I' = \beta SI/N - (\gamma+\mu) I \\
R' = \gamma I - \mu R \end{cases}
```

| Parameter | Value |
|---|---|
| $\beta$ | 0.5 |
| γ | 1/7 |

The endemic equilibrium is $(S^*, I^*, R^*) = (N/R_0, \mu N (R_0 - 1)/\beta, \gamma N (R_0 - 1)/\beta)$,
where $R_0 = \beta/(\gamma + \mu)$.
"""


def test_markdown(read):
    model = read(MARKDOWN, "paper.md", values={"beta": 2})
    assert {p.name: str(value) for p, value in model.values.items()} == {"beta": "2", "gamma": "1/7"}
    assert [str(total) for total in model.totals] == ["Eq(I + R + S, N)"]
    assert verdicts(model) == {"equilibrium": "holds", "r0": "holds"}


@pytest.mark.parametrize(
    "saved", [MARKDOWN.encode("cp1253"), MARKDOWN.encode() + b"caf\xe9"], ids=["greek", "stray"]
)
def test_a_greek_letter_in_a_table_survives_its_encoding(tmp_path, saved):
    (tmp_path / "paper.md").write_bytes(saved)
    assert epilib.load(tmp_path / "paper.md").values["gamma"] == sp.Rational(1, 7)


def test_input_is_followed_within_the_folder_only(tmp_path):
    (tmp_path / "paper/parts").mkdir(parents=True)
    (tmp_path / "secret.tex").write_text(SECOND)
    (tmp_path / "paper/parts/model.tex").write_text(f"% A remark.\n{SEI}\\input{{main}}\n$\\Ro = {RIGHT_R0}$")
    (tmp_path / "paper/own.sty").write_text(r"\newcommand{\Ro}{R_0}")
    lines = [
        r"\usepackage{own}\begin{document}",
        r"\input{../secret}",
        rf"\input{{{tmp_path.as_posix()}/secret}}",
    ]
    (tmp_path / "paper/main.tex").write_text(
        "\n".join([*lines, r"\input{parts/model}", r"$R_0 \approx \beta$"])
    )
    model = epilib.load(tmp_path / "paper/main.tex")
    assert len(model.states) == 3 and model.claims[0].where == "line 9 of parts/model.tex"
    assert sum("was not read" in note for note in model.notes) == 3
    assert model.notes[-1].startswith("Skipped, on line 5:")
    (tmp_path / "paper/own.sty").write_text("%" * size_limits.FILE_BYTES)
    with pytest.raises(ModelError, match="too large"):
        epilib.load(tmp_path / "paper/main.tex")


def test_what_loaded_as_bare_equations_keeps_its_definitions_and_values(read):
    text = SEI + rf"\[ R_0 = {WRONG_R0} \] \[ \mu = 0.5 \]"
    model = read(text)
    assert [x.name for x in model.definitions] == ["R_0"] and model.values["mu"] == sp.Rational(1, 2)
    assert verdicts(model) == {"r0": "fails"}
    fenced = read("```\nS' = -f*S\nI' = f*S\n```\n\n```\nf = b*I\n```", "notes.md")
    assert same_rates(fenced, "S' = -b*S*I; I' = b*S*I")


def test_import_writes_the_same_model_and_claims_and_spares_files(read, tmp_path):
    model, target = read(SEI + ANALYSIS), tmp_path / "model.yml"
    target.write_text("mine")
    arguments = ["import", str(tmp_path / "paper.tex"), "-o", str(target)]
    assert main(arguments) == 2 and target.read_text() == "mine"
    assert main([*arguments, "--force"]) == 0
    again = epilib.load(target)
    assert again.rhs == model.rhs and again.claims == model.claims
    assert target.read_text().startswith("# The model is the system on line 3.")


def test_a_papers_claims_read_back():
    model = epilib.load("sehar")
    assert epilib.parse(model_text(model, notes=True)).claims == model.claims


def test_the_readmes_manuscript(tmp_path):
    readme = (Path(__file__).parents[2] / "README.md").read_text(encoding="utf-8")
    (tmp_path / "paper.tex").write_text(readme.split("```latex\n")[1].split("```")[0], encoding="utf-8")
    model = epilib.load(tmp_path / "paper.tex")
    assert len(model.values) == 4
    assert verdicts(model) == {"r0": "fails", "endemic-S": "holds"}

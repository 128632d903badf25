"""A formula that is right in a case the text may mean is skipped, and a real slip beside it still fails."""

import pytest

import epilib

SHARES = r"""\[ \dot S = A - b S (I + c J) - m S, \quad \dot I = f b S (I + c J) - (g + m) I, \quad
\dot J = h b S (I + c J) - (g + m) J \]"""
UNSPLIT = r"\[ \dot S = A - b S I - m S, \quad \dot I = b S I - (f g + h g + m) I \]"
TREATED = r"""\[ \dot S = A - b S I - m S, \quad \dot I = b S I - (g + k + m + a) I, \quad
\dot R = (g + k) I - m R \]"""
VACCINATED = r"""\[ \dot S = A - b S I - (m + v) S, \quad \dot I = b S I + c b V I - (g + m) I, \quad
\dot V = v S - c b V I - m V \]"""
SI = r"\[ \dot S = A - b S I - m S, \quad \dot I = b S I - (g + m) I \]"
STRAINS = (
    r"""\[ \dot S = A - b S I - c S J - m S, \quad \dot I = b S I - g I, \quad \dot J = c S J - h J \]"""
)
LATER = " We go on. The method is the usual one. "
FREE = r"The disease-free equilibrium is $E_0 = (A/m, 0)$. "


@pytest.fixture
def read(tmp_path):
    def load(body):
        (tmp_path / "paper.tex").write_text(
            f"\\documentclass{{article}}\\begin{{document}}{body}\\end{{document}}"
        )
        return epilib.load(tmp_path / "paper.tex")

    return load


def verdicts(model):
    return [verdict.verdict for verdict in epilib.check(model)]


EXCUSED = {
    "printed sum": (UNSPLIT + r"Here $f + h = 1$. So $R_0 = \frac{bA}{m(g+m)}$.", "line 1 says so"),
    "worded sum": (
        UNSPLIT + r"A share $f$ go home and the rest, $h$, do not. So $R_0 = \frac{bA}{m(g+m)}$.",
        "the rest",
    ),
    "divided flow": (SHARES + r"So $R_0 = \frac{bA(f + c(1-f))}{m(g+m)}$.", "divide one flow"),
    "births": (SI + "Births balance deaths." + LATER + r"So $R_0 = \frac{b}{g+m}$.", "A = m"),
    "equal rates": (SI + "We take $g$ and $m$ to be the same." + LATER + r"$R_0 = \frac{bA}{2m^2}$.", "same"),
    "no treatment": (TREATED + "Take the untreated case." + LATER + r"$R_0 = \frac{bA}{m(g+m+a)}$.", "k = 0"),
    "emptied state": (
        VACCINATED + "We begin before any vaccination." + LATER + r"The endemic $S^* = \frac{g+m}{b}$.",
        "= 0",
    ),
    "general formula": (
        VACCINATED + r"The DFE is $E_0 = (\frac{A}{m+v}, 0, \frac{vA}{m(m+v)})$." + LATER
        + r"In 1950 the equilibrium was $E_0 = (A/m, 0, 0)$.",
        "v = 0",
    ),
    "threshold": (
        SI + FREE + "Put $R_0 = 1$." + LATER + r"$J(E_0) = \begin{pmatrix} -m & -g-m \\ 0 & 0 \end{pmatrix}$",
        "singular",
    ),
    "eliminated": (
        SI + r"Thus $J = \begin{pmatrix} -bI-m & -bS \\ 0 & bS-g-m-\frac{b^2SI}{bI+m} \end{pmatrix}$.",
        "row operations",
    ),
    "logarithm": (SI + r"At the endemic point $I^* = \ln b$.", "ln has no brackets"),
}  # fmt: skip


@pytest.mark.parametrize(("text", "reason"), EXCUSED.values(), ids=EXCUSED)
def test_a_special_case_is_skipped_and_named(read, text, reason):
    model = read(text)
    assert any(note.startswith("Skipped") and reason in note for note in model.notes), model.notes
    assert set(verdicts(model)) <= {"holds"}


SLIPS = {
    "wrong under the sum too": UNSPLIT + r"Here $f + h = 1$. So $R_0 = \frac{bA}{mg}$.",
    "no sum stated": UNSPLIT + r"So $R_0 = \frac{bA}{m(g+m)}$.",
    "no sign": TREATED + r"So $R_0 = \frac{bA}{m(g+m+a)}$.",
    "death beside a sign": TREATED + "Take the untreated case." + LATER + r"$R_0 = \frac{bA}{m(g+m+k)}$.",
    "equal to zero": SI + "Put births and all rates equal to zero." + LATER + r"So $R_0 = \frac{b}{g+m}$.",
    "entry left out": SI + r"$J = \begin{pmatrix} -bI-m & -bS \\ 0 & bS-g-m \end{pmatrix}$.",
    "threshold written out": SI + r"So $R_0 = \frac{m(g+m)}{bA}$. It is one at $bA = m(g+m)$.",
    "one strain": STRAINS + r"So $R_0 = \frac{bA}{mg}$.",
}


@pytest.mark.parametrize("text", SLIPS.values(), ids=SLIPS)
def test_a_slip_still_fails(read, text):
    assert verdicts(read(text)) == ["fails"]


def test_alternatives_are_not_one_point(read):
    assert verdicts(read(SI + r"At equilibrium $I^* = 0$ or else $S^* = (g+m)/b$.")) == ["holds"]


def test_numbered_reproduction_numbers_are_not_powers(read):
    parts = r"$\mathcal{R}_0^1 = \frac{bA}{mg}$ and $\mathcal{R}_0^{2} = \frac{cA}{mh}$. "
    assert verdicts(read(STRAINS + parts + r"So $R_0 = \max(R_0^1, R_0^2)$.")) == ["holds"]


@pytest.mark.parametrize("part", [r"\frac{bA}{mg}", r"\frac{cA}{mh}"])
def test_one_strains_number_is_not_taken_for_r0(read, part):
    assert not read(STRAINS + f"We call $R_1 = {part}$ its number.").claims


@pytest.mark.parametrize("left", [r"\dot X^*", r"\dot{X}^{\ast}", r"\frac{dX^{*}}{dt}"])
def test_a_starred_name_with_its_own_equation_is_a_state(read, left):
    model = read(
        rf"\[ \dot X = a - m X - k X W, \quad {left} = k X W - g X^*, \quad \dot W = p X^* - c W \]"
        r"So $R_0 = \frac{akp}{mgc}$. At the endemic point $X^{**} = cW^{**}/p$."
    )
    assert [x.name for x in model.states] == ["X", "X_star", "W"]
    assert verdicts(model) == ["holds"]

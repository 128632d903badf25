"""A manuscript as the student's worksheet, as nbgrader's source notebook, and as the teacher's key."""

from __future__ import annotations

import json
from collections.abc import Sequence
from itertools import groupby
from typing import Any

import sympy as sp

from epilib.course.cells import Cell, code_cell, nbgrader, notebook_text, text_cell
from epilib.course.class_list import Student
from epilib.course.manuscript import Item, Manuscript
from epilib.course.marking import CORRECTION_POINTS, VERDICT_POINTS
from epilib.course.statements import as_text
from epilib.course.study import Study
from epilib.display import parameter_table
from epilib.display.document.blocks import Block, Formulas, Paragraph, Table, blocks
from epilib.display.document.prose import Equation, Strong, authored, listed
from epilib.display.writers.markdown import escape, write_markdown

_TASK = f"""\
An editor has sent you the manuscript below. It was generated for this exercise, and some of its numbered
statements are false. Decide which, and put them right.

- The equations, the tables and the unnumbered text are right.
- Judge each statement by itself. A name such as $R_0$ always means the true quantity, whatever formula
  another statement prints for it.
- A formula or a theorem is true only if it holds for all positive values of the parameters. A quoted
  number is true if it is right to its last digit.

The verdicts are worth {VERDICT_POINTS} marks, times this: the share of the false statements that you find,
plus the share of the true ones that you accept, less one. So calling everything false earns nothing.
The corrections are worth {CORRECTION_POINTS} marks, shared among the false statements, and each true
statement that you call false loses one such share."""
_CORRECTIONS = """\
For each statement that you call false, put what should stand there between the quotation marks. Write a
formula as `a*b^2/(c + d)`, conditions as `a > 1 and b < 1`, and a number to three significant digits.
Any equivalent form is accepted, but it must not name a class. Spell the parameters as in the model's cell,
and the other names as"""
_TESTS = {
    "verdicts": (VERDICT_POINTS, "marking.verdict_marks(verdicts, globals().get('sheet'))"),
    "corrections": (
        CORRECTION_POINTS,
        "marking.correction_marks(verdicts, corrections, globals().get('sheet'))",
    ),
}


def worksheet(paper: Manuscript, student: Student) -> str:
    return notebook_text(_cells(paper, student, _answers(paper, filled=False)))


def source(paper: Manuscript, student: Student) -> str:
    """The notebook from which nbgrader takes the tests that it puts into every submission."""
    blank, filled = _answers(paper, filled=False), _answers(paper, filled=True)
    answers = {name: f"{blank[name]}\n### BEGIN SOLUTION\n{filled[name]}\n### END SOLUTION" for name in blank}
    return notebook_text(_cells(paper, student, answers, hidden_tests=True))


def key_notebook(paper: Manuscript, student: Student) -> str:
    """The findings, and then the worksheet as a perfect submission."""
    states = paper.study.model.states
    rows = [
        [
            str(item.number),
            Strong("false") if item.mistake else "true",
            item.mistake.kind if item.mistake else "",
        ]
        for item in paper.items
    ]
    summary = write_markdown([Table(["Statement", "Verdict", "Planted error"], rows)])
    head = [text_cell(f"# Key: not for students\n\n{_whose(student)}\n\n{summary}")]
    for item in paper.items:
        if item.mistake:
            found = [
                Paragraph(item.mistake.how, " The correction is"),
                Formulas(*_right_form(item)),
                *blocks(item.verdict),
            ]
            title = f"## Statement {item.number}: {item.mistake.kind}"
            head.append(text_cell(f"{title}\n\n{write_markdown(found, states)}"))
    return notebook_text(head + _cells(paper, student, _answers(paper, filled=True)))


def key_record(paper: Manuscript) -> str:
    """What `marking` reads."""
    statements = {
        item.number: {"true": not item.mistake, "expected": as_text(item.statement.truth)}
        | item.statement.marking
        for item in paper.items
    }
    record = {"model": paper.study.text, "bare": paper.study.bare, "statements": statements}
    return json.dumps(record, indent=1) + "\n"


def _right_form(item: Item) -> Sequence[Any]:
    truth = item.statement.truth
    return (
        truth
        if isinstance(truth, tuple)
        else [sp.Float(truth, 14) if isinstance(truth, str) else sp.S(truth)]
    )


def _whose(student: Student) -> str:
    return f"Sheet `{student.id}`" + (f", for {escape(student.name)}" if student.name else "")


def _answers(paper: Manuscript, filled: bool) -> dict[str, str]:
    verdicts = [f"{item.number}: {not item.mistake if filled else None}," for item in paper.items]
    corrections = []
    for item in paper.items:
        text = as_text(item.statement.truth) if filled and item.mistake else ""
        corrections.append(f'{item.number}: "{text}",  # {item.statement.asks}')
    return {
        name: "\n".join([f"{name} = {{", *(f"    {line}" for line in lines), "}"])
        for name, lines in (("verdicts", verdicts), ("corrections", corrections))
    }


def _cells(
    paper: Manuscript, student: Student, answers: dict[str, str], hidden_tests: bool = False
) -> list[Cell]:
    def marked(name: str) -> list[Cell]:
        points, call = _TESTS[name]
        test = f"# The {name} are marked here, after you hand in.\nassert isinstance({name}, dict)"
        if hidden_tests:
            test += (
                f"\n### BEGIN HIDDEN TESTS\nfrom epilib.course import marking\n\n{call}\n### END HIDDEN TESTS"
            )
        return [
            code_cell(answers[name], **nbgrader(name, solution=True)),
            code_cell(test, **nbgrader(f"{name}-marks", solution=False, points=points)),
        ]

    model = paper.study.model
    free = {item.statement.marking.get("free", "") for item in paper.items}
    names = " ".join([*map(str, model.definitions), *(free - {""})])
    setup = (
        "import epilib\nfrom epilib.course.marking import proofread\n\n"
        f'sheet = "{student.id}"\nmodel = epilib.parse("""\n{paper.study.bare}""")'
    )
    fixed = {"editable": False, "deletable": False}
    return [
        text_cell(f"# A manuscript to referee\n\n{_whose(student)}\n\n{_TASK}", **fixed),
        *(text_cell(section, **fixed) for section in _sections(paper)),
        text_cell(
            "## Your working\n\nRun this cell to have the manuscript's model. Add cells as you need them."
        ),
        code_cell(setup, **fixed),
        code_cell(""),
        text_cell("## Your verdicts\n\nReplace each `None` by `True` or `False`."),
        *marked("verdicts"),
        text_cell(f"## Your corrections\n\n{_CORRECTIONS} `{names.replace(' ', '`, `')}`."),
        *marked("corrections"),
        text_cell("Before you hand in, run this. It says whether your answers can be read, and no more."),
        code_cell(f'proofread(verdicts, corrections, model, "{names}", {len(paper.items)})'),
        text_cell(
            "## Your report\n\nIn a few lines for the editor: which conclusions stand, and which do not?"
        ),
        text_cell("*Write here.*"),
    ]


def _sections(paper: Manuscript) -> list[str]:
    study = paper.study
    aim = " We find the equilibria and thresholds, decide local stability, and end with a numerical example."
    texts = [f"## {study.design.title}\n\n{escape(study.design.question + aim)}"]
    openings = _openings(study)
    for title, items in groupby(paper.items, lambda item: item.statement.section):
        body = openings.get(title, [])
        for item in items:
            first, *rest = item.statement.words(item.printed)
            assert isinstance(first, Paragraph)
            body += [Paragraph(Strong(f"Statement {item.number}."), " ", first.text), *rest]
        texts.append(f"### {title}\n\n{write_markdown(body, study.model.states)}")
    return texts


def _openings(study: Study) -> dict[str, list[Block]]:
    """The unnumbered text with which sections begin."""
    design, model = study.design, study.model
    classes = listed((sp.Symbol(x), f" ({words})") for x, words in design.classes.items())
    turnover = [
        ("Recruits enter ", sp.Symbol(own[0]), " at the rate ", sp.Symbol(births), ", and ")
        + (listed(map(sp.Symbol, own)), " each lose members at the rate ", sp.Symbol(deaths), " a head. ")
        for own, births, deaths in design.populations
    ]
    time = sp.Symbol("t")
    numbers = [
        (sp.Symbol(name), " for the spectral radius of ")
        + ((sp.Symbol("K"),) if len(design.thresholds) == 1 else ("the block of ", sp.Symbol(state)))
        for name, (state, _) in design.thresholds.items()
    ]
    if design.invader and design.invader[0] not in design.thresholds:
        name, state = map(sp.Symbol, design.invader)
        numbers.append(
            (name, " for the mean number of new cases that one case in ", state, " causes at $E_1$")
        )
    thresholds = (
        "The infected classes are ", listed(map(sp.Symbol, design.infected)),
        ". At $E_0$, let $F$ hold the rates at which contact with them makes new infections, and $V$ "
        "all other movement into and out of them. The next-generation matrix is $K = FV^{-1}$. "
        "We write ",
        listed(numbers), ".",
    )  # fmt: skip
    return {
        "The model": [
            Paragraph("The classes are ", classes, ". ", turnover),
            Paragraph(authored(" ".join(design.sentences)), " All parameters are positive."),
            Formulas(*(Equation(sp.Derivative(x, time), f) for x, f in model.rhs.items())),
        ],
        "Equilibria": [Paragraph("Some formulas here use a threshold that the next section defines.")],
        "Thresholds": [Paragraph(authored(thresholds))],
        "Numerical results": [
            *blocks(parameter_table(model)),
            Paragraph("The run starts from ", listed(Equation(x, v) for x, v in model.initial.items()), "."),
        ],
    }

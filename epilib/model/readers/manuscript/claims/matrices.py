"""The matrices that a manuscript prints: F, V, their products, and the Jacobian."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import partial

import numpy as np
import sympy as sp

from epilib.errors import ModelError
from epilib.model.notation.matrices import MATRIX, matrix_rows
from epilib.model.notation.printer import formula_text
from epilib.model.readers.manuscript.claims.equilibria import Equilibria, kind_of_point
from epilib.model.readers.manuscript.claims.findings import MOST_FORMULAS, Candidate, Findings
from epilib.model.readers.manuscript.claims.formulas import MARKS, Reading
from epilib.model.readers.manuscript.claims.probe import Face, Point, agree
from epilib.model.readers.manuscript.names import name_of
from epilib.model.readers.manuscript.printed import Printed
from epilib.model.source.document import Text, fail

_DRESS = re.compile(
    r"\\(?:math[a-z]+|boldsymbol|bm|text[a-z]*|cal|bf|left|right|[bB]igg?|cdot|times)|\\[,;! ]|[\s{}]"
)
_AT = r"(?:\(.*\)|\|?_.*)?"
_KINDS = {
    "K": re.compile(r"(?:.*=)?F\.?V\^-1"),
    "V_inverse": re.compile(r"V\^-1"),
    "F": re.compile(rf"[DJ]?_?F{_AT}"),
    "V": re.compile(rf"[DJ]?_?V{_AT}"),
    "jacobian": re.compile(r"(?:J(?:ac)?|Df)(?:\^[*0]|\^\\ast)?(?:\(.*\)|(?:\||\\vert)?_.*)?"),
}
_TITLES = {"K": "F V^-1", "V_inverse": "V^-1", "F": "F", "V": "V", "jacobian": "The Jacobian"}
_REWORKED = re.compile(
    r"(?i)\b(?:(?:row|column|elementary)[- ](?:operation|reduc|transform)\w*|echelon|Gauss\w* elimination"
    r"|similar(?:ity)? (?:to|transform\w*)|bifurcation (?:point|value)|critical value)"
)
_MOST_STEPS = 20_000


@dataclass(frozen=True, eq=False)
class _Matrix:
    kind: str
    printed: Printed
    rows: list[list[Text]]


@dataclass(frozen=True)
class _Order:
    states: Face
    #: How many entries differ from the model's, in that order.
    wrong: int


def find_matrices(findings: Findings, equilibria: Equilibria) -> None:
    matrices = []
    for printed in findings.printed:
        sides = [side for side in printed.equal if side.count("\\begin") == 1 and MATRIX.search(side)]
        if not sides or not (kind := _kind(findings, printed)):
            continue
        try:
            rows = matrix_rows(sides[-1])
            if len(rows) > 1 and all(len(row) == 1 for row in rows) or len(rows) == 1 < len(rows[0]):
                fail(0, "it is a vector of rates, not a matrix")
            if any(len(row) != len(rows) for row in rows):
                fail(0, "it is not square")
            matrices.append(_Matrix(kind, printed, rows))
        except ModelError as error:
            findings.skip(printed, str(error))
    matrices = matrices[:MOST_FORMULAS]
    for k, matrix in enumerate(matrices):
        if matrix.kind == "jacobian":
            findings.consider(matrix.printed, MARKS, partial(_jacobian, findings, equilibria, matrix))
        else:
            near = matrices[max(k - 4, 0) : k + 5]
            findings.consider(matrix.printed, MARKS, partial(_next_generation, findings, matrix, near))


def _kind(findings: Findings, printed: Printed) -> str:
    for side in printed.equal[:-1]:
        bare = _DRESS.sub("", side[:200])
        if kind := next((kind for kind, name in _KINDS.items() if name.fullmatch(bare)), ""):
            return kind
    said = "jacobian" in findings.prose.before(printed).lower()
    if said and not printed.relations and len(findings.notation.definitions.by_display[printed.within]) == 1:
        return "jacobian"
    return (
        "jacobian" if said and re.fullmatch(r"[AM](?:\(.*\)|_.*)?", _DRESS.sub("", printed.sides[0])) else ""
    )


def _numbers(
    findings: Findings, reading: Reading, rows: list[list[sp.Expr]], point: Point | None
) -> np.ndarray:
    return np.array([[findings.value(reading, entry, point) for entry in row] for row in rows])


def _read(reading: Reading, matrix: _Matrix) -> list[list[sp.Expr]]:
    return [[reading.read(entry) for entry in row] for row in matrix.rows]


def _order(printed: np.ndarray, true: np.ndarray, states: Face) -> _Order | None:
    """The order that fits best, if all but a few entries do. The model's own wins a tie."""
    size = len(printed)
    best, bound, steps = None, max(2, size // 2 + 1) + 1, 0
    differs = ~agree(printed[:, :, None, None], true[None, None, :, :])

    def extend(chosen: list[int], wrong: int) -> None:
        nonlocal best, bound, steps
        k = len(chosen)
        if k == size:
            best, bound = _Order(tuple(states[i] for i in chosen), wrong), wrong
            return
        for j in (j for j in range(len(states)) if j not in chosen):
            more = differs[k, k, j, j] + sum(
                int(differs[k, row, j, i]) + int(differs[row, k, i, j]) for row, i in enumerate(chosen)
            )
            steps += 1
            if wrong + more < bound and steps < _MOST_STEPS:
                extend([*chosen, j], wrong + int(more))

    extend([], 0)
    return best


def _fitted(printed: np.ndarray, true: np.ndarray, states: Face) -> _Order:
    order = _order(printed, true, states)
    if order is None or order.wrong:
        for other, cause in ((printed.T, "transposed"), (-printed, "of the opposite sign")):
            if (exact := _order(other, true, states)) and not exact.wrong:
                fail(0, f"it is the model's matrix {cause}, which may be a convention")
    if order is None or 2 * order.wrong > printed.size:
        fail(0, "in no order of the states is it near the model's, so it may be another matrix")
    return order


def _next_generation(findings: Findings, matrix: _Matrix, near: list[_Matrix], reading: Reading) -> Candidate:
    probe, rows = findings.probe, _read(reading, matrix)
    if probe.free is None:
        fail(0, "no disease-free state was recognised in the model as read")
    if len(rows) > len(probe.infected):
        fail(0, "it does not fit the infected states that were found")
    own = _numbers(findings, reading, rows, probe.free)
    pair = {kind: _nearest(findings, kind, matrix, near) for kind in ("F", "V")}
    pair[matrix.kind] = own
    F, V = pair["F"], pair["V"]
    jacobian, new = probe.jacobian(probe.free, probe.infected), probe.new_infections(probe.free)
    doubt = ""
    if F is not None and V is not None:
        if (added := _order(F + V, jacobian, probe.infected)) and not added.wrong:
            fail(0, "V has the opposite sign here, which is a convention")
        order = _fitted(F - V, jacobian, probe.infected)
    elif matrix.kind in ("F", "V"):
        order = _fitted(own, new if matrix.kind == "F" else new - jacobian, probe.infected)
        doubt = "without both F and V, the order of its rows and its choice of new infections are not clear"
    else:
        fail(0, "without both F and V, the order of its rows is not clear")
    places = np.ix_(*[[probe.infected.index(x) for x in order.states]] * 2)
    usual = {"F": new[places], "V": (new - jacobian)[places]}
    if matrix.kind in usual:
        confirmed = not order.wrong or bool(agree(own, usual[matrix.kind]).all())
    else:
        if order.wrong or F is None or V is None:
            F, V = usual["F"], usual["V"]
        inverse = np.linalg.pinv(np.nan_to_num(V))
        confirmed = bool(agree(own, inverse if matrix.kind == "V_inverse" else F @ inverse).all())
    entry = {"matrix": matrix.kind, "states": [x.name for x in order.states], "rows": _texts(rows)}
    says = f"{_TITLES[matrix.kind]} is {_shown(rows)}, in the order {', '.join(entry['states'])}"
    return Candidate(entry, says, confirmed, matrix.kind, tuple(own.flat), doubt)


def _nearest(findings: Findings, kind: str, matrix: _Matrix, near: list[_Matrix]) -> np.ndarray | None:
    """The nearest F or V of the same size that can be read, at the disease-free state."""
    others = [other for other in near if other.kind == kind and len(other.rows) == len(matrix.rows)]
    for other in sorted(others, key=lambda other: abs(other.printed.start - matrix.printed.start)):
        reading = Reading(findings.notation, other.printed, MARKS, derived=False)
        try:
            return _numbers(findings, reading, _read(reading, other), findings.probe.free)
        except ModelError:
            continue
    return None


def _jacobian(findings: Findings, equilibria: Equilibria, matrix: _Matrix, reading: Reading) -> Candidate:
    probe, states, rows = findings.probe, findings.model.states, _read(reading, matrix)
    if len(rows) > len(states):
        fail(0, "it has more rows than the model has states")
    meant, doubt = _meant_point(findings, equilibria, matrix, reading)

    def at(face: Face | None) -> tuple[np.ndarray, np.ndarray] | None:
        point = probe.anywhere if face is None else probe.equilibrium(face)
        return point and (_numbers(findings, reading, rows, point), probe.jacobian(point, states)) or None

    for face in (meant, None, equilibria.free, probe.states):
        if (found := at(face)) and (order := _order(*found, states)) and not order.wrong:
            # What has only to be right at the disease-free point says too little of another.
            if face == equilibria.free != meant and not reading.names(*sum(rows, [])).isdisjoint(
                probe.infected
            ):
                continue
            break
    else:
        face = meant
        if (found := at(face)) is None:
            if face == ():
                fail(0, "a Jacobian at the origin is not read")
            fail(0, "no such equilibrium was found at trial values")
        order = _fitted(*found, states)
        places = np.ix_(*[[states.index(x) for x in order.states]] * 2)
        doubt = doubt or _reworked(findings, matrix.printed, found[0], found[1][places])
    left_out = [x for x in states if x not in order.states]
    if left_out and any(findings.model.rhs[x].has(*left_out) for x in order.states):
        doubt = "it has fewer rows than the model has states, and may belong to a reduced system"
    sums = [x for x, f in findings.model.definitions.items() if f.is_Add and f.has(*states)]
    if face != equilibria.free and any(
        f.has(*sums) for f in (*findings.model.equations, *findings.model.definitions.values())
    ):
        doubt = doubt or f"it may take {sums[0]} as constant"
    entry = {"matrix": "jacobian", "states": [x.name for x in order.states], "rows": _texts(rows)}
    where = ""
    if face is not None:
        entry["point"] = [x.name for x in face]
        where = " at the disease-free point" if face == equilibria.free else " at the endemic point"
    says = f"The Jacobian{where} is {_shown(rows)}, in the order {', '.join(entry['states'])}"
    numbers = tuple(_numbers(findings, reading, rows, probe.anywhere).flat)
    return Candidate(entry, says, not order.wrong, "jacobian", numbers, doubt)


def _reworked(findings: Findings, statement: Printed, printed: np.ndarray, true: np.ndarray) -> str:
    """Why the matrix may have been made from the Jacobian, and not be meant to equal it."""
    if said := _REWORKED.search(" ".join(findings.prose.around(statement, 1).split())):
        return f"`{said[0]}` suggests a matrix made from the Jacobian, or one at a threshold"
    if not (np.isfinite(printed).all() and np.isfinite(true).all()):
        return ""
    if np.linalg.matrix_rank(printed) < np.linalg.matrix_rank(true) and _after_threshold(findings, statement):
        return "it is singular, so it may be taken at a threshold such as R0 = 1"
    cleared = (agree(printed, 0.0) & ~agree(true, 0.0)).any()
    same_determinant = np.isclose(np.linalg.det(printed), np.linalg.det(true), atol=0)
    if cleared and same_determinant and not agree(np.diag(printed), np.diag(true)).all():
        return "it has the Jacobian's determinant, so it may be that matrix after row operations"
    return ""


def _after_threshold(findings: Findings, statement: Printed) -> bool:
    """Whether its section has spoken of a bifurcation, or of R0 = 1."""
    start = findings.prose.section(statement.start)
    end = findings.prose.sentence(statement)[1]
    if re.search(r"(?i)bifurcat|cent(?:er|re)\s+manifold", findings.prose.words[start:end]):
        return True
    near = (each for each in findings.printed if start <= each.start < end)
    return any(each.equal[-1] == "1" and name_of(each.sides[0]).startswith("R") for each in near)


def _meant_point(
    findings: Findings, equilibria: Equilibria, matrix: _Matrix, reading: Reading
) -> tuple[Face | None, str]:
    """The positive states of the Jacobian's point, or None for any point; and any doubt."""
    left = matrix.printed.sides[0] if matrix.printed.relations else ""
    inside = re.search(r"\((.*)\)|_(.*)", re.sub(r"\\(?:left|right|[bB]igg?)", "", left))
    name = name_of(inside[1] or inside[2]) if inside else ""
    kind = kind_of_point(findings, matrix.printed)
    if name and name in equilibria.points:
        return equilibria.points[name], ""
    if "" in reading.marks and not name:
        return None, ""
    if kind == "free" or not kind and re.search(r"[_^]\{?0|DFE", left):
        return equilibria.free, ""
    if kind == "endemic":
        several = findings.probe.has_boundary_equilibria
        return findings.probe.states, "it is not clear which endemic point is meant" if several else ""
    return None, "" if reading.marks else "it is not clear at which point it is taken"


def _texts(rows: list[list[sp.Expr]]) -> list[list[str]]:
    return [[formula_text(entry) for entry in row] for row in rows]


def _shown(rows: list[list[sp.Expr]]) -> str:
    return "[" + "; ".join(", ".join(f"${text}$" for text in row) for row in _texts(rows)) + "]"

"""Results as JSON: formulas are text in the model file's syntax, and whatever is unknown is null."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import sympy as sp

from epilib.display.document.inline_formulas import without_dollars
from epilib.model import Model
from epilib.model.notation.printer import formula_text

if TYPE_CHECKING:
    from epilib.analysis.equilibria.backward import Backward
    from epilib.analysis.equilibria.named_form import Written
    from epilib.analysis.equilibria.symbolic import Equilibrium
    from epilib.analysis.global_stability import GlobalStability
    from epilib.analysis.next_generation.r0 import NextGeneration, Threshold
    from epilib.analysis.points import Points
    from epilib.analysis.routh.table import RouthTable
    from epilib.analysis.stability.verdict import Stability
    from epilib.analysis.witness import Witness
    from epilib.audit.verdict import Verdict

Record = dict[str, Any]


def _value(x: Any) -> Any:
    """Formulas and exact numbers become text, and floats stay numbers, in any lists and mappings."""
    match x:
        case None | bool() | int() | str():
            return x
        case float():
            return float(x) if math.isfinite(x) else None
        case Mapping():
            return {str(key): _value(item) for key, item in x.items()}
        case sp.MatrixBase():
            return _value(x.tolist())
        case sp.Basic():
            return None if x.has(sp.nan, sp.zoo, sp.oo, -sp.oo) else formula_text(x)
    return [_value(item) for item in x]


def _record(**fields: Any) -> Record:
    return _value(fields)


def model_record(model: Model) -> Record:
    return _record(
        name=model.name,
        equations=model.rhs,
        parameters={p: model.values.get(p) for p in model.parameters},
        initial=model.initial or None,
        fractions=model.fractions,
        assumptions=model.assumptions,
        totals=model.totals,
        notes=model.notes,
    )


def _thresholds(thresholds: Iterable[Threshold]) -> list[Record]:
    return [{"name": t.name, "states": t.states, "formula": t.formula, "value": t.value} for t in thresholds]


def r0_record(result: NextGeneration) -> Record:
    return _record(
        formula=result.r0,
        value=result.value,
        at=result.at_values,
        disease_free=result.at,
        infected=result.infected,
        new_infections=result.new_infections,
        thresholds=_thresholds(result.thresholds),
        conditions=result.conditions,
        notes=result.notes,
    )


def points_record(found: Points) -> Record:
    listed = [
        {"state": p.state, "stable": p.stable, "eigenvalues": [(z.real, z.imag) for z in p.eigenvalues]}
        for p in found
    ]
    record = _record(points=listed, complete=found.complete, continuum=found.continuum)
    return record | {
        "within_totals": None if found.within_totals is None else points_record(found.within_totals)
    }


def equilibrium_record(equilibrium: Equilibrium) -> Record:
    return _record(
        positive=equilibrium.positive,
        formula=equilibrium.formula,
        exists=equilibrium.exists,
        free=equilibrium.free,
        roots=None if equilibrium.formula else _roots(equilibrium.written),
        forces=_forces(equilibrium),
        backward=_backward(equilibrium.backward),
        within_totals=[equilibrium_record(each) for each in equilibrium.within_totals] or None,
        only_when=equilibrium.only_when,
        unsolved=equilibrium.reason or None,
    )


def _roots(written: Written | None) -> Record | None:
    """Polynomials, what their unknowns are in the states, and the other states in terms of their roots."""
    if written is None:
        return None
    polynomials = {root.symbol: root.coefficients for root in written.roots}
    polynomials |= {force: (sp.S.One, -formula) for force, formula in written.solved.items()}
    meanings = written.names | written.forces
    return {
        "polynomials": {x: map(written.spelled_out, parts) for x, parts in polynomials.items()},
        "unknowns": {x: written.spelled_out(meanings.get(x, x)) for x in polynomials},
        "state": {x: written.spelled_out(f) for x, f in written.state.items()},
    }


def _forces(equilibrium: Equilibrium) -> Record | None:
    """The point through its forces of infection, whether or not it also has a closed formula."""
    return _roots(equilibrium.written) if equilibrium.by_forces else None


def _backward(found: Backward | None) -> Record | None:
    if found is None:
        return None
    condition = found.condition
    if condition is not None:
        condition = condition.func(*(side.xreplace(found.names) for side in condition.args), evaluate=False)
    return {
        "threshold": found.threshold.name,
        "witness": _witness(found.witness),
        "at_witness": found.below,
        "condition": condition,
        "varied": found.varied,
        "critical": found.critical,
    }


def _witness(witness: Witness | None) -> Record | None:
    return None if witness is None else {"parameters": witness.parameters, "state": witness.state}


def _conditions(result: Stability | GlobalStability) -> list[sp.Rel]:
    """With each threshold that has a formula written out."""
    named = {t.name: t.in_states if t.formula is None else t.formula for t in result.thresholds}
    known = {name: formula for name, formula in named.items() if formula is not None}
    return [c.func(*(side.xreplace(known) for side in c.args), evaluate=False) for c in result.conditions]


def stability_record(result: Stability) -> Record:
    conditions = _conditions(result)
    return _record(
        always_stable=result.always_stable,
        witness=_witness(result.witness),
        stability={
            "verdict": result.verdict,
            "conditions": conditions,
            "reason": result.reason or None,
            "searched": result.searched or None,
            "proved_without": result.special_case and result.special_case.zero,
        },
    )


def global_record(result: GlobalStability) -> Record:
    conditions = _conditions(result)
    details = {
        "verdict": result.verdict,
        "conditions": conditions,
        "function": result.function,
        "witness": _witness(result.witness),
        "reason": result.reason or None,
        "proved_without": result.special_case and result.special_case.zero,
    }
    return _record(globally_stable=result.holds, global_stability=details)


def _lyapunov(verdict: Verdict) -> Record | None:
    # `routh` uses this module too, and has no need of the provers.
    from epilib.analysis.global_stability.lyapunov import LyapunovCheck

    found = verdict.globally
    if not isinstance(found, LyapunovCheck):
        return None
    return {
        "proves_theorem": found.theorem is not None,
        "equilibrium": found.point,
        "rise": found.rise,
        "offered": found.offered.function if found.offered else None,
    }


def verdict_record(verdict: Verdict) -> Record:
    claim = verdict.claim
    comparisons = [
        {
            "of": c.label or None,
            "printed": c.printed,
            "derived": c.derived,
            "difference": c.difference,
            "agrees": c.agrees,
        }
        for c in verdict.comparisons
    ]
    return _record(
        id=claim.id,
        kind=claim.kind,
        where=claim.where or None,
        verdict=verdict.verdict,
        reason=without_dollars(verdict.reason),
        rests_on=map(without_dollars, verdict.rests_on),
        witness=_witness(verdict.witness),
        comparisons=comparisons,
        lyapunov=_lyapunov(verdict),
        second_check=verdict.second_check and asdict(verdict.second_check),
    )


def routh_record(table: RouthTable) -> Record:
    return _record(
        right=table.right,
        axis=table.axis,
        left=table.left,
        variable=table.variable,
        coefficients=table.coefficients,
        rows=table.rows,
        conditions=[bool(c) if c in (sp.true, sp.false) else c for c in table.conditions],
    )

"""The readings of a model that a result rests on, in sentences."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import sympy as sp

from epilib.analysis.next_generation.r0 import NextGeneration
from epilib.analysis.setting.populations import is_kept
from epilib.analysis.setting.setting import Setting
from epilib.analysis.structure.conservation import sizes_of
from epilib.analysis.structure.sizes import Size
from epilib.model.model import Model
from epilib.model.notation.printer import formula_text


def quoted(formula: sp.Basic) -> str:
    """A formula as it stands in a sentence."""
    return f"${formula_text(formula)}$"


def _names(formulas: Iterable[sp.Basic]) -> str:
    *first, last = list(map(quoted, formulas)) or ["none"]
    return f"{', '.join(first)} and {last}" if first else last


def sum_text(total: sp.Expr, model: Model) -> str:
    """In the order of the equations."""
    return " + ".join(formula_text(total.coeff(x) * x) for x in model.states if total.has(x)).replace(
        "+ -", "- "
    )


def on_fractions(fractions: Iterable[sp.Expr]) -> list[str]:
    listed = list(fractions)
    if not listed:
        return []
    what = "is taken as a fraction" if len(listed) == 1 else "are taken as fractions"
    return [f"{_names(listed)} {what}, below 1."]


def on_counters(model: Model) -> list[str]:
    if not model.set_aside:
        return []
    what = "only counts, and is" if len(model.set_aside) == 1 else "only count, and are"
    return [f"{_names(model.set_aside)} {what} set aside."]


def on_derived_r0(found: NextGeneration) -> str:
    sentence = f"$R0$ is the derived number, with new infections {_names(found.new_infections.values())}"
    if found.state.notes and not found.state.family:
        state = ", ".join(f"${x} = {formula_text(f)}$" for x, f in found.at.items() if f != 0)
        sentence += f", at the disease-free state with {state or 'nobody in it'}"
    return f"{sentence}."


def on_size(size: Size, model: Model) -> str:
    total = f"${sum_text(size.total, model)}$"
    if size.value is None:
        return f"The size of {total} is left open; to fix it, write {totals_line(size, model)}."
    if size.total.is_Symbol:
        return f"Before infection, {total} is taken to have its initial value, {quoted(size.value)}."
    how = "is stated to be" if size.stated else "is taken to be"
    when = "The" if is_kept(model, size.total, size.value) else "Before infection, the"
    return f"{when} total {total} {how} {quoted(size.value)}."


def off_the_total(total: sp.Eq, model: Model) -> str:
    return (
        f"The equations also have solutions that leave ${sum_text(total.lhs, model)} = "
        f"{formula_text(total.rhs)}$, unless one state is eliminated by it."
    )


def totals_line(size: Size, model: Model, value: sp.Expr | None = None) -> str:
    """The line of a model file that states the size."""
    likely = value if value is not None else next(iter(size.rivals), sp.S.One)
    return f"`totals: [{sum_text(size.total, model)} = {formula_text(likely)}]`"


def on_sizes(setting: Setting) -> list[str]:
    """The sizes that an analysis takes. Where no reading is plain, it goes by the initial state."""
    found = sizes_of(setting.model, [size.total for size in setting.sizes])
    return [on_size(replace(s, value=v), setting.model) for s, v in zip(setting.sizes, found, strict=True)]


def rests_on(setting: Setting) -> list[str]:
    """All that an analysis of the whole model rests on."""
    model, sizes = setting.model, on_sizes(setting)
    for total in setting.unattractive_totals(model.states):
        sizes.append(f"{off_the_total(total, model)} Equilibria and instabilities here may be among those.")
    return [*sizes, *on_counters(model), *on_fractions(model.fractions)]

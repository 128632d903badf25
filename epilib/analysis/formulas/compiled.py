"""SymPy formulas as fast functions of floats.

The generated code holds only our own variable names, float literals and the functions listed here, so no
text of a user's can reach it.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from epilib.analysis.formulas.terms import UnitStep
from epilib.errors import ModelError, NotApplicable
from epilib.model.model import Model

# Each function's version for floats, and for arrays.
_FUNCTIONS: dict[str, tuple[Callable[..., Any], Callable[..., Any]]] = {
    **{
        name: (getattr(math, name), getattr(np, name))
        for name in ("exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh")
    },
    "atan": (math.atan, np.arctan),
    "Pow": (math.pow, np.power),
    "Abs": (abs, np.abs),
    "Max": (max, np.maximum),
    "Min": (min, np.minimum),
    # A solver needs some slope at a kink, and any will do.
    "UnitStep": (lambda x: np.heaviside(x, 0.5),) * 2,
    "Heaviside": (np.heaviside, np.heaviside),
}
# Python's compiler recurses once for each operand of a sum or a product.
_LONGEST_LINE = 100


def finite_number(value: Any, what: str) -> float:
    """The value as a float, or an error that says `what` it was meant to be."""
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not math.isfinite(number):
        raise ModelError(f"{what} must be a finite number, not {value!r}")
    return number


def compile_expressions(
    expressions: Iterable[sp.Expr], arguments: Sequence[sp.Symbol]
) -> Callable[..., np.ndarray]:
    """A function of the arguments, numbers or arrays, that returns one row for each expression.

    The arguments broadcast. Where a formula is undefined the result is NaN or infinite, with no warning.

    >>> x, y = sp.symbols("x y")
    >>> compile_expressions([x * y, 1], [x, y])([1, 2], 3).tolist()
    [[3.0, 6.0], [1.0, 1.0]]
    """
    return _for_arrays(_Program(arguments).compile(expressions))


def compile_scalar(
    expressions: Iterable[sp.Expr], arguments: Sequence[sp.Symbol]
) -> Callable[..., list[float]]:
    """As `compile_expressions`, but for Python floats alone, and several times faster on them."""
    code = _Program(arguments).compile(expressions)
    fast, careful = _define(code, for_arrays=False), _for_arrays(code)

    def evaluate(*values: float) -> list[float]:
        try:
            return fast(*values)
        except (ArithmeticError, ValueError):
            return careful(*values).tolist()

    return evaluate


def derivatives(expressions: Iterable[sp.Expr], variables: Sequence[sp.Symbol]) -> list[sp.Expr]:
    """The Jacobian's entries row by row, with each variable taken as real and each jump ignored."""
    entries = []
    for expression in expressions:
        terms = [(term, term.free_symbols) for term in sp.Add.make_args(expression)]
        entries += [sp.Add(*(_derivative(term, x) for term, used in terms if x in used)) for x in variables]
    return entries


def _derivative(expression: sp.Expr, x: sp.Symbol) -> sp.Expr:
    # SymPy's diff is some ten times slower, and takes the symbols inside Abs for complex.
    if not expression.has_free(x) or isinstance(expression, UnitStep | sp.Heaviside):
        return sp.S.Zero
    if expression == x:
        return sp.S.One
    parts = expression.args
    slopes = [(k, slope) for k, part in enumerate(parts) if (slope := _derivative(part, x)) != 0]
    if expression.is_Add:
        return sp.Add(*(slope for _, slope in slopes))
    if expression.is_Mul:
        return sp.Add(*(sp.Mul(*parts[:k], slope, *parts[k + 1 :]) for k, slope in slopes))
    if expression.is_Pow:
        base, power = parts
        return sp.Add(
            *(
                slope * (expression * sp.log(base) if k else power * base ** (power - 1))
                for k, slope in slopes
            )
        )
    if isinstance(expression, sp.Abs):
        return sp.Add(*(slope * (2 * UnitStep(parts[0]) - 1) for _, slope in slopes))
    if isinstance(expression, sp.Max | sp.Min):
        side = 1 if isinstance(expression, sp.Max) else -1
        leads = [part - expression.func(*parts[:k], *parts[k + 1 :]) for k, part in enumerate(parts)]
        return sp.Add(*(slope * UnitStep(side * leads[k]) for k, slope in slopes))
    return sp.Add(*(slope * expression.fdiff(k + 1) for k, slope in slopes))


def at_values(model: Model, expressions: Iterable[sp.Expr], keep: Iterable[sp.Symbol] = ()) -> list[sp.Expr]:
    """The expressions with the model's value for every parameter, other than those to keep."""
    expressions, kept = list(expressions), set(keep)
    used = set().union(*(e.free_symbols for e in expressions)) - kept
    if missing := [p.name for p in model.parameters if p in used and p not in model.values]:
        raise ModelError(f"no value for {', '.join(missing)}: give one under `parameters`")
    values = {p: value for p, value in model.values.items() if p not in kept}
    return [sp.S(e.xreplace(values)) for e in expressions]


@dataclass(frozen=True)
class VectorField:
    """The right-hand side and its exact Jacobian, each called as SciPy calls them: with t and an array y."""

    f: Callable[[float, np.ndarray], np.ndarray]
    jacobian: Callable[[float, np.ndarray], np.ndarray]


def vector_field(model: Model) -> VectorField:
    """The model's equations at its values."""
    size = len(model.states)
    arguments = [model.time or sp.Dummy(), *model.states]
    rhs = at_values(model, model.rhs.values())
    rates = compile_scalar(rhs, arguments)
    slopes = compile_scalar(derivatives(rhs, model.states), arguments)
    return VectorField(
        lambda t, y: np.array(rates(float(t), *np.asarray(y, float).tolist())),
        lambda t, y: np.array(slopes(float(t), *np.asarray(y, float).tolist())).reshape(size, size),
    )


class _Program:
    """Straight-line code with one assignment for each distinct subexpression."""

    def __init__(self, arguments: Sequence[sp.Symbol]) -> None:
        self.names: dict[sp.Expr, str] = {symbol: f"a{k}" for k, symbol in enumerate(arguments)}
        self.lines = [f"def f({', '.join(f'a{k}' for k in range(len(arguments)))}):"]

    def compile(self, expressions: Iterable[sp.Expr]) -> Any:
        results = [self.name(sp.sympify(e, strict=True)) for e in expressions]
        return compile("\n ".join([*self.lines, f"return [{', '.join(results)}]"]), "<formulas>", "exec")

    def name(self, expression: sp.Expr) -> str:
        if expression not in self.names:
            self.names[expression] = self.write(expression)
        return self.names[expression]

    def assign(self, code: str) -> str:
        name = f"v{len(self.lines)}"
        self.lines.append(f"{name} = {code}")
        return name

    def write(self, expression: sp.Expr) -> str:
        if expression.is_Symbol:
            raise ModelError(f"no value for {expression.name}")
        if not expression.args:
            return f"({float(expression)!r})" if expression.is_extended_real else "nan"
        parts = [self.name(part) for part in expression.args]
        if expression.is_Add or expression.is_Mul:
            operator = " + " if expression.is_Add else " * "
            while len(parts) > 1:
                parts = [self.assign(operator.join(parts[:_LONGEST_LINE])), *parts[_LONGEST_LINE:]]
            return parts[0]
        if expression.is_Pow and expression.exp == -1:
            return self.assign(f"1.0 / {parts[0]}")
        if expression.is_Pow and expression.exp.is_Integer:
            return self.assign(f"{parts[0]} ** {parts[1]}")
        function = next((name for name in _FUNCTIONS if name == type(expression).__name__), None)
        if function is None:
            raise NotApplicable(f"the function {type(expression).__name__} cannot be evaluated numerically")
        while len(parts) > 2:
            parts = [self.assign(f"{function}({parts[0]}, {parts[1]})"), *parts[2:]]
        return self.assign(f"{function}({', '.join(parts)})")


def _define(code: Any, for_arrays: bool) -> Callable[..., Any]:
    scope: dict[str, Any] = {name: versions[for_arrays] for name, versions in _FUNCTIONS.items()}
    scope |= {"__builtins__": {}, "inf": math.inf, "nan": math.nan}
    exec(code, scope)
    return scope["f"]


def _for_arrays(code: Any) -> Callable[..., np.ndarray]:
    function = _define(code, for_arrays=True)

    def evaluate(*values: Any) -> np.ndarray:
        arrays = [np.asarray(value, float) for value in values]
        with np.errstate(all="ignore"):
            rows = function(*arrays)
        result = np.empty((len(rows), *np.broadcast_shapes(*{a.shape for a in arrays})))
        for k, row in enumerate(rows):
            result[k] = row
        return result

    return evaluate

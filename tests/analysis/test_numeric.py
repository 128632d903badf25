import math

import numpy as np
import pytest
import sympy as sp

from epilib.analysis.formulas.compiled import compile_expressions, compile_scalar, derivatives, vector_field
from epilib.errors import ModelError, NotApplicable
from epilib.model.model import Model

x, y, k = sp.symbols("x y k")
FORMULAS = [
    x * y / (1 + x) ** 2 - sp.Rational(1, 3),
    sp.sqrt(x) * sp.exp(-y) + sp.pi * sp.E,
    x**y + sp.log(x) * sp.sin(y) * sp.tanh(x),
    sp.Max(x, y, 1) - sp.Min(x, 2 * y) + sp.Abs(x - y) * sp.Heaviside(x - 1),
    sp.S.Zero,
]


def test_floats_and_arrays_agree_with_sympy():
    expected = [[float(f.subs({x: a, y: 0.7})) for a in (0.3, 2.5)] for f in FORMULAS]
    assert compile_expressions(FORMULAS, [x, y])([0.3, 2.5], 0.7) == pytest.approx(np.array(expected))
    assert compile_scalar(FORMULAS, [x, y])(2.5, 0.7) == pytest.approx([row[1] for row in expected])


def test_derivatives_agree_with_differences():
    f, h = compile_expressions(FORMULAS, [x, y]), 1e-6
    slopes = compile_expressions(derivatives(FORMULAS, [x, y]), [x, y])(2.5, 0.7).reshape(-1, 2)
    assert slopes[:, 0] == pytest.approx((f(2.5 + h, 0.7) - f(2.5 - h, 0.7)) / (2 * h), abs=1e-7)
    assert slopes[:, 1] == pytest.approx((f(2.5, 0.7 + h) - f(2.5, 0.7 - h)) / (2 * h), abs=1e-7)


def test_an_undefined_value_is_nan_or_infinite():
    root, pole = compile_scalar([sp.sqrt(x), 1 / y], [x, y])(-1.0, 0.0)
    assert math.isnan(root) and math.isinf(pole)


def test_names_never_become_code():
    names = [sp.Symbol(name) for name in ("lambda", "exp", "a0", "1/0")]
    assert compile_scalar([sp.exp(names[1]) + sum(names)], names)(1.0, 0.0, 2.0, 3.0) == [7.0]
    with pytest.raises(NotApplicable, match="print"):
        compile_scalar([sp.Function("print")(x)], [x])


def test_a_very_long_sum():
    names = sp.symbols("x:3000")
    assert compile_scalar([sp.Add(*names)], names)(*[1.0] * 3000) == [3000.0]


def test_vector_field():
    equations = (-k * x * y, k * x * y - y)
    field = vector_field(Model((x, y), equations, parameters=(k,), values={k: sp.Integer(2)}))
    assert field.f(0, [3, 1]).tolist() == [-6, 5]
    assert field.jacobian(0, [3, 1]).tolist() == [[-2, -6], [2, 5]]
    with pytest.raises(ModelError, match="no value for k"):
        vector_field(Model((x, y), equations, parameters=(k,)))

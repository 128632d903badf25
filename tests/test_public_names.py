"""The public functions, called as a newcomer might call them."""

import inspect
import pickle

import pytest
import sympy as sp

import epilib

MODEL = epilib.parse("S' = 1 - b*S*I - S; I' = b*S*I - 2*I; R' = I - R")
FUNCTIONS = [f for name in epilib.__all__ if inspect.isfunction(f := getattr(epilib, name))]
OF_A_MODEL = [f for f in FUNCTIONS if next(iter(inspect.signature(f).parameters)) == "model"]


@pytest.mark.parametrize("function", OF_A_MODEL)
def test_a_name_in_place_of_a_model_is_told_the_mend(function):
    with pytest.raises(epilib.ModelError, match=f"{function.__name__} takes a model, not str.*epilib.load"):
        function("sehar")


def test_a_function_can_be_sent_to_another_process():
    assert pickle.loads(pickle.dumps(epilib.simulate)) is epilib.simulate


def test_one_result_leads_to_the_next():
    free, endemic = epilib.equilibria(MODEL)
    assert epilib.jacobian(model=MODEL, positive=free) == epilib.jacobian(MODEL, "S")
    table = epilib.routh(epilib.characteristic(MODEL, endemic, at=endemic.formula))
    assert [all(c.subs(sp.Symbol("b"), b) for c in table.conditions) for b in (1, 3)] == [False, True]


@pytest.mark.parametrize(
    "call, told",
    [
        (lambda: epilib.stability(MODEL, 0), "name the states that are positive"),
        (lambda: epilib.stability(MODEL, "S", when="R1 < 1"), "R1 is unknown"),
        (lambda: epilib.verify(MODEL, None), "`certificate` of a result that was proved"),
        (lambda: epilib.plot(MODEL), "give the result of simulate"),
    ],
)
def test_a_slip_is_named(call, told):
    with pytest.raises(epilib.ModelError, match=told):
        call()

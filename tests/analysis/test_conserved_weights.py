"""The conserved sums, whatever kind of formula a rate is."""

import pytest
import sympy as sp

import epilib
from epilib.analysis.structure.conservation import conserved_sums


@pytest.mark.parametrize("rate", ["b*S*I/(S + I)^2", "b*S*exp(-I)", "b*S*sqrt(I)", "Min(b*S, I)", "S/3"])
def test_a_weighted_sum_is_conserved_only_without_a_leak(rate):
    S, I = sp.symbols("S I")
    closed = f"S' = g*I - 2*{rate}; I' = {rate} - g*I/2"
    assert conserved_sums(epilib.parse(closed)) == [S + 2 * I]
    assert conserved_sums(epilib.parse(f"{closed} - d*I")) == []

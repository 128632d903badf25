"""SBML is read as the standard defines it, and what is written reads back."""

import sys

import pytest
import sympy as sp

from epilib.cli import main
from epilib.errors import ModelError
from epilib.model import load, parse
from epilib.model.readers.loader import paper_names
from epilib.model.writers.sbml import sbml_text

libsbml = pytest.importorskip("libsbml")

TEMPLATE = """<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2"><model name="SI">
<listOfFunctionDefinitions><functionDefinition id="f">{lambda(I, S, I*S^2)}</functionDefinition>
</listOfFunctionDefinitions>
<listOfCompartments><compartment id="V" size="2" constant="true"/></listOfCompartments>
<listOfSpecies>
<species id="S" compartment="V" initialAmount="10" AMOUNT="false" FIXED="false" constant="false"/>
<species id="I" compartment="V" initialConcentration="1.5" AMOUNT="true" FIXED="false" constant="false"/>
<species id="B" compartment="V" initialConcentration="7" AMOUNT="false" FIXED="true" constant="false"/>
</listOfSpecies><listOfParameters>
<parameter id="k" value="100" constant="true"/><parameter id="g" constant="true"/>
<parameter id="h" constant="false"/><parameter id="C" constant="false"/></listOfParameters>
<listOfInitialAssignments><initialAssignment symbol="g">{k/300}</initialAssignment>
<initialAssignment symbol="C">{S + I}</initialAssignment></listOfInitialAssignments>
<listOfRules><assignmentRule variable="h">{g*B}</assignmentRule>
<rateRule variable="C">{infection}</rateRule></listOfRules>
<listOfReactions><reaction id="infection" reversible="false"><listOfReactants>
<speciesReference species="S" stoichiometry="1" constant="true"/>
<speciesReference species="B" stoichiometry="1" constant="true"/></listOfReactants><listOfProducts>
<speciesReference species="I" stoichiometry="2" constant="true"/></listOfProducts>
<kineticLaw>{k*f(S, I) + h}<listOfLocalParameters><localParameter id="k" value="0.1"/>
</listOfLocalParameters></kineticLaw></reaction></listOfReactions></model></sbml>
"""
#: With S = 10/2 and I = 1.5*2.
FLUX = sp.Rational(1, 10) * 5 * 3**2 + sp.Rational(7, 3)


def with_mathml(text):
    first, *pieces = (
        text.replace("AMOUNT", "hasOnlySubstanceUnits").replace("FIXED", "boundaryCondition").split("{")
    )
    for piece in pieces:
        formula, rest = piece.split("}")
        math = libsbml.writeMathMLToString(libsbml.parseL3Formula(formula))
        first += "".join(math.split("\n")[1:]) + rest
    return first


@pytest.fixture
def read(tmp_path):
    def loaded(*changes, text=TEMPLATE):
        for old, new in changes:
            assert old in text
            text = text.replace(old, new)
        (tmp_path / "m.xml").write_text(with_mathml(text) if "AMOUNT" in text else text, encoding="utf-8")
        return load(tmp_path / "m.xml")

    return loaded


def first_rates(model):
    return {x.name: f.xreplace({**model.values, **model.initial}) for x, f in model.rhs.items()}


def test_reactions_rules_sizes_and_boundary_species(read):
    model = read()
    assert list(model.initial.values()) == [5, 3, 8]
    assert first_rates(model) == {"S": -FLUX / 2, "I": 2 * FLUX, "C": FLUX}
    assert model.with_values(k=300).values["g"] == 1
    assert model.name == "SI"


def test_an_initial_assignment_by_cases_is_a_number(read):
    model = read(("S + I", "piecewise(S, k > 1, 0)"), ("k/300", "ceil(k/7)"))
    assert (model.initial["C"], model.values["g"]) == (5, 15)


def test_conversion_factors(read):
    model = read(('name="SI"', 'conversionFactor="k"'), ('id="I" ', 'id="I" conversionFactor="g" '))
    assert first_rates(model) == {"S": -100 * FLUX / 2, "I": 2 * FLUX / 3, "C": FLUX}


def test_a_missing_value_is_unknown_and_a_negative_one_is_kept(read):
    assert "V" not in read((' size="2"', "")).values
    assert first_rates(read(('value="0.1"', 'value="-0.1"')))["C"] == FLUX - 9


EVENT = """<listOfEvents><event id="lockdown" useValuesFromTriggerTime="true"><trigger initialValue="true"
persistent="true">{time > 1}</trigger></event></listOfEvents></model>"""
GROWING = [('size="2" constant="true"', 'size="2" constant="false"'), ('variable="C"', 'variable="V"')]
COMP = 'xmlns:comp="http://www.sbml.org/sbml/level3/version1/comp/version1" comp:required="true" level='


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ([("</model>", EVENT)], "line 22: the event `lockdown`"),
        ([("g*B", "piecewise(1, time < 2, 0)")], r"line 15: in the rule for `h`.*piecewise"),
        ([("I*S^2", "piecewise(1, S < 2, 0)")], "line 21: .*piecewise"),
        ([("+ h}", "+ delay(S, 1)}")], "line 21: .*delay"),
        ([("g*B", "floor(B)"), ("{infection}", "{ceil(S)}")], "line 15: .*`floor`.*\nline 16: .*`ceil"),
        ([("</listOfRules>", "<algebraicRule>{S - I}</algebraicRule></listOfRules>")], "algebraic rule"),
        (GROWING, "changes size"),
        ([("level=", COMP)], "package `comp`"),
        ([("g*B", "g*unheard")], "not valid SBML"),
        ([("I*S^2", "f(I, S)")], "call themselves"),
        (
            [("<sbml ", '<!DOCTYPE sbml [<!ENTITY x SYSTEM "other.txt">]><sbml '), ('"SI"', '"&x;"')],
            "DOCTYPE",
        ),
        ([("</model>", "")], "not well-formed"),
        ([("<listOfFunctionD", "<a>" * 400 + "</a>" * 400 + "<listOfFunctionD")], "nested too deeply"),
    ],
)
def test_what_is_not_an_ordinary_equation_is_refused_by_name(read, changes, cause):
    with pytest.raises(ModelError, match=cause):
        read(*changes)


def test_functions_that_grow_without_bound_are_refused_before_they_are_written_out(read):
    more = "".join(
        f'<functionDefinition id="f{k + 1}">{{lambda(x, f{k}(f{k}(x)))}}</functionDefinition>'
        for k in range(8)
    )
    first = '<functionDefinition id="f0">{lambda(x, x + x)}</functionDefinition>'
    with pytest.raises(ModelError, match="too large"):
        read(("</listOfFunctionD", f"{first}{more}</listOfFunctionD"), ("g*B", "f8(B)"))


AWKWARD = """\
name: "a <b> & é"
equations: |
  dS/dt = inf*exp(-time*t) - Max(S, 1)*I/(1 + I)^2 + sqrt(S)*sin(2*pi*t) + 12345678901234567891/7
  dI/dt = force*S - log(2)*Abs(I)*true
  force = (1 - p)*I
infected: [I]
new_infections: {I: force*S}
assume: [p < time]
parameters: {inf: 1/3, time: unknown, p: 0.25, true: 2*N, N: 1e-30}
initial: {S: 1 - N, I: N}
units: {S: "<people> & &amp;"}
meanings: {S: "the \\"healthy\\""}
"""
SAME = "name states rhs definitions values initial derived infected new_infections assumptions totals time"
SAME += " meanings units sources about time_unit"


@pytest.mark.parametrize("name", [*paper_names(), "awkward"])
def test_an_export_is_valid_and_reads_back_the_same(read, name):
    model = parse(AWKWARD) if name == "awkward" else load(name)
    text = sbml_text(model)
    document = libsbml.readSBMLFromString(text)
    document.checkConsistency()
    assert not any(document.getError(k).getSeverity() > 1 for k in range(document.getNumErrors()))
    back = read(text=text)
    assert set(back.parameters) == set(model.parameters)
    assert {key: getattr(back, key) for key in SAME.split()} == {
        key: getattr(model, key) for key in SAME.split()
    }


def test_the_command_replaces_no_file_unasked(tmp_path, capsys):
    target = str(tmp_path / "sehar.xml")
    assert main(["export", "sehar", "--set", "mu=0.5", "-o", target]) == 0
    assert main(["export", "sehar", "-o", target]) == 2
    assert "claims" in capsys.readouterr().err
    assert load(target).values["mu"] == sp.Rational(1, 2)


def test_without_libsbml_the_install_command_is_given(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "libsbml", None)
    with pytest.raises(ModelError, match=r'pip install "\.\[sbml\]"'):
        read(text="<sbml/>")


def test_level_2_with_a_function_in_a_stoichiometry(read):
    text = """<sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4"><model>
    <listOfFunctionDefinitions><functionDefinition id="f">{lambda(x, 3*x)}</functionDefinition>
    </listOfFunctionDefinitions><listOfCompartments><compartment id="V" size="1"/></listOfCompartments>
    <listOfSpecies><species id="S" compartment="V" initialAmount="5" AMOUNT="true"/></listOfSpecies>
    <listOfReactions><reaction id="death"><listOfReactants><speciesReference species="S">
    <stoichiometryMath>{f(2)}</stoichiometryMath></speciesReference></listOfReactants>
    <kineticLaw>{S}</kineticLaw></reaction></listOfReactions></model></sbml>"""
    assert first_rates(read(text=text)) == {"S": -30}

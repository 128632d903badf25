"""`R0` in a claim or a condition, where the file does not define that name."""

from __future__ import annotations

import sympy as sp

from epilib.analysis.formulas.shorthand import tidy
from epilib.analysis.formulas.terms import undefined
from epilib.analysis.inequalities.decide import identical
from epilib.analysis.next_generation.infected_states import Network
from epilib.analysis.next_generation.r0 import NextGeneration
from epilib.analysis.next_generation.spectral_radius import Linear, spectral_radius
from epilib.analysis.structure.faces import absent
from epilib.errors import NotApplicable

R0 = sp.Symbol("R0")
#: The letters that healthy hosts go by, and no strain does.
_HOSTS = "SsXxHUT"


def derived_r0(found: NextGeneration) -> sp.Expr:
    """R0 in the parameters alone."""
    if doubt := doubtful_infection(found):
        raise NotApplicable(doubt)
    if found.state.ambiguous:
        raise NotApplicable("there may be several disease-free states; define R0 among the equations")
    formulas = [t.formula for t in found.thresholds if t.formula is not None]
    if not formulas or len(formulas) < len(found.thresholds):
        raise NotApplicable("the derived R0 has no formula; define R0 among the equations")
    formulas = [f.xreplace(found.state.everyone) for f in formulas]
    if any(f.has(*found.model.states) for f in formulas):
        mend = "state its size under `totals`" if found.state.family else "define R0 among the equations"
        raise NotApplicable(f"the derived R0 depends on a disease-free state that has no formula; {mend}")
    return sp.Max(*formulas, evaluate=False) if len(formulas) > 1 else formulas[0]


def doubtful_host(found: NextGeneration) -> str:
    """Why R0 may be taken among the wrong hosts: among none, or among another strain's."""
    network = Network(found.model)
    if not found.thresholds and (gone := network.missing(found.infected, found.state.face)):
        return f"{gone[0]} is 0 at the disease-free state; if the population grows, write it in proportions"
    either = [] if found.model.infected else network.hosts_or_strains(found.infected)
    if unnamed := [x for x in either if x.name[0] not in _HOSTS]:
        return f"{unnamed[0]} may be a host or another strain; name the infected states under `infected`"
    return ""


def doubtful_infection(found: NextGeneration) -> str:
    """That, or why one of several thresholds may belong to a predator or a competitor."""
    if (doubt := doubtful_host(found)) or len(found.thresholds) < 2 or found.model.infected:
        return doubt
    network = Network(found.model)
    contagious = {t.state for t in network.contacts if not network.is_meal(t)}
    contagious.update(network.hosts_or_strains(contagious))
    if all(contagious.intersection(t.states) for t in found.thresholds):
        return ""
    return "several populations can grow from nothing; name those that are infected under `infected`"


def other_conventions(found: NextGeneration) -> list[sp.Expr]:
    """R0 in states as other authors define it: with fewer new infections or more, so also its square."""
    network, infected = Network(found.model), found.infected
    choices = network.splits(infected)
    contacts = [t for t in network.contacts if t.state in infected]
    entered = dict.fromkeys(t.state for t in choices[0]) if choices and len(found.thresholds) == 1 else ()
    choices += [contacts, *([t for t in choices[0] if t.state == x] for x in entered)]
    formulas = []
    for terms in filter(None, choices):
        linear = Linear.of(infected, absent(found.model, found.state.face), network.terms, terms)
        radii = [r for block in linear.blocks() if (r := spectral_radius(block, found.model)) != 0]
        if radii and None not in radii:
            formula = sp.Max(*radii, evaluate=False) if len(radii) > 1 else radii[0]
            formulas.append(tidy(sp.S(formula).xreplace(found.at), found.model))
    ours = [] if found.r0 is None else [found.r0]
    return [f for f in dict.fromkeys(formulas) if not undefined(f) and not any(identical(f, r) for r in ours)]


def with_r0(part: sp.Basic, formula: sp.Expr) -> sp.Basic:
    """The formula or condition with R0 written out. Where a root is compared with 1, so is its radicand."""
    if not part.is_Relational:
        return part.xreplace({R0: formula})
    base, exponent = formula.as_base_exp()
    if set(part.args) == {R0, sp.S.One} and exponent.is_Rational and exponent > 0:
        formula = base
    return part.func(*(side.xreplace({R0: formula}) for side in part.args), evaluate=False)
